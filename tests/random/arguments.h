/* The switches that the two programs share. */
#ifndef RANDOM_ARGUMENTS_H
#define RANDOM_ARGUMENTS_H

#include "oracle.h"

struct arguments {
    uint64_t count, first_seed;
    int kind; /* or NONE, for a mix */
    const char *solver;
    uint64_t most_failures;
    int setting_count;
    const char *settings[8];
    bool shows_models, shows_logs, keeps_defaults, restates, keeps_solver, is_lazy;
};

/* Prints the usage and returns false if they are wrong. */
bool parse_arguments(int count, char **words, struct arguments *arguments);

/* Draws the seed's problem with its settings, shows it if asked to, and returns its kind. */
int draw_case(const struct arguments *arguments, uint64_t seed, struct problem *problem,
              struct census truth[MAX_ROUNDS]);

#endif
