/* The convex hull of piecewise-affine functions of one bounded form f, such as a tariff. One
 * operator at a time would put each big-M row on top of the last, and leave next to no bound.
 *
 * With a binary y[i] for each band [l[i], u[i]], on which a function r is the line g[i],
 *
 *     sum of y[i] = 1,   0 <= d[i] <= (u[i] - l[i]) y[i],
 *     f = the sum of l[i] y[i] + d[i],   r = the sum of g[i](l[i]) y[i] + slope[i] d[i].
 *
 * The other functions of f share these columns, so that their sum gets its hull too. */
#include "base/sort.h"
#include "rewrite/curves.h"
#include "rewrite/rules/shared.h"
#include "rewrite/rules/sweep.h"

enum { MOST_BANDS = 256, MOST_MEMBERS = 16 };

/* The sweep takes points within 1e-13 for one, which must not matter. */
#define NARROWEST_RANGE 1e-5

struct banding {
    mpr_expr form;
    /* The functions. The first `cutting` decide where the bands end; the site is the first. */
    mpr_expr members[MOST_MEMBERS];
    int32_t member_count, cutting;
    struct band *bands;
    int32_t count;
    struct affine *lines; /* for each member, its line on each band */
};

/* The functions of each form ----------------------------------------------------------------- */

static int by_form(const void *left, const void *right) {
    const struct form_function *a = left, *b = right;
    return THREE_WAY(a->form, b->form);
}

/* Those that are part of no other. The list ends with an entry for no form. */
static void list_functions(struct engine *e) {
    bool *is_inner = SCRATCH_ZEROED(e, bool, mpri_node_count(e));
    for (mpr_expr node = mpri_node_count(e); node-- > 0;) {
        int32_t op = mpri_op(e->dag, node);
        if ((op != MPR_OP_IF && op != MPR_OP_MIN && op != MPR_OP_MAX && op != MPR_OP_ABS) ||
            is_inner[node] || mpri_state(e, node)->uses == 0 || mpri_is_fixed(e, node) ||
            mpri_form_under(e, node, NULL) == MPR_NONE)
            continue;
        mpr_expr form = mpri_form_under(e, node, is_inner);
        PUSH(e, e->curves->form_functions, (struct form_function){form, node});
    }
    PUSH(e, e->curves->form_functions, (struct form_function){INT32_MAX, MPR_NONE});
    mpri_sort(e->curves->form_functions.items, e->curves->form_functions.count,
              sizeof(struct form_function), by_form);
}

static const struct form_function *first_function_of(struct engine *e, mpr_expr form) {
    if (e->curves->form_functions.count == 0)
        list_functions(e);
    const struct form_function *first = e->curves->form_functions.items;
    for (size_t count = e->curves->form_functions.count; count > 1; count -= count / 2)
        first += first[count / 2 - 1].form < form ? count / 2 : 0;
    return first;
}

/* An `if` needs binaries for its own bands anyway. A min or max may not, and so only goes along. */
static void add_members(struct engine *e, struct banding *banding, bool ifs) {
    const struct form_function *other = first_function_of(e, banding->form);
    for (int tried = 0; tried < MOST_MEMBERS - 1 && other->form == banding->form;
         tried++, other++) {
        const struct node_state *state = mpri_state(e, other->node);
        bool is_due = state->stand_in[0] == NO_STAND_IN && state->stand_in[1] == NO_STAND_IN;
        if (other->node != banding->members[0] && mpri_is(e, other->node, MPR_OP_IF) == ifs &&
            (is_due || (!ifs && state->uses == 1)))
            banding->members[banding->member_count++] = other->node;
    }
}

/* The bands ---------------------------------------------------------------------------------- */

static bool list_bands(struct engine *e, struct banding *banding) {
    struct interval range = mpri_tight(e, banding->form);
    struct band band = {.range = range};
    struct affine lines[MOST_MEMBERS] = {{0}};
    banding->count = 0;
    for (int step = 0; step < 4 * MOST_BANDS && banding->count < MOST_BANDS; step++) {
        bool is_new = step == 0;
        for (int32_t k = 0; k < banding->cutting; k++) {
            struct affine line = mpri_first_piece(e, banding->members[k], banding->form, &band);
            is_new |= line.slope != lines[k].slope || line.offset != lines[k].offset;
            lines[k] = line;
        }
        struct band *last = &banding->bands[banding->count - !is_new];
        *last = is_new ? band
                       : (struct band){{last->range.lo, band.range.hi},
                                       {last->is_open[0], band.is_open[1]},
                                       band.margin};
        banding->count += is_new;
        if (band.range.hi == range.hi && !band.is_open[1])
            return true;
        band = mpri_is_integral(e, banding->form)
                   ? (struct band){.range = {band.range.hi + 1, range.hi}}
                   : (struct band){{band.range.hi, range.hi}, {!band.is_open[1], false}, 0};
    }
    return false;
}

