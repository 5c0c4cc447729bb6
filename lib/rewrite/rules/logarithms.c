/* The laws of logarithms and exponentials, applied so that convexity shows. */
#include "base/elementary.h"
#include "rewrite/rules/cones.h"

bool mpri_seeks_convexity(const struct engine *e) {
    return (e->request->refinement && mpri_option(e, OPTION_NONLINEAR) >= 0) ||
           mpri_takes_cone(e, MPR_CONE_EXPONENTIAL);
}

/* How many values a table of the node would have; infinite if it can have none. */
static double table_size(struct engine *e, mpr_expr node) {
    struct table table;
    return mpri_has(e, node, IS_DISCRETE) && mpri_find_table(e, node, false, &table) ? table.size
                                                                                     : HUGE_VAL;
}

/* Such a term is best left to its exact form. */
static bool has_few_values(struct engine *e, mpr_expr node) {
    return table_size(e, node) <= FEW_VALUES;
}

bool mpri_is_exponential(const struct engine *e, mpr_expr node) {
    if (!mpri_is(e, node, MPR_OP_POW))
        return mpri_is(e, node, MPR_OP_EXP);
    struct value base = mpri_operand_value(e, node, 0);
    return mpri_is_constant(base) && base.offset > 0;
}

struct value mpri_logarithm_of(struct engine *e, mpr_expr node) {
    struct value value = mpri_value(e, node);
    if (!mpri_is_exponential(e, node))
        return mpri_keep(e, (struct call){MPR_OP_LN, 1, &value, 0, NULL});
    return mpri_is(e, node, MPR_OP_EXP)
               ? mpri_operand_value(e, node, 0)
               : mpri_affine(mpri_operand_value(e, node, 1),
                             mpri_ln(mpri_operand_value(e, node, 0).offset), 0);
}

struct value mpri_logarithm_of_powers(struct engine *e, const struct signomial *signomial) {
    struct value *terms = SCRATCH(e, struct value, signomial->count);
    for (int32_t i = 0; i < signomial->count; i++)
        terms[i] = mpri_affine(mpri_logarithm_of(e, signomial->powers[i].base),
                               signomial->powers[i].exponent, 0);
    return mpri_sum(e, (size_t)signomial->count, terms);
}

/*     ln(c x^p y^q) = ln c + p ln x + q ln y,   ln exp(u) = u */
static bool lower_logarithm(struct engine *e, struct call call, struct value *result) {
    struct value a = call.operands[0];
    struct ranged_nodes nodes = mpri_sure_nodes(e);
    struct signomial signomial;
    if (!mpri_seeks_convexity(e) || mpri_is_constant(a) || a.offset != 0 ||
        mpri_is_plain_form(e, a.node) || !mpri_read_signomial(&nodes, a.node, &signomial) ||
        !(a.scale * signomial.coefficient > 0) || signomial.count == 0 ||
        (signomial.powers[0].base == a.node && !mpri_is_exponential(e, a.node)) ||
        has_few_values(e, a.node))
        return false;
    double factor = call.op == MPR_OP_LN ? 1 : 1 / mpri_ln(10);
    *result = mpri_affine(mpri_logarithm_of_powers(e, &signomial), factor,
                          factor * mpri_ln(a.scale * signomial.coefficient));
    return true;
}

static bool is_exponential_value(const struct engine *e, struct value value) {
    return !mpri_is_constant(value) && value.offset == 0 && mpri_is_exponential(e, value.node);
}

/*     exp(u) exp(v) = exp(u + v),   unless they are functions of a few small integers */
static bool merge_factors(struct engine *e, struct call call, struct value *result) {
    int32_t count = 0;
    for (int32_t i = 0; i < call.count; i++)
        count += is_exponential_value(e, call.operands[i]);
    double combinations = 1;
    for (int32_t i = 0; count > 1 && i < call.count; i++)
        combinations *=
            is_exponential_value(e, call.operands[i]) ? table_size(e, call.operands[i].node) : 1;
    if (combinations <= MODEST_TABLE)
        return false;
    struct value *exponents = SCRATCH(e, struct value, count);
    struct value *factors = SCRATCH(e, struct value, call.count - count + 1);
    int32_t kept = 0;
    double scale = 1;
    for (int32_t i = 0; i < call.count; i++) {
        struct value factor = call.operands[i];
        if (is_exponential_value(e, factor)) {
            exponents[i - kept] = mpri_logarithm_of(e, factor.node);
            scale *= factor.scale;
        } else {
            factors[kept++] = factor;
        }
    }
    factors[kept++] =
        mpri_affine(mpri_apply1(e, MPR_OP_EXP, mpri_sum(e, (size_t)count, exponents)), scale, 0);
    *result = mpri_apply(e, (struct call){MPR_OP_PRODUCT, kept, factors, 0, NULL});
    return true;
}

/* Likewise   exp(u) / exp(v) = exp(u - v),   exp(u)^k = exp(k u) */
static bool lower_exponentials(struct engine *e, struct call call, struct value *result) {
    if (!mpri_seeks_convexity(e))
        return false;
    if (call.op == MPR_OP_PRODUCT)
        return merge_factors(e, call, result);
    bool divides = call.op == MPR_OP_DIVIDE;
    struct value raised = call.operands[divides];
    struct value other = call.op == MPR_OP_SQRT ? mpri_constant(0.5) : call.operands[!divides];
    double power = divides ? -1 : other.offset;
    if (!is_exponential_value(e, raised) || has_few_values(e, raised.node) ||
        (!divides && raised.scale < 0) ||
        !(mpri_is_constant(other) || (divides && is_exponential_value(e, other))))
        return false;
    struct value exponent = mpri_affine(mpri_logarithm_of(e, raised.node), power, 0);
    double scale = mpri_pow(raised.scale, power);
    if (divides && !mpri_is_constant(other))
        exponent = mpri_add(e, exponent, 1, mpri_logarithm_of(e, other.node));
    if (divides)
        scale *= mpri_is_constant(other) ? other.offset : other.scale;
    *result = mpri_affine(mpri_apply1(e, MPR_OP_EXP, exponent), scale, 0);
    return true;
}

