/* Filters that cost in proportion to the members that pass.
 *
 * A filter is a list of conditions that must all hold. When one fails, it often shows that the next
 * members fail as well:
 *
 *   - it fails for all members of the sets after the last one whose dummy it reads;
 *   - if it is linear in a dummy that runs over a range, as  abs(i - j) <= 2  is, it can be
 *     solved for the next member that may pass;
 *   - if it equates a dummy with a value, only that slice of the set is left.
 *
 * Only a condition that has just failed is examined, so nothing is evaluated that an earlier one
 * guards. Every member that is reached is still tested, so a skip may fall short, but must never
 * pass over a member that would hold. */
#include "ampl/eval/eval.h"

enum { FEWEST_WORTH_SKIPPING = 8 };

static bool is_connective(const struct ast *e, int32_t word) {
    if (e->kind != AST_REDUCE || e->word != word || e->operands[0]->kind != AST_LIST)
        return false;
    for (int32_t i = 0; i < e->operands[0]->count; i++)
        if (e->operands[0]->operands[i]->kind >= AST_LIST)
            return false;
    return true;
}

/* The component of the part that binds the slot, or MPR_NONE. */
static int32_t component_of(const struct ast *part, int32_t slot) {
    for (int32_t k = 0; k < part->count - 1; k++)
        if (!(part->given_mask >> k & 1) && part->operands[k + 1]->word == slot)
            return k;
    return MPR_NONE;
}

static bool reads(const struct ast *e, const struct ast *part) {
    if (e->kind == AST_DUMMY)
        return component_of(part, e->word) != MPR_NONE;
    for (int32_t i = 0; i < e->count; i++)
        if (reads(e->operands[i], part))
            return true;
    return false;
}

static bool is_linear(const struct ast *e, const struct ast *part) {
    if (e->kind == AST_DUMMY || !reads(e, part))
        return true;
    int32_t varying = 0;
    for (int32_t i = 0; i < e->count; i++) {
        int32_t link = i ? e->operands[i]->link : W_STAR;
        bool varies = reads(e->operands[i], part);
        varying += varies;
        if (e->kind == AST_PRODUCT ? varying > 1 || (link != W_STAR && (link != W_SLASH || varies))
                                   : e->kind != AST_SUM)
            return false;
        if (!is_linear(e->operands[i], part))
            return false;
    }
    return true;
}

/* Whether `a link b` says that abs(a linear term) is at most something that does not vary. */
static bool bounds_absolute_value(const struct ast *a, int32_t link, const struct ast *b,
                                  const struct ast *part) {
    return a->kind == AST_CALL && (link == W_LE || link == W_LT || link == W_EQ) &&
           a->word == mpri_ampl_find_function("abs") && is_linear(a->operands[0], part) &&
           !reads(b, part);
}

static int32_t mirrored(int32_t link) {
    return link == W_LT   ? W_GT
           : link == W_LE ? W_GE
           : link == W_GE ? W_LE
           : link == W_GT ? W_LT
                          : link;
}

static bool can_be_solved(const struct ast *e, const struct ast *part) {
    if (!reads(e, part))
        return true;
    if (is_connective(e, K_forall) || is_connective(e, K_exists)) {
        for (int32_t i = 0; i < e->operands[0]->count; i++)
            if (!can_be_solved(e->operands[0]->operands[i], part))
                return false;
        return true;
    }
    for (int32_t i = 1; e->kind == AST_COMPARE && i < e->count; i++) {
        const struct ast *a = e->operands[i - 1];
        const struct ast *b = e->operands[i];
        if (!(is_linear(a, part) && is_linear(b, part)) &&
            !bounds_absolute_value(a, b->link, b, part) &&
            !bounds_absolute_value(b, mirrored(b->link), a, part))
            return false;
    }
    return e->kind == AST_COMPARE;
}

