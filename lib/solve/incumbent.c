/* From a point of the solver's to the incumbent, by way of the check. */
#include "solve/judge.h"
#include "solve/lazy.h"

#include "base/number.h"

double mpri_checked_cost(struct solving *s) {
    mpr_expr body = mpr_objective_body(s->model, s->request.objective);
    return body == MPR_NONE ? 0 : s->sign * mpri_checked_value(&s->checker, body);
}

/* Runs the released check, and the fine one if that passes. A large coefficient can magnify a small
 * violation of a row into the whole margin of a strict comparison. So in the solve's own units the
 * fine check allows far less than any margin that is nearly tied at the point. An exact job has
 * only linear rows, for which its fine check implies the other. */
static mpr_code check_both_ways(struct checker *checker, const double *point) {
    checker->fineness = checker->must_be_exact ? SOLVER_NOISE : 0;
    mpr_code code = mpri_check_point(checker, point);
    if (code != MPR_OK || checker->violations.count > 0 || checker->must_be_exact)
        return code;
    checker->fineness = mpri_fineness(checker->model);
    if (checker->is_in_own_units)
        checker->fineness =
            mpri_min(checker->fineness, mpri_max(checker->tightest_margin / 1000, SUM_ROUNDING));
    return checker->fineness > 0 ? mpri_check_again(checker) : MPR_OK;
}

mpr_code mpri_evaluate_for_user(struct solving *s, const double *point) {
    struct checker *checker = &s->solution->checker;
    checker->fineness = mpri_fineness_of_values(checker);
    /* An exact job has evaluated the user's own model already, so nothing is read until it is asked
     * for. */
    checker->point = point;
    return s->job.must_be_exact ? MPR_OK : mpri_move_to_point(checker, point);
}

/* Beside a jump of the objective, rounding in the user's units may put the point on the worse side.
 * The cost is then the user's. */
static mpr_code heed_users_objective(struct solving *s, const double *point, double *cost) {
    mpr_code code = mpri_evaluate_for_user(s, point);
    double theirs =
        s->sign * mpri_to_unit(s->restatement.units.objective, mpri_checked_objective(s->solution));
    double rounding =
        CHAIN_ROUNDING * fabs(mpri_user_objective(s, *cost)) / s->restatement.units.objective.scale;
    if (mpri_is_refuted(s, theirs - rounding, *cost))
        *cost = theirs;
    return code;
}

/* Both checkers are at the candidate. A term counts as at most its coefficient in either's units.
 */
static double objective_terms(struct solving *s) {
    double scale = s->restatement.units.objective.scale;
    bool is_curved = s->solution->is_curved || !s->program;
    double terms = mpri_objective_terms(&s->checker);
    if (is_curved && s->model != s->restatement.user)
        terms = mpri_min(terms, mpri_objective_terms(&s->solution->checker) / scale);
    return mpri_max(terms, s->job.least_terms / scale);
}

/* The user's copy of the candidate follows it in memory. */
static mpr_code try_candidate(struct solving *s, double *cost) {
    const struct restatement *restatement = &s->restatement;
    size_t count = (size_t)s->model->dag.vars.count;
    const double *user_point = s->candidate + count;
    struct checker *checker = &s->checker;
    mpr_code code = check_both_ways(checker, s->candidate);
    if (code == MPR_OK && checker->violations.count == 0 && restatement->own != restatement->user) {
        checker = &s->solution->checker;
        code = check_both_ways(checker, user_point);
    }
    *cost = code == MPR_OK && checker->violations.count == 0 ? mpri_checked_cost(s) : (double)NAN;
    if (code == MPR_OK && checker->violations.count > 0) {
        mpr_violation first = checker->violations.items[0];
        struct source source = {first.kind,
                                mpri_item_index(checker->model, first.kind, first.item)};
        if (checker->model != restatement->user && first.kind == MPR_ITEM_CONSTRAINT)
            first.amount *= restatement->units.constraint_scales[source.index];
        mpri_note_trouble(s, "a point of the solver's was rejected, since it violates %s by %s",
                          mpri_label(s->model, source).text,
                          mpri_number_rounded(first.amount, 3).text);
    }
    if (code == MPR_OK && s->job.lazy && !s->takes_no_points)
        code = mpri_note_violations(s, checker);
    if (code == MPR_OK && *cost < s->best_cost && checker != &s->checker)
        code = heed_users_objective(s, user_point, cost);
    if (*cost < s->best_cost && (code != MPR_OK || s->takes_no_points || s->job.call->is_cancelled))
        *cost = (double)NAN;
    if (*cost < s->best_cost && s->job.lazy)
        code = mpri_screen_candidate(s, user_point, cost);
    if (*cost < s->best_cost) {
        s->best_cost = *cost;
        s->best_terms = objective_terms(s);
        s->solution->has_point = true;
        memcpy(s->incumbent, s->candidate, count * sizeof(double));
        memcpy(s->solution->point, user_point, count * sizeof(double));
        code = code == MPR_OK ? mpri_announce_incumbent(s) : code;
    }
    return code;
}

