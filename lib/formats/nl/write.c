/* The header, the segments and the name files of a written .nl file. */
#include "formats/nl/name_paths.h"
#include "formats/nl/writer.h"

#include <mpreform/formats.h>

#include <math.h>
#include <string.h>

static int32_t row_count(const struct nl_writer *writer) {
    return writer->role_counts[NL_NONLINEAR_ROW] + writer->role_counts[NL_LINEAR_ROW];
}

static int32_t constraint_count(const struct nl_writer *writer) {
    return row_count(writer) + writer->role_counts[NL_LOGICAL];
}

/* The items of one kind, as suffixes and name files number them. */
static int32_t count_of(const struct nl_writer *writer, mpr_item kind) {
    const int32_t counts[] = {writer->variable_count, constraint_count(writer),
                              writer->role_counts[NL_OBJECTIVE], 1};
    return counts[kind];
}

/* The model's item with that number in the file, or MPR_NONE for one that the writer added. */
static int32_t source_of(const struct nl_writer *writer, mpr_item kind, int32_t number) {
    if (kind == MPR_ITEM_VARIABLE)
        return writer->variables[number];
    if (kind != MPR_ITEM_CONSTRAINT)
        return number;
    const struct nl_item *item = &writer->items.items[number];
    return item->kind == kind ? item->source : MPR_NONE;
}

static void put_header(const struct nl_writer *writer, struct output *output) {
    const int32_t *ends = writer->block_ends;
    int32_t ranges = 0;
    int32_t equations = 0;
    int32_t complements[] = {[NL_NONLINEAR_ROW] = 0, [NL_LINEAR_ROW] = 0};
    int32_t nonlinear_objectives = 0;
    int64_t row_terms = 0;
    int64_t objective_terms = 0;
    for (int32_t i = 0; i < row_count(writer); i++) {
        const struct nl_item *row = &writer->items.items[i];
        ranges += isfinite(row->lower) && isfinite(row->upper) && row->lower != row->upper;
        equations += row->lower == row->upper;
        complements[row->role] += row->complement != MPR_NONE;
        row_terms += (int64_t)row->term_count;
    }
    /* Objectives keep their numbers, so all up to the last nonlinear one count as such. */
    for (size_t i = (size_t)constraint_count(writer); i < writer->items.count; i++) {
        const struct nl_item *objective = &writer->items.items[i];
        if (mpr_node_op(writer->model, objective->expression) != MPR_OP_CONST)
            nonlinear_objectives = objective->source + 1;
        objective_terms += (int64_t)objective->term_count;
    }

    mpri_put(output, "g3 1 1 0\n %d %d %d %d %d %d\n", writer->variable_count, row_count(writer),
             writer->role_counts[NL_OBJECTIVE], ranges, equations, writer->role_counts[NL_LOGICAL]);
    mpri_put(output, " %d %d %d %d 0 0\n 0 0\n", writer->role_counts[NL_NONLINEAR_ROW],
             nonlinear_objectives, complements[NL_LINEAR_ROW], complements[NL_NONLINEAR_ROW]);
    mpri_put(output, " %d %d %d\n 0 0 0 1\n", ends[1], ends[1], ends[1]);
    mpri_put(output, " 0 %d %d 0 0\n", ends[3] - ends[2], ends[1] - ends[0]);
    mpri_put(output, " %l %l\n 0 0\n %d 0 0 0 0\n", row_terms, objective_terms,
             writer->defined_count);
}

/* Control characters become _, and so do a blank and # in a word. */
static void put_name(struct output *output, const char *name, bool is_word) {
    for (const char *end = name;; name = ++end) {
        while ((unsigned char)*end >= ' ' && !(is_word && (*end == ' ' || *end == '#')))
            end++;
        mpri_put_bytes(output, name, (size_t)(end - name));
        if (*end == '\0')
            return;
        mpri_put(output, "_");
    }
}

static double suffix_value(const struct nl_writer *writer, mpr_item kind, int32_t number,
                           const char *suffix) {
    int32_t item = source_of(writer, kind, number);
    return item == MPR_NONE ? 0 : mpr_suffix(writer->model, kind, item, suffix);
}

