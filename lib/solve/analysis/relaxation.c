/* The feasibility relaxation: the point that violates an infeasible model least.
 *
 * In an extract of the model, each bound and each side of a range gets a slack whose size or square
 * is paid for. A condition, or anything if violations are counted, is paid for if it is false. */
#include "model/copy.h"
#include "solve/solving.h"

#include <mpreform/expr.h>

/* alg:feasrelax is one of these, or 3 more to optimise the objective afterwards. */
enum measure { SUM = 1, SQUARES = 2, COUNT = 3 };

struct relaxing {
    mpr_model *extract;
    enum measure measure;
    VEC(mpr_expr) penalties;
    number_vec weights;
};

/* Negative if the item must hold. */
static double weight_of(const mpr_model *model, struct source source, const char *suffix,
                        enum option option) {
    double own = mpr_suffix(model, source.kind, mpri_item_of(model, source), suffix);
    double weight = own != 0 ? own : model->options.number[option];
    return weight < SOLVER_INFINITY ? weight : -1;
}

static void charge(struct relaxing *r, mpr_expr penalty, double weight) {
    const mpr_allocator *allocator = &r->extract->context.allocator;
    if (!VEC_PUSH(allocator, r->penalties, penalty) || !VEC_PUSH(allocator, r->weights, weight))
        mpri_out_of_memory(&r->extract->context);
}

/* Lets the body pass the one finite end of the range, at that price. */
static void soften(struct relaxing *r, mpr_expr body, struct interval range, double weight) {
    mpr_model *model = r->extract;
    if (weight == 0 || (range.lo == -HUGE_VAL && range.hi == HUGE_VAL))
        return;
    if (r->measure == COUNT) {
        charge(r, mpr_not(model, mpr_between(model, range.lo, body, range.hi)), weight);
        return;
    }
    mpr_expr slack = mpr_var(model, NULL, MPR_CONTINUOUS, 0, HUGE_VAL);
    mpr_require_range(model, NULL, range.lo,
                      (range.lo > -HUGE_VAL ? mpr_add : mpr_sub)(model, body, slack), range.hi);
    charge(r, r->measure == SQUARES ? mpr_mul(model, slack, slack) : slack, weight);
}

static void soften_constraint(struct relaxing *r, int32_t index) {
    mpr_model *model = r->extract;
    struct constraint constraint = model->constraints.items[index];
    double weight = weight_of(model, (struct source){MPR_ITEM_CONSTRAINT, index}, "rhspen",
                              OPTION_RIGHT_SIDE_PENALTY);
    if (!constraint.active || weight < 0)
        return;
    model->constraints.items[index].active = false;
    struct range_view view;
    if (!mpri_view_as_range(&model->dag, &constraint, &view)) {
        charge(r, mpr_not(model, constraint.body), weight);
        return;
    }
    mpr_expr body = view.minus == MPR_NONE ? view.plus : mpr_sub(model, view.plus, view.minus);
    if (r->measure == COUNT) {
        soften(r, body, (struct interval){view.lower, view.upper}, weight);
        return;
    }
    soften(r, body, (struct interval){view.lower, HUGE_VAL}, weight);
    soften(r, body, (struct interval){-HUGE_VAL, view.upper}, weight);
}

/* The 0 and 1 of a binary and the bounds of a semi variable are part of its type. */
static void soften_bounds(struct relaxing *r, int32_t index) {
    mpr_model *model = r->extract;
    struct variables *vars = &model->dag.vars;
    struct source source = {MPR_ITEM_VARIABLE, index};
    struct interval bounds = mpri_variable_bounds(model, index);
    struct interval by_type =
        vars->types[index] == MPR_BINARY ? (struct interval){0, 1} : INTERVAL_ALL;
    if (mpri_is_semi_type(vars->types[index]) || mpri_role(model, index) != DECISION)
        return;
    double weight = weight_of(model, source, "lbpen", OPTION_LOWER_PENALTY);
    if (weight >= 0 && bounds.lo > by_type.lo) {
        vars->lower[index] = by_type.lo;
        soften(r, vars->nodes[index], (struct interval){bounds.lo, HUGE_VAL}, weight);
    }
    weight = weight_of(model, source, "ubpen", OPTION_UPPER_PENALTY);
    if (weight >= 0 && bounds.hi < by_type.hi) {
        vars->upper[index] = by_type.hi;
        soften(r, vars->nodes[index], (struct interval){-HUGE_VAL, bounds.hi}, weight);
    }
}

