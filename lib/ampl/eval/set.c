/* Sets of tuples: hashing, slicing, sorting, and the stack of temporaries. */
#include "ampl/session.h"
#include "base/sort.h"

/* The members of a set, grouped by the components in `mask`. */
struct slices {
    struct slices *next;
    uint32_t mask;
    struct set keys;
    int32_t *starts, *positions;
};

/* Up to this many members, a scan beats a hash table. */
enum { SMALL_SET = 6 };

static const value *stored(const struct set *set, size_t position) {
    return set->members.items + position * (size_t)set->dimension;
}

static uint64_t hash_tuple(const value *tuple, int32_t dimension) {
    uint64_t hash = 0;
    for (int32_t k = 0; k < dimension; k++)
        hash = mpri_hash_mix(hash, tuple[k] ^ (tuple[k] >> 32));
    return hash;
}

int32_t mpri_ampl_set_search(mpr_ampl *s, struct set *set, const value *tuple) {
    if (set->count <= SMALL_SET) {
        for (int32_t i = 0; i < set->count; i++)
            if (mpri_ampl_is_at(set, i, tuple))
                return set->last_found = i;
        return MPR_NONE;
    }
    for (size_t i = set->lookup.count; i < (size_t)set->count; i++)
        if (!mpri_index_insert(s->allocator, &set->lookup,
                               hash_tuple(stored(set, i), set->dimension), (int32_t)i))
            mpri_ampl_out_of_memory(s);
    struct probe probe = mpri_probe(&set->lookup, hash_tuple(tuple, set->dimension));
    for (int32_t i; (i = mpri_probe_next(&set->lookup, &probe)) != MPR_NONE;)
        if (mpri_ampl_is_at(set, i, tuple))
            return set->last_found = i;
    return MPR_NONE;
}

void mpri_ampl_check_set_size(mpr_ampl *s, double count) {
    if (!(count <= MAX_MEMBERS))
        mpri_ampl_fail_as(s, MPR_ERROR_LIMIT, NULL,
                          "a set of %s members is beyond the limit of %d members in one set",
                          mpri_number(count).text, MAX_MEMBERS);
}

void mpri_ampl_set_append(mpr_ampl *s, struct set *set, const value *tuple) {
    mpri_ampl_check_set_size(s, set->count + 1.0);
    RESERVE(s, set->members, set->dimension + 1);
    for (int32_t k = 0; k < set->dimension; k++)
        set->members.items[set->members.count++] = tuple[k];
    set->count++;
}

int32_t mpri_ampl_set_add(mpr_ampl *s, struct set *set, const value *tuple) {
    int32_t position = mpri_ampl_set_find(s, set, tuple);
    if (position != MPR_NONE)
        return position;
    mpri_ampl_set_append(s, set, tuple);
    return set->count - 1;
}

static void project(const value *tuple, uint32_t mask, value *key) {
    for (; mask; mask >>= 1, tuple++)
        if (mask & 1)
            *key++ = *tuple;
}

static void group_members(mpr_ampl *s, const struct set *set, struct slices *slices,
                          uint32_t mask) {
    value tuple[MAX_DIMENSION] = {0};
    value key[MAX_DIMENSION] = {0};
    size_t count = (size_t)set->count;
    for (uint32_t bits = mask; bits; bits >>= 1)
        slices->keys.dimension += (int32_t)(bits & 1);
    slices->positions = need(s, mpri_alloc(s->allocator, 2 * count, sizeof(int32_t)));
    slices->starts = need(s, mpri_alloc_zeroed(s->allocator, count + 2, sizeof(int32_t)));
    int32_t *group = slices->positions + count;
    for (int32_t i = 0; i < set->count; i++) {
        mpri_ampl_set_tuple(set, i, tuple);
        project(tuple, mask, key);
        group[i] = mpri_ampl_set_add(s, &slices->keys, key);
        slices->starts[group[i] + 2]++;
    }
    for (int32_t g = 0; g < slices->keys.count; g++)
        slices->starts[g + 2] += slices->starts[g + 1];
    for (int32_t i = 0; i < set->count; i++)
        slices->positions[slices->starts[group[i] + 1]++] = i;
    slices->mask = mask; /* last, so that an unfinished grouping is never found */
}

