/* One solve: rewrite, bound, search, and claim no more than was shown. */
#include "solve/solving.h"

#include "base/number.h"

#include <stdio.h>

/* Beyond this many rows left out, cvt:bigM is a better bet than solving both sides of each. */
enum { MANY_CONDITIONS = 40 };

bool mpri_must_stop(struct solving *s) {
    mpr_stop *stop = &s->solution->stop;
    if (*stop != MPR_STOP_CANCELLED && mpri_now() >= s->request.deadline)
        *stop = MPR_STOP_TIME;
    else if (mpri_cancelled(s->context, s->request.started,
                            mpri_has_point(s) ? s->sign * s->best_cost : (double)NAN,
                            isinf(s->shown_bound) ? (double)NAN : s->sign * s->shown_bound))
        *stop = MPR_STOP_CANCELLED;
    return *stop == MPR_STOP_TIME || *stop == MPR_STOP_CANCELLED;
}

double mpri_deadline_within(const struct solving *s, double share, double seconds) {
    double now = mpri_now();
    return now + mpri_min(share * (s->request.deadline - now), seconds);
}

bool mpri_closes_gap(const struct solving *s, double bound, double gap) {
    if (!mpri_has_point(s))
        return false;
    return s->request.objective == MPR_NONE ||
           s->best_cost - bound <= mpri_max(gap, 2e-7) * mpri_max(1, fabs(s->best_cost));
}

mpr_code mpri_renew_program(struct solving *s, const struct request *request) {
    mpr_program_free(s->program);
    mpr_code code = mpri_rewrite(s->model, request, &s->program);
    s->request.is_repeat = true;
    if (code == MPR_ERROR_CANCELLED) {
        mpr_error_clear(s->model);
        s->solution->stop = mpri_now() >= request->deadline ? MPR_STOP_TIME : MPR_STOP_CANCELLED;
        return MPR_OK;
    }
    if (code == MPR_OK && !request->tangent_point) {
        const mpr_size *size = &s->program->size;
        s->solution->size = *size;
        mpri_log(
            s->context, MPR_LOG_INFO,
            "rewritten to %d columns (%d integer), %d rows, %lld nonzeros and %d other constraints",
            (int)size->columns, (int)size->integers, (int)size->rows, (long long)size->nonzeros,
            (int)size->natives);
    }
    return code;
}

/* Solvers lose the small differences between values that share a row with far larger ones. */
bool mpri_is_trustworthy(const struct solving *s) {
    return s->program->shortfall.widest_value <=
           TRUSTED_BIG_M * mpri_max(100, mpri_has_point(s) ? fabs(s->best_cost) : 0);
}

/* A better point may give ranges that are narrow enough to trust. */
static mpr_code search_until_trusted(struct solving *s, bool is_impatient,
                                     struct verdict *verdict) {
    enum { ROUNDS = 6 };
    for (int round = 0; s->program && (round == 0 || !mpri_must_stop(s)); round++) {
        double cost_before = s->best_cost;
        mpr_code code = mpri_search(s,
                                    &(struct run_request){.gap = s->gap,
                                                          .deadline = s->request.deadline,
                                                          .bound_is_valid = true,
                                                          .is_impatient = is_impatient},
                                    verdict);
        if (code != MPR_OK || mpri_is_trustworthy(s))
            return code;
        *verdict = (struct verdict){.bound = -HUGE_VAL};
        (void)snprintf(s->trouble, sizeof s->trouble,
                       "some term takes values as far apart as %s, too far for the solver's bound "
                       "to be trusted",
                       mpri_number_rounded(s->program->shortfall.widest_value, 3).text);
        if (round == ROUNDS || s->best_cost == cost_before || s->request.objective == MPR_NONE ||
            (code = mpri_cut_off(s)) != MPR_OK)
            return code;
    }
    return MPR_OK;
}

