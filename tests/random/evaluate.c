#include "evaluate.h"

#include "globals.h"

#include <math.h>

#define UNDEFINED ((double)NAN)

/* Ten times the library's margin for strict comparisons. */
static const double CLEARANCE = 1e-3;
static const double LARGEST_VALUE = 1e5;
static const double SMALLEST_VALUE = 1e-4;
/* Beyond this, exp, tanh and logistic are too near their limits to be told from them. */
static const double SATURATION = 12;

int compare(struct gauge *gauge, double a, double b) {
    double distance = fabs(a - b);
    if (distance <= gauge->tolerance)
        return 0;
    gauge->is_fragile |= distance < CLEARANCE;
    return a < b ? -1 : 1;
}

/* A number as a condition is the comparison `value != 0`, so an undefined one is false. */
bool is_true(struct gauge *gauge, double value) {
    return !isnan(value) && compare(gauge, value, 0) != 0;
}

bool is_within(struct gauge *gauge, double value, struct range range) {
    return !isnan(value) && compare(gauge, value, range.lower) >= 0 &&
           compare(gauge, value, range.upper) <= 0;
}

static bool is_whole(struct gauge *gauge, double value) {
    return compare(gauge, value, round(value)) == 0;
}

/* Rounding ----------------------------------------------------------------------------------- */

static double round_down(struct gauge *gauge, double value) {
    return is_whole(gauge, value) ? round(value) : floor(value);
}

static double toward_zero(struct gauge *gauge, double value) {
    return copysign(round_down(gauge, fabs(value)), value);
}

static double to_places(struct gauge *gauge, enum op op, double value, double places) {
    double scale = pow(10, fabs(places));
    double scaled = fabs(places < 0 ? value / scale : value * scale);
    double whole = round_down(gauge, op == OP_TRUNC ? scaled : scaled + 0.5);
    /* The header does not say where mpr_precision sends a tie. */
    gauge->is_fragile |= op == OP_PRECISION && whole == scaled + 0.5;
    return copysign(places < 0 ? whole * scale : whole / scale, value);
}

static double to_digits(struct gauge *gauge, double value, double digits) {
    if (digits < 1 || value == 0)
        return value;
    return to_places(gauge, OP_PRECISION, value, digits - 1 - floor(log10(fabs(value))));
}

static double division(struct gauge *gauge, enum op op, double a, double b) {
    if (compare(gauge, b, 0) == 0)
        return UNDEFINED;
    if (op == OP_DIVIDE)
        return a / b;
    double quotient = toward_zero(gauge, a / b);
    bool is_multiple = compare(gauge, a, round(a / b) * b) == 0;
    if (op == OP_INTDIV)
        return quotient;
    return is_multiple ? 0 : a - quotient * b;
}

/* Functions ---------------------------------------------------------------------------------- */

static double power(struct gauge *gauge, enum op op, double base, double exponent) {
    int sign = compare(gauge, base, 0);
    if (sign == 0 && compare(gauge, exponent, 0) < 0)
        return UNDEFINED;
    if (op == OP_SIGNPOW)
        return sign * pow(fabs(base), exponent);
    return sign < 0 && !is_whole(gauge, exponent) ? UNDEFINED : pow(base, exponent);
}

static double entropy(double a) { return a == 0 ? 0 : -a * log(a); }

static double logistic(double a) { return 1 / (1 + exp(-a)); }

static const struct function {
    double (*value)(double);
    struct range domain;
    bool excludes_ends, saturates;
} functions[OP_TOTAL] = {
    [OP_SQRT] = {sqrt, {0, HUGE_VAL}, false, false},
    [OP_EXP] = {exp, {-HUGE_VAL, HUGE_VAL}, false, true},
    [OP_LN] = {log, {0, HUGE_VAL}, true, false},
    [OP_LOG10] = {log10, {0, HUGE_VAL}, true, false},
    [OP_ENTROPY] = {entropy, {0, HUGE_VAL}, false, false},
    [OP_LOGISTIC] = {logistic, {-HUGE_VAL, HUGE_VAL}, false, true},
    [OP_SIN] = {sin, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_COS] = {cos, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_TAN] = {tan, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_ASIN] = {asin, {-1, 1}, false, false},
    [OP_ACOS] = {acos, {-1, 1}, false, false},
    [OP_ATAN] = {atan, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_SINH] = {sinh, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_COSH] = {cosh, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_TANH] = {tanh, {-HUGE_VAL, HUGE_VAL}, false, true},
    [OP_ASINH] = {asinh, {-HUGE_VAL, HUGE_VAL}, false, false},
    [OP_ACOSH] = {acosh, {1, HUGE_VAL}, false, false},
    [OP_ATANH] = {atanh, {-1, 1}, true, false},
};

