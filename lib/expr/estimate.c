/* Everything here estimates from below; an overestimator is one of the negated operator. Each
 * method picks slopes and then proves a constant for them, and the highest result at the point
 * wins. */
#include "expr/estimate.h"

#include "base/elementary.h"
#include "expr/curve.h"
#include "expr/host.h"

enum { MOST_CORNER_OPERANDS = 10 };

/* A steeper estimator would only harm a solver. */
#define STEEPEST 1e12

struct estimation {
    struct curve curve; /* in the last operand that varies */
    struct interval *box;
    double *at;
    int32_t varying_count;
    int32_t varying[MOST_CORNER_OPERANDS];
    double *slopes; /* of the candidate */
    double *best;
    double best_height;
};

static void keep_if_best(struct estimation *e, double constant) {
    int32_t count = e->curve.node.count;
    double height = constant;
    for (int32_t i = 0; i < count; i++)
        height += fabs(e->slopes[i]) <= STEEPEST ? e->slopes[i] * e->at[i] : (double)NAN;
    if (isfinite(height) && height >= e->best_height) {
        memcpy(e->best, e->slopes, (size_t)count * sizeof *e->best);
        e->best[count] = constant;
        e->best_height = height;
    }
}

/* The least of f(x) - slopes * x at the curve's current point, rounded down. Infinite there if the
 * operator is undefined, since then nothing is known. */
static double intercept_here(const struct estimation *e) {
    const struct curve *curve = &e->curve;
    double t = curve->x[curve->operand];
    double intercept = mpri_curve_value(curve, t);
    if (isnan(intercept))
        return -HUGE_VAL;
    for (int32_t i = 0; i < curve->node.count; i++)
        intercept = mpri_add_down(intercept, mpri_mul_down(-e->slopes[i], curve->x[i]));
    return intercept;
}

static void slopes_of_tangent(struct estimation *e) {
    struct curve *curve = &e->curve;
    bool defined = !isnan(mpri_curve_slope(curve, curve->x[curve->operand]));
    for (int32_t i = 0; i < curve->node.count; i++) {
        double slope = defined ? curve->sign * curve->partials[i] : (double)NAN;
        e->slopes[i] = mpri_is_point(e->box[i]) ? 0 : slope;
    }
}

/* On the edge of the box the derivative may be infinite, or belong to the far side of a kink, so
 * the point moves inward. */
static void try_tangent(struct estimation *e) {
    static const double insets[] = {0, 1e-9, 1e-6, 1e-3, 0.5};
    bool is_smooth =
        e->curve.node.op < OP_BUILTIN_COUNT && mpri_builtin_operators[e->curve.node.op]->second;
    double before = e->best_height;
    for (size_t k = is_smooth ? 0 : 1; k < COUNT_OF(insets) && e->best_height == before; k++) {
        for (int32_t i = 0; i < e->curve.node.count; i++) {
            struct interval box = e->box[i];
            double inset = insets[k] * mpri_min(box.hi - box.lo, 1 + fabs(e->at[i]));
            mpri_curve_fix(&e->curve, i,
                           mpri_clamp(e->at[i], (struct interval){box.lo + inset, box.hi - inset}));
        }
        slopes_of_tangent(e);
        keep_if_best(e, intercept_here(e));
    }
}

/* One operand -------------------------------------------------------------------------------- */

/* The convex envelope. The height at the point is concave in the slope, and rises with it while the
 * line touches to the left of the point. */
static void try_envelope(struct estimation *e) {
    struct interval span = e->box[e->curve.operand];
    struct interval slopes = {-mpri_asinh(STEEPEST),
                              mpri_asinh(STEEPEST)}; /* on a scale that suits any size */
    double *slope = &e->slopes[e->curve.operand];
    for (int step = 0; step < 48; step++) {
        double middle = (slopes.lo + slopes.hi) / 2;
        *slope = mpri_sinh(middle);
        struct contact contact = mpri_curve_contact(&e->curve, span, *slope);
        keep_if_best(e, contact.intercept);
        if (contact.intercept == -HUGE_VAL || contact.at == e->at[e->curve.operand])
            return;
        *(contact.at < e->at[e->curve.operand] ? &slopes.lo : &slopes.hi) = middle;
    }
}

/* Corners ------------------------------------------------------------------------------------ */

/* Bit k of `corner` puts the k-th varying operand at its upper end. */
static double go_to_corner(struct estimation *e, unsigned corner) {
    for (int32_t k = 0; k < e->varying_count; k++) {
        struct interval box = e->box[e->varying[k]];
        mpri_curve_fix(&e->curve, e->varying[k], corner >> k & 1U ? box.hi : box.lo);
    }
    return mpri_curve_value(&e->curve, e->curve.x[e->curve.operand]);
}

