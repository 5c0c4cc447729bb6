/* Answering a FlatZinc model as its specification asks of a solver. */
#include "command.h"

#include <math.h>
#include <stdlib.h>

bool answers_in_flatzinc(const struct arguments *arguments) {
    return arguments->flatzinc.has_model && arguments->stage == STAGE_SOLVE && !arguments->json &&
           arguments->evals.count == 0;
}

static mpr_code print_solution(struct run *run, mpr_solution *solution) {
    const char *text = mpr_flatzinc_text(run->outputs, solution);
    if (!text)
        return mpr_error_code(run->model);
    erase_progress(run);
    printf("%s----------\n", text);
    (void)fflush(stdout);
    run->solutions_printed++;
    return MPR_OK;
}

static int print_incumbent(void *user, mpr_solution *incumbent) {
    return print_solution(user, incumbent) != MPR_OK;
}

static void print_statistic(const char *name, double value) {
    if (isfinite(value))
        printf("%%%%%%mzn-stat: %s=%s\n", name, number_text(value).text);
}

static void print_statistics(const struct run *run) {
    print_statistic("nSolutions", (double)run->solutions_printed);
    print_statistic("objective", mpr_solution_objective(run->solution));
    print_statistic("objectiveBound", mpr_solution_bound(run->solution));
    print_statistic("variables", mpr_var_count(run->model));
    const mpr_size *size = run_size(run);
    if (size) {
        print_statistic("columns", size->columns);
        print_statistic("rows", size->rows);
    }
    print_statistic("initTime", round(1e3 * run->options.read_seconds) / 1e3);
    print_statistic(
        "solveTime",
        round(1e3 * (seconds_now() - run->options.started - run->options.read_seconds)) / 1e3);
    printf("%%%%%%mzn-stat-end\n");
}

static bool is_whole(mpr_model *model, mpr_expr expr) {
    mpr_facts facts = {.size = sizeof facts};
    return mpr_analyze(model, expr, NULL, NULL, &facts) == MPR_OK && facts.is_integral;
}

/* The pool of the solutions that differ from the first in some discrete output. */
static mpr_code open_pool(struct run *run, mpr_pool **pool, bool *has_real_output) {
    mpr_model *model = run->model;
    int32_t count = 0;
    while (mpr_flatzinc_output(run->outputs, count) != MPR_NONE)
        count++;
    mpr_expr *keys = calloc((size_t)count + 1, sizeof *keys);
    if (!keys)
        return out_of_memory(model);
    int32_t key_count = 0;
    for (int32_t i = 0; i < count; i++) {
        mpr_expr output = mpr_flatzinc_output(run->outputs, i);
        if (mpr_node_op(model, output) == MPR_OP_CONST)
            continue;
        /* A key must be whole by its form. An integer power may be whole only because a constraint
         * keeps its exponent from being negative, so it is rounded down. */
        if (mpr_flatzinc_output_is_real(run->outputs, i))
            *has_real_output = true;
        else
            keys[key_count++] = is_whole(model, output) ? output : mpr_floor(model, output);
    }
    mpr_code code = mpr_pool_new(run->solution, key_count, keys, pool);
    free(keys);
    return code;
}

/* Lets the time limit count from the start of the command. */
static mpr_code use_time_left(const struct run *run, double limit) {
    double left = limit - (seconds_now() - run->options.started);
    return isfinite(limit) ? mpr_option_set_number(run->model, "lim:time", fmax(left, 0)) : MPR_OK;
}

/* Prints the solutions after the first, and tells whether there can be no more. */
static mpr_code print_other_solutions(struct run *run, double time_limit, bool *is_complete) {
    bool has_real_output = false;
    mpr_pool *pool = NULL;
    mpr_code code = open_pool(run, &pool, &has_real_output);
    while (code == MPR_OK && mpr_solution_point(run->solution) &&
           run->solutions_printed != run->arguments->flatzinc.most_solutions) {
        mpr_solution_free(run->solution);
        run->solution = NULL;
        code = use_time_left(run, time_limit);
        if (code == MPR_OK)
            code = mpr_pool_next(pool, run->solver, &run->solution);
        if (code == MPR_OK && mpr_solution_point(run->solution))
            code = print_solution(run, run->solution);
    }
    mpr_pool_free(pool);
    *is_complete = !has_real_output && mpr_solution_status(run->solution) == MPR_INFEASIBLE;
    return code;
}

static mpr_code print_answer(struct run *run, double time_limit) {
    mpr_status status = mpr_solution_status(run->solution);
    const char *message = run_message(run);
    if (mpr_solution_stop(run->solution) >= MPR_STOP_LIMIT && message[0])
        mpr_log(run->model, MPR_LOG_WARNING, message);
    if (status != MPR_OPTIMAL && status != MPR_FEASIBLE) {
        printf("=====%s=====\n", status == MPR_UNBOUNDED    ? "UNBOUNDED"
                                 : status == MPR_INFEASIBLE ? "UNSATISFIABLE"
                                                            : "UNKNOWN");
        return MPR_OK;
    }
    mpr_code code = run->solutions_printed == 0 ? print_solution(run, run->solution) : MPR_OK;
    bool has_objective = mpr_objective_count(run->model) > 0;
    bool is_complete = has_objective && status == MPR_OPTIMAL;
    if (code == MPR_OK && !has_objective && run->arguments->flatzinc.wants_all)
        code = print_other_solutions(run, time_limit, &is_complete);
    if (code == MPR_OK && is_complete)
        puts("==========");
    return code;
}

/* To MiniZinc "optimal" means that no solution is better, so a whole objective gets a gap below 1,
 * unless the user's settings, which are applied again, say otherwise. */
static mpr_code close_gap(struct run *run) {
    if (!is_whole(run->model, mpr_objective_body(run->model, 0)))
        return mpr_error_code(run->model);
    mpr_option_set(run->model, "mip:gap", "0");
    mpr_option_set(run->model, "mip:gapabs", "0.5");
    return apply_settings(run, false);
}

mpr_code run_flatzinc_model(struct run *run) {
    const struct flatzinc_arguments *switches = &run->arguments->flatzinc;
    double time_limit = mpr_option_number(run->model, "lim:time");
    mpr_code code = mpr_read_flatzinc(run->model, run->arguments->files.items[0], &run->outputs);
    if (code != MPR_OK)
        return code;
    if (mpr_objective_count(run->model) > 0) {
        if (run->arguments->stage == STAGE_SOLVE)
            code = close_gap(run);
        if (answers_in_flatzinc(run->arguments) &&
            (switches->wants_all || switches->wants_improving))
            mpr_set_incumbent_callback(run->model, print_incumbent, run);
    }
    if (code == MPR_OK)
        code = use_time_left(run, time_limit);
    if (code == MPR_OK)
        code = run_whole_model(run);
    if (code != MPR_OK || !answers_in_flatzinc(run->arguments))
        return code;
    code = print_answer(run, time_limit);
    if (code == MPR_OK && switches->wants_statistics)
        print_statistics(run);
    return code;
}
