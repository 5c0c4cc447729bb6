#include "expr/host.h"

#include "expr/build.h"
#include "expr/tape.h"

#include <stdlib.h>

/* Boxes cross the API as pairs of doubles. */
struct flat_box {
    double ends[2 * MPR_MAX_HOST_OPERANDS];
};

static double *flatten(const struct parts *node, const struct interval *x, struct flat_box *box) {
    _Static_assert(sizeof *x == 2 * sizeof(double), "an interval is a pair of doubles");
    return memcpy(box->ends, x, (size_t)node->count * sizeof *x);
}

static const mpr_operator *host_of(const struct parts *node) {
    return &((const struct hosted_parts *)node)->host->definition;
}

static double host_value(const struct parts *node, const double *x, double tolerance) {
    (void)tolerance;
    return host_of(node)->value(host_of(node)->user, x);
}

static enum monotonicity host_monotonicity(const struct parts *node, const struct interval *x,
                                           int32_t operand) {
    const mpr_operator *host = host_of(node);
    struct flat_box box;
    int32_t way =
        host->monotonicity ? host->monotonicity(host->user, flatten(node, x, &box), operand) : 0;
    return way >= 0 && way <= LEVEL ? (enum monotonicity)way : NOT_MONOTONE;
}

/* The value at the corner where a monotone operator is greatest or least; NaN if that is unknown.
 */
static double corner_value(const struct parts *node, const struct interval *x, bool greatest) {
    double corner[MPR_MAX_HOST_OPERANDS];
    for (int32_t i = 0; i < node->count; i++) {
        enum monotonicity way = mpri_is_point(x[i]) ? LEVEL : host_monotonicity(node, x, i);
        corner[i] = (way == RISES) == greatest ? x[i].hi : x[i].lo;
        if (way == NOT_MONOTONE || isinf(corner[i]))
            return (double)NAN;
    }
    return host_value(node, corner, 0);
}

static struct interval host_range(const struct parts *node, const struct interval *x) {
    const mpr_operator *host = host_of(node);
    double range[2] = {-HUGE_VAL, HUGE_VAL};
    struct flat_box box;
    if (host->range) {
        host->range(host->user, flatten(node, x, &box), range);
    } else {
        range[0] = corner_value(node, x, false);
        range[1] = corner_value(node, x, true);
    }
    struct interval known = {isnan(range[0]) ? -HUGE_VAL : range[0],
                             isnan(range[1]) ? HUGE_VAL : range[1]};
    return host->range || host->is_integral || mpri_is_point(known) ? known
                                                                    : mpri_interval_widen(known);
}

static void host_narrow(const struct parts *node, struct interval result, struct interval *x) {
    struct flat_box box;
    host_of(node)->narrow(host_of(node)->user, result.lo, result.hi, flatten(node, x, &box));
    for (int32_t i = 0; i < node->count; i++)
        x[i] =
            (struct interval){fmax(x[i].lo, box.ends[2 * i]), fmin(x[i].hi, box.ends[2 * i + 1])};
}

static bool host_is_integral(const struct parts *node, const struct interval *x,
                             const bool *integral) {
    (void)x, (void)integral;
    return host_of(node)->is_integral != 0;
}

static bool host_is_total(const struct parts *node, const struct interval *x) {
    (void)x;
    return host_of(node)->is_always_defined != 0;
}

static void host_partials(const struct parts *node, const double *x, double value,
                          double *partials) {
    const mpr_operator *host = host_of(node);
    if (host->gradient) {
        host->gradient(host->user, x, partials);
        return;
    }
    double moved[MPR_MAX_HOST_OPERANDS];
    memcpy(moved, x, (size_t)node->count * sizeof *x);
    for (int32_t i = 0; i < node->count; i++) {
        double step = 6e-6 * mpri_max(1, fabs(x[i])); /* balances truncation and rounding */
        moved[i] = x[i] + step;
        double after = host->value(host->user, moved);
        moved[i] = x[i] - step;
        double before = host->value(host->user, moved);
        moved[i] = x[i];
        if (isnan(after) || isnan(before))
            partials[i] = (isnan(after) ? value - before : after - value) / step;
        else
            partials[i] = (after - before) / (2 * step);
    }
}

static void partials_along(const struct parts *node, const double *x, const double *direction,
                           double step, double *partials) {
    double moved[MPR_MAX_HOST_OPERANDS];
    for (int32_t i = 0; i < node->count; i++)
        moved[i] = x[i] + step * direction[i];
    host_partials(node, moved, host_value(node, moved, 0), partials);
}

