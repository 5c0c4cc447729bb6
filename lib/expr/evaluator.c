#include "expr/evaluator.h"

#include "expr/build.h"

mpr_code mpri_evaluator_init(mpr_evaluator *evaluator, struct dag *dag, int32_t count,
                             const mpr_expr *roots) {
    *evaluator = (mpr_evaluator){0};
    struct tape *tape = &evaluator->tape;
    mpr_code code = mpri_tape_record(tape, dag, count, roots);
    if (code != MPR_OK)
        return code;
    size_t slots = tape->entries.count;
    size_t widest = (size_t)tape->widest;
    double *by_slot = TAPE_ARRAY(tape, 4 * (slots + widest), double);
    if (!by_slot)
        return MPR_ERROR_MEMORY;
    evaluator->values = by_slot;
    evaluator->tangents = by_slot + slots;
    evaluator->adjoints = by_slot + 2 * slots;
    evaluator->adjoint_tangents = by_slot + 3 * slots;
    evaluator->x = by_slot + 4 * slots;
    evaluator->dx = evaluator->x + widest;
    evaluator->partials = evaluator->x + 2 * widest;
    evaluator->second = evaluator->x + 3 * widest;
    return MPR_OK;
}

static inline void gather(const struct tape *tape, int32_t slot, int32_t count,
                          const double *by_slot, double *by_operand) {
    const int32_t *operands = mpri_tape_operands(tape, slot);
    for (int32_t i = 0; i < count; i++)
        by_operand[i] = by_slot[operands[i]];
}

void mpri_evaluate(mpr_evaluator *evaluator, const double *point, double tolerance) {
    const struct tape *tape = &evaluator->tape;
    for (size_t i = 0; i < tape->var_slots.count; i++) {
        double value = point ? point[tape->var_indices.items[i]] : 0;
        evaluator->values[tape->var_slots.items[i]] = isfinite(value) ? value : (double)NAN;
    }
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        struct parts node = mpri_tape_parts(tape, slot);
        if (node.op == MPR_OP_VAR)
            continue;
        gather(tape, slot, node.count, evaluator->values, evaluator->x);
        evaluator->values[slot] = mpri_node_value(tape->dag, &node, evaluator->x, tolerance);
    }
    evaluator->has_point = true;
    evaluator->tolerance = tolerance;
}

double mpri_value_from_operands(mpr_evaluator *evaluator, int32_t slot) {
    struct parts node = mpri_tape_parts(&evaluator->tape, slot);
    gather(&evaluator->tape, slot, node.count, evaluator->values, evaluator->x);
    return mpri_node_value(evaluator->tape.dag, &node, evaluator->x, evaluator->tolerance);
}

/* The sweeps of this file have it inline. */
static inline void differentiate(mpr_evaluator *evaluator, int32_t slot, const struct parts *node) {
    gather(&evaluator->tape, slot, node->count, evaluator->values, evaluator->x);
    if (node->op == MPR_OP_IF && fabs(evaluator->x[0]) <= evaluator->tolerance)
        evaluator->x[0] = 0; /* follow the branch that gave the value */
    mpri_node_partials(evaluator->tape.dag, node, evaluator->x, evaluator->values[slot],
                       evaluator->partials);
}

void mpri_differentiate(mpr_evaluator *evaluator, int32_t slot, const struct parts *node) {
    differentiate(evaluator, slot, node);
}

static bool seed_adjoints(mpr_evaluator *evaluator, const double *weights) {
    const struct tape *tape = &evaluator->tape;
    memset(evaluator->adjoints, 0, tape->entries.count * sizeof(double));
    for (size_t i = 0; i < tape->roots.count; i++) {
        double weight = weights ? weights[i] : 1;
        if (weight != 0 && isnan(evaluator->values[tape->roots.items[i]]))
            return false;
        evaluator->adjoints[tape->roots.items[i]] += weight;
    }
    return true;
}

bool mpri_find_adjoints(mpr_evaluator *evaluator, const double *weights) {
    const struct tape *tape = &evaluator->tape;
    if (!seed_adjoints(evaluator, weights))
        return false;
    for (int32_t slot = mpri_tape_length(tape) - 1; slot >= 0; slot--) {
        double adjoint = evaluator->adjoints[slot];
        struct parts node = mpri_tape_parts(tape, slot);
        if (adjoint == 0 || node.count == 0)
            continue;
        differentiate(evaluator, slot, &node);
        const int32_t *operands = mpri_tape_operands(tape, slot);
        for (int32_t i = 0; i < node.count; i++)
            evaluator->adjoints[operands[i]] += mpri_times_or_zero(adjoint, evaluator->partials[i]);
    }
    return true;
}