static bool is_undecided(struct solving *s, const struct verdict *verdict) {
    return verdict->bound < HUGE_VAL && !mpri_closes_gap(s, verdict->bound, s->gap) &&
           !verdict->is_unbounded && !verdict->needs_plain_rows && s->program &&
           s->solution->stop == MPR_STOP_NONE && !mpri_must_stop(s);
}

/* Solvers now and then miss the optimum where a binary has a huge coefficient. Among the points
 * that are as good as the best, the coefficients are often far smaller, and a second search is
 * quick. */
static mpr_code confirm_optimum(struct solving *s, struct verdict *verdict) {
    double largest = mpri_largest_switch(s->program);
    if (largest < 1e5 || s->request.objective == MPR_NONE || mpri_must_stop(s))
        return MPR_OK;
    double seconds = mpri_max(2, mpri_now() - s->request.started);
    double cost = s->best_cost;
    mpr_size size = s->solution->size;
    mpr_code code = mpri_cut_off(s);
    struct verdict second = {.bound = -HUGE_VAL};
    if (code == MPR_OK && s->program && mpri_largest_switch(s->program) < largest / 100)
        code = mpri_search(
            s,
            &(struct run_request){.gap = s->gap, .deadline = mpri_deadline_within(s, 1, seconds)},
            &second);
    if (s->best_cost < cost - s->gap * mpri_max(1, fabs(cost)))
        verdict->bound = s->program && mpri_is_trustworthy(s) ? second.bound : -HUGE_VAL;
    s->solution->size = size;
    return code;
}

/* Leaks mostly end sooner with narrower ranges than with fixed binaries, but not always. */
static mpr_code search_exactly(struct solving *s, struct verdict *verdict) {
    mpr_code code = search_until_trusted(s, true, verdict);
    bool gave_up = verdict->gave_up;
    if (code == MPR_OK && s->program && mpri_closes_gap(s, verdict->bound, s->gap))
        code = confirm_optimum(s, verdict);
    if (code == MPR_OK && is_undecided(s, verdict))
        code = mpri_search_regions(s, verdict);
    if (code == MPR_OK && gave_up && is_undecided(s, verdict)) {
        double bound = verdict->bound;
        code = search_until_trusted(s, false, verdict);
        verdict->bound = mpri_max(verdict->bound, bound);
    }
    return code;
}

/* For a target that takes the nonlinear terms itself, or one fixed approximation of them. Its point
 * is near the functions, and a local search puts it on them. */
static mpr_code search_and_repair(struct solving *s, struct verdict *verdict) {
    bool is_approximate = s->program->shortfall.is_approximate;
    s->relaxed_cost = HUGE_VAL;
    mpr_code code = mpri_search(s,
                                &(struct run_request){.gap = mpri_min(s->gap, 1e-5),
                                                      .deadline = s->request.deadline,
                                                      .bound_is_valid = !is_approximate},
                                verdict);
    if (is_approximate || !mpri_is_trustworthy(s))
        verdict->bound = -HUGE_VAL;
    if (code == MPR_OK && !mpri_closes_gap(s, verdict->bound, s->gap) && s->relaxed_cost < HUGE_VAL)
        code = mpri_search_near(s, s->relaxed_point, is_approximate ? 0.02 : 1e-3,
                                is_approximate ? 0 : 20,
                                mpri_max(s->request.deadline, mpri_now() + 1));
    if (is_approximate)
        (void)snprintf(s->trouble, sizeof s->trouble,
                       "the nonlinear terms were approximated, so nothing is proved");
    else if (!mpri_closes_gap(s, verdict->bound, s->gap) && s->solution->stop == MPR_STOP_NONE &&
             s->request.target != &s->plain_target)
        verdict->needs_plain_rows = verdict->bound < HUGE_VAL || mpri_has_point(s);
    return code;
}

