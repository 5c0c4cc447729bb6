/* A program as an .nl file. Its rows are split into linear terms and products already, so they
 * become the writer's items as they are. A model of their own holds just the columns and the
 * products, and there the handle of a variable is the number of its column. */
#include "formats/nl/writer.h"
#include "formats/snapshot.h"

#include <mpreform/expr.h>

#include <math.h>

static mpr_expr sum_of_products(struct nl_writer *writer, const struct snapshot *snapshot,
                                struct term_run run, double constant) {
    const mpr_allocator *allocator = &writer->context->allocator;
    mpr_expr *products = mpri_alloc(allocator, run.count, sizeof *products);
    double *values = mpri_alloc(allocator, run.count, sizeof *values);
    mpr_expr sum = MPR_NONE;
    if (mpri_nl_allocated(writer, products && values)) {
        for (size_t k = 0; k < run.count; k++) {
            const struct file_term *term = mpri_term(snapshot, run, k);
            products[k] = mpr_mul(writer->model, term->column, term->second);
            values[k] = term->value;
        }
        sum = mpr_sum(writer->model, (int32_t)run.count, products, values, constant);
    }
    mpri_free(allocator, products);
    mpri_free(allocator, values);
    return sum;
}

static void add_item(struct nl_writer *writer, const struct snapshot *snapshot,
                     struct term_run linear, struct nl_item item) {
    const mpr_allocator *allocator = &writer->context->allocator;
    item.complement = MPR_NONE;
    item.first_term = writer->terms.count;
    item.term_count = linear.count;
    if (!mpri_nl_allocated(writer, VEC_RESERVE(allocator, writer->terms, linear.count) &&
                                       VEC_PUSH(allocator, writer->items, item)))
        return;
    for (size_t k = 0; k < linear.count; k++) {
        const struct file_term *term = mpri_term(snapshot, linear, k);
        writer->terms.items[writer->terms.count++] = (struct nl_term){term->value, term->column};
    }
}

static void list_items(struct nl_writer *writer, const struct snapshot *snapshot) {
    mpr_model *model = writer->model;
    mpr_expr zero = mpr_const(model, 0);
    for (size_t i = 0; i < snapshot->rows.count && writer->context->error == MPR_OK; i++) {
        const struct file_row *row = &snapshot->rows.items[i];
        bool is_linear = row->products.count == 0;
        add_item(writer, snapshot, row->linear,
                 (struct nl_item){
                     is_linear ? NL_LINEAR_ROW : NL_NONLINEAR_ROW, MPR_ITEM_CONSTRAINT, (int32_t)i,
                     is_linear ? zero : sum_of_products(writer, snapshot, row->products, 0),
                     .lower = row->relation == 'L' ? -HUGE_VAL : row->side,
                     .upper = row->relation == 'G' ? HUGE_VAL : row->side});
    }
    mpr_expr rest =
        sum_of_products(writer, snapshot, snapshot->objective.products, snapshot->constant);
    int32_t objective =
        (snapshot->sense == MPR_MAXIMIZE ? mpr_maximize : mpr_minimize)(model, NULL, rest);
    add_item(writer, snapshot, snapshot->objective.linear,
             (struct nl_item){NL_OBJECTIVE, MPR_ITEM_OBJECTIVE, objective, .expression = rest});
}

static void set_unit(mpr_model *model, mpr_item kind, int32_t item, mpr_unit unit) {
    if (!mpri_is_other_unit(unit))
        return;
    mpr_suffix_set(model, kind, item, "unit_origin", unit.origin);
    mpr_suffix_set(model, kind, item, "unit_scale", unit.scale);
}

/* The way back from a program in the units of cvt:scale. The format has no lines of comment. */
static void set_units(mpr_model *model, const mpr_program *program) {
    mpr_unit unit = {.size = sizeof unit};
    mpr_program_objective_unit(program, &unit);
    set_unit(model, MPR_ITEM_OBJECTIVE, 0, unit);
    for (int32_t j = 0; mpr_program_column_unit(program, j, &unit) == MPR_OK; j++)
        set_unit(model, MPR_ITEM_VARIABLE, j, unit);
}

mpr_code mpri_write_snapshot_nl(const struct snapshot *snapshot, const char *path) {
    mpr_model *model = mpr_model_new_with(&snapshot->context->allocator);
    if (!model)
        return mpri_out_of_memory(snapshot->context);
    struct nl_writer writer = {.model = model,
                               .context = mpri_context(model),
                               .names = {snapshot->column_names, snapshot->row_names,
                                         snapshot->row_names + snapshot->rows.count},
                               .variable_count = (int32_t)snapshot->columns.count};
    for (size_t j = 0; j < snapshot->columns.count && writer.context->error == MPR_OK; j++) {
        const struct file_column *column = &snapshot->columns.items[j];
        mpr_var(model, NULL, column->integer ? MPR_INTEGER : MPR_CONTINUOUS, column->lower,
                column->upper);
    }
    list_items(&writer, snapshot);
    set_units(model, snapshot->program);
    mpri_nl_write_items(&writer, path);
    mpr_code code = mpr_error_code(model);
    if (code != MPR_OK)
        mpri_fail(snapshot->context, code, "%s", mpr_error_text(model));
    mpr_model_free(model);
    return code;
}
