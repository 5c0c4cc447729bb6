#include "solvers/glpk/attempt.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void mpri_glpk_fail(struct attempt *attempt, const char *cause) {
    struct glpk_instance *instance = attempt->instance;
    int length = (int)fmin((double)strcspn(cause, "\n"), 200);
    snprintf(instance->message, sizeof instance->message, "GLPK failed: %.*s", length, cause);
    attempt->instance->outcome = MPR_OUTCOME_FAILED;
}

void mpri_glpk_keep_point(struct attempt *attempt, double (*value)(glp_prob *, int)) {
    for (int j = 0; j < attempt->program->column_count; j++)
        attempt->instance->point[j] = attempt->units[j] * value(attempt->problem, j + 1);
    mpri_glpk_accept_point(attempt->instance);
}

int mpri_glpk_milliseconds_left(const struct attempt *attempt) {
    return (int)fmin(ceil(1000 * mpri_worker_seconds_left(&attempt->instance->worker)), INT_MAX);
}

void mpri_glpk_claim_infeasible(struct attempt *attempt) {
    if (attempt->instance->has_point)
        mpri_glpk_fail(attempt, "it calls the program infeasible, though a point is known");
    else
        attempt->instance->outcome = MPR_OUTCOME_INFEASIBLE;
}
