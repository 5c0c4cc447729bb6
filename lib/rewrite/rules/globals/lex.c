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

/* How far a - b can be from 0; infinite unless it is an integer. */
static double reach_of(const struct engine *e, struct value difference) {
    return mpri_is_integral_value(e, difference) ? mpri_magnitude(mpri_sure_range(e, difference))
                                                 : HUGE_VAL;
}

/* Integer places are the digits of one number. If the later ones make a difference v of at most R,
 * then   (R + 1) (a[i] - b[i]) + v   has the sign of the first difference that is not 0. The chain
 * then has a link for each block of places, whose weights stay far from a solver's tolerances. */
static bool lower_blocks(struct engine *e, struct call call, struct value *result) {
    enum { LARGEST_WEIGHT = 1024 };
    int32_t count = call.count / 2;
    struct proposition rest = call.op == MPR_OP_LEX_LE ? TRUE_PROPOSITION : FALSE_PROPOSITION;
    for (int32_t end = count; end > 0;) {
        end--;
        struct value leading = mpri_add(e, call.operands[end], -1, call.operands[count + end]);
        struct value block = leading;
        for (; end > 0 && reach_of(e, block) < LARGEST_WEIGHT; end--) {
            struct value next =
                mpri_add(e, call.operands[end - 1], -1, call.operands[count + end - 1]);
            if (!(reach_of(e, next) < LARGEST_WEIGHT))
                break;
            leading = next;
            block = mpri_add(e, block, reach_of(e, block) + 1, leading);
        }
        rest = mpri_or(e, mpri_not(mpri_between(e, 0, block, HUGE_VAL)), rest);
        rest = mpri_and(e, mpri_between(e, -HUGE_VAL, block, 0), rest);
        if (end == 0)
            rest = mpri_and(e, mpri_between(e, -HUGE_VAL, leading, 0), rest);
    }
    *result = mpri_number_of(rest);
    return true;
}

const struct rule mpri_lex_rules[] = {
    {RULE("lex-blocks", "lex_le lex_lt", MPR_BOTH, "", "and or between", 1), .stage = NORMALIZING,
     .lower = lower_blocks},
    {RULE("lex-chain", "lex_le lex_lt", MPR_BOTH, "", "and or between", 10), .stage = NORMALIZING,
     .lower = lower_chain},
    {.info = {0}},
};
