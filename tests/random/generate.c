#include "generate.h"

#include "expressions.h"
#include "shapes.h"
#include "variables.h"

#include <math.h>

/* Variables for the nested kinds ------------------------------------------------------------- */

/* Now and then one has many values, for the rules that only pay on a large domain. */
static void draw_discrete_variables(struct draft *draft, int count, int percent_pinned) {
    int most_values = count <= 2 ? 9 : 9 - count;
    for (int i = 0; i < count; i++) {
        if (chance(draft->dice, percent_pinned))
            draw_variable(draft, GRADE_PINNED, roll(draft->dice, 4, most_values + 1));
        else if (i == 0 && count <= 3 && chance(draft->dice, 12))
            draw_variable(draft, GRADE_INTEGER, roll(draft->dice, 17, 45));
        else
            draw_variable(draft, GRADE_INTEGER, roll(draft->dice, 3, most_values));
    }
}

static void draw_integers(struct draft *draft) {
    static const int counts[] = {2, 2, 3, 3, 3, 4, 4, 5};
    draw_discrete_variables(draft, PICK(draft->dice, counts), 0);
}

static void draw_pinned(struct draft *draft) {
    draw_discrete_variables(draft, roll(draft->dice, 1, 3), 45);
    draw_variable(draft, GRADE_PINNED, roll(draft->dice, 4, 9));
}

static void draw_dense(struct draft *draft) {
    draw_discrete_variables(draft, roll(draft->dice, 1, 2), 0);
    draw_variable(draft, GRADE_DENSE, 8 * roll(draft->dice, 2, 4) + 1);
}

static void draw_open(struct draft *draft) {
    int style = roll(draft->dice, 0, 5);
    draw_discrete_variables(draft, style <= 2 ? 1 : roll(draft->dice, 1, 2), 20);
    if (style == 0)
        draw_diamond(draft);
    else if (style == 1)
        draw_open_with_cost(draft, GRADE_DENSE, 33);
    else
        draw_open_with_cost(draft, GRADE_WIDE, roll(draft->dice, 6, 10));
    if (style == 2)
        draw_open_with_cost(draft, GRADE_WIDE, 7);
}

static const struct kind {
    const char *name;
    void (*begin)(struct draft *draft);
    bool is_nested; /* it only has variables so far; the others get less that is random */
    int tickets;    /* its share of the mix; a kind with none is drawn only by name */
} kinds[] = {
    {"integer", draw_integers, true, 11},
    {"pinned", draw_pinned, true, 11},
    {"dense", draw_dense, true, 4},
    {"open", draw_open, true, 2},
    {"disjunctions", draw_disjunctions, false, 2},
    {"charges", draw_fixed_charges, false, 2},
    {"switches", draw_switches, false, 1},
    {"tasks", draw_tasks, false, 1},
    {"permutation", draw_permutation, false, 1},
    {"values", draw_value_costs, false, 1},
    {"products", draw_products, false, 3},
    {"assignment", draw_assignment, false, 1},
    {"stages", draw_stages, false, 1},
    {"pairs", draw_binary_pairs, false, 1},
    {"subscripts", draw_subscripts, false, 1},
    {"machines", draw_machines, false, 1},
    {"loads", draw_loads, false, 1},
    {"modes", draw_modes, false, 1},
    {"scenarios", draw_scenarios, false, 1},
    {"conflicts", draw_conflicts, false, 1},
    {"rankings", draw_rankings, false, 1},
    {"functions", draw_functions, false, 2},
    {"big_m", draw_big_m_rows, false, 0},
    {"lookups", draw_value_uses, false, 0},
    {"schedules", draw_schedules, false, 0},
    {"sequences", draw_sequences, false, 0},
    {"ladders", draw_ladders, false, 0},
    {"alternatives", draw_alternatives, false, 0},
    {"regimes", draw_regimes, false, 0},
    {"routes", draw_routes, false, 0},
    {"labels", draw_labels, false, 0},
};

