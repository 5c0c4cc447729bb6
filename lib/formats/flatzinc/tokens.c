/* The tokens of FlatZinc. */
#include "formats/flatzinc/syntax.h"

#include "base/number.h"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }

static const char *after_digits(const char *at) {
    while (is_digit(*at))
        at++;
    return at;
}

static void skip_blanks(struct input *input) {
    while (!input->ended) {
        char c = *input->at;
        if (c == '\n' || c == '%')
            mpri_input_next_line(input);
        else if (c == ' ' || c == '\t' || c == '\r' || c == '\f')
            input->at++;
        else
            return;
    }
}

static int digit_value(char c) {
    return is_digit(c) ? c - '0' : (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 87 : 16;
}

static const char *scan_number(struct fzn_reader *reader, const char *start) {
    const char *digits = start + (*start == '-' || *start == '+');
    int base = digits[0] != '0' ? 10 : digits[1] == 'x' ? 16 : digits[1] == 'o' ? 8 : 10;
    reader->token = FZN_TOKEN_INT;
    if (base != 10 && digit_value(digits[2]) < base) {
        const char *at = digits + 2;
        for (reader->number = 0; digit_value(*at) < base; at++)
            reader->number = reader->number * base + (*start == '-' ? -1 : 1) * digit_value(*at);
        return at;
    }
    const char *whole_end = after_digits(digits);
    const char *end = whole_end;
    if (end[0] == '.' && is_digit(end[1]))
        end = after_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
        end = is_digit(*exponent) ? after_digits(exponent) : end;
    }
    if (end != whole_end)
        reader->token = FZN_TOKEN_FLOAT;
    mpri_parse_number(start, end, &reader->number);
    return end;
}

static const char *scan_quoted(struct fzn_reader *reader, const char *start) {
    const char *at = start + 1;
    for (; *at != *start; at += at[0] == '\\' && at[1] != '\n' ? 2 : 1)
        if (*at == '\n')
            mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the quote %c is not closed on its line",
                          *start);
    reader->token = *start == '"' ? FZN_TOKEN_STRING : FZN_TOKEN_WORD;
    return at + 1;
}

/* Sets the kind of the token, and returns its end. */
static const char *scan(struct fzn_reader *reader, const char *start) {
    const char *at = start + (*start == '-' || *start == '+');
    if (is_digit(*at))
        return scan_number(reader, start);
    if (*start == '"' || *start == '\'')
        return scan_quoted(reader, start);
    const char *end = at;
    while (is_letter(*end) || is_digit(*end))
        end++;
    if (end - at == sizeof "infinity" - 1 && memcmp(at, "infinity", (size_t)(end - at)) == 0) {
        reader->token = FZN_TOKEN_INT;
        reader->number = *start == '-' ? -HUGE_VAL : HUGE_VAL;
        return end;
    }
    if (is_letter(*start)) {
        reader->token = FZN_TOKEN_WORD;
        return end;
    }
    if ((*start == '.' || *start == ':') && start[1] == *start) {
        reader->token = *start == '.' ? FZN_TOKEN_DOTS : FZN_TOKEN_COLONS;
        return start + 2;
    }
    reader->token = (unsigned char)*start;
    if (reader->token < ' ' || reader->token > '~')
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the byte 0x%02X has no place in FlatZinc",
                      (unsigned)reader->token);
    return start + 1;
}

void mpri_fzn_advance(struct fzn_reader *reader) {
    struct input *input = &reader->input;
    skip_blanks(input);
    if (input->ended) {
        mpri_fzn_check(reader);
        reader->token = FZN_TOKEN_END;
        return;
    }
    reader->line = input->line;
    const char *start = input->at;
    input->at = scan(reader, start);
    bool is_string = reader->token == FZN_TOKEN_STRING;
    size_t length = (size_t)(input->at - start) - (is_string ? 2 : 0);
    reader->text.count = 0;
    if (!VEC_RESERVE(reader->allocator, reader->text, length + 1))
        mpri_fzn_starve(reader);
    memcpy(reader->text.items, start + is_string, length);
    reader->text.items[length] = '\0';
}

bool mpri_fzn_accept(struct fzn_reader *reader, int token) {
    if (reader->token != token)
        return false;
    mpri_fzn_advance(reader);
    return true;
}

bool mpri_fzn_accept_word(struct fzn_reader *reader, const char *word) {
    return reader->token == FZN_TOKEN_WORD && strcmp(reader->text.items, word) == 0 &&
           mpri_fzn_accept(reader, FZN_TOKEN_WORD);
}

void mpri_fzn_expected(struct fzn_reader *reader, const char *what) {
    if (reader->token == FZN_TOKEN_END)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "expected %s, but the file ends", what);
    mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "expected %s, not '%.60s'", what, reader->text.items);
}

void mpri_fzn_expect(struct fzn_reader *reader, int token) {
    if (!mpri_fzn_accept(reader, token))
        mpri_fzn_expected(reader, (char[]){'\'', (char)token, '\'', '\0'});
}

void mpri_fzn_expect_word(struct fzn_reader *reader, const char *word) {
    if (!mpri_fzn_accept_word(reader, word))
        mpri_fzn_expected(reader, mpri_fzn_format(reader, &reader->scratch, "'%s'", word));
}

const char *mpri_fzn_take_text(struct fzn_reader *reader, int token, struct arena *arena) {
    if (reader->token != token)
        mpri_fzn_expected(reader, token == FZN_TOKEN_WORD ? "a name" : "a string");
    size_t size = strlen(reader->text.items) + 1;
    char *copy = memcpy(mpri_fzn_alloc(reader, arena, size, 1), reader->text.items, size);
    mpri_fzn_advance(reader);
    return copy;
}
