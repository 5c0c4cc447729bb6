/* From a seed to a problem and its right answers. */
#ifndef RANDOM_GENERATE_H
#define RANDOM_GENERATE_H

#include "oracle.h"

/* The name of a kind of problem, or NULL after the last. */
const char *kind_name(int kind);
/* The kind that a seed gives when none is asked for. */
int kind_of_seed(uint64_t seed);
/* Whether any seed has that kind. */
bool is_in_mix(int kind);

/* The same on every platform. The problem has the default settings. */
void generate(int kind, uint64_t seed, struct problem *problem, struct census truth[MAX_ROUNDS]);

#endif
