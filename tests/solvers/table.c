/* The manual's table of native constructs is the one that the emitters declare. */
#include "support/suite.h"

#include <mpreform/glpk.h>
#include <mpreform/mpreform.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct construct {
    const char *name;
    size_t callback; /* its offset, or 0 for an ability */
    mpr_ability ability;
};

#define CALLBACK(name, field)                                                                      \
    { name, offsetof(mpr_emitter, field), 0 }

static const struct construct constructs[] = {
    {"semicontinuous and semi-integer columns", 0, MPR_TAKES_SEMI},
    CALLBACK("indicators", indicators),
    CALLBACK("SOS1", sos1),
    CALLBACK("SOS2", sos2),
    CALLBACK("and", all),
    CALLBACK("or", any),
    CALLBACK("abs", abs),
    CALLBACK("min", min),
    CALLBACK("max", max),
    CALLBACK("piecewise-linear functions", piecewise),
    CALLBACK("cumulative", cumulative),
    {"convex quadratic objective", 0, MPR_TAKES_CONVEX_OBJECTIVE},
    {"nonconvex quadratic objective", 0, MPR_TAKES_NONCONVEX_OBJECTIVE},
    CALLBACK("convex quadratic rows", quadratic_row),
    {"nonconvex quadratic rows", 0, MPR_TAKES_NONCONVEX_ROWS},
    {"quadratics with integers", 0, MPR_TAKES_QUADRATICS_WITH_INTEGERS},
    CALLBACK("quadratic cone", quadratic_cone),
    CALLBACK("rotated cone", rotated_cone),
    CALLBACK("exponential cone", exponential_cone),
    {"cones with quadratics", 0, MPR_TAKES_CONES_WITH_QUADRATICS},
};

static const mpr_emitter *target_at(int32_t index) {
    return index == 0 ? mpr_glpk()->emitter : mpr_backend_target(mpr_backend_name_at(index - 1));
}

static int takes(const mpr_emitter *target, const struct construct *construct) {
    if (construct->callback == 0)
        return (target->abilities & (uint32_t)construct->ability) != 0;
    mpr_native_fn callback = NULL;
    memcpy(&callback, (const char *)target + construct->callback, sizeof callback);
    return callback != NULL;
}

static void print_functions(FILE *out, const mpr_emitter *target) {
    mpr_model *model = mpr_model_new();
    for (int32_t op = 0; target->function && op <= MPR_OP_SOS2; op++)
        if (target->takes_function(op))
            fprintf(out, " %s", mpr_op_name(model, op));
    fputs(" |", out);
    mpr_model_free(model);
}

static void print_table(FILE *out) {
    fputs("| construct |", out);
    for (int32_t i = 0; target_at(i); i++)
        fprintf(out, " %s |", target_at(i)->name);
    fputs("\n|---|", out);
    for (int32_t i = 0; target_at(i); i++)
        fputs("---|", out);
    for (size_t row = 0; row < sizeof constructs / sizeof *constructs; row++) {
        fprintf(out, "\n| %s |", constructs[row].name);
        for (int32_t i = 0; target_at(i); i++)
            fputs(takes(target_at(i), &constructs[row]) ? " yes |" : " |", out);
    }
    fputs("\n| functions of one column |", out);
    for (int32_t i = 0; target_at(i); i++)
        print_functions(out, target_at(i));
    fputs("\n\n", out);
}

START_TEST(the_manual_holds_the_table) {
    static char table[2048], path[4096], page[65536];
    FILE *out = fmemopen(table, sizeof table, "w");
    print_table(out);
    fclose(out);
    const char *source = getenv("MPREFORM_SOURCE");
    snprintf(path, sizeof path, "%s/docs/solvers.md", source ? source : ".");
    FILE *in = fopen(path, "r");
    ck_assert_msg(in && fread(page, 1, sizeof page - 1, in) > 0, "cannot read %s", path);
    fclose(in);
    ck_assert_msg(strstr(page, table), "docs/solvers.md should hold:\n%s", table);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("solver table");
    TCase *tests = tcase_create("table");
    tcase_add_test(tests, the_manual_holds_the_table);
    suite_add_tcase(suite, tests);
    return suite;
}
