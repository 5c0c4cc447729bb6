/* The command `solve`, and taking over what a solution says. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/files.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

void mpri_ampl_drop_solution(mpr_ampl *s) {
    mpr_solution_free(s->solution);
    s->solution = NULL;
}

static void visit_solved(mpr_ampl *s,
                         void (*visit)(mpr_ampl *s, struct member member, int32_t item,
                                       const double *given),
                         const double *given) {
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        if (entity->kind > CONSTRAINT)
            continue;
        for (struct member member = {entity, 0}; member.position < entity->domain.count;
             member.position++) {
            int32_t item = mpri_ampl_handle(s, member);
            if (item != MPR_NONE)
                visit(s, member, item, given);
        }
    }
}

/* As the options solution_round and solution_precision ask. */
static double rounded(const mpr_ampl *s, double number) {
    return !isnan(s->solution_places) ? mpri_ampl_round(s, number, s->solution_places)
                                      : mpri_ampl_precision(number, s->solution_digits);
}

/* `given` has a dual for each constraint, or is NULL for those of the solution. */
static void copy_dual(mpr_ampl *s, struct member member, int32_t item, const double *given) {
    if (mpri_ampl_cell(member, K_dual, MPR_NONE) != IN_PROGRESS)
        return;
    double dual = member.entity->kind == VARIABLE ? mpr_solution_reduced_cost(s->solution, item)
                  : given                         ? given[item]
                                                  : mpr_solution_dual(s->solution, item);
    mpri_ampl_set_cell(s, member, K_dual, MPR_NONE, of_number(rounded(s, dual)));
}

void mpri_ampl_adopt_duals(mpr_ampl *s, const double *duals) {
    s->sought_duals = true;
    visit_solved(s, copy_dual, duals);
}

/* Analyses the solution under the options that it was solved with. A failure is a warning. */
static bool analyse(mpr_ampl *s, mpr_ampl_duals_fn find, void *user) {
    mpr_code code = mpri_ampl_swap_options(s) ? find(user, s->solution) : MPR_ERROR_MEMORY;
    if (!mpri_ampl_swap_options(s) || code == MPR_ERROR_MEMORY)
        mpri_ampl_out_of_memory(s);
    if (code != MPR_OK)
        mpri_ampl_warn(s, NULL, "%s",
                       mpr_error_text(s->model)[0] ? mpr_error_text(s->model)
                                                   : "the host found no duals");
    mpr_error_clear(s->model);
    return code == MPR_OK;
}

void mpri_ampl_fetch_duals(mpr_ampl *s) {
    if (!s->solution || !s->find_duals || s->sought_duals)
        return;
    s->sought_duals = true;
    if (mpr_solution_status(s->solution) == MPR_OPTIMAL)
        analyse(s, s->find_duals, s->duals_user);
    mpri_ampl_adopt_duals(s, NULL);
}

static mpr_code find_basis(void *wants_ranges, mpr_solution *solution) {
    return *(bool *)wants_ranges ? mpr_solution_find_sensitivity(solution, NULL)
                                 : mpr_solution_find_basis(solution, NULL);
}

void mpri_ampl_fetch_basis(mpr_ampl *s, bool wants_ranges) {
    mpri_ampl_fetch_duals(s);
    s->lacks_basis = s->lacks_basis || !analyse(s, find_basis, &wants_ranges);
}

/* Without a point the free variables become unknown, rather than keep values that mean nothing. */
static void copy_value(mpr_ampl *s, struct member member, int32_t item, const double *point) {
    mpri_ampl_set_cell(s, member, K_dual, MPR_NONE, IN_PROGRESS);
    if (member.entity->kind != VARIABLE || !mpri_ampl_is_in_problem(s, member))
        return;
    mpri_ampl_set_cell(
        s, member, K_val, MPR_NONE,
        of_number(point ? rounded(s, point[mpr_var_index(s->model, item)]) : (double)NAN));
}

/* As AMPL numbers them. */
static int32_t result_number(const mpr_solution *solution) {
    switch (mpr_solution_status(solution)) {
    case MPR_OPTIMAL:
        return 0;
    case MPR_INFEASIBLE:
        return 200;
    case MPR_UNBOUNDED:
        return 300;
    case MPR_FEASIBLE:
        return 400;
    default:
        return mpr_solution_stop(solution) == MPR_STOP_NUMERICAL ? 500 : 470;
    }
}

static struct outcome *find_outcome(const mpr_ampl *s, int32_t name) {
    for (size_t i = 0; i < s->outcomes.count; i++)
        if (s->outcomes.items[i].name == name)
            return &s->outcomes.items[i];
    return NULL;
}

