/* What formulations cost, which the random test cannot see, together with their answers. */
#include "support/solving.h"

START_TEST(convex_sides_take_no_binary_and_no_bound) {
    mpr_expr x = real("x", -HUGE_VAL, HUGE_VAL);
    mpr_expr y = real("y", -HUGE_VAL, HUGE_VAL);
    mpr_expr worst = mpr_max(m, 3,
                             (mpr_expr[]){mpr_abs(m, mpr_sub(m, x, k(3))),
                                          mpr_abs(m, mpr_add(m, x, y)), mpr_less(m, y, k(-9))});
    mpr_expr penalty = mpr_piecewise(m, worst, 2, (double[]){1, 2}, 3, (double[]){1, 2, 5}, 0);
    mpr_require(m, NULL,
                mpr_ge(m, mpr_min(m, 2, (mpr_expr[]){mpr_neg(m, x), mpr_add(m, y, k(20))}), k(-1)));
    mpr_minimize(m, NULL, penalty);
    ck_assert_int_eq(rewritten_size().integers, 0);
    assert_optimum(1 + 2 + 5 * 2); /* the worst is 4, at x = 1 and y = -5 */
}
END_TEST

START_TEST(a_disjunction_and_its_threshold_share_one_binary) {
    mpr_expr load = mpr_add(m, real("a", 0, 60), real("b", 0, 60));
    mpr_expr is_used = mpr_ge(m, load, k(45));
    mpr_require(m, NULL, mpr_or(m, mpr_eq(m, load, k(0)), is_used));
    mpr_require(m, NULL, mpr_ge(m, mpr_add(m, load, real("bought", 0, 100)), k(30)));
    mpr_minimize(m, NULL,
                 mpr_sum(m, 3, (mpr_expr[]){load, mpr_gt(m, load, k(10)), mpr_var_at(m, 2)},
                         (double[]){1, 8, 2}, 0));
    mpr_require(m, NULL,
                mpr_atmost(m, k(1), 2, (mpr_expr[]){is_used, mpr_var(m, NULL, MPR_BINARY, 0, 1)}));
    ck_assert_int_eq(rewritten_size().integers, 2);
    assert_optimum(53);
}
END_TEST

START_TEST(a_binary_of_the_user_serves_the_condition_that_it_decides) {
    mpr_expr x = real("x", 0, 100);
    mpr_expr on = mpr_var(m, "on", MPR_BINARY, 0, 1);
    mpr_require(m, NULL, mpr_le(m, x, mpr_mul(m, k(100), on)));
    mpr_require(m, NULL, mpr_ge(m, x, mpr_mul(m, k(20), on)));
    mpr_maximize(m, NULL, mpr_sub(m, mpr_if_then(m, mpr_gt(m, x, k(5)), k(30)), x));
    ck_assert_int_eq(rewritten_size().integers, 1);
    assert_optimum(10);
}
END_TEST

START_TEST(a_positive_sum_and_a_positive_term_come_out_the_same) {
    mpr_expr flows[3];
    mpr_expr positive[3];
    for (int i = 0; i < 3; i++) {
        flows[i] = real(NULL, 0, 10 * (i + 1));
        positive[i] = mpr_gt(m, flows[i], k(0));
    }
    mpr_expr total = mpr_sum(m, 3, flows, NULL, 0);
    mpr_expr is_open = _i ? mpr_exists(m, 3, positive) : mpr_gt(m, total, k(0));
    mpr_minimize(m, NULL, mpr_sub(m, mpr_if_then(m, is_open, k(25)), total));
    mpr_size size = rewritten_size();
    ck_assert_int_eq(size.columns, 4);
    ck_assert_int_eq(size.rows, 3);
    assert_optimum(25 - 60);
}
END_TEST

START_TEST(a_minimised_charge_uses_no_margin) {
    mpr_expr flow = real("flow", 0, 10);
    mpr_expr other = real("other", 0, 10);
    mpr_require_range(m, NULL, 5e-5, mpr_add(m, flow, other), 5e-5);
    mpr_expr charge =
        mpr_if_then(m, mpr_gt(m, flow, k(0)), mpr_add(m, k(3), mpr_mul(m, k(2e4), flow)));
    mpr_minimize(m, NULL, mpr_add(m, charge, mpr_mul(m, k(1e6), other)));
    assert_optimum(4);
}
END_TEST

