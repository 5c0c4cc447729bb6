/* Reading tables into sets and parameters, and writing them from any expressions. Their trees are
 * described in parse_table.c. */
#include "ampl/script/tables.h"
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/files.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"
#include "base/names.h"

enum { STRINGS, ROWS, KEYS, COLUMNS };

static bool has_ending(const char *text, const char *ending) {
    return strlen(text) >= strlen(ending) &&
           mpri_equal_ignoring_case(text + strlen(text) - strlen(ending), ending);
}

static bool is_csv_handler(const char *text) {
    return mpri_equal_ignoring_case(text, "csv") || strcmp(text, "amplcsv") == 0;
}

void mpri_ampl_check_handler(mpr_ampl *s, const char *handler, const char *place) {
    if (!is_csv_handler(handler) && strcmp(handler, "tab") != 0 && !has_ending(handler, ".csv") &&
        !has_ending(handler, ".tab"))
        mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, place,
                          "a table of the kind '%s' is not supported, as no database, spreadsheet "
                          "or binary table is; "
                          "keep the data in a CSV file, and name the handler \"%s\"",
                          handler, s->is_mathprog ? "CSV" : "amplcsv");
}

/* The options are those of AMPL's handler amplcsv. False if the string is none of them. */
static bool take_option(mpr_ampl *s, struct table_format *format, const char *text,
                        const char *place) {
    static const struct {
        const char *text;
        char separator, quote;
    } options[] = {{"sep=comma", ',', 0},    {"sep=semicolon", ';', 0}, {"sep=colon", ':', 0},
                   {"sep=tab", '\t', 0},     {"sep=space", ' ', 0},     {"quote=single", 0, '\''},
                   {"quote=double", 0, '"'}, {"quote=none", 0, 0},      {"header=true", 0, 0},
                   {"header=false", 0, 0},   {"overwrite", 0, 0}};
    format->lacks_header |= strcmp(text, "header=false") == 0;
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (strcmp(text, options[i].text) == 0) {
            if (options[i].separator)
                format->separator = options[i].separator;
            if (options[i].quote)
                format->quote = options[i].quote;
            return true;
        }
    if (strncmp(text, "verbose", strlen("verbose")) == 0 && !strchr(text, '.'))
        return true;
    if (strchr(text, '=') && !strchr(text, '.'))
        mpri_ampl_fail(s, place, "a table has no option '%s'", text);
    return false;
}

/* `name` is that of a declared table, which names its file unless the strings do; else NULL. */
static struct table_format format_of(mpr_ampl *s, const struct ast *strings, const char *name) {
    struct table_format format = {
        .is_tab_file = true, .is_mathprog = !name, .quote = name ? '\0' : '"'};
    for (int32_t i = 0; i < strings->count; i++) {
        const char *place = strings->operands[i]->place;
        const char *text = mpri_ampl_as_text(s, mpri_ampl_eval(s, strings->operands[i]));
        if (i == 0) {
            mpri_ampl_check_handler(s, text, place);
            format.is_tab_file = !is_csv_handler(text) && !has_ending(text, ".csv");
            format.file = strchr(text, '.') ? text : NULL;
        } else if (!name || !take_option(s, &format, text, place)) {
            format.file = !name || strchr(text, '.') ? text : format.file;
            name = name ? text : NULL;
        }
    }
    if (!format.file && !name)
        mpri_ampl_fail(s, strings->place, "this table needs the name of its file");
    if (!format.file)
        format.file = mpri_ampl_join(s, name, format.is_tab_file ? ".tab" : ".csv");
    return format;
}

/* One reading or writing of a table. */
struct transfer {
    const struct ast *table;
    int32_t direction;
    const char *text;     /* of the file that is read */
    struct set *rows;     /* their keys, in the order of the file */
    size_t cells;         /* where they lie on s->values */
    size_t width, column; /* how many columns there are, and how many are done */
};

/* `rows` is the indexing that stands before the column, or NULL. */
typedef void (*column_visitor)(mpr_ampl *s, struct transfer *transfer, const struct ast *column,
                               const struct ast *rows);

