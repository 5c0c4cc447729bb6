/* Shapes in which a group of conditions says more than each does alone. */
#include "shapes.h"

#include "expressions.h"
#include "shaping.h"
#include "variables.h"

#include <math.h>

enum { FORM_COUNT = 4 };

/* Two variables with a cost, their difference, and another sum of them. */
static void draw_forms(struct draft *draft, int size, int forms[FORM_COUNT]) {
    for (int i = 0; i < 2; i++) {
        bool is_real = chance(draft->dice, 30);
        struct grid grid = {roll(draft->dice, -2, 1), is_real ? 0.5 : 1, size};
        forms[i] = draw_on_grid(draft, is_real ? GRADE_PINNED : GRADE_INTEGER, grid);
        add_cost_of_either_sign(draft, 4, forms[i]);
    }
    forms[2] = add_binary(draft, OP_SUB, forms[0], forms[1]);
    struct node sum = {.op = OP_SUM};
    for (int i = 0; i < 2; i++)
        append_term(draft, &sum, roll_nonzero(draft->dice, 2), forms[i]);
    forms[3] = add_node(draft, sum);
}

/* Mostly a threshold on the usual form; or that and another. */
static int draw_bounds(struct draft *draft, const int forms[FORM_COUNT], int usual) {
    int form = chance(draft->dice, 85) ? usual : forms[roll(draft->dice, 0, FORM_COUNT - 1)];
    int bound = draw_threshold(draft, form, CLOSED_BOTH_WAYS);
    if (chance(draft->dice, 60))
        return bound;
    int other =
        draw_threshold(draft, forms[roll(draft->dice, 0, FORM_COUNT - 1)], CLOSED_BOTH_WAYS);
    return add_binary(draft, OP_AND, bound, other);
}

/* Mostly at most 1; the other rows must not be mistaken for that. */
static void require_few_of(struct draft *draft, int count, const int *binaries) {
    static const struct range sides[] = {{1, 1}, {1, 1},        {-HUGE_VAL, 1}, {-HUGE_VAL, 1},
                                         {1, 2}, {1, HUGE_VAL}, {2, 2}};
    int sum = add_list(draft, OP_SUM, count, binaries);
    require_range(draft, sum, PICK(draft->dice, sides));
}

void draw_modes(struct draft *draft) {
    int forms[FORM_COUNT] = {0};
    int modes[MOST_ITEMS] = {0};
    draw_forms(draft, roll(draft->dice, 5, 9), forms);
    int usual = forms[roll(draft->dice, 0, FORM_COUNT - 1)];
    int count = roll(draft->dice, 2, MOST_ITEMS);
    for (int i = 0; i < count; i++) {
        modes[i] = add_boolean(draft);
        add_cost(draft, roll(draft->dice, -12, 3), modes[i]);
        int guard = chance(draft->dice, 85) ? modes[i] : add_unary(draft, OP_NOT, modes[i]);
        for (int left = roll(draft->dice, 0, 5) / 2 + (i < 2); left > 0; left--)
            require(draft, add_binary(draft, OP_IMPLIES, guard, draw_bounds(draft, forms, usual)));
    }
    if (chance(draft->dice, 75))
        require_few_of(draft, roll(draft->dice, 2, count), modes);
}

void draw_scenarios(struct draft *draft) {
    int forms[FORM_COUNT] = {0};
    draw_forms(draft, roll(draft->dice, 8, 16), forms);
    int usual = forms[roll(draft->dice, 0, FORM_COUNT - 1)];
    int heaviest = chance(draft->dice, 50) ? 1 : 4;
    struct node met = {.op = OP_SUM};
    for (int left = roll(draft->dice, 3, 7); left > 0; left--) {
        int scenario = draw_bounds(draft, forms, usual);
        double sign = chance(draft->dice, 85) ? 1 : -1;
        append_term(draft, &met, sign * roll(draft->dice, 1, heaviest), scenario);
        if (chance(draft->dice, 15))
            add_cost_of_either_sign(draft, 9, scenario);
    }
    if (chance(draft->dice, 15))
        append_term(draft, &met, 0.25, forms[0]);
    int total = add_node(draft, met);
    double level = level_at(draft, total, WITNESS);
    int sides = roll(draft->dice, 0, 4);
    require_range(draft, total,
                  (struct range){sides == 0 ? -HUGE_VAL : level, sides > 1 ? HUGE_VAL : level});
}

void draw_conflicts(struct draft *draft) {
    int binaries[8] = {0};
    int count = roll(draft->dice, 4, LENGTH(binaries));
    bool is_cover = chance(draft->dice, 30);
    for (int i = 0; i < count; i++) {
        binaries[i] = add_boolean(draft);
        add_cost(draft, (is_cover ? 1 : -1) * roll(draft->dice, -1, 9), binaries[i]);
    }
    if (chance(draft->dice, 50))
        require_few_of(draft, 3, binaries + roll(draft->dice, 0, count - 3));
    for (int left = roll(draft->dice, count, 2 * count + 2); left > 0; left--) {
        int first = roll(draft->dice, 1, count - 1);
        int pair[] = {binaries[first], binaries[roll(draft->dice, 0, first - 1)]};
        int style = roll(draft->dice, 0, 11);
        if (style == 0)
            require_few_of(draft, 2, pair);
        else if (style == 1)
            require(draft, add_list(draft, OP_IMPLIES, 2, pair));
        else if (is_cover != (style == 2))
            require(draft, add_list(draft, OP_OR, 2, pair));
        else
            require(draft, add_unary(draft, OP_NOT, add_list(draft, OP_AND, 2, pair)));
    }
}

void draw_rankings(struct draft *draft) {
    int items[MOST_ITEMS] = {0};
    int count = roll(draft->dice, 3, MOST_ITEMS);
    int size = roll(draft->dice, 3, 6);
    for (int i = 0; i < count; i++) {
        items[i] =
            draw_on_grid(draft, GRADE_INTEGER, (struct grid){chance(draft->dice, 15), 1, size});
        if (chance(draft->dice, 30))
            add_cost_of_either_sign(draft, 2, items[i]);
    }
    if (chance(draft->dice, 25))
        require_different(draft, count, items);
    enum op usual = (enum op)roll(draft->dice, OP_LT, OP_GT);
    int percent_shifted = chance(draft->dice, 50) ? 0 : 50;
    struct node total = {.op = OP_SUM};
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < count; k++) {
            if (!chance(draft->dice, k < i ? 95 : k > i ? 25 : 0))
                continue;
            enum op op = chance(draft->dice, 80) ? usual : (enum op)roll(draft->dice, OP_LT, OP_GT);
            int other = chance(draft->dice, percent_shifted)
                            ? add_affine(draft, 1, items[k], roll_nonzero(draft->dice, 2))
                            : items[k];
            int comparison = add_binary(draft, op, items[i], other);
            append_term(draft, &total, roll_nonzero(draft->dice, 9), comparison);
        }
    }
    add_cost(draft, 1, add_node(draft, total));
}
