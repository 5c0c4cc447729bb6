/* What every layer shares: the allocator, the recorded error, the log and progress callbacks. */
#ifndef MPRI_CONTEXT_H
#define MPRI_CONTEXT_H

#include "base/memory.h"
#include "base/system.h"

#include <stdarg.h>

/* For Windows, gcc takes plain "printf" to mean Microsoft's formats from before C99. */
#if defined(__GNUC__) && !defined(__clang__)
#define MPRI_PRINTF(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#elif defined(__clang__)
#define MPRI_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define MPRI_PRINTF(format_at, first_at)
#endif

enum { MESSAGE_SIZE = 1024 };

struct context {
    mpr_allocator allocator;
    mpr_code error;
    bool error_is_harmless; /* it lost no part of the model, so it blocks nothing */
    char error_text[MESSAGE_SIZE];
    mpr_log_fn log;
    void *log_user;
    bool verbose;
    mpr_progress_fn progress;
    void *progress_user;
    bool is_busy; /* it is being solved or rewritten, so that its callbacks must not edit it */
    uint64_t generation;                        /* counts the times that all handles have ended */
    VEC(struct host_operator *) host_operators; /* see "expr/host.h" */
};

/* A model begins with its context. */
static inline struct context *mpri_context(mpr_model *model) { return (struct context *)model; }

/* Records the error unless an earlier one stands, and returns `code`. Formats must not print
 * reals, which would follow the locale: pass mpri_number(x).text from "base/number.h". */
mpr_code mpri_fail(struct context *context, mpr_code code, const char *format, ...)
    MPRI_PRINTF(3, 4);
mpr_code mpri_out_of_memory(struct context *context);

/* These two enclose a call that leaves the model whole, such as solving or writing. The first
 * returns the error that blocks it, if any; the second marks its own error as harmless. */
mpr_code mpri_begin_job(struct context *context);
mpr_code mpri_end_job(struct context *context, mpr_code code);

/* Whether a public call may change the model now. If not, the error is recorded under its name. */
bool mpri_is_idle(mpr_model *model, const char *call);
/* Whether handles of that generation still hold. If not, it records that `what` has outlived them.
 */
bool mpri_is_current(struct context *context, uint64_t generation, const char *call,
                     const char *what);

void mpri_log(const struct context *context, mpr_log_level level, const char *format, ...)
    MPRI_PRINTF(3, 4);

/* Reports progress on a call that began at `started`; true if the host cancels it. */
bool mpri_cancelled(const struct context *context, double started, double objective, double bound);

#endif
