/* The state of a session, and how it fails.
 *
 * Text is parsed into trees, which are evaluated when their values are first needed. An error
 * jumps straight back to the public call, so everything that is allocated hangs on the session. */
#ifndef MPRI_AMPL_SESSION_H
#define MPRI_AMPL_SESSION_H

#include "ampl/eval/entity.h"
#include "base/context.h"
#include "base/number.h"

#include <mpreform/expr.h>
#include <mpreform/model.h>

#include <setjmp.h>

/* A term that a variable's declaration adds to a constraint or an objective. */
struct coefficient {
    struct member variable;
    double factor;
    int32_t next;
};

/* What is being done for an entity; see eval/entity.c. */
struct job {
    struct entity *entity;
    enum { PREPARE_ENTITY, CHECK_DATUM, COMPUTE_VALUE } task;
    int32_t position; /* of the datum among those given, or of the value in its memo */
    int32_t tuple;    /* where the subscripts lie in job_tuples */
    bool symbolic;
    const char *place;
};

/* A set that depends on no dummy, kept until the next assignment. */
struct cache {
    const struct ast *owner;
    struct set *set;
};

/* Where a loop stands in one set of its indexing. */
struct cursor {
    struct set *set;
    struct slice slice;
    int32_t next;
    uint32_t mask; /* the components in which the members of the slice agree */
    size_t mark;
};

/* A text that has been loaded. Trees and messages point into it. */
struct source {
    char *name, *text;
    size_t length;
    bool is_file;
    bool has_odd_encoding; /* a line is not UTF-8, and does not look like Windows-1252 either */
    /* For a file that is included in the middle of a statement: where, and where that goes on. */
    const char *included_at, *resume;
    int32_t depth;
};

/* A file by the name that the text gives it. */
struct file {
    int32_t name, path; /* the second is where it was written, or MPR_NONE */
    bool is_open, was_dropped;
    const char *unread; /* where `read` goes on, or NULL */
};

/* A file on the disk, by whatever name. */
struct inode {
    uint64_t device, number;
    bool is_ours; /* all that it holds was written by this session; else it is an input */
};

/* Where the text may write, and what it is writing. One file at a time has a descriptor and pending
 * text. */
struct writing {
    int32_t folder; /* the symbol of the real path, or MPR_NONE */
    mpr_ampl_file_output_fn callback;
    void *user;
    int32_t sink; /* the file that takes the output, or MPR_NONE */
    int32_t held; /* the file that has the descriptor, or MPR_NONE */
    int descriptor;
    VEC(char) pending;
    bool has_warned;
};

enum { LAGS = 55 };

/* Of random numbers; see random.c. */
struct generator {
    uint64_t state;
    uint32_t lagged[LAGS]; /* for MathProg, which hands them out from the last to the first */
    int32_t left;
    bool is_seeded, has_lags, has_warned;
    double seed;
};

/* An `option` of the text. */
struct setting {
    int32_t environment, name;
    value text;
};

/* How a solve ended. `name` is that of the problem or the objective that it is kept for. */
struct outcome {
    int32_t name, number; /* as solve_result_num: -1 before any solve */
    value message;
    double objective, bound;
};

/* The value of one of the model's options, to be swapped in for a solve and out after it. */
struct displaced {
    const char *name;
    char *text; /* NULL for unset */
};

/* A command that waits for the data. */
struct deferred {
    const struct ast *command;
    int32_t slot_count;
};

/* The heights of the stacks and the modes that an unfinished evaluation leaves behind. */
struct evaluation {
    size_t frame, frame_end;
    int32_t depth;
    bool symbolic; /* variables stand for themselves, not for their values */
    jmp_buf *driver;
    const char *place;     /* for an error that knows no better one */
    struct entity *within; /* whose member is being evaluated, for messages and to_come */
    int32_t position;
};

struct mpr_ampl {
    mpr_model *model;
    const mpr_allocator *allocator;
    jmp_buf *on_error;
    mpr_code error;
    mpr_ampl_output_fn output;
    mpr_ampl_solve_fn solve;
    mpr_ampl_duals_fn find_duals;
    void *output_user, *solve_user, *duals_user;

    /* The dialect. */
    mpr_ampl_dialect dialect; /* as the host chose it */
    bool is_mathprog, may_be_mathprog, has_model_text;
    bool has_integer_term; /* in a row of MathProg's; a variable that is in no row does not count */
    bool text_displays, is_query, warned_of_dialect, warned_of_comma;

    /* Files. */
    struct writing writing;
    VEC(struct file) files;
    VEC(struct inode) inodes;
    VEC(int32_t) expected_files;
    int32_t reading_folder; /* the symbol of the last `cd`, or MPR_NONE */

    /* Parsing, and what has been declared. */
    VEC(struct source) sources;
    VEC(char) text, raw; /* a stack of strings being built; the bytes of a file */
    VEC(struct symbol) symbols;
    struct index_table symbol_lookup;
    struct arena lasting, passing; /* the second holds commands until they have run */
    struct parser parser;
    VEC(struct ast *) operands;
    VEC(struct dummy) scope;
    VEC(struct entity *) entities;
    struct entity *unfinished; /* a declaration that is being read */
    struct entity *redeclared; /* the one that it is to replace */
    struct entity foreign[3];
    bool owns_model, has_foreign_model;
    bool keeps_structure; /* parentheses make nodes, for mpr_parse */

