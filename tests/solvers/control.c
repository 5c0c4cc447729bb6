/* Limits, cancelling, hints, parameters, logs and memory: what a host controls. */
#include "base/system.h"
#include "direct.h"

#include <glpk.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A market split with slacks: points are easy to find, and no solver here can finish it. */
static struct dense market_split(int rows, int items) {
    struct dense p = {0};
    for (int j = 0; j < items + 2 * rows; j++)
        add_column(&p, j < items ? MPR_INTEGER : MPR_CONTINUOUS, 0, j < items ? 1 : 1e4,
                   j >= items);
    uint32_t state = 1;
    for (int i = 0; i < rows; i++) {
        double row[MOST_COLUMNS] = {0}, sum = 0;
        for (int j = 0; j < items; j++) {
            state = state * 1664525U + 1013904223U;
            sum += row[j] = (state >> 16) % 100;
        }
        row[items + 2 * i] = 1;
        row[items + 2 * i + 1] = -1;
        add_row(&p, floor(sum / 2), row, floor(sum / 2));
    }
    return p;
}

static struct dense endless(void) { return market_split(7, 50); }
static struct dense easy(void) { return market_split(2, 8); }

static pthread_t caller;
static int foreign_calls;

static void note_thread(void) { foreign_calls += !pthread_equal(pthread_self(), caller); }

static mpr_model *watched(mpr_model *model) {
    caller = pthread_self();
    foreign_calls = 0;
    return model;
}

START_TEST(the_time_limit_ends_the_search) {
    mpr_model *model = mpr_model_new();
    mpr_option_set(model, "lim:time", "0.3");
    struct dense p = endless();
    struct answer answer = solve_in(model, &p);
    ck_assert_int_eq(answer.outcome, MPR_OUTCOME_STOPPED);
    ck_assert(!(answer.bound > 1e-6));
    mpr_model_free(model);
}
END_TEST

static int cancel_at_a_point(void *user, const mpr_progress *progress) {
    note_thread();
    *(double *)user = progress->objective;
    return !isnan(progress->objective);
}

static int cancel_at_third_report(void *reports, const mpr_progress *progress) {
    (void)progress;
    return ++*(int *)reports >= 3;
}

START_TEST(cancelling_ends_a_search_that_has_shown_no_point) {
    mpr_model *model = mpr_model_new();
    int reports = 0;
    mpr_set_progress(model, cancel_at_third_report, &reports);
    struct dense p = endless();
    struct answer answer = solve_in(model, &p);
    ck_assert_int_eq(answer.outcome, MPR_OUTCOME_STOPPED);
    ck_assert(!(answer.bound > 1e-6));
    mpr_model_free(model);
}
END_TEST

START_TEST(cancelling_returns_the_best_point) {
    mpr_model *model = watched(mpr_model_new());
    double seen = NAN;
    mpr_set_progress(model, cancel_at_a_point, &seen);
    struct dense p = endless();
    struct answer answer = solve_in(model, &p);
    ck_assert_int_eq(answer.outcome, MPR_OUTCOME_STOPPED);
    ck_assert(answer.has_point);
    ck_assert_double_le(answer.objective, seen + 1e-6);
    ck_assert_int_eq(foreign_calls, 0);
    mpr_model_free(model);
}
END_TEST

/* The start is a planted solution, which meets the bound of 0 at once. */
START_TEST(a_start_is_used) {
    struct dense p = endless();
    double start[MOST_COLUMNS] = {0};
    for (int i = 0; i < p.rows; i++) {
        double sum = 0;
        for (int j = 0; j < 50; j++)
            sum += p.values[i][j] * (start[j] = j * j % 7 < 2);
        p.row_lower[i] = p.row_upper[i] = sum;
    }
    p.start = start;
    assert_optimum(&p, 0);
}
END_TEST

START_TEST(bad_hints_change_no_answer) {
    struct dense p = easy();
    double optimum = solve_directly(&p).objective;
    ck_assert_double_gt(optimum, 0);
    const double infeasible[MOST_COLUMNS] = {0}, priorities[MOST_COLUMNS] = {1, 1e30, 5, -2, 5};
    p.start = infeasible;
    p.priorities = priorities;
    assert_optimum(&p, optimum);
}
END_TEST

static const char *limit_name(void) {
    if (solver_is("glpk"))
        return "solver:it_lim";
    if (solver_is("cbc"))
        return "solver:maxNodes";
    return solver_is("highs") ? "solver:mip_max_nodes" : "solver:limits/nodes";
}

