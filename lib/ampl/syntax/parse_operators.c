/* Infix operators, by precedence climbing. */
#include "ampl/eval/eval.h"
#include "ampl/syntax/parser.h"

int32_t mpri_ampl_relation(int32_t word) {
    switch (word) {
    case W_EQUALS:
        return W_EQ;
    case W_DIAMOND:
        return W_NE;
    case W_LT:
    case W_LE:
    case W_EQ:
    case W_NE:
    case W_GE:
    case W_GT:
        return word;
    default:
        return MPR_NONE;
    }
}

/* The rank of the infix operator at the current token, or RANK_ANY. */
static enum rank current_rank(mpr_ampl *s) {
    switch (s->parser.token.word) {
    case K_complements:
        return RANK_COMPLEMENTS;
    case W_IFF:
        return RANK_IFF;
    case W_IMPLIES:
    case W_IMPLIED:
        return RANK_IMPLIES;
    case K_or:
    case W_BARS:
        return RANK_OR;
    case K_and:
    case W_AMPERSANDS:
        return RANK_AND;
    case K_in:
    case K_within:
    case K_not:
    case W_BANG:
        return RANK_IN;
    case K_union:
    case K_diff:
    case K_symdiff:
        return RANK_VALUE;
    case K_inter:
        return RANK_INTER;
    case K_cross:
        return RANK_CROSS;
    case W_DOTS:
        return RANK_RANGE;
    case W_AMPERSAND:
        return RANK_CONCAT;
    case W_PLUS:
    case W_MINUS: /* but not the arrow of a table */
        return *s->parser.token.end == '>' ? RANK_ANY : RANK_SUM;
    case K_less:
        return RANK_LESS;
    case W_STAR:
    case W_SLASH:
    case K_div:
    case K_mod:
        return RANK_PRODUCT;
    case W_CARET:
    case W_STARS:
        return RANK_POWER;
    default:
        return mpri_ampl_relation(s->parser.token.word) != MPR_NONE ? RANK_COMPARE : RANK_ANY;
    }
}

static enum rank tighter(enum rank rank) { return (enum rank)(rank + 1); }

/* Pushes `left` and the operands that follow it at one rank, and returns the mark. */
static size_t push_chain(mpr_ampl *s, struct ast *left, enum rank rank,
                         struct ast *(*check)(mpr_ampl *s, struct ast *operand)) {
    size_t mark = s->operands.count;
    mpri_ampl_push_operand(s, check(s, left));
    while (current_rank(s) == rank) {
        int32_t word = s->parser.token.word;
        mpri_ampl_advance(s);
        struct ast *operand = check(s, mpri_ampl_parse(s, tighter(rank)));
        operand->link = (int16_t)(rank == RANK_COMPARE ? mpri_ampl_relation(word) : word);
        mpri_ampl_push_operand(s, operand);
    }
    return mark;
}

static struct ast *scalar_chain(mpr_ampl *s, enum ast_kind kind, struct ast *left, enum rank rank) {
    return mpri_ampl_make(s, kind, left->place, push_chain(s, left, rank, mpri_ampl_need_scalar));
}

static struct ast *set_chain(mpr_ampl *s, struct ast *left, enum rank rank) {
    size_t mark = push_chain(s, left, rank, mpri_ampl_need_set);
    struct ast *e =
        mpri_ampl_make(s, rank == RANK_CROSS ? AST_CROSS : AST_SET_CHAIN, left->place, mark);
    for (int32_t i = 0; i < e->count; i++) {
        const struct ast *operand = e->operands[i];
        e->flags |= operand->flags & INFINITE;
        if (rank == RANK_CROSS)
            mpri_ampl_mark_set(s, e, e->dimension + (operand->dimension ? operand->dimension : 1),
                               0);
        else
            mpri_ampl_mark_set(s, e, e->dimension, operand->dimension);
    }
    return e;
}

static struct ast *comparison(mpr_ampl *s, struct ast *left) {
    struct ast *e = scalar_chain(s, AST_COMPARE, left, RANK_COMPARE);
    bool rises = e->operands[1]->link == W_LT || e->operands[1]->link == W_LE;
    for (int32_t i = 1; e->count > 2 && i < e->count; i++) {
        int32_t link = e->operands[i]->link;
        if (rises ? link != W_LT && link != W_LE : link != W_GT && link != W_GE)
            mpri_ampl_fail(
                s, e->operands[i]->place,
                "comparisons can be chained only in one direction, as in a <= b <= c; join "
                "others with `and`");
    }
    return e;
}

/* A = B and A != B between sets. */
static struct ast *set_comparison(mpr_ampl *s, struct ast *left) {
    int32_t relation = mpri_ampl_relation(s->parser.token.word);
    if (relation != W_EQ && relation != W_NE)
        mpri_ampl_fail(s, s->parser.token.start, "sets are compared by =, != and within");
    mpri_ampl_advance(s);
    struct ast *e = mpri_ampl_make_of(s, AST_WITHIN, left->place, mpri_ampl_need_set(s, left),
                                      mpri_ampl_parse_set(s));
    e->word = W_EQ;
    return relation == W_EQ ? e : mpri_ampl_make_of(s, AST_NOT, left->place, e, NULL);
}

