/* Nonlinear terms restated as others, passed to the target, or replaced by a tangent. */
#include "base/elementary.h"
#include "rewrite/rules/shared.h"

#include "rewrite/curves.h"

static void stand_in_by(struct engine *e, const struct site *site, struct value value) {
    mpri_column_term(e, 1, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_value_term(e, -1, value);
    mpri_post_half(e, site->direction);
}

static bool is_shifted_product(struct engine *e, const struct site *site) {
    if (mpri_operand_count(e, site->node) != 2)
        return false;
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value b = mpri_operand_value(e, site->node, 1);
    return a.node != MPR_NONE && b.node != MPR_NONE &&
           (a.node == b.node || a.node != mpri_operand(e, site->node, 0) ||
            b.node != mpri_operand(e, site->node, 1));
}

/*     (s x + a)(t y + b) = s t x y + s b x + t a y + a b,   so that x y is relaxed once */
static void write_multiplied_out(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value b = mpri_operand_value(e, site->node, 1);
    struct value x = mpri_value(e, a.node);
    struct value y = mpri_value(e, b.node);
    struct value core =
        a.node == b.node ? mpri_apply2(e, MPR_OP_POW, x, mpri_constant(2)) : mpri_times(e, x, y);
    const struct value terms[] = {mpri_affine(core, a.scale * b.scale, a.offset * b.offset),
                                  mpri_affine(x, a.scale * b.offset, 0),
                                  mpri_affine(y, b.scale * a.offset, 0)};
    stand_in_by(e, site, mpri_sum(e, COUNT_OF(terms), terms));
}

/* A relaxation of the logarithm reaches a base of 0 in the limit, unless the base moves in steps.
 */
static bool may_step_to_zero(const struct engine *e, mpr_expr base) {
    return mpri_sure(e, base).lo == 0 && mpri_has(e, base, IS_DISCRETE);
}

static bool has_positive_base(struct engine *e, const struct site *site) {
    mpr_expr base = mpri_operand(e, site->node, 0);
    mpr_expr exponent = mpri_operand(e, site->node, 1);
    if (mpri_is_fixed(e, base) || mpri_is_fixed(e, exponent))
        return false;
    if (may_step_to_zero(e, base))
        return mpri_sure(e, exponent).lo > 0 || mpri_has(e, exponent, IS_DISCRETE);
    return mpri_sure(e, base).lo > 0 ||
           (mpri_sure(e, base).lo == 0 && mpri_is_relaxing(e, site->node));
}

/*     a^b = exp(b ln a),   and 0^b = [b <= 0] */
static void write_through_logarithm(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value b = mpri_operand_value(e, site->node, 1);
    struct value power = mpri_apply1(e, MPR_OP_EXP, mpri_times(e, b, mpri_apply1(e, MPR_OP_LN, a)));
    power.defined = MPR_NONE;
    if (may_step_to_zero(e, mpri_operand(e, site->node, 0))) {
        struct value at_zero = mpri_number_of(mpri_between(e, -HUGE_VAL, b, 0));
        power = mpri_choose(e, mpri_between(e, -HUGE_VAL, a, 0), at_zero, power);
    }
    stand_in_by(e, site, power);
}

static bool is_in_right_half_plane(struct engine *e, const struct site *site) {
    return mpri_sure(e, mpri_operand(e, site->node, 1)).lo > 0;
}

/*     atan2(y, x) = atan(y / x)   for x > 0 */
static void write_slope_angle(struct engine *e, const struct site *site) {
    stand_in_by(e, site,
                mpri_apply1(e, MPR_OP_ATAN,
                            mpri_apply2(e, MPR_OP_DIVIDE, mpri_operand_value(e, site->node, 0),
                                        mpri_operand_value(e, site->node, 1))));
}

bool mpri_is_outside_its_span(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    struct interval span;
    return mpri_as_univariate(e, site->node, &f, &argument) &&
           !mpri_univariate_span(e, &f, argument, &span);
}

/*     r cos a = sin a,   which holds across the poles */
static void write_tangent_as_ratio(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value cosine = mpri_apply1(e, MPR_OP_COS, a);
    struct value product = mpri_times(e, mpri_result_value(e, site), cosine);
    mpri_value_term(e, 1, mpri_apply1(e, MPR_OP_SIN, a));
    mpri_value_term(e, -1, product);
    mpri_post(e, 0, 0);
}

static int function_acceptance(const struct engine *e) {
    return mpri_acceptance(e, mpri_takes_native(mpri_target(e), NATIVE_FUNCTION),
                           OPTION_ACCEPT_FUNCTION);
}

/* Solvers keep 1e-9 away from a pole, and take 1e20 as infinite. That cuts off points where the
 * model would gain by nearing the pole, or has a modest operand of a vast exponential. */
static bool is_out_of_reach(struct engine *e, const struct site *site, const struct univariate *f) {
    struct interval range = mpri_tight(e, site->node);
    bool rises = site->direction & MPR_BELOW;
    bool falls = site->direction & MPR_ABOVE;
    struct interval operand = mpri_tight(e, mpri_operand(e, site->node, 0));
    if (f->op == MPR_OP_EXP)
        return range.hi > 1e12 && operand.hi < 1e6;
    if (operand.lo > 10 * DOMAIN_MARGIN || operand.hi < -10 * DOMAIN_MARGIN)
        return false;
    if (f->op == MPR_OP_POW)
        return f->operands[1] < 0 && (rises || range.lo < 0);
    return falls && (f->op == MPR_OP_LN || f->op == MPR_OP_LOG10);
}

static bool is_native_function(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    struct interval span;
    return mpri_precision(e, site->node).nonlinear >= 0 &&
           mpri_as_univariate(e, site->node, &f, &argument) && f.varying == 0 &&
           (f.count == 1 || f.op == MPR_OP_POW) && f.op < OP_BUILTIN_COUNT &&
           mpri_target(e)->takes_function(f.op) && !is_out_of_reach(e, site, &f) &&
           mpri_univariate_span(e, &f, argument, &span);
}

static void write_native_function(struct engine *e, const struct site *site) {
    int32_t argument = mpri_add_copy(e, mpri_operand(e, site->node, 0), MPR_BOTH);
    struct parts parts = mpri_look(e, site->node);
    struct interval box[] = {mpri_column_bounds(e->program, argument),
                             mpri_sure(e, parts.operands[parts.count - 1])};
    struct domain domain;
    if (mpri_node_domain(e->dag, &parts, box, &domain)) { /* passed by rounding alone */
        e->dag->vars.lower[argument] = mpri_min(mpri_max(box[0].lo, domain.range.lo), box[0].hi);
        e->dag->vars.upper[argument] =
            mpri_max(mpri_min(box[0].hi, domain.range.hi), e->dag->vars.lower[argument]);
    }
    mpri_add_native(
        e, NATIVE_FUNCTION, parts.op,
        mpri_result(e, &(struct site){.node = site->node, .direction = MPR_BOTH}, MPR_CONTINUOUS),
        1, &argument);
    if (parts.op == MPR_OP_POW)
        mpri_add_native_datum(e, box[1].lo);
    struct precision asked = mpri_precision(e, site->node);
    const double settings[] = {asked.pieces, asked.length, asked.error, asked.ratio,
                               asked.nonlinear};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        PUSH(e, e->program->native_data, settings[i]);
    e->program->is_curved = true;
}

/*     k^b = exp(b ln k) */
static bool is_exponential_for_target(struct engine *e, const struct site *site) {
    struct value base = mpri_operand_value(e, site->node, 0);
    return mpri_is_constant(base) && base.offset > 0 &&
           mpri_precision(e, site->node).nonlinear >= 0 && function_acceptance(e) > 0 &&
           mpri_target(e)->takes_function(MPR_OP_EXP);
}

static bool is_power_by_logarithm(struct engine *e, const struct site *site) {
    return has_positive_base(e, site) || is_exponential_for_target(e, site);
}

/* Tangents ----------------------------------------------------------------------------------- */

static double within(struct interval range, double x) {
    return mpri_max(range.lo, mpri_min(range.hi, isnan(x) ? 0 : x));
}

static double value_at_point(struct engine *e, mpr_expr node) {
    while (e->curves->at_point.count <= (size_t)node) {
        mpr_expr next = (mpr_expr)e->curves->at_point.count;
        struct parts parts = mpri_look(e, next);
        double *x = SCRATCH(e, double, parts.count);
        for (int32_t i = 0; i < parts.count; i++)
            x[i] = e->curves->at_point.items[parts.operands[i]];
        int32_t column = parts.op == MPR_OP_VAR ? mpri_var_index(e->dag, next) : MPR_NONE;
        double value = column == MPR_NONE ? mpri_node_value(e->dag, &parts, x, SOLVER_ACCURACY)
                       : column < e->program->variable_count ? e->request->tangent_point[column]
                                                             : 0;
        PUSH(e, e->curves->at_point, within(mpri_sure(e, next), value));
    }
    return e->curves->at_point.items[node];
}

static bool is_linearised(struct engine *e, const struct site *site) {
    int32_t op = mpri_op(e->dag, site->node);
    return e->request->tangent_point && !mpri_has(e, site->node, IS_DISCRETE) &&
           !mpri_is_piecewise_linear(e, site->node) && (op <= MPR_OP_LESS || op > MPR_OP_MOD);
}

/* The value and the partials at x, which moves into its box a little if they are not finite. */
static double differentiate(struct engine *e, const struct parts *parts, double *x,
                            double *partials) {
    for (int attempt = 0; attempt < 5; attempt++) {
        double value = mpri_node_value(e->dag, parts, x, 0);
        bool is_usable = !isnan(value);
        if (is_usable)
            mpri_node_partials(e->dag, parts, x, value, partials);
        for (int32_t i = 0; i < parts->count; i++) {
            struct interval range = mpri_sure(e, parts->operands[i]);
            partials[i] = range.lo == range.hi || !is_usable ? 0 : partials[i];
            is_usable &= fabs(partials[i]) < 1e12;
        }
        if (is_usable)
            return value;
        for (int32_t i = 0; i < parts->count; i++) {
            struct interval range = mpri_sure(e, parts->operands[i]);
            double step = mpri_pow(100, attempt - 4);
            x[i] = within(range, x[i] + (range.hi - x[i] >= x[i] - range.lo ? step : -step));
        }
    }
    memset(partials, 0, (size_t)parts->count * sizeof *partials);
    return (double)NAN;
}

/*     f(p) + the gradient at p times (x - p),   and if elastic, a slack each way */
static void write_tangent_plane(struct engine *e, const struct site *site) {
    double fallback = value_at_point(e, site->node);
    struct parts parts = mpri_look(e, site->node);
    double *x = SCRATCH(e, double, 2 * parts.count);
    double *partials = x + parts.count;
    for (int32_t i = 0; i < parts.count; i++)
        x[i] = e->curves->at_point.items[parts.operands[i]];
    double value = differentiate(e, &parts, x, partials);
    mpri_constant_term(e, isnan(value) ? fallback : value);
    for (int32_t i = 0; i < parts.count; i++) {
        double slope = fabs(partials[i]) < CHAIN_ROUNDING ? 0 : partials[i];
        mpri_node_term(e, slope, parts.operands[i]);
        mpri_constant_term(e, -slope * x[i]);
    }
    for (int way = -1; e->request->is_elastic && way <= 1; way += 2) {
        PUSH(e, e->curves->slacks,
             mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, HUGE_VAL}));
        mpri_column_term(e, way, e->curves->slacks.items[e->curves->slacks.count - 1]);
    }
    mpri_stand_in_place(e, site);
}

