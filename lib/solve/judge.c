#include "solve/judge.h"

#include "base/number.h"

/* Gaps --------------------------------------------------------------------------------------- */

/* The sizes in `units` come from the box, over which a nonlinear term may be far larger than it is
 * near the optimum. */
static double finest_term(const struct solving *s) {
    double finest = s->restatement.units.finest_term;
    return s->solution->is_curved && mpri_has_point(s) ? mpri_min(finest, s->best_terms) : finest;
}

/* Envelopes close in slowly, so with them the largest term at the incumbent sets the scale. */
double mpri_least_objective_size(const struct solving *s) {
    const struct units *units = &s->restatement.units;
    double term = s->solution->is_curved && mpri_has_point(s) ? s->best_terms : units->finest_term;
    return mpri_min(term, 1 / units->objective.scale);
}

/* What a relative gap is a share of. A large constant, or the far end of a wide range, must not
 * widen the gap: so this is the least of the distances to our origin, to the user's, and to the
 * best value that the bounds allow. */
static double size_of_cost(const struct solving *s, double cost) {
    const struct units *units = &s->restatement.units;
    double best = s->sign > 0 ? units->objective_range.lo : -units->objective_range.hi;
    return mpri_min(mpri_min(fabs(cost), fabs(cost - best)),
                    fabs(mpri_user_objective(s, cost)) / units->objective.scale);
}

/* The rounding error of a linear objective at the incumbent. The program has a column for each
 * variable. */
static double rounding_in_objective(const struct solving *s) {
    double size = 0;
    for (size_t k = 0; s->program && mpri_has_point(s) && k < s->program->objective.columns.count;
         k++)
        size += fabs(s->program->objective.values.items[k] *
                     s->incumbent[s->program->objective.columns.items[k]]);
    return SUM_ROUNDING * size;
}

double mpri_allowed_gap(const struct solving *s, double cost, double gap) {
    const struct units *units = &s->restatement.units;
    if (s->job.must_be_exact)
        return rounding_in_objective(s) + 10 * ROUNDING * fabs(cost);
    /* The floor near 0 stays a millionth of a term, however wide mip:gap is. */
    double near_zero = s->gap > EXACT_GAP ? gap / s->gap * EXACT_GAP : gap;
    double relative = mpri_max(mpri_max(gap, LEAST_GAP) * size_of_cost(s, cost),
                               mpri_max(near_zero, LEAST_GAP) * mpri_least_objective_size(s));
    double noise = SOLVER_ACCURACY * finest_term(s) + 10 * ROUNDING * fabs(cost);
    /* An origin that has been taken off the objective still leaves its rounding in the bound. */
    double whole = fabs(mpri_user_objective(s, cost)) / units->objective.scale;
    noise = mpri_max(noise, fmin(SOLVER_ACCURACY * whole, CURVED_GAP * finest_term(s)));
    double absolute = s->model->options.number[OPTION_ABSOLUTE_GAP] / units->objective.scale;
    return mpri_max(mpri_max(relative, noise), gap < s->gap ? absolute / 2 : absolute);
}

bool mpri_closes_gap(const struct solving *s, double bound, double gap) {
    return mpri_has_point(s) && (s->request.objective == MPR_NONE ||
                                 s->best_cost - bound <= mpri_allowed_gap(s, s->best_cost, gap));
}

/* A point that uses the check's tolerance may beat the true optimum by a little, which refutes
 * nothing. */
bool mpri_is_refuted(const struct solving *s, double bound, double cost) {
    double leaning = 10 * s->model->options.number[OPTION_FEASTOL];
    double gap = s->solution->is_curved ? CURVED_GAP : 10 * EXACT_GAP;
    return cost < HUGE_VAL &&
           bound - cost > mpri_max(gap, leaning) * mpri_max(fabs(cost), finest_term(s));
}

void mpri_take_bound(struct solving *s, double bound) {
    if (mpri_is_refuted(s, s->bound, s->best_cost))
        s->bound = -HUGE_VAL;
    if (s->assumes_big_m || !mpri_is_refuted(s, bound, s->best_cost))
        s->bound = mpri_max(s->bound, bound);
    else
        mpri_note_trouble(s, "the point passes the check but beats the solver's bound, as it may "
                             "within a tolerance or cvt:mip:eps of a comparison");
}

/* Linear programs ---------------------------------------------------------------------------- */

struct activity mpri_activity(const struct rows *rows, int32_t row, const double *columns) {
    struct activity activity = {0, 0};
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        double term = rows->values.items[k] * columns[rows->columns.items[k]];
        activity.value += term;
        activity.size += fabs(term);
    }
    return activity;
}

/* With d = c - A'y, every z has   c'z = c'x + d'(z - x) + y'(Az - Ax).   So c'z is at least c'x,
 * less what each column and row could gain by moving from x to the bound that its multiplier
 * prefers (Neumaier and Shcherbina, 2004). Returns those gains, and in *rounding what may be wrong
 * in them. */
