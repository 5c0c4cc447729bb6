/* Sums in normal form, and multiplying them out. */
#include "base/elementary.h"
#include "expr/simplify/simplifier.h"

/* Merging stops where a number would overflow: the part then stays as a term of its own. */
void mpri_add_to_sum(struct simplifier *s, struct draft_sum *sum, mpr_expr node,
                     double coefficient) {
    if (s->code != MPR_OK)
        return;
    struct parts parts = mpri_parts(s->dag, node);
    bool merges = parts.op == MPR_OP_SUM || parts.op == MPR_OP_CONST;
    for (int32_t i = 0; merges && i < parts.count; i++)
        merges = isfinite(coefficient * parts.data[i]);
    if (!merges || !isfinite(sum->constant + coefficient * parts.data[parts.count])) {
        mpri_simplifier_push(s, &sum->terms, node, coefficient);
        return;
    }
    for (int32_t i = 0; i < parts.count; i++)
        mpri_simplifier_push(s, &sum->terms, parts.operands[i], coefficient * parts.data[i]);
    sum->constant += coefficient * parts.data[parts.count];
}

static mpr_expr build_sum(struct simplifier *s, struct draft_sum *sum) {
    size_t count = sum->terms.count;
    if (!mpri_simplifier_ok(s, VEC_RESERVE(s->allocator, s->operands, count) &&
                                   VEC_RESERVE(s->allocator, s->data, count + 1)))
        return MPR_NONE;
    mpri_simplifier_sort(s, &sum->terms);
    const struct weighted *terms = sum->terms.items;
    int32_t kept = 0;
    for (size_t i = 0; i < count;) {
        struct weighted term = terms[i];
        while (++i < count && terms[i].node == term.node && isfinite(term.weight + terms[i].weight))
            term.weight += terms[i].weight;
        /* 0 * ln(x) still says that x > 0. */
        if (term.weight != 0 || !mpri_simplifier_facts(s, term.node).total) {
            s->operands.items[kept] = term.node;
            s->data.items[kept++] = term.weight;
        }
    }
    if (kept == 1 && s->data.items[0] == 1 && sum->constant == 0)
        return s->operands.items[0];
    s->data.items[kept] = sum->constant;
    return mpri_simplifier_make(
        s, &(struct parts){MPR_OP_SUM, kept, s->operands.items, kept + 1, s->data.items});
}

mpr_expr mpri_finish_sum(struct simplifier *s, struct draft_sum *sum) {
    mpr_expr result = build_sum(s, sum);
    VEC_FREE(s->allocator, sum->terms);
    sum->constant = 0;
    return result;
}

/* The terms of a node as a sum, where the constant is a term too. */
static int32_t term_count(const struct dag *dag, mpr_expr node) {
    struct parts parts = mpri_parts(dag, node);
    return parts.op == MPR_OP_SUM ? parts.count + (parts.data[parts.count] != 0) : 1;
}

static struct weighted term_of(struct simplifier *s, mpr_expr node, int32_t i) {
    struct parts parts = mpri_parts(s->dag, node);
    if (parts.op != MPR_OP_SUM)
        return (struct weighted){node, 1};
    if (i < parts.count)
        return (struct weighted){parts.operands[i], parts.data[i]};
    return (struct weighted){mpri_simplifier_const(s, parts.data[i]), 1};
}

static mpr_expr distribute(struct simplifier *s, mpr_expr left, mpr_expr right) {
    struct draft_sum sum = {0};
    for (int32_t i = 0; s->code == MPR_OK && i < term_count(s->dag, left); i++) {
        for (int32_t j = 0; s->code == MPR_OK && j < term_count(s->dag, right); j++) {
            struct weighted a = term_of(s, left, i);
            struct weighted b = term_of(s, right, j);
            struct draft_product product = {.coefficient = a.weight};
            mpri_add_to_product(s, &product, a.node, 1);
            mpri_add_to_product(s, &product, b.node, 1);
            mpri_add_to_sum(s, &sum, mpri_finish_product(s, &product, false), b.weight);
        }
    }
    return mpri_finish_sum(s, &sum);
}

static bool is_expandable(const struct dag *dag, struct weighted factor) {
    return term_count(dag, factor.node) > 1 && factor.weight >= 1 && mpri_is_whole(factor.weight);
}

mpr_expr mpri_expand_product(struct simplifier *s, const struct draft_product *product) {
    const struct weighted *factors = product->factors.items;
    size_t count = product->factors.count;
    double terms = 1;
    for (size_t i = 0; i < count; i++)
        if (is_expandable(s->dag, factors[i]))
            terms *= mpri_pow(term_count(s->dag, factors[i].node), factors[i].weight);
    if (terms == 1 || terms > s->most_terms || (count == 1 && factors[0].weight == 1))
        return MPR_NONE;
    struct draft_product rest = {.coefficient = product->coefficient};
    for (size_t i = 0; i < count; i++)
        if (!is_expandable(s->dag, factors[i]))
            mpri_simplifier_push(s, &rest.factors, factors[i].node, factors[i].weight);
    mpr_expr result = mpri_finish_product(s, &rest, false);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; is_expandable(s->dag, factors[i]) && k < factors[i].weight; k++)
            result = distribute(s, result, factors[i].node);
    return result;
}
