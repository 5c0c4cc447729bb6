/* lex_le and lex_lt, of the arrays a and b. */
#include "rewrite/rules/globals/globals.h"

/*     from place i on, a comes first   is   a[i] <= b[i] and (a[i] < b[i] or it does from i + 1) */
static bool lower_chain(struct engine *e, struct call call, struct value *result) {
    int32_t count = call.count / 2;
    struct proposition rest = call.op == MPR_OP_LEX_LE ? TRUE_PROPOSITION : FALSE_PROPOSITION;
    for (int32_t i = count; i-- > 0;) {
        struct value a = call.operands[i];
        struct value b = call.operands[count + i];
        rest = mpri_or(e, mpri_not(mpri_at_most(e, b, a)), rest);
        rest = mpri_and(e, mpri_at_most(e, a, b), rest);
    }
    *result = mpri_number_of(rest);
    return true;
}

const struct rule mpri_lex_rules[] = {
    {RULE("lex-chain", "lex_le lex_lt", MPR_BOTH, "", "and or between", 10), .stage = NORMALIZING,
     .lower = lower_chain},
    {.info = {0}},
};
