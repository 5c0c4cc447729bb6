/* Products, quotients and powers that have an exact linear form: one factor must be discrete. */
#include "base/elementary.h"
#include "base/sort.h"
#include "rewrite/rules/shared.h"

#include <stdlib.h>

/* The most products of two booleans that one product is multiplied out into. */
enum { MULTIPLIED_OUT = 256 };

/* Normal form -------------------------------------------------------------------------------- */

/* How many booleans the value is a sum of, or 0 if it is something else. */
static int32_t boolean_terms(const struct engine *e, struct value value) {
    if (mpri_is_constant(value) || !mpri_is(e, value.node, MPR_OP_SUM))
        return !mpri_is_constant(value) && mpri_is_boolean(e, value.node);
    int32_t count = mpri_operand_count(e, value.node);
    for (int32_t i = 0; i < count; i++)
        if (count > MULTIPLIED_OUT || !mpri_is_boolean(e, mpri_operand(e, value.node, i)))
            return 0;
    return count;
}

static struct proposition boolean_term(const struct engine *e, struct value value, int32_t index,
                                       double *coefficient) {
    bool is_sum = mpri_is(e, value.node, MPR_OP_SUM);
    *coefficient = is_sum ? value.scale * mpri_look(e, value.node).data[index] : value.scale;
    return mpri_proposition(e, is_sum ? mpri_operand(e, value.node, index) : value.node, false);
}

/*     [c] (k + the sum of a[i] [d[i]])  =  k [c] + the sum of a[i] [c and d[i]],
 *     and otherwise [c] b = if c then b else 0 */
static struct value gated(struct engine *e, struct proposition condition, struct value b) {
    int32_t count = boolean_terms(e, b);
    if (condition.node == MPR_NONE)
        return condition.negated ? mpri_constant(0) : b;
    if (count == 0 && !mpri_is_constant(b) && b.offset == 0)
        return mpri_affine(mpri_choose(e, condition, mpri_value(e, b.node), mpri_constant(0)),
                           b.scale, 0);
    if (count == 0)
        return mpri_choose(e, condition, b, mpri_constant(0));
    struct value *terms = SCRATCH(e, struct value, count + 1);
    for (int32_t i = 0; i < count; i++) {
        double coefficient;
        struct proposition term = boolean_term(e, b, i, &coefficient);
        terms[i] = mpri_affine(mpri_number_of(mpri_and(e, condition, term)), coefficient, 0);
    }
    terms[count] = mpri_affine(mpri_number_of(condition), b.offset, 0);
    return mpri_sum(e, (size_t)count + 1, terms);
}

static struct value raw_product(struct engine *e, struct value a, struct value b) {
    struct value operands[] = {a.node <= b.node ? a : b, a.node <= b.node ? b : a};
    return mpri_keep(e, (struct call){MPR_OP_PRODUCT, 2, operands, 0, NULL});
}

struct value mpri_times(struct engine *e, struct value a, struct value b) {
    if (mpri_is_constant(a) || mpri_is_constant(b))
        return mpri_is_constant(a) ? mpri_affine(b, a.offset, 0) : mpri_affine(a, b.offset, 0);
    struct value entropies;
    if (mpri_as_entropies(e, a, b, &entropies) || mpri_as_entropies(e, b, a, &entropies))
        return entropies;
    int32_t a_terms = boolean_terms(e, a);
    int32_t b_terms = boolean_terms(e, b);
    if (a_terms != 1 && b_terms != 1 &&
        (a_terms * b_terms == 0 || a_terms * b_terms > MULTIPLIED_OUT))
        return raw_product(e, a, b);
    struct value spread = b_terms == 1 ? b : a;
    struct value other = b_terms == 1 ? a : b;
    int32_t count = b_terms == 1 ? 1 : a_terms;
    struct value *terms = SCRATCH(e, struct value, count + 1);
    for (int32_t i = 0; i < count; i++) {
        double coefficient;
        struct proposition term = boolean_term(e, spread, i, &coefficient);
        terms[i] = mpri_affine(gated(e, term, other), coefficient, 0);
    }
    terms[count] = mpri_affine(other, spread.offset, 0);
    return mpri_sum(e, (size_t)count + 1, terms);
}

