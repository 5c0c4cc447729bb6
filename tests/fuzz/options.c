/* The input is lines of NAME=VALUE, under which a model with many kinds of terms is rewritten. */
#include "harness.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    char *text = text_of(bytes, length), *rest;
    mpr_model *model = limited_model();
    mpr_var(model, "x", MPR_CONTINUOUS, 1, 4);
    mpr_var(model, "n", MPR_INTEGER, -2, 5);
    mpr_require(model, NULL, mpr_parse(model, "x * n < 7 or <<2; 1, -1>> x >= abs(n)"));
    mpr_minimize(model, NULL, mpr_parse(model, "log(x) + max(x, n)"));
    int accepted = 0;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *value = strchr(line, '=');
        if (value)
            *value++ = '\0';
        accepted += succeeded(model, mpr_option_set(model, line, value));
        mpr_error_clear(model);
    }
    if (accepted > 0)
        rewrite_and_check(model);
    mpr_model_free(model);
    free(text);
    return 0;
}
