/* The input is an expression of x, y, n, b and u, which is both required and minimised. It
 * is read in AMPL's syntax, or after a first character of @ in SCIP's. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>

static void differentiate(mpr_model *model, mpr_expr expr) {
    double entries[15]; /* the lower triangle for five variables */
    mpr_evaluator *evaluator;
    if (succeeded(model, mpr_evaluator_new(model, 1, &expr, &evaluator)) &&
        succeeded(model, mpr_evaluator_at(evaluator, (double[]){1.5, 2, 0, 1, 3}, 0, NULL)) &&
        succeeded(model, mpr_evaluator_update(evaluator, 1, (int32_t[]){2}, (double[]){4}, NULL)) &&
        succeeded(model, mpr_evaluator_jacobian(evaluator, entries)))
        succeeded(model, mpr_evaluator_hessian(evaluator, NULL, entries));
    mpr_evaluator_free(evaluator);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    char *text = text_of(bytes, length);
    mpr_model *model = limited_model();
    mpr_var(model, "x", MPR_CONTINUOUS, -4, 9.5);
    mpr_var(model, "y", MPR_CONTINUOUS, 0.5, 3);
    mpr_var(model, "n", MPR_INTEGER, -2, 5);
    mpr_var(model, "b", MPR_BINARY, 0, 1);
    mpr_var(model, "u", MPR_CONTINUOUS, 0, HUGE_VAL);
    mpr_expr expr = text[0] == '@' ? mpr_parse_scip(model, text + 1) : mpr_parse(model, text);
    if (succeeded(model, expr == MPR_NONE ? MPR_ERROR_SYNTAX : MPR_OK)) {
        differentiate(model, expr);
        int32_t constraint = mpr_require(model, NULL, expr);
        rewrite_and_check(model);
        mpr_constraint_set_active(model, constraint, 0);
        mpr_minimize(model, NULL, expr);
        rewrite_and_check(model);
    }
    mpr_model_free(model);
    free(text);
    return 0;
}
