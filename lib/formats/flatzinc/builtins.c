/* The built-in predicates on booleans, integers and floats. */
#include "base/elementary.h"
#include "formats/flatzinc/predicates.h"

static mpr_expr first(const struct fzn_call *call) { return mpri_fzn_expr(call, 0); }
static mpr_expr second(const struct fzn_call *call) { return mpri_fzn_expr(call, 1); }

static mpr_expr plus(const struct fzn_call *call) {
    return mpr_add(call->model, first(call), second(call));
}

static mpr_expr minus(const struct fzn_call *call) {
    return mpr_sub(call->model, first(call), second(call));
}

static mpr_expr times(const struct fzn_call *call) {
    return mpr_mul(call->model, first(call), second(call));
}

/* For y < 0 MiniZinc defines x^y as 1 div x^-y, which is 0 unless x is 1 or -1. */
static mpr_expr integer_power(const struct fzn_call *call) {
    mpr_model *model = call->model;
    mpr_expr power = mpr_pow(model, first(call), second(call));
    return mpri_fzn_range_of(call->reader, second(call)).lower >= 0
               ? power
               : mpr_trunc(model, power, mpr_const(model, 0));
}

static mpr_expr binary_logarithm(const struct fzn_call *call) {
    mpr_model *model = call->model;
    mpr_expr logarithm = mpr_ln(model, first(call));
    return mpr_mul(model, mpr_const(model, 1 / mpri_ln(2)), logarithm);
}

static mpr_expr nearest_integer(const struct fzn_call *call) {
    return mpr_round(call->model, first(call), mpr_const(call->model, 0));
}

static mpr_expr weighted_sum(const struct fzn_call *call) {
    return mpr_sum(call->model, mpri_fzn_length(call, 1), mpri_fzn_exprs(call, 1),
                   mpri_fzn_numbers(call, 0), 0);
}

static mpr_expr linear_comparison(const struct fzn_call *call) {
    const mpr_expr sides[] = {weighted_sum(call), mpri_fzn_expr(call, 2)};
    return mpr_node(call->model, call->predicate->op, 2, sides, 0, NULL);
}

static mpr_expr in_range(const struct fzn_call *call) {
    return mpr_between(call->model, mpri_fzn_number(call, 1), first(call),
                       mpri_fzn_number(call, 2));
}

/* The array holds the two ends of each range. */
static mpr_expr in_ranges(const struct fzn_call *call) {
    if (mpri_fzn_length(call, 1) % 2 != 0)
        mpri_fzn_refuse(call, "each range needs two ends");
    const double *ends = mpri_fzn_numbers(call, 1);
    int32_t count = mpri_fzn_length(call, 1) / 2;
    mpr_expr *cases = FZN_NEW(call->reader, scratch, mpr_expr, count);
    for (int32_t i = 0; i < count; i++)
        cases[i] = mpr_between(call->model, ends[2 * i], first(call), ends[2 * i + 1]);
    return mpr_exists(call->model, count, cases);
}

static mpr_expr below(const struct fzn_call *call) {
    mpr_expr right = second(call);
    return mpr_and(call->model, mpr_not(call->model, first(call)), right);
}

static mpr_expr clause(const struct fzn_call *call) {
    int32_t positives = mpri_fzn_length(call, 0);
    int32_t count = mpri_fzn_int32(call, (double)positives + mpri_fzn_length(call, 1));
    mpr_expr *literals = FZN_NEW(call->reader, scratch, mpr_expr, count);
    const mpr_expr *negated = mpri_fzn_exprs(call, 1);
    memcpy(literals, mpri_fzn_exprs(call, 0), (size_t)positives * sizeof *literals);
    for (int32_t i = positives; i < count; i++)
        literals[i] = mpr_not(call->model, negated[i - positives]);
    return mpr_exists(call->model, count, literals);
}

static mpr_expr odd_parity(const struct fzn_call *call) {
    const mpr_expr *items = mpri_fzn_exprs(call, 0);
    mpr_expr parity = mpri_fzn_length(call, 0) > 0 ? items[0] : mpr_const(call->model, 0);
    for (int32_t i = 1; i < mpri_fzn_length(call, 0); i++)
        parity = mpr_xor(call->model, parity, items[i]);
    return parity;
}

