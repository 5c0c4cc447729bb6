/* Declarations. Nothing is evaluated here: they only become entities. */
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

/* An entity depends on no dummy outside it, so only its own sets can be dependent. */
static bool is_product(const struct ast *indexing) {
    for (int32_t i = 0; indexing && i < indexing->count; i++) {
        const struct ast *part = indexing->operands[i];
        if (part->kind != AST_PART || part->given_mask || part->oldest_dummy != INT32_MAX ||
            (part->operands[0]->flags & INFINITE))
            return false;
    }
    return true;
}

static int32_t new_name(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    int32_t name = mpri_ampl_expect_name(s);
    struct entity *earlier = s->symbols.items[name].entity;
    if (name >= K_by && name <= K_within)
        mpri_ampl_fail(s, place, "'%s' is a reserved word, and cannot be declared",
                       text_of(s, name));
    if (s->parser.redeclares && !earlier)
        mpri_ampl_undeclared(s, place, name);
    if (s->parser.redeclares) {
        s->redeclared = earlier;
        s->symbols.items[name].entity = NULL;
    } else if (earlier) {
        mpri_ampl_fail(s, place, "%s is already declared%s", text_of(s, name),
                       earlier->kind == SET || earlier->kind == PARAMETER
                           ? "; if this is meant as data, put `data;` before it"
                           : "");
    }
    return name;
}

struct entity *mpri_ampl_begin_entity(mpr_ampl *s, enum entity_kind kind) {
    const char *place = s->parser.token.start;
    if (s->has_foreign_model && kind <= OBJECTIVE)
        mpri_ampl_fail(s, place,
                       "this model was not read from AMPL text, so text cannot add to it");
    int32_t name = kind == CHECK ? K_check : new_name(s);
    s->parser.arena = &s->lasting;
    struct entity *entity = need(s, mpri_arena_alloc(s->allocator, &s->lasting, 1, sizeof *entity));
    *entity = (struct entity){.kind = kind,
                              .name = name,
                              .place = place,
                              .statement = s->parser.statement,
                              .problem = s->problem,
                              .data_default = UNSET,
                              .domain_is_stale = true,
                              .epoch = 1};
    s->parser.declaring = s->unfinished = entity;
    if (kind != CHECK && kind != TABLE && s->parser.token.kind == TOKEN_STRING)
        mpri_ampl_advance(s);
    entity->indexing = mpri_ampl_parse_optional_indexing(s);
    entity->arity = entity->indexing ? entity->indexing->dimension : 0;
    entity->is_product = is_product(entity->indexing);
    entity->used.dimension = entity->given.keys.dimension = entity->memos[0].sparse.keys.dimension =
        entity->memos[1].sparse.keys.dimension = entity->arity;
    if (kind != CHECK)
        s->symbols.items[name].entity = entity;
    return entity;
}

static void measure(struct entity *entity, const struct ast *e) {
    if (e && e->height > entity->height)
        entity->height = e->height;
}

/* MathProg computes parameters from the solution, after `solve`. Before it they would be 0. */
static void refuse_variables(mpr_ampl *s, const struct ast *e, const char *what) {
    if (e && (e->flags & HAS_VARIABLE) && !s->saw_solve)
        mpri_ampl_fail(s, e->place, "%s cannot depend on variables", what);
}

void mpri_ampl_finish_entity(mpr_ampl *s, struct entity *entity) {
    mpri_ampl_end_statement(s);
    refuse_variables(s, entity->indexing, "an indexing");
    if (entity->kind == SET || entity->kind == PARAMETER)
        refuse_variables(s, entity->definition ? entity->definition : entity->fallback,
                         "a set or a parameter");
    measure(entity, entity->indexing);
    measure(entity, entity->definition);
    measure(entity, entity->fallback);
    for (size_t i = 0; i < entity->phrases.count; i++) {
        const struct phrase *phrase = &entity->phrases.items[i];
        if (phrase->operand && (phrase->operand->flags & HAS_VARIABLE))
            mpri_ampl_fail(
                s, phrase->operand->place,
                "a bound or a coefficient cannot depend on variables; write a constraint");
        measure(entity, phrase->operand);
    }
    entity->slot_count = s->parser.slot_count;
    const char *end = s->parser.previous_end;
    entity->statement_length =
        mpri_ampl_source_of(s, end) == mpri_ampl_source_of(s, entity->statement)
            ? (size_t)(end - entity->statement)
            : strcspn(entity->statement, "\n");
    if (s->redeclared)
        mpri_ampl_replace_entity(s, entity);
    else
        PUSH(s, s->entities, entity);
    s->unfinished = s->redeclared = NULL;
    if (entity->kind <= OBJECTIVE || entity->kind == CHECK) {
        s->owns_model |= entity->kind != CHECK;
        s->model_is_stale = true;
        s->coefficients_are_current = s->problem_is_current = false;
        s->state_changed |= STATE_ITEMS;
    }
}

