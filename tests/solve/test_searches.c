/* Pools, lazy constraints and feasibility relaxations of small random models, against enumeration.
 */
#include "support/solver.h"
#include "support/solving.h"

#include <stdlib.h>

enum { VARIABLES = 4, VALUES = 4, POINTS = VALUES * VALUES * VALUES * VALUES, CONDITIONS = 4 };

static uint64_t seed;
static mpr_expr x[VARIABLES], conditions[CONDITIONS], objective;
static double sign;

static mpr_expr draw_sum(void) {
    double weights[VARIABLES];
    for (int j = 0; j < VARIABLES; j++)
        weights[j] = draw(&seed, 7) - 3;
    return mpr_sum(m, VARIABLES, x, weights, 0);
}

static mpr_expr draw_comparison(int most) {
    mpr_expr sum = draw_sum();
    return mpr_le(m, sum, k(draw(&seed, 4) + most));
}

/* The first two conditions are linear. None is required yet. */
static void draw_model(int number, int most) {
    seed = (uint64_t)number;
    for (int j = 0; j < VARIABLES; j++)
        x[j] = integer(NULL, 0, VALUES - 1);
    for (int i = 0; i < CONDITIONS; i++) {
        mpr_expr first = draw_comparison(most);
        conditions[i] = i < 2 ? first : mpr_xor(m, first, draw_comparison(most));
    }
    objective = draw_sum();
    objective = mpr_add(m, objective, mpr_abs(m, draw_sum()));
    sign = number % 2 ? -1 : 1;
    (number % 2 ? mpr_maximize : mpr_minimize)(m, NULL, objective);
}

static double value_at(mpr_expr expr, int code) {
    double point[VARIABLES], value;
    for (int j = 0; j < VARIABLES; j++, code /= VALUES)
        point[j] = code % VALUES;
    mpr_evaluate(m, expr, point, &value);
    return value;
}

static int code_of(const mpr_solution *answer) {
    int code = 0;
    for (int j = VARIABLES; j-- > 0;)
        code = code * VALUES + (int)mpr_solution_point(answer)[j];
    return code;
}

static bool is_feasible(int code) {
    return value_at(mpr_forall(m, CONDITIONS, conditions), code) != 0;
}

/* Among the feasible points that are not marked; HUGE_VAL if there is none. */
static double least_cost(const bool *is_taken) {
    double least = HUGE_VAL;
    for (int code = 0; code < POINTS; code++)
        if (is_feasible(code) && !(is_taken && is_taken[code]))
            least = fmin(least, sign * value_at(objective, code));
    return least;
}

static void assert_best(const mpr_solution *answer, const bool *is_taken) {
    double least = least_cost(is_taken);
    ck_assert_int_eq(mpr_solution_status(answer), least < HUGE_VAL ? MPR_OPTIMAL : MPR_INFEASIBLE);
    if (least < HUGE_VAL) {
        ck_assert(is_feasible(code_of(answer)) && !(is_taken && is_taken[code_of(answer)]));
        ck_assert(sign * mpr_solution_objective(answer) == least);
        ck_assert(sign * mpr_solution_bound(answer) <= least);
    }
}

/* Lazy constraints --------------------------------------------------------------------------- */

static int require_first_violated(void *calls, mpr_solution *candidate) {
    ++*(int *)calls;
    for (int i = 0; i < CONDITIONS; i++)
        if (mpr_solution_value(candidate, conditions[i]) == 0)
            return mpr_require_lazily(candidate, conditions[i]) != MPR_OK;
    return 0;
}

static int watch_incumbent(void *last, mpr_solution *incumbent) {
    double cost = sign * mpr_solution_objective(incumbent);
    ck_assert(is_feasible(code_of(incumbent)) && cost < *(double *)last);
    *(double *)last = cost;
    return 0;
}

START_TEST(lazy_constraints_hold_as_if_they_were_stated) {
    int calls = 0;
    double last = HUGE_VAL;
    draw_model(_i / 2, -2);
    for (int i = 0; i < (_i % 2 ? CONDITIONS : 1); i++)
        mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, mpr_require(m, NULL, conditions[i]), "lazy", 1);
    if (_i % 2 == 0)
        mpr_set_lazy_callback(m, require_first_violated, &calls);
    mpr_set_incumbent_callback(m, watch_incumbent, &last);
    solve();
    assert_best(solution, NULL);
    ck_assert(last == least_cost(NULL));
    ck_assert_int_eq(mpr_constraint_count(m), _i % 2 ? CONDITIONS : 1);
}
END_TEST

