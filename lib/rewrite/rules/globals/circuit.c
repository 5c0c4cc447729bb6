/* circuit and subcircuit. x[i] is the successor of node i, of which there are n. */
#include "rewrite/rules/globals/globals.h"

/* Let m nodes be in the cycle, and w[0] be one of them. The walk  w[k + 1] = x[w[k]]  must come
 * back to w[0], and not before step m. */
static void write_walk(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t n = call.count;
    double first = call.data[0];
    mpri_limit_terms(e, "the walk of a circuit", 2.0 * TERMS_OF_A_TEST * n * n);
    struct proposition *needs = SCRATCH(e, struct proposition, 2 * n + 1);
    struct proposition *returns = SCRATCH(e, struct proposition, n);
    struct value *stays = SCRATCH(e, struct value, n);
    struct value root = mpri_constant(first);
    for (int32_t i = 0; i < n; i++) {
        needs[i] = mpri_is_index(e, call.operands[i], first, n);
        struct proposition loops = mpri_equals(e, call.operands[i], first + i);
        if (call.op == MPR_OP_CIRCUIT) {
            needs[i] = mpri_and(e, needs[i], mpri_not(loops));
            loops = FALSE_PROPOSITION;
        } else {
            root = mpri_choose(e, loops, root, mpri_constant(first + i));
        }
        stays[i] = mpri_number_of(loops);
    }
    struct value left_out = mpri_sum(e, (size_t)n, stays);
    struct value at = root;
    for (int32_t step = 1; step <= n; step++) {
        at = mpri_pick(e, at, first, n, call.operands);
        at.defined = MPR_NONE; /* it is, if the successors are nodes */
        returns[step - 1] = mpri_equals(e, mpri_add(e, at, -1, root), 0);
        needs[n + step - 1] =
            mpri_or(e, mpri_not(returns[step - 1]), mpri_between(e, n - step, left_out, HUGE_VAL));
    }
    needs[2 * (size_t)n] = n == 0 ? TRUE_PROPOSITION : mpri_any(e, (size_t)n, returns);
    mpri_imply_definition(e, site, mpri_all(e, 2 * (size_t)n + 1, needs));
}

const struct rule mpri_circuit_rules[] = {
    {RULE("circuit-walk", "circuit subcircuit", MPR_BOTH, "", "and or between if element", 100),
     .apply = write_walk},
    {.info = {0}},
};
