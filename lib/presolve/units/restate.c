/* Building the model anew in the units that the survey has chosen. */
#include "base/elementary.h"
#include "presolve/units/survey.h"

#include "expr/build.h"

struct restating {
    const struct unit_survey *survey;
    struct dag *dag; /* of the new model */
    struct units *units;
    mpr_expr *restated; /* for each live node: (its value - its base) / its scale */
    index_vec operands, terms;
    number_vec data, coefficients;
};

static const char CALL[] = "restating the model in other units";

static bool has_failed(const struct restating *r) { return r->dag->context->error != MPR_OK; }

static bool make_room(struct restating *r, index_vec *indices, number_vec *numbers,
                      const struct parts *node) {
    const mpr_allocator *allocator = &r->dag->context->allocator;
    if (VEC_RESERVE(allocator, *indices, node->count + 1) &&
        VEC_RESERVE(allocator, *numbers, node->data_count + 1))
        return true;
    mpri_out_of_memory(r->dag->context);
    return false;
}

/* factor * (the sum less its base) + constant */
static mpr_expr restate_sum(struct restating *r, mpr_expr node, double factor, double constant) {
    struct parts sum = mpri_surveyed(r->survey, node);
    if (!make_room(r, &r->terms, &r->coefficients, &sum))
        return MPR_NONE;
    for (int32_t i = 0; i < sum.count; i++) {
        r->terms.items[i] = r->restated[sum.operands[i]];
        r->coefficients.items[i] = sum.data[i] * r->survey->nodes[sum.operands[i]].scale * factor;
    }
    return mpri_build_sum(r->dag, CALL, sum.count, r->terms.items, r->coefficients.items, constant);
}

/* A sum with one user is built only here, so that a linear row stays one flat sum. */
static bool is_built_by_user(const struct unit_survey *survey, mpr_expr node) {
    return mpri_surveyed(survey, node).op == MPR_OP_SUM &&
           !mpri_measure_has(survey, node, IS_SHARED) && !mpri_measure_has(survey, node, IS_TERM);
}

static double offset_in(const struct measure *measure, struct unit unit, struct offset origin) {
    origin.value = unit.origin;
    return mpri_offset_between(measure->base, origin) / unit.scale;
}

/* The node's value in that unit, whose origin has the noise of `origin`. */
static mpr_expr in_unit(struct restating *r, mpr_expr node, struct unit unit,
                        struct offset origin) {
    const struct measure *measure = &r->survey->nodes[node];
    double constant = offset_in(measure, unit, origin);
    if (mpri_op(r->survey->dag, node) == MPR_OP_CONST)
        return mpri_build_const(r->dag, CALL, constant);
    if (is_built_by_user(r->survey, node))
        return restate_sum(r, node, 1 / unit.scale, constant);
    double factor = measure->scale / unit.scale;
    return mpri_build_sum(r->dag, CALL, 1, &r->restated[node], &factor, constant);
}

/* The base among those of the nodes that an origin was taken from, for its noise. */
static struct offset source_of(const struct unit_survey *survey, double origin, int32_t count,
                               const mpr_expr *nodes) {
    for (int32_t i = 0; origin != 0 && i < count; i++)
        if (nodes[i] != MPR_NONE && survey->nodes[nodes[i]].base.value == origin &&
            mpri_op(survey->dag, nodes[i]) != MPR_OP_CONST)
            return survey->nodes[nodes[i]].base;
    return (struct offset){.value = origin};
}

static double position_in(double position, struct unit unit, struct offset origin) {
    origin.value = unit.origin;
    return mpri_offset_between(mpri_offset_of(position), origin) / unit.scale;
}

/* Bounds are as uncertain as the origin that was taken off them. Unless that has left a simple
 * number, they give way by its noise, so that a point which meets them exactly is not lost. */
static struct interval bounds_in(struct interval bounds, struct unit unit, struct offset origin) {
    origin.value = unit.origin;
    struct offset lower = mpri_difference(mpri_offset_of(bounds.lo), origin);
    struct offset upper = mpri_difference(mpri_offset_of(bounds.hi), origin);
    return (struct interval){(lower.value - lower.noise) / unit.scale,
                             (upper.value + upper.noise) / unit.scale};
}

