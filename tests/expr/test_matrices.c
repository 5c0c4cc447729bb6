/* Sparse Jacobians and Hessians, derivatives of one node, and evaluating again after a change. */
#include "expr/samples.h"

#include <stdlib.h>

enum { ROWS = 3 };

/* Densely, and with 0 outside the sparsity, whose order is checked. */
static void read_matrix(mpr_evaluator *evaluator, const double *weights,
                        double (*dense)[VAR_COUNT]) {
    int32_t count;
    const int32_t *rows;
    const int32_t *columns;
    double values[VAR_COUNT * VAR_COUNT];
    assert_ok(weights ? mpr_evaluator_hessian_sparsity(evaluator, &count, &rows, &columns)
                      : mpr_evaluator_jacobian_sparsity(evaluator, &count, &rows, &columns));
    assert_ok(weights ? mpr_evaluator_hessian(evaluator, weights, values)
                      : mpr_evaluator_jacobian(evaluator, values));
    memset(dense, 0, VAR_COUNT * sizeof *dense);
    for (int32_t i = 0; i < count; i++) {
        expect(i == 0 ||
                   rows[i - 1] * VAR_COUNT + columns[i - 1] < rows[i] * VAR_COUNT + columns[i],
               "the entries are out of order");
        expect(!weights || columns[i] <= rows[i], "an entry is above the diagonal");
        dense[rows[i]][columns[i]] = values[i];
    }
}

struct sample {
    double values[ROWS];
    double gradient[VAR_COUNT]; /* of the weighted sum, by the index of the variable */
};

static struct sample sample_beside(mpr_evaluator *evaluator, const double *weights, const double *x,
                                   int moved, double step) {
    struct sample sample = {0};
    double point[VAR_COUNT];
    double gradient[VAR_COUNT];
    memcpy(point, x, sizeof point);
    point[moved] += step;
    assert_ok(mpr_evaluator_at(evaluator, point, 0, sample.values));
    assert_ok(mpr_evaluator_gradient(evaluator, weights, gradient));
    for (int i = 0; i < mpr_evaluator_var_count(evaluator); i++)
        sample.gradient[mpr_evaluator_var_indices(evaluator)[i]] = gradient[i];
    return sample;
}

/* Counts the entries that are not 0 and that differences confirm. */
static int check_matrices(mpr_evaluator *evaluator, mpr_expr expr, const double *x) {
    double weights[ROWS];
    for (int i = 0; i < ROWS; i++)
        weights[i] = uniform(-2, 2);
    double jacobian[VAR_COUNT][VAR_COUNT];
    double hessian[VAR_COUNT][VAR_COUNT];
    struct sample here = sample_beside(evaluator, weights, x, 0, 0);
    if (isnan(here.values[0] + here.values[1] + here.values[2]))
        return 0;
    read_matrix(evaluator, NULL, jacobian);
    read_matrix(evaluator, weights, hessian);
    int confirmed = 0;
    for (int j = 0; j < VAR_COUNT; j++) {
        struct sample before = sample_beside(evaluator, weights, x, j, -DIFFERENCE_STEP);
        struct sample after = sample_beside(evaluator, weights, x, j, DIFFERENCE_STEP);
        bool is_smooth = true;
        for (int i = 0; i < ROWS; i++) {
            double slope = difference(before.values[i], here.values[i], after.values[i]);
            expect(isnan(slope) || is_near(jacobian[i][j], slope, 1e-3),
                   "the Jacobian has %g at %d, %d, not %g:\n%s", jacobian[i][j], i, j, slope,
                   dump_of(expr));
            is_smooth &= !isnan(slope);
        }
        for (int i = j; is_smooth && i < VAR_COUNT; i++) {
            double bend = difference(before.gradient[i], here.gradient[i], after.gradient[i]);
            expect(isnan(bend) || is_near(hessian[i][j], bend, 1e-3),
                   "the Hessian has %g at %d, %d, not %g:\n%s", hessian[i][j], i, j, bend,
                   dump_of(expr));
            confirmed += fabs(bend) > 0.01;
        }
    }
    return confirmed;
}

