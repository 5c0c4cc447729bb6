/* A linear program, solved until its bound is proved and its point passes the check.
 *
 * Where the solver's tolerances have hidden something, the program is solved again around its
 * answer with the errors magnified, which is iterative refinement (Gleixner, Steffy and Wolter,
 * 2016). A claim of infeasibility is followed by a run that minimises the violations, whose duals
 * are the proof. */
#include "solve/judge.h"

enum { MOST_ROUNDS = 6 };
/* A magnified bound or cost beyond this is cut down to it, to keep the correction well scaled. */
static const double LARGEST_MAGNIFIED = 1e7;

struct refining {
    struct solving *s;
    const mpr_program *lp;
    const struct lp_request *request;
    struct lp_answer *answer;
    struct conditioned conditioned;
    struct claim_of_run claim; /* of the latest run, in its own units */
    int32_t column_count, row_count;
    double forgiven; /* the violation, in the solver's units, that the data themselves have */
};

/* How a run differs from the conditioned program. Zeros leave that as it is. */
struct correction {
    double primal; /* magnifies distances from the point */
    double dual;   /* magnifies the reduced costs and duals, which become the costs */
    bool is_elastic;
};

static struct certificate certificate_of(const struct lp_answer *answer) {
    return (struct certificate){answer->columns, answer->row_duals, answer->reduced_costs};
}

/* How far the row may move down and up from the point, in the solver's units. */
static struct interval row_room(const struct refining *r, int32_t row) {
    const struct rows *rows = &r->lp->rows;
    struct activity activity = mpri_activity(rows, row, r->answer->columns);
    double scale = r->conditioned.row_scales[row];
    /* Terms that were fixed have left their rounding in the sides. */
    double noise = mpri_max(4 * ROUNDING * mpri_max(activity.size, scale), r->forgiven * scale);
    struct interval room = {rows->lower.items[row] - activity.value,
                            rows->upper.items[row] - activity.value};
    room.lo = fabs(room.lo) <= noise ? 0 : room.lo / scale;
    room.hi = fabs(room.hi) <= noise ? 0 : room.hi / scale;
    return room;
}

static double worst_violation(const struct refining *r) {
    double worst = 0;
    for (int32_t i = 0; i < r->row_count; i++)
        worst = mpri_max(worst, fabs(mpri_clamp(0, row_room(r, i))));
    return worst;
}

/* The largest multiplier, in the solver's units, that is not 0 though its bound is not active. */
static double worst_multiplier(const struct refining *r) {
    const struct lp_answer *answer = r->answer;
    double worst = 0;
    for (int32_t j = 0; j < r->column_count; j++) {
        double cost = answer->reduced_costs[j];
        if (answer->columns[j] != (cost > 0 ? r->lp->dag.vars.lower : r->lp->dag.vars.upper)[j])
            worst = mpri_max(worst, fabs(cost) * r->conditioned.columns[j].scale);
    }
    for (int32_t i = 0; i < r->row_count; i++) {
        struct interval room = row_room(r, i);
        if (answer->row_duals[i] > 0 ? room.lo < -SOLVER_TOLERANCE : room.hi > SOLVER_TOLERANCE)
            worst = mpri_max(worst, fabs(answer->row_duals[i]) * r->conditioned.row_scales[i]);
    }
    return worst / r->conditioned.objective_scale;
}

static struct interval magnified(struct interval room, double factor) {
    double most = factor > 1 ? LARGEST_MAGNIFIED : HUGE_VAL;
    room = mpri_interval_scale(room, factor);
    return (struct interval){mpri_max(room.lo, -most), mpri_min(room.hi, most)};
}

static double magnified_cost(const struct refining *r, double cost, double factor) {
    cost *= mpri_cost_sign(r->lp) * factor / r->conditioned.objective_scale;
    return mpri_clamp(cost, (struct interval){-LARGEST_MAGNIFIED, LARGEST_MAGNIFIED});
}

/* A column with that coefficient in the row that is being written. */
static mpr_code add_slack(struct view *view, struct interval bounds, double coefficient,
                          double cost) {
    int32_t column = mpri_add_variable(&view->program.dag, MPR_CONTINUOUS, bounds.lo, bounds.hi);
    if (column == MPR_NONE)
        return view->program.dag.context->error;
    mpri_rows_push(&view->program.rows, column, coefficient);
    return mpri_view_add_cost(view, column, cost);
}

