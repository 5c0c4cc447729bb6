/* What reaches a target that takes more than linear rows. */
#include "support/curved_models.h"
#include "support/solving.h"

#include <mpreform/text.h>

struct received {
    int32_t columns, integers, quadratic_rows, indicators, natives[MPR_OP_SOS2 + 1], cones[3];
    int64_t products;
    mpr_native functions[2]; /* a power is the second; their arrays were only lent */
    double constant, first_linear, first_product; /* of the objective */
};

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    struct received *got = user;
    got->columns = columns->count;
    for (int32_t i = 0; i < columns->count; i++)
        got->integers += columns->types[i] == MPR_INTEGER;
    return MPR_OK;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    return user && rows ? MPR_OK : MPR_ERROR_SOLVER;
}

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct received *got = user;
    (void)sense;
    got->products = body->product_count;
    got->constant = body->constant;
    got->first_linear = body->count ? body->values[0] : 0;
    got->first_product = body->product_count ? body->product_values[0] : 0;
    return MPR_OK;
}

static mpr_code take_quadratic_row(void *user, double lower, const mpr_polynomial *body,
                                   double upper) {
    ((struct received *)user)->quadratic_rows += lower <= upper && body->product_count > 0;
    return MPR_OK;
}

static mpr_code take_indicators(void *user, const mpr_indicators *indicators) {
    ((struct received *)user)->indicators += indicators->rows->count;
    return MPR_OK;
}

static mpr_code take_native(void *user, const mpr_native *constraint) {
    ((struct received *)user)->natives[constraint->op]++;
    return MPR_OK;
}

static mpr_code take_cone(void *user, mpr_cone cone, int32_t count, const int32_t *columns) {
    ((struct received *)user)->cones[cone] += count >= 2 && columns;
    return MPR_OK;
}

static const mpr_emitter linear = {
    .size = sizeof linear, .columns = take_columns, .rows = take_rows, .objective = take_objective};

static struct received emit_to(const mpr_emitter *target) {
    struct received got = {0};
    mpr_program *program;
    ck_assert_msg(mpr_reformulate(m, target, &program) == MPR_OK, "%s", mpr_error_text(m));
    ck_assert_int_eq(mpr_program_emit(program, target, &got), MPR_OK);
    mpr_program_free(program);
    return got;
}

static mpr_emitter quadratic(uint32_t abilities) {
    mpr_emitter target = linear;
    target.quadratic_row = take_quadratic_row;
    target.abilities = abilities;
    return target;
}

enum {
    ANY_QUADRATIC = MPR_TAKES_NONCONVEX_OBJECTIVE | MPR_TAKES_NONCONVEX_ROWS |
                    MPR_TAKES_QUADRATICS_WITH_INTEGERS
};

static void use_model(const char *objective, const char *constraint) {
    mpr_model_free(m);
    m = model_from_text(MPR_MINIMIZE, objective, constraint);
}

START_TEST(a_square_is_multiplied_out_over_its_inner_term) {
    use_model("-5*(abs(y) - 0.7)^2", NULL);
    mpr_emitter target = quadratic(ANY_QUADRATIC);
    struct received got = emit_to(&target);
    ck_assert_int_eq(got.products, 1);
    ck_assert_double_eq(got.first_product, -5);
    ck_assert_double_eq_tol(got.first_linear, 7, 1e-12);
    ck_assert_double_eq_tol(got.constant, -2.45, 1e-12);
}
END_TEST

START_TEST(the_square_of_a_long_sum_gets_a_column) {
    enum { N = 20000 };
    static mpr_expr terms[N];
    for (int i = 0; i < N; i++)
        terms[i] = real(NULL, 0, 1);
    mpr_minimize(m, NULL, mpr_pow(m, mpr_sum(m, N, terms, NULL, -100), k(2)));
    mpr_emitter target = quadratic(MPR_TAKES_CONVEX_OBJECTIVE);
    struct received got = emit_to(&target);
    ck_assert_int_eq(got.products, 1);
    ck_assert_int_eq(got.columns, N + 1);
}
END_TEST

