/* The tasks' area must fit into the room that they have. With E the sum of d[i] r[i] [p[i]], and
 * all of them between the times t0 and t1:
 *
 *     E <= (t1 - t0) C,   and   E <= (M - tail - t0) max C
 *
 * where the column M, such as a makespan, lies at least `tail` after every task. For boxes the
 * other axis takes the place of the demands and the capacity. */
#include "rewrite/rules/globals/tasks.h"

static struct interval window_of(const struct engine *e, const struct tasks *tasks, int32_t axis) {
    struct interval window = INTERVAL_EMPTY;
    for (const struct task *task = tasks->items; task < tasks->items + tasks->count; task++) {
        struct interval starts = mpri_tight_range(e, task->start[axis]);
        window = mpri_hull(
            window,
            (struct interval){starts.lo, starts.hi + mpri_tight_range(e, task->size[axis]).hi});
    }
    return window;
}

/* A linear form that is at most E, by McCormick's   d r >= d0 r + r0 d - d0 r0. */
static struct value energy_of(struct engine *e, const struct tasks *tasks) {
    struct value *terms = SCRATCH(e, struct value, tasks->count);
    for (int32_t i = 0; i < tasks->count; i++) {
        const struct task *task = &tasks->items[i];
        struct value length = task->size[0];
        struct value height = tasks->axes == 2 ? task->size[1] : task->demand;
        double d0 = mpri_max(0, mpri_tight_range(e, length).lo);
        double r0 = mpri_max(0, mpri_tight_range(e, height).lo);
        terms[i] = task->present.node != MPR_NONE
                       ? mpri_affine(mpri_number_of(task->present), d0 * r0, 0)
                       : mpri_add(e, mpri_affine(height, d0, -d0 * r0), r0, length);
    }
    return mpri_sum(e, (size_t)tasks->count, terms);
}

/* The first column that lies after every task, or MPR_NONE. */
static int32_t find_end(const struct tasks *tasks, int32_t axis, double *tail) {
    int32_t end = MPR_NONE;
    *tail = HUGE_VAL;
    for (int32_t vertex = 0; vertex < mpri_time_count(tasks->precedences); vertex++) {
        double least = HUGE_VAL;
        for (int32_t i = 0; i < tasks->count && least >= 0; i++)
            least = mpri_min(least, tasks->lags[axis * tasks->count + i][vertex]);
        if (least >= 0 && least < *tail &&
            mpri_time_column(tasks->precedences, vertex) != MPR_NONE) {
            *tail = least;
            end = mpri_time_column(tasks->precedences, vertex);
        }
    }
    return end;
}

/*     energy <= factor * room,   unless that says nothing or is badly scaled */
static void post_fit(struct engine *e, struct value energy, double factor, struct value room) {
    if (!(factor > SMALL_AMOUNT && factor < USUAL_RATIO) || !isfinite(room.offset) ||
        !(mpri_tight_range(e, energy).hi / factor > mpri_tight_range(e, room).lo))
        return;
    mpri_value_term(e, 1, energy);
    mpri_value_term(e, -factor, room);
    mpri_post(e, -HUGE_VAL, 0);
}

void mpri_bound_by_energy(struct engine *e, const struct site *site, struct tasks *tasks) {
    if (site->guard.column != MPR_NONE || site->direction != MPR_BELOW || tasks->count < 3)
        return;
    mpri_order_tasks(e, tasks);
    struct value energy = energy_of(e, tasks);
    for (int32_t axis = 0; axis < tasks->axes; axis++) {
        struct interval window = window_of(e, tasks, axis);
        struct interval across = window_of(e, tasks, tasks->axes - 1 - axis);
        double height =
            tasks->axes == 2 ? across.hi - across.lo : mpri_tight_range(e, tasks->capacity).hi;
        if (axis == 0)
            post_fit(e, energy, window.hi - window.lo,
                     tasks->axes == 2 ? mpri_constant(height) : tasks->capacity);
        double tail;
        int32_t end = find_end(tasks, axis, &tail);
        if (end != MPR_NONE)
            post_fit(e, energy, height,
                     mpri_affine(mpri_value(e, mpri_column_node(e, end)), 1, -tail - window.lo));
    }
}
