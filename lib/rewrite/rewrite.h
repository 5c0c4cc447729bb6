/* Rewriting a model into a program, as the solving layer asks for it. */
#ifndef MPRI_REWRITE_H
#define MPRI_REWRITE_H

#include "program/program.h"

struct refinement_point {
    uint64_t key;
    double x;
    int32_t earlier; /* with the same key, or MPR_NONE */
};

typedef VEC(struct refinement_point) refinement_points;

/* Lists of points at which envelopes touch their functions, found by keys that last from one
 * rewriting to the next. Empty when zeroed. */
struct refinement {
    refinement_points points;
    index_vec latest; /* the newest point of each list */
    struct index_table lists;
};

/* By how much the columns are off an envelope's function, on the side that matters; or 0. */
double mpri_envelope_error(const mpr_program *program, const struct envelope *envelope,
                           const double *columns);
/* Adds points of tangency where the columns are off the program's functions. False if memory runs
 * out, as for the next three. */
bool mpri_refine(const mpr_program *program, struct refinement *refinement, const double *columns);
/* The same, and halfway to the neighbouring tangents too, for a point that was dear to find. */
bool mpri_refine_around(const mpr_program *program, struct refinement *refinement,
                        const double *columns);
/* Appends those of the program's points of tangency that are nearest to the columns. */
bool mpri_list_nearest_points(const mpr_program *program, const struct refinement *refinement,
                              const double *columns, refinement_points *nearest);
bool mpri_add_refinement_point(const mpr_allocator *allocator, struct refinement *refinement,
                               struct refinement_point point);
void mpri_refinement_free(const mpr_allocator *allocator, struct refinement *refinement);

/* The node with that key lies in the range. */
struct narrowed_node {
    uint64_t key;
    struct interval range;
};
typedef VEC(struct narrowed_node) narrowed_nodes;

struct plan;

struct request {
    const mpr_emitter *target; /* of our own size */
    int32_t objective;         /* or MPR_NONE */
    /* Bounds for each variable that hold besides its own, or NULL. */
    const struct interval *box;
    /* Points whose objective is worse than this may be cut off. NaN for none. */
    double cutoff;
    /* Instead of failing for a missing bound, or writing a big-M beyond `largest_big_m` times the
     * other coefficients of its row, describe the gap in the program's shortfall. */
    bool lenient;
    double largest_big_m;
    /* Keep a row for each range and a column for each variable, in the user's own scale, and derive
     * no bound that could take a row's dual. */
    bool for_duals;
    /* If not NULL, nonlinear terms are relaxed, so that the program's bound is valid. */
    const struct refinement *refinement;
    /* If not NULL, points at which one of these nodes leaves its range may be cut off, and the
     * shortfall lists what a search could narrow next. */
    const narrowed_nodes *narrowed;
    /* If not NULL, nonlinear terms are replaced by their tangents at this point of the model
     * instead. If that is elastic, the objective is to miss those tangents by as little as
     * possible. */
    const double *tangent_point;
    bool is_elastic;
    /* If not NULL, the order of the rules is kept there from one rewriting to the next, which must
     * be for the same target. It starts as NULL, and the caller frees it. */
    struct plan **kept_plan;
    bool is_traced;
    bool is_repeat;           /* so that nothing is logged again */
    double started, deadline; /* by mpri_now; passing the deadline is MPR_ERROR_CANCELLED */
};

mpr_code mpri_rewrite(mpr_model *model, const struct request *request, mpr_program **program);

/* cvt:mip:eps, for a target with that default or with 0. */
double mpri_margin(const mpr_model *model, double target_eps);
/* How far below the next integer the operand of a floor stays, if a unit of its variables moves it
 * by `unit`, which is at most 1. It must stay well above 1e-9, the finest tolerance that solvers
 * have for integers. */
static inline double mpri_rounding_margin(double eps, double unit) {
    return mpri_max(eps * unit, mpri_min(eps, 10 * SOLVER_ACCURACY));
}
/* Closes the infinite sides of `box` that the program wants at the option cvt:bigM, with a warning
 * that names the variables. False if that changes nothing. */
bool mpri_assume_big_m(const mpr_program *program, struct interval *box);

#endif
