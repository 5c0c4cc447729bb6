/* Editing a model between solves: parameters, coefficients, deleting, reclaiming and cloning.
 *
 * While a model is being solved or rewritten, its callbacks may read it and build expressions. Any
 * other change from a callback is MPR_ERROR_ARGUMENT. mpr_keep_solver, in <mpreform/solve.h>, makes
 * the solve after an edit a warm start.
 *
 * Since 1.1. */
#ifndef MPREFORM_EDIT_H
#define MPREFORM_EDIT_H

#include <mpreform/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Parameters --------------------------------------------------------------------------------- */

/* Adds a named number that can stand anywhere in an expression, and can be changed later. A solve
 * sees the model as if that number had been written there. To all other calls it is a continuous
 * variable that is fixed at its value, so it has a name, an index and a place in each point. */
MPR_API mpr_expr mpr_parameter(mpr_model *model, const char *name, double value);
/* The value must be finite. */
MPR_API mpr_code mpr_parameter_set(mpr_model *model, mpr_expr parameter, double value);
/* NaN if the expression is no parameter. */
MPR_API double mpr_parameter_value(const mpr_model *model, mpr_expr parameter);

/* Bodies and coefficients -------------------------------------------------------------------- */

/* Replaces the body of a range, which keeps its bounds, or the condition of a logical constraint.
 */
MPR_API mpr_code mpr_constraint_set_body(mpr_model *model, int32_t constraint, mpr_expr body);

/* Set the linear coefficient of a variable in a constraint, or its cost in an objective; 0 removes
 * the term. Other terms that contain the variable, such as abs(x) or p * x, stay as they are. A
 * logical constraint must be a single <=, =, >= or `between`. The coefficient then goes on its left
 * side, and the linear term of the variable on its right side is removed. */
MPR_API mpr_code mpr_constraint_set_coefficient(mpr_model *model, int32_t constraint, mpr_expr var,
                                                double coefficient);
MPR_API mpr_code mpr_objective_set_coefficient(mpr_model *model, int32_t objective, mpr_expr var,
                                               double coefficient);
/* The same for one variable in `count` constraints, which is how column generation adds a column.
 * Of a constraint that is named twice the last coefficient counts. On an error none is changed. */
MPR_API mpr_code mpr_var_set_coefficients(mpr_model *model, mpr_expr var, int32_t count,
                                          const int32_t *constraints, const double *coefficients);

/* Deleting ----------------------------------------------------------------------------------- */

/* Deletes a variable, a parameter or a constraint, with its name and suffixes. No other handle or
 * index changes. Until mpr_model_reclaim the item keeps its place: a variable reads as fixed at 0,
 * which is its value in each expression that holds it, and a constraint reads as inactive. Editing
 * a deleted item is an error. */
MPR_API mpr_code mpr_delete(mpr_model *model, mpr_item kind, int32_t item);
/* 1 or 0, or MPR_NONE if there is no such item. */
MPR_API int32_t mpr_is_deleted(const mpr_model *model, mpr_item kind, int32_t item);

/* Garbage collection: frees the deleted items, and each expression that is neither used by the
 * model nor listed in `exprs`. What is left keeps its order, but is renumbered. So the entries of
 * `exprs` and `constraints` are overwritten with their new handles and indices, or with MPR_NONE if
 * they were deleted or MPR_NONE. All other handles become invalid, as with mpr_model_clear;
 * mpr_var_at and mpr_find give new ones. On an error nothing changes. */
MPR_API mpr_code mpr_model_reclaim(mpr_model *model, int32_t expr_count, mpr_expr *exprs,
                                   int32_t constraint_count, int32_t *constraints);

/* Cloning ------------------------------------------------------------------------------------ */

/* A new model with the same handles, options, operators, rules, callbacks, allocator and recorded
 * error, or NULL if memory runs out. It shares nothing with `model`, and has no kept solver. The
 * caller passes it to mpr_model_free. Many threads may clone one model at once. */
MPR_API mpr_model *mpr_model_clone(const mpr_model *model);

#ifdef __cplusplus
}
#endif
#endif
