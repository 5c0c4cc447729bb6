/* Set variables, as a condition for each value that they may hold, and their predicates. */
#include "base/sort.h"
#include "formats/flatzinc/predicates.h"

#include <stdlib.h>

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static struct fzn_members *new_members(struct fzn_reader *reader, struct arena *arena,
                                       double room) {
    mpri_fzn_count_listed(reader, room);
    struct fzn_members *members = mpri_fzn_alloc(reader, arena, 1, sizeof *members);
    members->count = 0;
    members->values = mpri_fzn_alloc(reader, arena, (size_t)room, sizeof(double));
    members->conditions = mpri_fzn_alloc(reader, arena, (size_t)room, sizeof(mpr_expr));
    return members;
}

static double size_of(struct fzn_reader *reader, const struct fzn_set *set) {
    if (set->is_real)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "expected a set of integers, not of floats");
    double size = 0;
    for (int32_t i = 0; i < set->count; i++)
        size += set->ranges[i].upper - set->ranges[i].lower + 1;
    struct fzn_range hull = mpri_fzn_hull(set);
    return hull.lower > -0x1p53 && hull.upper < 0x1p53 ? size : HUGE_VAL;
}

static void append_values(struct fzn_members *members, const struct fzn_set *set) {
    for (const struct fzn_range *range = set->ranges; range < set->ranges + set->count; range++)
        for (int64_t value = (int64_t)range->lower; value <= (int64_t)range->upper; value++)
            members->values[members->count++] = (double)value;
}

struct fzn_members *mpri_fzn_list(struct fzn_reader *reader, struct arena *arena,
                                  const struct fzn_set *set) {
    struct fzn_members *members = new_members(reader, arena, size_of(reader, set));
    append_values(members, set);
    return members;
}

/* NULL for a constant, and for a variable that is just being defined. */
static const struct fzn_members *members_of(const struct fzn_reader *reader, struct fzn_atom set) {
    return set.variable == MPR_NONE ? NULL : reader->variables.items[set.variable].members;
}

/* Every value that some set among the arguments may hold. */
static struct fzn_members *universe(const struct fzn_call *call, struct arena *arena) {
    struct fzn_members *all = NULL;
    double size = 0;
    for (int is_filling = 0; is_filling < 2; is_filling++) {
        all = is_filling ? new_members(call->reader, arena, size) : NULL;
        for (int32_t k = 0; k < call->count; k++) {
            for (int32_t i = 0; i < mpri_fzn_length(call, k); i++) {
                struct fzn_atom atom = call->arguments[k].atoms[i];
                const struct fzn_members *members = members_of(call->reader, atom);
                bool is_constant = atom.type == FZN_SET && atom.variable == MPR_NONE;
                if (!all)
                    size += is_constant ? size_of(call->reader, atom.set)
                            : members   ? members->count
                                        : 0;
                else if (is_constant)
                    append_values(all, atom.set);
                for (int32_t j = 0; all && members && j < members->count; j++)
                    all->values[all->count++] = members->values[j];
            }
        }
    }
    mpri_sort(all->values, (size_t)all->count, sizeof(double), ascending);
    int32_t distinct = 0;
    for (int32_t i = 0; i < all->count; i++)
        if (i == 0 || all->values[i] != all->values[distinct - 1])
            all->values[distinct++] = all->values[i];
    all->count = distinct;
    return all;
}

static mpr_expr holds(const struct fzn_call *call, struct fzn_atom set, double value) {
    const struct fzn_members *members = members_of(call->reader, set);
    if (!members)
        return mpr_const(call->model, mpri_fzn_covers(set.set, (struct fzn_range){value, value}));
    const double *found =
        bsearch(&value, members->values, (size_t)members->count, sizeof value, ascending);
    return found ? members->conditions[found - members->values] : mpr_const(call->model, 0);
}

static mpr_expr in_first(const struct fzn_call *call, double value) {
    return holds(call, call->arguments[0].atoms[0], value);
}

static mpr_expr in_second(const struct fzn_call *call, double value) {
    return holds(call, call->arguments[1].atoms[0], value);
}

