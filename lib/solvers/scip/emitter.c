/* Passing a program to SCIP. */
#include "solvers/scip/scip.h"

#include <mpreform/node.h>

enum { TYPE_BINARY = 0, TYPE_INTEGER = 1, TYPE_CONTINUOUS = 3 };
enum { BOUND_LOWER = 0, BOUND_UPPER = 1 };

mpr_code mpri_scip_checked(struct scip *scip) {
    if (scip->code == SCIP_OKAY)
        return MPR_OK;
    if (scip->code == SCIP_NOMEMORY)
        return mpri_instance_out_of_memory(&scip->base);
    return mpri_instance_fail(&scip->base, MPR_ERROR_SOLVER, "SCIP failed with its error code %d",
                              scip->code);
}

static double side(double bound) { return mpri_clamp(bound, -SOLVER_INFINITY, SOLVER_INFINITY); }

/* Appends the variables of those columns to `picked`. */
static void pick_more(struct scip *scip, int64_t count, const int32_t *columns) {
    if (count > INT32_MAX || !VEC_RESERVE(&scip->base.allocator, scip->picked, count + 1)) {
        scip->code = SCIP_NOMEMORY;
        return;
    }
    for (int64_t k = 0; k < count; k++)
        scip->picked.items[scip->picked.count++] = scip->vars[columns[k]];
}

static scip_var **pick(struct scip *scip, int64_t count, const int32_t *columns) {
    scip->picked.count = 0;
    pick_more(scip, count, columns);
    return scip->picked.items;
}

static scip_var *add_var(struct scip *scip, double lower, double upper, int type) {
    scip_var *var = NULL;
    if (!SCIP_DO(scip, SCIPcreateVarBasic, &var, NULL, side(lower), side(upper), 0, type))
        return NULL;
    scip_var *reference = var;
    bool added = SCIP_DO(scip, SCIPaddVar, var);
    scip->api->SCIPreleaseVar(scip->problem, &reference);
    return added ? var : NULL;
}

/* Hands a new constraint, or NULL after an error, over to the problem. */
static void add(struct scip *scip, scip_cons *constraint) {
    if (!constraint)
        return;
    (void)SCIP_DO(scip, SCIPaddCons, constraint);
    scip->api->SCIPreleaseCons(scip->problem, &constraint);
}

static mpr_code add_native(struct scip *scip, scip_cons *constraint) {
    scip->is_linear = false;
    add(scip, constraint);
    return mpri_scip_checked(scip);
}

/* x <= 0 or x >= lower. */
static void add_gap(struct scip *scip, scip_var *var, double lower) {
    scip_var *vars[] = {var, var};
    const int sides[] = {BOUND_UPPER, BOUND_LOWER};
    const double bounds[] = {0, lower};
    scip_cons *gap = NULL;
    if (SCIP_DO(scip, SCIPcreateConsBasicBounddisjunction, &gap, "", 2, vars, sides, bounds))
        add(scip, gap);
}

static mpr_code take_columns(void *user, const mpr_columns *columns) {
    struct scip *scip = user;
    mpr_code code = mpri_instance_columns(&scip->base, columns);
    if (code != MPR_OK)
        return code;
    scip->is_linear = !scip->base.has_integers;
    scip->vars = mpri_instance_alloc(&scip->base, (size_t)columns->count, sizeof *scip->vars);
    if (!scip->vars)
        return mpri_instance_out_of_memory(&scip->base);
    for (int32_t j = 0; j < columns->count; j++) {
        uint8_t given = columns->types[j];
        bool is_semi = given == MPR_SEMICONTINUOUS || given == MPR_SEMIINTEGER;
        double lower = is_semi ? 0 : columns->lower[j], upper = columns->upper[j];
        int type = lower >= 0 && upper <= 1 ? TYPE_BINARY : TYPE_INTEGER;
        if (given == MPR_CONTINUOUS || given == MPR_SEMICONTINUOUS)
            type = TYPE_CONTINUOUS;
        scip->vars[j] = add_var(scip, lower, upper, type);
        if (is_semi)
            add_gap(scip, scip->vars[j], columns->lower[j]);
    }
    return mpri_scip_checked(scip);
}

