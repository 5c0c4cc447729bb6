/* Which columns are binary or integral, and what they cost. */
#include "structure/structure.h"

#include "rewrite/internals.h"

struct structure mpri_structure(struct engine *e, bool is_encoded) {
    const struct variables *columns = &e->dag->vars;
    size_t literal_count = 2 * ((size_t)columns->count + (is_encoded ? 0 : e->states.count));
    if (literal_count > INT32_MAX / 2 || mpri_row_count(&e->program->rows) > INT32_MAX / 2)
        mpri_starve(e);
    bool *is_integral = SCRATCH(e, bool, columns->count);
    bool *is_binary = SCRATCH(e, bool, columns->count);
    for (int32_t i = 0; i < columns->count; i++)
        is_integral[i] = columns->types[i] != MPR_CONTINUOUS;
    for (mpr_expr node = 0; is_encoded && node < mpri_node_count(e); node++)
        if (mpri_has(e, node, HAS_OWN_BINARY))
            is_integral[mpri_own_literal(e, node).column] = true;
    /* An approximation of an integer need not be one. */
    for (size_t i = 0; !e->program->is_curved && i < e->internals->whole_columns.count; i++)
        is_integral[e->internals->whole_columns.items[i]] = true;
    for (int32_t i = 0; i < columns->count; i++)
        is_binary[i] = is_integral[i] && columns->lower[i] == 0 && columns->upper[i] == 1;
    return (struct structure){.e = e,
                              .rows = &e->program->rows,
                              .is_encoded = is_encoded,
                              .row_count = mpri_row_count(&e->program->rows),
                              .column_count = columns->count,
                              .literal_count = (int32_t)literal_count,
                              .is_binary = is_binary,
                              .is_integral = is_integral};
}

literal_id mpri_proposition_id(const struct structure *s, struct proposition proposition) {
    int32_t index = mpri_is(s->e, proposition.node, MPR_OP_VAR)
                        ? mpri_var_index(s->e->dag, proposition.node)
                        : s->column_count + proposition.node;
    return mpri_id_of((struct literal){index, proposition.negated});
}

const double *mpri_costs(struct structure *s) {
    if (s->costs)
        return s->costs;
    const struct program_objective *objective = &s->e->program->objective;
    double *costs = s->costs = SCRATCH_ZEROED(s->e, double, s->column_count);
    for (size_t i = 0; i < objective->columns.count; i++)
        costs[objective->columns.items[i]] =
            mpri_cost_sign(s->e->program) * objective->values.items[i];
    return costs;
}
