/* Several thresholds t[1] < t[2] < ... on one linear form f, each implied by a literal h[i]. Their
 * big-M rows know nothing of each other, so this mixing inequality is added:
 *
 *     f >= lower + the sum of (t[i] - t[i - 1]) h[i],   with t[0] = lower
 *
 * and likewise from above. Each literal also excludes the nearest one that holds f below its
 * threshold. Where the complement of h[i] does that, this is h[i] >= h[i + 1]. */
#include "strengthen/pass.h"

static int by_lower_end(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    return a->range.lo != b->range.lo ? THREE_WAY(a->range.lo, b->range.lo)
                                      : THREE_WAY(a->guard, b->guard);
}

/* The same as an effect on -f. */
static struct effect mirrored(struct effect effect) {
    return (struct effect){effect.form,
                           effect.guard,
                           mpri_interval_scale(effect.range, -1),
                           {effect.sides[1], effect.sides[0]},
                           effect.origin};
}

/* The effects that raise the lower end of sign * f, as effects on that, in rising order. */
static void list_steps(struct pass *p, const effect_list *effects, double sign,
                       effect_list *steps) {
    struct interval range = mpri_implications(p->s)->forms.items[effects->items->form].range;
    steps->count = 0;
    for (int32_t i = 0; i < effects->count; i++) {
        struct effect step = sign > 0 ? effects->items[i] : mirrored(effects->items[i]);
        if (step.range.lo > mpri_lower_end(range, sign))
            APPEND(p->e, *steps, step);
    }
    SORT(*steps, by_lower_end);
}

/* On a difference, as of two start times, and for two steps of a sum of integers, the row slows
 * the search by more than its bound gains. */
static bool mixing_pays(const struct implications *known, int32_t form, int32_t steps) {
    const struct form *own = &known->forms.items[form];
    return !mpri_is_difference(known, form) && steps > (own->is_integral && own->count > 1 ? 2 : 1);
}

static void write_mixing(struct pass *p, const effect_list *steps, double sign) {
    if (steps->count < 2)
        return;
    const struct effect *top = &steps->items[steps->count - 1];
    double lower = mpri_lower_end(mpri_implications(p->s)->forms.items[top->form].range, sign);
    if (mpri_are_exclusive(p->s, top[-1].guard, top->guard) ||
        (top->sides[0] != MPR_NONE && top->sides[0] == top[-1].sides[0]) ||
        !mpri_is_modest_beside(p, top->form, top->range.lo - lower))
        return;
    double reached = lower;
    int32_t taken = 0;
    for (const struct effect *step = steps->items; step <= top; step++) {
        if (step->range.lo - reached > CLEAR_STEP) {
            mpri_id_term(p, reached - step->range.lo, step->guard);
            reached = step->range.lo;
            taken++;
        }
    }
    mpri_form_term(p, sign, top->form);
    if (mixing_pays(mpri_implications(p->s), top->form, taken))
        mpri_add_inequality(p, top->origin, lower, HUGE_VAL);
    mpri_discard_draft(p->e);
}

/* The caps are steps on -f, so that the last is the lowest. */
static void write_order(struct pass *p, const effect_list *floors, const effect_list *caps) {
    int32_t nearest = caps->count;
    for (int32_t i = 0; i < floors->count; i++) {
        const struct effect *floor = &floors->items[i];
        const struct form *form = &mpri_implications(p->s)->forms.items[floor->form];
        while (nearest > 0 &&
               mpri_is_gap(p->s, form, -caps->items[nearest - 1].range.lo, floor->range.lo))
            nearest--;
        int32_t cap =
            nearest + (nearest < caps->count && caps->items[nearest].guard == (floor->guard ^ 1));
        if (cap == caps->count)
            continue;
        struct effect low = mirrored(caps->items[cap]);
        if (mpri_are_exclusive(p->s, low.guard, floor->guard) ||
            mpri_rows_exclude(form, &low, floor))
            continue;
        mpri_id_term(p, 1, low.guard);
        mpri_id_term(p, 1, floor->guard);
        mpri_add_inequality(p, floor->origin, -HUGE_VAL, 1);
    }
}

void mpri_order_thresholds(struct pass *p) {
    effect_list effects = {0};
    effect_list floors = {0};
    effect_list caps = {0};
    for (int32_t form = 0; form < mpri_implications(p->s)->forms.count; form++) {
        mpri_list_effects(p->s, form, &effects);
        if (effects.count < 2)
            continue;
        list_steps(p, &effects, 1, &floors);
        list_steps(p, &effects, -1, &caps);
        write_mixing(p, &floors, 1);
        write_mixing(p, &caps, -1);
        write_order(p, &floors, &caps);
    }
}
