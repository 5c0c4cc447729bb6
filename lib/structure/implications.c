/* The ranges that literals confine linear forms to. */
#include "structure/forms.h"

#include "rewrite/internals.h"

/* The margin of a strict comparison counts, since it is too narrow for big-M rows to show. */
bool mpri_is_gap(const struct structure *s, const struct form *form, double low, double high) {
    const mpr_program *program = s->e->program;
    double size = mpri_max(1, fabs(high));
    double least = CLEAR_STEP * size;
    if (program->uses_margin)
        least = mpri_min(least, mpri_max(0.99 * program->eps, SOLVER_TOLERANCE * size));
    return high - low > (form->is_integral ? 0.5 : least);
}

bool mpri_rows_exclude(const struct form *form, const struct effect *low,
                       const struct effect *high) {
    return low->sides[1] != MPR_NONE && low->range.hi <= form->range.lo &&
           high->sides[0] != MPR_NONE && high->range.lo >= form->range.hi;
}

/* The values of f for which scale * f lies in the range. */
static inline struct interval unscaled(const struct form *form, struct interval range,
                                       double scale) {
    range = scale > 0 ? (struct interval){range.lo / scale, range.hi / scale}
                      : (struct interval){range.hi / scale, range.lo / scale};
    return form->is_integral
               ? mpri_integers_in((struct interval){range.lo - NEAR_MISS, range.hi + NEAR_MISS})
               : range;
}

static void narrow_form(struct form *form, struct interval range) {
    range = mpri_intersect(form->range, range);
    form->range = mpri_is_empty(range) ? form->range : range;
}

static bool has_room(const struct form_table *table) {
    return table->known->all.count < MOST_FACTS &&
           (size_t)table->known->forms.count < table->mask / 2;
}

/* Keeps it if it says more than the form's own range. Its range is that of scale * form. */
static inline bool add_implication(struct form_table *table, struct implication fact,
                                   double scale) {
    const struct form *form = &table->known->forms.items[fact.form];
    fact.range = unscaled(form, fact.range, scale);
    if (!fact.is_hole && fact.range.lo <= form->range.lo && fact.range.hi >= form->range.hi)
        return false;
    fact.guard = fact.guards[1] == MPR_NONE ? fact.guards[0] : MPR_NONE;
    APPEND(table->s->e, table->known->all, fact);
    return true;
}

static struct implication guarded_by(literal_id guard, int32_t form, struct interval range,
                                     struct origin origin) {
    return (struct implication){form, .guards = {guard, MPR_NONE, MPR_NONE}, .side = MPR_NONE,
                                .range = range, .origin = origin};
}

/* Rows --------------------------------------------------------------------------------------- */

/* It stops counting at one more than `most`. */
static inline int32_t binary_count(const struct structure *s, const struct row_side *side,
                                   int32_t most) {
    int32_t count = 0;
    for (int32_t k = 0; k < side->length && count <= most; k++)
        count += s->is_binary[side->columns[k]];
    return count;
}

/* Drafts the columns that vary, the binaries only if asked, and returns the limit that is left to
 * them where the rest is least. */
static inline double draft_side(struct form_table *table, const struct row_side *side,
                                bool with_binaries) {
    const struct structure *s = table->s;
    double limit = side->limit;
    for (int32_t k = 0; k < side->length; k++) {
        int32_t column = side->columns[k];
        if ((s->is_binary[column] && !with_binaries) || mpri_is_point(mpri_bounds(s, column)))
            limit = mpri_net(limit, -mpri_least_term(s, side->sign * side->values[k], column));
        else
            APPEND(s->e, table->draft, (struct term){side->sign * side->values[k], column});
    }
    return limit;
}

/*     f + the sum of w[k] literal[k] <= limit   gives   literal[k] => f <= limit - w[k].
 * Where no one literal says anything, as with a big-M on each, all of them together may. */
