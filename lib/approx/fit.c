/* Placing the points. They start on the function; to stay below it, each is lowered by the most
 * that a chord beside it passes above, and likewise to stay above. A ratio blends the two. */
#include "approx/fitting.h"

static double value_at(const struct fitting *fitting, double t) {
    return mpri_curve_value(&fitting->curve, t);
}

static mpr_code add_point(struct fitting *fitting, double t, bool starts_branch) {
    struct polyline *line = fitting->line;
    if (!starts_branch &&
        line->x.count - line->starts.count >= (size_t)fitting->settings.most_pieces)
        return MPR_ERROR_LIMIT;
    if (isnan(value_at(fitting, t)))
        return MPR_ERROR_UNSUPPORTED;
    if ((starts_branch && !VEC_PUSH(fitting->allocator, line->starts, (int32_t)line->x.count)) ||
        !VEC_PUSH(fitting->allocator, line->x, t) ||
        !VEC_PUSH(fitting->allocator, line->y, value_at(fitting, t)))
        return mpri_out_of_memory(fitting->curve.dag->context);
    return MPR_OK;
}

/* The error of the chord over the span, as a part of what is allowed. */
static double chord_load(struct fitting *fitting, struct interval span) {
    struct interval deviation =
        mpri_deviation(fitting, span, value_at(fitting, span.lo), value_at(fitting, span.hi));
    return (deviation.hi - deviation.lo) / mpri_allowed_error(fitting, span);
}

/* About the furthest end for a chord from rest.lo with at most this load, or rest.lo if there is
 * none. The load grows with the square of the width, which guides a bracketing search. */
static double reach(struct fitting *fitting, struct interval rest, double width, double most_load) {
    double good = rest.lo;
    double bad = HUGE_VAL;
    for (int step = 0; step < 1200; step++) {
        double end = mpri_min(rest.lo + width, rest.hi);
        if (end <= good || end >= bad)
            break;
        double load = chord_load(fitting, (struct interval){rest.lo, end}) / most_load;
        *(load <= 1 ? &good : &bad) = end;
        if (good == rest.hi || (load <= 1 && load > 0.99) || bad - good <= 1e-3 * (good - rest.lo))
            break;
        width = (end - rest.lo) * mpri_clamp(sqrt(0.996 / load), (struct interval){0.01, 100});
        if (bad < HUGE_VAL && (step > 8 || !(rest.lo + width > good && rest.lo + width < bad)))
            width = (good / 2 + bad / 2) - rest.lo;
    }
    return good;
}

static mpr_code place_by_error(struct fitting *fitting, struct interval span, double most_load) {
    mpr_code code = MPR_OK;
    for (double width = span.hi - span.lo; code == MPR_OK && span.lo < span.hi;) {
        double end = reach(fitting, span, width, most_load);
        /* Only a jump, a hole or rounding error stops all progress. */
        code = end > span.lo ? add_point(fitting, end, false) : MPR_ERROR_UNSUPPORTED;
        width = mpri_max(end - span.lo, 1e-12 * fabs(end));
        span.lo = end;
    }
    return code;
}

/* The grid runs over all branches, and each adds its own ends. */
static mpr_code place_on_grid(struct fitting *fitting, size_t index) {
    const struct stretch *stretches = fitting->stretches.items;
    size_t last = fitting->stretches.count - 1;
    struct interval span = stretches[index].span;
    double origin = stretches[0].span.lo;
    double width = fitting->settings.amount;
    if (fitting->settings.spacing == MPR_SPACING_EQUAL_PIECES)
        width = (stretches[last].span.hi - origin) / width;
    if (mpri_is_point(span))
        return MPR_OK;
    if (!((span.hi - origin) / width < 0x1p52) || width < 4 * DBL_EPSILON * mpri_magnitude(span))
        return MPR_ERROR_LIMIT;
    bool ends_branch = index == last || stretches[index + 1].starts_branch;
    mpr_code code = MPR_OK;
    for (int64_t k = (int64_t)((span.lo - origin) / width); code == MPR_OK; k++) {
        double t = origin + (double)k * width;
        if (t >= span.hi - (ends_branch ? 1e-6 * width : 0))
            break;
        if (t >= span.lo && t > fitting->line->x.items[fitting->line->x.count - 1])
            code = add_point(fitting, t, false);
    }
    return code == MPR_OK && ends_branch ? add_point(fitting, span.hi, false) : code;
}

static mpr_code place_points(struct fitting *fitting, double most_load) {
    struct polyline *line = fitting->line;
    bool by_error = fitting->settings.spacing <= MPR_SPACING_ABSOLUTE_ERROR;
    mpr_code code = MPR_OK;
    line->x.count = line->y.count = line->starts.count = 0;
    for (size_t i = 0; code == MPR_OK && i < fitting->stretches.count; i++) {
        struct stretch stretch = fitting->stretches.items[i];
        if (stretch.starts_branch)
            code = add_point(fitting, stretch.span.lo, true);
        if (code == MPR_OK)
            code = by_error ? place_by_error(fitting, stretch.span, most_load)
                            : place_on_grid(fitting, i);
    }
    if (code == MPR_OK && !VEC_PUSH(fitting->allocator, line->starts, (int32_t)line->x.count))
        code = mpri_out_of_memory(fitting->curve.dag->context);
    return code;
}