static mpr_expr takes[24];

/* No three neighbours on a ring may all be taken. It gives one row at a time. */
static int thin_out(void *units, mpr_solution *candidate) {
    double scale = ((double *)units)[0], origin = ((double *)units)[1];
    for (int i = 0; i < 24; i++) {
        mpr_expr three[] = {takes[i], takes[(i + 1) % 24], takes[(i + 2) % 24]};
        mpr_expr taken = mpr_sum(m, 3, three, (double[]){scale, scale, scale}, 0);
        if (mpr_solution_value(candidate, taken) > scale * (3 * origin + 2.5))
            return mpr_require_lazily(candidate, mpr_le(m, taken, k(scale * (3 * origin + 2)))) !=
                   MPR_OK;
    }
    return 0;
}

START_TEST(linear_rows_join_the_running_search_of_glpk) {
    double units[] = {_i == 1 ? 1e-9 : 1, _i == 2 ? 3e6 : 0};
    for (int i = 0; i < 24; i++)
        takes[i] = integer(NULL, units[1] + (i == 5), units[1] + 1);
    mpr_maximize(m, NULL, mpr_sum(m, 24, takes, NULL, -24 * units[1]));
    mpr_require_range(m, NULL, 0, mpr_sum(m, 24, takes, NULL, -24 * units[1]), 23);
    mpr_set_lazy_callback(m, thin_out, units);
    assert_optimum(16);
    if (solver_under_test() == mpr_glpk())
        ck_assert_int_le(mpr_solution_statistics(solution)->runs, 2);
}
END_TEST

static int cancel_at_second_candidate(void *calls, mpr_solution *candidate) {
    (void)candidate;
    return ++*(int *)calls == 2;
}

START_TEST(a_cancelled_search_returns_only_what_was_accepted) {
    int calls = 0;
    mpr_expr n = integer("n", 0, 9);
    mpr_maximize(m, NULL, n);
    mpr_var_set_start(m, n, 2);
    mpr_set_lazy_callback(m, cancel_at_second_candidate, &calls);
    ck_assert_int_eq(solve(), MPR_FEASIBLE);
    ck_assert_int_eq(mpr_solution_stop(solution), MPR_STOP_CANCELLED);
    ck_assert(mpr_solution_objective(solution) == 2 && mpr_solution_value(solution, n) == 2);
    ck_assert_int_eq(mpr_require_lazily(solution, n), MPR_ERROR_ARGUMENT);
}
END_TEST

static int cap_far_out(void *user, mpr_solution *candidate) {
    (void)user;
    mpr_expr cap = mpr_parse(m, "x <= 1000");
    return mpr_solution_value(candidate, cap) == 0 && mpr_require_lazily(candidate, cap) != MPR_OK;
}

START_TEST(what_is_left_out_proves_no_unboundedness) {
    mpr_maximize(m, NULL, real("x", 0, HUGE_VAL));
    mpr_set_lazy_callback(m, cap_far_out, NULL);
    ck_assert_int_eq(solve(), MPR_FEASIBLE);
    assert_mentions(mpr_solution_message(solution), "give its variables bounds");
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, mpr_require(m, NULL, mpr_parse(m, "x <= 2000")), "lazy",
                   1);
    assert_optimum(1000);
    ck_assert_int_eq(mpr_solution_find_duals(solution, mpr_glpk()), MPR_ERROR_UNSUPPORTED);
}
END_TEST

START_TEST(a_lazy_row_has_its_dual) {
    mpr_maximize(m, NULL, real("x", 0, 9));
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, mpr_require(m, NULL, mpr_parse(m, "2e-9 * x <= 6e-9")),
                   "lazy", 1);
    mpr_keep_solver(m, _i ? solver_under_test() : NULL);
    assert_optimum(3);
    ck_assert_int_eq(mpr_solution_find_duals(solution, solver_under_test()), MPR_OK);
    ck_assert_double_eq_tol(mpr_solution_dual(solution, 0), 5e8, 1);
}
END_TEST

