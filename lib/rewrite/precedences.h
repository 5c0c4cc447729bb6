/* Which times must lie after which, by the model's linear constraints. */
#ifndef MPRI_PRECEDENCES_H
#define MPRI_PRECEDENCES_H

#include "rewrite/rule.h"

/* A graph whose vertices are columns and nodes. It lies in scratch memory. */
struct precedences;

/* The graph is empty if the model is so large that reading it takes more than `most_work`. */
const struct precedences *mpri_precedences(struct engine *e, double most_work);
int32_t mpri_time_count(const struct precedences *graph);
/* The column that a vertex is, or MPR_NONE. */
int32_t mpri_time_column(const struct precedences *graph, int32_t vertex);

/* For each vertex, a lower bound on how far it lies after start + duration; mostly -HUGE_VAL. */
const double *mpri_lags_after(struct engine *e, const struct precedences *graph, struct value start,
                              struct value duration);
/* The same for any time, from those. */
double mpri_lag_of(const struct engine *e, const struct precedences *graph, const double *lags,
                   struct value time);

#endif
