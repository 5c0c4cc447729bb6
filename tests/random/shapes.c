#include "shapes.h"

#include "expressions.h"
#include "shaping.h"
#include "variables.h"

#include <math.h>

/* An integer or a pinned real from 0 up, with a cost. */
static int draw_load(struct draft *draft, int size) {
    bool is_real = chance(draft->dice, 50);
    int x = draw_on_grid(draft, is_real ? GRADE_PINNED : GRADE_INTEGER,
                         (struct grid){0, is_real ? 0.5 : 1, size});
    add_cost_of_either_sign(draft, 3, x);
    return x;
}

/* Disjunctions ------------------------------------------------------------------------------- */

/* Few forms with few levels each, so that the same thresholds come up again and again. */
struct thresholds {
    int count;
    int forms[MOST_ITEMS];
    double levels[MOST_ITEMS][3];
};

static int draw_bound(struct draft *draft, const struct thresholds *thresholds, int form) {
    static const enum op relations[] = {OP_LE, OP_LE, OP_LE, OP_GE, OP_GE,
                                        OP_GE, OP_EQ, OP_EQ, OP_LT, OP_GT};
    enum op relation = PICK(draft->dice, relations);
    return add_with_constant(draft, relation, thresholds->forms[form],
                             PICK(draft->dice, thresholds->levels[form]));
}

static int draw_disjunction(struct draft *draft, const struct thresholds *thresholds) {
    int branches[MOST_ITEMS] = {0};
    int branch_count = roll(draft->dice, 2, MOST_ITEMS);
    int first_form = roll(draft->dice, 0, thresholds->count - 1);
    int most_bounds = roll(draft->dice, 1, 3);
    for (int i = 0; i < branch_count; i++) {
        int bounds[MOST_ITEMS] = {0};
        int count = roll(draft->dice, 1, most_bounds);
        for (int k = 0; k < count; k++)
            bounds[k] = draw_bound(draft, thresholds,
                                   (first_form + roll(draft->dice, 0, k)) % thresholds->count);
        branches[i] = draw_joined(draft, OP_AND, count, bounds);
    }
    return draw_joined(draft, OP_OR, branch_count, branches);
}

/* form = 0 or form >= level, either so or by De Morgan. Returns a threshold to count. */
static int require_minimum_load(struct draft *draft, int form, double level) {
    int is_idle = add_with_constant(draft, OP_EQ, form, 0);
    int is_loaded = add_with_constant(draft, OP_GE, form, level);
    if (chance(draft->dice, 70)) {
        require(draft, add_binary(draft, OP_OR, is_idle, is_loaded));
    } else {
        int is_busy = add_unary(draft, OP_NOT, is_idle);
        int is_in_gap = add_binary(draft, OP_AND, is_busy, add_unary(draft, OP_NOT, is_loaded));
        require(draft, add_unary(draft, OP_NOT, is_in_gap));
    }
    return chance(draft->dice, 70) ? is_loaded : add_with_constant(draft, OP_GT, form, 0);
}

static void draw_thresholds(struct draft *draft, struct thresholds *thresholds) {
    int variables = roll(draft->dice, 2, 3);
    for (int i = 0; i < variables; i++)
        thresholds->forms[i] = draw_load(draft, roll(draft->dice, 5, 8));
    thresholds->count = variables;
    if (chance(draft->dice, 70))
        thresholds->forms[thresholds->count++] =
            chance(draft->dice, 70)
                ? add_list(draft, OP_SUM, variables, thresholds->forms)
                : add_binary(draft, OP_SUB, thresholds->forms[0], thresholds->forms[1]);
    for (int i = 0; i < thresholds->count; i++)
        for (int k = 0; k < LENGTH(thresholds->levels[i]); k++)
            thresholds->levels[i][k] = draw_level(draft, thresholds->forms[i]);
}

