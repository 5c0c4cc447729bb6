#include "base/foreign_lock.h"

#include "base/system.h"

#include <stdatomic.h>

/* A thread waits for the lock inside the turnstile. So one that has just let go of the lock cannot
 * take it again before that thread has had its turn. */
static struct {
    atomic_flag turnstile, lock;
} foreign_lock[FOREIGN_COUNT] = {{ATOMIC_FLAG_INIT, ATOMIC_FLAG_INIT},
                                 {ATOMIC_FLAG_INIT, ATOMIC_FLAG_INIT}};

static bool take(atomic_flag *flag, bool (*gives_up)(void *data), void *data) {
    while (atomic_flag_test_and_set(flag)) {
        if (gives_up && gives_up(data))
            return false;
        mpri_sleep(1e-4);
    }
    return true;
}

bool mpri_lock_foreign(enum foreign_library library, bool (*gives_up)(void *data), void *data) {
    if (!take(&foreign_lock[library].turnstile, gives_up, data))
        return false;
    bool has_lock = take(&foreign_lock[library].lock, gives_up, data);
    atomic_flag_clear(&foreign_lock[library].turnstile);
    return has_lock;
}

void mpri_unlock_foreign(enum foreign_library library) {
    atomic_flag_clear(&foreign_lock[library].lock);
}
