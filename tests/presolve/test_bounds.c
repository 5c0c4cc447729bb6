/* Missing and huge bounds, and the statuses that are claimed around them. */
#include "support/solving.h"

#include <mpreform/text.h>

/* Making 20 costs 500 + 20, and buying them 800. */
static void add_fixed_charge(double size, int style) {
    mpr_expr make = real("make", 0, size);
    mpr_expr buy = real("buy", 0, size);
    mpr_expr setup = style == 2 ? mpr_gt(m, make, k(0)) : mpr_var(m, "setup", MPR_BINARY, 0, 1);
    mpr_require_range(m, "demand", 20, mpr_add(m, make, buy), HUGE_VAL);
    if (style == 0)
        mpr_require(m, "gate", mpr_implies(m, mpr_eq(m, setup, k(0)), mpr_le(m, make, k(0))));
    if (style == 1)
        mpr_require(m, "gate", mpr_le(m, make, mpr_mul(m, k(fmin(size, 1e15)), setup)));
    mpr_minimize(m, "cost",
                 mpr_sum(m, 3, (mpr_expr[]){setup, make, buy}, (double[]){500, 1, 40}, 0));
}

START_TEST(a_fixed_charge_is_paid_whatever_the_bounds) {
    const double sizes[] = {1e3, 1e5, 1e6, 1e7, 1e8, 1e9, 1e12, HUGE_VAL};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        for (int copies = 1; copies <= 12; copies += 11) {
            mpr_model_clear(m);
            mpr_expr costs[12];
            for (int copy = 0; copy < copies; copy++) {
                add_fixed_charge(sizes[i], _i);
                costs[copy] = mpr_objective_body(m, copy);
            }
            mpr_objective_set(m, 0, MPR_MINIMIZE, mpr_sum(m, copies, costs, NULL, 0));
            assert_optimum(520 * copies);
        }
    }
}
END_TEST

/* One machine and no horizon: the shortest first is best. */
START_TEST(a_schedule_needs_no_horizon) {
    enum { JOBS = 6 };
    const double times[JOBS] = {700, 200, 900, 100, 400, 300};
    mpr_expr ends[JOBS];
    for (int i = 0; i < JOBS; i++) {
        ends[i] = real(NULL, times[i], HUGE_VAL);
        for (int j = 0; j < i; j++)
            mpr_require(m, NULL,
                        mpr_or(m, mpr_ge(m, mpr_sub(m, ends[i], ends[j]), k(times[i])),
                               mpr_ge(m, mpr_sub(m, ends[j], ends[i]), k(times[j]))));
    }
    mpr_minimize(m, NULL, mpr_sum(m, JOBS, ends, NULL, 0));
    assert_optimum(100 + 300 + 600 + 1000 + 1700 + 2600);
}
END_TEST

START_TEST(an_optimum_far_outside_any_trial_box_is_found) {
    mpr_expr gains[8];
    for (int i = 0; i < 8; i++) {
        mpr_expr x = real(NULL, 0, HUGE_VAL);
        mpr_expr is_far = mpr_var(m, NULL, MPR_BINARY, 0, 1);
        mpr_require(m, NULL, mpr_implies_else(m, is_far, mpr_ge(m, x, k(3e6)), mpr_le(m, x, k(1))));
        gains[i] = mpr_sum(m, 2, (mpr_expr[]){is_far, x}, (double[]){10, -1e-6}, 0);
    }
    mpr_maximize(m, NULL, mpr_sum(m, 8, gains, NULL, 0));
    assert_optimum(8 * 7);
}
END_TEST

START_TEST(infeasible_and_unbounded_are_proved_without_bounds) {
    mpr_expr x = real("x", -HUGE_VAL, HUGE_VAL);
    mpr_expr y = real("y", -HUGE_VAL, HUGE_VAL);
    mpr_require(m, "apart", mpr_ge(m, mpr_abs(m, mpr_sub(m, x, y)), k(2)));
    mpr_maximize(m, NULL, x);
    ck_assert_int_eq(solve(), MPR_UNBOUNDED);
    mpr_require(m, "near",
                mpr_le(m, mpr_max(m, 2, (mpr_expr[]){mpr_sub(m, x, y), mpr_sub(m, y, x)}), k(1)));
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    ck_assert_ptr_null(mpr_solution_point(solution));
}
END_TEST

START_TEST(an_unbounded_relaxation_does_not_make_the_model_unbounded) {
    mpr_expr x = real("x", 0, HUGE_VAL);
    mpr_expr y = real("y", 0, HUGE_VAL);
    mpr_require(m, NULL,
                mpr_or(m, mpr_le(m, mpr_add(m, x, y), k(7)),
                       mpr_le(m, mpr_add(m, mpr_mul(m, k(2), x), y), k(16))));
    mpr_maximize(m, NULL, x);
    assert_optimum(8);
}
END_TEST

