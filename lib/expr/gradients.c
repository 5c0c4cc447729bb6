#include "expr/gradients.h"

bool mpri_passes_derivative(const struct gradients *gradients, int32_t slot, int32_t operand) {
    const struct tape *tape = &gradients->evaluator->tape;
    if (!gradients->varies[mpri_tape_operands(tape, slot)[operand]])
        return false;
    const struct operator* op = mpri_tape_operator(tape, slot);
    return op->partials && !(op->chooses && operand == 0);
}

bool mpri_gradients_open(struct gradients *gradients, mpr_evaluator *evaluator) {
    struct tape *tape = &evaluator->tape;
    size_t slots = tape->entries.count;
    bool *flags = TAPE_ZEROS(tape, 2 * slots, bool);
    int32_t *indices = TAPE_ZEROS(tape, 5 * slots + 1, int32_t);
    double *numbers =
        TAPE_ZEROS(tape, slots + tape->var_slots.count + tape->operands.count, double);
    if (!flags || !indices || !numbers)
        return false;
    *gradients = (struct gradients){.evaluator = evaluator,
                                    .varies = flags,
                                    .is_chosen = flags + slots,
                                    .column_of_slot = indices,
                                    .order = indices + slots,
                                    .path = indices + 2 * slots,
                                    .next_operand = indices + 3 * slots,
                                    .starts = indices + 4 * slots,
                                    .adjoints = numbers,
                                    .sums = numbers + slots,
                                    .partials = numbers + slots + tape->var_slots.count};
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++)
        gradients->column_of_slot[slot] = gradients->next_operand[slot] = MPR_NONE;
    for (size_t i = 0; i < tape->var_slots.count; i++) {
        gradients->column_of_slot[tape->var_slots.items[i]] = (int32_t)i;
        gradients->varies[tape->var_slots.items[i]] = true;
    }
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++)
        for (int32_t i = 0; i < mpri_tape_operand_count(tape, slot) && !gradients->varies[slot];
             i++)
            gradients->varies[slot] = mpri_passes_derivative(gradients, slot, i);
    return true;
}

static bool is_known(const struct gradients *gradients, int32_t top, int32_t slot) {
    return slot != top && gradients->is_chosen[slot];
}

/* Lists in `order` the nodes of the sweep from `top`, each after its operands, and counts them. A
 * node's `next_operand` is MPR_NONE until it is met. */
static int32_t list_sweep(struct gradients *gradients, int32_t top) {
    const struct tape *tape = &gradients->evaluator->tape;
    int32_t *next = gradients->next_operand;
    int32_t count = 0;
    int32_t depth = 0;
    gradients->path[depth++] = top;
    next[top] = 0;
    while (depth > 0) {
        int32_t slot = gradients->path[depth - 1];
        if (is_known(gradients, top, slot) || next[slot] == mpri_tape_operand_count(tape, slot)) {
            gradients->order[count++] = slot;
            depth--;
            continue;
        }
        int32_t position = next[slot]++;
        int32_t operand = mpri_tape_operands(tape, slot)[position];
        if (next[operand] == MPR_NONE && mpri_passes_derivative(gradients, slot, position)) {
            next[operand] = 0;
            gradients->path[depth++] = operand;
        }
    }
    for (int32_t i = 0; i < count; i++)
        next[gradients->order[i]] = MPR_NONE;
    return count;
}

typedef VEC(int32_t) column_list;

/* While a row is laid out, `sums` marks the columns that it has. */
static void add_column(struct gradients *gradients, column_list *columns, int32_t column) {
    if (gradients->sums[column] == 0)
        columns->items[columns->count++] = column;
    gradients->sums[column] = 1;
}

