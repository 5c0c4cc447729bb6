/* One run of a solver, and the calls that the solver makes back. Every run goes through here, and
 * gets the instance of the last run of its kind if the solver can reopen that. */
#include "solve/lazy.h"

#include "base/tuning.h"

struct mpr_run {
    struct solving *solving;
    const mpr_program *program;
    double scale; /* of its objective */
    double deadline;
    const struct run_request *request;
    struct claim_of_run *claim;
    int64_t iterations;
    mpr_run_settings settings;
    /* Where the solver has each column and row; NULL if that is where the program has it. */
    const int32_t *column_places, *row_places;
    struct rows lazy_rows;
    mpr_rows public_lazy_rows;
};

static int32_t place_of(const int32_t *places, int32_t index) {
    return places ? places[index] : index;
}

const mpr_run_settings *mpr_run_settings_of(const mpr_run *run) {
    return run ? &run->settings : NULL;
}

const mpr_model *mpr_run_model(const mpr_run *run) {
    return run ? run->solving->job.call->model : NULL;
}

static bool must_stop(const mpr_run *run) {
    const struct solving *s = run->solving;
    return s->solution->stop == MPR_STOP_CANCELLED || s->context->error != MPR_OK ||
           mpri_now() > run->deadline;
}

int mpr_run_progress(mpr_run *run, double objective, double bound) {
    if (!run)
        return 1;
    struct solving *s = run->solving;
    bool is_shown = run->request->shows_progress;
    double cost = is_shown ? fmin(s->sign * run->scale * objective, s->best_cost) : s->best_cost;
    bound = is_shown ? s->sign * run->scale * bound : s->bound;
    if (s->solution->stop != MPR_STOP_CANCELLED &&
        mpri_cancelled(s->context, s->request.started, mpri_user_objective(s, cost),
                       mpri_user_objective(s, bound)))
        s->solution->stop = MPR_STOP_CANCELLED;
    return must_stop(run);
}

/* The point is put in the claim's columns, which are unused until the solver reports its result. */
int mpr_run_report_point(mpr_run *run, const double *columns) {
    if (!run)
        return 1;
    struct solving *s = run->solving;
    const mpr_program *program = run->request->tried_program;
    double *point = run->claim->columns;
    bool is_usable = program && columns && !run->claim->has_point && !must_stop(run);
    for (int32_t j = 0; is_usable && j < program->dag.vars.count; j++)
        is_usable = isfinite(point[j] = mpri_from_unit(run->request->units[j],
                                                       columns[place_of(run->column_places, j)]));
    if (is_usable) {
        char trouble[sizeof s->trouble];
        double cost;
        memcpy(trouble, s->trouble, sizeof trouble);
        s->is_searching = true;
        if (mpri_try_columns(s, program, point, &cost) == MPR_OK &&
            !mpri_refine(program, &s->refinement, point))
            mpri_out_of_memory(s->context);
        s->is_searching = false;
        memcpy(s->trouble, trouble, sizeof trouble);
    }
    return must_stop(run);
}

const mpr_rows *mpr_run_lazy_rows(mpr_run *run, const double *columns) {
    if (!run || !run->settings.has_lazy_rows || mpr_run_report_point(run, columns) ||
        mpri_add_lazy_rows(run->solving, run->request->tried_program, run->request->units,
                           run->column_places, &run->lazy_rows) != MPR_OK)
        return NULL;
    run->public_lazy_rows = mpri_public_rows(&run->lazy_rows);
    return &run->public_lazy_rows;
}

mpr_code mpr_run_fail(mpr_run *run, mpr_code code, const char *text) {
    if (!run)
        return MPR_ERROR_ARGUMENT;
    return mpri_fail(run->solving->context, code == MPR_OK ? MPR_ERROR_SOLVER : code, "%s",
                     text ? text : "the solver failed");
}

static void reset(struct claim_of_run *claim, mpr_outcome to) {
    *claim = (struct claim_of_run){.outcome = to,
                                   .columns = claim->columns,
                                   .row_duals = claim->row_duals,
                                   .cost = HUGE_VAL,
                                   .bound = -HUGE_VAL};
}

/* An optimum that comes with no bound may be as far from the best as the settings allow. */
static double implied_bound(const mpr_run *run, double cost) {
    double gap =
        mpri_max(run->settings.relative_gap * mpri_max(1, fabs(cost)), run->settings.absolute_gap);
    return cost - (mpri_is_linear_program(run->program) ? 0 : gap);
}

