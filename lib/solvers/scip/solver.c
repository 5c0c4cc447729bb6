/* Setting SCIP up, running it and reading its answer. */
#include "solvers/scip/scip.h"

#include "base/names.h"

#include <limits.h>
#include <string.h>

enum { PARAM_BOOL, PARAM_INT, PARAM_LONG, PARAM_REAL, PARAM_CHAR, PARAM_STRING };
enum { STAGE_SOLVING = 9, SETTING_OFF = 3 };

/* Version 10 has renumbered the statuses and the events. */
struct numbering {
    int optimal, infeasible, unbounded, unbounded_or_infeasible, within_gap;
    uint64_t better_point, better_bound;
};

static const struct numbering *numbering_of(const struct scip *scip) {
    /* Version 9 has no event for the bound, which moves when a node is solved. */
    static const struct numbering until_9 = {11, 12, 13, 14, 7, 1 << 26, 7 << 19};
    static const struct numbering from_10 = {1, 2, 3, 4, 25, 1 << 28, 1 << 24};
    return scip->api->SCIPmajorVersion() < 10 ? &until_9 : &from_10;
}

/* Its message callbacks get only their handler, and asking that for our data takes a function of
 * the loaded library. So the handler's layout is relied on: see struct SCIP_Messagehdlr. */
struct message_handler {
    scip_message_fn warning, dialog, info;
    void (*release)(void);
    struct scip *data;
};

static void on_message(void *handler, void *file, const char *text) {
    (void)file;
    mpri_worker_log(&((struct message_handler *)handler)->data->base.worker, text);
}

static void take_over_log(struct scip *scip) {
    const struct scip_api *api = scip->api;
    void *handler = NULL;
    scip->code = api->SCIPmessagehdlrCreate(&handler, 0, NULL, 0, on_message, on_message,
                                            on_message, NULL, scip);
    if (scip->code != SCIP_OKAY)
        return;
    bool has_known_layout = ((struct message_handler *)handler)->data == scip;
    (void)SCIP_DO(scip, SCIPsetMessagehdlr, has_known_layout ? handler : NULL);
    api->SCIPmessagehdlrRelease(&handler);
}

static bool is_integer_within(double value, double most) {
    return fabs(value) <= most && value == floor(value);
}

/* SCIP would print its complaint about a bad value, so each is tried first. */
static bool set_value(struct scip *scip, scip_param *param, const char *name, const char *text) {
    const struct scip_api *api = scip->api;
    SCIP *problem = scip->problem;
    double number = mpri_parameter_number(text);
    switch (api->SCIPparamGetType(param)) {
    case PARAM_BOOL: {
        bool on = number == 1 || mpri_equal_ignoring_case(text, "true");
        return (on || number == 0 || mpri_equal_ignoring_case(text, "false")) &&
               SCIP_DO(scip, SCIPsetBoolParam, name, on);
    }
    case PARAM_INT:
        return is_integer_within(number, INT_MAX) &&
               api->SCIPisIntParamValid(problem, param, (int)number) &&
               SCIP_DO(scip, SCIPsetIntParam, name, (int)number);
    case PARAM_LONG:
        return is_integer_within(number, 9e18) &&
               api->SCIPisLongintParamValid(problem, param, (long long)number) &&
               SCIP_DO(scip, SCIPsetLongintParam, name, (long long)number);
    case PARAM_REAL:
        return !isnan(number) && api->SCIPisRealParamValid(problem, param, number) &&
               SCIP_DO(scip, SCIPsetRealParam, name, number);
    case PARAM_CHAR:
        return strlen(text) == 1 && api->SCIPisCharParamValid(problem, param, *text) &&
               SCIP_DO(scip, SCIPsetCharParam, name, *text);
    default:
        return api->SCIPisStringParamValid(problem, param, text) &&
               SCIP_DO(scip, SCIPsetStringParam, name, text);
    }
}

static mpr_code set_parameters(struct scip *scip) {
    const mpr_run_settings *settings = scip->base.settings;
    for (int32_t i = 0; scip->code == SCIP_OKAY && i < settings->parameter_count; i++) {
        const char *name = settings->parameter_names[i], *text = settings->parameter_values[i];
        scip_param *param = scip->api->SCIPgetParam(scip->problem, name);
        if (!param)
            return mpri_instance_fail(&scip->base, MPR_ERROR_OPTION, "SCIP has no parameter '%s'",
                                      name);
        if (!set_value(scip, param, name, text))
            return mpri_instance_fail(&scip->base, MPR_ERROR_OPTION,
                                      "the SCIP parameter %s does not take '%s'", name, text);
    }
    return mpri_scip_checked(scip);
}

