/* Evaluating sets, and testing membership without listing them. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"

static void eval_components(mpr_ampl *s, struct ast *const *components, int32_t count,
                            value *tuple) {
    for (int32_t k = 0; k < count; k++)
        if (is_node(tuple[k] = mpri_ampl_eval(s, components[k])))
            mpri_ampl_fail(s, components[k]->place, "a member of a set cannot depend on variables");
}

void mpri_ampl_eval_tuple(mpr_ampl *s, const struct ast *e, value *tuple) {
    struct ast *const alone[] = {(struct ast *)e};
    eval_components(s, e->kind == AST_LIST ? e->operands : alone,
                    e->kind == AST_LIST ? e->count : 1, tuple);
}

const struct ast *mpri_ampl_chosen_set(mpr_ampl *s, const struct ast *e) {
    int32_t i = 0;
    while (i + 1 < e->count && !mpri_ampl_eval_truth(s, e->operands[i]))
        i += 2;
    return e->operands[i + (i + 1 < e->count)];
}

struct range {
    double first, step, count;
};

static struct range eval_range(mpr_ampl *s, const struct ast *e) {
    double first = mpri_ampl_eval_number(s, e->operands[0]);
    double last = mpri_ampl_eval_number(s, e->operands[1]);
    double step = e->count > 2 ? mpri_ampl_eval_number(s, e->operands[2]) : 1;
    if (step == 0 || !isfinite(step) || !isfinite(first) || isnan(last))
        mpri_ampl_fail(s, e->place, "the range %s .. %s by %s has no meaning",
                       mpri_number(first).text, mpri_number(last).text, mpri_number(step).text);
    /* 0.3 / 0.1 is just below 3, yet 0 .. 0.3 by 0.1 is meant to have four members. In
     * glpsol it has three. */
    double steps = (last - first) / step;
    steps = floor(step == floor(step) || s->is_mathprog
                      ? steps
                      : steps + 4e-16 * (fabs(first) + fabs(last)) / fabs(step));
    return (struct range){first, step, steps < 0 ? 0 : steps + 1};
}

static struct set *list_range(mpr_ampl *s, const struct ast *e) {
    struct range range = eval_range(s, e);
    const char *outer = s->now.place;
    s->now.place = e->place;
    mpri_ampl_check_set_size(s, range.count);
    s->now.place = outer;
    struct set *set = mpri_ampl_temporary(s, 1);
    *set = (struct set){.dimension = 1,
                        .count = (int32_t)range.count,
                        .is_range = true,
                        .first = range.first,
                        .step = range.step};
    return set;
}

static struct set *named_set(mpr_ampl *s, const struct ast *e) {
    value tuple[MAX_DIMENSION];
    tuple[0] = UNSET;
    eval_components(s, e->operands, e->count, tuple);
    return mpri_ampl_lookup_set(s, e->entity, tuple, e->place);
}

/* Adds the members of `from` that are, or are not, in `other`. */
static void add_those(mpr_ampl *s, struct set *to, const struct set *from, struct set *other,
                      bool inside) {
    value tuple[MAX_DIMENSION];
    for (int32_t i = 0; i < from->count; i++) {
        mpri_ampl_set_tuple(from, i, tuple);
        if (!other || (mpri_ampl_set_find(s, other, tuple) != MPR_NONE) == inside)
            mpri_ampl_set_append(s, to, tuple);
    }
}

/* An intersection or a difference tests its right side, which may therefore be infinite. */
static void filter(mpr_ampl *s, struct set *to, const struct set *from, const struct ast *other,
                   bool inside) {
    if (!(other->flags & INFINITE)) {
        add_those(s, to, from, mpri_ampl_eval_set(s, other), inside);
        return;
    }
    value tuple[MAX_DIMENSION];
    for (int32_t i = 0; i < from->count; i++) {
        mpri_ampl_set_tuple(from, i, tuple);
        if (mpri_ampl_contains(s, other, tuple) == inside)
            mpri_ampl_set_append(s, to, tuple);
    }
}

/* Moves the members to a temporary. */
static struct set *take_members(mpr_ampl *s, struct set *set) {
    struct set *taken = mpri_ampl_temporary(s, set->dimension);
    *taken = *set;
    *set = (struct set){.dimension = taken->dimension};
    return taken;
}

static struct set *list_chain(mpr_ampl *s, const struct ast *e) {
    struct set *result = mpri_ampl_temporary(s, e->dimension);
    size_t mark = s->temporaries.count;
    add_those(s, result, mpri_ampl_eval_set(s, e->operands[0]), NULL, true);
    for (int32_t i = 1; i < e->count; i++) {
        const struct ast *operand = e->operands[i];
        if (operand->link == K_union) {
            add_those(s, result, mpri_ampl_eval_set(s, operand), result, false);
        } else {
            struct set *left = take_members(s, result);
            filter(s, result, left, operand, operand->link == K_inter);
            if (operand->link == K_symdiff)
                add_those(s, result, mpri_ampl_eval_set(s, operand), left, false);
        }
        mpri_ampl_release(s, mark);
    }
    return result;
}

