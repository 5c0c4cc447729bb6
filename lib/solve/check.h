/* Evaluating the user's own model at a point, with no regard to any program. */
#ifndef MPRI_CHECK_H
#define MPRI_CHECK_H

#include "model/model.h"

#include <mpreform/solve.h>

/* A node at the point. */
struct reading {
    double value;      /* NaN if undefined */
    float size;        /* of the largest number in its sums, which bounds its rounding error */
    float terms;       /* the same through every operator; the fine check allows a share of this */
    float sensitivity; /* about how far it moves when a real variable moves by 1 */
    bool is_real;      /* it varies with a continuous variable, so a solver gives it only roughly */
    bool is_curved;    /* it has a nonlinear operator below it, so no solver gives it exactly */
    bool is_linear;    /* only sums lie under it, so no tolerance bears on it */
};

struct checker {
    mpr_model *model;
    int32_t objective; /* which must be defined; or MPR_NONE */
    double eps;        /* the margin of strict comparisons, which the tolerance must stay within */
    /* If not 0, the check is the fine one, which holds in any units. A linear row must then hold in
     * proportion to its terms at the point, and a comparison within this share of them. */
    double fineness;
    bool is_in_own_units; /* of a solve, where a large rounding error excuses less */
    bool must_be_exact;   /* up to rounding, for want of such units */
    /* A constraint that fails passes after all if it holds with comparisons made up to rounding. */
    bool has_fine_margins;
    bool forgives_residues; /* the model is the user's, and the solve has dropped some */
    /* The least share of its terms that the margin of a comparison on reals is, among those that a
     * tolerated miss could turn at the point; or 1. */
    double tightest_margin;
    bool sizes_objective; /* see mpri_objective_terms */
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
/* One with the same settings and point, which has read nothing and has no implied conditions. */
struct checker mpri_fresh_checker(const struct checker *checker);
void mpri_checker_free(struct checker *checker);

/* The fineness at which comparisons are made up to rounding, even beside an origin of 1e12. */
#define FINEST (10 * ROUNDING)
/* That for a solve's points, which is 0 if the user has loosened the tolerances. */
double mpri_fineness(const mpr_model *model);

/* That with which a solution gives the value of an expression. */
double mpri_fineness_of_values(const struct checker *checker);

/* Moves to a point, which the caller keeps. The second also lists its violations. */
mpr_code mpri_move_to_point(struct checker *checker, const double *point);
mpr_code mpri_check_point(struct checker *checker, const double *point);
/* Whether that point fails since something is undefined there. */
bool mpri_has_undefined_part(const struct checker *checker);
/* Checks the same point with another fineness. */
mpr_code mpri_check_again(struct checker *checker);
/* At that point. NaN if it is undefined there, or memory runs out. */
double mpri_checked_value(struct checker *checker, mpr_expr node);
/* The same, with an error if memory runs out. */
mpr_code mpri_read_value(struct checker *checker, mpr_expr node, double *value);
/* The size of the objective's largest term at that point, for the floor of the gap. In a nonlinear
 * objective only the nonlinear terms count, multiplied out, and each as at most its coefficient.
 * The size is positive even where they all vanish. Afterwards the readings are of no further use.
 */
double mpri_objective_terms(struct checker *checker);
/* Whether a constraint that need not be the model's holds at that point. */
mpr_code mpri_check_constraint(struct checker *checker, const struct constraint *constraint,
                               bool *holds);

#endif