void draw_disjunctions(struct draft *draft) {
    struct thresholds thresholds = {0};
    draw_thresholds(draft, &thresholds);
    struct node count = {.op = OP_COUNT};
    for (int i = 0; i < thresholds.count; i++)
        if (chance(draft->dice, 25))
            append_operand(
                draft, &count,
                require_minimum_load(draft, thresholds.forms[i], thresholds.levels[i][0]));
    for (int left = roll(draft->dice, count.count > 0 ? 0 : 1, 2); left > 0; left--)
        require(draft, draw_disjunction(draft, &thresholds));
    for (int left = roll(draft->dice, 1, 4); left > 0; left--)
        append_operand(draft, &count,
                       draw_bound(draft, &thresholds, roll(draft->dice, 0, thresholds.count - 1)));
    int counted = add_node(draft, count);
    if (chance(draft->dice, 50))
        add_cost_of_either_sign(draft, 6, counted);
    else
        require(draft, draw_threshold(draft, counted, CLOSED_BOTH_WAYS));
}

/* Switches ----------------------------------------------------------------------------------- */

static int draw_is_on(struct draft *draft, int binary) {
    static const struct {
        enum op op;
        double level;
    } tests[] = {{OP_EQ, 1}, {OP_EQ, 1}, {OP_EQ, 0}, {OP_GE, 1}, {OP_NE, 0}, {OP_LT, 0.5}};
    int test = roll(draft->dice, 0, LENGTH(tests));
    return test == LENGTH(tests)
               ? binary
               : add_with_constant(draft, tests[test].op, binary, tests[test].level);
}

void draw_switches(struct draft *draft) {
    int binaries[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 1, 3);
    int forms[3] = {0};
    forms[0] = draw_load(draft, roll(draft->dice, 4, 8));
    forms[1] = draw_load(draft, roll(draft->dice, 4, 8));
    forms[2] = add_binary(draft, chance(draft->dice, 50) ? OP_ADD : OP_SUB, forms[0], forms[1]);
    for (int i = 0; i < count; i++) {
        binaries[i] = add_boolean(draft);
        add_cost_of_either_sign(draft, 8, binaries[i]);
    }
    for (int left = roll(draft->dice, 1, 3); left > 0; left--) {
        int is_on = draw_is_on(draft, binaries[roll(draft->dice, 0, count - 1)]);
        int then = chance(draft->dice, 75)
                       ? draw_threshold(draft, PICK(draft->dice, forms), CLOSED_BOTH_WAYS)
                       : draw_condition(draft, 1, CLOSED_BOTH_WAYS);
        int style = roll(draft->dice, 0, 6);
        if (style == 0)
            require(draft, add_binary(draft, OP_IMPLIES, then, is_on));
        else if (style == 1)
            require(draft,
                    add_ternary(draft, OP_IMPLIES_ELSE, is_on, then,
                                draw_threshold(draft, PICK(draft->dice, forms), CLOSED_BOTH_WAYS)));
        else
            require(draft, add_binary(draft, style <= 3 ? OP_IFF : OP_IMPLIES, is_on, then));
        if (chance(draft->dice, 40))
            add_cost_of_either_sign(draft, 5, then);
    }
    if (count > 1 && chance(draft->dice, 40)) {
        struct range allowed = {1, roll(draft->dice, 1, count)};
        require_range(draft, add_list(draft, OP_SUM, count, binaries), allowed);
    }
}

/* Tasks -------------------------------------------------------------------------------------- */

struct task {
    int start, end;
};

static void require_apart(struct draft *draft, struct task a, struct task b) {
    int a_is_first = add_binary(draft, OP_LE, a.end, b.start);
    int style = roll(draft->dice, 0, 19);
    if (style == 0) {
        require(draft, a_is_first);
    } else if (style <= 2) {
        int b_starts_early = add_binary(draft, OP_LT, b.start, a.end);
        require(draft, add_binary(draft, OP_IMPLIES, b_starts_early,
                                  add_binary(draft, OP_LE, b.end, a.start)));
    } else if (style <= 18) {
        require(draft,
                add_binary(draft, OP_OR, a_is_first, add_binary(draft, OP_GE, a.start, b.end)));
    }
}

