/* Row k of L solves a triangular system with the rows before it. Its nonzeros are the pivots on the
 * paths of the elimination tree from the entries of the matrix's row k up to k. */
#include "solve/nonlinear/local/ldl.h"

static int32_t earlier_pivot(const struct ldl *ldl, int32_t entry) {
    int32_t row = ldl->places[ldl->pattern.rows[entry]];
    int32_t column = ldl->places[ldl->pattern.columns[entry]];
    return row < column ? row : column;
}

static void list_entries(struct ldl *ldl) {
    for (int32_t pivot = 0; pivot < ldl->size; pivot++) {
        ldl->places[ldl->order[pivot]] = pivot;
        ldl->first_entry[pivot] = ldl->parents[pivot] = MPR_NONE;
    }
    for (int32_t entry = 0; entry < ldl->pattern.count; entry++) {
        int32_t later = ldl->places[ldl->pattern.rows[entry]] +
                        ldl->places[ldl->pattern.columns[entry]] - earlier_pivot(ldl, entry);
        ldl->next_entry[entry] = ldl->first_entry[later];
        ldl->first_entry[later] = entry;
    }
}

/* Puts the nonzeros of a row of L on the stack, each before its ancestors, and returns where they
 * begin. The first pass over the rows also builds the tree. */
static int32_t find_row(struct ldl *ldl, int32_t row) {
    int32_t top = ldl->size;
    ldl->marks[row] = row;
    for (int32_t e = ldl->first_entry[row]; e != MPR_NONE; e = ldl->next_entry[e]) {
        int32_t length = 0;
        for (int32_t at = earlier_pivot(ldl, e); ldl->marks[at] != row; at = ldl->parents[at]) {
            if (ldl->parents[at] == MPR_NONE)
                ldl->parents[at] = row;
            ldl->marks[at] = row;
            ldl->stack[length++] = at;
        }
        while (length > 0)
            ldl->stack[--top] = ldl->stack[--length];
    }
    return top;
}

bool mpri_ldl_plan(struct ldl *ldl, struct tape *tape, double most_work) {
    size_t size = (size_t)ldl->size;
    int32_t **by_pivot[] = {&ldl->order,  &ldl->places, &ldl->first_entry, &ldl->parents,
                            &ldl->starts, &ldl->ends,   &ldl->marks,       &ldl->stack};
    int32_t *indices =
        TAPE_ZEROS(tape, COUNT_OF(by_pivot) * (size + 1) + (size_t)ldl->pattern.count, int32_t);
    ldl->diagonal = TAPE_ZEROS(tape, 3 * size, double);
    if (!indices || !ldl->diagonal)
        return false;
    for (size_t i = 0; i < COUNT_OF(by_pivot); i++, indices += size + 1)
        *by_pivot[i] = indices;
    ldl->next_entry = indices;
    ldl->dense = ldl->diagonal + size;
    ldl->residual = ldl->diagonal + 2 * size;

    ldl->work = 0;
    if (!mpri_order_by_degree(&tape->dag->context->allocator, ldl->size, &ldl->pattern, most_work,
                              &ldl->work, ldl->order)) {
        mpri_out_of_memory(tape->dag->context);
        return false;
    }
    if (ldl->work > most_work)
        return true;
    list_entries(ldl);
    ldl->work = ldl->pattern.count;
    for (int32_t row = 0; row < ldl->size && ldl->work <= most_work; row++)
        for (int32_t k = find_row(ldl, row); k < ldl->size; k++)
            ldl->work += ++ldl->ends[ldl->stack[k]];
    if (ldl->work > most_work)
        return true;
    for (size_t pivot = 0; pivot < size; pivot++)
        ldl->starts[pivot + 1] = ldl->starts[pivot] + ldl->ends[pivot];
    ldl->rows = TAPE_ARRAY(tape, ldl->starts[size], int32_t);
    ldl->lower = TAPE_ARRAY(tape, ldl->starts[size], double);
    return ldl->rows && ldl->lower;
}

int32_t mpri_ldl_factorise(struct ldl *ldl, const double *values) {
    double *dense = ldl->dense;
    int32_t negatives = 0;
    memset(dense, 0, (size_t)ldl->size * sizeof *dense);
    for (int32_t row = 0; row < ldl->size; row++) {
        ldl->ends[row] = ldl->starts[row];
        for (int32_t e = ldl->first_entry[row]; e != MPR_NONE; e = ldl->next_entry[e])
            dense[earlier_pivot(ldl, e)] += values[e];
        double pivot = dense[row];
        dense[row] = 0;
        for (int32_t k = find_row(ldl, row); k < ldl->size; k++) {
            int32_t column = ldl->stack[k];
            double value = dense[column];
            dense[column] = 0;
            int32_t end = ldl->ends[column]++;
            for (int32_t at = ldl->starts[column]; at < end; at++)
                dense[ldl->rows[at]] -= ldl->lower[at] * value;
            ldl->rows[end] = row;
            ldl->lower[end] = value / ldl->diagonal[column];
            pivot -= ldl->lower[end] * value;
        }
        if (!isnormal(pivot))
            return MPR_NONE;
        ldl->diagonal[row] = pivot;
        negatives += pivot < 0;
    }
    return negatives;
}

/* Adds the solution for the residual. */
static void correct(struct ldl *ldl, double *solution) {
    double *dense = ldl->dense;
    for (int32_t pivot = 0; pivot < ldl->size; pivot++)
        dense[pivot] = ldl->residual[ldl->order[pivot]];
    for (int32_t pivot = 0; pivot < ldl->size; pivot++)
        for (int32_t at = ldl->starts[pivot]; at < ldl->starts[pivot + 1]; at++)
            dense[ldl->rows[at]] -= ldl->lower[at] * dense[pivot];
    for (int32_t pivot = ldl->size - 1; pivot >= 0; pivot--) {
        double value = dense[pivot] / ldl->diagonal[pivot];
        for (int32_t at = ldl->starts[pivot]; at < ldl->starts[pivot + 1]; at++)
            value -= ldl->lower[at] * dense[ldl->rows[at]];
        dense[pivot] = value;
        solution[ldl->order[pivot]] += value;
    }
}

void mpri_ldl_solve(struct ldl *ldl, const double *values, const double *right_side,
                    double *solution) {
    enum { ROUNDS = 3 };
    memset(solution, 0, (size_t)ldl->size * sizeof *solution);
    for (int round = 0; round < ROUNDS; round++) {
        memcpy(ldl->residual, right_side, (size_t)ldl->size * sizeof *right_side);
        for (int32_t e = 0; round > 0 && e < ldl->pattern.count; e++) {
            int32_t row = ldl->pattern.rows[e];
            int32_t column = ldl->pattern.columns[e];
            ldl->residual[row] -= values[e] * solution[column];
            if (row != column)
                ldl->residual[column] -= values[e] * solution[row];
        }
        correct(ldl, solution);
    }
}
