/* global_cardinality and bin_packing. Both become sums of tests x[i] = v before anything is
 * encoded, so that they share the binaries of the items' values and bound their totals. */
#include "rewrite/rules/globals/globals.h"

/*     total = the sum of weights[i] [x[i] = v],   where NULL weights are all 1 */
static struct proposition is_total_at(struct engine *e, struct value total, double v, int32_t count,
                                      const struct value *items, const double *weights) {
    struct value *terms = SCRATCH(e, struct value, count);
    for (int32_t i = 0; i < count; i++)
        terms[i] =
            mpri_affine(mpri_number_of(mpri_equals(e, items[i], v)), weights ? weights[i] : 1, 0);
    return mpri_truth(e, mpri_apply2(e, MPR_OP_EQ, mpri_sum(e, (size_t)count, terms), total));
}

/*     counts[k] = the sum of [x[i] = v[k]],   and if it is closed, each x[i] is some v[k] */
static bool lower_cardinality(struct engine *e, struct call call, struct value *result) {
    const double *values = call.data + 1;
    int32_t value_count = call.data_count - 1;
    int32_t count = call.count - value_count;
    mpri_limit_terms(e, "the values of a global cardinality",
                     (double)TERMS_OF_A_VALUE * count * value_count);
    struct proposition *needs = SCRATCH(e, struct proposition, call.count);
    struct proposition *cases = SCRATCH(e, struct proposition, value_count);
    size_t need_count = 0;
    for (int32_t k = 0; k < value_count; k++)
        needs[need_count++] =
            is_total_at(e, call.operands[count + k], values[k], count, call.operands, NULL);
    for (int32_t i = 0; call.data[0] != 0 && i < count; i++) {
        for (int32_t k = 0; k < value_count; k++)
            cases[k] = mpri_equals(e, call.operands[i], values[k]);
        needs[need_count++] = mpri_any(e, (size_t)value_count, cases);
    }
    *result = mpri_number_of(mpri_all(e, need_count, needs));
    return true;
}

/*     each x[i] is a bin,   loads[b] = the sum of w[i] [x[i] = b] */
static bool lower_bin_packing(struct engine *e, struct call call, struct value *result) {
    int32_t count = call.data_count - 1;
    int32_t bin_count = call.count - count;
    mpri_limit_terms(e, "the bins of a bin packing", (double)TERMS_OF_A_VALUE * count * bin_count);
    struct proposition *needs = SCRATCH(e, struct proposition, call.count);
    for (int32_t i = 0; i < count; i++)
        needs[i] = mpri_is_index(e, call.operands[i], call.data[0], bin_count);
    for (int32_t bin = 0; bin < bin_count; bin++)
        needs[count + bin] = is_total_at(e, call.operands[count + bin], call.data[0] + bin, count,
                                         call.operands, call.data + 1);
    *result = mpri_number_of(mpri_all(e, (size_t)call.count, needs));
    return true;
}

const struct rule mpri_cardinality_rules[] = {
    {RULE("cardinality-sums", "global_cardinality", MPR_BOTH, "", "and or between", 1),
     .stage = NORMALIZING, .lower = lower_cardinality},
    {RULE("bin-packing-sums", "bin_packing", MPR_BOTH, "", "and or between member", 1),
     .stage = NORMALIZING, .lower = lower_bin_packing},
    {.info = {0}},
};
