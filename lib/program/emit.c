/* Handing a program to an emitter. */
#include "program/program.h"

static const char *const native_names[NATIVE_KINDS] = {"sos1",         "sos2",
                                                       "all",          "any",
                                                       "abs",          "min",
                                                       "max",          "piecewise",
                                                       "function",     "quadratic_cone",
                                                       "rotated_cone", "exponential_cone",
                                                       "cumulative",   "semi"};

static mpr_native_fn callback_for(const mpr_emitter *emitter, enum native_kind kind) {
    const mpr_native_fn callbacks[NATIVE_KINDS] = {emitter->sos1,
                                                   emitter->sos2,
                                                   emitter->all,
                                                   emitter->any,
                                                   emitter->abs,
                                                   emitter->min,
                                                   emitter->max,
                                                   emitter->piecewise,
                                                   emitter->takes_function ? emitter->function
                                                                           : NULL,
                                                   [NATIVE_CUMULATIVE] = emitter->cumulative};
    return callbacks[kind];
}

static mpr_cone_fn cone_callback_for(const mpr_emitter *emitter, enum native_kind kind) {
    return kind == NATIVE_QUADRATIC_CONE     ? emitter->quadratic_cone
           : kind == NATIVE_ROTATED_CONE     ? emitter->rotated_cone
           : kind == NATIVE_EXPONENTIAL_CONE ? emitter->exponential_cone
                                             : NULL;
}

mpr_code mpri_copy_target(struct context *context, const mpr_emitter *theirs, mpr_emitter *ours) {
    mpri_copy_sized(ours, sizeof *ours, theirs);
    if (theirs->size < offsetof(mpr_emitter, indicators))
        return mpri_fail(context, MPR_ERROR_ARGUMENT, "the emitter's size is not set");
    if (!(ours->eps >= 0 && ours->eps < HUGE_VAL))
        return mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "the emitter's eps must be finite and at least 0");
    return MPR_OK;
}

bool mpri_takes_native(const mpr_emitter *emitter, enum native_kind kind) {
    return kind == NATIVE_SEMI ? (emitter->abilities & MPR_TAKES_SEMI) != 0
                               : callback_for(emitter, kind) || cone_callback_for(emitter, kind);
}

/* Emitters get arrays that are never NULL, even when empty. */
static const int64_t no_starts[1];
static const int32_t no_indices[1];
static const double no_numbers[1];
static const uint8_t no_types[1];

static const int32_t *indices(const index_vec *vec) { return vec->items ? vec->items : no_indices; }
static const double *numbers(const number_vec *vec) { return vec->items ? vec->items : no_numbers; }

mpr_rows mpri_public_rows(const struct rows *rows) {
    return (mpr_rows){sizeof(mpr_rows),
                      mpri_row_count(rows),
                      rows->starts.count ? rows->starts.items : no_starts,
                      indices(&rows->columns),
                      numbers(&rows->values),
                      numbers(&rows->lower),
                      numbers(&rows->upper)};
}

static mpr_code emit_columns(const mpr_program *program, const mpr_emitter *emitter, void *user) {
    const struct variables *vars = &program->dag.vars;
    if (vars->count == 0)
        return emitter->columns(
            user, &(mpr_columns){sizeof(mpr_columns), 0, no_numbers, no_numbers, no_types});
    return emitter->columns(user, &(mpr_columns){sizeof(mpr_columns), vars->count, vars->lower,
                                                 vars->upper, vars->types});
}

static mpr_polynomial polynomial_with(const mpr_program *program, struct product_span span) {
    return (mpr_polynomial){.size = sizeof(mpr_polynomial),
                            .product_count = (int64_t)span.count,
                            .first = indices(&program->first_factors) + span.first,
                            .second = indices(&program->second_factors) + span.first,
                            .product_values = numbers(&program->product_values) + span.first};
}

mpr_polynomial mpri_public_objective(const mpr_program *program) {
    const struct program_objective *objective = &program->objective;
    mpr_polynomial body = polynomial_with(program, objective->products);
    body.constant = objective->constant;
    body.count = (int32_t)objective->columns.count;
    body.columns = indices(&objective->columns);
    body.values = numbers(&objective->values);
    return body;
}

static mpr_code emit_quadratic_row(const mpr_program *program, int32_t row,
                                   const mpr_emitter *emitter, void *user) {
    mpr_rows rows = mpri_public_rows(&program->quadratic_rows.rows);
    mpr_polynomial body = polynomial_with(program, program->quadratic_rows.spans.items[row]);
    body.count = (int32_t)(rows.starts[row + 1] - rows.starts[row]);
    body.columns = rows.columns + rows.starts[row];
    body.values = rows.values + rows.starts[row];
    return emitter->quadratic_row(user, rows.lower[row], &body, rows.upper[row]);
}

