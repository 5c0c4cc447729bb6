/* Values, and sets of tuples of them. */
#ifndef MPRI_AMPL_SET_H
#define MPRI_AMPL_SET_H

#include "base/hash.h"

#include <mpreform/ampl.h>

#include <math.h>

enum { MAX_DIMENSION = 20, MAX_MEMBERS = 100000000 };

/* A number, an interned string or an expression of the model. The last two hide in the bits of a
 * NaN, so tuples are hashed and compared as plain words. */
typedef uint64_t value;

#define TAG_STRING UINT64_C(0xfffa000000000000)
#define TAG_NODE UINT64_C(0xfffb000000000000)
#define UNSET UINT64_C(0xfffc000000000000)
#define IN_PROGRESS UINT64_C(0xfffd000000000000)

static inline bool is_number(value v) { return v < TAG_STRING; }
static inline bool is_string(value v) { return v >> 48 == TAG_STRING >> 48; }
static inline bool is_node(value v) { return v >> 48 == TAG_NODE >> 48; }
static inline int32_t index_of(value v) { return (int32_t)(v & INT32_MAX); }
static inline value of_string(int32_t symbol) { return TAG_STRING | (uint32_t)symbol; }

static inline value of_number(double number) {
    value v;
    number += 0.0; /* -0 is 0 */
    memcpy(&v, &number, sizeof v);
    return v;
}

static inline double number_of(value v) {
    double number;
    memcpy(&number, &v, sizeof number);
    return number;
}

/* Tuples in the order of their adding. Empty when zeroed, apart from `dimension`. */
struct set {
    int32_t dimension, count;
    bool is_range; /* the members are first + k * step, and are not stored */
    double first, step;
    VEC(value) members;
    int32_t last_found;
    struct index_table lookup; /* holds the first lookup.count members; filled on demand */
    struct slices *slices;
};

/* The positions of the members that agree in some components, ascending. */
struct slice {
    const int32_t *positions;
    int32_t count;
};

static inline value mpri_ampl_component(const struct set *set, int32_t position, int32_t k) {
    return set->is_range
               ? of_number(set->first + position * set->step)
               : set->members.items[(size_t)position * (size_t)set->dimension + (size_t)k];
}

static inline void mpri_ampl_set_tuple(const struct set *set, int32_t position, value *tuple) {
    for (int32_t k = 0; k < set->dimension; k++)
        tuple[k] = mpri_ampl_component(set, position, k);
}

/* For a set that is not a range. */
static inline bool mpri_ampl_is_at(const struct set *set, int32_t position, const value *tuple) {
    const value *member = set->members.items + (size_t)position * (size_t)set->dimension;
    for (int32_t k = 0; k < set->dimension; k++)
        if (member[k] != tuple[k])
            return false;
    return true;
}

/* mpri_ampl_set_find, once its guesses have failed. */
int32_t mpri_ampl_set_search(mpr_ampl *s, struct set *set, const value *tuple);

/* The tuple's position, or MPR_NONE. Members are mostly asked for in their own order, so the last
 * one that was found and the next are tried first. */
static inline int32_t mpri_ampl_set_find(mpr_ampl *s, struct set *set, const value *tuple) {
    if (set->is_range) {
        double steps = (number_of(*tuple) - set->first) / set->step + 0.5; /* NaN for a string */
        return steps >= 0 && steps < set->count &&
                       mpri_ampl_component(set, (int32_t)steps, 0) == *tuple
                   ? (int32_t)steps
                   : MPR_NONE;
    }
    int32_t last = set->last_found;
    if (last < set->count && mpri_ampl_is_at(set, last, tuple))
        return last;
    if (last + 1 < set->count && mpri_ampl_is_at(set, last + 1, tuple))
        return ++set->last_found;
    return mpri_ampl_set_search(s, set, tuple);
}

/* Adds a tuple that is known to be new. */
void mpri_ampl_set_append(mpr_ampl *s, struct set *set, const value *tuple);
/* Adds the tuple unless it is there, and returns its position. */
int32_t mpri_ampl_set_add(mpr_ampl *s, struct set *set, const value *tuple);
/* The members that equal `tuple` in the components whose bit is set in `mask`. */
struct slice mpri_ampl_set_slice(mpr_ampl *s, struct set *set, uint32_t mask, const value *tuple);
void mpri_ampl_set_clear(mpr_ampl *s, struct set *set);
void mpri_ampl_set_free(mpr_ampl *s, struct set *set);
/* Fails if a set of `count` members is beyond the limit. */
void mpri_ampl_check_set_size(mpr_ampl *s, double count);

/* Temporary sets lie on a stack of the session, so that an error loses none. */
struct set *mpri_ampl_temporary(mpr_ampl *s, int32_t dimension);
/* Frees those made since the stack had `mark` of them. */
void mpri_ampl_release(mpr_ampl *s, size_t mark);
/* A set with the same members that the caller owns: the newest temporary itself, or a copy. */
struct set *mpri_ampl_keep(mpr_ampl *s, struct set *set, size_t mark);

/* Orders numbers by size, before strings by their bytes. */
int mpri_ampl_compare(const mpr_ampl *s, value a, value b);
/* Sorts a one-dimensional set. */
void mpri_ampl_set_sort(mpr_ampl *s, struct set *set, bool descending);

#endif
