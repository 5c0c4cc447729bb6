/* The scale of each variable.
 *
 * Evidence is an amount by which a node must change to matter to one of its users. It flows from
 * the constraints down to the variables, and from a variable whose size is known to those that
 * share a row with it. Bounds and capacities are often far looser than the values that occur, so
 * evidence is taken in order of trust: demands that the origin does not meet, then other modest
 * amounts, and large ones last. */
#include "base/elementary.h"
#include "presolve/units/survey.h"

enum source_of_evidence {
    DEMANDS,   /* and the real terms whose sizes are known */
    CONSTANTS, /* every constant, and the steps of integer terms */
};

static void receive(struct unit_survey *survey, mpr_expr node, struct interval sizes) {
    if (node != MPR_NONE)
        survey->nodes[node].evidence = mpri_hull(survey->nodes[node].evidence, sizes);
}

/* The size of the node's largest term that is evidence of that kind, among the others. */
static struct interval with_term(struct interval sizes, const struct measure *measure,
                                 enum source_of_evidence source) {
    return mpri_with_size(sizes, source == DEMANDS ? measure->reals.hi : measure->steps.hi);
}

static void start_at_constraint(struct unit_survey *survey, const struct range_view *view,
                                enum source_of_evidence source) {
    const struct measure *plus = &survey->nodes[view->plus];
    struct interval sizes = with_term(INTERVAL_EMPTY, plus, source);
    struct offset lower = mpri_offset_of(view->lower);
    struct offset upper = mpri_offset_of(view->upper);
    if (view->minus != MPR_NONE) {
        const struct measure *minus = &survey->nodes[view->minus];
        sizes = with_term(sizes, minus, source);
        lower = isinf(view->lower) ? lower : minus->base;
        upper = isinf(view->upper) ? upper : minus->base;
    }
    double rise = mpri_offset_between(lower, plus->base);
    double fall = mpri_offset_between(plus->base, upper);
    sizes = mpri_with_size(sizes, source == CONSTANTS || rise > 0 ? rise : 0);
    sizes = mpri_with_size(sizes, source == CONSTANTS || fall > 0 ? fall : 0);
    receive(survey, view->plus, sizes);
    receive(survey, view->minus, sizes);
}

/* A power of a residual in the objective, as in a least-squares fit, demands that the residual's
 * terms come near its constant. */
static void start_at_objective(struct unit_survey *survey) {
    struct parts sum = mpri_surveyed(survey, survey->objective);
    if (sum.op != MPR_OP_SUM)
        sum = (struct parts){MPR_OP_SUM, 1, &survey->objective, 0, NULL};
    for (int32_t i = 0; i < sum.count; i++) {
        struct parts power = mpri_surveyed(survey, sum.operands[i]);
        if (power.op != MPR_OP_POW || mpri_dimension(survey, sum.operands[i]).result != MONOMIAL)
            continue;
        const struct measure *residual = &survey->nodes[power.operands[0]];
        if ((residual->flags & IS_REAL) && mpri_exponent_of(survey, &power, 0) > 0 &&
            mpri_contains(residual->range, 0))
            receive(survey, power.operands[0],
                    mpri_with_size(INTERVAL_EMPTY, residual->base.value));
    }
}

/* The constants that the operands of a node are held against. */
static struct interval thresholds_of(const struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct offset origin = mpri_offset_of(survey->nodes[node].frame.origin);
    struct interval sizes = INTERVAL_EMPTY;
    for (int32_t i = 0; i < parts.count; i++)
        if (mpri_is_framed(survey, &parts, i))
            sizes = mpri_with_size(
                sizes, mpri_offset_between(survey->nodes[parts.operands[i]].base, origin));
    for (int32_t i = 0; i < parts.data_count; i++)
        if (mpri_is_position(&parts, i))
            sizes =
                mpri_with_size(sizes, mpri_offset_between(mpri_offset_of(parts.data[i]),
                                                          survey->nodes[parts.operands[0]].base));
    return sizes;
}

/* The factors whose sizes are not known must make up for the others, and take equal shares. */
static void pass_to_factors(struct unit_survey *survey, const struct parts *node,
                            struct interval evidence) {
    double known = 1;
    double degree = 0; /* of the rest */
    for (int32_t i = 0; i < node->count; i++) {
        struct interval sizes = mpri_magnitudes(&survey->nodes[node->operands[i]]);
        double exponent = mpri_exponent_of(survey, node, i);
        if (mpri_is_empty(sizes))
            degree += exponent;
        else
            known *= mpri_pow(mpri_clamp(1, sizes), exponent);
    }
    if (degree == 0 || mpri_is_empty(evidence))
        return;
    struct interval share =
        mpri_with_size(mpri_with_size(INTERVAL_EMPTY, mpri_pow(evidence.lo / known, 1 / degree)),
                       mpri_pow(evidence.hi / known, 1 / degree));
    for (int32_t i = 0; i < node->count; i++)
        if (mpri_is_empty(mpri_magnitudes(&survey->nodes[node->operands[i]])))
            receive(survey, node->operands[i], share);
}

