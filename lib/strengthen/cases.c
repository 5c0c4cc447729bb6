/* Required clauses in which thresholds on one variable x switch rows on, as in
 *
 *     x <= 30 ==> c >= 7 x,   30 <= x <= 60 ==> c >= 40 + 5 x,   x >= 60 ==> c >= 160 + 3 x.
 *
 * One at a time, each would get binaries that know nothing of the others. So the thresholds cut the
 * range of x into cases [l[k], u[k]], each of which decides them all:
 *
 *     sum of y[k] = 1,   sum of l[k] y[k] <= x <= sum of u[k] y[k],
 *     y[k] => what is left of the clauses in that case.
 *
 * The cases are then the branches of one disjunction, whose hull a later pass writes. */
#include "strengthen/pass.h"

#include "rewrite/rules/shared.h"

enum { FEWEST_CASES = 3, MOST_CASES = 15, MOST_CUTS = 2 * MOST_CASES };

/* An end of a range in which some comparison holds. An integer has only lower ends: those of the
 * ranges and of what follows them. */
struct cut {
    double at;
    bool is_lower_end, is_upper_end;
};

struct cases {
    struct engine *e;
    mpr_expr variable;
    struct interval range; /* of the variable */
    int32_t cut_count;
    struct cut cuts[MOST_CUTS]; /* in rising order */
    LIST(struct proposition) comparisons;
};

static bool is_threshold(const struct cases *cases, struct proposition atom) {
    return atom.node != MPR_NONE && mpri_is(cases->e, atom.node, MPR_OP_BETWEEN) &&
           mpri_operand(cases->e, atom.node, 0) == cases->variable;
}

static struct interval compared_range(const struct engine *e, mpr_expr comparison) {
    return (struct interval){mpri_look(e, comparison).data[0], mpri_look(e, comparison).data[1]};
}

/* The comparison fails up to the lower end of this, and from its upper end on. */
static struct interval with_margin(const struct cases *cases, mpr_expr comparison) {
    struct interval range = compared_range(cases->e, comparison);
    double margin = mpri_is_integral(cases->e, cases->variable) ? 1 : cases->e->program->eps;
    return (struct interval){range.lo - margin, range.hi + margin};
}

/* False if there are too many, or if only rounding tells it from another. */
static bool add_cut(struct cases *cases, double at, bool is_lower_end) {
    if (mpri_is_integral(cases->e, cases->variable) && !is_lower_end)
        return add_cut(cases, at + 1, true);
    for (int32_t i = 0; i < cases->cut_count; i++)
        if (cases->cuts[i].at != at && fabs(cases->cuts[i].at - at) < NEAR_MISS)
            return false;
    if (!mpri_contains(cases->range, at))
        return true;
    int32_t place = 0;
    while (place < cases->cut_count && cases->cuts[place].at < at)
        place++;
    struct cut *cut = &cases->cuts[place];
    if (place == cases->cut_count || cut->at != at) {
        if (cases->cut_count == MOST_CUTS)
            return false;
        memmove(cut + 1, cut, (size_t)(cases->cut_count++ - place) * sizeof *cut);
        *cut = (struct cut){.at = at};
    }
    cut->is_lower_end |= is_lower_end;
    cut->is_upper_end |= !is_lower_end;
    return true;
}

static bool cut_by_clause(struct cases *cases, struct proposition clause) {
    struct proposition atoms[MOST_CLAUSE_PARTS];
    for (int32_t i = mpri_list_atoms(cases->e, clause, atoms); i-- > 0;) {
        if (!is_threshold(cases, atoms[i]))
            continue;
        bool fails = atoms[i].negated;
        struct interval ends =
            fails ? with_margin(cases, atoms[i].node) : compared_range(cases->e, atoms[i].node);
        if (!add_cut(cases, ends.lo, !fails) || !add_cut(cases, ends.hi, fails))
            return false;
        APPEND(cases->e, cases->comparisons, atoms[i]);
    }
    return true;
}

/* Whether the range is just what lies between a comparison and its negation, of which both occur.
 * A point there counts as neither, and needs no case. */
static bool is_margin(const struct cases *cases, struct interval range) {
    const struct proposition *all = cases->comparisons.items;
    for (int32_t i = 0; i < cases->comparisons.count; i++) {
        struct interval inner = compared_range(cases->e, all[i].node);
        struct interval outer = with_margin(cases, all[i].node);
        if (!all[i].negated || !((range.lo == outer.lo && range.hi == inner.lo) ||
                                 (range.lo == inner.hi && range.hi == outer.hi)))
            continue;
        for (int32_t k = 0; k < cases->comparisons.count; k++)
            if (all[k].node == all[i].node && !all[k].negated)
                return true;
    }
    return false;
}

/* The cases of a real are closed, and neighbours share their end. Where one range ends and another
 * begins, both hold, so that point is a case of its own. Returns how many they are. */
static int32_t list_ranges(const struct cases *cases, struct interval ranges[2 * MOST_CUTS]) {
    int32_t count = 0;
    for (int32_t i = 0; i < cases->cut_count; i++) {
        const struct cut *cut = &cases->cuts[i];
        bool is_last = i + 1 == cases->cut_count;
        if (mpri_is_integral(cases->e, cases->variable)) {
            ranges[count++] = (struct interval){cut->at, is_last ? cases->range.hi : cut[1].at - 1};
            continue;
        }
        if (cut->is_lower_end && cut->is_upper_end)
            ranges[count++] = mpri_point(cut->at);
        if (!is_last && !is_margin(cases, (struct interval){cut->at, cut[1].at}))
            ranges[count++] = (struct interval){cut->at, cut[1].at};
    }
    return count;
}

