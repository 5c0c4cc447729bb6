/* What the choice of units starts from: which nodes count, what they are, and their ranges. */
#include "presolve/units/survey.h"

bool mpri_view_with_sides(const struct dag *dag, const struct constraint *constraint,
                          struct range_view *view) {
    if (!mpri_view_as_range(dag, constraint, view))
        return false;
    if (view->minus != MPR_NONE && mpri_op(dag, view->minus) == MPR_OP_CONST) {
        double side = mpri_parts(dag, view->minus).data[0];
        *view = (struct range_view){view->lower + side, view->upper + side, view->plus, MPR_NONE};
    }
    return true;
}

static void use(struct unit_survey *survey, mpr_expr node, unsigned flags) {
    if (node != MPR_NONE)
        survey->nodes[node].flags |=
            flags | (mpri_measure_has(survey, node, IS_LIVE) ? IS_SHARED : IS_LIVE);
}

static void use_roots(struct unit_survey *survey) {
    const mpr_model *model = survey->model;
    for (size_t i = 0; i < model->constraints.count; i++) {
        const struct constraint *constraint = &model->constraints.items[i];
        struct range_view view = {.plus = constraint->body, .minus = MPR_NONE};
        if (!constraint->active)
            continue;
        unsigned flags =
            mpri_view_with_sides(survey->dag, constraint, &view) ? IN_ROW : IN_ROW | IN_COMPARISON;
        use(survey, view.plus, flags);
        use(survey, view.minus, flags);
    }
    use(survey, survey->objective, 0);
}

static bool lists_integers(const struct dag *dag, mpr_expr member) {
    struct parts set = mpri_parts(dag, member);
    for (int32_t i = 2; i < set.data_count; i += 3)
        if (set.data[i] != 0)
            return true;
    return false;
}

static void start_variable(struct unit_survey *survey, int32_t index) {
    const mpr_model *model = survey->model;
    const struct variables *vars = &survey->dag->vars;
    const item_values *sets = mpri_suffix_values(model, MPR_ITEM_VARIABLE, "sosno");
    mpr_expr domain = (mpr_expr)mpri_values_get(&model->domains, index, MPR_NONE);
    struct measure *measure = &survey->nodes[vars->nodes[index]];
    bool is_integer = mpri_is_integer_type(vars->types[index]);
    bool is_relaxed = model->options.number[OPTION_RELAX] != 0;
    measure->flags |= IS_LIVE | (is_integer ? KEEPS_SCALE : 0);
    measure->flags |= is_integer && !is_relaxed ? IS_INTEGRAL : IS_REAL;
    if (mpri_is_semi_type(vars->types[index]) || (sets && mpri_values_get(sets, index, 0) != 0))
        measure->flags |= KEEPS_ZERO;
    measure->range = mpri_variable_bounds(model, index);
    if (domain != MPR_NONE) {
        struct interval range = mpri_join(measure->range, INTERVAL_EMPTY);
        struct parts set = mpri_parts(survey->dag, domain);
        if (!mpri_is_empty(range))
            mpri_node_narrow(survey->dag, &set, mpri_point(1), &range);
        measure->range = mpri_is_empty(range) ? measure->range : range;
        measure->flags |= lists_integers(survey->dag, domain) ? KEEPS_SCALE : 0;
    }
    if (mpri_is_empty(measure->range))
        measure->range = (struct interval){measure->range.hi, measure->range.lo};
}

static void gather(struct unit_survey *survey, const struct parts *node) {
    for (int32_t i = 0; i < node->count; i++) {
        survey->box[i] = survey->nodes[node->operands[i]].range;
        survey->integral[i] = mpri_measure_has(survey, node->operands[i], IS_INTEGRAL);
    }
}

static void classify(struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct measure *measure = &survey->nodes[node];
    bool is_real = false;
    bool has_whole_terms = parts.op == MPR_OP_SUM;
    gather(survey, &parts);
    for (int32_t i = 0; i < parts.count; i++) {
        is_real |= mpri_measure_has(survey, parts.operands[i], IS_REAL);
        has_whole_terms = has_whole_terms && survey->integral[i] && mpri_is_whole(parts.data[i]);
    }
    if (has_whole_terms ||
        mpri_node_is_integral(survey->dag, &parts, survey->box, survey->integral))
        measure->flags |= IS_INTEGRAL;
    else if (is_real)
        measure->flags |= IS_REAL;
    struct interval range = mpri_node_range(survey->dag, &parts, survey->box);
    measure->range = mpri_is_empty(range) ? INTERVAL_ALL : range;
}

static bool has_host_rule(const mpr_model *model, int32_t op) {
    for (int32_t i = 0; i < model->rule_count; i++)
        if (model->rules[i]->source == op)
            return true;
    return false;
}

