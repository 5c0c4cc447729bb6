/* abs, min, max and less. r is the result. The rules for min are those for max with every sign
 * turned, and are stated for max. */
#include "base/sort.h"
#include "rewrite/rules/shared.h"

#include <stdlib.h>

static double sign_of(int32_t op) { return op == MPR_OP_MIN ? -1 : 1; }

static struct interval turned(struct interval range, double sign) {
    return sign > 0 ? range : (struct interval){-range.hi, -range.lo};
}

/* Moves to the front the items that can be the only greatest, and returns how many they are. */
static int32_t keep_contenders(const struct engine *e, int32_t count, struct value *items,
                               double sign,
                               struct interval (*range_of)(const struct engine *, struct value)) {
    int32_t best = 0;
    double floor = -HUGE_VAL;
    for (int32_t i = 0; i < count; i++) {
        double least = turned(range_of(e, items[i]), sign).lo;
        if (least > floor || (least == floor && !mpri_is_constant(items[i]))) {
            floor = least;
            best = i;
        }
    }
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++)
        if (i == best || turned(range_of(e, items[i]), sign).hi > floor)
            items[kept++] = items[i];
    return kept;
}

static bool is_zero_or_one(const struct engine *e, struct value value) {
    return !mpri_is_constant(value) && mpri_is_boolean(e, value.node) &&
           ((value.scale == 1 && value.offset == 0) || (value.scale == -1 && value.offset == 1));
}

/* Of integers that leave it only the values v and v + 1,   max = v + [some item > v].
 * So min(1, a count) gets the rows of a fixed charge. */
static bool lower_two_values(struct engine *e, const struct call *call, struct value *result) {
    double sign = sign_of(call->op);
    struct interval range = {-HUGE_VAL, -HUGE_VAL};
    for (int32_t i = 0; i < call->count; i++) {
        struct value item = call->operands[i];
        if (!mpri_is_whole(item.scale) || !mpri_is_whole(item.offset) ||
            (!mpri_is_constant(item) && !mpri_is_integral(e, item.node)))
            return false;
        struct interval own = turned(mpri_sure_range(e, item), sign);
        range = (struct interval){mpri_max(range.lo, own.lo), mpri_max(range.hi, own.hi)};
    }
    if (range.hi - range.lo != 1)
        return false;
    struct proposition *rises = SCRATCH(e, struct proposition, call->count);
    for (int32_t i = 0; i < call->count; i++)
        rises[i] = mpri_between(e, range.hi, mpri_affine(call->operands[i], sign, 0), HUGE_VAL);
    struct proposition is_higher = mpri_any(e, (size_t)call->count, rises);
    *result = mpri_affine(mpri_number_of(is_higher), sign, sign * range.lo);
    return true;
}

/* Items that cannot win go, and the max of conditions is their `or`. */
static bool lower_extreme(struct engine *e, struct call call, struct value *result) {
    call.count = keep_contenders(e, call.count, call.operands, sign_of(call.op), mpri_sure_range);
    bool is_logic = true;
    for (int32_t i = 0; i < call.count; i++)
        is_logic &= is_zero_or_one(e, call.operands[i]);
    if (call.count == 1) {
        *result = call.operands[0];
    } else if (is_logic) {
        call.op = call.op == MPR_OP_MIN ? MPR_OP_AND : MPR_OP_OR;
        *result = mpri_apply(e, call);
    } else if (!lower_two_values(e, &call, result)) {
        *result = mpri_keep(e, call);
    }
    return true;
}

/*     a less b = max(a - b, 0) */
static bool lower_less(struct engine *e, struct call call, struct value *result) {
    *result = mpri_apply2(e, MPR_OP_MAX, mpri_add(e, call.operands[0], -1, call.operands[1]),
                          mpri_constant(0));
    return true;
}

/*     |a| = a or -a where its sign is known,   and |-a| is |a| */
static bool lower_abs(struct engine *e, struct call call, struct value *result) {
    struct value *a = call.operands;
    struct interval range = mpri_sure_range(e, *a);
    if (range.hi <= 0 || (range.lo < 0 && a->scale < 0))
        *a = mpri_affine(*a, -1, 0);
    *result = range.hi <= 0 || range.lo >= 0 ? *a : mpri_keep(e, call);
    return true;
}

