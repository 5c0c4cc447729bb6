/* The part of SCIP's C interface that is used, and one run of it. */
#ifndef MPRI_SCIP_H
#define MPRI_SCIP_H

#include "solvers/backend.h"
#include "solvers/instance.h"

#include <stdatomic.h>

typedef struct Scip SCIP;
typedef struct SCIP_Var scip_var;
typedef struct SCIP_Cons scip_cons;
typedef struct SCIP_Expr scip_expr;
typedef struct SCIP_Sol scip_sol;
typedef struct SCIP_Param scip_param;

typedef void (*scip_message_fn)(void *handler, void *file, const char *text);
typedef int (*scip_event_fn)(SCIP *scip, void *handler, void *event, void *data);

/* clang-format off */
#define SCIP_SET (SCIP *, scip_cons **, const char *, int, scip_var **, const double *)
#define SCIP_GATE (SCIP *, scip_cons **, const char *, scip_var *, int, scip_var **)
#define SCIP_FUNCTION (SCIP *, scip_expr **, scip_expr *, void *, void *)
#define SCIP_API(X)                                                                                \
    X(int, SCIPmajorVersion, (void))                                                               \
    X(int, SCIPminorVersion, (void))                                                               \
    X(int, SCIPtechVersion, (void))                                                                \
    X(int, SCIPcreate, (SCIP **))                                                                  \
    X(int, SCIPfree, (SCIP **))                                                                    \
    X(int, SCIPincludeDefaultPlugins, (SCIP *))                                                    \
    X(int, SCIPcreateProbBasic, (SCIP *, const char *))                                            \
    X(int, SCIPfreeProb, (SCIP *))                                                                 \
    X(int, SCIPresetParams, (SCIP *))                                                              \
    X(int, SCIPmessagehdlrCreate, (void **, unsigned, const char *, unsigned, scip_message_fn,     \
                                   scip_message_fn, scip_message_fn, void *, void *))              \
    X(int, SCIPmessagehdlrRelease, (void **))                                                      \
    X(int, SCIPsetMessagehdlr, (SCIP *, void *))                                                   \
    X(int, SCIPincludeEventhdlrBasic, (SCIP *, void **, const char *, const char *, scip_event_fn, \
                                       void *))                                                    \
    X(int, SCIPcatchEvent, (SCIP *, uint64_t, void *, void *, int *))                              \
    X(uint64_t, SCIPeventGetType, (void *))                                                        \
    X(scip_param *, SCIPgetParam, (SCIP *, const char *))                                          \
    X(int, SCIPparamGetType, (scip_param *))                                                       \
    X(unsigned, SCIPisIntParamValid, (SCIP *, scip_param *, int))                                  \
    X(unsigned, SCIPisLongintParamValid, (SCIP *, scip_param *, long long))                        \
    X(unsigned, SCIPisRealParamValid, (SCIP *, scip_param *, double))                              \
    X(unsigned, SCIPisCharParamValid, (SCIP *, scip_param *, char))                                \
    X(unsigned, SCIPisStringParamValid, (SCIP *, scip_param *, const char *))                      \
    X(int, SCIPsetBoolParam, (SCIP *, const char *, unsigned))                                     \
    X(int, SCIPsetIntParam, (SCIP *, const char *, int))                                           \
    X(int, SCIPsetLongintParam, (SCIP *, const char *, long long))                                 \
    X(int, SCIPsetRealParam, (SCIP *, const char *, double))                                       \
    X(int, SCIPsetCharParam, (SCIP *, const char *, char))                                         \
    X(int, SCIPsetStringParam, (SCIP *, const char *, const char *))                               \
    X(int, SCIPsetPresolving, (SCIP *, int, unsigned))                                             \
    X(int, SCIPsetHeuristics, (SCIP *, int, unsigned))                                             \
    X(int, SCIPcreateVarBasic, (SCIP *, scip_var **, const char *, double, double, double, int))   \
    X(int, SCIPaddVar, (SCIP *, scip_var *))                                                       \
    X(int, SCIPreleaseVar, (SCIP *, scip_var **))                                                  \
    X(int, SCIPgetNegatedVar, (SCIP *, scip_var *, scip_var **))                                   \
    X(int, SCIPchgVarObj, (SCIP *, scip_var *, double))                                            \
    X(int, SCIPchgVarBranchPriority, (SCIP *, scip_var *, int))                                    \
    X(int, SCIPsetObjsense, (SCIP *, int))                                                         \
    X(int, SCIPaddOrigObjoffset, (SCIP *, double))                                                 \
    X(int, SCIPaddCons, (SCIP *, scip_cons *))                                                     \
    X(int, SCIPreleaseCons, (SCIP *, scip_cons **))                                                \
    X(int, SCIPcreateConsBasicLinear, (SCIP *, scip_cons **, const char *, int, scip_var **,       \
                                       const double *, double, double))                            \
    X(int, SCIPaddCoefLinear, (SCIP *, scip_cons *, scip_var *, double))                           \
    X(int, SCIPcreateConsBasicIndicator, (SCIP *, scip_cons **, const char *, scip_var *, int,     \
                                          scip_var **, const double *, double))                    \
    X(int, SCIPcreateConsBasicBounddisjunction, (SCIP *, scip_cons **, const char *, int,          \
                                                 scip_var **, const int *, const double *))        \
    X(int, SCIPcreateConsBasicSOS1, SCIP_SET)                                                      \
    X(int, SCIPcreateConsBasicSOS2, SCIP_SET)                                                      \
    X(int, SCIPcreateConsBasicAnd, SCIP_GATE)                                                      \
    X(int, SCIPcreateConsBasicOr, SCIP_GATE)                                                       \
    X(int, SCIPcreateConsBasicCumulative, (SCIP *, scip_cons **, const char *, int, scip_var **,   \
                                           int *, int *, int))                                     \
    X(int, SCIPcreateConsBasicQuadraticNonlinear, (SCIP *, scip_cons **, const char *, int,        \
        scip_var **, const double *, int, scip_var **, scip_var **, const double *, double,        \
        double))                                                                                   \
    X(int, SCIPcreateConsBasicNonlinear, (SCIP *, scip_cons **, const char *, scip_expr *, double, \
                                          double))                                                 \
    X(int, SCIPaddLinearVarNonlinear, (SCIP *, scip_cons *, scip_var *, double))                   \
    X(int, SCIPcreateExprVar, (SCIP *, scip_expr **, scip_var *, void *, void *))                  \
    X(int, SCIPcreateExprPow, (SCIP *, scip_expr **, scip_expr *, double, void *, void *))         \
    X(int, SCIPcreateExprExp, SCIP_FUNCTION)                                                       \
    X(int, SCIPcreateExprLog, SCIP_FUNCTION)                                                       \
    X(int, SCIPcreateExprEntropy, SCIP_FUNCTION)                                                   \
    X(int, SCIPcreateExprSin, SCIP_FUNCTION)                                                       \
    X(int, SCIPcreateExprCos, SCIP_FUNCTION)                                                       \
    X(int, SCIPreleaseExpr, (SCIP *, scip_expr **))                                                \
    X(int, SCIPcreateOrigSol, (SCIP *, scip_sol **, void *))                                       \
    X(int, SCIPcreatePartialSol, (SCIP *, scip_sol **, void *))                                    \
    X(int, SCIPsetSolVals, (SCIP *, scip_sol *, int, scip_var **, const double *))                 \
    X(int, SCIPaddSolFree, (SCIP *, scip_sol **, unsigned *))                                      \
    X(int, SCIPgetNOrigVars, (SCIP *))                                                             \
    X(int, SCIPtransformProb, (SCIP *))                                                            \
    X(int, SCIPsolve, (SCIP *))                                                                    \
    X(int, SCIPinterruptSolve, (SCIP *))                                                           \
    X(int, SCIPinterruptLP, (SCIP *, unsigned))                                                    \
    X(int, SCIPgetStatus, (SCIP *))                                                                \
    X(long long, SCIPgetNTotalNodes, (SCIP *))                                                     \
    X(long long, SCIPgetNLPIterations, (SCIP *))                                                   \
    X(int, SCIPgetStage, (SCIP *))                                                                 \
    X(double, SCIPgetPrimalbound, (SCIP *))                                                        \
    X(double, SCIPgetDualbound, (SCIP *))                                                          \
    X(scip_sol *, SCIPgetBestSol, (SCIP *))                                                        \
    X(int, SCIPgetSolVals, (SCIP *, scip_sol *, int, scip_var **, double *))                       \
    X(int, SCIPgetTransformedCons, (SCIP *, scip_cons *, scip_cons **))                            \
    X(double, SCIPgetDualsolLinear, (SCIP *, scip_cons *))
/* clang-format on */

struct scip_api {
    SCIP_API(API_FIELD)
};

enum { SCIP_OKAY = 1, SCIP_NOMEMORY = -1 };

struct scip {
    struct instance base;
    const struct scip_api *api;
    SCIP *problem;
    int code;         /* the first of SCIP's own codes that is not SCIP_OKAY, else that */
    scip_var **vars;  /* these two are owned by the problem */
    scip_cons **rows; /* the linear ones */
    VEC(scip_var *) picked;
    void *event_handler;
    bool is_linear; /* no integers and no native constraint */
    atomic_bool is_interruptible;
};

/* Calls SCIP unless an earlier call has failed, so that a sequence is checked once at its end. */
#define SCIP_DO(scip, function, ...)                                                               \
    ((scip)->code == SCIP_OKAY &&                                                                  \
     ((scip)->code = (scip)->api->function((scip)->problem, __VA_ARGS__)) == SCIP_OKAY)

/* That check. */
mpr_code mpri_scip_checked(struct scip *scip);

extern const mpr_emitter mpri_scip_emitter;

#endif
