/* The proof that a linear model is infeasible, in the user's terms. It is the one that the judge
 * has accepted, for a program that has each constraint as a row. */
#include "model/copy.h"
#include "program/transcribe.h"
#include "solve/solving.h"

static mpr_code refuse(struct context *context, const char *why) {
    return mpri_fail(context, MPR_ERROR_UNSUPPORTED, "there is no Farkas certificate: %s", why);
}

static mpr_code prove(struct solving *s, mpr_solution *solution) {
    mpr_code code = mpri_transcribe(s->model, MPR_NONE, HUGE_VAL, &s->program);
    if (code != MPR_OK || !s->program)
        return code != MPR_OK ? code
                              : refuse(s->context, "the model is not linear, or a lower bound is "
                                                   "above its upper bound");
    struct lp_answer answer;
    code = mpri_solve_lp(s, s->program, &(struct lp_request){.gap = LEAST_GAP}, &answer);
    if (code == MPR_OK && s->solution->stop == MPR_STOP_CANCELLED)
        code = mpri_fail(s->context, MPR_ERROR_CANCELLED, "finding the certificate was cancelled");
    else if (code == MPR_OK && (answer.bound < HUGE_VAL || !answer.has_duals))
        code = refuse(s->context, answer.cost < HUGE_VAL ? "the linear relaxation has a point"
                                                         : "the solver gave none");
    else if (code == MPR_OK)
        code = mpri_price_constraints(s, s->program, answer.row_duals, 1, &solution->farkas);
    mpri_lp_answer_free(s, &answer);
    return code;
}

static mpr_code find_farkas(struct call *call, void *argument) {
    mpr_solution *solution = argument;
    mpr_code code = mpri_check_unedited(solution, "mpr_solution_find_farkas");
    if (code != MPR_OK || solution->farkas)
        return code;
    if (solution->status != MPR_INFEASIBLE)
        return refuse(&call->model->context, "the solution is not infeasible");
    mpr_model *extract = mpri_extract(call->model);
    if (!extract)
        return call->model->context.error;
    extract->options.number[OPTION_RELAX] = 1;
    struct job job = {.call = call, .objective = MPR_NONE, .deadline = HUGE_VAL, .is_repeat = true};
    struct solving s;
    code = mpri_open_solving(&s, extract, &job);
    if (code == MPR_OK)
        code = prove(&s, solution);
    mpr_solution_free(s.solution);
    mpri_close_solving(&s);
    mpri_extract_free(call->model, extract);
    return code;
}

mpr_code mpr_solution_find_farkas(mpr_solution *solution, const mpr_solver *solver) {
    return solution ? mpri_call(solution->checker.model, __func__, solver, find_farkas, solution)
                    : MPR_ERROR_ARGUMENT;
}
