#include "solve/check.h"

#include "expr/operator.h"
#include "rewrite/rewrite.h"

mpr_code mpri_checker_init(struct checker *checker, mpr_model *model, int32_t objective,
                           double target_eps) {
    *checker = (struct checker){.model = model,
                                .objective = objective,
                                .eps = mpri_margin(model, target_eps),
                                .variable_count = model->dag.vars.count};
    return mpri_implied_conditions(model, &checker->implied);
}

void mpri_checker_free(struct checker *checker) {
    const mpr_allocator *allocator = &checker->model->context.allocator;
    VEC_FREE(allocator, checker->readings);
    VEC_FREE(allocator, checker->operands);
    VEC_FREE(allocator, checker->implied);
    VEC_FREE(allocator, checker->violations);
}

static double option(const struct checker *checker, enum option which) {
    return checker->model->options.number[which];
}

static double tolerance_option(const struct checker *checker, enum option which) {
    return option(checker, which) / (checker->is_strict ? 1000 : 1);
}

static double absolute_tolerance(const struct checker *checker) {
    return tolerance_option(checker, OPTION_FEASTOL);
}

static bool is_integer(const struct checker *checker, int32_t variable) {
    return option(checker, OPTION_RELAX) == 0 &&
           mpri_is_integer_type(checker->model->dag.vars.types[variable]);
}

static float size_of(double value) { return (float)mpri_min(fabs(value), 1e30); }

static struct reading read_variable(const struct checker *checker, int32_t variable) {
    double value = variable < checker->variable_count && isfinite(checker->point[variable])
                       ? checker->point[variable]
                       : (double)NAN;
    bool integer = is_integer(checker, variable);
    if (integer && fabs(value - rint(value)) <= option(checker, OPTION_INTTOL))
        value = rint(value);
    return (struct reading){value, size_of(value), !integer, !integer};
}

/* Integers are compared up to rounding alone. Reals get the solver's tolerance, but never so much
 * that values a margin apart count as equal. */
static double tolerance_for(const struct checker *checker, bool is_real, double size, double play) {
    double rounding = mpri_min(2e-12 * mpri_max(1, size), 2e-4);
    return is_real ? mpri_max(rounding, mpri_min(absolute_tolerance(checker) * play + 1e-9 * size,
                                                 mpri_rounding_margin(checker->eps, play) / 2))
                   : rounding;
}

static struct reading read_operator(struct checker *checker, const struct parts *parts) {
    const struct dag *dag = &checker->model->dag;
    double size = 0;
    double play = 0;
    bool is_real = false;
    for (int32_t i = 0; i < parts->count; i++) {
        struct reading operand = checker->readings.items[parts->operands[i]];
        checker->operands.items[i] = operand.value;
        size = mpri_max(size, (parts->op == MPR_OP_SUM ? fabs(parts->data[i]) : 1) *
                                  (double)operand.size);
        play = mpri_max(play, (parts->op == MPR_OP_SUM ? fabs(parts->data[i]) : 1) *
                                  (double)operand.play);
        is_real |= operand.is_real;
    }
    bool has_exact_second =
        parts->count == 2 && !checker->readings.items[parts->operands[1]].is_real;
    if (parts->op == MPR_OP_DIVIDE && has_exact_second)
        play /= mpri_max(1, fabs(checker->operands.items[1]));
    play = mpri_min(play, 1);
    if (parts->op == MPR_OP_ROUND || parts->op == MPR_OP_TRUNC)
        play /= pow(10, mpri_max(0, checker->operands.items[1]));
    /* ceil(x / 1e9) must not overlook 100 units of x. */
    bool rounds = parts->op >= MPR_OP_FLOOR && parts->op <= MPR_OP_MOD;
    double tolerance = tolerance_for(checker, is_real, size, rounds ? play : 1);
    /* Theirs is in the units of the dividend, and the margin of a small divisor in the quotient's.
     */
    if ((parts->op == MPR_OP_INTDIV || parts->op == MPR_OP_MOD) && has_exact_second)
        tolerance = mpri_min(tolerance, checker->eps / 2 * fabs(checker->operands.items[1]));
    double value = mpri_node_value(dag, parts, checker->operands.items, tolerance);
    bool is_condition = mpri_operator(dag, parts->op)->is_condition;
    return (struct reading){
        value, size_of(parts->op == MPR_OP_SUM ? mpri_max(size, fabs(value)) : value),
        parts->op == MPR_OP_SUM || parts->op == MPR_OP_DIVIDE ? (float)play
                                                              : is_real && !is_condition,
        is_real && !is_condition};
}

