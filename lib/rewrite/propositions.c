/* Conditions in normal form.
 *
 * Every comparison is `between` on a form, or its negation. Bounds that the form cannot pass are
 * left out, and for an integer form x >= k is not (x <= k - 1). So one node serves all the ways
 * to write a test and its opposite: for x >= 0, they are x = 0, x <= 0, x > 0 and x != 0. */
#include "base/sort.h"
#include "rewrite/internals.h"

#include <stdlib.h>

/* A junction up to this long is copied into one of its own kind. */
enum { COPIED_LENGTH = 8 };

static struct proposition decided(bool truth) { return (struct proposition){MPR_NONE, !truth}; }

struct value mpri_defined_if(struct engine *e, struct value value, struct proposition proposition) {
    proposition = mpri_and(e, mpri_defined(e, value), proposition);
    value.defined = proposition.node == MPR_NONE && !proposition.negated
                        ? MPR_NONE
                        : mpri_node_of(e, mpri_number_of(proposition));
    return value;
}

/* This conversion is the engine's, and no product of the rule that asks for it. */
struct proposition mpri_truth_of_number(struct engine *e, struct value value) {
    int32_t caller = e->internals->building;
    e->internals->building = 0;
    struct proposition truth =
        mpri_and(e, mpri_defined(e, value), mpri_not(mpri_between(e, 0, value, 0)));
    e->internals->building = caller;
    return truth;
}

/* The node's sure range holds values both within the bounds and beyond them. */
static inline struct proposition atom(struct engine *e, mpr_expr node, double lower, double upper) {
    const double data[] = {lower, upper};
    return mpri_proposition(
        e, mpri_make_open_condition(e, &(struct parts){MPR_OP_BETWEEN, 1, &node, 2, data}), false);
}

/* How far a bound may be off through rounding, in a comparison with a term of that size. */
static double rounding_slack(double bound, double size) {
    return isinf(bound) ? 0 : mpri_rounding_at(mpri_max(1, mpri_max(fabs(bound), fabs(size))));
}

/* A real may have its range from propagation, which has gathered the rounding of whole rows. */
static double slack_for_reals(double slack, double bound) {
    return isinf(bound) ? 0 : mpri_max(slack, SOLVER_TOLERANCE * mpri_min(fabs(bound), 1));
}

/* The node lies in `wanted`, or within `slack` of it. */
static inline struct proposition within(struct engine *e, mpr_expr node, struct interval wanted,
                                        double slack) {
    struct interval range = mpri_sure(e, node);
    if (mpri_is_empty(wanted) || range.hi < wanted.lo - slack || range.lo > wanted.hi + slack)
        return FALSE_PROPOSITION;
    double lower = range.lo >= wanted.lo - slack ? -HUGE_VAL : mpri_min(wanted.lo, range.hi);
    double upper = range.hi <= wanted.hi + slack ? HUGE_VAL : mpri_max(wanted.hi, range.lo);
    if (lower == -HUGE_VAL && upper == HUGE_VAL)
        return TRUE_PROPOSITION;
    if (mpri_is_boolean(e, node))
        return mpri_proposition(e, node, upper < HUGE_VAL);
    if (upper == HUGE_VAL && mpri_is_integral(e, node))
        return mpri_not(atom(e, node, -HUGE_VAL, lower - 1));
    return atom(e, node, lower, upper);
}

/* How far the value is beyond the range, unless that is within `noise`. */
static inline double distance_beyond(struct interval range, double value, double noise) {
    double distance = mpri_max(range.lo - value, value - range.hi);
    return distance > noise ? distance : HUGE_VAL;
}

/* A comparison fails only by eps in its own scale. That margin must not pass over an end of the
 * form's range, as it would for x >= 1e-6 and x = 0. Of a form with few values it need pass over
 * none, and can then be wide enough for the solver to see. This returns the power of two to scale
 * the comparison by. */
