#include "expr/matrices.h"

#include "expr/build.h"
#include "expr/gradients.h"

/* The Jacobian ------------------------------------------------------------------------------- */

struct jacobian {
    struct pattern pattern;
    struct gradients gradients; /* of the roots */
};

static mpr_code plan_jacobian(mpr_evaluator *evaluator, double most_work) {
    struct tape *tape = &evaluator->tape;
    struct jacobian *jacobian = TAPE_ZEROS(tape, 1, struct jacobian);
    if (!jacobian || !mpri_gradients_open(&jacobian->gradients, evaluator))
        return MPR_ERROR_MEMORY;
    struct gradients *gradients = &jacobian->gradients;
    const int32_t *roots = tape->roots.items;
    for (size_t i = 0; i < tape->roots.count; i++)
        gradients->is_chosen[roots[i]] = true;
    mpr_code code = mpri_gradients_lay_out(gradients, most_work);
    if (code != MPR_OK || gradients->work > most_work)
        return code;
    double count = 0;
    for (size_t i = 0; i < tape->roots.count; i++)
        count += gradients->starts[roots[i] + 1] - gradients->starts[roots[i]];
    if (count > most_work)
        return MPR_OK;
    struct pattern *pattern = &jacobian->pattern;
    pattern->rows = TAPE_ARRAY(tape, count, int32_t);
    pattern->columns = TAPE_ARRAY(tape, count, int32_t);
    if (!pattern->rows || !pattern->columns)
        return MPR_ERROR_MEMORY;
    for (size_t i = 0; i < tape->roots.count; i++) {
        for (int32_t k = gradients->starts[roots[i]]; k < gradients->starts[roots[i] + 1]; k++) {
            pattern->rows[pattern->count] = (int32_t)i;
            pattern->columns[pattern->count++] = tape->var_indices.items[gradients->columns[k]];
        }
    }
    evaluator->jacobian = jacobian;
    return MPR_OK;
}

mpr_code mpri_jacobian_pattern(mpr_evaluator *evaluator, double most_work,
                               const struct pattern **pattern) {
    mpr_code code = evaluator->jacobian ? MPR_OK : plan_jacobian(evaluator, most_work);
    *pattern = evaluator->jacobian ? &evaluator->jacobian->pattern : NULL;
    return code;
}

double mpri_jacobian(mpr_evaluator *evaluator, double *values) {
    const struct tape *tape = &evaluator->tape;
    struct gradients *gradients = &evaluator->jacobian->gradients;
    mpri_gradients_evaluate(gradients);
    for (size_t i = 0; i < tape->roots.count; i++) {
        int32_t root = tape->roots.items[i];
        for (int32_t k = gradients->starts[root]; k < gradients->starts[root + 1]; k++)
            *values++ = isnan(evaluator->values[root]) ? (double)NAN : gradients->values[k];
    }
    return gradients->work;
}

/* The Hessian -------------------------------------------------------------------------------- */

/* By the chain rule the Hessian is G' C G. The rows of G are the gradients of the operands of
 * curved nodes. C couples two operands of such a node by its adjoint times its second derivative in
 * them. This is one entry of C. */
struct coupling {
    int32_t node, first, second; /* a slot, and two positions among its operands */
    int32_t next;                /* with the same first operand, or MPR_NONE */
    double coefficient;
};

/* An entry of G, in the list of its column. */
struct link {
    int32_t slot, next;
};

struct hessian {
    struct pattern pattern;
    struct gradients gradients;
    int32_t coupling_count;
    struct coupling *couplings; /* by node, and then by `second` */
    int32_t *first_coupling;    /* by the slot of the first operand */
    struct link *links;         /* by entry of G */
    int32_t *first_link;        /* by column */
    int32_t *columns;           /* of the pattern's entries, as G numbers them */
};

static bool are_coupled(const struct gradients *gradients, int32_t slot, int32_t i, int32_t j) {
    const struct operator* op = mpri_tape_operator(&gradients->evaluator->tape, slot);
    bool is_straight = i == j && (op->is_multilinear || (op->is_affine_in_first && i == 0));
    return !is_straight && mpri_passes_derivative(gradients, slot, i);
}

