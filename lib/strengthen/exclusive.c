/* Literals y[k], of which at most one is true, that each put a linear form f in a range
 * [l[k], u[k]]. Their big-M rows know nothing of each other, and give way to the convex hull:
 *
 *     lower + the sum of (l[k] - lower) y[k] <= f <= upper - the sum of (upper - u[k]) y[k]
 *
 * A range includes what follows from the literal's bounds on the columns of f, so this is a big-M
 * for each pair of branches (Trespalacios and Grossmann, 2015).
 *
 * Either a clique makes the literals exclusive, or their ranges are disjoint. In that case the sum
 * of y[k] <= 1 is added too, which forbids the cycles of two in a route with arrival times. */
#include "strengthen/pass.h"

/* Each branch of a clique is tried on the forms of the others only up to this many pairs. */
enum { MOST_CROSSINGS = 1024 };

static int by_form(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    return a->form != b->form ? THREE_WAY(a->form, b->form) : THREE_WAY(a->guard, b->guard);
}

static int by_upper_end(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    return a->range.hi != b->range.hi ? THREE_WAY(a->range.hi, b->range.hi) : by_form(a, b);
}

/* Whether that literal, and no other binary, tightens the side. */
static bool is_big_m_of(const struct structure *s, int32_t index, literal_id guard) {
    struct row_side side = mpri_row_side(s->rows, index);
    int32_t binaries = 0;
    bool has_guard = false;
    for (int32_t k = 0; k < side.length; k++) {
        binaries += s->is_binary[side.columns[k]];
        has_guard |= 2 * side.columns[k] + (side.sign * side.values[k] < 0) == guard;
    }
    return binaries == 1 && has_guard && !mpri_is_equation(s->rows, side.row);
}

/* The row on the lower end of sign * f. With `is_exhaustive`, one of the literals is true. */
static void write_end(struct pass *p, const struct effect *cases, int32_t count, bool is_exhaustive,
                      double sign) {
    int32_t form = cases[0].form;
    double base = mpri_lower_end(mpri_implications(p->s)->forms.items[form].range, sign);
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    int32_t gains = 0;
    int32_t source = MPR_NONE;
    bool is_written = true; /* one row says all this already */
    for (const struct effect *one = cases; one < cases + count; one++) {
        double end = mpri_lower_end(one->range, sign);
        least = mpri_min(least, end);
        most = mpri_max(most, end);
        if (end - base > CLEAR_STEP) {
            source = gains++ == 0 ? one->sides[sign < 0] : source;
            is_written &= source != MPR_NONE && source == one->sides[sign < 0];
        }
    }
    base = is_exhaustive ? mpri_max(base, least) : base;
    if (gains < 2 || is_written || !mpri_is_modest_beside(p, form, most - base))
        return;
    mpri_form_term(p, sign, form);
    for (const struct effect *one = cases; one < cases + count; one++)
        if (mpri_lower_end(one->range, sign) - base > CLEAR_STEP)
            mpri_id_term(p, base - mpri_lower_end(one->range, sign), one->guard);
    if (!mpri_add_inequality(p, cases[0].origin, base, HUGE_VAL))
        return;
    for (const struct effect *one = cases; one < cases + count; one++)
        if (mpri_lower_end(one->range, sign) - base > CLEAR_STEP &&
            one->sides[sign < 0] != MPR_NONE && is_big_m_of(p->s, one->sides[sign < 0], one->guard))
            mpri_retire_side(p, one->sides[sign < 0]);
}

static void write_hull(struct pass *p, const struct effect *cases, int32_t count,
                       bool is_exhaustive) {
    write_end(p, cases, count, is_exhaustive, 1);
    write_end(p, cases, count, is_exhaustive, -1);
}

struct branches {
    effect_list effects;
    index_list sums;   /* the forms of several columns that some branch bounds */
    int32_t *sum_seen; /* for each form, 1 + the latest clique that listed it */
};

static void add_effect(struct pass *p, struct branches *branches, int32_t form, literal_id guard,
                       struct origin origin) {
    const struct probing *probe = p->s->probe;
    struct effect effect = {
        form, guard, mpri_probed_range(p->s, form), {MPR_NONE, MPR_NONE}, origin};
    const struct probed_form *probed = &probe->of_form[form];
    for (int end = 0; probed->stamp == probe->stamp && end < 2; end++)
        if (mpri_nearly_equal(mpri_lower_end(effect.range, 1 - 2 * end),
                              mpri_lower_end(probed->range, 1 - 2 * end)))
            effect.sides[end] = probed->sides[end];
    APPEND(p->e, branches->effects, effect);
}

