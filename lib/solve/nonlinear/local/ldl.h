/* A sparse symmetric matrix as L D L', with L unit lower triangular and D diagonal. The order of
 * the pivots is chosen once, for sparsity alone. That is stable enough for the systems of an
 * interior-point method, whose diagonal is kept away from 0, if each solution is refined. */
#ifndef MPRI_LDL_H
#define MPRI_LDL_H

#include "expr/matrices.h"

struct ldl {
    int32_t size;
    struct pattern pattern;  /* of one triangle; repeated entries add up */
    double work;             /* the multiplications of one factorisation */
    int32_t *order, *places; /* the row of each pivot, and the reverse */
    /* The rest goes by pivot. Each entry of the pattern is listed under its later pivot. */
    int32_t *first_entry, *next_entry;
    int32_t *parents;       /* in the elimination tree */
    int32_t *starts, *ends; /* of the columns of L */
    int32_t *rows;
    double *lower, *diagonal;
    int32_t *marks, *stack;
    double *dense, *residual;
};

/* Puts the rows in an order of minimum degree. It gives up once *work, to which it adds, exceeds
 * `most_work`. False if memory runs out. */
bool mpri_order_by_degree(const mpr_allocator *allocator, int32_t size,
                          const struct pattern *pattern, double most_work, double *work,
                          int32_t *order);

/* Plans the factors of a matrix of that size and pattern, in the tape's arena. They are unusable if
 * `work` then exceeds `most_work`, which must be below 2^31. False with the error recorded. */
bool mpri_ldl_plan(struct ldl *ldl, struct tape *tape, double most_work);
/* Returns the number of negative eigenvalues, or MPR_NONE if a pivot is 0 or not finite. */
int32_t mpri_ldl_factorise(struct ldl *ldl, const double *values);
/* Solves with the values that were factorised. */
void mpri_ldl_solve(struct ldl *ldl, const double *values, const double *right_side,
                    double *solution);

#endif
