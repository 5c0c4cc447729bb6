#include "solvers/worker.h"

#include <mpreform/model.h>

#include <math.h>
#include <signal.h>
#include <time.h>

/* Solvers recurse, and some C libraries give a thread very little by default. */
enum { STACK_BYTES = 16 << 20 };

static const double TICK_SECONDS = 0.05;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double mpri_worker_seconds_left(const struct worker *worker) {
    return fmax(0, worker->deadline - now());
}

bool mpri_worker_stopping(struct worker *worker) {
    return worker->is_running ? worker->stopping
                              : worker->deadline < HUGE_VAL && now() >= worker->deadline;
}

void mpri_worker_post(struct worker *worker, double objective, double bound) {
    if (!worker->is_running)
        return;
    pthread_mutex_lock(&worker->lock);
    worker->objective = objective;
    worker->bound = bound;
    pthread_mutex_unlock(&worker->lock);
}

void mpri_worker_report_point(struct worker *worker, const double *columns) {
    pthread_mutex_lock(&worker->lock);
    while (worker->point)
        pthread_cond_wait(&worker->changed, &worker->lock);
    worker->point = columns;
    pthread_cond_broadcast(&worker->changed);
    while (worker->point == columns)
        pthread_cond_wait(&worker->changed, &worker->lock);
    pthread_mutex_unlock(&worker->lock);
}

const mpr_rows *mpri_worker_lazy_rows(struct worker *worker, const double *columns) {
    worker->asks_for_rows = true;
    mpri_worker_report_point(worker, columns);
    worker->asks_for_rows = false;
    return worker->lazy_rows;
}

static void deliver_point(struct worker *worker) {
    if (worker->asks_for_rows)
        worker->lazy_rows = mpr_run_lazy_rows(worker->run, worker->point);
    if (worker->asks_for_rows ? !worker->lazy_rows
                              : mpr_run_report_point(worker->run, worker->point))
        worker->stopping = true;
    worker->point = NULL;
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
        pthread_mutex_lock(&worker->lock);
        while (worker->line_is_complete)
            pthread_cond_wait(&worker->changed, &worker->lock);
        text = extend_line(worker, text);
        pthread_cond_broadcast(&worker->changed);
        pthread_mutex_unlock(&worker->lock);
    }
}

static void *serve(void *argument) {
    struct worker *worker = argument;
    for (bool is_last = false; !is_last;) {
        pthread_mutex_lock(&worker->lock);
        while (!worker->job && !worker->is_closing)
            pthread_cond_wait(&worker->changed, &worker->lock);
        worker_fn job = worker->job;
        is_last = worker->is_closing;
        pthread_mutex_unlock(&worker->lock);
        if (job)
            job(worker->data);
        pthread_mutex_lock(&worker->lock);
        worker->job = NULL;
        pthread_mutex_unlock(&worker->lock);
        pthread_cond_broadcast(&worker->changed);
    }
    return NULL;
}

/* The thread starts with every signal blocked, so the host's handlers never run on it. */
static bool start_thread(struct worker *worker) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&worker->thread, &attributes, serve, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static void wait_until(struct worker *worker, double time) {
    struct timespec until = {.tv_sec = (time_t)time, .tv_nsec = (long)(fmod(time, 1) * 1e9)};
    pthread_cond_timedwait(&worker->changed, &worker->lock, &until);
}

static void supervise(struct worker *worker, worker_fn interrupt, void *data) {
    double tick = now() + TICK_SECONDS;
    pthread_mutex_lock(&worker->lock);
    while (worker->job || worker->line_is_complete) {
        if (now() >= tick) {
            double objective = worker->objective, bound = worker->bound;
            pthread_mutex_unlock(&worker->lock);
            if (mpr_run_progress(worker->run, objective, bound) || now() >= worker->deadline)
                worker->stopping = true;
            if (worker->stopping && interrupt)
                interrupt(data);
            tick = now() + TICK_SECONDS;
            pthread_mutex_lock(&worker->lock);
        } else if (worker->point) {
            deliver_point(worker);
            pthread_cond_broadcast(&worker->changed);
        } else if (worker->line_is_complete) {
            deliver_line(worker);
            pthread_cond_broadcast(&worker->changed);
        } else {
            wait_until(worker, tick);
        }
    }
    pthread_mutex_unlock(&worker->lock);
}

static bool init_condition(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    bool ready = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC) == 0 &&
                 pthread_cond_init(condition, &attributes) == 0;
    pthread_condattr_destroy(&attributes);
    return ready;
}

static bool start(struct worker *worker) {
    if (pthread_mutex_init(&worker->lock, NULL) != 0)
        return false;
    if (init_condition(&worker->changed)) {
        if (start_thread(worker))
            return true;
        pthread_cond_destroy(&worker->changed);
    }
    pthread_mutex_destroy(&worker->lock);
    return false;
}

static void hand_over(struct worker *worker, worker_fn job, void *data, bool is_last) {
    if (worker->has_thread)
        pthread_mutex_lock(&worker->lock);
    worker->job = job;
    worker->data = data;
    worker->is_closing = is_last;
    if (worker->has_thread) {
        pthread_mutex_unlock(&worker->lock);
        pthread_cond_broadcast(&worker->changed);
    }
}

static void begin_job(struct worker *worker) {
    worker->deadline = now() + mpr_run_settings_of(worker->run)->seconds;
    worker->objective = worker->bound = NAN;
    worker->stopping = false;
}

mpr_code mpri_worker_run(struct worker *worker, worker_fn job, worker_fn interrupt, void *data) {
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
    pthread_join(worker->thread, NULL);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    worker->has_thread = false;
}
