/* The further solutions that sol:stub and sol:count ask for. */
#include "command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With an .nl file it is a .sol file, and else has a name and a value on each line. */
static mpr_code write_member(const struct run *run, const char *stub, mpr_solution *solution) {
    enum { LONGEST_ENDING = 32 };
    size_t size = strlen(stub) + LONGEST_ENDING;
    char *path = malloc(size);
    if (!path)
        return out_of_memory(run->model);
    (void)snprintf(path, size, "%s%ld.sol", stub, run->options.pool_count);
    struct run answered = *run;
    answered.solution = solution;
    char message[TEXT_SIZE];
    double objective = mpr_solution_objective(solution);
    (void)snprintf(message, sizeof message, "mpreform %s: solution %ld of the pool%s%s",
                   mpr_version(), run->options.pool_count, isnan(objective) ? "" : "; objective ",
                   isnan(objective) ? "" : number_text(objective).text);
    mpr_code code = check_output_path(run, path);
    if (code == MPR_OK)
        code = run->nl_path ? mpr_write_sol(run->model, &run->header, solution, message, path)
                            : write_solution_file(&answered, path);
    free(path);
    return code;
}

static bool belongs_in_pool(const struct run *run, const mpr_solution *solution, double best) {
    double objective = mpr_solution_objective(solution);
    int32_t sense = mpr_objective_sense(run->model, mpr_solution_objective_index(solution));
    double loss = sense == MPR_MAXIMIZE ? best - objective : objective - best;
    mpr_status status = mpr_solution_status(solution);
    return (status == MPR_OPTIMAL || status == MPR_FEASIBLE) &&
           !(loss > mpr_option_number(run->model, "sol:poolgapabs")) &&
           !(loss > mpr_option_number(run->model, "sol:poolgap") * fabs(best));
}

static mpr_code add_member(struct run *run, mpr_solution *solution) {
    const char *stub = mpr_option_text(run->model, "sol:stub");
    run->options.pool_count++;
    return stub ? write_member(run, stub, solution) : MPR_OK;
}

static void warn_of_short_pool(const struct run *run, const char *cause) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "the pool ends after solution %ld: %s",
                   run->options.pool_count, cause);
    mpr_log(run->model, MPR_LOG_WARNING, text);
}

static mpr_code add_others(struct run *run, mpr_pool *pool, double best) {
    double limit = mpr_option_number(run->model, "lim:time");
    double deadline = seconds_now() + limit - run->options.solve_seconds;
    mpr_code code = MPR_OK;
    for (bool goes_on = true;
         goes_on && code == MPR_OK &&
         (double)run->options.pool_count < mpr_option_number(run->model, "sol:poollimit");) {
        mpr_solution *next;
        if (isfinite(limit))
            mpr_option_set_number(run->model, "lim:time", fmax(deadline - seconds_now(), 0));
        code = mpr_pool_next(pool, run->solver, &next);
        goes_on = belongs_in_pool(run, next, best);
        if (goes_on)
            code = add_member(run, next);
        else if (next && mpr_solution_status(next) == MPR_UNKNOWN)
            warn_of_short_pool(run, mpr_solution_message(next));
        mpr_solution_free(next);
    }
    if (isfinite(limit) && code == MPR_OK)
        mpr_option_set_number(run->model, "lim:time", limit);
    return code;
}

bool wants_pool(const struct run *run) {
    return mpr_option_text(run->model, "sol:stub") ||
           mpr_option_number(run->model, "sol:count") != 0;
}

mpr_code fill_pool(struct run *run, mpr_solution *first) {
    double best = mpr_solution_objective(first);
    run->options.pool_count = 0;
    if (!wants_pool(run) || !belongs_in_pool(run, first, best))
        return MPR_OK;
    mpr_pool *pool = NULL;
    mpr_code code = add_member(run, first);
    if (code == MPR_OK && (code = mpr_pool_new(first, 0, NULL, &pool)) == MPR_OK)
        code = add_others(run, pool, best);
    mpr_pool_free(pool);
    if (code != MPR_ERROR_UNSUPPORTED && code != MPR_ERROR_BOUND)
        return code;
    warn_of_short_pool(run, mpr_error_text(run->model));
    mpr_error_clear(run->model);
    return MPR_OK;
}
