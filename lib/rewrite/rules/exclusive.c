/* Binaries y[k] of the user, of which at most one is 1, that each put a linear form f in a range
 * [l[k], u[k]]. Their guarded rows know nothing of each other, so the convex hull is added:
 *
 *     lower + the sum of (l[k] - lower) y[k] <= f <= upper - the sum of (upper - u[k]) y[k]
 *
 * Either a row of the user makes them exclusive, or their ranges are disjoint. In that case the sum
 * of y[k] <= 1 is added too, which forbids the cycles of two in a route with arrival times. */
#include "rewrite/rules/shared.h"

#include <stdlib.h>

/* A smaller step would make a coefficient that harms the solver more than it helps. */
static const double LEAST_GAIN = 1e-3;

/* Where the literal is true, the form lies in the range. */
struct effect {
    mpr_expr form;
    struct literal literal;
    struct interval range;
    struct origin origin;
};

struct effects {
    size_t count;
    struct effect *items; /* NULL while they are only counted */
};

static void add_effect(const struct engine *e, struct effects *effects, struct effect effect) {
    struct interval whole = mpri_tight(e, effect.form);
    effect.range = mpri_intersect(effect.range, whole);
    if (mpri_is_empty(effect.range) || (effect.range.lo == whole.lo && effect.range.hi == whole.hi))
        return;
    if (effects->items)
        effects->items[effects->count] = effect;
    effects->count++;
}

/* A bound on a difference, such as that of two arrival times, bounds both its terms too. */
static void list_consequences(const struct engine *e, struct effects *effects, struct effect effect,
                              struct proposition proposition) {
    struct assumption stated;
    mpri_assume(e, proposition, 0, &stated);
    for (int32_t i = 0; i < stated.count; i++) {
        mpr_expr form = stated.nodes[i];
        if (!mpri_is_plain_form(e, form))
            continue;
        effect.form = form;
        effect.range = stated.ranges[i];
        add_effect(e, effects, effect);
        for (int32_t k = 0; mpri_has(e, form, IS_FLAT) && mpri_operand_count(e, form) == 2 && k < 2;
             k++) {
            effect.form = mpri_operand(e, form, k);
            effect.range = mpri_range_given(e, &stated, effect.form);
            add_effect(e, effects, effect);
        }
    }
}

static void list_effects(const struct engine *e, struct effects *effects) {
    for (size_t i = 0; i < e->roots.count; i++) {
        struct root root = e->roots.items[i];
        if (root.is_hint || !mpri_has(e, root.node, IS_CONDITION))
            continue;
        struct proposition proposition = mpri_proposition(e, root.node, root.range.hi == 0);
        if (!mpri_is_disjunction(e, proposition) || mpri_operand_count(e, proposition.node) != 2)
            continue;
        for (int32_t k = 0; k < 2; k++) {
            struct proposition escape = mpri_member(e, proposition, k);
            if (escape.node == MPR_NONE || !mpri_is(e, escape.node, MPR_OP_VAR))
                continue;
            struct literal guard = {mpri_var_index(e->dag, escape.node), !escape.negated};
            list_consequences(e, effects, (struct effect){.literal = guard, .origin = root.origin},
                              mpri_member(e, proposition, !k));
        }
    }
}

static int by_form_and_literal(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    if (a->form != b->form)
        return a->form < b->form ? -1 : 1;
    if (a->literal.column != b->literal.column)
        return a->literal.column < b->literal.column ? -1 : 1;
    return a->literal.negated - b->literal.negated;
}

static int by_form_and_upper_end(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    return a->form != b->form || a->range.hi == b->range.hi ? by_form_and_literal(a, b)
           : a->range.hi < b->range.hi                      ? -1
                                                            : 1;
}

/* Leaves one effect for each literal and form. */
static void merge_effects(struct effects *effects) {
    struct effect *items = effects->items;
    qsort(items, effects->count, sizeof *items, by_form_and_literal);
    size_t kept = 0;
    for (size_t i = 0; i < effects->count; i++) {
        if (kept == 0 || by_form_and_literal(&items[kept - 1], &items[i]) != 0) {
            items[kept++] = items[i];
            continue;
        }
        struct interval both = mpri_intersect(items[kept - 1].range, items[i].range);
        items[kept - 1].range = mpri_is_empty(both) ? items[i].range : both;
    }
    effects->count = kept;
}

static size_t end_of_form(const struct effects *effects, size_t first) {
    size_t end = first;
    while (end < effects->count && effects->items[end].form == effects->items[first].form)
        end++;
    return end;
}

