/* Shapes in which a mode, a threshold or a subscript picks one of several terms. */
#include "shapes.h"

#include "expressions.h"
#include "shaping.h"
#include "variables.h"

static int draw_integer(struct draft *draft, double first, int size) {
    return draw_on_grid(draft, GRADE_INTEGER, (struct grid){first, 1, size});
}

/* Regimes ------------------------------------------------------------------------------------ */

static int draw_line(struct draft *draft, int amount) {
    double slope = roll_nonzero(draft->dice, 3);
    return add_affine(draft, slope, amount, roll(draft->dice, -4, 6));
}

static int draw_cost_row(struct draft *draft, int cost, int amount) {
    static const enum op relations[] = {OP_GE, OP_GE, OP_GE, OP_LE, OP_EQ};
    int line = draw_line(draft, amount);
    return add_binary(draft, PICK(draft->dice, relations), cost, line);
}

/* The values of an integer, or binaries of which one, or at most one, is 1. */
static void draw_mode_conditions(struct draft *draft, int count, int *modes) {
    if (chance(draft->dice, 50)) {
        int mode = draw_integer(draft, 0, count + chance(draft->dice, 30));
        for (int i = 0; i < count; i++)
            modes[i] = add_with_constant(draft, OP_EQ, mode, i);
        return;
    }
    struct node total = {.op = OP_SUM};
    for (int i = 0; i < count; i++) {
        modes[i] = add_boolean(draft);
        append_term(draft, &total, 1, modes[i]);
    }
    int sum = add_node(draft, total);
    require_range(draft, sum, (struct range){chance(draft->dice, 70), 1});
}

static void draw_costs_by_mode(struct draft *draft, int amount) {
    int modes[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 2, 3);
    draw_mode_conditions(draft, count, modes);
    int style = roll(draft->dice, 0, 3);
    int cost = style == 0 ? draw_integer(draft, -9, 22) : draw_line(draft, amount);
    for (int i = 0; i < count; i++) {
        if (style == 0) {
            int row = draw_cost_row(draft, cost, amount);
            require(draft, add_binary(draft, OP_IMPLIES, modes[i], row));
            continue;
        }
        int line = draw_line(draft, amount);
        if (style == 1) {
            cost = add_ternary(draft, OP_IF, modes[i], line, cost);
            continue;
        }
        int idle = add_constant(draft, style == 2 ? 0 : roll(draft->dice, -2, 2));
        cost = add_binary(draft, OP_ADD, cost, add_ternary(draft, OP_IF, modes[i], line, idle));
    }
    add_cost_of_either_sign(draft, 3, cost);
    if (chance(draft->dice, 30))
        require(draft, draw_threshold(draft, cost, CLOSED_BOTH_WAYS));
}

/* The thresholds come from few levels, so that they often abut or coincide. */
static int draw_band(struct draft *draft, int amount, double level) {
    static const enum op relations[] = {OP_LE, OP_LT, OP_GE, OP_GT, OP_LE, OP_GE, OP_EQ, OP_NE};
    level += roll(draft->dice, 0, 2);
    if (chance(draft->dice, 20))
        return add_between(draft, amount, (struct range){level - 1, level});
    return add_with_constant(draft, PICK(draft->dice, relations), amount, level);
}

static void draw_costs_by_band(struct draft *draft, int amount) {
    int cost = draw_integer(draft, -9, 22);
    double level = draw_level(draft, amount) - 1;
    for (int left = roll(draft->dice, 2, 3); left > 0; left--) {
        int band = draw_band(draft, amount, level);
        if (chance(draft->dice, 25))
            band = add_binary(draft, OP_AND, band, draw_band(draft, amount, level));
        int row = draw_cost_row(draft, cost, amount);
        if (chance(draft->dice, 70)) {
            require(draft, add_binary(draft, OP_IMPLIES, band, row));
            continue;
        }
        int other = draw_cost_row(draft, cost, amount);
        if (chance(draft->dice, 50)) {
            int inner = draw_band(draft, amount, level);
            int last = draw_cost_row(draft, cost, amount);
            other = add_ternary(draft, OP_IMPLIES_ELSE, inner, other, last);
        }
        require(draft, add_ternary(draft, OP_IMPLIES_ELSE, band, row, other));
    }
    add_cost_of_either_sign(draft, 3, cost);
    if (chance(draft->dice, 40))
        add_cost_of_either_sign(draft, 6, draw_band(draft, amount, level));
}

