#include "model/copy.h"

#include "expr/build.h"

enum { WANTED = 0 };

static const char CALL[] = "putting in the values of parameters";

mpr_expr *mpri_want_roots(const mpr_model *model, bool with_inactive) {
    const struct dag *dag = &model->dag;
    mpr_expr *images = mpri_alloc(&model->context.allocator, dag->nodes.count, sizeof *images);
    if (!images)
        return NULL;
    for (size_t node = 0; node < dag->nodes.count; node++)
        images[node] = MPR_NONE;
    for (int32_t i = 0; i < dag->vars.count; i++)
        images[dag->vars.nodes[i]] = WANTED;
    for (size_t i = 0; i < model->domains.count; i++)
        if (model->domains.items[i] != MPR_NONE)
            images[(mpr_expr)model->domains.items[i]] = WANTED;
    for (size_t i = 0; i < model->objectives.count; i++)
        images[model->objectives.items[i].body] = WANTED;
    for (size_t i = 0; i < model->constraints.count; i++) {
        const struct constraint *constraint = &model->constraints.items[i];
        if (constraint->active || (with_inactive && !constraint->is_deleted))
            images[constraint->body] = WANTED;
    }
    return images;
}

size_t mpri_want_operands(const struct dag *dag, mpr_expr *images) {
    size_t size = 0;
    for (mpr_expr node = (mpr_expr)dag->nodes.count; node-- > 0;) {
        if (images[node] == MPR_NONE)
            continue;
        struct parts parts = mpri_parts(dag, node);
        size += 1 + (size_t)parts.count;
        for (int32_t i = 0; i < parts.count; i++)
            images[parts.operands[i]] = WANTED;
    }
    return size;
}

static mpr_expr copy_variable(struct dag *to, const mpr_model *from, enum folding folding,
                              int32_t index) {
    const struct variables *vars = &from->dag.vars;
    enum role role = mpri_role(from, index);
    if (folding == DROP_DELETED && role == DELETED)
        return mpri_build_const(to, CALL, 0);
    int32_t added = mpri_add_variable(to, (mpr_var_type)vars->types[index], vars->lower[index],
                                      vars->upper[index]);
    mpr_expr node = added == MPR_NONE ? MPR_NONE : mpri_variable_node(to, added);
    return node != MPR_NONE && folding == FOLD_FIXED && role != DECISION
               ? mpri_build_const(to, CALL, vars->lower[index])
               : node;
}

/* A constant folds into a sum or a product of two as it does in the builders. */
static mpr_expr build_folded(struct dag *dag, const struct parts *parts) {
    if (parts->op == MPR_OP_SUM)
        return mpri_build_sum(dag, CALL, parts->count, parts->operands, parts->data,
                              parts->data[parts->count]);
    for (int32_t i = 0; parts->op == MPR_OP_PRODUCT && parts->count == 2 && i < 2; i++) {
        if (mpri_op(dag, parts->operands[i]) == MPR_OP_CONST) {
            double factor = mpri_const_value(dag, parts->operands[i]);
            return mpri_build_sum(dag, CALL, 1, &parts->operands[1 - i], &factor, 0);
        }
    }
    return mpri_intern(dag, parts);
}

static mpr_code copy_nodes(struct dag *to, const mpr_model *from, enum folding folding,
                           mpr_expr *images) {
    const mpr_allocator *allocator = &to->context->allocator;
    const struct dag *dag = &from->dag;
    VEC(mpr_expr) operands = {0};
    mpr_expr image = WANTED;
    for (mpr_expr node = 0; (size_t)node < dag->nodes.count && image != MPR_NONE; node++) {
        if (images && images[node] == MPR_NONE)
            continue;
        struct parts parts = mpri_parts(dag, node);
        if (images && !VEC_RESERVE(allocator, operands, parts.count)) {
            mpri_out_of_memory(to->context);
            break;
        }
        bool has_new_constant = false;
        for (int32_t i = 0; images && i < parts.count; i++) {
            operands.items[i] = images[parts.operands[i]];
            has_new_constant |= mpri_op(to, operands.items[i]) == MPR_OP_CONST &&
                                mpri_op(dag, parts.operands[i]) != MPR_OP_CONST;
        }
        parts.operands = images ? operands.items : parts.operands;
        image = parts.op == MPR_OP_VAR ? copy_variable(to, from, folding, mpri_var_index(dag, node))
                : has_new_constant     ? build_folded(to, &parts)
                                       : mpri_intern(to, &parts);
        if (images)
            images[node] = image;
    }
    VEC_FREE(allocator, operands);
    return to->context->error;
}