struct slice mpri_ampl_set_slice(mpr_ampl *s, struct set *set, uint32_t mask, const value *tuple) {
    if (set->count == 0 || mask == 0)
        return (struct slice){NULL, set->count};
    struct slices *slices = set->slices;
    while (slices && slices->mask != mask)
        slices = slices->next;
    if (!slices) {
        slices = need(s, mpri_alloc_zeroed(s->allocator, 1, sizeof *slices));
        slices->next = set->slices;
        set->slices = slices;
        group_members(s, set, slices, mask);
    }
    value key[MAX_DIMENSION] = {0};
    project(tuple, mask, key);
    int32_t group = mpri_ampl_set_find(s, &slices->keys, key);
    if (group == MPR_NONE)
        return (struct slice){NULL, 0};
    return (struct slice){slices->positions + slices->starts[group],
                          slices->starts[group + 1] - slices->starts[group]};
}

static void drop_indices(mpr_ampl *s, struct set *set) {
    mpri_index_free(s->allocator, &set->lookup);
    while (set->slices) {
        struct slices *slices = set->slices;
        set->slices = slices->next;
        mpri_ampl_set_clear(s, &slices->keys);
        mpri_free(s->allocator, slices->starts);
        mpri_free(s->allocator, slices->positions);
        mpri_free(s->allocator, slices);
    }
}

void mpri_ampl_set_clear(mpr_ampl *s, struct set *set) {
    drop_indices(s, set);
    VEC_FREE(s->allocator, set->members);
    *set = (struct set){.dimension = set->dimension};
}

void mpri_ampl_set_free(mpr_ampl *s, struct set *set) {
    if (set)
        mpri_ampl_set_clear(s, set);
    mpri_free(s->allocator, set);
}

struct set *mpri_ampl_temporary(mpr_ampl *s, int32_t dimension) {
    RESERVE(s, s->temporaries, 1);
    struct set *set = need(s, mpri_alloc(s->allocator, 1, sizeof *set));
    *set = (struct set){.dimension = dimension};
    s->temporaries.items[s->temporaries.count++] = set;
    return set;
}

void mpri_ampl_release(mpr_ampl *s, size_t mark) {
    while (s->temporaries.count > mark)
        mpri_ampl_set_free(s, s->temporaries.items[--s->temporaries.count]);
}

struct set *mpri_ampl_keep(mpr_ampl *s, struct set *set, size_t mark) {
    if (s->temporaries.count == mark || s->temporaries.items[s->temporaries.count - 1] != set) {
        struct set *copy = mpri_ampl_temporary(s, set->dimension);
        if (!VEC_COPY(s->allocator, copy->members, set->members))
            mpri_ampl_out_of_memory(s);
        copy->count = set->count;
        copy->is_range = set->is_range;
        copy->first = set->first;
        copy->step = set->step;
        set = copy;
    }
    s->temporaries.count--;
    mpri_ampl_release(s, mark);
    return set;
}

int mpri_ampl_compare(const mpr_ampl *s, value a, value b) {
    if (is_number(a) && is_number(b))
        return (number_of(a) > number_of(b)) - (number_of(a) < number_of(b));
    if (is_number(a) || is_number(b))
        return is_number(a) ? -1 : 1;
    return strcmp(text_of(s, index_of(a)), text_of(s, index_of(b)));
}

static int ascending_order(const void *s, const void *a, const void *b) {
    return mpri_ampl_compare(s, *(const value *)a, *(const value *)b);
}

static int descending_order(const void *s, const void *a, const void *b) {
    return ascending_order(s, b, a);
}

void mpri_ampl_set_sort(mpr_ampl *s, struct set *set, bool descending) {
    drop_indices(s, set);
    /* A range that is turned round is listed, since steps from its other end round differently. */
    if (set->is_range && (set->step < 0) != descending) {
        RESERVE(s, set->members, set->count);
        for (int32_t i = 0; i < set->count; i++)
            set->members.items[set->members.count++] = mpri_ampl_component(set, i, 0);
        set->is_range = false;
    }
    mpri_sort_with(set->members.items, set->members.count, sizeof(value),
                   descending ? descending_order : ascending_order, s);
}
