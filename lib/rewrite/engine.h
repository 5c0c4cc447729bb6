/* The rewriting engine, as its rules see it.
 *
 * The model's expressions are first copied into the program's own DAG in a normal form, whose
 * variables are the columns. Rows may then name any node of it. Each node that a row names gets a
 * stand-in from a rule: a linear form that is no lower than the node (MPR_ABOVE), no higher
 * (MPR_BELOW), or both, as the row needs. Conditions are enforced by implications from a literal.
 * Rules only queue rows and implications, so nothing recurses on the depth of an expression.
 *
 * Every rule keeps two promises.
 *   Sound     at each point of the program, its stand-ins lie on the promised side of their nodes
 *             and its implications hold.
 *   Complete  each point of the model extends to a point of the program at which every stand-in
 *             equals its node and every literal of a condition equals its truth.
 *
 * Nothing here returns an error. A failure jumps back to mpri_rewrite, so rules own no memory and
 * take what they need from mpri_scratch. */
#ifndef MPRI_ENGINE_H
#define MPRI_ENGINE_H

#include "approx/approx.h"
#include "presolve/presolve.h"
#include "rewrite/rewrite.h"
#include "rewrite/rule.h"

#include <setjmp.h>

/* The most terms that one application of a rule may write. */
enum { TERM_LIMIT = 20000000 };

/* A node, or the column ~id, with its coefficient. */
struct term {
    double coefficient;
    int32_t id;
};

enum node_flag {
    IS_CONDITION = 1 << 0,
    IS_FLAT = 1 << 1,     /* a sum of variables only */
    IS_DISCRETE = 1 << 2, /* takes finitely many values on a bounded box */
    IS_NUMBER = 1 << 3,   /* a condition that is used as a number, itself or through logic */
    IS_WATCHED = 1 << 4,  /* some comparison on it will need a literal */
    /* The next three are pairs of bits, to be multiplied by an mpr_direction. */
    LINKED = 1 << 5,   /* the node's own literal implies that half */
    PASSED = 1 << 7,   /* a guard has been passed down into that half */
    REQUIRED = 1 << 9, /* that half holds outright */
    WANTED = 1 << 11,  /* likewise by `enum side`: the search for loose bounds has been here */
    MUST_BE_DEFINED = 1 << 15, /* a comparison whose failing a required domain asks for */
    KEPT_WHOLE = 1 << 14,      /* a sum that is never copied into its users */
    HAS_OWN_BINARY = 1 << 13   /* its literal was made for it, and is tied to no other yet */
};

enum { NO_STAND_IN = 0, OWN_COLUMN = 1, FIRST_POOLED = 2 };

struct node_state {
    int32_t stand_in[2]; /* by direction - 1 */
    /* The result or the literal: 1 + its column, negated for a complement; 0 for none. For a
     * variable that a rule added, 1 + the node that it serves. */
    int32_t column;
    int32_t annex; /* 1 + its index, or 0 */
    int32_t slot;  /* 0, but while one function uses it to find the node in a list of its own */
    uint16_t flags;
    uint8_t uses; /* saturating; 0 for nodes that rules build */
    bool is_edge; /* a comparison that bounds an operator's domain, and so has no margin */
};

/* Binaries first_column, ... for the values first, first + 1, ... of an integer node. */
struct value_encoding {
    double first;
    int32_t count;
    int32_t first_column;
};

/* Exactly one of the cases of a partition is true, and its node then lies in that range. */
struct partition_case {
    struct literal literal;
    struct interval range;
};

struct partition {
    int32_t next; /* of the same node: 1 + its index, or 0 */
    int32_t first_case, count;
};

/* What few nodes need. */
struct annex {
    struct value_encoding values; /* count 0 until built */
    int32_t tests;                /* how many of its values are asked for */
    int32_t partitions;           /* 1 + the index of the latest, or 0 */
    int32_t copies[3];            /* by direction - 1: 1 + a column on that side of it, or 0 */
    int32_t grids[3];             /* likewise: 1 + the index of that column's shared grid */
    int32_t functions; /* 1 + the index of the first link in a list of the functions of it, or 0 */
    int32_t first_bit; /* 1 + the first column of its binary expansion, or 0 */
    int32_t joints;    /* 1 + the index of the latest that it is the first leaf of, or 0 */
    int32_t distinct_group; /* not 0, and the same, for nodes that must differ */
};

