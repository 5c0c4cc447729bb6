/* HiGHS: LP, MILP and convex QP. Its semicontinuous columns are not used, since it cuts their
 * upper bounds down to 1e5, and otherwise writes the same rows as the library's rule. */
#include "base/system.h"
#include "solvers/backend.h"
#include "solvers/instance.h"

#include <string.h>

typedef void (*highs_callback)(int kind, const char *message, const void *state, int *interrupt,
                               void *user);

/* clang-format off */
#define HIGHS_API(X)                                                                               \
    X(int, Highs_versionMajor, (void))                                                             \
    X(int, Highs_versionMinor, (void))                                                             \
    X(int, Highs_versionPatch, (void))                                                             \
    X(int, Highs_getSizeofHighsInt, (const void *))                                                \
    X(void *, Highs_create, (void))                                                                \
    X(void, Highs_destroy, (void *))                                                               \
    X(int, Highs_addCols, (void *, int, const double *, const double *, const double *, int,       \
                           const int *, const int *, const double *))                              \
    X(int, Highs_changeColsIntegralityByRange, (void *, int, int, const int *))                    \
    X(int, Highs_changeColBounds, (void *, int, double, double))                                   \
    X(int, Highs_addRows, (void *, int, const double *, const double *, int, const int *,          \
                           const int *, const double *))                                           \
    X(int, Highs_changeRowBounds, (void *, int, double, double))                                   \
    X(int, Highs_changeCoeff, (void *, int, int, double))                                          \
    X(int, Highs_deleteColsBySet, (void *, int, const int *))                                      \
    X(int, Highs_deleteRowsBySet, (void *, int, const int *))                                      \
    X(int, Highs_clearModel, (void *))                                                             \
    X(int, Highs_resetOptions, (void *))                                                           \
    X(int, Highs_zeroAllClocks, (const void *))                                                    \
    X(int, Highs_changeColsCostByRange, (void *, int, int, const double *))                        \
    X(int, Highs_changeObjectiveSense, (void *, int))                                              \
    X(int, Highs_changeObjectiveOffset, (void *, double))                                          \
    X(int, Highs_passHessian, (void *, int, int, int, const int *, const int *, const double *))   \
    X(int, Highs_getOptionType, (const void *, const char *, int *))                               \
    X(int, Highs_setBoolOptionValue, (void *, const char *, int))                                  \
    X(int, Highs_setIntOptionValue, (void *, const char *, int))                                   \
    X(int, Highs_setDoubleOptionValue, (void *, const char *, double))                             \
    X(int, Highs_setStringOptionValue, (void *, const char *, const char *))                       \
    X(int, Highs_setCallback, (void *, highs_callback, void *))                                    \
    X(int, Highs_startCallback, (void *, int))                                                     \
    X(const void *, Highs_getCallbackDataOutItem, (const void *, const char *))                    \
    X(int, Highs_setSolution, (void *, const double *, const double *, const double *,             \
                               const double *))                                                    \
    X(int, Highs_run, (void *))                                                                    \
    X(void, Highs_resetGlobalScheduler, (int))                                                     \
    X(int, Highs_getModelStatus, (const void *))                                                   \
    X(int, Highs_getIntInfoValue, (const void *, const char *, int *))                             \
    X(int, Highs_getInt64InfoValue, (const void *, const char *, int64_t *))                       \
    X(int, Highs_getDoubleInfoValue, (const void *, const char *, double *))                       \
    X(int, Highs_getSolution, (const void *, double *, double *, double *, double *))
/* clang-format on */

struct highs_api {
    HIGHS_API(API_FIELD)
};

