/* Lazy constraints: those with the suffix "lazy", and those that the host's callback gives.
 *
 * A job without them solves a relaxation, so its bound is valid. Each of its incumbents is only a
 * candidate, and what a candidate violates is added for the next job. Each job rewrites the model
 * anew, so presolve never assumes that it has seen all rows. */
#include "solve/solving.h"

#include <mpreform/transform.h>

struct lazy_search {
    mpr_model *model, *extract;
    const struct job *job;
    index_vec dormant, woken; /* constraints that are left out, and those found violated since */
    /* The host's, as expressions of the model. The first `in_force` are in the extract too. */
    VEC(mpr_expr) conditions;
    struct index_table known;
    size_t in_force;
    struct checker *plain_check; /* of the candidate, which has the fine check itself */
    bool is_rejected;        /* the latest candidate */
    double *best_point;
    bool has_best;
    double sign, best_objective, bound;
};

bool mpri_has_lazy_constraints(const mpr_model *model) {
    return model->callbacks.lazy || mpri_suffix_values(model, MPR_ITEM_CONSTRAINT, "lazy");
}

/* Candidates --------------------------------------------------------------------------------- */

static mpr_code test_constraint(struct lazy_search *search, mpr_solution *candidate,
                                const struct constraint *constraint, bool *holds) {
    *holds = false;
    mpr_code code = mpri_check_constraint(search->plain_check, constraint, holds);
    if (code == MPR_OK && *holds)
        code = mpri_check_constraint(&candidate->checker, constraint, holds);
    search->is_rejected |= !*holds;
    return code;
}

static int32_t find_condition(const struct lazy_search *search, mpr_expr condition) {
    struct probe probe = mpri_probe(&search->known, mpri_hash_mix(1, (uint64_t)condition));
    int32_t found = mpri_probe_next(&search->known, &probe);
    while (found != MPR_NONE && search->conditions.items[found] != condition)
        found = mpri_probe_next(&search->known, &probe);
    return found;
}

mpr_code mpr_require_lazily(mpr_solution *candidate, mpr_expr condition) {
    if (!candidate)
        return MPR_ERROR_ARGUMENT;
    mpr_model *model = candidate->checker.model;
    const mpr_allocator *allocator = &model->context.allocator;
    struct lazy_search *search = candidate->lazy_search;
    if (!search)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "%s: the solution is no candidate of a lazy callback", __func__);
    if (!mpri_check_node(&model->dag, __func__, condition))
        return MPR_ERROR_ARGUMENT;
    int32_t found = find_condition(search, condition);
    /* One that is in force has passed the check, however the host sees it. */
    if (found != MPR_NONE && (size_t)found < search->in_force)
        return MPR_OK;
    if (found == MPR_NONE && (!VEC_PUSH(allocator, search->conditions, condition) ||
                              !mpri_index_insert(allocator, &search->known,
                                                 mpri_hash_mix(1, (uint64_t)condition),
                                                 (int32_t)search->conditions.count - 1)))
        return mpri_out_of_memory(&model->context);
    bool holds;
    return test_constraint(search, candidate, &(struct constraint){.body = condition, .logical = true}, &holds);
}

static mpr_code check_dormant(struct lazy_search *search, mpr_solution *candidate) {
    mpr_model *model = search->model;
    for (size_t i = 0; i < search->dormant.count; i++) {
        int32_t index = search->dormant.items[i];
        bool holds;
        mpr_code code =
            test_constraint(search, candidate, &model->constraints.items[index], &holds);
        if (code != MPR_OK)
            return code;
        if (!holds && !VEC_PUSH(&model->context.allocator, search->woken, index))
            return mpri_out_of_memory(&model->context);
    }
    return MPR_OK;
}

static int judge_candidate(void *user, mpr_solution *incumbent) {
    struct lazy_search *search = user;
    const struct point_callbacks *callbacks = &search->model->callbacks;
    struct call *call = search->job->call;
    mpr_solution candidate;
    mpri_lend_solution(incumbent, search->model, &candidate);
    struct checker plain_check = mpri_fresh_checker(&candidate.checker);
    plain_check.fineness = 0;
    search->plain_check = &plain_check;
    candidate.lazy_search = search;
    search->is_rejected = false;
    if (check_dormant(search, &candidate) == MPR_OK && !search->is_rejected && callbacks->lazy)
        call->is_cancelled = callbacks->lazy(callbacks->lazy_user, &candidate) != 0;
    search->plain_check = NULL;
    mpri_checker_free(&plain_check);
    mpri_checker_free(&candidate.checker);
    call->is_cancelled |= search->model->context.error != MPR_OK;
    search->is_rejected |= call->is_cancelled;
    if (search->is_rejected)
        return call->is_cancelled;
    search->has_best = true;
    search->best_objective = incumbent->objective;
    memcpy(search->best_point, incumbent->point,
           (size_t)search->extract->dag.vars.count * sizeof(double));
    const struct job *job = search->job;
    return job->on_incumbent && job->on_incumbent(job->incumbent_user, incumbent);
}

/* Rounds ------------------------------------------------------------------------------------- */

static mpr_code leave_out_dormant(struct lazy_search *search) {
    const item_values *marks = mpri_suffix_values(search->model, MPR_ITEM_CONSTRAINT, "lazy");
    for (int32_t i = 0; marks && (size_t)i < marks->count; i++) {
        struct constraint *constraint = &search->extract->constraints.items[i];
        if (marks->items[i] == 0 || !constraint->active)
            continue;
        if (!VEC_PUSH(&search->model->context.allocator, search->dormant, i))
            return mpri_out_of_memory(&search->model->context);
        constraint->active = false;
    }
    return MPR_OK;
}

