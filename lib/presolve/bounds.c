/* Bounds of columns from linear rows. */
#include "presolve/presolve.h"

#include <float.h>
#include <stdio.h>

/* A derived bound beyond this would do more harm in the solver than good. */
static const double LARGEST_DERIVED = 1e15;

enum presolve_result mpri_contradiction(mpr_program *program, struct origin origin,
                                        int32_t column) {
    char *text = program->contradiction;
    struct label label = mpri_label(program->model, mpri_source(origin));
    if (origin.kind == MPR_ITEM_VARIABLE)
        (void)snprintf(text, sizeof program->contradiction,
                       "%s has no value within its bounds and domain", label.text);
    else if (origin.kind == MPR_ITEM_OBJECTIVE)
        (void)snprintf(text, sizeof program->contradiction,
                       "%s is undefined at every point that the bounds and constraints allow",
                       label.text);
    else if (column >= 0 && column < program->variable_count)
        (void)snprintf(text, sizeof program->contradiction,
                       "%s leaves no value for %s within the bounds that it has or that other "
                       "constraints imply",
                       label.text,
                       mpri_label(program->model, (struct source){MPR_ITEM_VARIABLE, column}).text);
    else
        (void)snprintf(text, sizeof program->contradiction,
                       "%s cannot hold within the bounds that its variables have or that other "
                       "constraints imply",
                       label.text);
    return CONTRADICTED;
}

/* Bounds that cross by less meet, since a solver would accept that point. */
static bool crosses(double lower, double upper, double size) {
    return lower > upper + SOLVER_TOLERANCE + DUAL_ROUNDING * size;
}

/* The upper bound to use in place of `old` when `new` is implied: one that gains enough to be worth
 * it, and leaves the solver no sliver above the lower bound. */
static double worthwhile(double old, double new, double lower, bool integer) {
    if (new >= old || fabs(new) > LARGEST_DERIVED)
        return old;
    if (new <= lower)
        return new;
    double sliver = 1e-5 * mpri_max(1, fabs(lower));
    if (!integer && isfinite(lower) && new - lower <= sliver)
        new = lower + 100 * sliver;
    double least_gain = integer ? 1e-3 * mpri_min(old - lower, fabs(old))
                                : 0.01 * mpri_min(old - lower, mpri_max(1, fabs(old)));
    return old == HUGE_VAL || old - new > least_gain ? new : old;
}

/* Rounding has spread one value into this sliver, and it was most likely a short decimal. */
static double simplest_in(struct interval sliver) {
    double rounded = rint((sliver.lo + sliver.hi) / 2 * 1e9) / 1e9;
    return mpri_max(sliver.lo, mpri_min(sliver.hi, rounded));
}

enum presolve_result mpri_tighten_column(mpr_program *program, int32_t column,
                                         struct interval implied, bool exactly,
                                         struct origin origin) {
    struct variables *columns = &program->dag.vars;
    struct interval old = mpri_column_bounds(program, column);
    if (implied.lo <= old.lo && implied.hi >= old.hi)
        return UNCHANGED;
    bool integer = columns->types[column] != MPR_CONTINUOUS;
    if (integer)
        implied = mpri_integers_in(
            (struct interval){implied.lo - SOLVER_TOLERANCE, implied.hi + SOLVER_TOLERANCE});
    struct interval new = mpri_intersect(old, implied);
    if (mpri_is_empty(new)) {
        if (integer || isinf(new.lo) || isinf(new.hi) || crosses(new.lo, new.hi, fabs(new.hi)))
            return mpri_contradiction(program, origin, column);
        new.lo = new.hi = new.lo == old.lo ? old.lo : new.hi;
    } else if (!integer && mpri_is_bounded(new) && mpri_nearly_equal(new.lo, new.hi)) {
        new.lo = new.hi = simplest_in(new);
    } else if (!exactly) {
        new = (struct interval){-worthwhile(-old.lo, -new.lo, -new.hi, integer),
                                worthwhile(old.hi, new.hi, new.lo, integer)};
    }
    columns->lower[column] = new.lo;
    columns->upper[column] = new.hi;
    return new.lo == old.lo &&new.hi == old.hi ? UNCHANGED : TIGHTENED;
}

/* The least and the greatest value of a row's terms, with the infinite ones counted apart. */
struct activity {
    double least, most;
    double least_size, most_size; /* sums of magnitudes, which bound the rounding error */
    int64_t least_infinite, most_infinite;
    double widest; /* the largest spread of one term */
    int64_t free_count, free_entry;
    double fixed_part, fixed_size;
};

