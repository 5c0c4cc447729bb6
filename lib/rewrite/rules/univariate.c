/* An operator with one operand that varies, seen as a function of one number. */
#include "rewrite/rules/shared.h"

/* An angle jumps at the origin and across the negative x axis. A power of a negative base jumps
 * everywhere, and one of 0, or a signed power 0, at 0. */
static bool may_jump(const struct univariate *f, struct interval operand) {
    double other = f->operands[1 - f->varying];
    if (f->op == MPR_OP_POW && f->varying == 1 && other < 0)
        return true;
    if (!mpri_contains(operand, 0))
        return false;
    if (f->op == MPR_OP_ATAN2)
        return other == 0 || (f->varying == 0 && other < 0 && operand.lo < 0);
    return (f->op == MPR_OP_POW || f->op == MPR_OP_SIGNPOW) && other == 0 &&
           (f->varying == 1) == (f->op == MPR_OP_POW);
}

bool mpri_as_univariate(const struct engine *e, mpr_expr node, struct univariate *f,
                        mpr_expr *argument) {
    struct parts parts = mpri_look(e, node);
    if (parts.count > 2 || parts.data_count > 0 || mpri_is_piecewise_linear(e, node) ||
        (parts.op > MPR_OP_LESS && parts.op <= MPR_OP_MOD))
        return false;
    *f = (struct univariate){.op = parts.op, .count = parts.count};
    *argument = MPR_NONE;
    for (int32_t i = 0; i < parts.count; i++) {
        struct value operand = mpri_value(e, parts.operands[i]);
        f->operands[i] = operand.offset;
        if (mpri_is_constant(operand))
            continue;
        if (*argument != MPR_NONE)
            return false;
        *argument = operand.node;
        f->varying = i;
        f->scale = operand.scale;
        f->offset = operand.offset;
    }
    return *argument != MPR_NONE &&
           !may_jump(f, mpri_tight_range(e, mpri_operand_value(e, node, f->varying)));
}

static struct parts parts_of(const struct univariate *f) {
    return (struct parts){f->op, f->count, NULL, 0, NULL};
}

static double value_at(const struct dag *dag, const struct univariate *f, double x,
                       double *operands) {
    struct parts parts = parts_of(f);
    operands[0] = f->operands[0];
    operands[1] = f->operands[1];
    operands[f->varying] = f->scale * x + f->offset;
    return mpri_node_value(dag, &parts, operands, SUM_ROUNDING * mpri_max(1, fabs(f->offset)));
}

double mpri_univariate_value(const struct dag *dag, const struct univariate *f, double x) {
    double operands[2];
    double slope;
    return f->composite ? mpri_composite_value(dag, f->composite, x, &slope)
                        : value_at(dag, f, x, operands);
}

double mpri_univariate_slope(const struct dag *dag, const struct univariate *f, double x) {
    struct parts parts = parts_of(f);
    double operands[2];
    double partials[2] = {(double)NAN, (double)NAN};
    if (f->composite) {
        mpri_composite_value(dag, f->composite, x, &partials[0]);
        return partials[0];
    }
    double value = value_at(dag, f, x, operands);
    if (!isnan(value))
        mpri_node_partials(dag, &parts, operands, value, partials);
    return f->scale * partials[f->varying];
}

static void fill_box(const struct univariate *f, struct interval x, struct interval *box) {
    for (int i = 0; i < 2; i++)
        box[i] = (struct interval){f->operands[i], f->operands[i]};
    box[f->varying] = mpri_interval_add(mpri_interval_scale(x, f->scale),
                                        (struct interval){f->offset, f->offset});
}

/* Breaks are only known up to rounding, so the ends are left out. */
static struct interval inside_of(struct interval x) {
    double lower = isinf(x.lo) ? x.lo : x.lo + SOLVER_NOISE * mpri_max(1e-3, fabs(x.lo));
    double upper = isinf(x.hi) ? x.hi : x.hi - SOLVER_NOISE * mpri_max(1e-3, fabs(x.hi));
    return lower < upper ? (struct interval){lower, upper}
                         : (struct interval){(x.lo + x.hi) / 2, (x.lo + x.hi) / 2};
}

