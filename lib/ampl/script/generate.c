/* Writing the current problem into the model. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

void mpri_ampl_each_member(mpr_ampl *s, const struct ast *e,
                           void (*visit)(mpr_ampl *s, struct member member, value argument),
                           value argument) {
    if (e->kind == AST_GENERIC && mpri_ampl_is_whole(e))
        mpri_ampl_fail(s, e->place, "this name needs a subscript here");
    if (e->kind != AST_MEMBER && e->kind != AST_GENERIC && e->kind != AST_FOREIGN)
        mpri_ampl_fail(s, e->place, "expected a variable, a constraint or an objective");
    if (!mpri_ampl_is_whole(e))
        visit(s, mpri_ampl_resolve(s, e), argument);
    else
        for (struct member member = {e->entity, 0};
             member.position < mpri_ampl_member_count(s, e->entity); member.position++)
            visit(s, member, argument);
}

static void join_problem(mpr_ampl *s, const struct ast *item, void *unused) {
    (void)unused;
    if (item->kind != AST_MEMBER)
        mpri_ampl_fail(s, item->place,
                       "a problem consists of variables, constraints and objectives");
    if (item->entity->kind > OBJECTIVE)
        return;
    if (mpri_ampl_is_whole(item))
        mpri_ampl_set_column(s, item->entity, K__member, MPR_NONE, of_number(1));
    else
        mpri_ampl_set_cell(s, mpri_ampl_resolve(s, item), K__member, MPR_NONE, of_number(1));
}

/* A problem has what it lists, and what is declared while it is current. */
static void list_problem(mpr_ampl *s) {
    struct entity *problem = s->problem_entity;
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        if (entity->kind <= OBJECTIVE)
            mpri_ampl_set_column(s, entity, K__member, MPR_NONE,
                                 of_number(entity->problem == s->problem));
    }
    struct evaluation outer = s->now;
    value tuple[MAX_DIMENSION] = {0};
    mpri_ampl_prepare(s, problem);
    for (int32_t k = 0; k < problem->arity; k++)
        tuple[k] = s->problem_tuple[k];
    mpri_ampl_enter_nested(s, problem, tuple);
    s->now.symbolic = false;
    mpri_ampl_each_item(s, problem->definition, join_problem, NULL);
    s->now = outer;
    s->problem_is_current = true;
}

bool mpri_ampl_is_in_problem(mpr_ampl *s, struct member member) {
    if (member.entity->is_foreign)
        return member.entity->kind != CONSTRAINT ||
               mpr_constraint_is_active(s->model, member.position);
    value dropped = mpri_ampl_cell(member, K_drop, s->problem);
    if (dropped != UNSET || !s->problem_entity)
        return dropped != of_number(1);
    if (!s->problem_is_current)
        list_problem(s);
    return mpri_ampl_cell(member, K__member, MPR_NONE) == of_number(1);
}

/* Binds the member's dummies, and makes `name` its name. */
static void enter_member(mpr_ampl *s, struct member member, struct member_name *name) {
    value tuple[MAX_DIMENSION];
    tuple[0] = UNSET;
    mpri_ampl_domain_tuple(&member.entity->domain, member.position, tuple);
    mpri_ampl_enter(s, member.entity, tuple);
    mpri_ampl_rename(s, name, tuple);
    tick(s);
}

static void add_coefficient(mpr_ampl *s, struct member variable, const struct phrase *phrase) {
    for (struct loop loop = mpri_ampl_loop(s, phrase->indexing); mpri_ampl_next(s, &loop);) {
        struct member row = mpri_ampl_resolve(s, phrase->target);
        double factor = phrase->operand ? mpri_ampl_eval_number(s, phrase->operand) : 1;
        while (row.entity->first_coefficient.count < (size_t)row.entity->domain.count)
            PUSH(s, row.entity->first_coefficient, MPR_NONE);
        int32_t *first = &row.entity->first_coefficient.items[row.position];
        mpri_ampl_check_set_size(s, (double)s->coefficients.count);
        PUSH(s, s->coefficients,
             (struct coefficient){variable, phrase->word == K_from ? -factor : factor, *first});
        *first = (int32_t)s->coefficients.count - 1;
    }
}

void mpri_ampl_gather_coefficients(mpr_ampl *s) {
    if (s->coefficients_are_current)
        return;
    struct evaluation outer = s->now;
    s->coefficients.count = 0;
    for (size_t i = 0; i < s->entities.count; i++)
        s->entities.items[i]->first_coefficient.count = 0;
    /* Backward, so that each row's list runs forward. */
    for (size_t i = s->entities.count; i-- > 0;) {
        struct entity *entity = s->entities.items[i];
        for (size_t p = 0; p < entity->phrases.count; p++) {
            const struct phrase *phrase = &entity->phrases.items[p];
            if (!phrase->target || phrase->word == K_suffix)
                continue;
            for (int32_t position = mpri_ampl_member_count(s, entity); position-- > 0;) {
                value tuple[MAX_DIMENSION] = {0};
                mpri_ampl_domain_tuple(&entity->domain, position, tuple);
                mpri_ampl_enter_nested(s, entity, tuple);
                s->now.symbolic = false;
                add_coefficient(s, (struct member){entity, position}, phrase);
                s->now = outer;
            }
        }
    }
    s->coefficients_are_current = true;
}

