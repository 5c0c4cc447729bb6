/* A node as a function of a few small integers, evaluated at all their values. */
#include "rewrite/internals.h"

static bool is_listed(const mpr_expr *list, int32_t count, mpr_expr node) {
    for (int32_t i = 0; i < count; i++)
        if (list[i] == node)
            return true;
    return false;
}

/* The node is x, rather than x + c or not x, so that those share its binaries. */
static bool can_be_leaf(const struct engine *e, mpr_expr node) {
    return mpri_is_integral(e, node) && mpri_value(e, node).node == node &&
           mpri_value_count(e, node) <= TABLE_SIZE;
}

enum { SEEN_WORDS = 8 };

/* `seen` has a bit for each listed node, modulo its length, so that a new one needs no search. */
static inline bool add_node(const struct engine *e, struct table *table, mpr_expr node,
                            bool to_variables, uint64_t *seen) {
    uint64_t bit = UINT64_C(1) << (node & 63);
    seen += (uint32_t)node / 64 % SEEN_WORDS;
    if (mpri_is_fixed(e, node) ||
        ((*seen & bit) && (is_listed(table->leaves, table->leaf_count, node) ||
                           is_listed(table->inner, table->inner_count, node))))
        return true;
    *seen |= bit;
    bool is_variable = mpri_is(e, node, MPR_OP_VAR);
    if ((is_variable || !to_variables) && can_be_leaf(e, node)) {
        double size = table->size * mpri_value_count(e, node);
        if (table->leaf_count == TABLE_LEAVES || size > TABLE_SIZE)
            return false;
        table->leaves[table->leaf_count++] = node;
        table->size = (int32_t)size;
        return true;
    }
    if (is_variable || table->inner_count == TABLE_NODES || !mpri_has(e, node, IS_DISCRETE))
        return false;
    table->inner[table->inner_count++] = node;
    return true;
}

/* The leaves are the variables under the node, or else the nearest integer nodes. */
static bool collect(const struct engine *e, mpr_expr node, bool to_variables, struct table *table) {
    enum { MOST_OPERANDS = 1024 };
    table->leaf_count = 0;
    table->inner_count = table->size = 1;
    table->inner[0] = node;
    uint64_t seen[SEEN_WORDS] = {0};
    for (int32_t at = 0; at < table->inner_count; at++) {
        struct parts parts = mpri_look(e, table->inner[at]);
        for (int32_t i = 0; i < parts.count; i++)
            if (i == MOST_OPERANDS || !add_node(e, table, parts.operands[i], to_variables, seen))
                return false;
    }
    if (table->leaf_count == 2 && table->leaves[0] > table->leaves[1]) {
        mpr_expr later = table->leaves[0];
        table->leaves[0] = table->leaves[1];
        table->leaves[1] = later;
    }
    return table->leaf_count > 0;
}

/* Binaries of a single leaf are shared, so such a table is worth a few more entries. */
static double weight(const struct table *table) {
    return table->leaf_count == 1 ? table->size : 4.0 * table->size;
}

bool mpri_find_table(const struct engine *e, mpr_expr node, bool may_be_leaf, struct table *table) {
    if (!mpri_has(e, node, IS_DISCRETE))
        return false;
    bool found = !mpri_is(e, node, MPR_OP_VAR) && collect(e, node, true, table);
    struct table shallow;
    if (may_be_leaf && can_be_leaf(e, node))
        shallow = (struct table){
            .leaf_count = 1, .leaves = {node}, .size = (int32_t)mpri_value_count(e, node)};
    else if (mpri_is(e, node, MPR_OP_VAR) || !collect(e, node, false, &shallow))
        return found;
    if (!found || weight(&shallow) < weight(table))
        *table = shallow;
    return true;
}

static double leaf_value(const struct engine *e, const struct table *table, int32_t leaf,
                         int32_t combination) {
    for (int32_t i = 0; i < leaf; i++)
        combination /= (int32_t)mpri_value_count(e, table->leaves[i]);
    return mpri_tight(e, table->leaves[leaf]).lo +
           combination % (int32_t)mpri_value_count(e, table->leaves[leaf]);
}

