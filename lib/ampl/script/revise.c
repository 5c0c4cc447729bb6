/* Looking at declarations and taking them back: show, xref, delete, purge, redeclare and reset. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

/* The commands of a block were parsed before it began, and hold on to the entities that they name.
 */
void mpri_ampl_refuse_in_block(mpr_ampl *s, const char *command) {
    if (s->loop_nesting > 0)
        mpri_ampl_fail(s, NULL,
                       "`%s` cannot stand inside a loop or a block; `reset data;` and `drop` can",
                       command);
}

static void mark_all(mpr_ampl *s, bool is_marked) {
    for (size_t i = 0; i < s->entities.count; i++)
        s->entities.items[i]->is_marked = is_marked;
}

/* Marks all that depend on the marked entities too. Returns one that was not marked and uses one
 * that was, or NULL. Users mostly follow what they use, so few rounds are needed. */
static const struct entity *mark_users(mpr_ampl *s) {
    const struct entity *first = NULL;
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < s->entities.count; i++) {
            const struct entity *entity = s->entities.items[i];
            for (size_t k = 0; entity->is_marked && k < entity->users.count; k++) {
                struct entity *user = entity->users.items[k].user;
                first = first || user->is_marked ? first : user;
                grew |= !user->is_marked;
                user->is_marked = true;
            }
        }
    }
    return first;
}

static void mark_dependents(mpr_ampl *s, struct entity *entity) {
    mark_all(s, false);
    entity->is_marked = true;
    mark_users(s);
}

static void remove_marked(mpr_ampl *s) {
    mpri_ampl_drop_caches(s);
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        size_t kept = 0;
        for (size_t k = 0; k < entity->users.count; k++)
            if (!entity->users.items[k].user->is_marked)
                entity->users.items[kept++] = entity->users.items[k];
        entity->users.count = kept;
    }
    size_t kept = 0;
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        if (!entity->is_marked) {
            s->entities.items[kept++] = entity;
            continue;
        }
        if (entity->kind != CHECK)
            s->symbols.items[entity->name].entity = NULL;
        mpri_ampl_free_entity(s, entity);
    }
    s->entities.count = kept;
    if (s->problem_entity && s->problem_entity->is_marked) {
        s->problem = s->environment = K_Initial;
        s->problem_entity = NULL;
    }
    s->coefficients_are_current = s->problem_is_current = false;
    s->model_is_stale = true;
    s->state_changed |= STATE_ITEMS | STATE_VALUES | STATE_OPTIONS;
}

void mpri_ampl_reset_model(mpr_ampl *s) {
    mpri_ampl_refuse_in_block(s, "reset;");
    mark_all(s, true);
    remove_marked(s);
    s->environment = K_Initial;
    s->outcomes.count = 0;
    s->saw_solve = s->saw_data = false;
}

/* A literal is a name, and a list holds the number of a check. */
static struct entity *entity_named(mpr_ampl *s, const struct ast *e) {
    if (e->kind == AST_LITERAL) {
        struct entity *entity = s->symbols.items[index_of(e->literal)].entity;
        if (!entity)
            mpri_ampl_undeclared(s, e->place, index_of(e->literal));
        return entity;
    }
    double number = mpri_ampl_eval_number(s, e->operands[0]);
    for (size_t i = 0; i < s->entities.count; i++)
        if (s->entities.items[i]->kind == CHECK && --number == 0)
            return s->entities.items[i];
    mpri_ampl_fail(s, e->place, "there is no check with this number");
}

/* All names are looked up first, so that a fault in one deletes nothing. They may then go in any
 * order, and `delete` asks only that no other entity needs them. */
void mpri_ampl_run_delete(mpr_ampl *s, const struct ast *command) {
    mpri_ampl_refuse_in_block(s, text_of(s, command->word));
    mark_all(s, false);
    for (int32_t i = 0; i < command->count; i++)
        entity_named(s, command->operands[i])->is_marked = true;
    const struct entity *user = mark_users(s);
    if (user && command->word == K_delete)
        mpri_ampl_fail(s, NULL,
                       "this cannot be deleted, since %s uses it; `purge` deletes its users too",
                       text_of(s, user->name));
    remove_marked(s);
}

static void redirect_references(struct ast *e, const struct entity *from, struct entity *to) {
    if (e && (e->kind == AST_PARAM || e->kind == AST_SET || e->kind == AST_MEMBER) &&
        e->entity == from)
        e->entity = to;
    for (int32_t i = 0; e && i < e->count; i++)
        redirect_references(e->operands[i], from, to);
}

static bool is_infinite(const struct entity *entity) {
    return entity->kind == SET && entity->definition && (entity->definition->flags & INFINITE);
}

/* The trees of its users were checked against the old declaration, and must still be right. */
static void check_replacement(mpr_ampl *s, struct entity *old, const struct entity *entity) {
    if (declared_kind(old) != declared_kind(entity))
        mpri_ampl_fail(s, entity->place, "%s was another kind of thing; delete it first",
                       text_of(s, old->name));
    if (old->users.count > 0 &&
        (old->arity != entity->arity || old->dimension != entity->dimension ||
         is_infinite(old) != is_infinite(entity)))
        mpri_ampl_fail(s, entity->place,
                       "%s uses %s, so that must keep its subscripts and its dimension",
                       text_of(s, old->users.items[0].user->name), text_of(s, old->name));
    mark_dependents(s, old);
    for (size_t i = 0; i < s->entities.count; i++) {
        const struct entity *used = s->entities.items[i];
        if (used->is_marked && used->users.count > 0 &&
            used->users.items[used->users.count - 1].user == entity)
            mpri_ampl_fail(s, entity->place, "%s cannot use %s, which depends on it",
                           text_of(s, old->name), text_of(s, used->name));
    }
}

