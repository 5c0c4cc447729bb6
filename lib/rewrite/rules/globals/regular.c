/* regular. The items are x[i]. */
#include "rewrite/rules/globals/diagram.h"

/* The automaton unrolled over the items, with the states that they can reach. Its complement
 * accepts where it does not, and goes on from the failed state 0, which nothing leaves. */
static struct diagram unroll(struct engine *e, struct call call, bool is_complement) {
    struct automaton automaton = mpri_automaton(call.data, call.data_count);
    struct diagram diagram = {call.count, SCRATCH(e, struct layer, call.count)};
    size_t states = (size_t)automaton.state_count + 1;
    bool *is_reached = SCRATCH_ZEROED(e, bool, states);
    bool *is_read = SCRATCH(e, bool, automaton.symbol_count);
    is_reached[automaton.start] = true;
    for (int32_t i = 0; i < call.count; i++) {
        struct layer *layer = &diagram.layers[i];
        size_t room = 0;
        for (size_t q = 0; q < states; q++)
            room += is_reached[q] ? (size_t)automaton.symbol_count : 0;
        *layer = (struct layer){(int32_t)states, 0, SCRATCH(e, struct edge, room)};
        for (int32_t symbol = 0; symbol < automaton.symbol_count; symbol++)
            is_read[symbol] = mpri_may_equal(e, call.operands[i], automaton.first + symbol);
        for (int32_t q = 0; q <= automaton.state_count; q++) {
            for (int32_t symbol = 0; is_reached[q] && symbol < automaton.symbol_count; symbol++) {
                int32_t to = mpri_next_state(&automaton, q, symbol);
                bool goes_on = i + 1 < call.count ? to != 0 || is_complement
                                                  : mpri_accepts(&automaton, to) != is_complement;
                if (is_read[symbol] && goes_on)
                    layer->edges[layer->edge_count++] =
                        (struct edge){q, to, automaton.first + symbol};
            }
        }
        memset(is_reached, 0, states * sizeof *is_reached);
        for (int32_t k = 0; k < layer->edge_count; k++)
            is_reached[layer->edges[k].to] = true;
    }
    return diagram;
}

/* The complement has no path for an item that is no symbol. */
static bool has_flow(struct engine *e, const struct site *site) {
    struct parts parts = mpri_look(e, site->node);
    struct automaton automaton = mpri_automaton(parts.data, parts.data_count);
    struct interval symbols = {automaton.first, automaton.first + automaton.symbol_count - 1};
    for (int32_t i = 0; site->direction == MPR_ABOVE && i < parts.count; i++)
        if (!mpri_is_integral(e, parts.operands[i]) || !mpri_is_whole(symbols.lo) ||
            !mpri_is_within(mpri_sure(e, parts.operands[i]), symbols))
            return false;
    return parts.count > 0;
}

static void write_flow(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    mpri_limit_terms(e, "the transitions of a regular", (double)call.count * call.data_count);
    struct diagram diagram = unroll(e, call, site->direction == MPR_ABOVE);
    mpri_reduce_diagram(e, &diagram);
    mpri_write_diagram(e, site, call.operands, &diagram);
}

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
    {RULE("regular-flow", "regular", MPR_BOTH, "it must hold, or each item is surely a symbol",
          "between condition indicator", 10),
     .is_valid = has_flow, .apply = write_flow},
    {RULE("regular-states", "regular", MPR_BOTH, "", "and or between", 100), .apply = write_states},
    {.info = {0}},
};
