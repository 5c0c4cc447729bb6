/* Names in expressions: dummies, declared entities, functions, and the items of a foreign model. */
#include "ampl/eval/eval.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "base/range_suffixes.h"

#include <mpreform/extend.h>

static struct ast *dummy_reference(mpr_ampl *s, const struct dummy *dummy, const char *place) {
    struct ast *e = mpri_ampl_make_of(s, AST_DUMMY, place, NULL, NULL);
    e->word = e->oldest_dummy = dummy->slot;
    e->dummy_set = dummy->set;
    e->flags |= dummy->is_expression ? HAS_VARIABLE : 0;
    return e;
}

static void push_subscripts(mpr_ampl *s) {
    if (!mpri_ampl_accept(s, W_OPEN_SQUARE))
        return;
    do {
        struct ast *subscript = mpri_ampl_parse(s, RANK_ANY);
        int32_t size = mpri_ampl_tuple_size(s, subscript);
        for (int32_t k = 0; k < size; k++)
            mpri_ampl_push_operand(s, subscript->kind == AST_LIST ? subscript->operands[k]
                                                                  : subscript);
    } while (mpri_ampl_accept(s, W_COMMA));
    mpri_ampl_expect(s, W_CLOSE_SQUARE);
}

static int32_t suffix_name(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    int32_t name = mpri_ampl_expect_name(s);
    if (!mpri_ampl_is_builtin_suffix(s, name) && !s->symbols.items[name].is_suffix &&
        !mpri_range_suffix(text_of(s, name)) && !s->has_foreign_model)
        mpri_ampl_fail(s, place, "the suffix .%s is neither built in nor declared by `suffix %s;`",
                       text_of(s, name), text_of(s, name));
    return name;
}

void mpri_ampl_note_state(mpr_ampl *s, unsigned state) {
    if (s->parser.declaring) {
        s->parser.declaring->state_read |= state;
        s->state_read |= state;
    }
}

/* The suffix is kept in `word`. One that is not the value itself is a constant in a constraint. */
static struct ast *with_suffix(mpr_ampl *s, struct ast *e) {
    if (e->word == MPR_NONE && mpri_ampl_accept(s, W_DOT))
        e->word = suffix_name(s);
    e->flags |= e->word == MPR_NONE ? HAS_VARIABLE : VOLATILE;
    if (e->word == K_astatus || e->word == K_status)
        mpri_ampl_note_state(s, STATE_ITEMS);
    if (e->kind == AST_MEMBER && e->entity->kind == PROBLEM && e->word != MPR_NONE)
        mpri_ampl_note_state(s, STATE_VALUES);
    return e;
}

static void note_use(mpr_ampl *s, struct entity *used) {
    struct entity *user = s->parser.declaring;
    used->is_recursive |= user == used;
    if (!user || user == used)
        return;
    /* The name of a declaration is bound once its indexing has been read. */
    bool in_indexing = s->symbols.items[user->name].entity != user;
    if (used->users.count == 0 || used->users.items[used->users.count - 1].user != user)
        PUSH(s, used->users, (struct use){user, in_indexing});
}

static struct ast *entity_reference(mpr_ampl *s, struct entity *entity, const char *place) {
    size_t mark = s->operands.count;
    /* x.lb[i] is x[i].lb. */
    int32_t early_suffix = MPR_NONE;
    if (entity->kind <= OBJECTIVE && s->parser.token.word == W_DOT &&
        *mpri_ampl_peek(s).end == '[') {
        mpri_ampl_advance(s);
        early_suffix = suffix_name(s);
    }
    push_subscripts(s);
    size_t count = s->operands.count - mark;
    if (count != 0 && count != (size_t)entity->arity)
        mpri_ampl_fail(s, place, "%s takes %d subscript(s), not %zu", text_of(s, entity->name),
                       (int)entity->arity, count);
    enum ast_kind kind = entity->kind == SET         ? AST_SET
                         : entity->kind == PARAMETER ? AST_PARAM
                                                     : AST_MEMBER;
    struct ast *e = mpri_ampl_make(s, kind, place, mark);
    e->entity = entity;
    e->word = early_suffix;
    note_use(s, entity);
    if (kind == AST_SET) {
        /* A set that is used within its own declaration has dimension 1, unless that has said
         * otherwise. */
        entity->dimension += entity->dimension == 0;
        mpri_ampl_mark_set(s, e, entity->dimension, 0);
        e->flags |= entity->definition ? entity->definition->flags & INFINITE : 0;
    }
    return e;
}

