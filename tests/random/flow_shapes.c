/* Shapes in which the cost of a flow has steps. */
#include "shapes.h"

#include "expressions.h"
#include "shaping.h"
#include "variables.h"

#include <math.h>

/* Fixed charges ------------------------------------------------------------------------------ */

/* A new binary that flow <= M * binary forces to 1, as users write it themselves. */
static int add_big_m_switch(struct draft *draft, int flow) {
    static const double sizes[] = {4, 20, 1e3, 1e5, 1e6, 1e7, 1e8};
    int binary = add_boolean(draft);
    struct node row = {.op = OP_SUM, .is_protected = true};
    append_operand(draft, &row, flow);
    append_term(draft, &row, -PICK(draft->dice, sizes), binary);
    require_range(draft, add_node(draft, row), (struct range){-HUGE_VAL, 0});
    return binary;
}

static int draw_any_positive(struct draft *draft, int count, const int *flows) {
    int style = roll(draft->dice, 0, 4);
    if (style <= 1) {
        int positive[MOST_ITEMS] = {0};
        for (int i = 0; i < count; i++)
            positive[i] = add_with_constant(draft, OP_GT, flows[i], 0);
        return draw_joined(draft, OP_OR, count, positive);
    }
    int total = add_list(draft, OP_SUM, count, flows);
    return style == 2 ? add_big_m_switch(draft, total) : add_with_constant(draft, OP_GT, total, 0);
}

void draw_fixed_charges(struct draft *draft) {
    static const enum grade grades[] = {GRADE_INTEGER, GRADE_PINNED, GRADE_DENSE, GRADE_DENSE,
                                        GRADE_WIDE};
    enum grade grade = PICK(draft->dice, grades);
    bool is_open = grade == GRADE_WIDE || (grade == GRADE_DENSE && chance(draft->dice, 50));
    int flows[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 2, MOST_ITEMS);
    struct grid grid = {0, grade == GRADE_PINNED ? 0.5 : 1, count == MOST_ITEMS ? 4 : 5};
    for (int i = 0; i < count; i++) {
        flows[i] = is_open ? draw_open_above(draft, grade, grid) : draw_on_grid(draft, grade, grid);
        add_cost(draft, roll(draft->dice, is_open ? 1 : -1, 4), flows[i]);
    }
    double demand = grid.step * roll(draft->dice, 1, is_open ? grid.size - 1 : grid.size + 1);
    double most = chance(draft->dice, 70) ? HUGE_VAL : demand;
    require_range(draft, add_list(draft, OP_SUM, count, flows), (struct range){demand, most});
    for (int first = 0, size = 0; first < count; first += size) {
        size = roll(draft->dice, 1, count - first - (first == 0));
        int is_used = draw_any_positive(draft, size, flows + first);
        /* A reward for a dense flow being positive has no optimum. */
        double charge = roll(draft->dice, grade == GRADE_DENSE ? 1 : -3, 12);
        int charged = add_with_constant(draft, OP_IF_THEN, is_used, charge);
        add_cost(draft, 1, grade == GRADE_DENSE ? protect(draft, charged) : charged);
    }
}

/* Stages ------------------------------------------------------------------------------------- */

/* An integer from `least` up. */
static int draw_amount(struct draft *draft, int least, int size) {
    return draw_on_grid(draft, GRADE_INTEGER, (struct grid){least, 1, size});
}

/* Mostly a charge, and otherwise a minimum lot, or a reward for staying at the least value. */
static void draw_set_up(struct draft *draft, int made, int least) {
    int runs = add_with_constant(draft, OP_GT, made, least);
    if (chance(draft->dice, 20)) {
        int is_large = add_with_constant(draft, OP_GE, made, least + 2);
        require(draft, add_binary(draft, OP_IMPLIES, runs, is_large));
    } else if (chance(draft->dice, 25)) {
        int is_off = add_boolean(draft);
        add_cost(draft, -roll(draft->dice, 1, 9), is_off);
        require(draft, add_binary(draft, OP_IMPLIES, is_off, add_unary(draft, OP_NOT, runs)));
    } else {
        add_cost(draft, roll(draft->dice, -1, 9), runs);
    }
}

