/* Each native construct that a solver declares has the meaning that emitter.h gives it. */
#include "direct.h"

struct call {
    mpr_native_fn callback;
    mpr_native native;
};

static mpr_code make_call(const struct dense *program, const mpr_emitter *emitter, void *instance) {
    (void)emitter;
    const struct call *call = program->data;
    return call->callback(instance, &call->native);
}

static const int32_t first_columns[] = {0, 1, 2, 3};

/* With the operands fixed, the result can be neither less nor more than `expected`. */
static void assert_defines(struct call call, mpr_var_type type, const double *operands,
                           double expected) {
    struct dense p = {.natives = make_call, .data = &call};
    bool is_binary = type == MPR_INTEGER;
    for (int j = 0; j < call.native.count; j++) {
        double row[MOST_COLUMNS] = {0};
        double x = operands[j], room = is_binary ? 0 : fabs(x) / 2;
        row[add_column(&p, type, is_binary ? 0 : x - room, is_binary ? 1 : x + room, 0)] = 1;
        add_row(&p, x, row, x);
    }
    call.native.size = sizeof call.native;
    call.native.columns = first_columns;
    call.native.result = add_column(&p, type, is_binary ? 0 : -100, is_binary ? 1 : 100, 1);
    assert_optimum(&p, expected);
    p.sense = MPR_MAXIMIZE;
    assert_optimum(&p, expected);
}

START_TEST(gates_follow_their_truth_tables) {
    const double bits[] = {_i & 1, _i >> 1};
    assert_defines((struct call){solver->emitter->all, {.count = 2}}, MPR_INTEGER, bits, _i == 3);
    assert_defines((struct call){solver->emitter->any, {.count = 2}}, MPR_INTEGER, bits, _i != 0);
}
END_TEST

START_TEST(a_gate_without_a_result_must_hold) {
    struct call call = {
        _i == 0 ? solver->emitter->all : solver->emitter->any,
        {.size = sizeof(mpr_native), .result = MPR_NONE, .count = 2, .columns = first_columns}};
    struct dense p = {.natives = make_call, .data = &call};
    add_column(&p, MPR_INTEGER, 0, 1, 2);
    add_column(&p, MPR_INTEGER, 0, 1, 3);
    assert_optimum(&p, _i == 0 ? 5 : 2);
}
END_TEST

START_TEST(functions_agree_with_the_evaluator) {
    const double x = 0.7, exponent = 2.5;
    int taken = 0;
    for (int32_t op = 0; op <= MPR_OP_SOS2; op++) {
        if (!solver->emitter->takes_function(op))
            continue;
        taken++;
        mpr_model *model = mpr_model_new();
        const mpr_expr operands[] = {mpr_var(model, NULL, MPR_CONTINUOUS, 0, 1),
                                     mpr_const(model, exponent)};
        mpr_expr node = mpr_node(model, op, op == MPR_OP_POW ? 2 : 1, operands, 0, NULL);
        struct call call = {
            solver->emitter->function,
            {.op = op, .count = 1, .data_count = op == MPR_OP_POW, .data = &exponent}};
        mpr_solution *at_x = NULL;
        ck_assert_int_eq(mpr_check(model, &x, &at_x), MPR_OK);
        assert_defines(call, MPR_CONTINUOUS, &x, mpr_solution_value(at_x, node));
        mpr_solution_free(at_x);
        mpr_model_free(model);
    }
    ck_assert_int_gt(taken, 0);
}
END_TEST

START_TEST(ordered_sets_limit_the_nonzeros) {
    const int32_t order[] = {0, 2, 1, 3};
    struct call call = {
        _i == 0 ? solver->emitter->sos1 : solver->emitter->sos2,
        {.size = sizeof(mpr_native), .result = MPR_NONE, .count = 4, .columns = order}};
    struct dense p = {.sense = MPR_MAXIMIZE, .natives = make_call, .data = &call};
    const double costs[] = {9, -8, 1, 4};
    for (int j = 0; j < 4; j++)
        add_column(&p, MPR_CONTINUOUS, -1, 1, costs[j]);
    assert_optimum(&p, _i == 0 ? 9 : 12);
}
END_TEST

/* The first two tasks fit side by side, and the third beside neither. */
START_TEST(a_resource_holds_no_more_than_its_capacity) {
    const double data[] = {3, 2, 4, 2, 1, 3, 3};
    struct call call = {solver->emitter->cumulative,
                        {.size = sizeof(mpr_native),
                         .result = MPR_NONE,
                         .count = 3,
                         .columns = first_columns,
                         .data_count = 7,
                         .data = data}};
    struct dense p = {.natives = make_call, .data = &call};
    for (int j = 0; j < 3; j++)
        add_column(&p, MPR_INTEGER, 0, 9, 1);
    assert_optimum(&p, 3);
}
END_TEST

static mpr_code add_indicator(const struct dense *program, const mpr_emitter *emitter, void *to) {
    int variant = *(const int *)program->data;
    const double lower = variant / 2 == 0 ? -HUGE_VAL : 6, upper = variant / 2 == 1 ? HUGE_VAL : 6;
    const int64_t starts[] = {0, 1};
    const int32_t guard = 1;
    const uint8_t active = (uint8_t)(variant % 2);
    const double two = 2;
    mpr_rows rows = {sizeof rows, 1, starts, first_columns, &two, &lower, &upper};
    return emitter->indicators(to,
                               &(mpr_indicators){sizeof(mpr_indicators), &rows, &guard, &active});
}