/* Pools -------------------------------------------------------------------------------------- */

static void take_next(mpr_pool *pool) {
    mpr_solution_free(solution);
    ck_assert_msg(mpr_pool_next(pool, solver_under_test(), &solution) == MPR_OK, "%s",
                  mpr_error_text(m));
}

START_TEST(a_pool_gives_each_solution_once_and_in_order) {
    int calls = 0;
    bool is_taken[POINTS] = {0};
    mpr_pool *pool;
    draw_model(_i, -2);
    for (int i = 0; _i % 3 > 0 && i < CONDITIONS; i++)
        mpr_require(m, NULL, conditions[i]);
    mpr_set_lazy_callback(m, _i % 3 == 0 ? require_first_violated : NULL, &calls);
    mpr_keep_solver(m, _i % 2 ? NULL : solver_under_test());
    if (solve() == MPR_INFEASIBLE) {
        ck_assert_int_eq(mpr_pool_new(solution, 0, NULL, &pool), MPR_ERROR_UNSUPPORTED);
        ck_assert(least_cost(NULL) == HUGE_VAL);
        return;
    }
    ck_assert_int_eq(mpr_pool_new(solution, 0, NULL, &pool), MPR_OK);
    while (mpr_solution_point(solution)) {
        is_taken[code_of(solution)] = true;
        take_next(pool);
        assert_best(solution, is_taken);
    }
    mpr_pool_free(pool);
}
END_TEST

static int count_solutions(int32_t count, const mpr_expr *keys) {
    mpr_pool *pool;
    int found = 0;
    ck_assert_int_eq(solve(), MPR_OPTIMAL);
    ck_assert_msg(mpr_pool_new(solution, count, keys, &pool) == MPR_OK, "%s", mpr_error_text(m));
    for (; mpr_solution_status(solution) == MPR_OPTIMAL; take_next(pool))
        found++;
    ck_assert_int_eq(mpr_solution_status(solution), MPR_INFEASIBLE);
    mpr_pool_free(pool);
    return found;
}

START_TEST(solutions_differ_in_their_keys_and_not_in_added_binaries) {
    mpr_expr a = integer("a", -HUGE_VAL, HUGE_VAL), y = real("y", 0, 10);
    mpr_expr b = mpr_var(m, "b", MPR_SEMIINTEGER, 5, 6);
    mpr_require(m, NULL, mpr_parse(m, "abs(a - 1000000) <= 2 and (y <= 6 or y >= 4)"));
    ck_assert_int_eq(count_solutions(0, NULL), 15);
    ck_assert_int_eq(
        count_solutions(2, (mpr_expr[]){mpr_parse(m, "a mod 2"), mpr_parse(m, "b > 0")}), 4);
    ck_assert_int_eq(count_solutions(0, &a), 1);
    mpr_suffix_set(m, MPR_ITEM_VARIABLE, b, "poolignore", 1);
    ck_assert_int_eq(count_solutions(0, NULL), 5);

    mpr_pool *pool;
    mpr_solution *next;
    solve();
    ck_assert_int_eq(mpr_pool_new(solution, 1, &y, &pool), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_pool_new(solution, 1, &a, &pool), MPR_OK);
    mpr_option_set(m, "lim:time", "0");
    take_next(pool);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_UNKNOWN);
    mpr_option_set(m, "lim:time", NULL);
    take_next(pool);
    ck_assert_int_eq(mpr_solution_status(solution), MPR_OPTIMAL);
    mpr_var_set_bounds(m, y, 0, 1);
    ck_assert_int_eq(mpr_pool_next(pool, mpr_glpk(), &next), MPR_ERROR_ARGUMENT);
    mpr_pool_free(pool);
}
END_TEST

/* Feasibility relaxation --------------------------------------------------------------------- */

/* The first variable has the bounds 1 and 2 to violate, and the second a lower bound 3 at weight 2.
 */
