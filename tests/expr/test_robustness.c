/* Bad arguments, failed allocations and very deep expressions. */
#include "expr/samples.h"
#include "support/small_stack.h"

#include <stdlib.h>

static void expect_refusal(bool refused, const char *reason) {
    ck_assert_msg(refused && mpr_error_code(m) == MPR_ERROR_ARGUMENT, "accepted: %s", reason);
    assert_mentions(mpr_error_text(m), reason);
    mpr_error_clear(m);
}

static void no_node(mpr_expr node, const char *reason) { expect_refusal(node == MPR_NONE, reason); }
static void no_result(mpr_code code, const char *reason) {
    expect_refusal(code == MPR_ERROR_ARGUMENT, reason);
}

START_TEST(bad_arguments_are_named) {
    mpr_expr x = real("x", 0, 1);
    mpr_expr size = mpr_abs(m, x);
    double numbers[] = {2, 1, 1, NAN};
    no_node(mpr_abs(m, 99), "mpr_abs: 99");
    no_node(mpr_exp(m, mpr_const(m, NAN)), "mpr_const");
    no_node(mpr_sum(m, -1, &x, NULL, 0), "negative");
    no_node(mpr_sum(m, 1, &x, numbers + 3, 0), "coefficient 0 is NaN");
    no_node(mpr_mul(m, k(1e300), k(1e300)), "finite");
    no_node(mpr_forall(m, 1, NULL), "NULL");
    no_node(mpr_min(m, 0, NULL), "at least 1");
    no_node(mpr_piecewise(m, x, 2, numbers, 3, numbers, 0), "must not decrease");
    no_node(mpr_piecewise(m, x, 1, numbers, 3, numbers, 0), "slope");
    no_node(mpr_member(m, x, 1, numbers, numbers + 1, NULL), "empty");
    no_node(mpr_between(m, NAN, x, 1), "NaN");
    no_node(mpr_sos2(m, 2, (mpr_expr[]){x, size}, numbers + 1), "differ");
    no_node(mpr_complements(m, x, x), "inequality");
    no_node(mpr_node(m, MPR_OP_VAR, 0, NULL, 0, NULL), "operator");
    no_node(mpr_node(m, MPR_OP_ABS, 1, &x, 1, numbers), "no data");
    no_node(mpr_node(m, MPR_OP_PIECEWISE, 1, &x, 7, (double[]){0, 0, 0, 1, 1, 5, 0}), "lead to");
    no_node(mpr_remove_operand(m, size, 0), "at least 1");
    no_node(mpr_replace_operand(m, size, 1, x), "position 1");
    no_node(mpr_substitute(m, size, 1, &size, &x), "not a variable");
    no_node(mpr_substitute(m, size, 2, (mpr_expr[]){x, x}, (mpr_expr[]){x, x}), "repeat");
    no_node(mpr_copy_expr(m, m, size, (mpr_expr[]){77}), "counterpart");
    no_node(mpr_simplify(m, x, 64, 0), "flag");
    no_node(mpr_add_operator(m, &(mpr_operator){.size = sizeof(mpr_operator), .name = "abs"}),
            "already");
    no_result(mpr_evaluate(m, x, NULL, numbers), "NULL");
    no_result(mpr_analyze(m, x, numbers + 3, NULL, &(mpr_facts){.size = sizeof(mpr_facts)}), "NaN");
    no_result(mpr_node_range(m, size, (double[]){2, 1}, numbers), "empty");
    no_result(mpr_node_gradient(m, x, numbers, numbers, numbers), "not an operator");
    mpr_evaluator *evaluator;
    assert_ok(mpr_evaluator_new(m, 1, &size, &evaluator));
    no_result(mpr_evaluator_jacobian(evaluator, numbers), "no point yet");
    no_result(mpr_evaluator_update(evaluator, 0, NULL, NULL, NULL), "no point yet");
    assert_ok(mpr_evaluator_at(evaluator, numbers, 0, NULL));
    no_result(mpr_evaluator_update(evaluator, 2, (int32_t[]){0, 1}, numbers, NULL), "entry 1 is 1");
    mpr_evaluator_free(evaluator);
    mpr_analysis *analysis;
    assert_ok(mpr_analysis_new(m, 1, &x, NULL, NULL, &analysis));
    no_result(mpr_analysis_facts(analysis, size, &(mpr_facts){.size = sizeof(mpr_facts)}),
              "not a node under");
    mpr_analysis_free(analysis);
    mpr_approximation *line;
    no_result(mpr_approximate(m, size, 0, numbers + 1,
                              &(mpr_approx_settings){.size = sizeof(mpr_approx_settings)}, &line),
              "amount");
    ck_assert_double_eq(value_of(size, (double[]){-3}), 3);
    ck_assert(mpr_abs(NULL, x) == MPR_NONE && mpr_simplify(NULL, x, 0, 0) == MPR_NONE &&
              mpr_quadratic(NULL, 0, NULL, NULL, NULL) == MPR_NONE);
    ck_assert(mpr_evaluator_gradient(NULL, NULL, NULL) == MPR_ERROR_ARGUMENT &&
              mpr_dump(NULL, x, 0, NULL, NULL) == MPR_ERROR_ARGUMENT);
    ck_assert(mpr_walk_next(NULL, NULL) == MPR_WALK_DONE && mpr_node_op(m, -5) == MPR_NONE);
}
END_TEST

