/* The option table, and a model's values for it. */
#ifndef MPRI_OPTIONS_H
#define MPRI_OPTIONS_H

#include "base/context.h"

#include <mpreform/options.h>

/* The options that the library reads by number. They come first among all. */
enum option {
    OPTION_EPS,
    OPTION_BIG_M,
    OPTION_SCALE,
    OPTION_PRESOLVE,
    OPTION_SUBSTITUTE,
    OPTION_LINEAR_IN_PLACE,
    OPTION_SOS,
    OPTION_PL_LINEARIZE,
    OPTION_QUADRATIC_OBJECTIVE,
    OPTION_QUADRATIC_ROWS,
    OPTION_CONES,
    OPTION_CONES_AS_QUADRATICS,
    OPTION_EXPONENTIAL_CONES,
    OPTION_APPROXIMATION_ERROR,
    OPTION_APPROXIMATION_DOMAIN,
    OPTION_PIECES,
    OPTION_PIECE_LENGTH,
    OPTION_PIECE_ERROR,
    OPTION_PIECE_RATIO,
    OPTION_NONLINEAR,
    OPTION_RULES_OFF,
    OPTION_RULES_PREFER,
    OPTION_ACCEPT_ALL,
    OPTION_ACCEPT_INDICATOR,
    OPTION_ACCEPT_SEMI,
    OPTION_ACCEPT_SOS1,
    OPTION_ACCEPT_SOS2,
    OPTION_ACCEPT_AND,
    OPTION_ACCEPT_OR,
    OPTION_ACCEPT_ABS,
    OPTION_ACCEPT_MIN,
    OPTION_ACCEPT_MAX,
    OPTION_ACCEPT_PIECEWISE,
    OPTION_ACCEPT_FUNCTION,
    OPTION_ACCEPT_CUMULATIVE,
    OPTION_FEASTOL,
    OPTION_FEASTOL_RELATIVE,
    OPTION_INTTOL,
    OPTION_GAP,
    OPTION_ABSOLUTE_GAP,
    OPTION_TIME_LIMIT,
    OPTION_OBJECTIVE,
    OPTION_MULTIPLE_OBJECTIVES,
    OPTION_WEIGHT_SENSE,
    OPTION_START,
    OPTION_RELAX,
    OPTION_IPOPT,
    OPTION_IIS,
    OPTION_FEASIBILITY_RELAXATION,
    OPTION_LOWER_PENALTY,
    OPTION_UPPER_PENALTY,
    OPTION_RIGHT_SIDE_PENALTY,
    OPTION_THREADS,
    OPTION_OUTLEV,
    OPTION_TRACE,
    OPTION_COUNT
};

/* The room for the rows of each table of "base/option_rows.h". */
enum {
    MOST_OUTPUT_OPTIONS = 48,
    MOST_TUNING_OPTIONS = 80,
    MOST_INERT_OPTIONS = 192,
    MOST_OPTIONS = OPTION_COUNT + MOST_OUTPUT_OPTIONS + MOST_TUNING_OPTIONS + MOST_INERT_OPTIONS
};

struct options {
    double number[MOST_OPTIONS]; /* NaN if unset */
    char *text[MOST_OPTIONS];    /* NULL if unset */
    /* A script sets its options again for each solve, but is told of each only once. */
    bool was_noted[MOST_OPTIONS];
    VEC(char *) parameter_names, parameter_values;
};

void mpri_options_init(struct options *options);
/* Into options that hold no text. False if memory runs out; they must be freed in either case. */
bool mpri_options_copy(const mpr_allocator *allocator, struct options *to,
                       const struct options *from);
void mpri_options_free(const mpr_allocator *allocator, struct options *options);

/* The option of that name or alias, or MPR_NONE. */
int32_t mpri_option_find(const char *name);
mpr_code mpri_option_set(struct context *context, struct options *options, const char *name,
                         const char *value);

#endif
