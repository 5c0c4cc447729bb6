/* Whole copies of a model: a clone, and the smaller one that takes its place when it is reclaimed.
 */
#include "expr/build.h"
#include "expr/host.h"
#include "model/copy.h"

#include <mpreform/edit.h>

/* For each kind of item, the new index of each, or MPR_NONE if it goes. NULL keeps them all. */
struct renumbering {
    int32_t *of[MPR_ITEM_MODEL + 1];
};

static bool copy_names(const mpr_allocator *allocator, struct names *to, const struct names *from,
                       const int32_t *new_index) {
    for (int32_t i = 0; (size_t)i < from->by_index.count; i++) {
        int32_t index = new_index ? new_index[i] : i;
        if (index != MPR_NONE && !mpri_names_set(allocator, to, index, from->by_index.items[i]))
            return false;
    }
    return true;
}

static void close_up(item_values *values, const int32_t *new_index) {
    size_t kept = 0;
    for (size_t i = 0; i < values->count; i++)
        if (!new_index || new_index[i] != MPR_NONE)
            values->items[kept++] = values->items[i];
    values->count = kept;
}

/* All that is attached to items, but for what mpri_copy_wanted gives them. */
static bool copy_attributes(mpr_model *to, const mpr_model *from, struct renumbering new_index) {
    const mpr_allocator *allocator = &to->context.allocator;
    for (mpr_item kind = MPR_ITEM_VARIABLE; kind <= MPR_ITEM_MODEL; kind++)
        if (!copy_names(allocator, mpri_names_of(to, kind), mpri_names_of(from, kind),
                        new_index.of[kind]))
            return false;
    for (size_t i = 0; i < from->suffixes.count; i++) {
        const struct suffix *given = &from->suffixes.items[i];
        if (!VEC_PUSH(allocator, to->suffixes, (struct suffix){.kind = given->kind}))
            return false;
        struct suffix *suffix = &to->suffixes.items[i];
        suffix->name = mpri_copy_text(allocator, given->name, strlen(given->name));
        if (!suffix->name || !VEC_COPY(allocator, suffix->values, given->values))
            return false;
        close_up(&suffix->values, new_index.of[given->kind]);
    }
    if (!VEC_COPY(allocator, to->starts, from->starts) ||
        !VEC_COPY(allocator, to->roles, from->roles))
        return false;
    item_values *by_variable[] = {&to->starts, &to->roles, &to->domains};
    for (size_t i = 0; i < COUNT_OF(by_variable); i++)
        close_up(by_variable[i], new_index.of[MPR_ITEM_VARIABLE]);
    while (to->roles.count > 0 && to->roles.items[to->roles.count - 1] == DECISION)
        to->roles.count--;
    return true;
}

/* Cloning ------------------------------------------------------------------------------------ */

static void copy_extensions(mpr_model *to, const mpr_model *from) {
    for (size_t i = 0; i < from->context.host_operators.count; i++) {
        mpr_operator definition = from->context.host_operators.items[i]->definition;
        definition.size = sizeof definition;
        mpr_add_operator(to, &definition);
    }
    for (int32_t i = 0; i < from->rule_count && to->context.error == MPR_OK; i++) {
        const struct host_rule *rule = from->rules[i];
        mpr_add_rule(to, &(mpr_rule){sizeof(mpr_rule), rule->info.name, rule->info.source,
                                     rule->info.products, rule->info.guard, rule->info.cost,
                                     rule->user, rule->guard, rule->apply});
    }
}

mpr_model *mpr_model_clone(const mpr_model *model) {
    mpr_model *clone = mpr_model_new_with(mpr_model_allocator(model));
    if (!clone)
        return NULL;
    copy_extensions(clone, model);
    if (clone->context.error != MPR_OK ||
        !mpri_options_copy(&clone->context.allocator, &clone->options, &model->options) ||
        mpri_copy_wanted(clone, model, FOLD_NOTHING, NULL) != MPR_OK ||
        !copy_attributes(clone, model, (struct renumbering){0})) {
        mpr_model_free(clone);
        return NULL;
    }
    struct context context = model->context;
    context.host_operators = clone->context.host_operators;
    context.is_busy = false;
    clone->context = context;
    clone->callbacks = model->callbacks;
    return clone;
}

/* Reclaiming --------------------------------------------------------------------------------- */

