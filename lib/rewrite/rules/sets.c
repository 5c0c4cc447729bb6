/* Set membership, complementarity and ordered sets. */
#include "rewrite/rules/shared.h"

/*     a <= floor(a) */
static struct proposition is_whole(struct engine *e, struct value a) {
    return mpri_between(e, -HUGE_VAL, mpri_add(e, a, -1, mpri_apply1(e, MPR_OP_FLOOR, a)), 0);
}

/* How many single points at equal distances the pieces begin with, if that is too many for a binary
 * each, and else 0. The step must be whole or below 1, so that floor's margin stays within eps. */
static size_t long_progression(const double *pieces, size_t count) {
    enum { LONG = 24 };
    if (count < LONG)
        return 0;
    double step = pieces[3] - pieces[0];
    size_t length = 0;
    while (length < count && pieces[3 * length] == pieces[3 * length + 1] &&
           pieces[3 * length + 2] == 0 &&
           fabs(pieces[3 * length] - pieces[0] - (double)length * step) <=
               CHAIN_ROUNDING * step * (double)count)
        length++;
    bool is_whole_step = step > 1 && step == rint(step) && pieces[0] == rint(pieces[0]);
    return length >= LONG && (is_whole_step || (step > 1e-3 && step < 1)) ? length : 0;
}

/*     a in {l, l + s, ..., u}  is  l <= a <= u,   and (a - l) / s is whole */
static struct proposition in_progression(struct engine *e, struct value a, const double *pieces,
                                         size_t length) {
    double last = pieces[3 * (length - 1)];
    double step = (last - pieces[0]) / (double)(length - 1);
    struct proposition proposition = mpri_between(e, pieces[0], a, last);
    if (step > 1) {
        proposition = mpri_and(e, proposition, is_whole(e, a));
        a = mpri_affine(mpri_apply1(e, MPR_OP_FLOOR, a), 1, -pieces[0]);
        struct value steps = mpri_apply1(e, MPR_OP_FLOOR, mpri_affine(a, 1 / step, 0));
        return mpri_and(e, proposition,
                        mpri_between(e, -HUGE_VAL, mpri_add(e, a, -step, steps), 0));
    }
    return mpri_and(e, proposition, is_whole(e, mpri_affine(a, 1 / step, -pieces[0] / step)));
}

/*     a in the union  is  any of l[i] <= a <= u[i],   and where only integers count, a is whole too
 */
static bool lower_member(struct engine *e, struct call call, struct value *result) {
    struct value a = call.operands[0];
    bool integral = mpri_is_integral_value(e, a);
    size_t given = (size_t)call.data_count / 3;
    struct proposition *pieces = SCRATCH(e, struct proposition, given);
    size_t count = 0;
    for (size_t i = 0; i < given;) {
        size_t steps = long_progression(call.data + 3 * i, given - i);
        if (steps > 0) {
            pieces[count++] = in_progression(e, a, call.data + 3 * i, steps);
            i += steps;
            continue;
        }
        const double *piece = call.data + 3 * i++;
        struct interval range = {piece[0], piece[1]};
        bool whole_only = piece[2] != 0;
        if (whole_only || integral)
            range = mpri_integers_in(range);
        /* Neighbouring integers make one piece. */
        for (; integral && i < given && call.data[3 * i] <= range.hi + 1; i++)
            range.hi = mpri_max(range.hi, floor(mpri_snap(call.data[3 * i + 1])));
        pieces[count] = mpri_between(e, range.lo, a, range.hi);
        if (whole_only && !integral && range.lo < range.hi)
            pieces[count] = mpri_and(e, pieces[count], is_whole(e, a));
        count++;
    }
    *result = mpri_number_of(mpri_any(e, count, pieces));
    return true;
}

