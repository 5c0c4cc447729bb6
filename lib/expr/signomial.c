/* Products of powers, however they are spelt: with products, quotients, roots and powers. */
#include "base/elementary.h"
#include "expr/forms.h"

/* Shared nodes are visited once for each use, so the walk has a limit. */
enum { MOST_VISITS = 4 * MOST_POWERS };

static bool add_power(struct signomial *signomial, struct power power) {
    for (int32_t i = 0; i < signomial->count; i++) {
        struct power *known = &signomial->powers[i];
        if (known->base != power.base)
            continue;
        known->exponent = mpri_net(known->exponent, power.exponent);
        if (known->exponent == 0)
            *known = signomial->powers[--signomial->count];
        return true;
    }
    if (signomial->count == MOST_POWERS)
        return false;
    signomial->powers[signomial->count++] = power;
    return true;
}

/* The power that the node takes of that operand, or NaN if it takes none. */
static double inner_exponent(const struct ranged_nodes *nodes, const struct parts *node,
                             int32_t operand) {
    switch (node->op) {
    case MPR_OP_PRODUCT:
        return 1;
    case MPR_OP_DIVIDE:
        return operand == 0 ? 1 : -1;
    case MPR_OP_SQRT:
        return 0.5;
    case MPR_OP_SUM:
        return node->count == 1 && node->data[1] == 0 ? 1 : (double)NAN;
    case MPR_OP_POW: {
        struct interval exponent = nodes->range(nodes->user, node->operands[1]);
        return operand == 1 ? 0 : mpri_is_point(exponent) ? exponent.lo : (double)NAN;
    }
    default:
        return (double)NAN;
    }
}

/* The square of a number of either sign is a base, and not a power of one. */
static bool falls_apart(const struct ranged_nodes *nodes, const struct parts *node) {
    if (node->count == 0 || node->count > MOST_POWERS)
        return false;
    for (int32_t i = 0; i < node->count; i++) {
        double exponent = inner_exponent(nodes, node, i);
        struct interval range = nodes->range(nodes->user, node->operands[i]);
        if (isnan(exponent) || (exponent != 0 && range.lo < 0 && !mpri_is_point(range)))
            return false;
    }
    return true;
}

bool mpri_multiply_signomial(const struct ranged_nodes *nodes, struct signomial *signomial,
                             int32_t node, double exponent) {
    struct power waiting[MOST_VISITS] = {{node, exponent}};
    for (int32_t next = 0, count = 1; next < count; next++) {
        struct power power = waiting[next];
        struct interval range = nodes->range(nodes->user, power.base);
        struct parts parts = nodes->parts(nodes->user, power.base);
        if (power.exponent == 0)
            continue;
        if (mpri_is_point(range)) {
            signomial->coefficient *= mpri_pow(range.lo, power.exponent);
        } else if (count + parts.count <= MOST_VISITS && falls_apart(nodes, &parts)) {
            signomial->coefficient *=
                parts.op == MPR_OP_SUM ? mpri_pow(parts.data[0], power.exponent) : 1;
            for (int32_t i = 0; i < parts.count; i++)
                waiting[count++] = (struct power){
                    parts.operands[i], power.exponent * inner_exponent(nodes, &parts, i)};
        } else if (range.lo < 0 || !add_power(signomial, power)) {
            return false;
        }
    }
    return isfinite(signomial->coefficient) && signomial->coefficient != 0;
}

/* It is concave if no exponent is negative and they add up to at most 1. It is convex if all are
 * negative, or if all but one are and they add up to at least 1 (Maranas and Floudas, 1995). */
enum curvature mpri_signomial_curvature(const struct signomial *signomial) {
    int32_t positive = 0;
    double total = 0;
    for (int32_t i = 0; i < signomial->count; i++) {
        positive += signomial->powers[i].exponent > 0;
        total += signomial->powers[i].exponent;
    }
    double excess = fabs(total - 1) <= ROUNDING * signomial->count ? 0 : total - 1;
    bool is_convex = positive == 0 || (positive == 1 && excess >= 0);
    bool is_concave = positive == signomial->count && excess <= 0;
    return (enum curvature)((is_convex ? CONVEX : 0) | (is_concave ? CONCAVE : 0));
}
