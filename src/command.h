/* The parts of the mpreform command. */
#ifndef MPREFORM_COMMAND_H
#define MPREFORM_COMMAND_H

#include "entry.h"
#include "options.h"
#include "system.h"
#include "text.h"

#include <mpreform/ampl.h>
#include <mpreform/backend.h>
#include <mpreform/mpreform.h>

#include <stdbool.h>
#include <stdio.h>

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2, TEXT_SIZE = 2048 };

/* How far a run goes. */
enum stage { STAGE_READ, STAGE_CONVERT, STAGE_SOLVE };

/* What is printed in place of a run. */
enum listing {
    LIST_NOTHING,
    LIST_HELP,
    LIST_VERSION,
    LIST_OPTIONS,
    LIST_RULES,
    LIST_SOLVERS,
    LIST_RESULTS
};

/* Words of the command line. */
struct words {
    const char **items;
    int count;
};

/* What the switches say about a model in the AMPL language. */
struct ampl_arguments {
    struct words data_files;          /* those of `files` that -d names */
    struct words lp_files, mps_files; /* those of `writes` whose switch names their format */
    const char *write_folder, *display_file, *seed; /* NULL if not given */
    mpr_ampl_dialect dialect;
    bool has_glpsol_model, only_checks;
};

/* What the switches of a FlatZinc solver say. */
struct flatzinc_arguments {
    bool has_model;
    bool wants_all, wants_improving, wants_statistics; /* -a, -i, -s */
    long long most_solutions;                          /* -n, or 0 */
    char seed[32];                                     /* -r, within the range of tech:seed */
    char seconds[32];                                  /* -t, as a value of lim:time */
};

struct arguments {
    const char *program;
    const struct offered_solver *solvers;
    struct words files, settings, evals, writes;
    const char *solver; /* NULL if not given, as is the next */
    const char *explain;
    enum stage stage;
    enum listing listing;
    struct ampl_arguments ampl;
    struct flatzinc_arguments flatzinc;
    bool json;
    bool called_as_solver; /* -AMPL */
    bool wants_sol;        /* -s */
    char error[TEXT_SIZE]; /* the first misuse, or "" */
};

struct run {
    struct arguments *arguments;
    struct option_state options;
    mpr_model *model;
    char *nl_path; /* NULL for any other kind of model */
    mpr_nl_header header;
    mpr_flatzinc *outputs;
    long long solutions_printed;
    mpr_ampl *session;
    bool script_printed;
    FILE *display; /* for -y */

    mpr_emitter gurobi; /* a target that only files are written for */
    const mpr_emitter *target;
    bool has_named_solver;
    const mpr_solver *solver; /* may be NULL unless the run solves */
    mpr_backend *backend;
    bool solver_was_replaced;

    mpr_solution *solution; /* the session's, if there is one */
    bool converted;
    mpr_size size;       /* of the converted program */
    double *eval_values; /* one for each --eval */
    char error[TEXT_SIZE];

    double lap_started;
    double progress_shown; /* when the line on the terminal was drawn, or 0 if there is none */
};

/* arguments.c. Misuse is left in `error`; the rest of the line is still read, for --json. */
void parse_arguments(int count, char **words, const struct offered_solver *solvers,
                     struct arguments *arguments);
void free_arguments(struct arguments *arguments);
/* Whether this very word of the command line is in the list. */
bool is_listed(const struct words *list, const char *word);
/* The mpr_format in which a file is to be written, or MPR_NONE. */
int32_t format_to_write(const struct arguments *arguments, const char *path);
bool has_ending(const char *path, const char *ending);
/* Whether the file is an .nl file, or the stub of one. */
bool names_nl_file(const struct arguments *arguments, const char *path);
/* `stub` without any .nl, and then `ending`; NULL if memory runs out. The caller frees it. */
char *stub_with_ending(const char *stub, const char *ending);

/* run.c. Each leaves its error on the model. */
mpr_code out_of_memory(mpr_model *model);
mpr_code refuse_path(const struct run *run, const char *path, const char *cause);
/* Refuses a file that the command line names as a model or as data. */
mpr_code check_output_path(const struct run *run, const char *path);
mpr_code read_nl_model(struct run *run);
/* Does what the switches ask with a model that has been read whole. */
mpr_code run_whole_model(struct run *run);
mpr_code run_ampl_files(struct run *run);
mpr_code evaluate_expressions(struct run *run);

/* ampl_files.c. Reads them all into run->session, and finishes it. */
mpr_code read_ampl_files(struct run *run);

/* flatzinc.c */
/* Whether the run prints as a FlatZinc solver does, in place of the report. */
bool answers_in_flatzinc(const struct arguments *arguments);
mpr_code run_flatzinc_model(struct run *run);

/* solver_choice.c. `suggested` is the wish of a script, which is followed if it can be. */
bool is_solver_name(const struct arguments *arguments, const char *name);
mpr_code choose_solver(struct run *run, const char *suggested);
void list_solvers(const struct run *run, FILE *json);

/* terminal.c */
/* Sends the model's log to standard error, shows progress, and lets Ctrl-C cancel. */
void attach_terminal(struct run *run);
void erase_progress(struct run *run);

/* listings.c. `json` is NULL for text. */
void print_listing(const struct run *run, enum listing listing, FILE *json);

/* report.c */
struct text {
    char text[40];
};
/* The shortest form that reads back as the same number. */
struct text number_text(double value);
/* The variable's name, or else its fallback name, which is kept in `spare`. */
const char *variable_name(const mpr_model *model, int32_t index, struct text *spare);
/* Of a variable or a constraint. */
const char *violated_name(const mpr_model *model, const mpr_violation *violation,
                          struct text *spare);
const char *constraint_name(const mpr_model *model, int32_t index, struct text *spare);
const char *status_word(const struct run *run);
const char *run_message(const struct run *run);
/* NULL if no program was built. */
const mpr_size *run_size(const struct run *run);
void print_report(const struct run *run);

/* report_json.c */
void print_json_string(FILE *json, const char *text);
void print_json_report(const struct run *run, FILE *json);

/* report_sol.c */
mpr_code write_sol_file(const struct run *run);

#endif
