#include "program/conditioning.h"

/* Where coefficients and costs are brought. A row of the widest such span still lets a binary's
 * finest tolerance move it by no more than the default margin. */
static const struct interval COEFFICIENTS = {0x1p-6, 0x1p10};
static const struct interval COSTS = {0x1p-4, 0x1p20};
/* A program whose coefficients all lie here is left alone, unless a row spans more than the above.
 */
static const struct interval MODEST = {0x1p-10, LARGE_AMOUNT};

enum { PASSES = 8 };

struct conditioner {
    struct conditioned *result;
    mpr_program *program;
    bool *is_held; /* by a constraint that is no linear row, so that it keeps its unit */
    struct interval *column_sizes;
    double *least_scales; /* of rows, below which the rounding in their bounds would show */
};

static struct interval with_size(struct interval sizes, double value) {
    return value == 0 ? sizes : mpri_hull(sizes, mpri_point(fabs(value)));
}

/* The power of two nearest to 1 that divides the sizes into the window, or else to its middle. */
static double divisor_into(struct interval sizes, struct interval window) {
    if (mpri_is_empty(sizes))
        return 1;
    struct interval divisors = {sizes.hi / window.hi, sizes.lo / window.lo};
    if (mpri_is_empty(divisors))
        return mpri_power_of_two(sqrt(divisors.lo) * sqrt(divisors.hi) * sqrt(2));
    return divisors.lo > 1 ? 2 * mpri_power_of_two(divisors.lo)
                           : mpri_power_of_two(mpri_min(divisors.hi, 1));
}

static void hold(void *is_held, int32_t *column) { ((bool *)is_held)[*column] = true; }

static void find_held_columns(struct conditioner *c) {
    mpr_program *program = c->program;
    const struct rows *others[] = {&program->indicators.rows, &program->quadratic_rows.rows};
    program->shortfall = (struct shortfall){0};
    mpri_visit_held_columns(program, hold, c->is_held);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        for (size_t k = 0; k < others[i]->columns.count; k++)
            c->is_held[others[i]->columns.items[k]] = true;
    for (int32_t j = 0; j < program->dag.vars.count; j++)
        c->is_held[j] |= mpri_is_semi_type(program->dag.vars.types[j]);
}

/* Origins ------------------------------------------------------------------------------------ */

static bool is_fixed(const mpr_program *program, int32_t column) {
    return !mpri_is_free_column(program, column) &&
           !mpri_is_semi_type(program->dag.vars.types[column]);
}

/* Rounding has left a column that should be fixed with this range, which says nothing of scales. */
static bool is_sliver(const struct conditioner *c, int32_t column) {
    struct interval bounds = mpri_column_bounds(c->program, column);
    return bounds.hi - bounds.lo <= SOLVER_TOLERANCE;
}

/* Moves the entries in [first, end) of free columns down to *kept, and returns what the origins and
 * the fixed columns add up to. */
static double take_out_constant(const struct conditioner *c, int32_t *columns, double *values,
                                size_t first, size_t end, size_t *kept) {
    double constant = 0;
    for (size_t k = first; k < end; k++) {
        int32_t j = columns[k];
        if (is_fixed(c->program, j)) {
            constant += values[k] * c->program->dag.vars.lower[j];
            continue;
        }
        constant += values[k] * c->result->columns[j].origin;
        columns[*kept] = j;
        values[(*kept)++] = values[k];
    }
    return constant;
}

/* A side that a big-M was added to, or taken from, has lost its last digits. Once the binary is
 * fixed the finest tolerance would see that as a miss, so an inequality gives way by this much. */
static double lost_digits(const mpr_program *program, int32_t row, size_t first) {
    const struct rows *rows = &program->rows;
    struct interval sides = {rows->lower.items[row], rows->upper.items[row]};
    double big_m = 0;
    for (size_t k = first; !mpri_is_bounded(sides) && k < (size_t)rows->starts.items[row + 1]; k++)
        if (is_fixed(program, rows->columns.items[k]))
            big_m = mpri_max(big_m, fabs(rows->values.items[k]));
    bool is_exact = mpri_is_whole(1024 * (isinf(sides.lo) ? sides.hi : sides.lo)) &&
                    mpri_is_whole(1024 * big_m);
    return big_m > FAR_FROM_ZERO && !is_exact ? DBL_EPSILON * big_m : 0;
}

