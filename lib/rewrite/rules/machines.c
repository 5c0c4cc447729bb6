/* Tasks that cannot overlap if they are on the same machine: besides the two orders, each
 * disjunction has the branch m[i] != m[j], or the branches that i is not there and that j is not.
 * For each machine, what is put on it must fit:
 *
 *     the earliest start + the sum of p[j] [j is on it] + the shortest tail <= end
 *
 * Without an end that the objective pushes down, the latest finish takes its place. */
#include "rewrite/rules/shop.h"

enum { MOST_MACHINES = 32 };

/* What says where a task is: its machine's number, or the proposition that it is on one machine.
 * Posts are numbered 3 node + (0 for a number, 1 for a proposition, 2 for a negated one). */
struct post {
    int32_t columns[2]; /* that could be its task; the second is MPR_NONE once that is clear */
    int32_t rivals;
};

struct conflict {
    struct order orders[2];
    int32_t posts[2];
};

static bool as_machines(const struct engine *e, struct proposition proposition, int32_t posts[2]) {
    if (!proposition.negated || !mpri_is(e, proposition.node, MPR_OP_BETWEEN))
        return false;
    struct parts test = mpri_look(e, proposition.node);
    struct parts form = mpri_look(e, test.operands[0]);
    if (test.data[0] != 0 || test.data[1] != 0 || form.op != MPR_OP_SUM || form.count != 2 ||
        form.data[0] != -form.data[1] || form.data[2] != 0)
        return false;
    for (int i = 0; i < 2; i++) {
        if (!mpri_is_integral(e, form.operands[i]) ||
            mpri_value_count(e, form.operands[i]) > MOST_MACHINES)
            return false;
        posts[i] = 3 * form.operands[i];
    }
    return true;
}

static bool as_two_machines(const struct engine *e, struct proposition proposition,
                            int32_t posts[2]) {
    if (proposition.negated || !mpri_is(e, proposition.node, MPR_OP_XOR))
        return false;
    for (int i = 0; i < 2; i++)
        posts[i] = 3 * mpri_operand(e, proposition.node, i);
    return true;
}

static bool as_conflict(const struct engine *e, const struct root *root,
                        struct conflict *conflict) {
    struct proposition proposition = {root->node, root->range.hi == 0};
    int32_t count = mpri_operand_count(e, root->node);
    if (root->is_hint || count < 3 || count > 4 || !mpri_is_disjunction(e, proposition))
        return false;
    struct proposition others[4];
    int order_count = 0;
    int other_count = 0;
    for (int32_t i = 0; i < count; i++) {
        struct proposition member = mpri_member(e, proposition, i);
        if (member.node == MPR_NONE)
            return false;
        if (order_count < 2 && mpri_as_order(e, member, &conflict->orders[order_count]))
            conflict->orders[order_count++].origin = root->origin;
        else
            others[other_count++] = member;
    }
    const struct order *orders = conflict->orders;
    if (order_count != 2 || orders[0].from != orders[1].to || orders[0].to != orders[1].from)
        return false;
    for (int i = 0; other_count == 2 && i < 2; i++)
        conflict->posts[i] = 3 * others[i].node + (others[i].negated ? 1 : 2);
    return other_count == 2 || as_machines(e, others[0], conflict->posts) ||
           as_two_machines(e, others[0], conflict->posts);
}

/* A post's task is the column that its first two conflicts have in common. */
static void note_post(struct post *post, const struct order *order) {
    if (post->rivals++ == 0) {
        post->columns[0] = order->from;
        post->columns[1] = order->to;
    } else if (post->columns[1] != MPR_NONE) {
        if (post->columns[0] != order->from && post->columns[0] != order->to)
            post->columns[0] = post->columns[1];
        post->columns[1] = MPR_NONE;
    }
}

static void add_conflict(struct shop *shop, const struct post *posts, struct conflict conflict) {
    const struct post *first = &posts[conflict.posts[0]];
    const struct post *second = &posts[conflict.posts[1]];
    int leading = conflict.orders[0].from != first->columns[0];
    if (conflict.orders[leading].from != first->columns[0] ||
        conflict.orders[leading].to != second->columns[0] || first->rivals >= MOST_TASKS ||
        second->rivals >= MOST_TASKS)
        return;
    for (int i = 0; i < 2; i++) {
        struct order order = conflict.orders[leading ^ i];
        order.from = conflict.posts[i];
        order.to = conflict.posts[!i];
        shop->orders[shop->count++] = order;
    }
}

