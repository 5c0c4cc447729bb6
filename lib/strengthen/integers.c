/* Added columns that take only whole values at the model's points, as the max of integers does, or
 * the binary of an `and`. The program is exact without saying so. A solver that is told can round
 * their bounds, derive cuts from their rows, and prune by a whole objective. */
#include "strengthen/pass.h"

void mpri_declare_integers(struct pass *p) {
    struct variables *columns = &p->e->dag->vars;
    if (!(mpri_target(p->e)->abilities & MPR_PREFERS_INTEGERS))
        return;
    for (int32_t i = 0; i < p->s->column_count; i++) {
        bool is_modest = mpri_max(-columns->lower[i], columns->upper[i]) <= USUAL_RATIO;
        if (p->s->is_integral[i] && is_modest && columns->types[i] != MPR_INTEGER) {
            columns->types[i] = MPR_INTEGER;
            p->has_fired = true;
        }
    }
}
