/* The points that make envelopes closer, and where to add more. */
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

struct refining {
    const mpr_program *program;
    struct refinement *refinement;
    bool fits;
};

static bool is_near(double a, double b) {
    return fabs(a - b) <= SOLVER_ACCURACY * mpri_max(1e-3, fabs(a));
}

static void add_point(struct refining *refining, uint64_t key, double x, double y) {
    const mpr_allocator *allocator = mpri_program_allocator(refining->program);
    struct refinement *refinement = refining->refinement;
    int32_t latest = mpri_latest_point(refinement, key);
    for (int32_t at = latest; at != MPR_NONE; at = refinement->points.items[at].earlier)
        if (is_near(refinement->points.items[at].x, x) &&
            is_near(refinement->points.items[at].y, y))
            return;
    int32_t added = (int32_t)refinement->points.count;
    refining->fits =
        refining->fits && VEC_RESERVE(allocator, refinement->latest, 1) &&
        VEC_PUSH(allocator, refinement->points, (struct refinement_point){key, x, y, latest});
    if (refining->fits && latest != MPR_NONE)
        refinement->latest.items[list_of(refinement, key)] = added;
    else if (refining->fits &&
             (refining->fits = mpri_index_insert(allocator, &refinement->lists, key,
                                                 (int32_t)refinement->latest.count)))
        refinement->latest.items[refinement->latest.count++] = added;
}

/* The piece of an argument's grid that holds x. */
static struct interval piece_around(const struct refinement *refinement,
                                    const struct envelope *envelope, int argument, double x) {
    struct interval piece = envelope->ranges[argument];
    for (int32_t at = mpri_latest_point(refinement, envelope->grid_keys[argument]); at != MPR_NONE;
         at = refinement->points.items[at].earlier) {
        double point = refinement->points.items[at].x;
        piece = mpri_intersect(piece, point <= x ? (struct interval){point, HUGE_VAL}
                                                 : (struct interval){-HUGE_VAL, point});
    }
    return piece;
}

/* A point very near an end would make a sliver, so the cut moves inward, where it still takes a
 * good part of the error away. */
static void split_piece(struct refining *refining, const struct envelope *envelope, int argument,
                        double x) {
    struct interval piece = piece_around(refining->refinement, envelope, argument, x);
    double width = piece.hi - piece.lo;
    if (!(width < HUGE_VAL && width > SOLVER_TOLERANCE * mpri_max(1e-2, fabs(x))))
        return;
    bool is_integer =
        refining->program->dag.vars.types[envelope->columns[1 + argument]] == MPR_INTEGER &&
        x == rint(x);
    add_point(refining, envelope->grid_keys[argument],
              is_integer ? x : mpri_max(piece.lo + width / 50, mpri_min(piece.hi - width / 50, x)),
              0);
}

static bool is_error(double shortfall, double size) {
    return shortfall > 2e-9 * mpri_max(1, fabs(size));
}

static double sign_of(const struct envelope *envelope) {
    return envelope->direction == MPR_ABOVE ? 1 : -1;
}

static void refine_curve(struct refining *refining, const struct envelope *envelope,
                         const double *values, bool may_split) {
    const struct dag *dag = &refining->program->dag;
    double x = mpri_max(envelope->ranges[0].lo, mpri_min(envelope->ranges[0].hi, values[1]));
    double value = mpri_univariate_value(dag, &envelope->f, x);
    if (!isnan(value) && !is_error(sign_of(envelope) * (value - values[0]), value))
        return;
    double step = SOLVER_TOLERANCE * mpri_max(1, fabs(x));
    enum curvature bend =
        envelope->grid_keys[0]
            ? mpri_univariate_curvature(dag, &envelope->f, (struct interval){x - step, x + step})
            : AFFINE;
    bool wants_tangent = bend & (envelope->direction == MPR_ABOVE ? CONVEX : CONCAVE);
    if (wants_tangent || bend == NOT_CURVED_ONE_WAY)
        add_point(refining, envelope->tangents_key, x, 0);
    if (!wants_tangent && may_split)
        split_piece(refining, envelope, 0, x);
}

static void refine_perspective(struct refining *refining, const struct envelope *envelope,
                               const double *values) {
    double u = values[1];
    double t = mpri_max(values[2], SOLVER_ACCURACY);
    double largest = envelope->f.op == MPR_OP_EXP ? 16 : 1e4;
    double ratio = mpri_max(-largest, mpri_min(largest, u / t));
    /* Near t = 0 the ratio says little, and the steepest tangent of a square cuts off hardly
     * anything. The one that is nearest as a plane is better. */
    if (envelope->f.op == MPR_OP_POW && fabs(ratio) > 10 && u != 0) {
        double nearest = (values[0] - t + hypot(values[0] - t, 2 * u)) / (2 * u);
        ratio = copysign(mpri_min(fabs(ratio), mpri_max(10, 3 * fabs(nearest))), u);
    }
    double value =
        t * mpri_univariate_value(&refining->program->dag, &envelope->f, ratio) +
        (u - t * ratio) * mpri_univariate_slope(&refining->program->dag, &envelope->f, ratio);
    if (is_error(value - values[0], value))
        add_point(refining, envelope->tangents_key, ratio, 0);
}

/* The error is that of a tangent, plus that of a secant on each grid. */
static void refine_product(struct refining *refining, const struct envelope *envelope,
                           const double *values, bool may_split) {
    double error = sign_of(envelope) * (values[1] * values[2] - values[0]);
    if (!is_error(error, values[0]) || envelope->grid_keys[0] == 0)
        return;
    double widths[2];
    double secant_errors[2];
    for (int i = 0; i < 2; i++)
        widths[i] = envelope->ranges[i].hi - envelope->ranges[i].lo;
    for (int i = 0; i < 2; i++) {
        struct interval piece = piece_around(refining->refinement, envelope, i, values[1 + i]);
        secant_errors[i] =
            (values[1 + i] - piece.lo) * (piece.hi - values[1 + i]) * widths[1 - i] / widths[i] / 2;
    }
    if (may_split || secant_errors[0] + secant_errors[1] < error / 2)
        add_point(refining, envelope->tangents_key, values[1], values[2]);
    for (int i = 0; may_split && i < 2; i++)
        if (secant_errors[i] > error / 5)
            split_piece(refining, envelope, i, values[1 + i]);
}

bool mpri_refine(const mpr_program *program, struct refinement *refinement, const double *columns,
                 bool (*matters)(void *user, struct origin origin), void *user) {
    struct refining refining = {program, refinement, true};
    for (size_t i = 0; i < program->shortfall.envelopes.count; i++) {
        const struct envelope *envelope = &program->shortfall.envelopes.items[i];
        const double values[] = {columns[envelope->columns[0]], columns[envelope->columns[1]],
                                 envelope->kind == CURVE_ENVELOPE ? 0
                                                                  : columns[envelope->columns[2]]};
        bool may_split = envelope->grid_keys[0] != 0 && matters && matters(user, envelope->origin);
        if (envelope->kind == CURVE_ENVELOPE)
            refine_curve(&refining, envelope, values, may_split);
        else if (envelope->kind == PERSPECTIVE_ENVELOPE)
            refine_perspective(&refining, envelope, values);
        else
            refine_product(&refining, envelope, values, may_split);
    }
    return refining.fits;
}
