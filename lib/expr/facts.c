#include "expr/facts.h"

#include "expr/build.h"

struct facts mpri_facts_of_variable(const struct dag *dag, int32_t index, struct interval bounds) {
    uint8_t type = dag->vars.types[index];
    if (type == MPR_BINARY)
        bounds = mpri_intersect(bounds, (struct interval){0, 1});
    if (mpri_is_integer_type(type))
        bounds = mpri_integers_in(bounds);
    bounds = mpri_join(bounds, mpri_is_semi_type(type) ? mpri_point(0) : INTERVAL_EMPTY);
    return (struct facts){bounds, mpri_is_integer_type(type), true, AFFINE};
}

/* Whether the points where a composition is defined stay convex: a lower end of the domain must cut
 * a concave operand, and an upper end a convex one. */
static bool keeps_domain_convex(const struct dag *dag, const struct parts *node,
                                const struct interval *x, int32_t operand, enum curvature inner) {
    struct domain domain;
    if (mpri_node_is_total(dag, node, x))
        return true;
    if (!mpri_node_domain(dag, node, x, &domain))
        return false;
    if (domain.operand != operand)
        return true;
    struct interval have = x[operand];
    bool cut_below = (isfinite(domain.range.lo) && have.lo <= domain.range.lo) ||
                     (domain.nonzero && have.hi > 0);
    bool cut_above = (isfinite(domain.range.hi) && have.hi >= domain.range.hi) ||
                     (domain.nonzero && have.lo < 0);
    return (!cut_below || (inner & CONCAVE)) && (!cut_above || (inner & CONVEX));
}

/* A convex function stays convex if it rises in each convex operand and falls in each concave one.
 */
static enum curvature composed_curvature(const struct dag *dag, const struct parts *node,
                                         const struct operand_facts *operands) {
    unsigned bend = mpri_node_curvature(dag, node, operands->x);
    for (int32_t i = 0; i < node->count && bend != NOT_CURVED_ONE_WAY; i++) {
        enum curvature inner = operands->facts[i].curvature;
        if (inner == AFFINE)
            continue;
        if (inner == NOT_CURVED_ONE_WAY || !keeps_domain_convex(dag, node, operands->x, i, inner))
            return NOT_CURVED_ONE_WAY;
        enum monotonicity way = mpri_node_monotonicity(dag, node, operands->x, i);
        bend &=
            (way & RISES ? (unsigned)inner : 0) | (way & FALLS ? (unsigned)mpri_flipped(inner) : 0);
    }
    return (enum curvature)bend;
}

static struct facts facts_of_independent(const struct dag *dag, const struct parts *node,
                                         const struct operand_facts *operands) {
    const struct operator* op = mpri_operator(dag, node->op);
    bool operands_total = true;
    bool never_defined = false;
    for (int32_t i = 0; i < node->count; i++) {
        const struct facts *operand = &operands->facts[i];
        bool empty = mpri_is_empty(operand->range);
        bool sees_undefined =
            op->strictness == UNDEFINED_HANDLED && !operand->total && (i == 0 || !op->chooses);
        operands->x[i] = empty || sees_undefined ? INTERVAL_ALL : operand->range;
        operands->integral[i] = operand->integral;
        operands_total = operands_total && operand->total;
        never_defined = never_defined || (empty && op->strictness != UNDEFINED_HANDLED);
    }
    struct facts facts = {never_defined ? INTERVAL_EMPTY : mpri_node_range(dag, node, operands->x),
                          mpri_node_is_integral(dag, node, operands->x, operands->integral),
                          mpri_node_is_total(dag, node, operands->x), NOT_CURVED_ONE_WAY};
    if (operands_total || op->strictness == UNDEFINED_SPREADS)
        facts.curvature = composed_curvature(dag, node, operands);
    if (!operands_total && op->strictness == UNDEFINED_FAILS)
        facts.range = mpri_join(facts.range, mpri_point(0));
    else if (!operands_total && (op->strictness == UNDEFINED_SPREADS || op->chooses))
        facts.total = false;

    if (facts.integral && !mpri_is_empty(facts.range))
        facts.range = mpri_join(mpri_integers_in(facts.range), INTERVAL_EMPTY);
    if (mpri_is_point(facts.range)) {
        facts.integral = mpri_is_whole(facts.range.lo);
        facts.curvature = facts.total ? AFFINE : facts.curvature;
    }
    return facts;
}

static bool is_self_product(const struct parts *node) {
    return node->op == MPR_OP_PRODUCT && node->count == 2 && node->operands[0] == node->operands[1];
}

struct facts mpri_facts_of_node(const struct dag *dag, const struct parts *node,
                                const struct operand_facts *operands) {
    struct facts facts = facts_of_independent(dag, node, operands);
    if (!is_self_product(node))
        return facts;
    struct facts of_square[] = {operands->facts[0], {{2, 2}, true, true, AFFINE}};
    struct interval x[2];
    bool integral[2];
    return facts_of_independent(dag, &(struct parts){.op = MPR_OP_POW, .count = 2},
                                &(struct operand_facts){of_square, x, integral});
}

struct facts mpri_resurvey(struct survey *survey, int32_t slot) {
    struct parts node = mpri_tape_parts(&survey->tape, slot);
    const int32_t *operands = mpri_tape_operands(&survey->tape, slot);
    for (int32_t i = 0; i < node.count; i++)
        survey->operands.facts[i] = survey->facts[operands[i]];
    return mpri_facts_of_node(survey->tape.dag, &node, &survey->operands);
}

mpr_code mpri_survey(struct survey *survey, struct dag *dag, int32_t count, const mpr_expr *roots,
                     const double *lower, const double *upper) {
    struct tape *tape = &survey->tape;
    mpr_code code = mpri_tape_record(tape, dag, count, roots);
    if (code != MPR_OK)
        return code;
    survey->facts = TAPE_ARRAY(tape, tape->entries.count, struct facts);
    survey->operands = (struct operand_facts){TAPE_ARRAY(tape, tape->widest, struct facts),
                                              TAPE_ARRAY(tape, tape->widest, struct interval),
                                              TAPE_ARRAY(tape, tape->widest, bool)};
    if (!survey->facts || !survey->operands.facts || !survey->operands.x ||
        !survey->operands.integral)
        return MPR_ERROR_MEMORY;
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        mpr_expr node = mpri_tape_node(tape, slot);
        if (mpri_op(dag, node) == MPR_OP_VAR) {
            int32_t index = mpri_var_index(dag, node);
            struct interval bounds = {(lower ? lower : dag->vars.lower)[index],
                                      (upper ? upper : dag->vars.upper)[index]};
            if (!(bounds.lo < HUGE_VAL && bounds.hi > -HUGE_VAL))
                return mpri_fail(dag->context, MPR_ERROR_ARGUMENT,
                                 "a bound given for the variable of index %d is NaN, or is "
                                 "infinite on the wrong side",
                                 (int)index);
            survey->facts[slot] = mpri_facts_of_variable(dag, index, bounds);
        } else {
            survey->facts[slot] = mpri_resurvey(survey, slot);
        }
    }
    return MPR_OK;
}
