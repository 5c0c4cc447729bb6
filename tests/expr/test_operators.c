/* Each operator alone: its value, and that no sampled point contradicts a claim about it. */
#include "expr/samples.h"

#include "expr/operator.h"

enum { BOXES = 500, POINTS = 20 };

static double apply(mpr_op op, int32_t count, const double *x, double tolerance) {
    return mpri_node_value(mpri_dag(m), &(struct parts){.op = (int32_t)op, .count = count}, x,
                           tolerance);
}

START_TEST(values_follow_the_definitions) {
    const double none = NAN;
    const struct {
        mpr_op op;
        int32_t count;
        double x[3], tolerance, value;
    } cases[] = {
        {MPR_OP_DIVIDE, 2, {1, 0}, 0, none},
        {MPR_OP_POW, 2, {0, 0}, 0, 1},
        {MPR_OP_POW, 2, {0, -1}, 0, none},
        {MPR_OP_POW, 2, {-8, 0.5}, 0, none},
        {MPR_OP_POW, 2, {-2, 3}, 0, -8},
        {MPR_OP_SIGNPOW, 2, {-4, 0.5}, 0, -2},
        {MPR_OP_LESS, 2, {1, 3}, 0, 0},
        {MPR_OP_FLOOR, 1, {0.3 / 0.1}, 0, 3},
        {MPR_OP_FLOOR, 1, {2.9999999}, 0, 2},
        {MPR_OP_FLOOR, 1, {2.9999999}, 1e-6, 3},
        {MPR_OP_CEIL, 1, {3.0000001}, 1e-6, 3},
        {MPR_OP_ROUND, 2, {-2.5, 0}, 0, -3},
        {MPR_OP_ROUND, 2, {1.005, 2}, 0, 1.01},
        {MPR_OP_ROUND, 2, {1250, -2}, 0, 1300},
        {MPR_OP_TRUNC, 2, {-2.78, 1.9}, 0, -2.7},
        {MPR_OP_PRECISION, 2, {1234.5, 2}, 0, 1200},
        {MPR_OP_PRECISION, 2, {1234.5, 0}, 0, 1234.5},
        {MPR_OP_INTDIV, 2, {-7, 2}, 0, -3},
        {MPR_OP_MOD, 2, {-7, 2}, 0, -1},
        {MPR_OP_MOD, 2, {7, -2}, 0, 1},
        {MPR_OP_INTDIV, 2, {0.3, 0.1}, 0, 3},
        {MPR_OP_MOD, 2, {0.3, 0.1}, 0, 0},
        {MPR_OP_MOD, 2, {1e15 - 1, 1e4}, 0, 9999},
        {MPR_OP_SQRT, 1, {-1e-9}, 0, none},
        {MPR_OP_SQRT, 1, {-1e-9}, 1e-6, 0},
        {MPR_OP_LN, 1, {0}, 1e-6, none},
        {MPR_OP_ENTROPY, 1, {0}, 0, 0},
        {MPR_OP_ATANH, 1, {1}, 0, none},
        {MPR_OP_IF, 3, {0, none, 5}, 0, 5},
        {MPR_OP_IF, 3, {none, 4, 5}, 0, 5},
        {MPR_OP_LE, 2, {1e-7, 0}, 1e-6, 1},
        {MPR_OP_GT, 2, {1e-7, 0}, 1e-6, 0},
        {MPR_OP_LT, 2, {1, 2}, 0, 1},
        {MPR_OP_GE, 2, {1, 2}, 0, 0},
        {MPR_OP_NE, 2, {none, 0}, 0, 0},
        {MPR_OP_NOT, 1, {none}, 0, 1},
        {MPR_OP_IMPLIES, 2, {1, 0}, 0, 0},
        {MPR_OP_IMPLIES, 2, {0, 0}, 0, 1},
        {MPR_OP_IMPLIES_ELSE, 3, {0, 1, 0}, 0, 0},
        {MPR_OP_IMPLIES_ELSE, 3, {2, 1, 0}, 0, 1},
        {MPR_OP_AND, 0, {0}, 0, 1},
        {MPR_OP_OR, 0, {0}, 0, 0},
        {MPR_OP_COUNT, 3, {-2, none, 1}, 0, 2},
        {MPR_OP_NUMBEROF, 3, {2, none, 2}, 0, 1},
        {MPR_OP_ALLDIFF, 3, {1, 2, 1}, 0, 0},
        {MPR_OP_SOS1, 3, {0, 2, 1}, 0, 0},
        {MPR_OP_SOS2, 3, {0, 2, 1}, 0, 1},
        {MPR_OP_SOS2, 3, {1, 0, 1}, 0, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value = apply(cases[i].op, cases[i].count, cases[i].x, cases[i].tolerance);
        ck_assert_msg(is_near(value, cases[i].value, 0), "case %zu gives %.17g", i, value);
    }
}
END_TEST

START_TEST(alldiff_sees_a_repeat_between_distant_items) {
    double x[2000];
    for (int i = 0; i < 2000; i++)
        x[i] = i * 7 % 2000;
    ck_assert_double_eq(apply(MPR_OP_ALLDIFF, 2000, x, 0), 1);
    x[1999] = x[600];
    ck_assert_double_eq(apply(MPR_OP_ALLDIFF, 2000, x, 0), 0);
}
END_TEST

START_TEST(piecewise_terms_pass_through_their_points) {
    mpr_expr x = real("x", -9, 9);
    mpr_expr slopes = mpr_piecewise(m, x, 3, (double[]){1, 1, 3}, 4, (double[]){-1, 9, 2, 5}, 2);
    mpr_expr jumps =
        mpr_piecewise_points(m, x, 6, (double[]){0, 0, 2, 2, 2, 4}, (double[]){0, 5, 7, 1, 3, 4});
    const double expected[][3] = {{-1, 0, 0}, {0, -1, 0},  {1, -2, 6},
                                  {2, 0, 1},  {3, 2, 3.5}, {6, 17, 5}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        ck_assert_double_eq(value_of(slopes, expected[i]), expected[i][1]);
        ck_assert_double_eq(value_of(jumps, expected[i]), expected[i][2]);
    }
}
END_TEST

START_TEST(exact_data_give_exact_ranges) {
    const struct {
        mpr_op op;
        int32_t count;
        double box[4], range[2];
    } cases[] = {
        {MPR_OP_PRODUCT, 2, {-3, 1e9, 2, 1e6}, {-3e6, 1e15}},
        {MPR_OP_DIVIDE, 2, {3, 6, 0, 3}, {1, HUGE_VAL}},
        {MPR_OP_POW, 2, {-2, 3, 3, 3}, {-8, 27}},
        {MPR_OP_POW, 2, {-2, 3, 2, 2}, {0, 9}},
        {MPR_OP_POW, 2, {2, 2, -1, 3}, {0.5, 8}},
        {MPR_OP_SQRT, 1, {-1, 4}, {0, 2}},
        {MPR_OP_EXP, 1, {-HUGE_VAL, 0}, {0, 1}},
        {MPR_OP_LOG10, 1, {1, 1000}, {0, 3}},
        {MPR_OP_SIN, 1, {0, 2}, {0, 1}},
        {MPR_OP_INTDIV, 2, {-7, 9, 2, 2}, {-3, 4}},
        {MPR_OP_MOD, 2, {11, 13, 5, 5}, {1, 3}},
    };
    mpr_expr x = mpr_vars(m, 2, NULL, NULL, NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double range[2];
        assert_ok(mpr_node_range(
            m, mpr_node(m, (int32_t)cases[i].op, cases[i].count, (mpr_expr[]){x, x + 1}, 0, NULL),
            cases[i].box, range));
        ck_assert_msg(range[0] == cases[i].range[0] && range[1] == cases[i].range[1],
                      "case %zu gives [%.17g, %.17g]", i, range[0], range[1]);
    }
    double range[2];
    assert_ok(mpr_node_range(m, mpr_add(m, x, x + 1), (double[]){1, 1, 1e-30, 1e-30}, range));
    ck_assert(range[0] == 1 && range[1] == nextafter(1, 2));
}
END_TEST

START_TEST(a_sum_narrows_a_huge_term_exactly) {
    mpr_expr x = mpr_vars(m, 3, NULL, NULL, NULL);
    mpr_expr sum = mpr_sum(m, 3, (mpr_expr[]){x, x + 1, x + 2}, (double[]){1, 2, -1}, 0);
    double box[] = {1, 2, -1e30, 1e30, 0, 3};
    assert_ok(mpr_node_narrow(m, sum, 10, 10, box));
    ck_assert(box[2] == 4 && box[3] == 6);
    double open[] = {0, HUGE_VAL, 1, HUGE_VAL, -HUGE_VAL, 3};
    assert_ok(mpr_node_narrow(m, sum, -HUGE_VAL, 10, open));
    ck_assert(open[1] == 11 && open[3] == 6.5 && open[4] == -8);
}
END_TEST

START_TEST(ranges_and_narrowing_keep_every_point) {
    start_sampling(_i);
    int defined = 0;
    for (int round = 0; round < BOXES; round++) {
        struct specimen s = any_specimen(_i, false);
        double range[2];
        assert_ok(mpr_node_range(m, s.node, s.box, range));
        for (int p = 0; p < POINTS; p++) {
            double x[MOST_OPERANDS];
            point_of(&s, x);
            double value = value_of(s.node, x);
            if (isnan(value))
                continue;
            defined++;
            expect(range[0] <= value && value <= range[1], "%.17g is not in [%.17g, %.17g]: %s",
                   value, range[0], range[1], describe(&s, x));
            const double margins[] = {1e-14 * (fabs(value) + 50), 0.3, HUGE_VAL};
            struct specimen narrowed = s;
            assert_ok(mpr_node_narrow(m, s.node, value - margins[pick(3)], value + margins[pick(3)],
                                      narrowed.box));
            for (int i = 0; i < s.count; i++)
                expect(narrowed.box[2 * i] <= x[i] && x[i] <= narrowed.box[2 * i + 1],
                       "cut off at value %.17g: %s", value, describe(&narrowed, x));
        }
    }
    ck_assert_int_gt(defined, BOXES);
}
END_TEST

static bool is_in_domain(const struct domain *domain, const double *x) {
    double at = x[domain->operand];
    bool on_edge = at == domain->range.lo || at == domain->range.hi;
    return mpri_contains(domain->range, at) && !(domain->open && on_edge) &&
           !(domain->nonzero && at == 0);
}

START_TEST(domains_and_integrality_are_true) {
    start_sampling(_i);
    for (int round = 0; round < BOXES; round++) {
        struct specimen s = any_specimen(_i, true);
        struct parts node = mpri_parts(mpri_dag(m), s.node);
        struct interval box[MOST_OPERANDS];
        memcpy(box, s.box, sizeof box);
        struct domain domain;
        bool is_stated = mpri_node_domain(mpri_dag(m), &node, box, &domain);
        bool is_total = mpri_node_is_total(mpri_dag(m), &node, box);
        for (int p = 0; p < POINTS; p++) {
            double x[MOST_OPERANDS];
            bool integral[MOST_OPERANDS];
            point_of(&s, x);
            for (int i = 0; i < MOST_OPERANDS; i++)
                integral[i] = x[i] == rint(x[i]);
            double value = value_of(s.node, x);
            expect(!is_total || !isnan(value), "undefined: %s", describe(&s, x));
            expect(!is_stated || is_in_domain(&domain, x) == !isnan(value), "wrong domain: %s",
                   describe(&s, x));
            expect(isnan(value) || value == rint(value) ||
                       !mpri_node_is_integral(mpri_dag(m), &node, box, integral),
                   "fractional: %s", describe(&s, x));
        }
    }
}
END_TEST

START_TEST(monotonicity_is_true) {
    start_sampling(_i);
    for (int round = 0; round < BOXES; round++) {
        struct specimen s = any_specimen(_i, false);
        int32_t ways[MOST_OPERANDS];
        assert_ok(mpr_operand_monotonicity(m, s.node, NULL, NULL, ways));
        for (int p = 0; p < POINTS; p++) {
            double x[MOST_OPERANDS];
            point_of(&s, x);
            int i = pick(s.count);
            double before = value_of(s.node, x);
            double from = x[i];
            x[i] = point_in(s.box + 2 * i);
            double after = value_of(s.node, x);
            if (isnan(before + after) || is_near(before, after, 1e-14))
                continue;
            int32_t refuted = (after > before) == (x[i] > from) ? MPR_DECREASING : MPR_INCREASING;
            expect(!(ways[i] & refuted), "operand %d from %.17g is not %d: %s", i, from, ways[i],
                   describe(&s, x));
        }
    }
}
END_TEST

void add_operator_tests(TCase *tests) {
    tcase_add_test(tests, values_follow_the_definitions);
    tcase_add_test(tests, alldiff_sees_a_repeat_between_distant_items);
    tcase_add_test(tests, piecewise_terms_pass_through_their_points);
    tcase_add_test(tests, exact_data_give_exact_ranges);
    tcase_add_test(tests, a_sum_narrows_a_huge_term_exactly);
    tcase_add_loop_test(tests, ranges_and_narrowing_keep_every_point, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, domains_and_integrality_are_true, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, monotonicity_is_true, FIRST_COMPOUND, ALL_OPS);
}
