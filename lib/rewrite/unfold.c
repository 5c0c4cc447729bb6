/* Writing a draft into the program, once every node that it names has its stand-in. */
#include "rewrite/internals.h"

static inline bool is_sum_in_place(const struct engine *e, mpr_expr node) {
    if (!mpri_is(e, node, MPR_OP_SUM) || mpri_has(e, node, KEPT_WHOLE))
        return false;
    unsigned uses = mpri_state(e, node)->uses;
    size_t length = (size_t)mpri_operand_count(e, node);
    return uses <= 1 || length == 1 ||
           (mpri_has(e, node, IS_FLAT) && mpri_may_repeat(length, uses));
}

/* The halves that a term needs, in a row that needs those of its body. */
static inline mpr_direction halves_of_term(mpr_direction halves, double coefficient) {
    return coefficient > 0 ? halves : mpri_opposite(halves);
}

static inline struct linear_terms terms_under(const struct engine *e, int32_t source) {
    if (source < 0)
        return mpri_pooled_terms(e, ~source);
    struct parts sum = mpri_look(e, source);
    return (struct linear_terms){sum.count, sum.operands, sum.data, sum.data[sum.count]};
}

/* Asking for stand-ins ----------------------------------------------------------------------- */

/* Applies the rules that one node needs, or else leaves its terms on the `preparing` stack. Only
 * the sign of a coefficient matters. */
static void prepare_node(struct engine *e, mpr_expr node, double coefficient, mpr_direction halves,
                         const struct origin *origin) {
    if (mpri_is(e, node, MPR_OP_NOT) && !mpri_is_fixed(e, node)) {
        node = mpri_operand(e, node, 0);
        coefficient = -coefficient;
    }
    if (coefficient == 0 || mpri_is_fixed(e, node) || mpri_is(e, node, MPR_OP_VAR))
        return;
    double sign = copysign(1, coefficient);
    if (is_sum_in_place(e, node)) {
        if (!mpri_has(e, node, IS_FLAT))
            PUSH(e, e->internals->preparing, (struct cursor){sign, node, 0});
        return;
    }
    mpr_direction direction = halves_of_term(halves, sign);
    const int32_t *stand_in = mpri_state(e, node)->stand_in;
    if (((direction & MPR_ABOVE) && stand_in[0] == NO_STAND_IN) ||
        ((direction & MPR_BELOW) && stand_in[1] == NO_STAND_IN)) {
        mpri_step(e);
        e->origin = *origin;
        mpri_need(e, node, direction);
    }
    /* Implications go at once, while their nodes are still in the cache. */
    mpri_write_implications(e);
    stand_in = mpri_state(e, node)->stand_in;
    for (int half = 0; half < 2; half++)
        if ((direction & (1U << half)) && stand_in[half] != OWN_COLUMN &&
            !(half == 1 && direction == MPR_BOTH && stand_in[0] == stand_in[1]))
            PUSH(e, e->internals->preparing,
                 (struct cursor){sign, ~(stand_in[half] - FIRST_POOLED), 0});
}

static void prepare_draft(struct engine *e, struct interval bounds, struct origin origin) {
    mpr_direction halves = mpri_halves_for(bounds);
    for (size_t i = e->draft.first, end = e->terms.count; i < end; i++) {
        if (e->terms.items[i].id >= 0)
            prepare_node(e, e->terms.items[i].id, e->terms.items[i].coefficient, halves, &origin);
        while (e->internals->preparing.count > 0) {
            struct cursor *top = &e->internals->preparing.items[e->internals->preparing.count - 1];
            struct linear_terms terms = terms_under(e, top->source);
            int32_t at = top->next;
            while (at < terms.count && terms.ids[at] < 0)
                at++;
            top->next = at + 1;
            e->internals->preparing.count -= at + 1 >= terms.count;
            if (at < terms.count)
                prepare_node(e, terms.ids[at], top->factor * terms.coefficients[at], halves,
                             &origin);
        }
    }
    e->origin = origin;
}

/* Unfolding nodes into columns --------------------------------------------------------------- */

static inline void add_entry(struct engine *e, struct entries *row, double value, int32_t column) {
    mpri_reserve_entries(e, row, 1);
    size_t end = row->columns->count;
    row->columns->items[end] = column;
    row->values->items[end] = value;
    mpri_truncate_entries(row, end + 1);
}

