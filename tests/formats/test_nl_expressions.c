/* What the operators of an .nl file mean, and what reading them costs. */
#include "formats/files.h"
#include "support/text.h"

#include <stdlib.h>

#define HEAD "g3 1 1 0; 3 0 1; 0 1; 0 0; 0 3 0; 0 0; 0 0 0 0 0; 0 0; 0 0; 0 0 0 0 0;b;3;3;3;O0 0;"

#define X 7.5
#define Y (-2.0)
#define Z 0.5

static double objective_value(void) {
    return value_at(m, mpr_objective_body(m, 0), (const double[]){X, Y, Z});
}

static void read_objective(const char *expression) {
    char lines[1024];
    (void)snprintf(lines, sizeof lines, HEAD "%s;", expression);
    ck_assert_msg(read_lines(lines) == MPR_OK, "%s: %s", expression, mpr_error_text(m));
}

START_TEST(every_operator_has_its_value) {
    const struct {
        const char *expression;
        double value;
    } cases[] = {
        {"o0;v0;v1", X + Y},
        {"o1;v0;v1", X - Y},
        {"o2;v0;v1", X * Y},
        {"o3;v0;v1", X / Y},
        {"o4;v0;v1", 1.5},
        {"o5;v0;v1", 1 / (X * X)},
        {"o6;v0;v1", X - Y},
        {"o6;v1;v0", 0},
        {"o11;3;v0;v1;v2", Y},
        {"o12;3;v1;v0;v2", X},
        {"o12;1;v1", Y},
        {"o13;v0", 7},
        {"o14;v0", 8},
        {"o15;v1", 2},
        {"o16;v0", -X},
        {"o20;n0;v2", 1},
        {"o21;n0;v2", 0},
        {"o34;v2", 0},
        {"o35;v2;v0;v1", X},
        {"o35;n0;v0;v1", Y},
        {"o37;v2", tanh(Z)},
        {"o38;v2", tan(Z)},
        {"o39;v2", sqrt(Z)},
        {"o40;v2", sinh(Z)},
        {"o41;v2", sin(Z)},
        {"o42;v2", log10(Z)},
        {"o43;v2", log(Z)},
        {"o44;v2", exp(Z)},
        {"o45;v2", cosh(Z)},
        {"o46;v2", cos(Z)},
        {"o47;v2", atanh(Z)},
        {"o48;v0;v1", atan2(X, Y)},
        {"o49;v2", atan(Z)},
        {"o50;v2", asinh(Z)},
        {"o51;v2", asin(Z)},
        {"o52;v0", acosh(X)},
        {"o53;v2", acos(Z)},
        {"o54;4;v0;n1;v1;s-3", X + Y - 2},
        {"o54;1;l70000", 70000},
        {"o55;v0;v1", -3},
        {"o56;n1267;n2", 1300},
        {"o57;n1.267;n1", 1.3},
        {"o58;n1.267;n1", 1.2},
        {"o59;3;v0;n0;o22;v1;v0", 2},
        {"o60;4;v1;n-2;v0;v1", 2},
        {"o61;3;v1;n-2;v0", 1},
        {"o61;5;h3:a#b;h3:a#b;h1:a;n0;o65;v2;h3:a#b;v0", 2},
        {"o61;4;n0;h0:;o65;n0;h1:a;n0;n1", 1},
        {"o61;3;h3:a;b;h3:a;b;h1:a", 1},
        {"o64;2;n-1;n3;n2;v0", 2 * X - 9},
        {"o64;3;s4;n-1;n2;l1;n9;v1", -6},
        {"o64;2;n1;n0;n2;o64;2;n-1;n3;n2;v0", 4 * X - 18},
        {"o65;v2;v0;v1", X},
        {"o70;3;v0;v1;n0", 0},
        {"o71;3;n0;n0;v1", 1},
        {"o72;v0;n0;n1", 0},
        {"o72;n0;n0;n1", 1},
        {"o72;n0;n1;n0", 0},
        {"o73;n0;o22;v0;v1", 1},
        {"o74;3;v0;v1;v2", 1},
        {"o75;3;v0;v1;n-2", 1},
        {"o76;v1;n3", -8},
        {"o77;v1", 4},
        {"o78;n2;v1", 0.25},
        {"o79;v2", 1 / (1 + exp(-Z))},
        {"o80;v1;n2", -4},
        /* Folded combinations: */
        {"o1;o2;o0;v0;n1;n3;o2;n2;o1;v1;o16;v2", 3 * (X + 1) - 2 * (Y + Z)},
        {"o2;o2;n3;v0;o2;v1;n-5", -15 * X * Y},
        {"o2;o0;v0;n1;o1;v1;v2", (X + 1) * (Y - Z)},
        {"o2;n2;n3", 6},
        {"o0;v0;o2;n0;v1", X},
        {"o2;o2;n0;v0;v1", 0},
        {"n1.5e+1 # comment", 15},
        {"n-.25\t", -0.25},
        {"n12345678901", 12345678901},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        read_objective(cases[i].expression);
        ck_assert_msg(fabs(objective_value() - cases[i].value) < 1e-12, "%s is %g, not %g",
                      cases[i].expression, objective_value(), cases[i].value);
    }
}
END_TEST

