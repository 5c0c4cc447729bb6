/* A condition as the number 0 or 1: from binaries that are there already, or else a new one. */
#include "rewrite/rules/shared.h"

/* The draft equals the truth of the site's condition. */
static void stand_in_exactly(struct engine *e, const struct site *site) {
    struct site both = {.node = site->node, .direction = MPR_BOTH};
    if (mpri_draft_length(e) != 1 || mpri_has_literal(e, site->node)) {
        mpri_stand_in(e, &both);
        return;
    }
    struct term term = e->terms.items[e->draft.first];
    mpri_adopt_literal(e, site->node, (struct literal){~term.id, term.coefficient < 0});
    mpri_flag(e, site->node, LINKED * MPR_BOTH);
    mpri_link_literal(e, site->node, MPR_BOTH);
    mpri_discard_draft(e);
}

static bool is_new_comparison(const struct engine *e, const struct site *site) {
    return mpri_is(e, site->node, MPR_OP_BETWEEN) && !mpri_has_literal(e, site->node);
}

static struct interval bounds_of(const struct engine *e, const struct site *site) {
    const double *data = mpri_look(e, site->node).data;
    return (struct interval){data[0], data[1]};
}

static bool tests_small_integer(struct engine *e, const struct site *site) {
    if (!is_new_comparison(e, site))
        return false;
    mpr_expr form = mpri_operand(e, site->node, 0);
    struct interval inside = mpri_intersect(bounds_of(e, site), mpri_tight(e, form));
    double inside_count = inside.hi - inside.lo + 1;
    double count = mpri_value_count(e, form);
    return mpri_is_integral(e, form) &&
           count <= (mpri_wants_values(e, form) ? TABLE_SIZE : FEW_VALUES) &&
           (!site->needs_literal ||
            (count > 1 && (inside_count == 1 || inside_count == count - 1)));
}

/*     [l <= x <= u] = the sum of y[v] over l <= v <= u */
static void read_values(struct engine *e, const struct site *site) {
    struct value_encoding values = mpri_values_of(e, mpri_operand(e, site->node, 0));
    mpri_values_term(e, 1, values, bounds_of(e, site));
    stand_in_exactly(e, site);
}

static bool is_function_of_values(struct engine *e, const struct site *site) {
    struct table table;
    return !site->needs_literal && !mpri_has_literal(e, site->node) &&
           mpri_follows_values(e, site->node, &table);
}

/*     [c(x)] = the sum of y[v] over the values v for which c holds, or 1 less the others */
static void read_table(struct engine *e, const struct site *site) {
    struct table table;
    mpri_follows_values(e, site->node, &table);
    const double *truth = mpri_table_values(e, &table);
    int32_t first = mpri_table_columns(e, &table, truth);
    int32_t balance = 0;
    for (int32_t i = 0; i < table.size; i++)
        balance += (truth[i] == 1) - (truth[i] == 0);
    mpri_constant_term(e, balance > 0);
    for (int32_t i = 0; i < table.size; i++)
        if (truth[i] == (balance <= 0))
            mpri_column_term(e, balance > 0 ? -1 : 1, first + i);
    stand_in_exactly(e, site);
}

struct decision {
    const struct partition_case *cases; /* NULL if there is no such partition */
    int32_t count, inside_count;
};

/* A partition of the site's form in which each case decides the comparison. */
static struct decision find_decision(struct engine *e, const struct site *site) {
    enum { LOOK_BACK = 16, MOST_CASES = 64 };
    mpr_expr form = mpri_operand(e, site->node, 0);
    struct interval bounds = bounds_of(e, site);
    double margin = mpri_is_integral(e, form) ? 0.5 : 0.99 * e->program->eps;
    struct decision found = {0};
    for (int32_t tried = 0, cursor = 0;
         tried < LOOK_BACK && (found.cases = mpri_next_partition(e, form, &cursor, &found.count));
         tried++) {
        int32_t outside_count = found.inside_count = 0;
        for (int32_t i = 0; i < found.count && i < MOST_CASES; i++) {
            struct interval range = found.cases[i].range;
            if (mpri_is_within(range, bounds))
                found.inside_count++;
            else
                outside_count += range.hi <= bounds.lo - margin || range.lo >= bounds.hi + margin;
        }
        if (found.inside_count + outside_count == found.count &&
            (!site->needs_literal || found.inside_count == 1 || outside_count == 1))
            return found;
    }
    return (struct decision){0};
}

