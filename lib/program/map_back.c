/* From a value for each column to a point of the model. */
#include "program/program.h"

#include "expr/operator.h"

struct evaluation {
    const struct dag *dag;
    double tolerance;
    const double *point;
    double *values; /* for each node that is known */
    bool *is_known;
    index_vec stack;
    number_vec operands;
};

static bool evaluate(struct evaluation *evaluation, mpr_expr root) {
    const mpr_allocator *allocator = &evaluation->dag->context->allocator;
    bool fits = VEC_PUSH(allocator, evaluation->stack, root);
    while (fits && evaluation->stack.count > 0) {
        size_t height = evaluation->stack.count;
        mpr_expr node = evaluation->stack.items[height - 1];
        struct parts parts = mpri_parts(evaluation->dag, node);
        evaluation->operands.count = 0;
        for (int32_t i = 0; fits && !evaluation->is_known[node] && i < parts.count; i++)
            fits = evaluation->is_known[parts.operands[i]]
                       ? VEC_PUSH(allocator, evaluation->operands,
                                  evaluation->values[parts.operands[i]])
                       : VEC_PUSH(allocator, evaluation->stack, parts.operands[i]);
        if (!fits || evaluation->stack.count > height)
            continue;
        if (!evaluation->is_known[node])
            evaluation->values[node] =
                parts.op == MPR_OP_VAR
                    ? evaluation->point[mpri_var_index(evaluation->dag, node)]
                    : mpri_node_value(evaluation->dag, &parts, evaluation->operands.items,
                                      evaluation->tolerance);
        evaluation->is_known[node] = true;
        evaluation->stack.count--;
    }
    return fits;
}

static mpr_code compute_defined_variables(const mpr_program *program, const mpr_model *rewritten,
                                          double *point) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    const struct dag *dag = &rewritten->dag;
    struct evaluation evaluation = {
        .dag = dag,
        .tolerance = mpri_min(program->model->options.number[OPTION_FEASTOL], program->eps / 2),
        .point = point,
        .values = mpri_alloc(allocator, dag->nodes.count, sizeof(double)),
        .is_known = mpri_alloc_zeroed(allocator, dag->nodes.count, sizeof(bool)),
    };
    bool fits = evaluation.values && evaluation.is_known;
    for (size_t i = program->definitions.count; fits && i-- > 0;) {
        struct definition definition = program->definitions.items[i];
        fits = evaluate(&evaluation, definition.body);
        point[definition.variable] = fits ? evaluation.values[definition.body] : (double)NAN;
    }
    mpri_free(allocator, evaluation.values);
    mpri_free(allocator, evaluation.is_known);
    VEC_FREE(allocator, evaluation.stack);
    VEC_FREE(allocator, evaluation.operands);
    return fits ? MPR_OK : mpri_out_of_memory(&program->model->context);
}

static mpr_code check_arrays(const mpr_program *program, const double *columns,
                             const double *point) {
    struct context *context = &program->model->context;
    if ((!columns && program->size.columns > 0) || (!point && program->variable_count > 0))
        return mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "mpr_program_map_back: the columns or the point are NULL");
    /* Only definitions are expressions of the model's. */
    if (program->definitions.count > 0 &&
        !mpri_is_current(context, program->generation, "mpr_program_map_back", "program"))
        return MPR_ERROR_ARGUMENT;
    for (int32_t column = 0; column < program->size.columns; column++)
        if (!isfinite(columns[column]))
            return mpri_fail(context, MPR_ERROR_ARGUMENT,
                             "mpr_program_map_back: the value of column %d is not finite",
                             (int)column);
    return MPR_OK;
}

mpr_code mpr_program_map_back(const mpr_program *program, const double *columns, double *point) {
    if (!program || check_arrays(program, columns, point) != MPR_OK)
        return MPR_ERROR_ARGUMENT;
    for (int32_t i = 0; i < program->variable_count; i++) {
        int32_t column = program->column_of[i];
        double value = column == MPR_NONE ? program->fixed_values[i] : columns[column];
        if (column != MPR_NONE && program->column_units)
            value = mpri_from_unit(program->column_units[column], value);
        point[i] = (program->is_integer[i] ? rint(value) : value) + 0.0;
    }
    const mpr_model *rewritten = program->column_units ? program->restatement.own : program->model;
    mpr_code code = program->definitions.count > 0
                        ? compute_defined_variables(program, rewritten, point)
                        : MPR_OK;
    for (int32_t i = 0; rewritten != program->model && i < program->variable_count; i++)
        point[i] = mpri_from_unit(mpri_variable_unit(rewritten, i), point[i]);
    return code;
}
