/* The way from a model to a program. */
#include "rewrite/internals.h"

static struct interval given_bounds(const struct engine *e, int32_t variable) {
    struct interval bounds = mpri_variable_bounds(e->program->model, variable);
    return e->request->box ? mpri_intersect(bounds, e->request->box[variable]) : bounds;
}

/* Rounds the bounds of an integer, and meets bounds that cross by rounding. */
static void settle_bounds(struct engine *e, int32_t variable, bool relax) {
    mpr_program *program = e->program;
    struct interval bounds = given_bounds(e, variable);
    bool is_integer = !relax && mpri_is_integer_type(program->model->dag.vars.types[variable]);
    if (is_integer && !(mpri_is_whole(bounds.lo) && mpri_is_whole(bounds.hi)))
        bounds = mpri_integers_in(
            (struct interval){bounds.lo - SOLVER_ACCURACY, bounds.hi + SOLVER_ACCURACY});
    if (mpri_is_empty(bounds) && mpri_nearly_equal(bounds.lo, bounds.hi))
        bounds.hi = bounds.lo;
    if (mpri_is_empty(bounds) && !program->contradiction[0])
        mpri_contradiction(program, mpri_origin(MPR_ITEM_VARIABLE, variable), variable);
    e->dag->vars.lower[variable] = bounds.lo;
    e->dag->vars.upper[variable] = bounds.hi;
    e->dag->vars.types[variable] = is_integer ? MPR_INTEGER : MPR_CONTINUOUS;
    program->is_integer[variable] = is_integer;
}

static void copy_variables(struct engine *e) {
    mpr_program *program = e->program;
    const struct variables vars = program->model->dag.vars;
    size_t count = (size_t)vars.count;
    program->is_integer = mpri_alloc_zeroed(&e->context->allocator, count, 1);
    program->pinned = mpri_alloc_zeroed(&e->context->allocator, count, sizeof(bool));
    if (!program->is_integer || !program->pinned || !mpri_reserve_variables(e->dag, count))
        mpri_starve(e);
    struct variables *columns = &e->dag->vars;
    columns->count = vars.count;
    mpri_copy_bytes(columns->lower, vars.lower, count * sizeof *vars.lower);
    mpri_copy_bytes(columns->upper, vars.upper, count * sizeof *vars.upper);
    mpri_copy_bytes(columns->types, vars.types, count * sizeof *vars.types);
    bool relax = mpri_option(e, OPTION_RELAX) != 0;
    bool has_box = e->request->box != NULL;
    for (int32_t i = 0; i < vars.count; i++)
        if (vars.types[i] != MPR_CONTINUOUS || vars.lower[i] > vars.upper[i] || has_box)
            settle_bounds(e, i, relax);
    if (program->contradiction[0])
        mpri_abandon(e);
}

/* What only the copying needs. */
static void free_model_walk(struct engine *e) {
    const mpr_allocator *allocator = &e->context->allocator;
    VEC_FREE(allocator, e->internals->model_uses);
    VEC_FREE(allocator, e->internals->redirects);
    VEC_FREE(allocator, e->internals->copied_sums);
    e->internals->copied_terms = 0;
    VEC_FREE(allocator, e->internals->announcing);
    mpri_index_free(allocator, &e->internals->seen);
    mpri_free(allocator, e->internals->is_posted);
    mpri_free(allocator, e->internals->memo_places);
    e->internals->is_posted = NULL;
    e->internals->memo_places = NULL;
    VEC_FREE(allocator, e->internals->memo);
    VEC_FREE(allocator, e->internals->visits);
    VEC_FREE(allocator, e->internals->values);
    VEC_FREE(allocator, e->internals->peeling);
    mpri_arena_free(allocator, &e->scratch);
}

