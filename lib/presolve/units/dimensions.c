/* Dimensional analysis: the unit of each node, from those of its operands. */
#include "base/elementary.h"
#include "presolve/units/survey.h"

#include "base/elementary/pair.h"
#include "base/lattice.h"

#define COMPARISON                                                                                 \
    { MOVED_ALIKE, PURE_NUMBER, IN_COMPARISON }
#define TEST_FOR_ZERO                                                                              \
    { EACH_SCALED, PURE_NUMBER, IN_COMPARISON }
#define ROUNDING_OFF                                                                               \
    { IN_USER_UNITS, PURE_NUMBER, IN_ROUNDING }

/* An operator that is not listed takes and gives numbers in the user's units. */
static const struct dimension dimensions[OP_BUILTIN_COUNT] = {
    [MPR_OP_SUM] = {MOVED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_PRODUCT] = {EACH_SCALED, MONOMIAL, IN_CURVE},
    [MPR_OP_DIVIDE] = {EACH_SCALED, MONOMIAL, IN_CURVE},
    [MPR_OP_POW] = {EACH_SCALED, MONOMIAL, IN_CURVE},
    [MPR_OP_SIGNPOW] = {EACH_SCALED, MONOMIAL, IN_CURVE},
    [MPR_OP_SQRT] = {EACH_SCALED, MONOMIAL, IN_CURVE},
    [MPR_OP_LN] = {EACH_SCALED, LOGARITHM, IN_CURVE},
    [MPR_OP_LOG10] = {EACH_SCALED, LOGARITHM, IN_CURVE},
    [MPR_OP_EXP] = {MOVED_ALIKE, EXPONENTIAL, IN_CURVE},
    [MPR_OP_ATAN2] = {SCALED_ALIKE, PURE_NUMBER, IN_CURVE},
    [MPR_OP_ABS] = {SCALED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_MIN] = {MOVED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_MAX] = {MOVED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_LESS] = {MOVED_ALIKE, LIKE_DIFFERENCE, 0},
    [MPR_OP_IF] = {MOVED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_ELEMENT] = {MOVED_ALIKE, LIKE_OPERANDS, 0},
    [MPR_OP_PIECEWISE] = {MOVED_ALIKE, BY_ORDINATES, 0},
    [MPR_OP_FLOOR] = ROUNDING_OFF,
    [MPR_OP_CEIL] = ROUNDING_OFF,
    [MPR_OP_ROUND] = ROUNDING_OFF,
    [MPR_OP_TRUNC] = ROUNDING_OFF,
    [MPR_OP_PRECISION] = ROUNDING_OFF,
    [MPR_OP_INTDIV] = {SCALED_ALIKE, PURE_NUMBER, IN_ROUNDING},
    [MPR_OP_MOD] = {SCALED_ALIKE, LIKE_OPERANDS, IN_ROUNDING},
    [MPR_OP_LT] = COMPARISON,
    [MPR_OP_LE] = COMPARISON,
    [MPR_OP_EQ] = COMPARISON,
    [MPR_OP_NE] = COMPARISON,
    [MPR_OP_GE] = COMPARISON,
    [MPR_OP_GT] = COMPARISON,
    [MPR_OP_BETWEEN] = COMPARISON,
    [MPR_OP_MEMBER] = COMPARISON,
    [MPR_OP_ALLDIFF] = COMPARISON,
    [MPR_OP_NUMBEROF] = COMPARISON,
    [MPR_OP_NOT] = TEST_FOR_ZERO,
    [MPR_OP_AND] = TEST_FOR_ZERO,
    [MPR_OP_OR] = TEST_FOR_ZERO,
    [MPR_OP_XOR] = TEST_FOR_ZERO,
    [MPR_OP_IFF] = TEST_FOR_ZERO,
    [MPR_OP_IMPLIES] = TEST_FOR_ZERO,
    [MPR_OP_IMPLIES_ELSE] = TEST_FOR_ZERO,
    [MPR_OP_COUNT] = TEST_FOR_ZERO,
    [MPR_OP_COMPLEMENTS] = TEST_FOR_ZERO,
    [MPR_OP_SOS1] = TEST_FOR_ZERO,
    [MPR_OP_SOS2] = TEST_FOR_ZERO,
};

