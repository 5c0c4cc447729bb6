/* Sums of squares and products: passed to a target that takes them, or if they are convex, turned
 * into squares alone, which need no binary. */
#include "rewrite/rules/expansion.h"

#include "rewrite/curves.h"

static double sign_for(mpr_direction direction) { return direction == MPR_ABOVE ? 1 : -1; }

static bool is_sum_of_squares(const struct quadratic *quadratic, double sign) {
    for (int32_t i = 0; i < quadratic->monomial_count; i++)
        if (!quadratic->monomials[i].is_square || sign * quadratic->monomials[i].coefficient < 0)
            return false;
    return true;
}

static bool is_convex(struct engine *e, struct value sum, mpr_direction direction) {
    struct quadratic quadratic = mpri_split_quadratic(e, sum);
    if (direction == MPR_BOTH || is_sum_of_squares(&quadratic, sign_for(direction)))
        return direction != MPR_BOTH;
    struct expansion expansion = mpri_expand(e, &quadratic);
    int32_t *places = SCRATCH_ZEROED(e, int32_t, expansion.factor_count);
    struct squares squares;
    for (size_t first = 0, end = 0; first < expansion.entry_count; first = end)
        if (!mpri_factor_block(e, &expansion, first, &end, sign_for(direction), places, &squares))
            return false;
    return true;
}

/* For targets that take them ----------------------------------------------------------------- */

bool mpri_takes_quadratic_rows(const struct engine *e, bool convex) {
    const mpr_emitter *target = mpri_target(e);
    return target->quadratic_row && (convex || (target->abilities & MPR_TAKES_NONCONVEX_ROWS)) &&
           !e->curves->without.quadratics && mpri_option(e, OPTION_QUADRATIC_ROWS) != 0 &&
           mpri_option(e, OPTION_ACCEPT_ALL) != 0;
}

static bool takes_objective(const struct engine *e, bool convex) {
    uint32_t needed =
        MPR_TAKES_NONCONVEX_OBJECTIVE | (convex ? (uint32_t)MPR_TAKES_CONVEX_OBJECTIVE : 0U);
    return (mpri_target(e)->abilities & needed) && !e->curves->without.quadratics &&
           mpri_option(e, OPTION_QUADRATIC_OBJECTIVE) != 0 &&
           mpri_option(e, OPTION_ACCEPT_ALL) != 0;
}

void mpri_begin_products(struct engine *e) {
    PUSH(e, e->curves->spans, (struct product_span){e->program->product_values.count, 0});
    e->program->is_curved = true;
}

void mpri_product_term(struct engine *e, double coefficient, int32_t first, int32_t second) {
    if (coefficient == 0)
        return;
    PUSH(e, e->program->first_factors, first < second ? first : second);
    PUSH(e, e->program->second_factors, first < second ? second : first);
    PUSH(e, e->program->product_values, coefficient);
    e->curves->spans.items[e->curves->spans.count - 1].count++;
}

static bool is_objective(const struct site *site) {
    return site->range.lo == -HUGE_VAL && site->range.hi == HUGE_VAL;
}

static bool is_taken_whole(struct engine *e, const struct site *site) {
    bool (*takes)(const struct engine *, bool) =
        is_objective(site) ? takes_objective : mpri_takes_quadratic_rows;
    struct value sum = mpri_value(e, site->node);
    return takes(e, true) && mpri_split_quadratic(e, sum).monomial_count > 0 &&
           (takes(e, false) || is_convex(e, sum, site->direction));
}