static void find_tangents(mpr_evaluator *evaluator, const double *direction) {
    const struct tape *tape = &evaluator->tape;
    for (size_t i = 0; i < tape->var_slots.count; i++)
        evaluator->tangents[tape->var_slots.items[i]] = direction[tape->var_indices.items[i]];
    for (int32_t slot = 0; slot < mpri_tape_length(tape); slot++) {
        struct parts node = mpri_tape_parts(tape, slot);
        if (isnan(evaluator->values[slot])) {
            evaluator->tangents[slot] = (double)NAN;
        } else if (node.op != MPR_OP_VAR) {
            differentiate(evaluator, slot, &node);
            const int32_t *operands = mpri_tape_operands(tape, slot);
            double tangent = 0;
            for (int32_t i = 0; i < node.count; i++)
                tangent +=
                    mpri_times_or_zero(evaluator->partials[i], evaluator->tangents[operands[i]]);
            evaluator->tangents[slot] = tangent;
        }
    }
}

/* Forward over reverse: the backward sweep of the gradient, differentiated along the direction. */
static void find_adjoint_tangents(mpr_evaluator *evaluator) {
    const struct tape *tape = &evaluator->tape;
    memset(evaluator->adjoint_tangents, 0, tape->entries.count * sizeof(double));
    for (int32_t slot = mpri_tape_length(tape) - 1; slot >= 0; slot--) {
        double adjoint = evaluator->adjoints[slot];
        double adjoint_tangent = evaluator->adjoint_tangents[slot];
        struct parts node = mpri_tape_parts(tape, slot);
        if ((adjoint == 0 && adjoint_tangent == 0) || node.count == 0)
            continue;
        differentiate(evaluator, slot, &node);
        gather(tape, slot, node.count, evaluator->tangents, evaluator->dx);
        mpri_node_second(tape->dag, &node, evaluator->x, evaluator->values[slot], evaluator->dx,
                         evaluator->second);
        const int32_t *operands = mpri_tape_operands(tape, slot);
        for (int32_t i = 0; i < node.count; i++) {
            evaluator->adjoints[operands[i]] += mpri_times_or_zero(adjoint, evaluator->partials[i]);
            evaluator->adjoint_tangents[operands[i]] +=
                mpri_times_or_zero(adjoint_tangent, evaluator->partials[i]) +
                mpri_times_or_zero(adjoint, evaluator->second[i]);
        }
    }
}

/* The public calls --------------------------------------------------------------------------- */

mpr_code mpr_evaluator_new(mpr_model *model, int32_t count, const mpr_expr *exprs,
                           mpr_evaluator **evaluator) {
    if (!evaluator)
        return mpri_bad_argument(model, __func__, "the place for the evaluator is NULL");
    *evaluator = NULL;
    if (!model || !mpri_check_nodes(mpri_dag(model), __func__, count, exprs))
        return MPR_ERROR_ARGUMENT;
    mpr_evaluator *made = mpri_alloc(&mpri_context(model)->allocator, 1, sizeof *made);
    if (!made)
        return mpri_out_of_memory(mpri_context(model));
    mpr_code code = mpri_evaluator_init(made, mpri_dag(model), count, exprs);
    if (code == MPR_OK)
        *evaluator = made;
    else
        mpr_evaluator_free(made);
    return code;
}

void mpr_evaluator_free(mpr_evaluator *evaluator) {
    if (evaluator) {
        mpri_tape_free(&evaluator->tape);
        mpri_free(&evaluator->tape.dag->context->allocator, evaluator);
    }
}

int32_t mpr_evaluator_var_count(const mpr_evaluator *evaluator) {
    return evaluator ? (int32_t)evaluator->tape.var_indices.count : MPR_NONE;
}

const int32_t *mpr_evaluator_var_indices(const mpr_evaluator *evaluator) {
    return evaluator ? evaluator->tape.var_indices.items : NULL;
}

bool mpri_evaluator_is_current(mpr_evaluator *evaluator, const char *call) {
    return evaluator && mpri_is_current(evaluator->tape.dag->context, evaluator->tape.generation,
                                        call, "evaluator");
}

bool mpri_evaluator_has_point(mpr_evaluator *evaluator, const char *call) {
    if (evaluator && !evaluator->has_point)
        mpri_refuse(evaluator->tape.dag, call,
                    "there is no point yet: call mpr_evaluator_at first");
    return mpri_evaluator_is_current(evaluator, call) && evaluator->has_point;
}

/* Whether there is an array where there are variables to need it. */
static bool has_array(mpr_evaluator *evaluator, const char *call, const double *by_variable) {
    return mpri_evaluator_is_current(evaluator, call) &&
           mpri_check_array(evaluator->tape.dag, call, mpr_evaluator_var_count(evaluator),
                            by_variable);
}

static bool is_ready(mpr_evaluator *evaluator, const char *call, const double *by_variable) {
    return mpri_evaluator_has_point(evaluator, call) && has_array(evaluator, call, by_variable);
}

static void read_roots(const struct tape *tape, const double *by_slot, double *by_root) {
    for (size_t i = 0; i < tape->roots.count; i++)
        by_root[i] = by_slot[tape->roots.items[i]];
}

static void read_variables(const struct tape *tape, bool defined, const double *by_slot,
                           double *by_variable) {
    for (size_t i = 0; i < tape->var_slots.count; i++)
        by_variable[i] = defined ? by_slot[tape->var_slots.items[i]] : (double)NAN;
}

