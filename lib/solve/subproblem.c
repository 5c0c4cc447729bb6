/* One node of the branch and bound. The solver searches it. The linear program that remains with
 * the integers fixed at its point is then solved exactly. If the judge does not believe the
 * solver's bound, the node is solved again in a better conditioned form. */
#include "solve/judge.h"

/* The nodes that a search gets if only its points count, or beyond those of the one it confirms. */
enum { FEW_NODES = 300 };
enum { ITERATIONS_OF_A_NODE = 3 };

/* The ways to put the program before the solver. */
struct form {
    struct conditioning_request conditioning;
    struct run_request run;
    bool follows_failure; /* of the solver, on the same subproblem */
};

static struct lp_request lp_request_for(const struct solving *s, const struct subproblem *sub) {
    return (struct lp_request){
        .gap = mpri_clamp(sub->search->gap / 4, (struct interval){LEAST_GAP / 4, EXACT_GAP / 4}),
        .least_size = mpri_least_objective_size(s),
        .tries_points = !sub->program->is_curved && !sub->search->chosen_columns};
}

static bool shows_progress(const struct subproblem *sub) {
    return sub->is_root && sub->search->is_whole &&
           sub->program->shortfall.deferred.guards.count == 0 &&
           sub->program->shortfall.envelopes.count == 0;
}

/* A point of a nonlinear program is also where its envelopes are to be refined. */
static mpr_code try_as_it_is(struct solving *s, struct subproblem *sub) {
    double cost = (double)NAN;
    mpr_code code = sub->search->chosen_columns
                        ? MPR_OK
                        : mpri_try_columns(s, sub->program, sub->columns, &cost);
    sub->checked_cost = fmin(sub->checked_cost, cost);
    return code == MPR_OK && sub->program->is_curved
               ? mpri_learn_from(s, sub->program, sub->columns)
               : code;
}

static mpr_code solve_linear(struct solving *s, struct subproblem *sub) {
    struct lp_request request = lp_request_for(s, sub);
    struct lp_answer answer;
    struct view view = mpri_view_borrow(sub->program);
    request.shows_progress = shows_progress(sub);
    mpr_code code = sub->program->is_transcribed ? MPR_OK : mpri_view_open(&view, sub->program);
    if (code != MPR_OK) {
        mpri_view_close(&view);
        return code;
    }
    if (!view.is_borrowed)
        mpri_view_relax(&view);
    code = mpri_solve_lp(s, &view.program, &request, &answer);
    sub->bound = answer.bound;
    /* An optimum whose duals prove no bound may have overlooked a ray of small cost. */
    sub->has_no_optimum = answer.has_no_optimum ||
                          (request.tries_points && answer.has_duals && answer.bound == -HUGE_VAL);
    sub->is_stopped = answer.is_stopped;
    sub->checked_cost = answer.checked_cost;
    sub->has_point = code == MPR_OK && answer.has_point && answer.bound < HUGE_VAL;
    if (sub->has_point)
        memcpy(sub->columns, answer.columns, (size_t)view.program.dag.vars.count * sizeof(double));
    if (sub->has_point && !request.tries_points && !sub->has_no_optimum)
        code = try_as_it_is(s, sub);
    if (code == MPR_OK && sub->is_root && sub->program->is_transcribed && answer.has_duals &&
        mpri_closes_gap(s, answer.bound, EXACT_GAP) && isfinite(answer.bound))
        code = mpri_read_duals(s, sub->program, &answer, s->solution);
    mpri_lp_answer_free(s, &answer);
    mpri_view_close(&view);
    return code;
}

static bool has_free_real(const mpr_program *program) {
    for (int32_t j = 0; j < program->dag.vars.count; j++)
        if (!mpri_is_integer_type(program->dag.vars.types[j]) && mpri_is_free_column(program, j))
            return true;
    return false;
}

/* The free integer with the largest reduced cost, once the integers are fixed. It is the one to
 * branch on. */
