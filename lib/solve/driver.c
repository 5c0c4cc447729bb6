/* One solve: a table of stages that work on one incumbent, one dual bound and one budget. */
#include "solve/judge.h"
#include "solve/lazy.h"

#include "base/number.h"
#include "presolve/presolve.h"
#include "program/transcribe.h"

#include <stdio.h>

/* Beyond this many rows left out, cvt:bigM is a better bet than solving both sides of each. */
enum { MANY_CONDITIONS = 40 };

/* What the stages share ---------------------------------------------------------------------- */

double mpri_user_objective(const struct solving *s, double cost) {
    return isfinite(cost) ? mpri_from_unit(s->restatement.units.objective, s->sign * cost) + 0.0
                          : (double)NAN;
}

bool mpri_must_stop(struct solving *s) {
    mpr_stop *stop = &s->solution->stop;
    if (s->job.call->is_cancelled)
        *stop = MPR_STOP_CANCELLED;
    else if (*stop != MPR_STOP_CANCELLED && mpri_now() >= s->request.deadline)
        *stop = MPR_STOP_TIME;
    else if (mpri_cancelled(s->context, s->request.started, mpri_user_objective(s, s->best_cost),
                            mpri_user_objective(s, s->bound)))
        *stop = MPR_STOP_CANCELLED;
    else if (*stop == MPR_STOP_NONE && s->job.most_work > 0 && s->work > s->job.most_work)
        *stop = MPR_STOP_LIMIT;
    return *stop != MPR_STOP_NONE;
}

void mpri_note_trouble(struct solving *s, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(s->trouble, sizeof s->trouble, format, arguments);
    va_end(arguments);
}

mpr_code mpri_make_program(struct solving *s, const struct request *request,
                           mpr_program **program) {
    mpri_hide_dormant(s, true);
    mpr_code code = mpri_rewrite(s->model, request, program);
    mpri_hide_dormant(s, false);
    s->request.is_repeat = true;
    if (code == MPR_ERROR_CANCELLED) {
        mpr_error_clear(s->model);
        s->solution->stop = mpri_now() >= request->deadline ? MPR_STOP_TIME : MPR_STOP_CANCELLED;
        return MPR_OK;
    }
    /* A tangent far out can overflow, which must not cost the point that is known. */
    if (code == MPR_ERROR_LIMIT && s->solution->is_curved && mpri_has_point(s)) {
        mpri_note_trouble(s, "%s", s->context->error_text);
        mpr_error_clear(s->model);
        return MPR_OK;
    }
    s->work += *program ? mpri_work_on(*program, 0) : 0;
    return code;
}

static void note_size(struct solving *s) {
    const mpr_size *size = &s->program->size;
    s->solution->size = *size;
    mpri_log(
        s->context, MPR_LOG_INFO,
        "rewritten to %d columns (%d integer), %d rows, %lld nonzeros and %d other constraints",
        (int)size->columns, (int)size->integers, (int)size->rows, (long long)size->nonzeros,
        (int)size->natives);
}

mpr_code mpri_renew_program(struct solving *s) {
    mpr_program_free(s->program);
    mpr_code code = mpri_make_program(s, &s->request, &s->program);
    if (s->program)
        note_size(s);
    return code;
}

/* The stages --------------------------------------------------------------------------------- */

/* With a kept solver a linear program is only transcribed: presolve would change its rows from one
 * solve to the next, and so cost more in lost bases than it gains. */
