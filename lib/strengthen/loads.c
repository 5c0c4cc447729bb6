/* Flows x[j] that go in whole loads, x[j] <= c[j] n[k] above their lower bounds, and a row that
 * asks for the sum of a[j] x[j] >= d. A load may be a lorry, or a binary that opens a site. One
 * load gives the row at most C, the largest a[j] c[j], so
 *
 *     the sum of n[k] >= ceil(d / C).
 *
 * Terms of the other sign, such as what flows on, only add to the demand and are left out. */
#include "strengthen/pass.h"

#include "rewrite/rules/shared.h"

/* What one load of an integer gives the row at hand. */
struct share {
    int32_t side;  /* 1 + the row's side that this is for */
    double amount; /* flows under one bounding row share a load, and others each get their own */
    const struct variable_bound *bound;
};

/* d / C, or 0 if the side is not of the form above. */
static double loads_needed(const struct structure *s, const struct variable_bounds *bounds,
                           int32_t index, struct share *shares) {
    struct row_side side = mpri_row_side(s->rows, index);
    double demand = -side.limit;
    double capacity = 0;
    for (int32_t k = 0; k < side.length; k++) {
        int32_t column = side.columns[k];
        double coefficient = -side.sign * side.values[k];
        const struct variable_bound *bound = mpri_bound_on(bounds, column);
        demand -= coefficient * mpri_bounds(s, column).lo;
        if (coefficient < 0 || mpri_is_point(mpri_bounds(s, column)))
            continue;
        if (!bound)
            return 0;
        struct share *share = &shares[bound->integer];
        if (share->side != index + 1)
            *share = (struct share){index + 1, 0, bound};
        if (bound->origin != share->bound->origin || bound->direction != share->bound->direction)
            return 0;
        share->amount = bound->side == share->bound->side
                            ? mpri_max(share->amount, coefficient * bound->factor)
                            : share->amount + coefficient * bound->factor;
        share->bound = bound;
        capacity = mpri_max(capacity, share->amount);
    }
    demand -= SOLVER_TOLERANCE; /* which a solver would leave unmet */
    return demand > 0 && capacity > 0 ? demand / capacity : 0;
}

void mpri_round_demands(struct pass *p) {
    struct structure *s = p->s;
    const struct variable_bounds *bounds = mpri_variable_bounds_of(s);
    int32_t integers = 0;
    for (int32_t i = 0; i < bounds->all.count; i++)
        integers =
            bounds->all.items[i].integer < integers ? integers : bounds->all.items[i].integer + 1;
    struct share *shares = SCRATCH_ZEROED(p->e, struct share, integers);
    for (int32_t index = MPR_NONE; integers > 0 && mpri_next_users_side(s, &index);) {
        struct row_side side = mpri_row_side(s->rows, index);
        double needed = loads_needed(s, bounds, index, shares);
        if (!mpri_is_well_between_integers(needed))
            continue;
        for (int32_t k = 0; k < side.length; k++) {
            const struct variable_bound *bound = mpri_bound_on(bounds, side.columns[k]);
            if (!bound || shares[bound->integer].side != index + 1)
                continue;
            bound = shares[bound->integer].bound;
            shares[bound->integer].side = 0;
            mpri_column_term(p->e, bound->direction, bound->integer);
            mpri_constant_term(p->e, -bound->direction * bound->origin);
        }
        mpri_add_inequality(p, side.origin, ceil(needed), HUGE_VAL);
    }
}
