#include "solve/solution.h"

#include "model/copy.h"
#include "presolve/presolve.h"

#include <mpreform/transform.h>

#include <math.h>
#include <stdio.h>

mpr_code mpri_solution_new(mpr_model *model, int32_t objective, double target_eps,
                           mpr_solution **solution) {
    const mpr_allocator *allocator = &model->context.allocator;
    mpr_solution *made = *solution = mpri_alloc_zeroed(allocator, 1, sizeof *made);
    if (!made)
        return mpri_out_of_memory(&model->context);
    made->objective = made->bound = (double)NAN;
    mpr_code code = mpri_checker_init(&made->checker, model, objective, target_eps);
    made->constraint_count = (int32_t)model->constraints.count;
    made->generation = model->context.generation;
    made->revision = model->revision;
    if (code == MPR_OK &&
        !(made->point = mpri_alloc(allocator, (size_t)model->dag.vars.count, sizeof(double))))
        code = mpri_out_of_memory(&model->context);
    return mpri_drop_on_error(code, solution);
}

mpr_code mpri_drop_on_error(mpr_code code, mpr_solution **solution) {
    if (code != MPR_OK && solution) {
        mpr_solution_free(*solution);
        *solution = NULL;
    }
    return code;
}

/* Comparisons are made as they were, and values are read once they are asked for. A blend of
 * objectives gives way to the one that obj:no picks. */
static void move_to(mpr_solution *solution, mpr_model *model) {
    struct checker *checker = &solution->checker;
    *checker = mpri_fresh_checker(checker);
    checker->model = model;
    checker->point = solution->point;
    checker->variable_count = model->dag.vars.count;
    solution->constraint_count = (int32_t)model->constraints.count;
    solution->revision = model->revision;
    solution->is_blended |= checker->objective >= (int32_t)model->objectives.count;
    if (!solution->is_blended)
        return;
    mpri_chosen_objective(model, &checker->objective);
    solution->objective = (double)NAN;
    if (solution->has_point && solution->status != MPR_UNBOUNDED)
        mpri_read_value(checker, model->objectives.items[checker->objective].body,
                        &solution->objective);
    solution->bound = (double)NAN;
}

void mpri_lend_solution(const mpr_solution *solution, mpr_model *model, mpr_solution *lent) {
    *lent = *solution;
    lent->duals = lent->reduced_costs = NULL;
    move_to(lent, model);
}

static void adopt_program(mpr_model *model, mpr_program *program) {
    for (size_t i = 0; i < program->definitions.count; i++) {
        mpr_expr *body = &program->definitions.items[i].body;
        *body = mpr_copy_expr(model, program->model, *body, NULL);
    }
    program->model = model;
    program->dag.context = &model->context;
}

mpr_code mpri_adopt_solution(mpr_model *model, mpr_model *extract, mpr_code code,
                             mpr_solution **solution) {
    mpr_solution *made = mpri_drop_on_error(code, solution) == MPR_OK ? *solution : NULL;
    if (made && extract != model) {
        mpri_checker_free(&made->checker);
        move_to(made, model);
        if (made->program)
            adopt_program(model, made->program);
    }
    if (made && mpri_why_no_duals(made))
        mpri_forget_duals(made);
    mpri_extract_free(model, extract);
    return mpri_drop_on_error(code != MPR_OK ? code : model->context.error, solution);
}

void mpri_forget_duals(mpr_solution *solution) {
    const mpr_allocator *allocator = &solution->checker.model->context.allocator;
    mpri_free(allocator, solution->duals);
    mpri_free(allocator, solution->reduced_costs);
    solution->duals = solution->reduced_costs = NULL;
}

void mpr_solution_free(mpr_solution *solution) {
    if (!solution)
        return;
    const mpr_allocator *allocator = &solution->checker.model->context.allocator;
    mpri_checker_free(&solution->checker);
    mpri_free(allocator, solution->point);
    mpr_program_free(solution->program);
    mpri_forget_duals(solution);
    mpri_free(allocator, solution->ray);
    mpri_free(allocator, solution->farkas);
    mpr_solution_free(solution->relaxation);
    mpri_free(allocator, solution->iis);
    mpri_free(allocator, solution->basis);
    mpri_free(allocator, solution->ranges);
    mpri_free(allocator, solution);
}

void mpri_say(mpr_solution *solution, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t used = strlen(solution->message);
    (void)snprintf(solution->message + used, sizeof solution->message - used, "%s%.*s",
                   used ? "; " : "", MESSAGE_SIZE - 3, text);
}

