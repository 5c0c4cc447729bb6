/* Rounding and integer division, which all come down to floor. r is the result. */
#include "base/elementary.h"
#include "rewrite/rules/shared.h"

#include "base/lattice.h"

static struct value negated(struct value a) { return mpri_affine(a, -1, 0); }

static struct value floor_of(struct engine *e, struct value a) {
    return mpri_apply1(e, MPR_OP_FLOOR, a);
}

/*     floor(a) = a for an integer,   ceil(a) = -floor(-a) */
static bool lower_floor(struct engine *e, struct call call, struct value *result) {
    struct value a = call.operands[0];
    struct value whole = {mpri_snap(a.scale), floor(mpri_snap(a.offset)), a.node, MPR_NONE};
    if (call.op == MPR_OP_CEIL)
        *result = negated(floor_of(e, negated(a)));
    else
        *result = whole.scale != 0 && mpri_is_integral_value(e, whole) ? whole : mpri_keep(e, call);
    return true;
}

/* The odd function that is floor(a + shift) for a >= 0. */
static struct value floor_by_sign(struct engine *e, struct value a, double shift) {
    struct proposition is_positive = mpri_between(e, 0, a, HUGE_VAL);
    struct interval range = mpri_sure_range(e, a);
    struct value above = range.hi > 0 ? floor_of(e, mpri_affine(a, 1, shift)) : mpri_constant(0);
    struct value below =
        range.lo < 0 ? negated(floor_of(e, mpri_affine(a, -1, shift))) : mpri_constant(0);
    return range.hi <= 0 ? below : mpri_choose(e, is_positive, above, below);
}

/*     trunc(a, p) = floor(10^p a) / 10^p,   round(a, p) = floor(10^p a + 1/2) / 10^p   for a >= 0
 */
static bool lower_places(struct engine *e, struct call call, struct value *result) {
    if (!mpri_is_constant(call.operands[1]) || fabs(call.operands[1].offset) > 15)
        return false;
    double factor = mpri_pow(10, trunc(mpri_snap(call.operands[1].offset)));
    *result = mpri_affine(floor_by_sign(e, mpri_affine(call.operands[0], factor, 0),
                                        call.op == MPR_OP_ROUND ? 0.5 : 0),
                          1 / factor, 0);
    return true;
}

/*     a div k = trunc(a / k) */
static bool lower_constant_divisor(struct engine *e, struct call call, struct value *result) {
    if (!mpri_is_constant(call.operands[1]) || call.operands[1].offset == 0)
        return false;
    *result =
        floor_by_sign(e, mpri_apply2(e, MPR_OP_DIVIDE, call.operands[0], call.operands[1]), 0);
    return true;
}

/* Where the range of a begins at L within a step, k = floor(L), the convex hull has one more side:
 *     a >= L + (k + 1 - L)(r - k),   and likewise where it ends
 * That matters only among few steps. */
static void write_partial_steps(struct engine *e, const struct site *site, struct value a) {
    struct interval range = mpri_tight_range(e, a);
    if (mpri_is_constant(a) || !mpri_is_plain_form(e, a.node) || range.hi - range.lo > 16)
        return;
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        double end = is_upper ? range.hi : range.lo;
        if (!(site->direction & (is_upper ? MPR_ABOVE : MPR_BELOW)) ||
            !mpri_is_well_between_integers(end))
            continue;
        double slope = is_upper ? end - floor(end) : ceil(end) - end;
        mpri_value_term(e, 1, mpri_affine(a, 1, slope * floor(end) - end));
        mpri_column_term(e, -slope, mpri_result(e, site, MPR_INTEGER));
        mpri_post(e, is_upper ? -HUGE_VAL : 0, is_upper ? 0 : HUGE_VAL);
    }
}

/* The most that a unit of one term moves a, up to 1, integer variables aside. With those alone the
 * solver's tolerance on reals plays no part, and a far finer unit keeps sums of given weights from
 * falling in the margin.
 */
static double unit_of(const struct engine *e, struct value a) {
    if (mpri_has(e, a.node, IS_DISCRETE) && mpri_is_plain_form(e, a.node))
        return mpri_min(1e-3, fabs(a.scale));
    struct parts parts = mpri_look(e, a.node);
    double largest = parts.op == MPR_OP_SUM ? 0 : 1;
    for (int32_t i = 0; parts.op == MPR_OP_SUM && i < parts.count; i++)
        if (!mpri_is(e, parts.operands[i], MPR_OP_VAR) || !mpri_is_integral(e, parts.operands[i]))
            largest = mpri_max(largest, fabs(parts.data[i]));
    return mpri_min(1, fabs(a.scale) * mpri_min(1, largest));
}

/*     r integer,   r <= a,   a <= r + 1 - m
 * If a is a multiple of 1/d, then m = 1/d. Otherwise m is eps in the units of a's variables, as it
 * would be in x < 86400 (r + 1). The rows are in those units too, for the solver's tolerance. */
