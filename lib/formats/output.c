#include "formats/output.h"

#include "base/number.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { BUFFER_SIZE = 1 << 16, MOST_LINKS = 40, MOST_ATTEMPTS = 1000 };

static void fail_for_errno(struct output *output) {
    if (output->code == MPR_OK)
        output->code = mpri_fail(output->context, MPR_ERROR_FILE, "cannot write %s: %s",
                                 output->path, mpri_error_words(errno).text);
}

/* The path of `name` in the folder of `path`. */
static char *beside(struct output *output, const char *path, const char *name) {
    size_t folder = mpri_path_is_absolute(name) ? 0 : mpri_path_folder_length(path);
    size_t name_size = strlen(name) + 1;
    char *joined = mpri_alloc(&output->context->allocator, folder + name_size, 1);
    if (joined) {
        memcpy(joined, path, folder);
        memcpy(joined + folder, name, name_size);
    } else {
        output->code = mpri_out_of_memory(output->context);
    }
    return joined;
}

/* Renaming onto a symbolic link would replace the link, and leave its file as it was. */
static void find_target(struct output *output) {
    output->target = beside(output, "", output->path);
    for (int i = 0; output->target && i < MOST_LINKS; i++) {
        char link[LONGEST_PATH];
        if (!mpri_link_target(output->target, link))
            return;
        char *next = beside(output, output->target, link);
        mpri_free(&output->context->allocator, output->target);
        output->target = next;
    }
}

static void create_temporary(struct output *output) {
    for (int attempt = 0; output->code == MPR_OK && output->file < 0; attempt++) {
        char name[64];
        (void)snprintf(name, sizeof name, ".mpreform-%ld-%d.tmp", mpri_process_number(), attempt);
        mpri_free(&output->context->allocator, output->temporary);
        output->temporary = beside(output, output->target, name);
        if (!output->temporary)
            return;
        output->file = mpri_file_open(output->temporary, OPEN_TO_CREATE);
        if (output->file < 0 && (errno != EEXIST || attempt == MOST_ATTEMPTS))
            fail_for_errno(output);
    }
}

void mpri_output_open(struct output *output, struct context *context, const char *path) {
    *output = (struct output){.context = context, .path = path, .file = -1};
    output->buffer = mpri_alloc(&context->allocator, BUFFER_SIZE, 1);
    if (!output->buffer) {
        output->code = mpri_out_of_memory(context);
        return;
    }
    struct file_status status;
    bool exists = mpri_path_status(path, &status);
    if (exists && status.kind != FILE_KIND_REGULAR) {
        output->file = mpri_file_open(path, OPEN_TO_WRITE);
        if (output->file < 0)
            fail_for_errno(output);
    } else if (exists ? !mpri_path_is_writable(path) : errno != ENOENT) {
        fail_for_errno(output);
    } else {
        find_target(output);
        create_temporary(output);
        if (exists && output->file >= 0)
            mpri_file_copy_permissions(output->file, &status);
    }
}

void mpri_output_flush(struct output *output) {
    if (output->code == MPR_OK && !mpri_file_write(output->file, output->buffer, output->used))
        fail_for_errno(output);
    output->used = 0;
}

mpr_code mpri_output_close(struct output *output, mpr_code code) {
    if (output->code == MPR_OK)
        output->code = code;
    mpri_output_flush(output);
    if (output->file >= 0) {
        if (!mpri_file_close(output->file))
            fail_for_errno(output);
        if (output->temporary && output->code == MPR_OK &&
            !mpri_rename_file(output->temporary, output->target))
            fail_for_errno(output);
        if (output->temporary && output->code != MPR_OK)
            (void)mpri_remove_file(output->temporary);
    }
    mpri_free(&output->context->allocator, output->buffer);
    mpri_free(&output->context->allocator, output->target);
    mpri_free(&output->context->allocator, output->temporary);
    return output->code;
}

void mpri_put_bytes(struct output *output, const char *bytes, size_t count) {
    while (count > 0 && output->code == MPR_OK) {
        /* In variables of their own, since a byte that is stored might change any field. */
        char *to = output->buffer + output->used;
        size_t room = BUFFER_SIZE - output->used, length = count < room ? count : room;
        size_t column = output->column;
        for (size_t i = 0; i < length; i++) {
            column = bytes[i] == '\n' ? 0 : column + 1;
            to[i] = bytes[i];
        }
        output->column = column;
        output->used += length;
        bytes += length;
        count -= length;
        if (output->used == BUFFER_SIZE)
            mpri_output_flush(output);
    }
}

void mpri_put(struct output *output, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            size_t length = 1;
            while (at[length] && at[length] != '%')
                length++;
            mpri_put_bytes(output, at, length);
            at += length - 1;
            continue;
        }
        struct number_text number;
        const char *text = number.text;
        if (*++at == 's')
            text = va_arg(arguments, const char *);
        else if (*at == 'd')
            number = mpri_number(va_arg(arguments, int32_t));
        else if (*at == 'l')
            number = mpri_number((double)va_arg(arguments, int64_t));
        else
            number = mpri_number(va_arg(arguments, double));
        mpri_put_bytes(output, text, strlen(text));
    }
    va_end(arguments);
}
