/* Failing, memory, nodes and columns. */
#include "rewrite/internals.h"

#include <stdio.h>

_Noreturn void mpri_abandon(struct engine *e) { longjmp(e->internals->failure, 1); }

_Noreturn void mpri_reject(struct engine *e, mpr_code code, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mpri_fail(e->context, code, "%s: %s",
              mpri_label(e->program->model, mpri_source(e->origin)).text, text);
    mpri_abandon(e);
}

_Noreturn void mpri_starve(struct engine *e) {
    mpri_out_of_memory(e->context);
    mpri_abandon(e);
}

void mpri_heed(struct engine *e, enum presolve_result result) {
    if (result == OUT_OF_MEMORY)
        mpri_starve(e);
    if (result == CONTRADICTED)
        mpri_abandon(e);
}

double mpri_excess_terms(const struct engine *e) {
    const mpr_program *program = e->program;
    size_t lines = program->rows.lower.count + program->added_origins.count;
    size_t terms = program->rows.columns.count + program->product_values.count;
    size_t model = e->program->model->dag.nodes.count + e->program->model->dag.operands.count;
    return (double)(terms + TERMS_OF_A_LINE * lines) - TERMS_IN_PROPORTION * (double)model;
}

void mpri_limit_terms(struct engine *e, const char *what, double terms) {
    if (terms + mpri_max(0, mpri_excess_terms(e)) > TERM_LIMIT)
        mpri_reject(e, MPR_ERROR_LIMIT, "%s would take the program past the limit of %d terms",
                    what, TERM_LIMIT);
}

void mpri_heed_limits(struct engine *e) {
    mpri_limit_terms(e, "its rows", 0);
    if (mpri_now() > e->request->deadline ||
        mpri_cancelled(e->context, e->request->started, (double)NAN, (double)NAN)) {
        mpri_fail(e->context, MPR_ERROR_CANCELLED, "rewriting was cancelled");
        mpri_abandon(e);
    }
}

void mpri_step(struct engine *e) {
    e->internals->steps += 1 + e->internals->scratch.used / 256;
    if (e->internals->scratch.used != 0)
        mpri_arena_reset(&e->context->allocator, &e->internals->scratch);
    if (e->internals->steps < STEPS_BETWEEN_LOOKS)
        return;
    e->internals->steps = 0;
    mpri_heed_limits(e);
}

void *mpri_scratch(struct engine *e, size_t count, size_t item_size) {
    void *block =
        mpri_arena_alloc(&e->context->allocator, &e->internals->scratch, count, item_size);
    if (!block)
        mpri_starve(e);
    return block;
}

void *mpri_scratch_zeroed(struct engine *e, size_t count, size_t item_size) {
    return memset(mpri_scratch(e, count, item_size), 0, count * item_size);
}

static mpr_expr register_node(struct engine *e, mpr_expr node) {
    if (node == MPR_NONE)
        mpri_abandon(e);
    if (node < mpri_node_count(e))
        return node;
    if (!mpri_range_new_node(e->program, &e->ranges))
        mpri_starve(e);
    struct parts parts = mpri_look(e, node);
    bool discrete = parts.op != MPR_OP_VAR;
    bool flat = parts.op == MPR_OP_SUM;
    for (int32_t i = 0; i < parts.count; i++) {
        discrete = discrete && mpri_has(e, parts.operands[i], IS_DISCRETE);
        flat = flat && mpri_is(e, parts.operands[i], MPR_OP_VAR);
    }
    unsigned flags = (mpri_operator(e->dag, parts.op)->is_condition ? IS_CONDITION : 0U) |
                     (flat ? IS_FLAT : 0U) |
                     (discrete || mpri_is_integral(e, node) ? IS_DISCRETE : 0U);
    PUSH(e, e->states, (struct node_state){.flags = (uint16_t)flags});
    mpri_trace_node(e, node);
    if (discrete && parts.op > MPR_OP_SUM && !(mpri_sure(e, node).hi - mpri_sure(e, node).lo < 1e8))
        mpri_range_by_table(e, node);
    return node;
}

mpr_expr mpri_make_node(struct engine *e, const struct parts *parts) {
    mpri_trace_product(e, parts->op);
    return register_node(e, mpri_intern(e->dag, parts));
}

mpr_expr mpri_column_node(struct engine *e, int32_t column) {
    return register_node(e, mpri_variable_node(e->dag, column));
}

int32_t mpri_add_column(struct engine *e, uint8_t type, struct interval bounds) {
    PUSH(e, e->program->added_origins, e->origin);
    int32_t column = mpri_add_variable(e->dag, (mpr_var_type)type, bounds.lo, bounds.hi);
    if (column == MPR_NONE)
        mpri_abandon(e);
    return column;
}

int32_t mpri_add_part(struct engine *e, mpr_expr node, struct interval bounds) {
    int32_t column = mpri_add_column(e, MPR_CONTINUOUS, bounds);
    if (mpri_is_integral(e, node) && bounds.lo == rint(bounds.lo) && bounds.hi == rint(bounds.hi))
        PUSH(e, e->internals->whole_columns, column);
    return column;
}

struct literal mpri_add_binary(struct engine *e) {
    return (struct literal){mpri_add_column(e, MPR_INTEGER, (struct interval){0, 1}), false};
}

struct value mpri_add_unknown(struct engine *e, uint8_t type, struct interval bounds) {
    mpr_expr node = mpri_column_node(e, mpri_add_column(e, type, bounds));
    mpri_state(e, node)->column = e->rewriting + 1;
    return mpri_value(e, node);
}

struct annex *mpri_annex(struct engine *e, mpr_expr node) {
    if (mpri_state(e, node)->annex == 0) {
        PUSH(e, e->internals->annexes, (struct annex){0});
        mpri_state(e, node)->annex = (int32_t)e->internals->annexes.count;
    }
    return &e->internals->annexes.items[mpri_state(e, node)->annex - 1];
}