/* The dual of a row is the cost of its slack. An elastic row has a slack for each side, at cost 1.
 */
static mpr_code write_row(const struct refining *r, struct correction correction, int32_t row,
                          struct view *view) {
    const struct rows *from = &r->conditioned.view.program.rows;
    struct rows *rows = &view->program.rows;
    struct interval bounds = correction.primal == 0
                                 ? (struct interval){from->lower.items[row], from->upper.items[row]}
                                 : magnified(row_room(r, row), correction.primal);
    int64_t first = from->starts.items[row];
    int64_t end = from->starts.items[row + 1];
    if (!mpri_rows_reserve(r->s->context, rows, (size_t)(end - first) + 2))
        return r->s->context->error;
    for (int64_t k = first; k < end; k++)
        mpri_rows_push(rows, from->columns.items[k], from->values.items[k]);
    mpr_code code = MPR_OK;
    if (correction.is_elastic && bounds.lo > -HUGE_VAL)
        code = add_slack(view, INTERVAL_NONNEGATIVE, 1, mpri_cost_sign(r->lp));
    if (correction.is_elastic && bounds.hi < HUGE_VAL && code == MPR_OK)
        code = add_slack(view, INTERVAL_NONNEGATIVE, -1, mpri_cost_sign(r->lp));
    if (correction.dual > 0 && r->answer->row_duals[row] != 0 && !mpri_is_point(bounds)) {
        double dual = r->answer->row_duals[row] * r->conditioned.row_scales[row];
        code = add_slack(view, bounds, -1, magnified_cost(r, dual, correction.dual));
        bounds = mpri_point(0);
    }
    return code != MPR_OK || mpri_rows_close(r->s->context, rows, bounds, from->origins.items[row])
               ? code
               : r->s->context->error;
}

static mpr_code write_correction(const struct refining *r, struct correction correction,
                                 struct view *view) {
    mpr_code code = mpri_view_open(view, &r->conditioned.view.program);
    if (code != MPR_OK)
        return code;
    if (correction.is_elastic || correction.dual > 0)
        mpri_view_drop_objective(view);
    for (int32_t j = 0; code == MPR_OK && correction.primal > 0 && j < r->column_count; j++) {
        struct unit unit = {r->answer->columns[j], r->conditioned.columns[j].scale};
        struct interval bounds = mpri_column_bounds(r->lp, j);
        bounds = magnified(
            (struct interval){mpri_to_unit(unit, bounds.lo), mpri_to_unit(unit, bounds.hi)},
            correction.primal);
        view->program.dag.vars.lower[j] = bounds.lo;
        view->program.dag.vars.upper[j] = bounds.hi;
        if (correction.dual > 0 && !mpri_is_point(bounds))
            code = mpri_view_add_cost(
                view, j,
                magnified_cost(r, r->answer->reduced_costs[j] * unit.scale, correction.dual));
    }
    mpri_rows_truncate(&view->program.rows, 0);
    for (int32_t i = 0; code == MPR_OK && i < r->row_count; i++)
        code = write_row(r, correction, i, view);
    return code;
}

/* old + scale * change. If that is within noise of 0, or of an end of `exact`, it is that number.
 */
static double corrected(double old, double scale, double change, struct interval exact) {
    double value = old + scale * change;
    double noise = SOLVER_NOISE * scale + ROUNDING * fabs(old);
    value = fabs(value) <= noise ? 0 : value;
    return value <= exact.lo + noise ? exact.lo : value >= exact.hi - noise ? exact.hi : value;
}

