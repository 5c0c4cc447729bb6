/* The answer as a file of its own. */
#include "command.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* A line break in a name would begin a line that looks like another variable's. */
static void print_on_one_line(FILE *file, const char *text) {
    for (; *text; text++)
        (void)fputc(*text == '\n' || *text == '\r' ? ' ' : *text, file);
}

static void print_names_and_values(const struct run *run, FILE *file) {
    const double *point = mpr_solution_point(run->solution);
    double objective = mpr_solution_objective(run->solution);
    (void)fprintf(file, "# Status = %s\n", status_word(run));
    if (isfinite(objective))
        (void)fprintf(file, "# Objective value = %s\n", number_text(objective).text);
    for (int32_t i = 0; point && i < mpr_var_count(run->model); i++) {
        struct text spare;
        print_on_one_line(file, variable_name(run->model, i, &spare));
        (void)fprintf(file, " %s\n", number_text(point[i]).text);
    }
}

mpr_code write_solution_file(struct run *run, const char *path) {
    mpr_code code = check_output_path(run, path);
    if (code != MPR_OK)
        return code;
    FILE *file = fopen(path, "wb");
    if (!file)
        return refuse_path(run, path, strerror(errno));
    (has_ending(path, ".json") ? print_json_report : print_names_and_values)(run, file);
    bool is_whole = !ferror(file);
    return fclose(file) == 0 && is_whole ? MPR_OK : refuse_path(run, path, strerror(errno));
}
