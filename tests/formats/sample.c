#include "formats/sample.h"

void build_sample(mpr_model *model) {
    mpr_expr x = mpr_var(model, "x", MPR_CONTINUOUS, -5, 4.5);
    mpr_expr y = mpr_var(model, "y", MPR_INTEGER, 0, 9);
    mpr_require_range(model, "c", 1, mpr_add(model, mpr_abs(model, x), y), 6.5);
    mpr_maximize(model, "gain", mpr_sum(model, 2, (mpr_expr[]){x, y}, (double[]){2, 1}, 3));
}

mpr_code write_sample(mpr_model *model, mpr_format format, const char *path) {
    mpr_program *program = NULL;
    mpr_code code = mpr_reformulate(model, NULL, &program);
    if (code == MPR_OK)
        code = mpr_write_program(program, format, path);
    mpr_program_free(program);
    return code;
}
