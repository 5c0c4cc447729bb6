/* Several thresholds t[1] < t[2] < ... on one linear form f, each with its own binary h[i] that is
 * 1 above it. Their big-M rows know nothing of each other, so these are added:
 *
 *     h[i] >= h[i + 1]
 *     f >= lower + the sum of (t[i] - t[i - 1]) h[i],   with t[0] = lower
 *     f <= t[1] + the sum of (t[i + 1] - t[i]) h[i],    with t[n + 1] = upper
 *
 * A threshold beyond those ends counts as lying at them. */
#include "rewrite/rules/shared.h"

#include <stdlib.h>

struct threshold {
    mpr_expr form;
    struct literal is_over;
    double over, under; /* f >= over where the binary is 1, and f <= under where it is 0 */
    bool includes_it;   /* the binary is 1 at f = over = under */
};

static int compare_thresholds(const void *left, const void *right) {
    const struct threshold *a = left;
    const struct threshold *b = right;
    if (a->form != b->form)
        return a->form < b->form ? -1 : 1;
    if (a->over != b->over)
        return a->over < b->over ? -1 : 1;
    return a->includes_it != b->includes_it ? b->includes_it - a->includes_it
                                            : a->is_over.column - b->is_over.column;
}

static bool as_threshold(const struct engine *e, mpr_expr node, struct threshold *threshold) {
    if (!mpri_has(e, node, HAS_OWN_BINARY) || !mpri_is(e, node, MPR_OP_BETWEEN))
        return false;
    struct parts parts = mpri_look(e, node);
    mpr_expr form = parts.operands[0];
    bool is_upper = parts.data[0] == -HUGE_VAL;
    if ((!is_upper && parts.data[1] != HUGE_VAL) || !mpri_is_plain_form(e, form))
        return false;
    /* Within the margin a comparison counts as true if its failing is encoded, else as false. */
    bool keeps_margin = mpri_has(e, node, LINKED * MPR_ABOVE);
    double at = is_upper ? parts.data[1] + (keeps_margin ? e->program->eps : 0)
                         : parts.data[0] - (keeps_margin ? e->program->eps : 0);
    struct literal literal = mpri_own_literal(e, node);
    *threshold = (struct threshold){form, is_upper ? mpri_complement(literal) : literal, at, at,
                                    is_upper == keeps_margin};
    if (mpri_is_integral(e, form))
        *threshold =
            (struct threshold){form, threshold->is_over, parts.data[1] + 1, parts.data[1], true};
    return true;
}

static void write_ladder(struct engine *e, const struct threshold *steps, size_t count) {
    mpr_expr form = steps[0].form;
    struct interval range = mpri_tight(e, form);
    for (size_t i = 1; i < count; i++) {
        mpri_literal_term(e, 1, steps[i - 1].is_over);
        mpri_literal_term(e, -1, steps[i].is_over);
        mpri_post(e, 0, HUGE_VAL);
    }
    if (mpri_is_modest(e, form, fabs(steps[count - 1].over - range.lo))) {
        mpri_node_term(e, 1, form);
        for (size_t i = 0; i < count; i++)
            mpri_literal_term(e,
                              mpri_max(i ? steps[i - 1].over : range.lo, range.lo) -
                                  mpri_max(steps[i].over, range.lo),
                              steps[i].is_over);
        mpri_post(e, range.lo, HUGE_VAL);
    }
    if (mpri_is_modest(e, form, fabs(range.hi - steps[0].under))) {
        mpri_node_term(e, 1, form);
        for (size_t i = 0; i < count; i++)
            mpri_literal_term(e,
                              mpri_min(steps[i].under, range.hi) -
                                  mpri_min(i + 1 < count ? steps[i + 1].under : range.hi, range.hi),
                              steps[i].is_over);
        mpri_post(e, -HUGE_VAL, mpri_min(steps[0].under, range.hi));
    }
}

static void order_thresholds(struct engine *e, const struct site *site) {
    (void)site;
    size_t count = 0;
    struct threshold one;
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++)
        count += as_threshold(e, node, &one) && mpri_state(e, one.form)->uses > 1;
    struct threshold *all = SCRATCH(e, struct threshold, count);
    count = 0;
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++)
        if (as_threshold(e, node, &one) && mpri_state(e, one.form)->uses > 1)
            all[count++] = one;
    qsort(all, count, sizeof *all, compare_thresholds);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && all[end].form == all[first].form)
            end++;
        mpri_blame_column(e, all[first].is_over.column);
        if (end - first > 1)
            write_ladder(e, all + first, end - first);
    }
}

const struct rule mpri_threshold_rules[] = {
    {RULE("thresholds-ordered", "model", MPR_BOTH,
          "several thresholds on one linear form have binaries", "", 1),
     .stage = CLOSING, .apply = order_thresholds},
    {.info = {0}},
};
