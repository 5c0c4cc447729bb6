/* Left-looking Gaussian elimination. A solve visits only the steps that its vector reaches, so it
 * costs in proportion to its result. An entry counts as 0 if it is small beside the terms that it
 * came from, which does not depend on the units of rows and columns. */
#include "solve/analysis/factor.h"

/* A pivot may be this share of the largest candidate, if its row is shorter. */
static const double PIVOT_THRESHOLD = 0.1;

/* L is applied by rising steps, and U by falling ones. */
enum order { RISING = 1, FALLING = -1 };

bool mpri_factor_open(struct factor *f, const mpr_allocator *allocator, int32_t row_count) {
    size_t count = (size_t)row_count;
    *f = (struct factor){.allocator = allocator,
                         .rows = mpri_alloc(allocator, count, sizeof *f->rows),
                         .steps = mpri_alloc(allocator, count, sizeof *f->steps),
                         .listed = mpri_alloc(allocator, count, sizeof *f->listed),
                         .queue = mpri_alloc(allocator, count, sizeof *f->queue)};
    for (size_t i = 0; f->rows && i < count; i++)
        f->rows[i] = (struct factor_row){.weight = 1, .step = MPR_NONE};
    return f->rows && f->steps && f->listed && f->queue;
}

void mpri_factor_close(struct factor *f) {
    if (!f->allocator)
        return;
    mpri_free(f->allocator, f->rows);
    mpri_free(f->allocator, f->steps);
    mpri_free(f->allocator, f->listed);
    mpri_free(f->allocator, f->queue);
    VEC_FREE(f->allocator, f->entries);
}

static void enqueue(struct factor *f, int32_t key) {
    int32_t at = f->queue_count++;
    for (; at > 0 && f->queue[(at - 1) / 2] > key; at = (at - 1) / 2)
        f->queue[at] = f->queue[(at - 1) / 2];
    f->queue[at] = key;
}

static int32_t dequeue_least(struct factor *f) {
    int32_t least = f->queue[0];
    int32_t last = f->queue[--f->queue_count];
    int32_t at = 0;
    while (at < f->queue_count / 2) {
        int32_t child = 2 * at + 1;
        child += child + 1 < f->queue_count && f->queue[child + 1] < f->queue[child];
        if (f->queue[child] >= last)
            break;
        f->queue[at] = f->queue[child];
        at = child;
    }
    f->queue[at] = last;
    return least;
}

static void add_term(struct factor *f, int32_t index, double term, enum order order) {
    struct factor_row *row = &f->rows[index];
    if (!row->is_listed) {
        row->is_listed = true;
        f->listed[f->listed_count++] = index;
        if (row->step != MPR_NONE)
            enqueue(f, order * row->step);
    }
    row->value += term;
    row->size = mpri_max(row->size, fabs(term));
}

static void drop_noise(struct factor_row *row) {
    if (fabs(row->value) <= DUAL_ROUNDING * row->size)
        row->value = 0;
}

static void apply_steps(struct factor *f, enum order order) {
    while (f->queue_count > 0) {
        int32_t index = order * dequeue_least(f);
        const struct factor_step *step = &f->steps[index];
        struct factor_row *row = &f->rows[step->row];
        drop_noise(row);
        if (row->value == 0)
            continue;
        if (order == FALLING)
            row->value /= step->pivot;
        size_t end = order == RISING ? step->end : step->lower;
        for (size_t k = order == RISING ? step->lower : step->upper; k < end; k++)
            add_term(f, f->entries.items[k].row, -row->value * f->entries.items[k].value, order);
    }
}

/* Leaves the inverse of L times the column in the work vector. */
static void eliminate(struct factor *f, struct sparse_column column) {
    while (f->listed_count > 0) {
        struct factor_row *row = &f->rows[f->listed[--f->listed_count]];
        row->value = row->size = 0;
        row->is_listed = false;
    }
    for (size_t k = 0; k < column.count; k++)
        add_term(f, column.entries[k].row, column.entries[k].value, RISING);
    apply_steps(f, RISING);
}

/* Its weighted size; 0 if it cannot be a pivot, or has lost too many digits to be one. */
static double pivot_merit(const struct factor_row *row) {
    return row->step == MPR_NONE && fabs(row->value) > SOLVER_ACCURACY * row->size
               ? fabs(row->value) * row->weight
               : 0;
}

static int32_t choose_pivot_row(const struct factor *f) {
    double largest = 0;
    for (int32_t k = 0; k < f->listed_count; k++)
        largest = mpri_max(largest, pivot_merit(&f->rows[f->listed[k]]));
    int32_t chosen = MPR_NONE;
    for (int32_t k = 0; largest > 0 && k < f->listed_count; k++) {
        const struct factor_row *row = &f->rows[f->listed[k]];
        if (pivot_merit(row) >= PIVOT_THRESHOLD * largest &&
            (chosen == MPR_NONE || row->length < f->rows[chosen].length))
            chosen = f->listed[k];
    }
    return chosen;
}

/* Moves the work vector's entries in pivot rows, or those in the others, to the factors. */
static void store_entries(struct factor *f, bool in_pivot_rows, double divisor) {
    for (int32_t k = 0; k < f->listed_count; k++) {
        struct factor_row *row = &f->rows[f->listed[k]];
        drop_noise(row);
        if (row->value != 0 && (row->step != MPR_NONE) == in_pivot_rows)
            f->entries.items[f->entries.count++] =
                (struct sparse_entry){f->listed[k], row->value / divisor};
    }
}

bool mpri_factor_append(struct factor *f, struct sparse_column column, int32_t label) {
    eliminate(f, column);
    int32_t chosen = choose_pivot_row(f);
    if (chosen == MPR_NONE)
        return true;
    if (!VEC_RESERVE(f->allocator, f->entries, f->listed_count))
        return false;
    struct factor_step *step = &f->steps[f->rank];
    *step = (struct factor_step){
        .row = chosen, .pivot = f->rows[chosen].value, .upper = f->entries.count};
    store_entries(f, true, 1);
    step->lower = f->entries.count;
    f->rows[chosen].step = f->rank++;
    f->rows[chosen].column = label;
    store_entries(f, false, step->pivot);
    step->end = f->entries.count;
    return true;
}

void mpri_factor_solve(struct factor *f, struct sparse_column column) {
    eliminate(f, column);
    for (int32_t k = 0; k < f->listed_count; k++)
        enqueue(f, FALLING * f->rows[f->listed[k]].step);
    apply_steps(f, FALLING);
}
