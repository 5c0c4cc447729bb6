/* A linear program on Clp, from the basis of the last one. */
#include "solvers/cbc/cbc.h"

#include <string.h>

enum { CLP_OPTIMAL, CLP_INFEASIBLE, CLP_DUAL_INFEASIBLE, CLP_STOPPED };
enum { CLP_BASIC = 1, CLP_AT_LOWER = 3, CLP_STATUS_BITS = 7 };

/* Copies the statuses, but for those at the ascending positions that are removed. */
static void keep(unsigned char *to, const unsigned char *from, int32_t count, int32_t removed_count,
                 const int32_t *removed) {
    for (int32_t i = 0, k = 0; i < count; i++) {
        if (k < removed_count && removed[k] == i)
            k++;
        else
            *to++ = from[i];
    }
}

bool mpri_cbc_change_basis(struct cbc *cbc, const mpr_change *change) {
    if (cbc->basis.count == 0)
        return true;
    size_t columns = (size_t)change->columns->count + 1;
    size_t count = columns + (size_t)change->rows->count;
    unsigned char *basis = mpri_alloc(&cbc->base.allocator, count, 1);
    if (!basis)
        return false;
    memset(basis, CLP_AT_LOWER, columns);
    memset(basis + columns, CLP_BASIC, count - columns);
    keep(basis, cbc->basis.items, cbc->base.column_count, change->removed_column_count,
         change->removed_columns);
    keep(basis + columns, cbc->basis.items + cbc->base.column_count + 1, cbc->base.row_count,
         change->removed_row_count, change->removed_rows);
    VEC_FREE(&cbc->base.allocator, cbc->basis);
    cbc->basis.items = basis;
    cbc->basis.count = cbc->basis.capacity = count;
    return true;
}

/* Clp has no callback that could stop it, and its clock is the processor's. So it runs for some
 * tenths of a second's worth of iterations at a time. */
static int run_simplex(struct cbc *cbc, void *model, bool is_primal) {
    const struct cbc_api *api = cbc->api;
    double size = cbc->starts[cbc->base.column_count] + 10.0 * (cbc->base.row_count + 10);
    api->Clp_setMaximumIterations(model, (int)fmax(200, 2e8 / size));
    do {
        api->Clp_setNumberIterations(model, 0);
        (is_primal ? api->Clp_primal : api->Clp_dual)(model, 0);
        cbc->result.iterations += api->Clp_numberIterations(model);
    } while (api->Clp_status(model) == CLP_STOPPED && api->Clp_numberIterations(model) > 0 &&
             !mpri_worker_stopping(&cbc->base.worker));
    return api->Clp_status(model);
}

static void take_optimum(struct cbc *cbc, void *model) {
    const struct cbc_api *api = cbc->api;
    struct instance *base = &cbc->base;
    cbc->result.bound = mpri_cbc_take_point(cbc, api->Clp_getColSolution(model));
    mpri_copy_bytes(base->duals, api->Clp_getRowPrice(model),
                    (size_t)base->row_count * sizeof(double));
    cbc->result.row_duals = base->duals;
    const unsigned char *statuses = api->Clp_statusArray(model);
    cbc->basis.count = statuses ? (size_t)base->column_count + 1 + (size_t)base->row_count : 0;
    for (size_t i = 0; i < cbc->basis.count; i++)
        cbc->basis.items[i] = statuses[i] & CLP_STATUS_BITS;
}

void mpri_cbc_solve_linear(void *data) {
    struct cbc *cbc = data;
    const struct cbc_api *api = cbc->api;
    const struct instance *base = &cbc->base;
    void *model = api->Clp_newModel();
    api->Clp_setLogLevel(model, 0);
    LOAD_PROBLEM(cbc, Clp_loadProblem, model);
    /* The program is scaled already, and Clp's tolerances would hold in its own scales only. */
    api->Clp_scaling(model, 0);
    api->Clp_setPrimalTolerance(model,
                                mpri_cbc_parameter(base, "primalTolerance", SOLVER_TOLERANCE));
    api->Clp_setDualTolerance(model, mpri_cbc_parameter(base, "dualTolerance", SOLVER_TOLERANCE));
    if (cbc->basis.count > 0)
        api->Clp_copyinStatus(model, cbc->basis.items);
    int status = run_simplex(cbc, model, base->settings->is_careful);
    /* The dual simplex puts bounds of its own on free columns, so the primal has the last word. */
    if (status != CLP_STOPPED && status != CLP_INFEASIBLE)
        status = run_simplex(cbc, model, true);
    cbc->result.outcome = status == CLP_OPTIMAL           ? MPR_OUTCOME_OPTIMAL
                          : status == CLP_INFEASIBLE      ? MPR_OUTCOME_INFEASIBLE
                          : status == CLP_DUAL_INFEASIBLE ? MPR_OUTCOME_NO_OPTIMUM
                          : status == CLP_STOPPED         ? MPR_OUTCOME_STOPPED
                                                          : MPR_OUTCOME_FAILED;
    if (status == CLP_OPTIMAL)
        take_optimum(cbc, model);
    api->Clp_deleteModel(model);
}
