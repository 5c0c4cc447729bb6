#include "rewrite/rules/sweep.h"

/* Which nodes are functions of one form ------------------------------------------------------ */

/* Only a ladder of `if`s may go deeper, since it is followed without recursion. */
enum { MOST_DEPTH = 16, MOST_OPERANDS = 2048 };

struct walk {
    const struct engine *e;
    mpr_expr form;
    int32_t operands_left;
    bool *is_inner;
};

/* What the first operands lead to: the form of a comparison, or else any plain one. */
static mpr_expr first_form(const struct engine *e, mpr_expr node) {
    for (int depth = 0; depth < MOST_DEPTH; depth++) {
        if (mpri_is_plain_form(e, node))
            return mpri_value(e, node).node;
        struct parts parts = mpri_look(e, node);
        int32_t i = 0;
        while (i < parts.count &&
               (mpri_is_fixed(e, parts.operands[i]) ||
                (parts.op == MPR_OP_SUM && mpri_is(e, parts.operands[i], MPR_OP_VAR))))
            i++;
        if (i == parts.count)
            break;
        node = parts.operands[i];
    }
    return MPR_NONE;
}

/* The k for which the variables among the sum's terms are k times those of the form, or NaN. */
static double multiple_of_form(const struct engine *e, struct parts sum, struct parts form) {
    double multiple = 0;
    int32_t matched = 0;
    for (int32_t i = 0; i < sum.count; i++) {
        if (!mpri_is(e, sum.operands[i], MPR_OP_VAR))
            continue;
        if (matched == form.count || sum.operands[i] != form.operands[matched])
            return (double)NAN;
        multiple = matched == 0 ? sum.data[i] / form.data[0] : multiple;
        if (fabs(sum.data[i] - multiple * form.data[matched++]) > ROUNDING * fabs(sum.data[i]))
            return (double)NAN;
    }
    return matched == 0 || matched == form.count ? multiple : (double)NAN;
}

/* The k for which a comparison's operand is k times the form, or 0. A comparison of reals keeps its
 * own scale, in which its margin is measured. */
static double factor_on(const struct engine *e, mpr_expr operand, mpr_expr form) {
    struct value value = mpri_value(e, operand);
    return operand == form                                                         ? 1
           : value.node == form && value.offset == 0 && !mpri_is_integral(e, form) ? value.scale
                                                                                   : 0;
}

static bool keeps_pieces_affine(int32_t op) {
    return op == MPR_OP_IF || op == MPR_OP_SUM || op == MPR_OP_MIN || op == MPR_OP_MAX ||
           op == MPR_OP_ABS || op == MPR_OP_AND || op == MPR_OP_OR || op == MPR_OP_NOT;
}

static bool is_function_of_form(struct walk *walk, mpr_expr node, int depth) {
    const struct engine *e = walk->e;
    while (node != walk->form && !mpri_is_fixed(e, node)) {
        struct parts parts = mpri_look(e, node);
        if (parts.op == MPR_OP_BETWEEN)
            return factor_on(e, parts.operands[0], walk->form) > 0 && !mpri_state(e, node)->is_edge;
        if (!keeps_pieces_affine(parts.op) || depth == MOST_DEPTH ||
            (walk->operands_left -= parts.count) < 0 ||
            (parts.op == MPR_OP_SUM &&
             isnan(multiple_of_form(e, parts, mpri_terms_of(e, &walk->form)))))
            return false;
        node = walk->form;
        for (int32_t i = 0; i < parts.count; i++) {
            mpr_expr operand = parts.operands[i];
            if (walk->is_inner && mpri_state(e, operand)->uses <= 1)
                walk->is_inner[operand] = true;
            if (parts.op == MPR_OP_IF && i > 0 && node == walk->form &&
                mpri_is(e, operand, MPR_OP_IF))
                node = operand;
            else if (!(parts.op == MPR_OP_SUM && mpri_is(e, operand, MPR_OP_VAR)) &&
                     !is_function_of_form(walk, operand, depth + 1))
                return false;
        }
    }
    return true;
}

mpr_expr mpri_form_under(const struct engine *e, mpr_expr node, bool *is_inner) {
    struct walk walk = {e, first_form(e, node), MOST_OPERANDS, is_inner};
    return walk.form != MPR_NONE && !mpri_is_boolean(e, walk.form) &&
                   is_function_of_form(&walk, node, 0)
               ? walk.form
               : MPR_NONE;
}

/* The first piece ---------------------------------------------------------------------------- */

struct sweep {
    const struct engine *e;
    mpr_expr form;
    struct band *band;
};

