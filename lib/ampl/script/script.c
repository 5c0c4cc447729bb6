/* Reading a text statement by statement, and the flow of control among commands. */
#include "ampl/script/script.h"
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/files.h"
#include "ampl/script/tables.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

static enum flow run_command(mpr_ampl *s, const struct ast *command);

const struct set *mpri_ampl_list_passes(mpr_ampl *s, const struct ast *indexing) {
    return indexing ? mpri_ampl_own_set(s, indexing) : NULL;
}

bool mpri_ampl_begin_pass(mpr_ampl *s, const struct ast *indexing, const struct set *passes,
                          int32_t pass) {
    if (!indexing || pass == passes->count)
        return !indexing && pass == 0;
    value tuple[MAX_DIMENSION] = {0};
    mpri_ampl_set_tuple(passes, pass, tuple);
    mpri_ampl_bind_dummies(s, indexing, tuple);
    if (++s->ticks % 256 == 0)
        mpri_ampl_check_clock(s);
    return true;
}

static bool goes_on(mpr_ampl *s, const struct ast *test) {
    s->read_unknown = false;
    bool holds = !test || mpri_ampl_eval_truth(s, test);
    if (s->read_unknown)
        mpri_ampl_fail(s, test->place, "this needs a value that the last solve did not give");
    return holds;
}

/* Whether a break or a continue means this loop: by its name, or by counting loops outward. */
static bool is_named_loop(mpr_ampl *s, const struct ast *label) {
    if (is_string(s->loop_label))
        return label && label->literal == s->loop_label;
    s->loop_label = of_number(number_of(s->loop_label) - 1);
    return s->loop_label == of_number(0);
}

static enum flow run_loop(mpr_ampl *s, const struct ast *command) {
    bool is_for = command->word == K_for;
    const struct ast *label = command->operands[2];
    size_t mark = s->temporaries.count;
    const struct set *passes = is_for ? mpri_ampl_list_passes(s, command->operands[0]) : NULL;
    enum flow flow = FLOW_ON;
    for (int32_t pass = 0; is_for ? mpri_ampl_begin_pass(s, command->operands[0], passes, pass++)
                                  : goes_on(s, command->operands[0]);) {
        flow = run_command(s, command->operands[1]);
        bool is_ours = flow != FLOW_ON && is_named_loop(s, label);
        bool ends = flow != FLOW_ON && !(flow == FLOW_CONTINUE && is_ours);
        flow = is_ours && (flow == FLOW_BREAK || flow == FLOW_CONTINUE) ? FLOW_ON : flow;
        s->now.place = command->place;
        if (ends || s->declined || !goes_on(s, command->operands[3]))
            break;
        mpri_ampl_check_clock(s);
    }
    mpri_ampl_release(s, mark);
    return flow;
}

/* A condition on values that the last solve did not give takes neither branch. */
static enum flow run_if(mpr_ampl *s, const struct ast *command) {
    int32_t at = 0;
    s->read_unknown = false;
    while (at + 1 < command->count && !mpri_ampl_eval_truth(s, command->operands[at]))
        at += 2;
    at += at + 1 < command->count;
    return at < command->count && !s->read_unknown ? run_command(s, command->operands[at])
                                                   : FLOW_ON;
}

static enum flow run_compound(mpr_ampl *s, const struct ast *command) {
    enum flow flow = FLOW_ON;
    s->loop_nesting++;
    if (command->word == K_if)
        flow = run_if(s, command);
    else if (command->word != W_OPEN_CURLY)
        flow = run_loop(s, command);
    else
        for (int32_t i = 0; i < command->count && flow == FLOW_ON && !s->declined; i++)
            flow = run_command(s, command->operands[i]);
    s->loop_nesting--;
    return flow;
}

static enum flow run_file(mpr_ampl *s, const struct ast *command) {
    if (!command->operands[0])
        mpri_ampl_fail(s, command->place, "`%s` needs the name of a file here",
                       text_of(s, command->word));
    value path = mpri_ampl_as_string(s, mpri_ampl_eval(s, command->operands[0]));
    const char *text =
        mpri_ampl_load_file(s, text_of(s, index_of(path)), command->operands[0]->place);
    bool as_data = command->word == K_data || (command->word == K_include && s->parser.in_data) ||
                   mpri_ampl_begins_as_data(s, text);
    enum flow flow = mpri_ampl_read(s, text, as_data ? MPR_AMPL_DATA : MPR_AMPL_MODEL);
    return flow == FLOW_END_FILE ? FLOW_ON : flow;
}

/* In MathProg each > begins the file anew. In AMPL only the first does, until the file is closed.
 */
