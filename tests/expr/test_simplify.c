/* Simplifying keeps value and definedness, is idempotent, and reaches the documented form. */
#include "expr/samples.h"

static mpr_expr simplify(mpr_expr expr) { return mpr_simplify(m, expr, 0, 0); }

/* Regrouping changes rounding, and so which side of a jump a value falls on. */
static double tolerant_value(mpr_expr expr, const double *point) {
    mpr_evaluator *evaluator;
    double value;
    assert_ok(mpr_evaluator_new(m, 1, &expr, &evaluator));
    assert_ok(mpr_evaluator_at(evaluator, point, 1e-10, &value));
    mpr_evaluator_free(evaluator);
    return value;
}

/* Whether a sum comes within rounding error of 0 without being exactly 0. */
static bool cancels_inexactly(mpr_expr last, const double *point) {
    for (mpr_expr node = 0; node <= last; node++) {
        double size = mpr_node_op(m, node) == MPR_OP_SUM ? fabs(value_of(node, point)) : 0;
        if (size > 0 && size < 1e-9)
            return true;
    }
    return false;
}

static void check_simplifying(int op, int rounds, bool algebraic) {
    int changed = 0;
    for (int round = 0; round < rounds; round++) {
        mpr_expr expr = any_expression(op, 1 + pick(6), algebraic);
        int32_t flags = pick(4);
        mpr_expr simple = mpr_simplify(m, expr, flags, 50);
        expect(simple != MPR_NONE, "%s", mpr_error_text(m));
        expect(mpr_simplify(m, simple, flags, 50) == simple, "changes again:\n%s", dump_of(simple));
        changed += simple != expr;
        for (int p = 0; p < 6; p++) {
            double x[VAR_COUNT];
            any_point(x);
            double before = tolerant_value(expr, x);
            double after = tolerant_value(simple, x);
            expect(is_near(before, after, 1e-7) || !is_moderate(expr, x) ||
                       cancels_inexactly(mpr_node_count(m) - 1, x),
                   "%.17g became %.17g at (%g, %g, %g, %g):\n%s%s", before, after, x[0], x[1], x[2],
                   x[3], dump_of(expr), dump_of(simple));
        }
    }
    ck_assert_int_gt(changed, rounds / 10);
}

START_TEST(every_operator_keeps_its_meaning) {
    start_sampling(_i);
    check_simplifying(_i, 400, false);
}
END_TEST

START_TEST(algebra_keeps_its_meaning) {
    start_sampling(100 + _i);
    check_simplifying(_i, 6000, true);
}
END_TEST

static mpr_expr power(mpr_expr base, double exponent) { return mpr_pow(m, base, k(exponent)); }
static mpr_expr times(mpr_expr a, mpr_expr b) { return mpr_mul(m, a, b); }

START_TEST(the_normal_form_is_reached) {
    mpr_expr x = real("x", -5, 5);
    mpr_expr y = real("y", -5, 5);
    mpr_expr p = real("p", 1, 5);
    mpr_expr b = mpr_var(m, "b", MPR_BINARY, 0, 1);
    mpr_expr sum = mpr_add(m, x, y);
    const mpr_expr pairs[][2] = {
        {mpr_exp(m, mpr_sqrt(m, k(0))), k(1)},
        {mpr_sub(m, mpr_add(m, y, sum), y), sum},
        {times(times(k(2), y), times(x, times(k(3), y))), times(k(6), times(x, power(y, 2)))},
        {times(power(x, 1), power(y, 0)), x},
        {power(times(y, x), 2), times(power(x, 2), power(y, 2))},
        {power(power(x, 2), 3), power(x, 6)},
        {mpr_sqrt(m, power(p, 2)), p},
        {mpr_sqrt(m, power(x, 2)), mpr_sqrt(m, power(x, 2))},
        {power(mpr_sqrt(m, x), 2), power(mpr_sqrt(m, x), 2)},
        {times(power(b, 2.5), b), b},
        {mpr_divide(m, times(mpr_exp(m, y), mpr_exp(m, x)), mpr_exp(m, y)), mpr_exp(m, x)},
        {mpr_signpow(m, x, k(3)), power(x, 3)},
        {times(mpr_ln(m, p), p), mpr_neg(m, mpr_entropy(m, p))},
        {times(mpr_ln(m, x), x), times(x, mpr_ln(m, x))},
        {mpr_divide(m, p, p), k(1)},
        {mpr_divide(m, x, x), times(power(x, -1), x)},
        {mpr_sub(m, mpr_ln(m, x), mpr_ln(m, x)), times(k(0), mpr_ln(m, x))},
        {mpr_and(m, mpr_and(m, y, k(2)), mpr_and(m, x, y)), mpr_and(m, x, y)},
        {mpr_if(m, mpr_ge(m, p, k(0)), x, mpr_ln(m, y)), x},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        ck_assert_msg(simplify(pairs[i][0]) == pairs[i][1], "case %zu gives\n%s", i,
                      dump_of(simplify(pairs[i][0])));
    ck_assert_int_ne(mpr_simplify(m, mpr_divide(m, p, p), MPR_SIMPLIFY_IGNORE_BOUNDS, 0), k(1));
    mpr_expr difference = times(sum, mpr_sub(m, x, y));
    ck_assert_int_eq(mpr_simplify(m, difference, MPR_SIMPLIFY_EXPAND, 4),
                     mpr_sub(m, power(x, 2), power(y, 2)));
    ck_assert_int_eq(mpr_simplify(m, power(sum, 2), MPR_SIMPLIFY_EXPAND, 3), power(sum, 2));
}
END_TEST

void add_simplify_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_operator_keeps_its_meaning, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, algebra_keeps_its_meaning, MPR_OP_SUM, MPR_OP_ABS);
    tcase_add_test(tests, the_normal_form_is_reached);
}
