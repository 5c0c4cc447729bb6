/* Literals, and the names that stand for values. */
#include "base/sort.h"
#include "formats/flatzinc/syntax.h"

static const struct fzn_symbol *find_symbol(const struct fzn_reader *reader, const char *name,
                                            size_t length) {
    struct probe probe = mpri_probe(&reader->symbol_index, mpri_hash_text(name, length));
    for (int32_t i; (i = mpri_probe_next(&reader->symbol_index, &probe)) != MPR_NONE;)
        if (strncmp(reader->symbols.items[i].name, name, length) == 0 &&
            reader->symbols.items[i].name[length] == '\0')
            return &reader->symbols.items[i];
    return NULL;
}

const struct fzn_symbol *mpri_fzn_current_symbol(const struct fzn_reader *reader) {
    return reader->token == FZN_TOKEN_WORD ? find_symbol(reader, reader->text, reader->length)
                                           : NULL;
}

void mpri_fzn_declare(struct fzn_reader *reader, struct fzn_symbol symbol) {
    if (find_symbol(reader, symbol.name, strlen(symbol.name)))
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "'%s' is declared twice", symbol.name);
    FZN_PUSH(reader, reader->symbols, symbol);
    if (!mpri_index_insert(reader->allocator, &reader->symbol_index,
                           mpri_hash_text(symbol.name, strlen(symbol.name)),
                           (int32_t)reader->symbols.count - 1))
        mpri_fzn_starve(reader);
}

static struct fzn_atom parse_number(struct fzn_reader *reader) {
    if (reader->token != FZN_TOKEN_INT && reader->token != FZN_TOKEN_FLOAT)
        mpri_fzn_expected(reader, "a number");
    struct fzn_atom atom = {reader->token == FZN_TOKEN_INT ? FZN_INT : FZN_FLOAT, MPR_NONE,
                            .number = reader->number};
    mpri_fzn_advance(reader);
    return atom;
}

/* A value must be exact. The end of a range need not be: flattening gives huge ones. */
static struct fzn_atom exact(struct fzn_reader *reader, struct fzn_atom atom) {
    if (atom.type == FZN_INT && isfinite(atom.number) && fabs(atom.number) >= 0x1p53)
        mpri_fzn_fail(reader, MPR_ERROR_LIMIT, "an integer passes the limit of 2^53 - 1");
    return atom;
}

/* Adds `lower` or `lower..upper` to the ranges, and returns whether it is real. */
static bool add_range(struct fzn_reader *reader, struct fzn_atom lower) {
    struct fzn_atom upper =
        mpri_fzn_accept(reader, FZN_TOKEN_DOTS) ? parse_number(reader) : exact(reader, lower);
    if (lower.number <= upper.number && lower.number < HUGE_VAL && upper.number > -HUGE_VAL)
        FZN_PUSH(reader, reader->ranges, (struct fzn_range){lower.number, upper.number});
    return lower.type == FZN_FLOAT || upper.type == FZN_FLOAT;
}

/* Adds `{...}` or a range. */
static bool add_part(struct fzn_reader *reader) {
    if (!mpri_fzn_accept(reader, '{'))
        return add_range(reader, parse_number(reader));
    bool is_real = false;
    while (reader->token != '}') {
        is_real |= add_range(reader, parse_number(reader));
        if (!mpri_fzn_accept(reader, ','))
            break;
    }
    mpri_fzn_expect(reader, '}');
    return is_real;
}

static int by_lower_end(const void *a, const void *b) {
    double first = ((const struct fzn_range *)a)->lower;
    double second = ((const struct fzn_range *)b)->lower;
    return (first > second) - (first < second);
}

/* Reads any further parts of a set whose first part has been added. */
static const struct fzn_set *finish_set(struct fzn_reader *reader, bool is_real) {
    while (mpri_fzn_accept_word(reader, "union"))
        is_real |= add_part(reader);
    struct fzn_range *ranges = reader->ranges.items;
    size_t count = 0;
    if (reader->ranges.count > 1)
        mpri_sort(ranges, reader->ranges.count, sizeof *ranges, by_lower_end);
    for (size_t i = 0; i < reader->ranges.count; i++) {
        if (count > 0 && ranges[i].lower <= ranges[count - 1].upper + !is_real)
            ranges[count - 1].upper = fmax(ranges[count - 1].upper, ranges[i].upper);
        else
            ranges[count++] = ranges[i];
    }
    reader->ranges.count = 0;
    struct fzn_set *set =
        mpri_fzn_alloc(reader, &reader->lasting, 1, sizeof *set + count * sizeof *ranges);
    set->count = (int32_t)count;
    set->is_real = is_real;
    for (size_t i = 0; i < count; i++)
        set->ranges[i] = ranges[i];
    return set;
}