static enum flow run_redirected(mpr_ampl *s, const struct ast *command) {
    const char *name = mpri_ampl_as_text(s, mpri_ampl_eval(s, command->operands[1]));
    int32_t before = mpri_ampl_redirect(s, name,
                                        command->word != W_GT ? APPEND
                                        : s->is_mathprog      ? REPLACE
                                                              : REPLACE_UNLESS_OPEN);
    enum flow flow = run_command(s, command->operands[0]);
    s->writing.sink = before;
    return flow;
}

static void run_check(mpr_ampl *s, const struct ast *command) {
    if (command->operands[1])
        mpri_ampl_run_check(s, command->operands[0], command->operands[1]);
    else
        mpri_ampl_run_checks(s);
}

/* The commands after which the next one follows. */
static void (*const plain_commands[WORD_COUNT])(mpr_ampl *s, const struct ast *command) = {
    [K_let] = mpri_ampl_run_assignment,
    [K_fix] = mpri_ampl_run_assignment,
    [K_unfix] = mpri_ampl_run_assignment,
    [K_drop] = mpri_ampl_run_assignment,
    [K_restore] = mpri_ampl_run_assignment,
    [K_objective] = mpri_ampl_run_assignment,
    [K_display] = mpri_ampl_run_output,
    [K_print] = mpri_ampl_run_output,
    [K_printf] = mpri_ampl_run_output,
    [K_expand] = mpri_ampl_run_output,
    [K_check] = run_check,
    [K_option] = mpri_ampl_run_option,
    [K_solve] = mpri_ampl_run_selection,
    [K_problem] = mpri_ampl_run_selection,
    [K_environ] = mpri_ampl_run_selection,
    [K_delete] = mpri_ampl_run_delete,
    [K_purge] = mpri_ampl_run_delete,
    [K_show] = mpri_ampl_run_show,
    [K_xref] = mpri_ampl_run_show,
    [K_reset] = mpri_ampl_run_reset,
    [K_update] = mpri_ampl_run_reset,
    [K_IN] = mpri_ampl_run_table,
    [K_OUT] = mpri_ampl_run_table,
    [K_read] = mpri_ampl_run_read,
    [K_write] = mpri_ampl_run_write,
    [K_solution] = mpri_ampl_run_solution,
    [K_close] = mpri_ampl_run_close,
    [K_remove] = mpri_ampl_run_close,
    [K_cd] = mpri_ampl_run_cd,
};

static enum flow dispatch(mpr_ampl *s, const struct ast *command) {
    switch (command->word) {
    case K_for:
    case K_repeat:
    case K_if:
    case W_OPEN_CURLY:
        return run_compound(s, command);
    case K_model:
    case K_data:
    case K_include:
    case K_commands:
        return run_file(s, command);
    case K_end:
        return FLOW_END_FILE;
    case K_quit:
    case K_exit:
        return FLOW_QUIT;
    case K_break:
    case K_continue:
        s->loop_label = command->operands[0] ? command->operands[0]->literal : of_number(1);
        return command->word == K_break ? FLOW_BREAK : FLOW_CONTINUE;
    case W_GT:
    case W_CLOSE_ANGLES:
        return run_redirected(s, command);
    default:
        if (plain_commands[command->word])
            plain_commands[command->word](s, command);
        return FLOW_ON;
    }
}

static enum flow run_command(mpr_ampl *s, const struct ast *command) {
    s->now.place = command->place;
    if (++s->statement_nesting > MAX_STATEMENT_NESTING)
        mpri_ampl_refuse_nesting(s, NULL);
    mpri_ampl_follow_state(s);
    enum flow flow = dispatch(s, command);
    mpri_ampl_follow_state(s);
    s->statement_nesting--;
    return flow;
}

static enum flow run_statement(mpr_ampl *s, struct deferred statement) {
    struct evaluation outer = s->now;
    if (s->loop_nesting == 0)
        s->statement_began = mpri_now();
    mpri_ampl_open_frame(s, statement.slot_count);
    enum flow flow = run_command(s, statement.command);
    if (s->loop_nesting == 0 && (flow == FLOW_BREAK || flow == FLOW_CONTINUE))
        mpri_ampl_fail(s, NULL, "there is no such loop to leave");
    s->now = outer;
    return flow;
}

void mpri_ampl_run_deferred(mpr_ampl *s) {
    for (size_t i = 0; i < s->deferred.count && !s->declined; i++)
        run_statement(s, s->deferred.items[i]);
    s->deferred.count = 0;
}

bool mpri_ampl_awaits_data(const mpr_ampl *s, bool or_default) {
    for (size_t i = 0; i < s->entities.count; i++) {
        const struct entity *entity = s->entities.items[i];
        if ((entity->kind == SET || entity->kind == PARAMETER) && !entity->definition &&
            (!entity->fallback || or_default) && !entity->has_new_data &&
            entity->given.keys.count == 0 && entity->data_default == UNSET)
            return true;
    }
    return false;
}

