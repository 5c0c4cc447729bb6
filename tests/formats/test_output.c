/* The calls that write programs and .sol files. That other programs read what they write is tested
 * in test_written_files.py. */
#include "formats/files.h"
#include "formats/sample.h"

static mpr_code write_every_format(mpr_model *model) {
    mpr_code code = MPR_OK;
    build_sample(model);
    for (int format = 0; format < FORMATS && code == MPR_OK; format++) {
        code = write_sample(model, (mpr_format)format, "out");
        ck_assert_int_eq(remove("out") == 0, code == MPR_OK);
        ck_assert_int_eq(files_in_folder(), 0);
    }
    return code;
}

START_TEST(writing_survives_any_failed_allocation) { sweep_allocations(write_every_format); }
END_TEST

START_TEST(a_target_is_what_both_take) {
    mpr_emitter all = {.size = sizeof all};
    mpr_emitter both = {.size = sizeof both};
    ck_assert_int_eq(mpr_format_target(MPR_FORMAT_LP, NULL, &all), MPR_OK);
    ck_assert(all.indicators && all.sos2 && all.quadratic_row && !all.quadratic_cone && !all.max);
    ck_assert(all.abilities & MPR_TAKES_SEMI);
    mpr_format_target(MPR_FORMAT_NL, &all, &both);
    ck_assert(both.quadratic_row && !both.indicators && !(both.abilities & MPR_TAKES_SEMI));
    mpr_format_target(MPR_FORMAT_MPS, mpr_glpk()->emitter, &both);
    ck_assert(both.rows && !both.quadratic_row && !both.sos1 && both.abilities == 0);
    ck_assert_double_eq(both.eps, mpr_glpk()->emitter->eps);
}
END_TEST

