/* A quadratic multiplied out, and its convex blocks as sums of squares. */
#ifndef MPRI_RULES_EXPANSION_H
#define MPRI_RULES_EXPANSION_H

#include "rewrite/rules/shared.h"

/* A block of more factors is not tested for convexity. */
enum { LARGEST_BLOCK = 400 };

/* value * factor i * factor j, with i <= j. */
struct entry {
    int32_t block, i, j;
    double value;
};

/* The monomials of a quadratic over its factors, which fall into blocks that share no monomial. */
struct expansion {
    int32_t factor_count;
    mpr_expr *factors;
    double *linear;
    int32_t *blocks; /* for each factor, that which names its block */
    double constant;
    size_t entry_count;
    struct entry *entries; /* by block, with no two alike */
};

/* One block as the sum of weights[k] (rows[k] . x)^2, by elimination on the largest diagonal. */
struct squares {
    int32_t size, count;
    int32_t *factors; /* of the block, by their index in the expansion */
    int32_t *pivots;
    double *weights, *rows;
};

bool mpri_as_monomial(const struct engine *e, struct value term, struct monomial *monomial);
/* Other terms that are factors too move into `linear`, and are left as the constant 0. */
struct expansion mpri_expand(struct engine *e, struct quadratic *quadratic);
/* Whether sign times the block of entries from `first` to *end is convex. */
bool mpri_factor_block(struct engine *e, const struct expansion *expansion, size_t first,
                       size_t *end, double sign, int32_t *places, struct squares *squares);
/* Takes as large a diagonal out of a definite block as leaves it convex, and factors the rest anew.
 * Returns the diagonal, or NULL if it leaves the block as it is. */
const double *mpri_split_off_diagonal(struct engine *e, struct squares *squares);

#endif