/* Whether MathProg has the command. Its commands stand before the data, yet run after it. */
static bool can_wait(const struct ast *command) {
    if (command->word == K_for)
        return can_wait(command->operands[1]);
    if (command->word == W_GT || command->word == W_CLOSE_ANGLES)
        return can_wait(command->operands[0]);
    if (command->word == K_IN || command->word == K_OUT)
        return command->operands[0]->kind == AST_COMMAND;
    for (int32_t i = 0; command->word == W_OPEN_CURLY && i < command->count; i++)
        if (!can_wait(command->operands[i]))
            return false;
    return command->word == W_OPEN_CURLY || command->word == K_solve ||
           command->word == K_display || command->word == K_printf || command->word == K_check;
}

/* After a solve is declined, only what later declarations and data rely on is carried out. */
static bool shapes_declarations(const struct ast *command) {
    int32_t word = command->word;
    if (word == K_model || word == K_data || word == K_include || word == K_commands)
        return command->operands[0] && command->operands[0]->kind == AST_LITERAL;
    return word == K_reset || word == K_update || word == K_delete || word == K_purge ||
           word == K_end || word == K_quit || word == K_exit;
}

static enum flow take_command(mpr_ampl *s, bool was_data) {
    const struct ast *command = mpri_ampl_parse_command(s);
    struct deferred statement = {command, s->parser.slot_count};
    bool switches = (command->word == K_data || command->word == K_model) && !command->operands[0];
    if (switches || (was_data && (command->word == K_include || command->word == K_data))) {
        s->parser.in_data = command->word != K_model;
        mpri_ampl_lex_from(s, s->parser.previous_end);
    }
    if (switches)
        return command->word == K_data && s->parser.skips_data ? FLOW_END_FILE : FLOW_ON;
    /* A command waits while a parameter or a set lacks data. One with a default counts as lacking
     * it only if data is likely to follow. */
    bool expects_data = s->is_mathprog || s->parser.closes_with_end ||
                        (s->may_be_mathprog && s->expected_files.count > 0);
    if (!s->saw_data && s->loop_nesting == 0 && can_wait(command) &&
        (s->deferred.count > 0 || mpri_ampl_awaits_data(s, expects_data))) {
        PUSH(s, s->deferred, statement);
        return FLOW_ON;
    }
    if (command->word != K_end && !(command->word == K_data && mpri_ampl_awaits_data(s, false)))
        mpri_ampl_run_deferred(s);
    return s->declined && !shapes_declarations(command) ? FLOW_ON : run_statement(s, statement);
}

static enum flow take_statement(mpr_ampl *s) {
    bool was_data = s->parser.in_data;
    if (mpri_ampl_accept(s, W_SEMICOLON) || (was_data && mpri_ampl_read_data_statement(s)))
        return FLOW_ON;
    if (was_data) {
        s->parser.in_data = false;
        mpri_ampl_lex_from(s, s->parser.previous_end);
    }
    /* A solve that waits must not see what is added to the problem after it. */
    int32_t word = s->parser.token.word;
    if (s->saw_solve && word != K_set && word != K_param && !mpri_ampl_starts_command(s))
        mpri_ampl_run_deferred(s);
    if (!mpri_ampl_parse_declaration(s))
        return take_command(s, was_data);
    mpri_ampl_close_scope(s, 0);
    return FLOW_ON;
}

static bool closes_with_end(const char *text) {
    for (const char *at = text; (at = strstr(at, "\nend;")); at++)
        if (!*mpri_ampl_skip_blanks(at + strlen("\nend;")))
            return true;
    return false;
}

enum flow mpri_ampl_read(mpr_ampl *s, const char *text, mpr_ampl_mode mode) {
    struct parser outer = s->parser;
    enum flow flow = FLOW_ON;
    s->parser = (struct parser){.in_data = mode == MPR_AMPL_DATA,
                                .skips_data = mode == MPR_AMPL_MODEL_ONLY && s->is_mathprog,
                                .closes_with_end = closes_with_end(text)};
    for (mpri_ampl_lex_from(s, text); flow == FLOW_ON && s->parser.token.kind != TOKEN_END;) {
        if (s->statement_nesting == 0 && s->deferred.count == 0) {
            mpri_ampl_drop_caches(s);
            mpri_arena_reset(s->allocator, &s->passing);
        }
        s->parser.arena = &s->passing;
        s->parser.slot_count = 0;
        s->parser.declaring = NULL;
        s->now.place = s->parser.token.start;
        s->saw_statement = true;
        flow = take_statement(s);
    }
    s->parser = outer;
    return flow;
}
