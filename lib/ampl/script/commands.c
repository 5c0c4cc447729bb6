/* The commands that change values: let, fix, drop and their kin, and reset. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

static void assign_data(mpr_ampl *s, const struct ast *target, const struct ast *e) {
    struct entity *entity = target->entity;
    value tuple[MAX_DIMENSION] = {0};
    if (entity->definition)
        mpri_ampl_fail(
            s, target->place,
            "%s is defined in the model, so it cannot be changed; declare it with `default`",
            text_of(s, entity->name));
    for (int32_t k = 0; k < target->count; k++)
        mpri_ampl_eval_tuple(s, target->operands[k], tuple + k);
    mpri_ampl_prepare(s, entity);
    if (!mpri_ampl_has_member(s, entity, tuple))
        mpri_ampl_no_such_member(s, entity, tuple, target->place);
    struct set *set = entity->kind == SET ? mpri_ampl_own_set(s, e) : NULL;
    value v = set ? 0 : mpri_ampl_eval(s, e);
    struct entry *entry = mpri_ampl_table_entry(s, &entity->given, tuple);
    if (set && entry->scalar != UNSET)
        mpri_ampl_set_free(s, entry->set);
    *entry = (struct entry){.scalar = s->read_unknown && !set ? of_number(NAN) : v, .place = NULL};
    if (set) {
        entry->set = s->temporaries.items[--s->temporaries.count];
        set->dimension = entity->dimension;
    }
    s->saw_data = true;
    mpri_ampl_changed(s, entity);
}

static void need_own(mpr_ampl *s, struct member member) {
    if (member.entity->is_foreign || member.entity->kind > OBJECTIVE)
        mpri_ampl_fail(
            s, NULL,
            "only the variables, constraints and objectives that the text declares can be changed");
}

static void assign_value(mpr_ampl *s, struct member member, value v) {
    need_own(s, member);
    if (member.entity->kind == OBJECTIVE)
        mpri_ampl_fail(s, NULL, "an objective cannot be given a value");
    mpri_ampl_set_cell(s, member, member.entity->kind == VARIABLE ? K_val : K_dual, MPR_NONE,
                       of_number(mpri_ampl_number(s, v, NULL)));
    s->values_changed = true;
    mpri_ampl_changed(s, member.entity);
}

static value assigned(mpr_ampl *s, const struct ast *e) {
    value v = mpri_ampl_eval(s, e);
    return s->read_unknown ? of_number(NAN) : v;
}

void mpri_ampl_assign(mpr_ampl *s, const struct ast *target, const struct ast *e) {
    if (target->kind == AST_PARAM || target->kind == AST_SET) {
        assign_data(s, target, e);
        return;
    }
    value v = assigned(s, e);
    struct member member = mpri_ampl_resolve(s, target);
    int32_t suffix = target->word;
    if (suffix == MPR_NONE || suffix == (member.entity->kind == VARIABLE ? K_val : K_dual)) {
        assign_value(s, member, v);
        return;
    }
    need_own(s, member);
    if (mpri_ampl_is_builtin_suffix(s, suffix) ? suffix != K_sstatus && suffix != K_relax
                                               : !s->symbols.items[suffix].is_suffix)
        mpri_ampl_fail(s, target->place, "the suffix .%s cannot be set", text_of(s, suffix));
    mpri_ampl_set_cell(s, member, suffix, MPR_NONE, v);
    mpri_ampl_changed(s, member.entity);
}

static void check_kind(mpr_ampl *s, int32_t word, const struct entity *entity) {
    bool fixes = word == K_fix || word == K_unfix;
    if (fixes ? entity->kind != VARIABLE
              : entity->kind != OBJECTIVE && (entity->kind != CONSTRAINT || word == K_objective))
        mpri_ampl_fail(s, NULL, "`%s` takes %s", text_of(s, word),
                       fixes                 ? "a variable"
                       : word == K_objective ? "an objective"
                                             : "a constraint or an objective");
}

static void set_status(mpr_ampl *s, int32_t word, const struct ast *target, const struct ast *e) {
    value dropped = of_number(word == K_fix || word == K_drop);
    if (target->kind == AST_PARAM || target->kind == AST_SET)
        check_kind(s, word, target->entity);
    if (e)
        mpri_ampl_each_member(s, target, assign_value, assigned(s, e));
    /* A whole entity needs no data yet, and the command covers the members that it gains. */
    bool is_whole = target->kind == AST_MEMBER && target->count == 0;
    if (!is_whole && mpri_ampl_is_whole(target))
        mpri_ampl_fail(s, target->place, "this name needs a subscript here");
    struct member member =
        is_whole ? (struct member){target->entity, 0} : mpri_ampl_resolve(s, target);
    check_kind(s, word, member.entity);
    need_own(s, member);
    if (is_whole)
        mpri_ampl_set_column(s, member.entity, K_drop, s->problem, dropped);
    else
        mpri_ampl_set_cell(s, member, K_drop, s->problem, dropped);
    s->model_is_stale = true;
}

