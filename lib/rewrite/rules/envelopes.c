/* The envelope of a function of one number, and of its perspective. */
#include "rewrite/rules/envelopes.h"

/* sign * f, of the column `origin` + `unit` * x, less `base`, is bounded by the column `result`. */
struct tangent_frame {
    const struct univariate *f;
    double sign, origin, unit, base;
    int32_t x, result;
    struct interval span;
};

/* Posts a tangent, which is the same row in the next program if it has the same tag there. */
static void post_tagged(struct engine *e, double least, uint64_t tag) {
    struct origin origin = e->origin;
    if (!e->request->is_traced)
        e->origin.step = -1 - (int32_t)(mpri_hash_mix(tag, 1) >> 34);
    mpri_post(e, least, HUGE_VAL);
    e->origin = origin;
}

/* A tangent that is too steep, as at the end of a domain, moves downhill until it is not. */
static void write_tangent(struct engine *e, const struct tangent_frame *frame, double at,
                          uint64_t tag) {
    double slope = mpri_univariate_slope(e->dag, frame->f, at);
    bool goes_left =
        isfinite(slope) ? frame->sign * slope > 0 : frame->span.hi - at < at - frame->span.lo;
    double end = goes_left ? frame->span.lo : frame->span.hi;
    double step = SUM_ROUNDING * mpri_max(1e-2, fabs(at));
    for (int tried = 0; tried < 150 && !(fabs(slope) <= STEEPEST); tried++) {
        step = mpri_min(1.5 * step, fabs(end - at) / 2);
        at += goes_left ? -step : step;
        slope = mpri_univariate_slope(e->dag, frame->f, at);
    }
    double value = mpri_univariate_value(e->dag, frame->f, at);
    if (!(fabs(slope) <= STEEPEST && fabs(value) <= 1e14))
        return;
    if (fabs(slope * frame->unit) < FLATTEST && slope != 0) {
        value -= frame->sign * fabs(slope) * mpri_max(at - frame->span.lo, frame->span.hi - at);
        slope = 0;
    }
    mpri_column_term(e, frame->sign, frame->result);
    mpri_column_term(e, -frame->sign * slope * frame->unit, frame->x);
    post_tagged(e, frame->sign * (value - frame->base + slope * (frame->origin - at)), tag);
}

/*     r >= f(p) + f'(p) (x - p)   at a few points spread over the span, and at the refinement's */
static void write_tangents(struct engine *e, const struct tangent_frame *frame, uint64_t key) {
    static const double modest[] = {-100, -10, -1, 0, 1, 10, 100};
    struct interval span = frame->span;
    bool is_wide = span.hi - span.lo > 100;
    for (int i = 0; i <= 4; i += frame->unit == 1 && frame->origin == 0 ? 1 : 2) {
        double at = i == 0 ? span.lo : i == 4 ? span.hi : span.lo + (span.hi - span.lo) * i / 4;
        if (isfinite(at) && (!is_wide || fabs(at) <= 1e4 || frame->unit != 1 ||
                             fabs(mpri_univariate_slope(e->dag, frame->f, at)) <= 1e4))
            write_tangent(e, frame, at, key + (uint64_t)i);
    }
    for (size_t i = 0; is_wide && i < COUNT_OF(modest); i++) {
        double at = (modest[i] - frame->f->offset) / frame->f->scale;
        if (at > span.lo && at < span.hi &&
            fabs(mpri_univariate_slope(e->dag, frame->f, at)) <= 1e4)
            write_tangent(e, frame, at, mpri_hash_number(key, at));
    }
    for (const struct refinement_point *point = mpri_first_point(e, key); point;
         point = mpri_point_at(e, point->earlier))
        if (mpri_contains(span, point->x))
            write_tangent(e, frame, point->x, mpri_hash_number(key, point->x));
}

/* The width beside a pole within which a function is not followed. */
static double sliver_at(double pole) { return DOMAIN_MARGIN * mpri_max(1, fabs(pole)); }

/* The span, less a sliver at each end where the function is undefined. */
static struct interval defined_part(const struct engine *e, const struct univariate *f,
                                    struct interval span) {
    bool at_lower = !(fabs(mpri_univariate_value(e->dag, f, span.lo)) < 1e12);
    bool at_upper = !(fabs(mpri_univariate_value(e->dag, f, span.hi)) < 1e12);
    return (struct interval){span.lo + (at_lower ? sliver_at(span.lo) : 0),
                             span.hi - (at_upper ? sliver_at(span.hi) : 0)};
}

