/* The rule table as data, and the host's own rules. */
#include "support/solving.h"

static bool lists(const char *list, const char *word, size_t length) {
    for (list += strspn(list, " "); *list; list += strcspn(list, " "), list += strspn(list, " "))
        if (strcspn(list, " ") == length && strncmp(list, word, length) == 0)
            return true;
    return false;
}

/* A rule may produce its own source, in a simpler instance; that is no step to another rule. Nor is
 * any a step to pole-guard, which applies only to poles that the user wrote, and leaves fewer. */
static bool feeds(const mpr_rule_info *from, const mpr_rule_info *to) {
    if (strcmp(to->name, "pole-guard") == 0)
        return false;
    for (const char *word = from->products; *word;
         word += strcspn(word, " "), word += strspn(word, " "))
        if (lists(to->source, word, strcspn(word, " ")) &&
            !lists(from->source, word, strcspn(word, " ")))
            return true;
    return false;
}

START_TEST(no_chain_of_rules_is_a_cycle) {
    bool is_done[256] = {false};
    int32_t count = 0;
    while (mpr_rule_at(m, count))
        count++;
    for (int32_t round = 0; round < count; round++) {
        for (int32_t from = 0; from < count; from++) {
            bool waits = false;
            for (int32_t to = 0; to < count; to++)
                waits |= !is_done[to] && feeds(mpr_rule_at(m, from), mpr_rule_at(m, to));
            is_done[from] = !waits;
        }
    }
    for (int32_t i = 0; i < count; i++)
        ck_assert_msg(is_done[i], "%s leads to a cycle", mpr_rule_at(m, i)->name);
}
END_TEST

static int64_t uses_of(const char *name) {
    mpr_program *program;
    ck_assert_msg(mpr_reformulate(m, NULL, &program) == MPR_OK, "%s", mpr_error_text(m));
    int32_t rule = 0;
    while (strcmp(mpr_rule_at(m, rule)->name, name) != 0)
        rule++;
    int64_t uses = mpr_program_rule_uses(program, rule, MPR_ABOVE) +
                   mpr_program_rule_uses(program, rule, MPR_BELOW);
    mpr_program_free(program);
    return uses;
}

static void maximize_distance(void) {
    mpr_maximize(m, "far", mpr_abs(m, mpr_sub(m, real("x", 0, 10), k(3))));
}

START_TEST(rules_are_switched_off_and_preferred_by_name) {
    maximize_distance();
    ck_assert_int_eq(uses_of("extreme-choice"), 0);
    mpr_option_set(m, "cvt:rules:prefer", "extreme-choice");
    ck_assert_int_eq(uses_of("extreme-choice"), 1);
    assert_optimum(7);

    mpr_program *program;
    mpr_option_set(m, "cvt:rules:off", "abs-split,extreme-choice");
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_UNSUPPORTED);
    assert_mentions(mpr_error_text(m), "objective 'far'");
    assert_mentions(mpr_error_text(m), "'abs'");
    mpr_option_set(m, "cvt:rules:off", "abs-splat");
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_OPTION);
    assert_mentions(mpr_error_text(m), "'abs-split'");
}
END_TEST

static mpr_expr abs_by_max(void *user, mpr_model *model, mpr_expr node) {
    (void)user;
    mpr_expr a = mpr_node_operands(model, node)[0];
    return mpr_max(model, 2, (mpr_expr[]){a, mpr_neg(model, a)});
}

static int answer(void *user, mpr_model *model, mpr_expr node) {
    (void)model;
    (void)node;
    return *(int *)user;
}

START_TEST(a_rule_of_the_host_competes_with_the_others) {
    int applies = 1;
    mpr_rule rule = {sizeof rule, "abs-by-max", "abs",  "max",     "when the test says",
                     500,         &applies,     answer, abs_by_max};
    ck_assert_int_eq(mpr_add_rule(m, &rule), MPR_OK);
    maximize_distance();
    ck_assert_int_eq(uses_of("abs-by-max"), 0);
    mpr_option_set(m, "cvt:rules:off", "abs-split");
    ck_assert_int_eq(uses_of("abs-by-max"), 2);
    assert_optimum(7);
    applies = 0;
    ck_assert_int_eq(uses_of("abs-by-max"), 0);
}
END_TEST

START_TEST(rules_of_the_host_cannot_loop) {
    mpr_rule rule = {.size = sizeof rule,
                     .name = "abs-by-max",
                     .source = "abs",
                     .products = "min",
                     .apply = abs_by_max};
    ck_assert_int_eq(mpr_add_rule(m, &rule), MPR_OK);
    mpr_rule back = {.size = sizeof back,
                     .name = "min-by-abs",
                     .source = "min",
                     .products = "abs",
                     .apply = abs_by_max};
    ck_assert_int_eq(mpr_add_rule(m, &back), MPR_ERROR_ARGUMENT);
    assert_mentions(mpr_error_text(m), "lead back to 'min'");
    mpr_error_clear(m);

    maximize_distance();
    mpr_program *program;
    ck_assert_int_eq(mpr_reformulate(m, NULL, &program), MPR_ERROR_ARGUMENT);
    assert_mentions(mpr_error_text(m), "used 'max'");
}
END_TEST

static double root_of_gap(void *user, const double *x) {
    (void)user;
    return sqrt(x[0] - x[1]);
}

static mpr_expr apply_root_of_gap(mpr_expr a, mpr_expr b) {
    int32_t op = mpr_add_operator(m, &(mpr_operator){.size = sizeof(mpr_operator),
                                                     .name = "root_of_gap",
                                                     .operand_count = 2,
                                                     .value = root_of_gap});
    return mpr_node(m, op, 2, (mpr_expr[]){a, b}, 0, NULL);
}

/* Where a < b the value is undefined, so both comparisons are false and both negations true. */
START_TEST(a_hosts_undefined_value_makes_its_comparison_false) {
    mpr_expr a = integer("a", 0, 5), b = integer("b", 0, 5);
    mpr_expr comparison = (_i % 2 ? mpr_ge : mpr_le)(m, apply_root_of_gap(a, b), k(1));
    mpr_require(m, NULL, _i < 2 ? comparison : mpr_not(m, comparison));
    mpr_minimize(m, NULL, mpr_sub(m, a, b));
    assert_optimum(((double[]){0, 1, -5, -5})[_i]);
}
END_TEST

START_TEST(over_reals_it_is_refused_by_name) {
    mpr_require(m, "gap", mpr_le(m, apply_root_of_gap(real("a", 0, 5), k(2)), k(1)));
    ck_assert_int_eq(mpr_solve(m, mpr_glpk(), &solution), MPR_ERROR_UNSUPPORTED);
    assert_mentions(mpr_error_text(m), "'root_of_gap' is undefined");
    assert_mentions(mpr_error_text(m), "'gap'");
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("rule_table", &tests);
    tcase_add_test(tests, no_chain_of_rules_is_a_cycle);
    tcase_add_test(tests, rules_are_switched_off_and_preferred_by_name);
    tcase_add_test(tests, a_rule_of_the_host_competes_with_the_others);
    tcase_add_test(tests, rules_of_the_host_cannot_loop);
    tcase_add_loop_test(tests, a_hosts_undefined_value_makes_its_comparison_false, 0, 4);
    tcase_add_test(tests, over_reals_it_is_refused_by_name);
    return suite;
}
