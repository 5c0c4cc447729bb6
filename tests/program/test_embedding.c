/* What a host needs that solves a program by itself. Each test runs with and without cvt:scale. */
#include "support/solving.h"

enum { MOST = 32 };

static mpr_program *program;
static double columns[MOST];

static void rewrite(int is_scaled) {
    mpr_program_free(program);
    mpr_option_set_number(m, "cvt:scale", is_scaled);
    ck_assert_msg(mpr_reformulate(m, NULL, &program) == MPR_OK, "%s", mpr_error_text(m));
    ck_assert_int_le(mpr_program_size(program)->columns, MOST);
}

static void free_program(void) {
    mpr_program_free(program);
    program = NULL;
}

/* What the program says of `columns`, and of the duals in `row_duals`. */
static struct reading {
    double worst_miss, objective;
    double row_duals[MOST], reduced_costs[MOST];
} reading;

static void note_miss(double lower, double value, double upper) {
    reading.worst_miss = fmax(reading.worst_miss, fmax(lower - value, value - upper));
}

static mpr_code read_columns(void *user, const mpr_columns *given) {
    (void)user;
    for (int32_t j = 0; j < given->count; j++) {
        note_miss(given->lower[j], columns[j], given->upper[j]);
        if (given->types[j] == MPR_INTEGER)
            note_miss(rint(columns[j]), columns[j], rint(columns[j]));
    }
    return MPR_OK;
}

static mpr_code read_rows(void *user, const mpr_rows *rows) {
    (void)user;
    for (int32_t i = 0; i < rows->count; i++) {
        double value = 0;
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++) {
            value += rows->values[at] * columns[rows->columns[at]];
            reading.reduced_costs[rows->columns[at]] -= rows->values[at] * reading.row_duals[i];
        }
        note_miss(rows->lower[i], value, rows->upper[i]);
    }
    return MPR_OK;
}

static mpr_code read_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    (void)user, (void)sense;
    reading.objective = body->constant;
    for (int32_t at = 0; at < body->count; at++) {
        reading.objective += body->values[at] * columns[body->columns[at]];
        reading.reduced_costs[body->columns[at]] += body->values[at];
    }
    return MPR_OK;
}

static void read_program(void) {
    mpr_emitter emitter = {sizeof emitter, .columns = read_columns, .rows = read_rows,
                           .objective = read_objective};
    ck_assert_int_eq(mpr_program_emit(program, &emitter, NULL), MPR_OK);
}

static double objective_scale(void) {
    mpr_unit unit = {.size = sizeof unit};
    mpr_program_objective_unit(program, &unit);
    return unit.scale;
}

START_TEST(a_kept_variable_has_a_column_whatever_presolve_finds) {
    mpr_expr vars[] = {real("fixed", 0, 9), real("defined", -HUGE_VAL, HUGE_VAL),
                       real("x", -9, -1)};
    mpr_require(m, NULL, mpr_parse(m, "fixed = 4"));
    mpr_require(m, NULL, mpr_parse(m, "defined = abs(x + 5)"));
    mpr_option_set(m, "substout", "1");
    rewrite(_i);
    ck_assert(mpr_program_column_of(program, vars[0]) == MPR_NONE &&
              mpr_program_column_of(program, vars[1]) == MPR_NONE);
    int32_t count, indices[MOST];
    double constant;
    ck_assert_int_eq(mpr_program_map_row(program, vars[1], &count, indices, columns, &constant),
                     MPR_ERROR_UNSUPPORTED);
    assert_mentions(mpr_error_text(m), "suffix keep");
    for (int contradicts = 0; contradicts < 2; contradicts++) {
        for (int j = 0; j < 3; j++)
            mpr_suffix_set(m, MPR_ITEM_VARIABLE, vars[j], "keep", 1);
        if (contradicts)
            mpr_require(m, "too much", mpr_parse(m, "x >= 20 and fixed <= 3"));
        rewrite(_i);
        for (int j = 0; j < 3; j++)
            ck_assert_int_eq(mpr_program_var_of(program, mpr_program_column_of(program, vars[j])),
                             vars[j]);
        ck_assert_int_eq(mpr_program_var_of(program, 3), MPR_NONE);
        ck_assert((mpr_program_contradiction(program) != NULL) == contradicts);
        ck_assert_int_eq(solve(), contradicts ? MPR_INFEASIBLE : MPR_OPTIMAL);
    }
    assert_mentions(mpr_program_contradiction(program), "too much");
}
END_TEST

