/* Evaluating an expression to a number, a string or a node of the model. */
#include "ampl/eval/eval.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"
#include "base/elementary.h"

#include <mpreform/node.h>

double mpri_ampl_spelled_number(mpr_ampl *s, value v, const char *place) {
    if (is_node(v))
        mpri_ampl_fail(s, place, "this must be a constant, but depends on variables");
    const struct symbol *symbol = &s->symbols.items[index_of(v)];
    const char *end = symbol->text + symbol->length;
    double number;
    if (mpri_parse_number(symbol->text, end, &number) != end || isinf(number))
        mpri_ampl_fail(s, place, "expected a number, not the string %s", mpri_ampl_show(s, v));
    return number;
}

value mpri_ampl_result(mpr_ampl *s, double number, const char *place) {
    if (isnan(number) && !s->read_unknown)
        mpri_ampl_fail(s, place, "this has no value, like Infinity - Infinity or 0 * Infinity");
    return of_number(isnan(number) ? (double)NAN : number);
}

mpr_expr mpri_ampl_node(mpr_ampl *s, value v, const char *place) {
    if (is_node(v))
        return index_of(v);
    double number = mpri_ampl_number(s, v, place);
    if (!isfinite(number))
        mpri_ampl_fail(s, place, "%s cannot be a part of an expression with variables%s",
                       mpri_number(number).text,
                       isinf(number) ? "; it is also the min or max over an empty set" : "");
    return made(s, mpr_const(s->model, number));
}

size_t mpri_ampl_push_nodes(mpr_ampl *s, size_t first, const char *place) {
    size_t mark = s->terms.count;
    RESERVE(s, s->terms, s->values.count - first + 1);
    for (size_t i = first; i < s->values.count; i++) {
        mpr_expr node = mpri_ampl_node(s, s->values.items[i], place);
        s->terms.items[s->terms.count++] = node;
    }
    s->values.count = first;
    return mark;
}

static value power(mpr_ampl *s, const struct ast *e) {
    value a = mpri_ampl_eval(s, e->operands[0]);
    value b = mpri_ampl_eval(s, e->operands[1]);
    if (is_node(a) || is_node(b)) {
        mpr_expr base = mpri_ampl_node(s, a, e->place);
        return of_node(s, mpr_pow(s->model, base, mpri_ampl_node(s, b, e->place)));
    }
    double base = mpri_ampl_number(s, a, e->place);
    double exponent = mpri_ampl_number(s, b, e->operands[1]->place);
    double result = mpri_pow(base, exponent);
    if (!s->read_unknown && (isnan(result) || (base == 0 && exponent < 0)))
        mpri_ampl_fail(s, e->place, "%s ^ %s is undefined", mpri_number(base).text,
                       mpri_number(exponent).text);
    return mpri_ampl_result(s, result, e->place);
}

static value concatenation(mpr_ampl *s, const struct ast *e) {
    size_t mark = s->text.count;
    for (int32_t i = 0; i < e->count; i++)
        mpri_ampl_append_value(s, mpri_ampl_eval(s, e->operands[i]));
    return mpri_ampl_take_string(s, mark);
}

/* Pushes the numbers of a list on s->factors, and returns how many they are. */
static int32_t push_numbers(mpr_ampl *s, const struct ast *list) {
    size_t first = mpri_ampl_push_items(s, list);
    size_t count = s->values.count - first;
    RESERVE(s, s->factors, count + 1);
    for (size_t i = first; i < s->values.count; i++)
        s->factors.items[s->factors.count++] = mpri_ampl_number(s, s->values.items[i], list->place);
    s->values.count = first;
    return (int32_t)count;
}

/* The integral of the slopes from `from` to `to`. */
static double piecewise_rise(const double *breakpoints, int32_t count, double from, double to) {
    const double *slopes = breakpoints + count;
    double rise = 0;
    for (int32_t i = 0; i <= count; i++) {
        double left = fmax(fmin(from, to), i ? breakpoints[i - 1] : -HUGE_VAL);
        double right = fmin(fmax(from, to), i < count ? breakpoints[i] : HUGE_VAL);
        rise += right > left ? slopes[i] * (right - left) : 0;
    }
    return to < from ? -rise : rise;
}