static void explain_infeasibility(struct solving *s) {
    if (s->program->contradiction[0])
        mpri_say(s->solution, "%s", s->program->contradiction);
    if (s->program->uses_margin)
        mpri_say(s->solution,
                 "a comparison on reals counts as failing only by a difference of cvt:mip:eps=%s",
                 mpri_number(s->program->eps).text);
}

static void name_runaways(struct solving *s) {
    enum { NAMED = 4 };
    int32_t count = 0;
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        if (s->solution->ray[i] != 0 && count++ < NAMED)
            mpri_say(s->solution, "%s can %s without end",
                     mpri_label(s->model, (struct source){MPR_ITEM_VARIABLE, i}).text,
                     s->solution->ray[i] > 0 ? "rise" : "fall");
    if (count > NAMED)
        mpri_say(s->solution, "so can %d more", (int)(count - NAMED));
}

static void explain_stop(struct solving *s) {
    mpr_solution *solution = s->solution;
    if (solution->stop == MPR_STOP_NONE && mpri_now() >= s->request.deadline - 0.05)
        solution->stop = MPR_STOP_TIME;
    if (solution->stop == MPR_STOP_NONE)
        solution->stop =
            s->program && s->program->shortfall.relaxed ? MPR_STOP_LIMIT : MPR_STOP_NUMERICAL;
    if (solution->stop == MPR_STOP_TIME)
        mpri_say(solution,
                 mpri_has_point(s) ? "time limit, feasible solution" : "time limit, no solution");
    else if (solution->stop == MPR_STOP_CANCELLED)
        mpri_say(solution, "cancelled");
    else if (s->trouble[0])
        mpri_say(solution, "%s", s->trouble);
    else
        mpri_say(solution, "the gap could not be closed");
    if (s->program && mpri_falls_short(s->program) && s->program->shortfall.advice[0] &&
        (s->program->shortfall.advice_is_on_missing || solution->stop != MPR_STOP_TIME))
        mpri_say(solution, "%s", s->program->shortfall.advice);
}

static mpr_code conclude(struct solving *s, struct verdict verdict, bool assumed_big_m) {
    mpr_solution *solution = s->solution;
    /* The program should hold the best point. If not, a tolerance or a margin has let that pass, or
     * the solver has erred. */
    if (verdict.bound - s->best_cost > mpri_max(s->gap, 1e-4) * mpri_max(1, fabs(s->best_cost)) &&
        s->request.objective != MPR_NONE && !assumed_big_m) {
        verdict.bound = -HUGE_VAL;
        (void)snprintf(s->trouble, sizeof s->trouble,
                       "the point passes the check but beats the solver's bound, as it may within "
                       "a tolerance or cvt:mip:eps of a comparison");
    }
    if (assumed_big_m)
        mpri_say(solution, "cvt:bigM stood in for missing bounds, so this holds only within it");

    if (verdict.is_unbounded)
        solution->status = MPR_UNBOUNDED;
    else if (mpri_has_point(s))
        solution->status = mpri_closes_gap(s, verdict.bound, s->gap) ? MPR_OPTIMAL : MPR_FEASIBLE;
    else if (verdict.bound == HUGE_VAL && !assumed_big_m)
        solution->status = MPR_INFEASIBLE;
    else if (verdict.bound == HUGE_VAL)
        (void)snprintf(s->trouble, sizeof s->trouble, "no point lies within it");

    if (solution->status == MPR_FEASIBLE || solution->status == MPR_UNKNOWN)
        explain_stop(s);
    else
        solution->stop = MPR_STOP_NONE;
    if (solution->status == MPR_UNBOUNDED)
        name_runaways(s);
    if (solution->status == MPR_INFEASIBLE)
        explain_infeasibility(s);
    if (solution->status == MPR_UNKNOWN && solution->stop == MPR_STOP_LIMIT && s->program &&
        s->program->shortfall.advice_is_on_missing)
        return mpri_fail(s->context, MPR_ERROR_BOUND, "%s", s->program->shortfall.advice);

    double bound = mpri_min(verdict.bound, s->best_cost);
    if (s->request.objective != MPR_NONE && !verdict.is_unbounded) {
        solution->objective = mpri_has_point(s) ? s->sign * s->best_cost + 0.0 : (double)NAN;
        solution->bound = isfinite(bound) ? s->sign * bound + 0.0 : (double)NAN;
    }
    solution->checker.violations.count = 0;
    return mpri_has_point(s) ? mpri_check_point(&solution->checker, solution->point) : MPR_OK;
}

