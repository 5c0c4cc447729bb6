/* Double-double arithmetic (Dekker, 1971): a number is the sum of two doubles, the second below the
 * last place of the first. Results are good to about 100 bits, if no size passes 2^995. */
#ifndef MPRI_PAIR_H
#define MPRI_PAIR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

struct pair {
    double hi, lo;
};

static inline struct pair single(double x) { return (struct pair){x, 0}; }

static inline double rounded(struct pair a) { return a.hi + a.lo; }

static inline struct pair negated(struct pair a) { return (struct pair){-a.hi, -a.lo}; }

static inline struct pair exact_sum(double a, double b) {
    double sum = a + b, b_part = sum - a;
    return (struct pair){sum, (a - (sum - b_part)) + (b - b_part)};
}

/* The same in fewer steps, if `large` is 0 or no smaller than `small`. */
static inline struct pair ordered_sum(double large, double small) {
    double sum = large + small;
    return (struct pair){sum, small - (sum - large)};
}

/* Two parts of 26 bits, whose products are exact. */
static inline struct pair halves(double x) {
    double spread = x * (0x1p27 + 1), hi = spread - (spread - x);
    return (struct pair){hi, x - hi};
}

static inline struct pair exact_product(double a, double b) {
    struct pair u = halves(a), v = halves(b);
    double product = a * b;
    return (struct pair){product,
                         ((u.hi * v.hi - product) + u.hi * v.lo + u.lo * v.hi) + u.lo * v.lo};
}

static inline struct pair plus(struct pair a, struct pair b) {
    struct pair sum = exact_sum(a.hi, b.hi);
    return exact_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

static inline struct pair times(struct pair a, struct pair b) {
    struct pair product = exact_product(a.hi, b.hi);
    return ordered_sum(product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi));
}

/* For |x| < 2^51. The sum has no bits left for a fraction. */
static inline double nearest_integer(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

static inline uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Its first 26 bits. */
static inline double head_of(double x) { return from_bits(bits_of(x) >> 27 << 27); }

/* For a normal number, the e with 2^e <= |x| < 2^(e + 1). */
static inline int exponent_of(double x) { return (int)(bits_of(x) >> 52 & 0x7ff) - 1023; }

/* For |e| <= 1022. */
static inline double power_of_two(int e) { return from_bits((uint64_t)(e + 1023) << 52); }

/* x * 2^e for |e| <= 2044. It is rounded once at most, if x or the result is of moderate size. */
static inline double scaled(double x, int e) {
    return x * power_of_two(e / 2) * power_of_two(e - e / 2);
}

/* Below this size, x * (1 + x^2) rounds to x: so do all odd functions with a slope of 1 at 0. */
#define NEARLY_ZERO 0x1p-27

#endif