START_TEST(the_margin_applies_to_reals_only) {
    mpr_option_set(m, "cvt:mip:eps", "0.25");
    mpr_expr x = real("x", 0, 10);
    mpr_expr n = integer("n", 0, 10);
    mpr_require(m, NULL, mpr_gt(m, mpr_mul(m, k(2), x), k(3)));
    mpr_require(m, NULL, mpr_gt(m, n, k(2.9)));
    mpr_minimize(m, NULL, mpr_add(m, x, n));
    assert_optimum(3.25 / 2 + 3);
}
END_TEST

START_TEST(one_encoding_serves_every_use_of_an_integer) {
    enum { N = 5 };
    mpr_expr x[N];
    mpr_expr shifted[N];
    mpr_expr costs[N + 1];
    const mpr_expr prices[] = {k(9), k(4), k(7), k(1), k(5)};
    for (int i = 0; i < N; i++) {
        x[i] = integer(NULL, 1, N);
        shifted[i] = mpr_sub(m, k(i), x[i]);
        costs[i] = mpr_mul(m, k(i), mpr_element(m, x[i], 1, N, prices));
    }
    costs[N] = mpr_numberof(m, k(3), N, x);
    mpr_require(m, NULL, mpr_alldiff(m, N, x));
    mpr_require(m, NULL, mpr_alldiff(m, 2, shifted));
    mpr_require(m, NULL, mpr_ne(m, x[0], k(3)));
    mpr_minimize(m, NULL, mpr_sum(m, N + 1, costs, NULL, 0));
    ck_assert_int_le(rewritten_size().integers, N * N);
    assert_optimum(0 * 9 + 1 * 7 + 2 * 5 + 3 * 4 + 4 * 1 + 1);
}
END_TEST

START_TEST(one_test_on_a_vast_domain_stays_small) {
    mpr_expr n = integer("n", 0, 1e9);
    mpr_require(m, NULL, mpr_ne(m, n, k(123456)));
    mpr_minimize(m, NULL, mpr_abs(m, mpr_sub(m, n, k(123456.25))));
    ck_assert_int_le(rewritten_size().columns, 4);
    assert_optimum(0.75);
}
END_TEST

START_TEST(fixing_makes_a_model_linear) {
    mpr_expr rate = real("rate", 0, 9);
    mpr_expr x = real("x", 0, 10);
    mpr_expr y = real("y", 0, 10);
    mpr_require(m, NULL, mpr_eq(m, rate, k(2)));
    mpr_require(
        m, NULL,
        mpr_le(m, mpr_add(m, mpr_mul(m, rate, x), mpr_divide(m, y, mpr_abs(m, rate))), k(11)));
    mpr_maximize(m, NULL, mpr_add(m, x, mpr_if(m, mpr_gt(m, rate, k(1)), y, mpr_sin(m, y))));
    mpr_size size = rewritten_size();
    ck_assert_int_eq(size.columns, 2);
    ck_assert_int_eq(size.rows, 1);
    assert_optimum(13);
}
END_TEST

START_TEST(substitution_removes_a_chain_in_any_order) {
    enum { N = 10 };
    mpr_expr x[N];
    for (int j = 0; j < N; j++)
        x[j] = j < N - 1 ? real(NULL, -HUGE_VAL, HUGE_VAL) : real(NULL, 1, 5);
    const int strides[] = {1, 8, 4, 7};
    for (int i = 0; i < N - 1; i++) {
        int j = i * strides[_i] % (N - 1);
        mpr_require(m, NULL, mpr_eq(m, x[j], mpr_add(m, x[j + 1], k(1))));
    }
    mpr_maximize(m, NULL, x[0]);
    mpr_option_set(m, "substout", "1");
    mpr_size size = rewritten_size();
    ck_assert_int_eq(size.columns, 1);
    ck_assert_int_eq(size.rows, 0);
    assert_optimum(14);
    ck_assert_double_eq(mpr_solution_value(solution, x[4]), 10);
}
END_TEST

START_TEST(substitution_never_follows_a_cycle) {
    mpr_expr x = real("x", -HUGE_VAL, HUGE_VAL);
    mpr_expr y = real("y", -HUGE_VAL, HUGE_VAL);
    mpr_expr a = real("a", 0, 4);
    mpr_expr b = real("b", 0, 1);
    mpr_require(m, NULL,
                mpr_eq(m, x, mpr_sum(m, 3, (mpr_expr[]){y, a, b}, (double[]){0.5, 1, 1}, 0)));
    mpr_require(m, NULL, mpr_eq(m, y, mpr_sub(m, k(7), x)));
    mpr_maximize(m, NULL, mpr_sub(m, x, y));
    mpr_option_set(m, "substout", "1");
    mpr_option_set_number(m, "linelim", _i);
    ck_assert_int_eq(rewritten_size().columns, 4 - _i);
    assert_optimum(2 * 8.5 / 1.5 - 7);
}
END_TEST

