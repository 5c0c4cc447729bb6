#include "solvers/worker.h"

#include <mpreform/model.h>

#include <math.h>

/* Solvers recurse, and some C libraries give a thread very little by default. */
enum { STACK_BYTES = 16 << 20 };

static const double TICK_SECONDS = 0.05;

double mpri_worker_seconds_left(const struct worker *worker) {
    return fmax(0, worker->deadline - mpri_now());
}

/* These two do nothing for a job on the calling thread. */
static void lock(struct worker *worker) {
    if (worker->is_running)
        mpri_thread_lock(&worker->thread);
}

static void unlock(struct worker *worker) {
    if (worker->is_running)
        mpri_thread_unlock(&worker->thread);
}

/* For a job on the calling thread, which nothing supervises. */
static void watch_here(struct worker *worker) {
    bool wants_progress = worker->run && mpr_run_settings_of(worker->run)->wants_progress;
    if (worker->deadline == HUGE_VAL && !wants_progress)
        return;
    double now = mpri_now();
    worker->stopping |= now >= worker->deadline;
    if (wants_progress && now >= worker->next_tick) {
        worker->stopping |= mpr_run_progress(worker->run, worker->objective, worker->bound) != 0;
        worker->next_tick = mpri_now() + TICK_SECONDS;
    }
}

bool mpri_worker_stopping(struct worker *worker) {
    if (!worker->is_running)
        watch_here(worker);
    lock(worker);
    bool stopping = worker->stopping;
    unlock(worker);
    return stopping;
}

void mpri_worker_post(struct worker *worker, double objective, double bound) {
    lock(worker);
    worker->objective = objective;
    worker->bound = bound;
    unlock(worker);
}

static void deliver_point(struct worker *worker) {
    if (worker->asks_for_rows)
        worker->lazy_rows = mpr_run_lazy_rows(worker->run, worker->point);
    if (worker->asks_for_rows ? !worker->lazy_rows
                              : mpr_run_report_point(worker->run, worker->point))
        worker->stopping = true;
    worker->point = NULL;
}

void mpri_worker_report_point(struct worker *worker, const double *columns) {
    if (!worker->is_running) {
        worker->point = columns;
        deliver_point(worker);
        return;
    }
    mpri_thread_lock(&worker->thread);
    while (worker->point)
        mpri_thread_wait(&worker->thread, HUGE_VAL);
    worker->point = columns;
    mpri_thread_notify(&worker->thread);
    while (worker->point == columns)
        mpri_thread_wait(&worker->thread, HUGE_VAL);
    mpri_thread_unlock(&worker->thread);
}

const mpr_rows *mpri_worker_lazy_rows(struct worker *worker, const double *columns) {
    worker->asks_for_rows = true;
    mpri_worker_report_point(worker, columns);
    worker->asks_for_rows = false;
    return worker->lazy_rows;
}

static void deliver_line(struct worker *worker) {
    worker->line[worker->line_length] = '\0';
    mpr_log(mpr_run_model(worker->run), MPR_LOG_INFO, worker->line);
    worker->line_length = 0;
    worker->line_is_complete = false;
}

/* Returns the text that did not go into the line. */
static const char *extend_line(struct worker *worker, const char *text) {
    while (*text && *text != '\n' && worker->line_length + 1 < sizeof worker->line)
        worker->line[worker->line_length++] = *text++;
    worker->line_is_complete = *text != '\0';
    return *text == '\n' ? text + 1 : text;
}

void mpri_worker_log(struct worker *worker, const char *text) {
    if (!text || !worker->run || !mpr_run_settings_of(worker->run)->log)
        return;
    while (*text && !worker->is_running) {
        text = extend_line(worker, text);
        if (worker->line_is_complete)
            deliver_line(worker);
    }
    while (*text) {
        mpri_thread_lock(&worker->thread);
        while (worker->line_is_complete)
            mpri_thread_wait(&worker->thread, HUGE_VAL);
        text = extend_line(worker, text);
        mpri_thread_notify(&worker->thread);
        mpri_thread_unlock(&worker->thread);
    }
}

