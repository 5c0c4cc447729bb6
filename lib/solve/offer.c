/* From a point of the solver's to the best point, by way of the check. */
#include "solve/solving.h"

#include "base/number.h"

#include <stdio.h>

mpr_code mpri_offer_candidate(struct solving *s, double *cost) {
    mpr_solution *solution = s->solution;
    mpr_code code = mpri_check_point(&solution->checker, s->candidate);
    const mpr_violation *violation = mpr_solution_violation(solution, 0);
    *cost = code == MPR_OK && !violation ? s->sign * mpri_checked_objective(solution) : (double)NAN;
    if (violation)
        (void)snprintf(
            s->trouble, sizeof s->trouble,
            "a point of the solver's was rejected, since it violates %s by %s",
            mpri_label(s->model,
                       (struct source){violation->kind,
                                       mpri_item_index(s->model, violation->kind, violation->item)})
                .text,
            mpri_number_rounded(violation->amount, 3).text);
    if (*cost < s->best_cost) {
        s->best_cost = *cost;
        solution->has_point = true;
        memcpy(solution->point, s->candidate, (size_t)s->model->dag.vars.count * sizeof(double));
    }
    return code;
}

/* Maps the columns back, and moves each value that is within `reach` of a multiple of 1 / `steps`
 * onto it. Sets *changed if any moved. */
static mpr_code map_and_round(struct solving *s, const double *columns, double steps, double reach,
                              bool *changed) {
    *changed = false;
    if (mpr_program_map_back(s->program, columns, s->candidate) != MPR_OK)
        return mpri_out_of_memory(s->context);
    for (int32_t i = 0; i < s->model->dag.vars.count; i++) {
        struct interval bounds = mpri_variable_bounds(s->model, i);
        double raw = s->candidate[i];
        double decimal = rint(raw * steps) / steps;
        double tidy = fabs(raw - decimal) <= reach + 1e-14 * fabs(raw) ? decimal + 0.0 : raw;
        s->candidate[i] = isnan(raw) ? raw : mpri_max(bounds.lo, mpri_min(bounds.hi, tidy));
        *changed |= s->candidate[i] != raw;
    }
    return MPR_OK;
}

/* A value that misses 0 within the tolerance can grow, through a large factor, into a whole margin,
 * and so pass for 0 in one place and for positive in another. So the point is first tried with such
 * misses taken out. If that breaks it, it must pass with next to no tolerance. Sets *is_judged
 * unless there is no miss, or taking it out spoils the point only slightly. */
static mpr_code offer_without_misses(struct solving *s, const double *columns, double *cost,
                                     bool *is_judged) {
    mpr_code code = map_and_round(s, columns, 1e3, 2e-7, is_judged);
    if (code != MPR_OK || !*is_judged || (code = mpri_offer_candidate(s, cost)) != MPR_OK ||
        !isnan(*cost))
        return code;
    struct checker *checker = &s->solution->checker;
    *is_judged = false;
    for (size_t i = 0; i < checker->violations.count; i++)
        *is_judged |= checker->violations.items[i].amount > 0.01;
    bool is_tidied;
    if (!*is_judged || (code = map_and_round(s, columns, 1e6, 1e-12, &is_tidied)) != MPR_OK)
        return code;
    checker->is_strict = true;
    code = mpri_offer_candidate(s, cost);
    checker->is_strict = false;
    return code;
}

mpr_code mpri_offer_columns(struct solving *s, const double *columns, double *cost) {
    const mpr_program *program = s->program;
    mpr_code code = MPR_OK;
    bool is_judged = false;
    *cost = (double)NAN;
    if (program->uses_margin && !program->is_curved)
        code = offer_without_misses(s, columns, cost, &is_judged);
    if (code != MPR_OK || is_judged)
        return code;
    /* Callers evaluate x > 0 at the point with no tolerance, so rounding noise must go. */
    bool is_tidied;
    if ((code = map_and_round(s, columns, 1e6, 1e-12, &is_tidied)) == MPR_OK)
        code = mpri_offer_candidate(s, cost);
    if (code != MPR_OK || !isnan(*cost) || !is_tidied)
        return code;
    return mpr_program_map_back(s->program, columns, s->candidate) == MPR_OK
               ? mpri_offer_candidate(s, cost)
               : mpri_out_of_memory(s->context);
}
