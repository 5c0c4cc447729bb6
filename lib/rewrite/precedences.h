/* Which times must lie after which, by the model's linear constraints. */
#ifndef MPRI_PRECEDENCES_H
#define MPRI_PRECEDENCES_H

#include "rewrite/state.h"

/* A precedence may have a few more terms than its two times, such as a duration that varies. */
enum { LONGEST_PRECEDENCE = 8 };

/*     to >= from + gap + weight * via,   where each is a node, or the column ~id. */
struct precedence {
    int32_t from, to, via;
    double weight, gap; /* the weight is 0 if there is no `via` */
};

/* Reads   sign * the terms >= limit   as a precedence between its two widest terms. If just one is
 * left, that is `via`; more are taken where they ask for least. False if it is none. */
bool mpri_as_precedence(const struct engine *e, int32_t count, const struct term *terms,
                        double sign, double limit, struct precedence *precedence);
/* The gap, with `via` at its least. */
double mpri_least_gap(const struct engine *e, const struct precedence *precedence);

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
/* Sets leads[c], for each column c of the graph, to how far at least it lies before the column
 * `end`. */
void mpri_find_leads(struct engine *e, const struct precedences *graph, int32_t end, double *leads);

#endif