void mpri_fzn_set_columns(struct fzn_reader *reader, struct fzn_variable *variable) {
    if (!variable->domain)
        mpri_fzn_fail(reader, MPR_ERROR_BOUND,
                      "the set '%s' needs a finite set of values that it may hold", variable->name);
    struct fzn_members *members = mpri_fzn_list(reader, &reader->lasting, variable->domain);
    for (int32_t i = 0; i < members->count; i++) {
        const char *name =
            FZN_JOIN(reader, scratch, mpri_fzn_digits((int64_t)members->values[i]).text, " in ",
                     variable->name);
        members->conditions[i] = mpr_var(reader->model, name, MPR_BINARY, 0, 1);
    }
    variable->members = members;
}

void mpri_fzn_define_set(const struct fzn_call *call, struct fzn_variable *variable) {
    if (call->predicate->traits & FZN_PARTIAL)
        mpri_fzn_require_range(call->reader, variable->name, mpri_fzn_expr(call, 0),
                               (struct fzn_range){1, mpri_fzn_length(call, 1)}, false);
    struct fzn_members *members = universe(call, &call->reader->lasting);
    int32_t kept = 0;
    for (int32_t i = 0; i < members->count; i++) {
        double value = members->values[i];
        mpr_expr condition = call->predicate->holds(call, value);
        if (variable->domain &&
            !mpri_fzn_covers(variable->domain, (struct fzn_range){value, value})) {
            mpri_fzn_require_range(call->reader, variable->name, condition,
                                   (struct fzn_range){0, 0}, false);
            continue;
        }
        members->values[kept] = value;
        members->conditions[kept++] = condition;
    }
    members->count = kept;
    variable->members = members;
}

/* The index of an element, as the condition that it picks an item. */
static mpr_expr picks_an_item(const struct fzn_call *call) {
    return mpr_between(call->model, 1, mpri_fzn_expr(call, 0), mpri_fzn_length(call, 1));
}

mpr_expr mpri_fzn_is_result_set(const struct fzn_call *call, struct fzn_atom set) {
    mpr_model *model = call->model;
    struct fzn_members *all = universe(call, &call->reader->scratch);
    for (int32_t i = 0; i < all->count; i++) {
        mpr_expr in_set = holds(call, set, all->values[i]);
        all->conditions[i] = mpr_eq(model, call->predicate->holds(call, all->values[i]), in_set);
    }
    mpr_expr same = mpr_forall(model, all->count, all->conditions);
    return call->predicate->traits & FZN_PARTIAL ? mpr_and(model, picks_an_item(call), same) : same;
}

static mpr_expr in_combination(const struct fzn_call *call, double value) {
    const mpr_expr sides[] = {in_first(call, value), in_second(call, value)};
    return mpr_node(call->model, call->predicate->op, 2, sides, 0, NULL);
}

static mpr_expr in_difference(const struct fzn_call *call, double value) {
    mpr_expr is_outside = mpr_not(call->model, in_second(call, value));
    return mpr_and(call->model, in_first(call, value), is_outside);
}

static mpr_expr in_element(const struct fzn_call *call, double value) {
    int32_t count = mpri_fzn_length(call, 1);
    mpri_fzn_count_listed(call->reader, count);
    mpr_expr *items = FZN_NEW(call->reader, scratch, mpr_expr, count);
    for (int32_t i = 0; i < count; i++)
        items[i] = holds(call, call->arguments[1].atoms[i], value);
    return mpr_element(call->model, mpri_fzn_expr(call, 0), 1, count, items);
}

/* The row's operator holds between the two sets at every value. */
static mpr_expr at_every_value(const struct fzn_call *call) {
    struct fzn_members *all = universe(call, &call->reader->scratch);
    for (int32_t i = 0; i < all->count; i++)
        all->conditions[i] = in_combination(call, all->values[i]);
    return mpr_forall(call->model, all->count, all->conditions);
}

static mpr_expr not_at_every_value(const struct fzn_call *call) {
    return mpr_not(call->model, at_every_value(call));
}

static mpr_expr cardinality(const struct fzn_call *call) {
    struct fzn_atom set = call->arguments[0].atoms[0];
    const struct fzn_members *members = members_of(call->reader, set);
    return members ? mpr_count(call->model, members->count, members->conditions)
                   : mpr_const(call->model, size_of(call->reader, set.set));
}