static double scale_for_margin(struct engine *e, mpr_expr node, double size, struct interval wanted,
                               double slack) {
    const double eps = e->program->eps;
    struct interval range = mpri_sure(e, node);
    /* Beside a bound of 0, a tiny end is what rounding has left. */
    double noise = wanted.lo == 0 || wanted.hi == 0 ? mpri_max(slack, SOLVER_TOLERANCE) : slack;
    double nearest = mpri_min(distance_beyond(wanted, size * range.lo, noise),
                              distance_beyond(wanted, size * range.hi, noise));
    double best = 1;
    struct table table;
    if (mpri_has(e, node, IS_DISCRETE) && mpri_find_table(e, node, true, &table) &&
        table.size <= FEW_VALUES) {
        const double *values = mpri_table_values(e, &table);
        double reach = size * mpri_magnitude(mpri_tight(e, node));
        noise = mpri_max(slack, SOLVER_ACCURACY * reach);
        nearest = HUGE_VAL;
        for (int32_t i = 0; i < table.size; i++)
            nearest = mpri_min(nearest, distance_beyond(wanted, size * values[i], noise));
        if (eps < NEAR_MISS * reach && nearest < HUGE_VAL)
            best = mpri_power_of_two(eps / (8 * NEAR_MISS * reach));
    }
    if (!isnan(mpri_option(e, OPTION_EPS)))
        return 1;
    return best * nearest >= eps ? best : 2 * mpri_power_of_two(eps / nearest);
}

struct proposition mpri_compare(struct engine *e, double lower, double upper, double scale,
                                double offset, mpr_expr node) {
    struct value value = {scale, offset, node, MPR_NONE};
    struct interval wanted = {lower - offset, upper - offset};
    if (fabs(scale) == 1 && node != MPR_NONE && mpri_is_integral(e, node) &&
        mpri_is_whole(wanted.lo) && mpri_is_whole(wanted.hi))
        return within(e, node, scale < 0 ? mpri_interval_negate(wanted) : wanted, 0);
    double lower_slack = rounding_slack(lower, value.offset);
    double upper_slack = rounding_slack(upper, value.offset);
    if (mpri_is_constant(value) || !mpri_has(e, value.node, IS_DISCRETE) || mpri_has_listings(e)) {
        lower_slack = slack_for_reals(lower_slack, fabs(lower) + fabs(value.offset));
        upper_slack = slack_for_reals(upper_slack, fabs(upper) + fabs(value.offset));
    }
    if (mpri_is_constant(value))
        return decided(value.offset >= lower - lower_slack && value.offset <= upper + upper_slack);
    double size = fabs(value.scale);
    bool exact = mpri_is_integral(e, value.node) && size > 100 * mpri_max(lower_slack, upper_slack);
    exact |= mpri_is_boolean(e, value.node);
    if (exact)
        wanted = (struct interval){ceil((wanted.lo - lower_slack) / size),
                                   floor((wanted.hi + upper_slack) / size)};
    if (value.scale < 0)
        wanted = (struct interval){-wanted.hi, -wanted.lo};
    if (exact)
        return within(e, value.node, wanted, 0);
    /* The margin of a strict comparison is in the user's own scale. */
    double slack = mpri_max(lower_slack, upper_slack);
    double factor = scale_for_margin(e, value.node, size, wanted, slack);
    mpr_expr scaled = mpri_node_of(e, (struct value){factor * size, 0, value.node, MPR_NONE});
    wanted = (struct interval){factor * wanted.lo, factor * wanted.hi};
    slack *= factor;
    if (mpri_is_integral(e, scaled))
        wanted = mpri_integers_in((struct interval){wanted.lo - slack, wanted.hi + slack});
    return within(e, scaled, wanted, slack);
}

int32_t mpri_open_members(struct engine *e, const struct site *site, struct proposition **members) {
    int32_t count = 0;
    *members = SCRATCH(e, struct proposition, mpri_operand_count(e, site->node));
    for (int32_t i = 0; i < mpri_operand_count(e, site->node); i++) {
        (*members)[count] = mpri_member(e, mpri_site_proposition(site), i);
        count += (*members)[count].node != MPR_NONE;
    }
    return count;
}