/* The items of the site that can win, with abs as max(a, -a). */
static int32_t contenders(struct engine *e, const struct site *site, struct value **items,
                          struct interval (*range_of)(const struct engine *, struct value)) {
    bool is_abs = mpri_is(e, site->node, MPR_OP_ABS);
    int32_t count = is_abs ? 2 : mpri_operand_count(e, site->node);
    *items = SCRATCH(e, struct value, count);
    for (int32_t i = 0; i < count; i++)
        (*items)[i] = is_abs && i == 1 ? mpri_affine((*items)[0], -1, 0)
                                       : mpri_operand_value(e, site->node, i);
    return keep_contenders(e, count, *items, sign_of(mpri_op(e->dag, site->node)), range_of);
}

static bool has_one_contender(struct engine *e, const struct site *site) {
    struct value *items;
    return contenders(e, site, &items, mpri_sure_range) == 1;
}

static void write_winner(struct engine *e, const struct site *site) {
    struct value *items;
    contenders(e, site, &items, mpri_sure_range);
    mpri_value_term(e, 1, items[0]);
    mpri_stand_in(e, site);
}

bool mpri_is_convex_side(struct engine *e, const struct site *site) {
    return site->direction == (mpri_is(e, site->node, MPR_OP_MIN) ? MPR_BELOW : MPR_ABOVE);
}

/*     r >= a[i] for each i */
static void write_rows(struct engine *e, const struct site *site) {
    struct value *items;
    int32_t count = contenders(e, site, &items, mpri_sure_range);
    int32_t result = mpri_result(e, site, MPR_CONTINUOUS);
    for (int32_t i = 0; i < count; i++) {
        mpri_column_term(e, 1, result);
        mpri_value_term(e, -1, items[i]);
        mpri_post_half(e, site->direction);
    }
}

static bool is_concave_side(struct engine *e, const struct site *site) {
    return site->direction != MPR_BOTH && !mpri_is_convex_side(e, site);
}

/* The most by which another item can beat that one, if they are few enough to be compared. */
static double greatest_lead(const struct engine *e, int32_t count, const struct value *items,
                            int32_t beaten, double sign) {
    enum { MOST_ITEMS = 8 };
    if (count > MOST_ITEMS)
        return HUGE_VAL;
    double greatest = 0;
    for (int32_t i = 0; i < count; i++)
        if (i != beaten)
            greatest =
                mpri_max(greatest, turned(mpri_sure_lead(e, items[i], items[beaten]), sign).hi);
    return greatest;
}

/*     the sum of z[i] = 1,   z[i] => r <= a[i],   r <= the sum of upper[i] z[i] */
static void write_choice(struct engine *e, const struct site *site) {
    double sign = sign_of(mpri_op(e->dag, site->node));
    struct value *items;
    int32_t count = contenders(e, site, &items, mpri_tight_range);
    int32_t result = mpri_result(e, site, MPR_CONTINUOUS);
    struct literal *chosen = mpri_add_choice(e, count);
    double highest = -HUGE_VAL;
    double second = -HUGE_VAL;
    double lowest = HUGE_VAL;
    for (int32_t i = 0; i < count; i++) {
        double upper = turned(mpri_tight_range(e, items[i]), sign).hi;
        second = mpri_max(second, mpri_min(highest, upper));
        highest = mpri_max(highest, upper);
        lowest = mpri_min(lowest, upper);
    }
    bool caps = lowest < highest && mpri_is_modest(e, site->node, highest - lowest);
    for (int32_t i = 0; caps && i < count; i++)
        mpri_literal_term(e, highest - turned(mpri_tight_range(e, items[i]), sign).hi, chosen[i]);
    if (caps) {
        mpri_column_term(e, sign, result);
        mpri_post(e, -HUGE_VAL, highest);
    }
    for (int32_t i = 0; i < count; i++) {
        struct interval own = turned(mpri_tight_range(e, items[i]), sign);
        if (caps && mpri_is_constant(items[i]))
            continue;
        double lead = mpri_min((own.hi == highest ? second : highest) - own.lo,
                               greatest_lead(e, count, items, i, sign));
        mpri_column_term(e, sign, result);
        mpri_value_term(e, -sign, items[i]);
        mpri_post_if(e, chosen[i], (struct interval){-HUGE_VAL, 0},
                     (struct interval){-HUGE_VAL, lead});
    }
}

