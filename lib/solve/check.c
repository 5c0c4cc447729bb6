/* The violations of a point: each variable and constraint against its tolerance.
 *
 * The released check has the absolute and relative tolerances of the sol:chk options. The fine
 * check also holds each row in proportion to its terms at the point, so that it binds in any units.
 */
#include "solve/reading.h"

#include "rewrite/rewrite.h"

mpr_code mpri_checker_init(struct checker *checker, mpr_model *model, int32_t objective,
                           double target_eps) {
    *checker = (struct checker){.model = model,
                                .objective = objective,
                                .eps = mpri_margin(model, target_eps),
                                .variable_count = model->dag.vars.count};
    return mpri_implied_conditions(model, &checker->implied);
}

struct checker mpri_fresh_checker(const struct checker *checker) {
    struct checker fresh = *checker;
    VEC_FORGET(fresh.readings);
    VEC_FORGET(fresh.operands);
    VEC_FORGET(fresh.implied);
    VEC_FORGET(fresh.violations);
    return fresh;
}

void mpri_checker_free(struct checker *checker) {
    const mpr_allocator *allocator = &checker->model->context.allocator;
    VEC_FREE(allocator, checker->readings);
    VEC_FREE(allocator, checker->operands);
    VEC_FREE(allocator, checker->implied);
    VEC_FREE(allocator, checker->violations);
}

double mpri_fineness(const mpr_model *model) {
    const double *options = model->options.number;
    bool is_loosened =
        mpri_max(options[OPTION_FEASTOL], options[OPTION_FEASTOL_RELATIVE]) > NEAR_MISS;
    return is_loosened ? 0 : NEAR_MISS;
}

double mpri_fineness_of_values(const struct checker *checker) {
    return checker->has_fine_margins ? FINEST : mpri_fineness(checker->model);
}

/* How far the reading is outside the range, or 0 if that is within tolerance. The tolerance grows
 * with the bound, but hardly with the terms: 20 <= 1e8 z must fail for z = 0. */
static double excess(const struct checker *checker, struct reading reading, struct interval range,
                     double bound_size) {
    if (isnan(reading.value))
        return HUGE_VAL;
    double amount = mpri_max(range.lo - reading.value, reading.value - range.hi);
    if (amount <= 0)
        return 0;
    bound_size = mpri_max(bound_size, fabs(reading.value < range.lo ? range.lo : range.hi));
    double relative = reading.is_real ? mpri_check_option(checker, OPTION_FEASTOL_RELATIVE) *
                                            mpri_max(bound_size, 1e-3 * (double)reading.size)
                                      : 10 * ROUNDING * mpri_max(bound_size, (double)reading.size);
    double tolerance = mpri_max(mpri_check_option(checker, OPTION_FEASTOL), relative);
    double terms = mpri_max(bound_size, (double)reading.terms);
    /* The solve has dropped residues, which may be all that the row has at this point. */
    if (checker->fineness > 0 && checker->forgives_residues &&
        mpri_max(amount, terms) <= SOLVER_TOLERANCE)
        return 0;
    /* Where a strict comparison is nearly tied, the miss must not let a real move by its margin. */
    double sensitivity = reading.sensitivity > 0 ? (double)reading.sensitivity : terms;
    double lever = checker->fineness < NEAR_MISS ? mpri_min(terms, sensitivity) : terms;
    double fine = mpri_min(NEAR_MISS, checker->fineness * lever);
    if (checker->is_in_own_units && checker->tightest_margin < 1)
        fine = mpri_min(fine, checker->tightest_margin / 10 * sensitivity);
    if (checker->fineness == FINEST)
        tolerance = FINEST * terms;
    else if (checker->fineness > 0 && !reading.is_curved)
        tolerance = mpri_min(tolerance, mpri_max(fine, SUM_ROUNDING * terms));
    else if (checker->fineness > 0)
        tolerance = mpri_min(tolerance, NEAR_MISS * terms);
    return amount > tolerance ? amount : 0;
}

static double variable_violation(const struct checker *checker, int32_t variable) {
    struct reading reading = checker->readings.items[checker->model->dag.vars.nodes[variable]];
    double fraction =
        mpri_counts_as_integer(checker, variable) ? fabs(reading.value - rint(reading.value)) : 0;
    return mpri_max(fraction,
                    excess(checker, reading, mpri_variable_bounds(checker->model, variable), 0));
}

static double condition_violation(const struct checker *checker, mpr_expr condition) {
    struct reading reading = checker->readings.items[condition];
    double tolerance = mpri_tolerance_of(checker, &reading, 1);
    return isnan(reading.value) ? HUGE_VAL : !(fabs(reading.value) > tolerance);
}

/* The smallest term of the node that is not 0 at the point, or `least` if that is smaller. */
static double least_term(const struct checker *checker, mpr_expr node, double least) {
    if (node == MPR_NONE || mpri_op(&checker->model->dag, node) != MPR_OP_SUM)
        return least;
    struct parts sum = mpri_parts(&checker->model->dag, node);
    for (int32_t i = 0; i < sum.count; i++) {
        double term = fabs(sum.data[i] * checker->readings.items[sum.operands[i]].value);
        least = term > 0 ? mpri_min(least, term) : least;
    }
    return least;
}