const char *kind_name(int kind) {
    return kind >= 0 && kind < LENGTH(kinds) ? kinds[kind].name : NULL;
}

bool is_in_mix(int kind) { return kinds[kind].tickets > 0; }

int kind_of_seed(uint64_t seed) {
    uint64_t tickets = 0;
    for (int i = 0; i < LENGTH(kinds); i++)
        tickets += (uint64_t)kinds[i].tickets;
    int kind = 0;
    for (int ticket = (int)(seed % tickets); ticket >= kinds[kind].tickets; kind++)
        ticket -= kinds[kind].tickets;
    return kind;
}

/* Constraints and objectives ----------------------------------------------------------------- */

static int draw_depth(struct draft *draft) {
    static const int depths[] = {1, 1, 1, 2, 2, 2, 2, 3};
    return PICK(draft->dice, depths);
}

static void draw_logical_constraint(struct draft *draft, int depth) {
    struct mark mark = mark_draft(draft);
    for (int attempt = 1;; attempt++) {
        int condition = draw_condition(draft, depth, CLOSED_WHERE_TRUE);
        bool holds = fabs(draft->values[WITNESS][condition]) > 0;
        if (!holds && draft->problem->nodes[condition].grade != GRADE_DENSE &&
            chance(draft->dice, 35)) {
            condition = add_unary(draft, OP_NOT, condition);
            holds = true;
        }
        if (holds || attempt == ATTEMPTS) {
            require(draft, condition);
            return;
        }
        rewind_draft(draft, mark);
    }
}

static void draw_range_constraint(struct draft *draft, int depth) {
    int body = draw_number(draft, depth, GRADE_DENSE);
    double at_witness = level_at(draft, body, WITNESS);
    double other = draw_level(draft, body);
    struct range bounds = {fmin(at_witness, other), fmax(at_witness, other)};
    int sides = roll(draft->dice, 0, 9);
    if (sides < 3)
        bounds.lower = -HUGE_VAL;
    else if (sides < 6)
        bounds.upper = HUGE_VAL;
    else if (sides < 8)
        bounds = (struct range){at_witness, at_witness};
    require_range(draft, body, bounds);
}

static void draw_suffix_set(struct draft *draft) {
    struct node set = {.op = chance(draft->dice, 50) ? OP_SOS1 : OP_WEIGHTED_SOS2,
                       .is_protected = true};
    for (int i = 0; i < draft->problem->variable_count; i++)
        if (chance(draft->dice, 85))
            append_term(draft, &set, 16 * roll(draft->dice, -2, 2) + i, draft->variable_nodes[i]);
    add_constraint(draft, FORM_SUFFIX_SET, add_node(draft, set), (struct range){0, 0}, 0);
}

/* Wild terms are all that keeps open variables from running away, so they must stay as they are. */
static void protect_wild_terms(struct draft *draft, int index) {
    const struct node *node = &draft->problem->nodes[index];
    if (node->grade < GRADE_WIDE)
        return;
    protect(draft, index);
    for (int i = 0; i < node->count; i++)
        protect_wild_terms(draft, node->operands[i]);
}

static void draw_nested_cost(struct draft *draft, int depth) {
    enum grade most = has_open_variable(draft->problem) ? GRADE_PINNED : GRADE_DENSE;
    double weight = roll_nonzero(draft->dice, 2);
    append_term(draft, &draft->cost, weight, draw_number(draft, depth, most));
}

/* A linear part makes the optimum depend on every variable, and so on every constraint. */
static void draw_linear_costs(struct draft *draft) {
    for (int i = 0; i < draft->problem->variable_count; i++)
        if (!draft->problem->variables[i].is_open && chance(draft->dice, 75))
            append_term(draft, &draft->cost, roll_nonzero(draft->dice, 3),
                        draft->variable_nodes[i]);
}