static void set_once(mpr_ampl *s, struct entity *entity, struct ast **field, struct ast *e) {
    if (entity->definition || entity->fallback)
        mpri_ampl_fail(s, e->place, "%s already has a value or a default",
                       text_of(s, entity->name));
    *field = e;
}

static void add_phrase(mpr_ampl *s, struct entity *entity, int32_t word, struct ast *operand) {
    PUSH(s, entity->phrases, (struct phrase){word, NULL, NULL, operand});
}

/* The next attribute's word, which is consumed; MPR_NONE at the end. */
static int32_t next_attribute(mpr_ampl *s, const char **place) {
    while (mpri_ampl_accept(s, W_COMMA) || mpri_ampl_accept(s, W_COLON))
        ;
    *place = s->parser.token.start;
    int32_t word = s->parser.token.word;
    if (mpri_ampl_at_statement_end(s))
        return MPR_NONE;
    if (word == MPR_NONE)
        mpri_ampl_unexpected(s, "an attribute or ';'");
    mpri_ampl_advance(s);
    return word;
}

_Noreturn static void bad_attribute(mpr_ampl *s, const char *place) {
    mpri_ampl_lex_from(s, place);
    mpri_ampl_unexpected(s, "an attribute or ';'");
}

static struct ast *agreeing_set(mpr_ampl *s, struct entity *entity) {
    struct ast *set = mpri_ampl_parse_set(s);
    if (entity->dimension && set->dimension && set->dimension != entity->dimension)
        mpri_ampl_fail(s, set->place, "the members of %s have %d component(s), but these have %d",
                       text_of(s, entity->name), (int)entity->dimension, set->dimension);
    entity->dimension = set->dimension ? set->dimension : entity->dimension;
    return set;
}

static void set_order(mpr_ampl *s, struct entity *entity) {
    entity->ordered = true;
    if (!mpri_ampl_accept(s, K_by))
        return;
    entity->sorted = mpri_ampl_accept(s, K_reversed) ? -1 : 1;
    if (!mpri_ampl_accept(s, K_ASCII))
        add_phrase(s, entity, K_by, agreeing_set(s, entity));
}

static void set_dimension(mpr_ampl *s, struct entity *entity) {
    double given = number_of(s->parser.token.literal);
    if (!(given >= 1 && given <= MAX_DIMENSION && given == floor(given)))
        mpri_ampl_unexpected(s, "a dimension from 1 to 20");
    if (entity->dimension && entity->dimension != given)
        mpri_ampl_fail(s, s->parser.token.start, "this dimension contradicts an earlier attribute");
    entity->dimension = (int32_t)given;
    mpri_ampl_advance(s);
}

static void declare_set(mpr_ampl *s) {
    struct entity *entity = mpri_ampl_begin_entity(s, SET);
    const char *place;
    for (int32_t word; (word = next_attribute(s, &place)) != MPR_NONE;) {
        if (word == K_dimen) {
            set_dimension(s, entity);
        } else if (word == K_within || word == K_in) {
            add_phrase(s, entity, K_within, agreeing_set(s, entity));
        } else if (word == W_ASSIGN || word == W_EQ) {
            set_once(s, entity, &entity->definition, agreeing_set(s, entity));
        } else if (word == K_default) {
            set_once(s, entity, &entity->fallback, agreeing_set(s, entity));
        } else if (word == K_ordered || word == K_circular) {
            entity->circular |= word == K_circular;
            set_order(s, entity);
        } else {
            bad_attribute(s, place);
        }
    }
    entity->dimension += entity->dimension == 0;
    if (entity->ordered && entity->dimension != 1)
        mpri_ampl_fail(s, entity->place, "only a set of one dimension can be ordered");
    mpri_ampl_finish_entity(s, entity);
    /* A range of plain numbers costs nothing, and is best refused where it stands. */
    entity = s->symbols.items[entity->name].entity;
    const struct ast *range = entity->definition;
    if (range && !entity->indexing && range->kind == AST_RANGE && range->height == 2 &&
        range->operands[0]->kind == AST_LITERAL && range->operands[1]->kind == AST_LITERAL &&
        range->operands[range->count - 1]->kind == AST_LITERAL)
        mpri_ampl_lookup_set(s, entity, &range->operands[0]->literal, range->place);
}

