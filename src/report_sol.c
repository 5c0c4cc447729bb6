/* The report for AMPL, Pyomo and JuMP: STUB.sol. */
#include "command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_only_written(const struct run *run) {
    return run->arguments->stage != STAGE_SOLVE && !run->error[0];
}

static const char *outcome_words(const struct run *run) {
    if (!run->solution)
        return is_only_written(run) ? "the program was written, and not solved" : "failure";
    switch (mpr_solution_status(run->solution)) {
    case MPR_OPTIMAL:
        return "optimal solution";
    case MPR_FEASIBLE: /* JuMP keeps the point only if it finds the first of these phrases. */
        return mpr_solution_stop(run->solution) == MPR_STOP_TIME ? "time limit, feasible solution"
                                                                 : "feasible solution";
    case MPR_INFEASIBLE:
        return mpr_solution_relaxation(run->solution)
                   ? "infeasible problem, with the values of its feasibility relaxation"
                   : "infeasible problem";
    case MPR_UNBOUNDED:
        return "unbounded problem";
    default:
        return "no solution found";
    }
}

/* The result numbers that the solution itself does not show; 0 for its own. */
static int32_t overriding_result(const struct run *run) {
    enum { FAILED_CHECK = 150, STOPPED_WITH_POINT = 400, STOPPED_WITHOUT_POINT = 470 };
    if (run->options.failed_check[0] && mpr_option_number(run->model, "sol:chk:fail") != 0)
        return FAILED_CHECK;
    if (run->options.stop_rules.cause || is_only_written(run))
        return mpr_solution_point(run->solution) ? STOPPED_WITH_POINT : STOPPED_WITHOUT_POINT;
    return 0;
}

/* Finds what alg:basis and alg:sens ask for. A failure adds its cause to the message. */
static void add_basis(const struct run *run, char *message, size_t size) {
    enum { RETURNS_BASIS = 2 };
    bool wants_ranges = mpr_option_number(run->model, "alg:sens") != 0;
    bool wants_basis = (int)mpr_option_number(run->model, "alg:basis") & RETURNS_BASIS;
    if (mpr_solution_status(run->solution) != MPR_OPTIMAL || !(wants_ranges || wants_basis) ||
        (wants_ranges ? mpr_solution_find_sensitivity
                      : mpr_solution_find_basis)(run->solution, run->solver) == MPR_OK)
        return;
    size_t used = strlen(message);
    (void)snprintf(message + used, size - used, "%s%s", message[used - 1] == '\n' ? "" : "\n",
                   mpr_error_text(run->model));
    mpr_error_clear(run->model);
}

static void compose_message(const struct run *run, char *message, size_t size) {
    enum { HIDES_GAP = 4 };
    double objective = mpr_solution_objective(run->solution),
           bound = mpr_solution_bound(run->solution);
    char value[64] = "", gap[96] = "";
    if (isfinite(objective))
        (void)snprintf(value, sizeof value, "; objective %.10g", objective + 0.0);
    if (fabs(objective - bound) > 1e-9 * fmax(1, fabs(objective)) &&
        !((int)mpr_option_number(run->model, "mip:return_gap") & HIDES_GAP))
        (void)snprintf(gap, sizeof gap, "absmipgap=%.6g, relmipgap=%.6g\n",
                       absolute_gap(objective, bound), relative_gap(objective, bound));
    const char *remark = run_message(run), *check = run->error[0] ? "" : run->options.failed_check;
    (void)snprintf(message, size, "mpreform %s: %s%s\n%s%s%s%s", mpr_version(), outcome_words(run),
                   value, gap, remark, *remark && *check ? "\n" : "", check);
}

mpr_code write_sol_file(const struct run *run) {
    try_to_find_duals(run, run->solution);
    char message[2 * TEXT_SIZE];
    compose_message(run, message, sizeof message);
    add_basis(run, message, sizeof message);
    struct suffixes suffixes;
    collect_suffixes(run, &suffixes);
    mpr_sol_extras extras = {sizeof extras,  overriding_result(run), suffixes.count, suffixes.names,
                             suffixes.kinds, suffixes.values,        suffixes.words};
    char *path = stub_with_ending(run->nl_path, ".sol");
    mpr_code code =
        path ? mpr_write_sol_with(run->model, &run->header, run->solution, message, &extras, path)
             : out_of_memory(run->model);
    free(path);
    return code;
}