static double penalty_at(int code, int measure) {
    static const double weights[] = {0.5, 4, 0.5, 0.5, 1, 3, 2};
    double amounts[] = {
        0, 0, 0, 0, 1 - value_at(x[0], code), value_at(x[0], code) - 2, 3 - value_at(x[1], code)};
    for (int i = 0; i < CONDITIONS; i++) {
        const mpr_expr *sides = mpr_node_operands(m, conditions[i]);
        amounts[i] = i < 2 ? value_at(sides[0], code) - value_at(sides[1], code)
                           : 1 - value_at(conditions[i], code);
    }
    double penalty = 0;
    for (size_t i = 0; i < sizeof amounts / sizeof *amounts; i++)
        if (amounts[i] > 0)
            penalty += weights[i] * pow(amounts[i], measure % 3);
    return penalty;
}

START_TEST(a_relaxation_violates_least) {
    int mode = 1 + _i % 6;
    draw_model(_i, -9);
    for (int i = 0; i < CONDITIONS; i++)
        mpr_require(m, NULL, conditions[i]);
    for (int j = 0; j < VARIABLES; j++) {
        int32_t hard = mpr_require_range(m, NULL, 0, x[j], VALUES - 1);
        mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, hard, "rhspen", -1);
    }
    mpr_var_set_bounds(m, x[0], 1, 2);
    mpr_var_set_bounds(m, x[1], 3, 3);
    mpr_option_set_number(m, "alg:feasrelax", mode);
    mpr_option_set(m, "alg:rhspen", "0.5");
    mpr_option_set(m, "alg:ubpen", "3");
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, 1, "rhspen", 4);
    mpr_suffix_set(m, MPR_ITEM_VARIABLE, x[1], "lbpen", 2);
    double least = HUGE_VAL, best = HUGE_VAL;
    for (int code = 0; code < POINTS; code++) {
        double penalty = penalty_at(code, mode), cost = sign * value_at(objective, code);
        best = penalty < least ? cost : penalty == least ? fmin(best, cost) : best;
        least = fmin(least, penalty);
    }
    ck_assert_int_eq(solve(), least > 0 ? MPR_INFEASIBLE : MPR_OPTIMAL);
    const mpr_solution *relaxation = mpr_solution_relaxation(solution);
    ck_assert_msg((relaxation != NULL) == (least > 0), "%s", mpr_solution_message(solution));
    if (!relaxation)
        return;
    ck_assert(mpr_solution_relaxation_is_minimal(solution) == 1 && !mpr_solution_point(solution));
    ck_assert_double_eq_tol(mpr_solution_relaxation_penalty(solution), least, 2e-4 * least);
    ck_assert(penalty_at(code_of(relaxation), mode) == least);
    ck_assert(mode <= 3 || sign * mpr_solution_objective(relaxation) == best);
    ck_assert_ptr_nonnull(mpr_solution_violation(relaxation, 0));
}
END_TEST

START_TEST(what_must_hold_may_leave_no_relaxation) {
    real("x", 0, 1);
    mpr_require(m, NULL, mpr_parse(m, "x >= 2"));
    mpr_option_set(m, "alg:feasrelax", "1");
    mpr_option_set(m, "alg:rhspen", "-1");
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    const mpr_violation *violation = mpr_solution_violation(mpr_solution_relaxation(solution), 0);
    ck_assert(violation->kind == MPR_ITEM_VARIABLE && violation->amount == 1);
    mpr_option_set(m, "alg:ubpen", "-1");
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    ck_assert_ptr_null(mpr_solution_relaxation(solution));
    assert_mentions(mpr_solution_message(solution), "infeasible by itself");
}
END_TEST

START_TEST(a_relaxation_lists_its_violation_in_any_units) {
    const double start = _i ? 1.7e9 : 0, second = _i ? 1 : 1e-10;
    mpr_expr time = real("time", start, start + 3300 * second);
    mpr_require_range(m, "ready", start + 3390 * second, time, HUGE_VAL);
    mpr_option_set(m, "alg:feasrelax", "1");
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    const mpr_violation *violation = mpr_solution_violation(mpr_solution_relaxation(solution), 0);
    ck_assert_ptr_nonnull(violation);
    ck_assert_double_eq_tol(violation->amount / second, 90, 1e-5);
}
END_TEST

/* Farkas certificates ------------------------------------------------------------------------ */