static mpr_expr soften_all(mpr_model *extract, enum measure measure) {
    struct relaxing r = {.extract = extract, .measure = measure};
    int32_t variables = mpr_var_count(extract), constraints = mpr_constraint_count(extract);
    for (int32_t i = 0; i < constraints && extract->context.error == MPR_OK; i++)
        soften_constraint(&r, i);
    for (int32_t i = 0; i < variables && extract->context.error == MPR_OK; i++)
        soften_bounds(&r, i);
    mpr_expr penalty =
        extract->context.error == MPR_OK
            ? mpr_sum(extract, (int32_t)r.penalties.count, r.penalties.items, r.weights.items, 0)
            : MPR_NONE;
    VEC_FREE(&extract->context.allocator, r.penalties);
    VEC_FREE(&extract->context.allocator, r.weights);
    return penalty;
}

/* A model that cannot be rewritten once it is softened leaves the answer as it is. */
static mpr_code try_job(mpr_model *extract, const struct job *job, mpr_solution *solution,
                        const char *failure, mpr_solution **found) {
    mpr_code code = mpri_solve_job(extract, job, found);
    if (mpri_is_refusal(code)) {
        mpri_say(solution, "%s: %s", failure, extract->context.error_text);
        mpr_error_clear(extract);
        return MPR_OK;
    }
    if (code == MPR_OK && (*found)->status != MPR_OPTIMAL)
        mpri_say(solution, "%s: %s", failure,
                 (*found)->status == MPR_INFEASIBLE
                     ? "what must not be violated is infeasible by itself"
                     : (*found)->message);
    return code;
}

/* Optimises the objective among the points of least penalty. A least sum of squares is known only
 * within the gap of nonlinear terms, so it gets that much room. */
static mpr_code optimise_objective(mpr_model *extract, struct job job, mpr_expr penalty,
                                   mpr_solution *solution, mpr_solution **best) {
    double room = (*best)->is_curved ? CURVED_GAP : SUM_ROUNDING;
    mpr_solution *found = NULL;
    mpr_require_range(extract, NULL, -HUGE_VAL, penalty, (*best)->objective * (1 + room));
    job.start = (*best)->point;
    mpr_code code = extract->context.error;
    if (code == MPR_OK)
        code = try_job(extract, &job, solution, "the objective of the relaxation was not optimised",
                       &found);
    if (mpr_solution_point(found))
        SWAP(*best, found);
    mpr_solution_free(found);
    return code;
}

mpr_code mpri_find_relaxation(mpr_solution *solution, const struct job *given) {
    mpr_model *model = solution->checker.model;
    mpr_model *extract = mpri_extract(model);
    if (!extract)
        return model->context.error;
    int mode = (int)model->options.number[OPTION_FEASIBILITY_RELAXATION];
    mpr_expr penalty = soften_all(extract, (enum measure)(mode > COUNT ? mode - COUNT : mode));
    struct job job = {.call = given->call,
                      .objective = mpr_minimize(extract, NULL, penalty),
                      .deadline = given->deadline,
                      .is_repeat = true};
    mpr_solution *best = NULL;
    mpr_code code = extract->context.error;
    if (code == MPR_OK)
        code = try_job(extract, &job, solution, "the least violation was not found", &best);
    solution->relaxation_is_minimal = mpr_solution_status(best) == MPR_OPTIMAL;
    job.objective = given->objective;
    if (code == MPR_OK && mode > COUNT && mpr_solution_point(best) && job.objective != MPR_NONE)
        code = optimise_objective(extract, job, penalty, solution, &best);
    if (code == MPR_OK && mpr_solution_point(best) &&
        (code = mpri_read_value(&best->checker, penalty, &solution->penalty)) == MPR_OK)
        code = mpri_check(model, best->point, mpri_fineness(model), &solution->relaxation);
    mpr_solution_free(best);
    mpri_extract_free(model, extract);
    return code;
}

mpr_solution *mpr_solution_relaxation(const mpr_solution *solution) {
    return solution ? solution->relaxation : NULL;
}

double mpr_solution_relaxation_penalty(const mpr_solution *solution) {
    return mpr_solution_relaxation(solution) ? solution->penalty : (double)NAN;
}

int32_t mpr_solution_relaxation_is_minimal(const mpr_solution *solution) {
    return mpr_solution_relaxation(solution) ? solution->relaxation_is_minimal : MPR_NONE;
}
