/* The part of the engine that no rule sees: the plan, the walk over the model, the queues, and the
 * stores behind the encodings. */
#ifndef MPRI_INTERNALS_H
#define MPRI_INTERNALS_H

#include "rewrite/curves.h"
#include "rewrite/engine.h"

#include <setjmp.h>

enum { MAX_RULES = 160 + MAX_HOST_RULES, MAX_CHOICES = MAX_HOST_RULES };

struct planned_rule {
    const mpr_rule_info *info;
    const struct rule *rule; /* NULL for the host's */
    double cost;             /* of the cheapest chain through it; infinite if it cannot be used */
    bool preferred, takes_any_function;
    uint8_t first_choice_for; /* the directions and the kinds of site that it may be taken for */
    uint8_t product_count;
    int16_t products[MAX_PRODUCTS];
};

/* A kind of site, as a bit beside its directions: its node's first operand is not discrete. */
enum { HAS_REAL_OPERAND = 4 };

/* Rules by their index in the table, best first. */
struct choices {
    uint8_t count;
    uint8_t rules[MAX_CHOICES];
};

struct plan {
    int32_t count, builtin_count;
    struct choices host_choices;
    struct planned_rule rules[MAX_RULES];
    struct choices normalizing[CONSTRUCT_COUNT], encoding[CONSTRUCT_COUNT];
};

struct partition {
    int32_t next; /* of the same node: 1 + its index, or 0 */
    int32_t first_case, count;
};

/* A column for each pair of values of two integer nodes. */
struct joint {
    mpr_expr partner;
    int32_t first_column;
    int32_t next; /* 1 + its index, or 0 */
};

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
    double factor;    /* that the sum above it applies */
    bool is_absorbed; /* its operands become those of the node above it */
};

/* How far a sum or a stand-in has been gone through, whose terms all get a factor. */
struct cursor {
    double factor;
    int32_t source; /* the node of the sum, or ~ the place of the stand-in */
    int32_t next;
};

/* The entries of the row being written: those of the two vectors from `first` on. */
struct entries {
    index_vec *columns;
    number_vec *values;
    size_t first;
    double constant;
};

struct internals {
    struct plan plan;
    jmp_buf failure;
    struct arena facts; /* of lib/structure, which outlast the scratch memory of one pass */
    index_vec makers;   /* for the first nodes, when tracing: 1 + the step that built it, or 0 */
    int32_t building;   /* 1 + the rule whose own code is running, or 0 */

    /* From the model to the normal form. */
    implied_conditions implied;
    VEC(struct root) roots;
    struct value objective;
    VEC(uint8_t) model_uses; /* for each node of the model, as are the next two */
    index_vec redirects;     /* 1 + the node to copy in its place, or 0; may be shorter */
    int32_t *memo_places;    /* in the memo, for those with several uses */
    VEC(struct value) memo;
    index_vec copied_sums; /* a bit for each of the first nodes of the model */
    size_t copied_terms;
    bool *is_posted;              /* for each constraint */
    VEC(struct listing) listings; /* for the first variables */
    VEC(struct visit) visits;
    VEC(struct value) values;

    /* Encodings. */
    index_vec whole_columns; /* continuous ones that the model's points give whole values */
    VEC(struct joint) joints;
    int32_t distinct_groups;
    VEC(struct partition) partitions;
    VEC(struct partition_case) cases;

    /* Rows and implications that wait, and the stand-ins that they are written with. */
    VEC(struct row_head) pending;
    VEC(struct term) pending_terms;
    VEC(struct obligation) implications;
    /* A stand-in has its count and its constant at one place, and its terms after that. */
    index_vec pool_ids;
    number_vec pool_coefficients;

    /* Each function that uses one of these leaves it empty. */
    VEC(struct cursor) unfolding, preparing;
    VEC(struct proposition) peeling;
    VEC(int64_t) descending;
    index_vec announcing;
    struct index_table seen;
    index_vec positions;    /* for each column, 1 + its place in the row being written */
    index_vec seen_columns; /* a bit for each */
};

/* A constant, and nodes or columns with their coefficients. */
struct linear_terms {
    int32_t count;
    const int32_t *ids;
    const double *coefficients;
    double constant;
};

/* The stand-in at that place. The pointers last until another is made. */
static inline struct linear_terms mpri_pooled_terms(const struct engine *e, int32_t place) {
    const int32_t *ids = e->internals->pool_ids.items + place;
    const double *coefficients = e->internals->pool_coefficients.items + place;
    return (struct linear_terms){ids[0], ids + 1, coefficients + 1, coefficients[0]};
}

