/* Finding a predicate, checking its arguments, and handing them to its builder. */
#include "formats/flatzinc/predicates.h"
#include "formats/flatzinc/syntax.h"

struct parameter {
    enum fzn_type type;
    bool is_array, is_constant, is_as_long, is_result, starts_optional;
};

/* Moves `signature` on by one parameter; false at its end. */
static bool next_parameter(const char **signature, struct parameter *parameter) {
    *parameter = (struct parameter){0};
    for (char c; (c = **signature);) {
        ++*signature;
        parameter->is_constant |= c == '#';
        parameter->is_as_long |= c == '~';
        parameter->is_result |= c == '=';
        parameter->starts_optional |= c == '?';
        if (c >= 'A' && c != '~') {
            parameter->is_array = c < 'a';
            parameter->type = (enum fzn_type)(c | 0x20);
            return true;
        }
    }
    return false;
}

/* How many arguments the predicate takes, where a call has `given`. */
static int32_t arity(const struct fzn_predicate *predicate, int32_t given) {
    struct parameter parameter;
    int32_t count = 0;
    for (const char *at = predicate->signature; next_parameter(&at, &parameter); count++)
        if (parameter.starts_optional && count == given)
            break;
    return count;
}

int32_t mpri_fzn_result_of(const struct fzn_predicate *predicate) {
    struct parameter parameter;
    const char *at = predicate->signature;
    for (int32_t i = 0; next_parameter(&at, &parameter); i++)
        if (parameter.is_result)
            return i;
    return MPR_NONE;
}

static void index_predicates(struct fzn_reader *reader) {
    const struct fzn_predicate *tables[] = {mpri_fzn_builtins, mpri_fzn_set_builtins,
                                            mpri_fzn_globals};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const struct fzn_predicate *row = tables[i]; row->name; row++) {
            FZN_PUSH(reader, reader->predicates, row);
            if (!mpri_index_insert(reader->allocator, &reader->predicate_index,
                                   mpri_hash_text(row->name, strlen(row->name)),
                                   (int32_t)reader->predicates.count - 1))
                mpri_fzn_starve(reader);
        }
    }
}

/* The row for the name less its suffix, or NULL. */
static const struct fzn_predicate *find(const struct fzn_reader *reader, const char *name,
                                        const char *suffix) {
    size_t length = strlen(name) - strlen(suffix);
    if (strlen(name) < strlen(suffix) || strcmp(name + length, suffix) != 0)
        return NULL;
    struct probe probe = mpri_probe(&reader->predicate_index, mpri_hash_text(name, length));
    for (int32_t i; (i = mpri_probe_next(&reader->predicate_index, &probe)) != MPR_NONE;) {
        const struct fzn_predicate *row = reader->predicates.items[i];
        if (strncmp(row->name, name, length) == 0 && !row->name[length])
            return row;
    }
    return NULL;
}

static void check_argument(struct fzn_reader *reader, const char *name, int32_t index,
                           struct fzn_argument argument, struct parameter parameter) {
    bool fits = argument.is_array == parameter.is_array;
    for (int32_t i = 0; i < argument.count && fits; i++)
        fits = mpri_fzn_fits(argument.atoms[i], parameter.type) &&
               (!parameter.is_constant || argument.atoms[i].variable == MPR_NONE);
    if (!fits)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "argument %d of '%s' must be of the type %s%s%s",
                      (int)index + 1, name, parameter.is_array ? "array of " : "",
                      parameter.is_constant ? "" : "var ",
                      parameter.type == FZN_BOOL    ? "bool"
                      : parameter.type == FZN_INT   ? "int"
                      : parameter.type == FZN_FLOAT ? "float"
                                                    : "set of int");
}

static void check_arguments(struct fzn_reader *reader, const char *name,
                            const struct fzn_constraint *constraint) {
    const char *signature = constraint->predicate->signature;
    int32_t last_length = 0;
    for (int32_t i = 0; i < constraint->argument_count; i++) {
        struct fzn_argument argument = constraint->arguments[i];
        struct parameter parameter = {.type = FZN_BOOL};
        if (constraint->form == FZN_PLAIN || i < constraint->argument_count - 1)
            next_parameter(&signature, &parameter);
        check_argument(reader, name, i, argument, parameter);
        if (parameter.is_as_long && argument.count != last_length)
            mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "argument %d of '%s' needs %d items, not %d",
                          (int)i + 1, name, (int)last_length, (int)argument.count);
        last_length = argument.is_array ? argument.count : last_length;
    }
}

