/* Names that every reader of LP and MPS files takes. docs/formats.md lists those that are tested.
 *
 * The user's own column or row keeps its name as far as the alphabet allows. Any other, and any
 * whose name is taken, ends in ~ and its number in the file. No user's ~ survives, so that is
 * unique. */
#include "formats/snapshot.h"

#include <mpreform/model.h>
#include <mpreform/options.h>

#include <stdio.h>

enum { LONGEST_STEM = 80 }; /* cbc takes 100 bytes */

struct legal_name {
    char text[LONGEST_STEM + 16];
    size_t length;
    bool is_own;
};

static bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static void append(struct legal_name *name, const char *text) {
    for (; *text && name->length < LONGEST_STEM; text++) {
        if (*text == '\'' || *text == '"' || (*text & 0xc0) == 0x80) /* one _ for a character */
            continue;
        char *next = &name->text[name->length++];
        *next = '_';
        if (is_letter(*text) || is_digit(*text) || *text == ',' || *text == '.' || *text == '(' ||
            *text == ')')
            *next = *text;
        else if (*text == '[' || *text == ']')
            *next = *text == '[' ? '(' : ')';
    }
    name->text[name->length] = '\0';
}

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && mpri_same_ignoring_case(text, word, length);
}

/* Whether a reader might take the name for a keyword, or its start for a number. */
static bool needs_prefix(const struct legal_name *name) {
    static const char *const keywords[] = {
        "bin",     "binaries", "binary",   "bins",       "bound",    "bounds",    "columns",
        "cones",   "csection", "end",      "endata",     "free",     "gen",       "gencons",
        "general", "generals", "gens",     "indicators", "int",      "integer",   "integers",
        "ints",    "lazy",     "marker",   "max",        "maximise", "maximize",  "maximum",
        "min",     "minimise", "minimize", "minimum",    "name",     "objsense",  "pwl",
        "pwlobj",  "qcmatrix", "qmatrix",  "qsection",   "quadobj",  "range",     "ranges",
        "rhs",     "rows",     "s.t.",     "s1",         "s2",       "scenario",  "semi",
        "semis",   "sos",      "st",       "st.",        "subject",  "subjectto", "such",
        "user"};
    const char *text = name->text;
    if (!is_letter(text[0]))
        return text[0] != '_';
    /* An exponent. CPLEX sees one in "eel" and "e.x" too. */
    if ((text[0] | 0x20) == 'e' && (name->length == 1 || strchr("0123456789.eE", text[1])))
        return true;
    if (name->length >= 3 && (is_word(text, 3, "inf") || is_word(text, 3, "nan")))
        return true;
    /* Most names of a large model end in a subscript, as no keyword does. */
    for (size_t i = 0; i < COUNT_OF(keywords) && text[name->length - 1] != ')'; i++)
        if ((text[0] | 0x20) == keywords[i][0] && is_word(text, name->length, keywords[i]))
            return true;
    return false;
}

static struct legal_name stem(const char *text, bool is_own) {
    struct legal_name name = {.is_own = is_own};
    append(&name, text);
    if (needs_prefix(&name)) {
        memmove(name.text + 1, name.text, ++name.length);
        name.text[0] = '_';
    }
    return name;
}

/* The name of the item, and then that of the rule. */
static struct legal_name stem_of(const mpr_model *model, const mpr_origin *origin,
                                 mpr_item own_kind, bool is_anonymous) {
    static const char *const unnamed[] = {"x%ld", "c%ld", "obj%ld", "model"};
    const char *text = is_anonymous ? NULL : mpr_name(model, origin->kind, origin->item);
    char numbered[32];
    if (!text) {
        int32_t index =
            origin->kind == MPR_ITEM_VARIABLE ? mpr_var_index(model, origin->item) : origin->item;
        (void)snprintf(numbered, sizeof numbered, unnamed[origin->kind], index + 1L);
    }
    struct legal_name name =
        stem(text ? text : numbered, origin->rule == MPR_NONE && origin->kind == own_kind);
    const mpr_rule_info *rule = mpr_rule_at(model, origin->rule);
    if (rule) {
        append(&name, ".");
        append(&name, rule->name);
    }
    return name;
}

static bool add_name(const mpr_allocator *allocator, struct names *names, struct legal_name name) {
    int32_t index = (int32_t)names->by_index.count;
    if (!name.is_own || mpri_names_find(allocator, names, name.text, name.length) != MPR_NONE)
        (void)snprintf(name.text + name.length, sizeof name.text - name.length, "~%d", (int)index);
    return mpri_names_set(allocator, names, index, name.text);
}

static struct legal_name column_stem(const struct snapshot *snapshot, int32_t column) {
    mpr_origin origin = {.size = sizeof origin};
    const char *role = snapshot->columns.items[column].role;
    if (role || mpr_program_column_origin(snapshot->program, column, &origin) != MPR_OK)
        return stem(role ? role : "column", false);
    return stem_of(mpr_program_model(snapshot->program), &origin, MPR_ITEM_VARIABLE,
                   snapshot->is_anonymous);
}

static struct legal_name row_stem(const struct snapshot *snapshot, const struct file_row *row) {
    mpr_origin origin = {.size = sizeof origin};
    if (row->role || mpr_program_row_origin(snapshot->program, row->origin, &origin) != MPR_OK)
        return stem(row->role ? row->role : "row", false);
    return stem_of(mpr_program_model(snapshot->program), &origin, MPR_ITEM_CONSTRAINT,
                   snapshot->is_anonymous);
}

mpr_code mpri_snapshot_name(struct snapshot *snapshot) {
    const mpr_allocator *allocator = &snapshot->context->allocator;
    double mode = mpr_option_number(mpr_program_model(snapshot->program), "cvt:names");
    snapshot->is_anonymous = mode == 0 || mode == 3;
    bool named = true;
    for (size_t j = 0; j < snapshot->columns.count && named; j++)
        named = add_name(allocator, &snapshot->column_names, column_stem(snapshot, (int32_t)j));
    for (size_t i = 0; i < snapshot->rows.count && named; i++)
        named =
            add_name(allocator, &snapshot->row_names, row_stem(snapshot, &snapshot->rows.items[i]));
    return named && add_name(allocator, &snapshot->row_names, stem("objective", true))
               ? MPR_OK
               : mpri_out_of_memory(snapshot->context);
}