static void take_claim(struct refining *r, struct correction correction) {
    struct lp_answer *answer = r->answer;
    for (int32_t j = 0; r->claim.has_point && j < r->column_count; j++) {
        struct unit unit = r->conditioned.columns[j];
        if (correction.primal > 0)
            unit = (struct unit){answer->columns[j], unit.scale / correction.primal};
        answer->columns[j] =
            corrected(unit.origin, unit.scale, r->claim.columns[j], mpri_column_bounds(r->lp, j));
    }
    answer->has_point |= r->claim.has_point;
    answer->has_duals = r->claim.has_duals;
    double scale = correction.is_elastic ? 1
                   : correction.dual > 0 ? r->conditioned.objective_scale / correction.dual
                                         : r->conditioned.objective_scale;
    for (int32_t i = 0; answer->has_duals && i < r->row_count; i++)
        answer->row_duals[i] =
            corrected(correction.dual > 0 ? answer->row_duals[i] : 0,
                      scale / r->conditioned.row_scales[i], r->claim.row_duals[i], INTERVAL_ALL);
    answer->is_stopped = r->claim.outcome == MPR_OUTCOME_STOPPED;
}

static mpr_code run(struct refining *r, struct correction correction, bool is_careful) {
    bool is_first = correction.primal == 0 && !correction.is_elastic;
    struct run_request request = {.is_careful = is_careful,
                                  .finishes_point = r->request->finishes_point,
                                  .shows_progress = is_first && r->request->shows_progress};
    struct view view = {0};
    mpr_code code = is_first ? MPR_OK : write_correction(r, correction, &view);
    if (code == MPR_OK)
        code = mpri_run_solver(r->s, is_first ? &r->conditioned.view.program : &view.program,
                               r->conditioned.objective_scale, &request, &r->claim);
    mpri_view_close(&view);
    if (code == MPR_OK && r->claim.outcome == MPR_OUTCOME_FAILED && !is_careful)
        return run(r, correction, true);
    if (code == MPR_OK)
        take_claim(r, correction);
    return code;
}

/* A solver that gives no duals is believed as if it had searched. */
static double believed_bound(const struct refining *r, mpr_outcome outcome) {
    enum doubt doubt;
    struct claim_of_run claim = {.outcome = outcome,
                                 .has_point = outcome == MPR_OUTCOME_OPTIMAL,
                                 .columns = r->answer->columns,
                                 .bound = r->answer->cost};
    return mpri_believed_bound(r->s, &r->conditioned, &claim, &doubt);
}

/* After a run that found no point, or no optimum. Violations far below those that were magnified
 * are the data's own rounding, and are forgiven from then on. Sets *is_feasible if a point is left.
 */
static mpr_code minimise_violations(struct refining *r, double primal, bool *is_feasible) {
    double least = primal > 1 ? 0.01 / primal : SOLVER_ACCURACY;
    mpr_code code = run(r, (struct correction){.primal = primal, .is_elastic = true}, false);
    *is_feasible = false;
    if (code != MPR_OK || r->claim.outcome != MPR_OUTCOME_OPTIMAL)
        return code;
    struct certificate certificate = certificate_of(r->answer);
    double worst = worst_violation(r);
    if (r->answer->has_duals ? mpri_proves_infeasible(r->lp, &certificate, least)
                             : worst > mpri_max(least, primal > 1 ? 0 : SOLVER_TOLERANCE) &&
                                   believed_bound(r, MPR_OUTCOME_INFEASIBLE) == HUGE_VAL) {
        r->answer->bound = HUGE_VAL;
        return MPR_OK;
    }
    *is_feasible = worst <= mpri_max(least, primal > 1 ? 0 : SOLVER_TOLERANCE);
    r->forgiven = *is_feasible ? mpri_max(r->forgiven, worst) : r->forgiven;
    return MPR_OK;
}

static double tolerated_gap(const struct refining *r) {
    return r->request->gap * mpri_max(r->request->least_size, fabs(r->answer->cost));
}

/* Takes the bound of an optimum, and returns the correction that would raise it, if it needs one.
 */
static struct correction judge_duals(struct refining *r) {
    struct lp_answer *answer = r->answer;
    struct certificate certificate = certificate_of(answer);
    answer->bound =
        mpri_max(answer->bound, answer->has_duals ? mpri_proved_bound(r->lp, &certificate)
                                                  : believed_bound(r, MPR_OUTCOME_OPTIMAL));
    double worst = answer->has_duals && answer->cost - answer->bound > tolerated_gap(r)
                       ? worst_multiplier(r)
                       : 0;
    return worst > 0 ? (struct correction){.primal = 1, .dual = mpri_power_of_two(1 / worst)}
                     : (struct correction){0};
}

