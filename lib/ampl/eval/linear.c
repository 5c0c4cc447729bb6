/* Sums and products. The terms of a row are gathered with their coefficients, through any nesting
 * of sums, constant factors and decided conditions, and become a single node. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"

#include <mpreform/node.h>

/* A sum whose terms lie on s->terms and s->factors from `first` on. */
struct linear {
    size_t first;
    double constant;
    double varying; /* the value of the terms, when variables stand for their values */
};

static inline void add_expression(mpr_ampl *s, struct linear *sum, const struct ast *e,
                                  double factor);

static inline void add_value(mpr_ampl *s, struct linear *sum, value v, double factor,
                             const struct ast *e) {
    if (!is_node(v)) {
        double term = factor * mpri_ampl_number(s, v, e->place);
        *((e->flags & HAS_VARIABLE) && !s->now.symbolic ? &sum->varying : &sum->constant) += term;
        return;
    }
    if (!isfinite(factor))
        mpri_ampl_fail(s, e->place, "the coefficient of this is %s", mpri_number(factor).text);
    /* Any other node may be undefined somewhere, and a factor of 0 must not hide that. */
    if (factor == 0 && !s->keeps_structure && mpr_node_op(s->model, index_of(v)) == MPR_OP_VAR)
        return;
    if (s->is_mathprog && !s->has_integer_term && mpr_node_op(s->model, index_of(v)) == MPR_OP_VAR)
        s->has_integer_term = mpr_var_type_of(s->model, index_of(v)) != MPR_CONTINUOUS;
    PUSH(s, s->terms, index_of(v));
    PUSH(s, s->factors, factor);
}

static void add_whole(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    add_value(s, sum, mpri_ampl_eval(s, e), factor, e);
}

static double divide(mpr_ampl *s, double a, int32_t link, double b, const char *place) {
    if (link == K_mod && s->is_mathprog) { /* with the sign of b */
        double rest = b == 0 ? a : fmod(a, b);
        return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    }
    if (b == 0 && !s->read_unknown)
        mpri_ampl_fail(s, place, "division by zero");
    return link == W_SLASH ? a / b : link == K_div ? trunc(a / b) : fmod(a, b);
}

/* A product in the making: `factor` times the nodes on s->values from `first` on. */
struct product {
    size_t first;
    double factor;
};

static value pop_factors(mpr_ampl *s, const struct product *product, const char *place) {
    size_t count = s->values.count - product->first;
    if (count < 2)
        return count ? s->values.items[--s->values.count] : of_number(1);
    size_t mark = mpri_ampl_push_nodes(s, product->first, place);
    s->terms.count = mark;
    return of_node(s, mpr_product(s->model, (int32_t)count, s->terms.items + mark));
}

static value pop_product(mpr_ampl *s, struct product *product, const char *place) {
    double factor = product->factor;
    value rest = pop_factors(s, product, place);
    mpr_expr node = index_of(rest);
    product->factor = 1;
    if (!is_node(rest))
        return mpri_ampl_result(s, factor, place);
    if (!isfinite(factor))
        mpri_ampl_fail(s, place, "the coefficient of this is %s", mpri_number(factor).text);
    return factor == 1 ? rest : of_node(s, mpr_sum(s->model, 1, &node, &factor, 0));
}

static bool is_negation(const struct ast *e) {
    return e->kind == AST_SUM && e->count == 1 && !(e->flags & IN_PARENTHESES);
}

/* A quotient or a remainder in which a variable takes part. */
static MPRI_RARE void divide_nodes(mpr_ampl *s, struct product *product, int32_t link, value v,
                                   const char *place) {
    value left = link == W_SLASH && s->values.count > product->first
                     ? pop_factors(s, product, place)
                     : pop_product(s, product, place);
    mpr_expr a = mpri_ampl_node(s, left, place);
    mpr_expr b = mpri_ampl_node(s, v, place);
    value quotient = of_node(s, (link == W_SLASH ? mpr_divide
                                 : link == K_div ? mpr_intdiv
                                                 : mpr_mod)(s->model, a, b));
    PUSH(s, s->values, quotient);
}

static inline void apply_factor(mpr_ampl *s, struct product *product, int32_t link, value v,
                                const char *place) {
    if (link == W_STAR && !is_node(v))
        product->factor *= mpri_ampl_number(s, v, place);
    else if (link == W_STAR)
        PUSH(s, s->values, v);
    else if (!is_node(v) && (s->values.count == product->first || link == W_SLASH))
        product->factor = divide(s, product->factor, link, mpri_ampl_number(s, v, place), place);
    else
        divide_nodes(s, product, link, v, place);
}

