/* Reading the prefix expressions of an .nl file, with explicit stacks.
 *
 * A value is a linear combination on top of the stack of terms, so adding two is free, and a node
 * is built only when a nonlinear operator needs its operand. Such operands take one place each on
 * the same stack, where they form the array that the builder wants. */
#include "formats/nl/opcodes.h"
#include "formats/nl/reader.h"

#include <mpreform/expr.h>
#include <mpreform/node.h>

#include <math.h>

/* A value that may be a string is a pair of numbers: its `symbol`, which numbers the file's
 * strings from 1 and is 0 for a number, and the number, which is 0 for a string. */
struct value {
    struct combination sum;
    mpr_expr symbol; /* MPR_NONE for a plain number */
};

static MPRI_RARE bool grow_terms(struct nl_reader *reader) {
    reader->coefficients.count = reader->terms.count;
    return mpri_nl_check_memory(reader, VEC_RESERVE(reader->allocator, reader->coefficients, 1) &&
                                            VEC_RESERVE(reader->allocator, reader->terms, 1));
}

static inline void push(struct nl_reader *reader, mpr_expr term, double coefficient) {
    size_t top = reader->terms.count;
    if (top == reader->terms.capacity && !grow_terms(reader))
        return;
    reader->terms.items[top] = term;
    reader->coefficients.items[top] = coefficient;
    reader->terms.count = top + 1;
}

void mpri_nl_push_term(struct nl_reader *reader, mpr_expr term, double coefficient) {
    push(reader, term, coefficient);
}

static inline bool is_single_term(const struct nl_reader *reader, struct combination sum) {
    return reader->terms.count == sum.first + 1 && sum.constant == 0;
}

static inline mpr_expr pop_node(struct nl_reader *reader, struct combination sum) {
    size_t count = reader->terms.count - sum.first;
    mpr_expr node = MPR_NONE;
    if (mpri_nl_failed(reader))
        return MPR_NONE;
    if (is_single_term(reader, sum) && reader->coefficients.items[sum.first] == 1)
        node = reader->terms.items[sum.first];
    else if (count == 0)
        node = mpr_const(reader->model, sum.constant);
    else if (count <= INT32_MAX)
        node = mpr_sum(reader->model, (int32_t)count, reader->terms.items + sum.first,
                       reader->coefficients.items + sum.first, sum.constant);
    else
        mpri_input_fail(&reader->fields.input, MPR_ERROR_LIMIT, "a sum has over 2^31 - 1 terms");
    reader->terms.count = sum.first;
    mpri_nl_check(reader, node != MPR_NONE);
    return node;
}

mpr_expr mpri_nl_pop_node(struct nl_reader *reader, struct combination sum) {
    return pop_node(reader, sum);
}

/* Makes the combination one term with the coefficient 1, as the operand of a node must be. */
static inline void close_operand(struct nl_reader *reader, struct combination sum) {
    if (!is_single_term(reader, sum) || reader->coefficients.items[sum.first] != 1)
        push(reader, pop_node(reader, sum), 1);
}

static inline double finite_real(struct nl_reader *reader, const char *what) {
    double value = mpri_nl_real(&reader->fields, what);
    if (isinf(value))
        mpri_input_fail(&reader->fields.input, MPR_ERROR_SYNTAX, "%s is infinite", what);
    return value;
}

static inline mpr_expr read_variable(struct nl_reader *reader) {
    int32_t ordinary = reader->counts.variables;
    int32_t index =
        mpri_nl_index(&reader->fields, ordinary + reader->counts.defined, "a variable's number");
    if (index < ordinary || mpri_nl_failed(reader))
        return index;
    if (reader->defined[index - ordinary] == MPR_NONE)
        mpri_input_fail(&reader->fields.input, MPR_ERROR_SYNTAX,
                        "defined variable %d is used before its V segment", (int)index);
    return reader->defined[index - ordinary];
}

/* Most of a file is lines of just a variable, a blank and a number. This takes up to `most` of them
 * while the buffer and the stack last, and returns how many. */
