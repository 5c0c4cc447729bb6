/* Values and derivatives of expressions.
 *
 * A point, and a direction, has an entry for each variable of the model, by its index; only those
 * of the variables under the expressions are read. An undefined value is NaN, as is one beyond the
 * range of a double. A step function has derivative 0, and a kink gives a one-sided derivative or
 * one between those. */
#ifndef MPREFORM_EVALUATE_H
#define MPREFORM_EVALUATE_H

#include <mpreform/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The value of one expression, with exact comparisons. */
MPR_API mpr_code mpr_evaluate(mpr_model *model, mpr_expr expr, const double *point, double *value);

/* Some expressions, prepared for evaluating many times. They share the work on their common parts,
 * and no later call allocates unless it says so. It lasts until the model is cleared, whatever is
 * built. */
typedef struct mpr_evaluator mpr_evaluator;

MPR_API mpr_code mpr_evaluator_new(mpr_model *model, int32_t count, const mpr_expr *exprs,
                                   mpr_evaluator **evaluator);
MPR_API void mpr_evaluator_free(mpr_evaluator *evaluator);

/* The indices of the variables under the expressions, ascending. Gradients and Hessian products are
 * sparse: they have one entry for each of these. */
MPR_API int32_t mpr_evaluator_var_count(const mpr_evaluator *evaluator);
MPR_API const int32_t *mpr_evaluator_var_indices(const mpr_evaluator *evaluator);

/* Evaluates at a point, which the calls below then refer to. `values`, unless NULL, gets one for
 * each expression. Numbers within `tolerance` >= 0 of each other count as equal in comparisons, in
 * rounding and at the closed end of a domain. */
MPR_API mpr_code mpr_evaluator_at(mpr_evaluator *evaluator, const double *point, double tolerance,
                                  double *values);
/* Moves the point by giving the variables of these indices new coordinates, and evaluates only the
 * nodes with an operand that changes. The result is that of mpr_evaluator_at, to the last bit. In
 * `values`, unless NULL, only the entries of expressions that change are written. The first call
 * allocates. Since 1.1. */
MPR_API mpr_code mpr_evaluator_update(mpr_evaluator *evaluator, int32_t count,
                                      const int32_t *indices, const double *coordinates,
                                      double *values);

/* The gradient of the sum of weights[i] times expression i. NULL weights are all 1. Every entry is
 * NaN if an expression with a nonzero weight is undefined. */
MPR_API mpr_code mpr_evaluator_gradient(mpr_evaluator *evaluator, const double *weights,
                                        double *gradient);
/* The derivative of each expression along the direction; NaN where it is undefined. */
MPR_API mpr_code mpr_evaluator_directional(mpr_evaluator *evaluator, const double *direction,
                                           double *derivatives);
/* The Hessian of that weighted sum, times the direction. */
MPR_API mpr_code mpr_evaluator_hessian_times(mpr_evaluator *evaluator, const double *weights,
                                             const double *direction, double *product);

/* Sparse matrices ---------------------------------------------------------------------------- */

/* The entries that may be nonzero at some point, sorted by row and then by column, with no repeats.
 * It needs no point, and the arrays last as long as the evaluator. The first call about each matrix
 * allocates. One that takes more than 2^30 multiplications to evaluate is MPR_ERROR_LIMIT. */

/* A row is the position of an expression, and a column the index of a variable. Since 1.1. */
MPR_API mpr_code mpr_evaluator_jacobian_sparsity(mpr_evaluator *evaluator, int32_t *count,
                                                 const int32_t **rows, const int32_t **columns);
/* The lower triangle, for any weights. Rows and columns are indices of variables. Since 1.1. */
MPR_API mpr_code mpr_evaluator_hessian_sparsity(mpr_evaluator *evaluator, int32_t *count,
                                                const int32_t **rows, const int32_t **columns);

/* A value for each entry of the sparsity. The row of an undefined expression is NaN. Since 1.1. */
MPR_API mpr_code mpr_evaluator_jacobian(mpr_evaluator *evaluator, double *values);
/* The same for the Hessian of the weighted sum, with weights as for the gradient. With an objective
 * and constraints as the expressions, and 1 and the multipliers as weights, it is the Lagrangian's.
 * Since 1.1. */
MPR_API mpr_code mpr_evaluator_hessian(mpr_evaluator *evaluator, const double *weights,
                                       double *values);

/* One operator ------------------------------------------------------------------------------- */

/* These take the operator and data of a node, which is not a variable, as a function of independent
 * operands. `at` has a finite number for each operand, and so has a direction. Where the operator
 * is undefined, all results are NaN. */

/* Its value, and its derivative by each operand. Since 1.1. */
MPR_API mpr_code mpr_node_gradient(mpr_model *model, mpr_expr node, const double *at, double *value,
                                   double *gradient);
/* Its matrix of second derivatives by the operands, times the direction. Since 1.1. */
MPR_API mpr_code mpr_node_hessian_times(mpr_model *model, mpr_expr node, const double *at,
                                        const double *direction, double *product);

#ifdef __cplusplus
}
#endif
#endif