void draw_stages(struct draft *draft) {
    int periods = roll(draft->dice, 2, 3);
    int stock = NONE;
    for (int period = 0; period < periods; period++) {
        int least = chance(draft->dice, 15) ? roll_nonzero(draft->dice, 1) : 0;
        int made = draw_amount(draft, least, periods == 2 ? 7 : 4);
        draw_set_up(draft, made, least);
        struct node balance = {.op = OP_SUM};
        double sign = chance(draft->dice, 70) ? 1 : -1;
        append_term(draft, &balance, sign * (chance(draft->dice, 70) ? 1 : 2), made);
        if (stock != NONE)
            append_term(draft, &balance, sign * (chance(draft->dice, 85) ? 1 : 2), stock);
        stock = draw_amount(draft, chance(draft->dice, 85) ? 0 : -1, periods == 2 ? 5 : 3);
        append_term(draft, &balance, -sign, stock);
        add_cost(draft, roll(draft->dice, -1, 3), stock);
        if (chance(draft->dice, 50))
            add_cost_of_either_sign(draft, 3, made);
        double demand = sign * roll(draft->dice, 0, 2);
        int sides = roll(draft->dice, 0, 5);
        require_range(draft, add_node(draft, balance),
                      (struct range){sides == 0 ? -HUGE_VAL : demand, demand + (sides == 1)});
    }
}

/* Loads -------------------------------------------------------------------------------------- */

static int draw_weighted(struct draft *draft, int count, const int *flows) {
    struct node sum = {.op = OP_SUM};
    for (int i = 0; i < count; i++)
        append_term(draft, &sum, chance(draft->dice, 70) ? 1 : roll_nonzero(draft->dice, 3),
                    flows[i]);
    return add_node(draft, sum);
}

/* A price for each load begun, or one for each unit that changes at some amount. */
static int draw_tariff(struct draft *draft, int count, const int *flows) {
    int cargo = draw_weighted(draft, count, flows);
    if (chance(draft->dice, 75)) {
        int loads = add_with_constant(draft, OP_DIVIDE, cargo, roll(draft->dice, 3, 8) / 2.0);
        loads = chance(draft->dice, 85) ? loads : add_affine(draft, 1, loads, -0.25);
        return add_unary(draft, chance(draft->dice, 85) ? OP_CEIL : OP_FLOOR, loads);
    }
    int is_large = draw_threshold(draft, flows[0], CLOSED_BOTH_WAYS);
    int other = chance(draft->dice, 50) ? cargo : draw_weighted(draft, count, flows);
    double rate = roll(draft->dice, 1, 6) / 4.0;
    other = add_affine(draft, rate, other, roll(draft->dice, -1, 1));
    return add_ternary(draft, OP_IF, is_large, other, cargo);
}

void draw_loads(struct draft *draft) {
    int flows[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 2, MOST_ITEMS);
    bool is_real = chance(draft->dice, 40);
    for (int i = 0; i < count; i++) {
        struct grid grid = {chance(draft->dice, 85) ? 0 : roll_nonzero(draft->dice, 1),
                            is_real ? 0.5 : 1, 14 - 2 * count};
        flows[i] = draw_on_grid(draft, is_real ? GRADE_PINNED : GRADE_INTEGER, grid);
        if (chance(draft->dice, 40))
            add_cost(draft, roll_nonzero(draft->dice, 4) / 2.0, flows[i]);
    }
    for (int first = 0, size = 0; first < count; first += size) {
        size = roll(draft->dice, 1, count - first - (first == 0));
        int tariff = draw_tariff(draft, size, flows + first);
        add_cost(draft, roll(draft->dice, -2, 9), tariff);
    }
    double sign = chance(draft->dice, 75) ? 1 : -1;
    int delivered = draw_weighted(draft, count - chance(draft->dice, 20), flows);
    delivered = add_affine(draft, sign, delivered, 0);
    double demand = level_at(draft, delivered, WITNESS);
    bool is_exact = chance(draft->dice, 40);
    require_range(draft, delivered,
                  (struct range){sign > 0 || is_exact ? demand : -HUGE_VAL,
                                 sign < 0 || is_exact ? demand : HUGE_VAL});
}
