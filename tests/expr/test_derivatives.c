/* Derivatives agree with finite differences wherever those show the expression to be smooth. */
#include "expr/samples.h"

struct sample {
    double value, gradient[VAR_COUNT];
};

static struct sample sample_along(mpr_evaluator *evaluator, const double *x,
                                  const double *direction, double step) {
    struct sample sample = {0};
    double moved[VAR_COUNT];
    for (int i = 0; i < VAR_COUNT; i++)
        moved[i] = x[i] + step * direction[i];
    assert_ok(mpr_evaluator_at(evaluator, moved, 0, &sample.value));
    assert_ok(mpr_evaluator_gradient(evaluator, NULL, sample.gradient));
    return sample;
}

static bool check_derivatives(mpr_expr expr, mpr_evaluator *evaluator, const double *x) {
    double direction[VAR_COUNT];
    for (int i = 0; i < VAR_COUNT; i++)
        direction[i] = uniform(-1, 1);
    struct sample before = sample_along(evaluator, x, direction, -DIFFERENCE_STEP);
    struct sample after = sample_along(evaluator, x, direction, DIFFERENCE_STEP);
    struct sample here = sample_along(evaluator, x, direction, 0);
    double expected = difference(before.value, here.value, after.value);
    if (isnan(expected))
        return false;
    double forward;
    double reverse = 0;
    double product[VAR_COUNT];
    assert_ok(mpr_evaluator_directional(evaluator, direction, &forward));
    assert_ok(mpr_evaluator_hessian_times(evaluator, NULL, direction, product));
    for (int i = 0; i < mpr_evaluator_var_count(evaluator); i++) {
        reverse += here.gradient[i] * direction[mpr_evaluator_var_indices(evaluator)[i]];
        double bend = difference(before.gradient[i], here.gradient[i], after.gradient[i]);
        expect(isnan(bend) || is_near(product[i], bend, 1e-3), "Hessian gives %g, not %g:\n%s",
               product[i], bend, dump_of(expr));
    }
    expect(is_near(forward, expected, 1e-5) && is_near(reverse, expected, 1e-5),
           "%g and %g, not %g:\n%s", forward, reverse, expected, dump_of(expr));
    return true;
}

START_TEST(derivatives_match_differences) {
    start_sampling(_i);
    int checked = 0;
    for (int round = 0; round < 400; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(3), true);
        mpr_evaluator *evaluator;
        assert_ok(mpr_evaluator_new(m, 1, &expr, &evaluator));
        double x[VAR_COUNT];
        for (int i = 0; i < VAR_COUNT; i++)
            x[i] = uniform(-1.5, 3);
        checked += suits_differences(expr, x) && check_derivatives(expr, evaluator, x);
        mpr_evaluator_free(evaluator);
    }
    /* An index is an integer at hardly any random point. */
    ck_assert_int_gt(checked, _i == MPR_OP_ELEMENT ? 0 : 20);
}
END_TEST

START_TEST(products_are_differentiated_at_zeros) {
    mpr_expr x = mpr_vars(m, 4, NULL, NULL, NULL);
    mpr_expr product = mpr_product(m, 4, (mpr_expr[]){x, x + 1, x + 2, x + 3});
    mpr_evaluator *evaluator;
    assert_ok(mpr_evaluator_new(m, 1, &product, &evaluator));
    start_sampling(0);
    for (int zeros = 0; zeros < 16; zeros++) {
        double point[VAR_COUNT];
        for (int i = 0; i < VAR_COUNT; i++)
            point[i] = zeros >> i & 1 ? 0 : i + 2;
        ck_assert(check_derivatives(product, evaluator, point));
    }
    mpr_evaluator_free(evaluator);
}
END_TEST

START_TEST(weights_combine_expressions_and_skip_undefined_ones) {
    real("unused", 0, 1);
    mpr_expr x = real("x", -9, 9);
    mpr_expr guarded = mpr_if(m, mpr_gt(m, x, k(0)), mpr_ln(m, x), mpr_pow(m, x, k(3)));
    mpr_evaluator *evaluator;
    assert_ok(mpr_evaluator_new(m, 3, (mpr_expr[]){guarded, mpr_ln(m, x), x}, &evaluator));
    ck_assert(mpr_evaluator_var_count(evaluator) == 1 &&
              mpr_evaluator_var_indices(evaluator)[0] == 1);
    double values[3];
    double result;
    assert_ok(mpr_evaluator_at(evaluator, (double[]){0, -2}, 0, values));
    ck_assert(values[0] == -8 && isnan(values[1]) && values[2] == -2);
    assert_ok(mpr_evaluator_gradient(evaluator, (double[]){2, 0, 5}, &result));
    ck_assert_double_eq(result, 29);
    assert_ok(
        mpr_evaluator_hessian_times(evaluator, (double[]){2, 0, 5}, (double[]){0, 1}, &result));
    ck_assert_double_eq(result, -24);
    assert_ok(mpr_evaluator_gradient(evaluator, NULL, &result));
    ck_assert_double_nan(result);
    mpr_evaluator_free(evaluator);
}
END_TEST

void add_derivative_tests(TCase *tests) {
    tcase_add_loop_test(tests, derivatives_match_differences, FIRST_COMPOUND, ALL_OPS);
    tcase_add_test(tests, products_are_differentiated_at_zeros);
    tcase_add_test(tests, weights_combine_expressions_and_skip_undefined_ones);
}