mpr_code mpr_run_report(mpr_run *run, const mpr_run_result *result) {
    if (!run || !result)
        return mpr_run_fail(run, MPR_ERROR_ARGUMENT, "mpr_run_report: the result is NULL");
    mpr_run_result ours;
    mpri_copy_sized(&ours, sizeof ours, result);
    if ((unsigned)ours.outcome > MPR_OUTCOME_FAILED ||
        result->size < offsetof(mpr_run_result, row_duals))
        return mpr_run_fail(run, MPR_ERROR_ARGUMENT,
                            "mpr_run_report: the result has no valid size and outcome");
    const mpr_program *program = run->program;
    struct claim_of_run *claim = run->claim;
    double sign = mpri_cost_sign(program);
    reset(claim, ours.outcome);
    claim->nodes = ours.nodes;
    claim->needs_no_second_opinion = ours.needs_no_second_opinion != 0;
    run->iterations = ours.iterations;
    claim->has_point = ours.columns != NULL;
    for (int32_t j = 0; claim->has_point && j < program->dag.vars.count; j++)
        claim->has_point =
            isfinite(claim->columns[j] = ours.columns[place_of(run->column_places, j)]);
    claim->has_duals = ours.outcome == MPR_OUTCOME_OPTIMAL && ours.row_duals && claim->row_duals;
    for (int32_t i = 0; claim->has_duals && i < mpri_row_count(&program->rows); i++)
        claim->has_duals =
            isfinite(claim->row_duals[i] = sign * ours.row_duals[place_of(run->row_places, i)]);
    if (claim->has_point)
        claim->cost = sign * mpri_objective_value(program, claim->columns);
    if (ours.outcome == MPR_OUTCOME_OPTIMAL && !claim->has_point)
        claim->outcome = MPR_OUTCOME_FAILED;
    else if (ours.outcome == MPR_OUTCOME_OPTIMAL || ours.outcome == MPR_OUTCOME_STOPPED)
        claim->bound = isfinite(ours.bound) ? mpri_min(sign * ours.bound, claim->cost)
                       : ours.outcome == MPR_OUTCOME_OPTIMAL ? implied_bound(run, claim->cost)
                                                             : -HUGE_VAL;
    /* With no objective, nothing is unbounded. */
    if (ours.outcome == MPR_OUTCOME_NO_OPTIMUM && program->objective.columns.count == 0 &&
        program->objective.products.count == 0)
        claim->outcome = MPR_OUTCOME_INFEASIBLE;
    if (claim->outcome == MPR_OUTCOME_FAILED)
        mpri_note_trouble(run->solving, "%s", ours.message ? ours.message : "the solver gave up");
    if (claim->outcome == MPR_OUTCOME_STOPPED && run->request->node_limit == 0)
        mpri_note_trouble(run->solving, "%s",
                          ours.message ? ours.message : "the solver has reached one of its limits");
    return MPR_OK;
}

/* An integer that is off by this much moves no row by more than a tenth of the margin. */
static double bearable_fraction(const mpr_program *program) {
    const struct rows *rows = &program->rows;
    double largest = 1;
    for (size_t k = 0; k < rows->columns.count; k++)
        if (program->dag.vars.types[rows->columns.items[k]] != MPR_CONTINUOUS)
            largest = mpri_max(largest, fabs(rows->values.items[k]));
    for (size_t k = 0; k < rows->columns.count; k++)
        if (program->dag.vars.types[rows->columns.items[k]] == MPR_CONTINUOUS)
            largest = mpri_max(largest, 1 / fabs(rows->values.items[k]));
    return program->eps / 10 / largest;
}

/* A solver's own rounding matters more at its finest tolerance, so a careful run stays clear of
 * that. */
static double integrality_for(const mpr_program *program, const struct run_request *request) {
    double fraction = bearable_fraction(program);
    if (request->unscaled && program->uses_margin) /* whose margins shrink with their rows */
        fraction = mpri_min(fraction, bearable_fraction(request->unscaled));
    double finest = request->is_careful ? SOLVER_TOLERANCE : FINEST_INTEGRALITY;
    return mpri_clamp(fraction, (struct interval){finest, USUAL_INTEGRALITY});
}

/* With no column, each row is a comparison of constants. */
static void solve_empty(const mpr_program *program, struct claim_of_run *claim) {
    bool holds = true;
    for (int32_t i = 0; i < mpri_row_count(&program->rows); i++) {
        holds &= mpri_row_violation(&program->rows, i, claim->columns) <= SOLVER_TOLERANCE;
        if (claim->row_duals)
            claim->row_duals[i] = 0;
    }
    reset(claim, holds ? MPR_OUTCOME_OPTIMAL : MPR_OUTCOME_INFEASIBLE);
    claim->has_point = claim->has_duals = holds;
    claim->cost = claim->bound = mpri_cost_sign(program) * program->objective.constant;
}

