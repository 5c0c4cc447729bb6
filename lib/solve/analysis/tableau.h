/* A linear model at its optimum, as the simplex method sees it, in the user's own units:
 *
 *     minimise c x  subject to  A x - r = 0,  with bounds on x and on r.
 *
 * It is read from the model and not from a program, since rewriting drops the rows and bounds that
 * are redundant, and those limit the ranges. */
#ifndef MPRI_TABLEAU_H
#define MPRI_TABLEAU_H

#include "solve/analysis/factor.h"
#include "solve/solution.h"

/* A variable x, or the value r of a constraint. */
struct tableau_column {
    struct interval bounds;
    double value;
    double cost, reduced_cost; /* a maximum has their signs turned */
    double size;  /* of the amounts that the value is computed from, by which rounding is judged */
    double scale; /* a change that moves the weighted rows by about 1 */
    size_t first, count;     /* its entries */
    mpr_basis_status status; /* MPR_BASIS_NONE only for a constraint that is not in force */
};

struct tableau {
    mpr_solution *solution;
    mpr_model *model; /* the solution's, or an extract of it */
    struct context *context;
    double started;
    double sign; /* from the objective to the cost */
    int32_t variable_count, row_count, column_count;
    struct tableau_column *columns; /* the variables, and then the constraints */
    struct sparse_entry *entries;
    struct factor factor; /* of the basic columns */
};

static inline struct sparse_column mpri_tableau_entries(const struct tableau *t, int32_t column) {
    return (struct sparse_column){t->entries + t->columns[column].first, t->columns[column].count};
}

/* tableau.c */

/* Reads all but the reduced costs and the basis. It is MPR_ERROR_UNSUPPORTED unless the model is a
 * linear program. Close it also after an error. */
mpr_code mpri_tableau_open(struct tableau *t, mpr_solution *solution);
void mpri_tableau_close(struct tableau *t);
/* Records that there is no basis, because the variable or constraint of that column `why`. */
mpr_code mpri_refuse_column(const struct tableau *t, int32_t column, const char *why);
/* For long loops. Now and then it asks the host, and gives MPR_ERROR_CANCELLED if that says so. */
mpr_code mpri_tableau_poll(const struct tableau *t, int32_t round);

/* ranging.c: gives the solution its ranges, from a tableau that has a basis. */
mpr_code mpri_compute_ranges(struct tableau *t);

#endif
