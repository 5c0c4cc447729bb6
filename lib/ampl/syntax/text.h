/* Text: loading it, building it and searching it. */
#ifndef MPRI_AMPL_TEXT_H
#define MPRI_AMPL_TEXT_H

#include "ampl/session.h"

/* MathProg turns a number into text with this many. */
enum { MATHPROG_DIGITS = 15 };

/* source.c: each returns the decoded text, which ends with 0 and lasts as long as the session. */
const char *mpri_ampl_load_file(mpr_ampl *s, const char *path, const char *named_at);
const char *mpri_ampl_load_text(mpr_ampl *s, const char *name, const char *text);
const struct source *mpri_ampl_source_of(const mpr_ampl *s, const char *place);
long mpri_ampl_line_of(const struct source *source, const char *place);
void mpri_ampl_drop_last_source(mpr_ampl *s);

/* utf8.c */
static inline bool continues_character(char byte) { return ((unsigned char)byte & 0xc0) == 0x80; }
void mpri_ampl_append_character(mpr_ampl *s, uint32_t code);
/* The text after that many characters, or its end. */
const char *mpri_ampl_after_characters(const char *text, double count);
uint32_t mpri_ampl_first_code(const char *text);
bool mpri_ampl_is_utf8(const char *text, size_t length);

/* strings.c: text is built at the end of s->text, from a mark on. */
void mpri_ampl_append(mpr_ampl *s, const char *text, size_t length);
void mpri_ampl_append_text(mpr_ampl *s, const char *text);
void mpri_ampl_append_value(mpr_ampl *s, value v);
void mpri_ampl_append_in_quotes(mpr_ampl *s, const char *text, char quote);
void mpri_ampl_append_quoted(mpr_ampl *s, const char *text);
/* "name[1,'a']" */
void mpri_ampl_append_member(mpr_ampl *s, int32_t name, int32_t arity, const value *tuple);
/* The same for one member after another. The text lies on s->text from `mark` on, with a final 0,
 * and the subscripts that a member shares with the last are not written again. */
struct member_name {
    size_t mark, starts[MAX_DIMENSION + 1]; /* of each subscript, with the mark before it */
    int32_t arity;
    value tuple[MAX_DIMENSION];
};
struct member_name mpri_ampl_begin_name(mpr_ampl *s, int32_t entity_name, int32_t arity);
void mpri_ampl_rename(mpr_ampl *s, struct member_name *name, const value *tuple);
/* Pops the text, which lasts until more is appended. */
const char *mpri_ampl_take_text(mpr_ampl *s, size_t mark);
value mpri_ampl_take_string(mpr_ampl *s, size_t mark);
/* For messages; these last until the error is raised. */
const char *mpri_ampl_describe(mpr_ampl *s, int32_t name, int32_t arity, const value *tuple);
const char *mpri_ampl_show(mpr_ampl *s, value v);
value mpri_ampl_as_string(mpr_ampl *s, value v);
const char *mpri_ampl_as_text(mpr_ampl *s, value v);
/* printf.c: formats the values from `first` on by the one before them, as printf does. */
void mpri_ampl_append_formatted(mpr_ampl *s, size_t first);
/* regex.c: the first match at or after `from`, or NULL. */
const char *mpri_ampl_match(mpr_ampl *s, const char *pattern, const char *text, const char *from,
                            size_t *length);

#endif
