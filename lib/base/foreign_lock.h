/* Cbc's search and Ipopt's linear solver keep their state in global variables, and break if two
 * threads run them at once. So each is run under a lock that belongs to the whole process. These
 * locks are the library's only global variables, and hold nothing that a caller can see. */
#ifndef MPRI_FOREIGN_LOCK_H
#define MPRI_FOREIGN_LOCK_H

#include <stdbool.h>

enum foreign_library { FOREIGN_CBC, FOREIGN_IPOPT, FOREIGN_COUNT };

/* Waits for the lock, and returns false without it as soon as `gives_up`, unless NULL, is true. The
 * host might solve another model from a callback, so none may run while waiting or under the lock.
 */
bool mpri_lock_foreign(enum foreign_library library, bool (*gives_up)(void *data), void *data);
void mpri_unlock_foreign(enum foreign_library library);

#endif
