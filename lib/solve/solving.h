/* The state of one mpr_solve. Objective values here are costs: a maximum has its sign turned. */
#ifndef MPRI_SOLVING_H
#define MPRI_SOLVING_H

#include "rewrite/rewrite.h"
#include "solve/solution.h"

/* One solve, of the model as it stands for the moment. */
struct job {
    const mpr_solver *solver;
    int32_t objective; /* or MPR_NONE */
    double started, deadline;
    const double *start; /* a point to use instead of the model's starting values, or NULL */
    bool is_repeat;      /* so that nothing is logged again */
};

/* On an error *solution is NULL. */
mpr_code mpri_solve_job(mpr_model *model, const struct job *job, mpr_solution **solution);
/* obj:multi, as one job for each priority. */
mpr_code mpri_solve_objectives(mpr_model *model, const struct job *job, mpr_solution **solution);
/* Gives an infeasible solution its infeasible set. */
mpr_code mpri_find_iis(mpr_solution *solution, const struct job *job);

struct solving {
    mpr_model *model;
    struct context *context;
    mpr_solver solver;
    mpr_emitter emitter;
    mpr_emitter plain_target; /* the same, as if it took linear rows only */
    struct request request;   /* for the next rewriting */
    struct interval *box;     /* which the request points to */
    mpr_program *program;
    mpr_solution *solution; /* holds the best point, and why the solve stopped if it did */
    double *candidate;      /* room for a point of the model */
    const double *start;    /* a value or NaN for the first `start_count` variables */
    size_t start_count;
    /* If not NULL, a search looks for values of the columns that satisfy every row, those left out
     * too, and puts them here. */
    double *chosen_columns;
    bool has_chosen_columns;
    struct refinement refinement;
    double *relaxed_point;   /* the best point of the latest relaxation */
    double relaxed_cost;     /* its cost there; HUGE_VAL if there is none */
    bool refines_everywhere; /* and not only in the parts of the model that a point fails */
    double shown_bound;      /* for progress between runs; -HUGE_VAL if there is none */
    double sign;             /* from the objective to the cost */
    double gap;
    double best_cost;               /* HUGE_VAL without a point */
    char trouble[MESSAGE_SIZE / 2]; /* the latest thing that a solver or the check objected to */
};

/* Closing frees all but the solution, and is needed after an error too. */
mpr_code mpri_open_solving(struct solving *s, mpr_model *model, const struct job *job);
void mpri_close_solving(struct solving *s);

static inline bool mpri_has_point(const struct solving *s) { return s->solution->has_point; }
/* Whether the time is up or the host has cancelled, which it notes in the solution. */
bool mpri_must_stop(struct solving *s);
/* After a share of the time that is left, and no more than that many seconds. */
double mpri_deadline_within(const struct solving *s, double share, double seconds);
/* Whether no cost from `bound` up could beat the best point by more than that gap. */
bool mpri_closes_gap(const struct solving *s, double bound, double gap);
/* Whether the solver can be believed on the program, for the sizes of its numbers. */
bool mpri_is_trustworthy(const struct solving *s);
/* Replaces the program by one for the request as it now is. If time runs out there is none. */
mpr_code mpri_renew_program(struct solving *s, const struct request *request);

/* offer.c -------------------------------------------------------------------------------------- */

/* Checks the candidate, and keeps it if it passes and is the best so far. *cost is NaN if not
 * passed. */
mpr_code mpri_offer_candidate(struct solving *s, double *cost);
/* The same for a value for each column of the program. */
mpr_code mpri_offer_columns(struct solving *s, const double *columns, double *cost);

/* run.c ---------------------------------------------------------------------------------------- */

struct run_request {
    bool linear_relaxation;
    double gap;
    double deadline;
    bool bound_is_valid; /* for the model, so that progress may show it */
    const double *start; /* a feasible value for each column, or NULL */
    bool is_strict;      /* with a far smaller tolerance on rows than solvers have */
    bool is_impatient;   /* a search gives up once a few splits have not stopped its leaks */
};

