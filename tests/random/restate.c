#include "restate.h"

#include "build.h"
#include "dice.h"
#include "evaluate.h"
#include "globals.h"
#include "settings.h"

#include <mpreform/mpreform.h>

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { MAX_TERMS = 48 };

/* A constant that origins have gone into is rounded. Beyond this, in the problem's units, it would
 * state another problem, so the origin then stays in a sum of its own. */
static const double HARMLESS_ROUNDING = 1e-8;
/* Within an operator it must also stay below the check's tolerance on a tie, in the new units. */
static const double HARMLESS_AT_A_TIE = 1e-5;

/* A node's value in the problem's units: the sum of coefficient * (term - origin), and a constant.
 */
struct form {
    int count;
    mpr_expr terms[MAX_TERMS];
    double coefficients[MAX_TERMS], origins[MAX_TERMS];
    double constant;
};

struct builder {
    const struct problem *problem;
    struct restating *restating;
    mpr_model *model;
    struct dice dice;
    int percent_scaled, percent_moved;
    double common_scale; /* of the whole model, or 0 if each part has its own */
    struct form forms[MAX_NODES];
    mpr_expr built[MAX_NODES]; /* each restated variable, and each condition */
};

/* From 1e-9 to 1e9: a power of ten, or any number of three digits. */
static double draw_any_scale(struct dice *dice) {
    double power = pow(10, roll(dice, -9, 8));
    return chance(dice, 50) ? power * (chance(dice, 50) ? 10 : 1)
                            : power * roll(dice, 100, 999) / 100;
}

static double draw_scale(struct builder *b) {
    if (b->common_scale != 0)
        return b->common_scale;
    return chance(&b->dice, b->percent_scaled) ? draw_any_scale(&b->dice) : 1;
}

static struct form form_of(mpr_expr term, double coefficient, double origin) {
    return (struct form){1, {term}, {coefficient}, {origin}, 0};
}

static bool is_exact_with(const struct form *form, double scale) {
    double total = fabs(form->constant * scale);
    for (int i = 0; i < form->count; i++) {
        double coefficient = form->coefficients[i] * scale;
        if (form->origins[i] != 0 && coefficient != rint(coefficient))
            return false;
        total += fabs(coefficient * form->origins[i]);
    }
    return total < 0x1p53 && form->constant * scale == rint(form->constant * scale);
}

static double origin_size(const struct form *form) {
    double size = 0;
    for (int i = 0; i < form->count; i++)
        size += fabs(form->coefficients[i] * form->origins[i]);
    return size;
}

/* scale * the form, less its constant, which goes to *constant. */
static mpr_expr build_terms(struct builder *b, const struct form *form, double scale,
                            double harmless, double *constant) {
    bool is_flat = DBL_EPSILON * origin_size(form) <= harmless || is_exact_with(form, scale);
    mpr_expr terms[MAX_TERMS];
    double coefficients[MAX_TERMS];
    *constant = scale * form->constant;
    for (int i = 0; i < form->count; i++) {
        coefficients[i] = scale * form->coefficients[i];
        terms[i] = mpr_sum(b->model, 1, &form->terms[i], NULL, is_flat ? 0 : -form->origins[i]);
        *constant -= is_flat ? coefficients[i] * form->origins[i] : 0;
    }
    return mpr_sum(b->model, form->count, terms, coefficients, 0);
}

static mpr_expr build_scaled(struct builder *b, const struct form *form, double scale) {
    double constant;
    mpr_expr terms =
        build_terms(b, form, scale, fmin(HARMLESS_ROUNDING, HARMLESS_AT_A_TIE / scale), &constant);
    if (mpr_node_op(b->model, terms) != MPR_OP_SUM)
        return mpr_sum(b->model, 1, &terms, NULL, constant);
    int32_t count = mpr_node_operand_count(b->model, terms);
    const double *data = mpr_node_data(b->model, terms);
    return mpr_sum(b->model, count, mpr_node_operands(b->model, terms), data,
                   data[count] + constant);
}

static void add_form(struct builder *b, struct form *sum, double weight, const struct form *part) {
    if (sum->count + part->count > MAX_TERMS)
        *sum = form_of(build_scaled(b, sum, 1), 1, 0);
    struct form whole = part->count < MAX_TERMS ? *part : form_of(build_scaled(b, part, 1), 1, 0);
    sum->constant += weight * whole.constant;
    for (int i = 0; i < whole.count; i++) {
        sum->terms[sum->count] = whole.terms[i];
        sum->origins[sum->count] = whole.origins[i];
        sum->coefficients[sum->count++] = weight * whole.coefficients[i];
    }
}

