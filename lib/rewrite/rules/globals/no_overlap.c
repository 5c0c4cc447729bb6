/* Tasks and boxes that cannot overlap: all of a no-overlap, and those of a cumulative that are too
 * large to run together. */
#include "rewrite/rules/globals/tasks.h"

/* For each such pair:   one is absent,  or along some axis one precedes the other.
 * Says in *is_all whether that is so for every pair. */
static struct proposition all_apart(struct engine *e, const struct tasks *tasks, bool *is_all) {
    size_t pairs = (size_t)tasks->count * (size_t)(tasks->count - 1) / 2;
    mpri_limit_terms(e, "the pairs of tasks that must not overlap",
                     2.0 * TERMS_OF_A_TEST * tasks->axes * (double)pairs);
    struct proposition *apart = SCRATCH(e, struct proposition, pairs + 1);
    size_t count = 0;
    apart[count++] = tasks->nonnegative;
    for (int32_t i = 0; i < tasks->count; i++)
        for (int32_t j = i + 1; j < tasks->count; j++)
            if (mpri_cannot_share(e, tasks, i, j))
                apart[count++] = mpri_are_apart(e, tasks, i, j);
    *is_all = count == pairs + 1;
    return mpri_all(e, count, apart);
}

static bool each_fits_alone(const struct engine *e, const struct tasks *tasks) {
    for (const struct task *task = tasks->items; task < tasks->items + tasks->count; task++)
        if (mpri_exceeds(mpri_sure_range(e, task->demand).hi,
                         mpri_sure_range(e, tasks->capacity).lo))
            return false;
    return true;
}

/* The pairs are stated before anything is encoded, so that the passes over the whole model and the
 * other resources know them. The constraint stays beside them, unless they are all that it says and
 * it is too small for its energy to tell more. */
static bool lower_pairs(struct engine *e, struct call call, struct value *result) {
    struct tasks tasks = mpri_tasks_of(e, call);
    if (tasks.count > MANY_TASKS || (tasks.count > 2 && mpri_has_short_horizon(e, &tasks)))
        return false;
    bool is_all;
    struct proposition pairs = all_apart(e, &tasks, &is_all);
    if (tasks.count > 2 || !is_all || !each_fits_alone(e, &tasks))
        pairs = mpri_and(e, pairs, mpri_truth(e, mpri_keep(e, call)));
    *result = mpri_number_of(pairs);
    return true;
}

static void write_pairs(struct engine *e, const struct site *site) {
    struct tasks tasks = mpri_tasks_at(e, site);
    bool is_all;
    mpri_imply_definition(e, site, all_apart(e, &tasks, &is_all));
    mpri_bound_by_energy(e, site, &tasks);
}

static bool times_pay(struct engine *e, const struct site *site) {
    struct tasks tasks = mpri_tasks_at(e, site);
    return tasks.count > MANY_TASKS || mpri_has_short_horizon(e, &tasks);
}

const struct rule mpri_no_overlap_rules[] = {
    {RULE("tasks-apart", "cumulative no_overlap no_overlap_2d", MPR_BOTH, "the horizon is long",
          "and or between", 1),
     .stage = NORMALIZING, .lower = lower_pairs},
    {RULE("no-overlap-times", "no_overlap", MPR_BELOW,
          "integer starts with a short horizon, and fixed durations",
          "between condition indicator if", 1),
     .is_valid = mpri_can_index_times, .pays = times_pay, .apply = mpri_write_times},
    {RULE("no-overlap-pairs", "no_overlap no_overlap_2d", MPR_BOTH, "", "and or between", 100),
     .apply = write_pairs},
    {.info = {0}},
};
