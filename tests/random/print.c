#include "print.h"

#include "globals.h"
#include "settings.h"

#include <mpreform/mpreform.h>

#include <math.h>
#include <stdio.h>

struct printer {
    const struct problem *problem;
    int uses[MAX_NODES];
};

static void print_definition(const struct printer *printer, const struct node *node);

static void print_number(double value) {
    if (isinf(value))
        printf("%sInfinity", value < 0 ? "-" : "");
    else
        printf("%.12g", value + 0.0);
}

/* A shared subexpression is written once, as a defined variable. */
static bool is_named(const struct printer *printer, int index) {
    return printer->uses[index] > 1 && printer->problem->nodes[index].count > 0;
}

static void print_node(const struct printer *printer, int index) {
    if (is_named(printer, index))
        printf("e%d", index);
    else
        print_definition(printer, &printer->problem->nodes[index]);
}

/* The operators with a notation of their own. A digit stands for that operand, L and U for the
 * node's range, and S for its set. */
static const char *const notations[OP_TOTAL] = {
    [OP_IF] = "if 0 then 1 else 2",
    [OP_IF_THEN] = "if 0 then 1",
    [OP_BETWEEN] = "L <= 0 <= U",
    [OP_MEMBER] = "0 in S",
    [OP_COMPLEMENTS] = "0 >= 1 complements 2 <= 3",
    [OP_COMPLEMENTS_RANGE] = "L <= 0 <= U complements 1",
    [OP_IMPLIES_ELSE] = "0 ==> 1 else 2",
};

static void print_operand(const struct printer *printer, int index) {
    const struct node *node = &printer->problem->nodes[index];
    bool is_loose = operators[node->op].is_infix || notations[node->op] || node->op == OP_SUM ||
                    (node->op == OP_CONST && node->constant < 0);
    bool is_bracketed = is_loose && !is_named(printer, index);
    printf("%s", is_bracketed ? "(" : "");
    print_node(printer, index);
    printf("%s", is_bracketed ? ")" : "");
}

static void print_set(const struct entry *set, int count) {
    for (int i = 0; i < count; i++) {
        bool is_point = set[i].first == set[i].second && !set[i].integers_only;
        printf("%s", i == 0 ? "" : " union ");
        if (is_point) {
            printf("{%.12g}", set[i].first);
            continue;
        }
        printf("%s[", set[i].integers_only ? "integer" : "interval");
        print_number(set[i].first);
        printf(", ");
        print_number(set[i].second);
        printf("]");
    }
}

static void print_notation(const struct printer *printer, const struct node *node) {
    for (const char *at = notations[node->op]; *at; at++) {
        if (*at >= '0' && *at <= '9')
            print_operand(printer, node->operands[*at - '0']);
        else if (*at == 'L' || *at == 'U')
            print_number(*at == 'L' ? node->range.lower : node->range.upper);
        else if (*at == 'S')
            print_set(printer->problem->entries + node->first_entry, node->entry_count);
        else
            putchar(*at);
    }
}

static void print_sign(bool is_first, double value) {
    if (is_first)
        printf("%s", value < 0 ? "-" : "");
    else
        printf(" %c ", value < 0 ? '-' : '+');
}

static void print_sum(const struct printer *printer, const struct node *node) {
    for (int i = 0; i < node->count; i++) {
        print_sign(i == 0, node->weights[i]);
        if (fabs(node->weights[i]) != 1)
            printf("%.12g*", fabs(node->weights[i]));
        print_operand(printer, node->operands[i]);
    }
    if (node->constant != 0 || node->count == 0) {
        print_sign(node->count == 0, node->constant);
        print_number(fabs(node->constant));
    }
}

static void print_slopes(const struct printer *printer, const struct node *node) {
    const struct entry *kinks = printer->problem->entries + node->first_entry;
    printf("<<");
    for (int i = 0; i < node->entry_count; i++)
        printf("%s%.12g", i == 0 ? "" : ", ", kinks[i].first);
    printf("; %.12g", node->weights[0]);
    for (int i = 0; i < node->entry_count; i++)
        printf(", %.12g", kinks[i].second);
    printf(">>(");
    print_node(printer, node->operands[0]);
    printf(", %.12g)", node->constant);
}

static void print_call(const struct printer *printer, const struct node *node) {
    const struct operator_info *info = &operators[node->op];
    bool has_head = info->headed_list || node->op == OP_ELEMENT;
    printf("%s(", info->name);
    if (is_global(node->op))
        printf("length %d, first %.12g; ", node->length, node->constant);
    for (int i = 0; i < node->count; i++) {
        if (i > 0)
            printf("%s", i == 1 && has_head ? "; " : ", ");
        if (node->op == OP_ELEMENT && i > 0)
            printf("[%.12g] ", node->constant + i - 1);
        if (node->op == OP_WEIGHTED_SOS2)
            printf("[%.12g] ", node->weights[i]);
        print_node(printer, node->operands[i]);
    }
    const struct entry *points = printer->problem->entries + node->first_entry;
    for (int i = 0; i < node->entry_count; i++)
        printf("%s(%.12g, %.12g)", i == 0 ? "; " : " ", points[i].first, points[i].second);
    printf(")");
}

static void print_definition(const struct printer *printer, const struct node *node) {
    if (node->op == OP_CONST) {
        print_number(node->constant);
    } else if (node->op == OP_VAR) {
        printf("x%d", node->variable);
    } else if (node->op == OP_SUM) {
        print_sum(printer, node);
    } else if (node->op == OP_SLOPES) {
        print_slopes(printer, node);
    } else if (notations[node->op]) {
        print_notation(printer, node);
    } else if (operators[node->op].is_infix) {
        print_operand(printer, node->operands[0]);
        printf(" %s ", operators[node->op].name);
        print_operand(printer, node->operands[1]);
    } else {
        print_call(printer, node);
    }
}