/* A binary that may be 0 only in one of those slivers, where nothing is then said of f. */
static struct literal outside_slivers(struct engine *e, int32_t x, struct interval span,
                                      struct interval part) {
    if (part.lo == span.lo && part.hi == span.hi)
        return TRUE_LITERAL;
    struct literal *cases = mpri_add_choice(e, 1 + (part.lo > span.lo) + (part.hi < span.hi));
    for (int side = 0, used = 1; side < 2; side++) {
        if (side ? part.hi == span.hi : part.lo == span.lo)
            continue;
        mpri_column_term(e, 1, x);
        mpri_post_if(e, cases[used++],
                     side ? (struct interval){part.hi, HUGE_VAL}
                          : (struct interval){-HUGE_VAL, part.lo},
                     span);
    }
    return cases[0];
}

/* f is f(p[0]) plus what it gains over each piece, as far as that is filled. The gain lies above
 * its secant where f is concave, and above its tangents where it is convex. Where neither is known
 * it is only within its range, which closes in as pieces shrink. */
static void write_pieces(struct engine *e, const struct envelope *envelope, struct grid grid) {
    const struct univariate *f = &envelope->f;
    double sign = envelope->direction == MPR_ABOVE ? 1 : -1;
    struct term *gains = SCRATCH(e, struct term, grid.piece_count);
    struct interval part = defined_part(e, f, envelope->span);
    double slack = 0;
    for (int32_t k = 0; k < grid.piece_count; k++) {
        struct interval piece =
            mpri_intersect(part, (struct interval){mpri_grid_point(e, &grid, k),
                                                   mpri_grid_point(e, &grid, k + 1)});
        double base = mpri_univariate_value(e->dag, f, piece.lo);
        double gain = mpri_univariate_value(e->dag, f, piece.hi) - base;
        enum curvature bend = mpri_univariate_curvature(e->dag, f, piece);
        bend = sign > 0 ? bend : mpri_flipped(bend);
        struct interval range = mpri_interval_add(mpri_univariate_range(e->dag, f, piece),
                                                  (struct interval){-base, -base});
        gains[k] = (struct term){fabs(gain) < SUM_ROUNDING ? 0 : gain, grid.first_piece + k};
        if (bend == NOT_CURVED_ONE_WAY)
            slack = mpri_max(slack, range.hi - range.lo);
        if (bend == CONVEX) {
            gains[k] = (struct term){1, mpri_add_column(e, MPR_CONTINUOUS, range)};
            write_tangents(e,
                           &(struct tangent_frame){f, sign, piece.lo, piece.hi - piece.lo, base,
                                                   grid.first_piece + k, gains[k].id, piece},
                           envelope->tangents_key);
        }
    }
    if (!(slack < HUGE_VAL))
        return;
    struct literal is_followed = outside_slivers(e, envelope->columns[1], envelope->span, part);
    mpri_column_term(e, sign, envelope->columns[0]);
    for (int32_t k = 0; k < grid.piece_count; k++)
        mpri_column_term(e, -sign * gains[k].coefficient, gains[k].id);
    mpri_post_if(
        e, is_followed,
        (struct interval){sign * mpri_univariate_value(e->dag, f, part.lo) - slack, HUGE_VAL},
        INTERVAL_ALL);
}

static void trace_grid(struct engine *e, const struct site *site, const struct univariate *f,
                       const struct grid *grid) {
    size_t count = e->request->is_traced && !f->composite ? (size_t)grid->piece_count + 1 : 0;
    double *x = SCRATCH(e, double, 2 * count);
    for (size_t i = 0; i < count; i++) {
        double point = mpri_grid_point(e, grid, (int32_t)(f->scale > 0 ? i : count - 1 - i));
        x[i] = f->scale * point + f->offset;
        x[count + i] = mpri_univariate_value(e->dag, f, point);
    }
    if (count > 0)
        mpri_trace_fit(e, site, f->varying, count, x, x + count);
}

static bool is_smooth_curve(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    struct interval span;
    return mpri_is_relaxing(e, site->node) && site->direction != MPR_BOTH &&
           mpri_as_univariate(e, site->node, &f, &argument) &&
           mpri_univariate_span(e, &f, argument, &span);
}

