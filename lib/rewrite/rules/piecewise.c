/* Piecewise-linear terms f(a). */
#include "rewrite/rules/shared.h"

/* A jump at x becomes steps in [a >= x] and [a > x], beside a continuous term. */
static bool lower_jumps(struct engine *e, struct call call, struct value *result) {
    size_t points = (size_t)call.data_count / 3;
    double *data = SCRATCH(e, double, call.data_count);
    struct value *terms = SCRATCH(e, struct value, points + 1);
    struct value a = call.operands[0];
    size_t kept = 0;
    size_t term_count = 0;
    double risen = 0;
    bool bends = false;
    data[0] = call.data[0];
    for (size_t first = 0, last = 0; first < points; first = ++last) {
        const double *left = call.data + 1 + 3 * first;
        while (last + 1 < points && call.data[1 + 3 * (last + 1)] == left[0])
            last++;
        const double *right = call.data + 1 + 3 * last;
        double at = last - first == 2 ? left[4] : left[1];
        if (at != left[1])
            terms[term_count++] =
                mpri_affine(mpri_number_of(mpri_between(e, left[0], a, HUGE_VAL)), at - left[1], 0);
        if (at != right[1])
            terms[term_count++] = mpri_affine(
                mpri_number_of(mpri_not(mpri_between(e, -HUGE_VAL, a, left[0]))), right[1] - at, 0);
        data[1 + 3 * kept] = left[0];
        data[2 + 3 * kept] = left[1] - risen;
        data[3 + 3 * kept++] = right[2];
        risen += right[1] - left[1];
        bends |= right[2] != data[0];
    }
    terms[term_count++] =
        bends ? mpri_keep(e, (struct call){MPR_OP_PIECEWISE, 1, &a, (int32_t)(1 + 3 * kept), data})
              : mpri_affine(a, data[0], data[2] - data[0] * data[1]);
    *result = mpri_sum(e, term_count, terms);
    return true;
}

bool mpri_is_continuous_line(struct engine *e, const struct site *site) {
    struct parts parts = mpri_look(e, site->node);
    for (int32_t at = 4; at < parts.data_count; at += 3)
        if (parts.data[at] == parts.data[at - 3])
            return false;
    return true;
}

static void add_point(const struct engine *e, const struct parts *parts, struct broken_line *line,
                      double x) {
    line->x[line->count] = x;
    line->y[line->count++] = mpri_node_value(e->dag, parts, &x, 0);
}

struct broken_line mpri_line_of(struct engine *e, const struct site *site) {
    struct parts parts = mpri_look(e, site->node);
    struct interval range = mpri_tight(e, parts.operands[0]);
    size_t room = (size_t)parts.data_count / 3 + 2;
    struct broken_line line = {0,
                               SCRATCH(e, double, room),
                               SCRATCH(e, double, room),
                               range.lo == -HUGE_VAL,
                               range.hi == HUGE_VAL,
                               parts.data[0],
                               parts.data[parts.data_count - 1]};
    if (!line.open_left)
        add_point(e, &parts, &line, range.lo);
    for (const double *point = parts.data + 1; point < parts.data + parts.data_count; point += 3) {
        bool is_inside = point[0] > range.lo && point[0] < range.hi &&
                         !mpri_nearly_equal(point[0], range.lo) &&
                         !mpri_nearly_equal(point[0], range.hi);
        if (is_inside && point[2] != point[-1]) {
            line.x[line.count] = point[0];
            line.y[line.count++] = point[1];
        }
    }
    if (line.open_right ? line.count == 0 : range.hi > range.lo)
        add_point(e, &parts, &line, line.open_right ? 0 : range.hi);
    return line;
}

/* Segment i ends at point i, so segment 0 and segment `count` are the open ends. */
static double slope_of(const struct broken_line *line, int32_t segment) {
    if (segment == 0 || segment == line->count)
        return segment == 0 ? line->left_slope : line->right_slope;
    double rise = line->y[segment] - line->y[segment - 1];
    return fabs(rise) <= 10 * ROUNDING * fabs(line->y[segment])
               ? 0
               : rise / (line->x[segment] - line->x[segment - 1]);
}

