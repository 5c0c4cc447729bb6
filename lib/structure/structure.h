/* What is known of the whole model, for the passes of lib/strengthen to read.
 *
 * The facts are read off the rows, so they are the same whether a rule wrote a row for `or`, `==>`
 * or `if`, or the user wrote it with a binary and a big-M. What no row shows comes from the
 * normal form: before encoding its conditions, and afterwards what their binaries mean.
 *
 * Each fact holds at the points that extend the model's, as engine.h describes them. Each kind is
 * collected when it is first asked for, and lasts until the stage ends. */
#ifndef MPRI_STRUCTURE_H
#define MPRI_STRUCTURE_H

#include "structure/graph.h"

/* Twice a binary column, plus 1 for its complement. Before encoding, the conditions of the normal
 * form follow the columns. */
typedef int32_t literal_id;

static inline literal_id mpri_id_of(struct literal literal) {
    return 2 * literal.column + literal.negated;
}
static inline struct literal mpri_literal_of(literal_id id) {
    return (struct literal){id / 2, id % 2};
}

/* Only so many facts of a kind are read. A program with more is too large for a search to
 * finish, and the time to rewrite it matters more. */
enum { MOST_FACTS = 1 << 15 };

/* What a column is, as bits. The class of a row has those of all its columns, and tells at once
 * whether the row can hold a fact of some kind. */
enum column_class {
    BINARY = 1,
    WIDER_INTEGER = 2, /* that is not fixed, as the next is not */
    REAL = 4,
    FIXED = 8,
    VARYING_NUMBER = WIDER_INTEGER | REAL,
    USERS_ROW = 16 /* of a row that no rule wrote */
};

struct structure {
    struct engine *e;
    const struct rows *rows;
    bool is_encoded;
    /* Rows and columns that are added later are not read. */
    int32_t row_count, column_count, literal_count;
    /* For each column, if not by its type then by its meaning. */
    const bool *is_binary, *is_integral;
    const uint8_t *row_classes;
    int32_t collectors; /* how many are at work, each within the one before */

    double *costs;
    struct knapsacks *knapsacks;
    struct implications *implications;
    struct probing *probe;
    struct variable_bounds *variable_bounds;
    struct schedule *schedule;
    struct products *products[2];
};

/* structure.c: columns and rows --------------------------------------------------------------- */

struct structure mpri_structure(struct engine *e, bool is_encoded);
/* Between these two, scratch memory comes from that of the facts, which outlasts the pass. */
void mpri_begin_collecting(struct structure *s);
void mpri_end_collecting(struct structure *s);

static inline struct interval mpri_bounds(const struct structure *s, int32_t column) {
    return mpri_column_bounds(s->e->program, column);
}
/* Of a boolean node or its negation, before encoding. */
literal_id mpri_proposition_id(const struct structure *s, struct proposition proposition);
/* For each column, its coefficient in the objective, as a cost to minimise. */
const double *mpri_costs(struct structure *s);

/* One of a row's two inequalities, turned into   sign * the row <= limit. */
struct row_side {
    int32_t row, length;
    const int32_t *columns; /* these two last until a row is added */
    const double *values;
    double sign, limit; /* the limit is infinite if there is no such side */
    struct origin origin;
};

/* Side 2 * row is the row's upper bound, and the next its lower. */
static inline struct row_side mpri_row_side(const struct rows *rows, int32_t side) {
    int32_t row = side / 2;
    int64_t first = rows->starts.items[row];
    int32_t length = (int32_t)(rows->starts.items[row + 1] - first);
    return (struct row_side){row,
                             length,
                             length ? rows->columns.items + first : NULL,
                             length ? rows->values.items + first : NULL,
                             side % 2 ? -1 : 1,
                             side % 2 ? -rows->lower.items[row] : rows->upper.items[row],
                             rows->origins.items[row]};
}

static inline bool mpri_has_side(const struct rows *rows, int32_t side) {
    return side % 2 ? rows->lower.items[side / 2] > -HUGE_VAL
                    : rows->upper.items[side / 2] < HUGE_VAL;
}

/* Steps through the sides of the rows that have a column of a class in `some`, and none of a class
 * in `none`, with *side at MPR_NONE first. False after the last. */