static void recognise_multiple(struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_parts(survey->dag, node);
    if (parts.op != MPR_OP_PRODUCT && parts.op != MPR_OP_DIVIDE)
        return;
    mpr_expr varying = MPR_NONE;
    double factor = 1;
    for (int32_t i = 0; i < parts.count; i++) {
        struct parts operand = mpri_parts(survey->dag, parts.operands[i]);
        bool divides = parts.op == MPR_OP_DIVIDE && i == 1;
        if (operand.op == MPR_OP_CONST)
            factor = divides ? factor / operand.data[0] : factor * operand.data[0];
        else if (varying == MPR_NONE && !divides)
            varying = parts.operands[i];
        else
            return;
    }
    survey->nodes[node].multiple_of = varying;
    survey->nodes[node].as_sum[0] = varying != MPR_NONE && isfinite(factor) ? factor : 0;
}

static void flag_nodes(struct unit_survey *survey) {
    use_roots(survey);
    for (mpr_expr node = survey->node_count - 1; node >= 0; node--) {
        survey->nodes[node].at_guide = (double)NAN;
        if (!mpri_measure_has(survey, node, IS_LIVE))
            continue;
        survey->has_host_rules |= has_host_rule(survey->model, mpri_op(survey->dag, node));
        recognise_multiple(survey, node);
        struct parts parts = mpri_surveyed(survey, node);
        for (int32_t i = 0; i < parts.count; i++)
            use(survey, parts.operands[i], parts.op == MPR_OP_SUM ? IS_TERM : 0);
    }
    for (int32_t i = 0; i < survey->dag->vars.count; i++)
        start_variable(survey, i);
    for (mpr_expr node = 0; node < survey->node_count; node++)
        if (mpri_measure_has(survey, node, IS_LIVE) && mpri_op(survey->dag, node) != MPR_OP_VAR)
            classify(survey, node);
    for (mpr_expr node = survey->node_count - 1; node >= 0; node--) {
        struct parts parts = mpri_surveyed(survey, node);
        if (!mpri_measure_has(survey, node, IS_LIVE) || parts.count == 0)
            continue;
        unsigned flags =
            mpri_dimension(survey, node).inherited |
            (survey->nodes[node].flags & (IN_CURVE | IN_COMPARISON | IN_ROUNDING | IN_ROW));
        for (int32_t i = 0; i < parts.count; i++)
            survey->nodes[parts.operands[i]].flags |= flags;
    }
    mpri_find_largest_met(survey);
}

static void start_over(struct unit_survey *survey) {
    memset(survey->nodes, 0, (size_t)survey->node_count * sizeof *survey->nodes);
    flag_nodes(survey);
}

/* Ranges ------------------------------------------------------------------------------------- */

static bool differs_much(double a, double b) {
    return a != b && !(fabs(a - b) < mpri_min(fabs(a), fabs(b)) / 16);
}

/* Ranges that miss each other leave the gap between them, which is the amount that matters. Returns
 * whether the range has changed by much. */
static bool confine(struct unit_survey *survey, mpr_expr node, struct interval range) {
    struct measure *measure = &survey->nodes[node];
    struct interval old = measure->range;
    struct interval new = mpri_intersect(old, range);
    if (mpri_is_empty(new))
        new = (struct interval){new.hi, new.lo};
    if (mpri_is_empty(range) || mpri_is_within(old, range) || new.lo == HUGE_VAL ||
        new.hi == -HUGE_VAL)
        return false;
    measure->range = new;
    measure->flags |= IS_CONFINED;
    return differs_much(old.lo, new.lo) || differs_much(old.hi, new.hi);
}

static bool confine_roots(struct unit_survey *survey) {
    const mpr_model *model = survey->model;
    bool has_changed = false;
    for (size_t i = 0; i < model->constraints.count; i++) {
        const struct constraint *constraint = &model->constraints.items[i];
        struct range_view view;
        if (!constraint->active)
            continue;
        if (!mpri_surveyed_range(survey, constraint, &view)) {
            if (mpri_operator(survey->dag, mpri_op(survey->dag, constraint->body))->is_condition)
                has_changed |= confine(survey, constraint->body, mpri_point(1));
            continue;
        }
        struct interval bounds = {mpri_min(view.lower, view.upper),
                                  mpri_max(view.lower, view.upper)};
        if (view.minus == MPR_NONE) {
            has_changed |= confine(survey, view.plus, bounds);
            continue;
        }
        has_changed |=
            confine(survey, view.plus, mpri_interval_add(survey->nodes[view.minus].range, bounds));
        has_changed |=
            confine(survey, view.minus, mpri_interval_sub(survey->nodes[view.plus].range, bounds));
    }
    return has_changed;
}

/* Narrows the node by its operands, and then these by the node. */
static bool revise(struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct measure *measure = &survey->nodes[node];
    if (!(measure->flags & IS_LIVE) || parts.count == 0)
        return false;
    gather(survey, &parts);
    struct interval range =
        mpri_intersect(measure->range, mpri_node_range(survey->dag, &parts, survey->box));
    measure->range = mpri_is_empty(range) ? measure->range : range;
    if (!(measure->flags & IS_CONFINED))
        return false;
    mpri_node_narrow(survey->dag, &parts, measure->range, survey->box);
    bool has_changed = false;
    for (int32_t i = 0; i < parts.count; i++)
        has_changed |= confine(survey, parts.operands[i], survey->box[i]);
    return has_changed;
}

