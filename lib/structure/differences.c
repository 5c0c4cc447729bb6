/* Bounds on the difference of two columns, and the pairs of tasks that they keep apart. */
#include "structure/structure.h"

#include "rewrite/internals.h"
#include "rewrite/precedences.h"

/* Pairs of tasks ----------------------------------------------------------------------------- */

/* An implication that says   to >= from + gap,   between columns. */
struct order {
    int32_t from, to;
    double gap;
    int32_t implication;
};

static bool has_guard(const struct implication *fact, literal_id literal) {
    for (int i = 0; i < MOST_GUARDS; i++)
        if (fact->guards[i] == literal)
            return true;
    return false;
}

/* Whether the two have opposite values of one binary as a guard, and otherwise the same guards. */
static bool share_a_binary(const struct implication *const orders[2], struct task_pair *pair) {
    int shared = 0;
    pair->goes_first[0] = MPR_NONE;
    for (int i = 0; i < MOST_GUARDS; i++) {
        literal_id guard = orders[0]->guards[i];
        if ((guard == MPR_NONE) != (orders[1]->guards[i] == MPR_NONE))
            return false;
        if (guard == MPR_NONE)
            break;
        if (pair->goes_first[0] == MPR_NONE && has_guard(orders[1], guard ^ 1))
            pair->goes_first[0] = guard;
        else if (shared < 2 && has_guard(orders[1], guard))
            pair->if_present[shared++] = guard;
        else
            return false;
    }
    pair->goes_first[1] = pair->goes_first[0] ^ 1;
    return pair->goes_first[0] != MPR_NONE;
}

/* Whether the clause of a knapsack has both guards, and at most two more literals. */
static bool share_a_clause(const struct knapsacks *knapsacks, const struct knapsack *knapsack,
                           struct task_pair *pair) {
    int guards = 0;
    int others = 0;
    pair->if_present[0] = pair->if_present[1] = MPR_NONE;
    for (int32_t i = 0; i < knapsack->count; i++) {
        literal_id literal = mpri_items(knapsacks, knapsack)[i].literal;
        if ((literal ^ 1) == pair->goes_first[0] || (literal ^ 1) == pair->goes_first[1])
            guards++;
        else if (others < 2)
            pair->if_present[others++] = literal;
        else
            return false;
    }
    return guards == 2;
}

static void pair_up(struct structure *s, struct schedule *schedule, const struct order *a,
                    const struct order *b) {
    const struct implication *orders[] = {&s->implications->all.items[a->implication],
                                          &s->implications->all.items[b->implication]};
    struct task_pair pair = {{a->from, b->from},
                             {a->gap, b->gap},
                             .if_present = {MPR_NONE, MPR_NONE},
                             .origin = orders[0]->origin};
    if (share_a_binary(orders, &pair)) {
        APPEND(s->e, schedule->pairs, pair);
        return;
    }
    if (orders[0]->guard == MPR_NONE || orders[1]->guard == MPR_NONE)
        return;
    const struct knapsacks *knapsacks = mpri_knapsacks(s);
    pair.goes_first[0] = orders[0]->guard;
    pair.goes_first[1] = orders[1]->guard;
    for (int32_t i = 0; i < mpri_group_size(knapsacks->items_of, orders[0]->guard ^ 1); i++) {
        int32_t knapsack = mpri_occurrence(knapsacks, orders[0]->guard ^ 1, i)->knapsack;
        if (share_a_clause(knapsacks, &knapsacks->all.items[knapsack], &pair))
            APPEND(s->e, schedule->pairs, pair);
    }
}

static bool as_order(const struct structure *s, int32_t implication, double sign,
                     struct order *order) {
    const struct implications *known = s->implications;
    const struct implication *fact = &known->all.items[implication];
    int32_t count = known->forms.items[fact->form].count;
    struct term terms[LONGEST_PRECEDENCE];
    double limit = mpri_lower_end(fact->range, -sign);
    if (fact->is_hole || count < 2 || count > LONGEST_PRECEDENCE || limit == -HUGE_VAL)
        return false;
    for (int32_t i = 0; i < count; i++) {
        terms[i] = mpri_form_terms(known, fact->form)[i];
        terms[i].id = ~terms[i].id;
    }
    struct precedence precedence;
    if (!mpri_as_precedence(s->e, count, terms, -sign, limit, &precedence))
        return false;
    *order = (struct order){~precedence.from, ~precedence.to, mpri_least_gap(s->e, &precedence),
                            implication};
    return order->gap > CLEAR_STEP;
}

