/* What an expression can begin with: literals, prefix and iterated operators, and lists. */
#include "ampl/syntax/parser.h"

/* Whether the braces before the current token are an indexing that repeats an item. */
static bool item_follows(mpr_ampl *s) {
    int32_t word = s->parser.token.word;
    if (word == K_not || word == W_BANG)
        return mpri_ampl_peek(s).word != K_in && mpri_ampl_peek(s).word != K_within;
    if (s->parser.token.kind == TOKEN_MARK)
        return word == W_OPEN || word == W_OPEN_CURLY || word == W_MINUS || word == W_PLUS ||
               word == W_OPEN_ANGLES;
    if (word < K_and || word > K_within || word == K_if || word == K_Infinity)
        return s->parser.token.kind != TOKEN_END;
    /* A declared `diff` is still the operator where a set follows it. */
    struct token next = mpri_ampl_peek(s);
    return !mpri_ampl_is_operator(s, word) && next.word != W_OPEN_CURLY && next.kind != TOKEN_NAME;
}

struct ast *mpri_ampl_parse_item(mpr_ampl *s, bool for_command) {
    enum rank loosest = for_command ? RANK_IN : RANK_ANY;
    const struct token *token = &s->parser.token;
    struct ast *e;
    mpri_ampl_nest(s);
    if (token->word == W_OPEN_CURLY) {
        size_t scope = s->scope.count;
        int32_t first_slot = s->parser.slot_count;
        e = mpri_ampl_parse_braces(s);
        if (item_follows(s)) {
            struct ast *indexing = mpri_ampl_as_indexing(s, e);
            e = mpri_ampl_make_of(s, AST_ITERATED, e->place, indexing,
                                  mpri_ampl_parse_item(s, for_command));
        }
        mpri_ampl_close_scope(s, scope);
        mpri_ampl_binds(e, first_slot);
    } else {
        e = mpri_ampl_parse_primary(s);
    }
    e = mpri_ampl_parse_after(s, e, loosest);
    if (for_command && token->word != W_GT)
        e = mpri_ampl_parse_after(s, e, RANK_ANY);
    s->parser.nesting--;
    return e;
}

struct ast *mpri_ampl_parse_list(mpr_ampl *s, bool for_command) {
    size_t mark = s->operands.count;
    const char *place = s->parser.token.start;
    int32_t word = s->parser.token.word;
    if (word != W_CLOSE && word != W_CLOSE_ANGLES && word != W_GT && !mpri_ampl_at_statement_end(s))
        do
            mpri_ampl_push_operand(s, mpri_ampl_parse_item(s, for_command));
        while (mpri_ampl_accept(s, W_COMMA));
    struct ast *list = mpri_ampl_make(s, AST_LIST, place, mark);
    list->end = s->parser.previous_end;
    return list;
}

/* One expression, or a list that may serve as a tuple. */
static struct ast *parenthesised(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    size_t mark = s->operands.count;
    mpri_ampl_expect(s, W_OPEN);
    if (s->parser.token.word != W_CLOSE)
        do
            mpri_ampl_push_operand(s, mpri_ampl_parse_item(s, false));
        while (mpri_ampl_accept(s, W_COMMA));
    mpri_ampl_expect(s, W_CLOSE);
    if (s->operands.count != mark + 1 || s->operands.items[mark]->kind == AST_ITERATED)
        return mpri_ampl_make(s, AST_LIST, place, mark);
    struct ast *e = s->operands.items[--s->operands.count];
    e->flags |= IN_PARENTHESES;
    return e;
}

/* `else if` goes on in the same node, so a long list of cases is not nested. */
static struct ast *conditional(mpr_ampl *s, const char *place) {
    size_t mark = s->operands.count;
    bool has_else;
    do {
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_ANY));
        mpri_ampl_expect(s, K_then);
        mpri_ampl_push_operand(s, mpri_ampl_parse(s, RANK_VALUE));
    } while ((has_else = mpri_ampl_accept(s, K_else)) && mpri_ampl_accept(s, K_if));
    if (has_else)
        mpri_ampl_push_operand(s, mpri_ampl_parse(s, RANK_VALUE));
    struct ast *e = mpri_ampl_make(s, AST_IF, place, mark);
    bool is_set = e->operands[1]->flags & IS_SET;
    if (is_set && !has_else)
        mpri_ampl_fail(s, place, "an `if` that gives a set needs an `else`");
    for (int32_t i = 1; i < e->count; i += i + 2 == e->count ? 1 : 2) {
        if (is_set) {
            mpri_ampl_mark_set(s, e, e->dimension,
                               mpri_ampl_need_set(s, e->operands[i])->dimension);
            e->flags |= e->operands[i]->flags & INFINITE;
        } else {
            mpri_ampl_need_scalar(s, e->operands[i]);
        }
    }
    return e;
}

