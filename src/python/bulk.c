#include "bulk.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int32_t refuse(mpr_model *model, mpr_code code, const char *text) {
    mpr_error_set(model, code, text);
    return MPR_NONE;
}

mpr_expr bulk_affine(mpr_model *model, mpr_expr a, double scale, double offset) {
    return mpr_sum(model, 1, &a, &scale, offset);
}

mpr_expr bulk_with_number(mpr_model *model, int32_t op, mpr_expr a, double number) {
    if ((op == MPR_OP_LE && number == HUGE_VAL) || (op == MPR_OP_GE && number == -HUGE_VAL))
        return mpr_between(model, -HUGE_VAL, a, HUGE_VAL);
    return bulk_pair(model, op, a, mpr_const(model, number));
}

mpr_expr bulk_pair(mpr_model *model, int32_t op, mpr_expr a, mpr_expr b) {
    return mpr_node(model, op, 2, (mpr_expr[]){a, b}, 0, NULL);
}

mpr_expr bulk_not(mpr_model *model, mpr_expr a) {
    return bulk_check_conditions(model, 1, &a) == 0 ? mpr_not(model, a) : MPR_NONE;
}

mpr_expr bulk_connect(mpr_model *model, int32_t op, mpr_expr a, mpr_expr b) {
    return bulk_check_conditions(model, 2, (mpr_expr[]){a, b}) == 0 ? bulk_pair(model, op, a, b)
                                                                    : MPR_NONE;
}

mpr_expr bulk_choice(mpr_model *model, mpr_expr condition, mpr_expr then, mpr_expr otherwise) {
    if (bulk_check_conditions(model, 1, &condition) != 0)
        return MPR_NONE;
    return mpr_node_is_condition(model, then) == 1 && mpr_node_is_condition(model, otherwise) == 1
               ? mpr_implies_else(model, condition, then, otherwise)
               : mpr_if(model, condition, then, otherwise);
}

int32_t bulk_constants(mpr_model *model, int32_t count, const double *values, mpr_expr *nodes) {
    for (int32_t i = 0; i < count; i++)
        if ((nodes[i] = mpr_const(model, values[i])) == MPR_NONE)
            return MPR_NONE;
    return 0;
}

int32_t bulk_with_numbers(mpr_model *model, int32_t op, int32_t count, const mpr_expr *operands,
                          const double *numbers, mpr_expr *nodes) {
    for (int32_t i = 0; i < count; i++)
        if ((nodes[i] = bulk_with_number(model, op, operands[i], numbers[i])) == MPR_NONE)
            return MPR_NONE;
    return 0;
}

int32_t bulk_nodes(mpr_model *model, int32_t op, int32_t count, int32_t arity,
                   const mpr_expr *operands, int32_t data_count, const double *data,
                   mpr_expr *nodes) {
    for (int32_t i = 0; i < count; i++, operands += arity) {
        nodes[i] = op == MPR_OP_PRODUCT && arity == 2 ? mpr_mul(model, operands[0], operands[1])
                   : op == MPR_OP_IF && arity == 3
                       ? bulk_choice(model, operands[0], operands[1], operands[2])
                       : mpr_node(model, op, arity, operands, data_count, data);
        if (nodes[i] == MPR_NONE)
            return MPR_NONE;
    }
    return 0;
}

int32_t bulk_sums(mpr_model *model, int32_t count, const int64_t *starts, const mpr_expr *terms,
                  const double *coefficients, const double *constants, mpr_expr *nodes) {
    for (int32_t i = 0; i < count; i++) {
        nodes[i] = mpr_sum(model, (int32_t)(starts[i + 1] - starts[i]), terms + starts[i],
                           coefficients + starts[i], constants[i]);
        if (nodes[i] == MPR_NONE)
            return MPR_NONE;
    }
    return 0;
}

/* NaN unless the node is a constant. */
static double constant_of(const mpr_model *model, mpr_expr node) {
    return mpr_node_op(model, node) == MPR_OP_CONST ? mpr_node_data(model, node)[0] : (double)NAN;
}

static bool is_truth_value(const mpr_model *model, mpr_expr node) {
    if (mpr_node_is_condition(model, node) == 1)
        return true;
    double lower = mpr_var_lower(model, node), upper = mpr_var_upper(model, node);
    if (isnan(lower))
        lower = upper = constant_of(model, node);
    int32_t type = mpr_var_type_of(model, node);
    return type == MPR_BINARY || (type == MPR_INTEGER && lower >= 0 && upper <= 1) ||
           (lower == upper && (lower == 0 || lower == 1));
}

int32_t bulk_check_conditions(mpr_model *model, int32_t count, const mpr_expr *nodes) {
    for (int32_t i = 0; i < count; i++) {
        if (is_truth_value(model, nodes[i]))
            continue;
        char shown[80] = "", text[320];
        mpr_print(model, nodes[i], sizeof shown, shown, NULL);
        (void)snprintf(text, sizeof text,
                       "%s is a number, where a condition or a binary variable is needed. Compare "
                       "it, and put each comparison beside & | ^ in brackets: (x <= 1) | (y != 0)",
                       shown);
        return refuse(model, MPR_ERROR_ARGUMENT, text);
    }
    return 0;
}

