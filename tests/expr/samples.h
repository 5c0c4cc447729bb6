/* Seeded random operators, boxes, points and expressions over the test's model. */
#ifndef TESTS_TOOLKIT_SAMPLES_H
#define TESTS_TOOLKIT_SAMPLES_H

#include "support/solving.h"

/* Operators are numbered from 0: the library's, then a host's with all callbacks and one with none.
 */
enum { BUILTIN_OPS = MPR_OP_SOS2 + 1, ALL_OPS = BUILTIN_OPS + 2, FIRST_COMPOUND = MPR_OP_SUM };
enum { MOST_OPERANDS = 4, VAR_COUNT = 4 };

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if ((call) != MPR_OK)                                                                      \
            ck_abort_msg("%s", mpr_error_text(m));                                                 \
    } while (0)
/* As ck_assert_msg, which is too slow for millions of checks since it reports each pass. */
#define expect(condition, ...)                                                                     \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

void start_sampling(int seed);
int pick(int bound);
double uniform(double lower, double upper);
/* Mostly small integers and halves, where operators have their special cases. */
double any_number(void);
/* Fills two ends, which may be equal, or infinite if `bounded` is false. */
void any_range(double *range, bool bounded);
double point_in(const double *range);

/* A node of the operator with random data, whose operands are the first few of those given. */
mpr_expr any_node(int op, const mpr_expr *operands);
/* Adds VAR_COUNT variables of mixed types and bounds, and a point can then be drawn for them. */
void add_any_vars(mpr_expr *vars);
void any_point(double *point);
/* A DAG of about `size` nodes, whose root has that operator. The others are algebraic, or any. */
mpr_expr any_expression(int op, int size, bool algebraic);

/* One operator on independent variables, which range over the box. */
struct specimen {
    mpr_expr node;
    int count;
    double box[2 * MOST_OPERANDS];
};
struct specimen any_specimen(int op, bool bounded);
void point_of(const struct specimen *specimen, double *point);
/* The node, the box and the point, for a failure's message. */
const char *describe(const struct specimen *specimen, const double *point);

double value_of(mpr_expr expr, const double *point);
/* Lasts until the next call but one. */
const char *dump_of(mpr_expr expr);
/* Whether every node under the expression is of moderate size, or undefined, at the point. */
bool is_moderate(mpr_expr expr, const double *point);
bool is_near(double a, double b, double tolerance);

#define DIFFERENCE_STEP 1e-5
/* The central difference, or NaN if the two one-sided ones disagree. */
double difference(double before, double here, double after);
/* Whether differences at the point can be taken for the expression's derivatives. */
bool suits_differences(mpr_expr expr, const double *x);

void add_operator_tests(TCase *tests);
void add_estimator_tests(TCase *tests);
void add_analysis_tests(TCase *tests);
void add_derivative_tests(TCase *tests);
void add_matrix_tests(TCase *tests);
void add_host_hook_tests(TCase *tests);
void add_scip_text_tests(TCase *tests);
void add_simplify_tests(TCase *tests);
void add_structure_tests(TCase *tests);
void add_robustness_tests(TCase *tests);

#endif
