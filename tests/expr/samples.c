#include "expr/samples.h"

static uint64_t state;

int pick(int bound) { return draw(&state, bound); }

double uniform(double lower, double upper) {
    return lower + (upper - lower) * (pick(1 << 20) + 0.37) / (1 << 20);
}

double any_number(void) {
    int kind = pick(8);
    if (kind < 4)
        return pick(7) - 3;
    if (kind == 4)
        return (pick(13) - 6) / 2.0;
    return kind == 5 ? uniform(-12, 12) : uniform(-2, 2);
}

void any_range(double *range, bool bounded) {
    double a = any_number();
    double b = pick(4) == 0 ? a : any_number();
    range[0] = !bounded && pick(8) == 0 ? -HUGE_VAL : fmin(a, b);
    range[1] = !bounded && pick(8) == 0 ? HUGE_VAL : fmax(a, b);
}

double point_in(const double *range) {
    double lower = isfinite(range[0]) ? range[0] : fmin(range[1], 0) - 20;
    double upper = isfinite(range[1]) ? range[1] : fmax(range[0], 0) + 20;
    double x = uniform(lower, upper);
    const double choices[] = {lower, upper, rint(x), rint(x), rint(2 * x) / 2, 0, x, x, x};
    return fmin(fmax(choices[pick(9)], lower), upper) + 0.0;
}

static double softplus(void *user, const double *x) {
    (void)user;
    return fmax(x[0], 0) + log1p(exp(-fabs(x[0])));
}

static void softplus_gradient(void *user, const double *x, double *gradient) {
    (void)user;
    gradient[0] = 1 / (1 + exp(-x[0]));
}

static void softplus_hessian(void *user, const double *x, const double *direction,
                             double *product) {
    (void)user;
    product[0] = direction[0] / (2 + 2 * cosh(x[0]));
}

static void softplus_narrow(void *user, double least, double most, double *box) {
    (void)user, (void)least;
    box[1] = most;
}

static int32_t softplus_way(void *user, const double *box, int32_t operand) {
    (void)user, (void)box, (void)operand;
    return MPR_INCREASING;
}

static int32_t softplus_curvature(void *user, const double *box) {
    (void)user, (void)box;
    return MPR_CONVEX;
}

static double ripple(void *user, const double *x) {
    (void)user;
    return sin(x[0]) + x[0] * cos(x[1]) / 4;
}

void start_sampling(int seed) {
    state = 0x9e3779b97f4a7c15U * (uint64_t)(seed + 1);
    const mpr_operator full = {.size = sizeof full,
                               .name = "softplus",
                               .operand_count = 1,
                               .value = softplus,
                               .narrow = softplus_narrow,
                               .gradient = softplus_gradient,
                               .hessian_times = softplus_hessian,
                               .monotonicity = softplus_way,
                               .curvature = softplus_curvature,
                               .is_always_defined = 1};
    const mpr_operator bare = {
        .size = sizeof bare, .name = "ripple", .operand_count = 2, .value = ripple};
    ck_assert_int_eq(mpr_add_operator(m, &full), MPR_OP_FIRST_HOST);
    ck_assert_int_eq(mpr_add_operator(m, &bare), MPR_OP_FIRST_HOST + 1);
}

static mpr_expr any_piecewise(mpr_expr a) {
    double x[5];
    double y[5];
    int count = 1 + pick(4);
    for (int i = 0; i < 5; i++) {
        x[i] = i == 0 ? any_number() : x[i - 1] + (i == 3 ? 1 : pick(3));
        y[i] = any_number();
    }
    return pick(2) ? mpr_piecewise_points(m, a, count, x, y)
                   : mpr_piecewise(m, a, count, x, count + 1, y, any_number());
}

static mpr_expr any_member(mpr_expr a) {
    double lower[3];
    double upper[3];
    uint8_t is_integer[3];
    for (int i = 0; i < 3; i++) {
        double range[2];
        any_range(range, false);
        lower[i] = range[0];
        upper[i] = range[1];
        is_integer[i] = ceil(range[0]) <= range[1] && pick(2);
    }
    return mpr_member(m, a, 1 + pick(3), lower, upper, is_integer);
}