static mpr_code emit_indicators(const mpr_program *program, const mpr_emitter *emitter,
                                void *user) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    const struct guarded_rows *guarded = &program->indicators;
    int32_t *guards = mpri_alloc(allocator, guarded->guards.count, sizeof *guards);
    uint8_t *active = mpri_alloc(allocator, guarded->guards.count, sizeof *active);
    mpr_code code = MPR_OK;
    if (guards && active) {
        for (size_t i = 0; i < guarded->guards.count; i++) {
            guards[i] = guarded->guards.items[i].column;
            active[i] = !guarded->guards.items[i].negated;
        }
        mpr_rows rows = mpri_public_rows(&guarded->rows);
        code = emitter->indicators(
            user, &(mpr_indicators){sizeof(mpr_indicators), &rows, guards, active});
    } else {
        code = mpri_out_of_memory(&program->model->context);
    }
    mpri_free(allocator, guards);
    mpri_free(allocator, active);
    return code;
}

static mpr_native public_native(const mpr_program *program, const struct native *native) {
    mpr_native constraint = {.size = sizeof constraint,
                             .op = native->op,
                             .result = native->result,
                             .count = native->count,
                             .columns = indices(&program->native_columns) + native->first_column,
                             .data_count = native->data_count,
                             .data = numbers(&program->native_data) + native->first_datum};
    if (native->kind == NATIVE_FUNCTION) {
        const double *settings = constraint.data + constraint.data_count;
        constraint.pieces = settings[0];
        constraint.piece_length = settings[1];
        constraint.piece_error = settings[2];
        constraint.piece_ratio = settings[3];
        constraint.nonlinear = (int32_t)settings[4];
    }
    return constraint;
}

mpr_code mpri_program_emit(const mpr_program *program, const mpr_emitter *emitter, void *user) {
    mpr_rows rows = mpri_public_rows(&program->rows);
    mpr_polynomial objective = mpri_public_objective(program);
    mpr_code code = emit_columns(program, emitter, user);
    if (code == MPR_OK)
        code = emitter->rows(user, &rows);
    if (code == MPR_OK)
        code = emitter->objective(user, program->objective.sense, &objective);
    if (code == MPR_OK && program->indicators.guards.count > 0)
        code = emit_indicators(program, emitter, user);
    for (int32_t row = 0; code == MPR_OK && row < mpri_row_count(&program->quadratic_rows.rows);
         row++)
        code = emit_quadratic_row(program, row, emitter, user);
    for (size_t i = 0; code == MPR_OK && i < program->natives.count; i++) {
        const struct native *native = &program->natives.items[i];
        mpr_native constraint = public_native(program, native);
        mpr_cone_fn cone = cone_callback_for(emitter, native->kind);
        code = cone ? cone(user, (mpr_cone)(native->kind - NATIVE_QUADRATIC_CONE), native->count,
                           constraint.columns)
                    : callback_for(emitter, native->kind)(user, &constraint);
    }
    return code;
}

const char *mpri_lacking_in(const mpr_emitter *emitter, const mpr_program *program) {
    if (!emitter->columns || !emitter->rows || !emitter->objective)
        return "columns, rows or objective";
    if (program->indicators.guards.count > 0 && !emitter->indicators)
        return "indicators";
    if (program->quadratic_rows.spans.count > 0 && !emitter->quadratic_row)
        return "quadratic_row";
    if (program->objective.products.count > 0 &&
        !(emitter->abilities & (MPR_TAKES_CONVEX_OBJECTIVE | MPR_TAKES_NONCONVEX_OBJECTIVE)))
        return "a quadratic objective";
    for (size_t i = 0; i < program->natives.count; i++)
        if (!mpri_takes_native(emitter, program->natives.items[i].kind))
            return native_names[program->natives.items[i].kind];
    for (int32_t i = 0; !mpri_takes_native(emitter, NATIVE_SEMI) && i < program->dag.vars.count;
         i++)
        if (mpri_is_semi_type(program->dag.vars.types[i]))
            return native_names[NATIVE_SEMI];
    return NULL;
}

mpr_code mpr_program_emit(const mpr_program *program, const mpr_emitter *emitter, void *user) {
    if (!program)
        return MPR_ERROR_ARGUMENT;
    struct context *context = &program->model->context;
    mpr_code code = mpri_begin_job(context);
    if (code != MPR_OK)
        return code;
    mpr_emitter ours = {0};
    if (emitter)
        mpri_copy_sized(&ours, sizeof ours, emitter);
    const char *missing = mpri_lacking_in(&ours, program);
    if (missing)
        code =
            mpri_fail(context, MPR_ERROR_ARGUMENT,
                      "mpr_program_emit: the emitter lacks %s, which the program needs", missing);
    else if ((code = mpri_program_emit(program, &ours, user)) != MPR_OK)
        mpri_fail(context, code, "the emitter %s failed", ours.name ? ours.name : "that was given");
    return mpri_end_job(context, code);
}