/* Each factor gets a column, and the products of those go to the target. */
static void write_quadratic(struct engine *e, const struct site *site) {
    struct quadratic quadratic = mpri_split_quadratic(e, mpri_value(e, site->node));
    struct expansion expansion = mpri_expand(e, &quadratic);
    int32_t *columns = SCRATCH(e, int32_t, expansion.factor_count);
    for (int32_t i = 0; i < expansion.factor_count; i++)
        columns[i] = mpri_column_for(e, expansion.factors[i], MPR_BOTH);
    mpri_begin_products(e);
    for (size_t k = 0; k < expansion.entry_count; k++)
        mpri_product_term(e, expansion.entries[k].value, columns[expansion.entries[k].i],
                          columns[expansion.entries[k].j]);
    for (int32_t i = 0; i < expansion.factor_count; i++)
        mpri_column_term(e, expansion.linear[i], columns[i]);
    for (int32_t i = 0; i < quadratic.other_count; i++)
        mpri_value_term(e, 1, quadratic.others[i]);
    mpri_constant_term(e, expansion.constant);
    if (is_objective(site)) {
        e->program->objective.products = e->curves->spans.items[e->curves->spans.count - 1];
        mpri_post_objective(e);
    } else {
        mpri_submit(e, QUADRATIC_ROW, TRUE_LITERAL, site->range);
        mpri_discard_draft(e);
    }
}

static bool is_monomial_for_a_row(struct engine *e, const struct site *site) {
    struct monomial monomial;
    return mpri_as_monomial(e, mpri_value(e, site->node), &monomial) &&
           mpri_takes_quadratic_rows(e, monomial.is_square && site->direction == MPR_ABOVE);
}