static void read_mixed_side(struct form_table *table, int32_t index) {
    const struct structure *s = table->s;
    struct row_side side = mpri_row_side(s->rows, index);
    /* An equation with several binaries links an encoding, which is a convex hull already. */
    int32_t binaries =
        binary_count(s, &side, mpri_is_equation(s->rows, side.row) ? 1 : MOST_GUARDS);
    if (binaries > 1 && mpri_is_equation(s->rows, side.row))
        return;
    double limit = draft_side(table, &side, false);
    double scale;
    int32_t form = mpri_form_of_draft(table, true, &scale);
    while (table->known->side_forms.count < index)
        APPEND(s->e, table->known->side_forms, (struct term){0, MPR_NONE});
    APPEND(s->e, table->known->side_forms, (struct term){scale, form});
    struct implication together =
        guarded_by(MPR_NONE, form, (struct interval){-HUGE_VAL, limit}, side.origin);
    together.side = index;
    struct form *own = &table->known->forms.items[form];
    narrow_form(own, unscaled(own, together.range, scale));
    bool has_sharp_literal = false;
    for (int32_t k = 0, seen = 0; k < side.length; k++) {
        if (!s->is_binary[side.columns[k]])
            continue;
        double weight = fabs(side.values[k]);
        literal_id literal = 2 * side.columns[k] + (side.sign * side.values[k] < 0);
        struct implication alone = guarded_by(
            literal, form, (struct interval){-HUGE_VAL, mpri_net(limit, -weight)}, side.origin);
        alone.side = index;
        has_sharp_literal |= add_implication(table, alone, scale);
        together.range.hi = mpri_net(together.range.hi, -weight);
        if (seen < MOST_GUARDS)
            together.guards[seen++] = literal;
    }
    if (!has_sharp_literal && binaries > 1 && binaries <= MOST_GUARDS)
        add_implication(table, together, scale);
}

static void read_guarded_rows(struct form_table *table, const struct guarded_rows *guarded) {
    for (int32_t index = 0; (size_t)index < 2 * guarded->guards.count && has_room(table); index++) {
        struct row_side side = mpri_row_side(&guarded->rows, index);
        if (side.limit == HUGE_VAL)
            continue;
        struct interval range = {-HUGE_VAL, draft_side(table, &side, true)};
        if (table->draft.count == 0)
            continue;
        double scale;
        int32_t form = mpri_form_of_draft(table, true, &scale);
        add_implication(
            table,
            guarded_by(mpri_id_of(guarded->guards.items[side.row]), form, range, side.origin),
            scale);
    }
}

/* A row with no binary may bound a form that an implication has. */
static void read_plain_side(struct form_table *table, int32_t index) {
    struct row_side side = mpri_row_side(table->s->rows, index);
    if (side.length > table->longest && !(table->s->row_classes[side.row] & FIXED))
        return;
    struct interval range = {-HUGE_VAL, draft_side(table, &side, true)};
    double scale;
    int32_t form = table->draft.count > 0 ? mpri_form_of_draft(table, false, &scale) : MPR_NONE;
    if (form != MPR_NONE)
        narrow_form(&table->known->forms.items[form],
                    unscaled(&table->known->forms.items[form], range, scale));
}

/* Conditions --------------------------------------------------------------------------------- */

/* guard => the comparisons on plain forms that the proposition is made of */
static void read_proposition(struct form_table *table, literal_id guard,
                             struct proposition proposition, struct origin origin) {
    struct engine *e = table->s->e;
    for (int32_t i = 0; i < mpri_conjunct_count(e, proposition) && has_room(table); i++) {
        mpr_expr node;
        struct interval range;
        double scale;
        if (!mpri_as_range_with(e, mpri_conjunct(e, proposition, i), 0, &node, &range) ||
            !mpri_is_plain_form(e, node))
            continue;
        int32_t form = mpri_form_of_node(table, node, &scale);
        if (form != MPR_NONE)
            add_implication(table, guarded_by(guard, form, range, origin), scale);
    }
}

