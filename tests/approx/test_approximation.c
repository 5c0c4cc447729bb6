/* Dense sampling confirms each promise of a piecewise-linear approximation. */
#include "expr/samples.h"

static const int continuous[] = {
    MPR_OP_DIVIDE,    MPR_OP_POW,  MPR_OP_SIGNPOW, MPR_OP_ABS,     MPR_OP_MAX,      MPR_OP_SQRT,
    MPR_OP_EXP,       MPR_OP_LN,   MPR_OP_LOG10,   MPR_OP_ENTROPY, MPR_OP_LOGISTIC, MPR_OP_SIN,
    MPR_OP_COS,       MPR_OP_TAN,  MPR_OP_ASIN,    MPR_OP_ACOS,    MPR_OP_ATAN,     MPR_OP_ATAN2,
    MPR_OP_SINH,      MPR_OP_COSH, MPR_OP_TANH,    MPR_OP_ASINH,   MPR_OP_ACOSH,    MPR_OP_ATANH,
    MPR_OP_PIECEWISE, BUILTIN_OPS, BUILTIN_OPS + 1};

static void check_piece(const struct specimen *s, int operand, const mpr_approx_settings *settings,
                        const mpr_approximation *line, int piece) {
    double x[MOST_OPERANDS];
    point_of(s, x);
    double width = line->x[piece + 1] - line->x[piece];
    expect(width > 0, "points out of order: %s", describe(s, x));
    expect(settings->spacing != MPR_SPACING_FIXED_WIDTH || width <= settings->amount * 1.00001,
           "too wide: %s", describe(s, x));
    for (int i = 0; i <= 12; i++) {
        x[operand] = i == 12 ? line->x[piece + 1] : line->x[piece] + width * i / 12;
        double value = value_of(s->node, x);
        double slope = (line->y[piece + 1] - line->y[piece]) / width;
        double error = line->y[piece] + slope * (x[operand] - line->x[piece]) - value;
        double noise = (line->is_proved ? 1e-13 : 1e-8) *
                       (1 + fabs(value) + fabs(line->y[piece]) + fabs(slope * x[operand]));
        double allowed = line->error;
        if (settings->spacing <= MPR_SPACING_ABSOLUTE_ERROR)
            allowed =
                fmin(allowed, settings->amount * (settings->spacing == MPR_SPACING_RELATIVE_ERROR
                                                      ? fmax(1, fabs(value))
                                                      : 1));
        bool on_wrong_side = (settings->ratio == 0 && error > noise) ||
                             (settings->ratio == 1 && error < -noise) ||
                             (settings->ratio == -1 && i == 0 && error != 0);
        expect(fabs(error) <= allowed + noise && !on_wrong_side, "error %g of %g at ratio %g: %s",
               error, allowed, settings->ratio, describe(s, x));
    }
}

/* A defined point lies on a branch, unless it is very large or next to a gap, and that is reported.
 */
static void check_cover(const struct specimen *s, int operand, const mpr_approximation *line) {
    for (int p = 0; p < 30; p++) {
        double x[MOST_OPERANDS];
        point_of(s, x);
        double margin = line->is_cut ? 2e-3 : 0;
        bool covered = false;
        for (int b = 0; b < line->branch_count; b++)
            covered = covered || (line->x[line->starts[b]] - margin <= x[operand] &&
                                  x[operand] <= line->x[line->starts[b + 1] - 1] + margin);
        double value = value_of(s->node, x);
        expect(covered || isnan(value) || (line->is_cut && (fabs(value) > 1e3 || x[operand] == 0)),
               "not covered: %s", describe(s, x));
    }
}

