/* A copy of a program in one plain form. An emitter sees each array only during one call, but a
 * file's sections mix them, so the writers work from this. */
#ifndef MPRI_SNAPSHOT_H
#define MPRI_SNAPSHOT_H

#include "base/names.h"
#include "formats/output.h"

#include <mpreform/program.h>

struct file_column {
    double lower, upper;
    bool integer, semi;
    bool is_guard;    /* of an indicator row, or a member of an `and` or `or` */
    const char *role; /* names a column that the program lacks, and is NULL for the others */
};

struct file_term {
    double value;
    int32_t column;
    int32_t second; /* the other factor of a product */
};

/* A run of the snapshot's terms. */
struct term_run {
    size_t first, count;
};

/* A linear, indicator or quadratic row. A range is kept as two of these, since LP readers refuse
 * or misread ranges, and the difference that MPS stores is rounded. */
struct file_row {
    struct term_run linear, products;
    double side;
    char relation;    /* 'L', 'G' or 'E' */
    bool active;      /* the value of the guard at which the row holds */
    int32_t guard;    /* or MPR_NONE */
    int32_t origin;   /* its number among the program's linear rows, or MPR_NONE */
    const char *role; /* names a row that has no origin */
};

/* An ordered set or a cone. */
struct file_group {
    struct term_run members;
    int32_t kind; /* the set's type, 1 or 2, or the mpr_cone */
};

/* result = op(members). A piecewise-linear function's points are the values of `points`. */
struct file_function {
    int32_t op, result;
    struct term_run members, points;
};

struct snapshot {
    const mpr_program *program;
    struct context *context;
    VEC(struct file_column) columns;
    VEC(struct file_term) terms;
    VEC(struct file_row) rows;
    VEC(struct file_group) sets, cones;
    VEC(struct file_function) functions;
    struct file_row objective;
    mpr_sense sense;
    double constant;
    const char **column_names, **row_names; /* the objective's follows the rows' */
    struct arena name_text;
};

/* Callbacks for every construct that some format has, which fill the snapshot that is their user
 * pointer. */
extern const mpr_emitter mpri_snapshot_emitter;

/* A guard must be declared binary, and readers then refuse or drop its bounds. So a row fixes
 * each guard that its bounds did. */
mpr_code mpri_snapshot_fix_guards_by_rows(struct snapshot *snapshot);
/* Makes each semi-integer column semicontinuous, and equal to a new integer column. An LP file
 * would list it in two sections, and in either order some reader heeds only the later one. */
mpr_code mpri_snapshot_split_semi_integers(struct snapshot *snapshot);
/* Moves the objective's constant to a last column that is fixed at 1, since no two readers agree
 * on any other way. A program without columns gets that column too. */
mpr_code mpri_snapshot_add_unit_column(struct snapshot *snapshot);
/* Gives names that every LP and MPS reader takes. */
mpr_code mpri_snapshot_name(struct snapshot *snapshot);
void mpri_snapshot_free(struct snapshot *snapshot);

static inline const char *mpri_column_name(const struct snapshot *snapshot, size_t column) {
    return snapshot->column_names[column];
}

static inline const char *mpri_row_name(const struct snapshot *snapshot, size_t row) {
    return snapshot->row_names[row];
}

static inline const struct file_term *mpri_term(const struct snapshot *snapshot,
                                                struct term_run run, size_t index) {
    return &snapshot->terms.items[run.first + index];
}

static inline bool mpri_is_binary_column(const struct file_column *column) {
    return column->integer && !column->semi && column->lower == 0 && column->upper == 1;
}

/* Whether cvt:scale has given a column or the objective another unit than the model's. */
static inline bool mpri_is_other_unit(mpr_unit unit) { return unit.origin != 0 || unit.scale != 1; }

/* The writers. */
mpr_code mpri_put_lp(struct output *output, const struct snapshot *snapshot);
mpr_code mpri_put_mps(struct output *output, const struct snapshot *snapshot);
mpr_code mpri_put_cbf(struct output *output, const struct snapshot *snapshot);
mpr_code mpri_write_snapshot_nl(const struct snapshot *snapshot, const char *path);

#endif
