/* A constraint that lets only some of its conditions fail, as `atleast` does. If those that ask for
 * f >= t or more weigh too much to fail together, then f >= t. So a chance constraint over
 * scenarios bounds each of its forms by a quantile, and its big-M values shrink to the tail. */
#include "rewrite/engine.h"

#include <stdlib.h>

/* The condition of that term implies sign * form >= level. */
struct demand {
    mpr_expr form;
    int32_t term;
    double sign, level;
    struct proposition comparison; /* the part of the condition that says so */
};

struct demands {
    size_t count;
    struct demand *items; /* NULL while they are only counted */
};

/* The most demanding first. */
static int compare_demands(const void *left, const void *right) {
    const struct demand *a = left;
    const struct demand *b = right;
    if (a->form != b->form)
        return a->form < b->form ? -1 : 1;
    if (a->sign != b->sign)
        return a->sign < b->sign ? -1 : 1;
    return a->level != b->level ? (a->level > b->level ? -1 : 1) : a->term - b->term;
}

static void add_demand(struct demands *demands, struct demand demand) {
    if (demand.level == -HUGE_VAL)
        return;
    if (demands->items)
        demands->items[demands->count] = demand;
    demands->count++;
}

/* Of the conditions that raise side * sum. A form with no other use has no second demand. */
static void list_demands(const struct engine *e, mpr_expr sum, double side,
                         struct demands *demands) {
    struct parts terms = mpri_look(e, sum);
    for (int32_t term = 0; term < terms.count; term++) {
        if (!mpri_has(e, terms.operands[term], IS_CONDITION))
            continue;
        struct proposition proposition =
            mpri_proposition(e, terms.operands[term], side * terms.data[term] < 0);
        for (int32_t i = 0; i < mpri_conjunct_count(e, proposition); i++) {
            mpr_expr form;
            struct interval range;
            struct proposition part = mpri_conjunct(e, proposition, i);
            if (mpri_as_range_with(e, part, 0, &form, &range) && mpri_is_plain_form(e, form) &&
                mpri_state(e, form)->uses > 1) {
                add_demand(demands, (struct demand){form, term, 1, range.lo, part});
                add_demand(demands, (struct demand){form, term, -1, -range.hi, part});
            }
        }
    }
}

static bool has_same_target(const struct demand *a, const struct demand *b) {
    return a->form == b->form && a->sign == b->sign;
}

/* Writes the row of one of the demands on a form. The comparisons that it implies need none. */
static void require_level(struct engine *e, const struct demand *demands, size_t count,
                          double level) {
    mpr_expr form = demands[0].form;
    struct interval range =
        mpri_interval_scale((struct interval){level, HUGE_VAL}, demands[0].sign);
    bool is_sum = !mpri_is(e, form, MPR_OP_VAR);
    for (int32_t i = 0; i < (is_sum ? mpri_operand_count(e, form) : 1); i++)
        mpri_column_term(e, is_sum ? mpri_look(e, form).data[i] : 1,
                         mpri_var_index(e->dag, is_sum ? mpri_operand(e, form, i) : form));
    mpri_post(e, range.lo, range.hi);
    PUSH(e, e->roots,
         (struct root){range, form, mpri_origin(e->origin.kind, e->origin.index), true});
    for (size_t i = 0; i < count; i++) {
        struct proposition proposition = demands[i].comparison;
        struct interval asked;
        if (mpri_is(e, proposition.node, MPR_OP_BETWEEN) &&
            mpri_as_range(e, proposition, &form, &asked) && asked.lo <= range.lo &&
            asked.hi >= range.hi)
            mpri_flag(e, proposition.node, REQUIRED * mpri_half_of(proposition));
    }
}

/* side * sum may fall at most `slack` short of its greatest value. */
static void bound_side(struct engine *e, mpr_expr sum, double side, double slack) {
    struct demands all = {0};
    list_demands(e, sum, side, &all);
    if (all.count < 2)
        return;
    mpri_step(e);
    all = (struct demands){0, SCRATCH(e, struct demand, all.count)};
    list_demands(e, sum, side, &all);
    qsort(all.items, all.count, sizeof *all.items, compare_demands);
    /* For each term: 1 + the first demand on the latest form that it was weighed for. */
    size_t *weighed_for = SCRATCH_ZEROED(e, size_t, mpri_operand_count(e, sum));
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        double weight = 0;
        double level = 0;
        for (; end < all.count && has_same_target(&all.items[first], &all.items[end]); end++) {
            struct demand demand = all.items[end];
            if (weight > slack || weighed_for[demand.term] == first + 1)
                continue;
            weighed_for[demand.term] = first + 1;
            weight += fabs(mpri_look(e, sum).data[demand.term]);
            level = demand.level;
        }
        if (weight > slack)
            require_level(e, all.items + first, end - first, level);
    }
}

static void bound_by_quantiles(struct engine *e, const struct site *site) {
    (void)site;
    for (size_t i = 0, count = e->roots.count; i < count; i++) {
        struct root root = e->roots.items[i];
        struct value body = mpri_value(e, root.node);
        if (root.is_hint || mpri_is_constant(body) || !mpri_is(e, body.node, MPR_OP_SUM) ||
            mpri_has(e, body.node, IS_FLAT))
            continue;
        mpri_blame(e, root.origin);
        root.range = mpri_interval_scale(
            (struct interval){root.range.lo - body.offset, root.range.hi - body.offset},
            1 / body.scale);
        struct interval sure = mpri_sure(e, body.node);
        /* The check forgives a miss of the constraint, and so must this. */
        double forgiven = 1e-5 * mpri_max(1, mpri_max(fabs(sure.lo), fabs(sure.hi)));
        if (root.range.lo > sure.lo && isfinite(forgiven))
            bound_side(e, body.node, 1, sure.hi - root.range.lo + forgiven);
        if (root.range.hi < sure.hi && isfinite(forgiven))
            bound_side(e, body.node, -1, root.range.hi - sure.lo + forgiven);
    }
}

const struct rule mpri_quantile_rules[] = {
    {RULE("count-quantiles", "model", MPR_BOTH,
          "only so many conditions may fail, and more than that bound one linear form", "", 1),
     .stage = BOUNDING, .apply = bound_by_quantiles},
    {.info = {0}},
};
