/* Linear constraints and objectives go from the model to the program in one copy, and never enter
 * the normal form. */
#include "rewrite/internals.h"

enum { MOST_COPIES = 16 };

/* Copies the terms from `at` on as long as they are variables, and returns where they end. */
static inline int32_t copy_variables(struct engine *e, struct entries *row, double factor,
                                     const struct parts *sum, int32_t at) {
    const struct dag *source = &e->program->model->dag;
    int32_t end = at;
    while (end < sum->count && mpri_as_variable(source, sum->operands[end]) != MPR_NONE &&
           !mpri_is_redirected(e, sum->operands[end]))
        end++;
    if (end == at)
        return at;
    mpri_reserve_entries(e, row, (size_t)(end - at));
    size_t count = row->columns->count;
    for (; at < end; at++, count++) {
        row->columns->items[count] = mpri_as_variable(source, sum->operands[at]);
        row->values->items[count] = factor * sum->data[at];
    }
    mpri_truncate_entries(row, count);
    return at;
}

/* A sum within a sum, as s = s + term builds them, is copied into the first row that has it. Later
 * rows leave it to the normal form, which knows how often it is shared. But that folds fixed
 * variables and derives bounds, which hides duals, so where those matter more copies are made. */
static bool may_copy_inner_sum(struct engine *e, mpr_expr node, const struct parts *sum) {
    const struct dag *source = &e->program->model->dag;
    if (sum->op > MPR_OP_SUM || mpri_is_redirected(e, node))
        return false;
    if (sum->count == 0 || (sum->count == 1 && mpri_op(source, sum->operands[0]) == MPR_OP_VAR))
        return true;
    if ((e->request->for_duals || mpri_option(e, OPTION_PRESOLVE) == 0) &&
        (e->internals->copied_terms += (size_t)sum->count) <= MOST_COPIES * source->operands.count)
        return true;
    mpri_pad(e, &e->internals->copied_sums, (size_t)node / 32 + 1);
    uint32_t *bits = (uint32_t *)&e->internals->copied_sums.items[node / 32];
    uint32_t bit = UINT32_C(1) << node % 32;
    bool is_first = (*bits & bit) == 0;
    *bits |= bit;
    return is_first;
}

/* Copies sign * node if nothing but sums, constants and variables lie under it. */
static bool copy_if_plain(struct engine *e, struct entries *row, double sign, mpr_expr node) {
    const struct dag *source = &e->program->model->dag;
    static const double alone[] = {1, 0};
    struct parts sum = mpri_op(source, node) == MPR_OP_VAR
                           ? (struct parts){MPR_OP_SUM, 1, &node, 2, alone}
                           : mpri_parts(source, node);
    /* A sum that is not plain mostly shows that at its end, before any room is made. */
    if (sum.op > MPR_OP_SUM ||
        (sum.count > 0 && mpri_op(source, sum.operands[sum.count - 1]) > MPR_OP_SUM))
        return false;
    struct internals *walk = e->internals;
    for (struct cursor at = {sign, node, 0};;) {
        at.next = copy_variables(e, row, at.factor, &sum, at.next);
        if (at.next < sum.count) {
            mpr_expr inner = sum.operands[at.next];
            double factor = at.factor * sum.data[at.next++];
            sum = mpri_parts(source, inner);
            if (sum.op == MPR_OP_VAR || !may_copy_inner_sum(e, inner, &sum)) {
                walk->unfolding.count = 0;
                return false;
            }
            PUSH(e, walk->unfolding, at);
            at = (struct cursor){factor, inner, 0};
            continue;
        }
        row->constant = mpri_net(row->constant, at.factor * sum.data[sum.count]);
        if (walk->unfolding.count == 0)
            return true;
        at = walk->unfolding.items[--walk->unfolding.count];
        sum = mpri_parts(source, at.source);
    }
}

bool mpri_post_if_plain(struct engine *e, const struct constraint *constraint) {
    struct rows *rows = &e->program->rows;
    struct range_view view;
    if (!mpri_view_as_range(&e->program->model->dag, constraint, &view))
        return false;
    struct entries row = {&rows->columns, &rows->values, rows->columns.count, 0};
    bool is_plain = copy_if_plain(e, &row, 1, view.plus) &&
                    (view.minus == MPR_NONE || copy_if_plain(e, &row, -1, view.minus));
    if (!is_plain || (view.lower == -HUGE_VAL && view.upper == HUGE_VAL)) {
        mpri_truncate_entries(&row, row.first);
        return is_plain;
    }
    if (view.lower > view.upper)
        mpri_heed(e, mpri_contradiction(e->program, e->origin, MPR_NONE));
    mpri_merge_entries(e, &row);
    struct interval bounds = {mpri_net(view.lower, -row.constant),
                              mpri_net(view.upper, -row.constant)};
    if (!mpri_rows_close(e->context, rows, bounds, e->origin))
        mpri_abandon(e);
    return true;
}

bool mpri_post_objective_if_plain(struct engine *e, mpr_expr body) {
    struct program_objective *objective = &e->program->objective;
    struct entries row = {&objective->columns, &objective->values, 0, 0};
    if (!copy_if_plain(e, &row, 1, body)) {
        mpri_truncate_entries(&row, 0);
        return false;
    }
    mpri_merge_entries(e, &row);
    objective->constant = row.constant;
    return true;
}
