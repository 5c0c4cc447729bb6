/* The check's evaluation of each node: its value at the point, with comparisons made to a
 * tolerance, and the sizes from which the tolerances of its users follow. */
#include "solve/reading.h"

#include "rewrite/rewrite.h"

static const struct reading *operand_of(const struct checker *checker, const struct parts *parts,
                                        int32_t index) {
    return &checker->readings.items[parts->operands[index]];
}

/* The size of the terms ---------------------------------------------------------------------- */

/* The operand of a smooth function counts only through the slope, so exp(-50) is a small number,
 * however large the 50 is. */
static double terms_of_function(const struct checker *checker, const struct parts *parts) {
    const struct dag *dag = &checker->model->dag;
    double value = mpri_node_value(dag, parts, checker->operands.items, 0);
    double slopes[2] = {1, 1};
    double terms = 0;
    if (!isnan(value))
        mpri_node_partials(dag, parts, checker->operands.items, value, slopes);
    for (int32_t i = 0; i < parts->count; i++) {
        const struct reading *operand = operand_of(checker, parts, i);
        double own = operand->is_real && checker->fineness != FINEST
                         ? mpri_min(mpri_terms_in_curve(operand), 1)
                         : (double)operand->terms;
        terms = mpri_max(terms, own * fmin(1, fabs(slopes[i])));
    }
    return terms;
}

/* A power counts as if it were multiplied out. The check lets one of its factors be off by noise,
 * and mpri_objective_terms all of them. */
static double terms_of_power(const struct checker *checker, const struct reading *base,
                             double exponent, bool is_curved) {
    double noisy = is_curved ? mpri_terms_in_curve(base) : (double)base->terms;
    if (exponent >= 1)
        return noisy * pow(checker->sizes_objective ? noisy : (double)base->terms, exponent - 1);
    return exponent > 0 ? pow((double)base->terms, exponent) : 0;
}

/* The largest number that goes into the operator, in the unit of its result. */
static double terms_of(const struct checker *checker, const struct parts *parts, bool is_curved) {
    const struct operator* op = mpri_operator(&checker->model->dag, parts->op);
    const double *values = checker->operands.items;
    if (parts->op == MPR_OP_POW && !operand_of(checker, parts, 1)->is_real)
        return terms_of_power(checker, operand_of(checker, parts, 0), values[1], is_curved);
    if (op->second && !op->is_multilinear && parts->op != MPR_OP_DIVIDE && parts->count <= 2)
        return terms_of_function(checker, parts);
    double terms = 0;
    double product = 1;
    for (int32_t i = 0; i < parts->count; i++) {
        const struct reading *operand = operand_of(checker, parts, i);
        double own = is_curved ? mpri_terms_in_curve(operand) : (double)operand->terms;
        double factor = checker->sizes_objective ? own : fabs(values[i]);
        if (parts->op == MPR_OP_PRODUCT)
            terms = mpri_max(terms * factor, product * own);
        else if (parts->op == MPR_OP_DIVIDE && i == 1)
            terms = fabs(values[i]) > 0 ? terms / fabs(values[i]) : 0;
        else if (!op->chooses || i > 0 || operand->is_real)
            terms = mpri_max(terms, own);
        product *= factor;
    }
    return terms;
}

/* Tolerances --------------------------------------------------------------------------------- */

/* Integers are compared up to rounding alone. Reals get the solver's tolerance, but never so much
 * that values a margin apart count as equal. The fine check allows at most a share of the terms,
 * and no solver meets a curve as exactly as a line. */
double mpri_tolerance_of(const struct checker *checker, const struct reading *reading,
                         double unit) {
    double size = (double)reading->size;
    double tolerance = 2 * mpri_rounding_at(mpri_max(1, size));
    if (reading->is_real)
        tolerance = mpri_max(tolerance, mpri_min(mpri_check_option(checker, OPTION_FEASTOL) * unit +
                                                     SOLVER_ACCURACY * size,
                                                 mpri_rounding_margin(checker->eps, unit) / 2));
    if (checker->fineness == 0)
        return tolerance;
    double share =
        reading->is_curved && checker->fineness != FINEST ? NEAR_MISS : checker->fineness;
    /* In a solve's own units, what its arithmetic leaves of 0 is no amount. */
    double noise =
        checker->is_in_own_units ? mpri_min(share, SOLVER_NOISE) * (double)reading->sensitivity : 0;
    return mpri_min(tolerance, mpri_max(share * (double)reading->terms, noise));
}

static bool is_rounding(int32_t op) { return op >= MPR_OP_FLOOR && op <= MPR_OP_MOD; }

/* The decimal places that the operator keeps, which may be negative. */
static double places_of(const struct checker *checker, const struct parts *parts) {
    return parts->op == MPR_OP_ROUND || parts->op == MPR_OP_TRUNC ? checker->operands.items[1] : 0;
}

/* The margin of a rounding is in the unit of the variables: ceil(x / 1e9) must not overlook 100
 * units of x. */