    /* Evaluating. Most of these vectors are stacks, which are cut back after an error. */
    struct evaluation now;
    VEC(value) slots, values, job_tuples;
    VEC(struct cursor) cursors;
    VEC(struct job) jobs;
    VEC(struct set *) temporaries;
    VEC(struct cache) caches;
    VEC(mpr_expr) terms;
    VEC(double) factors;
    VEC(uint8_t) bytes;
    VEC(struct coefficient) coefficients;
    bool coefficients_are_current, problem_is_current;
    /* The run_state bits that some declaration reads, and those that changed since it was told. */
    unsigned state_read, state_changed;
    bool read_unknown; /* a value was read that the last solve did not give */
    struct generator random;
    uint32_t ticks;
    double opened, statement_began, last_progress;

    /* Running commands. */
    VEC(struct setting) settings;
    VEC(struct displaced) displaced;
    VEC(struct deferred) deferred;
    int32_t problem;               /* the symbol of the current problem's name and subscripts */
    int32_t environment;           /* the same for the current set of options */
    struct entity *problem_entity; /* NULL for the initial problem */
    value problem_tuple[MAX_DIMENSION];
    int32_t statement_nesting, loop_nesting;
    value loop_label;
    bool saw_statement, saw_data, saw_solve, has_solved, declined, has_quit;

    /* The last solve. */
    bool model_is_stale;  /* it must be built again before it is used */
    bool values_changed;  /* the variables no longer have the solution's values */
    bool solved_as_built; /* the model has been solved since it was last built */
    bool sought_duals, text_uses_duals;
    bool lacks_basis; /* the last solution has none, and the log has said why */
    mpr_solution *solution;
    struct outcome outcome;
    VEC(struct outcome) outcomes;
    bool maximized;
    double solution_places, solution_digits; /* to which its values are rounded */
    double solve_seconds, total_solve_seconds;
};

static inline const char *text_of(const mpr_ampl *s, int32_t symbol) {
    return s->symbols.items[symbol].text;
}
static inline value *slot_at(mpr_ampl *s, int32_t slot) {
    return &s->slots.items[s->now.frame + (size_t)slot];
}

/* syntax/lexer.c: the symbol of a text. */
int32_t mpri_ampl_intern(mpr_ampl *s, const char *text, size_t length);
static inline int32_t intern_text(mpr_ampl *s, const char *text) {
    return mpri_ampl_intern(s, text, strlen(text));
}

/* errors.c */
_Noreturn void mpri_ampl_fail(mpr_ampl *s, const char *place, const char *format, ...)
    MPRI_PRINTF(3, 4);
_Noreturn void mpri_ampl_fail_as(mpr_ampl *s, mpr_code code, const char *place, const char *format,
                                 ...) MPRI_PRINTF(4, 5);
_Noreturn void mpri_ampl_out_of_memory(mpr_ampl *s);
/* Passes on the error that a call of the public API recorded, adding the place. */
_Noreturn void mpri_ampl_rethrow(mpr_ampl *s, mpr_code code);
void mpri_ampl_warn(mpr_ampl *s, const char *place, const char *format, ...) MPRI_PRINTF(3, 4);
/* Runs `work`, and on an error puts the session's stacks back in order. */
mpr_code mpri_ampl_protect(mpr_ampl *s, void (*work)(mpr_ampl *s, void *argument), void *argument);
/* Ends a statement that is out of time or cancelled. */
void mpri_ampl_check_clock(mpr_ampl *s);

/* For each small step of a loop. */
static inline void tick(mpr_ampl *s) {
    if (++s->ticks % 4096 == 0)
        mpri_ampl_check_clock(s);
}

static inline void *need(mpr_ampl *s, void *block) {
    if (!block)
        mpri_ampl_out_of_memory(s);
    return block;
}
static inline void must(mpr_ampl *s, mpr_code code) {
    if (code != MPR_OK)
        mpri_ampl_rethrow(s, code);
}
static inline int32_t made(mpr_ampl *s, int32_t handle) {
    if (handle == MPR_NONE)
        mpri_ampl_rethrow(s, mpr_error_code(s->model));
    return handle;
}
static inline value of_node(mpr_ampl *s, mpr_expr node) {
    return TAG_NODE | (uint32_t)made(s, node);
}

#define RESERVE(s, vec, extra)                                                                     \
    (VEC_RESERVE((s)->allocator, vec, extra) ? (void)0 : mpri_ampl_out_of_memory(s))
/* The item must not be a call that may push on the same vector. */
#define PUSH(s, vec, ...)                                                                          \
    (VEC_PUSH((s)->allocator, vec, __VA_ARGS__) ? (void)0 : mpri_ampl_out_of_memory(s))

#endif
