/* mpr_solve: which jobs a model needs, and handing their answer to the user. */
#include "model/copy.h"
#include "solve/lazy.h"

static int show_host(void *user, mpr_solution *incumbent) {
    struct call *call = user;
    const struct point_callbacks *callbacks = &call->model->callbacks;
    mpr_solution lent;
    mpri_lend_solution(incumbent, call->model, &lent);
    call->is_cancelled = callbacks->incumbent(callbacks->incumbent_user, &lent) != 0;
    mpri_checker_free(&lent.checker);
    return call->is_cancelled;
}

static mpr_code first_job(struct call *call, struct job *job) {
    *job = (struct job){.call = call,
                        .deadline = call->deadline,
                        .on_incumbent = call->model->callbacks.incumbent ? show_host : NULL,
                        .incumbent_user = call};
    return mpri_chosen_objective(call->model, &job->objective);
}

static bool has_several_objectives(const mpr_model *model, const struct job *job) {
    return model->options.number[OPTION_MULTIPLE_OBJECTIVES] != 0 && job->objective != MPR_NONE &&
           model->objectives.count > 1;
}

void mpri_give_tally(const struct call *call, mpr_solution *solution) {
    solution->tally = call->tally;
    solution->tally.statistics.size = sizeof(mpr_statistics);
    solution->tally.statistics.seconds = mpri_now() - call->started;
}

static mpr_code explain_infeasibility(mpr_solution *solution, const struct job *job) {
    const double *options = job->call->model->options.number;
    bool wants_set = options[OPTION_IIS] != 0;
    bool wants_relaxation = options[OPTION_FEASIBILITY_RELAXATION] != 0;
    if (solution->is_restricted && (wants_set || wants_relaxation)) {
        mpri_say(solution,
                 "with lazy constraints from a callback there is no infeasible set or relaxation");
        return MPR_OK;
    }
    mpr_code code = wants_set ? mpri_find_iis(solution, job) : MPR_OK;
    return code == MPR_OK && wants_relaxation ? mpri_find_relaxation(solution, job) : code;
}

static mpr_code solve(struct call *call, void *argument) {
    mpr_solution **solution = argument;
    mpr_model *model = call->model;
    if (!solution)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_solve: there is no place for the solution");
    struct job job;
    mpr_code code = first_job(call, &job);
    if (code != MPR_OK)
        return code;
    bool is_multiple = has_several_objectives(model, &job);
    mpr_model *extract = is_multiple || mpri_has_lazy_constraints(model)
                             ? mpri_extract(model)
                             : mpri_extract_if_smaller(model);
    if (!extract)
        return model->context.error;
    code = (is_multiple ? mpri_solve_objectives : mpri_solve_lazily)(extract, &job, solution);
    code = mpri_adopt_solution(model, extract, code, solution);
    if (code == MPR_OK && (*solution)->status == MPR_INFEASIBLE)
        code = explain_infeasibility(*solution, &job);
    if (code != MPR_OK)
        return code;
    mpri_give_tally(call, *solution);
    return mpri_keep_point(call, *solution);
}

mpr_code mpr_solve(mpr_model *model, const mpr_solver *solver, mpr_solution **solution) {
    if (solution)
        *solution = NULL;
    return mpri_drop_on_error(mpri_call(model, __func__, solver, solve, solution), solution);
}
