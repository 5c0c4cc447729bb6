/* The public calls on a whole expression over a box. */
#include "expr/build.h"
#include "expr/convexity.h"
#include "expr/quadratic.h"

#include <mpreform/analysis.h>

_Static_assert((int)CONVEX == (int)MPR_CONVEX && (int)CONCAVE == (int)MPR_CONCAVE &&
                   (int)RISES == (int)MPR_INCREASING && (int)FALLS == (int)MPR_DECREASING,
               "the public bits are the internal ones");

#define MOST_PRODUCTS ((size_t)1 << 26)

static mpr_code open_survey(struct survey *survey, mpr_model *model, const char *call,
                            mpr_expr expr, const double *lower, const double *upper) {
    *survey = (struct survey){0};
    if (!model || !mpri_check_node(mpri_dag(model), call, expr))
        return MPR_ERROR_ARGUMENT;
    return mpri_survey(survey, mpri_dag(model), 1, &expr, lower, upper);
}

static bool has_room_for_facts(struct dag *dag, const char *call, const mpr_facts *facts) {
    bool has_room = facts && facts->size >= sizeof facts->size;
    if (!has_room)
        mpri_refuse(dag, call, "the facts are NULL, or their size is not set");
    return has_room;
}

static void give_facts(struct facts known, mpr_facts *facts) {
    mpr_facts ours = {facts->size,    known.range.lo, known.range.hi,
                      known.integral, known.total,    (int32_t)known.curvature};
    memcpy(facts, &ours, facts->size < sizeof ours ? facts->size : sizeof ours);
}

mpr_code mpr_analyze(mpr_model *model, mpr_expr expr, const double *lower, const double *upper,
                     mpr_facts *facts) {
    if (!model || !has_room_for_facts(mpri_dag(model), __func__, facts))
        return MPR_ERROR_ARGUMENT;
    struct survey survey;
    mpr_code code = open_survey(&survey, model, __func__, expr, lower, upper);
    if (code == MPR_OK)
        code = mpri_find_convexity(&survey);
    if (code == MPR_OK)
        give_facts(survey.facts[survey.tape.roots.items[0]], facts);
    mpri_tape_free(&survey.tape);
    return code;
}

struct mpr_analysis {
    struct survey survey;
    struct index_table slots; /* by the hash of the node */
};

static uint64_t hash_of(mpr_expr node) { return mpri_hash_mix(0, (uint64_t)node); }

mpr_code mpr_analysis_new(mpr_model *model, int32_t count, const mpr_expr *exprs,
                          const double *lower, const double *upper, mpr_analysis **analysis) {
    if (!analysis)
        return mpri_bad_argument(model, __func__, "the place for the analysis is NULL");
    *analysis = NULL;
    if (!model || !mpri_check_nodes(mpri_dag(model), __func__, count, exprs))
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(model);
    mpr_analysis *made = mpri_alloc_zeroed(&context->allocator, 1, sizeof *made);
    if (!made)
        return mpri_out_of_memory(context);
    const struct tape *tape = &made->survey.tape;
    mpr_code code = mpri_survey(&made->survey, mpri_dag(model), count, exprs, lower, upper);
    if (code == MPR_OK)
        code = mpri_find_convexity(&made->survey);
    for (int32_t slot = 0; code == MPR_OK && slot < mpri_tape_length(tape); slot++)
        if (!mpri_index_insert(&context->allocator, &made->slots,
                               hash_of(mpri_tape_node(tape, slot)), slot))
            code = mpri_out_of_memory(context);
    if (code == MPR_OK)
        *analysis = made;
    else
        mpr_analysis_free(made);
    return code;
}

void mpr_analysis_free(mpr_analysis *analysis) {
    if (!analysis)
        return;
    const mpr_allocator *allocator = &analysis->survey.tape.dag->context->allocator;
    mpri_tape_free(&analysis->survey.tape);
    mpri_index_free(allocator, &analysis->slots);
    mpri_free(allocator, analysis);
}

mpr_code mpr_analysis_facts(mpr_analysis *analysis, mpr_expr node, mpr_facts *facts) {
    if (!analysis)
        return MPR_ERROR_ARGUMENT;
    const struct tape *tape = &analysis->survey.tape;
    if (!mpri_is_current(tape->dag->context, tape->generation, __func__, "analysis") ||
        !has_room_for_facts(tape->dag, __func__, facts))
        return MPR_ERROR_ARGUMENT;
    struct probe probe = mpri_probe(&analysis->slots, hash_of(node));
    for (int32_t slot; (slot = mpri_probe_next(&analysis->slots, &probe)) != MPR_NONE;) {
        if (mpri_tape_node(tape, slot) == node) {
            give_facts(analysis->survey.facts[slot], facts);
            return MPR_OK;
        }
    }
    return mpri_fail(tape->dag->context, MPR_ERROR_ARGUMENT,
                     "%s: %d is not a node under the expressions that were analysed", __func__,
                     (int)node);
}