/* It keeps only the items that the index can reach, which may be few of a long array. */
static mpr_expr element(const struct fzn_call *call) {
    struct fzn_range range = mpri_fzn_range_of(call->reader, first(call));
    double lowest = fmax(ceil(range.lower), 1);
    double highest = fmin(floor(range.upper), mpri_fzn_length(call, 1));
    if (lowest > highest) /* No index picks an item, so it has no value. */
        return mpr_divide(call->model, first(call), mpr_const(call->model, 0));
    int32_t count = (int32_t)(highest - lowest) + 1;
    const struct fzn_atom *atoms = call->arguments[1].atoms + (int32_t)lowest - 1;
    mpr_expr *items = FZN_NEW(call->reader, scratch, mpr_expr, count);
    for (int32_t i = 0; i < count; i++)
        items[i] = mpri_fzn_value(call->reader, atoms[i]);
    return mpr_element(call->model, first(call), (int32_t)lowest, count, items);
}

#define LINEAR(name, signature, op) ROW(name, signature, linear_comparison, op, FZN_LINEAR)

const struct fzn_predicate mpri_fzn_builtins[] = {
    ROW("bool_eq", "b=b", first, 0, FZN_SELF_INVERSE),
    ROW("bool2int", "b=i", first, 0, FZN_SELF_INVERSE),
    OPERATOR("bool_not", "b=b", MPR_OP_NOT, FZN_SELF_INVERSE),
    OPERATOR("bool_ne", "b=b", MPR_OP_NOT, FZN_SELF_INVERSE),
    OPERATOR("bool_le", "bb", MPR_OP_IMPLIES, 0),
    ROW("bool_lt", "bb", below, 0, 0),
    OPERATOR("bool_and", "bb", MPR_OP_AND, FZN_REIFIES_UNSAID),
    OPERATOR("bool_or", "bb", MPR_OP_OR, FZN_REIFIES_UNSAID),
    OPERATOR("bool_xor", "bb", MPR_OP_XOR, FZN_REIFIES_UNSAID),
    OPERATOR("array_bool_and", "B", MPR_OP_AND, FZN_REIFIES_UNSAID),
    OPERATOR("array_bool_or", "B", MPR_OP_OR, FZN_REIFIES_UNSAID),
    ROW("array_bool_xor", "B", odd_parity, 0, FZN_REIFIES_UNSAID),
    ROW("bool_clause", "BB", clause, 0, 0),
    ROW("bool_lin_eq", "#I~B=i", weighted_sum, 0, 0),
    LINEAR("bool_lin_ne", "#I~Bi", MPR_OP_NE),
    LINEAR("bool_lin_le", "#I~Bi", MPR_OP_LE),
    LINEAR("bool_lin_lt", "#I~Bi", MPR_OP_LT),
    ROW("array_bool_element", "iB=b", element, 0, FZN_PARTIAL),
    ROW("array_var_bool_element", "iB=b", element, 0, FZN_PARTIAL),

    ROW("int_eq", "i=i", first, 0, FZN_SELF_INVERSE),
    OPERATOR("int_ne", "ii", MPR_OP_NE, 0),
    OPERATOR("int_le", "ii", MPR_OP_LE, 0),
    OPERATOR("int_lt", "ii", MPR_OP_LT, 0),
    OPERATOR("int_ge", "ii", MPR_OP_GE, 0),
    OPERATOR("int_gt", "ii", MPR_OP_GT, 0),
    LINEAR("int_lin_eq", "#I~Ii", MPR_OP_EQ),
    LINEAR("int_lin_ne", "#I~Ii", MPR_OP_NE),
    LINEAR("int_lin_le", "#I~Ii", MPR_OP_LE),
    LINEAR("int_lin_lt", "#I~Ii", MPR_OP_LT),
    ROW("int_plus", "ii=i", plus, 0, 0),
    ROW("int_minus", "ii=i", minus, 0, 0),
    ROW("int_times", "ii=i", times, 0, 0),
    OPERATOR("int_div", "ii=i", MPR_OP_INTDIV, FZN_PARTIAL),
    OPERATOR("int_mod", "ii=i", MPR_OP_MOD, FZN_PARTIAL),
    ROW("int_pow", "ii=i", integer_power, 0, FZN_PARTIAL),
    ROW("int_pow_fixed", "i#i=i", integer_power, 0, FZN_PARTIAL),
    OPERATOR("int_abs", "i=i", MPR_OP_ABS, 0),
    OPERATOR("int_min", "ii=i", MPR_OP_MIN, 0),
    OPERATOR("int_max", "ii=i", MPR_OP_MAX, 0),
    OPERATOR("array_int_minimum", "=iI", MPR_OP_MIN, 0),
    OPERATOR("array_int_maximum", "=iI", MPR_OP_MAX, 0),
    ROW("array_int_element", "iI=i", element, 0, FZN_PARTIAL),
    ROW("array_var_int_element", "iI=i", element, 0, FZN_PARTIAL),

    ROW("int2float", "i=f", first, 0, 0),
    ROW("float_eq", "f=f", first, 0, FZN_SELF_INVERSE),
    OPERATOR("float_ne", "ff", MPR_OP_NE, 0),
    OPERATOR("float_le", "ff", MPR_OP_LE, 0),
    OPERATOR("float_lt", "ff", MPR_OP_LT, 0),
    LINEAR("float_lin_eq", "#F~Ff", MPR_OP_EQ),
    LINEAR("float_lin_ne", "#F~Ff", MPR_OP_NE),
    LINEAR("float_lin_le", "#F~Ff", MPR_OP_LE),
    LINEAR("float_lin_lt", "#F~Ff", MPR_OP_LT),
    ROW("float_in", "f#f#f", in_range, 0, 0),
    ROW("float_dom", "f#F", in_ranges, 0, 0),
    ROW("float_plus", "ff=f", plus, 0, 0),
    ROW("float_minus", "ff=f", minus, 0, 0),
    ROW("float_times", "ff=f", times, 0, 0),
    OPERATOR("float_div", "ff=f", MPR_OP_DIVIDE, FZN_PARTIAL),
    OPERATOR("float_pow", "ff=f", MPR_OP_POW, FZN_PARTIAL),
    OPERATOR("float_abs", "f=f", MPR_OP_ABS, 0),
    OPERATOR("float_min", "ff=f", MPR_OP_MIN, 0),
    OPERATOR("float_max", "ff=f", MPR_OP_MAX, 0),
    OPERATOR("array_float_minimum", "=fF", MPR_OP_MIN, 0),
    OPERATOR("array_float_maximum", "=fF", MPR_OP_MAX, 0),
    OPERATOR("float_floor", "f=i", MPR_OP_FLOOR, 0),
    OPERATOR("float_ceil", "f=i", MPR_OP_CEIL, 0),
    ROW("float_round", "f=i", nearest_integer, 0, 0),
    OPERATOR("float_sqrt", "f=f", MPR_OP_SQRT, FZN_PARTIAL),
    OPERATOR("float_exp", "f=f", MPR_OP_EXP, 0),
    OPERATOR("float_ln", "f=f", MPR_OP_LN, FZN_PARTIAL),
    OPERATOR("float_log10", "f=f", MPR_OP_LOG10, FZN_PARTIAL),
    ROW("float_log2", "f=f", binary_logarithm, 0, FZN_PARTIAL),
    OPERATOR("float_sin", "f=f", MPR_OP_SIN, 0),
    OPERATOR("float_cos", "f=f", MPR_OP_COS, 0),
    OPERATOR("float_tan", "f=f", MPR_OP_TAN, FZN_PARTIAL),
    OPERATOR("float_asin", "f=f", MPR_OP_ASIN, FZN_PARTIAL),
    OPERATOR("float_acos", "f=f", MPR_OP_ACOS, FZN_PARTIAL),
    OPERATOR("float_atan", "f=f", MPR_OP_ATAN, 0),
    OPERATOR("float_sinh", "f=f", MPR_OP_SINH, 0),
    OPERATOR("float_cosh", "f=f", MPR_OP_COSH, 0),
    OPERATOR("float_tanh", "f=f", MPR_OP_TANH, 0),
    OPERATOR("float_asinh", "f=f", MPR_OP_ASINH, 0),
    OPERATOR("float_acosh", "f=f", MPR_OP_ACOSH, FZN_PARTIAL),
    OPERATOR("float_atanh", "f=f", MPR_OP_ATANH, FZN_PARTIAL),
    ROW("array_float_element", "iF=f", element, 0, FZN_PARTIAL),
    ROW("array_var_float_element", "iF=f", element, 0, FZN_PARTIAL),
    {0},
};
