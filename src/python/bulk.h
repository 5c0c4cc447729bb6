/* Loops and small compounds over the public API, which would be slow if Python ran them. Those that
 * take a model return MPR_NONE on failure, and leave the cause on it. */
#ifndef MPREFORM_BULK_H
#define MPREFORM_BULK_H

#include <mpreform/mpreform.h>

/* One node ----------------------------------------------------------------------------------- */

/* scale * a + offset. */
mpr_expr bulk_affine(mpr_model *model, mpr_expr a, double scale, double offset);
/* The operator on `a` and a number, which in <= and >= may be infinite. */
mpr_expr bulk_with_number(mpr_model *model, int32_t op, mpr_expr a, double number);
mpr_expr bulk_pair(mpr_model *model, int32_t op, mpr_expr a, mpr_expr b);
/* Logical operators, on operands that pass bulk_check_conditions. */
mpr_expr bulk_not(mpr_model *model, mpr_expr a);
mpr_expr bulk_connect(mpr_model *model, int32_t op, mpr_expr a, mpr_expr b);
/* If-then-else, which is a condition if both branches are. */
mpr_expr bulk_choice(mpr_model *model, mpr_expr condition, mpr_expr then, mpr_expr otherwise);

/* Many nodes, each returning 0 on success ---------------------------------------------------- */

int32_t bulk_constants(mpr_model *model, int32_t count, const double *values, mpr_expr *nodes);
int32_t bulk_with_numbers(mpr_model *model, int32_t op, int32_t count, const mpr_expr *operands,
                          const double *numbers, mpr_expr *nodes);
/* Node i has the i-th `arity` operands, and all have the same data. A product of two is as
 * mpr_mul makes it, and an if-then-else as bulk_choice does. */
int32_t bulk_nodes(mpr_model *model, int32_t op, int32_t count, int32_t arity,
                   const mpr_expr *operands, int32_t data_count, const double *data,
                   mpr_expr *nodes);
/* Sum i has the terms from starts[i] up to starts[i + 1]. */
int32_t bulk_sums(mpr_model *model, int32_t count, const int64_t *starts, const mpr_expr *terms,
                  const double *coefficients, const double *constants, mpr_expr *nodes);
/* Refuses any but conditions, variables that are 0 or 1, and those two constants. The library would
 * take any number, but in Python that mostly comes from a slip in the order of operators. */
int32_t bulk_check_conditions(mpr_model *model, int32_t count, const mpr_expr *nodes);

/* Items -------------------------------------------------------------------------------------- */

/* Returns the constraint's index. A <=, =, >= or `between` becomes a range, which has bounds. */
int32_t bulk_require_one(mpr_model *model, const char *name, mpr_expr condition);
/* The same for many, unless one is no condition. Returns the index of the first. */
int32_t bulk_require(mpr_model *model, int32_t count, const mpr_expr *conditions);
/* Names consecutive items as the elements of an array: stem[0,0], stem[0,1] and so on. */
int32_t bulk_name(mpr_model *model, mpr_item kind, int32_t first, const char *stem,
                  int32_t dimensions, const int32_t *shape);
void bulk_values(mpr_solution *solution, int32_t count, const mpr_expr *nodes, double *values);

/* All nodes of a model ----------------------------------------------------------------------- */

struct bulk_graph {
    int32_t count;
    int32_t *ops, *operand_counts, *data_counts; /* one for each node */
    mpr_expr *operands;                          /* those of all nodes, one after another */
    double *data;
};

/* Fills in the arrays; the last two only unless they are NULL. */
void bulk_export(const mpr_model *model, const struct bulk_graph *graph);
/* Builds the nodes, and overwrites the operands. The k-th variable among them is the model's k-th.
 * Returns 0, with the handle of each node in `images`. */
int32_t bulk_import(mpr_model *model, const struct bulk_graph *graph, mpr_expr *images);

#endif
