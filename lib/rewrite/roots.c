/* From the model's constraints to rows and roots. */
#include "rewrite/internals.h"

static void add_root(struct engine *e, mpr_expr node, struct interval range) {
    PUSH(e, e->internals->roots, (struct root){range, node, e->origin, false});
}

void mpri_hint_range(struct engine *e, mpr_expr node, struct interval range) {
    struct origin origin = mpri_origin(e->origin.kind, e->origin.index);
    PUSH(e, e->internals->roots, (struct root){range, node, origin, true});
}

void mpri_require_range(struct engine *e, struct value value, struct interval range) {
    if (mpri_is_empty(range))
        mpri_heed(e, mpri_contradiction(e->program, e->origin, MPR_NONE));
    if (mpri_is_constant(value) || mpri_is(e, value.node, MPR_OP_VAR) ||
        (mpri_has(e, value.node, IS_FLAT) && !mpri_has(e, value.node, KEPT_WHOLE))) {
        mpri_value_term(e, 1, value);
        mpri_post(e, range.lo, range.hi);
    } else {
        add_root(e, mpri_node_of(e, value), range);
    }
}

/* Only so many members of a conjunction are searched for a bound. */
enum { LOOKED_AT = 16 };

static struct interval confinement(const struct engine *e, struct proposition proposition,
                                   mpr_expr node) {
    struct interval confined = INTERVAL_ALL;
    for (int32_t i = 0; i < mpri_conjunct_count(e, proposition) && i < LOOKED_AT; i++) {
        mpr_expr other;
        struct interval range;
        if (mpri_as_range(e, mpri_conjunct(e, proposition, i), &other, &range) && other == node)
            confined = mpri_intersect(confined, range);
    }
    return confined;
}

/* A bound that every branch of a required disjunction has holds outright. */
static void hint_shared_bounds(struct engine *e, struct proposition proposition) {
    struct proposition first = mpri_member(e, proposition, 0);
    for (int32_t i = 0; i < mpri_conjunct_count(e, first) && i < LOOKED_AT; i++) {
        mpr_expr node;
        struct interval hull;
        if (!mpri_as_range(e, mpri_conjunct(e, first, i), &node, &hull))
            continue;
        for (int32_t k = 1; k < mpri_operand_count(e, proposition.node) &&
                            (hull.lo > -HUGE_VAL || hull.hi < HUGE_VAL);
             k++)
            hull = mpri_hull(hull, confinement(e, mpri_member(e, proposition, k), node));
        if (hull.lo > mpri_sure(e, node).lo || hull.hi < mpri_sure(e, node).hi)
            mpri_hint_range(e, node, hull);
    }
}

static bool is_real_comparison(const struct engine *e, struct proposition proposition) {
    return mpri_is(e, proposition.node, MPR_OP_BETWEEN) &&
           !mpri_has(e, mpri_operand(e, proposition.node, 0), IS_DISCRETE);
}

/* How far a value stays from the edge of a domain that it must not reach. A function of a few
 * integers keeps a distance that the solver can see. */
static double distance_from_edge(struct engine *e, struct proposition proposition) {
    double least = mpri_min(DOMAIN_MARGIN, e->program->eps);
    struct table table;
    if (!proposition.negated || !mpri_is(e, proposition.node, MPR_OP_BETWEEN) ||
        !mpri_find_table(e, mpri_operand(e, proposition.node, 0), false, &table) ||
        table.size > MODEST_TABLE)
        return least;
    const double *values = mpri_table_values(e, &table);
    const double *edge = mpri_look(e, proposition.node).data;
    double nearest = 1;
    for (int32_t i = 0; i < table.size; i++) {
        double distance = fmax(edge[0] - values[i], values[i] - edge[1]);
        if (distance > least)
            nearest = mpri_min(nearest, distance);
    }
    return mpri_max(least, nearest / 2);
}

/* Conjunctions fall apart, and comparisons become ranges. A relaxation takes the closure of a
 * domain, in which a pole is not excluded at all. */
