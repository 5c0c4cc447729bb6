/* A function that matters only under a guard is taken of its operand held where it does matter. */
#include "rewrite/rules/shared.h"

#include "rewrite/curves.h"

static struct value clamped(struct engine *e, struct value value, struct interval range) {
    if (range.lo > -HUGE_VAL)
        value = mpri_apply2(e, MPR_OP_MAX, value, mpri_constant(range.lo));
    return range.hi < HUGE_VAL ? mpri_apply2(e, MPR_OP_MIN, value, mpri_constant(range.hi)) : value;
}

/* Where the guard says how far from the pole ------------------------------------------------- */

/* A term is searched for poles to this depth, and through nodes of at most so many operands. */
enum { DEEPEST = 5, WIDEST = 8 };

/* Holds the operand off its pole, if the node has one that the assumption keeps it from. */
static bool hold_off_pole(struct engine *e, const struct assumption *given, mpr_expr node,
                          struct value *operands) {
    struct parts parts = mpri_look(e, node);
    struct interval box[2];
    for (int32_t i = 0; i < parts.count && i < 2; i++)
        box[i] = mpri_sure_range(e, operands[i]);
    int32_t pole = parts.count <= 2 ? mpri_pole_operand(e, &parts, box) : MPR_NONE;
    if (pole == MPR_NONE || mpri_is_constant(operands[pole]))
        return false;
    struct value *held = &operands[pole];
    struct interval range = mpri_range_given(e, given, held->node);
    if (mpri_is_empty(range))
        return false;
    range = mpri_interval_add(mpri_interval_scale(range, held->scale), mpri_point(held->offset));
    if (range.lo < NEAR_MISS && range.hi > -NEAR_MISS)
        return false;
    *held = clamped(e, *held,
                    range.lo > 0 ? (struct interval){range.lo, HUGE_VAL}
                                 : (struct interval){-HUGE_VAL, range.hi});
    return true;
}

static bool may_hide_a_pole(const struct engine *e, mpr_expr node) {
    struct parts parts = mpri_look(e, node);
    if (parts.count == 0 || parts.count > WIDEST ||
        (mpri_has(e, node, IS_FLAT | IS_DISCRETE) && !mpri_has(e, node, IS_CONDITION)))
        return false;
    if (mpri_has(e, node, IS_CONDITION))
        return parts.op == MPR_OP_AND || parts.op == MPR_OP_OR || parts.op == MPR_OP_BETWEEN;
    return parts.op == MPR_OP_SUM || parts.data_count == 0;
}

/* Whether the assumption keeps the operand of a comparison well outside its bounds. */
static bool is_ruled_out(const struct engine *e, const struct assumption *given,
                         mpr_expr comparison) {
    struct parts parts = mpri_look(e, comparison);
    struct interval range = mpri_range_given(e, given, parts.operands[0]);
    return range.lo > parts.data[1] + NEAR_MISS || range.hi < parts.data[0] - NEAR_MISS;
}

/* Replaces the value by one that is the same under the assumption, and has fewer poles. Where it is
 * defined stays as it was. False if there is nothing to replace. */
static bool keep_from_poles(struct engine *e, const struct assumption *given, struct value *value,
                            int depth) {
    if (mpri_is_constant(*value) || depth == DEEPEST || !may_hide_a_pole(e, value->node))
        return false;
    /* The test for the pole itself is decided, or else stays as it is. */
    if (mpri_is(e, value->node, MPR_OP_BETWEEN) && mpri_state(e, value->node)->is_edge) {
        if (!is_ruled_out(e, given, value->node))
            return false;
        *value = mpri_affine(*value, 0, value->offset);
        return true;
    }
    struct value operands[WIDEST];
    int32_t count = mpri_operand_count(e, value->node);
    bool has_changed = false;
    for (int32_t i = 0; i < count; i++) {
        operands[i] = mpri_operand_value(e, value->node, i);
        has_changed |= keep_from_poles(e, given, &operands[i], depth + 1);
    }
    if (!hold_off_pole(e, given, value->node, operands) && !has_changed)
        return false;
    struct parts parts = mpri_look(e, value->node);
    double data[WIDEST + 1];
    mpri_copy_bytes(data, parts.data, (size_t)parts.data_count * sizeof *data);
    for (int32_t i = 0; parts.op == MPR_OP_SUM && i < count; i++)
        operands[i] = mpri_affine(operands[i], data[i], 0);
    struct value kept =
        parts.op == MPR_OP_SUM
            ? mpri_sum(e, (size_t)count, operands)
            : mpri_apply(e, (struct call){parts.op, count, operands, parts.data_count, data});
    kept.defined = value->defined;
    *value = mpri_affine(kept, value->scale, value->offset);
    return true;
}