_Noreturn static void refuse_empty_intersection(mpr_ampl *s, const struct ast *e) {
    mpri_ampl_fail(s, e->place, "an intersection over an empty set has no meaning");
}

static struct set *list_reduction(mpr_ampl *s, const struct ast *e) {
    const struct ast *indexing = e->operands[0]->operands[0];
    const struct ast *operand = e->operands[0]->operands[1];
    struct set *result = mpri_ampl_temporary(s, e->dimension);
    bool is_first = true;
    for (struct loop loop = mpri_ampl_loop(s, indexing); mpri_ampl_next(s, &loop);) {
        size_t mark = s->temporaries.count;
        if (e->word == K_union || is_first)
            add_those(s, result, mpri_ampl_eval_set(s, operand), result, false);
        else
            filter(s, result, take_members(s, result), operand, true);
        mpri_ampl_release(s, mark);
        is_first = false;
    }
    if (is_first && e->word == K_inter)
        refuse_empty_intersection(s, e);
    return result;
}

static struct set *list_cross(mpr_ampl *s, const struct ast *e) {
    struct set *left = mpri_ampl_eval_set(s, e->operands[0]);
    for (int32_t i = 1; i < e->count; i++) {
        const struct set *right = mpri_ampl_eval_set(s, e->operands[i]);
        mpri_ampl_check_set_size(s, (double)left->count * right->count);
        struct set *product = mpri_ampl_temporary(
            s, i + 1 < e->count ? left->dimension + right->dimension : e->dimension);
        value tuple[MAX_DIMENSION] = {0};
        for (int32_t a = 0; a < left->count; a++) {
            mpri_ampl_set_tuple(left, a, tuple);
            for (int32_t b = 0; b < right->count; b++) {
                mpri_ampl_set_tuple(right, b, tuple + left->dimension);
                mpri_ampl_set_append(s, product, tuple);
            }
        }
        left = product;
    }
    return left;
}

static void add_members(mpr_ampl *s, struct set *set, const struct ast *e) {
    if (e->kind == AST_ITERATED) {
        for (struct loop loop = mpri_ampl_loop(s, e->operands[0]); mpri_ampl_next(s, &loop);)
            add_members(s, set, e->operands[1]);
        return;
    }
    value tuple[MAX_DIMENSION];
    mpri_ampl_eval_tuple(s, e, tuple);
    mpri_ampl_set_add(s, set, tuple);
}

static struct set *list_indexing(mpr_ampl *s, const struct ast *e) {
    int32_t part_count = mpri_ampl_part_count(e);
    double size = e->count == part_count;
    if (e->count == 1 && part_count == 1 && !e->operands[0]->given_mask)
        return mpri_ampl_eval_set(s, e->operands[0]->operands[0]);
    /* A plain product that is too large is refused before it fills the memory. */
    for (int32_t i = 0; i < part_count && size != 0; i++) {
        const struct ast *part = e->operands[i];
        size_t mark = s->temporaries.count;
        size *= part->given_mask || part->oldest_dummy != INT32_MAX
                    ? 0
                    : mpri_ampl_eval_set(s, part->operands[0])->count;
        mpri_ampl_release(s, mark);
    }
    mpri_ampl_check_set_size(s, size);
    struct set *set = mpri_ampl_temporary(s, e->dimension);
    value tuple[MAX_DIMENSION] = {0};
    for (struct loop loop = mpri_ampl_loop(s, e); mpri_ampl_next(s, &loop);) {
        mpri_ampl_read_dummies(s, e, tuple);
        mpri_ampl_set_append(s, set, tuple);
    }
    return set;
}

static struct set *list_members(mpr_ampl *s, const struct ast *e) {
    switch (e->kind) {
    case AST_RANGE:
        return list_range(s, e);
    case AST_SET_CHAIN:
        return list_chain(s, e);
    case AST_SET_REDUCE:
        return list_reduction(s, e);
    case AST_CROSS:
        return list_cross(s, e);
    case AST_INDEXING:
        return list_indexing(s, e);
    case AST_INTERVAL:
        mpri_ampl_fail(s, e->place,
                       "an interval can be tested with `in`, but its members cannot be listed");
    default: {
        struct set *set = mpri_ampl_temporary(s, e->dimension);
        for (int32_t i = 0; i < e->count; i++)
            add_members(s, set, e->operands[i]);
        return set;
    }
    }
}