/* Entropies ---------------------------------------------------------------------------------- */

/* The multiple of `factor` that the node is the logarithm of; a constant if it is no such thing. */
static struct value antilogarithm(const struct engine *e, mpr_expr node, struct value factor) {
    if (mpri_is(e, node, MPR_OP_LN)) {
        struct value x = mpri_operand_value(e, node, 0);
        if (x.node == factor.node && x.offset * factor.scale == factor.offset * x.scale)
            return x;
    }
    bool is_exponent = factor.offset == 0 && mpri_is(e, factor.node, MPR_OP_EXP) &&
                       mpri_operand(e, factor.node, 0) == node;
    return is_exponent ? mpri_value(e, factor.node) : mpri_constant(0);
}

/* x ln(x / y), in the one shape that mpri_is_relative_entropy knows. */
static struct value relative_entropy(struct engine *e, struct value x, struct value y) {
    struct value operands[] = {x, y};
    operands[1] = mpri_keep(e, (struct call){MPR_OP_DIVIDE, 2, operands, 0, NULL});
    operands[1] = mpri_keep(e, (struct call){MPR_OP_LN, 1, &operands[1], 0, NULL});
    return mpri_keep(e, (struct call){MPR_OP_PRODUCT, 2, operands, 0, NULL});
}

bool mpri_is_relative_entropy(const struct engine *e, mpr_expr node, struct value *x,
                              struct value *y) {
    if (!mpri_is(e, node, MPR_OP_PRODUCT) || mpri_operand_count(e, node) != 2 ||
        !mpri_is(e, mpri_operand(e, node, 1), MPR_OP_LN))
        return false;
    mpr_expr quotient = mpri_operand(e, mpri_operand(e, node, 1), 0);
    if (!mpri_is(e, quotient, MPR_OP_DIVIDE) ||
        mpri_operand(e, quotient, 0) != mpri_operand(e, node, 0))
        return false;
    *x = mpri_operand_value(e, quotient, 0);
    *y = mpri_operand_value(e, quotient, 1);
    return true;
}

/* Whether each term but that at `own` is a logarithm of something that is not negative, with the
 * other sign. */
static bool has_opposed_logarithms(const struct engine *e, const struct parts *sum, int32_t own) {
    for (int32_t i = 0; i < sum->count; i++)
        if (i != own && !(mpri_is(e, sum->operands[i], MPR_OP_LN) &&
                          mpri_sure(e, mpri_operand(e, sum->operands[i], 0)).lo >= 0 &&
                          sum->data[i] * sum->data[own] < 0))
            return false;
    return true;
}

/*     x (c + k ln x - the sum of k[i] ln y[i])
 *         = c x - (k - the sum of k[i]) entropy(x) + the sum of k[i] x ln(x / y[i])
 * The domains of the logarithms lie within those of the new terms. */
bool mpri_as_entropies(struct engine *e, struct value factor, struct value logarithms,
                       struct value *result) {
    enum { LONGEST = 8 };
    struct parts sum = mpri_terms_of(e, &logarithms.node);
    struct value x = mpri_constant(0);
    int32_t own = sum.count <= LONGEST ? sum.count : 0;
    while (own > 0 && mpri_is_constant(x))
        x = antilogarithm(e, sum.operands[--own], factor);
    if (mpri_is_constant(x))
        return false;
    if (sum.count == 1 ? !mpri_is(e, logarithms.node, MPR_OP_LN)
                       : !mpri_seeks_convexity(e) || mpri_sure_range(e, x).lo < 0 ||
                             !has_opposed_logarithms(e, &sum, own))
        return false;
    struct value terms[LONGEST + 1];
    double total = 0;
    for (int32_t i = 0; i < sum.count; i++) {
        double weight = logarithms.scale * sum.data[i];
        total = mpri_net(total, weight);
        if (i != own)
            terms[i] = mpri_affine(
                relative_entropy(e, x, mpri_operand_value(e, sum.operands[i], 0)), -weight, 0);
        sum = mpri_terms_of(e, &logarithms.node);
    }
    terms[own] =
        total == 0 ? mpri_constant(0) : mpri_affine(mpri_apply1(e, MPR_OP_ENTROPY, x), -total, 0);
    terms[sum.count] = mpri_affine(x, logarithms.offset, 0);
    for (int32_t i = 0; i < sum.count; i++)
        terms[i].defined = MPR_NONE;
    *result = mpri_affine(mpri_sum(e, (size_t)sum.count + 1, terms), factor.scale / x.scale, 0);
    return true;
}

const struct rule mpri_logarithm_rules[] = {
    {RULE("log-expand", "ln log10", MPR_BOTH,
          "when solving, the logarithm of a product of powers of terms that are not negative", "ln",
          1),
     .stage = NORMALIZING, .lower = lower_logarithm},
    {RULE("exp-merge", "product divide pow sqrt", MPR_BOTH,
          "when solving, a product, quotient or power of exponentials", "exp product", 1),
     .stage = NORMALIZING, .lower = lower_exponentials},
    {.info = {0}},
};
