/* A model and its solution for each test, and short ways to build and solve it. */
#ifndef TESTS_SOLVING_H
#define TESTS_SOLVING_H

#include "support/suite.h"

#include <mpreform/glpk.h>
#include <mpreform/mpreform.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

extern mpr_model *m;
extern mpr_solution *solution;

/* A suite with one case, whose tests each get a new model. */
Suite *model_suite(const char *name, TCase **tests);

mpr_expr k(double value);
mpr_expr real(const char *name, double lower, double upper);
mpr_expr integer(const char *name, double lower, double upper);

/* These fail the test on an error. The solver is that of solver_under_test. */
mpr_status solve(void);
mpr_size rewritten_size(void);

/* A number below `bound`, from a sequence that depends only on the seed. */
int draw(uint64_t *seed, int bound);

#define assert_optimum_within(expected, tolerance)                                                 \
    do {                                                                                           \
        mpr_status status_ = solve();                                                              \
        ck_assert_msg(status_ == MPR_OPTIMAL, "%s: %s", mpr_status_name(status_),                  \
                      mpr_solution_message(solution));                                             \
        ck_assert_double_eq_tol(mpr_solution_objective(solution), (expected),                      \
                                (tolerance)*fmax(1, fabs((double)(expected))));                    \
    } while (0)
#define assert_optimum(expected) assert_optimum_within(expected, 2e-6)
#define assert_mentions(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)), "no %s in: %s", (part), (text))

#endif
