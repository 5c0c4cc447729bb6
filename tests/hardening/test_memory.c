/* Whichever allocation fails, the result is the right one or MPR_ERROR_MEMORY. */
#include "hardening/problems.h"
#include "hardening/writers.h"
#include "support/allocations.h"
#include "support/folder.h"

#include <stdlib.h>

static const struct problem *problem;
static int writer;
static char *expected_text;

static mpr_code solve_as_built(mpr_model *model) {
    mpr_solution *answer;
    mpr_code code = solve_problem(problem, model, mpr_glpk(), &answer);
    if (code == MPR_OK)
        assert_about(is_full_answer(problem, model, answer), problem, answer);
    mpr_solution_free(answer);
    return code;
}

static mpr_code build_and_solve(mpr_model *model) {
    mpr_code code = build_problem(problem, model);
    return code != MPR_OK ? code : solve_as_built(model);
}

START_TEST(solving) {
    problem = &problems[_i];
    sweep_allocations(build_and_solve);
}
END_TEST

/* What a failed solve has cached must not mislead the next. */
static mpr_code solve_at_the_second_try(mpr_model *model) {
    mpr_code code = build_problem(problem, model);
    if (code != MPR_OK)
        return code;
    return solve_as_built(model) == MPR_OK ? MPR_OK : solve_as_built(model);
}

START_TEST(solving_again) {
    problem = &problems[_i];
    sweep_allocations(solve_at_the_second_try);
}
END_TEST

START_TEST(a_kept_solver_takes_each_way_twice) {
    problem = &problems[_i];
    mpr_keep_solver(m, mpr_glpk());
    ck_assert_int_eq(build_and_solve(m), MPR_OK);
    ck_assert_int_eq(solve_as_built(m), MPR_OK);
}
END_TEST

/* Nothing is checked on the way, as the headers allow. */
static mpr_code build_by_calls(mpr_model *model) {
    mpr_expr x = mpr_vars(model, 3, (uint8_t[]){MPR_INTEGER, MPR_SEMICONTINUOUS, MPR_CONTINUOUS},
                          (double[]){0, 2, 0}, (double[]){9, 9, 9});
    mpr_expr all[] = {x, mpr_var_at(model, 1), mpr_var_at(model, 2)};
    mpr_set_name(model, MPR_ITEM_VARIABLE, x, "x");
    mpr_var_set_domain(model, x, 2, (double[]){0, 3}, (double[]){0, 9}, NULL);
    mpr_require_rows(model, 2, (int64_t[]){0, 3, 4}, (mpr_expr[]){x, all[1], all[2], all[2]},
                     (double[]){1, 1, 1, 2}, (double[]){1, 0}, (double[]){20, 1});
    mpr_require(model, "one", mpr_sos1(model, 3, all));
    mpr_require_range(model, "far", 0, mpr_parse(model, "abs(x - 5) - 1"), 9);
    mpr_minimize(model, "cost", mpr_sum(model, 3, all, NULL, 0.5));
    mpr_option_set(model, "solver:it_lim", "1000");
    mpr_option_set(model, "lim:nodes", "1000");
    return solve_as_built(model);
}

START_TEST(building) {
    problem = &(struct problem){.name = "calls", .status = MPR_OPTIMAL, .optimum = 2.5};
    sweep_allocations(build_by_calls);
}
END_TEST

static mpr_code edit_and_solve_again(mpr_model *model) {
    mpr_expr kept[] = {mpr_parameter(model, "p", 1),
                       mpr_var(model, "x", problem->gap > 0 ? MPR_INTEGER : MPR_CONTINUOUS, 0, 9)};
    int32_t rows[] = {mpr_require(model, "old", mpr_parse(model, "x <= 8")),
                      mpr_require(model, "need", mpr_parse(model, "p * x >= 4"))};
    mpr_minimize(model, "cost", kept[1]);
    mpr_suffix_set(model, MPR_ITEM_CONSTRAINT, rows[1], "tag", 1);
    mpr_option_set(model, "solver:it_lim", "1000");
    mpr_keep_solver(model, mpr_glpk());
    mpr_code code = solve_as_built(model);
    if (code != MPR_OK)
        return code;
    mpr_expr y = mpr_var(model, "y", MPR_CONTINUOUS, 0, 2);
    mpr_parameter_set(model, kept[0], 0.5);
    mpr_var_set_coefficients(model, y, 1, &rows[1], (double[]){1.5});
    mpr_objective_set_coefficient(model, 0, y, 1);
    mpr_delete(model, MPR_ITEM_CONSTRAINT, rows[0]);
    mpr_delete(model, MPR_ITEM_VARIABLE, mpr_var(model, "spare", MPR_BINARY, 0, 1));
    if ((code = solve_as_built(model)) != MPR_OK ||
        (code = mpr_model_reclaim(model, 2, kept, 2, rows)) != MPR_OK)
        return code;
    mpr_model *clone = mpr_model_clone(model);
    code = clone ? solve_as_built(clone) : MPR_ERROR_MEMORY;
    mpr_model_free(clone);
    return code == MPR_OK ? code : mpr_error_set(model, code, "out of memory");
}