/* Interpolates on the simplex that holds the point, among those around the diagonal from `corner`:
 * it walks to the opposite corner, first along the operand in which the point is furthest away. */
static void slopes_of_simplex(struct estimation *e, unsigned corner) {
    double value = go_to_corner(e, corner);
    unsigned moved = 0;
    for (int32_t step = 0; step < e->varying_count; step++) {
        int32_t next = 0;
        double furthest = -1;
        for (int32_t k = 0; k < e->varying_count; k++) {
            int32_t i = e->varying[k];
            double away = fabs(e->at[i] - e->curve.x[i]) / (e->box[i].hi - e->box[i].lo);
            if (!(moved >> k & 1U) && away > furthest) {
                furthest = away;
                next = k;
            }
        }
        int32_t i = e->varying[next];
        double from = e->curve.x[i];
        moved |= 1U << next;
        double next_value = go_to_corner(e, corner ^ moved);
        e->slopes[i] = (next_value - value) / (e->curve.x[i] - from);
        value = next_value;
    }
}

/* For an operator that is concave along each edge, and so furthest below a plane at a corner. */
static void try_corners(struct estimation *e) {
    unsigned corners = 1U << e->varying_count;
    for (unsigned start = 0; start < corners / 2 && start < 8; start++) {
        slopes_of_simplex(e, start);
        double constant = HUGE_VAL;
        for (unsigned corner = 0; corner < corners; corner++) {
            go_to_corner(e, corner);
            constant = mpri_min(constant, intercept_here(e));
        }
        keep_if_best(e, constant);
    }
}

/* McCormick: c * (x - a) * (y - b) >= 0 at a suitable corner (a, b), whatever the other bounds. */
static void try_bilinear(struct estimation *e) {
    mpri_curve_fix(&e->curve, e->varying[0], 1);
    double rise = mpri_curve_slope(&e->curve, 0);
    mpri_curve_fix(&e->curve, e->varying[0], 0);
    bool positive = rise > mpri_curve_slope(&e->curve, 0);
    for (unsigned corner = 0; corner < 4; corner++) {
        if ((corner == 0 || corner == 3) == positive && !isnan(go_to_corner(e, corner))) {
            slopes_of_tangent(e);
            keep_if_best(e, intercept_here(e));
        }
    }
}

/* Affine in the first of two operands, so the constant comes from the two edges along the second.
 */
static void estimate_by_edges(struct estimation *e) {
    double constant = HUGE_VAL;
    for (int end = 0; end < 2; end++) {
        double first = end ? e->box[0].hi : e->box[0].lo;
        mpri_curve_fix(&e->curve, 0, first);
        constant =
            mpri_min(constant, mpri_curve_contact(&e->curve, e->box[1], e->slopes[1]).intercept -
                                   e->slopes[0] * first);
    }
    keep_if_best(e, constant);
}

static void try_edges(struct estimation *e) {
    for (unsigned start = 0; start < 2; start++) {
        slopes_of_simplex(e, start);
        estimate_by_edges(e);
        /* Along an edge, with the slope across it that the other end of the edge has. */
        go_to_corner(e, start);
        e->curve.x[1] = e->at[1];
        double across = e->slopes[0];
        slopes_of_tangent(e);
        estimate_by_edges(e);
        e->slopes[0] = across;
        estimate_by_edges(e);
    }
}

/* Choosing a method -------------------------------------------------------------------------- */

static void estimate(struct estimation *e) {
    struct curve *curve = &e->curve;
    const struct operator* op = mpri_operator(curve->dag, curve->node.op);
    bool bounded = true;
    for (int32_t i = 0; i < curve->node.count; i++) {
        e->at[i] = mpri_clamp(e->at[i], e->box[i]);
        mpri_curve_fix(curve, i, e->at[i]);
        if (mpri_is_point(e->box[i]))
            continue;
        bounded = bounded && isfinite(e->box[i].hi - e->box[i].lo);
        if (e->varying_count++ < MOST_CORNER_OPERANDS)
            e->varying[e->varying_count - 1] = i;
        curve->operand = i;
    }
    struct interval range = mpri_node_range(curve->dag, &curve->node, e->box);
    enum curvature bend = mpri_node_curvature(curve->dag, &curve->node, e->box);
    if (curve->sign < 0) {
        range = mpri_interval_negate(range);
        bend = mpri_flipped(bend);
    }
    if (e->varying_count > 0 && !mpri_is_point(range)) {
        if (bend & CONVEX)
            try_tangent(e);
        else if (op->is_multilinear && e->varying_count == 2)
            try_bilinear(e);
        else if (bounded && e->varying_count <= MOST_CORNER_OPERANDS &&
                 (bend == CONCAVE || op->is_multilinear))
            try_corners(e);
        else if (bounded && e->varying_count == 1)
            try_envelope(e);
        else if (bounded && op->is_affine_in_first && curve->node.count == 2)
            try_edges(e);
    }
    if (e->best_height == -HUGE_VAL) {
        memset(e->slopes, 0, (size_t)curve->node.count * sizeof *e->slopes);
        keep_if_best(e, mpri_is_empty(range) ? 0 : range.lo);
    }
}