static int32_t read_plain_terms(struct nl_reader *reader, int32_t most) {
    struct input *input = &reader->fields.input;
    const char *at = input->at;
    const char *limit = input->limit;
    const uint64_t variables = (uint64_t)reader->counts.variables;
    mpr_expr *terms = reader->terms.items;
    double *coefficients = reader->coefficients.items;
    size_t top = reader->terms.count;
    if ((size_t)most > reader->terms.capacity - top)
        most = (int32_t)(reader->terms.capacity - top);
    int32_t taken = 0;
    for (; taken < most; taken++) {
        struct digits variable = mpri_nl_long_digits(at);
        if (variable.end == at || *variable.end != ' ' || variable.value >= variables)
            break;
        const char *start = variable.end + 1;
        struct digits whole = mpri_nl_short_digits(start);
        const char *end = whole.end;
        double coefficient = (double)(int64_t)whole.value;
        if (*end != '\n' || (size_t)(end - start) - 1 >= 9) {
            double parsed;
            end = mpri_parse_number(start, limit, &parsed);
            if (!end || *end != '\n' || isinf(parsed))
                break;
            coefficient = parsed;
        }
        if (end + 1 == limit)
            break;
        terms[top] = (mpr_expr)variable.value;
        coefficients[top] = coefficient;
        top += coefficient != 0;
        at = end + 1;
    }
    input->at = at;
    input->line += taken;
    reader->terms.count = top;
    return taken;
}

void mpri_nl_read_linear_terms(struct nl_reader *reader, int32_t count) {
    for (; count > 0 && !mpri_nl_failed(reader); count--) {
        if (!reader->fields.input.binary && (count -= read_plain_terms(reader, count)) == 0)
            break;
        mpr_expr variable = read_variable(reader);
        double coefficient = finite_real(reader, "a coefficient");
        /* A defined variable may be undefined, which a factor 0 does not cure. */
        if (coefficient != 0 || variable >= reader->counts.variables)
            push(reader, variable, coefficient);
        mpri_nl_end_line(&reader->fields);
    }
}

/* Multiplies in place while the credit lasts, which grows with the input read, and otherwise
 * wraps the terms in a node. So a deep nest of factors or minus signs takes linear time. */
static inline void scale(struct nl_reader *reader, struct combination *sum, double factor) {
    size_t count = reader->terms.count - sum->first;
    if (count > reader->scaling_credit) {
        push(reader, pop_node(reader, *sum), factor);
        sum->constant = 0;
        return;
    }
    reader->scaling_credit -= count;
    for (size_t i = sum->first; i < reader->terms.count; i++)
        reader->coefficients.items[i] *= factor;
    sum->constant *= factor;
}

/* Pops a factor of a product, moving the coefficient of a single term into `outer`. */
static mpr_expr pop_factor(struct nl_reader *reader, struct combination sum, double *outer) {
    if (is_single_term(reader, sum) && isnormal(*outer * reader->coefficients.items[sum.first])) {
        *outer *= reader->coefficients.items[sum.first];
        reader->coefficients.items[sum.first] = 1;
    }
    return pop_node(reader, sum);
}

static void multiply(struct nl_reader *reader, struct combination *left, struct combination right) {
    if (right.first == reader->terms.count) {
        scale(reader, left, right.constant);
    } else if (left->first == right.first) {
        scale(reader, &right, left->constant);
        *left = right;
    } else {
        double outer = 1;
        mpr_expr second = pop_factor(reader, right, &outer);
        mpr_expr product = mpr_mul(reader->model, pop_factor(reader, *left, &outer), second);
        if (mpri_nl_check(reader, product != MPR_NONE))
            push(reader, product, outer);
        left->constant = 0;
    }
}

static void refuse_string(struct nl_reader *reader) {
    mpri_input_fail(&reader->fields.input, MPR_ERROR_SYNTAX,
                    "a string stands where a number is needed");
}

/* Gives the operator its next operand. */
static inline void take_operand(struct nl_reader *reader, struct frame *frame, struct value value) {
    bool last = --frame->missing == 0;
    if (frame->role == TAKES_SYMBOLS &&
        (frame->code == NL_NUMBEROF_SYMBOLS || frame->missing < 2)) {
        close_operand(reader, value.sum);
        push(reader, value.symbol == MPR_NONE ? mpr_const(reader->model, 0) : value.symbol, 1);
    } else if (value.symbol != MPR_NONE) {
        refuse_string(reader);
    } else if (frame->role >= TAKES_NODES) {
        close_operand(reader, value.sum);
    } else if (frame->role == MULTIPLIES && last) {
        multiply(reader, &frame->value, value.sum);
    } else {
        if (frame->role == NEGATES_LAST && last)
            scale(reader, &value.sum, -1);
        frame->value.constant += value.sum.constant;
    }
}

/* `pairs` is the target and then the items, each a number and a symbol. It is overwritten. */
static mpr_expr build_numberof_symbols(mpr_model *model, int32_t count, mpr_expr *pairs) {
    mpr_expr zero = mpr_const(model, 0);
    bool has_strings = false;
    for (int32_t i = 1; i < count; i += 2)
        has_strings |= pairs[i] != zero;
    mpr_expr number = pairs[0];
    mpr_expr symbol = pairs[1];
    int32_t items = 0;
    for (int32_t i = 2; i < count; i += 2) {
        mpr_expr item = pairs[i];
        if (has_strings) {
            mpr_expr same_symbol = mpr_eq(model, pairs[i + 1], symbol);
            item = mpr_and(model, mpr_eq(model, item, number), same_symbol);
        }
        pairs[items++] = item;
    }
    return has_strings ? mpr_count(model, items, pairs) : mpr_numberof(model, number, items, pairs);
}

