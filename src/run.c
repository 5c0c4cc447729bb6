/* The steps of a run: read, write, convert or solve, and evaluate. */
#include "command.h"

#include <string.h>

static void end_lap(struct run *run, const char *step) {
    double now = seconds_now();
    erase_progress(run);
    if (mpr_option_number(run->model, "tech:timing") != 0)
        (void)fprintf(stderr, "time to %s: %.3f s\n", step, now - run->lap_started);
    run->lap_started = now;
}

mpr_code out_of_memory(mpr_model *model) {
    return mpr_error_set(model, MPR_ERROR_MEMORY, "out of memory");
}

mpr_code refuse_path(const struct run *run, const char *path, const char *cause) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "cannot write %s: %s", path, cause);
    return mpr_error_set(run->model, MPR_ERROR_FILE, text);
}

mpr_code check_output_path(const struct run *run, const char *path) {
    const struct words *files = &run->arguments->files;
    bool found = run->nl_path && is_same_file(run->nl_path, path);
    for (int i = 0; i < files->count && !found; i++)
        found = is_same_file(files->items[i], path);
    return found ? refuse_path(run, path, "it is the model that was read") : MPR_OK;
}

static bool wants_explaining(const struct run *run) {
    return run->arguments->explain || mpr_option_text(run->model, "tech:writegraph");
}

static mpr_code explain(struct run *run, const mpr_program *program, mpr_solution *solution) {
    const char *paths[] = {mpr_option_text(run->model, "tech:writegraph"), run->arguments->explain};
    mpr_code code = MPR_OK;
    for (int i = 0; i < 2 && code == MPR_OK && program; i++)
        if (paths[i] && (code = check_output_path(run, paths[i])) == MPR_OK)
            code = (i ? mpr_write_explorer : mpr_write_graph)(program, solution, paths[i]);
    return code;
}

/* Builds the program, and writes it unless `path` is NULL. */
static mpr_code convert(struct run *run, const mpr_emitter *target, mpr_format format,
                        const char *path) {
    mpr_program *program = NULL;
    mpr_code code = mpr_reformulate(run->model, target, &program);
    end_lap(run, "convert");
    if (code != MPR_OK)
        return code;
    run->size = *mpr_program_size(program);
    run->converted = true;
    if (path) {
        code = mpr_write_program(program, format, path);
        end_lap(run, "write");
    }
    if (code == MPR_OK && run->arguments->stage == STAGE_CONVERT)
        code = explain(run, program, NULL);
    mpr_program_free(program);
    return code;
}

static mpr_code write_file(struct run *run, const char *path) {
    int32_t format = format_to_write(run->arguments, path);
    mpr_code code = check_output_path(run, path);
    if (code != MPR_OK)
        return code;
    if (run->arguments->stage == STAGE_READ)
        return mpr_write_nl(run->model, path);
    if (format == MPR_NONE)
        return refuse_path(run, path, "the ending must be .lp, .mps, .cbf or .nl");
    if (format == MPR_FORMAT_MPS && strcmp(run->target->name, "glpk") == 0)
        format = MPR_FORMAT_MPS_MINIMIZED;
    if (format == MPR_FORMAT_LP && strcmp(run->target->name, "gurobi") == 0)
        format = MPR_FORMAT_LP_GUROBI;
    /* CBF is for conic solvers, whichever solver has been chosen. */
    const mpr_emitter *reader = format == MPR_FORMAT_CBF ? NULL : run->target;
    mpr_emitter target = {.size = sizeof target};
    mpr_format_target((mpr_format)format, reader, &target);
    /* A file that is only written, with no solver named, mostly goes to a solver with strong cuts.
     * Those gain from implied integers. */
    if (!run->has_named_solver && run->arguments->stage != STAGE_SOLVE)
        target.abilities |= MPR_PREFERS_INTEGERS;
    char name[TEXT_SIZE];
    if (reader) {
        (void)snprintf(name, sizeof name, "%s for %s", target.name, reader->name);
        target.name = name;
    }
    return convert(run, &target, (mpr_format)format, path);
}

static mpr_code write_files(struct run *run) {
    const struct words *writes = &run->arguments->writes;
    bool has_program = run->arguments->stage != STAGE_READ;
    mpr_code code = has_program ? for_each_file(run, "tech:writemodel", write_file) : MPR_OK;
    if (code == MPR_OK && has_program)
        code = for_each_file(run, "tech:writemodelonly", write_file);
    for (int i = 0; i < writes->count && code == MPR_OK; i++)
        code = write_file(run, writes->items[i]);
    return code;
}

/* Does what the switches ask with the model as it stands. Only a solve sets *solution. */
static mpr_code process(struct run *run, const char *suggested_solver, mpr_solution **solution) {
    begin_processing(run);
    enum stage stage = run->arguments->stage;
    end_lap(run, "read");
    run->converted = false;
    mpr_code code = stage == STAGE_READ ? MPR_OK : choose_solver(run, suggested_solver);
    if (code == MPR_OK && wants_explaining(run))
        code = mpr_option_set(run->model, "tech:trace", "1");
    if (code == MPR_OK)
        code = write_files(run);
    if (code == MPR_OK && stage == STAGE_CONVERT && !run->converted)
        code = convert(run, run->target, MPR_FORMAT_LP, NULL);
    if (code == MPR_OK && stage == STAGE_SOLVE) {
        code = solve_with_options(run, solution);
        end_lap(run, "solve");
        if (code == MPR_OK)
            code = explain(run, mpr_solution_program(*solution), *solution);
    }
    return code;
}

static mpr_code find_duals(void *user, mpr_solution *solution) {
    const struct run *run = user;
    return mpr_solution_find_duals(solution, run->solver);
}

mpr_code read_nl_model(struct run *run) {
    run->header.size = sizeof run->header;
    return mpr_read_nl(run->model, run->nl_path, &run->header);
}

mpr_code run_whole_model(struct run *run) {
    mpr_code code = process(run, NULL, &run->solution);
    if (code != MPR_OK || run->arguments->evals.count == 0)
        return code;
    code = mpr_ampl_new(run->model, &run->session);
    if (code == MPR_OK && run->solution) {
        mpr_ampl_set_duals(run->session, find_duals, run);
        code = mpr_ampl_set_solution(run->session, run->solution);
        run->solution = mpr_ampl_solution(run->session);
    }
    return code;
}

/* The settings are applied again, so that they win over those of the script. */
static mpr_code solve_for_script(void *user, mpr_model *model, const char *solver,
                                 mpr_solution **solution) {
    (void)model;
    mpr_code code = apply_settings(user, false);
    return code == MPR_OK ? process(user, solver, solution) : code;
}

mpr_code run_ampl_files(struct run *run) {
    mpr_code code = mpr_ampl_new(run->model, &run->session);
    if (code != MPR_OK)
        return code;
    mpr_ampl_set_solve(run->session, solve_for_script, run);
    mpr_ampl_set_duals(run->session, find_duals, run);
    code = read_ampl_files(run);
    run->solution = mpr_ampl_solution(run->session);
    return code;
}

mpr_code evaluate_expressions(struct run *run) {
    const struct words *evals = &run->arguments->evals;
    mpr_code code = MPR_OK;
    for (int i = 0; i < evals->count && code == MPR_OK; i++)
        code = mpr_ampl_eval(run->session, evals->items[i], &run->eval_values[i]);
    if (run->session)
        run->solution = mpr_ampl_solution(run->session);
    return code;
}
