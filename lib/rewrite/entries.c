/* Merging the entries of a row. Few rows name a column twice, so the cheapest tests for that come
 * first. */
#include "rewrite/internals.h"

/* Sets and clears a bit for each column, where the places would take a word. */
static bool has_repeats(struct engine *e, const int32_t *columns, size_t count) {
    mpri_pad(e, &e->internals->seen_columns, (size_t)mpri_column_count(e) / 32 + 1);
    uint32_t *seen = (uint32_t *)e->internals->seen_columns.items;
    uint32_t repeats = 0;
    for (size_t k = 0; k < count; k++) {
        uint32_t column = (uint32_t)columns[k];
        repeats |= seen[column / 32] >> column % 32;
        seen[column / 32] |= UINT32_C(1) << column % 32;
    }
    for (size_t k = 0; k < count; k++)
        seen[(uint32_t)columns[k] / 32] = 0;
    return repeats % 2 != 0;
}

/* Returns how many entries are left. */
static size_t add_up_repeats(struct engine *e, int32_t *columns, double *values, size_t count) {
    mpri_pad(e, &e->internals->positions, (size_t)mpri_column_count(e));
    int32_t *positions = e->internals->positions.items;
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        int32_t position = positions[columns[k]];
        if (position != 0) {
            values[position - 1] = mpri_net(values[position - 1], values[k]);
        } else {
            columns[kept] = columns[k];
            values[kept++] = values[k];
            positions[columns[k]] = (int32_t)kept;
        }
    }
    for (size_t k = 0; k < kept; k++)
        positions[columns[k]] = 0;
    return kept;
}

/* Whether the columns rise, or else differ in their last six bits. */
static inline bool surely_differ(const int32_t *columns, size_t count) {
    enum { MOST_BY_BITS = 16 };
    if (count <= 2)
        return count < 2 || columns[0] != columns[1];
    size_t k = 0;
    for (uint64_t seen = 0; count <= MOST_BY_BITS && k < count; k++) {
        uint64_t bit = UINT64_C(1) << (columns[k] & 63);
        if (seen & bit)
            break;
        seen |= bit;
    }
    if (k < count)
        for (k = 1; k < count && columns[k - 1] < columns[k];)
            k++;
    return k == count;
}

static MPRI_RARE size_t merge_slowly(struct engine *e, int32_t *columns, double *values,
                                     size_t count, bool may_repeat) {
    if (may_repeat && has_repeats(e, columns, count))
        count = add_up_repeats(e, columns, values, count);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        mpri_check_coefficient(e, values[k]);
        columns[kept] = columns[k];
        values[kept] = values[k];
        kept += values[k] != 0;
    }
    return kept;
}

void mpri_merge_entries(struct engine *e, struct entries *row) {
    size_t count = row->columns->count - row->first;
    int32_t *columns = count > 0 ? row->columns->items + row->first : NULL;
    double *values = count > 0 ? row->values->items + row->first : NULL;
    double least = 1;
    double total = row->constant;
    for (size_t k = 0; k < count; k++) {
        least = mpri_min(least, fabs(values[k]));
        total += values[k];
    }
    bool may_repeat = !surely_differ(columns, count);
    if (may_repeat || least == 0)
        mpri_truncate_entries(row,
                              row->first + merge_slowly(e, columns, values, count, may_repeat));
    mpri_check_coefficient(e, total);
}