/* The attributes that parameters and variables share. */
static bool common_attribute(mpr_ampl *s, struct entity *entity, int32_t word) {
    if (word == K_integer)
        entity->integer = true;
    else if (word == K_binary || word == K_logical)
        entity->binary = true;
    else if (word == K_default)
        set_once(s, entity, &entity->fallback, mpri_ampl_parse_scalar(s, RANK_VALUE));
    else if (word == K_in || word == K_within)
        add_phrase(s, entity, K_in, agreeing_set(s, entity));
    else
        return false;
    entity->logical |= word == K_logical;
    return true;
}

static void declare_parameter(mpr_ampl *s) {
    struct entity *entity = mpri_ampl_begin_entity(s, PARAMETER);
    const char *place;
    entity->dimension = 1;
    for (int32_t word; (word = next_attribute(s, &place)) != MPR_NONE;) {
        if (word == K_symbolic)
            entity->symbolic = true;
        else if (word == W_ASSIGN || word == W_EQ)
            set_once(s, entity, &entity->definition,
                     mpri_ampl_parse_scalar(s, entity->logical ? RANK_ANY : RANK_VALUE));
        else if (mpri_ampl_relation(word) != MPR_NONE)
            add_phrase(s, entity, mpri_ampl_relation(word), mpri_ampl_parse_scalar(s, RANK_VALUE));
        else if (!common_attribute(s, entity, word))
            bad_attribute(s, place);
    }
    mpri_ampl_finish_entity(s, entity);
}

/* coeff, cover, obj, from or to: the variable joins a constraint or an objective. */
static void column_phrase(mpr_ampl *s, struct entity *entity, int32_t word) {
    size_t scope = s->scope.count;
    struct phrase phrase = {word, mpri_ampl_parse_optional_indexing(s), NULL, NULL};
    phrase.target = mpri_ampl_parse_target(s);
    enum entity_kind wanted = word == K_obj ? OBJECTIVE : CONSTRAINT;
    if (phrase.target->kind != AST_MEMBER || phrase.target->entity->kind != wanted)
        mpri_ampl_fail(s, phrase.target->place, "expected %s",
                       wanted == OBJECTIVE ? "an objective" : "a constraint or a node");
    mpri_ampl_need_scalar(s, phrase.target);
    int32_t next = s->parser.token.word;
    bool ends = mpri_ampl_at_statement_end(s) || next == W_COMMA || next == K_from ||
                next == K_to || next == K_obj || next == K_coeff || next == K_integer ||
                next == K_binary || next == W_ASSIGN || mpri_ampl_relation(next) != MPR_NONE;
    if (word == K_obj || word == K_coeff || (word != K_cover && !ends))
        phrase.operand = mpri_ampl_parse_scalar(s, RANK_VALUE);
    mpri_ampl_close_scope(s, scope);
    PUSH(s, entity->phrases, phrase);
}

static void suffix_phrase(mpr_ampl *s, struct entity *entity) {
    const char *place = s->parser.token.start;
    int32_t suffix = mpri_ampl_expect_name(s);
    struct ast *name = mpri_ampl_make_literal(s, place, of_string(suffix));
    if (!mpri_ampl_accept(s, W_ASSIGN))
        mpri_ampl_accept(s, W_EQ);
    struct ast *operand = mpri_ampl_parse_scalar(s, RANK_VALUE);
    PUSH(s, entity->phrases, (struct phrase){K_suffix, NULL, name, operand});
    s->symbols.items[suffix].is_suffix |= suffix != K_relax;
}

/* Those of a constraint or an objective, which may stand before its body or after it. */
static void suffix_phrases(mpr_ampl *s, struct entity *entity) {
    for (;;) {
        if (s->parser.token.word == W_COMMA && mpri_ampl_peek(s).word == K_suffix)
            mpri_ampl_advance(s);
        if (!mpri_ampl_accept(s, K_suffix))
            return;
        suffix_phrase(s, entity);
    }
}

