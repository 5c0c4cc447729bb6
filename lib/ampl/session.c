/* The public calls on a session, and mpr_parse, which is a session of one expression. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/files.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

#include <mpreform/text.h>

static bool is_missing(mpr_ampl *s, const char *call, const void *argument) {
    if (s && !argument)
        mpri_fail(mpri_context(s->model), MPR_ERROR_ARGUMENT,
                  "%s: an argument is NULL or out of range", call);
    return !s || !argument;
}

static mpr_code run(mpr_ampl *s, void (*work)(mpr_ampl *s, void *argument), void *argument) {
    if (s && !s->owns_model)
        s->has_foreign_model |= mpr_var_count(s->model) + (double)mpr_constraint_count(s->model) +
                                    mpr_objective_count(s->model) >
                                0;
    return mpri_ampl_protect(s, work, argument);
}

static void start(mpr_ampl *s, void *unused) {
    (void)unused;
    mpri_ampl_intern_words(s);
}

mpr_code mpr_ampl_new(mpr_model *model, mpr_ampl **session) {
    if (session)
        *session = NULL;
    if (!model || !session)
        return model ? mpr_error_set(model, MPR_ERROR_ARGUMENT, "mpr_ampl_new: session is NULL")
                     : MPR_ERROR_ARGUMENT;
    const mpr_allocator *allocator = mpr_model_allocator(model);
    mpr_ampl *s = mpri_alloc(allocator, 1, sizeof *s);
    if (!s)
        return mpri_out_of_memory(mpri_context(model));
    *s = (mpr_ampl){.model = model,
                    .allocator = allocator,
                    .problem = K_Initial,
                    .environment = K_Initial,
                    .writing = {.folder = MPR_NONE, .sink = MPR_NONE, .held = MPR_NONE},
                    .reading_folder = MPR_NONE,
                    .outcome = {.number = -1},
                    .opened = mpri_now()};
    for (int kind = VARIABLE; kind <= OBJECTIVE; kind++)
        s->foreign[kind] = (struct entity){.kind = (enum entity_kind)kind, .is_foreign = true};
    mpr_code code = mpri_ampl_protect(s, start, NULL);
    if (code == MPR_OK)
        *session = s;
    else
        mpr_ampl_free(s);
    return code;
}

void mpr_ampl_free(mpr_ampl *session) {
    mpr_ampl *s = session;
    if (!s)
        return;
    const mpr_allocator *allocator = s->allocator;
    mpri_ampl_drop_solution(s);
    mpri_ampl_drop_caches(s);
    mpri_ampl_forget_displaced(s);
    while (s->sources.count > 0)
        mpri_ampl_drop_last_source(s);
    for (size_t i = 0; i < s->entities.count; i++)
        mpri_ampl_free_entity(s, s->entities.items[i]);
    const void *const arrays[] = {s->sources.items,
                                  s->text.items,
                                  s->raw.items,
                                  s->symbols.items,
                                  (const void *)s->operands.items,
                                  s->scope.items,
                                  (const void *)s->entities.items,
                                  s->slots.items,
                                  s->values.items,
                                  s->job_tuples.items,
                                  s->cursors.items,
                                  s->jobs.items,
                                  (const void *)s->temporaries.items,
                                  s->caches.items,
                                  s->terms.items,
                                  s->factors.items,
                                  s->bytes.items,
                                  s->coefficients.items,
                                  s->settings.items,
                                  s->displaced.items,
                                  s->deferred.items,
                                  s->outcomes.items,
                                  s->files.items,
                                  s->inodes.items,
                                  s->expected_files.items,
                                  s->writing.pending.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        mpri_free(allocator, (void *)arrays[i]);
    mpri_index_free(allocator, &s->symbol_lookup);
    mpri_arena_free(allocator, &s->lasting);
    mpri_arena_free(allocator, &s->passing);
    mpri_free(allocator, s);
}

mpr_code mpr_ampl_set_output(mpr_ampl *session, mpr_ampl_output_fn output, void *user) {
    if (!session)
        return MPR_ERROR_ARGUMENT;
    session->output = output;
    session->output_user = user;
    return MPR_OK;
}

mpr_code mpr_ampl_set_solve(mpr_ampl *session, mpr_ampl_solve_fn solve, void *user) {
    if (!session)
        return MPR_ERROR_ARGUMENT;
    session->solve = solve;
    session->solve_user = user;
    return MPR_OK;
}

mpr_code mpr_ampl_set_duals(mpr_ampl *session, mpr_ampl_duals_fn find, void *user) {
    if (!session)
        return MPR_ERROR_ARGUMENT;
    session->find_duals = find;
    session->duals_user = user;
    return MPR_OK;
}

mpr_code mpr_ampl_set_file_output(mpr_ampl *session, mpr_ampl_file_output_fn write, void *user) {
    if (!session)
        return MPR_ERROR_ARGUMENT;
    session->writing.callback = write;
    session->writing.user = user;
    return MPR_OK;
}

static void allow_write(mpr_ampl *s, void *folder) {
    mpri_ampl_allow_folder(s, *(const char **)folder);
}

mpr_code mpr_ampl_allow_write(mpr_ampl *session, const char *folder) {
    return mpri_ampl_protect(session, allow_write, (void *)&folder);
}

mpr_code mpr_ampl_set_dialect(mpr_ampl *session, mpr_ampl_dialect dialect) {
    if (is_missing(session, __func__,
                   (unsigned)dialect <= MPR_AMPL_DIALECT_MATHPROG ? session : NULL))
        return MPR_ERROR_ARGUMENT;
    session->dialect = dialect;
    if (dialect != MPR_AMPL_DIALECT_AUTO)
        mpri_ampl_set_mathprog(session, dialect == MPR_AMPL_DIALECT_MATHPROG);
    return MPR_OK;
}

static void expect_file(mpr_ampl *s, void *argument) {
    const char *path = *(const char **)argument;
    int32_t symbol = intern_text(s, path);
    mpri_ampl_note_file(s, path, false);
    PUSH(s, s->expected_files, symbol);
}

mpr_code mpr_ampl_expect_file(mpr_ampl *session, const char *path) {
    return is_missing(session, __func__, path)
               ? MPR_ERROR_ARGUMENT
               : mpri_ampl_protect(session, expect_file, (void *)&path);
}

static void stop_expecting(mpr_ampl *s, const char *path) {
    for (size_t i = 0; i < s->expected_files.count; i++)
        if (strcmp(text_of(s, s->expected_files.items[i]), path) == 0) {
            s->expected_files.items[i] = s->expected_files.items[--s->expected_files.count];
            return;
        }
}

struct input {
    const char *name, *text; /* without a text, the name is a path */
    mpr_ampl_mode mode;
};

