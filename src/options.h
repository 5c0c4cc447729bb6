/* The options that the command itself carries out. */
#ifndef MPREFORM_COMMAND_OPTIONS_H
#define MPREFORM_COMMAND_OPTIONS_H

#include <mpreform/mpreform.h>

#include <stdbool.h>
#include <stdio.h>

struct run;

/* The bits of tech:wantsol. */
enum { WANTS_SOL_FILE = 1, WANTS_ZEROS = 2, WANTS_DUALS = 4, WANTS_SILENCE = 8 };

/* A file that one use of an option names, of those that may be repeated. */
struct named_file {
    struct named_file *next;
    const char *key;
    char path[];
};

/* What ends a search early, besides the solver's own limits. A figure that is not set is NaN. */
struct stop_rules {
    double sign; /* 1 to minimise, -1 to maximise; 0 while no rule applies */
    double target, bound;
    /* The state of the search when it last made progress. */
    double seconds, objective, gap, relative_gap;
    const char *cause; /* why a rule stopped the last solve, or NULL */
};

struct option_state {
    struct named_file *files;
    FILE *log_file;
    bool hides_log; /* from standard error, which still gets the warnings */
    struct stop_rules stop_rules;
    char failed_check[512]; /* how the rounded point of the last solve failed, or "" */
    long pool_count;        /* of the last solve */
    double started, read_seconds, setup_seconds, solve_seconds;
};

/* settings.c. `announce` answers the settings that ask for something to be printed. */
mpr_code apply_settings(struct run *run, bool announce);
/* Calls `write` for each file that the option names, up to the first error. */
mpr_code for_each_file(struct run *run, const char *key,
                       mpr_code (*write)(struct run *run, const char *path));
void free_option_state(struct option_state *state);

/* solving.c. The first comes before a model is converted or solved, and may change the stage. */
void begin_processing(struct run *run);
/* mpr_solve, with what the options ask for before and after it. *solution may be set in spite of
 * an error. */
mpr_code solve_with_options(struct run *run, mpr_solution **solution);
/* The answer stands without duals, so failing to find them is no error. */
void try_to_find_duals(const struct run *run, mpr_solution *solution);

/* pool.c */
bool wants_pool(const struct run *run);
/* Counts the best solutions from the first on, and writes them. */
mpr_code fill_pool(struct run *run, mpr_solution *first);

/* stop_rules.c */
void start_stop_rules(struct run *run);
bool rules_say_stop(struct run *run, const mpr_progress *progress);
void end_stop_rules(struct run *run, const mpr_solution *solution);
/* |objective - bound|, and that over |objective|. HUGE_VAL if either is unknown. */
double absolute_gap(double objective, double bound);
double relative_gap(double objective, double bound);

/* rounded_check.c */
mpr_code check_rounded_point(struct run *run, const mpr_solution *solution);

/* report_suffixes.c: the figures that options ask for, besides the answer. */
enum { MOST_SUFFIXES = 24 };
struct suffixes {
    int32_t count;
    const char *names[MOST_SUFFIXES];
    uint8_t kinds[MOST_SUFFIXES];
    double values[MOST_SUFFIXES];
    const char *words[MOST_SUFFIXES];
    char statistics[1024];
};
void collect_suffixes(const struct run *run, struct suffixes *suffixes);

/* report_solution.c: the file of tech:writesolution. */
mpr_code write_solution_file(struct run *run, const char *path);

#endif
