/* Runs suites that are written for Check where its library is not at hand. It has the functions
 * that check.h's macros and support/main.c call. All tests share one process, and CK_RUN_CASE is
 * the only variable that it reads. */
#include <check.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct test {
    const TTest *definition;
    int first, end;
    struct test *next;
};

enum { MOST_FIXTURES = 4 };

struct TCase {
    const char *name;
    SFun set_up[MOST_FIXTURES], tear_down[MOST_FIXTURES];
    int fixtures;
    struct test *tests, **last;
    TCase *next;
};

struct Suite {
    TCase *cases, **last;
};

struct SRunner {
    Suite *suite;
    int run, failed;
};

static jmp_buf on_failure;

static void *zeroed(size_t bytes) {
    void *block = calloc(1, bytes);
    if (!block)
        abort();
    return block;
}

Suite *suite_create(const char *name) {
    (void)name;
    Suite *suite = zeroed(sizeof *suite);
    suite->last = &suite->cases;
    return suite;
}

TCase *tcase_create(const char *name) {
    TCase *tc = zeroed(sizeof *tc);
    *tc = (TCase){.name = name, .last = &tc->tests};
    return tc;
}

void suite_add_tcase(Suite *s, TCase *tc) {
    *s->last = tc;
    s->last = &tc->next;
}

void tcase_add_checked_fixture(TCase *tc, SFun setup, SFun teardown) {
    if (tc->fixtures == MOST_FIXTURES)
        abort();
    tc->set_up[tc->fixtures] = setup;
    tc->tear_down[tc->fixtures++] = teardown;
}

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void _tcase_add_test(TCase *tc, const TTest *ttest, int _signal, int allowed_exit_value, int start,
                     int end) {
    (void)_signal, (void)allowed_exit_value;
    struct test *test = *tc->last = zeroed(sizeof *test);
    *test = (struct test){ttest, start, end, NULL};
    tc->last = &test->next;
}

void _mark_point(const char *file, int line) { (void)file, (void)line; }

void _ck_assert_failed(const char *file, int line, const char *expr, const char *msg, ...) {
    va_list arguments;
    va_start(arguments, msg);
    printf("%s:%d: %s: ", file, line, expr);
    if (msg)
        vprintf(msg, arguments);
    va_end(arguments);
    longjmp(on_failure, 1);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static int passes(const TCase *tc, const TTest *test, int index) {
    if (setjmp(on_failure) != 0) {
        printf("\n    in %s, number %d\n", test->name, index);
        (void)fflush(stdout);
        return 0;
    }
    for (int i = 0; i < tc->fixtures; i++)
        if (tc->set_up[i])
            tc->set_up[i]();
    test->fn(index);
    for (int i = tc->fixtures; i-- > 0;)
        if (tc->tear_down[i])
            tc->tear_down[i]();
    return 1;
}

SRunner *srunner_create(Suite *s) {
    SRunner *sr = zeroed(sizeof *sr);
    sr->suite = s;
    return sr;
}

void srunner_run_all(SRunner *sr, enum print_output print_mode) {
    (void)print_mode;
    const char *chosen = getenv("CK_RUN_CASE");
    for (const TCase *tc = sr->suite->cases; tc; tc = tc->next) {
        if (chosen && strcmp(chosen, tc->name) != 0)
            continue;
        for (const struct test *test = tc->tests; test; test = test->next)
            for (int i = test->first; i < test->end; i++, sr->run++)
                sr->failed += !passes(tc, test->definition, i);
    }
    printf("Checks: %d, Failures: %d\n", sr->run, sr->failed);
}

int srunner_ntests_failed(SRunner *sr) { return sr->failed; }

int srunner_ntests_run(SRunner *sr) { return sr->run; }

void srunner_free(SRunner *sr) { free(sr); }