START_TEST(editing) {
    problem =
        &(struct problem){.name = "edits", .status = MPR_OPTIMAL, .optimum = 4, .gap = _i * 1e-9};
    sweep_allocations(edit_and_solve_again);
}
END_TEST

static mpr_code embed_and_prove(mpr_model *model) {
    mpr_expr x = mpr_var(model, "x", MPR_CONTINUOUS, 0, 4);
    int32_t row = mpr_require(model, NULL, mpr_parse(model, "x <= 1 or x >= 3"));
    mpr_program *program;
    mpr_solution *answer = NULL;
    double columns[8], constant;
    int32_t count, indices[8];
    mpr_code code = mpr_reformulate(model, NULL, &program);
    if (code == MPR_OK)
        code = mpr_program_map_forward(program, mpr_glpk(), (double[]){3.5}, columns);
    if (code == MPR_OK)
        code = mpr_program_map_row(program, x, &count, indices, columns, &constant);
    mpr_program_free(program);
    if (code == MPR_OK && mpr_constraint_set_body(model, row, mpr_parse(model, "x >= 5")) != MPR_OK)
        code = mpr_error_code(model);
    if (code == MPR_OK && (code = mpr_solve(model, mpr_glpk(), &answer)) == MPR_OK &&
        (code = mpr_solution_find_farkas(answer, mpr_glpk())) == MPR_OK)
        ck_assert(count == 1 && mpr_solution_farkas(answer, row) > 0);
    mpr_solution_free(answer);
    return code;
}

START_TEST(embedding) { sweep_allocations(embed_and_prove); }
END_TEST

static mpr_code read_and_solve(mpr_model *model) {
    mpr_code code = mpr_read_nl(model, "model.nl", NULL);
    if (code != MPR_OK) {
        ck_assert_int_eq(mpr_var_count(model), 0);
        return code;
    }
    ck_assert_str_eq(mpr_name(model, MPR_ITEM_OBJECTIVE, 0), "cost");
    return solve_as_built(model);
}

START_TEST(reading_nl) {
    problem = &problems[2];
    ck_assert_int_eq(build_problem(problem, m), MPR_OK);
    ck_assert_int_eq(mpr_write_nl(m, "model.nl"), MPR_OK);
    sweep_allocations(read_and_solve);
}
END_TEST

static mpr_code read_flatzinc(mpr_model *model) {
    static const char text[] =
        "var {0, 2, 3}: i; var 1..3: safe; var 0..9: X_INTRODUCED_0_; var bool: in; var bool: same;"
        "var bool: one; var set of 1..3: s; var set of 1..2: t :: output_var;"
        "array [1..1] of var int: item :: output_array([1..1]) = [X_INTRODUCED_0_];"
        "constraint set_in_reif(i, 1..3, in); constraint int_lin_eq_reif([1, -1], [safe, i], 0, "
        "same);"
        "constraint int_eq_reif(safe, 1, one); constraint bool_clause([same], [in]);"
        "constraint bool_clause([in, one], []); constraint set_union(s, {2}, t);"
        "constraint array_int_element(safe, [6, 9, 4], item[1]); constraint set_card(t, 1);"
        "solve :: warm_start([i], [2]) minimize item[1];";
    mpr_flatzinc *outputs;
    mpr_code code = mpr_read_flatzinc_memory(model, NULL, strlen(text), text, &outputs);
    if (code != MPR_OK) {
        ck_assert(mpr_var_count(model) == 0 && !outputs);
        return code;
    }
    mpr_solution *checked;
    mpr_check(model, (double[]){3, 0, 1, 0}, &checked);
    const char *printed = checked ? mpr_flatzinc_text(outputs, checked) : NULL;
    if (printed)
        ck_assert_str_eq(printed, "t = {2};\nitem = array1d(1..1, [4]);\n");
    mpr_solution_free(checked);
    mpr_flatzinc_free(outputs);
    return mpr_error_code(model);
}

START_TEST(reading_flatzinc) { sweep_allocations(read_flatzinc); }
END_TEST

enum { OUTPUT_SIZE = 256 };

