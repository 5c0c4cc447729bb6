/* Loading text, in whatever encoding and with whatever line ends it was saved. */
#include "ampl/script/files.h"
#include "ampl/syntax/text.h"

#include <errno.h>

static void decode_windows_1252(mpr_ampl *s, const unsigned char *bytes, size_t length) {
    static const uint16_t high[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    for (size_t at = 0; at < length; at++)
        mpri_ampl_append_character(s, bytes[at] >= 0x80 && bytes[at] < 0xa0 ? high[bytes[at] - 0x80]
                                                                            : bytes[at]);
}

static void decode_utf16(mpr_ampl *s, const unsigned char *bytes, size_t length, size_t high_byte) {
    uint32_t lead = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        uint32_t unit = (uint32_t)bytes[at + high_byte] << 8 | bytes[at + 1 - high_byte];
        if (unit >> 10 == 0x37)
            mpri_ampl_append_character(s, lead ? 0x10000 + ((lead & 0x3ff) << 10 | (unit & 0x3ff))
                                               : 0xfffd);
        else if (unit >> 10 != 0x36)
            mpri_ampl_append_character(s, unit);
        lead = unit >> 10 == 0x36 ? unit : 0;
    }
}

/* In the languages of Windows-1252, letters beyond ASCII stand alone or in twos. Longer runs are
 * another code page, and a sequence of UTF-8 among them is a mixture. */
static bool looks_like_windows_1252(const char *text, size_t length) {
    for (size_t at = 0, run = 0; at < length; at++) {
        run = (unsigned char)text[at] >= 0x80 ? run + 1 : 0;
        if (run > 2 || (run == 2 && mpri_ampl_is_utf8(text + at - 1, 2)))
            return false;
    }
    return true;
}

/* Line by line, so that one stray byte does not garble the rest of a UTF-8 file. False if the
 * guess is in doubt. */
static bool decode_lines(mpr_ampl *s, const char *text, size_t length) {
    bool is_plausible = true;
    for (size_t start = 0, end = 0; start < length; start = end) {
        while (end < length && text[end++] != '\n')
            ;
        if (mpri_ampl_is_utf8(text + start, end - start)) {
            mpri_ampl_append(s, text + start, end - start);
        } else {
            decode_windows_1252(s, (const unsigned char *)text + start, end - start);
            is_plausible &= looks_like_windows_1252(text + start, end - start);
        }
    }
    return is_plausible;
}

/* Text that need not end with 0. */
struct decoded {
    const char *text;
    size_t length;
    bool is_plausible;
};

/* The text itself if it is UTF-8, and else a translation that lasts until more text is built. */
static struct decoded decode(mpr_ampl *s, const char *text, size_t length) {
    const unsigned char *bytes = (const unsigned char *)text;
    size_t mark = s->text.count;
    bool is_plausible = true;
    if (length >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        decode_utf16(s, bytes, length, 1);
    else if (length >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        decode_utf16(s, bytes, length, 0);
    else if (mpri_ampl_is_utf8(text, length))
        return (struct decoded){text, length, true};
    else
        is_plausible = decode_lines(s, text, length);
    length = s->text.count - mark;
    return (struct decoded){mpri_ampl_take_text(s, mark), length, is_plausible};
}

/* Makes each CR LF, and each CR alone, a newline. The text ends with 0. Returns its new length. */
static size_t unify_line_ends(char *text, size_t length) {
    const char *first = memchr(text, '\r', length);
    size_t kept = first ? (size_t)(first - text) : length;
    for (size_t at = kept; at < length; at++)
        if (text[at] != '\r')
            text[kept++] = text[at];
        else if (text[at + 1] != '\n')
            text[kept++] = '\n';
    text[kept] = '\0';
    return kept;
}

static bool names_duals(const char *text) {
    static const char suffixes[][8] = {".dual", ".ldual", ".udual", ".rc", ".lrc", ".urc"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (strstr(text, suffixes[i]))
            return true;
    return false;
}

static const char *add_source(mpr_ampl *s, const char *name, bool is_file, const char *bytes,
                              size_t count) {
    struct decoded decoded = decode(s, bytes, count);
    size_t skipped = decoded.length >= 3 && memcmp(decoded.text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    PUSH(s, s->sources,
         (struct source){.is_file = is_file, .has_odd_encoding = !decoded.is_plausible});
    struct source *source = &s->sources.items[s->sources.count - 1];
    if (name)
        source->name = need(s, mpri_copy_text(s->allocator, name, strlen(name)));
    char *text = source->text =
        need(s, mpri_copy_text(s->allocator, decoded.text + skipped, decoded.length - skipped));
    source->length = unify_line_ends(text, decoded.length - skipped);
    s->text_uses_duals |= names_duals(text);
    s->text_displays |= strstr(text, "display") != NULL;
    if (strlen(text) < source->length)
        mpri_ampl_fail(s, text + strlen(text), "a zero byte: this is not a text file%s",
                       strncmp(text, "PK", 2) == 0 ? "; save a spreadsheet as CSV" : "");
    return text;
}

/* Fills s->raw; returns 0 or an errno. Zeros, which no text has, end an endless device. */
static int read_all(mpr_ampl *s, const char *path) {
    enum { CHUNK = 1 << 16 };
    int file = mpri_file_open(path, OPEN_TO_READ);
    if (file < 0)
        return errno;
    int fault = 0;
    s->raw.count = 0;
    for (ptrdiff_t got = 1; got != 0 && !fault;) {
        if (!VEC_RESERVE(s->allocator, s->raw, CHUNK))
            fault = ENOMEM;
        else if ((got = mpri_file_read(file, s->raw.items + s->raw.count, CHUNK)) >= 0)
            s->raw.count += (size_t)got;
        else
            fault = errno;
        if (s->raw.count >= 4 && memcmp(s->raw.items + s->raw.count - 4, "\0\0\0", 4) == 0)
            break;
    }
    (void)mpri_file_close(file);
    return fault;
}

const char *mpri_ampl_load_file(mpr_ampl *s, const char *path, const char *named_at) {
    mpri_ampl_flush_files(s);
    path = named_at ? mpri_ampl_locate(s, path, named_at) : path;
    int fault = read_all(s, path);
    if (fault == ENOMEM)
        mpri_ampl_out_of_memory(s);
    if (fault)
        mpri_ampl_fail_as(s, MPR_ERROR_FILE, named_at, "cannot read %s: %s", path,
                          mpri_error_words(fault).text);
    mpri_ampl_note_file(s, path, false);
    const char *text = add_source(s, path, true, s->raw.items, s->raw.count);
    VEC_FREE(s->allocator, s->raw);
    return text;
}

const char *mpri_ampl_load_text(mpr_ampl *s, const char *name, const char *text) {
    return add_source(s, name, false, text, strlen(text));
}

const struct source *mpri_ampl_source_of(const mpr_ampl *s, const char *place) {
    for (size_t i = s->sources.count; place && i-- > 0;) {
        const struct source *source = &s->sources.items[i];
        if (source->text && (uintptr_t)place - (uintptr_t)source->text <= source->length)
            return source;
    }
    return NULL;
}

long mpri_ampl_line_of(const struct source *source, const char *place) {
    long line = 1;
    for (const char *at = source->text; (at = memchr(at, '\n', (size_t)(place - at))); at++)
        line++;
    return line;
}

void mpri_ampl_drop_last_source(mpr_ampl *s) {
    struct source *source = &s->sources.items[--s->sources.count];
    mpri_free(s->allocator, source->name);
    mpri_free(s->allocator, source->text);
}