static void free_normal_form(struct engine *e) {
    const mpr_allocator *allocator = &e->context->allocator;
    mpri_dag_free_nodes(e->dag);
    mpri_node_ranges_free(allocator, &e->ranges);
    VEC_FREE(allocator, e->states);
    memset(e->first_of, 0, sizeof e->first_of);
    VEC_FREE(allocator, e->annex_of);
    VEC_FREE(allocator, e->annexes);
    VEC_FREE(allocator, e->slots);
    VEC_FREE(allocator, e->internals->roots);
    VEC_FREE(allocator, e->curves->keys);
    VEC_FREE(allocator, e->curves->arguments);
}

/* Whether the passes may shrink a big-M in the row: it has a binary, and a column that is none. */
static bool needs_bounds(const struct engine *e, int32_t row) {
    const struct rows *rows = &e->program->rows;
    int64_t binaries = 0;
    for (int64_t k = rows->starts.items[row]; k < rows->starts.items[row + 1]; k++)
        binaries += mpri_is_binary(e, rows->columns.items[k]);
    bool is_mixed = binaries < rows->starts.items[row + 1] - rows->starts.items[row];
    return binaries > 0 && ((is_mixed && mpri_option(e, OPTION_PRESOLVE) != 0) ||
                            mpri_huge_switch(e->program, row) != MPR_NONE);
}

static bool has_integers(const struct engine *e) {
    uint8_t types = MPR_CONTINUOUS;
    for (int32_t i = 0, count = mpri_column_count(e); i < count; i++)
        types |= e->dag->vars.types[i];
    return types != MPR_CONTINUOUS;
}

/* If so, nothing would use propagated bounds. */
static bool is_linear(const struct engine *e) {
    for (mpr_expr node = 0; node < mpri_node_count(e); node++)
        if (mpri_op(e->dag, node) > MPR_OP_SUM && mpri_state(e, node)->uses > 0)
            return false;
    for (int32_t row = 0, count = has_integers(e) ? mpri_row_count(&e->program->rows) : 0;
         row < count; row++)
        if (needs_bounds(e, row))
            return false;
    return isnan(e->request->cutoff);
}

/* The normal form folds fixed variables and treats binaries apart, so it is worth making again if
 * propagation has found more of either. */
static size_t count_special_variables(const struct engine *e) {
    size_t count = 0;
    for (int32_t i = 0; i < e->program->variable_count; i++) {
        mpr_expr node = mpri_node_if_any(e->dag, i);
        if (node != MPR_NONE && mpri_state(e, node)->uses > 0)
            count += (size_t)mpri_is_fixed(e, node) + (size_t)mpri_is_boolean(e, node);
    }
    return count;
}

/* So it is if a function of integers has a pole between their values, which only a table of a new
 * node rules out, and their bounds are known only now. */
static bool has_false_pole(const struct engine *e) {
    for (mpr_expr node = 0; node < mpri_node_count(e); node++) {
        if (!mpri_has(e, node, IS_DISCRETE) || mpri_op(e->dag, node) <= MPR_OP_SUM ||
            mpri_is_bounded(mpri_sure(e, node)))
            continue;
        int32_t bounded = 0;
        for (int32_t i = 0; i < mpri_operand_count(e, node); i++)
            bounded += mpri_is_bounded(mpri_sure(e, mpri_operand(e, node, i)));
        if (bounded == mpri_operand_count(e, node))
            return true;
    }
    return false;
}

/* A bound that no rule relies on would only hide its rows' duals from the solver. */
static void release_unused_bounds(struct engine *e) {
    struct variables *columns = &e->dag->vars;
    const struct rows *rows = &e->program->rows;
    for (int32_t row = 0; row < mpri_row_count(rows); row++)
        for (int64_t k = needs_bounds(e, row) ? rows->starts.items[row] : INT64_MAX;
             k < rows->starts.items[row + 1]; k++)
            if (rows->columns.items[k] < e->program->variable_count)
                e->program->pinned[rows->columns.items[k]] = true;
    for (int32_t i = 0; i < e->program->variable_count; i++) {
        if (!e->program->pinned[i] && columns->types[i] == MPR_CONTINUOUS &&
            columns->lower[i] < columns->upper[i]) {
            columns->lower[i] = given_bounds(e, i).lo;
            columns->upper[i] = given_bounds(e, i).hi;
        }
    }
}

