/* Building text: names and values. */
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

void mpri_ampl_append(mpr_ampl *s, const char *text, size_t length) {
    RESERVE(s, s->text, length + 1);
    if (length)
        memcpy(s->text.items + s->text.count, text, length);
    s->text.count += length;
}

void mpri_ampl_append_text(mpr_ampl *s, const char *text) {
    mpri_ampl_append(s, text, strlen(text));
}

void mpri_ampl_append_value(mpr_ampl *s, value v) {
    if (is_string(v))
        mpri_ampl_append(s, text_of(s, index_of(v)), s->symbols.items[index_of(v)].length);
    else if (is_node(v))
        mpri_ampl_fail(s, NULL,
                       "an expression with variables cannot be used as a string or a member");
    else
        mpri_ampl_append_text(s, s->is_mathprog
                                     ? mpri_number_rounded(number_of(v), MATHPROG_DIGITS).text
                                     : mpri_number(number_of(v)).text);
}

void mpri_ampl_append_in_quotes(mpr_ampl *s, const char *text, char quote) {
    RESERVE(s, s->text, 2 * strlen(text) + 2);
    char *to = s->text.items + s->text.count;
    *to++ = quote;
    for (; *text; *to++ = *text++)
        if (*text == quote)
            *to++ = quote;
    *to++ = quote;
    s->text.count = (size_t)(to - s->text.items);
}

void mpri_ampl_append_quoted(mpr_ampl *s, const char *text) {
    mpri_ampl_append_in_quotes(s, text, '\'');
}

/* With all its digits, since names must tell members apart. */
static void append_literal(mpr_ampl *s, value v) {
    if (is_string(v)) {
        mpri_ampl_append_quoted(s, text_of(s, index_of(v)));
    } else if (is_number(v)) {
        RESERVE(s, s->text, NUMBER_ROOM);
        const char *end = mpri_write_number(s->text.items + s->text.count, number_of(v));
        s->text.count = (size_t)(end - s->text.items);
    } else {
        mpri_ampl_append_value(s, v);
    }
}

void mpri_ampl_append_member(mpr_ampl *s, int32_t name, int32_t arity, const value *tuple) {
    if (name != MPR_NONE)
        mpri_ampl_append_value(s, of_string(name));
    const char *brackets = name == MPR_NONE ? "()" : "[]";
    for (int32_t k = 0; k < arity; k++) {
        mpri_ampl_append(s, k ? "," : brackets, 1);
        append_literal(s, tuple[k]);
    }
    if (arity > 0)
        PUSH(s, s->text, brackets[1]);
}

struct member_name mpri_ampl_begin_name(mpr_ampl *s, int32_t entity_name, int32_t arity) {
    struct member_name name = {.mark = s->text.count, .arity = arity, .tuple = {UNSET}};
    mpri_ampl_append_value(s, of_string(entity_name));
    name.starts[0] = s->text.count;
    return name;
}

void mpri_ampl_rename(mpr_ampl *s, struct member_name *name, const value *tuple) {
    int32_t k = 0;
    while (k < name->arity && name->tuple[k] == tuple[k])
        k++;
    for (s->text.count = name->starts[k]; k < name->arity; name->starts[++k] = s->text.count) {
        PUSH(s, s->text, k ? ',' : '[');
        append_literal(s, name->tuple[k] = tuple[k]);
    }
    if (name->arity > 0)
        PUSH(s, s->text, ']');
    PUSH(s, s->text, '\0');
}

const char *mpri_ampl_take_text(mpr_ampl *s, size_t mark) {
    PUSH(s, s->text, '\0');
    s->text.count = mark;
    return s->text.items + mark;
}

value mpri_ampl_take_string(mpr_ampl *s, size_t mark) {
    size_t length = s->text.count - mark;
    return of_string(mpri_ampl_intern(s, mpri_ampl_take_text(s, mark), length));
}

const char *mpri_ampl_describe(mpr_ampl *s, int32_t name, int32_t arity, const value *tuple) {
    size_t mark = s->text.count;
    mpri_ampl_append_member(s, name, arity, tuple);
    return text_of(s, index_of(mpri_ampl_take_string(s, mark)));
}

const char *mpri_ampl_show(mpr_ampl *s, value v) {
    size_t mark = s->text.count;
    append_literal(s, v);
    return text_of(s, index_of(mpri_ampl_take_string(s, mark)));
}

value mpri_ampl_as_string(mpr_ampl *s, value v) {
    if (is_string(v))
        return v;
    size_t mark = s->text.count;
    mpri_ampl_append_value(s, v);
    return mpri_ampl_take_string(s, mark);
}

const char *mpri_ampl_as_text(mpr_ampl *s, value v) {
    return text_of(s, index_of(mpri_ampl_as_string(s, v)));
}
