/* Rules that the host adds: registering them, and applying them to the model's nodes. */
#include "rewrite/internals.h"

static int32_t op_named(const mpr_model *model, const char *name, size_t length) {
    for (int32_t op = 0; op < OP_BUILTIN_COUNT || mpr_op_name(model, op);
         op = op + 1 == OP_BUILTIN_COUNT ? MPR_OP_FIRST_HOST : op + 1)
        if (strncmp(mpr_op_name(model, op), name, length) == 0 &&
            mpr_op_name(model, op)[length] == '\0')
            return op;
    return MPR_NONE;
}

static bool produces(const struct host_rule *rule, int32_t op) {
    for (int32_t i = 0; i < rule->product_count; i++)
        if (rule->products[i] == op)
            return true;
    return false;
}

/* Whether the products of the new rule lead back to its source. */
static bool closes_cycle(const mpr_model *model, const struct host_rule *added) {
    bool reached[MAX_HOST_RULES] = {false};
    for (int32_t round = 0; round <= model->rule_count; round++) {
        for (int32_t from = -1; from < model->rule_count; from++) {
            const struct host_rule *rule = from < 0 ? added : model->rules[from];
            if (from >= 0 && !reached[from])
                continue;
            if (produces(rule, added->source))
                return true;
            for (int32_t to = 0; to < model->rule_count; to++)
                reached[to] |= produces(rule, model->rules[to]->source);
        }
    }
    return false;
}

static mpr_code resolve_operators(mpr_model *model, struct host_rule *rule) {
    const mpr_rule_info *info = &rule->info;
    rule->source = op_named(model, info->source, strlen(info->source));
    if (rule->source <= MPR_OP_SUM)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_add_rule: rule '%s' cannot rewrite '%s', which is %s", info->name,
                         info->source, rule->source == MPR_NONE ? "no operator" : "linear already");
    for (const char *word = info->products + strspn(info->products, " "); *word;
         word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (rule->product_count == MAX_PRODUCTS)
            return mpri_fail(&model->context, MPR_ERROR_LIMIT,
                             "mpr_add_rule: rule '%s' passes the limit of %d products", info->name,
                             MAX_PRODUCTS);
        if ((rule->products[rule->product_count++] = op_named(model, word, length)) == MPR_NONE)
            return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                             "mpr_add_rule: rule '%s' produces '%.*s', which is no operator",
                             info->name, (int)length, word);
        word += length;
    }
    if (closes_cycle(model, rule))
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_add_rule: the products of rule '%s' lead back to '%s'", info->name,
                         info->source);
    return MPR_OK;
}

/* One block, with the texts after the struct. */
static struct host_rule *copy_rule(mpr_model *model, const mpr_rule *given) {
    const char *texts[] = {given->name, given->source, given->guard_text ? given->guard_text : "",
                           given->products};
    size_t bytes = sizeof(struct host_rule);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        bytes += strlen(texts[i]) + 1;
    struct host_rule *rule = mpri_alloc(&model->context.allocator, bytes, 1);
    if (!rule)
        return NULL;
    char *free_text = (char *)(rule + 1);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        size_t size = strlen(texts[i]) + 1;
        texts[i] = memcpy(free_text, texts[i], size);
        free_text += size;
    }
    *rule = (struct host_rule){.info = {sizeof(mpr_rule_info), texts[0], texts[1], texts[2],
                                        texts[3], MPR_BOTH, given->cost},
                               .user = given->user,
                               .guard = given->guard,
                               .apply = given->apply};
    return rule;
}