static void each_column(mpr_ampl *s, struct transfer *transfer, const struct ast *e,
                        const struct ast *rows, column_visitor visit) {
    if (e->kind == AST_LIST) {
        for (int32_t i = 0; i < e->count; i++)
            each_column(s, transfer, e->operands[i], rows, visit);
    } else if (e->kind == AST_ITERATED && e->word != W_LT) {
        each_column(s, transfer, e->operands[1], e->operands[0], visit);
    } else if (e->kind == AST_ITERATED) {
        size_t mark = s->temporaries.count;
        const struct set *passes = mpri_ampl_list_passes(s, e->operands[0]);
        for (int32_t i = 0; mpri_ampl_begin_pass(s, e->operands[0], passes, i); i++)
            each_column(s, transfer, e->operands[1], rows, visit);
        mpri_ampl_release(s, mark);
    } else if (e->word == transfer->direction || e->word == K_INOUT) {
        visit(s, transfer, e, rows);
    }
}

static void check_width(mpr_ampl *s, const struct transfer *transfer, const struct ast *e,
                        int32_t subscripts) {
    if (subscripts != transfer->rows->dimension)
        mpri_ampl_fail(s, e->place, "this has %d subscript(s), but the table has %d key column(s)",
                       (int)subscripts, (int)transfer->rows->dimension);
}

/* Binds all the dummies that stand for the row, and leaves its key in `key`. */
static void enter_row(mpr_ampl *s, const struct transfer *transfer, int32_t row, value *key) {
    const struct ast *keys = transfer->table->operands[KEYS];
    const struct ast *rows = transfer->table->operands[ROWS];
    mpri_ampl_set_tuple(transfer->rows, row, key);
    for (int32_t k = 0; k < keys->count; k++)
        *slot_at(s, keys->operands[k]->operands[0]->word) = key[k];
    if (rows && rows->kind == AST_INDEXING)
        mpri_ampl_bind_dummies(s, rows, key);
}

static void push_name(mpr_ampl *s, const struct ast *column) {
    value name = mpri_ampl_as_string(s, mpri_ampl_eval(s, column->operands[1]));
    PUSH(s, s->values, name);
}

static void push_wanted(mpr_ampl *s, struct transfer *transfer, const struct ast *column,
                        const struct ast *rows) {
    const struct ast *item = column->operands[0];
    bool is_key = transfer->width++ < (size_t)transfer->rows->dimension;
    if (!is_key &&
        (rows || (item->kind != AST_PARAM && item->kind != AST_MEMBER) || item->word != MPR_NONE))
        mpri_ampl_fail(s, item->place,
                       "only a parameter or a variable can be read; mark this column OUT");
    push_name(s, column);
    PUSH(s, s->values, !is_key && !item->entity->symbolic);
}

static value cell_at(const mpr_ampl *s, const struct transfer *transfer, size_t row, size_t column,
                     const char **place) {
    const value *cell = s->values.items + transfer->cells + 2 * (row * transfer->width + column);
    *place = transfer->text + cell[1];
    return cell[0];
}

/* AMPL lets a table replace earlier values, and MathProg does not. */
static void allow_replacing(mpr_ampl *s, struct entity *entity, const value *tuple) {
    if (!s->is_mathprog)
        mpri_ampl_table_entry(s, &entity->given, tuple)->place = NULL;
}

static void read_column(mpr_ampl *s, struct transfer *transfer, const struct ast *column,
                        const struct ast *rows) {
    const struct ast *item = column->operands[0];
    if (rows || transfer->column == transfer->width)
        mpri_ampl_fail(s, column->place, "the columns of this table change while it is read");
    if (item->count == 0)
        check_width(s, transfer, item, item->entity->arity);
    mpri_ampl_open_for_data(s, item->entity, false, item->place);
    for (int32_t row = 0; row < transfer->rows->count; row++) {
        const char *place;
        value tuple[MAX_DIMENSION] = {0};
        value v = cell_at(s, transfer, (size_t)row, transfer->column, &place);
        enter_row(s, transfer, row, tuple);
        for (int32_t k = 0; k < item->count; k++)
            mpri_ampl_eval_tuple(s, item->operands[k], tuple + k);
        if (v == UNSET)
            continue;
        allow_replacing(s, item->entity, tuple);
        mpri_ampl_new_datum(s, item->entity, tuple, place)->scalar = v;
    }
    /* It is opened once more, since evaluating a subscript may have cached its old values. */
    mpri_ampl_open_for_data(s, item->entity, false, item->place);
    transfer->column++;
}

