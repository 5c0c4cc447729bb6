/* The global constraints: what they mean, and how they are built.
 *
 * The arrays of a node have `length` operands each, and lie in the order of the builder's
 * arguments; presences may be left out. Its numbers are the `first` of its entries, and `constant`
 * is the first index. */
#ifndef RANDOM_GLOBALS_H
#define RANDOM_GLOBALS_H

#include "evaluate.h"

/* The automaton of OP_REGULAR starts in state 1. Its entries are the transitions, and the states
 * whose weight is not 0 accept. */
enum { SYMBOLS = 3 };

static inline bool is_global(enum op op) { return op >= OP_CUMULATIVE && op <= OP_LEX_LT; }

bool global_holds(struct gauge *gauge, const struct node *node, const struct entry *entries,
                  const double *x);
mpr_expr build_global(const struct node *node, const struct entry *entries, mpr_model *model,
                      const mpr_expr *x);

/* The operands of one dimension, 0 or 1, may change their unit together. NONE for an index, a count
 * or a presence. The numbers of a node have the dimension 0, unless they are transitions. */
int dimension_of(const struct node *node, int operand);

#endif
