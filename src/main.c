/* The executable of the mpreform command, which brings GLPK. */
#include "entry.h"

#include <mpreform/glpk.h>

static mpr_code find_glpk(mpr_model *model, const char *name, struct found_solver *found) {
    (void)model, (void)name;
    *found = (struct found_solver){.solver = mpr_glpk(), .place = "built in"};
    return MPR_OK;
}

int main(int count, char **words) {
    const struct offered_solver solvers[] = {{mpr_glpk()->emitter, find_glpk}, {0}};
    return run_command(count, words, solvers);
}