static int compare_factors(const void *left, const void *right) {
    const struct value *a = left;
    const struct value *b = right;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    if (a->scale != b->scale)
        return a->scale < b->scale ? -1 : 1;
    return a->offset < b->offset ? -1 : a->offset > b->offset;
}

/* Constants move out, booleans join in one `and`, equal factors make a power, and the rest is
 * multiplied two at a time. */
static bool lower_product(struct engine *e, struct call call, struct value *result) {
    struct proposition *conditions = SCRATCH(e, struct proposition, call.count);
    struct value *factors = call.operands;
    size_t condition_count = 0;
    size_t factor_count = 0;
    double scale = 1;
    for (int32_t i = 0; i < call.count; i++) {
        struct value factor = call.operands[i];
        bool is_complement = factor.offset == -factor.scale;
        if (mpri_is_constant(factor)) {
            scale *= factor.offset;
        } else if (mpri_is_boolean(e, factor.node) && (factor.offset == 0 || is_complement)) {
            scale *= is_complement ? factor.offset : factor.scale;
            conditions[condition_count++] = (struct proposition){factor.node, is_complement};
        } else {
            scale *= factor.offset == 0 ? factor.scale : 1;
            factor.scale = factor.offset == 0 ? 1 : factor.scale;
            factors[factor_count++] = factor;
        }
    }
    if (factor_count > 1)
        mpri_sort(factors, factor_count, sizeof *factors, compare_factors);
    struct value product = mpri_constant(1);
    for (size_t first = 0, end = 0; scale != 0 && first < factor_count; first = end) {
        while (end < factor_count && compare_factors(&factors[first], &factors[end]) == 0)
            end++;
        product = mpri_times(e, product,
                             end - first == 1 ? factors[first]
                                              : mpri_apply2(e, MPR_OP_POW, factors[first],
                                                            mpri_constant((double)(end - first))));
    }
    struct proposition all = condition_count == 2 ? mpri_and(e, conditions[0], conditions[1])
                                                  : mpri_all(e, condition_count, conditions);
    *result = mpri_is_constant(product)
                  ? mpri_affine(mpri_number_of(all), scale * product.offset, 0)
                  : mpri_affine(gated(e, all, product), scale, 0);
    return true;
}

static bool lower_constant_divisor(struct engine *e, struct call call, struct value *result) {
    (void)e;
    struct value a = call.operands[0];
    double divisor = call.operands[1].offset;
    if (!mpri_is_constant(call.operands[1]) || divisor == 0)
        return false;
    *result = (struct value){a.scale / divisor, a.offset / divisor,
                             a.scale / divisor == 0 ? MPR_NONE : a.node, MPR_NONE};
    return true;
}

/* a^0 = 1, a^1 = a, 0^b = [b <= 0], and a signed power 0 is [a >= 0] - [a <= 0]. Under an exponent
 * that varies, a^b is defined where a > 0, or a = 0 and b >= 0, or a < 0 and b is an integer; a
 * signed power is defined for every a < 0. */
static bool lower_power(struct engine *e, struct call call, struct value *result) {
    struct value a = call.operands[0];
    struct value b = call.operands[1];
    if (mpri_is_constant(b) && b.offset == 0 && call.op == MPR_OP_SIGNPOW) {
        struct value below = mpri_number_of(mpri_between(e, -HUGE_VAL, a, 0));
        *result = mpri_add(e, mpri_number_of(mpri_between(e, 0, a, HUGE_VAL)), -1, below);
        return true;
    }
    if (mpri_is_constant(a) && a.offset == 0 && call.op == MPR_OP_POW) {
        struct proposition has_value = mpri_between(e, 0, b, HUGE_VAL);
        *result = mpri_defined_if(e, mpri_number_of(mpri_between(e, -HUGE_VAL, b, 0)), has_value);
        return true;
    }
    if (mpri_is_constant(b)) {
        *result = b.offset == 1                            ? a
                  : b.offset == 0 && call.op == MPR_OP_POW ? mpri_constant(1)
                                                           : mpri_keep(e, call);
        return true;
    }
    *result = mpri_keep(e, call);
    result->defined = MPR_NONE;
    struct proposition has_no_pole = mpri_between(e, 0, b, HUGE_VAL);
    struct proposition defined =
        mpri_or(e, mpri_edge(e, a, mpri_not(mpri_between(e, 0, a, 0))), has_no_pole);
    struct proposition has_root = mpri_between(e, 0, a, HUGE_VAL);
    if (call.op == MPR_OP_POW && !(has_root.node == MPR_NONE && !has_root.negated))
        defined =
            mpri_and(e, defined,
                     mpri_or(e, has_root,
                             mpri_between(e, -HUGE_VAL,
                                          mpri_add(e, b, -1, mpri_apply1(e, MPR_OP_FLOOR, b)), 0)));
    *result = mpri_defined_if(e, *result, defined);
    return true;
}