/* The tolerance of a row grows with its large terms. This returns a violation that it would excuse
 * although it is as large as the row's small terms, and otherwise 0. */
static double swamped_miss(const struct checker *checker, const struct range_view *view,
                           double value) {
    double miss = mpri_max(view->lower - value, value - view->upper);
    if (!checker->is_in_own_units || checker->fineness == 0 || !(miss > 10 * MOST_ROUNDING))
        return 0;
    double least = least_term(checker, view->plus, least_term(checker, view->minus, HUGE_VAL));
    return miss > CURVED_GAP * least ? miss : 0;
}

static double constraint_violation(const struct checker *checker,
                                   const struct constraint *constraint) {
    struct range_view view;
    if (!mpri_view_as_range(&checker->model->dag, constraint, &view))
        return condition_violation(checker, constraint->body);
    struct reading body = checker->readings.items[view.plus];
    struct reading side =
        view.minus == MPR_NONE ? (struct reading){0} : checker->readings.items[view.minus];
    if (body.is_curved || side.is_curved)
        body.terms = mpri_size_of(mpri_max(mpri_terms_in_curve(&body), mpri_terms_in_curve(&side)));
    body = (struct reading){.value = body.value - side.value,
                            .size = body.size > side.size ? body.size : side.size,
                            .sensitivity = body.sensitivity > side.sensitivity ? body.sensitivity
                                                                               : side.sensitivity,
                            .is_real = body.is_real || side.is_real,
                            .is_curved = body.is_curved || side.is_curved,
                            .terms = body.terms > side.terms ? body.terms : side.terms};
    return mpri_max(excess(checker, body, (struct interval){view.lower, view.upper},
                           side.is_real ? 0 : fabs(side.value)),
                    body.is_curved ? 0 : swamped_miss(checker, &view, body.value));
}

mpr_code mpri_check_constraint(struct checker *checker, const struct constraint *constraint,
                               bool *holds) {
    if (!mpri_read_up_to(checker, (size_t)constraint->body + 1))
        return mpri_out_of_memory(&checker->model->context);
    *holds = constraint_violation(checker, constraint) == 0;
    return MPR_OK;
}

static bool note(struct checker *checker, struct source source, double amount) {
    return amount == 0 || VEC_PUSH(&checker->model->context.allocator, checker->violations,
                                   (mpr_violation){sizeof(mpr_violation), source.kind,
                                                   mpri_item_of(checker->model, source), amount});
}

/* A comparison of small amounts may hold by less than the released tolerance, which then takes it
 * the wrong way. This drops the violations that vanish when it is made up to rounding. */
static bool forgive_fine_margins(struct checker *checker) {
    const mpr_model *model = checker->model;
    double fineness = checker->fineness;
    checker->fineness = FINEST;
    checker->readings.count = 0;
    bool fits = mpri_read_up_to(checker, model->dag.nodes.count);
    size_t kept = 0;
    for (size_t i = 0; fits && i < checker->violations.count; i++) {
        mpr_violation violation = checker->violations.items[i];
        if (violation.kind == MPR_ITEM_OBJECTIVE
                ? isnan(checker->readings.items[model->objectives.items[violation.item].body].value)
                : violation.kind != MPR_ITEM_CONSTRAINT ||
                      constraint_violation(checker, &model->constraints.items[violation.item]) != 0)
            checker->violations.items[kept++] = violation;
    }
    checker->violations.count = kept;
    checker->readings.count = 0;
    checker->fineness = fineness;
    return fits;
}

mpr_code mpri_move_to_point(struct checker *checker, const double *point) {
    checker->point = point;
    checker->readings.count = checker->violations.count = 0;
    checker->tightest_margin = 1;
    return mpri_read_up_to(checker, checker->model->dag.nodes.count)
               ? MPR_OK
               : mpri_out_of_memory(&checker->model->context);
}

static mpr_code list_violations(struct checker *checker) {
    mpr_model *model = checker->model;
    int32_t objective = checker->objective;
    bool fits = mpri_read_up_to(checker, model->dag.nodes.count);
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
    if (fits && checker->has_fine_margins && checker->violations.count > 0)
        fits = forgive_fine_margins(checker);
    return fits ? MPR_OK : mpri_out_of_memory(&model->context);
}

mpr_code mpri_check_point(struct checker *checker, const double *point) {
    mpr_code code = mpri_move_to_point(checker, point);
    return code == MPR_OK ? list_violations(checker) : code;
}

bool mpri_has_undefined_part(const struct checker *checker) {
    for (size_t i = 0; i < checker->violations.count; i++)
        if (isinf(checker->violations.items[i].amount))
            return true;
    return false;
}

mpr_code mpri_check_again(struct checker *checker) {
    checker->violations.count = 0;
    checker->tightest_margin = 1;
    mpri_read_again(checker);
    return list_violations(checker);
}