static void declare_variable(mpr_ampl *s) {
    struct entity *entity = mpri_ampl_begin_entity(s, VARIABLE);
    const char *place;
    entity->dimension = 1;
    for (int32_t word; (word = next_attribute(s, &place)) != MPR_NONE;) {
        if (word == W_GE || word == W_LE) {
            add_phrase(s, entity, word, mpri_ampl_parse_scalar(s, RANK_VALUE));
        } else if (word == W_ASSIGN) {
            set_once(s, entity, &entity->fallback, mpri_ampl_parse_scalar(s, RANK_VALUE));
        } else if (mpri_ampl_relation(word) == W_EQ) {
            if (entity->definition)
                mpri_ampl_fail(s, place, "%s is already defined by `=`", text_of(s, entity->name));
            entity->definition = mpri_ampl_parse_scalar(s, RANK_VALUE);
        } else if (word == K_coeff || word == K_cover || word == K_obj || word == K_from ||
                   word == K_to) {
            column_phrase(s, entity, word);
        } else if (word == K_suffix) {
            suffix_phrase(s, entity);
        } else if (!common_attribute(s, entity, word)) {
            bad_attribute(s, place);
        }
    }
    if (entity->definition) {
        bool has_more =
            entity->phrases.count || entity->fallback || entity->integer || entity->binary;
        if (has_more && (entity->definition->flags & HAS_VARIABLE))
            mpri_ampl_fail(s, entity->place,
                           "%s is defined by `=`, so it can have no bounds, type or starting value",
                           text_of(s, entity->name));
        /* In MathProg, `= constant` fixes the variable. */
        if (has_more || (s->is_mathprog && !(entity->definition->flags & HAS_VARIABLE))) {
            add_phrase(s, entity, W_EQ, entity->definition);
            entity->definition = NULL;
        } else {
            entity->kind = DEFINED;
        }
    }
    mpri_ampl_finish_entity(s, entity);
    s->has_solved &= s->saw_solve; /* after `reset`, this is a new problem */
}

static struct ast *implied_to_come(mpr_ampl *s, const char *place) {
    struct ast *e = mpri_ampl_make_of(s, AST_TO_COME, place, NULL, NULL);
    e->flags |= HAS_VARIABLE | HAS_TO_COME;
    return e;
}

/* MathProg allows a comma before each comparison. */
static struct ast *constraint_body(mpr_ampl *s) {
    struct ast *e = mpri_ampl_parse_scalar(s, RANK_ANY);
    while (s->parser.token.word == W_COMMA &&
           mpri_ampl_relation(mpri_ampl_peek(s).word) != MPR_NONE) {
        size_t mark = s->operands.count;
        bool extends = e->kind == AST_COMPARE && !(e->flags & IN_PARENTHESES);
        for (int32_t i = 0; i < (extends ? e->count : 1); i++)
            mpri_ampl_push_operand(s, extends ? e->operands[i] : e);
        mpri_ampl_advance(s);
        do {
            int32_t relation = mpri_ampl_relation(s->parser.token.word);
            mpri_ampl_advance(s);
            struct ast *operand = mpri_ampl_parse_scalar(s, RANK_IN);
            operand->link = (int16_t)relation;
            mpri_ampl_push_operand(s, operand);
        } while (mpri_ampl_relation(s->parser.token.word) != MPR_NONE);
        e = mpri_ampl_make(s, AST_COMPARE, e->place, mark);
    }
    return e;
}

static void declare_constraint(mpr_ampl *s, bool is_node) {
    struct entity *entity = mpri_ampl_begin_entity(s, CONSTRAINT);
    if (mpri_ampl_accept(s, W_ASSIGN) || mpri_ampl_accept(s, K_default))
        entity->fallback = mpri_ampl_parse_scalar(s, RANK_VALUE); /* for .dinit0 alone */
    suffix_phrases(s, entity);
    if (is_node && mpri_ampl_at_statement_end(s)) {
        struct ast *zero = mpri_ampl_make_literal(s, entity->place, of_number(0));
        zero->link = W_EQ;
        entity->definition = mpri_ampl_make_of(s, AST_COMPARE, entity->place,
                                               implied_to_come(s, entity->place), zero);
    } else {
        mpri_ampl_expect(s, W_COLON);
        entity->definition = constraint_body(s);
        suffix_phrases(s, entity);
    }
    enum ast_kind kind = (enum ast_kind)entity->definition->kind;
    mpri_ampl_finish_entity(s, entity);
    if (kind == AST_SUM || kind == AST_PRODUCT ||
        (kind == AST_REDUCE && entity->definition->word == K_sum))
        mpri_ampl_warn(s, entity->place,
                       "%s compares nothing, so it only requires a value other than 0",
                       text_of(s, entity->name));
}

static void declare_objective(mpr_ampl *s, bool maximize) {
    struct entity *entity = mpri_ampl_begin_entity(s, OBJECTIVE);
    entity->maximize = maximize;
    suffix_phrases(s, entity);
    if (mpri_ampl_at_statement_end(s)) {
        entity->definition = implied_to_come(s, entity->place);
    } else {
        mpri_ampl_expect(s, W_COLON);
        entity->definition = mpri_ampl_parse_scalar(s, RANK_ANY);
        suffix_phrases(s, entity);
    }
    mpri_ampl_finish_entity(s, entity);
}

