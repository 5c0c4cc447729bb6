/* Whole models on which a solver's own claim, or a margin, has to be doubted. */
#include "support/solver.h"
#include "support/solving.h"

static mpr_expr parse(const char *text) { return mpr_parse(m, text); }

enum { CHOICES = 3, TERMS = 3 };

static mpr_expr draw_sum(uint64_t *seed) {
    static const double sizes[] = {0, 0, 0, -5, -2, -1, -0.5, 1, 1, 2, 12};
    mpr_expr terms[TERMS];
    double weights[TERMS];
    for (int j = 0; j < TERMS; j++) {
        terms[j] = mpr_var_at(m, j);
        weights[j] = sizes[draw(seed, sizeof sizes / sizeof *sizes)];
    }
    return mpr_sum(m, TERMS, terms, weights, 0);
}

/* Each disjunction whole if `sides` is negative, and else the side that its bit picks. */
static void draw_disjunctive_program(uint64_t seed, int sides) {
    mpr_model_clear(m);
    for (int j = 0; j < TERMS; j++)
        real(NULL, draw(&seed, 3) ? 0 : -HUGE_VAL, HUGE_VAL);
    mpr_maximize(m, NULL, draw_sum(&seed));
    for (int i = 0; i < CHOICES; i++) {
        mpr_expr rows[2];
        for (int side = 0; side < 2; side++) {
            mpr_expr sum = draw_sum(&seed);
            mpr_expr level = k(draw(&seed, 29) - 9);
            rows[side] = (draw(&seed, 4) ? mpr_le : mpr_eq)(m, sum, level);
        }
        mpr_require(m, NULL, sides < 0 ? mpr_exists(m, 2, rows) : rows[(sides >> i) & 1]);
    }
}

static double best_of_the_branches(uint64_t seed) {
    double best = -HUGE_VAL;
    for (int sides = 0; sides < 1 << CHOICES; sides++) {
        draw_disjunctive_program(seed, sides);
        mpr_solution *branch;
        ck_assert_int_eq(mpr_solve(m, mpr_glpk(), &branch), MPR_OK);
        if (mpr_solution_status(branch) != MPR_INFEASIBLE)
            best = fmax(best, mpr_solution_status(branch) == MPR_UNBOUNDED
                                  ? HUGE_VAL
                                  : mpr_solution_objective(branch));
        mpr_solution_free(branch);
    }
    return best;
}

START_TEST(a_disjunctive_program_is_as_good_as_its_best_branch) {
    int unbounded = 0;
    for (uint64_t seed = 1; seed <= 100; seed++) {
        double best = best_of_the_branches(seed);
        draw_disjunctive_program(seed, -1);
        unbounded += best == HUGE_VAL;
        if (isfinite(best))
            assert_optimum(best);
        else
            ck_assert_msg(solve() == (best > 0 ? MPR_UNBOUNDED : MPR_INFEASIBLE), "seed %d is %s",
                          (int)seed, mpr_status_name(mpr_solution_status(solution)));
    }
    ck_assert_int_gt(unbounded, 20);
}
END_TEST

START_TEST(an_unbounded_branch_is_not_taken_for_an_empty_one) {
    static const char *const constraints[] = {
        "c >= 17 or c <= 1",
        "(c >= 17 or c <= 1) and b * b <= 4",
        "(a + c + b >= -1 or 12*c - b = 18) and c - b >= -5 and c + 2*a + b <= -6",
    };
    real("a", -HUGE_VAL, HUGE_VAL);
    real("b", 0, HUGE_VAL);
    mpr_maximize(m, NULL, real("c", _i < 2 ? -HUGE_VAL : 0, HUGE_VAL));
    mpr_require(m, NULL, parse(constraints[_i]));
    mpr_status status = solve();
    /* A ray through a nonlinear row is not proved. */
    ck_assert_msg(status == MPR_UNBOUNDED || (_i == 1 && status == MPR_FEASIBLE), "%s",
                  mpr_status_name(status));
}
END_TEST

START_TEST(a_square_in_a_disjunction_keeps_its_points) {
    mpr_maximize(m, NULL, real("x", 1, 7.5));
    mpr_require(m, NULL, parse("(x <= 1 or x >= 7.5) and (x^2 <= x - 1 or x^2 >= x + 1)"));
    assert_optimum(7.5);
}
END_TEST