static inline bool mpri_next_side(const struct structure *s, int32_t *side, unsigned some,
                                  unsigned none) {
    if (*side % 2 == 0 && mpri_has_side(s->rows, ++*side))
        return true;
    for (int32_t row = (*side + 1) / 2; row < s->row_count; row++) {
        if (!(s->row_classes[row] & some) || (s->row_classes[row] & none))
            continue;
        *side = 2 * row + (s->rows->upper.items[row] == HUGE_VAL);
        if (*side == 2 * row || s->rows->lower.items[row] > -HUGE_VAL)
            return true;
    }
    return false;
}

static inline bool mpri_is_users_row(const struct rows *rows, int32_t row) {
    return rows->origins.items[row].rule == MPR_NONE;
}
/* The same for the rows that the user wrote, and that no pass has changed. */
static inline bool mpri_next_users_side(const struct structure *s, int32_t *side) {
    while (mpri_next_side(s, side, USERS_ROW, 0))
        if (mpri_is_users_row(s->rows, *side / 2))
            return true;
    return false;
}
static inline bool mpri_is_equation(const struct rows *rows, int32_t row) {
    return rows->lower.items[row] == rows->upper.items[row];
}
/* The least value of coefficient * column. */
static inline double mpri_least_term(const struct structure *s, double coefficient,
                                     int32_t column) {
    return coefficient * (coefficient > 0 ? mpri_bounds(s, column).lo : mpri_bounds(s, column).hi);
}

/* knapsacks.c: inequalities on binaries alone, with the cliques and clauses among them --------- */

struct item {
    literal_id literal;
    int32_t knapsack;
    double weight; /* positive */
};

/* The sum of weight * literal <= capacity, which is less than their total. So the complements of
 * the literals always form a clause. */
struct knapsack {
    int32_t first_item, count;
    int32_t side;   /* of the row that says so, or MPR_NONE */
    bool is_clique; /* at most one of the literals is true */
    bool is_choice; /* exactly one is */
    double capacity, total;
    double slack; /* by this much a load may pass the capacity through rounding */
    struct origin origin;
};

struct knapsacks {
    LIST(struct knapsack) all;
    LIST(struct item) items;
    struct groups items_of; /* each literal */
    bool has_pairs;         /* some clique has just two literals */
};

const struct knapsacks *mpri_collect_knapsacks(struct structure *s);
static inline const struct knapsacks *mpri_knapsacks(struct structure *s) {
    return s->knapsacks ? s->knapsacks : mpri_collect_knapsacks(s);
}

static inline const struct item *mpri_items(const struct knapsacks *knapsacks,
                                            const struct knapsack *knapsack) {
    return knapsacks->items.items + knapsack->first_item;
}
/* The index-th of the items that are this literal. */
static inline const struct item *mpri_occurrence(const struct knapsacks *knapsacks,
                                                 literal_id literal, int32_t index) {
    return &knapsacks->items.items[mpri_group_member(knapsacks->items_of, literal, index)];
}
static inline bool mpri_overflows(const struct knapsack *knapsack, double load) {
    return load > knapsack->capacity + knapsack->slack;
}
/* Whether it says no more than that one of its literals is false. */
bool mpri_is_clause(const struct knapsacks *knapsacks, const struct knapsack *knapsack);
/* Whether the knapsack is a clique that chooses among branches, rather than an implication. Of the
 * two sides of x + y = 1, only one is. */
bool mpri_is_branching(struct structure *s, const struct knapsack *knapsack);
/* Whether the two are complements, or lie in one clique. */
bool mpri_are_exclusive(struct structure *s, literal_id a, literal_id b);

/* implications.c: a literal confines a linear form to a range --------------------------------- */

/* A sum of columns whose lowest has a positive coefficient. If all its coefficients have one size,
 * that is 1. */
struct form {
    int32_t first_term, count;
    struct interval range; /* at every point */
    mpr_expr node;         /* that is `node_scale` times the form, or MPR_NONE */
    bool is_integral;
    double node_scale;
};

enum { MOST_GUARDS = 3 };

struct implication {
    int32_t form;
    /* The one literal that implies it; or MPR_NONE, if it takes all of `guards` together. */
    literal_id guard;
    literal_id guards[MOST_GUARDS]; /* padded with MPR_NONE */
    int32_t side;                   /* of the linear row that says so, or MPR_NONE */
    bool is_hole;                   /* the form lies outside the range, instead */
    bool is_counted;                /* the guard is a condition that the model gains from */
    struct interval range;
    struct origin origin;
};

