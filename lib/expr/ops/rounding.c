/* Rounding and integer division. A value within rounding error of a step counts as on it. */
#include "base/elementary.h"
#include "expr/ops/ops.h"

/* Doubles from here on are all integers. */
#define ALL_WHOLE 0x1p52

static double floor_of(double x, double tolerance) { return floor(mpri_snap(x + tolerance)); }

/* Takes in the values that snap to an end. */
static struct interval with_snapping(struct interval x) {
    return (struct interval){x.lo - 2e-13 * mpri_max(1, fabs(x.lo)),
                             x.hi + 2e-13 * mpri_max(1, fabs(x.hi))};
}

static double floor_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    return floor_of(x[0], tolerance);
}

static struct interval floor_range(const struct parts *node, const struct interval *x) {
    (void)node;
    return (struct interval){floor_of(x[0].lo, 0), floor_of(x[0].hi, 0)};
}

static struct interval floor_preimage(struct interval result) {
    struct interval steps = {ceil(result.lo), floor(result.hi)};
    return mpri_is_empty(steps) ? INTERVAL_EMPTY
                                : (struct interval){with_snapping(steps).lo, steps.hi + 1};
}

static void floor_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    mpri_restrict(&x[0], floor_preimage(result));
}

const struct operator mpri_op_floor = {
    .name = "floor",
    OPERANDS(1, 1),
    .value = floor_value,
    .range = floor_range,
    .narrow = floor_narrow,
    .monotonicity = mpri_always_rises,
    .is_integral = mpri_always_integral,
};

static double ceil_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    return -floor_of(-x[0], tolerance);
}

static struct interval ceil_range(const struct parts *node, const struct interval *x) {
    (void)node;
    return (struct interval){-floor_of(-x[0].lo, 0), -floor_of(-x[0].hi, 0)};
}

static void ceil_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    mpri_restrict(&x[0], mpri_interval_negate(floor_preimage(mpri_interval_negate(result))));
}

const struct operator mpri_op_ceil = {
    .name = "ceil",
    OPERANDS(1, 1),
    .value = ceil_value,
    .range = ceil_range,
    .narrow = ceil_narrow,
    .monotonicity = mpri_always_rises,
    .is_integral = mpri_always_integral,
};

/* Decimal places ----------------------------------------------------------------------------- */

static double whole_places(double places, double tolerance) {
    return copysign(floor_of(fabs(places), tolerance), places);
}

/* The part of a step that is added before cutting toward zero. */
static double offset_of(const struct parts *node) { return node->op == MPR_OP_TRUNC ? 0 : 0.5; }

static double to_places(double x, double places, double offset, double tolerance) {
    if (isinf(x) || x == 0)
        return x;
    double power = places == 0 ? 1 : mpri_pow(10, fabs(places));
    double steps = places < 0 ? fabs(x) / power : fabs(x) * power;
    if (steps >= ALL_WHOLE)
        return x;
    double slack = places < 0 ? tolerance / power : tolerance * power;
    steps = floor_of(steps + offset, mpri_min(slack, 0.25));
    if (steps == 0)
        return 0;
    return copysign(places < 0 ? steps * power : steps / power, x);
}

static double places_value(const struct parts *node, const double *x, double tolerance) {
    return to_places(x[0], whole_places(x[1], tolerance), offset_of(node), tolerance);
}

/* How far rounding may move a number either way. */
static struct interval places_error(const struct parts *node, struct interval places) {
    double most = mpri_pow(10, -whole_places(places.lo, 0)) * (1 - offset_of(node));
    return (struct interval){-most, most};
}

static struct interval places_range(const struct parts *node, const struct interval *x) {
    double places = whole_places(x[1].lo, 0);
    if (places == whole_places(x[1].hi, 0))
        return (struct interval){to_places(x[0].lo, places, offset_of(node), 0),
                                 to_places(x[0].hi, places, offset_of(node), 0)};
    /* A number keeps its sign, and at most doubles. */
    struct interval signed_size =
        mpri_interval_mul(x[0], (struct interval){0, 1 + 2 * offset_of(node)});
    return with_snapping(
        mpri_intersect(signed_size, mpri_interval_add(x[0], places_error(node, x[1]))));
}

