/* Models: building, editing, errors and options. */
#include "base/names.h"
#include "support/solving.h"

START_TEST(a_failed_builder_fails_all_that_use_it) {
    mpr_expr x = mpr_var(m, "x", MPR_CONTINUOUS, 0, 1);
    ck_assert_int_eq(mpr_require(m, "c", mpr_le(m, mpr_add(m, x, mpr_const(m, NAN)), x)), MPR_NONE);
    ck_assert_int_eq(mpr_constraint_count(m), 0);
    ck_assert_int_eq(mpr_error_code(m), MPR_ERROR_ARGUMENT);
    assert_mentions(mpr_error_text(m), "NaN");

    /* A constraint was lost, so solving would answer another question. */
    ck_assert_int_eq(mpr_solve(m, mpr_glpk(), &solution), MPR_ERROR_ARGUMENT);
    ck_assert_ptr_null(solution);
    mpr_error_clear(m);
    mpr_maximize(m, NULL, x);
    assert_optimum(1);
}
END_TEST

START_TEST(a_failed_rewriting_blocks_nothing) {
    mpr_expr x = real("x", 0, HUGE_VAL);
    mpr_require(m, "lot", mpr_or(m, mpr_le(m, x, k(0)), mpr_ge(m, x, k(5))));
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_BOUND);
    ck_assert_int_eq(mpr_var_set_bounds(m, x, 0, 9), MPR_OK);
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_OK);
    ck_assert_int_eq(mpr_error_code(m), MPR_OK);
    mpr_program_free(program);
}
END_TEST

START_TEST(bulk_calls_build_a_transport_problem) {
    const double zeros[4] = {0};
    mpr_expr x = mpr_vars(m, 4, NULL, zeros, NULL);
    const int64_t starts[] = {0, 2, 4, 6, 8};
    const mpr_expr terms[] = {x, x + 1, x + 2, x + 3, x, x + 2, x + 1, x + 3};
    const double ones[] = {1, 1, 1, 1, 1, 1, 1, 1};
    const double lower[] = {-HUGE_VAL, -HUGE_VAL, 30, 40};
    const double upper[] = {35, 50, HUGE_VAL, HUGE_VAL};
    ck_assert_int_eq(mpr_require_rows(m, 4, starts, terms, ones, lower, upper), 0);
    mpr_minimize(m, "cost", mpr_sum(m, 4, terms, (double[]){1, 2, 5, 3}, 0));
    assert_optimum(30 * 1 + 5 * 2 + 35 * 3);

    ck_assert_int_eq(mpr_constraint_set_bounds(m, 0, -HUGE_VAL, 70), MPR_OK);
    assert_optimum(30 * 1 + 40 * 2);
    ck_assert_int_eq(mpr_var_set_bounds(m, x, 0, 10), MPR_OK);
    assert_optimum(10 * 1 + 20 * 5 + 40 * 2);
    ck_assert_int_eq(mpr_constraint_set_active(m, 2, 0), MPR_OK);
    assert_optimum(40 * 2);
}
END_TEST

START_TEST(bulk_calls_add_all_or_nothing) {
    mpr_expr x = real("x", 0, 1);
    ck_assert_int_eq(mpr_vars(m, 2, NULL, (double[]){0, NAN}, NULL), MPR_NONE);
    ck_assert_int_eq(mpr_var_count(m), 1);
    ck_assert_int_eq(mpr_require_rows(m, 2, (int64_t[]){0, 1, 2}, (mpr_expr[]){x, 999},
                                      (double[]){1, 1}, NULL, NULL),
                     MPR_NONE);
    ck_assert_int_eq(mpr_constraint_count(m), 0);
}
END_TEST

START_TEST(objno_picks_the_objective) {
    mpr_expr x = integer("x", -2, 7);
    mpr_minimize(m, "low", x);
    mpr_maximize(m, "high", mpr_mul(m, k(3), x));
    assert_optimum(-2);
    mpr_option_set(m, "OBJNO", "2");
    assert_optimum(21);
    ck_assert_int_eq(mpr_solution_objective_index(solution), 1);
    ck_assert_double_eq(mpr_solution_value(solution, mpr_objective_body(m, 0)), 7);
    mpr_option_set(m, "obj:no", "0");
    ck_assert_int_eq(solve(), MPR_OPTIMAL);
    ck_assert_double_nan(mpr_solution_objective(solution));
    mpr_option_set(m, "obj:no", "3");
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_OPTION);
}
END_TEST

