/* The text of tables, as people and spreadsheets save it. Its encoding and its line ends were dealt
 * with when it was loaded. */
#include "ampl/script/tables.h"
#include "ampl/syntax/text.h"

enum { MOST_LINES_ABOVE_HEADER = 50, RECORD_NUMBER = -2 };

struct field {
    const char *place;       /* with any quote */
    const char *start, *end; /* without the quotes, and the blanks around them */
    char quote;
    bool is_last;
    const char *fault;
};

static size_t blank_length(const char *at, char separator) {
    if (*at == ' ' || *at == 0x1a || (*at == '\t' && separator != '\t'))
        return 1;
    return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static const char *skip_blanks(const char *at, char separator) {
    while (blank_length(at, separator))
        at += blank_length(at, separator);
    return at;
}

static const char *before_blanks(const char *start, const char *end, char separator) {
    for (;;) {
        if (end > start && blank_length(end - 1, separator) == 1)
            end--;
        else if (end - start >= 2 && blank_length(end - 2, separator) == 2)
            end -= 2;
        else
            return end;
    }
}

static bool ends_field(const char *at, char separator) {
    return !*at || *at == '\n' || *at == separator || (separator == ' ' && *at == '\t');
}

static struct field next_field(const char **at, const struct table_format *format) {
    char separator = format->separator;
    const char *c = skip_blanks(*at, separator);
    struct field field = {.place = c, .start = c, .end = c};
    if (*c == '"' || (*c == '\'' && (format->is_tab_file || format->quote == '\''))) {
        field.quote = *c;
        for (field.start = ++c; *c && (*c != field.quote || c[1] == field.quote);)
            c += 1 + (*c == field.quote);
        field.end = c;
        field.fault = *c ? NULL : "this quote is never closed";
        c += *c != '\0';
        if (!ends_field(separator == ' ' ? c : skip_blanks(c, separator), separator))
            field.fault = "this field goes on after its closing quote; double a quote that belongs "
                          "to the text";
    }
    while (!ends_field(c, separator))
        c++;
    if (!field.quote)
        field.end = before_blanks(field.start, c, separator);
    c = separator == ' ' ? skip_blanks(c, separator) : c;
    field.is_last = !*c || *c == '\n';
    *at = c + (*c == '\n' || *c == separator);
    return field;
}

static bool is_empty(const struct field *field) { return field->start == field->end; }

static bool spells(const struct field *field, const char *name, bool in_any_case) {
    const char *at = field->start;
    for (; at < field->end && *name; at++, name++) {
        bool is_letter = (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z';
        if (*at != *name && !(in_any_case && is_letter && (*at ^ *name) == 0x20))
            return false;
    }
    return at == field->end && !*name;
}

/* What some fields show of how numbers are written. */
struct marks {
    bool has_point, has_decimal_point, has_decimal_comma;
};

struct reader {
    struct table_format format;
    const char *text, *header, *body;
    size_t names, count; /* where the wanted columns lie on s->values, and how many they are */
    size_t positions;    /* where their places among the fields lie */
    size_t fields;       /* for each field, whether a numeric column has it, and where it begins */
    int32_t width;       /* the fields of the header, up to the last one that has a name */
    bool has_bare_field, quotes_mark_text;
    /* The second is kept apart, so that a code such as 3,4 in a column of text does not make a
     * price of 1,250 a decimal. */
    struct marks in_all, in_numeric_columns;
};

static const char *wanted_name(const mpr_ampl *s, const struct reader *reader, size_t column) {
    return text_of(s, index_of(s->values.items[reader->names + 2 * column]));
}

static bool is_numeric(const mpr_ampl *s, const struct reader *reader, size_t column) {
    return s->values.items[reader->names + 2 * column + 1] != 0;
}

/* The column's place among the fields, or RECORD_NUMBER. */
static int32_t position_of(const mpr_ampl *s, const struct reader *reader, size_t column) {
    return (int32_t)number_of(s->values.items[reader->positions + column]);
}

/* Counts the fields of the line that have the name, and leaves the place of the last in *position.
 */
static int32_t find_name(const char *line, const struct table_format *format, const char *name,
                         bool in_any_case, int32_t *position) {
    int32_t found = 0;
    struct field field = {.is_last = false};
    for (int32_t i = 0; !field.is_last; i++) {
        field = next_field(&line, format);
        if (spells(&field, name, in_any_case) && ++found)
            *position = i;
    }
    return found;
}

/* The header is the line that, with one of the usual separators, has most of the wanted names. So a
 * title or a comment may stand above it. If no line has any, it is the first line. */
static void find_header(const mpr_ampl *s, struct reader *reader) {
    const char given[] = {reader->format.separator, '\0'};
    const char *separators = *given ? given : reader->format.is_tab_file ? " ,;" : ",;\t| ";
    struct table_format format = reader->format;
    const char *line = reader->header = reader->text;
    size_t most = 0;
    reader->format.separator = *separators;
    for (int lines = 0; *line && lines < MOST_LINES_ABOVE_HEADER && most < reader->count; lines++) {
        for (const char *separator = separators; *separator; separator++) {
            size_t found = 0;
            int32_t position;
            format.separator = *separator;
            for (size_t i = 0; i < reader->count; i++)
                found += find_name(line, &format, wanted_name(s, reader, i), true, &position) > 0;
            /* The words of a title may be names of columns too, so blanks count as separators only
             * in the first line. */
            if (found > most && (*separator != ' ' || *separators == ' ' || lines == 0)) {
                most = found;
                reader->header = line;
                reader->format.separator = *separator;
            }
        }
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
}

static void read_header(mpr_ampl *s, struct reader *reader) {
    find_header(s, reader);
    for (size_t i = 0; i < reader->count; i++) {
        const char *name = wanted_name(s, reader, i);
        int32_t position = RECORD_NUMBER;
        int32_t found = find_name(reader->header, &reader->format, name, false, &position);
        found = found ? found : find_name(reader->header, &reader->format, name, true, &position);
        if (found > 1 || (found == 0 && strcmp(name, "RECNO") != 0))
            mpri_ampl_fail(s, reader->header, "this table has %s column named '%s'",
                           found ? "more than one" : "no", name);
        PUSH(s, s->values, of_number(position));
    }
    reader->body = reader->header;
    struct field field = {.is_last = false};
    for (int32_t i = 1; !field.is_last; i++) {
        field = next_field(&reader->body, &reader->format);
        if (field.fault)
            mpri_ampl_fail(s, field.place, "%s", field.fault);
        reader->width = is_empty(&field) ? reader->width : i;
    }
    /* A wanted column may be the last and have an empty name. */
    for (size_t i = 0; i < reader->count; i++)
        if (position_of(s, reader, i) >= reader->width)
            reader->width = position_of(s, reader, i) + 1;
}

/* Without a header the columns are in the order of the declaration. */
static void assume_header(mpr_ampl *s, struct reader *reader) {
    for (size_t i = 0; i < reader->count; i++)
        PUSH(s, s->values, of_number((double)i));
    reader->body = reader->text;
    reader->width = (int32_t)reader->count;
    if (!reader->format.separator)
        reader->format.separator = ',';
}

/* The number that the field spells with `mark` as its decimal mark, or NaN. */
static double number_in(mpr_ampl *s, const struct field *field, char mark) {
    double number;
    if (mark == '.')
        return mpri_parse_number(field->start, field->end, &number) == field->end ? number
                                                                                  : (double)NAN;
    size_t first = s->text.count;
    for (const char *at = field->start; at < field->end; at++)
        mpri_ampl_append(s, *at == mark ? "." : *at == '.' ? "," : at, 1);
    return mpri_text_as_number(mpri_ampl_take_text(s, first));
}

static value text_in(mpr_ampl *s, const struct field *field) {
    if (!field->quote)
        return of_string(mpri_ampl_intern(s, field->start, (size_t)(field->end - field->start)));
    size_t mark = s->text.count;
    for (const char *at = field->start; at < field->end; at += 1 + (*at == field->quote))
        PUSH(s, s->text, *at);
    return mpri_ampl_take_string(s, mark);
}

/* Whether the number could also be a whole one with its thousands set apart, as 1,234 could. */
static bool may_be_thousands(const struct field *field, const char *mark) {
    const char *digits = field->start + (*field->start == '-' || *field->start == '+');
    return field->end - mark == 4 && mark > digits && mark - digits <= 3 && *digits != '0';
}

static void note_marks(mpr_ampl *s, struct marks *marks, const struct field *field) {
    size_t length = (size_t)(field->end - field->start);
    const char *point = marks->has_decimal_point ? NULL : memchr(field->start, '.', length);
    const char *comma = marks->has_decimal_comma ? NULL : memchr(field->start, ',', length);
    if (point && !isnan(number_in(s, field, '.'))) {
        marks->has_point = true;
        marks->has_decimal_point = !may_be_thousands(field, point);
    }
    if (comma && !may_be_thousands(field, comma) && !isnan(number_in(s, field, ',')))
        marks->has_decimal_comma = true;
}

static bool has_doubtful_points(const struct marks *marks) {
    return marks->has_point && !marks->has_decimal_point;
}

/* Some programs put every field in quotes, numbers too. glpsol takes a field in quotes as text and
 * refuses it for a numeric parameter, so it is followed wherever it would read the table. */
static bool quotes_mark_text(const mpr_ampl *s, const struct reader *reader) {
    bool has_numeric_column = false;
    for (size_t column = 0; column < reader->count; column++)
        has_numeric_column |= is_numeric(s, reader, column);
    return reader->has_bare_field || reader->format.is_tab_file ||
           (s->is_mathprog && !has_numeric_column);
}

/* A long code, such as that of an order, would lose its last digits as a number. */
static bool is_long_code(const struct field *field, double number) {
    return number >= 0x1p53 && field->start + strspn(field->start, "0123456789") >= field->end;
}

static value cell_value(mpr_ampl *s, const struct reader *reader, const struct field *field,
                        size_t column) {
    bool wants_number = is_numeric(s, reader, column);
    const struct marks *marks = wants_number ? &reader->in_numeric_columns : &reader->in_all;
    if (is_empty(field) || (!field->quote && spells(field, ".", false)))
        return UNSET;
    double number =
        number_in(s, field, marks->has_decimal_comma && !reader->in_all.has_point ? ',' : '.');
    bool is_text =
        (field->quote && reader->quotes_mark_text) || isinf(number) || is_long_code(field, number);
    if (!isnan(number) && (wants_number || !is_text))
        return of_number(number);
    value text = text_in(s, field);
    if (wants_number)
        mpri_ampl_fail(s, field->place, "the column '%s' needs numbers, not %s%s",
                       wanted_name(s, reader, column), mpri_ampl_show(s, text),
                       strchr(text_of(s, index_of(text)), ',')
                           ? "; this comma could be a decimal comma or a thousands separator, so "
                             "write 2.5 or 1000"
                           : "");
    return text;
}

static value *about_field(const mpr_ampl *s, const struct reader *reader, int32_t position) {
    return s->values.items + reader->fields + 2 * (size_t)position;
}

static void list_fields(mpr_ampl *s, struct reader *reader) {
    reader->fields = s->values.count;
    for (size_t i = 0; i < 2 * (size_t)reader->width; i++)
        PUSH(s, s->values, 0);
    for (size_t i = 0; i < reader->count; i++)
        if (position_of(s, reader, i) != RECORD_NUMBER)
            about_field(s, reader, position_of(s, reader, i))[0] |= is_numeric(s, reader, i);
}

/* Checks the shape of the row at *at, notes where its fields begin, and moves past it. False if all
 * of them are empty. */
static bool survey_row(mpr_ampl *s, struct reader *reader, const char **at) {
    struct field field = {.is_last = false};
    const char *start = *at;
    int32_t count = 0;
    bool has_content = false;
    const char *layout = reader->format.lacks_header ? "declaration" : "header";
    while (!field.is_last) {
        field = next_field(at, &reader->format);
        if (field.fault)
            mpri_ampl_fail(s, field.place, "%s", field.fault);
        if (++count > reader->width && !is_empty(&field))
            mpri_ampl_fail(
                s, field.place, "this row has more than the %d field(s) of the %s%s",
                (int)reader->width, layout,
                reader->format.separator == ','
                    ? "; write a decimal comma as a point, and put text with a comma in quotes"
                    : "");
        has_content |= !is_empty(&field);
        reader->has_bare_field |= !field.quote && !is_empty(&field);
        note_marks(s, &reader->in_all, &field);
        if (count > reader->width)
            continue;
        value *about = about_field(s, reader, count - 1);
        about[1] = (value)(field.place - reader->text);
        if (about[0])
            note_marks(s, &reader->in_numeric_columns, &field);
    }
    if (has_content && count < reader->width)
        mpri_ampl_fail(s, start, "this row has %d field(s), but the %s has %d%s", (int)count,
                       layout, (int)reader->width,
                       reader->format.lacks_header ? "; without a header, sep= names the separator"
                                                   : "");
    return has_content;
}

/* Each cell begins as the row's number, which it stays if its column is RECNO. */
static void push_row(mpr_ampl *s, const struct reader *reader, size_t row) {
    for (size_t i = 0; i < reader->count; i++) {
        int32_t position = position_of(s, reader, i);
        value offset = about_field(s, reader, position == RECORD_NUMBER ? 0 : position)[1];
        PUSH(s, s->values, of_number((double)row + 1));
        PUSH(s, s->values, offset);
    }
}

static void fill_cells(mpr_ampl *s, const struct reader *reader, size_t first) {
    for (size_t cell = first; cell < s->values.count;) {
        for (size_t i = 0; i < reader->count; i++, cell += 2) {
            if (position_of(s, reader, i) == RECORD_NUMBER)
                continue;
            const char *at = reader->text + s->values.items[cell + 1];
            struct field field = next_field(&at, &reader->format);
            s->values.items[cell] = cell_value(s, reader, &field, i);
        }
    }
}

/* What a quote or a comma means in one field depends on the others. So all rows are split before
 * the first cell gets its value. */
size_t mpri_ampl_read_cells(mpr_ampl *s, const char *text, struct table_format format,
                            size_t first) {
    struct reader reader = {.format = format,
                            .text = text,
                            .names = first,
                            .count = (s->values.count - first) / 2,
                            .positions = s->values.count};
    reader.format.is_tab_file |= strncmp(text, "ampl.tab", strlen("ampl.tab")) == 0;
    (format.lacks_header ? assume_header : read_header)(s, &reader);
    list_fields(s, &reader);
    size_t cells = s->values.count;
    size_t rows = 0;
    for (const char *at = reader.body; *at;)
        if (survey_row(s, &reader, &at))
            push_row(s, &reader, rows++);
    if ((reader.format.separator == ';' ||
         (reader.format.separator == '\t' && !reader.format.is_tab_file)) &&
        (has_doubtful_points(&reader.in_all) || has_doubtful_points(&reader.in_numeric_columns)))
        mpri_ampl_warn(s, reader.header,
                       "the points in this table's numbers are read as decimal points, "
                       "though all of them could be thousands separators");
    reader.quotes_mark_text = quotes_mark_text(s, &reader);
    fill_cells(s, &reader, cells);
    size_t count = s->values.count - cells;
    s->values.count = reader.positions;
    for (size_t i = 0; i < count; i++)
        s->values.items[s->values.count++] = s->values.items[cells + i];
    return rows;
}

static bool needs_quotes(const char *text, char separator) {
    return !*text || strpbrk(text, "\"\n") || strchr(text, separator) || *text == ' ' ||
           text[strlen(text) - 1] == ' ' || strcmp(text, ".") == 0 ||
           !isnan(mpri_text_as_number(text));
}

void mpri_ampl_append_cell(mpr_ampl *s, const struct table_format *format, value v, bool is_name) {
    if (v == UNSET || is_number(v)) {
        mpri_ampl_append_text(s, v == UNSET ? format->is_tab_file ? "." : ""
                                 : format->is_mathprog
                                     ? mpri_number_rounded(number_of(v), MATHPROG_DIGITS).text
                                     : mpri_number(number_of(v)).text);
        return;
    }
    const char *text = text_of(s, index_of(v));
    char quote = is_name ? '\0' : format->quote;
    if (!quote &&
        (needs_quotes(text, format->separator) || (format->is_tab_file && strpbrk(text, " '"))))
        quote = format->is_tab_file ? '\'' : '"';
    if (quote)
        mpri_ampl_append_in_quotes(s, text, quote);
    else
        mpri_ampl_append_text(s, text);
}