START_TEST(comparisons_point_the_right_way) {
    static const struct {
        int code;
        const char *truth; /* of 1, 2 and 3, each compared with a count of 2 */
    } cases[] = {{22, "100"}, {23, "110"}, {24, "010"}, {28, "011"}, {29, "001"}, {30, "101"},
                 {62, "110"}, {63, "011"}, {66, "010"}, {67, "001"}, {68, "100"}, {69, "101"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (int left = 1; left <= 3; left++) {
            char expression[64];
            (void)snprintf(expression, sizeof expression, "o%d;n%d;o59;2;v0;v1", cases[i].code,
                           left);
            read_objective(expression);
            ck_assert_msg(objective_value() == cases[i].truth[left - 1] - '0', "%s", expression);
        }
    }
}
END_TEST

START_TEST(a_factor_zero_keeps_what_is_undefined) {
    const char *expressions[] = {"o2;n0;o43;v1", "o0;v0;o2;o43;v1;n0", "o2;o2;n0;o43;v1;v0",
                                 "o1;o43;v1;o43;v1"};
    read_objective(expressions[_i]);
    ck_assert_double_nan(objective_value());
}
END_TEST

START_TEST(a_linear_combination_is_one_node) {
    read_objective("o54;3;o2;n3;v0;o16;o1;v1;o2;v2;n4;n5");
    ck_assert_int_eq(mpr_node_count(m), 3 + 1);
    ck_assert_double_eq(objective_value(), 3 * X - Y + 4 * Z + 5);
}
END_TEST

/* Each would overflow a recursive reader, and the first three take quadratic time if every level
 * rescales the terms below it. */
START_TEST(deep_chains_are_read) {
    enum { DEPTH = 300000 };
    const struct {
        const char *before, *after;
        double value;
    } chains[] = {{"o1;v2;", "", X},
                  {"o2;o0;", "v2;n-1;", X},
                  {"o16;o0;v2;", "", X},
                  {"o0;", "v2;", X + DEPTH * Z},
                  {"o15;", "", X}};
    char *lines = malloc(sizeof HEAD + 16 * DEPTH);
    char *end = append(lines, HEAD);
    for (int i = 0; i < DEPTH; i++)
        end = append(end, chains[_i].before);
    end = append(end, "v0;");
    for (int i = 0; i < DEPTH; i++)
        end = append(end, chains[_i].after);
    ck_assert_msg(read_lines(lines) == MPR_OK, "%s", mpr_error_text(m));
    free(lines);
    ck_assert_double_eq(objective_value(), chains[_i].value);
}
END_TEST

void add_expression_tests(Suite *suite) {
    TCase *tests = file_case(suite, "expressions");
    tcase_add_test(tests, every_operator_has_its_value);
    tcase_add_test(tests, comparisons_point_the_right_way);
    tcase_add_loop_test(tests, a_factor_zero_keeps_what_is_undefined, 0, 4);
    tcase_add_test(tests, a_linear_combination_is_one_node);
    tcase_add_loop_test(tests, deep_chains_are_read, 0, 5);
}