START_TEST(names_and_suffixes_are_kept) {
    real(NULL, 0, 1);
    mpr_expr y = real("Ship['a b','%s']", 0, 1);
    int32_t cap = mpr_require_range(m, "cap", 0, y, 1);
    ck_assert_int_eq(mpr_find(m, MPR_ITEM_VARIABLE, "Ship['a b','%s']"), y);
    ck_assert_int_eq(mpr_find(m, MPR_ITEM_VARIABLE, "cap"), MPR_NONE);
    mpr_set_name(m, MPR_ITEM_VARIABLE, y, "y");
    ck_assert_int_eq(mpr_find(m, MPR_ITEM_VARIABLE, "y"), y);
    ck_assert_int_eq(mpr_find(m, MPR_ITEM_VARIABLE, "Ship['a b','%s']"), MPR_NONE);
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, cap, "lazy", 2);
    ck_assert_double_eq(mpr_suffix(m, MPR_ITEM_CONSTRAINT, cap, "lazy"), 2);
    ck_assert_double_eq(mpr_suffix(m, MPR_ITEM_VARIABLE, y, "lazy"), 0);
    ck_assert_str_eq(mpr_suffix_name(m, MPR_ITEM_CONSTRAINT, 0), "lazy");
    ck_assert_ptr_null(mpr_suffix_name(m, MPR_ITEM_CONSTRAINT, 1));
}
END_TEST

START_TEST(options_explain_their_mistakes) {
    ck_assert_int_eq(mpr_option_set(m, "mipgapp", "1"), MPR_ERROR_OPTION);
    assert_mentions(mpr_error_text(m), "'mipgap'");
    mpr_error_clear(m);
    ck_assert_int_eq(mpr_option_set(m, "relax", "0.5"), MPR_ERROR_OPTION);
    assert_mentions(mpr_error_text(m), "an integer from 0 to 1");
    mpr_error_clear(m);
    ck_assert_int_eq(mpr_option_set(m, "CVT:BIGM", "2.5e3"), MPR_OK);
    ck_assert_double_eq(mpr_option_number(m, "cvt:mip:bigM"), 2500);
    ck_assert_int_eq(mpr_option_set(m, "cvt:bigM", NULL), MPR_OK);
    ck_assert_double_nan(mpr_option_number(m, "cvt:bigM"));
}
END_TEST

START_TEST(the_check_names_each_violation) {
    mpr_expr x = real("x", 0, 10);
    mpr_expr n = integer("n", 0, 10);
    mpr_require_range(m, "holds", 0, x, 20);
    int32_t cap = mpr_require(m, "cap", mpr_le(m, mpr_add(m, x, n), k(5)));
    int32_t either = mpr_require(m, "either", mpr_or(m, mpr_lt(m, x, k(1)), mpr_gt(m, n, k(3))));
    ck_assert_int_eq(mpr_check(m, (double[]){12, 1.25}, &solution), MPR_OK);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_UNKNOWN);
    const mpr_violation expected[] = {{0, MPR_ITEM_VARIABLE, x, 2},
                                      {0, MPR_ITEM_VARIABLE, n, 0.25},
                                      {0, MPR_ITEM_CONSTRAINT, cap, 8.25},
                                      {0, MPR_ITEM_CONSTRAINT, either, 1}};
    for (int32_t i = 0; i < 4; i++) {
        const mpr_violation *violation = mpr_solution_violation(solution, i);
        ck_assert_int_eq(violation->kind, expected[i].kind);
        ck_assert_int_eq(violation->item, expected[i].item);
        ck_assert_double_eq(violation->amount, expected[i].amount);
    }
    ck_assert_ptr_null(mpr_solution_violation(solution, 4));
    mpr_solution_free(solution);
    ck_assert_int_eq(mpr_check(m, (double[]){1.0000001, 4}, &solution), MPR_OK);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_FEASIBLE);
}
END_TEST

START_TEST(large_integer_equations_are_checked_exactly) {
    mpr_expr n = integer("n", 0, 1e9);
    mpr_require_range(m, NULL, 123456789, n, 123456789);
    ck_assert_int_eq(mpr_check(m, (double[]){123456790}, &solution), MPR_OK);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_UNKNOWN);
}
END_TEST

START_TEST(words_of_any_length_are_at_distance_zero_just_if_they_are_the_same) {
    char lower[200];
    char upper[200];
    for (size_t length = 1; length <= sizeof lower; length++) {
        memset(lower, 'a', length);
        memset(upper, 'A', length);
        ck_assert_uint_eq(mpri_edit_distance(lower, length, upper, length), 0);
        ck_assert_uint_eq(mpri_edit_distance(lower, length, upper, length - 1), 1);
        upper[length - 1] = 'B';
        ck_assert_uint_gt(mpri_edit_distance(lower, length, upper, length), 0);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("model", &tests);
    tcase_add_test(tests, a_failed_builder_fails_all_that_use_it);
    tcase_add_test(tests, a_failed_rewriting_blocks_nothing);
    tcase_add_test(tests, bulk_calls_build_a_transport_problem);
    tcase_add_test(tests, bulk_calls_add_all_or_nothing);
    tcase_add_test(tests, objno_picks_the_objective);
    tcase_add_test(tests, names_and_suffixes_are_kept);
    tcase_add_test(tests, options_explain_their_mistakes);
    tcase_add_test(tests, the_check_names_each_violation);
    tcase_add_test(tests, large_integer_equations_are_checked_exactly);
    tcase_add_test(tests, words_of_any_length_are_at_distance_zero_just_if_they_are_the_same);
    return suite;
}
