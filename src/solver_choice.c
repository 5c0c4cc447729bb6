/* Which solver a run is for: GLPK, which is linked, or a back end that is loaded. */
#include "command.h"

#include <mpreform/glpk.h>

#include <string.h>

static const char built_in[] = "glpk";

static const char by_file[] = "gurobi";
static const char by_file_advice[] =
    "mpreform has no back end for Gurobi, but writes a file with all that it takes natively: "
    "--solver gurobi --no-solve --write model.lp";

static bool can_solve(const char *name) {
    return strcmp(name, built_in) == 0 || mpr_backend_target(name);
}

bool is_solver_name(const char *name) { return can_solve(name) || strcmp(name, by_file) == 0; }

static mpr_code aim_at_gurobi(struct run *run) {
    if (run->arguments->stage == STAGE_SOLVE)
        return mpr_error_set(run->model, MPR_ERROR_SOLVER, by_file_advice);
    run->gurobi.size = sizeof run->gurobi;
    mpr_code code = mpr_format_target(MPR_FORMAT_LP_GUROBI, NULL, &run->gurobi);
    run->gurobi.name = by_file;
    run->target = &run->gurobi;
    return code;
}

/* Only a solve needs the solver's library. */
static mpr_code use_solver(struct run *run, const char *name) {
    if (strcmp(name, built_in) == 0) {
        run->solver = mpr_glpk();
        run->target = run->solver->emitter;
        return MPR_OK;
    }
    if (strcmp(name, by_file) == 0)
        return aim_at_gurobi(run);
    const mpr_emitter *target = mpr_backend_target(name);
    if (!target) {
        char text[TEXT_SIZE];
        (void)snprintf(text, sizeof text, "unknown solver '%s'; mpreform --solvers lists them",
                       name);
        return mpr_error_set(run->model, MPR_ERROR_OPTION, text);
    }
    if (target == run->target)
        return MPR_OK;
    mpr_backend_free(run->backend);
    run->backend = NULL;
    run->solver = NULL;
    run->target = NULL;
    if (run->arguments->stage == STAGE_SOLVE) {
        mpr_code code = mpr_backend_load(run->model, name, NULL, &run->backend);
        if (code != MPR_OK)
            return code;
        run->solver = mpr_backend_solver(run->backend);
    }
    run->target = target;
    return MPR_OK;
}

mpr_code choose_solver(struct run *run, const char *suggested) {
    const char *name = run->arguments->solver;
    if (!name)
        name = mpr_option_text(run->model, "tech:solver");
    run->has_named_solver = name != NULL;
    if (name || !suggested || strcmp(suggested, "mpreform") == 0)
        return use_solver(run, name ? name : built_in);
    if (can_solve(suggested) && use_solver(run, suggested) == MPR_OK)
        return MPR_OK;
    mpr_error_clear(run->model);
    if (!run->solver_was_replaced) {
        char text[TEXT_SIZE];
        (void)snprintf(text, sizeof text,
                       "the script's solver '%s' is not available, so %s is used", suggested,
                       built_in);
        mpr_log(run->model, MPR_LOG_WARNING, text);
    }
    run->solver_was_replaced = true;
    return use_solver(run, built_in);
}

static void list_backend(mpr_model *model, const char *name, FILE *json) {
    mpr_backend *backend = NULL;
    bool found = mpr_backend_load(model, name, NULL, &backend) == MPR_OK;
    if (json) {
        (void)fprintf(json, ",\n {\"name\": \"%s\", \"found\": %s, \"version\": ", name,
                      found ? "true" : "false");
        print_json_string(json, mpr_backend_version(backend));
        (void)fputs(", \"message\": ", json);
        print_json_string(json, found ? mpr_backend_path(backend) : mpr_error_text(model));
        (void)fputc('}', json);
    } else if (found) {
        printf("%-8s%s, from %s\n", name, mpr_backend_version(backend), mpr_backend_path(backend));
    } else {
        printf("%-8snot found: %s\n", name, mpr_error_text(model));
    }
    mpr_backend_free(backend);
    mpr_error_clear(model);
}

void list_solvers(mpr_model *model, FILE *json) {
    if (json)
        (void)fprintf(json,
                      "{\"solvers\": [\n {\"name\": \"%s\", \"found\": true, \"version\": null, "
                      "\"message\": \"built in\"}",
                      built_in);
    else
        printf("%-8sbuilt in\n", built_in);
    for (int32_t i = 0; mpr_backend_name_at(i); i++)
        list_backend(model, mpr_backend_name_at(i), json);
    if (json)
        (void)fputs("]}\n", json);
    else
        printf("%-8sby file: --solver %s --no-solve --write model.lp\n", by_file, by_file);
}