enum curvature mpri_univariate_curvature(const struct dag *dag, const struct univariate *f,
                                         struct interval x) {
    struct parts parts = parts_of(f);
    struct interval box[2];
    fill_box(f, inside_of(x), box);
    return f->composite ? (enum curvature)f->bend : mpri_node_curvature(dag, &parts, box);
}

struct interval mpri_univariate_range(const struct dag *dag, const struct univariate *f,
                                      struct interval x) {
    struct parts parts = parts_of(f);
    struct interval box[2];
    fill_box(f, x, box);
    return f->composite ? mpri_composite_range(dag, f->composite, x)
                        : mpri_node_range(dag, &parts, box);
}

/* The operator finds breaks from left to right only, so for a falling operand this lists them from
 * a little way ahead. */
double mpri_univariate_break(const struct dag *dag, const struct univariate *f, double after) {
    if (f->composite)
        return HUGE_VAL;
    struct parts parts = parts_of(f);
    struct interval box[2];
    fill_box(f, INTERVAL_ALL, box);
    double from = f->scale * inside_of((struct interval){after, HUGE_VAL}).lo + f->offset;
    if (f->scale > 0)
        return (mpri_node_next_break(dag, &parts, box, f->varying, from) - f->offset) / f->scale;
    double found = -HUGE_VAL;
    for (int tried = 0; tried < 2 && found == -HUGE_VAL; tried++) {
        double at = mpri_node_next_break(dag, &parts, box, f->varying,
                                         tried == 0 && isfinite(from) ? from - 8 : -1e300);
        for (int steps = 0; at < from && steps < 64; steps++) {
            found = at;
            at = mpri_node_next_break(dag, &parts, box, f->varying, at);
        }
    }
    return (found - f->offset) / f->scale;
}

bool mpri_univariate_span(const struct engine *e, const struct univariate *f, mpr_expr argument,
                          struct interval *span) {
    struct parts parts = parts_of(f);
    struct interval box[2];
    *span = mpri_tight(e, argument);
    fill_box(f, *span, box);
    struct interval *operand = &box[f->varying];
    struct domain domain;
    /* A real comes as near to a pole as it likes, but a discrete term is at it or a step away. */
    if (mpri_has(e, argument, IS_DISCRETE) && mpri_node_domain(e->dag, &parts, box, &domain) &&
        (domain.open || domain.nonzero))
        return false;
    double slack = CHAIN_ROUNDING * mpri_max(1, fabs(f->offset));
    *operand = operand->hi - operand->lo > 2 * slack
                   ? (struct interval){operand->lo + slack, operand->hi - slack}
                   : *operand;
    if (mpri_node_domain(e->dag, &parts, box, &domain))
        return false;
    return !mpri_is_bounded(*span)
               ? f->op != MPR_OP_TAN
               : f->op != MPR_OP_TAN || mpri_is_bounded(mpri_node_range(e->dag, &parts, box));
}

bool mpri_is_curve_of_wide_integer(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    struct interval span;
    return mpri_is_relaxing(e, site->node) && mpri_as_univariate(e, site->node, &f, &argument) &&
           mpri_is_integral(e, argument) && mpri_domain_size(e, argument) > FEW_VALUES &&
           !mpri_wants_values(e, argument) && mpri_univariate_span(e, &f, argument, &span);
}

mpr_direction mpri_argument_direction(const struct engine *e, const struct site *site,
                                      const struct univariate *f, mpr_expr argument) {
    if (mpri_is_plain_form(e, argument))
        return MPR_BOTH;
    struct parts parts = parts_of(f);
    struct interval box[2];
    fill_box(f, mpri_sure(e, argument), box);
    enum monotonicity way = mpri_node_monotonicity(e->dag, &parts, box, f->varying);
    way = f->scale > 0 ? way : mpri_reversed(way);
    return way == RISES   ? site->direction
           : way == FALLS ? mpri_opposite(site->direction)
                          : MPR_BOTH;
}

int32_t mpri_pole_operand(const struct engine *e, const struct parts *node,
                          const struct interval *box) {
    struct domain domain;
    bool has_pole = node->op < OP_BUILTIN_COUNT && mpri_operator(e->dag, node->op)->domain &&
                    mpri_node_domain(e->dag, node, box, &domain) &&
                    (domain.nonzero || (domain.open && domain.range.lo == 0)) &&
                    mpri_contains(box[domain.operand], 0);
    return has_pole ? domain.operand : MPR_NONE;
}
