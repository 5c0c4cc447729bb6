/* A bound on a quotient, a product or a monotone function that can be stated without it. g is the
 * guard. */
#include "rewrite/rules/shared.h"

/* The node that the site confines, be it a constraint or a comparison, and to what. */
static bool find_confined(const struct engine *e, const struct site *site, mpr_expr *node,
                          struct interval *range) {
    *node = site->node;
    *range = site->range;
    if (mpri_is(e, site->node, MPR_OP_BETWEEN) &&
        !mpri_as_range(e, mpri_site_proposition(site), node, range))
        return false;
    struct value value = mpri_value(e, *node);
    if (mpri_is_constant(value) || mpri_has(e, value.node, IS_DISCRETE) ||
        (range->lo == -HUGE_VAL && range->hi == HUGE_VAL))
        return false;
    double from = mpri_net(range->lo, -value.offset) / value.scale;
    double to = mpri_net(range->hi, -value.offset) / value.scale;
    *node = value.node;
    *range = value.scale > 0 ? (struct interval){from, to} : (struct interval){to, from};
    return true;
}

static bool is_zero_product(struct engine *e, const struct site *site) {
    mpr_expr product;
    struct interval range;
    if (!find_confined(e, site, &product, &range) || !mpri_is(e, product, MPR_OP_PRODUCT))
        return false;
    range = mpri_intersect(range, mpri_sure(e, product));
    /* A file needs bounds for the big-M rows, and can do without them for the product itself. */
    return range.lo == 0 && range.hi == 0 &&
           (e->request->lenient || mpri_is_bounded(mpri_sure(e, product)));
}

/*     g => x y = 0   is   g => x = 0 or y = 0 */
static void write_zero_factor(struct engine *e, const struct site *site) {
    mpr_expr product;
    struct interval range;
    find_confined(e, site, &product, &range);
    int32_t count = mpri_operand_count(e, product);
    struct proposition *zeros = SCRATCH(e, struct proposition, count);
    for (int32_t i = 0; i < count; i++)
        zeros[i] = mpri_between(e, 0, mpri_operand_value(e, product, i), 0);
    mpri_imply(e, site->guard, mpri_any(e, (size_t)count, zeros));
}

/* Where the divisor is 0, the quotient stands for any value, on which two uses might disagree. */
static bool is_ratio_of_known_sign(struct engine *e, const struct site *site) {
    mpr_expr quotient;
    struct interval range;
    if (!find_confined(e, site, &quotient, &range) || !mpri_is(e, quotient, MPR_OP_DIVIDE))
        return false;
    struct interval divisor = mpri_sure(e, mpri_operand(e, quotient, 1));
    return !mpri_contains(divisor, 0) ||
           ((divisor.lo == 0 || divisor.hi == 0) && mpri_state(e, quotient)->uses <= 1);
}

/*     g => l <= a / b <= u   is   g => l b <= a <= u b,   for b > 0 */
static void write_multiplied_through(struct engine *e, const struct site *site) {
    mpr_expr quotient;
    struct interval range;
    find_confined(e, site, &quotient, &range);
    mpr_expr divisor = mpri_operand(e, quotient, 1);
    double sign = mpri_sure(e, divisor).hi > 0 ? 1 : -1;
    struct value a = mpri_affine(mpri_operand_value(e, quotient, 0), sign, 0);
    struct value b = mpri_affine(mpri_value(e, divisor), sign, 0);
    e->program->uses_margin |=
        mpri_is(e, site->node, MPR_OP_BETWEEN) && site->direction == MPR_ABOVE;
    /* A relaxation lets the divisor reach 0, from where a point has to be moved away. */
    e->program->is_curved |=
        e->program->domain_margin == 0 && mpri_contains(mpri_tight(e, divisor), 0);
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        double bound = is_upper ? range.hi : range.lo;
        if (isinf(bound))
            continue;
        mpri_value_term(e, 1, mpri_add(e, a, -bound, b));
        mpri_post_if(e, site->guard, mpri_half_bounds(is_upper ? MPR_BELOW : MPR_ABOVE),
                     INTERVAL_ALL);
    }
}

