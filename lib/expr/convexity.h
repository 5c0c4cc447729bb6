/* The convexity that composition, operator by operator, cannot show. */
#ifndef MPRI_CONVEXITY_H
#define MPRI_CONVEXITY_H

#include "expr/facts.h"

/* Adds to the curvatures of a survey. */
mpr_code mpri_find_convexity(struct survey *survey);

#endif