static value piecewise(mpr_ampl *s, const struct ast *e) {
    value argument = mpri_ampl_eval(s, e->operands[2]);
    double zero_at = mpri_ampl_eval_number(s, e->operands[3]);
    size_t mark = s->factors.count;
    int32_t count = push_numbers(s, e->operands[0]);
    int32_t slope_count = push_numbers(s, e->operands[1]);
    const double *breakpoints = s->factors.items + mark;
    s->factors.count = mark;
    if (slope_count != count + 1)
        mpri_ampl_fail(
            s, e->place,
            "%d breakpoint(s) need %d slopes, not %d; the breakpoints come first in << ; >>",
            (int)count, (int)count + 1, (int)slope_count);
    for (int32_t i = 1; i < count; i++)
        if (breakpoints[i] < breakpoints[i - 1])
            mpri_ampl_fail(s, e->place, "the breakpoints must not decrease, but %s follows %s",
                           mpri_number(breakpoints[i]).text, mpri_number(breakpoints[i - 1]).text);
    if (!is_node(argument))
        return mpri_ampl_result(
            s, piecewise_rise(breakpoints, count, zero_at, mpri_ampl_number(s, argument, e->place)),
            e->place);
    /* A piece beyond an infinite breakpoint is never reached. */
    const double *slopes = breakpoints + count;
    for (; count > 0 && breakpoints[0] == -HUGE_VAL; count--, breakpoints++)
        slopes++;
    while (count > 0 && breakpoints[count - 1] == HUGE_VAL)
        count--;
    return of_node(s, mpr_piecewise(s->model, index_of(argument), count, breakpoints, count + 1,
                                    slopes, zero_at));
}

static int32_t operator_named(mpr_ampl *s, const struct ast *e) {
    const char *wanted = mpri_ampl_as_text(s, mpri_ampl_eval(s, e));
    for (int32_t op = 0; op < MPR_OP_FIRST_HOST || mpr_op_name(s->model, op); op++) {
        const char *name = mpr_op_name(s->model, op);
        if (name && strcmp(name, wanted) == 0)
            return op;
    }
    mpri_ampl_fail(s, e->place, "there is no operator '%s'", wanted);
}

static value raw_node(mpr_ampl *s, const struct ast *e) {
    if (!s->now.symbolic)
        mpri_ampl_fail(s, e->place, "_node can stand only where variables are not yet numbers");
    int32_t op = operator_named(s, e->operands[0]);
    size_t terms = mpri_ampl_push_nodes(s, mpri_ampl_push_items(s, e->operands[1]), e->place);
    size_t factors = s->factors.count;
    int32_t data_count = push_numbers(s, e->operands[2]);
    mpr_expr node = mpr_node(s->model, op, (int32_t)(s->terms.count - terms),
                             s->terms.items + terms, data_count, s->factors.items + factors);
    s->terms.count = terms;
    s->factors.count = factors;
    return of_node(s, node);
}

static value conditional(mpr_ampl *s, const struct ast *e) {
    value open;
    int32_t at = mpri_ampl_choose(s, e, 0, &open);
    return mpri_ampl_eval_if(s, e, at, open);
}

static value option_value(mpr_ampl *s, const struct ast *e) {
    value text = mpri_ampl_setting(s, text_of(s, e->word));
    if (text != UNSET)
        return text;
    return of_string(intern_text(s, mpri_ampl_default_setting(text_of(s, e->word))));
}

static value not_a_value(mpr_ampl *s, const struct ast *e) {
    mpri_ampl_fail(s, e->place, "expected a number or a string");
}

/* Through a table, so that the frames of the cases do not add up to one large one. */
value mpri_ampl_eval_compound(mpr_ampl *s, const struct ast *e) {
    static value (*const cases[])(mpr_ampl * s, const struct ast *e) = {
        [AST_PARAM] = mpri_ampl_eval_reference,
        [AST_MEMBER] = mpri_ampl_eval_reference,
        [AST_GENERIC] = mpri_ampl_eval_generic,
        [AST_FOREIGN] = mpri_ampl_eval_reference,
        [AST_OPTION] = option_value,
        [AST_SUM] = mpri_ampl_eval_sum,
        [AST_PRODUCT] = mpri_ampl_eval_product,
        [AST_POWER] = power,
        [AST_CONCAT] = concatenation,
        [AST_IF] = conditional,
        [AST_CALL] = mpri_ampl_eval_call,
        [AST_REDUCE] = mpri_ampl_eval_reduce,
        [AST_PIECEWISE] = piecewise,
        [AST_COMPARE] = mpri_ampl_eval_logic,
        [AST_IN] = mpri_ampl_eval_logic,
        [AST_WITHIN] = mpri_ampl_eval_logic,
        [AST_NOT] = mpri_ampl_eval_logic,
        [AST_IMPLIES] = mpri_ampl_eval_logic,
        [AST_IFF] = mpri_ampl_eval_logic,
        [AST_COMPLEMENTS] = mpri_ampl_eval_complements,
        [AST_TO_COME] = mpri_ampl_eval_sum,
        [AST_NODE] = raw_node};
    return e->kind < COUNT_OF(cases) ? cases[e->kind](s, e) : not_a_value(s, e);
}