static int32_t dearest_integer(const mpr_program *program, const double *reduced_costs) {
    int32_t chosen = MPR_NONE;
    double dearest = 0;
    for (int32_t j = 0; j < program->dag.vars.count; j++)
        if (program->dag.vars.types[j] == MPR_INTEGER && mpri_is_free_column(program, j) &&
            fabs(reduced_costs[j]) > dearest) {
            dearest = fabs(reduced_costs[j]);
            chosen = j;
        }
    return chosen;
}

/* Solves for the reals with every choice made as at the point. That takes out what has leaked
 * through a big-M, and shows a gain that the solver has overlooked. */
static mpr_code polish(struct solving *s, struct subproblem *sub) {
    struct lp_request request = lp_request_for(s, sub);
    if (!request.tries_points || !has_free_real(sub->program))
        return try_as_it_is(s, sub);
    struct view view;
    struct lp_answer answer = {.checked_cost = (double)NAN};
    request.finishes_point = true;
    mpr_code code = mpri_view_open(&view, sub->program);
    if (code == MPR_OK && (code = mpri_view_fix_choices(&view, sub->columns)) == MPR_OK &&
        s->solution->stop != MPR_STOP_CANCELLED)
        code = mpri_solve_lp(s, &view.program, &request, &answer);
    if (code == MPR_OK && answer.has_duals &&
        (answer.bound == HUGE_VAL || !isnan(answer.checked_cost)))
        sub->suspect = dearest_integer(sub->program, answer.reduced_costs);
    sub->checked_cost = fmin(sub->checked_cost, answer.checked_cost);
    if (code == MPR_OK && isnan(answer.checked_cost))
        code = try_as_it_is(s, sub);
    mpri_lp_answer_free(s, &answer);
    mpri_view_close(&view);
    return code;
}

/* One search by the solver, and what the judge makes of it. */
struct attempt {
    struct claim_of_run claim;
    double bound;
    enum doubt doubt;
    bool is_relaxed;
};

static mpr_code try_form(struct solving *s, struct subproblem *sub, const struct form *form,
                         double to_beat, struct attempt *attempt) {
    const mpr_program *program = sub->program;
    size_t count = (size_t)program->dag.vars.count;
    struct conditioned conditioned = {0};
    struct claim_of_run *claim = &attempt->claim;
    double *room =
        mpri_alloc(&s->context->allocator, count + program->rows.lower.count, sizeof *room);
    *attempt = (struct attempt){.claim = {.columns = room, .row_duals = room ? room + count : NULL},
                                .bound = -HUGE_VAL};
    mpr_code code = claim->columns ? mpri_run_conditioned(s, program, &form->conditioning,
                                                          &form->run, claim, &conditioned)
                                   : mpri_out_of_memory(s->context);
    if (code == MPR_OK) {
        claim->follows_failure = form->follows_failure;
        attempt->bound = mpri_believed_bound(s, &conditioned, claim, &attempt->doubt);
        attempt->is_relaxed = conditioned.relaxes_rows;
        code = mpri_doubt_if_not_stationary(s, &conditioned, claim, &attempt->bound);
    }
    if (code == MPR_OK && claim->has_point && claim->cost < to_beat) {
        sub->has_point = true;
        for (size_t j = 0; j < count; j++)
            sub->columns[j] = mpri_is_integer_type(program->dag.vars.types[j])
                                  ? rint(claim->columns[j])
                                  : claim->columns[j];
        code = polish(s, sub);
    }
    if (code == MPR_OK && attempt->is_relaxed)
        mpri_blame_widest_row(s, &conditioned);
    mpri_conditioned_free(&conditioned);
    mpri_free(&s->context->allocator, claim->columns);
    return code;
}

static bool is_refuted(const struct solving *s, const struct subproblem *sub, double bound) {
    return mpri_is_refuted(s, bound,
                           sub->is_root && sub->search->is_whole && !s->assumes_big_m
                               ? s->best_cost
                               : sub->checked_cost);
}