static scip_cons *linear(struct scip *scip, int64_t count, const int32_t *columns,
                         const double *values, double lower, double upper) {
    scip_var **vars = pick(scip, count, columns);
    scip_cons *row = NULL;
    (void)SCIP_DO(scip, SCIPcreateConsBasicLinear, &row, "", (int)count, vars, values, side(lower),
                  side(upper));
    return row;
}

static mpr_code take_rows(void *user, const mpr_rows *rows) {
    struct scip *scip = user;
    mpr_code code = mpri_instance_rows(&scip->base, rows);
    if (code != MPR_OK)
        return code;
    scip->rows = mpri_instance_alloc(&scip->base, (size_t)rows->count, sizeof *scip->rows);
    if (!scip->rows)
        return mpri_instance_out_of_memory(&scip->base);
    scip_var *zero = NULL;
    for (int32_t i = 0; i < rows->count; i++) {
        int64_t start = rows->starts[i], count = rows->starts[i + 1] - start;
        scip->rows[i] = linear(scip, count, rows->columns + start, rows->values + start,
                               rows->lower[i], rows->upper[i]);
        /* A row of one term would become a bound, and have no dual. */
        if (count == 1 && scip->is_linear) {
            zero = zero ? zero : add_var(scip, 0, 0, TYPE_CONTINUOUS);
            (void)SCIP_DO(scip, SCIPaddCoefLinear, scip->rows[i], zero, 1);
        }
        add(scip, scip->rows[i]);
    }
    return mpri_scip_checked(scip);
}

static scip_cons *quadratic(struct scip *scip, double lower, const mpr_polynomial *body,
                            double upper) {
    pick(scip, body->count, body->columns);
    pick_more(scip, body->product_count, body->first);
    pick_more(scip, body->product_count, body->second);
    scip_var **vars = scip->picked.items;
    scip_cons *row = NULL;
    (void)SCIP_DO(scip, SCIPcreateConsBasicQuadraticNonlinear, &row, "", body->count, vars,
                  body->values, (int)body->product_count, vars + body->count,
                  vars + body->count + body->product_count, body->product_values, side(lower),
                  side(upper));
    return row;
}

static mpr_code take_quadratic_row(void *user, double lower, const mpr_polynomial *body,
                                   double upper) {
    return add_native(user, quadratic(user, lower, body, upper));
}

/* SCIP's objective is linear, so a free column t stands for the products: t >= products when
 * minimising, t <= products when maximising. */
static mpr_code take_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct scip *scip = user;
    bool maximize = sense == MPR_MAXIMIZE;
    scip->base.sense = sense;
    (void)SCIP_DO(scip, SCIPsetObjsense, maximize ? -1 : 1);
    (void)SCIP_DO(scip, SCIPaddOrigObjoffset, body->constant);
    for (int32_t k = 0; k < body->count; k++) {
        if (fabs(body->values[k]) >= SOLVER_INFINITY)
            return mpri_instance_fail(&scip->base, MPR_ERROR_LIMIT,
                                      "a cost of 1e20 or more is too large for this solver");
        (void)SCIP_DO(scip, SCIPchgVarObj, scip->vars[body->columns[k]], body->values[k]);
    }
    if (body->product_count == 0)
        return mpri_scip_checked(scip);
    scip_var *total = add_var(scip, -HUGE_VAL, HUGE_VAL, TYPE_CONTINUOUS);
    (void)SCIP_DO(scip, SCIPchgVarObj, total, 1);
    mpr_polynomial products = *body;
    products.count = 0;
    scip_cons *row = quadratic(scip, maximize ? 0 : -HUGE_VAL, &products, maximize ? HUGE_VAL : 0);
    (void)SCIP_DO(scip, SCIPaddLinearVarNonlinear, row, total, -1);
    return add_native(scip, row);
}

/* SCIP has only guard = 1 ==> row <= bound. */
/* guard => sign * the row <= sign * side. SCIP compares the row's slack with an absolute tolerance,
 * and loses optima if the coefficients are large, so those are scaled down. */
