/* The elementary functions against those of libm for long double, which have 11 more bits on x86.
 * Only glibc is known to be exact enough for that, so other systems compare their bits with Linux.
 */
#include "base/elementary.h"
#include "support/solving.h"

#include <float.h>
#include <stdlib.h>

enum { DRAWS = 20000 };

static const struct {
    const char *name;
    double (*ours)(double);
    long double (*truth)(long double);
    double most_error;
} functions[] = {
    {"exp", mpri_exp, expl, 0.53},    {"ln", mpri_ln, logl, 0.53},
    {"log2", mpri_log2, log2l, 0.53}, {"log10", mpri_log10, log10l, 0.53},
    {"sin", mpri_sin, sinl, 1.1},     {"cos", mpri_cos, cosl, 1.1},
    {"tan", mpri_tan, tanl, 3},       {"asin", mpri_asin, asinl, 3},
    {"acos", mpri_acos, acosl, 3},    {"atan", mpri_atan, atanl, 3},
    {"sinh", mpri_sinh, sinhl, 3},    {"cosh", mpri_cosh, coshl, 3},
    {"tanh", mpri_tanh, tanhl, 3},    {"asinh", mpri_asinh, asinhl, 3},
    {"acosh", mpri_acosh, acoshl, 3}, {"atanh", mpri_atanh, atanhl, 3},
};

static const struct {
    const char *name;
    double (*ours)(double, double);
    long double (*truth)(long double, long double);
    double most_error;
} of_two[] = {{"pow", mpri_pow, powl, 0.6},
              {"atan2", mpri_atan2, atan2l, 3},
              {"hypot", mpri_hypot, hypotl, 3}};

/* The last is the double that lies nearest to a multiple of pi / 2. */
static const double corners[] = {0,
                                 0.5,
                                 1,
                                 2,
                                 3,
                                 10,
                                 1 + DBL_EPSILON,
                                 1 - DBL_EPSILON / 2,
                                 709.7,
                                 710.4,
                                 745,
                                 1e5,
                                 0x1p53,
                                 DBL_TRUE_MIN,
                                 DBL_MIN,
                                 DBL_MAX,
                                 HUGE_VAL,
                                 (double)NAN,
                                 0x1.6ac5b262ca1ffp849};
enum { CORNERS = 2 * (sizeof corners / sizeof *corners) };

static double corner(int i) { return i % 2 ? -corners[i / 2] : corners[i / 2]; }

static double fraction(uint64_t *seed) {
    double high = draw(seed, 1 << 26);
    return ldexp(high * (1 << 27) + draw(seed, 1 << 27), -53);
}

static double any_number(uint64_t *seed) {
    double sign = draw(seed, 2) ? 1 : -1, f = fraction(seed);
    switch (draw(seed, 8)) {
    case 0:
        return sign * f;
    case 1:
        return sign * f * 30;
    case 2:
        return sign * f * 750;
    case 3:
        return sign * ldexp(1 + f, draw(seed, 2098) - 1074);
    case 4:
        return sign * ldexp(1 + f, draw(seed, 90) - 45);
    case 5:
        return sign * (1 + ldexp(f - 0.5, -draw(seed, 50)));
    case 6:
        return sign * draw(seed, 40);
    default:
        return sign * draw(seed, 100000) * 1.5707963267948966;
    }
}

/* In units of the last place; half as much for a subnormal number, which is rounded twice. */
static double error_of(double value, long double truth) {
    if (isnan(truth) || isnan(value))
        return isnan(truth) && isnan(value) ? 0 : HUGE_VAL;
    if (!signbit(value) != !signbit(truth))
        return HUGE_VAL;
    if (value == (double)truth)
        return 0;
    int exponent = ilogbl(truth);
    return (double)ldexpl(fabsl(value - truth), exponent < -1022 ? 1073 : 52 - exponent);
}

START_TEST(functions_of_one_number_are_accurate) {
    uint64_t seed = 1;
    for (int i = 0; i < DRAWS; i++) {
        double x = i < CORNERS ? corner(i) : any_number(&seed);
        double error = error_of(functions[_i].ours(x), functions[_i].truth(x));
        if (!(error <= functions[_i].most_error))
            ck_abort_msg("%s(%a) is off by %g", functions[_i].name, x, error);
    }
}
END_TEST

START_TEST(functions_of_two_are_accurate) {
    uint64_t seed = 2;
    for (int i = 0; i < 4 * DRAWS; i++) {
        double x = i < CORNERS * CORNERS ? corner(i / CORNERS) : any_number(&seed);
        double y = i < CORNERS * CORNERS ? corner(i % CORNERS) : any_number(&seed);
        double error = error_of(of_two[_i].ours(x, y), of_two[_i].truth(x, y));
        if (!(error <= of_two[_i].most_error))
            ck_abort_msg("%s(%a, %a) is off by %g", of_two[_i].name, x, y, error);
    }
}
END_TEST

START_TEST(what_users_expect_to_be_exact_is) {
    for (int k = -32; k <= 32; k++) {
        char literal[8];
        (void)snprintf(literal, sizeof literal, "1e%d", k);
        ck_assert_double_eq(mpri_pow(10, k), strtod(literal, NULL));
        ck_assert_double_eq(mpri_log10(strtod(literal, NULL)), k);
    }
    for (int k = -1074; k <= 1023; k++)
        ck_assert(mpri_pow(2, k) == ldexp(1, k) && mpri_log2(ldexp(1, k)) == k);
    for (int n = 1; n < 300; n++)
        ck_assert(mpri_pow(n * n, 1.5) == n * n * n && mpri_pow(-n, 3) == -n * n * n);
    const double pi = 3.141592653589793;
    ck_assert(mpri_exp(0) == 1 && mpri_ln(mpri_exp(1)) == 1 && mpri_cosh(0) == 1);
    ck_assert(4 * mpri_atan(1) == pi && mpri_acos(-1) == pi && 2 * mpri_asin(1) == pi);
    ck_assert(mpri_cos(0) == 1 && mpri_cos(pi) == -1 && mpri_sin(pi / 2) == 1);
}
END_TEST

START_TEST(the_error_of_a_product_is_that_of_fma) {
    uint64_t seed = 3;
    for (int i = 0; i < 4 * DRAWS; i++) {
        double a = i < CORNERS * CORNERS ? corner(i / CORNERS) : any_number(&seed);
        double b = i < CORNERS * CORNERS ? corner(i % CORNERS) : any_number(&seed);
        const double cases[][3] = {{a, b, a * b}, {a / b, b, a}};
        for (int k = 0; k < 2; k++) {
            const double *c = cases[k];
            bool is_promised = isfinite(c[0]) && isfinite(c[1]) && isfinite(c[2]) &&
                               fabs(c[2]) > 1e-290 && fabs(c[0]) >= DBL_MIN;
            if (is_promised && mpri_product_excess(c[0], c[1], c[2]) != fma(c[0], c[1], -c[2]))
                ck_abort_msg("%a * %a - %a", c[0], c[1], c[2]);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("elementary", &tests);
    tcase_add_loop_test(tests, functions_of_one_number_are_accurate, 0,
                        sizeof functions / sizeof *functions);
    tcase_add_loop_test(tests, functions_of_two_are_accurate, 0, sizeof of_two / sizeof *of_two);
    tcase_add_test(tests, what_users_expect_to_be_exact_is);
    tcase_add_test(tests, the_error_of_a_product_is_that_of_fma);
    return suite;
}