/* A suffix is 0 unless it is set, so only an objective's weight of 0 says anything. */
static void pass_suffix(mpr_ampl *s, struct member member, int32_t item, int32_t suffix) {
    value v =
        s->symbols.items[suffix].is_suffix ? mpri_ampl_given_suffix(s, member, suffix) : UNSET;
    if (is_number(v) && (v != of_number(0) || member.entity->kind == OBJECTIVE))
        must(s, mpr_suffix_set(s->model, (mpr_item)member.entity->kind, item, text_of(s, suffix),
                               number_of(v)));
}

static void record_item(mpr_ampl *s, struct member member, int32_t item) {
    const struct entity *entity = member.entity;
    mpri_ampl_set_cell(s, member, K__item, MPR_NONE, of_node(s, item));
    for (size_t i = 0; i < entity->columns.count; i++)
        if (entity->columns.items[i].problem == MPR_NONE &&
            entity->columns.items[i].name != K__item)
            pass_suffix(s, member, item, entity->columns.items[i].name);
    for (size_t i = 0; i < entity->phrases.count; i++) {
        const struct phrase *phrase = &entity->phrases.items[i];
        if (phrase->word == K_suffix &&
            !mpri_ampl_find_column(entity, index_of(phrase->target->literal), MPR_NONE))
            pass_suffix(s, member, item, index_of(phrase->target->literal));
    }
}

/* A value from an earlier solve may miss a bound or an integer by the solver's tolerance. */
static void hold(mpr_ampl *s, struct member member, mpr_expr variable, double held) {
    const double tolerance = 1e-6;
    mpr_model *model = s->model;
    double slack = tolerance * fmax(1, fabs(held));
    bool is_integer = mpr_var_type_of(model, variable) != MPR_CONTINUOUS;
    double lower = mpr_var_lower(model, variable);
    double upper = mpr_var_upper(model, variable);
    held = is_integer && fabs(held - round(held)) <= 10 * tolerance ? round(held) : held;
    bool by_command = mpri_ampl_cell(member, K_drop, s->problem) != UNSET;
    if (by_command && (held < lower - slack || held > upper + slack)) {
        mpri_ampl_warn(s, NULL, "%s is fixed at %s, outside its bounds",
                       mpr_name(model, MPR_ITEM_VARIABLE, variable), mpri_number(held).text);
        must(s, mpr_var_set_bounds(model, variable, fmax(lower, held), fmin(upper, held)));
        return;
    }
    if (!by_command)
        must(s, mpr_var_set_type(model, variable, MPR_CONTINUOUS));
    must(s, mpr_var_set_bounds(model, variable, held, held));
}

static void check_range(mpr_ampl *s, double lower, double upper) {
    if (lower == HUGE_VAL || upper == -HUGE_VAL)
        mpri_ampl_fail(s, NULL, "nothing is %s",
                       lower == HUGE_VAL ? ">= Infinity" : "<= -Infinity");
}

static void write_variable(mpr_ampl *s, struct member member, struct member_name *name) {
    struct entity *entity = member.entity;
    bool is_free = mpri_ampl_is_in_problem(s, member);
    bool has_start = entity->fallback || entity->data_default != UNSET ||
                     mpri_ampl_cell(member, K_val, MPR_NONE) != UNSET;
    double start =
        has_start ? mpri_ampl_number(s, mpri_ampl_member_value(s, member, K_val, entity->place),
                                     entity->place)
                  : 0;
    if (!is_free && isnan(start))
        return;
    enter_member(s, member, name);
    double lower;
    double upper;
    mpri_ampl_declared_bounds(s, entity, &lower, &upper);
    check_range(s, lower, upper);
    mpr_var_type type = entity->binary    ? MPR_BINARY
                        : entity->integer ? MPR_INTEGER
                                          : MPR_CONTINUOUS;
    mpr_expr variable = made(s, mpr_var(s->model, s->text.items + name->mark, type, lower, upper));
    bool is_held_outside = !is_free && mpri_ampl_cell(member, K_drop, s->problem) == UNSET;
    for (size_t i = 0; i < entity->phrases.count && !is_held_outside; i++)
        if (entity->phrases.items[i].word == K_in)
            mpri_ampl_confine(s, variable, entity->phrases.items[i].operand);
    if (number_of(mpri_ampl_given_suffix(s, member, K_relax)) > 0)
        must(s, mpr_var_set_type(s->model, variable, MPR_CONTINUOUS));
    if (!is_free)
        hold(s, member, variable, start);
    else if (has_start && isfinite(start))
        must(s, mpr_var_set_start(s->model, variable, start));
    record_item(s, member, variable);
}