static mpr_code take_indicator_side(struct scip *scip, scip_var *guard, const mpr_rows *rows,
                                    int32_t row, double sign, double side) {
    const double largest_kept = 16;
    int64_t start = rows->starts[row], count = rows->starts[row + 1] - start;
    double *values = mpri_instance_alloc(&scip->base, (size_t)count, sizeof *values);
    if (!values)
        return mpri_instance_out_of_memory(&scip->base);
    double least = HUGE_VAL;
    for (int64_t k = 0; k < count; k++)
        least = fmin(least, fabs(rows->values[start + k]));
    double factor =
        count > 0 && least > largest_kept ? ldexp(sign, -ilogb(least / largest_kept)) : sign;
    for (int64_t k = 0; k < count; k++)
        values[k] = factor * rows->values[start + k];
    scip_cons *half = NULL;
    if (SCIP_DO(scip, SCIPcreateConsBasicIndicator, &half, "", guard, (int)count,
                pick(scip, count, rows->columns + start), values, factor * side))
        add(scip, half);
    return MPR_OK;
}

static mpr_code take_indicators(void *user, const mpr_indicators *indicators) {
    struct scip *scip = user;
    const mpr_rows *rows = indicators->rows;
    mpr_code code = MPR_OK;
    for (int32_t i = 0; code == MPR_OK && i < rows->count; i++) {
        scip_var *guard = scip->vars[indicators->guards[i]];
        if (!indicators->active[i])
            (void)SCIP_DO(scip, SCIPgetNegatedVar, guard, &guard);
        if (rows->upper[i] < HUGE_VAL)
            code = take_indicator_side(scip, guard, rows, i, 1, rows->upper[i]);
        if (code == MPR_OK && rows->lower[i] > -HUGE_VAL)
            code = take_indicator_side(scip, guard, rows, i, -1, rows->lower[i]);
    }
    return code == MPR_OK ? mpri_scip_checked(scip) : code;
}

static mpr_code take_set(struct scip *scip, const mpr_native *set, int type) {
    scip_var **vars = pick(scip, set->count, set->columns);
    scip_cons *constraint = NULL;
    if (type == 1)
        (void)SCIP_DO(scip, SCIPcreateConsBasicSOS1, &constraint, "", set->count, vars, NULL);
    else
        (void)SCIP_DO(scip, SCIPcreateConsBasicSOS2, &constraint, "", set->count, vars, NULL);
    return add_native(scip, constraint);
}

static mpr_code take_sos1(void *user, const mpr_native *set) { return take_set(user, set, 1); }
static mpr_code take_sos2(void *user, const mpr_native *set) { return take_set(user, set, 2); }

static mpr_code take_gate(struct scip *scip, const mpr_native *gate, bool all) {
    scip_var **vars = pick(scip, gate->count, gate->columns);
    scip_var *result =
        gate->result == MPR_NONE ? add_var(scip, 1, 1, TYPE_BINARY) : scip->vars[gate->result];
    scip_cons *constraint = NULL;
    if (all)
        (void)SCIP_DO(scip, SCIPcreateConsBasicAnd, &constraint, "", result, gate->count, vars);
    else
        (void)SCIP_DO(scip, SCIPcreateConsBasicOr, &constraint, "", result, gate->count, vars);
    return add_native(scip, constraint);
}

static mpr_code take_all(void *user, const mpr_native *gate) { return take_gate(user, gate, true); }
static mpr_code take_any(void *user, const mpr_native *gate) {
    return take_gate(user, gate, false);
}

static mpr_code take_cumulative(void *user, const mpr_native *resource) {
    struct scip *scip = user;
    int count = resource->count;
    int *data = mpri_instance_alloc(&scip->base, (size_t)resource->data_count, sizeof *data);
    if (!data)
        return mpri_instance_out_of_memory(&scip->base);
    for (int32_t i = 0; i < resource->data_count; i++)
        data[i] = (int)resource->data[i];
    scip_var **starts = pick(scip, count, resource->columns);
    scip_cons *constraint = NULL;
    (void)SCIP_DO(scip, SCIPcreateConsBasicCumulative, &constraint, "", count, starts, data,
                  data + count, data[resource->data_count - 1]);
    return add_native(scip, constraint);
}

static int takes_function(int32_t op) {
    return op == MPR_OP_POW || op == MPR_OP_SQRT || op == MPR_OP_EXP || op == MPR_OP_LN ||
           op == MPR_OP_LOG10 || op == MPR_OP_ENTROPY || op == MPR_OP_SIN || op == MPR_OP_COS;
}

