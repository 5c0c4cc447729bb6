/* A host that only builds a model and takes its rows, in what is both C and C++. */
#include <mpreform/mpreform.h>

#include <string.h>

#if !MPR_VERSION_AT_LEAST(1, 1, 0)
#error "the headers are too old"
#endif

static mpr_code skip_columns(void *count, const mpr_columns *columns) {
    (void)count, (void)columns;
    return MPR_OK;
}

static mpr_code skip_objective(void *count, mpr_sense sense, const mpr_polynomial *body) {
    (void)count, (void)sense, (void)body;
    return MPR_OK;
}

static mpr_code count_rows(void *count, const mpr_rows *rows) {
    *(int32_t *)count += rows->count;
    return MPR_OK;
}

int main(void) {
    mpr_model *m = mpr_model_new();
    mpr_expr x = mpr_var(m, "x", MPR_CONTINUOUS, 0, 100);
    mpr_minimize(m, "miss", mpr_abs(m, mpr_sub(m, x, mpr_const(m, 12))));
    static mpr_emitter emitter;
    emitter.size = sizeof emitter;
    emitter.columns = skip_columns;
    emitter.rows = count_rows;
    emitter.objective = skip_objective;
    mpr_program *program = NULL;
    int32_t count = 0;
    int is_right = mpr_reformulate(m, &emitter, &program) == MPR_OK &&
                   mpr_program_emit(program, &emitter, &count) == MPR_OK && count > 0 &&
                   count == mpr_program_size(program)->rows;
    mpr_program_free(program);
    mpr_model_free(m);
    return !is_right || strcmp(mpr_version(), MPR_VERSION_STRING) != 0;
}
