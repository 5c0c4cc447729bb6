/* Solves seeded random models through the library, and compares the answers with enumeration. */
#include "arguments.h"
#include "build.h"
#include "generate.h"
#include "print.h"
#include "restate.h"
#include "shrink.h"
#include "support/solver.h"

#include <mpreform/model.h>
#include <mpreform/options.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A model takes milliseconds. These only end a search that never would, so that its seed is told.
 */
static const double SECONDS_TO_GIVE_UP = 10;
static const double SECONDS_WHILE_SHRINKING = 1;

/* How a problem is put to the library. */
struct method {
    const mpr_solver *solver;
    uint64_t units; /* the seed of its restatement, or 0 for none */
    bool shows_log, shows_model, keeps_solver, is_lazy;
};

/* The first round that failed, or else the last. */
struct trial {
    enum verdict verdict;
    int round;
    struct census truth;
    struct answer answer;
};

static struct answer ask(mpr_model *model, const mpr_solver *solver, int variable_count) {
    mpr_solution *solution = NULL;
    struct answer answer = {.code = mpr_solve(model, solver, &solution)};
    (void)snprintf(answer.message, sizeof answer.message, "%s",
                   answer.code == MPR_OK ? mpr_solution_message(solution) : mpr_error_text(model));
    if (answer.code != MPR_OK)
        return answer;
    answer.status = mpr_solution_status(solution);
    answer.is_out_of_time = mpr_solution_stop(solution) == MPR_STOP_TIME;
    answer.objective = mpr_solution_objective(solution);
    answer.bound = mpr_solution_bound(solution);
    const double *point = mpr_solution_point(solution);
    answer.has_point = point != NULL;
    if (point)
        memcpy(answer.point, point, (size_t)variable_count * sizeof *point);
    mpr_solution_free(solution);
    return answer;
}

static void print_line(void *user, mpr_log_level level, const char *line) {
    (void)user;
    (void)level;
    printf("# %s\n", line);
}

static struct trial run_trial(const struct problem *problem, const struct census *truth,
                              struct method method, double seconds) {
    struct trial trial = {0};
    struct restating restating;
    mpr_model *model = method.units ? build_restated(problem, &truth[0], method.units, &restating)
                                    : build_model(problem);
    mpr_option_set_number(model, "lim:time", seconds);
    if (method.shows_model)
        print_model(model);
    if (method.shows_log) {
        mpr_set_log(model, print_line, NULL);
        mpr_option_set_number(model, "tech:outlev", 1);
    }
    int rounds = method.units ? 1 : problem->rounds;
    for (int round = 0; round < rounds && !is_failure(trial.verdict); round++) {
        if (round > 0)
            enter_round(problem, round, model);
        for (int32_t i = 0; method.is_lazy && i < mpr_constraint_count(model); i++)
            mpr_suffix_set(model, MPR_ITEM_CONSTRAINT, i, "lazy", 1);
        if (method.keeps_solver && round == 0) {
            mpr_keep_solver(model, method.solver);
            ask(model, method.solver, problem->variable_count);
        }
        trial = (struct trial){.round = round,
                               .truth = truth[round],
                               .answer = ask(model, method.solver, problem->variable_count)};
        if (method.units)
            undo_restating(problem, &restating, &trial.answer);
        trial.verdict = judge(problem, round, &trial.truth, &trial.answer);
    }
    mpr_model_free(model);
    return trial;
}

struct failure {
    struct method method;
    struct trial trial; /* of the smallest problem so far */
};

static bool fails_alike(const struct problem *problem, void *user) {
    struct failure *failure = user;
    struct census truth[MAX_ROUNDS];
    if (!find_truth(problem, truth))
        return false;
    struct trial trial = run_trial(problem, truth, failure->method, SECONDS_WHILE_SHRINKING);
    if (trial.verdict != failure->trial.verdict || trial.answer.code != failure->trial.answer.code)
        return false;
    failure->trial = trial;
    return true;
}

