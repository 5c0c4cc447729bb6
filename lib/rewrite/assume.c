/* What the comparisons of one branch imply for the nodes next to them. */
#include "rewrite/engine.h"

/* Longer sums gain too little from one of their terms to be worth a pass for each branch. */
enum { LONGEST_SUM = 32 };

int mpri_pins_sum(const struct engine *e, mpr_expr node, struct interval range) {
    if (!mpri_is(e, node, MPR_OP_SUM) || mpri_operand_count(e, node) < 2)
        return 0;
    return range.hi <= mpri_sure(e, node).lo ? -1 : range.lo >= mpri_sure(e, node).hi;
}

struct interval mpri_pinned_range(const struct engine *e, mpr_expr sum, int32_t operand, int end) {
    struct interval range = mpri_sure(e, mpri_operand(e, sum, operand));
    bool at_top = (mpri_look(e, sum).data[operand] > 0) == (end > 0);
    return at_top ? (struct interval){range.hi, HUGE_VAL} : (struct interval){-HUGE_VAL, range.lo};
}

/* What two ranges share. A near miss proves nothing, so that leaves the gap between them. */
static struct interval meet(struct interval a, struct interval b) {
    struct interval both = mpri_intersect(a, b);
    return mpri_is_empty(both) && both.lo - both.hi < SOLVER_TOLERANCE
               ? (struct interval){both.hi, both.lo}
               : both;
}

static bool add_range(struct assumption *assumption, mpr_expr node, struct interval range) {
    int32_t at = 0;
    while (at < assumption->count && assumption->nodes[at] != node)
        at++;
    if (at == ASSUMED_MAX)
        return false;
    assumption->ranges[at] = at < assumption->count ? meet(assumption->ranges[at], range) : range;
    assumption->nodes[at] = node;
    assumption->count += at == assumption->count;
    return true;
}

bool mpri_assume(const struct engine *e, struct proposition proposition, double margin,
                 struct assumption *assumption) {
    assumption->count = 0;
    for (int32_t i = 0; i < mpri_conjunct_count(e, proposition); i++) {
        mpr_expr node;
        struct interval range;
        if (!mpri_as_range_with(e, mpri_conjunct(e, proposition, i), margin, &node, &range))
            continue;
        if (!add_range(assumption, node, range))
            return false;
        int end = mpri_pins_sum(e, node, range);
        for (int32_t k = 0; end != 0 && k < mpri_operand_count(e, node); k++)
            if (!add_range(assumption, mpri_operand(e, node, k),
                           mpri_pinned_range(e, node, k, end)))
                return false;
    }
    return true;
}

/* Sets *narrowed if the assumption speaks of the node. */
static struct interval stated(const struct engine *e, const struct assumption *assumption,
                              mpr_expr node, bool *narrowed) {
    for (int32_t i = 0; i < assumption->count; i++) {
        if (assumption->nodes[i] == node) {
            *narrowed = true;
            return meet(mpri_sure(e, node), assumption->ranges[i]);
        }
    }
    return mpri_sure(e, node);
}

static bool is_short_sum(const struct engine *e, mpr_expr node) {
    return mpri_is(e, node, MPR_OP_SUM) && mpri_operand_count(e, node) <= LONGEST_SUM;
}

/* False if some term has no value left. */
static bool gather(const struct engine *e, const struct assumption *assumption,
                   const struct parts *sum, struct interval *box, bool *narrowed) {
    for (int32_t i = 0; i < sum->count; i++) {
        box[i] = stated(e, assumption, sum->operands[i], narrowed);
        if (mpri_is_empty(box[i]))
            return false;
    }
    return true;
}

static struct interval from_terms(const struct engine *e, const struct assumption *assumption,
                                  mpr_expr node) {
    struct interval box[LONGEST_SUM];
    struct parts sum = mpri_look(e, node);
    bool narrowed = false;
    if (!gather(e, assumption, &sum, box, &narrowed))
        return INTERVAL_EMPTY;
    return narrowed ? mpri_node_range(e->dag, &sum, box) : INTERVAL_ALL;
}

static struct interval from_user(const struct engine *e, const struct assumption *assumption,
                                 int32_t user, mpr_expr node) {
    struct parts sum = mpri_look(e, assumption->nodes[user]);
    int32_t at = 0;
    while (at < sum.count && sum.operands[at] != node)
        at++;
    struct interval box[LONGEST_SUM];
    bool narrowed = false;
    if (at == sum.count || mpri_is_empty(assumption->ranges[user]) ||
        !gather(e, assumption, &sum, box, &narrowed))
        return INTERVAL_ALL;
    mpri_node_narrow(e->dag, &sum, assumption->ranges[user], box);
    /* Rounding alone may leave a term no value. The sum's own range tells if the miss is real. */
    return mpri_is_empty(box[at]) ? INTERVAL_ALL : box[at];
}

struct interval mpri_range_given(const struct engine *e, const struct assumption *assumption,
                                 mpr_expr node) {
    bool narrowed = false;
    struct interval range = stated(e, assumption, node, &narrowed);
    if (is_short_sum(e, node))
        range = meet(range, from_terms(e, assumption, node));
    for (int32_t i = 0; i < assumption->count; i++)
        if (assumption->nodes[i] > node && is_short_sum(e, assumption->nodes[i]))
            range = meet(range, from_user(e, assumption, i, node));
    return mpri_is_integral(e, node) && !mpri_is_empty(range) ? mpri_integers_near(range) : range;
}
