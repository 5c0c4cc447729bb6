/* Telling rounding in the data from amounts that are meant.
 *
 * Data that should cancel leave a residue, as 0.3 - 0.1 - 0.2 does, and supplies that just meet the
 * demand leave each shipment a sliver of a range. Either would pass for a tiny amount and set the
 * units, in which it would then decide the answer. */
#include "presolve/units/survey.h"

static bool has_few_bits(double number) {
    int exponent;
    return mpri_is_whole(ldexp(frexp(number, &exponent), 16));
}

/* A coefficient that may be a residue, such as a content less its limit in a blend. The factor from
 * bytes to tebibytes, 2^-40, is above suspicion. */
static bool is_suspect(double coefficient) { return fabs(coefficient) <= 0x1p-42; }

static void meet(struct unit_survey *survey, mpr_expr node, double amount) {
    struct measure *measure = &survey->nodes[node];
    if (isfinite(amount))
        measure->largest_met = mpri_max(measure->largest_met, fabs(amount));
}

static void meet_terms(struct unit_survey *survey) {
    for (mpr_expr node = 0; node < survey->node_count; node++) {
        if (!mpri_measure_has(survey, node, IS_LIVE))
            continue;
        struct parts sum = mpri_surveyed(survey, node);
        if (sum.op != MPR_OP_SUM) {
            meet(survey, node, sum.op != MPR_OP_CONST && !mpri_measure_has(survey, node, IS_REAL));
            continue;
        }
        meet(survey, node, sum.data[sum.count]);
        for (int32_t i = 0; i < sum.count; i++)
            if (!is_suspect(sum.data[i]))
                meet(survey, node, sum.data[i] * survey->nodes[sum.operands[i]].largest_met);
    }
}

static void meet_users(struct unit_survey *survey) {
    const mpr_model *model = survey->model;
    for (size_t i = 0; i < model->constraints.count; i++) {
        struct range_view view;
        if (!model->constraints.items[i].active ||
            !mpri_view_with_sides(survey->dag, &model->constraints.items[i], &view))
            continue;
        meet(survey, view.plus, view.lower);
        meet(survey, view.plus, view.upper);
        if (view.minus != MPR_NONE) {
            meet(survey, view.plus, survey->nodes[view.minus].largest_met);
            meet(survey, view.minus, survey->nodes[view.plus].largest_met);
        }
    }
    for (mpr_expr node = survey->node_count - 1; node >= 0; node--) {
        struct parts sum = mpri_surveyed(survey, node);
        if (sum.op != MPR_OP_SUM || node == survey->objective)
            continue;
        for (int32_t i = 0; i < sum.count; i++)
            if (mpri_measure_has(survey, sum.operands[i], IS_REAL) && !is_suspect(sum.data[i]))
                meet(survey, sum.operands[i], survey->nodes[node].largest_met / sum.data[i]);
    }
}

void mpri_find_largest_met(struct unit_survey *survey) {
    meet_terms(survey);
    for (int round = 0; round < 2; round++) {
        meet_users(survey);
        meet_terms(survey);
    }
}

/* In a condition or under a function, a tiny number may be meant to keep the node off a threshold
 * or a pole. */
static bool keeps_residues(const struct unit_survey *survey, mpr_expr node) {
    return mpri_measure_has(survey, node, IN_CURVE | IN_COMPARISON | IN_ROUNDING);
}

static bool has_term_in_curve(const struct unit_survey *survey, mpr_expr node) {
    struct parts sum = mpri_surveyed(survey, node);
    for (int32_t i = 0; sum.op == MPR_OP_SUM && i < sum.count; i++)
        if (mpri_measure_has(survey, sum.operands[i], IN_CURVE))
            return true;
    return false;
}

/* A residue has at least two of three marks. It is tiny: that of data in the millions is below the
 * powers of two that serve as a unit of 1e-9. It has few significant bits, unless it has been
 * multiplied, whereas an amount that was measured or typed has nearly all 53. And it is lost beside
 * the other amounts that its node meets. Near a curve the bits are needed, since x - y >= 1e-12 may
 * guard log(x - y). */
bool mpri_is_residue(const struct unit_survey *survey, mpr_expr node, double number) {
    if (!(fabs(number) <= SOLVER_TOLERANCE) || number == 0 || keeps_residues(survey, node))
        return false;
    bool is_tiny = fabs(number) <= 0x1p-32;
    bool is_lost = fabs(number) <= CHAIN_ROUNDING * survey->nodes[node].largest_met;
    return has_few_bits(number) ? is_tiny || is_lost
                                : is_tiny && is_lost && !has_term_in_curve(survey, node);
}

bool mpri_surveyed_range(const struct unit_survey *survey, const struct constraint *constraint,
                         struct range_view *view) {
    if (!mpri_view_with_sides(survey->dag, constraint, view))
        return false;
    view->lower = mpri_without_residue(survey, view->plus, view->lower);
    view->upper = mpri_without_residue(survey, view->plus, view->upper);
    return true;
}