START_TEST(parity_is_infeasible_on_unbounded_integers) {
    mpr_expr x = integer("x", -HUGE_VAL, HUGE_VAL);
    mpr_expr y = integer("y", -HUGE_VAL, HUGE_VAL);
    mpr_require_range(m, "odd", 1, mpr_sum(m, 2, (mpr_expr[]){x, y}, (double[]){2, -2}, 0), 1);
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    assert_mentions(mpr_solution_message(solution), "'odd'");
}
END_TEST

static void keep_line(void *user, mpr_log_level level, const char *line) {
    if (level == MPR_LOG_WARNING)
        (void)snprintf(user, 512, "%s", line);
}

START_TEST(without_a_solver_a_missing_bound_is_named) {
    add_fixed_charge(HUGE_VAL, 0);
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_BOUND);
    assert_mentions(mpr_error_text(m), "variable 'make' has no upper bound");
    assert_mentions(mpr_error_text(m), "constraint 'gate'");
    assert_mentions(mpr_error_text(m), "cvt:bigM");

    char warning[512] = "";
    mpr_set_log(m, keep_line, warning);
    mpr_option_set(m, "cvt:bigM", "1000");
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_OK);
    assert_mentions(warning, "variable 'make'");
    ck_assert_ptr_null(strstr(warning, "'buy'"));
    mpr_program_free(program);
}
END_TEST

START_TEST(only_the_side_that_the_row_needs_must_be_bounded) {
    mpr_expr t = real("t", -HUGE_VAL, 15);
    mpr_expr cool = mpr_var(m, "cool", MPR_BINARY, 0, 1);
    mpr_require(m, NULL, mpr_implies(m, cool, mpr_le(m, t, k(8))));
    mpr_maximize(m, NULL, mpr_add(m, t, mpr_mul(m, k(9), cool)));
    ck_assert_int_eq(rewritten_size().rows, 1);
    assert_optimum(17);
}
END_TEST

START_TEST(huge_function_values_do_not_hide_the_optimum) {
    mpr_expr n = integer("n", 0, 60);
    mpr_expr j = integer("j", 0, 60);
    mpr_require_range(m, NULL, 7, mpr_add(m, n, j), 7);
    mpr_require(m, NULL, mpr_ne(m, n, j));
    mpr_minimize(m, NULL, mpr_add(m, mpr_exp(m, n), mpr_pow(m, k(2), mpr_mul(m, j, j))));
    assert_optimum(exp(5) + 16);
}
END_TEST

/* A solver that takes every binary to be a hair above 0, as real ones may. */
static mpr_code solve_leakily(void *instance, mpr_run *run) {
    mpr_run_settings *settings = (mpr_run_settings *)mpr_run_settings_of(run);
    settings->integrality = 1e-2;
    return mpr_glpk()->solve(instance, run);
}

START_TEST(a_leaking_binary_is_split_on) {
    mpr_solver leaky = *mpr_glpk();
    leaky.solve = solve_leakily;
    add_fixed_charge(5e4, _i);
    ck_assert_int_eq(mpr_solve(m, &leaky, &solution), MPR_OK);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_OPTIMAL);
    ck_assert_double_eq_tol(mpr_solution_objective(solution), 520, 1e-6);
}
END_TEST

static mpr_code claim_zeros_optimal(void *instance, mpr_run *run) {
    static const double zeros[16];
    (void)instance;
    return mpr_run_report(run, &(mpr_run_result){.size = sizeof(mpr_run_result),
                                                 .outcome = MPR_OUTCOME_OPTIMAL,
                                                 .columns = zeros,
                                                 .bound = 0});
}

START_TEST(a_lying_solver_gets_no_claim_through) {
    mpr_solver liar = *mpr_glpk();
    liar.solve = claim_zeros_optimal;
    add_fixed_charge(100, 0);
    ck_assert_int_eq(mpr_solve(m, &liar, &solution), MPR_OK);
    mpr_status status = mpr_solution_status(solution);
    ck_assert(status == MPR_UNKNOWN || status == MPR_FEASIBLE);
    ck_assert_int_eq(mpr_solution_stop(solution), MPR_STOP_NUMERICAL);
    ck_assert(!(mpr_solution_objective(solution) < 520) && !(mpr_solution_bound(solution) > 520));
}
END_TEST

