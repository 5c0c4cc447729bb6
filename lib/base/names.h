/* Optional names for numbered items. Unnamed items cost nothing. */
#ifndef MPRI_NAMES_H
#define MPRI_NAMES_H

#include "base/hash.h"

/* Empty when zeroed. */
struct names {
    struct arena text;
    VEC(const char *) by_index;
    struct index_table lookup; /* built by the first search, for the first `indexed` items */
    size_t indexed;
};

/* NULL removes the name. False if memory runs out. */
bool mpri_names_set(const mpr_allocator *allocator, struct names *names, int32_t index,
                    const char *name);
const char *mpri_names_get(const struct names *names, int32_t index);
/* The first item with that name, or MPR_NONE. */
int32_t mpri_names_find(const mpr_allocator *allocator, struct names *names, const char *name,
                        size_t length);
void mpri_names_free(const mpr_allocator *allocator, struct names *names);

/* Whether the first `length` bytes are the same but for the case of ASCII letters. */
bool mpri_same_ignoring_case(const char *a, const char *b, size_t length);
/* The same for two whole texts. */
bool mpri_equal_ignoring_case(const char *a, const char *b);
/* The edits, ignoring case, that turn one word into the other; for "did you mean". For very
 * long words it is an upper bound, but still 0 just if they are the same. */
size_t mpri_edit_distance(const char *a, size_t a_length, const char *b, size_t b_length);

#endif