static void wake(struct lazy_search *search, const index_vec *which) {
    struct constraint *constraints = search->extract->constraints.items;
    for (size_t i = 0; i < which->count; i++)
        constraints[which->items[i]].active = true;
    size_t kept = 0;
    for (size_t i = 0; i < search->dormant.count; i++)
        if (!constraints[search->dormant.items[i]].active)
            search->dormant.items[kept++] = search->dormant.items[i];
    search->dormant.count = kept;
    search->woken.count = 0;
}

static mpr_code add_violated(struct lazy_search *search) {
    mpr_model *extract = search->extract;
    wake(search, &search->woken);
    while (search->in_force < search->conditions.count && extract->context.error == MPR_OK)
        mpr_require(extract, NULL,
                    mpr_copy_expr(extract, search->model,
                                  search->conditions.items[search->in_force++], NULL));
    return extract->context.error;
}

static bool is_out_of_time(const struct lazy_search *search, const mpr_solution *solution) {
    return search->job->call->is_cancelled || solution->stop == MPR_STOP_CANCELLED ||
           solution->stop == MPR_STOP_TIME;
}

/* Claims no more than the best candidate that was accepted, if there is one. */
static void fall_back(struct lazy_search *search, mpr_solution *solution, mpr_stop stop,
                      const char *why) {
    solution->has_point = search->has_best;
    solution->status = search->has_best ? MPR_FEASIBLE : MPR_UNKNOWN;
    solution->stop = stop;
    solution->objective = search->best_objective;
    solution->checker.readings.count = 0;
    if (search->has_best)
        memcpy(solution->point, search->best_point,
               (size_t)search->extract->dag.vars.count * sizeof(double));
    mpri_free(&search->model->context.allocator, solution->ray);
    solution->ray = NULL;
    solution->message[0] = '\0';
    mpri_say(solution, "%s", why);
}

static void finish(struct lazy_search *search, mpr_solution *solution) {
    if (search->is_rejected && solution->stop == MPR_STOP_TIME)
        fall_back(search, solution, MPR_STOP_TIME,
                  search->has_best ? "time limit, feasible solution" : "time limit, no solution");
    else if (search->is_rejected)
        fall_back(search, solution, MPR_STOP_CANCELLED, "cancelled");
    else if (solution->status == MPR_UNBOUNDED &&
             (search->model->callbacks.lazy || search->dormant.count > 0))
        fall_back(search, solution, is_out_of_time(search, solution) ? MPR_STOP_CANCELLED : MPR_STOP_LIMIT,
                  "the model is unbounded but for lazy constraints that no candidate has violated; "
                  "give its variables bounds");
    if (solution->status == MPR_FEASIBLE || solution->status == MPR_UNKNOWN)
        solution->bound = search->sign * search->bound > search->sign * solution->objective
                              ? solution->objective
                              : search->bound;
    solution->is_restricted |= search->conditions.count > 0;
}

/* Whether a job may have failed for want of the constraints that it left out. */
static bool misses_dormant(const struct lazy_search *search, mpr_code code,
                           const mpr_solution *solution) {
    if (search->dormant.count == 0 || code != MPR_OK)
        return search->dormant.count > 0 && mpri_is_refusal(code);
    return solution->status != MPR_OPTIMAL && solution->status != MPR_INFEASIBLE &&
           !is_out_of_time(search, solution);
}

static mpr_code solve_rounds(struct lazy_search *search, mpr_solution **solution) {
    struct job job = *search->job;
    job.on_incumbent = judge_candidate;
    job.incumbent_user = search;
    for (;;) {
        search->is_rejected = false;
        mpr_code code = mpri_solve_job(search->extract, &job, solution);
        if (code == MPR_OK)
            search->bound =
                search->sign * fmax(search->sign * search->bound, search->sign * (*solution)->bound);
        if (misses_dormant(search, code, *solution)) {
            mpr_error_clear(search->extract);
            wake(search, &search->dormant);
        } else if (code != MPR_OK) {
            return code;
        } else if (!search->is_rejected || is_out_of_time(search, *solution)) {
            finish(search, *solution);
            return MPR_OK;
        }
        mpr_solution_free(*solution);
        *solution = NULL;
        if ((code = add_violated(search)) != MPR_OK)
            return code;
        job.start = search->has_best ? search->best_point : job.start;
        job.is_repeat = true;
    }
}

mpr_code mpri_solve_lazily(mpr_model *extract, const struct job *job, mpr_solution **solution) {
    mpr_model *model = job->call->model;
    if (!mpri_has_lazy_constraints(model))
        return mpri_solve_job(extract, job, solution);
    const mpr_allocator *allocator = &model->context.allocator;
    struct lazy_search search = {
        .model = model,
        .extract = extract,
        .job = job,
        .best_point = mpri_alloc(allocator, (size_t)extract->dag.vars.count, sizeof(double)),
        .sign = mpr_objective_sense(extract, job->objective) == MPR_MAXIMIZE ? -1 : 1,
        .best_objective = (double)NAN,
        .bound = (double)NAN};
    *solution = NULL;
    mpr_code code =
        search.best_point ? leave_out_dormant(&search) : mpri_out_of_memory(&model->context);
    if (code == MPR_OK)
        code = solve_rounds(&search, solution);
    wake(&search, &search.dormant);
    mpri_free(allocator, search.best_point);
    VEC_FREE(allocator, search.dormant);
    VEC_FREE(allocator, search.woken);
    VEC_FREE(allocator, search.conditions);
    mpri_index_free(allocator, &search.known);
    return code;
}
