/* What the runs of all loaded solvers have in common. Each one's own instance begins with this. */
#ifndef MPRI_INSTANCE_H
#define MPRI_INSTANCE_H

#include "base/context.h"
#include "solvers/worker.h"

#include <math.h>

/* HiGHS and SCIP take a number of this size as infinite. */
#define SOLVER_INFINITY 1e20

struct instance {
    struct worker worker;
    const mpr_allocator *allocator;
    const mpr_run_settings *settings;
    struct arena arena; /* lasts as long as the instance */
    int32_t column_count, row_count;
    bool has_integers;
    mpr_sense sense;
    double *reach; /* the largest size that each column can have */
    /* The solver ignores some numbers, and then solves another program than the one it got. */
    bool lost_bound, lost_coefficient;
    double *point, *duals; /* each with room for one more */
};

/* A zeroed block of `size` bytes that begins with a struct instance. NULL after an error. */
void *mpri_instance_new(mpr_run *run, size_t size);
void mpri_instance_free(struct instance *instance);
/* Zeroed, and freed with the instance. NULL if memory runs out. */
void *mpri_instance_alloc(struct instance *instance, size_t count, size_t item_size);

mpr_code mpri_instance_fail(struct instance *instance, mpr_code code, const char *format, ...)
    MPRI_PRINTF(3, 4);
mpr_code mpri_instance_out_of_memory(struct instance *instance);

/* Each emitter calls these first. Coefficients up to `negligible` are those that it drops. */
mpr_code mpri_instance_columns(struct instance *instance, const mpr_columns *columns);
mpr_code mpri_instance_rows(struct instance *instance, const mpr_rows *rows, double negligible);

struct finding {
    mpr_run_result result; /* its columns, if any, are the instance's `point` */
    double objective;      /* of those */
};

/* One run of the solver. With `plain_seconds` above 0 it follows the first, has that much time, and
 * goes without presolve and the like. */
typedef mpr_code (*attempt_fn)(struct instance *instance, double plain_seconds,
                               struct finding *finding);

/* Runs the solver, and reports no claim that a lost number or a second run puts in doubt. */
mpr_code mpri_instance_solve(struct instance *instance, bool is_search, attempt_fn attempt);

/* The value of a parameter; NaN unless the whole text is a number. */
double mpri_parameter_number(const char *text);

static inline double mpri_known(double value) {
    return fabs(value) < SOLVER_INFINITY ? value : NAN;
}

static inline double mpri_clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

/* The gap to ask for. The rest is left for the library's own evaluation of the objective. */
static inline double mpri_instance_gap(const struct instance *instance) {
    return fmin(instance->settings->relative_gap / 2, SOLVER_INFINITY);
}

#endif
