/* Reading FlatZinc, the flat form of a MiniZinc model, and printing its solutions. Since 1.1. */
#ifndef MPREFORM_FLATZINC_H
#define MPREFORM_FLATZINC_H

#include <mpreform/base.h>
#include <mpreform/solve.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The variables that a file marks for output. It lasts until the model is cleared. */
typedef struct mpr_flatzinc mpr_flatzinc;

/* Reads a FlatZinc file into a model that is still empty. `outputs` may be NULL.
 *
 * A variable that a constraint defines becomes that expression, and is no variable of the model. A
 * set variable becomes a binary for each value that it may hold.
 *
 * A damaged file is MPR_ERROR_SYNTAX, and an unknown predicate MPR_ERROR_UNSUPPORTED; the text
 * gives the line. A failed read leaves the model empty and *outputs NULL. */
MPR_API mpr_code mpr_read_flatzinc(mpr_model *model, const char *path, mpr_flatzinc **outputs);
/* The same for a file's `length` bytes in memory. Messages call it `name`, which may be NULL. */
MPR_API mpr_code mpr_read_flatzinc_memory(mpr_model *model, const char *name, size_t length,
                                          const void *bytes, mpr_flatzinc **outputs);
MPR_API void mpr_flatzinc_free(mpr_flatzinc *outputs);

/* The expression behind the index-th value that is printed, or MPR_NONE after the last. A set has a
 * condition for each value that it may hold. */
MPR_API mpr_expr mpr_flatzinc_output(const mpr_flatzinc *outputs, int32_t index);
/* 1 if that value is a float, and 0 if it is discrete. */
MPR_API int32_t mpr_flatzinc_output_is_real(const mpr_flatzinc *outputs, int32_t index);

/* The outputs at the point of a solution of their model, as FlatZinc solvers print them: a line
 * such as "x = 3;" for each, without the line of dashes that ends a solution. The text lasts until
 * the next call. NULL on failure, as when there is no point or an output is undefined there. */
MPR_API const char *mpr_flatzinc_text(mpr_flatzinc *outputs, mpr_solution *solution);

#ifdef __cplusplus
}
#endif
#endif
