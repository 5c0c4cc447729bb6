/* Tests of the random test itself, which would pass in silence if its judge were lax or its
 * generator narrow. */
#include "draft.h"
#include "evaluate.h"
#include "generate.h"
#include "shrink.h"
#include "support/suite.h"

#include <math.h>

#define UNDEFINED ((double)NAN)

static struct problem problem;
static struct dice dice;
static struct draft draft;

static void start_draft(void) {
    problem = (struct problem){.rounds = 1, .objective = NONE};
    draft = (struct draft){.problem = &problem, .dice = &dice};
}

static void assert_value(struct node node, int count, const double *operands, double expected) {
    for (int i = 0; i < count; i++)
        node.operands[node.count++] = add_constant(&draft, operands[i]);
    double value = draft.values[WITNESS][add_node(&draft, node)];
    ck_assert_msg(isnan(expected) ? isnan(value) : value == expected, "%s gives %g, not %g",
                  operators[node.op].name, value, expected);
}

static const struct {
    enum op op;
    int count;
    double operands[4], expected;
} meanings[] = {
    {OP_INTDIV, 2, {-7, 2}, -3},
    {OP_MOD, 2, {-7, 2}, -1},
    {OP_MOD, 2, {7, -2.5}, 2},
    {OP_MOD, 2, {7, 0}, UNDEFINED},
    {OP_ROUND, 2, {-2.5, 0}, -3},
    {OP_ROUND, 2, {25, -1.5}, 30},
    {OP_TRUNC, 2, {-0.75, 1}, -0.7},
    {OP_CEIL, 1, {-1.5}, -1},
    {OP_POW, 2, {0, 0}, 1},
    {OP_POW, 2, {-8, 0.5}, UNDEFINED},
    {OP_POW, 2, {UNDEFINED, 0}, UNDEFINED},
    {OP_SIGNPOW, 2, {-4, 0.5}, -2},
    {OP_LN, 1, {0}, UNDEFINED},
    {OP_MAX, 2, {1, UNDEFINED}, UNDEFINED},
    {OP_NE, 2, {UNDEFINED, 1}, 0},
    {OP_NOT, 1, {UNDEFINED}, 1},
    {OP_IF, 3, {0, UNDEFINED, 5}, 5},
    {OP_IF, 3, {-2, UNDEFINED, 5}, UNDEFINED},
    {OP_ELEMENT, 3, {1, UNDEFINED, 7}, 7},
    {OP_ELEMENT, 3, {2, 6, 7}, UNDEFINED},
    {OP_ELEMENT, 3, {0.5, 6, 7}, UNDEFINED},
    {OP_NUMBEROF, 4, {2, 2, UNDEFINED, 2}, 2},
    {OP_ALLDIFF, 3, {1, 2, 1}, 0},
    {OP_ATMOST, 4, {1, 3, 0, -1}, 0},
    {OP_COMPLEMENTS, 4, {3, 3, 1, 2}, 1},
    {OP_COMPLEMENTS, 4, {4, 3, 1, 2}, 0},
    {OP_SOS2, 3, {0, 2, -1}, 1},
    {OP_SOS2, 3, {1, 0, -1}, 0},
    {OP_PRODUCT, 0, {0}, 1},
    {OP_EXISTS, 0, {0}, 0},
};

START_TEST(operators_mean_what_the_headers_say) {
    assert_value((struct node){.op = meanings[_i].op}, meanings[_i].count, meanings[_i].operands,
                 meanings[_i].expected);
}
END_TEST

START_TEST(piecewise_terms_jump_and_go_on) {
    static const double points[][2] = {{0, 1}, {0, 2}, {2, 6}, {2, 9}, {2, 0}, {4, -1}};
    static const double values[][2] = {{-3, 1}, {0, 1}, {1, 4}, {2, 9}, {3, -0.5}, {8, -3}};
    struct node node = {.op = OP_POINTS};
    for (int i = 0; i < LENGTH(points); i++)
        append_entry(&draft, &node, (struct entry){points[i][0], points[i][1], false});
    for (int i = 0; i < LENGTH(values); i++)
        assert_value(node, 1, &values[i][0], values[i][1]);

    /* Slope -1 up to 2, then 3, and 0 at 1. */
    node = (struct node){.op = OP_SLOPES, .weights = {-1}, .constant = 1};
    append_entry(&draft, &node, (struct entry){2, 3, false});
    assert_value(node, 1, (double[]){4}, 5);
}
END_TEST

/* maximize 2 x, where x is in 0..5 and x * x <= limit. */
static void draft_square_below(double limit) {
    int x = add_variable(
        &draft, (struct variable){
                    .type = MPR_INTEGER, .bounds = {{0, 5}}, .grid = {0, 1, 6}, .leader = NONE});
    require(&draft, add_with_constant(&draft, OP_LE, add_binary(&draft, OP_MUL, x, x), limit));
    problem.sense = MPR_MAXIMIZE;
    problem.objective = add_affine(&draft, 2, x, 0);
}

START_TEST(a_near_miss_is_not_used) {
    struct census truth[MAX_ROUNDS];
    draft_square_below(9 - 1e-4);
    ck_assert(!find_truth(&problem, truth));
}
END_TEST