static double possible_gain(const mpr_program *lp, const struct certificate *certificate,
                            bool has_costs, double *rounding) {
    const struct rows *rows = &lp->rows;
    int32_t count = lp->dag.vars.count;
    double *reduced = certificate->reduced_costs;
    double *sizes = reduced + count;
    memset(reduced, 0, 2 * (size_t)count * sizeof *reduced);
    for (size_t k = 0; has_costs && k < lp->objective.columns.count; k++) {
        int32_t column = lp->objective.columns.items[k];
        reduced[column] += mpri_cost_sign(lp) * lp->objective.values.items[k];
        sizes[column] += fabs(lp->objective.values.items[k]);
    }
    double gain = *rounding = 0;
    for (int32_t i = 0; i < mpri_row_count(rows); i++) {
        double *dual = &certificate->row_duals[i];
        double side = *dual > 0 ? rows->lower.items[i] : rows->upper.items[i];
        if (*dual == 0 || isinf(side)) {
            *dual = 0;
            continue;
        }
        struct activity activity = mpri_activity(rows, i, certificate->columns);
        gain += *dual * (activity.value - side);
        *rounding += 4 * ROUNDING * fabs(*dual) * (activity.size + fabs(side));
        for (int64_t k = rows->starts.items[i]; k < rows->starts.items[i + 1]; k++) {
            reduced[rows->columns.items[k]] -= *dual * rows->values.items[k];
            sizes[rows->columns.items[k]] += fabs(*dual * rows->values.items[k]);
        }
    }
    for (int32_t j = 0; j < count; j++) {
        if (fabs(reduced[j]) <= DUAL_ROUNDING * sizes[j])
            reduced[j] = 0;
        else
            gain += reduced[j] * (certificate->columns[j] -
                                  (reduced[j] > 0 ? lp->dag.vars.lower : lp->dag.vars.upper)[j]);
    }
    return gain;
}

double mpri_proved_bound(const mpr_program *lp, const struct certificate *certificate) {
    double rounding;
    double gain = possible_gain(lp, certificate, true, &rounding);
    return mpri_cost_sign(lp) * mpri_objective_value(lp, certificate->columns) -
           (fabs(gain) <= rounding ? 0 : gain);
}

/* This is Farkas's lemma: with no costs, a bound above 0 is one that no point can meet. */
bool mpri_proves_infeasible(const mpr_program *lp, const struct certificate *certificate,
                            double least) {
    double rounding;
    return -possible_gain(lp, certificate, false, &rounding) > least + rounding;
}

bool mpri_proves_unbounded(const mpr_program *cone, const double *direction) {
    const struct rows *rows = &cone->rows;
    for (int32_t i = 0; i < mpri_row_count(rows); i++)
        if (mpri_row_violation(rows, i, direction) >
            CHAIN_ROUNDING * mpri_activity(rows, i, direction).size)
            return false;
    double size = 0;
    for (size_t k = 0; k < cone->objective.columns.count; k++)
        size += fabs(cone->objective.values.items[k] * direction[cone->objective.columns.items[k]]);
    return -mpri_cost_sign(cone) * mpri_objective_value(cone, direction) > CHAIN_ROUNDING * size;
}

/* Searches ----------------------------------------------------------------------------------- */

/* The solver may have ignored the costs that are small beside the largest. At worst their columns
 * could all go to their cheaper bounds. */
static double unheeded_gain(const struct solving *s, const struct conditioned *conditioned,
                            const struct claim_of_run *claim) {
    const mpr_program *program = &conditioned->view.program;
    const struct program_objective *objective = &program->objective;
    double largest = 0;
    for (size_t k = 0; k < objective->columns.count; k++)
        largest = mpri_max(largest, fabs(objective->values.items[k]));
    double gain = 0;
    for (size_t k = 0; k < objective->columns.count; k++) {
        int32_t j = objective->columns.items[k];
        double value = objective->values.items[k];
        double at = claim->has_point && claim->outcome == MPR_OUTCOME_OPTIMAL
                        ? mpri_to_unit(conditioned->columns[j], claim->columns[j])
                        : mpri_cheaper_bound(program, j, -value);
        if (fabs(value) * s->limits->cost_ratio < largest)
            gain += fabs(value * (at - mpri_cheaper_bound(program, j, value)));
    }
    return gain * conditioned->objective_scale;
}

static enum doubt doubt_of_point(const struct solving *s, const struct conditioned *conditioned,
                                 const double *columns) {
    const mpr_program *program = &conditioned->view.program;
    bool is_nonlinear =
        program->is_curved && (program->size.natives > 0 || program->product_values.count > 0);
    for (int32_t j = 0; j < program->dag.vars.count; j++) {
        double size = fabs(mpri_to_unit(conditioned->columns[j], columns[j]));
        if (is_nonlinear && size > s->limits->largest_value)
            return LARGE_VALUES;
        if (mpri_is_integer_type(program->dag.vars.types[j]) && size > s->limits->largest_integer)
            return LARGE_INTEGERS;
    }
    return NO_DOUBT;
}

