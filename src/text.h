/* What POSIX has for texts, and ISO C lacks. */
#ifndef MPREFORM_COMMAND_TEXT_H
#define MPREFORM_COMMAND_TEXT_H

#include <stdbool.h>
#include <stdio.h>

/* Both ignore the case of ASCII letters. */
bool starts_with_any_case(const char *text, const char *start);
bool equals_any_case(const char *a, const char *b);
/* NULL if memory runs out. The caller frees it. */
char *copy_of_text(const char *text);

/* Empty when zeroed. The caller frees `text`. */
struct line {
    char *text;
    size_t length, room;
};
/* With its newline, if it has one. False at the end of the file, or on failure. */
bool read_line(FILE *file, struct line *line);

#endif
