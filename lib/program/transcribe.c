/* The program of a model that is a linear program already. */
#include "program/transcribe.h"

#include "expr/quadratic.h"

struct transcription {
    mpr_model *model;
    mpr_program *program;
    int64_t *place_of; /* for each variable, 1 + its latest entry in the rows */
    size_t room;       /* for the entries of bodies that are not flat, which may share long sums */
    double constant;   /* of the row that is being written */
    bool is_linear;
};

/* The data of a variable that is taken as a sum. */
static const double ALONE[] = {1, 0};

/* Whether it is a constant, or a sum of variables in which only the first term may be more. */
static bool is_link(const struct dag *dag, const struct parts *sum) {
    for (int32_t i = 1; i < sum->count; i++)
        if (mpri_op(dag, sum->operands[i]) != MPR_OP_VAR)
            return false;
    return sum->op == MPR_OP_SUM || sum->op == MPR_OP_CONST;
}

/* What is left of a cancellation is 0. */
static void add_entry(struct transcription *t, int64_t first, int32_t column, double value) {
    struct rows *rows = &t->program->rows;
    if (t->place_of[column] <= first) {
        mpri_rows_push(rows, column, value);
        t->place_of[column] = (int64_t)rows->columns.count;
        return;
    }
    double *sum = &rows->values.items[t->place_of[column] - 1];
    *sum = fabs(*sum + value) <= ROUNDING * fabs(value) ? 0 : *sum + value;
}

static mpr_code add_expanded(struct transcription *t, int64_t first, mpr_expr side, double sign) {
    struct context *context = &t->model->context;
    struct quadratic_terms terms;
    mpr_code code = mpri_quadratic_terms_of(&t->model->dag, side, 0, &terms, &t->is_linear, NULL);
    t->is_linear = t->is_linear && terms.linear.count <= t->room;
    if (code == MPR_OK && t->is_linear &&
        mpri_rows_reserve(context, &t->program->rows, terms.linear.count)) {
        t->room -= terms.linear.count;
        t->constant += sign * terms.constant;
        for (size_t k = 0; k < terms.linear.count; k++)
            add_entry(t, first, terms.linear.items[k].first,
                      sign * terms.linear.items[k].coefficient);
    }
    mpri_quadratic_terms_free(&context->allocator, &terms);
    return context->error;
}

/* Most sums are flat, or a chain that has grown by a term at a time. */
static mpr_code add_side(struct transcription *t, int64_t first, mpr_expr side, double sign) {
    const struct dag *dag = &t->model->dag;
    for (bool is_nested = false;; is_nested = true) {
        struct parts sum = mpri_op(dag, side) == MPR_OP_VAR
                               ? (struct parts){MPR_OP_SUM, 1, &side, 2, ALONE}
                               : mpri_parts(dag, side);
        if (!is_link(dag, &sum) || (is_nested && (size_t)sum.count > t->room))
            return add_expanded(t, first, side, sign);
        if (!mpri_rows_reserve(&t->model->context, &t->program->rows, (size_t)sum.count))
            return t->model->context.error;
        bool goes_on = sum.count > 0 && mpri_op(dag, sum.operands[0]) != MPR_OP_VAR;
        for (int32_t i = goes_on; i < sum.count; i++)
            add_entry(t, first, mpri_var_index(dag, sum.operands[i]), sign * sum.data[i]);
        t->room -= is_nested ? (size_t)sum.count : 0;
        t->constant += sign * sum.data[sum.count];
        if (!goes_on)
            return MPR_OK;
        side = sum.operands[0];
        sign *= sum.data[0];
    }
}

/* Pushes the entries of plus - minus after the last row. */
static mpr_code write_entries(struct transcription *t, mpr_expr plus, mpr_expr minus) {
    struct rows *rows = &t->program->rows;
    size_t kept = rows->columns.count;
    t->constant = 0;
    mpr_code code = add_side(t, (int64_t)kept, plus, 1);
    if (code == MPR_OK && t->is_linear && minus != MPR_NONE)
        code = add_side(t, (int64_t)kept, minus, -1);
    for (size_t k = kept; k < rows->columns.count; k++) {
        t->place_of[rows->columns.items[k]] = 0;
        t->is_linear &= fabs(rows->values.items[k]) < SOLVER_INFINITY;
        rows->columns.items[kept] = rows->columns.items[k];
        rows->values.items[kept] = rows->values.items[k];
        kept += rows->values.items[k] != 0;
    }
    rows->columns.count = rows->values.count = kept;
    t->is_linear &= isfinite(t->constant);
    return code;
}

