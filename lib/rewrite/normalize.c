/* Copying the model's expressions into the normal form, from the leaves up. */
#include "rewrite/internals.h"

#include "base/lattice.h"

/* Applying one operator ---------------------------------------------------------------------- */

static struct proposition domain_proposition(struct engine *e, const struct call *call,
                                             mpr_expr node) {
    if (call->op >= OP_BUILTIN_COUNT)
        return mpri_host_domain(e, call, node);
    struct parts parts = mpri_look(e, node);
    struct interval *box = SCRATCH(e, struct interval, parts.count);
    for (int32_t i = 0; i < parts.count; i++)
        box[i] = mpri_sure(e, parts.operands[i]);
    struct domain domain;
    if (!mpri_node_domain(e->dag, &parts, box, &domain))
        return TRUE_PROPOSITION;
    struct value operand = call->operands[domain.operand];
    e->curves->has_poles |= (domain.open || domain.nonzero) && !mpri_has(e, node, IS_DISCRETE);
    struct interval range = domain.range;
    struct proposition propositions[] = {TRUE_PROPOSITION, TRUE_PROPOSITION, TRUE_PROPOSITION};
    if (!domain.open)
        propositions[0] = mpri_between(e, range.lo, operand, range.hi);
    if (domain.open && range.lo > -HUGE_VAL)
        propositions[0] = mpri_not(mpri_between(e, -HUGE_VAL, operand, range.lo));
    if (domain.open && range.hi < HUGE_VAL)
        propositions[1] = mpri_not(mpri_between(e, range.hi, operand, HUGE_VAL));
    if (domain.nonzero)
        propositions[2] = mpri_not(mpri_between(e, 0, operand, 0));
    for (size_t i = 0; i < COUNT_OF(propositions); i++)
        mpri_edge(e, operand, propositions[i]);
    return mpri_all(e, COUNT_OF(propositions), propositions);
}

struct fraction {
    double numerator, denominator;
};

/* abs, min, max, if and element commute with a positive factor. If one makes all their items
 * integers, this applies it and returns it, so that the node is known to be an integer too. A
 * common divisor is taken out the same way, which leaves the node fewer values. */
static struct fraction scale_to_integers(const struct engine *e, const struct call *call) {
    enum { LARGEST = 1000 };
    const struct fraction one = {1, 1};
    int32_t first = call->op == MPR_OP_IF || call->op == MPR_OP_ELEMENT;
    if (!first && call->op != MPR_OP_ABS && call->op != MPR_OP_MIN && call->op != MPR_OP_MAX)
        return one;
    struct value *end = call->operands + call->count;
    double factor = 1;
    double divisor = 0;
    for (const struct value *item = call->operands + first; item < end; item++) {
        if (!mpri_is_constant(*item) && !mpri_is_integral(e, item->node))
            return one;
        for (int part = 0; part < 2; part++) {
            double number = fabs(part ? item->scale : item->offset);
            if (mpri_is_whole(number)) {
                divisor = mpri_gcd(number, divisor);
                continue;
            }
            double own = mpri_denominator(number);
            factor *= own / mpri_gcd(factor, own);
            divisor = 1;
            if (own == 0 || factor > LARGEST)
                return one;
        }
    }
    divisor = mpri_max(divisor, 1);
    for (struct value *item = call->operands + first; item < end; item++)
        *item = (struct value){rint(factor * item->scale / divisor),
                               rint(factor * item->offset / divisor), item->node, item->defined};
    return (struct fraction){factor, divisor};
}

struct value mpri_keep(struct engine *e, struct call call) {
    struct fraction factor = scale_to_integers(e, &call);
    mpr_expr *operands = SCRATCH(e, mpr_expr, call.count);
    for (int32_t i = 0; i < call.count; i++)
        operands[i] = mpri_node_of(e, call.operands[i]);
    mpr_expr node = mpri_make_node(
        e, &(struct parts){call.op, call.count, operands, call.data_count, call.data});
    int32_t caller = e->internals->building;
    e->internals->building = 0; /* the domain is the operator's, whichever rule keeps it */
    struct value kept = mpri_affine(mpri_value(e, node), factor.denominator / factor.numerator, 0);
    if (call.op >= OP_BUILTIN_COUNT || mpri_operator(e->dag, call.op)->domain)
        kept = mpri_defined_if(e, kept, domain_proposition(e, &call, node));
    e->internals->building = caller;
    return kept;
}

/* The call's value where its one node, if it has one, is `at`. */
static inline double evaluate(struct engine *e, const struct call *call, double at) {
    double *x = SCRATCH(e, double, call->count);
    double size = 1;
    for (int32_t i = 0; i < call->count; i++) {
        x[i] = call->operands[i].scale * at + call->operands[i].offset;
        size = mpri_max(size, fabs(x[i]));
    }
    struct parts parts = {call->op, call->count, NULL, call->data_count, call->data};
    return mpri_node_value(e->dag, &parts, x, mpri_rounding_at(size));
}

