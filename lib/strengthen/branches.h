/* The branches of a disjunction, with the rows and bounds that hold in each. */
#ifndef MPRI_BRANCHES_H
#define MPRI_BRANCHES_H

#include "strengthen/pass.h"

enum { MOST_BRANCHES = 16, MOST_COLUMNS = 24, MOST_FORMS = 48 };

struct disjunction {
    int32_t literal_count, branch_count; /* a branch beyond the literals is that none is true */
    literal_id literals[MOST_BRANCHES];
    struct origin origin;
    bool has_modes;
    const int32_t *ifs; /* see mpri_if_results */
    int32_t form_count, column_count;
    int32_t forms[MOST_FORMS], columns[MOST_COLUMNS];
    struct interval ranges[MOST_BRANCHES][MOST_FORMS], bounds[MOST_BRANCHES][MOST_COLUMNS];
    int32_t copies[MOST_BRANCHES][MOST_COLUMNS]; /* MPR_NONE where the branch fixes the column */
    double size;                                 /* an estimate of the terms that the hull takes */
};

static inline bool mpri_is_result(const struct disjunction *d, int32_t column) {
    return d->ifs && d->ifs[column] != 0;
}

/* The result of the outermost `if` among the columns of the form, or MPR_NONE. */
int32_t mpri_result_in(const struct structure *s, const struct disjunction *d, int32_t form);
/* Of one of the disjunction's columns, in its list. */
int32_t mpri_column_place(struct disjunction *d, int32_t column);

/* Whether the model has any row that a hull could be written for. It needs only `ifs`. */
bool mpri_may_have_branches(const struct structure *s, struct disjunction *d);
/* Fills in the forms, columns and ranges from the literals. False if the hull does not pay, or the
 * allowance does not cover it. */
bool mpri_find_branches(struct pass *p, struct disjunction *d);

#endif
