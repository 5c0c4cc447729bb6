/* What the engine holds while it rewrites, and the nodes and columns that it adds. */
#ifndef MPRI_STATE_H
#define MPRI_STATE_H

#include "approx/approx.h"
#include "presolve/presolve.h"
#include "rewrite/rewrite.h"
#include "rewrite/rule.h"

#include <setjmp.h>

/* The most terms that rules may write beyond those in proportion to the model, which keeps a short
 * model from taking gigabytes. A column or a row takes the memory of several terms. */
enum { TERM_LIMIT = 20000000, TERMS_IN_PROPORTION = 64, TERMS_OF_A_LINE = 6 };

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
    mpr_expr domain;              /* 1 + a required `or` of ranges of it that leaves holes, or 0 */
    int32_t domain_size;          /* how many values that leaves */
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

/* guard => proposition, which is still to be rewritten. */
struct obligation {
    struct literal guard;
    struct proposition proposition;
    struct origin origin;
    bool defines_guard; /* the guard is the proposition's own literal */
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

/* A real variable that is copied as a function of an integer. */
struct listing {
    mpr_expr condition; /* 1 + the node of the model that lists its values, or 0 */
    int32_t index;      /* the column that picks one, which outlasts a normal form */
    struct value value;
    bool is_in_use;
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
    double tabulated; /* the entries of tables that have been evaluated */
    size_t steps; /* since the last look at the limits, with more for those that use much scratch */

    struct origin origin; /* of whatever is added now */
    mpr_expr rewriting;   /* the node whose rule is running, or MPR_NONE */

    struct node_ranges ranges;
    VEC(struct node_state) states;
    VEC(struct annex) annexes;
    index_vec whole_columns; /* continuous ones that the model's points give whole values */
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

    VEC(struct listing) listings; /* for the first variables */

    VEC(struct visit) visits;
    VEC(struct value) values;

    struct draft draft;
    VEC(struct term) terms;
    VEC(struct row_head) pending;
    VEC(struct term) pending_terms;
    VEC(struct obligation) implications;

    /* Each of these belongs to one function, which leaves it empty. */
    VEC(struct term) merged, unfolding, preparing;
    VEC(struct proposition) peeling;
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
/* The terms that are written beyond those in proportion to the model; mostly below 0. */
double mpri_excess_terms(const struct engine *e);
/* Refuses a construct whose terms would take the program past TERM_LIMIT. */
void mpri_limit_terms(struct engine *e, const char *what, double terms);
/* Jumps out if the program is too large, the time is up, or the host cancels. */
void mpri_heed_limits(struct engine *e);
/* Call once for each small unit of work: it frees the scratch memory, and at times heeds the
 * limits.
 */
enum { STEPS_BETWEEN_LOOKS = 16384 };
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
/* A continuous column for the node or for a part of it, which is whole wherever the node is. */
int32_t mpri_add_part(struct engine *e, mpr_expr node, struct interval bounds);
struct literal mpri_add_binary(struct engine *e);
mpr_expr mpri_column_node(struct engine *e, int32_t column);
/* A new column as an expression, for rules that state their rows as conditions. */
struct value mpri_add_unknown(struct engine *e, uint8_t type, struct interval bounds);
/* Puts what is added from now on down to the same part of the model as `other`. */
static inline void mpri_blame(struct engine *e, struct origin other) {
    e->origin = (struct origin){other.index, other.kind, e->origin.rule, e->origin.step};
}
/* The variable that a column is, or the part of the model that it serves. */
static inline struct origin mpri_column_origin(const struct engine *e, int32_t column) {
    int32_t added = column - e->program->variable_count;
    return added < 0 ? mpri_origin(MPR_ITEM_VARIABLE, column)
                     : e->program->added_origins.items[added];
}
static inline int32_t mpri_column_count(const struct engine *e) { return e->dag->vars.count; }
static inline int32_t mpri_node_count(const struct engine *e) { return (int32_t)e->states.count; }
static inline bool mpri_is_binary(const struct engine *e, int32_t column) {
    const struct variables *columns = &e->dag->vars;
    return columns->types[column] == MPR_INTEGER && columns->lower[column] == 0 &&
           columns->upper[column] == 1;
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
/* Those of a sum; any other node counts as a sum of itself alone. */
static inline struct parts mpri_terms_of(const struct engine *e, const mpr_expr *node) {
    static const double unit[] = {1, 0};
    return mpri_op(e->dag, *node) == MPR_OP_SUM ? mpri_look(e, *node)
                                                : (struct parts){MPR_OP_SUM, 1, node, 2, unit};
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
/* A variable, or a sum of variables. */
static inline bool mpri_is_plain_form(const struct engine *e, mpr_expr node) {
    return mpri_is(e, node, MPR_OP_VAR) || mpri_has(e, node, IS_FLAT);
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

#endif