/* The expression, one of its operands, and something that is built on both. */
static mpr_evaluator *evaluator_around(mpr_expr expr) {
    mpr_expr part = mpr_node_operand_count(m, expr) > 0 ? mpr_node_operands(m, expr)[0] : expr;
    mpr_expr wave = mpr_sin(m, mpr_add(m, expr, mpr_var_at(m, 0)));
    mpr_evaluator *evaluator;
    assert_ok(
        mpr_evaluator_new(m, ROWS, (mpr_expr[]){expr, mpr_mul(m, wave, part), part}, &evaluator));
    return evaluator;
}

START_TEST(matrices_match_differences) {
    start_sampling(_i);
    int confirmed = 0;
    for (int round = 0; round < 150; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(4), true);
        double x[VAR_COUNT];
        for (int i = 0; i < VAR_COUNT; i++)
            x[i] = uniform(-1.5, 3);
        if (!suits_differences(expr, x))
            continue;
        mpr_evaluator *evaluator = evaluator_around(expr);
        confirmed += check_matrices(evaluator, expr, x);
        mpr_evaluator_free(evaluator);
    }
    /* An index is an integer at hardly any random point. */
    ck_assert_int_ge(confirmed, _i == MPR_OP_ELEMENT ? 0 : 10);
}
END_TEST

static const char *sparsity_of(const char *text, bool is_hessian) {
    static char listed[100];
    mpr_evaluator *evaluator;
    int32_t count;
    const int32_t *rows;
    const int32_t *columns;
    assert_ok(mpr_evaluator_new(m, 1, (mpr_expr[]){mpr_parse(m, text)}, &evaluator));
    assert_ok(is_hessian ? mpr_evaluator_hessian_sparsity(evaluator, &count, &rows, &columns)
                         : mpr_evaluator_jacobian_sparsity(evaluator, &count, &rows, &columns));
    char *end = listed;
    for (int32_t i = 0; i < count; i++) {
        if (is_hessian)
            *end++ = (char)('a' + rows[i]);
        *end++ = (char)('a' + columns[i]);
        *end++ = ' ';
    }
    *end = '\0';
    mpr_evaluator_free(evaluator);
    return listed;
}

START_TEST(entries_that_are_always_zero_are_left_out) {
    for (char name[] = "a"; name[0] <= 'e'; name[0]++)
        real(name, -9, 9);
    ck_assert_str_eq(sparsity_of("b + floor(c) + (if d > 0 then e else 1)", false), "b e ");
    ck_assert_str_eq(sparsity_of("a + b * c + abs(d) + e^2", true), "cb ee ");
    ck_assert_str_eq(sparsity_of("(a + b) * (d + e)", true), "da db ea eb ");
    ck_assert_str_eq(sparsity_of("b / d + floor(a) * e", true), "db dd ");
    ck_assert_str_eq(sparsity_of("exp(b + 2 * d) + c * c", true), "bb cc db dd ");
    ck_assert_str_eq(sparsity_of("3", true), "");
}
END_TEST

START_TEST(an_undefined_expression_spoils_only_its_own_entries) {
    mpr_expr x = real("x", -9, 9);
    mpr_expr guarded = mpr_parse(m, "if x > 0 then log(x) else x^3");
    mpr_evaluator *evaluator;
    double values[3];
    assert_ok(mpr_evaluator_new(m, 3, (mpr_expr[]){mpr_ln(m, x), guarded, x}, &evaluator));
    assert_ok(mpr_evaluator_at(evaluator, (double[]){-2}, 0, NULL));
    assert_ok(mpr_evaluator_jacobian(evaluator, values));
    ck_assert(isnan(values[0]) && values[1] == 12 && values[2] == 1);
    assert_ok(mpr_evaluator_hessian(evaluator, (double[]){0, 2, 5}, values));
    ck_assert_double_eq(values[0], -24);
    assert_ok(mpr_evaluator_hessian(evaluator, NULL, values));
    ck_assert_double_nan(values[0]);
    mpr_evaluator_free(evaluator);
}
END_TEST

