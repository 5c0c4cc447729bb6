/* Successive linear programming. From a point, with its integers fixed, this repeatedly solves the
 * model with each nonlinear term replaced by its tangent, within a trust region. So the rules make
 * its logical choices anew at each step. A variable that turns back has its region halved, and one
 * that keeps going has it widened, so the steps shrink around an optimum that is no vertex. */
#include "solve/judge.h"
#include "solve/nonlinear/local/local.h"

/* A step may have binaries of the rules to choose, but is worth no long search. */
enum { STEP_NODES = 500 };

struct trust_region {
    struct solving *s;
    int32_t count;
    double *point, *radius, *last_step;
    struct interval *box;
    double most_work;
};

static void scale_radii(struct trust_region *region, double factor) {
    for (int32_t i = 0; i < region->count; i++)
        region->radius[i] *= factor;
}

/* Tries the solver's point, and leaves it as the candidate. */
static mpr_code take_step(struct trust_region *region, bool is_elastic, bool *moved, double *cost) {
    struct solving *s = region->s;
    struct request request = s->request;
    request.box = region->box;
    request.tangent_point = region->point;
    request.is_elastic = is_elastic;
    request.cutoff = (double)NAN;
    request.target = &s->plain_target;
    *moved = false;
    request.deadline += GRACE_SECONDS;
    mpr_program *program;
    mpr_code code = mpri_make_program(s, &request, &program);
    if (!program)
        return code;
    struct claim_of_run claim = {
        .columns =
            mpri_alloc(&s->context->allocator, (size_t)program->size.columns, sizeof(double))};
    struct run_request run = {.gap = EXACT_GAP, .node_limit = STEP_NODES, .finishes_point = true};
    if (!claim.columns)
        code = mpri_out_of_memory(s->context);
    else if (!program->contradiction[0])
        code =
            mpri_run_conditioned(s, program, &(struct conditioning_request){0}, &run, &claim, NULL);
    *moved = code == MPR_OK && claim.has_point;
    if (*moved)
        code = mpri_try_columns(s, program, claim.columns, cost);
    mpri_free(&s->context->allocator, claim.columns);
    mpr_program_free(program);
    return code;
}

/* Moves to the candidate, and returns the longest step in proportion to its variable. */
static double accept_step(struct trust_region *region, bool may_widen) {
    double longest = 0;
    for (int32_t i = 0; i < region->count; i++) {
        struct interval bounds = region->s->box[i];
        double next = mpri_max(bounds.lo, mpri_min(bounds.hi, region->s->candidate[i]));
        double step = next - region->point[i];
        bool is_full = fabs(step) >= 0.99 * region->radius[i];
        if (step * region->last_step[i] < 0)
            region->radius[i] =
                mpri_min(region->radius[i], 4 * fabs(step) + 0.1 * region->radius[i]) / 2;
        else if (is_full && may_widen && region->last_step[i] != 0)
            region->radius[i] *= 1.4;
        region->last_step[i] = step;
        region->point[i] = next;
        longest = mpri_max(longest, fabs(step) / mpri_max(SMALL_AMOUNT, fabs(next)));
    }
    return longest;
}

static mpr_code follow(struct trust_region *region, int steps) {
    struct solving *s = region->s;
    mpr_code code = MPR_OK;
    double last_cost = (double)NAN;
    for (int step = 0, failures = 0, calm = 0; step < steps + 25 && failures < 4 && calm < 3;
         step++) {
        if (mpri_search_must_stop(s) || s->work > region->most_work)
            break;
        for (int32_t i = 0; i < region->count; i++)
            region->box[i] =
                mpri_intersect(s->box[i], (struct interval){region->point[i] - region->radius[i],
                                                            region->point[i] + region->radius[i]});
        bool moved;
        double cost = (double)NAN;
        code = take_step(region, false, &moved, &cost);
        bool is_restoring = code == MPR_OK && !moved;
        if (is_restoring)
            code = take_step(region, true, &moved, &cost);
        if (code != MPR_OK)
            return code;
        if (!moved || mpri_has_undefined_part(&s->checker)) {
            scale_radii(region, moved ? 0.3 : 10);
            failures += !moved;
            continue;
        }
        double longest = accept_step(region, step < steps || is_restoring);
        if (step >= steps && !is_restoring)
            scale_radii(region, 0.5); /* the error of a tangent falls with the square of the step */
        bool is_settled = fabs(cost - last_cost) <=
                          EXACT_GAP / 100 * mpri_max(mpri_least_objective_size(s), fabs(cost));
        calm = longest < SOLVER_ACCURACY ? 3 : is_settled ? calm + 1 : 0;
        last_cost = cost;
        if (!isnan(cost) && (s->request.objective == MPR_NONE || step >= steps + 10))
            break;
    }
    return code;
}

mpr_code mpri_follow_tangents(struct solving *s, const double *point, double reach, int steps) {
    const mpr_allocator *allocator = &s->context->allocator;
    const struct variables *vars = &s->model->dag.vars;
    size_t count = (size_t)vars->count;
    double *numbers = mpri_alloc_zeroed(allocator, 3 * count, sizeof *numbers);
    struct trust_region region = {.s = s,
                                  .count = vars->count,
                                  .box = mpri_alloc(allocator, count, sizeof(struct interval)),
                                  .most_work = s->work + 2 * SECOND_OF_WORK};
    mpr_code code;
    if (numbers && region.box) {
        region.point = numbers;
        region.radius = numbers + count;
        region.last_step = numbers + 2 * count;
        for (int32_t i = 0; i < vars->count; i++) {
            double size = mpri_min(s->box[i].hi - s->box[i].lo, mpri_max(1, fabs(point[i])));
            region.point[i] = point[i];
            region.radius[i] = mpri_must_be_whole(s, i) ? 0 : reach * size;
        }
        code = follow(&region, steps);
    } else {
        code = mpri_out_of_memory(s->context);
    }
    mpri_free(allocator, numbers);
    mpri_free(allocator, region.box);
    return code;
}