static bool is_constant(const struct unit_survey *survey, mpr_expr node) {
    return mpri_op(survey->dag, node) == MPR_OP_CONST;
}

/* A product is linear in its one real factor once the others are decided. */
static bool bends(const struct unit_survey *survey, const struct parts *node) {
    int32_t reals = 0;
    for (int32_t i = 0; i < node->count; i++)
        reals += mpri_measure_has(survey, node->operands[i], IS_REAL);
    if (node->op == MPR_OP_DIVIDE)
        return mpri_measure_has(survey, node->operands[1], IS_REAL);
    return reals > (node->op == MPR_OP_PRODUCT);
}

struct dimension mpri_dimension(const struct unit_survey *survey, mpr_expr node) {
    static const struct dimension smooth = {IN_USER_UNITS, PURE_NUMBER, IN_CURVE};
    struct parts parts = mpri_surveyed(survey, node);
    struct dimension dimension = parts.op < OP_BUILTIN_COUNT ? dimensions[parts.op] : smooth;
    if (dimension.operands == IN_USER_UNITS && dimension.inherited == 0) {
        const struct operator* op = mpri_operator(survey->dag, parts.op);
        return op->is_condition ? (struct dimension){op->unit_group ? IN_GROUPS : IN_USER_UNITS,
                                                     PURE_NUMBER, IN_COMPARISON}
                                : smooth;
    }
    if (dimension.inherited == IN_CURVE && !bends(survey, &parts))
        dimension.inherited = 0;
    bool is_power = parts.op == MPR_OP_POW || parts.op == MPR_OP_SIGNPOW;
    if ((is_power && !is_constant(survey, parts.operands[1])) ||
        (dimension.inherited == IN_CURVE && survey->keeps_curves))
        return smooth;
    return dimension;
}

double mpri_exponent_of(const struct unit_survey *survey, const struct parts *node,
                        int32_t operand) {
    if (node->op == MPR_OP_POW || node->op == MPR_OP_SIGNPOW)
        return operand == 0 ? mpri_parts(survey->dag, node->operands[1]).data[0] : 0;
    return node->op == MPR_OP_SQRT ? 0.5 : node->op == MPR_OP_DIVIDE && operand == 1 ? -1 : 1;
}

bool mpri_is_position(const struct parts *node, int32_t datum) {
    return node->op == MPR_OP_MEMBER ? datum % 3 != 2
           : node->op == MPR_OP_PIECEWISE
               ? datum % 3 == 1
               : node->op == MPR_OP_BETWEEN || node->op == MPR_OP_COMPLEMENTS;
}

bool mpri_is_framed(const struct unit_survey *survey, const struct parts *node, int32_t operand) {
    return operand > 0 || !mpri_operator(survey->dag, node->op)->chooses;
}

/* Offsets ------------------------------------------------------------------------------------ */

/* A number with few significant bits is what the user meant; any other was rounded when read. */
static bool is_exact(double number) {
    int exponent;
    return fabs(number) < 0x1p53 &&
           (mpri_is_whole(4 * number) || mpri_is_whole(ldexp(frexp(number, &exponent), 36)));
}

struct offset mpri_offset_of(double number) {
    return (struct offset){number, is_exact(number) ? 0 : DBL_EPSILON * fabs(number), 0, 0};
}

bool mpri_simplify_offset(struct offset *offset, double step) {
    enum { SIGNIFICANT = 200 };
    double grid = mpri_pow(10, ceil(mpri_log10(SIGNIFICANT * offset->noise / step)));
    double steps = offset->value / step;
    double denominator = mpri_denominator_within(steps, offset->noise / step);
    double simple =
        denominator > 0 && SIGNIFICANT * denominator * denominator * offset->noise <= step
            ? rint(steps * denominator) / denominator
            : rint(steps / grid) * grid;
    if (!(fabs(simple * step - offset->value) <= offset->noise))
        return false;
    *offset = (struct offset){.value = simple * step};
    return true;
}

