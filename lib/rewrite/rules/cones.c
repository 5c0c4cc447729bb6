/* Writing cones, and recognising the quadratic ones from algebra. */
#include "rewrite/rules/cones.h"

#include "rewrite/curves.h"

static int32_t leading_count(mpr_cone kind) { return kind == MPR_CONE_QUADRATIC ? 1 : 2; }

bool mpri_takes_cone(const struct engine *e, mpr_cone kind) {
    const double *options = e->program->model->options.number;
    return mpri_takes_native(mpri_target(e), (enum native_kind)(NATIVE_QUADRATIC_CONE + kind)) &&
           options[OPTION_ACCEPT_ALL] != 0 &&
           (kind == MPR_CONE_EXPONENTIAL
                ? !e->curves->without.exponential_cones
                : !(e->curves->without.cones || (options[OPTION_CONES_AS_QUADRATICS] == 2 &&
                                                 mpri_takes_quadratic_rows(e, true))));
}

/* Solvers that take only convex rows know these two shapes as cones. */
static bool takes_as_row(const struct engine *e, mpr_cone kind) {
    double mode = mpri_option(e, OPTION_CONES_AS_QUADRATICS);
    return kind != MPR_CONE_EXPONENTIAL && mode != 0 && mpri_takes_quadratic_rows(e, mode > 0);
}

bool mpri_can_write_cone(struct engine *e, mpr_cone kind) {
    return mpri_option(e, kind == MPR_CONE_EXPONENTIAL ? OPTION_EXPONENTIAL_CONES : OPTION_CONES) !=
               0 &&
           (mpri_takes_cone(e, kind) || takes_as_row(e, kind) || mpri_is_relaxing(e, e->rewriting));
}

/* A column of its own for each member. A leading one may be lower than its member, but not below 0,
 * and an exponent may be higher. */
static int32_t *member_columns(struct engine *e, const struct cone *cone) {
    int32_t *columns = SCRATCH(e, int32_t, cone->count);
    for (int32_t i = 0; i < cone->count; i++) {
        bool leads = i < leading_count(cone->kind);
        bool is_monotone = leads && (cone->kind != MPR_CONE_EXPONENTIAL || i == 0);
        bool is_exponent = cone->kind == MPR_CONE_EXPONENTIAL && !leads;
        columns[i] = mpri_add_copy(e, mpri_node_of(e, cone->members[i]),
                                   is_monotone   ? MPR_BELOW
                                   : is_exponent ? MPR_ABOVE
                                                 : MPR_BOTH);
        if (leads) {
            e->dag->vars.lower[columns[i]] =
                is_monotone ? 0 : mpri_max(e->dag->vars.lower[columns[i]], 0);
            e->dag->vars.upper[columns[i]] = mpri_max(e->dag->vars.upper[columns[i]], 0);
        }
    }
    return columns;
}

/*     u[i]^2 <= s[i] p,   the sum of s[i] <= q,   for the sum of u[i]^2 <= p q */
static void relax_squares(struct engine *e, uint64_t key, const struct cone *cone,
                          const int32_t *columns) {
    static const struct univariate square = {MPR_OP_POW, 2, 0, {0, 2}, .scale = 1};
    int32_t first = leading_count(cone->kind);
    int32_t shares = mpri_column_count(e);
    for (int32_t i = first; i < cone->count; i++)
        mpri_column_term(e, 1, mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, HUGE_VAL}));
    mpri_column_term(e, -first, columns[first - 1]);
    mpri_post(e, -HUGE_VAL, 0);
    for (int32_t i = first; i < cone->count; i++)
        mpri_write_perspective(e, mpri_hash_mix(key, (uint64_t)i), &square, shares + i - first,
                               columns[i], columns[0]);
}

void mpri_write_cone(struct engine *e, const struct site *site, int32_t part,
                     const struct cone *cone) {
    static const struct univariate exponential = {MPR_OP_EXP, 1, .scale = 1};
    const int32_t *columns = member_columns(e, cone);
    int32_t first = leading_count(cone->kind);
    uint64_t key = mpri_hash_mix(mpri_key_of(e, site->node), (uint64_t)part << 8 | site->direction);
    e->program->is_curved = true;
    if (mpri_takes_cone(e, cone->kind)) {
        mpri_add_native(e, (enum native_kind)(NATIVE_QUADRATIC_CONE + cone->kind), MPR_OP_LE,
                        MPR_NONE, cone->count, columns);
    } else if (takes_as_row(e, cone->kind)) {
        mpri_begin_products(e);
        mpri_product_term(e, -first, columns[0], columns[first - 1]);
        for (int32_t i = first; i < cone->count; i++)
            mpri_product_term(e, 1, columns[i], columns[i]);
        mpri_submit(e, QUADRATIC_ROW, TRUE_LITERAL, (struct interval){-HUGE_VAL, 0});
    } else if (cone->kind == MPR_CONE_EXPONENTIAL) {
        mpri_write_perspective(e, key, &exponential, columns[0], columns[2], columns[1]);
    } else {
        relax_squares(e, key, cone, columns);
    }
}

