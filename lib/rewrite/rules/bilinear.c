/* The McCormick envelope of a product of two terms, which is its convex hull over their box. */
#include "rewrite/rules/envelopes.h"

/*     (x - a)(y - b) >= 0 for two lower bounds, and for two upper bounds */
static void write_corner(struct engine *e, const struct envelope *envelope, double a, double b) {
    double sign = envelope->direction == MPR_ABOVE ? 1 : -1;
    const double slopes[] = {b, a};
    double least = -sign * a * b;
    if (!(fabs(a) <= STEEPEST && fabs(b) <= STEEPEST && fabs(a * b) <= 1e12))
        return;
    mpri_column_term(e, sign, envelope->columns[0]);
    for (int i = 0; i < 2; i++) {
        struct interval range = mpri_tight(e, envelope->arguments[i]);
        if (fabs(slopes[i]) < FLATTEST && mpri_is_bounded(range))
            least -= fabs(slopes[i]) * mpri_magnitude(range);
        else
            mpri_column_term(e, -sign * slopes[i], envelope->columns[1 + i]);
    }
    mpri_post(e, least, HUGE_VAL);
}

static bool is_plain_product(struct engine *e, const struct site *site) {
    if (!mpri_is_relaxing(e, site->node) || site->direction == MPR_BOTH ||
        mpri_operand_count(e, site->node) != 2)
        return false;
    mpr_expr x = mpri_operand(e, site->node, 0);
    mpr_expr y = mpri_operand(e, site->node, 1);
    return x != y && mpri_value(e, x).node == x && mpri_value(e, y).node == y;
}

/* A product rises in one factor where the other is positive. */
static mpr_direction factor_direction(const struct engine *e, const struct site *site, int32_t i) {
    struct interval other = mpri_sure(e, mpri_operand(e, site->node, 1 - i));
    if (mpri_is_plain_form(e, mpri_operand(e, site->node, i)) || (other.lo < 0 && other.hi > 0))
        return MPR_BOTH;
    return other.lo >= 0 ? site->direction : mpri_opposite(site->direction);
}

static void write_product_envelope(struct engine *e, const struct site *site) {
    struct envelope envelope = {.kind = PRODUCT_ENVELOPE, .direction = site->direction};
    struct interval ranges[2];
    envelope.columns[0] = mpri_result(e, site, MPR_CONTINUOUS);
    for (int i = 0; i < 2; i++) {
        mpr_expr factor = envelope.arguments[i] = mpri_operand(e, site->node, i);
        ranges[i] = mpri_tight(e, factor);
        envelope.columns[1 + i] = mpri_column_for(e, factor, factor_direction(e, site, i));
        if (!(ranges[i].hi - ranges[i].lo <= WIDEST_SPAN))
            mpri_leave_loose(e, factor);
    }
    bool above = site->direction == MPR_ABOVE;
    write_corner(e, &envelope, ranges[0].lo, above ? ranges[1].lo : ranges[1].hi);
    write_corner(e, &envelope, ranges[0].hi, above ? ranges[1].hi : ranges[1].lo);
    mpri_add_envelope(e, envelope);
}

const struct rule mpri_bilinear_rules[] = {
    {RULE("product-envelope", "product", MPR_BOTH, "when solving, a product of two different terms",
          "", 200),
     .is_valid = is_plain_product, .is_inexact = true, .apply = write_product_envelope},
    {.info = {0}},
};
