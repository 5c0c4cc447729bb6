/* Commands. Each is an AST_COMMAND whose `word` is its keyword, with these operands:
 *
 *     let, fix, unfix, drop, restore, objective
 *                     for each item its indexing, its target or NULL for all, and its value
 *     display, print, printf, expand, check
 *                     indexing, list or condition
 *     for, repeat     indexing or condition before, block, label, condition after
 *     if              condition, command, condition, command, ..., perhaps a last command
 *     option          for each option its environment, its name and a list of pieces
 *     delete, purge, show, xref
 *                     names; for a check, its number
 *     > and >>        the command that is redirected, file
 *     IN, OUT         the table that is read or written
 *     read            list, file
 *
 * An operand that was left out is NULL. */
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"

/* `problem P: ...` declares, and so does `problem P;` with a new name. So too for `environ`. */
static bool selects_problem(mpr_ampl *s) {
    struct token name = mpri_ampl_peek(s);
    if (name.kind != TOKEN_NAME)
        return true;
    return strspn(mpri_ampl_skip_blanks(name.end), ":{") == 0 &&
           (s->symbols.items[name.word].entity || name.word == K_Initial || name.word == K_Current);
}

bool mpri_ampl_starts_command(mpr_ampl *s) {
    int32_t word = s->parser.token.word;
    char next = *mpri_ampl_skip_blanks(s->parser.token.end);
    switch (word) {
    case K_display:
    case K_print:
    case K_printf:
        return true;
    case K_check: /* after a solve it is about that solve, as in MathProg */
        return next == ';' || s->saw_solve;
    case K_table:
        return mpri_ampl_is_table_command(s);
    case K_read:
        return next != ':';
    case K_problem:
    case K_environ:
        return next != ':' && next != '{' && selects_problem(s);
    case K_let:
    case K_fix:
    case K_unfix:
    case K_drop:
    case K_restore:
    case K_objective:
    case K_for:
    case K_if:
    case K_repeat:
    case K_break:
    case K_continue:
    case K_solve:
    case K_option:
    case K_options:
    case K_model:
    case K_data:
    case K_include:
    case K_commands:
    case K_reset:
    case K_update:
    case K_expand:
    case K_solexpand:
    case K_end:
    case K_quit:
    case K_exit:
        return next != ':' || word == K_for;
    default:
        return false;
    }
}

static struct ast *command_of(mpr_ampl *s, int32_t word, const char *place, size_t mark) {
    struct ast *e = mpri_ampl_make(s, AST_COMMAND, place, mark);
    e->word = word;
    return e;
}

static void parse_assignment(mpr_ampl *s, int32_t word) {
    mpri_ampl_push_operand(s, mpri_ampl_parse_optional_indexing(s));
    mpri_ampl_accept(s, W_COLON);
    if (word != K_let && word != K_objective && !s->symbols.items[K_all].entity &&
        mpri_ampl_accept(s, K_all)) {
        mpri_ampl_push_operand(s, NULL);
        mpri_ampl_push_operand(s, NULL);
        return;
    }
    struct ast *target = mpri_ampl_parse_target(s);
    mpri_ampl_push_operand(s, target);
    bool has_value = (word == K_let || word == K_fix || word == K_unfix) &&
                     (mpri_ampl_accept(s, W_ASSIGN) || mpri_ampl_accept(s, W_EQ));
    if (word == K_let && !has_value)
        mpri_ampl_unexpected(s, "':='");
    if (word == K_let && mpri_ampl_is_whole(target))
        mpri_ampl_fail(s, target->place,
                       "this name needs subscripts, as in  let {i in I} p[i] := 0;");
    struct ast *assigned = !has_value                ? NULL
                           : target->kind == AST_SET ? mpri_ampl_parse_set(s)
                                                     : mpri_ampl_parse_scalar(s, RANK_ANY);
    if (assigned && assigned->dimension && assigned->dimension != target->dimension)
        mpri_ampl_fail(s, assigned->place, "the dimensions do not agree: one is %d, the other %d",
                       target->dimension, assigned->dimension);
    mpri_ampl_push_operand(s, assigned);
}