static mpr_code write_row(struct transcription *t, int32_t constraint) {
    struct rows *rows = &t->program->rows;
    struct range_view view;
    t->is_linear =
        mpri_view_as_range(&t->model->dag, &t->model->constraints.items[constraint], &view) &&
        view.lower <= view.upper;
    mpr_code code = t->is_linear ? write_entries(t, view.plus, view.minus) : MPR_OK;
    if (code != MPR_OK || !t->is_linear)
        return code;
    if (view.lower == -HUGE_VAL && view.upper == HUGE_VAL)
        mpri_rows_truncate(rows, mpri_row_count(rows));
    else
        mpri_rows_close(&t->model->context, rows,
                        (struct interval){view.lower - t->constant, view.upper - t->constant},
                        mpri_origin(MPR_ITEM_CONSTRAINT, constraint));
    return t->model->context.error;
}

/* Its entries are written as those of a first row, and then moved. */
static mpr_code write_objective(struct transcription *t, struct objective given) {
    struct program_objective *objective = &t->program->objective;
    mpr_code code = write_entries(t, given.body, MPR_NONE);
    objective->sense = given.sense;
    objective->constant = t->constant;
    SWAP(objective->columns, t->program->rows.columns);
    SWAP(objective->values, t->program->rows.values);
    return code;
}

static bool has_plain_variables(const mpr_model *model) {
    const struct variables *vars = &model->dag.vars;
    bool is_relaxed = model->options.number[OPTION_RELAX] != 0;
    for (int32_t i = 0; i < vars->count; i++)
        if (mpri_is_semi_type(vars->types[i]) || vars->lower[i] > vars->upper[i] ||
            (vars->types[i] != MPR_CONTINUOUS && !is_relaxed) ||
            mpri_values_get(&model->domains, i, MPR_NONE) != MPR_NONE)
            return false;
    return !mpri_suffix_values(model, MPR_ITEM_VARIABLE, "sosno");
}

static mpr_code write_program(struct transcription *t, int32_t objective) {
    mpr_model *model = t->model;
    mpr_program *program = t->program;
    const mpr_allocator *allocator = &model->context.allocator;
    const struct variables *vars = &model->dag.vars;
    program->is_integer = mpri_alloc_zeroed(allocator, (size_t)vars->count, 1);
    program->pinned = mpri_alloc_zeroed(allocator, (size_t)vars->count, sizeof(bool));
    if (!t->place_of || !program->is_integer || !program->pinned ||
        !mpri_reserve_variables(&program->dag, (size_t)vars->count))
        return mpri_out_of_memory(&model->context);
    for (int32_t i = 0; i < vars->count; i++)
        mpri_add_variable(&program->dag, MPR_CONTINUOUS, vars->lower[i], vars->upper[i]);
    mpr_code code =
        objective == MPR_NONE ? MPR_OK : write_objective(t, model->objectives.items[objective]);
    for (size_t i = 0; code == MPR_OK && t->is_linear && i < model->constraints.count; i++)
        if (model->constraints.items[i].active)
            code = write_row(t, (int32_t)i);
    return code == MPR_OK && t->is_linear ? mpri_program_finish(program, NULL, NULL) : code;
}

mpr_code mpri_transcribe(mpr_model *model, int32_t objective, double growth,
                         mpr_program **program) {
    *program = NULL;
    if (!has_plain_variables(model))
        return MPR_OK;
    const mpr_allocator *allocator = &model->context.allocator;
    struct transcription t = {
        .model = model,
        .program = mpri_program_new(model),
        .place_of = mpri_alloc_zeroed(allocator, (size_t)model->dag.vars.count, sizeof(int64_t)),
        .room = (size_t)mpri_min(growth * (double)(model->dag.operands.count + 1000), INT32_MAX),
        .is_linear = true};
    mpr_code code = t.program ? write_program(&t, objective) : MPR_ERROR_MEMORY;
    mpri_free(allocator, t.place_of);
    if (code == MPR_OK && t.is_linear) {
        t.program->is_transcribed = true;
        *program = t.program;
    } else {
        mpr_program_free(t.program);
    }
    return code;
}
