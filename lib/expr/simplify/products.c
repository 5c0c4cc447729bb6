/* Products in normal form: a coefficient times powers of different bases. Powers merge only where
 * that keeps what they demand of their base. */
#include "base/elementary.h"
#include "expr/simplify/simplifier.h"
#include "expr/structure.h"

enum demand { NONZERO = 1, NONNEGATIVE = 2 };

static unsigned demands_of(double exponent) {
    return (exponent < 0 ? NONZERO : 0U) | (mpri_is_whole(exponent) ? 0U : NONNEGATIVE);
}

static unsigned met_by(const struct simplifier *s, mpr_expr base) {
    struct interval range = mpri_simplifier_facts(s, base).range;
    return (mpri_contains(range, 0) ? 0U : NONZERO) | (range.lo >= 0 ? NONNEGATIVE : 0U);
}

/* Whether base^exponent is defined just where the base meets these demands. */
static bool has_domain(const struct simplifier *s, mpr_expr base, double exponent,
                       unsigned demands) {
    return isfinite(exponent) && ((demands ^ demands_of(exponent)) & ~met_by(s, base)) == 0;
}

/* Whether (base^inner)^outer is base^(inner * outer). */
static bool powers_merge(const struct simplifier *s, mpr_expr base, double inner, double outer) {
    if (inner == 0 || outer == 0)
        return true;
    /* An even power hides the sign of the base, which only another even power does too. */
    if (mpri_is_whole(inner / 2) && !mpri_is_whole(outer) && !(met_by(s, base) & NONNEGATIVE))
        return mpri_is_whole(inner * outer / 2) &&
               has_domain(s, base, inner * outer,
                          (demands_of(inner) | demands_of(outer)) & NONZERO);
    return has_domain(s, base, inner * outer, demands_of(inner) | demands_of(outer));
}

/* Moves number^exponent into the coefficient, unless that is undefined or out of range. */
static bool absorb(struct draft_product *product, double number, double exponent) {
    double power = mpri_pow(number, exponent);
    double coefficient =
        exponent == -1 ? product->coefficient / number : product->coefficient * power;
    if (!isfinite(power) || !isfinite(coefficient) ||
        (coefficient == 0 && number != 0 && product->coefficient != 0))
        return false;
    product->coefficient = coefficient;
    return true;
}

/* Takes a power of a node apart into simpler powers, which become pending. False if it is simple.
 */
static bool take_apart(struct simplifier *s, struct draft_product *product, struct weighted power) {
    struct parts node = mpri_parts(s->dag, power.node);
    double exponent = power.weight;
    if (node.op == MPR_OP_CONST)
        return absorb(product, node.data[0], exponent);
    if (exponent == 0)
        return false;
    if (node.op == MPR_OP_EXP) {
        mpri_add_to_sum(s, &product->exponent, node.operands[0], exponent);
        return true;
    }
    bool is_scaled = node.op == MPR_OP_SUM && node.count == 1 && node.data[1] == 0 &&
                     (node.data[0] > 0 || mpri_is_whole(exponent));
    if (is_scaled ? absorb(product, node.data[0], exponent)
                  : node.op == MPR_OP_PRODUCT && mpri_is_whole(exponent)) {
        for (int32_t i = 0; i < node.count; i++)
            mpri_simplifier_push(s, &s->pending, node.operands[i], exponent);
        return true;
    }
    if (node.op != MPR_OP_SQRT &&
        (node.op != MPR_OP_POW || mpri_op(s->dag, node.operands[1]) != MPR_OP_CONST))
        return false;
    double inner = node.op == MPR_OP_SQRT ? 0.5 : mpri_const_value(s->dag, node.operands[1]);
    if (!powers_merge(s, node.operands[0], inner, exponent))
        return false;
    mpri_simplifier_push(s, &s->pending, node.operands[0], inner * exponent);
    return true;
}

void mpri_add_to_product(struct simplifier *s, struct draft_product *product, mpr_expr node,
                         double exponent) {
    mpri_simplifier_push(s, &s->pending, node, exponent);
    while (s->code == MPR_OK && s->pending.count > 0) {
        struct weighted power = s->pending.items[--s->pending.count];
        if (!take_apart(s, product, power))
            mpri_simplifier_push(s, &product->factors, power.node, power.weight);
    }
}

/* Merges the first of these powers of one base with as many of the next as it can. Returns how many
 * it took. */
static size_t merge_run(const struct simplifier *s, const struct weighted *run, size_t count,
                        struct weighted *merged) {
    size_t taken = 1;
    double exponent = 0;
    unsigned demands = 0;
    *merged = run[0];
    for (size_t i = 0; i < count && run[i].node == run[0].node; i++) {
        exponent += run[i].weight;
        demands |= demands_of(run[i].weight);
        if (has_domain(s, run[0].node, exponent, demands)) {
            merged->weight = exponent;
            taken = i + 1;
        }
    }
    return taken;
}

