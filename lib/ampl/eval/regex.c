/* The regular expressions of match, sub and gsub: characters, ., classes, ^, $, *, + and ?.
 * The C library's would allocate by itself and follow the locale. */
#include "ampl/syntax/text.h"

enum { MAX_REPEATS = 50 };

static const char *next(const char *text) { return mpri_ampl_after_characters(text, 1); }

static const char *atom_end(mpr_ampl *s, const char *atom) {
    if (strchr("(|)", *atom))
        mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, NULL,
                          "groups and alternatives in regular expressions are not supported");
    if (*atom != '[')
        return next(atom + (atom[0] == '\\' && atom[1]));
    const char *first = atom + 1 + (atom[1] == '^');
    const char *close = *first ? strchr(first + 1, ']') : NULL;
    if (!close)
        mpri_ampl_fail(s, NULL, "a [ in the regular expression is never closed");
    return close + 1;
}

/* Whether the atom takes the first character of the text. */
static bool atom_matches(const char *atom, const char *end, const char *text) {
    uint32_t c = mpri_ampl_first_code(text);
    if (!c || *atom != '[')
        return c &&
               (*atom == '.' || mpri_ampl_first_code(atom + (atom[0] == '\\' && atom[1])) == c);
    bool negated = atom[1] == '^';
    for (const char *at = atom + 1 + negated; at < end - 1; at = next(at)) {
        uint32_t low = mpri_ampl_first_code(at);
        if (*next(at) == '-' && next(at) + 1 < end - 1)
            at = next(at) + 1;
        if (low <= c && c <= mpri_ampl_first_code(at))
            return !negated;
    }
    return negated;
}

/* The end of the longest match that begins at `text`, or NULL. */
static const char *match_here(mpr_ampl *s, const char *pattern, const char *text, int repeats) {
    if (repeats > MAX_REPEATS)
        mpri_ampl_fail_as(s, MPR_ERROR_LIMIT, NULL, "a regular expression is limited to %d repeats",
                          MAX_REPEATS);
    tick(s);
    while (*pattern) {
        if (strcmp(pattern, "$") == 0)
            return *text ? NULL : text;
        const char *end = atom_end(s, pattern);
        if (*end && strchr("*+?", *end)) {
            const char *least = *end == '+' ? text + 1 : text;
            const char *at = text;
            while ((*end != '?' || at == text) && atom_matches(pattern, end, at))
                at = next(at);
            const char *found = NULL;
            for (ptrdiff_t bytes = at - least; !found && bytes >= 0; bytes--)
                if (!continues_character(least[bytes]))
                    found = match_here(s, end + 1, least + bytes, repeats + 1);
            return found;
        }
        if (!atom_matches(pattern, end, text))
            return NULL;
        text = next(text);
        pattern = end;
    }
    return text;
}

const char *mpri_ampl_match(mpr_ampl *s, const char *pattern, const char *text, const char *from,
                            size_t *length) {
    bool anchored = *pattern == '^';
    for (const char *at = from; !anchored || at == text; at = next(at)) {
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
