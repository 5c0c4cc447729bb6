/* Arcs y => to >= from + gap, between times or loads, of which at most one enters and one leaves
 * each column. The big-M rows of each say next to nothing. But added up over the chosen arcs,
 *
 *     the sum of the columns that are entered - the sum of those that are left >= the sum of gap y,
 *
 * where a column counts at its bound if none of its arcs is chosen. The times along a route cancel,
 * so it ends no sooner than its legs take. Elements of one array whose subscripts must differ have
 * such arcs too, from the items to the results. */
#include "strengthen/pass.h"

enum { FROM, TO };

struct leg {
    literal_id literal;
    int32_t columns[2]; /* at either end */
    int32_t fans[2];    /* likewise, or MPR_NONE */
    double gap;
    struct origin origin;
};

/* One end of a leg, with a clique that has the leg's literal. */
struct spoke {
    int32_t end, column, clique, leg;
    literal_id literal;
};

/* The spokes that have one end, column and clique. */
struct fan {
    int32_t first_spoke, count;
    int32_t route; /* a fan that legs connect it with; in the end, the same for all those */
};

struct network {
    LIST(struct leg) legs;
    LIST(struct spoke) spokes;
    LIST(struct fan) fans;
    int32_t *chosen_in; /* for each literal, 1 + the latest fan that has a leg with it */
};

/* Finding the routes ------------------------------------------------------------------------- */

/* Labels, such as the number of a vehicle, have big-M rows that are tight enough. */
static bool is_wide(const struct structure *s, int32_t column, const struct knapsack *clique) {
    struct interval bounds = mpri_bounds(s, column);
    return !s->is_integral[column] || bounds.hi - bounds.lo > 2.0 * clique->count;
}

/* A leg needs one clique at each end, so its literal must lie in two. */
static void add_leg(struct structure *s, struct network *network, struct leg leg) {
    enum { MOST_READ = 8 };
    const struct knapsacks *knapsacks = mpri_knapsacks(s);
    int32_t cliques[MOST_READ];
    int32_t count = 0;
    for (int32_t i = 0; i < mpri_group_size(knapsacks->items_of, leg.literal) && i < MOST_READ;
         i++) {
        cliques[count] = mpri_occurrence(knapsacks, leg.literal, i)->knapsack;
        const struct knapsack *clique = &knapsacks->all.items[cliques[count]];
        count += clique->is_clique && clique->count > 2 && is_wide(s, leg.columns[TO], clique);
    }
    if (count < 2)
        return;
    for (int32_t i = 0; i < 2 * count; i++)
        APPEND(s->e, network->spokes,
               (struct spoke){i % 2, leg.columns[i % 2], cliques[i / 2], network->legs.count,
                              leg.literal});
    APPEND(s->e, network->legs, leg);
}

static void list_legs(struct structure *s, struct network *network) {
    const struct implications *known = mpri_implications(s);
    for (int32_t i = 0; i < known->all.count; i++) {
        const struct implication *fact = &known->all.items[i];
        if (fact->guard == MPR_NONE || fact->is_hole || !mpri_is_difference(known, fact->form) ||
            mpri_group_size(mpri_knapsacks(s)->items_of, fact->guard) < 2)
            continue;
        const struct term *terms = mpri_form_terms(known, fact->form);
        for (int first = 0; first < 2; first++) {
            double gap = mpri_lower_end(fact->range, first ? 1 : -1);
            if (fabs(gap) <= USUAL_RATIO)
                add_leg(s, network,
                        (struct leg){fact->guard,
                                     {terms[first].id, terms[!first].id},
                                     {MPR_NONE, MPR_NONE},
                                     gap,
                                     fact->origin});
        }
    }
}

static int by_fan(const struct spoke *a, const struct spoke *b) {
    return a->end != b->end         ? THREE_WAY(a->end, b->end)
           : a->column != b->column ? THREE_WAY(a->column, b->column)
                                    : THREE_WAY(a->clique, b->clique);
}

static int by_fan_and_literal(const void *left, const void *right) {
    const struct spoke *a = left, *b = right;
    return by_fan(a, b) != 0          ? by_fan(a, b)
           : a->literal != b->literal ? THREE_WAY(a->literal, b->literal)
                                      : THREE_WAY(a->leg, b->leg);
}

/* A fan has legs for at least half of its clique, and one at most for each literal. Each end of a
 * leg joins its largest fan. */
