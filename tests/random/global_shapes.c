/* Shapes around the global constraints. */
#include "shapes.h"

#include "expressions.h"
#include "globals.h"
#include "shaping.h"
#include "variables.h"

/* Variables are added while enumeration can afford them. */
static bool has_room_for(const struct draft *draft, int size) {
    double points = size;
    for (int i = 0; i < draft->problem->variable_count; i++)
        points *= draft->problem->variables[i].grid.size;
    return points <= 3000 && draft->problem->variable_count < MAX_VARIABLES - 2;
}

static int draw_priced_variable(struct draft *draft, enum grade grade, struct grid grid) {
    int variable = draw_on_grid(draft, grade, grid);
    if (draft->cost.count < MAX_OPERANDS - 4 && chance(draft->dice, 85))
        add_cost_of_either_sign(draft, 5, variable);
    return variable;
}

/* An operand whose values are mostly `size` integers from `first` on. */
static int draw_item(struct draft *draft, int first, int size, int percent_varying) {
    struct dice *dice = draft->dice;
    if (chance(dice, 12)) {
        first += roll(dice, -1, 1);
        size += roll(dice, size > 1 ? -1 : 0, 1);
    }
    if (size < 2 || !chance(dice, percent_varying) || !has_room_for(draft, size)) {
        int count = draft->problem->variable_count;
        int earlier = count > 0 && chance(dice, 12) ? roll(dice, 0, count - 1) : NONE;
        return earlier != NONE && draft->problem->variables[earlier].grade != GRADE_DENSE
                   ? draft->variable_nodes[earlier]
                   : add_constant(draft, first + roll(dice, 0, size - 1));
    }
    int style = roll(dice, 0, 24);
    if (style == 0 && has_room_for(draft, 2 * size))
        return draw_priced_variable(draft, GRADE_PINNED, (struct grid){first, 0.5, 2 * size - 1});
    if (style > 3)
        return draw_priced_variable(draft, GRADE_INTEGER, (struct grid){first, 1, size});
    int variable = draw_priced_variable(draft, GRADE_INTEGER, (struct grid){0, 1, size});
    if (style == 1)
        return add_affine(draft, -1, variable, first + size - 1);
    if (style == 2)
        return add_affine(draft, chance(dice, 50) ? 2 : 1, variable, first);
    int distance = add_unary(draft, OP_ABS, add_affine(draft, 1, variable, -1));
    return add_affine(draft, 1, distance, first);
}

static void append_items(struct draft *draft, struct node *node, int count, int first, int size,
                         int percent_varying) {
    for (int i = 0; i < count; i++)
        append_operand(draft, node, draw_item(draft, first, size, percent_varying));
}

static void append_number(struct draft *draft, struct node *node, double number) {
    append_entry(draft, node, (struct entry){number, 0, false});
}

/* Required, forbidden, implied, or priced. With a dense operand it is never needed to fail. */
static void use_global(struct draft *draft, struct node node) {
    int global = add_node(draft, node);
    int use = roll(draft->dice, 0, draft->problem->nodes[global].grade == GRADE_DENSE ? 14 : 19);
    if (use < 12) {
        require(draft, global);
    } else if (use < 15) {
        int guard = add_boolean(draft);
        add_cost(draft, -roll(draft->dice, 1, 12), guard);
        require(draft, add_binary(draft, OP_IMPLIES, guard, global));
    } else if (use < 17) {
        require(draft, add_unary(draft, OP_NOT, global));
    } else if (use < 19) {
        add_cost_of_either_sign(draft, 12, global);
    } else {
        int other = draw_threshold(draft, draft->variable_nodes[0], CLOSED_BOTH_WAYS);
        require(draft, add_binary(draft, OP_IFF, other, global));
    }
}

/* Scheduling --------------------------------------------------------------------------------- */

static void append_presences(struct draft *draft, struct node *node) {
    if (node->count + node->length >= MAX_OPERANDS || !chance(draft->dice, 45))
        return;
    for (int i = 0; i < node->length; i++) {
        bool varies = chance(draft->dice, 60) && has_room_for(draft, 2);
        int present = varies ? add_boolean(draft) : add_constant(draft, chance(draft->dice, 90));
        if (varies)
            add_cost(draft, -roll(draft->dice, 1, 9), present);
        append_operand(draft, node, present);
    }
}

/* Costs that pull all the starts to one end, so that the tasks are in each other's way. */
static void append_starts(struct draft *draft, struct node *node, int count, int size) {
    int first = roll(draft->dice, -1, 1);
    double pull = chance(draft->dice, 75) ? 1 : -1;
    int percent_real = chance(draft->dice, 25) ? 50 : 0;
    for (int i = 0; i < count; i++) {
        enum grade grade = chance(draft->dice, 50) ? GRADE_DENSE : GRADE_PINNED;
        int start = chance(draft->dice, percent_real) && has_room_for(draft, 2 * size - 1)
                        ? draw_on_grid(draft, grade, (struct grid){first, 0.5, 2 * size - 1})
                        : draw_item(draft, first, size, 92);
        if (draft->cost.count < MAX_OPERANDS - 6)
            add_cost(draft, pull * roll(draft->dice, 2, 6), start);
        append_operand(draft, node, start);
    }
}

/* Precedences between starts, and a cost for the last end. */
static void relate_tasks(struct draft *draft, const struct node *node) {
    int ends[MAX_OPERANDS];
    int sizes = node->op == OP_NO_OVERLAP_2D ? 2 * node->length : node->length;
    for (int i = 0; i < node->length; i++)
        ends[i] = add_binary(draft, OP_ADD, node->operands[i], node->operands[sizes + i]);
    for (int i = 0; i + 1 < node->length; i++)
        if (chance(draft->dice, 20))
            require(draft, add_binary(draft, OP_LE, ends[i], node->operands[i + 1]));
    if (node->length > 0 && chance(draft->dice, 35))
        add_cost(draft, 7, add_list(draft, OP_MAX, node->length, ends));
}

