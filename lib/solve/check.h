/* Evaluating the user's own model at a point, with no regard to any program. */
#ifndef MPRI_CHECK_H
#define MPRI_CHECK_H

#include "model/model.h"

#include <mpreform/solve.h>

/* A node at the point. */
struct reading {
    double value; /* NaN if undefined */
    float size;   /* of the largest number that went into it, which bounds its rounding error */
    float play;   /* how far it moves when the variables move by 1, if that is less than 1 */
    bool is_real; /* it varies with a continuous variable, so a solver gives it only roughly */
};

struct checker {
    mpr_model *model;
    int32_t objective; /* which must be defined; or MPR_NONE */
    double eps;        /* the margin of strict comparisons, which the tolerance must stay within */
    bool is_strict;    /* with a thousandth of the absolute tolerance */
    const double *point;
    int32_t variable_count;
    VEC(struct reading) readings; /* for the first nodes */
    VEC(double) operands;
    implied_conditions implied;
    VEC(mpr_violation) violations;
};

/* `target_eps` is the emitter's default margin, or 0. Free the checker also after an error. */
mpr_code mpri_checker_init(struct checker *checker, mpr_model *model, int32_t objective,
                           double target_eps);
void mpri_checker_free(struct checker *checker);

/* Moves to a point, which the caller keeps, and lists its violations. */
mpr_code mpri_check_point(struct checker *checker, const double *point);
/* At that point. NaN if it is undefined there, or memory runs out. */
double mpri_checked_value(struct checker *checker, mpr_expr node);

#endif