struct offset mpri_difference(struct offset a, struct offset b) {
    struct offset difference = {a.value - b.value + (a.rest - b.rest), a.noise + b.noise, 0, 0};
    double step = a.step != 0 ? a.step : b.step;
    if (isinf(difference.value) || difference.noise <= ROUNDING * fabs(difference.value))
        return (struct offset){.value = difference.value};
    if (fabs(difference.value) <= difference.noise)
        return mpri_offset_of(0);
    if (step == 0 || !mpri_simplify_offset(&difference, step))
        mpri_simplify_offset(&difference, 1);
    return difference;
}

/* Scales ------------------------------------------------------------------------------------- */

/* Small amounts become about 4. Large ones stay large enough that the solver's tolerance is a fine
 * share of them, but for operands of curves. */
double mpri_scale_for(struct interval sizes, unsigned flags) {
    bool is_curved = flags & IN_CURVE;
    if (mpri_is_empty(sizes))
        return 1;
    if (sizes.hi < (is_curved ? SMALL_OPERAND : SMALL_AMOUNT))
        return mpri_power_of_two(sizes.hi / 4);
    if (sizes.lo > (is_curved ? LARGE_OPERAND : LARGE_AMOUNT))
        return mpri_power_of_two(sizes.lo / (is_curved ? 4 : 64));
    return 1;
}

/* A large integer term is mostly a big-M, so the real terms say how fine the amounts are. Sums of
 * integers alone are exact however large, and stay so only if they are not scaled down. Other
 * sums of steps are scaled down until their rounding is harmless, but no step to less than 1. */
static double scale_of_terms(const struct measure *measure) {
    struct interval sizes = mpri_all_sizes(measure);
    if ((measure->flags & IS_INTEGRAL) || mpri_is_empty(sizes))
        return 1;
    if (mpri_is_empty(measure->reals) && sizes.lo > 1)
        return mpri_power_of_two(mpri_max(1, mpri_min(sizes.lo, sizes.hi / LARGE_AMOUNT)));
    sizes.lo = mpri_is_empty(measure->reals) ? mpri_min(sizes.hi, 1) : measure->reals.lo;
    return mpri_scale_for(sizes, measure->flags);
}

/* A strict comparison keeps its sides cvt:mip:eps apart in the unit that it is stated in. So that
 * is the user's, unless the margin would be a good part of the amounts, or be lost beside them. */
static double scale_of_comparison(const struct unit_survey *survey, const struct measure *sides,
                                  struct interval thresholds) {
    struct interval sizes =
        mpri_is_empty(mpri_all_sizes(sides)) ? thresholds : mpri_all_sizes(sides);
    if (survey->keeps_margins || (sides->flags & IS_INTEGRAL) || mpri_is_empty(sizes))
        return 1;
    double scale = sizes.hi < SMALL_OPERAND ? mpri_power_of_two(sizes.hi / 4) : 1;
    /* A threshold of a few margins needs a finer one, unless it is only what rounding has left. */
    if (!mpri_is_empty(thresholds) && thresholds.hi < SMALL_THRESHOLD * scale &&
        thresholds.hi > CHAIN_ROUNDING * sizes.lo)
        return mpri_power_of_two(thresholds.hi / SMALL_AMOUNT);
    double at_tie = !mpri_is_empty(thresholds)    ? thresholds.lo
                    : mpri_is_empty(sides->reals) ? sizes.lo
                                                  : sides->reals.lo;
    return scale == 1 && at_tie > LARGE_COMPARED ? mpri_power_of_two(at_tie / LARGE_COMPARED)
                                                 : scale;
}

struct interval mpri_magnitudes(const struct measure *measure) {
    struct interval values = mpri_interval_abs(measure->range);
    struct interval sizes = measure->flags & IS_REAL ? measure->reals : measure->steps;
    if (mpri_is_point(values))
        return mpri_with_size(INTERVAL_EMPTY, values.lo);
    if (mpri_is_empty(sizes))
        return sizes;
    sizes.hi = mpri_max(mpri_all_sizes(measure).hi, fabs(measure->base.value));
    return (struct interval){mpri_clamp(sizes.lo, values), mpri_clamp(sizes.hi, values)};
}

