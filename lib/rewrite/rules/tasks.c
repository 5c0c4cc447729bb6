/* Tasks that pairwise cannot overlap: s[i] + p[i] <= s[j] or s[j] + p[j] <= s[i]. With y[i, j] the
 * binary of the first, a task starts after all that precede it, and all that follow it must fit
 * before the end:
 *
 *     s[j] >= the earliest start + the sum over i of p[i] y[i, j]
 *     end >= s[j] + p[j] + the sum over i of p[i] y[j, i] + the shortest tail
 *
 * The end is a column that the objective pushes down, and a tail is the least time from the finish
 * of a task to it. Together the two rows bound the end by the load of the machine. */
#include "rewrite/rules/shop.h"

static bool as_conflict(const struct engine *e, const struct root *root, struct order pair[2]) {
    struct proposition proposition = {root->node, root->range.hi == 0};
    if (root->is_hint || !mpri_is_disjunction(e, proposition) ||
        mpri_operand_count(e, root->node) != 2 ||
        !mpri_as_order(e, mpri_member(e, proposition, 0), &pair[0]) ||
        !mpri_as_order(e, mpri_member(e, proposition, 1), &pair[1]))
        return false;
    for (int i = 0; i < 2; i++) {
        pair[i].other = pair[!i].proposition;
        pair[i].origin = root->origin;
    }
    return pair[0].from == pair[1].to && pair[0].to == pair[1].from;
}

/* Exactly one branch holds, so the binary of either serves for both. */
static struct literal literal_of(struct engine *e, const struct order *order) {
    bool is_other = !mpri_has_literal(e, order->proposition.node);
    struct proposition proposition = is_other ? order->other : order->proposition;
    if (!mpri_has_literal(e, proposition.node))
        return mpri_literal(e, order->proposition);
    struct literal own = mpri_own_literal(e, proposition.node);
    return proposition.negated != is_other ? mpri_complement(own) : own;
}

static void write_machine(struct engine *e, const struct shop *shop, int32_t count,
                          const int32_t *tasks) {
    struct literal precedes[MOST_TASKS][MOST_TASKS];
    double offsets[MOST_TASKS];
    double lengths[MOST_TASKS];
    double earliest = HUGE_VAL;
    double tail = HUGE_VAL;
    mpri_measure_tasks(shop, count, tasks, offsets, lengths);
    for (int32_t j = 0; j < count; j++) {
        for (int32_t i = 0; i < j; i++) {
            precedes[i][j] = literal_of(e, mpri_order_of(shop, tasks[i], tasks[j]));
            precedes[j][i] = mpri_complement(precedes[i][j]);
        }
        earliest = mpri_min(earliest, mpri_tight(e, mpri_column_node(e, tasks[j])).lo - offsets[j]);
        tail = mpri_min(tail, shop->leads[tasks[j]] + offsets[j] - lengths[j]);
    }
    for (int32_t j = 0; j < count; j++) {
        for (int ending = 0; ending < 2; ending++) {
            if ((ending ? tail : earliest) == -HUGE_VAL)
                continue;
            mpri_column_term(e, ending ? -1 : 1, tasks[j]);
            if (ending)
                mpri_column_term(e, 1, shop->end);
            for (int32_t i = 0; i < count; i++)
                if (i != j)
                    mpri_literal_term(e, -lengths[i], ending ? precedes[j][i] : precedes[i][j]);
            mpri_post(e, ending ? lengths[j] + tail - offsets[j] : earliest + offsets[j], HUGE_VAL);
        }
    }
}

/* Leaves out the tasks that have too many rivals. */
static void gather_orders(struct engine *e, struct shop *shop) {
    struct order pair[2];
    int32_t *rivals = SCRATCH_ZEROED(e, int32_t, e->dag->vars.count);
    size_t room = 0;
    for (size_t i = 0; i < e->roots.count; i++)
        for (int k = as_conflict(e, &e->roots.items[i], pair) ? 2 : 0; k-- > 0;)
            room += ++rivals[pair[k].from] < MOST_TASKS;
    shop->orders = SCRATCH(e, struct order, room);
    bool has_small_machine = false;
    for (int32_t column = 0; column < e->dag->vars.count; column++)
        has_small_machine |= rivals[column] > 0 && rivals[column] < MOST_TASKS;
    for (size_t i = 0; has_small_machine && i < e->roots.count; i++) {
        if (as_conflict(e, &e->roots.items[i], pair) && rivals[pair[0].from] < MOST_TASKS &&
            rivals[pair[1].from] < MOST_TASKS) {
            shop->orders[shop->count++] = pair[0];
            shop->orders[shop->count++] = pair[1];
        }
    }
    mpri_sort_orders(shop);
}

static void bound_by_load(struct engine *e, const struct site *site) {
    (void)site;
    struct shop shop = {.end = MPR_NONE};
    gather_orders(e, &shop);
    if (shop.count == 0)
        return;
    mpri_find_leads(e, &shop);
    int32_t tasks[MOST_TASKS];
    for (int32_t count; (count = mpri_next_machine(e, &shop, tasks)) > 0;)
        write_machine(e, &shop, count, tasks);
}

const struct rule mpri_task_rules[] = {
    {RULE("tasks-load", "model", MPR_BOTH, "from 3 to 48 tasks pairwise cannot overlap",
          "condition", 1),
     .stage = CLOSING, .apply = bound_by_load},
    {.info = {0}},
};
