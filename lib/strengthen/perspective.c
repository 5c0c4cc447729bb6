/* Perspective cuts (Frangioni and Gentile, 2006). Where a binary z at 0 holds x at x0, a convex
 * term is f(x0) there, which is above each tangent by some slack. So
 *
 *     r >= f(p) + f'(p) (x - p) + slack (1 - z)
 *
 * These rows describe the convex hull of the term with its switch. */
#include "strengthen/pass.h"

#include "rewrite/rules/shared.h"

static bool find_switch(struct structure *s, int32_t column, effect_list *effects,
                        struct effect *found) {
    int32_t form =
        column < s->column_count ? mpri_implications(s)->column_forms[column] - 1 : MPR_NONE;
    if (form == MPR_NONE)
        return false;
    mpri_list_effects(s, form, effects);
    for (int32_t i = 0; i < effects->count; i++) {
        *found = effects->items[i];
        found->range = mpri_intersect(found->range, mpri_bounds(s, column));
        if (mpri_is_point(found->range) && found->guard / 2 < s->column_count)
            return true;
    }
    return false;
}

static void lift_tangent(struct pass *p, const struct envelope *envelope, int32_t row,
                         literal_id is_off, double value_when_off) {
    struct row_side side = mpri_row_side(p->s->rows, 2 * row + 1);
    double least = -side.limit;
    double slack = -least;
    for (int32_t k = 0; k < side.length; k++) {
        mpri_column_term(p->e, side.values[k], side.columns[k]);
        slack = mpri_net(slack, side.values[k] * (side.columns[k] == envelope->columns[0]
                                                      ? value_when_off
                                                      : envelope->off_at));
    }
    mpri_id_term(p, -slack, is_off);
    if (side.origin.step < 0)
        p->e->origin.step = side.origin.step;
    if (!(slack > SOLVER_TOLERANCE && slack < HUGE_VAL))
        mpri_discard_draft(p->e);
    else if (mpri_add_inequality(p, side.origin, least, HUGE_VAL))
        mpri_retire_side(p, 2 * row + 1);
}

void mpri_add_perspectives(struct pass *p) {
    struct shortfall *shortfall = &p->e->program->shortfall;
    effect_list effects = {0};
    for (size_t i = 0; i < shortfall->envelopes.count; i++) {
        struct envelope *envelope = &shortfall->envelopes.items[i];
        struct effect off;
        if (envelope->kind != CURVE_ENVELOPE || !envelope->is_convex ||
            !find_switch(p->s, envelope->columns[1], &effects, &off))
            continue;
        double value = mpri_univariate_value(p->e->dag, &envelope->f, off.range.lo);
        if (isnan(value))
            continue;
        envelope->columns[2] = mpri_literal_of(off.guard).column;
        envelope->is_off_at_1 = !mpri_literal_of(off.guard).negated;
        envelope->off_at = off.range.lo;
        for (int32_t k = 0; k < envelope->tangent_count; k++)
            lift_tangent(p, envelope, envelope->first_tangent + k, off.guard, value);
    }
}
