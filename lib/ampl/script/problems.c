/* Named problems, and environments, which are named sets of options. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

/* The symbol of the name with its subscripts, which are left in `tuple`. */
static int32_t full_name(mpr_ampl *s, const struct ast *target, value *tuple) {
    if (target->kind == AST_LITERAL)
        return index_of(target->literal);
    const struct entity *entity = target->entity;
    if (entity->kind == OBJECTIVE)
        mpri_ampl_fail(s, target->place, "expected the name of a problem");
    mpri_ampl_domain_tuple(&entity->domain, mpri_ampl_resolve(s, target).position, tuple);
    return intern_text(s, mpri_ampl_describe(s, entity->name, entity->arity, tuple));
}

/* The members of an indexed declaration begin with the options that were copied for it. */
int32_t mpri_ampl_environment(mpr_ampl *s, const struct ast *target) {
    value tuple[MAX_DIMENSION] = {0};
    int32_t name = target ? full_name(s, target, tuple) : K_Current;
    if (!target || target->kind == AST_LITERAL)
        return name == K_Current ? s->environment : name;
    struct entity *entity = target->entity;
    int32_t origin = entity->name;
    if (entity->fallback) {
        struct evaluation outer = s->now;
        mpri_ampl_enter_nested(s, entity, tuple);
        origin = mpri_ampl_environment(s, entity->fallback);
        s->now = outer;
        if (entity->kind == PROBLEM)
            return origin;
    }
    struct entry *entry = mpri_ampl_table_entry(s, &entity->given, tuple);
    if (entry->scalar == UNSET)
        mpri_ampl_copy_settings(s, origin, name);
    entry->scalar = of_string(name);
    return name;
}

void mpri_ampl_select(mpr_ampl *s, int32_t word, const struct ast *target) {
    struct entity *entity = target->kind == AST_MEMBER ? target->entity : NULL;
    if (word == K_solve && entity && entity->kind == OBJECTIVE) {
        mpri_ampl_choose_objective(s, target);
        return;
    }
    if (word != K_environ && entity && entity->kind != PROBLEM)
        mpri_ampl_fail(s, target->place, "expected the name of a problem");
    value tuple[MAX_DIMENSION] = {0};
    int32_t problem = full_name(s, target, tuple);
    s->environment = mpri_ampl_environment(s, target);
    s->state_changed |= STATE_OPTIONS | STATE_ITEMS;
    if (word == K_environ || (!entity && problem == K_Current))
        return;
    s->model_is_stale |= problem != s->problem;
    s->problem = problem;
    s->problem_entity = entity;
    memcpy(s->problem_tuple, tuple, sizeof tuple);
    s->problem_is_current = false;
}

void mpri_ampl_run_selection(mpr_ampl *s, const struct ast *command) {
    if (command->operands[0]) {
        mpri_ampl_select(s, command->word, command->operands[0]);
    } else if (command->word != K_solve) {
        size_t mark = s->text.count;
        mpri_ampl_append_text(s, command->word == K_problem ? "problem " : "environ ");
        mpri_ampl_append_value(s,
                               of_string(command->word == K_problem ? s->problem : s->environment));
        mpri_ampl_append_text(s, ";\n");
        mpri_ampl_output(s, mark);
    }
    if (command->word == K_solve)
        mpri_ampl_solve(s);
}
