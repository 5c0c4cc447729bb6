#include "support/small_stack.h"

#include "base/system.h"
#include "support/suite.h"

struct errand {
    void *(*job)(void *data);
    void *data, *result;
};

static void run_errand(void *data) {
    struct errand *errand = data;
    errand->result = errand->job(errand->data);
}

void *run_on_stack(size_t bytes, void *(*job)(void *data), void *data) {
    if (!mpri_has_threads())
        return job(data);
    struct errand errand = {job, data, NULL};
    struct thread thread = {.run = run_errand, .data = &errand};
    ck_assert(mpri_thread_start(&thread, bytes));
    mpri_thread_join(&thread);
    return errand.result;
}