START_TEST(what_a_target_does_not_take_is_rewritten) {
    mpr_emitter convex = quadratic(MPR_TAKES_CONVEX_OBJECTIVE);
    use_model("x^2 + x*y + y^2", "y^2 + z^2 <= 3");
    struct received got = emit_to(&convex);
    ck_assert(got.products == 3 && got.quadratic_rows == 1 && got.integers == 0);
    mpr_option_set(m, "cvt:quadcon", "0");
    ck_assert_int_eq(emit_to(&convex).quadratic_rows, 0);
    mpr_option_set(m, "cvt:quadobj", "0");
    ck_assert_int_eq(emit_to(&convex).products, 0);

    use_model("x^2 + 3*x*y + y^2", NULL);
    ck_assert_int_eq(emit_to(&convex).products, 0);
    use_model("x^2 + y^2", "y <= -1 or y >= 1");
    ck_assert_int_eq(emit_to(&convex).products, 0);
    convex.abilities |= MPR_TAKES_QUADRATICS_WITH_INTEGERS;
    ck_assert_int_eq(emit_to(&convex).products, 2);
}
END_TEST

START_TEST(powers_and_quotients_break_down_to_quadratic_rows) {
    mpr_emitter target = quadratic(ANY_QUADRATIC);
    use_model("y^5 + z/x", NULL);
    struct received got = emit_to(&target);
    ck_assert_int_eq(got.quadratic_rows, 4); /* y^2, y^4, y^5 and the quotient */
    ck_assert_int_eq(got.integers, 0);
}
END_TEST

static mpr_emitter conic(mpr_emitter target) {
    target.quadratic_cone = target.rotated_cone = target.exponential_cone = take_cone;
    return target;
}

START_TEST(cones_are_recognised_from_algebra) {
    static const struct {
        const char *text;
        mpr_cone cone;
    } cases[] = {
        {"x >= sqrt(y^2 + z^2)", MPR_CONE_QUADRATIC},
        {"3*sqrt(2*y^2 + (z - 1)^2 + 0.1) <= 2*x + 1", MPR_CONE_QUADRATIC},
        {"5*x^2 >= y^2 + 2*z^2", MPR_CONE_QUADRATIC},
        {"y^2 + 1 - 4*z^2 <= 0", MPR_CONE_QUADRATIC},
        {"2*x*z >= y^2", MPR_CONE_ROTATED},
        {"x*z >= 1", MPR_CONE_ROTATED},
        {"sqrt(x*z) >= y + 1", MPR_CONE_ROTATED},
        {"z + 1 >= 2*exp(y)", MPR_CONE_EXPONENTIAL},
        {"3*x*exp(y/x) <= z", MPR_CONE_EXPONENTIAL},
    };
    use_model("z", cases[_i].text);
    mpr_emitter target = conic(linear);
    struct received got = emit_to(&target);
    ck_assert_int_eq(got.cones[cases[_i].cone], 1);
    ck_assert_int_eq(got.cones[0] + got.cones[1] + got.cones[2] + got.integers, 1);
    mpr_option_set(m, cases[_i].cone == MPR_CONE_EXPONENTIAL ? "cvt:expcones" : "cvt:socp", "0");
    ck_assert_int_eq(emit_to(&target).cones[cases[_i].cone], 0);
}
END_TEST

START_TEST(cones_and_quadratics_mix_only_where_they_may) {
    use_model("x^2 + y", "x >= sqrt(y^2 + z^2)");
    mpr_emitter target =
        conic(quadratic(MPR_TAKES_CONVEX_OBJECTIVE | MPR_TAKES_CONES_WITH_QUADRATICS));
    struct received got = emit_to(&target);
    ck_assert(got.products == 1 && got.cones[MPR_CONE_QUADRATIC] == 1);
    target.abilities = MPR_TAKES_CONVEX_OBJECTIVE;
    got = emit_to(&target);
    ck_assert(got.products == 0 && got.cones[MPR_CONE_QUADRATIC] == 1 &&
              got.cones[MPR_CONE_ROTATED] == 1);
    mpr_option_set(m, "cvt:socp2qc", "1");
    got = emit_to(&target);
    ck_assert(got.products == 1 && got.quadratic_rows == 1 && got.cones[MPR_CONE_QUADRATIC] == 0);
}
END_TEST