static void end_line_with_later_bounds(const struct problem *problem, const struct range *bounds) {
    for (int round = 1; round < problem->rounds; round++)
        if (!is_same_range(bounds[round], bounds[round - 1]))
            printf("  # bounds in solve %d: [%.12g, %.12g]", round + 1, bounds[round].lower,
                   bounds[round].upper);
    printf("\n");
}

static void print_variable(const struct problem *problem, int index) {
    static const char *const types[] = {[MPR_CONTINUOUS] = "",
                                        [MPR_INTEGER] = " integer",
                                        [MPR_BINARY] = " binary",
                                        [MPR_SEMICONTINUOUS] = " semicontinuous",
                                        [MPR_SEMIINTEGER] = " semiinteger"};
    const struct variable *variable = &problem->variables[index];
    printf("var x%d%s", index, types[variable->type]);
    if (isfinite(variable->bounds[0].lower))
        printf(" >= %.12g", variable->bounds[0].lower);
    if (isfinite(variable->bounds[0].upper))
        printf(" <= %.12g", variable->bounds[0].upper);
    printf(";");
    end_line_with_later_bounds(problem, variable->bounds);
}

static void print_range(const struct printer *printer, const struct constraint *constraint) {
    struct range bounds = constraint->bounds[0];
    print_number(bounds.lower);
    printf(" <= ");
    if (printer->problem->nodes[constraint->body].op == OP_SUM)
        print_node(printer, constraint->body);
    else
        print_operand(printer, constraint->body);
    printf(" <= ");
    print_number(bounds.upper);
}

static void print_constraint(const struct printer *printer, int index) {
    static const char *const remarks[] = {[FORM_LOGICAL] = "",
                                          [FORM_RANGE] = "  # range",
                                          [FORM_DOMAIN] = "  # given as the variable's domain",
                                          [FORM_SUFFIX_SET] = "  # given by .sosno and .ref"};
    const struct constraint *constraint = &printer->problem->constraints[index];
    printf("s.t. c%d: ", index);
    if (constraint->form == FORM_RANGE)
        print_range(printer, constraint);
    else
        print_node(printer, constraint->body);
    printf(";%s", remarks[constraint->form]);
    end_line_with_later_bounds(printer->problem, constraint->bounds);
}

static void print_settings(const struct problem *problem) {
    printf("# settings:%s", problem->setting_count == 0 ? " the defaults" : "");
    for (int first = 0; first < problem->setting_count;) {
        char joined[JOINED_SIZE];
        printf(" %s=", problem->settings[first].name);
        first = join_settings(problem, first, joined);
        printf("%s", joined);
    }
    printf("\n");
}

void print_problem(const struct problem *problem) {
    struct printer printer = {.problem = problem};
    count_uses(problem, printer.uses);
    print_settings(problem);
    for (int i = 0; i < problem->variable_count; i++)
        print_variable(problem, i);
    for (int i = 0; i < problem->node_count; i++) {
        if (!is_named(&printer, i))
            continue;
        printf("var e%d = ", i);
        print_definition(&printer, &problem->nodes[i]);
        printf(";\n");
    }
    for (int i = 0; i < problem->constraint_count; i++)
        print_constraint(&printer, i);
    if (problem->objective != NONE) {
        printf("%s goal: ", problem->sense == MPR_MAXIMIZE ? "maximize" : "minimize");
        print_node(&printer, problem->objective);
        printf(";\n");
    }
}

void print_point(const struct problem *problem, const double *point) {
    for (int i = 0; i < problem->variable_count; i++)
        printf(" x%d=%.12g", i, point[i] + 0.0);
}

static void print_expression(mpr_model *model, mpr_expr expr) {
    static char text[1 << 16];
    mpr_print(model, expr, sizeof text, text, NULL);
    printf("%s", text);
}

void print_model(mpr_model *model) {
    static const char *const types[] = {"", "integer ", "binary ", "semicontinuous ",
                                        "semiinteger "};
    for (int32_t i = 0; i < mpr_var_count(model); i++) {
        mpr_expr var = mpr_var_at(model, i);
        printf("var %s %s", mpr_name(model, MPR_ITEM_VARIABLE, var),
               types[mpr_var_type_of(model, var)]);
        if (isfinite(mpr_var_lower(model, var)))
            printf(">= %.17g ", mpr_var_lower(model, var));
        printf(isinf(mpr_var_upper(model, var)) ? ";\n" : "<= %.17g;\n", mpr_var_upper(model, var));
        if (mpr_var_domain(model, var) == MPR_NONE)
            continue;
        printf("s.t. domain%d: ", (int)i);
        print_expression(model, mpr_var_domain(model, var));
        printf(";\n");
    }
    for (int32_t i = 0; i < mpr_constraint_count(model); i++) {
        mpr_expr body = mpr_constraint_body(model, i);
        printf("s.t. %s: ", mpr_name(model, MPR_ITEM_CONSTRAINT, i));
        print_expression(model, mpr_constraint_is_logical(model, i)
                                    ? body
                                    : mpr_between(model, mpr_constraint_lower(model, i), body,
                                                  mpr_constraint_upper(model, i)));
        printf(";\n");
    }
    if (mpr_objective_count(model) == 0)
        return;
    printf("%s goal: ", mpr_objective_sense(model, 0) == MPR_MAXIMIZE ? "maximize" : "minimize");
    print_expression(model, mpr_objective_body(model, 0));
    printf(";\n");
}
