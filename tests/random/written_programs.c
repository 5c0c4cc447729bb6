/* Checks the written program of seeded random models point by point. A solve shows only the best
 * point, and its check can hide a wrong program. Here the variables are fixed at a point of their
 * grids, and the program must admit it just if the model does, with the same objective. */
#include "arguments.h"
#include "build.h"
#include "dice.h"
#include "generate.h"
#include "print.h"
#include "settings.h"
#include "support/solver.h"

#include <mpreform/mpreform.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FEASIBLE_POINTS = 6, INFEASIBLE_POINTS = 4, MOST_DRAWS = 200 };

/* The program as a model of its own, where a column's handle is `first` plus its index. */
struct copy {
    mpr_model *model;
    mpr_expr first;
};

static mpr_code copy_columns(void *user, const mpr_columns *columns) {
    struct copy *to = user;
    if (columns->count > 0)
        to->first =
            mpr_vars(to->model, columns->count, columns->types, columns->lower, columns->upper);
    return mpr_error_code(to->model);
}

static mpr_expr copy_sum(struct copy *to, int64_t count, const int32_t *columns,
                         const double *values, double constant) {
    mpr_expr sum = mpr_const(to->model, constant);
    for (int64_t i = 0; i < count; i++)
        sum = mpr_sum(to->model, 2, (mpr_expr[]){sum, to->first + columns[i]},
                      (double[]){1, values[i]}, 0);
    return sum;
}

static mpr_code copy_rows(void *user, const mpr_rows *rows) {
    struct copy *to = user;
    for (int32_t i = 0; i < rows->count; i++) {
        int64_t at = rows->starts[i];
        mpr_expr body =
            copy_sum(to, rows->starts[i + 1] - at, rows->columns + at, rows->values + at, 0);
        mpr_require_range(to->model, NULL, rows->lower[i], body, rows->upper[i]);
    }
    return mpr_error_code(to->model);
}

static mpr_code copy_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct copy *to = user;
    (sense == MPR_MINIMIZE ? mpr_minimize : mpr_maximize)(
        to->model, NULL, copy_sum(to, body->count, body->columns, body->values, body->constant));
    return mpr_error_code(to->model);
}

static const mpr_emitter copier = {.size = sizeof(mpr_emitter),
                                   .columns = copy_columns,
                                   .rows = copy_rows,
                                   .objective = copy_objective};

/* Whether the columns stand for that point, which they need not if presolve fixed a variable. */
static bool maps_back_to(const mpr_program *program, const double *columns, const double *point) {
    double mapped[MAX_VARIABLES];
    bool is_same = mpr_program_map_back(program, columns, mapped) == MPR_OK;
    for (int32_t i = 0; i < mpr_program_var_count(program); i++)
        is_same = is_same && fabs(mapped[i] - point[i]) < 1e-5;
    return is_same;
}

/* The program's best objective at the point: NaN if it has none there, and infinite if the solve
 * does not tell. */
static double objective_at(const mpr_program *program, const mpr_solver *solver,
                           const double *point) {
    struct copy copy = {mpr_model_new(), MPR_NONE};
    if (mpr_program_emit(program, &copier, &copy) != MPR_OK)
        printf("the program cannot be copied: %s\n", mpr_error_text(copy.model));
    mpr_option_set(copy.model, "cvt:pre:all", "0");
    for (int32_t i = 0; i < mpr_program_var_count(program); i++) {
        int32_t column = mpr_program_column_of(program, mpr_var_at(mpr_program_model(program), i));
        if (column != MPR_NONE)
            mpr_require_range(copy.model, NULL, point[i], copy.first + column, point[i]);
    }
    mpr_solution *solution = NULL;
    double objective = HUGE_VAL;
    bool is_solved = mpr_solve(copy.model, solver, &solution) == MPR_OK;
    if (is_solved && mpr_solution_status(solution) == MPR_OPTIMAL)
        objective = maps_back_to(program, mpr_solution_point(solution), point)
                        ? mpr_solution_objective(solution)
                        : (double)NAN;
    else if (is_solved && mpr_solution_status(solution) == MPR_INFEASIBLE)
        objective = (double)NAN;
    mpr_solution_free(solution);
    mpr_model_free(copy.model);
    return objective;
}

/* What enumeration says of one point of the grids. */
static struct census draw_point(const struct problem *problem, struct dice *dice, double *point) {
    struct problem pinned = *problem;
    int places[MAX_VARIABLES] = {0};
    for (int i = 0; i < problem->variable_count; i++) {
        struct variable *variable = &pinned.variables[i];
        places[i] = variable->leader == NONE ? roll(dice, 0, variable->grid.size - 1)
                                             : places[variable->leader];
        point[i] = grid_value(variable->grid, places[i]);
        variable->grid = (struct grid){point[i], variable->grid.step, 1};
    }
    return enumerate(&pinned, 0);
}

struct points {
    uint64_t tried, undecided;
};

/* False at the first point that differs. */
static bool keeps_points(const struct problem *problem, const mpr_program *program,
                         const mpr_solver *solver, uint64_t seed, struct points *points) {
    struct dice dice = {seed};
    int left[] = {INFEASIBLE_POINTS, FEASIBLE_POINTS};
    for (int draw = 0; draw < MOST_DRAWS && (left[0] > 0 || left[1] > 0); draw++) {
        double point[MAX_VARIABLES] = {0};
        struct census truth = draw_point(problem, &dice, point);
        if (truth.is_fragile || left[truth.is_feasible]-- <= 0)
            continue;
        points->tried++;
        double wanted = truth.is_feasible ? truth.objective : (double)NAN;
        double found = objective_at(program, solver, point);
        points->undecided += found == HUGE_VAL;
        if (found == HUGE_VAL)
            continue;
        if (isnan(wanted) ? isnan(found) : fabs(found - wanted) <= 1e-4 * fmax(1, fabs(wanted)))
            continue;
        printf("the model has %.12g and its program %.12g at", wanted, found);
        print_point(problem, point);
        printf("\n");
        return false;
    }
    return true;
}

int main(int count, char **words) {
    struct arguments arguments;
    if (!parse_arguments(count, words, &arguments))
        return 2;
    const mpr_solver *solver = solver_or_skip(arguments.solver);
    uint64_t failed = 0;
    struct points points = {0};
    for (uint64_t seed = arguments.first_seed; seed < arguments.first_seed + arguments.count;
         seed++) {
        struct problem problem;
        struct census truth[MAX_ROUNDS];
        int kind = draw_case(&arguments, seed, &problem, truth);
        mpr_model *model = build_model(&problem);
        mpr_program *program = NULL;
        mpr_code code = mpr_reformulate(model, &copier, &program);
        /* With no solver to ask, a bound may well be missing. */
        if (code == MPR_OK ? !keeps_points(&problem, program, solver, seed, &points)
                           : code != MPR_ERROR_BOUND && !excuses(&problem, code)) {
            printf("FAILED --seed %" PRIu64 " --kind %s %s\n", seed, kind_name(kind),
                   mpr_error_text(model));
            failed++;
        }
        mpr_program_free(program);
        mpr_model_free(model);
    }
    printf("%" PRIu64 " of %" PRIu64 " points undecided, of fewer than 1%% allowed\n",
           points.undecided, points.tried);
    printf("%" PRIu64 " passed, %" PRIu64 " failed\n", arguments.count - failed, failed);
    return failed == 0 && 100 * points.undecided < points.tried ? EXIT_SUCCESS : EXIT_FAILURE;
}