struct set *mpri_ampl_eval_set(mpr_ampl *s, const struct ast *e) {
    if (e->kind == AST_SET)
        return named_set(s, e);
    if (e->kind == AST_IF)
        return mpri_ampl_eval_set(s, mpri_ampl_chosen_set(s, e));
    if (e->oldest_dummy != INT32_MAX || (e->flags & (HAS_VARIABLE | VOLATILE)))
        return list_members(s, e);
    if ((size_t)e->cache < s->caches.count && s->caches.items[e->cache].owner == e)
        return s->caches.items[e->cache].set;
    size_t mark = s->temporaries.count;
    struct set *set = list_members(s, e);
    if (s->temporaries.count == mark)
        /* The set belongs to a declaration or to another cache, so there is nothing to keep. */
        return set;
    RESERVE(s, s->caches, 1);
    set = mpri_ampl_keep(s, set, mark);
    ((struct ast *)e)->cache = (int32_t)s->caches.count;
    s->caches.items[s->caches.count++] = (struct cache){e, set};
    return set;
}

struct set *mpri_ampl_own_set(mpr_ampl *s, const struct ast *e) {
    size_t mark = s->temporaries.count;
    struct set *set = mpri_ampl_keep(s, mpri_ampl_eval_set(s, e), mark);
    s->temporaries.items[s->temporaries.count++] = set;
    return set;
}

static bool interval_contains(mpr_ampl *s, const struct ast *e, value v) {
    double x = number_of(v);
    double lower = mpri_ampl_eval_number(s, e->operands[0]);
    double upper = mpri_ampl_eval_number(s, e->operands[1]);
    return (e->flags & OPEN_BELOW ? x > lower : x >= lower) &&
           (e->flags & OPEN_ABOVE ? x < upper : x <= upper) &&
           (e->word != K_integer || x == floor(x));
}

static bool range_contains(mpr_ampl *s, const struct ast *e, value v) {
    struct range range = eval_range(s, e);
    double steps = round((number_of(v) - range.first) / range.step);
    return steps >= 0 && steps < range.count && range.first + steps * range.step == number_of(v);
}

static bool chain_contains(mpr_ampl *s, const struct ast *e, const value *tuple) {
    bool found = mpri_ampl_contains(s, e->operands[0], tuple);
    for (int32_t i = 1; i < e->count; i++) {
        int32_t link = e->operands[i]->link;
        if (link == K_symdiff)
            found ^= mpri_ampl_contains(s, e->operands[i], tuple);
        else if (link == K_union ? !found : found)
            found = mpri_ampl_contains(s, e->operands[i], tuple) != (link == K_diff);
    }
    return found;
}

static bool reduction_contains(mpr_ampl *s, const struct ast *e, const value *tuple) {
    const struct ast *iterated = e->operands[0];
    bool decisive = e->word == K_union;
    bool is_empty = true;
    for (struct loop loop = mpri_ampl_loop(s, iterated->operands[0]); mpri_ampl_next(s, &loop);) {
        is_empty = false;
        if (mpri_ampl_contains(s, iterated->operands[1], tuple) == decisive) {
            mpri_ampl_leave(s, &loop);
            return decisive;
        }
    }
    if (is_empty && e->word == K_inter)
        refuse_empty_intersection(s, e);
    return !decisive;
}

static bool definition_contains(mpr_ampl *s, const struct ast *e, const value *member) {
    value tuple[MAX_DIMENSION] = {0};
    eval_components(s, e->operands, e->count, tuple);
    mpri_ampl_prepare(s, e->entity);
    if (!mpri_ampl_has_member(s, e->entity, tuple))
        mpri_ampl_no_such_member(s, e->entity, tuple, e->place);
    struct evaluation outer = s->now;
    mpri_ampl_enter_nested(s, e->entity, tuple);
    bool found = mpri_ampl_contains(s, e->entity->definition, member);
    s->now = outer;
    return found;
}

bool mpri_ampl_contains(mpr_ampl *s, const struct ast *set, const value *tuple) {
    switch (set->kind) {
    case AST_INTERVAL:
        return interval_contains(s, set, *tuple);
    case AST_RANGE:
        return range_contains(s, set, *tuple);
    case AST_SET_CHAIN:
        return chain_contains(s, set, tuple);
    case AST_INDEXING:
        return mpri_ampl_indexing_contains(s, set, tuple);
    case AST_IF:
        return mpri_ampl_contains(s, mpri_ampl_chosen_set(s, set), tuple);
    case AST_CROSS:
        for (int32_t i = 0; i < set->count; tuple += set->operands[i++]->dimension)
            if (!mpri_ampl_contains(s, set->operands[i], tuple))
                return false;
        return true;
    default:
        break;
    }
    if (set->kind == AST_SET && (set->flags & INFINITE))
        return definition_contains(s, set, tuple);
    if (set->kind == AST_SET_REDUCE && (set->flags & INFINITE))
        return reduction_contains(s, set, tuple);
    size_t mark = s->temporaries.count;
    bool found = mpri_ampl_set_find(s, mpri_ampl_eval_set(s, set), tuple) != MPR_NONE;
    mpri_ampl_release(s, mark);
    return found;
}
