/* Building the model: first the value of each variable, then the constraints that define none. */
#include "formats/flatzinc/predicates.h"

/* Begins the work on one item. */
static void turn_to(struct fzn_reader *reader, int64_t line) {
    mpri_fzn_check(reader);
    mpri_arena_reset(reader->allocator, &reader->scratch);
    reader->line = line;
    mpri_input_check_progress(&reader->input);
}

static struct fzn_call call_of(struct fzn_reader *reader, const struct fzn_constraint *constraint) {
    return (struct fzn_call){reader, reader->model, constraint->predicate, constraint->arguments,
                             constraint->argument_count - (constraint->form != FZN_PLAIN)};
}

static bool is_constant(const mpr_model *model, mpr_expr expr) {
    return mpr_node_op(model, expr) == MPR_OP_CONST;
}

/* a <-> b, as the other side or its negation where one is a constant. */
static mpr_expr equivalence(mpr_model *model, mpr_expr a, mpr_expr b) {
    mpr_expr constant = is_constant(model, a) ? a : b;
    mpr_expr other = is_constant(model, a) ? b : a;
    if (!is_constant(model, constant))
        return mpr_iff(model, a, b);
    return mpr_node_data(model, constant)[0] != 0 ? other : mpr_not(model, other);
}

/* What the predicate states. It is false where a function has no value. */
static mpr_expr condition_of(const struct fzn_call *call) {
    int32_t result = mpri_fzn_result_of(call->predicate);
    if (result == MPR_NONE)
        return call->predicate->build(call);
    struct fzn_atom atom = call->arguments[result].atoms[0];
    if (atom.type == FZN_SET)
        return mpri_fzn_is_result_set(call, atom);
    mpr_expr value = call->predicate->build(call);
    bool is_total_condition = atom.type == FZN_BOOL && !(call->predicate->traits & FZN_PARTIAL);
    return (is_total_condition ? equivalence : mpr_eq)(call->model, value,
                                                       mpri_fzn_expr(call, result));
}

/* Variables ---------------------------------------------------------------------------------- */

static void make_column(struct fzn_reader *reader, struct fzn_variable *variable) {
    turn_to(reader, variable->line);
    if (variable->type == FZN_SET)
        mpri_fzn_set_columns(reader, variable);
    else
        variable->value = mpri_fzn_column(reader, variable);
    variable->state = FZN_BUILT;
}

/* A linear equation solved for one of its terms, whose place the right side takes. */
static mpr_expr solved_for(const struct fzn_call *call, int32_t term) {
    double *coefficients = mpri_fzn_numbers(call, 0);
    mpr_expr *terms = mpri_fzn_exprs(call, 1);
    double own = coefficients[term];
    terms[term] = mpri_fzn_expr(call, 2);
    coefficients[term] = -1;
    for (int32_t i = 0; i < mpri_fzn_length(call, 1); i++)
        coefficients[i] /= -own;
    return mpr_sum(call->model, mpri_fzn_length(call, 1), terms, coefficients, 0);
}

/* A function's constraint says that it has a value, even if nothing uses that value. */
static void require_defined(struct fzn_reader *reader, const char *name, mpr_expr value) {
    mpr_model *model = reader->model;
    int32_t op = mpr_node_op(model, value);
    if (op == MPR_OP_ELEMENT) {
        double first = mpr_node_data(model, value)[0];
        struct fzn_range indices = {first, first + mpr_node_operand_count(model, value) - 2};
        mpri_fzn_require_range(reader, name, mpr_node_operands(model, value)[0], indices, false);
        return;
    }
    if (op == MPR_OP_INTDIV || op == MPR_OP_MOD || op == MPR_OP_DIVIDE) {
        struct fzn_range divisor = mpri_fzn_range_of(reader, mpr_node_operands(model, value)[1]);
        if (divisor.lower > 0 || divisor.upper < 0)
            return;
    }
    mpr_require(model, name, mpr_between(model, -HUGE_VAL, value, HUGE_VAL));
}