/* Tries the point, and returns in *next the correction that it needs, if any. */
static mpr_code judge_point(struct refining *r, struct correction *next) {
    double cost;
    mpr_code code = mpri_try_columns(r->s, r->lp, r->answer->columns, &cost);
    r->answer->checked_cost = fmin(r->answer->checked_cost, cost);
    double worst =
        r->answer->checked_cost - r->answer->cost <= tolerated_gap(r) ? 0 : worst_violation(r);
    if (worst > 0)
        next->primal = mpri_max(2, mpri_power_of_two(1 / worst));
    return code;
}

static mpr_code refine(struct refining *r, bool is_careful) {
    struct lp_answer *answer = r->answer;
    struct correction correction = {0};
    for (int round = 1; round <= MOST_ROUNDS; round++) {
        mpr_code code = run(r, correction, is_careful);
        mpr_outcome outcome = r->claim.outcome;
        if (code == MPR_OK && outcome == MPR_OUTCOME_FAILED && r->claim.has_point &&
            r->request->tries_points)
            code = judge_point(r, &(struct correction){0});
        if (code == MPR_OK && !answer->is_stopped && outcome != MPR_OUTCOME_OPTIMAL) {
            bool is_feasible = outcome == MPR_OUTCOME_NO_OPTIMUM && correction.dual > 0;
            if (!is_feasible)
                code = minimise_violations(r, correction.primal, &is_feasible);
            answer->has_no_optimum = is_feasible && outcome == MPR_OUTCOME_NO_OPTIMUM;
            if (code != MPR_OK || !is_feasible || answer->has_no_optimum)
                return code;
            correction = (struct correction){.primal = mpri_max(1, correction.primal)};
            continue;
        }
        if (code != MPR_OK || !answer->has_point)
            return code;
        answer->cost = mpri_cost_sign(r->lp) * mpri_objective_value(r->lp, answer->columns);
        bool is_last = answer->is_stopped || round == MOST_ROUNDS;
        correction = answer->is_stopped ? (struct correction){0} : judge_duals(r);
        if (r->request->tries_points && (correction.dual == 0 || is_last))
            code = judge_point(r, &correction);
        if (code != MPR_OK || correction.primal == 0 || is_last)
            return code;
    }
    return MPR_OK;
}

mpr_code mpri_solve_lp(struct solving *s, const mpr_program *lp, const struct lp_request *request,
                       struct lp_answer *answer) {
    size_t columns = (size_t)lp->dag.vars.count;
    size_t rows = lp->rows.lower.count;
    double *room = mpri_alloc_zeroed(&s->context->allocator, 4 * (columns + rows), sizeof *room);
    *answer = (struct lp_answer){
        .bound = -HUGE_VAL, .cost = HUGE_VAL, .checked_cost = (double)NAN, .columns = room};
    if (!room)
        return mpri_out_of_memory(s->context);
    answer->reduced_costs = room + columns;
    answer->row_duals = room + 3 * columns;
    struct refining r = {
        .s = s,
        .lp = lp,
        .request = request,
        .answer = answer,
        .claim = {.row_duals = answer->row_duals + rows, .columns = answer->row_duals + 2 * rows},
        .column_count = (int32_t)columns,
        .row_count = (int32_t)rows};
    mpr_code code = mpri_condition(lp, &(struct conditioning_request){0}, &r.conditioned);
    if (code == MPR_OK)
        code = refine(&r, false);
    /* A claim of infeasibility that has no proof mostly comes from a pivot that the solver found
     * too small. A careful run takes smaller ones. */
    if (code == MPR_OK && answer->cost == HUGE_VAL && answer->bound < HUGE_VAL &&
        !answer->has_no_optimum && !answer->is_stopped)
        code = refine(&r, true);
    bool is_settled = answer->bound == HUGE_VAL || answer->has_no_optimum ||
                      (answer->bound > -HUGE_VAL && !isnan(answer->checked_cost));
    if (code == MPR_OK && request->tries_points && !is_settled && !answer->is_stopped)
        mpri_blame_widest_row(s, &r.conditioned);
    mpri_conditioned_free(&r.conditioned);
    return code;
}

void mpri_lp_answer_free(const struct solving *s, struct lp_answer *answer) {
    mpri_free(&s->context->allocator, answer->columns);
    answer->columns = NULL;
}