/* Encodings ---------------------------------------------------------------------------------- */

struct value mpri_half_result(struct engine *e, const struct site *site) {
    mpr_expr node = mpri_column_node(e, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_state(e, node)->column = site->node + 1;
    return mpri_value(e, node);
}

struct value mpri_result_value(struct engine *e, const struct site *site) {
    return mpri_half_result(e, &(struct site){.node = site->node, .direction = MPR_BOTH});
}

void mpri_require_equal(struct engine *e, struct proposition where, struct value a,
                        struct value b) {
    mpri_imply(e, TRUE_LITERAL,
               mpri_or(e, mpri_not(where), mpri_between(e, 0, mpri_add(e, a, -1, b), 0)));
}

/* The operand of the site's product with the least finite score, or MPR_NONE. */
static int32_t best_factor(struct engine *e, const struct site *site,
                           double (*score)(struct engine *, mpr_expr)) {
    int32_t best = MPR_NONE;
    double least = HUGE_VAL;
    for (int32_t i = 0; mpri_operand_count(e, site->node) == 2 && i < 2; i++) {
        mpr_expr node = mpri_operand_value(e, site->node, i).node;
        double own = node == MPR_NONE ? HUGE_VAL : score(e, node);
        best = own < least ? i : best;
        least = mpri_min(least, own);
    }
    return best;
}

/* Drafts k b of (s x + k) b, and returns s. */
static double draft_offset_part(struct engine *e, const struct site *site, int32_t factor) {
    struct value x = mpri_operand_value(e, site->node, factor);
    mpri_value_term(e, x.offset, mpri_operand_value(e, site->node, 1 - factor));
    return x.scale;
}

/* The draft is the product. A column for it keeps it within the node's range. */
static void post_product(struct engine *e, const struct site *site) {
    mpri_note_spread(e, site->node,
                     mpri_is_bounded(mpri_tight(e, site->node))
                         ? mpri_tight(e, site->node).hi - mpri_tight(e, site->node).lo
                         : 0);
    mpri_column_term(e, -1, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_post_half(e, mpri_opposite(site->direction));
}

static bool has_fixed_factor(struct engine *e, const struct site *site) {
    return mpri_operand_count(e, site->node) == 2 &&
           (mpri_is_fixed(e, mpri_operand(e, site->node, 0)) ||
            mpri_is_fixed(e, mpri_operand(e, site->node, 1)));
}

static void write_multiple(struct engine *e, const struct site *site) {
    mpri_value_term(
        e, 1,
        mpri_times(e, mpri_operand_value(e, site->node, 0), mpri_operand_value(e, site->node, 1)));
    mpri_stand_in(e, site);
}

static double table_size(struct engine *e, mpr_expr node) {
    struct table table;
    return mpri_find_table(e, node, true, &table) && table.size <= 4096 ? table.size : HUGE_VAL;
}

static bool has_tabulated_factor(struct engine *e, const struct site *site) {
    return best_factor(e, site, table_size) != MPR_NONE;
}

static double bit_count(struct engine *e, mpr_expr node) {
    return mpri_is_integral(e, node) && mpri_value_count(e, node) <= 1 << 24
               ? ceil(mpri_log2(mpri_value_count(e, node)))
               : HUGE_VAL;
}

static bool has_integer_factor(struct engine *e, const struct site *site) {
    return best_factor(e, site, bit_count) != MPR_NONE;
}

static bool values_beat_bits(struct engine *e, const struct site *site) {
    mpr_expr node = mpri_operand_value(e, site->node, best_factor(e, site, table_size)).node;
    return table_size(e, node) <= (!has_integer_factor(e, site) ? 256
                                   : mpri_wants_values(e, node) ? 32
                                                                : 4);
}

/* With y[v] for each value v of x, and m the least that b can be, or 0 if it has no least:
 *     b = m + the sum of b[v],   not y[v] => b[v] = 0,   x b = m x + the sum of v b[v] */
static void write_by_values(struct engine *e, const struct site *site) {
    int32_t factor = best_factor(e, site, table_size);
    mpr_expr b = mpri_operand(e, site->node, 1 - factor);
    struct table table;
    mpri_find_table(e, mpri_operand_value(e, site->node, factor).node, true, &table);
    const double *values = mpri_table_values(e, &table);
    int32_t chosen = mpri_table_columns(e, &table, values);
    struct interval range = mpri_tight(e, b);
    double shift = mpri_is_modest(e, b, fabs(range.lo)) ? range.lo : 0;
    struct interval share =
        mpri_hull((struct interval){range.lo - shift, range.hi - shift}, (struct interval){0, 0});

    int32_t shares = mpri_column_count(e);
    for (int32_t i = 0; i < table.size; i++)
        mpri_column_term(e, -1,
                         mpri_add_part(e, b, isnan(values[i]) ? (struct interval){0, 0} : share));
    mpri_node_term(e, 1, b);
    mpri_post(e, shift, shift);
    for (int32_t i = 0; i < table.size; i++) {
        mpri_column_term(e, 1, shares + i);
        mpri_post_if(e, (struct literal){chosen + i, true}, (struct interval){0, 0}, share);
    }
    struct value x = mpri_operand_value(e, site->node, factor);
    for (int32_t i = 0; i < table.size; i++) {
        double value = isnan(values[i]) ? 0 : x.scale * values[i] + x.offset;
        mpri_column_term(e, value, shares + i);
        mpri_column_term(e, value * shift, chosen + i);
    }
    const int32_t *halves = mpri_state(e, site->node)->stand_in;
    bool is_first = halves[0] == NO_STAND_IN && halves[1] == NO_STAND_IN;
    post_product(e, is_first ? &(struct site){.node = site->node, .direction = MPR_BOTH} : site);
}

/*     x = its least value + the sum of 2^i z[i].   Returns the column of z[0]. */
static int32_t bits_of(struct engine *e, mpr_expr node) {
    if (mpri_annex(e, node)->first_bit == 0) {
        mpri_annex(e, node)->first_bit = mpri_column_count(e) + 1;
        for (int i = 0; i < (int)bit_count(e, node); i++)
            mpri_literal_term(e, -ldexp(1, i), mpri_add_binary(e));
        mpri_node_term(e, 1, node);
        mpri_post(e, mpri_tight(e, node).lo, mpri_tight(e, node).lo);
    }
    return mpri_annex(e, node)->first_bit - 1;
}

/*     x b = least b + the sum of 2^i (if z[i] then b else 0) */
static void write_by_bits(struct engine *e, const struct site *site) {
    int32_t factor = best_factor(e, site, bit_count);
    mpr_expr x = mpri_operand_value(e, site->node, factor).node;
    struct value b = mpri_operand_value(e, site->node, 1 - factor);
    int32_t first = bits_of(e, x);
    double scale = draft_offset_part(e, site, factor);
    mpri_value_term(e, scale * mpri_tight(e, x).lo, b);
    for (int i = 0; i < (int)bit_count(e, x); i++)
        mpri_value_term(e, ldexp(scale, i),
                        gated(e, (struct proposition){mpri_column_node(e, first + i), false}, b));
    post_product(e, site);
}

static double whole_exponent(const struct engine *e, mpr_expr power) {
    struct value exponent = mpri_operand_value(e, power, 1);
    return mpri_is_constant(exponent) && exponent.offset == rint(exponent.offset) &&
                   fabs(exponent.offset) <= 64
               ? exponent.offset
               : 0;
}

static double composite_size(struct engine *e, mpr_expr node) {
    bool splits = mpri_is(e, node, MPR_OP_SUM) || mpri_is(e, node, MPR_OP_PRODUCT) ||
                  mpri_is(e, node, MPR_OP_IF) ||
                  (mpri_is(e, node, MPR_OP_POW) && whole_exponent(e, node) > 0);
    return splits && mpri_has(e, node, IS_DISCRETE) ? (double)mpri_operand_count(e, node)
                                                    : HUGE_VAL;
}

static bool has_composite_factor(struct engine *e, const struct site *site) {
    return best_factor(e, site, composite_size) != MPR_NONE;
}

/* A real column equal to the value, so that it is never the factor that gets split. */
static struct value as_real(struct engine *e, struct value value) {
    if (mpri_is_constant(value) || !mpri_has(e, value.node, IS_DISCRETE))
        return value;
    struct value copy = mpri_add_unknown(e, MPR_CONTINUOUS, mpri_tight_range(e, value));
    mpri_value_term(e, 1, copy);
    mpri_value_term(e, -1, value);
    mpri_post(e, 0, 0);
    return copy;
}

/*     (p + q) b = p b + q b,   (p q) b = p (q b),   (if c then p else q) b = if c then p b else q b
 * Each new product has a smaller discrete factor than this one. */
static void write_distributed(struct engine *e, const struct site *site) {
    int32_t factor = best_factor(e, site, composite_size);
    mpr_expr x = mpri_operand_value(e, site->node, factor).node;
    struct value b = as_real(e, mpri_operand_value(e, site->node, 1 - factor));
    int32_t count = mpri_operand_count(e, x);
    mpri_limit_terms(e, "multiplying out its products", (double)e->states.count / 8);
    struct value product = b;
    if (mpri_is(e, x, MPR_OP_SUM)) {
        struct value *terms = SCRATCH(e, struct value, count);
        for (int32_t i = 0; i < count; i++) {
            double coefficient = mpri_look(e, x).data[i];
            terms[i] = mpri_affine(mpri_times(e, mpri_operand_value(e, x, i), b), coefficient, 0);
        }
        product = mpri_sum(e, (size_t)count, terms);
    } else if (mpri_is(e, x, MPR_OP_IF)) {
        struct value then = mpri_times(e, mpri_operand_value(e, x, 1), b);
        product = mpri_choose(e, mpri_proposition(e, mpri_operand(e, x, 0), false), then,
                              mpri_times(e, mpri_operand_value(e, x, 2), b));
    } else {
        bool is_power = mpri_is(e, x, MPR_OP_POW);
        for (int32_t i = 0; i < (is_power ? (int32_t)whole_exponent(e, x) : count); i++)
            product = mpri_times(e, mpri_operand_value(e, x, is_power ? 0 : i), product);
    }
    mpri_value_term(e, draft_offset_part(e, site, factor), product);
    post_product(e, site);
}

struct proposition mpri_nonzero_unless_required(struct engine *e, struct value b) {
    struct proposition proposition = mpri_not(mpri_between(e, 0, b, 0));
    return proposition.node != MPR_NONE && proposition.negated &&
                   mpri_has(e, proposition.node, MUST_BE_DEFINED)
               ? TRUE_PROPOSITION
               : proposition;
}

static bool has_whole_exponent(struct engine *e, const struct site *site) {
    double exponent = whole_exponent(e, site->node);
    struct interval base = mpri_tight(e, mpri_operand(e, site->node, 0));
    /* An integer with no bounds has no exact form, and is relaxed better as a power. */
    bool is_exact = mpri_has(e, site->node, IS_DISCRETE) &&
                    (base.hi - base.lo <= 1 << 24 || !mpri_is_relaxing(e, site->node));
    return exponent != 0 && (is_exact || (exponent < 0 && base.lo < 0 && base.hi > 0) ||
                             (exponent != 2 && mpri_takes_quadratic_rows(e, false)));
}

/*     a^n by repeated squaring,   a^-n = 1 / a^n */
static void write_power(struct engine *e, const struct site *site) {
    int exponent = (int)whole_exponent(e, site->node);
    struct value square = mpri_operand_value(e, site->node, 0);
    struct value power = mpri_constant(1);
    for (int rest = abs(exponent); rest > 0; rest /= 2) {
        power = rest % 2 ? mpri_times(e, power, square) : power;
        square = rest > 1 ? mpri_times(e, square, square) : square;
    }
    if (exponent < 0) {
        struct value product = mpri_times(e, mpri_result_value(e, site), power);
        mpri_require_equal(e, mpri_nonzero_unless_required(e, mpri_operand_value(e, site->node, 0)),
                           product, mpri_constant(1));
    } else {
        mpri_value_term(e, 1, power);
        post_product(e, site);
    }
}

static bool has_discrete_divisor(struct engine *e, const struct site *site) {
    return mpri_has(e, mpri_operand(e, site->node, 1), IS_DISCRETE);
}

/* k / b on one side of its pole is better as a function of b, a half at a time. */
static bool is_not_a_curve(struct engine *e, const struct site *site) {
    return site->direction != MPR_BOTH ||
           (has_discrete_divisor(e, site) && !mpri_is_curve_of_wide_integer(e, site)) ||
           !mpri_is_fixed(e, mpri_operand(e, site->node, 0));
}

/*     b != 0 => r b = a,   which holds outright if the quotient must be defined.
 * With b > 0, one half is   r b >= a   or   r b <= a,   which needs only one half of a and of b. */
static void write_quotient(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value b = mpri_operand_value(e, site->node, 1);
    struct proposition where = mpri_nonzero_unless_required(e, b);
    struct interval divisor = mpri_sure_range(e, b);
    if (site->direction == MPR_BOTH || where.node != MPR_NONE || where.negated ||
        (divisor.lo < 0 && divisor.hi > 0) || !mpri_is_relaxing(e, site->node)) {
        mpri_require_equal(e, where, mpri_times(e, mpri_result_value(e, site), b), a);
        return;
    }
    struct value product = mpri_times(e, mpri_half_result(e, site), b);
    mpri_value_term(e, divisor.hi > 0 ? 1 : -1, mpri_add(e, product, -1, a));
    mpri_post_half(e, site->direction);
}

const struct rule mpri_product_rules[] = {
    {RULE("product-booleans", "product", MPR_BOTH, "", "and if", 1), .stage = NORMALIZING,
     .lower = lower_product},
    {RULE("divide-constant", "divide", MPR_BOTH, "a constant divisor", "", 1), .stage = NORMALIZING,
     .lower = lower_constant_divisor},
    {RULE("power-domain", "pow signpow", MPR_BOTH, "", "floor and or between", 1),
     .stage = NORMALIZING, .lower = lower_power},
    {RULE("product-fixed", "product", MPR_BOTH, "the bounds fix a factor", "", 0),
     .is_valid = has_fixed_factor, .apply = write_multiple},
    {RULE("product-values", "product", MPR_BOTH, "a factor takes few values", "indicator", 20),
     .is_valid = has_tabulated_factor, .pays = values_beat_bits, .apply = write_by_values},
    {RULE("product-bits", "product", MPR_BOTH, "a factor is a bounded integer", "if and", 30),
     .is_valid = has_integer_factor, .apply = write_by_bits},
    {RULE("product-distribute", "product", MPR_BOTH, "a factor is made of discrete parts",
          "product if", 60),
     .is_valid = has_composite_factor, .apply = write_distributed},
    {RULE("power-squares", "pow", MPR_BOTH,
          "a whole exponent, on a discrete base or for a target that takes any quadratic row",
          "product or between", 40),
     .is_valid = has_whole_exponent, .is_bulky = mpri_is_curve_of_wide_integer,
     .apply = write_power},
    {RULE("divide-product", "divide", MPR_BOTH, "a discrete divisor, or no better rule",
          "product or between", 400),
     .is_valid = is_not_a_curve, .pays = has_discrete_divisor,
     .is_bulky = mpri_is_curve_of_wide_integer, .apply = write_quotient},
    {.info = {0}},
};