static int compare_propositions(const void *left, const void *right) {
    mpr_expr a = ((const struct proposition *)left)->node;
    mpr_expr b = ((const struct proposition *)right)->node;
    return a < b ? -1 : a > b;
}

static inline void sort_propositions(struct proposition *propositions, size_t count) {
    enum { MOST_INSERTED = 16 };
    for (size_t i = 1; i < count; i++) {
        struct proposition moved = propositions[i];
        if (propositions[i - 1].node <= moved.node)
            continue;
        if (count > MOST_INSERTED) {
            mpri_sort(propositions, count, sizeof *propositions, compare_propositions);
            return;
        }
        size_t at = i;
        for (; at > 0 && propositions[at - 1].node > moved.node; at--)
            propositions[at] = propositions[at - 1];
        propositions[at] = moved;
    }
}

static inline bool is_copied(const struct engine *e, struct proposition proposition) {
    return mpri_is_conjunction(e, proposition) &&
           mpri_operand_count(e, proposition.node) <= COPIED_LENGTH;
}

/* The conjunction of the propositions, or with `flip` of their negations. Its node is the `and` or
 * the `or` that needs the fewer `not`, so that De Morgan's twins are one node. */
static MPRI_SPECIALISED struct proposition
conjunction(struct engine *e, size_t count, const struct proposition *propositions, bool flip) {
    size_t room = COPIED_LENGTH * count;
    for (size_t i = 0; count > COPIED_LENGTH && i < count; i++)
        if (!is_copied(e,
                       (struct proposition){propositions[i].node, propositions[i].negated != flip}))
            room -= COPIED_LENGTH - 1;
    /* A pass takes no steps, so its many short junctions must not each take scratch memory. */
    enum { SHORT = 4 * COPIED_LENGTH };
    struct proposition short_members[SHORT];
    mpr_expr short_operands[SHORT];
    struct proposition *members =
        room <= SHORT ? short_members : SCRATCH(e, struct proposition, room);
    size_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        struct proposition proposition = {propositions[i].node, propositions[i].negated != flip};
        if (!is_copied(e, proposition))
            members[listed++] = proposition;
        else
            for (int32_t k = 0; k < mpri_operand_count(e, proposition.node); k++)
                members[listed++] = mpri_member(e, proposition, k);
    }
    sort_propositions(members, listed);

    size_t kept = 0;
    size_t negations = 0;
    struct proposition previous = TRUE_PROPOSITION;
    for (size_t i = 0; i < listed; i++) {
        if (members[i].node == previous.node && members[i].negated != previous.negated)
            return FALSE_PROPOSITION;
        if (members[i].node != previous.node) {
            previous = members[kept++] = members[i];
            negations += previous.negated;
        }
    }
    if (kept <= 1)
        return previous;
    bool as_or = 2 * negations > kept;
    mpr_expr *operands = kept <= SHORT ? short_operands : SCRATCH(e, mpr_expr, kept);
    bool is_open = true;
    for (size_t i = 0; i < kept; i++) {
        is_open &= !mpri_is_fixed(e, members[i].node);
        operands[i] =
            members[i].negated == as_or
                ? members[i].node
                : mpri_make_node(e, &(struct parts){MPR_OP_NOT, 1, &members[i].node, 0, NULL});
    }
    struct parts junction = {as_or ? MPR_OP_OR : MPR_OP_AND, (int32_t)kept, operands, 0, NULL};
    return mpri_proposition(e, (is_open ? mpri_make_open_condition : mpri_make_node)(e, &junction),
                            as_or);
}

struct proposition mpri_all(struct engine *e, size_t count,
                            const struct proposition *propositions) {
    return count == 2 ? conjunction(e, 2, propositions, false)
                      : conjunction(e, count, propositions, false);
}

struct proposition mpri_any(struct engine *e, size_t count,
                            const struct proposition *propositions) {
    return mpri_not(conjunction(e, count, propositions, true));
}
