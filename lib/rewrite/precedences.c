/* Longest paths through the precedences that always hold. */
#include "rewrite/precedences.h"

#include "base/sort.h"
#include "rewrite/internals.h"

struct precedences {
    int32_t column_count, id_count, vertex_count, link_count;
    int32_t *vertices;        /* for each column and then each node: 1 + its vertex, or 0 */
    int32_t *ids;             /* for each vertex */
    int32_t *first_links;     /* for each vertex, and one more */
    struct precedence *links; /* by their `from`; their ends are vertices */
};

static int32_t id_of(const struct engine *e, mpr_expr node) {
    return mpri_is(e, node, MPR_OP_VAR) ? ~mpri_var_index(e->dag, node) : node;
}

static struct interval range_of(const struct engine *e, int32_t id) {
    return id < 0 ? mpri_column_bounds(e->program, ~id) : mpri_sure(e, id);
}

static inline double least_of(const struct engine *e, double weight, int32_t id) {
    return weight == 0 ? 0 : weight * (weight > 0 ? range_of(e, id).lo : range_of(e, id).hi);
}

double mpri_least_gap(const struct engine *e, const struct precedence *precedence) {
    return precedence->gap + least_of(e, precedence->weight, precedence->via);
}

bool mpri_as_precedence(const struct engine *e, int32_t count, const struct term *terms,
                        double sign, double limit, struct precedence *precedence) {
    int32_t ends[] = {MPR_NONE, MPR_NONE};
    double widths[] = {-1, -1};
    for (int32_t i = 0; i < count; i++) {
        struct interval range = range_of(e, terms[i].id);
        double width = fabs(terms[i].coefficient) * (range.hi - range.lo);
        int end = sign * terms[i].coefficient > 0;
        if (width > widths[end] && !(terms[i].id < 0 && mpri_is_binary(e, ~terms[i].id))) {
            widths[end] = width;
            ends[end] = i;
        }
    }
    if (ends[0] == MPR_NONE || ends[1] == MPR_NONE ||
        terms[ends[0]].coefficient != -terms[ends[1]].coefficient)
        return false;
    double unit = fabs(terms[ends[0]].coefficient);
    *precedence = (struct precedence){terms[ends[0]].id, terms[ends[1]].id, .gap = limit / unit};
    for (int32_t i = 0; i < count; i++) {
        if (i == ends[0] || i == ends[1])
            continue;
        double weight = -sign * terms[i].coefficient / unit;
        if (count > 3) {
            precedence->gap += least_of(e, weight, terms[i].id);
        } else {
            precedence->via = terms[i].id;
            precedence->weight = weight;
        }
    }
    return isfinite(mpri_least_gap(e, precedence));
}

/* Links that may lead back in time are left out: they are mostly big-M rows, and without them no
 * cycle is worth following. */
static void read_side(const struct engine *e, struct precedences *graph, int32_t count,
                      const struct term *terms, double sign, double limit) {
    struct precedence link;
    if (!mpri_as_precedence(e, count, terms, sign, limit, &link) || mpri_least_gap(e, &link) < 0)
        return;
    graph->links[graph->link_count++] = link;
}

static void read_range(const struct engine *e, struct precedences *graph, int32_t count,
                       const struct term *terms, struct interval range) {
    if (range.lo > -HUGE_VAL)
        read_side(e, graph, count, terms, 1, range.lo);
    if (range.hi < HUGE_VAL)
        read_side(e, graph, count, terms, -1, -range.hi);
}

static void read_model(const struct engine *e, struct precedences *graph) {
    const struct rows *rows = &e->program->rows;
    struct term terms[LONGEST_PRECEDENCE];
    for (int32_t row = 0; row < mpri_row_count(rows); row++) {
        int64_t first = rows->starts.items[row];
        int64_t count = rows->starts.items[row + 1] - first;
        if (count > LONGEST_PRECEDENCE)
            continue;
        for (int64_t k = 0; k < count; k++)
            terms[k] =
                (struct term){rows->values.items[first + k], ~rows->columns.items[first + k]};
        read_range(e, graph, (int32_t)count, terms,
                   (struct interval){rows->lower.items[row], rows->upper.items[row]});
    }
    for (size_t i = 0; i < e->internals->roots.count; i++) {
        const struct root *root = &e->internals->roots.items[i];
        struct value value = mpri_value(e, root->node);
        if (root->is_hint || mpri_is_constant(value) || !mpri_is(e, value.node, MPR_OP_SUM) ||
            mpri_operand_count(e, value.node) > LONGEST_PRECEDENCE)
            continue;
        struct parts sum = mpri_look(e, value.node);
        double constant = value.offset + value.scale * sum.data[sum.count];
        for (int32_t k = 0; k < sum.count; k++)
            terms[k] = (struct term){value.scale * sum.data[k], id_of(e, sum.operands[k])};
        read_range(e, graph, sum.count, terms,
                   (struct interval){root->range.lo - constant, root->range.hi - constant});
    }
}

static int32_t place_of(const struct precedences *graph, int32_t id) {
    return id < 0 ? ~id : graph->column_count + id;
}

static int32_t add_vertex(struct precedences *graph, int32_t id) {
    int32_t *vertex = &graph->vertices[place_of(graph, id)];
    if (*vertex == 0) {
        graph->ids[graph->vertex_count] = id;
        *vertex = ++graph->vertex_count;
    }
    return *vertex - 1;
}