void draw_regimes(struct draft *draft) {
    bool is_real = chance(draft->dice, 60);
    struct grid grid = {roll(draft->dice, -2, 1), is_real ? 0.5 : 1, roll(draft->dice, 6, 9)};
    int amount = draw_on_grid(draft, is_real ? GRADE_PINNED : GRADE_INTEGER, grid);
    add_cost_of_either_sign(draft, 5, amount);
    (chance(draft->dice, 50) ? draw_costs_by_mode : draw_costs_by_band)(draft, amount);
}

/* Subscripts --------------------------------------------------------------------------------- */

static int add_element(struct draft *draft, int subscript, int count, const int *items) {
    struct node element = {.op = OP_ELEMENT};
    append_operand(draft, &element, subscript);
    for (int i = 0; i < count; i++)
        append_operand(draft, &element, items[i]);
    return add_node(draft, element);
}

/* The subscript picks the item that comes some time after `start`. */
static void require_legs(struct draft *draft, int subscript, int start, int count,
                         const int *items) {
    static const enum op relations[] = {OP_GE, OP_GE, OP_GE, OP_GE, OP_GE, OP_EQ};
    for (int j = 0; j < count; j++) {
        int is_next = add_with_constant(draft, OP_EQ, subscript, j);
        int end = add_affine(draft, 1, start, roll(draft->dice, -3, 1));
        int follows = add_binary(draft, PICK(draft->dice, relations), items[j], end);
        if (chance(draft->dice, 90))
            require(draft, add_binary(draft, OP_IMPLIES, is_next, follows));
    }
}

void draw_routes(struct draft *draft) {
    enum { STOPS = 3 };
    int count = STOPS + chance(draft->dice, 25);
    int items[MOST_ITEMS] = {0}, subscripts[STOPS];
    for (int j = 0; j < STOPS; j++) {
        struct grid grid = {2 * roll(draft->dice, -1, 1), 2, 3};
        items[j] = draw_on_grid(draft, GRADE_PINNED, grid);
        add_cost_of_either_sign(draft, 3, items[j]);
        subscripts[j] = draw_integer(draft, 0, count);
    }
    items[STOPS] = add_constant(draft, roll(draft->dice, -3, 3));
    require_different(draft, STOPS, subscripts);
    bool has_legs = chance(draft->dice, 50);
    for (int i = 0; i < STOPS; i++) {
        if (has_legs) {
            require_legs(draft, subscripts[i], items[i], count, items);
            add_cost_of_either_sign(draft, 3, subscripts[i]);
            continue;
        }
        int picked = add_element(draft, subscripts[i], count, items);
        if (chance(draft->dice, 50))
            add_cost(draft, roll(draft->dice, 1, 4), picked);
        else
            add_cost_of_either_sign(draft, 3, add_unary(draft, OP_ABS, picked));
    }
}

static int draw_picked_label(struct draft *draft, const int *labels) {
    int items[3];
    for (int i = 0; i < 3; i++) {
        int label = labels[roll(draft->dice, 0, 2)];
        items[i] = chance(draft->dice, 70)   ? label
                   : chance(draft->dice, 50) ? add_affine(draft, -1, label, 3)
                                             : add_constant(draft, roll(draft->dice, 0, 3));
    }
    /* The last label may point outside the array. */
    if (chance(draft->dice, 65))
        return add_element(draft, labels[3], 3, items);
    int condition = draw_threshold(draft, labels[3], CLOSED_BOTH_WAYS);
    return add_ternary(draft, OP_IF, condition, items[0], items[1]);
}

void draw_labels(struct draft *draft) {
    int labels[MOST_ITEMS];
    for (int i = 0; i < MOST_ITEMS; i++) {
        double first = chance(draft->dice, 25);
        labels[i] = draw_integer(draft, first, roll(draft->dice, 3, 4));
        for (int value = 1; value <= 2; value++)
            add_cost_of_either_sign(draft, 4, add_with_constant(draft, OP_EQ, labels[i], value));
    }
    int picked = draw_picked_label(draft, labels);
    for (int left = roll(draft->dice, 0, 3); left > 0; left--)
        add_cost_of_either_sign(draft, 6, add_with_constant(draft, OP_EQ, picked, left));
    int other = chance(draft->dice, 50) ? picked : labels[1];
    add_cost_of_either_sign(draft, 6, add_binary(draft, OP_EQ, labels[0], other));
    int offers[3];
    for (int i = 0; i < 3; i++) {
        int is_made = draw_threshold(draft, labels[i], CLOSED_BOTH_WAYS);
        double scale = roll_nonzero(draft->dice, 5);
        offers[i] = add_affine(draft, scale, is_made, roll(draft->dice, -2, 2));
    }
    enum op extreme = chance(draft->dice, 50) ? OP_MIN : OP_MAX;
    add_cost_of_either_sign(draft, 3, add_list(draft, extreme, 3, offers));
}