/* Any function of constants is a constant, and any function of one boolean b is affine:
 * f(b) = f(0) + (f(1) - f(0)) b. */
static void fold_over(struct engine *e, const struct call *call, mpr_expr only,
                      struct value *result) {
    double at_0 = evaluate(e, call, 0);
    double at_1 = only == MPR_NONE ? at_0 : evaluate(e, call, 1);
    if (isnan(at_0) && isnan(at_1))
        *result = mpri_defined_if(e, mpri_constant(0), FALSE_PROPOSITION);
    else if (isnan(at_0) || isnan(at_1))
        *result = mpri_defined_if(e, mpri_constant(isnan(at_0) ? at_1 : at_0),
                                  (struct proposition){only, isnan(at_1)});
    else
        *result = mpri_affine((struct value){1, 0, only, MPR_NONE}, mpri_net(at_1, -at_0), at_0);
}

static inline bool fold(struct engine *e, const struct call *call, struct value *result) {
    mpr_expr only = MPR_NONE;
    for (int32_t i = 0; i < call->count; i++) {
        mpr_expr node = call->operands[i].node;
        if (call->operands[i].defined != MPR_NONE ||
            (node != MPR_NONE && node != only && (only != MPR_NONE || !mpri_is_boolean(e, node))))
            return false;
        only = node == MPR_NONE ? only : node;
    }
    fold_over(e, call, only, result);
    return true;
}

static inline bool try_lowering(struct engine *e, int32_t construct, const struct call *call,
                                struct value *result) {
    const struct choices *choices = &e->internals->plan.normalizing[construct];
    for (int i = 0; i < choices->count; i++) {
        e->internals->building = choices->rules[i] + 1;
        bool applies = e->internals->plan.rules[choices->rules[i]].rule->lower(e, *call, result);
        e->internals->building = 0;
        if (applies) {
            e->program->rule_uses[choices->rules[i]][0]++;
            e->program->rule_uses[choices->rules[i]][1]++;
            return true;
        }
    }
    return false;
}

struct value mpri_recast_root(struct engine *e, struct value body, mpr_direction direction) {
    const double halves = direction;
    struct value result;
    return !mpri_is_constant(body) &&
                   try_lowering(e, CONSTRUCT_RANGE,
                                &(struct call){CONSTRUCT_RANGE, 1, &body, 1, &halves}, &result)
               ? result
               : body;
}

static MPRI_RARE struct value keep_unlowered(struct engine *e, const struct call *call) {
    const struct operator* op = mpri_operator(e->dag, call->op);
    /* Presolve and the rules allow for rounding only in the normal form of a comparison. */
    bool compares =
        call->op == MPR_OP_BETWEEN || (call->op < OP_BUILTIN_COUNT && op->is_condition &&
                                       e->internals->plan.encoding[call->op].count == 0);
    if (op->strictness == UNDEFINED_HANDLED || compares)
        mpri_reject(e, MPR_ERROR_UNSUPPORTED, "no rule that is switched on rewrites '%s'",
                    mpri_construct_name(e->dag, call->op));
    return mpri_keep(e, *call);
}

static MPRI_SPECIALISED void lower(struct engine *e, const struct call *call,
                                   struct value *result) {
    if (!fold(e, call, result) &&
        !try_lowering(e, call->op < OP_BUILTIN_COUNT ? call->op : CONSTRUCT_FUNCTION, call, result))
        *result = keep_unlowered(e, call);
}

/* For an operator that leaves it to the engine to deal with operands that may be undefined. */
static MPRI_RARE void apply_where_defined(struct engine *e, const struct call *call,
                                          struct value *result) {
    struct proposition *defined = SCRATCH(e, struct proposition, call->count);
    size_t partial_count = 0;
    for (int32_t i = 0; i < call->count; i++) {
        if (call->operands[i].defined != MPR_NONE)
            defined[partial_count++] = mpri_defined(e, call->operands[i]);
        call->operands[i].defined = MPR_NONE;
    }
    lower(e, call, result);
    struct proposition all_defined = mpri_all(e, partial_count, defined);
    *result = mpri_operator(e->dag, call->op)->strictness == UNDEFINED_FAILS
                  ? mpri_number_of(mpri_and(e, all_defined, mpri_truth(e, *result)))
                  : mpri_defined_if(e, *result, all_defined);
}

static MPRI_SPECIALISED void apply(struct engine *e, const struct call *call,
                                   struct value *result) {
    for (int32_t i = 0; i < call->count; i++) {
        if (call->operands[i].defined != MPR_NONE &&
            mpri_operator(e->dag, call->op)->strictness != UNDEFINED_HANDLED) {
            apply_where_defined(e, call, result);
            return;
        }
    }
    lower(e, call, result);
}