void mpri_fzn_resolve(struct fzn_reader *reader, const char *name,
                      struct fzn_constraint *constraint) {
    static const char *const suffixes[] = {
        [FZN_PLAIN] = "", [FZN_REIFIED] = "_reif", [FZN_IMPLIED] = "_imp"};
    if (reader->predicates.count == 0)
        index_predicates(reader);
    /* A global is listed under the standard library's name. The solver library has a prefix of its
     * own, since it passes tables flat and may pass more arguments. */
    static const char own[] = "mpreform_";
    const char *listed = strncmp(name, own, strlen(own)) != 0
                             ? name
                             : FZN_JOIN(reader, scratch, "fzn_", name + strlen(own));
    const struct fzn_predicate *predicate = NULL;
    for (size_t i = 0; i < COUNT_OF(suffixes) && !predicate; i++) {
        predicate = find(reader, listed, suffixes[i]);
        constraint->form = (enum fzn_form)i;
    }
    if (!predicate)
        mpri_fzn_fail(reader, MPR_ERROR_UNSUPPORTED,
                      "the predicate '%s' is not supported; flatten the model for this solver, "
                      "with minizinc -c --solver mpreform",
                      name);
    int32_t wanted = arity(predicate, constraint->argument_count - (constraint->form != FZN_PLAIN));
    if (constraint->form == FZN_PLAIN && (predicate->traits & FZN_REIFIES_UNSAID) &&
        constraint->argument_count != wanted)
        constraint->form = FZN_REIFIED;
    wanted += constraint->form != FZN_PLAIN;
    if (constraint->argument_count != wanted)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "'%s' takes %d arguments, not %d", name,
                      (int)wanted, (int)constraint->argument_count);
    constraint->predicate = predicate;
    check_arguments(reader, name, constraint);
}

void mpri_fzn_refuse(const struct fzn_call *call, const char *cause) {
    mpri_fzn_fail(call->reader, MPR_ERROR_SYNTAX, "in '%s', %s", call->predicate->name, cause);
}

mpr_expr mpri_fzn_value(struct fzn_reader *reader, struct fzn_atom atom) {
    return atom.variable == MPR_NONE ? mpr_const(reader->model, atom.number)
                                     : reader->variables.items[atom.variable].value;
}

mpr_expr mpri_fzn_expr(const struct fzn_call *call, int32_t argument) {
    return mpri_fzn_value(call->reader, call->arguments[argument].atoms[0]);
}

mpr_expr *mpri_fzn_exprs(const struct fzn_call *call, int32_t argument) {
    mpr_expr *exprs = FZN_NEW(call->reader, scratch, mpr_expr, mpri_fzn_length(call, argument));
    for (int32_t i = 0; i < mpri_fzn_length(call, argument); i++)
        exprs[i] = mpri_fzn_value(call->reader, call->arguments[argument].atoms[i]);
    return exprs;
}

double *mpri_fzn_numbers(const struct fzn_call *call, int32_t argument) {
    double *numbers = FZN_NEW(call->reader, scratch, double, mpri_fzn_length(call, argument));
    for (int32_t i = 0; i < mpri_fzn_length(call, argument); i++)
        numbers[i] = call->arguments[argument].atoms[i].number;
    return numbers;
}

int32_t mpri_fzn_int32(const struct fzn_call *call, double number) {
    if (fabs(number) > INT32_MAX)
        mpri_fzn_fail(call->reader, MPR_ERROR_LIMIT,
                      "in '%s', a number passes the limit of 2^31 - 1", call->predicate->name);
    return (int32_t)number;
}

mpr_expr mpri_fzn_apply(const struct fzn_call *call) {
    int32_t result = mpri_fzn_result_of(call->predicate);
    double total = 0;
    for (int32_t k = 0; k < call->count; k++)
        total += mpri_fzn_length(call, k);
    mpr_expr *operands = FZN_NEW(call->reader, scratch, mpr_expr, mpri_fzn_int32(call, total));
    int32_t count = 0;
    for (int32_t k = 0; k < call->count; k++)
        for (int32_t i = 0; k != result && i < mpri_fzn_length(call, k); i++)
            operands[count++] = mpri_fzn_value(call->reader, call->arguments[k].atoms[i]);
    return mpr_node(call->model, call->predicate->op, count, operands, 0, NULL);
}