/* Variables ---------------------------------------------------------------------------------- */

/* Zero has a meaning for a member of an ordered set, and whole numbers for a domain that lists
 * them. */
static void find_limits(const struct problem *problem, int node, bool *may_move, bool *may_scale) {
    for (int i = 0; i < problem->constraint_count; i++) {
        const struct constraint *constraint = &problem->constraints[i];
        const struct node *set = &problem->nodes[constraint->body];
        for (int k = 0; constraint->form >= FORM_DOMAIN && k < set->count; k++) {
            if (set->operands[k] != node)
                continue;
            *may_move &= constraint->form == FORM_DOMAIN;
            for (int entry = 0; entry < set->entry_count; entry++)
                *may_scale &= !problem->entries[set->first_entry + entry].integers_only;
        }
    }
}

static struct change draw_change(struct builder *b, int node) {
    static const double origins[] = {2025, 1e6, -3e7, 1767225600, 3e9, 1766131200000, 2e12};
    const struct variable *variable = &b->problem->variables[b->problem->nodes[node].variable];
    bool is_integer = is_integer_type(variable->type);
    bool may_move = !is_semi_type(variable->type) && variable->type != MPR_BINARY;
    bool may_scale = !is_integer;
    find_limits(b->problem, node, &may_move, &may_scale);
    double scale = draw_scale(b);
    double origin = PICK(&b->dice, origins);
    struct change change = {0, may_scale ? scale : 1};
    /* A real keeps seven digits below its unit. */
    if (may_move && chance(&b->dice, b->percent_moved))
        change.origin = is_integer || fabs(origin) <= 3e9 * change.scale ? origin
                        : may_scale                                      ? 1e6 * change.scale
                                                                         : 0;
    return change;
}

static double changed(struct change change, double value) {
    return change.origin + change.scale * value;
}

static void restate_variable(struct builder *b, int node) {
    int index = b->problem->nodes[node].variable;
    const struct variable *variable = &b->problem->variables[index];
    struct change change = b->restating->variables[index] = draw_change(b, node);
    char name[16];
    (void)snprintf(name, sizeof name, "x%d", index);
    b->built[node] =
        mpr_var(b->model, name, variable->type, changed(change, variable->bounds[0].lower),
                changed(change, variable->bounds[0].upper));
    b->forms[node] = form_of(b->built[node], 1 / change.scale, change.origin);
}

/* Operators ---------------------------------------------------------------------------------- */

static bool restate_linear(struct builder *b, const struct node *node, struct form *form) {
    const struct form *first = &b->forms[node->operands[0]];
    const struct form *second = &b->forms[node->operands[node->count > 1]];
    *form =
        (struct form){.constant = node->op == OP_CONST || node->op == OP_SUM ? node->constant : 0};
    if (node->op == OP_MUL && (first->count == 0 || second->count == 0)) {
        add_form(b, form, (first->count ? second : first)->constant, first->count ? first : second);
        return true;
    }
    for (int i = 0; node->op <= OP_SUB && i < node->count; i++) {
        bool is_negated = node->op == OP_NEG || (node->op == OP_SUB && i == 1);
        add_form(b, form,
                 node->op == OP_SUM ? node->weights[i]
                 : is_negated       ? -1
                                    : 1,
                 &b->forms[node->operands[i]]);
    }
    return node->op <= OP_SUB;
}

/* f(s a, s b, ...) = s f(a, b, ...), from the operand that this returns; NONE for other operators.
 */
static int first_homogeneous(enum op op) {
    return op == OP_ABS || op == OP_MIN || op == OP_MAX || op == OP_LESS || op == OP_SLOPES ? 0
           : op == OP_IF || op == OP_IF_THEN || op == OP_ELEMENT                            ? 1
                                                                                            : NONE;
}

static bool lists_integers(const struct problem *problem, const struct node *node) {
    for (int i = 0; i < node->entry_count; i++)
        if (problem->entries[node->first_entry + i].integers_only)
            return true;
    return false;
}

/* The node on operands that are `scale` times as large, whose data `copy` has. */
static void scale_data(struct problem *copy, struct node *node, struct change change,
                       double result) {
    node->range =
        (struct range){changed(change, node->range.lower), changed(change, node->range.upper)};
    node->constant = node->op == OP_SLOPES ? changed(change, node->constant) : node->constant;
    for (int i = 0; i < node->entry_count; i++) {
        struct entry *entry = &copy->entries[node->first_entry + i];
        entry->first = changed(change, entry->first);
        entry->second = node->op == OP_MEMBER   ? changed(change, entry->second)
                        : node->op == OP_POINTS ? result * entry->second
                                                : entry->second;
    }
}

