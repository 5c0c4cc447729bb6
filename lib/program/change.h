/* How a program differs from the one before it, for a solver that still holds that one.
 *
 * Columns and rows are paired by where they came from, and then every number is compared. So a poor
 * pairing makes a larger change, and never a wrong one. */
#ifndef MPRI_CHANGE_H
#define MPRI_CHANGE_H

#include "program/program.h"

#include <mpreform/solver.h>

typedef VEC(uint64_t) key_vec;

/* A program in the solver's order, in which what is new comes last. */
struct held_program {
    key_vec column_keys, row_keys;
    number_vec lower, upper, costs;
    VEC(uint8_t) types;
    struct rows rows; /* without origins */
};

/* The columns or the rows of two programs. */
struct pairing {
    index_vec place_of_new, place_of_old; /* in the solver's order; MPR_NONE for one that goes */
    index_vec new_at, old_at;             /* the reverse; the second only for those that stay */
    index_vec removed, changed;
};

/* Empty when zeroed. */
struct comparison {
    struct held_program old, new;
    struct pairing columns, rows;
    index_vec entry_rows, entry_columns, cost_columns;
    number_vec entry_values, scattered;
    mpr_columns public_columns;
    mpr_rows public_rows;
    mpr_polynomial public_objective;
    mpr_change change;
};

/* Whether it has only what an mpr_change can describe. */
bool mpri_is_comparable(const mpr_program *program);
/* Sets `change` to lead from the program of the last call to this one. It lasts until the next
 * call, or as long as the program. If little would stay, nothing does, and the solver's order is
 * the program's. False if memory runs out. */
bool mpri_compare_with_last(struct comparison *comparison, const mpr_program *program);
/* The next comparison is with an empty program. */
void mpri_forget_last(struct comparison *comparison);
void mpri_comparison_free(const mpr_allocator *allocator, struct comparison *comparison);

#endif