static void places_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct interval error = places_error(node, x[1]);
    struct interval near = mpri_interval_add(result, error);
    if (node->op == MPR_OP_TRUNC)
        near = (struct interval){result.lo > 0 ? result.lo : near.lo,
                                 result.hi < 0 ? result.hi : near.hi};
    mpri_restrict(&x[0], mpri_interval_add(with_snapping(near), mpri_interval_scale(error, 4e-13)));
}

static enum monotonicity rises_in_first(const struct parts *node, const struct interval *x,
                                        int32_t operand) {
    (void)node, (void)x;
    return operand == 0 ? RISES : NOT_MONOTONE;
}

static bool places_is_integral(const struct parts *node, const struct interval *x,
                               const bool *integral) {
    (void)node;
    return integral[0] || whole_places(x[1].hi, 0) <= 0;
}

#define PLACES_CALLBACKS                                                                           \
    OPERANDS(2, 2), .value = places_value, .range = places_range, .narrow = places_narrow,         \
                    .monotonicity = rises_in_first, .is_integral = places_is_integral

const struct operator mpri_op_round = {.name = "round", PLACES_CALLBACKS};
const struct operator mpri_op_trunc = {.name = "trunc", PLACES_CALLBACKS};

static double to_digits(double x, double digits, double tolerance) {
    if (digits < 1 || x == 0 || isinf(x))
        return x;
    return to_places(x, digits - 1 - floor(mpri_log10(fabs(x))), 0.5, tolerance);
}

static double precision_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    return to_digits(x[0], whole_places(x[1], tolerance), tolerance);
}

/* Even one digit changes a number by less than a factor of 2. */
static struct interval within_factor_two(struct interval x) {
    return mpri_interval_mul(x, (struct interval){0.5, 2});
}

static struct interval precision_range(const struct parts *node, const struct interval *x) {
    (void)node;
    double digits = whole_places(x[1].lo, 0);
    if (digits != whole_places(x[1].hi, 0))
        return within_factor_two(x[0]);
    return (struct interval){to_digits(x[0].lo, digits, 0), to_digits(x[0].hi, digits, 0)};
}

static void precision_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    mpri_restrict(&x[0], within_factor_two(result));
}

static bool precision_is_integral(const struct parts *node, const struct interval *x,
                                  const bool *integral) {
    (void)node, (void)x;
    return integral[0];
}

static void precision_partials(const struct parts *node, const double *x, double value,
                               double *partials) {
    (void)node, (void)value;
    partials[0] = whole_places(x[1], 0) < 1;
    partials[1] = 0;
}

const struct operator mpri_op_precision = {
    .name = "precision",
    OPERANDS(2, 2),
    .value = precision_value,
    .range = precision_range,
    .narrow = precision_narrow,
    .monotonicity = rises_in_first,
    .is_integral = precision_is_integral,
    .partials = precision_partials,
};

/* Integer division --------------------------------------------------------------------------- */

struct division {
    double quotient, remainder;
};

static struct division divide_whole(double a, double b, double tolerance) {
    double dividend = fabs(a);
    double divisor = fabs(b);
    double remainder = fmod(dividend, divisor);
    double quotient = rint((dividend - remainder) / divisor);
    bool exact = remainder == 0 || (mpri_is_whole(a) && mpri_is_whole(b));
    double snapped = mpri_snap(dividend / divisor);
    if (!exact && snapped >= 1 && (snapped == quotient || snapped == quotient + 1)) {
        quotient = snapped;
        remainder = 0;
    } else if (!exact && divisor - remainder <= mpri_min(tolerance, divisor / 4)) {
        quotient++;
        remainder -= divisor;
    }
    return (struct division){(a < 0) == (b < 0) ? quotient : -quotient,
                             a < 0 ? -remainder : remainder};
}

