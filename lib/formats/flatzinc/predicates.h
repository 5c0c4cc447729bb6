/* The table of predicates. Each row also serves the predicate's _reif and _imp forms. */
#ifndef MPRI_FLATZINC_PREDICATES_H
#define MPRI_FLATZINC_PREDICATES_H

#include "formats/flatzinc/reader.h"

/* One use of a predicate, whose variables have all been built. */
struct fzn_call {
    struct fzn_reader *reader;
    mpr_model *model;
    const struct fzn_predicate *predicate;
    const struct fzn_argument *arguments;
    int32_t count; /* of the arguments, without the boolean of a _reif or _imp */
};

enum fzn_trait {
    FZN_PARTIAL = 1,       /* the function has no value for some arguments */
    FZN_SELF_INVERSE = 2,  /* the result gives the one argument by the same function */
    FZN_LINEAR = 4,        /* the arguments are coefficients, terms and a right side */
    FZN_REIFIES_UNSAID = 8 /* one more argument reifies it, without a _reif in its name */
};

struct fzn_predicate {
    const char *name;
    /* A letter of fzn_type for each argument, in upper case for an array. Before it, '#' asks for
     * constants, '~' for as many items as the last array before it has, and '=' marks the result
     * of a function. The arguments after a '?' may be left out together. */
    const char *signature;
    /* The condition that the predicate states, or for a function the value of its result. */
    mpr_expr (*build)(const struct fzn_call *call);
    int32_t op;      /* for a `build` that serves several rows */
    unsigned traits; /* fzn_trait bits */
    /* In place of `build` where the result is a set: the condition that it holds the value. */
    mpr_expr (*holds)(const struct fzn_call *call, double value);
};

#define ROW(name, signature, build, op, traits)                                                    \
    { name, signature, build, op, traits, NULL }
#define OPERATOR(name, signature, op, traits) ROW(name, signature, mpri_fzn_apply, op, traits)

/* Each ends with a row without a name. */
extern const struct fzn_predicate mpri_fzn_builtins[], mpri_fzn_set_builtins[], mpri_fzn_globals[];

/* predicates.c */
/* Sets the constraint's predicate and form, and checks its arguments. */
void mpri_fzn_resolve(struct fzn_reader *reader, const char *name,
                      struct fzn_constraint *constraint);
/* The argument that is the result of a function, or MPR_NONE. */
int32_t mpri_fzn_result_of(const struct fzn_predicate *predicate);
_Noreturn void mpri_fzn_refuse(const struct fzn_call *call, const char *cause);
mpr_expr mpri_fzn_value(struct fzn_reader *reader, struct fzn_atom atom);
/* An argument as expressions or as constants. The arrays last until the next constraint. */
mpr_expr mpri_fzn_expr(const struct fzn_call *call, int32_t argument);
mpr_expr *mpri_fzn_exprs(const struct fzn_call *call, int32_t argument);
double *mpri_fzn_numbers(const struct fzn_call *call, int32_t argument);
/* A constant that must fit 32 bits. */
int32_t mpri_fzn_int32(const struct fzn_call *call, double number);
/* The row's operator on all arguments but the result. */
mpr_expr mpri_fzn_apply(const struct fzn_call *call);

static inline int32_t mpri_fzn_length(const struct fzn_call *call, int32_t argument) {
    return call->arguments[argument].count;
}
static inline double mpri_fzn_number(const struct fzn_call *call, int32_t argument) {
    return call->arguments[argument].atoms[0].number;
}

/* sets.c */
/* The values of a constant set, with room for their conditions. */
struct fzn_members *mpri_fzn_list(struct fzn_reader *reader, struct arena *arena,
                                  const struct fzn_set *set);
/* Gives a set variable a binary for each value. */
void mpri_fzn_set_columns(struct fzn_reader *reader, struct fzn_variable *variable);
/* Makes a set variable the result of the call. */
void mpri_fzn_define_set(const struct fzn_call *call, struct fzn_variable *variable);
/* The condition that the set is the result of the call. */
mpr_expr mpri_fzn_is_result_set(const struct fzn_call *call, struct fzn_atom set);

#endif
