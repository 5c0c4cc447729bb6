/* Drafting rows, and writing them once every node that they name has its stand-in. */
#include "rewrite/internals.h"

/* Drafts ------------------------------------------------------------------------------------- */

void mpri_value_term(struct engine *e, double coefficient, struct value value) {
    e->draft.constant += coefficient * value.offset;
    if (!mpri_is_constant(value))
        mpri_node_term(e, coefficient * value.scale, value.node);
}

void mpri_literal_term(struct engine *e, double coefficient, struct literal literal) {
    if (literal.column != MPR_NONE)
        mpri_column_term(e, literal.negated ? -coefficient : coefficient, literal.column);
    if (literal.negated == (literal.column != MPR_NONE))
        e->draft.constant += coefficient;
}

void mpri_discard_draft(struct engine *e) {
    e->terms.count = e->draft.first;
    e->draft.constant = 0;
}

void mpri_post(struct engine *e, double lower, double upper) {
    mpri_submit(e, PLAIN_ROW, TRUE_LITERAL, (struct interval){lower, upper});
    mpri_discard_draft(e);
}

void mpri_post_half(struct engine *e, mpr_direction direction) {
    mpri_post(e, mpri_half_bounds(direction).lo, mpri_half_bounds(direction).hi);
}

static struct interval draft_range(const struct engine *e,
                                   struct interval (*node_range)(const struct engine *, mpr_expr)) {
    struct interval sum = {e->draft.constant, e->draft.constant};
    for (size_t i = e->draft.first; i < e->terms.count; i++) {
        struct term term = e->terms.items[i];
        struct interval range =
            term.id < 0 ? mpri_column_bounds(e->program, ~term.id) : node_range(e, term.id);
        sum = mpri_interval_add(sum, mpri_interval_scale(range, term.coefficient));
    }
    return sum;
}

void mpri_want_draft_bounds(struct engine *e, mpr_direction direction) {
    for (size_t i = e->draft.first; i < e->terms.count; i++)
        mpri_want_bounds(e, e->terms.items[i].id,
                         (e->terms.items[i].coefficient > 0) == (direction == MPR_BELOW) ? UPPER
                                                                                         : LOWER);
}

void mpri_submit_guarded(struct engine *e, enum row_kind kind, const struct site *site) {
    e->dag->vars.types[site->guard.column] = MPR_INTEGER;
    mpri_submit(e, kind, site->guard,
                site->direction == MPR_ABOVE ? (struct interval){site->bound, HUGE_VAL}
                                             : (struct interval){-HUGE_VAL, site->bound});
}

static void post_indicator(struct engine *e, struct site site) {
    mpri_trace_product(e, CONSTRUCT_INDICATOR);
    if (mpri_try_rules(e, CONSTRUCT_INDICATOR, &site))
        return;
    mpri_want_draft_bounds(e, site.direction);
    if (e->request->lenient)
        mpri_submit_guarded(e, DEFERRED_ROW, &site);
    else if (isinf(site.excess))
        mpri_refuse_for_bounds(e);
    else
        mpri_reject(e, MPR_ERROR_UNSUPPORTED, "no rule that is switched on rewrites 'indicator'");
}

void mpri_post_if(struct engine *e, struct literal guard, struct interval bounds,
                  struct interval otherwise) {
    if (guard.column == MPR_NONE) {
        if (!guard.negated)
            mpri_submit(e, PLAIN_ROW, TRUE_LITERAL, bounds);
        mpri_discard_draft(e);
        return;
    }
    struct interval sure = draft_range(e, mpri_sure);
    bool exact = otherwise.lo > -HUGE_VAL || otherwise.hi < HUGE_VAL;
    otherwise =
        mpri_intersect(otherwise, e->ranges.tight.count ? draft_range(e, mpri_tight) : sure);
    if (bounds.lo > sure.hi + SOLVER_TOLERANCE || bounds.hi < sure.lo - SOLVER_TOLERANCE) {
        mpri_imply(e, guard, FALSE_PROPOSITION);
    } else {
        if (sure.lo < bounds.lo)
            post_indicator(e, (struct site){MPR_NONE, MPR_ABOVE, guard, .bound = bounds.lo,
                                            .excess = bounds.lo - otherwise.lo,
                                            .excess_is_exact = exact});
        if (sure.hi > bounds.hi)
            post_indicator(e, (struct site){MPR_NONE, MPR_BELOW, guard, .bound = bounds.hi,
                                            .excess = otherwise.hi - bounds.hi,
                                            .excess_is_exact = exact});
    }
    mpri_discard_draft(e);
}