enum { HIGHS_ERROR = -1, HIGHS_FEASIBLE = 2, HIGHS_LOWER_TRIANGLE = 1, HIGHS_REAL_OPTION = 2 };
enum { ON_LOG = 0, ON_SIMPLEX = 1, ON_INTERIOR_POINT = 2, ON_BETTER_POINT = 4, ON_SEARCH = 6 };
enum {
    STATUS_OPTIMAL = 7,
    STATUS_INFEASIBLE = 8,
    STATUS_UNBOUNDED_OR_INFEASIBLE = 9,
    STATUS_UNBOUNDED = 10,
    STATUS_OBJECTIVE_BOUND = 11,
    STATUS_ITERATION_LIMIT = 14,
    STATUS_UNKNOWN = 15,
    STATUS_INTERRUPT = 17
};

/* The least that its option small_matrix_value can be. */
static const double NEGLIGIBLE = 1e-12;

/* Its search goes through the range of an integer in 32 bits, and never ends where that overflows.
 * It may find a real column to be an integer too. So a bound beyond this is held back, unless the
 * answer shows that it matters. */
static const double LARGEST_BOUND = 2e9;

struct held_bounds {
    int column;
    double lower, upper;
};

struct highs {
    struct instance base;
    VEC(struct held_bounds) held;
    bool has_products, has_presolve_option;
    const struct highs_api *api;
    void *problem;
};

static mpr_code checked(struct highs *highs, int status, const char *what) {
    if (status != HIGHS_ERROR)
        return MPR_OK;
    return mpri_instance_fail(&highs->base, MPR_ERROR_SOLVER,
                              "HiGHS refused the %s; tech:outlev=1 shows why", what);
}

static mpr_code too_large(struct highs *highs) {
    return mpri_instance_fail(&highs->base, MPR_ERROR_LIMIT,
                              "HiGHS takes at most 2^31 - 1 nonzeros");
}

static mpr_code hold_back_bounds(struct highs *highs, const mpr_columns *columns) {
    for (int j = 0; j < columns->count; j++) {
        struct held_bounds bounds = {j, columns->lower[j], columns->upper[j]};
        double lower = bounds.lower < -LARGEST_BOUND ? -HUGE_VAL : bounds.lower;
        double upper = bounds.upper > LARGEST_BOUND ? HUGE_VAL : bounds.upper;
        if (lower == bounds.lower && upper == bounds.upper)
            continue;
        if (!VEC_PUSH(&highs->base.allocator, highs->held, bounds))
            return mpri_instance_out_of_memory(&highs->base);
        highs->api->Highs_changeColBounds(highs->problem, j, lower, upper);
    }
    return MPR_OK;
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    struct highs *highs = user;
    const struct highs_api *api = highs->api;
    mpr_code code = mpri_instance_columns(&highs->base, columns);
    if (code != MPR_OK)
        return code;
    /* Without a column HiGHS would look at no row, so it gets one that is fixed at 0. */
    const double *zeros = highs->base.point;
    int count = columns->count;
    int status = api->Highs_addCols(highs->problem, count > 0 ? count : 1, zeros,
                                    count > 0 ? columns->lower : zeros,
                                    count > 0 ? columns->upper : zeros, 0, NULL, NULL, NULL);
    if (status != HIGHS_ERROR && highs->base.has_integers) {
        int *types = mpri_instance_alloc(&highs->base, (size_t)count, sizeof *types);
        if (!types)
            return mpri_instance_out_of_memory(&highs->base);
        for (int j = 0; j < count; j++)
            types[j] = columns->types[j] != MPR_CONTINUOUS;
        status = api->Highs_changeColsIntegralityByRange(highs->problem, 0, count - 1, types);
        code = hold_back_bounds(highs, columns);
    }
    return code != MPR_OK ? code : checked(highs, status, "columns");
}

/* For each column that is in one row alone, its presolve goes through that whole row, and looks at
 * no clock meanwhile. Nor does its rule of enumeration, which is slow on any large program. */