static mpr_code rewrite(struct solving *s) {
    const double most_growth = 4;
    mpr_code code = MPR_OK;
    if (mpri_is_kept(s->job.call) && !s->program) {
        mpri_hide_dormant(s, true);
        code = mpri_transcribe(s->model, s->job.objective, most_growth, &s->program);
        mpri_hide_dormant(s, false);
    }
    if (s->program && s->program->is_transcribed)
        note_size(s);
    else if (code == MPR_OK && !s->job.must_be_exact)
        code = mpri_renew_program(s);
    if (code == MPR_OK && mpri_wake_if_needed(s))
        code = mpri_renew_program(s);
    if (!s->program || !s->program->is_curved)
        return code;
    const struct shortfall *shortfall = &s->program->shortfall;
    s->solution->is_curved = true;
    if (isnan(s->model->options.number[OPTION_GAP]) &&
        (shortfall->has_real_envelopes || shortfall->envelopes.count == 0))
        s->gap = CURVED_GAP;
    return code;
}

static bool has_envelopes(const struct solving *s) {
    return s->program->shortfall.envelopes.count > 0;
}

static bool needs_local_search(const struct solving *s) {
    return has_envelopes(s) || mpri_may_have_wide_polynomials(s);
}

/* Whether a wide box has made the variable's unit far larger than its value in the incumbent. */
static bool is_dwarfed_by_unit(const struct solving *s, int32_t variable) {
    double size = fabs(s->incumbent[variable]);
    return size < 1 / LARGE_OPERAND &&
           size * mpri_variable_unit(s->model, variable).scale >= SMALL_OPERAND;
}

/* The first units come from the box. But nothing in 1e9/x + x/1000 shows that x is a million, nor
 * in the box of a fit that its residuals are tiny, until a point does. */
static bool has_outgrown_units(const struct solving *s) {
    if (!has_envelopes(s) || !mpri_has_point(s) || s->job.unit_changes > 0)
        return false;
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        if (!mpri_is_integer_type(s->model->dag.vars.types[i]) &&
            (fabs(s->incumbent[i]) > LARGE_AMOUNT || is_dwarfed_by_unit(s, i)))
            return true;
    return s->best_cost != 0 && s->best_terms < SMALL_AMOUNT * SMALL_AMOUNT;
}

/* Opens the solve anew, in units that suit that point. It keeps the incumbent and the bound. */
static mpr_code restate_at(struct solving *s, const double *point) {
    struct solving before = *s;
    double bound = s->assumes_big_m ? (double)NAN : mpri_user_objective(s, s->bound);
    double *guide =
        mpri_alloc(&s->context->allocator, (size_t)s->model->dag.vars.count, sizeof *guide);
    if (!guide)
        return mpri_out_of_memory(s->context);
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        guide[i] = mpri_from_unit(mpri_variable_unit(s->model, i), point[i]);
    before.job.start = mpri_has_point(s) ? before.solution->point : NULL;
    before.job.guide = guide;
    before.job.unit_changes++;
    before.job.least_terms = mpri_has_point(s) ? mpri_max(s->best_terms, fabs(s->best_cost)) *
                                                     s->restatement.units.objective.scale
                                               : 0;
    before.job.is_repeat = true;
    mpri_close_solving(s);
    mpr_code code = mpri_open_solving(s, before.restatement.user, &before.job);
    mpri_free(&before.restatement.user->context.allocator, guide);
    mpr_solution_free(before.solution);
    s->work = before.work;
    s->request.target = before.request.target;
    if (code == MPR_OK)
        code = mpri_try_start(s);
    s->job.start = s->job.guide = NULL;
    if (code == MPR_OK)
        code = rewrite(s);
    if (code == MPR_OK && !isnan(bound))
        mpri_take_bound(s, s->sign * mpri_to_unit(s->restatement.units.objective, bound));
    return code;
}

/* A value that is small in the user's units too may be 0 but for noise, so no unit shrinks to it.
 */
static mpr_code restate_at_incumbent(struct solving *s) {
    for (int32_t i = 0; i < s->model->dag.vars.count; i++)
        s->candidate[i] = fabs(s->incumbent[i]) < SMALL_OPERAND && !is_dwarfed_by_unit(s, i)
                              ? 0
                              : s->incumbent[i];
    return restate_at(s, s->candidate);
}

/* The spatial search cannot split a box that is as narrow as the tolerances. In finer units it can.
 */
