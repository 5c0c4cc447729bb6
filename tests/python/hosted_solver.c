/* Takes the place of support/solver.c, so that a test program in C gets a solver from Python. */
#include "support/solver.h"

/* Set before main is called. */
const mpr_solver *hosted_solver;

const mpr_solver *solver_or_skip(const char *name) {
    (void)name;
    return hosted_solver;
}

const mpr_solver *solver_under_test(void) { return hosted_solver; }
