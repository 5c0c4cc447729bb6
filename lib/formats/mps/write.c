/* Free MPS, in the part of it on which readers agree. */
#include "formats/snapshot.h"

#include <math.h>

struct entry {
    double value;
    size_t row;
};

/* The matrix by columns. Column j has the entries from ends[j - 1] to ends[j]. */
struct transpose {
    size_t *ends;
    struct entry *entries;
};

/* The objective counts as the row after the last. */
static const struct file_row *row_at(const struct snapshot *snapshot, size_t row) {
    return row < snapshot->rows.count ? &snapshot->rows.items[row] : &snapshot->objective;
}

static bool transpose(const struct snapshot *snapshot, struct transpose *matrix) {
    const mpr_allocator *allocator = &snapshot->context->allocator;
    size_t *next = mpri_alloc_zeroed(allocator, snapshot->columns.count + 1, sizeof *next);
    *matrix = (struct transpose){next, NULL};
    if (!next)
        return false;
    for (size_t i = 0; i <= snapshot->rows.count; i++)
        for (size_t k = 0; k < row_at(snapshot, i)->linear.count; k++)
            next[mpri_term(snapshot, row_at(snapshot, i)->linear, k)->column + 1]++;
    for (size_t j = 0; j < snapshot->columns.count; j++)
        next[j + 1] += next[j];
    matrix->entries = mpri_alloc(allocator, next[snapshot->columns.count], sizeof(struct entry));
    for (size_t i = 0; matrix->entries && i <= snapshot->rows.count; i++) {
        for (size_t k = 0; k < row_at(snapshot, i)->linear.count; k++) {
            const struct file_term *term = mpri_term(snapshot, row_at(snapshot, i)->linear, k);
            matrix->entries[next[term->column]++] = (struct entry){term->value, i};
        }
    }
    return matrix->entries != NULL;
}

static void put_columns(struct output *output, const struct snapshot *snapshot,
                        const struct transpose *matrix) {
    bool in_integers = false;
    size_t k = 0;
    mpri_put(output, "COLUMNS\n");
    for (size_t j = 0; j <= snapshot->columns.count; j++) {
        bool is_column = j < snapshot->columns.count;
        if (in_integers != (is_column && snapshot->columns.items[j].integer)) {
            in_integers = !in_integers;
            mpri_put(output, " MARKER 'MARKER' '%s'\n", in_integers ? "INTORG" : "INTEND");
        }
        if (is_column && k == matrix->ends[j]) /* A column exists only through an entry. */
            mpri_put(output, " %s %s 0\n", mpri_column_name(snapshot, j),
                     mpri_row_name(snapshot, snapshot->rows.count));
        for (; is_column && k < matrix->ends[j]; k++)
            mpri_put(output, " %s %s %g\n", mpri_column_name(snapshot, j),
                     mpri_row_name(snapshot, matrix->entries[k].row), matrix->entries[k].value);
    }
}

/* Readers differ in the defaults of an integer column, and of one with a negative upper bound, so
 * both sides are always stated. The ~ keeps the set's name apart from every column's. */
static void put_bounds(struct output *output, const struct file_column *column, const char *name) {
    if (!column->integer && column->lower == 0 && isinf(column->upper))
        return;
    if (mpri_is_binary_column(column)) {
        mpri_put(output, " BV BND~ %s\n", name);
    } else if (column->lower == column->upper && !column->semi) {
        mpri_put(output, " FX BND~ %s %g\n", name, column->lower);
    } else if (isinf(column->lower) && isinf(column->upper)) {
        mpri_put(output, " FR BND~ %s\n", name);
    } else {
        mpri_put(output, isinf(column->lower) ? " MI BND~ %s\n" : " LO BND~ %s %g\n", name,
                 column->lower);
        /* The markers make an SC column semi-integer. CPLEX does not know the bound SI. */
        const char *type = column->semi ? "SC" : "UP";
        if (isinf(column->upper))
            mpri_put(output, " PL BND~ %s\n", name);
        else
            mpri_put(output, " %s BND~ %s %g\n", type, name, column->upper);
    }
}