/* Duals belong to the rows as the user wrote them. So does a linear model, with presolve off. */
static void run_passes(struct engine *e, enum stage stage) {
    bool is_left_alone =
        mpri_option(e, OPTION_PRESOLVE) == 0 && e->states.count == 0 && stage != OPENING;
    if (!e->request->for_duals && !is_left_alone && (e->states.count > 0 || has_integers(e)))
        mpri_run_passes(e, stage);
}

static void normalize_and_propagate(struct engine *e) {
    for (int attempt = 0;; attempt++) {
        mpri_gather_roots(e);
        free_model_walk(e);
        mpri_count_uses(e);
        if (is_linear(e) || e->request->for_duals || e->request->tangent_point)
            return;
        mpri_hint_rows(e);
        mpri_hint_narrowed_nodes(e);
        run_passes(e, BOUNDING);
        size_t special = count_special_variables(e);
        mpri_heed(e, mpri_propagate(e->program, &e->ranges, e->internals->roots.count,
                                    e->internals->roots.items));
        if (attempt == 1 || (special == count_special_variables(e) && !has_false_pole(e)))
            break;
        free_normal_form(e);
        mpri_program_clear(e->program);
        e->program->steps.count = 0;
        memset(e->program->rule_uses, 0,
               (size_t)e->internals->plan.count * sizeof *e->program->rule_uses);
    }
    release_unused_bounds(e);
    mpri_count_tests(e);
}

/* The first root, and in it the outermost operator, that is not linear. */
static void log_nonlinearity(struct engine *e) {
    for (size_t i = 0;
         e->context->verbose && !e->request->is_repeat && i < e->internals->roots.count; i++) {
        struct root root = e->internals->roots.items[i];
        mpr_expr node = root.node;
        while (mpri_is(e, node, MPR_OP_SUM) && !mpri_has(e, node, IS_FLAT)) {
            mpr_expr sum = node;
            for (int32_t k = 0;
                 k < mpri_operand_count(e, sum) && (node == sum || mpri_is_plain_form(e, node));
                 k++)
                node = mpri_operand(e, sum, k);
        }
        if (mpri_op(e->dag, node) > MPR_OP_SUM) {
            mpri_log(e->context, MPR_LOG_INFO, "the model is not linear: %s uses '%s'",
                     mpri_label(e->program->model, mpri_source(root.origin)).text,
                     mpri_construct_name(e->dag, mpri_op(e->dag, node)));
            return;
        }
    }
}

static void log_presolve(const mpr_program *program, int32_t rows_before) {
    mpri_log(&program->model->context, MPR_LOG_INFO,
             "presolve removed %d variables (%d of them by substitution) and %d rows",
             (int)(program->variable_count - program->kept_variables),
             (int)program->definitions.count,
             (int)(rows_before + (int32_t)program->definitions.count - program->size.rows));
}

static void drain(struct engine *e) {
    do
        mpri_write_implications(e);
    while (mpri_write_pending_row(e));
}

static bool try_range_rules(struct engine *e, mpr_expr node, struct interval range,
                            mpr_direction direction) {
    return !e->request->tangent_point && !mpri_is_fixed(e, node) &&
           mpri_try_rules(e, CONSTRUCT_RANGE,
                          &(struct site){node, direction, TRUE_LITERAL, .range = range});
}