START_TEST(every_column_and_row_knows_its_origin) {
    mpr_expr x = real("x", -5, 9);
    mpr_expr y = real("y", -5, 9);
    int32_t plain = mpr_require_range(m, "plain", -HUGE_VAL, mpr_add(m, x, y), 4);
    int32_t apart = mpr_require(m, "apart", mpr_ne(m, x, y));
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_OK);
    mpr_origin origin = {.size = sizeof origin};
    ck_assert_int_eq(mpr_program_column_origin(program, mpr_program_column_of(program, y), &origin),
                     MPR_OK);
    ck_assert(origin.kind == MPR_ITEM_VARIABLE && origin.item == y && origin.rule == MPR_NONE);
    ck_assert_int_eq(mpr_program_column_origin(program, 2, &origin), MPR_OK);
    ck_assert(origin.kind == MPR_ITEM_CONSTRAINT && origin.item == apart);
    ck_assert_int_gt(mpr_program_rule_uses(program, origin.rule, MPR_ABOVE), 0);
    for (int32_t row = 0; row < mpr_program_size(program)->rows; row++) {
        ck_assert_int_eq(mpr_program_row_origin(program, row, &origin), MPR_OK);
        ck_assert_int_eq(origin.item, origin.rule == MPR_NONE ? plain : apart);
    }
    mpr_program_free(program);
}
END_TEST

/* The nearest member, and the nearest integer that is none, of 200 points in steps and one more. */
START_TEST(a_long_progression_takes_no_binary_for_each_point) {
    enum { COUNT = 201 };
    static const double steps[] = {1000, 7, 0.25, 0.1};
    double step = steps[_i % 4];
    bool is_real = _i / 4 == 1;
    bool is_outside = _i / 4 == 2;
    double points[COUNT];
    double aim = -3 + 57.3 * step;
    double nearest = HUGE_VAL;
    for (int i = 0; i < COUNT; i++)
        points[i] = i < COUNT - 1 ? -3 + i * step : 500 * step;
    for (int i = 0; i < COUNT; i++)
        if (is_real || fabs(points[i] - rint(points[i])) < 1e-9)
            nearest = fmin(nearest, fabs(points[i] - aim));
    if (is_outside) {
        aim = rint(-3 + 60 * step);
        nearest = step > 1 ? 1 : aim + 4;
    }
    mpr_expr x = (is_real ? real : integer)("x", -9, 600 * step);
    mpr_expr member = mpr_member(m, x, COUNT, points, points, NULL);
    mpr_require(m, NULL, is_outside ? mpr_not(m, member) : member);
    mpr_minimize(m, NULL, mpr_abs(m, mpr_sub(m, x, k(aim))));
    ck_assert_int_lt(rewritten_size().integers, 12);
    assert_optimum(nearest);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("formulations", &tests);
    tcase_add_test(tests, convex_sides_take_no_binary_and_no_bound);
    tcase_add_test(tests, a_disjunction_and_its_threshold_share_one_binary);
    tcase_add_test(tests, a_binary_of_the_user_serves_the_condition_that_it_decides);
    tcase_add_loop_test(tests, a_positive_sum_and_a_positive_term_come_out_the_same, 0, 2);
    tcase_add_test(tests, a_minimised_charge_uses_no_margin);
    tcase_add_test(tests, the_margin_applies_to_reals_only);
    tcase_add_test(tests, one_encoding_serves_every_use_of_an_integer);
    tcase_add_test(tests, one_test_on_a_vast_domain_stays_small);
    tcase_add_loop_test(tests, a_long_progression_takes_no_binary_for_each_point, 0, 12);
    tcase_add_test(tests, fixing_makes_a_model_linear);
    tcase_add_loop_test(tests, substitution_removes_a_chain_in_any_order, 0, 4);
    tcase_add_loop_test(tests, substitution_never_follows_a_cycle, 0, 2);
    tcase_add_test(tests, every_column_and_row_knows_its_origin);
    return suite;
}
