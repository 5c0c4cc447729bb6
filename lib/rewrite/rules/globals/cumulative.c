/* cumulative. Task i starts at s[i], lasts d[i] and demands r[i] if p[i]; C is the capacity. */
#include "rewrite/rules/globals/globals.h"

/* The load is highest at some start. For each task j:
 *     the sum of r[i] [p[i] and s[i] <= s[j] < s[i] + d[i]] <= C */
static void write_starts(struct engine *e, const struct site *site) {
    struct tasks tasks = mpri_tasks_of(e, mpri_call_at(e, site));
    mpri_limit_terms(e, "the pairs of a cumulative",
                     3.0 * TERMS_OF_A_TEST * tasks.count * tasks.count);
    struct proposition *fits = SCRATCH(e, struct proposition, tasks.count + 1);
    struct value *loads = SCRATCH(e, struct value, tasks.count);
    for (int32_t j = 0; j < tasks.count; j++) {
        for (int32_t i = 0; i < tasks.count; i++) {
            const struct task *task = &tasks.items[i];
            const struct proposition runs[] = {
                task->present, mpri_at_most(e, task->start[0], tasks.items[j].start[0]),
                mpri_not(mpri_precedes(e, task, &tasks.items[j], 0))};
            loads[i] =
                mpri_choose(e, mpri_all(e, COUNT_OF(runs), runs), task->demand, mpri_constant(0));
        }
        fits[j] = mpri_at_most(e, mpri_sum(e, (size_t)tasks.count, loads), tasks.capacity);
    }
    fits[tasks.count] = tasks.nonnegative;
    mpri_imply_definition(e, site, mpri_all(e, (size_t)tasks.count + 1, fits));
}

const struct rule mpri_cumulative_rules[] = {
    {RULE("cumulative-starts", "cumulative", MPR_BOTH, "", "and or between if", 100),
     .apply = write_starts},
    {.info = {0}},
};
