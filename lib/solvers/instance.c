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
    instance->worker.run = run;
    instance->allocator = allocator;
    instance->settings = mpr_run_settings_of(run);
    return instance;
}

void mpri_instance_free(struct instance *instance) {
    mpri_arena_free(instance->allocator, &instance->arena);
    mpri_free(instance->allocator, instance);
}

void *mpri_instance_alloc(struct instance *instance, size_t count, size_t item_size) {
    void *block = mpri_arena_alloc(instance->allocator, &instance->arena, count + 1, item_size);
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

static bool is_lost(double bound) { return isfinite(bound) && fabs(bound) >= SOLVER_INFINITY; }

static mpr_code note_bounds(struct instance *instance, int32_t count, const double *lower,
                            const double *upper) {
    for (int32_t i = 0; i < count; i++) {
        if (lower[i] >= SOLVER_INFINITY || upper[i] <= -SOLVER_INFINITY)
            return mpri_instance_fail(instance, MPR_ERROR_LIMIT,
                                      "a bound requires a value of size 1e20 or more, which this "
                                      "solver takes as infinite; rescale the model");
        instance->lost_bound |= is_lost(lower[i]) || is_lost(upper[i]);
    }
    return MPR_OK;
}

mpr_code mpri_instance_columns(struct instance *instance, const mpr_columns *columns) {
    instance->column_count = columns->count;
    instance->point = mpri_instance_alloc(instance, (size_t)columns->count, sizeof(double));
    instance->reach = mpri_instance_alloc(instance, (size_t)columns->count, sizeof(double));
    if (!instance->point || !instance->reach)
        return mpri_instance_out_of_memory(instance);
    for (int32_t j = 0; j < columns->count; j++) {
        instance->reach[j] = fmax(fabs(columns->lower[j]), fabs(columns->upper[j]));
        instance->has_integers |= columns->types[j] != MPR_CONTINUOUS;
    }
    return note_bounds(instance, columns->count, columns->lower, columns->upper);
}

mpr_code mpri_instance_rows(struct instance *instance, const mpr_rows *rows, double negligible) {
    instance->row_count = rows->count;
    instance->duals = mpri_instance_alloc(instance, (size_t)rows->count, sizeof(double));
    if (!instance->duals)
        return mpri_instance_out_of_memory(instance);
    int64_t nonzeros = rows->count > 0 ? rows->starts[rows->count] : 0;
    for (int64_t k = 0; k < nonzeros; k++) {
        double size = fabs(rows->values[k]);
        if (size >= SOLVER_INFINITY)
            return mpri_instance_fail(instance, MPR_ERROR_LIMIT,
                                      "the coefficient %s is too large for this solver",
                                      mpri_number(rows->values[k]).text);
        if (size <= negligible && size * instance->reach[rows->columns[k]] > 1e-7)
            instance->lost_coefficient = true;
    }
    return note_bounds(instance, rows->count, rows->lower, rows->upper);
}

static mpr_code report(struct instance *instance, mpr_run_result result) {
    result.size = sizeof result;
    result.bound = mpri_known(result.bound);
    if (instance->lost_coefficient) {
        result.outcome = MPR_OUTCOME_FAILED;
        result.message = "a coefficient is so small that the solver ignores it; rescale the model";
    } else if (instance->lost_bound && result.outcome == MPR_OUTCOME_NO_OPTIMUM) {
        result.outcome = MPR_OUTCOME_FAILED;
        result.message = "the solver finds no optimum, but it ignores bounds of 1e20 or more";
    }
    if (result.outcome != MPR_OUTCOME_OPTIMAL || instance->has_integers)
        result.row_duals = NULL;
    if (result.outcome != MPR_OUTCOME_OPTIMAL && result.outcome != MPR_OUTCOME_STOPPED)
        result.bound = NAN;
    return mpr_run_report(instance->worker.run, &result);
}

static bool refutes(const struct instance *instance, const struct finding *second,
                    const struct finding *first) {
    double sign = instance->sense == MPR_MAXIMIZE ? -1 : 1;
    double slack = fmax(instance->settings->relative_gap, 1e-5) * fmax(1, fabs(first->objective));
    return second->result.columns && (first->result.outcome == MPR_OUTCOME_INFEASIBLE ||
                                      sign * (first->objective - second->objective) > slack);
}

/* One small search in some thousands loses its optimum to a fault in the solver's reductions. A
 * quick one is therefore followed by a plain one, which only a better point makes count. */
mpr_code mpri_instance_solve(struct instance *instance, bool is_search, attempt_fn attempt) {
    struct finding first = {0};
    double started = mpri_now();
    mpr_code code = attempt(instance, 0, &first);
    if (code != MPR_OK)
        return code;
    double seconds = mpri_now() - started;
    double plain_seconds = 0.1 + 2 * seconds;
    if (!is_search || instance->settings->is_one_of_many || seconds > 1 ||
        seconds + plain_seconds > instance->settings->seconds ||
        mpri_worker_stopping(&instance->worker) ||
        (first.result.outcome != MPR_OUTCOME_OPTIMAL &&
         first.result.outcome != MPR_OUTCOME_INFEASIBLE))
        return report(instance, first.result);
    instance->point = mpri_instance_alloc(instance, (size_t)instance->column_count, sizeof(double));
    if (!instance->point)
        return mpri_instance_out_of_memory(instance);
    struct finding second = {0};
    if ((code = attempt(instance, plain_seconds, &second)) != MPR_OK)
        return code;
    if (!refutes(instance, &second, &first))
        return report(instance, first.result);
    if (second.result.outcome != MPR_OUTCOME_OPTIMAL) {
        second.result.outcome = MPR_OUTCOME_FAILED;
        second.result.message = "the solver overlooks points that it finds without its presolve";
    }
    return report(instance, second.result);
}

double mpri_parameter_number(const char *text) {
    const char *end = text + strlen(text);
    double value = NAN;
    return mpri_parse_number(text, end, &value) == end ? value : NAN;
}