struct implications {
    LIST(struct form) forms;
    LIST(struct term) terms; /* their ids are columns */
    int32_t *column_forms;   /* for each column, 1 + the form that is just it, or 0 */
    LIST(struct implication) all;
    struct groups of_form, of_guard;
    /* For each of the first sides of rows: the form of its columns that are no binaries, or
     * MPR_NONE, with the factor on that. */
    LIST(struct term) side_forms;
};

struct implications *mpri_collect_implications(struct structure *s);
static inline struct implications *mpri_implications(struct structure *s) {
    return s->implications ? s->implications : mpri_collect_implications(s);
}

static inline const struct term *mpri_form_terms(const struct implications *known, int32_t form) {
    return known->terms.items + known->forms.items[form].first_term;
}
/* Whether the form is its first column less its second. */
static inline bool mpri_is_difference(const struct implications *known, int32_t form) {
    const struct term *terms = mpri_form_terms(known, form);
    return known->forms.items[form].count == 2 && terms[0].coefficient == 1 &&
           terms[1].coefficient == -1;
}
static inline const struct implication *mpri_implication_in(const struct implications *known,
                                                            struct groups groups, int32_t key,
                                                            int32_t index) {
    return &known->all.items[mpri_group_member(groups, key, index)];
}

/* All that one literal implies for one form. */
struct effect {
    int32_t form;
    literal_id guard;
    struct interval range;
    int32_t sides[2]; /* of the rows that give its lower and its upper end, or MPR_NONE */
    struct origin origin;
};
typedef LIST(struct effect) effect_list;

/* Replaces the list by the effects on the form. */
void mpri_list_effects(struct structure *s, int32_t form, effect_list *effects);

/* The lower end of a range, or with the sign -1 that of its negative. */
static inline double mpri_lower_end(struct interval range, double sign) {
    return sign > 0 ? range.lo : -range.hi;
}
/* Whether the form cannot be both at most `low` and at least `high`, whatever the tolerances. */
bool mpri_is_gap(const struct structure *s, const struct form *form, double low, double high);
/* Whether the big-M rows of the two already keep them apart in the relaxation, as they do if the
 * one holds the form at its least and the other at its greatest. */
bool mpri_rows_exclude(const struct form *form, const struct effect *low,
                       const struct effect *high);

/* probing.c: all that follows from one literal ------------------------------------------------ */

struct probed_form {
    int32_t stamp;
    bool is_stated; /* by an implication, and not only derived from one on a difference */
    struct interval range;
    int32_t sides[2]; /* of the rows that give its lower and its upper end, or MPR_NONE */
};

struct probing {
    int32_t stamp;
    bool is_contradicted;
    struct origin origin;       /* of the fact that showed that */
    index_list literals, forms; /* that are true, and that are narrowed */
    struct probed_form *of_form;
    int32_t *literal_stamps, *clique_stamps;
    double work_left; /* the probes of one stage share it; passes end when it is used up */
};

/* Follows the literals through the cliques of two and the implications. The result lasts until the
 * next probe. */
const struct probing *mpri_probe_literals(struct structure *s, int32_t count,
                                          const literal_id *literals);
static inline const struct probing *mpri_probe_literal(struct structure *s, literal_id literal) {
    return mpri_probe_literals(s, 1, &literal);
}
/* Whether that would find the literal contradictory. */
bool mpri_is_failed_literal(struct structure *s, literal_id literal);
struct probing *mpri_open_probe(struct structure *s);
static inline bool mpri_can_probe(struct structure *s) {
    return (s->probe ? s->probe : mpri_open_probe(s))->work_left > 0;
}
/* The range of a form, or of a column, where the literal of the latest probe is true. */
struct interval mpri_probed_range(const struct structure *s, int32_t form);
/* The same, narrowed by the probe's other sums over the same columns: where c >= 5 x holds,
 * c - 3 x is at least 2 x. */
struct interval mpri_probed_range_by_sums(const struct structure *s, int32_t form);
struct interval mpri_probed_bounds(const struct structure *s, int32_t column);
/* The range that those bounds of its columns alone leave a form. */
struct interval mpri_probed_activity(const struct structure *s, int32_t form);

