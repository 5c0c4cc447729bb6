#include "solve/call.h"

static double or_default(double declared, double fallback) {
    return declared > 0 ? declared : fallback;
}

static mpr_code take_solver(struct context *context, const mpr_solver *solver,
                            struct kept_solver *kept) {
    kept->given = solver;
    if (solver)
        mpri_copy_sized(&kept->solver, sizeof kept->solver, solver);
    if (kept->solver.emitter &&
        mpri_copy_target(context, kept->solver.emitter, &kept->emitter) != MPR_OK)
        return MPR_ERROR_ARGUMENT;
    if (!kept->solver.open || !kept->solver.solve || !kept->solver.close ||
        !kept->emitter.columns || !kept->emitter.rows || !kept->emitter.objective)
        return mpri_fail(
            context, MPR_ERROR_ARGUMENT,
            "a solver needs open, solve, close, and an emitter with columns, rows and objective");
    mpr_solver_limits *limits = &kept->limits;
    if (kept->solver.limits)
        mpri_copy_sized(limits, sizeof *limits, kept->solver.limits);
    limits->coefficient_ratio = or_default(limits->coefficient_ratio, USUAL_RATIO);
    limits->cost_ratio = or_default(limits->cost_ratio, USUAL_RATIO);
    limits->largest_integer = or_default(limits->largest_integer, USUAL_LARGEST);
    limits->largest_value = or_default(limits->largest_value, USUAL_LARGEST);
    return MPR_OK;
}

void mpri_close_instance(const struct kept_solver *kept, struct kept_instance *instance) {
    if (instance->is_open)
        kept->solver.close(instance->instance);
    instance->is_open = false;
    mpri_forget_last(&instance->comparison);
}

static void release_solver(const mpr_allocator *allocator, struct kept_solver *kept) {
    for (int kind = 0; kind < INSTANCE_KINDS; kind++) {
        mpri_close_instance(kept, &kept->instances[kind]);
        mpri_comparison_free(allocator, &kept->instances[kind].comparison);
    }
    VEC_FREE(allocator, kept->last_point);
}

mpr_code mpri_call(mpr_model *model, const char *name, const mpr_solver *solver,
                   mpr_code (*work)(struct call *call, void *argument), void *argument) {
    if (!mpri_is_idle(model, name))
        return MPR_ERROR_ARGUMENT;
    struct context *context = &model->context;
    mpr_code code = mpri_begin_job(context);
    if (code != MPR_OK)
        return code;
    double limit = model->options.number[OPTION_TIME_LIMIT];
    struct call call = {.model = model, .started = mpri_now()};
    call.deadline = isnan(limit) ? HUGE_VAL : call.started + limit;
    call.kept = model->kept && model->kept->given == solver ? model->kept : &call.own;
    code = mpri_is_kept(&call) ? MPR_OK : take_solver(context, solver, &call.own);
    context->is_busy = true;
    if (code == MPR_OK)
        code = work(&call, argument);
    release_solver(&context->allocator, &call.own);
    context->is_busy = false;
    return mpri_end_job(context, code != MPR_OK ? code : context->error);
}

void mpri_time_stage(struct call *call, const char *name, double started) {
    struct tally *tally = &call->tally;
    int32_t i = 0;
    while (i < tally->stage_count && tally->stages[i].name != name)
        i++;
    if (i == MOST_STAGES)
        return;
    if (i == tally->stage_count)
        tally->stages[tally->stage_count++] = (mpr_stage){sizeof(mpr_stage), name, 0};
    tally->stages[i].seconds += mpri_now() - started;
}

/* Keeping a solver --------------------------------------------------------------------------- */

static void drop_kept_solver(mpr_model *model) {
    if (model->kept)
        release_solver(&model->context.allocator, model->kept);
    mpri_free(&model->context.allocator, model->kept);
    model->kept = NULL;
}

mpr_code mpr_keep_solver(mpr_model *model, const mpr_solver *solver) {
    if (!mpri_is_idle(model, __func__))
        return MPR_ERROR_ARGUMENT;
    if (model->kept && model->kept->given == solver)
        return MPR_OK;
    drop_kept_solver(model);
    if (!solver)
        return MPR_OK;
    model->drop_kept = drop_kept_solver;
    model->kept = mpri_alloc_zeroed(&model->context.allocator, 1, sizeof *model->kept);
    mpr_code code = model->kept ? take_solver(&model->context, solver, model->kept)
                                : mpri_out_of_memory(&model->context);
    if (code != MPR_OK)
        drop_kept_solver(model);
    return code;
}

double mpri_start_of(const struct call *call, int32_t variable) {
    const mpr_model *model = call->model;
    const struct kept_solver *kept = call->kept;
    if (mpri_role(model, variable) != DECISION)
        return model->dag.vars.lower[variable];
    if ((size_t)variable < kept->last_point.count &&
        kept->generation == model->context.generation &&
        kept->start_revision == model->start_revision)
        return kept->last_point.items[variable];
    return mpri_values_get(&model->starts, variable, (double)NAN);
}

/* A linear program starts from its basis, and has no use for a point. */
mpr_code mpri_keep_point(struct call *call, const mpr_solution *solution) {
    struct kept_solver *kept = call->kept;
    if (!mpri_is_kept(call) || !solution->has_point)
        return MPR_OK;
    number_vec point = {solution->point, (size_t)solution->checker.variable_count, 0};
    point.count = solution->size.integers > 0 || solution->is_curved ? point.count : 0;
    kept->generation = call->model->context.generation;
    kept->start_revision = call->model->start_revision;
    return VEC_COPY(&call->model->context.allocator, kept->last_point, point)
               ? MPR_OK
               : mpri_out_of_memory(&call->model->context);
}
