/* The calls that read a FlatZinc file, and how a read fails. */
#include "formats/flatzinc/reader.h"

#include <stdio.h>

enum { MOST_LISTED_VALUES = 20000000 };

void mpri_fzn_check(struct fzn_reader *reader) {
    if (mpr_error_code(reader->model) == MPR_OK)
        return;
    reader->input.line = reader->line;
    mpri_input_adopt_error(&reader->input);
    longjmp(reader->failure, 1);
}

void mpri_fzn_fail(struct fzn_reader *reader, mpr_code code, const char *format, ...) {
    mpri_fzn_check(reader);
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    reader->input.line = reader->line;
    mpri_input_fail(&reader->input, code, "%s", cause);
    longjmp(reader->failure, 1);
}

void mpri_fzn_starve(struct fzn_reader *reader) {
    mpri_out_of_memory(mpri_context(reader->model));
    longjmp(reader->failure, 1);
}

void *mpri_fzn_alloc(struct fzn_reader *reader, struct arena *arena, size_t count, size_t size) {
    void *block = mpri_arena_alloc(reader->allocator, arena, count, size);
    if (!block)
        mpri_fzn_starve(reader);
    return block;
}

const char *mpri_fzn_join(struct fzn_reader *reader, struct arena *arena,
                          const char *const *parts) {
    size_t size = 1;
    for (const char *const *part = parts; *part; part++)
        size += strlen(*part);
    char *text = mpri_fzn_alloc(reader, arena, size, 1);
    char *end = text;
    for (const char *const *part = parts; *part; part++)
        for (const char *at = *part; *at;)
            *end++ = *at++;
    *end = '\0';
    return text;
}

void mpri_fzn_count_listed(struct fzn_reader *reader, double count) {
    if (!(count <= (double)(MOST_LISTED_VALUES - reader->listed_values)))
        mpri_fzn_fail(reader, MPR_ERROR_LIMIT,
                      "listing the values of sets and ranges passes the limit of %d",
                      MOST_LISTED_VALUES);
    reader->listed_values += (int64_t)count;
}

static void run_stages(struct fzn_reader *reader, bool wants_outputs) {
    if (setjmp(reader->failure) != 0)
        return;
    mpri_fzn_parse(reader);
    mpri_fzn_choose_definitions(reader);
    mpri_fzn_build(reader);
    if (wants_outputs)
        mpri_fzn_collect_outputs(reader);
}

/* Reads the reader's input and closes it. */
static mpr_code read_model(struct fzn_reader *reader, mpr_flatzinc **outputs) {
    const mpr_allocator *allocator = reader->allocator = mpr_model_allocator(reader->model);
    reader->line = 1;
    run_stages(reader, outputs != NULL);
    mpri_input_close(&reader->input);
    mpri_arena_free(allocator, &reader->lasting);
    mpri_arena_free(allocator, &reader->scratch);
    mpri_index_free(allocator, &reader->symbol_index);
    mpri_index_free(allocator, &reader->predicate_index);
    VEC_FREE(allocator, reader->atoms);
    VEC_FREE(allocator, reader->ranges);
    VEC_FREE(allocator, reader->symbols);
    VEC_FREE(allocator, reader->predicates);
    VEC_FREE(allocator, reader->variables);
    VEC_FREE(allocator, reader->constraints);
    VEC_FREE(allocator, reader->outputs);
    VEC_FREE(allocator, reader->starts);
    VEC_FREE(allocator, reader->facts);
    mpr_code code = mpr_error_code(reader->model);
    if (code != MPR_OK) {
        mpr_flatzinc_free(reader->result);
        mpr_model_clear(reader->model);
    } else if (outputs) {
        *outputs = reader->result;
    }
    return code;
}

mpr_code mpr_read_flatzinc(mpr_model *model, const char *path, mpr_flatzinc **outputs) {
    if (outputs)
        *outputs = NULL;
    mpr_code code = mpri_begin_reading(model, __func__, path ? NULL : "the path");
    if (code != MPR_OK)
        return code;
    struct fzn_reader reader = {.model = model};
    mpri_input_open(&reader.input, mpri_context(model), path);
    return read_model(&reader, outputs);
}

mpr_code mpr_read_flatzinc_memory(mpr_model *model, const char *name, size_t length,
                                  const void *bytes, mpr_flatzinc **outputs) {
    if (outputs)
        *outputs = NULL;
    mpr_code code = mpri_begin_reading(model, __func__, bytes ? NULL : "the content");
    if (code != MPR_OK)
        return code;
    struct fzn_reader reader = {.model = model};
    mpri_input_open_memory(&reader.input, mpri_context(model), name ? name : "(memory)", length,
                           bytes);
    return read_model(&reader, outputs);
}
