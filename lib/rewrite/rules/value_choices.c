/* Integers that are equal, or of which one is picked, stated on the binaries of their values. Rows
 * on the integers themselves would only tie their averages together. */
#include "rewrite/rules/shared.h"

/* The binaries of an item's values. A constant has one value, and no column. */
static struct value_encoding values_of_item(struct engine *e, struct value item) {
    return mpri_is_constant(item) ? (struct value_encoding){0, 1, MPR_NONE}
                                  : mpri_values_of(e, item.node);
}

/* The column of that value, or MPR_NONE if it is ruled out. */
static int32_t column_of_value(const struct engine *e, struct value_encoding values, double value) {
    double index = value - values.first;
    return index >= 0 && index < values.count && mpri_is_whole(index) &&
                   mpri_may_take(e, values, (int32_t)index)
               ? values.first_column + (int32_t)index
               : MPR_NONE;
}

/* An `if` or an element --------------------------------------------------------------------------
 */

/* Functions of a few variables have their tables instead. */
static bool picks_small_integers(struct engine *e, const struct site *site) {
    struct table table;
    if (!mpri_is_integral(e, site->node) || mpri_value_count(e, site->node) > FEW_VALUES)
        return false;
    double entries = 0;
    for (int32_t i = 1; i < mpri_operand_count(e, site->node); i++) {
        struct value item = mpri_operand_value(e, site->node, i);
        if (!mpri_is_integral_value(e, item) ||
            (!mpri_is_constant(item) && !mpri_is_integral(e, item.node)))
            return false;
        entries += mpri_is_constant(item) ? 1 : mpri_value_count(e, item.node);
    }
    return entries <= MODEST_TABLE && !mpri_follows_variables(e, site->node, &table);
}

/* It pays if the items have their binaries anyway; and so has the result, or they are very few. */
static bool all_want_values(struct engine *e, const struct site *site) {
    enum { FEW_ENTRIES = 16, MOST_ENTRIES = 400 };
    double entries = 0;
    for (int32_t i = 1; i < mpri_operand_count(e, site->node); i++) {
        mpr_expr item = mpri_operand_value(e, site->node, i).node;
        if (item != MPR_NONE && !mpri_wants_values(e, item))
            return false;
        entries += item == MPR_NONE ? 0 : mpri_domain_size(e, item);
    }
    return entries > 0 &&
           entries <= (mpri_wants_values(e, site->node) ? MOST_ENTRIES : FEW_ENTRIES);
}

static struct proposition *picks_of(struct engine *e, mpr_expr node) {
    if (mpri_is(e, node, MPR_OP_ELEMENT))
        return mpri_list_picks(e, node);
    struct proposition *picks = SCRATCH(e, struct proposition, 2);
    for (int i = 0; i < 2; i++)
        picks[i] = mpri_proposition(e, mpri_operand(e, node, 0), i);
    return picks;
}

/* A subscript that stands under a condition may point outside its array. */
static bool always_picks(const struct engine *e, mpr_expr node) {
    struct parts parts = mpri_look(e, node);
    return parts.op == MPR_OP_IF ||
           (mpri_is_integral(e, parts.operands[0]) &&
            mpri_is_within(mpri_tight(e, parts.operands[0]),
                           (struct interval){parts.data[0], parts.data[0] + parts.count - 2}));
}

/* With w[i, v] for "the item i is picked, and has the value v", this is the convex hull:
 *
 *     w[i, v] <= [a[i] = v],   the sum of w[i, v] over v = [i is picked],
 *     the sum of w[i, v] over i = [r = v] */
