/* Rewrites the models of random_models and test_nonlinear, and fails for each direction of a rule
 * that none fires, and for each construct that a rule builds and does not declare. */
#include "arguments.h"
#include "build.h"
#include "curved_programs.h"
#include "generate.h"
#include "rule_products.h"
#include "settings.h"

#include "support/curved_models.h"

#include <mpreform/model.h>
#include <mpreform/options.h>
#include <mpreform/program.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A target that takes everything. Rewriting only looks at which callbacks it has. */

#define ACCEPT(name, ...)                                                                          \
    static mpr_code name(void *user, __VA_ARGS__) { return MPR_OK; }

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)
ACCEPT(take_columns, const mpr_columns *columns)
ACCEPT(take_rows, const mpr_rows *rows)
ACCEPT(take_objective, mpr_sense sense, const mpr_polynomial *body)
ACCEPT(take_indicators, const mpr_indicators *indicators)
ACCEPT(take_quadratic_row, double lower, const mpr_polynomial *body, double upper)
ACCEPT(take_native, const mpr_native *constraint)
ACCEPT(take_cone, mpr_cone cone, int32_t count, const int32_t *columns)
static int takes_any_function(int32_t op) { return 1; }
// NOLINTEND(misc-unused-parameters)
#pragma GCC diagnostic pop

static const mpr_emitter takes_everything = {
    .size = sizeof(mpr_emitter),
    .name = "a target that takes everything",
    .abilities = MPR_PREFERS_INTEGERS | MPR_TAKES_SEMI | MPR_TAKES_CONVEX_OBJECTIVE |
                 MPR_TAKES_NONCONVEX_OBJECTIVE | MPR_TAKES_NONCONVEX_ROWS |
                 MPR_TAKES_QUADRATICS_WITH_INTEGERS | MPR_TAKES_CONES_WITH_QUADRATICS,
    .columns = take_columns,
    .rows = take_rows,
    .objective = take_objective,
    .indicators = take_indicators,
    .quadratic_row = take_quadratic_row,
    .sos1 = take_native,
    .sos2 = take_native,
    .all = take_native,
    .any = take_native,
    .abs = take_native,
    .min = take_native,
    .max = take_native,
    .piecewise = take_native,
    .function = take_native,
    .takes_function = takes_any_function,
    .quadratic_cone = take_cone,
    .rotated_cone = take_cone,
    .exponential_cone = take_cone,
    .cumulative = take_native};

enum { PLAIN, NATIVE, TARGETS };
enum { DIRECTIONS = 2 };

static const mpr_emitter *const targets[TARGETS] = {[PLAIN] = NULL, [NATIVE] = &takes_everything};
static const mpr_direction directions[DIRECTIONS] = {MPR_ABOVE, MPR_BELOW};
static const char *const direction_names[DIRECTIONS] = {"above", "below"};

/* In how many models a rule fired. */
struct tally {
    int64_t models[DIRECTIONS][TARGETS];
    const char *products[MOST_CONSTRUCTS]; /* the name of each that it built, or NULL */
};

static void tally_and_free(mpr_program *program, int target, struct tally *tallies) {
    for (int32_t rule = 0; mpr_rule_at(mpr_program_model(program), rule); rule++)
        for (int i = 0; i < DIRECTIONS; i++)
            tallies[rule].models[i][target] +=
                mpr_program_rule_uses(program, rule, directions[i]) > 0;
    for (int32_t rule = 0; mpr_rule_at(mpr_program_model(program), rule); rule++)
        note_products(program, rule, tallies[rule].products);
    mpr_program_free(program);
}

/* Returns the number of errors. */
static int tally_curved_model(int index, struct tally *tallies) {
    mpr_model *model = curved_model(index);
    mpr_option_set(model, "tech:trace", "1");
    int errors = 0;
    for (int target = 0; target < TARGETS; target++)
        for (enum way way = APPROXIMATED; way < WAYS; way++) {
            mpr_program *program;
            if (rewrite_curved(model, way, targets[target], &program) == MPR_OK)
                tally_and_free(program, target, tallies);
            else
                errors += printf("FAILED curved model %d: %s\n", index, mpr_error_text(model)) > 0;
        }
    mpr_model_free(model);
    return errors;
}

/* False for an error that nothing excuses. With no solver to ask, a bound may well be missing. */
static bool tally_rules(const struct problem *problem, mpr_model *model, int target,
                        struct tally *tallies) {
    mpr_program *program = NULL;
    mpr_option_set(model, "tech:trace", "1");
    mpr_code code = mpr_reformulate(model, targets[target], &program);
    if (code != MPR_OK)
        return excuses(problem, code) || (code == MPR_ERROR_BOUND && has_open_variable(problem));
    tally_and_free(program, target, tallies);
    return true;
}