static void read_keys(mpr_ampl *s, struct transfer *transfer, size_t count) {
    for (size_t row = 0; row < count; row++) {
        value key[MAX_DIMENSION] = {0};
        const char *place = transfer->text;
        for (int32_t k = transfer->rows->dimension; k-- > 0;)
            if ((key[k] = cell_at(s, transfer, row, (size_t)k, &place)) == UNSET)
                mpri_ampl_fail(s, place, "this row has no key");
        mpri_ampl_add_member(s, transfer->rows, key, place);
    }
    const struct ast *set = transfer->table->operands[ROWS];
    if (!set || transfer->table->link == K_OUT)
        return;
    value tuple[MAX_DIMENSION] = {0};
    for (int32_t k = 0; k < set->count; k++)
        mpri_ampl_eval_tuple(s, set->operands[k], tuple + k);
    mpri_ampl_open_for_data(s, set->entity, true, set->place);
    struct set *copy = mpri_ampl_keep(s, transfer->rows, s->temporaries.count);
    s->temporaries.items[s->temporaries.count++] = copy;
    allow_replacing(s, set->entity, tuple);
    mpri_ampl_store_set(s, set->entity, tuple, transfer->text);
}

static void read_table(mpr_ampl *s, struct transfer *transfer, const struct table_format *format) {
    const struct ast *table = transfer->table;
    size_t names = s->values.count;
    transfer->text = mpri_ampl_load_file(s, format->file, table->place);
    if (mpri_ampl_source_of(s, transfer->text)->has_odd_encoding)
        mpri_ampl_warn(s, transfer->text,
                       "this table is not UTF-8, and is read as Windows-1252, which seems to "
                       "garble its names; save it as UTF-8");
    each_column(s, transfer, table->operands[KEYS], NULL, push_wanted);
    each_column(s, transfer, table->operands[COLUMNS], NULL, push_wanted);
    transfer->cells = s->values.count;
    read_keys(s, transfer, mpri_ampl_read_cells(s, transfer->text, *format, names));
    transfer->column = (size_t)transfer->rows->dimension;
    each_column(s, transfer, table->operands[COLUMNS], NULL, read_column);
}

/* Where no set gives the rows, they are all those that some column has. */
static void add_rows(mpr_ampl *s, struct transfer *transfer, const struct ast *column,
                     const struct ast *rows) {
    const struct ast *item = column->operands[0];
    value key[MAX_DIMENSION] = {0};
    if (rows) {
        check_width(s, transfer, rows, rows->dimension);
        for (struct loop loop = mpri_ampl_loop(s, rows); mpri_ampl_next(s, &loop);) {
            mpri_ampl_read_dummies(s, rows, key);
            mpri_ampl_set_add(s, transfer->rows, key);
        }
    } else if (mpri_ampl_is_whole(item)) {
        check_width(s, transfer, item, item->entity->arity);
        for (int32_t i = 0; i < mpri_ampl_member_count(s, item->entity); i++) {
            mpri_ampl_domain_tuple(&item->entity->domain, i, key);
            mpri_ampl_set_add(s, transfer->rows, key);
        }
    } else if (transfer->rows->dimension == 0) {
        mpri_ampl_set_add(s, transfer->rows, key);
    } else {
        return;
    }
    transfer->column++;
}

/* UNSET for a member that does not exist or has no value, so that columns may differ in their rows.
 */
static value written_value(mpr_ampl *s, const struct transfer *transfer, const struct ast *item,
                           value *tuple) {
    bool is_reference = item->kind == AST_PARAM || item->kind == AST_MEMBER;
    if (!is_reference || item->entity->arity == 0 || s->is_mathprog)
        return mpri_ampl_eval(s, mpri_ampl_need_scalar(s, (struct ast *)item));
    struct entity *entity = item->entity;
    if (item->count == 0)
        check_width(s, transfer, item, entity->arity);
    for (int32_t k = 0; k < item->count; k++)
        mpri_ampl_eval_tuple(s, item->operands[k], tuple + k);
    mpri_ampl_prepare(s, entity);
    if (!mpri_ampl_has_member(s, entity, tuple) ||
        (item->kind == AST_PARAM && !mpri_ampl_has_value(s, entity, tuple)))
        return UNSET;
    return mpri_ampl_value_at(s, item, tuple);
}

