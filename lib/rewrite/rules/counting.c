/* count, numberof and alldiff. */
#include "rewrite/rules/shared.h"

/*     count = the sum of [c],   numberof t in a = the sum of [a[i] = t] */
static bool lower_count(struct engine *e, struct call call, struct value *result) {
    int32_t first = call.op == MPR_OP_NUMBEROF;
    for (int32_t i = first; i < call.count; i++)
        call.operands[i] = first ? mpri_apply2(e, MPR_OP_EQ, call.operands[i], call.operands[0])
                                 : mpri_number_of(mpri_truth(e, call.operands[i]));
    *result = mpri_sum(e, (size_t)(call.count - first), call.operands + first);
    return true;
}

static struct value *items_of(struct engine *e, const struct site *site) {
    struct value *items = SCRATCH(e, struct value, mpri_operand_count(e, site->node));
    for (int32_t i = 0; i < mpri_operand_count(e, site->node); i++)
        items[i] = mpri_operand_value(e, site->node, i);
    return items;
}

/* The hull of the items' ranges, and how many values they have together. */
static struct interval span_of(const struct engine *e, int32_t count, const struct value *items,
                               double *value_count) {
    struct interval span = INTERVAL_EMPTY;
    *value_count = 0;
    for (int32_t i = 0; i < count; i++) {
        struct value item = items[i];
        span = mpri_hull(span, mpri_tight_range(e, item));
        *value_count += !mpri_is_integral_value(e, item) ? HUGE_VAL
                        : mpri_is_constant(item)         ? 1
                                                         : mpri_value_count(e, item.node);
    }
    return span;
}

/* The pairs take n^2 / 2 binaries, and have a relaxation that says nothing. */
static bool values_beat_pairs(struct engine *e, const struct site *site) {
    double value_count;
    double count = mpri_operand_count(e, site->node);
    span_of(e, mpri_operand_count(e, site->node), items_of(e, site), &value_count);
    return value_count <= count * (8 * count + 8);
}

static bool has_small_domains(struct engine *e, const struct site *site) {
    double value_count;
    struct interval span =
        span_of(e, mpri_operand_count(e, site->node), items_of(e, site), &value_count);
    return value_count > 0 && TERMS_OF_A_VALUE * value_count <= TERM_LIMIT &&
           span.hi - span.lo <= mpri_min(16 * value_count, TERM_LIMIT) &&
           (value_count <= FEW_VALUES || values_beat_pairs(e, site));
}

/* The binaries that put an item at each value of the span, value by value. */
struct takers {
    int32_t *ends;
    struct literal *literals;
};

/* A counting sort: the first pass counts, and the second fills. */
static struct takers list_takers(struct engine *e, int32_t count, const struct value *items,
                                 struct interval span, double value_count) {
    int32_t width = (int32_t)(span.hi - span.lo) + 1;
    struct takers takers = {SCRATCH_ZEROED(e, int32_t, width + 1),
                            SCRATCH(e, struct literal, value_count)};
    for (int pass = 0; pass < 2; pass++) {
        for (int32_t i = 0; i < count; i++) {
            struct value item = items[i];
            struct value_encoding values = mpri_is_constant(item)
                                               ? (struct value_encoding){0, 1, MPR_NONE}
                                               : mpri_values_of(e, item.node);
            for (int32_t k = 0; k < values.count; k++) {
                int32_t at = (int32_t)(item.scale * (values.first + k) + item.offset - span.lo);
                if (pass == 0)
                    takers.ends[at + 1]++;
                else
                    takers.literals[takers.ends[at]++] =
                        (struct literal){values.first_column + k, false};
            }
        }
        for (int32_t at = 0; pass == 0 && at < width; at++)
            takers.ends[at + 1] += takers.ends[at];
    }
    return takers;
}

/* For each value v that m items can take:   the sum of y[a[i] = v] <= 1 + (m - 1)(1 - g).
 * With as many values as items, each is taken, and these are equations. */
void mpri_write_distinct_values(struct engine *e, struct literal guard, int32_t item_count,
                                const struct value *items) {
    double value_count;
    struct interval span = span_of(e, item_count, items, &value_count);
    struct takers takers = list_takers(e, item_count, items, span, value_count);
    int32_t width = (int32_t)(span.hi - span.lo) + 1;
    if (guard.column == MPR_NONE && !guard.negated)
        mpri_note_distinct(e, item_count, items);
    int32_t possible = 0;
    for (int32_t at = 0; at < width; at++)
        possible += takers.ends[at] > (at ? takers.ends[at - 1] : 0);
    bool is_permutation = guard.column == MPR_NONE && possible == item_count;
    for (int32_t at = 0, first = 0; at < width; first = takers.ends[at++]) {
        int32_t count = takers.ends[at] - first;
        if (count < (is_permutation ? 1 : 2))
            continue;
        for (int32_t k = 0; k < count; k++)
            mpri_literal_term(e, 1, takers.literals[first + k]);
        mpri_literal_term(e, 1 - count, mpri_complement(guard));
        mpri_post(e, is_permutation ? 1 : -HUGE_VAL, 1);
    }
}

static void write_values(struct engine *e, const struct site *site) {
    mpri_write_distinct_values(e, site->guard, mpri_operand_count(e, site->node),
                               items_of(e, site));
}

/*     g => a[i] != a[j] for all i < j,   and where it must fail   g => some a[i] = a[j] */
static void write_pairs(struct engine *e, const struct site *site) {
    int32_t count = mpri_operand_count(e, site->node);
    mpri_limit_terms(e, "the pairs of an alldiff", (3.0 + 1.5 * TERMS_OF_A_LINE) * count * count);
    struct proposition *equal = SCRATCH(e, struct proposition, (size_t)count * (size_t)count / 2);
    size_t pairs = 0;
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = i + 1; j < count; j++)
            equal[pairs++] = mpri_between(e, 0,
                                          mpri_add(e, mpri_operand_value(e, site->node, i), -1,
                                                   mpri_operand_value(e, site->node, j)),
                                          0);
    if (site->direction == MPR_BELOW && site->guard.column == MPR_NONE)
        mpri_note_distinct(e, count, items_of(e, site));
    struct proposition repeats = mpri_any(e, pairs, equal);
    mpri_imply(e, site->guard, site->direction == MPR_ABOVE ? repeats : mpri_not(repeats));
}

const struct rule mpri_counting_rules[] = {
    {RULE("count-sum", "count numberof", MPR_BOTH, "", "condition between", 1),
     .stage = NORMALIZING, .lower = lower_count},
    {RULE("alldiff-values", "alldiff", MPR_BELOW, "integers with small domains", "", 1),
     .is_valid = has_small_domains, .pays = values_beat_pairs, .apply = write_values},
    {RULE("alldiff-pairs", "alldiff", MPR_BOTH, "", "between and or", 10), .apply = write_pairs},
    {.info = {0}},
};
