/* The true optimum of a nonlinear model on a linear solver. Each round solves a relaxation, whose
 * bound is valid, and makes it closer where its point is off the functions. Points come from local
 * searches, and each better one narrows the bounds of the variables. */
#include "solve/judge.h"

#include "base/number.h"

struct faults {
    const struct solving *s;
    bool objective_is_off, everything;
};

/* Whether the latest point that was checked fails that part of the model. */
static bool is_at_fault(void *user, struct origin origin) {
    const struct faults *faults = user;
    const struct checker *checker = &faults->s->checker;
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

mpr_code mpri_learn_from(struct solving *s, const mpr_program *program, const double *columns) {
    double cost = mpri_checked_cost(s);
    double program_cost = s->sign * mpri_objective_value(program, columns);
    struct faults faults = {s, !(cost - program_cost <= mpri_allowed_gap(s, cost, s->gap) / 10),
                            s->refines_everywhere};
    if (program_cost < s->relaxed_cost) {
        s->relaxed_cost = program_cost;
        memcpy(s->relaxed_point, s->candidate, (size_t)s->model->dag.vars.count * sizeof(double));
    }
    return mpri_refine(program, &s->refinement, columns, is_at_fault, &faults)
               ? MPR_OK
               : mpri_out_of_memory(s->context);
}

mpr_code mpri_search_near_relaxed_point(struct solving *s, int steps) {
    return s->relaxed_cost < HUGE_VAL ? mpri_search_near(s, s->relaxed_point, 0.1, steps) : MPR_OK;
}

/* Adds tangents at the optimum of the linear relaxation, and gives its cost. With a `reach`, the
 * relaxation was unbounded, and the columns are held within that to get a point. */
static mpr_code cut_relaxation(struct solving *s, double reach, double *cost) {
    struct view view;
    struct claim_of_run claim = {
        .columns =
            mpri_alloc(&s->context->allocator, (size_t)s->program->size.columns, sizeof(double))};
    mpr_code code = mpri_view_open(&view, s->program);
    if (!claim.columns)
        code = mpri_out_of_memory(s->context);
    if (code == MPR_OK) {
        mpri_view_relax(&view);
        for (int32_t i = 0; i < s->program->kept_variables; i++) {
            double nearest = mpri_clamp(0, mpri_column_bounds(&view.program, i));
            mpri_view_narrow(&view, i, (struct interval){nearest - reach, nearest + reach});
        }
        code = mpri_run_conditioned(s, &view.program, &(struct conditioning_request){0},
                                    &(struct run_request){0}, &claim, NULL);
    }
    *cost = claim.cost;
    if (code == MPR_OK && claim.has_point &&
        !mpri_refine(s->program, &s->refinement, claim.columns, NULL, NULL))
        code = mpri_out_of_memory(s->context);
    if (code == MPR_OK && claim.has_point && reach < HUGE_VAL &&
        mpr_program_map_back(s->program, claim.columns, s->relaxed_point) == MPR_OK)
        s->relaxed_cost = claim.cost;
    mpri_view_close(&view);
    mpri_free(&s->context->allocator, claim.columns);
    return code;
}

/* Those tangents cost far less than a solve with the integers. */
static mpr_code add_cheap_tangents(struct solving *s, int rounds, double reach) {
    mpr_code code = MPR_OK;
    double last_cost = -HUGE_VAL;
    for (int round = 0; code == MPR_OK && s->program && round < rounds && !mpri_must_stop(s);
         round++) {
        size_t known = s->refinement.points.count;
        double cost;
        if ((code = cut_relaxation(s, reach, &cost)) == MPR_OK)
            code = mpri_renew_program(s);
        if (known == s->refinement.points.count ||
            cost - last_cost <= 10 * CURVED_GAP * mpri_max(1, fabs(cost)))
            break;
        last_cost = cost;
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
    double cost_at_cutoff;
    double solving_work, searching_work, narrowing_work;
    bool narrowing_gains;
};

static double relative_gap(const struct solving *s) {
    return mpri_has_point(s) ? (s->best_cost - s->bound) /
                                   mpri_max(mpri_least_objective_size(s), fabs(s->best_cost))
                             : HUGE_VAL;
}

/* Local search and narrowing each get about as much work as the relaxations, and a head start. */
static mpr_code seek_and_narrow(struct solving *s, struct rounds *rounds, bool is_nonconvex) {
    double started = s->work;
    mpr_code code = MPR_OK;
    bool is_due = (rounds->count & (rounds->count - 1)) == 0 || rounds->idle > 0 ||
                  rounds->searching_work < rounds->solving_work / 2;
    if (is_due)
        code = mpri_search_near_relaxed_point(s, rounds->count < 2 ? 60 : 30);
    rounds->searching_work += s->work - started;
    if (code != MPR_OK || mpri_closes_gap(s, s->bound, s->gap) || mpri_must_stop(s))
        return code;

    started = s->work;
    bool is_better =
        s->best_cost < rounds->cost_at_cutoff - 0.05 * mpri_min(s->best_cost - s->bound,
                                                                mpri_max(1, fabs(s->best_cost)));
    if (!(is_nonconvex || rounds->idle > 0) || !(is_better || rounds->narrowing_gains ||
                                                 rounds->narrowing_work < rounds->solving_work / 4))
        return mpri_renew_program(s);
    rounds->cost_at_cutoff = s->best_cost;
    code = mpri_narrow_box(s, &rounds->narrowing_gains);
    rounds->narrowing_work += s->work - started;
    return code;
}

static mpr_code solve_relaxation(struct solving *s, struct rounds *rounds,
                                 struct verdict *verdict) {
    double started = s->work;
    double gap =
        rounds->idle ? s->gap / 4 : mpri_max(s->gap / 4, mpri_min(relative_gap(s) / 20, 0.02));
    size_t known = s->refinement.points.count;
    s->relaxed_cost = HUGE_VAL;
    s->refines_everywhere = rounds->idle > 0 || rounds->count % 4 == 3;
    mpr_code code =
        mpri_search(s, s->program, &(struct search_request){.gap = gap, .is_whole = true}, verdict);
    if (code == MPR_OK && verdict->bound == -HUGE_VAL && s->relaxed_cost == HUGE_VAL &&
        rounds->unbounded < 12)
        code = add_cheap_tangents(s, 3, 10 * pow(4, rounds->unbounded++));
    rounds->idle = known == s->refinement.points.count ? rounds->idle + 1 : 0;
    rounds->solving_work += s->work - started;
    return code;
}

mpr_code mpri_refine_and_search(struct solving *s) {
    struct rounds rounds = {.cost_at_cutoff = HUGE_VAL, .narrowing_gains = true};
    mpr_code code = MPR_OK;
    if (mpri_has_point(s) && has_grids(s->program)) {
        rounds.cost_at_cutoff = s->best_cost;
        code = mpri_narrow_box(s, &rounds.narrowing_gains);
    }
    if (code == MPR_OK && s->program && s->program->size.integers > 0)
        code = add_cheap_tangents(s, 15, HUGE_VAL);
    for (; code == MPR_OK && s->program && !mpri_must_stop(s); rounds.count++) {
        bool is_nonconvex = has_grids(s->program);
        bool has_products = s->program->objective.products.count > 0;
        struct verdict verdict;
        code = solve_relaxation(s, &rounds, &verdict);
        /* A method for quadratics that fails on one relaxation fails on the next too. */
        if (has_products && verdict.bound == -HUGE_VAL && s->bound > -HUGE_VAL)
            break;
        mpri_take_bound(s, verdict.bound);
        mpri_log(s->context, MPR_LOG_INFO, "round %d: objective %s, bound %s", rounds.count + 1,
                 mpri_number_rounded(mpri_user_objective(s, s->best_cost), 10).text,
                 mpri_number_rounded(mpri_user_objective(s, s->bound), 10).text);
        if (code != MPR_OK || s->bound == HUGE_VAL || mpri_closes_gap(s, s->bound, s->gap) ||
            (rounds.idle > 2 && !(is_nonconvex && rounds.narrowing_gains)) || rounds.idle > 20)
            break;
        code = seek_and_narrow(s, &rounds, is_nonconvex);
        if (mpri_closes_gap(s, s->bound, s->gap))
            break;
    }
    return code;
}