static void study(struct ast *condition, const struct ast *indexing) {
    if (is_connective(condition, K_forall)) {
        for (int32_t i = 0; i < condition->operands[0]->count; i++)
            study(condition->operands[0]->operands[i], indexing);
        return;
    }
    int32_t level = indexing->count - 2;
    while (level >= 0 && !reads(condition, indexing->operands[level]))
        level--;
    condition->level = (int8_t)level;
    condition->is_linear = level >= 0 && can_be_solved(condition, indexing->operands[level]);
}

/* Random draws must not be skipped, and comparisons of solved values are not exact. */
void mpri_ampl_study_filter(struct ast *indexing) {
    if (indexing->count < 2 || indexing->count > INT8_MAX ||
        mpri_ampl_part_count(indexing) == indexing->count ||
        (indexing->flags & (HAS_VARIABLE | VOLATILE)))
        return;
    study(indexing->operands[indexing->count - 1], indexing);
    indexing->word = K_and;
}

/* A linear term as `value` + `slope` * (steps from the current member). `size` bounds the numbers
 * that arise in computing it anywhere in the range, and so its rounding error. A string gives NaN.
 */
struct line {
    double value, slope, size;
};

/* The part whose dummy runs over `range`. */
struct walk {
    const struct ast *part;
    const struct set *range;
};

static struct line line_of(mpr_ampl *s, const struct ast *e, const struct walk *walk) {
    if (e->kind == AST_DUMMY || !reads(e, walk->part)) {
        double x = number_of(mpri_ampl_eval(s, e));
        double step = reads(e, walk->part) ? walk->range->step : 0;
        return (struct line){x, step, fabs(x) + fabs(step) * walk->range->count};
    }
    bool is_sum = e->kind == AST_SUM;
    struct line line = {!is_sum, 0, !is_sum};
    for (int32_t i = 0; i < e->count; i++) {
        struct line next = line_of(s, e->operands[i], walk);
        int32_t link = is_sum || i ? e->operands[i]->link : W_STAR;
        double sign = link == W_MINUS ? -1 : 1;
        if (is_sum)
            line = (struct line){line.value + sign * next.value, line.slope + sign * next.slope,
                                 line.size + next.size};
        else if (link == W_SLASH)
            line = (struct line){line.value / next.value, line.slope / next.value,
                                 line.size / fabs(next.value)};
        else
            line = (struct line){line.value * next.value,
                                 line.slope * next.value + line.value * next.slope,
                                 line.size * next.size};
    }
    return line;
}

/* The steps until the line may lie in [lower, upper]: at least 1, and HUGE_VAL for never. */
static double steps_into(struct line line, double lower, double upper) {
    double error = 1e-12 * line.size;
    double enters = ((line.slope > 0 ? lower - error : upper + error) - line.value) / line.slope;
    double leaves = ((line.slope > 0 ? upper + error : lower - error) - line.value) / line.slope;
    if (line.slope == 0 || !isfinite(error) || isnan(enters) || isnan(leaves))
        return 1;
    return leaves < 1 ? HUGE_VAL : fmax(1, ceil(enters));
}

static double steps_for_link(mpr_ampl *s, const struct ast *a, int32_t link, const struct ast *b,
                             const struct walk *walk) {
    if (!reads(a, walk->part) && !reads(b, walk->part))
        return HUGE_VAL;
    if (!is_linear(b, walk->part))
        return steps_for_link(s, b, mirrored(link), a, walk);
    struct line right = line_of(s, b, walk);
    if (!is_linear(a, walk->part))
        return steps_into(line_of(s, a->operands[0], walk), -right.value, right.value);
    struct line left = line_of(s, a, walk);
    struct line difference = {left.value - right.value, left.slope - right.slope,
                              left.size + right.size};
    return link == W_NE ? 1
                        : steps_into(difference, link == W_LT || link == W_LE ? -HUGE_VAL : 0,
                                     link == W_GT || link == W_GE ? HUGE_VAL : 0);
}

