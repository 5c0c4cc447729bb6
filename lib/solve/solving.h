/* The state of one mpr_solve. All of it is in the solve's own units, but for the solution.
 * Objective values here are costs: a maximum has its sign turned. */
#ifndef MPRI_SOLVING_H
#define MPRI_SOLVING_H

#include "base/system.h"
#include "program/conditioning.h"
#include "rewrite/rewrite.h"
#include "solve/call.h"

/* The functions of a library that need not be installed. */
struct optional_library {
    bool is_sought, is_found;
    library_function functions[7];
};

/* One solve, of the user's model or of an extract of it as that stands for the moment. */
struct job {
    struct call *call;
    int32_t objective; /* or MPR_NONE */
    double deadline;
    double most_work;    /* or 0 for no limit */
    const double *start; /* a point to use instead of the model's starting values, or NULL */
    const double *guide; /* a point to choose units by, or NULL */
    int unit_changes;    /* how often they have been chosen by such a point */
    /* The largest `best_terms` before those changes, in the user's units. An objective such as x^10
     * would otherwise be followed to 0 through ever smaller units. */
    double least_terms;
    bool keeps_units; /* the user's */
    /* With those, only a linear program is solved, and only as far as it comes out exact: its point
     * and its bound must hold up to rounding, and so in any units. */
    bool must_be_exact;
    bool is_repeat;                /* so that nothing is logged again */
    mpr_incumbent_fn on_incumbent; /* or NULL */
    void *incumbent_user;
    struct lazy_search *lazy; /* see "solve/lazy.h"; or NULL */
    struct optional_library ipopt;
};

/* Gives the solution the statistics of the call so far. */
void mpri_give_tally(const struct call *call, mpr_solution *solution);

/* Whether the error says only that the model, as it was posed, cannot be rewritten. */
static inline bool mpri_is_refusal(mpr_code code) {
    return code == MPR_ERROR_BOUND || code == MPR_ERROR_UNSUPPORTED || code == MPR_ERROR_LIMIT;
}

/* On an error *solution is NULL. */
mpr_code mpri_solve_job(mpr_model *model, const struct job *job, mpr_solution **solution);
/* obj:multi, as one job for each priority. It adds to the extract. */
mpr_code mpri_solve_objectives(mpr_model *extract, const struct job *job, mpr_solution **solution);
/* These give an infeasible solution its infeasible set, and its feasibility relaxation. */
mpr_code mpri_find_iis(mpr_solution *solution, const struct job *job);
mpr_code mpri_find_relaxation(mpr_solution *solution, const struct job *given);

/* Work is counted in entries of a program times passes over them, so that a run repeats exactly.
 * This much takes about a second. */
#define SECOND_OF_WORK 2e8

/* How long past the deadline a solve may go to finish a point. */
#define GRACE_SECONDS 0.4

static inline double mpri_work_of_pass(const mpr_program *program) {
    size_t entries = program->rows.columns.count + program->rows.lower.count;
    return (double)entries + program->dag.vars.count + 500;
}

/* Making the program or loading it into a solver counts as a hundred simplex iterations. */
static inline double mpri_work_on(const mpr_program *program, double iterations) {
    return mpri_work_of_pass(program) * (100 + iterations);
}

struct solving {
    struct job job;
    struct restatement restatement;
    mpr_model *model; /* its own */
    struct context *context;
    const mpr_solver_limits *limits;
    mpr_emitter plain_target; /* the solver's emitter, as if it took linear rows only */
    mpr_solution *solution;   /* holds the incumbent for the user, and why the solve stopped */
    double sign;              /* from the objective to the cost */
    double gap;
    double work;
    int32_t guesses; /* how often the tree has branched with nothing to blame */

    struct request request; /* for the next rewriting */
    struct interval *box;   /* which the request points to */
    mpr_program *program;   /* NULL if time ran out in making it */