static bool is_stuck(const struct solving *s) {
    enum { MOST_UNIT_CHANGES = 3 };
    return s->is_stuck && !s->job.keeps_units && !s->job.lazy &&
           s->job.unit_changes < MOST_UNIT_CHANGES;
}

/* The new units must still suit the incumbent. */
static mpr_code restate_where_stuck(struct solving *s) {
    for (int32_t i = 0; mpri_has_point(s) && i < s->model->dag.vars.count; i++) {
        double size = fabs(s->incumbent[i]);
        struct interval near = {size / LARGE_OPERAND, size * LARGE_OPERAND};
        double *value = &s->relaxed_point[i];
        if (size > 0)
            *value =
                *value == 0 ? s->incumbent[i] : copysign(mpri_clamp(fabs(*value), near), *value);
    }
    return restate_at(s, s->relaxed_point);
}

static bool is_puzzle(const struct solving *s) {
    const mpr_program *program = s->program;
    return program->size.integers > 0 && program->size.natives == 0 && !program->is_curved &&
           program->objective.columns.count == 0 && !s->job.is_repeat;
}

static bool needs_first_point(const struct solving *s) {
    return mpri_needs_bounds(s) && !mpri_has_point(s);
}

static bool has_new_cutoff(const struct solving *s) {
    return mpri_needs_bounds(s) && mpri_has_point(s) && mpri_cutoff(s) != s->request.cutoff;
}

static bool is_still_unbounded(const struct solving *s) {
    const struct shortfall *shortfall = &s->program->shortfall;
    return shortfall->relaxed || shortfall->deferred.guards.count > MANY_CONDITIONS;
}

static mpr_code assume_big_m(struct solving *s) {
    if (!mpri_assume_big_m(s->program, s->box))
        return MPR_OK;
    s->assumes_big_m = true;
    return mpri_renew_program(s);
}

static bool can_refine(const struct solving *s) {
    return has_envelopes(s) && !s->program->shortfall.is_approximate;
}

static bool is_final(const struct solving *s) { return !can_refine(s); }

static bool has_point_near_curves(const struct solving *s) {
    return is_final(s) && s->program->is_curved && s->relaxed_cost < HUGE_VAL;
}

/* The solver's point meets the nonlinear terms only within its tolerance, or only their fixed
 * approximation. A local search moves it onto the true functions. */
static mpr_code repair(struct solving *s) {
    return s->program->shortfall.is_approximate ? mpri_search_near(s, s->relaxed_point, 0.02, 0)
                                                : mpri_search_near(s, s->relaxed_point, 1e-3, 20);
}

static bool may_lie_on_a_pole(const struct solving *s) {
    return s->program->is_curved && !s->program->shortfall.is_approximate && !mpri_has_point(s);
}

/* They run in this order until the model is decided, each where it applies. */
static const struct stage {
    const char *name;
    bool (*applies)(const struct solving *s); /* NULL for always */
    mpr_code (*run)(struct solving *s);
    enum {
        PLAIN_STAGE,
        FINISHES_POINT, /* so that it runs after a limit too */
        STARTS_OVER     /* from the second stage */
    } kind;
} stages[] = {
    {"rewrite the model", NULL, rewrite, FINISHES_POINT},
    {"search near the start", needs_local_search, mpri_search_near_start, PLAIN_STAGE},
    {"choose units that suit the incumbent", has_outgrown_units, restate_at_incumbent, STARTS_OVER},
    {"seek a point by propagation", is_puzzle, mpri_seek_by_propagation, PLAIN_STAGE},
    {"bound polynomials by their growth", mpri_may_have_wide_polynomials, mpri_bound_by_growth,
     PLAIN_STAGE},
    {"tighten bounds by the relaxation", mpri_needs_bounds, mpri_tighten_bounds, PLAIN_STAGE},
    {"seek a first point in trial boxes", needs_first_point, mpri_try_boxes, PLAIN_STAGE},
    {"tighten bounds by the incumbent", has_new_cutoff, mpri_tighten_bounds, PLAIN_STAGE},
    {"assume cvt:bigM", is_still_unbounded, assume_big_m, PLAIN_STAGE},
    {"refine envelopes and split boxes", can_refine, mpri_search_boxes, PLAIN_STAGE},
    {"branch and bound", is_final, mpri_search_regions, PLAIN_STAGE},
    {"move the point onto the curves", has_point_near_curves, repair, FINISHES_POINT},
    {"fix what the relaxation pins", may_lie_on_a_pole, mpri_fix_pinned_variables, PLAIN_STAGE},
    {"choose units that suit the stuck box", is_stuck, restate_where_stuck, STARTS_OVER},
};

