/* sin, cos, tan and atan2. */
#include "base/elementary.h"
#include "expr/ops/ops.h"

/* Beyond this, multiples of pi are too coarse to tell which period a number is in. */
#define FAR 1e12

/* Covers the error of computing a multiple of pi near x. */
static double period_error(double x) { return 8 * DBL_EPSILON * (fabs(x) + PI); }

/* Whether x may hold a point phase + k * period. */
static bool meets(struct interval x, double phase, double period) {
    if (mpri_magnitude(x) > FAR)
        return true;
    double k = ceil((x.lo - period_error(x.lo) - phase) / period);
    return phase + k * period <= x.hi + period_error(x.hi);
}

static struct interval enclose(double (*f)(double), double x) {
    return x == 0 ? mpri_point(f(0)) : mpri_interval_widen(mpri_point(f(x)));
}

/* Of sin, or else of cos. */
static struct interval wave_over(bool sine, struct interval x) {
    double peak = sine ? PI / 2 : 0;
    struct interval range = {-1, 1};
    if (!mpri_is_bounded(x))
        return range;
    struct interval ends = mpri_hull(enclose(sine ? mpri_sin : mpri_cos, x.lo),
                                     enclose(sine ? mpri_sin : mpri_cos, x.hi));
    if (mpri_is_point(x) || !meets(x, peak, 2 * PI))
        range.hi = mpri_min(ends.hi, 1);
    if (mpri_is_point(x) || !meets(x, peak + PI, 2 * PI))
        range.lo = mpri_max(ends.lo, -1);
    return range;
}

/* The first point from x on that lies in `set` or a shift of it by whole periods. */
static double first_in_periodic(double x, struct interval set, double period) {
    if (fabs(x) > FAR)
        return x;
    double error = 4 * period_error(x);
    double k = ceil((x - error - set.hi) / period);
    return mpri_max(x, set.lo + k * period - error);
}

static struct interval periodic_within(struct interval x, struct interval set, double period) {
    struct interval within = {first_in_periodic(x.lo, set, period),
                              -first_in_periodic(-x.hi, mpri_interval_negate(set), period)};
    return mpri_is_empty(within) ? INTERVAL_EMPTY : within;
}

static double sin_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    return mpri_sin(x[0]);
}

static double cos_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    return mpri_cos(x[0]);
}

static struct interval wave_range(const struct parts *node, const struct interval *x) {
    return wave_over(node->op == MPR_OP_SIN, x[0]);
}

/* The points are those at a distance of acos(y) from a peak. */
static void wave_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct interval y = mpri_intersect(mpri_interval_widen(result), (struct interval){-1, 1});
    if (mpri_is_empty(y)) {
        x[0] = INTERVAL_EMPTY;
        return;
    }
    double peak = node->op == MPR_OP_SIN ? PI / 2 : 0;
    double near = mpri_acos(y.hi);
    double far = mpri_acos(y.lo);
    x[0] = mpri_join(periodic_within(x[0], (struct interval){peak + near, peak + far}, 2 * PI),
                     periodic_within(x[0], (struct interval){peak - far, peak - near}, 2 * PI));
}

/* The range of sin or cos for its sign alone. An end within rounding error of a zero is on it, so
 * that sin is concave from 0 to the double nearest pi. */
static struct interval wave_sign(bool sine, struct interval x) {
    if (mpri_magnitude(x) < 1e3 && x.hi - x.lo > 1e-9)
        x = (struct interval){x.lo + 2 * period_error(x.lo), x.hi - 2 * period_error(x.hi)};
    return wave_over(sine, x);
}

static enum monotonicity sin_monotonicity(const struct parts *node, const struct interval *x,
                                          int32_t operand) {
    (void)node, (void)operand;
    return mpri_way_of(wave_sign(false, x[0]));
}

static enum monotonicity cos_monotonicity(const struct parts *node, const struct interval *x,
                                          int32_t operand) {
    (void)node, (void)operand;
    return mpri_reversed(mpri_way_of(wave_sign(true, x[0])));
}