static int compare_links(const void *user, const void *left, const void *right) {
    (void)user;
    return THREE_WAY(((const struct precedence *)left)->from,
                     ((const struct precedence *)right)->from);
}

const struct precedences *mpri_precedences(struct engine *e, double most_work) {
    struct precedences *graph = SCRATCH_ZEROED(e, struct precedences, 1);
    double id_count = (double)mpri_column_count(e) + (double)e->states.count;
    if (id_count + mpri_row_count(&e->program->rows) > mpri_min(most_work, TERM_LIMIT))
        return graph;
    graph->column_count = mpri_column_count(e);
    graph->id_count = (int32_t)id_count;
    graph->links = SCRATCH(e, struct precedence,
                           2 * (e->program->rows.lower.count + e->internals->roots.count));
    read_model(e, graph);
    graph->vertices = SCRATCH_ZEROED(e, int32_t, graph->id_count);
    graph->ids = SCRATCH(e, int32_t, 2 * graph->link_count);
    graph->first_links = SCRATCH_ZEROED(e, int32_t, 2 * graph->link_count + 1);
    for (struct precedence *link = graph->links; link < graph->links + graph->link_count; link++) {
        link->from = add_vertex(graph, link->from);
        link->to = add_vertex(graph, link->to);
        graph->first_links[link->from + 1]++;
    }
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++)
        graph->first_links[vertex + 1] += graph->first_links[vertex];
    mpri_sort_with(graph->links, (size_t)graph->link_count, sizeof *graph->links, compare_links,
                   NULL);
    return graph;
}

int32_t mpri_time_count(const struct precedences *graph) { return graph->vertex_count; }

int32_t mpri_time_column(const struct precedences *graph, int32_t vertex) {
    return graph->ids[vertex] < 0 ? ~graph->ids[vertex] : MPR_NONE;
}

/* The vertex that the time is but for its offset, or MPR_NONE. */
static int32_t vertex_of(const struct engine *e, const struct precedences *graph,
                         struct value time) {
    if (mpri_is_constant(time) || time.scale != 1)
        return MPR_NONE;
    int32_t id = id_of(e, time.node);
    bool is_known = id < 0 ? ~id < graph->column_count : place_of(graph, id) < graph->id_count;
    return is_known ? graph->vertices[place_of(graph, id)] - 1 : MPR_NONE;
}

/* Bellman-Ford with a queue. Stopping early only shortens the paths. */
const double *mpri_lags_after(struct engine *e, const struct precedences *graph, struct value start,
                              struct value duration) {
    enum { MOST_VISITS = 8 }; /* of each vertex, on average */
    int32_t count = graph->vertex_count;
    double *lags = SCRATCH(e, double, count);
    for (int32_t vertex = 0; vertex < count; vertex++)
        lags[vertex] = -HUGE_VAL;
    int32_t source = vertex_of(e, graph, start);
    if (source == MPR_NONE)
        return lags;
    int32_t *queue = SCRATCH(e, int32_t, count);
    bool *waits = SCRATCH_ZEROED(e, bool, count);
    lags[source] = -start.offset - mpri_sure_range(e, duration).hi;
    queue[0] = source;
    for (int64_t head = 0, tail = 1; head < tail && head < (int64_t)MOST_VISITS * count; head++) {
        int32_t from = queue[head % count];
        waits[from] = false;
        for (int32_t k = graph->first_links[from]; k < graph->first_links[from + 1]; k++) {
            const struct precedence *link = &graph->links[k];
            bool spans_it = from == source && !mpri_is_constant(duration) &&
                            link->weight == duration.scale && link->via == id_of(e, duration.node);
            double lag = link->gap + (spans_it ? -start.offset - duration.offset
                                               : lags[from] + least_of(e, link->weight, link->via));
            if (!(lag > lags[link->to]))
                continue;
            lags[link->to] = lag;
            if (!waits[link->to])
                queue[tail++ % count] = link->to;
            waits[link->to] = true;
        }
    }
    return lags;
}

double mpri_lag_of(const struct engine *e, const struct precedences *graph, const double *lags,
                   struct value time) {
    int32_t vertex = vertex_of(e, graph, time);
    return vertex == MPR_NONE ? -HUGE_VAL : lags[vertex] + time.offset;
}

/* Times mostly come in their order, so a few sweeps from the last link on will do. Stopping early
 * only shortens the paths. */
void mpri_find_leads(struct engine *e, const struct precedences *graph, int32_t end,
                     double *leads) {
    enum { MOST_SWEEPS = 64 };
    double *own = SCRATCH(e, double, graph->vertex_count);
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++)
        own[vertex] = graph->ids[vertex] == ~end ? 0 : -HUGE_VAL;
    bool grew = true;
    for (int sweep = 0; grew && sweep < MOST_SWEEPS; sweep++) {
        grew = false;
        for (int32_t k = graph->link_count; k-- > 0;) {
            const struct precedence *link = &graph->links[k];
            double lead = own[link->to] + mpri_least_gap(e, link);
            if (lead > own[link->from] && graph->ids[link->from] != ~end) {
                own[link->from] = lead;
                grew = true;
            }
        }
    }
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++)
        if (graph->ids[vertex] < 0)
            leads[~graph->ids[vertex]] = own[vertex];
}