/* Counts the couplings, or with room for them lists them, and chooses their operands. */
static void find_couplings(struct hessian *hessian, double most) {
    struct gradients *gradients = &hessian->gradients;
    const struct tape *tape = &gradients->evaluator->tape;
    hessian->coupling_count = 0;
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        int32_t count =
            mpri_tape_operator(tape, slot)->second ? mpri_tape_operand_count(tape, slot) : 0;
        for (int32_t j = 0; j < count && hessian->coupling_count <= most; j++) {
            for (int32_t i = 0; i < count && mpri_passes_derivative(gradients, slot, j); i++) {
                if (!are_coupled(gradients, slot, i, j))
                    continue;
                int32_t index = hessian->coupling_count++;
                int32_t first = mpri_tape_operands(tape, slot)[i];
                gradients->is_chosen[first] = true;
                if (!hessian->couplings)
                    continue;
                hessian->couplings[index] =
                    (struct coupling){slot, i, j, hessian->first_coupling[first], 0};
                hessian->first_coupling[first] = index;
            }
        }
    }
}

static int32_t coupled_slot(const struct hessian *hessian, int32_t coupling, bool is_second) {
    const struct coupling *pair = &hessian->couplings[coupling];
    return mpri_tape_operands(&hessian->gradients.evaluator->tape,
                              pair->node)[is_second ? pair->second : pair->first];
}

static int32_t *empty_lists(struct tape *tape, size_t count) {
    int32_t *heads = TAPE_ARRAY(tape, count, int32_t);
    for (size_t i = 0; heads && i < count; i++)
        heads[i] = MPR_NONE;
    return heads;
}

static bool link_columns(struct hessian *hessian) {
    const struct gradients *gradients = &hessian->gradients;
    struct tape *tape = &gradients->evaluator->tape;
    hessian->links = TAPE_ARRAY(tape, gradients->starts[mpri_tape_length(tape)], struct link);
    hessian->first_link = empty_lists(tape, tape->var_slots.count);
    if (!hessian->links || !hessian->first_link)
        return false;
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        for (int32_t k = gradients->starts[slot]; k < gradients->starts[slot + 1]; k++) {
            hessian->links[k] = (struct link){slot, hessian->first_link[gradients->columns[k]]};
            hessian->first_link[gradients->columns[k]] = k;
        }
    }
    return true;
}

/* Adds one row of the lower triangle into the gradients' `sums`. With `found`, it marks the row's
 * columns there instead, lists them, and returns how many they are. */
static size_t multiply_row(struct hessian *hessian, int32_t row, int32_t *found) {
    struct gradients *g = &hessian->gradients;
    size_t count = 0;
    for (int32_t e = hessian->first_link[row]; e != MPR_NONE; e = hessian->links[e].next) {
        for (int32_t c = hessian->first_coupling[hessian->links[e].slot]; c != MPR_NONE;
             c = hessian->couplings[c].next) {
            int32_t other = coupled_slot(hessian, c, true);
            double factor =
                found ? 1 : mpri_times_or_zero(g->values[e], hessian->couplings[c].coefficient);
            for (int32_t k = g->starts[other]; k < g->starts[other + 1] && g->columns[k] <= row;
                 k++) {
                if (found && g->sums[g->columns[k]] == 0)
                    found[count++] = g->columns[k];
                g->sums[g->columns[k]] += found ? 1 : mpri_times_or_zero(factor, g->values[k]);
            }
        }
    }
    return count;
}