double mpri_checked_objective(mpr_solution *solution) {
    mpr_expr body = mpr_objective_body(solution->checker.model, solution->checker.objective);
    return body == MPR_NONE ? 0 : mpri_checked_value(&solution->checker, body);
}

/* Among very small amounts the tolerance is wider than the margin of a strict comparison, which
 * then could never hold. */
static mpr_code check_again_if_fine(struct checker *checker, const double *point) {
    struct restatement restatement;
    mpr_code code = mpri_restate(checker->model, checker->objective, NULL, &restatement);
    checker->has_fine_margins = restatement.units.has_fine_margins;
    mpri_restatement_free(&restatement);
    return code == MPR_OK && checker->has_fine_margins ? mpri_check_point(checker, point) : code;
}

static bool fails_only_constraints(const struct checker *checker) {
    return checker->violations.count > 0 && checker->violations.items[0].kind != MPR_ITEM_VARIABLE;
}

mpr_code mpri_check(mpr_model *model, const double *point, double fineness,
                    mpr_solution **solution) {
    if (!solution || (!point && model->dag.vars.count > 0))
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_check: the point or the place for the solution is NULL");
    mpr_solution *made = NULL;
    int32_t objective;
    mpr_code code = mpri_chosen_objective(model, &objective);
    if (code == MPR_OK)
        code = mpri_solution_new(model, objective, 0, &made);
    if (!made)
        return code;
    for (int32_t i = 0; i < model->dag.vars.count; i++)
        made->point[i] = mpri_role(model, i) == DECISION ? point[i] : model->dag.vars.lower[i];
    made->has_point = true;
    made->checker.fineness = fineness;
    code = mpri_check_point(&made->checker, made->point);
    if (code == MPR_OK && fails_only_constraints(&made->checker))
        code = check_again_if_fine(&made->checker, made->point);
    if (code != MPR_OK) {
        mpr_solution_free(made);
        return code;
    }
    const mpr_violation *first = mpr_solution_violation(made, 0);
    made->status = first ? MPR_UNKNOWN : MPR_FEASIBLE;
    if (made->checker.objective != MPR_NONE)
        made->objective = mpri_checked_objective(made);
    if (first)
        mpri_say(made, "the point violates %s, the first of %zu",
                 mpri_label(model, (struct source){first->kind, mpri_item_index(model, first->kind,
                                                                                first->item)})
                     .text,
                 made->checker.violations.count);
    *solution = made;
    return MPR_OK;
}

mpr_code mpr_check(mpr_model *model, const double *point, mpr_solution **solution) {
    if (solution)
        *solution = NULL;
    if (!model)
        return MPR_ERROR_ARGUMENT;
    mpr_code code = mpri_begin_job(&model->context);
    return code != MPR_OK ? code
                          : mpri_end_job(&model->context, mpri_check(model, point, 0, solution));
}

mpr_status mpr_solution_status(const mpr_solution *solution) {
    return solution ? solution->status : MPR_UNKNOWN;
}

mpr_stop mpr_solution_stop(const mpr_solution *solution) {
    return solution ? solution->stop : MPR_STOP_NONE;
}

const char *mpr_status_name(mpr_status status) {
    static const char *const names[] = {"unknown", "optimal", "feasible", "infeasible",
                                        "unbounded"};
    return names[(unsigned)status < COUNT_OF(names) ? status : MPR_UNKNOWN];
}

const char *mpr_solution_message(const mpr_solution *solution) {
    return solution ? solution->message : "";
}

int32_t mpr_solution_objective_index(const mpr_solution *solution) {
    return solution ? solution->checker.objective : MPR_NONE;
}

double mpr_solution_objective(const mpr_solution *solution) {
    return solution ? solution->objective : (double)NAN;
}

double mpr_solution_bound(const mpr_solution *solution) {
    return solution ? solution->bound : (double)NAN;
}

mpr_model *mpr_solution_model(const mpr_solution *solution) {
    return solution ? solution->checker.model : NULL;
}

int32_t mpr_solution_var_count(const mpr_solution *solution) {
    return solution ? solution->checker.variable_count : MPR_NONE;
}

const double *mpr_solution_point(const mpr_solution *solution) {
    return solution && solution->has_point ? solution->point : NULL;
}

/* Whether the model's handles are still those that it knows. */
static bool is_current(const mpr_solution *solution) {
    return solution && solution->generation == solution->checker.model->context.generation;
}

