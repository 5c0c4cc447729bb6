#include "base/context.h"

#include <stdio.h>

mpr_code mpri_fail(struct context *context, mpr_code code, const char *format, ...) {
    if (context->error == MPR_OK || context->error_is_harmless) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(context->error_text, sizeof context->error_text, format, arguments);
        va_end(arguments);
        context->error = code;
        context->error_is_harmless = false;
    }
    return code;
}

mpr_code mpri_out_of_memory(struct context *context) {
    return mpri_fail(context, MPR_ERROR_MEMORY, "out of memory");
}

mpr_code mpri_begin_job(struct context *context) {
    if (context->error_is_harmless) {
        context->error = MPR_OK;
        context->error_is_harmless = false;
        context->error_text[0] = '\0';
    }
    return context->error;
}

mpr_code mpri_end_job(struct context *context, mpr_code code) {
    context->error_is_harmless = context->error != MPR_OK;
    return code;
}

bool mpri_is_idle(mpr_model *model, const char *call) {
    if (model && mpri_context(model)->is_busy)
        mpri_fail(
            mpri_context(model), MPR_ERROR_ARGUMENT,
            "%s: this cannot be done from a callback, while the model is being solved or rewritten",
            call);
    return model && !mpri_context(model)->is_busy;
}

bool mpri_is_current(struct context *context, uint64_t generation, const char *call,
                     const char *what) {
    if (generation != context->generation)
        mpri_fail(context, MPR_ERROR_ARGUMENT,
                  "%s: the model has been cleared or reclaimed since the %s was made", call, what);
    return generation == context->generation;
}

void mpri_log(const struct context *context, mpr_log_level level, const char *format, ...) {
    if (!context->log || (level == MPR_LOG_INFO && !context->verbose))
        return;
    char line[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    context->log(context->log_user, level, line);
}

bool mpri_cancelled(const struct context *context, double started, double objective, double bound) {
    if (!context->progress)
        return false;
    mpr_progress progress = {sizeof progress, mpri_now() - started, objective, bound};
    return context->progress(context->progress_user, &progress) != 0;
}

const char *mpr_version(void) { return MPR_VERSION_STRING; }