static void set_defaults(struct scip *scip) {
    const mpr_run_settings *settings = scip->base.settings;
    if (!settings->log)
        (void)SCIP_DO(scip, SCIPsetIntParam, "display/verblevel", 0);
    /* The host owns the signals, and nothing here has a name. */
    static const char *const unwanted[] = {"misc/catchctrlc", "misc/usevartable",
                                           "misc/useconstable"};
    for (size_t i = 0; i < COUNT_OF(unwanted); i++)
        (void)SCIP_DO(scip, SCIPsetBoolParam, unwanted[i], 0);
    (void)SCIP_DO(scip, SCIPsetRealParam, "limits/time", fmin(settings->seconds, SOLVER_INFINITY));
    double gap = fmin(settings->relative_gap, SOLVER_INFINITY);
    (void)SCIP_DO(scip, SCIPsetRealParam, "limits/gap", gap);
    (void)SCIP_DO(scip, SCIPsetRealParam, "limits/absgap",
                  mpri_clamp(settings->absolute_gap, gap, SOLVER_INFINITY));
    if (settings->node_limit > 0)
        (void)SCIP_DO(scip, SCIPsetLongintParam, "limits/totalnodes", settings->node_limit);
    /* This is also its integrality tolerance. It may ask SoPlex for a thousandth of it, and below
     * 1e-10 SoPlex complains on the standard streams. */
    (void)SCIP_DO(scip, SCIPsetRealParam, "numerics/feastol", SOLVER_TOLERANCE);
    /* Beside indicators and cones, the reductions that may drop some optima have dropped all. */
    (void)SCIP_DO(scip, SCIPsetBoolParam, "misc/allowstrongdualreds", 0);
    /* Probing has called models with a square in a disjunction infeasible. */
    (void)SCIP_DO(scip, SCIPsetIntParam, "propagating/probing/maxprerounds", 0);
    /* Its cuts for an ordered set have cut off the optimum where members may be negative. */
    (void)SCIP_DO(scip, SCIPsetIntParam, "constraints/SOS1/sepafreq", -1);
    /* It would multiply out the square of a long sum, with no regard to the time limit. */
    (void)SCIP_DO(scip, SCIPsetIntParam, "expr/pow/expandmaxexponent", 1);
    /* Its search for symmetry keeps memory for each thread, which would be lost with every run. */
    (void)SCIP_DO(scip, SCIPsetIntParam, "misc/usesymmetry", 0);
    (void)SCIP_DO(scip, SCIPsetIntParam, "lp/threads",
                  settings->threads < 64 ? settings->threads : 64);
    if (!settings->is_careful)
        return;
    (void)SCIP_DO(scip, SCIPsetPresolving, SETTING_OFF, 1);
    (void)SCIP_DO(scip, SCIPsetBoolParam, "conflict/enable", 0);
    (void)SCIP_DO(scip, SCIPsetIntParam, "separating/maxrounds", 0);
    (void)SCIP_DO(scip, SCIPsetIntParam, "separating/maxroundsroot", 0);
}

static int on_improvement(SCIP *problem, void *handler, void *event, void *data) {
    (void)handler;
    struct scip *scip = data;
    struct instance *base = &scip->base;
    if (base->settings->wants_progress)
        mpri_worker_post(&base->worker, mpri_known(scip->api->SCIPgetPrimalbound(problem)),
                         mpri_known(scip->api->SCIPgetDualbound(problem)));
    if (base->settings->wants_points &&
        scip->api->SCIPeventGetType(event) == numbering_of(scip)->better_point &&
        scip->api->SCIPgetSolVals(problem, scip->api->SCIPgetBestSol(problem), base->column_count,
                                  scip->vars, base->point) == SCIP_OKAY)
        mpri_worker_report_point(&base->worker, base->point);
    return SCIP_OKAY;
}

static void close_instance(void *user) {
    struct scip *scip = user;
    mpri_instance_close(&scip->base);
    if (scip->problem)
        scip->api->SCIPfree(&scip->problem);
    VEC_FREE(&scip->base.allocator, scip->picked);
    mpri_instance_free(&scip->base);
}

