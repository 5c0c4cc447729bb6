/* What a declaration declares, with its data and the values computed from it. */
#ifndef MPRI_AMPL_ENTITY_H
#define MPRI_AMPL_ENTITY_H

#include "ampl/syntax/syntax.h"

/* The first three are numbered as mpr_item. */
enum entity_kind {
    VARIABLE,
    CONSTRAINT,
    OBJECTIVE,
    PARAMETER,
    SET,
    DEFINED,
    PROBLEM,
    ENVIRONMENT,
    TABLE,
    CHECK
};

/* A value that the data gives or that has been computed, with where the text has it. */
struct entry {
    union {
        value scalar;
        struct set *set;
    };
    const char *place;
    uint64_t checked; /* the entity's epoch when it last passed its checks */
};

/* An entry for each tuple of `keys`, in its order. */
struct table {
    struct set keys;
    VEC(struct entry) entries;
};

/* The members of an entity: the product of the factors, numbered with the last running fastest. */
struct domain {
    struct set **factors;
    int32_t factor_count;
    double count;
};

/* A value for each member of a variable, constraint or objective, such as a suffix. The column
 * _item has their handles in the model, each in the form of a node. */
struct column {
    int32_t name, problem;
    value fallback; /* where there is no cell, or an unset one */
    value *cells;
};

/* An attribute that is kept for later: a comparison, in, within, coeff, obj, suffix and so on. */
struct phrase {
    int32_t word;
    struct ast *indexing, *target, *operand;
};

/* Computed values: by position where the domain is a modest product, else by key. */
struct memo {
    value *dense;
    struct table sparse;
};

/* Another declaration names this one, so a change here outdates its values. */
struct use {
    struct entity *user;
    bool in_indexing;
};

/* What a declaration can read without naming another, so that no list of users tells of a change.
 */
enum run_state {
    STATE_OPTIONS = 1, /* $name */
    STATE_ITEMS = 2,   /* which items exist, and which are in the problem: _nvars, x.astatus */
    STATE_VALUES = 4   /* their values, and how the solves ended: _var[1], solve_result */
};

/* One declaration. */
struct entity {
    enum entity_kind kind;
    int32_t name, arity, slot_count, height;
    int32_t dimension; /* of a set's members */
    int32_t problem;   /* that was current at its declaration */
    const char *place;
    const char *statement; /* its text, for `show` */
    size_t statement_length;
    struct ast *indexing, *definition, *fallback;
    VEC(struct phrase) phrases;
    VEC(struct use) users;
    unsigned state_read; /* run_state bits */
    bool integer, binary, symbolic, logical, maximize, ordered, circular;
    int32_t sorted;  /* 1 or -1 for a set that is kept in ascending or descending order */
    bool is_foreign; /* it stands for all items of a kind in a model that we did not write */
    bool is_recursive;
    bool is_marked;  /* by a search for those that depend on another */
    bool is_product; /* its indexing has no condition, and no set depends on a dummy */

    struct table given; /* by data statements and `let` */
    struct set used;    /* the members in the order of their first use, for MathProg's display */
    value data_default; /* the `default` of a data statement, or UNSET */
    bool has_new_data;

    bool dirty; /* it and its users have been invalidated, and it has not been used since */
    bool ready, domain_is_stale;
    uint64_t epoch;                    /* rises whenever its values are outdated */
    struct domain domain, next_domain; /* the second is being built, to replace the first */
    struct memo memos[2];              /* the second holds a defined variable's expressions */
    VEC(struct column) columns;
    VEC(int32_t) first_coefficient; /* for each row, its list in s->coefficients */
    struct entity *next_changed;    /* in the list of those whose users are yet to be outdated */
};

/* A defined variable is declared as a variable. */
static inline enum entity_kind declared_kind(const struct entity *entity) {
    return entity->kind == DEFINED ? VARIABLE : entity->kind;
}

/* One member of an entity, by its position in the domain. */
struct member {
    struct entity *entity;
    int32_t position;
};

#endif