/* Stand-ins ---------------------------------------------------------------------------------- */

static void set_stand_in(struct engine *e, const struct site *site, int32_t stand_in) {
    for (int half = 0; half < 2; half++)
        if (site->direction & (1U << half))
            mpri_state(e, site->node)->stand_in[half] = stand_in;
}

int32_t mpri_result(struct engine *e, const struct site *site, uint8_t type) {
    if (mpri_state(e, site->node)->column == 0) {
        int32_t column = mpri_add_part(e, site->node, mpri_tight(e, site->node));
        mpri_state(e, site->node)->column = column + 1;
    }
    int32_t column = mpri_state(e, site->node)->column - 1;
    if (type != MPR_CONTINUOUS)
        e->dag->vars.types[column] = type;
    set_stand_in(e, site, OWN_COLUMN);
    return column;
}

/* Writing a shared stand-in into each of its users must not multiply the size of the program: it
 * has to be short or little used, and to end the chain of nodes. */
static bool may_repeat(size_t length, unsigned uses) { return length <= 8 || uses <= 4; }

void mpri_stand_in(struct engine *e, const struct site *site) {
    size_t length = e->terms.count - e->draft.first;
    const struct term *terms = e->terms.items + (length ? e->draft.first : 0);
    unsigned uses = mpri_state(e, site->node)->uses;
    bool in_place = may_repeat(length, uses);
    for (size_t i = 0; uses > 1 && i < length; i++)
        in_place &= terms[i].id < 0 || mpri_is(e, terms[i].id, MPR_OP_VAR);
    if (!in_place && !mpri_has(e, site->node, IS_CONDITION)) {
        mpri_column_term(e, -1, mpri_result(e, site, MPR_CONTINUOUS));
        mpri_post_half(e, mpri_opposite(site->direction));
    } else {
        mpri_stand_in_place(e, site);
    }
}

void mpri_stand_in_place(struct engine *e, const struct site *site) {
    size_t length = e->terms.count - e->draft.first;
    if (e->internals->pool.count + length > INT32_MAX - FIRST_POOLED)
        mpri_reject(e, MPR_ERROR_LIMIT, "the limit of 2^31 - 1 terms in stand-ins is reached");
    set_stand_in(e, site, (int32_t)e->internals->pool.count + FIRST_POOLED);
    PUSH(e, e->internals->pool, (struct term){e->draft.constant, (int32_t)length});
    for (size_t i = 0; i < length; i++)
        PUSH(e, e->internals->pool, e->terms.items[e->draft.first + i]);
    mpri_discard_draft(e);
}

int32_t mpri_stand_in_columns(const struct engine *e, mpr_expr node, mpr_direction half,
                              int32_t most, int32_t *columns) {
    int32_t stand_in = mpri_state(e, node)->stand_in[half - 1];
    if (stand_in < FIRST_POOLED) {
        columns[0] = mpri_state(e, node)->column - 1;
        return stand_in == OWN_COLUMN && columns[0] >= 0;
    }
    const struct term *head = &e->internals->pool.items[stand_in - FIRST_POOLED];
    if (head->coefficient != 0 || head->id > most)
        return 0;
    for (int32_t i = 0; i < head->id; i++) {
        if (head[i + 1].id >= 0 || head[i + 1].coefficient != 1)
            return 0;
        columns[i] = ~head[i + 1].id;
    }
    return head->id;
}

