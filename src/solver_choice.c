/* Which solver a run is for: one that the command's caller offers, or a back end that is loaded. */
#include "command.h"

#include <string.h>

/* The solver that this command can only write a file for, unless its caller offers it. */
static const char by_file[] = "gurobi";
static const char by_file_advice[] =
    "only the mpreform command of the Python package solves with Gurobi. This one writes a file "
    "with all that Gurobi takes natively: --solver gurobi --no-solve --write model.lp";

static const struct offered_solver *offer_of(const struct arguments *arguments, const char *name) {
    for (const struct offered_solver *offer = arguments->solvers; offer->target; offer++)
        if (strcmp(offer->target->name, name) == 0)
            return offer;
    return NULL;
}

/* NULL unless the solver can solve here, once it is installed. */
static const mpr_emitter *target_of(const struct arguments *arguments, const char *name) {
    const struct offered_solver *offer = offer_of(arguments, name);
    return offer ? offer->target : mpr_backend_target(name);
}

bool is_solver_name(const struct arguments *arguments, const char *name) {
    return target_of(arguments, name) || strcmp(name, by_file) == 0;
}

/* The caller frees *backend, which stays NULL for a solver that is offered. */
static mpr_code find_solver(const struct run *run, const char *name, mpr_backend **backend,
                            struct found_solver *found) {
    const struct offered_solver *offer = offer_of(run->arguments, name);
    *found = (struct found_solver){0};
    if (offer)
        return offer->find(run->model, name, found);
    mpr_code code = mpr_backend_load(run->model, name, NULL, backend);
    *found = (struct found_solver){mpr_backend_solver(*backend), mpr_backend_version(*backend),
                                   mpr_backend_path(*backend)};
    return code;
}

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
    const mpr_emitter *target = target_of(run->arguments, name);
    if (!target && strcmp(name, by_file) == 0)
        return aim_at_gurobi(run);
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
        struct found_solver found;
        mpr_code code = find_solver(run, name, &run->backend, &found);
        if (code != MPR_OK)
            return code;
        run->solver = found.solver;
    }
    run->target = target;
    return MPR_OK;
}

mpr_code choose_solver(struct run *run, const char *suggested) {
    const char *usual = run->arguments->solvers[0].target->name;
    const char *name = run->arguments->solver;
    if (!name)
        name = mpr_option_text(run->model, "tech:solver");
    run->has_named_solver = name != NULL;
    if (name || !suggested || strcmp(suggested, "mpreform") == 0)
        return use_solver(run, name ? name : usual);
    if (target_of(run->arguments, suggested) && use_solver(run, suggested) == MPR_OK)
        return MPR_OK;
    mpr_error_clear(run->model);
    if (!run->solver_was_replaced) {
        char text[TEXT_SIZE];
        (void)snprintf(text, sizeof text,
                       "the script's solver '%s' is not available, so %s is used", suggested,
                       usual);
        mpr_log(run->model, MPR_LOG_WARNING, text);
    }
    run->solver_was_replaced = true;
    return use_solver(run, usual);
}

static void list_solver(const struct run *run, const char *name, FILE *json) {
    mpr_backend *backend = NULL;
    struct found_solver found;
    bool is_found = find_solver(run, name, &backend, &found) == MPR_OK;
    const char *message = is_found ? found.place : mpr_error_text(run->model);
    if (json) {
        (void)fprintf(json, "\n {\"name\": \"%s\", \"found\": %s, \"version\": ", name,
                      is_found ? "true" : "false");
        print_json_string(json, found.version);
        (void)fputs(", \"message\": ", json);
        print_json_string(json, message);
        (void)fputc('}', json);
    } else if (found.version) {
        printf("%-9s%s, from %s\n", name, found.version, message);
    } else {
        printf("%-9s%s%s\n", name, is_found ? "" : "not found: ", message);
    }
    mpr_backend_free(backend);
    mpr_error_clear(run->model);
}

void list_solvers(const struct run *run, FILE *json) {
    const struct offered_solver *offers = run->arguments->solvers;
    for (size_t i = 0; offers[i].target; i++) {
        if (json)
            (void)fputs(i == 0 ? "{\"solvers\": [" : ",", json);
        list_solver(run, offers[i].target->name, json);
    }
    for (int32_t i = 0; mpr_backend_name_at(i); i++) {
        if (offer_of(run->arguments, mpr_backend_name_at(i)))
            continue;
        if (json)
            (void)fputc(',', json);
        list_solver(run, mpr_backend_name_at(i), json);
    }
    if (json)
        (void)fputs("]}\n", json);
    else if (!target_of(run->arguments, by_file))
        printf("%-9sby file: --solver %s --no-solve --write model.lp\n", by_file, by_file);
}
