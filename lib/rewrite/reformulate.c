/* Rewriting with no solver at hand, where a missing bound can only come from the user. */
#include "rewrite/rewrite.h"

#include "base/number.h"
#include "presolve/presolve.h"
#include "program/conditioning.h"

/* A lenient program names all the variables that lack a bound, where an error names the first. */
static mpr_code rewrite_assuming_big_m(mpr_model *model, struct request *request,
                                       mpr_program **program) {
    struct request survey = *request;
    survey.lenient = true;
    survey.largest_big_m = HUGE_VAL;
    mpr_code code = mpri_rewrite(model, &survey, program);
    if (code != MPR_OK ||
        (!(*program)->shortfall.relaxed && (*program)->shortfall.deferred.guards.count == 0))
        return code;
    int32_t count = model->dag.vars.count;
    struct interval *box = mpri_alloc(&model->context.allocator, (size_t)count, sizeof *box);
    for (int32_t i = 0; box && i < count; i++)
        box[i] = mpri_variable_bounds(model, i);
    if (box)
        mpri_assume_big_m(*program, box);
    mpr_program_free(*program);
    *program = NULL;
    request->box = box;
    request->is_repeat = true;
    code = box ? mpri_rewrite(model, request, program) : mpri_out_of_memory(&model->context);
    mpri_free(&model->context.allocator, box);
    return code;
}

static mpr_code rewrite(mpr_model *model, struct request *request, mpr_program **program) {
    return isnan(model->options.number[OPTION_BIG_M])
               ? mpri_rewrite(model, request, program)
               : rewrite_assuming_big_m(model, request, program);
}

/* The program takes the restatement over, and to its user belongs to the model. */
static mpr_code rewrite_in_own_units(mpr_model *model, struct request *request,
                                     mpr_program **program) {
    struct restatement restatement;
    mpr_code code = mpri_restate(model, request->objective, NULL, &restatement);
    if (code == MPR_OK)
        code = rewrite(restatement.own, request, program);
    if (code == MPR_OK)
        code = mpri_condition_in_place(*program);
    if (code != MPR_OK) {
        mpr_program_free(*program);
        *program = NULL;
        mpri_restatement_free(&restatement);
        return code;
    }
    mpr_program *made = *program;
    for (size_t i = 0; i < made->steps.count; i++)
        if (made->steps.items[i].kind == MPR_ITEM_VARIABLE)
            made->steps.items[i].item =
                mpr_var_at(model, mpr_var_index(made->model, made->steps.items[i].item));
    made->model = model;
    made->dag.context = &model->context;
    made->restatement = restatement;
    return MPR_OK;
}

static mpr_code reformulate(mpr_model *model, const mpr_emitter *target, mpr_program **program) {
    mpr_emitter ours = {0};
    if (target && mpri_copy_target(&model->context, target, &ours) != MPR_OK)
        return MPR_ERROR_ARGUMENT;
    struct request request = {.target = &ours,
                              .cutoff = (double)NAN,
                              .largest_big_m = TRUSTED_BIG_M,
                              .is_traced = model->options.number[OPTION_TRACE] != 0,
                              .started = mpri_now(),
                              .deadline = HUGE_VAL};
    mpr_code code = mpri_chosen_objective(model, &request.objective);
    if (code != MPR_OK)
        return code;
    code = (model->options.number[OPTION_SCALE] != 0 ? rewrite_in_own_units
                                                     : rewrite)(model, &request, program);
    if (code == MPR_OK && (*program)->shortfall.widest_value > 0 && (*program)->column_units)
        mpri_log(&model->context, MPR_LOG_WARNING,
                 "the program has a big-M that no units make harmless%s%s",
                 (*program)->shortfall.advice[0] ? ": " : "", (*program)->shortfall.advice);
    else if (code == MPR_OK && (*program)->shortfall.widest_value > 0)
        mpri_log(
            &model->context, MPR_LOG_WARNING,
            "the program has coefficients as large as %s, on which solvers give wrong answers%s%s",
            mpri_number_rounded((*program)->shortfall.widest_value, 3).text,
            (*program)->shortfall.advice[0] ? ": " : "", (*program)->shortfall.advice);
    return code;
}

mpr_code mpr_reformulate(mpr_model *model, const mpr_emitter *target, mpr_program **program) {
    if (program)
        *program = NULL;
    if (!model)
        return MPR_ERROR_ARGUMENT;
    mpr_code code = mpri_begin_job(&model->context);
    if (code != MPR_OK)
        return code;
    bool was_busy = model->context.is_busy;
    model->context.is_busy = true;
    code = program ? reformulate(model, target, program)
                   : mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                               "mpr_reformulate: there is no place for the program");
    model->context.is_busy = was_busy;
    return mpri_end_job(&model->context, code);
}
