/* Numbers and conditions in normal form, and the way there from the model. */
#ifndef MPRI_NORMAL_FORM_H
#define MPRI_NORMAL_FORM_H

#include "expr/forms.h"
#include "rewrite/state.h"

/* values.c: numbers in normal form ------------------------------------------------------------ */

static inline struct value mpri_constant(double number) {
    return (struct value){0, number, MPR_NONE, MPR_NONE};
}
static inline bool mpri_is_constant(struct value value) { return value.node == MPR_NONE; }
static inline struct value mpri_affine(struct value value, double scale, double offset) {
    return (struct value){scale * value.scale, mpri_net(scale * value.offset, offset),
                          scale == 0 ? MPR_NONE : value.node, value.defined};
}

/* Looks through one-term sums, `not` and fixed nodes. */
struct value mpri_value(const struct engine *e, mpr_expr node);
static inline struct value mpri_operand_value(const struct engine *e, mpr_expr node,
                                              int32_t index) {
    return mpri_value(e, mpri_operand(e, node, index));
}
/* The reverse. Where the value is defined is not part of the node. */
mpr_expr mpri_node_of(struct engine *e, struct value value);
struct interval mpri_sure_range(const struct engine *e, struct value value);
struct interval mpri_tight_range(const struct engine *e, struct value value);
bool mpri_is_integral_value(const struct engine *e, struct value value);
/* The nodes with their sure ranges. */
struct ranged_nodes mpri_sure_nodes(const struct engine *e);
struct value mpri_sum(struct engine *e, size_t count, const struct value *terms);
/* a + factor * b */
struct value mpri_add(struct engine *e, struct value a, double factor, struct value b);

/* propositions.c: conditions in normal form
 * --------------------------------------------------------- */

#define TRUE_PROPOSITION ((struct proposition){MPR_NONE, false})
#define FALSE_PROPOSITION ((struct proposition){MPR_NONE, true})
#define TRUE_LITERAL ((struct literal){MPR_NONE, false})

static inline struct proposition mpri_not(struct proposition proposition) {
    return (struct proposition){proposition.node, !proposition.negated};
}
static inline struct literal mpri_complement(struct literal literal) {
    return (struct literal){literal.column, !literal.negated};
}
/* The half of its node that makes the proposition true. */
static inline mpr_direction mpri_half_of(struct proposition proposition) {
    return proposition.negated ? MPR_ABOVE : MPR_BELOW;
}

/* Of a boolean node. Looks through `not` and decided nodes. */
struct proposition mpri_proposition(const struct engine *e, mpr_expr node, bool negated);
/* The value is defined and not 0. */
struct proposition mpri_truth(struct engine *e, struct value value);
struct proposition mpri_defined(const struct engine *e, struct value value);
/* The value, defined only where it was and the proposition holds. */
struct value mpri_defined_if(struct engine *e, struct value value, struct proposition proposition);
/* The proposition on that operand, noted as the edge of a domain. An operand that is itself a
 * condition keeps its margin. */
static inline struct proposition mpri_edge(const struct engine *e, struct value operand,
                                           struct proposition proposition) {
    if (proposition.node != MPR_NONE && proposition.node != operand.node)
        mpri_state(e, proposition.node)->is_edge = true;
    return proposition;
}
/* 1 or 0. */
struct value mpri_number_of(struct proposition proposition);
/* lower <= value <= upper, whether or not the value is defined. */
struct proposition mpri_between(struct engine *e, double lower, struct value value, double upper);
struct proposition mpri_all(struct engine *e, size_t count, const struct proposition *propositions);
struct proposition mpri_any(struct engine *e, size_t count, const struct proposition *propositions);
struct proposition mpri_and(struct engine *e, struct proposition a, struct proposition b);
struct proposition mpri_or(struct engine *e, struct proposition a, struct proposition b);

bool mpri_is_conjunction(const struct engine *e, struct proposition proposition);
bool mpri_is_disjunction(const struct engine *e, struct proposition proposition);
/* The index-th member of either. */
static inline struct proposition mpri_member(const struct engine *e, struct proposition proposition,
                                             int32_t index) {
    return mpri_proposition(e, mpri_operand(e, proposition.node, index), proposition.negated);
}
/* A proposition that is no conjunction counts as one with itself as the only member. */
static inline int32_t mpri_conjunct_count(const struct engine *e, struct proposition proposition) {
    return mpri_is_conjunction(e, proposition) ? mpri_operand_count(e, proposition.node) : 1;
}
static inline struct proposition mpri_conjunct(const struct engine *e,
                                               struct proposition proposition, int32_t index) {
    return mpri_is_conjunction(e, proposition) ? mpri_member(e, proposition, index) : proposition;
}
static inline struct proposition mpri_site_proposition(const struct site *site) {
    return (struct proposition){site->node, site->direction == MPR_ABOVE};
}
/* The members of the site's junction that are not decided. */
int32_t mpri_open_members(struct engine *e, const struct site *site, struct proposition **members);
/* Whether the proposition says just that some node lies in a range. A strict comparison on reals
 * keeps `margin` from its bound. */
bool mpri_as_range_with(const struct engine *e, struct proposition proposition, double margin,
                        mpr_expr *node, struct interval *range);
static inline bool mpri_as_range(const struct engine *e, struct proposition proposition,
                                 mpr_expr *node, struct interval *range) {
    return mpri_as_range_with(e, proposition, e->program->eps, node, range);
}

/* normalize.c and roots.c: from the model to the normal form ---------------------------------- */

/* The normal form of an operator applied to these operands, which it may overwrite. */
struct value mpri_apply(struct engine *e, struct call call);
struct value mpri_apply1(struct engine *e, mpr_op op, struct value a);
struct value mpri_apply2(struct engine *e, mpr_op op, struct value a, struct value b);
struct value mpri_choose(struct engine *e, struct proposition condition, struct value then,
                         struct value otherwise);
/* The same with no rule tried: a node of that operator. */
struct value mpri_keep(struct engine *e, struct call call);

/* The entry of a binary whose coefficient dwarfs the others of its row, or MPR_NONE. */
int64_t mpri_huge_switch(const mpr_program *program, int32_t row);

/* Every point of interest has the node in that range, which propagation may use. */
void mpri_hint_range(struct engine *e, mpr_expr node, struct interval range);
/* As a row if the value is linear, and else as a root. */
void mpri_require_range(struct engine *e, struct value value, struct interval range);

#endif
