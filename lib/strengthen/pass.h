/* Passes over the whole model. Each reads the facts of lib/structure, and adds valid inequalities:
 * rows that tighten the relaxation and cut off no point of the model. */
#ifndef MPRI_PASS_H
#define MPRI_PASS_H

#include "structure/structure.h"

struct pass {
    struct engine *e;
    struct structure *s;
    double allowance; /* the terms that it may still add */
    bool has_fired;
};

/* passes.c ------------------------------------------------------------------------------------ */

/* Posts the draft as a row that serves that part of the model. If the allowance does not cover it,
 * this discards it and returns false. */
bool mpri_add_inequality(struct pass *p, struct origin origin, double lower, double upper);
/* Removes a side that a new row implies. */
void mpri_retire_side(struct pass *p, int32_t side);

/* These add to the draft. */
static inline void mpri_id_term(struct pass *p, double coefficient, literal_id literal) {
    mpri_literal_term(p->e, coefficient, mpri_literal_of(literal));
}
void mpri_form_term(struct pass *p, double coefficient, int32_t form);
/* Whether a coefficient of that size on a binary is safe beside the form's own. */
bool mpri_is_modest_beside(struct pass *p, int32_t form, double size);

/* The passes, each with its inequalities above it. */
typedef void pass_fn(struct pass *p);
pass_fn mpri_bound_by_quantiles, mpri_multiply_assignments, mpri_merge_disequalities,
    mpri_restate_huge_rows, mpri_fix_failed_literals, mpri_shrink_big_m, mpri_disaggregate_bounds,
    mpri_join_exclusive_cases, mpri_order_thresholds, mpri_share_levels, mpri_bound_by_task_loads,
    mpri_bound_by_machine_loads, mpri_strengthen_flows, mpri_round_demands, mpri_merge_conflicts,
    mpri_spread_distinct_integers, mpri_multiply_rows, mpri_disaggregate_disjunctions,
    mpri_close_pair_triangles, mpri_close_comparison_triangles, mpri_declare_integers,
    mpri_add_perspectives, mpri_split_into_cases, mpri_sum_routes;

#endif
