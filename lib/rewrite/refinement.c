/* The points of tangency that make envelopes closer, and where to add more. */
#include "base/elementary.h"
#include "rewrite/rules/shared.h"

#include "rewrite/curves.h"

uint64_t mpri_key_of(struct engine *e, mpr_expr node) {
    while (e->curves->keys.count <= (size_t)node) {
        mpr_expr next = (mpr_expr)e->curves->keys.count;
        struct parts parts = mpri_look(e, next);
        uint64_t key =
            mpri_hash_mix(mpri_hash_mix(1, (uint64_t)parts.op),
                          parts.op == MPR_OP_VAR ? (uint64_t)mpri_var_index(e->dag, next) : 0);
        for (int32_t i = 0; i < parts.count; i++)
            key = mpri_hash_mix(key, e->curves->keys.items[parts.operands[i]]);
        for (int32_t i = 0; i < parts.data_count; i++)
            key = mpri_hash_number(key, parts.data[i]);
        PUSH(e, e->curves->keys, key);
    }
    return e->curves->keys.items[node];
}

static int32_t list_of(const struct refinement *refinement, uint64_t key) {
    struct probe probe = mpri_probe(&refinement->lists, key);
    int32_t list = mpri_probe_next(&refinement->lists, &probe);
    while (list != MPR_NONE && refinement->points.items[refinement->latest.items[list]].key != key)
        list = mpri_probe_next(&refinement->lists, &probe);
    return list;
}

int32_t mpri_latest_point(const struct refinement *refinement, uint64_t key) {
    int32_t list = list_of(refinement, key);
    return list == MPR_NONE ? MPR_NONE : refinement->latest.items[list];
}

void mpri_refinement_free(const mpr_allocator *allocator, struct refinement *refinement) {
    VEC_FREE(allocator, refinement->points);
    VEC_FREE(allocator, refinement->latest);
    mpri_index_free(allocator, &refinement->lists);
}

static bool is_near(double a, double b) {
    return fabs(a - b) <= SOLVER_ACCURACY * mpri_max(1e-3, fabs(a));
}

bool mpri_add_refinement_point(const mpr_allocator *allocator, struct refinement *refinement,
                               struct refinement_point point) {
    point.earlier = mpri_latest_point(refinement, point.key);
    for (int32_t at = point.earlier; at != MPR_NONE; at = refinement->points.items[at].earlier)
        if (is_near(refinement->points.items[at].x, point.x))
            return true;
    int32_t added = (int32_t)refinement->points.count;
    if (!VEC_RESERVE(allocator, refinement->latest, 1) ||
        !VEC_PUSH(allocator, refinement->points, point))
        return false;
    if (point.earlier != MPR_NONE) {
        refinement->latest.items[list_of(refinement, point.key)] = added;
        return true;
    }
    if (!mpri_index_insert(allocator, &refinement->lists, point.key,
                           (int32_t)refinement->latest.count))
        return false;
    refinement->latest.items[refinement->latest.count++] = added;
    return true;
}

/* Errors ------------------------------------------------------------------------------------- */

static double sign_of(const struct envelope *envelope) {
    return envelope->direction == MPR_ABOVE ? 1 : -1;
}

/* The values of an envelope's columns. */
struct values {
    double result, first, second;
};

static struct values values_at(const struct envelope *envelope, const double *columns) {
    const int32_t *own = envelope->columns;
    return (struct values){columns[own[0]], columns[own[1]],
                           own[2] == MPR_NONE ? 0 : columns[own[2]]};
}

/* How far a curve is switched on. Next to nothing counts as wholly, which is the plain curve. */
static double switched_share(const struct envelope *envelope, struct values at) {
    double share = envelope->is_off_at_1 ? 1 - at.second : at.second;
    return envelope->columns[2] != MPR_NONE && share > USUAL_INTEGRALITY ? mpri_min(share, 1) : 1;
}

static double ratio_of_perspective(const struct envelope *envelope, struct values at) {
    double u = at.first;
    double t = mpri_max(at.second, SOLVER_ACCURACY);
    double largest = envelope->f.op == MPR_OP_EXP ? 16 : 1e4;
    double ratio = mpri_clamp(u / t, (struct interval){-largest, largest});
    /* Near t = 0 the ratio says little, and the steepest tangent of a square cuts off hardly
     * anything. The one that is nearest as a plane is better. */
    if (envelope->f.op == MPR_OP_POW && fabs(ratio) > 10 && u != 0) {
        double nearest = (at.result - t + mpri_hypot(at.result - t, 2 * u)) / (2 * u);
        ratio = copysign(mpri_min(fabs(ratio), mpri_max(10, 3 * fabs(nearest))), u);
    }
    /* So is that of an exponential at the point's height, where it is the flatter one. */
    if (envelope->f.op == MPR_OP_EXP && ratio > 1 && at.result > t)
        ratio = mpri_min(ratio, (ratio + mpri_ln(at.result / t)) / 2);
    return ratio;
}

/* Where the tangent touches that best cuts off the point, for a curve or a perspective. */
static double point_of_tangency(const struct envelope *envelope, struct values at) {
    if (envelope->kind == PERSPECTIVE_ENVELOPE)
        return ratio_of_perspective(envelope, at);
    double share = switched_share(envelope, at);
    return mpri_clamp(share == 1 ? at.first
                                 : envelope->off_at + (at.first - envelope->off_at) / share,
                      envelope->span);
}

