/* Declared domains. Flattening gives each variable that it introduces the range of its definition.
 * To require such a range again would make the rewriting encode both directions of everything under
 * it, so the reader keeps track of what is implied already. */
#include "formats/flatzinc/reader.h"

#include <mpreform/analysis.h>

#include <float.h>

static const struct fzn_range everything = {-HUGE_VAL, HUGE_VAL};

struct fzn_range mpri_fzn_hull(const struct fzn_set *set) {
    return set->count == 0
               ? (struct fzn_range){1, 0}
               : (struct fzn_range){set->ranges[0].lower, set->ranges[set->count - 1].upper};
}

bool mpri_fzn_covers(const struct fzn_set *set, struct fzn_range range) {
    int32_t first = 0;
    for (int32_t end = set->count; first < end;) {
        int32_t middle = first + (end - first) / 2;
        if (set->ranges[middle].upper < range.upper)
            first = middle + 1;
        else
            end = middle;
    }
    return first < set->count && set->ranges[first].lower <= range.lower;
}

static struct fzn_range intersection(struct fzn_range a, struct fzn_range b) {
    return (struct fzn_range){fmax(a.lower, b.lower), fmin(a.upper, b.upper)};
}

/* An empty range makes the model infeasible, so nothing is lost by knowing nothing instead. */
static struct fzn_range never_empty(struct fzn_range range) {
    return range.lower <= range.upper && range.lower < HUGE_VAL && range.upper > -HUGE_VAL
               ? range
               : everything;
}

static struct fzn_range range_from_operands(struct fzn_reader *reader, mpr_expr node) {
    mpr_model *model = reader->model;
    if (mpr_node_op(model, node) == MPR_OP_VAR)
        return (struct fzn_range){mpr_var_lower(model, node), mpr_var_upper(model, node)};
    if (mpr_node_op(model, node) == MPR_OP_CONST)
        return (struct fzn_range){mpr_node_data(model, node)[0], mpr_node_data(model, node)[0]};
    int32_t count = mpr_node_operand_count(model, node);
    const mpr_expr *operands = mpr_node_operands(model, node);
    double *box = FZN_NEW(reader, scratch, double, 2 * (size_t)count);
    for (size_t i = 0; i < (size_t)count; i++) {
        box[2 * i] = reader->facts.items[operands[i]].range.lower;
        box[2 * i + 1] = reader->facts.items[operands[i]].range.upper;
    }
    double ends[2] = {0};
    mpr_node_range(model, node, box, ends);
    return (struct fzn_range){ends[0], ends[1]};
}

/* The pointer lasts until facts of a newer node are asked for. */
static struct fzn_facts *facts_of(struct fzn_reader *reader, mpr_expr node) {
    mpri_fzn_check(reader);
    while (reader->facts.count <= (size_t)node) {
        struct fzn_range range = range_from_operands(reader, (mpr_expr)reader->facts.count);
        mpri_fzn_check(reader);
        FZN_PUSH(reader, reader->facts, (struct fzn_facts){never_empty(range), NULL});
    }
    return &reader->facts.items[node];
}

struct fzn_range mpri_fzn_range_of(struct fzn_reader *reader, mpr_expr expr) {
    return facts_of(reader, expr)->range;
}

/* The set in the form that mpr_member takes. */
struct intervals {
    double *lower, *upper;
    uint8_t *integer;
};

static struct intervals intervals_of(struct fzn_reader *reader, const struct fzn_set *set) {
    struct intervals intervals = {FZN_NEW(reader, scratch, double, set->count),
                                  FZN_NEW(reader, scratch, double, set->count),
                                  FZN_NEW(reader, scratch, uint8_t, set->count)};
    for (int32_t i = 0; i < set->count; i++) {
        intervals.lower[i] = set->ranges[i].lower;
        intervals.upper[i] = set->ranges[i].upper;
        intervals.integer[i] = !set->is_real;
    }
    return intervals;
}

mpr_expr mpri_fzn_member(struct fzn_reader *reader, mpr_expr expr, const struct fzn_set *set) {
    if (set->count == 0)
        return mpr_const(reader->model, 0);
    struct intervals intervals = intervals_of(reader, set);
    return mpr_member(reader->model, expr, set->count, intervals.lower, intervals.upper,
                      intervals.integer);
}

