/* The canonical program: columns, sparse rows, an objective and native constraints. */
#ifndef MPRI_PROGRAM_H
#define MPRI_PROGRAM_H

#include "base/tolerances.h"
#include "model/units.h"

#include <mpreform/program.h>

/* A column type beside mpr_var_type: the rows make it an integer, so the solver need not. */
enum { IMPLIED_INTEGER = MPR_SEMIINTEGER + 1 };

/* The sides of a range, as bits. */
enum side { LOWER = 1, UPPER = 2 };

struct origin {
    int32_t index;
    uint8_t kind; /* mpr_item */
    int16_t rule; /* MPR_NONE for what the user wrote */
    /* 1 + its index, or 0. In a program with no steps, a tag below 0 tells a row from the others of
     * its origin, so that a solver's basis for the last program still fits. */
    int32_t step;
};

static inline struct origin mpri_origin(mpr_item kind, int32_t index) {
    return (struct origin){index, (uint8_t)kind, MPR_NONE, 0};
}

static inline struct source mpri_source(struct origin origin) {
    return (struct source){(mpr_item)origin.kind, origin.index};
}

/* The added columns from this one on have one origin, up to those of the next run. */
struct origin_run {
    int32_t first; /* counted from the first added column */
    struct origin origin;
};

/* A binary column or its complement. Without a column it is true, or false if negated. */
struct literal {
    int32_t column;
    bool negated;
};

typedef VEC(int32_t) index_vec;
typedef VEC(double) number_vec;

/* Compressed sparse rows. A row is built by pushing its entries, then mpri_rows_close. */
struct rows {
    VEC(int64_t) starts; /* one more than there are rows, unless there are none */
    index_vec columns;
    number_vec values;
    number_vec lower, upper;
    VEC(struct origin) origins;
};

/* Rows that must hold only where their guard is true. */
struct guarded_rows {
    struct rows rows;
    VEC(struct literal) guards;
};

enum native_kind {
    NATIVE_SOS1,
    NATIVE_SOS2,
    NATIVE_ALL,
    NATIVE_ANY,
    NATIVE_ABS,
    NATIVE_MIN,
    NATIVE_MAX,
    NATIVE_PIECEWISE,
    NATIVE_FUNCTION,
    NATIVE_QUADRATIC_CONE, /* these three in the order of mpr_cone */
    NATIVE_ROTATED_CONE,
    NATIVE_EXPONENTIAL_CONE,
    NATIVE_CUMULATIVE,
    NATIVE_SEMI, /* its column is 0 or at least its datum; becomes that column's type */
    NATIVE_KINDS
};

struct native {
    enum native_kind kind;
    int32_t op, result;
    int32_t count, data_count;
    size_t first_column, first_datum; /* a function's data are followed by its five settings */
    struct origin origin;
};

/* A run of the program's products of two columns. */
struct product_span {
    size_t first, count;
};

struct quadratic_rows {
    struct rows rows; /* their linear parts */
    VEC(struct product_span) spans;
};

/* f(x) = op(operands), with scale * x + offset as the one that varies. Or it is a composite of
 * several operators, which bends one way over the range of x. */
struct univariate {
    int32_t op, count, varying;
    double operands[2];
    double scale, offset;
    const struct composite *composite; /* in the program's `step_data`, or NULL */
    uint8_t bend;                      /* of that, an enum curvature */
};

/* A column that the program holds only near a nonlinear function of other columns, on the side
 * that `direction` says. Its key names the list of points that make it closer. */
struct envelope {
    enum envelope_kind {
        CURVE_ENVELOPE,       /* f(first argument) */
        PERSPECTIVE_ENVELOPE, /* t f(u / t), for the arguments u and t, and a convex f */
        PRODUCT_ENVELOPE
    } kind;
    mpr_direction direction;
    struct univariate f;
    bool is_convex; /* so that tangents alone bring it as close as is wanted */
    /* The result, then the arguments. The second of a curve is MPR_NONE, or a binary that switches
     * the first off, which holds it at `off_at`. */
    int32_t columns[3];
    bool is_off_at_1;
    double off_at;
    int32_t first_tangent, tangent_count; /* the rows of a convex curve, until they are compacted */
    mpr_expr arguments[2];                /* as nodes; MPR_NONE where none is to be split */
    uint64_t tangents_key;                /* 0 if it has none */
    struct interval span;                 /* of a curve's argument */
};

struct program_objective {
    mpr_sense sense;
    double constant;
    index_vec columns;
    number_vec values;
    struct product_span products;
};

