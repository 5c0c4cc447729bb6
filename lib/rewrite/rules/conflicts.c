/* Rules write `not (x and y)` on binaries as x + y <= 1, and `x or y` as the same on their
 * complements. Such rows let all be 1/2. Where each two of several literals have one, or lie in one
 * longer row of that kind, a single row takes their place:
 *
 *     the sum of the literals <= 1 */
#include "rewrite/rules/shared.h"

/* A longer row does not lend its pairs, since each clique would walk it. */
enum { LONGEST_GROUP = 64 };

/* A vertex is twice a column, plus 1 for its complement. */
struct conflict {
    uint32_t other;
    int32_t row;
};

struct graph {
    size_t count; /* of rows with two terms */
    size_t *starts;
    struct conflict *conflicts;
    int32_t *groups; /* for each column: 1 + a longer row that it lies in, or 0 */
    /* For each vertex: with how many members of the clique at hand it conflicts, as long as that is
     * with all so far. Each clique counts on from the last, so that nothing needs clearing. */
    size_t *scores, base;
    size_t work;
};

/* 0 for x + y <= 1, 1 for x + y >= 1 or its negative, and -1 for any other row. */
static int kind_of_pair(const struct engine *e, int32_t row) {
    const struct rows *rows = &e->program->rows;
    int64_t first = rows->starts.items[row];
    if (rows->starts.items[row + 1] != first + 2)
        return -1;
    double sign = rows->values.items[first];
    if (fabs(sign) != 1 || rows->values.items[first + 1] != sign ||
        !mpri_is_binary_column(e, rows->columns.items[first]) ||
        !mpri_is_binary_column(e, rows->columns.items[first + 1]))
        return -1;
    struct interval sum = mpri_interval_scale(
        (struct interval){rows->lower.items[row], rows->upper.items[row]}, sign);
    return sum.hi == 1 && sum.lo <= 0 ? 0 : sum.lo == 1 && sum.hi >= 2 ? 1 : -1;
}

static uint32_t vertex_at(const struct engine *e, int32_t row, int entry, int kind) {
    const struct rows *rows = &e->program->rows;
    return 2 * (uint32_t)rows->columns.items[rows->starts.items[row] + entry] + (uint32_t)kind;
}

static bool is_rules_row(const struct engine *e, int32_t row) {
    return e->program->rows.origins.items[row].rule != MPR_NONE;
}

/* A counting sort: the first pass counts, and the second fills. */
static void list_conflicts(struct engine *e, struct graph *graph) {
    size_t vertices = 2 * (size_t)e->dag->vars.count;
    graph->starts = SCRATCH_ZEROED(e, size_t, vertices + 2);
    graph->conflicts = SCRATCH(e, struct conflict, 2 * graph->count);
    graph->scores = SCRATCH_ZEROED(e, size_t, vertices);
    for (int pass = 0; pass < 2; pass++) {
        for (int32_t row = 0; row < mpri_row_count(&e->program->rows); row++) {
            int kind = kind_of_pair(e, row);
            for (int i = 0; kind >= 0 && i < 2; i++) {
                size_t vertex = vertex_at(e, row, i, kind);
                if (pass == 0)
                    graph->starts[vertex + 2]++;
                else
                    graph->conflicts[graph->starts[vertex + 1]++] =
                        (struct conflict){vertex_at(e, row, !i, kind), row};
            }
        }
        for (size_t vertex = 0; pass == 0 && vertex < vertices; vertex++)
            graph->starts[vertex + 2] += graph->starts[vertex + 1];
    }
}

static void list_groups(struct engine *e, struct graph *graph) {
    const struct rows *rows = &e->program->rows;
    graph->groups = SCRATCH_ZEROED(e, int32_t, e->dag->vars.count);
    for (int32_t row = mpri_row_count(rows); row-- > 0;) {
        int64_t first = rows->starts.items[row];
        int64_t end = rows->starts.items[row + 1];
        if (end - first > 2 && end - first <= LONGEST_GROUP && mpri_is_packing_row(e, row))
            for (int64_t k = first; k < end; k++)
                graph->groups[rows->columns.items[k]] = row + 1;
    }
}

