/* What the rules of the global constraints share. In their formulations g is the guard, and [c] is
 * the condition c as 0 or 1.
 *
 * Each constraint has a definition in plain logic, which serves where it must fail and wherever
 * nothing better applies. Its other rules say that it holds. */
#ifndef MPRI_RULES_GLOBALS_H
#define MPRI_RULES_GLOBALS_H

#include "expr/ops/globals.h"
#include "rewrite/rules/shared.h"

/* The site's operator, operands and data, in a copy that lasts while nodes are built. */
struct call mpri_call_at(struct engine *e, const struct site *site);

static inline struct proposition mpri_equals(struct engine *e, struct value a, double number) {
    return mpri_between(e, number, a, number);
}
/* a <= b */
static inline struct proposition mpri_at_most(struct engine *e, struct value a, struct value b) {
    return mpri_truth(e, mpri_apply2(e, MPR_OP_LE, a, b));
}
/* The item is one of the `count` integers from `first` on. */
struct proposition mpri_is_index(struct engine *e, struct value item, double first, int32_t count);
/* items[index - first], which is undefined unless the index picks one. */
struct value mpri_pick(struct engine *e, struct value index, double first, int32_t count,
                       const struct value *items);

/* g => the definition, or its negation where the site's constraint must fail. */
static inline void mpri_imply_definition(struct engine *e, const struct site *site,
                                         struct proposition definition) {
    mpri_imply(e, site->guard, site->direction == MPR_ABOVE ? mpri_not(definition) : definition);
}

/* A comparison in a definition takes a node or two, a binary and a row or two. */
enum { TERMS_OF_A_TEST = 6 + 3 * TERMS_OF_A_LINE };

/* Tasks: tasks.c ------------------------------------------------------------------------------ */

/* A task has one axis, and a box two. */
struct task {
    struct value start[2], size[2], demand;
    struct proposition present;
};

struct tasks {
    int32_t count, axes;
    struct task *items; /* without those that are surely absent */
    struct value capacity;
    struct proposition nonnegative; /* all sizes, demands and the capacity are */
};

/* Of a cumulative or a no-overlap. The latter has demands and a capacity of 1. */
struct tasks mpri_tasks_of(struct engine *e, struct call call);
/* Along that axis, `a` ends no later than `b` starts. */
struct proposition mpri_precedes(struct engine *e, const struct task *a, const struct task *b,
                                 int32_t axis);

#endif
