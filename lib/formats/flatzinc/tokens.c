/* The tokens of FlatZinc. */
#include "formats/flatzinc/syntax.h"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }

/* The high bit of each byte that lies in [least, most], of bytes that have no high bit. */
static uint64_t bytes_within(uint64_t word, unsigned least, unsigned most) {
    return (word + EACH_BYTE(0x80 - least)) & ~(word + EACH_BYTE(0x7f - most));
}

/* Flattening makes long names, so this takes eight bytes at a time. */
static const char *after_word(const char *at) {
    for (uint64_t length = 8; length == 8; at += length) {
        uint64_t word = mpri_digit_word(at) ^ EACH_BYTE('0');
        uint64_t low = word & EACH_BYTE(0x7f);
        uint64_t belong = bytes_within(low | EACH_BYTE(0x20), 'a', 'z') |
                          bytes_within(low, '0', '9') | bytes_within(low, '_', '_');
        /* A byte of the word becomes 0, which counts as a digit, and any other 0x80. */
        length = mpri_leading_digits((word | ~belong) & EACH_BYTE(0x80));
    }
    return at;
}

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
    return is_digit(c)                              ? c - '0'
           : (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10
                                                    : 16;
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
    const char *whole_end = digits;
    uint64_t whole = 0;
    for (; is_digit(*whole_end); whole_end++)
        whole = 10 * whole + (uint64_t)(*whole_end - '0');
    const char *end = whole_end;
    if (end[0] == '.' && is_digit(end[1]))
        end = after_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
        end = is_digit(*exponent) ? after_digits(exponent) : end;
    }
    if (end != whole_end)
        reader->token = FZN_TOKEN_FLOAT;
    if (end == whole_end && end - digits < 16)
        reader->number = *start == '-' ? -(double)(int64_t)whole : (double)(int64_t)whole;
    else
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
    const char *end = is_letter(*at) ? after_word(at) : at;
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

static bool is_separator(char c) {
    return c == ',' || c == '(' || c == ')' || c == '[' || c == ']' || c == ';';
}

static void scan_token(struct fzn_reader *reader) {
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
    reader->text = start + is_string;
    reader->length = (size_t)(input->at - start) - (is_string ? 2 : 0);
}

void mpri_fzn_advance(struct fzn_reader *reader) {
    if (!is_separator(*reader->input.at)) {
        scan_token(reader);
        return;
    }
    reader->line = reader->input.line;
    reader->text = reader->input.at++;
    reader->token = (unsigned char)*reader->text;
    reader->length = 1;
}

void mpri_fzn_expected(struct fzn_reader *reader, const char *what) {
    if (reader->token == FZN_TOKEN_END)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "expected %s, but the file ends", what);
    mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "expected %s, not '%.*s'", what,
                  reader->length < 60 ? (int)reader->length : 60, reader->text);
}

void mpri_fzn_expect(struct fzn_reader *reader, int token) {
    if (!mpri_fzn_accept(reader, token))
        mpri_fzn_expected(reader, (char[]){'\'', (char)token, '\'', '\0'});
}

void mpri_fzn_expect_word(struct fzn_reader *reader, const char *word) {
    if (!mpri_fzn_accept_word(reader, word))
        mpri_fzn_expected(reader, FZN_JOIN(reader, scratch, "'", word, "'"));
}

const char *mpri_fzn_take_text(struct fzn_reader *reader, int token, struct arena *arena) {
    if (reader->token != token)
        mpri_fzn_expected(reader, token == FZN_TOKEN_WORD ? "a name" : "a string");
    char *copy = mpri_fzn_alloc(reader, arena, reader->length + 1, 1);
    memcpy(copy, reader->text, reader->length);
    copy[reader->length] = '\0';
    mpri_fzn_advance(reader);
    return copy;
}