/* NULL if there is no conflict. */
static struct post *gather_conflicts(struct engine *e, struct shop *shop) {
    struct conflict conflict;
    struct post *posts = NULL;
    size_t count = 0;
    for (size_t i = 0; i < e->roots.count && e->states.count < INT32_MAX / 3; i++) {
        if (!as_conflict(e, &e->roots.items[i], &conflict))
            continue;
        posts = count++ ? posts : SCRATCH_ZEROED(e, struct post, 3 * e->states.count);
        note_post(&posts[conflict.posts[0]], conflict.orders);
        note_post(&posts[conflict.posts[1]], conflict.orders);
    }
    shop->orders = SCRATCH(e, struct order, 2 * count);
    for (size_t i = 0; posts && i < e->roots.count; i++)
        if (as_conflict(e, &e->roots.items[i], &conflict))
            add_conflict(shop, posts, conflict);
    return posts;
}

static struct proposition presence(struct engine *e, int32_t post, double machine) {
    if (post % 3 != 0)
        return mpri_proposition(e, post / 3, post % 3 == 2);
    if (!mpri_is_boolean(e, post / 3))
        mpri_values_of(e, post / 3);
    return mpri_between(e, machine, mpri_value(e, post / 3), machine);
}

static void write_loads(struct engine *e, const struct shop *shop, const struct post *posts,
                        int32_t count, const int32_t *tasks) {
    double offsets[MOST_TASKS];
    double lengths[MOST_TASKS];
    struct interval window = INTERVAL_EMPTY;
    struct interval machines = INTERVAL_EMPTY;
    double tail = HUGE_VAL;
    double work = 0;
    mpri_measure_tasks(shop, count, tasks, offsets, lengths);
    for (int32_t j = 0; j < count; j++) {
        int32_t column = posts[tasks[j]].columns[0];
        struct interval time = mpri_column_bounds(e->program, column);
        window = mpri_hull(
            window, (struct interval){time.lo - offsets[j], time.hi - offsets[j] + lengths[j]});
        tail = mpri_min(tail, shop->leads[column] + offsets[j] - lengths[j]);
        machines = mpri_hull(machines, tasks[j] % 3 ? mpri_point(0) : mpri_tight(e, tasks[j] / 3));
        work += lengths[j];
    }
    bool has_end = tail > -HUGE_VAL;
    if (window.lo == -HUGE_VAL || (!has_end && work <= window.hi - window.lo) ||
        machines.hi - machines.lo > 2 * MOST_MACHINES)
        return;
    for (int machine = 0; machine <= (int)(machines.hi - machines.lo); machine++) {
        struct proposition is_there[MOST_TASKS];
        for (int32_t j = 0; j < count; j++)
            is_there[j] = presence(e, tasks[j], machines.lo + machine);
        for (int32_t j = 0; j < count; j++)
            mpri_proposition_term(e, lengths[j], is_there[j]);
        if (has_end)
            mpri_column_term(e, -1, shop->end);
        mpri_post(e, -HUGE_VAL, (has_end ? -tail : window.hi) - window.lo);
    }
}

static void bound_by_loads(struct engine *e, const struct site *site) {
    (void)site;
    struct shop shop = {.end = MPR_NONE};
    const struct post *posts = gather_conflicts(e, &shop);
    if (shop.count == 0)
        return;
    mpri_sort_orders(&shop);
    mpri_find_leads(e, &shop);
    int32_t tasks[MOST_TASKS];
    for (int32_t count; (count = mpri_next_machine(e, &shop, tasks)) > 0;)
        write_loads(e, &shop, posts, count, tasks);
}

const struct rule mpri_machine_rules[] = {
    {RULE("machines-load", "model", MPR_BOTH,
          "from 3 to 48 tasks cannot overlap where they share a machine", "between condition", 1),
     .stage = CLOSING, .apply = bound_by_loads},
    {.info = {0}},
};