void draw_schedules(struct draft *draft) {
    static const enum op ops[] = {OP_CUMULATIVE, OP_CUMULATIVE, OP_NO_OVERLAP, OP_NO_OVERLAP_2D};
    static const int lengths[] = {0, 1, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4};
    struct dice *dice = draft->dice;
    struct node node = {.op = PICK(dice, ops)};
    int n = node.length = PICK(dice, lengths);
    int percent_varying = chance(dice, 50) ? 0 : 35;
    int least = chance(dice, 75);
    if (node.op == OP_NO_OVERLAP_2D) {
        append_starts(draft, &node, n, roll(dice, 2, 4));
        append_starts(draft, &node, n, roll(dice, 2, 3));
        append_items(draft, &node, n, least, 2, percent_varying);
        append_items(draft, &node, n, 1, roll(dice, 1, 2), percent_varying);
    } else {
        append_starts(draft, &node, n, roll(dice, 3, 6));
        append_items(draft, &node, n, least, roll(dice, 2, 3), percent_varying);
    }
    if (node.op == OP_CUMULATIVE)
        append_items(draft, &node, n, chance(dice, 85), 3, percent_varying);
    append_presences(draft, &node);
    if (node.op == OP_CUMULATIVE)
        append_items(draft, &node, 1, roll(dice, 1, 3), 3, 30);
    relate_tasks(draft, &node);
    use_global(draft, node);
}

/* The others --------------------------------------------------------------------------------- */

static void draw_circuit(struct draft *draft, struct node *node) {
    static const int lengths[] = {0, 1, 2, 3, 4, 4, 4, 5, 5, 5, 6};
    int n = node->length = PICK(draft->dice, lengths);
    for (int i = 0; i < n; i++) {
        int size = n < 5 ? n : roll(draft->dice, 3, 10 - n);
        int first = (int)node->constant + roll(draft->dice, 0, n - size);
        append_items(draft, node, 1, first, size, 95);
        if (chance(draft->dice, 60)) {
            double successor = first + roll(draft->dice, 0, size - 1);
            add_cost_of_either_sign(draft, 15,
                                    add_with_constant(draft, OP_EQ, node->operands[i], successor));
        }
    }
}

static void draw_inverse(struct draft *draft, struct node *node) {
    int first = roll(draft->dice, 0, 2);
    node->length = node->length == 4 ? 3 : node->length;
    append_items(draft, node, node->length, first, node->length, 92);
    append_items(draft, node, node->length, (int)node->constant, node->length, 92);
    append_number(draft, node, first);
}

static void draw_table(struct draft *draft, struct node *node) {
    int size = roll(draft->dice, 2, 5);
    node->length += node->length == 0;
    append_items(draft, node, node->length, (int)node->constant, size, 90);
    for (int left = node->length * roll(draft->dice, 0, 14); left > 0; left--) {
        double value = node->constant + roll(draft->dice, 0, size - 1);
        append_number(draft, node, chance(draft->dice, 96) ? value : value + 0.5);
    }
}

static void draw_regular(struct draft *draft, struct node *node) {
    int state_count = roll(draft->dice, 1, 4);
    node->length += roll(draft->dice, 0, 2);
    append_items(draft, node, node->length, (int)node->constant, SYMBOLS, 90);
    for (int i = 0; i < state_count * SYMBOLS; i++)
        append_number(draft, node, roll(draft->dice, 0, state_count));
    for (int state = 0; state < state_count; state++)
        node->weights[state] = chance(draft->dice, 60);
}

static void draw_totals(struct draft *draft, struct node *node) {
    bool weighs = node->op == OP_BIN_PACKING;
    int total_count = roll(draft->dice, 0, 3);
    append_items(draft, node, node->length, (int)node->constant, roll(draft->dice, 2, 3), 90);
    append_items(draft, node, total_count, 0, weighs ? 6 : 3, 75);
    for (int k = 0; k < (weighs ? node->length : total_count); k++)
        append_number(draft, node, roll(draft->dice, 0, 2) + (weighs ? 0 : node->constant));
}

static void draw_lex(struct draft *draft, struct node *node) {
    int size = roll(draft->dice, 2, 7 - node->length);
    append_items(draft, node, 2 * node->length, (int)node->constant, size, 85);
}

void draw_sequences(struct draft *draft) {
    static const struct shape {
        enum op op;
        void (*draw)(struct draft *draft, struct node *node);
    } shapes[] = {{OP_CIRCUIT, draw_circuit},
                  {OP_SUBCIRCUIT, draw_circuit},
                  {OP_INVERSE, draw_inverse},
                  {OP_TABLE, draw_table},
                  {OP_REGULAR, draw_regular},
                  {OP_BIN_PACKING, draw_totals},
                  {OP_OPEN_CARDINALITY, draw_totals},
                  {OP_CLOSED_CARDINALITY, draw_totals},
                  {OP_LEX_LE, draw_lex},
                  {OP_LEX_LT, draw_lex}};
    static const int lengths[] = {0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4};
    struct shape shape = PICK(draft->dice, shapes);
    struct node node = {.op = shape.op, .length = PICK(draft->dice, lengths)};
    node.constant = roll(draft->dice, -1, 1);
    shape.draw(draft, &node);
    use_global(draft, node);
}
