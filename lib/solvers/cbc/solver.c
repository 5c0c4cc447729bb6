/* Cbc: LP and MILP. Its ordered sets are not used. This file keeps the program in the form that Cbc
 * and Clp load, and reports their answers. */
#include "solvers/cbc/cbc.h"

#include "base/number.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* Like each array of the instance it has a spare item, which the constant's column takes. */
static double *copy_bounds(struct cbc *cbc, int32_t count, const double *bounds) {
    double *copy = mpri_instance_alloc(&cbc->base, (size_t)count, sizeof *copy);
    for (int32_t i = 0; copy && i < count; i++)
        copy[i] = fabs(bounds[i]) >= SOLVER_INFINITY ? copysign(DBL_MAX, bounds[i]) : bounds[i];
    return copy;
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    struct cbc *cbc = user;
    size_t count = (size_t)columns->count;
    mpr_code code = mpri_instance_columns(&cbc->base, columns);
    if (code != MPR_OK)
        return code;
    cbc->lower = copy_bounds(cbc, columns->count, columns->lower);
    cbc->upper = copy_bounds(cbc, columns->count, columns->upper);
    cbc->costs = mpri_instance_alloc(&cbc->base, count, sizeof *cbc->costs);
    cbc->is_integer = mpri_instance_alloc(&cbc->base, count, sizeof *cbc->is_integer);
    if (!cbc->lower || !cbc->upper || !cbc->costs || !cbc->is_integer)
        return mpri_instance_out_of_memory(&cbc->base);
    for (size_t j = 0; j < count; j++)
        cbc->is_integer[j] = columns->types[j] != MPR_CONTINUOUS;
    cbc->lower[count] = cbc->upper[count] = 1;
    return MPR_OK;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    struct cbc *cbc = user;
    mpr_code code = mpri_instance_rows(&cbc->base, rows);
    if (code != MPR_OK)
        return code;
    int64_t nonzeros = rows->count > 0 ? rows->starts[rows->count] : 0;
    if (nonzeros > INT32_MAX)
        return mpri_instance_fail(&cbc->base, MPR_ERROR_LIMIT,
                                  "Cbc takes at most 2^31 - 1 nonzeros");
    int count = cbc->base.column_count;
    cbc->row_lower = copy_bounds(cbc, rows->count, rows->lower);
    cbc->row_upper = copy_bounds(cbc, rows->count, rows->upper);
    cbc->starts = mpri_instance_alloc(&cbc->base, (size_t)count + 2, sizeof *cbc->starts);
    cbc->indices = mpri_instance_alloc(&cbc->base, (size_t)nonzeros, sizeof *cbc->indices);
    cbc->values = mpri_instance_alloc(&cbc->base, (size_t)nonzeros, sizeof *cbc->values);
    if (!cbc->row_lower || !cbc->row_upper || !cbc->starts || !cbc->indices || !cbc->values)
        return mpri_instance_out_of_memory(&cbc->base);
    for (int64_t k = 0; k < nonzeros; k++)
        cbc->starts[rows->columns[k] + 2]++;
    for (int j = 0; j < count; j++)
        cbc->starts[j + 2] += cbc->starts[j + 1];
    for (int32_t i = 0; i < rows->count; i++) {
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            int at = cbc->starts[rows->columns[k] + 1]++;
            cbc->indices[at] = i;
            cbc->values[at] = rows->values[k];
        }
    }
    return MPR_OK;
}

static double sign_of(const struct cbc *cbc) { return cbc->base.sense == MPR_MAXIMIZE ? -1 : 1; }

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct cbc *cbc = user;
    cbc->base.sense = sense;
    for (int32_t k = 0; k < body->count; k++)
        cbc->costs[body->columns[k]] = sign_of(cbc) * body->values[k];
    cbc->costs[cbc->base.column_count] = sign_of(cbc) * body->constant;
    /* A larger one would fail an assertion, and end the process. */
    for (int32_t j = 0; j <= cbc->base.column_count; j++)
        if (!(fabs(cbc->costs[j]) < SOLVER_INFINITY))
            return mpri_instance_fail(&cbc->base, MPR_ERROR_LIMIT,
                                      "the cost %s is too large for this solver",
                                      mpri_number(cbc->costs[j]).text);
    return MPR_OK;
}

static const mpr_emitter emitter = {
    .size = sizeof emitter,
    .name = "cbc",
    .columns = take_columns,
    .rows = take_rows,
    .objective = take_objective,
};

