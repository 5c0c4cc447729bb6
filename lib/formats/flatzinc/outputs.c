/* The text of a solution: a template with a slot for each value. */
#include "formats/flatzinc/predicates.h"

#include <stdio.h>

struct slot {
    size_t at; /* in the template */
    mpr_expr expr;
    enum fzn_type type;
    double member; /* of a set, which is printed if the slot's condition holds */
};

typedef VEC(char) text_buffer;

struct mpr_flatzinc {
    mpr_model *model;
    mpr_allocator allocator;
    text_buffer template, text;
    VEC(struct slot) slots;
};

static bool append(const mpr_allocator *allocator, text_buffer *to, const char *text,
                   size_t length) {
    if (!VEC_RESERVE(allocator, *to, length + 1))
        return false;
    memcpy(to->items + to->count, text, length);
    to->count += length;
    return true;
}

static void put(struct fzn_reader *reader, const char *text) {
    if (!append(reader->allocator, &reader->result->template, text, strlen(text)))
        mpri_fzn_starve(reader);
}

static void put_slot(struct fzn_reader *reader, enum fzn_type type, mpr_expr expr, double member) {
    mpr_flatzinc *outputs = reader->result;
    FZN_PUSH(reader, outputs->slots, (struct slot){outputs->template.count, expr, type, member});
}

static void put_atom(struct fzn_reader *reader, struct fzn_atom atom) {
    if (atom.type != FZN_SET) {
        put_slot(reader, atom.type, mpri_fzn_value(reader, atom), 0);
        return;
    }
    bool is_constant = atom.variable == MPR_NONE;
    const struct fzn_members *members = is_constant
                                            ? mpri_fzn_list(reader, &reader->scratch, atom.set)
                                            : reader->variables.items[atom.variable].members;
    put(reader, "{");
    for (int32_t i = 0; i < members->count; i++)
        put_slot(reader, FZN_SET,
                 is_constant ? mpr_const(reader->model, 1) : members->conditions[i],
                 members->values[i]);
    put(reader, "}");
}

static void put_output(struct fzn_reader *reader, const struct fzn_output *output) {
    struct fzn_argument value = output->symbol.value;
    put(reader, output->symbol.name);
    put(reader, " = ");
    if (value.is_array) {
        put(reader, FZN_JOIN(reader, scratch, "array",
                             mpri_fzn_digits(output->index_sets.count).text, "d("));
        for (int32_t i = 0; i < output->index_sets.count; i++) {
            struct fzn_range range = mpri_fzn_hull(output->index_sets.atoms[i].set);
            put(reader, FZN_JOIN(reader, scratch, mpri_fzn_digits((int64_t)range.lower).text, "..",
                                 mpri_fzn_digits((int64_t)range.upper).text, ", "));
        }
        put(reader, "[");
    }
    for (int32_t i = 0; i < value.count; i++) {
        put(reader, i > 0 ? ", " : "");
        put_atom(reader, value.atoms[i]);
    }
    put(reader, value.is_array ? "]);\n" : ";\n");
}

void mpri_fzn_collect_outputs(struct fzn_reader *reader) {
    reader->result = mpri_alloc_zeroed(reader->allocator, 1, sizeof *reader->result);
    if (!reader->result)
        mpri_fzn_starve(reader);
    reader->result->model = reader->model;
    reader->result->allocator = *reader->allocator;
    for (size_t i = 0; i < reader->outputs.count; i++)
        put_output(reader, &reader->outputs.items[i]);
    FZN_PUSH(reader, reader->result->template, '\0');
    mpri_fzn_check(reader);
}

void mpr_flatzinc_free(mpr_flatzinc *outputs) {
    if (!outputs)
        return;
    const mpr_allocator allocator = outputs->allocator;
    VEC_FREE(&allocator, outputs->template);
    VEC_FREE(&allocator, outputs->text);
    VEC_FREE(&allocator, outputs->slots);
    mpri_free(&allocator, outputs);
}

mpr_expr mpr_flatzinc_output(const mpr_flatzinc *outputs, int32_t index) {
    return outputs && index >= 0 && (size_t)index < outputs->slots.count
               ? outputs->slots.items[index].expr
               : MPR_NONE;
}

int32_t mpr_flatzinc_output_is_real(const mpr_flatzinc *outputs, int32_t index) {
    return mpr_flatzinc_output(outputs, index) == MPR_NONE
               ? MPR_NONE
               : outputs->slots.items[index].type == FZN_FLOAT;
}

static bool append_value(mpr_flatzinc *outputs, struct slot slot, double value) {
    char text[320] = ""; /* enough for the digits of any whole double */
    if (slot.type == FZN_BOOL) {
        (void)snprintf(text, sizeof text, "%s", value > 0.5 ? "true" : "false");
    } else if (slot.type == FZN_INT) {
        (void)snprintf(text, sizeof text, "%.0f", rint(value) + 0.0);
    } else if (slot.type == FZN_FLOAT) {
        struct number_text number = mpri_number(value + 0.0);
        (void)snprintf(text, sizeof text, "%s%s", number.text,
                       strpbrk(number.text, ".e") ? "" : ".0");
    } else if (value > 0.5) {
        bool is_first = outputs->text.items[outputs->text.count - 1] == '{';
        (void)snprintf(text, sizeof text, "%s%.0f", is_first ? "" : ", ", slot.member);
    }
    return append(&outputs->allocator, &outputs->text, text, strlen(text));
}

const char *mpr_flatzinc_text(mpr_flatzinc *outputs, mpr_solution *solution) {
    if (!outputs)
        return NULL;
    const char *template = outputs->template.items;
    size_t done = 0;
    bool has_values = mpr_solution_point(solution) != NULL;
    bool fits = true;
    bool is_exact = true;
    outputs->text.count = 0;
    for (size_t i = 0; i < outputs->slots.count && has_values && fits; i++) {
        struct slot slot = outputs->slots.items[i];
        double value = mpr_solution_value(solution, slot.expr);
        has_values = isfinite(value);
        is_exact &= slot.type != FZN_INT || fabs(value) < 0x1p53;
        fits = append(&outputs->allocator, &outputs->text, template + done, slot.at - done) &&
               append_value(outputs, slot, value);
        done = slot.at;
    }
    if (!fits || !append(&outputs->allocator, &outputs->text, template + done,
                         outputs->template.count - done))
        mpri_out_of_memory(mpri_context(outputs->model));
    else if (!has_values)
        mpr_error_set(outputs->model, MPR_ERROR_ARGUMENT,
                      "mpr_flatzinc_text: the solution has no value for an output");
    else if (!is_exact) /* The ends of a domain may be that large, and were rounded. */
        mpr_error_set(outputs->model, MPR_ERROR_LIMIT,
                      "an integer of the solution passes the limit of 2^53 - 1; give it a "
                      "smaller domain");
    else
        return outputs->text.items;
    return NULL;
}