static void write_objective(struct engine *e) {
    struct program_objective *objective = &e->program->objective;
    e->origin = mpri_origin(MPR_ITEM_OBJECTIVE, e->request->objective);
    if (e->request->is_elastic) {
        objective->columns.count = objective->values.count = 0;
        for (size_t i = 0; i < e->curves->slacks.count; i++)
            mpri_column_term(e, objective->sense == MPR_MINIMIZE ? 1 : -1,
                             e->curves->slacks.items[i]);
    } else if (mpri_is_constant(e->internals->objective) && e->internals->objective.offset == 0) {
        return; /* there is none, or it was plain and is written */
    } else if (try_range_rules(e, mpri_node_of(e, e->internals->objective), INTERVAL_ALL,
                               objective->sense == MPR_MINIMIZE ? MPR_ABOVE : MPR_BELOW)) {
        return;
    } else {
        mpri_value_term(e, 1, e->internals->objective);
    }
    mpri_post_objective(e);
}

/* A bound on a single abs, min, max or element has better forms as a condition than as a row. */
static void require_number(struct engine *e, const struct root *root) {
    struct value value = mpri_value(e, root->node);
    struct interval sure = mpri_sure(e, root->node);
    double lower = sure.lo >= root->range.lo ? -HUGE_VAL : root->range.lo;
    double upper = sure.hi <= root->range.hi ? HUGE_VAL : root->range.hi;
    int32_t op = mpri_is_constant(value) ? MPR_OP_CONST : mpri_op(e->dag, value.node);
    if ((op == MPR_OP_ABS || op == MPR_OP_MIN || op == MPR_OP_MAX ||
         (op == MPR_OP_ELEMENT && mpri_is_integral(e, value.node))) &&
        !e->request->for_duals) {
        mpri_imply(e, TRUE_LITERAL, mpri_between(e, lower, value, upper));
    } else if ((lower > -HUGE_VAL || upper < HUGE_VAL) &&
               !try_range_rules(e, root->node, (struct interval){lower, upper},
                                mpri_halves_for((struct interval){lower, upper}))) {
        mpri_value_term(e, 1, value);
        mpri_post(e, lower, upper);
    }
}

/* Required conditions go first: the binaries that they need often decide other conditions too. */
static void encode(struct engine *e) {
    mpri_note_switched_variables(e);
    run_passes(e, OPENING);
    for (size_t i = 0; i < e->internals->roots.count; i++) {
        struct root root = e->internals->roots.items[i];
        e->origin = root.origin;
        if (!root.is_hint && mpri_has(e, root.node, IS_CONDITION))
            mpri_imply(e, TRUE_LITERAL, mpri_proposition(e, root.node, root.range.hi == 0));
        mpri_write_implications(e);
    }
    drain(e);
    for (size_t i = 0; i < e->internals->roots.count; i++) {
        struct root root = e->internals->roots.items[i];
        if (root.is_hint || mpri_has(e, root.node, IS_CONDITION))
            continue;
        e->origin = root.origin;
        require_number(e, &root);
        drain(e);
    }
    write_objective(e);
    drain(e);
    if (e->program->model->suffixes.count == 0) /* which flow down from the roots */
        VEC_FREE(&e->context->allocator, e->internals->roots);
    run_passes(e, CLOSING);
    drain(e);
}

/* A big-M or a column's bound that is derived from an active bound would be active too, and could
 * take its price. So the rules see such bounds a little wider than they are. */
static void encode_for_duals(struct engine *e) {
    struct variables *columns = &e->dag->vars;
    for (int32_t i = 0; i < e->program->variable_count; i++) {
        double value = e->request->tangent_point[i];
        double room = 1e-2 * mpri_max(1, fabs(value));
        if (columns->types[i] == MPR_CONTINUOUS && columns->lower[i] < columns->upper[i]) {
            columns->lower[i] = mpri_min(columns->lower[i], value - room);
            columns->upper[i] = mpri_max(columns->upper[i], value + room);
        }
    }
    e->ranges.sure.count = e->ranges.integral.count = 0;
    while (e->ranges.sure.count < e->states.count)
        if (!mpri_range_new_node(e->program, &e->ranges))
            mpri_starve(e);
    encode(e);
    for (int32_t i = 0; i < e->program->variable_count; i++) {
        if (columns->types[i] == MPR_CONTINUOUS && columns->lower[i] < columns->upper[i]) {
            columns->lower[i] = given_bounds(e, i).lo;
            columns->upper[i] = given_bounds(e, i).hi;
        }
    }
}

