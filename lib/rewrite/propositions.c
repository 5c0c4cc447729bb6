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

struct proposition mpri_proposition(const struct engine *e, mpr_expr node, bool negated) {
    if (mpri_is(e, node, MPR_OP_NOT)) {
        node = mpri_operand(e, node, 0);
        negated = !negated;
    }
    return mpri_is_fixed(e, node) ? decided((mpri_sure(e, node).lo != 0) != negated)
                                  : (struct proposition){node, negated};
}

struct value mpri_number_of(struct proposition proposition) {
    if (proposition.node == MPR_NONE)
        return mpri_constant(!proposition.negated);
    return (struct value){proposition.negated ? -1 : 1, proposition.negated, proposition.node,
                          MPR_NONE};
}

struct proposition mpri_defined(const struct engine *e, struct value value) {
    return value.defined == MPR_NONE ? TRUE_PROPOSITION : mpri_proposition(e, value.defined, false);
}

struct value mpri_defined_if(struct engine *e, struct value value, struct proposition proposition) {
    proposition = mpri_and(e, mpri_defined(e, value), proposition);
    value.defined = proposition.node == MPR_NONE && !proposition.negated
                        ? MPR_NONE
                        : mpri_node_of(e, mpri_number_of(proposition));
    return value;
}

/* This conversion is the engine's, and no product of the rule that asks for it. */
struct proposition mpri_truth(struct engine *e, struct value value) {
    int32_t caller = e->internals->building;
    e->internals->building = 0;
    struct proposition truth =
        mpri_and(e, mpri_defined(e, value), mpri_not(mpri_between(e, 0, value, 0)));
    e->internals->building = caller;
    return truth;
}

static struct proposition atom(struct engine *e, mpr_expr node, double lower, double upper) {
    const double data[] = {lower, upper};
    return mpri_proposition(
        e, mpri_make_node(e, &(struct parts){MPR_OP_BETWEEN, 1, &node, 2, data}), false);
}

/* How far a bound may be off through rounding, in a comparison with a term of that size. */
static double rounding_slack(double bound, double size) {
    return isinf(bound) ? 0 : mpri_rounding_at(mpri_max(1, mpri_max(fabs(bound), fabs(size))));
}

/* A real may have its range from propagation, which has gathered the rounding of whole rows. */
static double slack_for_reals(double slack, double bound) {
    return isinf(bound)
               ? 0
               : mpri_max(slack, mpri_min(SOLVER_ACCURACY * fabs(bound), SOLVER_TOLERANCE));
}

