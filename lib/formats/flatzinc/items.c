/* The items of a file: declarations, constraints and the goal. */
#include "formats/flatzinc/predicates.h"
#include "formats/flatzinc/syntax.h"

enum { MOST_ARGUMENTS = 16 };

struct declared_type {
    enum fzn_type type;
    bool is_variable;
    const struct fzn_set *domain;
};

static struct declared_type parse_type(struct fzn_reader *reader) {
    struct declared_type declared = {.is_variable = mpri_fzn_accept_word(reader, "var")};
    bool is_set = mpri_fzn_accept_word(reader, "set");
    if (is_set)
        mpri_fzn_expect_word(reader, "of");
    if (mpri_fzn_accept_word(reader, "bool")) {
        declared.type = FZN_BOOL;
    } else if (mpri_fzn_accept_word(reader, "int")) {
        declared.type = FZN_INT;
    } else if (mpri_fzn_accept_word(reader, "float")) {
        declared.type = FZN_FLOAT;
    } else if (reader->token == '{' || reader->token == FZN_TOKEN_INT ||
               reader->token == FZN_TOKEN_FLOAT) {
        declared.domain = mpri_fzn_parse_set(reader);
        declared.type = declared.domain->is_real ? FZN_FLOAT : FZN_INT;
    } else {
        mpri_fzn_expected(reader, "a FlatZinc type, 'constraint' or 'solve'");
    }
    if (is_set && declared.is_variable && declared.type != FZN_INT)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "a set variable can hold only integers");
    declared.type = is_set ? FZN_SET : declared.type;
    return declared;
}

/* After "array": "[1..n] of". */
static int32_t parse_length(struct fzn_reader *reader) {
    mpri_fzn_expect(reader, '[');
    const struct fzn_set *indices = mpri_fzn_parse_set(reader);
    struct fzn_range range = mpri_fzn_hull(indices);
    if (indices->count > 1 || indices->is_real || range.lower != 1 || range.upper > INT32_MAX)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the indices of an array must be 1..n");
    mpri_fzn_expect(reader, ']');
    mpri_fzn_expect_word(reader, "of");
    return (int32_t)range.upper;
}

static void add_constraint(struct fzn_reader *reader, const char *predicate,
                           struct fzn_constraint constraint) {
    size_t count = (size_t)constraint.argument_count;
    constraint.arguments = memcpy(FZN_NEW(reader, lasting, struct fzn_argument, count),
                                  constraint.arguments, count * sizeof *constraint.arguments);
    constraint.line = reader->line;
    constraint.defined.argument = MPR_NONE;
    mpri_fzn_resolve(reader, predicate, &constraint);
    FZN_PUSH(reader, reader->constraints, constraint);
}

void mpri_fzn_add_definition(struct fzn_reader *reader, const char *predicate, int32_t count,
                             const struct fzn_argument *arguments, struct fzn_atom defined) {
    add_constraint(reader, predicate,
                   (struct fzn_constraint){.arguments = arguments,
                                           .argument_count = count,
                                           .annotated = defined.variable});
}

struct fzn_atom mpri_fzn_add_variable(struct fzn_reader *reader, const char *name,
                                      enum fzn_type type, const struct fzn_set *domain) {
    FZN_PUSH(reader, reader->variables,
             (struct fzn_variable){name, domain, reader->line, type, .definition = MPR_NONE,
                                   .value = MPR_NONE});
    return (struct fzn_atom){type, (int32_t)reader->variables.count - 1, {0}};
}

/* What one declared item stands for. `given` is its right side, or NULL. */
static struct fzn_atom declare_atom(struct fzn_reader *reader, struct declared_type declared,
                                    const char *name, const struct fzn_atom *given) {
    if (given && (!mpri_fzn_fits(*given, declared.type) ||
                  (!declared.is_variable && given->variable != MPR_NONE)))
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the value of '%s' is not of its type", name);
    if (given && given->variable == MPR_NONE && (!declared.is_variable || !declared.domain)) {
        struct fzn_atom constant = *given;
        constant.type = declared.type;
        return constant;
    }
    if (given && !declared.domain && given->type == declared.type)
        return *given;
    struct fzn_atom atom = mpri_fzn_add_variable(reader, name, declared.type, declared.domain);
    if (given) {
        const char *equality = atom.type == FZN_SET   ? "set_eq"
                               : atom.type == FZN_INT ? "int_eq"
                                                      : "float_eq";
        const struct fzn_argument sides[] = {mpri_fzn_single(reader, *given),
                                             mpri_fzn_single(reader, atom)};
        mpri_fzn_add_definition(reader, equality, 2, sides, atom);
    }
    return atom;
}

static bool are_index_sets(struct fzn_argument sets, int32_t item_count) {
    double size = 1;
    for (int32_t i = 0; i < sets.count; i++) {
        struct fzn_atom atom = sets.atoms[i];
        if (atom.type != FZN_SET || atom.variable != MPR_NONE || atom.set->count > 1 ||
            atom.set->is_real)
            return false;
        struct fzn_range range = mpri_fzn_hull(atom.set);
        if (fabs(range.lower) >= 0x1p53 || fabs(range.upper) >= 0x1p53)
            return false;
        size *= range.upper - range.lower + 1;
    }
    return sets.count > 0 && size == item_count;
}