static bool is_affine_on_bands(const struct engine *e, const struct banding *banding,
                               mpr_expr node) {
    for (int32_t i = 0; i < banding->count; i++) {
        struct band band = banding->bands[i];
        mpri_first_piece(e, node, banding->form, &band);
        if (band.range.hi != banding->bands[i].range.hi ||
            band.is_open[1] != banding->bands[i].is_open[1] ||
            band.margin != banding->bands[i].margin)
            return false;
    }
    return true;
}

static double value_at(struct affine line, double at) {
    return mpri_net(line.slope * at, line.offset);
}

static const struct affine *lines_of(const struct banding *banding, int32_t member) {
    return banding->lines + (ptrdiff_t)member * banding->count;
}

/* False if the pieces of some member are too uneven in size. */
static bool list_lines(struct engine *e, struct banding *banding) {
    struct affine *line = SCRATCH(e, struct affine, banding->member_count * banding->count);
    banding->lines = line;
    for (int32_t k = 0; k < banding->member_count; k++) {
        struct interval sizes = INTERVAL_EMPTY;
        for (int32_t i = 0; i < banding->count; i++, line++) {
            struct band band = banding->bands[i];
            struct interval range = band.range;
            *line = mpri_first_piece(e, banding->members[k], banding->form, &band);
            sizes = mpri_with_piece(
                sizes, mpri_max(fabs(value_at(*line, range.lo)), fabs(value_at(*line, range.hi))));
        }
        if (!mpri_are_even(sizes))
            return false;
    }
    return true;
}

/* `banding` comes with room for its bands. The other rules give the hull of a single function with
 * two, and of fixed charges, whose rows the passes on flows need as they are. */
static bool find_banding(struct engine *e, const struct site *site, struct banding *banding) {
    bool is_if = mpri_is(e, site->node, MPR_OP_IF);
    if (!is_if && mpri_is_convex_side(e, site))
        return false;
    mpr_expr form = mpri_form_under(e, site->node, NULL);
    if (form == MPR_NONE || mpri_wants_values(e, form))
        return false;
    double width = mpri_tight(e, form).hi - mpri_tight(e, form).lo;
    if (width < NARROWEST_RANGE || !mpri_is_modest(e, form, width))
        return false;
    *banding = (struct banding){form, {site->node}, 1, .bands = banding->bands};
    add_members(e, banding, true);
    banding->cutting = banding->member_count;
    if (!list_bands(e, banding))
        return false;
    add_members(e, banding, false);
    int32_t kept = banding->cutting;
    for (int32_t k = kept; k < banding->member_count; k++)
        if (is_affine_on_bands(e, banding, banding->members[k]))
            banding->members[kept++] = banding->members[k];
    banding->member_count = kept;
    bool has_many = banding->count > 2 || (!is_if && mpri_operand_count(e, site->node) > 2);
    bool shares_two = banding->count == 2 && kept > 1 && !mpri_is_point(banding->bands[0].range) &&
                      !mpri_is_point(banding->bands[1].range);
    return (has_many || shares_two) && list_lines(e, banding);
}

static bool has_bands(struct engine *e, const struct site *site) {
    struct band bands[MOST_BANDS];
    struct banding banding = {.bands = bands};
    return find_banding(e, site, &banding);
}

/* Open ends ---------------------------------------------------------------------------------- */

/* The halves of a function that still hold if the band after the cut `i`, or the one before it, is
 * given the end that it lacks. */
static mpr_direction halves_if_closed(const struct banding *banding, const struct affine *lines,
                                      int32_t i) {
    double at = banding->bands[i].range.hi;
    bool is_first_open = banding->bands[i].is_open[1];
    double error = value_at(lines[i + !is_first_open], at) - value_at(lines[i + is_first_open], at);
    double size = (fabs(lines[i].slope) + fabs(lines[i + 1].slope)) * fabs(at) +
                  fabs(lines[i].offset) + fabs(lines[i + 1].offset);
    if (banding->bands[i].margin == 0 || fabs(error) <= CHAIN_ROUNDING * size)
        return MPR_BOTH;
    return error > 0 ? MPR_ABOVE : MPR_BELOW;
}

/* An open end is closed where that errs only in the site's direction, and else keeps the margin.
 * The other members are likely to be needed in that direction too, but get no margin unless the
 * site has one. This narrows the `halves` of each member. */