static void restate_global(struct builder *b, int index) {
    struct problem copy = *b->problem;
    const struct node *node = &copy.nodes[index];
    double scales[2];
    mpr_expr operands[MAX_OPERANDS] = {0};
    for (int i = 0; i < LENGTH(scales); i++)
        scales[i] = draw_scale(b);
    for (int i = 0; i < node->count; i++) {
        int dimension = dimension_of(node, i);
        operands[i] = build_scaled(b, &b->forms[node->operands[i]],
                                   dimension == NONE ? 1 : scales[dimension]);
    }
    for (int i = 0; node->op != OP_REGULAR && node->op != OP_INVERSE && i < node->entry_count; i++)
        copy.entries[node->first_entry + i].first *= scales[0];
    b->built[index] = build_node(&copy, node, b->model, operands);
    b->forms[index] = form_of(b->built[index], 1, 0);
}

static void restate_operator(struct builder *b, int index) {
    if (is_global(b->problem->nodes[index].op)) {
        restate_global(b, index);
        return;
    }
    struct problem copy = *b->problem;
    struct node *node = &copy.nodes[index];
    bool compares = (node->op >= OP_LT && node->op < OP_NOT) || node->op == OP_NUMBEROF;
    bool multiplies = node->op == OP_MUL || node->op == OP_PRODUCT;
    int first = compares || multiplies || node->op == OP_POINTS ? 0 : first_homogeneous(node->op);
    double scale = first == NONE || lists_integers(&copy, node) ? 1 : draw_scale(b);
    double result = compares || multiplies ? 1 : node->op == OP_POINTS ? draw_scale(b) : scale;
    mpr_expr operands[MAX_OPERANDS] = {0};
    for (int i = 0; i < node->count; i++) {
        const struct form *operand = &b->forms[node->operands[i]];
        /* A factor is written as its variable is, and the product is converted. */
        double own = multiplies && operand->count == 1 && operand->coefficients[0] != 0
                         ? 1 / fabs(operand->coefficients[0])
                         : 1;
        result *= own;
        operands[i] = build_scaled(b, operand, multiplies ? own : i >= first ? scale : 1);
    }
    scale_data(&copy, node, (struct change){0, scale}, result);
    b->built[index] = build_node(&copy, node, b->model, operands);
    b->forms[index] = form_of(b->built[index], 1 / result, 0);
}

/* Constraints and the objective -------------------------------------------------------------- */

static mpr_expr add_real(struct builder *b, double upper) {
    char name[16];
    (void)snprintf(name, sizeof name, "y%d", (int)mpr_var_count(b->model));
    return mpr_var(b->model, name, MPR_CONTINUOUS, 0, upper);
}

static void require_form(struct builder *b, const struct form *form, struct range bounds) {
    char name[16];
    double constant;
    double scale = draw_scale(b);
    (void)snprintf(name, sizeof name, "r%d", (int)mpr_constraint_count(b->model));
    mpr_expr body = build_terms(b, form, scale, HARMLESS_ROUNDING, &constant);
    mpr_require_range(b->model, name, scale * bounds.lower - constant, body,
                      scale * bounds.upper - constant);
}

static void restate_constraint(struct builder *b, int index) {
    struct problem copy = *b->problem;
    const struct constraint *constraint = &copy.constraints[index];
    struct node *body = &copy.nodes[constraint->body];
    if (constraint->form == FORM_RANGE) {
        require_form(b, &b->forms[constraint->body], constraint->bounds[0]);
        return;
    }
    if (constraint->form == FORM_DOMAIN)
        scale_data(&copy, body, b->restating->variables[copy.nodes[body->operands[0]].variable], 1);
    if (constraint->form == FORM_LOGICAL && !is_condition(body->op))
        mpr_require(b->model, "number", build_scaled(b, &b->forms[constraint->body], 1));
    else
        build_constraint(&copy, index, b->model, b->built);
}

/* Each defines a new variable from an earlier one, and so can always hold. */
static void add_idle_rows(struct builder *b, int count) {
    for (int i = 0; i < count; i++) {
        int node = roll(&b->dice, 0, b->problem->node_count - 1);
        while (b->problem->nodes[node].op != OP_VAR)
            node = (node + 1) % b->problem->node_count;
        double scale = draw_scale(b);
        struct form row = form_of(add_real(b, HUGE_VAL), 1 / scale, 0);
        add_form(b, &row, roll_nonzero(&b->dice, 3), &b->forms[node]);
        require_form(b, &row, (struct range){roll(&b->dice, -5, 5), HUGE_VAL});
    }
}

