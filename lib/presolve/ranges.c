/* Ranges of the program's nodes: forward from the columns, and backward from the roots.
 *
 * Where an operator is undefined, its node stands for some arbitrary value in its range, and a
 * separate condition says so. Going backward narrows only nodes whose value matters, so it never
 * holds an operator to its domain where a guard is off. */
#include "presolve/presolve.h"

static inline bool gather(const mpr_program *program, struct node_ranges *ranges,
                          const struct parts *node, const struct interval *from) {
    if (!VEC_RESERVE(mpri_program_allocator(program), ranges->box, 2 * node->count))
        return false;
    for (int32_t i = 0; i < node->count; i++)
        ranges->box.items[i] = from[node->operands[i]];
    return true;
}

/* The least amount by which the node can exceed `end`, or fall short of it if `sign` is -1. */
static double least_step(const mpr_program *program, const struct node_ranges *ranges,
                         mpr_expr node, double end, double sign, double for_reals) {
    struct parts parts = mpri_parts(&program->dag, node);
    double step = 1;
    double offset = 0;
    if (parts.op == MPR_OP_SUM && parts.count == 1) {
        node = parts.operands[0];
        step = fabs(parts.data[0]);
        offset = parts.data[1];
    }
    if (!ranges->integral.items[node])
        return program->domain_margin == 0 ? 0 : mpri_min(for_reals, program->eps);
    double position = mpri_snap(sign * (end - offset) / step);
    double distance = (floor(position) + 1 - position) * step;
    return distance == rint(distance) ? distance : distance * (1 - SOLVER_ACCURACY);
}

double mpri_step_into_domain(const mpr_program *program, const struct node_ranges *ranges,
                             mpr_expr node, double end, double sign) {
    return mpri_max(DOMAIN_MARGIN, least_step(program, ranges, node, end, sign, DOMAIN_MARGIN));
}

/* An operand stays a step away from what its operator's domain excludes, which keeps 1/n and
 * log(n) bounded. */
static struct interval range_in_domain(const mpr_program *program, struct node_ranges *ranges,
                                       const struct parts *node) {
    const struct dag *dag = &program->dag;
    struct interval *box = ranges->box.items;
    struct domain domain;
    if (!mpri_node_domain(dag, node, box, &domain))
        return mpri_node_range(dag, node, box);
    mpr_expr operand = node->operands[domain.operand];
    struct interval allowed = domain.range;
    if (domain.open && allowed.lo > -HUGE_VAL)
        allowed.lo += least_step(program, ranges, operand, allowed.lo, 1, DOMAIN_MARGIN);
    if (domain.open && allowed.hi < HUGE_VAL)
        allowed.hi -= least_step(program, ranges, operand, allowed.hi, -1, DOMAIN_MARGIN);
    struct interval whole = box[domain.operand];
    struct interval pieces[2] = {mpri_intersect(whole, allowed), INTERVAL_EMPTY};
    if (domain.nonzero && mpri_contains(pieces[0], 0)) {
        pieces[1] = (struct interval){
            least_step(program, ranges, operand, 0, 1, whole.lo < 0 ? HUGE_VAL : DOMAIN_MARGIN),
            pieces[0].hi};
        pieces[0].hi =
            -least_step(program, ranges, operand, 0, -1, whole.hi > 0 ? HUGE_VAL : DOMAIN_MARGIN);
    }
    struct interval range = INTERVAL_EMPTY;
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        box[domain.operand] = pieces[i];
        struct interval piece =
            mpri_is_empty(pieces[i]) ? pieces[i] : mpri_node_range(dag, node, box);
        if (!mpri_is_empty(piece))
            range = mpri_hull(range, piece);
    }
    box[domain.operand] = whole;
    return range;
}

/* Whether the condition could hold if its reals went as far beyond their ranges as a solver lets
 * them. Bounds that miss by less may owe that to rounding, and decide nothing. */
