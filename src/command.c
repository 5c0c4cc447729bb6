/* One run of the mpreform command, from its line to its exit status. */
#include "command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void keep_error(struct run *run, const char *text) {
    (void)snprintf(run->error, sizeof run->error, "%s", text[0] ? text : "the run failed");
}

/* Moves the error of a step from the model to the run. */
static bool succeeded(struct run *run, mpr_code code) {
    if (code != MPR_OK) {
        keep_error(run, mpr_error_text(run->model));
        mpr_error_clear(run->model);
    }
    return code == MPR_OK;
}

static bool prepare(struct run *run) {
    const struct arguments *arguments = run->arguments;
    const char *first = arguments->files.count ? arguments->files.items[0] : NULL;
    bool is_nl = first && names_nl_file(arguments, first);
    if (is_nl)
        run->nl_path =
            has_ending(first, ".nl") ? copy_of_text(first) : stub_with_ending(first, ".nl");
    run->model = mpr_model_new();
    run->eval_values = calloc((size_t)arguments->evals.count + 1, sizeof *run->eval_values);
    if (!run->model || !run->eval_values || (is_nl && !run->nl_path)) {
        keep_error(run, "out of memory");
        return false;
    }
    for (int i = 0; i < arguments->evals.count; i++)
        run->eval_values[i] = (double)NAN;
    attach_terminal(run);
    return succeeded(run, apply_settings(run, true));
}

/* Returns whether the caller has an answer. A .sol file is one even if it tells of a failure,
 * since Pyomo and JuMP read it only after an exit status of 0. */
static bool run_model(struct run *run) {
    const struct arguments *arguments = run->arguments;
    if (arguments->flatzinc.has_model)
        return succeeded(run, run_flatzinc_model(run)) && succeeded(run, evaluate_expressions(run));
    if (!run->nl_path)
        return succeeded(run, run_ampl_files(run)) && succeeded(run, evaluate_expressions(run));
    if (!succeeded(run, read_nl_model(run)))
        return false;
    bool done = succeeded(run, run_whole_model(run)) && succeeded(run, evaluate_expressions(run));
    bool by_option = (int)mpr_option_number(run->model, "tech:wantsol") & WANTS_SOL_FILE;
    if (arguments->called_as_solver || arguments->wants_sol ||
        (by_option && arguments->stage == STAGE_SOLVE))
        return succeeded(run, write_sol_file(run)) && (done || arguments->called_as_solver);
    return done;
}

/* With -AMPL a bad setting is answered too, for which the counts of the .nl file are needed. */
static bool answer_bad_setting(struct run *run) {
    return run->arguments->called_as_solver && run->nl_path && run->model &&
           read_nl_model(run) == MPR_OK && write_sol_file(run) == MPR_OK;
}

static void report(struct run *run, FILE *json) {
    erase_progress(run);
    (void)fflush(stdout);
    if (json)
        print_json_report(run, json);
    else if (!run->arguments->called_as_solver && !answers_in_flatzinc(run->arguments) &&
             (run->solution || !run->error[0]))
        print_report(run);
    (void)fflush(stdout);
    if (!json && run->error[0])
        (void)fprintf(stderr, "mpreform: %s\n", run->error);
}

static void release(struct run *run) {
    if (!run->session)
        mpr_solution_free(run->solution);
    mpr_ampl_free(run->session);
    mpr_flatzinc_free(run->outputs);
    mpr_backend_free(run->backend);
    mpr_model_free(run->model);
    free_option_state(&run->options);
    free(run->eval_values);
    free(run->nl_path);
}

int run_command(int count, char **words, const struct offered_solver *solvers) {
    struct arguments arguments;
    prepare_standard_streams();
    parse_arguments(count, words, solvers, &arguments);
    FILE *json = arguments.json ? reserve_standard_output() : NULL;
    struct run run = {.arguments = &arguments, .lap_started = seconds_now()};
    run.options.started = run.lap_started;
    int status = EXIT_BAD_INPUT;
    if (arguments.error[0]) {
        keep_error(&run, arguments.error);
        report(&run, json);
        (void)fputs("Try 'mpreform --help'.\n", stderr);
        status = EXIT_BAD_USAGE;
    } else if (!prepare(&run)) {
        status = answer_bad_setting(&run) ? EXIT_SUCCESS : EXIT_BAD_INPUT;
        report(&run, json);
    } else if (arguments.listing != LIST_NOTHING) {
        print_listing(&run, arguments.listing, json);
        status = EXIT_SUCCESS;
    } else {
        status = run_model(&run) ? EXIT_SUCCESS : EXIT_BAD_INPUT;
        report(&run, json);
    }
    if (fflush(stdout) != 0 || ferror(stdout) ||
        (arguments.json && (!json || ferror(json) || fflush(json) != 0))) {
        (void)fputs("mpreform: cannot write to standard output\n", stderr);
        status = EXIT_BAD_INPUT;
    }
    if (json && json != stdout)
        (void)fclose(json);
    release(&run);
    free_arguments(&arguments);
    return status;
}
