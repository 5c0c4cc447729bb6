/* One run of a solver, and the calls that the solver makes back. Every run goes through here, so
 * this is where an instance can be kept from one to the next. */
#include "solve/solving.h"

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
};

const mpr_run_settings *mpr_run_settings_of(const mpr_run *run) {
    return run ? &run->settings : NULL;
}

const mpr_model *mpr_run_model(const mpr_run *run) {
    return run ? run->solving->restatement.user : NULL;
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

/* The claim's room is free until the solver reports its result. */
int mpr_run_report_point(mpr_run *run, const double *columns) {
    if (!run)
        return 1;
    struct solving *s = run->solving;
    const mpr_program *program = run->request->tried_program;
    double *point = run->claim->columns;
    bool is_usable = program && columns && !run->claim->has_point && !must_stop(run);
    for (int32_t j = 0; is_usable && j < program->dag.vars.count; j++)
        is_usable = isfinite(point[j] = mpri_from_unit(run->request->units[j], columns[j]));
    if (is_usable) {
        char trouble[sizeof s->trouble];
        double cost;
        memcpy(trouble, s->trouble, sizeof trouble);
        mpri_try_columns(s, program, point, &cost);
        memcpy(s->trouble, trouble, sizeof trouble);
    }
    return must_stop(run);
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
    run->iterations = ours.iterations;
    claim->has_point = ours.columns != NULL;
    for (int32_t j = 0; claim->has_point && j < program->dag.vars.count; j++)
        claim->has_point = isfinite(claim->columns[j] = ours.columns[j]);
    claim->has_duals = ours.outcome == MPR_OUTCOME_OPTIMAL && ours.row_duals && claim->row_duals;
    for (int32_t i = 0; claim->has_duals && i < mpri_row_count(&program->rows); i++)
        claim->has_duals = isfinite(claim->row_duals[i] = sign * ours.row_duals[i]);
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

/* An integer that is off by this much moves no row by more than a tenth of the margin. A solver's
 * own rounding matters more at its finest tolerance, so a careful run stays clear of that. */
static double bearable_fraction(const mpr_program *program, bool is_careful) {
    const struct rows *rows = &program->rows;
    double largest = 1;
    for (size_t k = 0; k < rows->columns.count; k++)
        if (program->dag.vars.types[rows->columns.items[k]] != MPR_CONTINUOUS)
            largest = mpri_max(largest, fabs(rows->values.items[k]));
    for (size_t k = 0; k < rows->columns.count; k++)
        if (program->dag.vars.types[rows->columns.items[k]] == MPR_CONTINUOUS)
            largest = mpri_max(largest, 1 / fabs(rows->values.items[k]));
    return mpri_clamp(
        program->eps / 10 / largest,
        (struct interval){is_careful ? SOLVER_TOLERANCE : FINEST_INTEGRALITY, USUAL_INTEGRALITY});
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

static mpr_code call_solver(mpr_run *run) {
    struct solving *s = run->solving;
    void *instance = NULL;
    mpr_code code = s->solver.open(s->solver.user, run, &instance);
    if (code == MPR_OK) {
        code = mpri_program_emit(run->program, &s->emitter, instance);
        run->settings.seconds = mpri_max(run->deadline - mpri_now(), 0);
        if (code == MPR_OK)
            code = s->solver.solve(instance, run);
        s->solver.close(instance);
    }
    if (code == MPR_ERROR_LIMIT && s->solution->is_curved) {
        /* A tangent far out has numbers that the solver refuses. Other runs may do better. */
        mpri_note_trouble(s, "%s", s->context->error_text);
        mpr_error_clear(s->model);
        reset(run->claim, MPR_OUTCOME_FAILED);
        return MPR_OK;
    }
    if (code != MPR_OK)
        return mpri_fail(s->context, code, "the solver %s failed",
                         s->emitter.name ? s->emitter.name : "that was given");
    return s->context->error;
}

mpr_code mpri_run_solver(struct solving *s, const mpr_program *program, double scale,
                         const struct run_request *request, struct claim_of_run *claim) {
    struct options *options = &s->restatement.user->options;
    size_t count = (size_t)program->dag.vars.count;
    reset(claim, MPR_OUTCOME_FAILED);
    if (count == 0) {
        solve_empty(program, claim);
        return MPR_OK;
    }
    double deadline = s->request.deadline + (request->finishes_point ? GRACE_SECONDS : 0);
    if (mpri_now() > deadline) {
        reset(claim, MPR_OUTCOME_STOPPED);
        return MPR_OK;
    }
    const item_values *ranks = mpri_suffix_values(s->model, MPR_ITEM_VARIABLE, "priority");
    double *priorities =
        ranks ? mpri_alloc_zeroed(&s->context->allocator, count, sizeof(double)) : NULL;
    if (ranks && !priorities)
        return mpri_out_of_memory(s->context);
    for (int32_t i = 0; priorities && i < program->kept_variables; i++)
        priorities[i] = mpri_values_get(ranks, program->variable_of[i], 0);
    struct solver_parameters parameters;
    mpr_code code = mpri_solver_parameters(s->context, options, s->emitter.name,
                                           request->is_careful, &parameters);
    mpr_run run = {s,
                   program,
                   scale,
                   deadline,
                   request,
                   claim,
                   0,
                   {
                       .size = sizeof(mpr_run_settings),
                       .seconds = mpri_max(deadline - mpri_now(), 0),
                       .relative_gap = request->gap,
                       .absolute_gap = request->absolute_gap / scale,
                       .node_limit = node_limit(s, program, request),
                       .integrality = bearable_fraction(program, request->is_careful),
                       .threads = (int32_t)options->number[OPTION_THREADS],
                       .log = s->context->verbose && request->shows_progress,
                       .start = request->start,
                       .priorities = priorities,
                       .is_one_of_many = request->is_one_of_many,
                       .is_careful = request->is_careful,
                       .wants_points = request->tried_program != NULL,
                       .margin = program->uses_margin ? program->eps : 0,
                       .parameter_count = (int32_t)parameters.names.count,
                       .parameter_names = parameters.names.items,
                       .parameter_values = parameters.values.items,
                   }};
    if (code == MPR_OK)
        code = call_solver(&run);
    mpri_solver_parameters_free(&s->context->allocator, &parameters);
    mpri_free(&s->context->allocator, priorities);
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
