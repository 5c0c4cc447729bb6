/* A branch and bound around the solver. Mostly its root is all there is. It splits on a binary
 * whose indicator row was left out for want of a big-M, or whose big-M row the solver satisfied
 * only by leaving the binary a little off its integer: a fixed binary can do neither. */
#include "solve/solving.h"

#include <stdio.h>

/* The most runs of one search, which may otherwise be exponential in the rows left out. */
enum { RUN_LIMIT = 20000 };
/* The most splits that no violated row asks for. */
enum { GUESS_LIMIT = 16 };
/* The most splits on leaks that an impatient search makes. */
enum { FEW_LEAKS = 12 };

/* The part of the program in which one more column has narrower bounds than in its parent. */
struct part {
    int32_t parent;
    int32_t column; /* MPR_NONE at the root */
    struct interval bounds;
    double bound;
    bool is_open, is_strict;
};

struct search {
    struct solving *s;
    mpr_program *program;
    struct run_request request;
    VEC(struct part) parts;
    struct saved_bounds own; /* of the whole program */
    double *columns, *polished;
    int32_t guesses, leaks;
    bool has_no_ray;        /* in the whole program, and so in no part */
    struct verdict verdict; /* over the parts that are closed */
};

static void restore_program(struct search *search) {
    mpri_restore_bounds(search->program, &search->own);
    mpri_rows_truncate(&search->program->rows, search->program->size.rows);
}

static bool is_free(const mpr_program *program, int32_t column) {
    return program->dag.vars.lower[column] < program->dag.vars.upper[column];
}

static mpr_code enter_part(struct search *search, int32_t index) {
    struct variables *columns = &search->program->dag.vars;
    restore_program(search);
    for (const struct part *part = &search->parts.items[index]; part->column != MPR_NONE;
         part = &search->parts.items[part->parent]) {
        columns->lower[part->column] = mpri_max(columns->lower[part->column], part->bounds.lo);
        columns->upper[part->column] = mpri_min(columns->upper[part->column], part->bounds.hi);
    }
    return mpri_add_switched_rows(search->program);
}

/* Fixes the integers where the point has them and solves again. That takes little time, and is
 * worth a moment past the deadline. */
static mpr_code polish(struct search *search, int32_t index) {
    mpri_fix_integer_columns(search->program, search->columns);
    struct run_request request = {.gap = search->request.gap,
                                  .deadline = mpri_max(search->request.deadline, mpri_now() + 1)};
    struct run_outcome outcome = {.columns = search->polished};
    double cost;
    mpr_code code = mpri_add_switched_rows(search->program);
    if (code == MPR_OK)
        code = mpri_run_solver(search->s, &request, &outcome);
    if (code == MPR_OK && outcome.has_point)
        code = mpri_offer_columns(search->s, search->polished, &cost);
    return code == MPR_OK ? enter_part(search, index) : code;
}

/* The free guard of the row left out that the point violates most. Without a point, the first. */
static int32_t guard_to_split(const struct search *search, const double *columns) {
    const struct guarded_rows *deferred = &search->program->shortfall.deferred;
    int32_t chosen = MPR_NONE;
    double worst = 1e-9;
    for (size_t i = 0; i < deferred->guards.count; i++) {
        struct literal guard = deferred->guards.items[i];
        if (!is_free(search->program, guard.column) ||
            (columns && (columns[guard.column] == 0) != guard.negated))
            continue;
        double violation = columns ? mpri_row_violation(&deferred->rows, (int32_t)i, columns) : 1;
        chosen = violation > worst ? guard.column : chosen;
        worst = mpri_max(worst, violation);
    }
    return chosen;
}

static int32_t heaviest_free_integer(const mpr_program *program, const struct rows *rows,
                                     int32_t row) {
    int32_t chosen = MPR_NONE;
    double heaviest = 0;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        int32_t column = rows->columns.items[k];
        if (program->dag.vars.types[column] == MPR_INTEGER && is_free(program, column) &&
            fabs(rows->values.items[k]) > heaviest) {
            heaviest = fabs(rows->values.items[k]);
            chosen = column;
        }
    }
    return chosen;
}