static struct ast *call(mpr_ampl *s, int32_t function, const char *place) {
    size_t mark = s->operands.count;
    if (mpri_ampl_accept(s, W_OPEN)) {
        if (s->parser.token.word != W_CLOSE)
            do
                mpri_ampl_push_operand(s, mpri_ampl_parse_item(s, false));
            while (mpri_ampl_accept(s, W_COMMA));
        mpri_ampl_expect(s, W_CLOSE);
    } else {
        mpri_ampl_push_operand(s, mpri_ampl_parse(s, RANK_POWER));
    }
    struct ast *e = mpri_ampl_make(s, AST_CALL, place, mark);
    e->word = function;
    mpri_ampl_check_call(s, e);
    return e;
}

/* An item of a model that we did not write, by its name and subscripts, or as _var('name'). */
static struct ast *foreign_reference(mpr_ampl *s, int32_t name, const char *place) {
    size_t mark = s->operands.count;
    if (strcmp(text_of(s, name), "_var") == 0 && mpri_ampl_accept(s, W_OPEN)) {
        if (s->parser.token.kind != TOKEN_STRING)
            mpri_ampl_unexpected(s, "a quoted name");
        name = index_of(s->parser.token.literal);
        mpri_ampl_advance(s);
        mpri_ampl_expect(s, W_CLOSE);
    } else {
        push_subscripts(s);
    }
    if (s->operands.count - mark > MAX_DIMENSION)
        mpri_ampl_fail(s, place, "there are more than %d subscripts", MAX_DIMENSION);
    struct ast *e = mpri_ampl_make(s, AST_FOREIGN, place, mark);
    e->literal = of_string(name);
    return with_suffix(s, e);
}

/* A call of a host's operator stands for _node('name', (operands), ()). */
static struct ast *host_call(mpr_ampl *s, int32_t name, const char *place) {
    size_t mark = s->operands.count;
    mpri_ampl_push_operand(s, mpri_ampl_make_literal(s, place, of_string(name)));
    mpri_ampl_push_operand(s, mpri_ampl_parse_primary(s));
    mpri_ampl_push_operand(s, mpri_ampl_make_of(s, AST_LIST, place, NULL, NULL));
    struct ast *e = mpri_ampl_make(s, AST_LIST, place, mark);
    mpri_ampl_need_scalar_items(s, e);
    e->kind = AST_NODE;
    e->flags |= HAS_VARIABLE;
    return e;
}

static struct ast *generic_reference(mpr_ampl *s, int32_t generic, const char *place) {
    size_t mark = s->operands.count;
    bool is_list = mpri_ampl_generic_kind(generic) != MPR_NONE;
    if (is_list)
        push_subscripts(s);
    if (s->operands.count > mark + 1)
        mpri_ampl_fail(s, place, "this name takes one subscript");
    struct ast *e = mpri_ampl_make(s, AST_GENERIC, place, mark);
    e->literal = of_number(generic);
    e->flags |= VOLATILE;
    mpri_ampl_note_state(s, mpri_ampl_generic_state(generic));
    return is_list || s->parser.token.word == W_DOT ? with_suffix(s, e) : e;
}