static struct product multiply(mpr_ampl *s, const struct ast *e, int32_t count) {
    struct product product = {s->values.count, 1};
    for (int32_t i = 0; i < count; i++) {
        const struct ast *operand = e->operands[i];
        int32_t link = i ? operand->link : W_STAR;
        if (link == W_STAR && is_negation(operand)) {
            product.factor = -product.factor;
            operand = operand->operands[0];
        }
        apply_factor(s, &product, link, mpri_ampl_eval(s, operand), operand->place);
    }
    return product;
}

value mpri_ampl_eval_product(mpr_ampl *s, const struct ast *e) {
    struct product product = multiply(s, e, e->count);
    return pop_product(s, &product, e->place);
}

void mpri_ampl_study_product(struct ast *product) {
    int32_t found = MPR_NONE;
    for (int32_t i = 0; i < product->count; i++) {
        int32_t link = i ? product->operands[i]->link : W_STAR;
        bool varies = product->operands[i]->flags & HAS_VARIABLE;
        if (found == MPR_NONE ? varies && link != W_STAR : varies || link == K_div || link == K_mod)
            return;
        found = varies ? i : found;
    }
    product->word = found;
}

static void add_product(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    int32_t linear = e->word;
    struct product product = multiply(s, e, linear == MPR_NONE ? e->count : linear);
    if (linear == MPR_NONE) {
        add_value(s, sum, pop_factors(s, &product, e->place), factor * product.factor, e);
        return;
    }
    for (int32_t i = linear + 1; i < e->count; i++)
        apply_factor(s, &product, e->operands[i]->link, mpri_ampl_eval(s, e->operands[i]),
                     e->operands[i]->place);
    add_expression(s, sum, e->operands[linear], factor * product.factor);
}

static void add_coefficients(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    const struct entity *entity = s->now.within;
    if (entity->first_coefficient.count == 0)
        return;
    value tuple[MAX_DIMENSION] = {0};
    factor = e->word == K_net_out ? -factor : factor;
    if (entity->indexing)
        mpri_ampl_read_dummies(s, entity->indexing, tuple);
    int32_t at = entity->first_coefficient.items[mpri_ampl_domain_find(s, &entity->domain, tuple)];
    for (; at != MPR_NONE; at = s->coefficients.items[at].next) {
        struct coefficient term = s->coefficients.items[at];
        add_value(s, sum, mpri_ampl_member_value(s, term.variable, MPR_NONE, e->place),
                  factor * term.factor, e);
    }
}

static void add_iterated(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    for (struct loop loop = mpri_ampl_loop(s, e->operands[0]); mpri_ampl_next(s, &loop);)
        add_expression(s, sum, e->operands[1], factor);
}

/* glpsol evaluates a + b from the right, which shows in the order of the members that it displays.
 */
static void add_items(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    bool from_right = s->now.symbolic && (e->flags & HAS_VARIABLE) && keeps_order_of_use(s);
    for (int32_t i = 0; i < e->count; i++) {
        const struct ast *item = e->operands[from_right ? e->count - 1 - i : i];
        add_expression(s, sum, item,
                       e->kind == AST_SUM && item->link == W_MINUS ? -factor : factor);
    }
}

static void add_branch(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    value open;
    int32_t at = mpri_ampl_choose(s, e, 0, &open);
    if (open != UNSET)
        add_value(s, sum, mpri_ampl_eval_if(s, e, at, open), factor, e);
    else if (at < e->count)
        add_expression(s, sum, e->operands[at], factor);
}

static void add_reduction(mpr_ampl *s, struct linear *sum, const struct ast *e, double factor) {
    if (e->word == K_sum)
        add_expression(s, sum, e->operands[0], factor);
    else
        add_whole(s, sum, e, factor);
}

/* NULL for a kind of expression that is one term. */
static void (*const add_parts[AST_COMMAND + 1])(mpr_ampl *s, struct linear *sum,
                                                const struct ast *e, double factor) = {
    [AST_SUM] = add_items,           [AST_LIST] = add_items, [AST_ITERATED] = add_iterated,
    [AST_PRODUCT] = add_product,     [AST_IF] = add_branch,  [AST_REDUCE] = add_reduction,
    [AST_TO_COME] = add_coefficients};

static inline void add_expression(mpr_ampl *s, struct linear *sum, const struct ast *e,
                                  double factor) {
    bool is_whole =
        !(e->flags & HAS_VARIABLE) || (s->keeps_structure && (e->flags & IN_PARENTHESES));
    if (!add_parts[e->kind] || (is_whole && e->kind != AST_LIST && e->kind != AST_ITERATED))
        add_whole(s, sum, e, factor);
    else
        add_parts[e->kind](s, sum, e, factor);
}