static double true_value(const struct dag *dag, const struct envelope *envelope, struct values at) {
    if (envelope->kind == PRODUCT_ENVELOPE)
        return at.first * at.second;
    const struct univariate *f = &envelope->f;
    double x = point_of_tangency(envelope, at);
    double value = mpri_univariate_value(dag, f, x);
    if (envelope->kind == PERSPECTIVE_ENVELOPE) {
        double t = mpri_max(at.second, 0);
        return t * value + (at.first - t * x) * mpri_univariate_slope(dag, f, x);
    }
    double share = switched_share(envelope, at);
    return share == 1
               ? value
               : share * value + (1 - share) * mpri_univariate_value(dag, f, envelope->off_at);
}

double mpri_envelope_error(const mpr_program *program, const struct envelope *envelope,
                           const double *columns) {
    struct values at = values_at(envelope, columns);
    double value = true_value(&program->dag, envelope, at);
    double error = sign_of(envelope) * (value - at.result);
    /* A term whose whole range is small has a large coefficient somewhere. */
    double unit = mpri_min(1, mpri_magnitude(mpri_column_bounds(program, envelope->columns[0])));
    return isnan(value)                                                ? HUGE_VAL
           : error > 2 * SOLVER_ACCURACY * mpri_max(unit, fabs(value)) ? error
                                                                       : 0;
}

/* Refining ----------------------------------------------------------------------------------- */

/* A curve that bends both ways has tangents only on some of its pieces. */
static bool takes_tangent(const struct dag *dag, const struct envelope *envelope, double x) {
    double step = SOLVER_TOLERANCE * mpri_max(1, fabs(x));
    return envelope->is_convex ||
           (envelope->tangents_key != 0 &&
            mpri_univariate_curvature(dag, &envelope->f, (struct interval){x - step, x + step}) !=
                (envelope->direction == MPR_ABOVE ? CONCAVE : CONVEX));
}

bool mpri_refine(const mpr_program *program, struct refinement *refinement, const double *columns) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    bool fits = true;
    for (size_t i = 0; fits && i < program->shortfall.envelopes.count; i++) {
        const struct envelope *envelope = &program->shortfall.envelopes.items[i];
        if (envelope->kind == PRODUCT_ENVELOPE ||
            mpri_envelope_error(program, envelope, columns) == 0)
            continue;
        struct values at = values_at(envelope, columns);
        struct refinement_point point = {envelope->tangents_key, point_of_tangency(envelope, at),
                                         MPR_NONE};
        size_t known = refinement->points.count;
        if (takes_tangent(&program->dag, envelope, point.x))
            fits = mpri_add_refinement_point(allocator, refinement, point);
        /* The budget may not have allowed the perspective of that tangent. */
        point.x = mpri_clamp(at.first, envelope->span);
        if (fits && refinement->points.count == known && envelope->kind == CURVE_ENVELOPE &&
            envelope->columns[2] != MPR_NONE)
            fits = mpri_add_refinement_point(allocator, refinement, point);
    }
    return fits;
}

/* A point that is off a curve by that error lies at the corner of two tangents, each of which
 * touches at the distance sqrt(2 error / f''). */
bool mpri_refine_around(const mpr_program *program, struct refinement *refinement,
                        const double *columns) {
    bool fits = true;
    for (size_t i = 0; fits && i < program->shortfall.envelopes.count; i++) {
        const struct envelope *envelope = &program->shortfall.envelopes.items[i];
        if (envelope->kind != CURVE_ENVELOPE || !envelope->is_convex)
            continue;
        double x = point_of_tangency(envelope, values_at(envelope, columns));
        double step = CLEAR_STEP * mpri_max(SMALL_AMOUNT, fabs(x));
        double bend = fabs(mpri_univariate_slope(&program->dag, &envelope->f, x + step) -
                           mpri_univariate_slope(&program->dag, &envelope->f, x)) /
                      step;
        double distance = sqrt(2 * mpri_envelope_error(program, envelope, columns) / bend);
        for (int side = -1; fits && distance > step && side <= 1; side += 2)
            if (mpri_contains(envelope->span, x + side * distance / 2))
                fits = mpri_add_refinement_point(mpri_program_allocator(program), refinement,
                                                 (struct refinement_point){envelope->tangents_key,
                                                                           x + side * distance / 2,
                                                                           MPR_NONE});
    }
    return fits && mpri_refine(program, refinement, columns);
}

/* The points of a list that are next to x on that side, and next but one. */
static bool list_neighbours(const mpr_allocator *allocator, const struct refinement *refinement,
                            uint64_t key, double x, double side, refinement_points *nearest) {
    double passed = side > 0 ? -DBL_MIN : 0;
    for (int taken = 0; taken < 2; taken++) {
        const struct refinement_point *next = NULL;
        for (int32_t at = mpri_latest_point(refinement, key); at != MPR_NONE;
             at = refinement->points.items[at].earlier) {
            const struct refinement_point *point = &refinement->points.items[at];
            if (side * (point->x - x) > passed && (!next || side * point->x < side * next->x))
                next = point;
        }
        if (!next)
            break;
        if (!VEC_PUSH(allocator, *nearest, *next))
            return false;
        passed = side * (next->x - x);
    }
    return true;
}

bool mpri_list_nearest_points(const mpr_program *program, const struct refinement *refinement,
                              const double *columns, refinement_points *nearest) {
    for (size_t i = 0; i < program->shortfall.envelopes.count; i++) {
        const struct envelope *envelope = &program->shortfall.envelopes.items[i];
        for (int side = -1; envelope->kind != PRODUCT_ENVELOPE && side <= 1; side += 2)
            if (!list_neighbours(
                    mpri_program_allocator(program), refinement, envelope->tangents_key,
                    point_of_tangency(envelope, values_at(envelope, columns)), side, nearest))
                return false;
    }
    return true;
}