static bool nearly_holds(const mpr_program *program, struct node_ranges *ranges,
                         const struct parts *parts) {
    struct interval *box = ranges->box.items;
    struct interval *wider = box + parts->count;
    bool has_real = false;
    for (int32_t i = 0; i < parts->count; i++) {
        wider[i] = box[i];
        if (ranges->integral.items[parts->operands[i]])
            continue;
        has_real = true;
        wider[i].lo -= mpri_max(SOLVER_TOLERANCE, SOLVER_ACCURACY * fabs(box[i].lo));
        wider[i].hi += mpri_max(SOLVER_TOLERANCE, SOLVER_ACCURACY * fabs(box[i].hi));
    }
    return has_real && mpri_node_range(&program->dag, parts, wider).hi > 0;
}

/* The range of an operator other than a sum, whose operands are in the box. */
static struct interval range_of_operator(const mpr_program *program, struct node_ranges *ranges,
                                         const struct parts *parts) {
    const struct operator* op = mpri_operator(&program->dag, parts->op);
    /* A real that stops just short of an integer may reach it. */
    if (parts->op == MPR_OP_FLOOR && !ranges->integral.items[parts->operands[0]])
        ranges->box.items[0].hi += SOLVER_ACCURACY / 2;
    struct interval range = op->domain ? range_in_domain(program, ranges, parts)
                                       : mpri_node_range(&program->dag, parts, ranges->box.items);
    if (range.hi == 0 && op->is_condition && nearly_holds(program, ranges, parts))
        range.hi = 1;
    return range;
}

static inline struct interval range_of_sum(const struct parts *sum, const struct interval *from) {
    struct interval range = mpri_point(sum->data[sum->count]);
    for (int32_t i = 0; i < sum->count; i++)
        range = mpri_interval_add(range, mpri_interval_scale(from[sum->operands[i]], sum->data[i]));
    return (struct interval){range.lo + 0.0, range.hi + 0.0};
}

static bool has_fixed_operands(const struct parts *parts, const struct interval *from) {
    for (int32_t i = 0; i < parts->count; i++)
        if (!mpri_is_point(from[parts->operands[i]]))
            return false;
    return true;
}

/* Makes a range that its operator gave the node's. One that is never defined takes a value of
 * `fallback`. */
static inline struct interval settle(struct interval range, const struct parts *parts,
                                     const struct interval *from, bool is_integral,
                                     struct interval fallback) {
    if (range.hi - range.lo < 1e-3 && mpri_nearly_equal(range.lo, range.hi) &&
        has_fixed_operands(parts, from))
        range.lo = range.hi = range.lo / 2 + range.hi / 2;
    if (is_integral && !mpri_is_empty(range))
        range = mpri_integers_in(range);
    if (!mpri_is_empty(range) && range.lo < HUGE_VAL && range.hi > -HUGE_VAL)
        return range;
    return mpri_point(mpri_max(fallback.lo, mpri_min(fallback.hi, 0)));
}

/* From those ranges of its operands. The box has room for them. */
static struct interval forward(const mpr_program *program, struct node_ranges *ranges,
                               mpr_expr node, const struct parts *parts,
                               const struct interval *from, struct interval fallback) {
    if (parts->op == MPR_OP_VAR)
        return mpri_column_bounds(program, mpri_var_index(&program->dag, node));
    if (parts->op != MPR_OP_SUM)
        gather(program, ranges, parts, from);
    return settle(parts->op == MPR_OP_SUM ? range_of_sum(parts, from)
                                          : range_of_operator(program, ranges, parts),
                  parts, from, ranges->integral.items[node], fallback);
}

static inline bool is_integral_sum(const struct parts *sum, const bool *integral) {
    for (int32_t i = 0; i < sum->count; i++)
        if ((!integral[sum->operands[i]] && sum->data[i] != 0) || !mpri_is_whole(sum->data[i]))
            return false;
    return mpri_is_whole(sum->data[sum->count]);
}

static bool range_new_operator(const mpr_program *program, struct node_ranges *ranges,
                               const struct parts *parts) {
    if (!gather(program, ranges, parts, ranges->sure.items) ||
        !VEC_RESERVE(mpri_program_allocator(program), ranges->box_integral, parts->count))
        return false;
    for (int32_t i = 0; i < parts->count; i++)
        ranges->box_integral.items[i] = ranges->integral.items[parts->operands[i]];
    bool integral =
        mpri_node_is_integral(&program->dag, parts, ranges->box.items, ranges->box_integral.items);
    return mpri_append_range(program, ranges,
                             settle(range_of_operator(program, ranges, parts), parts,
                                    ranges->sure.items, integral, INTERVAL_ALL),
                             integral);
}

