/* The option substout: an equation defines a free real variable that is one of its linear terms.
 *
 * Equations are peeled off one by one. A variable that only one remaining equation mentions can be
 * defined by it with no risk of a cycle, whatever order the user wrote them in. Mentions are
 * counted on the DAG, so shared expressions cost their size once. If every variable left is in two
 * equations, one equation stays a constraint, and peeling goes on. */
#include "presolve/presolve.h"

#include <mpreform/expr.h>

struct peeling {
    mpr_model *model;
    const struct dag *dag;
    int32_t *users;     /* for each node, among the remaining equations and their nodes */
    int32_t *as_term;   /* for each variable, how many of them have it as a term of a side */
    int32_t *equations; /* for each variable, the exclusive or of their indices */
    bool *remains;      /* for each constraint */
    index_vec nodes, ready;
    definitions *found;
    bool out_of_memory;
};

static bool is_free_real(const mpr_model *model, int32_t variable) {
    const struct variables *vars = &model->dag.vars;
    return vars->types[variable] == MPR_CONTINUOUS && vars->lower[variable] == -HUGE_VAL &&
           vars->upper[variable] == HUGE_VAL && !mpri_must_keep(model, variable);
}

static void push(struct peeling *peeling, index_vec *stack, int32_t item) {
    peeling->out_of_memory |= !VEC_PUSH(&peeling->model->context.allocator, *stack, item);
}

/* Adds or removes one use of the node, and so of all below it that come to life or die. */
static void change_use(struct peeling *peeling, mpr_expr root, int32_t change) {
    push(peeling, &peeling->nodes, root);
    while (peeling->nodes.count > 0) {
        mpr_expr node = peeling->nodes.items[--peeling->nodes.count];
        struct parts parts = mpri_parts(peeling->dag, node);
        peeling->users[node] += change;
        if (parts.op == MPR_OP_VAR && peeling->users[node] == 1 && change < 0)
            push(peeling, &peeling->ready, mpri_var_index(peeling->dag, node));
        for (int32_t i = 0; peeling->users[node] == (change > 0) && i < parts.count; i++)
            push(peeling, &peeling->nodes, parts.operands[i]);
    }
}

/* The side as a sum, whether or not it is one. */
static struct parts terms_of(const struct dag *dag, const mpr_expr *side) {
    static const double alone[] = {1, 0};
    return mpri_op(dag, *side) == MPR_OP_SUM ? mpri_parts(dag, *side)
                                             : (struct parts){MPR_OP_SUM, 1, side, 2, alone};
}

static void change_equation(struct peeling *peeling, int32_t constraint, int32_t change) {
    struct range_view view;
    mpri_view_as_range(peeling->dag, &peeling->model->constraints.items[constraint], &view);
    const mpr_expr sides[] = {view.plus, view.minus};
    peeling->remains[constraint] = change > 0;
    for (size_t side = 0; side < COUNT_OF(sides) && sides[side] != MPR_NONE; side++) {
        struct parts sum = terms_of(peeling->dag, &sides[side]);
        for (int32_t i = 0; i < sum.count; i++) {
            if (mpri_op(peeling->dag, sum.operands[i]) != MPR_OP_VAR)
                continue;
            int32_t variable = mpri_var_index(peeling->dag, sum.operands[i]);
            peeling->as_term[variable] += change;
            peeling->equations[variable] ^= constraint;
        }
        change_use(peeling, sides[side], change);
    }
}