static inline void add_flat_sum(struct engine *e, struct entries *row, double factor,
                                struct linear_terms sum) {
    mpri_reserve_entries(e, row, (size_t)sum.count);
    int32_t *columns = row->columns->items + row->columns->count;
    double *values = row->values->items + row->columns->count;
    for (int32_t i = 0; i < sum.count; i++) {
        columns[i] = mpri_var_index(e->dag, sum.ids[i]);
        values[i] = factor * sum.coefficients[i];
    }
    mpri_truncate_entries(row, row->columns->count + (size_t)sum.count);
}

/* Adds the terms from `at` on as long as they are columns, and returns where they end. */
static inline int32_t add_columns(struct engine *e, struct entries *row, double factor,
                                  struct linear_terms terms, int32_t at) {
    if (at == terms.count || terms.ids[at] >= 0)
        return at;
    mpri_reserve_entries(e, row, (size_t)(terms.count - at));
    size_t end = row->columns->count;
    for (; at < terms.count && terms.ids[at] < 0; at++, end++) {
        row->columns->items[end] = ~terms.ids[at];
        row->values->items[end] = factor * terms.coefficients[at];
    }
    mpri_truncate_entries(row, end);
    return at;
}

/* Adds the columns of one node, or else leaves its terms on the `unfolding` stack. False if it
 * lacks a stand-in, or needs two that differ. */
static inline bool unfold_term(struct engine *e, struct entries *row, mpr_expr node,
                               double coefficient, mpr_direction halves) {
    if (mpri_is(e, node, MPR_OP_NOT) && coefficient != 0 && !mpri_is_fixed(e, node)) {
        row->constant += coefficient;
        node = mpri_operand(e, node, 0);
        coefficient = -coefficient;
    }
    if (coefficient == 0 || mpri_is_fixed(e, node)) {
        row->constant += coefficient == 0 ? 0 : coefficient * mpri_sure(e, node).lo;
        return true;
    }
    if (mpri_is(e, node, MPR_OP_VAR)) {
        add_entry(e, row, coefficient, mpri_var_index(e->dag, node));
        return true;
    }
    int32_t source = node;
    if (!is_sum_in_place(e, node)) {
        const struct node_state *state = mpri_state(e, node);
        mpr_direction direction = halves_of_term(halves, coefficient);
        int32_t stand_in = state->stand_in[direction == MPR_BELOW];
        if (stand_in == NO_STAND_IN || (direction == MPR_BOTH && stand_in != state->stand_in[1]))
            return false;
        if (stand_in == OWN_COLUMN) {
            bool negated = state->column < 0;
            row->constant += negated ? coefficient : 0;
            add_entry(e, row, negated ? -coefficient : coefficient,
                      (negated ? -state->column : state->column) - 1);
            return true;
        }
        source = ~(stand_in - FIRST_POOLED);
    }
    struct linear_terms terms = terms_under(e, source);
    row->constant += coefficient * terms.constant;
    int32_t done = terms.count;
    if (source >= 0 && mpri_has(e, node, IS_FLAT))
        add_flat_sum(e, row, coefficient, terms);
    else
        done = add_columns(e, row, coefficient, terms, 0);
    if (done < terms.count)
        PUSH(e, e->internals->unfolding, (struct cursor){coefficient, source, done});
    return true;
}

static bool unfold_node(struct engine *e, struct entries *row, mpr_expr node, double coefficient,
                        mpr_direction halves) {
    while (unfold_term(e, row, node, coefficient, halves)) {
        for (node = MPR_NONE; node == MPR_NONE;) {
            if (e->internals->unfolding.count == 0)
                return true;
            struct cursor *top = &e->internals->unfolding.items[e->internals->unfolding.count - 1];
            struct linear_terms terms = terms_under(e, top->source);
            int32_t at = add_columns(e, row, top->factor, terms, top->next);
            top->next = at + 1;
            e->internals->unfolding.count -= at + 1 >= terms.count;
            if (at < terms.count) {
                node = terms.ids[at];
                coefficient = top->factor * terms.coefficients[at];
            }
        }
    }
    e->internals->unfolding.count = 0;
    return false;
}

/* Appends the draft's terms to the row as merged columns, or else leaves it as it was. */
static MPRI_SPECIALISED bool unfold_draft(struct engine *e, struct entries *row,
                                          struct interval bounds) {
    size_t count = e->terms.count;
    size_t i = e->draft.first;
    for (;; i++) {
        mpri_reserve_entries(e, row, count - i);
        size_t end = row->columns->count;
        for (; i < count && e->terms.items[i].id < 0; i++, end++) {
            row->columns->items[end] = ~e->terms.items[i].id;
            row->values->items[end] = e->terms.items[i].coefficient;
        }
        mpri_truncate_entries(row, end);
        if (i == count)
            break;
        if (!unfold_node(e, row, e->terms.items[i].id, e->terms.items[i].coefficient,
                         mpri_halves_for(bounds))) {
            mpri_truncate_entries(row, row->first);
            return false;
        }
    }
    mpri_merge_entries(e, row);
    return true;
}

