/* Runs with some columns held fixed, such as the one that completes a starting point. */
#include "solve/solving.h"

bool mpri_save_bounds(const mpr_program *program, struct saved_bounds *saved) {
    const struct variables *columns = &program->dag.vars;
    saved->lower =
        mpri_alloc(mpri_program_allocator(program), 2 * (size_t)columns->count, sizeof(double));
    if (!saved->lower) {
        mpri_out_of_memory(&program->model->context);
        return false;
    }
    saved->upper = saved->lower + columns->count;
    for (int32_t i = 0; i < columns->count; i++) {
        saved->lower[i] = columns->lower[i];
        saved->upper[i] = columns->upper[i];
    }
    return true;
}

void mpri_restore_bounds(mpr_program *program, const struct saved_bounds *saved) {
    for (int32_t i = 0; i < program->dag.vars.count; i++) {
        program->dag.vars.lower[i] = saved->lower[i];
        program->dag.vars.upper[i] = saved->upper[i];
    }
}

static double fix_column(mpr_program *program, int32_t column, double value) {
    struct variables *columns = &program->dag.vars;
    return columns->lower[column] = columns->upper[column] =
               mpri_max(columns->lower[column], mpri_min(columns->upper[column], value));
}

/* Narrows the columns of the variables to their values in the point, where those are not NaN; only
 * the integers if `integers_only`. False if some value is outside its column's bounds. */
static bool fix_variables(mpr_program *program, size_t count, const double *point,
                          bool integers_only) {
    bool fits = true;
    for (int32_t column = 0; column < program->kept_variables; column++) {
        int32_t variable = program->variable_of[column];
        bool integer = program->is_integer[variable];
        if ((size_t)variable >= count || isnan(point[variable]) || (integers_only && !integer) ||
            mpri_is_semi_type(program->dag.vars.types[column]))
            continue;
        double value = integer ? rint(point[variable]) : point[variable];
        fits &= fabs(fix_column(program, column, value) - value) <= 1e-6 * mpri_max(1, fabs(value));
    }
    return fits;
}

void mpri_fix_integer_columns(mpr_program *program, const double *columns) {
    for (int32_t i = 0; i < program->dag.vars.count; i++)
        if (program->dag.vars.types[i] == MPR_INTEGER)
            fix_column(program, i, rint(columns[i]));
}

mpr_code mpri_add_switched_rows(mpr_program *program) {
    const struct guarded_rows *deferred = &program->shortfall.deferred;
    mpri_rows_truncate(&program->rows, program->size.rows);
    for (size_t i = 0; i < deferred->guards.count; i++) {
        struct literal guard = deferred->guards.items[i];
        struct interval bounds = mpri_column_bounds(program, guard.column);
        if (bounds.lo == bounds.hi && (bounds.lo == 0) == guard.negated &&
            !mpri_rows_append(&program->model->context, &program->rows, &deferred->rows,
                              (int32_t)i))
            return program->model->context.error;
    }
    return MPR_OK;
}

mpr_code mpri_offer_start(struct solving *s) {
    const struct variables *vars = &s->model->dag.vars;
    for (int32_t i = 0; i < vars->count; i++) {
        if ((size_t)i >= s->start_count || isnan(s->start[i]))
            return MPR_OK;
        bool integer =
            mpri_is_integer_type(vars->types[i]) && s->model->options.number[OPTION_RELAX] == 0;
        s->candidate[i] = integer ? rint(s->start[i]) : s->start[i];
    }
    double cost;
    mpr_code code = mpri_offer_candidate(s, &cost);
    s->trouble[0] = '\0';
    return code;
}

static bool gives_an_integer(const struct solving *s) {
    for (size_t i = 0; i < s->start_count; i++)
        if (s->program->is_integer[i] && !isnan(s->start[i]))
            return true;
    return false;
}

static bool satisfies_rows(const mpr_program *program, const double *columns) {
    for (int32_t row = 0; row < program->size.rows; row++)
        if (mpri_row_violation(&program->rows, row, columns) > 1e-7)
            return false;
    return true;
}

/* Solvers take a start on trust, so it is one only if it passes both the check and the rows. */
mpr_code mpri_complete_start(struct solving *s, double *columns, bool *found) {
    mpr_program *program = s->program;
    struct saved_bounds saved;
    if (program->size.integers == 0 || program->shortfall.envelopes.count > 0 ||
        !(mpri_has_point(s) || gives_an_integer(s)))
        return MPR_OK;
    if (!mpri_save_bounds(program, &saved))
        return s->context->error;
    bool fits = mpri_has_point(s) ? fix_variables(program, (size_t)program->variable_count,
                                                  s->solution->point, false)
                                  : fix_variables(program, s->start_count, s->start, true);
    struct run_outcome outcome = {.columns = columns};
    struct run_request request = {
        .gap = 0.01, .deadline = mpri_max(mpri_deadline_within(s, 0.1, 5), mpri_now() + 0.5)};
    mpr_code code = fits ? mpri_run_solver(s, &request, &outcome) : MPR_OK;
    mpri_restore_bounds(program, &saved);
    mpri_free(&s->context->allocator, saved.lower);
    double cost = (double)NAN;
    for (int32_t i = 0; outcome.has_point && i < program->size.columns; i++)
        columns[i] = program->dag.vars.types[i] == MPR_INTEGER ? rint(columns[i]) : columns[i];
    if (code == MPR_OK && outcome.has_point)
        code = mpri_offer_columns(s, columns, &cost);
    s->trouble[0] = '\0';
    *found = !isnan(cost) && satisfies_rows(program, columns);
    return code;
}