/* A node is taken to cost as much as loading the program. */
static int64_t node_limit(const struct solving *s, const mpr_program *program,
                          const struct run_request *request) {
    double nodes = mpri_max(s->job.most_work - s->work, 0) / mpri_work_on(program, 0);
    return request->node_limit > 0 || s->job.most_work == 0 ? request->node_limit
                                                            : 1 + (int64_t)nodes;
}

/* What leads from the instance's program to the run's, or NULL if the run starts from nothing. A
 * careful run does, so that it repeats no fault of the runs before it. */
static mpr_code find_change(mpr_run *run, struct comparison *comparison,
                            const mpr_change **change) {
    if (run->request->is_careful || !mpri_is_comparable(run->program)) {
        mpri_forget_last(comparison);
        return MPR_OK;
    }
    if (!mpri_compare_with_last(comparison, run->program))
        return mpri_out_of_memory(run->solving->context);
    if (comparison->change.kept_column_count + comparison->change.kept_row_count > 0) {
        *change = &comparison->change;
        run->column_places = comparison->columns.place_of_new.items;
        run->row_places = comparison->rows.place_of_new.items;
    }
    return MPR_OK;
}

/* The start and the priorities, in the solver's order. The caller frees *room. */
static mpr_code give_hints(mpr_run *run, double **room) {
    const struct solving *s = run->solving;
    const mpr_program *program = run->program;
    const item_values *ranks = mpri_suffix_values(s->model, MPR_ITEM_VARIABLE, "priority");
    const double *given = run->request->start;
    int32_t count = program->dag.vars.count;
    if (!ranks && !given)
        return MPR_OK;
    double *start = *room =
        mpri_alloc_zeroed(&s->context->allocator, 2 * (size_t)count, sizeof *start);
    if (!start)
        return mpri_out_of_memory(s->context);
    double *priorities = start + count;
    for (int32_t j = 0; given && j < count; j++)
        start[place_of(run->column_places, j)] = given[j];
    for (int32_t j = 0; ranks && j < program->kept_variables; j++)
        priorities[place_of(run->column_places, j)] =
            mpri_values_get(ranks, program->variable_of[j], 0);
    run->settings.start = given ? start : NULL;
    run->settings.priorities = ranks ? priorities : NULL;
    return MPR_OK;
}

static mpr_code load_and_solve(mpr_run *run, struct kept_instance *kept, const mpr_change *change) {
    const struct kept_solver *owner = run->solving->job.call->kept;
    const mpr_solver *solver = &owner->solver;
    mpr_code code = kept->is_open ? solver->reopen(kept->instance, run, change)
                                  : solver->open(solver->user, run, &kept->instance);
    kept->is_open |= code == MPR_OK;
    if (code == MPR_OK && !change)
        code = mpri_program_emit(run->program, &owner->emitter, kept->instance);
    run->settings.seconds = mpri_max(run->deadline - mpri_now(), 0);
    return code == MPR_OK ? solver->solve(kept->instance, run) : code;
}

/* The runs on small programs share one instance, since another would cost more than they do. */
static struct kept_instance *instance_for(const mpr_run *run) {
    enum { SMALL_PROGRAM = 500 };
    const struct call *call = run->solving->job.call;
    const mpr_program *program = run->program;
    bool is_small = program->rows.columns.count + (size_t)program->dag.vars.count <= SMALL_PROGRAM;
    return &call->kept->instances[is_small && !mpri_is_kept(call)   ? FOR_SEARCHES
                                  : run->request->is_careful        ? FOR_CAREFUL_RUNS
                                  : mpri_is_linear_program(program) ? FOR_LINEAR_PROGRAMS
                                                                    : FOR_SEARCHES];
}

static mpr_code run_on_instance(mpr_run *run) {
    struct call *call = run->solving->job.call;
    struct kept_instance *kept = instance_for(run);
    const mpr_change *change = NULL;
    double *hints = NULL;
    mpr_code code =
        call->kept->solver.reopen ? find_change(run, &kept->comparison, &change) : MPR_OK;
    double started = mpri_now();
    if (code == MPR_OK && (code = give_hints(run, &hints)) == MPR_OK)
        code = load_and_solve(run, kept, change);
    if (!call->kept->solver.reopen || code != MPR_OK || run->claim->outcome == MPR_OUTCOME_FAILED)
        mpri_close_instance(call->kept, kept);
    mpri_free(&call->model->context.allocator, hints);
    mpr_statistics *statistics = &call->tally.statistics;
    statistics->solver_seconds += mpri_now() - started;
    statistics->runs++;
    statistics->warm_runs += change != NULL;
    statistics->nodes += run->claim->nodes > 0 ? run->claim->nodes : 0;
    statistics->iterations += run->iterations > 0 ? run->iterations : 0;
    return code;
}

