/* The operators that the .nl format lacks, in terms of those that it has. The new nodes are added
 * to the model, where no constraint uses them. */
#include "formats/nl/opcodes.h"
#include "formats/nl/writer.h"

#include <mpreform/expr.h>

#include <math.h>

/* A copy of a node's parts, since those that the model lends move when a node is built. */
struct node_copy {
    int32_t op, count, data_count;
    VEC(mpr_expr) operands;
    VEC(double) data;
};

/* These two take MPR_NONE for "nothing yet"; after a failure the recorded error tells. */
static mpr_expr conjoin(mpr_model *model, mpr_expr so_far, mpr_expr condition) {
    return so_far == MPR_NONE      ? condition
           : condition == MPR_NONE ? so_far
                                   : mpr_and(model, so_far, condition);
}

static mpr_expr disjoin(mpr_model *model, mpr_expr so_far, mpr_expr condition) {
    return so_far == MPR_NONE ? condition : mpr_or(model, so_far, condition);
}

/* Without any bound this still says that `a` is defined. */
static mpr_expr between(mpr_model *model, double lower, mpr_expr a, double upper) {
    mpr_expr zero = mpr_const(model, 0);
    if (isinf(lower) && isinf(upper)) {
        mpr_expr not_negative = mpr_ge(model, a, zero);
        return mpr_or(model, mpr_le(model, a, zero), not_negative);
    }
    if (lower == upper)
        return mpr_eq(model, a, mpr_const(model, lower));
    mpr_expr above = isinf(lower) ? MPR_NONE : mpr_ge(model, a, mpr_const(model, lower));
    return conjoin(model, above,
                   isinf(upper) ? MPR_NONE : mpr_le(model, a, mpr_const(model, upper)));
}

static mpr_expr member(mpr_model *model, mpr_expr a, int32_t data_count, const double *data) {
    mpr_expr any = MPR_NONE;
    for (int32_t i = 0; i < data_count; i += 3) {
        mpr_expr inside = between(model, data[i], a, data[i + 1]);
        if (data[i + 2] != 0 && data[i] != data[i + 1])
            inside = mpr_and(model, inside, mpr_le(model, a, mpr_floor(model, a)));
        any = disjoin(model, any, inside);
    }
    return any;
}

/* lower <= a <= upper and (g = 0 or (a <= lower and g >= 0) or (a >= upper and g <= 0)) */
static mpr_expr complements(mpr_model *model, double lower, mpr_expr a, double upper, mpr_expr g) {
    mpr_expr any = between(model, 0, g, 0);
    if (isfinite(lower)) {
        mpr_expr tight = between(model, -HUGE_VAL, a, lower);
        any = mpr_or(model, any, mpr_and(model, tight, between(model, 0, g, HUGE_VAL)));
    }
    if (isfinite(upper)) {
        mpr_expr tight = between(model, upper, a, HUGE_VAL);
        any = mpr_or(model, any, mpr_and(model, tight, between(model, -HUGE_VAL, g, 0)));
    }
    return mpr_and(model, between(model, lower, a, upper), any);
}

/* With z(i) for "the items before i are 0", the set holds for the items up to i if
 *     s(i) = (s(i - 1) and item i is 0) or z(i + 1 - width). */
static mpr_expr ordered_set(mpr_model *model, int32_t width, int32_t count, const mpr_expr *items) {
    mpr_expr defined = MPR_NONE;
    mpr_expr holds = MPR_NONE;
    mpr_expr leading_zeros = MPR_NONE;
    for (int32_t i = 0; i < count; i++) {
        if (mpr_node_op(model, items[i]) != MPR_OP_VAR)
            defined = conjoin(model, defined, between(model, -HUGE_VAL, items[i], HUGE_VAL));
        if (i < width)
            continue;
        leading_zeros = conjoin(model, leading_zeros, between(model, 0, items[i - width], 0));
        holds = mpr_or(model, conjoin(model, holds, between(model, 0, items[i], 0)), leading_zeros);
    }
    holds = conjoin(model, defined, holds);
    return holds == MPR_NONE ? mpr_const(model, 1) : holds;
}

static mpr_expr element(mpr_model *model, double first, int32_t count, const mpr_expr *operands) {
    mpr_expr one = mpr_const(model, 1);
    mpr_expr chosen = mpr_divide(model, one, mpr_const(model, 0)); /* undefined */
    for (int32_t i = count - 1; i >= 1; i--) {
        double index = first + (i - 1);
        chosen = mpr_if(model, between(model, index, operands[0], index), operands[i], chosen);
    }
    return chosen;
}

/* The format's term is continuous and 0 at 0. To it are added a constant, and a step for each
 * jump. The function takes the value of the second of three points with one x, else of the first.
 */