static bool list_entries(struct hessian *hessian) {
    struct tape *tape = &hessian->gradients.evaluator->tape;
    const mpr_allocator *allocator = &tape->dag->context->allocator;
    VEC(int32_t) rows = {0};
    VEC(int32_t) columns = {0};
    bool ok = true;
    for (int32_t row = 0; (size_t)row < tape->var_slots.count; row++) {
        ok = VEC_RESERVE(allocator, rows, row + 1) && VEC_RESERVE(allocator, columns, row + 1);
        if (!ok)
            break;
        size_t count = multiply_row(hessian, row, columns.items + columns.count);
        mpri_sort_indices(columns.items + columns.count, count);
        for (size_t k = 0; k < count; k++) {
            hessian->gradients.sums[columns.items[columns.count++]] = 0;
            rows.items[rows.count++] = tape->var_indices.items[row];
        }
    }
    struct pattern *pattern = &hessian->pattern;
    *pattern = (struct pattern){(int32_t)rows.count,
                                mpri_tape_keep(tape, rows.items, rows.count, sizeof(int32_t)),
                                TAPE_ARRAY(tape, rows.count, int32_t)};
    hessian->columns = mpri_tape_keep(tape, columns.items, columns.count, sizeof(int32_t));
    ok = ok && pattern->rows && pattern->columns && hessian->columns;
    for (size_t k = 0; ok && k < columns.count; k++)
        pattern->columns[k] = tape->var_indices.items[columns.items[k]];
    VEC_FREE(allocator, rows);
    VEC_FREE(allocator, columns);
    return ok;
}

static mpr_code plan_hessian(mpr_evaluator *evaluator, double most_work) {
    /* A coupling takes this much more time and memory than a multiplication. */
    const double coupling_work = 8;
    struct tape *tape = &evaluator->tape;
    struct hessian *hessian = TAPE_ZEROS(tape, 1, struct hessian);
    if (!hessian || !mpri_gradients_open(&hessian->gradients, evaluator))
        return MPR_ERROR_MEMORY;
    struct gradients *gradients = &hessian->gradients;
    find_couplings(hessian, most_work / coupling_work);
    gradients->work = coupling_work * hessian->coupling_count;
    mpr_code code = mpri_gradients_lay_out(gradients, most_work);
    if (code != MPR_OK || gradients->work > most_work)
        return code;
    hessian->couplings = TAPE_ARRAY(tape, hessian->coupling_count, struct coupling);
    hessian->first_coupling = empty_lists(tape, tape->entries.count);
    if (!hessian->couplings || !hessian->first_coupling)
        return MPR_ERROR_MEMORY;
    find_couplings(hessian, HUGE_VAL);
    for (int32_t c = 0; c < hessian->coupling_count; c++) {
        const int32_t *first = gradients->starts + coupled_slot(hessian, c, false);
        const int32_t *second = gradients->starts + coupled_slot(hessian, c, true);
        gradients->work += (first[1] - first[0]) * (second[1] - second[0] + 1.0) / 2;
    }
    if (gradients->work > most_work)
        return MPR_OK;
    if (!link_columns(hessian) || !list_entries(hessian))
        return mpri_out_of_memory(tape->dag->context);
    evaluator->hessian = hessian;
    return MPR_OK;
}

mpr_code mpri_hessian_pattern(mpr_evaluator *evaluator, double most_work,
                              const struct pattern **pattern) {
    mpr_code code = evaluator->hessian ? MPR_OK : plan_hessian(evaluator, most_work);
    *pattern = evaluator->hessian ? &evaluator->hessian->pattern : NULL;
    return code;
}

static void weigh_couplings(struct hessian *hessian) {
    mpr_evaluator *evaluator = hessian->gradients.evaluator;
    const struct tape *tape = &evaluator->tape;
    for (int32_t c = 0; c < hessian->coupling_count; c++) {
        struct coupling *pair = &hessian->couplings[c];
        double adjoint = evaluator->adjoints[pair->node];
        if (adjoint != 0 &&
            (c == 0 || pair[-1].node != pair->node || pair[-1].second != pair->second)) {
            struct parts node = mpri_tape_parts(tape, pair->node);
            for (int32_t i = 0; i < node.count; i++) {
                evaluator->x[i] = evaluator->values[mpri_tape_operands(tape, pair->node)[i]];
                evaluator->dx[i] = i == pair->second;
            }
            mpri_node_second(tape->dag, &node, evaluator->x, evaluator->values[pair->node],
                             evaluator->dx, evaluator->second);
        }
        pair->coefficient =
            adjoint == 0 ? 0 : mpri_times_or_zero(adjoint, evaluator->second[pair->first]);
    }
}

