/* inverse, of the arrays f and b. */
#include "rewrite/rules/globals/globals.h"

/*     each item is an index,   [f[i] = j] = [b[j] = i] */
static void write_channel(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t n = call.count / 2;
    mpri_limit_terms(e, "the pairs of an inverse", 3.0 * TERMS_OF_A_VALUE * n * n);
    for (int32_t k = 0; k < call.count; k++) {
        mpri_share_values(e, call.operands[k], 4.0 * n);
        mpri_imply(e, site->guard, mpri_is_index(e, call.operands[k], call.data[k < n], n));
    }
    for (int32_t first = 0; site->guard.column == MPR_NONE && first < call.count; first += n)
        mpri_note_distinct(e, n, call.operands + first);
    for (int32_t i = 0; i < n; i++) {
        for (int32_t j = 0; j < n; j++) {
            mpri_proposition_term(e, 1, mpri_equals(e, call.operands[i], call.data[1] + j));
            mpri_proposition_term(e, -1, mpri_equals(e, call.operands[n + j], call.data[0] + i));
            mpri_post_guarded(e, site, 0, 0);
        }
    }
}

/* For each i, there is a j with   f[i] = j  and  b[j] = i */
static void write_pairs(struct engine *e, const struct site *site) {
    struct call call = mpri_call_at(e, site);
    int32_t n = call.count / 2;
    mpri_limit_terms(e, "the pairs of an inverse", 3.0 * TERMS_OF_A_TEST * n * n);
    struct proposition *matched = SCRATCH(e, struct proposition, n);
    struct proposition *matches = SCRATCH(e, struct proposition, n);
    for (int32_t i = 0; i < n; i++) {
        for (int32_t j = 0; j < n; j++) {
            struct proposition forward = mpri_equals(e, call.operands[i], call.data[1] + j);
            matches[j] =
                mpri_and(e, forward, mpri_equals(e, call.operands[n + j], call.data[0] + i));
        }
        matched[i] = mpri_any(e, (size_t)n, matches);
    }
    mpri_imply_definition(e, site, mpri_all(e, (size_t)n, matched));
}

const struct rule mpri_inverse_rules[] = {
    {RULE("inverse-channel", "inverse", MPR_BELOW, "", "between condition indicator member", 10),
     .apply = write_channel},
    {RULE("inverse-pairs", "inverse", MPR_BOTH, "", "and or between", 100), .apply = write_pairs},
    {.info = {0}},
};