static mpr_code call_solver(mpr_run *run) {
    struct solving *s = run->solving;
    mpr_code code = run_on_instance(run);
    if (code == MPR_ERROR_LIMIT && s->solution->is_curved) {
        /* A tangent far out has numbers that the solver refuses. Other runs may do better. */
        mpri_note_trouble(s, "%s", s->context->error_text);
        mpr_error_clear(s->model);
        reset(run->claim, MPR_OUTCOME_FAILED);
        return MPR_OK;
    }
    if (code != MPR_OK)
        return mpri_fail(s->context, code, "the solver %s failed",
                         s->plain_target.name ? s->plain_target.name : "that was given");
    return s->context->error;
}

mpr_code mpri_run_solver(struct solving *s, const mpr_program *program, double scale,
                         const struct run_request *request, struct claim_of_run *claim) {
    struct options *options = &s->job.call->model->options;
    reset(claim, MPR_OUTCOME_FAILED);
    if (program->dag.vars.count == 0) {
        solve_empty(program, claim);
        return MPR_OK;
    }
    double deadline = s->request.deadline + (request->finishes_point ? GRACE_SECONDS : 0);
    if (mpri_now() > deadline || s->takes_no_points) {
        reset(claim, MPR_OUTCOME_STOPPED);
        return MPR_OK;
    }
    struct solver_parameters parameters;
    mpr_code code = mpri_solver_parameters(s->context, options, s->plain_target.name,
                                           request->is_careful, &parameters);
    mpr_run run = {.solving = s,
                   .program = program,
                   .scale = scale,
                   .deadline = deadline,
                   .request = request,
                   .claim = claim,
                   .settings = {
                       .size = sizeof(mpr_run_settings),
                       .seconds = mpri_max(deadline - mpri_now(), 0),
                       .relative_gap = request->gap,
                       .absolute_gap = request->absolute_gap / scale,
                       .node_limit = node_limit(s, program, request),
                       .integrality = integrality_for(program, request),
                       .threads = (int32_t)options->number[OPTION_THREADS],
                       .log = s->context->verbose && request->shows_progress,
                       .is_kept = mpri_is_kept(s->job.call),
                       .is_one_of_many = request->is_one_of_many,
                       .is_careful = request->is_careful,
                       .has_lazy_rows = request->tried_program && s->job.lazy,
                       .wants_progress = s->context->progress != NULL,
                       .wants_points = request->tried_program != NULL,
                       .margin = program->uses_margin ? program->eps : 0,
                       .parameter_count = (int32_t)parameters.names.count,
                       .parameter_names = parameters.names.items,
                       .parameter_values = parameters.values.items,
                   }};
    if (code == MPR_OK)
        code = call_solver(&run);
    mpri_rows_free(&s->context->allocator, &run.lazy_rows);
    mpri_solver_parameters_free(&s->context->allocator, &parameters);
    claim->work = mpri_work_on(program, (double)run.iterations);
    s->work += claim->work;
    return code;
}

mpr_code mpri_run_conditioned(struct solving *s, const mpr_program *program,
                              const struct conditioning_request *conditioning,
                              const struct run_request *request, struct claim_of_run *claim,
                              struct conditioned *conditioned) {
    struct conditioned own;
    struct conditioned *made = conditioned ? conditioned : &own;
    int32_t count = program->dag.vars.count;
    struct run_request theirs = *request;
    double *start =
        request->start ? mpri_alloc(&s->context->allocator, (size_t)count, sizeof *start) : NULL;
    mpr_code code = mpri_condition(program, conditioning, made);
    if (request->start && !start)
        code = mpri_out_of_memory(s->context);
    for (int32_t j = 0; code == MPR_OK && start && j < count; j++)
        start[j] = mpri_to_unit(made->columns[j], request->start[j]);
    theirs.start = start;
    theirs.unscaled = program;
    theirs.units = made->columns;
    reset(claim, MPR_OUTCOME_FAILED);
    if (code == MPR_OK)
        code = mpri_run_solver(s, &made->view.program, made->objective_scale, &theirs, claim);
    for (int32_t j = 0; code == MPR_OK && claim->has_point && j < count; j++)
        claim->columns[j] = mpri_from_unit(made->columns[j], claim->columns[j]);
    if (code == MPR_OK) {
        claim->cost *= made->objective_scale;
        claim->bound *= made->objective_scale;
    }
    mpri_free(&s->context->allocator, start);
    if (!conditioned)
        mpri_conditioned_free(&own);
    return code;
}
