/* The input is an expression of x, y, n, b and u, which is both required and minimised. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    char *text = text_of(bytes, length);
    mpr_model *model = limited_model();
    mpr_var(model, "x", MPR_CONTINUOUS, -4, 9.5);
    mpr_var(model, "y", MPR_CONTINUOUS, 0.5, 3);
    mpr_var(model, "n", MPR_INTEGER, -2, 5);
    mpr_var(model, "b", MPR_BINARY, 0, 1);
    mpr_var(model, "u", MPR_CONTINUOUS, 0, HUGE_VAL);
    mpr_expr expr = mpr_parse(model, text);
    if (succeeded(model, expr == MPR_NONE ? MPR_ERROR_SYNTAX : MPR_OK)) {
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
