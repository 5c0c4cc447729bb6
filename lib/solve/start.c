/* First points: the user's start, one from propagation, and the one that a solver gets. */
#include "solve/solving.h"

#include "presolve/presolve.h"

/* Completing a partial start is worth only a short search. */
enum { NODES_TO_COMPLETE = 100 };
enum { PASSES_OF_A_DIVE = 1500 };

mpr_code mpri_try_start(struct solving *s) {
    const struct variables *vars = &s->model->dag.vars;
    for (int32_t i = 0; i < vars->count; i++) {
        if (isnan(s->start[i]))
            return MPR_OK;
        bool integer =
            mpri_is_integer_type(vars->types[i]) && s->model->options.number[OPTION_RELAX] == 0;
        s->candidate[i] = integer ? rint(s->start[i]) : s->start[i];
    }
    /* The host has seen a start that comes from an earlier job. */
    struct job job = s->job;
    if (job.start) {
        s->job.on_incumbent = NULL;
        s->job.lazy = NULL;
    }
    double cost;
    mpr_code code = mpri_try_candidate(s, &cost);
    s->job = job;
    s->trouble[0] = '\0';
    return code;
}

/* It gets about as long as a solver takes for some hundred nodes, and at most half a second. */
mpr_code mpri_seek_by_propagation(struct solving *s) {
    struct view view;
    double work =
        mpri_min(PASSES_OF_A_DIVE * (double)s->program->size.nonzeros, SECOND_OF_WORK / 4);
    mpr_code code = mpri_view_open(&view, s->program);
    enum presolve_result result = code == MPR_OK ? mpri_dive(&view.program, work) : UNCHANGED;
    double cost;
    if (result == OUT_OF_MEMORY)
        code = mpri_out_of_memory(s->context);
    if (result == TIGHTENED)
        code = mpri_try_columns(s, s->program, view.program.dag.vars.lower, &cost);
    s->trouble[0] = '\0';
    mpri_view_close(&view);
    return code;
}

/* Fixes the columns of the variables at their values in the point, where those are not NaN. False
 * if it fixes none, or some value is outside its column's bounds. */
static bool fix_variables(struct view *view, const double *point, bool integers_only) {
    const mpr_program *program = &view->program;
    bool fixes = false;
    for (int32_t column = 0; column < program->kept_variables; column++) {
        int32_t variable = program->variable_of[column];
        bool integer = program->is_integer[variable];
        if (isnan(point[variable]) || (integers_only && !integer))
            continue;
        if (!mpri_view_fix_at(view, column, integer ? rint(point[variable]) : point[variable]))
            return false;
        fixes = true;
    }
    return fixes;
}

static bool is_all_fixed(const mpr_program *program) {
    for (int32_t column = 0; column < program->dag.vars.count; column++)
        if (mpri_is_free_column(program, column))
            return false;
    return mpri_is_linear_program(program);
}

bool mpri_round_and_test(const mpr_program *program, double *columns) {
    for (int32_t i = 0; i < program->size.columns; i++)
        columns[i] = program->dag.vars.types[i] == MPR_INTEGER ? rint(columns[i]) : columns[i];
    for (int32_t row = 0; row < mpri_row_count(&program->rows); row++)
        if (mpri_row_violation(&program->rows, row, columns) > SOLVER_TOLERANCE)
            return false;
    return true;
}

static bool has_any_start(const struct solving *s) {
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        if (!isnan(s->start[i]) && mpri_role(s->restatement.user, i) == DECISION)
            return true;
    return mpri_has_point(s);
}

/* Solvers take a start on trust, so it is one only if it passes both the check and the rows. */
mpr_code mpri_complete_start(struct solving *s, const mpr_program *program, double *columns,
                             bool *found) {
    if (program->size.integers == 0 || !has_any_start(s) ||
        (program->shortfall.envelopes.count > 0 && !mpri_has_point(s)))
        return MPR_OK;
    struct view view;
    struct claim_of_run claim = {.columns = columns};
    mpr_code code = mpri_view_open(&view, program);
    bool fixes = code == MPR_OK && fix_variables(&view, mpri_has_point(s) ? s->incumbent : s->start,
                                                 !mpri_has_point(s));
    claim.has_point = fixes && is_all_fixed(&view.program);
    if (claim.has_point)
        memcpy(columns, view.program.dag.vars.lower,
               (size_t)program->size.columns * sizeof *columns);
    else if (fixes)
        code = mpri_run_conditioned(s, &view.program, &(struct conditioning_request){0},
                                    &(struct run_request){.gap = 0.01,
                                                          .node_limit = NODES_TO_COMPLETE,
                                                          .finishes_point = true},
                                    &claim, NULL);
    mpri_view_close(&view);
    double cost = (double)NAN;
    if (code == MPR_OK && claim.has_point && mpri_round_and_test(program, columns))
        code = mpri_try_columns(s, program, columns, &cost);
    s->trouble[0] = '\0';
    *found = !isnan(cost);
    return code;
}
