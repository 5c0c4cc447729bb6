/* Definitions by cases. The two clauses
 *
 *     c -> x = a,    not c -> x = b
 *
 * say that x = if c then a else b. Modellers write them, and MiniZinc does for each array whose
 * index may be out of range. Each side may also be a conjunction, which defines several variables.
 */
#include "formats/flatzinc/predicates.h"
#include "formats/flatzinc/syntax.h"

enum { MOST_LITERALS = 4 };

struct literal {
    int32_t variable;
    bool is_negated;
};

/* A clause, as "the equations hold, or one of the other literals does". */
struct guarded {
    int32_t clause;
    struct fzn_argument equations; /* the booleans that reify them */
    int32_t count;
    struct literal others[MOST_LITERALS];
};

struct finder {
    struct fzn_reader *reader;
    struct guarded **seen; /* for each variable, the last clause that could define it */
};

static bool is_called(const struct fzn_constraint *constraint, const char *name) {
    return constraint && strcmp(constraint->predicate->name, name) == 0;
}

/* The constraint that the boolean reifies, or NULL. */
static const struct fzn_constraint *meaning(const struct finder *finder, int32_t variable) {
    const struct fzn_reader *reader = finder->reader;
    int32_t index = variable == MPR_NONE ? MPR_NONE : reader->variables.items[variable].definition;
    return index != MPR_NONE && reader->constraints.items[index].form == FZN_REIFIED
               ? &reader->constraints.items[index]
               : NULL;
}

static struct fzn_atom side(const struct fzn_constraint *comparison, int32_t argument) {
    return comparison->arguments[argument].atoms[0];
}

static bool is_linear(const struct fzn_constraint *constraint) {
    return constraint->predicate->traits & FZN_LINEAR;
}

/* The condition that x - y lies in `range`, or outside it. x is the variable that was declared
 * first. A y of MPR_NONE stands for 0. */
struct comparison {
    int32_t x, y;
    struct fzn_range range;
    bool is_outside;
};

/* False unless the literal compares two integers, or their difference and a constant. */
static bool as_comparison(const struct finder *finder, struct literal literal,
                          struct comparison *found) {
    const struct fzn_constraint *own = meaning(finder, literal.variable);
    bool is_different = is_called(own, "int_ne") || is_called(own, "int_lin_ne");
    bool is_equal = is_called(own, "int_eq") || is_called(own, "int_lin_eq");
    bool is_less = is_called(own, "int_lt");
    if (!is_different && !is_equal && !is_less && !is_called(own, "int_le") &&
        !is_called(own, "int_lin_le"))
        return false;
    struct fzn_atom a, b;
    double limit = is_less ? -1 : 0;
    if (is_linear(own)) {
        const struct fzn_atom *weights = own->arguments[0].atoms;
        if (own->arguments[0].count != 2 || fabs(weights[0].number) != 1 ||
            weights[1].number != -weights[0].number || side(own, 2).variable != MPR_NONE)
            return false;
        a = own->arguments[1].atoms[weights[0].number < 0];
        b = own->arguments[1].atoms[weights[0].number > 0];
        limit = side(own, 2).number;
    } else {
        a = side(own, 0);
        b = side(own, 1);
    }
    limit += (b.variable == MPR_NONE ? b.number : 0) - (a.variable == MPR_NONE ? a.number : 0);
    struct fzn_range range = {is_equal || is_different ? limit : -HUGE_VAL, limit};
    *found = (struct comparison){a.variable, b.variable, range, is_different != literal.is_negated};
    if (a.variable == MPR_NONE || (b.variable != MPR_NONE && b.variable < a.variable))
        *found = (struct comparison){
            b.variable, a.variable, {-range.upper, -range.lower}, found->is_outside};
    return found->x != MPR_NONE && fabs(limit) < 0x1p52;
}

static bool holds_at(struct comparison comparison, double value) {
    return (comparison.range.lower <= value && value <= comparison.range.upper) !=
           comparison.is_outside;
}

/* Whether just one of the two holds at each point. Truth changes only next to the ends of their
 * ranges, so it is enough to try there. */
