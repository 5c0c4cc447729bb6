/* The characters of UTF-8 text. */
#include "ampl/syntax/text.h"

#include "base/utf8.h"

void mpri_ampl_append_character(mpr_ampl *s, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    PUSH(s, s->text, (char)(leads[extra] | code >> (6 * extra)));
    while (extra-- > 0)
        PUSH(s, s->text, (char)(0x80 | ((code >> (6 * extra)) & 0x3f)));
}

static bool begins_with_eight_ascii(const char *text, size_t length) {
    return length >= 8 && !(mpri_digit_word(text) & EACH_BYTE(0x80));
}

bool mpri_ampl_is_utf8(const char *text, size_t length) {
    for (size_t at = 0, step; at < length; at += step) {
        step = begins_with_eight_ascii(text + at, length - at)
                   ? 8
                   : mpri_utf8_length((const unsigned char *)text + at, length - at);
        if (step == 0)
            return false;
    }
    return true;
}

const char *mpri_ampl_after_characters(const char *text, double count) {
    for (int64_t i = 0; (double)i < count && *text; i++)
        for (text++; continues_character(*text);)
            text++;
    return text;
}

uint32_t mpri_ampl_first_code(const char *text) {
    int extra = *text ? (int)(mpri_ampl_after_characters(text, 1) - text) - 1 : 0;
    uint32_t code = (unsigned char)*text & (extra ? 0x3fU >> (extra & 3) : 0xffU);
    for (int i = 1; i <= extra; i++)
        code = code << 6 | ((unsigned char)text[i] & 0x3f);
    return code;
}