/* `unit` is that of the first operand, and `result` that of the node. */
static void restate_data(const struct parts *node, struct unit unit, struct offset origin,
                         struct unit result, double *data) {
    for (int32_t i = 0; i < node->data_count; i++)
        data[i] = mpri_is_position(node, i)      ? position_in(node->data[i], unit, origin)
                  : node->op != MPR_OP_PIECEWISE ? node->data[i]
                  : i % 3 == 0                   ? node->data[i] * unit.scale / result.scale
                                                 : mpri_to_unit(result, node->data[i]);
}

static void restate_groups(struct restating *r, mpr_expr node, const struct parts *parts) {
    struct unit_group group;
    for (int32_t i = 0; i < parts->count; i++)
        r->operands.items[i] = in_unit(r, parts->operands[i], mpri_operand_unit(r->survey, node, i),
                                       mpri_group_unit(r->survey, node, i)->origin);
    for (int32_t i = 0; i < parts->data_count; i++)
        r->data.items[i] = parts->data[i];
    for (int32_t index = 0; mpri_find_group(r->survey, parts, index, &group); index++) {
        int32_t first = group.operands->first;
        for (int32_t i = 0; group.operands->count > 0 && i < group.data.count; i++) {
            double *datum = &r->data.items[mpri_span_item(group.data, i)];
            *datum = position_in(*datum, mpri_operand_unit(r->survey, node, first),
                                 mpri_group_unit(r->survey, node, first)->origin);
        }
    }
}

static void restate_frame(struct restating *r, mpr_expr node, const struct parts *parts) {
    const struct unit_survey *survey = r->survey;
    const struct measure *measure = &survey->nodes[node];
    struct offset origin = source_of(survey, measure->frame.origin, parts->count, parts->operands);
    for (int32_t i = 0; i < parts->count; i++) {
        struct unit unit = mpri_operand_unit(survey, node, i);
        r->operands.items[i] =
            in_unit(r, parts->operands[i], unit, unit.origin != 0 ? origin : mpri_offset_of(0));
    }
    if (parts->data_count > 0)
        restate_data(parts, parts->count > 0 ? mpri_operand_unit(survey, node, 0) : SAME_UNIT,
                     origin, (struct unit){measure->base.value, measure->scale}, r->data.items);
}

static mpr_expr restate_node(struct restating *r, mpr_expr node) {
    const struct unit_survey *survey = r->survey;
    const struct measure *measure = &survey->nodes[node];
    struct parts parts = mpri_surveyed(survey, node);
    if (parts.op == MPR_OP_VAR)
        return r->dag->vars.nodes[mpri_var_index(survey->dag, node)];
    if (parts.op == MPR_OP_CONST || is_built_by_user(survey, node))
        return MPR_NONE;
    if (parts.op == MPR_OP_SUM)
        return restate_sum(r, node, 1 / measure->scale, 0);
    if (!make_room(r, &r->operands, &r->data, &parts))
        return MPR_NONE;
    if (mpri_dimension(survey, node).operands == IN_GROUPS)
        restate_groups(r, node, &parts);
    else
        restate_frame(r, node, &parts);
    parts.operands = r->operands.items;
    parts.data = r->data.items;
    return has_failed(r) ? MPR_NONE : mpri_intern(r->dag, &parts);
}

static void restate_variable(struct restating *r, mpr_model *own, int32_t index) {
    const struct unit_survey *survey = r->survey;
    const struct variables *vars = &survey->dag->vars;
    const struct measure *measure = &survey->nodes[vars->nodes[index]];
    struct unit unit = r->units->variables[index] =
        (struct unit){measure->base.value, measure->scale};
    struct interval bounds = {vars->lower[index], vars->upper[index]};
    if (mpri_drops_residue(survey, vars->nodes[index]))
        bounds = (struct interval){mpri_without_residue(survey, vars->nodes[index], bounds.lo),
                                   mpri_without_residue(survey, vars->nodes[index], bounds.hi)};
    bounds = bounds_in(bounds, unit, measure->base);
    if (mpri_add_variable(r->dag, (mpr_var_type)vars->types[index], bounds.lo, bounds.hi) ==
            MPR_NONE ||
        mpri_variable_node(r->dag, index) == MPR_NONE)
        return;
    mpr_expr domain = (mpr_expr)mpri_values_get(&survey->model->domains, index, MPR_NONE);
    if (domain == MPR_NONE)
        return;
    struct parts set = mpri_parts(survey->dag, domain);
    if (!make_room(r, &r->operands, &r->data, &set))
        return;
    restate_data(&set, unit, measure->base, SAME_UNIT, r->data.items);
    set.operands = &r->dag->vars.nodes[index];
    set.data = r->data.items;
    mpri_values_set(own, &own->domains, index, mpri_intern(r->dag, &set), MPR_NONE);
}

