/* Reading the tasks of a cumulative or a no-overlap, and how two of them lie. */
#include "rewrite/rules/globals/tasks.h"

/* A demand that is a constant or 0, as a boolean decides, is that constant for an optional task. */
static void note_what_runs(struct engine *e, struct task *task) {
    struct interval demands = mpri_sure_range(e, task->demand);
    if (demands.hi <= 0) {
        task->present = FALSE_PROPOSITION;
    } else if (demands.lo == 0 && mpri_is_boolean(e, task->demand.node)) {
        task->present = mpri_and(e, task->present, mpri_truth(e, task->demand));
        task->demand = mpri_constant(demands.hi);
    }
    task->present =
        mpri_and(e, task->present, mpri_not(mpri_between(e, -HUGE_VAL, task->size[0], 0)));
}

struct tasks mpri_tasks_of(struct engine *e, struct call call) {
    struct task_layout layout = mpri_task_layout(&(struct parts){.op = call.op, call.count});
    bool has_demands = layout.demands != MPR_NONE;
    struct tasks tasks = {.op = call.op,
                          .axes = layout.axes,
                          .items = SCRATCH(e, struct task, layout.count),
                          .capacity =
                              has_demands ? call.operands[layout.capacity] : mpri_constant(1)};
    struct proposition *signs = SCRATCH(e, struct proposition, call.count + 1);
    size_t sign_count = 0;
    signs[sign_count++] = mpri_between(e, 0, tasks.capacity, HUGE_VAL);
    for (int32_t i = layout.sizes[0]; i < layout.present; i++)
        signs[sign_count++] = mpri_between(e, 0, call.operands[i], HUGE_VAL);
    tasks.nonnegative = mpri_all(e, sign_count, signs);

    for (int32_t i = 0; i < layout.count; i++) {
        struct task task = {.demand =
                                has_demands ? call.operands[layout.demands + i] : mpri_constant(1),
                            .present = mpri_truth(e, call.operands[layout.present + i])};
        for (int32_t axis = 0; axis < layout.axes; axis++) {
            task.start[axis] = call.operands[layout.starts[axis] + i];
            task.size[axis] = call.operands[layout.sizes[axis] + i];
        }
        if (has_demands)
            note_what_runs(e, &task);
        if (task.present.node != MPR_NONE || !task.present.negated)
            tasks.items[tasks.count++] = task;
    }
    return tasks;
}

struct proposition mpri_precedes(struct engine *e, const struct task *a, const struct task *b,
                                 int32_t axis) {
    return mpri_at_most(e, mpri_add(e, a->start[axis], 1, a->size[axis]), b->start[axis]);
}

struct proposition mpri_are_apart(struct engine *e, const struct tasks *tasks, int32_t i,
                                  int32_t j) {
    const struct task *a = &tasks->items[i];
    const struct task *b = &tasks->items[j];
    struct proposition ways[6] = {mpri_not(a->present), mpri_not(b->present)};
    size_t count = 2;
    for (int32_t axis = 0; axis < tasks->axes; axis++) {
        ways[count++] = mpri_precedes(e, a, b, axis);
        ways[count++] = mpri_precedes(e, b, a, axis);
    }
    return mpri_any(e, count, ways);
}

bool mpri_cannot_share(const struct engine *e, const struct tasks *tasks, int32_t i, int32_t j) {
    return mpri_exceeds(mpri_sure_range(e, tasks->items[i].demand).lo +
                            mpri_sure_range(e, tasks->items[j].demand).lo,
                        mpri_sure_range(e, tasks->capacity).hi);
}

/* Reading the model must not cost much more than the pairs of the tasks do. */
void mpri_order_tasks(struct engine *e, struct tasks *tasks) {
    enum { WORK_FOR_A_PAIR = 2000, MOST_WORK = 30000000 };
    if (tasks->precedences)
        return;
    double count = tasks->count;
    tasks->precedences =
        mpri_precedences(e, mpri_min(WORK_FOR_A_PAIR * count * count, MOST_WORK / (count + 1)));
    tasks->lags = SCRATCH(e, const double *, tasks->axes * tasks->count);
    for (int32_t axis = 0; axis < tasks->axes; axis++)
        for (int32_t i = 0; i < tasks->count; i++)
            tasks->lags[axis * tasks->count + i] = mpri_lags_after(
                e, tasks->precedences, tasks->items[i].start[axis], tasks->items[i].size[axis]);
}
