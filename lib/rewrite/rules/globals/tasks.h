/* The tasks of a cumulative or a no-overlap. Task i starts at s[i], lasts d[i] and demands r[i] if
 * p[i]; C is the capacity. It precedes j where s[i] + d[i] <= s[j]. */
#ifndef MPRI_RULES_TASKS_H
#define MPRI_RULES_TASKS_H

#include "rewrite/precedences.h"
#include "rewrite/rules/globals/globals.h"

/* The pairs of more tasks make so large a program that any other formulation is better. */
enum { MANY_TASKS = 400 };

/* A task has one axis, and a box two. */
struct task {
    struct value start[2], size[2], demand;
    /* It is in the way of others. In a cumulative that takes a duration above 0. */
    struct proposition present;
};

struct tasks {
    int32_t op, count, axes;
    struct task *items; /* without those that are surely in the way of none */
    struct value capacity;
    struct proposition nonnegative; /* all sizes, demands and the capacity are */
    /* These two are NULL until mpri_order_tasks. */
    const struct precedences *precedences;
    const double **lags; /* for each axis and task, of the times after its end */
};

/* tasks.c ------------------------------------------------------------------------------------- */

/* A no-overlap has demands and a capacity of 1. */
struct tasks mpri_tasks_of(struct engine *e, struct call call);
static inline struct tasks mpri_tasks_at(struct engine *e, const struct site *site) {
    return mpri_tasks_of(e, mpri_call_at(e, site));
}
struct proposition mpri_precedes(struct engine *e, const struct task *a, const struct task *b,
                                 int32_t axis);
/* One is absent, or along some axis one precedes the other. */
struct proposition mpri_are_apart(struct engine *e, const struct tasks *tasks, int32_t i,
                                  int32_t j);
/* r[i] [p[i]] */
static inline struct value mpri_load_of(struct engine *e, const struct task *task) {
    return mpri_choose(e, task->present, task->demand, mpri_constant(0));
}
/* Whether a load passes a capacity by more than rounding. */
static inline bool mpri_exceeds(double load, double capacity) {
    return load - capacity > (isinf(load) ? 0 : SUM_ROUNDING * mpri_max(1, fabs(load)));
}
/* Whether the least demands of the two pass the capacity. */
bool mpri_cannot_share(const struct engine *e, const struct tasks *tasks, int32_t i, int32_t j);
/* Finds what the model's linear constraints put after each task. */
void mpri_order_tasks(struct engine *e, struct tasks *tasks);

/* energy.c ------------------------------------------------------------------------------------ */

/* The valid inequalities that a constraint which is required has on the area of its tasks. */
void mpri_bound_by_energy(struct engine *e, const struct site *site, struct tasks *tasks);

/* time_indexed.c ------------------------------------------------------------------------------ */

/* How many starts the tasks have in all; infinite unless their times are integers, and their
 * durations fixed and above 0. */
double mpri_count_starts(const struct engine *e, const struct tasks *tasks);
/* Whether a binary for each start is no more than one for each pair of tasks would be. */
bool mpri_has_short_horizon(const struct engine *e, const struct tasks *tasks);
bool mpri_can_index_times(struct engine *e, const struct site *site);
void mpri_write_times(struct engine *e, const struct site *site);

#endif