static void put_suffix(const struct nl_writer *writer, struct output *output, mpr_item kind,
                       const char *suffix) {
    enum { REAL_BIT = 4 };
    int32_t count = 0;
    bool is_real = false;
    for (int32_t i = 0; i < count_of(writer, kind); i++) {
        double value = suffix_value(writer, kind, i, suffix);
        count += value != 0;
        is_real |= value != floor(value) || fabs(value) > INT32_MAX;
    }
    /* Readers refuse an empty segment, but an absent .ref may not mean the same as one of zeros. */
    bool all_zero = count == 0;
    if (all_zero && (count_of(writer, kind) == 0 || !suffix[0]))
        return;
    mpri_put(output, "S%d %d ", (int32_t)kind + (is_real ? REAL_BIT : 0), count + all_zero);
    put_name(output, suffix[0] ? suffix : "_", true);
    mpri_put(output, all_zero ? "\n0 0\n" : "\n");
    for (int32_t i = 0; i < count_of(writer, kind); i++)
        if (suffix_value(writer, kind, i, suffix) != 0)
            mpri_put(output, "%d %g\n", i, suffix_value(writer, kind, i, suffix));
}

static void put_bodies(struct nl_writer *writer, struct output *output) {
    for (int32_t i = 0; (size_t)i < writer->items.count; i++) {
        const struct nl_item *item = &writer->items.items[i];
        if (item->role == NL_OBJECTIVE)
            mpri_put(output, "O%d %d\n", item->source,
                     mpr_objective_sense(writer->model, item->source));
        else if (item->role == NL_LOGICAL)
            mpri_put(output, "L%d\n", i - row_count(writer));
        else
            mpri_put(output, "C%d\n", i);
        mpri_nl_put_expression(writer, output, item->expression, item->role == NL_LOGICAL);
    }
}

static void put_starts(const struct nl_writer *writer, struct output *output) {
    int32_t count = 0;
    for (int32_t j = 0; j < writer->variable_count; j++)
        count += !isnan(mpr_var_start(writer->model, writer->variables[j]));
    if (count != 0)
        mpri_put(output, "x%d\n", count);
    for (int32_t j = 0; j < writer->variable_count; j++) {
        double start = mpr_var_start(writer->model, writer->variables[j]);
        if (!isnan(start))
            mpri_put(output, "%d %g\n", j, start);
    }
}

static void put_range(struct output *output, double lower, double upper) {
    if (isinf(lower))
        mpri_put(output, isinf(upper) ? "3\n" : "1 %g\n", upper);
    else if (isinf(upper))
        mpri_put(output, "2 %g\n", lower);
    else
        mpri_put(output, lower == upper ? "4 %g\n" : "0 %g %g\n", lower, upper);
}

static void put_bounds(const struct nl_writer *writer, struct output *output) {
    const mpr_model *model = writer->model;
    mpri_put(output, row_count(writer) ? "r\n" : "");
    for (int32_t i = 0; i < row_count(writer); i++) {
        const struct nl_item *row = &writer->items.items[i];
        if (row->complement == MPR_NONE)
            put_range(output, row->lower, row->upper);
        else
            mpri_put(output, "5 %d %d\n",
                     (isinf(mpr_var_lower(model, row->complement)) ? 0 : 1) +
                         (isinf(mpr_var_upper(model, row->complement)) ? 0 : 2),
                     writer->nodes[row->complement].number + 1);
    }
    mpri_put(output, "b\n");
    for (int32_t j = 0; j < writer->variable_count; j++) {
        double lower = mpr_var_lower(model, writer->variables[j]);
        double upper = mpr_var_upper(model, writer->variables[j]);
        int32_t type = mpr_var_type_of(model, writer->variables[j]);
        bool is_semi = type == MPR_SEMICONTINUOUS || type == MPR_SEMIINTEGER;
        put_range(output, is_semi ? fmin(lower, 0) : lower, is_semi ? fmax(upper, 0) : upper);
    }
}

static void put_column_lengths(struct nl_writer *writer, struct output *output) {
    if (writer->variable_count == 0)
        return;
    int32_t *lengths = mpri_alloc_zeroed(&writer->context->allocator,
                                         (size_t)writer->variable_count, sizeof *lengths);
    if (!mpri_nl_allocated(writer, lengths))
        return;
    for (int32_t i = 0; i < row_count(writer); i++)
        for (size_t k = 0; k < writer->items.items[i].term_count; k++)
            lengths[writer->terms.items[writer->items.items[i].first_term + k].variable]++;
    mpri_put(output, "k%d\n", writer->variable_count - 1);
    int64_t total = 0;
    for (int32_t j = 0; j < writer->variable_count - 1; j++) {
        total += lengths[j];
        mpri_put(output, "%l\n", total);
    }
    mpri_free(&writer->context->allocator, lengths);
}