static bool apply(struct scip *scip, const mpr_native *function, scip_expr *x, scip_expr **value) {
    switch (function->op) {
    case MPR_OP_POW:
        return SCIP_DO(scip, SCIPcreateExprPow, value, x, function->data[0], NULL, NULL);
    case MPR_OP_SQRT:
        return SCIP_DO(scip, SCIPcreateExprPow, value, x, 0.5, NULL, NULL);
    case MPR_OP_EXP:
        return SCIP_DO(scip, SCIPcreateExprExp, value, x, NULL, NULL);
    case MPR_OP_ENTROPY:
        return SCIP_DO(scip, SCIPcreateExprEntropy, value, x, NULL, NULL);
    case MPR_OP_SIN:
        return SCIP_DO(scip, SCIPcreateExprSin, value, x, NULL, NULL);
    case MPR_OP_COS:
        return SCIP_DO(scip, SCIPcreateExprCos, value, x, NULL, NULL);
    default:
        return SCIP_DO(scip, SCIPcreateExprLog, value, x, NULL, NULL);
    }
}

/* f(x) - result = 0, and for the decimal logarithm ln(x) - ln(10) result = 0. */
static mpr_code take_function(void *user, const mpr_native *function) {
    struct scip *scip = user;
    scip_expr *x = NULL, *value = NULL;
    scip_cons *row = NULL;
    if (SCIP_DO(scip, SCIPcreateExprVar, &x, scip->vars[function->columns[0]], NULL, NULL)) {
        if (apply(scip, function, x, &value)) {
            (void)SCIP_DO(scip, SCIPcreateConsBasicNonlinear, &row, "", value, 0, 0);
            scip->api->SCIPreleaseExpr(scip->problem, &value);
        }
        scip->api->SCIPreleaseExpr(scip->problem, &x);
    }
    (void)SCIP_DO(scip, SCIPaddLinearVarNonlinear, row, scip->vars[function->result],
                  function->op == MPR_OP_LOG10 ? -log(10) : -1);
    return add_native(scip, row);
}

/* x1^2 + x2^2 + ... - x0 x0 <= 0 with x0 >= 0, or x2^2 + x3^2 + ... - 2 x0 x1 <= 0 with
 * x0, x1 >= 0. SCIP recognises both as cones. */
static mpr_code take_cone(void *user, mpr_cone cone, int32_t count, const int32_t *columns) {
    struct scip *scip = user;
    int32_t heads = cone == MPR_CONE_ROTATED ? 2 : 1, products = count - heads + 1;
    int32_t *first = mpri_instance_alloc(&scip->base, (size_t)products, sizeof *first);
    double *values = mpri_instance_alloc(&scip->base, (size_t)products, sizeof *values);
    if (!first || !values)
        return mpri_instance_out_of_memory(&scip->base);
    const int32_t *second = columns + heads - 1;
    for (int32_t k = 0; k < products; k++) {
        first[k] = k == 0 ? columns[0] : second[k];
        values[k] = k == 0 ? -heads : 1;
    }
    const double one = 1;
    for (int32_t k = 0; k < heads; k++)
        add(scip, linear(scip, 1, &columns[k], &one, 0, HUGE_VAL));
    mpr_polynomial body = {
        .product_count = products, .first = first, .second = second, .product_values = values};
    return take_quadratic_row(scip, -HUGE_VAL, &body, 0);
}

const mpr_emitter mpri_scip_emitter = {
    .size = sizeof(mpr_emitter),
    .name = "scip",
    .abilities = MPR_PREFERS_INTEGERS | MPR_TAKES_SEMI | MPR_TAKES_CONVEX_OBJECTIVE |
                 MPR_TAKES_NONCONVEX_OBJECTIVE | MPR_TAKES_NONCONVEX_ROWS |
                 MPR_TAKES_QUADRATICS_WITH_INTEGERS | MPR_TAKES_CONES_WITH_QUADRATICS,
    .columns = take_columns,
    .rows = take_rows,
    .objective = take_objective,
    .indicators = take_indicators,
    .quadratic_row = take_quadratic_row,
    .sos1 = take_sos1,
    .sos2 = take_sos2,
    .all = take_all,
    .any = take_any,
    .function = take_function,
    .takes_function = takes_function,
    .quadratic_cone = take_cone,
    .rotated_cone = take_cone,
    .cumulative = take_cumulative,
};
