/* A cumulative that the target takes as it is. */
#include "rewrite/rules/globals/tasks.h"

static int acceptance(const struct engine *e) {
    return mpri_native_acceptance(e, NATIVE_CUMULATIVE, OPTION_ACCEPT_CUMULATIVE);
}

static bool is_positive_integer(const struct engine *e, struct value value) {
    return mpri_is_constant(value) && mpri_is_integral_value(e, value) && value.offset > 0;
}

static struct interval starts_of(const struct engine *e, const struct tasks *tasks) {
    struct interval starts = INTERVAL_EMPTY;
    for (const struct task *task = tasks->items; task < tasks->items + tasks->count; task++)
        starts = mpri_hull(starts, mpri_tight_range(e, task->start[0]));
    return starts;
}

/* Solvers count the area of the whole horizon in an int. */
static bool is_plain(struct engine *e, const struct site *site) {
    const double largest = 1e9;
    struct tasks tasks = mpri_tasks_at(e, site);
    double horizon = starts_of(e, &tasks).hi - starts_of(e, &tasks).lo;
    double height = tasks.capacity.offset;
    for (const struct task *task = tasks.items; task < tasks.items + tasks.count; task++) {
        if (task->present.node != MPR_NONE || !mpri_is_integral_value(e, task->start[0]) ||
            !is_positive_integer(e, task->size[0]) || !is_positive_integer(e, task->demand))
            return false;
        horizon += task->size[0].offset;
        height += task->demand.offset;
    }
    return site->guard.column == MPR_NONE && tasks.count > 0 &&
           is_positive_integer(e, tasks.capacity) && horizon * height <= largest;
}

/* Where the tasks run one at a time, their pairs say it all. */
static bool has_sharing(struct engine *e, const struct site *site) {
    struct tasks tasks = mpri_tasks_at(e, site);
    for (int32_t i = 0; i < tasks.count; i++)
        for (int32_t j = 0; j < i; j++)
            if (tasks.count > MANY_TASKS || !mpri_cannot_share(e, &tasks, i, j))
                return true;
    return false;
}

/* Each task gets an integer column, which is its start less the earliest of all. */
static void write_native(struct engine *e, const struct site *site) {
    struct tasks tasks = mpri_tasks_at(e, site);
    double earliest = starts_of(e, &tasks).lo;
    int32_t *columns = SCRATCH(e, int32_t, tasks.count);
    mpri_imply(e, site->guard, tasks.nonnegative);
    mpri_bound_by_energy(e, site, &tasks);
    for (int32_t i = 0; i < tasks.count; i++) {
        struct value start = mpri_affine(tasks.items[i].start[0], 1, -earliest);
        columns[i] = mpri_add_column(e, MPR_INTEGER, mpri_tight_range(e, start));
        mpri_column_term(e, 1, columns[i]);
        mpri_value_term(e, -1, start);
        mpri_post(e, 0, 0);
    }
    mpri_add_native(e, NATIVE_CUMULATIVE, MPR_OP_CUMULATIVE, MPR_NONE, tasks.count, columns);
    for (int32_t i = 0; i < tasks.count; i++)
        mpri_add_native_datum(e, tasks.items[i].size[0].offset);
    for (int32_t i = 0; i < tasks.count; i++)
        mpri_add_native_datum(e, tasks.items[i].demand.offset);
    mpri_add_native_datum(e, tasks.capacity.offset);
}

const struct rule mpri_native_resource_rules[] = {
    {RULE("cumulative-native", "cumulative", MPR_BELOW,
          "the target takes it: required, with integer starts and all else fixed integers", "", 1),
     .is_valid = is_plain, .pays = has_sharing, .apply = write_native, .acceptance = acceptance},
    {.info = {0}},
};