static void require_proposition_with(struct engine *e, struct proposition whole, bool of_domain) {
    PUSH(e, e->internals->peeling, whole);
    while (e->internals->peeling.count > 0) {
        struct proposition proposition = e->internals->peeling.items[--e->internals->peeling.count];
        mpr_expr node;
        struct interval range;
        bool is_domain =
            of_domain && proposition.node != MPR_NONE && mpri_state(e, proposition.node)->is_edge;
        if (is_domain && proposition.negated)
            mpri_flag(e, proposition.node, MUST_BE_DEFINED);
        if (proposition.node == MPR_NONE) {
            if (proposition.negated)
                mpri_heed(e, mpri_contradiction(e->program, e->origin, MPR_NONE));
        } else if (is_domain && e->program->domain_margin == 0 &&
                   is_real_comparison(e, proposition)) {
            if (mpri_as_range_with(e, proposition, 0, &node, &range))
                mpri_require_range(e, mpri_value(e, node), range);
        } else if (mpri_as_range_with(e, proposition,
                                      is_domain ? distance_from_edge(e, proposition)
                                                : e->program->eps,
                                      &node, &range)) {
            e->program->uses_margin |=
                proposition.negated && !is_domain && !mpri_is_integral(e, node);
            mpri_require_range(e, mpri_value(e, node), range);
        } else if (!mpri_is_conjunction(e, proposition)) {
            add_root(e, proposition.node,
                     (struct interval){!proposition.negated, !proposition.negated});
            if (mpri_is_disjunction(e, proposition))
                hint_shared_bounds(e, proposition);
        } else if (!mpri_has(e, proposition.node, REQUIRED * mpri_half_of(proposition))) {
            mpri_flag(e, proposition.node, REQUIRED * mpri_half_of(proposition));
            for (int32_t i = mpri_operand_count(e, proposition.node); i-- > 0;)
                PUSH(e, e->internals->peeling, mpri_member(e, proposition, i));
        }
    }
}

static void require_proposition(struct engine *e, struct proposition proposition) {
    require_proposition_with(e, proposition, false);
}

/* The user wrote no strict comparison here, so its margin does not apply. */
static void require_defined(struct engine *e, struct value value) {
    require_proposition_with(e, mpri_defined(e, value), true);
}

static void require_condition(struct engine *e, mpr_expr model_node) {
    if (!mpri_is_indexed_set(e, model_node))
        require_proposition(e, mpri_truth(e, mpri_normalize(e, model_node)));
}

/* The least that sign * body can be because a max in it is no less than one of its items, which the
 * rest of the body cancels. Modellers add such rows as hints, and they would cost binaries. */
static double least_by_items(struct engine *e, struct value body, double sign) {
    enum { LONGEST = 8, MOST_ITEMS = 1024 };
    double least = -HUGE_VAL;
    if (mpri_is_constant(body) || !mpri_is(e, body.node, MPR_OP_SUM) ||
        mpri_has(e, body.node, IS_FLAT) || mpri_operand_count(e, body.node) > LONGEST)
        return least;
    body = mpri_affine(body, sign, 0);
    body.defined = MPR_NONE;
    for (int32_t k = 0; k < mpri_operand_count(e, body.node); k++) {
        mpr_expr extreme = mpri_operand(e, body.node, k);
        double weight = body.scale * mpri_look(e, body.node).data[k];
        if (!mpri_is(e, extreme, weight > 0 ? MPR_OP_MAX : MPR_OP_MIN))
            continue;
        struct value rest = mpri_add(e, body, -weight, mpri_value(e, extreme));
        for (int32_t i = 0; i < mpri_operand_count(e, extreme) && i < MOST_ITEMS; i++) {
            struct value item = mpri_affine(mpri_operand_value(e, extreme, i), weight, 0);
            if (item.node == rest.node && item.scale == -rest.scale)
                least = mpri_max(least, rest.offset + item.offset);
        }
    }
    return least;
}

/* Such a row, as   z <= if x >= 3 then 1,   is logic in another spelling. */
static bool relates_two_booleans(const struct engine *e, struct value body) {
    return !mpri_is_constant(body) && mpri_is(e, body.node, MPR_OP_SUM) &&
           mpri_operand_count(e, body.node) == 2 && !mpri_has(e, body.node, IS_FLAT) &&
           mpri_is_boolean(e, mpri_operand(e, body.node, 0)) &&
           mpri_is_boolean(e, mpri_operand(e, body.node, 1)) && !e->request->for_duals &&
           e->internals->plan.normalizing[MPR_OP_BETWEEN].count > 1;
}

static void require_constraint(struct engine *e, const struct constraint *constraint) {
    struct range_view view;
    if (!mpri_view_as_range(&e->program->model->dag, constraint, &view)) {
        require_condition(e, constraint->body);
        return;
    }
    struct interval range = {view.lower, view.upper};
    struct value body = mpri_normalize(e, view.plus);
    if (view.minus != MPR_NONE)
        body = mpri_add(e, body, -1, mpri_normalize(e, view.minus));
    require_defined(e, body);
    if (range.lo > -HUGE_VAL && least_by_items(e, body, 1) >= range.lo)
        range.lo = -HUGE_VAL;
    if (range.hi < HUGE_VAL && least_by_items(e, body, -1) >= -range.hi)
        range.hi = HUGE_VAL;
    if (relates_two_booleans(e, body)) {
        const double bounds[] = {range.lo - SOLVER_ACCURACY, range.hi + SOLVER_ACCURACY};
        body.defined = MPR_NONE;
        require_proposition(
            e, mpri_truth(e, mpri_apply(e, (struct call){MPR_OP_BETWEEN, 1, &body, 2, bounds})));
    } else if (!mpri_is_constant(body) && mpri_has(e, body.node, IS_CONDITION))
        require_proposition(
            e, mpri_between(e, range.lo - SOLVER_ACCURACY, body, range.hi + SOLVER_ACCURACY));
    else if (range.lo > -HUGE_VAL || range.hi < HUGE_VAL)
        mpri_require_range(e, mpri_recast_root(e, body, mpri_halves_for(range)), range);
}