struct value mpri_apply(struct engine *e, struct call call) {
    int32_t caller = e->internals->building;
    mpri_trace_product(e, call.op);
    e->internals->building = 0;
    struct value result;
    apply(e, &call, &result);
    e->internals->building = caller;
    return result;
}

struct value mpri_apply1(struct engine *e, mpr_op op, struct value a) {
    return mpri_apply(e, (struct call){(int32_t)op, 1, &a, 0, NULL});
}

struct value mpri_apply2(struct engine *e, mpr_op op, struct value a, struct value b) {
    struct value operands[] = {a, b};
    return mpri_apply(e, (struct call){(int32_t)op, 2, operands, 0, NULL});
}

struct value mpri_choose(struct engine *e, struct proposition condition, struct value then,
                         struct value otherwise) {
    struct value operands[] = {mpri_number_of(condition), then, otherwise};
    return mpri_apply(e, (struct call){MPR_OP_IF, 3, operands, 0, NULL});
}

/* Walking the model -------------------------------------------------------------------------- */

enum { USED_ONCE = 1, SHARED = 2, REMEMBERED = 3 };

void mpri_redirect(struct engine *e, mpr_expr model_node, mpr_expr replacement) {
    while (e->internals->redirects.count <= (size_t)model_node)
        PUSH(e, e->internals->redirects, 0);
    e->internals->redirects.items[model_node] = replacement + 1;
}

static inline mpr_expr redirected(const struct engine *e, mpr_expr node) {
    while (mpri_is_redirected(e, node))
        node = e->internals->redirects.items[node] - 1;
    return node;
}

/* A host's rule may have added nodes to the model. */
static void cover_model(struct engine *e) {
    size_t more = e->program->model->dag.nodes.count - e->internals->model_uses.count;
    if (more == 0)
        return;
    if (!VEC_RESERVE(&e->context->allocator, e->internals->model_uses, more))
        mpri_starve(e);
    memset(e->internals->model_uses.items + e->internals->model_uses.count, 0, more);
    e->internals->model_uses.count += more;
}

/* Counts a use, and returns true for the first of a node that has operands. */
static inline bool count_use(const struct dag *source, uint8_t *uses, mpr_expr node) {
    bool is_first = uses[node] == 0;
    uses[node] = is_first ? USED_ONCE : SHARED;
    return is_first && mpri_op(source, node) > MPR_OP_VAR;
}

/* Counts a use of what the node is copied from, and returns that if its operands are due. */
static mpr_expr count_redirected_use(struct engine *e, mpr_expr node) {
    node = redirected(e, node);
    while (count_use(&e->program->model->dag, e->internals->model_uses.items, node)) {
        mpr_expr replacement =
            e->internals->plan.host_choices.count > 0 ? mpri_apply_host_rule(e, node) : node;
        cover_model(e);
        if (replacement == node)
            return node;
        mpri_redirect(e, node, replacement);
        node = redirected(e, replacement);
    }
    return MPR_NONE;
}

void mpri_announce(struct engine *e, mpr_expr model_node) {
    const struct dag *source = &e->program->model->dag;
    index_vec *stack = &e->internals->announcing;
    bool is_as_written =
        e->internals->redirects.count == 0 && e->internals->plan.host_choices.count == 0;
    cover_model(e);
    mpr_expr node = count_redirected_use(e, model_node);
    for (; node != MPR_NONE; node = stack->count > 0 ? stack->items[--stack->count] : MPR_NONE) {
        struct parts parts = mpri_parts(source, node);
        if (!VEC_RESERVE(&e->context->allocator, *stack, (size_t)parts.count + 1))
            mpri_starve(e);
        mpr_expr *top = stack->items + stack->count;
        uint8_t *uses = e->internals->model_uses.items;
        size_t due = 0;
        for (int32_t i = 0; is_as_written && i < parts.count; i++)
            if (count_use(source, uses, parts.operands[i]))
                top[due++] = parts.operands[i];
        for (int32_t i = 0; !is_as_written && i < parts.count; i++) {
            top[due] = count_redirected_use(e, mpri_parts(source, node).operands[i]);
            due += top[due] != MPR_NONE;
        }
        stack->count += due;
    }
}

/* An associative operator takes over the operands of one of its kind that nothing else uses, so a
 * chain of n binary nodes becomes one node in O(n). */
static inline bool absorbs(const struct engine *e, int32_t op, mpr_expr operand) {
    return mpri_op(&e->program->model->dag, operand) == op &&
           e->internals->model_uses.items[operand] == USED_ONCE &&
           (op == MPR_OP_SUM || op == MPR_OP_PRODUCT || op == MPR_OP_AND || op == MPR_OP_OR ||
            op == MPR_OP_MIN || op == MPR_OP_MAX);
}

