/* The members of entities: which there are, and the values that they hold. */
#ifndef MPRI_AMPL_MEMBERS_H
#define MPRI_AMPL_MEMBERS_H

#include "ampl/session.h"

static inline bool keeps_order_of_use(const mpr_ampl *s) {
    return s->is_mathprog && s->text_displays;
}

/* domain.c */
int32_t mpri_ampl_domain_find(mpr_ampl *s, const struct domain *domain, const value *tuple);
void mpri_ampl_domain_tuple(const struct domain *domain, int32_t position, value *tuple);
void mpri_ampl_domain_free(mpr_ampl *s, struct domain *domain);
void mpri_ampl_renew_domain(mpr_ampl *s, struct entity *entity);
/* Prepares the entity, lists its members and counts them. */
int32_t mpri_ampl_member_count(mpr_ampl *s, struct entity *entity);
bool mpri_ampl_has_member(mpr_ampl *s, struct entity *entity, const value *tuple);
struct column *mpri_ampl_find_column(const struct entity *entity, int32_t name, int32_t problem);
/* UNSET if there is none. */
value mpri_ampl_cell(struct member member, int32_t name, int32_t problem);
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
/* Fails unless the value meets the parameter's, or the set's, attributes. */
void mpri_ampl_check_parameter(mpr_ampl *s, struct entity *entity, const value *tuple, value v,
                               const char *place);
void mpri_ampl_check_set(mpr_ampl *s, struct entity *entity, const value *tuple, struct set *set,
                         const char *place);

#endif
