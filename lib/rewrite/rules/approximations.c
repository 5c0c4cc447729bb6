/* One fixed piecewise-linear approximation of a nonlinear term, for a program that is not refined.
 */
#include "rewrite/rules/shared.h"

#include "rewrite/curves.h"

#include "base/number.h"

static bool is_approximated_curve(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr argument;
    struct interval span;
    return mpri_is_approximating(e, site->node) &&
           mpri_as_univariate(e, site->node, &f, &argument) &&
           (f.op == MPR_OP_TAN || mpri_univariate_span(e, &f, argument, &span));
}

static mpr_approx_settings settings_for(struct engine *e, mpr_expr node, struct interval range) {
    const double *options = e->program->model->options.number;
    struct precision asked = mpri_precision(e, node);
    mpr_approx_settings settings = {.size = sizeof settings,
                                    .ratio = asked.ratio,
                                    .limit = options[OPTION_APPROXIMATION_DOMAIN],
                                    .one_period = range.hi - range.lo > 40};
    settings.spacing = asked.pieces >= 2    ? MPR_SPACING_EQUAL_PIECES
                       : asked.pieces >= 1  ? MPR_SPACING_FIXED_WIDTH
                       : asked.pieces == -1 ? MPR_SPACING_ABSOLUTE_ERROR
                                            : MPR_SPACING_RELATIVE_ERROR;
    settings.amount = asked.pieces >= 2   ? floor(asked.pieces)
                      : asked.pieces >= 1 ? asked.length
                      : asked.pieces == 0 ? options[OPTION_APPROXIMATION_ERROR]
                                          : asked.error;
    const char *fault = mpri_approx_settings_fault(&settings);
    if (fault)
        mpri_reject(e, MPR_ERROR_OPTION, "its suffixes ask for an impossible approximation: %s",
                    fault);
    return settings;
}

static bool is_same_fit(const struct fit *a, const struct fit *b) {
    bool same = a->op == b->op && a->settings.spacing == b->settings.spacing &&
                a->settings.amount == b->settings.amount && a->settings.ratio == b->settings.ratio;
    for (int i = 0; i < 2; i++)
        same &= a->box[i].lo == b->box[i].lo && a->box[i].hi == b->box[i].hi;
    return same;
}

/* Indexed constraints ask for the same few approximations over and over. */
static const struct polyline *fit_to(struct engine *e, const struct site *site, int32_t operand) {
    struct parts parts = mpri_look(e, site->node);
    struct fit wanted = {.op = parts.op};
    for (int32_t i = 0; i < parts.count; i++)
        wanted.box[i] = mpri_tight(e, parts.operands[i]);
    wanted.settings = settings_for(e, site->node, wanted.box[operand]);
    for (size_t i = 0; i < COUNT_OF(e->curves->fits); i++)
        if (is_same_fit(&e->curves->fits[i], &wanted))
            return &e->curves->fits[i].line;
    struct fit *fit = &e->curves->fits[e->curves->fit_count++ % COUNT_OF(e->curves->fits)];
    mpri_polyline_free(&e->context->allocator, &fit->line);
    *fit = wanted;
    mpr_code code =
        mpri_approximate(e->dag, &parts, wanted.box, operand, &wanted.settings, &fit->line);
    const char *name = mpri_construct_name(e->dag, parts.op);
    if (code == MPR_ERROR_LIMIT)
        mpri_reject(e, code,
                    "approximating '%s' so closely passes the limit of 100000 pieces; narrow its "
                    "range, or allow more error",
                    name);
    if (code != MPR_OK || fit->line.x.count == 0)
        mpri_reject(e, code == MPR_OK ? MPR_ERROR_UNSUPPORTED : code,
                    "'%s' cannot be approximated on its range within cvt:plapprox:domain", name);
    if (fit->line.is_cut && !e->request->is_repeat)
        mpri_log(
            e->context, MPR_LOG_WARNING,
            "%s: cvt:plapprox:domain confines the operand of '%s' to [%s, %s], which may cut off "
            "the optimum; give it tighter bounds",
            mpri_label(e->program->model, mpri_source(e->origin)).text, name,
            mpri_number_rounded(
                fit->line.period != 0 ? -wanted.settings.limit : fit->line.x.items[0], 6)
                .text,
            mpri_number_rounded(fit->line.period != 0 ? wanted.settings.limit
                                                      : fit->line.x.items[fit->line.x.count - 1],
                                6)
                .text);
    return &fit->line;
}

/* A solver cannot tell the ends of a piece apart that is narrower than its tolerance, as beside the
 * vertical tangent of x^0.1, and may then find the whole program infeasible. Such pieces merge. */
