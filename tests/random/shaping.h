/* The parts that several shapes are made of. */
#ifndef RANDOM_SHAPING_H
#define RANDOM_SHAPING_H

#include "draft.h"

enum { MOST_ITEMS = 4 };

void add_cost(struct draft *draft, double weight, int term);
void add_cost_of_either_sign(struct draft *draft, int most, int term);
int add_list(struct draft *draft, enum op op, int count, const int *items);
/* An `and` or an `or`, written as one list or as a chain. */
int draw_joined(struct draft *draft, enum op op, int count, const int *items);
/* By alldiff or pairwise. Then an edge may be missing, so that what is left is no clique. */
void require_different(struct draft *draft, int count, const int *items);

#endif