static void declare_check(mpr_ampl *s) {
    struct entity *entity = mpri_ampl_begin_entity(s, CHECK);
    mpri_ampl_accept(s, W_COLON);
    entity->definition = mpri_ampl_parse_scalar(s, RANK_ANY);
    mpri_ampl_finish_entity(s, entity);
}

/* Its attributes describe the traffic with a solver, which is ours to decide. */
static void declare_suffix(mpr_ampl *s) {
    int32_t name = mpri_ampl_expect_name(s);
    s->symbols.items[name].is_suffix = true;
    while (!mpri_ampl_at_statement_end(s)) {
        if (s->parser.token.kind == TOKEN_BAD)
            mpri_ampl_unexpected(s, "';'");
        if (s->parser.token.word == K_OUT)
            s->symbols.items[name].comes_from_solver = true;
        mpri_ampl_advance(s);
    }
    mpri_ampl_end_statement(s);
}

/* A problem or an environment. Each begins with a copy of the current options, unless it names an
 * environment, and becomes the current one unless it is indexed. */
static void declare_problem(mpr_ampl *s, enum entity_kind kind) {
    struct entity *entity = mpri_ampl_begin_entity(s, kind);
    int32_t name = entity->name;
    if (mpri_ampl_accept(s, kind == PROBLEM ? K_environ : W_ASSIGN))
        entity->fallback = mpri_ampl_parse_problem_name(s);
    if (kind == PROBLEM && !mpri_ampl_at_statement_end(s))
        mpri_ampl_expect(s, W_COLON);
    if (kind == PROBLEM)
        entity->definition = mpri_ampl_parse_list(s, false);
    mpri_ampl_finish_entity(s, entity);
    mpri_ampl_copy_settings(s, s->environment, name);
    if (!entity->indexing && !s->declined) {
        struct ast *target = mpri_ampl_make_of(s, AST_MEMBER, entity->place, NULL, NULL);
        target->entity = s->symbols.items[name].entity;
        mpri_ampl_select(s, kind == PROBLEM ? K_problem : K_environ, target);
    }
}

static bool declaration(mpr_ampl *s) {
    int32_t word = s->parser.token.word;
    s->parser.statement = s->parser.token.start;
    struct token next = mpri_ampl_peek(s);
    bool is_alias = next.kind == TOKEN_STRING && strspn(mpri_ampl_skip_blanks(next.end), ":{") > 0;
    if (word != K_check && (next.word == W_COLON || next.word == W_OPEN_CURLY || is_alias)) {
        declare_constraint(s, false);
        return true;
    }
    const char *place = s->parser.token.start;
    mpri_ampl_advance(s);
    switch (word) {
    case K_set:
        declare_set(s);
        break;
    case K_param:
        declare_parameter(s);
        break;
    case K_var:
    case K_arc:
        declare_variable(s);
        break;
    case K_minimize:
    case K_maximize:
        declare_objective(s, word == K_maximize);
        break;
    case K_subject:
    case K_subj:
        mpri_ampl_expect(s, K_to);
        declare_constraint(s, false);
        break;
    case K_s_t:
    case K_node:
        declare_constraint(s, word == K_node);
        break;
    case K_check:
        declare_check(s);
        break;
    case K_table:
        mpri_ampl_declare_table(s);
        break;
    case K_suffix:
        declare_suffix(s);
        break;
    case K_problem:
    case K_environ:
        declare_problem(s, word == K_problem ? PROBLEM : ENVIRONMENT);
        break;
    default:
        mpri_ampl_lex_from(s, place);
        return false;
    }
    return true;
}

bool mpri_ampl_parse_declaration(mpr_ampl *s) {
    if (s->parser.token.kind != TOKEN_NAME || mpri_ampl_starts_command(s))
        return false;
    s->parser.redeclares =
        s->parser.token.word == K_redeclare && mpri_ampl_peek(s).kind == TOKEN_NAME;
    if (!s->parser.redeclares)
        return declaration(s);
    mpri_ampl_refuse_in_block(s, "redeclare");
    mpri_ampl_advance(s);
    if (s->parser.token.word == K_check)
        mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, s->parser.token.start,
                          "a check cannot be redeclared; write `delete check N;` and a new check");
    if (!declaration(s))
        mpri_ampl_unexpected(s, "a declaration");
    return true;
}