mpr_code mpr_operand_monotonicity(mpr_model *model, mpr_expr node, const double *lower,
                                  const double *upper, int32_t *ways) {
    if (!ways && mpr_node_operand_count(model, node) > 0)
        return mpri_bad_argument(model, __func__, "the array for the answers is NULL");
    struct survey survey;
    mpr_code code = open_survey(&survey, model, __func__, node, lower, upper);
    if (code == MPR_OK && mpr_node_operand_count(model, node) > 0) {
        struct parts parts = mpri_parts(survey.tape.dag, node);
        mpri_resurvey(&survey, survey.tape.roots.items[0]);
        for (int32_t i = 0; i < parts.count; i++)
            ways[i] =
                (int32_t)mpri_node_monotonicity(survey.tape.dag, &parts, survey.operands.x, i);
    }
    mpri_tape_free(&survey.tape);
    return code;
}

mpr_code mpr_propagate(mpr_model *model, mpr_expr expr, double least, double most, double *lower,
                       double *upper, int32_t *feasible) {
    if (!lower || !upper || !feasible)
        return mpri_bad_argument(model, __func__, "a pointer is NULL");
    if (isnan(least) || isnan(most))
        return mpri_bad_argument(model, __func__, "an end of the range is NaN");
    struct survey survey;
    bool any_left = true;
    mpr_code code = open_survey(&survey, model, __func__, expr, lower, upper);
    if (code == MPR_OK)
        code = mpri_narrow_survey(&survey, (struct interval){least, most}, &any_left);
    for (size_t i = 0; code == MPR_OK && any_left && i < survey.tape.var_slots.count; i++) {
        int32_t index = survey.tape.var_indices.items[i];
        struct interval range = survey.facts[survey.tape.var_slots.items[i]].range;
        /* The bounds of a semi variable leave out its 0, and must stay in order. */
        struct interval kept = mpri_intersect(range, (struct interval){lower[index], upper[index]});
        if (!mpri_is_empty(kept)) {
            lower[index] = kept.lo + 0.0;
            upper[index] = kept.hi + 0.0;
        }
    }
    *feasible = any_left;
    mpri_tape_free(&survey.tape);
    return code;
}

/* One block: this, then the coefficients, then the indices. */
struct owned_form {
    mpr_quadratic_form form;
    const mpr_allocator *allocator;
    double numbers[];
};

static mpr_code publish(struct context *context, const struct quadratic_terms *terms,
                        mpr_quadratic_form **form) {
    size_t linear = terms->linear.count;
    size_t all = linear + terms->products.count;
    enum curvature curvature;
    mpr_code code =
        mpri_quadratic_curvature(context, terms->products.count, terms->products.items, &curvature);
    if (code != MPR_OK)
        return code;
    struct owned_form *owned = mpri_alloc(
        &context->allocator, 1, sizeof *owned + all * (sizeof(double) + 2 * sizeof(int32_t)));
    if (!owned)
        return mpri_out_of_memory(context);
    int32_t *first = (int32_t *)(owned->numbers + all);
    int32_t *second = first + all;
    for (size_t i = 0; i < all; i++) {
        struct quadratic_term term =
            i < linear ? terms->linear.items[i] : terms->products.items[i - linear];
        first[i] = term.first;
        second[i] = term.second;
        owned->numbers[i] = term.coefficient;
    }
    owned->allocator = &context->allocator;
    owned->form = (mpr_quadratic_form){
        sizeof owned->form,      terms->constant,         (int32_t)linear, first,
        owned->numbers,          (int32_t)(all - linear), first + linear,  second + linear,
        owned->numbers + linear, (int32_t)curvature};
    *form = &owned->form;
    return MPR_OK;
}

mpr_code mpr_quadratic_form_of(mpr_model *model, mpr_expr expr, mpr_quadratic_form **form) {
    if (!form)
        return mpri_bad_argument(model, __func__, "the place for the form is NULL");
    *form = NULL;
    if (!model || !mpri_check_node(mpri_dag(model), __func__, expr))
        return MPR_ERROR_ARGUMENT;
    struct quadratic_terms terms;
    bool found;
    bool too_large;
    mpr_code code =
        mpri_quadratic_terms_of(mpri_dag(model), expr, MOST_PRODUCTS, &terms, &found, &too_large);
    if (found)
        code = publish(mpri_context(model), &terms, form);
    else if (too_large)
        code = mpri_fail(mpri_context(model), MPR_ERROR_LIMIT,
                         "%s: the limit of 2^26 products of two variables is reached", __func__);
    mpri_quadratic_terms_free(&mpri_context(model)->allocator, &terms);
    return code;
}

void mpr_quadratic_form_free(mpr_quadratic_form *form) {
    if (form)
        mpri_free(((struct owned_form *)form)->allocator, form);
}