static void set_status_of_all(mpr_ampl *s, enum entity_kind kind, bool dropped) {
    for (size_t i = 0; i < s->entities.count; i++)
        if (s->entities.items[i]->kind == kind)
            mpri_ampl_set_column(s, s->entities.items[i], K_drop, s->problem, of_number(dropped));
    s->model_is_stale = true;
}

void mpri_ampl_choose_objective(mpr_ampl *s, const struct ast *target) {
    set_status_of_all(s, OBJECTIVE, true);
    set_status(s, K_objective, target, NULL);
    s->state_changed |= STATE_ITEMS;
}

static void run_item(mpr_ampl *s, int32_t word, const struct ast *indexing,
                     const struct ast *target, const struct ast *e) {
    size_t mark = s->temporaries.count;
    const struct set *passes = mpri_ampl_list_passes(s, indexing);
    for (int32_t i = 0; mpri_ampl_begin_pass(s, indexing, passes, i); i++) {
        s->read_unknown = false;
        if (word == K_let)
            mpri_ampl_assign(s, target, e);
        else
            set_status(s, word, target, e);
    }
    mpri_ampl_release(s, mark);
}

void mpri_ampl_run_assignment(mpr_ampl *s, const struct ast *command) {
    int32_t word = command->word;
    if (word != K_let)
        s->state_changed |= STATE_ITEMS;
    if (word == K_objective)
        set_status_of_all(s, OBJECTIVE, true);
    for (struct ast *const *item = command->operands; item < command->operands + command->count;
         item += 3)
        if (item[1])
            run_item(s, word, item[0], item[1], item[2]);
        else
            set_status_of_all(s, word == K_fix || word == K_unfix ? VARIABLE : CONSTRAINT,
                              word == K_fix || word == K_drop);
}

static void reset_data(mpr_ampl *s, struct entity *entity, bool keeps_values) {
    if (entity->kind >= PROBLEM)
        return;
    for (size_t i = 0; i < entity->given.entries.count; i++)
        entity->given.entries.items[i].place = NULL;
    if (keeps_values)
        return;
    mpri_ampl_table_clear(s, &entity->given, entity->kind == SET);
    entity->data_default = UNSET;
    if (entity->kind == VARIABLE)
        mpri_ampl_set_column(s, entity, K_val, MPR_NONE, UNSET);
    if (entity->kind <= CONSTRAINT)
        mpri_ampl_set_column(s, entity, K__start, MPR_NONE, UNSET);
    s->values_changed = true;
    mpri_ampl_forget(s, entity);
    mpri_ampl_changed(s, entity);
}

void mpri_ampl_run_reset(mpr_ampl *s, const struct ast *command) {
    int32_t what = index_of(command->operands[0]->literal);
    if (what == K_options) {
        s->settings.count = 0;
        s->state_changed |= STATE_OPTIONS;
    }
    if (what == K_all)
        mpri_ampl_reset_model(s);
    for (size_t i = 0; what == K_data && command->count == 1 && i < s->entities.count; i++)
        reset_data(s, s->entities.items[i], command->word == K_update);
    for (int32_t i = 1; i < command->count; i++) {
        const struct ast *target = command->operands[i];
        if (target->kind == AST_GENERIC || target->kind == AST_FOREIGN || target->count > 0)
            mpri_ampl_fail(s, target->place, "expected a declared name, without subscripts");
        reset_data(s, target->entity, command->word == K_update);
    }
}