struct run_outcome {
    mpr_outcome outcome;
    bool has_point;
    double *columns;   /* the caller's room for a value for each column */
    double cost;       /* of the point in the program */
    double bound;      /* -HUGE_VAL if there is none */
    double *row_duals; /* the caller's room for them, or NULL */
    bool has_duals;
};

/* The largest coefficient of an integer column in a row, and at least 1. */
double mpri_largest_switch(const mpr_program *program);
/* One run of the solver on the program as it stands. */
mpr_code mpri_run_solver(struct solving *s, const struct run_request *request,
                         struct run_outcome *outcome);

/* search.c ------------------------------------------------------------------------------------- */

struct verdict {
    double bound; /* on the cost of every point of the program; HUGE_VAL if it has none */
    bool is_unbounded;
    bool gave_up;          /* as it was asked to */
    bool needs_plain_rows; /* native constraints keep unboundedness from being decided */
};

/* Solves the program, checks its points, and splits it where they fail. Stops within the gap. */
mpr_code mpri_search(struct solving *s, const struct run_request *request, struct verdict *verdict);

/* regions.c: improves on a verdict that leaves the gap open, by rewriting for parts of the box. */
mpr_code mpri_search_regions(struct solving *s, struct verdict *verdict);

/* refine.c and local.c ------------------------------------------------------------------------- */

/* The same for a program with envelopes, which it renews until the gap closes. */
mpr_code mpri_refine_and_search(struct solving *s, struct verdict *verdict);
/* Refines the envelopes at a point of the program, which has just been offered. */
mpr_code mpri_learn_from(struct solving *s, const double *columns, double program_cost);
/* Each of these offers the points of a local search, and leaves some other program behind. The
 * first steps may change each variable by `reach` times its size. */
mpr_code mpri_search_near(struct solving *s, const double *point, double reach, int steps,
                          double deadline);
mpr_code mpri_search_near_relaxed_point(struct solving *s, int steps);
mpr_code mpri_search_near_start(struct solving *s);

/* ray.c ---------------------------------------------------------------------------------------- */

/* Looks for a direction in which the program, as it stands, improves without end. If there is one,
 * the solution gets it and *found is set. */
mpr_code mpri_find_ray(struct solving *s, double deadline, bool *found);
/* Whether its linear rows alone leave such a direction, among the columns of no nonlinear term. */
mpr_code mpri_relaxation_has_ray(struct solving *s, double deadline, bool *found);

/* start.c -------------------------------------------------------------------------------------- */

/* Offers the starting point as it is. */
mpr_code mpri_offer_start(struct solving *s);
/* Completes the best point, or else the starting point, to a value for each column by solving for
 * the rest. Sets *found if that worked. */
mpr_code mpri_complete_start(struct solving *s, double *columns, bool *found);
/* Fixes each integer column at its value, rounded. */
void mpri_fix_integer_columns(mpr_program *program, const double *columns);

/* The bounds of a program's columns, kept so that they can be changed for a run. */
struct saved_bounds {
    double *lower, *upper;
};
/* The caller frees `lower`. False, with the error recorded, if memory runs out. */
bool mpri_save_bounds(const mpr_program *program, struct saved_bounds *saved);
void mpri_restore_bounds(mpr_program *program, const struct saved_bounds *saved);
/* Appends the rows that were left out, and whose guards the bounds now make true. */
mpr_code mpri_add_switched_rows(mpr_program *program);

/* bounding.c ----------------------------------------------------------------------------------- */

/* Whether missing or huge bounds keep the program from being solved in one run. */
bool mpri_falls_short(const mpr_program *program);
/* Finds valid bounds for such a program, and rewrites it with them. */
mpr_code mpri_find_bounds(struct solving *s);
/* Rewrites it for just the points that are as good as the best one. */
mpr_code mpri_cut_off(struct solving *s);
/* The same, but bounds every variable of a nonlinear term. Sets *gains if some range shrank a lot.
 */
mpr_code mpri_narrow_box(struct solving *s, bool *gains);

#endif