double mpr_solution_value(mpr_solution *solution, mpr_expr expr) {
    if (!is_current(solution) || !solution->has_point ||
        !mpri_is_node(&solution->checker.model->dag, expr))
        return (double)NAN;
    return mpri_checked_value(&solution->checker, expr);
}

const mpr_program *mpr_solution_program(const mpr_solution *solution) {
    return solution ? solution->program : NULL;
}

const mpr_size *mpr_solution_size(const mpr_solution *solution) {
    return solution && solution->size.size ? &solution->size : NULL;
}

const mpr_statistics *mpr_solution_statistics(const mpr_solution *solution) {
    return solution && solution->tally.statistics.size ? &solution->tally.statistics : NULL;
}

const mpr_stage *mpr_solution_stage(const mpr_solution *solution, int32_t index) {
    return solution && index >= 0 && index < solution->tally.stage_count
               ? &solution->tally.stages[index]
               : NULL;
}

const mpr_violation *mpr_solution_violation(const mpr_solution *solution, int32_t index) {
    return solution && index >= 0 && (size_t)index < solution->checker.violations.count
               ? &solution->checker.violations.items[index]
               : NULL;
}

/* The index of an item that the model had when it was solved, or MPR_NONE. */
static int32_t index_of(const mpr_solution *solution, mpr_item kind, int32_t item) {
    int32_t index =
        is_current(solution) ? mpri_item_index(solution->checker.model, kind, item) : MPR_NONE;
    if (index == MPR_NONE || (kind != MPR_ITEM_VARIABLE && kind != MPR_ITEM_CONSTRAINT))
        return MPR_NONE;
    return index < (kind == MPR_ITEM_VARIABLE ? solution->checker.variable_count
                                              : solution->constraint_count)
               ? index
               : MPR_NONE;
}

double mpr_solution_dual(const mpr_solution *solution, int32_t constraint) {
    int32_t index = index_of(solution, MPR_ITEM_CONSTRAINT, constraint);
    return index != MPR_NONE && solution->duals ? solution->duals[index] : (double)NAN;
}

double mpr_solution_farkas(const mpr_solution *solution, int32_t constraint) {
    int32_t index = index_of(solution, MPR_ITEM_CONSTRAINT, constraint);
    return index != MPR_NONE && solution->farkas ? solution->farkas[index] : (double)NAN;
}

double mpr_solution_reduced_cost(const mpr_solution *solution, mpr_expr var) {
    int32_t index = index_of(solution, MPR_ITEM_VARIABLE, var);
    return index != MPR_NONE && solution->reduced_costs &&
                   mpri_role(solution->checker.model, index) == DECISION
               ? solution->reduced_costs[index]
               : (double)NAN;
}

double mpr_solution_ray(const mpr_solution *solution, mpr_expr var) {
    int32_t index = index_of(solution, MPR_ITEM_VARIABLE, var);
    return index != MPR_NONE && solution->ray ? solution->ray[index] : (double)NAN;
}

/* The item's place among the variables and then the constraints, or MPR_NONE. */
static int64_t place_of(const mpr_solution *solution, mpr_item kind, int32_t item) {
    int64_t index = index_of(solution, kind, item);
    return index != MPR_NONE && kind == MPR_ITEM_CONSTRAINT
               ? index + solution->checker.variable_count
               : index;
}

int32_t mpr_solution_basis_status(const mpr_solution *solution, mpr_item kind, int32_t item) {
    int64_t place = place_of(solution, kind, item);
    return place != MPR_NONE && solution->basis ? solution->basis[place] : MPR_NONE;
}

const mpr_sensitivity *mpr_solution_sensitivity(const mpr_solution *solution, mpr_item kind,
                                                int32_t item, mpr_sensitivity_kind of) {
    int64_t place = place_of(solution, kind, item);
    if (place == MPR_NONE || !solution->ranges || (unsigned)of > MPR_SENSITIVITY_RIGHT_SIDE)
        return NULL;
    const mpr_sensitivity *range = &solution->ranges[place].of[of];
    return range->size ? range : NULL;
}

int32_t mpr_solution_iis(const mpr_solution *solution, mpr_item kind, int32_t item) {
    int64_t place = place_of(solution, kind, item);
    return place != MPR_NONE && solution->iis ? solution->iis[place] : MPR_NONE;
}

int32_t mpr_solution_iis_is_minimal(const mpr_solution *solution) {
    return solution && solution->iis ? solution->iis_is_minimal : MPR_NONE;
}
