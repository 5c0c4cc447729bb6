/* Column generation: cut rolls into ordered widths, with patterns that are made as they are needed.
 *
 * The master problem chooses how often to use each pattern. Its duals price the widths, and a
 * knapsack with those prices as parameters finds the next pattern. Both models keep their solver.
 */
#include <mpreform/glpk.h>
#include <mpreform/mpreform.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTHS = 5, ROLL = 100 };
static const double widths[WIDTHS] = {17, 23, 31, 38, 45};
static const double orders[WIDTHS] = {61, 40, 77, 29, 33};

/* An optimal solution, or NULL. */
static mpr_solution *optimum_of(mpr_model *m) {
    mpr_solution *solution;
    if (mpr_solve(m, mpr_glpk(), &solution) == MPR_OK &&
        mpr_solution_status(solution) == MPR_OPTIMAL)
        return solution;
    fprintf(stderr, "no optimum: %s%s\n", mpr_error_text(m), mpr_solution_message(solution));
    mpr_solution_free(solution);
    return NULL;
}

static void add_pattern(mpr_model *master, const int32_t *rows, const double *pieces) {
    mpr_expr uses = mpr_var(master, NULL, MPR_CONTINUOUS, 0, HUGE_VAL);
    mpr_var_set_coefficients(master, uses, WIDTHS, rows, pieces);
    mpr_objective_set_coefficient(master, 0, uses, 1);
}

/* The pieces are its first variables, so that a point begins with a pattern. */
static void build_knapsack(mpr_model *knapsack, mpr_expr *prices) {
    mpr_expr pieces[WIDTHS];
    for (int i = 0; i < WIDTHS; i++)
        pieces[i] = mpr_var(knapsack, NULL, MPR_INTEGER, 0, HUGE_VAL);
    for (int i = 0; i < WIDTHS; i++)
        prices[i] = mpr_parameter(knapsack, NULL, 0);
    mpr_require_range(knapsack, "roll", 0, mpr_sum(knapsack, WIDTHS, pieces, widths, 0), ROLL);
    mpr_maximize(knapsack, "worth", mpr_quadratic(knapsack, WIDTHS, prices, pieces, NULL));
}

/* The least number of rolls if patterns may be used in part; NaN after an error. */
static double generate_columns(mpr_model *master, mpr_model *knapsack) {
    int32_t rows[WIDTHS];
    mpr_expr prices[WIDTHS];
    build_knapsack(knapsack, prices);
    mpr_minimize(master, "rolls", mpr_const(master, 0));
    for (int i = 0; i < WIDTHS; i++)
        rows[i] = mpr_require_range(master, NULL, orders[i], mpr_const(master, 0), HUGE_VAL);
    for (int i = 0; i < WIDTHS; i++) {
        double pieces[WIDTHS] = {0};
        pieces[i] = floor(ROLL / widths[i]);
        add_pattern(master, rows, pieces);
    }
    for (;;) {
        mpr_solution *plan = optimum_of(master), *pattern = NULL;
        if (plan && mpr_solution_find_duals(plan, mpr_glpk()) == MPR_OK) {
            for (int i = 0; i < WIDTHS; i++)
                mpr_parameter_set(knapsack, prices[i], mpr_solution_dual(plan, rows[i]));
            pattern = optimum_of(knapsack);
        }
        double rolls = pattern ? mpr_solution_objective(plan) : NAN;
        int is_worth_more_than_a_roll = mpr_solution_objective(pattern) > 1 + 1e-6;
        if (is_worth_more_than_a_roll)
            add_pattern(master, rows, mpr_solution_point(pattern));
        mpr_solution_free(plan);
        mpr_solution_free(pattern);
        if (!is_worth_more_than_a_roll)
            return rolls;
    }
}

int main(void) {
    mpr_model *master = mpr_model_new(), *knapsack = mpr_model_new();
    mpr_keep_solver(master, mpr_glpk());
    mpr_keep_solver(knapsack, mpr_glpk());
    double least = generate_columns(master, knapsack);
    for (int32_t j = 0; j < mpr_var_count(master); j++)
        mpr_var_set_type(master, mpr_var_at(master, j), MPR_INTEGER);
    mpr_solution *plan = isnan(least) ? NULL : optimum_of(master);
    if (plan)
        printf("at least %.3f rolls; %g will do\n", least, mpr_solution_objective(plan));
    int status = plan ? EXIT_SUCCESS : EXIT_FAILURE;
    mpr_solution_free(plan);
    mpr_model_free(master);
    mpr_model_free(knapsack);
    return status;
}