bool mpri_range_new_node(const mpr_program *program, struct node_ranges *ranges) {
    const struct dag *dag = &program->dag;
    mpr_expr node = (mpr_expr)ranges->sure.count;
    if (mpri_op(dag, node) == MPR_OP_VAR) {
        int32_t column = mpri_var_index(dag, node);
        return mpri_append_range(program, ranges, mpri_column_bounds(program, column),
                                 dag->vars.types[column] != MPR_CONTINUOUS);
    }
    struct parts parts = mpri_parts(dag, node);
    if (parts.op != MPR_OP_SUM)
        return range_new_operator(program, ranges, &parts);
    bool integral = is_integral_sum(&parts, ranges->integral.items);
    return mpri_append_range(program, ranges,
                             settle(range_of_sum(&parts, ranges->sure.items), &parts,
                                    ranges->sure.items, integral, INTERVAL_ALL),
                             integral);
}

struct propagation {
    mpr_program *program;
    struct node_ranges *ranges;
    /* For each node, 1 + the root that narrowed it, or 0. */
    int32_t *narrowed_by;
    bool *marks; /* for each node: the renewal at hand must pass it on to its users */
    const struct root *roots;
    bool any_number_narrowed; /* other than a variable */
};

/* The first node of a variable whose column has moved, or the number of nodes. */
static mpr_expr first_moved(const struct propagation *state) {
    const struct variables *columns = &state->program->dag.vars;
    const struct interval *sure = state->ranges->sure.items;
    mpr_expr first = (mpr_expr)state->ranges->sure.count;
    for (int32_t i = 0; i < columns->listed_count; i++) {
        mpr_expr node = columns->nodes[i];
        if (node != MPR_NONE && node < first &&
            (sure[node].lo != columns->lower[i] || sure[node].hi != columns->upper[i]))
            first = node;
    }
    return first;
}

static inline bool has_marked_operand(const struct parts *parts, const bool *marks) {
    for (int32_t i = 0; i < parts->count; i++)
        if (marks[parts->operands[i]])
            return true;
    return false;
}

static void renew_sure(struct propagation *state) {
    const struct dag *dag = &state->program->dag;
    struct interval *sure = state->ranges->sure.items;
    bool *has_moved = state->marks;
    mpr_expr count = (mpr_expr)state->ranges->sure.count;
    mpr_expr first = first_moved(state);
    if (first < count)
        memset(has_moved, false, (size_t)count);
    for (mpr_expr node = first; node < count; node++) {
        struct parts parts = mpri_parts(dag, node);
        if ((parts.op != MPR_OP_VAR && !has_marked_operand(&parts, has_moved)) ||
            sure[node].lo == sure[node].hi)
            continue;
        struct interval renewed =
            forward(state->program, state->ranges, node, &parts, sure, sure[node]);
        struct interval both =
            mpri_intersect(renewed, sure[node]); /* a table may have known better */
        renewed = mpri_is_empty(both) ? renewed : both;
        has_moved[node] = renewed.lo != sure[node].lo || renewed.hi != sure[node].hi;
        sure[node] = renewed;
    }
}

static void renew_tight(struct propagation *state) {
    struct node_ranges *ranges = state->ranges;
    struct interval *tight = ranges->tight.items;
    bool *is_tighter = state->marks;
    if (!state->any_number_narrowed) {
        if (ranges->tight.count > 0)
            memcpy(tight, ranges->sure.items, ranges->tight.count * sizeof *tight);
        return;
    }
    for (mpr_expr node = 0; (size_t)node < ranges->tight.count; node++) {
        struct parts parts = mpri_parts(&state->program->dag, node);
        struct interval sure = ranges->sure.items[node];
        struct interval both = sure;
        if (state->narrowed_by[node] || has_marked_operand(&parts, is_tighter))
            both = mpri_intersect(forward(state->program, ranges, node, &parts, tight, sure),
                                  state->narrowed_by[node] ? tight[node] : sure);
        tight[node] = mpri_is_empty(both) ? sure : both;
        is_tighter[node] = tight[node].lo != sure.lo || tight[node].hi != sure.hi;
    }
}

