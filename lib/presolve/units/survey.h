/* Choosing a unit for each variable and each node of a model.
 *
 * A node's value is base + scale * v, where v is what the restated model computes. Origins come
 * from the propagated ranges. Scales come from the amounts that a variable is compared with, and
 * stay 1 wherever those are well scaled. No choice here can change what the model means. */
#ifndef MPRI_UNITS_SURVEY_H
#define MPRI_UNITS_SURVEY_H

#include "presolve/presolve.h"

enum measure_flag {
    IS_LIVE = 1 << 0,
    IS_SHARED = 1 << 1,
    IS_REAL = 1 << 2,     /* it varies with a continuous variable */
    IS_INTEGRAL = 1 << 3, /* apart from its base */
    IS_CONFINED = 1 << 4, /* the constraints have narrowed its range */
    /* These four are inherited from the operators above the node. */
    IN_CURVE = 1 << 5,
    IN_COMPARISON = 1 << 6,
    IN_ROUNDING = 1 << 7,
    IN_ROW = 1 << 8,     /* of a constraint, and not just in the objective */
    KEEPS_ZERO = 1 << 9, /* a variable for which 0 has a meaning, so that it gets no origin */
    KEEPS_SCALE = 1 << 10,
    IS_TERM = 1 << 11 /* of a sum */
};

/* A number that rounding in the data may have moved by `noise`. `step` is the coefficient of the
 * variable whose origin is the largest part of it, and of a real one if there is any. `rest` is
 * what a sum of origins has beyond the last place of `value`. */
struct offset {
    double value, noise, step, rest;
};

/* Sizes are intervals from the smallest to the largest of some positive amounts, or are empty. */
struct measure {
    struct interval range; /* a guide only: it is not rounded with care */
    struct offset base;
    double scale;
    double farthest;    /* the largest number whose rounding reaches it through a real variable */
    double largest_met; /* of the constants and steps of integers in its rows, or two rows on */
    struct unit frame;  /* of its operands, if they must share one */
    struct interval reals; /* the sizes of its terms that vary with reals, as far as known */
    struct interval steps; /* those of its other terms */
    struct interval evidence;
    double position; /* a value that it is held against, 0 if that is one; or NaN */
    double spacing;  /* the least distance between that and another such value */
    double at_guide; /* its value at the point that guides the choice, or NaN */
    unsigned flags;
    /* A product or quotient of one operand and constants is seen as a sum with these parts. */
    mpr_expr multiple_of;
    double as_sum[2];
};

/* The unit of a group of operands; see struct unit_group. */
struct group_unit {
    struct offset origin;
    double scale;
};

struct unit_survey {
    mpr_model *model;
    const struct dag *dag;
    mpr_expr objective; /* or MPR_NONE */
    struct measure *nodes;
    int32_t node_count;
    /* By place in the DAG's pool of operands, for nodes that have groups; NULL if none has. */
    struct group_unit *group_units;
    /* By node, each sum that has lost residual terms, and room for their parts; NULL if none has.
     */
    struct {
        struct parts *sums;
        mpr_expr *operands;
        double *data;
    } cleaned;
    struct interval *box; /* room for the operands of any node, as are the next two */
    double *values;
    bool *integral;
    int sweeps;          /* that an iteration over the nodes may take */
    bool keeps_margins;  /* the user has set cvt:mip:eps */
    bool keeps_curves;   /* a fixed approximation is asked for, whose settings are the user's */
    bool has_host_rules; /* for a live node */
};

static inline struct parts mpri_surveyed(const struct unit_survey *survey, mpr_expr node) {
    const struct measure *measure = &survey->nodes[node];
    if (survey->cleaned.sums && survey->cleaned.sums[node].data)
        return survey->cleaned.sums[node];
    return measure->as_sum[0] != 0
               ? (struct parts){MPR_OP_SUM, 1, &measure->multiple_of, 2, measure->as_sum}
               : mpri_parts(survey->dag, node);
}

static inline bool mpri_measure_has(const struct unit_survey *survey, mpr_expr node,
                                    unsigned flags) {
    return (survey->nodes[node].flags & flags) != 0;
}

static inline bool mpri_is_floor_or_ceil(int32_t op) {
    return op == MPR_OP_FLOOR || op == MPR_OP_CEIL;
}

static inline struct interval mpri_all_sizes(const struct measure *measure) {
    return mpri_hull(measure->reals, measure->steps);
}

/* The sizes with one more amount among them, unless that is 0 or infinite. */
static inline struct interval mpri_with_size(struct interval sizes, double amount) {
    return amount != 0 && isfinite(amount) ? mpri_hull(sizes, mpri_point(fabs(amount))) : sizes;
}

static inline struct interval mpri_sizes_times(struct interval sizes, double factor) {
    return mpri_is_empty(sizes) ? sizes
                                : mpri_with_size(mpri_with_size(INTERVAL_EMPTY, sizes.lo * factor),
                                                 sizes.hi * factor);
}

/* survey.c ------------------------------------------------------------------------------------ */

/* As mpri_view_as_range, with a constant on the right as a side. */
bool mpri_view_with_sides(const struct dag *dag, const struct constraint *constraint,
                          struct range_view *view);
/* Finds the live nodes, their flags and their ranges. Close it also after an error. */
mpr_code mpri_open_unit_survey(struct unit_survey *survey, mpr_model *model, int32_t objective);
void mpri_close_unit_survey(struct unit_survey *survey);

