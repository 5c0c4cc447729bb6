/* Any function of small integers, which is exact through its values; and shared sums. */
#include "rewrite/rules/shared.h"

static double spread_of(const double *values, int32_t count) {
    struct interval range = INTERVAL_EMPTY;
    for (int32_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            range = mpri_hull(range, (struct interval){values[i], values[i]});
    return range.hi - range.lo;
}

/* These have exact forms over the reals, which are smaller unless the binaries are there anyway. */
bool mpri_is_piecewise_linear(const struct engine *e, mpr_expr node) {
    int32_t op = mpri_op(e->dag, node);
    return op == MPR_OP_ABS || op == MPR_OP_MIN || op == MPR_OP_MAX || op == MPR_OP_IF ||
           op == MPR_OP_ELEMENT || op == MPR_OP_PIECEWISE || op == MPR_OP_FLOOR ||
           (op == MPR_OP_MOD && mpri_is_fixed(e, mpri_operand(e, node, 1)));
}

static bool has_table(struct engine *e, const struct site *site) {
    struct table table;
    return mpri_find_table(e, site->node, false, &table) &&
           (table.size <= MODEST_TABLE ||
            (table.leaf_count == 1 && !mpri_is_piecewise_linear(e, site->node)));
}

/* A solve can refine envelopes instead, which takes a few rows where the optimum is. Long tables
 * together must leave most of the limit on terms to the rest of the model. */
static bool is_bulky(struct engine *e, const struct site *site) {
    struct table table;
    if (!mpri_is_relaxing(e, site->node) || !mpri_find_table(e, site->node, false, &table))
        return false;
    return table.size > MODEST_TABLE ||
           (table.size > FEW_VALUES && mpri_excess_terms(e) > TERM_LIMIT / 100.0);
}

static bool table_is_bulky(struct engine *e, const struct site *site) {
    return is_bulky(e, site) || mpri_is_curve_of_wide_integer(e, site);
}

static bool table_pays(struct engine *e, const struct site *site) {
    struct table table;
    mpri_find_table(e, site->node, false, &table);
    if (mpri_is_table_of_pairs(e, &table) && mpri_is(e, site->node, MPR_OP_ELEMENT))
        return true;
    if (table.leaf_count > 1)
        return !mpri_is_piecewise_linear(e, site->node) &&
               !mpri_is(e, site->node, MPR_OP_PRODUCT) && table.size <= 128;
    return mpri_domain_size(e, table.leaves[0]) <= FEW_VALUES &&
           (!mpri_is_piecewise_linear(e, site->node) || mpri_wants_values(e, table.leaves[0]));
}

/*     f = the sum of f(v) y[v] */
static void write_table(struct engine *e, const struct site *site) {
    struct table table;
    mpri_find_table(e, site->node, false, &table);
    const double *values = mpri_table_values(e, &table);
    int32_t first = mpri_table_columns(e, &table, values);
    mpri_note_spread(e, site->node, spread_of(values, table.size));
    for (int32_t i = 0; i < table.size; i++)
        if (!isnan(values[i]) && values[i] != 0)
            mpri_column_term(e, values[i], first + i);
    mpri_stand_in(e, &(struct site){.node = site->node, .direction = MPR_BOTH});
}

/* The broken line through the values of a function of one integer, if those that are not ruled out
 * are neighbours. */
static bool find_curve(struct engine *e, const struct site *site, mpr_expr *leaf,
                       struct broken_line *line) {
    struct table table;
    if (mpri_is_piecewise_linear(e, site->node) || !mpri_find_table(e, site->node, false, &table) ||
        table.leaf_count != 1)
        return false;
    *leaf = table.leaves[0];
    *line = (struct broken_line){.x = SCRATCH(e, double, table.size),
                                 .y = mpri_table_values(e, &table)};
    for (int32_t i = 0; i < table.size; i++) {
        if (isnan(line->y[i]))
            continue;
        line->x[line->count] = mpri_tight(e, *leaf).lo + i;
        line->y[line->count++] = line->y[i];
    }
    return line->count > 0 && line->x[line->count - 1] - line->x[0] == line->count - 1;
}

/* Where the function is undefined, the rule for the other half might give it another value. */
static bool is_convex_in_integer(struct engine *e, const struct site *site) {
    mpr_expr leaf;
    struct broken_line line;
    return site->direction != MPR_BOTH && !mpri_is_outside_its_span(e, site) &&
           find_curve(e, site, &leaf, &line) && mpri_wrong_kinks(&line, site->direction) == 0;
}

static bool has_no_values_yet(struct engine *e, const struct site *site) {
    struct table table;
    return mpri_find_table(e, site->node, false, &table) && !mpri_wants_values(e, table.leaves[0]);
}

/* That broken line is exact at the integers, and on its convex side needs no binary. */
static void write_convex_curve(struct engine *e, const struct site *site) {
    mpr_expr leaf = MPR_NONE;
    struct broken_line line = {0};
    find_curve(e, site, &leaf, &line);
    double steepest = 0;
    for (int32_t i = 1; i < line.count; i++)
        steepest = mpri_max(steepest, fabs(line.y[i] - line.y[i - 1]));
    mpri_note_spread(e, site->node, steepest);
    mpri_write_segments(e, site, &line, leaf, MPR_BOTH);
}

/* A sum that is too long and too often used to repeat:   r >= the sum,   r <= the sum */
static void write_sum(struct engine *e, const struct site *site) {
    struct site halves = {.node = site->node,
                          .direction =
                              mpri_has(e, site->node, IS_FLAT) ? MPR_BOTH : site->direction};
    mpri_column_term(e, 1, mpri_result(e, &halves, MPR_CONTINUOUS));
    struct parts sum = mpri_look(e, site->node);
    for (int32_t i = 0; i < sum.count; i++)
        mpri_node_term(e, -sum.data[i], sum.operands[i]);
    mpri_post_half(e, halves.direction);
}

const struct rule mpri_function_rules[] = {
    {RULE("function-segments", "function", MPR_BOTH, "the convex side of a function of one integer",
          "", 5),
     .is_valid = is_convex_in_integer, .pays = has_no_values_yet, .is_bulky = is_bulky,
     .apply = write_convex_curve},
    {RULE("function-table", "function", MPR_BOTH,
          "a function of a few small integers, or a table with two subscripts", "", 6),
     .is_valid = has_table, .pays = table_pays, .is_bulky = table_is_bulky, .apply = write_table},
    {RULE("sum-column", "sum", MPR_BOTH, "a shared sum that is not written in place", "", 1),
     .apply = write_sum},
    {.info = {0}},
};
