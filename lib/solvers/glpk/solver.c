/* The part of the GLPK solver that runs on the calling thread, and never calls GLPK. */
#include "base/memory.h"
#include "solvers/glpk/instance.h"

#include <mpreform/glpk.h>
#include <mpreform/model.h>

#include <math.h>
#include <string.h>

/* GLPK aborts beyond these. */
enum { MOST_ROWS_OR_COLUMNS = 100000000, MOST_NONZEROS = 500000000 };

static mpr_code out_of_memory(mpr_run *run) {
    return mpr_run_fail(run, MPR_ERROR_MEMORY, "out of memory");
}

static mpr_code too_large(mpr_run *run) {
    return mpr_run_fail(run, MPR_ERROR_LIMIT,
                        "GLPK takes at most 1e8 columns, 1e8 rows and 5e8 nonzeros");
}

static void *copy(const struct glpk_instance *instance, const void *items, size_t count,
                  size_t item_size) {
    void *block = mpri_alloc(instance->allocator, count, item_size);
    if (block && count > 0)
        memcpy(block, items, count * item_size);
    return block;
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    struct glpk_instance *instance = user;
    struct glpk_program *program = &instance->program;
    if (columns->count > MOST_ROWS_OR_COLUMNS)
        return too_large(instance->worker.run);
    size_t count = (size_t)columns->count;
    program->column_count = columns->count;
    program->lower = copy(instance, columns->lower, count, sizeof(double));
    program->upper = copy(instance, columns->upper, count, sizeof(double));
    program->types = copy(instance, columns->types, count, sizeof(uint8_t));
    program->costs = mpri_alloc_zeroed(instance->allocator, count, sizeof(double));
    instance->point = mpri_alloc(instance->allocator, count, sizeof(double));
    if (!program->lower || !program->upper || !program->types || !program->costs ||
        !instance->point)
        return out_of_memory(instance->worker.run);
    return MPR_OK;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    struct glpk_instance *instance = user;
    struct glpk_program *program = &instance->program;
    size_t count = (size_t)rows->count;
    size_t nonzeros = count > 0 ? (size_t)rows->starts[count] : 0;
    if (count > MOST_ROWS_OR_COLUMNS || nonzeros > MOST_NONZEROS)
        return too_large(instance->worker.run);
    program->row_count = rows->count;
    program->starts = copy(instance, rows->starts, count > 0 ? count + 1 : 0, sizeof(int64_t));
    program->columns = copy(instance, rows->columns, nonzeros, sizeof(int32_t));
    program->values = copy(instance, rows->values, nonzeros, sizeof(double));
    program->row_lower = copy(instance, rows->lower, count, sizeof(double));
    program->row_upper = copy(instance, rows->upper, count, sizeof(double));
    instance->duals = mpri_alloc(instance->allocator, count, sizeof(double));
    if (!program->starts || !program->columns || !program->values || !program->row_lower ||
        !program->row_upper || !instance->duals)
        return out_of_memory(instance->worker.run);
    return MPR_OK;
}

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct glpk_program *program = &((struct glpk_instance *)user)->program;
    program->sense = sense;
    program->constant = body->constant;
    for (int32_t k = 0; k < body->count; k++)
        program->costs[body->columns[k]] = body->values[k];
    return MPR_OK;
}

static void close_instance(void *user) {
    struct glpk_instance *instance = user;
    const struct glpk_program *program = &instance->program;
    const mpr_allocator *allocator = instance->allocator;
    void *blocks[] = {program->lower,     program->upper,   program->costs,  program->types,
                      program->starts,    program->columns, program->values, program->row_lower,
                      program->row_upper, instance->point,  instance->duals, instance};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        mpri_free(allocator, blocks[i]);
}

static mpr_code open_instance(void *user, mpr_run *run, void **result) {
    (void)user;
    const mpr_allocator *allocator = mpr_model_allocator(mpr_run_model(run));
    struct glpk_instance *instance = mpri_alloc_zeroed(allocator, 1, sizeof *instance);
    if (!instance)
        return out_of_memory(run);
    instance->worker.run = run;
    instance->allocator = allocator;
    *result = instance;
    return MPR_OK;
}

static mpr_code solve(void *user, mpr_run *run) {
    struct glpk_instance *instance = user;
    instance->settings = mpr_run_settings_of(run);
    mpr_code code = mpri_glpk_parameters(instance, NULL);
    if (code == MPR_OK)
        code = mpri_worker_run(&instance->worker, mpri_glpk_search, NULL, instance);
    if (code != MPR_OK)
        return code;
    if (instance->error != MPR_OK)
        return mpr_run_fail(run, instance->error, instance->message);
    mpr_run_result result = {
        .size = sizeof result,
        .outcome = instance->outcome,
        .columns = instance->has_point ? instance->point : NULL,
        .bound = instance->bound,
        .row_duals = instance->has_duals ? instance->duals : NULL,
        .message = instance->outcome == MPR_OUTCOME_FAILED ? instance->message : NULL,
        .nodes = instance->nodes,
        .iterations = instance->iterations,
    };
    return mpr_run_report(run, &result);
}

static const mpr_emitter emitter = {
    .size = sizeof emitter,
    .name = "glpk",
    .columns = take_columns,
    .rows = take_rows,
    .objective = take_objective,
};

static const mpr_solver_limits limits = {.size = sizeof limits, .second_opinion_work = 2e6};

static const mpr_solver solver = {
    .size = sizeof solver,
    .emitter = &emitter,
    .open = open_instance,
    .solve = solve,
    .close = close_instance,
    .limits = &limits,
};

const mpr_solver *mpr_glpk(void) { return &solver; }