struct unit mpri_truth_unit(const struct unit_survey *survey, mpr_expr node) {
    const struct measure *measure = &survey->nodes[node];
    struct interval threshold = mpri_with_size(INTERVAL_EMPTY, measure->base.value);
    return (struct unit){0, scale_of_comparison(survey, measure, threshold)};
}

struct unit mpri_operand_unit(const struct unit_survey *survey, mpr_expr node, int32_t operand) {
    struct parts parts = mpri_surveyed(survey, node);
    struct dimension dimension = mpri_dimension(survey, node);
    const struct measure *measure = &survey->nodes[parts.operands[operand]];
    bool is_framed = mpri_is_framed(survey, &parts, operand);
    if (dimension.operands == IN_GROUPS)
        return (struct unit){mpri_group_unit(survey, node, operand)->origin.value,
                             mpri_group_unit(survey, node, operand)->scale};
    if (is_framed && dimension.operands != EACH_SCALED)
        return survey->nodes[node].frame;
    if (dimension.inherited == IN_COMPARISON || (!is_framed && parts.op == MPR_OP_IF))
        return mpri_truth_unit(survey, parts.operands[operand]);
    /* Products and powers of integers have exact forms, as long as those are seen to be integers.
     */
    bool stays_whole = mpri_measure_has(survey, node, IS_INTEGRAL) ||
                       (parts.op == MPR_OP_PRODUCT && (measure->flags & IS_INTEGRAL));
    if (!is_framed || stays_whole || mpri_exponent_of(survey, &parts, operand) == 0)
        return SAME_UNIT;
    return (struct unit){0, mpri_scale_for(mpri_magnitudes(measure), measure->flags)};
}

/* Nodes -------------------------------------------------------------------------------------- */

static void add_terms(struct measure *total, const struct measure *term, double coefficient) {
    total->reals = mpri_hull(total->reals, mpri_sizes_times(term->reals, coefficient));
    total->steps = mpri_hull(total->steps, mpri_sizes_times(term->steps, coefficient));
    total->farthest = mpri_max(total->farthest, fabs(coefficient) * term->farthest);
}

static void measure_sum(const struct unit_survey *survey, mpr_expr node, const struct parts *sum,
                        struct measure *measure) {
    double largest = 0;
    bool has_real = false;
    measure->base = mpri_offset_of(mpri_drops_residue(survey, node) ? 0 : sum->data[sum->count]);
    for (int32_t i = 0; i < sum->count; i++) {
        const struct measure *term = &survey->nodes[sum->operands[i]];
        add_terms(measure, term, sum->data[i]);
        if (term->base.value == 0)
            continue;
        double part = sum->data[i] * term->base.value;
        struct pair total = exact_sum(measure->base.value, part);
        measure->base.value = total.hi;
        measure->base.rest += total.lo + sum->data[i] * term->base.rest +
                              mpri_product_excess(sum->data[i], term->base.value, part);
        measure->base.noise += fabs(sum->data[i]) * term->base.noise +
                               (is_exact(sum->data[i]) ? 0 : 3 * DBL_EPSILON * fabs(part));
        bool is_real = term->flags & IS_REAL;
        if (term->base.step != 0 && (is_real == has_real ? fabs(part) > largest : is_real)) {
            largest = fabs(part);
            has_real = is_real;
            measure->base.step = fabs(sum->data[i]) * term->base.step;
        }
    }
    struct pair base = exact_sum(measure->base.value, measure->base.rest);
    measure->base.value = base.hi;
    measure->base.rest = base.lo;
    measure->scale = scale_of_terms(measure);
}

/* What the operands that share a frame have in common. */
struct gathering {
    struct measure terms;
    struct interval bases;
    struct offset origin; /* the base of the first that varies */
    bool has_origin;
};