static struct activity activity_of(const mpr_program *program, int32_t row) {
    const struct rows *rows = &program->rows;
    const struct variables *columns = &program->dag.vars;
    struct activity sum = {0};
    for (int64_t k = rows->starts.items[row], end = rows->starts.items[row + 1]; k < end; k++) {
        double value = rows->values.items[k];
        double at_lower = value * columns->lower[rows->columns.items[k]];
        double at_upper = value * columns->upper[rows->columns.items[k]];
        double least = mpri_min(at_lower, at_upper);
        double most = mpri_max(at_lower, at_upper);
        if (least == -HUGE_VAL) {
            sum.least_infinite++;
        } else {
            sum.least += least;
            sum.least_size += fabs(least);
        }
        if (most == HUGE_VAL) {
            sum.most_infinite++;
        } else {
            sum.most += most;
            sum.most_size += fabs(most);
        }
        sum.widest = mpri_max(sum.widest, most - least);
        if (least == most) {
            sum.fixed_part += least;
            sum.fixed_size += fabs(least);
        } else {
            sum.free_count++;
            sum.free_entry = k;
        }
    }
    return sum;
}

static bool is_impossible(const struct activity *sum, struct interval bounds) {
    return crosses(bounds.lo, bounds.hi, fabs(bounds.hi)) ||
           (sum->least_infinite == 0 && crosses(sum->least, bounds.hi, sum->least_size)) ||
           (sum->most_infinite == 0 && crosses(bounds.lo, sum->most, sum->most_size));
}

/* Whether the bounds of its columns let a row be missed by more than rounding. */
static bool can_be_missed(const struct activity *sum, struct interval bounds) {
    return (sum->most_infinite == 0 && sum->most - bounds.hi > SUM_ROUNDING * sum->most_size) ||
           (sum->least_infinite == 0 && bounds.lo - sum->least > SUM_ROUNDING * sum->least_size);
}

static struct interval row_bounds(const struct rows *rows, int32_t row) {
    return (struct interval){rows->lower.items[row], rows->upper.items[row]};
}

static struct interval divided(struct interval range, double value) {
    return value > 0 ? (struct interval){range.lo / value, range.hi / value}
                     : (struct interval){range.hi / value, range.lo / value};
}

/* The integers k for which k * value is in the range. The tolerance is the row's, not the column's:
 * 1e8 k >= 3 must not pass for k >= 0. A small value gets as small a share of it. */
static struct interval multiples_in(struct interval range, double value, double size) {
    double tolerance = SOLVER_TOLERANCE * mpri_min(1, fabs(value));
    range.lo -= tolerance + SUM_ROUNDING * (size + fabs(range.lo));
    range.hi += tolerance + SUM_ROUNDING * (size + fabs(range.hi));
    range = divided(range, value);
    return (struct interval){ceil(range.lo), floor(range.hi)};
}

/* Most rows hold at some points of the box and not at others, and imply no bound. A glance shows
 * that at a third of the cost of their activity. */
struct glance {
    bool is_binding; /* it has two free columns, and is neither redundant nor impossible */
    bool
        is_quiet; /* and no column, or with `integers_only` no integer, spans more than its slack */
};

static MPRI_SPECIALISED struct glance glance_at(const mpr_program *program, int32_t row,
                                                bool integers_only) {
    const struct rows *rows = &program->rows;
    const struct variables *columns = &program->dag.vars;
    double least = 0;
    double most = 0;
    double widest = 0;
    int64_t free_count = 0;
    for (int64_t k = rows->starts.items[row], end = rows->starts.items[row + 1]; k < end; k++) {
        int32_t column = rows->columns.items[k];
        double at_lower = rows->values.items[k] * columns->lower[column];
        double at_upper = rows->values.items[k] * columns->upper[column];
        double width = fabs(at_upper - at_lower);
        least += mpri_min(at_lower, at_upper);
        most += mpri_max(at_lower, at_upper);
        free_count += width > 0;
        if (!integers_only || columns->types[column] != MPR_CONTINUOUS)
            widest = mpri_max(widest, width);
    }
    struct interval bounds = row_bounds(rows, row);
    bool is_binding = free_count > 1 && bounds.lo <= bounds.hi && least <= bounds.hi &&
                      most >= bounds.lo && (least < bounds.lo || most > bounds.hi);
    /* An infinite slack may be due to one column alone, whose width is then infinite too. */
    double slack = mpri_min(bounds.hi - least, most - bounds.lo);
    return (struct glance){is_binding, is_binding && widest < HUGE_VAL && slack >= widest};
}

