/* Products and quotients. */
#include "expr/ops/ops.h"

static double product_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    double product = 1;
    for (int32_t i = 0; i < node->count; i++)
        product *= x[i];
    return product;
}

static struct interval times_factors(struct interval product, const struct interval *x,
                                     int32_t from, int32_t to) {
    for (int32_t i = from; i < to; i++)
        product = mpri_interval_mul(product, x[i]);
    return product;
}

static struct interval product_range(const struct parts *node, const struct interval *x) {
    return times_factors(mpri_point(1), x, 0, node->count);
}

/* Each factor needs the product of the others. Halving finds them all in O(n log n), with no
 * division by an interval that holds 0 and no memory but a stack of log n entries. */
static void product_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct span {
        int32_t from, to;
        struct interval outside;
    } stack[33];
    size_t depth = 0;
    if (node->count > 0)
        stack[depth++] = (struct span){0, node->count, mpri_point(1)};
    while (depth > 0) {
        struct span span = stack[--depth];
        if (span.to - span.from == 1) {
            x[span.from] = mpri_interval_factor(x[span.from], result, span.outside);
            if (mpri_is_empty(x[span.from]))
                return;
            continue;
        }
        int32_t middle = span.from + (span.to - span.from) / 2;
        stack[depth++] =
            (struct span){middle, span.to, times_factors(span.outside, x, span.from, middle)};
        stack[depth++] =
            (struct span){span.from, middle, times_factors(span.outside, x, middle, span.to)};
    }
}

static enum monotonicity product_monotonicity(const struct parts *node, const struct interval *x,
                                              int32_t operand) {
    (void)node;
    enum monotonicity way = RISES;
    for (int32_t i = 0; i < node->count; i++) {
        if (i == operand || x[i].lo > 0)
            continue;
        if (mpri_surely_false(x[i]))
            return LEVEL;
        if (x[i].hi <= 0)
            way = mpri_reversed(way);
        else if (x[i].lo < 0)
            return NOT_MONOTONE;
    }
    return way;
}

static void product_partials(const struct parts *node, const double *x, double value,
                             double *partials) {
    (void)value;
    double before = 1;
    for (int32_t i = 0; i < node->count; i++) {
        partials[i] = before;
        before *= x[i];
    }
    double after = 1;
    for (int32_t i = node->count - 1; i >= 0; i--) {
        partials[i] *= after;
        after *= x[i];
    }
}

/* Row i is the derivative along `direction` of the product without factor i. With the zeros kept
 * apart, that is the product of the nonzero others times a sum of direction[j] / x[j]. */
static void product_second(const struct parts *node, const double *x, double value,
                           const double *direction, double *product) {
    (void)value;
    double nonzero = 1;
    int32_t zeros = 0;
    int32_t zero_at[2] = {0, 0};
    double before = 0;
    for (int32_t i = 0; i < node->count; i++) {
        product[i] = before;
        if (x[i] != 0) {
            nonzero *= x[i];
            before += direction[i] / x[i];
        } else if (zeros++ < 2) {
            zero_at[zeros - 1] = i;
        }
    }
    double after = 0;
    for (int32_t i = node->count - 1; i >= 0; i--) {
        double others = x[i] == 0 ? nonzero : nonzero / x[i];
        int32_t other_zeros = zeros - (x[i] == 0);
        if (other_zeros == 0)
            product[i] = others * (product[i] + after);
        else
            product[i] = other_zeros == 1 ? others * direction[zero_at[zero_at[0] == i]] : 0;
        if (x[i] != 0)
            after += direction[i] / x[i];
    }
}

static bool product_derivatives(const struct parts *node, const struct interval *x,
                                struct interval value, struct derivative_ranges *ranges) {
    (void)value;
    if (node->count != 2)
        return false;
    *ranges = (struct derivative_ranges){.first = {x[1], x[0]}, .mixed = mpri_point(1)};
    return true;
}

