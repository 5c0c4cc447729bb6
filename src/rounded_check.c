/* The check of a point as AMPL keeps it under its options solution_round and solution_precision. */
#include "command.h"

#include <math.h>
#include <stdlib.h>

/* The bits of sol:chk:mode. ampl/mp checks variables and constraints each in two ways, with a bit
 * for each way. Here either bit asks for the one check. */
enum { CHECKS_VARIABLES = 1 | 32, CHECKS_CONSTRAINTS = 2 | 64 };

/* `places` wins unless it is NaN. */
static double rounded(double value, double places, double digits) {
    char text[640]; /* for 300 digits on either side of the point */
    if (places < 0)
        return round(value / pow(10, -places)) * pow(10, -places);
    if (isnan(places))
        (void)snprintf(text, sizeof text, "%.*e", (int)digits - 1, value);
    else
        (void)snprintf(text, sizeof text, "%.*f", (int)places, value);
    return strtod(text, NULL);
}

static void describe_violations(struct run *run, const mpr_solution *checked) {
    int mode = (int)mpr_option_number(run->model, "sol:chk:mode");
    const mpr_violation *violation, *worst = NULL;
    int count = 0;
    for (int32_t i = 0; (violation = mpr_solution_violation(checked, i)); i++) {
        int bits = violation->kind == MPR_ITEM_VARIABLE     ? CHECKS_VARIABLES
                   : violation->kind == MPR_ITEM_CONSTRAINT ? CHECKS_CONSTRAINTS
                                                            : 0;
        if (mode & bits) {
            worst = !worst || violation->amount > worst->amount ? violation : worst;
            count++;
        }
    }
    if (!worst)
        return;
    struct text spare;
    const char *name = violated_name(run->model, worst, &spare);
    (void)snprintf(
        run->options.failed_check, sizeof run->options.failed_check,
        "once rounded, the point fails the check in %d place%s, and most at %.300s, by %.3g", count,
        count == 1 ? "" : "s", name, worst->amount);
}

mpr_code check_rounded_point(struct run *run, const mpr_solution *solution) {
    mpr_model *model = run->model;
    double places = mpr_option_number(model, "sol:chk:round");
    double digits = mpr_option_number(model, "sol:chk:prec");
    const double *point = mpr_solution_point(solution);
    run->options.failed_check[0] = '\0';
    if (!point || (isnan(places) && !(digits > 0)))
        return MPR_OK;
    double *values = calloc((size_t)mpr_var_count(model) + 1, sizeof *values);
    if (!values)
        return out_of_memory(model);
    for (int32_t i = 0; i < mpr_var_count(model); i++)
        values[i] = rounded(point[i], places, digits);
    mpr_solution *checked;
    mpr_code code = mpr_check(model, values, &checked);
    if (code == MPR_OK)
        describe_violations(run, checked);
    mpr_solution_free(checked);
    free(values);
    if (!run->options.failed_check[0])
        return code;
    if (mpr_option_number(model, "sol:chk:fail") != 0)
        return mpr_error_set(model, MPR_ERROR_SOLVER, run->options.failed_check);
    mpr_log(model, MPR_LOG_WARNING, run->options.failed_check);
    return MPR_OK;
}
