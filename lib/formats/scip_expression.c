/* mpr_parse_scip: an expression as SCIP writes it.
 *
 *     expression = [sign] term {sign term}
 *     term       = factor {("*" | "/") factor}
 *     factor     = base ["^" number | "^(" number ")"]
 *     base       = number | "<" name ">" | "(" expression ")" | word "(" expression {"," ...} ")"
 *
 * SCIP's linear and quadratic constraints also put a variable straight after its coefficient, its
 * type after it as in <x>[C], and <~x> for 1 - x. Open parentheses are kept on a stack of their
 * own, so any depth can be read. */
#include "base/context.h"
#include "base/number.h"

#include <mpreform/expr.h>
#include <mpreform/extend.h>
#include <mpreform/model.h>
#include <mpreform/node.h>
#include <mpreform/text.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The whole text, or what is inside a pair of parentheses. Its arguments, the terms of the
 * expression at hand and the factors of the term at hand lie in that order on the stack of nodes.
 */
struct level {
    int32_t op; /* that is called, or MPR_NONE */
    const char *start;
    size_t first_argument, first_term, first_factor;
    double coefficient; /* of the term */
    bool divides;       /* by the next factor */
};

struct reader {
    mpr_model *model;
    const mpr_allocator *allocator;
    const char *text, *at, *end;
    VEC(struct level) levels;
    VEC(mpr_expr) nodes;
    VEC(double) coefficients; /* beside each node */
    VEC(char) name;
};

/* These return false, with the error recorded, once reading must stop. */