/* What is left of the proposition in the range. A threshold that does not hold throughout is taken
 * to fail, which can only ask for more. The depth is below MOST_CLAUSE_PARTS. */
static struct proposition left_in(const struct cases *cases, struct proposition proposition,
                                  struct interval range) {
    struct engine *e = cases->e;
    if (is_threshold(cases, proposition)) {
        struct interval outer = with_margin(cases, proposition.node);
        bool holds = proposition.negated
                         ? range.hi <= outer.lo || range.lo >= outer.hi
                         : mpri_is_within(range, compared_range(e, proposition.node));
        return holds ? TRUE_PROPOSITION : FALSE_PROPOSITION;
    }
    bool is_conjunction = mpri_is_conjunction(e, proposition);
    if (!is_conjunction && !mpri_is_disjunction(e, proposition))
        return proposition;
    int32_t count = mpri_operand_count(e, proposition.node);
    struct proposition *members = SCRATCH(e, struct proposition, count);
    for (int32_t i = 0; i < count; i++)
        members[i] = left_in(cases, mpri_member(e, proposition, i), range);
    return (is_conjunction ? mpri_all : mpri_any)(e, (size_t)count, members);
}

/* The terms count from the first case, so that a far origin does not become a coefficient. */
static void write_ranges(const struct cases *cases, int32_t count,
                         const struct partition_case *partition) {
    struct engine *e = cases->e;
    for (int sign = 1; sign >= -1; sign -= 2) {
        double first = mpri_lower_end(partition[sign > 0 ? 0 : count - 1].range, sign);
        mpri_node_term(e, sign, cases->variable);
        for (int32_t k = 0; k < count; k++)
            mpri_literal_term(e, mpri_net(first, -mpri_lower_end(partition[k].range, sign)),
                              partition[k].literal);
        mpri_post(e, first, HUGE_VAL);
    }
}

/* Neighbours that ask for the same become one case, and one that cannot hold goes. */
static int32_t list_cases(const struct cases *cases, int32_t clause_count,
                          const struct switched_clause *clauses, struct interval *ranges,
                          struct proposition *left) {
    int32_t kept = 0;
    for (int32_t k = 0, count = list_ranges(cases, ranges); k < count; k++) {
        struct proposition *own = left + (ptrdiff_t)kept * clause_count;
        bool can_hold = true;
        bool repeats =
            kept > 0 &&
            ranges[kept - 1].hi + mpri_is_integral(cases->e, cases->variable) == ranges[k].lo;
        for (int32_t i = 0; i < clause_count; i++) {
            own[i] = left_in(cases, clauses[i].clause, ranges[k]);
            can_hold &= own[i].node != MPR_NONE || !own[i].negated;
            repeats = repeats && own[i].node == own[i - clause_count].node &&
                      own[i].negated == own[i - clause_count].negated;
        }
        if (repeats)
            ranges[kept - 1].hi = ranges[k].hi;
        else if (can_hold)
            ranges[kept++] = ranges[k];
    }
    return kept;
}

static void split(struct pass *p, int32_t clause_count, const struct switched_clause *clauses) {
    struct engine *e = p->e;
    struct cases cases = {e, clauses->variable, .range = mpri_sure(e, clauses->variable)};
    if (!(mpri_magnitude(cases.range) <= USUAL_RATIO) ||
        !mpri_is_modest(e, cases.variable, cases.range.hi - cases.range.lo) ||
        !add_cut(&cases, cases.range.lo, true) || !add_cut(&cases, cases.range.hi, false))
        return;
    for (int32_t i = 0; i < clause_count; i++)
        if (!cut_by_clause(&cases, clauses[i].clause))
            return;
    struct interval ranges[2 * MOST_CUTS];
    if (list_ranges(&cases, ranges) < FEWEST_CASES)
        return;
    struct proposition *left = SCRATCH(e, struct proposition, 2 * cases.cut_count * clause_count);
    int32_t count = list_cases(&cases, clause_count, clauses, ranges, left);
    double terms = (double)count * (3 + 3 * clause_count);
    if (count < FEWEST_CASES || count > MOST_CASES || terms > p->allowance)
        return;
    p->allowance -= terms;
    p->has_fired = true;
    e->program->uses_margin |= !mpri_is_integral(e, cases.variable);
    mpri_blame(e, clauses->origin);
    const struct literal *chosen = mpri_add_choice(e, count);
    struct partition_case partition[MOST_CASES];
    for (int32_t k = 0; k < count; k++)
        partition[k] = (struct partition_case){chosen[k], ranges[k]};
    write_ranges(&cases, count, partition);
    mpri_add_partition(e, cases.variable, count, partition);
    for (int32_t i = 0; i < clause_count; i++) {
        mpri_flag(e, clauses[i].clause.node, REQUIRED * mpri_half_of(clauses[i].clause));
        mpri_blame(e, clauses[i].origin);
        for (int32_t k = 0; k < count; k++)
            mpri_imply(e, chosen[k], left[k * clause_count + i]);
    }
}

/* A single clause is a disjunction, which has its own rules. */
void mpri_split_into_cases(struct pass *p) {
    enum { MOST_CLAUSES = 16 };
    switched_clause_list all = mpri_switched_clauses(p->s);
    for (int32_t first = 0, end = 0; first < all.count; first = end) {
        while (end < all.count && all.items[end].variable == all.items[first].variable)
            end++;
        if (end - first > 1 && end - first <= MOST_CLAUSES)
            split(p, end - first, all.items + first);
    }
}
