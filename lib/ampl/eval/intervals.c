/* Sets of numbers as unions of intervals, for `var x in S` and for `x in S` on variables.
 * The intervals lie on s->values as triples: lower, upper, and 1 if only integers count. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/syntax/text.h"

static double at(const mpr_ampl *s, size_t index) { return number_of(s->values.items[index]); }

static void push_interval(mpr_ampl *s, double lower, double upper, bool integer) {
    lower = integer ? ceil(lower) : lower;
    upper = integer ? floor(upper) : upper;
    if (lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL) {
        PUSH(s, s->values, of_number(lower));
        PUSH(s, s->values, of_number(upper));
        PUSH(s, s->values, of_number(integer));
    }
}

/* Runs of consecutive integers become one interval. */
static void push_members(mpr_ampl *s, const struct ast *e) {
    size_t mark = s->temporaries.count;
    const struct set *set = mpri_ampl_eval_set(s, e);
    for (int32_t i = 0, last = 0; i < set->count; i = ++last) {
        value member = mpri_ampl_component(set, i, 0);
        if (!is_number(member))
            mpri_ampl_fail(s, e->place, "a variable cannot have the value %s",
                           mpri_ampl_show(s, member));
        double first = number_of(member);
        if (first == floor(first) && set->is_range && set->step == 1)
            last = set->count - 1;
        while (first == floor(first) && last + 1 < set->count &&
               number_of(mpri_ampl_component(set, last + 1, 0)) == first + (last + 1 - i))
            last++;
        push_interval(s, first, first + (last - i), last > i);
    }
    mpri_ampl_release(s, mark);
}

/* Replaces the two unions that begin at `left` and `right` by their intersection. */
static void intersect(mpr_ampl *s, size_t left, size_t right) {
    size_t end = s->values.count;
    for (size_t a = left; a < right; a += 3)
        for (size_t b = right; b < end; b += 3)
            push_interval(s, fmax(at(s, a), at(s, b)), fmin(at(s, a + 1), at(s, b + 1)),
                          at(s, a + 2) + at(s, b + 2) > 0);
    for (size_t i = end; i < s->values.count; i++)
        s->values.items[left++] = s->values.items[i];
    s->values.count = left;
}

/* Open ends of real intervals count as closed here. */
static void push_intervals(mpr_ampl *s, const struct ast *e) {
    size_t first = s->values.count;
    if (!(e->flags & INFINITE)) {
        push_members(s, e);
    } else if (e->kind == AST_INTERVAL) {
        bool integer = e->word == K_integer;
        double lower = mpri_ampl_eval_number(s, e->operands[0]);
        double upper = mpri_ampl_eval_number(s, e->operands[1]);
        push_interval(s, integer && (e->flags & OPEN_BELOW) ? floor(lower) + 1 : lower,
                      integer && (e->flags & OPEN_ABOVE) ? ceil(upper) - 1 : upper, integer);
    } else if (e->kind == AST_IF) {
        push_intervals(s, mpri_ampl_chosen_set(s, e));
    } else if (e->kind == AST_SET_REDUCE) {
        const struct ast *iterated = e->operands[0];
        if (e->word == K_inter)
            push_interval(s, -HUGE_VAL, HUGE_VAL, false);
        for (struct loop loop = mpri_ampl_loop(s, iterated->operands[0]);
             mpri_ampl_next(s, &loop);) {
            size_t right = s->values.count;
            push_intervals(s, iterated->operands[1]);
            if (e->word == K_inter)
                intersect(s, first, right);
        }
    } else if (e->kind == AST_SET) {
        value tuple[MAX_DIMENSION] = {0};
        for (int32_t k = 0; k < e->count; k++)
            mpri_ampl_eval_tuple(s, e->operands[k], tuple + k);
        struct evaluation outer = s->now;
        mpri_ampl_enter_nested(s, e->entity, tuple);
        push_intervals(s, e->entity->definition);
        s->now = outer;
    } else {
        for (int32_t i = 0; i < e->count; i++) {
            size_t right = s->values.count;
            int32_t link = i ? e->operands[i]->link : K_union;
            if (link != K_union && link != K_inter)
                mpri_ampl_fail_as(
                    s, MPR_ERROR_UNSUPPORTED, e->place,
                    "for a variable, intervals can be joined only by union and inter");
            push_intervals(s, e->operands[i]);
            if (link == K_inter)
                intersect(s, first, right);
        }
    }
}

