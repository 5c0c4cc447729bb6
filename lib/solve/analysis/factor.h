/* A sparse LU factorisation that grows by one column at a time, and so can tell whether a column
 * depends on those before it. */
#ifndef MPRI_FACTOR_H
#define MPRI_FACTOR_H

#include "program/program.h"

struct sparse_entry {
    int32_t row;
    double value;
};
typedef VEC(struct sparse_entry) sparse_entries;

struct sparse_column {
    const struct sparse_entry *entries;
    size_t count;
};

struct factor_row {
    /* For the choice of pivots, set by the holder: what brings the row's entries near 1, and how
     * many it has. */
    double weight;
    int32_t length;

    int32_t step;   /* at which it became a pivot row, or MPR_NONE */
    int32_t column; /* the label of that step's column */
    double value;   /* of the work vector */
    double size;    /* of the largest term that went into the value */
    bool is_listed;
};

/* The entries of a column of U run from `upper` to `lower`, and those of L from there to `end`. */
struct factor_step {
    int32_t row;
    double pivot;
    size_t upper, lower, end;
};

struct factor {
    const mpr_allocator *allocator;
    struct factor_row *rows;
    struct factor_step *steps;
    int32_t rank;
    sparse_entries entries;
    int32_t *listed, listed_count; /* the rows in which the work vector may be other than 0 */
    int32_t *queue, queue_count;   /* a heap of the steps that a solve has yet to apply */
};

/* False if memory runs out. Close it in either case. */
bool mpri_factor_open(struct factor *f, const mpr_allocator *allocator, int32_t row_count);
void mpri_factor_close(struct factor *f);

/* Takes the column, which raises the rank, unless it depends on those taken. False if memory runs
 * out. */
bool mpri_factor_append(struct factor *f, struct sparse_column column, int32_t label);
/* Writes the column as a combination of those taken, which must have full rank. Each listed row
 * then holds in `value` the share of its `column`. */
void mpri_factor_solve(struct factor *f, struct sparse_column column);

#endif