void draw_tasks(struct draft *draft) {
    static const enum grade grades[] = {GRADE_INTEGER, GRADE_INTEGER, GRADE_PINNED,
                                        GRADE_DENSE,   GRADE_DENSE,   GRADE_WIDE};
    enum grade grade = PICK(draft->dice, grades);
    bool is_open = grade == GRADE_WIDE || (grade == GRADE_DENSE && chance(draft->dice, 50));
    double unit = grade == GRADE_PINNED ? 0.5 : 1;
    int count = chance(draft->dice, 75) ? 3 : 4;
    struct task tasks[MOST_ITEMS] = {0};
    struct node makespan = {.op = OP_MAX};
    for (int i = 0; i < count; i++) {
        struct grid grid = {unit * roll(draft->dice, 0, 2), unit, count == 3 ? 7 : 6};
        int start =
            is_open ? draw_open_above(draft, grade, grid) : draw_on_grid(draft, grade, grid);
        double duration = unit * roll(draft->dice, 1, count == 3 ? 3 : 2);
        tasks[i] = (struct task){start, add_affine(draft, 1, start, duration)};
        append_operand(draft, &makespan,
                       add_affine(draft, 1, start, duration + unit * roll(draft->dice, 0, 2)));
        if (chance(draft->dice, 25))
            add_cost(draft, roll(draft->dice, is_open ? 1 : -2, 2), start);
        for (int k = 0; k < i; k++)
            require_apart(draft, tasks[k], tasks[i]);
    }
    int latest = add_node(draft, makespan);
    add_cost(draft, is_open || chance(draft->dice, 90) ? 3 : -1, latest);
}

/* Where a task is: on the machine of that number, or on the only one if that is 1. */
static int draw_elsewhere(struct draft *draft, int style, int a, int b) {
    if (style == 0)
        return add_binary(draft, OP_NE, a, b);
    int a_is_away = add_with_constant(draft, OP_NE, a, 1);
    return add_binary(draft, OP_OR, a_is_away, add_with_constant(draft, OP_NE, b, 1));
}

void draw_machines(struct draft *draft) {
    enum { COUNT = 3 };
    int style = roll(draft->dice, 0, 1);
    bool is_finish = chance(draft->dice, 25);
    struct grid choices = {roll(draft->dice, 0, 1), 1, 0};
    choices.size = roll(draft->dice, 2, 3);
    struct task tasks[COUNT] = {0};
    int machines[COUNT] = {0};
    struct node makespan = {.op = OP_MAX};
    for (int i = 0; i < COUNT; i++) {
        struct grid grid = {roll(draft->dice, 0, 1), 1, choices.size == 2 ? 6 : 4};
        int time = draw_on_grid(draft, GRADE_INTEGER, grid);
        int other = add_affine(draft, 1, time, (is_finish ? -1 : 1) * roll(draft->dice, 1, 4));
        tasks[i] = is_finish ? (struct task){other, time} : (struct task){time, other};
        machines[i] = draw_on_grid(draft, GRADE_INTEGER, choices);
        int is_on_first = add_with_constant(draft, OP_EQ, machines[i], 1);
        add_cost(draft, -roll(draft->dice, -1, 6), is_on_first);
        append_operand(draft, &makespan,
                       add_affine(draft, 1, tasks[i].end, roll(draft->dice, 0, 1)));
        for (int k = 0; k < i; k++) {
            int branches[3] = {0};
            branches[0] = add_binary(draft, OP_LE, tasks[k].end, tasks[i].start);
            int rival = machines[chance(draft->dice, 95) ? k : 0];
            branches[1] =
                draw_elsewhere(draft, chance(draft->dice, 95) ? style : !style, rival, machines[i]);
            branches[2] = add_binary(draft, OP_LE, tasks[i].end, tasks[k].start);
            require(draft, draw_joined(draft, OP_OR, LENGTH(branches), branches));
        }
    }
    if (chance(draft->dice, 75))
        add_cost(draft, 3, add_node(draft, makespan));
}