/* One more unit is needed, from a cheap source or a dear one, or from a shortage at a prohibitive
 * price. Returns what that adds to the optimum. */
static double add_purchase(struct builder *b, struct form *cost, double sign) {
    static const double penalties[] = {1e4, 1e6, 1e9, 1e12};
    const double prices[] = {PICK(&b->dice, penalties), 0.75, 0.5};
    struct form need = {0};
    for (int i = 0; i < LENGTH(prices); i++) {
        double scale = draw_scale(b);
        bool is_whole = i == 0 && chance(&b->dice, 50);
        struct form amount = is_whole ? form_of(mpr_var(b->model, "short", MPR_BINARY, 0, 1), 1, 0)
                                      : form_of(add_real(b, HUGE_VAL), 1 / scale, 0);
        add_form(b, &need, 1, &amount);
        add_form(b, cost, sign * prices[i], &amount);
    }
    require_form(b, &need, (struct range){1, HUGE_VAL});
    return sign * prices[2];
}

static void restate_objective(struct builder *b, const struct census *truth) {
    const struct problem *problem = b->problem;
    struct restating *restating = b->restating;
    struct form cost = b->forms[problem->objective];
    double added =
        chance(&b->dice, 25) ? add_purchase(b, &cost, problem->sense == MPR_MAXIMIZE ? -1 : 1) : 0;
    double scale = b->common_scale != 0 ? draw_any_scale(&b->dice) : draw_scale(b);
    double constant;
    mpr_expr body = build_terms(b, &cost, scale, HARMLESS_ROUNDING, &constant);
    /* Either the constant is left out, or the origins are taken off again. */
    bool keeps_origins = chance(&b->dice, 50);
    restating->objective = (struct change){scale * added - (keeps_origins ? constant : 0), scale};
    restating->objective_rounding = 8 * DBL_EPSILON * (origin_size(&cost) + fabs(truth->objective));
    (problem->sense == MPR_MAXIMIZE ? mpr_maximize : mpr_minimize)(
        b->model, "goal", mpr_sum(b->model, 1, &body, NULL, keeps_origins ? 0 : constant));
}

mpr_model *build_restated(const struct problem *problem, const struct census *truth, uint64_t seed,
                          struct restating *restating) {
    static const int percents[] = {0, 30, 100, 100};
    static struct builder b;
    b = (struct builder){problem, restating, mpr_model_new(), {seed * 31 + 7}, .common_scale = 0};
    *restating = (struct restating){.objective = {0, 1}};
    b.percent_scaled = PICK(&b.dice, percents);
    b.percent_moved = chance(&b.dice, 35) ? 70 : 0;
    b.common_scale = b.percent_scaled == 0 ? draw_any_scale(&b.dice) : 0;
    apply_settings(problem, b.model);
    for (int i = 0; i < problem->node_count; i++) {
        if (problem->nodes[i].op == OP_VAR)
            restate_variable(&b, i);
        else if (!restate_linear(&b, &problem->nodes[i], &b.forms[i]))
            restate_operator(&b, i);
    }
    for (int i = 0; i < problem->constraint_count; i++)
        restate_constraint(&b, i);
    if (problem->objective != NONE)
        restate_objective(&b, truth);
    if (chance(&b.dice, 20) && problem->variable_count > 0)
        add_idle_rows(&b, roll(&b.dice, 200, 300));
    return b.model;
}

/* Beside large origins the objective is rounded, so one that is near enough counts as exact. */
void undo_restating(const struct problem *problem, const struct restating *restating,
                    struct answer *answer) {
    for (int i = 0; answer->has_point && i < problem->variable_count; i++)
        answer->point[i] =
            (answer->point[i] - restating->variables[i].origin) / restating->variables[i].scale;
    double gap = (answer->bound - answer->objective) / restating->objective.scale;
    answer->objective =
        (answer->objective - restating->objective.origin) / restating->objective.scale;
    if (answer->has_point && problem->objective != NONE) {
        double values[MAX_NODES] = {0};
        evaluate_nodes(&(struct gauge){0}, problem, answer->point, values);
        if (fabs(answer->objective - values[problem->objective]) <= restating->objective_rounding)
            answer->objective = values[problem->objective];
    }
    answer->bound = answer->objective + (fabs(gap) <= restating->objective_rounding ? 0 : gap);
}
