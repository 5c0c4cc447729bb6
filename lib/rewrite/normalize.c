/* Copying the model's expressions into the normal form, from the leaves up. */
#include "rewrite/internals.h"

#include "base/lattice.h"

/* Applying one operator ---------------------------------------------------------------------- */

static struct proposition domain_proposition(struct engine *e, const struct call *call,
                                             mpr_expr node) {
    if (call->op >= OP_BUILTIN_COUNT)
        return mpri_host_domain(e, call, node);
    struct parts parts = mpri_look(e, node);
    if (!mpri_operator(e->dag, parts.op)->domain)
        return TRUE_PROPOSITION;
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

/* abs, min, max, if and element commute with a positive factor. If one makes all their items
 * integers, this applies it and returns it, so that the node is known to be an integer too. */
static double scale_to_integers(const struct engine *e, const struct call *call) {
    enum { LARGEST = 1000 };
    int32_t first = call->op == MPR_OP_IF || call->op == MPR_OP_ELEMENT;
    if (!first && call->op != MPR_OP_ABS && call->op != MPR_OP_MIN && call->op != MPR_OP_MAX)
        return 1;
    double factor = 1;
    for (const struct value *item = call->operands + first; item < call->operands + call->count;
         item++) {
        if (!mpri_is_constant(*item) && !mpri_is_integral(e, item->node))
            return 1;
        for (int part = 0; part < 2; part++) {
            double own = mpri_denominator(part ? item->scale : item->offset);
            factor *= own / mpri_gcd(factor, own);
            if (own == 0 || factor > LARGEST)
                return 1;
        }
    }
    for (struct value *item = call->operands + first; item < call->operands + call->count; item++)
        *item = (struct value){rint(factor * item->scale), rint(factor * item->offset), item->node,
                               item->defined};
    return factor;
}

struct value mpri_keep(struct engine *e, struct call call) {
    double factor = scale_to_integers(e, &call);
    mpr_expr *operands = SCRATCH(e, mpr_expr, call.count);
    for (int32_t i = 0; i < call.count; i++)
        operands[i] = mpri_node_of(e, call.operands[i]);
    mpr_expr node = mpri_make_node(
        e, &(struct parts){call.op, call.count, operands, call.data_count, call.data});
    int32_t caller = e->internals->building;
    e->internals->building = 0; /* the domain is the operator's, whichever rule keeps it */
    struct value kept = mpri_defined_if(e, mpri_affine(mpri_value(e, node), 1 / factor, 0),
                                        domain_proposition(e, &call, node));
    e->internals->building = caller;
    return kept;
}

/* The call's value where its one node, if it has one, is `at`. */
static double evaluate(struct engine *e, const struct call *call, double at) {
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
static bool fold(struct engine *e, const struct call *call, struct value *result) {
    mpr_expr only = MPR_NONE;
    for (int32_t i = 0; i < call->count; i++) {
        mpr_expr node = call->operands[i].node;
        if (call->operands[i].defined != MPR_NONE ||
            (node != MPR_NONE && node != only && (only != MPR_NONE || !mpri_is_boolean(e, node))))
            return false;
        only = node == MPR_NONE ? only : node;
    }
    double at_0 = evaluate(e, call, 0);
    double at_1 = only == MPR_NONE ? at_0 : evaluate(e, call, 1);
    if (isnan(at_0) && isnan(at_1))
        *result = mpri_defined_if(e, mpri_constant(0), FALSE_PROPOSITION);
    else if (isnan(at_0) || isnan(at_1))
        *result = mpri_defined_if(e, mpri_constant(isnan(at_0) ? at_1 : at_0),
                                  (struct proposition){only, isnan(at_1)});
    else
        *result = mpri_affine((struct value){1, 0, only, MPR_NONE}, mpri_net(at_1, -at_0), at_0);
    return true;
}

static bool try_lowering(struct engine *e, int32_t construct, const struct call *call,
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

static struct value lower(struct engine *e, const struct call *call, enum strictness strictness) {
    struct value result;
    if (fold(e, call, &result))
        return result;
    if (try_lowering(e, call->op < OP_BUILTIN_COUNT ? call->op : CONSTRUCT_FUNCTION, call, &result))
        return result;
    /* Presolve and the rules allow for rounding only in the normal form of a comparison. */
    bool compares = call->op == MPR_OP_BETWEEN ||
                    (call->op < OP_BUILTIN_COUNT && mpri_operator(e->dag, call->op)->is_condition &&
                     e->internals->plan.encoding[call->op].count == 0);
    if (strictness == UNDEFINED_HANDLED || compares)
        mpri_reject(e, MPR_ERROR_UNSUPPORTED, "no rule that is switched on rewrites '%s'",
                    mpri_construct_name(e->dag, call->op));
    return mpri_keep(e, *call);
}

static struct value apply(struct engine *e, struct call call) {
    enum strictness strictness = mpri_operator(e->dag, call.op)->strictness;
    struct proposition *defined = NULL;
    size_t partial_count = 0;
    for (int32_t i = 0; strictness != UNDEFINED_HANDLED && i < call.count; i++) {
        if (call.operands[i].defined == MPR_NONE)
            continue;
        defined = defined ? defined : SCRATCH(e, struct proposition, call.count);
        defined[partial_count++] = mpri_defined(e, call.operands[i]);
        call.operands[i].defined = MPR_NONE;
    }
    struct value result = lower(e, &call, strictness);
    if (partial_count == 0)
        return result;
    struct proposition all_defined = mpri_all(e, partial_count, defined);
    if (strictness == UNDEFINED_FAILS)
        return mpri_number_of(mpri_and(e, all_defined, mpri_truth(e, result)));
    return mpri_defined_if(e, result, all_defined);
}

struct value mpri_apply(struct engine *e, struct call call) {
    int32_t caller = e->internals->building;
    mpri_trace_product(e, call.op);
    e->internals->building = 0;
    struct value result = apply(e, call);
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

static mpr_expr redirected(const struct engine *e, mpr_expr node) {
    while (mpri_is_redirected(e, node))
        node = e->internals->redirects.items[node] - 1;
    return node;
}

/* Counts a use, and returns true for the first of a node that has operands. */
static bool count_use(struct engine *e, mpr_expr node) {
    if ((size_t)node >= e->internals->model_uses.count) {
        size_t more = e->program->model->dag.nodes.count - e->internals->model_uses.count;
        if (!VEC_RESERVE(&e->context->allocator, e->internals->model_uses, more))
            mpri_starve(e);
        memset(e->internals->model_uses.items + e->internals->model_uses.count, 0, more);
        e->internals->model_uses.count += more;
    }
    uint8_t *uses = &e->internals->model_uses.items[node];
    *uses = *uses ? SHARED : USED_ONCE;
    return *uses == USED_ONCE && mpri_op(&e->program->model->dag, node) > MPR_OP_VAR;
}

static void announce_use(struct engine *e, mpr_expr node) {
    node = redirected(e, node);
    while (count_use(e, node)) {
        mpr_expr replacement =
            e->internals->plan.host_choices.count > 0 ? mpri_apply_host_rule(e, node) : node;
        if (replacement == node) {
            PUSH(e, e->internals->announcing, node);
            return;
        }
        mpri_redirect(e, node, replacement);
        node = redirected(e, replacement);
    }
}

void mpri_announce(struct engine *e, mpr_expr model_node) {
    announce_use(e, model_node);
    while (e->internals->announcing.count > 0) {
        mpr_expr node = e->internals->announcing.items[--e->internals->announcing.count];
        for (int32_t i = 0; i < e->program->model->dag.nodes.items[node].count; i++)
            announce_use(e, mpri_parts(&e->program->model->dag, node).operands[i]);
    }
}

/* An associative operator takes over the operands of one of its kind that nothing else uses, so a
 * chain of n binary nodes becomes one node in O(n). */
static bool absorbs(const struct engine *e, int32_t op, mpr_expr operand) {
    return mpri_op(&e->program->model->dag, operand) == op &&
           e->internals->model_uses.items[operand] == USED_ONCE &&
           (op == MPR_OP_SUM || op == MPR_OP_PRODUCT || op == MPR_OP_AND || op == MPR_OP_OR ||
            op == MPR_OP_MIN || op == MPR_OP_MAX);
}

static struct value variable_value(struct engine *e, int32_t variable) {
    struct interval bounds = mpri_column_bounds(e->program, variable);
    e->program->pinned[variable] = true;
    if (mpri_listing(e, variable))
        return mpri_listing(e, variable)->value;
    return bounds.lo == bounds.hi ? mpri_constant(bounds.lo)
                                  : (struct value){1, 0, mpri_column_node(e, variable), MPR_NONE};
}

/* Pushes the node's value if it is known, and otherwise starts a visit. */
static void enter(struct engine *e, mpr_expr node, double factor) {
    const struct dag *source = &e->program->model->dag;
    struct value value;
    node = redirected(e, node);
    if (mpri_op(source, node) == MPR_OP_VAR) {
        value = variable_value(e, mpri_var_index(source, node));
    } else if (mpri_op(source, node) == MPR_OP_CONST) {
        value = mpri_constant(mpri_parts(source, node).data[0]);
    } else if (e->internals->model_uses.items[node] == REMEMBERED) {
        value = e->internals->memo[node];
    } else {
        PUSH(e, e->internals->visits, (struct visit){node, 0, e->internals->values.count, factor});
        return;
    }
    PUSH(e, e->internals->values, mpri_affine(value, factor, 0));
}

static void leave(struct engine *e, const struct parts *parts, bool absorbed) {
    struct visit visit = e->internals->visits.items[--e->internals->visits.count];
    if (parts->op == MPR_OP_SUM && parts->data[parts->count] != 0)
        PUSH(e, e->internals->values,
             mpri_constant((absorbed ? visit.factor : 1) * parts->data[parts->count]));
    if (absorbed)
        return;
    size_t count = e->internals->values.count - visit.first_value;
    if (count > INT32_MAX)
        mpri_reject(e, MPR_ERROR_LIMIT, "an expression passes the limit of 2^31 - 1 operands");
    struct value *operands = e->internals->values.items + visit.first_value;
    struct value value = parts->op == MPR_OP_SUM
                             ? mpri_sum(e, count, operands)
                             : mpri_apply(e, (struct call){parts->op, (int32_t)count, operands,
                                                           parts->data_count, parts->data});
    if (e->internals->model_uses.items[visit.node] == SHARED) {
        e->internals->model_uses.items[visit.node] = REMEMBERED;
        e->internals->memo[visit.node] = value;
    }
    e->internals->values.count = visit.first_value;
    PUSH(e, e->internals->values, mpri_affine(value, visit.factor, 0));
    mpri_step(e);
}

struct value mpri_normalize(struct engine *e, mpr_expr model_node) {
    const struct dag *source = &e->program->model->dag;
    PUSH(e, e->internals->values,
         mpri_constant(0)); /* so that the stack exists even for an empty list */
    enter(e, model_node, 1);
    while (e->internals->visits.count > 0) {
        struct visit *visit = &e->internals->visits.items[e->internals->visits.count - 1];
        struct parts parts = mpri_parts(source, visit->node);
        bool absorbed = e->internals->visits.count > 1 &&
                        absorbs(e, mpri_op(source, visit[-1].node), visit->node);
        if (visit->next_operand == parts.count) {
            leave(e, &parts, absorbed);
            continue;
        }
        int32_t at = visit->next_operand++;
        enter(e, parts.operands[at],
              parts.op != MPR_OP_SUM ? 1 : (absorbed ? visit->factor : 1) * parts.data[at]);
    }
    e->internals->values.count = 0;
    return e->internals->values.items[1];
}
