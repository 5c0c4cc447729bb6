/* The sparse Jacobian of an evaluator's expressions, and the Hessian of their weighted sum. A
 * pattern is found once and holds at every point. All of it is freed with the evaluator's tape. */
#ifndef MPRI_MATRICES_H
#define MPRI_MATRICES_H

#include "expr/evaluator.h"

/* The entries that may be nonzero, by row and then by column. Variables go by their index. */
struct pattern {
    int32_t count;
    int32_t *rows, *columns;
};

/* These set *pattern to NULL, with no error, if one evaluation would take more than `most_work`
 * multiplications, which must be below 2^31. The Jacobian has a row for each root, and of the
 * Hessian there is the lower triangle. */
mpr_code mpri_jacobian_pattern(mpr_evaluator *evaluator, double most_work,
                               const struct pattern **pattern);
mpr_code mpri_hessian_pattern(mpr_evaluator *evaluator, double most_work,
                              const struct pattern **pattern);

/* The values at the evaluator's point, in the order of the pattern, which has been found. Both
 * return the multiplications that this takes. */
double mpri_jacobian(mpr_evaluator *evaluator, double *values);
double mpri_hessian(mpr_evaluator *evaluator, const double *weights, double *values);

#endif
