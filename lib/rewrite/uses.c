/* How each node of the normal form is used, which rules consult to choose among encodings. */
#include "rewrite/engine.h"

static void add_uses(const struct engine *e, mpr_expr node, unsigned uses) {
    struct node_state *state = mpri_state(e, node);
    uses += state->uses;
    state->uses = (uint8_t)(uses < UINT8_MAX ? uses : UINT8_MAX);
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

    struct interval range = mpri_sure(e, form);
    struct interval inside =
        mpri_intersect(range, (struct interval){parts->data[0], parts->data[1]});
    if (inside.lo == inside.hi || (inside.lo == range.lo && inside.hi == range.hi - 1))
        add_tests(e, form, 1);
}

void mpri_count_uses(struct engine *e) {
    for (size_t i = 0; i < e->roots.count; i++)
        if (!e->roots.items[i].is_hint || e->roots.items[i].origin.kind == MPR_ITEM_OBJECTIVE)
            add_uses(e, e->roots.items[i].node, 1);
    if (!mpri_is_constant(e->objective))
        mpri_flag(e, e->objective.node, IS_NUMBER);
    for (mpr_expr node = (mpr_expr)e->states.count - 1; node >= 0; node--) {
        unsigned uses = mpri_state(e, node)->uses;
        if (uses == 0 || mpri_is_fixed(e, node))
            continue;
        struct parts parts = mpri_look(e, node);
        bool is_logic = parts.op == MPR_OP_AND || parts.op == MPR_OP_OR || parts.op == MPR_OP_NOT;
        /* These two are always written in place, so their operand has all their uses. */
        bool is_transparent =
            parts.count == 1 && (parts.op == MPR_OP_SUM || parts.op == MPR_OP_NOT);
        for (int32_t i = 0; i < parts.count; i++) {
            add_uses(e, parts.operands[i], is_transparent ? uses : 1);
            if (!is_logic || uses > 1 || mpri_has(e, node, IS_NUMBER))
                mpri_flag(e, parts.operands[i], IS_NUMBER);
        }
    }
}

void mpri_count_tests(struct engine *e) {
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++) {
        if (mpri_state(e, node)->uses == 0 || mpri_is_fixed(e, node))
            continue;
        struct parts parts = mpri_look(e, node);
        if (parts.op == MPR_OP_BETWEEN)
            note_comparison(e, node, &parts);
        if (parts.op == MPR_OP_ELEMENT)
            add_tests(e, mpri_value(e, parts.operands[0]).node, parts.count);
        for (int32_t i = 0; parts.op == MPR_OP_ALLDIFF && i < parts.count; i++)
            add_tests(e, mpri_value(e, parts.operands[i]).node, 2.0 * parts.count);
    }
}