    struct checker checker;
    double *start;     /* a value or NaN for each variable */
    double *candidate; /* room for a point, and after it the same for the user */
    double *incumbent;
    double best_cost;  /* HUGE_VAL without an incumbent */
    double best_terms; /* the size of the objective's largest term at the incumbent */
    double bound;      /* the dual bound: HUGE_VAL if no point exists, -HUGE_VAL if none is known */
    bool is_unbounded, assumes_big_m;
    bool is_searching;    /* the point that is being tried comes from a run that goes on */
    bool takes_no_points; /* the incumbent is final, since a callback has ended the job */
    char trouble[MESSAGE_SIZE / 2]; /* the latest thing that a solver or the check objected to */

    struct refinement refinement;
    double *relaxed_point; /* the best point of the latest relaxation of nonlinear terms */
    double relaxed_cost;   /* its cost there; HUGE_VAL if there is none */
    bool is_stuck; /* the spatial search has ended at that point, in a box that it cannot split */
    double *relaxed_columns; /* if not NULL, this gets the columns of that point */
};

/* driver.c ------------------------------------------------------------------------------------- */

/* Closing frees all but the solution, and is needed after an error too. */
mpr_code mpri_open_solving(struct solving *s, mpr_model *model, const struct job *job);
void mpri_close_solving(struct solving *s);

static inline bool mpri_has_point(const struct solving *s) { return s->solution->has_point; }
/* The user's objective for that cost; NaN for an infinite one. */
double mpri_user_objective(const struct solving *s, double cost);
/* Whether a limit is reached or the host has cancelled, which it notes in the solution. */
bool mpri_must_stop(struct solving *s);
/* Rewrites the model. If time runs out or a refinement overflows, *program is NULL. */
mpr_code mpri_make_program(struct solving *s, const struct request *request, mpr_program **program);
/* Replaces the program by one for the request as it now is. */
mpr_code mpri_renew_program(struct solving *s);
void mpri_note_trouble(struct solving *s, const char *format, ...) MPRI_PRINTF(2, 3);

/* conclusion.c --------------------------------------------------------------------------------- */

/* Shows the host the incumbent, if it watches the job. */
mpr_code mpri_announce_incumbent(struct solving *s);
/* Gives the solution its status, bound and message. */
mpr_code mpri_conclude(struct solving *s);

/* incumbent.c ---------------------------------------------------------------------------------- */

/* Checks the candidate, and keeps it if it passes and is the best so far. *cost is NaN if not
 * passed. */
mpr_code mpri_try_candidate(struct solving *s, double *cost);
/* The same for a value for each column of the program. */
mpr_code mpri_try_columns(struct solving *s, const mpr_program *program, const double *columns,
                          double *cost);
/* From then on the solution gives the value of any expression at that point of the user's, with
 * comparisons as the solve made them. */
mpr_code mpri_evaluate_for_user(struct solving *s, const double *point);
/* The cost at the point that was checked last. */
double mpri_checked_cost(struct solving *s);

/* run.c: one run of the solver ----------------------------------------------------------------- */

struct run_request {
    double gap, absolute_gap;
    int64_t node_limit;
    const double *start; /* a feasible value for each column, or NULL */
    bool shows_progress; /* its bound is one for the whole model */
    bool is_careful;     /* without presolve and cuts */
    bool finishes_point; /* which is worth a moment past the deadline */
    bool is_one_of_many;
    /* If not NULL, the points that the solver finds on its way are tried as points of this program.
     */
    const mpr_program *tried_program;
    /* mpri_run_conditioned sets these: the program that it was given, and the way to its columns.
     */
    const mpr_program *unscaled;
    const struct unit *units;
};

/* What the solver claims, which only the judge may turn into a bound. */
struct claim_of_run {
    mpr_outcome outcome;
    bool has_point, has_duals, needs_no_second_opinion;
    bool follows_failure; /* of an earlier run on the same program; the caller sets it */
    double *columns;      /* the caller's room for a value for each column */
    double *row_duals;    /* the caller's room for them, or NULL; they are those of the cost */
    double cost, bound;
    int64_t nodes;
    double work;
};

