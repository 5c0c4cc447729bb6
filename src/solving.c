/* What the command's own options do before and after a solve. */
#include "command.h"

#include <errno.h>
#include <string.h>

enum { WANTS_FARKAS = 2 }; /* a bit of alg:rays */

static double option(const struct run *run, const char *name) {
    return mpr_option_number(run->model, name);
}

void begin_processing(struct run *run) {
    run->options.read_seconds = seconds_now() - run->options.started;
    if (run->arguments->stage == STAGE_SOLVE && mpr_option_text(run->model, "tech:writemodelonly"))
        run->arguments->stage = STAGE_CONVERT;
}

static mpr_code solve(struct run *run, mpr_solution **solution) {
    double began = seconds_now();
    run->options.setup_seconds = began - run->options.started;
    start_stop_rules(run);
    mpr_code code = mpr_solve(run->model, run->solver, solution);
    end_stop_rules(run, *solution);
    run->options.solve_seconds = seconds_now() - began;
    return code;
}

static mpr_code solve_into_log(struct run *run, const char *path, mpr_solution **solution) {
    mpr_code code = check_output_path(run, path);
    if (code != MPR_OK)
        return code;
    FILE *file = run->options.log_file = fopen(path, "ab");
    if (!file)
        return refuse_path(run, path, strerror(errno));
    (void)setvbuf(file, NULL, _IOLBF, BUFSIZ);
    double level = option(run, "tech:outlev");
    run->options.hides_log |= level == 0;
    mpr_option_set(run->model, "tech:outlev", "1");
    code = solve(run, solution);
    mpr_option_set_number(run->model, "tech:outlev", level);
    run->options.log_file = NULL;
    bool is_whole = !ferror(file);
    if (fclose(file) != 0 || !is_whole)
        mpr_log(run->model, MPR_LOG_WARNING,
                "a part of the log could not be written to tech:logfile");
    return code;
}

void try_to_find_duals(const struct run *run, mpr_solution *solution) {
    if (mpr_solution_status(solution) == MPR_OPTIMAL &&
        mpr_solution_find_duals(solution, run->solver) != MPR_OK)
        mpr_error_clear(run->model);
}

mpr_code solve_with_options(struct run *run, mpr_solution **solution) {
    const char *log_path = mpr_option_text(run->model, "tech:logfile");
    run->options.hides_log = option(run, "tech:logtoconsole") == 0;
    mpr_code code = log_path ? solve_into_log(run, log_path, solution) : solve(run, solution);
    run->options.hides_log = false;
    if (code != MPR_OK)
        return code;
    /* The options of a script last only for its solve, and the duals may depend on them. */
    if ((int)option(run, "tech:wantsol") & WANTS_DUALS)
        try_to_find_duals(run, *solution);
    if ((int)option(run, "alg:rays") & WANTS_FARKAS &&
        mpr_solution_status(*solution) == MPR_INFEASIBLE &&
        mpr_solution_find_farkas(*solution, run->solver) != MPR_OK) {
        mpr_log(run->model, MPR_LOG_WARNING, mpr_error_text(run->model));
        mpr_error_clear(run->model);
    }
    if ((code = fill_pool(run, *solution)) != MPR_OK)
        return code;
    struct run answered = *run;
    answered.solution = *solution;
    code = for_each_file(&answered, "tech:writesolution", write_solution_file);
    return code == MPR_OK ? check_rounded_point(run, *solution) : code;
}