static double intdiv_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    return x[1] == 0 ? (double)NAN : divide_whole(x[0], x[1], tolerance).quotient;
}

static struct interval intdiv_range(const struct parts *node, const struct interval *x) {
    (void)node;
    struct interval ratio = mpri_interval_divide(x[0], x[1]);
    if (mpri_is_empty(ratio))
        return ratio;
    if (mpri_is_point(x[0]) && mpri_is_point(x[1]))
        return mpri_point(divide_whole(x[0].lo, x[1].lo, 0).quotient);
    return (struct interval){ratio.lo > 0 ? floor(ratio.lo) : -floor_of(-ratio.lo, 0),
                             ratio.hi < 0 ? ceil(ratio.hi) : floor_of(ratio.hi, 0)};
}

static void intdiv_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct interval steps = {ceil(result.lo), floor(result.hi)};
    if (mpri_is_empty(steps)) {
        x[0] = INTERVAL_EMPTY;
        return;
    }
    struct interval near = with_snapping(steps);
    struct interval ratio = {steps.lo > 0 ? near.lo : steps.lo - 1,
                             steps.hi < 0 ? near.hi : steps.hi + 1};
    mpri_op_divide.narrow(node, ratio, x);
}

const struct operator mpri_op_intdiv = {
    .name = "intdiv",
    OPERANDS(2, 2),
    .value = intdiv_value,
    .range = intdiv_range,
    .narrow = intdiv_narrow,
    .monotonicity = mpri_quotient_monotonicity,
    .is_integral = mpri_always_integral,
    .domain = mpri_nonzero_divisor,
};

static double mod_value(const struct parts *node, const double *x, double tolerance) {
    (void)node;
    return x[1] == 0 ? (double)NAN : divide_whole(x[0], x[1], tolerance).remainder;
}

static struct interval mod_range(const struct parts *node, const struct interval *x) {
    struct interval quotient = intdiv_range(node, x);
    if (mpri_is_empty(quotient))
        return quotient;
    double divisor = mpri_magnitude(x[1]);
    struct interval range =
        mpri_intersect(mpri_hull(x[0], mpri_point(0)), (struct interval){-divisor, divisor});
    if (!mpri_is_point(quotient))
        return range;
    struct interval rest = mpri_interval_sub(x[0], mpri_interval_scale(x[1], quotient.lo));
    return (struct interval){mpri_clamp(rest.lo, range), mpri_clamp(rest.hi, range)};
}

/* The dividend has the remainder's sign, and neither operand is smaller than it. */
static void mod_narrow(const struct parts *node, struct interval result, struct interval *x) {
    (void)node;
    double least = mpri_interval_abs(result).lo;
    mpri_restrict(&x[0], (struct interval){result.lo > 0 ? result.lo : -HUGE_VAL,
                                           result.hi < 0 ? result.hi : HUGE_VAL});
    x[1] = mpri_interval_either(x[1], (struct interval){-HUGE_VAL, -least},
                                (struct interval){least, HUGE_VAL});
    mpri_restrict_truth(&x[1], true);
}

static enum monotonicity mod_monotonicity(const struct parts *node, const struct interval *x,
                                          int32_t operand) {
    return operand == 0 && mpri_is_point(intdiv_range(node, x)) ? RISES : NOT_MONOTONE;
}

static void mod_partials(const struct parts *node, const double *x, double value,
                         double *partials) {
    (void)node, (void)value;
    partials[0] = 1;
    partials[1] = -divide_whole(x[0], x[1], 0).quotient;
}

const struct operator mpri_op_mod = {
    .name = "mod",
    OPERANDS(2, 2),
    .value = mod_value,
    .range = mod_range,
    .narrow = mod_narrow,
    .monotonicity = mod_monotonicity,
    .is_integral = mpri_integral_if_operands_are,
    .domain = mpri_nonzero_divisor,
    .partials = mod_partials,
};