int32_t mpri_column_for(struct engine *e, mpr_expr node, mpr_direction direction) {
    if (mpri_is(e, node, MPR_OP_VAR))
        return mpri_var_index(e->dag, node);
    if (mpri_annex(e, node)->copies[direction - 1] == 0) {
        int32_t column = mpri_add_copy(e, node, direction);
        mpri_annex(e, node)->copies[direction - 1] = column + 1;
    }
    return mpri_annex(e, node)->copies[direction - 1] - 1;
}

int32_t mpri_add_copy(struct engine *e, mpr_expr node, mpr_direction direction) {
    struct draft outer = e->draft;
    e->draft = (struct draft){e->terms.count, 0};
    int32_t column = mpri_add_part(e, node, mpri_tight(e, node));
    mpri_column_term(e, 1, column);
    mpri_node_term(e, -1, node);
    mpri_post_half(e, direction);
    e->draft = outer;
    return column;
}

static bool is_sum_in_place(const struct engine *e, mpr_expr node) {
    if (!mpri_is(e, node, MPR_OP_SUM) || mpri_has(e, node, KEPT_WHOLE))
        return false;
    unsigned uses = mpri_state(e, node)->uses;
    size_t length = (size_t)mpri_operand_count(e, node);
    return uses <= 1 || length == 1 || (mpri_has(e, node, IS_FLAT) && may_repeat(length, uses));
}

static mpr_direction direction_for(struct interval bounds, double coefficient) {
    return coefficient > 0 ? mpri_halves_for(bounds) : mpri_opposite(mpri_halves_for(bounds));
}

/* Applies the rules that the terms on the `preparing` stack need. Only their signs matter. */
static void prepare(struct engine *e, struct interval bounds, struct origin origin) {
    while (e->internals->preparing.count > 0) {
        struct term term = e->internals->preparing.items[--e->internals->preparing.count];
        mpr_expr node = term.id;
        if (node < 0 || term.coefficient == 0 || mpri_is(e, node, MPR_OP_VAR) ||
            mpri_is_fixed(e, node))
            continue;
        double sign = copysign(1, term.coefficient);
        if (mpri_is(e, node, MPR_OP_NOT)) {
            PUSH(e, e->internals->preparing, (struct term){-sign, mpri_operand(e, node, 0)});
        } else if (is_sum_in_place(e, node)) {
            struct parts sum = mpri_look(e, node);
            for (int32_t i = mpri_has(e, node, IS_FLAT) ? 0 : sum.count; i-- > 0;)
                PUSH(e, e->internals->preparing,
                     (struct term){sign * sum.data[i], sum.operands[i]});
        } else {
            mpr_direction direction = direction_for(bounds, sign);
            mpri_step(e);
            e->origin = origin;
            mpri_need(e, node, direction);
            /* Implications go at once, while their nodes are still in the cache. */
            while (mpri_write_implication(e)) {
            }
            const int32_t *stand_in = mpri_state(e, node)->stand_in;
            for (int half = 0; half < 2; half++) {
                if (!(direction & (1U << half)) || stand_in[half] == OWN_COLUMN ||
                    (half == 1 && direction == MPR_BOTH && stand_in[0] == stand_in[1]))
                    continue;
                const struct term *head = &e->internals->pool.items[stand_in[half] - FIRST_POOLED];
                for (int32_t i = head->id; i > 0; i--)
                    if (head[i].id >= 0)
                        PUSH(e, e->internals->preparing,
                             (struct term){sign * head[i].coefficient, head[i].id});
            }
        }
    }
}

/* Unfolding rows into columns ---------------------------------------------------------------- */

/* The entries of the row being written: those of the two vectors from `first` on. */
struct entries {
    index_vec *columns;
    number_vec *values;
    size_t first;
    double constant;
};