static mpr_code start_problem(struct scip *scip) {
    set_defaults(scip);
    mpr_code code = set_parameters(scip);
    return code == MPR_OK && !SCIP_DO(scip, SCIPcreateProbBasic, "mpreform")
               ? mpri_scip_checked(scip)
               : code;
}

static mpr_code open_instance(void *api, mpr_run *run, void **instance) {
    struct scip *scip = *instance = mpri_instance_new(run, sizeof *scip);
    if (!scip)
        return MPR_ERROR_MEMORY;
    scip->api = api;
    scip->code = scip->api->SCIPcreate(&scip->problem);
    if (scip->code == SCIP_OKAY)
        take_over_log(scip);
    if (scip->code == SCIP_OKAY)
        scip->code = scip->api->SCIPincludeDefaultPlugins(scip->problem);
    (void)SCIP_DO(scip, SCIPincludeEventhdlrBasic, &scip->event_handler, "mpreform", "",
                  on_improvement, NULL);
    mpr_code code = start_problem(scip);
    if (code != MPR_OK)
        close_instance(scip);
    return code;
}

/* SCIP drops its basis with any change of the problem. What is kept is its plugins, which take
 * longer to set up than a small program takes to solve. */
static mpr_code reopen(void *user, mpr_run *run, const mpr_change *change) {
    struct scip *scip = user;
    scip->is_interruptible = false;
    scip->code = scip->api->SCIPfreeProb(scip->problem);
    mpri_instance_reset(&scip->base, run);
    if (scip->code == SCIP_OKAY)
        scip->code = scip->api->SCIPresetParams(scip->problem);
    mpr_code code = start_problem(scip);
    return code == MPR_OK && change ? mpri_instance_load(&scip->base, &mpri_scip_emitter, change)
                                    : code;
}

/* The duals are those of SCIP's last LP, so that must be the program as it was given. */
static void keep_rows_intact(struct scip *scip) {
    (void)SCIP_DO(scip, SCIPsetPresolving, SETTING_OFF, 1);
    (void)SCIP_DO(scip, SCIPsetHeuristics, SETTING_OFF, 1);
    (void)SCIP_DO(scip, SCIPsetIntParam, "propagating/maxrounds", 0);
    (void)SCIP_DO(scip, SCIPsetIntParam, "propagating/maxroundsroot", 0);
    (void)SCIP_DO(scip, SCIPsetIntParam, "lp/disablecutoff", 1);
    /* SoPlex's own presolve can take quadratic time, and cannot be interrupted. */
    (void)SCIP_DO(scip, SCIPsetBoolParam, "lp/presolving", 0);
    (void)SCIP_DO(scip, SCIPsetBoolParam, "misc/scaleobj", 0);
}

static void give_hints(struct scip *scip) {
    const mpr_run_settings *settings = scip->base.settings;
    int count = scip->base.column_count;
    for (int j = 0; settings->priorities && j < count; j++)
        (void)SCIP_DO(scip, SCIPchgVarBranchPriority, scip->vars[j],
                      (int)mpri_clamp(settings->priorities[j], -1e9, 1e9));
    if (!settings->start)
        return;
    /* Indicators and products bring columns of their own, which SCIP must fill in. */
    scip_sol *start = NULL;
    if (scip->api->SCIPgetNOrigVars(scip->problem) > count)
        (void)SCIP_DO(scip, SCIPcreatePartialSol, &start, NULL);
    else
        (void)SCIP_DO(scip, SCIPcreateOrigSol, &start, NULL);
    unsigned stored = 0;
    (void)SCIP_DO(scip, SCIPsetSolVals, start, count, scip->vars, settings->start);
    (void)SCIP_DO(scip, SCIPaddSolFree, &start, &stored);
}

static void search(void *data) {
    struct scip *scip = data;
    const struct numbering *events = numbering_of(scip);
    scip->code = scip->api->SCIPtransformProb(scip->problem);
    if (!SCIP_DO(scip, SCIPcatchEvent, events->better_bound | events->better_point,
                 scip->event_handler, scip, NULL))
        return;
    scip->is_interruptible = true;
    scip->code = scip->api->SCIPsolve(scip->problem);
}

static void interrupt(void *data) {
    struct scip *scip = data;
    if (!scip->is_interruptible)
        return;
    scip->api->SCIPinterruptSolve(scip->problem);
    scip->api->SCIPinterruptLP(scip->problem, 1);
}