static void score(struct graph *graph, size_t vertex, size_t earlier_members) {
    size_t *own = &graph->scores[vertex];
    if (earlier_members == 0 || *own == graph->base + earlier_members)
        *own = graph->base + earlier_members + 1;
    graph->work++;
}

static void add_member(const struct engine *e, struct graph *graph, uint32_t *members,
                       size_t *count, uint32_t vertex) {
    const struct rows *rows = &e->program->rows;
    for (size_t k = graph->starts[vertex]; k < graph->starts[vertex + 1]; k++)
        score(graph, graph->conflicts[k].other, *count);
    int32_t group = vertex % 2 ? 0 : graph->groups[vertex / 2];
    for (int64_t k = group ? rows->starts.items[group - 1] : 0; k < rows->starts.items[group]; k++)
        if (2 * (uint32_t)rows->columns.items[k] != vertex)
            score(graph, 2 * (size_t)rows->columns.items[k], *count);
    members[(*count)++] = vertex;
}

/* Takes the neighbours of the first member whose rows no clique covers yet before the others. */
static void grow(const struct engine *e, struct graph *graph, uint32_t *members, size_t *count) {
    for (int covered = 0; covered < 2; covered++) {
        for (size_t k = graph->starts[members[0]]; k < graph->starts[members[0] + 1]; k++) {
            struct conflict next = graph->conflicts[k];
            if (graph->scores[next.other] == graph->base + *count &&
                (covered || kind_of_pair(e, next.row) >= 0))
                add_member(e, graph, members, count, next.other);
        }
    }
}

/* The user's own rows stay. */
static void write_clique(struct engine *e, struct graph *graph, const uint32_t *members,
                         size_t count) {
    struct rows *rows = &e->program->rows;
    size_t is_member = graph->base + count + 1;
    for (size_t i = 0; i < count; i++)
        graph->scores[members[i]] = is_member;
    for (size_t i = 0; i < count; i++) {
        mpri_literal_term(e, 1, (struct literal){(int32_t)(members[i] / 2), members[i] % 2});
        for (size_t k = graph->starts[members[i]]; k < graph->starts[members[i] + 1]; k++) {
            struct conflict conflict = graph->conflicts[k];
            if (graph->scores[conflict.other] == is_member && is_rules_row(e, conflict.row)) {
                rows->lower.items[conflict.row] = -HUGE_VAL;
                rows->upper.items[conflict.row] = HUGE_VAL;
            }
        }
    }
    mpri_post(e, -HUGE_VAL, 1);
}

static size_t degree(const struct graph *graph, uint32_t vertex) {
    return graph->starts[vertex + 1] - graph->starts[vertex];
}

static void merge_conflicts(struct engine *e, const struct site *site) {
    (void)site;
    int32_t row_count = mpri_row_count(&e->program->rows);
    struct graph graph = {0};
    bool has_seed = false;
    for (int32_t row = 0; row < row_count; row++) {
        if (kind_of_pair(e, row) >= 0) {
            graph.count++;
            has_seed |= is_rules_row(e, row);
        }
    }
    if (!has_seed || graph.count < 2)
        return;
    list_conflicts(e, &graph);
    list_groups(e, &graph);
    uint32_t *members = SCRATCH(e, uint32_t, graph.count + 1);
    for (int32_t row = 0; row < row_count && graph.work < 1000000 + 64 * graph.count; row++) {
        int kind = kind_of_pair(e, row);
        if (kind < 0 || !is_rules_row(e, row))
            continue;
        int hub =
            degree(&graph, vertex_at(e, row, 1, kind)) > degree(&graph, vertex_at(e, row, 0, kind));
        size_t count = 0;
        add_member(e, &graph, members, &count, vertex_at(e, row, hub, kind));
        add_member(e, &graph, members, &count, vertex_at(e, row, !hub, kind));
        grow(e, &graph, members, &count);
        mpri_blame(e, e->program->rows.origins.items[row]);
        if (count > 2)
            write_clique(e, &graph, members, count);
        graph.base += count + 2;
    }
}

const struct rule mpri_conflict_rules[] = {
    {RULE("conflict-cliques", "model", MPR_BOTH,
          "logic forbids each two of three or more binaries to be 1, or to be 0", "", 1),
     .stage = CLOSING, .apply = merge_conflicts},
    {.info = {0}},
};
