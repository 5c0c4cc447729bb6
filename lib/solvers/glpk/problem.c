/* Loading a program into GLPK, and changing the one that it holds. */
#include "solvers/glpk/attempt.h"

#include <math.h>

/* Each costs a factorization, so beyond this many a new basis is cheaper. */
enum { MOST_PIVOTS_TO_REMOVE = 20 };

/* Each takes a pass over the new entries. */
enum { FEW_COLUMNS = 100 };

static int bound_type(double lower, double upper) {
    if (lower == -HUGE_VAL)
        return upper == HUGE_VAL ? GLP_FR : GLP_UP;
    if (upper == HUGE_VAL)
        return GLP_LO;
    return lower == upper ? GLP_FX : GLP_DB;
}

static void set_column(const struct attempt *attempt, int j) {
    const struct glpk_program *program = attempt->program;
    double lower = program->lower[j], upper = program->upper[j];
    glp_set_col_bnds(attempt->problem, j + 1, bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(attempt->problem, j + 1, program->costs[j]);
    glp_set_col_kind(attempt->problem, j + 1,
                     program->types[j] != MPR_CONTINUOUS && lower < upper ? GLP_IV : GLP_CV);
}

static void set_row_bounds(const struct attempt *attempt, int i) {
    double lower = attempt->program->row_lower[i], upper = attempt->program->row_upper[i];
    glp_set_row_bnds(attempt->problem, i + 1, bound_type(lower, upper), lower, upper);
}

static void set_row_entries(const struct attempt *attempt, int i) {
    const struct glpk_program *program = attempt->program;
    int length = 0;
    for (int64_t k = program->starts[i]; k < program->starts[i + 1]; k++) {
        attempt->indices[++length] = program->columns[k] + 1;
        attempt->scratch[length] = program->values[k];
    }
    glp_set_mat_row(attempt->problem, i + 1, length, attempt->indices, attempt->scratch);
}

void mpri_glpk_add_the_rest(struct attempt *attempt) {
    const struct glpk_program *program = attempt->program;
    glp_prob *problem = attempt->problem;
    int columns = glp_get_num_cols(problem), rows = glp_get_num_rows(problem);
    glp_set_obj_dir(problem, program->sense == MPR_MAXIMIZE ? GLP_MAX : GLP_MIN);
    glp_set_obj_coef(problem, 0, 0);
    if (columns < program->column_count)
        glp_add_cols(problem, program->column_count - columns);
    for (int j = columns; j < program->column_count; j++)
        set_column(attempt, j);
    if (rows < program->row_count)
        glp_add_rows(problem, program->row_count - rows);
    for (int i = rows; i < program->row_count; i++) {
        set_row_bounds(attempt, i);
        set_row_entries(attempt, i);
    }
}

/* Removing ----------------------------------------------------------------------------------- */

/* GLPK numbers the rows from 1, and the columns after them. */
static int status_of(glp_prob *problem, int k) {
    int rows = glp_get_num_rows(problem);
    return k <= rows ? glp_get_row_stat(problem, k) : glp_get_col_stat(problem, k - rows);
}

static void set_status(glp_prob *problem, int k, int status) {
    int rows = glp_get_num_rows(problem);
    if (k <= rows)
        glp_set_row_stat(problem, k, status);
    else
        glp_set_col_stat(problem, k - rows, status);
}

/* Exchanges `k` with the item on the other side of the basis that has the largest pivot. */
static bool pivot(const struct attempt *attempt, int k) {
    glp_prob *problem = attempt->problem;
    if (!glp_bf_exists(problem) && glp_factorize(problem) != 0)
        return false;
    bool is_basic = status_of(problem, k) == GLP_BS;
    int length = (is_basic ? glp_eval_tab_row : glp_eval_tab_col)(problem, k, attempt->indices,
                                                                  attempt->scratch);
    int best = 1;
    for (int at = 2; at <= length; at++)
        best = fabs(attempt->scratch[at]) > fabs(attempt->scratch[best]) ? at : best;
    if (length == 0)
        return false;
    set_status(problem, is_basic ? k : attempt->indices[best], GLP_NL);
    set_status(problem, is_basic ? attempt->indices[best] : k, GLP_BS);
    return true;
}

/* A basis stays one without a row that is basic, and without a column that is not. */
static void pivot_out_of_the_way(const struct attempt *attempt, const mpr_change *change) {
    glp_prob *problem = attempt->problem;
    int rows = glp_get_num_rows(problem), pivots = 0;
    for (int32_t i = 0; rows > 0 && i < change->removed_row_count + change->removed_column_count;
         i++) {
        bool is_row = i < change->removed_row_count;
        int k = 1 + (is_row ? change->removed_rows[i]
                            : rows + change->removed_columns[i - change->removed_row_count]);
        if ((status_of(problem, k) == GLP_BS) != is_row &&
            (++pivots > MOST_PIVOTS_TO_REMOVE || !pivot(attempt, k)))
            return;
    }
}

static void remove_items(const struct attempt *attempt, int32_t count, const int32_t *items,
                         void (*remove)(glp_prob *, int, const int *)) {
    for (int32_t i = 0; i < count; i++)
        attempt->indices[i + 1] = items[i] + 1;
    if (count > 0)
        remove(attempt->problem, count, attempt->indices);
}

/* Changing ----------------------------------------------------------------------------------- */

/* Unlike setting the rows of a new column, this leaves the factorization valid. */
static void set_column_entries(const struct attempt *attempt, const mpr_change *change, int j) {
    int length = 0;
    for (int64_t k = 0; k < change->entry_count; k++) {
        if (change->entry_columns[k] == j) {
            attempt->indices[++length] = change->entry_rows[k] + 1;
            attempt->scratch[length] = change->entry_values[k];
        }
    }
    glp_set_mat_col(attempt->problem, j + 1, length, attempt->indices, attempt->scratch);
}

void mpri_glpk_apply_change(struct attempt *attempt, const mpr_change *change) {
    glp_prob *problem = attempt->problem;
    const struct glpk_program *program = attempt->program;
    pivot_out_of_the_way(attempt, change);
    remove_items(attempt, change->removed_row_count, change->removed_rows, glp_del_rows);
    remove_items(attempt, change->removed_column_count, change->removed_columns, glp_del_cols);
    attempt->has_new_costs = change->kept_column_count < program->column_count ||
                             (glp_get_obj_dir(problem) == GLP_MAX) != (attempt->sign < 0);
    mpri_glpk_add_the_rest(attempt);
    for (int32_t k = 0; k < change->changed_column_count; k++) {
        int j = change->changed_columns[k];
        attempt->has_new_costs |= glp_get_obj_coef(problem, j + 1) != program->costs[j];
        set_column(attempt, j);
    }
    for (int32_t k = 0; k < change->changed_row_count; k++)
        set_row_bounds(attempt, change->changed_rows[k]);
    bool has_new_entries = change->entry_count > 0 || change->kept_row_count < program->row_count;
    /* What is added to a linear program keeps the library's scale, which spares the factorization.
     */
    attempt->needs_scaling = has_new_entries && glp_get_num_int(problem) > 0;
    bool edits_kept_columns = false;
    for (int64_t k = 0; k < change->entry_count; k++)
        edits_kept_columns |= change->entry_columns[k] < change->kept_column_count;
    attempt->needs_scaling |= edits_kept_columns;
    if (!edits_kept_columns && change->kept_row_count == program->row_count &&
        program->column_count - change->kept_column_count <= FEW_COLUMNS) {
        for (int j = change->kept_column_count; j < program->column_count; j++)
            set_column_entries(attempt, change, j);
        return;
    }
    for (int64_t k = 0; k < change->entry_count; k++)
        if (k == 0 || change->entry_rows[k] != change->entry_rows[k - 1])
            set_row_entries(attempt, change->entry_rows[k]);
}

/* Lazy rows ---------------------------------------------------------------------------------- */

static bool is_violated(glp_prob *problem, const mpr_rows *rows, int32_t i) {
    double value = 0, size = 1;
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
        double term = rows->values[k] * glp_get_col_prim(problem, rows->columns[k] + 1);
        value += term;
        size = fmax(size, fabs(term));
    }
    /* GLPK would take a row that misses by less as holding, and be given it again for ever. */
    return fmax(rows->lower[i] - value, value - rows->upper[i]) >
           10 * NEAR_MISS * fmax(size, fabs(value));
}

