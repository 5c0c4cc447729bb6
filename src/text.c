#include "text.h"

#include <stdlib.h>
#include <string.h>

static int lower_case(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

bool starts_with_any_case(const char *text, const char *start) {
    for (; *start; text++, start++)
        if (lower_case(*text) != lower_case(*start))
            return false;
    return true;
}

bool equals_any_case(const char *a, const char *b) {
    return strlen(a) == strlen(b) && starts_with_any_case(a, b);
}

char *copy_of_text(const char *text) {
    char *copy = malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

bool read_line(FILE *file, struct line *line) {
    line->length = 0;
    for (int c = 0; c != '\n' && (c = getc(file)) != EOF;) {
        if (line->length + 2 > line->room) {
            char *longer = realloc(line->text, 2 * line->room + 128);
            if (!longer)
                return false;
            line->text = longer;
            line->room = 2 * line->room + 128;
        }
        line->text[line->length++] = (char)c;
        line->text[line->length] = '\0';
    }
    return line->length > 0;
}
