/* The options that a problem is solved under. */
#ifndef RANDOM_SETTINGS_H
#define RANDOM_SETTINGS_H

#include "problem.h"

/* Draws from the library's own tables of rules and options, so that new rows join by themselves. */
void draw_settings(struct problem *problem, uint64_t seed);
/* From NAME=VALUE, or NAME=VALUE,VALUE,... */
void add_written_setting(struct problem *problem, const char *text);
void apply_settings(const struct problem *problem, mpr_model *model);

enum { JOINED_SIZE = MAX_SETTINGS * sizeof(((struct setting *)0)->value) };

/* The values of the run of settings that begins at `first` and has one name. Returns its end. */
int join_settings(const struct problem *problem, int first, char joined[JOINED_SIZE]);

/* Whether the settings give the library the right to refuse the problem with this error. */
bool excuses(const struct problem *problem, mpr_code code);

#endif