static void shift(struct conditioner *c, const double *centre) {
    mpr_program *program = c->program;
    struct variables *columns = &program->dag.vars;
    for (int32_t j = 0; j < columns->count; j++) {
        double nearest = mpri_clamp(centre ? rint(centre[j]) : 0, mpri_column_bounds(program, j));
        bool moves = !c->is_held[j] && (is_sliver(c, j) || fabs(nearest) >= FAR_FROM_ZERO);
        c->result->columns[j] = (struct unit){moves ? nearest : 0, 1};
    }
    struct rows *rows = &program->rows;
    size_t kept = 0;
    size_t first = 0;
    for (int32_t i = 0; i < mpri_row_count(rows); i++) {
        size_t end = (size_t)rows->starts.items[i + 1];
        double slack = lost_digits(program, i, first);
        double constant =
            take_out_constant(c, rows->columns.items, rows->values.items, first, end, &kept);
        rows->lower.items[i] = rows->lower.items[i] - constant - slack;
        rows->upper.items[i] = rows->upper.items[i] - constant + slack;
        rows->starts.items[i + 1] = (int64_t)kept;
        c->result->row_scales[i] = 1;
        c->least_scales[i] =
            mpri_power_of_two(mpri_min(1, fabs(constant) * ROUNDING / SOLVER_ACCURACY));
        first = end;
    }
    rows->columns.count = rows->values.count = kept;
    struct program_objective *objective = &program->objective;
    kept = 0;
    objective->constant += take_out_constant(c, objective->columns.items, objective->values.items,
                                             0, objective->columns.count, &kept);
    objective->columns.count = objective->values.count = kept;
    for (int32_t j = 0; j < columns->count; j++) {
        columns->lower[j] -= c->result->columns[j].origin;
        columns->upper[j] -= c->result->columns[j].origin;
    }
}

/* Scales ------------------------------------------------------------------------------------- */

/* The scales that a column may have. Its range stays well above the solver's tolerance, and its
 * values do not all become large. */
static struct interval allowed_scales(const struct conditioner *c, int32_t column) {
    struct interval bounds = mpri_column_bounds(c->program, column);
    double reach = mpri_magnitude(bounds);
    if (c->is_held[column] || c->program->dag.vars.types[column] != MPR_CONTINUOUS ||
        is_sliver(c, column))
        return mpri_point(1);
    double most = reach < SMALL_AMOUNT ? reach : mpri_max(reach, 1);
    double least = fabs(mpri_clamp(0, bounds)) / LARGE_AMOUNT;
    return (struct interval){mpri_power_of_two(mpri_clamp(least, (struct interval){0x1p-60, 1})),
                             mpri_power_of_two(mpri_min(most, 0x1p60))};
}

static struct interval row_sizes(const struct conditioner *c, int32_t row) {
    const struct rows *rows = &c->program->rows;
    struct interval sizes = INTERVAL_EMPTY;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
        if (!is_sliver(c, rows->columns.items[k]))
            sizes = with_size(sizes, rows->values.items[k] *
                                         c->result->columns[rows->columns.items[k]].scale);
    return sizes;
}

static bool is_modest(struct interval sizes) {
    return mpri_is_empty(sizes) || (mpri_is_within(sizes, MODEST) &&
                                    sizes.hi / sizes.lo <= COEFFICIENTS.hi / COEFFICIENTS.lo);
}

static bool is_well_scaled(const struct conditioner *c) {
    for (int32_t i = 0; i < mpri_row_count(&c->program->rows); i++) {
        if (!is_modest(row_sizes(c, i)))
            return false;
    }
    return true;
}

static void scale_rows(struct conditioner *c) {
    for (int32_t i = 0; i < mpri_row_count(&c->program->rows); i++)
        c->result->row_scales[i] =
            mpri_max(c->least_scales[i], divisor_into(row_sizes(c, i), COEFFICIENTS));
}

/* A term that cannot move its row beyond rounding says nothing of its column's scale. */
static bool scale_columns(struct conditioner *c) {
    const struct rows *rows = &c->program->rows;
    for (int32_t j = 0; j < c->program->dag.vars.count; j++)
        c->column_sizes[j] = INTERVAL_EMPTY;
    for (int32_t i = 0; i < mpri_row_count(rows); i++)
        for (int64_t k = rows->starts.items[i]; k < rows->starts.items[i + 1]; k++) {
            int32_t j = rows->columns.items[k];
            double value = rows->values.items[k] / c->result->row_scales[i];
            if (fabs(value) * mpri_magnitude(mpri_column_bounds(c->program, j)) > SOLVER_NOISE)
                c->column_sizes[j] = with_size(c->column_sizes[j], value);
        }
    bool has_changed = false;
    for (int32_t j = 0; j < c->program->dag.vars.count; j++) {
        double scale =
            mpri_clamp(1 / divisor_into(c->column_sizes[j], COEFFICIENTS), allowed_scales(c, j));
        has_changed |= scale != c->result->columns[j].scale;
        c->result->columns[j].scale = scale;
    }
    return has_changed;
}

static void choose_scales(struct conditioner *c) {
    for (int32_t j = 0; j < c->program->dag.vars.count; j++)
        c->result->columns[j].scale = mpri_clamp(1, allowed_scales(c, j));
    if (is_well_scaled(c))
        return;
    scale_rows(c);
    for (int pass = 0; pass < PASSES && scale_columns(c); pass++)
        scale_rows(c);
}