/* The pairs go into the memory of the facts, and the graph that finds them does not. */
static void find_pairs(struct structure *s, struct schedule *schedule) {
    LIST(struct order) orders = {0};
    struct graph graph = {0};
    RESERVE(s->e, orders, mpri_implications(s)->all.count);
    RESERVE(s->e, graph.arcs, 2 * mpri_implications(s)->all.count);
    for (int32_t i = 0; i < 2 * mpri_implications(s)->all.count; i++) {
        struct order order;
        if (as_order(s, i / 2, i % 2 ? -1 : 1, &order)) {
            APPEND(s->e, orders, order);
            mpri_add_edge(s->e, &graph, order.from, order.to, 0);
        }
    }
    if (orders.count < 2)
        return;
    mpri_close_graph(s->e, &graph);
    mpri_begin_collecting(s);
    RESERVE(s->e, schedule->pairs, orders.count / 2);
    for (int32_t i = 0; i < orders.count && graph.work_left > 0; i++) {
        const struct order *order = &orders.items[i];
        for (const struct arc *arc = mpri_find_arc(&graph, order->from, order->to);
             arc && order->from < order->to;
             arc = mpri_parallel_arc(&graph, arc), graph.work_left--)
            if (orders.items[arc->edge].from == order->to)
                pair_up(s, schedule, order, &orders.items[arc->edge]);
    }
    mpri_end_collecting(s);
}

static void find_leads(struct structure *s, struct schedule *schedule) {
    mpri_begin_collecting(s);
    double *leads = schedule->leads = SCRATCH(s->e, double, mpri_column_count(s->e));
    mpri_end_collecting(s);
    for (int32_t column = 0; column < s->column_count; column++)
        leads[column] = column == schedule->end ? 0 : -HUGE_VAL;
    if (schedule->end != MPR_NONE)
        mpri_find_leads(s->e, mpri_precedences(s->e, 16 * MOST_FACTS), schedule->end, leads);
}

const struct schedule *mpri_schedule(struct structure *s) {
    if (s->schedule)
        return s->schedule;
    mpri_begin_collecting(s);
    struct schedule *schedule = s->schedule = SCRATCH_ZEROED(s->e, struct schedule, 1);
    mpri_end_collecting(s);
    find_pairs(s, schedule);
    if (schedule->pairs.count == 0)
        return schedule;
    const double *costs = mpri_costs(s);
    schedule->end = MPR_NONE;
    for (int32_t column = 0; column < s->column_count; column++)
        if (!s->is_binary[column] &&
            costs[column] > (schedule->end == MPR_NONE ? 0 : costs[schedule->end]))
            schedule->end = column;
    find_leads(s, schedule);
    return schedule;
}

disequality_list mpri_disequalities(const struct structure *s) {
    struct engine *e = s->e;
    disequality_list all = {0};
    for (size_t i = 0; i < e->internals->roots.count; i++) {
        struct root root = e->internals->roots.items[i];
        if (root.is_hint || root.range.hi != 0 || !mpri_is(e, root.node, MPR_OP_BETWEEN) ||
            mpri_is_fixed(e, root.node))
            continue;
        struct parts comparison = mpri_look(e, root.node);
        struct parts form = mpri_look(e, comparison.operands[0]);
        if (comparison.data[0] == comparison.data[1] && form.op == MPR_OP_SUM && form.count == 2 &&
            form.data[0] == 1 && form.data[1] == -1 &&
            mpri_is_integral(e, comparison.operands[0]) &&
            mpri_contains(mpri_tight(e, comparison.operands[0]), comparison.data[0]))
            APPEND(e, all,
                   (struct disequality){form.operands[0], form.operands[1], root.node,
                                        comparison.data[0], root.origin});
    }
    return all;
}

bool mpri_must_differ(const struct structure *s, int32_t a, int32_t b) {
    mpr_expr first = mpri_node_if_any(s->e->dag, a);
    mpr_expr second = mpri_node_if_any(s->e->dag, b);
    return first != MPR_NONE && second != MPR_NONE && mpri_are_distinct(s->e, first, second);
}

distance_list mpri_distances(const struct structure *s) {
    struct engine *e = s->e;
    distance_list all = {0};
    for (mpr_expr node = mpri_first_of(e, MPR_OP_ABS); node < mpri_node_count(e); node++) {
        if (!mpri_is(e, node, MPR_OP_ABS) || !mpri_has(e, mpri_operand(e, node, 0), IS_FLAT))
            continue;
        struct parts form = mpri_look(e, mpri_operand(e, node, 0));
        struct distance distance = {.parts = {MPR_NONE, MPR_NONE}};
        if (!mpri_is_distinct_difference(e, mpri_operand(e, node, 0)) ||
            mpri_stand_in_columns(e, node, MPR_ABOVE, 2, distance.parts) == 0)
            continue;
        for (int i = 0; i < 2; i++)
            distance.ends[i] = mpri_var_index(e->dag, form.operands[i]);
        distance.origin = mpri_column_origin(e, distance.parts[0]);
        APPEND(e, all, distance);
    }
    return all;
}
