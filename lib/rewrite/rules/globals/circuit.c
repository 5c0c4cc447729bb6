/* circuit and subcircuit. x[i] is the successor of node i, of which there are n. */
#include "rewrite/rules/globals/globals.h"

/* The arcs y[i, j] = [x[i] = j]. */
struct tour {
    const struct site *site;
    int32_t count;
    struct proposition *arcs;
    int32_t root;          /* a node that is surely in the cycle, or MPR_NONE */
    int32_t *root_columns; /* without one: z[i], which says that i is the first node in it */
};

static struct proposition arc_of(const struct tour *tour, int32_t i, int32_t j) {
    return tour->arcs[(size_t)i * (size_t)tour->count + (size_t)j];
}

static bool is_possible(struct proposition arc) { return arc.node != MPR_NONE || !arc.negated; }

/*     each x[i] is a node,   the sum of y[i, j] over i = 1 */
static struct tour write_assignment(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t n = call.count;
    mpri_limit_terms(e, "the arcs of a circuit", 3.0 * TERMS_OF_A_VALUE * n * n);
    struct tour tour = {site, n, SCRATCH(e, struct proposition, (size_t)n * (size_t)n), MPR_NONE,
                        NULL};
    for (int32_t i = 0; i < n; i++) {
        struct proposition *arcs = tour.arcs + (size_t)i * (size_t)n;
        mpri_share_values(e, call.operands[i], 4.0 * n);
        mpri_imply(e, site->guard, mpri_is_index(e, call.operands[i], call.data[0], n));
        for (int32_t j = 0; j < n; j++) {
            arcs[j] = mpri_equals(e, call.operands[i], call.data[0] + j);
            /* The ranges may know of a test that the model requires to fail. */
            if ((j == i && call.op == MPR_OP_CIRCUIT) ||
                mpri_tight_range(e, mpri_number_of(arcs[j])).hi == 0) {
                mpri_imply(e, site->guard, mpri_not(arcs[j]));
                arcs[j] = FALSE_PROPOSITION;
            }
        }
        if (tour.root == MPR_NONE && !is_possible(arcs[i]))
            tour.root = i;
    }
    if (site->guard.column == MPR_NONE)
        mpri_note_distinct(e, n, call.operands);
    for (int32_t j = 0; j < n; j++) {
        for (int32_t i = 0; i < n; i++)
            mpri_proposition_term(e, 1, arc_of(&tour, i, j));
        mpri_post_guarded(e, site, 1, 1);
    }
    return tour;
}

/* No node after one that is in the cycle is the first, and none that is left out:
 *     the sum of z[j] over j > i <= y[i, i],   z[i] + y[i, i] <= 1,   the sum of z <= 1 */
static void choose_root(struct engine *e, struct tour *tour) {
    tour->root_columns = SCRATCH(e, int32_t, tour->count);
    for (int32_t i = 0; i < tour->count; i++)
        tour->root_columns[i] = mpri_add_binary(e).column;
    for (int32_t i = -1; i < tour->count; i++) {
        for (int32_t j = i + 1; j < tour->count; j++)
            mpri_column_term(e, 1, tour->root_columns[j]);
        mpri_proposition_term(e, -1, i < 0 ? TRUE_PROPOSITION : arc_of(tour, i, i));
        mpri_post(e, -HUGE_VAL, 0);
        if (i < 0)
            continue;
        mpri_column_term(e, 1, tour->root_columns[i]);
        mpri_proposition_term(e, 1, arc_of(tour, i, i));
        mpri_post(e, -HUGE_VAL, 1);
    }
}

/* The root sends a unit to each other node of the cycle, which a second cycle could not get (Gavish
 * and Graves, 1978). With m nodes beside the root,   0 <= f[i, j] <= m y[i, j],   less 1 unless i
 * may be the root, and at each node   the flow in - the flow out + n z[j] >= 1 - y[j, j]. */
