#include "shaping.h"

void add_cost(struct draft *draft, double weight, int term) {
    append_term(draft, &draft->cost, weight, term);
}

void add_cost_of_either_sign(struct draft *draft, int most, int term) {
    add_cost(draft, roll_nonzero(draft->dice, most), term);
}

int add_list(struct draft *draft, enum op op, int count, const int *items) {
    struct node node = {.op = op};
    for (int i = 0; i < count; i++)
        append_operand(draft, &node, items[i]);
    return add_node(draft, node);
}

int draw_joined(struct draft *draft, enum op op, int count, const int *items) {
    if (chance(draft->dice, 50))
        return add_list(draft, op == OP_AND ? OP_FORALL : OP_EXISTS, count, items);
    int chain = items[0];
    for (int i = 1; i < count; i++)
        chain = add_binary(draft, op, chain, items[i]);
    return chain;
}

void require_different(struct draft *draft, int count, const int *items) {
    if (chance(draft->dice, 55)) {
        require(draft, add_list(draft, OP_ALLDIFF, count, items));
        return;
    }
    for (int i = 0; i < count; i++)
        for (int k = 0; k < i; k++)
            if (chance(draft->dice, 92))
                require(draft, add_binary(draft, OP_NE, items[k], items[i]));
}