static struct constraint restate_constraint(struct restating *r, const struct constraint *given,
                                            double *scale) {
    const struct unit_survey *survey = r->survey;
    struct constraint constraint = *given;
    struct range_view view;
    *scale = 1;
    if (!given->active) {
        constraint.body = mpri_build_const(r->dag, CALL, 0);
    } else if (!mpri_surveyed_range(survey, given, &view)) {
        constraint.body =
            in_unit(r, given->body, mpri_truth_unit(survey, given->body), mpri_offset_of(0));
    } else {
        struct unit unit = mpri_constraint_unit(survey, &view);
        const mpr_expr sides[] = {view.plus, view.minus};
        struct offset origin = source_of(survey, unit.origin, 2, sides);
        *scale = unit.scale;
        constraint.body = in_unit(r, view.plus, unit, origin);
        constraint.logical = view.minus != MPR_NONE;
        struct interval bounds = bounds_in((struct interval){view.lower, view.upper}, unit, origin);
        constraint.lower = bounds.lo;
        constraint.upper = bounds.hi;
        if (constraint.logical) {
            const mpr_expr operands[] = {constraint.body, in_unit(r, view.minus, unit, origin)};
            struct parts comparison = {mpri_op(survey->dag, given->body), 2, operands, 0, NULL};
            constraint.body = has_failed(r) ? MPR_NONE : mpri_intern(r->dag, &comparison);
        }
    }
    return constraint;
}

static void restate_roots(struct restating *r, mpr_model *own, int32_t objective) {
    const mpr_model *user = r->survey->model;
    if (!VEC_RESERVE(&own->context.allocator, own->constraints, user->constraints.count) ||
        !VEC_RESERVE(&own->context.allocator, own->objectives, user->objectives.count)) {
        mpri_out_of_memory(&own->context);
        return;
    }
    for (size_t i = 0; i < user->constraints.count && !has_failed(r); i++)
        own->constraints.items[own->constraints.count++] =
            restate_constraint(r, &user->constraints.items[i], &r->units->constraint_scales[i]);
    for (int32_t i = 0; (size_t)i < user->objectives.count && !has_failed(r); i++) {
        struct objective given = user->objectives.items[i];
        given.body = i == objective ? in_unit(r, given.body, r->units->objective, mpri_offset_of(0))
                                    : mpri_build_const(r->dag, CALL, 0);
        own->objectives.items[own->objectives.count++] = given;
    }
}

static mpr_code build(const struct unit_survey *survey, int32_t objective,
                      struct restatement *restatement) {
    mpr_model *user = restatement->user;
    const mpr_allocator *allocator = &user->context.allocator;
    struct units *units = &restatement->units;
    mpr_model *own = mpri_alloc(allocator, 1, sizeof *own);
    if (!own)
        return mpri_out_of_memory(&user->context);
    units->variables =
        mpri_alloc(allocator, (size_t)user->dag.vars.count, sizeof *units->variables);
    units->constraint_scales = mpri_alloc(allocator, user->constraints.count, sizeof(double));
    *own = (mpr_model){.context = user->context,
                       .dag = {.context = &own->context, .vars.names = user->dag.vars.names},
                       .options = user->options,
                       .constraint_names = user->constraint_names,
                       .objective_names = user->objective_names,
                       .model_name = user->model_name,
                       .suffixes = user->suffixes,
                       .revision = user->revision,
                       .variable_units = units->variables};
    restatement->own = own;
    struct restating r = {.survey = survey,
                          .dag = &own->dag,
                          .units = units,
                          .restated =
                              mpri_alloc(allocator, (size_t)survey->node_count, sizeof(mpr_expr))};
    if (!r.restated || !units->variables || !units->constraint_scales)
        mpri_out_of_memory(&own->context);
    for (int32_t i = 0; i < user->dag.vars.count && !has_failed(&r); i++)
        restate_variable(&r, own, i);
    for (mpr_expr node = 0; node < survey->node_count && !has_failed(&r); node++)
        if (mpri_measure_has(survey, node, IS_LIVE))
            r.restated[node] = restate_node(&r, node);
    if (!has_failed(&r))
        restate_roots(&r, own, objective);
    mpri_free(allocator, r.restated);
    VEC_FREE(allocator, r.operands);
    VEC_FREE(allocator, r.terms);
    VEC_FREE(allocator, r.data);
    VEC_FREE(allocator, r.coefficients);
    return own->context.error;
}

