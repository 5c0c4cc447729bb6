#include "expr/samples.h"

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("toolkit", &tests);
    add_operator_tests(tests);
    add_estimator_tests(tests);
    add_analysis_tests(tests);
    add_derivative_tests(tests);
    add_matrix_tests(tests);
    add_host_hook_tests(tests);
    add_scip_text_tests(tests);
    add_simplify_tests(tests);
    add_structure_tests(tests);
    add_robustness_tests(tests);
    return suite;
}