/* guard = active ==> 2x <= 6, 2x >= 6 or 2x = 6, with and without a start. */
START_TEST(an_indicator_holds_only_where_active) {
    for (int guard = 0; guard < 2; guard++) {
        const double start[] = {3, guard};
        struct dense p = {.natives = add_indicator, .data = &_i};
        add_column(&p, MPR_CONTINUOUS, -10, 10, 1);
        add_column(&p, MPR_INTEGER, guard, guard, 0);
        bool is_active = guard == _i % 2;
        assert_optimum(&p, is_active && _i / 2 != 0 ? 3 : -10);
        p.sense = MPR_MAXIMIZE;
        p.start = start;
        assert_optimum(&p, is_active && _i / 2 != 1 ? 3 : 10);
    }
}
END_TEST

START_TEST(a_semi_column_skips_its_gap) {
    struct dense p = {0};
    add_column(&p, _i == 0 ? MPR_SEMICONTINUOUS : MPR_SEMIINTEGER, 3, 1e6, 1);
    assert_optimum(&p, 0);
    add_row(&p, 1, (double[]){1}, HUGE_VAL);
    assert_optimum(&p, 3);
    p.row_lower[0] = 200000.5;
    ck_assert_double_eq_tol(solve_directly(&p).objective, _i == 0 ? 200000.5 : 200001, 1e-3);
}
END_TEST

/* x^2 + xy + y^2 - 5x - 4.5y is least at (11/6, 4/3), and among integers at (2, 1). */
START_TEST(a_convex_objective_has_no_factor_of_a_half) {
    double sign = _i % 2 == 0 ? 1 : -1;
    mpr_var_type type = _i < 2 ? MPR_CONTINUOUS : MPR_INTEGER;
    const double values[] = {sign, sign, sign};
    struct dense p = {.sense = _i % 2 == 0 ? MPR_MINIMIZE : MPR_MAXIMIZE,
                      .constant = 1,
                      .products = {.product_count = 3,
                                   .first = (const int32_t[]){2, 0, 0},
                                   .second = (const int32_t[]){2, 2, 0},
                                   .product_values = values}};
    add_column(&p, type, -10, 10, -5 * sign);
    add_column(&p, type, 0, 10, sign);
    add_column(&p, type, -10, 10, -4.5 * sign);
    assert_optimum(&p, 1 + sign * (_i < 2 ? -91.0 / 12 : -7.5));
}
END_TEST

static const double one = 1;
static const mpr_polynomial product = {.size = sizeof product,
                                       .product_count = 1,
                                       .first = &first_columns[0],
                                       .second = &first_columns[1],
                                       .product_values = &one};

static mpr_code bound_product(const struct dense *program, const mpr_emitter *emitter, void *to) {
    (void)program;
    return emitter->quadratic_row(to, 4, &product, 6);
}

START_TEST(nonconvex_products_are_solved_globally) {
    struct dense p = {.natives = bound_product};
    add_column(&p, MPR_CONTINUOUS, 1, 5, 1);
    add_column(&p, MPR_CONTINUOUS, 1, 5, 1);
    assert_optimum(&p, 4);
    p.sense = MPR_MAXIMIZE;
    assert_optimum(&p, 6.2);
    p = (struct dense){.products = product};
    add_column(&p, MPR_CONTINUOUS, -2, 3, 0);
    add_column(&p, MPR_CONTINUOUS, -1, 4, 0);
    assert_optimum(&p, -8);
}
END_TEST

static mpr_code add_cone(const struct dense *program, const mpr_emitter *emitter, void *to) {
    mpr_cone cone = *(const mpr_cone *)program->data;
    return (cone == MPR_CONE_ROTATED ? emitter->rotated_cone
                                     : emitter->quadratic_cone)(to, cone, 3, first_columns);
}

START_TEST(a_cone_has_one_sheet) {
    mpr_cone cone = (mpr_cone)_i;
    struct dense p = {.natives = add_cone, .data = &cone};
    add_column(&p, MPR_CONTINUOUS, -100, 100, 1);
    add_column(&p, MPR_CONTINUOUS, cone == MPR_CONE_ROTATED ? -4 : 4, 4, 0);
    add_column(&p, MPR_CONTINUOUS, 3, 9, 0);
    assert_optimum(&p, cone == MPR_CONE_ROTATED ? 9.0 / 8 : 5);
}
END_TEST

void add_native_tests(Suite *suite) {
    const mpr_emitter *emitter = solver->emitter;
    uint32_t abilities = emitter->abilities;
    TCase *tests = tcase_create("natives");
    if (emitter->all) {
        tcase_add_loop_test(tests, gates_follow_their_truth_tables, 0, 4);
        tcase_add_loop_test(tests, a_gate_without_a_result_must_hold, 0, 2);
    }
    if (emitter->function)
        tcase_add_test(tests, functions_agree_with_the_evaluator);
    if (emitter->sos1)
        tcase_add_loop_test(tests, ordered_sets_limit_the_nonzeros, 0, 2);
    if (emitter->cumulative)
        tcase_add_test(tests, a_resource_holds_no_more_than_its_capacity);
    if (emitter->indicators)
        tcase_add_loop_test(tests, an_indicator_holds_only_where_active, 0, 6);
    if (abilities & MPR_TAKES_SEMI)
        tcase_add_loop_test(tests, a_semi_column_skips_its_gap, 0, 2);
    if (abilities & MPR_TAKES_CONVEX_OBJECTIVE)
        tcase_add_loop_test(tests, a_convex_objective_has_no_factor_of_a_half, 0,
                            abilities & MPR_TAKES_QUADRATICS_WITH_INTEGERS ? 4 : 2);
    if (abilities & MPR_TAKES_NONCONVEX_ROWS)
        tcase_add_test(tests, nonconvex_products_are_solved_globally);
    if (emitter->quadratic_cone)
        tcase_add_loop_test(tests, a_cone_has_one_sheet, MPR_CONE_QUADRATIC, MPR_CONE_ROTATED + 1);
    suite_add_tcase(suite, tests);
}
