/* Operators that a host adds. Every pass treats them as it does the library's own. */
#ifndef MPREFORM_EXTEND_H
#define MPREFORM_EXTEND_H

#include <mpreform/analysis.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MPR_MAX_HOST_OPERANDS = 256 };

/* A function of `operand_count` numbers. Only the name, the count and the value are required.
 *
 * Callbacks get `user` first, must give the same answer each time, and but for `simplify` must not
 * call the model. `x` has a finite number for each operand. `box` has a lower and an upper end for
 * each operand in turn, which may be infinite. The library relies on each claim, so a false one can
 * give a false answer. */
typedef struct mpr_operator {
    size_t size;
    const char *name;      /* letters, digits and _, not starting with a digit; it is copied */
    int32_t operand_count; /* from 1 to MPR_MAX_HOST_OPERANDS */
    void *user;
    /* NaN where undefined. */
    double (*value)(void *user, const double *x);
    /* Sets range[0] and range[1] so that they hold every defined value over the box. Without it
     * they come from two corners if the operator is monotone, and are infinite otherwise. */
    void (*range)(void *user, const double *box, double *range);
    /* Tightens the box, keeping each point whose value is between `least` and `most`. */
    void (*narrow)(void *user, double least, double most, double *box);
    /* The derivative by each operand. Without it they are central differences. */
    void (*gradient)(void *user, const double *x, double *gradient);
    /* The Hessian times a direction. Without it that is a central difference of gradients. */
    void (*hessian_times)(void *user, const double *x, const double *direction, double *product);
    /* An mpr_monotonicity in one operand over the box. Without it that is unknown. */
    int32_t (*monotonicity)(void *user, const double *box, int32_t operand);
    /* An mpr_curvature over the box, jointly in the operands whose ends differ. Without it that is
     * unknown. */
    int32_t (*curvature)(void *user, const double *box);
    /* For one operand, with the others fixed in the box: the first inflection, pole or jump beyond
     * `after`, or infinity. `curvature` is asked about the stretches between them. */
    double (*next_break)(void *user, const double *box, int32_t operand, double after);
    int32_t is_integral;       /* nonzero if every defined value is an integer */
    int32_t is_always_defined; /* nonzero if `value` never gives NaN */
    /* Fills in an estimator as mpr_node_estimate does, for an mpr_side and a point of the box, and
     * returns nonzero; or returns 0 if it has none. The library also makes its own, and gives the
     * one that is closer at the point. Since 1.1. */
    int32_t (*estimate)(void *user, int32_t side, const double *box, const double *at,
                        double *estimator);
    /* Returns a simpler expression with the value and the domain of the node, or the node. It may
     * inspect and build nodes. mpr_simplify calls it on each node of this operator, and again
     * whenever the operands have become simpler. Since 1.1. */
    mpr_expr (*simplify)(void *user, mpr_model *model, mpr_expr node);
    /* How mpr_print writes it, such as "hypot($1, $2)" or "|$1|". $k is the k-th operand, which may
     * stand at most once, and $$ is a $. It is copied. Since 1.1. */
    const char *printed_form;
} mpr_operator;

/* Registers the operator for the life of the model, clearing included. Returns its number, for
 * mpr_node, or MPR_NONE. The name must be new. */
MPR_API int32_t mpr_add_operator(mpr_model *model, const mpr_operator *definition);
/* The number of the operator with that name, the library's or the host's, or MPR_NONE. */
MPR_API int32_t mpr_op_find(const mpr_model *model, const char *name);
/* The `printed_form` of a host's operator; NULL if it has none. Since 1.1. */
MPR_API const char *mpr_op_printed_form(const mpr_model *model, int32_t op);

#ifdef __cplusplus
}
#endif
#endif