START_TEST(parameters_reach_the_solver) {
    mpr_model *model = mpr_model_new();
    struct dense p = endless();
    mpr_option_set(model, limit_name(), "1");
    ck_assert_int_eq(solve_in(model, &p).outcome, MPR_OUTCOME_STOPPED);
    mpr_option_set(model, limit_name(), "many");
    ck_assert_int_eq(solve_in(model, &p).code, MPR_ERROR_OPTION);
    ck_assert_ptr_nonnull(strstr(mpr_error_text(model), "'many'"));
    mpr_option_set(model, limit_name(), NULL);
    mpr_option_set(model, "solver:warp", "1");
    ck_assert_int_eq(solve_in(model, &p).code, MPR_ERROR_OPTION);
    ck_assert_ptr_nonnull(strstr(mpr_error_text(model), "'warp'"));
    mpr_model_free(model);
}
END_TEST

static void count_line(void *user, mpr_log_level level, const char *line) {
    (void)level;
    note_thread();
    *(int *)user += strchr(line, '\n') ? -1000 : 1;
}

START_TEST(the_log_goes_only_to_the_callback) {
    FILE *capture = tmpfile();
    fflush(NULL);
    int out = dup(STDOUT_FILENO), err = dup(STDERR_FILENO), lines = 0;
    dup2(fileno(capture), STDOUT_FILENO);
    dup2(fileno(capture), STDERR_FILENO);
    mpr_model *model = watched(mpr_model_new());
    mpr_set_log(model, count_line, &lines);
    mpr_option_set_number(model, "tech:outlev", _i);
    static const char *const tuning[][2] = {{"lim:nodes", "1e6"}, {"lim:sol", "999"},
                                            {"seed", "0"},        {"presolve", "off"},
                                            {"feastol", "1e-8"},  {"dualfeastol", "1e-8"}};
    for (size_t k = 0; solver_is("cbc") && k < sizeof tuning / sizeof *tuning; k++)
        mpr_option_set(model, tuning[k][0], tuning[k][1]); /* it would print of any that it lacks */
    struct dense p = easy();
    struct answer answer = solve_in(model, &p);
    mpr_model_free(model);
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    ck_assert_int_eq(answer.outcome, MPR_OUTCOME_OPTIMAL);
    ck_assert_int_eq(lseek(fileno(capture), 0, SEEK_END), 0);
    ck_assert(_i == 0 ? lines == 0
                      : lines > (solver_is("cbc") ? 0 : 10)); /* that gives a summary */
    ck_assert_int_eq(foreign_calls, 0);
    fclose(capture);
}
END_TEST

struct budget {
    int allowed, live;
};

static void *resize(void *user, void *block, size_t bytes) {
    struct budget *budget = user;
    note_thread();
    if (budget->allowed-- <= 0)
        return NULL;
    budget->live += !block;
    return realloc(block, bytes);
}

static void release(void *user, void *block) {
    note_thread();
    ((struct budget *)user)->live--;
    free(block);
}

START_TEST(every_allocation_may_fail) {
    struct dense p = easy();
    double optimum = solve_directly(&p).objective;
    struct answer answer = {.code = MPR_ERROR_MEMORY};
    for (int allowed = 0; answer.code == MPR_ERROR_MEMORY; allowed++) {
        struct budget budget = {allowed, 0};
        watched(NULL);
        mpr_model *model =
            mpr_model_new_with(&(mpr_allocator){sizeof(mpr_allocator), resize, release, &budget});
        if (model)
            answer = solve_in(model, &p);
        mpr_model_free(model);
        ck_assert_int_eq(budget.live, 0);
        ck_assert_int_eq(foreign_calls, 0);
    }
    ck_assert_int_eq(answer.code, MPR_OK);
    ck_assert_double_eq_tol(answer.objective, optimum, 1e-6);
}
END_TEST

static void note_abort(void *user, mpr_log_level level, const char *line) {
    (void)level;
    *(bool *)user |= strstr(line, "Error detected") != NULL;
}

/* GLPK's scaling overflows on this row, and aborts. */
START_TEST(an_abort_is_a_failed_run_and_spares_the_host) {
    glp_prob *own = glp_create_prob();
    glp_add_cols(own, 3);
    struct dense p = {0};
    add_column(&p, MPR_CONTINUOUS, 1, 2, 1);
    add_row(&p, 0, (double[]){1e200}, HUGE_VAL);
    bool aborted = false;
    mpr_model *model = mpr_model_new();
    mpr_set_log(model, note_abort, &aborted);
    mpr_option_set(model, "tech:outlev", "1");
    struct answer answer = solve_in(model, &p);
    mpr_model_free(model);
    ck_assert(aborted);
    ck_assert_int_eq(answer.outcome, MPR_OUTCOME_FAILED);
    ck_assert_double_eq(solve_judged(&p).objective, 1);
    ck_assert_int_eq(glp_get_num_cols(own), 3);
    glp_delete_prob(own);
    glp_free_env();
}
END_TEST