void mpri_ampl_need_scalar_items(mpr_ampl *s, struct ast *list) {
    if (list->kind != AST_LIST && list->kind != AST_ITERATED)
        mpri_ampl_need_scalar(s, list);
    else
        for (int32_t i = list->kind == AST_ITERATED; i < list->count; i++)
            mpri_ampl_need_scalar_items(s, list->operands[i]);
}

/* `{indexing} item` or `(list)`. */
static struct ast *items(mpr_ampl *s, enum rank loosest) {
    if (s->parser.token.word != W_OPEN_CURLY)
        return parenthesised(s);
    size_t scope = s->scope.count;
    int32_t first_slot = s->parser.slot_count;
    struct ast *indexing = mpri_ampl_parse_indexing(s);
    struct ast *item = loosest == RANK_COMPARE && s->parser.token.word == W_OPEN
                           ? parenthesised(s)
                           : mpri_ampl_parse(s, loosest);
    mpri_ampl_close_scope(s, scope);
    return mpri_ampl_binds(mpri_ampl_make_of(s, AST_ITERATED, indexing->place, indexing, item),
                           first_slot);
}

/* A filter with variables cannot select members, so it becomes a part of the item. */
static void move_filter(mpr_ampl *s, int32_t word, struct ast *iterated) {
    struct ast *indexing = iterated->operands[0];
    struct ast *filter = indexing->operands[indexing->count - 1];
    struct ast *item = iterated->operands[1];
    if (filter->kind == AST_PART || !(filter->flags & HAS_VARIABLE) || item->kind == AST_LIST ||
        word == K_min || word == K_max || word == K_alldiff || word == K_numberof)
        return;
    size_t mark = s->operands.count;
    mpri_ampl_push_operand(s, filter);
    mpri_ampl_push_operand(s, item);
    if (word == K_sum || word == K_prod || word == K_product) {
        mpri_ampl_push_operand(s, mpri_ampl_make_literal(s, item->place, of_number(word != K_sum)));
        item = mpri_ampl_make(s, AST_IF, item->place, mark);
    } else if (word == K_forall) {
        item = mpri_ampl_make(s, AST_IMPLIES, item->place, mark);
    } else {
        item = mpri_ampl_make_of(s, AST_REDUCE, item->place,
                                 mpri_ampl_make(s, AST_LIST, item->place, mark), NULL);
        item->word = K_forall;
    }
    indexing->count--;
    iterated->operands[1] = item;
    iterated->height = (uint8_t)(iterated->height + 2);
}

static struct ast *reduction(mpr_ampl *s, int32_t word, const char *place, enum rank loosest) {
    size_t mark = s->operands.count;
    if (word == K_numberof || word == K_atleast || word == K_atmost || word == K_exactly)
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_CONCAT));
    if (word == K_numberof)
        mpri_ampl_expect(s, K_in);
    struct ast *list = items(s, loosest);
    mpri_ampl_need_scalar_items(s, list);
    if (list->kind == AST_ITERATED)
        move_filter(s, word, list);
    mpri_ampl_push_operand(s, list);
    struct ast *e = mpri_ampl_make(s, AST_REDUCE, place, mark);
    e->word = word == K_product ? K_prod : word;
    return e;
}

static struct ast *setof(mpr_ampl *s, const char *place) {
    if (s->parser.token.word != W_OPEN_CURLY)
        mpri_ampl_unexpected(s, "'{'");
    struct ast *iterated = items(s, RANK_CONCAT);
    struct ast *e = mpri_ampl_make_of(s, AST_SETOF, place, iterated, NULL);
    mpri_ampl_mark_set(s, e, mpri_ampl_tuple_size(s, iterated->operands[1]), 0);
    return e;
}

