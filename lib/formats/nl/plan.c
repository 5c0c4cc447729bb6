/* Laying a model out as an .nl file wants it: bodies split into linear terms and the rest, shared
 * nodes made defined variables, and everything in the format's order. */
#include "base/sort.h"
#include "formats/nl/writer.h"

#include <mpreform/expr.h>

#include <math.h>

static bool is_ok(const struct nl_writer *writer) { return writer->context->error == MPR_OK; }

static bool is_semi(int32_t type) { return type == MPR_SEMICONTINUOUS || type == MPR_SEMIINTEGER; }

static void add_item(struct nl_writer *writer, struct nl_item item) {
    if (is_ok(writer))
        mpri_nl_allocated(writer, VEC_PUSH(&writer->context->allocator, writer->items, item));
}

static struct nl_item item_of(enum nl_role role, mpr_item kind, int32_t source, mpr_expr body) {
    return (struct nl_item){role, kind, source, body, .complement = MPR_NONE};
}

/* The format pairs a row with a variable and that variable's own bounds, each variable once. */
static bool is_complementarity_row(const mpr_model *model, mpr_expr condition, const bool *paired) {
    if (mpr_node_op(model, condition) != MPR_OP_COMPLEMENTS)
        return false;
    mpr_expr variable = mpr_node_operands(model, condition)[0];
    const double *bounds = mpr_node_data(model, condition);
    return mpr_var_lower(model, variable) == bounds[0] &&
           mpr_var_upper(model, variable) == bounds[1] &&
           !is_semi(mpr_var_type_of(model, variable)) && !paired[mpr_var_index(model, variable)];
}

static void collect_constraints(struct nl_writer *writer) {
    const mpr_model *model = writer->model;
    bool *paired = mpri_alloc_zeroed(&writer->context->allocator, (size_t)writer->variable_count,
                                     sizeof(bool));
    for (int32_t i = 0; mpri_nl_allocated(writer, paired) && i < mpr_constraint_count(model); i++) {
        if (!mpr_constraint_is_active(model, i))
            continue;
        mpr_expr body = mpr_constraint_body(model, i);
        struct nl_item item = item_of(NL_NONLINEAR_ROW, MPR_ITEM_CONSTRAINT, i, body);
        item.lower = mpr_constraint_lower(model, i);
        item.upper = mpr_constraint_upper(model, i);
        if (mpr_constraint_is_logical(model, i) && is_complementarity_row(model, body, paired)) {
            item.complement = mpr_node_operands(model, body)[0];
            item.expression = mpr_node_operands(model, body)[1];
            paired[mpr_var_index(model, item.complement)] = true;
        } else if (mpr_constraint_is_logical(model, i)) {
            item.role = NL_LOGICAL;
        }
        add_item(writer, item);
    }
    mpri_free(&writer->context->allocator, paired);
}

static void collect_items(struct nl_writer *writer) {
    mpr_model *model = writer->model;
    collect_constraints(writer);
    for (int32_t i = 0; i < writer->variable_count; i++) {
        mpr_expr variable = mpr_var_at(model, i);
        mpr_expr condition = mpr_var_domain(model, variable);
        if (condition != MPR_NONE)
            add_item(writer, item_of(NL_LOGICAL, MPR_ITEM_VARIABLE, variable, condition));
        if (is_semi(mpr_var_type_of(model, variable))) {
            mpr_expr on = mpr_between(model, mpr_var_lower(model, variable), variable,
                                      mpr_var_upper(model, variable));
            condition = mpr_or(model, mpr_eq(model, variable, mpr_const(model, 0)), on);
            add_item(writer, item_of(NL_LOGICAL, MPR_ITEM_VARIABLE, variable, condition));
        }
    }
    for (int32_t i = 0; i < mpr_objective_count(model); i++)
        add_item(writer,
                 item_of(NL_OBJECTIVE, MPR_ITEM_OBJECTIVE, i, mpr_objective_body(model, i)));
}

/* Counts stop at 2, which is all that matters. */
static void use(struct nl_node *node, int32_t times) {
    node->uses = node->uses + times < 2 ? node->uses + times : 2;
}

bool mpri_nl_count_uses(struct nl_writer *writer) {
    const mpr_model *model = writer->model;
    mpri_free(&writer->context->allocator, writer->nodes);
    writer->node_count = mpr_node_count(model);
    writer->nodes = mpri_alloc_zeroed(&writer->context->allocator, (size_t)writer->node_count,
                                      sizeof *writer->nodes);
    if (!mpri_nl_allocated(writer, writer->nodes) || !is_ok(writer))
        return false;
    for (size_t i = 0; i < writer->items.count; i++)
        use(&writer->nodes[writer->items.items[i].expression], 1);
    for (mpr_expr node = writer->node_count - 1; node >= 0; node--) {
        const mpr_expr *operands = mpr_node_operands(model, node);
        int32_t count = writer->nodes[node].uses ? mpr_node_operand_count(model, node) : 0;
        /* The argument of a piecewise term must be a variable, so it is treated as shared. */
        int32_t times = mpr_node_op(model, node) == MPR_OP_PIECEWISE ? 2 : 1;
        for (int32_t i = 0; i < count; i++)
            use(&writer->nodes[operands[i]], times);
    }
    return true;
}

