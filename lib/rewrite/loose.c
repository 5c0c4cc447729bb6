/* Finding the variables to blame for a missing or huge bound. */
#include "rewrite/internals.h"

#include "base/number.h"

#include <stdio.h>

/* A bound below this size is never the trouble. */
static const double MODEST_BOUND = 30;

static unsigned mirrored(unsigned sides) {
    return ((sides & LOWER) ? UPPER : 0U) | ((sides & UPPER) ? LOWER : 0U);
}

static void advise(struct engine *e, int32_t variable, unsigned side, double bound) {
    struct shortfall *shortfall = &e->program->shortfall;
    if (shortfall->advice_is_on_missing || (shortfall->advice[0] && isfinite(bound)))
        return;
    struct label culprit =
        mpri_label(e->program->model, (struct source){MPR_ITEM_VARIABLE, variable});
    struct label user = mpri_label(e->program->model, mpri_source(e->origin));
    struct interval own = mpri_variable_bounds(e->program->model, variable);
    const char *which = side == UPPER ? "upper" : "lower";
    bool is_own = bound == (side == UPPER ? own.hi : own.lo);
    bound = mpri_from_unit(mpri_variable_unit(e->program->model, variable), bound);
    shortfall->advice_is_on_missing = isinf(bound);
    if (isinf(bound))
        (void)snprintf(
            shortfall->advice, sizeof shortfall->advice,
            "%.140s has no %s bound, which %.140s needs. Give it the tightest bound that is true. "
            "As a last resort, cvt:bigM assumes one, which may cut off the optimum",
            culprit.text, which, user.text);
    else if (!is_own)
        (void)snprintf(shortfall->advice, sizeof shortfall->advice,
                       "%.140s may reach %s, where a term of %.140s has too wide a range. Give it "
                       "the tightest %s bound that is true",
                       culprit.text, mpri_number_rounded(bound, 6).text, user.text, which);
    else
        (void)snprintf(shortfall->advice, sizeof shortfall->advice,
                       "%.140s has the %s bound %s, which is too loose for %.140s. Give it the "
                       "tightest bound that is true",
                       culprit.text, which, mpri_number_rounded(bound, 6).text, user.text);
}

static void want_variable(struct engine *e, int32_t variable, unsigned sides) {
    struct interval bounds = mpri_column_bounds(e->program, variable);
    for (unsigned side = LOWER; side <= UPPER; side++) {
        double bound = side == UPPER ? bounds.hi : bounds.lo;
        if ((sides & side) && fabs(bound) > MODEST_BOUND) {
            e->program->shortfall.wanted[variable] |= (uint8_t)side;
            advise(e, variable, side, bound);
        }
    }
}

static void descend_later(struct engine *e, mpr_expr node, unsigned sides) {
    sides &= ~((unsigned)mpri_state(e, node)->flags / WANTED);
    if (sides == 0 || mpri_has(e, node, IS_CONDITION))
        return;
    mpri_flag(e, node, WANTED * sides);
    PUSH(e, e->internals->descending, 4 * (int64_t)node + sides);
}

static void descend(struct engine *e, mpr_expr node, unsigned sides) {
    struct parts parts = mpri_look(e, node);
    if (parts.op == MPR_OP_VAR) {
        int32_t column = mpri_var_index(e->dag, node);
        if (column < e->program->variable_count)
            want_variable(e, column, sides);
        else if (mpri_state(e, node)->column != 0)
            descend_later(e, mpri_state(e, node)->column - 1, LOWER | UPPER);
        return;
    }
    struct interval *box = SCRATCH(e, struct interval, parts.count);
    for (int32_t i = 0; i < parts.count; i++)
        box[i] = mpri_tight(e, parts.operands[i]);
    for (int32_t i = 0; i < parts.count; i++) {
        enum monotonicity way = mpri_node_monotonicity(e->dag, &parts, box, i);
        descend_later(e, parts.operands[i],
                      way == RISES   ? sides
                      : way == FALLS ? mirrored(sides)
                                     : LOWER | UPPER);
    }
}

void mpri_want_bounds(struct engine *e, int32_t id, unsigned sides) {
    struct shortfall *shortfall = &e->program->shortfall;
    if (!shortfall->wanted && !(shortfall->wanted = mpri_alloc_zeroed(
                                    &e->context->allocator, (size_t)e->program->variable_count, 1)))
        mpri_starve(e);
    if (id >= 0)
        descend_later(e, id, sides);
    else if (~id < e->program->variable_count)
        want_variable(e, ~id, sides);
    else if (e->rewriting != MPR_NONE && mpri_state(e, e->rewriting)->column == ~id + 1)
        descend_later(e, e->rewriting, sides);
    else if (e->rewriting != MPR_NONE) /* the column is some part of an operand */
        for (int32_t i = 0; i < mpri_operand_count(e, e->rewriting); i++)
            descend_later(e, mpri_operand(e, e->rewriting, i), LOWER | UPPER);
    while (e->internals->descending.count > 0) {
        int64_t entry = e->internals->descending.items[--e->internals->descending.count];
        descend(e, (mpr_expr)(entry / 4), (unsigned)(entry % 4));
    }
}

void mpri_note_spread(struct engine *e, mpr_expr node, double spread) {
    struct shortfall *shortfall = &e->program->shortfall;
    if (spread <= TRUSTED_BIG_M)
        return;
    shortfall->widest_value = mpri_max(shortfall->widest_value, spread);
    mpri_want_bounds(e, node, LOWER | UPPER);
}

_Noreturn void mpri_refuse_for_bounds(struct engine *e) {
    if (!e->program->shortfall.advice[0])
        mpri_reject(e, MPR_ERROR_BOUND,
                    "a term of it has no finite range. Keep its operands away from its poles");
    mpri_fail(e->context, MPR_ERROR_BOUND, "%s", e->program->shortfall.advice);
    mpri_abandon(e);
}

bool mpri_assume_big_m(const mpr_program *program, struct interval *box) {
    enum { NAMED = 4 };
    double size = program->model->options.number[OPTION_BIG_M];
    char names[NAMED * (sizeof(struct label) + 2)] = "";
    int32_t count = 0;
    for (int32_t i = 0; !isnan(size) && program->shortfall.wanted && i < program->variable_count;
         i++) {
        bool lower = (program->shortfall.wanted[i] & LOWER) && box[i].lo == -HUGE_VAL;
        bool upper = (program->shortfall.wanted[i] & UPPER) && box[i].hi == HUGE_VAL;
        if (!lower && !upper)
            continue;
        struct unit unit = mpri_variable_unit(program->model, i);
        box[i] =
            (struct interval){lower ? mpri_min(mpri_to_unit(unit, -size), box[i].hi) : box[i].lo,
                              upper ? mpri_max(mpri_to_unit(unit, size), box[i].lo) : box[i].hi};
        size_t used = strlen(names);
        if (count++ < NAMED)
            (void)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                           mpri_label(program->model, (struct source){MPR_ITEM_VARIABLE, i}).text);
    }
    if (count > 0)
        mpri_log(&program->model->context, MPR_LOG_WARNING,
                 "cvt:bigM=%s stands in for the missing bounds of %d variable%s, which may cut off "
                 "the optimum: %s%s",
                 mpri_number(size).text, (int)count, count == 1 ? "" : "s", names,
                 count > NAMED ? ", ..." : "");
    return count > 0;
}
