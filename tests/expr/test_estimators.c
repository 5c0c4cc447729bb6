/* Linear estimators are valid on the whole box, and as tight as the envelope where that is known.
 */
#include "expr/samples.h"

static double height(const double *estimator, int count, const double *x, double *size) {
    double sum = estimator[count];
    *size = fabs(sum);
    for (int i = 0; i < count; i++) {
        sum += estimator[i] * x[i];
        *size += fabs(estimator[i] * x[i]);
    }
    return sum;
}

static void check_estimator(const struct specimen *s, mpr_side side, const double *estimator) {
    for (int p = 0; p < 25; p++) {
        double x[MOST_OPERANDS];
        double size;
        point_of(s, x);
        double line = height(estimator, s->count, x, &size);
        double excess = (side == MPR_UNDER ? 1 : -1) * (line - value_of(s->node, x));
        expect(!isnan(line) && !(excess > 1e-12 * (1 + size)),
               "side %d is off by %g with slope %g: %s", side, excess, estimator[0],
               describe(s, x));
    }
}

START_TEST(no_point_violates_an_estimator) {
    start_sampling(_i);
    for (int round = 0; round < 150; round++) {
        struct specimen s = any_specimen(_i, false);
        mpr_side side = pick(2) ? MPR_UNDER : MPR_OVER;
        double at[MOST_OPERANDS];
        double estimators[4 * (MOST_OPERANDS + 1)];
        point_of(&s, at);
        assert_ok(mpr_node_estimate(m, s.node, side, s.box, at, estimators));
        check_estimator(&s, side, estimators);
        int32_t count = 0;
        if (round % 8 == 0)
            assert_ok(mpr_node_initial_estimates(m, s.node, side, s.box, 4, estimators, &count));
        for (int i = 0; i < count; i++)
            check_estimator(&s, side, estimators + i * (s.count + 1));
    }
}
END_TEST

START_TEST(estimators_reach_the_envelope) {
    const struct {
        mpr_op op;
        int32_t count;
        mpr_side side;
        double box[4], at[2], height;
    } cases[] = {
        {MPR_OP_EXP, 1, MPR_UNDER, {-HUGE_VAL, HUGE_VAL}, {1}, exp(1)},
        {MPR_OP_SQRT, 1, MPR_UNDER, {-5, 4}, {1}, 0.5},
        {MPR_OP_SQRT, 1, MPR_OVER, {0, 4}, {1}, 1},
        {MPR_OP_ABS, 1, MPR_OVER, {-1, 3}, {0}, 1.5},
        {MPR_OP_PRODUCT, 2, MPR_UNDER, {1, HUGE_VAL, 2, HUGE_VAL}, {3, 3}, 7},
        {MPR_OP_PRODUCT, 2, MPR_OVER, {0, 2, 0, 4}, {1, 1}, 2},
        /* The tangent to x^3 at 1 passes through (-2, -8). */
        {MPR_OP_POW, 2, MPR_UNDER, {-2, 3, 3, 3}, {0, 3}, -2},
        {MPR_OP_POW, 2, MPR_UNDER, {-2, 3, 3, 3}, {2, 3}, 8},
        {MPR_OP_SIN, 1, MPR_OVER, {0, 20}, {5}, 1},
        {MPR_OP_SIN, 1, MPR_OVER, {0, 20}, {1}, sin(1)},
        {MPR_OP_MAX, 2, MPR_OVER, {0, 1, 0, 1}, {0.5, 0.25}, 0.75},
        {MPR_OP_DIVIDE, 2, MPR_UNDER, {1, 2, 1, 4}, {1, 2}, 0.5},
        {MPR_OP_DIVIDE, 2, MPR_OVER, {1, 2, 1, 4}, {2, 2}, 1.5},
    };
    mpr_expr x = mpr_vars(m, 2, NULL, NULL, NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mpr_expr node =
            mpr_node(m, (int32_t)cases[i].op, cases[i].count, (mpr_expr[]){x, x + 1}, 0, NULL);
        double estimator[3];
        double size;
        assert_ok(mpr_node_estimate(m, node, cases[i].side, cases[i].box, cases[i].at, estimator));
        double reached = height(estimator, cases[i].count, cases[i].at, &size);
        ck_assert_msg(is_near(reached, cases[i].height, 1e-8), "case %zu reaches %.17g", i,
                      reached);
    }
    double estimators[16];
    int32_t count;
    assert_ok(mpr_node_initial_estimates(m, mpr_mul(m, x, x + 1), MPR_UNDER, (double[]){0, 1, 0, 1},
                                         5, estimators, &count));
    ck_assert_int_eq(count, 2);
}
END_TEST

void add_estimator_tests(TCase *tests) {
    tcase_add_loop_test(tests, no_point_violates_an_estimator, FIRST_COMPOUND, ALL_OPS);
    tcase_add_test(tests, estimators_reach_the_envelope);
}
