/* The trigonometric functions and their inverses, by the method of exponential.c. */
#include "base/elementary.h"

#include "base/elementary/pair.h"

#include <stdbool.h>

static const struct pair HALF_PI = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54};

/* A step is pi / 32. The first three parts have 33 bits, so that products with the integers below
 * 2^20 are exact. */
static const double STEP[] = {0x1.921fb544p-4, 0x1.0b4611a6p-38, 0x1.3198a2ep-73,
                              0x1.b839a252049c1p-108};

/* sin(j steps) */
static const struct pair sines[17] = {
    {0, 0},
    {0x1.917a6bc29b42cp-4, -0x1.e2718d26ed688p-60},
    {0x1.8f8b83c69a60bp-3, -0x1.26d19b9ff8d82p-57},
    {0x1.294062ed59f06p-2, -0x1.5d28da2c4612dp-56},
    {0x1.87de2a6aea963p-2, -0x1.72cedd3d5a61p-57},
    {0x1.e2b5d3806f63bp-2, 0x1.e0d891d3c6841p-58},
    {0x1.1c73b39ae68c8p-1, 0x1.b25dd267f66p-55},
    {0x1.44cf325091dd6p-1, 0x1.8076a2cfdc6b3p-57},
    {0x1.6a09e667f3bcdp-1, -0x1.bdd3413b26456p-55},
    {0x1.8bc806b151741p-1, -0x1.2c5e12ed1336dp-55},
    {0x1.a9b66290ea1a3p-1, 0x1.9f630e8b6dac8p-60},
    {0x1.c38b2f180bdb1p-1, -0x1.6e0b1757c8d07p-56},
    {0x1.d906bcf328d46p-1, 0x1.457e610231ac2p-56},
    {0x1.e9f4156c62ddap-1, 0x1.760b1e2e3f81ep-55},
    {0x1.f6297cff75cbp-1, 0x1.562172a361fd3p-56},
    {0x1.fd88da3d12526p-1, -0x1.87df6378811c7p-55},
    {1, 0},
};

/* atan(j / 16) */
static const struct pair arctangents[17] = {
    {0, 0},
    {0x1.ff55bb72cfdeap-5, -0x1.c934d86d23f1dp-60},
    {0x1.fd5ba9aac2f6ep-4, -0x1.cd37686760c17p-59},
    {0x1.7b97b4bce5b02p-3, 0x1.347b0b4f881cap-58},
    {0x1.f5b75f92c80ddp-3, 0x1.8ab6e3cf7afbdp-57},
    {0x1.362773707ebccp-2, -0x1.963a544b672d8p-57},
    {0x1.6f61941e4def1p-2, -0x1.c63aae6f6e918p-56},
    {0x1.a64eec3cc23fdp-2, -0x1.24dec1b50b7ffp-56},
    {0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56},
    {0x1.0657e94db30dp-1, -0x1.d5b495f6349e6p-56},
    {0x1.1e00babdefeb4p-1, -0x1.928df287a668fp-58},
    {0x1.345f01cce37bbp-1, 0x1.1021137c71102p-55},
    {0x1.4978fa3269ee1p-1, 0x1.2419a87f2a458p-56},
    {0x1.5d58987169b18p-1, 0x1.0028e4bc5e7cap-57},
    {0x1.700a7c5784634p-1, -0x1.8c34d25aadef6p-56},
    {0x1.819d0b7158a4dp-1, -0x1.bf76229d3b917p-56},
    {0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55},
};

/* The bits of 1 / (2 pi), from 64 places before the point. */
static const uint32_t turns_of_radian[] = {
    0x00000000, 0x00000000, 0x28be60db, 0x9391054a, 0x7f09d5f4, 0x7d4d3770, 0x36d8a566, 0x4f10e410,
    0x7f9458ea, 0xf7aef158, 0x6dc91b8e, 0x909374b8, 0x01924bba, 0x82746487, 0x3f877ac7, 0x2c4a69cf,
    0xba208d7d, 0x4baed121, 0x3a671c09, 0xad17df90, 0x4e64758e, 0x60d4ce7d, 0x272117e2, 0xef7e4a0e,
    0xc7fe25ff, 0xf7816603, 0xfbcbc462, 0xd6829b47, 0xdb4d9fb3, 0xc9f2c26d, 0xd3d18fd9, 0xa797fa8b,
    0x5d49eeb1, 0xfaf97c5e, 0xcf41ce7d, 0xe294a4ba, 0x9afed7ec, 0x47e35742, 0x1580cc11};

struct angle {
    unsigned steps;   /* of which 64 are a turn */
    struct pair rest; /* at most half a step */
};

/* After Payne and Hanek (1983). With x = m 2^e for a whole m, the bits of 1 / (2 pi) down to 2^-e
 * make whole turns. The next 192 times m give the fraction of a turn, however much cancels. */
static struct angle split_large_angle(double x) {
    enum { WORDS = 6 };
    int first_bit = exponent_of(x) - 52 + 64;
    uint64_t m = (bits_of(x) & ((UINT64_C(1) << 52) - 1)) | UINT64_C(1) << 52;
    uint32_t fraction[WORDS] = {0};
    for (int half = 0; half < 2; half++) {
        uint64_t carry = 0, factor = (uint32_t)(m >> 32 * half);
        for (int i = WORDS - 1; i >= half; i--) {
            const uint32_t *from = &turns_of_radian[first_bit / 32 + i];
            uint32_t word =
                (uint32_t)(((uint64_t)from[0] << 32 | from[1]) >> (32 - first_bit % 32));
            carry += factor * word + fraction[i - half];
            fraction[i - half] = (uint32_t)carry;
            carry >>= 32;
        }
    }
    double steps = nearest_integer(fraction[0] * 0x1p-26);
    struct pair rest = single(fraction[0] * 0x1p-26 - steps);
    for (int i = 1; i < WORDS; i++)
        rest = plus(rest, single(fraction[i] * power_of_two(-26 - 32 * i)));
    return (struct angle){(unsigned)steps,
                          times(rest, (struct pair){HALF_PI.hi / 16, HALF_PI.lo / 16})};
}

