/* mpr_parse and mpr_print. */
#include "support/solving.h"

#include <stdlib.h>

static char *printed(mpr_expr e) {
    size_t length;
    ck_assert_int_eq(mpr_print(m, e, 0, NULL, &length), MPR_OK);
    char *text = malloc(length + 1);
    ck_assert_int_eq(mpr_print(m, e, length + 1, text, NULL), MPR_OK);
    ck_assert_uint_eq(strlen(text), length);
    return text;
}

static void assert_round_trip(mpr_expr e) {
    char *text = printed(e);
    ck_assert_msg(mpr_parse(m, text) == e, "%.900s: %.900s", text, mpr_error_text(m));
    free(text);
}

START_TEST(text_builds_what_the_builders_do) {
    mpr_expr x = real("x", 0, 9);
    mpr_expr y[] = {real("y[1]", 0, 9), real("y[2]", 0, 9)};
    ck_assert_int_eq(mpr_parse(m, "x = 0 or x >= 4 * 5"),
                     mpr_or(m, mpr_eq(m, x, k(0)), mpr_ge(m, x, k(20))));
    ck_assert_int_eq(mpr_parse(m, "sum {i in 1..2} i * y[i] - 3"),
                     mpr_sum(m, 2, y, (double[]){1, 2}, -3));
    ck_assert_int_eq(mpr_parse(m, "-x^2"), mpr_neg(m, mpr_pow(m, x, k(2))));
    ck_assert_int_eq(mpr_parse(m, "x + abs(y[1] +)"), MPR_NONE);
    assert_mentions(mpr_error_text(m), "column 15: expected an expression");
    mpr_error_clear(m);
    ck_assert_int_eq(mpr_parse(m, "2 * y[3]"), MPR_NONE);
    assert_mentions(mpr_error_text(m), "column 5: the model has nothing named y[3]");
}
END_TEST

START_TEST(ordinary_expressions_print_as_they_were_written) {
    static const char *const texts[] = {"2*x - y + 0.5",
                                        "-x*y + 3*(x/y) - (x + y)",
                                        "x >= 1 ==> y = 0 else not (y < 2)",
                                        "(x + 1)^(-2)",
                                        "if x > 0 then max(x, y, 3) else -1",
                                        "<<1, 2; 0, 1, 3>> x",
                                        "<<1; -1, 1>> (x + y, 1)",
                                        "x in interval[0, 1] union integer[3, Infinity]",
                                        "0 <= x <= Infinity complements y - 1",
                                        "count(x > 1, y > 1) <= 1 and numberof 2 in (x, y) = 1",
                                        "element(x, 1, y, 7)",
                                        "cumulative((x, y), (2, 3), (1, 2), 2)",
                                        "not no_overlap((x, y), (2, 3), (x > 1, 1))",
                                        "circuit((x, y, 0), 0)"};
    real("x", 0, 9);
    real("y", 0, 9);
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        char *text = printed(mpr_parse(m, texts[i]));
        ck_assert_str_eq(text, texts[i]);
        free(text);
    }
}
END_TEST

static double random_number(uint64_t *seed) {
    static const double numbers[] = {0, 1, -1, 2, -3, 0.1, -2.5, 1.0 / 3, 1e20, -5e-324};
    return numbers[draw(seed, sizeof numbers / sizeof *numbers)];
}

/* Draws operands and data until the operator takes them. */
static mpr_expr random_node(uint64_t *seed, int32_t op) {
    for (int attempt = 0; attempt < 100000; attempt++) {
        mpr_expr operands[4];
        double data[7];
        for (int i = 0; i < 4; i++)
            operands[i] = draw(seed, 5) ? draw(seed, mpr_node_count(m)) : k(random_number(seed));
        for (int i = 0; i < 7; i++)
            data[i] = draw(seed, 12) ? random_number(seed) : (draw(seed, 2) - 0.5) * HUGE_VAL;
        int32_t count = draw(seed, 5);
        if (op == MPR_OP_REGULAR) /* hardly any drawn data make an automaton */
            return mpr_regular(m, count, operands, draw(seed, 3) - 1, 2, 2,
                               (int32_t[]){2, draw(seed, 3), 0, 1}, 1, 1, (int32_t[]){2});
        mpr_expr e = op == MPR_OP_PIECEWISE && draw(seed, 2)
                         ? mpr_piecewise(m, operands[0], 2, data, 3, data + 2, data[5])
                         : mpr_node(m, op, count, operands, draw(seed, 2) * draw(seed, 8), data);
        mpr_error_clear(m);
        if (e != MPR_NONE)
            return e;
    }
    ck_abort_msg("no node of %s was built", mpr_op_name(m, op));
    return MPR_NONE;
}

START_TEST(every_operator_parses_back_to_the_same_node) {
    static const char *const names[] = {
        "x",    "x",         NULL,   "y[1,'a b']", "y[01]", "sum", "exp",   "_1",
        "it's", "1e3",       "a\nb", "\xff",       "größe", "",    "z[-2]", "solve_result",
        "lb",   "w['a''b']", "w[a]"};
    uint64_t seed = (uint64_t)_i;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        assert_round_trip(real(names[i], 0, 1));
    for (int round = 0; round < 8; round++)
        for (int32_t op = MPR_OP_SUM; mpr_op_name(m, op); op++)
            assert_round_trip(random_node(&seed, op));
}
END_TEST

START_TEST(deep_and_shared_expressions_have_short_texts) {
    mpr_expr x = real("x", 0, 1);
    mpr_expr deep = x;
    mpr_expr shared = x;
    for (int i = 0; i < 100000; i++) {
        deep = i % 2 ? mpr_add(m, deep, x) : mpr_forall(m, 1, &deep);
        shared = mpr_mul(m, shared, shared);
    }
    size_t length;
    mpr_print(m, shared, 0, NULL, &length);
    ck_assert_uint_lt(length, 40 * 100000);
    assert_round_trip(deep);
    assert_round_trip(shared);
}
END_TEST

START_TEST(short_buffers_and_bad_arguments) {
    char buffer[4];
    size_t length;
    ck_assert_int_eq(mpr_print(m, mpr_abs(m, real("x", 0, 1)), sizeof buffer, buffer, &length),
                     MPR_OK);
    ck_assert_str_eq(buffer, "abs");
    ck_assert_uint_eq(length, 6);
    ck_assert_int_eq(mpr_print(NULL, 0, 0, NULL, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_print(m, 99, 0, NULL, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_print(m, 0, 1, NULL, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_parse(NULL, "1"), MPR_NONE);
    ck_assert_int_eq(mpr_parse(m, NULL), MPR_NONE);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("text", &tests);
    tcase_add_test(tests, text_builds_what_the_builders_do);
    tcase_add_test(tests, ordinary_expressions_print_as_they_were_written);
    tcase_add_loop_test(tests, every_operator_parses_back_to_the_same_node, 0, 30);
    tcase_add_test(tests, deep_and_shared_expressions_have_short_texts);
    tcase_add_test(tests, short_buffers_and_bad_arguments);
    return suite;
}