/* residues.c ---------------------------------------------------------------------------------- */

void mpri_find_largest_met(struct unit_survey *survey);
/* Whether a number that the node is held against is what cancellation has left of 0. */
bool mpri_is_residue(const struct unit_survey *survey, mpr_expr node, double number);
static inline double mpri_without_residue(const struct unit_survey *survey, mpr_expr node,
                                          double number) {
    return mpri_is_residue(survey, node, number) ? 0 : number;
}
/* As mpri_view_with_sides, with 0 for a side that is a residue. */
bool mpri_surveyed_range(const struct unit_survey *survey, const struct constraint *constraint,
                         struct range_view *view);
/* Whether a residue is dropped from the constant of a sum, or from the bounds of a variable. */
bool mpri_drops_residue(const struct unit_survey *survey, mpr_expr node);
/* Leaves the terms whose coefficients are residues out of what mpri_surveyed gives. */
mpr_code mpri_drop_residual_terms(struct unit_survey *survey);
/* Whether any residue is dropped. */
bool mpri_has_residues(const struct unit_survey *survey);
/* Rounding spreads a value that the constraints fix into a sliver. This makes it a point again. */
void mpri_close_slivers(struct unit_survey *survey);

/* dimensions.c -------------------------------------------------------------------------------- */

/* Which changes of unit an operator commutes with. */
struct dimension {
    enum {
        IN_USER_UNITS, /* none; this is safe for any operator */
        EACH_SCALED,
        SCALED_ALIKE,
        IN_GROUPS,  /* which its operator lists */
        MOVED_ALIKE /* one scale and one origin for all */
    } operands;
    enum {
        PURE_NUMBER,
        LIKE_OPERANDS,
        LIKE_DIFFERENCE, /* their scale, but not their origin */
        MONOMIAL,        /* the product of their scales, each to its exponent */
        LOGARITHM,       /* their scale becomes an origin */
        EXPONENTIAL,     /* the reverse */
        BY_ORDINATES     /* a piecewise-linear term has data for both axes */
    } result;
    unsigned inherited; /* the flags that its operands get */
};

struct dimension mpri_dimension(const struct unit_survey *survey, mpr_expr node);
/* The power to which a monomial raises that operand; 0 for the exponent itself. */
double mpri_exponent_of(const struct unit_survey *survey, const struct parts *node,
                        int32_t operand);
/* Whether that datum is a value of the node's first operand, such as a bound or a breakpoint. */
bool mpri_is_position(const struct parts *node, int32_t datum);
/* Whether the operand shares the node's frame, which the one that chooses a branch does not. */
bool mpri_is_framed(const struct unit_survey *survey, const struct parts *node, int32_t operand);
/* The unit in which the restated node takes that operand. */
struct unit mpri_operand_unit(const struct unit_survey *survey, mpr_expr node, int32_t operand);
/* The same for a node that is IN_GROUPS, with the noise of the origin. */
static inline struct group_unit *mpri_group_unit(const struct unit_survey *survey, mpr_expr node,
                                                 int32_t operand) {
    return &survey->group_units[survey->dag->nodes.items[node].first + (uint32_t)operand];
}
static inline bool mpri_find_group(const struct unit_survey *survey, const struct parts *node,
                                   int32_t index, struct unit_group *group) {
    return mpri_operator(survey->dag, node->op)->unit_group(node, index, group);
}
static inline int32_t mpri_span_item(struct span span, int32_t index) {
    return span.first + index * span.stride;
}
/* The constants that the operands of a group are held against, as seen from that origin. */
struct interval mpri_group_thresholds(const struct unit_survey *survey, const struct parts *node,
                                      const struct unit_group *group, struct offset origin);
/* The unit of a number that is used as a condition. */
struct unit mpri_truth_unit(const struct unit_survey *survey, mpr_expr node);
/* The unit for the two sides of a constraint. */
struct unit mpri_constraint_unit(const struct unit_survey *survey, const struct range_view *view);
/* The sizes of the node's own value, where other sizes are those of its changes. */
struct interval mpri_magnitudes(const struct measure *measure);
/* The power of two to divide by, for amounts of those sizes in a node with those flags. */
double mpri_scale_for(struct interval sizes, unsigned flags);
/* Moves the number onto a simple multiple of `step` within its noise, if that is too simple to be a
 * coincidence. */
bool mpri_simplify_offset(struct offset *offset, double step);
/* a - b. If cancellation leaves a simple number and noise, that is the number, with no noise. */
struct offset mpri_difference(struct offset a, struct offset b);
static inline double mpri_offset_between(struct offset a, struct offset b) {
    return mpri_difference(a, b).value;
}
struct offset mpri_offset_of(double number);
/* Finds the base, sizes, frame and scale of every live node from those of the variables. */
void mpri_measure_nodes(struct unit_survey *survey);

/* origins.c ----------------------------------------------------------------------------------- */

/* Gives a base to each variable that stays far from 0, beside the constants that are its evidence.
 * Returns whether there is any. */
bool mpri_choose_origins(struct unit_survey *survey);

/* evidence.c ---------------------------------------------------------------------------------- */

/* Gives each variable its base and scale, and then measures the nodes. */
mpr_code mpri_choose_units(struct unit_survey *survey, const double *guide);

#endif