static void read_input(mpr_ampl *s, void *argument) {
    const struct input *input = argument;
    if (!input->text)
        stop_expecting(s, input->name);
    if (s->has_quit)
        return;
    const char *text = input->text ? mpri_ampl_load_text(s, input->name, input->text)
                                   : mpri_ampl_load_file(s, input->name, NULL);
    bool as_data = input->mode == MPR_AMPL_DATA || mpri_ampl_begins_as_data(s, text);
    mpri_ampl_decide_dialect(s, text, as_data);
    s->has_quit = mpri_ampl_read(s, text, as_data ? MPR_AMPL_DATA : input->mode) == FLOW_QUIT;
    if (s->saw_data && s->expected_files.count == 0 && !mpri_ampl_awaits_data(s, false))
        mpri_ampl_run_deferred(s);
}

mpr_code mpr_ampl_read_file(mpr_ampl *session, const char *path, mpr_ampl_mode mode) {
    if (is_missing(session, __func__, (unsigned)mode <= MPR_AMPL_MODEL_ONLY ? path : NULL))
        return MPR_ERROR_ARGUMENT;
    return run(session, read_input, &(struct input){path, NULL, mode});
}

mpr_code mpr_ampl_read_text(mpr_ampl *session, const char *name, const char *text,
                            mpr_ampl_mode mode) {
    if (is_missing(session, __func__, (unsigned)mode <= MPR_AMPL_MODEL_ONLY ? text : NULL))
        return MPR_ERROR_ARGUMENT;
    return run(session, read_input, &(struct input){name, text, mode});
}

static void build(mpr_ampl *s, void *unused) {
    (void)unused;
    mpri_ampl_run_deferred(s);
    mpri_ampl_build(s);
}

mpr_code mpr_ampl_build(mpr_ampl *session) { return run(session, build, NULL); }

static void finish(mpr_ampl *s, void *unused) {
    (void)unused;
    mpri_ampl_run_deferred(s);
    if (!s->saw_statement && !s->has_foreign_model)
        mpri_ampl_fail(s, NULL, "there is no model: the input is empty");
    if (!s->has_solved)
        mpri_ampl_solve(s);
}

mpr_code mpr_ampl_finish(mpr_ampl *session) { return run(session, finish, NULL); }

mpr_solution *mpr_ampl_solution(const mpr_ampl *session) {
    return session ? session->solution : NULL;
}

static void adopt(mpr_ampl *s, void *argument) {
    mpr_solution **solution = (mpr_solution **)argument;
    if (s->solution != *solution)
        mpri_ampl_drop_solution(s);
    s->solution = *solution;
    *solution = NULL;
    mpri_ampl_forget_displaced(s);
    mpri_ampl_adopt_solution(s);
}

mpr_code mpr_ampl_set_solution(mpr_ampl *session, mpr_solution *solution) {
    mpr_code code = is_missing(session, __func__, solution)
                        ? MPR_ERROR_ARGUMENT
                        : run(session, adopt, (void *)&solution);
    mpr_solution_free(solution);
    return code;
}

struct query {
    const char *text;
    mpr_item kind;
    int32_t item;
    double number;
    size_t sources; /* how many there were before the text was loaded */
};

static void begin_query(mpr_ampl *s, struct query *query) {
    query->sources = s->sources.count;
    s->is_query = true;
    mpri_ampl_lex_from(s, mpri_ampl_load_text(s, NULL, query->text));
}

