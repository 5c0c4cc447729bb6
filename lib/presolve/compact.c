/* The last presolve: singleton, redundant and repeated rows and fixed columns go. */
#include "presolve/presolve.h"

#include "base/lattice.h"

static enum presolve_result drop_spent_rows(mpr_program *program, const bool *is_binding,
                                            bool *drop_row) {
    enum { SWEEPS = 8 };
    int32_t count = mpri_row_count(&program->rows);
    bool quiet = false;
    for (int sweep = 0; sweep < SWEEPS && !quiet; sweep++) {
        quiet = true;
        for (int32_t i = 0; i < count; i++) {
            int32_t row = sweep % 2 ? count - 1 - i : i;
            if (drop_row[row] || (is_binding[row] && quiet && sweep == 0))
                continue;
            enum presolve_result step = mpri_reduce_row(program, row, &drop_row[row]);
            if (step == CONTRADICTED)
                return step;
            quiet &= step == UNCHANGED;
        }
    }
    return UNCHANGED;
}

/* The rules' binaries have not met the bounds yet: one that is 1 puts the others of its value or
 * choice at 0. */
static enum presolve_result fix_binaries_and_drop_rows(mpr_program *program, bool *drop_row) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    bool *is_binding = mpri_alloc_zeroed(allocator, program->rows.lower.count, sizeof(bool));
    enum presolve_result result = is_binding ? UNCHANGED : OUT_OF_MEMORY;
    if (is_binding && program->dag.vars.count > program->variable_count)
        result = mpri_propagate_rows(program, true, is_binding);
    if (!mpri_has_stopped(result))
        result = drop_spent_rows(program, is_binding, drop_row);
    mpri_free(allocator, is_binding);
    return result;
}

/* A row of integers can only take multiples of the divisor of its coefficients, so its sides move
 * in to those. Branching alone never finds that out for 2x - 2y = 1, and is slow to for x - y >=
 * 0.5. False if no multiple is left. */
static bool round_sides(mpr_program *program, int32_t row) {
    struct rows *rows = &program->rows;
    struct interval bounds = {rows->lower.items[row], rows->upper.items[row]};
    /* A row that was scaled by a power of two keeps its lattice. */
    const double finest = 0x1p-16;
    double steps = 0;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        double value = fabs(rows->values.items[k]) / finest;
        if (program->dag.vars.types[rows->columns.items[k]] != MPR_INTEGER || !mpri_is_whole(value))
            return true;
        steps = value == steps || steps == 0 ? value : mpri_gcd(steps, value);
        if (steps * finest == 1 && mpri_is_whole(bounds.lo) && mpri_is_whole(bounds.hi))
            return true;
    }
    if (steps == 0)
        return true;
    double divisor = steps * finest;
    struct interval multiples = {
        divisor * ceil((bounds.lo - NEAR_MISS - mpri_rounding_at(fabs(bounds.lo))) / divisor),
        divisor * floor((bounds.hi + NEAR_MISS + mpri_rounding_at(fabs(bounds.hi))) / divisor)};
    bounds = mpri_intersect(bounds, multiples);
    if (!mpri_is_empty(bounds)) {
        rows->lower.items[row] = bounds.lo;
        rows->upper.items[row] = bounds.hi;
    }
    return !mpri_is_empty(multiples);
}

/* An equation of integers in which one has the coefficient 1 or -1 makes that one whole. If its
 * range is vast, as that of a load in bytes is, a solver does far better with it as a real. */
static void relax_vast_integer(mpr_program *program, int32_t row) {
    const struct rows *rows = &program->rows;
    int32_t vast = MPR_NONE;
    if (rows->lower.items[row] != rows->upper.items[row] || !mpri_is_whole(rows->lower.items[row]))
        return;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        int32_t column = rows->columns.items[k];
        struct interval bounds = mpri_column_bounds(program, column);
        if (program->dag.vars.types[column] != MPR_INTEGER || !mpri_is_whole(rows->values.items[k]))
            return;
        bool is_vast = mpri_is_bounded(bounds) && bounds.hi - bounds.lo > USUAL_LARGEST;
        if (is_vast && (vast != MPR_NONE || fabs(rows->values.items[k]) != 1))
            return;
        vast = is_vast ? column : vast;
    }
    if (vast != MPR_NONE)
        program->dag.vars.types[vast] = MPR_CONTINUOUS;
}

static bool same_terms(const struct rows *rows, int32_t a, int32_t b) {
    int64_t first_a = rows->starts.items[a];
    int64_t first_b = rows->starts.items[b];
    int64_t length = rows->starts.items[a + 1] - first_a;
    if (length != rows->starts.items[b + 1] - first_b)
        return false;
    for (int64_t k = 0; k < length; k++)
        if (rows->columns.items[first_a + k] != rows->columns.items[first_b + k] ||
            rows->values.items[first_a + k] != rows->values.items[first_b + k])
            return false;
    return true;
}

/* Gives `kept` the bounds of both rows, if they have the same terms and a value in common. */
static bool merge(struct rows *rows, int32_t kept, int32_t other) {
    if (!same_terms(rows, kept, other))
        return false;
    double lower = mpri_max(rows->lower.items[kept], rows->lower.items[other]);
    double upper = mpri_min(rows->upper.items[kept], rows->upper.items[other]);
    if (lower > upper)
        return false;
    rows->lower.items[kept] = lower;
    rows->upper.items[kept] = upper;
    return true;
}

struct row_link {
    int32_t earlier;    /* a row with the same highest column, or MPR_NONE */
    uint32_t signature; /* the sum of its columns */
};

/* The rows so far whose highest column is one and the same. */
struct row_chain {
    int32_t latest;      /* 1 + that row, or 0 */
    uint32_t signatures; /* a bit for each, modulo 31 */
};

