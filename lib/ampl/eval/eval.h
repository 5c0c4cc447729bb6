/* Evaluating trees to numbers, strings, sets and nodes of the model. */
#ifndef MPRI_AMPL_EVAL_H
#define MPRI_AMPL_EVAL_H

#include "ampl/session.h"

#include <mpreform/node.h>

/* loop.c:  for (struct loop loop = mpri_ampl_loop(s, indexing); mpri_ampl_next(s, &loop);)
 * A NULL indexing gives one pass. Whoever leaves early calls mpri_ampl_leave. */
struct loop {
    const struct ast *indexing;
    size_t cursors, temporaries;
    int32_t part_count;
    bool started;
};
struct loop mpri_ampl_loop(mpr_ampl *s, const struct ast *indexing);
bool mpri_ampl_next(mpr_ampl *s, struct loop *loop);
void mpri_ampl_leave(mpr_ampl *s, const struct loop *loop);
int32_t mpri_ampl_part_count(const struct ast *indexing);
void mpri_ampl_read_dummies(mpr_ampl *s, const struct ast *indexing, value *tuple);
void mpri_ampl_bind_dummies(mpr_ampl *s, const struct ast *indexing, const value *tuple);
bool mpri_ampl_indexing_contains(mpr_ampl *s, const struct ast *indexing, const value *tuple);
/* Calls `visit` for each item of a list, with the dummies around it bound. */
void mpri_ampl_each_item(mpr_ampl *s, const struct ast *list,
                         void (*visit)(mpr_ampl *s, const struct ast *item, void *argument),
                         void *argument);
/* Pushes the values of a list's items on s->values, and returns where they begin. */
size_t mpri_ampl_push_items(mpr_ampl *s, const struct ast *list);

/* filter.c */
void mpri_ampl_study_filter(struct ast *indexing);
/* Tests the filter on the current members. If it fails, moves the cursors past the members that
 * must fail too, and sets *level to that of the cursor to go on with, which may be -1. */
bool mpri_ampl_passes_or_skips(mpr_ampl *s, const struct loop *loop, int32_t *level);

/* eval_set.c: the result is lent, or a temporary. */
struct set *mpri_ampl_eval_set(mpr_ampl *s, const struct ast *e);
/* The same as the newest temporary, which the caller may change, or take off that stack. */
struct set *mpri_ampl_own_set(mpr_ampl *s, const struct ast *e);
bool mpri_ampl_contains(mpr_ampl *s, const struct ast *set, const value *tuple);
void mpri_ampl_eval_tuple(mpr_ampl *s, const struct ast *e, value *tuple);
/* The branch that a conditional set takes. */
const struct ast *mpri_ampl_chosen_set(mpr_ampl *s, const struct ast *e);
/* intervals.c: the condition that `node` lies in the set; or the confining of a variable to it. */
value mpri_ampl_membership(mpr_ampl *s, mpr_expr node, const struct ast *set);
void mpri_ampl_confine(mpr_ampl *s, mpr_expr variable, const struct ast *set);

/* eval.c */
value mpri_ampl_eval_compound(mpr_ampl *s, const struct ast *e);
/* The number that a string spells, as in MathProg. Any other string, and a node, is an error. */
double mpri_ampl_spelled_number(mpr_ampl *s, value v, const char *place);

static inline value mpri_ampl_eval(mpr_ampl *s, const struct ast *e) {
    return e->kind == AST_LITERAL ? e->literal
           : e->kind == AST_DUMMY ? *slot_at(s, e->word)
                                  : mpri_ampl_eval_compound(s, e);
}
static inline double mpri_ampl_number(mpr_ampl *s, value v, const char *place) {
    return is_number(v) ? number_of(v) : mpri_ampl_spelled_number(s, v, place);
}
static inline double mpri_ampl_eval_number(mpr_ampl *s, const struct ast *e) {
    return mpri_ampl_number(s, mpri_ampl_eval(s, e), e->place);
}
static inline bool mpri_ampl_eval_truth(mpr_ampl *s, const struct ast *e) {
    return mpri_ampl_eval_number(s, e) != 0;
}

/* Fails if the result of an operation is NaN, unless an unknown value explains that. */
value mpri_ampl_result(mpr_ampl *s, double number, const char *place);
mpr_expr mpri_ampl_node(mpr_ampl *s, value v, const char *place);
/* Replaces the values from `first` on by their nodes, pushed on s->terms from the mark returned. */
size_t mpri_ampl_push_nodes(mpr_ampl *s, size_t first, const char *place);
/* logic.c */
bool mpri_ampl_holds(const mpr_ampl *s, int32_t relation, value a, value b);
value mpri_ampl_eval_logic(mpr_ampl *s, const struct ast *e);
/* Skips the branches that constant conditions rule out. Returns the operand that is chosen, or the
 * count if there is none; or else that of the first condition with variables, in *open. */
int32_t mpri_ampl_choose(mpr_ampl *s, const struct ast *e, int32_t from, value *open);
value mpri_ampl_eval_if(mpr_ampl *s, const struct ast *e, int32_t at, value open);
value mpri_ampl_comparison(mpr_ampl *s, int32_t relation, value a, value b, const char *place);
value mpri_ampl_eval_complements(mpr_ampl *s, const struct ast *e);
/* 0 if the condition holds at the current values, and else by how much it does not. */
value mpri_ampl_complementarity_gap(mpr_ampl *s, const struct ast *e);
/* reduce.c */
value mpri_ampl_eval_reduce(mpr_ampl *s, const struct ast *e);

