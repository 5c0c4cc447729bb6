/* Duals, infeasible sets, rays, several objectives and starting points. */
#include "support/solving.h"

enum { VARIABLES = 5, ROWS = 7 };

struct linear_program {
    double matrix[ROWS][VARIABLES], cost[VARIABLES];
    double row_lower[ROWS], row_upper[ROWS];
};

/* Feasible at a drawn point. Some rows are singletons or repeats, which presolve removes, and some
 * are written as comparisons of nested sums. */
static void draw_linear_program(uint64_t seed, struct linear_program *lp) {
    double inside[VARIABLES];
    mpr_expr x[VARIABLES];
    for (int j = 0; j < VARIABLES; j++) {
        inside[j] = draw(&seed, 9) - 4;
        x[j] = real(NULL, inside[j] - draw(&seed, 6) - 1, inside[j] + draw(&seed, 6));
        lp->cost[j] = draw(&seed, 11) - 5;
    }
    for (int i = 0; i < ROWS; i++) {
        int kind = draw(&seed, 5);
        int only = draw(&seed, VARIABLES);
        double activity = 0;
        mpr_expr nested = k(0);
        for (int j = 0; j < VARIABLES; j++) {
            lp->matrix[i][j] = kind == 0            ? (j == only) * (draw(&seed, 2) ? 2 : -3)
                               : kind == 1 && i > 0 ? lp->matrix[i - 1][j]
                                                    : draw(&seed, 7) - 3;
            activity += lp->matrix[i][j] * inside[j];
            nested = mpr_add(m, nested, mpr_mul(m, k(lp->matrix[i][j]), x[j]));
        }
        lp->row_lower[i] = kind == 2 || draw(&seed, 3) == 0 ? -HUGE_VAL : activity - draw(&seed, 4);
        lp->row_upper[i] = activity + draw(&seed, 4);
        if (kind == 2)
            mpr_require(m, NULL, mpr_le(m, nested, k(lp->row_upper[i])));
        else
            mpr_require_range(m, NULL, lp->row_lower[i], mpr_sum(m, VARIABLES, x, lp->matrix[i], 0),
                              lp->row_upper[i]);
    }
    (draw(&seed, 2) ? mpr_minimize : mpr_maximize)(m, NULL, mpr_sum(m, VARIABLES, x, lp->cost, 0));
}

/* For a minimum, a positive multiplier needs its lower bound active, a negative one its upper. */
static void assert_complementary(double multiplier, double lower, double value, double upper) {
    double sign = mpr_objective_sense(m, 0) == MPR_MINIMIZE ? 1 : -1;
    if (fabs(multiplier) > 1e-7)
        ck_assert_double_eq_tol(value, sign * multiplier > 0 ? lower : upper, 1e-6);
}

START_TEST(duals_satisfy_the_optimality_conditions) {
    mpr_option_set_number(m, "cvt:pre:all", _i);
    for (uint64_t seed = 1; seed <= 300; seed++) {
        struct linear_program lp;
        mpr_model_clear(m);
        draw_linear_program(seed, &lp);
        ck_assert_int_eq(solve(), MPR_OPTIMAL);
        ck_assert_msg(mpr_solution_find_duals(solution, mpr_glpk()) == MPR_OK, "%s",
                      mpr_error_text(m));
        const double *point = mpr_solution_point(solution);
        for (int i = 0; i < ROWS; i++) {
            double activity = 0;
            for (int j = 0; j < VARIABLES; j++)
                activity += lp.matrix[i][j] * point[j];
            assert_complementary(mpr_solution_dual(solution, i), lp.row_lower[i], activity,
                                 lp.row_upper[i]);
        }
        for (int j = 0; j < VARIABLES; j++) {
            mpr_expr x = mpr_var_at(m, j);
            double rest = lp.cost[j];
            for (int i = 0; i < ROWS; i++)
                rest -= mpr_solution_dual(solution, i) * lp.matrix[i][j];
            ck_assert_double_eq_tol(mpr_solution_reduced_cost(solution, x), rest, 1e-7);
            assert_complementary(rest, mpr_var_lower(m, x), point[j], mpr_var_upper(m, x));
        }
    }
}
END_TEST

START_TEST(a_fixed_variable_in_a_shared_sum_has_a_reduced_cost) {
    mpr_expr vars[] = {real("x", 2, 2), real("y", 0, 9), real("z", 1, 1)};
    mpr_expr shared = mpr_sum(m, 2, vars, (double[]){4, 3}, 0);
    mpr_require_range(m, NULL, -HUGE_VAL, mpr_add(m, shared, vars[2]), 100);
    mpr_maximize(m, NULL, mpr_sub(m, shared, vars[2]));
    assert_optimum(34);
    ck_assert_int_eq(mpr_solution_find_duals(solution, mpr_glpk()), MPR_OK);
    for (int j = 0; j < 3; j++)
        ck_assert_double_eq(mpr_solution_reduced_cost(solution, vars[j]),
                            ((double[]){4, 3, -1})[j]);
}
END_TEST