/* The node lies in `wanted`, or within `slack` of it. */
static struct proposition within(struct engine *e, mpr_expr node, struct interval wanted,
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

struct proposition mpri_between(struct engine *e, double lower, struct value value, double upper) {
    double lower_slack = rounding_slack(lower, value.offset);
    double upper_slack = rounding_slack(upper, value.offset);
    if (mpri_is_constant(value) || !mpri_has(e, value.node, IS_DISCRETE)) {
        lower_slack = slack_for_reals(lower_slack, fabs(lower) + fabs(value.offset));
        upper_slack = slack_for_reals(upper_slack, fabs(upper) + fabs(value.offset));
    }
    if (mpri_is_constant(value))
        return decided(value.offset >= lower - lower_slack && value.offset <= upper + upper_slack);
    double size = fabs(value.scale);
    struct interval wanted = {lower - value.offset, upper - value.offset};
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
    mpr_expr scaled = mpri_node_of(e, (struct value){size, 0, value.node, MPR_NONE});
    if (mpri_is_integral(e, scaled))
        wanted = mpri_integers_in(wanted);
    return within(e, scaled, wanted, mpri_max(lower_slack, upper_slack));
}

bool mpri_is_conjunction(const struct engine *e, struct proposition proposition) {
    return proposition.node != MPR_NONE &&
           mpri_is(e, proposition.node, proposition.negated ? MPR_OP_OR : MPR_OP_AND);
}

bool mpri_is_disjunction(const struct engine *e, struct proposition proposition) {
    return mpri_is_conjunction(e, mpri_not(proposition));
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

bool mpri_as_range_with(const struct engine *e, struct proposition proposition, double margin,
                        mpr_expr *node, struct interval *range) {
    if (proposition.node == MPR_NONE)
        return false;
    if (mpri_is(e, proposition.node, MPR_OP_VAR)) {
        *node = proposition.node;
        *range =
            proposition.negated ? (struct interval){-HUGE_VAL, 0} : (struct interval){1, HUGE_VAL};
        return true;
    }
    if (!mpri_is(e, proposition.node, MPR_OP_BETWEEN))
        return false;
    struct parts parts = mpri_look(e, proposition.node);
    *node = parts.operands[0];
    *range = (struct interval){parts.data[0], parts.data[1]};
    if (!proposition.negated)
        return true;
    /* Bounds may have tightened since the node was built. */
    bool can_be_under = mpri_sure(e, *node).lo < range->lo;
    bool can_be_over = mpri_sure(e, *node).hi > range->hi;
    margin = mpri_is_integral(e, *node) ? 1 : margin;
    *range = can_be_under ? (struct interval){-HUGE_VAL, range->lo - margin}
                          : (struct interval){range->hi + margin, HUGE_VAL};
    return !(can_be_under && can_be_over);
}

static int compare_propositions(const void *left, const void *right) {
    mpr_expr a = ((const struct proposition *)left)->node;
    mpr_expr b = ((const struct proposition *)right)->node;
    return a < b ? -1 : a > b;
}

static void sort_propositions(struct proposition *propositions, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (propositions[i - 1].node > propositions[i].node) {
            mpri_sort(propositions, count, sizeof *propositions, compare_propositions);
            return;
        }
    }
}

static bool is_copied(const struct engine *e, struct proposition proposition) {
    return mpri_is_conjunction(e, proposition) &&
           mpri_operand_count(e, proposition.node) <= COPIED_LENGTH;
}

/* The conjunction of the propositions, or with `flip` of their negations. Its node is the `and` or
 * the `or` that needs the fewer `not`, so that De Morgan's twins are one node. */
static struct proposition conjunction(struct engine *e, size_t count,
                                      const struct proposition *propositions, bool flip) {
    size_t room = count;
    for (size_t i = 0; i < count; i++)
        room += is_copied(
                    e, (struct proposition){propositions[i].node, propositions[i].negated != flip})
                    ? COPIED_LENGTH
                    : 0;
    struct proposition *members = SCRATCH(e, struct proposition, room);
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
    mpr_expr *operands = SCRATCH(e, mpr_expr, kept);
    for (size_t i = 0; i < kept; i++)
        operands[i] = mpri_node_of(e, mpri_number_of(as_or ? mpri_not(members[i]) : members[i]));
    return mpri_proposition(e,
                            mpri_make_node(e, &(struct parts){as_or ? MPR_OP_OR : MPR_OP_AND,
                                                              (int32_t)kept, operands, 0, NULL}),
                            as_or);
}

struct proposition mpri_all(struct engine *e, size_t count,
                            const struct proposition *propositions) {
    return conjunction(e, count, propositions, false);
}

struct proposition mpri_any(struct engine *e, size_t count,
                            const struct proposition *propositions) {
    return mpri_not(conjunction(e, count, propositions, true));
}

struct proposition mpri_and(struct engine *e, struct proposition a, struct proposition b) {
    if (a.node == MPR_NONE)
        return a.negated ? a : b;
    if (b.node == MPR_NONE)
        return b.negated ? b : a;
    const struct proposition both[] = {a, b};
    return mpri_all(e, 2, both);
}

struct proposition mpri_or(struct engine *e, struct proposition a, struct proposition b) {
    return mpri_not(mpri_and(e, mpri_not(a), mpri_not(b)));
}
