/* The simplifying pass. It goes up the tape, and is repeated until nothing changes, since merging
 * one level can open the way to merging another. */
#include "expr/host.h"
#include "expr/simplify/simplifier.h"

#include <mpreform/transform.h>

enum { MOST_ROUNDS = 64 };

struct round {
    struct simplifier *s;
    struct tape tape;
    mpr_expr *results; /* by slot */
    /* A slot whose one user has the same operator is never built: that user gathers its operands.
     * So a chain of n sums costs O(n). */
    bool *deferred;
    weighted_list stack, leaves;
};

static bool nests(const struct dag *dag, int32_t op) {
    return op == MPR_OP_SUM || op == MPR_OP_PRODUCT || mpri_operator(dag, op)->is_associative;
}

static void find_deferred(struct round *round) {
    const struct tape *tape = &round->tape;
    mpr_expr *uses = round->results;
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        struct parts node = mpri_tape_parts(tape, slot);
        uses[slot] = 0;
        round->deferred[slot] = false;
        for (int32_t i = 0; i < node.count; i++) {
            int32_t operand = mpri_tape_operands(tape, slot)[i];
            round->deferred[operand] = uses[operand] == 0 &&
                                       mpri_op(tape->dag, node.operands[i]) == node.op &&
                                       nests(tape->dag, node.op);
            uses[operand] = 1;
        }
    }
}

/* Lists the results under a slot and the deferred slots below it, with their coefficients. Returns
 * the constant of a sum. */
static double gather(struct round *round, int32_t slot) {
    struct simplifier *s = round->s;
    double constant = 0;
    round->leaves.count = 0;
    mpri_simplifier_push(s, &round->stack, slot, 1);
    while (s->code == MPR_OK && round->stack.count > 0) {
        struct weighted top = round->stack.items[--round->stack.count];
        struct parts node = mpri_tape_parts(&round->tape, top.node);
        bool is_sum = node.op == MPR_OP_SUM;
        constant += is_sum ? top.weight * node.data[node.count] : 0;
        for (int32_t i = 0; i < node.count; i++) {
            int32_t operand = mpri_tape_operands(&round->tape, top.node)[i];
            double weight = is_sum ? top.weight * node.data[i] : 1;
            if (round->deferred[operand])
                mpri_simplifier_push(s, &round->stack, operand, weight);
            else
                mpri_simplifier_push(s, &round->leaves, round->results[operand], weight);
            constant = isfinite(weight) ? constant : (double)NAN;
        }
    }
    if (!isfinite(constant) && s->code == MPR_OK)
        s->code =
            mpri_fail(s->dag->context, MPR_ERROR_LIMIT,
                      "mpr_simplify: a coefficient of a flattened sum is too large for a double");
    return constant;
}

static mpr_expr make_from(struct simplifier *s, struct parts node, const weighted_list *operands) {
    if (!mpri_simplifier_ok(s, VEC_RESERVE(s->allocator, s->operands, operands->count)))
        return MPR_NONE;
    for (size_t i = 0; i < operands->count; i++)
        s->operands.items[i] = operands->items[i].node;
    node.count = (int32_t)operands->count;
    node.operands = s->operands.items;
    return mpri_simplifier_make(s, &node);
}

/* and, or, min and max: flat and sorted, with no repeats and at most one constant, which matters.
 */
static mpr_expr simplify_associative(struct simplifier *s, struct parts node,
                                     weighted_list *items) {
    const struct operator* op = mpri_operator(s->dag, node.op);
    struct parts pair = {.op = node.op, .count = 2};
    double constant = NAN;
    size_t kept = 0;
    for (size_t i = 0; i < items->count && s->code == MPR_OK; i++) {
        struct parts item = mpri_parts(s->dag, items->items[i].node);
        if (item.op == MPR_OP_CONST)
            constant = mpri_node_value(
                s->dag, &pair, (double[]){item.data[0], isnan(constant) ? item.data[0] : constant},
                0);
        else if (item.op != node.op)
            items->items[kept++] = items->items[i];
        for (int32_t k = 0; item.op == node.op && k < item.count; k++)
            mpri_simplifier_push(s, items, item.operands[k], 1);
    }
    items->count = kept;
    bool is_neutral = op->min_operands == 0 &&
                      constant == mpri_node_value(s->dag, &(struct parts){.op = node.op}, NULL, 0);
    if (!isnan(constant) && !is_neutral)
        mpri_simplifier_push(s, items, mpri_simplifier_const(s, constant), 1);
    mpri_simplifier_sort(s, items);
    kept = 0;
    for (size_t i = 0; i < items->count; i++)
        if (kept == 0 || items->items[i].node != items->items[kept - 1].node)
            items->items[kept++] = items->items[i];
    items->count = kept;
    if (kept == 1 && (!op->is_condition ||
                      mpri_operator(s->dag, mpri_op(s->dag, items->items[0].node))->is_condition))
        return items->items[0].node;
    return make_from(s, node, items);
}

/* The position that a constant first operand picks, found by offering the positions as values. */
static double chosen_position(struct simplifier *s, const struct parts *node, mpr_expr selector) {
    if (mpri_op(s->dag, selector) != MPR_OP_CONST ||
        !mpri_simplifier_ok(s, VEC_RESERVE(s->allocator, s->data, node->count)))
        return (double)NAN;
    for (int32_t i = 0; i < node->count; i++)
        s->data.items[i] = i == 0 ? mpri_const_value(s->dag, selector) : i;
    return mpri_node_value(s->dag, node, s->data.items, 0);
}