mpr_code mpr_evaluator_at(mpr_evaluator *evaluator, const double *point, double tolerance,
                          double *values) {
    if (!has_array(evaluator, __func__, point))
        return MPR_ERROR_ARGUMENT;
    if (!isfinite(tolerance) || tolerance < 0) {
        mpri_refuse(evaluator->tape.dag, __func__, "the tolerance must be finite and at least 0");
        return MPR_ERROR_ARGUMENT;
    }
    mpri_evaluate(evaluator, point, tolerance);
    if (values)
        read_roots(&evaluator->tape, evaluator->values, values);
    return MPR_OK;
}

mpr_code mpr_evaluator_gradient(mpr_evaluator *evaluator, const double *weights, double *gradient) {
    if (!is_ready(evaluator, __func__, gradient))
        return MPR_ERROR_ARGUMENT;
    read_variables(&evaluator->tape, mpri_find_adjoints(evaluator, weights), evaluator->adjoints,
                   gradient);
    return MPR_OK;
}

mpr_code mpr_evaluator_directional(mpr_evaluator *evaluator, const double *direction,
                                   double *derivatives) {
    if (!is_ready(evaluator, __func__, direction) ||
        !mpri_check_array(evaluator->tape.dag, __func__, (int32_t)evaluator->tape.roots.count,
                          derivatives))
        return MPR_ERROR_ARGUMENT;
    find_tangents(evaluator, direction);
    read_roots(&evaluator->tape, evaluator->tangents, derivatives);
    return MPR_OK;
}

mpr_code mpr_evaluator_hessian_times(mpr_evaluator *evaluator, const double *weights,
                                     const double *direction, double *product) {
    if (!is_ready(evaluator, __func__, direction) || !has_array(evaluator, __func__, product))
        return MPR_ERROR_ARGUMENT;
    bool defined = seed_adjoints(evaluator, weights);
    if (defined) {
        find_tangents(evaluator, direction);
        find_adjoint_tangents(evaluator);
    }
    read_variables(&evaluator->tape, defined, evaluator->adjoint_tangents, product);
    return MPR_OK;
}

mpr_code mpr_evaluate(mpr_model *model, mpr_expr expr, const double *point, double *value) {
    if (!value)
        return mpri_bad_argument(model, __func__, "the place for the value is NULL");
    *value = (double)NAN;
    if (!model || !mpri_check_node(mpri_dag(model), __func__, expr))
        return MPR_ERROR_ARGUMENT;
    mpr_evaluator evaluator;
    mpr_code code = mpri_evaluator_init(&evaluator, mpri_dag(model), 1, &expr);
    if (code == MPR_OK)
        code = has_array(&evaluator, __func__, point)
                   ? mpr_evaluator_at(&evaluator, point, 0, value)
                   : MPR_ERROR_ARGUMENT;
    mpri_tape_free(&evaluator.tape);
    return code;
}

/* One operator ------------------------------------------------------------------------------- */

/* Checks a call on one operator, and gives its value. If that is undefined, so are the results. */
static bool evaluate_operator(mpr_model *model, const char *call, mpr_expr node, const double *at,
                              double *value, double *results) {
    if (!model || !mpri_check_node(mpri_dag(model), call, node))
        return false;
    struct dag *dag = mpri_dag(model);
    struct parts parts = mpri_parts(dag, node);
    if (parts.op == MPR_OP_VAR) {
        mpri_refuse(dag, call, "a variable is not an operator");
        return false;
    }
    if (!mpri_check_finite(dag, call, "coordinate", parts.count, at) ||
        !mpri_check_array(dag, call, parts.count, results))
        return false;
    *value = mpri_node_value(dag, &parts, at, 0);
    for (int32_t i = 0; isnan(*value) && i < parts.count; i++)
        results[i] = (double)NAN;
    return true;
}

mpr_code mpr_node_gradient(mpr_model *model, mpr_expr node, const double *at, double *value,
                           double *gradient) {
    if (!value)
        return mpri_bad_argument(model, __func__, "the place for the value is NULL");
    if (!evaluate_operator(model, __func__, node, at, value, gradient))
        return MPR_ERROR_ARGUMENT;
    struct parts parts = mpri_parts(mpri_dag(model), node);
    if (!isnan(*value))
        mpri_node_partials(mpri_dag(model), &parts, at, *value, gradient);
    return MPR_OK;
}

mpr_code mpr_node_hessian_times(mpr_model *model, mpr_expr node, const double *at,
                                const double *direction, double *product) {
    double value;
    if (!evaluate_operator(model, __func__, node, at, &value, product))
        return MPR_ERROR_ARGUMENT;
    struct parts parts = mpri_parts(mpri_dag(model), node);
    if (!mpri_check_finite(mpri_dag(model), __func__, "direction", parts.count, direction))
        return MPR_ERROR_ARGUMENT;
    if (!isnan(value))
        mpri_node_second(mpri_dag(model), &parts, at, value, direction, product);
    return MPR_OK;
}
