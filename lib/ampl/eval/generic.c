/* The names that every model has, such as _var[1], _ncons and solve_result. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"

enum generic_role {
    ITEM,
    NAME,
    COUNT,
    OUTCOME,
    OF_PROBLEM,
    SOLVE_TIME,
    TOTAL_SOLVE_TIME,
    OWN_TIME,
    ZERO
};

/* Which items of its kind a name runs over. */
enum selection { ALL, LOGICAL, COMPLEMENTARY, BINARY, GENERAL_INTEGER };

/* Those that begin with _s leave out what is dropped. */
static const struct generic {
    char name[28];
    enum generic_role role;
    int32_t subject; /* an entity_kind; or for an outcome, the suffix that tells it */
    enum selection selection;
} generics[] = {
#define ITEMS(stem, kind, selection)                                                               \
    {"_" stem, ITEM, kind, selection}, {"_s" stem, ITEM, kind, selection},                         \
        {"_" stem "name", NAME, kind, selection}, {"_s" stem "name", NAME, kind, selection},       \
        COUNTS(stem, kind, selection)
#define COUNTS(stem, kind, selection)                                                              \
    {"_n" stem "s", COUNT, kind, selection}, {"_sn" stem "s", COUNT, kind, selection},
/* One clock serves for all three kinds of time, so none of it is the system's. */
#define TIMES(stem, role)                                                                          \
    {stem "_time", role, 0, ALL}, {stem "_elapsed_time", role, 0, ALL},                            \
        {stem "_user_time", role, 0, ALL}, {stem "_system_time", ZERO, 0, ALL},
    /* clang-format off */
    ITEMS("var", VARIABLE, ALL)
    ITEMS("con", CONSTRAINT, ALL)
    ITEMS("obj", OBJECTIVE, ALL)
    ITEMS("logcon", CONSTRAINT, LOGICAL)
    ITEMS("ccon", CONSTRAINT, COMPLEMENTARY)
    COUNTS("bvar", VARIABLE, BINARY)
    COUNTS("ivar", VARIABLE, GENERAL_INTEGER)
    TIMES("_solve", SOLVE_TIME)
    TIMES("_total_solve", TOTAL_SOLVE_TIME)
    TIMES("_ampl", OWN_TIME)
    TIMES("_shell", ZERO)
    TIMES("_total_shell", ZERO)
    {"solve_result_num", OUTCOME, K_result_num, ALL},
    {"solve_result", OUTCOME, K_result, ALL},
    {"solve_message", OUTCOME, K_message, ALL},
    {"solve_exitcode", OUTCOME, K_exitcode, ALL},
    {"Initial", OF_PROBLEM, K_Initial, ALL},
    {"Current", OF_PROBLEM, K_Current, ALL},
    /* clang-format on */
};

int32_t mpri_ampl_find_generic(const char *name) {
    for (size_t i = 0; i < COUNT_OF(generics); i++)
        if (strcmp(generics[i].name, name) == 0)
            return (int32_t)i;
    return MPR_NONE;
}

int32_t mpri_ampl_generic_kind(int32_t generic) {
    return generics[generic].role <= NAME ? generics[generic].subject : MPR_NONE;
}

unsigned mpri_ampl_generic_state(int32_t generic) {
    enum generic_role role = generics[generic].role;
    if (role == OWN_TIME || role == ZERO)
        return 0;
    return role == NAME || role == COUNT ? STATE_ITEMS : STATE_ITEMS | STATE_VALUES;
}

static bool is_selected(mpr_ampl *s, const struct generic *generic, const struct entity *entity) {
    if ((int32_t)entity->kind != generic->subject || generic->selection == ALL)
        return (int32_t)entity->kind == generic->subject;
    if (entity->is_foreign)
        mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, NULL,
                          "%s needs a model that was read from AMPL text", generic->name);
    if (entity->kind == VARIABLE)
        return generic->selection == BINARY ? entity->binary : entity->integer && !entity->binary;
    if (entity->definition->kind == AST_COMPLEMENTS)
        return generic->selection == COMPLEMENTARY;
    return generic->selection == LOGICAL && !mpri_ampl_is_row(entity->definition);
}

