#include "shrink.h"

#include "globals.h"

#include <math.h>
#include <string.h>

/* A step simplifies one item in one of several ways. False if that does not apply. */
typedef bool (*step)(struct problem *problem, int item, int way);

#define REMOVE_AT(array, count, index)                                                             \
    memmove(&(array)[index], &(array)[(index) + 1],                                                \
            (size_t)((count) - (index)-1) * sizeof((array)[0]))

static bool drop_round(struct problem *problem, int item, int kept) {
    if (item > 0 || problem->rounds == 1 || kept >= problem->rounds)
        return false;
    for (int i = 0; i < problem->variable_count; i++)
        problem->variables[i].bounds[0] = problem->variables[i].bounds[kept];
    for (int i = 0; i < problem->constraint_count; i++)
        problem->constraints[i].bounds[0] = problem->constraints[i].bounds[kept];
    problem->rounds = 1;
    return true;
}

static bool drop_setting(struct problem *problem, int setting, int way) {
    if (way > 0 || setting >= problem->setting_count)
        return false;
    REMOVE_AT(problem->settings, problem->setting_count, setting);
    problem->setting_count--;
    return true;
}

static bool drop_constraint(struct problem *problem, int constraint, int way) {
    if (way > 0 || constraint >= problem->constraint_count ||
        problem->constraints[constraint].confined)
        return false;
    REMOVE_AT(problem->constraints, problem->constraint_count, constraint);
    problem->constraint_count--;
    return true;
}

static bool drop_objective(struct problem *problem, int item, int way) {
    if (item > 0 || way > 0 || problem->objective == NONE || has_open_variable(problem))
        return false;
    problem->objective = NONE;
    return true;
}

/* The variable becomes an integer within plain bounds, and needs no constraint to confine it. */
static bool make_plain(struct problem *problem, int index, int way) {
    if (way > 0 || index >= problem->variable_count)
        return false;
    struct variable *variable = &problem->variables[index];
    struct range box = grid_range(variable->grid);
    box = (struct range){floor(box.lower), ceil(box.upper) + 0.0};
    bool changes = variable->type != MPR_INTEGER && variable->type != MPR_BINARY;
    for (int round = 0; round < problem->rounds; round++)
        changes |= !is_same_range(variable->bounds[round], box);
    for (int i = problem->constraint_count - 1; i >= 0; i--) {
        if (!(problem->constraints[i].confined & (1U << index)))
            continue;
        problem->constraints[i].confined ^= 1U << index;
        drop_constraint(problem, i, 0);
        changes = true;
    }
    if (changes)
        *variable = (struct variable){.type = MPR_INTEGER,
                                      .bounds = {box, box},
                                      .grid = {box.lower, 1, (int)(box.upper - box.lower) + 1},
                                      .leader = NONE};
    return changes;
}

/* NULL for a leaf or a protected node. */
static struct node *shrinkable(struct problem *problem, int index) {
    if (index >= problem->node_count)
        return NULL;
    struct node *node = &problem->nodes[index];
    return node->is_protected || node->count == 0 ? NULL : node;
}

static bool replace_by_constant(struct problem *problem, int index, int value) {
    struct node *node = shrinkable(problem, index);
    if (!node || value > 1)
        return false;
    *node = (struct node){.op = OP_CONST, .constant = value};
    return true;
}

static bool replace_by_operand(struct problem *problem, int index, int operand) {
    const struct node *node = shrinkable(problem, index);
    if (!node || operand >= node->count)
        return false;
    int heir = node->operands[operand];
    if (problem->nodes[heir].grade > node->grade)
        return false;
    for (int i = index + 1; i < problem->node_count; i++)
        for (int k = 0; k < problem->nodes[i].count; k++)
            if (problem->nodes[i].operands[k] == index)
                problem->nodes[i].operands[k] = heir;
    for (int i = 0; i < problem->constraint_count; i++)
        if (problem->constraints[i].body == index)
            problem->constraints[i].body = heir;
    if (problem->objective == index)
        problem->objective = heir;
    return true;
}

static bool drop_operand(struct problem *problem, int index, int operand) {
    struct node *node = shrinkable(problem, index);
    if (!node || operand >= node->count)
        return false;
    bool has_head = operators[node->op].headed_list || node->op == OP_ELEMENT;
    bool is_list = has_head || operators[node->op].list || node->op == OP_SUM ||
                   node->op == OP_SOS2 || node->op == OP_WEIGHTED_SOS2;
    int first_item = has_head ? 1 : 0;
    if (!is_list || operand < first_item || node->count == first_item + 1)
        return false;
    REMOVE_AT(node->operands, node->count, operand);
    REMOVE_AT(node->weights, node->count, operand);
    node->count--;
    return true;
}

static bool drop_entry(struct problem *problem, int index, int entry) {
    struct node *node = shrinkable(problem, index);
    if (!node || is_global(node->op) || node->entry_count < 2 || entry >= node->entry_count)
        return false;
    REMOVE_AT(problem->entries + node->first_entry, node->entry_count, entry);
    node->entry_count--;
    return true;
}

struct search {
    struct problem *problem;
    struct problem candidate; /* equal to the problem between steps */
    failure_test still_fails;
    void *user;
};

/* Later nodes come first, since replacing one of them removes more. */
static bool try_everywhere(struct search *search, step simplify) {
    bool shrunk = false;
    for (int item = MAX_NODES - 1; item >= 0; item--) {
        for (int way = MAX_ENTRIES - 1; way >= 0; way--) {
            if (!simplify(&search->candidate, item, way))
                continue;
            drop_unused(&search->candidate);
            if (search->still_fails(&search->candidate, search->user)) {
                *search->problem = search->candidate;
                shrunk = true;
            } else {
                search->candidate = *search->problem;
            }
        }
    }
    return shrunk;
}

void shrink(struct problem *problem, failure_test still_fails, void *user) {
    static const step steps[] = {drop_round,          drop_constraint,    drop_objective,
                                 drop_setting,        replace_by_operand, drop_operand,
                                 replace_by_constant, make_plain,         drop_entry};
    struct search search = {problem, *problem, still_fails, user};
    for (bool shrunk = true; shrunk;) {
        shrunk = false;
        for (int i = 0; i < LENGTH(steps); i++)
            shrunk |= try_everywhere(&search, steps[i]);
    }
}