static void sin_partials(const struct parts *node, const double *x, double value,
                         double *partials) {
    (void)node, (void)value;
    partials[0] = mpri_cos(x[0]);
}

static void cos_partials(const struct parts *node, const double *x, double value,
                         double *partials) {
    (void)node, (void)value;
    partials[0] = -mpri_sin(x[0]);
}

static void wave_second(const struct parts *node, const double *x, double value,
                        const double *direction, double *product) {
    (void)node, (void)x;
    product[0] = -value * direction[0];
}

static bool wave_derivatives(const struct parts *node, const struct interval *x,
                             struct interval value, struct derivative_ranges *ranges) {
    ranges->first[0] = node->op == MPR_OP_SIN ? wave_over(false, x[0])
                                              : mpri_interval_negate(wave_over(true, x[0]));
    ranges->second[0] = mpri_interval_negate(value);
    return true;
}

static enum curvature wave_curvature(const struct parts *node, const struct interval *x) {
    return mpri_flipped(mpri_curvature_of(wave_sign(node->op == MPR_OP_SIN, x[0])));
}

static double periodic_break(const struct parts *node, const struct interval *x, int32_t operand,
                             double after) {
    (void)x, (void)operand;
    double phase = node->op == MPR_OP_COS ? PI / 2 : 0;
    double period = node->op == MPR_OP_TAN ? PI / 2 : PI;
    if (fabs(after) > FAR)
        return nextafter(after, HUGE_VAL);
    double k = floor((after - phase) / period);
    while (phase + k * period <= after)
        k++;
    return phase + k * period;
}

#define WAVE_CALLBACKS                                                                             \
    OPERANDS(1, 1), .range = wave_range, .narrow = wave_narrow, .second = wave_second,             \
                    .enclose_derivatives = wave_derivatives, .curvature = wave_curvature,          \
                    .period = 2 * PI, .next_break = periodic_break

const struct operator mpri_op_sin = {.name = "sin",
                                     .value = sin_value,
                                     .monotonicity = sin_monotonicity,
                                     .partials = sin_partials,
                                     WAVE_CALLBACKS};
const struct operator mpri_op_cos = {.name = "cos",
                                     .value = cos_value,
                                     .monotonicity = cos_monotonicity,
                                     .partials = cos_partials,
                                     WAVE_CALLBACKS};

static double tan_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    return mpri_tan(x[0]);
}

static bool tan_is_total(const struct parts *node, const struct interval *x) {
    (void)node;
    return mpri_is_point(x[0]) || !meets(x[0], PI / 2, PI);
}

static struct interval tan_range(const struct parts *node, const struct interval *x) {
    return tan_is_total(node, x) ? mpri_hull(enclose(mpri_tan, x[0].lo), enclose(mpri_tan, x[0].hi))
                                 : INTERVAL_ALL;
}

static void tan_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    x[0] = periodic_within(x[0], (struct interval){mpri_atan(result.lo), mpri_atan(result.hi)}, PI);
}

static enum monotonicity tan_monotonicity(const struct parts *node, const struct interval *x,
                                          int32_t operand) {
    (void)operand;
    return tan_is_total(node, x) ? RISES : NOT_MONOTONE;
}

static void tan_partials(const struct parts *node, const double *x, double value,
                         double *partials) {
    (void)node, (void)x;
    partials[0] = 1 + value * value;
}

static void tan_second(const struct parts *node, const double *x, double value,
                       const double *direction, double *product) {
    (void)node, (void)x;
    product[0] = 2 * value * (1 + value * value) * direction[0];
}

static enum curvature tan_curvature(const struct parts *node, const struct interval *x) {
    if (!tan_is_total(node, x))
        return NOT_CURVED_ONE_WAY;
    return mpri_curvature_of(mpri_interval_mul(wave_sign(true, x[0]), wave_sign(false, x[0])));
}

const struct operator mpri_op_tan = {
    .name = "tan",
    OPERANDS(1, 1),
    .value = tan_value,
    .range = tan_range,
    .narrow = tan_narrow,
    .monotonicity = tan_monotonicity,
    .is_total = tan_is_total,
    .partials = tan_partials,
    .second = tan_second,
    .curvature = tan_curvature,
    .period = PI,
    .next_break = periodic_break,
};