mpr_expr any_node(int op, const mpr_expr *operands) {
    double data[MOST_OPERANDS + 1];
    for (int i = 0; i <= MOST_OPERANDS; i++)
        data[i] = pick(5) ? pick(7) - 3 : (pick(13) - 6) / 2.0;
    int count = 1 + pick(MOST_OPERANDS);
    switch (op) {
    case MPR_OP_SUM:
        return mpr_sum(m, count, operands, data, data[MOST_OPERANDS]);
    case MPR_OP_ELEMENT:
        return mpr_element(m, operands[0], pick(3) - 1, 1 + pick(3), operands + 1);
    case MPR_OP_PIECEWISE:
        return any_piecewise(operands[0]);
    case MPR_OP_MEMBER:
        return any_member(operands[0]);
    case MPR_OP_BETWEEN:
    case MPR_OP_COMPLEMENTS:
        any_range(data, false);
        return mpr_node(m, op, op == MPR_OP_BETWEEN ? 1 : 2, operands, 2, data);
    default:
        /* The model refuses a wrong number of operands. */
        for (int32_t number = op < BUILTIN_OPS ? op : op - BUILTIN_OPS + MPR_OP_FIRST_HOST;;
             count = count % MOST_OPERANDS + 1) {
            mpr_expr node = mpr_node(m, number, count, operands, 0, NULL);
            if (node != MPR_NONE)
                return node;
            expect(strstr(mpr_error_text(m), "operand(s)"), "%s", mpr_error_text(m));
            mpr_error_clear(m);
        }
    }
}

void add_any_vars(mpr_expr *vars) {
    for (int i = 0; i < VAR_COUNT; i++) {
        double range[2];
        any_range(range, false);
        int kind = pick(8);
        if (kind == 0)
            vars[i] = mpr_var(m, NULL, MPR_BINARY, 0, 1);
        else if (kind <= 2)
            vars[i] = integer(NULL, floor(range[0]), ceil(range[1]));
        else
            vars[i] = real(NULL, range[0], range[1]);
    }
}

void any_point(double *point) {
    for (int i = 0; i < VAR_COUNT; i++) {
        mpr_expr var = mpr_var_at(m, i);
        point[i] = point_in((double[]){mpr_var_lower(m, var), mpr_var_upper(m, var)});
        if (mpr_var_type_of(m, var) != MPR_CONTINUOUS)
            point[i] = rint(point[i]);
    }
}

mpr_expr any_expression(int op, int size, bool algebraic) {
    static const int algebra[] = {MPR_OP_SUM,  MPR_OP_SUM, MPR_OP_PRODUCT, MPR_OP_PRODUCT,
                                  MPR_OP_POW,  MPR_OP_POW, MPR_OP_DIVIDE,  MPR_OP_SIGNPOW,
                                  MPR_OP_SQRT, MPR_OP_EXP, MPR_OP_LN,      MPR_OP_ABS};
    mpr_expr pool[64];
    int count = VAR_COUNT;
    assert_ok(mpr_model_clear(m));
    add_any_vars(pool);
    while (count < VAR_COUNT + size) {
        int chosen = algebraic || pick(3) == 0 ? algebra[pick(12)]
                                               : FIRST_COMPOUND + pick(ALL_OPS - FIRST_COMPOUND);
        chosen = count + 1 == VAR_COUNT + size ? op : chosen;
        mpr_expr operands[MOST_OPERANDS];
        for (int i = 0; i < MOST_OPERANDS; i++) {
            bool is_exponent = i == 1 && (chosen == MPR_OP_POW || chosen == MPR_OP_SIGNPOW);
            bool is_constant = is_exponent ? pick(6) > 0 : pick(8) == 0;
            operands[i] = is_constant ? k((pick(11) - 4) / 2.0)
                                      : pool[pick(2) ? count - 1 - pick(2) : pick(count)];
        }
        pool[count++] = any_node(chosen, operands);
    }
    return pool[count - 1];
}

