/* Powers and signed powers. Both are |a|^b for a >= 0, and differ only in how a < 0 mirrors it. */
#include "base/elementary.h"
#include "expr/ops/ops.h"

enum mirror { MIRROR_NONE, MIRROR_EVEN, MIRROR_ODD };

static enum mirror mirror_of(const struct parts *node, double exponent) {
    if (node->op == MPR_OP_SIGNPOW)
        return MIRROR_ODD;
    if (!mpri_is_whole(exponent))
        return MIRROR_NONE;
    return mpri_is_whole(exponent / 2) ? MIRROR_EVEN : MIRROR_ODD;
}

static double raised(double base, double exponent) {
    if (exponent == 2)
        return base * base;
    if (exponent == 1 || exponent == 0)
        return exponent == 1 ? base : 1;
    return mpri_pow(base, exponent);
}

static double pow_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    if (x[0] >= 0 || mpri_is_whole(x[1]))
        return raised(x[0], x[1]);
    if (mpri_equal(x[1], rint(x[1]), tolerance))
        return raised(x[0], rint(x[1]));
    return x[0] >= -tolerance ? raised(0, x[1]) : (double)NAN;
}

static double signpow_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    if (x[0] == 0)
        return x[1] < 0 ? (double)NAN : 0;
    return copysign(raised(fabs(x[0]), x[1]), x[0]);
}

/* Encloses base^exponent for base >= 0, with limits at 0 and at infinity. */
static struct interval enclose_power(double base, double exponent) {
    double power = raised(base, exponent);
    if (base == 0 || base == 1 || isinf(base) || exponent == 0 || isinf(exponent))
        return mpri_point(power);
    if (exponent == 0.5 && power > 1e-100 && mpri_product_excess(power, power, base) == 0)
        return mpri_point(power);
    if (mpri_is_whole(exponent) && fabs(exponent) <= 64) {
        struct interval exact = mpri_point(base);
        for (int i = 1; i < (int)fabs(exponent) && mpri_is_point(exact); i++)
            exact = mpri_interval_scale(exact, base);
        if (exponent < 0)
            exact = mpri_interval_divide(mpri_point(1), exact);
        if (mpri_is_point(exact))
            return exact;
    }
    return mpri_interval_widen(mpri_point(power));
}

/* Over the bases above 0. The logarithm of the power is bilinear, so it is extreme at corners. */
static struct interval positive_range(struct interval base, struct interval exponent) {
    if (base.hi <= 0 || mpri_is_empty(exponent))
        return INTERVAL_EMPTY;
    double least = mpri_max(base.lo, 0);
    struct interval range =
        mpri_hull(enclose_power(least, exponent.lo), enclose_power(base.hi, exponent.lo));
    if (mpri_is_point(exponent))
        return range;
    return mpri_hull(
        range, mpri_hull(enclose_power(least, exponent.hi), enclose_power(base.hi, exponent.hi)));
}

/* Over the bases below 0. */
static struct interval negative_range(const struct parts *node, struct interval base,
                                      struct interval exponent) {
    if (node->op == MPR_OP_POW)
        exponent = (struct interval){ceil(exponent.lo), floor(exponent.hi)};
    struct interval size = positive_range(mpri_interval_negate(base), exponent);
    if (node->op == MPR_OP_POW && !mpri_is_point(exponent))
        return mpri_join(size, mpri_interval_negate(size));
    return mirror_of(node, exponent.lo) == MIRROR_EVEN ? size : mpri_interval_negate(size);
}

static struct interval zero_range(const struct parts *node, struct interval base,
                                  struct interval exponent) {
    if (!mpri_contains(base, 0) || exponent.hi < 0)
        return INTERVAL_EMPTY;
    if (node->op == MPR_OP_SIGNPOW)
        return mpri_point(0);
    return mpri_verdict(exponent.hi == 0, exponent.lo > 0);
}

static struct interval power_range(const struct parts *node, const struct interval *x) {
    return mpri_join(mpri_join(positive_range(x[0], x[1]), negative_range(node, x[0], x[1])),
                     zero_range(node, x[0], x[1]));
}

/* Encloses the base >= 0 that has this power. */
static struct interval enclose_root(double power, double exponent) {
    double root = mpri_pow(power, 1 / exponent);
    if (power == 0 || isinf(power))
        return mpri_point(root);
    double guess = mpri_snap(root);
    if (mpri_surely_equal(enclose_power(guess, exponent), mpri_point(power)))
        return mpri_point(guess);
    if (root == 0 || isinf(root))
        return mpri_interval_widen(mpri_point(root));
    double error = DBL_EPSILON * (fabs(mpri_ln(root)) + 2 / fabs(exponent)); /* from 1 / exponent */
    return mpri_interval_widen(
        (struct interval){root * mpri_max(1 - error, 0), root * (1 + error)});
}