/* The new declaration moves into the place of the old, which its users point to. */
void mpri_ampl_replace_entity(mpr_ampl *s, struct entity *entity) {
    struct entity *old = s->redeclared;
    check_replacement(s, old, entity);
    mpri_ampl_forget_uses(s, old);
    for (size_t i = 0; i < s->entities.count; i++) {
        const struct entity *used = s->entities.items[i];
        if (used->users.count > 0 && used->users.items[used->users.count - 1].user == entity)
            used->users.items[used->users.count - 1].user = old;
    }
    redirect_references(entity->definition, entity, old);
    redirect_references(entity->fallback, entity, old);
    for (size_t i = 0; i < entity->phrases.count; i++) {
        redirect_references(entity->phrases.items[i].indexing, entity, old);
        redirect_references(entity->phrases.items[i].target, entity, old);
        redirect_references(entity->phrases.items[i].operand, entity, old);
    }
    struct entity replaced = *old;
    *old = *entity;
    old->users = replaced.users;
    replaced.users = entity->users;
    old->epoch = replaced.epoch + 1;
    if ((old->kind == SET || old->kind == PARAMETER) && !old->definition &&
        old->arity == replaced.arity && old->dimension == replaced.dimension) {
        old->given = replaced.given;
        old->data_default = replaced.data_default;
        replaced.given = entity->given;
    }
    mpri_ampl_free_entity(s, &replaced);
    s->symbols.items[old->name].entity = old;
    if (s->problem_entity == old) {
        s->problem = K_Initial;
        s->problem_entity = NULL;
    }
    mpri_ampl_changed(s, old);
}

static const struct {
    const char *set, *heading;
    enum entity_kind kind;
} kinds[] = {{"_PARS", "parameters", PARAMETER},     {"_SETS", "sets", SET},
             {"_VARS", "variables", VARIABLE},       {"_CONS", "constraints", CONSTRAINT},
             {"_OBJS", "objectives", OBJECTIVE},     {"_PROBS", "problems", PROBLEM},
             {"_ENVS", "environments", ENVIRONMENT}, {"_TABLES", "tables", TABLE}};

int32_t mpri_ampl_kind_listed_by(const char *name) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(kinds[i].set, name) == 0)
            return (int32_t)kinds[i].kind;
    return MPR_NONE;
}

/* Lists the kinds whose heading begins with the same `letters` letters as `wanted`. */
static bool show_kinds(mpr_ampl *s, const char *wanted, size_t letters) {
    bool is_kind = false;
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (strncmp(kinds[k].heading, wanted, letters) != 0)
            continue;
        is_kind = true;
        size_t mark = s->text.count;
        for (size_t i = 0; i < s->entities.count; i++) {
            if (declared_kind(s->entities.items[i]) != kinds[k].kind)
                continue;
            bool is_first = s->text.count == mark;
            mpri_ampl_append_text(s, is_first ? kinds[k].heading : "");
            mpri_ampl_append_text(s, is_first ? ":   " : "   ");
            mpri_ampl_append_value(s, of_string(s->entities.items[i]->name));
        }
        mpri_ampl_append_text(s, s->text.count > mark ? "\n" : "");
        mpri_ampl_output(s, mark);
    }
    return is_kind;
}

static void show_dependents(mpr_ampl *s, struct entity *entity) {
    size_t mark = s->text.count;
    mark_dependents(s, entity);
    mpri_ampl_append_text(s, "# These depend on ");
    mpri_ampl_append_value(s, of_string(entity->name));
    mpri_ampl_append_text(s, ":\n");
    for (size_t i = 0; i < s->entities.count; i++)
        if (s->entities.items[i]->is_marked && s->entities.items[i] != entity) {
            mpri_ampl_append_value(s, of_string(s->entities.items[i]->name));
            mpri_ampl_append_text(s, "\n");
        }
    mpri_ampl_output(s, mark);
}

void mpri_ampl_run_show(mpr_ampl *s, const struct ast *command) {
    if (command->count == 0)
        show_kinds(s, "", 0);
    for (int32_t i = 0; i < command->count; i++) {
        const struct ast *e = command->operands[i];
        int32_t name = e->kind == AST_LITERAL ? index_of(e->literal) : MPR_NONE;
        if (name != MPR_NONE && !s->symbols.items[name].entity) {
            /* What cannot be shown is no reason to lose the run. */
            if (command->word == K_xref || !show_kinds(s, text_of(s, name), 3))
                mpri_ampl_warn(s, e->place, "%s is not declared", text_of(s, name));
        } else if (command->word == K_xref) {
            show_dependents(s, entity_named(s, e));
        } else {
            const struct entity *entity = entity_named(s, e);
            size_t mark = s->text.count;
            mpri_ampl_append(s, entity->statement, entity->statement_length);
            mpri_ampl_append_text(s, "\n");
            mpri_ampl_output(s, mark);
        }
    }
}
