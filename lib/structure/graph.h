/* An undirected graph, with its cliques and its triangles. */
#ifndef MPRI_GRAPH_H
#define MPRI_GRAPH_H

#include "structure/lists.h"

/* Each edge is stored as two arcs. An offset makes it a gain graph, as x != y + 3 needs: the
 * reverse arc has the opposite offset, and around a triangle of a clique the offsets add up to 0.
 */
struct arc {
    int32_t from, to;
    int32_t edge; /* its number, in the order of mpri_add_edge */
    double offset;
};

struct graph {
    LIST(struct arc) arcs; /* once it is closed, by their ends */
    int32_t vertex_count;  /* 1 + the highest that has an edge */
    int32_t *starts;       /* of the arcs from each vertex */
    bool *is_covered;      /* for each edge: a clique has it, or needs none */
    int32_t next_seed;
    int64_t work_left; /* the searches below end early when it is used up */

    /* The latest clique: the arcs from one member to the others, and all its edges. */
    LIST(const struct arc *) spokes;
    index_list clique_edges;
};

/* A graph starts zeroed, and is closed after its last edge. */
void mpri_add_edge(struct engine *e, struct graph *graph, int32_t from, int32_t to, double offset);
void mpri_close_graph(struct engine *e, struct graph *graph);

/* The arcs from one vertex to another follow this one. NULL if there is none. */
const struct arc *mpri_find_arc(const struct graph *graph, int32_t from, int32_t to);
/* The next arc with the same ends, or NULL. */
const struct arc *mpri_parallel_arc(const struct graph *graph, const struct arc *arc);

/* Grows a clique greedily from an edge that none covers yet, and covers its edges. Returns how many
 * members it has, at most `most_members`, or 0 once every edge is covered. */
int32_t mpri_next_clique(struct engine *e, struct graph *graph, int32_t most_members);
static inline int32_t mpri_clique_member(const struct graph *graph, int32_t index) {
    return index == 0 ? graph->spokes.items[0]->from : graph->spokes.items[index - 1]->to;
}

/* For vertices x < y < z, the sides are the arcs from x to y, from y to z and from x to z. */
void mpri_visit_triangles(struct graph *graph,
                          void (*visit)(void *user, const struct arc *const sides[3]), void *user);

#endif
