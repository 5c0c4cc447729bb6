/* Runs a solver on a private thread. The calling thread keeps the clock and makes every call to
 * the host, and whatever the solver holds for each thread stays apart from the host's. */
#ifndef MPRI_WORKER_H
#define MPRI_WORKER_H

#include "base/system.h"

#include <mpreform/solver.h>

typedef void (*worker_fn)(void *data);

/* Ready when zeroed and given its run. Its thread starts with the first job, and lasts until
 * mpri_worker_close. */
struct worker {
    mpr_run *run; /* NULL between runs */
    double deadline, next_tick;
    bool is_running; /* a job is on the thread */
    bool has_thread; /* whose lock guards all that follows */
    struct thread thread;
    bool stopping;
    worker_fn job; /* NULL once it is done */
    void *data;
    bool is_closing;
    double objective, bound;
    const double *point; /* which waits to be shown to the library */
    bool asks_for_rows;  /* that it violates */
    const mpr_rows *lazy_rows;
    char line[512]; /* of the log */
    size_t line_length;
    bool line_is_complete;
};

/* Runs `job` to its end. Once time is up or the host cancels, `interrupt`, unless NULL, is called
 * on this thread again and again. */
mpr_code mpri_worker_run(struct worker *worker, worker_fn job, worker_fn interrupt, void *data);

/* Runs it on this thread instead, so the host is called from within the job. */
void mpri_worker_run_here(struct worker *worker, worker_fn job, void *data);
/* If there is a thread, it runs `last_job`, unless that is NULL, and ends. */
void mpri_worker_close(struct worker *worker, worker_fn last_job, void *data);

/* The rest is for the job, from any of its threads. */

bool mpri_worker_stopping(struct worker *worker);
/* Never negative; HUGE_VAL without a limit. */
double mpri_worker_seconds_left(const struct worker *worker);
/* What the next report of progress will say. */
void mpri_worker_post(struct worker *worker, double objective, double bound);
/* Returns once the library has seen the point. */
void mpri_worker_report_point(struct worker *worker, const double *columns);
/* The same, with the answer of mpr_run_lazy_rows. For a solver that searches on one thread. */
const mpr_rows *mpri_worker_lazy_rows(struct worker *worker, const double *columns);
/* Any piece of the solver's log. This may also be called while no job runs. */
void mpri_worker_log(struct worker *worker, const char *text);

#endif
