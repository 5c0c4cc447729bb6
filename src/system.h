/* All that the command asks of the operating system beyond ISO C. system/ has a file for each kind
 * of system. The library has its own, which a host cannot see. */
#ifndef MPREFORM_COMMAND_SYSTEM_H
#define MPREFORM_COMMAND_SYSTEM_H

#include <stdbool.h>
#include <stdio.h>

/* Seconds on a clock that never goes back. */
double seconds_now(void);

bool file_exists(const char *path);
/* Whether both paths lead to one regular file. */
bool is_same_file(const char *a, const char *b);
/* The name that the command was called by, from the first word of its line. */
void name_of_program(const char *word, char *name, size_t room);

/* From then on the standard streams pass their bytes as they are, and a terminal reads UTF-8. */
void prepare_standard_streams(void);
/* Keeps standard output for the stream that it returns. Whatever else is printed there from now
 * on, by a solver's library too, goes to standard error. NULL on failure. */
FILE *reserve_standard_output(void);
/* Whether standard error is a terminal on which a line can be redrawn. */
bool errors_go_to_terminal(void);
void handle_ctrl_c(void (*handler)(int signal));

#endif