const struct rule mpri_smooth_rules[] = {
    {RULE("function-tangent", "function", MPR_BOTH,
          "when solving, in the search for a nearby point", "", 0),
     .is_valid = is_linearised, .apply = write_tangent_plane},
    {RULE("function-native", "function", MPR_BOTH, "a function of one number that the target takes",
          "", 150),
     .is_valid = is_native_function, .apply = write_native_function,
     .acceptance = function_acceptance, .is_inexact = true},
    {RULE("product-expand", "product", MPR_BOTH, "a factor is scaled or shifted", "product", 160),
     .is_valid = is_shifted_product, .apply = write_multiplied_out, .is_inexact = true},
    {RULE("power-exp", "pow", MPR_BOTH, "a positive base under an exponent that varies",
          "exp ln product", 160),
     .is_valid = is_power_by_logarithm, .apply = write_through_logarithm, .is_inexact = true},
    {RULE("tan-ratio", "tan", MPR_BOTH, "the range of its operand holds a pole", "sin cos product",
          160),
     .is_valid = mpri_is_outside_its_span, .apply = write_tangent_as_ratio, .is_inexact = true},
    {RULE("atan2-atan", "atan2", MPR_BOTH, "the second operand is positive", "atan divide", 160),
     .is_valid = is_in_right_half_plane, .apply = write_slope_angle, .is_inexact = true},
    {.info = {0}},
};
