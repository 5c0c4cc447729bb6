/* The orders among tasks that disjunctions choose between, as the rules for schedules read them. */
#ifndef MPRI_RULES_SHOP_H
#define MPRI_RULES_SHOP_H

#include "rewrite/rules/shared.h"

/* The rows of more tasks are too dense to pay. */
enum { MOST_TASKS = 48 };

/* One branch of a disjunction: to >= from + gap. */
struct order {
    int32_t from, to; /* columns, or whatever else the rule numbers its tasks by */
    double gap;
    struct proposition proposition, other;
    struct origin origin;
    bool is_covered;
};

struct shop {
    size_t count, visited;
    struct order *orders;
    int32_t end;   /* the column that the objective pushes down most, or MPR_NONE */
    double *leads; /* for each column, how far at least it lies before the end */
};

/* Whether the proposition orders two columns with a positive gap. */
bool mpri_as_order(const struct engine *e, struct proposition proposition, struct order *order);
void mpri_find_leads(struct engine *e, struct shop *shop);

/* The rest need the orders sorted. */
void mpri_sort_orders(struct shop *shop);
struct order *mpri_order_of(const struct shop *shop, int32_t from, int32_t to);
/* Lists the next three or more tasks of which each two have an order, and returns how many they
 * are; 0 once every order is covered. What follows is put down to the first of their orders. */
int32_t mpri_next_machine(struct engine *e, struct shop *shop, int32_t *tasks);
/* A task's column is its start, or its finish if that explains more of the gaps. Its start lies
 * `offsets` before the column, and the next task starts at least `lengths` later. */
void mpri_measure_tasks(const struct shop *shop, int32_t count, const int32_t *tasks,
                        double *offsets, double *lengths);

#endif
