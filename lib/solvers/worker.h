/* Runs a solver on a private thread. The calling thread keeps the clock and makes every call to
 * the host, and whatever the solver holds for each thread stays apart from the host's. */
#ifndef MPRI_WORKER_H
#define MPRI_WORKER_H

#include <mpreform/solver.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Ready when zeroed and given its run. */
struct worker {
    mpr_run *run;
    double deadline;
    atomic_bool stopping;
    bool running; /* the lock and the condition exist, and guard all that follows */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool done;
    double objective, bound;
    const double *point; /* which waits to be shown to the host */
    char line[512];      /* of the log */
    size_t line_length;
    bool line_is_complete;
};

typedef void (*worker_fn)(void *data);

/* Runs `job` to its end. Once time is up or the host cancels, `interrupt`, unless NULL, is called
 * on this thread again and again. */
mpr_code mpri_worker_run(struct worker *worker, worker_fn job, worker_fn interrupt, void *data);

/* The rest is for the job, from any of its threads. */

static inline bool mpri_worker_stopping(struct worker *worker) { return worker->stopping; }
/* Never negative; HUGE_VAL without a limit. */
double mpri_worker_seconds_left(const struct worker *worker);
/* What the next report of progress will say. */
void mpri_worker_post(struct worker *worker, double objective, double bound);
/* Returns once the library has seen the point. */
void mpri_worker_report_point(struct worker *worker, const double *columns);
/* Any piece of the solver's log. This may also be called while no job runs. */
void mpri_worker_log(struct worker *worker, const char *text);

#endif
