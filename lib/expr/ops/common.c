#include "expr/ops/ops.h"

enum monotonicity mpri_always_rises(const struct parts *node, const struct interval *x,
                                    int32_t operand) {
    (void)node, (void)x, (void)operand;
    return RISES;
}

enum monotonicity mpri_rises_with_truth(const struct parts *node, const struct interval *x,
                                        int32_t operand) {
    (void)node;
    return mpri_way_of_truth(x[operand]);
}

bool mpri_always_integral(const struct parts *node, const struct interval *x,
                          const bool *integral) {
    (void)node, (void)x, (void)integral;
    return true;
}

bool mpri_integral_if_operands_are(const struct parts *node, const struct interval *x,
                                   const bool *integral) {
    (void)node, (void)x;
    for (int32_t i = 0; i < node->count; i++)
        if (!integral[i])
            return false;
    return true;
}

enum curvature mpri_always_convex(const struct parts *node, const struct interval *x) {
    (void)node, (void)x;
    return CONVEX;
}

double mpri_break_at_zero(const struct parts *node, const struct interval *x, int32_t operand,
                          double after) {
    (void)node, (void)x, (void)operand;
    return after < 0 ? 0 : HUGE_VAL;
}

bool mpri_state_domain(struct domain stated, const struct interval *x, struct domain *domain) {
    struct interval have = x[stated.operand];
    *domain = stated;
    if (!mpri_is_within(have, stated.range) || (stated.nonzero && mpri_contains(have, 0)))
        return true;
    return stated.open && ((have.lo == stated.range.lo && isfinite(have.lo)) ||
                           (have.hi == stated.range.hi && isfinite(have.hi)));
}

bool mpri_nonzero_divisor(const struct parts *node, const struct interval *x,
                          struct domain *domain) {
    (void)node;
    return mpri_state_domain((struct domain){1, INTERVAL_ALL, false, true}, x, domain);
}

const char *mpri_check_bounds_data(const struct parts *node) {
    if (node->data_count != 2)
        return "the data must be a lower and an upper bound";
    if (node->data[0] == HUGE_VAL || node->data[1] == -HUGE_VAL)
        return "a lower bound cannot be Infinity, nor an upper bound -Infinity";
    return NULL;
}

const char *mpri_check_finite_data(const struct parts *node) {
    for (int32_t i = 0; i < node->data_count; i++)
        if (isinf(node->data[i]))
            return "a number is infinite";
    return NULL;
}