static int32_t first_segment(const struct broken_line *line) { return line->open_left ? 0 : 1; }
static int32_t last_segment(const struct broken_line *line) {
    return line->open_right ? line->count : line->count - 1;
}

/* The kink at the start of that segment. */
static bool is_wrong_kink(const struct broken_line *line, int32_t segment,
                          mpr_direction direction) {
    double before = slope_of(line, segment - 1);
    double after = slope_of(line, segment);
    if (fabs(after - before) <= CHAIN_ROUNDING * mpri_max(fabs(before), fabs(after)))
        return false;
    return (direction & (after < before ? MPR_ABOVE : MPR_BELOW)) != 0;
}

int32_t mpri_wrong_kinks(const struct broken_line *line, mpr_direction direction) {
    int32_t count = 0;
    for (int32_t segment = first_segment(line) + 1; segment <= last_segment(line); segment++)
        count += is_wrong_kink(line, segment, direction);
    return count;
}

static void post_segment_end(struct engine *e, struct literal guard, int32_t column, bool full) {
    struct interval bounds = mpri_column_bounds(e->program, column);
    mpri_column_term(e, 1, column);
    mpri_post_if(e, guard,
                 full ? (struct interval){bounds.hi, HUGE_VAL}
                      : (struct interval){-HUGE_VAL, bounds.lo},
                 bounds);
}

/*     a = x[0] + the sum of d[i],   f = y[0] + the sum of slope[i] d[i],   0 <= d[i] <= width[i]
 * Segments fill in order by themselves as long as the function bends the right way. Each wrong
 * kink starts a new run of them, with a binary z:
 *     z => the run before it is full,   not z => the run after it is empty */
void mpri_write_segments(struct engine *e, const struct site *site, const struct broken_line *line,
                         mpr_expr argument, mpr_direction argument_direction) {
    int32_t first = first_segment(line);
    int32_t last = last_segment(line);
    int32_t offset = mpri_column_count(e) - first; /* from a segment to its column */
    for (int32_t segment = first; segment <= last; segment++) {
        double width = segment == 0             ? 0
                       : segment == line->count ? HUGE_VAL
                                                : line->x[segment] - line->x[segment - 1];
        mpri_column_term(e, 1,
                         mpri_add_column(e, MPR_CONTINUOUS,
                                         (struct interval){segment == 0 ? -HUGE_VAL : 0, width}));
    }
    mpri_constant_term(e, line->x[0]);
    mpri_node_term(e, -1, argument);
    mpri_post_half(e, argument_direction);

    struct literal reached = TRUE_LITERAL;
    for (int32_t segment = first + 1, run = first; segment <= last; segment++) {
        if (is_wrong_kink(line, segment, site->direction))
            for (reached = mpri_add_binary(e); run < segment; run++)
                post_segment_end(e, reached, offset + run, true);
        post_segment_end(e, mpri_complement(reached), offset + segment, false);
    }
    mpri_constant_term(e, line->y[0]);
    for (int32_t segment = first; segment <= last; segment++)
        mpri_column_term(e, slope_of(line, segment), offset + segment);
    mpri_stand_in(e, site);
}

/* A monotone function needs one half of its argument for each half of its own. */
static void write_incremental(struct engine *e, const struct site *site) {
    struct broken_line line = mpri_line_of(e, site);
    struct parts parts = mpri_look(e, site->node);
    mpr_expr argument = parts.operands[0];
    mpr_expr inner = mpri_value(e, argument).node;
    struct interval sure = mpri_sure(e, argument);
    bool is_linear = inner == MPR_NONE || mpri_is_plain_form(e, inner);
    enum monotonicity way =
        is_linear ? NOT_MONOTONE : mpri_node_monotonicity(e->dag, &parts, &sure, 0);
    mpri_write_segments(e, site, &line, argument,
                        way == RISES   ? site->direction
                        : way == FALLS ? mpri_opposite(site->direction)
                                       : MPR_BOTH);
}

