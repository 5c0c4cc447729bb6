/* Points that pass the check, for models with nonlinear terms. From a point nearby, with its
 * integers fixed, this repeatedly solves the model with each such term replaced by its tangent,
 * within a trust region. A variable that turns back has its region halved, and one that keeps going
 * has it widened, so the steps shrink around an optimum that is no vertex. */
#include "solve/judge.h"

/* A step may have binaries of the rules to choose, but is worth no long search. */
enum { STEP_NODES = 500 };

struct descent {
    struct solving *s;
    int32_t count;
    double *point, *radius, *last_step;
    struct interval *box;
    double most_work;
};

static void scale_radii(struct descent *descent, double factor) {
    for (int32_t i = 0; i < descent->count; i++)
        descent->radius[i] *= factor;
}

/* Tries the solver's point, and leaves it as the candidate. */
static mpr_code take_step(struct descent *descent, bool is_elastic, bool *moved, double *cost) {
    struct solving *s = descent->s;
    struct request request = s->request;
    request.box = descent->box;
    request.tangent_point = descent->point;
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

static bool has_undefined_part(const struct checker *checker) {
    for (size_t i = 0; i < checker->violations.count; i++)
        if (isinf(checker->violations.items[i].amount))
            return true;
    return false;
}

/* Moves to the candidate, and returns the longest step in proportion to its variable. */
static double accept_step(struct descent *descent, bool may_widen) {
    double longest = 0;
    for (int32_t i = 0; i < descent->count; i++) {
        struct interval bounds = descent->s->box[i];
        double next = mpri_max(bounds.lo, mpri_min(bounds.hi, descent->s->candidate[i]));
        double step = next - descent->point[i];
        bool is_full = fabs(step) >= 0.99 * descent->radius[i];
        if (step * descent->last_step[i] < 0)
            descent->radius[i] =
                mpri_min(descent->radius[i], 4 * fabs(step) + 0.1 * descent->radius[i]) / 2;
        else if (is_full && may_widen && descent->last_step[i] != 0)
            descent->radius[i] *= 1.4;
        descent->last_step[i] = step;
        descent->point[i] = next;
        longest = mpri_max(longest, fabs(step) / mpri_max(SMALL_AMOUNT, fabs(next)));
    }
    return longest;
}

static mpr_code descend(struct descent *descent, int steps) {
    struct solving *s = descent->s;
    mpr_code code = MPR_OK;
    double last_cost = (double)NAN;
    for (int step = 0, failures = 0, calm = 0; step < steps + 25 && failures < 4 && calm < 3;
         step++) {
        bool may_finish = !mpri_has_point(s) && s->solution->stop != MPR_STOP_CANCELLED &&
                          mpri_now() < s->request.deadline + GRACE_SECONDS;
        if ((mpri_must_stop(s) && !may_finish) || s->work > descent->most_work)
            break;
        for (int32_t i = 0; i < descent->count; i++)
            descent->box[i] = mpri_intersect(
                s->box[i], (struct interval){descent->point[i] - descent->radius[i],
                                             descent->point[i] + descent->radius[i]});
        bool moved;
        double cost = (double)NAN;
        code = take_step(descent, false, &moved, &cost);
        bool is_restoring = code == MPR_OK && !moved;
        if (is_restoring)
            code = take_step(descent, true, &moved, &cost);
        if (code != MPR_OK)
            return code;
        if (!moved || has_undefined_part(&s->checker)) {
            scale_radii(descent, moved ? 0.3 : 10);
            failures += !moved;
            continue;
        }
        double longest = accept_step(descent, step < steps || is_restoring);
        if (step >= steps && !is_restoring)
            scale_radii(descent,
                        0.5); /* the error of a tangent falls with the square of the step */
        bool is_settled = fabs(cost - last_cost) <=
                          EXACT_GAP / 100 * mpri_max(mpri_least_objective_size(s), fabs(cost));
        calm = longest < SOLVER_ACCURACY ? 3 : is_settled ? calm + 1 : 0;
        last_cost = cost;
        if (!isnan(cost) && (s->request.objective == MPR_NONE || step >= steps + 10))
            break;
    }
    return code;
}

mpr_code mpri_search_near(struct solving *s, const double *point, double reach, int steps) {
    const mpr_allocator *allocator = &s->context->allocator;
    const struct variables *vars = &s->model->dag.vars;
    size_t count = (size_t)vars->count;
    double *numbers = mpri_alloc_zeroed(allocator, 3 * count, sizeof *numbers);
    struct descent descent = {.s = s,
                              .count = vars->count,
                              .box = mpri_alloc(allocator, count, sizeof(struct interval)),
                              .most_work = s->work + 2 * SECOND_OF_WORK};
    mpr_code code;
    if (numbers && descent.box) {
        descent.point = numbers;
        descent.radius = numbers + count;
        descent.last_step = numbers + 2 * count;
        for (int32_t i = 0; i < vars->count; i++) {
            bool integer =
                mpri_is_integer_type(vars->types[i]) && s->model->options.number[OPTION_RELAX] == 0;
            struct interval bounds = integer ? mpri_integers_in(s->box[i]) : s->box[i];
            descent.point[i] =
                mpri_max(bounds.lo, mpri_min(bounds.hi, integer ? rint(point[i]) : point[i]));
            descent.radius[i] = integer ? 0
                                        : reach * mpri_min(bounds.hi - bounds.lo,
                                                           mpri_max(1, fabs(descent.point[i])));
        }
        code = descend(&descent, steps);
    } else {
        code = mpri_out_of_memory(s->context);
    }
    mpri_free(allocator, numbers);
    mpri_free(allocator, descent.box);
    return code;
}