/*     r >= a b,   r <= a b   as a quadratic row of its own */
static void write_monomial_row(struct engine *e, const struct site *site) {
    struct monomial monomial;
    mpri_as_monomial(e, mpri_value(e, site->node), &monomial);
    int32_t a = mpri_column_for(e, monomial.a.node, MPR_BOTH);
    int32_t b = mpri_column_for(e, monomial.b.node, MPR_BOTH);
    mpri_begin_products(e);
    mpri_product_term(e, monomial.a.scale * monomial.b.scale, a, b);
    mpri_column_term(e, monomial.a.scale * monomial.b.offset, a);
    mpri_column_term(e, monomial.b.scale * monomial.a.offset, b);
    mpri_constant_term(e, monomial.a.offset * monomial.b.offset);
    mpri_column_term(e, -1, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_submit(e, QUADRATIC_ROW, TRUE_LITERAL, mpri_half_bounds(mpri_opposite(site->direction)));
    mpri_discard_draft(e);
}

/* For the others ----------------------------------------------------------------------------- */

/* Appends sign * weight (row . x + shift)^2 for each square. Taking the linear term of its pivot
 * into a square lets a bound on the sum bound the factors, unless that shifts it far. */
static int32_t append_squares(struct engine *e, struct expansion *expansion,
                              const struct squares *squares, double sign, struct value *terms) {
    struct value *parts = SCRATCH(e, struct value, squares->size);
    for (int32_t k = 0; k < squares->count; k++) {
        const double *row = squares->rows + (size_t)k * (size_t)squares->size;
        double weight = sign * squares->weights[k];
        double shift = expansion->linear[squares->factors[squares->pivots[k]]] / (2 * weight);
        shift = fabs(shift) <= 1e3 ? shift : 0;
        for (int32_t i = 0; i < squares->size; i++) {
            double *linear = &expansion->linear[squares->factors[i]];
            parts[i] =
                mpri_affine(mpri_value(e, expansion->factors[squares->factors[i]]), row[i], 0);
            *linear = i == squares->pivots[k] && shift != 0
                          ? 0
                          : mpri_net(*linear, -2 * weight * shift * row[i]);
        }
        double taken = weight * shift * shift;
        expansion->constant = fabs(expansion->constant - taken) <= CHAIN_ROUNDING * fabs(taken)
                                  ? 0
                                  : expansion->constant - taken;
        struct value base = mpri_affine(mpri_sum(e, (size_t)squares->size, parts), 1, shift);
        terms[k] = mpri_affine(mpri_apply2(e, MPR_OP_POW, base, mpri_constant(2)), weight, 0);
    }
    return squares->count;
}

/* Small integers have exact forms as they are, and squares are fine unless they lack bounds. */
static bool is_worth_recasting(const struct engine *e, const struct quadratic *quadratic,
                               double sign) {
    bool has_wide = false;
    bool has_real = false;
    for (const struct monomial *monomial = quadratic->monomials;
         monomial < quadratic->monomials + quadratic->monomial_count; monomial++) {
        for (int side = 0; side < 2; side++)
            has_wide |= !(mpri_value_count(e, side ? monomial->b.node : monomial->a.node) <= 1e4);
        has_real |= !mpri_has(e, monomial->a.node, IS_DISCRETE) &&
                    !mpri_has(e, monomial->b.node, IS_DISCRETE);
    }
    return is_sum_of_squares(quadratic, sign) ? has_wide && quadratic->other_count > 0 &&
                                                    quadratic->monomial_count <= LARGEST_BLOCK
                                              : has_wide || has_real;
}

/* Whether a binary or a condition might hold some variable at 0. */
static bool may_have_switches(struct engine *e) {
    if (e->curves->switches == SWITCHES_UNKNOWN) {
        bool found = false;
        for (int32_t column = 0; column < mpri_column_count(e) && !found; column++)
            found = mpri_is_binary(e, column);
        for (mpr_expr node = 0; node < mpri_node_count(e) && !found; node++)
            found = mpri_has(e, node, IS_CONDITION);
        e->curves->switches = found ? MAY_HAVE_SWITCHES : NO_SWITCHES;
    }
    return e->curves->switches == MAY_HAVE_SWITCHES;
}

/* Only the square of a single variable has a perspective. So a block of variables that may be
 * switched off gives as much as it can to such squares, which this appends. */
static int32_t append_diagonal(struct engine *e, const struct expansion *expansion,
                               struct squares *squares, double sign, struct value *terms) {
    for (int32_t i = 0; i < squares->size; i++) {
        mpr_expr factor = expansion->factors[squares->factors[i]];
        if (!mpri_is(e, factor, MPR_OP_VAR) || mpri_has(e, factor, IS_DISCRETE) ||
            !mpri_contains(mpri_sure(e, factor), 0))
            return 0;
    }
    const double *diagonal = squares->size > 2 && mpri_seeks_convexity(e) && may_have_switches(e)
                                 ? mpri_split_off_diagonal(e, squares)
                                 : NULL;
    for (int32_t i = 0; diagonal && i < squares->size; i++) {
        struct value x = mpri_value(e, expansion->factors[squares->factors[i]]);
        terms[i] =
            mpri_affine(mpri_apply2(e, MPR_OP_POW, x, mpri_constant(2)), sign * diagonal[i], 0);
    }
    return diagonal ? squares->size : 0;
}

/*     x'Q x = the sum of d[k] (l[k] . x)^2   for each block of Q that is convex.
 * A whole constraint or objective may keep single squares that are not. */
static bool recast(struct engine *e, struct quadratic *quadratic, double sign, bool is_whole,
                   struct value *result) {
    struct expansion expansion = mpri_expand(e, quadratic);
    int32_t *places = SCRATCH_ZEROED(e, int32_t, expansion.factor_count);
    struct value *terms = SCRATCH(e, struct value,
                                  expansion.entry_count + 3 * (size_t)expansion.factor_count +
                                      (size_t)quadratic->other_count);
    size_t count = 0;
    bool gains = !is_whole;
    for (size_t first = 0, end = 0; first < expansion.entry_count; first = end) {
        struct squares squares;
        if (mpri_factor_block(e, &expansion, first, &end, sign, places, &squares)) {
            gains |= squares.size > 1 ||
                     !mpri_is_bounded(mpri_sure(e, expansion.factors[squares.factors[0]]));
            if (is_whole && !is_sum_of_squares(quadratic, sign))
                count += (size_t)append_diagonal(e, &expansion, &squares, sign, terms + count);
            count += (size_t)append_squares(e, &expansion, &squares, sign, terms + count);
            continue;
        }
        if (squares.size > 1 || !is_whole)
            return false; /* multiplied out, it would lose what the user's grouping shows */
        for (const struct entry *entry = expansion.entries + first; entry < expansion.entries + end;
             entry++)
            terms[count++] = mpri_affine(mpri_apply2(e, MPR_OP_PRODUCT,
                                                     mpri_value(e, expansion.factors[entry->i]),
                                                     mpri_value(e, expansion.factors[entry->j])),
                                         entry->value, 0);
    }
    for (int32_t i = 0; i < expansion.factor_count; i++)
        terms[count++] = mpri_affine(mpri_value(e, expansion.factors[i]), expansion.linear[i], 0);
    for (int32_t i = 0; i < quadratic->other_count; i++)
        terms[count++] = quadratic->others[i];
    if (gains)
        *result = mpri_affine(mpri_sum(e, count, terms), 1, expansion.constant);
    return gains;
}

static bool lower_to_squares(struct engine *e, struct call call, struct value *result) {
    mpr_direction direction = (mpr_direction)call.data[0];
    bool is_objective_root = e->origin.kind == MPR_ITEM_OBJECTIVE;
    if (direction == MPR_BOTH || e->request->tangent_point ||
        (is_objective_root ? takes_objective : mpri_takes_quadratic_rows)(e, true))
        return false;
    struct quadratic quadratic = mpri_split_quadratic(e, call.operands[0]);
    return quadratic.monomial_count > 0 && is_worth_recasting(e, &quadratic, sign_for(direction)) &&
           recast(e, &quadratic, sign_for(direction), true, result);
}

static bool has_cross_terms(const struct quadratic *quadratic) {
    return !is_sum_of_squares(quadratic, 1) && !is_sum_of_squares(quadratic, -1);
}

/* The operand as squares of one sign, if it has cross terms. In what may be a cone, it also pays to
 * complete the squares. Whatever this returns, it leaves alone from then on. */
static bool recast_operand(struct engine *e, struct value operand, bool may_be_cone,
                           struct value *result) {
    if (mpri_is_constant(operand) || !mpri_is(e, operand.node, MPR_OP_SUM) ||
        mpri_has(e, operand.node, IS_FLAT | IS_DISCRETE))
        return false;
    for (int sign = 1; sign >= -1; sign -= 2) {
        struct quadratic quadratic = mpri_split_quadratic(e, operand);
        bool is_crossed = has_cross_terms(&quadratic);
        if (quadratic.monomial_count == 0 ||
            (is_crossed ? !is_worth_recasting(e, &quadratic, sign)
                        : !may_be_cone || quadratic.other_count == 0))
            return false;
        if (!recast(e, &quadratic, sign, false, result))
            continue;
        quadratic = mpri_split_quadratic(e, *result);
        return !has_cross_terms(&quadratic) && (is_crossed || quadratic.other_count == 0);
    }
    return false;
}

static bool lower_inner_squares(struct engine *e, struct call call, struct value *result) {
    if (e->request->tangent_point ||
        !(mpri_seeks_convexity(e) || mpri_takes_quadratic_rows(e, true) ||
          mpri_target(e)->quadratic_cone))
        return false;
    bool may_be_cone = call.op == MPR_OP_SQRT || call.op == MPR_OP_POW || call.op == MPR_OP_DIVIDE;
    bool has_changed = false;
    for (int32_t i = 0; i < call.count; i++) {
        struct value recast_value;
        if (recast_operand(e, call.operands[i], may_be_cone && i == 0, &recast_value)) {
            call.operands[i] = recast_value;
            has_changed = true;
        }
    }
    if (has_changed)
        *result = mpri_apply(e, call);
    return has_changed;
}

const struct rule mpri_quadratic_rules[] = {
    {RULE("quadratic-squares", "range", MPR_BOTH,
          "a convex quadratic that the target does not take", "pow product", 1),
     .stage = NORMALIZING, .lower = lower_to_squares},
    {RULE("quadratic-inside", "sqrt pow divide exp ln log10 min max lt le ge gt between", MPR_BOTH,
          "an operand is a convex or concave quadratic with cross terms", "pow", 1),
     .stage = NORMALIZING, .lower = lower_inner_squares},
    {RULE("quadratic-native", "range", MPR_BOTH,
          "a quadratic constraint or objective that the target takes", "", 10),
     .is_valid = is_taken_whole, .apply = write_quadratic},
    {RULE("product-row", "product pow", MPR_BOTH,
          "a product or square of reals, for a target that takes its row", "", 145),
     .is_valid = is_monomial_for_a_row, .apply = write_monomial_row, .is_inexact = true},
    {.info = {0}},
};