static double unit_of_margin(const struct checker *checker, const struct parts *parts,
                             double sensitivity) {
    return is_rounding(parts->op)
               ? mpri_min(sensitivity, 1) / pow(10, mpri_max(0, places_of(checker, parts)))
               : 1;
}

/* How far the first operand of a rounding moves from one result to the next, if that is above 1. */
static double step_of(const struct checker *checker, const struct parts *parts) {
    bool divides = parts->op == MPR_OP_INTDIV || parts->op == MPR_OP_MOD;
    double places = places_of(checker, parts);
    return divides ? fmax(1, fabs(checker->operands.items[1])) : places < 0 ? pow(10, -places) : 1;
}

/* Notes the margin of an operator whose value a tolerated miss elsewhere could change. */
static void note_margin(struct checker *checker, const struct parts *parts,
                        const struct reading *operands, double unit, double value) {
    double margin = mpri_rounding_margin(checker->eps, unit) * step_of(checker, parts);
    double size = mpri_max((double)operands->terms, (double)operands->sensitivity);
    bool jumps =
        is_rounding(parts->op) || mpri_operator(&checker->model->dag, parts->op)->is_condition;
    if (!operands->is_real || (operands->is_curved && !jumps) ||
        !(margin < checker->tightest_margin * size))
        return;
    double leeway = mpri_max(
        2 * margin, is_rounding(parts->op) ? 0 : NEAR_MISS * (double)operands->sensitivity);
    double lenient = mpri_node_value(&checker->model->dag, parts, checker->operands.items, leeway);
    if (value != lenient && !(isnan(value) && isnan(lenient)))
        checker->tightest_margin = margin / size;
}

/* Reading a node ----------------------------------------------------------------------------- */

static struct reading read_variable(const struct checker *checker, int32_t variable) {
    double value = variable < checker->variable_count && isfinite(checker->point[variable])
                       ? checker->point[variable]
                       : (double)NAN;
    bool is_integer = mpri_counts_as_integer(checker, variable);
    if (is_integer && fabs(value - rint(value)) <= mpri_check_option(checker, OPTION_INTTOL))
        value = rint(value);
    bool is_real = !is_integer && mpri_role(checker->model, variable) == DECISION;
    return (struct reading){.value = value,
                            .size = mpri_size_of(value),
                            .sensitivity = is_real,
                            .is_real = is_real,
                            .is_linear = true,
                            .terms = mpri_size_of(value)};
}

static double terms_of_curved_sum(const struct checker *checker, const struct parts *sum) {
    double terms = 0;
    for (int32_t i = 0; i < sum->count; i++) {
        const struct reading *operand = operand_of(checker, sum, i);
        double own = mpri_terms_in_curve(operand);
        if (checker->sizes_objective)
            own = operand->is_curved ? mpri_min(own, 1) : 0;
        terms = mpri_max(terms, fabs(sum->data[i]) * own);
    }
    return terms;
}

static struct reading read_sum(struct checker *checker, const struct parts *sum) {
    double size = 0, sensitivity = 0, terms = 0;
    bool is_real = false, is_curved = false, is_linear = true;
    for (int32_t i = 0; i < sum->count; i++) {
        const struct reading *operand = operand_of(checker, sum, i);
        double factor = fabs(sum->data[i]);
        checker->operands.items[i] = operand->value;
        size = mpri_max(size, factor * (double)operand->size);
        sensitivity = mpri_max(sensitivity, factor * (double)operand->sensitivity);
        terms = mpri_max(terms, factor * (double)operand->terms);
        is_real |= operand->is_real;
        is_curved |= operand->is_curved;
        is_linear &= operand->is_linear;
    }
    double value = mpri_node_value(&checker->model->dag, sum, checker->operands.items, 0);
    terms = is_curved ? terms_of_curved_sum(checker, sum) : terms;
    return (struct reading){.value = value,
                            .size = mpri_size_of(mpri_max(size, fabs(value))),
                            .sensitivity = mpri_size_of(sensitivity),
                            .is_real = is_real,
                            .is_curved = is_curved,
                            .is_linear = is_linear,
                            .terms = mpri_size_of(isnan(value) ? 0 : mpri_max(terms, fabs(value)))};
}

/* A product or a quotient is linear in one operand once the others are decided by integers. */
static bool is_nonlinear_in_reals(const struct checker *checker, const struct parts *parts) {
    const struct operator* op = mpri_operator(&checker->model->dag, parts->op);
    int32_t reals = 0;
    for (int32_t i = 0; i < parts->count; i++)
        reals += operand_of(checker, parts, i)->is_real;
    if (parts->op == MPR_OP_DIVIDE)
        return operand_of(checker, parts, 1)->is_real;
    return op->is_multilinear ? reals > 1 : op->second || parts->op >= MPR_OP_FIRST_HOST;
}