static mpr_expr defined_value(const struct fzn_call *call, const struct fzn_constraint *constraint,
                              const char *name) {
    if (constraint->form == FZN_REIFIED)
        return condition_of(call);
    if (call->predicate->traits & FZN_LINEAR)
        return solved_for(call, constraint->defined.atom);
    mpr_expr value = call->predicate->build(call);
    if (call->predicate->traits & FZN_PARTIAL)
        require_defined(call->reader, name, value);
    return value;
}

/* Undoes a definition: the model gets the variable, and its constraint is an ordinary one. */
static void keep_variable(struct fzn_reader *reader, struct fzn_variable *variable) {
    reader->constraints.items[variable->definition].defined.argument = MPR_NONE;
    make_column(reader, variable);
}

/* Whether a linear definition is better left an equation. If the modeller bounds the total on both
 * sides it is a balance, as of a flow or a stock: substituting would free no direction, and would
 * copy its terms into other rows. A bounded sum of binaries is worth a binary of its own. */
static bool is_balance(struct fzn_reader *reader, const struct fzn_variable *total,
                       mpr_expr value) {
    const struct fzn_constraint *equation = &reader->constraints.items[total->definition];
    if (equation->form != FZN_PLAIN || !(equation->predicate->traits & FZN_LINEAR) ||
        equation->arguments[1].count <= 2 || !total->domain ||
        (reader->has_objective && reader->objective.variable == total - reader->variables.items))
        return false;
    struct fzn_range range = mpri_fzn_range_of(reader, value);
    struct fzn_range bounds = mpri_fzn_hull(total->domain);
    int binding = (range.lower < bounds.lower) + (range.upper > bounds.upper);
    if (total->type == FZN_INT && bounds.lower == 0 && bounds.upper == 1)
        return binding > 0;
    return binding == 2 && !total->is_introduced;
}

static void substitute(struct fzn_reader *reader, struct fzn_variable *variable) {
    const struct fzn_constraint *constraint = &reader->constraints.items[variable->definition];
    struct fzn_call call = call_of(reader, constraint);
    struct fzn_argument swapped[2];
    if ((call.predicate->traits & FZN_SELF_INVERSE) && constraint->defined.argument == 0) {
        swapped[0] = call.arguments[1];
        swapped[1] = call.arguments[0];
        call.arguments = swapped;
    }
    turn_to(reader, constraint->line);
    variable->state = FZN_BUILT;
    if (variable->type == FZN_SET) {
        mpri_fzn_define_set(&call, variable);
        return;
    }
    variable->value = defined_value(&call, constraint, variable->name);
    if (is_balance(reader, variable, variable->value))
        keep_variable(reader, variable);
    else if (variable->domain)
        mpri_fzn_require_domain(reader, variable->name, variable->value, variable->domain);
    else if (variable->type == FZN_BOOL)
        mpri_fzn_require_range(reader, variable->name, variable->value, (struct fzn_range){0, 1},
                               false);
}

/* A variable whose definition is being searched for variables that are not built yet. */
struct visit {
    struct fzn_variable *variable;
    struct fzn_place next;
};

static struct fzn_variable *next_unbuilt(struct fzn_reader *reader, struct visit *visit) {
    const struct fzn_constraint *constraint =
        &reader->constraints.items[visit->variable->definition];
    for (struct fzn_place *at = &visit->next; at->argument < constraint->argument_count;
         *at = (struct fzn_place){at->argument + 1, 0}) {
        for (; at->atom < constraint->arguments[at->argument].count; at->atom++) {
            int32_t index = mpri_fzn_atom_at(constraint, *at).variable;
            bool is_own = at->argument == constraint->defined.argument &&
                          at->atom == constraint->defined.atom;
            if (index != MPR_NONE && !is_own && reader->variables.items[index].state != FZN_BUILT)
                return &reader->variables.items[index];
        }
    }
    return NULL;
}

