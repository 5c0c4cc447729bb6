/* Looking inside expressions, and building them by operator.
 *
 * A node is an operator, its operands and its data, which are plain numbers. Handles count from 0,
 * and every operand has a lower handle than its user. */
#ifndef MPREFORM_NODE_H
#define MPREFORM_NODE_H

#include <mpreform/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Operands are in the order of the builder's arguments. Only the operators that say so have data.
 * Builders fold a constant into the sum around it, so mpr_neg, mpr_add, mpr_sub and mpr_mul by a
 * constant all give MPR_OP_SUM, or MPR_OP_CONST if nothing else is left. */
typedef enum mpr_op {
    MPR_OP_CONST = 0, /* data: the value */
    MPR_OP_VAR = 1,
    MPR_OP_SUM = 2, /* data: a coefficient for each operand, then the constant */
    MPR_OP_PRODUCT = 3,
    MPR_OP_DIVIDE = 4,
    MPR_OP_POW = 5,
    MPR_OP_SIGNPOW = 6,
    MPR_OP_ABS = 7,
    MPR_OP_MIN = 8,
    MPR_OP_MAX = 9,
    MPR_OP_LESS = 10,
    MPR_OP_FLOOR = 11,
    MPR_OP_CEIL = 12,
    MPR_OP_ROUND = 13,
    MPR_OP_TRUNC = 14,
    MPR_OP_PRECISION = 15,
    MPR_OP_INTDIV = 16,
    MPR_OP_MOD = 17,
    MPR_OP_SQRT = 18,
    MPR_OP_EXP = 19,
    MPR_OP_LN = 20,
    MPR_OP_LOG10 = 21,
    MPR_OP_ENTROPY = 22,
    MPR_OP_LOGISTIC = 23,
    MPR_OP_SIN = 24,
    MPR_OP_COS = 25,
    MPR_OP_TAN = 26,
    MPR_OP_ASIN = 27,
    MPR_OP_ACOS = 28,
    MPR_OP_ATAN = 29,
    MPR_OP_ATAN2 = 30,
    MPR_OP_SINH = 31,
    MPR_OP_COSH = 32,
    MPR_OP_TANH = 33,
    MPR_OP_ASINH = 34,
    MPR_OP_ACOSH = 35,
    MPR_OP_ATANH = 36,
    MPR_OP_IF = 37,
    MPR_OP_ELEMENT = 38, /* the index, then the items; data: the index of the first item */
    /* data: the slope before the first point, then x, y and the slope after it for each point */
    MPR_OP_PIECEWISE = 39,
    MPR_OP_LT = 40,
    MPR_OP_LE = 41,
    MPR_OP_EQ = 42,
    MPR_OP_NE = 43,
    MPR_OP_GE = 44,
    MPR_OP_GT = 45,
    MPR_OP_BETWEEN = 46, /* data: lower, upper */
    /* data: lower, upper and 1 if integer or else 0, for each interval by ascending lower end */
    MPR_OP_MEMBER = 47,
    MPR_OP_ALLDIFF = 48,
    MPR_OP_NOT = 49,
    MPR_OP_AND = 50, /* any number of operands, as has MPR_OP_OR */
    MPR_OP_OR = 51,
    MPR_OP_XOR = 52,
    MPR_OP_IFF = 53,
    MPR_OP_IMPLIES = 54,
    MPR_OP_IMPLIES_ELSE = 55,
    MPR_OP_COUNT = 56,
    MPR_OP_NUMBEROF = 57,    /* the target, then the items */
    MPR_OP_COMPLEMENTS = 58, /* a and g of mpr_complements_range; data: lower, upper */
    MPR_OP_SOS1 = 59,
    MPR_OP_SOS2 = 60, /* the items in the order of their weights */
    /* The global constraints. Their arrays lie one after another, with 1 for each presence that the
     * builder was not given. Since 1.1. */
    MPR_OP_CUMULATIVE = 61,
    MPR_OP_NO_OVERLAP = 62,
    MPR_OP_NO_OVERLAP_2D = 63,
    MPR_OP_BIN_PACKING = 64, /* data: the first bin, then the weights */
    MPR_OP_CIRCUIT = 65,     /* data: the first node, as for MPR_OP_SUBCIRCUIT */
    MPR_OP_SUBCIRCUIT = 66,
    MPR_OP_INVERSE = 67, /* data: the first index of each array */
    MPR_OP_TABLE = 68,   /* data: the rows */
    /* data: the first symbol, the number of symbols and the start; then for each state, 1 if it
     * accepts or else 0, and its transitions. Since 1.1. */
    MPR_OP_REGULAR = 69,
    MPR_OP_GLOBAL_CARDINALITY = 70, /* data: 1 if closed or else 0, then the values */
    MPR_OP_LEX_LE = 71,
    MPR_OP_LEX_LT = 72,
    /* Operators that a host registers are numbered from here. */
    MPR_OP_FIRST_HOST = 1024
} mpr_op;

/* The operator's name, such as "abs", or NULL if the model knows no such operator. */
MPR_API const char *mpr_op_name(const mpr_model *model, int32_t op);

/* Builds a node of any operator but MPR_OP_VAR from its parts, which are checked. */
MPR_API mpr_expr mpr_node(mpr_model *model, int32_t op, int32_t operand_count,
                          const mpr_expr *operands, int32_t data_count, const double *data);

/* How many nodes the model has. */
MPR_API int32_t mpr_node_count(const mpr_model *model);
/* The node's mpr_op. */
MPR_API int32_t mpr_node_op(const mpr_model *model, mpr_expr node);
/* 1 for a condition, 0 for a number. */
MPR_API int32_t mpr_node_is_condition(const mpr_model *model, mpr_expr node);
/* The arrays are lent until the next node is built, and may be passed to that builder. */
MPR_API int32_t mpr_node_operand_count(const mpr_model *model, mpr_expr node);
MPR_API const mpr_expr *mpr_node_operands(const mpr_model *model, mpr_expr node);
MPR_API int32_t mpr_node_data_count(const mpr_model *model, mpr_expr node);
MPR_API const double *mpr_node_data(const mpr_model *model, mpr_expr node);

#ifdef __cplusplus
}
#endif
#endif