/* Permutations ------------------------------------------------------------------------------- */

void draw_permutation(struct draft *draft) {
    int items[MOST_ITEMS] = {0};
    int shifted[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 3, MOST_ITEMS);
    struct grid values = {roll(draft->dice, -1, 1), 1, count};
    values.size += chance(draft->dice, 35);
    double sign = chance(draft->dice, 50) ? 1 : -1;
    for (int i = 0; i < count; i++) {
        struct grid grid = values;
        grid.first += chance(draft->dice, 10);
        items[i] = draw_on_grid(draft, GRADE_INTEGER, grid);
        shifted[i] = add_affine(draft, chance(draft->dice, 90) ? sign : -sign, items[i], i);
        int term = items[i];
        if (i > 0 && chance(draft->dice, 25))
            term = add_unary(draft, OP_ABS, add_binary(draft, OP_SUB, term, items[i - 1]));
        else if (chance(draft->dice, 35))
            term = draw_threshold(draft, term, CLOSED_BOTH_WAYS);
        add_cost_of_either_sign(draft, 5, term);
    }
    require_different(draft, count, items);
    if (chance(draft->dice, 45))
        require_different(draft, count, shifted);
}

/* Costs by value ----------------------------------------------------------------------------- */

static int draw_cost_by_value(struct draft *draft, int x, struct grid grid) {
    struct node sum = {.op = OP_SUM};
    for (int place = 0; place < grid.size; place++) {
        if (chance(draft->dice, 15))
            continue;
        int is_taken = add_with_constant(draft, chance(draft->dice, 90) ? OP_EQ : OP_NE, x,
                                         grid_value(grid, place));
        append_operand(
            draft, &sum,
            add_with_constant(draft, OP_IF_THEN, is_taken, roll_nonzero(draft->dice, 9)));
    }
    return add_node(draft, sum);
}

void draw_value_costs(struct draft *draft) {
    int items[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 2, 3);
    struct grid grid = {roll(draft->dice, -2, 1), 1, 0};
    grid.size = roll(draft->dice, 3, 6);
    for (int i = 0; i < count; i++) {
        items[i] = draw_on_grid(draft, GRADE_INTEGER, grid);
        int cost = draw_cost_by_value(draft, items[i], grid);
        if (i > 0 && chance(draft->dice, 25))
            require(draft, draw_threshold(draft, cost, CLOSED_BOTH_WAYS));
        else
            add_cost(draft, 1, cost);
    }
    struct node link = {.op = chance(draft->dice, 50) ? OP_SUM : OP_NUMBEROF};
    if (link.op == OP_NUMBEROF)
        append_operand(draft, &link, add_constant(draft, draw_level(draft, items[0])));
    for (int i = 0; i < count; i++)
        append_operand(draft, &link, items[i]);
    require(draft, draw_threshold(draft, add_node(draft, link), CLOSED_BOTH_WAYS));
    if (chance(draft->dice, 30))
        require_different(draft, count, items);
}

/* Products ----------------------------------------------------------------------------------- */