/* Scratch for splitting a body: pairs of a node and its coefficient. */
struct weighted {
    VEC(mpr_expr) nodes;
    VEC(double) weights;
};

static void push_weighted(struct nl_writer *writer, struct weighted *list, mpr_expr node,
                          double weight) {
    const mpr_allocator *allocator = &writer->context->allocator;
    if (mpri_nl_allocated(writer, VEC_RESERVE(allocator, list->nodes, 1) &&
                                      VEC_PUSH(allocator, list->weights, weight)))
        list->nodes.items[list->nodes.count++] = node;
}

static void push_term(struct nl_writer *writer, mpr_expr variable, double coefficient) {
    struct nl_term term = {coefficient, variable};
    mpri_nl_allocated(writer, VEC_PUSH(&writer->context->allocator, writer->terms, term));
}

/* Expanding a shared sum of variables adds nothing, since each user must list them anyway. */
static bool may_expand(const struct nl_writer *writer, mpr_expr sum) {
    const mpr_expr *terms = mpr_node_operands(writer->model, sum);
    int32_t count = writer->nodes[sum].uses == 1 ? 0 : mpr_node_operand_count(writer->model, sum);
    for (int32_t i = 0; i < count; i++)
        if (mpr_node_op(writer->model, terms[i]) != MPR_OP_VAR)
            return false;
    return true;
}

/* Moves the linear terms of the item's own sums out of its expression. The list is a queue, whose
 * used front takes what stays behind. */
static void split_body(struct nl_writer *writer, struct nl_item *item, struct weighted *list) {
    mpr_model *model = writer->model;
    double constant = 0;
    size_t kept = 0;
    list->nodes.count = list->weights.count = 0;
    push_weighted(writer, list, item->expression, 1);
    item->first_term = writer->terms.count;
    for (size_t next = 0; next < list->nodes.count; next++) {
        mpr_expr node = list->nodes.items[next];
        double weight = list->weights.items[next];
        int32_t op = mpr_node_op(model, node);
        int32_t count = mpr_node_operand_count(model, node);
        const double *data = mpr_node_data(model, node);
        if (op == MPR_OP_VAR) {
            push_term(writer, node, weight);
        } else if (op == MPR_OP_CONST ||
                   (op == MPR_OP_SUM && (next == 0 || may_expand(writer, node)))) {
            for (int32_t i = 0; i < count; i++)
                push_weighted(writer, list, mpr_node_operands(model, node)[i], weight * data[i]);
            constant += weight * data[count];
        } else {
            list->nodes.items[kept] = node;
            list->weights.items[kept++] = weight;
        }
    }
    item->term_count = writer->terms.count - item->first_term;
    item->expression =
        mpr_sum(model, (int32_t)kept, list->nodes.items, list->weights.items, constant);
    if (item->role == NL_NONLINEAR_ROW && kept == 0)
        item->role = NL_LINEAR_ROW;
}

static void split_bodies(struct nl_writer *writer) {
    struct weighted list = {0};
    bool counted = mpri_nl_count_uses(writer);
    for (size_t i = 0; counted && i < writer->items.count && is_ok(writer); i++)
        if (writer->items.items[i].role != NL_LOGICAL)
            split_body(writer, &writer->items.items[i], &list);
    VEC_FREE(&writer->context->allocator, list.nodes);
    VEC_FREE(&writer->context->allocator, list.weights);
}

static bool sort_items(struct nl_writer *writer) {
    size_t count = writer->items.count;
    struct nl_item *sorted = mpri_alloc(&writer->context->allocator, count, sizeof *sorted);
    if (!mpri_nl_allocated(writer, sorted))
        return false;
    size_t next = 0;
    for (enum nl_role role = 0; role < NL_ROLE_COUNT; role++) {
        for (size_t i = 0; i < count; i++) {
            if (writer->items.items[i].role == role) {
                sorted[next++] = writer->items.items[i];
                writer->role_counts[role]++;
            }
        }
    }
    mpri_free(&writer->context->allocator, writer->items.items);
    writer->items.items = sorted;
    writer->items.capacity = count;
    return true;
}

