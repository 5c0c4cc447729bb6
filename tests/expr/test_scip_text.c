/* SCIP's text form of an expression means what the same expression does in AMPL's. */
#include "expr/samples.h"

#include <stdlib.h>

static void add_vars(void) {
    real("x", 0, 9);
    real("y", 0, 9);
    real("flow[a b,2]", 0, 9);
    mpr_var(m, "b", MPR_BINARY, 0, 1);
}

static const char *const same_meaning[][2] = {
    {"<x>", "x"},
    {" -1.5e1 ", "-15"},
    {"3+2*<x>-<y>", "3 + 2*x - y"},
    {"-<x>^2", "-(x^2)"},
    {"2^3*<x>", "8*x"},
    {"(-2)*<x>*(<y>)^(-1.5)", "-2 * x / y^1.5"},
    {"<x>/<y>/2*<x>", "x*x / (2*y)"},
    {"-2/<x>^2*<y>", "-2*y / x^2"},
    {"<x>/-<y>+-3*<x>", "-x/y - 3*x"},
    {"<x> - (<y> - (<x> - 1))*(<x>+1)", "x - (y - x + 1)*(x + 1)"},
    {"exp(<x>)*log(<y>)^2+abs(sin(<x>)-cos(<y>))", "exp(x) * log(y)^2 + abs(sin(x) - cos(y))"},
    {"entropy((1+<x>))", "-(1 + x) * log(1 + x)"},
    {"signpower(<x>-<y>-9,2)", "-(x - y - 9)^2"},
    {"signpower(<x>, 1.5)^2", "x^3"},
    {"+2<x>[C] -0.5 <flow[a b,2]>[I] +3<x>[C]<y>[C]", "2*x - _svar[3]/2 + 3*x*y"},
    /* As SCIP 10.0 writes them. */
    {"((<y>))^(-1.5)*(<x>*2)*(-1)+exp((<x>*(-1)))*(log((<y>)))^2*(-1)+((<x>))^0.5+3",
     "3 - 2*x/y^1.5 - exp(-x)*log(y)^2 + sqrt(x)"},
    {"-<x>*<y>+2*<x>*<x>-<y>", "2*x^2 - x*y - y"},
    {" +2<x>[C] -<y>[C] +<b>[B]", "2*x - y + b"},
    {"4<~b>[B]", "4 - 4*b"},
    {"max(<x>, 2*<y>, 1) + sqrt(<x>) + softplus(<y>)", "max(x, 2*y, 1) + x^0.5 + log(1 + exp(y))"},
};

START_TEST(scip_text_has_the_meaning_of_ampl_text) {
    start_sampling(_i);
    add_vars();
    mpr_expr parsed = mpr_parse_scip(m, same_meaning[_i][0]);
    mpr_expr expected = mpr_parse(m, same_meaning[_i][1]);
    assert_ok(mpr_error_code(m));
    for (int round = 0; round < 20; round++) {
        double point[VAR_COUNT];
        for (int i = 0; i < VAR_COUNT; i++)
            point[i] = uniform(0.1, 4);
        ck_assert_msg(is_near(value_of(parsed, point), value_of(expected, point), 1e-12), "%s",
                      dump_of(parsed));
    }
}
END_TEST

static const char *const faults[][2] = {
    {"", "column 1: expected a number, a <variable>"},
    {"<x> +", "column 6: expected a number"},
    {"2*<z>", "column 3: there is no variable <z>"},
    {"<x", "column 1: this < has no >"},
    {"<~x>", "<x> is not a binary"},
    {"x + 1", "a variable is written <x>"},
    {"1+erf(<x>)", "column 3: erf is not a known function"},
    {"1+exp(<x>,2)", "column 3: this function cannot be called with 2 argument(s)"},
    {"2*(<x>+1", "column 3: this is not closed"},
    {"<x>)", "column 4: expected +"},
    {"(<x>,<y>)", "column 5: expected +"},
    {"<x>^<y>", "column 5: expected a number"},
    {"<x>^(1+1)", "an exponent is one number"},
    {"<x> <y>", "column 5: expected +"},
    {"<x> <= 3", "column 5: expected +"},
    {"1e999", "not finite"},
    {"1e200*1e200*<x>", "too large"},
};

START_TEST(a_fault_in_scip_text_is_named_with_its_column) {
    add_vars();
    ck_assert_int_eq(mpr_parse_scip(m, faults[_i][0]), MPR_NONE);
    ck_assert_int_eq(mpr_error_code(m), MPR_ERROR_SYNTAX);
    assert_mentions(mpr_error_text(m), faults[_i][1]);
}
END_TEST

START_TEST(scip_text_may_be_of_any_depth) {
    const size_t depth = 200000;
    add_vars();
    char *text = calloc(6 * depth + 4, 1);
    for (size_t i = 0; i < depth; i++)
        (void)snprintf(text + 5 * i, 9, "(1+1*<x>");
    memset(text + 5 * depth + 3, ')', depth);
    ck_assert_double_eq(value_of(mpr_parse_scip(m, text), (double[]){2}), (double)depth + 2);
    free(text);
}
END_TEST

void add_scip_text_tests(TCase *tests) {
    tcase_add_loop_test(tests, scip_text_has_the_meaning_of_ampl_text, 0,
                        sizeof same_meaning / sizeof *same_meaning);
    tcase_add_loop_test(tests, a_fault_in_scip_text_is_named_with_its_column, 0,
                        sizeof faults / sizeof *faults);
    tcase_add_test(tests, scip_text_may_be_of_any_depth);
}