static int draw_discrete_factor(struct draft *draft, int x, int y) {
    struct node node = {.op = OP_SUM, .constant = roll(draft->dice, -1, 1)};
    switch (roll(draft->dice, 0, 7)) {
    case 0:
        return x;
    case 1:
        return add_binary(draft, OP_MUL, x, y);
    case 2:
    case 3:
        return add_with_constant(draft, OP_POW, x, roll(draft->dice, 2, 3));
    case 4: {
        int condition = draw_condition(draft, 0, CLOSED_BOTH_WAYS);
        return add_ternary(draft, OP_IF, condition, x, add_affine(draft, 0.5, y, 1));
    }
    case 5:
        node.op = OP_ELEMENT;
        append_operand(draft, &node, y);
        for (int left = roll(draft->dice, 3, 5); left > 0; left--)
            append_operand(draft, &node, add_constant(draft, roll(draft->dice, -6, 6) / 2.0));
        return add_node(draft, node);
    default:
        append_term(draft, &node, roll_nonzero(draft->dice, 6) / 4.0, x);
        append_term(draft, &node, roll_nonzero(draft->dice, 3), y);
        return add_node(draft, node);
    }
}

/* Holds the node at its value in the witness, in a way that only propagation sees through. */
static void require_fixed(struct draft *draft, int node) {
    double level = level_at(draft, node, WITNESS);
    int is_low = add_with_constant(draft, OP_LE, node, level);
    int is_high = add_with_constant(draft, OP_GE, node, level);
    require(draft, add_binary(draft, OP_AND, is_low, is_high));
}

void draw_products(struct draft *draft) {
    static const enum op ops[] = {OP_MUL, OP_MUL, OP_MUL, OP_MUL, OP_DIVIDE, OP_INTDIV, OP_MOD};
    struct grid grid = {roll(draft->dice, -4, 1), 1, 0};
    grid.size = roll(draft->dice, 3, chance(draft->dice, 25) ? 24 : 7);
    int x = draw_on_grid(draft, GRADE_INTEGER, grid);
    int y = draw_on_grid(draft, GRADE_INTEGER, (struct grid){roll(draft->dice, -1, 1), 1, 4});
    int real = draw_variable(draft, GRADE_PINNED, roll(draft->dice, 4, 8));
    for (int left = roll(draft->dice, 1, 2); left > 0; left--) {
        int factor = draw_discrete_factor(draft, x, y);
        int product = add_binary(draft, PICK(draft->dice, ops), real, factor);
        if (chance(draft->dice, 20))
            require_fixed(draft, chance(draft->dice, 50) ? factor : real);
        if (chance(draft->dice, 50))
            add_cost_of_either_sign(draft, 2, product);
        else
            require(draft, draw_threshold(draft, product, CLOSED_BOTH_WAYS));
    }
    add_cost_of_either_sign(draft, 3, x);
    add_cost_of_either_sign(draft, 3, y);
    add_cost_of_either_sign(draft, 3, real);
}

/* Functions ---------------------------------------------------------------------------------- */

void draw_functions(struct draft *draft) {
    static const double scales[] = {1, 1, -1, 0.5, 0.25};
    static const enum op joins[] = {OP_MUL, OP_DIVIDE, OP_ADD};
    int leaves[2] = {0};
    for (int i = 0; i < LENGTH(leaves); i++) {
        enum grade grade = chance(draft->dice, 65) ? GRADE_PINNED : GRADE_INTEGER;
        leaves[i] = draw_variable(draft, grade, roll(draft->dice, 4, 9));
        add_cost_of_either_sign(draft, 2, leaves[i]);
    }
    for (int i = 0; i < LENGTH(leaves); i++) {
        int operand = add_affine(draft, PICK(draft->dice, scales), leaves[i], 0);
        enum op op = (enum op)roll(draft->dice, OP_PRECISION, OP_ATANH);
        int term = op == OP_PRECISION
                       ? add_with_constant(draft, op, add_affine(draft, 3.125, operand, 1), 2)
                   : op == OP_ATAN2 ? add_binary(draft, op, operand, leaves[!i])
                                    : add_unary(draft, op, operand);
        if (chance(draft->dice, 30))
            term = add_binary(draft, PICK(draft->dice, joins), term, leaves[!i]);
        if (chance(draft->dice, 50))
            term = draw_threshold(draft, term, CLOSED_BOTH_WAYS);
        add_cost_of_either_sign(draft, 9, term);
    }
}