static void gather(const struct unit_survey *survey, mpr_expr item, struct gathering *gathering) {
    const struct measure *measure = &survey->nodes[item];
    add_terms(&gathering->terms, measure, 1);
    gathering->bases = mpri_hull(gathering->bases, mpri_point(measure->base.value));
    if (is_constant(survey, item))
        return;
    gathering->terms.flags &= measure->flags | ~(unsigned)IS_INTEGRAL;
    gathering->terms.flags |= measure->flags & IN_CURVE;
    gathering->origin = gathering->has_origin ? gathering->origin : measure->base;
    gathering->has_origin = true;
}

static const struct gathering nothing_gathered = {
    .terms = {.reals = {HUGE_VAL, -HUGE_VAL}, .steps = {HUGE_VAL, -HUGE_VAL}, .flags = IS_INTEGRAL},
    .bases = {HUGE_VAL, -HUGE_VAL}};

struct unit mpri_constraint_unit(const struct unit_survey *survey, const struct range_view *view) {
    struct gathering sides = nothing_gathered;
    gather(survey, view->plus, &sides);
    if (view->minus != MPR_NONE)
        gather(survey, view->minus, &sides);
    if (sides.has_origin)
        return (struct unit){sides.origin.value, scale_of_terms(&sides.terms)};
    struct interval constants =
        mpri_with_size(mpri_with_size(INTERVAL_EMPTY, view->lower), view->upper);
    constants = mpri_with_size(mpri_with_size(constants, sides.bases.lo), sides.bases.hi);
    return (struct unit){0, mpri_scale_for(constants, 0)};
}

static bool has_whole_members(const struct parts *node) {
    for (int32_t i = 2; node->op == MPR_OP_MEMBER && i < node->data_count; i += 3)
        if (node->data[i] != 0)
            return true;
    return false;
}

/* Back at the origin, the margin of a comparison must still be more than rounding. */
static double above_rounding(const struct unit_survey *survey, const struct measure *sides,
                             double scale) {
    double least_margin = 4 * ROUNDING * sides->farthest;
    return !survey->keeps_margins && least_margin > DEFAULT_MARGIN / 4
               ? mpri_max(scale, mpri_power_of_two(mpri_max(4, least_margin / DEFAULT_MARGIN)))
               : scale;
}

static void measure_frame(const struct unit_survey *survey, const struct parts *node,
                          struct dimension dimension, struct measure *measure) {
    struct gathering items = nothing_gathered;
    for (int32_t i = 0; i < node->count; i++)
        if (mpri_is_framed(survey, node, i))
            gather(survey, node->operands[i], &items);
    /* A value that is one of the items gets their origin only if they all lie near it. */
    bool is_far = fabs(items.origin.value) > 64 * (items.bases.hi - items.bases.lo) &&
                  fabs(items.origin.value) > LARGE_AMOUNT * mpri_all_sizes(&items.terms).lo;
    if (dimension.operands == SCALED_ALIKE || (dimension.result == LIKE_OPERANDS && !is_far))
        items.origin = mpri_offset_of(0);
    if (measure->flags & IS_INTEGRAL && dimension.result != PURE_NUMBER)
        items.origin = mpri_offset_of(rint(items.origin.value));

    struct interval thresholds = INTERVAL_EMPTY;
    for (int32_t i = 0; i < node->count; i++)
        if (mpri_is_framed(survey, node, i))
            thresholds = mpri_with_size(
                thresholds,
                mpri_offset_between(survey->nodes[node->operands[i]].base, items.origin));
    if (dimension.result == LIKE_OPERANDS || dimension.result == LIKE_DIFFERENCE) {
        measure->reals = items.terms.reals;
        measure->farthest = items.terms.farthest;
        /* A remainder does not jump by the distance between its operands. */
        measure->steps =
            mpri_hull(items.terms.steps, node->op == MPR_OP_MOD ? INTERVAL_EMPTY : thresholds);
    }
    measure->frame.origin = items.origin.value;
    measure->frame.scale =
        dimension.inherited & (IN_COMPARISON | IN_ROUNDING)
            ? scale_of_comparison(survey, &items.terms, thresholds)
        : dimension.result == LIKE_OPERANDS || dimension.result == LIKE_DIFFERENCE
            ? scale_of_terms(measure)
            : scale_of_terms(&items.terms);
    if (dimension.inherited == IN_COMPARISON)
        measure->frame.scale = above_rounding(survey, &items.terms, measure->frame.scale);
    if (has_whole_members(node))
        measure->frame = (struct unit){rint(items.origin.value), 1};
    if (dimension.result == LIKE_OPERANDS)
        measure->base = items.origin;
    if (dimension.result == LIKE_OPERANDS || dimension.result == LIKE_DIFFERENCE)
        measure->scale = measure->frame.scale;
}