START_TEST(natives_are_used_only_where_they_spare_a_binary) {
    mpr_emitter target = linear;
    target.max = take_native;
    target.indicators = take_indicators;
    use_model("max(x, y, z)", NULL);
    ck_assert_int_eq(emit_to(&target).natives[MPR_OP_MAX], 0);
    use_model("x + z - max(x, y, z)", "x + y <= 1 or z >= 3");
    struct received got = emit_to(&target);
    ck_assert(got.natives[MPR_OP_MAX] == 1 && got.indicators == 2);
    mpr_option_set(m, "acc:max", "1");
    mpr_option_set(m, "acc:_all", "0");
    got = emit_to(&target);
    ck_assert(got.natives[MPR_OP_MAX] == 0 && got.indicators == 0);
}
END_TEST

START_TEST(an_emitter_that_lacks_a_callback_is_refused_at_once) {
    mpr_emitter target = quadratic(ANY_QUADRATIC);
    use_model("z", "x*y = 1");
    mpr_program *program;
    struct received got = {0};
    ck_assert_int_eq(mpr_reformulate(m, &target, &program), MPR_OK);
    ck_assert_int_eq(mpr_program_emit(program, &linear, &got), MPR_ERROR_ARGUMENT);
    assert_mentions(mpr_error_text(m), "quadratic_row");
    ck_assert_int_eq(got.columns, 0);
    mpr_program_free(program);
}
END_TEST

static mpr_code keep_function(void *user, const mpr_native *constraint) {
    ((struct received *)user)->functions[constraint->op == MPR_OP_POW] = *constraint;
    return MPR_OK;
}

static int takes_any(int32_t op) { return op >= 0; }

START_TEST(a_function_comes_with_its_approximation_settings) {
    mpr_emitter target = linear;
    target.function = keep_function;
    target.takes_function = takes_any;
    real("x", 1, 9);
    real("y", 1, 9);
    mpr_option_set_number(m, "pre:funcpieces", -1);
    mpr_option_set_number(m, "pre:funcpieceerror", 0.125);
    mpr_require(m, "by_option", mpr_parse(m, "log(x) + y = 4"));
    int32_t own = mpr_require(m, "by_suffix", mpr_parse(m, "y^1.5 + x = 9"));
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, own, "funcpieces", 7);
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, own, "funcpieceratio", 0.5);
    mpr_suffix_set(m, MPR_ITEM_CONSTRAINT, own, "global", 1);
    struct received got = emit_to(&target);
    ck_assert(got.functions[0].op == MPR_OP_LN && got.functions[1].data_count == 1);
    ck_assert(got.functions[0].pieces == -1 && got.functions[1].pieces == 7);
    ck_assert(got.functions[0].piece_error == 0.125 && got.functions[1].piece_error == 0.125);
    ck_assert(got.functions[0].piece_length == 0.01 && got.functions[1].piece_ratio == 0.5);
    ck_assert(got.functions[0].nonlinear == 0 && got.functions[1].nonlinear == 1);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("targets", &tests);
    tcase_add_test(tests, a_square_is_multiplied_out_over_its_inner_term);
    tcase_add_test(tests, the_square_of_a_long_sum_gets_a_column);
    tcase_add_test(tests, what_a_target_does_not_take_is_rewritten);
    tcase_add_test(tests, powers_and_quotients_break_down_to_quadratic_rows);
    tcase_add_loop_test(tests, cones_are_recognised_from_algebra, 0, 9);
    tcase_add_test(tests, cones_and_quadratics_mix_only_where_they_may);
    tcase_add_test(tests, natives_are_used_only_where_they_spare_a_binary);
    tcase_add_test(tests, a_function_comes_with_its_approximation_settings);
    tcase_add_test(tests, an_emitter_that_lacks_a_callback_is_refused_at_once);
    return suite;
}