/* variable_bounds.c: a column is at its lower bound unless an integer leaves its origin -------- */

/*     the column less its lower bound <= factor * n,   n = direction * (integer - origin) >= 0 */
struct variable_bound {
    int32_t column, integer;
    int32_t side; /* of the row that says so; it may bound other columns too */
    double direction, origin, factor;
};

struct variable_bounds {
    LIST(struct variable_bound) all;
    int32_t *of_column; /* 1 + the one from its shortest row, or 0; NULL if there is none */
};

const struct variable_bounds *mpri_variable_bounds_of(struct structure *s);
/* NULL if the column has none. */
static inline const struct variable_bound *mpri_bound_on(const struct variable_bounds *bounds,
                                                         int32_t column) {
    return bounds->of_column[column] ? &bounds->all.items[bounds->of_column[column] - 1] : NULL;
}

/* differences.c: what bounds x - y ------------------------------------------------------------- */

/* Two tasks of which one must precede the other, wherever the literals `if_present` are true. */
struct task_pair {
    int32_t tasks[2];         /* columns */
    double gaps[2];           /* from each to the other, if it goes first */
    literal_id goes_first[2]; /* these imply that only together with `if_present` */
    literal_id if_present[2]; /* padded with MPR_NONE */
    struct origin origin;
};

struct schedule {
    LIST(struct task_pair) pairs;
    int32_t end; /* the column that the objective pushes down most, or MPR_NONE */
    /* For each column, how far at least it lies before the end; NULL with no pairs. */
    double *leads;
};

const struct schedule *mpri_schedule(struct structure *s);

/* from != to + offset is required, between integer nodes. */
struct disequality {
    mpr_expr from, to, comparison;
    double offset;
    struct origin origin;
};
typedef LIST(struct disequality) disequality_list;

/* Before encoding. */
disequality_list mpri_disequalities(const struct structure *s);

/* Whether an alldiff, or a clique of disequalities, keeps the two columns apart. */
bool mpri_must_differ(const struct structure *s, int32_t a, int32_t b);

/* The sum of one or two columns is |x - y|, between columns that must differ. */
struct distance {
    int32_t ends[2];
    int32_t parts[2]; /* padded with MPR_NONE */
    struct origin origin;
};
typedef LIST(struct distance) distance_list;

/* Those that the model holds down. */
distance_list mpri_distances(const struct structure *s);

/* choices.c: what the normal form picks among ------------------------------------------------- */

/* For each column, 1 + the `if` whose result it is, or 0. NULL if there is none. */
const int32_t *mpri_if_results(const struct structure *s);

/* A required disjunction that compares a variable with a number, beside a row on that variable. */
struct switched_clause {
    mpr_expr variable;
    struct proposition clause;
    struct origin origin;
};
typedef LIST(struct switched_clause) switched_clause_list;

/* Before encoding. They are in the order of their variables. */
switched_clause_list mpri_switched_clauses(const struct structure *s);

enum { MOST_CLAUSE_PARTS = 32 };
/* Lists what the `and` and `or` of a proposition join, at any depth, and returns how many that is;
 * or 0, if they are too many. */
int32_t mpri_list_atoms(const struct engine *e, struct proposition proposition,
                        struct proposition atoms[MOST_CLAUSE_PARTS]);

/* products.c: columns that stand for products -------------------------------------------------- */

struct product {
    int32_t column;
    unsigned halves; /* the sides of the pair's `and` or `xor` that the column is held on */
};

struct products {
    struct graph graph;       /* on the columns of the factors */
    LIST(struct product) all; /* for each edge */
};

/* Of MPR_OP_AND or MPR_OP_XOR. */
struct products *mpri_products(struct structure *s, mpr_op op);

/* product = factor * multiplier, or with `is_complement` (1 - factor) * multiplier. */
struct multiple {
    int32_t factor, product; /* columns */
    mpr_expr multiplier;
    unsigned halves; /* that the product's column is held on */
    bool is_complement;
};

struct multiples {
    LIST(struct multiple) all;
    struct groups of_factor;
};

/* The products of binaries, those of two numbers, and each `if` whose other branch is 0. */
struct multiples mpri_multiples(struct structure *s);

#endif