static struct value through_points(struct engine *e, const struct polyline *line, struct value x) {
    const double *at = line->x.items;
    size_t last = line->x.count - 1;
    double narrowest = 10 * SOLVER_TOLERANCE * mpri_min(1, at[last] - at[0]);
    double *data = SCRATCH(e, double, 1 + 3 * line->x.count);
    size_t count = 0;
    for (size_t i = 0; i <= last; i++) {
        double *point = data + 1 + 3 * count;
        if (i > 0 && i < last && mpri_min(at[i] - point[-3], at[last] - at[i]) < narrowest)
            continue;
        point[0] = at[i];
        point[1] = line->y.items[i];
        point[2] = count > 0 ? (point[1] - point[-2]) / (point[0] - point[-3]) : 0;
        if (count++ > 0)
            point[-1] = point[2];
    }
    data[0] = data[3];
    return mpri_apply(e, (struct call){MPR_OP_PIECEWISE, 1, &x, (int32_t)(1 + 3 * count), data});
}

/*     a = x + period k,   k integer,   x within some branch of the broken line,   f = the line at x
 * x is a itself where the line spans all of a's range. */
static void write_approximation(struct engine *e, const struct site *site) {
    struct univariate f;
    mpr_expr inner;
    mpri_as_univariate(e, site->node, &f, &inner);
    const struct polyline *line = fit_to(e, site, f.varying);
    mpr_expr operand = mpri_operand(e, site->node, f.varying);
    struct interval span = {line->x.items[0], line->x.items[line->x.count - 1]};
    struct interval range = mpri_tight(e, operand);
    struct value x = mpri_value(e, operand);
    if (line->period != 0 || span.lo > range.lo || span.hi < range.hi) {
        double limit = mpri_option(e, OPTION_APPROXIMATION_DOMAIN);
        x = mpri_add_unknown(e, MPR_CONTINUOUS, span);
        mpri_value_term(e, 1, x);
        mpri_node_term(e, -1, operand);
        if (line->period != 0)
            mpri_column_term(
                e, line->period,
                mpri_add_column(e, MPR_INTEGER,
                                (struct interval){
                                    floor((mpri_max(range.lo, -limit) - span.lo) / line->period),
                                    floor((mpri_min(range.hi, limit) - span.lo) / line->period)}));
        mpri_post(e, 0, 0);
    }
    size_t branch_count = line->starts.count - 1;
    struct proposition *branches = SCRATCH(e, struct proposition, branch_count);
    for (size_t b = 0; b < branch_count; b++)
        branches[b] = mpri_between(e, line->x.items[line->starts.items[b]], x,
                                   line->x.items[line->starts.items[b + 1] - 1]);
    if (branch_count > 1)
        mpri_imply(e, TRUE_LITERAL, mpri_any(e, branch_count, branches));
    mpri_trace_fit(e, site, f.varying, line->x.count, line->x.items, line->y.items);
    e->program->shortfall.is_approximate = e->program->is_curved = true;
    mpri_value_term(e, 1, through_points(e, line, x));
    mpri_stand_in_place(e, site);
}

static bool is_approximated_product(struct engine *e, const struct site *site) {
    return mpri_is_approximating(e, site->node) && mpri_operand_count(e, site->node) == 2;
}

/* With x and y scaled to u and v in [-1, 1] where they are bounded,
 *     u v = ((u + v)^2 - (u - v)^2) / 4 */
static void write_through_squares(struct engine *e, const struct site *site) {
    struct value scaled[2];
    double middles[2];
    double halves[2];
    for (int32_t i = 0; i < 2; i++) {
        struct interval range = mpri_tight(e, mpri_operand(e, site->node, i));
        bool is_scaled = mpri_is_bounded(range) && range.hi > range.lo;
        middles[i] = is_scaled ? (range.lo + range.hi) / 2 : 0;
        halves[i] = is_scaled ? (range.hi - range.lo) / 2 : 1;
        scaled[i] = mpri_affine(mpri_operand_value(e, site->node, i), 1 / halves[i],
                                -middles[i] / halves[i]);
    }
    for (int sign = -1; sign <= 1; sign += 2)
        mpri_value_term(
            e, sign * halves[0] * halves[1] / 4,
            mpri_apply2(e, MPR_OP_POW, mpri_add(e, scaled[0], sign, scaled[1]), mpri_constant(2)));
    for (int32_t i = 0; i < 2; i++)
        mpri_node_term(e, middles[1 - i], mpri_operand(e, site->node, i));
    mpri_constant_term(e, -middles[0] * middles[1]);
    mpri_stand_in_place(e, site);
}

const struct rule mpri_approximation_rules[] = {
    {RULE("curve-approximation", "function", MPR_BOTH,
          "unless solving for the true optimum, a smooth function of one number",
          "piecewise or between", 155),
     .is_valid = is_approximated_curve, .apply = write_approximation, .is_inexact = true},
    {RULE("product-squares", "product", MPR_BOTH, "unless solving for the true optimum", "function",
          220),
     .is_valid = is_approximated_product, .apply = write_through_squares, .is_inexact = true},
    {.info = {0}},
};