START_TEST(loading_says_what_is_wrong) {
    const char *name = solver->emitter->name;
    mpr_model *model = mpr_model_new();
    mpr_backend *backend = NULL;
    ck_assert_int_eq(mpr_backend_load(NULL, name, NULL, &backend), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_backend_load(model, NULL, NULL, &backend), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_backend_load(model, name, NULL, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_backend_load(model, "abacus", NULL, &backend), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_backend_load(model, name, "./absent.so", &backend), MPR_ERROR_SOLVER);
    ck_assert_ptr_nonnull(strstr(mpr_error_text(model), "absent.so"));
    ck_assert_ptr_nonnull(
        strstr(mpr_error_text(model), solver_is("cbc") ? "apt install" : "pip install"));
    ck_assert_int_eq(mpr_backend_load(model, name, "libm.so.6", &backend), MPR_ERROR_SOLVER);
    ck_assert_ptr_nonnull(strstr(mpr_error_text(model), "lacks"));
    ck_assert_ptr_null(backend);
    ck_assert_ptr_null(mpr_backend_solver(NULL));
    ck_assert_ptr_null(mpr_backend_version(NULL));
    ck_assert_ptr_null(mpr_backend_path(NULL));
    ck_assert_ptr_null(mpr_backend_target(NULL));
    ck_assert_ptr_null(mpr_backend_name_at(-1));

    ck_assert_int_eq(mpr_backend_load(model, name, NULL, &backend), MPR_OK);
    mpr_model_free(model);
    ck_assert_ptr_eq(mpr_backend_solver(backend)->emitter, mpr_backend_target(name));
    ck_assert_ptr_nonnull(strstr(mpr_backend_path(backend), name + 1));
    ck_assert_int_gt(strtol(mpr_backend_version(backend), NULL, 10), 0);
    mpr_backend_free(backend);
}
END_TEST

/* The optimum is 1, since the weights are even and the target is odd. */
static void *solve_again_and_again(void *failures) {
    for (int round = 0; round < 15; round++) {
        mpr_model *model = mpr_model_new();
        mpr_var(model, "a", MPR_INTEGER, 0, 9);
        mpr_var(model, "b", MPR_INTEGER, 0, 9);
        mpr_var(model, "c", MPR_INTEGER, 0, 9);
        mpr_minimize(model, NULL, mpr_parse(model, "abs(6*a + 10*b + 14*c - 61)"));
        mpr_solution *found;
        *(int *)failures += mpr_solve(model, solver, &found) != MPR_OK ||
                            mpr_solution_status(found) != MPR_OPTIMAL ||
                            fabs(mpr_solution_objective(found) - 1) > 1e-6;
        mpr_solution_free(found);
        mpr_model_free(model);
    }
    return NULL;
}

START_TEST(threads_solve_side_by_side) {
    enum { THREADS = 3 };
    pthread_t threads[THREADS];
    int failures[THREADS] = {0};
    for (int i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, solve_again_and_again, &failures[i]), 0);
    for (int i = 0; i < THREADS; i++)
        ck_assert(pthread_join(threads[i], NULL) == 0 && failures[i] == 0);
}
END_TEST

static void ignore_signal(int number) { (void)number; }

START_TEST(the_hosts_signal_handler_stays) {
    struct dense p = easy();
    ck_assert(signal(SIGINT, ignore_signal) != SIG_ERR);
    ck_assert_int_eq(solve_directly(&p).outcome, MPR_OUTCOME_OPTIMAL);
    ck_assert(signal(SIGINT, SIG_DFL) == ignore_signal);
}
END_TEST

void add_control_tests(Suite *suite) {
    TCase *tests = tcase_create("control");
    tcase_add_test(tests, the_time_limit_ends_the_search);
    tcase_add_test(tests, cancelling_ends_a_search_that_has_shown_no_point);
    if (!solver_is("cbc")) /* whose interface shows no point before the end */
        tcase_add_test(tests, cancelling_returns_the_best_point);
    if (mpri_has_threads())
        tcase_add_test(tests, threads_solve_side_by_side);
    tcase_add_test(tests, the_hosts_signal_handler_stays);
    tcase_add_test(tests, a_start_is_used);
    tcase_add_test(tests, bad_hints_change_no_answer);
    tcase_add_test(tests, parameters_reach_the_solver);
    if (close(dup(STDOUT_FILENO)) == 0) /* which Emscripten cannot */
        tcase_add_loop_test(tests, the_log_goes_only_to_the_callback, 0, 2);
    tcase_add_test(tests, every_allocation_may_fail);
    if (!solver_is("glpk"))
        tcase_add_test(tests, loading_says_what_is_wrong);
    else if (mpri_has_threads())
        tcase_add_test(tests, an_abort_is_a_failed_run_and_spares_the_host);
    suite_add_tcase(suite, tests);
}