static mpr_code avoid_slow_presolve(struct highs *highs, const mpr_rows *rows) {
    enum { ENUMERATION = 1 << 16, MANY_NONZEROS = 200000 };
    const double most_work = 1e8;
    size_t count = (size_t)highs->base.column_count;
    int *uses = mpri_instance_alloc(&highs->base, count + 1, sizeof *uses);
    if (!uses)
        return mpri_instance_out_of_memory(&highs->base);
    memset(uses, 0, count * sizeof *uses);
    for (int64_t k = 0; k < rows->starts[rows->count]; k++)
        uses[rows->columns[k]]++;
    double work = 0;
    for (int32_t i = 0; i < rows->count; i++)
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
            work +=
                uses[rows->columns[k]] == 1 ? (double)(rows->starts[i + 1] - rows->starts[i]) : 0;
    if (rows->starts[rows->count] > MANY_NONZEROS && !highs->has_presolve_option)
        highs->api->Highs_setIntOptionValue(highs->problem, "presolve_rule_off", ENUMERATION);
    if (work > most_work && !highs->has_presolve_option)
        highs->api->Highs_setStringOptionValue(highs->problem, "presolve", "off");
    return MPR_OK;
}

static mpr_code add_rows(struct highs *highs, const mpr_rows *rows, int32_t first) {
    if (rows->starts[rows->count] > INT32_MAX)
        return too_large(highs);
    int count = rows->count - first;
    int64_t skipped = rows->starts[first];
    int *starts = mpri_instance_alloc(&highs->base, (size_t)count + 1, sizeof *starts);
    if (!starts)
        return mpri_instance_out_of_memory(&highs->base);
    for (int i = 0; i <= count; i++)
        starts[i] = (int)(rows->starts[first + i] - skipped);
    int status = highs->api->Highs_addRows(highs->problem, count, rows->lower + first,
                                           rows->upper + first, starts[count], starts,
                                           rows->columns + skipped, rows->values + skipped);
    return checked(highs, status, "rows");
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    struct highs *highs = user;
    mpr_code code = mpri_instance_rows(&highs->base, rows);
    if (code != MPR_OK || rows->count == 0)
        return code;
    if (highs->base.has_integers && (code = avoid_slow_presolve(highs, rows)) != MPR_OK)
        return code;
    return add_rows(highs, rows, 0);
}

/* HiGHS takes x'Qx / 2 as the lower triangle of Q by columns. Unless the diagonal comes first in
 * each, it calls a wrong point optimal. */
static mpr_code take_products(struct highs *highs, const mpr_polynomial *body) {
    if (body->product_count > INT32_MAX)
        return too_large(highs);
    int count = (int)body->product_count, columns = highs->base.column_count;
    int *starts = mpri_instance_alloc(&highs->base, (size_t)columns + 2, sizeof *starts);
    int *rows = mpri_instance_alloc(&highs->base, (size_t)count, sizeof *rows);
    double *values = mpri_instance_alloc(&highs->base, (size_t)count, sizeof *values);
    if (!starts || !rows || !values)
        return mpri_instance_out_of_memory(&highs->base);
    for (int k = 0; k < count; k++)
        starts[body->first[k] + 2]++;
    for (int j = 0; j < columns; j++)
        starts[j + 2] += starts[j + 1];
    for (int squares = 1; squares >= 0; squares--)
        for (int k = 0; k < count; k++) {
            if ((body->first[k] == body->second[k]) != squares)
                continue;
            int at = starts[body->first[k] + 1]++;
            rows[at] = body->second[k];
            values[at] = body->product_values[k] * (squares ? 2 : 1);
        }
    int status = highs->api->Highs_passHessian(highs->problem, columns, count, HIGHS_LOWER_TRIANGLE,
                                               starts, rows, values);
    return checked(highs, status, "quadratic objective");
}

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct highs *highs = user;
    const struct highs_api *api = highs->api;
    api->Highs_changeObjectiveSense(highs->problem, sense == MPR_MAXIMIZE ? -1 : 1);
    highs->base.sense = sense;
    api->Highs_changeObjectiveOffset(highs->problem, body->constant);
    int columns = highs->base.column_count, status = 0;
    double *costs = highs->base.point;
    for (int32_t k = 0; k < body->count; k++)
        costs[body->columns[k]] = body->values[k];
    if (columns > 0)
        status = api->Highs_changeColsCostByRange(highs->problem, 0, columns - 1, costs);
    if (status == HIGHS_ERROR || body->product_count == 0)
        return checked(highs, status, "objective");
    /* Its method for products can cycle. Failing sends the model through the linear rules. */
    highs->has_products = true;
    api->Highs_setIntOptionValue(highs->problem, "qp_iteration_limit",
                                 (int)fmin(1e4 + 30.0 * columns, 2e9));
    return take_products(highs, body);
}