static bool is_decided(const struct solving *s) {
    return s->is_unbounded || s->bound == HUGE_VAL || mpri_closes_gap(s, s->bound, s->gap);
}

static bool is_due(struct solving *s, const struct stage *stage) {
    return (!stage->applies || stage->applies(s)) &&
           (stage->kind == FINISHES_POINT || !mpri_must_stop(s));
}

static mpr_code run_stage(struct solving *s, const struct stage *stage) {
    mpri_log(s->context, MPR_LOG_INFO, "stage: %s", stage->name);
    double started = mpri_now();
    mpr_code code = stage->run(s);
    mpri_time_stage(s->job.call, stage->name, started);
    return code;
}

/* Turns -------------------------------------------------------------------------------------- */

static bool is_open(struct solving *s) {
    return s->program && !is_decided(s) && !s->program->shortfall.is_approximate &&
           !mpri_must_stop(s);
}

static bool has_natives(const struct solving *s) {
    return s->program && (s->program->size.natives > 0 || s->program->product_values.count > 0);
}

/* Runs the stages for that target, with at most that much work unless it is 0. The program is kept
 * if it is for the same target. *is_cut_short says whether the work ran out. */
static mpr_code take_turn(struct solving *s, const mpr_emitter *target, double work,
                          bool *is_cut_short) {
    mpr_code code = MPR_OK;
    if (target != s->request.target) {
        s->request.target = target;
        code = run_stage(s, &stages[0]);
    }
    if (work > 0)
        s->job.most_work = s->work + work;
    for (size_t i = 1; i < COUNT_OF(stages) && code == MPR_OK && s->program && !is_decided(s);
         i++) {
        if (!is_due(s, &stages[i]))
            continue;
        code = run_stage(s, &stages[i]);
        i = stages[i].kind == STARTS_OVER ? 0 : i;
    }
    *is_cut_short = work > 0 && s->solution->stop == MPR_STOP_LIMIT;
    if (work > 0)
        s->job.most_work = 0;
    if (*is_cut_short)
        s->solution->stop = MPR_STOP_NONE;
    return code;
}

/* A solver first gets the constraints that it takes natively. If that leaves the model open, it
 * gets plain linear rows, whose bounds the judge can prove. But a global solver can search for ever
 * on a small model whose convexity it does not see, so there each of the two forms first gets a
 * short turn. */
static mpr_code take_turns(struct solving *s) {
    const mpr_emitter *native = s->request.target;
    const double short_turn = SECOND_OF_WORK / 2;
    bool is_cut_short;
    mpr_code code = run_stage(s, &stages[0]);
    if (code != MPR_OK || !s->program)
        return code;
    bool is_short = has_natives(s) && s->program->is_curved &&
                    !s->program->shortfall.is_approximate && s->job.most_work == 0 &&
                    mpri_work_on(s->program, 0) < short_turn / 500;
    code = take_turn(s, native, is_short ? short_turn : 0, &is_cut_short);
    if (code == MPR_OK && is_cut_short && is_open(s) &&
        (code = take_turn(s, &s->plain_target, short_turn, &is_cut_short)) == MPR_OK && is_open(s))
        code = take_turn(s, native, 0, &is_cut_short);
    if (code == MPR_OK && has_natives(s) && is_open(s))
        code = take_turn(s, &s->plain_target, 0, &is_cut_short);
    return code;
}