static void close_instance(void *user) {
    struct cbc *cbc = user;
    mpri_instance_close(&cbc->base);
    VEC_FREE(&cbc->base.allocator, cbc->basis);
    mpri_instance_free(&cbc->base);
}

static mpr_code open_instance(void *api, mpr_run *run, void **instance) {
    struct cbc *cbc = *instance = mpri_instance_new(run, sizeof *cbc);
    if (!cbc)
        return MPR_ERROR_MEMORY;
    cbc->api = api;
    mpr_code code = mpri_cbc_check_parameters(&cbc->base);
    if (code != MPR_OK)
        close_instance(cbc);
    return code;
}

static mpr_code reopen(void *user, mpr_run *run, const mpr_change *change) {
    struct cbc *cbc = user;
    mpri_instance_reset(&cbc->base, run);
    mpr_code code = mpri_cbc_check_parameters(&cbc->base);
    if (code != MPR_OK || !change) {
        cbc->basis.count = 0;
        return code;
    }
    return mpri_cbc_change_basis(cbc, change) ? mpri_instance_load(&cbc->base, &emitter, change)
                                              : mpri_instance_out_of_memory(&cbc->base);
}

double mpri_cbc_take_point(struct cbc *cbc, const double *columns) {
    double cost = cbc->costs[cbc->base.column_count];
    for (int32_t j = 0; j < cbc->base.column_count; j++) {
        cbc->base.point[j] = columns[j];
        cost += cbc->costs[j] * columns[j];
    }
    cbc->result.columns = cbc->base.point;
    return cost;
}

static void log_run(struct cbc *cbc) {
    char line[100];
    (void)snprintf(line, sizeof line, "%s: %lld nodes, %lld iterations\n",
                   cbc->base.has_integers ? "Cbc" : "Clp", (long long)cbc->result.nodes,
                   (long long)cbc->result.iterations);
    mpri_worker_log(&cbc->base.worker, line);
}

static mpr_code solve(void *user, mpr_run *run) {
    (void)run;
    struct cbc *cbc = user;
    struct instance *base = &cbc->base;
    size_t statuses = (size_t)base->column_count + 1 + (size_t)base->row_count;
    cbc->result = (mpr_run_result){.outcome = MPR_OUTCOME_FAILED, .bound = NAN};
    mpr_code code = MPR_OK;
    if (base->has_integers)
        code = mpri_worker_run(&base->worker, mpri_cbc_search, NULL, cbc);
    else if (VEC_RESERVE(&base->allocator, cbc->basis, statuses - cbc->basis.count))
        mpri_worker_run_here(&base->worker, mpri_cbc_solve_linear, cbc);
    else
        code = mpri_instance_out_of_memory(base);
    if (code != MPR_OK)
        return code;
    log_run(cbc);
    cbc->result.bound *= sign_of(cbc);
    for (int32_t i = 0; i < base->row_count; i++)
        base->duals[i] *= sign_of(cbc);
    if (cbc->result.outcome == MPR_OUTCOME_FAILED)
        cbc->result.message = "Cbc gave up";
    return mpri_instance_report(base, cbc->result);
}

static const char *version(const void *table, int number[3]) {
    const char *text = ((const struct cbc_api *)table)->Cbc_getVersion();
    for (int i = 0; i < 3; i++) {
        char *end;
        number[i] = (int)strtol(text, &end, 10);
        text = end + (*end == '.');
    }
    /* Later versions of Cbc give some of these functions other parameters. */
    return number[0] == 2 && number[1] == 10 ? NULL : "version 2.10";
}

static const mpr_solver_limits limits = {
    .size = sizeof limits, .coefficient_ratio = 1e6, .cost_ratio = 1e6, .second_opinion_work = 2e7};

static const char *const files[] = {"libCbcSolver.so.3", "libCbcSolver.so", "libCbcSolver.dylib",
                                    NULL};
static const char *const functions[] = {CBC_API(API_NAME) NULL};

const struct backend_kind mpri_cbc = {
    .title = "Cbc",
    .solver = {sizeof(mpr_solver), &emitter, NULL, open_instance, solve, close_instance, &limits,
               reopen},
    .variable = "MPREFORM_CBC_LIBRARY",
    .files = files,
    .advice = "Install Cbc 2.10 with its shared libraries; on Debian, `apt install coinor-libcbc3` "
              "brings libCbcSolver.so.3.",
    .functions = functions,
    .version_functions = 1,
    .version = version,
};
