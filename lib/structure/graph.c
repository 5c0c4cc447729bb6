#include "structure/graph.h"

void mpri_add_edge(struct engine *e, struct graph *graph, int32_t from, int32_t to, double offset) {
    int32_t edge = graph->arcs.count / 2;
    APPEND(e, graph->arcs, (struct arc){from, to, edge, offset});
    APPEND(e, graph->arcs, (struct arc){to, from, edge, -offset});
}

/* Two stable sorts, by the head and then by the tail. */
void mpri_close_graph(struct engine *e, struct graph *graph) {
    int32_t count = graph->arcs.count;
    struct arc *by_head = SCRATCH(e, struct arc, count);
    struct groups groups = GROUP_BY(e, graph->arcs, to);
    for (int32_t i = 0; i < count; i++)
        by_head[i] = graph->arcs.items[groups.positions[i]];
    groups = mpri_group(e, count ? &by_head->from : NULL, sizeof *by_head, count);
    for (int32_t i = 0; i < count; i++)
        graph->arcs.items[i] = by_head[groups.positions[i]];
    graph->starts = groups.starts;
    graph->vertex_count = groups.key_count;
    graph->is_covered = SCRATCH_ZEROED(e, bool, count / 2);
    graph->work_left = 1000000 + 16 * (int64_t)count;
}

const struct arc *mpri_find_arc(const struct graph *graph, int32_t from, int32_t to) {
    int32_t low = graph->starts[from];
    for (int32_t high = graph->starts[from + 1]; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (graph->arcs.items[middle].to < to)
            low = middle + 1;
        else
            high = middle;
    }
    return low < graph->starts[from + 1] && graph->arcs.items[low].to == to
               ? &graph->arcs.items[low]
               : NULL;
}

const struct arc *mpri_parallel_arc(const struct graph *graph, const struct arc *arc) {
    return arc + 1 < graph->arcs.items + graph->starts[arc->from + 1] && arc[1].to == arc->to
               ? arc + 1
               : NULL;
}

static int32_t degree(const struct graph *graph, int32_t vertex) {
    return graph->starts[vertex + 1] - graph->starts[vertex];
}

/* The first arc that makes a triangle with two spokes, or NULL. */
static const struct arc *rim_between(struct graph *graph, const struct arc *a,
                                     const struct arc *b) {
    const struct arc *rim = mpri_find_arc(graph, a->to, b->to);
    for (graph->work_left--; rim && rim->offset != b->offset - a->offset; graph->work_left--)
        rim = mpri_parallel_arc(graph, rim);
    return rim;
}

static bool completes_clique(struct graph *graph, const struct arc *spoke) {
    for (int32_t i = 0; i < graph->spokes.count; i++)
        if (!rim_between(graph, graph->spokes.items[i], spoke))
            return false;
    return true;
}

/* With every edge that says the same. */
static void cover(struct engine *e, struct graph *graph, const struct arc *arc) {
    for (const struct arc *twin = mpri_find_arc(graph, arc->from, arc->to); twin;
         twin = mpri_parallel_arc(graph, twin), graph->work_left--) {
        if (twin->offset == arc->offset) {
            graph->is_covered[twin->edge] = true;
            APPEND(e, graph->clique_edges, twin->edge);
        }
    }
}

/* Every other member is a neighbour of both ends, so the end with fewer of them is the hub. */
static const struct arc *next_seed(struct graph *graph) {
    while (graph->next_seed < graph->arcs.count && graph->work_left > 0) {
        const struct arc *seed = &graph->arcs.items[graph->next_seed++];
        if (!graph->is_covered[seed->edge] && degree(graph, seed->from) <= degree(graph, seed->to))
            return seed;
    }
    return NULL;
}

int32_t mpri_next_clique(struct engine *e, struct graph *graph, int32_t most_members) {
    const struct arc *seed = next_seed(graph);
    if (!seed)
        return 0;
    graph->spokes.count = graph->clique_edges.count = 0;
    APPEND(e, graph->spokes, seed);
    for (int covered = 0; covered < 2; covered++) {
        for (int32_t k = graph->starts[seed->from];
             k < graph->starts[seed->from + 1] && graph->spokes.count + 1 < most_members; k++) {
            const struct arc *spoke = &graph->arcs.items[k];
            if (graph->is_covered[spoke->edge] == covered && completes_clique(graph, spoke))
                APPEND(e, graph->spokes, spoke);
        }
    }
    for (int32_t i = 0; i < graph->spokes.count; i++) {
        cover(e, graph, graph->spokes.items[i]);
        for (int32_t k = 0; k < i; k++)
            cover(e, graph, rim_between(graph, graph->spokes.items[k], graph->spokes.items[i]));
    }
    return graph->spokes.count + 1;
}

void mpri_visit_triangles(struct graph *graph,
                          void (*visit)(void *user, const struct arc *const sides[3]), void *user) {
    const struct arc *arcs = graph->arcs.items;
    for (int32_t i = 0; i < graph->arcs.count && graph->work_left > 0; i++) {
        const struct arc *xy = &arcs[i];
        for (int32_t k = graph->starts[xy->to + 1];
             xy->from < xy->to && k-- > graph->starts[xy->to] && arcs[k].to > xy->to;
             graph->work_left--) {
            const struct arc *sides[] = {xy, &arcs[k], mpri_find_arc(graph, xy->from, arcs[k].to)};
            for (; sides[2]; sides[2] = mpri_parallel_arc(graph, sides[2]), graph->work_left--)
                visit(user, sides);
        }
    }
}