struct specimen any_specimen(int op, bool bounded) {
    assert_ok(mpr_model_clear(m));
    mpr_expr first = mpr_vars(m, MOST_OPERANDS, NULL, NULL, NULL);
    struct specimen specimen;
    do {
        specimen.node = any_node(op, (mpr_expr[]){first, first + 1, first + 2, first + 3});
    } while (specimen.node == first);
    specimen.count = mpr_node_operand_count(m, specimen.node);
    for (int i = 0; i < MOST_OPERANDS; i++) {
        any_range(specimen.box + 2 * i, bounded);
        assert_ok(mpr_var_set_bounds(m, first + i, specimen.box[2 * i], specimen.box[2 * i + 1]));
    }
    return specimen;
}

void point_of(const struct specimen *specimen, double *point) {
    for (int i = 0; i < MOST_OPERANDS; i++)
        point[i] = point_in(specimen->box + 2 * i);
}

const char *describe(const struct specimen *specimen, const double *point) {
    static char text[1500];
    int length = snprintf(text, sizeof text, "%s", dump_of(specimen->node));
    for (int i = 0; i < specimen->count; i++)
        length += snprintf(text + length, sizeof text - (size_t)length, "%.17g in [%.17g, %.17g]\n",
                           point[i], specimen->box[2 * i], specimen->box[2 * i + 1]);
    return text;
}

double value_of(mpr_expr expr, const double *point) {
    double value;
    assert_ok(mpr_evaluate(m, expr, point, &value));
    return value;
}

const char *dump_of(mpr_expr expr) {
    static char texts[2][900];
    static int turn;
    turn = 1 - turn;
    assert_ok(mpr_dump(m, expr, sizeof texts[turn], texts[turn], NULL));
    return texts[turn];
}

bool is_moderate(mpr_expr expr, const double *point) {
    mpr_walk *walk;
    assert_ok(mpr_walk_new(m, expr, 0, &walk));
    bool moderate = true;
    mpr_expr node;
    for (int32_t stage; moderate && (stage = mpr_walk_next(walk, &node)) != MPR_WALK_DONE;) {
        double size = stage == MPR_WALK_ENTER ? fabs(value_of(node, point)) : 0;
        moderate = !(size > 90 || (size > 0 && size < 1e-3));
    }
    mpr_walk_free(walk);
    return moderate;
}

bool is_near(double a, double b, double tolerance) {
    return (isnan(a) && isnan(b)) || fabs(a - b) <= tolerance * (1 + fabs(a) + fabs(b));
}

double difference(double before, double here, double after) {
    return is_near((here - before) / DIFFERENCE_STEP, (after - here) / DIFFERENCE_STEP, 1e-3)
               ? (after - before) / (2 * DIFFERENCE_STEP)
               : (double)NAN;
}

/* Whether no node sits exactly on a constant that is the edge of a domain, as sqrt(x - x) does. */
static bool is_generic(mpr_expr expr, const double *x) {
    for (mpr_expr node = 0; node < expr; node++)
        if (mpr_node_op(m, node) != MPR_OP_CONST &&
            (value_of(node, x) == 0 || is_near(fabs(value_of(node, x)), 1, 1e-9)))
            return false;
    return is_moderate(expr, x);
}

/* Differences cannot see steps that are finer than their own. */
static bool has_fine_steps(mpr_expr expr, const double *x) {
    int32_t op = mpr_node_op(m, expr);
    return op >= MPR_OP_ROUND && op <= MPR_OP_PRECISION &&
           value_of(mpr_node_operands(m, expr)[1], x) > 3;
}

bool suits_differences(mpr_expr expr, const double *x) {
    return is_generic(expr, x) && !has_fine_steps(expr, x);
}
