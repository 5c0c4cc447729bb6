/* What the rules of the global constraints share. In their formulations g is the guard, and [c] is
 * the condition c as 0 or 1.
 *
 * Each constraint has a definition in plain logic, which serves where it must fail and wherever
 * nothing better applies. Its other rules mostly say that it holds. */
#ifndef MPRI_RULES_GLOBALS_H
#define MPRI_RULES_GLOBALS_H

#include "expr/ops/globals.h"
#include "rewrite/rules/shared.h"

/* The site's operator, operands and data, in a copy that lasts while nodes are built. */
struct call mpri_call_at(struct engine *e, const struct site *site);

static inline struct proposition mpri_equals(struct engine *e, struct value a, double number) {
    return mpri_between(e, number, a, number);
}
/* False if the item's sure range or its integrality rules that out. */
static inline bool mpri_may_equal(struct engine *e, struct value a, double number) {
    struct proposition equals = mpri_equals(e, a, number);
    return equals.node != MPR_NONE || !equals.negated;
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

/* Gives an integer item of at most `most` values a binary for each, from which its tests are then
 * read. Returns whether they will be. */
bool mpri_share_values(struct engine *e, struct value item, double most);

/* g => lower <= the draft <= upper */
static inline void mpri_post_guarded(struct engine *e, const struct site *site, double lower,
                                     double upper) {
    mpri_post_if(e, site->guard, (struct interval){lower, upper}, INTERVAL_ALL);
}

/* g => the definition, or its negation where the site's constraint must fail. */
static inline void mpri_imply_definition(struct engine *e, const struct site *site,
                                         struct proposition definition) {
    mpri_imply(e, site->guard, site->direction == MPR_ABOVE ? mpri_not(definition) : definition);
}

/* A comparison in a definition takes a node or two, a binary and a row or two. */
enum { TERMS_OF_A_TEST = 6 + 3 * TERMS_OF_A_LINE };

#endif