/* Whether some row can hold only where a column is beyond the limit on integers. */
static bool needs_large_columns(const struct solving *s, const struct rows *rows) {
    for (int32_t i = 0; i < mpri_row_count(rows); i++) {
        double weight = 0;
        for (int64_t k = rows->starts.items[i]; k < rows->starts.items[i + 1]; k++)
            weight += fabs(rows->values.items[k]);
        double need = mpri_clamp(0, (struct interval){rows->lower.items[i], rows->upper.items[i]});
        if (weight > 0 && fabs(need) > weight * s->limits->largest_integer)
            return true;
    }
    return false;
}

double mpri_believed_bound(const struct solving *s, const struct conditioned *conditioned,
                           const struct claim_of_run *claim, enum doubt *doubt) {
    *doubt = claim->has_point ? doubt_of_point(s, conditioned, claim->columns) : NO_DOUBT;
    if (claim->outcome == MPR_OUTCOME_INFEASIBLE &&
        needs_large_columns(s, &conditioned->view.program.rows))
        *doubt = LARGE_INTEGERS;
    if (*doubt != NO_DOUBT ||
        (conditioned->widest_ratio > s->limits->coefficient_ratio && !conditioned->is_within_ratio))
        return -HUGE_VAL;
    /* A solver that has just failed on this program is not believed when it calls the root
     * relaxation infeasible. That is left to a proof from the duals. */
    if (claim->outcome == MPR_OUTCOME_INFEASIBLE)
        return claim->follows_failure && claim->nodes == 0 ? -HUGE_VAL : HUGE_VAL;
    double gain = unheeded_gain(s, conditioned, claim);
    *doubt = gain > 0 ? WIDE_COSTS : NO_DOUBT;
    return claim->bound - gain;
}

static mpr_code add_slopes_of_products(struct view *view, const double *point) {
    const mpr_program *program = &view->program;
    struct product_span products = program->objective.products;
    mpr_code code = MPR_OK;
    for (size_t k = products.first; code == MPR_OK && k < products.first + products.count; k++) {
        int32_t first = program->first_factors.items[k];
        int32_t second = program->second_factors.items[k];
        double value = program->product_values.items[k];
        if ((code = mpri_view_add_cost(view, first, value * point[second])) == MPR_OK)
            code = mpri_view_add_cost(view, second, value * point[first]);
    }
    return code;
}

mpr_code mpri_doubt_if_not_stationary(const struct solving *s,
                                      const struct conditioned *conditioned,
                                      const struct claim_of_run *claim, double *bound) {
    const mpr_program *program = &conditioned->view.program;
    int32_t count = program->dag.vars.count;
    if (!claim->has_duals || program->objective.products.count == 0 || program->size.natives > 0)
        return MPR_OK;
    double *point = mpri_alloc(&s->context->allocator, 3 * (size_t)count, sizeof *point);
    if (!point)
        return mpri_out_of_memory(s->context);
    struct view near;
    mpr_code code = mpri_view_open(&near, program);
    for (int32_t j = 0; code == MPR_OK && j < count; j++) {
        point[j] = mpri_to_unit(conditioned->columns[j], claim->columns[j]);
        double reach = mpri_max(1, fabs(point[j]));
        mpri_view_narrow(&near, j, (struct interval){point[j] - reach, point[j] + reach});
    }
    if (code == MPR_OK && (code = add_slopes_of_products(&near, point)) == MPR_OK) {
        struct certificate certificate = {point, claim->row_duals, point + count};
        double rounding;
        double gain = possible_gain(&near.program, &certificate, true, &rounding) *
                      conditioned->objective_scale;
        if (gain > mpri_allowed_gap(s, claim->cost, s->gap) / 2)
            *bound -= gain;
    }
    mpri_view_close(&near);
    mpri_free(&s->context->allocator, point);
    return code;
}

mpr_code mpri_doubt_if_unbounded(struct solving *s, struct subproblem *subproblem) {
    if (subproblem->bound == -HUGE_VAL || subproblem->has_no_ray ||
        subproblem->program->shortfall.envelopes.count > 0)
        return MPR_OK;
    bool has_ray;
    mpr_code code = mpri_find_ray(s, subproblem->program, false, &has_ray);
    subproblem->has_no_ray = !has_ray;
    if (has_ray) {
        subproblem->bound = -HUGE_VAL;
        subproblem->has_no_optimum = !subproblem->is_stopped;
    }
    return code;
}

void mpri_blame_widest_row(struct solving *s, const struct conditioned *conditioned) {
    if (conditioned->widest_ratio <= s->limits->coefficient_ratio)
        return;
    struct origin origin = conditioned->view.program.rows.origins.items[conditioned->widest_row];
    mpri_note_trouble(
        s,
        "in any units, %s has terms that differ by a factor of %s, which is more than "
        "the solver can tell apart",
        mpri_label(s->model, mpri_source(origin)).text,
        mpri_number_rounded(conditioned->widest_ratio, 2).text);
}
