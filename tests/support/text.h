/* Building long texts. */
#ifndef TESTS_TEXT_H
#define TESTS_TEXT_H

#include <string.h>

/* Copies the text to `end`, and returns the new end. Windows lacks stpcpy. */
static inline char *append(char *end, const char *text) {
    memcpy(end, text, strlen(text) + 1);
    return end + strlen(text);
}

#endif
