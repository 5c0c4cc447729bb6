/* The sparse gradients of chosen nodes on an evaluator's tape, as the rows of a matrix. Each comes
 * from a backward sweep that stops at the chosen nodes below it, whose rows are known by then. So a
 * part that many of them share is swept once if it is chosen too. */
#ifndef MPRI_GRADIENTS_H
#define MPRI_GRADIENTS_H

#include "expr/evaluator.h"

struct gradients {
    mpr_evaluator *evaluator;
    double work; /* the multiplications of one evaluation */
    /* By slot. */
    bool *varies; /* its gradient is not 0 everywhere */
    bool *is_chosen;
    int32_t *starts; /* of its row, which is empty unless it is chosen; one more ends the last */
    /* By entry. A column is a place in the tape's list of variables, and they ascend in a row. */
    int32_t *columns;
    double *values;

    /* Room for a sweep. */
    double *partials; /* by operand, as the tape lists them */
    double *adjoints; /* by slot */
    double *sums;     /* by column, and 0 between sweeps */
    int32_t *column_of_slot, *order, *path, *next_operand;
};

/* Finds `varies`, and chooses no node yet. False with the error recorded. */
bool mpri_gradients_open(struct gradients *gradients, mpr_evaluator *evaluator);
/* Whether the derivative of a node can pass through that operand to a variable. */
bool mpri_passes_derivative(const struct gradients *gradients, int32_t slot, int32_t operand);
/* Lays out the rows of the chosen nodes. It gives up once `work` exceeds `most_work`. */
mpr_code mpri_gradients_lay_out(struct gradients *gradients, double most_work);
/* Fills `values` at the evaluator's point. */
void mpri_gradients_evaluate(struct gradients *gradients);

#endif