static void merge_factors(struct simplifier *s, weighted_list *factors) {
    mpri_simplifier_sort(s, factors);
    size_t kept = 0;
    for (size_t i = 0; i < factors->count;) {
        struct weighted factor;
        i += merge_run(s, factors->items + i, factors->count - i, &factor);
        struct facts base = mpri_simplifier_facts(s, factor.node);
        if (factor.weight > 0 && base.integral &&
            mpri_is_within(base.range, (struct interval){0, 1}))
            factor.weight = 1;
        if (factor.weight != 0 || !base.total)
            factors->items[kept++] = factor;
    }
    factors->count = kept;
}

static mpr_expr make_unary(struct simplifier *s, mpr_op op, mpr_expr operand) {
    return mpri_simplifier_make(s, &(struct parts){(int32_t)op, 1, &operand, 0, NULL});
}

static struct weighted *find_factor(const weighted_list *factors, const struct dag *dag,
                                    mpr_expr base) {
    size_t low = 0;
    for (size_t high = factors->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (mpri_compare_nodes(dag, factors->items[middle].node, base) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < factors->count && factors->items[low].node == base ? &factors->items[low] : NULL;
}

/* x * ln(x) is -entropy(x), where x cannot be 0: there only the entropy is defined. */
static void find_entropies(struct simplifier *s, struct draft_product *product) {
    weighted_list entropies = {0};
    for (size_t i = 0; i < product->factors.count && s->code == MPR_OK; i++) {
        struct weighted *logarithm = &product->factors.items[i];
        if (mpri_op(s->dag, logarithm->node) != MPR_OP_LN || logarithm->weight != 1)
            continue;
        mpr_expr argument = mpri_parts(s->dag, logarithm->node).operands[0];
        struct weighted *partner = find_factor(&product->factors, s->dag, argument);
        if (partner && partner->weight == 1 && met_by(s, argument) == (NONZERO | NONNEGATIVE)) {
            logarithm->weight = partner->weight = 0;
            product->coefficient = -product->coefficient;
            mpri_simplifier_push(s, &entropies, make_unary(s, MPR_OP_ENTROPY, argument), 1);
        }
    }
    for (size_t i = 0; i < entropies.count; i++)
        mpri_simplifier_push(s, &product->factors, entropies.items[i].node, 1);
    if (entropies.count > 0)
        merge_factors(s, &product->factors);
    VEC_FREE(s->allocator, entropies);
}

static mpr_expr make_power(struct simplifier *s, struct weighted power) {
    if (power.weight == 1)
        return power.node;
    if (power.weight == 0.5)
        return make_unary(s, MPR_OP_SQRT, power.node);
    mpr_expr operands[] = {power.node, mpri_simplifier_const(s, power.weight)};
    return mpri_simplifier_make(s, &(struct parts){MPR_OP_POW, 2, operands, 0, NULL});
}

static mpr_expr build_product(struct simplifier *s, struct draft_product *product) {
    weighted_list *factors = &product->factors;
    for (size_t i = 0; i < factors->count; i++)
        factors->items[i].node = make_power(s, factors->items[i]);
    if (!mpri_simplifier_ok(s, VEC_RESERVE(s->allocator, s->operands, factors->count)))
        return MPR_NONE;
    for (size_t i = 0; i < factors->count; i++)
        s->operands.items[i] = factors->items[i].node;
    struct parts parts = {MPR_OP_PRODUCT, (int32_t)factors->count, s->operands.items, 0, NULL};
    struct draft_sum scaled = {0};
    mpri_add_to_sum(s, &scaled,
                    parts.count == 1 ? parts.operands[0] : mpri_simplifier_make(s, &parts),
                    product->coefficient);
    return mpri_finish_sum(s, &scaled);
}

mpr_expr mpri_finish_product(struct simplifier *s, struct draft_product *product, bool may_expand) {
    if (product->exponent.terms.count > 0 || product->exponent.constant != 0) {
        mpr_expr exponential = make_unary(s, MPR_OP_EXP, mpri_finish_sum(s, &product->exponent));
        bool is_constant = s->code == MPR_OK && mpri_op(s->dag, exponential) == MPR_OP_CONST;
        if (!is_constant || !absorb(product, mpri_const_value(s->dag, exponential), 1))
            mpri_simplifier_push(s, &product->factors, exponential, 1);
    }
    if (s->code == MPR_OK) {
        merge_factors(s, &product->factors);
        find_entropies(s, product);
    }
    mpr_expr result = may_expand && s->code == MPR_OK ? mpri_expand_product(s, product) : MPR_NONE;
    if (result == MPR_NONE)
        result = build_product(s, product);
    VEC_FREE(s->allocator, product->factors);
    return result;
}