/* False if nothing is left of the node's range. */
static inline bool narrow_to(struct propagation *state, mpr_expr node, struct interval range,
                             int32_t root) {
    struct interval *tight = &state->ranges->tight.items[node];
    if (range.lo <= tight->lo && range.hi >= tight->hi)
        return true;
    bool integral = state->ranges->integral.items[node];
    if (integral && !mpri_is_empty(range) && !(mpri_is_whole(range.lo) && mpri_is_whole(range.hi)))
        range = mpri_integers_near(range);
    struct interval both = mpri_intersect(*tight, range);
    /* A near miss is left to the solver and its tolerances. */
    if (mpri_is_empty(both))
        return !integral &&
               both.lo - both.hi <=
                   NEAR_MISS * mpri_max(1, mpri_min(fabs(both.lo), fabs(both.hi))) &&
               isfinite(both.lo - both.hi);
    if (both.lo > tight->lo || both.hi < tight->hi) {
        *tight = both;
        state->narrowed_by[node] = root + 1;
    }
    return true;
}

/* The operator narrows for a slightly wider result, so that rounding in the data, which the
 * check would forgive, cannot empty a range. */
static bool is_impossible(struct propagation *state, const struct parts *parts,
                          struct interval result) {
    double slack = NEAR_MISS * mpri_max(1, mpri_min(fabs(result.lo), fabs(result.hi)));
    gather(state->program, state->ranges, parts, state->ranges->tight.items);
    mpri_node_narrow(&state->program->dag, parts,
                     (struct interval){result.lo - slack, result.hi + slack},
                     state->ranges->box.items);
    for (int32_t i = 0; i < parts->count; i++)
        if (mpri_is_empty(state->ranges->box.items[i]))
            return true;
    return false;
}

static double end_to_keep(double exact, double generous) {
    return fabs(exact - generous) <= SOLVER_ACCURACY * mpri_max(1, fabs(generous)) ? exact
                                                                                   : generous;
}

/* A result that is off by rounding can take a whole branch from an operand, or an integer. So the
 * box gives way where a slightly wider result would leave much more of it. */
static void forgive_rounding(struct propagation *state, const struct parts *parts,
                             struct interval result) {
    struct interval *exact = state->ranges->box.items;
    struct interval *generous = exact + parts->count;
    for (int32_t i = 0; i < parts->count; i++)
        generous[i] = state->ranges->tight.items[parts->operands[i]];
    result.lo -= CHAIN_ROUNDING * mpri_max(1, fabs(result.lo));
    result.hi += CHAIN_ROUNDING * mpri_max(1, fabs(result.hi));
    mpri_node_narrow(&state->program->dag, parts, result, generous);
    for (int32_t i = 0; i < parts->count; i++)
        if (!mpri_is_empty(exact[i]) && !mpri_is_empty(generous[i]))
            exact[i] = (struct interval){end_to_keep(exact[i].lo, generous[i].lo),
                                         end_to_keep(exact[i].hi, generous[i].hi)};
}

/* A disjunction whose first two members are both open, as most are, says nothing of any. */
static inline bool is_open_disjunction(const struct parts *parts, struct interval result,
                                       const struct interval *tight) {
    return (parts->op == MPR_OP_OR ? result.lo > 0 : parts->op == MPR_OP_AND && result.hi < 1) &&
           parts->count > 1 && !mpri_is_point(tight[parts->operands[0]]) &&
           !mpri_is_point(tight[parts->operands[1]]);
}

static bool narrow_operands(struct propagation *state, mpr_expr node, const struct parts *parts) {
    struct node_ranges *ranges = state->ranges;
    struct interval result = ranges->tight.items[node];
    if (is_open_disjunction(parts, result, ranges->tight.items))
        return true;
    gather(state->program, ranges, parts, ranges->tight.items);
    mpri_node_narrow(&state->program->dag, parts, result, ranges->box.items);
    if (!ranges->integral.items[node] && parts->op != MPR_OP_SUM)
        forgive_rounding(state, parts, result);
    for (int32_t i = 0; i < parts->count; i++)
        if (mpri_is_empty(ranges->box.items[i]))
            return mpri_operator(&state->program->dag, parts->op)->is_condition ||
                   !is_impossible(state, parts, result);
    for (int32_t i = 0; i < parts->count; i++)
        if (!narrow_to(state, parts->operands[i], ranges->box.items[i],
                       state->narrowed_by[node] - 1))
            return false;
    return true;
}