/* The entries of the items' tables, if each is a constant, or a function of one boolean or of one
 * integer with a binary for each value; else infinite. */
static double entry_count(struct engine *e, const struct site *site) {
    double entries = 0;
    for (int32_t i = 0; i < mpri_operand_count(e, site->node); i++) {
        struct table table;
        mpr_expr node = mpri_operand_value(e, site->node, i).node;
        entries += node != MPR_NONE && mpri_is_boolean(e, node);
        if (node == MPR_NONE || mpri_is_boolean(e, node))
            continue;
        if (!(mpri_is(e, node, MPR_OP_VAR) ? mpri_wants_values(e, node)
                                           : mpri_follows_values(e, node, &table)))
            return HUGE_VAL;
        entries += mpri_is(e, node, MPR_OP_VAR) ? mpri_value_count(e, node) : table.size;
    }
    return entries;
}

static bool items_follow_values(struct engine *e, const struct site *site) {
    return is_concave_side(e, site) && entry_count(e, site) <= TABLE_SIZE &&
           mpri_is_modest(e, site->node, mpri_sure(e, site->node).hi - mpri_sure(e, site->node).lo);
}

/* Where the number is 1, some item is that high. */
struct level {
    double height;
    struct value reached;
};

static int highest_first(const void *left, const void *right) {
    const struct level *a = left;
    const struct level *b = right;
    return a->height != b->height ? THREE_WAY(b->height, a->height)
                                  : THREE_WAY(a->reached.node, b->reached.node);
}

/* Those above `floor`, from the highest down. */
static int32_t list_levels(struct engine *e, const struct site *site, double floor,
                           struct level **levels) {
    double sign = sign_of(mpri_op(e->dag, site->node));
    int32_t count = 0;
    *levels = SCRATCH(e, struct level, entry_count(e, site));
    for (int32_t i = 0; i < mpri_operand_count(e, site->node); i++) {
        struct value item = mpri_affine(mpri_operand_value(e, site->node, i), sign, 0);
        struct table table;
        if (mpri_is_constant(item))
            continue;
        if (mpri_is_boolean(e, item.node)) {
            struct proposition is_high = {item.node, item.scale < 0};
            (*levels)[count] = (struct level){mpri_sure_range(e, item).hi, mpri_number_of(is_high)};
            count += (*levels)[count].height > floor;
            continue;
        }
        if (!mpri_find_table(e, item.node, mpri_is(e, item.node, MPR_OP_VAR), &table))
            continue;
        const double *values = mpri_table_values(e, &table);
        struct value_encoding columns = {0, table.size, mpri_table_columns(e, &table, values)};
        for (int32_t k = 0; k < table.size; k++) {
            double height = item.scale * values[k] + item.offset;
            if (mpri_may_take(e, columns, k) && height > floor)
                (*levels)[count++] = (struct level){
                    height, {1, 0, mpri_column_node(e, columns.first_column + k), MPR_NONE}};
        }
    }
    if (count > 1)
        mpri_sort(*levels, (size_t)count, sizeof **levels, highest_first);
    return count;
}

static bool ends_level(const struct level *levels, int32_t count, int32_t k) {
    return k + 1 == count || !mpri_nearly_equal(levels[k].height, levels[k + 1].height);
}

/* With h[k] in [0, 1] for reaching the level L[k], from the highest down to the least that r can
 * be, and y for the binaries that put an item at L[k]:
 *
 *     h[k] <= h[k - 1] + the sum of the y,   r = the least + the sum of (L[k] - L[k + 1]) h[k]
 *
 * This takes no binary, and is as strong as the p-median model (Elloumi, 2010). */