/* How large the node can be, or else is likely to be; 0 if nothing says. */
static double likely_size(const struct measure *measure) {
    return mpri_is_bounded(measure->range) ? mpri_magnitude(measure->range)
           : measure->flags & IS_REAL      ? measure->largest_met
                                           : 0;
}

/* The term is lost beside the rest of its sum. A sum that has nothing but such terms has no rest,
 * and the rest of an objective may be a penalty that is never paid, so there the bits decide. */
static bool is_residual_term(const struct unit_survey *survey, mpr_expr node,
                             const struct parts *sum, int32_t term) {
    if (!is_suspect(sum->data[term]))
        return false;
    double amount = fabs(sum->data[term]) * likely_size(&survey->nodes[sum->operands[term]]);
    double rest = survey->nodes[node].largest_met;
    if (amount == 0 || amount > SOLVER_TOLERANCE || (rest > 0 && amount > SUM_ROUNDING * rest))
        return false;
    return has_few_bits(sum->data[term]) || (rest > 0 && mpri_measure_has(survey, node, IN_ROW));
}

static bool has_residual_term(const struct unit_survey *survey, mpr_expr node) {
    if (!mpri_measure_has(survey, node, IS_LIVE) || keeps_residues(survey, node))
        return false;
    struct parts sum = mpri_surveyed(survey, node);
    for (int32_t i = 0; sum.op == MPR_OP_SUM && i < sum.count; i++)
        if (is_residual_term(survey, node, &sum, i))
            return true;
    return false;
}

mpr_code mpri_drop_residual_terms(struct unit_survey *survey) {
    size_t room = 0;
    for (mpr_expr node = 0; node < survey->node_count; node++)
        room += has_residual_term(survey, node) ? (size_t)mpri_surveyed(survey, node).count + 1 : 0;
    if (room == 0)
        return MPR_OK;
    const mpr_allocator *allocator = &survey->model->context.allocator;
    struct parts *sums = survey->cleaned.sums =
        mpri_alloc_zeroed(allocator, (size_t)survey->node_count, sizeof *sums);
    mpr_expr *operands = survey->cleaned.operands = mpri_alloc(allocator, room, sizeof *operands);
    double *data = survey->cleaned.data = mpri_alloc(allocator, room, sizeof *data);
    if (!sums || !operands || !data)
        return mpri_out_of_memory(&survey->model->context);
    for (mpr_expr node = 0; node < survey->node_count; node++) {
        if (!has_residual_term(survey, node))
            continue;
        struct parts sum = mpri_surveyed(survey, node);
        int32_t kept = 0;
        for (int32_t i = 0; i < sum.count; i++) {
            operands[kept] = sum.operands[i];
            data[kept] = sum.data[i];
            kept += !is_residual_term(survey, node, &sum, i);
        }
        data[kept] = sum.data[sum.count];
        sums[node] = (struct parts){MPR_OP_SUM, kept, operands, kept + 1, data};
        operands += kept;
        data += kept + 1;
    }
    return MPR_OK;
}

bool mpri_drops_residue(const struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    if (parts.op != MPR_OP_VAR)
        return parts.op == MPR_OP_SUM && mpri_measure_has(survey, node, IN_ROW) &&
               mpri_is_residue(survey, node, parts.data[parts.count]);
    int32_t index = mpri_var_index(survey->dag, node);
    return mpri_is_residue(survey, node, survey->dag->vars.lower[index]) ||
           mpri_is_residue(survey, node, survey->dag->vars.upper[index]);
}

bool mpri_has_residues(const struct unit_survey *survey) {
    const mpr_model *model = survey->model;
    for (size_t i = 0; i < model->constraints.count; i++) {
        struct range_view view;
        if (model->constraints.items[i].active &&
            mpri_view_with_sides(survey->dag, &model->constraints.items[i], &view) &&
            (mpri_is_residue(survey, view.plus, view.lower) ||
             mpri_is_residue(survey, view.plus, view.upper)))
            return true;
    }
    for (mpr_expr node = 0; node < survey->node_count; node++)
        if (mpri_measure_has(survey, node, IS_LIVE) && mpri_drops_residue(survey, node))
            return true;
    return survey->cleaned.sums != NULL;
}

void mpri_close_slivers(struct unit_survey *survey) {
    for (int32_t i = 0; i < survey->dag->vars.count; i++) {
        struct measure *variable = &survey->nodes[survey->dag->vars.nodes[i]];
        struct interval own = mpri_variable_bounds(survey->model, i);
        double width = own.hi - own.lo;
        double noise = mpri_is_bounded(own)
                           ? mpri_max(ROUNDING * width, CHAIN_ROUNDING * mpri_min(width, 10))
                           : 0;
        if (variable->flags & IS_CONFINED)
            noise = mpri_max(noise, SUM_ROUNDING * variable->largest_met);
        double value = mpri_clamp(0, variable->range);
        if (variable->range.hi - variable->range.lo <= noise)
            variable->range = mpri_point(fabs(value) <= noise ? 0 : value);
    }
}
