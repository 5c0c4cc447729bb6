/* display: single values, sets, and tables of neighbouring items that have as many subscripts. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

/* The columns lie on s->values from `first` on: for each UNSET and its label, then pairs of a row
 * of `keys` and a value. */
struct table_draft {
    struct set *keys;
    size_t first, mark;
    int32_t columns;
    int digits;
    double smallest, places; /* the second is NaN unless display_round is set */
};

/* The text of the list item at *at, which moves on to the next. The list may stop at `end`. */
static value take_label(mpr_ampl *s, const char **at, const char *end) {
    const char *start = mpri_ampl_skip_blanks(*at);
    size_t mark = s->text.count;
    int depth = 0;
    char quote = '\0';
    const char *c = start;
    for (; *c && c != end && (quote || depth > 0 || !strchr(",;)}", *c)); c++) {
        if (!quote && mpri_ampl_skip_blanks(c) > c) {
            c = mpri_ampl_skip_blanks(c) - 1;
            mpri_ampl_append_text(s, strchr(",;)}", c[1]) ? "" : " ");
            continue;
        }
        if (quote ? *c == quote : *c == '\'' || *c == '"')
            quote = quote ? '\0' : *c;
        else if (!quote)
            depth += (strchr("([{", *c) != NULL) - (strchr(")]}", *c) != NULL);
        PUSH(s, s->text, *c);
    }
    *at = c + (*c == ',');
    return mpri_ampl_take_string(s, mark);
}

static value shown(mpr_ampl *s, const struct table_draft *table, value v, bool is_key) {
    size_t mark = s->text.count;
    if (v == UNSET) {
        mpri_ampl_append_text(s, ".");
    } else if (is_number(v) && !is_key && !isnan(table->places)) {
        mpri_ampl_append_value(s, of_number(mpri_ampl_round(s, number_of(v), table->places)));
    } else if (is_string(v) || is_key || table->digits == 0) {
        size_t first = s->values.count;
        value format = of_string(mpri_ampl_intern(s, "%q", 2));
        PUSH(s, s->values, format);
        PUSH(s, s->values, v);
        mpri_ampl_append_formatted(s, first + 1);
        s->values.count = first;
    } else {
        double x = fabs(number_of(v)) < table->smallest ? 0 : number_of(v);
        bool is_whole = x == floor(x) && fabs(x) < 1e15;
        mpri_ampl_append_text(s, mpri_number_rounded(x, is_whole ? 15 : table->digits).text);
    }
    return mpri_ampl_take_string(s, mark);
}

static size_t width_of(const mpr_ampl *s, value text) {
    size_t width = 0;
    for (const char *at = text_of(s, index_of(text)); *at; at++)
        width += !continues_character(*at);
    return width;
}

/* Writes the strings on s->values from `first` on, in lines of `width`, of which the first `keys`
 * are set to the left and the others to the right. A heading ends with := . */
static void write_grid(mpr_ampl *s, size_t first, size_t width, size_t keys, bool has_heading) {
    size_t widths = s->values.count;
    for (size_t column = 0; column < width; column++) {
        size_t widest = 0;
        for (size_t at = first + column; at < widths; at += width)
            widest = width_of(s, s->values.items[at]) > widest ? width_of(s, s->values.items[at])
                                                               : widest;
        PUSH(s, s->values, widest);
    }
    for (size_t row = first; row < widths; row += width) {
        size_t mark = s->text.count;
        size_t owed = 0;
        for (size_t column = 0; column < width; column++) {
            value text = s->values.items[row + column];
            size_t spare = (size_t)s->values.items[widths + column] - width_of(s, text);
            for (owed += column < keys ? 0 : spare; owed > 0; owed--)
                PUSH(s, s->text, ' ');
            mpri_ampl_append_value(s, text);
            owed = 2 + (column < keys ? spare : 0);
        }
        mpri_ampl_append_text(s, has_heading && row == first ? "  :=\n" : "\n");
        mpri_ampl_output(s, mark);
    }
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, ";\n\n");
    mpri_ampl_output(s, mark);
}

static void push_shown(mpr_ampl *s, const struct table_draft *table, value v, bool is_key) {
    value text = shown(s, table, v, is_key);
    PUSH(s, s->values, text);
}

static void write_title(mpr_ampl *s, value label, const char *rest) {
    size_t mark = s->text.count;
    mpri_ampl_append_value(s, label);
    mpri_ampl_append_text(s, rest);
    mpri_ampl_output(s, mark);
}

