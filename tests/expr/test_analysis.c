/* Claims about whole expressions: ranges, curvature, reverse propagation and quadratics. */
#include "expr/samples.h"

static mpr_facts facts_of(mpr_expr expr) {
    mpr_facts facts = {.size = sizeof facts};
    assert_ok(mpr_analyze(m, expr, NULL, NULL, &facts));
    return facts;
}

static void check_curvature(mpr_expr expr, int32_t curvature, const double *a) {
    double b[VAR_COUNT];
    double middle[VAR_COUNT];
    any_point(b);
    for (int i = 0; i < VAR_COUNT; i++) {
        middle[i] = (a[i] + b[i]) / 2;
        if (mpr_var_type_of(m, mpr_var_at(m, i)) != MPR_CONTINUOUS && middle[i] != rint(middle[i]))
            middle[i] = b[i] = a[i];
    }
    double chord = (value_of(expr, a) + value_of(expr, b)) / 2;
    double value = value_of(expr, middle);
    if (isnan(chord) || is_near(chord, value, 1e-9) || !is_moderate(expr, b) ||
        !is_moderate(expr, middle))
        return;
    expect(curvature == (value < chord ? MPR_CONVEX : MPR_CONCAVE) && !isnan(value),
           "curvature %d is false between %g and %g:\n%s", curvature, a[0], b[0], dump_of(expr));
}

static void check_propagation(mpr_expr expr, const double *x, double value) {
    const double margins[] = {1e-9, 0.4, HUGE_VAL};
    double lower[VAR_COUNT];
    double upper[VAR_COUNT];
    for (int i = 0; i < VAR_COUNT; i++) {
        lower[i] = mpr_var_lower(m, mpr_var_at(m, i));
        upper[i] = mpr_var_upper(m, mpr_var_at(m, i));
    }
    int32_t feasible;
    assert_ok(mpr_propagate(m, expr, value - margins[pick(3)], value + margins[pick(3)], lower,
                            upper, &feasible));
    for (int i = 0; i < VAR_COUNT; i++)
        expect(feasible && lower[i] <= x[i] + 1e-12 && x[i] <= upper[i] + 1e-12,
               "(%g, %g, %g, %g) of value %g is cut off:\n%s", x[0], x[1], x[2], x[3], value,
               dump_of(expr));
}

START_TEST(no_point_contradicts_the_facts) {
    start_sampling(_i);
    int checked = 0;
    for (int round = 0; round < 400; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(4), pick(2));
        mpr_facts facts = facts_of(expr);
        for (int p = 0; p < 8; p++) {
            double x[VAR_COUNT];
            any_point(x);
            if (!is_moderate(expr, x))
                continue;
            double value = value_of(expr, x);
            expect(!isnan(value) || !facts.is_always_defined, "undefined:\n%s", dump_of(expr));
            if (isnan(value))
                continue;
            checked++;
            expect(facts.lower <= value && value <= facts.upper,
                   "%.17g is not in [%.17g, %.17g]:\n%s", value, facts.lower, facts.upper,
                   dump_of(expr));
            expect(!facts.is_integral || value == rint(value), "fractional:\n%s", dump_of(expr));
            if (facts.curvature != MPR_CURVATURE_UNKNOWN)
                check_curvature(expr, facts.curvature, x);
            check_propagation(expr, x, value);
        }
    }
    ck_assert_int_gt(checked, 200);
}
END_TEST

START_TEST(curvature_is_found) {
    mpr_expr x = real("x", -3, 3);
    mpr_expr y = real("y", 1, 3);
    mpr_expr xy[] = {x, y};
    mpr_expr squares = mpr_quadratic(m, 2, xy, xy, NULL);
    ck_assert_int_eq(facts_of(mpr_exp(m, mpr_mul(m, x, x))).curvature, MPR_CONVEX);
    ck_assert_int_eq(facts_of(mpr_ln(m, mpr_sub(m, y, mpr_abs(m, x)))).curvature, MPR_CONCAVE);
    ck_assert_int_eq(facts_of(mpr_divide(m, k(2), mpr_sqrt(m, y))).curvature, MPR_CONVEX);
    ck_assert_int_eq(facts_of(mpr_sin(m, y)).curvature, MPR_CONCAVE);
    ck_assert_int_eq(facts_of(mpr_sqrt(m, squares)).curvature, MPR_CONVEX);
    ck_assert_int_eq(facts_of(mpr_sub(m, squares, mpr_mul(m, x, y))).curvature, MPR_CONVEX);
    ck_assert_int_eq(facts_of(mpr_pow(m, x, k(3))).curvature, MPR_CURVATURE_UNKNOWN);
    /* Its domain has a hole. */
    ck_assert_int_eq(facts_of(mpr_pow(m, mpr_sub(m, mpr_abs(m, x), k(1)), k(1.5))).curvature,
                     MPR_CURVATURE_UNKNOWN);
}
END_TEST

START_TEST(propagation_tightens) {
    mpr_expr n = integer("n", 0, 10);
    mpr_expr x = real("x", -10, 10);
    mpr_expr angle = real("angle", 2, 20);
    mpr_expr parts[] = {mpr_lt(m, mpr_pow(m, n, k(2)), k(16)), mpr_ne(m, n, k(0)),
                        mpr_le(m, mpr_ln(m, x), k(0)), mpr_ge(m, mpr_sin(m, angle), k(1))};
    double lower[] = {0, -10, 2};
    double upper[] = {10, 10, 20};
    int32_t feasible;
    assert_ok(mpr_propagate(m, mpr_forall(m, 4, parts), 1, 1, lower, upper, &feasible));
    ck_assert(feasible && lower[0] == 1 && upper[0] == 3 && lower[1] == 0 && upper[1] == 1);
    ck_assert(is_near(lower[2], 5 * asin(1), 1e-6) && is_near(upper[2], 9 * asin(1), 1e-6));
    assert_ok(mpr_propagate(m, mpr_mul(m, k(2), n), 3, 3, lower, upper, &feasible));
    ck_assert(!feasible);
}
END_TEST