static bool read_up_to(struct checker *checker, size_t count) {
    const struct dag *dag = &checker->model->dag;
    const mpr_allocator *allocator = &checker->model->context.allocator;
    while (checker->readings.count < count) {
        mpr_expr node = (mpr_expr)checker->readings.count;
        struct parts parts = mpri_parts(dag, node);
        if (!VEC_RESERVE(allocator, checker->operands, parts.count) ||
            !VEC_PUSH(allocator, checker->readings,
                      parts.op == MPR_OP_VAR ? read_variable(checker, mpri_var_index(dag, node))
                                             : read_operator(checker, &parts)))
            return false;
    }
    return true;
}

double mpri_checked_value(struct checker *checker, mpr_expr node) {
    return read_up_to(checker, (size_t)node + 1) ? checker->readings.items[node].value
                                                 : (double)NAN;
}

/* How far the reading is outside the range, or 0 if that is within tolerance. The tolerance grows
 * with the bound, but hardly with the terms: 20 <= 1e8 z must fail for z = 0. */
static double excess(const struct checker *checker, struct reading reading, struct interval range,
                     double bound_size) {
    if (isnan(reading.value))
        return HUGE_VAL;
    double amount = mpri_max(range.lo - reading.value, reading.value - range.hi);
    bound_size = mpri_max(bound_size, fabs(reading.value < range.lo ? range.lo : range.hi));
    double relative = reading.is_real ? tolerance_option(checker, OPTION_FEASTOL_RELATIVE) *
                                            mpri_max(bound_size, 1e-3 * (double)reading.size)
                                      : 1e-14 * mpri_max(bound_size, (double)reading.size);
    return amount > mpri_max(absolute_tolerance(checker), relative) ? amount : 0;
}

static double variable_violation(const struct checker *checker, int32_t variable) {
    struct reading reading = checker->readings.items[checker->model->dag.vars.nodes[variable]];
    double fraction = reading.is_real ? 0 : fabs(reading.value - rint(reading.value));
    return mpri_max(fraction,
                    excess(checker, reading, mpri_variable_bounds(checker->model, variable), 0));
}

static double condition_violation(const struct checker *checker, mpr_expr condition) {
    struct reading reading = checker->readings.items[condition];
    return isnan(reading.value) ? HUGE_VAL
                                : !(fabs(reading.value) > tolerance_for(checker, reading.is_real,
                                                                        (double)reading.size, 1));
}

static double constraint_violation(const struct checker *checker,
                                   const struct constraint *constraint) {
    struct range_view view;
    if (!mpri_view_as_range(&checker->model->dag, constraint, &view))
        return condition_violation(checker, constraint->body);
    struct reading body = checker->readings.items[view.plus];
    struct reading side =
        view.minus == MPR_NONE ? (struct reading){0} : checker->readings.items[view.minus];
    body = (struct reading){body.value - side.value, body.size > side.size ? body.size : side.size,
                            1, body.is_real || side.is_real};
    return excess(checker, body, (struct interval){view.lower, view.upper},
                  side.is_real ? 0 : fabs(side.value));
}

static bool note(struct checker *checker, struct source source, double amount) {
    return amount == 0 || VEC_PUSH(&checker->model->context.allocator, checker->violations,
                                   (mpr_violation){sizeof(mpr_violation), source.kind,
                                                   mpri_item_of(checker->model, source), amount});
}

mpr_code mpri_check_point(struct checker *checker, const double *point) {
    mpr_model *model = checker->model;
    checker->point = point;
    checker->readings.count = checker->violations.count = 0;
    int32_t objective = checker->objective;
    bool fits = read_up_to(checker, model->dag.nodes.count);
    for (int32_t i = 0; fits && i < checker->variable_count; i++)
        fits = note(checker, (struct source){MPR_ITEM_VARIABLE, i}, variable_violation(checker, i));
    for (size_t i = 0; fits && i < checker->implied.count; i++)
        fits = note(checker, (struct source){MPR_ITEM_VARIABLE, checker->implied.items[i].variable},
                    condition_violation(checker, checker->implied.items[i].condition));
    for (size_t i = 0; fits && i < model->constraints.count; i++)
        if (model->constraints.items[i].active)
            fits = note(checker, (struct source){MPR_ITEM_CONSTRAINT, (int32_t)i},
                        constraint_violation(checker, &model->constraints.items[i]));
    if (fits && objective != MPR_NONE &&
        isnan(checker->readings.items[model->objectives.items[objective].body].value))
        fits = note(checker, (struct source){MPR_ITEM_OBJECTIVE, objective}, HUGE_VAL);
    return fits ? MPR_OK : mpri_out_of_memory(&model->context);
}
