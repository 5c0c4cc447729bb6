/* Three integers x, y, z, of which each two are compared by a condition that is used as a number.
 * The differences add up, x - z = (x - y) + (y - z), so some three such conditions cannot all hold:
 *
 *     [x < y] + [y < z] + [z <= x] <= 2,      [x = y] + [y = z] + [x != z] <= 2
 *
 * A row is written only where the model gains from all three holding. */
#include "rewrite/rules/shared.h"

#include <stdlib.h>

enum { MOST_ROWS = 20000 };

/* Where the literal is true, from - to lies in the range; or outside it, if that is a hole. */
struct relation {
    mpr_expr from, to; /* from < to */
    struct literal literal;
    struct interval range;
    bool is_hole;
};

struct relations {
    size_t count;
    struct relation *items;
};

static bool as_relation(const struct engine *e, struct proposition proposition,
                        struct relation *relation) {
    const unsigned wanted = HAS_OWN_BINARY | IS_NUMBER | LINKED * mpri_half_of(proposition);
    if ((mpri_state(e, proposition.node)->flags & wanted) != wanted ||
        !mpri_is(e, proposition.node, MPR_OP_BETWEEN))
        return false;
    struct parts comparison = mpri_look(e, proposition.node);
    mpr_expr node = comparison.operands[0];
    struct parts form = mpri_look(e, node);
    if (!mpri_has(e, node, IS_FLAT) || form.count != 2 || form.data[0] != 1 || form.data[1] != -1 ||
        !mpri_is_integral(e, node))
        return false;
    struct literal literal = mpri_own_literal(e, proposition.node);
    *relation =
        (struct relation){form.operands[0], form.operands[1],
                          .literal = proposition.negated ? mpri_complement(literal) : literal};
    relation->is_hole = !mpri_as_range(e, proposition, &node, &relation->range);
    if (relation->is_hole)
        relation->range = (struct interval){comparison.data[0], comparison.data[1]};
    return true;
}

static int compare_ends(const struct relation *a, mpr_expr from, mpr_expr to) {
    return a->from != from ? (a->from < from ? -1 : 1) : a->to < to ? -1 : a->to > to;
}

static int compare_relations(const void *left, const void *right) {
    const struct relation *a = left;
    const struct relation *b = right;
    int order = compare_ends(a, b->from, b->to);
    if (order == 0 && a->literal.column != b->literal.column)
        return a->literal.column < b->literal.column ? -1 : 1;
    return order != 0 ? order : a->literal.negated - b->literal.negated;
}

/* The first relation that is not before those ends. */
static const struct relation *first_from(const struct relations *all, mpr_expr from, mpr_expr to) {
    size_t low = 0;
    for (size_t high = all->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_ends(&all->items[middle], from, to) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return all->items + low;
}

/* The sides are x - y, y - z and x - z. With the last turned round, they add up to 0. */
static bool contradict(const struct relation *const sides[3]) {
    struct interval sum = {0, 0};
    struct interval hole = INTERVAL_EMPTY;
    int holes = 0;
    for (int i = 0; i < 3; i++) {
        struct interval range = mpri_interval_scale(sides[i]->range, i == 2 ? -1 : 1);
        holes += sides[i]->is_hole;
        if (sides[i]->is_hole)
            hole = range;
        else
            sum = mpri_interval_add(sum, range);
    }
    return holes == 0 ? !mpri_contains(sum, 0)
                      : holes == 1 && -sum.hi >= hole.lo && -sum.lo <= hole.hi;
}

static void write_row(struct engine *e, const struct relation *const sides[3]) {
    for (int i = 0; i < 3; i++)
        mpri_literal_term(e, 1, sides[i]->literal);
    mpri_blame_column(e, sides[0]->literal.column);
    mpri_post(e, -HUGE_VAL, 2);
}

/* Returns how many rows there are, or more than MOST_ROWS if the search takes too long. */
static size_t visit_triangles(struct engine *e, const struct relations *all, bool only_counts) {
    const struct relation *end = all->items + all->count;
    size_t rows = 0;
    size_t work = 0;
    for (const struct relation *xy = all->items; xy < end && rows <= MOST_ROWS; xy++) {
        for (const struct relation *yz = first_from(all, xy->to, 0); yz < end && yz->from == xy->to;
             yz++) {
            const struct relation *sides[] = {xy, yz, first_from(all, xy->from, yz->to)};
            for (; sides[2] < end && compare_ends(sides[2], xy->from, yz->to) == 0; sides[2]++) {
                work++;
                rows += contradict(sides);
                if (!only_counts && contradict(sides))
                    write_row(e, sides);
            }
            if (++work > 50 * (size_t)MOST_ROWS)
                return SIZE_MAX;
        }
    }
    return rows;
}

static void list_relations(const struct engine *e, struct relations *all) {
    struct relation one;
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++) {
        for (int negated = 0; mpri_has(e, node, HAS_OWN_BINARY) && negated < 2; negated++) {
            if (!as_relation(e, (struct proposition){node, negated}, &one))
                continue;
            if (all->items)
                all->items[all->count] = one;
            all->count++;
        }
    }
}

static void close_relations(struct engine *e, const struct site *site) {
    (void)site;
    struct relations all = {0};
    list_relations(e, &all);
    if (all.count < 3)
        return;
    all = (struct relations){0, SCRATCH(e, struct relation, all.count)};
    list_relations(e, &all);
    qsort(all.items, all.count, sizeof *all.items, compare_relations);
    if (visit_triangles(e, &all, true) <= MOST_ROWS)
        visit_triangles(e, &all, false);
}

const struct rule mpri_transitive_rules[] = {
    {RULE("compare-triangles", "model", MPR_BOTH,
          "each two of three integers have a comparison that is used as a number", "", 1),
     .stage = CLOSING, .apply = close_relations},
    {.info = {0}},
};
