/* Writing a cone: for the target as a cone or a quadratic row if it takes one, and otherwise as
 * tangents, with no binary. */
#ifndef MPRI_RULES_CONES_H
#define MPRI_RULES_CONES_H

#include "rewrite/rules/shared.h"

/* The members in the order that mpr_cone gives. */
struct cone {
    mpr_cone kind;
    int32_t count;
    struct value *members;
};

bool mpri_takes_cone(const struct engine *e, mpr_cone kind);
/* For the node that is being rewritten. */
bool mpri_can_write_cone(struct engine *e, mpr_cone kind);
/* `part` tells apart the cones of one site. */
void mpri_write_cone(struct engine *e, const struct site *site, int32_t part,
                     const struct cone *cone);
/* At 0 a cone restricts its other members, which is right only if the divisor must not be 0. */
bool mpri_is_positive_divisor(struct engine *e, struct value divisor);

#endif
