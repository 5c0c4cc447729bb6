/* The test's operators: one for each way to build an expression through <mpreform/expr.h>. */
#ifndef RANDOM_OPERATORS_H
#define RANDOM_OPERATORS_H

#include <mpreform/base.h>

#include <stdbool.h>

/* Operands are in the order of the builder's arguments. */
enum op {
    OP_CONST,
    OP_VAR,
    OP_SUM,
    OP_NEG,
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_PRODUCT,
    OP_ABS,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_MOD,
    OP_IF,
    OP_IF_THEN,
    OP_ELEMENT,
    OP_FLOOR,
    OP_CEIL,
    OP_INTDIV,
    OP_COUNT,
    OP_NUMBEROF,
    OP_ROUND,
    OP_TRUNC,
    /* From here to the conditions, integer operands may give a fraction. */
    OP_DIVIDE,
    OP_SLOPES,
    OP_POINTS,
    OP_POW,
    OP_SIGNPOW,
    OP_PRECISION,
    OP_ATAN2,
    /* The functions of one operand. */
    OP_SQRT,
    OP_EXP,
    OP_LN,
    OP_LOG10,
    OP_ENTROPY,
    OP_LOGISTIC,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    /* The conditions on numbers. */
    OP_LT,
    OP_LE,
    OP_EQ,
    OP_NE,
    OP_GE,
    OP_GT,
    OP_BETWEEN,
    OP_MEMBER,
    OP_ALLDIFF,
    OP_COMPLEMENTS, /* of four operands: a >= b complements c <= d */
    OP_COMPLEMENTS_RANGE,
    OP_SOS1,
    OP_SOS2,
    OP_WEIGHTED_SOS2,
    /* The global constraints, which globals.h describes. */
    OP_CUMULATIVE,
    OP_NO_OVERLAP,
    OP_NO_OVERLAP_2D,
    OP_BIN_PACKING,
    OP_CIRCUIT,
    OP_SUBCIRCUIT,
    OP_INVERSE,
    OP_TABLE,
    OP_REGULAR,
    OP_OPEN_CARDINALITY,
    OP_CLOSED_CARDINALITY,
    OP_LEX_LE,
    OP_LEX_LT,
    /* The conditions on conditions. */
    OP_NOT,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_IFF,
    OP_IMPLIES,
    OP_IMPLIES_ELSE,
    OP_FORALL,
    OP_EXISTS,
    OP_ATLEAST,
    OP_ATMOST,
    OP_EXACTLY,
    OP_TOTAL
};

/* At most one builder is set; an operator with none has a signature of its own. */
struct operator_info {
    const char *name;
    bool is_infix;
    mpr_expr (*unary)(mpr_model *, mpr_expr);
    mpr_expr (*binary)(mpr_model *, mpr_expr, mpr_expr);
    mpr_expr (*ternary)(mpr_model *, mpr_expr, mpr_expr, mpr_expr);
    mpr_expr (*list)(mpr_model *, int32_t, const mpr_expr *);
    mpr_expr (*headed_list)(mpr_model *, mpr_expr, int32_t, const mpr_expr *);
};

extern const struct operator_info operators[OP_TOTAL];

static inline bool is_condition(enum op op) { return op >= OP_LT; }

#endif