static double snapped(double at, double to) { return mpri_nearly_equal(to, at) ? to : at; }

static void end_band(const struct sweep *sweep, double at, bool is_open, double margin) {
    struct band *band = sweep->band;
    at = snapped(at, band->range.hi);
    if (mpri_is_integral(sweep->e, sweep->form)) {
        at = is_open ? ceil(at) - 1 : floor(at);
        is_open = false;
    }
    if (at <= band->range.hi)
        band->margin = mpri_max(margin, at == band->range.hi ? band->margin : 0);
    if (at < band->range.hi || (at == band->range.hi && is_open)) {
        band->range.hi = at;
        band->is_open[1] = is_open;
    }
}

static bool starts_between(const struct sweep *sweep, const struct parts *comparison) {
    double factor = factor_on(sweep->e, comparison->operands[0], sweep->form);
    double lower = comparison->data[0] / factor;
    double upper = comparison->data[1] / factor;
    double margin = sweep->e->program->eps / factor;
    double start = sweep->band->range.lo;
    if (start < snapped(lower, start)) {
        end_band(sweep, lower, true, margin);
        return false;
    }
    upper = snapped(upper, start);
    bool is_inside = start < upper || (start == upper && !sweep->band->is_open[0]);
    if (is_inside)
        end_band(sweep, upper, false, margin);
    return is_inside;
}

static struct affine scaled(struct affine a, double factor) {
    return (struct affine){factor * a.slope, factor * a.offset};
}

/* The steeper of two lines is the lesser until they cross. */
static struct affine lesser(const struct sweep *sweep, struct affine a, struct affine b) {
    if (a.slope == b.slope)
        return a.offset <= b.offset ? a : b;
    struct affine steeper = a.slope > b.slope ? a : b, flatter = a.slope > b.slope ? b : a;
    double crossing = (flatter.offset - steeper.offset) / (steeper.slope - flatter.slope);
    if (snapped(crossing, sweep->band->range.lo) <= sweep->band->range.lo)
        return flatter;
    end_band(sweep, crossing, false, 0);
    return steeper;
}

static struct affine piece_of(const struct sweep *sweep, mpr_expr node);

static struct affine piece_of_sum(const struct sweep *sweep, struct parts sum) {
    struct parts form = mpri_terms_of(sweep->e, &sweep->form);
    double multiple = multiple_of_form(sweep->e, sum, form);
    struct affine total = {multiple,
                           mpri_net(sum.data[sum.count], -multiple * form.data[form.count])};
    for (int32_t i = 0; i < sum.count; i++) {
        if (mpri_is(sweep->e, sum.operands[i], MPR_OP_VAR))
            continue;
        struct affine term = scaled(piece_of(sweep, sum.operands[i]), sum.data[i]);
        total =
            (struct affine){mpri_net(total.slope, term.slope), mpri_net(total.offset, term.offset)};
    }
    return total;
}

static struct affine piece_of(const struct sweep *sweep, mpr_expr node) {
    const struct engine *e = sweep->e;
    while (mpri_is(e, node, MPR_OP_IF) && !mpri_is_fixed(e, node))
        node = mpri_operand(e, node, piece_of(sweep, mpri_operand(e, node, 0)).offset != 0 ? 1 : 2);
    if (node == sweep->form)
        return (struct affine){1, 0};
    if (mpri_is_fixed(e, node))
        return (struct affine){0, mpri_sure(e, node).lo};
    struct parts parts = mpri_look(e, node);
    if (parts.op == MPR_OP_BETWEEN)
        return (struct affine){0, starts_between(sweep, &parts)};
    if (parts.op == MPR_OP_SUM)
        return piece_of_sum(sweep, parts);
    struct affine first = piece_of(sweep, parts.operands[0]);
    if (parts.op == MPR_OP_NOT)
        return (struct affine){0, first.offset == 0};
    if (parts.op == MPR_OP_ABS)
        return scaled(lesser(sweep, first, scaled(first, -1)), -1);
    /* An `and` is the least of its conditions, and an `or` the greatest. */
    double sign = parts.op == MPR_OP_MIN || parts.op == MPR_OP_AND ? 1 : -1;
    struct affine least = scaled(first, sign);
    for (int32_t i = 1; i < parts.count; i++)
        least = lesser(sweep, least, scaled(piece_of(sweep, parts.operands[i]), sign));
    return scaled(least, sign);
}

struct affine mpri_first_piece(const struct engine *e, mpr_expr node, mpr_expr form,
                               struct band *band) {
    return piece_of(&(struct sweep){e, form, band}, node);
}
