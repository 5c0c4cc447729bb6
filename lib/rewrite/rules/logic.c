/* Logic. g is the guard, and [c] the literal of the condition c. */
#include "rewrite/rules/shared.h"

static struct proposition *truths(struct engine *e, const struct call *call) {
    struct proposition *propositions = SCRATCH(e, struct proposition, call->count);
    for (int32_t i = 0; i < call->count; i++)
        propositions[i] = mpri_truth(e, call->operands[i]);
    return propositions;
}

static bool lower_junction(struct engine *e, struct call call, struct value *result) {
    struct proposition *propositions = truths(e, &call);
    if (call.op == MPR_OP_NOT)
        *result = mpri_number_of(mpri_not(propositions[0]));
    else
        *result = mpri_number_of(
            (call.op == MPR_OP_AND ? mpri_all : mpri_any)(e, (size_t)call.count, propositions));
    return true;
}

/*     a ==> b  is  not a or b,   and its else part is  a or c */
static bool lower_implication(struct engine *e, struct call call, struct value *result) {
    struct proposition *propositions = truths(e, &call);
    struct proposition then = mpri_or(e, mpri_not(propositions[0]), propositions[1]);
    *result = mpri_number_of(
        call.count == 2 ? then : mpri_and(e, then, mpri_or(e, propositions[0], propositions[2])));
    return true;
}

/*     a <==> b  is  not (a xor b),   and a negation on either side moves outside */
static bool lower_parity(struct engine *e, struct call call, struct value *result) {
    struct proposition *propositions = truths(e, &call);
    struct proposition a = propositions[propositions[0].node > propositions[1].node];
    struct proposition b = propositions[propositions[0].node <= propositions[1].node];
    bool negated = (a.negated != b.negated) != (call.op == MPR_OP_IFF);
    const mpr_expr operands[] = {a.node, b.node};
    if (a.node == b.node)
        *result = mpri_constant(negated);
    else if (a.node == MPR_NONE)
        *result = mpri_number_of((struct proposition){b.node, !negated});
    else
        *result = mpri_number_of(mpri_proposition(
            e, mpri_make_node(e, &(struct parts){MPR_OP_XOR, 2, operands, 0, NULL}), negated));
    return true;
}

/* The two booleans that the operands are affine in, if there are just two. */
static bool find_two_booleans(const struct engine *e, const struct call *call, mpr_expr found[2]) {
    int count = 0;
    for (const struct value *side = call->operands; side < call->operands + call->count; side++) {
        bool is_sum = !mpri_is_constant(*side) && mpri_is(e, side->node, MPR_OP_SUM);
        int32_t terms = is_sum ? mpri_operand_count(e, side->node) : !mpri_is_constant(*side);
        for (int32_t i = 0; i < terms; i++) {
            mpr_expr term = is_sum ? mpri_operand(e, side->node, i) : side->node;
            if (count == 2 || !mpri_is_boolean(e, term) || (count == 1 && term == found[0]))
                return false;
            found[count++] = term;
        }
    }
    return count == 2;
}

/* Whether the comparison holds where the booleans, in their order, are the bits of `bits`. */
static bool holds_at(const struct engine *e, const struct call *call, unsigned bits) {
    double x[2] = {0};
    double size = 1;
    for (int32_t k = 0; k < call->count; k++) {
        struct value side = call->operands[k];
        if (!mpri_is_constant(side) && mpri_is(e, side.node, MPR_OP_SUM)) {
            struct parts sum = mpri_look(e, side.node);
            x[k] = sum.data[sum.count];
            for (int32_t i = 0; i < sum.count; i++, bits >>= 1)
                x[k] += sum.data[i] * (bits & 1);
        } else if (!mpri_is_constant(side)) {
            x[k] = bits & 1;
            bits >>= 1;
        }
        x[k] = side.scale * x[k] + side.offset;
        size = mpri_max(size, fabs(x[k]));
    }
    struct parts parts = {call->op, call->count, NULL, call->data_count, call->data};
    return mpri_node_value(e->dag, &parts, x, mpri_rounding_at(size)) != 0;
}

