/* The depth-first iterator. It takes all its memory at the start, so that a step cannot fail. */
#include "expr/tape.h"

#include <mpreform/inspect.h>

struct frame {
    int32_t slot, next_operand;
};

struct mpr_walk {
    struct tape tape;
    struct frame *path;
    int32_t height; /* of the path; MPR_NONE before the first step */
    int32_t depth;
    bool *entered; /* by slot */
    bool as_tree;
};

mpr_code mpr_walk_new(mpr_model *model, mpr_expr expr, int32_t as_tree, mpr_walk **walk) {
    if (!walk)
        return mpri_bad_argument(model, __func__, "the place for the walk is NULL");
    *walk = NULL;
    mpr_walk made = {.height = MPR_NONE, .as_tree = as_tree != 0};
    mpr_code code = mpri_tape_open(&made.tape, model, __func__, 1, &expr);
    if (code == MPR_OK) {
        made.path = TAPE_ARRAY(&made.tape, made.tape.entries.count, struct frame);
        made.entered = TAPE_ARRAY(&made.tape, made.tape.entries.count, bool);
        *walk = made.path && made.entered
                    ? mpri_alloc(&mpri_context(model)->allocator, 1, sizeof made)
                    : NULL;
    }
    if (!*walk) {
        mpri_tape_free(&made.tape);
        return code == MPR_OK ? mpri_out_of_memory(mpri_context(model)) : code;
    }
    memset(made.entered, 0, made.tape.entries.count * sizeof *made.entered);
    **walk = made;
    return MPR_OK;
}

void mpr_walk_free(mpr_walk *walk) {
    if (walk) {
        mpri_tape_free(&walk->tape);
        mpri_free(&walk->tape.dag->context->allocator, walk);
    }
}

static mpr_walk_stage step(mpr_walk *walk, int32_t *slot) {
    if (walk->height == MPR_NONE) {
        walk->height = 0;
        *slot = walk->tape.roots.items[0];
    } else {
        struct frame *top = &walk->path[walk->height - 1];
        if (top->next_operand >= mpri_tape_parts(&walk->tape, top->slot).count) {
            *slot = top->slot;
            walk->depth = --walk->height;
            return MPR_WALK_LEAVE;
        }
        *slot = mpri_tape_operands(&walk->tape, top->slot)[top->next_operand++];
    }
    walk->depth = walk->height;
    if (walk->entered[*slot] && !walk->as_tree)
        return MPR_WALK_SHARED;
    walk->entered[*slot] = true;
    walk->path[walk->height++] = (struct frame){*slot, 0};
    return MPR_WALK_ENTER;
}

int32_t mpr_walk_next(mpr_walk *walk, mpr_expr *node) {
    int32_t slot = MPR_NONE;
    bool goes_on =
        walk && walk->height != 0 &&
        mpri_is_current(walk->tape.dag->context, walk->tape.generation, __func__, "walk");
    mpr_walk_stage stage = goes_on ? step(walk, &slot) : MPR_WALK_DONE;
    if (node)
        *node = slot == MPR_NONE ? MPR_NONE : mpri_tape_node(&walk->tape, slot);
    return (int32_t)stage;
}

void mpr_walk_skip(mpr_walk *walk) {
    if (walk && walk->height > 0)
        walk->path[walk->height - 1].next_operand = INT32_MAX;
}

int32_t mpr_walk_depth(const mpr_walk *walk) { return walk ? walk->depth : MPR_NONE; }
