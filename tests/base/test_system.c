/* What each system's file must do, and what a build without threads or a loader must say. */
#include "base/system.h"
#include "support/folder.h"

#include <mpreform/backend.h>

#include <errno.h>

static void put(const char *path, enum file_use use, const char *text) {
    int file = mpri_file_open(path, use);
    ck_assert(file >= 0 && mpri_file_write(file, text, strlen(text)) && mpri_file_close(file));
}

/* On Windows this program's own code page is not UTF-8, as a host's need not be. */
START_TEST(files_are_binary_and_named_in_utf8) {
    static const char name[] = "gr\xc3\xb6\xc3\x9f"
                               "e \xe6\xa8\xa1\xf0\x9f\x93\x88";
    char text[16] = "", real[LONGEST_PATH];
    struct file_status status, other;
    put(name, OPEN_TO_CREATE, "a\r\n");
    ck_assert(mpri_file_open(name, OPEN_TO_CREATE) < 0 && errno == EEXIST);
    put(name, OPEN_TO_APPEND, "\x1a\n");
    put("b", OPEN_TO_APPEND, "old");
    ck_assert(mpri_path_status(name, &status) && mpri_path_status("b", &other));
    ck_assert(status.kind == FILE_KIND_REGULAR && status.size == 5 &&
              status.number != other.number);
    ck_assert(mpri_rename_file(name, "b") && !mpri_path_status(name, &other) && errno == ENOENT);

    int file = mpri_file_open("b", OPEN_TO_READ);
    ck_assert(mpri_file_status(file, &other) && other.number == status.number);
    ck_assert_int_eq(mpri_file_read(file, text, sizeof text), 5);
    ck_assert(mpri_file_read(file, text, sizeof text) == 0 && mpri_file_close(file));
    ck_assert_str_eq(text, "a\r\n\x1a\n");

    ck_assert(!mpri_real_folder("b", real) && errno == ENOTDIR);
    ck_assert(mpri_remove_file("b") && mpri_make_folder("b") && mpri_real_folder("b/../b/", real));
    ck_assert(mpri_path_is_absolute(real) && !strchr(real, '\\'));
    ck_assert_str_eq(real + mpri_path_folder_length(real), "b");
}
END_TEST

static void answer(void *data) {
    struct thread *thread = data;
    mpri_thread_lock(thread);
    thread->run = NULL;
    mpri_thread_notify(thread);
    mpri_thread_unlock(thread);
}

START_TEST(a_thread_runs_if_there_are_any) {
    struct thread thread = {.run = answer, .data = &thread};
    ck_assert(mpri_thread_start(&thread, 1 << 20) == mpri_has_threads());
    if (!mpri_has_threads())
        return;
    mpri_thread_lock(&thread);
    while (thread.run)
        mpri_thread_wait(&thread, HUGE_VAL);
    int waits = 0;
    for (double end = mpri_now() + 0.05; mpri_now() < end; waits++)
        mpri_thread_wait(&thread, 0.02);
    mpri_thread_unlock(&thread);
    mpri_thread_join(&thread);
    ck_assert_int_lt(waits, 10);
}
END_TEST

static mpr_model *small_model(void) {
    mpr_model *model = mpr_model_new();
    mpr_var(model, "x", MPR_INTEGER, 0, 9);
    mpr_var(model, "y", MPR_INTEGER, 0, 9);
    mpr_require(model, NULL, mpr_parse(model, "3 * x + 5 * y <= 19"));
    mpr_maximize(model, NULL, mpr_parse(model, "4 * x + 7 * y"));
    return model;
}

/* The first line of GLPK's own log comes while it is at work on the outer model. */
static void solve_another(void *user, mpr_log_level level, const char *line) {
    (void)level;
    char *outcome = user;
    if (outcome[0] || !strstr(line, "GLPK Simplex"))
        return;
    mpr_model *inner = small_model();
    mpr_solution *answered = NULL;
    mpr_code code = mpr_solve(inner, mpr_glpk(), &answered);
    (void)snprintf(outcome, LONGEST_PATH, "%s",
                   code == MPR_OK ? mpr_status_name(mpr_solution_status(answered))
                                  : mpr_error_text(inner));
    mpr_solution_free(answered);
    mpr_model_free(inner);
}

START_TEST(a_solve_within_a_solve_needs_threads) {
    char outcome[LONGEST_PATH] = "";
    mpr_model_free(m);
    m = small_model();
    mpr_option_set_number(m, "tech:outlev", 1);
    mpr_set_log(m, solve_another, outcome);
    assert_optimum(26);
    assert_mentions(outcome, mpri_has_threads() ? "optimal" : "has no threads");
}
END_TEST

START_TEST(a_failure_to_load_has_its_cause) {
    mpr_backend *backend;
    ck_assert_int_eq(mpr_backend_load(m, "highs", "./absent", &backend), MPR_ERROR_SOLVER);
    assert_mentions(mpr_error_text(m), mpri_has_loader() ? "./absent" : "has no loader");
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("system");
    TCase *tests = file_case(suite, "system");
    tcase_add_test(tests, files_are_binary_and_named_in_utf8);
    tcase_add_test(tests, a_thread_runs_if_there_are_any);
    tcase_add_test(tests, a_solve_within_a_solve_needs_threads);
    tcase_add_test(tests, a_failure_to_load_has_its_cause);
    return suite;
}