static double function_value(struct gauge *gauge, const struct function *function, double a) {
    bool is_end = a == function->domain.lower || a == function->domain.upper;
    if (!is_within(gauge, a, function->domain) || (is_end && function->excludes_ends))
        return UNDEFINED;
    gauge->is_fragile |= function->saturates && fabs(a) > SATURATION;
    return function->value(a);
}

/* Piecewise-linear terms --------------------------------------------------------------------- */

/* An antiderivative of the slopes: each breakpoint adds a hinge with the change of slope. */
static double hinges(const struct node *node, const struct entry *kinks, double a) {
    double slope = node->weights[0];
    double value = slope * a;
    for (int i = 0; i < node->entry_count; i++) {
        value += (kinks[i].second - slope) * fmax(a - kinks[i].first, 0);
        slope = kinks[i].second;
    }
    return value;
}

static double through_points(struct gauge *gauge, const struct entry *points, int count, double a) {
    int before = 0;
    int at = 0;
    for (int i = 0; i < count; i++) {
        /* Only a jump is a decision; a mere kink may be approached. */
        bool is_jump = (i > 0 && points[i - 1].first == points[i].first) ||
                       (i + 1 < count && points[i + 1].first == points[i].first);
        if (is_jump && compare(gauge, a, points[i].first) == 0)
            at++;
        else if (points[i].first < a)
            before++;
    }
    if (at > 0)
        return points[at == 3 ? before + 1 : before].second;
    if (count == 1)
        return points[0].second;
    int right = before == 0 ? 1 : before;
    const struct entry *to = &points[right == count ? count - 1 : right];
    const struct entry *from = to - 1;
    if (from->first == to->first)
        return before == 0 ? from->second : to->second;
    return from->second +
           (a - from->first) * (to->second - from->second) / (to->first - from->first);
}

/* Numbers whose operands are all defined ----------------------------------------------------- */

static double fold(const struct node *node, const double *x) {
    double value = node->op == OP_SUM ? node->constant : 1;
    for (int i = 0; i < node->count; i++) {
        if (node->op == OP_SUM)
            value += node->weights[i] * x[i];
        else if (node->op == OP_PRODUCT)
            value *= x[i];
        else if (i == 0 || (node->op == OP_MIN ? x[i] < value : x[i] > value))
            value = x[i];
    }
    return value;
}

static double arithmetic(struct gauge *gauge, const struct node *node, const struct entry *entries,
                         const double *x) {
    switch (node->op) {
    case OP_CONST:
        return node->constant;
    case OP_SUM:
    case OP_PRODUCT:
    case OP_MIN:
    case OP_MAX:
        return fold(node, x);
    case OP_NEG:
        return -x[0];
    case OP_ADD:
        return x[0] + x[1];
    case OP_SUB:
        return x[0] - x[1];
    case OP_MUL:
        return x[0] * x[1];
    case OP_ABS:
        return fabs(x[0]);
    case OP_LESS:
        return fmax(x[0] - x[1], 0);
    case OP_DIVIDE:
    case OP_INTDIV:
    case OP_MOD:
        return division(gauge, node->op, x[0], x[1]);
    case OP_FLOOR:
        return round_down(gauge, x[0]);
    case OP_CEIL:
        return -round_down(gauge, -x[0]);
    case OP_ROUND:
    case OP_TRUNC:
        return to_places(gauge, node->op, x[0], toward_zero(gauge, x[1]));
    case OP_PRECISION:
        return to_digits(gauge, x[0], toward_zero(gauge, x[1]));
    case OP_POW:
    case OP_SIGNPOW:
        return power(gauge, node->op, x[0], x[1]);
    case OP_ATAN2:
        return atan2(x[0], x[1]);
    case OP_SLOPES:
        return hinges(node, entries, x[0]) - hinges(node, entries, node->constant);
    case OP_POINTS:
        return through_points(gauge, entries, node->entry_count, x[0]);
    default:
        return function_value(gauge, &functions[node->op], x[0]);
    }
}

