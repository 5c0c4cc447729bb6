/* Running over an indexing expression, with a cursor for each of its sets. */
#include "ampl/eval/eval.h"

int32_t mpri_ampl_part_count(const struct ast *indexing) {
    return indexing->count -
           (indexing->count > 0 && indexing->operands[indexing->count - 1]->kind != AST_PART);
}

struct loop mpri_ampl_loop(mpr_ampl *s, const struct ast *indexing) {
    struct loop loop = {indexing, s->cursors.count, s->temporaries.count,
                        indexing ? mpri_ampl_part_count(indexing) : 0, false};
    RESERVE(s, s->cursors, loop.part_count);
    s->cursors.count += (size_t)loop.part_count;
    return loop;
}

void mpri_ampl_leave(mpr_ampl *s, const struct loop *loop) {
    s->cursors.count = loop->cursors;
    mpri_ampl_release(s, loop->temporaries);
}

static value given_component(mpr_ampl *s, const struct ast *e) {
    value v = mpri_ampl_eval(s, e);
    if (is_node(v))
        mpri_ampl_fail(s, e->place, "a set cannot depend on variables");
    return v;
}

static void open_cursor(mpr_ampl *s, const struct loop *loop, int32_t level) {
    const struct ast *part = loop->indexing->operands[level];
    value tuple[MAX_DIMENSION];
    struct cursor cursor = {.mask = part->given_mask, .mark = s->temporaries.count};
    for (int32_t k = 0; k < part->count - 1; k++)
        tuple[k] = part->given_mask >> k & 1 ? given_component(s, part->operands[k + 1]) : UNSET;
    cursor.set = mpri_ampl_eval_set(s, part->operands[0]);
    cursor.slice = mpri_ampl_set_slice(s, cursor.set, part->given_mask, tuple);
    s->cursors.items[loop->cursors + (size_t)level] = cursor;
}

static bool passes(mpr_ampl *s, const struct ast *indexing, int32_t part_count) {
    return !indexing || indexing->count == part_count ||
           mpri_ampl_eval_truth(s, indexing->operands[part_count]);
}

bool mpri_ampl_next(mpr_ampl *s, struct loop *loop) {
    int32_t last = loop->part_count - 1;
    int32_t level = loop->started ? last : 0;
    bool starts = !loop->started;
    loop->started = true;
    if (last < 0)
        return starts && passes(s, loop->indexing, 0);
    if (starts)
        open_cursor(s, loop, 0);
    while (level >= 0) {
        struct cursor *cursor = &s->cursors.items[loop->cursors + (size_t)level];
        if (cursor->next == cursor->slice.count) {
            mpri_ampl_release(s, cursor->mark);
            level--;
            continue;
        }
        const struct ast *part = loop->indexing->operands[level];
        int32_t position =
            cursor->slice.positions ? cursor->slice.positions[cursor->next] : cursor->next;
        cursor->next++;
        for (int32_t k = 0; k < part->count - 1; k++)
            if (!(part->given_mask >> k & 1))
                *slot_at(s, part->operands[k + 1]->word) =
                    mpri_ampl_component(cursor->set, position, k);
        tick(s);
        if (level < last)
            open_cursor(s, loop, ++level);
        else if (loop->indexing->word == K_and ? mpri_ampl_passes_or_skips(s, loop, &level)
                                               : passes(s, loop->indexing, loop->part_count))
            return true;
    }
    mpri_ampl_leave(s, loop);
    return false;
}

void mpri_ampl_read_dummies(mpr_ampl *s, const struct ast *indexing, value *tuple) {
    for (int32_t i = 0; i < indexing->count && indexing->operands[i]->kind == AST_PART; i++) {
        const struct ast *part = indexing->operands[i];
        for (int32_t k = 0; k < part->count - 1; k++)
            if (!(part->given_mask >> k & 1))
                *tuple++ = *slot_at(s, part->operands[k + 1]->word);
    }
}

void mpri_ampl_bind_dummies(mpr_ampl *s, const struct ast *indexing, const value *tuple) {
    for (int32_t i = 0; i < indexing->count && indexing->operands[i]->kind == AST_PART; i++) {
        const struct ast *part = indexing->operands[i];
        for (int32_t k = 0; k < part->count - 1; k++)
            if (!(part->given_mask >> k & 1))
                *slot_at(s, part->operands[k + 1]->word) = *tuple++;
    }
}

bool mpri_ampl_indexing_contains(mpr_ampl *s, const struct ast *indexing, const value *tuple) {
    int32_t part_count = mpri_ampl_part_count(indexing);
    mpri_ampl_bind_dummies(s, indexing, tuple);
    for (int32_t i = 0; i < part_count; i++) {
        const struct ast *part = indexing->operands[i];
        value member[MAX_DIMENSION] = {0};
        for (int32_t k = 0; k < part->count - 1; k++)
            member[k] =
                part->given_mask >> k & 1 ? given_component(s, part->operands[k + 1]) : *tuple++;
        if (!mpri_ampl_contains(s, part->operands[0], member))
            return false;
    }
    return passes(s, indexing, part_count);
}

void mpri_ampl_each_item(mpr_ampl *s, const struct ast *list,
                         void (*visit)(mpr_ampl *s, const struct ast *item, void *argument),
                         void *argument) {
    if (list->kind == AST_ITERATED)
        for (struct loop loop = mpri_ampl_loop(s, list->operands[0]); mpri_ampl_next(s, &loop);)
            mpri_ampl_each_item(s, list->operands[1], visit, argument);
    else if (list->kind == AST_LIST)
        for (int32_t i = 0; i < list->count; i++)
            mpri_ampl_each_item(s, list->operands[i], visit, argument);
    else
        visit(s, list, argument);
}

static void push_item(mpr_ampl *s, const struct ast *item, void *unused) {
    (void)unused;
    value v = mpri_ampl_eval(s, item);
    PUSH(s, s->values, v);
}

size_t mpri_ampl_push_items(mpr_ampl *s, const struct ast *list) {
    size_t first = s->values.count;
    mpri_ampl_each_item(s, list, push_item, NULL);
    return first;
}
