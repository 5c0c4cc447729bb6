/* The callback for each incumbent. */
#include "support/solver.h"
#include "support/solving.h"

#include <pthread.h>

enum { MOST_ITEMS = 50 };

struct watch {
    pthread_t caller;
    int calls, cancels_at;
    double objective, point[MOST_ITEMS];
};

/* Points are easy to find, and with 7 rows no solver here can finish. */
static void split_market(int rows, int items, double unit) {
    uint64_t seed = 1;
    mpr_expr takes[MOST_ITEMS];
    double weights[MOST_ITEMS];
    mpr_expr misses = k(0);
    for (int j = 0; j < items; j++)
        takes[j] = integer(NULL, 0, 1);
    for (int i = 0; i < rows; i++) {
        double total = 0;
        for (int j = 0; j < items; j++)
            total += weights[j] = draw(&seed, 100);
        misses =
            mpr_add(m, misses, mpr_abs(m, mpr_sum(m, items, takes, weights, -floor(total / 2))));
    }
    mpr_minimize(m, NULL, mpr_mul(m, k(unit), misses));
}

static int on_incumbent(void *user, mpr_solution *incumbent) {
    struct watch *watch = user;
    double objective = mpr_solution_objective(incumbent);
    ck_assert(pthread_equal(pthread_self(), watch->caller));
    ck_assert_int_eq(mpr_solution_status(incumbent), MPR_FEASIBLE);
    ck_assert(watch->calls == 0 || objective < watch->objective);
    ck_assert(!(mpr_solution_bound(incumbent) > objective));
    ck_assert(objective == mpr_solution_value(incumbent, mpr_objective_body(m, 0)));
    watch->objective = objective;
    memcpy(watch->point, mpr_solution_point(incumbent), (size_t)mpr_var_count(m) * sizeof(double));
    return ++watch->calls == watch->cancels_at;
}

static void assert_last_is_returned(const struct watch *watch) {
    ck_assert(watch->objective == mpr_solution_objective(solution));
    ck_assert_mem_eq(watch->point, mpr_solution_point(solution),
                     (size_t)mpr_var_count(m) * sizeof(double));
}

START_TEST(incumbents_come_during_the_search_and_may_cancel_it) {
    struct watch watch = {.caller = pthread_self(), .cancels_at = 2};
    split_market(7, MOST_ITEMS, _i ? 1e-9 : 1);
    mpr_set_incumbent_callback(m, on_incumbent, &watch);
    ck_assert_int_eq(solve(), MPR_FEASIBLE);
    ck_assert_int_eq(mpr_solution_stop(solution), MPR_STOP_CANCELLED);
    ck_assert_int_eq(watch.calls, 2);
    assert_last_is_returned(&watch);
}
END_TEST

START_TEST(the_last_incumbent_is_the_optimum) {
    struct watch watch = {.caller = pthread_self()};
    split_market(3, 10, 1);
    ck_assert_int_eq(solve(), MPR_OPTIMAL);
    double optimum = mpr_solution_objective(solution);
    mpr_set_incumbent_callback(m, on_incumbent, &watch);
    assert_optimum(optimum);
    assert_last_is_returned(&watch);
}
END_TEST

START_TEST(the_infeasible_set_shows_no_incumbent) {
    struct watch watch = {.caller = pthread_self()};
    real("x", 0, 9);
    mpr_require(m, NULL, mpr_parse(m, "x <= 1"));
    mpr_require(m, NULL, mpr_parse(m, "x >= 2"));
    mpr_option_set(m, "alg:iisfind", "1");
    mpr_set_incumbent_callback(m, on_incumbent, &watch);
    ck_assert_int_eq(solve(), MPR_INFEASIBLE);
    ck_assert_int_eq(watch.calls, 0);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("incumbents", &tests);
    /* The interface of Cbc shows no point before the end. */
    if (strcmp(solver_under_test()->emitter->name, "cbc") != 0)
        tcase_add_loop_test(tests, incumbents_come_during_the_search_and_may_cancel_it, 0, 2);
    tcase_add_test(tests, the_last_incumbent_is_the_optimum);
    tcase_add_test(tests, the_infeasible_set_shows_no_incumbent);
    return suite;
}
