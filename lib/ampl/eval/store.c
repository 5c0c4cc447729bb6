/* The values that entities hold: checking them, and forgetting what an assignment outdates. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/syntax/text.h"

struct entry *mpri_ampl_table_entry(mpr_ampl *s, struct table *table, const value *tuple) {
    RESERVE(s, table->entries, 1);
    int32_t position = mpri_ampl_set_add(s, &table->keys, tuple);
    if ((size_t)position == table->entries.count)
        table->entries.items[table->entries.count++] = (struct entry){.scalar = UNSET};
    return &table->entries.items[position];
}

void mpri_ampl_table_clear(mpr_ampl *s, struct table *table, bool holds_sets) {
    for (size_t i = 0; holds_sets && i < table->entries.count; i++) {
        const struct entry *entry = &table->entries.items[i];
        if (entry->scalar != UNSET && entry->scalar != IN_PROGRESS)
            mpri_ampl_set_free(s, entry->set);
    }
    VEC_FREE(s->allocator, table->entries);
    mpri_ampl_set_clear(s, &table->keys);
}

void mpri_ampl_forget(mpr_ampl *s, struct entity *entity) {
    for (size_t i = 0; i < COUNT_OF(entity->memos); i++) {
        mpri_free(s->allocator, entity->memos[i].dense);
        entity->memos[i].dense = NULL;
        mpri_ampl_table_clear(s, &entity->memos[i].sparse, entity->kind == SET);
    }
    entity->epoch++;
    entity->ready = false;
}

void mpri_ampl_drop_caches(mpr_ampl *s) {
    while (s->caches.count > 0)
        mpri_ampl_set_free(s, s->caches.items[--s->caches.count].set);
}

static void note_change(mpr_ampl *s, const struct entity *entity) {
    if (entity->kind != PARAMETER && entity->kind != SET && entity->kind != TABLE) {
        s->model_is_stale = true;
        s->coefficients_are_current = s->problem_is_current = false;
        s->state_changed |= STATE_VALUES;
    }
}

static void outdate_domain(mpr_ampl *s, struct entity *entity) {
    entity->domain_is_stale = true;
    if (entity->kind <= OBJECTIVE)
        s->state_changed |= STATE_ITEMS;
}

void mpri_ampl_changed(mpr_ampl *s, struct entity *entity) {
    mpri_ampl_drop_caches(s);
    note_change(s, entity);
    if (entity->is_recursive)
        mpri_ampl_forget(s, entity);
    entity->next_changed = NULL;
    for (struct entity *pending = entity; pending;) {
        const struct entity *used = pending;
        pending = used->next_changed;
        for (size_t i = 0; i < used->users.count; i++) {
            struct entity *user = used->users.items[i].user;
            if (used->users.items[i].in_indexing)
                outdate_domain(s, user);
            note_change(s, user);
            if (user->dirty)
                continue;
            user->dirty = true;
            mpri_ampl_forget(s, user);
            user->next_changed = pending;
            pending = user;
        }
    }
}

/* One change may cause another, as when an option sets the number of variables. */
void mpri_ampl_follow_state(mpr_ampl *s) {
    for (unsigned done = 0, news; (news = s->state_changed & s->state_read & ~done); done |= news) {
        for (size_t i = 0; i < s->entities.count; i++) {
            struct entity *entity = s->entities.items[i];
            if (!(entity->state_read & news))
                continue;
            if (entity->indexing && (entity->indexing->flags & VOLATILE))
                outdate_domain(s, entity);
            mpri_ampl_forget(s, entity);
            mpri_ampl_changed(s, entity);
        }
    }
    s->state_changed = 0;
}

void mpri_ampl_forget_uses(mpr_ampl *s, const struct entity *user) {
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *used = s->entities.items[i];
        size_t kept = 0;
        for (size_t k = 0; k < used->users.count; k++)
            if (used->users.items[k].user != user)
                used->users.items[kept++] = used->users.items[k];
        used->users.count = kept;
    }
}

void mpri_ampl_free_entity(mpr_ampl *s, struct entity *entity) {
    mpri_ampl_forget(s, entity);
    mpri_ampl_table_clear(s, &entity->given, entity->kind == SET);
    mpri_ampl_set_clear(s, &entity->used);
    mpri_ampl_domain_free(s, &entity->domain);
    mpri_ampl_domain_free(s, &entity->next_domain);
    for (size_t i = 0; i < entity->columns.count; i++)
        mpri_free(s->allocator, entity->columns.items[i].cells);
    VEC_FREE(s->allocator, entity->columns);
    VEC_FREE(s->allocator, entity->phrases);
    VEC_FREE(s->allocator, entity->users);
    VEC_FREE(s->allocator, entity->first_coefficient);
}

