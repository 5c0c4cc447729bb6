/* Building, ordering, editing, copying, walking and drawing. */
#include "expr/samples.h"

static int order_of(mpr_expr a, mpr_expr b) {
    int32_t order;
    assert_ok(mpr_compare(m, a, b, &order));
    return order;
}

static uint64_t hash_of(mpr_model *model, mpr_expr expr) {
    uint64_t hash;
    assert_ok(mpr_hash(model, expr, &hash));
    return hash;
}

/* An order is total and transitive just if it is that of the number of nodes below each. */
START_TEST(the_order_is_total_and_ignores_handles) {
    start_sampling(_i);
    any_expression(_i, 50, false);
    int count = mpr_node_count(m);
    int rank[400] = {0};
    mpr_expr copies[400];
    ck_assert_int_le(count, 400);
    mpr_model *other = mpr_model_new();
    mpr_model *first = m;
    m = other;
    start_sampling(_i);
    m = first;
    mpr_vars(other, VAR_COUNT, NULL, NULL, NULL);
    for (mpr_expr a = count - 1; a >= 0; a--) {
        copies[a] = mpr_copy_expr(other, m, a, NULL);
        expect(hash_of(other, copies[a]) == hash_of(m, a), "%s", dump_of(a));
        for (mpr_expr b = 0; b < count; b++)
            rank[a] += order_of(b, a) < 0;
    }
    for (mpr_expr a = 0; a < count; a++) {
        for (mpr_expr b = 0; b < count; b++) {
            int32_t copied;
            assert_ok(mpr_compare(other, copies[a], copies[b], &copied));
            expect(order_of(a, b) == (rank[a] > rank[b]) - (rank[a] < rank[b]) &&
                       copied == order_of(a, b) && (copied == 0) == (a == b),
                   "%s%s", dump_of(a), dump_of(b));
        }
        expect(a == 0 || hash_of(m, a) != hash_of(m, a - 1), "equal hashes:\n%s", dump_of(a));
    }
    mpr_model_free(other);
}
END_TEST

START_TEST(substituting_is_composing) {
    start_sampling(_i);
    for (int round = 0; round < 30; round++) {
        mpr_expr expr = any_expression(_i, 4, false);
        mpr_expr vars[] = {mpr_var_at(m, 0), mpr_var_at(m, 1)};
        mpr_expr swapped =
            mpr_substitute(m, expr, 2, vars, (mpr_expr[]){mpr_abs(m, vars[1]), vars[0]});
        double x[VAR_COUNT];
        any_point(x);
        expect(is_near(value_of(swapped, x),
                       value_of(expr, (double[]){fabs(x[1]), x[0], x[2], x[3]}), 0),
               "%s", dump_of(expr));
    }
}
END_TEST

/* The parser reads `l <= a <= u complements (b < c)` as a third inequality. */
START_TEST(printed_text_parses_to_the_same_node) {
    start_sampling(_i);
    for (int round = 0; round < 100; round++) {
        mpr_expr expr = any_expression(_i, 1 + pick(5), false);
        expr = pick(2) ? expr : mpr_simplify(m, expr, 0, 0);

        char text[4000];
        assert_ok(mpr_print(m, expr, sizeof text, text, NULL));
        expect(mpr_parse(m, text) == expr, "%s %s\n%s", text, mpr_error_text(m), dump_of(expr));
    }
}
END_TEST

START_TEST(operands_are_edited) {
    mpr_expr x = real("x", 0, 1);
    mpr_expr y = real("y", 0, 1);
    mpr_expr sum = mpr_sum(m, 2, (mpr_expr[]){x, y}, (double[]){2, 3}, 1);
    const double at[] = {10, 100};
    ck_assert_double_eq(value_of(mpr_replace_operand(m, sum, 1, x), at), 51);
    ck_assert_double_eq(value_of(mpr_replace_operand(m, sum, 0, k(4)), at), 309);
    ck_assert_double_eq(value_of(mpr_append_operand(m, sum, y, -5), at), -179);
    ck_assert_double_eq(value_of(mpr_remove_operand(m, sum, 0), at), 301);
    ck_assert_int_eq(mpr_remove_operand(m, mpr_append_operand(m, mpr_and(m, x, y), sum, 1), 0),
                     mpr_and(m, y, sum));
    ck_assert_int_eq(mpr_replace_operand(m, mpr_between(m, 1, x, 2), 0, y),
                     mpr_between(m, 1, y, 2));
    mpr_expr vars[2] = {MPR_NONE, MPR_NONE};
    int32_t count;
    assert_ok(mpr_list_vars(m, mpr_mul(m, y, sum), 1, vars, &count));
    ck_assert(count == 2 && vars[0] == x && vars[1] == MPR_NONE);
}
END_TEST