mpr_code mpri_node_estimate(const struct dag *dag, const struct parts *node, mpr_side side,
                            const struct interval *x, const double *at, double *estimator) {
    const mpr_allocator *allocator = &dag->context->allocator;
    size_t count = (size_t)node->count;
    struct estimation e = {.box = mpri_alloc(allocator, count, sizeof *x),
                           .at = mpri_alloc_zeroed(allocator, 2 * count, sizeof *at),
                           .best = estimator,
                           .best_height = -HUGE_VAL};
    mpr_code code = mpri_curve_init(&e.curve, dag, node, x, 0);
    if (code == MPR_OK && (!e.box || !e.at))
        code = mpri_out_of_memory(dag->context);
    if (code == MPR_OK) {
        e.slopes = e.at + count;
        e.curve.sign = side == MPR_OVER ? -1 : 1;
        for (int32_t i = 0; i < node->count; i++) {
            e.box[i] = x[i];
            e.at[i] = at[i];
            estimator[i] = 0;
        }
        estimator[count] = -HUGE_VAL;
        struct domain domain;
        if (mpri_node_domain(dag, node, x, &domain) &&
            !mpri_is_empty(mpri_intersect(x[domain.operand], domain.range)))
            e.box[domain.operand] = mpri_intersect(x[domain.operand], domain.range);
        estimate(&e);
        for (size_t i = 0; i <= count; i++)
            estimator[i] = e.curve.sign * estimator[i] + 0.0;
        mpri_try_host_estimator(dag, node, side, e.box, e.at, estimator);
    }
    mpri_curve_free(&e.curve);
    mpri_free(allocator, e.box);
    mpri_free(allocator, e.at);
    return code;
}

/* The point at that fraction of a range, or of a modest part of one that is unbounded. */
static double spread_point(struct interval x, double fraction) {
    double anchor = mpri_clamp(0, x);
    double reach = 4 + fabs(anchor);
    double lo = isfinite(x.lo) ? x.lo : anchor - reach;
    double hi = isfinite(x.hi) ? x.hi : anchor + reach;
    return (1 - fraction) * lo + fraction * hi;
}

static bool is_repeat(const double *estimators, int32_t count, size_t width) {
    const double *newest = estimators + (size_t)count * width;
    for (const double *old = estimators; old < newest; old += width) {
        size_t same = 0;
        while (same < width && fabs(old[same] - newest[same]) <= 1e-7 * (1 + fabs(old[same])))
            same++;
        if (same == width)
            return true;
    }
    return false;
}

mpr_code mpri_node_initial_estimates(const struct dag *dag, const struct parts *node, mpr_side side,
                                     const struct interval *x, int32_t capacity, double *estimators,
                                     int32_t *count) {
    /* Along the diagonal, and then across it. */
    static const double fractions[][2] = {{0.5, 0.5}, {0, 0},       {1, 1},      {0, 1},
                                          {1, 0},     {0.25, 0.25}, {0.75, 0.75}};
    size_t width = (size_t)node->count + 1;
    double *at = mpri_alloc(&dag->context->allocator, width, sizeof *at);
    mpr_code code = at ? MPR_OK : mpri_out_of_memory(dag->context);
    *count = 0;
    for (size_t k = 0; at && code == MPR_OK && k < COUNT_OF(fractions) && *count < capacity; k++) {
        double *estimator = estimators + (size_t)*count * width;
        for (int32_t i = 0; i < node->count; i++)
            at[i] = spread_point(x[i], fractions[k][i % 2]);
        code = mpri_node_estimate(dag, node, side, x, at, estimator);
        if (code == MPR_OK && isfinite(estimator[node->count]) &&
            !is_repeat(estimators, *count, width))
            ++*count;
    }
    mpri_free(&dag->context->allocator, at);
    return code;
}