static mpr_expr build_piecewise(struct nl_reader *reader, size_t first, mpr_expr argument) {
    int32_t breakpoints = (int32_t)((reader->numbers.count - first) / 2);
    const double *numbers = reader->numbers.items + first;
    reader->numbers.count = first;
    return mpr_piecewise(reader->model, argument, breakpoints, numbers, breakpoints + 1,
                         numbers + breakpoints, 0);
}

static bool is_true_constant(const mpr_model *model, mpr_expr node) {
    return mpr_node_op(model, node) == MPR_OP_CONST && mpr_node_data(model, node)[0] != 0;
}

static MPRI_RARE mpr_expr build_special(struct nl_reader *reader, const struct frame *frame,
                                        int32_t count, mpr_expr *operands, mpr_expr *symbol) {
    mpr_model *model = reader->model;
    if (frame->code == NL_NOT_ALLDIFF)
        return mpr_not(model, mpr_alldiff(model, count, operands));
    if (frame->code == NL_IMPLIES_ELSE)
        return is_true_constant(model, operands[2])
                   ? mpr_implies(model, operands[0], operands[1])
                   : mpr_implies_else(model, operands[0], operands[1], operands[2]);
    if (frame->code == NL_SQUARE)
        return mpr_pow(model, operands[0], mpr_const(model, 2));
    if (frame->code == NL_PIECEWISE)
        return build_piecewise(reader, frame->split, operands[0]);
    if (frame->code == NL_NUMBEROF_SYMBOLS)
        return build_numberof_symbols(model, count, operands);
    /* NL_IF_SYMBOLS: the condition, and a pair for each branch */
    mpr_expr zero = mpr_const(model, 0);
    mpr_expr node = mpr_if(model, operands[0], operands[1], operands[3]);
    if (operands[2] != zero || operands[4] != zero)
        *symbol = mpr_if(model, operands[0], operands[2], operands[4]);
    return node;
}

/* Replaces the operands of an operator by its node, and returns the symbol of that. */
static mpr_expr build(struct nl_reader *reader, const struct frame *frame) {
    mpr_expr symbol = MPR_NONE;
    if (mpri_nl_failed(reader))
        return symbol;
    int32_t count = (int32_t)(reader->terms.count - frame->value.first);
    mpr_expr *operands = reader->terms.items + frame->value.first;
    int32_t op = mpri_nl_opcodes[frame->code].op;
    operands[0] = op == 0 || frame->code == NL_NOT_ALLDIFF || frame->code == NL_IMPLIES_ELSE
                      ? build_special(reader, frame, count, operands, &symbol)
                      : mpr_node(reader->model, op, count, operands, 0, NULL);
    reader->terms.count = frame->value.first + 1;
    mpri_nl_check(reader, reader->fields.input.context->error == MPR_OK);
    return symbol;
}

/* `letter` has been seen but not read. */
static inline double read_constant(struct nl_reader *reader, char letter) {
    struct fields *fields = &reader->fields;
    if (letter != 'n' && letter != 's' && letter != 'l') {
        mpri_nl_expected(fields, "an expression");
        return 0;
    }
    fields->input.at++;
    return letter == 'n' ? finite_real(reader, "a constant")
                         : (double)mpri_nl_integer(fields, letter == 's' ? 2 : 4, "a constant");
}

/* Pushes the breakpoints and then the slopes, which alternate in the file. */
static void read_pieces(struct nl_reader *reader) {
    size_t slopes = (size_t)mpri_nl_count(&reader->fields, "the number of slopes");
    if (slopes == 0) {
        mpri_input_fail(&reader->fields.input, MPR_ERROR_SYNTAX, "a piecewise term has no slope");
        return;
    }
    if (!mpri_nl_check_memory(reader, VEC_RESERVE(reader->allocator, reader->numbers, 2 * slopes)))
        return;
    double *numbers = reader->numbers.items + reader->numbers.count;
    for (size_t i = 0; i < 2 * slopes - 1 && !mpri_nl_failed(reader); i++) {
        mpri_nl_end_line(&reader->fields);
        numbers[i % 2 ? i / 2 : slopes - 1 + i / 2] =
            read_constant(reader, mpri_nl_peek(&reader->fields));
    }
    reader->numbers.count += 2 * slopes - 1;
}

