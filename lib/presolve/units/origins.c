/* The origin of each variable: the end of its range that is nearest to 0, or else a far value that
 * it is held against, as a time is in abs(t - 1767225600). */
#include "base/elementary.h"
#include "presolve/units/survey.h"

/* The distance between two values, unless rounding alone may have made it. */
static double spacing_of(double a, double b) {
    return fabs(a - b) > 10 * ROUNDING * fabs(a) ? fabs(a - b) : HUGE_VAL;
}

static void hold_against(struct measure *measure, double position) {
    measure->spacing = mpri_min(measure->spacing, spacing_of(measure->position, position));
    if (isfinite(position) && (isnan(measure->position) || position == 0))
        measure->position = position;
}

/* Such a value for the operands of a node that is no sum, or NaN. */
static double position_for_operands(const struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct dimension dimension = mpri_dimension(survey, node);
    if (mpri_is_floor_or_ceil(parts.op))
        return survey->nodes[node].position;
    if (dimension.operands != MOVED_ALIKE || dimension.result == EXPONENTIAL)
        return dimension.inherited == IN_ROUNDING ? (double)NAN : 0;
    for (int32_t i = 0; i < parts.data_count; i++)
        if (mpri_is_position(&parts, i) && isfinite(parts.data[i]))
            return parts.data[i];
    for (int32_t i = 0; i < parts.count; i++)
        if (mpri_is_framed(survey, &parts, i) &&
            mpri_op(survey->dag, parts.operands[i]) == MPR_OP_CONST)
            return survey->nodes[parts.operands[i]].base.value;
    return survey->nodes[node].position;
}

/* The same for a sum of one term. Within a comparison, t - t0 is written so as to be near 0. */
static double position_for_term(const struct measure *measure, const struct parts *sum) {
    bool is_offset =
        isnan(measure->position) && (measure->flags & IN_COMPARISON) && sum->data[1] != 0;
    return ((is_offset ? 0 : measure->position) - sum->data[1]) / sum->data[0];
}

/* A bound on anything else may be loose, but one on a count of periods is meant. */
static void hold_floor_against_bound(struct unit_survey *survey,
                                     const struct constraint *constraint) {
    struct range_view view;
    if (!constraint->active || !mpri_surveyed_range(survey, constraint, &view) ||
        !mpri_is_floor_or_ceil(mpri_op(survey->dag, view.plus)))
        return;
    double side = view.minus == MPR_NONE ? 0 : survey->nodes[view.minus].base.value;
    hold_against(&survey->nodes[view.plus], side + (isinf(view.lower) ? view.upper : view.lower));
}

static void find_positions(struct unit_survey *survey) {
    for (mpr_expr node = 0; node < survey->node_count; node++) {
        survey->nodes[node].position = (double)NAN;
        survey->nodes[node].spacing = HUGE_VAL;
    }
    for (size_t i = 0; i < survey->model->constraints.count; i++)
        hold_floor_against_bound(survey, &survey->model->constraints.items[i]);
    for (mpr_expr node = survey->node_count - 1; node >= 0; node--) {
        struct parts parts = mpri_surveyed(survey, node);
        if (!mpri_measure_has(survey, node, IS_LIVE) || parts.count == 0)
            continue;
        double position = parts.op != MPR_OP_SUM ? position_for_operands(survey, node)
                          : parts.count == 1     ? position_for_term(&survey->nodes[node], &parts)
                                                 : (double)NAN;
        for (int32_t i = 0; i < parts.count; i++)
            if (mpri_is_framed(survey, &parts, i))
                hold_against(&survey->nodes[parts.operands[i]], position);
    }
}

/* A real needs an origin also nearer to 0, if its amounts are that much finer. */
static double origin_of(const struct measure *variable) {
    double nearest = mpri_clamp(0, variable->range);
    double width = variable->range.hi - variable->range.lo;
    double finest = variable->flags & KEEPS_SCALE ? 1 : variable->evidence.lo;
    /* A curve needs the whole value again, and a far narrower range is what rounding has left. */
    if ((variable->flags & (IN_CURVE | KEEPS_SCALE)) == IN_CURVE && width < HUGE_VAL &&
        16 * width > fabs(nearest))
        return 0;
    if (width > SOLVER_ACCURACY * fabs(nearest))
        finest = mpri_min(finest, width);
    double position = variable->position;
    bool has_position = mpri_contains(variable->range, position);
    if (fabs(position) >= LARGE_COMPARED)
        finest = mpri_min(mpri_min(finest, variable->spacing),
                          mpri_min(spacing_of(position, variable->range.lo),
                                   spacing_of(position, variable->range.hi)));
    /* As for a year, whose few values a relative gap should tell apart. */
    bool is_narrow = width >= 1 && fabs(nearest) > mpri_max(LARGE_OPERAND, 64 * width);
    if (fabs(nearest) >= FAR_FROM_ZERO || is_narrow ||
        (!(variable->flags & KEEPS_SCALE) && fabs(nearest) > LARGE_AMOUNT * finest))
        return has_position && fabs(position - nearest) > LARGE_AMOUNT * finest ? position
                                                                                : nearest;
    return has_position && fabs(position) >= mpri_max(LARGE_COMPARED, FAR_FROM_ZERO * finest)
               ? position
               : 0;
}

/* Propagation leaves an origin with arbitrary digits. Differences from it stay simple, so that
 * their rounding can be told from their value, only if it is a bound of the user's or a round
 * number. */
static double simple_origin(const struct measure *variable, double origin, struct interval bounds) {
    double bound = fabs(bounds.lo - origin) <= fabs(bounds.hi - origin) ? bounds.lo : bounds.hi;
    if (fabs(bound - origin) * FAR_FROM_ZERO <= fabs(origin))
        return bound;
    struct offset offset = {.value = origin, .noise = SUM_ROUNDING * fabs(origin)};
    double amount = mpri_min(variable->evidence.lo, variable->range.hi - variable->range.lo);
    mpri_simplify_offset(&offset, 1);
    if (!(amount > SUM_ROUNDING * fabs(origin) && amount < fabs(origin)))
        return offset.value;
    /* A whole number is best, since it keeps exact data exact. */
    double grid =
        amount >= SMALL_AMOUNT && amount < 1 ? 1 : mpri_pow(10, floor(mpri_log10(amount)));
    return grid < 1 ? rint(origin / grid) / rint(1 / grid) : rint(origin / grid) * grid;
}

bool mpri_choose_origins(struct unit_survey *survey) {
    bool has_origins = false;
    find_positions(survey);
    for (int32_t i = 0; i < survey->dag->vars.count; i++) {
        struct measure *variable = &survey->nodes[survey->dag->vars.nodes[i]];
        double origin = variable->flags & KEEPS_ZERO ? 0 : origin_of(variable);
        if (origin == 0)
            continue;
        variable->base = mpri_offset_of(
            variable->flags & KEEPS_SCALE
                ? rint(origin)
                : simple_origin(variable, origin, mpri_variable_bounds(survey->model, i)));
        variable->base.step = 1;
        variable->farthest = variable->flags & IS_REAL ? fabs(origin) : 0;
        has_origins = true;
    }
    return has_origins;
}