/* The integer most likely to have leaked: the heaviest in the row that rounding violates most. */
static int32_t leak_to_split(const struct search *search) {
    const struct rows *rows = &search->program->rows;
    int32_t chosen = MPR_NONE;
    double worst = 1e-9;
    for (int32_t row = 0; row < mpri_row_count(rows); row++) {
        double violation = mpri_row_violation(rows, row, search->columns);
        int32_t column =
            violation > worst ? heaviest_free_integer(search->program, rows, row) : MPR_NONE;
        if (column != MPR_NONE) {
            worst = violation;
            chosen = column;
        }
    }
    return chosen;
}

/* A big-M row can hide a whole margin within the solver's tolerance, and so seem to hold. Then the
 * integer with the largest coefficient anywhere is the best guess. */
static int32_t guess_to_split(struct search *search) {
    const mpr_program *program = search->program;
    const struct rows *rows = &program->rows;
    int32_t chosen = MPR_NONE;
    double heaviest = 100; /* a smaller coefficient hides nothing */
    if (program->shortfall.relaxed || search->guesses++ >= GUESS_LIMIT)
        return MPR_NONE;
    for (size_t k = 0; k < rows->columns.count; k++) {
        int32_t column = rows->columns.items[k];
        if (program->dag.vars.types[column] == MPR_INTEGER && is_free(program, column) &&
            fabs(rows->values.items[k]) > heaviest) {
            heaviest = fabs(rows->values.items[k]);
            chosen = column;
        }
    }
    return chosen;
}

/* Below the value, above it and, to be tried first, at it. */
static mpr_code split(struct search *search, int32_t parent, int32_t column, double value) {
    struct interval bounds = mpri_column_bounds(search->program, column);
    value = mpri_max(bounds.lo, mpri_min(bounds.hi, value));
    const struct interval pieces[] = {
        {bounds.lo, value - 1}, {value + 1, bounds.hi}, {value, value}};
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        struct part part = {parent,    column,
                            pieces[i], search->parts.items[parent].bound,
                            true,      search->parts.items[parent].is_strict};
        if (!mpri_is_empty(pieces[i]) &&
            !VEC_PUSH(&search->s->context->allocator, search->parts, part))
            return mpri_out_of_memory(search->s->context);
    }
    return MPR_OK;
}

static void close_part(struct search *search, int32_t index) {
    search->verdict.bound = mpri_min(search->verdict.bound, search->parts.items[index].bound);
}

static mpr_code choose_columns(struct search *search, int32_t index) {
    int32_t column = guard_to_split(search, search->columns);
    if (column != MPR_NONE)
        return split(search, index, column, search->columns[column]);
    memcpy(search->s->chosen_columns, search->columns,
           (size_t)search->program->size.columns * sizeof(double));
    search->s->has_chosen_columns = true;
    return MPR_OK;
}

static mpr_code examine_point(struct search *search, int32_t index,
                              const struct run_outcome *outcome) {
    struct solving *s = search->s;
    for (int32_t i = 0; i < search->program->size.columns; i++)
        if (search->program->dag.vars.types[i] == MPR_INTEGER)
            search->columns[i] = rint(search->columns[i]);
    if (s->chosen_columns)
        return choose_columns(search, index);
    double bound = search->parts.items[index].bound;
    bool is_curved = search->program->is_curved;
    /* A leak within the check's tolerance can grow, through a large factor, into a whole margin. */
    bool is_doubtful = search->program->uses_margin && !is_curved &&
                       outcome->outcome == MPR_OUTCOME_OPTIMAL && leak_to_split(search) != MPR_NONE;
    double cost = (double)NAN;
    mpr_code code = is_doubtful ? MPR_OK : mpri_offer_columns(search->s, search->columns, &cost);
    bool is_as_promised = cost <= outcome->cost + 1e-7 * mpri_max(1, fabs(cost));
    if (code == MPR_OK && is_curved)
        code = mpri_learn_from(s, search->columns, outcome->cost);
    else if (code == MPR_OK && !is_as_promised && search->program->size.integers > 0)
        code = polish(search, index);
    int32_t column = MPR_NONE;
    if (!is_as_promised && outcome->outcome == MPR_OUTCOME_OPTIMAL &&
        !mpri_closes_gap(s, bound, search->request.gap)) {
        column = guard_to_split(search, search->columns);
        search->leaks += column == MPR_NONE;
        search->verdict.gave_up = search->request.is_impatient && search->leaks > FEW_LEAKS;
        column = column == MPR_NONE && !is_curved ? leak_to_split(search) : column;
        column = column == MPR_NONE && !is_curved ? guess_to_split(search) : column;
        struct part *part = &search->parts.items[index];
        if (column == MPR_NONE && !is_curved && !part->is_strict &&
            !search->program->shortfall.relaxed) {
            part->is_strict = part->is_open = true;
            return code;
        }
    }
    if (code != MPR_OK || column == MPR_NONE) {
        close_part(search, index);
        return code;
    }
    return split(search, index, column, search->columns[column]);
}