static void add_entry(struct engine *e, struct entries *row, double value, int32_t column) {
    int32_t *position = &e->internals->positions.items[column];
    if (*position == 0) {
        PUSH(e, *row->columns, column);
        PUSH(e, *row->values, value);
        *position = (int32_t)(row->columns->count - row->first);
        return;
    }
    double *sum = &row->values->items[row->first + (size_t)*position - 1];
    *sum = mpri_net(*sum, value);
}

enum unfolded { UNFOLDED, LACKS_STAND_IN, HALVES_DIFFER };

static enum unfolded unfold_stand_in(struct engine *e, struct entries *row, struct term term,
                                     mpr_direction direction) {
    const struct node_state *state = mpri_state(e, term.id);
    int32_t stand_in = state->stand_in[direction == MPR_BELOW];
    if (stand_in == NO_STAND_IN || (direction == MPR_BOTH && state->stand_in[1] == NO_STAND_IN))
        return LACKS_STAND_IN;
    if (direction == MPR_BOTH && stand_in != state->stand_in[1])
        return HALVES_DIFFER;
    if (stand_in == OWN_COLUMN) {
        bool negated = state->column < 0;
        row->constant += negated ? term.coefficient : 0;
        add_entry(e, row, negated ? -term.coefficient : term.coefficient,
                  (negated ? -state->column : state->column) - 1);
        return UNFOLDED;
    }
    const struct term *head = &e->internals->pool.items[stand_in - FIRST_POOLED];
    row->constant += term.coefficient * head->coefficient;
    for (int32_t i = head->id; i > 0; i--)
        PUSH(e, e->internals->unfolding,
             (struct term){term.coefficient * head[i].coefficient, head[i].id});
    return UNFOLDED;
}

static enum unfolded unfold_term(struct engine *e, struct entries *row, struct term term,
                                 struct interval bounds) {
    mpr_expr node = term.id;
    if (node < 0) {
        add_entry(e, row, term.coefficient, ~node);
    } else if (term.coefficient == 0 || mpri_is_fixed(e, node)) {
        row->constant += term.coefficient == 0 ? 0 : term.coefficient * mpri_sure(e, node).lo;
    } else if (mpri_is(e, node, MPR_OP_VAR)) {
        add_entry(e, row, term.coefficient, mpri_var_index(e->dag, node));
    } else if (mpri_is(e, node, MPR_OP_NOT)) {
        row->constant += term.coefficient;
        PUSH(e, e->internals->unfolding,
             (struct term){-term.coefficient, mpri_operand(e, node, 0)});
    } else if (is_sum_in_place(e, node)) {
        struct parts sum = mpri_look(e, node);
        row->constant += term.coefficient * sum.data[sum.count];
        if (mpri_has(e, node, IS_FLAT))
            for (int32_t i = 0; i < sum.count; i++)
                add_entry(e, row, term.coefficient * sum.data[i],
                          mpri_var_index(e->dag, sum.operands[i]));
        else
            for (int32_t i = sum.count; i-- > 0;)
                PUSH(e, e->internals->unfolding,
                     (struct term){term.coefficient * sum.data[i], sum.operands[i]});
    } else {
        return unfold_stand_in(e, row, term, direction_for(bounds, term.coefficient));
    }
    return UNFOLDED;
}

/* Appends the terms to the row as merged columns, or else leaves it as it was. */
static enum unfolded unfold(struct engine *e, struct entries *row, size_t count,
                            const struct term *terms, struct interval bounds) {
    while (e->internals->positions.count < (size_t)e->dag->vars.count)
        PUSH(e, e->internals->positions, 0);
    enum unfolded result = UNFOLDED;
    for (size_t i = 0; i < count && result == UNFOLDED; i++) {
        result = unfold_term(e, row, terms[i], bounds);
        while (e->internals->unfolding.count > 0 && result == UNFOLDED)
            result = unfold_term(
                e, row, e->internals->unfolding.items[--e->internals->unfolding.count], bounds);
    }
    e->internals->unfolding.count = 0;

    size_t kept = row->first;
    double check = row->constant;
    for (size_t k = row->first; k < row->columns->count; k++) {
        e->internals->positions.items[row->columns->items[k]] = 0;
        if (result == UNFOLDED && row->values->items[k] != 0) {
            row->columns->items[kept] = row->columns->items[k];
            check += row->values->items[kept++] = row->values->items[k];
        }
    }
    row->columns->count = row->values->count = kept;
    if (!isfinite(check))
        mpri_reject(e, MPR_ERROR_LIMIT, "a coefficient passes the limit of a double, 1.8e308");
    return result;
}