static struct interval piece_of(const struct polyline *line, int32_t i) {
    return (struct interval){line->x.items[i], line->x.items[i + 1]};
}

static struct interval deviation_of(struct fitting *fitting, int32_t i) {
    const struct polyline *line = fitting->line;
    return mpri_deviation(fitting, piece_of(line, i), line->y.items[i], line->y.items[i + 1]);
}

static void shift_branch(struct fitting *fitting, int32_t first, int32_t last) {
    double *y = fitting->line->y.items;
    double ratio = fitting->settings.ratio;
    struct interval before = {0, 0};
    struct interval seam = {0, 0};
    /* The ends of a period are one point, so they move together. */
    if (fitting->line->period > 0 && fitting->line->starts.count == 2 && first < last &&
        !fitting->line->is_cut) {
        seam = deviation_of(fitting, last - 1);
        before = seam = mpri_hull(deviation_of(fitting, first), seam);
    }
    for (int32_t i = first; i <= last; i++) {
        struct interval after = i < last ? deviation_of(fitting, i) : seam;
        struct interval shift = mpri_hull(before, after);
        y[i] += (1 - ratio) * shift.lo + ratio * shift.hi;
        before = after;
    }
}

/* Shifts the points, and returns the worst error as a part of what is allowed. */
static double shift_and_measure(struct fitting *fitting) {
    struct polyline *line = fitting->line;
    double worst = 0;
    line->error = 0;
    for (size_t branch = 0; branch + 1 < line->starts.count; branch++) {
        int32_t first = line->starts.items[branch];
        int32_t last = line->starts.items[branch + 1] - 1;
        if (fitting->settings.ratio >= 0)
            shift_branch(fitting, first, last);
        for (int32_t i = first; i < last; i++) {
            double error = mpri_magnitude(deviation_of(fitting, i));
            if (!isfinite(error))
                return HUGE_VAL;
            line->error = mpri_max(line->error, error);
            worst = mpri_max(worst, error / mpri_allowed_error(fitting, piece_of(line, i)));
        }
    }
    return worst;
}

/* A blend shares a chord's error between both sides, so chords may be longer. But a point also
 * moves for its neighbour's sake, so the result is measured, and tried again with shorter chords.
 */
static mpr_code fit(struct fitting *fitting) {
    double ratio = fitting->settings.ratio;
    double most_load = 0.9999 / (ratio < 0 ? 1 : mpri_max(ratio, 1 - ratio));
    for (int attempt = 0; attempt < 30; attempt++) {
        mpr_code code = place_points(fitting, most_load);
        double worst = code == MPR_OK ? shift_and_measure(fitting) : 0;
        if (worst <= 1)
            return code;
        if (isinf(worst))
            break;
        most_load *= mpri_clamp(0.99 / worst, (struct interval){0.5, 1 - 0.01 * attempt});
    }
    return MPR_ERROR_UNSUPPORTED;
}

mpr_code mpri_approximate(const struct dag *dag, const struct parts *node, const struct interval *x,
                          int32_t operand, const mpr_approx_settings *settings,
                          struct polyline *line) {
    struct fitting fitting = {
        .settings = *settings, .allocator = &dag->context->allocator, .line = line};
    fitting.settings.smallest_scale = settings->smallest_scale == 0 ? 1 : settings->smallest_scale;
    fitting.settings.limit = settings->limit == 0 ? 1e6 : settings->limit;
    fitting.settings.most_pieces = settings->most_pieces == 0 ? 100000 : settings->most_pieces;
    *line = (struct polyline){0};
    mpr_code code = mpri_curve_init(&fitting.curve, dag, node, x, operand);
    if (code == MPR_OK)
        code = mpri_find_stretches(&fitting, x[operand]);
    /* The library's continuous operators all know their curvature. */
    if (code == MPR_OK && fitting.is_sampled && node->op < MPR_OP_FIRST_HOST)
        code = MPR_ERROR_UNSUPPORTED;
    if (code == MPR_OK)
        code = fit(&fitting);
    line->is_proved = !fitting.is_sampled;
    mpri_curve_free(&fitting.curve);
    VEC_FREE(fitting.allocator, fitting.stretches);
    return code;
}

void mpri_polyline_free(const mpr_allocator *allocator, struct polyline *line) {
    VEC_FREE(allocator, line->x);
    VEC_FREE(allocator, line->y);
    VEC_FREE(allocator, line->starts);
}
