/* Answering a FlatZinc model as its specification asks of a solver. */
#include "command.h"

#include <math.h>

bool answers_in_flatzinc(const struct arguments *arguments) {
    return arguments->flatzinc.has_model && arguments->stage == STAGE_SOLVE && !arguments->json &&
           arguments->evals.count == 0;
}

static mpr_code print_solution(struct run *run, const mpr_solution *solution) {
    const char *text = mpr_flatzinc_text(run->outputs, mpr_solution_point(solution));
    if (!text)
        return mpr_error_code(run->model);
    erase_progress(run);
    printf("%s----------\n", text);
    (void)fflush(stdout);
    run->solutions_printed++;
    return MPR_OK;
}

static int print_incumbent(void *user, mpr_solution *incumbent) {
    struct run *run = user;
    return print_solution(run, incumbent) != MPR_OK ||
           run->solutions_printed == run->arguments->flatzinc.most_solutions;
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
    print_statistic("solveTime", round(1e3 * run->options.solve_seconds) / 1e3);
    printf("%%%%%%mzn-stat-end\n");
}

static void print_status(const struct run *run) {
    mpr_status status = mpr_solution_status(run->solution);
    if (status == MPR_UNBOUNDED)
        puts("=====UNBOUNDED=====");
    else if (run->solutions_printed == 0)
        puts(status == MPR_INFEASIBLE ? "=====UNSATISFIABLE=====" : "=====UNKNOWN=====");
    else if (status == MPR_OPTIMAL && mpr_objective_count(run->model) > 0)
        puts("==========");
}

mpr_code run_flatzinc_model(struct run *run) {
    const struct flatzinc_arguments *switches = &run->arguments->flatzinc;
    mpr_code code = mpr_read_flatzinc(run->model, run->arguments->files.items[0], &run->outputs);
    if (code == MPR_OK && answers_in_flatzinc(run->arguments) &&
        (switches->wants_all || switches->wants_improving))
        code = mpr_set_incumbent_callback(run->model, print_incumbent, run);
    if (code == MPR_OK)
        code = run_whole_model(run);
    if (code != MPR_OK || !answers_in_flatzinc(run->arguments))
        return code;
    if (run->solutions_printed == 0 && mpr_solution_point(run->solution) &&
        mpr_solution_status(run->solution) != MPR_UNBOUNDED)
        code = print_solution(run, run->solution);
    if (code == MPR_OK)
        print_status(run);
    if (code == MPR_OK && switches->wants_statistics)
        print_statistics(run);
    return code;
}