const struct fzn_set *mpri_fzn_parse_set(struct fzn_reader *reader) {
    return finish_set(reader, add_part(reader));
}

static struct fzn_atom parse_literal(struct fzn_reader *reader) {
    if (reader->token == '{')
        return (struct fzn_atom){FZN_SET, MPR_NONE, .set = mpri_fzn_parse_set(reader)};
    if (reader->token == FZN_TOKEN_INT || reader->token == FZN_TOKEN_FLOAT) {
        struct fzn_atom number = parse_number(reader);
        if (reader->token != FZN_TOKEN_DOTS)
            return exact(reader, number);
        return (struct fzn_atom){FZN_SET, MPR_NONE,
                                 .set = finish_set(reader, add_range(reader, number))};
    }
    bool truth = mpri_fzn_accept_word(reader, "true");
    if (truth || mpri_fzn_accept_word(reader, "false"))
        return (struct fzn_atom){FZN_BOOL, MPR_NONE, .number = truth};
    if (reader->token == FZN_TOKEN_WORD)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "'%.*s' has not been declared",
                      reader->length < MESSAGE_SIZE ? (int)reader->length : MESSAGE_SIZE,
                      reader->text);
    mpri_fzn_expected(reader, "a value");
}

/* `name` or `name[index]`. */
static struct fzn_argument parse_reference(struct fzn_reader *reader,
                                           const struct fzn_symbol *symbol) {
    mpri_fzn_advance(reader);
    if (!symbol->value.is_array || !mpri_fzn_accept(reader, '['))
        return symbol->value;
    struct fzn_atom index = parse_number(reader);
    if (index.type != FZN_INT || index.number < 1 || index.number > symbol->value.count)
        mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the index of '%s' must be from 1 to %d",
                      symbol->name, (int)symbol->value.count);
    mpri_fzn_expect(reader, ']');
    return (struct fzn_argument){symbol->value.atoms + (int32_t)index.number - 1, 1, false};
}

static struct fzn_argument parse_array(struct fzn_reader *reader) {
    reader->atoms.count = 0;
    while (reader->token != ']') {
        const struct fzn_symbol *symbol = mpri_fzn_current_symbol(reader);
        struct fzn_argument named =
            symbol ? parse_reference(reader, symbol) : (struct fzn_argument){0};
        if (named.is_array)
            mpri_fzn_fail(reader, MPR_ERROR_SYNTAX, "the array '%s' cannot be an item of an array",
                          symbol->name);
        struct fzn_atom atom = symbol ? named.atoms[0] : parse_literal(reader);
        FZN_PUSH(reader, reader->atoms, atom);
        if (!mpri_fzn_accept(reader, ','))
            break;
    }
    mpri_fzn_expect(reader, ']');
    struct fzn_atom *atoms = FZN_NEW(reader, lasting, struct fzn_atom, reader->atoms.count);
    for (size_t i = 0; i < reader->atoms.count; i++)
        atoms[i] = reader->atoms.items[i];
    return (struct fzn_argument){atoms, (int32_t)reader->atoms.count, true};
}

struct fzn_argument mpri_fzn_single(struct fzn_reader *reader, struct fzn_atom atom) {
    struct fzn_atom *kept = FZN_NEW(reader, lasting, struct fzn_atom, 1);
    *kept = atom;
    return (struct fzn_argument){kept, 1, false};
}

struct fzn_argument mpri_fzn_parse_argument(struct fzn_reader *reader) {
    if (mpri_fzn_accept(reader, '['))
        return parse_array(reader);
    const struct fzn_symbol *symbol = mpri_fzn_current_symbol(reader);
    return symbol ? parse_reference(reader, symbol)
                  : mpri_fzn_single(reader, parse_literal(reader));
}

bool mpri_fzn_fits(struct fzn_atom atom, enum fzn_type type) {
    return atom.type == type || (type == FZN_FLOAT && atom.type == FZN_INT);
}