START_TEST(duals_pass_through_logic_and_kinks) {
    mpr_expr x = real("x", 0, HUGE_VAL);
    mpr_expr y = real("y", 0, HUGE_VAL);
    int32_t pool = mpr_require(m, "pool", mpr_le(m, mpr_add(m, x, y), k(12)));
    int32_t near =
        mpr_require(m, "near", mpr_le(m, mpr_mul(m, k(2), mpr_abs(m, mpr_sub(m, x, y))), k(8)));
    int32_t lot = mpr_require(m, "lot", mpr_or(m, mpr_eq(m, y, k(0)), mpr_ge(m, y, k(3))));
    mpr_maximize(m, NULL, mpr_sum(m, 2, (mpr_expr[]){x, y}, (double[]){3, 1}, 0));
    assert_optimum(28);
    ck_assert_double_nan(mpr_solution_dual(solution, pool));
    ck_assert_msg(mpr_solution_find_duals(solution, mpr_glpk()) == MPR_OK, "%s", mpr_error_text(m));
    ck_assert_double_eq_tol(mpr_solution_dual(solution, pool), 2, 1e-7);
    ck_assert_double_eq_tol(mpr_solution_dual(solution, near), 0.5, 1e-7);
    ck_assert_double_eq(mpr_solution_dual(solution, lot), 0);
}
END_TEST

enum { SMALL = 3, CONDITIONS = 8, REACH = 9 };

/* Either a[0] x[i] + a[1] x[j] <= a[2], or x[k] = a[3], or with `is_plain` just the first. */
struct condition {
    int i, j, k, a[4];
    bool is_plain;
};

static bool holds(const struct condition *c, const int *x) {
    return c->a[0] * x[c->i] + c->a[1] * x[c->j] <= c->a[2] || (!c->is_plain && x[c->k] == c->a[3]);
}

/* Members 0 to CONDITIONS - 1 are constraints, and the rest the lower and upper bounds. The
 * variables' domains keep them within the box that is enumerated. */
static bool is_feasible(const struct condition *conditions, const bool *is_in) {
    int width = 2 * REACH + 1;
    for (int code = 0; code < width * width * width; code++) {
        const int x[SMALL] = {code % width - REACH, code / width % width - REACH,
                              code / width / width - REACH};
        bool all = true;
        for (int c = 0; c < CONDITIONS; c++)
            all &= !is_in[c] || holds(&conditions[c], x);
        for (int v = 0; v < SMALL; v++)
            all &= (!is_in[CONDITIONS + 2 * v] || x[v] >= 0) &&
                   (!is_in[CONDITIONS + 2 * v + 1] || x[v] <= 3);
        if (all)
            return true;
    }
    return false;
}

static void draw_conditions(uint64_t seed, struct condition *conditions) {
    for (int v = 0; v < SMALL; v++)
        mpr_var_set_domain(m, integer(NULL, 0, 3), 1, (double[]){-REACH}, (double[]){REACH}, NULL);
    for (struct condition *c = conditions; c < conditions + CONDITIONS; c++) {
        int *fields[] = {&c->i, &c->j, &c->k, &c->a[0], &c->a[1], &c->a[2], &c->a[3]};
        for (int f = 0; f < 7; f++)
            *fields[f] = f < 3 ? draw(&seed, SMALL) : draw(&seed, 7) - 3;
        c->is_plain = draw(&seed, 3) == 0;
        mpr_expr row = mpr_le(m,
                              mpr_sum(m, 2, (mpr_expr[]){mpr_var_at(m, c->i), mpr_var_at(m, c->j)},
                                      (double[]){c->a[0], c->a[1]}, 0),
                              k(c->a[2]));
        mpr_require(m, NULL,
                    c->is_plain ? row : mpr_or(m, row, mpr_eq(m, mpr_var_at(m, c->k), k(c->a[3]))));
    }
}