/*     l <= a <= u,   g <= 0 or a <= l,   g >= 0 or a >= u */
static bool lower_complements(struct engine *e, struct call call, struct value *result) {
    struct value a = call.operands[0];
    struct value g = call.operands[1];
    double lower = call.data[0];
    double upper = call.data[1];
    struct proposition at_lower =
        lower == -HUGE_VAL ? FALSE_PROPOSITION : mpri_between(e, -HUGE_VAL, a, lower);
    struct proposition at_upper =
        upper == HUGE_VAL ? FALSE_PROPOSITION : mpri_between(e, upper, a, HUGE_VAL);
    struct proposition propositions[3];
    propositions[0] = mpri_between(e, lower, a, upper);
    propositions[1] = mpri_or(e, mpri_between(e, -HUGE_VAL, g, 0), at_lower);
    propositions[2] = mpri_or(e, mpri_between(e, 0, g, HUGE_VAL), at_upper);
    *result = mpri_number_of(mpri_all(e, COUNT_OF(propositions), propositions));
    return true;
}

static struct proposition nonzero(struct engine *e, const struct site *site, int32_t index) {
    return mpri_not(mpri_between(e, 0, mpri_operand_value(e, site->node, index), 0));
}

/*     the sum of [a[i] != 0] <= 1 */
static void write_count(struct engine *e, const struct site *site) {
    int32_t count = mpri_operand_count(e, site->node);
    struct value *terms = SCRATCH(e, struct value, count);
    for (int32_t i = 0; i < count; i++)
        terms[i] = mpri_number_of(nonzero(e, site, i));
    struct proposition holds = mpri_between(e, -HUGE_VAL, mpri_sum(e, (size_t)count, terms), 1);
    mpri_imply(e, site->guard, site->direction == MPR_ABOVE ? mpri_not(holds) : holds);
}

/* A binary w[i] for each pair of neighbours i, i + 1:
 *     the sum of w[i] = g,   a[i] = 0 unless w[i - 1] + w[i] + (1 - g) = 1 */
static void write_windows(struct engine *e, const struct site *site) {
    int32_t count = mpri_operand_count(e, site->node);
    if (count <= 2)
        return;
    int32_t first = mpri_column_count(e);
    for (int32_t i = 0; i < count - 1; i++)
        mpri_literal_term(e, 1, mpri_add_binary(e));
    mpri_literal_term(e, -1, site->guard);
    mpri_post(e, 0, 0);
    for (int32_t i = 0; i < count; i++) {
        struct literal closed = {mpri_add_column(e, IMPLIED_INTEGER, (struct interval){0, 1}),
                                 false};
        mpri_literal_term(e, 1, closed);
        for (int32_t window = i > 0 ? i - 1 : 0; window <= i && window < count - 1; window++)
            mpri_column_term(e, 1, first + window);
        mpri_literal_term(e, -1, site->guard);
        mpri_post(e, 0, 0);
        mpri_imply(e, closed, mpri_not(nonzero(e, site, i)));
    }
}

/*     it fails if some a[i] != 0, and some a[j] != 0 with j <= i - 2 */
static void write_far_pair(struct engine *e, const struct site *site) {
    int32_t count = mpri_operand_count(e, site->node);
    struct proposition *cases = SCRATCH(e, struct proposition, count);
    struct proposition earlier = FALSE_PROPOSITION;
    for (int32_t i = 0; i < count; i++) {
        earlier = i >= 2 ? mpri_or(e, earlier, nonzero(e, site, i - 2)) : earlier;
        cases[i] = mpri_and(e, earlier, nonzero(e, site, i));
    }
    mpri_imply(e, site->guard, mpri_any(e, (size_t)count, cases));
}

const struct rule mpri_set_rules[] = {
    {RULE("member-or", "member", MPR_BOTH, "", "or between floor", 1), .stage = NORMALIZING,
     .lower = lower_member},
    {RULE("complements-or", "complements", MPR_BOTH, "", "and or between", 1), .stage = NORMALIZING,
     .lower = lower_complements},
    {RULE("sos1-count", "sos1", MPR_BOTH, "", "between condition", 10), .apply = write_count},
    {RULE("sos2-windows", "sos2", MPR_BELOW, "", "between", 10), .apply = write_windows},
    {RULE("sos2-far-pair", "sos2", MPR_ABOVE, "", "and or between", 10), .apply = write_far_pair},
    {.info = {0}},
};