static bool MPRI_PRINTF(3, 4) fail(struct reader *r, const char *place, const char *format, ...) {
    char reason[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    mpri_fail(mpri_context(r->model), MPR_ERROR_SYNTAX, "mpr_parse_scip: column %lld: %s",
              (long long)(place - r->text) + 1, reason);
    return false;
}

static bool fits(struct reader *r, bool is_allocated) {
    if (!is_allocated)
        mpri_out_of_memory(mpri_context(r->model));
    return is_allocated;
}

static bool push(struct reader *r, mpr_expr node, double coefficient) {
    r->coefficients.count = r->nodes.count;
    return node != MPR_NONE && fits(r, VEC_PUSH(r->allocator, r->nodes, node) &&
                                           VEC_PUSH(r->allocator, r->coefficients, coefficient));
}

static bool copy_name(struct reader *r, const char *start, size_t length) {
    if (!fits(r, VEC_RESERVE(r->allocator, r->name, length + 1)))
        return false;
    memcpy(r->name.items, start, length);
    r->name.items[length] = '\0';
    return true;
}

static char peek(struct reader *r) {
    r->at += strspn(r->at, " \t\r\n");
    return *r->at;
}

static bool accept(struct reader *r, char mark) {
    bool is_there = peek(r) == mark;
    r->at += is_there;
    return is_there;
}

static struct level *top(const struct reader *r) { return &r->levels.items[r->levels.count - 1]; }

static bool open_level(struct reader *r, int32_t op, const char *start) {
    size_t first = r->nodes.count;
    struct level level = {op, start, first, first, first, 1, false};
    return fits(r, VEC_PUSH(r->allocator, r->levels, level));
}

static double read_signs(struct reader *r) {
    double sign = 1;
    for (; peek(r) == '+' || *r->at == '-'; r->at++)
        sign = *r->at == '-' ? -sign : sign;
    return sign;
}

static bool read_number(struct reader *r, double *number) {
    const char *after = mpri_parse_number(r->at, r->end, number);
    if (!after)
        return fail(r, r->at, "expected a number");
    if (!isfinite(*number))
        return fail(r, r->at, "the number is not finite");
    r->at = after;
    return true;
}

static bool read_variable(struct reader *r, mpr_expr *node) {
    const char *start = r->at;
    const char *close = strchr(start, '>');
    if (!close)
        return fail(r, start, "this < has no > to end the name");
    if (!copy_name(r, start + 1, (size_t)(close - start) - 1))
        return false;
    const char *name = r->name.items;
    *node = mpr_find(r->model, MPR_ITEM_VARIABLE, name);
    bool is_negated = *node == MPR_NONE && name[0] == '~';
    if (is_negated)
        *node = mpr_find(r->model, MPR_ITEM_VARIABLE, name + 1);
    if (*node == MPR_NONE)
        return fail(r, start, "there is no variable <%.200s>", name);
    if (is_negated) {
        if (mpr_var_lower(r->model, *node) < 0 || mpr_var_upper(r->model, *node) > 1 ||
            mpr_var_type_of(r->model, *node) == MPR_CONTINUOUS)
            return fail(r, start, "<%.200s> is not a binary, so ~ cannot negate it", name + 1);
        *node = mpr_sum(r->model, 1, node, (double[]){-1}, 1);
    }
    r->at = close + 1;
    if (r->at[0] == '[' && r->at[1] && strchr("BIMC", r->at[1]) && r->at[2] == ']')
        r->at += 3;
    return true;
}

static bool open_call(struct reader *r) {
    const char *start = r->at;
    r->at += strspn(start, "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (r->at == start)
        return fail(r, start, "expected a number, a <variable>, a function or (");
    if (!copy_name(r, start, (size_t)(r->at - start)))
        return false;
    const char *name = r->name.items;
    if (!accept(r, '('))
        return fail(r, start, "%.200s has no ( after it; a variable is written <%.200s>", name,
                    name);
    int32_t op = strcmp(name, "log") == 0         ? MPR_OP_LN
                 : strcmp(name, "signpower") == 0 ? MPR_OP_SIGNPOW
                                                  : mpr_op_find(r->model, name);
    return op > MPR_OP_SUM ? open_level(r, op, start)
                           : fail(r, start, "%.200s is not a known function", name);
}

/* Reads up to and including the next number or variable. */
static bool read_leaf(struct reader *r, mpr_expr *node) {
    for (;;) {
        top(r)->coefficient *= read_signs(r);
        if (*r->at == '<')
            return read_variable(r, node);
        if (*r->at == '.' || (*r->at >= '0' && *r->at <= '9')) {
            double number;
            *node = read_number(r, &number) ? mpr_const(r->model, number) : MPR_NONE;
            return *node != MPR_NONE;
        }
        if (!(accept(r, '(') ? open_level(r, MPR_NONE, r->at - 1) : open_call(r)))
            return false;
    }
}

static bool read_exponent(struct reader *r, mpr_expr *base) {
    if (!accept(r, '^'))
        return true;
    bool is_enclosed = accept(r, '(');
    double sign = read_signs(r);
    double exponent;
    if (!read_number(r, &exponent))
        return false;
    if (is_enclosed && !accept(r, ')'))
        return fail(r, r->at, "expected ), since an exponent is one number");
    *base = mpr_pow(r->model, *base, mpr_const(r->model, sign * exponent));
    return *base != MPR_NONE;
}

/* Takes the factors of the term at hand off the stack. */
static mpr_expr take_product(struct reader *r) {
    size_t first = top(r)->first_factor;
    int32_t count = (int32_t)(r->nodes.count - first);
    r->nodes.count = first;
    if (count == 0)
        return mpr_const(r->model, 1);
    return count == 1 ? r->nodes.items[first]
                      : mpr_product(r->model, count, r->nodes.items + first);
}

static bool add_factor(struct reader *r, mpr_expr factor) {
    struct level *level = top(r);
    if (level->divides)
        return push(r, mpr_divide(r->model, take_product(r), factor), 1);
    if (mpr_node_op(r->model, factor) != MPR_OP_CONST)
        return push(r, factor, 1);
    level->coefficient *= *mpr_node_data(r->model, factor);
    return isfinite(level->coefficient) || fail(r, r->at, "the coefficient is too large");
}

static bool end_term(struct reader *r) {
    struct level *level = top(r);
    bool ok = push(r, take_product(r), level->coefficient);
    level->first_factor = r->nodes.count;
    level->coefficient = 1;
    return ok;
}

/* Replaces the terms on the stack by their sum, as one more argument. */
static bool end_expression(struct reader *r) {
    struct level *level = top(r);
    size_t first = level->first_term;
    int32_t count = (int32_t)(r->nodes.count - first);
    const double *coefficients = r->coefficients.items + first;
    mpr_expr sum = count == 1 && *coefficients == 1
                       ? r->nodes.items[first]
                       : mpr_sum(r->model, count, r->nodes.items + first, coefficients, 0);
    r->nodes.count = first;
    level->first_term = level->first_factor = first + 1;
    return push(r, sum, 1);
}

static bool close_level(struct reader *r, mpr_expr *node) {
    struct level level = r->levels.items[--r->levels.count];
    const mpr_expr *arguments = r->nodes.items + level.first_argument;
    int32_t count = (int32_t)(r->nodes.count - level.first_argument);
    r->nodes.count = level.first_argument;
    bool had_error = mpr_error_code(r->model) != MPR_OK;
    *node =
        level.op == MPR_NONE ? *arguments : mpr_node(r->model, level.op, count, arguments, 0, NULL);
    if (*node != MPR_NONE || had_error || mpr_error_code(r->model) != MPR_ERROR_ARGUMENT)
        return *node != MPR_NONE;
    mpr_error_clear(r->model);
    return fail(r, level.start, "this function cannot be called with %d argument(s)", (int)count);
}

/* Reads what follows a base, up to the next base or the end of the text, where no level is left. */
static bool read_after(struct reader *r, mpr_expr *base) {
    for (;;) {
        bool is_number = mpr_node_op(r->model, *base) == MPR_OP_CONST;
        if (!read_exponent(r, base) || !add_factor(r, *base))
            return false;
        bool touches_variable = *r->at == '<' && (r->at[-1] == '>' || r->at[-1] == ']');
        top(r)->divides = accept(r, '/');
        if (top(r)->divides || accept(r, '*') || touches_variable || (is_number && *r->at == '<'))
            return true;
        if (!end_term(r))
            return false;
        if (*r->at == '+' || *r->at == '-')
            return true;
        if (!end_expression(r))
            return false;
        if (top(r)->op != MPR_NONE && accept(r, ','))
            return true;
        if (r->levels.count == 1)
            return *r->at ? fail(r, r->at, "expected +, -, *, / or the end") : close_level(r, base);
        if (!accept(r, ')'))
            return *r->at ? fail(r, r->at, "expected +, -, *, / or )")
                          : fail(r, top(r)->start, "this is not closed by )");
        if (!close_level(r, base))
            return false;
    }
}

mpr_expr mpr_parse_scip(mpr_model *model, const char *text) {
    if (model && !text)
        mpr_error_set(model, MPR_ERROR_ARGUMENT, "mpr_parse_scip: the text is NULL");
    if (!model || !text)
        return MPR_NONE;
    struct reader r = {.model = model,
                       .allocator = mpr_model_allocator(model),
                       .text = text,
                       .at = text,
                       .end = text + strlen(text)};
    mpr_expr node = MPR_NONE;
    bool ok = open_level(&r, MPR_NONE, text);
    while (ok && r.levels.count > 0)
        ok = read_leaf(&r, &node) && read_after(&r, &node);
    VEC_FREE(r.allocator, r.levels);
    VEC_FREE(r.allocator, r.nodes);
    VEC_FREE(r.allocator, r.coefficients);
    VEC_FREE(r.allocator, r.name);
    return ok ? node : MPR_NONE;
}
