/* Models of the shapes that strengthening rules look for, which nesting at random seldom makes.
 * Each adds its variables, constraints and costs to an empty draft. */
#ifndef RANDOM_SHAPES_H
#define RANDOM_SHAPES_H

#include "draft.h"

/* Disjunctions of conjunctions of bounds on a few forms, whose thresholds are also counted. */
void draw_disjunctions(struct draft *draft);
/* Flows that meet a demand, with a charge for any of a group being positive. */
void draw_fixed_charges(struct draft *draft);
/* Binaries that switch conditions on. */
void draw_switches(struct draft *draft);
/* Tasks that must not overlap, and should end early. */
void draw_tasks(struct draft *draft);
/* The same where they share a machine, which is to be chosen. */
void draw_machines(struct draft *draft);
/* Integers that must differ, by alldiff or pairwise. */
void draw_permutation(struct draft *draft);
/* A cost for most values of each variable. */
void draw_value_costs(struct draft *draft);
/* Products and quotients of a real and a factor that is made of integers in some way. */
void draw_products(struct draft *draft);
/* Products of binaries that lie in assignment rows. */
void draw_assignment(struct draft *draft);
/* Runs with a set-up, whose output is delivered or stored for the next period. */
void draw_stages(struct draft *draft);
/* Products and comparisons of most pairs of some binaries, which may lie in knapsack rows. */
void draw_binary_pairs(struct draft *draft);
/* Tables with two variable subscripts, which may have to differ. */
void draw_subscripts(struct draft *draft);
/* Flows that meet a demand, and are priced by the load or at two rates. */
void draw_loads(struct draft *draft);
/* Binaries, of which mostly at most one is 1, that each bound the same few forms. */
void draw_modes(struct draft *draft);
/* Bounds on a few forms, of which enough must hold. */
void draw_scenarios(struct draft *draft);
/* Binaries of which many pairs may not both be 1, or not both 0. */
void draw_conflicts(struct draft *draft);
/* Integers with a cost for how each two compare. */
void draw_rankings(struct draft *draft);
/* Smooth functions of integers and of reals with few values, which may multiply each other. */
void draw_functions(struct draft *draft);
/* Linear rows with binaries and a big-M of any size: bounds, orders of tasks, and products. */
void draw_big_m_rows(struct draft *draft);
/* Integers with holes, their curves and lookups, and comparisons of those. */
void draw_value_uses(struct draft *draft);
/* Piecewise-affine functions of one number, by nested `if`s, min and max. */
void draw_ladders(struct draft *draft);
/* A cost that follows one of several planes in the same amounts. */
void draw_alternatives(struct draft *draft);
/* A cost that follows a line of its own in each mode, or in each band of its amount. */
void draw_regimes(struct draft *draft);
/* Successors that mostly must differ, and pick from one array of times or put those in order. */
void draw_routes(struct draft *draft);
/* Small integers that are picked, compared and counted by their values. */
void draw_labels(struct draft *draft);
/* A cumulative or a no-overlap, required or used in another way. */
void draw_schedules(struct draft *draft);
/* The same for any other global constraint. */
void draw_sequences(struct draft *draft);

#endif
