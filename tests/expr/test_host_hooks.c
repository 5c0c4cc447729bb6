/* A host's own estimators, simplification and printed form. */
#include "expr/samples.h"

static double hypot_value(void *user, const double *x) {
    (void)user;
    return hypot(x[0], x[1]);
}

/* The tangent, since it is convex. It knows nothing from above, and nothing at the origin. */
static int32_t hypot_estimate(void *user, int32_t side, const double *box, const double *at,
                              double *estimator) {
    (void)box;
    double length = hypot_value(user, at);
    if (side == MPR_OVER || length == 0)
        return 0;
    estimator[0] = at[0] / length;
    estimator[1] = at[1] / length;
    estimator[2] = 0;
    return 1;
}

static mpr_expr hypot_simplify(void *user, mpr_model *model, mpr_expr node) {
    (void)user;
    const mpr_expr *operands = mpr_node_operands(model, node);
    mpr_expr first = operands[0];
    return operands[1] == mpr_const(model, 0) ? mpr_abs(model, first) : node;
}

static mpr_operator full_hypot(void) {
    return (mpr_operator){.size = sizeof(mpr_operator),
                          .name = "hypot",
                          .operand_count = 2,
                          .value = hypot_value,
                          .is_always_defined = 1,
                          .estimate = hypot_estimate,
                          .simplify = hypot_simplify,
                          .printed_form = "hypot($1, $2)"};
}

static mpr_expr parse_with(mpr_operator definition, const char *text) {
    if (mpr_var_count(m) == 0) {
        real("x", -5, 5);
        real("y", -5, 5);
    }
    ck_assert_msg(mpr_add_operator(m, &definition) != MPR_NONE, "%s", mpr_error_text(m));
    mpr_expr expr = mpr_parse(m, text);
    assert_ok(mpr_error_code(m));
    return expr;
}

static const char *printed(mpr_expr expr) {
    static char text[200];
    assert_ok(mpr_print(m, expr, sizeof text, text, NULL));
    return text;
}

START_TEST(a_hosts_estimator_is_used_where_it_has_one) {
    mpr_expr node = parse_with(full_hypot(), "hypot(x, y)");
    double line[3];
    assert_ok(
        mpr_node_estimate(m, node, MPR_UNDER, (double[]){-5, 5, -5, 4}, (double[]){3, 9}, line));
    ck_assert(line[0] == 0.6 && line[1] == 0.8 && line[2] == 0);
    assert_ok(
        mpr_node_estimate(m, node, MPR_UNDER, (double[]){3, 3, -5, 5}, (double[]){3, 4}, line));
    ck_assert(line[0] == 0 && line[1] == 0.8 && is_near(line[2], 1.8, 1e-15));
    assert_ok(
        mpr_node_estimate(m, node, MPR_OVER, (double[]){-5, 5, -5, 5}, (double[]){3, 4}, line));
    ck_assert(line[2] == HUGE_VAL);
    double lines[7][3];
    int32_t count;
    assert_ok(mpr_node_initial_estimates(m, node, MPR_UNDER, (double[]){-5, 5, -5, 5}, 7, *lines,
                                         &count));
    ck_assert_int_eq(count, 4); /* one for each diagonal direction */
}
END_TEST

static int32_t convex(void *user, const double *box) {
    (void)user, (void)box;
    return MPR_CONVEX;
}

static int32_t never_negative(void *user, int32_t side, const double *box, const double *at,
                              double *estimator) {
    (void)user, (void)box, (void)at;
    estimator[0] = estimator[1] = estimator[2] = 0;
    return side == MPR_UNDER;
}

START_TEST(a_closer_estimator_of_the_librarys_is_kept) {
    mpr_operator weak = full_hypot();
    weak.curvature = convex;
    weak.estimate = never_negative;
    double line[3];
    assert_ok(mpr_node_estimate(m, parse_with(weak, "hypot(x, y)"), MPR_UNDER,
                                (double[]){-5, 5, -5, 5}, (double[]){3, 4}, line));
    ck_assert_double_eq_tol(3 * line[0] + 4 * line[1] + line[2], 5, 1e-6);
}
END_TEST

START_TEST(a_host_simplifies_its_nodes_between_the_librarys_steps) {
    mpr_expr expr = parse_with(full_hypot(), "hypot(y, hypot(x, y - y) - abs(x)) + abs(y)");
    ck_assert_str_eq(printed(mpr_simplify(m, expr, 0, 0)), "2*abs(y)");
    mpr_expr plain = mpr_parse(m, "hypot(x, y)");
    ck_assert_int_eq(mpr_simplify(m, plain, 0, 0), plain);
}
END_TEST

static mpr_expr clear_the_model(void *user, mpr_model *model, mpr_expr node) {
    (void)user;
    mpr_model_clear(model);
    return node;
}

static mpr_expr no_expression(void *user, mpr_model *model, mpr_expr node) {
    (void)user, (void)model;
    return node + 1000;
}

START_TEST(a_faulty_simplification_is_an_error) {
    mpr_operator faulty = full_hypot();
    faulty.simplify = _i ? clear_the_model : no_expression;
    mpr_expr expr = parse_with(faulty, "hypot(x, y)");
    ck_assert_int_eq(mpr_simplify(m, expr, 0, 0), _i ? expr : MPR_NONE);
    assert_mentions(mpr_error_text(m), _i ? "from a callback" : "'hypot' returned no expression");
}
END_TEST

START_TEST(a_hosts_form_is_printed_with_the_parentheses_that_it_needs) {
    mpr_expr call = parse_with(full_hypot(), "hypot(x + 1, -2)^2");
    ck_assert_str_eq(printed(call), "hypot(x + 1, -2)^2");
    mpr_operator infix = full_hypot();
    infix.name = "joined";
    infix.printed_form = "$2 $$ $1";
    ck_assert_str_eq(printed(parse_with(infix, "joined(x + 1, y)")), "y $ (x + 1)");
    ck_assert_str_eq(printed(mpr_parse(m, "3 * joined(joined(x, y), y)")), "3*(y $ (y $ x))");

    static const char *const bad_forms[] = {"", "f($3)", "$0", "$1 + $1", "$1 $", "$99999999999"};
    infix.name = "other";
    for (size_t i = 0; i < sizeof bad_forms / sizeof *bad_forms; i++) {
        infix.printed_form = bad_forms[i];
        ck_assert_int_eq(mpr_add_operator(m, &infix), MPR_NONE);
        assert_mentions(mpr_error_text(m), "printed form");
        mpr_error_clear(m);
    }
}
END_TEST

START_TEST(a_definition_of_the_first_release_has_no_hooks) {
    mpr_operator old = full_hypot();
    old.size = offsetof(mpr_operator, estimate);
    mpr_expr expr = parse_with(old, "hypot(x, 0)");
    ck_assert_str_eq(printed(mpr_simplify(m, expr, 0, 0)), "_node('hypot', (x, 0), ())");
}
END_TEST

void add_host_hook_tests(TCase *tests) {
    tcase_add_test(tests, a_hosts_estimator_is_used_where_it_has_one);
    tcase_add_test(tests, a_closer_estimator_of_the_librarys_is_kept);
    tcase_add_test(tests, a_host_simplifies_its_nodes_between_the_librarys_steps);
    tcase_add_loop_test(tests, a_faulty_simplification_is_an_error, 0, 2);
    tcase_add_test(tests, a_hosts_form_is_printed_with_the_parentheses_that_it_needs);
    tcase_add_test(tests, a_definition_of_the_first_release_has_no_hooks);
}
