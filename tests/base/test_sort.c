/* The stable sort, on runs that fit its buffer and on runs that do not. */
#include "base/sort.h"
#include "support/solving.h"

#include <stdlib.h>

struct item {
    int key, place, padding;
};

static int by_key(const void *left, const void *right) {
    return ((const struct item *)left)->key - ((const struct item *)right)->key;
}

static int by_key_and_place(const void *left, const void *right) {
    int order = by_key(left, right);
    return order ? order : ((const struct item *)left)->place - ((const struct item *)right)->place;
}

START_TEST(ties_keep_their_order) {
    enum { MOST = 30000 };
    static struct item items[MOST], expected[MOST];
    uint64_t seed = 1;
    for (int count = 0; count <= MOST; count += 1 + count / 2) {
        for (int i = 0; i < count; i++) {
            int noise = draw(&seed, MOST);
            const int keys[] = {noise, noise % 3, -i / 5, i + noise % 50, i % 2000};
            items[i] = expected[i] = (struct item){keys[_i], i, noise};
        }
        mpri_sort(items, (size_t)count, sizeof *items, by_key);
        qsort(expected, (size_t)count, sizeof *expected, by_key_and_place);
        ck_assert_msg(memcmp(items, expected, sizeof items) == 0, "of %d items", count);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("sort", &tests);
    tcase_add_loop_test(tests, ties_keep_their_order, 0, 5);
    return suite;
}