mpr_code mpri_try_candidate(struct solving *s, double *cost) {
    int32_t count = s->model->dag.vars.count;
    for (int32_t i = 0; i < count; i++)
        s->candidate[count + i] = mpri_from_unit(mpri_variable_unit(s->model, i), s->candidate[i]);
    return try_candidate(s, cost);
}

/* The decimal with the fewest places, up to six, that is within `reach`; or else the value. */
static double short_decimal(double value, double reach) {
    static const double powers[] = {1, 1e3, 1e6};
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        double decimal = rint(value * powers[i]) / powers[i] + 0.0;
        if (fabs(decimal - value) <= reach)
            return decimal;
    }
    return value;
}

/* Maps the columns back to both copies of the candidate, within their bounds. A value that is
 * within `reach` of a short decimal of the user's moves onto it. Sets *has_moved if any did. */
static mpr_code map_back(struct solving *s, const mpr_program *program, const double *columns,
                         double reach, bool *has_moved) {
    int32_t count = s->model->dag.vars.count;
    *has_moved = false;
    if (mpr_program_map_back(program, columns, s->candidate) != MPR_OK)
        return mpri_out_of_memory(s->context);
    for (int32_t i = 0; i < count; i++) {
        struct unit unit = mpri_variable_unit(s->model, i);
        double *own = &s->candidate[i];
        double raw = s->candidate[count + i] = mpri_from_unit(unit, *own);
        if (isnan(raw))
            continue;
        double decimal = short_decimal(raw, unit.scale * (reach + SUM_ROUNDING * fabs(*own)));
        bool moves = reach > 0 && decimal != raw;
        *has_moved |= moves;
        *own = mpri_clamp(moves ? mpri_to_unit(unit, decimal) : *own,
                          mpri_variable_bounds(s->model, i));
        s->candidate[count + i] =
            mpri_clamp(moves ? decimal : raw, mpri_variable_bounds(s->restatement.user, i));
    }
    return MPR_OK;
}

/* Callers evaluate x > 0 at the point with no tolerance, so rounding noise must go. If the point
 * fails without it, it is tried as it is, and then without all that is within the solver's
 * tolerance. */
mpr_code mpri_try_columns(struct solving *s, const mpr_program *program, const double *columns,
                          double *cost) {
    bool has_moved;
    *cost = (double)NAN;
    mpr_code code = map_back(s, program, columns, CHAIN_ROUNDING, &has_moved);
    if (code == MPR_OK)
        code = try_candidate(s, cost);
    if (code == MPR_OK && isnan(*cost) && has_moved &&
        (code = map_back(s, program, columns, 0, &has_moved)) == MPR_OK)
        code = try_candidate(s, cost);
    if (code == MPR_OK && isnan(*cost) && s->checker.fineness > 0 &&
        (code = map_back(s, program, columns, SOLVER_TOLERANCE, &has_moved)) == MPR_OK && has_moved)
        code = try_candidate(s, cost);
    return code;
}