double mpri_margin(const mpr_model *model, double target_eps) {
    double eps = model->options.number[OPTION_EPS];
    return !isnan(eps) ? eps : target_eps > 0 ? target_eps : DEFAULT_MARGIN;
}

static void run(struct engine *e) {
    mpr_program *program = e->program;
    program->eps = mpri_margin(e->program->model, mpri_target(e)->eps);
    program->is_for_solve = e->request->lenient;
    program->domain_margin = e->request->refinement && !e->request->tangent_point
                                 ? 0
                                 : mpri_min(DOMAIN_MARGIN, program->eps / 2);
    if (e->request->objective != MPR_NONE)
        program->objective.sense = e->program->model->objectives.items[e->request->objective].sense;
    mpri_make_plan(e);
    program->rule_count = e->internals->plan.count;
    program->rule_uses = mpri_alloc_zeroed(&e->context->allocator, (size_t)e->internals->plan.count,
                                           sizeof *program->rule_uses);
    if (e->request->is_traced)
        program->rule_products =
            mpri_arena_alloc(&e->context->allocator, &program->step_data,
                             (size_t)e->internals->plan.count, CONSTRUCT_COUNT);
    if (program->rule_products)
        memset(program->rule_products, 0, (size_t)e->internals->plan.count * CONSTRUCT_COUNT);
    if (!program->rule_uses || (e->request->is_traced && !program->rule_products))
        mpri_starve(e);
    if (mpri_implied_conditions(e->program->model, &e->internals->implied) != MPR_OK)
        mpri_abandon(e);
    const double *options = e->program->model->options.number;
    if (options[OPTION_SUBSTITUTE] != 0 && options[OPTION_PRESOLVE] != 0 &&
        !e->request->for_duals &&
        mpri_find_definitions(e->program->model, &program->definitions) != MPR_OK)
        mpri_abandon(e);
    copy_variables(e);
    normalize_and_propagate(e);
    log_nonlinearity(e);
    if (e->request->for_duals)
        encode_for_duals(e);
    else
        encode(e);
    if (e->request->narrowed)
        mpri_list_splittables(e);
}

static void free_engine(struct engine *e) {
    const mpr_allocator *allocator = &e->context->allocator;
    free_model_walk(e);
    free_normal_form(e);

    VEC_FREE(allocator, e->internals->makers);
    VEC_FREE(allocator, e->internals->listings);
    VEC_FREE(allocator, e->internals->whole_columns);
    VEC_FREE(allocator, e->internals->joints);
    VEC_FREE(allocator, e->internals->partitions);
    VEC_FREE(allocator, e->internals->cases);
    mpri_arena_free(allocator, &e->internals->facts);
    VEC_FREE(allocator, e->internals->pool_ids);
    VEC_FREE(allocator, e->internals->pool_coefficients);
    VEC_FREE(allocator, e->curves->spans);
    VEC_FREE(allocator, e->curves->grids);
    VEC_FREE(allocator, e->curves->precisions);
    for (size_t i = 0; i < COUNT_OF(e->curves->fits); i++)
        mpri_polyline_free(allocator, &e->curves->fits[i].line);
    VEC_FREE(allocator, e->curves->function_links);
    VEC_FREE(allocator, e->curves->form_functions);
    VEC_FREE(allocator, e->curves->grid_points);
    VEC_FREE(allocator, e->curves->at_point);
    VEC_FREE(allocator, e->curves->slacks);
    VEC_FREE(allocator, e->internals->implied);
    VEC_FREE(allocator, e->terms);
    VEC_FREE(allocator, e->internals->pending);
    VEC_FREE(allocator, e->internals->pending_terms);
    VEC_FREE(allocator, e->internals->implications);
    VEC_FREE(allocator, e->internals->unfolding);
    VEC_FREE(allocator, e->internals->preparing);
    VEC_FREE(allocator, e->internals->descending);
    VEC_FREE(allocator, e->internals->positions);
    VEC_FREE(allocator, e->internals->seen_columns);
    mpri_free(allocator, e);
}

