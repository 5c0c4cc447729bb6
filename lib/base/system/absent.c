/* What stands in for threads and for the loader in a build that lacks them. No thread starts and no
 * library opens, so nothing reaches the calls that do nothing. */
#include "base/system.h"

bool mpri_has_threads(void) { return MPRI_THREADS; }

bool mpri_has_loader(void) { return MPRI_LOADER; }

#if !MPRI_THREADS
bool mpri_thread_start(struct thread *thread, size_t stack_bytes) {
    (void)thread;
    (void)stack_bytes;
    return false;
}

void mpri_thread_join(struct thread *thread) { (void)thread; }

void mpri_thread_lock(struct thread *thread) { (void)thread; }

void mpri_thread_unlock(struct thread *thread) { (void)thread; }

void mpri_thread_wait(struct thread *thread, double seconds) {
    (void)thread;
    (void)seconds;
}

void mpri_thread_notify(struct thread *thread) { (void)thread; }
#endif

#if !MPRI_LOADER
void *mpri_library_open(const char *path, struct error_words *cause) {
    (void)path;
    if (cause)
        *cause = (struct error_words){"this build of mpreform has no loader of libraries"};
    return NULL;
}

library_function mpri_library_find(void *library, const char *name) {
    (void)library;
    (void)name;
    return NULL;
}

void mpri_library_close(void *library) { (void)library; }
#endif