/* Recognising them --------------------------------------------------------------------------- */

/* Makes the value at least 0 by turning its sign, if its own sign is known. Returns the factor, or
 * 0. */
static double orient(const struct engine *e, struct value *value) {
    struct interval range = mpri_sure_range(e, *value);
    double sign = range.lo >= 0 ? 1 : range.hi <= 0 ? -1 : 0;
    *value = mpri_affine(*value, sign == 0 ? 1 : sign, 0);
    return sign;
}

/* Lists the positive squares and the constant of a sum as members, after two places for the leading
 * ones. *rest gets its one other monomial, or coefficient 0. False if there is anything else. */
static bool list_squares(struct engine *e, struct value sum, struct cone *cone,
                         struct monomial *rest) {
    struct quadratic quadratic = mpri_split_quadratic(e, sum);
    if (quadratic.other_count > 0 || quadratic.constant < 0)
        return false;
    *cone =
        (struct cone){MPR_CONE_ROTATED, 2, SCRATCH(e, struct value, quadratic.monomial_count + 3)};
    rest->coefficient = 0;
    for (size_t i = 0; i < (size_t)quadratic.monomial_count; i++) {
        const struct monomial *monomial = &quadratic.monomials[i];
        if (monomial->is_square && monomial->coefficient > 0)
            cone->members[cone->count++] = mpri_affine(monomial->a, sqrt(monomial->coefficient), 0);
        else if (rest->coefficient == 0)
            *rest = *monomial;
        else
            return false;
    }
    if (quadratic.constant > 0)
        cone->members[cone->count++] = mpri_constant(sqrt(quadratic.constant));
    return true;
}

static void lead_with_one(struct cone *cone, struct value leader) {
    *cone = (struct cone){MPR_CONE_QUADRATIC, cone->count - 1, cone->members + 1};
    cone->members[0] = leader;
}

/* -product as 2 x0 x1, if the signs of its factors make it so. */
static bool lead_with_product(const struct engine *e, struct cone *cone, struct monomial product) {
    double size = -product.coefficient * orient(e, &product.a) * orient(e, &product.b);
    if (size <= 0)
        return false;
    cone->members[0] = product.a;
    cone->members[1] = mpri_affine(product.b, size / 2, 0);
    if (product.is_square)
        lead_with_one(cone, mpri_affine(product.a, sqrt(size), 0));
    return true;
}

/*     a x0^2 >= the sum of squares,   a x0 x1 >= the sum of squares */
static bool find_cone_in_range(struct engine *e, const struct site *site, struct cone *cone) {
    bool is_upper = site->direction == MPR_ABOVE;
    double bound = is_upper ? site->range.hi : site->range.lo;
    struct monomial rest;
    return site->direction != MPR_BOTH && isfinite(bound) &&
           list_squares(
               e,
               mpri_affine(mpri_value(e, site->node), is_upper ? 1 : -1, is_upper ? -bound : bound),
               cone, &rest) &&
           rest.coefficient != 0 && cone->count > 2 && !mpri_has(e, rest.a.node, IS_DISCRETE) &&
           !mpri_has(e, rest.b.node, IS_DISCRETE) && lead_with_product(e, cone, rest) &&
           mpri_can_write_cone(e, cone->kind);
}

static bool is_conic_range(struct engine *e, const struct site *site) {
    struct cone cone;
    return find_cone_in_range(e, site, &cone);
}

static void write_conic_range(struct engine *e, const struct site *site) {
    struct cone cone;
    find_cone_in_range(e, site, &cone);
    mpri_write_cone(e, site, 0, &cone);
}

/* The cones of a node have its result as one member, whose place these return; or MPR_NONE. */

/*     r >= sqrt(the sum of squares),   r <= sqrt(a x0 x1 - the sum of squares) */
static int32_t find_root_cone(struct engine *e, const struct site *site, struct cone *cone) {
    struct monomial rest;
    bool is_above = site->direction == MPR_ABOVE;
    struct value radicand = mpri_operand_value(e, site->node, 0);
    if (mpri_sure_range(e, radicand).lo < 0 ||
        !list_squares(e, mpri_affine(radicand, is_above ? 1 : -1, 0), cone, &rest) ||
        (rest.coefficient == 0) != is_above)
        return MPR_NONE;
    if (is_above) {
        lead_with_one(cone, mpri_constant(0));
        return 0;
    }
    return lead_with_product(e, cone, rest) ? cone->count++ : MPR_NONE;
}

bool mpri_is_positive_divisor(struct engine *e, struct value divisor) {
    double least = mpri_sure_range(e, divisor).lo;
    return least > 0 || (least == 0 && mpri_nonzero_unless_required(e, divisor).node == MPR_NONE);
}

/*     r >= the sum of squares / t   with t > 0,   and r >= u^2 for a target with no quadratic rows
 */