static inline struct value times(struct value value, double factor) {
    return (struct value){factor * value.scale, factor * value.offset + 0.0,
                          factor == 0 ? MPR_NONE : value.node, value.defined};
}

static inline struct value variable_value(struct engine *e, int32_t variable) {
    struct interval bounds = mpri_column_bounds(e->program, variable);
    e->program->pinned[variable] = true;
    if (mpri_listing(e, variable))
        return mpri_listing(e, variable)->value;
    return bounds.lo == bounds.hi ? mpri_constant(bounds.lo)
                                  : (struct value){1, 0, mpri_column_node(e, variable), MPR_NONE};
}

/* Sets the value of a leaf, or of a node that has been copied before. False for any other. */
static MPRI_SPECIALISED bool recall(struct engine *e, const struct dag *source, mpr_expr node,
                                    double factor, struct value *value) {
    if (mpri_op(source, node) == MPR_OP_VAR)
        *value = times(variable_value(e, mpri_var_index(source, node)), factor);
    else if (mpri_op(source, node) == MPR_OP_CONST)
        *value = times(mpri_constant(mpri_parts(source, node).data[0]), factor);
    else if (e->internals->model_uses.items[node] == REMEMBERED)
        *value = times(e->internals->memo.items[e->internals->memo_places[node]], factor);
    else
        return false;
    return true;
}

/* Replaces the values of the node's operands by its own. */
static inline void finish(struct engine *e, const struct visit *visit, struct parts parts) {
    struct internals *walk = e->internals;
    size_t count = walk->values.count - visit->first_value;
    if (count > INT32_MAX)
        mpri_reject(e, MPR_ERROR_LIMIT, "an expression passes the limit of 2^31 - 1 operands");
    struct value *operands = walk->values.items + visit->first_value;
    struct value value;
    if (parts.op == MPR_OP_SUM)
        value = mpri_sum(e, count, operands);
    else
        apply(e, &(struct call){parts.op, (int32_t)count, operands, parts.data_count, parts.data},
              &value);
    if (walk->model_uses.items[visit->node] == SHARED) {
        walk->model_uses.items[visit->node] = REMEMBERED;
        walk->memo_places[visit->node] = (int32_t)walk->memo.count;
        PUSH(e, walk->memo, times(value, 1));
    }
    operands[0] = times(value, visit->factor);
    walk->values.count = visit->first_value + 1;
    mpri_step(e);
}

/* Pushes the values of the visit's next operands, up to one that needs a visit of its own. That
 * goes on the stack, and then this returns false. */
static inline bool push_operands(struct engine *e, const struct dag *source, struct parts parts) {
    struct internals *walk = e->internals;
    struct visit *visit = &walk->visits.items[walk->visits.count - 1];
    /* One more is for a sum's constant, or for the result of a list with no items. */
    if (!VEC_RESERVE(&e->context->allocator, walk->values, parts.count - visit->next_operand + 1))
        mpri_starve(e);
    struct value *top = walk->values.items + walk->values.count;
    double outer = visit->is_absorbed ? visit->factor : 1;
    for (int32_t at = visit->next_operand; at < parts.count; at++, top++) {
        mpr_expr operand = redirected(e, parts.operands[at]);
        double factor = parts.op == MPR_OP_SUM ? outer * parts.data[at] : 1;
        if (recall(e, source, operand, factor, top))
            continue;
        visit->next_operand = at + 1;
        walk->values.count = (size_t)(top - walk->values.items);
        PUSH(e, walk->visits,
             (struct visit){operand, 0, walk->values.count, factor, absorbs(e, parts.op, operand)});
        return false;
    }
    if (parts.op == MPR_OP_SUM && parts.data[parts.count] != 0)
        *top++ = mpri_constant(outer * parts.data[parts.count]);
    walk->values.count = (size_t)(top - walk->values.items);
    return true;
}

struct value mpri_normalize(struct engine *e, mpr_expr model_node) {
    struct internals *walk = e->internals;
    const struct dag *source = &e->program->model->dag;
    struct value known;
    model_node = redirected(e, model_node);
    if (recall(e, source, model_node, 1, &known))
        return known;
    PUSH(e, walk->visits, (struct visit){.node = model_node, .factor = 1});
    while (walk->visits.count > 0) {
        struct parts parts = mpri_parts(source, walk->visits.items[walk->visits.count - 1].node);
        if (!push_operands(e, source, parts))
            continue;
        const struct visit *visit = &walk->visits.items[--walk->visits.count];
        if (!visit->is_absorbed)
            finish(e, visit, parts);
    }
    walk->values.count = 0;
    return times(walk->values.items[0], 1);
}
