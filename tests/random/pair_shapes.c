/* Shapes whose terms each depend on two discrete variables. */
#include "shapes.h"

#include "expressions.h"
#include "shaping.h"
#include "variables.h"

#include <math.h>

/* Assignment --------------------------------------------------------------------------------- */

/* Mostly a sum of exactly 1; the other sides must not be mistaken for that. */
static void require_one_of(struct draft *draft, int count, const int *binaries, int percent_exact) {
    static const struct range near_misses[] = {
        {-HUGE_VAL, 1}, {-HUGE_VAL, 1}, {1, HUGE_VAL}, {2, 2}};
    struct range sides = {1, 1};
    if (!chance(draft->dice, percent_exact))
        sides = PICK(draft->dice, near_misses);
    int sum = add_list(draft, OP_SUM, count, binaries);
    if (sides.lower == sides.upper && chance(draft->dice, 25))
        require(draft, add_with_constant(draft, OP_EQ, sum, sides.lower));
    else
        require_range(draft, sum, sides);
}

void draw_assignment(struct draft *draft) {
    int binaries[3 * 3] = {0};
    int rows = roll(draft->dice, 2, 3);
    int columns = roll(draft->dice, rows, 3);
    for (int i = 0; i < rows * columns; i++) {
        binaries[i] = add_boolean(draft);
        if (chance(draft->dice, 35))
            add_cost_of_either_sign(draft, 4, binaries[i]);
    }
    for (int first = 0; first < rows * columns; first += columns)
        require_one_of(draft, columns, binaries + first, 90);
    for (int column = chance(draft->dice, 25) ? columns : 0; column < columns; column++) {
        int members[3] = {0};
        for (int row = 0; row < rows; row++)
            members[row] = binaries[row * columns + column];
        require_one_of(draft, rows, members, rows == columns ? 90 : 15);
    }
    struct node products = {.op = OP_SUM};
    int least_cost = chance(draft->dice, 50) ? 1 : -9;
    for (int left = roll(draft->dice, 3, MAX_OPERANDS); left > 0; left--) {
        int a = binaries[roll(draft->dice, 0, rows * columns - 1)];
        int product =
            add_binary(draft, OP_MUL, a, binaries[roll(draft->dice, 0, rows * columns - 1)]);
        append_term(draft, &products, roll(draft->dice, least_cost, 9), product);
    }
    int total = add_node(draft, products);
    if (chance(draft->dice, 80))
        add_cost(draft, 1, total);
    else
        require(draft, draw_threshold(draft, total, CLOSED_BOTH_WAYS));
}

/* Knapsacks and triangles -------------------------------------------------------------------- */

static void require_knapsack(struct draft *draft, int count, const int *binaries) {
    struct node row = {.op = OP_SUM};
    int heaviest = chance(draft->dice, 50) ? 1 : 5;
    double sign = chance(draft->dice, 80) ? 1 : -1;
    for (int i = 0; i < count; i++)
        if (chance(draft->dice, 90))
            append_term(draft, &row, sign * roll(draft->dice, 1, heaviest), binaries[i]);
    int body = add_node(draft, row);
    double level = level_at(draft, body, WITNESS);
    int sides = roll(draft->dice, 0, 3);
    require_range(draft, body,
                  (struct range){sides == 0 ? -HUGE_VAL : level - (sides == 3),
                                 sides == 1 ? HUGE_VAL : level});
}

void draw_binary_pairs(struct draft *draft) {
    static const enum op ops[] = {OP_MUL, OP_MUL, OP_MUL, OP_AND, OP_NE, OP_NE, OP_EQ, OP_LE};
    int binaries[6] = {0};
    int count = roll(draft->dice, 3, LENGTH(binaries));
    for (int i = 0; i < count; i++) {
        binaries[i] = add_boolean(draft);
        if (chance(draft->dice, 60))
            add_cost_of_either_sign(draft, 9, binaries[i]);
    }
    for (int left = roll(draft->dice, 0, 2); left > 0; left--)
        require_knapsack(draft, count, binaries);
    struct node pairs = {.op = OP_SUM};
    enum op usual = PICK(draft->dice, ops);
    int least = chance(draft->dice, 30) ? 1 : -9;
    int most = least < 0 && chance(draft->dice, 40) ? -1 : 9;
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < i; k++) {
            enum op op = chance(draft->dice, 90) ? usual : PICK(draft->dice, ops);
            int pair = add_binary(draft, op, binaries[i], binaries[k]);
            if (chance(draft->dice, 85))
                append_term(draft, &pairs, roll(draft->dice, least, most), pair);
        }
    }
    int total = add_node(draft, pairs);
    if (chance(draft->dice, 80))
        add_cost(draft, 1, total);
    else
        require(draft, draw_threshold(draft, total, CLOSED_BOTH_WAYS));
}

/* Two subscripts ----------------------------------------------------------------------------- */

static int draw_table_entry(struct draft *draft, int row, int column, struct grid grid,
                            const int constants[MOST_ITEMS]) {
    struct node rows = {.op = OP_ELEMENT, .constant = grid.first};
    append_operand(draft, &rows, row);
    for (int i = 0; i < grid.size; i++) {
        struct node entries = {.op = OP_ELEMENT, .constant = grid.first};
        append_operand(draft, &entries, column);
        for (int k = 0; k < grid.size; k++)
            append_operand(draft, &entries, constants[roll(draft->dice, 0, MOST_ITEMS - 1)]);
        append_operand(draft, &rows, add_node(draft, entries));
    }
    return add_node(draft, rows);
}

void draw_subscripts(struct draft *draft) {
    int items[MOST_ITEMS] = {0};
    int shifted[MOST_ITEMS] = {0};
    int constants[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 2, MOST_ITEMS);
    struct grid values = {roll(draft->dice, -1, 1), 1, 0};
    values.size = roll(draft->dice, 3, 4);
    for (int i = 0; i < MOST_ITEMS; i++)
        constants[i] = add_constant(draft, roll(draft->dice, -9, 9));
    for (int i = 0; i < count; i++) {
        struct grid grid = values;
        grid.first += chance(draft->dice, 15);
        items[i] = draw_on_grid(draft, GRADE_INTEGER, grid);
        shifted[i] = chance(draft->dice, 15) ? add_affine(draft, 1, items[i], 1) : items[i];
        if (chance(draft->dice, 50))
            add_cost_of_either_sign(draft, 3, items[i]);
    }
    if (chance(draft->dice, 60))
        require_different(draft, roll(draft->dice, 2, count), shifted);
    for (int left = roll(draft->dice, 2, 4); left > 0; left--) {
        int a = items[roll(draft->dice, 0, count - 1)];
        int b = shifted[roll(draft->dice, 0, count - 1)];
        int term = chance(draft->dice, 65) ? draw_table_entry(draft, a, b, values, constants)
                                           : add_binary(draft, OP_NE, a, b);
        if (chance(draft->dice, 85))
            add_cost_of_either_sign(draft, 4, term);
        else
            require(draft, draw_threshold(draft, term, CLOSED_BOTH_WAYS));
    }
}