START_TEST(compound_builders_mean_what_they_say) {
    mpr_expr x = mpr_vars(m, 3, NULL, NULL, NULL);
    mpr_expr rest[] = {x + 1, x + 2};
    mpr_expr cone = mpr_second_order_cone(m, x, 2, rest);
    mpr_expr rotated = mpr_rotated_cone(m, x, x + 1, 1, rest + 1);
    mpr_expr exponential = mpr_exponential_cone(m, x, x + 1, x + 2);
    mpr_expr monomial = mpr_monomial(m, 2, rest, (double[]){2, -1});
    mpr_expr complements = mpr_complements(m, mpr_le(m, x, x + 1), mpr_ge(m, x + 2, k(1)));
    mpr_expr ordered = mpr_sos2(m, 3, (mpr_expr[]){x, x + 1, x + 2}, (double[]){5, 1, 3});
    for (int i = 0; i < 343; i++) {
        int a = i % 7 - 3;
        int b = i / 7 % 7 - 3;
        int c = i / 49 - 3;
        const double at[] = {a, b, c};
        ck_assert(value_of(cone, at) == (a >= 0 && a * a >= b * b + c * c));
        ck_assert(value_of(rotated, at) == (a >= 0 && b >= 0 && 2 * a * b >= c * c));
        ck_assert(value_of(exponential, at) == (b > 0 && a >= b * exp(at[2] / b)));
        ck_assert(is_near(value_of(monomial, at), c == 0 ? (double)NAN : b * b / at[2], 1e-15));
        ck_assert(value_of(complements, at) == (a <= b && c >= 1 && (a == b || c == 1)));
        ck_assert(value_of(ordered, at) == (a == 0 || b == 0));
    }
}
END_TEST

/* The stages of a walk as letters, skipping what lies under `skipped`. */
static const char *trace(mpr_expr expr, int32_t as_tree, mpr_expr skipped) {
    static char letters[64];
    size_t length = 0;
    mpr_walk *walk;
    assert_ok(mpr_walk_new(m, expr, as_tree, &walk));
    mpr_expr node;
    for (int32_t stage; (stage = mpr_walk_next(walk, &node)) != MPR_WALK_DONE;) {
        letters[length++] = " ()s"[stage];
        if (stage == MPR_WALK_ENTER && node == skipped)
            mpr_walk_skip(walk);
    }
    mpr_walk_free(walk);
    letters[length] = 0;
    return letters;
}

START_TEST(walks_and_pictures_show_shared_nodes_once) {
    mpr_expr shared = mpr_abs(m, real("a\"&\n\\", 0, 1));
    mpr_expr expr = mpr_mul(m, shared, mpr_neg(m, shared));
    ck_assert_str_eq(trace(expr, 0, MPR_NONE), "((())(s))");
    ck_assert_str_eq(trace(expr, 1, MPR_NONE), "((())((())))");
    ck_assert_str_eq(trace(expr, 1, shared), "(()(()))");
    ck_assert_str_eq(dump_of(expr),
                     "product #3\n  abs #1\n    a\"&?\\\n  sum [-1, 0] #2\n    see #1\n");
    char text[300];
    size_t length;
    assert_ok(mpr_dot(m, expr, sizeof text, text, &length));
    ck_assert_uint_eq(length, strlen(text));
    assert_mentions(text, "n0 [label=\"a\\\"&amp;?\\\\\"");
    assert_mentions(text, "n2 -> n1;");
    ck_assert_ptr_null(strstr(strstr(text, "abs") + 1, "abs"));
    assert_ok(mpr_dot(m, expr, 4, text, &length));
    ck_assert(strcmp(text, "dig") == 0 && length > 100);
}
END_TEST

void add_structure_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_order_is_total_and_ignores_handles, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, substituting_is_composing, FIRST_COMPOUND, ALL_OPS);
    tcase_add_loop_test(tests, printed_text_parses_to_the_same_node, FIRST_COMPOUND, ALL_OPS);
    tcase_add_test(tests, operands_are_edited);
    tcase_add_test(tests, compound_builders_mean_what_they_say);
    tcase_add_test(tests, walks_and_pictures_show_shared_nodes_once);
}