static void write_floor(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    write_partial_steps(e, site, a);
    double step =
        !mpri_is_constant(a) && mpri_is_integral(e, a.node) ? mpri_denominator(a.scale) : 0;
    double most = step - 1;
    if (step != 0) {
        a = (struct value){rint(step * a.scale), floor(mpri_snap(step * a.offset)), a.node,
                           MPR_NONE};
    } else {
        double unit = mpri_is_constant(a) ? 1 : unit_of(e, a);
        step = 1 / unit;
        most = step * (1 - mpri_rounding_margin(e->program->eps, unit));
        a = mpri_affine(a, step, 0);
        e->program->uses_margin = true;
    }
    mpri_value_term(e, 1, a);
    mpri_column_term(e, -step, mpri_result(e, site, MPR_INTEGER));
    mpri_post(e, site->direction & MPR_BELOW ? 0 : -HUGE_VAL,
              site->direction & MPR_ABOVE ? most : HUGE_VAL);
}

static bool has_constant_divisor(struct engine *e, const struct site *site) {
    struct value divisor = mpri_operand_value(e, site->node, 1);
    return mpri_is_constant(divisor) && divisor.offset != 0;
}

/*     r = a - k (a div k) */
static void write_remainder(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value divisor = mpri_operand_value(e, site->node, 1);
    struct value quotient = floor_by_sign(e, mpri_apply2(e, MPR_OP_DIVIDE, a, divisor), 0);
    mpri_column_term(e, 1, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_value_term(e, -1, a);
    mpri_value_term(e, divisor.offset, quotient);
    mpri_post_half(e, site->direction);
}

static struct value with_sign(struct engine *e, struct proposition is_negative, struct value size) {
    return mpri_choose(e, is_negative, negated(size), size);
}

/* With an integer q >= 0, where b != 0:   0 <= |a| - q |b| < |b|
 * Then a mod b is that difference with the sign of a, and a div b is q with the sign of a b. */
static void write_division(struct engine *e, const struct site *site) {
    struct value a = mpri_operand_value(e, site->node, 0);
    struct value b = mpri_operand_value(e, site->node, 1);
    struct value a_size = mpri_apply1(e, MPR_OP_ABS, a);
    struct value b_size = mpri_apply1(e, MPR_OP_ABS, b);
    bool on_lattice = !mpri_is_constant(b) && mpri_is_integral(e, b.node) &&
                      b.offset / b.scale == rint(b.offset / b.scale);
    double least =
        mpri_max(mpri_tight_range(e, b_size).lo, on_lattice ? fabs(b.scale) : e->program->eps);
    struct value q = mpri_add_unknown(
        e, MPR_INTEGER,
        (struct interval){0, floor(mpri_tight_range(e, a_size).hi / least + SOLVER_ACCURACY)});
    struct value rest = mpri_add(e, a_size, -1, mpri_apply2(e, MPR_OP_PRODUCT, q, b_size));
    struct proposition defined = mpri_not(mpri_between(e, 0, b, 0));
    struct proposition is_small =
        mpri_not(mpri_between(e, 0, mpri_add(e, rest, -1, b_size), HUGE_VAL));
    mpri_imply(
        e, TRUE_LITERAL,
        mpri_or(e, mpri_not(defined), mpri_and(e, mpri_between(e, 0, rest, HUGE_VAL), is_small)));

    struct proposition a_is_negative = mpri_not(mpri_between(e, 0, a, HUGE_VAL));
    struct value value = with_sign(e, a_is_negative, mpri_is(e, site->node, MPR_OP_MOD) ? rest : q);
    if (mpri_is(e, site->node, MPR_OP_INTDIV))
        value = with_sign(e, mpri_between(e, -HUGE_VAL, b, 0), value);
    mpri_require_equal(e, defined, mpri_result_value(e, site), value);
}

const struct rule mpri_rounding_rules[] = {
    {RULE("ceil-floor", "floor ceil", MPR_BOTH, "", "floor", 1), .stage = NORMALIZING,
     .lower = lower_floor},
    {RULE("round-floor", "round trunc", MPR_BOTH, "a constant number of places", "floor if between",
          1),
     .stage = NORMALIZING, .lower = lower_places},
    {RULE("div-floor", "intdiv", MPR_BOTH, "a constant divisor", "floor if divide between", 1),
     .stage = NORMALIZING, .lower = lower_constant_divisor},
    {RULE("floor-integer", "floor", MPR_BOTH, "", "", 20), .apply = write_floor},
    {RULE("mod-floor", "mod", MPR_BOTH, "a constant divisor", "floor if divide between", 20),
     .is_valid = has_constant_divisor, .apply = write_remainder},
    {RULE("division-remainder", "intdiv mod", MPR_BOTH, "", "abs product if or between", 100),
     .apply = write_division},
    {.info = {0}},
};
