/* The items of a global constraint, and tests on their values. */
#include "rewrite/rules/globals/globals.h"

struct call mpri_call_at(struct engine *e, const struct site *site) {
    struct parts parts = mpri_look(e, site->node);
    struct value *operands = SCRATCH(e, struct value, parts.count);
    double *data = SCRATCH(e, double, parts.data_count);
    for (int32_t i = 0; i < parts.count; i++)
        operands[i] = mpri_value(e, parts.operands[i]);
    for (int32_t i = 0; i < parts.data_count; i++)
        data[i] = parts.data[i];
    return (struct call){parts.op, parts.count, operands, parts.data_count, data};
}

struct proposition mpri_is_index(struct engine *e, struct value item, double first, int32_t count) {
    const double integers[] = {first, first + count - 1, 1};
    if (count == 0)
        return FALSE_PROPOSITION;
    if (mpri_is_integral_value(e, item))
        return mpri_between(e, integers[0], item, integers[1]);
    return mpri_truth(e, mpri_apply(e, (struct call){MPR_OP_MEMBER, 1, &item, 3, integers}));
}

struct value mpri_pick(struct engine *e, struct value index, double first, int32_t count,
                       const struct value *items) {
    struct value *operands = SCRATCH(e, struct value, count + 1);
    operands[0] = index;
    memcpy(operands + 1, items, (size_t)count * sizeof *items);
    return mpri_apply(e, (struct call){MPR_OP_ELEMENT, count + 1, operands, 1, &first});
}

bool mpri_share_values(struct engine *e, struct value item, double most) {
    if (mpri_is_constant(item) || mpri_is_boolean(e, item.node))
        return true;
    if (!mpri_is_integral(e, item.node) ||
        mpri_value_count(e, item.node) >
            (mpri_wants_values(e, item.node) ? TABLE_SIZE : mpri_min(most, TABLE_SIZE)))
        return false;
    mpri_values_of(e, item.node);
    return true;
}
