/* The input is a FlatZinc file. */
#include "harness.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    mpr_model *model = limited_model();
    mpr_flatzinc *outputs = NULL;
    if (succeeded(model, mpr_read_flatzinc_memory(model, NULL, length, bytes, &outputs))) {
        rewrite_and_check(model);
        double *zeros = calloc((size_t)mpr_var_count(model) + 1, sizeof *zeros);
        mpr_solution *checked = NULL;
        if (zeros && mpr_check(model, zeros, &checked) == MPR_OK &&
            !mpr_flatzinc_text(outputs, checked))
            succeeded(model, MPR_ERROR_ARGUMENT);
        mpr_solution_free(checked);
        free(zeros);
    }
    mpr_flatzinc_free(outputs);
    mpr_model_free(model);
    return 0;
}