static void parse_output(mpr_ampl *s, int32_t word) {
    const char *start = s->parser.token.start;
    size_t scope = s->scope.count;
    struct ast *indexing = mpri_ampl_parse_optional_indexing(s);
    /* Without a colon the braces belong to the first item, except in printf and in MathProg. */
    bool is_mathprog_display = word == K_display && mpri_ampl_parses_as_mathprog(s);
    if (indexing && !mpri_ampl_accept(s, W_COLON) && word != K_printf && word != K_check &&
        (!is_mathprog_display || s->parser.token.word == W_COMMA ||
         mpri_ampl_at_statement_end(s))) {
        mpri_ampl_close_scope(s, scope);
        mpri_ampl_lex_from(s, start);
        indexing = NULL;
    } else if (!indexing) {
        mpri_ampl_accept(s, W_COLON);
    }
    mpri_ampl_push_operand(s, indexing);
    if (word == K_check) {
        mpri_ampl_push_operand(
            s, mpri_ampl_at_statement_end(s) ? NULL : mpri_ampl_parse_scalar(s, RANK_ANY));
        return;
    }
    mpri_ampl_push_operand(s, mpri_ampl_parse_list(s, !is_mathprog_display));
}

static bool operands_end(const mpr_ampl *s) {
    return mpri_ampl_at_statement_end(s) || s->parser.token.word == W_GT ||
           s->parser.token.word == W_CLOSE_ANGLES;
}

/* An option's own name has no point, so one parts it from an environment. Where there is no such
 * environment, the whole is read as the name of an option that nothing heeds. */
static bool begins_with_environment(mpr_ampl *s) {
    const struct token *token = &s->parser.token;
    if (token->kind != TOKEN_NAME || strspn(token->end, ".[") == 0)
        return false;
    int32_t name = mpri_ampl_intern(s, token->start, (size_t)(token->end - token->start));
    const struct entity *entity = s->symbols.items[name].entity;
    if (entity ? entity->kind == PROBLEM || entity->kind == ENVIRONMENT
               : name == K_Initial || name == K_Current)
        return true;
    mpri_ampl_warn(s, token->start,
                   "%s is not a problem or an environment, so the option is ignored",
                   text_of(s, name));
    return false;
}

static void parse_options(mpr_ampl *s) {
    while (!operands_end(s)) {
        const char *place = s->parser.token.start;
        bool has_environment = begins_with_environment(s);
        mpri_ampl_push_operand(s, has_environment ? mpri_ampl_parse_problem_name(s) : NULL);
        if (has_environment)
            mpri_ampl_expect(s, W_DOT);
        mpri_ampl_push_operand(s, mpri_ampl_parse_piece(s, ";,='\""));
        mpri_ampl_accept(s, W_EQ);
        size_t mark = s->operands.count;
        while (!operands_end(s) && s->parser.token.word != W_COMMA) {
            bool apart = s->parser.token.start > s->parser.previous_end && s->operands.count > mark;
            if (apart)
                mpri_ampl_push_operand(
                    s, mpri_ampl_make_literal(s, place, of_string(mpri_ampl_intern(s, " ", 1))));
            mpri_ampl_push_operand(s, mpri_ampl_parse_piece(s, ";,"));
        }
        mpri_ampl_push_operand(s, mpri_ampl_make(s, AST_CONCAT, place, mark));
        mpri_ampl_accept(s, W_COMMA);
    }
}

static struct ast *parse_block(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    size_t mark = s->operands.count;
    mpri_ampl_expect(s, W_OPEN_CURLY);
    while (!mpri_ampl_accept(s, W_CLOSE_CURLY))
        if (!mpri_ampl_accept(s, W_SEMICOLON))
            mpri_ampl_push_operand(s, mpri_ampl_parse_command(s));
    return command_of(s, W_OPEN_CURLY, place, mark);
}

static struct ast *parse_label(mpr_ampl *s) {
    const struct token *token = &s->parser.token;
    if (token->kind != TOKEN_NAME || token->word == K_while || token->word == K_until)
        return NULL;
    const char *place = token->start;
    return mpri_ampl_make_literal(s, place, of_string(mpri_ampl_expect_name(s)));
}

