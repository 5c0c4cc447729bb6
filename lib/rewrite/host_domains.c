/* Where a host's operator is defined, which only its values tell. Over a few integers that is found
 * exactly. Otherwise no row could state it, so the operator is refused if a sample is undefined. */
#include "base/elementary.h"
#include "rewrite/internals.h"

enum { MOST_POINTS = 4096 };
/* How far the samples reach along an operand that has no bound. */
static const double REACH = 100;

struct axis {
    double first, step;
    int32_t count;
};

static struct axis sampled_axis(struct interval range, bool is_integral, int32_t count) {
    double lo = range.lo > -HUGE_VAL ? range.lo : mpri_min(range.hi, 0) - REACH;
    double hi = range.hi < HUGE_VAL ? range.hi : mpri_max(range.lo, 0) + REACH;
    double step = (hi - lo) / count;
    if (is_integral)
        return (struct axis){lo, floor(step), count};
    /* The ends are left out: a pole there is no stretch that a point could lie in. */
    return (struct axis){lo + step / 2, step, lo < hi ? count : 1};
}

/* Returns whether the axes reach every point of the operands' box. */
static bool choose_axes(const struct engine *e, const struct parts *parts, struct axis *axes) {
    double points = 1;
    for (int32_t i = 0; i < parts->count; i++) {
        struct interval range = mpri_sure(e, parts->operands[i]);
        bool is_countable = range.lo == range.hi || mpri_is_integral(e, parts->operands[i]);
        points *= is_countable ? range.hi - range.lo + 1 : HUGE_VAL;
    }
    bool is_whole = points <= MOST_POINTS;
    int32_t share = (int32_t)mpri_pow(MOST_POINTS, 1.0 / parts->count);
    for (int32_t i = 0; i < parts->count; i++) {
        struct interval range = mpri_sure(e, parts->operands[i]);
        bool is_integral = mpri_is_integral(e, parts->operands[i]);
        axes[i] = is_whole || (is_integral && range.hi - range.lo < share)
                      ? (struct axis){range.lo, 1, (int32_t)(range.hi - range.lo) + 1}
                      : sampled_axis(range, is_integral, share);
    }
    return is_whole;
}

struct proposition mpri_host_domain(struct engine *e, const struct call *call, mpr_expr node) {
    struct parts parts = mpri_look(e, node);
    struct interval *box = SCRATCH(e, struct interval, call->count);
    for (int32_t i = 0; i < call->count; i++)
        box[i] = mpri_sure(e, parts.operands[i]);
    if (mpri_node_is_total(e->dag, &parts, box))
        return TRUE_PROPOSITION;
    struct axis *axes = SCRATCH(e, struct axis, call->count);
    bool is_whole = choose_axes(e, &parts, axes);
    int32_t points = 1;
    for (int32_t i = 0; i < call->count; i++)
        points *= axes[i].count;
    /* Propositions add nodes, which moves the operands of `parts`. */
    const struct parts bare = {call->op, call->count, NULL, 0, NULL};
    double *x = SCRATCH(e, double, call->count);
    struct proposition *equalities = SCRATCH(e, struct proposition, call->count);
    struct proposition *holes = SCRATCH(e, struct proposition, points);
    size_t hole_count = 0;
    for (int32_t point = 0; point < points; point++) {
        for (int32_t i = 0, rest = point; i < call->count; rest /= axes[i++].count)
            x[i] = axes[i].first + axes[i].step * (rest % axes[i].count);
        if (!isnan(mpri_node_value(e->dag, &bare, x, 0)))
            continue;
        if (!is_whole)
            mpri_reject(e, MPR_ERROR_UNSUPPORTED,
                        "'%s' is undefined in part of the range of its operands; bound the "
                        "variables to where it is defined, or add a rule for it",
                        mpri_construct_name(e->dag, call->op));
        for (int32_t i = 0; i < call->count; i++)
            equalities[i] = mpri_between(e, x[i], call->operands[i], x[i]);
        holes[hole_count++] = mpri_all(e, (size_t)call->count, equalities);
    }
    return mpri_not(mpri_any(e, hole_count, holes));
}