static inline enum operand_role role_of(int64_t code) {
    if (code > NL_TIMES && code != NL_SUM && code != NL_NEGATE)
        return code == NL_NUMBEROF_SYMBOLS || code == NL_IF_SYMBOLS ? TAKES_SYMBOLS : TAKES_NODES;
    return code == NL_TIMES                        ? MULTIPLIES
           : code == NL_MINUS || code == NL_NEGATE ? NEGATES_LAST
                                                   : ADDS;
}

static inline void open_operator(struct nl_reader *reader) {
    struct fields *fields = &reader->fields;
    int64_t code = mpri_nl_integer(fields, fields->opcode_bytes, "an operator's number");
    if (code < 0 || code >= NL_CODE_COUNT || mpri_nl_opcodes[code].arity == NL_UNASSIGNED) {
        mpri_input_fail(&fields->input, MPR_ERROR_SYNTAX, "there is no operator o%lld",
                        (long long)code);
        return;
    }
    struct frame frame = {(int16_t)code,
                          (uint8_t)role_of(code),
                          mpri_nl_opcodes[code].arity,
                          {reader->terms.count, 0},
                          reader->numbers.count};
    if (frame.missing == NL_LIST) {
        mpri_nl_end_line(fields);
        frame.missing = mpri_nl_count(fields, "the length of a list");
        if (frame.missing == 0 || frame.missing > INT32_MAX / 2)
            mpri_input_fail(&fields->input, MPR_ERROR_SYNTAX, "o%d cannot have %d operands",
                            (int)code, (int)frame.missing);
    } else if (code == NL_PIECEWISE) {
        mpri_nl_end_line(fields);
        read_pieces(reader);
    }
    mpri_nl_check_memory(reader, VEC_PUSH(reader->allocator, reader->frames, frame));
}

static mpr_expr read_symbol(struct nl_reader *reader) {
    struct names *strings = &reader->strings;
    if (!mpri_nl_string(&reader->fields, &reader->text))
        return MPR_NONE;
    const char *text = reader->text.items;
    int32_t index = mpri_names_find(reader->allocator, strings, text, reader->text.count);
    if (index == MPR_NONE) {
        index = (int32_t)strings->by_index.count;
        if (!mpri_nl_check_memory(reader, mpri_names_set(reader->allocator, strings, index, text)))
            return MPR_NONE;
    }
    mpr_expr symbol = mpr_const(reader->model, index + 1.0);
    mpri_nl_check(reader, symbol != MPR_NONE);
    return symbol;
}

static void refuse_call(struct nl_reader *reader) {
    int32_t index = mpri_nl_index(&reader->fields, reader->counts.functions, "a function's number");
    const char *name = mpri_names_get(&reader->functions, index);
    if (name)
        mpri_input_fail(&reader->fields.input, MPR_ERROR_UNSUPPORTED,
                        "the imported function '%s' cannot be rewritten, since only its own "
                        "library knows what it computes",
                        name);
    else
        mpri_input_fail(&reader->fields.input, MPR_ERROR_SYNTAX,
                        "function %d is called before its F segment", (int)index);
}

static inline struct value read_leaf(struct nl_reader *reader, char letter) {
    struct value value = {{reader->terms.count, 0}, MPR_NONE};
    if (letter == 'v') {
        reader->fields.input.at++;
        push(reader, read_variable(reader), 1);
    } else if (letter == 'h') {
        reader->fields.input.at++;
        value.symbol = read_symbol(reader);
    } else if (letter == 'f') {
        reader->fields.input.at++;
        refuse_call(reader);
    } else {
        value.sum.constant = read_constant(reader, letter);
    }
    return value;
}

double mpri_nl_read_expression(struct nl_reader *reader) {
    enum { CREDIT_PER_LEAF = 8 };
    struct fields *fields = &reader->fields;
    for (; !mpri_nl_failed(reader); mpri_nl_end_line(fields)) {
        char letter = mpri_nl_peek(fields);
        if (letter == 'o') {
            fields->input.at++;
            open_operator(reader);
            continue;
        }
        struct value value = read_leaf(reader, letter);
        reader->scaling_credit += CREDIT_PER_LEAF;
        for (; reader->frames.count != 0 && !mpri_nl_failed(reader); reader->frames.count--) {
            struct frame *frame = &reader->frames.items[reader->frames.count - 1];
            take_operand(reader, frame, value);
            if (frame->missing != 0)
                break;
            value = (struct value){frame->value,
                                   frame->role >= TAKES_NODES ? build(reader, frame) : MPR_NONE};
        }
        if (reader->frames.count == 0) {
            if (value.symbol != MPR_NONE)
                refuse_string(reader);
            mpri_nl_end_line(fields);
            return value.sum.constant;
        }
    }
    return 0;
}