/* NULL if no indexing follows the word. */
static struct ast *iterated_sets(mpr_ampl *s, int32_t word, const char *place) {
    if (s->parser.token.word != W_OPEN_CURLY)
        return NULL;
    struct ast *iterated = items(s, word == K_union ? RANK_INTER : RANK_CROSS);
    const struct ast *set = mpri_ampl_need_set(s, iterated->operands[1]);
    struct ast *e = mpri_ampl_make_of(s, AST_SET_REDUCE, place, iterated, NULL);
    e->word = word;
    e->flags |= set->flags & INFINITE;
    mpri_ampl_mark_set(s, e, set->dimension, 0);
    return e;
}

/* Its operands are the breakpoints, the slopes, the argument and the zero point. */
static struct ast *piecewise(mpr_ampl *s, const char *place) {
    size_t mark = s->operands.count;
    mpri_ampl_push_operand(s, mpri_ampl_parse_list(s, false));
    mpri_ampl_expect(s, W_SEMICOLON);
    mpri_ampl_push_operand(s, mpri_ampl_parse_list(s, false));
    mpri_ampl_expect(s, W_CLOSE_ANGLES);
    mpri_ampl_nest(s);
    struct ast *argument = mpri_ampl_parse_primary(s);
    s->parser.nesting--;
    bool has_zero = argument->kind == AST_LIST && argument->count == 2;
    mpri_ampl_push_operand(s,
                           mpri_ampl_need_scalar(s, has_zero ? argument->operands[0] : argument));
    mpri_ampl_push_operand(s, has_zero ? mpri_ampl_need_scalar(s, argument->operands[1])
                                       : mpri_ampl_make_literal(s, place, of_number(0)));
    struct ast *e = mpri_ampl_make(s, AST_PIECEWISE, place, mark);
    mpri_ampl_need_scalar_items(s, e->operands[0]);
    mpri_ampl_need_scalar_items(s, e->operands[1]);
    return e;
}

struct ast *mpri_ampl_parse_interval(mpr_ampl *s, int32_t word, const char *place) {
    struct ast *e;
    if (word == K_Reals || word == K_Integers) {
        e = mpri_ampl_make_of(s, AST_INTERVAL, place,
                              mpri_ampl_make_literal(s, place, of_number(-HUGE_VAL)),
                              mpri_ampl_make_literal(s, place, of_number(HUGE_VAL)));
    } else {
        bool open_below = mpri_ampl_accept(s, W_OPEN);
        if (!open_below)
            mpri_ampl_expect(s, W_OPEN_SQUARE);
        struct ast *lower = mpri_ampl_parse_scalar(s, RANK_VALUE);
        mpri_ampl_expect(s, W_COMMA);
        e = mpri_ampl_make_of(s, AST_INTERVAL, place, lower, mpri_ampl_parse_scalar(s, RANK_VALUE));
        e->flags |= open_below ? OPEN_BELOW : 0;
        if (mpri_ampl_accept(s, W_CLOSE))
            e->flags |= OPEN_ABOVE;
        else
            mpri_ampl_expect(s, W_CLOSE_SQUARE);
    }
    e->word = word == K_integer || word == K_Integers ? K_integer : K_interval;
    e->flags |= INFINITE;
    mpri_ampl_mark_set(s, e, 1, 1);
    return e;
}

/* _node('operator', (operands), (data)) spells any node as it is. */
static struct ast *raw_node(mpr_ampl *s, const char *place) {
    struct ast *list = parenthesised(s);
    if (list->kind != AST_LIST || list->count != 3)
        mpri_ampl_fail(s, place,
                       "_node takes an operator's name, a list of operands and a list of data");
    mpri_ampl_need_scalar_items(s, list);
    mpri_ampl_need_scalar(s, list->operands[0]);
    list->kind = AST_NODE;
    list->flags |= HAS_VARIABLE;
    return list;
}

static struct ast *negation(mpr_ampl *s, const char *place) {
    struct ast *e = mpri_ampl_parse_scalar(s, RANK_POWER);
    if (e->kind == AST_LITERAL && is_number(e->literal))
        return mpri_ampl_make_literal(s, place, of_number(-number_of(e->literal)));
    e->link = W_MINUS;
    return mpri_ampl_make_of(s, AST_SUM, place, e, NULL);
}