/* A dense method would need 10^10 numbers, and the square of the sum has that many entries. */
START_TEST(large_sparse_matrices_are_cheap_and_dense_ones_are_refused) {
    enum { COUNT = 100000 };
    mpr_expr x = mpr_vars(m, COUNT, NULL, NULL, NULL);
    mpr_expr chain = k(0);
    mpr_expr total = x;
    for (int i = 1; i < COUNT; i++) {
        chain = mpr_add(m, chain, mpr_pow(m, mpr_sub(m, x + i, x + i - 1), k(2)));
        total = mpr_add(m, total, x + i);
    }
    mpr_evaluator *evaluator;
    int32_t count;
    const int32_t *rows;
    const int32_t *columns;
    assert_ok(mpr_evaluator_new(m, 2, (mpr_expr[]){chain, mpr_mul(m, x, total)}, &evaluator));
    assert_ok(mpr_evaluator_jacobian_sparsity(evaluator, &count, &rows, &columns));
    ck_assert_int_eq(count, 2 * (intmax_t)COUNT);
    assert_ok(mpr_evaluator_hessian_sparsity(evaluator, &count, &rows, &columns));
    ck_assert_int_eq(count, COUNT + (COUNT - 1) + (COUNT - 2));
    mpr_evaluator_free(evaluator);

    assert_ok(mpr_evaluator_new(m, 1, (mpr_expr[]){mpr_exp(m, total)}, &evaluator));
    ck_assert_int_eq(mpr_evaluator_hessian_sparsity(evaluator, &count, &rows, &columns),
                     MPR_ERROR_LIMIT);
    assert_mentions(mpr_error_text(m), "2^30");
    mpr_evaluator_free(evaluator);
}
END_TEST

START_TEST(one_node_is_differentiated_by_its_operands) {
    start_sampling(_i);
    int confirmed = 0;
    for (int round = 0; round < 100; round++) {
        struct specimen specimen = any_specimen(_i, true);
        double at[3][MOST_OPERANDS];
        double direction[MOST_OPERANDS];
        for (int i = 0; i < specimen.count; i++) {
            at[1][i] = uniform(-1.5, 3);
            direction[i] = uniform(-1, 1);
            at[0][i] = at[1][i] - DIFFERENCE_STEP * direction[i];
            at[2][i] = at[1][i] + DIFFERENCE_STEP * direction[i];
        }
        double values[3];
        double gradients[3][MOST_OPERANDS];
        double product[MOST_OPERANDS];
        for (int p = 0; p < 3; p++)
            assert_ok(mpr_node_gradient(m, specimen.node, at[p], &values[p], gradients[p]));
        assert_ok(mpr_node_hessian_times(m, specimen.node, at[1], direction, product));
        expect(!isnan(values[1]) || (isnan(gradients[1][0]) && isnan(product[0])),
               "an undefined node has derivatives: %s", describe(&specimen, at[1]));
        double slope = difference(values[0], values[1], values[2]);
        if (isnan(slope) || fabs(slope) > 100)
            continue;
        for (int i = 0; i < specimen.count; i++) {
            slope -= gradients[1][i] * direction[i];
            double bend = difference(gradients[0][i], gradients[1][i], gradients[2][i]);
            expect(isnan(bend) || is_near(product[i], bend, 1e-3), "%g, not %g: %s", product[i],
                   bend, describe(&specimen, at[1]));
        }
        expect(fabs(slope) < 1e-4, "off by %g: %s", slope, describe(&specimen, at[1]));
        confirmed++;
    }
    ck_assert_int_ge(confirmed, _i == MPR_OP_ELEMENT ? 0 : 10);
}
END_TEST