/* The largest distance from 0 that the range of a variable forces. */
static double farthest_forced(const struct unit_survey *survey) {
    double farthest = 0;
    for (int32_t i = 0; i < survey->dag->vars.count; i++) {
        struct interval range = survey->nodes[survey->dag->vars.nodes[i]].range;
        farthest = mpri_max(farthest, fabs(mpri_clamp(0, range)));
    }
    return farthest;
}

/* Sweeps alternate in direction, so a chain of rows settles in two whichever way it runs. Returns
 * false if the ranges run away from 0 geometrically. They do so where constraints contradict each
 * other, as x >= 2y + 1 and y >= 2x + 1 do for x, y >= 0, and then they are no guide. */
static bool propagate(struct unit_survey *survey, int sweeps) {
    enum { MOST_LEAPS = 6 };
    bool has_changed = true;
    int leaps = 0;
    double farthest = 0;
    for (int sweep = 0; sweep < sweeps && (has_changed || sweep % 2 == 1); sweep++) {
        has_changed = confine_roots(survey);
        for (mpr_expr i = 0; i < survey->node_count; i++)
            has_changed |= revise(survey, sweep % 2 ? i : survey->node_count - 1 - i);
        double before = farthest;
        farthest = farthest_forced(survey);
        if (farthest > 1.25 * before && ++leaps > MOST_LEAPS)
            return false;
    }
    return true;
}

static bool asks_for_approximation(const mpr_model *model) {
    static const char *const names[] = {"funcnonlinear", "global", "funcpieces"};
    static const mpr_item kinds[] = {MPR_ITEM_CONSTRAINT, MPR_ITEM_OBJECTIVE};
    for (size_t i = 0; i < COUNT_OF(names) * COUNT_OF(kinds); i++)
        if (mpri_suffix_values(model, kinds[i % COUNT_OF(kinds)], names[i / COUNT_OF(kinds)]))
            return true;
    return model->options.number[OPTION_NONLINEAR] < 0 || model->options.number[OPTION_PIECES] != 0;
}

mpr_code mpri_open_unit_survey(struct unit_survey *survey, mpr_model *model, int32_t objective) {
    const mpr_allocator *allocator = &model->context.allocator;
    const struct dag *dag = &model->dag;
    size_t widest = 0;
    bool has_groups = false;
    for (size_t node = 0; node < dag->nodes.count; node++) {
        if ((size_t)dag->nodes.items[node].count > widest)
            widest = (size_t)dag->nodes.items[node].count;
        has_groups |= mpri_operator(dag, dag->nodes.items[node].op)->unit_group != NULL;
    }
    *survey = (struct unit_survey){
        .model = model,
        .dag = dag,
        .objective = objective == MPR_NONE ? MPR_NONE : model->objectives.items[objective].body,
        .nodes = mpri_alloc_zeroed(allocator, dag->nodes.count, sizeof *survey->nodes),
        .node_count = (int32_t)dag->nodes.count,
        .group_units = has_groups
                           ? mpri_alloc(allocator, dag->operands.count, sizeof *survey->group_units)
                           : NULL,
        .box = mpri_alloc(allocator, widest, sizeof *survey->box),
        .values = mpri_alloc(allocator, widest, sizeof *survey->values),
        .integral = mpri_alloc(allocator, widest, sizeof *survey->integral),
        .sweeps = 4 + (int)(500000 / (dag->operands.count + 20000)),
        .keeps_margins = !isnan(model->options.number[OPTION_EPS]),
        .keeps_curves = asks_for_approximation(model),
    };
    if (!survey->nodes || !survey->box || !survey->values || !survey->integral ||
        (has_groups && !survey->group_units))
        return mpri_out_of_memory(&model->context);
    flag_nodes(survey);
    mpr_code code = mpri_drop_residual_terms(survey);
    if (code != MPR_OK)
        return code;
    if (survey->cleaned.sums)
        start_over(survey);
    if (!propagate(survey, survey->sweeps)) {
        start_over(survey);
        (void)propagate(survey, 1);
    }
    mpri_close_slivers(survey);
    return MPR_OK;
}

void mpri_close_unit_survey(struct unit_survey *survey) {
    const mpr_allocator *allocator = &survey->model->context.allocator;
    mpri_free(allocator, survey->nodes);
    mpri_free(allocator, survey->group_units);
    mpri_free(allocator, survey->cleaned.sums);
    mpri_free(allocator, survey->cleaned.operands);
    mpri_free(allocator, survey->cleaned.data);
    mpri_free(allocator, survey->box);
    mpri_free(allocator, survey->values);
    mpri_free(allocator, survey->integral);
}
