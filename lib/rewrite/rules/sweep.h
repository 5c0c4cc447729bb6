/* Piecewise-affine functions of one linear form, however they are stated: by `if`, min, max, abs,
 * sums, and comparisons of the form. A sweep over its range finds their pieces. */
#ifndef MPRI_RULES_SWEEP_H
#define MPRI_RULES_SWEEP_H

#include "rewrite/engine.h"

/* An interval of the form's values. That of an integer form is closed. */
struct band {
    struct interval range;
    bool is_open[2]; /* at its lower and its upper end */
    double margin;   /* of the comparison that ends it, where the function may jump; else 0 */
};

/* slope * the form + offset */
struct affine {
    double slope, offset;
};

/* The variable or sum of variables that the node is such a function of, or MPR_NONE. Unless it is
 * NULL, `is_inner` is set for each node below that has no other use, and may be on failure too. */
mpr_expr mpri_form_under(const struct engine *e, mpr_expr node, bool *is_inner);
/* The node as it is at the start of the band. The band is cut short to where that surely holds. */
struct affine mpri_first_piece(const struct engine *e, mpr_expr node, mpr_expr form,
                               struct band *band);

#endif
