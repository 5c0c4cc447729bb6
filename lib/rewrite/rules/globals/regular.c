/* regular. The items are x[i]. */
#include "rewrite/rules/globals/globals.h"

/* With at[i][q] for "the first i items lead to the state q", an accepting state must be reached:
 *     at[i + 1][q']  is  for some transition from q by v to q',  at[i][q] and x[i] = v */
static void write_states(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    struct automaton automaton = mpri_automaton(call.data, call.data_count);
    mpri_limit_terms(e, "the transitions of a regular",
                     2.0 * TERMS_OF_A_TEST * call.count * call.data_count);
    size_t states = (size_t)automaton.state_count + 1;
    struct proposition *at = SCRATCH(e, struct proposition, states);
    struct proposition *next = SCRATCH(e, struct proposition, states);
    for (int32_t q = 0; q <= automaton.state_count; q++)
        at[q] = q == automaton.start ? TRUE_PROPOSITION : FALSE_PROPOSITION;
    for (int32_t i = 0; i < call.count; i++) {
        for (size_t q = 0; q < states; q++)
            next[q] = FALSE_PROPOSITION;
        for (int32_t symbol = 0; symbol < automaton.symbol_count; symbol++) {
            struct proposition reads = mpri_equals(e, call.operands[i], automaton.first + symbol);
            for (int32_t q = 1; q <= automaton.state_count; q++) {
                int32_t to = mpri_next_state(&automaton, q, symbol);
                if (to != 0)
                    next[to] = mpri_or(e, next[to], mpri_and(e, at[q], reads));
            }
        }
        memcpy(at, next, states * sizeof *at);
    }
    for (int32_t q = 0; q <= automaton.state_count; q++)
        at[q] = mpri_accepts(&automaton, q) ? at[q] : FALSE_PROPOSITION;
    mpri_imply_definition(e, site, mpri_any(e, states, at));
}

const struct rule mpri_regular_rules[] = {
    {RULE("regular-states", "regular", MPR_BOTH, "", "and or between", 100), .apply = write_states},
    {.info = {0}},
};
