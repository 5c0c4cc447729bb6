/* Closed intervals of reals, whose ends may be infinite. Arithmetic rounds outward only where it
 * is inexact, so integer data give integer ends. */
#ifndef MPRI_INTERVAL_H
#define MPRI_INTERVAL_H

#include "base/tolerances.h"
#include <float.h>

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct interval {
    double lo, hi; /* empty if lo > hi */
};

#define INTERVAL_ALL ((struct interval){-HUGE_VAL, HUGE_VAL})
#define INTERVAL_EMPTY ((struct interval){HUGE_VAL, -HUGE_VAL})

/* As fmin and fmax for numbers that are not NaN, without the call. */
static inline double mpri_min(double a, double b) { return a < b ? a : b; }
static inline double mpri_max(double a, double b) { return a > b ? a : b; }

static inline bool mpri_is_empty(struct interval a) { return a.lo > a.hi; }
static inline bool mpri_is_bounded(struct interval a) {
    return a.lo > -HUGE_VAL && a.hi < HUGE_VAL;
}
static inline bool mpri_contains(struct interval a, double x) { return a.lo <= x && x <= a.hi; }

static inline struct interval mpri_intersect(struct interval a, struct interval b) {
    return (struct interval){mpri_max(a.lo, b.lo), mpri_min(a.hi, b.hi)};
}

/* An empty operand must be INTERVAL_EMPTY. */
static inline struct interval mpri_hull(struct interval a, struct interval b) {
    return (struct interval){mpri_min(a.lo, b.lo), mpri_max(a.hi, b.hi)};
}

/* Whether two numbers differ by no more than rounding could explain. */
static inline bool mpri_nearly_equal(double a, double b) {
    double gap = fabs(a - b);
    return a == b || (gap <= SUM_ROUNDING * mpri_max(1, fabs(a)) && gap < 1e-3);
}

/* How much rounding can explain in a number of that size. */
static inline double mpri_rounding_at(double size) {
    return mpri_min(CHAIN_ROUNDING * size, MOST_ROUNDING);
}

/* a + b, or 0 if they cancel but for rounding. */
static inline double mpri_net(double a, double b) {
    return fabs(a + b) <= mpri_min(SUM_ROUNDING * fabs(b), MOST_ROUNDING) ? 0 : a + b;
}

/* Adding 2^52 rounds a smaller size to an integer, and every larger one is whole, as is infinity.
 */
static inline bool mpri_is_whole(double x) {
    double shifted = fabs(x) + 0x1p52;
    return shifted - 0x1p52 == fabs(x) || fabs(x) >= 0x1p52;
}

/* The integer that `x` is within rounding error of, or else `x`. */
static inline double mpri_snap(double x) {
    double nearest = rint(x);
    return mpri_nearly_equal(x, nearest) ? nearest : x;
}

/* The hull of the integers in `a`, give or take rounding error. */
static inline struct interval mpri_integers_in(struct interval a) {
    return (struct interval){mpri_is_whole(a.lo) ? a.lo : ceil(mpri_snap(a.lo)),
                             mpri_is_whole(a.hi) ? a.hi : floor(mpri_snap(a.hi))};
}

/* The same for a range that was derived through rows or operators, whose data may have been rounded
 * by far more than their own last place. An integer too many only weakens a bound. */
static inline struct interval mpri_integers_near(struct interval a) {
    const double widest = 0.25;
    return (struct interval){
        ceil(a.lo - mpri_min(NEAR_MISS + SOLVER_ACCURACY * fabs(a.lo), widest)),
        floor(a.hi + mpri_min(NEAR_MISS + SOLVER_ACCURACY * fabs(a.hi), widest))};
}

/* The double below x, which is not 0, NaN or minus infinity. */
static inline double mpri_next_down(double x) {
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits += x > 0 ? -1 : 1;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Directed rounding. The error of a sum is found exactly by Knuth's two-sum; it is NaN if the sum
 * is infinite. */
static inline double mpri_add_down(double a, double b) {
    double sum = a + b;
    double b_part = sum - a;
    double error = (a - (sum - b_part)) + (b - b_part);
    if (error >= 0)
        return sum;
    return sum > -HUGE_VAL ? mpri_next_down(sum) : -HUGE_VAL;
}
static inline double mpri_add_up(double a, double b) { return 0 - mpri_add_down(-a, -b); }

double mpri_mul_down(double a, double b);
static inline double mpri_mul_up(double a, double b) { return 0 - mpri_mul_down(-a, b); }

/* The operands are not empty. 0 times an infinite end is 0. */
static inline struct interval mpri_interval_add(struct interval a, struct interval b) {
    return (struct interval){mpri_add_down(a.lo, b.lo), mpri_add_up(a.hi, b.hi)};
}
struct interval mpri_interval_scale_outward(struct interval a, double factor);
/* Most data fit a float, and the product of two floats is exact as a double. */
static inline struct interval mpri_interval_scale(struct interval a, double factor) {
    if (factor == 1)
        return a;
    if (factor == -1)
        return (struct interval){0 - a.hi, 0 - a.lo};
    struct interval ends = {a.lo * factor + 0.0, a.hi * factor + 0.0};
    ends = factor < 0 ? (struct interval){ends.hi, ends.lo} : ends;
    return (double)(float)factor == factor && (double)(float)a.lo == a.lo &&
                   (double)(float)a.hi == a.hi && ends.lo <= ends.hi
               ? ends
               : mpri_interval_scale_outward(a, factor);
}
struct interval mpri_interval_mul(struct interval a, struct interval b);
/* The hull of a / b over b != 0; empty if b is [0, 0]. */
struct interval mpri_interval_divide(struct interval a, struct interval b);
/* The hull of the x in `within` with x * b = a for some b and a. Here b may be 0. */
struct interval mpri_interval_factor(struct interval within, struct interval a, struct interval b);
struct interval mpri_interval_abs(struct interval a);
/* The hull of the x in `within` that lie in `first` or in `second`. */
struct interval mpri_interval_either(struct interval within, struct interval first,
                                     struct interval second);
/* Moves the ends out by the error of an elementary function. They keep their signs. */
struct interval mpri_interval_widen(struct interval a);

#define INTERVAL_NONNEGATIVE ((struct interval){0, HUGE_VAL})

static inline struct interval mpri_point(double x) { return (struct interval){x, x}; }
static inline bool mpri_is_point(struct interval a) { return a.lo == a.hi; }
static inline bool mpri_is_within(struct interval a, struct interval b) {
    return b.lo <= a.lo && a.hi <= b.hi;
}
static inline double mpri_clamp(double x, struct interval a) {
    return mpri_min(mpri_max(x, a.lo), a.hi);
}
static inline double mpri_magnitude(struct interval a) { return mpri_max(-a.lo, a.hi); }

static inline struct interval mpri_interval_negate(struct interval a) {
    return (struct interval){-a.hi, -a.lo};
}
static inline struct interval mpri_interval_sub(struct interval a, struct interval b) {
    return mpri_interval_add(a, mpri_interval_negate(b));
}
/* The hull, where either may be empty in any form. */
static inline struct interval mpri_join(struct interval a, struct interval b) {
    if (mpri_is_empty(a))
        return mpri_is_empty(b) ? INTERVAL_EMPTY : b;
    return mpri_is_empty(b) ? a : mpri_hull(a, b);
}

#endif