/* A change of origin leaves rounding in the data, which can break a tie the wrong way. So before a
 * model is called infeasible, as much work goes into looking for a point in the user's units. */
static mpr_code seek_in_users_units(struct solving *s) {
    struct job job = s->job;
    job.objective = MPR_NONE;
    job.keeps_units = job.is_repeat = true;
    job.on_incumbent = NULL;
    job.lazy = NULL;
    job.most_work = s->work + SECOND_OF_WORK / 100;
    mpr_solution *found;
    mpr_code code = mpri_solve_job(s->restatement.user, &job, &found);
    if (code != MPR_OK && code != MPR_ERROR_MEMORY)
        mpr_error_clear(s->restatement.user);
    if (code != MPR_OK)
        return code == MPR_ERROR_MEMORY ? code : MPR_OK;
    for (int32_t i = 0; found->has_point && i < s->model->dag.vars.count; i++)
        s->candidate[i] = mpri_to_unit(mpri_variable_unit(s->model, i), found->point[i]);
    double cost;
    code = found->has_point ? mpri_try_candidate(s, &cost) : MPR_OK;
    mpr_solution_free(found);
    return code;
}

/* The explorer shows the last program in the user's units, so it is made once more. */
static mpr_code trace(struct solving *s) {
    struct request request = s->request;
    struct refinement none = {0};
    for (int32_t i = 0; i < s->model->dag.vars.count; i++) {
        struct unit unit = mpri_variable_unit(s->model, i);
        s->box[i] = (struct interval){mpri_from_unit(unit, s->box[i].lo),
                                      mpri_from_unit(unit, s->box[i].hi)};
    }
    request.cutoff = mpri_user_objective(s, s->sign * request.cutoff);
    request.refinement = s->model == s->restatement.user ? request.refinement : &none;
    request.is_traced = true;
    request.deadline = HUGE_VAL;
    return mpri_rewrite(s->restatement.user, &request, &s->solution->program);
}

static mpr_code solve_model(struct solving *s) {
    mpr_code code = mpri_try_start(s);
    if (code == MPR_OK)
        code = take_turns(s);
    if (code == MPR_OK && s->bound == HUGE_VAL && s->model != s->restatement.user &&
        !mpri_has_point(s) && s->job.most_work == 0 && !mpri_must_stop(s))
        code = seek_in_users_units(s);
    if (s->program && s->program->shortfall.is_approximate)
        mpri_note_trouble(s, "the nonlinear terms were approximated, so nothing is proved");
    if (code == MPR_OK)
        code = mpri_conclude(s);
    bool is_traced = s->model->options.number[OPTION_TRACE] != 0;
    return code == MPR_OK && is_traced && s->solution->stop != MPR_STOP_CANCELLED ? trace(s) : code;
}

/* Setting up --------------------------------------------------------------------------------- */

static mpr_code take_variables(struct solving *s, const struct job *job) {
    size_t count = (size_t)s->model->dag.vars.count;
    s->box = mpri_alloc(&s->context->allocator, count, sizeof *s->box);
    s->candidate = mpri_alloc(&s->context->allocator, 5 * count, sizeof *s->candidate);
    if (!s->box || !s->candidate)
        return mpri_out_of_memory(s->context);
    s->incumbent = s->candidate + 2 * count;
    s->relaxed_point = s->candidate + 3 * count;
    s->start = s->candidate + 4 * count;
    for (int32_t i = 0; (size_t)i < count; i++) {
        s->box[i] = mpri_variable_bounds(s->model, i);
        double start = job->start ? job->start[i] : (double)NAN;
        if (!job->start && s->model->options.number[OPTION_START] != 0)
            start = mpri_start_of(job->call, i);
        s->start[i] = mpri_to_unit(mpri_variable_unit(s->model, i), start);
    }
    return MPR_OK;
}

