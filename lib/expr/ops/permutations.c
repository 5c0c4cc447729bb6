/* circuit, subcircuit and inverse. */
#include "expr/ops/globals.h"
#include "expr/ops/ops.h"

/* From the first node that is in the cycle, the walk must come back after as many steps as there
 * are such nodes, and no sooner. */
static double circuit_value(const struct parts *node, const double *x, double tolerance) {
    int32_t length = 0;
    int32_t root = 0;
    for (int32_t i = node->count; i-- > 0;) {
        int32_t next = mpri_index_among(x[i], node->data[0], node->count, tolerance);
        if (next == MPR_NONE || (next == i && node->op == MPR_OP_CIRCUIT))
            return 0;
        length += next != i;
        root = next != i ? i : root;
    }
    for (int32_t step = 1, at = root; step <= length; step++) {
        at = mpri_index_among(x[at], node->data[0], node->count, tolerance);
        if (at == root)
            return step == length;
    }
    return length == 0;
}

static void circuit_narrow(const struct parts *node, struct interval result, struct interval *x) {
    for (int32_t i = 0; mpri_must_hold(result) && i < node->count; i++)
        mpri_restrict(&x[i], (struct interval){node->data[0], node->data[0] + node->count - 1});
}

static const char *check_circuit(const struct parts *node) {
    return node->data_count == 1 && mpri_is_first_index(node->data[0])
               ? NULL
               : "the data must be the number of the first node";
}

static int32_t operand_count(const struct parts *node) { return node->count; }

#define CIRCUIT(name_)                                                                             \
    {                                                                                              \
        .name = (name_), OPERANDS(0, ANY_NUMBER), CONDITION(UNDEFINED_FAILS),                      \
        .value = circuit_value, .narrow = circuit_narrow, .check_data = check_circuit,             \
        .tested_values = operand_count                                                             \
    }

const struct operator mpri_op_circuit = CIRCUIT("circuit");
const struct operator mpri_op_subcircuit = CIRCUIT("subcircuit");

/* If `backward` undoes each item of `forward`, then both are one to one. */
static double inverse_value(const struct parts *node, const double *x, double tolerance) {
    int32_t count = node->count / 2;
    for (int32_t i = 0; i < count; i++) {
        int32_t j = mpri_index_among(x[i], node->data[1], count, tolerance);
        if (j == MPR_NONE || mpri_index_among(x[count + j], node->data[0], count, tolerance) != i)
            return 0;
    }
    return 1;
}

static void inverse_narrow(const struct parts *node, struct interval result, struct interval *x) {
    int32_t count = node->count / 2;
    for (int32_t i = 0; mpri_must_hold(result) && i < node->count; i++) {
        double first = node->data[i < count];
        mpri_restrict(&x[i], (struct interval){first, first + count - 1});
    }
}

static const char *check_inverse(const struct parts *node) {
    if (node->count % 2 != 0)
        return "the operands must be two arrays of one length";
    return node->data_count == 2 && mpri_is_first_index(node->data[0]) &&
                   mpri_is_first_index(node->data[1])
               ? NULL
               : "the data must be the first index of each array";
}

const struct operator mpri_op_inverse = {
    .name = "inverse",
    OPERANDS(0, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = inverse_value,
    .narrow = inverse_narrow,
    .check_data = check_inverse,
    .tested_values = operand_count,
};