/* With rational data, a part is unbounded if it has a point and its relaxation has a ray. */
static mpr_code examine_without_optimum(struct search *search, int32_t index) {
    struct program_objective *objective = &search->program->objective;
    if (search->program->is_curved && guard_to_split(search, NULL) == MPR_NONE) {
        close_part(search, index);
        search->verdict.needs_plain_rows = search->s->request.target != &search->s->plain_target &&
                                           search->program->shortfall.envelopes.count == 0;
        return MPR_OK;
    }
    struct program_objective whole = *objective;
    struct run_request request = {.gap = search->request.gap, .deadline = search->request.deadline};
    struct run_outcome outcome = {.columns = search->columns};
    objective->columns.count = objective->products.count = 0;
    mpr_code code = mpri_run_solver(search->s, &request, &outcome);
    *objective = whole;
    if (code != MPR_OK || outcome.outcome == MPR_OUTCOME_INFEASIBLE)
        return code;
    double cost = (double)NAN;
    if (outcome.has_point)
        code = mpri_offer_columns(search->s, search->columns, &cost);
    int32_t column = guard_to_split(search, NULL);
    if (column == MPR_NONE && outcome.has_point && isnan(cost))
        column = leak_to_split(search);
    if (code == MPR_OK && column != MPR_NONE && outcome.has_point)
        return split(search, index, column, rint(search->columns[column]));
    close_part(search, index);
    search->verdict.needs_plain_rows =
        search->program->size.natives > 0 && search->s->request.target != &search->s->plain_target;
    if (code == MPR_OK && !isnan(cost) && !search->program->shortfall.relaxed &&
        !search->program->is_curved && !search->verdict.needs_plain_rows)
        code = mpri_find_ray(search->s, search->request.deadline, &search->verdict.is_unbounded);
    return code;
}

/* Where the relaxation is unbounded, solvers take a branch for empty, or the whole, and call what
 * is left optimal. Only the optimum of an LP comes with its proof. */
static mpr_code doubt_outcome(struct search *search, int32_t index, struct run_outcome *outcome) {
    struct solving *s = search->s;
    const mpr_program *program = search->program;
    bool is_lp = program->size.integers == 0 && program->size.natives == 0;
    bool has_claim =
        outcome->outcome == MPR_OUTCOME_INFEASIBLE || (!is_lp && outcome->bound > -HUGE_VAL);
    if (!has_claim || search->has_no_ray || s->chosen_columns ||
        s->solution->stop == MPR_STOP_CANCELLED || program->shortfall.envelopes.count > 0)
        return MPR_OK;
    bool has_ray;
    mpr_code code =
        mpri_relaxation_has_ray(s, mpri_max(search->request.deadline, mpri_now() + 0.2), &has_ray);
    search->has_no_ray = index == 0 && !has_ray;
    if (code != MPR_OK || !has_ray)
        return code;
    outcome->bound = -HUGE_VAL;
    if (outcome->outcome == MPR_OUTCOME_STOPPED)
        return MPR_OK;
    outcome->outcome = MPR_OUTCOME_NO_OPTIMUM;
    double cost;
    return outcome->has_point ? mpri_offer_columns(s, search->columns, &cost) : MPR_OK;
}

/* A solver that takes nonlinear terms stops where one of them reaches its infinity, 1e20, which
 * the square of this nearly does. */
static bool is_near_infinity(const struct search *search, const struct run_outcome *outcome) {
    const mpr_program *program = search->program;
    if (!outcome->has_point || !program->is_curved || program->shortfall.envelopes.count > 0)
        return false;
    for (int32_t i = 0; i < program->size.columns; i++)
        if (fabs(outcome->columns[i]) > 3e9)
            return true;
    return fabs(outcome->cost) > 1e18;
}