/* Flattening calls the items of the modeller's arrays X_INTRODUCED_n_. This calls them x[i,j]. */
static void name_items(struct fzn_reader *reader, struct fzn_output output) {
    static const char introduced[] = "X_INTRODUCED_";
    for (int32_t i = 0; i < output.symbol.value.count; i++) {
        int32_t variable = output.symbol.value.atoms[i].variable;
        if (variable == MPR_NONE ||
            strncmp(reader->variables.items[variable].name, introduced, strlen(introduced)) != 0)
            continue;
        const char *subscripts = "]";
        int64_t rest = i;
        for (int32_t k = output.index_sets.count - 1; k >= 0; k--) {
            struct fzn_range range = output.index_sets.atoms[k].set->ranges[0];
            int64_t size = (int64_t)(range.upper - range.lower) + 1;
            subscripts =
                FZN_JOIN(reader, scratch, k ? "," : "[",
                         mpri_fzn_digits((int64_t)range.lower + rest % size).text, subscripts);
            rest /= size;
        }
        reader->variables.items[variable].name =
            FZN_JOIN(reader, lasting, output.symbol.name, subscripts);
        mpri_arena_reset(reader->allocator, &reader->scratch);
    }
}

static void add_output(struct fzn_reader *reader, struct fzn_output output) {
    FZN_PUSH(reader, reader->outputs, output);
    if (!output.symbol.value.is_array)
        return;
    if (!are_index_sets(output.index_sets, output.symbol.value.count))
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX,
                      "output_array needs ranges of indices for the %d items of '%s'",
                      (int)output.symbol.value.count, output.symbol.name);
    name_items(reader, output);
}

static void parse_declaration(struct fzn_reader *reader) {
    bool is_array = mpri_fzn_accept_word(reader, "array");
    int32_t count = is_array ? parse_length(reader) : 1;
    struct declared_type declared = parse_type(reader);
    mpri_fzn_expect(reader, ':');
    const char *name = mpri_fzn_take_text(reader, FZN_TOKEN_WORD, &reader->lasting);
    struct fzn_annotations annotations = mpri_fzn_parse_annotations(reader);
    struct fzn_argument given = {0};
    if (!declared.is_variable || reader->token == '=') {
        mpri_fzn_expect(reader, '=');
        given = mpri_fzn_parse_argument(reader);
        if (given.is_array != is_array || given.count != count)
            mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the value of '%s' is not of its size", name);
    } else if (is_array) {
        mpri_fzn_count_listed(reader, count);
    }
    struct fzn_atom *atoms = FZN_NEW(reader, lasting, struct fzn_atom, count);
    for (int32_t i = 0; i < count; i++) {
        bool is_new = is_array && (!given.atoms || declared.domain);
        const char *item_name =
            is_new ? FZN_JOIN(reader, lasting, name, "[", mpri_fzn_digits(i + 1).text, "]") : name;
        atoms[i] = declare_atom(reader, declared, item_name, given.atoms ? &given.atoms[i] : NULL);
    }
    if (!given.atoms && !is_array)
        reader->variables.items[atoms[0].variable].is_introduced = annotations.is_introduced;
    struct fzn_symbol symbol = {name, {atoms, count, is_array}};
    mpri_fzn_declare(reader, symbol);
    if (annotations.is_output)
        add_output(reader, (struct fzn_output){symbol, annotations.index_sets});
}

static void parse_constraint(struct fzn_reader *reader) {
    const char *predicate = mpri_fzn_take_text(reader, FZN_TOKEN_WORD, &reader->scratch);
    struct fzn_argument arguments[MOST_ARGUMENTS];
    int32_t count = 0;
    mpri_fzn_expect(reader, '(');
    while (reader->token != ')') {
        if (count == MOST_ARGUMENTS)
            mpri_fzn_fail(reader, MPR_ERROR_UNSUPPORTED,
                          "the predicate '%s' with over %d arguments is not supported", predicate,
                          MOST_ARGUMENTS);
        arguments[count++] = mpri_fzn_parse_argument(reader);
        if (!mpri_fzn_accept(reader, ','))
            break;
    }
    mpri_fzn_expect(reader, ')');
    struct fzn_annotations annotations = mpri_fzn_parse_annotations(reader);
    add_constraint(reader, predicate,
                   (struct fzn_constraint){.arguments = arguments,
                                           .argument_count = count,
                                           .name = annotations.name,
                                           .annotated = annotations.defined});
}

static void parse_goal(struct fzn_reader *reader) {
    mpri_fzn_parse_annotations(reader);
    if (mpri_fzn_accept_word(reader, "satisfy"))
        return;
    reader->has_objective = true;
    reader->sense = mpri_fzn_accept_word(reader, "maximize") ? MPR_MAXIMIZE : MPR_MINIMIZE;
    if (reader->sense == MPR_MINIMIZE && !mpri_fzn_accept_word(reader, "minimize"))
        mpri_fzn_expected(reader, "'satisfy', 'minimize' or 'maximize'");
    struct fzn_argument objective = mpri_fzn_parse_argument(reader);
    if (objective.is_array || objective.atoms[0].type == FZN_SET)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the objective must be a number");
    reader->objective = objective.atoms[0];
}

void mpri_fzn_parse(struct fzn_reader *reader) {
    mpri_fzn_advance(reader);
    while (!mpri_fzn_accept_word(reader, "solve")) {
        if (reader->token == FZN_TOKEN_END)
            mpri_fzn_expected(reader, "a 'solve' item");
        if (mpri_fzn_accept_word(reader, "constraint"))
            parse_constraint(reader);
        else if (mpri_fzn_accept_word(reader, "predicate")) /* Only its uses matter. */
            while (reader->token != ';' && reader->token != FZN_TOKEN_END)
                mpri_fzn_advance(reader);
        else
            parse_declaration(reader);
        mpri_fzn_expect(reader, ';');
        mpri_arena_reset(reader->allocator, &reader->scratch);
    }
    parse_goal(reader);
    mpri_fzn_expect(reader, ';');
    if (reader->token != FZN_TOKEN_END)
        mpri_fzn_expected(reader, "the end of the file after the 'solve' item");
}