static void write_list(mpr_ampl *s, const struct table_draft *table, size_t cells) {
    size_t columns = (size_t)table->columns;
    size_t first = s->values.count;
    int32_t dimension = table->keys->dimension;
    bool omits_zeros = mpri_ampl_setting_number(s, "omit_zero_rows") != 0;
    value blank = of_string(mpri_ampl_intern(s, "", 0));
    if (columns == 1)
        write_title(s, s->values.items[table->first + 1], dimension == 1 ? " [*] :=\n" : " :=\n");
    for (int32_t k = 0; columns > 1 && k < dimension; k++)
        PUSH(s, s->values, k ? blank : of_string(W_COLON));
    for (size_t at = table->first; columns > 1 && at < cells; at += 2) {
        value label = s->values.items[at + 1];
        if (s->values.items[at] == UNSET)
            PUSH(s, s->values, label);
    }
    for (int32_t row = 0; row < table->keys->count; row++) {
        size_t start = s->values.count;
        bool is_zero = true;
        for (int32_t k = 0; k < dimension; k++)
            push_shown(s, table, mpri_ampl_component(table->keys, row, k), true);
        for (size_t column = 0; column < columns; column++) {
            value v = s->values.items[cells + (size_t)row * columns + column];
            is_zero &= v == UNSET || v == of_number(0) || fabs(number_of(v)) < table->smallest;
            push_shown(s, table, v, false);
        }
        s->values.count = is_zero && omits_zeros ? start : s->values.count;
    }
    write_grid(s, first, (size_t)dimension + columns, (size_t)dimension, columns > 1);
}

/* False if the item is too sparse, or too wide, for a table of two ways. */
static bool write_matrix(mpr_ampl *s, const struct table_draft *table, size_t cells) {
    struct set *labels[] = {mpri_ampl_temporary(s, 1), mpri_ampl_temporary(s, 1)};
    for (int32_t i = 0; i < table->keys->count; i++)
        for (int32_t k = 0; k < 2; k++)
            mpri_ampl_set_add(s, labels[k], (value[]){mpri_ampl_component(table->keys, i, k)});
    if (labels[1]->count > 40 ||
        (double)labels[0]->count * labels[1]->count > 2.0 * table->keys->count)
        return false;
    write_title(s, s->values.items[table->first + 1], " [*,*]\n");
    size_t first = s->values.count;
    PUSH(s, s->values, of_string(W_COLON));
    for (int32_t column = 0; column < labels[1]->count; column++)
        push_shown(s, table, mpri_ampl_component(labels[1], column, 0), true);
    for (int32_t row = 0; row < labels[0]->count; row++) {
        push_shown(s, table, mpri_ampl_component(labels[0], row, 0), true);
        for (int32_t column = 0; column < labels[1]->count; column++) {
            value key[] = {mpri_ampl_component(labels[0], row, 0),
                           mpri_ampl_component(labels[1], column, 0)};
            int32_t at = mpri_ampl_set_find(s, table->keys, key);
            push_shown(s, table, at == MPR_NONE ? UNSET : s->values.items[cells + (size_t)at],
                       false);
        }
    }
    write_grid(s, first, (size_t)labels[1]->count + 1, 1, true);
    return true;
}

static void flush(mpr_ampl *s, struct table_draft *table) {
    if (!table->keys)
        return;
    size_t cells = s->values.count;
    size_t columns = (size_t)table->columns;
    for (size_t i = 0; i < columns * (size_t)table->keys->count; i++)
        PUSH(s, s->values, UNSET);
    for (size_t at = table->first, column = 0; at < cells; at += 2)
        if (s->values.items[at] == UNSET)
            column++;
        else
            s->values.items[cells + (size_t)s->values.items[at] * columns + column - 1] =
                s->values.items[at + 1];
    if (columns > 1 || table->keys->dimension != 2 ||
        mpri_ampl_setting_number(s, "omit_zero_rows") != 0 ||
        table->keys->count <= mpri_ampl_setting_number(s, "display_1col") ||
        !write_matrix(s, table, cells))
        write_list(s, table, cells);
    s->values.count = table->first;
    mpri_ampl_release(s, table->mark);
    table->keys = NULL;
}

static void begin_column(mpr_ampl *s, struct table_draft *table, int32_t dimension, value label) {
    if (table->keys && table->keys->dimension != dimension)
        flush(s, table);
    if (!table->keys) {
        table->keys = mpri_ampl_temporary(s, dimension);
        table->columns = 0;
    }
    table->columns++;
    PUSH(s, s->values, UNSET);
    PUSH(s, s->values, label);
}

static void add_cell(mpr_ampl *s, const struct table_draft *table, const value *key, value v) {
    value row = (value)mpri_ampl_set_add(s, table->keys, key);
    PUSH(s, s->values, row);
    PUSH(s, s->values, s->read_unknown ? of_number(NAN) : v);
    s->read_unknown = false;
}

static void add_entity(mpr_ampl *s, struct table_draft *table, const struct ast *e, value label) {
    bool is_generic = e->kind == AST_GENERIC;
    int32_t count = is_generic ? mpri_ampl_generic_count(s, (int32_t)number_of(e->literal))
                               : mpri_ampl_member_count(s, e->entity);
    begin_column(s, table, is_generic ? 1 : e->entity->arity, label);
    for (int32_t i = 0; i < count; i++) {
        value key[MAX_DIMENSION] = {of_number(i + 1)};
        if (!is_generic)
            mpri_ampl_domain_tuple(&e->entity->domain, i, key);
        if (is_generic)
            add_cell(s, table, key, mpri_ampl_generic_item(s, e, i + 1));
        else if (e->kind == AST_MEMBER)
            add_cell(s, table, key,
                     mpri_ampl_member_value(s, (struct member){e->entity, i}, e->word, e->place));
        else if (mpri_ampl_has_value(s, e->entity, key))
            add_cell(s, table, key, mpri_ampl_lookup(s, e->entity, key, e->place));
    }
}

