/* Numbers in normal form.
 *
 * A sum of several terms is a multiple of a form, plus a constant. A form has its terms in the
 * order of their nodes and a positive first coefficient, and if all its terms are integers then so
 * are its coefficients, with no common divisor. So x - y >= 3 and 2y - 2x >= 1 meet in one node. */
#include "base/sort.h"
#include "rewrite/internals.h"

#include "base/lattice.h"

#include <stdlib.h>

/* A sum up to this long is copied into the sums that use it. Longer ones stay one term, so that a
 * chain of shared sums grows in proportion to its length. */
enum { COPIED_LENGTH = 12 };

struct value mpri_value(const struct engine *e, mpr_expr node) {
    struct value value = {1, 0, node, MPR_NONE};
    if (mpri_is(e, node, MPR_OP_NOT)) {
        value = (struct value){-1, 1, mpri_operand(e, node, 0), MPR_NONE};
    } else if (mpri_is(e, node, MPR_OP_SUM) && mpri_operand_count(e, node) == 1) {
        struct parts sum = mpri_look(e, node);
        value = (struct value){sum.data[0], sum.data[1], sum.operands[0], MPR_NONE};
    }
    if (mpri_is_fixed(e, value.node))
        return mpri_constant(mpri_net(value.scale * mpri_sure(e, value.node).lo, value.offset));
    return value;
}

static void check_finite(struct engine *e, double number) {
    if (!isfinite(number))
        mpri_reject(e, MPR_ERROR_LIMIT, "a coefficient passes the limit of a double, 1.8e308");
}

mpr_expr mpri_node_of(struct engine *e, struct value value) {
    check_finite(e, value.scale + value.offset);
    if (mpri_is_constant(value))
        return mpri_make_node(e, &(struct parts){MPR_OP_CONST, 0, NULL, 1, &value.offset});
    if (value.scale == 1 && value.offset == 0)
        return value.node;
    if (value.scale == -1 && value.offset == 1 && mpri_is_boolean(e, value.node))
        return mpri_make_node(e, &(struct parts){MPR_OP_NOT, 1, &value.node, 0, NULL});
    const double data[] = {value.scale, value.offset};
    return mpri_make_node(e, &(struct parts){MPR_OP_SUM, 1, &value.node, 2, data});
}

static struct interval image(struct value value, struct interval range) {
    struct interval offset = {value.offset, value.offset};
    return mpri_interval_add(mpri_interval_scale(range, value.scale), offset);
}

struct interval mpri_sure_range(const struct engine *e, struct value value) {
    return mpri_is_constant(value) ? (struct interval){value.offset, value.offset}
                                   : image(value, mpri_sure(e, value.node));
}

struct interval mpri_tight_range(const struct engine *e, struct value value) {
    return mpri_is_constant(value) ? mpri_sure_range(e, value)
                                   : image(value, mpri_tight(e, value.node));
}

bool mpri_is_integral_value(const struct engine *e, struct value value) {
    return value.offset == rint(value.offset) &&
           (mpri_is_constant(value) ||
            (value.scale == rint(value.scale) && mpri_is_integral(e, value.node)));
}

static struct parts look_at(const void *e, mpr_expr node) { return mpri_look(e, node); }
static struct interval sure_range_of(const void *e, mpr_expr node) { return mpri_sure(e, node); }

struct ranged_nodes mpri_sure_nodes(const struct engine *e) {
    return (struct ranged_nodes){e->dag, e, look_at, sure_range_of};
}

static void merge_term(struct engine *e, double coefficient, mpr_expr node) {
    int32_t *slot = &mpri_state(e, node)->slot;
    if (*slot == 0) {
        PUSH(e, e->internals->merged, (struct term){coefficient, node});
        *slot = (int32_t)e->internals->merged.count;
        return;
    }
    double *sum = &e->internals->merged.items[*slot - 1].coefficient;
    *sum = mpri_net(*sum, coefficient);
}

static int compare_terms(const void *left, const void *right) {
    int32_t a = ((const struct term *)left)->id;
    int32_t b = ((const struct term *)right)->id;
    return a < b ? -1 : a > b;
}

