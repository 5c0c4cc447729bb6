/* Depth and sharing: no recursion, and no growth beyond the size of the input. */
#include "support/small_stack.h"
#include "support/solving.h"

enum { DEPTH = 1000000 };

struct chain {
    int kind;
    mpr_code code;
    double value;
    mpr_size size;
};

static mpr_expr deepen(int kind, mpr_expr inner, mpr_expr x, int level) {
    if (kind == 0)
        return mpr_add(m, inner, x);
    if (kind == 1)
        return level % 2 ? mpr_abs(m, inner) : mpr_sub(m, x, inner);
    mpr_expr test = mpr_ge(m, x, k(level % 7));
    return level % 3 == 0   ? mpr_not(m, inner)
           : level % 3 == 1 ? mpr_or(m, inner, test)
                            : mpr_xor(m, inner, test);
}

static double deepen_value(int kind, double inner, double x, int level) {
    if (kind == 0)
        return inner + x;
    if (kind == 1)
        return level % 2 ? fabs(inner) : x - inner;
    bool test = x >= level % 7;
    return level % 3 == 0 ? inner == 0 : level % 3 == 1 ? inner != 0 || test : (inner != 0) != test;
}

static void *run_chain(void *argument) {
    struct chain *chain = argument;
    mpr_expr x = integer("x", -8, 8);
    mpr_expr top = real("y", -3, 3);
    for (int level = 0; level < DEPTH; level++)
        top = deepen(chain->kind, top, x, level);
    mpr_minimize(m, NULL, top);
    mpr_program *program = NULL;
    chain->code = mpr_check(m, (double[]){4, 1.5}, &solution);
    chain->value = mpr_solution_objective(solution);
    if (chain->code == MPR_OK)
        chain->code = mpr_reformulate(m, NULL, &program);
    if (program)
        chain->size = *mpr_program_size(program);
    mpr_program_free(program);
    return NULL;
}

START_TEST(a_million_nested_operators_fit_a_small_stack) {
    struct chain chain = {.kind = _i};
    run_on_stack(256 << 10, run_chain, &chain);
    ck_assert_msg(chain.code == MPR_OK, "%s", mpr_error_text(m));
    double expected = 1.5;
    for (int level = 0; level < DEPTH; level++)
        expected = deepen_value(_i, expected, 4, level);
    ck_assert_double_eq(chain.value, expected);
    ck_assert_int_ge(chain.size.columns, _i == 0 ? 2 : DEPTH / 10);
    ck_assert_int_le(chain.size.nonzeros, _i == 0 ? 0 : 20 * DEPTH);
}
END_TEST

START_TEST(shared_prefix_sums_stay_linear_in_size) {
    enum { N = 3000 };
    mpr_expr stock = k(0);
    mpr_expr made[N];
    for (int t = 0; t < N; t++) {
        made[t] = real(NULL, 0, 3);
        stock = mpr_sub(m, mpr_add(m, stock, made[t]), k(t % 3));
        mpr_require(m, NULL, mpr_ge(m, stock, k(0)));
    }
    mpr_minimize(m, NULL, mpr_sum(m, N, made, NULL, 0));
    ck_assert_int_le(rewritten_size().nonzeros, 40 * N);
    assert_optimum(N);
}
END_TEST

START_TEST(a_condition_that_doubles_at_each_level_stays_small) {
    enum { LEVELS = 40 };
    mpr_expr x = integer("x", 0, 100);
    mpr_expr condition = mpr_ge(m, x, k(30));
    for (int level = 0; level < LEVELS; level++) {
        mpr_expr b = mpr_var(m, NULL, MPR_BINARY, 0, 1);
        condition = mpr_and(m, mpr_or(m, condition, b), mpr_or(m, condition, mpr_not(m, b)));
    }
    mpr_require(m, NULL, condition);
    mpr_minimize(m, NULL, x);
    ck_assert_int_le(rewritten_size().nonzeros, 40 * LEVELS);
}
END_TEST

START_TEST(a_rule_that_would_write_too_much_says_so) {
    enum { N = 5000 };
    mpr_expr items[N];
    for (int i = 0; i < N; i++)
        items[i] = real(NULL, 0, 1);
    mpr_require(m, "distinct", mpr_alldiff(m, N, items));
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_LIMIT);
    assert_mentions(mpr_error_text(m), "'distinct'");
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("scale", &tests);
    tcase_add_loop_test(tests, a_million_nested_operators_fit_a_small_stack, 0, 3);
    tcase_add_test(tests, shared_prefix_sums_stay_linear_in_size);
    tcase_add_test(tests, a_condition_that_doubles_at_each_level_stays_small);
    tcase_add_test(tests, a_rule_that_would_write_too_much_says_so);
    return suite;
}