static void put_terms(const struct nl_writer *writer, struct output *output) {
    for (int32_t i = 0; (size_t)i < writer->items.count; i++) {
        const struct nl_item *item = &writer->items.items[i];
        bool is_objective = item->role == NL_OBJECTIVE;
        if (item->term_count != 0)
            mpri_put(output, is_objective ? "G%d %l\n" : "J%d %l\n",
                     is_objective ? item->source : i, (int64_t)item->term_count);
        for (size_t k = item->first_term; k < item->first_term + item->term_count; k++)
            mpri_put(output, "%d %g\n", writer->terms.items[k].variable,
                     writer->terms.items[k].coefficient);
    }
}

static void put_model(struct nl_writer *writer, struct output *output) {
    put_header(writer, output);
    for (mpr_item kind = MPR_ITEM_VARIABLE; kind <= MPR_ITEM_MODEL; kind++)
        for (int32_t i = 0; mpr_suffix_name(writer->model, kind, i); i++)
            put_suffix(writer, output, kind, mpr_suffix_name(writer->model, kind, i));
    mpri_nl_put_definitions(writer, output);
    put_bodies(writer, output);
    put_starts(writer, output);
    put_bounds(writer, output);
    put_column_lengths(writer, output);
    put_terms(writer, output);
}

static void put_item_name(const struct nl_writer *writer, struct output *output, mpr_item kind,
                          int32_t item) {
    static const char *const fallbacks[] = {"_svar[%d]", "_scon[%d]", "_sobj[%d]"};
    const char *name =
        writer->names[kind] ? writer->names[kind][item] : mpr_name(writer->model, kind, item);
    if (name)
        put_name(output, name, false);
    else
        mpri_put(output, fallbacks[kind],
                 (kind == MPR_ITEM_VARIABLE ? mpr_var_index(writer->model, item) : item) + 1);
}

static void put_names(const struct nl_writer *writer, struct output *columns, struct output *rows) {
    for (int32_t j = 0; j < writer->variable_count; j++) {
        put_item_name(writer, columns, MPR_ITEM_VARIABLE, writer->variables[j]);
        mpri_put(columns, "\n");
    }
    for (size_t i = 0; i < writer->items.count; i++) {
        const struct nl_item *item = &writer->items.items[i];
        put_item_name(writer, rows, item->kind, item->source);
        mpri_put(rows, item->kind == MPR_ITEM_VARIABLE ? ".domain\n" : "\n");
    }
    /* SCIP fails on an empty file. */
    mpri_put(columns, writer->variable_count ? "" : "\n");
    mpri_put(rows, writer->items.count ? "" : "\n");
}

/* The names are put in place only once the model is written in full, and before it. */
static void write_name_files(struct nl_writer *writer, const char *nl_path) {
    struct name_paths paths = mpri_nl_name_paths(writer->context, nl_path);
    if (!paths.columns)
        return;
    struct output columns;
    struct output rows;
    mpri_output_open(&columns, writer->context, paths.columns);
    mpri_output_open(&rows, writer->context, paths.rows);
    put_names(writer, &columns, &rows);
    mpri_output_flush(&rows);
    mpri_output_close(&columns, writer->context->error);
    mpri_output_close(&rows, writer->context->error);
    mpri_free(&writer->context->allocator, paths.columns);
}

static void write_files(struct nl_writer *writer, const char *path) {
    struct output output;
    mpri_output_open(&output, writer->context, path);
    put_model(writer, &output);
    mpri_output_flush(&output);
    if (writer->context->error == MPR_OK && mpr_format_of(path) == MPR_FORMAT_NL)
        write_name_files(writer, path);
    mpri_output_close(&output, writer->context->error);
}

void mpri_nl_write_items(struct nl_writer *writer, const char *path) {
    const mpr_allocator *allocator = &writer->context->allocator;
    if (writer->context->error == MPR_OK && mpri_nl_lay_out(writer))
        write_files(writer, path);
    VEC_FREE(allocator, writer->items);
    VEC_FREE(allocator, writer->terms);
    mpri_free(allocator, writer->nodes);
    mpri_free(allocator, writer->variables);
}

mpr_code mpr_write_nl(mpr_model *model, const char *path) {
    if (!model)
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(model);
    if (mpri_begin_job(context) != MPR_OK)
        return context->error;
    struct nl_writer writer = {
        .model = model, .context = context, .variable_count = mpr_var_count(model)};
    if (!path)
        mpri_fail(context, MPR_ERROR_ARGUMENT, "mpr_write_nl: the path is NULL");
    else
        mpri_nl_list_items(&writer);
    mpri_nl_write_items(&writer, path);
    return mpri_end_job(context, context->error);
}
