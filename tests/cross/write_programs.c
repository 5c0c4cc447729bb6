/* Rewrites many models into the current folder, in every format, for test_same_bytes.py to compare
 * between systems. Usage: write_programs COUNT_OF_RANDOM_MODELS [AMPL_FILE...] */
#include "random/build.h"
#include "random/generate.h"
#include "random/settings.h"
#include "support/curved_models.h"

#include <mpreform/ampl.h>
#include <mpreform/mpreform.h>

#include <stdio.h>
#include <stdlib.h>

static const char *const endings[] = {
    [MPR_FORMAT_LP] = "lp",   [MPR_FORMAT_MPS] = "mps", [MPR_FORMAT_MPS_MINIMIZED] = "min.mps",
    [MPR_FORMAT_CBF] = "cbf", [MPR_FORMAT_NL] = "nl",   [MPR_FORMAT_LP_GUROBI] = "gurobi.lp"};
enum { FORMATS = sizeof endings / sizeof *endings };

/* With `is_plain` the program has linear rows alone. A refusal is written in its place. */
static void write_program(mpr_model *model, const char *family, int number, mpr_format format,
                          int is_plain) {
    char path[100];
    (void)snprintf(path, sizeof path, "%s%d%s.%s", family, number, is_plain ? "-plain" : "",
                   endings[format]);
    mpr_emitter target = {.size = sizeof target};
    mpr_program *program = NULL;
    mpr_format_target(format, NULL, &target);
    if (mpr_reformulate(model, is_plain ? NULL : &target, &program) != MPR_OK ||
        mpr_write_program(program, format, path) != MPR_OK) {
        (void)snprintf(path, sizeof path, "%s%d-%d.refused", family, number, is_plain);
        FILE *file = fopen(path, "wb");
        if (!file || fputs(mpr_error_text(model), file) < 0 || fclose(file) != 0)
            exit(EXIT_FAILURE);
    }
    mpr_program_free(program);
}

static void write_both_ways(mpr_model *model, const char *family, int number) {
    write_program(model, family, number, (mpr_format)(number % FORMATS), 0);
    write_program(model, family, number, MPR_FORMAT_LP, 1);
}

int main(int count, char **words) {
    int seeds = count > 1 ? (int)strtol(words[1], NULL, 10) : 0;
    int kinds = 0;
    while (kind_name(kinds))
        kinds++;
    for (int seed = 1; seed <= seeds; seed++) {
        static struct problem problem;
        struct census truth[MAX_ROUNDS];
        generate(seed / FORMATS % kinds, (uint64_t)seed, &problem, truth);
        draw_settings(&problem, (uint64_t)seed);
        mpr_model *model = build_model(&problem);
        write_both_ways(model, "random", seed);
        mpr_model_free(model);
    }
    for (int i = 0; i < CURVED_MODEL_COUNT; i++) {
        mpr_model *model = curved_model(i);
        write_both_ways(model, "curved", i);
        mpr_model_free(model);
    }
    for (int i = 2; i < count; i++) {
        mpr_model *model = mpr_model_new();
        mpr_ampl *session = NULL;
        mpr_ampl_new(model, &session);
        if (mpr_ampl_read_file(session, words[i], MPR_AMPL_MODEL) == MPR_OK)
            mpr_ampl_finish(session);
        write_both_ways(model, "text", i - 2);
        mpr_ampl_free(session);
        mpr_model_free(model);
    }
    return EXIT_SUCCESS;
}