static mpr_code bound_and_search(struct solving *s, struct verdict *verdict, bool *assumed_big_m) {
    mpr_code code = mpri_renew_program(s, &s->request);
    if (code == MPR_OK && s->program && s->program->is_curved) {
        s->solution->is_curved = true;
        bool has_envelopes = s->program->shortfall.envelopes.count > 0;
        if (isnan(s->model->options.number[OPTION_GAP]) &&
            (s->program->shortfall.has_real_envelopes || !has_envelopes))
            s->gap = 1e-4;
        if (has_envelopes && (code = mpri_search_near_start(s)) == MPR_OK)
            code = mpri_renew_program(s, &s->request);
    }
    if (code == MPR_OK)
        code = mpri_find_bounds(s);
    if (code != MPR_OK || !s->program || (mpri_has_point(s) && s->request.objective == MPR_NONE))
        return code;
    const struct shortfall *shortfall = &s->program->shortfall;
    if ((shortfall->relaxed || shortfall->deferred.guards.count > MANY_CONDITIONS) &&
        mpri_assume_big_m(s->program, s->box)) {
        *assumed_big_m = true;
        code = mpri_renew_program(s, &s->request);
    }
    if (code != MPR_OK || !s->program)
        return code;
    return s->program->shortfall.envelopes.count > 0 && !s->program->shortfall.is_approximate
               ? mpri_refine_and_search(s, verdict)
           : s->program->is_curved ? search_and_repair(s, verdict)
                                   : search_exactly(s, verdict);
}

static mpr_code solve_model(struct solving *s) {
    struct verdict verdict = {.bound = -HUGE_VAL};
    bool assumed_big_m = false;
    mpr_code code = mpri_offer_start(s);
    if (code == MPR_OK)
        code = bound_and_search(s, &verdict, &assumed_big_m);
    if (code == MPR_OK && verdict.needs_plain_rows) {
        s->request.target = &s->plain_target;
        verdict = (struct verdict){.bound = -HUGE_VAL};
        code = bound_and_search(s, &verdict, &assumed_big_m);
    }
    if (code == MPR_OK)
        code = conclude(s, verdict, assumed_big_m);
    if (code != MPR_OK || s->model->options.number[OPTION_TRACE] == 0 ||
        s->solution->stop == MPR_STOP_CANCELLED)
        return code;
    /* The searches have changed the program, so it is made once more. */
    s->request.is_traced = true;
    s->request.deadline = HUGE_VAL;
    return mpri_rewrite(s->model, &s->request, &s->solution->program);
}