START_TEST(a_shorter_struct_is_not_overrun) {
    mpr_facts facts = {.size = offsetof(mpr_facts, is_integral), .curvature = 77};
    assert_ok(mpr_analyze(m, real("x", 1, 2), NULL, NULL, &facts));
    ck_assert(facts.upper == 2 && facts.curvature == 77);
}
END_TEST

struct budget {
    int calls, first_failure, last_failure, blocks;
};

static void *rationed_resize(void *user, void *block, size_t bytes) {
    struct budget *budget = user;
    if (++budget->calls >= budget->first_failure && budget->calls <= budget->last_failure)
        return NULL;
    budget->blocks += !block;
    return realloc(block, bytes);
}

static void rationed_release(void *user, void *block) {
    ((struct budget *)user)->blocks--;
    free(block);
}

static double cube(void *user, const double *x) {
    (void)user;
    return x[0] * x[0] * x[0];
}

static mpr_expr cube_as_power(void *user, mpr_model *model, mpr_expr node) {
    (void)user;
    mpr_expr three = mpr_const(model, 3);
    return mpr_pow(model, mpr_node_operands(model, node)[0], three);
}

/* Runs every pass, and sums up their results. */
static double use_everything(mpr_model *model, mpr_expr x, mpr_expr expr) {
    mpr_expr y =
        mpr_substitute(model, mpr_copy_expr(model, model, expr, NULL), 1, &x, (mpr_expr[]){x + 1});
    mpr_expr simple =
        mpr_simplify(model, mpr_append_operand(model, expr, y, 2), MPR_SIMPLIFY_EXPAND, 99);
    double lower[] = {1, 1};
    double upper[] = {2, 2};
    double value = 0;
    double gradient[2] = {0};
    mpr_facts facts = {.size = sizeof facts};
    int32_t feasible = 0;
    size_t length = 0;
    uint64_t hash = 0;
    mpr_evaluator *evaluator;
    mpr_evaluator_new(model, 1, &simple, &evaluator);
    mpr_evaluator_at(evaluator, upper, 0, &value);
    mpr_evaluator_hessian_times(evaluator, NULL, lower, gradient);
    double jacobian[2] = {0};
    double hessian[3] = {0};
    mpr_evaluator_update(evaluator, 1, (int32_t[]){0}, lower, &value);
    mpr_evaluator_jacobian(evaluator, jacobian);
    mpr_evaluator_hessian(evaluator, NULL, hessian);
    value += jacobian[0] + hessian[0];
    mpr_evaluator_free(evaluator);
    mpr_analysis *analysis;
    mpr_analysis_new(model, 1, &simple, lower, upper, &analysis);
    mpr_analysis_facts(analysis, x, &facts);
    value += facts.upper;
    mpr_analysis_free(analysis);
    mpr_analyze(model, simple, lower, upper, &facts);
    mpr_propagate(model, expr, 0, 1e9, lower, upper, &feasible);
    mpr_dump(model, simple, 0, NULL, &length);
    mpr_hash(model, simple, &hash);
    return value + gradient[1] + facts.lower + feasible + (double)length + (double)(hash % 100);
}