/* HiGHS 1.7.0 has no way to ask, and so shows neither its bounds nor its points on the way. */
static const double *state_item(const struct highs *highs, const void *state, const char *name) {
    const struct highs_api *api = highs->api;
    return api->Highs_getCallbackDataOutItem ? api->Highs_getCallbackDataOutItem(state, name)
                                             : NULL;
}

static double state_number(const struct highs *highs, const void *state, const char *name) {
    const double *value = state_item(highs, state, name);
    return value ? mpri_known(*value) : NAN;
}

/* `interrupt` is the first field of HighsCallbackDataIn. */
static void on_event(int kind, const char *message, const void *state, int *interrupt, void *user) {
    struct highs *highs = user;
    struct worker *worker = &highs->base.worker;
    if (kind == ON_LOG) {
        mpri_worker_log(worker, message);
        return;
    }
    if (kind == ON_BETTER_POINT) {
        const double *point = state_item(highs, state, "mip_solution");
        if (point && highs->base.settings->wants_points)
            mpri_worker_report_point(worker, point);
        return;
    }
    if (kind == ON_SEARCH)
        mpri_worker_post(worker, state_number(highs, state, "mip_primal_bound"),
                         state_number(highs, state, "mip_dual_bound"));
    if (interrupt)
        *interrupt = mpri_worker_stopping(worker);
}

static mpr_code set_parameter(struct highs *highs, const char *name, const char *value) {
    highs->has_presolve_option |=
        strcmp(name, "presolve") == 0 || strcmp(name, "presolve_rule_off") == 0;
    const struct highs_api *api = highs->api;
    int type = 0;
    if (api->Highs_getOptionType(highs->problem, name, &type) == HIGHS_ERROR)
        return mpri_instance_fail(&highs->base, MPR_ERROR_OPTION, "HiGHS has no option '%s'", name);
    double number = mpri_parameter_number(value);
    int status = HIGHS_ERROR;
    if (type != HIGHS_REAL_OPTION)
        status = api->Highs_setStringOptionValue(highs->problem, name, value);
    else if (!isnan(number))
        status = api->Highs_setDoubleOptionValue(highs->problem, name, number);
    if (status == HIGHS_ERROR)
        return mpri_instance_fail(&highs->base, MPR_ERROR_OPTION,
                                  "the HiGHS option %s does not take '%s'", name, value);
    return MPR_OK;
}

/* HiGHS loses optima where the margin of a strict comparison, as a share of its row, lies within a
 * few hundred times below this tolerance. So a second opinion on a fine margin takes one that is
 * far from the first run's. */
static double feasibility_tolerance(const mpr_run_settings *settings) {
    return settings->is_careful && settings->margin > 0 && settings->integrality <= SOLVER_TOLERANCE
               ? USUAL_INTEGRALITY
               : fmin(settings->integrality, SOLVER_TOLERANCE);
}