/* Changes the form so as to remove the judge's doubt. False if no change is needed, or none is left
 * to try. */
static bool improve_form(const struct solving *s, const struct subproblem *sub,
                         const struct attempt *attempt, struct form *form) {
    const struct claim_of_run *claim = &attempt->claim;
    double cost = mpri_min(s->best_cost, claim->cost);
    double allowed = mpri_allowed_gap(s, cost, sub->search->gap);
    if (claim->outcome == MPR_OUTCOME_FAILED || is_refuted(s, sub, attempt->bound))
        return !form->run.is_careful && (form->run.is_careful = true);
    if (attempt->doubt == LARGE_INTEGERS && claim->outcome == MPR_OUTCOME_INFEASIBLE)
        return sub->bound < HUGE_VAL && !form->conditioning.centre &&
               (form->conditioning.centre = sub->columns);
    /* A large optimum is no reason to let the solver ignore its small costs. */
    if (attempt->doubt == WIDE_COSTS && sub->search->gap <= CURVED_GAP)
        allowed = mpri_min(allowed, mpri_allowed_gap(s, 0, sub->search->gap));
    if (claim->outcome != MPR_OUTCOME_OPTIMAL || cost - sub->bound <= allowed)
        return false;
    if (attempt->doubt == LARGE_INTEGERS && !form->conditioning.centre) {
        form->conditioning.centre = sub->columns;
    } else if (attempt->doubt == WIDE_COSTS && form->conditioning.cost_ratio == 0) {
        form->conditioning.cost_ratio = s->limits->cost_ratio;
        form->conditioning.negligible = allowed / 4;
    } else if (claim->cost - claim->bound > allowed / 2 && form->run.gap > 0) {
        /* The solver's relative gap is a share of something larger than ours. */
        form->run.gap = 0;
        form->run.absolute_gap = allowed / 4;
    } else {
        return false;
    }
    return true;
}

/* Now and then a solver loses the optimum to a fault in its reductions. Where that is cheap, a
 * careful run looks for a better point. If that passes the check, the solver has shown itself
 * unreliable on this program, and neither bound is believed. */
static mpr_code seek_second_opinion(struct solving *s, struct subproblem *sub, struct form form,
                                    const struct attempt *first) {
    bool settles = sub->bound == HUGE_VAL || mpri_closes_gap(s, sub->bound, sub->search->gap);
    if (!settles || form.run.is_careful || form.run.is_one_of_many ||
        first->claim.needs_no_second_opinion ||
        first->claim.work > s->limits->second_opinion_work || mpri_must_stop(s) ||
        (sub->program->objective.columns.count + sub->program->objective.products.count == 0 &&
         sub->has_point))
        return MPR_OK;
    struct attempt second;
    double to_beat = mpri_min(s->best_cost, first->claim.cost);
    form.run.is_careful = true;
    form.run.shows_progress = false;
    double affordable =
        s->limits->second_opinion_work / (ITERATIONS_OF_A_NODE * mpri_work_of_pass(sub->program));
    form.run.node_limit = (int64_t)mpri_min(2 * (double)first->claim.nodes + FEW_NODES, affordable);
    to_beat -= isinf(to_beat) ? 0 : mpri_allowed_gap(s, to_beat, sub->search->gap);
    mpr_code code = try_form(s, sub, &form, to_beat, &second);
    if (is_refuted(s, sub, sub->bound))
        sub->bound = -HUGE_VAL;
    else if (second.claim.cost < to_beat)
        sub->bound = mpri_min(sub->bound, second.bound);
    return code;
}

/* Proves the bound of the linear relaxation, for a node whose search is not believed in full. If
 * the node has no point, its columns get the relaxation's. */