static void print_answers(const struct problem *problem, const struct trial *trial) {
    const struct answer *answer = &trial->answer;
    if (problem->rounds > 1)
        printf("# in solve %d\n", trial->round + 1);
    printf("# enumeration: %s", trial->truth.is_feasible ? "" : "infeasible");
    if (trial->truth.is_feasible) {
        printf("objective %.12g at", trial->truth.objective);
        print_point(problem, trial->truth.point);
    }
    printf("\n# library:     ");
    if (answer->code == MPR_OK)
        printf("%s", mpr_status_name(answer->status));
    else
        printf("error %d", (int)answer->code);
    if (answer->has_point) {
        printf(", bound %.12g, objective %.12g at", answer->bound, answer->objective);
        print_point(problem, answer->point);
    }
    printf("%s%s\n\n", answer->message[0] ? "\n# message:     " : "", answer->message);
}

static void shrink_and_print(struct problem *problem, struct failure failure) {
    /* Each step that still ran out of time would take as long again. */
    if (!failure.trial.answer.is_out_of_time)
        shrink(problem, fails_alike, &failure);
    print_problem(problem);
    if (failure.method.units) {
        struct census truth[MAX_ROUNDS];
        struct restating restating;
        find_truth(problem, truth);
        mpr_model *model = build_restated(problem, &truth[0], failure.method.units, &restating);
        print_model(model);
        mpr_model_free(model);
    }
    print_answers(problem, &failure.trial);
    (void)fflush(stdout);
}

int main(int count, char **words) {
    struct arguments arguments;
    if (!parse_arguments(count, words, &arguments))
        return 2;
    const mpr_solver *solver = solver_or_skip(arguments.solver);
    uint64_t failed = 0;
    uint64_t excused = 0;
    uint64_t undecided = 0;
    uint64_t infeasible = 0;
    for (uint64_t i = 0; i < arguments.count; i++) {
        uint64_t seed = arguments.first_seed + i;
        struct problem problem;
        struct census truth[MAX_ROUNDS];
        int kind = draw_case(&arguments, seed, &problem, truth);
        struct method method = {solver,
                                arguments.restates ? seed : 0,
                                arguments.shows_logs,
                                arguments.restates && arguments.shows_models,
                                arguments.keeps_solver,
                                arguments.is_lazy};
        struct trial trial = run_trial(&problem, truth, method, SECONDS_TO_GIVE_UP);
        excused += trial.verdict == VERDICT_EXCUSED;
        infeasible += !trial.truth.is_feasible;
        if (!is_failure(trial.verdict))
            continue;
        bool is_tolerated = arguments.restates && (trial.verdict == VERDICT_UNDECIDED ||
                                                   trial.answer.code == MPR_ERROR_UNSUPPORTED);
        printf("%s --seed %" PRIu64 " --kind %s: %s%s%.100s\n", is_tolerated ? "open" : "FAILED",
               seed, kind_name(kind), verdict_text(trial.verdict),
               trial.answer.message[0] ? ": " : "", trial.answer.message);
        (void)fflush(stdout);
        undecided += is_tolerated;
        failed += !is_tolerated;
        method.shows_log = method.shows_model = false;
        if (is_tolerated ? arguments.count == 1 : failed <= arguments.most_failures)
            shrink_and_print(&problem, (struct failure){method, trial});
    }
    /* In some units a model is beyond what doubles can decide, but hardly any may be. */
    if (arguments.restates)
        printf("%" PRIu64 " undecided, of fewer than 1%% allowed\n", undecided);
    failed += 100 * undecided >= arguments.count ? undecided : 0;
    printf("%" PRIu64 " infeasible, %" PRIu64 " %s\n", infeasible, excused,
           verdict_text(VERDICT_EXCUSED));
    printf("%" PRIu64 " passed, %" PRIu64 " failed\n", arguments.count - failed, failed);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