static enum curvature product_curvature(const struct parts *node, const struct interval *x) {
    (void)node;
    int32_t varying = 0;
    for (int32_t i = 0; i < node->count; i++)
        varying += !mpri_is_point(x[i]);
    return varying <= 1 ? AFFINE : NOT_CURVED_ONE_WAY;
}

const struct operator mpri_op_product = {
    .name = "product",
    OPERANDS(0, ANY_NUMBER),
    .value = product_value,
    .range = product_range,
    .narrow = product_narrow,
    .monotonicity = product_monotonicity,
    .is_integral = mpri_integral_if_operands_are,
    .partials = product_partials,
    .second = product_second,
    .enclose_derivatives = product_derivatives,
    .curvature = product_curvature,
    .is_multilinear = true,
    .is_symmetric = true,
};

static double divide_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    return x[1] == 0 ? (double)NAN : x[0] / x[1];
}

static struct interval divide_range(const struct parts *node, const struct interval *x) {
    (void)node;
    return mpri_interval_divide(x[0], x[1]);
}

static void divide_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    x[1] = mpri_interval_factor(x[1], x[0], result);
    mpri_restrict_truth(&x[1], true);
    if (!mpri_is_empty(x[1]))
        mpri_restrict(&x[0], mpri_interval_mul(result, x[1]));
}

enum monotonicity mpri_quotient_monotonicity(const struct parts *node, const struct interval *x,
                                             int32_t operand) {
    (void)node;
    if (operand == 0)
        return mpri_way_of(x[1]);
    return x[1].lo < 0 && x[1].hi > 0 ? NOT_MONOTONE : mpri_reversed(mpri_way_of(x[0]));
}

static bool divide_is_integral(const struct parts *node, const struct interval *x,
                               const bool *integral) {
    (void)node;
    return integral[0] && mpri_is_point(x[1]) && fabs(x[1].lo) == 1;
}

static void divide_partials(const struct parts *node, const double *x, double value,
                            double *partials) {
    (void)node;
    partials[0] = 1 / x[1];
    partials[1] = -value * partials[0];
}

static void divide_second(const struct parts *node, const double *x, double value,
                          const double *direction, double *product) {
    (void)node;
    double mixed = -1 / (x[1] * x[1]);
    product[0] = mixed * direction[1];
    product[1] = mixed * (direction[0] - 2 * value * direction[1]);
}

static bool divide_derivatives(const struct parts *node, const struct interval *x,
                               struct interval value, struct derivative_ranges *ranges) {
    (void)node;
    struct interval inverse = mpri_interval_divide(mpri_point(1), x[1]);
    struct interval mixed = mpri_interval_negate(mpri_interval_mul(inverse, inverse));
    *ranges = (struct derivative_ranges){
        .first = {inverse, mpri_interval_negate(mpri_interval_mul(value, inverse))},
        .second = {mpri_point(0), mpri_interval_scale(mpri_interval_mul(value, mixed), -2)},
        .mixed = mixed};
    return true;
}

static enum curvature divide_curvature(const struct parts *node, const struct interval *x) {
    (void)node;
    if (mpri_is_point(x[1]))
        return AFFINE;
    if (!mpri_is_point(x[0]) || (x[1].lo < 0 && x[1].hi > 0))
        return NOT_CURVED_ONE_WAY;
    return mpri_curvature_of(mpri_interval_mul(x[0], x[1]));
}

static double divide_break(const struct parts *node, const struct interval *x, int32_t operand,
                           double after) {
    (void)node, (void)x;
    return operand == 1 && after < 0 ? 0 : HUGE_VAL;
}

const struct operator mpri_op_divide = {
    .name = "divide",
    OPERANDS(2, 2),
    .value = divide_value,
    .range = divide_range,
    .narrow = divide_narrow,
    .monotonicity = mpri_quotient_monotonicity,
    .is_integral = divide_is_integral,
    .domain = mpri_nonzero_divisor,
    .partials = divide_partials,
    .second = divide_second,
    .enclose_derivatives = divide_derivatives,
    .curvature = divide_curvature,
    .next_break = divide_break,
    .is_affine_in_first = true,
};