/* An inner node with the values of its inner. The fixed ones, as in a wide `element`, are filled in
 * once. */
struct inner_node {
    struct parts parts;
    struct interval tight; /* of the node */
    double *values;
    double largest_fixed;
    struct varying_operand {
        int32_t position, slot;
    } * varying;
    int32_t varying_count;
};

static struct inner_node inner_node_of(struct engine *e, mpr_expr node) {
    struct parts parts = mpri_look(e, node);
    struct inner_node inner = {parts, mpri_tight(e, node), SCRATCH(e, double, parts.count),
                               .largest_fixed = 1};
    inner.varying = SCRATCH(e, struct varying_operand, parts.count);
    for (int32_t i = 0; i < parts.count; i++) {
        int32_t slot = *mpri_slot(e, parts.operands[i]);
        if (slot) {
            inner.varying[inner.varying_count++] = (struct varying_operand){i, slot - 1};
        } else {
            inner.values[i] = mpri_sure(e, parts.operands[i]).lo;
            inner.largest_fixed = mpri_max(inner.largest_fixed, fabs(inner.values[i]));
        }
    }
    return inner;
}

/* An undefined node may stand for any value in its range, as long as its users agree. */
static double inner_value(struct engine *e, const struct inner_node *inner, const double *known) {
    const struct parts *parts = &inner->parts;
    double size = inner->largest_fixed;
    for (int32_t i = 0; i < inner->varying_count; i++) {
        struct varying_operand operand = inner->varying[i];
        inner->values[operand.position] = known[operand.slot];
        size = mpri_max(size, fabs(known[operand.slot]));
    }
    double tolerance = mpri_rounding_at(size);
    if (parts->op == MPR_OP_BETWEEN && mpri_has_listings(e))
        tolerance = mpri_max(tolerance, SOLVER_TOLERANCE);
    double value = mpri_node_value(e->dag, parts, inner->values, tolerance);
    /* What is left of a cancellation must not become a divisor. */
    if (parts->op == MPR_OP_SUM &&
        mpri_net(value - parts->data[parts->count], parts->data[parts->count]) == 0)
        value = 0;
    return isnan(value) ? mpri_max(inner->tight.lo, mpri_min(inner->tight.hi, 0)) : value;
}

/* Lists the leaves and then the inner nodes, each after its inner. The inner ones were met from
 * the top down, so taking them from the last on nearly sorts them. */
static void order_nodes(const struct table *table, mpr_expr *order) {
    memcpy(order, table->leaves, (size_t)table->leaf_count * sizeof *order);
    order += table->leaf_count;
    for (int32_t i = 0; i < table->inner_count; i++) {
        mpr_expr moved = table->inner[table->inner_count - 1 - i];
        int32_t at = i;
        for (; at > 0 && order[at - 1] > moved; at--)
            order[at] = order[at - 1];
        order[at] = moved;
    }
}

double *mpri_table_values(struct engine *e, const struct table *table) {
    double *values = SCRATCH(e, double, table->size);
    double known[TABLE_LEAVES + TABLE_NODES] = {0};
    mpr_expr order[TABLE_LEAVES + TABLE_NODES] = {0};
    struct inner_node inner[TABLE_LEAVES + TABLE_NODES];
    int32_t count = table->leaf_count + table->inner_count;
    order_nodes(table, order);
    for (int32_t i = 0; i < count; i++)
        *mpri_slot(e, order[i]) = i + 1;
    for (int32_t i = table->leaf_count; i < count; i++)
        inner[i] = inner_node_of(e, order[i]);
    for (int32_t i = 0; i < count; i++)
        *mpri_slot(e, order[i]) = 0;
    struct interval tight = mpri_tight(e, order[count - 1]);
    for (int32_t combination = 0; combination < table->size; combination++) {
        for (int32_t i = 0; i < count; i++)
            known[i] = i < table->leaf_count ? leaf_value(e, table, i, combination)
                                             : inner_value(e, &inner[i], known);
        double value = known[count - 1];
        double slack = NEAR_MISS * mpri_max(1, fabs(value));
        values[combination] = value < tight.lo - slack || value > tight.hi + slack ? (double)NAN
                              : fabs(value) < 10 * ROUNDING                        ? 0
                                                                                   : value;
    }
    return values;
}

