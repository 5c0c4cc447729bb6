#include "solvers/instance.h"

#include "base/number.h"

#include <mpreform/model.h>

#include <stdio.h>
#include <string.h>

void *mpri_instance_new(mpr_run *run, size_t size) {
    const mpr_allocator *allocator = mpr_model_allocator(mpr_run_model(run));
    struct instance *instance = mpri_alloc_zeroed(allocator, 1, size);
    if (!instance) {
        mpr_run_fail(run, MPR_ERROR_MEMORY, "out of memory");
        return NULL;
    }
    instance->allocator = *allocator;
    mpri_instance_reset(instance, run);
    return instance;
}

void mpri_instance_reset(struct instance *instance, mpr_run *run) {
    mpri_arena_reset(&instance->allocator, &instance->arena);
    instance->worker.run = run;
    instance->settings = mpr_run_settings_of(run);
    instance->has_integers = false;
}

static void end_run(struct instance *instance) {
    static const mpr_run_settings wants_nothing = {.size = sizeof wants_nothing};
    instance->worker.run = NULL;
    instance->settings = &wants_nothing;
}

void mpri_instance_close(struct instance *instance) {
    end_run(instance);
    mpri_worker_close(&instance->worker, NULL, NULL);
}

void mpri_instance_free(struct instance *instance) {
    mpr_allocator allocator = instance->allocator;
    mpri_arena_free(&allocator, &instance->arena);
    mpri_free(&allocator, instance);
}

mpr_code mpri_instance_load(struct instance *instance, const mpr_emitter *emitter,
                            const mpr_change *change) {
    mpr_code code = emitter->columns(instance, change->columns);
    if (code == MPR_OK)
        code = emitter->rows(instance, change->rows);
    return code == MPR_OK ? emitter->objective(instance, change->sense, change->objective) : code;
}

void *mpri_instance_alloc(struct instance *instance, size_t count, size_t item_size) {
    void *block = mpri_arena_alloc(&instance->allocator, &instance->arena, count + 1, item_size);
    return block ? memset(block, 0, (count + 1) * item_size) : NULL;
}

mpr_code mpri_instance_fail(struct instance *instance, mpr_code code, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return mpr_run_fail(instance->worker.run, code, text);
}

mpr_code mpri_instance_out_of_memory(struct instance *instance) {
    return mpri_instance_fail(instance, MPR_ERROR_MEMORY, "out of memory");
}

static mpr_code check_bounds(struct instance *instance, int32_t count, const double *lower,
                             const double *upper) {
    for (int32_t i = 0; i < count; i++) {
        if (lower[i] >= SOLVER_INFINITY || upper[i] <= -SOLVER_INFINITY)
            return mpri_instance_fail(instance, MPR_ERROR_LIMIT,
                                      "a bound requires a value of size 1e20 or more, which this "
                                      "solver takes as infinite");
    }
    return MPR_OK;
}

mpr_code mpri_instance_columns(struct instance *instance, const mpr_columns *columns) {
    instance->column_count = columns->count;
    instance->point = mpri_instance_alloc(instance, (size_t)columns->count, sizeof(double));
    if (!instance->point)
        return mpri_instance_out_of_memory(instance);
    for (int32_t j = 0; j < columns->count; j++)
        instance->has_integers |= columns->types[j] != MPR_CONTINUOUS;
    return check_bounds(instance, columns->count, columns->lower, columns->upper);
}

mpr_code mpri_instance_rows(struct instance *instance, const mpr_rows *rows) {
    instance->row_count = rows->count;
    instance->duals = mpri_instance_alloc(instance, (size_t)rows->count, sizeof(double));
    if (!instance->duals)
        return mpri_instance_out_of_memory(instance);
    int64_t nonzeros = rows->count > 0 ? rows->starts[rows->count] : 0;
    for (int64_t k = 0; k < nonzeros; k++)
        if (fabs(rows->values[k]) >= SOLVER_INFINITY)
            return mpri_instance_fail(instance, MPR_ERROR_LIMIT,
                                      "the coefficient %s is too large for this solver",
                                      mpri_number(rows->values[k]).text);
    return check_bounds(instance, rows->count, rows->lower, rows->upper);
}

mpr_code mpri_instance_report(struct instance *instance, mpr_run_result result) {
    result.size = sizeof result;
    result.bound = mpri_known(result.bound);
    if (result.outcome != MPR_OUTCOME_OPTIMAL || instance->has_integers)
        result.row_duals = NULL;
    if (result.outcome != MPR_OUTCOME_OPTIMAL && result.outcome != MPR_OUTCOME_STOPPED)
        result.bound = NAN;
    mpr_run *run = instance->worker.run;
    end_run(instance);
    return mpr_run_report(run, &result);
}

double mpri_parameter_number(const char *text) {
    const char *end = text + strlen(text);
    double value = NAN;
    return mpri_parse_number(text, end, &value) == end ? value : NAN;
}
