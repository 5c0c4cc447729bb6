/* How many of the items, or what weight of them, take each value: global_cardinality and
 * bin_packing. */
#include "expr/ops/globals.h"
#include "expr/ops/ops.h"

static double cardinality_value(const struct parts *node, const double *x, double tolerance) {
    const double *values = node->data + 1;
    int32_t value_count = node->data_count - 1;
    int32_t count = node->count - value_count;
    for (int32_t k = 0; k < value_count; k++) {
        int32_t takers = 0;
        for (int32_t i = 0; i < count; i++)
            takers += mpri_equal(x[i], values[k], tolerance);
        if (!mpri_equal(x[count + k], takers, tolerance))
            return 0;
    }
    for (int32_t i = 0; node->data[0] != 0 && i < count; i++) {
        int32_t k = 0;
        while (k < value_count && !mpri_equal(x[i], values[k], tolerance))
            k++;
        if (k == value_count)
            return 0;
    }
    return 1;
}

static const char *check_cardinality(const struct parts *node) {
    if (node->data_count < 1 || node->data_count - 1 > node->count ||
        !mpri_is_integer_in(node->data[0], 0, 1))
        return "the data must be 1 if closed or else 0, then a value for each count";
    return mpri_check_finite_data(node);
}

static bool value_group(const struct parts *node, int32_t index, struct unit_group *group) {
    int32_t value_count = node->data_count - 1;
    *group = (struct unit_group){{mpri_positions(0, node->count - value_count)},
                                 mpri_positions(1, value_count)};
    return index == 0;
}

const struct operator mpri_op_global_cardinality = {
    .name = "global_cardinality",
    OPERANDS(0, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = cardinality_value,
    .check_data = check_cardinality,
    .unit_group = value_group,
};

static double bin_packing_value(const struct parts *node, const double *x, double tolerance) {
    const double *weights = node->data + 1;
    int32_t count = node->data_count - 1;
    int32_t bin_count = node->count - count;
    for (int32_t i = 0; i < count; i++)
        if (mpri_index_among(x[i], node->data[0], bin_count, tolerance) == MPR_NONE)
            return 0;
    for (int32_t bin = 0; bin < bin_count; bin++) {
        double load = 0;
        for (int32_t i = 0; i < count; i++)
            load += rint(x[i]) == node->data[0] + bin ? weights[i] : 0;
        if (!mpri_equal(x[count + bin], load, tolerance))
            return 0;
    }
    return 1;
}

static const char *check_bin_packing(const struct parts *node) {
    if (node->data_count < 1 || node->data_count - 1 > node->count ||
        !mpri_is_first_index(node->data[0]))
        return "the data must be the number of the first bin, then a weight for each item";
    return mpri_check_finite_data(node);
}

static bool weight_group(const struct parts *node, int32_t index, struct unit_group *group) {
    int32_t count = node->data_count - 1;
    *group =
        (struct unit_group){{mpri_amounts(count, node->count - count)}, mpri_amounts(1, count)};
    return index == 0;
}

const struct operator mpri_op_bin_packing = {
    .name = "bin_packing",
    OPERANDS(0, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = bin_packing_value,
    .check_data = check_bin_packing,
    .unit_group = weight_group,
};