static bool is_decided_by_branches(struct engine *e, const struct site *site) {
    return is_new_comparison(e, site) && find_decision(e, site).cases;
}

/*     [c] = the sum of the binaries of the branches in which c holds, or 1 less the others */
static void read_branches(struct engine *e, const struct site *site) {
    struct decision found = find_decision(e, site);
    bool by_inside = found.inside_count == 1 || (found.count - found.inside_count != 1 &&
                                                 2 * found.inside_count <= found.count);
    mpri_constant_term(e, !by_inside);
    for (int32_t i = 0; i < found.count; i++)
        if (mpri_is_within(found.cases[i].range, bounds_of(e, site)) == by_inside)
            mpri_literal_term(e, by_inside ? 1 : -1, found.cases[i].literal);
    stand_in_exactly(e, site);
}

/*     b => c   for MPR_BELOW,   not b => not c   for MPR_ABOVE
 * The literal of an `and`, `or` or `xor` stays continuous unless a rule that it guards needs more.
 */
static void add_literal(struct engine *e, const struct site *site) {
    if (!mpri_has_literal(e, site->node)) {
        bool is_junction = mpri_is(e, site->node, MPR_OP_AND) ||
                           mpri_is(e, site->node, MPR_OP_OR) || mpri_is(e, site->node, MPR_OP_XOR);
        int32_t column =
            mpri_add_column(e, is_junction ? MPR_CONTINUOUS : MPR_INTEGER, (struct interval){0, 1});
        mpri_adopt_literal(e, site->node, (struct literal){column, false});
        mpri_flag(e, site->node, HAS_OWN_BINARY);
    }
    mpri_link_literal(e, site->node, site->direction);
}

static bool orders_distinct_integers(struct engine *e, const struct site *site) {
    if (!is_new_comparison(e, site))
        return false;
    struct interval bounds = bounds_of(e, site);
    return bounds.lo == -HUGE_VAL && (bounds.hi == 0 || bounds.hi == -1) &&
           mpri_is_distinct_difference(e, mpri_operand(e, site->node, 0));
}

/*     [x <= y] is [x < y],   if x and y must differ */
static void share_order(struct engine *e, const struct site *site) {
    mpr_expr form = mpri_operand(e, site->node, 0);
    if (mpri_annex(e, form)->order == 0) {
        int32_t column = mpri_add_binary(e).column;
        mpri_annex(e, form)->order = column + 1;
    }
    mpri_adopt_literal(e, site->node, (struct literal){mpri_annex(e, form)->order - 1, false});
    mpri_flag(e, site->node, HAS_OWN_BINARY);
    mpri_link_literal(e, site->node, site->direction);
}

const struct rule mpri_literal_rules[] = {
    {RULE("literal-branches", "condition", MPR_BOTH,
          "a comparison that a disjunction's or the user's binaries decide", "", 1),
     .is_valid = is_decided_by_branches, .apply = read_branches},
    {RULE("literal-values", "condition", MPR_BOTH,
          "a comparison on an integer with a binary for each value", "", 2),
     .is_valid = tests_small_integer, .pays = mpri_comparison_wants_values, .apply = read_values,
     .needs_discrete_operand = true},
    {RULE("literal-table", "condition", MPR_BOTH,
          "any other condition on one integer with a binary for each value", "", 3),
     .is_valid = is_function_of_values, .apply = read_table},
    {RULE("literal-order", "condition", MPR_BOTH, "it orders two integers that must differ", "", 6),
     .is_valid = orders_distinct_integers, .apply = share_order, .needs_discrete_operand = true},
    {RULE("literal-binary", "condition", MPR_BOTH, "", "", 10), .apply = add_literal},
    {.info = {0}},
};
