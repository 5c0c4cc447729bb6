/* Relaxations of nonlinear terms, which cut off no point of the model and get closer with each
 * point of the request's refinement. They are stated for r >= f; r <= f has every sign turned. */
#ifndef MPRI_RULES_ENVELOPES_H
#define MPRI_RULES_ENVELOPES_H

#include "rewrite/curves.h"
#include "rewrite/rules/shared.h"

/* Beyond these a row does more harm in the solver than good. */
static const double STEEPEST = 1e8;
static const double FLATTEST = 1e-10;
static const double WIDEST_SPAN = 1e7;

static inline const struct refinement_point *mpri_point_at(const struct engine *e, int32_t index) {
    return index == MPR_NONE ? NULL : &e->request->refinement->points.items[index];
}

static inline const struct refinement_point *mpri_first_point(const struct engine *e,
                                                              uint64_t key) {
    return mpri_point_at(e, mpri_latest_point(e->request->refinement, key));
}

static inline void mpri_add_envelope(struct engine *e, struct envelope envelope) {
    PUSH(e, e->program->shortfall.envelopes, envelope);
    e->program->is_curved = true;
    /* A function of one integer ends at its exact optimum, once it has the few pieces near that. */
    e->program->shortfall.has_real_envelopes |=
        e->rewriting == MPR_NONE || !mpri_has(e, e->rewriting, IS_DISCRETE) ||
        (envelope.kind == CURVE_ENVELOPE && !mpri_is_integral(e, envelope.arguments[0]) &&
         mpri_is_plain_form(e, envelope.arguments[0]));
}

/* The site's node is that function of the argument. */
void mpri_write_curve(struct engine *e, const struct site *site, const struct univariate *f,
                      mpr_expr argument);

static inline void mpri_leave_loose(struct engine *e, mpr_expr node) {
    e->program->shortfall.relaxed = true;
    mpri_want_bounds(e, node, LOWER | UPPER);
}

/* grids.c ------------------------------------------------------------------------------------ */

static inline double mpri_grid_point(const struct engine *e, const struct grid *grid,
                                     int32_t index) {
    return e->curves->grid_points.items[grid->first_point + (size_t)index];
}

/* Pushes the ends of a new grid, and returns the place of the first. */
size_t mpri_begin_grid(struct engine *e, struct interval span);
/* Pushes the function's breaks inside the span that are not yet among the points from `first` on.
 * Pushes none, and returns false, if they are too many. */
bool mpri_push_breaks(struct engine *e, const struct univariate *f, struct interval span,
                      size_t first);
/* The points from `first` on are the ends and the breaks. This writes the convex hull of the
 * pieces, x = p[0] + the sum of width[k] d[k],   1 >= d[0] >= d[1] >= ... >= 0 */
struct grid mpri_write_grid(struct engine *e, int32_t column, size_t first);
/* The grid that all the functions of a node share, which has the breaks of each. */
struct grid mpri_shared_grid(struct engine *e, mpr_expr node, mpr_direction direction);

#endif