/* A set such as _VARS, as it stands here. */
static struct ast *declared_names(mpr_ampl *s, enum entity_kind kind, const char *place) {
    size_t mark = s->operands.count;
    for (size_t i = 0; i < s->entities.count; i++)
        if (declared_kind(s->entities.items[i]) == kind)
            mpri_ampl_push_operand(
                s, mpri_ampl_make_literal(s, place, of_string(s->entities.items[i]->name)));
    struct ast *e = mpri_ampl_make(s, AST_ENUMERATION, place, mark);
    mpri_ampl_mark_set(s, e, 1, 1);
    return e;
}

struct ast *mpri_ampl_parse_name(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    int32_t name = mpri_ampl_expect_name(s);
    struct symbol symbol = s->symbols.items[name];
    bool is_call = s->parser.token.word == W_OPEN ||
                   (s->parser.token.word == W_OPEN_CURLY && strcmp(symbol.text, "card") == 0);
    int32_t function = is_call ? mpri_ampl_find_function(symbol.text) : MPR_NONE;
    bool is_declared = symbol.dummy != MPR_NONE || symbol.entity;
    if (function != MPR_NONE && !(is_declared && mpri_ampl_yields_to_names(function)))
        return call(s, function, place);
    if (symbol.dummy != MPR_NONE)
        return dummy_reference(s, &s->scope.items[symbol.dummy], place);
    if (symbol.entity) {
        struct ast *e = entity_reference(s, symbol.entity, place);
        return e->kind == AST_MEMBER ? with_suffix(s, e) : e;
    }
    int32_t listed = mpri_ampl_kind_listed_by(symbol.text);
    if (listed != MPR_NONE && !s->has_foreign_model)
        return declared_names(s, (enum entity_kind)listed, place);
    /* Initial and Current stand for problems only where a suffix follows. */
    bool is_problem = name == K_Initial || name == K_Current;
    int32_t generic =
        is_call || (is_problem && (s->has_foreign_model || s->parser.token.word != W_DOT))
            ? MPR_NONE
            : mpri_ampl_find_generic(symbol.text);
    if (generic != MPR_NONE)
        return generic_reference(s, generic, place);
    if (is_call && strcmp(symbol.text, "_var") != 0 &&
        mpr_op_find(s->model, symbol.text) >= MPR_OP_FIRST_HOST)
        return host_call(s, name, place);
    if (is_call && strcmp(symbol.text, "_var") != 0 && !s->has_foreign_model)
        mpri_ampl_fail(s, place, "%s is not a known function", symbol.text);
    if (!s->has_foreign_model)
        mpri_ampl_undeclared(s, place, name);
    return foreign_reference(s, name, place);
}

bool mpri_ampl_is_whole(const struct ast *e) {
    if (e->kind == AST_GENERIC)
        return e->count == 0 && mpri_ampl_generic_kind((int32_t)number_of(e->literal)) != MPR_NONE;
    return (e->kind == AST_PARAM || e->kind == AST_MEMBER || e->kind == AST_SET) && e->count == 0 &&
           e->entity->arity > 0;
}

struct ast *mpri_ampl_parse_target(mpr_ampl *s) {
    struct ast *e = mpri_ampl_parse_name(s);
    if (e->kind == AST_DUMMY || e->kind == AST_CALL || e->kind == AST_ENUMERATION ||
        (e->kind == AST_GENERIC &&
         mpri_ampl_generic_kind((int32_t)number_of(e->literal)) == MPR_NONE))
        mpri_ampl_fail(s, e->place, "expected the name of something that the model declares");
    return e;
}

struct ast *mpri_ampl_parse_problem_name(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    int32_t name = mpri_ampl_expect_name(s);
    struct entity *entity = s->symbols.items[name].entity;
    if (!entity && (name == K_Initial || name == K_Current))
        return mpri_ampl_make_literal(s, place, of_string(name));
    if (!entity)
        mpri_ampl_undeclared(s, place, name);
    if (entity->kind != PROBLEM && entity->kind != ENVIRONMENT && entity->kind != OBJECTIVE)
        mpri_ampl_fail(s, place, "expected the name of a problem");
    return mpri_ampl_need_scalar(s, entity_reference(s, entity, place));
}
