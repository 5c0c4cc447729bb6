/* The rule table, and the plan that orders it for one target. */
#ifndef MPRI_RULE_H
#define MPRI_RULE_H

#include "expr/operator.h"
#include "program/program.h"

struct engine;
struct pass;

/* scale * node + offset; a constant has no node. `defined` is the condition under which the value
 * is defined, or MPR_NONE for always. The node is never a one-term sum, a `not` or a constant. */
struct value {
    double scale, offset;
    mpr_expr node;
    mpr_expr defined;
};

/* A condition or a binary variable, or its negation. Without a node it is true, or false if
 * negated. */
struct proposition {
    mpr_expr node;
    bool negated;
};

/* An operator on operands that are in normal form. */
struct call {
    int32_t op;
    int32_t count;
    struct value *operands;
    int32_t data_count;
    const double *data;
};

/* What a rule rewrites: an operator, or one of these. */
enum construct {
    /* Any numeric operator that has no exact form over the reals, the host's too. */
    CONSTRUCT_FUNCTION = OP_BUILTIN_COUNT,
    CONSTRUCT_CONDITION, /* a condition used as a number, or in need of a literal */
    CONSTRUCT_INDICATOR, /* the draft row, under a guard */
    CONSTRUCT_RANGE,     /* a number that must lie in a range, or the objective */
    CONSTRUCT_MODEL,     /* a pattern among several constraints */
    CONSTRUCT_COUNT
};

/* One instance of a construct. A negated `and` counts as an `or`, and the reverse. */
struct site {
    mpr_expr node;
    mpr_direction direction;
    /* For conditions and indicators: what must imply it. */
    struct literal guard;
    /* For CONSTRUCT_CONDITION: a linear form will not do. */
    bool needs_literal;
    /* For indicators: the draft must be at most `bound` for MPR_BELOW, at least for MPR_ABOVE, and
     * passes it by at most `excess` where the guard is false. */
    double bound, excess;
    bool excess_is_modest; /* beside the draft's largest coefficient */
    struct interval range; /* for CONSTRUCT_RANGE; everything for the objective */
    bool excess_is_exact;  /* so that big-M is the ideal form, rather than a stopgap */
};

/* When a rule runs. Of the rules of a construct and a stage, the first that applies is taken;
 * but every rule of CONSTRUCT_MODEL is. */
enum stage {
    ENCODING,    /* `apply`, once a row or an implication needs the node */
    NORMALIZING, /* `lower`, as the model is copied */
    BOUNDING,    /* `run`, before ranges are propagated from the roots */
    OPENING,     /* `run`, before the first root is encoded */
    CLOSING      /* `run`, after the last */
};

struct rule {
    mpr_rule_info info;
    enum stage stage;
    /* The expression to use instead; false if the rule does not apply. Unless the operator handles
     * undefined operands itself, they are all taken to be defined. */
    bool (*lower)(struct engine *e, struct call call, struct value *result);
    /* Whether it is correct here, and whether it is also a good choice. NULL means yes. A rule
     * that does not pay is the last resort, unless the user prefers it. */
    bool (*is_valid)(struct engine *e, const struct site *site);
    bool (*pays)(struct engine *e, const struct site *site);
    /* Whether it would write so much here that even an inexact rule is better. NULL means no. */
    bool (*is_bulky)(struct engine *e, const struct site *site);
    void (*apply)(struct engine *e, const struct site *site);
    void (*run)(struct pass *pass);
    /* For a rule that needs the target's help: its level of acceptance, from 0 to 2. */
    int (*acceptance)(const struct engine *e);
    /* It relaxes or approximates, or leads to that, so it is a last resort even if preferred. */
    bool is_inexact;
    /* It applies only where the first operand of the node is discrete, and is not asked elsewhere.
     */
    bool needs_discrete_operand;
    /* Its implication holds wherever the guard is above 0, so the guard need not be integer. */
    bool takes_fraction;
};

#define RULE(name, source, directions, guard, products, cost)                                      \
    .info = {sizeof(mpr_rule_info), name, source, guard, products, directions, cost}

/* The families of the table, each ended by a rule with no name. */
extern const struct rule mpri_comparison_rules[], mpri_logic_rules[], mpri_literal_rules[],
    mpri_hull_rules[], mpri_indicator_rules[], mpri_extreme_rules[], mpri_choice_rules[],
    mpri_ladder_rules[], mpri_band_rules[], mpri_piecewise_rules[], mpri_rounding_rules[],
    mpri_product_rules[], mpri_function_rules[], mpri_counting_rules[], mpri_set_rules[],
    mpri_native_rules[], mpri_quadratic_rules[], mpri_cone_rules[], mpri_envelope_rules[],
    mpri_bilinear_rules[], mpri_smooth_rules[], mpri_approximation_rules[], mpri_logarithm_rules[],
    mpri_exponential_cone_rules[], mpri_cleared_rules[], mpri_composite_rules[], mpri_pole_rules[],
    mpri_value_choice_rules[];
/* Those of the global constraints. */
extern const struct rule mpri_cumulative_rules[], mpri_native_resource_rules[],
    mpri_no_overlap_rules[], mpri_circuit_rules[], mpri_inverse_rules[], mpri_table_rules[],
    mpri_regular_rules[], mpri_cardinality_rules[], mpri_lex_rules[];
/* The passes over the whole model, which lib/strengthen holds. This runs those of one stage. */
extern const struct rule mpri_passes[];
void mpri_run_passes(struct engine *e, enum stage stage);

/* The level of acceptance for something that the target takes or not, under that acc: option. */
int mpri_acceptance(const struct engine *e, bool target_takes_it, enum option option);
/* As rules and messages call it. */
const char *mpri_construct_name(const struct dag *dag, int32_t construct);

#endif