double mpri_hessian(mpr_evaluator *evaluator, const double *weights, double *values) {
    struct hessian *hessian = evaluator->hessian;
    const struct pattern *pattern = &hessian->pattern;
    const struct tape *tape = &evaluator->tape;
    if (!mpri_find_adjoints(evaluator, weights)) {
        for (int32_t k = 0; k < pattern->count; k++)
            values[k] = (double)NAN;
        return 0;
    }
    weigh_couplings(hessian);
    mpri_gradients_evaluate(&hessian->gradients);
    double *sums = hessian->gradients.sums;
    for (int32_t row = 0, k = 0; k < pattern->count; row++) {
        multiply_row(hessian, row, NULL);
        for (; k < pattern->count && pattern->rows[k] == tape->var_indices.items[row]; k++) {
            values[k] = sums[hessian->columns[k]];
            sums[hessian->columns[k]] = 0;
        }
    }
    return hessian->gradients.work;
}

/* The public calls --------------------------------------------------------------------------- */

typedef mpr_code (*pattern_finder)(mpr_evaluator *evaluator, double most_work,
                                   const struct pattern **pattern);

static mpr_code find_pattern(mpr_evaluator *evaluator, const char *call, pattern_finder find,
                             const struct pattern **pattern) {
    *pattern = NULL;
    if (!mpri_evaluator_is_current(evaluator, call))
        return MPR_ERROR_ARGUMENT;
    mpr_code code = find(evaluator, 0x1p30, pattern);
    if (code == MPR_OK && !*pattern)
        return mpri_fail(evaluator->tape.dag->context, MPR_ERROR_LIMIT,
                         "%s: the limit of 2^30 multiplications for one matrix is reached", call);
    return code;
}

static mpr_code give_sparsity(mpr_evaluator *evaluator, const char *call, pattern_finder find,
                              int32_t *count, const int32_t **rows, const int32_t **columns) {
    if (evaluator && (!count || !rows || !columns)) {
        mpri_refuse(evaluator->tape.dag, call, "a place for the answer is NULL");
        return MPR_ERROR_ARGUMENT;
    }
    const struct pattern *pattern;
    mpr_code code = find_pattern(evaluator, call, find, &pattern);
    if (evaluator) {
        *count = pattern ? pattern->count : 0;
        *rows = pattern ? pattern->rows : NULL;
        *columns = pattern ? pattern->columns : NULL;
    }
    return code;
}

static mpr_code prepare_values(mpr_evaluator *evaluator, const char *call, pattern_finder find,
                               const double *values) {
    if (!mpri_evaluator_has_point(evaluator, call))
        return MPR_ERROR_ARGUMENT;
    const struct pattern *pattern;
    mpr_code code = find_pattern(evaluator, call, find, &pattern);
    return pattern && !mpri_check_array(evaluator->tape.dag, call, pattern->count, values)
               ? MPR_ERROR_ARGUMENT
               : code;
}

mpr_code mpr_evaluator_jacobian_sparsity(mpr_evaluator *evaluator, int32_t *count,
                                         const int32_t **rows, const int32_t **columns) {
    return give_sparsity(evaluator, __func__, mpri_jacobian_pattern, count, rows, columns);
}

mpr_code mpr_evaluator_hessian_sparsity(mpr_evaluator *evaluator, int32_t *count,
                                        const int32_t **rows, const int32_t **columns) {
    return give_sparsity(evaluator, __func__, mpri_hessian_pattern, count, rows, columns);
}

mpr_code mpr_evaluator_jacobian(mpr_evaluator *evaluator, double *values) {
    mpr_code code = prepare_values(evaluator, __func__, mpri_jacobian_pattern, values);
    if (code == MPR_OK)
        mpri_jacobian(evaluator, values);
    return code;
}

mpr_code mpr_evaluator_hessian(mpr_evaluator *evaluator, const double *weights, double *values) {
    mpr_code code = prepare_values(evaluator, __func__, mpri_hessian_pattern, values);
    if (code == MPR_OK)
        mpri_hessian(evaluator, weights, values);
    return code;
}