static bool are_opposite(const struct finder *finder, struct literal first, struct literal second) {
    struct comparison a, b;
    if (first.variable == second.variable)
        return first.is_negated != second.is_negated;
    if (!as_comparison(finder, first, &a) || !as_comparison(finder, second, &b) || a.x != b.x ||
        a.y != b.y)
        return false;
    const struct fzn_set *domain = finder->reader->variables.items[a.x].domain;
    struct fzn_range hull =
        domain && a.y == MPR_NONE ? mpri_fzn_hull(domain) : (struct fzn_range){-HUGE_VAL, HUGE_VAL};
    const double ends[] = {a.range.lower, a.range.upper, b.range.lower, b.range.upper};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        for (int step = -1; step <= 1; step++) {
            double value = fmin(fmax(ends[i] + step, hull.lower), hull.upper);
            if (holds_at(a, value) == holds_at(b, value))
                return false;
        }
    }
    return true;
}

/* Whether the literal holds just where none of the clause's other literals does. */
static bool is_guard_of(const struct finder *finder, struct literal literal,
                        const struct guarded *clause) {
    if (clause->count == 1)
        return are_opposite(finder, literal, clause->others[0]);
    const struct fzn_constraint *own = meaning(finder, literal.variable);
    bool matches = !literal.is_negated && is_called(own, "array_bool_and") &&
                   own->arguments[0].count == clause->count;
    for (int32_t i = 0; i < clause->count && matches; i++)
        matches = clause->others[i].is_negated &&
                  clause->others[i].variable == own->arguments[0].atoms[i].variable;
    return matches;
}

static const struct fzn_constraint *equation_of(const struct finder *finder,
                                                const struct guarded *clause, int32_t index) {
    const struct fzn_constraint *found = meaning(finder, clause->equations.atoms[index].variable);
    return is_called(found, "int_eq") || is_called(found, "float_eq") ||
                   is_called(found, "int_lin_eq") || is_called(found, "float_lin_eq")
               ? found
               : NULL;
}

static int32_t term_count(const struct fzn_constraint *equation) {
    return !equation ? 0 : is_linear(equation) ? equation->arguments[1].count : 2;
}

/* The variable of that term, if it has no definition and the equation can be solved for it. */
static int32_t subject(const struct finder *finder, const struct fzn_constraint *equation,
                       int32_t term) {
    struct fzn_atom atom =
        is_linear(equation) ? equation->arguments[1].atoms[term] : side(equation, term);
    bool is_solvable = is_linear(equation) ? mpri_fzn_is_solvable(equation, term)
                                           : mpri_fzn_fits(side(equation, 1 - term), atom.type);
    return is_solvable && mpri_fzn_is_open(finder->reader, atom) ? atom.variable : MPR_NONE;
}

/* Finds a term of each equation that has the same subject. */
static bool find_subject(const struct finder *finder, const struct guarded *const clauses[2],
                         int32_t index, int32_t terms[2]) {
    enum { MOST_PAIRS = 4096 };
    const struct fzn_constraint *a = equation_of(finder, clauses[0], index);
    const struct fzn_constraint *b = equation_of(finder, clauses[1], index);
    if ((double)term_count(a) * term_count(b) > MOST_PAIRS)
        return false;
    for (terms[0] = 0; terms[0] < term_count(a); terms[0]++)
        for (terms[1] = 0; terms[1] < term_count(b); terms[1]++)
            if (subject(finder, a, terms[0]) != MPR_NONE &&
                subject(finder, a, terms[0]) == subject(finder, b, terms[1]))
                return true;
    return false;
}

/* What the equation makes of its term. For a linear one that takes a new variable. */
static struct fzn_atom solved(struct fzn_reader *reader, struct fzn_constraint equation,
                              int32_t term) {
    if (!is_linear(&equation))
        return side(&equation, 1 - term);
    struct fzn_argument terms = equation.arguments[1];
    struct fzn_atom *atoms = FZN_NEW(reader, lasting, struct fzn_atom, terms.count);
    memcpy(atoms, terms.atoms, (size_t)terms.count * sizeof *atoms);
    atoms[term] = mpri_fzn_add_variable(reader, reader->variables.items[atoms[term].variable].name,
                                        atoms[term].type, NULL);
    terms.atoms = atoms;
    mpri_fzn_add_definition(
        reader, equation.predicate->name, 3,
        (struct fzn_argument[]){equation.arguments[0], terms, equation.arguments[2]}, atoms[term]);
    return atoms[term];
}

