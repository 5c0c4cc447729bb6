#include "build.h"

#include "globals.h"
#include "settings.h"

#include <mpreform/expr.h>
#include <mpreform/model.h>

#include <stdio.h>

/* A node's entries as the parallel arrays that the builders take. */
struct columns {
    double first[MAX_ENTRIES];
    double leading_then_second[1 + MAX_ENTRIES];
    uint8_t integers_only[MAX_ENTRIES];
    bool has_integers;
};

static void split_entries(const struct problem *problem, const struct node *node,
                          struct columns *columns) {
    columns->leading_then_second[0] = node->weights[0];
    columns->has_integers = false;
    for (int i = 0; i < node->entry_count; i++) {
        struct entry entry = problem->entries[node->first_entry + i];
        columns->first[i] = entry.first;
        columns->leading_then_second[1 + i] = entry.second;
        columns->integers_only[i] = entry.integers_only;
        columns->has_integers |= entry.integers_only;
    }
}

static mpr_expr build_from_entries(const struct problem *problem, const struct node *node,
                                   mpr_model *model, mpr_expr a) {
    struct columns columns;
    split_entries(problem, node, &columns);
    const double *second = columns.leading_then_second + 1;
    if (node->op == OP_SLOPES)
        return mpr_piecewise(model, a, node->entry_count, columns.first, node->entry_count + 1,
                             columns.leading_then_second, node->constant);
    if (node->op == OP_POINTS)
        return mpr_piecewise_points(model, a, node->entry_count, columns.first, second);
    return mpr_member(model, a, node->entry_count, columns.first, second,
                      columns.has_integers ? columns.integers_only : NULL);
}

static mpr_expr build_variable(const struct problem *problem, int index, mpr_model *model) {
    const struct variable *variable = &problem->variables[index];
    char name[16];
    (void)snprintf(name, sizeof name, "x%d", index);
    return mpr_var(model, name, variable->type, variable->bounds[0].lower,
                   variable->bounds[0].upper);
}

static mpr_expr build_irregular(const struct problem *problem, const struct node *node,
                                mpr_model *model, const mpr_expr *x) {
    switch (node->op) {
    case OP_CONST:
        return mpr_const(model, node->constant);
    case OP_VAR:
        return build_variable(problem, node->variable, model);
    case OP_SUM:
        return mpr_sum(model, node->count, x, node->weights, node->constant);
    case OP_ELEMENT:
        return mpr_element(model, x[0], (int32_t)node->constant, node->count - 1, x + 1);
    case OP_BETWEEN:
        return mpr_between(model, node->range.lower, x[0], node->range.upper);
    case OP_COMPLEMENTS: {
        mpr_expr first = mpr_ge(model, x[0], x[1]);
        return mpr_complements(model, first, mpr_le(model, x[2], x[3]));
    }
    case OP_COMPLEMENTS_RANGE:
        return mpr_complements_range(model, node->range.lower, x[0], node->range.upper, x[1]);
    case OP_SOS2:
        return mpr_sos2(model, node->count, x, NULL);
    case OP_WEIGHTED_SOS2:
        return mpr_sos2(model, node->count, x, node->weights);
    default:
        return build_from_entries(problem, node, model, x[0]);
    }
}

mpr_expr build_node(const struct problem *problem, const struct node *node, mpr_model *model,
                    const mpr_expr *x) {
    const struct operator_info *info = &operators[node->op];
    if (info->unary)
        return info->unary(model, x[0]);
    if (info->binary)
        return info->binary(model, x[0], x[1]);
    if (info->ternary)
        return info->ternary(model, x[0], x[1], x[2]);
    if (info->list)
        return info->list(model, node->count, x);
    if (info->headed_list)
        return info->headed_list(model, x[0], node->count - 1, x + 1);
    if (is_global(node->op))
        return build_global(node, problem->entries + node->first_entry, model, x);
    return build_irregular(problem, node, model, x);
}

static void build_domain(const struct problem *problem, const struct node *set, mpr_model *model,
                         const mpr_expr *built) {
    struct columns columns;
    split_entries(problem, set, &columns);
    mpr_var_set_domain(model, built[set->operands[0]], set->entry_count, columns.first,
                       columns.leading_then_second + 1, columns.integers_only);
}

static void build_suffix_set(const struct node *set, int number, mpr_model *model,
                             const mpr_expr *built) {
    for (int i = 0; i < set->count; i++) {
        mpr_expr member = built[set->operands[i]];
        mpr_suffix_set(model, MPR_ITEM_VARIABLE, member, "sosno",
                       set->op == OP_SOS1 ? number : -number);
        mpr_suffix_set(model, MPR_ITEM_VARIABLE, member, "ref", set->weights[i]);
    }
}

void build_constraint(const struct problem *problem, int index, mpr_model *model,
                      const mpr_expr *built) {
    const struct constraint *constraint = &problem->constraints[index];
    char name[16];
    (void)snprintf(name, sizeof name, "c%d", index);
    switch (constraint->form) {
    case FORM_LOGICAL:
        mpr_require(model, name, built[constraint->body]);
        break;
    case FORM_RANGE:
        mpr_require_range(model, name, constraint->bounds[0].lower, built[constraint->body],
                          constraint->bounds[0].upper);
        break;
    case FORM_DOMAIN:
        build_domain(problem, &problem->nodes[constraint->body], model, built);
        break;
    case FORM_SUFFIX_SET:
        build_suffix_set(&problem->nodes[constraint->body], index + 1, model, built);
        break;
    }
}

mpr_model *build_model(const struct problem *problem) {
    mpr_model *model = mpr_model_new();
    mpr_expr built[MAX_NODES] = {0};
    apply_settings(problem, model);
    for (int i = 0; i < problem->node_count; i++) {
        mpr_expr operands[MAX_OPERANDS] = {0};
        for (int k = 0; k < problem->nodes[i].count; k++)
            operands[k] = built[problem->nodes[i].operands[k]];
        built[i] = build_node(problem, &problem->nodes[i], model, operands);
    }
    for (int i = 0; i < problem->constraint_count; i++)
        build_constraint(problem, i, model, built);
    if (problem->objective != NONE)
        (problem->sense == MPR_MAXIMIZE ? mpr_maximize : mpr_minimize)(model, "goal",
                                                                       built[problem->objective]);
    return model;
}

void enter_round(const struct problem *problem, int round, mpr_model *model) {
    for (int i = 0; i < problem->variable_count; i++) {
        const struct range *bounds = &problem->variables[i].bounds[round];
        if (!is_same_range(bounds[0], bounds[-1]))
            mpr_var_set_bounds(model, mpr_var_at(model, i), bounds->lower, bounds->upper);
    }
    int32_t index = 0;
    for (int i = 0; i < problem->constraint_count; i++) {
        enum constraint_form form = problem->constraints[i].form;
        const struct range *bounds = &problem->constraints[i].bounds[round];
        if (!is_same_range(bounds[0], bounds[-1]))
            mpr_constraint_set_bounds(model, index, bounds->lower, bounds->upper);
        index += form == FORM_LOGICAL || form == FORM_RANGE;
    }
}