/* The steps until a condition that is false now may be true. */
static double steps_until_true(mpr_ampl *s, const struct ast *e, const struct walk *walk) {
    if (!reads(e, walk->part))
        return HUGE_VAL;
    if (e->kind == AST_COMPARE) {
        int32_t i = 1;
        while (i + 1 < e->count &&
               mpri_ampl_holds(s, e->operands[i]->link, mpri_ampl_eval(s, e->operands[i - 1]),
                               mpri_ampl_eval(s, e->operands[i])))
            i++;
        return steps_for_link(s, e->operands[i - 1], e->operands[i]->link, e->operands[i], walk);
    }
    const struct ast *list = e->operands[0];
    double steps = HUGE_VAL;
    for (int32_t i = 0; i < list->count; i++)
        if (e->word == K_exists)
            steps = fmin(steps, steps_until_true(s, list->operands[i], walk));
        else if (!mpri_ampl_eval_truth(s, list->operands[i]))
            return steps_until_true(s, list->operands[i], walk);
    return e->word == K_exists ? steps : 1;
}

/* For the condition  dummy = value. */
static void narrow_to_slice(mpr_ampl *s, struct cursor *cursor, const struct ast *part,
                            const struct ast *dummy, const struct ast *other) {
    int32_t k = dummy->kind == AST_DUMMY && !reads(other, part) ? component_of(part, dummy->word)
                                                                : MPR_NONE;
    if (k == MPR_NONE)
        return;
    value tuple[MAX_DIMENSION] = {0};
    int32_t current =
        cursor->slice.positions ? cursor->slice.positions[cursor->next - 1] : cursor->next - 1;
    mpri_ampl_set_tuple(cursor->set, current, tuple);
    tuple[k] = mpri_ampl_eval(s, other);
    cursor->mask |= 1U << k;
    cursor->slice = mpri_ampl_set_slice(s, cursor->set, cursor->mask, tuple);
    for (cursor->next = 0;
         cursor->next < cursor->slice.count && cursor->slice.positions[cursor->next] < current;)
        cursor->next++;
}

static const struct ast *first_failure(mpr_ampl *s, const struct ast *condition) {
    if (!is_connective(condition, K_forall))
        return mpri_ampl_eval_truth(s, condition) ? NULL : condition;
    const struct ast *failed = NULL;
    for (int32_t i = 0; !failed && i < condition->operands[0]->count; i++)
        failed = first_failure(s, condition->operands[0]->operands[i]);
    return failed;
}

bool mpri_ampl_passes_or_skips(mpr_ampl *s, const struct loop *loop, int32_t *level) {
    const struct ast *failed = first_failure(s, loop->indexing->operands[loop->part_count]);
    if (!failed)
        return true;
    *level = (int32_t)failed->level;
    size_t inner = loop->cursors + (size_t)(*level + 1);
    if (*level + 1 < loop->part_count)
        mpri_ampl_release(s, s->cursors.items[inner].mark);
    if (!failed->is_linear)
        return false;
    /* A copy, since evaluating may move the cursors. */
    struct cursor cursor = s->cursors.items[inner - 1];
    const struct ast *part = loop->indexing->operands[*level];
    int32_t left = cursor.slice.count - cursor.next;
    if (left < FEWEST_WORTH_SKIPPING)
        return false;
    if (cursor.set->is_range) {
        double steps = steps_until_true(s, failed, &(struct walk){part, cursor.set});
        cursor.next += (int32_t)fmin(steps - 1, left);
    } else if (failed->kind == AST_COMPARE && failed->count == 2 &&
               failed->operands[1]->link == W_EQ) {
        bool is_left = reads(failed->operands[0], part);
        narrow_to_slice(s, &cursor, part, failed->operands[!is_left], failed->operands[is_left]);
    }
    s->cursors.items[inner - 1] = cursor;
    return false;
}