/* A smaller gain from the bounds of its columns is not worth a denser row. */
static bool is_much_narrower(const struct structure *s, int32_t form) {
    struct interval whole = s->implications->forms.items[form].range;
    struct interval part = mpri_probed_range(s, form);
    return part.hi - part.lo <= 0.6 * (whole.hi - whole.lo);
}

static void list_effects(struct pass *p, int32_t index, struct branches *branches) {
    const struct implications *known = mpri_implications(p->s);
    const struct knapsack *clique = &mpri_knapsacks(p->s)->all.items[index];
    const struct item *items = mpri_items(mpri_knapsacks(p->s), clique);
    branches->effects.count = branches->sums.count = 0;
    for (int32_t k = 0; k < clique->count; k++) {
        const struct probing *probe = mpri_probe_literal(p->s, items[k].literal);
        for (int32_t i = 0; i < probe->forms.count; i++) {
            int32_t form = probe->forms.items[i];
            add_effect(p, branches, form, items[k].literal, clique->origin);
            if (known->forms.items[form].count > 1 && branches->sum_seen[form] != index + 1)
                APPEND(p->e, branches->sums, form);
            branches->sum_seen[form] = index + 1;
        }
    }
    for (int32_t k = 0; branches->sums.count > 0 && k < clique->count &&
                        branches->sums.count <= MOST_CROSSINGS / clique->count;
         k++) {
        const struct probing *probe = mpri_probe_literal(p->s, items[k].literal);
        for (int32_t i = 0; i < branches->sums.count; i++)
            if (probe->of_form[branches->sums.items[i]].stamp != probe->stamp &&
                is_much_narrower(p->s, branches->sums.items[i]))
                add_effect(p, branches, branches->sums.items[i], items[k].literal, clique->origin);
    }
    SORT(branches->effects, by_form);
}

static void join_cliques(struct pass *p) {
    const struct knapsacks *knapsacks = mpri_knapsacks(p->s);
    struct branches branches = {
        .sum_seen = SCRATCH_ZEROED(p->e, int32_t, mpri_implications(p->s)->forms.count)};
    for (int32_t i = 0; i < knapsacks->all.count && mpri_can_probe(p->s); i++) {
        const struct knapsack *clique = &knapsacks->all.items[i];
        if (!mpri_is_branching(p->s, clique))
            continue;
        list_effects(p, i, &branches);
        const struct effect *effects = branches.effects.items;
        for (int32_t first = 0, end = 0; first < branches.effects.count; first = end) {
            while (end < branches.effects.count && effects[end].form == effects[first].form)
                end++;
            write_hull(p, effects + first, end - first,
                       clique->is_choice && end - first == clique->count);
        }
    }
}

/* Taking the earliest end each time gives the most ranges that are disjoint. */
static void join_disjoint_ranges(struct pass *p, int32_t form, effect_list *effects) {
    const struct form *own = &mpri_implications(p->s)->forms.items[form];
    struct effect *cases = effects->items;
    int32_t count = 0;
    SORT(*effects, by_upper_end);
    for (int32_t i = 0; i < effects->count; i++)
        if (count == 0 || mpri_is_gap(p->s, own, cases[count - 1].range.hi, cases[i].range.lo))
            cases[count++] = cases[i];
    if (count < 2 || mpri_are_exclusive(p->s, cases[0].guard, cases[count - 1].guard) ||
        (count == 2 && mpri_rows_exclude(own, cases, cases + 1)))
        return;
    for (int32_t k = 0; k < count; k++)
        mpri_id_term(p, 1, cases[k].guard);
    if (mpri_add_inequality(p, cases[0].origin, -HUGE_VAL, 1))
        write_hull(p, cases, count, false);
}

void mpri_join_exclusive_cases(struct pass *p) {
    const struct implications *known = mpri_implications(p->s);
    effect_list effects = {0};
    if (known->all.count > 1)
        join_cliques(p);
    for (int32_t form = 0; form < known->forms.count; form++) {
        mpri_list_effects(p->s, form, &effects);
        join_disjoint_ranges(p, form, &effects);
    }
}