/* A column for each pair of values of two integer nodes. */
struct joint {
    mpr_expr partner;
    int32_t first_column;
    int32_t next; /* 1 + its index, or 0 */
};

/* A column as its least value plus pieces that fill in order. */
struct grid {
    uint64_t key;
    int32_t piece_count, first_piece;
    size_t first_point; /* in the engine's grid_points, which has one more than there are pieces */
    int32_t square;     /* 1 + a column above the square of the column scaled to [-1, 1], or 0 */
};

struct function_link {
    mpr_expr node;
    int32_t next; /* 1 + its index, or 0 */
};

enum row_kind { PLAIN_ROW, INDICATOR_ROW, DEFERRED_ROW, QUADRATIC_ROW };

struct row_head {
    struct interval bounds;
    struct literal guard;
    enum row_kind kind;
    int32_t span; /* of a quadratic row, among the engine's */
    struct origin origin;
    size_t first_term;
};

struct implication {
    struct literal guard;
    struct claim claim;
    struct origin origin;
    bool defines_guard; /* the guard is the claim's own literal */
};

/* The terms from `first` on, plus a constant. Drafts nest, as rules do. */
struct draft {
    size_t first;
    double constant;
};

/* The values of pre:funcpieces, its three companions and pre:funcnonlinear for one node. */
struct precision {
    double pieces, length, error, ratio, nonlinear;
};

/* An approximation, and what it was made for. */
struct fit {
    int32_t op;
    struct interval box[2];
    mpr_approx_settings settings;
    struct polyline line;
};

/* A node of the model on the way to its normal form. */
struct visit {
    mpr_expr node;
    int32_t next_operand;
    size_t first_value;
    double factor; /* that the sum which absorbs it applies */
};

struct engine {
    mpr_model *model;
    struct context *context;
    const struct request *request;
    mpr_program *program;
    struct dag *dag; /* the program's */
    struct plan plan;
    jmp_buf failure;
    struct arena scratch;
    uint32_t steps;

    struct origin origin; /* of whatever is added now */
    mpr_expr rewriting;   /* the node whose rule is running, or MPR_NONE */

    struct node_ranges ranges;
    VEC(struct node_state) states;
    VEC(struct annex) annexes;
    VEC(struct joint) joints;
    int32_t distinct_groups;
    VEC(struct partition) partitions;
    VEC(struct partition_case) cases;
    VEC(struct term) pool; /* stand-ins: a head with the constant and the count, then the terms */

    VEC(struct product_span) spans;
    VEC(struct grid) grids;
    VEC(struct function_link) function_links; /* listed when the first grid is made */
    number_vec grid_points;
    VEC(uint64_t) keys;  /* for the first nodes: a hash that depends on their structure alone */
    number_vec at_point; /* for the first nodes: their value at the request's tangent point */
    index_vec slacks;    /* of elastic tangents */
    VEC(struct precision) precisions; /* for the first nodes, if the model has suffixes */
    struct fit fits[8];               /* the latest */
    size_t fit_count;
    bool is_tracing;
    index_vec makers; /* for the first nodes, when tracing: 1 + the step that built it, or 0 */
    bool without_quadratics, without_cones; /* the target could not mix them with the rest */

    implied_conditions implied;
    VEC(struct root) roots;
    struct value objective;
    VEC(uint8_t) model_uses; /* for each node of the model, as are the next two */
    index_vec redirects;     /* 1 + the node to copy in its place, or 0; may be shorter */
    struct value *memo;      /* for those with several uses */
    bool *is_posted;         /* for each constraint */

    VEC(struct visit) visits;
    VEC(struct value) values;

    struct draft draft;
    VEC(struct term) terms;
    VEC(struct row_head) pending;
    VEC(struct term) pending_terms;
    VEC(struct implication) implications;

    /* Each of these belongs to one function, which leaves it empty. */
    VEC(struct term) merged, unfolding, preparing;
    VEC(struct claim) peeling;
    VEC(int64_t) descending;
    index_vec announcing;
    struct index_table seen;
    index_vec positions; /* for each column, 1 + its place in the row being written */
};

/* engine.c: failing, memory, nodes and columns ------------------------------------------------ */

