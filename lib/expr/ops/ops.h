/* The built-in operators, and what their files share. */
#ifndef MPRI_OPS_H
#define MPRI_OPS_H

#include "expr/operator.h"

#define ANY_NUMBER INT32_MAX /* of operands */
#define OPERANDS(least, most) .min_operands = (least), .max_operands = (most)

#define CONDITION(strictness_) .is_condition = true, .strictness = (strictness_)

#define PI 3.14159265358979323846

/* A strictly monotone function of one operand, with at most one inflection, at 0. */
struct monotone_operator {
    struct operator base;
    double (*value)(double x);
    double (*inverse)(double y);
    double (*slope)(double x, double y);
    double (*bend)(double x, double y);   /* the second derivative */
    bool (*is_exact)(double x, double y); /* whether y = value(x) with no rounding */
    double sharpest; /* the second derivative turns at this and at its negative, and nowhere else */
    struct interval domain, image;
    bool open; /* the finite ends of the domain are poles */
    bool falls;
    enum curvature below_zero, above_zero;
};

extern const struct monotone_operator mpri_op_sqrt, mpri_op_exp, mpri_op_ln, mpri_op_log10,
    mpri_op_logistic, mpri_op_asin, mpri_op_acos, mpri_op_atan, mpri_op_sinh, mpri_op_tanh,
    mpri_op_asinh, mpri_op_acosh, mpri_op_atanh;
extern const struct operator mpri_op_const, mpri_op_var, mpri_op_sum, mpri_op_product,
    mpri_op_divide, mpri_op_pow, mpri_op_signpow, mpri_op_abs, mpri_op_min, mpri_op_max,
    mpri_op_less, mpri_op_floor, mpri_op_ceil, mpri_op_round, mpri_op_trunc, mpri_op_precision,
    mpri_op_intdiv, mpri_op_mod, mpri_op_entropy, mpri_op_sin, mpri_op_cos, mpri_op_tan,
    mpri_op_atan2, mpri_op_cosh, mpri_op_if, mpri_op_element, mpri_op_piecewise, mpri_op_lt,
    mpri_op_le, mpri_op_eq, mpri_op_ne, mpri_op_ge, mpri_op_gt, mpri_op_between, mpri_op_member,
    mpri_op_alldiff, mpri_op_not, mpri_op_and, mpri_op_or, mpri_op_xor, mpri_op_iff,
    mpri_op_implies, mpri_op_implies_else, mpri_op_count, mpri_op_numberof, mpri_op_complements,
    mpri_op_sos1, mpri_op_sos2, mpri_op_cumulative, mpri_op_no_overlap, mpri_op_no_overlap_2d,
    mpri_op_bin_packing, mpri_op_circuit, mpri_op_subcircuit, mpri_op_inverse, mpri_op_table,
    mpri_op_regular, mpri_op_global_cardinality, mpri_op_lex_le, mpri_op_lex_lt;

/* An undefined value is false. */
static inline bool mpri_truth(double x, double tolerance) { return fabs(x) > tolerance; }
static inline bool mpri_equal(double a, double b, double tolerance) {
    return fabs(a - b) <= tolerance;
}
static inline bool mpri_surely_true(struct interval x) { return x.lo > 0 || x.hi < 0; }
static inline bool mpri_surely_false(struct interval x) { return x.lo == 0 && x.hi == 0; }
static inline bool mpri_overlap(struct interval a, struct interval b) {
    return a.lo <= b.hi && b.lo <= a.hi;
}
static inline bool mpri_surely_equal(struct interval a, struct interval b) {
    return a.lo == b.hi && a.hi == b.lo;
}
/* The range of a condition. */
static inline struct interval mpri_verdict(bool surely_true, bool surely_false) {
    return (struct interval){surely_true ? 1 : 0, surely_false ? 0 : 1};
}
/* What a result asks of a condition. */
static inline bool mpri_must_hold(struct interval result) { return result.lo > 0; }
static inline bool mpri_must_fail(struct interval result) { return result.hi < 1; }

static inline void mpri_restrict(struct interval *x, struct interval to) {
    *x = mpri_intersect(*x, to);
}
/* The closure of x != 0 is x itself, unless that is 0 alone. */
static inline void mpri_restrict_truth(struct interval *x, bool truth) {
    if (!truth)
        mpri_restrict(x, mpri_point(0));
    else if (mpri_surely_false(*x))
        *x = INTERVAL_EMPTY;
}

/* The way of a function whose derivative lies in `slope`. */
static inline enum monotonicity mpri_way_of(struct interval slope) {
    return (enum monotonicity)((slope.lo >= 0 ? RISES : 0) | (slope.hi <= 0 ? FALLS : 0));
}
/* The curvature of one whose second derivative lies in `bend`. */
static inline enum curvature mpri_curvature_of(struct interval bend) {
    return (enum curvature)((bend.lo >= 0 ? CONVEX : 0) | (bend.hi <= 0 ? CONCAVE : 0));
}
/* The way of a number's truth value: that of its magnitude. */
static inline enum monotonicity mpri_way_of_truth(struct interval x) {
    return mpri_surely_true(x) ? LEVEL : mpri_way_of(x);
}

/* Callbacks that many operators have. */
enum monotonicity mpri_always_rises(const struct parts *node, const struct interval *x,
                                    int32_t operand);
enum monotonicity mpri_rises_with_truth(const struct parts *node, const struct interval *x,
                                        int32_t operand);
enum monotonicity mpri_quotient_monotonicity(const struct parts *node, const struct interval *x,
                                             int32_t operand);
bool mpri_always_integral(const struct parts *node, const struct interval *x, const bool *integral);
bool mpri_integral_if_operands_are(const struct parts *node, const struct interval *x,
                                   const bool *integral);
enum curvature mpri_always_convex(const struct parts *node, const struct interval *x);
double mpri_break_at_zero(const struct parts *node, const struct interval *x, int32_t operand,
                          double after);
bool mpri_nonzero_divisor(const struct parts *node, const struct interval *x,
                          struct domain *domain);
const char *mpri_check_bounds_data(const struct parts *node);
const char *mpri_check_finite_data(const struct parts *node);
/* Fills in the domain, and says whether it cuts anything from the operand's range. */
bool mpri_state_domain(struct domain stated, const struct interval *x, struct domain *domain);

#endif
