/* The members of an entity, and the columns of values that are attached to them. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"

int32_t mpri_ampl_domain_find(mpr_ampl *s, const struct domain *domain, const value *tuple) {
    uint32_t position = 0;
    for (int32_t i = 0; i < domain->factor_count; i++) {
        struct set *factor = domain->factors[i];
        int32_t found = mpri_ampl_set_find(s, factor, tuple);
        if (found == MPR_NONE)
            return MPR_NONE;
        position = position * (uint32_t)factor->count + (uint32_t)found;
        tuple += factor->dimension;
    }
    return (int32_t)(position & INT32_MAX);
}

void mpri_ampl_domain_tuple(const struct domain *domain, int32_t position, value *tuple) {
    for (int32_t i = 0; i < domain->factor_count; i++)
        tuple += domain->factors[i]->dimension;
    for (int32_t i = domain->factor_count; i-- > 0;) {
        const struct set *factor = domain->factors[i];
        tuple -= factor->dimension;
        mpri_ampl_set_tuple(factor, position % factor->count, tuple);
        position /= factor->count;
    }
}

void mpri_ampl_domain_free(mpr_ampl *s, struct domain *domain) {
    for (int32_t i = 0; i < domain->factor_count; i++)
        mpri_ampl_set_free(s, domain->factors[i]);
    mpri_free(s->allocator, (void *)domain->factors);
    *domain = (struct domain){0};
}

/* Members that stay keep their cells. All that can fail comes before the first cell moves. */
static void move_columns(mpr_ampl *s, struct entity *entity) {
    size_t count = (size_t)entity->next_domain.count;
    bool has_cells = false;
    for (size_t c = 0; c < entity->columns.count; c++) {
        struct column *column = &entity->columns.items[c];
        has_cells |= column->cells != NULL;
        if (column->cells && entity->next_domain.count > entity->domain.count)
            column->cells = need(s, mpri_resize(s->allocator, column->cells, count, sizeof(value)));
    }
    if (!has_cells)
        return;
    RESERVE(s, s->values, 2 * count + 1);
    value *sources = s->values.items + s->values.count;
    value *moved = sources + count;
    for (size_t i = 0; i < count; i++) {
        value tuple[MAX_DIMENSION] = {0};
        mpri_ampl_domain_tuple(&entity->next_domain, (int32_t)i, tuple);
        int32_t old =
            entity->domain.count > 0 ? mpri_ampl_domain_find(s, &entity->domain, tuple) : MPR_NONE;
        sources[i] = old == MPR_NONE ? UNSET : (value)old;
    }
    for (size_t c = 0; c < entity->columns.count; c++) {
        value *cells = entity->columns.items[c].cells;
        for (size_t i = 0; cells && i < count; i++)
            moved[i] = sources[i] == UNSET ? UNSET : cells[sources[i]];
        if (cells)
            memcpy(cells, moved, count * sizeof *cells);
    }
}

void mpri_ampl_renew_domain(mpr_ampl *s, struct entity *entity) {
    struct evaluation outer = s->now;
    struct domain *domain = &entity->next_domain;
    const struct ast *indexing = entity->indexing;
    int32_t count = !indexing ? 0 : entity->is_product ? indexing->count : 1;
    mpri_ampl_enter(s, entity, NULL);
    s->now.symbolic = false;
    mpri_ampl_domain_free(s, domain);
    domain->factors =
        (struct set **)need(s, mpri_alloc(s->allocator, (size_t)count, sizeof(struct set *)));
    domain->count = 1;
    for (int32_t i = 0; i < count; i++) {
        size_t mark = s->temporaries.count;
        const struct ast *set = entity->is_product ? indexing->operands[i]->operands[0] : indexing;
        struct set *factor = mpri_ampl_keep(s, mpri_ampl_eval_set(s, set), mark);
        factor->dimension = entity->is_product ? indexing->operands[i]->dimension : entity->arity;
        domain->factors[domain->factor_count++] = factor;
        domain->count *= factor->count;
    }
    if (entity->kind <= OBJECTIVE) {
        mpri_ampl_check_set_size(s, domain->count);
        move_columns(s, entity);
    }
    mpri_ampl_domain_free(s, &entity->domain);
    entity->domain = *domain;
    *domain = (struct domain){0};
    entity->domain_is_stale = false;
    s->now = outer;
}

int32_t mpri_ampl_member_count(mpr_ampl *s, struct entity *entity) {
    if (entity->is_foreign)
        return entity->kind == VARIABLE     ? mpr_var_count(s->model)
               : entity->kind == CONSTRAINT ? mpr_constraint_count(s->model)
                                            : mpr_objective_count(s->model);
    mpri_ampl_prepare(s, entity);
    if (entity->domain_is_stale)
        mpri_ampl_renew_domain(s, entity);
    mpri_ampl_check_set_size(s, entity->domain.count);
    return (int32_t)entity->domain.count;
}

bool mpri_ampl_has_member(mpr_ampl *s, struct entity *entity, const value *tuple) {
    if (!entity->domain_is_stale)
        return entity->domain.count != 0 &&
               mpri_ampl_domain_find(s, &entity->domain, tuple) != MPR_NONE;
    struct evaluation outer = s->now;
    mpri_ampl_enter(s, entity, NULL);
    s->now.symbolic = false;
    bool found = mpri_ampl_indexing_contains(s, entity->indexing, tuple);
    s->now = outer;
    return found;
}

static struct column *column_of(mpr_ampl *s, struct entity *entity, int32_t name, int32_t problem) {
    struct column *column = mpri_ampl_find_column(entity, name, problem);
    if (column)
        return column;
    PUSH(s, entity->columns, (struct column){name, problem, UNSET, NULL});
    return &entity->columns.items[entity->columns.count - 1];
}

void mpri_ampl_set_cell(mpr_ampl *s, struct member member, int32_t name, int32_t problem, value v) {
    struct column *column = column_of(s, member.entity, name, problem);
    if (!column->cells) {
        size_t count = (size_t)member.entity->domain.count;
        column->cells = need(s, mpri_alloc(s->allocator, count, sizeof(value)));
        for (size_t i = 0; i < count; i++)
            column->cells[i] = UNSET;
    }
    column->cells[member.position] = v;
}

void mpri_ampl_set_column(mpr_ampl *s, struct entity *entity, int32_t name, int32_t problem,
                          value v) {
    struct column *column = column_of(s, entity, name, problem);
    mpri_free(s->allocator, column->cells);
    *column = (struct column){name, problem, v, NULL};
}