static mpr_outcome outcome_of(const struct scip *scip) {
    const struct numbering *statuses = numbering_of(scip);
    int status = scip->api->SCIPgetStatus(scip->problem);
    if (status == statuses->optimal || status == statuses->within_gap)
        return MPR_OUTCOME_OPTIMAL;
    if (status == statuses->infeasible)
        return MPR_OUTCOME_INFEASIBLE;
    if (status == statuses->unbounded || status == statuses->unbounded_or_infeasible)
        return MPR_OUTCOME_NO_OPTIMUM;
    return MPR_OUTCOME_STOPPED;
}

/* SCIP minimises inside. */
static const double *duals(struct scip *scip) {
    for (int32_t i = 0; i < scip->base.row_count; i++) {
        scip_cons *row = NULL;
        if (!SCIP_DO(scip, SCIPgetTransformedCons, scip->rows[i], &row) || !row)
            return NULL;
        double dual = scip->api->SCIPgetDualsolLinear(scip->problem, row);
        scip->base.duals[i] = scip->base.sense == MPR_MAXIMIZE ? -dual : dual;
    }
    return scip->base.duals;
}

static mpr_code solve(void *user, mpr_run *run) {
    (void)run;
    struct scip *scip = user;
    struct instance *base = &scip->base;
    if (scip->is_linear)
        keep_rows_intact(scip);
    else
        give_hints(scip);
    mpr_code code = mpri_scip_checked(scip);
    if (code == MPR_OK)
        code = mpri_worker_run(&base->worker, search, interrupt, scip);
    if (code != MPR_OK)
        return code;
    if (scip->code == SCIP_NOMEMORY || !scip->is_interruptible)
        return mpri_scip_checked(scip);
    mpr_run_result result = {.outcome = MPR_OUTCOME_FAILED,
                             .message = "SCIP gave up; tech:outlev=1 shows why"};
    if (scip->code == SCIP_OKAY)
        result = (mpr_run_result){.outcome = outcome_of(scip),
                                  .bound = scip->api->SCIPgetDualbound(scip->problem)};
    scip->code = SCIP_OKAY;
    scip_sol *best = scip->api->SCIPgetBestSol(scip->problem);
    if (best && result.outcome != MPR_OUTCOME_NO_OPTIMUM &&
        SCIP_DO(scip, SCIPgetSolVals, best, base->column_count, scip->vars, base->point))
        result.columns = base->point;
    if (scip->is_linear && result.outcome == MPR_OUTCOME_OPTIMAL)
        result.row_duals = duals(scip);
    if (scip->api->SCIPgetStage(scip->problem) >= STAGE_SOLVING) {
        result.nodes = scip->api->SCIPgetNTotalNodes(scip->problem);
        result.iterations = scip->api->SCIPgetNLPIterations(scip->problem);
    }
    return mpri_instance_report(base, result);
}

static const char *version(const void *table, int number[3]) {
    const struct scip_api *api = table;
    number[0] = api->SCIPmajorVersion();
    number[1] = api->SCIPminorVersion();
    number[2] = api->SCIPtechVersion();
    /* A later one may number its statuses and events anew. */
    return number[0] >= 9 && number[0] <= 11 ? NULL : "a version from 9 to 11";
}

static const mpr_solver_limits limits = {
    .size = sizeof limits, .coefficient_ratio = 1e7, .cost_ratio = 1e7, .second_opinion_work = 2e7};

static const char *const files[] = {
    "libscip.so.10.0", "libscip.so.10",  "libscip.so",    "libscip.so.11.0", "libscip.so.9.2",
    "libscip.so.9.1",  "libscip.so.9.0", "libscip.dylib", "libscip.dll",     NULL};
static const char *const functions[] = {SCIP_API(API_NAME) NULL};

const struct backend_kind mpri_scip = {
    .title = "SCIP",
    .solver = {sizeof(mpr_solver), &mpri_scip_emitter, NULL, open_instance, solve, close_instance,
               &limits, reopen},
    .variable = "MPREFORM_SCIP_LIBRARY",
    .files = files,
    .advice = "Install SCIP with its shared library; `pip install pyscipopt` brings one, as "
              "pyscipopt.libs/libscip-*.so.*.",
    .functions = functions,
    .version_functions = 3,
    .version = version,
};