/* What must hold for that operand of the call to matter. */
static struct proposition guard_of(struct engine *e, const struct call *call, int32_t operand) {
    if (call->op != MPR_OP_AND && call->op != MPR_OP_OR) {
        struct proposition condition = mpri_truth(e, call->operands[0]);
        return operand == 0 ? TRUE_PROPOSITION : operand == 1 ? condition : mpri_not(condition);
    }
    struct proposition others[WIDEST];
    for (int32_t i = 0; i < call->count; i++) {
        others[i] = mpri_truth(e, call->operands[i]);
        others[i] = i == operand            ? TRUE_PROPOSITION
                    : call->op == MPR_OP_OR ? mpri_not(others[i])
                                            : others[i];
    }
    return mpri_all(e, (size_t)call->count, others);
}

/*     if x >= 1 then 12 / x   is   if x >= 1 then 12 / max(x, 1),
 * and likewise in   x >= 1 ==> ...,   x < 1 or ...,   x >= 1 and ...
 * The term then has a bounded range. */
static bool lower_guarded_poles(struct engine *e, struct call call, struct value *result) {
    if (!e->curves->has_poles || call.count > WIDEST)
        return false;
    bool has_changed = false;
    for (int32_t i = 0; i < call.count; i++) {
        struct value *operand = &call.operands[i];
        if (mpri_is_constant(*operand) || !may_hide_a_pole(e, operand->node))
            continue;
        struct assumption given;
        mpri_assume(e, guard_of(e, &call, i), 0, &given);
        if (given.count == 0 || !keep_from_poles(e, &given, operand, 0))
            continue;
        has_changed = true;
        struct value defined = mpri_number_of(mpri_defined(e, *operand));
        operand->defined = MPR_NONE;
        keep_from_poles(e, &given, &defined, 0);
        *operand = mpri_defined_if(e, *operand, mpri_truth(e, defined));
    }
    if (has_changed)
        *result = mpri_apply(e, call);
    return has_changed;
}

/* Where only the function's own domain does ---------------------------------------------------- */

static bool domain_of(struct engine *e, const struct site *site, struct domain *domain) {
    struct parts parts = mpri_look(e, site->node);
    struct interval box[2];
    for (int32_t i = 0; i < parts.count && i < 2; i++)
        box[i] = mpri_tight(e, parts.operands[i]);
    if (!mpri_is_outside_its_span(e, site) || !mpri_node_domain(e->dag, &parts, box, domain))
        return false;
    struct interval *allowed = &domain->range;
    struct interval operand = box[domain->operand];
    if (domain->nonzero && operand.lo < 0 && operand.hi > 0 && allowed->lo < 0)
        return false;
    if (domain->nonzero)
        *allowed = mpri_intersect(*allowed, operand.hi > 0 ? (struct interval){0, HUGE_VAL}
                                                           : (struct interval){-HUGE_VAL, 0});
    mpr_expr node = mpri_operand(e, site->node, domain->operand);
    bool is_open = domain->open || domain->nonzero;
    if (is_open && allowed->lo > -HUGE_VAL)
        allowed->lo += mpri_step_into_domain(e->program, &e->ranges, node, allowed->lo, 1);
    if (is_open && allowed->hi < HUGE_VAL)
        allowed->hi -= mpri_step_into_domain(e->program, &e->ranges, node, allowed->hi, -1);
    return true;
}

static bool leaves_its_domain(struct engine *e, const struct site *site) {
    struct domain domain;
    return domain_of(e, site, &domain);
}

/* Where a guard lets the operand leave the domain, the function may be anything in its range, by
 * which other rules size their rows. So it is taken of the operand held at the domain's end, and is
 * itself held in that range. */
static void write_clamped(struct engine *e, const struct site *site) {
    struct domain domain;
    domain_of(e, site, &domain);
    struct value operands[2];
    int32_t count = mpri_operand_count(e, site->node);
    for (int32_t i = 0; i < count; i++)
        operands[i] = mpri_operand_value(e, site->node, i);
    operands[domain.operand] = clamped(e, operands[domain.operand], domain.range);
    struct value value =
        mpri_keep(e, (struct call){mpri_op(e->dag, site->node), count, operands, 0, NULL});
    struct interval range = mpri_sure(e, site->node);
    struct interval reach = mpri_sure_range(e, value);
    value.defined = MPR_NONE;
    if (reach.lo >= range.lo - SOLVER_TOLERANCE * mpri_max(1, fabs(range.lo)))
        range.lo = -HUGE_VAL;
    if (reach.hi <= range.hi + SOLVER_TOLERANCE * mpri_max(1, fabs(range.hi)))
        range.hi = HUGE_VAL;
    value = clamped(e, value, range);
    mpri_value_term(e, 1, value);
    mpri_stand_in(e, site);
}

const struct rule mpri_pole_rules[] = {
    {RULE("pole-guard", "if and or implies implies_else", MPR_BOTH,
          "a condition keeps the operand of a function away from its pole",
          "function min max between and or", 1),
     .stage = NORMALIZING, .lower = lower_guarded_poles},
    {RULE("function-clamp", "function", MPR_BOTH, "a guard lets the operand leave the domain",
          "function min max", 140),
     .is_valid = leaves_its_domain, .apply = write_clamped, .is_inexact = true},
    {.info = {0}},
};