static void keep_outcome(mpr_ampl *s, int32_t name) {
    struct outcome *kept = find_outcome(s, name);
    s->outcome.name = name;
    if (kept)
        *kept = s->outcome;
    else
        PUSH(s, s->outcomes, s->outcome);
}

void mpri_ampl_record_outcome(mpr_ampl *s, int32_t number, value message) {
    s->outcome = (struct outcome){MPR_NONE, number, message, mpr_solution_objective(s->solution),
                                  mpr_solution_bound(s->solution)};
    s->state_changed |= STATE_VALUES;
    keep_outcome(s, s->problem);
    int32_t objective = mpr_solution_objective_index(s->solution);
    if (objective == MPR_NONE)
        return;
    const char *name = mpr_name(s->model, MPR_ITEM_OBJECTIVE, objective);
    s->maximized = mpr_objective_sense(s->model, objective) == MPR_MAXIMIZE;
    if (name)
        keep_outcome(s, intern_text(s, name));
}

value mpri_ampl_outcome(mpr_ampl *s, int32_t name, int32_t suffix) {
    static const char results[][12] = {"solved",    "solved?", "infeasible",
                                       "unbounded", "limit",   "failure"};
    const struct outcome *outcome = name == MPR_NONE ? &s->outcome : find_outcome(s, name);
    int32_t number = outcome ? outcome->number : -1;
    double gap = number < 0 ? HUGE_VAL : fabs(outcome->objective - outcome->bound);
    switch (suffix) {
    case K_result:
        return of_string(intern_text(s, number < 0 || number >= 600 ? "?" : results[number / 100]));
    case K_result_num:
        return of_number(number);
    case K_message:
        return number < 0 ? of_string(intern_text(s, "")) : outcome->message;
    case K_exitcode:
        return of_number(number < 0 ? -1 : 0);
    case K_bestbound:
        return of_number(number < 0 ? (double)NAN : outcome->bound);
    case K_absmipgap:
    case K_relmipgap:
        if (!isfinite(gap))
            return of_number(HUGE_VAL);
        return of_number(suffix == K_absmipgap || gap == 0 ? gap : gap / fabs(outcome->objective));
    default:
        return UNSET;
    }
}

void mpri_ampl_adopt_solution(mpr_ampl *s) {
    size_t mark = s->text.count;
    const char *message = mpr_solution_message(s->solution);
    mpri_ampl_append_text(s, mpr_status_name(mpr_solution_status(s->solution)));
    mpri_ampl_append_text(s, *message ? ": " : "");
    mpri_ampl_append_text(s, message);
    mpri_ampl_record_outcome(s, result_number(s->solution), mpri_ampl_take_string(s, mark));
    s->has_solved = s->solved_as_built = true;
    s->sought_duals = s->lacks_basis = false;
    s->solution_places = mpri_ampl_setting_number(s, "solution_round");
    s->solution_digits = mpri_ampl_setting_number(s, "solution_precision");
    s->values_changed = !isnan(s->solution_places) || s->solution_digits >= 1;
    const mpr_solution *relaxation = mpr_solution_relaxation(s->solution);
    visit_solved(s, copy_value, mpr_solution_point(relaxation ? relaxation : s->solution));
    bool was_stale = s->model_is_stale;
    for (size_t i = 0; i < s->entities.count; i++)
        if (s->entities.items[i]->kind <= OBJECTIVE)
            mpri_ampl_changed(s, s->entities.items[i]);
    mpri_ampl_follow_state(s);
    s->model_is_stale = was_stale;
}

void mpri_ampl_solve(mpr_ampl *s) {
    /* After a solve the model is built anew, since at least its starting point has changed. */
    s->model_is_stale |= s->solved_as_built;
    mpri_ampl_build(s);
    mpri_ampl_drop_solution(s);
    mpri_ampl_apply_settings(s);
    mpri_ampl_flush_files(s);
    const char *solver = mpri_ampl_solver_name(s);
    double began = mpri_now();
    mpr_code code = mpri_ampl_swap_options(s) ? MPR_OK : MPR_ERROR_MEMORY;
    if (code == MPR_OK && s->solve)
        code = s->solve(s->solve_user, s->model, solver, &s->solution);
    if (!mpri_ampl_swap_options(s) || code == MPR_ERROR_MEMORY)
        mpri_ampl_out_of_memory(s);
    s->solve_seconds = mpri_now() - began;
    s->total_solve_seconds += s->solve_seconds;
    if (code != MPR_OK) {
        /* The callback's error stays as it is, and blocks only what it would have blocked. */
        if (mpr_error_code(s->model) == MPR_OK)
            mpr_error_set(s->model, code, "the host failed to solve");
        s->error = code;
        longjmp(*s->on_error, 1);
    }
    s->has_solved = true;
    s->declined = !s->solution;
    if (s->solution)
        mpri_ampl_adopt_solution(s);
}