/* The conditions that a knapsack counts, and those that a binary of the user implies. */
static void read_roots(struct form_table *table) {
    struct structure *s = table->s;
    struct engine *e = s->e;
    const struct knapsacks *knapsacks = mpri_knapsacks(s);
    for (literal_id literal = 2 * s->column_count; literal < s->literal_count; literal++)
        if (mpri_group_size(knapsacks->items_of, literal ^ 1) > 0)
            read_proposition(
                table, literal, (struct proposition){literal / 2 - s->column_count, literal % 2},
                knapsacks->all.items[mpri_occurrence(knapsacks, literal ^ 1, 0)->knapsack].origin);
    for (size_t i = 0; i < e->internals->roots.count; i++) {
        struct root root = e->internals->roots.items[i];
        struct proposition clause = {root.node, root.range.hi == 0};
        if (root.is_hint || !mpri_is_disjunction(e, clause) ||
            mpri_operand_count(e, clause.node) != 2)
            continue;
        for (int32_t k = 0; k < 2; k++) {
            struct proposition escape = mpri_member(e, clause, k);
            if (escape.node != MPR_NONE && mpri_is(e, escape.node, MPR_OP_VAR))
                read_proposition(table, mpri_proposition_id(s, mpri_not(escape)),
                                 mpri_member(e, clause, !k), root.origin);
        }
    }
}

/* The form that a comparison bounds. x xor y is the failing of x - y = 0. */
static int32_t compared_form(struct form_table *table, mpr_expr node, struct interval *range,
                             double *scale) {
    struct engine *e = table->s->e;
    struct parts parts = mpri_look(e, node);
    if (parts.op == MPR_OP_BETWEEN && mpri_is_plain_form(e, parts.operands[0])) {
        *range = (struct interval){parts.data[0], parts.data[1]};
        return mpri_form_of_node(table, parts.operands[0], scale);
    }
    if (parts.op != MPR_OP_XOR || !mpri_is(e, parts.operands[0], MPR_OP_VAR) ||
        !mpri_is(e, parts.operands[1], MPR_OP_VAR))
        return MPR_NONE;
    for (int i = 0; i < 2; i++)
        APPEND(e, table->draft,
               (struct term){1 - 2 * i, mpri_var_index(e->dag, parts.operands[i])});
    *range = mpri_point(0);
    return mpri_form_of_draft(table, true, scale);
}

/* The binary of a comparison equals its truth, even if the rows hold it to only one half of that.
 * Within the margin a comparison of reals counts as true if its failing is encoded. */
static void read_meaning(struct form_table *table, mpr_expr node) {
    struct engine *e = table->s->e;
    struct literal literal = mpri_own_literal(e, node);
    struct interval range;
    double scale;
    int32_t form =
        table->s->is_binary[literal.column] ? compared_form(table, node, &range, &scale) : MPR_NONE;
    if (form == MPR_NONE)
        return;
    bool is_xor = mpri_is(e, node, MPR_OP_XOR);
    bool is_integral = is_xor || mpri_is_integral(e, mpri_operand(e, node, 0));
    double margin = !is_integral && mpri_has(e, node, LINKED * MPR_ABOVE) ? e->program->eps : 0;
    range = (struct interval){range.lo - margin, range.hi + margin};
    for (int fails = 0; fails < 2; fails++) {
        struct implication fact = guarded_by(mpri_id_of(literal) ^ fails, form, range,
                                             mpri_column_origin(e, literal.column));
        fact.is_counted = mpri_has(e, node, IS_NUMBER) &&
                          mpri_has(e, node, LINKED * (fails ? MPR_ABOVE : MPR_BELOW));
        if (fails != is_xor && range.lo == -HUGE_VAL)
            fact.range = (struct interval){range.hi + is_integral, HUGE_VAL};
        else if (fails != is_xor && range.hi == HUGE_VAL)
            fact.range = (struct interval){-HUGE_VAL, range.lo - is_integral};
        else
            fact.is_hole = fails != is_xor;
        if (!fact.is_hole && !is_xor)
            fact.range = mpri_off_zero(e, mpri_operand(e, node, 0), fact.range);
        if (!fact.is_hole || (is_integral && fabs(scale) == 1))
            add_implication(table, fact, scale);
    }
}