static int append(void *output, const char *text) {
    strncat(output, text, OUTPUT_SIZE - 1 - strlen(output));
    return 0;
}

static mpr_code solve_for_script(void *user, mpr_model *model, const char *solver,
                                 mpr_solution **answer) {
    (void)user;
    (void)solver;
    return mpr_solve(model, mpr_glpk(), answer);
}

static mpr_code run_script(mpr_model *model) {
    char output[OUTPUT_SIZE] = "";
    mpr_ampl *session;
    mpr_code code = mpr_ampl_new(model, &session);
    if (code != MPR_OK)
        return code;
    mpr_ampl_set_output(session, append, output);
    mpr_ampl_set_solve(session, solve_for_script, NULL);
    code = mpr_ampl_read_file(session, "script.run", MPR_AMPL_MODEL);
    mpr_ampl_free(session);
    if (code == MPR_OK)
        ck_assert_str_eq(output, "a! 3\nb! 7\n2 xb\nneed = 5\n");
    return code;
}

START_TEST(running_a_script) {
    write_file("prices.dat", "param : S : price := a 1 b 2; set PAIRS := (a, b) (b, a);");
    write_file("script.run",
               "set S ordered; set PAIRS within S cross S; param price {S} > 0;"
               "param need default 1; var Buy {S} >= 0, <= 3;"
               "var Total = sum {s in S} Buy[s]; minimize Cost: sum {s in S} price[s] * Buy[s];"
               "s.t. Need: Total >= need; check: card(S) = 2; data prices.dat; option mip:gap 0;"
               "for {s in S} { let need := need + 2; solve; printf '%s %g\\n', s & '!', Cost; }"
               "print card(setof {(a, b) in PAIRS} a union {'a'}), sub('ab', 'a', 'x');"
               "display need;");
    sweep_allocations(run_script);
}
END_TEST

static mpr_code exchange_files(mpr_model *model) {
    mpr_ampl *session;
    mpr_code code = mpr_ampl_new(model, &session);
    if (code == MPR_OK)
        code = mpr_ampl_allow_write(session, ".");
    if (code == MPR_OK)
        code = mpr_ampl_expect_file(session, "script.run");
    if (code == MPR_OK)
        code = mpr_ampl_read_file(session, "script.run", MPR_AMPL_MODEL);
    mpr_ampl_free(session);
    if (code == MPR_OK)
        ck_assert_str_eq(file_text("out.csv"), "k,more\na,8.5\nb,9\ndone\n");
    return code;
}

START_TEST(reading_and_writing_the_files_of_a_script) {
    write_file("in.csv", "k;p\na;1,5\nb;2\n");
    write_file("n.txt", "3");
    write_file("script.run",
               "set S; param p {S}; param n; param old; var x; problem P: x; option P.a 1;"
               "table In IN 'in.csv': S <- [k], p; read table In; read n < n.txt; delete old;"
               "param more {s in S} := 0; table Out OUT 'out.csv': [k], more;"
               "redeclare param more {s in S} := p[s] + n + 1 + include n.txt ;"
               "write table Out; print 'done' >> out.csv; write gmodel;");
    sweep_allocations(exchange_files);
}
END_TEST

static mpr_code write_the_same(mpr_model *model) {
    mpr_code code = build_and_write(model, writer, "out");
    ck_assert_int_eq(files_in_folder(), code == MPR_OK);
    if (code == MPR_OK)
        ck_assert(strcmp(file_text("out"), expected_text) == 0 && remove("out") == 0);
    return code;
}

START_TEST(rewriting_and_writing) {
    writer = _i;
    ck_assert_int_eq(build_and_write(m, writer, "out"), MPR_OK);
    expected_text = strdup(file_text("out"));
    ck_assert_int_eq(remove("out"), 0);
    sweep_allocations(write_the_same);
    free(expected_text);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("memory");
    TCase *tests = file_case(suite, "memory");
    tcase_add_loop_test(tests, solving, 0, PROBLEM_COUNT);
    tcase_add_loop_test(tests, solving_again, 0, 3);
    tcase_add_loop_test(tests, a_kept_solver_takes_each_way_twice, 0, PROBLEM_COUNT);
    tcase_add_test(tests, building);
    tcase_add_loop_test(tests, editing, 0, 2);
    tcase_add_test(tests, embedding);
    tcase_add_test(tests, reading_nl);
    tcase_add_test(tests, reading_flatzinc);
    tcase_add_test(tests, running_a_script);
    tcase_add_test(tests, reading_and_writing_the_files_of_a_script);
    tcase_add_loop_test(tests, rewriting_and_writing, 0, WRITER_COUNT);
    return suite;
}