/* Goes depth first through the definitions. A variable that depends on itself is kept. */
static void build_from(struct fzn_reader *reader, struct fzn_variable *root, struct visit *stack) {
    size_t depth = 0;
    stack[depth++] = (struct visit){root, {0, 0}};
    root->state = FZN_BUILDING;
    while (depth > 0) {
        struct visit *visit = &stack[depth - 1];
        if (visit->variable->state == FZN_BUILT) {
            depth--;
            continue;
        }
        struct fzn_variable *needed = next_unbuilt(reader, visit);
        if (!needed) {
            substitute(reader, visit->variable);
        } else if (needed->state == FZN_BUILDING) {
            keep_variable(reader, needed);
        } else {
            needed->state = FZN_BUILDING;
            stack[depth++] = (struct visit){needed, {0, 0}};
        }
    }
}

static void build_variables(struct fzn_reader *reader) {
    struct fzn_variable *variables = reader->variables.items;
    struct visit *stack = FZN_NEW(reader, lasting, struct visit, reader->variables.count);
    for (size_t i = 0; i < reader->variables.count; i++)
        if (variables[i].definition == MPR_NONE)
            make_column(reader, &variables[i]);
    for (size_t i = 0; i < reader->variables.count; i++)
        if (variables[i].state == FZN_UNBUILT)
            build_from(reader, &variables[i], stack);
}

/* Constraints -------------------------------------------------------------------------------- */

/* A comparison with a constant is a row, which skips the normal form on its way to the program. */
static void require(mpr_model *model, const char *name, mpr_expr condition) {
    int32_t op = mpr_node_op(model, condition);
    const mpr_expr *sides = mpr_node_operands(model, condition);
    if ((op == MPR_OP_LE || op == MPR_OP_EQ) && is_constant(model, sides[1])) {
        double limit = mpr_node_data(model, sides[1])[0];
        mpr_require_range(model, name, op == MPR_OP_EQ ? limit : -HUGE_VAL, sides[0], limit);
    } else {
        mpr_require(model, name, condition);
    }
}

static void build_constraint(struct fzn_reader *reader, const struct fzn_constraint *constraint) {
    turn_to(reader, constraint->line);
    struct fzn_call call = call_of(reader, constraint);
    mpr_expr condition = condition_of(&call);
    if (constraint->form != FZN_PLAIN)
        condition = (constraint->form == FZN_REIFIED ? equivalence : mpr_implies)(
            reader->model, mpri_fzn_expr(&call, call.count), condition);
    require(reader->model,
            constraint->name ? constraint->name
                             : FZN_JOIN(reader, scratch, call.predicate->name, "@",
                                        mpri_fzn_digits(constraint->line).text),
            condition);
}

static void set_start(struct fzn_reader *reader, struct fzn_start start) {
    if (start.variable.variable == MPR_NONE || start.value.variable != MPR_NONE ||
        (start.variable.type == FZN_SET) != (start.value.type == FZN_SET))
        return;
    const struct fzn_variable *variable = &reader->variables.items[start.variable.variable];
    const struct fzn_members *members = variable->members;
    for (int32_t i = 0; i < (members ? members->count : 1); i++) {
        mpr_expr column = members ? members->conditions[i] : variable->value;
        double value =
            members ? mpri_fzn_covers(start.value.set,
                                      (struct fzn_range){members->values[i], members->values[i]})
                    : start.value.number;
        if (mpr_node_op(reader->model, column) == MPR_OP_VAR && isfinite(value))
            mpr_var_set_start(reader->model, column, value);
    }
}

void mpri_fzn_build(struct fzn_reader *reader) {
    int64_t goal_line = reader->line;
    build_variables(reader);
    for (size_t i = 0; i < reader->constraints.count; i++)
        if (reader->constraints.items[i].defined.argument == MPR_NONE &&
            !reader->constraints.items[i].is_replaced)
            build_constraint(reader, &reader->constraints.items[i]);
    turn_to(reader, goal_line);
    for (size_t i = 0; i < reader->starts.count; i++)
        set_start(reader, reader->starts.items[i]);
    if (reader->has_objective)
        (reader->sense == MPR_MINIMIZE ? mpr_minimize : mpr_maximize)(
            reader->model, "objective", mpri_fzn_value(reader, reader->objective));
    mpri_fzn_check(reader);
}