/* atan2(y, x): operand 0 is y. The angle jumps from -pi to pi on reaching the negative x axis. */

static double angle(double y, double x) { return mpri_atan2(y + 0.0, x + 0.0); }

static double atan2_value(const struct parts *node, const double *x, double tolerance) {
    (void)node, (void)tolerance;
    return angle(x[0], x[1]);
}

static bool crosses_cut(const struct interval *x) {
    return x[1].lo < 0 && x[0].lo < 0 && x[0].hi >= 0;
}

static struct interval atan2_range(const struct parts *node, const struct interval *x) {
    (void)node;
    if (crosses_cut(x))
        return mpri_interval_widen((struct interval){-PI, PI});
    struct interval range =
        mpri_contains(x[0], 0) && mpri_contains(x[1], 0) ? mpri_point(0) : INTERVAL_EMPTY;
    for (int corner = 0; corner < 4; corner++) {
        double y = corner & 1 ? x[0].hi : x[0].lo;
        double at = angle(y, corner & 2 ? x[1].hi : x[1].lo);
        range = mpri_hull(range,
                          y == 0 && at == 0 ? mpri_point(0) : mpri_interval_widen(mpri_point(at)));
    }
    return range;
}

/* The angle gives the signs of the coordinates, and bounds their ratio. */
static void atan2_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    struct interval angles = mpri_intersect(mpri_interval_widen(result), (struct interval){-4, 4});
    if (mpri_is_empty(angles)) {
        x[0] = INTERVAL_EMPTY;
        return;
    }
    struct interval radius = {0, mpri_add_up(mpri_magnitude(x[0]), mpri_magnitude(x[1]))};
    mpri_restrict(&x[0], mpri_interval_mul(radius, wave_over(true, angles)));
    mpri_restrict(&x[1], mpri_interval_mul(radius, wave_over(false, angles)));
}

static enum monotonicity atan2_monotonicity(const struct parts *node, const struct interval *x,
                                            int32_t operand) {
    (void)node;
    if (operand == 1)
        return x[0].lo >= 0 ? FALLS : mpri_reversed(x[0].hi < 0 ? FALLS : NOT_MONOTONE);
    if (x[1].lo >= 0)
        return RISES;
    return x[1].hi < 0 && !crosses_cut(x) ? FALLS : NOT_MONOTONE;
}

static void atan2_partials(const struct parts *node, const double *x, double value,
                           double *partials) {
    (void)node, (void)value;
    double squared = x[0] * x[0] + x[1] * x[1];
    partials[0] = x[1] / squared;
    partials[1] = -x[0] / squared;
}

static void atan2_second(const struct parts *node, const double *x, double value,
                         const double *direction, double *product) {
    (void)node, (void)value;
    double squared = x[0] * x[0] + x[1] * x[1];
    double pure = 2 * x[0] * x[1] / (squared * squared);
    double mixed = (x[0] * x[0] - x[1] * x[1]) / (squared * squared);
    product[0] = mixed * direction[1] - pure * direction[0];
    product[1] = mixed * direction[0] + pure * direction[1];
}

static enum curvature atan2_curvature(const struct parts *node, const struct interval *x) {
    (void)node;
    enum curvature in_x = mpri_curvature_of(mpri_interval_mul(x[0], x[1]));
    if (crosses_cut(x) || (mpri_contains(x[0], 0) && mpri_contains(x[1], 0)))
        return NOT_CURVED_ONE_WAY;
    if (mpri_is_point(x[0]))
        return in_x;
    return mpri_is_point(x[1]) ? mpri_flipped(in_x) : NOT_CURVED_ONE_WAY;
}

const struct operator mpri_op_atan2 = {
    .name = "atan2",
    OPERANDS(2, 2),
    .value = atan2_value,
    .range = atan2_range,
    .narrow = atan2_narrow,
    .monotonicity = atan2_monotonicity,
    .partials = atan2_partials,
    .second = atan2_second,
    .curvature = atan2_curvature,
    .next_break = mpri_break_at_zero,
};