int32_t bulk_require_one(mpr_model *model, const char *name, mpr_expr condition) {
    int32_t op = mpr_node_op(model, condition);
    const mpr_expr *sides = mpr_node_operands(model, condition);
    if (op == MPR_OP_BETWEEN) {
        const double *ends = mpr_node_data(model, condition);
        return mpr_require_range(model, name, ends[0], sides[0], ends[1]);
    }
    if (op != MPR_OP_LE && op != MPR_OP_EQ && op != MPR_OP_GE)
        return bulk_check_conditions(model, 1, &condition) == 0
                   ? mpr_require(model, name, condition)
                   : MPR_NONE;
    double bound = constant_of(model, sides[1]);
    mpr_expr body = isnan(bound) ? mpr_sub(model, sides[0], sides[1]) : sides[0];
    bound = isnan(bound) ? 0 : bound;
    return mpr_require_range(model, name, op == MPR_OP_LE ? -HUGE_VAL : bound, body,
                             op == MPR_OP_GE ? HUGE_VAL : bound);
}

int32_t bulk_require(mpr_model *model, int32_t count, const mpr_expr *conditions) {
    int32_t first = mpr_constraint_count(model);
    if (bulk_check_conditions(model, count, conditions) != 0)
        return MPR_NONE;
    for (int32_t i = 0; i < count; i++)
        if (bulk_require_one(model, NULL, conditions[i]) == MPR_NONE)
            return MPR_NONE;
    return first;
}

/* Writes the digits so that they end before `end`, and returns where they begin. */
static char *put_digits(char *end, int32_t number) {
    do
        *--end = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    return end;
}

/* Each name is written from its end, since the last subscript is the first that is known. */
int32_t bulk_name(mpr_model *model, mpr_item kind, int32_t first, const char *stem,
                  int32_t dimensions, const int32_t *shape) {
    enum { ROOM_FOR_SUBSCRIPT = 11 };
    size_t stem_length = strlen(stem);
    size_t room = stem_length + (size_t)dimensions * ROOM_FOR_SUBSCRIPT + 2;
    char *buffer = calloc(room, 1);
    if (!buffer)
        return refuse(model, MPR_ERROR_MEMORY, "out of memory");
    int32_t count = 1;
    for (int32_t axis = 0; axis < dimensions; axis++)
        count *= shape[axis];
    mpr_code code = MPR_OK;
    for (int32_t i = 0; i < count && code == MPR_OK; i++) {
        char *name = buffer + room - 1;
        if (dimensions > 0)
            *--name = ']';
        for (int32_t axis = dimensions - 1, rest = i; axis >= 0; rest /= shape[axis--]) {
            name = put_digits(name, rest % shape[axis]);
            *--name = axis > 0 ? ',' : '[';
        }
        name -= stem_length;
        memcpy(name, stem, stem_length); // NOLINT(bugprone-not-null-terminated-result)
        code = mpr_set_name(model, kind, first + i, name);
    }
    free(buffer);
    return code == MPR_OK ? 0 : MPR_NONE;
}

void bulk_values(mpr_solution *solution, int32_t count, const mpr_expr *nodes, double *values) {
    for (int32_t i = 0; i < count; i++)
        values[i] = mpr_solution_value(solution, nodes[i]);
}

void bulk_export(const mpr_model *model, const struct bulk_graph *graph) {
    mpr_expr *operands = graph->operands;
    double *data = graph->data;
    for (mpr_expr node = 0; node < graph->count; node++) {
        graph->ops[node] = mpr_node_op(model, node);
        graph->operand_counts[node] = mpr_node_operand_count(model, node);
        graph->data_counts[node] = mpr_node_data_count(model, node);
        for (int32_t k = 0; operands && k < graph->operand_counts[node]; k++)
            *operands++ = mpr_node_operands(model, node)[k];
        for (int32_t k = 0; data && k < graph->data_counts[node]; k++)
            *data++ = mpr_node_data(model, node)[k];
    }
}

int32_t bulk_import(mpr_model *model, const struct bulk_graph *graph, mpr_expr *images) {
    mpr_expr *operands = graph->operands;
    const double *data = graph->data;
    int32_t variables = 0;
    for (int32_t i = 0; i < graph->count; i++) {
        int32_t count = graph->operand_counts[i];
        for (int32_t k = 0; k < count; k++)
            operands[k] = operands[k] >= 0 && operands[k] < i ? images[operands[k]] : MPR_NONE;
        images[i] = graph->ops[i] == MPR_OP_VAR ? mpr_var_at(model, variables++)
                                                : mpr_node(model, graph->ops[i], count, operands,
                                                           graph->data_counts[i], data);
        if (images[i] == MPR_NONE)
            return refuse(model, MPR_ERROR_SYNTAX, "the stored model lacks a variable");
        operands += count;
        data += graph->data_counts[i];
    }
    return 0;
}