/* The equation solved for the variable; MPR_NONE if the variable is deeper in it too. */
static mpr_expr solve_for(struct peeling *peeling, int32_t constraint, mpr_expr var) {
    mpr_model *model = peeling->model;
    struct range_view view;
    mpri_view_as_range(peeling->dag, &model->constraints.items[constraint], &view);
    const mpr_expr sides[] = {view.plus, view.minus};
    index_vec *terms = &peeling->nodes;
    number_vec coefficients = {0};
    double own = 0;
    double constant = -view.lower;
    for (size_t side = 0; side < COUNT_OF(sides) && sides[side] != MPR_NONE; side++) {
        struct parts sum = terms_of(peeling->dag, &sides[side]);
        double sign = side == 0 ? 1 : -1;
        constant += sign * sum.data[sum.count];
        for (int32_t i = 0; i < sum.count; i++) {
            if (sum.operands[i] == var) {
                own = peeling->users[sides[side]] == 1 ? sign * sum.data[i] : 0;
                continue;
            }
            push(peeling, terms, sum.operands[i]);
            peeling->out_of_memory |=
                !VEC_PUSH(&model->context.allocator, coefficients, sign * sum.data[i]);
        }
    }
    mpr_expr solved = MPR_NONE;
    if (fabs(own) >= NEAR_MISS && !peeling->out_of_memory) {
        for (size_t i = 0; i < coefficients.count; i++)
            coefficients.items[i] /= -own;
        solved = mpr_sum(model, (int32_t)terms->count, terms->items, coefficients.items,
                         constant / -own);
    }
    terms->count = 0;
    VEC_FREE(&model->context.allocator, coefficients);
    return solved;
}

static void peel_ready(struct peeling *peeling) {
    while (peeling->ready.count > 0 && !peeling->out_of_memory) {
        int32_t variable = peeling->ready.items[--peeling->ready.count];
        mpr_expr var = peeling->dag->vars.nodes[variable];
        if (peeling->users[var] != 1 || peeling->as_term[variable] != 1 ||
            !is_free_real(peeling->model, variable))
            continue;
        int32_t constraint = peeling->equations[variable];
        mpr_expr body = solve_for(peeling, constraint, var);
        if (body == MPR_NONE)
            continue;
        peeling->out_of_memory |= !VEC_PUSH(&peeling->model->context.allocator, *peeling->found,
                                            (struct definition){variable, constraint, body});
        change_equation(peeling, constraint, -1);
    }
}

static void peel(struct peeling *peeling) {
    const mpr_model *model = peeling->model;
    int32_t count = (int32_t)model->constraints.count;
    for (int32_t i = 0; i < count; i++) {
        struct range_view view;
        if (model->constraints.items[i].active &&
            mpri_view_as_range(peeling->dag, &model->constraints.items[i], &view) &&
            view.lower == view.upper)
            change_equation(peeling, i, 1);
    }
    for (int32_t variable = model->dag.vars.count - 1; variable >= 0; variable--)
        push(peeling, &peeling->ready, variable);
    peel_ready(peeling);
    for (int32_t i = count - 1; i >= 0 && !peeling->out_of_memory; i--) {
        if (peeling->remains[i])
            change_equation(peeling, i, -1);
        peel_ready(peeling);
    }
}

mpr_code mpri_find_definitions(mpr_model *model, definitions *found) {
    const mpr_allocator *allocator = &model->context.allocator;
    size_t variables = (size_t)model->dag.vars.count;
    struct peeling peeling = {
        .model = model,
        .dag = &model->dag,
        .users = mpri_alloc_zeroed(allocator, model->dag.nodes.count, sizeof(int32_t)),
        .as_term = mpri_alloc_zeroed(allocator, variables, sizeof(int32_t)),
        .equations = mpri_alloc_zeroed(allocator, variables, sizeof(int32_t)),
        .remains = mpri_alloc_zeroed(allocator, model->constraints.count, sizeof(bool)),
        .found = found,
    };
    peeling.out_of_memory =
        !(peeling.users && peeling.as_term && peeling.equations && peeling.remains);
    if (!peeling.out_of_memory)
        peel(&peeling);
    mpri_free(allocator, peeling.users);
    mpri_free(allocator, peeling.as_term);
    mpri_free(allocator, peeling.equations);
    mpri_free(allocator, peeling.remains);
    VEC_FREE(allocator, peeling.nodes);
    VEC_FREE(allocator, peeling.ready);
    return peeling.out_of_memory ? mpri_out_of_memory(&model->context) : model->context.error;
}