/* Pushes the name of the column, and then its cells. */
static void push_column(mpr_ampl *s, struct transfer *transfer, const struct ast *column,
                        const struct ast *rows) {
    if (rows)
        check_width(s, transfer, rows, rows->dimension);
    push_name(s, column);
    for (int32_t row = 0; row < transfer->rows->count; row++) {
        value key[MAX_DIMENSION] = {0};
        enter_row(s, transfer, row, key);
        s->read_unknown = false;
        value v = !rows || mpri_ampl_indexing_contains(s, rows, key)
                      ? written_value(s, transfer, column->operands[0], key)
                      : UNSET;
        PUSH(s, s->values, s->read_unknown ? of_number(NAN) : v);
        tick(s);
    }
    transfer->width++;
}

static void write_lines(mpr_ampl *s, const struct transfer *transfer, struct table_format format) {
    size_t height = (size_t)transfer->rows->count + 1;
    size_t mark = s->text.count;
    int32_t keys = transfer->table->operands[KEYS]->count;
    if (!format.separator)
        format.separator = format.is_tab_file ? '\t' : ',';
    if (format.is_tab_file) {
        mpri_ampl_append_text(s, "ampl.tab ");
        mpri_ampl_append_value(s, of_number(keys));
        mpri_ampl_append_text(s, " ");
        mpri_ampl_append_value(s, of_number((double)transfer->width - keys));
        mpri_ampl_append_text(s, "\n");
    }
    for (size_t line = format.lacks_header; line < height; line++) {
        for (size_t column = 0; column < transfer->width; column++) {
            mpri_ampl_append(s, &format.separator, column > 0);
            mpri_ampl_append_cell(
                s, &format, s->values.items[transfer->cells + column * height + line], line == 0);
        }
        mpri_ampl_append_text(s, "\n");
        mpri_ampl_output(s, mark);
    }
    s->text.count = mark;
}

/* All cells are computed before the file is touched, so an error in one loses no earlier file. */
static void write_table(mpr_ampl *s, struct transfer *transfer, const struct table_format *format) {
    const struct ast *table = transfer->table;
    if (table->operands[ROWS] && table->link != K_IN) {
        transfer->rows = (struct set *)mpri_ampl_list_passes(s, table->operands[ROWS]);
    } else {
        each_column(s, transfer, table->operands[COLUMNS], NULL, add_rows);
        if (transfer->column == 0)
            mpri_ampl_fail(s, table->place,
                           "nothing gives the rows of this table; write  SET -> [keys]");
    }
    transfer->cells = s->values.count;
    each_column(s, transfer, table->operands[KEYS], NULL, push_column);
    each_column(s, transfer, table->operands[COLUMNS], NULL, push_column);
    int32_t before = mpri_ampl_redirect(s, format->file, REPLACE);
    write_lines(s, transfer, *format);
    s->writing.sink = before;
}

void mpri_ampl_run_table(mpr_ampl *s, const struct ast *command) {
    const struct ast *table = command->operands[0];
    struct evaluation outer = s->now;
    const char *name = NULL;
    if (table->kind == AST_MEMBER) {
        struct member member = mpri_ampl_resolve(s, table);
        value tuple[MAX_DIMENSION] = {0};
        mpri_ampl_domain_tuple(&member.entity->domain, member.position, tuple);
        mpri_ampl_enter_nested(s, member.entity, tuple);
        name = text_of(s, member.entity->name);
        for (int32_t k = 0; k < member.entity->arity; k++)
            name = mpri_ampl_join(s, mpri_ampl_join(s, name, "."), mpri_ampl_as_text(s, tuple[k]));
        table = member.entity->definition;
    }
    /* The name of a column may use a row's dummy before any row has bound it, so all begin at 0. */
    for (size_t slot = s->now.frame + (size_t)table->first_slot; slot < s->now.frame_end; slot++)
        s->slots.items[slot] = of_number(0);
    size_t mark = s->temporaries.count;
    size_t first = s->values.count;
    struct table_format format = format_of(s, table->operands[STRINGS], name);
    struct transfer transfer = {.table = table,
                                .direction = command->word,
                                .rows = mpri_ampl_temporary(s, table->operands[KEYS]->count)};
    (command->word == K_IN ? read_table : write_table)(s, &transfer, &format);
    s->values.count = first;
    mpri_ampl_release(s, mark);
    s->now = outer;
}