/* The last half unit of each period is still in it, however long that is. */
START_TEST(the_margin_of_a_floor_does_not_grow_with_its_divisor) {
    static const double periods[] = {60, 3600, 86400, 1e6};
    double period = periods[_i % 4];
    mpr_expr t = real("t", 3 * period - 0.5, 9 * period);
    mpr_expr days = mpr_divide(m, t, k(period));
    mpr_expr conditions[] = {
        mpr_le(m, mpr_floor(m, days), k(2)),
        mpr_le(m, mpr_intdiv(m, t, k(period)), k(2)),
        mpr_ge(m, mpr_mod(m, t, k(period)), k(period - 1)),
        mpr_ge(m, mpr_ceil(m, mpr_divide(m, mpr_sub(m, k(4 * period), t), k(period))), k(2)),
    };
    mpr_require(m, NULL, conditions[_i / 4]);
    mpr_minimize(m, NULL, mpr_sub(m, t, k(3 * period)));
    assert_optimum(-0.5);
}
END_TEST

/* The best choice falls short of a whole load by 2e-5 of it. */
START_TEST(given_weights_do_not_fall_in_the_margin_of_a_floor) {
    const double weights[] = {12000.37 / 24000, 11999.11 / 24000, 5000.93 / 24000};
    mpr_expr chosen[3];
    for (int i = 0; i < 3; i++)
        chosen[i] = integer(NULL, 0, 1);
    mpr_expr loads = mpr_sum(m, 3, chosen, weights, 0);
    mpr_require(m, NULL, mpr_eq(m, mpr_floor(m, loads), k(0)));
    mpr_maximize(m, NULL, mpr_mul(m, k(24000), loads));
    assert_optimum(23999.48);
}
END_TEST

START_TEST(a_function_of_listed_reals_is_exact) {
    const double sizes[] = {0, 1, 1.5, 3};
    mpr_expr d = real("d", -HUGE_VAL, HUGE_VAL);
    if (_i)
        mpr_require(m, NULL, mpr_member(m, d, 4, sizes, sizes, NULL));
    else
        mpr_var_set_domain(m, d, 4, sizes, sizes, NULL);
    mpr_minimize(m, NULL, parse("60 / d^5 + 9 * d"));
    assert_optimum_within(60 / pow(1.5, 5) + 9 * 1.5, 1e-12);
}
END_TEST

/* Each optimum lies at the jump, which no envelope of a curve holds. */
START_TEST(a_function_that_jumps_is_never_taken_for_a_curve) {
    static const char *const costs[] = {"3 * atan2(y, 0) - y", "5 - 5 * 0^y - y",
                                        "signpow(y, 0) - y / 10",
                                        "5 * (3.141592653589793 - atan2(-y, -1)) - y"};
    real("y", 0, 3);
    mpr_minimize(m, NULL, parse(costs[_i]));
    if (!strstr(costs[_i], "atan2")) {
        assert_optimum(0);
        return;
    }
    ck_assert_int_eq(mpr_solve(m, solver_under_test(), &solution), MPR_ERROR_UNSUPPORTED);
    assert_mentions(mpr_error_text(m), "no rule rewrites this use of");
}
END_TEST

/* Models of x in [0, upper] and y in [0, 1], each to be maximised. */
static const struct {
    double upper;
    const char *objective, *constraint;
    double optimum;
} scaled_cases[] = {
    {50, "x", "exp(x) >= 5", 50},
    {100, "x - y", "y >= exp(x) / (1 + exp(x))", 99},
    {100, "x", "log(exp(-x) + exp(-2 * x)) <= -1", 100},
    {0.006, "1000 * (x mod 0.0025)", NULL, 2.5},
    {0.1, "x", "x div 0.005 <= 3", 0.02},
    {20, "if x >= 1 then 12 / x else 0", NULL, 12},
    {20, "if x < 2 then 0 else x / 10 - log(x) + 6 / x", NULL, 3.2 - 0.69314718},
};

START_TEST(very_large_and_small_values_hide_no_optimum) {
    real("x", 0, scaled_cases[_i].upper);
    real("y", 0, 1);
    mpr_maximize(m, NULL, parse(scaled_cases[_i].objective));
    if (scaled_cases[_i].constraint)
        mpr_require(m, NULL, parse(scaled_cases[_i].constraint));
    double optimum = scaled_cases[_i].optimum;
    /* Beside exp(100) the optimum need not be proved. */
    if ((_i == 1 || _i == 2) && solve() != MPR_OPTIMAL)
        ck_assert(mpr_solution_status(solution) != MPR_INFEASIBLE &&
                  !(mpr_solution_bound(solution) < optimum - 0.02));
    else
        assert_optimum_within(optimum, 2e-4);
}
END_TEST

START_TEST(a_power_that_grows_without_end_has_no_optimum) {
    real("x", 0, HUGE_VAL);
    mpr_maximize(m, NULL, parse(_i ? "x^3" : "x * x - 2 * x"));
    ck_assert_int_eq(solve(), MPR_FEASIBLE);
    ck_assert_double_nan(mpr_solution_bound(solution));
}
END_TEST