/* The bases above 0 that can give a power in `result`. */
static struct interval positive_bases(struct interval result, struct interval exponent) {
    if (result.hi < 0 || (result.hi == 0 && exponent.hi <= 0))
        return INTERVAL_EMPTY;
    if (mpri_contains(exponent, 0) || !mpri_is_bounded(exponent))
        return INTERVAL_NONNEGATIVE;
    double least = mpri_max(result.lo, 0);
    double most = result.hi + 0.0;
    struct interval bases =
        mpri_hull(enclose_root(least, exponent.lo), enclose_root(most, exponent.lo));
    if (!mpri_is_point(exponent))
        bases = mpri_hull(
            bases, mpri_hull(enclose_root(least, exponent.hi), enclose_root(most, exponent.hi)));
    return mpri_intersect(bases, INTERVAL_NONNEGATIVE);
}

static struct interval log_range(struct interval x) {
    return mpri_op_ln.base.range(&(struct parts){.op = MPR_OP_LN, .count = 1}, &x);
}

static void power_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct interval exponent = x[1];
    struct interval mirrored = mpri_interval_negate(result);
    if (node->op == MPR_OP_POW && !mpri_is_point(exponent))
        mirrored = mpri_interval_abs(result);
    else if (mirror_of(node, exponent.lo) == MIRROR_EVEN)
        mirrored = result;
    struct interval negative = INTERVAL_EMPTY;
    if (!mpri_is_empty(negative_range(node, x[0], exponent)))
        negative = mpri_interval_negate(positive_bases(mirrored, exponent));
    struct interval zero = mpri_overlap(zero_range(node, x[0], exponent), result) &&
                                   mpri_contains(x[0], 0) && exponent.hi >= 0
                               ? mpri_point(0)
                               : INTERVAL_EMPTY;
    x[0] = mpri_join(mpri_interval_either(x[0], positive_bases(result, exponent), negative), zero);
    if (!mpri_is_point(exponent) && !mpri_is_empty(x[0]) && x[0].lo > 0 && result.hi > 0)
        x[1] = mpri_interval_factor(exponent, log_range(result), log_range(x[0]));
}

static enum monotonicity power_monotonicity(const struct parts *node, const struct interval *x,
                                            int32_t operand) {
    struct interval base = x[0];
    struct interval exponent = x[1];
    if (operand == 1)
        return base.lo > 0 ? mpri_way_of((struct interval){base.lo - 1, base.hi - 1})
                           : NOT_MONOTONE;
    enum monotonicity positive = mpri_way_of(exponent);
    if (node->op == MPR_OP_SIGNPOW) {
        if (exponent.lo >= 0)
            return RISES;
        return mpri_surely_true(base) || (exponent.hi < 0 && (base.lo == 0 || base.hi == 0))
                   ? positive
                   : NOT_MONOTONE;
    }
    if (base.lo >= 0 || positive == LEVEL)
        return positive;
    if (!mpri_is_point(exponent))
        return NOT_MONOTONE;
    enum mirror mirror = mirror_of(node, exponent.lo);
    if (mirror == MIRROR_EVEN)
        return base.hi <= 0 ? mpri_reversed(positive) : NOT_MONOTONE;
    return mirror == MIRROR_NONE || exponent.lo > 0 || base.hi <= 0 ? positive : NOT_MONOTONE;
}

static bool power_is_integral(const struct parts *node, const struct interval *x,
                              const bool *integral) {
    (void)node;
    return integral[0] && integral[1] && x[1].lo >= 0;
}

static bool power_is_total(const struct parts *node, const struct interval *x) {
    if (mpri_contains(x[0], 0) && x[1].lo < 0)
        return false;
    return x[0].lo >= 0 || node->op == MPR_OP_SIGNPOW ||
           (mpri_is_point(x[1]) && mpri_is_whole(x[1].lo));
}

static bool power_domain(const struct parts *node, const struct interval *x,
                         struct domain *domain) {
    struct interval exponent = x[1];
    if (power_is_total(node, x))
        return false;
    if (mpri_surely_false(x[0]))
        return mpri_state_domain((struct domain){1, INTERVAL_NONNEGATIVE, false, false}, x, domain);
    if (exponent.lo < 0 && exponent.hi >= 0)
        return false; /* whether a base of 0 will do depends on the exponent */
    bool pole = exponent.hi < 0;
    if (node->op == MPR_OP_SIGNPOW || (mpri_is_point(exponent) && mpri_is_whole(exponent.lo)))
        return mpri_state_domain((struct domain){0, INTERVAL_ALL, false, pole}, x, domain);
    if (x[0].lo < 0 && ceil(exponent.lo) <= exponent.hi)
        return false; /* and so does whether a negative one will */
    return mpri_state_domain((struct domain){0, INTERVAL_NONNEGATIVE, pole, false}, x, domain);
}