static void pass_to_groups(struct unit_survey *survey, mpr_expr node,
                           enum source_of_evidence source) {
    struct parts parts = mpri_surveyed(survey, node);
    struct unit_group group;
    for (int32_t index = 0; mpri_find_group(survey, &parts, index, &group); index++) {
        const struct span *spans = group.operands;
        struct interval evidence =
            source == CONSTANTS && spans->count > 0
                ? mpri_group_thresholds(survey, &parts, &group,
                                        mpri_group_unit(survey, node, spans->first)->origin)
                : INTERVAL_EMPTY;
        for (const struct span *span = spans; span < spans + 2; span++)
            for (int32_t i = 0; i < span->count; i++)
                evidence = with_term(
                    evidence, &survey->nodes[parts.operands[mpri_span_item(*span, i)]], source);
        for (const struct span *span = spans; span < spans + 2; span++)
            for (int32_t i = 0; i < span->count; i++)
                receive(survey, parts.operands[mpri_span_item(*span, i)], evidence);
    }
}

static void pass_down(struct unit_survey *survey, mpr_expr node, enum source_of_evidence source) {
    struct parts parts = mpri_surveyed(survey, node);
    const struct measure *measure = &survey->nodes[node];
    struct interval evidence = measure->evidence;
    if (parts.op == MPR_OP_SUM) {
        evidence.lo /= parts.count; /* the terms may share a demand */
        evidence = with_term(evidence, measure, source);
        for (int32_t i = 0; i < parts.count; i++)
            receive(survey, parts.operands[i], mpri_sizes_times(evidence, 1 / parts.data[i]));
        return;
    }
    struct dimension dimension = mpri_dimension(survey, node);
    if (dimension.result == MONOMIAL)
        pass_to_factors(survey, &parts, evidence);
    if (dimension.operands == IN_USER_UNITS || dimension.result == EXPONENTIAL) {
        for (int32_t i = 0; source == CONSTANTS && i < parts.count; i++)
            receive(survey, parts.operands[i], mpri_point(1));
    } else if (dimension.operands == IN_GROUPS) {
        pass_to_groups(survey, node, source);
    } else if (dimension.operands == EACH_SCALED) {
        for (int32_t i = 0; source == CONSTANTS && i < parts.count; i++)
            receive(survey, parts.operands[i],
                    mpri_with_size(INTERVAL_EMPTY, survey->nodes[parts.operands[i]].base.value));
    } else {
        if (dimension.result != LIKE_OPERANDS && dimension.result != LIKE_DIFFERENCE)
            evidence = INTERVAL_EMPTY;
        if (source == CONSTANTS)
            evidence = mpri_hull(evidence, thresholds_of(survey, node));
        for (int32_t i = 0; i < parts.count; i++)
            if (mpri_is_framed(survey, &parts, i))
                evidence = with_term(evidence, &survey->nodes[parts.operands[i]], source);
        for (int32_t i = 0; i < parts.count; i++)
            if (mpri_is_framed(survey, &parts, i))
                receive(survey, parts.operands[i], evidence);
    }
}

static void gather_evidence(struct unit_survey *survey, enum source_of_evidence source) {
    const mpr_model *model = survey->model;
    mpri_measure_nodes(survey);
    for (mpr_expr node = 0; node < survey->node_count; node++)
        survey->nodes[node].evidence = INTERVAL_EMPTY;
    for (size_t i = 0; i < model->constraints.count; i++) {
        struct range_view view;
        if (model->constraints.items[i].active &&
            mpri_surveyed_range(survey, &model->constraints.items[i], &view))
            start_at_constraint(survey, &view, source);
    }
    if (survey->objective != MPR_NONE && source == DEMANDS)
        start_at_objective(survey);
    for (mpr_expr node = survey->node_count - 1; node >= 0; node--)
        if (mpri_measure_has(survey, node, IS_LIVE) && survey->dag->nodes.items[node].count > 0)
            pass_down(survey, node, source);
}

/* Variables ---------------------------------------------------------------------------------- */

static struct measure *variable_at(const struct unit_survey *survey, int32_t index) {
    return &survey->nodes[survey->dag->vars.nodes[index]];
}