static void lay_out_row(struct gradients *gradients, int32_t top, column_list *columns) {
    const int32_t *starts = gradients->starts;
    int32_t count = list_sweep(gradients, top);
    for (int32_t i = 0; i < count; i++) {
        int32_t slot = gradients->order[i];
        if (is_known(gradients, top, slot)) {
            for (int32_t k = starts[slot]; k < starts[slot + 1]; k++)
                add_column(gradients, columns, columns->items[k]);
            gradients->work += starts[slot + 1] - starts[slot];
        } else if (gradients->column_of_slot[slot] != MPR_NONE) {
            add_column(gradients, columns, gradients->column_of_slot[slot]);
        }
    }
    gradients->work += count;
    for (size_t k = (size_t)starts[top]; k < columns->count; k++)
        gradients->sums[columns->items[k]] = 0;
    mpri_sort_indices(columns->items + starts[top], columns->count - (size_t)starts[top]);
}

mpr_code mpri_gradients_lay_out(struct gradients *gradients, double most_work) {
    struct tape *tape = &gradients->evaluator->tape;
    const mpr_allocator *allocator = &tape->dag->context->allocator;
    column_list columns = {0};
    bool ok = true;
    for (int32_t slot = 0; ok && slot < mpri_tape_length(tape) && gradients->work <= most_work;
         slot++) {
        ok = VEC_RESERVE(allocator, columns, tape->var_slots.count + 1);
        if (ok && gradients->is_chosen[slot])
            lay_out_row(gradients, slot, &columns);
        gradients->starts[slot + 1] = (int32_t)columns.count;
    }
    if (ok && gradients->work <= most_work) {
        gradients->columns = mpri_tape_keep(tape, columns.items, columns.count, sizeof(int32_t));
        gradients->values = TAPE_ARRAY(tape, columns.count, double);
        ok = gradients->columns && gradients->values;
    }
    VEC_FREE(allocator, columns);
    return ok ? MPR_OK : mpri_out_of_memory(tape->dag->context);
}

static void find_partials(struct gradients *gradients) {
    mpr_evaluator *evaluator = gradients->evaluator;
    const struct tape *tape = &evaluator->tape;
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        struct parts node = mpri_tape_parts(tape, slot);
        if (!gradients->varies[slot] || node.count == 0)
            continue;
        bool is_defined = !isnan(evaluator->values[slot]);
        if (is_defined)
            mpri_differentiate(evaluator, slot, &node);
        double *partials = gradients->partials + tape->entries.items[slot].first;
        for (int32_t i = 0; i < node.count; i++)
            partials[i] = !mpri_passes_derivative(gradients, slot, i) ? 0
                          : is_defined                                ? evaluator->partials[i]
                                                                      : (double)NAN;
    }
}

static void evaluate_row(struct gradients *gradients, int32_t top) {
    const struct tape *tape = &gradients->evaluator->tape;
    const int32_t *starts = gradients->starts;
    gradients->adjoints[top] = 1;
    for (int32_t i = list_sweep(gradients, top) - 1; i >= 0; i--) {
        int32_t slot = gradients->order[i];
        double adjoint = gradients->adjoints[slot];
        gradients->adjoints[slot] = 0;
        if (is_known(gradients, top, slot)) {
            for (int32_t k = starts[slot]; k < starts[slot + 1]; k++)
                gradients->sums[gradients->columns[k]] +=
                    mpri_times_or_zero(adjoint, gradients->values[k]);
        } else if (gradients->column_of_slot[slot] != MPR_NONE) {
            gradients->sums[gradients->column_of_slot[slot]] += adjoint;
        } else {
            const double *partials = gradients->partials + tape->entries.items[slot].first;
            const int32_t *operands = mpri_tape_operands(tape, slot);
            for (int32_t k = mpri_tape_operand_count(tape, slot) - 1; k >= 0; k--)
                gradients->adjoints[operands[k]] += mpri_times_or_zero(adjoint, partials[k]);
        }
    }
    for (int32_t k = starts[top]; k < starts[top + 1]; k++) {
        gradients->values[k] = gradients->sums[gradients->columns[k]];
        gradients->sums[gradients->columns[k]] = 0;
    }
}

void mpri_gradients_evaluate(struct gradients *gradients) {
    find_partials(gradients);
    for (int32_t slot = 0; slot < mpri_tape_length(&gradients->evaluator->tape); slot++)
        if (gradients->starts[slot] < gradients->starts[slot + 1])
            evaluate_row(gradients, slot);
}
