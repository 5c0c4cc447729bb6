/* The nodes under some roots, each once and after its operands. A pass keeps its results in arrays
 * by the place on the tape, the slot, so it costs in proportion to the expressions and not to the
 * DAG. A tape stays valid while nodes are added. */
#ifndef MPRI_TAPE_H
#define MPRI_TAPE_H

#include "expr/operator.h"

struct tape_entry {
    mpr_expr node;
    uint32_t first; /* of its operands */
};

struct tape {
    struct dag *dag;
    uint64_t generation;            /* of its handles */
    VEC(struct tape_entry) entries; /* with one root, it is the last */
    VEC(int32_t) operands;          /* as slots */
    VEC(int32_t) roots;             /* the slot of each */
    VEC(int32_t) var_indices;       /* ascending */
    VEC(int32_t) var_slots;         /* in the same order */
    int32_t widest;                 /* the most operands of a node */
    struct arena arena;
};

/* The roots are nodes. The caller frees the tape, also after an error. */
mpr_code mpri_tape_record(struct tape *tape, struct dag *dag, int32_t count, const mpr_expr *roots);
/* The same for a public call, whose model and roots are checked. */
mpr_code mpri_tape_open(struct tape *tape, mpr_model *model, const char *call, int32_t count,
                        const mpr_expr *roots);
void mpri_tape_free(struct tape *tape);

/* An array that is freed with the tape; NULL with the error recorded. */
void *mpri_tape_alloc(struct tape *tape, size_t count, size_t item_size);
#define TAPE_ARRAY(tape, count, type)                                                              \
    ((type *)mpri_tape_alloc((tape), (size_t)(count), sizeof(type)))
/* The same, as a copy of `items`, or filled with zeros if that is NULL. */
void *mpri_tape_keep(struct tape *tape, const void *items, size_t count, size_t item_size);
#define TAPE_ZEROS(tape, count, type)                                                              \
    ((type *)mpri_tape_keep((tape), NULL, (size_t)(count), sizeof(type)))

static inline int32_t mpri_tape_length(const struct tape *tape) {
    return (int32_t)tape->entries.count;
}
static inline mpr_expr mpri_tape_node(const struct tape *tape, int32_t slot) {
    return tape->entries.items[slot].node;
}
static inline struct parts mpri_tape_parts(const struct tape *tape, int32_t slot) {
    return mpri_parts(tape->dag, mpri_tape_node(tape, slot));
}
static inline const struct operator* mpri_tape_operator(const struct tape *tape, int32_t slot) {
    return mpri_operator(tape->dag, mpri_op(tape->dag, mpri_tape_node(tape, slot)));
}
static inline int32_t mpri_tape_operand_count(const struct tape *tape, int32_t slot) {
    return tape->dag->nodes.items[mpri_tape_node(tape, slot)].count;
}
static inline const int32_t *mpri_tape_operands(const struct tape *tape, int32_t slot) {
    return tape->operands.items + tape->entries.items[slot].first;
}

void mpri_sort_indices(int32_t *indices, size_t count);

/* For public calls that return a code: records MPR_ERROR_ARGUMENT, if there is a model. */
mpr_code mpri_bad_argument(mpr_model *model, const char *call, const char *reason);

#endif