/* Runs on a program in the solver's units, whose objective is ours divided by `scale`. */
mpr_code mpri_run_solver(struct solving *s, const mpr_program *program, double scale,
                         const struct run_request *request, struct claim_of_run *claim);
/* Conditions the program and runs on that, with the start and the point in the program's units. The
 * caller frees *conditioned, unless that is NULL. */
mpr_code mpri_run_conditioned(struct solving *s, const mpr_program *program,
                              const struct conditioning_request *conditioning,
                              const struct run_request *request, struct claim_of_run *claim,
                              struct conditioned *conditioned);

/* linear.c: a linear program, to whatever accuracy it takes ------------------------------------ */

struct lp_request {
    double gap,
        least_size;    /* the bound is to be within gap * max(least_size, |cost|) of the cost */
    bool tries_points; /* its points are the model's, so they are refined until one passes */
    bool finishes_point, shows_progress;
};

/* The arrays are lent until mpri_lp_answer_free. */
struct lp_answer {
    double bound; /* proved */
    bool has_point, has_duals, has_no_optimum, is_stopped;
    double cost, checked_cost; /* the second is NaN unless the point was tried, and passed */
    double *columns, *row_duals, *reduced_costs;
};

mpr_code mpri_solve_lp(struct solving *s, const mpr_program *lp, const struct lp_request *request,
                       struct lp_answer *answer);
void mpri_lp_answer_free(const struct solving *s, struct lp_answer *answer);

/* subproblem.c, choices.c and regions.c: solving a program with integers ----------------------- */

struct search_request {
    double gap;
    bool is_whole;         /* the program holds every point of the model that beats the incumbent */
    bool is_heuristic;     /* only its points count, and it gets little work */
    bool is_part;          /* of a program that has been searched */
    bool has_no_ray;       /* it is known that its relaxation is bounded */
    bool may_split_ranges; /* so that the search may end with needs_narrower_ranges */
    /* If not NULL, the search ends at the first values of the columns that satisfy every row, those
     * left out too, and puts them here. */
    double *chosen_columns;
};

struct subproblem {
    const mpr_program *program;
    const struct search_request *search;
    const double *start;
    bool is_root;
    bool has_no_ray; /* it is known that its relaxation is bounded */

    double bound; /* proved or believed */
    bool has_point, has_no_optimum, is_stopped;
    double *columns; /* the caller's room, which gets the solver's point with integers rounded */
    double checked_cost; /* the best of its points that passed; NaN if none did */
    int32_t suspect; /* the free integer that most keeps its point from being as good, if known */
};

/* Solves it in better and better forms until its bound is believed, and tries its points. */
mpr_code mpri_solve_subproblem(struct solving *s, struct subproblem *subproblem);

struct verdict {
    double bound; /* on the cost of every point of the program; HUGE_VAL if it has none */
    bool is_unbounded, has_no_ray, has_chosen_columns, needs_narrower_ranges;
};

/* Solves the program, and splits it where its points fail. Stops within the gap. */
mpr_code mpri_search(struct solving *s, const mpr_program *program,
                     const struct search_request *request, struct verdict *verdict);
/* The same for the solve's program, whose ranges it splits too. Its bound becomes the solve's. */
mpr_code mpri_search_regions(struct solving *s);

/* start.c -------------------------------------------------------------------------------------- */

/* Tries the starting point as it is. */
mpr_code mpri_try_start(struct solving *s);
mpr_code mpri_seek_by_propagation(struct solving *s);
/* Rounds the integer columns, and tells whether the linear rows then hold. */
bool mpri_round_and_test(const mpr_program *program, double *columns);
/* Completes the incumbent, or else the starting point, to a value for each column by solving for
 * the rest. Sets *found if that worked. */
