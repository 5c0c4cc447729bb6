/* The passes in their order, and the budget that they share. */
#include "strengthen/pass.h"

#define PASS(name, when, products, own_stage, function)                                            \
    { RULE(name, "model", MPR_BOTH, when, products, 1), .stage = (own_stage), .run = (function) }

/* Those that change rows in place come first, and those that write the most come last. */
const struct rule mpri_passes[] = {
    PASS("count-quantiles", "only so many conditions may fail, and more than that bound one form",
         "", BOUNDING, mpri_bound_by_quantiles),
    PASS("product-assignment", "products of binaries that lie in assignment equations", "and",
         OPENING, mpri_multiply_assignments),
    PASS("differ-cliques", "three or more small integers must differ pairwise", "", OPENING,
         mpri_merge_disequalities),
    PASS("thresholds-cases", "several thresholds on one variable switch rows that it is in",
         "and or condition", OPENING, mpri_split_into_cases),
    PASS("row-indicators", "a row has a binary with 1e5 times any other coefficient", "indicator",
         OPENING, mpri_restate_huge_rows),
    PASS("big-m-least", "a binary has a larger coefficient than its row needs", "", CLOSING,
         mpri_shrink_big_m),
    PASS("failed-literals", "what one value of a binary implies is contradictory", "", CLOSING,
         mpri_fix_failed_literals),
    PASS("perspective", "when solving, a binary switches off the operand of a convex term", "",
         CLOSING, mpri_add_perspectives),
    PASS("conflict-cliques", "each two of three or more literals exclude each other", "", CLOSING,
         mpri_merge_conflicts),
    PASS("exclusive-hull", "binaries that exclude each other each imply a range of one linear form",
         "", CLOSING, mpri_join_exclusive_cases),
    PASS("thresholds-ordered", "several thresholds on one linear form have binaries", "", CLOSING,
         mpri_order_thresholds),
    PASS("whole-loads", "a demand is met by flows that go in whole loads", "", CLOSING,
         mpri_round_demands),
    PASS("switched-bounds", "one big-M row switches several columns off", "", CLOSING,
         mpri_disaggregate_bounds),
    PASS("switched-flows", "a capacity or balance row has terms that a binary switches off", "",
         CLOSING, mpri_strengthen_flows),
    PASS("tasks-load", "three or more tasks pairwise cannot overlap", "", CLOSING,
         mpri_bound_by_task_loads),
    PASS("machines-load", "three or more tasks cannot overlap where they share a machine",
         "between condition", CLOSING, mpri_bound_by_machine_loads),
    PASS("route-sums", "an assignment of arcs each puts one time after another", "", CLOSING,
         mpri_sum_routes),
    PASS("distinct-distances", "the distances between integers that must differ matter", "",
         CLOSING, mpri_spread_distinct_integers),
    PASS("product-knapsack", "the columns of a row have products with one other term", "", CLOSING,
         mpri_multiply_rows),
    PASS("disjunction-hull",
         "the branches of a disjunction each have several rows on the same columns", "", CLOSING,
         mpri_disaggregate_disjunctions),
    PASS("thresholds-shared", "several choices each put a threshold on one linear form", "",
         CLOSING, mpri_share_levels),
    PASS("pair-triangles", "each two of three binaries have a product, or each two a difference",
         "", CLOSING, mpri_close_pair_triangles),
    PASS("compare-triangles",
         "each two of three integers have a comparison that is used as a number", "", CLOSING,
         mpri_close_comparison_triangles),
    PASS("declare-integers",
         "an added column takes only whole values, and the target prefers to know", "", CLOSING,
         mpri_declare_integers),
    {.info = {0}},
};

bool mpri_add_inequality(struct pass *p, struct origin origin, double lower, double upper) {
    double terms = (double)mpri_draft_length(p->e);
    if (terms > p->allowance) {
        mpri_discard_draft(p->e);
        return false;
    }
    p->allowance -= terms;
    p->has_fired = true;
    mpri_blame(p->e, origin);
    mpri_post(p->e, lower, upper);
    return true;
}

void mpri_retire_side(struct pass *p, int32_t side) {
    struct rows *rows = &p->e->program->rows;
    if (side % 2)
        rows->lower.items[side / 2] = -HUGE_VAL;
    else
        rows->upper.items[side / 2] = HUGE_VAL;
}

void mpri_form_term(struct pass *p, double coefficient, int32_t form) {
    const struct implications *known = mpri_implications(p->s);
    const struct term *terms = mpri_form_terms(known, form);
    for (int32_t i = 0; i < known->forms.items[form].count; i++)
        mpri_column_term(p->e, coefficient * terms[i].coefficient, terms[i].id);
}

bool mpri_is_modest_beside(struct pass *p, int32_t form, double size) {
    const struct implications *known = mpri_implications(p->s);
    double largest = 0;
    for (int32_t i = 0; i < known->forms.items[form].count; i++)
        largest = mpri_max(largest, fabs(mpri_form_terms(known, form)[i].coefficient));
    return size < HUGE_VAL && size <= p->e->request->largest_big_m * largest;
}

/* A stronger bound is worth nothing if the relaxation no longer solves. So a small program may grow
 * several times over, and a large one by about its own size. */
static double budget_for(const mpr_program *program) {
    double terms = (double)(program->rows.columns.count + program->indicators.rows.columns.count);
    return 4000 + mpri_min(8 * terms, 200000 + 2 * terms);
}

/* Each pass may use half of what the earlier ones have left. */
void mpri_run_passes(struct engine *e, enum stage stage) {
    struct structure structure = mpri_structure(e, stage == CLOSING);
    double budget = budget_for(e->program);
    for (const struct rule *rule = mpri_passes; rule->info.name; rule++) {
        if (rule->stage != stage || !mpri_begin_pass(e, rule))
            continue;
        struct pass pass = {e, &structure, budget / 2, false};
        rule->run(&pass);
        budget = budget / 2 + pass.allowance;
        mpri_end_pass(e, pass.has_fired);
    }
    mpri_end_stage(e);
}
