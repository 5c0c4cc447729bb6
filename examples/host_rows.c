/* A host solver that keeps its own problem, and has the library rewrite a single constraint.
 *
 * The host here is GLPK, called directly. It shows the library only the columns that the constraint
 * uses, and adds the columns and rows that come back. */
#include <mpreform/mpreform.h>

#include <glpk.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* GLPK counts from 1, so 0 is no column. */
struct host {
    glp_prob *problem;
    int *column_for; /* the host's column for each column of the program */
    int *indices;    /* room for one row */
    double *values;
};

static int kind_of_bounds(double lower, double upper) {
    if (isfinite(lower) && isfinite(upper))
        return lower == upper ? GLP_FX : GLP_DB;
    return isfinite(lower) ? GLP_LO : isfinite(upper) ? GLP_UP : GLP_FR;
}

/* The host's own columns get their bounds too: the constraint may have become part of them. */
static mpr_code add_columns(void *user, const mpr_columns *columns) {
    struct host *host = user;
    for (int32_t j = 0; j < columns->count; j++) {
        if (!host->column_for[j])
            host->column_for[j] = glp_add_cols(host->problem, 1);
        double lower = columns->lower[j], upper = columns->upper[j];
        glp_set_col_bnds(host->problem, host->column_for[j], kind_of_bounds(lower, upper), lower,
                         upper);
        if (columns->types[j] == MPR_INTEGER)
            glp_set_col_kind(host->problem, host->column_for[j], GLP_IV);
    }
    return MPR_OK;
}

static mpr_code add_rows(void *user, const mpr_rows *rows) {
    struct host *host = user;
    for (int32_t i = 0; i < rows->count; i++) {
        int row = glp_add_rows(host->problem, 1), length = 0;
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            host->indices[++length] = host->column_for[rows->columns[k]];
            host->values[length] = rows->values[k];
        }
        glp_set_mat_row(host->problem, row, length, host->indices, host->values);
        glp_set_row_bnds(host->problem, row, kind_of_bounds(rows->lower[i], rows->upper[i]),
                         rows->lower[i], rows->upper[i]);
    }
    return MPR_OK;
}

static mpr_code keep_own_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    (void)user;
    (void)sense;
    (void)body;
    return MPR_OK;
}

static const mpr_emitter emitter = {
    .size = sizeof emitter,
    .name = "host",
    .columns = add_columns,
    .rows = add_rows,
    .objective = keep_own_objective,
};

static mpr_expr mirror(mpr_model *m, glp_prob *problem, int column) {
    int bounds = glp_get_col_type(problem, column);
    return mpr_var(
        m, glp_get_col_name(problem, column),
        glp_get_col_kind(problem, column) == GLP_CV ? MPR_CONTINUOUS : MPR_INTEGER,
        bounds == GLP_FR || bounds == GLP_UP ? -HUGE_VAL : glp_get_col_lb(problem, column),
        bounds == GLP_FR || bounds == GLP_LO ? HUGE_VAL : glp_get_col_ub(problem, column));
}

/* Variable i of the model stands for the host's column used[i]. */
static mpr_code add_program(glp_prob *problem, const mpr_program *program, int count,
                            const int *used) {
    mpr_model *m = mpr_program_model(program);
    size_t room = (size_t)mpr_program_size(program)->columns + 1;
    struct host host = {problem, calloc(room, sizeof(int)), calloc(room, sizeof(int)),
                        calloc(room, sizeof(double))};
    mpr_code code;
    if (host.column_for && host.indices && host.values) {
        for (int i = 0; i < count; i++)
            host.column_for[mpr_program_column_of(program, mpr_var_at(m, i))] = used[i];
        code = mpr_program_emit(program, &emitter, &host);
    } else {
        code = mpr_error_set(m, MPR_ERROR_MEMORY, "out of memory");
    }
    free(host.column_for);
    free(host.indices);
    free(host.values);
    return code;
}

/* Adds a condition on the `count` columns in `used`, which it calls by their names. Returns 0 if it
 * cannot. */
static int add_condition(glp_prob *problem, const char *condition, int count, const int *used) {
    mpr_model *m = mpr_model_new();
    /* Presolve must not remove a column of the host's. */
    for (int i = 0; i < count; i++)
        mpr_suffix_set(m, MPR_ITEM_VARIABLE, mirror(m, problem, used[i]), "keep", 1);
    mpr_require(m, condition, mpr_parse(m, condition));
    mpr_program *program;
    mpr_code code = mpr_reformulate(m, &emitter, &program);
    const char *contradiction = mpr_program_contradiction(program);
    int is_added =
        code == MPR_OK && !contradiction && add_program(problem, program, count, used) == MPR_OK;
    if (!is_added)
        fprintf(stderr, "%s\n", contradiction ? contradiction : mpr_error_text(m));
    mpr_program_free(program);
    mpr_model_free(m);
    return is_added;
}

enum { OATS = 1, WHEAT, RYE };

/* Share 20 fields among three crops, with at most 10 for each. */
static glp_prob *own_problem(void) {
    static const char *const names[] = {NULL, "oats", "wheat", "rye"};
    static const double profits[] = {0, 2, 5, 4};
    glp_prob *problem = glp_create_prob();
    glp_set_obj_dir(problem, GLP_MAX);
    glp_add_cols(problem, RYE);
    for (int crop = OATS; crop <= RYE; crop++) {
        glp_set_col_name(problem, crop, names[crop]);
        glp_set_col_bnds(problem, crop, GLP_DB, 0, 10);
        glp_set_obj_coef(problem, crop, profits[crop]);
    }
    int fields = glp_add_rows(problem, 1);
    glp_set_mat_row(problem, fields, RYE, (int[]){0, OATS, WHEAT, RYE}, (double[]){0, 1, 1, 1});
    glp_set_row_bnds(problem, fields, GLP_UP, 0, 20);
    return problem;
}

int main(int count, char **arguments) {
    const char *condition =
        count > 1 ? arguments[1] : "abs(wheat - rye) >= 3 and (wheat <= 8 or rye <= 4)";
    glp_term_out(GLP_OFF);
    glp_prob *problem = own_problem();
    int solved = add_condition(problem, condition, 2, (int[]){WHEAT, RYE}) &&
                 glp_simplex(problem, NULL) == 0 && glp_intopt(problem, NULL) == 0 &&
                 glp_mip_status(problem) == GLP_OPT;
    if (solved)
        printf("profit %g: oats %g, wheat %g, rye %g\n", glp_mip_obj_val(problem),
               glp_mip_col_val(problem, OATS), glp_mip_col_val(problem, WHEAT),
               glp_mip_col_val(problem, RYE));
    glp_delete_prob(problem);
    glp_free_env();
    return solved ? EXIT_SUCCESS : EXIT_FAILURE;
}