/* `while c` or `until c`, as the condition for going on. */
static struct ast *parse_test(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    if (mpri_ampl_accept(s, K_until))
        return mpri_ampl_make_of(s, AST_NOT, place, mpri_ampl_parse_scalar(s, RANK_ANY), NULL);
    return mpri_ampl_accept(s, K_while) ? mpri_ampl_parse_scalar(s, RANK_ANY) : NULL;
}

static void parse_loop(mpr_ampl *s, int32_t word) {
    struct ast *label = parse_label(s);
    mpri_ampl_push_operand(s, word == K_for ? mpri_ampl_parse_indexing(s) : parse_test(s));
    mpri_ampl_accept(s, W_COLON);
    mpri_ampl_push_operand(s, word == K_for ? mpri_ampl_parse_command(s) : parse_block(s));
    mpri_ampl_push_operand(s, label);
    mpri_ampl_push_operand(s, word == K_for ? NULL : parse_test(s));
}

static void parse_if(mpr_ampl *s) {
    bool has_else;
    do {
        mpri_ampl_push_operand(s, mpri_ampl_parse_scalar(s, RANK_ANY));
        mpri_ampl_expect(s, K_then);
        mpri_ampl_push_operand(s, mpri_ampl_parse_command(s));
        if (s->parser.token.word == W_SEMICOLON && mpri_ampl_peek(s).word == K_else)
            mpri_ampl_advance(s);
    } while ((has_else = mpri_ampl_accept(s, K_else)) && mpri_ampl_accept(s, K_if));
    if (has_else)
        mpri_ampl_push_operand(s, mpri_ampl_parse_command(s));
}

/* The first operand says what is reset: data, options, or all. */
static void parse_reset(mpr_ampl *s, int32_t word, const char *place) {
    int32_t what = mpri_ampl_accept(s, K_data)                                       ? K_data
                   : mpri_ampl_accept(s, K_options) || mpri_ampl_accept(s, K_option) ? K_options
                                                                                     : K_all;
    if (word == K_update && what != K_data)
        mpri_ampl_unexpected(s, "'data'");
    mpri_ampl_push_operand(s, mpri_ampl_make_literal(s, place, of_string(what)));
    while (what == K_data && !mpri_ampl_at_statement_end(s)) {
        mpri_ampl_push_operand(s, mpri_ampl_parse_target(s));
        mpri_ampl_accept(s, W_COMMA);
    }
}

static void parse_names(mpr_ampl *s) {
    while (!operands_end(s)) {
        const char *place = s->parser.token.start;
        int32_t name = mpri_ampl_expect_name(s);
        mpri_ampl_push_operand(s,
                               name == K_check && !s->symbols.items[name].entity
                                   ? mpri_ampl_make_of(s, AST_LIST, place,
                                                       mpri_ampl_parse_scalar(s, RANK_CONCAT), NULL)
                                   : mpri_ampl_make_literal(s, place, of_string(name)));
        mpri_ampl_accept(s, W_COMMA);
    }
}

/* The end of a line ends the name of a file, as a semicolon does. `data` or `model` alone on its
 * line names no file if a statement follows. */
static bool parse_source_file(mpr_ampl *s, int32_t word) {
    bool is_bare = mpri_ampl_at_statement_end(s) ||
                   (mpri_ampl_at_new_line(s) && s->parser.token.kind == TOKEN_NAME &&
                    s->parser.token.word < WORD_COUNT && strspn(s->parser.token.end, "./\\-") == 0);
    mpri_ampl_push_operand(s, is_bare ? NULL : mpri_ampl_parse_piece(s, ";}"));
    return word != K_include && !mpri_ampl_at_new_line(s);
}