static mpr_expr is_in(const struct fzn_call *call) {
    mpr_model *model = call->model;
    struct fzn_atom set = call->arguments[1].atoms[0];
    const struct fzn_members *members = members_of(call->reader, set);
    mpr_expr item = mpri_fzn_expr(call, 0);
    if (!members)
        return mpri_fzn_member(call->reader, item, set.set);
    if (call->arguments[0].atoms[0].variable == MPR_NONE)
        return holds(call, set, mpri_fzn_number(call, 0));
    int32_t count = members->count;
    const double *values = members->values;
    /* An element needs an item for each value from the first to the last, so gaps must be few. */
    if (count > 0 && values[count - 1] - values[0] < 4.0 * count && fabs(values[0]) < INT32_MAX) {
        int32_t span = (int32_t)(values[count - 1] - values[0]) + 1;
        mpr_expr *items = FZN_NEW(call->reader, scratch, mpr_expr, span);
        for (int32_t i = 0; i < span; i++)
            items[i] = holds(call, set, values[0] + i);
        mpr_expr one = mpr_const(model, 1);
        return mpr_ge(model, mpr_element(model, item, (int32_t)values[0], span, items), one);
    }
    mpr_expr *cases = FZN_NEW(call->reader, scratch, mpr_expr, count);
    for (int32_t i = 0; i < count; i++)
        cases[i] = mpr_and(model, mpr_eq(model, item, mpr_const(model, values[i])),
                           members->conditions[i]);
    return mpr_exists(model, count, cases);
}

static mpr_expr is_in_real_set(const struct fzn_call *call) {
    return mpri_fzn_member(call->reader, mpri_fzn_expr(call, 0), call->arguments[1].atoms[0].set);
}

/* Sets are ordered as their sorted lists are. At the least value that only one of them holds, that
 * one comes first if the other goes on, and last if the other has ended. */
static mpr_expr comes_before(const struct fzn_call *call) {
    mpr_model *model = call->model;
    const struct fzn_members *all = universe(call, &call->reader->scratch);
    mpr_expr before = mpr_const(model, call->predicate->op == MPR_OP_LE);
    mpr_expr a_goes_on = mpr_const(model, 0);
    mpr_expr b_goes_on = a_goes_on;
    for (int32_t i = all->count - 1; i >= 0; i--) {
        mpr_expr a = in_first(call, all->values[i]);
        mpr_expr b = in_second(call, all->values[i]);
        mpr_expr without_a = mpr_implies_else(model, b, mpr_not(model, a_goes_on), before);
        before =
            mpr_implies_else(model, a, mpr_implies_else(model, b, before, b_goes_on), without_a);
        a_goes_on = mpr_or(model, a, a_goes_on);
        b_goes_on = mpr_or(model, b, b_goes_on);
    }
    return before;
}

const struct fzn_predicate mpri_fzn_set_builtins[] = {
    ROW("set_in", "is", is_in, 0, 0),
    ROW("float_set_in", "f#s", is_in_real_set, 0, 0),
    ROW("set_card", "s=i", cardinality, 0, 0),
    ROW("set_ne", "ss", not_at_every_value, MPR_OP_IFF, 0),
    ROW("set_subset", "ss", at_every_value, MPR_OP_LE, 0),
    ROW("set_superset", "ss", at_every_value, MPR_OP_GE, 0),
    ROW("set_le", "ss", comes_before, MPR_OP_LE, 0),
    ROW("set_lt", "ss", comes_before, MPR_OP_LT, 0),
    {"set_eq", "s=s", .traits = FZN_SELF_INVERSE, .holds = in_first},
    {"set_union", "ss=s", .op = MPR_OP_OR, .holds = in_combination},
    {"set_intersect", "ss=s", .op = MPR_OP_AND, .holds = in_combination},
    {"set_symdiff", "ss=s", .op = MPR_OP_XOR, .holds = in_combination},
    {"set_diff", "ss=s", .holds = in_difference},
    {"array_set_element", "iS=s", .traits = FZN_PARTIAL, .holds = in_element},
    {"array_var_set_element", "iS=s", .traits = FZN_PARTIAL, .holds = in_element},
    {0},
};