/* How far the variable can be from its origin; infinite also if it cannot move at all. */
static double reach_of(const struct measure *variable) {
    struct interval range = variable->range;
    double reach = mpri_magnitude(mpri_interval_sub(range, mpri_point(variable->base.value)));
    return reach > SUM_ROUNDING * fabs(variable->base.value) ? reach : HUGE_VAL;
}

static bool lacks_size(const struct measure *variable) {
    return (variable->flags & IS_REAL) && mpri_is_empty(variable->reals);
}

/* The size is the amount in the evidence that is nearest to 1. It is no larger than the finest
 * constant that the variable meets, and not so small that its range would become vast, as far as
 * that leaves its thresholds visible. */
static void settle_size(struct measure *variable, struct interval evidence, double finest) {
    double reach = reach_of(variable);
    double size = mpri_min(mpri_clamp(1, evidence), reach);
    double hides_thresholds = variable->flags & IN_COMPARISON ? finest / SMALL_AMOUNT : HUGE_VAL;
    if (size > 1)
        size = mpri_max(1, mpri_min(size, finest));
    else if (reach < HUGE_VAL)
        size = mpri_clamp(mpri_min(reach / LARGE_AMOUNT, hides_thresholds),
                          (struct interval){size, 1});
    variable->reals = mpri_point(size);
}

/* Each sweep reaches the variables that are one row further from those whose sizes are known.
 * Returns whether any is still without one. */
static bool spread_sizes(struct unit_survey *survey, const struct interval *constants) {
    bool has_spread = true;
    bool is_lacking = true;
    for (int sweep = 0; sweep < survey->sweeps && has_spread && is_lacking; sweep++) {
        gather_evidence(survey, DEMANDS);
        has_spread = is_lacking = false;
        for (int32_t i = 0; i < survey->dag->vars.count; i++) {
            struct measure *variable = variable_at(survey, i);
            if (lacks_size(variable) && !mpri_is_empty(variable->evidence)) {
                settle_size(variable, variable->evidence, constants[i].lo);
                has_spread = true;
            }
            is_lacking |= lacks_size(variable);
        }
    }
    return is_lacking;
}

/* A loose bound alone must not widen the margin of a strict comparison. */
static void seed_sizes(struct unit_survey *survey, const struct interval *constants,
                       double largest) {
    for (int32_t i = 0; i < survey->dag->vars.count; i++) {
        struct measure *variable = variable_at(survey, i);
        double reach = reach_of(variable);
        bool has_margin = variable->flags & (IN_COMPARISON | IN_ROUNDING);
        struct interval sizes = constants[i];
        bool has_small_thresholds = !mpri_is_empty(sizes) && sizes.hi < SMALL_THRESHOLD;
        if ((reach <= LARGE_AMOUNT && !has_small_thresholds) || !has_margin ||
            (variable->flags & IN_CURVE))
            sizes = mpri_with_size(sizes, reach);
        if (mpri_is_empty(sizes) && variable->base.value == 0)
            sizes = mpri_with_size(sizes, mpri_clamp(0, variable->range));
        if (lacks_size(variable) && sizes.lo <= largest)
            settle_size(variable, sizes, constants[i].lo);
    }
}

/* The least size of a semi variable, and the members of a domain, are constants that it meets. */
static struct interval own_constants(const struct unit_survey *survey, int32_t index) {
    const struct variables *vars = &survey->dag->vars;
    mpr_expr domain = (mpr_expr)mpri_values_get(&survey->model->domains, index, MPR_NONE);
    struct interval sizes = INTERVAL_EMPTY;
    if (mpri_is_semi_type(vars->types[index]))
        sizes = mpri_with_size(
            sizes, mpri_clamp(0, (struct interval){vars->lower[index], vars->upper[index]}));
    return domain == MPR_NONE ? sizes : mpri_hull(sizes, thresholds_of(survey, domain));
}

static void choose_scale(const struct unit_survey *survey, struct measure *variable) {
    if (lacks_size(variable))
        variable->reals = mpri_point(1);
    if (variable->flags & KEEPS_SCALE)
        return;
    variable->scale = mpri_scale_for(variable->reals, variable->flags);
    /* The margin of a rounding is in the unit of its variables, and must show at their origins. */
    if ((variable->flags & IN_ROUNDING) && survey->keeps_margins)
        variable->scale = 1;
    else if ((variable->flags & IN_ROUNDING) && variable->scale > 1)
        variable->scale = mpri_power_of_two(mpri_max(1, variable->reals.lo / LARGE_COMPARED));
    double least = 4 * SUM_ROUNDING * variable->farthest / DEFAULT_MARGIN;
    if ((variable->flags & IN_ROUNDING) && !survey->keeps_margins && least > variable->scale)
        variable->scale = mpri_power_of_two(least);
}