static double build_and_use(mpr_model *model) {
    mpr_expr x = mpr_vars(model, 2, NULL, (double[]){1, 1}, (double[]){2, 2});
    int32_t op = mpr_add_operator(model, &(mpr_operator){.size = sizeof(mpr_operator),
                                                         .name = "cube",
                                                         .operand_count = 1,
                                                         .value = cube,
                                                         .simplify = cube_as_power,
                                                         .printed_form = "$1^3"});
    mpr_set_name(model, MPR_ITEM_VARIABLE, x, "x");
    mpr_expr sum = mpr_sum(model, 2, (mpr_expr[]){x, x + 1}, (double[]){1, 3}, 1);
    mpr_expr square = mpr_quadratic(model, 1, &sum, &sum, NULL);
    mpr_expr wave = mpr_sin(model, x);
    mpr_expr terms[] = {square,
                        mpr_node(model, op, 1, &x, 0, NULL),
                        mpr_mul(model, x, mpr_ln(model, x)),
                        mpr_mul(model, mpr_exp(model, x), mpr_exp(model, sum)),
                        mpr_or(model, mpr_or(model, wave, x), sum),
                        mpr_monomial(model, 1, &sum, (double[]){0.5}),
                        mpr_parse_scip(model, "2*<x>/(1+exp(<x>))^2-signpower(<x>*<x>,2)")};
    double total = use_everything(model, x, mpr_sum(model, 7, terms, NULL, 0));
    mpr_quadratic_form *form;
    mpr_approximation *line;
    double estimators[4] = {0};
    int32_t count = 0;
    if (mpr_quadratic_form_of(model, square, &form) == MPR_OK)
        total += form->count + form->curvature;
    if (mpr_approximate(model, wave, 0, (double[]){0, 4},
                        &(mpr_approx_settings){.size = sizeof(mpr_approx_settings), .amount = 0.1},
                        &line) == MPR_OK)
        total += line->count;
    mpr_node_initial_estimates(model, wave, MPR_OVER, (double[]){0, 3}, 2, estimators, &count);
    mpr_quadratic_form_free(form);
    mpr_approximation_free(line);
    return total + estimators[0] + count;
}

/* Once with a single failure, and once with every later allocation failing too. */
START_TEST(every_allocation_may_fail) {
    double expected = build_and_use(m);
    assert_ok(mpr_error_code(m));
    for (int failure = 2;; failure++) {
        struct budget budget = {0, failure, _i ? INT32_MAX : failure, 0};
        mpr_model *model = mpr_model_new_with(
            &(mpr_allocator){sizeof(mpr_allocator), rationed_resize, rationed_release, &budget});
        double result = build_and_use(model);
        mpr_code code = mpr_error_code(model);
        mpr_model_free(model);
        ck_assert_msg(code == MPR_ERROR_MEMORY || (code == MPR_OK && result == expected),
                      "failure %d gives code %d", failure, code);
        ck_assert_int_eq(budget.blocks, 0);
        if (budget.calls < failure)
            break;
    }
}
END_TEST

enum { DEPTH = 200000 };

static void *use_deep_chains(void *results) {
    mpr_expr x = mpr_vars(m, 2, NULL, NULL, NULL);
    mpr_expr nested = x;
    mpr_expr sum = x;
    for (int i = 0; i < DEPTH; i++) {
        nested = mpr_abs(m, nested);
        sum = mpr_add(m, sum, mpr_abs(m, mpr_add(m, x + 1, k(i))));
    }
    ((double *)results)[0] = use_everything(m, x, mpr_add(m, nested, x));
    ((double *)results)[1] = mpr_node_operand_count(m, mpr_simplify(m, sum, 0, 0));
    return NULL;
}

START_TEST(deep_expressions_need_no_stack) {
    double results[2];
    run_on_stack(256 << 10, use_deep_chains, results);
    assert_ok(mpr_error_code(m));
    ck_assert_double_gt(results[0], DEPTH);
    ck_assert_double_eq(results[1], DEPTH + 1);
}
END_TEST

void add_robustness_tests(TCase *tests) {
    tcase_add_test(tests, bad_arguments_are_named);
    tcase_add_test(tests, a_shorter_struct_is_not_overrun);
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, 2);
    tcase_add_test(tests, deep_expressions_need_no_stack);
}
