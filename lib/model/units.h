/* A model restated in other units, and the way back to the user's. */
#ifndef MPRI_UNITS_H
#define MPRI_UNITS_H

#include "model/model.h"

/* The user's value is origin + scale * ours. The scale is positive. */
struct unit {
    double origin, scale;
};

#define SAME_UNIT ((struct unit){0, 1})

static inline bool mpri_is_same_unit(struct unit unit) {
    return unit.origin == 0 && unit.scale == 1;
}
static inline double mpri_from_unit(struct unit unit, double ours) {
    return unit.origin + unit.scale * ours;
}
static inline double mpri_to_unit(struct unit unit, double theirs) {
    return (theirs - unit.origin) / unit.scale;
}

/* The greatest power of two that is not above a positive number. Multiplying by one is exact. */
static inline double mpri_power_of_two(double number) {
    double power = mpri_clamp(number, (struct interval){0x1p-300, 0x1p300});
    uint64_t bits;
    memcpy(&bits, &power, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52; /* the exponent alone */
    memcpy(&power, &bits, sizeof power);
    return power;
}

struct units {
    struct unit *variables;    /* NULL if the model is well scaled as it is */
    double *constraint_scales; /* likewise; of those that are ranges */
    struct unit objective;
    double finest_term; /* the size of the objective's smallest term, in its new unit */
    /* The values that the bounds allow an objective that has an origin, in its new unit. */
    struct interval objective_range;
    /* Some strict comparison may hold by less than the check's tolerance in the user's units, since
     * its amounts are small or its origin is far. */
    bool has_fine_margins;
    bool widens_margins; /* beyond cvt:mip:eps, for large amounts */
    bool drops_residues; /* what cancellation has left of 0 in a side or a bound */
};

/* `own` has the variables, constraints and objectives of `user` at the same indices, and borrows
 * its names, options and suffixes. It is `user` itself if that is well scaled. Empty when zeroed.
 */
struct restatement {
    mpr_model *user, *own;
    struct units units;
};

static inline struct restatement mpri_same_units(mpr_model *model) {
    return (struct restatement){
        model, model, {.objective = SAME_UNIT, .finest_term = 1, .objective_range = INTERVAL_ALL}};
}

/* Also passes an error that `own` has recorded on to `user`. */
void mpri_restatement_free(struct restatement *restatement);

/* The unit of a variable of a model that may be a restatement's own. */
static inline struct unit mpri_variable_unit(const mpr_model *model, int32_t variable) {
    return model->variable_units ? model->variable_units[variable] : SAME_UNIT;
}

#endif
