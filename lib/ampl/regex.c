/* The regular expressions of match, sub and gsub: characters, ., classes, ^, $, *, + and ?.
 * The C library's would allocate by itself and follow the locale. */
#include "ampl/text.h"

enum { MAX_REPEATS = 50 };

static const char *atom_end(mpr_ampl *s, const char *atom) {
    if (strchr("(|)", *atom))
        mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, NULL,
                          "groups and alternatives in regular expressions are not supported");
    if (*atom != '[')
        return atom + (atom[0] == '\\' && atom[1] ? 2 : 1);
    const char *first = atom + 1 + (atom[1] == '^');
    const char *close = *first ? strchr(first + 1, ']') : NULL;
    if (!close)
        mpri_ampl_fail(s, NULL, "a [ in the regular expression is never closed");
    return close + 1;
}

static bool atom_matches(const char *atom, const char *end, char c) {
    if (!c || *atom != '[')
        return c && (*atom == '.' || end[-1] == c);
    bool negated = atom[1] == '^';
    for (const char *at = atom + 1 + negated; at < end - 1; at++) {
        unsigned char low = (unsigned char)*at;
        at += at[1] == '-' && at + 2 < end - 1 ? 2 : 0;
        if (low <= (unsigned char)c && (unsigned char)c <= (unsigned char)*at)
            return !negated;
    }
    return negated;
}

/* The end of the longest match that begins at `text`, or NULL. */
static const char *match_here(mpr_ampl *s, const char *pattern, const char *text, int repeats) {
    if (repeats > MAX_REPEATS)
        mpri_ampl_fail_as(s, MPR_ERROR_LIMIT, NULL, "a regular expression is limited to %d repeats",
                          MAX_REPEATS);
    if (++s->ticks % 4096 == 0)
        mpri_ampl_check_clock(s);
    while (*pattern) {
        if (strcmp(pattern, "$") == 0)
            return *text ? NULL : text;
        const char *end = atom_end(s, pattern);
        if (*end && strchr("*+?", *end)) {
            ptrdiff_t count = 0;
            while ((*end != '?' || count == 0) && atom_matches(pattern, end, text[count]))
                count++;
            const char *found = NULL;
            for (; !found && count >= (*end == '+'); count--)
                found = match_here(s, end + 1, text + count, repeats + 1);
            return found;
        }
        if (!atom_matches(pattern, end, *text++))
            return NULL;
        pattern = end;
    }
    return text;
}

const char *mpri_ampl_match(mpr_ampl *s, const char *pattern, const char *text, const char *from,
                            size_t *length) {
    bool anchored = *pattern == '^';
    for (const char *at = from; !anchored || at == text; at++) {
        const char *end = match_here(s, pattern + anchored, at, 0);
        if (end) {
            *length = (size_t)(end - at);
            return at;
        }
        if (!*at)
            break;
    }
    return NULL;
}
