/* The predicates that the solver library in src/minizinc keeps whole. */
#include "formats/flatzinc/predicates.h"

static mpr_expr occurrences(const struct fzn_call *call) {
    return mpr_numberof(call->model, mpri_fzn_expr(call, 1), mpri_fzn_length(call, 0),
                        mpri_fzn_exprs(call, 0));
}

/* The result that goes with the first condition that holds. The last one always does. */
static mpr_expr first_case(const struct fzn_call *call) {
    const mpr_expr *conditions = mpri_fzn_exprs(call, 0);
    const mpr_expr *results = mpri_fzn_exprs(call, 1);
    int32_t last = mpri_fzn_length(call, 0) - 1;
    if (last < 0 || conditions[last] != mpr_const(call->model, 1))
        mpri_fzn_refuse(call, "the last condition must be true");
    mpr_expr value = results[last];
    for (int32_t i = last - 1; i >= 0; i--)
        value = mpr_node(call->model, call->predicate->op, 3,
                         (mpr_expr[]){conditions[i], results[i], value}, 0, NULL);
    return value;
}

const struct fzn_predicate mpri_fzn_globals[] = {
    OPERATOR("fzn_all_different_int", "I", MPR_OP_ALLDIFF, 0),
    ROW("fzn_count_eq", "Ii=i", occurrences, 0, 0),
    ROW("mpreform_if_bool", "B~B=b", first_case, MPR_OP_IMPLIES_ELSE, 0),
    ROW("mpreform_if_int", "B~I=i", first_case, MPR_OP_IF, 0),
    ROW("mpreform_if_float", "B~F=f", first_case, MPR_OP_IF, 0),
    {0},
};