static bool add_violated_rows(struct attempt *attempt, int32_t first) {
    const mpr_rows *rows = attempt->lazy_rows;
    glp_prob *problem = attempt->problem;
    int before = glp_get_num_rows(problem);
    for (int32_t i = first; rows && i < rows->count; i++) {
        if (!is_violated(problem, rows, i))
            continue;
        int row = glp_add_rows(problem, 1);
        int length = (int)(rows->starts[i + 1] - rows->starts[i]);
        for (int k = 0; k < length; k++) {
            attempt->indices[k + 1] = rows->columns[rows->starts[i] + k] + 1;
            attempt->scratch[k + 1] = rows->values[rows->starts[i] + k];
        }
        glp_set_mat_row(problem, row, length, attempt->indices, attempt->scratch);
        glp_set_row_bnds(problem, row, bound_type(rows->lower[i], rows->upper[i]), rows->lower[i],
                         rows->upper[i]);
    }
    return glp_get_num_rows(problem) > before;
}

/* GLPK keeps a row only below the node that it was added at. */
void mpri_glpk_add_lazy_rows(struct attempt *attempt) {
    const struct glpk_program *program = attempt->program;
    if (add_violated_rows(attempt, 0))
        return;
    double *point = attempt->scratch;
    for (int j = 0; j < program->column_count; j++) {
        point[j] = glp_get_col_prim(attempt->problem, j + 1);
        if (program->types[j] != MPR_CONTINUOUS && fabs(point[j] - round(point[j])) > NEAR_MISS)
            return;
    }
    int32_t known = attempt->lazy_rows ? attempt->lazy_rows->count : 0;
    attempt->lazy_rows = mpri_worker_lazy_rows(&attempt->instance->worker, point);
    add_violated_rows(attempt, known);
}