_Noreturn static void refuse_value(mpr_ampl *s, const struct entity *entity, const value *tuple,
                                   value v, const char *place, const char *wanted,
                                   const char *limit) {
    s->now.within = NULL;
    mpri_ampl_fail(s, place, "%s is %s, but must be %s%s%s",
                   mpri_ampl_describe(s, entity->name, entity->arity, tuple), mpri_ampl_show(s, v),
                   wanted, *limit ? " " : "", limit);
}

/* What the value must be, if it is not of the parameter's type; else NULL. */
static const char *type_fault(const struct entity *entity, value v) {
    double number = number_of(v);
    if (!is_number(v) && !entity->symbolic)
        return "a number, unless it is declared symbolic";
    if (entity->integer && number != floor(number))
        return "an integer";
    return entity->binary && !entity->logical && number != 0 && number != 1 ? "0 or 1" : NULL;
}

bool mpri_ampl_passes_at_sight(const mpr_ampl *s, const struct entity *entity, value v) {
    for (size_t i = 0; i < entity->phrases.count; i++) {
        const struct phrase *phrase = &entity->phrases.items[i];
        if (phrase->operand->kind != AST_LITERAL ||
            !mpri_ampl_holds(s, phrase->word, v, phrase->operand->literal))
            return false;
    }
    return !type_fault(entity, v);
}

void mpri_ampl_check_parameter(mpr_ampl *s, struct entity *entity, const value *tuple, value v,
                               const char *place) {
    if (is_number(v) && isnan(number_of(v)))
        return;
    if (type_fault(entity, v))
        refuse_value(s, entity, tuple, v, place, type_fault(entity, v), "");
    for (size_t i = 0; i < entity->phrases.count; i++) {
        const struct phrase *phrase = &entity->phrases.items[i];
        if (phrase->word == K_in) {
            if (!mpri_ampl_contains(s, phrase->operand, &v))
                refuse_value(s, entity, tuple, v, place, "in the set that its declaration names",
                             "");
            continue;
        }
        value limit = mpri_ampl_eval(s, phrase->operand);
        if (!mpri_ampl_holds(s, phrase->word, v, limit))
            refuse_value(s, entity, tuple, v, place, text_of(s, phrase->word),
                         mpri_ampl_show(s, limit));
    }
}

/* Puts the members in the order that they have in `parent`. */
static void order_by(mpr_ampl *s, struct set *set, const struct ast *parent, bool reversed) {
    size_t mark = s->temporaries.count;
    struct set *order = mpri_ampl_eval_set(s, parent);
    struct set *sorted = mpri_ampl_temporary(s, 1);
    for (int32_t i = 0; i < set->count; i++) {
        value member = mpri_ampl_component(set, i, 0);
        value position = of_number(mpri_ampl_set_find(s, order, &member));
        mpri_ampl_set_append(s, sorted, &position);
    }
    mpri_ampl_set_sort(s, sorted, reversed);
    for (int32_t i = 0; i < sorted->count; i++)
        sorted->members.items[i] =
            mpri_ampl_component(order, (int32_t)number_of(sorted->members.items[i]), 0);
    struct set unsorted = *set;
    *set = *sorted;
    *sorted = unsorted;
    mpri_ampl_release(s, mark);
}

void mpri_ampl_check_set(mpr_ampl *s, struct entity *entity, const value *tuple, struct set *set,
                         const char *place) {
    const struct ast *parent = NULL;
    for (size_t i = 0; i < entity->phrases.count; i++) {
        const struct phrase *phrase = &entity->phrases.items[i];
        for (int32_t position = 0; position < set->count; position++) {
            value member[MAX_DIMENSION] = {0};
            mpri_ampl_set_tuple(set, position, member);
            if (mpri_ampl_contains(s, phrase->operand, member))
                continue;
            s->now.within = NULL;
            mpri_ampl_fail(
                s, place, "%s has the member %s, which is not in the set that it must lie within",
                mpri_ampl_describe(s, entity->name, entity->arity, tuple),
                set->dimension == 1 ? mpri_ampl_show(s, *member)
                                    : mpri_ampl_describe(s, MPR_NONE, set->dimension, member));
        }
        if (phrase->word == K_by && !(phrase->operand->flags & INFINITE))
            parent = phrase->operand;
    }
    if (parent)
        order_by(s, set, parent, entity->sorted < 0);
    else if (entity->sorted)
        mpri_ampl_set_sort(s, set, entity->sorted < 0);
}