static mpr_code configure(struct highs *highs) {
    const struct highs_api *api = highs->api;
    const mpr_run_settings *settings = highs->base.settings;
    void *problem = highs->problem;
    api->Highs_setBoolOptionValue(problem, "output_flag", 0);
    api->Highs_setBoolOptionValue(problem, "log_to_console", 0);
    /* Before 1.15 the callback gets no log unless that has some other place to go too. */
    if (settings->log && api->Highs_versionMinor() < 15)
        api->Highs_setStringOptionValue(problem, "log_file", mpri_null_device());
    api->Highs_setCallback(problem, on_event, highs);
    static const int events[] = {ON_LOG, ON_SIMPLEX, ON_INTERIOR_POINT, ON_SEARCH};
    for (size_t i = settings->log ? 0 : 1; i < COUNT_OF(events); i++)
        api->Highs_startCallback(problem, events[i]);
    if (settings->wants_points)
        api->Highs_startCallback(problem, ON_BETTER_POINT);
    api->Highs_setBoolOptionValue(problem, "output_flag", settings->log != 0);
    api->Highs_setIntOptionValue(problem, "threads", settings->threads);
    api->Highs_setDoubleOptionValue(problem, "time_limit", settings->seconds);
    api->Highs_setDoubleOptionValue(problem, "mip_rel_gap", settings->relative_gap);
    api->Highs_setDoubleOptionValue(problem, "mip_abs_gap",
                                    fmax(settings->relative_gap, settings->absolute_gap));
    api->Highs_setDoubleOptionValue(problem, "mip_feasibility_tolerance",
                                    feasibility_tolerance(settings));
    if (settings->node_limit > 0)
        api->Highs_setIntOptionValue(problem, "mip_max_nodes",
                                     (int)fmin((double)settings->node_limit, INT32_MAX));
    if (settings->is_careful)
        api->Highs_setStringOptionValue(problem, "presolve", "off");
    /* It would add 1e-7 to the diagonal of a Hessian, which moves an optimum with large values.
     * With 0 it stops at its first point if the Hessian is singular. */
    api->Highs_setDoubleOptionValue(problem, "qp_regularization_value", SUM_ROUNDING);
    api->Highs_setDoubleOptionValue(problem, "small_matrix_value", NEGLIGIBLE);
    api->Highs_setDoubleOptionValue(problem, "infinite_cost", HUGE_VAL);
    mpr_code code = MPR_OK;
    for (int32_t i = 0; code == MPR_OK && i < settings->parameter_count; i++)
        code = set_parameter(highs, settings->parameter_names[i], settings->parameter_values[i]);
    return code;
}

static void close_instance(void *user) {
    struct highs *highs = user;
    mpri_instance_close(&highs->base);
    if (highs->problem)
        highs->api->Highs_destroy(highs->problem);
    VEC_FREE(&highs->base.allocator, highs->held);
    mpri_instance_free(&highs->base);
}

static mpr_code open_instance(void *api, mpr_run *run, void **instance) {
    struct highs *highs = *instance = mpri_instance_new(run, sizeof *highs);
    if (!highs)
        return MPR_ERROR_MEMORY;
    highs->api = api;
    highs->problem = highs->api->Highs_create();
    mpr_code code = highs->problem ? configure(highs) : mpri_instance_out_of_memory(&highs->base);
    if (code != MPR_OK)
        close_instance(highs);
    return code;
}

/* The costs are then set all at once, which keeps the basis too. */
static mpr_code apply_change(struct highs *highs, const mpr_change *change) {
    const struct highs_api *api = highs->api;
    const mpr_columns *columns = change->columns;
    const mpr_rows *rows = change->rows;
    void *problem = highs->problem;
    mpr_code code = mpri_instance_columns(&highs->base, columns);
    if (code != MPR_OK || (code = mpri_instance_rows(&highs->base, rows)) != MPR_OK)
        return code;
    int kept = change->kept_column_count;
    bool is_refused =
        (change->removed_row_count > 0 &&
         api->Highs_deleteRowsBySet(problem, change->removed_row_count, change->removed_rows) ==
             HIGHS_ERROR) ||
        (change->removed_column_count > 0 &&
         api->Highs_deleteColsBySet(problem, change->removed_column_count,
                                    change->removed_columns) == HIGHS_ERROR) ||
        api->Highs_addCols(problem, columns->count - kept, highs->base.point, columns->lower + kept,
                           columns->upper + kept, 0, NULL, NULL, NULL) == HIGHS_ERROR;
    for (int32_t k = 0; !is_refused && k < change->changed_column_count; k++) {
        int j = change->changed_columns[k];
        is_refused = api->Highs_changeColBounds(problem, j, columns->lower[j], columns->upper[j]) ==
                     HIGHS_ERROR;
    }
    for (int32_t k = 0; !is_refused && k < change->changed_row_count; k++) {
        int i = change->changed_rows[k];
        is_refused =
            api->Highs_changeRowBounds(problem, i, rows->lower[i], rows->upper[i]) == HIGHS_ERROR;
    }
    for (int64_t k = 0; !is_refused && k < change->entry_count; k++)
        is_refused =
            api->Highs_changeCoeff(problem, change->entry_rows[k], change->entry_columns[k],
                                   change->entry_values[k]) == HIGHS_ERROR;
    code = is_refused ? checked(highs, HIGHS_ERROR, "change")
                      : add_rows(highs, rows, change->kept_row_count);
    return code == MPR_OK ? take_objective(highs, change->sense, change->objective) : code;
}

