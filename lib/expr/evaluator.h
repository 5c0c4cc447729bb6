/* Values and derivatives on a tape of any DAG. The public mpr_evaluator_* calls work on these too.
 */
#ifndef MPRI_EVALUATOR_H
#define MPRI_EVALUATOR_H

#include "expr/tape.h"

#include <mpreform/evaluate.h>

struct mpr_evaluator {
    struct tape tape;
    bool has_point;
    double tolerance;
    /* By slot. A tangent is a derivative along the direction, and an adjoint that of the weighted
     * roots by the node. */
    double *values, *tangents, *adjoints, *adjoint_tangents;
    double *x, *dx, *partials, *second; /* by operand of the node at hand */
    /* Each is made at its first use, in the tape's arena. */
    struct jacobian *jacobian;
    struct hessian *hessian;
    struct readers *readers;
};

/* The caller frees evaluator->tape, also after an error. */
mpr_code mpri_evaluator_init(mpr_evaluator *evaluator, struct dag *dag, int32_t count,
                             const mpr_expr *roots);
/* Fills `values`. A NULL point is the origin. */
void mpri_evaluate(mpr_evaluator *evaluator, const double *point, double tolerance);
/* Fills `adjoints`; false if a root that has weight is undefined. */
bool mpri_find_adjoints(mpr_evaluator *evaluator, const double *weights);
/* The value of a slot that is no variable, from the `values` of its operands. */
double mpri_value_from_operands(mpr_evaluator *evaluator, int32_t slot);
/* Fills `x` and `partials` for a slot that is defined. */
void mpri_differentiate(mpr_evaluator *evaluator, int32_t slot, const struct parts *node);

/* For derivatives: what is multiplied by 0 has no effect, even if it is infinite or undefined. */
static inline double mpri_times_or_zero(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* For public calls. These record an error unless the evaluator's handles still hold, and the second
 * also unless it has a point. */
bool mpri_evaluator_is_current(mpr_evaluator *evaluator, const char *call);
bool mpri_evaluator_has_point(mpr_evaluator *evaluator, const char *call);

#endif