/* Rows of very different scales, of which the last denies a sum of the others. */
START_TEST(a_farkas_certificate_proves_infeasibility) {
    enum { ROWS = 5 };
    double rows[ROWS][VARIABLES] = {0}, sides[ROWS] = {0};
    seed = (uint64_t)_i;
    for (int j = 0; j < VARIABLES; j++)
        x[j] = mpr_var(m, NULL, j ? MPR_CONTINUOUS : MPR_INTEGER, -draw(&seed, 9), draw(&seed, 9));
    for (int i = 0; i < ROWS; i++) {
        double scale = pow(1000, draw(&seed, 5) - 2);
        for (int j = 0; j < VARIABLES; j++) {
            if (i < ROWS - 1)
                rows[ROWS - 1][j] += rows[i][j] = draw(&seed, 7) - 3;
            rows[i][j] *= scale;
        }
        if (i < ROWS - 1)
            sides[ROWS - 1] += sides[i] = draw(&seed, 5);
        sides[i] = scale * (sides[i] + (i == ROWS - 1));
        mpr_expr body = mpr_sum(m, VARIABLES, x, rows[i], 0);
        mpr_require(m, NULL, (i < ROWS - 1 ? mpr_le : mpr_ge)(m, body, k(sides[i])));
    }
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    ck_assert_msg(mpr_solution_find_farkas(solution, solver_under_test()) == MPR_OK, "%s",
                  mpr_error_text(m));
    double shortfall = 0, size = 0;
    for (int i = 0; i < ROWS; i++) {
        ck_assert((i < ROWS - 1 ? -1 : 1) * mpr_solution_farkas(solution, i) >= 0);
        shortfall += mpr_solution_farkas(solution, i) * sides[i];
        size += fabs(mpr_solution_farkas(solution, i) * sides[i]);
    }
    for (int j = 0; j < VARIABLES; j++) {
        double sum = 0;
        for (int i = 0; i < ROWS; i++)
            sum += mpr_solution_farkas(solution, i) * rows[i][j];
        shortfall -= sum * (sum > 0 ? mpr_var_upper : mpr_var_lower)(m, x[j]);
    }
    ck_assert_double_gt(shortfall, 1e-6 * size);
}
END_TEST

START_TEST(only_the_relaxation_has_a_certificate) {
    integer("n", 0, 9);
    mpr_require(m, NULL, mpr_parse(m, _i ? "abs(n) = 0.5" : "2 * n = 1"));
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    ck_assert_int_eq(mpr_solution_find_farkas(solution, mpr_glpk()), MPR_ERROR_UNSUPPORTED);
    assert_mentions(mpr_error_text(m), _i ? "not linear" : "relaxation has a point");
    ck_assert_double_nan(mpr_solution_farkas(solution, 0));
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("searches", &tests);
    const char *series = getenv("MPREFORM_TEST_SERIES");
    int rounds = series ? (int)strtol(series, NULL, 10) : solver_under_test() == mpr_glpk() ? 4 : 1;
    tcase_add_loop_test(tests, lazy_constraints_hold_as_if_they_were_stated, 0, 6 * rounds);
    tcase_add_loop_test(tests, linear_rows_join_the_running_search_of_glpk, 0, 3);
    tcase_add_test(tests, a_cancelled_search_returns_only_what_was_accepted);
    tcase_add_test(tests, what_is_left_out_proves_no_unboundedness);
    tcase_add_loop_test(tests, a_lazy_row_has_its_dual, 0, 2);
    tcase_add_loop_test(tests, a_pool_gives_each_solution_once_and_in_order, 0, 3 * rounds);
    tcase_add_test(tests, solutions_differ_in_their_keys_and_not_in_added_binaries);
    tcase_add_loop_test(tests, a_relaxation_violates_least, 0, 6 * rounds);
    tcase_add_loop_test(tests, a_relaxation_lists_its_violation_in_any_units, 0, 2);
    tcase_add_test(tests, what_must_hold_may_leave_no_relaxation);
    tcase_add_loop_test(tests, a_farkas_certificate_proves_infeasibility, 0, 5 * rounds);
    tcase_add_loop_test(tests, only_the_relaxation_has_a_certificate, 0, 2);
    return suite;
}
