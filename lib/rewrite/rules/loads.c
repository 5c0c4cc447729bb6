/* Flows x[j] >= 0 that go in whole loads, n[k] = ceil(the sum of c[j] x[j] over its flows), and a
 * row of the user that asks for the sum of a[j] x[j] >= d. One load gives it at most C, the largest
 * a[j] / c[j], so
 *
 *     the sum of n[k] >= ceil(d / C).
 *
 * Terms of the other sign, such as what flows on, only add to the demand and are left out. */
#include "rewrite/rules/shared.h"

/* The column is -n, since ceil(a) = -floor(-a). */
struct load {
    int32_t column; /* 1 + its index, or 0 */
    double share;   /* c[j] */
};

/* Whether the node is a ceil, which something holds down, of a sum of flows. */
static bool as_cargo(const struct engine *e, mpr_expr node, struct value *cargo) {
    if (!mpri_is(e, node, MPR_OP_FLOOR) || mpri_state(e, node)->stand_in[1] != OWN_COLUMN)
        return false;
    *cargo = mpri_affine(mpri_operand_value(e, node, 0), -1, 0);
    if (mpri_is_constant(*cargo) || cargo->offset != 0 || cargo->scale <= 0 ||
        !mpri_is_plain_form(e, cargo->node))
        return false;
    if (mpri_is(e, cargo->node, MPR_OP_VAR))
        return mpri_sure(e, cargo->node).lo >= 0;
    struct parts sum = mpri_look(e, cargo->node);
    for (int32_t i = 0; i < sum.count; i++)
        if (sum.data[i] < 0 || mpri_sure(e, sum.operands[i]).lo < 0)
            return false;
    return true;
}

/* For each column; NULL if none has one. */
static struct load *find_loads(struct engine *e) {
    struct load *loads = NULL;
    struct value cargo;
    for (mpr_expr node = 0; (size_t)node < e->states.count; node++) {
        if (!as_cargo(e, node, &cargo))
            continue;
        loads = loads ? loads : SCRATCH_ZEROED(e, struct load, e->dag->vars.count);
        bool is_sum = !mpri_is(e, cargo.node, MPR_OP_VAR);
        for (int32_t i = 0; i < (is_sum ? mpri_operand_count(e, cargo.node) : 1); i++) {
            mpr_expr flow = is_sum ? mpri_operand(e, cargo.node, i) : cargo.node;
            loads[mpri_var_index(e->dag, flow)] =
                (struct load){mpri_state(e, node)->column,
                              cargo.scale * (is_sum ? mpri_look(e, cargo.node).data[i] : 1)};
        }
    }
    return loads;
}

/* d / C for the side that `sign` turns into a lower bound; 0 if it is not of the form above. */
static double loads_needed(const struct engine *e, const struct load *loads, int32_t row,
                           double sign) {
    const struct rows *rows = &e->program->rows;
    double demand = sign > 0 ? rows->lower.items[row] : -rows->upper.items[row];
    double capacity = 0;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        int32_t column = rows->columns.items[k];
        double coefficient = sign * rows->values.items[k];
        if (coefficient > 0 ? loads[column].column == 0 : e->dag->vars.lower[column] < 0)
            return 0;
        if (coefficient > 0)
            capacity = mpri_max(capacity, coefficient / loads[column].share);
    }
    return demand > 0 && capacity > 0 ? demand / capacity : 0;
}

static void round_demands(struct engine *e, const struct site *site) {
    (void)site;
    const struct load *loads = find_loads(e);
    if (!loads)
        return;
    const struct rows *rows = &e->program->rows;
    int64_t *counted_in = SCRATCH_ZEROED(e, int64_t, e->dag->vars.count + 1);
    for (int64_t side = 1, end = 2 * (int64_t)mpri_row_count(rows); side <= end; side++) {
        int32_t row = (int32_t)((side - 1) / 2);
        double sign = side % 2 ? 1 : -1;
        double needed =
            rows->origins.items[row].rule == MPR_NONE ? loads_needed(e, loads, row, sign) : 0;
        if (!mpri_is_well_between_integers(needed))
            continue;
        for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
            int32_t load = loads[rows->columns.items[k]].column;
            if (sign * rows->values.items[k] > 0 && counted_in[load] != side) {
                counted_in[load] = side;
                mpri_column_term(e, -1, load - 1);
            }
        }
        mpri_blame(e, rows->origins.items[row]);
        mpri_post(e, ceil(needed), HUGE_VAL);
    }
}

const struct rule mpri_load_rules[] = {
    {RULE("whole-loads", "model", MPR_BOTH, "a demand is met by flows that are rounded up to loads",
          "", 1),
     .stage = CLOSING, .apply = round_demands},
    {.info = {0}},
};