START_TEST(a_point_and_a_row_map_onto_the_columns) {
    real("fixed", 4e-6, 4e-6);
    real("small", 0, 1e-5);
    integer("late", 2000000, 2000009);
    mpr_require(m, NULL, mpr_parse(m, "late <= 2000002 or small >= 2 * fixed"));
    mpr_minimize(m, NULL, mpr_parse(m, "abs(late - 2000004)"));
    rewrite(_i);
    double point[] = {4e-6, 9e-6, 2000007}, back[3];
    ck_assert_int_eq(mpr_program_map_forward(program, NULL, point, columns), MPR_OK);
    ck_assert_double_nan(columns[mpr_program_size(program)->columns - 1]);
    ck_assert_int_eq(mpr_program_map_forward(program, mpr_glpk(), point, columns), MPR_OK);
    reading = (struct reading){0};
    read_program();
    ck_assert(reading.worst_miss < 1e-9 && reading.objective * objective_scale() == 3);
    mpr_program_map_back(program, columns, back);
    ck_assert_mem_eq(back, point, sizeof point);

    int32_t count, indices[MOST];
    double values[MOST], value;
    mpr_expr cut = mpr_parse(m, "1e6 * (small + 2 * fixed) - 3 * (late - 2e6)");
    ck_assert_int_eq(mpr_program_map_row(program, cut, &count, indices, values, &value), MPR_OK);
    while (count-- > 0)
        value += values[count] * columns[indices[count]];
    ck_assert_double_eq_tol(value, 17 - 21, 1e-6);

    point[1] = 1e-6;
    ck_assert_int_eq(mpr_program_map_forward(program, mpr_glpk(), point, columns),
                     MPR_ERROR_UNSUPPORTED);
}
END_TEST

/* Any multipliers price a column as their images price its variable. */
START_TEST(a_late_time_is_not_moved_onto_its_bound) {
    integer("time", 1700000000, 1700000100);
    real("other", 0, 1);
    rewrite(_i);
    ck_assert_int_eq(
        mpr_program_map_forward(program, mpr_glpk(), (double[]){1700000101, 0}, columns),
        MPR_ERROR_UNSUPPORTED);
}
END_TEST

static mpr_code read_first_upper(void *upper, const mpr_columns *given) {
    *(double *)upper = given->upper[0];
    return MPR_OK;
}

START_TEST(without_presolve_a_shared_sum_turns_no_row_into_a_bound) {
    mpr_expr x = real("x", 0, 10), y = real("y", 0, 1), z = real("z", 0, 1);
    mpr_expr shared = mpr_add(m, y, z);
    mpr_require_range(m, NULL, -HUGE_VAL, mpr_mul(m, k(2), x), 3);
    mpr_require_range(m, NULL, -HUGE_VAL, mpr_add(m, shared, x), 99);
    mpr_maximize(m, NULL, mpr_sub(m, shared, x));
    mpr_option_set(m, "cvt:pre:all", "0");
    rewrite(0);
    double upper = 0;
    mpr_emitter emitter = {.size = sizeof emitter,
                           .columns = read_first_upper,
                           .rows = read_rows,
                           .objective = read_objective};
    ck_assert_int_eq(mpr_program_emit(program, &emitter, &upper), MPR_OK);
    ck_assert_double_eq(upper, 10);
}
END_TEST

START_TEST(duals_map_back_to_the_constraints) {
    const double rows[3][2] = {{2e-9, -3e-4}, {5e4, 0}, {1e6, 7e11}}, costs[] = {3e-7, 2e-2};
    mpr_expr vars[] = {real("x", 0, 10), real("y", 0, 1e-4)};
    for (int i = 0; i < 3; i++)
        mpr_require(m, NULL, mpr_ge(m, k(rows[i][0]), mpr_sum(m, 2, vars, rows[i], 0)));
    mpr_maximize(m, NULL, mpr_sum(m, 2, vars, costs, 0));
    double duals[3];
    reading = (struct reading){.row_duals = {1, -2, 3}};
    rewrite(_i);
    ck_assert_int_eq(mpr_program_map_duals(program, reading.row_duals, duals),
                     MPR_ERROR_UNSUPPORTED);
    mpr_option_set(m, "cvt:pre:all", "0");
    rewrite(_i);
    ck_assert_int_eq(mpr_program_map_duals(program, reading.row_duals, duals), MPR_OK);
    read_program();
    for (int j = 0; j < 2; j++) {
        mpr_unit unit = {.size = sizeof unit};
        mpr_program_column_unit(program, j, &unit);
        double expected = costs[j];
        for (int i = 0; i < 3; i++)
            expected += duals[i] * rows[i][j];
        ck_assert_double_eq_tol(reading.reduced_costs[j] * objective_scale() / unit.scale, expected,
                                1e-12 * fabs(expected));
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("embedding", &tests);
    tcase_add_checked_fixture(tests, NULL, free_program);
    tcase_add_loop_test(tests, a_kept_variable_has_a_column_whatever_presolve_finds, 0, 2);
    tcase_add_loop_test(tests, a_point_and_a_row_map_onto_the_columns, 0, 2);
    tcase_add_loop_test(tests, a_late_time_is_not_moved_onto_its_bound, 0, 2);
    tcase_add_test(tests, without_presolve_a_shared_sum_turns_no_row_into_a_bound);
    tcase_add_loop_test(tests, duals_map_back_to_the_constraints, 0, 2);
    return suite;
}
