/* The members of entities: which there are, and the values that they hold. */
#ifndef MPRI_AMPL_MEMBERS_H
#define MPRI_AMPL_MEMBERS_H

#include "ampl/session.h"

static inline bool keeps_order_of_use(const mpr_ampl *s) {
    return s->is_mathprog && s->text_displays;
}

/* domain.c */
/* The position of the tuple, or MPR_NONE if it is no member. In a product too large to list, the
 * position itself means nothing. */
int32_t mpri_ampl_domain_find(mpr_ampl *s, const struct domain *domain, const value *tuple);
void mpri_ampl_domain_tuple(const struct domain *domain, int32_t position, value *tuple);
void mpri_ampl_domain_free(mpr_ampl *s, struct domain *domain);
void mpri_ampl_renew_domain(mpr_ampl *s, struct entity *entity);
/* Prepares the entity, lists its members and counts them. */
int32_t mpri_ampl_member_count(mpr_ampl *s, struct entity *entity);
bool mpri_ampl_has_member(mpr_ampl *s, struct entity *entity, const value *tuple);

static inline struct column *mpri_ampl_find_column(const struct entity *entity, int32_t name,
                                                   int32_t problem) {
    for (size_t i = 0; i < entity->columns.count; i++)
        if (entity->columns.items[i].name == name && entity->columns.items[i].problem == problem)
            return &entity->columns.items[i];
    return NULL;
}

/* UNSET if there is none. */
static inline value mpri_ampl_cell(struct member member, int32_t name, int32_t problem) {
    const struct column *column = mpri_ampl_find_column(member.entity, name, problem);
    if (!column)
        return UNSET;
    value v = column->cells ? column->cells[member.position] : UNSET;
    return v == UNSET ? column->fallback : v;
}

void mpri_ampl_set_cell(mpr_ampl *s, struct member member, int32_t name, int32_t problem, value v);
/* Gives all members the value, those that join later too. */
void mpri_ampl_set_column(mpr_ampl *s, struct entity *entity, int32_t name, int32_t problem,
                          value v);

/* entity.c */
/* Opens a frame for the entity's dummies, bound to `tuple` if that is not NULL. The caller puts
 * s->now back afterwards. */
void mpri_ampl_enter(mpr_ampl *s, struct entity *entity, const value *tuple);
/* The same, for evaluations that may nest but that no job can break up. */
void mpri_ampl_enter_nested(mpr_ampl *s, struct entity *entity, const value *tuple);
void mpri_ampl_open_frame(mpr_ampl *s, int32_t slot_count);
void mpri_ampl_prepare(mpr_ampl *s, struct entity *entity);
/* The value of a parameter or a defined variable, and of a set. */
value mpri_ampl_lookup(mpr_ampl *s, struct entity *entity, const value *tuple, const char *place);
struct set *mpri_ampl_lookup_set(mpr_ampl *s, struct entity *entity, const value *tuple,
                                 const char *place);
bool mpri_ampl_has_value(mpr_ampl *s, struct entity *entity, const value *tuple);
_Noreturn void mpri_ampl_no_such_member(mpr_ampl *s, const struct entity *entity,
                                        const value *tuple, const char *place);
void mpri_ampl_abandon_jobs(mpr_ampl *s);

/* store.c */
struct entry *mpri_ampl_table_entry(mpr_ampl *s, struct table *table, const value *tuple);
void mpri_ampl_table_clear(mpr_ampl *s, struct table *table, bool holds_sets);
void mpri_ampl_forget(mpr_ampl *s, struct entity *entity);
/* Invalidates what was computed from the entity. */
void mpri_ampl_changed(mpr_ampl *s, struct entity *entity);
/* The same for what was computed from the parts of the run's state in s->state_changed. */
void mpri_ampl_follow_state(mpr_ampl *s);
void mpri_ampl_drop_caches(mpr_ampl *s);
/* Takes the entity off the lists of users. */
void mpri_ampl_forget_uses(mpr_ampl *s, const struct entity *user);
void mpri_ampl_free_entity(mpr_ampl *s, struct entity *entity);
/* Each check fails unless the value meets the attributes of the parameter, or of the set. */
void mpri_ampl_check_parameter(mpr_ampl *s, struct entity *entity, const value *tuple, value v,
                               const char *place);
/* Whether a parameter's value meets them, as far as that shows without evaluating anything. */
bool mpri_ampl_passes_at_sight(const mpr_ampl *s, const struct entity *entity, value v);
void mpri_ampl_check_set(mpr_ampl *s, struct entity *entity, const value *tuple, struct set *set,
                         const char *place);

#endif
