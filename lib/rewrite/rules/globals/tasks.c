/* The tasks of a cumulative or a no-overlap. */
#include "rewrite/rules/globals/globals.h"

struct tasks mpri_tasks_of(struct engine *e, struct call call) {
    struct task_layout layout = mpri_task_layout(&(struct parts){.op = call.op, call.count});
    bool has_demands = layout.demands != MPR_NONE;
    struct tasks tasks = {.axes = layout.axes,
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
        if (task.present.node != MPR_NONE || !task.present.negated)
            tasks.items[tasks.count++] = task;
    }
    return tasks;
}

struct proposition mpri_precedes(struct engine *e, const struct task *a, const struct task *b,
                                 int32_t axis) {
    return mpri_at_most(e, mpri_add(e, a->start[axis], 1, a->size[axis]), b->start[axis]);
}
