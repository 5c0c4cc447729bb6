/* Between the user's rows and the program's: a linear expression onto the columns, and duals back.
 */
#include "expr/quadratic.h"
#include "program/program.h"

struct unit mpri_column_unit(const mpr_program *program, int32_t column) {
    mpr_unit unit = {.size = sizeof unit};
    mpr_program_column_unit(program, column, &unit);
    return (struct unit){unit.origin, unit.scale};
}

static bool is_defined(const mpr_program *program, int32_t variable) {
    for (size_t i = 0; i < program->definitions.count; i++)
        if (program->definitions.items[i].variable == variable)
            return true;
    return false;
}

int32_t mpri_map_terms(const struct column_map *map, const struct quadratic_terms *terms,
                       struct mapped_row *row) {
    const mpr_program *program = map->program;
    row->constant = terms->constant;
    row->constant_size = fabs(terms->constant);
    for (size_t k = 0; k < terms->linear.count; k++) {
        int32_t variable = terms->linear.items[k].first;
        double coefficient = terms->linear.items[k].coefficient;
        if (variable >= program->variable_count ||
            (program->column_of[variable] == MPR_NONE && is_defined(program, variable)))
            return variable;
        int32_t column = program->column_of[variable];
        struct unit outer = map->variable_units ? map->variable_units[variable] : SAME_UNIT;
        struct unit inner = column == MPR_NONE  ? (struct unit){program->fixed_values[variable], 0}
                            : map->column_units ? map->column_units[column]
                                                : SAME_UNIT;
        double offset = coefficient * mpri_from_unit(outer, inner.origin);
        row->constant += offset;
        row->constant_size += fabs(offset);
        if (column != MPR_NONE) {
            row->columns[row->count] = column;
            row->values[row->count++] = coefficient * outer.scale * inner.scale;
        }
    }
    return MPR_NONE;
}

static mpr_code map_terms(const mpr_program *program, const struct quadratic_terms *terms,
                          struct mapped_row *row) {
    struct column_map map = {program, program->restatement.units.variables, program->column_units};
    int32_t lost = mpri_map_terms(&map, terms, row);
    if (lost == MPR_NONE)
        return MPR_OK;
    return mpri_fail(&program->model->context, MPR_ERROR_UNSUPPORTED, "mpr_program_map_row: %s %s",
                     mpri_label(program->model, (struct source){MPR_ITEM_VARIABLE, lost}).text,
                     lost >= program->variable_count
                         ? "is newer than the program"
                         : "has been substituted out; give it the suffix keep");
}

static mpr_code map_row(const mpr_program *program, mpr_expr body, int32_t *count, int32_t *columns,
                        double *values, double *constant) {
    static const char call[] = "mpr_program_map_row";
    mpr_model *model = program->model;
    if (!count || !constant || (program->size.columns > 0 && !(columns && values)))
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "%s: a place for the row is NULL",
                         call);
    *count = 0;
    if (!mpri_is_current(&model->context, program->generation, call, "program") ||
        !mpri_check_node(&model->dag, call, body))
        return MPR_ERROR_ARGUMENT;
    struct quadratic_terms terms;
    struct mapped_row row = {0};
    row.columns = columns;
    row.values = values;
    bool is_linear;
    mpr_code code = mpri_quadratic_terms_of(&model->dag, body, 0, &terms, &is_linear, NULL);
    if (code == MPR_OK)
        code = is_linear ? map_terms(program, &terms, &row)
                         : mpri_fail(&model->context, MPR_ERROR_UNSUPPORTED,
                                     "%s: the expression is not linear", call);
    *count = row.count;
    *constant = row.constant;
    mpri_quadratic_terms_free(&model->context.allocator, &terms);
    return code;
}

mpr_code mpr_program_map_row(const mpr_program *program, mpr_expr body, int32_t *count,
                             int32_t *columns, double *values, double *constant) {
    if (!program)
        return MPR_ERROR_ARGUMENT;
    struct context *context = &program->model->context;
    mpr_code code = mpri_begin_job(context);
    return code != MPR_OK
               ? code
               : mpri_end_job(context, map_row(program, body, count, columns, values, constant));
}

void mpri_add_up_duals(const mpr_program *program, const struct units *units,
                       const double *row_duals, double scale, double *duals) {
    for (int32_t row = 0; row < mpri_row_count(&program->rows); row++) {
        struct origin origin = program->rows.origins.items[row];
        if (origin.kind == MPR_ITEM_CONSTRAINT && origin.rule == MPR_NONE)
            duals[origin.index] +=
                row_duals[row] * scale / (program->row_scales ? program->row_scales[row] : 1) /
                (units->constraint_scales ? units->constraint_scales[origin.index] : 1);
    }
}

static mpr_code map_duals(const mpr_program *program, const double *row_duals, double *duals) {
    mpr_model *model = program->model;
    const char *fault =
        program->revision != model->revision ? "the model has been edited since it was rewritten"
        : (!row_duals && program->size.rows > 0) || (!duals && model->constraints.count > 0)
            ? "an array is NULL"
            : NULL;
    for (int32_t row = 0; !fault && row < program->size.rows; row++)
        fault = isfinite(row_duals[row]) ? NULL : "a dual is not finite";
    if (fault)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "mpr_program_map_duals: %s", fault);
    if (program->is_presolved)
        return mpri_fail(&model->context, MPR_ERROR_UNSUPPORTED,
                         "mpr_program_map_duals: presolve may have turned rows into bounds, which "
                         "then have their duals; rewrite with cvt:pre:all=0");
    mpr_unit objective = {.size = sizeof objective};
    mpr_program_objective_unit(program, &objective);
    for (size_t i = 0; i < model->constraints.count; i++)
        duals[i] = 0;
    mpri_add_up_duals(program, &program->restatement.units, row_duals, objective.scale, duals);
    mpri_drop_duals_of_conditions(model, duals);
    return MPR_OK;
}

void mpri_drop_duals_of_conditions(const mpr_model *model, double *duals) {
    struct range_view view;
    for (size_t i = 0; i < model->constraints.count; i++)
        if (duals[i] != 0 && !mpri_view_as_range(&model->dag, &model->constraints.items[i], &view))
            duals[i] = 0;
}

mpr_code mpr_program_map_duals(const mpr_program *program, const double *row_duals, double *duals) {
    if (!program)
        return MPR_ERROR_ARGUMENT;
    struct context *context = &program->model->context;
    mpr_code code = mpri_begin_job(context);
    return code != MPR_OK ? code : mpri_end_job(context, map_duals(program, row_duals, duals));
}