/* Jumps out with the error that is already recorded. */
_Noreturn void mpri_abandon(struct engine *e);
/* Records "<the current constraint>: <text>" first. */
_Noreturn void mpri_reject(struct engine *e, mpr_code code, const char *format, ...)
    MPRI_PRINTF(3, 4);
_Noreturn void mpri_starve(struct engine *e);
/* Jumps out if presolve found the model infeasible or ran out of memory. */
void mpri_heed(struct engine *e, enum presolve_result result);
/* Refuses a construct that would take more than TERM_LIMIT terms. */
void mpri_limit_terms(struct engine *e, const char *what, double terms);
/* Call once for each small unit of work: it frees the scratch memory and looks for cancelling. */
void mpri_step(struct engine *e);

#define PUSH(e, vec, ...)                                                                          \
    (VEC_PUSH(&(e)->context->allocator, vec, __VA_ARGS__) ? (void)0 : mpri_starve(e))

/* Uninitialised memory that lasts until the engine's next step. */
void *mpri_scratch(struct engine *e, size_t count, size_t item_size);
#define SCRATCH(e, type, count) ((type *)mpri_scratch((e), (size_t)(count), sizeof(type)))
void *mpri_scratch_zeroed(struct engine *e, size_t count, size_t item_size);
#define SCRATCH_ZEROED(e, type, count)                                                             \
    ((type *)mpri_scratch_zeroed((e), (size_t)(count), sizeof(type)))

/* A node of the program's DAG, exactly as given. */
mpr_expr mpri_make_node(struct engine *e, const struct parts *parts);
int32_t mpri_add_column(struct engine *e, uint8_t type, struct interval bounds);
struct literal mpri_add_binary(struct engine *e);
mpr_expr mpri_column_node(struct engine *e, int32_t column);
/* A new column as an expression, for rules that state their rows as conditions. */
struct value mpri_add_unknown(struct engine *e, uint8_t type, struct interval bounds);
/* Puts what is added from now on down to the same part of the model as `other`. */
static inline void mpri_blame(struct engine *e, struct origin other) {
    e->origin = (struct origin){other.index, other.kind, e->origin.rule, e->origin.step};
}
/* The pointer lasts until another annex is made. */
struct annex *mpri_annex(struct engine *e, mpr_expr node);

/* Pointers from these two last until the next node is built. */
static inline struct node_state *mpri_state(const struct engine *e, mpr_expr node) {
    return &e->states.items[node];
}
static inline struct parts mpri_look(const struct engine *e, mpr_expr node) {
    return mpri_parts(e->dag, node);
}

static inline mpr_expr mpri_operand(const struct engine *e, mpr_expr node, int32_t index) {
    return e->dag->operands.items[e->dag->nodes.items[node].first + (uint32_t)index];
}
static inline int32_t mpri_operand_count(const struct engine *e, mpr_expr node) {
    return e->dag->nodes.items[node].count;
}
static inline bool mpri_is(const struct engine *e, mpr_expr node, mpr_op op) {
    return mpri_op(e->dag, node) == (int32_t)op;
}
static inline bool mpri_has(const struct engine *e, mpr_expr node, unsigned flags) {
    return (mpri_state(e, node)->flags & flags) != 0;
}
static inline void mpri_flag(const struct engine *e, mpr_expr node, unsigned flags) {
    mpri_state(e, node)->flags |= (uint16_t)flags;
}

/* See struct node_ranges for which of these two a rule may use for what. */
static inline struct interval mpri_sure(const struct engine *e, mpr_expr node) {
    return e->ranges.sure.items[node];
}
static inline struct interval mpri_tight(const struct engine *e, mpr_expr node) {
    return (size_t)node < e->ranges.tight.count ? e->ranges.tight.items[node] : mpri_sure(e, node);
}
static inline bool mpri_is_integral(const struct engine *e, mpr_expr node) {
    return e->ranges.integral.items[node];
}
static inline bool mpri_is_fixed(const struct engine *e, mpr_expr node) {
    return mpri_sure(e, node).lo == mpri_sure(e, node).hi;
}
/* How many integers the tight range of an integer node holds; may be infinite. */
static inline double mpri_value_count(const struct engine *e, mpr_expr node) {
    return mpri_tight(e, node).hi - mpri_tight(e, node).lo + 1;
}
/* A condition or a binary variable. */
static inline bool mpri_is_boolean(const struct engine *e, mpr_expr node) {
    return mpri_has(e, node, IS_CONDITION) ||
           (mpri_is(e, node, MPR_OP_VAR) && mpri_is_integral(e, node) &&
            mpri_sure(e, node).lo >= 0 && mpri_sure(e, node).hi <= 1);
}