/* The bounds on the function's operand that say the same. A root is left to the cones. */
static bool find_inverse(struct engine *e, const struct site *site, mpr_expr *operand,
                         struct interval *bounds) {
    mpr_expr node;
    struct interval range;
    struct univariate f;
    mpr_expr argument;
    if (!find_confined(e, site, &node, &range) || !mpri_is_relaxing(e, node) ||
        mpri_op(e->dag, node) <= MPR_OP_DIVIDE ||
        !mpri_is_smooth_step(e->dag, mpri_op(e->dag, node)) || mpri_is(e, node, MPR_OP_SQRT) ||
        !mpri_as_univariate(e, node, &f, &argument) || (f.op == MPR_OP_POW && f.varying == 0))
        return false;
    struct parts parts = mpri_look(e, node);
    struct interval box[] = {mpri_sure(e, parts.operands[0]),
                             mpri_sure(e, parts.operands[parts.count - 1])};
    struct interval whole = box[f.varying];
    enum monotonicity way = mpri_node_monotonicity(e->dag, &parts, box, f.varying);
    if ((way != RISES && way != FALLS) || !mpri_node_is_total(e->dag, &parts, box))
        return false;
    mpri_node_narrow(e->dag, &parts, range, box);
    *operand = parts.operands[f.varying];
    *bounds = (struct interval){box[f.varying].lo > whole.lo ? box[f.varying].lo : -HUGE_VAL,
                                box[f.varying].hi < whole.hi ? box[f.varying].hi : HUGE_VAL};
    return bounds->lo <= bounds->hi && bounds->lo < HUGE_VAL && bounds->hi > -HUGE_VAL;
}

static bool bounds_a_monotone_function(struct engine *e, const struct site *site) {
    mpr_expr operand;
    struct interval bounds;
    return find_inverse(e, site, &operand, &bounds);
}

/*     g => exp(a) >= l   is   g => a >= ln l,   which is well scaled however small l is */
static void write_inverse(struct engine *e, const struct site *site) {
    mpr_expr operand = MPR_NONE;
    struct interval bounds = INTERVAL_ALL;
    find_inverse(e, site, &operand, &bounds);
    e->program->uses_margin |=
        mpri_is(e, site->node, MPR_OP_BETWEEN) && site->direction == MPR_ABOVE;
    mpri_imply(e, site->guard, mpri_between(e, bounds.lo, mpri_value(e, operand), bounds.hi));
}

/*     (a x + b) / (c x + d) = a / c + (b - a d / c) / (c x + d),   unless the two nearly cancel */
static bool lower_improper_fraction(struct engine *e, struct call call, struct value *result) {
    struct value top = call.operands[0];
    struct value bottom = call.operands[1];
    if (!mpri_seeks_convexity(e) || mpri_is_constant(top) || top.node != bottom.node ||
        mpri_has(e, top.node, IS_DISCRETE) ||
        fabs(bottom.offset / bottom.scale) > 100 * mpri_magnitude(mpri_sure(e, top.node)))
        return false;
    double whole = top.scale / bottom.scale;
    double rest = mpri_net(top.offset, -whole * bottom.offset);
    *result =
        rest == 0
            ? mpri_affine(mpri_apply2(e, MPR_OP_DIVIDE, mpri_constant(1), bottom), 0, whole)
            : mpri_affine(mpri_apply2(e, MPR_OP_DIVIDE, mpri_constant(rest), bottom), 1, whole);
    return true;
}

const struct rule mpri_cleared_rules[] = {
    {RULE("product-zero", "range between", MPR_BOTH, "a product of reals must be 0", "or between",
          1),
     .is_valid = is_zero_product, .apply = write_zero_factor},
    {RULE("divide-multiply", "range between", MPR_BOTH,
          "a bound on a quotient whose divisor has a known sign", "indicator", 1),
     .is_valid = is_ratio_of_known_sign, .apply = write_multiplied_through},
    {RULE("function-inverse", "range between", MPR_BOTH,
          "when solving, a bound on a monotone function", "between", 1),
     .is_valid = bounds_a_monotone_function, .apply = write_inverse},
    {RULE("divide-remainder", "divide", MPR_BOTH,
          "when solving, the dividend and the divisor are affine in one term", "divide", 1),
     .stage = NORMALIZING, .lower = lower_improper_fraction},
    {.info = {0}},
};
