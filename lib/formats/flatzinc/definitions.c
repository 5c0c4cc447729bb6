/* Choosing the constraints that define a variable. Each defines at most one, and each variable has
 * at most one definition. Cycles among them are left for build.c to cut. */
#include "formats/flatzinc/predicates.h"

enum { TERMS = 1 }; /* the argument of a linear constraint that holds them */

bool mpri_fzn_is_open(const struct fzn_reader *reader, struct fzn_atom atom) {
    return atom.variable != MPR_NONE &&
           reader->variables.items[atom.variable].definition == MPR_NONE;
}

static void define(struct fzn_reader *reader, struct fzn_constraint *constraint,
                   struct fzn_place place) {
    struct fzn_atom atom = mpri_fzn_atom_at(constraint, place);
    if (!mpri_fzn_is_open(reader, atom) || constraint->defined.argument != MPR_NONE)
        return;
    constraint->defined = place;
    reader->variables.items[atom.variable].definition =
        (int32_t)(constraint - reader->constraints.items);
}

/* The argument that the others determine, or MPR_NONE. An integer in the place of a float is not
 * determined, since the float need not be whole. */
static int32_t result_of(const struct fzn_constraint *constraint) {
    if (constraint->form != FZN_PLAIN)
        return constraint->form == FZN_REIFIED ? constraint->argument_count - 1 : MPR_NONE;
    int32_t result = mpri_fzn_result_of(constraint->predicate);
    bool is_exact = result != MPR_NONE && (char)constraint->arguments[result].atoms[0].type ==
                                              strchr(constraint->predicate->signature, '=')[1];
    return is_exact ? result : MPR_NONE;
}

static bool is_linear_equation(const struct fzn_constraint *constraint) {
    return constraint->form == FZN_PLAIN && (constraint->predicate->traits & FZN_LINEAR) &&
           constraint->predicate->op == MPR_OP_EQ;
}

static double coefficient(const struct fzn_constraint *equation, int32_t term) {
    return equation->arguments[0].atoms[term].number;
}

bool mpri_fzn_is_solvable(const struct fzn_constraint *equation, int32_t term) {
    if (equation->arguments[TERMS].atoms[term].type == FZN_FLOAT)
        return coefficient(equation, term) != 0;
    return strchr(equation->predicate->signature, 'I') && fabs(coefficient(equation, term)) == 1;
}

static void define_annotated(struct fzn_reader *reader, struct fzn_constraint *constraint) {
    int32_t result = result_of(constraint);
    if (constraint->annotated == MPR_NONE)
        return;
    if (result != MPR_NONE &&
        constraint->arguments[result].atoms[0].variable == constraint->annotated)
        define(reader, constraint, (struct fzn_place){result, 0});
    for (int32_t i = 0; is_linear_equation(constraint) && i < constraint->arguments[TERMS].count;
         i++)
        if (constraint->arguments[TERMS].atoms[i].variable == constraint->annotated &&
            mpri_fzn_is_solvable(constraint, i))
            define(reader, constraint, (struct fzn_place){TERMS, i});
}

static void define_result(struct fzn_reader *reader, struct fzn_constraint *constraint) {
    int32_t result = result_of(constraint);
    if (result == MPR_NONE)
        return;
    define(reader, constraint, (struct fzn_place){result, 0});

    if (constraint->form == FZN_PLAIN && (constraint->predicate->traits & FZN_SELF_INVERSE) &&
        (char)constraint->arguments[0].atoms[0].type == constraint->predicate->signature[0])
        define(reader, constraint, (struct fzn_place){0, 0});
}

static double width(const struct fzn_variable *variable) {
    if (!variable->domain)
        return HUGE_VAL;
    struct fzn_range hull = mpri_fzn_hull(variable->domain);
    return hull.upper - hull.lower;
}

/* An equation without an annotation still defines a variable if it reads as "total = the sum of its
 * parts". The total is the objective, or else the widest term that nothing defines yet, and of
 * those the last to be declared. An equation whose terms are all on one side is a real constraint,
 * as is one among binaries. */
static void define_total(struct fzn_reader *reader, struct fzn_constraint *equation) {
    if (!is_linear_equation(equation))
        return;
    const struct fzn_argument terms = equation->arguments[TERMS];
    int32_t total = MPR_NONE;
    double widest = 0;
    bool has_two_sides = false;
    for (int32_t i = 0; i < terms.count; i++) {
        int32_t variable = terms.atoms[i].variable;
        has_two_sides |= (coefficient(equation, i) > 0) != (coefficient(equation, 0) > 0);
        if (!mpri_fzn_is_open(reader, terms.atoms[i]) || fabs(coefficient(equation, i)) != 1 ||
            !mpri_fzn_is_solvable(equation, i))
            continue;
        if (reader->has_objective && variable == reader->objective.variable)
            define(reader, equation, (struct fzn_place){TERMS, i});
        double own = width(&reader->variables.items[variable]);
        if (total == MPR_NONE || own > widest ||
            (own == widest && variable > terms.atoms[total].variable)) {
            total = i;
            widest = own;
        }
    }
    if (total != MPR_NONE && has_two_sides &&
        (widest > 1 || terms.count == 2 || terms.atoms[total].type == FZN_FLOAT))
        define(reader, equation, (struct fzn_place){TERMS, total});
}

static void for_each(struct fzn_reader *reader, size_t first,
                     void (*choose)(struct fzn_reader *, struct fzn_constraint *)) {
    for (size_t i = first; i < reader->constraints.count; i++)
        choose(reader, &reader->constraints.items[i]);
}

/* From the surest evidence to the weakest. */
void mpri_fzn_choose_definitions(struct fzn_reader *reader) {
    size_t count = reader->constraints.count;
    for_each(reader, 0, define_annotated);
    for_each(reader, 0, define_result);
    mpri_fzn_join_cases(reader);
    for_each(reader, count, define_annotated);
    for_each(reader, 0, define_total);
}
