/* The true optimum of a nonlinear model on a linear solver. Each round solves a relaxation, whose
 * bound is valid, and makes it closer where its point is off the functions. Points come from local
 * searches, and each better one narrows the bounds of the variables. */
#include "solve/solving.h"

#include "base/number.h"

struct faults {
    const struct solving *s;
    bool objective_is_off, everything;
};

/* Whether the latest point that was checked fails that part of the model. */
static bool is_at_fault(void *user, struct origin origin) {
    const struct faults *faults = user;
    const struct checker *checker = &faults->s->solution->checker;
    if (faults->everything || origin.kind != MPR_ITEM_CONSTRAINT)
        return faults->everything || faults->objective_is_off;
    size_t low = 0;
    size_t high = checker->violations.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const mpr_violation *violation = &checker->violations.items[middle];
        if (violation->kind == MPR_ITEM_CONSTRAINT && violation->item == origin.index)
            return true;
        if (violation->kind == MPR_ITEM_VARIABLE ||
            (violation->kind == MPR_ITEM_CONSTRAINT && violation->item < origin.index))
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

mpr_code mpri_learn_from(struct solving *s, const double *columns, double program_cost) {
    double cost = s->sign * mpri_checked_objective(s->solution);
    struct faults faults = {s, !(cost - program_cost <= 0.1 * s->gap * mpri_max(1, fabs(cost))),
                            s->refines_everywhere};
    if (program_cost < s->relaxed_cost) {
        s->relaxed_cost = program_cost;
        memcpy(s->relaxed_point, s->candidate, (size_t)s->model->dag.vars.count * sizeof(double));
    }
    return mpri_refine(s->program, &s->refinement, columns, is_at_fault, &faults)
               ? MPR_OK
               : mpri_out_of_memory(s->context);
}

mpr_code mpri_search_near_relaxed_point(struct solving *s, int steps) {
    return s->relaxed_cost < HUGE_VAL ? mpri_search_near(s, s->relaxed_point, 0.1, steps,
                                                         mpri_deadline_within(s, 0.15, 10))
                                      : MPR_OK;
}

/* The part of a variable's range in which to look first. */
static struct interval likely_part(struct interval bounds) {
    double middle = mpri_max(bounds.lo, mpri_min(bounds.hi, 0));
    return bounds.hi - bounds.lo <= 2000
               ? bounds
               : mpri_intersect(bounds, (struct interval){middle - 5, middle + 5});
}

/* Leaves in `relaxed_point` the best of some points scattered over the box, counting violations at
 * a high price. Checking one is far cheaper than a step of a local search. */
static mpr_code scatter(struct solving *s, bool *found) {
    const struct variables *vars = &s->model->dag.vars;
    size_t count = 2000000 / (s->model->dag.nodes.count + 1000);
    double best = HUGE_VAL;
    uint64_t state = 1;
    mpr_code code = MPR_OK;
    for (size_t sample = 0; code == MPR_OK && sample < count && sample < 300 * (size_t)vars->count;
         sample++) {
        for (int32_t i = 0; i < vars->count; i++) {
            struct interval part = likely_part(s->box[i]);
            state = mpri_hash_mix(state, sample + 1);
            double value = part.lo + (part.hi - part.lo) * ldexp((double)(state >> 11), -53);
            s->candidate[i] = mpri_is_integer_type(vars->types[i]) ? rint(value) : value;
        }
        code = mpri_check_point(&s->solution->checker, s->candidate);
        double merit = s->sign * mpri_checked_objective(s->solution);
        for (size_t i = 0; i < s->solution->checker.violations.count; i++)
            merit += 1e4 * s->solution->checker.violations.items[i].amount;
        if (merit < best) {
            best = merit;
            memcpy(s->relaxed_point, s->candidate, (size_t)vars->count * sizeof(double));
        }
    }
    *found = best < HUGE_VAL;
    return code;
}

mpr_code mpri_search_near_start(struct solving *s) {
    for (int32_t i = 0; i < s->model->dag.vars.count; i++) {
        struct interval part = likely_part(s->box[i]);
        s->relaxed_point[i] = (size_t)i < s->start_count && !isnan(s->start[i])
                                  ? s->start[i]
                                  : 0.45 * part.lo + 0.55 * part.hi;
    }
    bool found = false;
    mpr_code code =
        mpri_search_near(s, s->relaxed_point, 0.25, 80, mpri_deadline_within(s, 0.1, 10));
    if (code == MPR_OK)
        code = scatter(s, &found);
    return code == MPR_OK && found
               ? mpri_search_near(s, s->relaxed_point, 0.02, 60, mpri_deadline_within(s, 0.1, 10))
               : code;
}

/* Tangents at the points of the linear relaxation cost far less than a solve with the integers.
 * With a `reach`, the relaxation was unbounded, and the columns are held within it to get a point.
 */
static mpr_code add_cheap_tangents(struct solving *s, int rounds, double reach) {
    mpr_code code = MPR_OK;
    double last_cost = -HUGE_VAL;
    for (int round = 0; code == MPR_OK && s->program && round < rounds && !mpri_must_stop(s);
         round++) {
        struct variables *columns = &s->program->dag.vars;
        for (int32_t i = 0; i < s->program->kept_variables && reach < HUGE_VAL; i++) {
            columns->lower[i] = mpri_max(columns->lower[i], mpri_min(columns->upper[i], 0) - reach);
            columns->upper[i] = mpri_min(columns->upper[i], mpri_max(columns->lower[i], 0) + reach);
        }
        struct run_outcome outcome = {
            .columns = mpri_alloc(&s->context->allocator, (size_t)columns->count, sizeof(double))};
        code = outcome.columns
                   ? mpri_run_solver(s,
                                     &(struct run_request){.linear_relaxation = true,
                                                           .deadline = s->request.deadline},
                                     &outcome)
                   : mpri_out_of_memory(s->context);
        size_t known = s->refinement.points.count;
        if (code == MPR_OK && outcome.has_point &&
            !mpri_refine(s->program, &s->refinement, outcome.columns, NULL, NULL))
            code = mpri_out_of_memory(s->context);
        if (code == MPR_OK && outcome.has_point && reach < HUGE_VAL &&
            mpr_program_map_back(s->program, outcome.columns, s->relaxed_point) == MPR_OK)
            s->relaxed_cost = outcome.cost;
        mpri_free(&s->context->allocator, outcome.columns);
        if (code == MPR_OK)
            code = mpri_renew_program(s, &s->request);
        if (known == s->refinement.points.count ||
            outcome.cost - last_cost <= 1e-3 * mpri_max(1, fabs(outcome.cost)))
            break;
        last_cost = outcome.cost;
    }
    return code;
}

static bool has_grids(const mpr_program *program) {
    for (size_t i = 0; i < program->shortfall.envelopes.count; i++)
        if (program->shortfall.envelopes.items[i].grid_keys[0] != 0)
            return true;
    return program->shortfall.relaxed;
}

struct rounds {
    int count, idle, unbounded;
    double bound;
    double cost_at_cutoff;
    double solving_seconds, searching_seconds, narrowing_seconds;
    bool narrowing_gains;
};

static double relative_gap(const struct solving *s, double bound) {
    return mpri_has_point(s) ? (s->best_cost - bound) / mpri_max(1, fabs(s->best_cost)) : HUGE_VAL;
}

/* Local search and narrowing each get about as much time as the relaxations, and a head start. */
static mpr_code seek_and_narrow(struct solving *s, struct rounds *rounds, bool is_nonconvex) {
    double started = mpri_now();
    mpr_code code = MPR_OK;
    bool is_due = (rounds->count & (rounds->count - 1)) == 0 || rounds->idle > 0 ||
                  rounds->searching_seconds < rounds->solving_seconds / 2;
    if (is_due)
        code = mpri_search_near_relaxed_point(s, rounds->count < 2 ? 60 : 30);
    rounds->searching_seconds += mpri_now() - started;
    if (code != MPR_OK || mpri_closes_gap(s, rounds->bound, s->gap) || mpri_must_stop(s))
        return code;

    started = mpri_now();
    bool is_better =
        s->best_cost < rounds->cost_at_cutoff - 0.05 * mpri_min(s->best_cost - rounds->bound,
                                                                mpri_max(1, fabs(s->best_cost)));
    if (!(is_nonconvex || rounds->idle > 0) ||
        !(is_better || rounds->narrowing_gains ||
          rounds->narrowing_seconds < rounds->solving_seconds / 4))
        return mpri_renew_program(s, &s->request);
    rounds->cost_at_cutoff = s->best_cost;
    code = mpri_narrow_box(s, &rounds->narrowing_gains);
    rounds->narrowing_seconds += mpri_now() - started;
    return code;
}

static mpr_code solve_relaxation(struct solving *s, struct rounds *rounds,
                                 struct verdict *verdict) {
    double started = mpri_now();
    double gap = rounds->idle
                     ? s->gap / 4
                     : mpri_max(s->gap / 4, mpri_min(relative_gap(s, rounds->bound) / 20, 0.02));
    size_t known = s->refinement.points.count;
    s->relaxed_cost = HUGE_VAL;
    s->refines_everywhere = rounds->idle > 0 || rounds->count % 4 == 3;
    mpr_code code =
        mpri_search(s, &(struct run_request){.gap = gap, .deadline = s->request.deadline}, verdict);
    if (code == MPR_OK && verdict->bound == -HUGE_VAL && s->relaxed_cost == HUGE_VAL &&
        rounds->unbounded < 12)
        code = add_cheap_tangents(s, 3, 10 * pow(4, rounds->unbounded++));
    rounds->idle = known == s->refinement.points.count ? rounds->idle + 1 : 0;
    rounds->solving_seconds += mpri_now() - started;
    return code;
}

mpr_code mpri_refine_and_search(struct solving *s, struct verdict *verdict) {
    struct rounds rounds = {
        .bound = -HUGE_VAL, .cost_at_cutoff = HUGE_VAL, .narrowing_gains = true};
    mpr_code code = MPR_OK;
    if (mpri_has_point(s) && has_grids(s->program)) {
        rounds.cost_at_cutoff = s->best_cost;
        code = mpri_narrow_box(s, &rounds.narrowing_gains);
    }
    if (code == MPR_OK && s->program && s->program->size.integers > 0)
        code = add_cheap_tangents(s, 15, HUGE_VAL);
    for (; code == MPR_OK && s->program && !mpri_must_stop(s); rounds.count++) {
        bool is_nonconvex = has_grids(s->program);
        bool is_trusted = mpri_is_trustworthy(s);
        code = solve_relaxation(s, &rounds, verdict);
        /* A method for quadratics that fails on one relaxation fails on the next too. */
        verdict->needs_plain_rows = verdict->bound == -HUGE_VAL && rounds.bound > -HUGE_VAL &&
                                    s->program && s->program->objective.products.count > 0 &&
                                    !mpri_must_stop(s);
        if (code == MPR_OK && verdict->needs_plain_rows)
            return MPR_OK;
        /* The best point lies in the relaxation, so a bound beyond it is the solver's error. */
        bool is_credible = is_trusted && relative_gap(s, verdict->bound) >= -s->gap;
        if (is_credible)
            rounds.bound = mpri_max(rounds.bound, verdict->bound);
        if (relative_gap(s, rounds.bound) < -s->gap)
            rounds.bound = -HUGE_VAL;
        s->shown_bound = rounds.bound;
        mpri_log(s->context, MPR_LOG_INFO, "round %d: objective %s, bound %s", rounds.count + 1,
                 mpri_number_rounded(s->sign * s->best_cost, 10).text,
                 mpri_number_rounded(s->sign * rounds.bound, 10).text);
        if (code != MPR_OK || rounds.bound == HUGE_VAL ||
            mpri_closes_gap(s, rounds.bound, s->gap) ||
            (rounds.idle > 2 && !(is_nonconvex && rounds.narrowing_gains)) || rounds.idle > 20)
            break;
        code = seek_and_narrow(s, &rounds, is_nonconvex);
        if (mpri_closes_gap(s, rounds.bound, s->gap))
            break;
    }
    *verdict = (struct verdict){.bound = relative_gap(s, rounds.bound) < -s->gap ? -HUGE_VAL
                                                                                 : rounds.bound};
    return code;
}