static mpr_expr piecewise(struct nl_writer *writer, mpr_expr a, int32_t data_count,
                          const double *data) {
    mpr_model *model = writer->model;
    int32_t points = data_count / 3;
    double *breakpoints =
        mpri_alloc(&writer->context->allocator, 2 * (size_t)points + 1, sizeof(double));
    if (!mpri_nl_allocated(writer, breakpoints))
        return MPR_NONE;
    double *slopes = breakpoints + points;
    int32_t count = 0;
    double rise = 0; /* of the continuous part, from the first point to 0 */
    mpr_expr steps = mpr_const(model, 0);
    slopes[0] = data[0];
    for (const double *point = data + 1; point < data + data_count; point += 3) {
        bool repeats = count != 0 && point[0] == breakpoints[count - 1];
        bool is_middle = repeats && point + 3 < data + data_count && point[3] == point[0];
        if (repeats && point[1] != point[-2]) {
            mpr_expr past = (is_middle ? mpr_ge : mpr_gt)(model, a, mpr_const(model, point[0]));
            mpr_expr step = mpr_if_then(model, past, mpr_const(model, point[1] - point[-2]));
            steps = mpr_add(model, steps, step);
        }
        breakpoints[count - repeats] = point[0];
        count += !repeats;
        slopes[count] = point[2];
    }
    for (int32_t i = 0; i < count && (i == 0 || breakpoints[i] < 0); i++) {
        double end = i + 1 < count && breakpoints[i + 1] < 0 ? breakpoints[i + 1] : 0;
        rise += slopes[i + (breakpoints[i] < 0)] * (end - breakpoints[i]);
    }
    const mpr_expr parts[] = {mpr_piecewise(model, a, count, breakpoints, count + 1, slopes, 0),
                              steps};
    mpri_free(&writer->context->allocator, breakpoints);
    return mpr_sum(model, 2, parts, NULL, data[2] + rise);
}

static bool has_spelling(int32_t op) {
    for (int32_t code = 0; code < NL_CODE_COUNT; code++)
        if (mpri_nl_opcodes[code].op == op)
            return true;
    return op == MPR_OP_SUM || op == MPR_OP_PRODUCT;
}

static mpr_expr lower_node(struct nl_writer *writer, const struct node_copy *node) {
    mpr_model *model = writer->model;
    const mpr_expr *operands = node->operands.items;
    const double *data = node->data.items;
    mpr_expr a = operands[0];
    switch (node->op) {
    case MPR_OP_ENTROPY: {
        mpr_expr value = mpr_neg(model, mpr_mul(model, a, mpr_ln(model, a)));
        mpr_expr zero = mpr_const(model, 0);
        return mpr_if(model, mpr_eq(model, a, zero), zero, value);
    }
    case MPR_OP_LOGISTIC: { /* Only the newest readers know its operator. */
        mpr_expr one = mpr_const(model, 1);
        return mpr_divide(model, one, mpr_add(model, one, mpr_exp(model, mpr_neg(model, a))));
    }
    case MPR_OP_ELEMENT:
        return element(model, data[0], node->count, operands);
    case MPR_OP_PIECEWISE:
        return piecewise(writer, a, node->data_count, data);
    case MPR_OP_BETWEEN:
        return between(model, data[0], a, data[1]);
    case MPR_OP_MEMBER:
        return member(model, a, node->data_count, data);
    case MPR_OP_XOR:
        return mpr_not(model, mpr_iff(model, a, operands[1]));
    case MPR_OP_IMPLIES:
        return mpr_or(model, mpr_not(model, a), operands[1]);
    case MPR_OP_COMPLEMENTS:
        return complements(model, data[0], a, data[1], operands[1]);
    case MPR_OP_SOS1:
    case MPR_OP_SOS2:
        return ordered_set(model, node->op == MPR_OP_SOS1 ? 1 : 2, node->count, operands);
    default:
        if (has_spelling(node->op))
            return mpr_node(model, node->op, node->count, operands, node->data_count, data);
        mpri_fail(writer->context, MPR_ERROR_UNSUPPORTED, "an .nl file has no operator for '%s'",
                  mpr_op_name(model, node->op));
        return MPR_NONE;
    }
}

/* While nodes are lowered, the `number` of each holds its replacement. */
static bool copy_node(struct nl_writer *writer, mpr_expr node, struct node_copy *copy) {
    const mpr_model *model = writer->model;
    const mpr_allocator *allocator = &writer->context->allocator;
    copy->op = mpr_node_op(model, node);
    copy->count = mpr_node_operand_count(model, node);
    copy->data_count = mpr_node_data_count(model, node);
    if (!VEC_RESERVE(allocator, copy->operands, (size_t)copy->count + 1) ||
        !VEC_RESERVE(allocator, copy->data, (size_t)copy->data_count + 1))
        return mpri_nl_allocated(writer, false);
    copy->operands.items[0] = MPR_NONE;
    for (int32_t i = 0; i < copy->count; i++)
        copy->operands.items[i] = writer->nodes[mpr_node_operands(model, node)[i]].number;
    for (int32_t i = 0; i < copy->data_count; i++)
        copy->data.items[i] = mpr_node_data(model, node)[i];
    return true;
}

bool mpri_nl_lower(struct nl_writer *writer) {
    struct node_copy copy = {0};
    if (!mpri_nl_count_uses(writer))
        return false;
    for (mpr_expr node = 0; node < writer->node_count && writer->context->error == MPR_OK; node++) {
        writer->nodes[node].number = node;
        if (writer->nodes[node].uses != 0 && mpr_node_op(writer->model, node) != MPR_OP_VAR &&
            copy_node(writer, node, &copy))
            writer->nodes[node].number = lower_node(writer, &copy);
    }
    for (size_t i = 0; i < writer->items.count; i++)
        writer->items.items[i].expression = writer->nodes[writer->items.items[i].expression].number;
    VEC_FREE(&writer->context->allocator, copy.operands);
    VEC_FREE(&writer->context->allocator, copy.data);
    return writer->context->error == MPR_OK;
}