/* Writing a shared stand-in into each of its users must not multiply the size of the program: it
 * has to be short or little used, and to end the chain of nodes. */
static inline bool mpri_may_repeat(size_t length, unsigned uses) {
    return length <= 8 || uses <= 4;
}

/* entries.c: the entries of one row ----------------------------------------------------------- */

static inline void mpri_reserve_entries(struct engine *e, struct entries *row, size_t count) {
    if (!mpri_entries_reserve(e->context, row->columns, row->values, count))
        mpri_abandon(e);
}
static inline void mpri_truncate_entries(struct entries *row, size_t end) {
    row->columns->count = row->values->count = end;
}
/* Adds up the entries of each column at the place of its first, and drops those that are 0. */
void mpri_merge_entries(struct engine *e, struct entries *row);

/* plan.c -------------------------------------------------------------------------------------- */

/* Orders the table for the engine's target and options. */
void mpri_make_plan(struct engine *e);

/* plain_rows.c: each writes its row only if that is linear as it stands ----------------------- */

bool mpri_post_if_plain(struct engine *e, const struct constraint *constraint);
bool mpri_post_objective_if_plain(struct engine *e, mpr_expr body);

/* normalize.c and roots.c: from the model to the normal form ---------------------------------- */

/* What a rule for ranges makes of a root, whose halves `direction` are needed. */
struct value mpri_recast_root(struct engine *e, struct value body, mpr_direction direction);

/* Each expression is announced before the first is normalised, so that sharing is known. */
void mpri_announce(struct engine *e, mpr_expr model_node);

struct value mpri_normalize(struct engine *e, mpr_expr model_node);

/* Has every use of a node of the model copied from another. */
void mpri_redirect(struct engine *e, mpr_expr model_node, mpr_expr replacement);
static inline bool mpri_is_redirected(const struct engine *e, mpr_expr model_node) {
    return (size_t)model_node < e->internals->redirects.count &&
           e->internals->redirects.items[model_node] != 0;
}
/* What the best of the host's rules makes of a node of the model; the node if none applies. */
mpr_expr mpri_apply_host_rule(struct engine *e, mpr_expr node);
/* Where the node, which applies a host's operator as the call does, is defined. */
struct proposition mpri_host_domain(struct engine *e, const struct call *call, mpr_expr node);
/* Copies the linear constraints into rows, and makes roots of the others and of the objective. */
void mpri_gather_roots(struct engine *e);
/* Adds a hint for each row that is, up to a factor, a form which the roots use. */
void mpri_hint_rows(struct engine *e);

/* finite_sets.c: real variables with few values ------------------------------------------------ */

/* After all is announced, and before anything is normalised. */
void mpri_index_finite_sets(struct engine *e);
/* NULL for a variable that is copied as it is. */
static inline const struct listing *mpri_listing(const struct engine *e, int32_t variable) {
    return (size_t)variable < e->internals->listings.count &&
                   e->internals->listings.items[variable].is_in_use
               ? &e->internals->listings.items[variable]
               : NULL;
}
/* A discrete node may then stand for a real, whose ties the check judges with a tolerance. */
static inline bool mpri_has_listings(const struct engine *e) {
    return e->internals->listings.count > 0;
}
/* Whether a listing makes that condition of the model hold. */
bool mpri_is_indexed_set(const struct engine *e, mpr_expr condition);

/* uses.c: how nodes are used ------------------------------------------------------------------ */

void mpri_count_uses(struct engine *e);
/* Which nodes are watched, and how many of their values are asked for. */
void mpri_count_tests(struct engine *e);

/* trace.c: for a request that is traced ------------------------------------------------------- */

/* Notes which step built the newest node. */
void mpri_trace_node(struct engine *e, mpr_expr node);
/* Makes a new step the origin of what follows. A pass has no site. */
void mpri_trace_step(struct engine *e, int32_t rule, const struct site *site);
/* Notes that the running rule builds that construct. */
static inline void mpri_trace_product(const struct engine *e, int32_t construct) {
    if (e->request->is_traced && e->internals->building > 0 && construct < CONSTRUCT_COUNT)
        e->program->rule_products[(e->internals->building - 1) * CONSTRUCT_COUNT + construct] =
            true;
}

/* splittable.c: for a search that splits ranges -------------------------------------------------
 */

void mpri_hint_narrowed_nodes(struct engine *e);
void mpri_list_splittables(struct engine *e);

#endif