/* Scales the row in place, and moves its entries down to *kept. */
static void finish_row(struct conditioner *c, int32_t row, int64_t first, double ratio,
                       int64_t *kept) {
    struct rows *rows = &c->program->rows;
    struct conditioned *result = c->result;
    int64_t end = rows->starts.items[row + 1];
    struct interval sizes = INTERVAL_EMPTY;
    for (int64_t k = first; k < end; k++)
        sizes = with_size(sizes,
                          rows->values.items[k] *= result->columns[rows->columns.items[k]].scale);
    if (sizes.hi / sizes.lo > result->widest_ratio) {
        result->widest_ratio = sizes.hi / sizes.lo;
        result->widest_row = row;
    }
    double least = ratio > 0 ? sizes.hi / ratio : 0;
    if (sizes.lo < least)
        result->row_scales[row] = divisor_into((struct interval){least, sizes.hi}, COEFFICIENTS);
    double scale = result->row_scales[row];
    struct interval bounds = {rows->lower.items[row] / scale, rows->upper.items[row] / scale};
    int64_t start = *kept;
    for (int64_t k = first; k < end; k++) {
        double value = rows->values.items[k] / scale;
        struct interval term =
            mpri_interval_scale(mpri_column_bounds(c->program, rows->columns.items[k]), value);
        bool is_noise = mpri_magnitude(term) <= SOLVER_NOISE;
        if (!is_noise && fabs(rows->values.items[k]) >= least) {
            rows->columns.items[*kept] = rows->columns.items[k];
            rows->values.items[(*kept)++] = value;
            continue;
        }
        result->relaxes_rows |= !is_noise;
        bounds = (struct interval){bounds.lo - term.hi, bounds.hi - term.lo};
    }
    if (bounds.lo == -HUGE_VAL && bounds.hi == HUGE_VAL) {
        *kept = start;
        bounds = mpri_point(0);
    }
    rows->lower.items[row] = bounds.lo;
    rows->upper.items[row] = bounds.hi;
    rows->starts.items[row + 1] = *kept;
}

static void apply_scales(struct conditioner *c, double ratio) {
    struct variables *columns = &c->program->dag.vars;
    for (int32_t j = 0; j < columns->count; j++) {
        columns->lower[j] /= c->result->columns[j].scale;
        columns->upper[j] /= c->result->columns[j].scale;
    }
    struct rows *rows = &c->program->rows;
    int64_t first = 0;
    int64_t kept = 0;
    for (int32_t i = 0; i < mpri_row_count(rows); i++) {
        int64_t end = rows->starts.items[i + 1];
        finish_row(c, i, first, ratio, &kept);
        first = end;
    }
    rows->columns.count = rows->values.count = (size_t)kept;
}

/* The objective ------------------------------------------------------------------------------ */

static void cut_down_costs(mpr_program *program, const struct conditioning_request *request) {
    struct program_objective *objective = &program->objective;
    double least = HUGE_VAL;
    for (size_t k = 0; k < objective->columns.count; k++) {
        struct interval bounds = mpri_column_bounds(program, objective->columns.items[k]);
        double size = fabs(objective->values.items[k]);
        if (size * (bounds.hi - bounds.lo) * (double)objective->columns.count > request->negligible)
            least = mpri_min(least, size);
    }
    for (size_t k = 0; k < objective->columns.count; k++) {
        double *value = &objective->values.items[k];
        double cheaper = mpri_cheaper_bound(program, objective->columns.items[k], *value);
        if (fabs(*value) > least * request->cost_ratio && isfinite(cheaper)) {
            double cut = copysign(least * request->cost_ratio, *value);
            objective->constant += (*value - cut) * cheaper;
            *value = cut;
        }
    }
}

static double objective_scale_for(const mpr_program *program) {
    const struct program_objective *objective = &program->objective;
    struct interval sizes = INTERVAL_EMPTY;
    for (size_t k = 0; k < objective->columns.count; k++)
        sizes = with_size(sizes, objective->values.items[k]);
    for (size_t k = 0; k < objective->products.count; k++)
        sizes = with_size(sizes, program->product_values.items[objective->products.first + k]);
    sizes.lo = mpri_max(sizes.lo, sizes.hi / COSTS.hi * COSTS.lo);
    return divisor_into(sizes, COSTS);
}

static void scale_objective(struct conditioner *c, const struct conditioning_request *request) {
    struct program_objective *objective = &c->program->objective;
    double *products = c->program->product_values.items + objective->products.first;
    for (size_t k = 0; k < objective->columns.count; k++)
        objective->values.items[k] *= c->result->columns[objective->columns.items[k]].scale;
    if (request->cost_ratio > 0)
        cut_down_costs(c->program, request);
    double scale = c->result->objective_scale = objective_scale_for(c->program);
    objective->constant /= scale;
    for (size_t k = 0; k < objective->columns.count; k++)
        objective->values.items[k] /= scale;
    for (size_t k = 0; k < objective->products.count; k++)
        products[k] /= scale;
}

