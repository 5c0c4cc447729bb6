/* The program's lines of the conversion graph, written by an emitter that takes everything. */
#include "formats/explorer/graph.h"

#include <mpreform/node.h>

#include <math.h>

struct lines {
    struct output *output;
    const mpr_program *program;
    int32_t native_count;
};

typedef mpr_code (*origin_fn)(const mpr_program *, int32_t, mpr_origin *);

static void begin_line(const struct lines *lines, const char *type, int32_t index,
                       origin_fn find_origin) {
    mpr_origin origin = {.size = sizeof origin};
    find_origin(lines->program, index, &origin);
    mpri_put(lines->output, "{\"type\":\"%s\",\"index\":%d", type, index);
    mpri_put_source_member(lines->output, mpr_program_model(lines->program), origin.kind,
                           origin.item);
    mpri_put_index_member(lines->output, "step", origin.step);
}

static void begin_native(struct lines *lines, const char *kind) {
    begin_line(lines, "native", lines->native_count++, mpr_program_native_origin);
    mpri_put_text_member(lines->output, "kind", kind);
}

static mpr_code end_line(const struct lines *lines) {
    mpri_put(lines->output, "}\n");
    return lines->output->code;
}

static void put_bounds(const struct lines *lines, double lower, double upper) {
    mpri_put_number_member(lines->output, "lower", lower);
    mpri_put_number_member(lines->output, "upper", upper);
}

static void put_row(const struct lines *lines, const mpr_rows *rows, int32_t row) {
    size_t count = (size_t)(rows->starts[row + 1] - rows->starts[row]);
    put_bounds(lines, rows->lower[row], rows->upper[row]);
    mpri_put_indices_member(lines->output, "columns", count, rows->columns + rows->starts[row]);
    mpri_put_numbers_member(lines->output, "values", count, rows->values + rows->starts[row]);
}

static void put_polynomial(const struct lines *lines, const mpr_polynomial *body) {
    mpri_put_indices_member(lines->output, "columns", (size_t)body->count, body->columns);
    mpri_put_numbers_member(lines->output, "values", (size_t)body->count, body->values);
    mpri_put_indices_member(lines->output, "first", (size_t)body->product_count, body->first);
    mpri_put_indices_member(lines->output, "second", (size_t)body->product_count, body->second);
    mpri_put_numbers_member(lines->output, "products", (size_t)body->product_count,
                            body->product_values);
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    const struct lines *lines = user;
    for (int32_t i = 0; i < columns->count; i++) {
        begin_line(lines, "column", i, mpr_program_column_origin);
        put_bounds(lines, columns->lower[i], columns->upper[i]);
        mpri_put_text_member(lines->output, "kind", mpri_type_word(columns->types[i]));
        end_line(lines);
    }
    return lines->output->code;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    const struct lines *lines = user;
    for (int32_t i = 0; i < rows->count; i++) {
        begin_line(lines, "row", i, mpr_program_row_origin);
        put_row(lines, rows, i);
        end_line(lines);
    }
    return lines->output->code;
}

static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    const struct lines *lines = user;
    mpri_put(lines->output, "{\"type\":\"goal\",\"sense\":\"%s\"",
             sense == MPR_MAXIMIZE ? "max" : "min");
    mpri_put_number_member(lines->output, "constant", body->constant);
    put_polynomial(lines, body);
    return end_line(lines);
}

static mpr_code take_indicators(void *user, const mpr_indicators *indicators) {
    struct lines *lines = user;
    for (int32_t i = 0; i < indicators->rows->count; i++) {
        begin_native(lines, "indicator");
        mpri_put(lines->output, ",\"guard\":%d,\"active\":%d", indicators->guards[i],
                 (int32_t)indicators->active[i]);
        put_row(lines, indicators->rows, i);
        end_line(lines);
    }
    return lines->output->code;
}

static mpr_code take_quadratic_row(void *user, double lower, const mpr_polynomial *body,
                                   double upper) {
    begin_native(user, "quadratic");
    put_bounds(user, lower, upper);
    put_polynomial(user, body);
    return end_line(user);
}

static mpr_code take_native(void *user, const mpr_native *constraint) {
    struct lines *lines = user;
    begin_native(lines, mpr_op_name(mpr_program_model(lines->program), constraint->op));
    mpri_put_index_member(lines->output, "result", constraint->result);
    mpri_put_indices_member(lines->output, "columns", (size_t)constraint->count,
                            constraint->columns);
    mpri_put_numbers_member(lines->output, "data", (size_t)constraint->data_count,
                            constraint->data);
    return end_line(lines);
}

static mpr_code take_cone(void *user, mpr_cone cone, int32_t count, const int32_t *columns) {
    static const char *const kinds[] = {"quadratic_cone", "rotated_cone", "exponential_cone"};
    struct lines *lines = user;
    begin_native(lines, kinds[cone]);
    mpri_put_indices_member(lines->output, "columns", (size_t)count, columns);
    return end_line(lines);
}

static int takes_any(int32_t op) { return op >= 0; }

mpr_code mpri_put_program_lines(struct output *output, const mpr_program *program) {
    static const mpr_emitter emitter = {
        .size = sizeof emitter,
        .name = "of the graph",
        .abilities = UINT32_MAX,
        .columns = take_columns,
        .rows = take_rows,
        .objective = take_objective,
        .indicators = take_indicators,
        .quadratic_row = take_quadratic_row,
        .sos1 = take_native,
        .sos2 = take_native,
        .all = take_native,
        .any = take_native,
        .abs = take_native,
        .min = take_native,
        .max = take_native,
        .piecewise = take_native,
        .function = take_native,
        .takes_function = takes_any,
        .quadratic_cone = take_cone,
        .rotated_cone = take_cone,
        .exponential_cone = take_cone,
        .cumulative = take_native,
    };
    return mpr_program_emit(program, &emitter, &(struct lines){output, program, 0});
}