/* The lower end of the range, or with the sign -1 that of its negative. */
static double end_of(struct interval range, double sign) { return sign > 0 ? range.lo : -range.hi; }

/* With `is_exhaustive`, one of the literals is true. */
static void write_hull(struct engine *e, const struct effect *cases, size_t count,
                       bool is_exhaustive) {
    mpr_expr form = cases[0].form;
    for (int sign = -1; sign <= 1; sign += 2) {
        double own = end_of(mpri_tight(e, form), sign);
        double least = HUGE_VAL;
        double most = -HUGE_VAL;
        size_t gains = 0;
        for (size_t k = 0; k < count; k++) {
            least = mpri_min(least, end_of(cases[k].range, sign));
            most = mpri_max(most, end_of(cases[k].range, sign));
            gains += end_of(cases[k].range, sign) > own;
        }
        double base = is_exhaustive ? least : own;
        if (gains < 2 || !mpri_is_modest(e, form, most - base))
            continue;
        mpri_node_term(e, sign, form);
        for (size_t k = 0; k < count; k++)
            if (end_of(cases[k].range, sign) - base > LEAST_GAIN)
                mpri_literal_term(e, base - end_of(cases[k].range, sign), cases[k].literal);
        mpri_blame(e, cases[0].origin);
        mpri_post(e, base, HUGE_VAL);
    }
}

/* Taking the earliest end each time gives the most ranges that are disjoint. */
static void write_disjoint_cases(struct engine *e, const struct effects *effects) {
    struct effect *cases = SCRATCH(e, struct effect, effects->count);
    qsort(effects->items, effects->count, sizeof *cases, by_form_and_upper_end);
    for (size_t first = 0, end; first < effects->count; first = end) {
        end = end_of_form(effects, first);
        size_t count = 0;
        for (const struct effect *next = effects->items + first; next < effects->items + end;
             next++)
            if (count == 0 || next->range.lo - cases[count - 1].range.hi >
                                  LEAST_GAIN * mpri_max(1, fabs(next->range.lo)))
                cases[count++] = *next;
        if (count < 2 || (count == 2 && cases[0].literal.column == cases[1].literal.column))
            continue;
        for (size_t k = 0; k < count; k++)
            mpri_literal_term(e, 1, cases[k].literal);
        mpri_blame(e, cases[0].origin);
        mpri_post(e, -HUGE_VAL, 1);
        write_hull(e, cases, count, false);
    }
}

static void write_cases_of_rows(struct engine *e, const struct effects *effects,
                                int32_t row_count) {
    const struct rows *rows = &e->program->rows;
    /* Lists of the effects of each column at 1, linked by 1 + their indices. */
    size_t *latest = SCRATCH_ZEROED(e, size_t, e->dag->vars.count);
    size_t *earlier = SCRATCH(e, size_t, effects->count);
    for (size_t i = 0; i < effects->count; i++) {
        if (!effects->items[i].literal.negated) {
            earlier[i] = latest[effects->items[i].literal.column];
            latest[effects->items[i].literal.column] = i + 1;
        }
    }
    struct effects own = {0, SCRATCH(e, struct effect, effects->count)};
    size_t work = 0;
    for (int32_t row = 0; row < row_count && work < 100000 + 8 * effects->count; row++) {
        if (!mpri_is_packing_row(e, row))
            continue;
        own.count = 0;
        for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
            for (size_t next = latest[rows->columns.items[k]]; next != 0; next = earlier[next - 1])
                own.items[own.count++] = effects->items[next - 1];
        work += own.count;
        qsort(own.items, own.count, sizeof *own.items, by_form_and_literal);
        size_t length = (size_t)(rows->starts.items[row + 1] - rows->starts.items[row]);
        for (size_t first = 0, end; first < own.count; first = end) {
            end = end_of_form(&own, first);
            write_hull(e, own.items + first, end - first,
                       rows->lower.items[row] == rows->upper.items[row] && end - first == length);
        }
    }
}

static void join_cases(struct engine *e, const struct site *site) {
    (void)site;
    struct effects effects = {0};
    list_effects(e, &effects);
    if (effects.count < 2)
        return;
    effects = (struct effects){0, SCRATCH(e, struct effect, effects.count)};
    list_effects(e, &effects);
    merge_effects(&effects);
    write_cases_of_rows(e, &effects, mpri_row_count(&e->program->rows));
    write_disjoint_cases(e, &effects);
}

const struct rule mpri_exclusive_rules[] = {
    {RULE("exclusive-hull", "model", MPR_BOTH,
          "binaries that exclude each other each imply a range of one linear form", "", 1),
     .stage = OPENING, .apply = join_cases},
    {.info = {0}},
};