/* For a finite x >= 0. */
static inline struct angle split_angle(double x) {
    if (x > 1e5)
        return split_large_angle(x);
    double k = nearest_integer(x * (16 / HALF_PI.hi));
    struct pair first = exact_sum(x - k * STEP[0], -k * STEP[1]);
    if (fabs(first.hi) > 0x1p-16) /* else too much has cancelled for two parts and a bit */
        return (struct angle){(unsigned)k, {first.hi, first.lo - k * STEP[2]}};
    struct pair second = exact_sum(first.hi, -k * STEP[2]);
    return (struct angle){(unsigned)k, ordered_sum(second.hi, first.lo + second.lo - k * STEP[3])};
}

static inline struct pair sine_of_steps(unsigned steps) {
    unsigned j = steps % 32;
    struct pair size = sines[j <= 16 ? j : 32 - j];
    return steps % 64 < 32 ? size : negated(size);
}

/* sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a, for a = `steps` steps */
static inline double sine(unsigned steps, struct pair r) {
    struct pair sin_a = sine_of_steps(steps), cos_a = sine_of_steps(steps + 16);
    double r2 = r.hi * r.hi, r4 = r2 * r2;
    double cos_rest =
        r2 * ((-1.0 / 2 + r2 * (1.0 / 24)) + r4 * (-1.0 / 720 + r2 * (1.0 / 40320))) - r.hi * r.lo;
    double sin_rest =
        r.lo +
        r.hi * r2 * ((-1.0 / 6 + r2 * (1.0 / 120)) + r4 * (-1.0 / 5040 + r2 * (1.0 / 362880)));
    struct pair sum = ordered_sum(sin_a.hi, cos_a.hi * r.hi);
    return sum.hi +
           ((cos_rest * sin_a.hi + sin_rest * cos_a.hi) + (sum.lo + sin_a.lo + cos_a.lo * r.hi));
}

double mpri_sin(double x) {
    if (fabs(x) < NEARLY_ZERO || !isfinite(x))
        return isinf(x) ? (double)NAN : x;
    struct angle angle = split_angle(fabs(x));
    return copysign(1, x) * sine(angle.steps, angle.rest);
}

double mpri_cos(double x) {
    if (!isfinite(x))
        return (double)NAN;
    struct angle angle = split_angle(fabs(x));
    return sine(angle.steps + 16, angle.rest);
}

double mpri_tan(double x) {
    if (fabs(x) < NEARLY_ZERO || !isfinite(x))
        return isinf(x) ? (double)NAN : x;
    struct angle angle = split_angle(fabs(x));
    return copysign(1, x) * sine(angle.steps, angle.rest) / sine(angle.steps + 16, angle.rest);
}

/* atan(t) for t in [0, 1], in two parts. With c = j / 16 below t, it is atan(c) + atan(u) for
 * u = (t - c) / (1 + c t). */
static inline struct pair shallow_angle(double t) {
    int j = (int)(16 * t);
    double c = j / 16.0, u = (t - c) / (1 + c * t), u2 = u * u, u4 = u2 * u2;
    double series = u * u2 *
                    ((-1.0 / 3 + u2 * (1.0 / 5)) + u4 * (-1.0 / 7 + u2 * (1.0 / 9)) +
                     u4 * u4 * (-1.0 / 11 + u2 * (1.0 / 13)));
    return (struct pair){arctangents[j].hi, u + (series + arctangents[j].lo)};
}

/* Of a point with x, y >= 0 that are not both 0 or both infinite, or of its mirror image on the
 * left. */
static inline double angle_of(double y, double x, bool is_left) {
    bool is_steep = y > x;
    struct pair angle = shallow_angle(is_steep ? x / y : y / x);
    double quarters = is_steep ? 1 : is_left ? 2 : 0, sign = is_steep == is_left ? 1 : -1;
    struct pair sum = ordered_sum(quarters * HALF_PI.hi, sign * angle.hi);
    return sum.hi + (sign * angle.lo + (sum.lo + quarters * HALF_PI.lo));
}

double mpri_asin(double x) {
    if (fabs(x) < NEARLY_ZERO)
        return x;
    return fabs(x) <= 1 ? copysign(angle_of(fabs(x), sqrt((1 - x) * (1 + x)), false), x)
                        : (double)NAN;
}

double mpri_acos(double x) {
    return fabs(x) <= 1 ? angle_of(sqrt((1 - x) * (1 + x)), fabs(x), x < 0) : (double)NAN;
}

double mpri_atan(double x) { return isnan(x) ? x : copysign(angle_of(fabs(x), 1, false), x); }

double mpri_atan2(double y, double x) {
    if (isnan(x) || isnan(y))
        return (double)NAN;
    double rise = fabs(y), run = y == 0 ? 1 : fabs(x);
    if (rise == run)
        rise = run = 1;
    return copysign(angle_of(rise, run, signbit(x)), y);
}

double mpri_hypot(double x, double y) {
    if (!isfinite(x) || !isfinite(y))
        return isinf(x) || isinf(y) ? HUGE_VAL : (double)NAN;
    int e = exponent_of(fabs(x) > fabs(y) ? x : y);
    if (e > -400 && e < 400)
        return sqrt(x * x + y * y);
    double a = scaled(x, -e), b = scaled(y, -e);
    return scaled(sqrt(a * a + b * b), e);
}