static void host_second(const struct parts *node, const double *x, double value,
                        const double *direction, double *product) {
    (void)value;
    const mpr_operator *host = host_of(node);
    if (host->hessian_times) {
        host->hessian_times(host->user, x, direction, product);
        return;
    }
    double speed = 0;
    for (int32_t i = 0; i < node->count; i++)
        speed = mpri_max(speed, fabs(direction[i]) / mpri_max(1, fabs(x[i])));
    if (!isnormal(speed)) {
        for (int32_t i = 0; i < node->count; i++)
            product[i] = speed < 1 ? 0 : (double)NAN;
        return;
    }
    double step = 2e-4 / speed;
    double before[MPR_MAX_HOST_OPERANDS];
    partials_along(node, x, direction, step, product);
    partials_along(node, x, direction, -step, before);
    for (int32_t i = 0; i < node->count; i++)
        product[i] = (product[i] - before[i]) / (2 * step);
}

static enum curvature host_curvature(const struct parts *node, const struct interval *x) {
    struct flat_box box;
    int32_t bend = host_of(node)->curvature(host_of(node)->user, flatten(node, x, &box));
    return bend >= 0 && bend <= AFFINE ? (enum curvature)bend : NOT_CURVED_ONE_WAY;
}

static double host_break(const struct parts *node, const struct interval *x, int32_t operand,
                         double after) {
    struct flat_box box;
    double next =
        host_of(node)->next_break(host_of(node)->user, flatten(node, x, &box), operand, after);
    return next > after ? next : HUGE_VAL;
}

/* NULL unless the operator is a host's. */
static const mpr_operator *definition_of(const struct dag *dag, int32_t op) {
    return op >= MPR_OP_FIRST_HOST && mpri_operator(dag, op)
               ? &dag->context->host_operators.items[op - MPR_OP_FIRST_HOST]->definition
               : NULL;
}

static double height_at(int32_t count, const double *estimator, const double *at) {
    double height = estimator[count];
    for (int32_t i = 0; i < count; i++)
        height += estimator[i] * at[i];
    return height;
}

void mpri_try_host_estimator(const struct dag *dag, const struct parts *node, mpr_side side,
                             const struct interval *x, const double *at, double *estimator) {
    const mpr_operator *host = definition_of(dag, node->op);
    if (!host || !host->estimate)
        return;
    struct flat_box box;
    double theirs[MPR_MAX_HOST_OPERANDS + 1] = {0};
    if (!host->estimate(host->user, (int32_t)side, flatten(node, x, &box), at, theirs))
        return;
    for (int32_t i = 0; i < node->count; i++) {
        if (mpri_is_point(x[i])) {
            theirs[node->count] += theirs[i] * x[i].lo;
            theirs[i] = 0;
        }
    }
    double height = height_at(node->count, theirs, at);
    double gain = height - height_at(node->count, estimator, at);
    if (isfinite(height) && (side == MPR_UNDER ? gain >= 0 : gain <= 0))
        memcpy(estimator, theirs, ((size_t)node->count + 1) * sizeof *theirs);
}

static mpr_expr let_host_simplify(mpr_model *model, mpr_expr node) {
    struct dag *dag = mpri_dag(model);
    const mpr_operator *host = node == MPR_NONE ? NULL : definition_of(dag, mpri_op(dag, node));
    if (!host || !host->simplify)
        return node;
    /* The callback must not clear the model, whose tape is being read. */
    bool was_busy = dag->context->is_busy;
    dag->context->is_busy = true;
    mpr_expr simpler = host->simplify(host->user, model, node);
    dag->context->is_busy = was_busy;
    if (mpri_is_node(dag, simpler))
        return simpler;
    mpri_fail(dag->context, MPR_ERROR_ARGUMENT,
              "mpr_simplify: the callback of operator '%s' returned no expression", host->name);
    return MPR_NONE;
}

mpr_expr mpri_let_hosts_simplify(mpr_model *model, mpr_expr expr) {
    struct dag *dag = mpri_dag(model);
    if (dag->context->host_operators.count == 0)
        return expr;
    struct tape tape;
    mpr_expr *images = NULL; /* by slot, and then room for the operands of a node */
    if (mpri_tape_record(&tape, dag, 1, &expr) == MPR_OK)
        images = TAPE_ARRAY(&tape, tape.entries.count + (size_t)tape.widest, mpr_expr);
    expr = images ? expr : MPR_NONE;
    for (int32_t slot = 0; expr != MPR_NONE && slot < mpri_tape_length(&tape); slot++) {
        struct parts node = mpri_tape_parts(&tape, slot);
        mpr_expr *operands = images + tape.entries.count;
        bool has_changed = false;
        for (int32_t i = 0; i < node.count; i++) {
            operands[i] = images[mpri_tape_operands(&tape, slot)[i]];
            has_changed |= operands[i] != node.operands[i];
        }
        node.operands = operands;
        expr = has_changed ? mpri_build(dag, "mpr_simplify", &node) : mpri_tape_node(&tape, slot);
        expr = images[slot] = let_host_simplify(model, expr);
    }
    mpri_tape_free(&tape);
    return expr;
}