/* A comparison of two booleans is logic:   a != b  is  a xor b,   a + b >= 1  is  a or b */
static bool lower_boolean_comparison(struct engine *e, struct call call, struct value *result) {
    mpr_expr booleans[2];
    if (!find_two_booleans(e, &call, booleans))
        return false;
    unsigned table = 0;
    int true_count = 0;
    for (unsigned bits = 0; bits < 4; bits++) {
        table |= (unsigned)holds_at(e, &call, bits) << bits;
        true_count += (int)(table >> bits);
    }
    struct proposition a = mpri_proposition(e, booleans[0], false);
    struct proposition b = mpri_proposition(e, booleans[1], false);
    if (table == 6 || table == 9) {
        *result = mpri_apply2(e, table == 6 ? MPR_OP_XOR : MPR_OP_IFF, mpri_number_of(a),
                              mpri_number_of(b));
        return true;
    }
    if (true_count % 2 == 0)
        return false;
    unsigned odd = 0; /* the one case that differs from the others */
    while ((table >> odd & 1) != (true_count == 1))
        odd++;
    struct proposition only = mpri_and(e, odd & 1 ? a : mpri_not(a), odd & 2 ? b : mpri_not(b));
    *result = mpri_number_of(true_count == 1 ? only : mpri_not(only));
    return true;
}

/*     g => each member */
static void write_members(struct engine *e, const struct site *site) {
    for (int32_t i = mpri_operand_count(e, site->node); i-- > 0;)
        mpri_imply(e, site->guard, mpri_member(e, mpri_site_proposition(site), i));
}

/* A fraction may spread over binaries, but not over literals that spread it again, until it is lost
 * in the solver's tolerance. */
static void member_term(struct engine *e, const struct site *site, struct proposition member) {
    mpri_proposition_term(e, 1, member);
    if (member.node != MPR_NONE && !mpri_is(e, member.node, MPR_OP_VAR) &&
        !mpri_is(e, member.node, MPR_OP_BETWEEN))
        mpri_make_integer(e, site->guard);
}

/*     the sum of [c] over the members >= g */
static void write_clause(struct engine *e, const struct site *site) {
    for (int32_t i = 0; i < mpri_operand_count(e, site->node); i++)
        member_term(e, site, mpri_member(e, mpri_site_proposition(site), i));
    mpri_literal_term(e, -1, site->guard);
    mpri_post(e, 0, HUGE_VAL);
}

static bool is_required_pair(struct engine *e, const struct site *site) {
    struct proposition *members;
    return site->guard.column == MPR_NONE && mpri_open_members(e, site, &members) == 2;
}

/* How little it costs to take the member's literal. */
static int readiness(struct engine *e, struct proposition member) {
    struct site site = {.node = member.node};
    if (mpri_has_literal(e, member.node) ||
        (mpri_is(e, member.node, MPR_OP_BETWEEN) && mpri_comparison_wants_values(e, &site)))
        return 3;
    return mpri_state(e, member.node)->uses > 1 ? 2 : mpri_is(e, member.node, MPR_OP_BETWEEN);
}

/*     [a] => a,   not [a] => b */
static void write_pair(struct engine *e, const struct site *site) {
    struct proposition *members;
    mpri_open_members(e, site, &members);
    int giver = readiness(e, members[1]) > readiness(e, members[0]);
    mpri_imply(e, mpri_complement(mpri_literal(e, members[giver])), members[1 - giver]);
}

static bool can_share_literal(struct engine *e, const struct site *site) {
    struct proposition *members;
    return site->guard.column == MPR_NONE && mpri_open_members(e, site, &members) == 2 &&
           !(mpri_has_literal(e, members[0].node) && mpri_has_literal(e, members[1].node));
}

/*     [b] is [a] where they must agree, and its complement where they must differ */
static void write_shared_literal(struct engine *e, const struct site *site) {
    mpr_expr a = mpri_operand(e, site->node, 0);
    mpr_expr b = mpri_operand(e, site->node, 1);
    bool swap = readiness(e, (struct proposition){b, false}) >
                    readiness(e, (struct proposition){a, false}) ||
                mpri_has_literal(e, b);
    struct proposition giver = {swap ? b : a, false};
    mpr_expr taker = swap ? a : b;
    mpri_literal(e, mpri_not(giver));
    struct literal literal = mpri_literal(e, giver);
    mpri_adopt_literal(e, taker, site->direction == MPR_BELOW ? mpri_complement(literal) : literal);
    mpri_link_literal(e, taker, MPR_BOTH);
}

/*     g <= [a] + [b] <= 2 - g,   and where it must fail the same with not b */
static void write_parity_rows(struct engine *e, const struct site *site) {
    struct proposition a = mpri_proposition(e, mpri_operand(e, site->node, 0), false);
    struct proposition b =
        mpri_proposition(e, mpri_operand(e, site->node, 1), site->direction == MPR_ABOVE);
    for (int flipped = 0; flipped < 2; flipped++) {
        member_term(e, site, flipped ? mpri_not(a) : a);
        member_term(e, site, flipped ? mpri_not(b) : b);
        mpri_literal_term(e, -1, site->guard);
        mpri_post(e, 0, HUGE_VAL);
    }
}