static void write_set(mpr_ampl *s, const struct table_draft *table, const char *label,
                      const struct set *set) {
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, "set ");
    mpri_ampl_append_text(s, label);
    mpri_ampl_append_text(s, " :=");
    for (int32_t i = 0; i < set->count; i++) {
        for (int32_t k = 0; k < set->dimension; k++) {
            mpri_ampl_append_text(s, k ? "," : set->dimension > 1 ? " (" : " ");
            mpri_ampl_append_value(s, shown(s, table, mpri_ampl_component(set, i, k), true));
        }
        mpri_ampl_append_text(s, set->dimension > 1 ? ")" : "");
    }
    mpri_ampl_append_text(s, ";\n\n");
    mpri_ampl_output(s, mark);
}

static const char *label_of(mpr_ampl *s, const struct ast *e, value label) {
    if ((e->kind != AST_PARAM && e->kind != AST_SET && e->kind != AST_MEMBER) ||
        e->word != MPR_NONE)
        return text_of(s, index_of(label));
    value tuple[MAX_DIMENSION] = {0};
    for (int32_t k = 0; k < e->count; k++)
        mpri_ampl_eval_tuple(s, e->operands[k], tuple + k);
    return mpri_ampl_describe(s, e->entity->name, e->count, tuple);
}

static void write_alone(mpr_ampl *s, struct table_draft *table, const struct ast *e, value label) {
    flush(s, table);
    if (mpri_ampl_is_whole(e)) {
        for (int32_t i = 0; i < mpri_ampl_member_count(s, e->entity); i++) {
            value key[MAX_DIMENSION] = {0};
            mpri_ampl_domain_tuple(&e->entity->domain, i, key);
            if (mpri_ampl_has_value(s, e->entity, key))
                write_set(s, table, mpri_ampl_describe(s, e->entity->name, e->entity->arity, key),
                          mpri_ampl_lookup_set(s, e->entity, key, e->place));
        }
    } else if (e->flags & IS_SET) {
        const char *text = label_of(s, e, label);
        write_set(s, table, text, mpri_ampl_eval_set(s, e));
        mpri_ampl_release(s, table->mark);
    } else {
        value v = mpri_ampl_eval(s, e);
        v = shown(s, table, s->read_unknown ? of_number(NAN) : v, false);
        size_t mark = s->text.count;
        mpri_ampl_append_text(s, label_of(s, e, label));
        mpri_ampl_append_text(s, " = ");
        mpri_ampl_append_value(s, v);
        mpri_ampl_append_text(s, "\n");
        mpri_ampl_output(s, mark);
    }
}

static void add_iterated(mpr_ampl *s, struct table_draft *table, const struct ast *indexing,
                         const struct ast *e, value label) {
    bool is_cell = !(e->flags & IS_SET) && e->kind != AST_ITERATED && e->kind != AST_LIST &&
                   !mpri_ampl_is_whole(e) && indexing->dimension > 0;
    if (is_cell)
        begin_column(s, table, indexing->dimension, label);
    else
        flush(s, table);
    for (struct loop loop = mpri_ampl_loop(s, indexing); mpri_ampl_next(s, &loop);) {
        value key[MAX_DIMENSION] = {0};
        mpri_ampl_read_dummies(s, indexing, key);
        if (is_cell)
            add_cell(s, table, key, mpri_ampl_eval(s, e));
        else
            mpri_ampl_display(s, e, label);
    }
}

static void add_item(mpr_ampl *s, struct table_draft *table, const struct ast *indexing,
                     const struct ast *e, value label) {
    s->read_unknown = false;
    if (e->kind == AST_LIST) {
        const char *at = e->place + (label != UNSET);
        for (int32_t i = 0; i < e->count; i++)
            add_item(s, table, indexing, e->operands[i], take_label(s, &at, e->end));
    } else if (indexing) {
        add_iterated(s, table, indexing, e, label);
    } else if (e->kind == AST_ITERATED) {
        add_item(s, table, e->operands[0], e->operands[1], label);
    } else if (mpri_ampl_is_whole(e) && e->kind != AST_SET) {
        add_entity(s, table, e, label);
    } else {
        write_alone(s, table, e, label);
    }
}

void mpri_ampl_display(mpr_ampl *s, const struct ast *e, value label) {
    struct table_draft table = {
        NULL,
        s->values.count,
        s->temporaries.count,
        0,
        (int)fmin(17, fmax(0, mpri_ampl_setting_number(s, "display_precision"))),
        mpri_ampl_setting_number(s, "display_eps"),
        mpri_ampl_setting_number(s, "display_round")};
    add_item(s, &table, NULL, e, label);
    flush(s, &table);
}