static struct ast *membership(mpr_ampl *s, struct ast *left) {
    bool negated = mpri_ampl_accept(s, K_not) || mpri_ampl_accept(s, W_BANG);
    bool within = mpri_ampl_accept(s, K_within);
    if (!within)
        mpri_ampl_expect(s, K_in);
    within |= (left->flags & IS_SET) != 0;
    int32_t size = within ? mpri_ampl_need_set(s, left)->dimension : mpri_ampl_tuple_size(s, left);
    struct ast *set = mpri_ampl_parse_set(s);
    if (size && set->dimension && size != set->dimension)
        mpri_ampl_fail(s, left->place,
                       "this has %d component(s), but the members of the set have %d", (int)size,
                       set->dimension);
    struct ast *e = mpri_ampl_make_of(s, within ? AST_WITHIN : AST_IN, left->place, left, set);
    return negated ? mpri_ampl_make_of(s, AST_NOT, left->place, e, NULL) : e;
}

static struct ast *implication(mpr_ampl *s, struct ast *left) {
    size_t mark = s->operands.count;
    if (mpri_ampl_accept(s, W_IMPLIED)) {
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_OR));
        mpri_ampl_push_operand(s, left);
    } else {
        mpri_ampl_advance(s);
        mpri_ampl_push_operand(s, left);
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_IMPLIES));
        if (mpri_ampl_accept(s, K_else))
            mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_IMPLIES));
    }
    return mpri_ampl_make(s, AST_IMPLIES, left->place, mark);
}

static struct ast *range(mpr_ampl *s, struct ast *left) {
    size_t mark = s->operands.count;
    mpri_ampl_advance(s);
    mpri_ampl_push_operand(s, left);
    mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_CONCAT));
    if (mpri_ampl_accept(s, K_by))
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_CONCAT));
    struct ast *e = mpri_ampl_make(s, AST_RANGE, left->place, mark);
    mpri_ampl_mark_set(s, e, 1, 1);
    return e;
}

static struct ast *connective(mpr_ampl *s, struct ast *left, enum rank rank) {
    struct ast *list = scalar_chain(s, AST_LIST, left, rank);
    struct ast *e = mpri_ampl_make_of(s, AST_REDUCE, left->place, list, NULL);
    e->word = rank == RANK_AND ? K_forall : K_exists;
    return e;
}

static struct ast *binary(mpr_ampl *s, enum ast_kind kind, struct ast *left, enum rank right) {
    mpri_ampl_advance(s);
    return mpri_ampl_make_of(s, kind, left->place, left, mpri_ampl_parse_scalar(s, right));
}

static struct ast *less(mpr_ampl *s, struct ast *left) {
    struct ast *e = binary(s, AST_CALL, left, RANK_PRODUCT);
    e->word = mpri_ampl_find_function("less");
    return e;
}

static struct ast *combine(mpr_ampl *s, struct ast *left, enum rank rank) {
    switch (rank) {
    case RANK_COMPLEMENTS:
        return binary(s, AST_COMPLEMENTS, mpri_ampl_need_scalar(s, left), RANK_COMPARE);
    case RANK_IFF:
        return binary(s, AST_IFF, mpri_ampl_need_scalar(s, left), RANK_IMPLIES);
    case RANK_IMPLIES:
        return implication(s, mpri_ampl_need_scalar(s, left));
    case RANK_OR:
    case RANK_AND:
        return connective(s, left, rank);
    case RANK_COMPARE:
        return left->flags & IS_SET ? set_comparison(s, left) : comparison(s, left);
    case RANK_IN:
        return membership(s, left);
    case RANK_RANGE:
        return range(s, mpri_ampl_need_scalar(s, left));
    case RANK_LESS:
        return less(s, mpri_ampl_need_scalar(s, left));
    case RANK_POWER:
        return binary(s, AST_POWER, mpri_ampl_need_scalar(s, left), RANK_POWER);
    case RANK_CONCAT:
        return scalar_chain(s, AST_CONCAT, left, rank);
    case RANK_SUM:
        return scalar_chain(s, AST_SUM, left, rank);
    case RANK_PRODUCT:
        left = scalar_chain(s, AST_PRODUCT, left, rank);
        mpri_ampl_study_product(left);
        return left;
    default:
        return set_chain(s, left, rank);
    }
}

/* `less` ranks with + and -. It has a rank of its own only so that it ends their chain, which then
 * goes on with the result as its first operand. */
struct ast *mpri_ampl_parse_after(mpr_ampl *s, struct ast *left, enum rank loosest) {
    for (enum rank rank; (rank = current_rank(s)) != RANK_ANY && rank >= loosest;)
        left = combine(s, left, rank);
    return left;
}

struct ast *mpri_ampl_parse(mpr_ampl *s, enum rank loosest) {
    mpri_ampl_nest(s);
    struct ast *e = mpri_ampl_parse_after(s, mpri_ampl_parse_primary(s), loosest);
    s->parser.nesting--;
    return e;
}

struct ast *mpri_ampl_parse_scalar(mpr_ampl *s, enum rank loosest) {
    return mpri_ampl_need_scalar(s, mpri_ampl_parse(s, loosest));
}

/* Where only a set can stand, the word `interval` may be left out. */
struct ast *mpri_ampl_parse_set(mpr_ampl *s) {
    if (s->parser.token.word == W_OPEN_SQUARE)
        return mpri_ampl_parse_after(
            s, mpri_ampl_parse_interval(s, K_interval, s->parser.token.start), RANK_VALUE);
    return mpri_ampl_need_set(s, mpri_ampl_parse(s, RANK_VALUE));
}
