/* Duals in the user's terms. The model is rewritten again with its integers fixed and with no
 * presolve, so that each range is a row in its own scale and no derived bound can take its dual. */
#include "solve/solving.h"

static mpr_code refuse(struct solving *s, const char *why) {
    if (s->solution->stop == MPR_STOP_CANCELLED)
        return mpri_fail(s->context, MPR_ERROR_CANCELLED, "finding the duals was cancelled");
    return mpri_fail(s->context, MPR_ERROR_UNSUPPORTED, "there are no duals: %s", why);
}

/* Looks for values of all the columns with the variables within that share of the point. */
static mpr_code choose_near(struct solving *s, const double *point, double share) {
    mpr_program *program = s->program;
    struct saved_bounds saved;
    if (!mpri_save_bounds(program, &saved))
        return s->context->error;
    struct variables *bounds = &program->dag.vars;
    for (int32_t i = 0; i < program->kept_variables; i++) {
        double room = share * mpri_max(1, fabs(point[i]));
        bounds->lower[i] = mpri_min(mpri_max(bounds->lower[i], point[i] - room), bounds->upper[i]);
        bounds->upper[i] = mpri_max(mpri_min(bounds->upper[i], point[i] + room), bounds->lower[i]);
    }
    struct verdict verdict;
    mpr_code code = mpri_search(
        s, &(struct run_request){.gap = s->gap, .deadline = s->request.deadline}, &verdict);
    mpri_restore_bounds(program, &saved);
    mpri_free(&s->context->allocator, saved.lower);
    return code;
}

/* Fixes the binaries of the rules at values that suit the point. A box as narrow as the solver's
 * tolerance can seem empty to it. */
static mpr_code hold_conditions(struct solving *s, const double *point, double *columns) {
    s->chosen_columns = columns;
    mpr_code code = choose_near(s, point, 1e-8);
    if (code == MPR_OK && !s->has_chosen_columns)
        code = choose_near(s, point, 1e-6);
    if (code != MPR_OK || !s->has_chosen_columns)
        return code != MPR_OK
                   ? code
                   : refuse(s, "the point is within the check's tolerance, but not the solver's");
    mpri_fix_integer_columns(s->program, columns);
    return mpri_add_switched_rows(s->program);
}

static void read_duals(const struct solving *s, const double *row_duals, double *duals,
                       double *reduced_costs) {
    const mpr_program *program = s->program;
    const struct rows *rows = &program->rows;
    for (size_t k = 0; k < program->objective.columns.count; k++)
        if (program->objective.columns.items[k] < program->variable_count)
            reduced_costs[program->objective.columns.items[k]] = program->objective.values.items[k];
    for (int32_t row = 0; row < mpri_row_count(rows); row++) {
        struct origin origin = rows->origins.items[row];
        struct range_view view;
        if (origin.kind == MPR_ITEM_CONSTRAINT && origin.rule == MPR_NONE &&
            mpri_view_as_range(&s->model->dag, &s->model->constraints.items[origin.index], &view))
            duals[origin.index] += row_duals[row];
        for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
            if (rows->columns.items[k] < program->variable_count)
                reduced_costs[rows->columns.items[k]] -= row_duals[row] * rows->values.items[k];
    }
    for (int32_t i = 0; i < program->variable_count; i++) {
        bool is_folded =
            program->pinned[i] && program->dag.vars.lower[i] == program->dag.vars.upper[i];
        reduced_costs[i] = is_folded                        ? (double)NAN
                           : fabs(reduced_costs[i]) < 1e-11 ? 0
                                                            : reduced_costs[i];
    }
}