static mpr_code bound_by_relaxation(struct solving *s, struct subproblem *sub) {
    struct view view;
    struct lp_answer answer = {.bound = -HUGE_VAL};
    struct lp_request request = lp_request_for(s, sub);
    request.tries_points = false;
    mpr_code code = mpri_view_open(&view, sub->program);
    if (code == MPR_OK && sub->program->objective.products.count == 0) {
        mpri_view_relax(&view);
        code = mpri_solve_lp(s, &view.program, &request, &answer);
    }
    sub->bound = mpri_max(sub->bound, answer.bound);
    for (int32_t j = 0; !sub->has_point && j < sub->program->dag.vars.count; j++)
        sub->columns[j] = answer.has_point ? answer.columns[j] : 0;
    sub->has_no_optimum &= answer.bound == -HUGE_VAL;
    mpri_lp_answer_free(s, &answer);
    mpri_view_close(&view);
    return code;
}

static mpr_code solve_mixed(struct solving *s, struct subproblem *sub) {
    const struct search_request *search = sub->search;
    bool has_envelopes = sub->program->shortfall.envelopes.count > 0;
    /* Half the gap is left for rounding in the check. */
    struct form form = {.conditioning = {.coefficient_ratio = s->limits->coefficient_ratio},
                        .run = {.gap = search->gap / 2,
                                .absolute_gap = s->model->options.number[OPTION_ABSOLUTE_GAP] /
                                                s->restatement.units.objective.scale / 2,
                                .node_limit = search->is_heuristic ? FEW_NODES : 0,
                                .start = sub->start,
                                .shows_progress = shows_progress(sub),
                                .is_one_of_many = has_envelopes}};
    /* Each point that a search passes on its way shows where envelopes lack tangents. */
    if ((s->job.on_incumbent || s->job.lazy || has_envelopes) && !search->chosen_columns)
        form.run.tried_program = sub->program;
    struct attempt attempt;
    mpr_code code;
    do {
        code = try_form(s, sub, &form, HUGE_VAL, &attempt);
        form.follows_failure |= attempt.claim.outcome == MPR_OUTCOME_FAILED;
        if (code == MPR_OK && attempt.doubt == LARGE_INTEGERS && !sub->has_point)
            code = bound_by_relaxation(s, sub);
        if (is_refuted(s, sub, sub->bound))
            sub->bound = -HUGE_VAL;
        /* If a careful run confirms a refuted bound, the point that refutes it owes that to a
         * tolerance. */
        if (!is_refuted(s, sub, attempt.bound) || (form.run.is_careful && isnan(sub->checked_cost)))
            sub->bound = mpri_max(sub->bound, attempt.bound);
    } while (code == MPR_OK && !search->is_heuristic && !mpri_must_stop(s) &&
             improve_form(s, sub, &attempt, &form));
    sub->is_stopped = attempt.claim.outcome == MPR_OUTCOME_STOPPED;
    sub->has_no_optimum = attempt.claim.outcome == MPR_OUTCOME_NO_OPTIMUM;
    if (code != MPR_OK || search->is_heuristic || search->chosen_columns)
        return code;
    code = mpri_doubt_if_unbounded(s, sub);
    if (code == MPR_OK)
        code = seek_second_opinion(s, sub, form, &attempt);
    bool is_weak = attempt.is_relaxed || attempt.doubt != NO_DOUBT || sub->bound == -HUGE_VAL;
    if (code == MPR_OK && is_weak && sub->bound < HUGE_VAL && !sub->is_stopped &&
        !mpri_closes_gap(s, sub->bound, search->gap) && !mpri_must_stop(s))
        code = bound_by_relaxation(s, sub);
    return code;
}

mpr_code mpri_solve_subproblem(struct solving *s, struct subproblem *sub) {
    sub->bound = -HUGE_VAL;
    sub->checked_cost = (double)NAN;
    sub->suspect = MPR_NONE;
    sub->has_point = sub->has_no_optimum = sub->is_stopped = false;
    return mpri_is_linear_program(sub->program) ? solve_linear(s, sub) : solve_mixed(s, sub);
}