mpr_expr mpri_fzn_column(struct fzn_reader *reader, const struct fzn_variable *variable) {
    const struct fzn_set *domain = variable->domain;
    struct fzn_range bounds = domain ? mpri_fzn_hull(domain) : everything;
    if (variable->type == FZN_BOOL)
        return mpr_var(reader->model, variable->name, MPR_BINARY, 0, 1);
    mpr_expr column = mpr_var(reader->model, variable->name,
                              variable->type == FZN_INT ? MPR_INTEGER : MPR_CONTINUOUS,
                              bounds.lower, bounds.upper);
    if (domain && domain->count > 1) {
        struct intervals intervals = intervals_of(reader, domain);
        mpr_var_set_domain(reader->model, column, domain->count, intervals.lower, intervals.upper,
                           intervals.integer);
        facts_of(reader, column)->domain = domain;
    }
    return column;
}

/* Interval arithmetic rounds outward, where flattening rounds to nearest. */
static double rounding_error(double end) {
    return isfinite(end) ? 16 * DBL_EPSILON * fabs(end) : 0;
}

void mpri_fzn_require_range(struct fzn_reader *reader, const char *name, mpr_expr expr,
                            struct fzn_range range, bool is_real) {
    struct fzn_facts *facts = facts_of(reader, expr);
    struct fzn_range known = facts->range;
    if (is_real)
        known = (struct fzn_range){known.lower + rounding_error(known.lower),
                                   known.upper - rounding_error(known.upper)};
    else
        facts->range = known = (struct fzn_range){ceil(known.lower), floor(known.upper)};
    facts->range = never_empty(intersection(facts->range, range));
    if (known.lower < range.lower || known.upper > range.upper)
        mpr_require_range(reader->model, name, known.lower < range.lower ? range.lower : -HUGE_VAL,
                          expr, known.upper > range.upper ? range.upper : HUGE_VAL);
}

static bool is_known_within(const struct fzn_facts *facts, const struct fzn_set *set) {
    if (mpri_fzn_covers(set, facts->range))
        return true;
    for (int32_t i = 0; facts->domain && i < facts->domain->count; i++) {
        struct fzn_range part = intersection(facts->domain->ranges[i], facts->range);
        if (part.lower <= part.upper && !mpri_fzn_covers(set, part))
            return false;
    }
    return facts->domain != NULL;
}

/* Whether an if, element, min or max may take the value of the operand at that position. */
static bool may_choose(struct fzn_reader *reader, mpr_expr node, int32_t position) {
    int32_t op = mpr_node_op(reader->model, node);
    if (op != MPR_OP_ELEMENT || position == 0)
        return position > 0 || op == MPR_OP_MIN || op == MPR_OP_MAX;
    const struct fzn_set *indices =
        facts_of(reader, mpr_node_operands(reader->model, node)[0])->domain;
    double index = mpr_node_data(reader->model, node)[0] + position - 1;
    return !indices || mpri_fzn_covers(indices, (struct fzn_range){index, index});
}

/* An operator that takes the value of one of its operands lies within a set if they all do. Only
 * the last operand is followed down, which is enough for a chain of else-ifs. */
static bool lies_within(struct fzn_reader *reader, mpr_expr node, const struct fzn_set *set) {
    enum { LONGEST_CHAIN = 256 };
    for (int depth = 0; !is_known_within(facts_of(reader, node), set); depth++) {
        int32_t op = mpr_node_op(reader->model, node);
        if (depth == LONGEST_CHAIN ||
            (op != MPR_OP_IF && op != MPR_OP_ELEMENT && op != MPR_OP_MIN && op != MPR_OP_MAX))
            return false;
        const mpr_expr *operands = mpr_node_operands(reader->model, node);
        int32_t last = mpr_node_operand_count(reader->model, node) - 1;
        for (int32_t i = 0; i < last; i++)
            if (may_choose(reader, node, i) && !is_known_within(facts_of(reader, operands[i]), set))
                return false;
        node = operands[last];
    }
    return true;
}

void mpri_fzn_require_domain(struct fzn_reader *reader, const char *name, mpr_expr expr,
                             const struct fzn_set *domain) {
    mpri_fzn_require_range(reader, name, expr, mpri_fzn_hull(domain), domain->is_real);
    if (domain->count <= 1)
        return;
    if (!lies_within(reader, expr, domain))
        mpr_require(reader->model, name, mpri_fzn_member(reader, expr, domain));
    facts_of(reader, expr)->domain = domain;
}