static void gather_objective(struct engine *e, mpr_expr body) {
    double cutoff = e->request->cutoff;
    e->internals->objective = mpri_normalize(e, body);
    require_defined(e, e->internals->objective);
    e->internals->objective =
        mpri_recast_root(e, e->internals->objective,
                         e->program->objective.sense == MPR_MINIMIZE ? MPR_ABOVE : MPR_BELOW);
    if (mpri_is_constant(e->internals->objective))
        return;
    struct interval range = INTERVAL_ALL;
    if (!isnan(cutoff))
        range = e->program->objective.sense == MPR_MINIMIZE ? (struct interval){-HUGE_VAL, cutoff}
                                                            : (struct interval){cutoff, HUGE_VAL};
    mpri_hint_range(e, mpri_node_of(e, e->internals->objective), range);
}

int64_t mpri_huge_switch(const mpr_program *program, int32_t row) {
    const struct rows *rows = &program->rows;
    int64_t heaviest = MPR_NONE;
    double largest = 0;
    double second = 0;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++) {
        double size = fabs(rows->values.items[k]);
        second = mpri_max(second, mpri_min(largest, size));
        heaviest = size > largest ? k : heaviest;
        largest = mpri_max(largest, size);
    }
    if (second == 0 || largest < 1e5 * second)
        return MPR_NONE;
    int32_t column = rows->columns.items[heaviest];
    bool is_binary = program->dag.vars.types[column] == MPR_INTEGER &&
                     program->dag.vars.lower[column] == 0 && program->dag.vars.upper[column] == 1;
    return is_binary ? heaviest : MPR_NONE;
}

static void *allocate_zeroed(struct engine *e, size_t count, size_t item_size) {
    void *block = mpri_alloc_zeroed(&e->context->allocator, count, item_size);
    if (!block)
        mpri_starve(e);
    return block;
}

/* Bounds that singleton rows give are known before anything is classified by them. */
static void apply_singleton_rows(struct engine *e) {
    const struct rows *rows = &e->program->rows;
    bool is_spent;
    for (int32_t row = 0; row < mpri_row_count(rows); row++)
        if (rows->starts.items[row + 1] - rows->starts.items[row] == 1)
            mpri_heed(e, mpri_reduce_row(e->program, row, &is_spent));
}

/* An integer lies within the ends of its domain, which lets its functions be tabulated. */
static void apply_domains(struct engine *e) {
    for (size_t i = 0; i < e->internals->implied.count; i++) {
        int32_t column = e->internals->implied.items[i].variable;
        struct parts set =
            mpri_parts(&e->program->model->dag, e->internals->implied.items[i].condition);
        if (set.op != MPR_OP_MEMBER || !mpri_is_integer_type(e->dag->vars.types[column]))
            continue;
        struct interval hull = INTERVAL_EMPTY;
        for (int32_t k = 0; k < set.data_count; k += 3)
            hull = mpri_hull(hull, (struct interval){set.data[k], set.data[k + 1]});
        mpri_heed(e, mpri_tighten_column(e->program, column, hull, true,
                                         mpri_origin(MPR_ITEM_VARIABLE, column)));
    }
}

static void announce_constraint(struct engine *e, const struct constraint *constraint) {
    struct range_view view;
    mpri_view_as_range(&e->program->model->dag, constraint, &view);
    mpri_announce(e, view.plus);
    if (view.minus != MPR_NONE)
        mpri_announce(e, view.minus);
}

static mpr_expr defined_variable(const struct engine *e, const struct definition *definition) {
    return e->program->model->dag.vars.nodes[definition->variable];
}