static void set_objective(struct draft *draft) {
    struct problem *problem = draft->problem;
    struct node *cost = &draft->cost;
    if (cost->count == 0)
        return;
    problem->sense = chance(draft->dice, 50) ? MPR_MAXIMIZE : MPR_MINIMIZE;
    for (int i = 0; problem->sense == MPR_MAXIMIZE && i < cost->count; i++)
        cost->weights[i] = -cost->weights[i];
    if (chance(draft->dice, 20))
        cost->constant = roll_nonzero(draft->dice, 9);
    bool is_bare = cost->count == 1 && cost->weights[0] == 1 && cost->constant == 0;
    problem->objective = is_bare ? cost->operands[0] : add_node(draft, *cost);
    if (has_open_variable(problem))
        protect_wild_terms(draft, problem->objective);
}

/* The second round ---------------------------------------------------------------------------- */

static void narrow_variable(struct dice *dice, struct variable *variable, int round) {
    int first = roll(dice, 0, variable->grid.size - 1);
    int last = roll(dice, first, variable->grid.size - 1);
    if (chance(dice, 65))
        variable->bounds[round].lower = grid_value(variable->grid, first);
    if (chance(dice, 65))
        variable->bounds[round].upper = grid_value(variable->grid, last);
}

/* Either round may be the tighter one: nothing learnt in the first solve may reach the second. */
static void draw_second_round(struct dice *dice, struct problem *problem) {
    int round = roll(dice, 0, 1);
    struct constraint *constraint = &problem->constraints[roll(dice, 0, 3)];
    problem->rounds = 2;
    if (constraint - problem->constraints < problem->constraint_count &&
        constraint->form == FORM_RANGE && !constraint->confined) {
        double shift = roll_nonzero(dice, 2);
        constraint->bounds[round].lower += shift;
        constraint->bounds[round].upper += shift;
    } else {
        narrow_variable(dice, &problem->variables[roll(dice, 0, problem->variable_count - 1)],
                        round);
    }
}

/* Whole problems ------------------------------------------------------------------------------ */

static bool draw_problem(const struct kind *kind, struct dice *dice, struct problem *problem) {
    static const int nested_counts[] = {0, 1, 1, 1, 1, 2, 2, 2, 3};
    *problem = (struct problem){.rounds = 1, .objective = NONE};
    struct draft draft = {.problem = problem, .dice = dice, .cost = {.op = OP_SUM}};
    kind->begin(&draft);
    for (int left = kind->is_nested ? PICK(dice, nested_counts) : chance(dice, 25); left > 0;
         left--) {
        int depth = kind->is_nested ? draw_depth(&draft) : 1;
        if (chance(dice, 60))
            draw_logical_constraint(&draft, depth);
        else
            draw_range_constraint(&draft, depth);
    }
    if (chance(dice, 4))
        draw_suffix_set(&draft);
    if (chance(dice, kind->is_nested ? 70 : 15))
        draw_nested_cost(&draft, kind->is_nested ? draw_depth(&draft) : 1);
    if (kind->is_nested && chance(dice, 80))
        draw_linear_costs(&draft);
    set_objective(&draft);
    drop_unused(problem);
    if (draft.is_full || problem->variable_count == 0)
        return false;
    if (chance(dice, 15))
        draw_second_round(dice, problem);
    return true;
}

static bool is_small(const struct problem *problem) {
    enum { MOST_POINTS = 3000, MOST_NODES = 100 };
    double points = 1;
    for (int i = 0; i < problem->variable_count; i++)
        if (problem->variables[i].leader == NONE)
            points *= problem->variables[i].grid.size;
    return points <= MOST_POINTS && problem->node_count <= MOST_NODES;
}

void generate(int kind, uint64_t seed, struct problem *problem, struct census truth[MAX_ROUNDS]) {
    struct dice dice = {seed};
    bool must_be_feasible = chance(&dice, 75);
    bool must_bite = must_be_feasible && chance(&dice, 80);
    for (;;)
        if (draw_problem(&kinds[kind], &dice, problem) && is_small(problem) &&
            find_truth(problem, truth) && (truth[0].is_feasible || !must_be_feasible) &&
            (truth[0].bites || !must_bite))
            return;
}