mpr_code mpri_open_solving(struct solving *s, mpr_model *model, const struct job *job) {
    *s = (struct solving){.model = model, .context = &model->context, .best_cost = HUGE_VAL};
    if (job->solver)
        mpri_copy_sized(&s->solver, sizeof s->solver, job->solver);
    if (s->solver.emitter && mpri_copy_target(s->context, s->solver.emitter, &s->emitter) != MPR_OK)
        return MPR_ERROR_ARGUMENT;
    if (!s->solver.open || !s->solver.solve || !s->solver.close || !s->emitter.columns ||
        !s->emitter.rows || !s->emitter.objective)
        return mpri_fail(
            s->context, MPR_ERROR_ARGUMENT,
            "a solver needs open, solve, close, and an emitter with columns, rows and objective");
    s->plain_target =
        (mpr_emitter){.size = sizeof(mpr_emitter), .name = s->emitter.name, .eps = s->emitter.eps};
    mpr_code code = mpri_solution_new(model, job->objective, s->emitter.eps, &s->solution);
    if (!s->solution)
        return code;
    size_t count = (size_t)model->dag.vars.count;
    s->box = mpri_alloc(&s->context->allocator, count, sizeof *s->box);
    s->candidate = mpri_alloc(&s->context->allocator, 2 * count, sizeof *s->candidate);
    if (!s->box || !s->candidate)
        return mpri_out_of_memory(s->context);
    for (int32_t i = 0; i < model->dag.vars.count; i++)
        s->box[i] = mpri_variable_bounds(model, i);
    s->relaxed_point = s->candidate + count;
    s->relaxed_cost = HUGE_VAL;
    s->shown_bound = -HUGE_VAL;
    s->start = job->start ? job->start : model->starts.items;
    s->start_count = job->start ? count : model->starts.count;
    s->request = (struct request){
        .target = &s->emitter,
        .objective = job->objective,
        .box = s->box,
        .cutoff = (double)NAN,
        .lenient = true,
        .refinement = &s->refinement,
        .largest_big_m = TRUSTED_BIG_M,
        .is_repeat = job->is_repeat,
        .started = job->started,
        .deadline = job->deadline,
    };
    s->sign = mpr_objective_sense(model, job->objective) == MPR_MAXIMIZE ? -1 : 1;
    s->gap = isnan(model->options.number[OPTION_GAP]) ? 1e-6 : model->options.number[OPTION_GAP];
    return MPR_OK;
}

void mpri_close_solving(struct solving *s) {
    mpr_program_free(s->program);
    mpri_refinement_free(&s->context->allocator, &s->refinement);
    mpri_free(&s->context->allocator, s->box);
    mpri_free(&s->context->allocator, s->candidate);
}

mpr_code mpri_solve_job(mpr_model *model, const struct job *job, mpr_solution **solution) {
    struct solving s;
    mpr_code code = mpri_open_solving(&s, model, job);
    if (code == MPR_OK)
        code = solve_model(&s);
    mpri_close_solving(&s);
    if (code != MPR_OK)
        mpr_solution_free(s.solution);
    *solution = code == MPR_OK ? s.solution : NULL;
    return code;
}

static mpr_code solve(mpr_model *model, const mpr_solver *solver, mpr_solution **solution) {
    const double *options = model->options.number;
    struct job job = {.solver = solver, .started = mpri_now()};
    job.deadline =
        isnan(options[OPTION_TIME_LIMIT]) ? HUGE_VAL : job.started + options[OPTION_TIME_LIMIT];
    mpr_code code = mpri_chosen_objective(model, &job.objective);
    if (code != MPR_OK)
        return code;
    bool is_multiple = options[OPTION_MULTIPLE_OBJECTIVES] != 0 && job.objective != MPR_NONE &&
                       model->objectives.count > 1;
    code = (is_multiple ? mpri_solve_objectives : mpri_solve_job)(model, &job, solution);
    if (mpr_solution_status(*solution) == MPR_INFEASIBLE && options[OPTION_IIS] != 0 &&
        (code = mpri_find_iis(*solution, &job)) != MPR_OK) {
        mpr_solution_free(*solution);
        *solution = NULL;
    }
    return code;
}

mpr_code mpr_solve(mpr_model *model, const mpr_solver *solver, mpr_solution **solution) {
    if (solution)
        *solution = NULL;
    if (!model)
        return MPR_ERROR_ARGUMENT;
    mpr_code code = mpri_begin_job(&model->context);
    if (code != MPR_OK)
        return code;
    code = solution ? solve(model, solver, solution)
                    : mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                                "mpr_solve: there is no place for the solution");
    return mpri_end_job(&model->context, code);
}