mpr_code mpri_open_solving(struct solving *s, mpr_model *model, const struct job *job) {
    const mpr_emitter *emitter = &job->call->kept->emitter;
    double gap = model->options.number[OPTION_GAP];
    double started = mpri_now();
    *s = (struct solving){
        .job = *job,
        .context = &model->context,
        .limits = &job->call->kept->limits,
        .plain_target = {.size = sizeof(mpr_emitter), .name = emitter->name, .eps = emitter->eps},
        .sign = mpr_objective_sense(model, job->objective) == MPR_MAXIMIZE ? -1 : 1,
        .gap = isnan(gap) ? EXACT_GAP : gap,
        .best_cost = HUGE_VAL,
        .bound = -HUGE_VAL,
        .relaxed_cost = HUGE_VAL,
    };
    mpr_code code = mpri_solution_new(model, job->objective, emitter->eps, &s->solution);
    s->restatement = mpri_same_units(model);
    if (code == MPR_OK && !job->keeps_units)
        code = mpri_restate(model, job->objective, job->guide, &s->restatement);
    mpri_time_stage(job->call, "choose units", started);
    if (code != MPR_OK)
        return code;
    s->model = s->restatement.own;
    s->context = &s->model->context;
    s->solution->checker.has_fine_margins = s->restatement.units.has_fine_margins;
    s->solution->checker.forgives_residues = s->restatement.units.drops_residues;
    code = mpri_checker_init(&s->checker, s->model, job->objective, emitter->eps);
    s->checker.is_in_own_units = true;
    s->checker.must_be_exact = job->must_be_exact;
    if (code == MPR_OK)
        code = take_variables(s, job);
    s->request = (struct request){
        .target = emitter,
        .objective = job->objective,
        .box = s->box,
        .cutoff = (double)NAN,
        .lenient = true,
        .refinement = &s->refinement,
        .largest_big_m = TRUSTED_BIG_M,
        .is_repeat = job->is_repeat,
        .started = job->call->started,
        .deadline = job->deadline,
    };
    return code;
}

void mpri_close_solving(struct solving *s) {
    const mpr_allocator *allocator = &s->context->allocator;
    mpr_program_free(s->program);
    mpri_refinement_free(allocator, &s->refinement);
    mpri_free(allocator, s->box);
    mpri_free(allocator, s->candidate);
    if (s->checker.model)
        mpri_checker_free(&s->checker);
    mpri_restatement_free(&s->restatement);
}

static mpr_code run_job(mpr_model *model, const struct job *job, mpr_solution **solution) {
    struct solving s;
    mpr_code code = mpri_open_solving(&s, model, job);
    if (code == MPR_OK)
        code = solve_model(&s);
    job->call->kept->needs_no_units = s.program && s.program->is_transcribed && s.model == model;
    mpri_close_solving(&s);
    *solution = s.solution;
    return mpri_drop_on_error(code, solution);
}

/* Choosing units takes longer than a warm simplex does. So where the last model needed none, a try
 * without them comes first, and stands if it ends in an exact optimum. */
mpr_code mpri_solve_job(mpr_model *model, const struct job *job, mpr_solution **solution) {
    if (job->call->kept->needs_no_units && !job->keeps_units && !job->on_incumbent &&
        mpri_fineness(model) > 0) {
        struct job exact = *job;
        exact.keeps_units = exact.must_be_exact = true;
        mpr_code code = run_job(model, &exact, solution);
        if (code != MPR_OK || (*solution)->status == MPR_OPTIMAL ||
            (*solution)->stop == MPR_STOP_CANCELLED || (*solution)->stop == MPR_STOP_TIME)
            return code;
        mpr_solution_free(*solution);
    }
    return run_job(model, job, solution);
}
