/* What the parts of the local search share. Points are the model's, in the solve's own units. */
#ifndef MPRI_LOCAL_H
#define MPRI_LOCAL_H

#include "solve/solving.h"

/* The next of a sequence of numbers in [0, 1) that depends only on the first state. */
static inline double mpri_random_share(uint64_t *state) {
    *state += UINT64_C(0x9e3779b97f4a7c15);
    return ldexp((double)(mpri_hash_mix(mpri_hash_mix(0, *state), 0) >> 11), -53);
}

static inline bool mpri_must_be_whole(const struct solving *s, int32_t variable) {
    return mpri_is_integer_type(s->model->dag.vars.types[variable]) &&
           s->model->options.number[OPTION_RELAX] == 0;
}

static inline double mpri_work_of_check(const struct solving *s) {
    return 5.0 * (double)(s->model->dag.nodes.count + s->model->dag.operands.count);
}

/* One descent by Newton's method on the smooth program near a point. */
struct descent {
    struct interval *box; /* a variable whose range is a point stays there */
    double *point;        /* the start, within the box, and afterwards the end */
    double reach;         /* as for mpri_search_near */
    double most_work;
    bool is_relaxed;  /* some integers are free, so the end is not tried */
    bool is_thorough; /* a second solver is asked even if the first finds it infeasible */

    bool is_conclusive; /* so that linear programs would find nothing more near here */
    double cost;        /* at the end; NaN if that is infeasible or fails the check */
};

/* search.c */
/* As mpri_must_stop, but a solve that has no point yet gets a moment more to finish one. */
bool mpri_search_must_stop(struct solving *s);
/* Moves the point into the solve's box, and fills in a box that fixes the integers there. */
void mpri_fix_integers(const struct solving *s, double *point, struct interval *box);
mpr_code mpri_descend(struct solving *s, struct descent *descent);

/* tangents.c: as mpri_search_near, by linear programs alone. The integers of the point are whole.
 */
mpr_code mpri_follow_tangents(struct solving *s, const double *point, double reach, int steps);

#endif
