/* The FlatZinc reader. It parses the text into variables and constraints, chooses the constraints
 * that define a variable, and then builds the model with each such variable replaced by its
 * definition. The reader owns all memory, so a failure simply jumps back to read.c. */
#ifndef MPRI_FLATZINC_READER_H
#define MPRI_FLATZINC_READER_H

#include "base/hash.h"
#include "base/number.h"
#include "formats/input.h"

#include <mpreform/expr.h>
#include <mpreform/flatzinc.h>
#include <mpreform/model.h>
#include <mpreform/node.h>

#include <math.h>
#include <setjmp.h>

/* Each is the letter that stands for it in a predicate's signature. */
enum fzn_type { FZN_BOOL = 'b', FZN_INT = 'i', FZN_FLOAT = 'f', FZN_SET = 's' };

struct fzn_range {
    double lower, upper;
};

/* A constant set, as ascending ranges with gaps between them. */
struct fzn_set {
    int32_t count;
    bool is_real;
    struct fzn_range ranges[];
};

/* A constant or a variable. */
struct fzn_atom {
    enum fzn_type type;
    int32_t variable; /* MPR_NONE for a constant */
    union {
        double number;
        const struct fzn_set *set;
    };
};

/* An array, or a single atom. */
struct fzn_argument {
    const struct fzn_atom *atoms;
    int32_t count;
    bool is_array;
};

/* The values that a set may hold, ascending, and the condition under which it holds each. */
struct fzn_members {
    int32_t count;
    double *values;
    mpr_expr *conditions;
};

struct fzn_variable {
    const char *name;
    const struct fzn_set *domain; /* NULL if it has none */
    int64_t line;
    enum fzn_type type;
    bool is_introduced; /* by flattening, rather than declared by the modeller */
    int32_t definition; /* a constraint, or MPR_NONE */
    enum { FZN_UNBUILT, FZN_BUILDING, FZN_BUILT } state;
    mpr_expr value;
    const struct fzn_members *members; /* in place of `value`, for a set */
};

/* How a constraint's last argument b relates to the predicate p on the others. */
enum fzn_form {
    FZN_PLAIN,   /* there is no b */
    FZN_REIFIED, /* b <-> p */
    FZN_IMPLIED  /* b -> p */
};

/* An atom among the arguments of a constraint. */
struct fzn_place {
    int32_t argument, atom;
};

struct fzn_constraint {
    const struct fzn_predicate *predicate;
    const struct fzn_argument *arguments;
    const char *name; /* the modeller's, or NULL */
    int64_t line;
    int32_t argument_count;
    enum fzn_form form;
    int32_t annotated;        /* the variable that its defines_var names, or MPR_NONE */
    bool is_replaced;         /* by others that say the same */
    struct fzn_place defined; /* the variable that it defines; argument MPR_NONE if none */
};

struct fzn_symbol {
    const char *name;
    struct fzn_argument value;
};

struct fzn_output {
    struct fzn_symbol symbol;
    struct fzn_argument index_sets; /* of an array */
};

/* A value to try first. */
struct fzn_start {
    struct fzn_atom variable, value;
};

/* What is known of an expression wherever the constraints built so far hold. */
struct fzn_facts {
    struct fzn_range range;
    const struct fzn_set *domain; /* may be NULL */
};

/* Any other token is the character itself. */
enum fzn_token {
    FZN_TOKEN_END = 256,
    FZN_TOKEN_WORD,
    FZN_TOKEN_STRING,
    FZN_TOKEN_INT,
    FZN_TOKEN_FLOAT,
    FZN_TOKEN_DOTS,
    FZN_TOKEN_COLONS
};

struct fzn_reader {
    mpr_model *model;
    const mpr_allocator *allocator;
    jmp_buf failure;
    struct arena lasting; /* until the read ends */
    struct arena scratch; /* until the next constraint */

    struct input input;
    int token;
    const char *text; /* of the token, in the input's buffer */
    size_t length;
    double number;
    int64_t line; /* the one that an error is blamed on */
    VEC(struct fzn_atom) atoms;
    VEC(struct fzn_range) ranges;
    VEC(struct fzn_symbol) symbols;
    struct index_table symbol_index, predicate_index;
    VEC(const struct fzn_predicate *) predicates;