/* An operand that stood twice would double the text with each level of nesting. */
static bool is_printable(const char *form, int32_t operand_count) {
    bool is_used[MPR_MAX_HOST_OPERANDS] = {false};
    for (const char *at = strchr(form, '$'); at; at = strchr(at + 2, '$')) {
        if (at[1] == '$')
            continue;
        long position = at[1] > '0' && at[1] <= '9' ? strtol(at + 1, NULL, 10) : 0;
        if (position < 1 || position > operand_count || is_used[position - 1])
            return false;
        is_used[position - 1] = true;
    }
    return form[0] != '\0';
}

static bool is_identifier(const char *name) {
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return name[0] > '9' && name[strspn(name, allowed)] == '\0';
}

static const char *fault_in(const mpr_model *model, const mpr_operator *definition) {
    if (!definition->name || !is_identifier(definition->name))
        return "the name must be letters, digits and _, and not start with a digit";
    if (mpr_op_find(model, definition->name) != MPR_NONE)
        return "there is an operator of that name already";
    if (definition->operand_count < 1 || definition->operand_count > MPR_MAX_HOST_OPERANDS)
        return "the number of operands must be from 1 to 256";
    if (definition->printed_form &&
        !is_printable(definition->printed_form, definition->operand_count))
        return "the printed form must not be empty, and each $ in it must begin $$ or the number "
               "of an operand that stands only there";
    return definition->value ? NULL : "the value callback is NULL";
}

int32_t mpr_add_operator(mpr_model *model, const mpr_operator *definition) {
    if (!mpri_is_idle(model, __func__))
        return MPR_NONE;
    struct context *context = mpri_context(model);
    mpr_operator ours = {0};
    if (definition)
        mpri_copy_sized(&ours, sizeof ours, definition);
    const char *fault = definition ? fault_in(model, &ours) : "the definition is NULL";
    if (fault)
        return mpri_refuse(mpri_dag(model), __func__, fault);
    if (MPR_OP_FIRST_HOST + context->host_operators.count > UINT16_MAX) {
        mpri_fail(context, MPR_ERROR_LIMIT, "the limit of 64512 host operators is reached");
        return MPR_NONE;
    }
    size_t name_size = strlen(ours.name) + 1;
    size_t form_size = ours.printed_form ? strlen(ours.printed_form) + 1 : 0;
    struct host_operator *host =
        mpri_alloc(&context->allocator, 1, sizeof *host + name_size + form_size);
    if (!host || !VEC_PUSH(&context->allocator, context->host_operators, host)) {
        mpri_free(&context->allocator, host);
        mpri_out_of_memory(context);
        return MPR_NONE;
    }
    host->definition = ours;
    host->definition.name = memcpy(host->texts, ours.name, name_size);
    if (ours.printed_form)
        host->definition.printed_form =
            memcpy(host->texts + name_size, ours.printed_form, form_size);
    host->base = (struct operator){
        .name = host->texts,
        .min_operands = ours.operand_count,
        .max_operands = ours.operand_count,
        .value = host_value,
        .range = host_range,
        .narrow = ours.narrow ? host_narrow : NULL,
        .monotonicity = host_monotonicity,
        .is_integral = host_is_integral,
        .is_total = host_is_total,
        .partials = host_partials,
        .second = host_second,
        .curvature = ours.curvature ? host_curvature : NULL,
        .next_break = ours.next_break ? host_break : NULL,
    };
    return MPR_OP_FIRST_HOST + (int32_t)context->host_operators.count - 1;
}

int32_t mpr_op_find(const mpr_model *model, const char *name) {
    static const int32_t starts[] = {0, MPR_OP_FIRST_HOST};
    for (size_t i = 0; name && i < COUNT_OF(starts); i++)
        for (int32_t op = starts[i]; mpr_op_name(model, op); op++)
            if (strcmp(mpr_op_name(model, op), name) == 0)
                return op;
    return MPR_NONE;
}

const char *mpr_op_printed_form(const mpr_model *model, int32_t op) {
    const mpr_operator *host = model ? definition_of(mpri_const_dag(model), op) : NULL;
    return host ? host->printed_form : NULL;
}

void mpri_host_operators_free(struct context *context) {
    for (size_t i = 0; i < context->host_operators.count; i++)
        mpri_free(&context->allocator, context->host_operators.items[i]);
    VEC_FREE(&context->allocator, context->host_operators);
}