static inline mpr_direction mpri_opposite(mpr_direction direction) {
    return direction == MPR_BOTH ? direction : (mpr_direction)(direction ^ MPR_BOTH);
}

/* values.c: numbers in normal form ------------------------------------------------------------ */

static inline struct value mpri_constant(double number) {
    return (struct value){0, number, MPR_NONE, MPR_NONE};
}
static inline bool mpri_is_constant(struct value value) { return value.node == MPR_NONE; }
static inline struct value mpri_affine(struct value value, double scale, double offset) {
    return (struct value){scale * value.scale, scale * value.offset + offset,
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
struct value mpri_sum(struct engine *e, size_t count, const struct value *terms);
/* a + factor * b */
struct value mpri_add(struct engine *e, struct value a, double factor, struct value b);

/* claims.c: conditions in normal form --------------------------------------------------------- */

#define TRUE_CLAIM ((struct claim){MPR_NONE, false})
#define FALSE_CLAIM ((struct claim){MPR_NONE, true})
#define TRUE_LITERAL ((struct literal){MPR_NONE, false})

static inline struct claim mpri_not(struct claim claim) {
    return (struct claim){claim.node, !claim.negated};
}
static inline struct literal mpri_complement(struct literal literal) {
    return (struct literal){literal.column, !literal.negated};
}
/* The half of its node that makes the claim true. */
static inline mpr_direction mpri_half_of(struct claim claim) {
    return claim.negated ? MPR_ABOVE : MPR_BELOW;
}

/* Of a boolean node. Looks through `not` and decided nodes. */
struct claim mpri_claim(const struct engine *e, mpr_expr node, bool negated);
/* The value is defined and not 0. */
struct claim mpri_truth(struct engine *e, struct value value);
struct claim mpri_defined(const struct engine *e, struct value value);
/* The value, defined only where it was and the claim holds. */
struct value mpri_defined_if(struct engine *e, struct value value, struct claim claim);
/* The claim on that operand, noted as the edge of a domain. An operand that is itself a condition
 * keeps its margin. */
static inline struct claim mpri_edge(const struct engine *e, struct value operand,
                                     struct claim claim) {
    if (claim.node != MPR_NONE && claim.node != operand.node)
        mpri_state(e, claim.node)->is_edge = true;
    return claim;
}
/* 1 or 0. */
struct value mpri_number_of(struct claim claim);
/* lower <= value <= upper, whether or not the value is defined. */
struct claim mpri_between(struct engine *e, double lower, struct value value, double upper);
struct claim mpri_all(struct engine *e, size_t count, const struct claim *claims);
struct claim mpri_any(struct engine *e, size_t count, const struct claim *claims);
struct claim mpri_and(struct engine *e, struct claim a, struct claim b);
struct claim mpri_or(struct engine *e, struct claim a, struct claim b);

bool mpri_is_conjunction(const struct engine *e, struct claim claim);
bool mpri_is_disjunction(const struct engine *e, struct claim claim);
/* The index-th member of either. */
static inline struct claim mpri_member(const struct engine *e, struct claim claim, int32_t index) {
    return mpri_claim(e, mpri_operand(e, claim.node, index), claim.negated);
}
/* A claim that is no conjunction counts as one with itself as the only member. */
static inline int32_t mpri_conjunct_count(const struct engine *e, struct claim claim) {
    return mpri_is_conjunction(e, claim) ? mpri_operand_count(e, claim.node) : 1;
}
static inline struct claim mpri_conjunct(const struct engine *e, struct claim claim,
                                         int32_t index) {
    return mpri_is_conjunction(e, claim) ? mpri_member(e, claim, index) : claim;
}
static inline struct claim mpri_site_claim(const struct site *site) {
    return (struct claim){site->node, site->direction == MPR_ABOVE};
}
/* The members of the site's junction that are not decided. */
int32_t mpri_open_members(struct engine *e, const struct site *site, struct claim **members);
/* Whether the claim says just that some node lies in a range. A strict comparison on reals keeps
 * `margin` from its bound. */
bool mpri_as_range_with(const struct engine *e, struct claim claim, double margin, mpr_expr *node,
                        struct interval *range);
static inline bool mpri_as_range(const struct engine *e, struct claim claim, mpr_expr *node,
                                 struct interval *range) {
    return mpri_as_range_with(e, claim, e->program->eps, node, range);
}

/* normalize.c and roots.c: from the model to the normal form ---------------------------------- */

/* The normal form of an operator applied to these operands, which it may overwrite. */
struct value mpri_apply(struct engine *e, struct call call);
struct value mpri_apply1(struct engine *e, mpr_op op, struct value a);
struct value mpri_apply2(struct engine *e, mpr_op op, struct value a, struct value b);
struct value mpri_choose(struct engine *e, struct claim condition, struct value then,
                         struct value otherwise);
/* The same with no rule tried: a node of that operator. */
struct value mpri_keep(struct engine *e, struct call call);

/* The same for a root, whose halves `direction` are needed. */
struct value mpri_recast_root(struct engine *e, struct value body, mpr_direction direction);

/* Each expression is announced before the first is normalised, so that sharing is known. */
void mpri_announce(struct engine *e, mpr_expr model_node);

struct value mpri_normalize(struct engine *e, mpr_expr model_node);

/* Has every use of a node of the model copied from another. */
void mpri_redirect(struct engine *e, mpr_expr model_node, mpr_expr replacement);
static inline bool mpri_is_redirected(const struct engine *e, mpr_expr model_node) {
    return (size_t)model_node < e->redirects.count && e->redirects.items[model_node] != 0;
}
/* What the best of the host's rules makes of a node of the model; the node if none applies. */
mpr_expr mpri_apply_host_rule(struct engine *e, mpr_expr node);
/* Where the node, which applies a host's operator as the call does, is defined. */
struct claim mpri_host_domain(struct engine *e, const struct call *call, mpr_expr node);
/* The entry of a binary whose coefficient dwarfs the others of its row, or MPR_NONE. */
int64_t mpri_huge_switch(const mpr_program *program, int32_t row);

/* Copies the linear constraints into rows, and makes roots of the others and of the objective. */
void mpri_gather_roots(struct engine *e);
/* Adds a hint for each row that is, up to a factor, a form which the roots use. */
void mpri_hint_rows(struct engine *e);

/* uses.c: how nodes are used ------------------------------------------------------------------ */

void mpri_count_uses(struct engine *e);
/* Which nodes are watched, and how many of their values are asked for. */
void mpri_count_tests(struct engine *e);

/* rows.c: writing rows ------------------------------------------------------------------------ */

/* These add to the draft. */
static inline void mpri_node_term(struct engine *e, double coefficient, mpr_expr node) {
    PUSH(e, e->terms, (struct term){coefficient, node});
}
static inline void mpri_column_term(struct engine *e, double coefficient, int32_t column) {
    mpri_node_term(e, coefficient, ~column);
}
void mpri_value_term(struct engine *e, double coefficient, struct value value);
void mpri_literal_term(struct engine *e, double coefficient, struct literal literal);
static inline void mpri_claim_term(struct engine *e, double coefficient, struct claim claim) {
    mpri_value_term(e, coefficient, mpri_number_of(claim));
}

/* These use up the draft. */
void mpri_post(struct engine *e, double lower, double upper);
/* The draft is result - f: it is >= 0 for MPR_ABOVE, <= 0 for MPR_BELOW. */
void mpri_post_half(struct engine *e, mpr_direction direction);
/* The row holds where the guard is true. `otherwise` is the range of the draft where it is false,
 * as far as the rule knows better than the tight ranges do. */
void mpri_post_if(struct engine *e, struct literal guard, struct interval bounds,
                  struct interval otherwise);
/* The draft becomes the stand-in of the site. */
void mpri_stand_in(struct engine *e, const struct site *site);
/* The same, but never through a column, whose bounds an inexact stand-in might not keep. */
void mpri_stand_in_place(struct engine *e, const struct site *site);
void mpri_post_objective(struct engine *e);
void mpri_discard_draft(struct engine *e);

/* The halves of a row's body that its bounds need: an upper bound must hold for one no lower. */
static inline mpr_direction mpri_halves_for(struct interval bounds) {
    return (mpr_direction)((bounds.hi < HUGE_VAL ? MPR_ABOVE : 0) |
                           (bounds.lo > -HUGE_VAL ? MPR_BELOW : 0));
}

static inline struct interval mpri_half_bounds(mpr_direction direction) {
    return (struct interval){direction & MPR_ABOVE ? 0 : -HUGE_VAL,
                             direction & MPR_BELOW ? 0 : HUGE_VAL};
}

/* Queues the draft as a row of that kind, and keeps the draft. A quadratic row has the latest span.
 */
void mpri_submit(struct engine *e, enum row_kind kind, struct literal guard,
                 struct interval bounds);
/* The same for the row of an indicator's site. */
void mpri_submit_guarded(struct engine *e, enum row_kind kind, const struct site *site);
/* Notes which bounds let the draft pass its bound for that direction by so much. */
void mpri_want_draft_bounds(struct engine *e, mpr_direction direction);
/* Rewrites the latest row that waits for stand-ins. False if there is none. */
bool mpri_write_pending_row(struct engine *e);

/* The column that stands for the site's node, which its halves share. */
int32_t mpri_result(struct engine *e, const struct site *site, uint8_t type);
/* A new column on that side of the node. */
int32_t mpri_add_copy(struct engine *e, mpr_expr node, mpr_direction direction);
/* The same, but shared, and a variable's own column if the node is one. */
int32_t mpri_column_for(struct engine *e, mpr_expr node, mpr_direction direction);

/* dispatch.c: choosing rules ------------------------------------------------------------------ */

/* Applies the best rule of that construct. False if none applies. */
bool mpri_try_rules(struct engine *e, int32_t construct, const struct site *site);
/* Gives the node the halves of its stand-in that it lacks. */
void mpri_need(struct engine *e, mpr_expr node, mpr_direction direction);
/* guard => claim */
void mpri_imply(struct engine *e, struct literal guard, struct claim claim);
/* Rewrites the latest implication that waits. False if there is none. */
bool mpri_write_implication(struct engine *e);
/* A literal that implies the claim. It may be fractional, and still implies it if above 0. */
struct literal mpri_literal(struct engine *e, struct claim claim);
/* Makes `literal` that of the node, which has none. */
void mpri_adopt_literal(struct engine *e, mpr_expr node, struct literal literal);
/* Makes the node's literal imply those halves, and stand in for them. */
void mpri_link_literal(struct engine *e, mpr_expr node, mpr_direction direction);
void mpri_make_integer(struct engine *e, struct literal literal);
static inline bool mpri_has_literal(const struct engine *e, mpr_expr node) {
    return mpri_is(e, node, MPR_OP_VAR) || mpri_state(e, node)->column != 0;
}
/* Of a node that has one. */
struct literal mpri_own_literal(const struct engine *e, mpr_expr node);

/* assume.c: ranges within one branch ---------------------------------------------------------- */

enum { ASSUMED_MAX = 24 };

/* The ranges that a claim states outright. */
struct assumption {
    int32_t count;
    mpr_expr nodes[ASSUMED_MAX];
    struct interval ranges[ASSUMED_MAX];
};

/* Returns false if some did not fit. Strict comparisons on reals keep `margin`. */
bool mpri_assume(const struct engine *e, struct claim claim, double margin,
                 struct assumption *assumption);
/* The node's sure range, narrowed by the assumption; empty if that cannot hold. */
struct interval mpri_range_given(const struct engine *e, const struct assumption *assumption,
                                 mpr_expr node);
/* If the range leaves a sum only its least value, -1, if only its greatest, 1; otherwise 0. Each
 * term is then at one end of its own range: see mpri_pinned_range. */
int mpri_pins_sum(const struct engine *e, mpr_expr node, struct interval range);
struct interval mpri_pinned_range(const struct engine *e, mpr_expr sum, int32_t operand, int end);

/* encodings.c: binaries that several rules share ---------------------------------------------- */

/* A rule that has an alternative, even a preferred one, asks for no more binaries than this. */
enum { FEW_VALUES = 256 };

/* Whether the node has a binary for each value, or is tested often enough to deserve them. */
bool mpri_wants_values(const struct engine *e, mpr_expr node);
/* Those binaries, over the tight range of an integer node, built on first use. */
struct value_encoding mpri_values_of(struct engine *e, mpr_expr node);
/* Adds to the draft the binaries of the values in `range`. */
void mpri_values_term(struct engine *e, double coefficient, struct value_encoding values,
                      struct interval range);
/* `count` new binaries, of which exactly one is 1. Returns the first column. */
int32_t mpri_add_one_hot(struct engine *e, int32_t count);
/* `count` literals of which exactly one is true, with no more binaries than that takes. */
struct literal *mpri_add_choice(struct engine *e, int32_t count);
void mpri_add_partition(struct engine *e, mpr_expr node, int32_t count,
                        const struct partition_case *cases);
/* For each column, whether it is 0 or 1 at the points that extend the model's. */
const bool *mpri_binary_columns(struct engine *e);
/* Remembers that the rows confine the node to `range` where a binary of the user is `literal`. */
void mpri_note_implied_range(struct engine *e, mpr_expr node, struct literal literal,
                             struct interval range);
/* Does so for the rows that tie a watched variable to one binary. */
void mpri_note_switched_variables(struct engine *e);

/* tabulate.c: a node as a function of a few small integers ------------------------------------ */

enum { TABLE_LEAVES = 6, TABLE_NODES = 64, TABLE_SIZE = 100001 };
/* A table of more entries is used only where nothing else is exact. */
enum { MODEST_TABLE = 4096 };

struct table {
    int32_t leaf_count, inner_count;
    mpr_expr leaves[TABLE_LEAVES];
    mpr_expr inner[TABLE_NODES]; /* between the leaves and the node, which is the last */
    int32_t size; /* combinations of the leaves' values; the first leaf runs fastest */
};

/* The smallest table for the node, if there is one. With `may_be_leaf` an integer node can be its
 * own only leaf. */
bool mpri_find_table(const struct engine *e, mpr_expr node, bool may_be_leaf, struct table *table);
/* The node's value for each combination; NaN for one that the constraints rule out. */
double *mpri_table_values(struct engine *e, const struct table *table);
/* Narrows the sure range of a new node to its values, which intervals overestimate near a pole. */
void mpri_range_by_table(struct engine *e, mpr_expr node);
/* Whether the leaves are two integers with a binary for each value. */
bool mpri_is_table_of_pairs(const struct engine *e, const struct table *table);
/* A binary for each combination, with those ruled out at 0. Returns the first column. */
int32_t mpri_table_columns(struct engine *e, const struct table *table, const double *values);

/* precision.c: how closely to follow nonlinear terms ------------------------------------------ */

struct precision mpri_precision(struct engine *e, mpr_expr node);
/* Whether the node is to be relaxed, to be refined later; or approximated once. It may be neither.
 */
bool mpri_is_relaxing(struct engine *e, mpr_expr node);
bool mpri_is_approximating(struct engine *e, mpr_expr node);

/* trace.c: these do nothing unless the request is traced -------------------------------------- */

/* Notes which step built the newest node. */
void mpri_trace_node(struct engine *e, mpr_expr node);
/* Makes a new step the origin of what follows. A rule of the whole model has no site. */
void mpri_trace_step(struct engine *e, int32_t rule, const struct site *site);
/* The current step bounds the draft, from above or below, with a big-M of that size. */
void mpri_trace_big_m(struct engine *e, double size, bool is_upper);
/* It follows the site's function of that operand by pieces between these points. */
void mpri_trace_fit(struct engine *e, const struct site *site, int32_t operand, size_t count,
                    const double *x, const double *y);

/* loose.c: missing and huge bounds ------------------------------------------------------------ */

/* Notes in the shortfall which variables leave those sides of the node or column loose. */
void mpri_want_bounds(struct engine *e, int32_t id, unsigned sides);
/* Notes that a rule spelt out the values of the node, over that spread, as coefficients. */
void mpri_note_spread(struct engine *e, mpr_expr node, double spread);
/* Fails with the advice of the shortfall. */
_Noreturn void mpri_refuse_for_bounds(struct engine *e);

#endif