static void serve(void *argument) {
    struct worker *worker = argument;
    for (bool is_last = false; !is_last;) {
        mpri_thread_lock(&worker->thread);
        while (!worker->job && !worker->is_closing)
            mpri_thread_wait(&worker->thread, HUGE_VAL);
        worker_fn job = worker->job;
        is_last = worker->is_closing;
        mpri_thread_unlock(&worker->thread);
        if (job)
            job(worker->data);
        mpri_thread_lock(&worker->thread);
        worker->job = NULL;
        mpri_thread_unlock(&worker->thread);
        mpri_thread_notify(&worker->thread);
    }
}

static void supervise(struct worker *worker, worker_fn interrupt, void *data) {
    mpri_thread_lock(&worker->thread);
    while (worker->job || worker->line_is_complete) {
        if (mpri_now() >= worker->next_tick) {
            double objective = worker->objective, bound = worker->bound;
            mpri_thread_unlock(&worker->thread);
            bool must_stop =
                mpr_run_progress(worker->run, objective, bound) || mpri_now() >= worker->deadline;
            mpri_thread_lock(&worker->thread);
            must_stop = worker->stopping |= must_stop;
            mpri_thread_unlock(&worker->thread);
            if (must_stop && interrupt)
                interrupt(data);
            worker->next_tick = mpri_now() + TICK_SECONDS;
            mpri_thread_lock(&worker->thread);
        } else if (worker->point) {
            deliver_point(worker);
            mpri_thread_notify(&worker->thread);
        } else if (worker->line_is_complete) {
            deliver_line(worker);
            mpri_thread_notify(&worker->thread);
        } else {
            mpri_thread_wait(&worker->thread, worker->next_tick - mpri_now());
        }
    }
    mpri_thread_unlock(&worker->thread);
}

static bool start(struct worker *worker) {
    worker->thread = (struct thread){.run = serve, .data = worker};
    return mpri_thread_start(&worker->thread, STACK_BYTES);
}

static void hand_over(struct worker *worker, worker_fn job, void *data, bool is_last) {
    if (worker->has_thread)
        mpri_thread_lock(&worker->thread);
    worker->job = job;
    worker->data = data;
    worker->is_closing = is_last;
    if (worker->has_thread) {
        mpri_thread_unlock(&worker->thread);
        mpri_thread_notify(&worker->thread);
    }
}

static void begin_job(struct worker *worker) {
    double now = mpri_now();
    worker->next_tick = now + TICK_SECONDS;
    worker->deadline = now + mpr_run_settings_of(worker->run)->seconds;
    worker->objective = worker->bound = NAN;
    worker->stopping = false;
}

mpr_code mpri_worker_run(struct worker *worker, worker_fn job, worker_fn interrupt, void *data) {
    if (!mpri_has_threads())
        return mpr_run_fail(
            worker->run, MPR_ERROR_SOLVER,
            "the solver needs a thread of its own, and this build of mpreform has no threads");
    begin_job(worker);
    worker->is_running = true;
    hand_over(worker, job, data, false);
    worker->has_thread = worker->has_thread || start(worker);
    if (worker->has_thread)
        supervise(worker, interrupt, data);
    worker->is_running = false;
    return worker->has_thread ? MPR_OK
                              : mpr_run_fail(worker->run, MPR_ERROR_MEMORY,
                                             "cannot start a thread for the solver");
}

void mpri_worker_run_here(struct worker *worker, worker_fn job, void *data) {
    begin_job(worker);
    job(data);
}

void mpri_worker_close(struct worker *worker, worker_fn last_job, void *data) {
    worker->run = NULL;
    if (!worker->has_thread)
        return;
    hand_over(worker, last_job, data, true);
    mpri_thread_join(&worker->thread);
    worker->has_thread = false;
}