/* Many programs need no origin and no scale, which one pass shows. Those are not even copied. */
static bool leave_as_it_is(const mpr_program *program, const struct conditioning_request *request,
                           struct conditioned *result) {
    const struct rows *rows = &program->rows;
    if (request->centre || request->cost_ratio > 0)
        return false;
    for (int32_t j = 0; j < program->dag.vars.count; j++) {
        struct interval bounds = mpri_column_bounds(program, j);
        if (bounds.hi - bounds.lo < 2 * SMALL_AMOUNT || fabs(mpri_clamp(0, bounds)) > LARGE_AMOUNT)
            return false;
        result->columns[j] = (struct unit){0, 1};
    }
    double widest_ratio = 0;
    int32_t widest_row = MPR_NONE;
    for (int32_t i = 0; i < mpri_row_count(rows); i++) {
        struct interval sizes = INTERVAL_EMPTY;
        for (int64_t k = rows->starts.items[i]; k < rows->starts.items[i + 1]; k++)
            sizes = mpri_hull(sizes, mpri_point(fabs(rows->values.items[k])));
        if (!is_modest(sizes) || (isinf(rows->lower.items[i]) && isinf(rows->upper.items[i])))
            return false;
        if (sizes.hi > widest_ratio * sizes.lo) {
            widest_ratio = sizes.hi / sizes.lo;
            widest_row = i;
        }
        result->row_scales[i] = 1;
    }
    if ((request->coefficient_ratio > 0 && widest_ratio > request->coefficient_ratio) ||
        objective_scale_for(program) != 1)
        return false;
    result->view = mpri_view_borrow(program);
    result->view.program.shortfall = (struct shortfall){0};
    result->objective_scale = 1;
    result->widest_ratio = widest_ratio;
    result->widest_row = widest_row;
    return true;
}

mpr_code mpri_condition(const mpr_program *program, const struct conditioning_request *request,
                        struct conditioned *conditioned) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    size_t count = (size_t)program->dag.vars.count;
    *conditioned = (struct conditioned){
        .columns = mpri_alloc(allocator, count, sizeof(struct unit)),
        .row_scales = mpri_alloc(allocator, program->rows.lower.count, sizeof(double)),
        .widest_row = MPR_NONE,
        .is_within_ratio = request->coefficient_ratio > 0};
    if (conditioned->columns && conditioned->row_scales &&
        leave_as_it_is(program, request, conditioned))
        return MPR_OK;
    struct conditioner c = {conditioned, &conditioned->view.program,
                            mpri_alloc_zeroed(allocator, count, sizeof(bool)),
                            mpri_alloc(allocator, count, sizeof(struct interval)),
                            mpri_alloc(allocator, program->rows.lower.count, sizeof(double))};
    mpr_code code = mpri_view_open(&conditioned->view, program);
    if (!conditioned->columns || !conditioned->row_scales || !c.is_held || !c.column_sizes ||
        !c.least_scales)
        code = mpri_out_of_memory(&program->model->context);
    if (code == MPR_OK) {
        find_held_columns(&c);
        shift(&c, request->centre);
        choose_scales(&c);
        apply_scales(&c, request->coefficient_ratio);
        scale_objective(&c, request);
    }
    mpri_free(allocator, c.is_held);
    mpri_free(allocator, c.column_sizes);
    mpri_free(allocator, c.least_scales);
    return code;
}

void mpri_conditioned_free(struct conditioned *conditioned) {
    if (!conditioned->view.program.model)
        return;
    const mpr_allocator *allocator = mpri_program_allocator(&conditioned->view.program);
    mpri_free(allocator, conditioned->columns);
    mpri_free(allocator, conditioned->row_scales);
    mpri_view_close(&conditioned->view);
}

mpr_code mpri_condition_in_place(mpr_program *program) {
    struct conditioned conditioned;
    mpr_code code = mpri_condition(program, &(struct conditioning_request){0}, &conditioned);
    if (code == MPR_OK) {
        mpr_program *made = &conditioned.view.program;
        SWAP(program->dag.vars, made->dag.vars);
        SWAP(program->rows, made->rows);
        SWAP(program->objective, made->objective);
        SWAP(program->product_values, made->product_values);
        SWAP(program->column_units, conditioned.columns);
        SWAP(program->row_scales, conditioned.row_scales);
        program->objective_scale = conditioned.objective_scale;
        program->size.nonzeros = (int64_t)program->rows.columns.count;
    }
    mpri_conditioned_free(&conditioned);
    return code;
}