static void write_row(mpr_ampl *s, struct member member, struct member_name *name) {
    const struct entity *entity = member.entity;
    if (!mpri_ampl_is_in_problem(s, member))
        return;
    enter_member(s, member, name);
    s->now.symbolic = true;
    s->read_unknown = false;
    struct row row = mpri_ampl_eval_row(s, entity);
    if (s->read_unknown)
        mpri_ampl_fail(s, NULL, "this needs a value that the last solve did not give");
    check_range(s, row.lower, row.upper);
    mpr_expr body = mpri_ampl_node(s, row.body, NULL);
    const char *text = s->text.items + name->mark;
    int32_t item = entity->kind == OBJECTIVE
                       ? (entity->maximize ? mpr_maximize : mpr_minimize)(s->model, text, body)
                   : isnan(row.lower)
                       ? mpr_require(s->model, text, body)
                       : mpr_require_range(s->model, text, row.lower, body, row.upper);
    record_item(s, member, made(s, item));
}

static void write_all(mpr_ampl *s, bool variables) {
    struct evaluation outer = s->now;
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        if (entity->kind > OBJECTIVE || (entity->kind == VARIABLE) != variables)
            continue;
        int32_t count = mpri_ampl_member_count(s, entity);
        mpri_ampl_set_column(s, entity, K__item, MPR_NONE, UNSET);
        struct member_name name = mpri_ampl_begin_name(s, entity->name, entity->arity);
        for (struct member member = {entity, 0}; member.position < count; member.position++) {
            (variables ? write_variable : write_row)(s, member, &name);
            s->now = outer;
        }
        s->text.count = name.mark;
    }
}

void mpri_ampl_run_check(mpr_ampl *s, const struct ast *indexing, const struct ast *condition) {
    for (struct loop loop = mpri_ampl_loop(s, indexing); mpri_ampl_next(s, &loop);) {
        s->read_unknown = false;
        if (mpri_ampl_eval_truth(s, condition) || s->read_unknown)
            continue;
        value tuple[MAX_DIMENSION] = {0};
        if (indexing)
            mpri_ampl_read_dummies(s, indexing, tuple);
        mpri_ampl_fail(s, condition->place, "%s fails",
                       mpri_ampl_describe(s, K_check, indexing ? indexing->dimension : 0, tuple));
    }
}

/* Data that the problem does not use is checked too: a fault in it is likely to matter. glpsol
 * does not look at it, so MathProg files that work there may have such faults. */
static void check_data(mpr_ampl *s, struct entity *entity) {
    if (entity->given.keys.count > 0)
        mpri_ampl_prepare(s, entity);
    value tuple[MAX_DIMENSION] = {0};
    for (int32_t i = 0; i < entity->given.keys.count; i++) {
        const struct entry *entry = &entity->given.entries.items[i];
        if (entry->checked == entity->epoch || entry->scalar == UNSET)
            continue;
        mpri_ampl_set_tuple(&entity->given.keys, i, tuple);
        if (!mpri_ampl_has_member(s, entity, tuple))
            continue;
        if (entity->kind == SET)
            mpri_ampl_lookup_set(s, entity, tuple, entry->place);
        else
            mpri_ampl_lookup(s, entity, tuple, entry->place);
    }
}

void mpri_ampl_run_checks(mpr_ampl *s) {
    struct evaluation outer = s->now;
    for (size_t i = 0; i < s->entities.count; i++) {
        struct entity *entity = s->entities.items[i];
        if ((entity->kind == SET || entity->kind == PARAMETER) && !s->is_mathprog)
            check_data(s, entity);
        if (entity->kind != CHECK)
            continue;
        mpri_ampl_enter(s, entity, NULL);
        mpri_ampl_run_check(s, entity->indexing, entity->definition);
        s->now = outer;
    }
}

void mpri_ampl_build(mpr_ampl *s) {
    mpri_ampl_follow_state(s);
    if (!s->model_is_stale)
        return;
    mpri_ampl_run_checks(s);
    if (s->owns_model) {
        if (s->text_uses_duals)
            mpri_ampl_fetch_duals(s);
        mpri_ampl_drop_solution(s);
        must(s, mpr_model_clear(s->model));
        for (size_t i = 0; i < s->entities.count; i++)
            if (s->entities.items[i]->kind == DEFINED)
                mpri_ampl_forget(s, s->entities.items[i]);
        s->has_integer_term = false;
        write_all(s, true);
        mpri_ampl_gather_coefficients(s);
        write_all(s, false);
    }
    s->model_is_stale = s->solved_as_built = false;
}
