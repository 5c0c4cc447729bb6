/* Every public function, with each argument bad in turn. bad_calls.py writes the calls from the
 * headers, so a new function is tried too. */
#include "support/folder.h"

#include <sys/wait.h>
#include <unistd.h>

static mpr_model *empty;
static mpr_expr x, y, sum, size, lot, parameter;
static mpr_program *program;
static mpr_pool *pool;
static mpr_ampl *session;
static mpr_evaluator *evaluator;
static mpr_analysis *analysis;
static mpr_walk *walk;
static mpr_model *flat;
static mpr_flatzinc *outputs;

static double zeros[8], nines[] = {9, 9, 9, 9, 9, 9, 9, 9};
static mpr_facts facts = {.size = sizeof facts};
static mpr_origin origin = {.size = sizeof origin};
static mpr_nl_header nl_header = {.size = sizeof nl_header, .variables = 2, .rows = 1};
static mpr_approx_settings approx_settings = {.size = sizeof approx_settings, .amount = 0.1};
static const char nl_text[] = "g3 1 1 0\n1 0 0 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n"
                              "0 0 0 0 0\nb\n3\n";
static const char nl_path[] = "small.nl";
static const char fzn_text[] = "var 1..2: x :: output_var; solve satisfy;";
static const char fzn_path[] = "small.fzn";

static double first_operand(void *user, const double *operands) {
    (void)user;
    return operands[0];
}

static mpr_expr same_node(void *user, mpr_model *model, mpr_expr node) {
    (void)user;
    (void)model;
    return node;
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    return user || !columns ? MPR_ERROR_SOLVER : MPR_OK;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    return user || !rows ? MPR_ERROR_SOLVER : MPR_OK;
}

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    return user || sense != MPR_MINIMIZE || !body ? MPR_ERROR_SOLVER : MPR_OK;
}

static mpr_emitter emitter = {.size = sizeof emitter,
                              .columns = take_columns,
                              .rows = take_rows,
                              .objective = take_objective};
static const mpr_operator own_operator = {
    .size = sizeof own_operator, .name = "own", .operand_count = 1, .value = first_operand};
static const mpr_rule own_rule = {
    .size = sizeof own_rule, .name = "own", .source = "sin", .products = "", .apply = same_node};

struct call {
    const char *label;
    bool (*is_refused)(void);
    bool must_be_refused;
};

#include "bad_calls.h"

/* Rich enough for most queries to have an answer. */
static void build(void) {
    x = real("x", 0, 10);
    y = real("y", 0, 10);
    parameter = mpr_parameter(m, "p", 1);
    sum = mpr_add(m, x, y);
    size = mpr_abs(m, x);
    lot = mpr_le(m, x, k(1));
    mpr_require_range(m, "need", 3, sum, HUGE_VAL);
    mpr_require(m, "lot", mpr_parse(m, "x <= 1 or x >= 4"));
    mpr_minimize(m, "cost", mpr_parse(m, "x + 2 * y"));
    mpr_var_set_start(m, x, 4);
    mpr_suffix_set(m, MPR_ITEM_VARIABLE, x, "tag", 1);
    mpr_option_set(m, "tech:trace", "1");
    mpr_option_set(m, "cvt:rules:off", "abs-split");

    empty = mpr_model_new();
    mpr_reformulate(m, NULL, &program);
    assert_optimum(4);
    mpr_solution_find_duals(solution, mpr_glpk());
    mpr_pool_new(solution, 0, NULL, &pool);
    mpr_ampl_new(m, &session);
    mpr_analysis_new(m, 1, &sum, NULL, NULL, &analysis);
    mpr_evaluator_new(m, 1, (mpr_expr[]){mpr_mul(m, x, y)}, &evaluator);
    mpr_evaluator_at(evaluator, zeros, 0, NULL);
    mpr_walk_new(m, sum, 0, &walk);
    flat = mpr_model_new();
    mpr_read_flatzinc_memory(flat, NULL, strlen(fzn_text), fzn_text, &outputs);
    ck_assert_msg(mpr_error_code(m) == MPR_OK, "%s", mpr_error_text(m));
}

static void take_down(void) {
    mpr_flatzinc_free(outputs);
    mpr_model_free(flat);
    mpr_walk_free(walk);
    mpr_analysis_free(analysis);
    mpr_evaluator_free(evaluator);
    mpr_ampl_free(session);
    mpr_pool_free(pool);
    mpr_program_free(program);
    mpr_model_free(empty);
}

/* In a process of its own, since it may change or free the fixture. */
static const char *fault_of(const struct call *call) {
    pid_t child = fork();
    if (child == 0)
        _exit(call->is_refused() ? 10 : 11);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status) ||
        WEXITSTATUS(status) < 10)
        return "crashes";
    if ((WEXITSTATUS(status) == 10) == call->must_be_refused)
        return NULL;
    return call->must_be_refused ? "is accepted" : "is refused";
}

START_TEST(each_bad_argument_is_refused) {
    int faults = 0;
    write_file(nl_path, nl_text);
    write_file(fzn_path, fzn_text);
    for (const struct call *call = calls; call < calls + sizeof calls / sizeof *calls; call++) {
        const char *fault = fault_of(call);
        if (fault)
            (void)fprintf(stderr, "%s %s\n", call->label, fault);
        faults += fault != NULL;
    }
    ck_assert_int_eq(faults, 0);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("every call");
    TCase *tests = file_case(suite, "every call");
    tcase_add_checked_fixture(tests, build, take_down);
    tcase_add_test(tests, each_bad_argument_is_refused);
    return suite;
}