static mpr_code examine(struct search *search, int32_t index) {
    struct run_request request = search->request;
    struct run_outcome outcome = {.columns = search->columns};
    request.start = index == 0 ? request.start : NULL;
    request.is_strict = search->parts.items[index].is_strict;
    request.gap /= 2; /* so that rounding in the check cannot take the answer beyond it */
    request.bound_is_valid &= index == 0 && search->program->shortfall.deferred.guards.count == 0;
    mpr_code code = enter_part(search, index);
    if (code == MPR_OK)
        code = mpri_run_solver(search->s, &request, &outcome);
    if (code == MPR_OK && is_near_infinity(search, &outcome))
        outcome.bound = -HUGE_VAL;
    if (code == MPR_OK)
        code = doubt_outcome(search, index, &outcome);
    if (code != MPR_OK || outcome.outcome == MPR_OUTCOME_INFEASIBLE)
        return code;
    if (outcome.outcome == MPR_OUTCOME_NO_OPTIMUM)
        return examine_without_optimum(search, index);
    if (outcome.outcome == MPR_OUTCOME_STOPPED && !mpri_must_stop(search->s) &&
        mpri_now() < request.deadline - 0.05)
        search->s->solution->stop = MPR_STOP_LIMIT;
    search->parts.items[index].bound = mpri_max(search->parts.items[index].bound, outcome.bound);
    if (outcome.has_point)
        return examine_point(search, index, &outcome);
    close_part(search, index);
    return MPR_OK;
}

/* The latest until there is a point, and then the one with the lowest bound. */
static int32_t next_part(const struct search *search) {
    int32_t chosen = MPR_NONE;
    for (int32_t i = (int32_t)search->parts.count - 1; i >= 0; i--) {
        const struct part *part = &search->parts.items[i];
        if (part->is_open &&
            (chosen == MPR_NONE ||
             (mpri_has_point(search->s) && part->bound < search->parts.items[chosen].bound)))
            chosen = i;
    }
    return chosen;
}

static mpr_code explore(struct search *search) {
    struct solving *s = search->s;
    mpr_code code = MPR_OK;
    for (int32_t runs = 0, index;
         code == MPR_OK && !s->has_chosen_columns && !search->verdict.is_unbounded &&
         !search->verdict.needs_plain_rows && !search->verdict.gave_up &&
         (index = next_part(search)) != MPR_NONE;
         runs++) {
        if (runs == RUN_LIMIT) {
            s->solution->stop = MPR_STOP_LIMIT;
            (void)snprintf(s->trouble, sizeof s->trouble,
                           "the limit of %d runs of the solver is reached", RUN_LIMIT);
        }
        if (runs == RUN_LIMIT ||
            (runs > 0 && (mpri_must_stop(s) || mpri_now() > search->request.deadline)))
            break;
        search->parts.items[index].is_open = false;
        if (mpri_closes_gap(s, search->parts.items[index].bound, search->request.gap))
            close_part(search, index);
        else
            code = examine(search, index);
    }
    for (size_t i = 0; i < search->parts.count; i++)
        if (search->parts.items[i].is_open)
            close_part(search, (int32_t)i);
    return code;
}

mpr_code mpri_search(struct solving *s, const struct run_request *request,
                     struct verdict *verdict) {
    const mpr_allocator *allocator = &s->context->allocator;
    size_t count = (size_t)s->program->size.columns;
    struct search search = {
        .s = s, .program = s->program, .request = *request, .verdict = {.bound = HUGE_VAL}};
    search.columns = mpri_alloc(allocator, 2 * count, sizeof(double));
    mpr_code code;
    if (search.columns && mpri_save_bounds(s->program, &search.own) &&
        VEC_PUSH(allocator, search.parts,
                 (struct part){MPR_NONE, MPR_NONE, INTERVAL_ALL, -HUGE_VAL, true, false})) {
        bool has_start = false;
        search.polished = search.columns + count;
        code = mpri_complete_start(s, search.polished, &has_start);
        search.request.start = has_start ? search.polished : NULL;
        if (code == MPR_OK)
            code = explore(&search);
        restore_program(&search);
    } else {
        code = mpri_out_of_memory(s->context);
    }
    *verdict = search.verdict;
    mpri_free(allocator, search.columns);
    mpri_free(allocator, search.own.lower);
    VEC_FREE(allocator, search.parts);
    return code;
}