bool mpri_is_table_of_pairs(const struct engine *e, const struct table *table) {
    return table->leaf_count == 2 && mpri_wants_values(e, table->leaves[0]) &&
           mpri_wants_values(e, table->leaves[1]);
}

/* For each value v of the leaf:   the sum of p[c] over the combinations that have it = [leaf = v]
 */
static void write_marginals(struct engine *e, const struct table *table, int32_t first,
                            mpr_expr leaf, int32_t stride) {
    int32_t count = (int32_t)mpri_value_count(e, leaf);
    bool is_own_binary = count == 2 && mpri_is_boolean(e, leaf);
    int32_t values = is_own_binary ? MPR_NONE : mpri_values_of(e, leaf).first_column;
    for (int32_t v = 0; v < count; v++) {
        for (int32_t block = v * stride; block < table->size; block += count * stride)
            for (int32_t i = 0; i < stride; i++)
                mpri_column_term(e, 1, first + block + i);
        if (is_own_binary)
            mpri_proposition_term(e, -1, (struct proposition){leaf, v == 0});
        else
            mpri_column_term(e, -1, values + v);
        mpri_post(e, 0, 0);
    }
}

static int32_t add_joint_columns(struct engine *e, const struct table *table) {
    mpri_limit_terms(e, "a column for each entry of a table",
                     (double)TERMS_OF_A_VALUE * table->size);
    int32_t first = mpri_column_count(e);
    for (int32_t combination = 0; combination < table->size; combination++)
        mpri_add_column(e, IMPLIED_INTEGER, (struct interval){0, 1});
    for (int32_t i = 0, stride = 1; i < table->leaf_count;
         stride *= (int32_t)mpri_value_count(e, table->leaves[i++]))
        write_marginals(e, table, first, table->leaves[i], stride);
    return first;
}

/* All functions of two leaves share their columns, and p[v, v] = 0 if the two must differ. */
static int32_t pair_columns(struct engine *e, const struct table *table) {
    mpr_expr a = table->leaves[0];
    mpr_expr b = table->leaves[1];
    for (int32_t next = mpri_annex(e, a)->joints; next != 0;
         next = e->internals->joints.items[next - 1].next)
        if (e->internals->joints.items[next - 1].partner == b)
            return e->internals->joints.items[next - 1].first_column;
    int32_t first = add_joint_columns(e, table);
    bool differ = mpri_are_distinct(e, a, b);
    for (int32_t pair = 0; differ && pair < table->size; pair++)
        if (leaf_value(e, table, 0, pair) == leaf_value(e, table, 1, pair))
            e->dag->vars.upper[first + pair] = 0;
    PUSH(e, e->internals->joints, (struct joint){b, first, mpri_annex(e, a)->joints});
    mpri_annex(e, a)->joints = (int32_t)e->internals->joints.count;
    return first;
}

int32_t mpri_table_columns(struct engine *e, const struct table *table, const double *values) {
    int32_t first = table->leaf_count == 1   ? mpri_values_of(e, table->leaves[0]).first_column
                    : table->leaf_count == 2 ? pair_columns(e, table)
                                             : add_joint_columns(e, table);
    for (int32_t combination = 0; combination < table->size; combination++)
        if (isnan(values[combination]))
            e->dag->vars.upper[first + combination] = 0;
    return first;
}

void mpri_range_by_table(struct engine *e, mpr_expr node) {
    struct table table;
    /* Tables go by the tight ranges, which say nothing sure once they differ. */
    if (e->ranges.tight.count > 0 || !mpri_find_table(e, node, false, &table) ||
        table.size > MODEST_TABLE)
        return;
    const double *values = mpri_table_values(e, &table);
    struct interval range = INTERVAL_EMPTY;
    for (int32_t i = 0; i < table.size; i++)
        if (!isnan(values[i]))
            range = mpri_hull(range, mpri_point(values[i]));
    if (!mpri_is_empty(range))
        e->ranges.sure.items[node] = range;
}