static int32_t *number_survivors(const mpr_model *model, mpr_item kind, int32_t count) {
    int32_t *new_index = mpri_alloc(&model->context.allocator, (size_t)count, sizeof *new_index);
    for (int32_t i = 0, kept = 0; new_index && i < count; i++)
        new_index[i] = mpri_is_deleted(model, (struct source){kind, i}) ? MPR_NONE : kept++;
    return new_index;
}

static bool check_handles(mpr_model *model, int32_t expr_count, const mpr_expr *exprs,
                          int32_t constraint_count, const int32_t *constraints) {
    static const char call[] = "mpr_model_reclaim";
    bool is_good = mpri_check_array(&model->dag, call, expr_count, exprs) &&
                   mpri_check_array(&model->dag, call, constraint_count, constraints);
    for (int32_t i = 0; is_good && i < expr_count; i++)
        is_good = exprs[i] == MPR_NONE || mpri_check_node(&model->dag, call, exprs[i]);
    for (int32_t i = 0; is_good && i < constraint_count; i++)
        is_good = constraints[i] == MPR_NONE ||
                  mpri_check_item(model, call, MPR_ITEM_CONSTRAINT, constraints[i]) != MPR_NONE;
    return is_good;
}

static mpr_code copy_survivors(mpr_model *to, const mpr_model *from, mpr_expr *images,
                               struct renumbering new_index) {
    mpri_want_operands(&from->dag, images);
    if (mpri_copy_wanted(to, from, DROP_DELETED, images) != MPR_OK)
        return to->context.error;
    size_t kept = 0;
    for (size_t i = 0; i < to->constraints.count; i++)
        if (!to->constraints.items[i].is_deleted)
            to->constraints.items[kept++] = to->constraints.items[i];
    to->constraints.count = kept;
    for (int32_t i = 0; i < from->dag.vars.count; i++)
        if (mpri_role(from, i) == DELETED)
            images[from->dag.vars.nodes[i]] = MPR_NONE;
    return copy_attributes(to, from, new_index) ? MPR_OK : mpri_out_of_memory(&to->context);
}

/* Leaves `from` empty. */
static void move_items(mpr_model *to, mpr_model *from) {
    mpr_model_clear(to);
    SWAP(to->dag, from->dag);
    SWAP(to->dag.context, from->dag.context);
    SWAP(to->constraints, from->constraints);
    SWAP(to->objectives, from->objectives);
    SWAP(to->constraint_names, from->constraint_names);
    SWAP(to->objective_names, from->objective_names);
    SWAP(to->model_name, from->model_name);
    SWAP(to->suffixes, from->suffixes);
    SWAP(to->starts, from->starts);
    SWAP(to->domains, from->domains);
    SWAP(to->roles, from->roles);
}

mpr_code mpr_model_reclaim(mpr_model *model, int32_t expr_count, mpr_expr *exprs,
                           int32_t constraint_count, int32_t *constraints) {
    if (!mpri_is_idle(model, __func__) ||
        !check_handles(model, expr_count, exprs, constraint_count, constraints))
        return MPR_ERROR_ARGUMENT;
    const mpr_allocator *allocator = &model->context.allocator;
    mpr_model *rest = mpr_model_new_with(allocator);
    mpr_expr *images = mpri_want_roots(model, true);
    int32_t *new_variables = number_survivors(model, MPR_ITEM_VARIABLE, mpr_var_count(model));
    int32_t *new_constraints =
        number_survivors(model, MPR_ITEM_CONSTRAINT, mpr_constraint_count(model));
    mpr_code code = MPR_ERROR_MEMORY;
    if (rest && images && new_variables && new_constraints) {
        for (int32_t i = 0; i < expr_count; i++)
            if (exprs[i] != MPR_NONE)
                images[exprs[i]] = exprs[i];
        code = copy_survivors(rest, model, images,
                              (struct renumbering){{new_variables, new_constraints}});
    }
    if (code == MPR_OK) {
        move_items(model, rest);
        for (int32_t i = 0; i < expr_count; i++)
            exprs[i] = exprs[i] == MPR_NONE ? MPR_NONE : images[exprs[i]];
        for (int32_t i = 0; i < constraint_count; i++)
            constraints[i] =
                constraints[i] == MPR_NONE ? MPR_NONE : new_constraints[constraints[i]];
    } else if (code == MPR_ERROR_MEMORY) {
        mpri_out_of_memory(&model->context);
    } else {
        mpri_fail(&model->context, code, "%s", mpr_error_text(rest));
    }
    mpri_free(allocator, images);
    mpri_free(allocator, new_variables);
    mpri_free(allocator, new_constraints);
    mpr_model_free(rest);
    return code;
}
