/* The log, the progress line and Ctrl-C. */
#include "command.h"

#include <math.h>
#include <signal.h>

/* A signal handler has no other way to speak. */
static volatile sig_atomic_t interrupted; // NOLINT(*-avoid-non-const-global-variables)

void erase_progress(struct run *run) {
    if (run->progress_shown != 0)
        (void)fputs("\r\033[K", stderr);
    run->progress_shown = 0;
}

static void print_log(void *user, mpr_log_level level, const char *line) {
    struct run *run = user;
    const char *prefix = level == MPR_LOG_WARNING ? "mpreform: warning: " : "";
    if (run->options.log_file)
        (void)fprintf(run->options.log_file, "%s%s\n", prefix, line);
    if (level == MPR_LOG_INFO && run->options.hides_log)
        return;
    erase_progress(run);
    (void)fprintf(stderr, "%s%s\n", prefix, line);
}

static int watch(void *user, const mpr_progress *progress) {
    struct run *run = user;
    double now = seconds_now();
    if (progress->seconds >= 1 && now >= run->progress_shown + 0.2 && errors_go_to_terminal()) {
        (void)fprintf(stderr, "\r%.0f s", progress->seconds);
        if (isfinite(progress->objective))
            (void)fprintf(stderr, ", best %.8g", progress->objective);
        if (isfinite(progress->bound))
            (void)fprintf(stderr, ", bound %.8g", progress->bound);
        (void)fputs(" (Ctrl-C stops)\033[K", stderr);
        run->progress_shown = now;
    }
    return interrupted || rules_say_stop(run, progress);
}

/* A second Ctrl-C ends the command at once. */
static void interrupt(int number) {
    interrupted = 1;
    (void)signal(number, SIG_DFL);
}

void attach_terminal(struct run *run) {
    handle_ctrl_c(interrupt);
    mpr_set_log(run->model, print_log, run);
    mpr_set_progress(run->model, watch, run);
}