/* The exponent that makes a node a power of its first operand, or NaN. */
static double plain_exponent(const struct simplifier *s, int32_t op,
                             const struct weighted *operands) {
    if (op == MPR_OP_SQRT)
        return 0.5;
    if ((op != MPR_OP_POW && op != MPR_OP_SIGNPOW) ||
        mpri_op(s->dag, operands[1].node) != MPR_OP_CONST)
        return (double)NAN;
    double exponent = mpri_const_value(s->dag, operands[1].node);
    bool is_odd = mpri_is_whole(exponent) && !mpri_is_whole(exponent / 2);
    bool sign_is_idle = exponent != 0 && mpri_simplifier_facts(s, operands[0].node).range.lo >= 0;
    return op == MPR_OP_POW || is_odd || sign_is_idle ? exponent : (double)NAN;
}

static mpr_expr simplify_slot(struct round *round, int32_t slot) {
    struct simplifier *s = round->s;
    struct parts node = mpri_tape_parts(&round->tape, slot);
    const struct operator* op = mpri_operator(s->dag, node.op);
    if (node.op == MPR_OP_CONST || node.op == MPR_OP_VAR)
        return mpri_tape_node(&round->tape, slot);
    struct draft_sum sum = {.constant = gather(round, slot)};
    const struct weighted *leaves = round->leaves.items;
    if (s->code != MPR_OK)
        return MPR_NONE;
    if (node.op == MPR_OP_SUM) {
        for (size_t i = 0; i < round->leaves.count; i++)
            mpri_add_to_sum(s, &sum, leaves[i].node, leaves[i].weight);
        return mpri_finish_sum(s, &sum);
    }
    struct draft_product product = {.coefficient = 1};
    double exponent = plain_exponent(s, node.op, leaves);
    if (!isnan(exponent)) {
        mpri_add_to_product(s, &product, leaves[0].node, exponent);
        return mpri_finish_product(s, &product, true);
    }
    if (node.op == MPR_OP_PRODUCT || node.op == MPR_OP_DIVIDE) {
        for (size_t i = 0; i < round->leaves.count; i++)
            mpri_add_to_product(s, &product, leaves[i].node,
                                node.op == MPR_OP_DIVIDE && i == 1 ? -1 : 1);
        return mpri_finish_product(s, &product, true);
    }
    if (op->is_associative)
        return simplify_associative(s, node, &round->leaves);
    double position = op->chooses ? chosen_position(s, &node, leaves[0].node) : (double)NAN;
    if (!isnan(position))
        return leaves[(size_t)position].node;
    if (op->is_symmetric)
        mpri_simplifier_sort(s, &round->leaves);
    return make_from(s, node, &round->leaves);
}

static mpr_expr simplify_once(struct simplifier *s, mpr_expr expr) {
    struct round round = {.s = s};
    s->work = 0;
    s->code = mpri_tape_record(&round.tape, s->dag, 1, &expr);
    int32_t length = mpri_tape_length(&round.tape);
    if (s->code == MPR_OK) {
        round.results = TAPE_ARRAY(&round.tape, length, mpr_expr);
        round.deferred = TAPE_ARRAY(&round.tape, length, bool);
    }
    if (mpri_simplifier_ok(s, round.results && round.deferred))
        find_deferred(&round);
    for (int32_t slot = 0; slot < length && s->code == MPR_OK; slot++)
        if (!round.deferred[slot])
            expr = round.results[slot] = simplify_slot(&round, slot);
    VEC_FREE(s->allocator, round.stack);
    VEC_FREE(s->allocator, round.leaves);
    mpri_tape_free(&round.tape);
    return s->code == MPR_OK ? expr : MPR_NONE;
}

mpr_expr mpr_simplify(mpr_model *model, mpr_expr expr, int32_t flags, int32_t most_terms) {
    if (!model || !mpri_check_node(mpri_dag(model), __func__, expr))
        return MPR_NONE;
    if ((flags & ~(MPR_SIMPLIFY_EXPAND | MPR_SIMPLIFY_IGNORE_BOUNDS)) != 0 || most_terms < 0)
        return mpri_refuse(mpri_dag(model), __func__,
                           "a flag is unknown, or the number of terms is negative");
    struct simplifier s = {.dag = mpri_dag(model),
                           .allocator = &mpri_context(model)->allocator,
                           .use_bounds = !(flags & MPR_SIMPLIFY_IGNORE_BOUNDS),
                           .most_terms = flags & MPR_SIMPLIFY_EXPAND ? most_terms : 0};
    mpr_expr before = MPR_NONE;
    for (int rounds = 0; rounds < MOST_ROUNDS && expr != before && expr != MPR_NONE; rounds++) {
        before = expr;
        expr = mpri_let_hosts_simplify(model, expr);
        expr = expr == MPR_NONE ? expr : simplify_once(&s, expr);
    }
    VEC_FREE(s.allocator, s.known);
    mpri_index_free(s.allocator, &s.known_by_node);
    VEC_FREE(s.allocator, s.operands);
    VEC_FREE(s.allocator, s.data);
    VEC_FREE(s.allocator, s.constants);
    VEC_FREE(s.allocator, s.operand_facts);
    VEC_FREE(s.allocator, s.ranges);
    VEC_FREE(s.allocator, s.integral);
    VEC_FREE(s.allocator, s.pending);
    return expr;
}