mpr_code mpri_copy_wanted(mpr_model *to, const mpr_model *from, enum folding folding,
                          mpr_expr *images) {
    const mpr_allocator *allocator = &to->context.allocator;
    if (copy_nodes(&to->dag, from, folding, images) != MPR_OK)
        return to->context.error;
    if (!VEC_COPY(allocator, to->constraints, from->constraints) ||
        !VEC_COPY(allocator, to->objectives, from->objectives) ||
        !VEC_COPY(allocator, to->domains, from->domains))
        return mpri_out_of_memory(&to->context);
    if (!images)
        return MPR_OK;
    mpr_expr nothing = MPR_NONE; /* the body of a constraint that is not wanted */
    for (size_t i = 0; i < to->constraints.count; i++) {
        mpr_expr *body = &to->constraints.items[i].body;
        if (images[*body] == MPR_NONE && nothing == MPR_NONE)
            nothing = mpri_build_const(&to->dag, CALL, 0);
        *body = images[*body] == MPR_NONE ? nothing : images[*body];
    }
    for (size_t i = 0; i < to->objectives.count; i++)
        to->objectives.items[i].body = images[to->objectives.items[i].body];
    for (size_t i = 0; i < to->domains.count; i++)
        if (to->domains.items[i] != MPR_NONE)
            to->domains.items[i] = images[(mpr_expr)to->domains.items[i]];
    return to->context.error;
}

/* Extracts ----------------------------------------------------------------------------------- */

/* A host's rule may know nodes by their handles, and so does the trace of a rewriting. */
static bool must_keep_handles(const mpr_model *model) {
    return model->rule_count > 0 || model->options.number[OPTION_TRACE] != 0;
}

static mpr_model *extract_wanted(mpr_model *model, mpr_expr *images) {
    mpr_model *extract = mpri_alloc(&model->context.allocator, 1, sizeof *extract);
    if (!extract) {
        mpri_out_of_memory(&model->context);
        return NULL;
    }
    *extract = *model;
    extract->context.is_busy = false;
    extract->dag = (struct dag){.context = &extract->context, .vars.names = model->dag.vars.names};
    VEC_FORGET(extract->constraints);
    VEC_FORGET(extract->objectives);
    VEC_FORGET(extract->domains);
    if (mpri_copy_wanted(extract, model, images ? FOLD_FIXED : FOLD_NOTHING, images) == MPR_OK)
        return extract;
    mpri_extract_free(model, extract);
    return NULL;
}

static mpr_model *extract(mpr_model *model, bool only_if_smaller) {
    /* Below this, dead nodes cost a solve less than a copy does. */
    enum { FEW_NODES = 64 };
    if (must_keep_handles(model))
        return only_if_smaller ? model : extract_wanted(model, NULL);
    size_t whole = model->dag.nodes.count + model->dag.operands.count;
    bool may_stay = only_if_smaller && model->roles.count == 0;
    if (may_stay && whole <= FEW_NODES)
        return model;
    mpr_expr *images = mpri_want_roots(model, false);
    if (!images) {
        mpri_out_of_memory(&model->context);
        return NULL;
    }
    size_t live = mpri_want_operands(&model->dag, images);
    mpr_model *made = may_stay && whole <= 2 * live ? model : extract_wanted(model, images);
    mpri_free(&model->context.allocator, images);
    return made;
}

mpr_model *mpri_extract(mpr_model *model) { return extract(model, false); }

mpr_model *mpri_extract_if_smaller(mpr_model *model) { return extract(model, true); }

void mpri_extract_free(mpr_model *model, mpr_model *extract) {
    if (!extract || extract == model)
        return;
    const mpr_allocator *allocator = &model->context.allocator;
    if (extract->context.error != MPR_OK)
        mpri_fail(&model->context, extract->context.error, "%s", extract->context.error_text);
    extract->dag.vars.names = (struct names){0};
    mpri_dag_free(&extract->dag);
    VEC_FREE(allocator, extract->constraints);
    VEC_FREE(allocator, extract->objectives);
    VEC_FREE(allocator, extract->domains);
    mpri_free(allocator, extract);
}