/* QUADOBJ is one triangle of Q in x'Qx / 2, and QCMATRIX is all of Q in x'Qx. */
static void put_products(struct output *output, const struct snapshot *snapshot, size_t row) {
    struct term_run products = row_at(snapshot, row)->products;
    bool is_objective = row == snapshot->rows.count;
    if (products.count != 0)
        mpri_put(output, is_objective ? "QUADOBJ\n" : "QCMATRIX %s\n",
                 mpri_row_name(snapshot, row));
    for (size_t k = 0; k < products.count; k++) {
        const struct file_term *term = mpri_term(snapshot, products, k);
        const char *first = mpri_column_name(snapshot, (size_t)term->column);
        const char *second = mpri_column_name(snapshot, (size_t)term->second);
        double value = term->value * (is_objective ? 2 : 1) / (first == second ? 1 : 2);
        mpri_put(output, " %s %s %g\n", first, second, value);
        if (first != second && !is_objective)
            mpri_put(output, " %s %s %g\n", second, first, value);
    }
}

static void put_sets(struct output *output, const struct snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->sets.count; i++) {
        const struct file_group *set = &snapshot->sets.items[i];
        mpri_put(output, "%s S%d set~~%l\n", i ? "" : "SOS\n", set->kind, (int64_t)i);
        for (size_t k = 0; k < set->members.count; k++) {
            size_t column = (size_t)mpri_term(snapshot, set->members, k)->column;
            mpri_put(output, "    %s %l\n", mpri_column_name(snapshot, column), (int64_t)k + 1);
        }
    }
}

static void put_indicators(struct output *output, const struct snapshot *snapshot) {
    const char *heading = "INDICATORS\n";
    for (size_t i = 0; i < snapshot->rows.count; i++) {
        const struct file_row *row = &snapshot->rows.items[i];
        if (row->guard != MPR_NONE) {
            mpri_put(output, "%s IF %s %s %d\n", heading, mpri_row_name(snapshot, i),
                     mpri_column_name(snapshot, (size_t)row->guard), (int32_t)row->active);
            heading = "";
        }
    }
}

static void put_sections(struct output *output, const struct snapshot *snapshot,
                         const struct transpose *matrix) {
    size_t rows = snapshot->rows.count;
    /* Without the word FREE, cbc may take short lines for fixed format. */
    mpri_put(output, "NAME mpreform FREE\n%sROWS\n N %s\n",
             snapshot->sense == MPR_MAXIMIZE ? "OBJSENSE\n    MAX\n" : "",
             mpri_row_name(snapshot, rows));
    for (size_t i = 0; i < rows; i++)
        mpri_put(output, " %s %s\n", (char[]){snapshot->rows.items[i].relation, '\0'},
                 mpri_row_name(snapshot, i));
    put_columns(output, snapshot, matrix);
    mpri_put(output, "RHS\n");
    for (size_t i = 0; i < rows; i++)
        if (snapshot->rows.items[i].side != 0)
            mpri_put(output, " RHS~ %s %g\n", mpri_row_name(snapshot, i),
                     snapshot->rows.items[i].side);
    mpri_put(output, "BOUNDS\n");
    for (size_t j = 0; j < snapshot->columns.count; j++)
        put_bounds(output, &snapshot->columns.items[j], mpri_column_name(snapshot, j));
    put_sets(output, snapshot); /* SCIP and Gurobi take them only before the products */
    put_products(output, snapshot, rows);
    for (size_t i = 0; i < rows; i++)
        put_products(output, snapshot, i);
    put_indicators(output, snapshot);
    mpri_put(output, "ENDATA\n");
}

mpr_code mpri_put_mps(struct output *output, const struct snapshot *snapshot) {
    struct transpose matrix;
    bool allocated = transpose(snapshot, &matrix);
    if (allocated)
        put_sections(output, snapshot, &matrix);
    mpri_free(&snapshot->context->allocator, matrix.ends);
    mpri_free(&snapshot->context->allocator, matrix.entries);
    return allocated ? MPR_OK : mpri_out_of_memory(snapshot->context);
}