START_TEST(a_format_refuses_what_it_cannot_hold) {
    mpr_emitter target = {.size = sizeof target};
    mpr_program *program;
    const mpr_expr items[] = {real("x", -HUGE_VAL, HUGE_VAL), real("y", -HUGE_VAL, HUGE_VAL)};
    mpr_require(m, "one", mpr_sos1(m, 2, items));
    mpr_format_target(MPR_FORMAT_LP, NULL, &target);
    ck_assert_msg(mpr_reformulate(m, &target, &program) == MPR_OK, "%s", mpr_error_text(m));
    ck_assert_int_ne(mpr_write_program(program, MPR_FORMAT_CBF, "out"), MPR_OK);
    ck_assert_int_eq(files_in_folder(), 0);
    ck_assert_int_eq(mpr_write_program(program, MPR_FORMAT_LP, "out"), MPR_OK);
    mpr_program_free(program);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
    mpr_nl_header header = {.size = sizeof header, .variables = 3};
    build_sample(m);
    ck_assert_int_eq(mpr_format_of("a.b.MPS"), MPR_FORMAT_MPS);
    ck_assert_int_eq(mpr_format_of("a.lp/b"), MPR_NONE);
    ck_assert_int_eq(mpr_format_of(NULL), MPR_NONE);
    ck_assert_int_eq(mpr_format_target(MPR_FORMAT_LP, NULL, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_format_target(MPR_FORMAT_LP, NULL, &(mpr_emitter){0}), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_write_program(NULL, MPR_FORMAT_LP, "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(write_sample(m, MPR_FORMAT_LP, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(write_sample(m, (mpr_format)FORMATS, "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(write_sample(m, MPR_FORMAT_LP, "no/folder"), MPR_ERROR_FILE);
    ck_assert_int_eq(mpr_write_nl(NULL, "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_write_nl(m, NULL), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_write_sol(NULL, &header, NULL, "", "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_write_sol(m, NULL, NULL, "", "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(mpr_write_sol(m, &header, NULL, "", "out"), MPR_ERROR_ARGUMENT);
    ck_assert_int_eq(files_in_folder(), 0);
    assert_optimum(14);
}
END_TEST

START_TEST(a_sol_file_repeats_the_header) {
    static const struct {
        mpr_nl_header header;
        const char *rest;
    } cases[] = {
        {{sizeof(mpr_nl_header), 2, 1, 3, {1, 1, 0}, 0}, "Options\n3\n1\n1\n0\n1\n0\n2\n2\n"},
        {{sizeof(mpr_nl_header), 2, 1, 2, {0, 3}, 0.5}, "Options\n4\n0\n3\n1\n0\n2\n2\n0.5\n"},
        {{sizeof(mpr_nl_header), 2, 1, 0, {0}, 0}, "0\n"}};
    char expected[256];
    build_sample(m);
    assert_optimum(14);
    ck_assert_int_eq(mpr_write_sol(m, &cases[_i].header, solution, "a\n\nOptions\n", "out"),
                     MPR_OK);
    (void)snprintf(expected, sizeof expected, "a\n \n- Options\n\n%s4.5\n2\nobjno 0 0\n",
                   cases[_i].rest);
    ck_assert_str_eq(file_text("out"), expected);
}
END_TEST

START_TEST(a_failure_is_reported_while_its_error_stands) {
    mpr_nl_header header = {sizeof header, 0, 0, 3, {1, 1, 0}, 0};
    mpr_error_set(m, MPR_ERROR_SYNTAX, "broken");
    ck_assert_int_eq(mpr_write_sol(m, &header, NULL, mpr_error_text(m), "out"), MPR_OK);
    ck_assert_str_eq(file_text("out"), "broken\n\nOptions\n3\n1\n1\n0\n0\n0\n0\n0\nobjno 0 500\n");
    ck_assert_int_eq(mpr_solve(m, mpr_glpk(), &solution), MPR_ERROR_SYNTAX);
}
END_TEST

START_TEST(a_host_adds_to_a_sol_file) {
    mpr_nl_header header = {.size = sizeof header};
    const char *names[] = {"mood", "bestbound"}, *words[] = {"calm", NULL};
    uint8_t kinds[] = {MPR_ITEM_MODEL, MPR_ITEM_OBJECTIVE};
    double values[] = {NAN, -HUGE_VAL};
    mpr_sol_extras extras = {sizeof extras, 150, 2, names, kinds, values, words};
    build_sample(m);
    assert_optimum(14);
    ck_assert_int_eq(mpr_write_sol_with(m, &header, solution, "a", &extras, "out"), MPR_OK);
    ck_assert_str_eq(file_text("out"),
                     "a\n\nobjno 0 150\nsuffix 6 1 10 0 0\nbestbound\n0 -Infinity\n"
                     "suffix 3 1 5 8 1\nmood\n0\tcalm\n0 0\n");

    mpr_sol_extras bad[] = {extras, extras, extras, extras, extras};
    bad[0].result = 600;
    bad[1].suffix_names = (const char *[]){"two words", "bestbound"};
    bad[2].suffix_kinds = (uint8_t[]){MPR_ITEM_MODEL, MPR_ITEM_VARIABLE};
    bad[3].suffix_words = NULL;
    bad[4].suffix_values = NULL;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        ck_assert_int_eq(mpr_write_sol_with(m, &header, solution, "a", &bad[i], "out"),
                         MPR_ERROR_ARGUMENT);
}
END_TEST

void add_output_tests(Suite *suite) {
    TCase *tests = file_case(suite, "output");
    tcase_add_test(tests, writing_survives_any_failed_allocation);
    tcase_add_test(tests, a_target_is_what_both_take);
    tcase_add_test(tests, a_format_refuses_what_it_cannot_hold);
    tcase_add_test(tests, bad_arguments_are_refused);
    tcase_add_loop_test(tests, a_sol_file_repeats_the_header, 0, 3);
    tcase_add_test(tests, a_failure_is_reported_while_its_error_stands);
    tcase_add_test(tests, a_host_adds_to_a_sol_file);
}