/* Takes the sizes of the variables in curves from the guide, and evaluates the nodes there. The
 * size of anything under a comparison also sets a margin, and so must not depend on a point. */
static void follow_guide(struct unit_survey *survey, const double *guide) {
    double *operands = survey->values;
    for (mpr_expr node = 0; node < survey->node_count; node++) {
        struct measure *measure = &survey->nodes[node];
        struct parts parts = mpri_surveyed(survey, node);
        if ((measure->flags & (IS_LIVE | IN_COMPARISON | IN_ROUNDING)) != IS_LIVE &&
            parts.op != MPR_OP_CONST)
            continue;
        for (int32_t i = 0; i < parts.count; i++)
            operands[i] = survey->nodes[parts.operands[i]].at_guide;
        measure->at_guide = parts.op == MPR_OP_VAR
                                ? guide[mpri_var_index(survey->dag, node)]
                                : mpri_node_value(survey->dag, &parts, operands, 0);
        double size = fabs(measure->at_guide - measure->base.value);
        if (parts.op == MPR_OP_VAR && (measure->flags & IS_REAL) && (measure->flags & IN_CURVE) &&
            size > 0)
            measure->reals = mpri_point(size);
    }
}

/* An equation with one real variable passes on to that the rounding of its constant, and the
 * miss that the check allows it. */
static void pass_noise_to_variable(struct unit_survey *survey, const struct range_view *view) {
    struct offset side =
        view->minus == MPR_NONE ? mpri_offset_of(view->lower) : survey->nodes[view->minus].base;
    if (view->lower != view->upper ||
        (view->minus != MPR_NONE && mpri_measure_has(survey, view->minus, IS_REAL)))
        return;
    mpr_expr node = view->plus;
    struct offset constant = mpri_difference(side, survey->nodes[node].base);
    double largest = mpri_max(fabs(constant.value), survey->nodes[node].steps.hi);
    double noise = constant.noise + SUM_ROUNDING / 2 * largest;
    while (noise > 0 && mpri_surveyed(survey, node).op == MPR_OP_SUM) {
        struct parts sum = mpri_surveyed(survey, node);
        int32_t reals = 0;
        for (int32_t i = 0; i < sum.count; i++) {
            if (mpri_measure_has(survey, sum.operands[i], IS_REAL)) {
                node = sum.operands[i];
                noise /= fabs(sum.data[i]);
                reals++;
            }
        }
        noise = reals == 1 && isfinite(noise) ? noise : 0;
    }
    if (mpri_op(survey->dag, node) == MPR_OP_VAR && mpri_measure_has(survey, node, IS_REAL))
        survey->nodes[node].farthest = mpri_max(survey->nodes[node].farthest, 2 * noise / ROUNDING);
}

static void pass_noise_to_variables(struct unit_survey *survey) {
    const mpr_model *model = survey->model;
    for (size_t i = 0; i < model->constraints.count; i++) {
        struct range_view view;
        if (model->constraints.items[i].active &&
            mpri_surveyed_range(survey, &model->constraints.items[i], &view))
            pass_noise_to_variable(survey, &view);
    }
}

mpr_code mpri_choose_units(struct unit_survey *survey, const double *guide) {
    int32_t count = survey->dag->vars.count;
    const mpr_allocator *allocator = &survey->model->context.allocator;
    struct interval *constants = mpri_alloc(allocator, (size_t)count, sizeof *constants);
    if (!constants)
        return mpri_out_of_memory(&survey->model->context);
    for (int32_t i = 0; i < count; i++) {
        struct measure *variable = variable_at(survey, i);
        variable->scale = 1;
        variable->reals = INTERVAL_EMPTY;
        variable->steps = variable->flags & IS_REAL ? INTERVAL_EMPTY : mpri_point(1);
    }
    gather_evidence(survey, CONSTANTS);
    if (mpri_choose_origins(survey))
        gather_evidence(survey, CONSTANTS);
    pass_noise_to_variables(survey);
    for (int32_t i = 0; i < count; i++)
        constants[i] = mpri_hull(variable_at(survey, i)->evidence, own_constants(survey, i));
    if (guide)
        follow_guide(survey, guide);

    static const double limits[] = {LARGE_AMOUNT, DBL_MAX};
    for (size_t tier = 0; spread_sizes(survey, constants) && tier < COUNT_OF(limits); tier++)
        seed_sizes(survey, constants, limits[tier]);
    for (int32_t i = 0; i < count; i++)
        choose_scale(survey, variable_at(survey, i));
    mpri_measure_nodes(survey);
    mpri_free(allocator, constants);
    return MPR_OK;
}