static void close_bands(struct engine *e, const struct site *site, struct banding *banding,
                        mpr_direction *halves) {
    mpr_direction of_site = MPR_BOTH;
    for (int32_t i = 0; i + 1 < banding->count; i++)
        of_site &= halves_if_closed(banding, lines_of(banding, 0), i);
    for (int32_t i = 0; i + 1 < banding->count; i++) {
        mpr_direction if_closed[MOST_MEMBERS];
        mpr_direction in_all = MPR_BOTH;
        for (int32_t k = 0; k < banding->member_count; k++) {
            if_closed[k] = halves_if_closed(banding, lines_of(banding, k), i);
            in_all &= if_closed[k];
        }
        if ((in_all & site->direction) == site->direction ||
            (of_site & site->direction) == site->direction) {
            for (int32_t k = 0; k < banding->member_count; k++)
                halves[k] &= if_closed[k];
            continue;
        }
        if (banding->bands[i].is_open[1])
            banding->bands[i].range.hi -= banding->bands[i].margin;
        else
            banding->bands[i + 1].range.lo += banding->bands[i].margin;
        e->program->uses_margin = true;
    }
}

/* The rows ----------------------------------------------------------------------------------- */

struct band_columns {
    int32_t band;
    double start;
    struct literal chosen;
    int32_t depth;
};

/* For the bands that the margin has not emptied. Returns how many those are. */
static int32_t add_band_columns(struct engine *e, const struct banding *banding,
                                struct band_columns *columns) {
    struct partition_case *cases = SCRATCH(e, struct partition_case, banding->count);
    int32_t count = 0;
    for (int32_t i = 0; i < banding->count; i++) {
        cases[count].range = banding->bands[i].range;
        columns[count].band = i;
        count += !mpri_is_empty(cases[count].range);
    }
    const struct literal *chosen = mpri_add_choice(e, count);
    for (int32_t i = 0; i < count; i++) {
        struct interval range = cases[i].range;
        columns[i].start = range.lo;
        columns[i].chosen = cases[i].literal = chosen[i];
        columns[i].depth =
            mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, range.hi - range.lo});
        mpri_column_term(e, 1, columns[i].depth);
        mpri_post_if(e, mpri_complement(chosen[i]), (struct interval){-HUGE_VAL, 0}, INTERVAL_ALL);
    }
    if (count > 1)
        mpri_add_partition(e, banding->form, count, cases);
    return count;
}

/* The terms count from the first band, so that a far origin does not become a coefficient. */
static void add_function(struct engine *e, mpr_expr node, const struct affine *lines, int32_t count,
                         const struct band_columns *columns) {
    double first = value_at(lines[columns[0].band], columns[0].start);
    mpri_constant_term(e, first);
    for (int32_t i = 0; i < count; i++) {
        double rise = mpri_net(value_at(lines[columns[i].band], columns[i].start), -first);
        mpri_note_spread(e, node, fabs(rise));
        mpri_literal_term(e, rise, columns[i].chosen);
        mpri_column_term(e, lines[columns[i].band].slope, columns[i].depth);
    }
}

static void write_bands(struct engine *e, const struct site *site) {
    struct banding banding = {.bands = SCRATCH(e, struct band, MOST_BANDS)};
    find_banding(e, site, &banding);
    mpr_direction halves[MOST_MEMBERS];
    for (int32_t k = 0; k < banding.member_count; k++)
        halves[k] = MPR_BOTH;
    if (!mpri_is_integral(e, banding.form))
        close_bands(e, site, &banding, halves);
    struct band_columns *columns = SCRATCH(e, struct band_columns, banding.count);
    int32_t count = add_band_columns(e, &banding, columns);
    mpri_node_term(e, -1, banding.form);
    for (int32_t i = 0; i < count; i++) {
        mpri_literal_term(e, columns[i].start - columns[0].start, columns[i].chosen);
        mpri_column_term(e, 1, columns[i].depth);
    }
    mpri_post(e, -columns[0].start, -columns[0].start);
    for (int32_t k = 0; k < banding.member_count; k++) {
        if ((halves[k] & site->direction) != site->direction)
            continue;
        add_function(e, banding.members[k], lines_of(&banding, k), count, columns);
        mpri_stand_in(e, &(struct site){.node = banding.members[k], .direction = halves[k]});
    }
}

const struct rule mpri_band_rules[] = {
    {RULE("if-bands", "if", MPR_BOTH, "affine pieces of one bounded form", "indicator", 16),
     .is_valid = has_bands, .apply = write_bands},
    {RULE("extreme-bands", "min max", MPR_BOTH,
          "not the convex side, and affine pieces of one bounded form", "indicator", 37),
     .is_valid = has_bands, .apply = write_bands},
    {.info = {0}},
};