enum { SHORTEST_CHAIN = 4, LONGEST_CHAIN = 256 };

/* Lists the members of the site's chain of `xor`, which ends at those that have a binary. */
static int32_t list_chain(const struct engine *e, const struct site *site,
                          mpr_expr members[LONGEST_CHAIN]) {
    int32_t count = 1;
    members[0] = site->node;
    for (int32_t i = 0; i < count && count < LONGEST_CHAIN;) {
        mpr_expr node = members[i];
        if (node != site->node && (!mpri_is(e, node, MPR_OP_XOR) || mpri_has_literal(e, node) ||
                                   mpri_is_fixed(e, node))) {
            i++;
            continue;
        }
        members[i] = mpri_operand(e, node, 0);
        members[count++] = mpri_operand(e, node, 1);
    }
    return count;
}

static bool is_long_chain(struct engine *e, const struct site *site) {
    mpr_expr members[LONGEST_CHAIN];
    return list_chain(e, site, members) >= SHORTEST_CHAIN;
}

/* With an integer t, and a binary s for the parity:
 *     the sum of [c] over the members = 2 t + s,   g => s = 1,   or where it must fail s = 0 */
static void write_parity_sum(struct engine *e, const struct site *site) {
    unsigned linked = mpri_state(e, site->node)->flags / LINKED & MPR_BOTH;
    bool is_own = (mpri_has(e, site->node, HAS_OWN_BINARY) || linked == MPR_BOTH) &&
                  mpri_own_literal(e, site->node).column == site->guard.column;
    if (is_own && mpri_annex(e, site->node)->has_parity_row)
        return;
    mpri_annex(e, site->node)->has_parity_row |= is_own;
    struct literal is_odd = is_own ? mpri_own_literal(e, site->node) : mpri_add_binary(e);
    if (!is_own) {
        mpri_literal_term(e, 1, site->direction == MPR_BELOW ? is_odd : mpri_complement(is_odd));
        mpri_literal_term(e, -1, site->guard);
        mpri_post(e, 0, HUGE_VAL);
    }
    mpr_expr members[LONGEST_CHAIN];
    int32_t count = list_chain(e, site, members);
    for (int32_t i = 0; i < count; i++)
        mpri_node_term(e, 1, members[i]);
    mpri_column_term(e, -2,
                     mpri_add_column(e, MPR_INTEGER, (struct interval){0, floor(count / 2.0)}));
    mpri_literal_term(e, -1, is_odd);
    mpri_post(e, 0, 0);
}

const struct rule mpri_logic_rules[] = {
    {RULE("logic-flatten", "not and or", MPR_BOTH, "", "", 1), .stage = NORMALIZING,
     .lower = lower_junction},
    {RULE("implies-or", "implies implies_else", MPR_BOTH, "", "and or", 1), .stage = NORMALIZING,
     .lower = lower_implication},
    {RULE("iff-xor", "iff xor", MPR_BOTH, "", "xor", 1), .stage = NORMALIZING,
     .lower = lower_parity},
    {RULE("compare-booleans", "lt le eq ne ge gt between", MPR_BOTH, "it compares two booleans",
          "and or xor iff", 0),
     .stage = NORMALIZING, .lower = lower_boolean_comparison},
    {RULE("and-each", "and", MPR_BOTH, "", "", 1), .apply = write_members, .takes_fraction = true},
    {RULE("or-one-binary", "or", MPR_BOTH, "two members, of which one must hold", "condition", 20),
     .is_valid = is_required_pair, .apply = write_pair},
    {RULE("or-clause", "or", MPR_BOTH, "", "condition", 30), .apply = write_clause,
     .takes_fraction = true},
    {RULE("xor-one-binary", "xor", MPR_BOTH, "it is required, and one side has no literal yet",
          "condition", 1),
     .is_valid = can_share_literal, .apply = write_shared_literal},
    {RULE("xor-sum", "xor", MPR_BOTH, "a chain of four or more", "condition", 0),
     .pays = is_long_chain, .apply = write_parity_sum},
    {RULE("xor-rows", "xor", MPR_BOTH, "", "condition", 10), .apply = write_parity_rows,
     .takes_fraction = true},
    {.info = {0}},
};
