/* Which constructs each rule builds, which only the inside of a traced program shows. */
#ifndef RANDOM_RULE_PRODUCTS_H
#define RANDOM_RULE_PRODUCTS_H

#include <mpreform/program.h>

enum { MOST_CONSTRUCTS = 128 };

/* Sets names[k] for each construct k that the rule built. Sums and negations, which cost nothing,
 * are left out. */
void note_products(const mpr_program *program, int32_t rule, const char *names[MOST_CONSTRUCTS]);

#endif
