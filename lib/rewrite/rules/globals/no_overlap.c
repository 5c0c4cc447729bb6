/* no_overlap and no_overlap_2d. Along an axis, task i starts at s[i] and has the size d[i]. */
#include "rewrite/rules/globals/globals.h"

/* For each pair:   one is absent,  or on some axis  s[i] + d[i] <= s[j]  or  s[j] + d[j] <= s[i] */
static bool lower_pairs(struct engine *e, struct call call, struct value *result) {
    struct tasks tasks = mpri_tasks_of(e, call);
    mpri_limit_terms(e, "the pairs of a no-overlap",
                     (double)TERMS_OF_A_TEST * tasks.axes * tasks.count * tasks.count);
    struct proposition *apart =
        SCRATCH(e, struct proposition, (size_t)tasks.count * (size_t)tasks.count / 2 + 1);
    size_t count = 0;
    apart[count++] = tasks.nonnegative;
    for (const struct task *a = tasks.items; a < tasks.items + tasks.count; a++) {
        for (const struct task *b = a + 1; b < tasks.items + tasks.count; b++) {
            struct proposition ways[6] = {mpri_not(a->present), mpri_not(b->present)};
            size_t way_count = 2;
            for (int32_t axis = 0; axis < tasks.axes; axis++) {
                ways[way_count++] = mpri_precedes(e, a, b, axis);
                ways[way_count++] = mpri_precedes(e, b, a, axis);
            }
            apart[count++] = mpri_any(e, way_count, ways);
        }
    }
    *result = mpri_number_of(mpri_all(e, count, apart));
    return true;
}

const struct rule mpri_no_overlap_rules[] = {
    {RULE("no-overlap-pairs", "no_overlap no_overlap_2d", MPR_BOTH, "", "and or between", 10),
     .stage = NORMALIZING, .lower = lower_pairs},
    {.info = {0}},
};