static enum unfolded write_row(struct engine *e, const struct row_head *head, size_t count,
                               const struct term *terms) {
    mpr_program *program = e->program;
    struct guarded_rows *guarded =
        head->kind == INDICATOR_ROW ? &program->indicators : &program->shortfall.deferred;
    struct rows *rows = head->kind == PLAIN_ROW       ? &program->rows
                        : head->kind == QUADRATIC_ROW ? &program->quadratic_rows.rows
                                                      : &guarded->rows;
    struct entries row = {&rows->columns, &rows->values, rows->columns.count, 0};
    enum unfolded result = unfold(e, &row, count, terms, head->bounds);
    if (result != UNFOLDED)
        return result;
    struct interval bounds = {mpri_net(head->bounds.lo, -row.constant),
                              mpri_net(head->bounds.hi, -row.constant)};
    if (!mpri_rows_close(e->context, rows, bounds, head->origin))
        mpri_abandon(e);
    if (head->kind == QUADRATIC_ROW)
        PUSH(e, program->quadratic_rows.spans, e->curves->spans.items[head->span]);
    else if (head->kind != PLAIN_ROW)
        PUSH(e, guarded->guards, head->guard);
    return UNFOLDED;
}

/* The draft, under a head whose bounds do not count its constant yet. */
static void submit(struct engine *e, struct row_head head) {
    if (head.bounds.lo == -HUGE_VAL && head.bounds.hi == HUGE_VAL)
        return;
    size_t count = e->terms.count - e->draft.first;
    const struct term *terms = count ? e->terms.items + e->draft.first : NULL;
    head.bounds = (struct interval){mpri_net(head.bounds.lo, -e->draft.constant),
                                    mpri_net(head.bounds.hi, -e->draft.constant)};
    head.first_term = e->internals->pending_terms.count;
    if (write_row(e, &head, count, terms) == UNFOLDED)
        return;
    PUSH(e, e->internals->pending, head);
    for (size_t i = 0; i < count; i++)
        PUSH(e, e->internals->pending_terms, terms[i]);
}

void mpri_submit(struct engine *e, enum row_kind kind, struct literal guard,
                 struct interval bounds) {
    submit(e, (struct row_head){.bounds = bounds,
                                .guard = guard,
                                .kind = kind,
                                .span = (int32_t)e->curves->spans.count - 1,
                                .origin = e->origin});
}

static void prepare_draft(struct engine *e, struct interval bounds, struct origin origin) {
    for (size_t i = e->terms.count; i-- > e->draft.first;)
        PUSH(e, e->internals->preparing, e->terms.items[i]);
    prepare(e, bounds, origin);
    e->origin = origin;
}

bool mpri_write_pending_row(struct engine *e) {
    if (e->internals->pending.count == 0)
        return false;
    struct row_head head = e->internals->pending.items[--e->internals->pending.count];
    for (size_t i = head.first_term; i < e->internals->pending_terms.count; i++)
        PUSH(e, e->terms, e->internals->pending_terms.items[i]);
    e->internals->pending_terms.count = head.first_term;
    prepare_draft(e, head.bounds, head.origin);
    if (write_row(e, &head, e->terms.count, e->terms.items) != UNFOLDED) {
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
    while (unfold(e, &row, e->terms.count, e->terms.items, bounds) != UNFOLDED) {
        prepare_draft(e, bounds, e->origin);
        row.constant = e->draft.constant;
    }
    objective->constant = row.constant;
    mpri_discard_draft(e);
}