static bool is_same(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

START_TEST(an_update_gives_what_evaluating_afresh_does) {
    start_sampling(_i);
    for (int round = 0; round < 30; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(20), false);
        mpr_evaluator *updated = evaluator_around(expr);
        mpr_evaluator *fresh = evaluator_around(expr);
        double x[VAR_COUNT];
        double values[2][ROWS];
        double gradients[2][VAR_COUNT];
        any_point(x);
        assert_ok(mpr_evaluator_at(updated, x, 1e-9, values[0]));
        for (int step = 0; step < 10; step++) {
            int32_t count = pick(4);
            int32_t indices[3];
            double coordinates[3];
            for (int i = 0; i < count; i++) {
                indices[i] = pick(VAR_COUNT);
                x[indices[i]] = coordinates[i] = pick(20) ? any_number() : HUGE_VAL;
            }
            assert_ok(mpr_evaluator_update(updated, count, indices, coordinates, values[0]));
            assert_ok(mpr_evaluator_at(fresh, x, 1e-9, values[1]));
            assert_ok(mpr_evaluator_gradient(updated, NULL, gradients[0]));
            assert_ok(mpr_evaluator_gradient(fresh, NULL, gradients[1]));
            for (int i = 0; i < ROWS; i++)
                expect(is_same(values[0][i], values[1][i]), "%g, not %g:\n%s", values[0][i],
                       values[1][i], dump_of(expr));
            for (int i = 0; i < mpr_evaluator_var_count(fresh); i++)
                expect(is_same(gradients[0][i], gradients[1][i]), "another gradient:\n%s",
                       dump_of(expr));
        }
        mpr_evaluator_free(updated);
        mpr_evaluator_free(fresh);
    }
}
END_TEST

static double counted_sum(void *calls, const double *x) {
    ++*(int *)calls;
    return x[0] + x[1];
}

START_TEST(an_update_evaluates_each_changed_node_once_and_no_other) {
    enum { COUNT = 100 };
    int calls = 0;
    int32_t op = mpr_add_operator(m, &(mpr_operator){.size = sizeof(mpr_operator),
                                                     .name = "counted",
                                                     .operand_count = 2,
                                                     .user = &calls,
                                                     .value = counted_sum});
    mpr_expr x = mpr_vars(m, COUNT, NULL, NULL, NULL);
    mpr_expr exprs[COUNT];
    for (int i = 0; i < COUNT; i++) {
        mpr_expr inner = mpr_node(m, op, 2, (mpr_expr[]){mpr_floor(m, x + i), x}, 0, NULL);
        exprs[i] = mpr_node(m, op, 2, (mpr_expr[]){inner, mpr_abs(m, inner)}, 0, NULL);
    }
    mpr_evaluator *evaluator;
    double values[COUNT] = {0};
    assert_ok(mpr_evaluator_new(m, COUNT, exprs, &evaluator));
    assert_ok(mpr_evaluator_at(evaluator, values, 0, NULL));
    calls = 0;
    values[8] = -1;
    assert_ok(mpr_evaluator_update(evaluator, 2, (int32_t[]){7, 8}, (double[]){3, 0.5}, values));
    ck_assert(calls == 2 && values[7] == 6 && values[8] == -1);
    mpr_evaluator_free(evaluator);
}
END_TEST

void add_matrix_tests(TCase *tests) {
    tcase_add_loop_test(tests, matrices_match_differences, FIRST_COMPOUND, ALL_OPS);
    tcase_add_test(tests, entries_that_are_always_zero_are_left_out);
    tcase_add_test(tests, an_undefined_expression_spoils_only_its_own_entries);
    tcase_add_test(tests, large_sparse_matrices_are_cheap_and_dense_ones_are_refused);
    tcase_add_loop_test(tests, one_node_is_differentiated_by_its_operands, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, an_update_gives_what_evaluating_afresh_does, FIRST_COMPOUND,
                        ALL_OPS);
    tcase_add_test(tests, an_update_evaluates_each_changed_node_once_and_no_other);
}