/* Posts the plain constraints, and announces the others. */
static void sort_out_constraints(struct engine *e) {
    const definitions *defined = &e->program->definitions;
    for (size_t i = 0; i < defined->count; i++) {
        mpri_redirect(e, defined_variable(e, &defined->items[i]), defined->items[i].body);
        e->internals->is_posted[defined->items[i].constraint] = true;
    }
    for (size_t i = 0; i < defined->count; i++)
        mpri_announce(e, defined->items[i].body);
    for (size_t i = 0; i < e->internals->implied.count; i++)
        mpri_announce(e, e->internals->implied.items[i].condition);
    for (size_t i = 0; i < e->program->model->constraints.count; i++) {
        const struct constraint *constraint = &e->program->model->constraints.items[i];
        e->origin = mpri_origin(MPR_ITEM_CONSTRAINT, (int32_t)i);
        e->internals->is_posted[i] =
            e->internals->is_posted[i] || !constraint->active || mpri_post_if_plain(e, constraint);
        if (!e->internals->is_posted[i])
            announce_constraint(e, constraint);
        mpri_step(e);
    }
}

/* All that is left of a defining equation is that its body be defined. */
static void require_definitions(struct engine *e) {
    for (size_t i = e->program->definitions.count; i-- > 0;) {
        struct definition definition = e->program->definitions.items[i];
        e->origin = mpri_origin(MPR_ITEM_CONSTRAINT, definition.constraint);
        struct value body = mpri_normalize(e, definition.body);
        require_defined(e, body);
        if (mpri_option(e, OPTION_LINEAR_IN_PLACE) == 0 && !mpri_is_constant(body) &&
            mpri_is(e, body.node, MPR_OP_SUM))
            mpri_flag(e, body.node, KEPT_WHOLE);
        e->dag->vars.lower[definition.variable] = e->dag->vars.upper[definition.variable] = 0;
    }
}

void mpri_gather_roots(struct engine *e) {
    const mpr_model *model = e->program->model;
    e->internals->is_posted =
        allocate_zeroed(e, model->constraints.count, sizeof *e->internals->is_posted);
    sort_out_constraints(e);

    int32_t objective = e->request->objective;
    mpr_expr body = objective == MPR_NONE ? MPR_NONE : model->objectives.items[objective].body;
    e->internals->objective = mpri_constant(0);
    e->origin = mpri_origin(MPR_ITEM_OBJECTIVE, objective);
    if (body != MPR_NONE && isnan(e->request->cutoff) && mpri_post_objective_if_plain(e, body))
        body = MPR_NONE;
    if (body != MPR_NONE)
        mpri_announce(e, body);
    if (e->internals->model_uses.count == 0)
        return;

    if (!e->request->for_duals) {
        apply_singleton_rows(e);
        apply_domains(e);
        mpri_index_finite_sets(e);
    }
    e->internals->memo_places = allocate_zeroed(e, model->dag.nodes.count, sizeof(int32_t));
    require_definitions(e);
    for (size_t i = 0; i < e->internals->implied.count; i++) {
        e->origin = mpri_origin(MPR_ITEM_VARIABLE, e->internals->implied.items[i].variable);
        require_condition(e, e->internals->implied.items[i].condition);
    }
    for (size_t i = 0; i < model->constraints.count; i++) {
        e->origin = mpri_origin(MPR_ITEM_CONSTRAINT, (int32_t)i);
        if (!e->internals->is_posted[i])
            require_constraint(e, &model->constraints.items[i]);
    }
    e->origin = mpri_origin(MPR_ITEM_OBJECTIVE, objective);
    if (body != MPR_NONE)
        gather_objective(e, body);
}

void mpri_hint_rows(struct engine *e) {
    int32_t longest = 0;
    for (mpr_expr node = 0; node < mpri_node_count(e); node++)
        if (mpri_has(e, node, IS_FLAT) && mpri_state(e, node)->uses > 0 &&
            mpri_operand_count(e, node) > longest)
            longest = mpri_operand_count(e, node);
    const struct rows *rows = &e->program->rows;
    for (int32_t row = 0; row < mpri_row_count(rows); row++) {
        int64_t first = rows->starts.items[row];
        int64_t length = rows->starts.items[row + 1] - first;
        if (length < 2 || length > longest)
            continue;
        mpri_step(e);
        struct value *terms = SCRATCH(e, struct value, length);
        int64_t known = 0;
        for (; known < length; known++) {
            mpr_expr node = mpri_node_if_any(e->dag, rows->columns.items[first + known]);
            if (node == MPR_NONE)
                break;
            terms[known] = (struct value){rows->values.items[first + known], 0, node, MPR_NONE};
        }
        if (known < length)
            continue;
        struct value sum = mpri_sum(e, (size_t)length, terms);
        e->origin = rows->origins.items[row];
        if (mpri_state(e, sum.node)->uses > 0)
            mpri_hint_range(e, mpri_node_of(e, sum),
                            (struct interval){rows->lower.items[row], rows->upper.items[row]});
    }
}