/* Its search starts with presolve and uses no old basis. Each coefficient that it changes may move
 * all the others. */
static bool gains_by(const struct highs *highs, const mpr_change *change) {
    enum { MOST_ENTRIES = 2000 };
    for (int32_t j = 0; j < change->columns->count; j++)
        if (change->columns->types[j] != MPR_CONTINUOUS)
            return false;
    return !highs->base.has_integers && change->entry_count <= MOST_ENTRIES;
}

static const mpr_emitter emitter;

static mpr_code reopen(void *user, mpr_run *run, const mpr_change *change) {
    struct highs *highs = user;
    bool is_warm = change && gains_by(highs, change);
    mpri_instance_reset(&highs->base, run);
    highs->held.count = 0;
    highs->has_products = highs->has_presolve_option = false;
    highs->api->Highs_resetOptions(highs->problem);
    highs->api->Highs_zeroAllClocks(highs->problem);
    mpr_code code = configure(highs);
    if (code != MPR_OK || is_warm)
        return code == MPR_OK ? apply_change(highs, change) : code;
    highs->api->Highs_clearModel(highs->problem);
    return change ? mpri_instance_load(&highs->base, &emitter, change) : MPR_OK;
}

static mpr_outcome outcome_of(const struct highs *highs) {
    int status = highs->api->Highs_getModelStatus(highs->problem);
    if (status == STATUS_OPTIMAL)
        return MPR_OUTCOME_OPTIMAL;
    if (status == STATUS_INFEASIBLE)
        return MPR_OUTCOME_INFEASIBLE;
    if (status == STATUS_UNBOUNDED || status == STATUS_UNBOUNDED_OR_INFEASIBLE)
        return MPR_OUTCOME_NO_OPTIMUM;
    if (status == STATUS_ITERATION_LIMIT && highs->has_products)
        return MPR_OUTCOME_FAILED;
    bool limit = status >= STATUS_OBJECTIVE_BOUND && status <= STATUS_INTERRUPT;
    return limit && status != STATUS_UNKNOWN ? MPR_OUTCOME_STOPPED : MPR_OUTCOME_FAILED;
}

static bool needs_held_bounds(struct highs *highs) {
    mpr_outcome outcome = outcome_of(highs);
    if (highs->held.count == 0 || outcome != MPR_OUTCOME_OPTIMAL)
        return highs->held.count > 0 &&
               (outcome == MPR_OUTCOME_NO_OPTIMUM || outcome == MPR_OUTCOME_FAILED);
    double *point = highs->base.point;
    highs->api->Highs_getSolution(highs->problem, point, NULL, NULL, NULL);
    for (size_t i = 0; i < highs->held.count; i++) {
        struct held_bounds bounds = highs->held.items[i];
        if (point[bounds.column] < bounds.lower || point[bounds.column] > bounds.upper)
            return true;
    }
    return false;
}