struct implications *mpri_collect_implications(struct structure *s) {
    mpri_begin_collecting(s);
    struct engine *e = s->e;
    const mpr_program *program = e->program;
    struct implications *known = s->implications = SCRATCH_ZEROED(e, struct implications, 1);
    size_t sources = (size_t)s->row_count + e->states.count + program->indicators.guards.count +
                     program->shortfall.deferred.guards.count;
    size_t room = sources < MOST_FACTS ? sources : MOST_FACTS;
    struct form_table table = mpri_form_table(s, room);
    RESERVE(e, known->all, room + room / 4);
    RESERVE(e, known->side_forms, 2 * s->row_count);
    for (int32_t side = MPR_NONE; has_room(&table) && mpri_next_side(s, &side, BINARY, 0);)
        if (s->row_classes[side / 2] & VARYING_NUMBER)
            read_mixed_side(&table, side);
    read_guarded_rows(&table, &program->indicators);
    read_guarded_rows(&table, &program->shortfall.deferred);
    if (!s->is_encoded)
        read_roots(&table);
    for (mpr_expr node = 0; s->is_encoded && node < mpri_node_count(e) && has_room(&table); node++)
        if (mpri_has(e, node, HAS_OWN_BINARY))
            read_meaning(&table, node);
    for (int32_t side = MPR_NONE; known->forms.count > 0 &&
                                  mpri_next_side(s, &side, VARYING_NUMBER, BINARY) &&
                                  side < 8 * MOST_FACTS;)
        read_plain_side(&table, side);
    for (int32_t form = 0, count = known->forms.count; form < count; form++) {
        for (int i = 0; i < 2 && mpri_is_difference(known, form); i++) {
            double scale;
            APPEND(e, table.draft, (struct term){1, mpri_form_terms(known, form)[i].id});
            mpri_form_of_draft(&table, true, &scale);
        }
    }
    known->of_form = GROUP_BY(e, known->all, form);
    known->of_guard = GROUP_BY(e, known->all, guard);
    mpri_end_collecting(s);
    return known;
}

static int by_guard(const void *left, const void *right) {
    const struct effect *a = left;
    const struct effect *b = right;
    return a->guard != b->guard ? THREE_WAY(a->guard, b->guard)
                                : THREE_WAY(b->sides[0], a->sides[0]);
}

static void merge_effect(struct effect *kept, const struct effect *other) {
    struct interval both = mpri_intersect(kept->range, other->range);
    if (mpri_is_empty(both))
        return;
    kept->sides[0] = both.lo > kept->range.lo ? other->sides[0] : kept->sides[0];
    kept->sides[1] = both.hi < kept->range.hi ? other->sides[1] : kept->sides[1];
    kept->range = both;
}

void mpri_list_effects(struct structure *s, int32_t form, effect_list *effects) {
    const struct implications *known = mpri_implications(s);
    effects->count = 0;
    for (int32_t i = 0; i < mpri_group_size(known->of_form, form); i++) {
        const struct implication *fact = mpri_implication_in(known, known->of_form, form, i);
        struct interval whole = known->forms.items[form].range;
        struct interval range = mpri_intersect(fact->range, whole);
        if (fact->guard != MPR_NONE && !fact->is_hole && !mpri_is_empty(range))
            APPEND(s->e, *effects,
                   (struct effect){form,
                                   fact->guard,
                                   range,
                                   {range.lo > whole.lo ? fact->side : MPR_NONE,
                                    range.hi < whole.hi ? fact->side : MPR_NONE},
                                   fact->origin});
    }
    SORT(*effects, by_guard);
    int32_t kept = 0;
    for (int32_t i = 0; i < effects->count; i++) {
        if (kept > 0 && effects->items[kept - 1].guard == effects->items[i].guard)
            merge_effect(&effects->items[kept - 1], &effects->items[i]);
        else
            effects->items[kept++] = effects->items[i];
    }
    effects->count = kept;
}