static void write_levels(struct engine *e, const struct site *site) {
    double sign = sign_of(mpri_op(e->dag, site->node));
    double floor = turned(mpri_sure(e, site->node), sign).lo;
    struct level *levels;
    int32_t count = list_levels(e, site, floor, &levels);
    int32_t first = mpri_column_count(e);
    for (int32_t k = 0; k < count; k++) {
        mpri_value_term(e, 1, levels[k].reached);
        if (!ends_level(levels, count, k))
            continue;
        int32_t reached = mpri_add_column(e, MPR_CONTINUOUS, (struct interval){0, 1});
        if (reached > first)
            mpri_column_term(e, 1, reached - 1);
        mpri_column_term(e, -1, reached);
        mpri_post(e, 0, HUGE_VAL);
    }
    mpri_constant_term(e, sign * floor);
    for (int32_t k = 0, column = first; k < count; k++)
        if (ends_level(levels, count, k))
            mpri_column_term(
                e, sign * (levels[k].height - (k + 1 < count ? levels[k + 1].height : floor)),
                column++);
    mpri_column_term(e, -1, mpri_result(e, site, MPR_CONTINUOUS));
    mpri_post_half(e, mpri_opposite(site->direction));
}

/* On the convex side one row beats two once the argument is a long sum. */
static bool splitting_pays(struct engine *e, const struct site *site) {
    mpr_expr form = mpri_operand_value(e, site->node, 0).node;
    return site->direction != MPR_ABOVE ||
           (mpri_has(e, form, IS_FLAT) && mpri_operand_count(e, form) > 2);
}

static bool may_have_either_sign(struct engine *e, const struct site *site) {
    return !has_one_contender(e, site);
}

/*     a = p - n,   r = p + n,   p, n >= 0,   and unless r >= |a| is enough,
 *     not z => p = 0,   z => n = 0 */
static void write_split(struct engine *e, const struct site *site) {
    mpr_expr a = mpri_operand(e, site->node, 0);
    const struct interval bounds[] = {{0, mpri_max(mpri_tight(e, a).hi, 0)},
                                      {0, mpri_max(-mpri_tight(e, a).lo, 0)}};
    const int32_t positive = mpri_add_part(e, a, bounds[0]);
    const int32_t negative = mpri_add_part(e, a, bounds[1]);
    mpri_node_term(e, 1, a);
    mpri_column_term(e, -1, positive);
    mpri_column_term(e, 1, negative);
    mpri_post(e, 0, 0);
    struct site halves = *site;
    if (site->direction != MPR_ABOVE) {
        struct literal *is_zero = mpri_add_choice(e, 2);
        for (int part = 0; part < 2; part++) {
            mpri_column_term(e, 1, part ? negative : positive);
            mpri_post_if(e, is_zero[part], (struct interval){-HUGE_VAL, 0}, bounds[part]);
        }
        halves.direction = MPR_BOTH;
    }
    mpri_column_term(e, 1, positive);
    mpri_column_term(e, 1, negative);
    mpri_stand_in(e, &halves);
}

const struct rule mpri_extreme_rules[] = {
    {RULE("extreme-prune", "min max", MPR_BOTH, "", "and or between", 1), .stage = NORMALIZING,
     .lower = lower_extreme},
    {RULE("less-max", "less", MPR_BOTH, "", "max", 1), .stage = NORMALIZING, .lower = lower_less},
    {RULE("abs-sign", "abs", MPR_BOTH, "", "", 1), .stage = NORMALIZING, .lower = lower_abs},
    {RULE("extreme-decided", "abs min max", MPR_BOTH, "the bounds leave one winner", "", 0),
     .is_valid = has_one_contender, .apply = write_winner},
    {RULE("abs-split", "abs", MPR_BOTH, "", "indicator", 20), .is_valid = may_have_either_sign,
     .pays = splitting_pays, .apply = write_split},
    {RULE("extreme-rows", "abs min max", MPR_BOTH, "the convex side", "", 30),
     .is_valid = mpri_is_convex_side, .apply = write_rows},
    {RULE("extreme-levels", "min max", MPR_BOTH,
          "the other side, of functions of booleans or of integers with a binary for each value",
          "", 35),
     .is_valid = items_follow_values, .apply = write_levels},
    {RULE("extreme-choice", "abs min max", MPR_BOTH, "the other side", "indicator", 40),
     .is_valid = is_concave_side, .apply = write_choice},
    {.info = {0}},
};
