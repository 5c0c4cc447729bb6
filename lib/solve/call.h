/* What the jobs of one public call share: the solver's instances, the clock and the host. */
#ifndef MPRI_CALL_H
#define MPRI_CALL_H

#include "program/change.h"
#include "solve/solution.h"

/* An instance of the solver that outlasts its run, and what it holds. Empty when zeroed. */
struct kept_instance {
    bool is_open;
    void *instance;
    struct comparison comparison;
};

/* Searches and linear programs take turns, and each is most like the last of its kind. */
enum { FOR_LINEAR_PROGRAMS, FOR_SEARCHES, FOR_CAREFUL_RUNS, INSTANCE_KINDS };

/* The solver of a call, which the model may keep for the next. */
struct kept_solver {
    const mpr_solver *given;
    mpr_solver solver;
    mpr_solver_limits limits; /* with the defaults filled in */
    mpr_emitter emitter;
    struct kept_instance instances[INSTANCE_KINDS];
    bool needs_no_units; /* the last model was a linear program that was well scaled as it stood */
    /* The point of the last search, for as long as these counts of the model stay the same. */
    number_vec last_point;
    uint64_t generation, start_revision;
};

struct call {
    mpr_model *model;         /* the user's */
    struct kept_solver *kept; /* the model's, or else `own` */
    struct kept_solver own;
    double started, deadline;
    bool is_cancelled; /* by the host, on seeing an incumbent */
    struct tally tally;
};

/* Does `work` as a public call of that name that runs the solver. Meanwhile the model refuses
 * edits. */
mpr_code mpri_call(mpr_model *model, const char *name, const mpr_solver *solver,
                   mpr_code (*work)(struct call *call, void *argument), void *argument);

static inline bool mpri_is_kept(const struct call *call) { return call->kept != &call->own; }
void mpri_close_instance(const struct kept_solver *kept, struct kept_instance *instance);
/* The variable's starting value: that of the last search if the solver is kept, or the user's. */
double mpri_start_of(const struct call *call, int32_t variable);
mpr_code mpri_keep_point(struct call *call, const mpr_solution *solution);
/* Adds the time since `started` to the stage of that name, which must be a literal. */
void mpri_time_stage(struct call *call, const char *name, double started);

#endif