START_TEST(infeasible_sets_are_infeasible_and_minimal) {
    int infeasible_count = 0;
    mpr_option_set(m, "iisfind", "1");
    for (uint64_t seed = 1; seed <= 150; seed++) {
        struct condition conditions[CONDITIONS];
        mpr_model_clear(m);
        draw_conditions(seed, conditions);
        if (solve() != MPR_INFEASIBLE)
            continue;
        infeasible_count++;
        ck_assert_int_eq(mpr_solution_iis_is_minimal(solution), 1);
        bool is_in[CONDITIONS + 2 * SMALL];
        for (int c = 0; c < CONDITIONS; c++)
            is_in[c] = mpr_solution_iis(solution, MPR_ITEM_CONSTRAINT, c) == MPR_IIS_MEMBER;
        for (int v = 0; v < SMALL; v++) {
            int32_t part = mpr_solution_iis(solution, MPR_ITEM_VARIABLE, mpr_var_at(m, v));
            is_in[CONDITIONS + 2 * v] = part == MPR_IIS_LOWER || part == MPR_IIS_BOTH;
            is_in[CONDITIONS + 2 * v + 1] = part == MPR_IIS_UPPER || part == MPR_IIS_BOTH;
            ck_assert(mpr_var_lower(m, mpr_var_at(m, v)) == 0 &&
                      mpr_var_upper(m, mpr_var_at(m, v)) == 3);
        }
        ck_assert_msg(!is_feasible(conditions, is_in), "seed %d", (int)seed);
        for (int member = 0; member < CONDITIONS + 2 * SMALL; member++) {
            bool was_in = is_in[member];
            is_in[member] = false;
            ck_assert_msg(is_feasible(conditions, is_in) == was_in, "seed %d, member %d", (int)seed,
                          member);
            is_in[member] = was_in;
        }
    }
    ck_assert_int_ge(infeasible_count, 50);
}
END_TEST

START_TEST(an_unbounded_model_names_what_runs_away) {
    mpr_expr x = real("x", 0, HUGE_VAL);
    mpr_expr y = real("y", -HUGE_VAL, 0);
    mpr_expr z = real("z", 0, 5);
    mpr_require_range(m, NULL, 1, mpr_sum(m, 3, (mpr_expr[]){x, y, z}, (double[]){1, 2, 1}, 0), 1);
    mpr_maximize(m, NULL, x);
    ck_assert_int_eq(solve(), MPR_UNBOUNDED);
    ck_assert_double_eq_tol(mpr_solution_ray(solution, y) / mpr_solution_ray(solution, x), -0.5,
                            1e-9);
    ck_assert_double_eq(mpr_solution_ray(solution, z), 0);
    assert_mentions(mpr_solution_message(solution), "variable 'x' can rise");
    assert_mentions(mpr_solution_message(solution), "variable 'y' can fall");
}
END_TEST

START_TEST(objectives_are_ranked_blended_and_traded) {
    mpr_expr x = real("x", 0, 10);
    mpr_expr y = real("y", 0, 10);
    mpr_require(m, NULL, mpr_le(m, mpr_add(m, x, y), k(12)));
    int32_t first = mpr_maximize(m, "first", x);
    int32_t second = mpr_minimize(m, "second", mpr_abs(m, mpr_sub(m, y, k(9))));
    mpr_option_set(m, "multiobj", "1");
    mpr_suffix_set(m, MPR_ITEM_OBJECTIVE, second, "objweight", 2);
    assert_optimum(3);
    mpr_suffix_set(m, MPR_ITEM_OBJECTIVE, first, "objpriority", 1);
    assert_optimum(10);
    ck_assert_double_eq_tol(mpr_solution_value(solution, y), 2, 1e-6);
    mpr_suffix_set(m, MPR_ITEM_OBJECTIVE, first, "objabstol", 1);
    assert_optimum(9);
    mpr_suffix_set(m, MPR_ITEM_OBJECTIVE, first, "objreltol", 0.25);
    assert_optimum(7.5);
    ck_assert(mpr_objective_count(m) == 2 && mpr_constraint_count(m) == 1);
}
END_TEST

static double started_from[2];

static mpr_code give_up_unless_fixed(void *instance, mpr_run *run) {
    const mpr_run_settings *settings = mpr_run_settings_of(run);
    if (!settings->start)
        return mpr_glpk()->solve(instance, run);
    memcpy(started_from, settings->start, sizeof started_from);
    return mpr_run_report(run, &(mpr_run_result){.size = sizeof(mpr_run_result),
                                                 .outcome = MPR_OUTCOME_STOPPED,
                                                 .bound = NAN,
                                                 .message = "no search allowed"});
}

