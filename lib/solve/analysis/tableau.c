/* Reading a tableau's columns from the model. */
#include "solve/analysis/tableau.h"

#include "expr/quadratic.h"
#include "model/copy.h"

enum { SCALING_PASSES = 4, ROUNDS_PER_POLL = 256 };

struct coefficient {
    int32_t row, column;
    double value;
};
typedef VEC(struct coefficient) coefficients;

mpr_code mpri_refuse_column(const struct tableau *t, int32_t column, const char *why) {
    struct source source = column < t->variable_count
                               ? (struct source){MPR_ITEM_VARIABLE, column}
                               : (struct source){MPR_ITEM_CONSTRAINT, column - t->variable_count};
    return mpri_fail(t->context, MPR_ERROR_UNSUPPORTED, "there is no basis: %s %s",
                     mpri_label(t->model, source).text, why);
}

mpr_code mpri_tableau_poll(const struct tableau *t, int32_t round) {
    return round % ROUNDS_PER_POLL == ROUNDS_PER_POLL - 1 &&
                   mpri_cancelled(t->context, t->started, (double)NAN, (double)NAN)
               ? mpri_fail(t->context, MPR_ERROR_CANCELLED,
                           "finding the basis or its ranges was cancelled")
               : MPR_OK;
}

static mpr_code read_variables(struct tableau *t) {
    mpr_model *model = t->model;
    for (int32_t j = 0; j < t->variable_count; j++) {
        struct interval bounds = mpri_variable_bounds(model, j);
        if (mpri_is_integer_type(model->dag.vars.types[j]) && !mpri_is_point(bounds) &&
            model->options.number[OPTION_RELAX] == 0)
            return mpri_refuse_column(t, j, "is an integer; fix it, or set alg:relax=1");
        t->columns[j] = (struct tableau_column){
            .bounds = bounds, .value = t->solution->point[j], .status = MPR_BASIS_BETWEEN};
    }
    implied_conditions conditions = {0};
    mpr_code code = mpri_implied_conditions(model, &conditions);
    if (code == MPR_OK && conditions.count > 0)
        code = mpri_refuse_column(t, conditions.items[0].variable,
                                  "has a domain, is semi-continuous or is in an ordered set");
    VEC_FREE(&t->context->allocator, conditions);
    return code;
}

/* The caller frees the terms in every case. */
static mpr_code expand(const struct tableau *t, mpr_expr expr, struct source source,
                       struct quadratic_terms *terms) {
    mpr_model *model = t->model;
    bool is_linear;
    mpr_code code = mpri_quadratic_terms_of(&model->dag, expr, 0, terms, &is_linear, NULL);
    return code != MPR_OK || is_linear
               ? code
               : mpri_fail(t->context, MPR_ERROR_UNSUPPORTED, "there is no basis: %s is not linear",
                           mpri_label(model, source).text);
}

static mpr_code read_objective(struct tableau *t) {
    int32_t index = t->solution->checker.objective;
    if (index == MPR_NONE)
        return MPR_OK;
    struct objective objective = t->model->objectives.items[index];
    struct quadratic_terms terms;
    mpr_code code = expand(t, objective.body, (struct source){MPR_ITEM_OBJECTIVE, index}, &terms);
    t->sign = objective.sense == MPR_MAXIMIZE ? -1 : 1;
    for (size_t k = 0; code == MPR_OK && k < terms.linear.count; k++)
        t->columns[terms.linear.items[k].first].cost = t->sign * terms.linear.items[k].coefficient;
    mpri_quadratic_terms_free(&t->context->allocator, &terms);
    return code;
}

/* Adds sign * expr to the row, and its constant term to *constant. */
static mpr_code read_side(struct tableau *t, int32_t row, mpr_expr expr, double sign,
                          coefficients *matrix, double *constant) {
    struct quadratic_terms terms;
    mpr_code code = expand(t, expr, (struct source){MPR_ITEM_CONSTRAINT, row}, &terms);
    if (code == MPR_OK && !VEC_RESERVE(&t->context->allocator, *matrix, terms.linear.count))
        code = mpri_out_of_memory(t->context);
    struct tableau_column *own = &t->columns[t->variable_count + row];
    for (size_t k = 0; code == MPR_OK && k < terms.linear.count; k++) {
        struct coefficient entry = {row, terms.linear.items[k].first,
                                    sign * terms.linear.items[k].coefficient};
        double term = entry.value * t->columns[entry.column].value;
        matrix->items[matrix->count++] = entry;
        own->value += term;
        own->size += fabs(term);
    }
    *constant += sign * terms.constant;
    mpri_quadratic_terms_free(&t->context->allocator, &terms);
    return code;
}

