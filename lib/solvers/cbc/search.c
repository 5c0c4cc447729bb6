/* A program with integers on Cbc. */
#include "solvers/cbc/cbc.h"

#include "base/foreign_lock.h"
#include "base/number.h"

#include <string.h>

enum { CBC_FINISHED = 0, CBC_STOPPED = 1 };
enum { REASON_RELAXATION_UNBOUNDED = 7 };

/* Cbc prunes a node that cannot beat the incumbent by this. Its own default is 1e-5. */
#define LEAST_GAIN 1e-8

/* If a node's point is whole within this, but fails once it is rounded, Cbc drops the node with all
 * its other points. At its default of 1e-7 that loses optima beside a strict comparison. */
#define INTEGRALITY 1e-11

static void set_number(const struct cbc *cbc, void *model, const char *name, double value) {
    cbc->api->Cbc_setParameter(model, name, mpri_number(value).text);
}

static void configure(struct cbc *cbc, void *model) {
    const struct cbc_api *api = cbc->api;
    const mpr_run_settings *settings = cbc->base.settings;
    /* Cbc's log can only go to standard output. */
    api->Cbc_setLogLevel(model, 0);
    api->Cbc_setParameter(model, "logLevel", "0");
    api->Cbc_setParameter(model, "slogLevel", "0");
    api->Cbc_setParameter(model, "timeMode", "elapsed");
    set_number(cbc, model, "seconds", fmin(mpri_worker_seconds_left(&cbc->base.worker), 1e8));
    set_number(cbc, model, "ratioGap", fmin(settings->relative_gap, 1));
    set_number(cbc, model, "allowableGap",
               fmin(fmax(settings->relative_gap, settings->absolute_gap), 1e12));
    set_number(cbc, model, "increment", LEAST_GAIN);
    set_number(cbc, model, "integerTolerance", INTEGRALITY);
    if (settings->node_limit > 0)
        set_number(cbc, model, "maxNodes", fmin((double)settings->node_limit, INT32_MAX));
    /* With Cbc's preprocessing, some of the random models of the tests end the process. */
    api->Cbc_setParameter(model, "preprocess", "off");
    /* Cbc's presolve of the first linear program sometimes leaks memory. */
    api->Cbc_setParameter(model, "presolve", "off");
    if (settings->is_careful) {
        /* With near ties and its usual tolerance, Cbc may call a feasible program infeasible. */
        set_number(cbc, model, "primalTolerance", SOLVER_ACCURACY);
        /* With a warm start, strong branching may cut off the optimum. */
        api->Cbc_setParameter(model, "strongBranching", "0");
        api->Cbc_setParameter(model, "cutsOnOff", "off");
        api->Cbc_setParameter(model, "heuristicsOnOff", "off");
    }
    for (int32_t i = 0; i < settings->parameter_count; i++)
        api->Cbc_setParameter(model, settings->parameter_names[i], settings->parameter_values[i]);
    /* For a seed of 0 Cbc takes one from the clock, and for -1 its usual one. */
    if (mpri_cbc_parameter(&cbc->base, "randomCbcSeed", -1) == 0)
        api->Cbc_setParameter(model, "randomCbcSeed", "-1");
}

struct search {
    struct cbc *cbc;
    bool is_cut_short;
};

/* This interface cannot interrupt a search. But it can cut off each node that is left, with the
 * rows x >= 1 and x <= 0 on the first column. */
static void on_node(void *relaxation, void *cuts, void *data) {
    (void)relaxation;
    struct search *search = data;
    search->is_cut_short |= mpri_worker_stopping(&search->cbc->base.worker);
    if (!search->is_cut_short)
        return;
    search->cbc->api->OsiCuts_addRowCut(cuts, 1, &(int){0}, &(double){1}, 'G', 1);
    search->cbc->api->OsiCuts_addRowCut(cuts, 1, &(int){0}, &(double){1}, 'L', 0);
}

static void give_start(struct cbc *cbc, void *model) {
    struct instance *base = &cbc->base;
    memcpy(base->point, base->settings->start, (size_t)base->column_count * sizeof(double));
    base->point[base->column_count] = 1;
    cbc->api->Cbc_setInitialSolution(model, base->point);
}

static void read_answer(struct cbc *cbc, void *model, bool is_cut_short) {
    const struct cbc_api *api = cbc->api;
    mpr_run_result *result = &cbc->result;
    const double *best = api->Cbc_bestSolution(model);
    double cost = best ? mpri_cbc_take_point(cbc, best) : HUGE_VAL;
    int status = api->Cbc_status(model);
    result->nodes = api->Cbc_getNodeCount(model);
    result->iterations = api->Cbc_getIterationCount(model);
    /* Cbc takes a node whose linear program ran out of time for infeasible, which proves nothing.
     */
    if (is_cut_short || mpri_worker_seconds_left(&cbc->base.worker) == 0)
        result->outcome = MPR_OUTCOME_STOPPED;
    else if (api->Cbc_secondaryStatus(model) == REASON_RELAXATION_UNBOUNDED)
        result->outcome = MPR_OUTCOME_NO_OPTIMUM;
    else if (status == CBC_FINISHED && !best)
        result->outcome = MPR_OUTCOME_INFEASIBLE;
    else if (status == CBC_FINISHED || status == CBC_STOPPED) {
        result->outcome = status == CBC_FINISHED ? MPR_OUTCOME_OPTIMAL : MPR_OUTCOME_STOPPED;
        result->bound = fmin(cost, api->Cbc_getBestPossibleObjValue(model));
    }
}

static void search_once(void *data) {
    struct cbc *cbc = data;
    const struct cbc_api *api = cbc->api;
    struct search search = {.cbc = cbc};
    void *model = api->Cbc_newModel();
    LOAD_PROBLEM(cbc, Cbc_loadProblem, model);
    for (int j = 0; j < cbc->base.column_count; j++)
        if (cbc->is_integer[j])
            api->Cbc_setInteger(model, j);
    configure(cbc, model);
    if (cbc->base.settings->start)
        give_start(cbc, model);
    api->Cbc_addCutCallback(model, on_node, "mpreform", &search);
    api->Cbc_solve(model);
    read_answer(cbc, model, search.is_cut_short);
    api->Cbc_deleteModel(model);
}

static bool is_stopping(void *worker) { return mpri_worker_stopping(worker); }

void mpri_cbc_search(void *data) {
    struct cbc *cbc = data;
    if (!mpri_lock_foreign(FOREIGN_CBC, is_stopping, &cbc->base.worker)) {
        cbc->result.outcome = MPR_OUTCOME_STOPPED;
        return;
    }
    mpri_run_in_c_locale(search_once, cbc);
    mpri_unlock_foreign(FOREIGN_CBC);
}