mpr_code mpr_add_rule(mpr_model *model, const mpr_rule *rule) {
    if (!mpri_is_idle(model, __func__))
        return MPR_ERROR_ARGUMENT;
    mpr_rule given = {0};
    if (rule)
        mpri_copy_sized(&given, sizeof given, rule);
    if (!given.name || !given.name[0] || strpbrk(given.name, " ,") || !given.source ||
        !given.products || !given.apply || given.cost < 0)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_add_rule: a rule needs a name without blanks or commas, a source, "
                         "products, a cost of at least 0 and `apply`");
    for (int32_t i = 0; mpr_rule_at(model, i); i++)
        if (mpri_edit_distance(given.name, strlen(given.name), mpr_rule_at(model, i)->name,
                               strlen(mpr_rule_at(model, i)->name)) == 0)
            return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                             "mpr_add_rule: there is a rule '%s' already", given.name);
    if (model->rule_count == MAX_HOST_RULES)
        return mpri_fail(&model->context, MPR_ERROR_LIMIT,
                         "mpr_add_rule: the limit of %d rules is reached", MAX_HOST_RULES);
    struct host_rule *copy = copy_rule(model, &given);
    mpr_code code = copy ? resolve_operators(model, copy) : mpri_out_of_memory(&model->context);
    if (code == MPR_OK)
        model->rules[model->rule_count++] = copy;
    else
        mpri_free(&model->context.allocator, copy);
    return code;
}

/* Termination rests on what rules declare, so that is checked, down to the node's operands. */
static void check_products(struct engine *e, const struct host_rule *rule, mpr_expr node,
                           mpr_expr replacement) {
    const struct dag *source = &e->program->model->dag;
    struct index_table *seen = &e->internals->seen;
    struct parts replaced = mpri_parts(source, node);
    for (int32_t i = 0; i < replaced.count; i++)
        if (!mpri_index_insert(&e->context->allocator, seen,
                               mpri_hash_mix(1, (uint64_t)replaced.operands[i]),
                               replaced.operands[i]))
            mpri_starve(e);
    PUSH(e, e->internals->descending, replacement);
    while (e->internals->descending.count > 0) {
        mpr_expr next = (mpr_expr)e->internals->descending.items[--e->internals->descending.count];
        struct probe probe = mpri_probe(seen, mpri_hash_mix(1, (uint64_t)next));
        int32_t found = mpri_probe_next(seen, &probe);
        while (found != MPR_NONE && found != next)
            found = mpri_probe_next(seen, &probe);
        struct parts parts = mpri_parts(source, next);
        if (found == next || parts.op == MPR_OP_CONST)
            continue;
        if (parts.op != MPR_OP_SUM && (parts.op == MPR_OP_VAR || !produces(rule, parts.op)))
            mpri_reject(e, MPR_ERROR_ARGUMENT,
                        "rule '%s' used '%s', which is neither among its products nor an operand",
                        rule->info.name, mpr_op_name(e->program->model, parts.op));
        if (!mpri_index_insert(&e->context->allocator, seen, mpri_hash_mix(1, (uint64_t)next),
                               next))
            mpri_starve(e);
        for (int32_t i = 0; i < parts.count; i++)
            PUSH(e, e->internals->descending, parts.operands[i]);
    }
    mpri_index_free(&e->context->allocator, seen);
}

mpr_expr mpri_apply_host_rule(struct engine *e, mpr_expr node) {
    for (int i = 0; i < e->internals->plan.host_choices.count; i++) {
        int32_t index = e->internals->plan.host_choices.rules[i];
        const struct host_rule *rule =
            e->program->model->rules[index - e->internals->plan.builtin_count];
        if (rule->source != mpri_op(&e->program->model->dag, node) ||
            (rule->guard && !rule->guard(rule->user, e->program->model, node)))
            continue;
        mpr_expr replacement = rule->apply(rule->user, e->program->model, node);
        if (e->context->error != MPR_OK || !mpri_is_node(&e->program->model->dag, replacement))
            mpri_reject(e, MPR_ERROR_ARGUMENT, "rule '%s' returned no expression", rule->info.name);
        check_products(e, rule, node, replacement);
        e->program->rule_uses[index][0]++;
        e->program->rule_uses[index][1]++;
        return replacement;
    }
    return node;
}
