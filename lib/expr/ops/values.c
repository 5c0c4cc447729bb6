/* Operators on which items are equal: alldiff and numberof. */
#include "expr/ops/ops.h"

/* The value of alldiff has no memory to sort in. It sorts one block of items at a time on the
 * stack and looks the later ones up in it, which takes n^2 / BLOCK searches. */
enum { BLOCK = 512 };

static int32_t first_not_below(const double *sorted, int32_t count, double x) {
    int32_t low = 0;
    while (low < count) {
        int32_t middle = low + (count - low) / 2;
        if (sorted[middle] < x)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static double alldiff_value(const struct parts *node, const double *x, double tolerance) {
    double sorted[BLOCK];
    for (int64_t from = 0; from < node->count; from += BLOCK) {
        int32_t count = 0;
        for (int64_t i = from; i < node->count; i++) {
            int32_t at = first_not_below(sorted, count, x[i]);
            if ((at < count && sorted[at] - x[i] <= tolerance) ||
                (at > 0 && x[i] - sorted[at - 1] <= tolerance))
                return 0;
            if (count < BLOCK) {
                memmove(sorted + at + 1, sorted + at, (size_t)(count++ - at) * sizeof *sorted);
                sorted[at] = x[i];
            }
        }
    }
    return 1;
}

/* Pairs are compared only while that is cheap. */
static struct interval alldiff_range(const struct parts *node, const struct interval *x) {
    bool apart = node->count <= BLOCK;
    for (int32_t i = 0; i < node->count && i < BLOCK; i++) {
        for (int32_t j = 0; j < i && (apart || mpri_is_point(x[i])); j++) {
            if (mpri_surely_equal(x[i], x[j]))
                return mpri_point(0);
            /* Values that differ by rounding alone count as equal. */
            apart = apart && !mpri_overlap(x[i], (struct interval){x[j].lo - 1e-9, x[j].hi + 1e-9});
        }
    }
    return mpri_verdict(apart, false);
}

static int32_t twice_the_items(const struct parts *node) {
    return node->count < INT32_MAX / 2 ? 2 * node->count : INT32_MAX;
}

const struct operator mpri_op_alldiff = {
    .name = "alldiff",
    OPERANDS(0, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = alldiff_value,
    .range = alldiff_range,
    .tested_values = twice_the_items,
    .is_symmetric = true,
};

static double numberof_value(const struct parts *node, const double *x, double tolerance) {
    int32_t count = 0;
    for (int32_t i = 1; i < node->count; i++)
        count += mpri_equal(x[0], x[i], tolerance);
    return count;
}

static struct interval numberof_range(const struct parts *node, const struct interval *x) {
    struct interval count = {0, 0};
    for (int32_t i = 1; i < node->count; i++) {
        count.lo += mpri_surely_equal(x[0], x[i]);
        count.hi += mpri_overlap(x[0], x[i]);
    }
    return count;
}

/* If every item that can equal the target is needed, they all do. */
static void numberof_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct interval target = x[0];
    if (result.lo <= numberof_range(node, x).hi - 1)
        return;
    for (int32_t i = 1; i < node->count; i++) {
        if (mpri_overlap(target, x[i])) {
            mpri_restrict(&x[i], target);
            mpri_restrict(&x[0], x[i]);
        }
    }
}

const struct operator mpri_op_numberof = {
    .name = "numberof",
    OPERANDS(1, ANY_NUMBER),
    .strictness = UNDEFINED_HANDLED,
    .value = numberof_value,
    .range = numberof_range,
    .narrow = numberof_narrow,
    .is_integral = mpri_always_integral,
};
