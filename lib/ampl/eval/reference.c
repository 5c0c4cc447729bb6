/* References to parameters, variables, constraints and objectives: by name and subscripts, and with
 * variables as subscripts. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

/* Other programs write the subscripts of a name with quotes or without. */
static struct member foreign_member(mpr_ampl *s, const struct ast *e, const value *tuple) {
    int32_t name = index_of(e->literal);
    for (int quoted = 1; quoted >= 0; quoted--) {
        size_t mark = s->text.count;
        mpri_ampl_append_member(s, name, quoted ? e->count : 0, tuple);
        for (int32_t k = 0; !quoted && k < e->count; k++) {
            mpri_ampl_append_text(s, k ? "," : "[");
            mpri_ampl_append_value(s, tuple[k]);
            mpri_ampl_append_text(s, k + 1 == e->count ? "]" : "");
        }
        const char *text = mpri_ampl_take_text(s, mark);
        for (int kind = VARIABLE; kind <= OBJECTIVE; kind++) {
            int32_t item = mpr_find(s->model, (mpr_item)kind, text);
            if (item != MPR_NONE)
                return (struct member){&s->foreign[kind],
                                       kind == VARIABLE ? mpr_var_index(s->model, item) : item};
        }
    }
    if (e->count == 0)
        mpri_ampl_undeclared(s, e->place, name);
    mpri_ampl_fail(s, e->place, "the model has nothing named %s",
                   mpri_ampl_describe(s, name, e->count, tuple));
}

static struct member member_at(mpr_ampl *s, struct entity *entity, const value *tuple,
                               const char *place) {
    if (!entity->ready || entity->domain_is_stale)
        mpri_ampl_member_count(s, entity);
    int32_t position =
        entity->domain.count > 0 ? mpri_ampl_domain_find(s, &entity->domain, tuple) : MPR_NONE;
    if (position == MPR_NONE)
        mpri_ampl_no_such_member(s, entity, tuple, place);
    return (struct member){entity, position};
}

struct member mpri_ampl_resolve(mpr_ampl *s, const struct ast *e) {
    value tuple[MAX_DIMENSION] = {0};
    for (int32_t k = 0; k < e->count; k++)
        mpri_ampl_eval_tuple(s, e->operands[k], tuple + k);
    if (e->kind == AST_GENERIC)
        return mpri_ampl_generic_member(s, e, mpri_ampl_number(s, *tuple, e->place));
    return e->kind == AST_FOREIGN ? foreign_member(s, e, tuple)
                                  : member_at(s, e->entity, tuple, e->place);
}

int32_t mpri_ampl_handle(const mpr_ampl *s, struct member member) {
    if (member.entity->is_foreign)
        return member.entity->kind == VARIABLE ? mpr_var_at(s->model, member.position)
                                               : member.position;
    value v = mpri_ampl_cell(member, K__item, MPR_NONE);
    return v == UNSET ? MPR_NONE : index_of(v);
}

value mpri_ampl_value_at(mpr_ampl *s, const struct ast *e, const value *tuple) {
    if (e->kind == AST_PARAM ||
        (e->entity->kind == DEFINED && s->now.symbolic && e->word == MPR_NONE))
        return mpri_ampl_lookup(s, e->entity, tuple, e->place);
    struct member member = member_at(s, e->entity, tuple, e->place);
    /* Most references are to a variable that the model has, and stand for its node. */
    value node = e->entity->kind == VARIABLE && e->word == MPR_NONE && s->now.symbolic &&
                         !keeps_order_of_use(s)
                     ? mpri_ampl_cell(member, K__item, MPR_NONE)
                     : UNSET;
    return node != UNSET ? node : mpri_ampl_member_value(s, member, e->word, e->place);
}

/* The integers that subscript k has among the members that agree with the constant subscripts. */
static struct set *candidates(mpr_ampl *s, const struct ast *e, const value *tuple, int32_t k) {
    const struct domain *domain = &e->entity->domain;
    struct set *const *factor = domain->factors;
    for (; k >= (*factor)->dimension; factor++) {
        k -= (*factor)->dimension;
        tuple += (*factor)->dimension;
    }
    uint32_t mask = 0;
    for (int32_t i = 0; i < (*factor)->dimension; i++)
        mask |= (uint32_t)!is_node(tuple[i]) << i;
    struct slice slice = mpri_ampl_set_slice(s, *factor, mask, tuple);
    struct set *found = mpri_ampl_temporary(s, 1);
    for (int32_t i = 0; i < slice.count; i++) {
        value v = mpri_ampl_component(*factor, slice.positions ? slice.positions[i] : i, k);
        if (number_of(v) != floor(number_of(v)) || fabs(number_of(v)) > INT32_MAX)
            mpri_ampl_fail(
                s, e->place,
                "a variable can be a subscript only where all are integers, but %s has %s",
                text_of(s, e->entity->name), mpri_ampl_show(s, v));
        mpri_ampl_set_add(s, found, &v);
    }
    if (found->count == 0)
        mpri_ampl_fail(s, e->place, "%s has no member with these subscripts",
                       text_of(s, e->entity->name));
    mpri_ampl_set_sort(s, found, false);
    return found;
}

/* One element for each run of consecutive subscripts, so that it is undefined in the gaps. */
static value element(mpr_ampl *s, const struct ast *e, value *tuple) {
    int32_t k = 0;
    while (k < e->count && !is_node(tuple[k]))
        k++;
    if (k == e->count)
        return mpri_ampl_value_at(s, e, tuple);
    size_t mark = s->temporaries.count;
    value index = tuple[k];
    value result = UNSET;
    mpri_ampl_member_count(s, e->entity);
    const struct set *set = candidates(s, e, tuple, k);
    for (int32_t i = 0; i < set->count;) {
        size_t first = s->values.count;
        double lowest = number_of(mpri_ampl_component(set, i, 0));
        int32_t count = 0;
        for (; i < set->count && number_of(mpri_ampl_component(set, i, 0)) == lowest + count;
             i++, count++) {
            tuple[k] = mpri_ampl_component(set, i, 0);
            value item = element(s, e, tuple);
            PUSH(s, s->values, item);
        }
        s->terms.count = mpri_ampl_push_nodes(s, first, e->place);
        mpr_expr run = made(s, mpr_element(s->model, index_of(index), (int32_t)lowest, count,
                                           s->terms.items + s->terms.count));
        if (result != UNSET)
            run =
                mpr_if(s->model,
                       index_of(mpri_ampl_comparison(s, W_GE, index, of_number(lowest), e->place)),
                       run, index_of(result));
        result = of_node(s, run);
    }
    tuple[k] = index;
    mpri_ampl_release(s, mark);
    return result;
}

value mpri_ampl_eval_reference(mpr_ampl *s, const struct ast *e) {
    if (e->kind == AST_FOREIGN)
        return mpri_ampl_member_value(s, mpri_ampl_resolve(s, e), e->word, e->place);
    value tuple[MAX_DIMENSION];
    bool varies = false;
    tuple[0] = UNSET;
    for (int32_t k = 0; k < e->count; k++) {
        tuple[k] = mpri_ampl_eval(s, e->operands[k]);
        varies |= is_node(tuple[k]);
        if (s->read_unknown && is_number(tuple[k]) && isnan(number_of(tuple[k])))
            return tuple[k];
    }
    return varies ? element(s, e, tuple) : mpri_ampl_value_at(s, e, tuple);
}