/* The constraint is the same as variable = body, a node of the model. */
struct definition {
    int32_t variable, constraint;
    mpr_expr body;
};
typedef VEC(struct definition) definitions;

/* A variable or another node, whose range a search may split. */
struct splittable {
    mpr_expr node;
    int32_t variable; /* or MPR_NONE; then the key names the node */
    uint64_t key;
    struct interval range;
    bool is_integer;
    int32_t envelope, place; /* where to find the column of a node, if `envelope` is not MPR_NONE */
};

/* That share of the width of a node is due to another node, which precedes it. */
struct dependence {
    mpr_expr node, on;
    double share;
};

/* What keeps a program that was rewritten for mpr_solve from being the whole answer. */
struct shortfall {
    /* Indicator rows whose big-M is missing or too large, left to the search around the solver. */
    struct guarded_rows deferred;
    VEC(struct envelope) envelopes;
    /* For a request that splits ranges: what the envelopes that are not convex depend on. */
    VEC(struct splittable) splittables;
    VEC(struct dependence) dependences; /* from the last node to the first */
    int32_t node_count;
    bool has_real_envelopes; /* else refining them ends at the exact optimum */
    bool is_approximate;     /* a fixed approximation, which proves nothing of the model */
    bool relaxed;            /* some expression is free, for want of bounds */
    double widest_value; /* the largest spread among values that are spelt out as coefficients */
    uint8_t *wanted; /* for each variable, the sides where a tighter bound would help; or NULL */
    char advice[MESSAGE_SIZE / 2]; /* on the first bound that is missing, or else too large */
    bool advice_is_on_missing;
};

struct mpr_program {
    mpr_model *model;
    uint64_t generation, revision; /* of the model that it came from */
    bool is_presolved;
    /* Its variables are the columns, and begin with those of the model until mpri_program_finish.
     * It has nodes only while the model is being rewritten. */
    struct dag dag;
    int32_t variable_count;
    VEC(struct origin_run) origin_runs; /* of the columns after the model's variables */
    struct rows rows;
    struct guarded_rows indicators;
    struct quadratic_rows quadratic_rows;
    index_vec first_factors, second_factors;
    number_vec product_values;
    VEC(struct native) natives;
    index_vec native_columns;
    number_vec native_data;
    struct program_objective objective;
    struct shortfall shortfall;
    bool *pinned;            /* for each variable: the normal form has relied on its bounds */
    definitions definitions; /* of eliminated variables; each may use the later ones */

    /* Its points will be checked, so a row that holds only within the solver's tolerance stays, to
     * be judged, and an integer of the user's may be left to its rows. */
    bool is_for_solve;
    bool is_transcribed;  /* see "program/transcribe.h" */
    bool is_curved;       /* the model has a smooth nonlinear term that is not spelt out exactly */
    bool uses_margin;     /* some strict comparison relies on cvt:mip:eps */
    double eps;           /* that margin */
    double domain_margin; /* DOMAIN_MARGIN, or 0 in a relaxation */
    char contradiction[MESSAGE_SIZE / 2]; /* why the model is infeasible, if that is known */
    int64_t (*rule_uses)[2];              /* for each rule: above, below */
    bool *rule_products; /* if traced, for each rule and each construct: whether it built one */
    int32_t rule_count;
    VEC(mpr_step) steps;
    VEC(mpr_big_m) big_ms;
    struct arena step_data;

    /* Under cvt:scale: the model that was rewritten, and from the program's units to that one's. */
    struct restatement restatement;
    struct unit *column_units;
    double *row_scales;
    double objective_scale;

    /* Set by mpri_program_finish. */
    int32_t *column_of;     /* for each variable; MPR_NONE if it is fixed */
    double *fixed_values;   /* for each variable; NULL if none is fixed */
    uint8_t *is_integer;    /* for each variable */
    int32_t kept_variables; /* they are the first columns */
    int32_t *variable_of;   /* for each of those; column_of itself if no column has gone */
    mpr_size size;
};

static inline const mpr_allocator *mpri_program_allocator(const mpr_program *program) {
    return &program->model->context.allocator;
}

static inline struct interval mpri_column_bounds(const mpr_program *program, int32_t column) {
    return (struct interval){program->dag.vars.lower[column], program->dag.vars.upper[column]};
}

/* 1 to minimise and -1 to maximise: the objective times this is a cost. */
static inline double mpri_cost_sign(const mpr_program *program) {
    return program->objective.sense == MPR_MAXIMIZE ? -1 : 1;
}