/* The first clause's equation holds where the guard does, and the second's elsewhere. */
static void add_choice(const struct finder *finder, struct literal guard,
                       const struct guarded *const clauses[2], int32_t index) {
    struct fzn_reader *reader = finder->reader;
    int32_t terms[2];
    find_subject(finder, clauses, index, terms);
    int32_t variable = subject(finder, equation_of(finder, clauses[0], index), terms[0]);
    struct fzn_atom result = {reader->variables.items[variable].type, variable, {0}};
    struct fzn_atom *atoms = FZN_NEW(reader, lasting, struct fzn_atom, 4);
    atoms[0] = (struct fzn_atom){FZN_BOOL, guard.variable, {0}};
    atoms[1] = (struct fzn_atom){FZN_BOOL, MPR_NONE, .number = 1};
    for (int k = 0; k < 2; k++)
        atoms[2 + (k != guard.is_negated)] =
            solved(reader, *equation_of(finder, clauses[k], index), terms[k]);
    mpri_fzn_add_definition(
        reader, result.type == FZN_INT ? "fzn_if_then_else_var_int" : "fzn_if_then_else_var_float",
        3,
        (struct fzn_argument[]){
            {atoms, 2, true}, {atoms + 2, 2, true}, mpri_fzn_single(reader, result)},
        result);
}

static bool try_pair(const struct finder *finder, const struct guarded *a,
                     const struct guarded *b) {
    struct fzn_reader *reader = finder->reader;
    const struct guarded *const clauses[] = {b->count == 1 ? a : b, b->count == 1 ? b : a};
    struct literal guard = clauses[1]->others[0];
    bool fits = a->clause != b->clause && !reader->constraints.items[a->clause].is_replaced &&
                a->equations.count == b->equations.count && clauses[1]->count == 1 &&
                is_guard_of(finder, guard, clauses[0]);
    for (int32_t i = 0; i < a->equations.count && fits; i++)
        fits = find_subject(finder, clauses, i, (int32_t[2]){0});
    if (!fits)
        return false;
    reader->line = reader->constraints.items[b->clause].line;
    for (int32_t i = 0; i < a->equations.count; i++)
        add_choice(finder, guard, clauses, i);
    reader->constraints.items[a->clause].is_replaced = true;
    reader->constraints.items[b->clause].is_replaced = true;
    return true;
}

/* Pairs the clause with the last one that could define the same variable, or else remembers it. */
static bool try_clause(const struct finder *finder, struct guarded clause) {
    const struct fzn_constraint *equation =
        clause.equations.count > 0 ? equation_of(finder, &clause, 0) : NULL;
    struct guarded *kept = NULL;
    for (int32_t term = 0; term < term_count(equation); term++) {
        int32_t variable = subject(finder, equation, term);
        if (variable == MPR_NONE)
            continue;
        if (finder->seen[variable] && try_pair(finder, finder->seen[variable], &clause))
            return true;
        if (!kept)
            *(kept = FZN_NEW(finder->reader, lasting, struct guarded, 1)) = clause;
        finder->seen[variable] = kept;
    }
    return false;
}

static void try_constraint(const struct finder *finder, int32_t index) {
    const struct fzn_constraint *constraint = &finder->reader->constraints.items[index];
    bool is_clause = is_called(constraint, "bool_clause");
    if (!is_clause && !is_called(constraint, "array_bool_or"))
        return;
    if (constraint->form != FZN_PLAIN) {
        struct fzn_atom truth = side(constraint, constraint->argument_count - 1);
        if (truth.variable != MPR_NONE || truth.number == 0)
            return;
    }
    const struct fzn_argument positive = constraint->arguments[0];
    struct literal literals[MOST_LITERALS];
    int32_t count = 0;
    for (int32_t k = 0; k <= is_clause; k++) {
        for (int32_t i = 0; i < constraint->arguments[k].count; i++) {
            int32_t variable = constraint->arguments[k].atoms[i].variable;
            if (variable == MPR_NONE || count == MOST_LITERALS)
                return;
            literals[count++] = (struct literal){variable, k == 1};
        }
    }
    for (int32_t chosen = 0; chosen < positive.count && count > 1; chosen++) {
        const struct fzn_constraint *own = meaning(finder, literals[chosen].variable);
        struct guarded clause = {.clause = index, .equations = {positive.atoms + chosen, 1, false}};
        if (is_called(own, "array_bool_and"))
            clause.equations = own->arguments[0];
        for (int32_t i = 0; i < count; i++)
            if (i != chosen)
                clause.others[clause.count++] = literals[i];
        if (try_clause(finder, clause))
            return;
    }
}

void mpri_fzn_join_cases(struct fzn_reader *reader) {
    size_t count = reader->constraints.count;
    struct finder finder = {reader,
                            FZN_NEW(reader, lasting, struct guarded *, reader->variables.count)};
    for (size_t i = 0; i < reader->variables.count; i++)
        finder.seen[i] = NULL;
    for (size_t i = 0; i < count; i++)
        try_constraint(&finder, (int32_t)i);
}
