/* The proof of unboundedness: a direction that no row and no bound stops. */
#include "solve/solving.h"

static void homogenize(double *lower, double *upper, size_t count, double reach) {
    for (size_t i = 0; i < count; i++) {
        lower[i] = lower[i] == -HUGE_VAL ? -reach : 0;
        upper[i] = upper[i] == HUGE_VAL ? reach : 0;
    }
}

/* The solver's tolerance would let a row that is nearly parallel pass, which stops the ray at last.
 */
static bool is_ray(const struct rows *rows, const double *direction) {
    for (int32_t row = 0; row < mpri_row_count(rows); row++) {
        double size = 0;
        for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
            size += fabs(rows->values.items[k] * direction[rows->columns.items[k]]);
        if (mpri_row_violation(rows, row, direction) > 1e-12 * size + 1e-15)
            return false;
    }
    return true;
}

/* In a unit box, what is this small is rounding. */
static void drop_noise(double *direction, size_t count) {
    for (size_t i = 0; i < count; i++)
        direction[i] = fabs(direction[i]) > 1e-14 ? direction[i] : 0;
}

static bool improves(const struct solving *s, const double *direction) {
    const struct program_objective *objective = &s->program->objective;
    double cost = 0;
    double size = 0;
    for (size_t k = 0; k < objective->columns.count; k++) {
        double term = objective->values.items[k] * direction[objective->columns.items[k]];
        cost += s->sign * term;
        size += fabs(term);
    }
    return -cost > 1e-12 * size;
}

static mpr_code keep_ray(struct solving *s, const double *direction) {
    const mpr_program *program = s->program;
    mpri_free(&s->context->allocator, s->solution->ray); /* that of a trial box */
    double *ray = s->solution->ray =
        mpri_alloc_zeroed(&s->context->allocator, (size_t)program->variable_count, sizeof *ray);
    for (int32_t i = 0; ray && i < program->kept_variables; i++)
        ray[program->variable_of[i]] = direction[i];
    return ray ? MPR_OK : mpri_out_of_memory(s->context);
}

/* The best direction within a unit box, in the program with all its finite bounds moved to 0. */
static mpr_code seek_ray(struct solving *s, double deadline, bool keeps_it, bool *found) {
    mpr_program *program = s->program;
    struct rows *rows = &program->rows;
    size_t row_count = rows->lower.count;
    size_t column_count = (size_t)program->size.columns;
    double *room = mpri_alloc(&s->context->allocator, 2 * row_count + column_count, sizeof *room);
    if (!room)
        return mpri_out_of_memory(s->context);
    for (size_t i = 0; i < row_count; i++) {
        room[2 * i] = rows->lower.items[i];
        room[2 * i + 1] = rows->upper.items[i];
    }
    homogenize(rows->lower.items, rows->upper.items, row_count, HUGE_VAL);
    homogenize(program->dag.vars.lower, program->dag.vars.upper, column_count, 1);
    double constant = program->objective.constant;
    program->objective.constant = 0;

    struct run_outcome outcome = {.columns = room + 2 * row_count};
    mpr_code code = mpri_run_solver(
        s, &(struct run_request){.linear_relaxation = true, .deadline = deadline}, &outcome);
    *found = code == MPR_OK && outcome.outcome == MPR_OUTCOME_OPTIMAL;
    drop_noise(outcome.columns, *found ? column_count : 0);
    *found = *found && is_ray(rows, outcome.columns) && improves(s, outcome.columns);
    if (*found && keeps_it)
        code = keep_ray(s, outcome.columns);

    program->objective.constant = constant;
    for (size_t i = 0; i < row_count; i++) {
        rows->lower.items[i] = room[2 * i];
        rows->upper.items[i] = room[2 * i + 1];
    }
    mpri_free(&s->context->allocator, room);
    return code;
}

mpr_code mpri_find_ray(struct solving *s, double deadline, bool *found) {
    return seek_ray(s, deadline, true, found);
}

static void hold_column(mpr_program *program, int32_t column) {
    if (column != MPR_NONE)
        program->dag.vars.lower[column] = program->dag.vars.upper[column] = 0;
}

/* The linear relaxation leaves out what holds these. */
static void hold_curved_columns(mpr_program *program) {
    for (size_t k = 0; k < program->product_values.count; k++) {
        hold_column(program, program->first_factors.items[k]);
        hold_column(program, program->second_factors.items[k]);
    }
    for (size_t k = 0; k < program->quadratic_rows.rows.columns.count; k++)
        hold_column(program, program->quadratic_rows.rows.columns.items[k]);
    for (size_t i = 0; i < program->natives.count; i++) {
        const struct native *native = &program->natives.items[i];
        if (native->kind < NATIVE_FUNCTION || native->kind > NATIVE_EXPONENTIAL_CONE)
            continue;
        hold_column(program, native->result);
        for (int32_t k = 0; k < native->count; k++)
            hold_column(program, program->native_columns.items[native->first_column + (size_t)k]);
    }
}

static bool has_open_objective(const struct solving *s) {
    const struct program_objective *objective = &s->program->objective;
    for (size_t k = 0; k < objective->columns.count; k++) {
        struct interval bounds = mpri_column_bounds(s->program, objective->columns.items[k]);
        if (isinf(s->sign * objective->values.items[k] > 0 ? bounds.lo : bounds.hi))
            return true;
    }
    return false;
}

mpr_code mpri_relaxation_has_ray(struct solving *s, double deadline, bool *found) {
    struct saved_bounds saved;
    *found = false;
    if (!has_open_objective(s))
        return MPR_OK;
    if (!mpri_save_bounds(s->program, &saved))
        return s->context->error;
    hold_curved_columns(s->program);
    mpr_code code = has_open_objective(s) ? seek_ray(s, deadline, false, found) : MPR_OK;
    mpri_restore_bounds(s->program, &saved);
    mpri_free(&s->context->allocator, saved.lower);
    return code;
}