static int32_t wrong_kinks_at(struct engine *e, const struct site *site) {
    struct broken_line line = mpri_line_of(e, site);
    return mpri_wrong_kinks(&line, site->direction);
}

bool mpri_line_needs_binaries(struct engine *e, const struct site *site) {
    return wrong_kinks_at(e, site) > 0;
}

bool mpri_is_bounded_line(struct engine *e, const struct site *site) {
    mpr_expr argument = mpri_operand(e, site->node, 0);
    return mpri_is_continuous_line(e, site) &&
           mpri_is_modest(e, argument, mpri_tight(e, argument).hi - mpri_tight(e, argument).lo);
}

/*     the sum of w[i] = 1,   a = the sum of x[i] w[i],   f = the sum of y[i] w[i] */
int32_t mpri_write_weights(struct engine *e, const struct site *site,
                           const struct broken_line *line) {
    int32_t first = mpri_column_count(e);
    for (int32_t i = 0; i < line->count; i++)
        mpri_column_term(e, 1, mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, 1}));
    mpri_post(e, 1, 1);
    mpri_node_term(e, 1, mpri_operand(e, site->node, 0));
    for (int32_t i = 1; i < line->count; i++)
        mpri_column_term(e, line->x[0] - line->x[i], first + i);
    mpri_post(e, line->x[0], line->x[0]);
    for (int32_t i = 0; i < line->count; i++)
        mpri_column_term(e, line->y[i], first + i);
    mpri_stand_in(e, &(struct site){.node = site->node, .direction = MPR_BOTH});
    return first;
}

/* Branching on one binary for each kink is better balanced, until there are many. */
static bool has_many_wrong_kinks(struct engine *e, const struct site *site) {
    enum { MANY = 32 };
    return mpri_look(e, site->node).data_count > 3 * MANY && wrong_kinks_at(e, site) > MANY;
}

static bool gray_bit(int32_t segment, int bit) {
    return ((segment ^ (segment >> 1)) >> bit & 1) != 0;
}

/* The binaries z spell the chosen segment in a Gray code. For each bit and each of its values,
 *     the weights of the points whose segments all have that value <= [z has that value] */
static void write_logarithmic(struct engine *e, const struct site *site) {
    struct broken_line line = mpri_line_of(e, site);
    int32_t first = mpri_write_weights(e, site, &line);
    int32_t segments = line.count - 1;
    for (int bit = 0; segments > 1 && (segments - 1) >> bit != 0; bit++) {
        struct literal *has_value = mpri_add_choice(e, 2);
        for (int value = 0; value < 2; value++) {
            for (int32_t i = 0; i < line.count; i++)
                if (gray_bit(i > 0 ? i - 1 : 0, bit) == value &&
                    gray_bit(i < segments ? i : i - 1, bit) == value)
                    mpri_column_term(e, 1, first + i);
            mpri_literal_term(e, -1, has_value[value]);
            mpri_post(e, -HUGE_VAL, 0);
        }
    }
}

const struct rule mpri_piecewise_rules[] = {
    {RULE("piecewise-jumps", "piecewise", MPR_BOTH, "", "between", 1), .stage = NORMALIZING,
     .lower = lower_jumps},
    {RULE("piecewise-logarithmic", "piecewise", MPR_BOTH,
          "a bounded argument, and over 32 kinks that need a binary", "", 20),
     .is_valid = mpri_is_bounded_line, .pays = has_many_wrong_kinks, .apply = write_logarithmic},
    {RULE("piecewise-incremental", "piecewise", MPR_BOTH, "", "indicator", 30),
     .is_valid = mpri_is_continuous_line, .apply = write_incremental},
    {.info = {0}},
};
