/* A column as a sum of pieces that fill in order, between the points where its functions change
 * their curvature. */
#include "base/sort.h"
#include "rewrite/rules/envelopes.h"

#include <stdlib.h>

static int compare_numbers(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return a < b ? -1 : a > b;
}

struct grid mpri_write_grid(struct engine *e, int32_t column, size_t first) {
    mpri_sort(e->curves->grid_points.items + first, e->curves->grid_points.count - first,
              sizeof(double), compare_numbers);
    struct grid grid = {(int32_t)(e->curves->grid_points.count - first) - 1, mpri_column_count(e),
                        first};
    for (int32_t k = 0; k < grid.piece_count; k++)
        mpri_column_term(e, mpri_grid_point(e, &grid, k) - mpri_grid_point(e, &grid, k + 1),
                         mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, 1}));
    mpri_column_term(e, 1, column);
    mpri_post(e, mpri_grid_point(e, &grid, 0), mpri_grid_point(e, &grid, 0));
    for (int32_t k = 1; k < grid.piece_count; k++) {
        mpri_column_term(e, 1, grid.first_piece + k - 1);
        mpri_column_term(e, -1, grid.first_piece + k);
        mpri_post(e, 0, HUGE_VAL);
    }
    return grid;
}

size_t mpri_begin_grid(struct engine *e, struct interval span) {
    PUSH(e, e->curves->grid_points, span.lo);
    PUSH(e, e->curves->grid_points, span.hi);
    return e->curves->grid_points.count - 2;
}

enum { MOST_BREAKS = 400 };

bool mpri_push_breaks(struct engine *e, const struct univariate *f, struct interval span,
                      size_t first) {
    size_t before = e->curves->grid_points.count;
    int seen = 0;
    for (double at = span.lo;
         seen < MOST_BREAKS && (at = mpri_univariate_break(e->dag, f, at)) < span.hi; seen++) {
        bool is_new = true;
        for (size_t i = first; is_new && i < before; i++)
            is_new = fabs(e->curves->grid_points.items[i] - at) >
                     CHAIN_ROUNDING * mpri_max(1e-3, fabs(at));
        if (is_new)
            PUSH(e, e->curves->grid_points, at);
    }
    e->curves->grid_points.count = seen < MOST_BREAKS ? e->curves->grid_points.count : before;
    return seen < MOST_BREAKS;
}

static void link_functions(struct engine *e) {
    for (mpr_expr node = 0; node < mpri_node_count(e); node++) {
        struct univariate f;
        mpr_expr argument;
        if (mpri_op(e->dag, node) <= MPR_OP_SUM || mpri_state(e, node)->uses == 0 ||
            mpri_has(e, node, IS_CONDITION) || !mpri_as_univariate(e, node, &f, &argument))
            continue;
        PUSH(e, e->curves->function_links,
             (struct function_link){node, mpri_annex(e, argument)->functions});
        mpri_annex(e, argument)->functions = (int32_t)e->curves->function_links.count;
    }
}

struct grid mpri_shared_grid(struct engine *e, mpr_expr node, mpr_direction direction) {
    if (e->curves->grids.count == 0)
        link_functions(e);
    if (mpri_annex(e, node)->grids[direction - 1] == 0) {
        int32_t column = mpri_column_for(e, node, direction);
        size_t first = mpri_begin_grid(e, mpri_tight(e, node));
        for (int32_t next = mpri_annex(e, node)->functions; next != 0;
             next = e->curves->function_links.items[next - 1].next) {
            struct univariate f;
            mpr_expr argument;
            if (mpri_as_univariate(e, e->curves->function_links.items[next - 1].node, &f,
                                   &argument))
                mpri_push_breaks(e, &f, mpri_tight(e, node), first);
        }
        struct grid grid = mpri_write_grid(e, column, first);
        PUSH(e, e->curves->grids, grid);
        mpri_annex(e, node)->grids[direction - 1] = (int32_t)e->curves->grids.count;
    }
    return e->curves->grids.items[mpri_annex(e, node)->grids[direction - 1] - 1];
}
