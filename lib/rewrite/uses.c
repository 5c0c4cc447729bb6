/* How each node of the normal form is used, which rules consult to choose among encodings. */
#include "rewrite/internals.h"

static inline void add_uses(struct node_state *state, unsigned uses, unsigned flags) {
    uses += state->uses;
    state->uses = (uint8_t)(uses < UINT8_MAX ? uses : UINT8_MAX);
    state->flags |= (uint16_t)flags;
}

static void add_tests(struct engine *e, mpr_expr node, double tests) {
    if (node == MPR_NONE || !mpri_is_integral(e, node) || !(mpri_value_count(e, node) < TERM_LIMIT))
        return;
    struct annex *annex = mpri_annex(e, node);
    annex->tests = (int32_t)mpri_min(annex->tests + tests, TERM_LIMIT);
}

static void note_comparison(struct engine *e, mpr_expr node, const struct parts *parts) {
    mpr_expr form = parts->operands[0];
    if (mpri_state(e, node)->uses > 1 || mpri_has(e, node, IS_NUMBER))
        mpri_flag(e, form, IS_WATCHED);
    if (!mpri_is_integral(e, form))
        return;
    struct interval range = mpri_sure(e, form);
    struct interval inside =
        mpri_intersect(range, (struct interval){parts->data[0], parts->data[1]});
    if (inside.lo == inside.hi || (inside.lo == range.lo && inside.hi == range.hi - 1))
        add_tests(e, form, 1);
}

void mpri_count_uses(struct engine *e) {
    for (size_t i = 0; i < e->internals->roots.count; i++)
        if (!e->internals->roots.items[i].is_hint ||
            e->internals->roots.items[i].origin.kind == MPR_ITEM_OBJECTIVE)
            add_uses(mpri_state(e, e->internals->roots.items[i].node), 1, 0);
    if (!mpri_is_constant(e->internals->objective))
        mpri_flag(e, e->internals->objective.node, IS_NUMBER);
    const struct dag dag = *e->dag;
    struct node_state *states = e->states.items;
    const struct interval *sure = e->ranges.sure.items;
    for (mpr_expr node = mpri_node_count(e); node-- > 0;) {
        unsigned uses = states[node].uses;
        struct parts parts = mpri_parts(&dag, node);
        if (parts.count == 0 || uses == 0 || mpri_is_point(sure[node]))
            continue;
        bool is_logic = parts.op == MPR_OP_AND || parts.op == MPR_OP_OR || parts.op == MPR_OP_NOT;
        unsigned flags = is_logic && uses == 1 ? states[node].flags & IS_NUMBER : IS_NUMBER;
        /* These two are always written in place, so their operand has all their uses. */
        bool is_transparent =
            parts.count == 1 && (parts.op == MPR_OP_SUM || parts.op == MPR_OP_NOT);
        for (int32_t i = 0; i < parts.count; i++)
            add_uses(&states[parts.operands[i]], is_transparent ? uses : 1, flags);
    }
}

/* A required `or` of ranges of one integer is its domain. The hull of that would take a binary for
 * each piece, so where the pieces are short the values get theirs instead. */
static void note_domain(struct engine *e, const struct root *root) {
    struct proposition pieces = {root->node, root->range.hi == 0};
    if (root->is_hint || !mpri_is_disjunction(e, pieces))
        return;
    mpr_expr node = MPR_NONE;
    double size = 0;
    for (int32_t i = 0; i < mpri_operand_count(e, pieces.node); i++) {
        struct proposition piece = mpri_member(e, pieces, i);
        mpr_expr form;
        struct interval range;
        if (piece.node == MPR_NONE && piece.negated)
            continue;
        if (!mpri_as_range(e, piece, &form, &range) || (node != MPR_NONE && form != node) ||
            !mpri_is_integral(e, form) || mpri_value_count(e, form) > MODEST_TABLE)
            return;
        node = form;
        range = mpri_intersect(range, mpri_tight(e, node));
        size += mpri_max(0, range.hi - range.lo + 1);
    }
    if (node != MPR_NONE && size < mpri_domain_size(e, node)) {
        mpri_annex(e, node)->domain = pieces.node + 1;
        mpri_annex(e, node)->domain_size = (int32_t)size;
    }
}

/* What is asked of a function's values is asked of those of its variables. */
static void pass_tests_down(struct engine *e, mpr_expr node) {
    struct table table;
    if (!mpri_wants_values(e, node) || !mpri_follows_variables(e, node, &table))
        return;
    for (int32_t i = 0; i < table.leaf_count; i++)
        add_tests(e, table.leaves[i], mpri_annex(e, node)->tests);
}

/* What is asked of the values of an `if` or an element is asked of those of its items. */
static void pass_tests_to_items(struct engine *e, mpr_expr node, const struct parts *parts) {
    for (int32_t i = 1; mpri_wants_values(e, node) && i < parts->count; i++)
        add_tests(e, mpri_value(e, parts->operands[i]).node, mpri_annex(e, node)->tests);
}

/* The least of several curves, such as the distance to the nearest depot, is far better stated by
 * the values of their variables. */
static void note_least(struct engine *e, const struct parts *parts) {
    struct table table;
    for (int32_t i = 0; i < parts->count; i++)
        if (!mpri_is_plain_form(e, parts->operands[i]) &&
            mpri_follows_variables(e, parts->operands[i], &table) && table.leaf_count == 1)
            add_tests(e, table.leaves[0], 1);
}

void mpri_count_tests(struct engine *e) {
    for (size_t i = 0; i < e->internals->roots.count; i++)
        note_domain(e, &e->internals->roots.items[i]);
    for (mpr_expr node = mpri_node_count(e); node-- > 0;) {
        if (mpri_is(e, node, MPR_OP_VAR) || mpri_state(e, node)->uses == 0 ||
            mpri_is_fixed(e, node))
            continue;
        if (mpri_annex_if_any(e, node))
            pass_tests_down(e, node);
        struct parts parts = mpri_look(e, node);
        if (parts.op == MPR_OP_MIN)
            note_least(e, &parts);
        if (parts.op == MPR_OP_IF || parts.op == MPR_OP_ELEMENT)
            pass_tests_to_items(e, node, &parts);
        if (parts.op == MPR_OP_BETWEEN)
            note_comparison(e, node, &parts);
        if (parts.op == MPR_OP_ELEMENT)
            add_tests(e, mpri_value(e, parts.operands[0]).node, parts.count);
        const struct operator* op = mpri_operator(e->dag, parts.op);
        for (int32_t i = 0; op->tested_values && i < parts.count; i++)
            add_tests(e, mpri_value(e, parts.operands[i]).node, op->tested_values(&parts));
    }
}