static const struct ast *whole_text(mpr_ampl *s, const struct ast *e) {
    mpri_ampl_accept(s, W_SEMICOLON);
    if (s->parser.token.kind != TOKEN_END)
        mpri_ampl_unexpected(s, "an operator or the end");
    mpri_ampl_open_frame(s, s->parser.slot_count);
    s->now.place = e->place;
    return e;
}

/* Runs a query and frees its text and trees, so that many queries take no more memory than one. */
static mpr_code ask(mpr_ampl *s, void (*work)(mpr_ampl *s, void *argument), struct query *query) {
    query->sources = SIZE_MAX;
    mpr_code code = run(s, work, query);
    s->is_query = false;
    if (s->sources.count > query->sources) {
        while (s->sources.count > query->sources)
            mpri_ampl_drop_last_source(s);
        mpri_ampl_drop_caches(s);
        mpri_arena_reset(s->allocator, &s->passing);
    }
    return code;
}

static void find(mpr_ampl *s, void *argument) {
    static const char kinds[][16] = {"a variable", "a constraint", "an objective"};
    struct query *query = argument;
    build(s, NULL);
    begin_query(s, query);
    const struct ast *e = whole_text(s, mpri_ampl_need_scalar(s, mpri_ampl_parse_target(s)));
    struct member member =
        e->kind == AST_PARAM ? (struct member){e->entity, 0} : mpri_ampl_resolve(s, e);
    enum entity_kind kind = declared_kind(member.entity);
    if ((int)kind != (int)query->kind || e->word != MPR_NONE)
        mpri_ampl_fail(s, e->place, "this is not %s", kinds[query->kind]);
    s->now.symbolic = true;
    query->item =
        kind == VARIABLE
            ? mpri_ampl_node(s, mpri_ampl_member_value(s, member, MPR_NONE, e->place), e->place)
            : mpri_ampl_handle(s, member);
    if (query->item == MPR_NONE)
        mpri_ampl_fail(s, e->place, "this is dropped from the problem");
}

int32_t mpr_ampl_find(mpr_ampl *session, mpr_item kind, const char *reference) {
    struct query query = {.text = reference, .kind = kind};
    if (is_missing(session, __func__, (unsigned)kind <= MPR_ITEM_OBJECTIVE ? reference : NULL))
        return MPR_NONE;
    return ask(session, find, &query) == MPR_OK ? query.item : MPR_NONE;
}

static void evaluate(mpr_ampl *s, void *argument) {
    struct query *query = argument;
    mpri_ampl_run_deferred(s);
    mpri_ampl_follow_state(s);
    begin_query(s, query);
    const struct ast *e = whole_text(s, mpri_ampl_parse_scalar(s, RANK_ANY));
    s->read_unknown = false;
    value v = mpri_ampl_eval(s, e);
    query->number = s->read_unknown ? (double)NAN : mpri_ampl_number(s, v, e->place);
}

mpr_code mpr_ampl_eval(mpr_ampl *session, const char *expression, double *number) {
    struct query query = {.text = expression, .number = NAN};
    if (is_missing(session, __func__, number ? expression : NULL))
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(session->model);
    bool was_blocked = mpri_begin_job(context) != MPR_OK;
    mpr_code code = ask(session, evaluate, &query);
    *number = query.number;
    return was_blocked ? code : mpri_end_job(context, code);
}

/* Each `name := expression;` before the last expression becomes a dummy that holds its node. */
static void parse_expression(mpr_ampl *s, void *argument) {
    struct query *query = argument;
    s->has_foreign_model = s->keeps_structure = s->now.symbolic = true;
    begin_query(s, query);
    while (s->parser.token.kind == TOKEN_NAME && mpri_ampl_peek(s).word == W_ASSIGN) {
        int32_t name = mpri_ampl_expect_name(s);
        mpri_ampl_advance(s);
        const struct ast *e = mpri_ampl_parse_scalar(s, RANK_ANY);
        mpri_ampl_expect(s, W_SEMICOLON);
        int32_t slot = mpri_ampl_bind_dummy(s, name, NULL);
        s->scope.items[s->scope.count - 1].is_expression = true;
        RESERVE(s, s->slots, s->parser.slot_count);
        value v = mpri_ampl_eval(s, e);
        *slot_at(s, slot) = v;
    }
    const struct ast *e = whole_text(s, mpri_ampl_parse_scalar(s, RANK_ANY));
    query->item = mpri_ampl_node(s, mpri_ampl_eval(s, e), e->place);
}

mpr_expr mpr_parse(mpr_model *model, const char *text) {
    mpr_ampl *session;
    struct query query = {.text = text};
    if (mpr_ampl_new(model, &session) != MPR_OK)
        return MPR_NONE;
    bool parsed = !is_missing(session, __func__, text) &&
                  mpri_ampl_protect(session, parse_expression, &query) == MPR_OK;
    mpr_ampl_free(session);
    return parsed ? query.item : MPR_NONE;
}