static const struct {
    mpr_code code;
    mpr_status status;
    double x, objective, bound;
    enum verdict verdict;
} answers[] = {
    {MPR_OK, MPR_OPTIMAL, 3 + 1e-7, 6, 6, VERDICT_RIGHT},
    {MPR_OK, MPR_OPTIMAL, 2, 4, 4, VERDICT_NOT_OPTIMAL},
    {MPR_OK, MPR_OPTIMAL, 4, 8, 8, VERDICT_INFEASIBLE_POINT},
    {MPR_OK, MPR_OPTIMAL, 3.1, 6.2, 6.2, VERDICT_INFEASIBLE_POINT},
    {MPR_OK, MPR_OPTIMAL, -1, -2, -2, VERDICT_INFEASIBLE_POINT},
    {MPR_OK, MPR_OPTIMAL, 3, 6.0001, 6, VERDICT_MISREPORTED_OBJECTIVE},
    {MPR_OK, MPR_OPTIMAL, 3, 6, 5, VERDICT_FALSE_BOUND},
    {MPR_OK, MPR_OPTIMAL, 3, 6, UNDEFINED, VERDICT_FALSE_BOUND},
    {MPR_OK, MPR_INFEASIBLE, 0, 0, 0, VERDICT_FALSE_STATUS},
    {MPR_OK, MPR_UNBOUNDED, 0, 0, 0, VERDICT_FALSE_STATUS},
    {MPR_OK, MPR_FEASIBLE, 3, 6, 6, VERDICT_UNDECIDED},
    {MPR_OK, MPR_UNKNOWN, 0, 0, 0, VERDICT_UNDECIDED},
    {MPR_ERROR_UNSUPPORTED, MPR_UNKNOWN, 0, 0, 0, VERDICT_ERROR},
};

START_TEST(the_judge_tells_each_fault) {
    draft_square_below(10);
    struct census truth = enumerate(&problem, 0);
    struct answer answer = {.code = answers[_i].code,
                            .status = answers[_i].status,
                            .objective = answers[_i].objective,
                            .bound = answers[_i].bound,
                            .has_point = true,
                            .point = {answers[_i].x}};
    ck_assert_int_eq(judge(&problem, 0, &truth, &answer), answers[_i].verdict);
}
END_TEST

START_TEST(models_are_varied_and_their_constraints_bite) {
    enum { MODELS = 4000 }; /* those that the test random_models solves */
    int uses[OP_TOTAL] = {0};
    int feasible = 0;
    int biting = 0;
    for (uint64_t seed = 1; seed <= MODELS; seed++) {
        struct census truth[MAX_ROUNDS];
        generate(kind_of_seed(seed), seed, &problem, truth);
        feasible += truth[0].is_feasible;
        biting += truth[0].is_feasible && truth[0].bites;
        for (int i = 0; i < problem.node_count; i++)
            uses[problem.nodes[i].op]++;
    }
    for (int kind = 0; kind_name(kind); kind++) {
        for (uint64_t seed = 1; !is_in_mix(kind) && seed <= 100; seed++) {
            struct census truth[MAX_ROUNDS];
            generate(kind, seed, &problem, truth);
            for (int i = 0; i < problem.node_count; i++)
                uses[problem.nodes[i].op]++;
        }
    }
    for (int op = 0; op < OP_TOTAL; op++)
        ck_assert_msg(uses[op] >= 3, "%s is used %d times", operators[op].name, uses[op]);
    ck_assert_int_gt(biting, MODELS * 60 / 100);
    ck_assert_int_gt(feasible, MODELS * 85 / 100);
    ck_assert_int_lt(feasible, MODELS * 99 / 100);
}
END_TEST

static bool has_remainder(const struct problem *candidate, void *user) {
    (void)user;
    for (int i = 0; i < candidate->node_count; i++)
        if (candidate->nodes[i].op == OP_MOD)
            return true;
    return false;
}

START_TEST(shrinking_leaves_little_but_the_cause) {
    int before = 0;
    int after = 0;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        struct census truth[MAX_ROUNDS];
        generate(kind_of_seed(seed), seed, &problem, truth);
        if (!has_remainder(&problem, NULL))
            continue;
        before += problem.node_count;
        shrink(&problem, has_remainder, NULL);
        after += problem.node_count;
        ck_assert(has_remainder(&problem, NULL));
    }
    ck_assert_int_lt(4 * after, before);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("oracle");
    TCase *tests = tcase_create("oracle");
    tcase_add_checked_fixture(tests, start_draft, NULL);
    tcase_add_loop_test(tests, operators_mean_what_the_headers_say, 0, LENGTH(meanings));
    tcase_add_test(tests, piecewise_terms_jump_and_go_on);
    tcase_add_test(tests, a_near_miss_is_not_used);
    tcase_add_loop_test(tests, the_judge_tells_each_fault, 0, LENGTH(answers));
    tcase_add_test(tests, models_are_varied_and_their_constraints_bite);
    tcase_add_test(tests, shrinking_leaves_little_but_the_cause);
    suite_add_tcase(suite, tests);
    return suite;
}
