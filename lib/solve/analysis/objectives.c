/* Several objectives. Each priority is one solve, of an extract of the model with a blended
 * objective and with a constraint for each earlier priority. */
#include "solve/lazy.h"

#include <mpreform/expr.h>

struct level {
    double priority;
    double absolute, relative; /* what later levels may cost this one */
    mpr_expr cost;
};

static double suffix_of(const mpr_model *model, int32_t objective, const char *name) {
    return mpr_suffix(model, MPR_ITEM_OBJECTIVE, objective, name);
}

/* The factor from the objective to its share of the cost. */
static double cost_weight(const mpr_model *model, int32_t objective) {
    const item_values *weights = mpri_suffix_values(model, MPR_ITEM_OBJECTIVE, "objweight");
    double weight = suffix_of(model, objective, "objweight");
    bool follows_first = weights && model->options.number[OPTION_WEIGHT_SENSE] == 1;
    weight = weight == 0 ? 1 : weight;
    return model->objectives.items[follows_first ? 0 : objective].sense == MPR_MAXIMIZE ? -weight
                                                                                        : weight;
}

/* The level with the highest priority below `level`'s, in its place. False if there is none. */
static bool next_level(mpr_model *model, int32_t count, struct level *level) {
    struct level next = {-HUGE_VAL, 0, 0, mpr_const(model, 0)};
    bool found = false;
    for (int32_t i = 0; i < count; i++) {
        double priority = mpri_min(suffix_of(model, i, "objpriority"), 1e300);
        found |= priority < level->priority;
        next.priority =
            priority < level->priority ? mpri_max(next.priority, priority) : next.priority;
    }
    for (int32_t i = 0; i < count; i++) {
        if (mpri_min(suffix_of(model, i, "objpriority"), 1e300) != next.priority)
            continue;
        const mpr_expr terms[] = {next.cost, model->objectives.items[i].body};
        const double coefficients[] = {1, cost_weight(model, i)};
        next.cost = mpr_sum(model, 2, terms, coefficients, 0);
        next.absolute = mpri_max(next.absolute, suffix_of(model, i, "objabstol"));
        next.relative = mpri_max(next.relative, suffix_of(model, i, "objreltol"));
    }
    *level = next;
    return found;
}

/* A level that ends with no point leaves the point of the level before it. */
static void take_level(mpr_solution **best, mpr_solution *latest, double priority) {
    if (!*best || mpr_solution_point(latest)) {
        mpr_solution_free(*best);
        *best = latest;
        return;
    }
    (*best)->status = MPR_FEASIBLE;
    (*best)->stop = latest->stop == MPR_STOP_NONE ? MPR_STOP_NUMERICAL : latest->stop;
    mpri_say(*best, "the objectives of priority %.0f and below were not optimised: %s", priority,
             latest->message);
    mpr_solution_free(latest);
}

static mpr_code solve_levels(mpr_model *model, struct job job, mpr_solution **solution) {
    int32_t count = (int32_t)model->objectives.count;
    job.objective = mpr_minimize(model, NULL, mpr_const(model, 0));
    for (struct level level = {.priority = HUGE_VAL};
         next_level(model, count, &level) && model->context.error == MPR_OK;) {
        mpr_solution *latest;
        model->objectives.items[job.objective].body = level.cost;
        mpr_code code = mpri_solve_lazily(model, &job, &latest);
        if (code != MPR_OK)
            return code;
        double reached = latest->objective;
        take_level(solution, latest, level.priority);
        if ((*solution)->status != MPR_OPTIMAL)
            break;
        job.start = (*solution)->point;
        job.is_repeat = true;
        double slack = mpri_max(mpri_max(level.absolute, level.relative * fabs(reached)),
                                SUM_ROUNDING * fabs(reached));
        mpr_require_range(model, NULL, -HUGE_VAL, level.cost, reached + slack);
    }
    return model->context.error;
}

mpr_code mpri_solve_objectives(mpr_model *extract, const struct job *job, mpr_solution **solution) {
    *solution = NULL;
    return mpri_drop_on_error(solve_levels(extract, *job, solution), solution);
}
