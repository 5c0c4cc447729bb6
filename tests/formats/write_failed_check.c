/* Writes g.jsonl and page.html for a point that a host hands in, and that fails the check. */
#include <mpreform/mpreform.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    mpr_model *model = mpr_model_new();
    mpr_var(model, "x", MPR_CONTINUOUS, 0, 10);
    mpr_var(model, "y", MPR_INTEGER, 0, 10);
    mpr_require_range(model, "<b>room", -HUGE_VAL, mpr_parse(model, "x + y"), 8);
    mpr_require(model, "either", mpr_parse(model, "x <= 1 or y <= 1"));
    mpr_require(model, "kept", mpr_parse(model, "x >= y"));
    mpr_option_set_number(model, "tech:trace", 1);
    mpr_program *program = NULL;
    mpr_solution *checked = NULL;
    int failed = mpr_reformulate(model, NULL, &program) != MPR_OK ||
                 mpr_check(model, (const double[]){12, 3}, &checked) != MPR_OK ||
                 mpr_write_graph(program, checked, "g.jsonl") != MPR_OK ||
                 mpr_write_explorer(program, checked, "page.html") != MPR_OK;
    if (failed)
        puts(mpr_error_text(model));
    mpr_solution_free(checked);
    mpr_program_free(program);
    mpr_model_free(model);
    return failed;
}