static struct ast *option_value(mpr_ampl *s, const char *place) {
    struct ast *e = mpri_ampl_make_of(s, AST_OPTION, place, NULL, NULL);
    e->word = mpri_ampl_expect_name(s);
    e->flags |= VOLATILE;
    mpri_ampl_note_state(s, STATE_OPTIONS);
    return e;
}

static struct ast *to_come(mpr_ampl *s, int32_t word, const char *place) {
    const struct entity *entity = s->parser.declaring;
    if (!entity || (entity->kind != CONSTRAINT && entity->kind != OBJECTIVE))
        mpri_ampl_fail(s, place, "%s belongs in a constraint or an objective", text_of(s, word));
    struct ast *e = mpri_ampl_make_of(s, AST_TO_COME, place, NULL, NULL);
    e->word = word;
    e->flags |= HAS_VARIABLE | HAS_TO_COME;
    return e;
}

/* Whether the current name is a keyword here. A declared name wins, unless an indexing follows. */
static bool acts_as_keyword(mpr_ampl *s) {
    int32_t word = s->parser.token.word;
    const struct symbol *symbol = &s->symbols.items[word];
    if (word < K_and)
        return true;
    if (word >= WORD_COUNT)
        return false;
    char next = *mpri_ampl_skip_blanks(s->parser.token.end);
    if (symbol->entity || symbol->dummy != MPR_NONE ||
        (s->has_foreign_model && word > K_within &&
         mpr_find(s->model, MPR_ITEM_VARIABLE, symbol->text) != MPR_NONE))
        return next == '{' || (next == '(' && (word == K_min || word == K_max));
    return true;
}

/* NULL if the keyword begins no expression. */
static struct ast *after_keyword(mpr_ampl *s, int32_t word, const char *place) {
    switch (word) {
    case K_Infinity:
        return mpri_ampl_make_literal(s, place, of_number(HUGE_VAL));
    case K_if:
        return conditional(s, place);
    case W_PLUS:
        return mpri_ampl_parse_scalar(s, RANK_POWER);
    case W_MINUS:
        return negation(s, place);
    case K_not:
    case W_BANG:
        return mpri_ampl_make_of(s, AST_NOT, place, mpri_ampl_parse_scalar(s, RANK_COMPARE), NULL);
    case W_OPEN_ANGLES:
        return piecewise(s, place);
    case W_DOLLAR:
        return option_value(s, place);
    case K_sum:
    case K_prod:
    case K_product:
    case K_min:
    case K_max:
        return reduction(s, word, place, RANK_PRODUCT);
    case K_forall:
    case K_exists:
        return reduction(s, word, place, RANK_AND);
    case K_alldiff:
    case K_numberof:
        return reduction(s, word, place, RANK_LESS);
    case K_count:
    case K_atleast:
    case K_atmost:
    case K_exactly:
        return reduction(s, word, place, RANK_COMPARE);
    case K_setof:
        return setof(s, place);
    case K_union:
    case K_inter:
        return iterated_sets(s, word, place);
    case K_interval:
    case K_integer:
    case K_Reals:
    case K_Integers:
        return mpri_ampl_parse_interval(s, word, place);
    case K_to_come:
    case K_net_in:
    case K_net_out:
        return to_come(s, word, place);
    case K__node:
        return raw_node(s, place);
    default:
        return NULL;
    }
}

struct ast *mpri_ampl_parse_primary(mpr_ampl *s) {
    mpri_ampl_splice_includes(s);
    const struct token *token = &s->parser.token;
    const char *place = token->start;
    int32_t word = token->word;
    if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_STRING) {
        struct ast *e = mpri_ampl_make_literal(s, place, token->literal);
        mpri_ampl_advance(s);
        return e;
    }
    if (word == W_OPEN)
        return parenthesised(s);
    if (word == W_OPEN_CURLY) {
        size_t scope = s->scope.count;
        struct ast *e = mpri_ampl_parse_braces(s);
        mpri_ampl_close_scope(s, scope);
        return e;
    }
    if (word != MPR_NONE && acts_as_keyword(s)) {
        mpri_ampl_advance(s);
        struct ast *e = after_keyword(s, word, place);
        if (e)
            return e;
        mpri_ampl_lex_from(s, place);
    }
    if (token->kind != TOKEN_NAME || mpri_ampl_is_operator(s, word))
        mpri_ampl_unexpected(s, "an expression");
    return mpri_ampl_parse_name(s);
}