static enum presolve_result backward(struct propagation *state, size_t root_count) {
    mpr_program *program = state->program;
    for (size_t i = 0; i < root_count; i++)
        if (!narrow_to(state, state->roots[i].node, state->roots[i].range, (int32_t)i))
            return mpri_contradiction(program, state->roots[i].origin, MPR_NONE);
    enum presolve_result result = UNCHANGED;
    for (mpr_expr node = (mpr_expr)state->ranges->tight.count - 1; node >= 0; node--) {
        if (!state->narrowed_by[node])
            continue;
        struct origin origin = state->roots[state->narrowed_by[node] - 1].origin;
        struct parts parts = mpri_parts(&program->dag, node);
        if (parts.op != MPR_OP_VAR) {
            state->any_number_narrowed |= !mpri_operator(&program->dag, parts.op)->is_condition;
            if (!narrow_operands(state, node, &parts))
                return mpri_contradiction(program, origin, MPR_NONE);
            continue;
        }
        state->narrowed_by[node] = 0;
        enum presolve_result step =
            mpri_tighten_column(program, mpri_var_index(&program->dag, node),
                                state->ranges->tight.items[node], false, origin);
        if (step == CONTRADICTED)
            return step;
        if (step == TIGHTENED)
            result = step;
    }
    return result;
}

static enum presolve_result run_rounds(struct propagation *state, size_t root_count) {
    size_t size = state->ranges->sure.count + state->program->rows.columns.count;
    size_t rounds = 3 + 200000 / (size + 10000);
    for (size_t round = 0;; round++) {
        enum presolve_result step = mpri_propagate_rows(state->program, false, NULL);
        if (mpri_has_stopped(step))
            return step;
        renew_sure(state);
        renew_tight(state);
        if (round == rounds)
            return TIGHTENED;
        bool had_narrowed = state->any_number_narrowed;
        step = backward(state, root_count);
        if (step == CONTRADICTED)
            return step;
        if (step == UNCHANGED && had_narrowed == state->any_number_narrowed)
            return TIGHTENED;
    }
}

enum presolve_result mpri_propagate(mpr_program *program, struct node_ranges *ranges,
                                    size_t root_count, const struct root *roots) {
    const mpr_allocator *allocator = mpri_program_allocator(program);
    size_t count = ranges->sure.count;
    struct propagation state = {program,
                                ranges,
                                mpri_alloc_zeroed(allocator, count, sizeof(int32_t)),
                                mpri_alloc(allocator, count, sizeof(bool)),
                                roots,
                                false};
    enum presolve_result result = OUT_OF_MEMORY;
    int32_t widest = 0;
    for (size_t node = 0; node < count; node++)
        if (program->dag.nodes.items[node].count > widest)
            widest = program->dag.nodes.items[node].count;
    if (state.narrowed_by && state.marks && VEC_RESERVE(allocator, ranges->tight, count + 1) &&
        VEC_RESERVE(allocator, ranges->box, 2 * (size_t)widest)) {
        ranges->tight.count = count;
        result = run_rounds(&state, root_count);
    }
    if (!state.any_number_narrowed)
        VEC_FREE(allocator, ranges->tight);
    VEC_FREE(allocator, ranges->box);
    mpri_free(allocator, state.narrowed_by);
    mpri_free(allocator, state.marks);
    return result;
}

void mpri_node_ranges_free(const mpr_allocator *allocator, struct node_ranges *ranges) {
    VEC_FREE(allocator, ranges->sure);
    VEC_FREE(allocator, ranges->tight);
    VEC_FREE(allocator, ranges->integral);
    VEC_FREE(allocator, ranges->box);
    VEC_FREE(allocator, ranges->box_integral);
}