/* linear.c */
/* Finds the operand in which a product is linear, and keeps it in `word`. */
void mpri_ampl_study_product(struct ast *product);
value mpri_ampl_eval_sum(mpr_ampl *s, const struct ast *e);
value mpri_ampl_eval_product(mpr_ampl *s, const struct ast *e);
/* The terms with variables, apart from the constant. */
value mpri_ampl_eval_terms(mpr_ampl *s, const struct ast *e, double *constant);
struct row {
    double lower, upper;
    value body;
};
/* Whether a constraint of this form is a range on one expression, rather than logical. */
bool mpri_ampl_is_row(const struct ast *e);
/* The entered constraint or objective; a logical constraint has NaN for its bounds. */
struct row mpri_ampl_eval_row(mpr_ampl *s, const struct entity *entity);

/* functions.c */
/* A half goes away from 0, but up in MathProg. */
double mpri_ampl_round(const mpr_ampl *s, double a, double places);
double mpri_ampl_precision(double a, double digits);
int32_t mpri_ampl_find_function(const char *name);
/* Whether a declared name hides the function, even where a parenthesis follows. */
bool mpri_ampl_yields_to_names(int32_t function);
void mpri_ampl_check_call(mpr_ampl *s, struct ast *call);
value mpri_ampl_eval_call(mpr_ampl *s, const struct ast *e);
/* globals.c */
value mpri_ampl_global(mpr_ampl *s, const struct ast *call, const char *name, mpr_op op);
/* set_functions.c, string_functions.c, time.c and random.c. `which` tells their functions apart,
 * and `first` is where the values of the arguments begin on s->values. */
enum set_function { CARD, FIRST, LAST, MEMBER, ORD, ORD0, NEXT, NEXTW, PREV, PREVW, ARITY };
enum string_function { NUM, NUM0, ICHAR, CHAR, LENGTH, SUBSTR, SPRINTF, MATCH, SUB, GSUB };
enum random_function {
    UNIFORM01,
    UNIFORM,
    IRAND224,
    NORMAL01,
    NORMAL,
    EXPONENTIAL,
    CAUCHY,
    POISSON,
    GAMMA,
    BETA
};
enum time_function { NOW, CTIME, STR2TIME, TIME2STR };
value mpri_ampl_set_function(mpr_ampl *s, const struct ast *call, int32_t which);
value mpri_ampl_string_function(mpr_ampl *s, const struct ast *call, int32_t which, size_t first);
value mpri_ampl_time_function(mpr_ampl *s, const struct ast *call, int32_t which, size_t first);
void mpri_ampl_seed(mpr_ampl *s, double seed);
double mpri_ampl_random(mpr_ampl *s, const struct ast *call, int32_t which, size_t first);

/* reference.c */
/* The member that an AST_MEMBER, AST_GENERIC or AST_FOREIGN names. */
struct member mpri_ampl_resolve(mpr_ampl *s, const struct ast *e);
/* The value of an AST_PARAM or an AST_MEMBER with these subscripts in place of its own. */
value mpri_ampl_value_at(mpr_ampl *s, const struct ast *e, const value *tuple);
value mpri_ampl_eval_reference(mpr_ampl *s, const struct ast *e);
/* The member's handle in the model, or MPR_NONE. */
int32_t mpri_ampl_handle(const mpr_ampl *s, struct member member);
/* generic.c */
int32_t mpri_ampl_find_generic(const char *name);
/* The kind of item that a generic name runs over, or MPR_NONE for a single value. */
int32_t mpri_ampl_generic_kind(int32_t generic);
/* The run_state bits that its value depends on. */
unsigned mpri_ampl_generic_state(int32_t generic);
int32_t mpri_ampl_generic_count(mpr_ampl *s, int32_t generic);
struct member mpri_ampl_generic_member(mpr_ampl *s, const struct ast *e, double number);
value mpri_ampl_eval_generic(mpr_ampl *s, const struct ast *e);
/* The value of an AST_GENERIC with `number` for its subscript. */
value mpri_ampl_generic_item(mpr_ampl *s, const struct ast *e, double number);
/* suffix.c */
value mpri_ampl_member_value(mpr_ampl *s, struct member member, int32_t suffix, const char *place);
/* Applies `eval` to a part of the member's declaration, with its subscripts bound and with the
 * variables at their values. */
value mpri_ampl_eval_for_member(mpr_ampl *s, struct member member, const struct ast *e,
                                value (*eval)(mpr_ampl *s, const struct ast *e));
/* The bounds that a variable is declared with. */
void mpri_ampl_declared_bounds(mpr_ampl *s, const struct entity *variable, double *lower,
                               double *upper);
bool mpri_ampl_is_builtin_suffix(const mpr_ampl *s, int32_t word);
/* What `let` or else the declaration has given the suffix, or UNSET. */
value mpri_ampl_given_suffix(mpr_ampl *s, struct member member, int32_t suffix);

#endif