static mpr_code solve_for_duals(struct solving *s, mpr_solution *solution,
                                struct run_outcome *outcome) {
    const mpr_allocator *allocator = &s->context->allocator;
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        if (mpri_is_integer_type(s->model->dag.vars.types[i]) &&
            s->model->options.number[OPTION_RELAX] == 0)
            s->box[i] = (struct interval){solution->point[i], solution->point[i]};
    for (int32_t i = 0; i < s->model->dag.vars.count;
         i++) /* so that its active bound is the column's */
        if (s->model->dag.vars.types[i] == MPR_SEMICONTINUOUS && solution->point[i] != 0)
            s->box[i] = (struct interval){s->model->dag.vars.lower[i], s->model->dag.vars.upper[i]};
    /* An optimum that is no vertex leaves the tangents a slight slope, which these walls take up.
     */
    for (int32_t i = 0; solution->is_curved && i < s->model->dag.vars.count; i++) {
        double room = 1e-3 * mpri_max(1, fabs(solution->point[i]));
        s->box[i] = mpri_intersect(
            s->box[i], (struct interval){solution->point[i] - room, solution->point[i] + room});
    }
    s->request.target = &s->plain_target;
    s->request.for_duals = true;
    s->request.tangent_point = solution->point;
    s->start_count = 0;
    mpr_code code = mpri_renew_program(s, &s->request);
    if (code != MPR_OK || !s->program || s->program->contradiction[0] ||
        s->program->shortfall.relaxed)
        return code != MPR_OK ? code : refuse(s, "the model has no linear form at the point");
    mpr_program *program = s->program;
    outcome->columns = mpri_alloc(allocator, (size_t)program->size.columns, sizeof(double));
    outcome->row_duals = mpri_alloc_zeroed(
        allocator, (size_t)program->size.rows + program->shortfall.deferred.guards.count,
        sizeof(double));
    solution->duals =
        mpri_alloc_zeroed(allocator, (size_t)solution->constraint_count, sizeof(double));
    solution->reduced_costs =
        mpri_alloc_zeroed(allocator, (size_t)program->variable_count, sizeof(double));
    if (!outcome->columns || !outcome->row_duals || !solution->duals || !solution->reduced_costs)
        return mpri_out_of_memory(s->context);
    bool has_choices = false;
    for (int32_t i = 0; i < program->size.columns; i++)
        has_choices |= program->dag.vars.types[i] == MPR_INTEGER &&
                       program->dag.vars.lower[i] < program->dag.vars.upper[i];
    code = has_choices ? hold_conditions(s, solution->point, outcome->columns)
                       : mpri_add_switched_rows(program);
    if (code == MPR_OK)
        code = mpri_run_solver(
            s, &(struct run_request){.linear_relaxation = true, .deadline = s->request.deadline},
            outcome);
    if (code != MPR_OK || !outcome->has_duals)
        return code != MPR_OK ? code : refuse(s, "the solver gave none");
    read_duals(s, outcome->row_duals, solution->duals, solution->reduced_costs);
    return MPR_OK;
}

static mpr_code find_duals(mpr_solution *solution, const mpr_solver *solver) {
    mpr_model *model = solution->checker.model;
    const mpr_allocator *allocator = &model->context.allocator;
    struct job job = {solver, solution->checker.objective, mpri_now(), HUGE_VAL, NULL, true};
    struct solving s;
    struct run_outcome outcome = {0};
    mpr_code code = mpri_open_solving(&s, model, &job);
    if (code == MPR_OK && (solution->status != MPR_OPTIMAL || solution->is_blended))
        code = refuse(&s, solution->is_blended ? "several objectives were optimised"
                                               : "the solution is not optimal");
    else if (code == MPR_OK && (model->dag.vars.count != solution->checker.variable_count ||
                                (int32_t)model->constraints.count != solution->constraint_count))
        code = mpri_fail(s.context, MPR_ERROR_ARGUMENT,
                         "mpr_solution_find_duals: the model has been edited since it was solved");
    if (code == MPR_OK)
        code = solve_for_duals(&s, solution, &outcome);
    if (code != MPR_OK) {
        mpri_free(allocator, solution->duals);
        mpri_free(allocator, solution->reduced_costs);
        solution->duals = solution->reduced_costs = NULL;
    }
    mpri_free(allocator, outcome.columns);
    mpri_free(allocator, outcome.row_duals);
    mpr_solution_free(s.solution);
    mpri_close_solving(&s);
    return code;
}

mpr_code mpr_solution_find_duals(mpr_solution *solution, const mpr_solver *solver) {
    if (!solution)
        return MPR_ERROR_ARGUMENT;
    struct context *context = &solution->checker.model->context;
    mpr_code code = mpri_begin_job(context);
    return code != MPR_OK || solution->duals ? code
                                             : mpri_end_job(context, find_duals(solution, solver));
}