/* Whether to restate --------------------------------------------------------------------------- */

/* The objective's constant goes into its origin if it would swamp the terms in a relative gap. */
static void choose_objective_unit(const struct unit_survey *survey, struct units *units) {
    if (survey->objective == MPR_NONE)
        return;
    const struct measure *measure = &survey->nodes[survey->objective];
    struct interval sizes = mpri_all_sizes(measure);
    if (mpri_is_empty(sizes))
        return;
    if (!survey->has_host_rules) {
        units->objective.scale = measure->flags & IS_INTEGRAL ? 1 : mpri_scale_for(sizes, 0);
        units->objective.origin =
            fabs(measure->base.value) > LARGE_OPERAND * sizes.lo ? measure->base.value : 0;
        /* So does a part that the bounds force, where the default gap would span a whole term. */
        double forced = mpri_clamp(units->objective.origin, measure->range);
        if (fabs(forced - units->objective.origin) * EXACT_GAP > sizes.lo / 8 &&
            isnan(survey->model->options.number[OPTION_GAP]))
            units->objective.origin = measure->flags & IS_INTEGRAL ? rint(forced) : forced;
    }
    units->finest_term = sizes.lo / units->objective.scale;
    if (units->objective.origin != 0 && isnan(survey->model->options.number[OPTION_GAP]))
        units->objective_range =
            (struct interval){mpri_to_unit(units->objective, measure->range.lo),
                              mpri_to_unit(units->objective, measure->range.hi)};
}

/* Also notes what becomes of the margins. */
static bool changes_node(const struct unit_survey *survey, mpr_expr node, struct units *units) {
    const struct measure *measure = &survey->nodes[node];
    struct parts parts = mpri_surveyed(survey, node);
    bool changes = measure->scale != 1 || (parts.op == MPR_OP_VAR && measure->base.value != 0);
    if (parts.op == MPR_OP_VAR && (measure->flags & IN_ROUNDING)) {
        units->has_fine_margins |= measure->scale < 1;
        units->widens_margins |= measure->scale > 1;
    }
    units->has_fine_margins |= parts.op == MPR_OP_VAR && measure->base.value != 0;
    for (int32_t i = 0; parts.op > MPR_OP_SUM && i < parts.count; i++) {
        double scale = mpri_operand_unit(survey, node, i).scale;
        bool has_margin = mpri_dimension(survey, node).inherited & (IN_COMPARISON | IN_ROUNDING);
        changes |= scale != 1;
        units->has_fine_margins |= has_margin && scale < 1;
        units->widens_margins |= has_margin && scale > 1;
    }
    return changes;
}

static bool changes_model(const struct unit_survey *survey, struct units *units) {
    const mpr_model *model = survey->model;
    units->drops_residues = mpri_has_residues(survey);
    bool changes = units->drops_residues || !mpri_is_same_unit(units->objective);
    for (mpr_expr node = 0; node < survey->node_count; node++)
        changes |= mpri_measure_has(survey, node, IS_LIVE) && changes_node(survey, node, units);
    for (size_t i = 0; i < model->constraints.count && !changes; i++) {
        struct range_view view;
        changes = model->constraints.items[i].active &&
                  mpri_surveyed_range(survey, &model->constraints.items[i], &view) &&
                  mpri_constraint_unit(survey, &view).scale != 1;
    }
    return changes;
}

/* A host's rule is written for the host's own model, so that is left as it is. */
mpr_code mpri_restate(mpr_model *model, int32_t objective, const double *guide,
                      struct restatement *restatement) {
    *restatement = mpri_same_units(model);
    struct unit_survey survey;
    mpr_code code = mpri_open_unit_survey(&survey, model, objective);
    if (code == MPR_OK && (code = mpri_choose_units(&survey, guide)) == MPR_OK) {
        choose_objective_unit(&survey, &restatement->units);
        if (!survey.has_host_rules && changes_model(&survey, &restatement->units))
            code = build(&survey, objective, restatement);
    }
    mpri_close_unit_survey(&survey);
    return code;
}
