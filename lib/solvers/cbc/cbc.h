/* The part of the C interfaces of Cbc 2.10 and of Clp, its linear solver, that is used. Cbc's own
 * path for a program without integers gives no duals, and takes unbounded for infeasible. So such a
 * program goes to Clp, whose library Cbc's brings along. */
#ifndef MPRI_CBC_H
#define MPRI_CBC_H

#include "solvers/backend.h"
#include "solvers/instance.h"

typedef void (*cbc_cut_fn)(void *relaxation, void *cuts, void *data);

/* clang-format off */
#define COIN_PROBLEM (void *, int, int, const int *, const int *, const double *, const double *,  \
                      const double *, const double *, const double *, const double *)
#define CBC_API(X)                                                                                 \
    X(const char *, Cbc_getVersion, (void))                                                        \
    X(void *, Cbc_newModel, (void))                                                                \
    X(void, Cbc_deleteModel, (void *))                                                             \
    X(void, Cbc_loadProblem, COIN_PROBLEM)                                                         \
    X(void, Cbc_setInteger, (void *, int))                                                         \
    X(void, Cbc_setLogLevel, (void *, int))                                                        \
    X(void, Cbc_setParameter, (void *, const char *, const char *))                                \
    X(void, Cbc_setInitialSolution, (void *, const double *))                                      \
    X(void, Cbc_addCutCallback, (void *, cbc_cut_fn, const char *, void *))                        \
    X(void, OsiCuts_addRowCut, (void *, int, const int *, const double *, char, double))           \
    X(int, Cbc_solve, (void *))                                                                    \
    X(int, Cbc_status, (void *))                                                                   \
    X(int, Cbc_secondaryStatus, (void *))                                                          \
    X(double *, Cbc_bestSolution, (void *))                                                        \
    X(double, Cbc_getBestPossibleObjValue, (void *))                                               \
    X(int, Cbc_getNodeCount, (void *))                                                             \
    X(int, Cbc_getIterationCount, (void *))                                                        \
    X(void *, Clp_newModel, (void))                                                                \
    X(void, Clp_deleteModel, (void *))                                                             \
    X(void, Clp_loadProblem, COIN_PROBLEM)                                                         \
    X(void, Clp_setLogLevel, (void *, int))                                                        \
    X(void, Clp_scaling, (void *, int))                                                            \
    X(void, Clp_setPrimalTolerance, (void *, double))                                              \
    X(void, Clp_setDualTolerance, (void *, double))                                                \
    X(void, Clp_setMaximumIterations, (void *, int))                                               \
    X(void, Clp_setNumberIterations, (void *, int))                                                \
    X(int, Clp_numberIterations, (void *))                                                         \
    X(unsigned char *, Clp_statusArray, (void *))                                                  \
    X(void, Clp_copyinStatus, (void *, const unsigned char *))                                     \
    X(int, Clp_dual, (void *, int))                                                                \
    X(int, Clp_primal, (void *, int))                                                              \
    X(int, Clp_status, (void *))                                                                   \
    X(const double *, Clp_getColSolution, (void *))                                                \
    X(const double *, Clp_getRowPrice, (void *))
/* clang-format on */

struct cbc_api {
    CBC_API(API_FIELD)
};

/* A model of Cbc's gives wrong answers if it is solved twice, so the instance holds the program,
 * and each run makes a model. It minimises, and has one more column, fixed at 1, whose cost is the
 * objective's constant. */
struct cbc {
    struct instance base;
    const struct cbc_api *api;
    int *starts, *indices; /* the matrix, by columns */
    double *values, *lower, *upper, *costs, *row_lower, *row_upper;
    bool *is_integer;
    VEC(unsigned char) basis; /* Clp's status of each column and then each row; or empty */
    mpr_run_result result;    /* with the bound and the duals of the minimum */
};

/* Clp_loadProblem or Cbc_loadProblem. */
#define LOAD_PROBLEM(cbc, function, model)                                                         \
    (cbc)->api->function((model), (cbc)->base.column_count + 1, (cbc)->base.row_count,             \
                         (cbc)->starts, (cbc)->indices, (cbc)->values, (cbc)->lower, (cbc)->upper, \
                         (cbc)->costs, (cbc)->row_lower, (cbc)->row_upper)

/* Makes a value for each column the point of the result, and returns its cost. */
double mpri_cbc_take_point(struct cbc *cbc, const double *columns);

/* parameters.c */
mpr_code mpri_cbc_check_parameters(struct instance *instance);
/* The number that the user has given a parameter, or else `usual`. */
double mpri_cbc_parameter(const struct instance *instance, const char *name, double usual);

/* linear.c and search.c: the jobs, which fill in `result`. The first needs room for the basis. */
void mpri_cbc_solve_linear(void *data);
void mpri_cbc_search(void *data);
/* Carries the basis over a change, before the new program is loaded. False if memory runs out. */
bool mpri_cbc_change_basis(struct cbc *cbc, const mpr_change *change);

#endif
