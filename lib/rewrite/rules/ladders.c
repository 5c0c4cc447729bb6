/* A ladder of `if`s that picks a constant by where one form lies, as a lookup or a table of fees
 * does. It is a sum of steps, which needs no column and no bound. */
#include "rewrite/rules/shared.h"

enum { MOST_RUNGS = 400 };

/* The ladder has that value where `taken` holds, and no earlier rung's does. */
struct rung {
    struct proposition taken;
    struct interval compared; /* the range in the comparison, which `taken` may negate */
    double value;
};

/* The last rung is always taken. */
struct ladder {
    mpr_expr form;
    int32_t count;
    struct rung rungs[MOST_RUNGS];
};

static bool add_rung(const struct engine *e, struct ladder *ladder, struct proposition taken,
                     double value) {
    if (ladder->count == MOST_RUNGS)
        return false;
    struct rung *rung = &ladder->rungs[ladder->count++];
    *rung = (struct rung){taken, INTERVAL_ALL, value};
    if (taken.node != MPR_NONE)
        rung->compared =
            (struct interval){mpri_look(e, taken.node).data[0], mpri_look(e, taken.node).data[1]};
    return true;
}

static bool compares_form(const struct engine *e, struct ladder *ladder, mpr_expr node) {
    if (node == MPR_NONE || !mpri_is(e, node, MPR_OP_BETWEEN) || mpri_state(e, node)->is_edge)
        return false;
    if (ladder->count == 0)
        ladder->form = mpri_operand(e, node, 0);
    return mpri_operand(e, node, 0) == ladder->form;
}

static bool list_rungs(const struct engine *e, mpr_expr node, struct ladder *ladder) {
    ladder->count = 0;
    do {
        bool leaves_by_else = !mpri_is_fixed(e, mpri_operand(e, node, 1));
        struct proposition taken = mpri_proposition(e, mpri_operand(e, node, 0), leaves_by_else);
        struct interval value = mpri_sure(e, mpri_operand(e, node, 1 + leaves_by_else));
        if (!mpri_is_point(value) || !compares_form(e, ladder, taken.node) ||
            !add_rung(e, ladder, taken, value.lo))
            return false;
        node = mpri_operand(e, node, 2 - leaves_by_else);
    } while (mpri_is(e, node, MPR_OP_IF) && mpri_state(e, node)->uses <= 1);
    /* An `if` between two constants has become b + k [c]. */
    struct value last = mpri_value(e, node);
    return (mpri_is_constant(last) || (compares_form(e, ladder, last.node) &&
                                       add_rung(e, ladder, (struct proposition){last.node, false},
                                                last.offset + last.scale))) &&
           add_rung(e, ladder, TRUE_PROPOSITION, last.offset);
}

/* Takes from the rung's value what the later steps add where it is taken. False if that does not
 * decide them all. */
static bool make_step(const struct engine *e, struct rung *rung, const struct rung *last) {
    mpr_expr form;
    struct interval where;
    if (!mpri_as_range_with(e, rung->taken, 0, &form, &where))
        where = INTERVAL_ALL;
    double rest = last->value;
    for (const struct rung *later = rung + 1; later < last; later++) {
        bool fails = where.lo > later->compared.hi + SOLVER_TOLERANCE ||
                     where.hi < later->compared.lo - SOLVER_TOLERANCE ||
                     (rung->taken.negated && mpri_is_within(later->compared, rung->compared));
        if (!fails && !mpri_is_within(where, later->compared))
            return false;
        if (fails == later->taken.negated)
            rest += later->value;
    }
    rung->value = mpri_net(rung->value, -rest);
    return true;
}

static bool find_steps(const struct engine *e, mpr_expr node, struct ladder *ladder) {
    if (!list_rungs(e, node, ladder))
        return false;
    struct interval sizes = INTERVAL_EMPTY;
    for (int32_t i = 0; i < ladder->count; i++)
        sizes = mpri_with_piece(sizes, fabs(ladder->rungs[i].value));
    bool found = mpri_are_even(sizes);
    for (int32_t i = ladder->count - 1; found && i-- > 0;)
        found = make_step(e, &ladder->rungs[i], &ladder->rungs[ladder->count - 1]);
    return found;
}

static bool has_steps(struct engine *e, const struct site *site) {
    struct ladder ladder;
    return find_steps(e, site->node, &ladder);
}

/*     r = the last constant + the sum of k[i] [c[i]] */
static void write_steps(struct engine *e, const struct site *site) {
    struct ladder ladder;
    find_steps(e, site->node, &ladder);
    for (int32_t i = 0; i < ladder.count; i++)
        mpri_proposition_term(e, ladder.rungs[i].value, ladder.rungs[i].taken);
    mpri_stand_in(e, site);
}

const struct rule mpri_ladder_rules[] = {
    {RULE("if-ladder", "if", MPR_BOTH, "nested comparisons of one form pick a constant",
          "condition", 15),
     .is_valid = has_steps, .apply = write_steps},
    {.info = {0}},
};
