#include "rule_products.h"

#include "rewrite/rule.h"

_Static_assert((int)CONSTRUCT_COUNT <= (int)MOST_CONSTRUCTS, "every construct needs a place");

void note_products(const mpr_program *program, int32_t rule, const char *names[MOST_CONSTRUCTS]) {
    for (int32_t k = MPR_OP_SUM + 1; program->rule_products && k < CONSTRUCT_COUNT; k++)
        if (k != MPR_OP_NOT && program->rule_products[rule * CONSTRUCT_COUNT + k])
            names[k] = mpri_construct_name(&program->dag, k);
}
