/* A wheel keeps the libraries that a solver needs in the solver's own folder, where the system's
 * loader does not look unless the solver's library says so. */
#ifndef MPRI_NEIGHBOURS_H
#define MPRI_NEIGHBOURS_H

#include "base/system.h"

/* As mpri_library_open, but what the library lacks is first loaded from beside it, and then stays
 * in the process. `cause` must not be NULL. */
void *mpri_open_with_neighbours(const char *path, struct error_words *cause);

#endif