START_TEST(a_ceiling_of_a_long_period_keeps_its_first_point) {
    real("a", 0, 518400);
    real("b", 0, 345600);
    mpr_minimize(m, NULL, parse("5 * ceil(b / 86400) - ceil((a + b) / 172800)"));
    /* SCIP's tolerance hides the margin, so that it may not prove this. */
    ck_assert(solve() == MPR_OPTIMAL || solver_under_test() != mpr_glpk());
    ck_assert_double_eq(mpr_solution_objective(solution), -3);
}
END_TEST

START_TEST(small_decimal_weights_of_integers_need_no_margin) {
    integer("a", 0, 1);
    integer("b", 0, 4);
    mpr_require(m, NULL, parse("0.0017721 * a + 0.0057 * b < 0.013205"));
    mpr_maximize(m, NULL, parse("a + 2 * b"));
    assert_optimum(5);
}
END_TEST

static double solve_with_bound(const char *objective, double upper) {
    mpr_model_clear(m);
    real("a", 0, upper);
    real("b", 0, 6);
    mpr_require(m, NULL, parse("a = 0 or a >= 3"));
    mpr_maximize(m, NULL, parse(objective));
    ck_assert_int_eq(solve(), MPR_OPTIMAL);
    return mpr_solution_objective(solution);
}

/* Big-M values and the bounds of added columns come from that bound too. */
START_TEST(a_reduced_cost_is_the_slope_of_the_optimum_in_the_bound) {
    static const char *const objectives[] = {
        "abs(a - 1)",
        "2 * min(a, b) - 0.1 * b",
        "<<2; 1, 3>> a",
        "7 * a - (if a > 0 then 9)",
        "if b >= 2 then 2 * a - b else a",
        "max(3 * a - 4, b)",
    };
    double raised = solve_with_bound(objectives[_i], 5.125);
    double slope = (raised - solve_with_bound(objectives[_i], 5)) / 0.125;
    ck_assert_int_eq(mpr_solution_find_duals(solution, solver_under_test()), MPR_OK);
    ck_assert_double_gt(slope, 0.5);
    ck_assert_double_eq_tol(mpr_solution_reduced_cost(solution, mpr_var_at(m, 0)), slope, 1e-5);
}
END_TEST

static int32_t solve_with_side(double side) {
    mpr_model_clear(m);
    real("a", 0, 5);
    real("b", 0, 6);
    real("c", 0, 4);
    mpr_minimize(m, NULL, parse("abs(c - 3.75) - 2.35 * a - 1.77 * b - 2.97 * c"));
    int32_t row =
        mpr_require_range(m, NULL, side, parse("<<1.44, 3.3; 2.64, 2.44, 0>> c + a"), side);
    mpr_require(m, NULL, parse("1.35 * a + 1.12 * b + 0.65 * c = 4.34"));
    ck_assert_int_eq(solve(), MPR_OPTIMAL);
    return row;
}

START_TEST(a_dual_is_found_beside_a_kink) {
    solve_with_side(3.95);
    double raised = mpr_solution_objective(solution);
    int32_t row = solve_with_side(3.9);
    ck_assert_int_eq(mpr_solution_find_duals(solution, solver_under_test()), MPR_OK);
    ck_assert_double_eq_tol(mpr_solution_dual(solution, row),
                            (raised - mpr_solution_objective(solution)) / 0.05, 1e-4);
}
END_TEST

Suite *test_suite(void) {
    solver_under_test();
    TCase *tests;
    Suite *suite = model_suite("models", &tests);
    tcase_add_test(tests, a_disjunctive_program_is_as_good_as_its_best_branch);
    tcase_add_loop_test(tests, an_unbounded_branch_is_not_taken_for_an_empty_one, 0, 3);
    tcase_add_test(tests, a_square_in_a_disjunction_keeps_its_points);
    tcase_add_loop_test(tests, the_margin_of_a_floor_does_not_grow_with_its_divisor, 0, 16);
    tcase_add_test(tests, given_weights_do_not_fall_in_the_margin_of_a_floor);
    tcase_add_loop_test(tests, a_function_of_listed_reals_is_exact, 0, 2);
    tcase_add_loop_test(tests, a_reduced_cost_is_the_slope_of_the_optimum_in_the_bound, 0, 6);
    tcase_add_loop_test(tests, a_function_that_jumps_is_never_taken_for_a_curve, 0, 4);
    tcase_add_loop_test(tests, very_large_and_small_values_hide_no_optimum, 0,
                        sizeof scaled_cases / sizeof *scaled_cases);
    tcase_add_loop_test(tests, a_power_that_grows_without_end_has_no_optimum, 0, 2);
    tcase_add_test(tests, a_ceiling_of_a_long_period_keeps_its_first_point);
    tcase_add_test(tests, small_decimal_weights_of_integers_need_no_margin);
    tcase_add_test(tests, a_dual_is_found_beside_a_kink);
    return suite;
}