/* Returns the number of errors. */
static int tally_seed(const struct arguments *arguments, uint64_t seed, struct tally *tallies) {
    struct problem problem;
    struct census truth[MAX_ROUNDS];
    int kind = draw_case(arguments, seed, &problem, truth);
    mpr_model *model = build_model(&problem);
    int errors = 0;
    for (int target = 0; target < TARGETS; target++) {
        if (tally_rules(&problem, model, target, tallies))
            continue;
        printf("FAILED --seed %" PRIu64 " --kind %s, %s target: %s\n", seed, kind_name(kind),
               target == PLAIN ? "plain" : "native", mpr_error_text(model));
        errors++;
    }
    mpr_model_free(model);
    return errors;
}

static bool has_fired(const mpr_rule_info *rule, const struct tally *tally, int direction) {
    return !(rule->directions & directions[direction]) ||
           tally->models[direction][PLAIN] + tally->models[direction][NATIVE] > 0;
}

/* A rule that seldom pays must not depend on the luck of the drawn settings. So if it has not
 * fired, it is preferred on models of each kind in turn until it does. Returns the number of
 * errors. */
static int tally_preferring(struct arguments arguments, const mpr_rule_info *rule, int32_t index,
                            struct tally *tallies) {
    char setting[96];
    int errors = 0;
    (void)snprintf(setting, sizeof setting, "cvt:rules:prefer=%s", rule->name);
    arguments.settings[0] = setting;
    arguments.setting_count = 1;
    for (uint64_t i = 0; i < arguments.count; i++) {
        if (has_fired(rule, &tallies[index], 0) && has_fired(rule, &tallies[index], 1))
            break;
        arguments.kind = kind_name(arguments.kind + 1) ? arguments.kind + 1 : 0;
        errors += tally_seed(&arguments, arguments.first_seed + i, tallies);
    }
    return errors;
}

struct score {
    int passed, failed;
};

static void score_rule(const mpr_rule_info *rule, const struct tally *tally, struct score *score) {
    for (int i = 0; i < DIRECTIONS; i++) {
        if (!(rule->directions & directions[i]))
            continue;
        const int64_t *models = tally->models[i];
        bool fired = has_fired(rule, tally, i);
        printf("%-24s %-9s %8" PRId64 " %8" PRId64 "%s\n", rule->name, direction_names[i],
               models[PLAIN], models[NATIVE], fired ? "" : "  FAILED: it never fired");
        ++*(fired ? &score->passed : &score->failed);
    }
}

static bool lists(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *at = strstr(list, word); at; at = strstr(at + 1, word))
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

/* The normal form turns an `and` into an `or` as suits it, every comparison into a range, and
 * a product of equal factors into a power. */
static bool covers(const char *list, const char *name) {
    return (strcmp(name, "pow") == 0 && lists(list, "product")) || lists(list, name) ||
           (lists("and or", name) && (lists(list, "and") || lists(list, "or"))) ||
           (lists("lt le eq ne ge gt", name) && lists(list, "between"));
}

/* A rule may leave a simpler instance of its own source. */
static void score_products(const mpr_rule_info *rule, const struct tally *tally,
                           struct score *score) {
    for (int32_t construct = 0; construct < MOST_CONSTRUCTS; construct++) {
        const char *name = tally->products[construct];
        if (!name)
            continue;
        bool is_declared = covers(rule->products, name) || covers(rule->source, name);
        if (!is_declared)
            printf("%-24s FAILED: it builds '%s' and does not declare that\n", rule->name, name);
        ++*(is_declared ? &score->passed : &score->failed);
    }
}

int main(int count, char **words) {
    struct arguments arguments;
    if (!parse_arguments(count, words, &arguments))
        return 2;
    mpr_model *table = mpr_model_new();
    int32_t rule_count = 0;
    while (mpr_rule_at(table, rule_count))
        rule_count++;
    struct tally *tallies = rule_count > 0 ? calloc((size_t)rule_count, sizeof *tallies) : NULL;
    if (!tallies) {
        printf("no rule table, or no memory for it\n");
        mpr_model_free(table);
        return EXIT_FAILURE;
    }
    struct score score = {0};
    for (uint64_t i = 0; i < arguments.count; i++)
        score.failed += tally_seed(&arguments, arguments.first_seed + i, tallies);
    struct arguments named = arguments;
    for (named.kind = 0; kind_name(named.kind); named.kind++)
        for (uint64_t i = 0; !is_in_mix(named.kind) && i < arguments.count / 10; i++)
            score.failed += tally_seed(&named, arguments.first_seed + i, tallies);
    for (int i = 0; i < CURVED_MODEL_COUNT; i++)
        score.failed += tally_curved_model(i, tallies);
    for (int32_t rule = 0; rule < rule_count; rule++)
        score.failed += tally_preferring(arguments, mpr_rule_at(table, rule), rule, tallies);
    printf("%-24s %-9s %8s %8s\n", "rule", "direction", "plain", "native");
    for (int32_t rule = 0; rule < rule_count; rule++)
        score_rule(mpr_rule_at(table, rule), &tallies[rule], &score);
    for (int32_t rule = 0; rule < rule_count; rule++)
        score_products(mpr_rule_at(table, rule), &tallies[rule], &score);
    printf("%d passed, %d failed\n", score.passed, score.failed);
    free(tallies);
    mpr_model_free(table);
    return score.failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
