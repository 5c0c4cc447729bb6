/* What the runs of all loaded solvers have in common. Each one's own instance begins with this. */
#ifndef MPRI_INSTANCE_H
#define MPRI_INSTANCE_H

#include "base/context.h"
#include "base/tolerances.h"
#include "solvers/worker.h"

#include <math.h>

struct instance {
    struct worker worker;
    mpr_allocator allocator;
    /* A solver may call back after its run has ended, as SCIP does while it frees a stopped search.
     * So between runs these are settings that want no log, no progress and no points. */
    const mpr_run_settings *settings;
    struct arena arena; /* for one run */
    int32_t column_count, row_count;
    bool has_integers;
    mpr_sense sense;
    double *point, *duals; /* each with room for one more */
};

/* A zeroed block of `size` bytes that begins with a struct instance. NULL after an error. */
void *mpri_instance_new(mpr_run *run, size_t size);
/* Forgets the last run, and all that was allocated for it. */
void mpri_instance_reset(struct instance *instance, mpr_run *run);
/* Closing an instance begins with the first, and ends with the second. */
void mpri_instance_close(struct instance *instance);
void mpri_instance_free(struct instance *instance);
/* Gives the emitter the whole program of a change. */
mpr_code mpri_instance_load(struct instance *instance, const mpr_emitter *emitter,
                            const mpr_change *change);
/* Zeroed, and freed after the run. NULL if memory runs out. */
void *mpri_instance_alloc(struct instance *instance, size_t count, size_t item_size);

mpr_code mpri_instance_fail(struct instance *instance, mpr_code code, const char *format, ...)
    MPRI_PRINTF(3, 4);
mpr_code mpri_instance_out_of_memory(struct instance *instance);

/* Each emitter calls these first. */
mpr_code mpri_instance_columns(struct instance *instance, const mpr_columns *columns);
mpr_code mpri_instance_rows(struct instance *instance, const mpr_rows *rows);
/* Reports no more than the outcome allows, and ends the run. */
mpr_code mpri_instance_report(struct instance *instance, mpr_run_result result);

/* The value of a parameter; NaN unless the whole text is a number. */
double mpri_parameter_number(const char *text);

static inline double mpri_known(double value) {
    return fabs(value) < SOLVER_INFINITY ? value : NAN;
}

static inline double mpri_clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

#endif
