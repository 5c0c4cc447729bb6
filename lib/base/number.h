/* Numbers as text, the same in every locale. */
#ifndef MPRI_NUMBER_H
#define MPRI_NUMBER_H

#include <stddef.h>

struct number_text {
    char text[32];
};

/* A short form that reads back as the same double; "Infinity", "-Infinity" and "NaN" otherwise.
 * mpri_number(x).text lasts to the end of the full expression, enough for an argument. */
struct number_text mpri_number(double value);
/* Rounded to `digits` <= 17 significant digits, for messages. */
struct number_text mpri_number_rounded(double value, int digits);

/* Reads a decimal number, or "inf" or "infinity" in any case, with an optional sign, from the
 * start of [text, end). It is rounded correctly. Returns where it ends, or NULL if there is none.
 */
const char *mpri_parse_number(const char *text, const char *end, double *value);
/* The whole text as a number, else NaN. */
double mpri_text_as_number(const char *text);

#endif