static mpr_code rewrite_once(mpr_model *model, const struct request *request,
                             struct omissions without, mpr_program **program) {
    struct context *context = &model->context;
    mpr_program *made = mpri_program_new(model);
    struct {
        struct engine engine;
        struct internals internals;
        struct curves curves;
    } *whole = made ? mpri_alloc_zeroed(&context->allocator, 1, sizeof *whole) : NULL;
    *program = NULL;
    if (!whole) {
        mpr_program_free(made);
        return mpri_out_of_memory(context);
    }
    struct engine *e = &whole->engine;
    e->internals = &whole->internals;
    e->curves = &whole->curves;
    e->context = context;
    e->request = request;
    e->program = made;
    e->dag = &made->dag;
    e->origin = mpri_origin(MPR_ITEM_MODEL, 0);
    e->rewriting = MPR_NONE;
    e->curves->without = without;
    if (setjmp(e->internals->failure) == 0)
        run(e);
    free_engine(e);
    int32_t rows_before = mpri_row_count(&made->rows);
    if (context->error != MPR_OK ||
        mpri_compact(made, model->options.number[OPTION_PRESOLVE] != 0 && !request->for_duals) !=
            MPR_OK) {
        mpr_program_free(made);
        return context->error;
    }
    if (!request->is_repeat && !made->contradiction[0])
        log_presolve(made, rows_before);
    *program = made;
    return MPR_OK;
}

static bool has_cones(const mpr_program *program) {
    for (size_t i = 0; i < program->natives.count; i++)
        if (program->natives.items[i].kind >= NATIVE_QUADRATIC_CONE &&
            program->natives.items[i].kind <= NATIVE_EXPONENTIAL_CONE)
            return true;
    return false;
}

static bool has_exponential_cones_in_search(const mpr_program *program) {
    bool has_cone = false;
    bool needs_search = program->size.integers > 0 || program->indicators.guards.count > 0;
    for (int32_t i = 0; i < program->size.columns; i++)
        needs_search |= mpri_is_semi_type(program->dag.vars.types[i]);
    for (size_t i = 0; i < program->natives.count; i++) {
        has_cone |= program->natives.items[i].kind == NATIVE_EXPONENTIAL_CONE;
        needs_search |= program->natives.items[i].kind < NATIVE_FUNCTION;
    }
    return has_cone && needs_search;
}

/* Whether a program has integers or cones beside its quadratics shows only once it is made. */
mpr_code mpri_rewrite(mpr_model *model, const struct request *request, mpr_program **program) {
    const mpr_emitter *target = request->target;
    struct omissions without = {0};
    for (;;) {
        mpr_code code = rewrite_once(model, request, without, program);
        const mpr_program *made = *program;
        if (made && target->exponential_cones_need_continuous &&
            has_exponential_cones_in_search(made)) {
            without.exponential_cones = true;
            mpr_program_free(*program);
            continue;
        }
        if (!made || made->product_values.count == 0)
            return code;
        bool is_discrete = made->size.integers > 0;
        for (int32_t i = 0; i < made->size.columns; i++)
            is_discrete |= mpri_is_semi_type(made->dag.vars.types[i]);
        if (is_discrete && !(target->abilities & MPR_TAKES_QUADRATICS_WITH_INTEGERS))
            without.quadratics = true;
        else if (!has_cones(made) || (target->abilities & MPR_TAKES_CONES_WITH_QUADRATICS))
            return code;
        else if (!without.cones && target->quadratic_row &&
                 model->options.number[OPTION_CONES_AS_QUADRATICS] == 1)
            without.cones = true;
        else
            without.quadratics = true;
        mpr_program_free(*program);
    }
}
