#include "base/names.h"

bool mpri_names_set(const mpr_allocator *allocator, struct names *names, int32_t index,
                    const char *name) {
    size_t at = (size_t)index;
    if (!name && at >= names->by_index.count)
        return true;
    char *copy = NULL;
    if (name) {
        size_t bytes = strlen(name) + 1;
        copy = mpri_arena_alloc(allocator, &names->text, bytes, 1);
        if (!copy)
            return false;
        memcpy(copy, name, bytes);
    }
    while (names->by_index.count <= at)
        if (!VEC_PUSH(allocator, names->by_index, NULL))
            return false;
    names->by_index.items[at] = copy;
    if (at < names->indexed) {
        mpri_index_free(allocator, &names->lookup);
        names->indexed = 0;
    }
    return true;
}

const char *mpri_names_get(const struct names *names, int32_t index) {
    return (size_t)index < names->by_index.count ? names->by_index.items[index] : NULL;
}

static bool is_named(const char *have, const char *name, size_t length) {
    return have && strncmp(have, name, length) == 0 && have[length] == '\0';
}

static int32_t find_indexed(const struct names *names, const char *name, size_t length) {
    struct probe probe = mpri_probe(&names->lookup, mpri_hash_text(name, length));
    for (int32_t i; (i = mpri_probe_next(&names->lookup, &probe)) != MPR_NONE;)
        if (is_named(names->by_index.items[i], name, length))
            return i;
    return MPR_NONE;
}

int32_t mpri_names_find(const mpr_allocator *allocator, struct names *names, const char *name,
                        size_t length) {
    for (; names->indexed < names->by_index.count; names->indexed++) {
        const char *next = names->by_index.items[names->indexed];
        if (next && find_indexed(names, next, strlen(next)) == MPR_NONE &&
            !mpri_index_insert(allocator, &names->lookup, mpri_hash_text(next, strlen(next)),
                               (int32_t)names->indexed))
            break;
    }
    int32_t found = find_indexed(names, name, length);
    /* Items are left here only if the table could not grow. */
    for (size_t i = names->indexed; found == MPR_NONE && i < names->by_index.count; i++)
        if (is_named(names->by_index.items[i], name, length))
            found = (int32_t)i;
    return found;
}

void mpri_names_free(const mpr_allocator *allocator, struct names *names) {
    mpri_arena_free(allocator, &names->text);
    VEC_FREE(allocator, names->by_index);
    mpri_index_free(allocator, &names->lookup);
    names->indexed = 0;
}

static int lower_case(char c) { return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c; }

bool mpri_same_ignoring_case(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (lower_case(a[i]) != lower_case(b[i]))
            return false;
    return true;
}

bool mpri_equal_ignoring_case(const char *a, const char *b) {
    return mpri_same_ignoring_case(a, b, strlen(a) + 1);
}

size_t mpri_edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    enum { LONGEST = 64 };
    if (a_length > LONGEST || b_length > LONGEST) {
        size_t same = 0;
        while (same < a_length && same < b_length && lower_case(a[same]) == lower_case(b[same]))
            same++;
        return a_length + b_length - 2 * same;
    }
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            size_t replace = diagonal + (lower_case(a[i]) != lower_case(b[j]));
            size_t skip = 1 + (row[j] < row[j + 1] ? row[j] : row[j + 1]);
            diagonal = row[j + 1];
            row[j + 1] = replace < skip ? replace : skip;
        }
    }
    return row[b_length];
}