static mpr_code read_constraint(struct tableau *t, int32_t row, coefficients *matrix) {
    const mpr_model *model = t->model;
    struct constraint constraint = model->constraints.items[row];
    int32_t column = t->variable_count + row;
    struct tableau_column *own = &t->columns[column];
    own->bounds = INTERVAL_ALL;
    if (!VEC_PUSH(&t->context->allocator, *matrix, (struct coefficient){row, column, -1}))
        return mpri_out_of_memory(t->context);
    if (!constraint.active ||
        (constraint.logical && mpri_op(&model->dag, constraint.body) == MPR_OP_CONST))
        return MPR_OK;
    struct range_view view;
    if (!mpri_view_as_range(&model->dag, &constraint, &view))
        return mpri_refuse_column(t, column, "is not linear");
    double constant = 0;
    mpr_code code = read_side(t, row, view.plus, 1, matrix, &constant);
    if (code == MPR_OK && view.minus != MPR_NONE)
        code = read_side(t, row, view.minus, -1, matrix, &constant);
    /* A range keeps the bounds that it was given. A comparison has its constants on the right. */
    double moved = view.minus == MPR_NONE ? 0 : constant;
    own->bounds = (struct interval){view.lower - moved, view.upper - moved};
    own->value += constant - moved;
    own->size += fabs(constant);
    own->status = MPR_BASIS_BETWEEN;
    return code;
}

/* A variable that is on both sides of a comparison has two entries in that row, which add up. */
static mpr_code store_by_columns(struct tableau *t, const coefficients *matrix) {
    t->entries = mpri_alloc(&t->context->allocator, matrix->count, sizeof *t->entries);
    if (!t->entries)
        return mpri_out_of_memory(t->context);
    for (size_t k = 0; k < matrix->count; k++)
        t->columns[matrix->items[k].column].count++;
    size_t used = 0;
    for (int32_t j = 0; j < t->column_count; j++) {
        t->columns[j].first = used;
        used += t->columns[j].count;
        t->columns[j].count = 0;
    }
    for (size_t k = 0; k < matrix->count; k++) {
        struct coefficient entry = matrix->items[k];
        struct tableau_column *column = &t->columns[entry.column];
        t->entries[column->first + column->count++] = (struct sparse_entry){entry.row, entry.value};
        t->factor.rows[entry.row].length++;
    }
    return MPR_OK;
}

/* A variable is known as closely as the finest of its rows can tell it. */
static void size_variables(struct tableau *t) {
    for (int32_t j = 0; j < t->variable_count; j++) {
        struct sparse_column column = mpri_tableau_entries(t, j);
        double size = column.count > 0 ? HUGE_VAL : fabs(t->columns[j].value);
        for (size_t k = 0; k < column.count; k++)
            size = mpri_min(size, t->columns[t->variable_count + column.entries[k].row].size /
                                      fabs(column.entries[k].value));
        t->columns[j].size = size;
    }
}

static void scale_columns(struct tableau *t) {
    for (int32_t j = 0; j < t->column_count; j++) {
        struct sparse_column column = mpri_tableau_entries(t, j);
        double logs = 0;
        for (size_t k = 0; k < column.count; k++)
            logs +=
                log(fabs(column.entries[k].value) * t->factor.rows[column.entries[k].row].weight);
        t->columns[j].scale = exp(-logs / mpri_max(1, (double)column.count));
    }
}

/* Brings the geometric mean of each row and of each column towards 1, in turns. */
static void equilibrate(struct tableau *t, const coefficients *matrix) {
    scale_columns(t);
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
        for (size_t k = 0; k < matrix->count;) {
            int32_t index = matrix->items[k].row;
            double logs = 0;
            for (; k < matrix->count && matrix->items[k].row == index; k++)
                logs +=
                    log(fabs(matrix->items[k].value) * t->columns[matrix->items[k].column].scale);
            t->factor.rows[index].weight = exp(-logs / t->factor.rows[index].length);
        }
        scale_columns(t);
    }
}

mpr_code mpri_tableau_open(struct tableau *t, mpr_solution *solution) {
    struct context *context = &solution->checker.model->context;
    *t = (struct tableau){.solution = solution,
                          .context = context,
                          .started = mpri_now(),
                          .sign = 1,
                          .variable_count = solution->checker.variable_count,
                          .row_count = solution->constraint_count};
    t->column_count = t->variable_count + t->row_count;
    t->columns =
        mpri_alloc_zeroed(&context->allocator, (size_t)t->column_count, sizeof *t->columns);
    t->model = mpri_extract_if_smaller(solution->checker.model);
    if (!t->model)
        return context->error;
    if (!t->columns || !mpri_factor_open(&t->factor, &context->allocator, t->row_count))
        return mpri_out_of_memory(context);
    coefficients matrix = {0};
    mpr_code code = read_variables(t);
    if (code == MPR_OK)
        code = read_objective(t);
    for (int32_t row = 0; code == MPR_OK && row < t->row_count; row++)
        code = read_constraint(t, row, &matrix);
    if (code == MPR_OK && (code = store_by_columns(t, &matrix)) == MPR_OK) {
        size_variables(t);
        equilibrate(t, &matrix);
    }
    VEC_FREE(&context->allocator, matrix);
    return code;
}

void mpri_tableau_close(struct tableau *t) {
    mpri_free(&t->context->allocator, t->columns);
    mpri_free(&t->context->allocator, t->entries);
    mpri_factor_close(&t->factor);
    mpri_extract_free(t->solution->checker.model, t->model);
}
