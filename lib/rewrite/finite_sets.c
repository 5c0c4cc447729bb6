/* A real variable that takes one of a few values v[k], as a pipe's diameter does. It is copied as
 * v[k] for an integer k, so that its functions have tables and its comparisons are exact. A set may
 * list the values, or an equation may tie it to an integer of the user. */
#include "rewrite/internals.h"

static bool is_curved(const struct dag *dag, const struct parts *parts) {
    int32_t varying = 0;
    for (int32_t i = 0; i < parts->count; i++)
        varying += mpri_op(dag, parts->operands[i]) != MPR_OP_CONST;
    switch (parts->op) {
    case MPR_OP_PRODUCT:
        return varying > 1;
    case MPR_OP_DIVIDE:
    case MPR_OP_INTDIV:
    case MPR_OP_MOD:
        return mpri_op(dag, parts->operands[1]) != MPR_OP_CONST;
    default:
        return parts->op == MPR_OP_POW || parts->op == MPR_OP_SIGNPOW ||
               parts->op == MPR_OP_PRECISION || parts->op >= OP_BUILTIN_COUNT ||
               (parts->op >= MPR_OP_SQRT && parts->op <= MPR_OP_ATANH);
    }
}

/* The operators above a number of the model that gain from knowing its values, as bits. */
enum { IN_CURVE = 1, IN_TEST = 2 };

/* For each node of the model, those that are in use. A variable's own set is no test. */
static const uint8_t *find_surroundings(struct engine *e) {
    const struct dag *dag = &e->program->model->dag;
    uint8_t *surroundings = SCRATCH_ZEROED(e, uint8_t, dag->nodes.count);
    for (mpr_expr node = (mpr_expr)e->internals->model_uses.count - 1; node >= 0; node--) {
        struct parts parts = mpri_parts(dag, node);
        if (e->internals->model_uses.items[node] == 0 ||
            (parts.op == MPR_OP_MEMBER && mpri_op(dag, parts.operands[0]) == MPR_OP_VAR))
            continue;
        unsigned above = mpri_operator(dag, parts.op)->is_condition
                             ? IN_TEST
                             : surroundings[node] | (is_curved(dag, &parts) ? IN_CURVE : 0U);
        for (int32_t i = 0; i < parts.count; i++)
            surroundings[parts.operands[i]] |= (uint8_t)above;
    }
    return surroundings;
}

/* How many points the set has; infinite if it holds an interval. They go to `points` unless that is
 * NULL. */
static double list_points(const struct parts *set, struct value *points) {
    double count = 0;
    for (const double *piece = set->data; piece < set->data + set->data_count; piece += 3) {
        struct interval range = {piece[0], piece[1]};
        if (piece[2] == 0 && range.lo < range.hi)
            return HUGE_VAL;
        range = piece[2] == 0 ? range : mpri_integers_in(range);
        double own = mpri_is_empty(range) ? 0 : range.hi - range.lo + 1;
        for (int32_t k = 0; points && k < own; k++)
            *points++ = mpri_constant(range.lo + k);
        count += own;
    }
    return count;
}

/* The listing of a real variable that lacks one, if it has one of those uses; else NULL. */
static struct listing *wanted_listing(struct engine *e, int32_t variable, unsigned uses,
                                      const uint8_t **surroundings) {
    mpr_expr node = e->program->model->dag.vars.nodes[variable];
    struct interval bounds = mpri_column_bounds(e->program, variable);
    if (e->program->is_integer[variable] || bounds.lo == bounds.hi || mpri_is_redirected(e, node) ||
        (size_t)node >= e->internals->model_uses.count ||
        e->internals->model_uses.items[node] == 0 || mpri_listing(e, variable))
        return NULL;
    *surroundings = *surroundings ? *surroundings : find_surroundings(e);
    if (!((*surroundings)[node] & uses))
        return NULL;
    while (e->internals->listings.count <= (size_t)variable)
        PUSH(e, e->internals->listings, (struct listing){0});
    return &e->internals->listings.items[variable];
}