static enum presolve_result reduce_row(mpr_program *program, int32_t row, bool *is_spent) {
    const struct rows *rows = &program->rows;
    struct interval bounds = row_bounds(rows, row);
    struct activity sum = activity_of(program, row);
    if (is_impossible(&sum, bounds))
        return mpri_contradiction(program, rows->origins.items[row],
                                  sum.free_count == 1 ? rows->columns.items[sum.free_entry]
                                                      : MPR_NONE);
    *is_spent =
        sum.free_count <= 1 ||
        ((sum.least_infinite
              ? -HUGE_VAL
              : sum.least - DBL_EPSILON * (sum.least_size - fabs(sum.least))) >= bounds.lo &&
         (sum.most_infinite
              ? HUGE_VAL
              : sum.most + DBL_EPSILON * (sum.most_size - fabs(sum.most))) <= bounds.hi);
    if (sum.free_count != 1) {
        *is_spent &= !(program->is_for_solve && can_be_missed(&sum, bounds));
        return UNCHANGED;
    }
    int32_t column = rows->columns.items[sum.free_entry];
    double value = rows->values.items[sum.free_entry];
    struct interval rest = {bounds.lo - sum.fixed_part, bounds.hi - sum.fixed_part};
    bool rounds = program->dag.vars.types[column] != MPR_CONTINUOUS;
    struct interval implied =
        rounds ? multiples_in(rest, value, sum.fixed_size) : divided(rest, value);
    /* A small coefficient magnifies the row's rounding, which must not contradict a bound. */
    double rounding =
        rounds ? 0 : ROUNDING * (sum.fixed_size + fabs(mpri_clamp(0, bounds))) / fabs(value);
    struct interval own = mpri_column_bounds(program, column);
    implied.lo = implied.lo - own.hi <= rounding ? mpri_min(implied.lo, own.hi) : implied.lo;
    implied.hi = own.lo - implied.hi <= rounding ? mpri_max(implied.hi, own.lo) : implied.hi;
    enum presolve_result result =
        mpri_tighten_column(program, column, implied, true, rows->origins.items[row]);
    if (program->is_for_solve) {
        sum = activity_of(program, row);
        *is_spent = !can_be_missed(&sum, bounds);
    }
    return result;
}

enum presolve_result mpri_reduce_row(mpr_program *program, int32_t row, bool *is_spent) {
    *is_spent = false;
    return glance_at(program, row, false).is_binding ? UNCHANGED
                                                     : reduce_row(program, row, is_spent);
}

/* An upper bound that was computed with this much error: the integer that it stands for, or else
 * a number that is surely no lower. */
static double outward(double bound, double error) {
    double nearest = rint(bound);
    return fabs(bound - nearest) <= error && error < SOLVER_TOLERANCE ? nearest : bound + error;
}

/* The most that a term can be, in a row with that upper bound whose least activity is given. */
static double room(double bound, double least, int64_t infinite, double own_least) {
    if (bound == HUGE_VAL || infinite > (own_least == -HUGE_VAL))
        return HUGE_VAL;
    return infinite ? bound - least : bound - (least - own_least);
}

enum presolve_result mpri_propagate_row(mpr_program *program, int32_t row, bool integers_only) {
    const struct rows *rows = &program->rows;
    struct interval bounds = row_bounds(rows, row);
    struct activity sum = activity_of(program, row);
    if (sum.free_count <= 1 || is_impossible(&sum, bounds)) {
        bool is_spent;
        return reduce_row(program, row, &is_spent);
    }
    bool upper_bites = bounds.hi < HUGE_VAL && sum.least_infinite <= 1 &&
                       (sum.least_infinite || bounds.hi - sum.least < sum.widest);
    bool lower_bites = bounds.lo > -HUGE_VAL && sum.most_infinite <= 1 &&
                       (sum.most_infinite || sum.most - bounds.lo < sum.widest);
    if (!upper_bites && !lower_bites)
        return UNCHANGED;

