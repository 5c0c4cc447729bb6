/* The calls that read an .nl file, and the files of names beside it. */
#include "formats/nl/name_paths.h"
#include "formats/nl/reader.h"

#include <mpreform/model.h>

/* Names the next `count` items from the next lines. A line that is missing or empty names none. */
static void read_names(struct input *input, mpr_model *model, mpr_item kind, int32_t count) {
    for (int32_t i = 0; i < count && !input->ended; i++) {
        char *end = input->buffer.items + (mpri_input_line_end(input) - input->buffer.items);
        if (end > input->at && end[-1] == '\r')
            end--;
        char ending = *end;
        *end = '\0';
        mpr_code code = end == input->at ? MPR_OK : mpr_set_name(model, kind, i, input->at);
        *end = ending;
        if (code != MPR_OK)
            mpri_input_adopt_error(input);
        mpri_input_next_line(input);
    }
}

static mpr_code read_name_files(mpr_model *model, const char *nl_path) {
    struct context *context = mpri_context(model);
    struct name_paths paths = mpri_nl_name_paths(context, nl_path);
    struct input input;
    struct file_status status;
    if (context->error == MPR_OK && mpri_path_status(paths.columns, &status)) {
        mpri_input_open(&input, context, paths.columns);
        read_names(&input, model, MPR_ITEM_VARIABLE, mpr_var_count(model));
        mpri_input_close(&input);
    }
    if (context->error == MPR_OK && mpri_path_status(paths.rows, &status)) {
        mpri_input_open(&input, context, paths.rows);
        read_names(&input, model, MPR_ITEM_CONSTRAINT, mpr_constraint_count(model));
        read_names(&input, model, MPR_ITEM_OBJECTIVE, mpr_objective_count(model));
        mpri_input_close(&input);
    }
    mpri_free(&context->allocator, paths.columns);
    return context->error;
}

static mpr_code begin_reading(mpr_model *model, const char *call, const char *missing,
                              const mpr_nl_header *header) {
    mpr_code code = mpri_begin_reading(model, call, missing);
    if (code == MPR_OK && header && header->size < sizeof header->size)
        return mpri_fail(mpri_context(model), MPR_ERROR_ARGUMENT,
                         "%s: the header's size is not set", call);
    return code;
}

/* Reads the reader's input and closes it. `path` is NULL for memory. */
static mpr_code read_model(struct nl_reader *reader, const char *path, mpr_nl_header *header) {
    const mpr_allocator *allocator = reader->allocator;
    mpr_nl_header found = {0};
    mpri_nl_read_header(reader, &found);
    mpri_nl_read_segments(reader);
    mpri_input_close(&reader->fields.input);
    VEC_FREE(allocator, reader->terms);
    VEC_FREE(allocator, reader->coefficients);
    VEC_FREE(allocator, reader->frames);
    VEC_FREE(allocator, reader->numbers);
    VEC_FREE(allocator, reader->text);
    mpri_names_free(allocator, &reader->functions);
    mpri_names_free(allocator, &reader->strings);

    mpr_code code = mpr_error_code(reader->model);
    if (code == MPR_OK && path)
        code = read_name_files(reader->model, path);
    if (code != MPR_OK) {
        mpr_model_clear(reader->model);
    } else if (header) {
        found.size = header->size;
        memcpy(header, &found, found.size < sizeof found ? found.size : sizeof found);
    }
    return code;
}

mpr_code mpr_read_nl(mpr_model *model, const char *path, mpr_nl_header *header) {
    mpr_code code = begin_reading(model, __func__, path ? NULL : "the path", header);
    if (code != MPR_OK)
        return code;
    struct nl_reader reader = {.model = model, .allocator = mpr_model_allocator(model)};
    mpri_input_open(&reader.fields.input, mpri_context(model), path);
    return read_model(&reader, path, header);
}

mpr_code mpr_read_nl_memory(mpr_model *model, const char *name, size_t length, const void *bytes,
                            mpr_nl_header *header) {
    mpr_code code = begin_reading(model, __func__, bytes ? NULL : "the content", header);
    if (code != MPR_OK)
        return code;
    struct nl_reader reader = {.model = model, .allocator = mpr_model_allocator(model)};
    mpri_input_open_memory(&reader.fields.input, mpri_context(model), name ? name : "(memory)",
                           length, bytes);
    return read_model(&reader, NULL, header);
}
