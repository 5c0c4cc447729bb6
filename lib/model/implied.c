/* Attributes of variables as conditions, so that rewriting and checking need not know of them. */
#include "base/sort.h"
#include "model/model.h"

#include "base/number.h"

#include <mpreform/expr.h>

#include <stdlib.h>

static mpr_code append(mpr_model *model, implied_conditions *conditions, mpr_expr condition,
                       int32_t variable) {
    if (condition == MPR_NONE)
        return model->context.error;
    if (!VEC_PUSH(&model->context.allocator, *conditions,
                  (struct implied_condition){condition, variable}))
        return mpri_out_of_memory(&model->context);
    return MPR_OK;
}

static mpr_expr zero_or_within_bounds(mpr_model *model, int32_t index) {
    const struct variables *vars = &model->dag.vars;
    const double lower[] = {0, vars->lower[index]};
    const double upper[] = {0, vars->upper[index]};
    return mpr_member(model, vars->nodes[index], lower[1] <= upper[1] ? 2 : 1, lower, upper, NULL);
}

struct member {
    double set, weight;
    int32_t variable;
};

static int compare_members(const void *left, const void *right) {
    const struct member *a = left;
    const struct member *b = right;
    if (a->set != b->set)
        return a->set < b->set ? -1 : 1;
    if (a->weight != b->weight)
        return a->weight < b->weight ? -1 : 1;
    return a->variable < b->variable ? -1 : a->variable > b->variable;
}

static mpr_code append_set(mpr_model *model, implied_conditions *conditions,
                           const struct member *members, int32_t count, mpr_expr *items) {
    bool second_type = members[0].set < 0;
    for (int32_t i = 0; i < count; i++) {
        items[i] = model->dag.vars.nodes[members[i].variable];
        if (second_type && i > 0 && members[i].weight == members[i - 1].weight)
            return mpri_fail(
                &model->context, MPR_ERROR_ARGUMENT,
                "%s and %s have the same .ref, so the set with .sosno %s has no order",
                mpri_label(model, (struct source){MPR_ITEM_VARIABLE, members[i - 1].variable}).text,
                mpri_label(model, (struct source){MPR_ITEM_VARIABLE, members[i].variable}).text,
                mpri_number(members[i].set).text);
    }
    mpr_expr set =
        second_type ? mpr_sos2(model, count, items, NULL) : mpr_sos1(model, count, items);
    return append(model, conditions, set, members[0].variable);
}

/* Without any .ref, a set is in the order of its variables. */
static mpr_code append_suffix_sets(mpr_model *model, implied_conditions *conditions) {
    const item_values *sets = mpri_suffix_values(model, MPR_ITEM_VARIABLE, "sosno");
    const item_values *weights = mpri_suffix_values(model, MPR_ITEM_VARIABLE, "ref");
    if (!sets || model->options.number[OPTION_SOS] == 0)
        return MPR_OK;
    const mpr_allocator *allocator = &model->context.allocator;
    struct member *members = mpri_alloc(allocator, sets->count, sizeof *members);
    mpr_expr *items = mpri_alloc(allocator, sets->count, sizeof *items);
    mpr_code code = MPR_OK;
    int32_t count = 0;
    if (members && items) {
        for (int32_t i = 0; (size_t)i < sets->count; i++)
            if (sets->items[i] != 0)
                members[count++] = (struct member){sets->items[i],
                                                   weights ? mpri_values_get(weights, i, 0) : i, i};
        mpri_sort(members, (size_t)count, sizeof *members, compare_members);
    } else {
        code = mpri_out_of_memory(&model->context);
    }
    for (int32_t first = 0, end = 0; code == MPR_OK && first < count; first = end) {
        while (end < count && members[end].set == members[first].set)
            end++;
        code = append_set(model, conditions, members + first, end - first, items);
    }
    mpri_free(allocator, members);
    mpri_free(allocator, items);
    return code;
}

mpr_code mpri_implied_conditions(mpr_model *model, implied_conditions *conditions) {
    mpr_code code = MPR_OK;
    for (int32_t i = 0; code == MPR_OK && i < model->dag.vars.count; i++) {
        mpr_expr domain = (mpr_expr)mpri_values_get(&model->domains, i, MPR_NONE);
        if (domain != MPR_NONE)
            code = append(model, conditions, domain, i);
        if (code == MPR_OK && mpri_is_semi_type(model->dag.vars.types[i]))
            code = append(model, conditions, zero_or_within_bounds(model, i), i);
    }
    return code == MPR_OK ? append_suffix_sets(model, conditions) : code;
}