    double unit = DBL_EPSILON * (double)(rows->starts.items[row + 1] - rows->starts.items[row] + 2);
    enum presolve_result result = UNCHANGED;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        double value = rows->values.items[k];
        double size = fabs(value);
        struct interval column = mpri_column_bounds(program, rows->columns.items[k]);
        /* With the sign of `value` taken into the column: */
        struct interval own = value > 0 ? column : (struct interval){-column.hi, -column.lo};
        struct interval implied = INTERVAL_ALL;
        double most =
            upper_bites ? room(bounds.hi, sum.least, sum.least_infinite, size * own.lo) : HUGE_VAL;
        double least = lower_bites ? -room(-bounds.lo, -sum.most, sum.most_infinite, -size * own.hi)
                                   : -HUGE_VAL;
        if ((most >= size * own.hi && least <= size * own.lo) ||
            (integers_only && program->dag.vars.types[rows->columns.items[k]] == MPR_CONTINUOUS))
            continue;
        if (most < HUGE_VAL)
            implied.hi = outward(most / size, unit * (sum.least_size + fabs(bounds.hi)) / size);
        if (least > -HUGE_VAL)
            implied.lo = -outward(-least / size, unit * (sum.most_size + fabs(bounds.lo)) / size);
        /* The row was found possible within tolerance, so it may at most fix the column. */
        implied = (struct interval){mpri_min(implied.lo, own.hi), mpri_max(implied.hi, own.lo)};
        enum presolve_result step = mpri_tighten_column(program, rows->columns.items[k],
                                                        divided(implied, value > 0 ? 1 : -1), false,
                                                        rows->origins.items[row]);
        if (step == CONTRADICTED)
            return step;
        if (step == TIGHTENED)
            result = step;
    }
    return result;
}

/* The rows that are to be visited are those with a column that has moved since their last visit.
 * Finding them through the rows costs less than building the columns' lists would. */
struct worklist {
    uint8_t
        *moved_in; /* for each column, 1 + the sweep that last may have moved it; NULL for none */
    bool *is_binding; /* for each row, as of its last visit; or NULL */
    bool has_moved;   /* some column, in this sweep */
};

static bool is_due(const struct rows *rows, const struct worklist *list, int32_t row,
                   size_t sweep) {
    for (int64_t k = rows->starts.items[row], end = rows->starts.items[row + 1]; k < end; k++)
        if (list->moved_in[rows->columns.items[k]] >= sweep)
            return true;
    return false;
}

static enum presolve_result visit(mpr_program *program, struct worklist *list, int32_t row,
                                  size_t sweep, bool integers_only) {
    const struct rows *rows = &program->rows;
    enum presolve_result step = mpri_propagate_row(program, row, integers_only);
    if (step != TIGHTENED)
        return step;
    if (!list->moved_in &&
        !(list->moved_in = mpri_alloc_zeroed(mpri_program_allocator(program),
                                             (size_t)program->dag.vars.count, 1)))
        return OUT_OF_MEMORY;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
        list->moved_in[rows->columns.items[k]] = (uint8_t)(sweep + 1);
    list->has_moved = true;
    return step;
}

/* Sweeps alternate in direction, so a chain of rows settles in two whichever way it runs. */
static MPRI_SPECIALISED enum presolve_result run_sweep(mpr_program *program, struct worklist *list,
                                                       size_t sweep, bool integers_only) {
    int32_t count = mpri_row_count(&program->rows);
    list->has_moved = false;
    for (int32_t i = 0; i < count; i++) {
        int32_t row = sweep % 2 ? count - 1 - i : i;
        if (sweep > 0 && !is_due(&program->rows, list, row, sweep))
            continue;
        struct glance glance = glance_at(program, row, integers_only);
        if (list->is_binding)
            list->is_binding[row] = glance.is_binding;
        enum presolve_result step =
            glance.is_quiet ? UNCHANGED : visit(program, list, row, sweep, integers_only);
        if (mpri_has_stopped(step))
            return step;
    }
    return list->has_moved ? TIGHTENED : UNCHANGED;
}

enum presolve_result mpri_propagate_rows(mpr_program *program, bool integers_only,
                                         bool *is_binding) {
    size_t sweeps = 8 + 2000000 / (program->rows.columns.count + 20000);
    struct worklist list = {.is_binding = is_binding};
    enum presolve_result step = TIGHTENED;
    for (size_t sweep = 0; sweep < sweeps && step == TIGHTENED; sweep++)
        step = integers_only ? run_sweep(program, &list, sweep, true)
                             : run_sweep(program, &list, sweep, false);
    if (step == TIGHTENED && is_binding)
        memset(is_binding, false, program->rows.lower.count);
    step = step == UNCHANGED && list.moved_in ? TIGHTENED : step;
    mpri_free(mpri_program_allocator(program), list.moved_in);
    return step;
}