/* The *number-th item that the name runs over, counting *number down on the way. If there are too
 * few, the entity is NULL. */
static struct member count_off(mpr_ampl *s, const struct generic *generic, double *number) {
    bool skips = generic->name[1] == 's' && generic->subject != VARIABLE && !s->has_foreign_model;
    for (size_t i = 0; i < (s->has_foreign_model ? 1 : s->entities.count); i++) {
        struct entity *entity =
            s->has_foreign_model ? &s->foreign[generic->subject] : s->entities.items[i];
        int32_t count = is_selected(s, generic, entity) ? mpri_ampl_member_count(s, entity) : 0;
        if (skips && (s->problem_entity || mpri_ampl_find_column(entity, K_drop, s->problem))) {
            for (struct member member = {entity, 0}; member.position < count; member.position++)
                if (mpri_ampl_is_in_problem(s, member) && --*number == 0)
                    return member;
        } else if (*number >= 1 && *number <= count) {
            return (struct member){entity, (int32_t)*number - 1};
        } else {
            *number -= count;
        }
    }
    return (struct member){NULL, 0};
}

int32_t mpri_ampl_generic_count(mpr_ampl *s, int32_t generic) {
    double number = 0;
    count_off(s, &generics[generic], &number);
    return (int32_t)-number;
}

struct member mpri_ampl_generic_member(mpr_ampl *s, const struct ast *e, double number) {
    int32_t generic = (int32_t)number_of(e->literal);
    if (mpri_ampl_generic_kind(generic) == MPR_NONE)
        mpri_ampl_fail(s, e->place, "expected a variable, a constraint or an objective");
    double left = number;
    struct member member = number == floor(number) ? count_off(s, &generics[generic], &left)
                                                   : (struct member){NULL, 0};
    if (!member.entity)
        mpri_ampl_fail(s, e->place, "%s[%s] does not exist; there are %d", generics[generic].name,
                       mpri_number(number).text, (int)mpri_ampl_generic_count(s, generic));
    return member;
}

value mpri_ampl_generic_item(mpr_ampl *s, const struct ast *e, double number) {
    const struct generic *generic = &generics[(size_t)number_of(e->literal)];
    struct member member = mpri_ampl_generic_member(s, e, number);
    int32_t suffix = generic->role == NAME ? K_name : e->word;
    return generic->selection == COMPLEMENTARY && suffix == MPR_NONE
               ? mpri_ampl_eval_for_member(s, member, member.entity->definition,
                                           mpri_ampl_complementarity_gap)
               : mpri_ampl_member_value(s, member, suffix, e->place);
}

value mpri_ampl_eval_generic(mpr_ampl *s, const struct ast *e) {
    const struct generic *generic = &generics[(size_t)number_of(e->literal)];
    if (e->count > 0)
        return mpri_ampl_generic_item(s, e, mpri_ampl_eval_number(s, e->operands[0]));
    if (e->word != MPR_NONE) {
        int32_t problem = generic->subject == K_Current ? s->problem : K_Initial;
        value v = generic->role == OF_PROBLEM ? mpri_ampl_outcome(s, problem, e->word) : UNSET;
        if (v == UNSET)
            mpri_ampl_fail(s, e->place, "%s has no .%s", generic->name, text_of(s, e->word));
        return v;
    }
    switch (generic->role) {
    case COUNT:
        return of_number(mpri_ampl_generic_count(s, (int32_t)(generic - generics)));
    case OUTCOME:
        return mpri_ampl_outcome(s, MPR_NONE, generic->subject);
    case SOLVE_TIME:
        return of_number(s->solve_seconds);
    case TOTAL_SOLVE_TIME:
        return of_number(s->total_solve_seconds);
    case OWN_TIME:
        return of_number(mpri_now() - s->opened - s->total_solve_seconds);
    default:
        return of_number(0);
    }
}