static value finish_sum(mpr_ampl *s, const struct linear *sum, const char *place) {
    size_t count = s->terms.count - sum->first;
    if (count == 0)
        return mpri_ampl_result(s, sum->constant + sum->varying, place);
    if (!isfinite(sum->constant))
        mpri_ampl_fail(s, place, "the constant term of this is %s",
                       mpri_number(sum->constant).text);
    mpri_ampl_check_set_size(s, (double)count);
    s->terms.count -= count;
    s->factors.count -= count;
    return of_node(s, mpr_sum(s->model, (int32_t)count, s->terms.items + s->terms.count,
                              s->factors.items + s->factors.count, sum->constant));
}

/* In MathProg the terms are evaluated from the right, as glpsol does, which shows in the order of
 * its random draws. They are still added from the left, to round as they do there. */
static value add_numbers(mpr_ampl *s, const struct ast *e) {
    double total = 0;
    for (int32_t i = e->count; s->is_mathprog && i-- > 0;) {
        value v = mpri_ampl_eval(s, e->operands[i]);
        PUSH(s, s->values, v);
    }
    for (int32_t i = 0; i < e->count; i++) {
        const struct ast *term = e->operands[i];
        value v = s->is_mathprog ? s->values.items[--s->values.count] : mpri_ampl_eval(s, term);
        double number = mpri_ampl_number(s, v, term->place);
        total += term->link == W_MINUS ? -number : number;
    }
    return mpri_ampl_result(s, total, e->place);
}

value mpri_ampl_eval_sum(mpr_ampl *s, const struct ast *e) {
    if (e->kind == AST_SUM && !(e->flags & HAS_VARIABLE))
        return add_numbers(s, e);
    struct linear sum = {s->terms.count, 0, 0};
    add_parts[e->kind](s, &sum, e, 1);
    return finish_sum(s, &sum, e->place);
}

bool mpri_ampl_is_row(const struct ast *e) {
    if (e->kind != AST_COMPARE || e->count > 3)
        return false;
    int32_t link = e->operands[1]->link;
    if (e->count == 3)
        return (link == W_LE || link == W_GE) && link == e->operands[2]->link &&
               !((e->operands[0]->flags | e->operands[2]->flags) & HAS_VARIABLE);
    return link == W_LE || link == W_GE || link == W_EQ;
}

value mpri_ampl_eval_terms(mpr_ampl *s, const struct ast *e, double *constant) {
    struct linear sum = {s->terms.count, 0, 0};
    add_expression(s, &sum, e, 1);
    *constant = sum.constant;
    sum.constant = 0;
    return finish_sum(s, &sum, e->place);
}

/* The body is left minus right, but in AMPL the right side if only that has variables. Constants
 * move to the bounds. */
struct row mpri_ampl_eval_row(mpr_ampl *s, const struct entity *entity) {
    static const struct ast to_come = {.kind = AST_TO_COME, .flags = HAS_VARIABLE};
    const struct ast *e = entity->definition;
    struct linear sum = {s->terms.count, 0, 0};
    if (entity->kind == CONSTRAINT && !mpri_ampl_is_row(e)) {
        if (entity->first_coefficient.count && !(e->flags & HAS_TO_COME))
            mpri_ampl_fail(s, e->place,
                           "a variable has a coefficient here, so write to_come where it belongs");
        return (struct row){NAN, NAN, mpri_ampl_eval(s, e)};
    }
    if (!(e->flags & HAS_TO_COME))
        add_coefficients(s, &sum, &to_come, 1);
    if (entity->kind == OBJECTIVE) {
        add_expression(s, &sum, e, 1);
        return (struct row){-HUGE_VAL, HUGE_VAL, finish_sum(s, &sum, e->place)};
    }
    int32_t link = e->operands[1]->link;
    double limits[2] = {0, 0};
    if (e->count == 3) {
        limits[link == W_GE] = mpri_ampl_eval_number(s, e->operands[0]);
        add_expression(s, &sum, e->operands[1], 1);
        limits[link == W_LE] = mpri_ampl_eval_number(s, e->operands[2]);
    } else {
        bool flipped = !s->is_mathprog && !(e->operands[0]->flags & HAS_VARIABLE) &&
                       (e->operands[1]->flags & HAS_VARIABLE);
        add_expression(s, &sum, e->operands[0], flipped ? -1 : 1);
        add_expression(s, &sum, e->operands[1], flipped ? 1 : -1);
        if (link != W_EQ)
            limits[(link == W_GE) != flipped] = (link == W_GE) != flipped ? HUGE_VAL : -HUGE_VAL;
    }
    double constant = number_of(mpri_ampl_result(s, sum.constant, e->place));
    sum.constant = 0;
    return (struct row){isinf(limits[0]) ? limits[0] : limits[0] - constant,
                        isinf(limits[1]) ? limits[1] : limits[1] - constant,
                        finish_sum(s, &sum, e->place)};
}