_Noreturn static void refuse_command(mpr_ampl *s, int32_t word, const char *place) {
    static const char library[] = "no library is loaded; write the function as an expression or a "
                                  "defined variable, and tables as CSV files";
    static const struct {
        const char *name, *way_around;
    } refused[] = {
        {"shell",
         "reading a model runs no program; run it before or after, and pass the data in a file"},
        {"load", library},
        {"unload", library},
        {"reload", library},
        {"function", library},
        {"call", library},
        {"csvdisplay", "write a table to a CSV file, or use printf"},
        {"_display", "write a table to a CSV file, or use printf"}};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        if (strcmp(refused[i].name, text_of(s, word)) == 0)
            mpri_ampl_fail_as(s, MPR_ERROR_UNSUPPORTED, place,
                              "the command '%s' is not supported: %s", refused[i].name,
                              refused[i].way_around);
    if (word >= WORD_COUNT && !s->symbols.items[word].entity)
        mpri_ampl_undeclared(s, place, word);
    mpri_ampl_lex_from(s, place);
    mpri_ampl_unexpected(s, s->parser.nesting ? "a command (a block cannot declare)"
                                              : "a declaration or a command");
}

/* False if the command needs no semicolon. */
static bool parse_operands(mpr_ampl *s, int32_t word, const char *place) {
    switch (word) {
    case K_let:
    case K_fix:
    case K_unfix:
    case K_drop:
    case K_restore:
    case K_objective:
        do {
            size_t scope = s->scope.count;
            parse_assignment(s, word);
            mpri_ampl_close_scope(s, scope);
        } while (word != K_let && word != K_objective && mpri_ampl_accept(s, W_COMMA));
        return true;
    case K_display:
    case K_print:
    case K_printf:
    case K_expand:
    case K_check:
        parse_output(s, word);
        return true;
    case K_for:
    case K_repeat:
        parse_loop(s, word);
        return false;
    case K_if:
        parse_if(s);
        return false;
    case K_break:
    case K_continue:
        mpri_ampl_push_operand(s, s->parser.token.kind == TOKEN_NUMBER ? mpri_ampl_parse_primary(s)
                                                                       : parse_label(s));
        return true;
    case K_option:
        parse_options(s);
        return true;
    case K_solve:
    case K_problem:
    case K_environ:
        s->saw_solve |= word == K_solve;
        mpri_ampl_push_operand(
            s, s->parser.token.kind == TOKEN_NAME ? mpri_ampl_parse_problem_name(s) : NULL);
        return true;
    case K_model:
    case K_data:
    case K_include:
    case K_commands:
        return parse_source_file(s, word);
    case K_delete:
    case K_purge:
    case K_show:
    case K_xref:
        parse_names(s);
        return true;
    case K_reset:
    case K_update:
        parse_reset(s, word, place);
        return true;
    case K_end:
    case K_quit:
    case K_exit:
        if (word == K_exit && !mpri_ampl_at_statement_end(s))
            mpri_ampl_parse_scalar(s, RANK_ANY);
        return false;
    default:
        refuse_command(s, word, place);
    }
}

struct ast *mpri_ampl_parse_command(mpr_ampl *s) {
    const char *place = s->parser.token.start;
    size_t mark = s->operands.count;
    size_t scope = s->scope.count;
    int32_t word = s->parser.token.word;
    if (s->parser.token.kind != TOKEN_NAME && word != W_OPEN_CURLY)
        mpri_ampl_unexpected(s, s->parser.nesting ? "a command" : "a declaration or a command");
    if (word == W_OPEN_CURLY) {
        mpri_ampl_nest(s);
        struct ast *block = parse_block(s);
        s->parser.nesting--;
        return block;
    }
    word = word == K_options ? K_option : word == K_solexpand ? K_expand : word;
    bool compound = word == K_for || word == K_if || word == K_repeat;
    if (compound)
        mpri_ampl_nest(s);
    mpri_ampl_advance(s);
    bool needs_semicolon = true;
    int32_t file_word = mpri_ampl_parse_file_operands(s, word, place);
    if (file_word == MPR_NONE)
        needs_semicolon = parse_operands(s, word, place);
    mpri_ampl_close_scope(s, scope);
    struct ast *command = command_of(s, file_word == MPR_NONE ? word : file_word, place, mark);
    if (needs_semicolon) {
        command = mpri_ampl_parse_redirection(s, command);
        mpri_ampl_end_statement(s);
    }
    s->parser.nesting -= compound;
    return command;
}