START_TEST(every_promise_holds) {
    start_sampling(_i);
    int pieces = 0;
    for (int round = 0; round < 60; round++) {
        struct specimen s = any_specimen(continuous[_i], true);
        int operand = pick(s.count);
        for (int i = 0; i < s.count; i++)
            s.box[2 * i + 1] = i == operand ? s.box[2 * i + 1] : s.box[2 * i];
        if (continuous[_i] == MPR_OP_POW && operand == 1) /* a negative base has isolated powers */
            s.box[0] = s.box[1] = fabs(s.box[0]);
        const double amounts[] = {0.01, 0.05, 7, 0.3};
        const double ratios[] = {-1, 0, 1, 0.5, 0.2};
        mpr_approx_settings settings = {.size = sizeof settings,
                                        .spacing = round % 4,
                                        .amount = amounts[round % 4],
                                        .ratio = ratios[round % 5],
                                        .limit = 1e3};
        mpr_approximation *line;
        expect(mpr_approximate(m, s.node, operand, s.box, &settings, &line) == MPR_OK, "%s: %s",
               mpr_error_text(m), describe(&s, s.box));
        for (int b = 0; b < line->branch_count; b++)
            for (int i = line->starts[b]; i + 1 < line->starts[b + 1]; i++, pieces++)
                check_piece(&s, operand, &settings, line, i);
        if (settings.spacing == MPR_SPACING_EQUAL_PIECES && line->branch_count == 1 &&
            line->count > 1)
            ck_assert_int_eq(line->count, 8);
        check_cover(&s, operand, line);
        mpr_approximation_free(line);
    }
    ck_assert_int_gt(pieces, 40);
}
END_TEST

static mpr_approximation *approximate(mpr_expr node, double lower, double upper,
                                      mpr_approx_settings settings) {
    mpr_approximation *line;
    settings.size = sizeof settings;
    mpr_approximate(m, node, 0, (double[]){lower, upper, 2, 2}, &settings, &line);
    return line;
}

/* A chord of x^2 of width h is off by h^2 / 4, and a centred line by half that. */
START_TEST(pieces_are_few) {
    mpr_expr square = mpr_pow(m, real("x", 0, 1), k(2));
    const double cases[][2] = {{-1, 50}, {0, 50}, {1, 50}, {0.5, 36}};
    for (int i = 0; i < 4; i++) {
        mpr_approximation *line = approximate(
            square, 0, 10,
            (mpr_approx_settings){
                .spacing = MPR_SPACING_ABSOLUTE_ERROR, .amount = 0.01, .ratio = cases[i][0]});
        ck_assert_double_eq_tol(line->count - 1, cases[i][1], 1.5);
        mpr_approximation_free(line);
    }
}
END_TEST

START_TEST(poles_periods_and_limits_are_handled) {
    mpr_expr x = real("x", 0, 1);
    mpr_approx_settings settings = {.amount = 0.01, .ratio = -1};
    mpr_approximation *line = approximate(mpr_tan(m, x), 0, 6, settings);
    ck_assert(line->branch_count == 3 && line->is_cut && line->is_proved);
    mpr_approximation_free(line);
    line = approximate(mpr_ln(m, x), -HUGE_VAL, HUGE_VAL, settings);
    ck_assert(line->x[0] == 1e-6 && line->x[line->count - 1] == 1e6 && line->is_cut &&
              line->count < 60);
    mpr_approximation_free(line);
    line = approximate(mpr_exp(m, x), -HUGE_VAL, HUGE_VAL, settings);
    ck_assert(is_near(line->y[line->count - 1], 1e6, 1e-9) && line->count < 70);
    mpr_approximation_free(line);
    line = approximate(mpr_sqrt(m, x), -4, 4, settings);
    ck_assert(line->x[0] == 0 && !line->is_cut);
    mpr_approximation_free(line);
    ck_assert_ptr_null(approximate(mpr_floor(m, x), 0, 5, settings));
    ck_assert_int_eq(mpr_error_code(m), MPR_ERROR_UNSUPPORTED);
    mpr_error_clear(m);
    settings.most_pieces = 40;
    ck_assert_ptr_null(approximate(mpr_cos(m, x), -100, 100, settings));
    ck_assert_int_eq(mpr_error_code(m), MPR_ERROR_LIMIT);
    settings.one_period = 1;
    settings.ratio = 0;
    line = approximate(mpr_cos(m, x), -100, 100, settings);
    ck_assert(line->period == 4 * asin(1) && line->x[line->count - 1] - line->x[0] == line->period);
    ck_assert(line->y[0] == line->y[line->count - 1] && !line->is_cut);
    mpr_approximation_free(line);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("approximation", &tests);
    tcase_add_loop_test(tests, every_promise_holds, 0, sizeof continuous / sizeof *continuous);
    tcase_add_test(tests, pieces_are_few);
    tcase_add_test(tests, poles_periods_and_limits_are_handled);
    return suite;
}