struct interval mpri_group_thresholds(const struct unit_survey *survey, const struct parts *node,
                                      const struct unit_group *group, struct offset origin) {
    const struct span spans[] = {group->operands[0], group->operands[1], group->data};
    struct interval sizes = INTERVAL_EMPTY;
    for (size_t k = 0; k < COUNT_OF(spans); k++) {
        for (int32_t i = 0; i < spans[k].count; i++) {
            int32_t at = mpri_span_item(spans[k], i);
            struct offset constant = k < COUNT_OF(group->operands)
                                         ? survey->nodes[node->operands[at]].base
                                         : mpri_offset_of(node->data[at]);
            sizes =
                mpri_with_size(sizes, spans[k].are_positions ? mpri_offset_between(constant, origin)
                                                             : constant.value);
        }
    }
    return sizes;
}

/* The origin is that of the first position which varies. */
static struct group_unit unit_of_group(const struct unit_survey *survey, const struct parts *node,
                                       const struct unit_group *group) {
    struct gathering items = nothing_gathered;
    struct offset origin = mpri_offset_of(0);
    for (const struct span *span = group->operands; span < group->operands + 2; span++) {
        for (int32_t i = 0; i < span->count; i++)
            gather(survey, node->operands[mpri_span_item(*span, i)], &items);
        origin = span->are_positions ? items.origin : origin;
    }
    struct interval thresholds = mpri_group_thresholds(survey, node, group, origin);
    if (!items.has_origin && thresholds.hi < 1)
        items.terms.flags &= ~(unsigned)IS_INTEGRAL;
    return (struct group_unit){
        origin, above_rounding(survey, &items.terms,
                               scale_of_comparison(survey, &items.terms, thresholds))};
}

static void measure_groups(const struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct unit_group group;
    for (int32_t i = 0; i < parts.count; i++)
        *mpri_group_unit(survey, node, i) = (struct group_unit){.scale = 1};
    for (int32_t index = 0; mpri_find_group(survey, &parts, index, &group); index++) {
        struct group_unit unit = unit_of_group(survey, &parts, &group);
        for (const struct span *span = group.operands; span < group.operands + 2; span++)
            for (int32_t i = 0; i < span->count; i++)
                *mpri_group_unit(survey, node, mpri_span_item(*span, i)) =
                    span->are_positions ? unit : (struct group_unit){.scale = unit.scale};
    }
}

static struct interval *own_sizes(struct measure *measure) {
    return measure->flags & IS_REAL ? &measure->reals : &measure->steps;
}

static void measure_monomial(const struct unit_survey *survey, mpr_expr node,
                             struct measure *measure) {
    struct parts parts = mpri_surveyed(survey, node);
    struct interval sizes = {1, 1};
    for (int32_t i = 0; i < parts.count; i++) {
        double exponent = mpri_exponent_of(survey, &parts, i);
        struct interval factor = mpri_magnitudes(&survey->nodes[parts.operands[i]]);
        if (exponent == 0)
            continue;
        measure->scale *= mpri_pow(mpri_operand_unit(survey, node, i).scale, exponent);
        sizes = mpri_is_empty(factor) || mpri_is_empty(sizes)
                    ? INTERVAL_EMPTY
                    : (struct interval){
                          sizes.lo * mpri_pow(exponent > 0 ? factor.lo : factor.hi, exponent),
                          sizes.hi * mpri_pow(exponent > 0 ? factor.hi : factor.lo, exponent)};
    }
    *own_sizes(measure) = mpri_sizes_times(sizes, 1);
}

/*     exp(k + a) = exp(k) exp(a),   for a k near the guide, or else as near to 0 as the range
 * allows */