    VEC(struct fzn_variable) variables;
    VEC(struct fzn_constraint) constraints;
    VEC(struct fzn_output) outputs;
    VEC(struct fzn_start) starts;
    bool has_objective;
    mpr_sense sense;
    struct fzn_atom objective;

    VEC(struct fzn_facts) facts; /* for each node */
    int64_t listed_values;
    mpr_flatzinc *result;
};

static inline struct fzn_atom mpri_fzn_atom_at(const struct fzn_constraint *constraint,
                                               struct fzn_place place) {
    return constraint->arguments[place.argument].atoms[place.atom];
}

/* All the digits of a whole number. As with mpri_number, the text lasts for the full expression. */
static inline struct number_text mpri_fzn_digits(int64_t number) {
    struct number_text digits;
    *mpri_write_integer(digits.text, number) = '\0';
    return digits;
}

/* read.c. None of these returns after a failure. */
_Noreturn void mpri_fzn_fail(struct fzn_reader *reader, mpr_code code, const char *format, ...)
    MPRI_PRINTF(3, 4);
_Noreturn void mpri_fzn_starve(struct fzn_reader *reader);
/* Fails if the input or a call on the model has. */
void mpri_fzn_check(struct fzn_reader *reader);
void *mpri_fzn_alloc(struct fzn_reader *reader, struct arena *arena, size_t count, size_t size);
/* The texts up to a NULL, as one. */
const char *mpri_fzn_join(struct fzn_reader *reader, struct arena *arena, const char *const *parts);
/* Counts values that the text does not spell out one by one, against the limit on them. */
void mpri_fzn_count_listed(struct fzn_reader *reader, double count);

#define FZN_NEW(reader, arena, type, count)                                                        \
    ((type *)mpri_fzn_alloc((reader), &(reader)->arena, (size_t)(count), sizeof(type)))
#define FZN_JOIN(reader, arena, ...)                                                               \
    mpri_fzn_join((reader), &(reader)->arena, (const char *const[]){__VA_ARGS__, NULL})
#define FZN_PUSH(reader, vec, ...)                                                                 \
    ((vec).count < INT32_MAX && VEC_PUSH((reader)->allocator, vec, __VA_ARGS__)                    \
         ? (void)0                                                                                 \
         : mpri_fzn_starve(reader))

/* The stages, in order. */
void mpri_fzn_parse(struct fzn_reader *reader);
void mpri_fzn_choose_definitions(struct fzn_reader *reader);
void mpri_fzn_build(struct fzn_reader *reader);
void mpri_fzn_collect_outputs(struct fzn_reader *reader);

/* items.c */
struct fzn_atom mpri_fzn_add_variable(struct fzn_reader *reader, const char *name,
                                      enum fzn_type type, const struct fzn_set *domain);
/* Adds a constraint as if it had defines_var(defined). */
void mpri_fzn_add_definition(struct fzn_reader *reader, const char *predicate, int32_t count,
                             const struct fzn_argument *arguments, struct fzn_atom defined);

/* definitions.c */
/* Whether the atom is a variable that has no definition yet. */
bool mpri_fzn_is_open(const struct fzn_reader *reader, struct fzn_atom atom);
/* Whether the linear equation, solved for this term, gives values of the term's type. */
bool mpri_fzn_is_solvable(const struct fzn_constraint *equation, int32_t term);

/* cases.c. Adds constraints, but leaves it to the caller to make them definitions. */
void mpri_fzn_join_cases(struct fzn_reader *reader);

/* domains.c */
struct fzn_range mpri_fzn_hull(const struct fzn_set *set);
bool mpri_fzn_covers(const struct fzn_set *set, struct fzn_range range);
struct fzn_range mpri_fzn_range_of(struct fzn_reader *reader, mpr_expr expr);
mpr_expr mpri_fzn_member(struct fzn_reader *reader, mpr_expr expr, const struct fzn_set *set);
/* A variable of the model, with the variable's name, type and domain. */
mpr_expr mpri_fzn_column(struct fzn_reader *reader, const struct fzn_variable *variable);
/* These two require only as much as does not follow from what is known of the expression. */
void mpri_fzn_require_range(struct fzn_reader *reader, const char *name, mpr_expr expr,
                            struct fzn_range range, bool is_real);
void mpri_fzn_require_domain(struct fzn_reader *reader, const char *name, mpr_expr expr,
                             const struct fzn_set *domain);

#endif