static void send_from_root(struct engine *e, const struct tour *tour) {
    int32_t n = tour->count;
    int32_t *flows = SCRATCH(e, int32_t, (size_t)n * (size_t)n);
    for (int32_t i = 0; i < n; i++) {
        double room = n - 1 - (tour->root != MPR_NONE && i != tour->root);
        for (int32_t j = 0; j < n; j++) {
            int32_t *flow = &flows[(size_t)i * (size_t)n + (size_t)j];
            *flow = MPR_NONE;
            if (i == j || j == tour->root || room == 0 || !is_possible(arc_of(tour, i, j)))
                continue;
            *flow = mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, room});
            mpri_column_term(e, 1, *flow);
            mpri_proposition_term(e, -room, arc_of(tour, i, j));
            mpri_post(e, -HUGE_VAL, 0);
        }
    }
    for (int32_t j = 0; j < n; j++) {
        if (j == tour->root)
            continue;
        for (int32_t i = 0; i < n; i++) {
            int32_t in = flows[(size_t)i * (size_t)n + (size_t)j];
            int32_t out = flows[(size_t)j * (size_t)n + (size_t)i];
            if (in != MPR_NONE)
                mpri_column_term(e, 1, in);
            if (out != MPR_NONE)
                mpri_column_term(e, -1, out);
        }
        mpri_proposition_term(e, -1, mpri_not(arc_of(tour, j, j)));
        mpri_literal_term(e, 1, mpri_complement(tour->site->guard));
        if (tour->root_columns)
            mpri_column_term(e, n, tour->root_columns[j]);
        bool is_balanced = !tour->root_columns && tour->site->guard.column == MPR_NONE;
        mpri_post(e, 0, is_balanced ? 0 : HUGE_VAL);
    }
}

/* Two nodes make a cycle only if it is the whole:   y[i, j] + y[j, i] + y[i, i] <= 1 */
static void exclude_short_cycles(struct engine *e, const struct tour *tour) {
    for (int32_t i = 0; i < tour->count && tour->root != MPR_NONE; i++) {
        for (int32_t j = 0; j < tour->count; j++) {
            if (i == j || i == tour->root || j == tour->root || !is_possible(arc_of(tour, i, j)) ||
                !is_possible(arc_of(tour, j, i)) || (j < i && !is_possible(arc_of(tour, i, i))))
                continue;
            mpri_proposition_term(e, 1, arc_of(tour, i, j));
            mpri_proposition_term(e, 1, arc_of(tour, j, i));
            mpri_proposition_term(e, 1, arc_of(tour, i, i));
            mpri_post_guarded(e, tour->site, -HUGE_VAL, 1);
        }
    }
}

static void write_flow(struct engine *e, const struct site *site) {
    struct tour tour = write_assignment(e, site);
    if (tour.root == MPR_NONE)
        choose_root(e, &tour);
    send_from_root(e, &tour);
    exclude_short_cycles(e, &tour);
}

/* Let m nodes be in the cycle, and w[0] be one of them. The walk  w[k + 1] = x[w[k]]  must come
 * back to w[0], and not before step m. */
static void write_walk(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t n = call.count;
    double first = call.data[0];
    mpri_limit_terms(e, "the walk of a circuit", 2.0 * TERMS_OF_A_TEST * n * n);
    struct proposition *needs = SCRATCH(e, struct proposition, 2 * n + 1);
    struct proposition *returns = SCRATCH(e, struct proposition, n);
    struct value *stays = SCRATCH(e, struct value, n);
    struct value root = mpri_constant(first);
    for (int32_t i = 0; i < n; i++) {
        needs[i] = mpri_is_index(e, call.operands[i], first, n);
        struct proposition loops = mpri_equals(e, call.operands[i], first + i);
        if (call.op == MPR_OP_CIRCUIT) {
            needs[i] = mpri_and(e, needs[i], mpri_not(loops));
            loops = FALSE_PROPOSITION;
        } else {
            root = mpri_choose(e, loops, root, mpri_constant(first + i));
        }
        stays[i] = mpri_number_of(loops);
    }
    struct value left_out = mpri_sum(e, (size_t)n, stays);
    struct value at = root;
    for (int32_t step = 1; step <= n; step++) {
        at = mpri_pick(e, at, first, n, call.operands);
        at.defined = MPR_NONE; /* it is, if the successors are nodes */
        returns[step - 1] = mpri_equals(e, mpri_add(e, at, -1, root), 0);
        needs[n + step - 1] =
            mpri_or(e, mpri_not(returns[step - 1]), mpri_between(e, n - step, left_out, HUGE_VAL));
    }
    needs[2 * (size_t)n] = n == 0 ? TRUE_PROPOSITION : mpri_any(e, (size_t)n, returns);
    mpri_imply_definition(e, site, mpri_all(e, 2 * (size_t)n + 1, needs));
}

const struct rule mpri_circuit_rules[] = {
    {RULE("circuit-flow", "circuit subcircuit", MPR_BELOW, "", "between condition indicator member",
          20),
     .apply = write_flow},
    {RULE("circuit-walk", "circuit subcircuit", MPR_BOTH, "", "and or between if element member",
          100),
     .apply = write_walk},
    {.info = {0}},
};
