/* Numbers as text, against printf and strtod. */
#include "base/number.h"
#include "support/solving.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_as_printf(double value) {
    char expected[40];
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(expected, sizeof expected, "%.*g", digits, value);
        if (strtod(expected, NULL) == value)
            break;
    }
    /* Check would write down each assertion that passes, which takes far longer than the test. */
    if (strcmp(mpri_number(value).text, expected) != 0)
        ck_abort_msg("%s is written as %s", expected, mpri_number(value).text);
}

static void assert_with_neighbours(double value) {
    assert_as_printf(value);
    assert_as_printf(nextafter(value, 0));
    assert_as_printf(-nextafter(value, HUGE_VAL));
}

START_TEST(powers_of_two_and_ten_and_their_neighbours) {
    for (int exponent = -20; exponent < 55; exponent++)
        assert_with_neighbours(ldexp(1, exponent));
    for (int exponent = -6; exponent < 17; exponent++) {
        char text[8];
        (void)snprintf(text, sizeof text, "1e%d", exponent);
        assert_with_neighbours(strtod(text, NULL));
    }
}
END_TEST

/* Few bits make ties in the rounding, and few digits make short texts. */
START_TEST(random_numbers_of_each_size) {
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        double high = 1 + draw(&seed, 1 << 26), low = draw(&seed, 1 << 26);
        int size = draw(&seed, 70) - 16, decimals = draw(&seed, 12);
        assert_with_neighbours(ldexp(ldexp(high, 26) + low, size - 52));
        assert_with_neighbours(ldexp(high, size - 26));
        assert_with_neighbours(high / pow(10, decimals));
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("number", &tests);
    tcase_add_test(tests, powers_of_two_and_ten_and_their_neighbours);
    tcase_add_test(tests, random_numbers_of_each_size);
    return suite;
}