/* Conditions on numbers that are all defined ------------------------------------------------- */

static bool is_member(struct gauge *gauge, const struct entry *set, int count, double a) {
    for (int i = 0; i < count; i++)
        if (is_within(gauge, a, (struct range){set[i].first, set[i].second}) &&
            (!set[i].integers_only || is_whole(gauge, a)))
            return true;
    return false;
}

static int count_equal(struct gauge *gauge, double target, int count, const double *x) {
    int equal = 0;
    for (int i = 0; !isnan(target) && i < count; i++)
        equal += !isnan(x[i]) && compare(gauge, x[i], target) == 0;
    return equal;
}

static int count_true(struct gauge *gauge, int count, const double *x) {
    int found = 0;
    for (int i = 0; i < count; i++)
        found += is_true(gauge, x[i]);
    return found;
}

static bool all_differ(struct gauge *gauge, int count, const double *x) {
    int ties = 0;
    for (int i = 1; i < count; i++)
        ties += count_equal(gauge, x[i], i, x);
    return ties == 0;
}

static bool complement_inequalities(struct gauge *gauge, const double *x) {
    int first_slack = compare(gauge, x[0], x[1]);
    int second_slack = compare(gauge, x[3], x[2]);
    return first_slack >= 0 && second_slack >= 0 && first_slack * second_slack == 0;
}

static bool complement_range(struct gauge *gauge, struct range range, double a, double g) {
    int sign = compare(gauge, g, 0);
    return is_within(gauge, a, range) &&
           (sign == 0 || compare(gauge, a, sign > 0 ? range.lower : range.upper) == 0);
}

static int rank_in_set(const struct node *node, int item) {
    if (node->op == OP_SOS2)
        return item;
    int rank = 0;
    for (int i = 0; i < node->count; i++)
        rank += node->weights[i] < node->weights[item];
    return rank;
}

static bool nonzeros_are_neighbours(struct gauge *gauge, const struct node *node, const double *x) {
    int first = node->count;
    int last = 0;
    for (int i = 0; i < node->count; i++) {
        if (!is_true(gauge, x[i]))
            continue;
        int rank = rank_in_set(node, i);
        first = rank < first ? rank : first;
        last = rank > last ? rank : last;
    }
    return last - first <= 1;
}

static bool comparison(struct gauge *gauge, const struct node *node, const struct entry *entries,
                       const double *x) {
    switch (node->op) {
    case OP_LT:
        return compare(gauge, x[0], x[1]) < 0;
    case OP_LE:
        return compare(gauge, x[0], x[1]) <= 0;
    case OP_EQ:
        return compare(gauge, x[0], x[1]) == 0;
    case OP_NE:
        return compare(gauge, x[0], x[1]) != 0;
    case OP_GE:
        return compare(gauge, x[0], x[1]) >= 0;
    case OP_GT:
        return compare(gauge, x[0], x[1]) > 0;
    case OP_BETWEEN:
        return is_within(gauge, x[0], node->range);
    case OP_MEMBER:
        return is_member(gauge, entries, node->entry_count, x[0]);
    case OP_ALLDIFF:
        return all_differ(gauge, node->count, x);
    case OP_COMPLEMENTS:
        return complement_inequalities(gauge, x);
    case OP_COMPLEMENTS_RANGE:
        return complement_range(gauge, node->range, x[0], x[1]);
    case OP_SOS1:
        return count_true(gauge, node->count, x) <= 1;
    default:
        return nonzeros_are_neighbours(gauge, node, x);
    }
}

/* Operators that take undefined operands ----------------------------------------------------- */

