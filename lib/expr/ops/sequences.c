/* Which sequences of values the items may take: table, regular, and lexicographic order. */
#include "expr/ops/globals.h"
#include "expr/ops/ops.h"

static double table_value(const struct parts *node, const double *x, double tolerance) {
    for (int32_t row = 0; row < node->data_count; row += node->count) {
        int32_t equal = 0;
        while (equal < node->count && mpri_equal(x[equal], node->data[row + equal], tolerance))
            equal++;
        if (equal == node->count)
            return 1;
    }
    return 0;
}

static void table_narrow(const struct parts *node, struct interval result, struct interval *x) {
    for (int32_t i = 0; mpri_must_hold(result) && i < node->count; i++) {
        struct interval column = INTERVAL_EMPTY;
        for (int32_t row = 0; row < node->data_count; row += node->count)
            column = mpri_hull(column, mpri_point(node->data[row + i]));
        mpri_restrict(&x[i], column);
    }
}

static const char *check_table(const struct parts *node) {
    if (node->data_count % node->count != 0)
        return "each row must have a value for each item";
    return mpri_check_finite_data(node);
}

static bool column_group(const struct parts *node, int32_t index, struct unit_group *group) {
    *group = (struct unit_group){{mpri_positions(index, 1)},
                                 {index, node->data_count / node->count, node->count, true}};
    return index < node->count;
}

/* A wide column, such as one of costs, is better off with no binary for each value. */
static int32_t few_values(const struct parts *node) {
    (void)node;
    return 2;
}

const struct operator mpri_op_table = {
    .name = "table",
    OPERANDS(1, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = table_value,
    .narrow = table_narrow,
    .check_data = check_table,
    .unit_group = column_group,
    .tested_values = few_values,
};

static double regular_value(const struct parts *node, const double *x, double tolerance) {
    struct automaton automaton = mpri_automaton(node->data, node->data_count);
    int32_t state = automaton.start;
    for (int32_t i = 0; i < node->count; i++) {
        int32_t symbol = mpri_index_among(x[i], automaton.first, automaton.symbol_count, tolerance);
        state = symbol == MPR_NONE ? 0 : mpri_next_state(&automaton, state, symbol);
    }
    return mpri_accepts(&automaton, state);
}

static void regular_narrow(const struct parts *node, struct interval result, struct interval *x) {
    double first = node->data[AUTOMATON_FIRST];
    for (int32_t i = 0; mpri_must_hold(result) && i < node->count; i++)
        mpri_restrict(&x[i], (struct interval){first, first + node->data[AUTOMATON_SYMBOLS] - 1});
}

static const char *check_regular(const struct parts *node) {
    const double *data = node->data;
    int32_t length = node->data_count - AUTOMATON_HEAD;
    if (length < 2 || !mpri_is_first_index(data[AUTOMATON_FIRST]) ||
        !mpri_is_integer_in(data[AUTOMATON_SYMBOLS], 1, length - 1) ||
        length % ((int32_t)data[AUTOMATON_SYMBOLS] + 1) != 0)
        return "an automaton needs a symbol, a state, and a transition for each pair of those";
    int32_t width = (int32_t)data[AUTOMATON_SYMBOLS] + 1;
    int32_t state_count = length / width;
    if (!mpri_is_integer_in(data[AUTOMATON_START], 1, state_count))
        return "the start is not one of the states, which count from 1";
    for (int32_t i = 0; i < length; i++)
        if (!mpri_is_integer_in(data[AUTOMATON_HEAD + i], 0, i % width == 0 ? 1 : state_count))
            return i % width == 0 ? "whether a state accepts must be 0 or 1"
                                  : "a transition leads neither to a state nor to 0";
    return NULL;
}

static int32_t symbol_count(const struct parts *node) {
    return (int32_t)node->data[AUTOMATON_SYMBOLS];
}

const struct operator mpri_op_regular = {
    .name = "regular",
    OPERANDS(0, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = regular_value,
    .narrow = regular_narrow,
    .check_data = check_regular,
    .tested_values = symbol_count,
};

static double lex_value(const struct parts *node, const double *x, double tolerance) {
    int32_t count = node->count / 2;
    for (int32_t i = 0; i < count; i++)
        if (!mpri_equal(x[i], x[count + i], tolerance))
            return x[i] < x[count + i];
    return node->op == MPR_OP_LEX_LE;
}

static const char *check_lex(const struct parts *node) {
    if (node->count % 2 != 0)
        return "the operands must be two arrays of one length";
    return node->data_count == 0 ? NULL : "this operator takes no data";
}

static bool place_group(const struct parts *node, int32_t index, struct unit_group *group) {
    *group = (struct unit_group){.operands = {{index, 2, node->count / 2, true}}};
    return index < node->count / 2;
}

#define LEX(name_)                                                                                 \
    {                                                                                              \
        .name = (name_), OPERANDS(0, ANY_NUMBER), CONDITION(UNDEFINED_FAILS), .value = lex_value,  \
        .check_data = check_lex, .unit_group = place_group                                         \
    }

const struct operator mpri_op_lex_le = LEX("lex_le");
const struct operator mpri_op_lex_lt = LEX("lex_lt");