static void measure_exponential(const struct unit_survey *survey, const struct parts *node,
                                struct measure *measure) {
    enum { FAR = 8, FARTHEST = 200 };
    const struct measure *operand = &survey->nodes[node->operands[0]];
    double nearest =
        rint(mpri_clamp(isnan(operand->at_guide) ? 0 : operand->at_guide, operand->range));
    measure->frame.origin = fabs(nearest) > FAR && fabs(nearest) < FARTHEST ? nearest : 0;
    measure->scale = mpri_exp(measure->frame.origin);
    *own_sizes(measure) = mpri_point(measure->scale);
}

/*     floor(k + a) = k + floor(a),   for an integer k */
static void measure_floor(const struct unit_survey *survey, const struct parts *node,
                          struct measure *measure) {
    double whole = rint(survey->nodes[node->operands[0]].base.value);
    if (fabs(whole) < LARGE_OPERAND)
        return;
    measure->frame.origin = whole;
    measure->base = (struct offset){.value = whole, .step = 1};
}

static void measure_piecewise(const struct unit_survey *survey, const struct parts *node,
                              struct measure *measure) {
    const struct measure *operand = &survey->nodes[node->operands[0]];
    struct interval slopes = INTERVAL_EMPTY;
    for (int32_t i = 0; i < node->data_count; i += 3) {
        slopes = mpri_with_size(slopes, node->data[i]);
        if (i >= 6 && node->data[i - 2] == node->data[i - 5])
            measure->steps = mpri_with_size(measure->steps, node->data[i - 1] - node->data[i - 4]);
    }
    if (!mpri_is_empty(slopes)) {
        add_terms(measure, operand, slopes.lo);
        add_terms(measure, operand, slopes.hi);
    }
    measure->scale = scale_of_terms(measure);
    double height = mpri_clamp(0, measure->range);
    if (fabs(height) > FAR_FROM_ZERO * mpri_max(mpri_all_sizes(measure).hi, measure->scale))
        measure->base = mpri_offset_of(measure->flags & IS_INTEGRAL ? rint(height) : height);
}

static void measure_node(struct unit_survey *survey, mpr_expr node) {
    struct parts parts = mpri_surveyed(survey, node);
    struct measure *measure = &survey->nodes[node];
    measure->reals = measure->steps = INTERVAL_EMPTY;
    measure->base = mpri_offset_of(parts.op == MPR_OP_CONST ? parts.data[0] : 0);
    measure->frame = SAME_UNIT;
    measure->farthest = 0;
    measure->scale = 1;
    if (parts.op == MPR_OP_CONST)
        return;
    if (parts.op == MPR_OP_SUM) {
        measure_sum(survey, node, &parts, measure);
        return;
    }
    struct dimension dimension = mpri_dimension(survey, node);
    if (dimension.result == EXPONENTIAL)
        measure_exponential(survey, &parts, measure);
    else if (mpri_is_floor_or_ceil(parts.op))
        measure_floor(survey, &parts, measure);
    else if (dimension.operands == SCALED_ALIKE || dimension.operands == MOVED_ALIKE)
        measure_frame(survey, &parts, dimension, measure);
    else if (dimension.operands == IN_GROUPS)
        measure_groups(survey, node);
    if (dimension.result == MONOMIAL)
        measure_monomial(survey, node, measure);
    else if (dimension.result == BY_ORDINATES)
        measure_piecewise(survey, &parts, measure);
    else if (dimension.result == PURE_NUMBER || dimension.result == LOGARITHM)
        *own_sizes(measure) = mpri_point(1);
    if (dimension.result == LOGARITHM) {
        double scale = mpri_operand_unit(survey, node, 0).scale;
        measure->base = mpri_offset_of(mpri_node_value(survey->dag, &parts, &scale, 0));
    }
}

void mpri_measure_nodes(struct unit_survey *survey) {
    for (mpr_expr node = 0; node < survey->node_count; node++)
        if (mpri_measure_has(survey, node, IS_LIVE) && mpri_op(survey->dag, node) != MPR_OP_VAR)
            measure_node(survey, node);
}
