/* Three binaries x, y, z, of which each two have a product p or a difference d = [x != y]. The rows
 * of one pair let all three be 1/2 and each pair take whichever value is best. These do not:
 *
 *     x + y + z - p(x, y) - p(x, z) - p(y, z) <= 1,   p(x, y) + p(x, z) - p(y, z) <= x
 *     d(x, y) + d(x, z) + d(y, z) <= 2,               d(y, z) <= d(x, y) + d(x, z)
 *
 * Each is written only where the model pushes all three pairs against it. */
#include "rewrite/rules/shared.h"

/* More rows than this for each pair, or in all, slow the solver more than their bound gains. */
enum { ROWS_FOR_EACH_PAIR = 5, MOST_ROWS = 20000 };

static unsigned pushed_halves(const struct engine *e, mpr_expr node, int32_t op) {
    if (!mpri_is(e, node, (mpr_op)op) || !mpri_has(e, node, HAS_OWN_BINARY) ||
        mpri_operand_count(e, node) != 2)
        return 0;
    for (int32_t i = 0; i < 2; i++) {
        mpr_expr factor = mpri_operand(e, node, i);
        if (!mpri_is(e, factor, MPR_OP_VAR) ||
            mpri_var_index(e->dag, factor) >= e->program->variable_count)
            return 0;
    }
    return (mpri_state(e, node)->flags / LINKED) & MPR_BOTH;
}

/* A counting sort: the first pass counts, and the second fills. */
struct pair_graph mpri_pair_graph(struct engine *e, int32_t op) {
    struct pair_graph graph = {0};
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++)
        graph.count += pushed_halves(e, node, op) != 0;
    if (graph.count == 0)
        return graph;
    graph.starts = SCRATCH_ZEROED(e, size_t, e->program->variable_count + 2);
    graph.edges = SCRATCH(e, struct pair_edge, 2 * graph.count);
    for (int pass = 0; pass < 2; pass++) {
        for (mpr_expr node = 0; (size_t)node < e->states.count; node++) {
            unsigned halves = pushed_halves(e, node, op);
            for (int32_t i = 0; halves != 0 && i < 2; i++) {
                int32_t x = mpri_var_index(e->dag, mpri_operand(e, node, i));
                if (pass == 0)
                    graph.starts[x + 2]++;
                else
                    graph.edges[graph.starts[x + 1]++] =
                        (struct pair_edge){mpri_var_index(e->dag, mpri_operand(e, node, 1 - i)),
                                           mpri_own_literal(e, node).column, halves};
            }
        }
        for (int32_t x = 0; pass == 0 && x < e->program->variable_count; x++)
            graph.starts[x + 2] += graph.starts[x + 1];
    }
    return graph;
}

/* Each side lies opposite the corner with its index. */
struct triangle {
    int32_t corners[3];
    const struct pair_edge *sides[3];
};

/* The row in which the side `odd` has the other sign than the rest, or none has if that is 3. */
static bool write_row(struct engine *e, int32_t op, const struct triangle *triangle, int odd,
                      bool only_counts) {
    double signs[3];
    for (int i = 0; i < 3; i++) {
        signs[i] = ((odd == 3 || i == odd) == (op == MPR_OP_XOR)) ? 1 : -1;
        if (!(triangle->sides[i]->halves & (signs[i] > 0 ? MPR_BELOW : MPR_ABOVE)))
            return false;
    }
    if (only_counts)
        return true;
    for (int i = 0; i < 3; i++) {
        mpri_column_term(e, signs[i], triangle->sides[i]->column);
        if (op == MPR_OP_AND && (odd == 3 || i == odd))
            mpri_column_term(e, odd == 3 ? 1 : -1, triangle->corners[i]);
    }
    mpri_blame_column(e, triangle->sides[0]->column);
    mpri_post(e, -HUGE_VAL, odd != 3 ? 0 : op == MPR_OP_XOR ? 2 : 1);
    return true;
}

/* Returns how many rows there are, or more than MOST_ROWS if the search takes too long. */
static size_t visit_triangles(struct engine *e, int32_t op, const struct pair_graph *graph,
                              bool only_counts) {
    const struct pair_edge **from_x =
        SCRATCH_ZEROED(e, const struct pair_edge *, e->program->variable_count);
    const struct pair_edge *edges = graph->edges;
    size_t rows = 0;
    size_t work = 0;
    for (int32_t x = 0; x < e->program->variable_count && rows <= MOST_ROWS; x++) {
        for (size_t i = graph->starts[x]; i < graph->starts[x + 1]; i++)
            from_x[edges[i].partner] = &edges[i];
        for (size_t i = graph->starts[x]; i < graph->starts[x + 1]; i++) {
            int32_t y = edges[i].partner;
            for (size_t k = graph->starts[y]; y > x && k < graph->starts[y + 1]; k++, work++) {
                int32_t z = edges[k].partner;
                struct triangle triangle = {{x, y, z}, {&edges[k], from_x[z], &edges[i]}};
                for (int odd = 0; z > y && from_x[z] && odd <= 3; odd++)
                    rows += write_row(e, op, &triangle, odd, only_counts);
            }
            if (work > 100 * (size_t)MOST_ROWS)
                return SIZE_MAX;
        }
        for (size_t i = graph->starts[x]; i < graph->starts[x + 1]; i++)
            from_x[edges[i].partner] = NULL;
    }
    return rows;
}

static void close_triangles(struct engine *e, const struct site *site) {
    (void)site;
    static const int32_t ops[] = {MPR_OP_AND, MPR_OP_XOR};
    for (size_t i = 0; i < COUNT_OF(ops); i++) {
        struct pair_graph graph = mpri_pair_graph(e, ops[i]);
        size_t rows = graph.count < 3 ? 0 : visit_triangles(e, ops[i], &graph, true);
        if (rows > 0 && rows <= MOST_ROWS && rows <= ROWS_FOR_EACH_PAIR * graph.count)
            visit_triangles(e, ops[i], &graph, false);
    }
}

const struct rule mpri_triangle_rules[] = {
    {RULE("pair-triangles", "model", MPR_BOTH,
          "each two of three binaries have a product, or each two a difference", "", 1),
     .stage = CLOSING, .apply = close_triangles},
    {.info = {0}},
};
