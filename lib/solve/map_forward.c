/* From a point of the model to a value for each column of a program that the host holds. */
#include "solve/solving.h"

struct mapping {
    const mpr_program *program;
    const double *point;
    double *columns;
};

static const char CALL[] = "mpr_program_map_forward";

static mpr_code map_variables(const struct mapping *mapping) {
    const mpr_program *program = mapping->program;
    struct context *context = &program->model->context;
    if ((!mapping->point && program->variable_count > 0) ||
        (!mapping->columns && program->size.columns > 0))
        return mpri_fail(context, MPR_ERROR_ARGUMENT, "%s: the point or the columns are NULL",
                         CALL);
    for (int32_t j = 0; j < program->size.columns; j++) {
        double value = j < program->kept_variables ? mapping->point[program->variable_of[j]] : 0;
        if (!isfinite(value))
            return mpri_fail(context, MPR_ERROR_ARGUMENT,
                             "%s: the value of the variable of index %d is not finite", CALL,
                             (int)program->variable_of[j]);
        mapping->columns[j] = j < program->kept_variables
                                  ? mpri_to_unit(mpri_column_unit(program, j), value)
                                  : (double)NAN;
    }
    return MPR_OK;
}

static mpr_code solve_for_the_rest(struct solving *s, const struct mapping *mapping) {
    const mpr_program *program = mapping->program;
    struct claim_of_run claim = {.columns = mapping->columns};
    struct view view;
    mpr_code code = mpri_view_open(&view, program);
    bool fits = true;
    for (int32_t j = 0; code == MPR_OK && j < program->kept_variables; j++)
        fits &= mpri_view_fix_at(&view, j, mapping->columns[j]) &&
                fabs(view.program.dag.vars.lower[j] - mapping->columns[j]) <=
                    NEAR_MISS + SUM_ROUNDING * fabs(mapping->columns[j]);
    if (code == MPR_OK && fits)
        code = mpri_run_conditioned(s, &view.program, &(struct conditioning_request){0},
                                    &(struct run_request){.gap = s->gap}, &claim, NULL);
    mpri_view_close(&view);
    if (code != MPR_OK || (claim.has_point && mpri_round_and_test(program, mapping->columns)))
        return code;
    if (s->solution->stop == MPR_STOP_CANCELLED)
        return mpri_fail(s->context, MPR_ERROR_CANCELLED, "mapping the point was cancelled");
    return mpri_fail(s->context, MPR_ERROR_UNSUPPORTED, "%s: %s", CALL,
                     !fits || claim.outcome == MPR_OUTCOME_INFEASIBLE
                         ? "no values of the added columns make the point feasible"
                         : "the solver found no values for the added columns");
}

static mpr_code map_all(struct call *call, void *argument) {
    const struct mapping *mapping = argument;
    const char *missing = mpri_lacking_in(&call->kept->emitter, mapping->program);
    if (missing)
        return mpri_fail(&call->model->context, MPR_ERROR_ARGUMENT,
                         "%s: the solver lacks %s, which the program needs", CALL, missing);
    mpr_code code = map_variables(mapping);
    if (code != MPR_OK)
        return code;
    struct job job = {
        .call = call, .objective = MPR_NONE, .deadline = call->deadline, .keeps_units = true};
    struct solving s;
    code = mpri_open_solving(&s, call->model, &job);
    if (code == MPR_OK)
        code = solve_for_the_rest(&s, mapping);
    mpr_solution_free(s.solution);
    mpri_close_solving(&s);
    return code;
}

mpr_code mpr_program_map_forward(const mpr_program *program, const mpr_solver *solver,
                                 const double *point, double *columns) {
    if (!program)
        return MPR_ERROR_ARGUMENT;
    struct mapping mapping = {program, point, NULL};
    mapping.columns = columns;
    if (solver)
        return mpri_call(program->model, CALL, solver, map_all, &mapping);
    mpr_code code = mpri_begin_job(&program->model->context);
    return code != MPR_OK ? code : mpri_end_job(&program->model->context, map_variables(&mapping));
}
