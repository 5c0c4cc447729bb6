/* A host's operators, as rows of the operator table. They live in the context, so every DAG of a
 * model knows them. */
#ifndef MPRI_HOST_H
#define MPRI_HOST_H

#include "expr/operator.h"

#include <mpreform/extend.h>

struct host_operator {
    struct operator base;
    mpr_operator definition;
    char texts[]; /* its name, and its printed form */
};

/* What the callbacks of `base` are given as their node. */
struct hosted_parts {
    struct parts parts;
    const struct host_operator *host;
};

/* Replaces an estimator of the node, as mpri_node_estimate gives it, by the host's own if there is
 * one that is at least as close at the point. */
void mpri_try_host_estimator(const struct dag *dag, const struct parts *node, mpr_side side,
                             const struct interval *x, const double *at, double *estimator);
/* The expression after each host's operator in it has simplified its own nodes; MPR_NONE with the
 * error recorded. */
mpr_expr mpri_let_hosts_simplify(mpr_model *model, mpr_expr expr);

void mpri_host_operators_free(struct context *context);

#endif