mpr_code mpri_complete_start(struct solving *s, const mpr_program *program, double *columns,
                             bool *found);

/* tightening.c: bounds that presolve could not find -------------------------------------------- */

/* Whether missing or huge bounds keep the program from being solved in one run of the solver. */
bool mpri_falls_short(const mpr_program *program);
/* The same for a few runs, so that it pays to look for bounds. */
bool mpri_needs_bounds(const struct solving *s);
/* The cutoff for a request, beyond which no point can beat the incumbent; NaN without one. */
double mpri_cutoff(const struct solving *s);
/* Keeps a linear objective within the cutoff of the solve's request. False if memory runs out. */
bool mpri_add_cutoff_row(const struct solving *s, struct view *view);
/* A column of the solve's program, and the range of what it stands for. */
struct loose_column {
    int32_t column;
    unsigned sides; /* that are to be bounded */
    struct interval *range;
    double must_keep; /* a value that has to stay in the range, or NaN */
};
enum tightening { GAINS_LITTLE, GAINS_MUCH, NOTHING_IS_LEFT };
/* Narrows the ranges by the linear relaxation and the cutoff, as far as that much work goes. */
mpr_code mpri_tighten_columns(struct solving *s, size_t count, const struct loose_column *loose,
                              double work, enum tightening *result);
/* Bounds the variables that want it by the linear relaxation and the cutoff, and rewrites. */
mpr_code mpri_tighten_bounds(struct solving *s);
/* Fixes each variable that the linear relaxation allows one value, and rewrites. That finds a
 * relaxation whose only points lie on a pole, as 0/0 does for a ratio that is multiplied through.
 */
mpr_code mpri_fix_pinned_variables(struct solving *s);
/* Looks for a first point within ever larger boxes. */
mpr_code mpri_try_boxes(struct solving *s);

/* nonlinear/ ----------------------------------------------------------------------------------- */

bool mpri_may_have_wide_polynomials(const struct solving *s);
/* Bounds the wide variables of polynomials by their leading terms, and rewrites. */
mpr_code mpri_bound_by_growth(struct solving *s);
/* Solves a program with envelopes: by outer approximation where they are convex, and elsewhere by
 * splitting the box of the variables. It leaves the program and the box as they were. */
mpr_code mpri_search_boxes(struct solving *s);
/* Adds tangents where the linear relaxation is best with the variables held within `reach`. */
mpr_code mpri_cut_unbounded_relaxation(struct solving *s, double reach);
/* Adds tangents at the incumbent. At the optimum of a convex model, those alone close the gap. */
mpr_code mpri_touch_incumbent(struct solving *s);
/* Refines the envelopes at a point of the program, which has just been tried. */
mpr_code mpri_learn_from(struct solving *s, const mpr_program *program, const double *columns);
/* Each of these tries the points of a local search. The first steps may change each variable by
 * `reach` times its size. */
mpr_code mpri_search_near(struct solving *s, const double *point, double reach, int steps);
mpr_code mpri_search_near_relaxed_point(struct solving *s, int steps);
mpr_code mpri_search_near_start(struct solving *s);

/* analysis/duals.c: gives the solution the duals of a program that has a column for each variable,
 * and each range as a row in its own scale. */
mpr_code mpri_read_duals(struct solving *s, const mpr_program *lp, const struct lp_answer *answer,
                         mpr_solution *solution);
/* Makes an array of `scale` times the dual of each constraint's row, in the user's units. */
mpr_code mpri_price_constraints(struct solving *s, const mpr_program *lp, const double *row_duals,
                                double scale, double **prices);

/* analysis/ray.c ------------------------------------------------------------------------------- */

/* Looks for a direction in which the linear relaxation improves without end, among the columns of
 * no nonlinear term. With `keeps_it` the solution gets it. */
mpr_code mpri_find_ray(struct solving *s, const mpr_program *program, bool keeps_it, bool *found);

#endif