/* Each of these once got a wrong "optimal" or "infeasible" out of GLPK's fixed tolerances. */
START_TEST(large_and_small_numbers_get_no_false_answer) {
    static const struct {
        double uppers[2];
        const char *objective, *constraint;
        double optimum;
    } cases[] = {
        {{1e6, 1e6},
         "(if x >= 60 then 40000*x else 90000*x) + (if y >= 40 then 40000*y else 60000*y)",
         "x + y >= 40",
         1.6e6},
        {{1e3, HUGE_VAL},
         "y",
         "(x >= 60 ==> y >= 2.61e8 + 4.5e7*x else y >= 6.8e7*x) and x >= 80",
         3.861e9},
        {{1e4, 1e4}, "abs(abs(8.71e10 - 8e8*x) - max(5.1e9*x, 1e8*x))/1e10", "x + y >= 100", 0},
        {{1e9, 1e12}, "-8.9*x", "8.4*x - 3.9*y = 0.2 or 5*x - 4.6*y = 9", -8.9e9},
        {{1e10, 1}, "100*ceil(x/1e9)", "x >= 2000000100", 300},
        {{HUGE_VAL, 1}, "-1e-9*x", "y >= 0", -HUGE_VAL},
        {{HUGE_VAL, HUGE_VAL}, "-y", "x >= 1e12*y", -HUGE_VAL},
        {{10, HUGE_VAL}, "-x - y", "abs(6.5e7*x - 8.7e7*y) >= 9.1e7", -HUGE_VAL},
    };
    real("x", 0, cases[_i].uppers[0]);
    real("y", 0, cases[_i].uppers[1]);
    mpr_minimize(m, NULL, mpr_parse(m, cases[_i].objective));
    mpr_require(m, NULL, mpr_parse(m, cases[_i].constraint));
    if (isinf(cases[_i].optimum))
        ck_assert_int_eq(solve(), MPR_UNBOUNDED);
    else
        assert_optimum(cases[_i].optimum);
}
END_TEST

START_TEST(rows_that_are_nearly_parallel_are_no_ray) {
    real("x", 0, HUGE_VAL);
    real("y", 0, HUGE_VAL);
    mpr_maximize(m, NULL, mpr_var_at(m, 0));
    mpr_require(m, NULL, mpr_parse(m, "x - y <= 1 and y <= 0.999999999*x"));
    ck_assert_int_ne(solve(), MPR_UNBOUNDED);
}
END_TEST

START_TEST(nearly_parallel_rows_meet_far_away) {
    real("y", 0, HUGE_VAL);
    mpr_minimize(m, NULL, real("x", 0, HUGE_VAL));
    mpr_require(m, NULL, mpr_parse(m, "x - y >= 1"));
    mpr_require(m, NULL, mpr_parse(m, "y >= 0.999999999 * x"));
    assert_optimum(1e9);
}
END_TEST

/* The cheapest way to cover the demand is the third lot alone. */
START_TEST(tiny_costs_on_huge_lots_keep_their_optimum) {
    const double least[] = {54323900, 35354700, 14548600, 45488700};
    const double most[] = {1e12, 53032000, 21822900, 1e12};
    const double costs[] = {7.37813e-9, 3.62556e-9, 6.88738e-9, 4.58411e-9};
    const double demand = 15471700;
    mpr_expr lots[4];
    for (int i = 0; i < 4; i++)
        lots[i] = mpr_var(m, NULL, MPR_SEMICONTINUOUS, least[i], most[i]);
    mpr_require_range(m, NULL, demand, mpr_sum(m, 4, lots, NULL, 0), HUGE_VAL);
    mpr_minimize(m, NULL, mpr_sum(m, 4, lots, costs, 0));
    ck_assert(solve() == MPR_OPTIMAL || mpr_solution_status(solution) == MPR_FEASIBLE);
    ck_assert_double_eq_tol(mpr_solution_objective(solution), costs[2] * demand, 1e-6);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("bounds", &tests);
    tcase_add_loop_test(tests, a_fixed_charge_is_paid_whatever_the_bounds, 0, 3);
    tcase_add_test(tests, a_schedule_needs_no_horizon);
    tcase_add_test(tests, an_optimum_far_outside_any_trial_box_is_found);
    tcase_add_test(tests, infeasible_and_unbounded_are_proved_without_bounds);
    tcase_add_test(tests, an_unbounded_relaxation_does_not_make_the_model_unbounded);
    tcase_add_test(tests, parity_is_infeasible_on_unbounded_integers);
    tcase_add_test(tests, without_a_solver_a_missing_bound_is_named);
    tcase_add_test(tests, only_the_side_that_the_row_needs_must_be_bounded);
    tcase_add_test(tests, huge_function_values_do_not_hide_the_optimum);
    tcase_add_loop_test(tests, a_leaking_binary_is_split_on, 0, 3);
    tcase_add_test(tests, a_lying_solver_gets_no_claim_through);
    tcase_add_loop_test(tests, large_and_small_numbers_get_no_false_answer, 0, 8);
    tcase_add_test(tests, rows_that_are_nearly_parallel_are_no_ray);
    tcase_add_test(tests, nearly_parallel_rows_meet_far_away);
    tcase_add_test(tests, tiny_costs_on_huge_lots_keep_their_optimum);
    return suite;
}