/* Equal rows have the same highest column, which is mostly new and in few rows. So each row is
 * compared with the latest few that share it, with no hashing. */
static bool merge_repeated_rows(mpr_program *program, bool *drop_row) {
    enum { LOOK_BACK = 16 };
    const mpr_allocator *allocator = mpri_program_allocator(program);
    struct rows *rows = &program->rows;
    struct row_chain *chains =
        mpri_alloc_zeroed(allocator, (size_t)program->dag.vars.count, sizeof *chains);
    struct row_link *links = mpri_alloc(allocator, rows->lower.count, sizeof *links);
    bool allocated = chains && links;
    for (int32_t row = 0; allocated && row < mpri_row_count(rows); row++) {
        if (drop_row[row])
            continue;
        int32_t highest = 0;
        uint32_t signature = 0;
        for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
            highest = rows->columns.items[k] > highest ? rows->columns.items[k] : highest;
            signature += (uint32_t)rows->columns.items[k];
        }
        struct row_chain *chain = &chains[highest];
        uint32_t bit = UINT32_C(1) << signature % 31;
        links[row] = (struct row_link){chain->latest - 1, signature};
        int32_t other = chain->signatures & bit ? chain->latest - 1 : MPR_NONE;
        bool is_merged = false;
        for (int tried = 0; other >= 0 && tried < LOOK_BACK && !is_merged;
             tried++, other = links[other].earlier)
            is_merged = links[other].signature == signature && merge(rows, other, row);
        if (is_merged)
            drop_row[row] = true;
        else
            *chain = (struct row_chain){row + 1, chain->signatures | bit};
    }
    mpri_free(allocator, chains);
    mpri_free(allocator, links);
    return allocated;
}

static void keep_column(void *drop_column, int32_t *column) {
    ((bool *)drop_column)[*column] = false;
}

static void drop_fixed_columns(mpr_program *program, bool *drop_column) {
    struct variables columns = program->dag.vars;
    for (int32_t i = 0; i < columns.count; i++)
        if (columns.lower[i] == columns.upper[i])
            drop_column[i] = true;
    mpri_visit_held_columns(program, keep_column, drop_column);
}

/* A semi column becomes a type, and so has no row left that could be found infeasible. */
static enum presolve_result check_semi_columns(mpr_program *program) {
    for (size_t i = 0; i < program->natives.count; i++) {
        const struct native *native = &program->natives.items[i];
        if (native->kind != NATIVE_SEMI)
            continue;
        int32_t column = program->native_columns.items[native->first_column];
        struct interval bounds = mpri_column_bounds(program, column);
        if (bounds.lo > 0 && bounds.hi < program->native_data.items[native->first_datum])
            return mpri_contradiction(program, native->origin, column);
    }
    return UNCHANGED;
}

static enum presolve_result reduce_all(mpr_program *program, bool *drop_column, bool *drop_row) {
    enum presolve_result result = fix_binaries_and_drop_rows(program, drop_row);
    if (mpri_has_stopped(result))
        return result;
    if (check_semi_columns(program) == CONTRADICTED)
        return CONTRADICTED;
    if (!merge_repeated_rows(program, drop_row))
        return OUT_OF_MEMORY;
    for (int32_t row = 0; row < mpri_row_count(&program->rows); row++)
        if (!drop_row[row] && !round_sides(program, row))
            return mpri_contradiction(program, program->rows.origins.items[row], MPR_NONE);
    bool may_relax = program->is_for_solve && program->natives.count == 0;
    for (int32_t row = 0; may_relax && row < mpri_row_count(&program->rows); row++)
        if (!drop_row[row])
            relax_vast_integer(program, row);
    drop_fixed_columns(program, drop_column);
    return TIGHTENED;
}

/* What is left of an infeasible model: no column, and the row 0 >= 1. */
static bool make_infeasible(mpr_program *program, bool *drop_column) {
    mpri_program_clear(program);
    program->definitions.count = 0;
    for (int32_t i = 0; i < program->dag.vars.count; i++) {
        drop_column[i] = true;
        program->dag.vars.lower[i] = 0;
    }
    return mpri_rows_close(&program->model->context, &program->rows, (struct interval){1, HUGE_VAL},
                           mpri_origin(MPR_ITEM_MODEL, 0));
}

mpr_code mpri_compact(mpr_program *program, bool reduce) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    bool *drop_column = mpri_alloc_zeroed(allocator, (size_t)program->dag.vars.count, sizeof(bool));
    bool *drop_row = mpri_alloc_zeroed(allocator, program->rows.lower.count, sizeof(bool));
    enum presolve_result result = UNCHANGED;
    if (!drop_column || !drop_row)
        result = OUT_OF_MEMORY;
    else if (program->contradiction[0])
        result = CONTRADICTED;
    else if (reduce)
        result = reduce_all(program, drop_column, drop_row);
    for (int32_t row = 0; result == UNCHANGED && row < mpri_row_count(&program->rows); row++)
        drop_row[row] = program->rows.lower.items[row] == -HUGE_VAL &&
                        program->rows.upper.items[row] == HUGE_VAL;
    if (result == CONTRADICTED && !make_infeasible(program, drop_column))
        result = OUT_OF_MEMORY;

    bool drops_rows = (result == TIGHTENED || result == UNCHANGED) &&
                      memchr(drop_row, true, program->rows.lower.count);
    mpr_code code = result == OUT_OF_MEMORY
                        ? mpri_out_of_memory(&program->model->context)
                        : mpri_program_finish(program, drop_column, drops_rows ? drop_row : NULL);
    mpri_free(allocator, drop_column);
    mpri_free(allocator, drop_row);
    return code;
}
