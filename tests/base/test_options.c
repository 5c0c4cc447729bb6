/* The tables of options, and their translation into a solver's parameters. */
#include "base/option_rows.h"
#include "base/tuning.h"
#include "model/model.h"
#include "support/solving.h"

/* A spelling that two options shared would reach only the first. */
START_TEST(each_spelling_finds_its_own_option) {
    const mpr_option_info *info;
    for (int32_t i = 0; (info = mpr_option_at(i)); i++) {
        ck_assert_int_eq(mpr_option_find(info->name), i);
        const char *aliases = info->aliases;
        for (struct list_word word; mpri_next_list_word(&aliases, &word);) {
            char alias[80];
            (void)snprintf(alias, sizeof alias, "%.*s", (int)word.key_length, word.key);
            ck_assert_msg(mpr_option_find(alias) == i, "%s is taken twice", alias);
        }
    }
    ck_assert_int_eq(mpr_option_find("lim:node"), MPR_NONE);
}
END_TEST

/* A script's session keeps and restores options as numbers. */
START_TEST(each_synonym_reads_back_as_a_number) {
    const struct option_row *row;
    for (int32_t i = 0; (row = mpri_option_row(i)); i++) {
        const char *name = row->info.name, *synonyms = row->synonyms ? row->synonyms : "";
        for (struct list_word word; mpri_next_list_word(&synonyms, &word);) {
            char text[80];
            (void)snprintf(text, sizeof text, "%.*s", (int)word.key_length, word.key);
            ck_assert_int_eq(mpr_option_set(m, name, text), MPR_OK);
            double number = mpr_option_number(m, name);
            ck_assert_int_eq(mpr_option_set_number(m, name, number), MPR_OK);
            ck_assert_double_eq(mpr_option_number(m, name), number);
        }
    }
}
END_TEST

static void count_line(void *count, mpr_log_level level, const char *line) {
    (void)level, (void)line;
    ++*(int *)count;
}

static const struct translation {
    const char *solver;
    bool is_strict;
    const char *parameters;
    int warnings;
} translations[] = {
    {"glpk", false, "node_lim=1000000 pp_tech=0 meth=2 tol_bnd=0.0001 own=1 ", 1},
    {"glpk", true, "node_lim=1000000 pp_tech=0 meth=2 own=1 ", 1},
    {"highs", true,
     "mip_max_nodes=1000000 random_seed=7 presolve=off solver=simplex simplex_strategy=1 own=1 ",
     0},
    {"scip", true,
     "limits/totalnodes=1000000 randomization/randomseedshift=7 presolving/maxrounds=0 "
     "lp/initalgorithm=d own=1 ",
     0},
    {NULL, false, "own=1 ", 5},
};

START_TEST(each_solver_gets_its_own_parameters) {
    static const char *const settings[][2] = {
        {"solver:own", "1"}, {"nodelim", "1e6"},  {"seed", "7"},          {"presolve", "OFF"},
        {"method", "1"},     {"feastol", "1e-4"}, {"crossover", "choose"}};
    const struct translation *expected = &translations[_i];
    int warnings = 0;
    mpr_set_log(m, count_line, &warnings);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        ck_assert_int_eq(mpr_option_set(m, settings[i][0], settings[i][1]), MPR_OK);
    for (int run = 0; run < 2; run++) {
        struct solver_parameters parameters;
        ck_assert_int_eq(mpri_solver_parameters(&m->context, &m->options, expected->solver,
                                                expected->is_strict, &parameters),
                         MPR_OK);
        char text[512] = "";
        for (size_t i = 0; i < parameters.names.count; i++)
            (void)snprintf(text + strlen(text), sizeof text - strlen(text), "%s=%s ",
                           parameters.names.items[i], parameters.values.items[i]);
        mpri_solver_parameters_free(&m->context.allocator, &parameters);
        ck_assert_str_eq(text, expected->parameters);
        ck_assert_int_eq(warnings, expected->warnings);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("options", &tests);
    tcase_add_test(tests, each_spelling_finds_its_own_option);
    tcase_add_test(tests, each_synonym_reads_back_as_a_number);
    tcase_add_loop_test(tests, each_solver_gets_its_own_parameters, 0, COUNT_OF(translations));
    return suite;
}