static void write_picked_values(struct engine *e, const struct site *site) {
    int32_t count = mpri_operand_count(e, site->node) - 1;
    const struct proposition *picks = picks_of(e, site->node);
    mpri_result(e, &(struct site){.node = site->node, .direction = MPR_BOTH}, MPR_CONTINUOUS);
    struct value_encoding results = mpri_values_of(e, site->node);
    /* For each item and value of the result: 1 + the column of w, or 0. */
    int32_t *shares = SCRATCH_ZEROED(e, int32_t, (size_t)count * (size_t)results.count);
    for (int32_t i = 0; i < count; i++) {
        struct value item = mpri_operand_value(e, site->node, i + 1);
        struct value_encoding values = values_of_item(e, item);
        int32_t first_share = mpri_column_count(e);
        for (int32_t k = 0; k < values.count; k++) {
            int32_t result =
                column_of_value(e, results, item.scale * (values.first + k) + item.offset);
            if (result == MPR_NONE || !(mpri_is_constant(item) || mpri_may_take(e, values, k)))
                continue;
            int32_t share = mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, 1});
            shares[i * results.count + result - results.first_column] = share + 1;
            if (mpri_is_constant(item))
                continue;
            mpri_column_term(e, 1, share);
            mpri_column_term(e, -1, values.first_column + k);
            mpri_post(e, -HUGE_VAL, 0);
        }
        for (int32_t share = first_share; share < mpri_column_count(e); share++)
            mpri_column_term(e, 1, share);
        mpri_proposition_term(e, -1, picks[i]);
        mpri_post(e, 0, 0);
    }
    for (int32_t v = 0; v < results.count; v++) {
        for (int32_t i = 0; i < count; i++)
            if (shares[i * results.count + v] != 0)
                mpri_column_term(e, 1, shares[i * results.count + v] - 1);
        mpri_column_term(e, -1, results.first_column + v);
        mpri_post(e, always_picks(e, site->node) ? 0 : -HUGE_VAL, 0);
    }
}

/* Equal integers ---------------------------------------------------------------------------------
 */

static bool equates_small_integers(struct engine *e, const struct site *site) {
    struct parts comparison = mpri_look(e, site->node);
    struct parts form = mpri_look(e, comparison.operands[0]);
    return form.op == MPR_OP_SUM && form.count == 2 && comparison.data[0] == comparison.data[1] &&
           mpri_is_integral(e, comparison.operands[0]) &&
           mpri_value_count(e, form.operands[0]) <= FEW_VALUES &&
           mpri_value_count(e, form.operands[1]) <= FEW_VALUES;
}

/* It pays where the model counts how often a label changes. Neighbours, as in x = w + 1, do better
 * with rows on the binaries alone. */
static bool is_counted_on_values(struct engine *e, const struct site *site) {
    if (!mpri_has(e, site->node, IS_NUMBER) || site->guard.column == MPR_NONE ||
        mpri_look(e, site->node).data[0] != 0)
        return false;
    for (int32_t i = 0; i < 2; i++) {
        mpr_expr term = mpri_operand(e, mpri_operand(e, site->node, 0), i);
        if (!mpri_wants_values(e, term) || mpri_value_count(e, term) > 64)
            return false;
    }
    return true;
}

/*     a x + b w = k,   with v' = (k - a v) / b:
 *     d[v] >= [x = v] - [w = v'],   d[v] >= 0,   g + the sum of d[v] <= 1 */
static void write_equal_values(struct engine *e, const struct site *site) {
    mpr_expr form = mpri_operand(e, site->node, 0);
    struct value_encoding x = mpri_values_of(e, mpri_operand(e, form, 0));
    struct value_encoding w = mpri_values_of(e, mpri_operand(e, form, 1));
    int32_t *surplus = SCRATCH(e, int32_t, x.count);
    int32_t count = 0;
    for (int32_t i = 0; i < x.count; i++) {
        if (!mpri_may_take(e, x, i))
            continue;
        const double *factors = mpri_look(e, form).data;
        int32_t partner = column_of_value(
            e, w, (mpri_look(e, site->node).data[0] - factors[0] * (x.first + i)) / factors[1]);
        surplus[count++] = partner == MPR_NONE
                               ? x.first_column + i
                               : mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, 1});
        if (partner == MPR_NONE)
            continue;
        mpri_column_term(e, 1, x.first_column + i);
        mpri_column_term(e, -1, partner);
        mpri_column_term(e, -1, surplus[count - 1]);
        mpri_post(e, -HUGE_VAL, 0);
    }
    for (int32_t i = 0; i < count; i++)
        mpri_column_term(e, 1, surplus[i]);
    mpri_literal_term(e, 1, site->guard);
    mpri_post(e, -HUGE_VAL, 1);
}

const struct rule mpri_value_choice_rules[] = {
    {RULE("choice-values", "if element", MPR_BOTH,
          "it and its items are integers with a binary for each value", "between condition", 17),
     .is_valid = picks_small_integers, .pays = all_want_values, .apply = write_picked_values},
    {RULE("compare-equal-values", "between", MPR_BELOW,
          "= between two integers with a binary for each value", "", 9),
     .is_valid = equates_small_integers, .pays = is_counted_on_values, .apply = write_equal_values,
     .needs_discrete_operand = true},
    {.info = {0}},
};