static int32_t find_ratio_cone(struct engine *e, const struct site *site, struct cone *cone) {
    bool is_square = mpri_is(e, site->node, MPR_OP_POW);
    struct value divisor = is_square ? mpri_constant(1) : mpri_operand_value(e, site->node, 1);
    struct value dividend =
        is_square ? mpri_value(e, site->node) : mpri_operand_value(e, site->node, 0);
    struct monomial rest;
    if (((is_square || mpri_is_constant(dividend)) && !mpri_takes_cone(e, MPR_CONE_ROTATED)) ||
        !mpri_is_positive_divisor(e, divisor) || !list_squares(e, dividend, cone, &rest) ||
        rest.coefficient != 0 || cone->count == 2)
        return MPR_NONE;
    cone->members[0] = mpri_affine(divisor, 0.5, 0);
    return 1;
}

/* A product that is bounded from below is a cone with both its sides negated. */
static double sign_of(const struct site *site) { return site->direction == MPR_BELOW ? -1 : 1; }

/*     r >= exp(u),   r >= s exp(u / s) with s > 0,   r <= s exp(u / s) with s < 0 */
static int32_t find_exponential_cone(struct engine *e, const struct site *site, struct cone *cone) {
    *cone = (struct cone){MPR_CONE_EXPONENTIAL, 3, SCRATCH(e, struct value, 3)};
    if (mpri_is(e, site->node, MPR_OP_EXP)) {
        cone->members[1] = mpri_constant(1);
        cone->members[2] = mpri_operand_value(e, site->node, 0);
        return mpri_takes_cone(e, MPR_CONE_EXPONENTIAL) ? 0 : MPR_NONE;
    }
    for (int32_t side = 0; side < 2 && mpri_operand_count(e, site->node) == 2; side++) {
        struct value s = mpri_affine(mpri_operand_value(e, site->node, side), sign_of(site), 0);
        mpr_expr power = mpri_operand(e, site->node, 1 - side);
        struct value ratio =
            mpri_is(e, power, MPR_OP_EXP) ? mpri_operand_value(e, power, 0) : mpri_constant(0);
        if (mpri_is_constant(ratio) || mpri_is_constant(s) ||
            !mpri_is(e, ratio.node, MPR_OP_DIVIDE))
            continue;
        struct value divisor = mpri_operand_value(e, ratio.node, 1);
        if (divisor.node != s.node ||
            !mpri_nearly_equal(divisor.offset * s.scale, s.offset * divisor.scale) ||
            !mpri_is_positive_divisor(
                e, mpri_affine(divisor, copysign(1, s.scale * divisor.scale), 0)))
            continue;
        cone->members[1] = s;
        cone->members[2] =
            mpri_add(e, mpri_affine(s, ratio.offset, 0), ratio.scale * s.scale / divisor.scale,
                     mpri_operand_value(e, ratio.node, 0));
        return 0;
    }
    return MPR_NONE;
}

static int32_t find_cone_of_node(struct engine *e, const struct site *site, struct cone *cone) {
    int32_t op = mpri_op(e->dag, site->node);
    if (op == MPR_OP_POW &&
        mpri_is_within(mpri_sure(e, mpri_operand(e, site->node, 1)), mpri_point(0.5)))
        op = MPR_OP_SQRT;
    if (site->direction == MPR_BOTH ||
        (site->direction == MPR_BELOW && op != MPR_OP_SQRT && op != MPR_OP_PRODUCT))
        return MPR_NONE;
    int32_t place =
        (op == MPR_OP_SQRT                         ? find_root_cone
         : op == MPR_OP_DIVIDE || op == MPR_OP_POW ? find_ratio_cone
                                                   : find_exponential_cone)(e, site, cone);
    return place != MPR_NONE && mpri_can_write_cone(e, cone->kind) ? place : MPR_NONE;
}

static bool is_conic_node(struct engine *e, const struct site *site) {
    struct cone cone;
    return find_cone_of_node(e, site, &cone) != MPR_NONE;
}

static void write_conic_node(struct engine *e, const struct site *site) {
    struct cone cone = {0};
    int32_t place = find_cone_of_node(e, site, &cone);
    cone.members[place] = mpri_affine(mpri_half_result(e, site),
                                      cone.kind == MPR_CONE_EXPONENTIAL ? sign_of(site) : 1, 0);
    mpri_write_cone(e, site, 0, &cone);
}

const struct rule mpri_cone_rules[] = {
    {RULE("cone-row", "range", MPR_BOTH, "squares bounded by a square or product of known sign", "",
          1),
     .is_valid = is_conic_range, .apply = write_conic_range},
    {RULE("cone-term", "sqrt divide pow exp product", MPR_BOTH,
          "a norm, a geometric mean, squares over a positive term, or s exp(u / s)", "", 130),
     .is_valid = is_conic_node, .apply = write_conic_node, .is_inexact = true},
    {.info = {0}},
};