/* factor times the derivative's power of the base: a^(b - order), mirrored as the node's is. */
static double lowered_power(const struct parts *node, const double *x, double factor, int order) {
    if (factor == 0)
        return 0;
    if (node->op == MPR_OP_POW)
        return factor * raised(x[0], x[1] - order);
    double size = factor * raised(fabs(x[0]), x[1] - order);
    return order == 2 && x[0] < 0 ? -size : size;
}

/* At 0 the terms with this factor vanish. */
static double log_of_size(double base) { return base == 0 ? 0 : mpri_ln(fabs(base)); }

static void power_partials(const struct parts *node, const double *x, double value,
                           double *partials) {
    partials[0] = lowered_power(node, x, x[1], 1);
    partials[1] = value * log_of_size(x[0]);
}

static void power_second(const struct parts *node, const double *x, double value,
                         const double *direction, double *product) {
    double logarithm = log_of_size(x[0]);
    double mixed = lowered_power(node, x, 1 + x[1] * logarithm, 1);
    product[0] = product[1] = 0;
    if (direction[0] != 0) {
        product[0] = lowered_power(node, x, x[1] * (x[1] - 1), 2) * direction[0];
        product[1] = mixed * direction[0];
    }
    if (direction[1] != 0) {
        product[0] += mixed * direction[1];
        product[1] += value * logarithm * logarithm * direction[1];
    }
}

/* factor * a^(b - order). Under an exponent that varies, the base is positive. */
static struct interval lowered_range(const struct parts *node, const struct interval *x,
                                     struct interval factor, int order) {
    const struct interval box[] = {x[0], mpri_interval_sub(x[1], mpri_point(order))};
    if (mpri_surely_false(factor))
        return factor;
    struct interval power = power_range(node, box);
    return mpri_is_empty(power) || (box[1].lo < 0 && mpri_surely_false(x[0]))
               ? INTERVAL_ALL
               : mpri_interval_mul(factor, power);
}

static bool pow_derivatives(const struct parts *node, const struct interval *x,
                            struct interval value, struct derivative_ranges *ranges) {
    struct interval falling = mpri_interval_mul(x[1], mpri_interval_sub(x[1], mpri_point(1)));
    ranges->first[0] = lowered_range(node, x, x[1], 1);
    ranges->first[1] = mpri_point(0);
    ranges->second[0] = lowered_range(node, x, falling, 2);
    if (x[0].lo <= 0)
        return mpri_is_point(x[1]);
    struct interval logarithm = log_range(x[0]);
    struct interval size = mpri_interval_abs(logarithm);
    ranges->first[1] = mpri_interval_mul(value, logarithm);
    ranges->second[1] = mpri_interval_mul(value, mpri_interval_mul(size, size));
    ranges->mixed = lowered_range(
        node, x, mpri_interval_add(mpri_point(1), mpri_interval_mul(x[1], logarithm)), 1);
    return true;
}

static enum curvature power_curvature(const struct parts *node, const struct interval *x) {
    struct interval base = x[0];
    double exponent = x[1].lo;
    if (!mpri_is_point(x[1])) {
        if (!mpri_is_point(base) || base.lo == 0)
            return NOT_CURVED_ONE_WAY;
        if (base.lo > 0)
            return CONVEX;
        return node->op == MPR_OP_SIGNPOW ? CONCAVE : NOT_CURVED_ONE_WAY;
    }
    if (exponent == 1 || (exponent == 0 && (node->op == MPR_OP_POW || mpri_surely_true(base))))
        return AFFINE;
    if (exponent == 0)
        return NOT_CURVED_ONE_WAY;
    enum curvature positive = exponent > 0 && exponent < 1 ? CONCAVE : CONVEX;
    enum mirror mirror = mirror_of(node, exponent);
    if (base.lo >= 0 || mirror == MIRROR_NONE)
        return positive;
    if (base.hi <= 0)
        return mirror == MIRROR_EVEN ? positive : mpri_flipped(positive);
    return mirror == MIRROR_EVEN && exponent > 0 ? CONVEX : NOT_CURVED_ONE_WAY;
}

static double power_break(const struct parts *node, const struct interval *x, int32_t operand,
                          double after) {
    bool smooth =
        operand == 1 ? x[0].lo != 0 : x[1].lo >= 0 && mirror_of(node, x[1].lo) == MIRROR_EVEN;
    return !smooth && after < 0 ? 0 : HUGE_VAL;
}

#define POWER_CALLBACKS                                                                            \
    OPERANDS(2, 2),                                                                                \
        .range = power_range, .narrow = power_narrow, .monotonicity = power_monotonicity,          \
        .is_integral = power_is_integral, .domain = power_domain, .is_total = power_is_total,      \
        .partials = power_partials, .second = power_second, .curvature = power_curvature,          \
        .next_break = power_break

const struct operator mpri_op_pow = {
    .name = "pow", .value = pow_value, .enclose_derivatives = pow_derivatives, POWER_CALLBACKS};
const struct operator mpri_op_signpow = {
    .name = "signpow", .value = signpow_value, POWER_CALLBACKS};