/* Lists the operands' values, and returns one reading that stands for them all. */
static struct reading gather_operands(struct checker *checker, const struct parts *parts) {
    bool has_groups = mpri_operator(&checker->model->dag, parts->op)->unit_group != NULL;
    struct reading all = {.is_curved = is_nonlinear_in_reals(checker, parts)};
    for (int32_t i = 0; i < parts->count; i++) {
        const struct reading *operand = operand_of(checker, parts, i);
        checker->operands.items[i] = operand->value;
        /* Where operands have different units, one that is exact must not blur the others. */
        bool is_exact = has_groups && !operand->is_real && mpri_is_whole(operand->value);
        all.size = is_exact || all.size > operand->size ? all.size : operand->size;
        all.sensitivity =
            all.sensitivity > operand->sensitivity ? all.sensitivity : operand->sensitivity;
        all.is_real |= operand->is_real;
        all.is_curved |= operand->is_curved;
    }
    all.terms = mpri_size_of(terms_of(checker, parts, all.is_curved));
    if (parts->op == MPR_OP_DIVIDE && !operand_of(checker, parts, 1)->is_real)
        all.sensitivity =
            mpri_size_of((double)all.sensitivity / mpri_max(1, fabs(checker->operands.items[1])));
    return all;
}

static struct reading read_operator(struct checker *checker, const struct parts *parts) {
    const struct dag *dag = &checker->model->dag;
    struct reading all = gather_operands(checker, parts);
    double unit = unit_of_margin(checker, parts, (double)all.sensitivity);
    double tolerance = mpri_tolerance_of(checker, &all, unit);
    /* The tolerance is in the dividend's unit, and the margin of a small divisor in the quotient's.
     */
    if ((parts->op == MPR_OP_INTDIV || parts->op == MPR_OP_MOD) &&
        !operand_of(checker, parts, 1)->is_real)
        tolerance = mpri_min(tolerance, checker->eps / 2 * fabs(checker->operands.items[1]));
    double value = mpri_node_value(dag, parts, checker->operands.items, tolerance);
    if (isnan(value))
        value = mpri_value_past_overflow(checker, parts);
    note_margin(checker, parts, &all, unit, value);
    if (mpri_operator(dag, parts->op)->is_condition)
        return (struct reading){
            .value = value, .size = mpri_size_of(value), .terms = fabs(value) > 0};
    return (struct reading){
        .value = value,
        .size = mpri_size_of(value),
        .sensitivity = parts->op == MPR_OP_DIVIDE ? all.sensitivity
                       : all.is_real ? mpri_size_of(mpri_max((double)all.sensitivity, 1))
                                     : 0,
        .is_real = all.is_real,
        .is_curved = all.is_curved,
        .is_linear = parts->op == MPR_OP_CONST,
        .terms = mpri_size_of(isnan(value) ? 0 : mpri_max((double)all.terms, fabs(value)))};
}

/* There is room for its operands. */
static struct reading read_node(struct checker *checker, mpr_expr node) {
    const struct dag *dag = &checker->model->dag;
    if (mpri_op(dag, node) == MPR_OP_VAR)
        return read_variable(checker, mpri_var_index(dag, node));
    struct parts parts = mpri_parts(dag, node);
    return (parts.op == MPR_OP_SUM ? read_sum : read_operator)(checker, &parts);
}

bool mpri_read_up_to(struct checker *checker, size_t count) {
    const struct dag *dag = &checker->model->dag;
    const mpr_allocator *allocator = &checker->model->context.allocator;
    if (count > checker->readings.count &&
        !VEC_RESERVE(allocator, checker->readings, count - checker->readings.count))
        return false;
    for (size_t node = checker->readings.count; node < count; checker->readings.count = ++node) {
        if (!VEC_RESERVE(allocator, checker->operands, dag->nodes.items[node].count))
            return false;
        checker->readings.items[node] = read_node(checker, (mpr_expr)node);
    }
    return true;
}

void mpri_read_again(struct checker *checker) {
    for (size_t node = 0; node < checker->readings.count; node++)
        if (!checker->readings.items[node].is_linear)
            checker->readings.items[node] = read_node(checker, (mpr_expr)node);
}

static bool read_value(struct checker *checker, mpr_expr node, double *value) {
    const struct dag *dag = &checker->model->dag;
    if ((size_t)node >= checker->readings.count && mpri_op(dag, node) == MPR_OP_VAR)
        *value = read_variable(checker, mpri_var_index(dag, node)).value;
    else if (mpri_read_up_to(checker, (size_t)node + 1))
        *value = checker->readings.items[node].value;
    else
        return false;
    return true;
}

double mpri_checked_value(struct checker *checker, mpr_expr node) {
    double value;
    return read_value(checker, node, &value) ? value : (double)NAN;
}

mpr_code mpri_read_value(struct checker *checker, mpr_expr node, double *value) {
    return read_value(checker, node, value) ? MPR_OK : mpri_out_of_memory(&checker->model->context);
}

double mpri_objective_terms(struct checker *checker) {
    mpr_expr body = mpr_objective_body(checker->model, checker->objective);
    if (body == MPR_NONE)
        return 0;
    if (checker->readings.items[body].is_curved) {
        checker->sizes_objective = true;
        mpri_read_again(checker);
        checker->sizes_objective = false;
    }
    return mpri_terms_in_curve(&checker->readings.items[body]);
}
