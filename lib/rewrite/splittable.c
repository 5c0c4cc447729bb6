/* What a search can split to bring the envelopes closer: the variables under their arguments, or
 * those arguments themselves where they are fewer. */
#include "rewrite/internals.h"

#include "rewrite/rules/shared.h"

void mpri_hint_narrowed_nodes(struct engine *e) {
    const narrowed_nodes *narrowed = e->request->narrowed;
    e->origin = mpri_origin(MPR_ITEM_MODEL, 0);
    for (mpr_expr node = 0; narrowed && narrowed->count > 0 && node < mpri_node_count(e); node++) {
        uint64_t key = mpri_key_of(e, node);
        for (size_t i = 0; mpri_state(e, node)->uses > 0 && i < narrowed->count; i++)
            if (narrowed->items[i].key == key)
                mpri_hint_range(e, node, narrowed->items[i].range);
    }
}

/* What this pass notes of a node. */
struct node_role {
    bool is_function; /* of the model's variables: continuous, and defined all over their box */
    bool is_beneath;  /* an argument of an envelope that is not convex, or under one */
    int32_t envelope, place; /* 1 + the index of one that has it as an argument, or 0 */
};

/* The node for which a rule has added that variable, or MPR_NONE. */
static mpr_expr served_by(const struct engine *e, mpr_expr node) {
    return mpri_is(e, node, MPR_OP_VAR) &&
                   mpri_var_index(e->dag, node) >= e->program->variable_count
               ? mpri_state(e, node)->column - 1
               : MPR_NONE;
}

static bool is_function(struct engine *e, mpr_expr node, const struct node_role *roles) {
    struct parts parts = mpri_look(e, node);
    if (parts.op <= MPR_OP_VAR)
        return parts.op == MPR_OP_CONST ||
               mpri_var_index(e->dag, node) < e->program->variable_count;
    struct interval box[2];
    for (int32_t i = 0; i < parts.count; i++) {
        if (!roles[parts.operands[i]].is_function)
            return false;
        box[i % 2] = mpri_sure(e, parts.operands[i]);
    }
    return parts.op == MPR_OP_SUM || (parts.count <= 2 && mpri_is_smooth_step(e->dag, parts.op) &&
                                      mpri_node_is_total(e->dag, &parts, box));
}

/* Returns how many different arguments there are. */
static int32_t mark_arguments(const struct engine *e, struct node_role *roles) {
    int32_t count = 0;
    for (size_t k = 0; k < e->program->shortfall.envelopes.count; k++) {
        const struct envelope *envelope = &e->program->shortfall.envelopes.items[k];
        for (int i = 0; i < 2 && !envelope->is_convex && envelope->arguments[i] != MPR_NONE; i++) {
            mpr_expr node = envelope->arguments[i];
            mpr_expr served = served_by(e, node);
            roles[node].is_beneath = true;
            if (served >= 0 && mpri_state(e, served)->column - 1 == mpri_var_index(e->dag, node))
                node = served;
            count += roles[node].envelope == 0;
            roles[node].envelope = (int32_t)k + 1;
            roles[node].place = 1 + i;
        }
    }
    return count;
}

/* Returns how many variables lie beneath the arguments. */
static int32_t mark_beneath(const struct engine *e, struct node_role *roles) {
    int32_t count = 0;
    for (mpr_expr node = mpri_node_count(e); node-- > 0;) {
        if (!roles[node].is_beneath || mpri_is_fixed(e, node))
            continue;
        for (int32_t i = 0; i < mpri_operand_count(e, node); i++)
            roles[mpri_operand(e, node, i)].is_beneath = true;
        if (served_by(e, node) >= 0)
            roles[served_by(e, node)].is_beneath = true;
        else
            count += mpri_is(e, node, MPR_OP_VAR);
    }
    return count;
}

static double width_of(struct interval range) {
    return mpri_is_empty(range) ? 0
                                : mpri_min(range.hi - range.lo, LARGE_COMPARED * LARGE_COMPARED);
}

/* How much narrower the node would be if that operand were fixed in the middle of its range. */
static double width_due_to(const struct engine *e, const struct parts *parts, int32_t operand) {
    struct interval own = mpri_tight(e, parts->operands[operand]);
    if (parts->op == MPR_OP_SUM)
        return fabs(parts->data[operand]) * width_of(own);
    if (parts->count != 2 || !mpri_is_bounded(own))
        return width_of(own);
    struct interval box[] = {mpri_tight(e, parts->operands[0]), mpri_tight(e, parts->operands[1])};
    double whole = width_of(mpri_node_range(e->dag, parts, box));
    box[operand] = mpri_point(own.lo / 2 + own.hi / 2);
    /* Where the range is the operator's whole image, the operand's own width has to decide. */
    return mpri_max(whole - width_of(mpri_node_range(e->dag, parts, box)),
                    mpri_min(whole, width_of(own)) / 100);
}

static void list_dependences(struct engine *e, mpr_expr node) {
    struct shortfall *shortfall = &e->program->shortfall;
    struct parts parts = mpri_look(e, node);
    size_t first = shortfall->dependences.count;
    double total = 0;
    for (int32_t i = 0; i < parts.count; i++) {
        double width = width_due_to(e, &parts, i);
        total += width;
        if (width > 0)
            PUSH(e, shortfall->dependences, (struct dependence){node, parts.operands[i], width});
    }
    for (size_t k = first; k < shortfall->dependences.count; k++)
        shortfall->dependences.items[k].share /= total;
    if (served_by(e, node) >= 0)
        PUSH(e, shortfall->dependences, (struct dependence){node, served_by(e, node), 1});
}

void mpri_list_splittables(struct engine *e) {
    struct shortfall *shortfall = &e->program->shortfall;
    shortfall->node_count = mpri_node_count(e);
    struct node_role *roles = SCRATCH_ZEROED(e, struct node_role, shortfall->node_count);
    for (mpr_expr node = 0; node < shortfall->node_count; node++)
        roles[node].is_function = is_function(e, node, roles);
    int32_t argument_count = mark_arguments(e, roles);
    bool prefers_arguments = argument_count < mark_beneath(e, roles);
    for (mpr_expr node = shortfall->node_count; node-- > 0;) {
        const struct node_role *role = &roles[node];
        if (!role->is_beneath || mpri_is_fixed(e, node))
            continue;
        bool is_variable = mpri_is(e, node, MPR_OP_VAR) && role->is_function;
        if (!is_variable && !(prefers_arguments && role->envelope != 0 && role->is_function &&
                              mpri_state(e, node)->uses > 0)) {
            list_dependences(e, node);
            continue;
        }
        int32_t variable = is_variable ? mpri_var_index(e->dag, node) : MPR_NONE;
        uint64_t key = is_variable ? 0 : mpri_key_of(e, node);
        PUSH(e, shortfall->splittables,
             (struct splittable){node, variable, key, mpri_tight(e, node),
                                 mpri_is_integral(e, node), role->envelope - 1, role->place});
    }
}