/* The intervals as arrays for the API, valid until the stacks next grow. Their open ends, which do
 * not belong to the set, are left on s->values from `first` on. */
struct arrays {
    int32_t count;
    const double *lower, *upper;
    const uint8_t *integer;
    size_t first;
};

static struct arrays intervals_of(mpr_ampl *s, const struct ast *set) {
    size_t first = s->values.count;
    push_intervals(s, set);
    size_t end = s->values.count;
    size_t count = (end - first) / 3;
    for (size_t i = first; (set->flags & INFINITE) && i < end; i++) {
        value point = s->values.items[i];
        if ((i - first) % 3 != 2 && isfinite(number_of(point)) &&
            !mpri_ampl_contains(s, set, &point))
            PUSH(s, s->values, point);
    }
    RESERVE(s, s->factors, 2 * count + 1);
    RESERVE(s, s->bytes, count + 1);
    double *lower = s->factors.items + s->factors.count;
    for (size_t i = 0; i < count; i++) {
        lower[i] = at(s, first + 3 * i);
        lower[count + i] = at(s, first + 3 * i + 1);
        s->bytes.items[i] = at(s, first + 3 * i + 2) != 0;
    }
    size_t kept = first;
    for (size_t i = end; i < s->values.count; i++)
        s->values.items[kept++] = s->values.items[i];
    s->values.count = kept;
    return (struct arrays){(int32_t)count, lower, lower + count, s->bytes.items, first};
}

static mpr_expr avoiding_open_ends(mpr_ampl *s, mpr_expr condition, mpr_expr node, size_t first) {
    while (s->values.count > first) {
        mpr_expr point = mpr_const(s->model, at(s, --s->values.count));
        condition = made(s, mpr_and(s->model, condition, mpr_ne(s->model, node, point)));
    }
    return condition;
}

value mpri_ampl_membership(mpr_ampl *s, mpr_expr node, const struct ast *set) {
    struct arrays a = intervals_of(s, set);
    if (a.count == 0)
        return of_number(0);
    mpr_expr member = made(s, mpr_member(s->model, node, a.count, a.lower, a.upper, a.integer));
    return of_node(s, avoiding_open_ends(s, member, node, a.first));
}

void mpri_ampl_confine(mpr_ampl *s, mpr_expr variable, const struct ast *set) {
    mpr_model *model = s->model;
    struct arrays a = intervals_of(s, set);
    bool integer = true;
    double lower = a.count ? HUGE_VAL : 1;
    double upper = a.count ? -HUGE_VAL : 0;
    for (int32_t i = 0; i < a.count; i++) {
        lower = fmin(lower, a.lower[i]);
        upper = fmax(upper, a.upper[i]);
        integer &= a.integer[i] || (a.lower[i] == a.upper[i] && a.lower[i] == floor(a.lower[i]));
    }
    if (integer && mpr_var_type_of(model, variable) == MPR_CONTINUOUS)
        must(s, mpr_var_set_type(model, variable, MPR_INTEGER));
    must(s, mpr_var_set_bounds(model, variable, fmax(lower, mpr_var_lower(model, variable)),
                               fmin(upper, mpr_var_upper(model, variable))));
    bool is_plain =
        s->values.count == a.first && (a.count < 2 || mpr_var_domain(model, variable) == MPR_NONE);
    s->values.count = a.first;
    if (!is_plain)
        made(s, mpr_require(model, mpr_name(model, MPR_ITEM_VARIABLE, variable),
                            mpri_ampl_node(s, mpri_ampl_membership(s, variable, set), set->place)));
    else if (a.count > 1)
        must(s, mpr_var_set_domain(model, variable, a.count, a.lower, a.upper, a.integer));
}
