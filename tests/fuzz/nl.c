/* The input is an .nl file. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    mpr_model *model = limited_model();
    mpr_nl_header header = {.size = sizeof header};
    if (succeeded(model, mpr_read_nl_memory(model, NULL, length, bytes, &header)))
        rewrite_and_check(model);
    mpr_model_free(model);
    return 0;
}
