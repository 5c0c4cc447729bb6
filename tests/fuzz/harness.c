#include "harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_BLOCK = 4 << 20, MOST_ALLOCATIONS = 20000, MOST_PROGRESS_CALLS = 3 };

#define REQUIRE(truth) ((truth) ? (void)0 : broken(#truth))

static void broken(const char *promise) {
    (void)fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

static int allocations, progress_calls;

static void *resize(void *user, void *block, size_t bytes) {
    (void)user;
    return bytes > LARGEST_BLOCK || ++allocations > MOST_ALLOCATIONS ? NULL : realloc(block, bytes);
}

static void release(void *user, void *block) {
    (void)user;
    free(block);
}

static int has_had_enough(void *user, const mpr_progress *progress) {
    (void)user;
    (void)progress;
    return ++progress_calls > MOST_PROGRESS_CALLS;
}

mpr_model *limited_model(void) {
    allocations = progress_calls = 0;
    mpr_model *model =
        mpr_model_new_with(&(mpr_allocator){sizeof(mpr_allocator), resize, release, NULL});
    REQUIRE(mpr_set_progress(model, has_had_enough, NULL) == MPR_OK);
    return model;
}

char *text_of(const uint8_t *bytes, size_t length) {
    char *text = calloc(length + 1, 1);
    REQUIRE(text);
    return memcpy(text, bytes, length);
}

int may_name_a_path(const char *text) {
    static const char *const readers[] = {"include", "model",    "data", "commands",
                                          "read",    "solution", "IN"};
    int leaves_folder = strpbrk(text, "/\\") || strstr(text, "cd") || strstr(text, "char") ||
                        strstr(text, "ampl_include");
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (leaves_folder && strstr(text, readers[i]))
            return 1;
    return 0;
}

int discard_file(void *user, const char *name, int32_t replaces, const char *text) {
    (void)user;
    REQUIRE(name && (replaces == 0 || (replaces == 1 && !*text)));
    return 0;
}

int succeeded(const mpr_model *model, mpr_code code) {
    REQUIRE(code == MPR_OK || (mpr_error_code(model) != MPR_OK && *mpr_error_text(model)));
    return code == MPR_OK;
}

static void check_bounds(double lower, double upper) {
    REQUIRE(lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL);
}

static void check_terms(int32_t column_count, int64_t start, int64_t end, const int32_t *columns,
                        const double *values) {
    for (int64_t k = start; k < end; k++) {
        REQUIRE(columns[k] >= 0 && columns[k] < column_count);
        REQUIRE(isfinite(values[k]) && values[k] != 0);
    }
}

static mpr_code check_columns(void *column_count, const mpr_columns *columns) {
    *(int32_t *)column_count = columns->count;
    for (int32_t j = 0; j < columns->count; j++) {
        double lower = columns->lower[j], upper = columns->upper[j];
        check_bounds(lower, upper);
        REQUIRE(
            columns->types[j] == MPR_CONTINUOUS ||
            (columns->types[j] == MPR_INTEGER && lower == floor(lower) && upper == floor(upper)));
    }
    return MPR_OK;
}

static mpr_code check_rows(void *column_count, const mpr_rows *rows) {
    for (int32_t i = 0; i < rows->count; i++) {
        check_bounds(rows->lower[i], rows->upper[i]);
        REQUIRE(isfinite(rows->lower[i]) || isfinite(rows->upper[i]));
        check_terms(*(int32_t *)column_count, rows->starts[i], rows->starts[i + 1], rows->columns,
                    rows->values);
    }
    return MPR_OK;
}

static mpr_code check_objective(void *column_count, mpr_sense sense, const mpr_polynomial *body) {
    (void)sense;
    REQUIRE(isfinite(body->constant) && body->product_count == 0);
    check_terms(*(int32_t *)column_count, 0, body->count, body->columns, body->values);
    return MPR_OK;
}

void rewrite_and_check(mpr_model *model) {
    static const mpr_emitter checker = {.size = sizeof checker,
                                        .columns = check_columns,
                                        .rows = check_rows,
                                        .objective = check_objective};
    mpr_program *program;
    int32_t column_count = 0;
    if (succeeded(model, mpr_reformulate(model, &checker, &program)))
        succeeded(model, mpr_program_emit(program, &checker, &column_count));
    mpr_program_free(program);
}
