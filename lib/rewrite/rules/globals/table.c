/* table. The items are x[i], and the rows T[r]. */
#include "rewrite/rules/globals/globals.h"

/*     for some r,  x[i] = T[r][i] for all i */
static void write_cases(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t row_count = call.data_count / call.count;
    mpri_limit_terms(e, "the rows of a table", (double)TERMS_OF_A_TEST * call.data_count);
    struct proposition *rows = SCRATCH(e, struct proposition, row_count);
    struct proposition *cells = SCRATCH(e, struct proposition, call.count);
    for (int32_t row = 0; row < row_count; row++) {
        for (int32_t i = 0; i < call.count; i++)
            cells[i] = mpri_equals(e, call.operands[i], call.data[row * call.count + i]);
        rows[row] = mpri_all(e, (size_t)call.count, cells);
    }
    mpri_imply_definition(e, site, mpri_any(e, (size_t)row_count, rows));
}

const struct rule mpri_table_rules[] = {
    {RULE("table-cases", "table", MPR_BOTH, "", "and or between", 100), .apply = write_cases},
    {.info = {0}},
};
