/* The way into the mpreform command, for its executable and for the Python package. They differ
 * only in the solvers that they bring. */
#ifndef MPREFORM_ENTRY_H
#define MPREFORM_ENTRY_H

#include <mpreform/solver.h>

/* All of it lasts until the command ends. */
struct found_solver {
    const mpr_solver *solver;
    const char *version; /* NULL for a solver that is linked in */
    const char *place;   /* where it was found */
};

/* A solver besides the library's back ends, or in place of the one with its name. */
struct offered_solver {
    const mpr_emitter *target; /* has the name; NULL ends a list */
    /* Called only to solve, or to list the solvers. It leaves its error on the model. */
    mpr_code (*find)(mpr_model *model, const char *name, struct found_solver *found);
};

/* Runs the command on the words of its line, and returns its exit status. The first of the solvers
 * is the default. */
int run_command(int count, char **words, const struct offered_solver *solvers);

#endif