/* The bound at which a column with that coefficient in the objective does best. */
static inline double mpri_cheaper_bound(const mpr_program *program, int32_t column, double value) {
    if (mpri_cost_sign(program) * value < 0)
        return program->dag.vars.upper[column];
    return mpri_is_semi_type(program->dag.vars.types[column]) ? 0 : program->dag.vars.lower[column];
}

static inline int32_t mpri_row_count(const struct rows *rows) { return (int32_t)rows->lower.count; }

/* Each of these returns false, with the error recorded, if memory runs out or a limit is hit. */

/* Makes room for that many more entries, which the caller then pushes with mpri_rows_push. */
bool mpri_entries_grow(struct context *context, index_vec *columns, number_vec *values,
                       size_t entries);
/* The spare entry keeps the arrays allocated, so that emitters never see NULL. */
static inline bool mpri_entries_reserve(struct context *context, index_vec *columns,
                                        number_vec *values, size_t entries) {
    return (columns->count + entries < columns->capacity &&
            values->count + entries < values->capacity) ||
           mpri_entries_grow(context, columns, values, entries);
}
static inline bool mpri_rows_reserve(struct context *context, struct rows *rows, size_t entries) {
    return mpri_entries_reserve(context, &rows->columns, &rows->values, entries);
}
bool mpri_rows_close(struct context *context, struct rows *rows, struct interval bounds,
                     struct origin origin);
bool mpri_rows_append(struct context *context, struct rows *rows, const struct rows *from,
                      int32_t row);

static inline void mpri_rows_push(struct rows *rows, int32_t column, double value) {
    rows->columns.items[rows->columns.count++] = column;
    rows->values.items[rows->values.count++] = value;
}

void mpri_rows_free(const mpr_allocator *allocator, struct rows *rows);
/* Keeps the first `count` rows. */
void mpri_rows_truncate(struct rows *rows, int32_t count);
/* How far the row is from its bounds at these column values; 0 or less if it holds. */
double mpri_row_violation(const struct rows *rows, int32_t row, const double *x);

/* The origin of a column that a rule added, counted from the first of those. */
struct origin mpri_added_origin(const mpr_program *program, int32_t added);

/* An empty program, or NULL with the error recorded. */
mpr_program *mpri_program_new(mpr_model *model);
/* Removes every row, native constraint and objective term. */
void mpri_program_clear(mpr_program *program);
/* Calls `visit` for each mention of a column outside linear terms. */
void mpri_visit_held_columns(mpr_program *program, void (*visit)(void *user, int32_t *column),
                             void *user);
/* Removes the columns that are marked, unless the host keeps them, which must be fixed and only in
 * linear terms, and the rows that are marked. Either array may be NULL. Then settles the types and
 * the size. */
mpr_code mpri_program_finish(mpr_program *program, const bool *drop_column, const bool *drop_row);

/* From the columns of a program to the user's variables. NULL stands for the same units. */
struct column_map {
    const mpr_program *program;
    const struct unit *variable_units, *column_units;
};

/* Its arrays are the caller's. */
struct mapped_row {
    int32_t count;
    int32_t *columns;
    double *values;
    double constant, constant_size; /* the second is the sum of the sizes of its parts */
};

struct quadratic_terms;
/* States linear terms of the user's on the columns. Returns a variable that is neither a column nor
 * fixed, or MPR_NONE. */
int32_t mpri_map_terms(const struct column_map *map, const struct quadratic_terms *terms,
                       struct mapped_row *row);
/* From a column's value to the user's. */
struct unit mpri_column_unit(const mpr_program *program, int32_t column);
/* Adds `scale` times the dual of each row of the user's to that of its constraint, for a program
 * whose model is in those units. */
void mpri_add_up_duals(const mpr_program *program, const struct units *units,
                       const double *row_duals, double scale, double *duals);
/* Only a range or a single comparison has a dual. */
void mpri_drop_duals_of_conditions(const mpr_model *model, double *duals);

/* As an emitter gets them. */
mpr_rows mpri_public_rows(const struct rows *rows);
mpr_polynomial mpri_public_objective(const mpr_program *program);
/* mpr_program_emit without its checks. */
mpr_code mpri_program_emit(const mpr_program *program, const mpr_emitter *emitter, void *user);
/* The name of something that the program needs and the emitter lacks, or NULL. */
const char *mpri_lacking_in(const mpr_emitter *emitter, const mpr_program *program);
/* Whether the emitter can take that kind. */
bool mpri_takes_native(const mpr_emitter *emitter, enum native_kind kind);
/* Copies the host's emitter, and refuses one whose size or margin makes no sense. */
mpr_code mpri_copy_target(struct context *context, const mpr_emitter *theirs, mpr_emitter *ours);

#endif