/* Rows --------------------------------------------------------------------------------------- */

/* a - b, or 0 if they cancel but for rounding. */
static inline struct interval less(struct interval a, double b) {
    return b == 0 ? a : (struct interval){mpri_net(a.lo, -b), mpri_net(a.hi, -b)};
}

/* The bounds count the draft's constant already. */
static MPRI_SPECIALISED bool write_row(struct engine *e, struct rows *rows, struct interval bounds,
                                       const struct origin *origin) {
    struct entries row = {&rows->columns, &rows->values, rows->columns.count, 0};
    if (!unfold_draft(e, &row, bounds))
        return false;
    if (!mpri_rows_close(e->context, rows, less(bounds, row.constant), *origin))
        mpri_abandon(e);
    return true;
}

static bool write_any_row(struct engine *e, const struct row_head *head) {
    mpr_program *program = e->program;
    struct guarded_rows *guarded =
        head->kind == INDICATOR_ROW ? &program->indicators : &program->shortfall.deferred;
    struct rows *rows = head->kind == PLAIN_ROW       ? &program->rows
                        : head->kind == QUADRATIC_ROW ? &program->quadratic_rows.rows
                                                      : &guarded->rows;
    if (!write_row(e, rows, head->bounds, &head->origin))
        return false;
    if (head->kind == QUADRATIC_ROW)
        PUSH(e, program->quadratic_rows.spans, e->curves->spans.items[head->span]);
    else if (head->kind != PLAIN_ROW)
        PUSH(e, guarded->guards, head->guard);
    return true;
}

static void postpone(struct engine *e, struct row_head head) {
    head.first_term = e->internals->pending_terms.count;
    PUSH(e, e->internals->pending, head);
    for (size_t i = e->draft.first; i < e->terms.count; i++)
        PUSH(e, e->internals->pending_terms, e->terms.items[i]);
}

static inline bool is_free(struct interval bounds) {
    return bounds.lo == -HUGE_VAL && bounds.hi == HUGE_VAL;
}

static void submit(struct engine *e, struct row_head head) {
    if (!is_free(head.bounds) && !write_any_row(e, &head))
        postpone(e, head);
}

void mpri_submit(struct engine *e, enum row_kind kind, struct literal guard,
                 struct interval bounds) {
    bounds = less(bounds, e->draft.constant);
    if (kind != PLAIN_ROW)
        submit(e, (struct row_head){bounds, guard, kind, (int32_t)e->curves->spans.count - 1,
                                    e->origin, 0});
    else if (!is_free(bounds) && !write_row(e, &e->program->rows, bounds, &e->origin))
        postpone(e, (struct row_head){.bounds = bounds, .kind = PLAIN_ROW, .origin = e->origin});
}

void mpri_post(struct engine *e, double lower, double upper) {
    mpri_submit(e, PLAIN_ROW, TRUE_LITERAL, (struct interval){lower, upper});
    mpri_discard_draft(e);
}

bool mpri_write_pending_row(struct engine *e) {
    if (e->internals->pending.count == 0)
        return false;
    struct row_head head = e->internals->pending.items[--e->internals->pending.count];
    for (size_t i = head.first_term; i < e->internals->pending_terms.count; i++)
        PUSH(e, e->terms, e->internals->pending_terms.items[i]);
    e->internals->pending_terms.count = head.first_term;
    mpri_step(e);
    prepare_draft(e, head.bounds, head.origin);
    if (!write_any_row(e, &head)) {
        struct row_head lower = head;
        lower.bounds.hi = HUGE_VAL;
        head.bounds.lo = -HUGE_VAL;
        submit(e, lower);
        submit(e, head);
    }
    mpri_discard_draft(e);
    return true;
}

void mpri_post_objective(struct engine *e) {
    struct program_objective *objective = &e->program->objective;
    struct interval bounds =
        mpri_half_bounds(objective->sense == MPR_MINIMIZE ? MPR_BELOW : MPR_ABOVE);
    struct entries row = {&objective->columns, &objective->values, 0, e->draft.constant};
    while (!unfold_draft(e, &row, bounds)) {
        prepare_draft(e, bounds, e->origin);
        row.constant = e->draft.constant;
    }
    objective->constant = row.constant;
    mpri_discard_draft(e);
}