static bool count_reaches(struct gauge *gauge, const struct node *node, const double *x) {
    struct range allowed = {node->op == OP_ATMOST ? -HUGE_VAL : x[0],
                            node->op == OP_ATLEAST ? HUGE_VAL : x[0]};
    return !isnan(x[0]) && is_within(gauge, count_true(gauge, node->count - 1, x + 1), allowed);
}

static bool logic(struct gauge *gauge, const struct node *node, const double *x) {
    switch (node->op) {
    case OP_NOT:
        return !is_true(gauge, x[0]);
    case OP_AND:
    case OP_FORALL:
        return count_true(gauge, node->count, x) == node->count;
    case OP_OR:
    case OP_EXISTS:
        return count_true(gauge, node->count, x) > 0;
    case OP_XOR:
        return count_true(gauge, 2, x) == 1;
    case OP_IFF:
        return count_true(gauge, 2, x) != 1;
    case OP_IMPLIES:
        return !is_true(gauge, x[0]) || is_true(gauge, x[1]);
    case OP_IMPLIES_ELSE:
        return is_true(gauge, is_true(gauge, x[0]) ? x[1] : x[2]);
    default:
        return count_reaches(gauge, node, x);
    }
}

static double element(struct gauge *gauge, const struct node *node, const double *x) {
    double place = x[0] - node->constant;
    if (!is_within(gauge, place, (struct range){0, node->count - 2}) || !is_whole(gauge, place))
        return UNDEFINED;
    return x[1 + lround(place)];
}

static double operator_value(struct gauge *gauge, const struct node *node,
                             const struct entry *entries, const double *x) {
    if (node->op >= OP_NOT)
        return logic(gauge, node, x);
    switch (node->op) {
    case OP_IF:
        return is_true(gauge, x[0]) ? x[1] : x[2];
    case OP_IF_THEN:
        return is_true(gauge, x[0]) ? x[1] : 0;
    case OP_ELEMENT:
        return element(gauge, node, x);
    case OP_COUNT:
        return count_true(gauge, node->count, x);
    case OP_NUMBEROF:
        return count_equal(gauge, x[0], node->count - 1, x + 1);
    default:
        break;
    }
    for (int i = 0; i < node->count; i++)
        if (isnan(x[i]))
            return is_condition(node->op) ? 0 : UNDEFINED;
    if (is_global(node->op))
        return global_holds(gauge, node, entries, x);
    if (is_condition(node->op))
        return comparison(gauge, node, entries, x);
    return arithmetic(gauge, node, entries, x);
}

double node_value(struct gauge *gauge, const struct problem *problem, const struct node *node,
                  const double *point, const double *values) {
    if (node->op == OP_VAR)
        return point[node->variable];
    double x[MAX_OPERANDS] = {0};
    for (int i = 0; i < node->count; i++)
        x[i] = values[node->operands[i]];
    double value = operator_value(gauge, node, problem->entries + node->first_entry, x);
    if (value == 0)
        return 0; /* and never -0, which atan2 would tell apart */
    gauge->is_fragile |=
        fabs(value) < SMALLEST_VALUE || (fabs(value) > LARGEST_VALUE && !node->is_protected);
    return value;
}

void evaluate_nodes(struct gauge *gauge, const struct problem *problem, const double *point,
                    double *values) {
    for (int i = 0; i < problem->node_count; i++)
        values[i] = node_value(gauge, problem, &problem->nodes[i], point, values);
}

bool variable_admits(struct gauge *gauge, const struct variable *variable, int round,
                     double value) {
    if (is_semi_type(variable->type) && compare(gauge, value, 0) == 0)
        return true;
    if (variable->type == MPR_BINARY && !is_within(gauge, value, (struct range){0, 1}))
        return false;
    return is_within(gauge, value, variable->bounds[round]) &&
           (!is_integer_type(variable->type) || is_whole(gauge, value));
}

bool constraint_holds(struct gauge *gauge, const struct constraint *constraint, int round,
                      const double *values) {
    double body = values[constraint->body];
    return constraint->form == FORM_RANGE ? is_within(gauge, body, constraint->bounds[round])
                                          : is_true(gauge, body);
}