static bool can_have_grid(const struct engine *e, const struct univariate *f,
                          struct interval span) {
    if (!(span.hi - span.lo <= WIDEST_SPAN))
        return false;
    struct interval part = defined_part(e, f, span);
    if (part.hi - part.lo < 1e3 * (span.hi - span.lo - (part.hi - part.lo)))
        return false;
    struct interval range = mpri_univariate_range(e->dag, f, part);
    return range.hi - range.lo <= 100 * WIDEST_SPAN &&
           !isnan(mpri_univariate_value(e->dag, f, part.lo) +
                  mpri_univariate_value(e->dag, f, part.hi));
}

void mpri_write_curve(struct engine *e, const struct site *site, const struct univariate *f,
                      mpr_expr argument) {
    struct envelope envelope = {.kind = CURVE_ENVELOPE,
                                .direction = site->direction,
                                .f = *f,
                                .columns = {[2] = MPR_NONE},
                                .arguments = {argument, MPR_NONE},
                                .tangents_key =
                                    mpri_hash_mix(mpri_key_of(e, site->node), site->direction)};
    struct interval span = envelope.span = mpri_tight(e, argument);
    mpr_direction argument_direction = mpri_argument_direction(e, site, f, argument);
    envelope.columns[0] = mpri_result(e, site, MPR_CONTINUOUS);
    envelope.columns[1] = mpri_column_for(e, argument, argument_direction);
    enum curvature bend = mpri_univariate_curvature(e->dag, f, span);
    if (bend & (site->direction == MPR_ABOVE ? CONVEX : CONCAVE)) {
        envelope.is_convex = true;
        envelope.first_tangent = mpri_row_count(&e->program->rows);
        write_tangents(e,
                       &(struct tangent_frame){f, site->direction == MPR_ABOVE ? 1 : -1, 0, 1, 0,
                                               envelope.columns[1], envelope.columns[0], span},
                       envelope.tangents_key);
        envelope.tangent_count = mpri_row_count(&e->program->rows) - envelope.first_tangent;
        mpri_add_envelope(e, envelope);
        return;
    }
    size_t first = mpri_begin_grid(e, span);
    if (can_have_grid(e, f, span) && mpri_push_breaks(e, f, span, first)) {
        /* The shared grid knows nothing of a function that a rule has built. */
        bool can_share =
            e->curves->grid_points.count - first == 2 || mpri_state(e, site->node)->uses > 0;
        struct grid grid = can_share ? mpri_shared_grid(e, argument, argument_direction)
                                     : mpri_write_grid(e, envelope.columns[1], first);
        write_pieces(e, &envelope, grid);
        trace_grid(e, site, f, &grid);
    } else {
        mpri_leave_loose(e, argument);
        envelope.tangents_key = 0;
    }
    mpri_add_envelope(e, envelope);
}

static void write_curve_envelope(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    mpri_as_univariate(e, site->node, &f, &argument);
    mpri_write_curve(e, site, &f, argument);
}

/*     r >= f'(p) u + (f(p) - p f'(p)) t */
static void write_perspective_tangent(struct engine *e, const struct envelope *envelope,
                                      double at) {
    double slope = mpri_univariate_slope(e->dag, &envelope->f, at);
    mpri_column_term(e, 1, envelope->columns[0]);
    mpri_column_term(e, -slope, envelope->columns[1]);
    mpri_column_term(e, at * slope - mpri_univariate_value(e->dag, &envelope->f, at),
                     envelope->columns[2]);
    post_tagged(e, 0, mpri_hash_number(envelope->tangents_key, at));
}

void mpri_write_perspective(struct engine *e, uint64_t key, const struct univariate *f,
                            int32_t result, int32_t u, int32_t t) {
    static const double first_ratios[] = {-1, -0.4, 0, 0.4, 1};
    struct envelope envelope = {.kind = PERSPECTIVE_ENVELOPE,
                                .direction = MPR_ABOVE,
                                .f = *f,
                                .is_convex = true,
                                .columns = {result, u, t},
                                .arguments = {MPR_NONE, MPR_NONE},
                                .tangents_key = key};
    for (size_t i = 0; i < COUNT_OF(first_ratios); i++)
        write_perspective_tangent(e, &envelope, first_ratios[i]);
    for (const struct refinement_point *point = mpri_first_point(e, key); point;
         point = mpri_point_at(e, point->earlier))
        write_perspective_tangent(e, &envelope, point->x);
    mpri_add_envelope(e, envelope);
}

const struct rule mpri_envelope_rules[] = {
    {RULE("curve-envelope", "function", MPR_BOTH, "when solving, a smooth function of one number",
          "", 200),
     .is_valid = is_smooth_curve, .is_inexact = true, .apply = write_curve_envelope},
    {.info = {0}},
};
