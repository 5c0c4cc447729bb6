/* The suffixes under which AMPL text and .sol files know the sensitivity ranges. */
#ifndef MPRI_RANGE_SUFFIXES_H
#define MPRI_RANGE_SUFFIXES_H

#include <mpreform/solve.h>

struct range_suffix {
    char name[12];
    int32_t datum[2]; /* the mpr_datum for a variable and for a constraint, or MPR_NONE */
    int32_t end;      /* an mpr_range_end, or MPR_NONE for the datum itself */
};

enum { RANGE_SUFFIX_COUNT = 11 };
extern const struct range_suffix mpri_range_suffixes[RANGE_SUFFIX_COUNT];

/* NULL if the name is not among them. */
const struct range_suffix *mpri_range_suffix(const char *name);

static inline double mpri_range_suffix_value(const struct range_suffix *suffix,
                                             const mpr_solution *solution, mpr_item kind,
                                             int32_t item) {
    mpr_datum datum = (mpr_datum)suffix->datum[kind];
    return suffix->end == MPR_NONE
               ? mpr_solution_datum(solution, kind, item, datum)
               : mpr_solution_range(solution, kind, item, datum, (mpr_range_end)suffix->end);
}

#endif
