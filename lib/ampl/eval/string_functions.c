/* Functions of strings. Positions count characters, from 1. */
#include "ampl/eval/eval.h"
#include "ampl/syntax/text.h"

static double characters_before(const char *text, const char *end) {
    double count = 0;
    for (; text < end; text = mpri_ampl_after_characters(text, 1))
        count++;
    return count;
}

static value to_number(mpr_ampl *s, const struct ast *call, const char *text, bool strict) {
    double number = 0;
    const char *start = text + strspn(text, " \t");
    const char *end = mpri_parse_number(start, start + strlen(start), &number);
    if (strict && (!end || end[strspn(end, " \t")]))
        mpri_ampl_fail(s, call->place, "'%s' is not a number", text);
    return of_number(end ? number : 0);
}

static void substitute(mpr_ampl *s, const char *text, const char *pattern, const char *replacement,
                       bool all) {
    const char *at = text;
    size_t length;
    for (const char *found; (found = mpri_ampl_match(s, pattern, text, at, &length));) {
        mpri_ampl_append(s, at, (size_t)(found - at));
        for (const char *c = replacement; *c; c++)
            if (*c == '&')
                mpri_ampl_append(s, found, length);
            else
                mpri_ampl_append(s, c += c[0] == '\\' && c[1] == '&', 1);
        at = found + length;
        if (!all || !*at)
            break;
        if (length == 0) {
            at = mpri_ampl_after_characters(found, 1);
            mpri_ampl_append(s, found, (size_t)(at - found));
        }
    }
    mpri_ampl_append_text(s, at);
}

static const char *text_argument(mpr_ampl *s, size_t at) {
    return mpri_ampl_as_text(s, s->values.items[at]);
}

value mpri_ampl_string_function(mpr_ampl *s, const struct ast *call, int32_t which, size_t first) {
    const char *text = text_argument(s, first);
    size_t mark = s->text.count;
    size_t length;
    switch (which) {
    case NUM:
    case NUM0:
        return to_number(s, call, text, which == NUM);
    case ICHAR:
        return of_number(mpri_ampl_first_code(text));
    case LENGTH:
        return of_number(characters_before(text, text + strlen(text)));
    case MATCH: {
        const char *found = mpri_ampl_match(s, text_argument(s, first + 1), text, text, &length);
        return of_number(found ? characters_before(text, found) + 1 : 0);
    }
    case CHAR: {
        double code = mpri_ampl_number(s, s->values.items[first], call->place);
        if (!(code >= 1 && code <= 0x10ffff) || (code >= 0xd800 && code < 0xe000))
            mpri_ampl_fail(s, call->place, "%s is not the code of a character", text);
        mpri_ampl_append_character(s, (uint32_t)code);
        break;
    }
    case SUBSTR: {
        const char *start = mpri_ampl_after_characters(
            text, mpri_ampl_number(s, s->values.items[first + 1], call->place) - 1);
        double count = call->count > 2
                           ? mpri_ampl_number(s, s->values.items[first + 2], call->place)
                           : HUGE_VAL;
        mpri_ampl_append(s, start, (size_t)(mpri_ampl_after_characters(start, count) - start));
        break;
    }
    case SPRINTF:
        mpri_ampl_append_formatted(s, first + 1);
        break;
    default: {
        const char *pattern = text_argument(s, first + 1);
        substitute(s, text, pattern, text_argument(s, first + 2), which == GSUB);
    }
    }
    return mpri_ampl_take_string(s, mark);
}
