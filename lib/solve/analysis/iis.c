/* An irreducible infeasible set, by deletion. Members are left out of an extract of the model,
 * which is rewritten afresh each time, so no bound or big-M that one of them implied outlives it.
 * Whole runs of members go at once, and a run that cannot is halved, so a set of k among n takes
 * about k log n solves. */
#include "model/copy.h"
#include "solve/solving.h"

struct member {
    int32_t index;
    mpr_iis part; /* MPR_IIS_LOWER, MPR_IIS_UPPER or MPR_IIS_MEMBER */
    double bound;
    bool is_out;
};

struct deletion {
    mpr_model *model;
    struct job job;
    VEC(struct member) members;
    bool is_minimal, is_stopped;
};

static void set_out(mpr_model *model, struct member *member, bool is_out) {
    member->is_out = is_out;
    if (member->part == MPR_IIS_MEMBER)
        model->constraints.items[member->index].active = !is_out;
    else if (member->part == MPR_IIS_LOWER)
        model->dag.vars.lower[member->index] = is_out ? -HUGE_VAL : member->bound;
    else
        model->dag.vars.upper[member->index] = is_out ? HUGE_VAL : member->bound;
}

/* Constraints come first, since a model without them is quick to solve and one without bounds is
 * not. The 0 and 1 of a binary and the bounds of a semi variable are part of its type. */
static bool list_members(struct deletion *deletion) {
    const mpr_model *model = deletion->model;
    const mpr_allocator *allocator = &model->context.allocator;
    const struct variables *vars = &model->dag.vars;
    bool fits = true;
    for (int32_t i = 0; fits && (size_t)i < model->constraints.count; i++)
        fits = !model->constraints.items[i].active ||
               VEC_PUSH(allocator, deletion->members, (struct member){i, MPR_IIS_MEMBER, 0, false});
    for (int32_t i = 0; fits && i < vars->count; i++) {
        struct interval by_type =
            vars->types[i] == MPR_BINARY ? (struct interval){0, 1} : INTERVAL_ALL;
        if (mpri_is_semi_type(vars->types[i]) || mpri_role(model, i) != DECISION)
            continue;
        if (vars->lower[i] > by_type.lo)
            fits = VEC_PUSH(allocator, deletion->members,
                            (struct member){i, MPR_IIS_LOWER, vars->lower[i], false});
        if (fits && vars->upper[i] < by_type.hi)
            fits = VEC_PUSH(allocator, deletion->members,
                            (struct member){i, MPR_IIS_UPPER, vars->upper[i], false});
    }
    return fits;
}

static void set_run_out(struct deletion *deletion, size_t first, size_t end, bool is_out) {
    struct variables *vars = &deletion->model->dag.vars;
    for (size_t i = first; i < end; i++) {
        struct member *member = &deletion->members.items[i];
        set_out(deletion->model, member, is_out);
        if (member->part != MPR_IIS_MEMBER && vars->types[member->index] == MPR_BINARY) {
            vars->lower[member->index] = mpri_max(vars->lower[member->index], 0);
            vars->upper[member->index] = mpri_min(vars->upper[member->index], 1);
        }
    }
}

/* A part that cannot be rewritten, or takes too long, is undecided. Without bounds an infeasible
 * model may take a solver for ever, so each try gets a limited amount of work. */
static mpr_code try_solving(struct deletion *deletion, double most_work, mpr_status *status) {
    struct job job = deletion->job;
    mpr_solution *solution;
    job.most_work = most_work;
    mpr_code code = mpri_solve_job(deletion->model, &job, &solution);
    *status = mpr_solution_status(solution);
    deletion->is_stopped =
        mpr_solution_stop(solution) == MPR_STOP_CANCELLED || mpri_now() >= deletion->job.deadline;
    mpr_solution_free(solution);
    if (!mpri_is_refusal(code))
        return code;
    mpr_error_clear(deletion->model);
    return MPR_OK;
}

static mpr_code delete_members(struct deletion *deletion, double most_work) {
    size_t count = deletion->members.count;
    mpr_code code = MPR_OK;
    size_t first = 0;
    for (size_t length = (count + 1) / 2;
         first < count && code == MPR_OK && !deletion->is_stopped;) {
        size_t end = first + length < count ? first + length : count;
        mpr_status status;
        set_run_out(deletion, first, end, true);
        code = try_solving(deletion, most_work, &status);
        if (status != MPR_INFEASIBLE)
            set_run_out(deletion, first, end, false);
        if (status == MPR_INFEASIBLE || end - first == 1) {
            deletion->is_minimal &= status != MPR_UNKNOWN;
            length = status == MPR_INFEASIBLE ? 2 * (end - first) : 1;
            first = end;
        } else {
            length = (end - first) / 2;
        }
    }
    deletion->is_minimal &= first == count;
    return code;
}

mpr_code mpri_find_iis(mpr_solution *solution, const struct job *job) {
    mpr_model *model = mpri_extract(solution->checker.model);
    if (!model)
        return solution->checker.model->context.error;
    struct deletion deletion = {.model = model, .job = *job, .is_minimal = true};
    deletion.job.objective = MPR_NONE;
    deletion.job.is_repeat = true;
    deletion.job.on_incumbent = NULL;
    size_t variables = (size_t)model->dag.vars.count;
    solution->iis =
        mpri_alloc_zeroed(&model->context.allocator, variables + model->constraints.count, 1);
    mpr_status without_objective = MPR_INFEASIBLE;
    mpr_code code =
        solution->iis && list_members(&deletion) ? MPR_OK : mpri_out_of_memory(&model->context);
    if (code == MPR_OK && job->objective != MPR_NONE)
        code = try_solving(&deletion, 0, &without_objective);
    if (without_objective == MPR_OPTIMAL) {
        mpri_say(solution, "the objective is undefined wherever the constraints in the set hold");
        deletion.job.objective = job->objective;
    }
    if (code == MPR_OK)
        code = delete_members(&deletion, 5 * SECOND_OF_WORK + 20 * solution->work);

    for (size_t i = 0; solution->iis && i < deletion.members.count; i++) {
        struct member member = deletion.members.items[i];
        uint8_t *part =
            &solution->iis[(size_t)member.index + (member.part == MPR_IIS_MEMBER ? variables : 0)];
        if (!member.is_out)
            *part = (uint8_t)(*part == MPR_IIS_NONE ? member.part : MPR_IIS_BOTH);
    }
    solution->iis_is_minimal = deletion.is_minimal;
    if (!deletion.is_minimal)
        mpri_say(solution, "the infeasible set may not be minimal");
    VEC_FREE(&model->context.allocator, deletion.members);
    mpri_extract_free(solution->checker.model, model);
    return code;
}