static void sort_terms(struct term *terms, size_t count) {
    /* Terms mostly come nearly in order, where insertion is quickest. */
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        struct term moved = terms[i];
        size_t at = i;
        for (; at > 0 && terms[at - 1].id > moved.id; at--)
            terms[at] = terms[at - 1];
        terms[at] = moved;
        moves += i - at;
        if (moves > 8 * count) {
            mpri_sort(terms, count, sizeof *terms, compare_terms);
            return;
        }
    }
}

/* The number that all the coefficients are integer multiples of, if every term is an integer and
 * those multiples stay modest. Otherwise 0. */
static double lattice_step(const struct engine *e, const struct term *terms, size_t count) {
    enum { MODEST = 100000 };
    double denominator = 1;
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (!mpri_is_integral(e, terms[i].id))
            return 0;
        largest = mpri_max(largest, fabs(terms[i].coefficient));
        if (terms[i].coefficient == rint(terms[i].coefficient))
            continue;
        double own = mpri_denominator(terms[i].coefficient);
        denominator *= own / mpri_gcd(denominator, own);
        if (own == 0 || denominator > 1e12)
            return 0;
    }
    /* A step finer than the margin is kept only where the multiples are small. */
    if (denominator > 1 / e->program->eps &&
        (largest * denominator >= MODEST || e->program->eps > DEFAULT_MARGIN))
        return 0;
    double divisor = 0;
    for (size_t i = 0; i < count && divisor != 1; i++)
        divisor = mpri_gcd(divisor, fabs(rint(terms[i].coefficient * denominator)));
    return divisor / denominator;
}

/* Uses up the merged terms. */
static struct value form_of_merged(struct engine *e, double constant) {
    struct term *terms = e->internals->merged.items;
    size_t count = 0;
    for (size_t i = 0; i < e->internals->merged.count; i++) {
        mpri_state(e, terms[i].id)->slot = 0;
        check_finite(e, terms[i].coefficient);
        if (terms[i].coefficient != 0)
            terms[count++] = terms[i];
    }
    e->internals->merged.count = 0;
    if (count <= 1)
        return count ? (struct value){terms[0].coefficient, constant, terms[0].id, MPR_NONE}
                     : mpri_constant(constant);

    sort_terms(terms, count);
    double step = lattice_step(e, terms, count);
    double scale = copysign(step != 0 ? step : 1, terms[0].coefficient);
    mpr_expr *operands = SCRATCH(e, mpr_expr, count);
    double *data = SCRATCH(e, double, count + 1);
    for (size_t i = 0; i < count; i++) {
        operands[i] = terms[i].id;
        data[i] = step != 0 ? rint(terms[i].coefficient / scale) : terms[i].coefficient * scale;
    }
    data[count] = 0;
    mpr_expr form = mpri_make_node(
        e, &(struct parts){MPR_OP_SUM, (int32_t)count, operands, (int32_t)count + 1, data});
    return (struct value){scale, constant, form, MPR_NONE};
}

struct value mpri_sum(struct engine *e, size_t count, const struct value *terms) {
    double constant = 0;
    size_t partial_count = 0;
    for (size_t i = 0; i < count; i++) {
        constant = mpri_net(constant, terms[i].offset);
        partial_count += terms[i].defined != MPR_NONE;
        if (mpri_is_constant(terms[i]))
            continue;
        if (!mpri_is(e, terms[i].node, MPR_OP_SUM) ||
            mpri_operand_count(e, terms[i].node) > COPIED_LENGTH ||
            mpri_has(e, terms[i].node, KEPT_WHOLE)) {
            merge_term(e, terms[i].scale, terms[i].node);
            continue;
        }
        struct parts form = mpri_look(e, terms[i].node);
        for (int32_t k = 0; k < form.count; k++)
            merge_term(e, terms[i].scale * form.data[k], form.operands[k]);
    }
    check_finite(e, constant);
    struct value sum = form_of_merged(e, constant);
    if (partial_count == 0)
        return sum;
    struct proposition *defined = SCRATCH(e, struct proposition, count);
    for (size_t i = 0; i < count; i++)
        defined[i] = mpri_defined(e, terms[i]);
    return mpri_defined_if(e, sum, mpri_all(e, count, defined));
}

struct value mpri_add(struct engine *e, struct value a, double factor, struct value b) {
    if (mpri_is_constant(b) && b.defined == MPR_NONE)
        return mpri_affine(a, 1, factor * b.offset);
    const struct value terms[] = {a, mpri_affine(b, factor, 0)};
    return mpri_sum(e, 2, terms);
}