static void list_fans(struct structure *s, struct network *network) {
    SORT(network->spokes, by_fan_and_literal);
    struct spoke *spokes = network->spokes.items;
    int32_t kept = 0;
    for (int32_t i = 0; i < network->spokes.count; i++)
        if (kept == 0 || by_fan(&spokes[kept - 1], &spokes[i]) != 0 ||
            spokes[kept - 1].literal != spokes[i].literal)
            spokes[kept++] = spokes[i];
    for (int32_t first = 0, end = 0; first < kept; first = end) {
        while (end < kept && by_fan(&spokes[first], &spokes[end]) == 0)
            end++;
        if (2 * (end - first) < mpri_knapsacks(s)->all.items[spokes[first].clique].count)
            continue;
        for (int32_t i = first; i < end; i++) {
            int32_t *fan = &network->legs.items[spokes[i].leg].fans[spokes[i].end];
            if (*fan == MPR_NONE || network->fans.items[*fan].count < end - first)
                *fan = network->fans.count;
        }
        APPEND(s->e, network->fans, (struct fan){first, end - first, network->fans.count});
    }
}

static bool is_connected(const struct leg *leg) {
    return leg->fans[FROM] != MPR_NONE && leg->fans[TO] != MPR_NONE;
}

/* Union-find, with path halving. */
static int32_t route_of(struct fan *fans, int32_t fan) {
    while (fans[fan].route != fan)
        fan = fans[fan].route = fans[fans[fan].route].route;
    return fan;
}

static void connect_fans(struct network *network) {
    struct fan *fans = network->fans.items;
    for (int32_t i = 0; i < network->legs.count; i++) {
        const struct leg *leg = &network->legs.items[i];
        if (!is_connected(leg))
            continue;
        int32_t route = route_of(fans, leg->fans[FROM]);
        fans[route_of(fans, leg->fans[TO])].route = route;
    }
    for (int32_t fan = 0; fan < network->fans.count; fan++)
        fans[fan].route = route_of(fans, fan);
}

/* The row of a route ------------------------------------------------------------------------- */

struct tally {
    struct interval gaps;
    struct origin origin;
    bool has_modest_bounds;
};

/* Drafts the column, less the least that it is where no leg of the fan is chosen, and less the
 * gaps. The column that legs leave counts as its negative. */
static void fan_term(struct pass *p, struct network *network, int32_t fan, struct tally *tally) {
    struct structure *s = p->s;
    const struct spoke *spokes = network->spokes.items + network->fans.items[fan].first_spoke;
    for (int32_t i = 0; i < network->fans.items[fan].count; i++) {
        const struct leg *leg = &network->legs.items[spokes[i].leg];
        if (!is_connected(leg) || leg->fans[spokes->end] != fan)
            continue;
        network->chosen_in[leg->literal] = fan + 1;
        tally->gaps = mpri_hull(tally->gaps, mpri_point(leg->gap));
        tally->origin = leg->origin;
        if (spokes->end == TO)
            mpri_id_term(p, -leg->gap, leg->literal);
    }
    const struct knapsack *clique = &mpri_knapsacks(s)->all.items[spokes->clique];
    double sign = spokes->end == TO ? 1 : -1;
    double base = clique->is_choice ? 0 : mpri_lower_end(mpri_bounds(s, spokes->column), sign);
    tally->has_modest_bounds &= fabs(base) <= USUAL_RATIO;
    mpri_column_term(p->e, sign, spokes->column);
    mpri_constant_term(p->e, -base);
    for (int32_t i = 0; i < clique->count; i++) {
        literal_id literal = mpri_items(mpri_knapsacks(s), clique)[i].literal;
        double least = 0;
        if (network->chosen_in[literal] != fan + 1) {
            mpri_probe_literal(s, literal);
            least = mpri_lower_end(mpri_probed_bounds(s, spokes->column), sign);
        }
        tally->has_modest_bounds &= fabs(least) <= USUAL_RATIO;
        if (base != least)
            mpri_id_term(p, base - least, literal);
    }
}

/* Legs that all have one length only count positions, of which the assignment knows already. */
static void write_route(struct pass *p, struct network *network, struct groups routes,
                        int32_t route) {
    struct tally tally = {INTERVAL_EMPTY, .has_modest_bounds = true};
    for (int32_t i = 0; i < mpri_group_size(routes, route); i++)
        fan_term(p, network, mpri_group_member(routes, route, i), &tally);
    bool counts_positions = tally.gaps.lo != 0 && mpri_nearly_equal(tally.gaps.lo, tally.gaps.hi);
    if (tally.has_modest_bounds && !counts_positions)
        mpri_add_inequality(p, tally.origin, 0, HUGE_VAL);
    mpri_discard_draft(p->e);
}

void mpri_sum_routes(struct pass *p) {
    enum { FEWEST_FANS = 5 };
    struct network network = {0};
    list_legs(p->s, &network);
    list_fans(p->s, &network);
    if (network.fans.count < FEWEST_FANS)
        return;
    connect_fans(&network);
    network.chosen_in = SCRATCH_ZEROED(p->e, int32_t, p->s->literal_count);
    struct groups routes = GROUP_BY(p->e, network.fans, route);
    for (int32_t route = 0; route < network.fans.count && mpri_can_probe(p->s); route++)
        if (mpri_group_size(routes, route) >= FEWEST_FANS)
            write_route(p, &network, routes, route);
}