START_TEST(a_start_is_completed_checked_and_kept) {
    mpr_expr n = integer("n", 0, 9);
    mpr_expr x = real("x", 0, 9);
    mpr_require(m, NULL, mpr_or(m, mpr_le(m, mpr_add(m, n, x), k(6)), mpr_ge(m, n, k(8))));
    mpr_require(m, NULL, mpr_ne(m, n, k(5)));
    mpr_maximize(m, NULL, mpr_add(m, n, x));
    mpr_solver lazy = *mpr_glpk();
    lazy.solve = give_up_unless_fixed;
    started_from[0] = started_from[1] = 0;
    const double starts[][2] = {{2, 1}, {2, NAN}, {2, 9}, {5, 0}};
    const double objectives[] = {3, 6, 6, 18};
    mpr_var_set_start(m, n, starts[_i][0]);
    mpr_var_set_start(m, x, starts[_i][1]);
    ck_assert_int_eq(mpr_solve(m, &lazy, &solution), MPR_OK);
    ck_assert_int_eq(mpr_solution_status(solution), _i < 3 ? MPR_FEASIBLE : MPR_OPTIMAL);
    ck_assert_double_eq_tol(mpr_solution_objective(solution), objectives[_i], 1e-7);
    ck_assert_double_eq_tol(started_from[0] + started_from[1], _i < 3 ? objectives[_i] : 0, 1e-7);
}
END_TEST

/* Maximise 5 x + 2 y, with 3 x + y <= 13 and x + y <= 7, written in ways that AMPL text has not. */
START_TEST(ranges_are_those_of_the_bounds_as_they_were_given) {
    mpr_expr x = real("x", 0, HUGE_VAL);
    real("y", 0, HUGE_VAL);
    int32_t wood = mpr_require(m, NULL, mpr_parse(m, "4 * x + 2 <= 15 + x - y"));
    int32_t hours = mpr_require_range(m, NULL, 0, mpr_parse(m, "x + y + 100"), 107);
    int32_t unused = mpr_require(m, NULL, mpr_parse(m, "abs(x) <= 1"));
    mpr_constraint_set_active(m, unused, 0);
    mpr_maximize(m, NULL, mpr_parse(m, "5 * x + 2 * y"));
    assert_optimum(23);
    ck_assert_int_eq(mpr_solution_basis_status(solution, MPR_ITEM_VARIABLE, x), MPR_NONE);
    ck_assert_int_eq(mpr_solution_find_basis(solution, NULL), MPR_ERROR_UNSUPPORTED);
    ck_assert_int_eq(mpr_solution_find_basis(solution, mpr_glpk()), MPR_OK);
    ck_assert_int_eq(mpr_solution_basis_status(solution, MPR_ITEM_VARIABLE, x), MPR_BASIS_BASIC);
    ck_assert_int_eq(mpr_solution_basis_status(solution, MPR_ITEM_CONSTRAINT, unused),
                     MPR_BASIS_NONE);
    ck_assert_ptr_null(
        mpr_solution_sensitivity(solution, MPR_ITEM_VARIABLE, x, MPR_SENSITIVITY_COST));
    ck_assert_int_eq(mpr_solution_find_sensitivity(solution, NULL), MPR_OK);
    const mpr_sensitivity *of_wood =
        mpr_solution_sensitivity(solution, MPR_ITEM_CONSTRAINT, wood, MPR_SENSITIVITY_RIGHT_SIDE);
    ck_assert_double_eq_tol(of_wood->down, 7, 1e-9);
    ck_assert_double_eq_tol(of_wood->up, 21, 1e-9);
    const mpr_sensitivity *of_hours =
        mpr_solution_sensitivity(solution, MPR_ITEM_CONSTRAINT, hours, MPR_SENSITIVITY_UPPER);
    ck_assert_double_eq_tol(of_hours->down, 100 + 13.0 / 3, 1e-9);
    ck_assert_double_eq(of_hours->current, 107);
    ck_assert_double_eq_tol(of_hours->up, 113, 1e-9);
    ck_assert_ptr_null(
        mpr_solution_sensitivity(solution, MPR_ITEM_CONSTRAINT, unused, MPR_SENSITIVITY_UPPER));
    ck_assert_ptr_null(
        mpr_solution_sensitivity(solution, MPR_ITEM_CONSTRAINT, wood, MPR_SENSITIVITY_COST));
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("answers", &tests);
    tcase_add_loop_test(tests, duals_satisfy_the_optimality_conditions, 0, 2);
    tcase_add_test(tests, a_fixed_variable_in_a_shared_sum_has_a_reduced_cost);
    tcase_add_test(tests, duals_pass_through_logic_and_kinks);
    tcase_add_test(tests, ranges_are_those_of_the_bounds_as_they_were_given);
    tcase_add_test(tests, infeasible_sets_are_infeasible_and_minimal);
    tcase_add_test(tests, an_unbounded_model_names_what_runs_away);
    tcase_add_test(tests, objectives_are_ranked_blended_and_traded);
    tcase_add_loop_test(tests, a_start_is_completed_checked_and_kept, 0, 4);
    return suite;
}
