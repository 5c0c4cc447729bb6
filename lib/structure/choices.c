/* What the normal form picks among: by an `if`, or by thresholds in a clause. */
#include "structure/structure.h"

#include "rewrite/internals.h"

const int32_t *mpri_if_results(const struct structure *s) {
    struct engine *e = s->e;
    int32_t *ifs = NULL;
    for (mpr_expr node = mpri_first_of(e, MPR_OP_IF); node < mpri_node_count(e); node++) {
        int32_t column = mpri_state(e, node)->column - 1;
        if (!mpri_is(e, node, MPR_OP_IF) || column < 0 || column >= s->column_count)
            continue;
        ifs = ifs ? ifs : SCRATCH_ZEROED(e, int32_t, s->column_count);
        ifs[column] = node + 1;
    }
    return ifs;
}

/* Clauses that thresholds switch ------------------------------------------------------------- */

int32_t mpri_list_atoms(const struct engine *e, struct proposition proposition,
                        struct proposition atoms[MOST_CLAUSE_PARTS]) {
    int32_t count = 0;
    atoms[0] = proposition;
    for (int32_t next = 0, end = 1; next < end; next++) {
        struct proposition part = atoms[next];
        if (part.node == MPR_NONE)
            continue;
        if (!mpri_is(e, part.node, MPR_OP_AND) && !mpri_is(e, part.node, MPR_OP_OR)) {
            atoms[count++] = part;
            continue;
        }
        if (mpri_operand_count(e, part.node) > MOST_CLAUSE_PARTS - end)
            return 0;
        for (int32_t i = 0; i < mpri_operand_count(e, part.node); i++)
            atoms[end++] = mpri_member(e, part, i);
    }
    return count;
}

/* The form that the atom compares, or MPR_NONE. */
static mpr_expr compared_in(const struct engine *e, struct proposition atom) {
    return mpri_is(e, atom.node, MPR_OP_BETWEEN) ? mpri_operand(e, atom.node, 0) : MPR_NONE;
}

static bool is_wide_variable(const struct engine *e, mpr_expr node) {
    return node != MPR_NONE && mpri_is(e, node, MPR_OP_VAR) && !mpri_wants_values(e, node);
}

/* A difference, as of two times, gains too little from the cases. */
static bool is_line_in(const struct engine *e, mpr_expr form, mpr_expr variable) {
    enum { LONGEST = 8 };
    if (form == MPR_NONE || !mpri_has(e, form, IS_FLAT))
        return false;
    struct parts sum = mpri_look(e, form);
    if (sum.count < 2 || sum.count > LONGEST || (sum.count == 2 && sum.data[0] == -sum.data[1]))
        return false;
    for (int32_t i = 0; i < sum.count; i++)
        if (sum.operands[i] == variable)
            return true;
    return false;
}

/* Of a disjunction's own members, or MPR_NONE. */
static mpr_expr switching_variable(const struct engine *e, struct proposition clause) {
    struct proposition atoms[MOST_CLAUSE_PARTS];
    int32_t count = MPR_NONE;
    for (int32_t i = 0; i < mpri_operand_count(e, clause.node) && i < MOST_CLAUSE_PARTS; i++) {
        struct proposition member = mpri_member(e, clause, i);
        mpr_expr variable = member.node == MPR_NONE ? MPR_NONE : compared_in(e, member);
        if (!is_wide_variable(e, variable))
            continue;
        count = count == MPR_NONE ? mpri_list_atoms(e, clause, atoms) : count;
        for (int32_t k = 0; k < count; k++)
            if (is_line_in(e, compared_in(e, atoms[k]), variable))
                return variable;
    }
    return MPR_NONE;
}

static int by_variable(const void *left, const void *right) {
    const struct switched_clause *a = left, *b = right;
    return a->variable != b->variable ? THREE_WAY(a->variable, b->variable)
                                      : THREE_WAY(a->clause.node, b->clause.node);
}

switched_clause_list mpri_switched_clauses(const struct structure *s) {
    struct engine *e = s->e;
    switched_clause_list all = {0};
    for (size_t i = 0; i < e->internals->roots.count && i < MOST_FACTS; i++) {
        const struct root *root = &e->internals->roots.items[i];
        struct proposition clause = {root->node, root->range.hi == 0};
        if (root->is_hint || !mpri_is_disjunction(e, clause) || mpri_is_fixed(e, root->node))
            continue;
        mpr_expr variable = switching_variable(e, clause);
        if (variable != MPR_NONE)
            APPEND(e, all, (struct switched_clause){variable, clause, root->origin});
    }
    SORT(all, by_variable);
    return all;
}