/*     x = v[k],   for a new integer k */
static void index_points(struct engine *e, mpr_expr condition, const uint8_t **surroundings) {
    const struct dag *dag = &e->program->model->dag;
    struct parts set = mpri_parts(dag, condition);
    if (set.op != MPR_OP_MEMBER || mpri_op(dag, set.operands[0]) != MPR_OP_VAR ||
        list_points(&set, NULL) < 2 || list_points(&set, NULL) > FEW_VALUES)
        return;
    int32_t count = (int32_t)list_points(&set, NULL);
    int32_t variable = mpri_var_index(dag, set.operands[0]);
    struct listing *listing = wanted_listing(e, variable, IN_CURVE | IN_TEST, surroundings);
    if (!listing)
        return;
    if (listing->condition != condition + 1)
        *listing = (struct listing){
            .condition = condition + 1,
            .index = mpri_add_column(e, MPR_INTEGER, (struct interval){0, count - 1})};
    struct value *operands = SCRATCH(e, struct value, count + 1);
    operands[0] = mpri_value(e, mpri_column_node(e, listing->index));
    list_points(&set, operands + 1);
    const double first = 0;
    listing->value = mpri_apply(e, (struct call){MPR_OP_ELEMENT, count + 1, operands, 1, &first});
    listing->is_in_use = true;
    e->program->pinned[variable] = true;
    mpri_require_range(
        e, mpri_add(e, mpri_value(e, mpri_column_node(e, variable)), -1, listing->value),
        (struct interval){0, 0});
}

/*     x = (c - b k) / a,   from the row a x + b k = c */
static void follow_integer(struct engine *e, int32_t row, const uint8_t **surroundings) {
    const struct rows *rows = &e->program->rows;
    int64_t first = rows->starts.items[row];
    if (rows->starts.items[row + 1] != first + 2 ||
        rows->lower.items[row] != rows->upper.items[row])
        return;
    bool integer_is_first = e->program->is_integer[rows->columns.items[first]];
    int64_t real = first + integer_is_first;
    int64_t whole = first + !integer_is_first;
    int32_t leader = rows->columns.items[whole];
    struct interval range = mpri_column_bounds(e->program, leader);
    struct listing *listing =
        e->program->is_integer[leader] && range.hi - range.lo < FEW_VALUES
            ? wanted_listing(e, rows->columns.items[real], IN_CURVE, surroundings)
            : NULL;
    if (!listing)
        return;
    e->program->pinned[leader] = listing->is_in_use = true;
    listing->value = mpri_affine(mpri_value(e, mpri_column_node(e, leader)),
                                 -rows->values.items[whole] / rows->values.items[real],
                                 rows->lower.items[row] / rows->values.items[real]);
}

void mpri_index_finite_sets(struct engine *e) {
    const uint8_t *surroundings = NULL;
    for (size_t i = 0; i < e->internals->listings.count; i++)
        e->internals->listings.items[i].is_in_use = false;
    int32_t plain_rows = mpri_row_count(&e->program->rows);
    for (size_t i = 0; i < e->internals->implied.count; i++) {
        e->origin = mpri_origin(MPR_ITEM_VARIABLE, e->internals->implied.items[i].variable);
        index_points(e, e->internals->implied.items[i].condition, &surroundings);
    }
    for (size_t i = 0; i < e->program->model->constraints.count; i++) {
        const struct constraint *constraint = &e->program->model->constraints.items[i];
        struct range_view view;
        e->origin = mpri_origin(MPR_ITEM_CONSTRAINT, (int32_t)i);
        if (!e->internals->is_posted[i] &&
            !mpri_view_as_range(&e->program->model->dag, constraint, &view))
            index_points(e, constraint->body, &surroundings);
    }
    for (int32_t row = 0; row < plain_rows; row++)
        follow_integer(e, row, &surroundings);
}

bool mpri_is_indexed_set(const struct engine *e, mpr_expr condition) {
    const struct dag *dag = &e->program->model->dag;
    struct parts set = mpri_parts(dag, condition);
    const struct listing *listing =
        set.op == MPR_OP_MEMBER && mpri_op(dag, set.operands[0]) == MPR_OP_VAR
            ? mpri_listing(e, mpri_var_index(dag, set.operands[0]))
            : NULL;
    return listing && listing->condition == condition + 1;
}