START_TEST(a_quadratic_form_has_the_same_values) {
    start_sampling(0);
    int with_products = 0;
    for (int round = 0; round < 6000; round++) {
        mpr_expr expr = any_expression(MPR_OP_SUM + pick(4), 1 + pick(4), true);
        mpr_quadratic_form *form;
        assert_ok(mpr_quadratic_form_of(m, expr, &form));
        if (!form)
            continue;
        double x[VAR_COUNT];
        any_point(x);
        double value = form->constant;
        for (int i = 0; i < form->linear_count; i++)
            value += form->linear[i] * x[form->vars[i]];
        for (int i = 0; i < form->count; i++)
            value += form->coefficients[i] * x[form->first[i]] * x[form->second[i]];
        expect(is_near(value, value_of(expr, x), 1e-10), "%s", dump_of(expr));
        with_products += form->count > 0;
        mpr_quadratic_form_free(form);
    }
    ck_assert_int_gt(with_products, 200);
}
END_TEST

static int32_t quadratic_curvature(mpr_expr expr) {
    mpr_quadratic_form *form;
    assert_ok(mpr_quadratic_form_of(m, expr, &form));
    ck_assert_ptr_nonnull(form);
    int32_t curvature = form->curvature;
    mpr_quadratic_form_free(form);
    return curvature;
}

/* Fewer squares than variables are singular, so taking a little off each x^2 makes them indefinite.
 */
START_TEST(convexity_is_decided_on_the_edge) {
    enum { N = 12 };
    start_sampling(_i);
    mpr_expr vars[N];
    mpr_expr rows[N - 1];
    for (int i = 0; i < N; i++)
        vars[i] = real(NULL, -1, 1);
    for (int i = 0; i < N - 1; i++) {
        double row[N];
        for (int j = 0; j < N; j++)
            row[j] = j == i || pick(_i + 1) == 0 ? uniform(1, 3) * (1 - 2 * pick(2)) : 0;
        rows[i] = mpr_sum(m, N, vars, row, any_number());
    }
    mpr_expr squares = mpr_quadratic(m, N - 1, rows, rows, NULL);
    ck_assert_int_eq(quadratic_curvature(squares), MPR_CONVEX);
    ck_assert_int_eq(quadratic_curvature(mpr_neg(m, squares)), MPR_CONCAVE);
    mpr_expr little = mpr_mul(m, k(1e-8), mpr_quadratic(m, N, vars, vars, NULL));
    ck_assert_int_eq(quadratic_curvature(mpr_sub(m, squares, little)), MPR_CURVATURE_UNKNOWN);
}
END_TEST

START_TEST(a_long_band_is_factorised) {
    enum { N = 20000 };
    static mpr_expr bends[N];
    mpr_expr x = mpr_vars(m, N + 2, NULL, NULL, NULL);
    for (int i = 0; i < N; i++)
        bends[i] =
            mpr_sum(m, 3, (mpr_expr[]){x + i, x + i + 1, x + i + 2}, (double[]){1, -2, 1}, 0);
    mpr_expr energy = mpr_quadratic(m, N, bends, bends, NULL);
    ck_assert_int_eq(quadratic_curvature(energy), MPR_CONVEX);
    ck_assert_int_eq(quadratic_curvature(mpr_sub(m, energy, mpr_mul(m, x + 5, x + 900))),
                     MPR_CURVATURE_UNKNOWN);
}
END_TEST

/* The tests above hold mpr_analyze to sampled points. */
START_TEST(one_pass_gives_the_facts_of_every_node) {
    start_sampling(_i);
    for (int round = 0; round < 20; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(10), pick(2));
        mpr_analysis *analysis;
        mpr_walk *walk;
        assert_ok(mpr_analysis_new(m, 1, &expr, NULL, NULL, &analysis));
        assert_ok(mpr_walk_new(m, expr, 0, &walk));
        for (mpr_expr node; mpr_walk_next(walk, &node) != MPR_WALK_DONE;) {
            mpr_facts found = {.size = sizeof found};
            mpr_facts alone = {.size = sizeof alone};
            assert_ok(mpr_analysis_facts(analysis, node, &found));
            assert_ok(mpr_analyze(m, node, NULL, NULL, &alone));
            bool may_miss = node != expr && found.curvature == MPR_CURVATURE_UNKNOWN;
            expect(found.lower == alone.lower && found.upper == alone.upper &&
                       found.is_integral == alone.is_integral &&
                       found.is_always_defined == alone.is_always_defined &&
                       (found.curvature == alone.curvature || may_miss),
                   "other facts:\n%s", dump_of(node));
        }
        mpr_walk_free(walk);
        mpr_analysis_free(analysis);
    }
}
END_TEST

void add_analysis_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_pass_gives_the_facts_of_every_node, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, no_point_contradicts_the_facts, FIRST_COMPOUND, ALL_OPS);
    tcase_add_test(tests, curvature_is_found);
    tcase_add_test(tests, propagation_tightens);
    tcase_add_test(tests, a_quadratic_form_has_the_same_values);
    tcase_add_loop_test(tests, convexity_is_decided_on_the_edge, 0, 10);
    tcase_add_test(tests, a_long_band_is_factorised);
}