static bool number_variables(struct nl_writer *writer) {
    const mpr_model *model = writer->model;
    writer->variables =
        mpri_alloc(&writer->context->allocator, (size_t)writer->variable_count, sizeof(mpr_expr));
    if (!mpri_nl_allocated(writer, writer->variables) || !mpri_nl_count_uses(writer))
        return false;
    for (mpr_expr node = 0; node < writer->node_count; node++) {
        int32_t op = mpr_node_op(model, node);
        bool is_defined = writer->nodes[node].uses > 1 && op != MPR_OP_VAR && op != MPR_OP_CONST;
        writer->nodes[node].number =
            is_defined ? writer->variable_count + writer->defined_count++ : MPR_NONE;
    }
    int32_t next = 0;
    for (int block = 0; block < (int)COUNT_OF(writer->block_ends); block++) {
        for (int32_t i = 0; i < writer->variable_count; i++) {
            mpr_expr variable = mpr_var_at(model, i);
            int32_t type = mpr_var_type_of(model, variable);
            bool is_integer = type != MPR_CONTINUOUS && type != MPR_SEMICONTINUOUS;
            if (block == (writer->nodes[variable].uses ? 0 : 2) + is_integer) {
                writer->nodes[variable].number = next;
                writer->variables[next++] = variable;
            }
        }
        writer->block_ends[block] = next;
    }
    return true;
}

/* Pushes a term with coefficient 0 for each variable under the item's expression. */
static void push_sparsity(struct nl_writer *writer, mpr_expr root, int32_t visit,
                          struct weighted *stack) {
    for (push_weighted(writer, stack, root, 0); stack->nodes.count != 0;) {
        stack->weights.count--;
        mpr_expr node = stack->nodes.items[--stack->nodes.count];
        if (writer->nodes[node].visit == visit)
            continue;
        writer->nodes[node].visit = visit;
        if (mpr_node_op(writer->model, node) == MPR_OP_VAR)
            push_term(writer, node, 0);
        for (int32_t i = mpr_node_operand_count(writer->model, node); i-- > 0;)
            push_weighted(writer, stack, mpr_node_operands(writer->model, node)[i], 0);
    }
}

/* The coefficient breaks ties, so that a sum does not depend on the order of its terms. */
static int compare_terms(const void *first, const void *second) {
    const struct nl_term *a = first;
    const struct nl_term *b = second;
    if (a->variable != b->variable)
        return a->variable < b->variable ? -1 : 1;
    return (a->coefficient > b->coefficient) - (a->coefficient < b->coefficient);
}

/* Renumbers, sorts and merges the item's terms. */
static void merge_terms(struct nl_writer *writer, struct nl_item *item) {
    if (item->term_count == 0)
        return;
    struct nl_term *terms = writer->terms.items + item->first_term;
    bool ascends = true;
    for (size_t k = 0; k < item->term_count; k++) {
        terms[k].variable = writer->nodes[terms[k].variable].number;
        ascends &= k == 0 || terms[k - 1].variable < terms[k].variable;
    }
    if (ascends)
        return;
    mpri_sort(terms, item->term_count, sizeof *terms, compare_terms);
    size_t last = 0;
    for (size_t k = 1; k < item->term_count; k++) {
        if (terms[k].variable == terms[last].variable)
            terms[last].coefficient += terms[k].coefficient;
        else
            terms[++last] = terms[k];
    }
    item->term_count = last + 1;
}

/* J and G segments list every variable of their body once, in order. The terms of a nonlinear body
 * move to the end of the list, where those of its expression can follow them. */
static bool complete_terms(struct nl_writer *writer) {
    struct weighted stack = {0};
    for (size_t i = 0; i < writer->items.count && is_ok(writer); i++) {
        struct nl_item *item = &writer->items.items[i];
        if (item->role != NL_LOGICAL && item->role != NL_LINEAR_ROW) {
            size_t first = writer->terms.count;
            for (size_t k = item->first_term; k < item->first_term + item->term_count; k++)
                push_term(writer, writer->terms.items[k].variable,
                          writer->terms.items[k].coefficient);
            push_sparsity(writer, item->expression, (int32_t)i + 1, &stack);
            item->first_term = first;
            item->term_count = writer->terms.count - first;
        }
        merge_terms(writer, item);
    }
    VEC_FREE(&writer->context->allocator, stack.nodes);
    VEC_FREE(&writer->context->allocator, stack.weights);
    return is_ok(writer);
}

void mpri_nl_list_items(struct nl_writer *writer) {
    collect_items(writer);
    if (mpri_nl_lower(writer))
        split_bodies(writer);
}

bool mpri_nl_lay_out(struct nl_writer *writer) {
    return sort_items(writer) && number_variables(writer) && complete_terms(writer);
}