static void search(void *data) {
    struct highs *highs = data;
    const struct highs_api *api = highs->api;
    if (highs->base.settings->start && highs->base.has_integers)
        api->Highs_setSolution(highs->problem, highs->base.settings->start, NULL, NULL, NULL);
    api->Highs_run(highs->problem);
    if (needs_held_bounds(highs)) {
        for (size_t i = 0; i < highs->held.count; i++)
            api->Highs_changeColBounds(highs->problem, highs->held.items[i].column,
                                       highs->held.items[i].lower, highs->held.items[i].upper);
        api->Highs_run(highs->problem);
    }
    /* Despite its name, the scheduler belongs to this thread. */
    api->Highs_resetGlobalScheduler(1);
}

static mpr_code solve(void *user, mpr_run *run) {
    (void)run;
    struct highs *highs = user;
    struct instance *base = &highs->base;
    const struct highs_api *api = highs->api;
    mpr_code code = mpri_worker_run(&base->worker, search, NULL, highs);
    if (code != MPR_OK)
        return code;
    mpr_run_result result = {.outcome = outcome_of(highs), .bound = NAN};
    int primal = 0, dual = 0;
    api->Highs_getIntInfoValue(highs->problem, "primal_solution_status", &primal);
    api->Highs_getIntInfoValue(highs->problem, "dual_solution_status", &dual);
    if (primal == HIGHS_FEASIBLE || result.outcome == MPR_OUTCOME_OPTIMAL) {
        api->Highs_getSolution(highs->problem, base->point, NULL, NULL, base->duals);
        result.columns = base->point;
        result.row_duals = dual == HIGHS_FEASIBLE ? base->duals : NULL;
    }
    if (base->has_integers || result.outcome == MPR_OUTCOME_OPTIMAL)
        api->Highs_getDoubleInfoValue(
            highs->problem, base->has_integers ? "mip_dual_bound" : "objective_function_value",
            &result.bound);
    int iterations = 0;
    api->Highs_getIntInfoValue(highs->problem, "simplex_iteration_count", &iterations);
    api->Highs_getInt64InfoValue(highs->problem, "mip_node_count", &result.nodes);
    result.iterations = iterations;
    if (result.outcome == MPR_OUTCOME_FAILED)
        result.message = "HiGHS failed; tech:outlev=1 shows why";
    return mpri_instance_report(base, result);
}

static const char *version(const void *table, int number[3]) {
    const struct highs_api *api = table;
    number[0] = api->Highs_versionMajor();
    number[1] = api->Highs_versionMinor();
    number[2] = api->Highs_versionPatch();
    if (number[0] != 1 || number[1] < 7)
        return "a version from 1.7 and below 2";
    return api->Highs_getSizeofHighsInt(NULL) == sizeof(int) ? NULL : "a build with 32-bit indices";
}

static const mpr_emitter emitter = {
    .size = sizeof emitter,
    .name = "highs",
    .abilities = MPR_TAKES_CONVEX_OBJECTIVE | MPR_PREFERS_INTEGERS,
    .columns = take_columns,
    .rows = take_rows,
    .objective = take_objective,
};

static const mpr_solver_limits limits = {
    .size = sizeof limits, .coefficient_ratio = 1e7, .cost_ratio = 1e7, .second_opinion_work = 2e7};

static const char *const files[] = {"libhighs.so.1", "libhighs.so",  "libhighs.dylib",
                                    "highs.dll",     "libhighs.dll", NULL};
static const char *const functions[] = {HIGHS_API(API_NAME) NULL};

const struct backend_kind mpri_highs = {
    .title = "HiGHS",
    .solver = {sizeof(mpr_solver), &emitter, NULL, open_instance, solve, close_instance, &limits,
               reopen},
    .variable = "MPREFORM_HIGHS_LIBRARY",
    .files = files,
    .advice = "Install HiGHS with its shared library; `pip install highsbox` brings one, as "
              "highsbox/highs_dist/lib/libhighs.so.",
    .functions = functions,
    .version_functions = 4,
    .version = version,
    .optional_function = "Highs_getCallbackDataOutItem",
};
