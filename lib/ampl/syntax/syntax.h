/* Tokens, syntax trees and the parser's state. */
#ifndef MPRI_AMPL_SYNTAX_H
#define MPRI_AMPL_SYNTAX_H

#include "ampl/eval/set.h"

/* These bound the C stack that parsing and evaluating need. */
enum { MAX_NESTING = 200, MAX_STATEMENT_NESTING = 40 };

/* clang-format off */
/* A mark precedes those that begin it, since the lexer takes the first that fits. */
#define MARKS(X) \
    X(COMMA, ",") X(OPEN, "(") X(CLOSE, ")") X(OPEN_SQUARE, "[") X(CLOSE_SQUARE, "]") \
    X(OPEN_CURLY, "{") X(CLOSE_CURLY, "}") X(SEMICOLON, ";") X(PLUS, "+") X(MINUS, "-") \
    X(STARS, "**") X(STAR, "*") X(SLASH, "/") X(CARET, "^") X(ASSIGN, ":=") X(COLON, ":") \
    X(DOTS, "..") X(DOT, ".") X(IFF, "<==>") X(IMPLIED, "<==") X(LE, "<=") X(DIAMOND, "<>") \
    X(OPEN_ANGLES, "<<") X(LT, "<") X(IMPLIES, "==>") X(EQUALS, "==") X(EQ, "=") X(GE, ">=") \
    X(CLOSE_ANGLES, ">>") X(GT, ">") X(NE, "!=") X(BANG, "!") X(AMPERSANDS, "&&") \
    X(AMPERSAND, "&") X(BARS, "||") X(DOLLAR, "$") X(TILDE, "~")
/* Those up to `within` are operators or parts of them, and all from `by` to there are reserved.
 * The others are names wherever a name can stand. */
#define KEYWORDS(X) \
    X(and) X(cross) X(diff) X(inter) X(mod) X(not) X(or) X(symdiff) \
    X(by) X(complements) X(div) X(else) X(if) X(in) X(Infinity) X(less) X(then) X(union) X(within) \
    X(all) X(alldiff) X(arc) X(ASCII) X(atleast) X(atmost) X(binary) X(break) X(check) \
    X(circular) X(close) X(coeff) X(commands) X(contains) X(continue) X(count) X(cover) X(data) \
    X(default) X(dimen) X(display) X(drop) X(end) X(exactly) X(exists) X(exit) X(expand) X(fix) \
    X(for) X(forall) X(from) X(include) X(Initial) X(integer) X(Integers) X(interval) X(let) \
    X(logical) X(max) X(maximize) X(min) X(minimize) X(model) X(net_in) X(net_out) X(node) \
    X(numberof) X(obj) X(objective) X(option) X(options) X(ordered) X(param) X(print) X(printf) \
    X(problem) X(prod) X(product) X(quit) X(Reals) X(repeat) X(reset) X(restore) X(reversed) \
    X(set) X(setof) X(solve) X(subj) X(subject) X(suffix) X(sum) X(symbolic) X(to) X(to_come) \
    X(tr) X(unfix) X(until) X(update) X(var) X(while) \
    X(val) X(lb) X(ub) X(body) X(slack) X(lslack) X(uslack) X(dual) X(rc) X(iis) \
    X(astatus) X(sstatus) X(status) X(relax) X(name) \
    X(unbdd) X(dunbdd) X(bestbound) X(absmipgap) X(relmipgap) \
    X(result) X(result_num) X(message) X(exitcode) X(sense) X(init) X(init0) X(dinit) X(dinit0) \
    X(lb0) X(lb1) X(lb2) X(lbs) X(ub0) X(ub1) X(ub2) X(ubs) X(lrc) X(urc) X(ldual) X(udual) \
    X(defeqn) X(defvar) \
    X(cd) X(delete) X(environ) X(load) X(purge) X(read) X(redeclare) X(remove) X(show) \
    X(solexpand) X(solution) X(table) X(write) X(xref) X(Current) X(IN) X(INOUT) X(OUT) \
    X(_item) X(_member) X(_node) X(_start)
/* clang-format on */

/* A session interns these first, so a word is also the index of its symbol. */
enum word {
#define X(name, text) W_##name,
    MARKS(X)
#undef X
#define X(name) K_##name,
        KEYWORDS(X)
#undef X
            K_s_t,
    WORD_COUNT
};

struct symbol {
    const char *text;
    size_t length;
    struct entity *entity;
    int32_t dummy; /* its innermost binding in the parser's scope, or MPR_NONE */
    bool is_suffix, comes_from_solver;
};

enum token_kind { TOKEN_END, TOKEN_MARK, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_BAD };

struct token {
    enum token_kind kind;
    int32_t word; /* the symbol of a mark or a name, else MPR_NONE */
    value literal;
    const char *start, *end;
    const char *fault; /* of a bad token, reported only if the parser gets to it */
};

/* clang-format off */
enum ast_kind {
    /* numbers, strings and conditions */
    AST_LITERAL, AST_DUMMY, AST_PARAM, AST_MEMBER, AST_GENERIC, AST_FOREIGN, AST_OPTION,
    AST_SUM, AST_PRODUCT, AST_POWER, AST_CONCAT, AST_IF, AST_CALL, AST_REDUCE, AST_PIECEWISE,
    AST_COMPARE, AST_IN, AST_WITHIN, AST_NOT, AST_IMPLIES, AST_IFF, AST_COMPLEMENTS, AST_TO_COME,
    AST_NODE,
    /* sets; AST_IF may be one too */
    AST_SET, AST_RANGE, AST_INTERVAL, AST_SET_CHAIN, AST_CROSS, AST_ENUMERATION, AST_SETOF,
    AST_SET_REDUCE, AST_INDEXING,
    /* parts of others */
    AST_LIST, AST_ITERATED, AST_PART, AST_COMMAND
};
/* clang-format on */

enum ast_flag {
    HAS_VARIABLE = 1,
    HAS_TO_COME = 2,
    VOLATILE = 4, /* it may differ between two evaluations with no assignment in between */
    INHERITED = 7,
    IS_SET = 8,
    INFINITE = 16, /* a set that can be tested but not listed */
    IN_PARENTHESES = 32,
    OPEN_BELOW = 64,
    OPEN_ABOVE = 128
};

/* A chain of operators of one rank is a single node, whose operands each carry the operator on
 * their left, so the height of a tree does not grow with the length of a sum.
 *
 * AST_PRODUCT   `word` is the one operand with variables if it is linear in that, else MPR_NONE
 * AST_IF        condition, value, condition, value, ..., and perhaps a last value
 * AST_REDUCE    `word` over the items of the last operand; a first one is the limit or target
 * AST_SET_REDUCE  `word`, which is union or inter, over the sets of an AST_ITERATED
 * AST_INDEXING  an AST_PART for each set, then perhaps a condition; `word` is K_and if the
 *               conditions of that filter have their levels
 * AST_PART      the set, then for each component a dummy that it binds or a value it must have
 * AST_ITERATED  an indexing, and the item that it repeats */
struct ast {
    uint8_t kind, flags, dimension, height;
    int16_t link;   /* the word that joins it to the operand before it */
    int8_t level;   /* of a condition in a filter: the last part whose dummy it reads, or -1 */
    bool is_linear; /* such a condition is made of comparisons that are linear in that dummy */
    int32_t count;  /* of operands */
    int32_t word;   /* an operator, a suffix, a function, or a dummy's slot */
    int32_t oldest_dummy; /* the lowest slot that it reads and does not bind, or INT32_MAX */
    const char *place;
    union {
        value literal;
        struct entity *entity;
        const struct ast *dummy_set; /* the set that a dummy runs over, if it has one dimension */
        uint32_t given_mask;         /* the components of a part that are not new dummies */
        int32_t cache;               /* of a computed set, in the session's list */
        const char *end;             /* of a list that no bracket closes */
        int32_t first_slot;          /* of a table: the first of those that it binds */
    };
    struct ast *operands[];
};

struct dummy {
    int32_t symbol, slot, shadowed;
    const struct ast *set;
    bool is_expression; /* a named part in the text of mpr_print */
};

struct parser {
    struct token token;
    const char *previous_end, *statement;
    bool in_data, redeclares;
    bool skips_data, closes_with_end;
    struct arena *arena;
    int32_t nesting, slot_count;
    struct entity *declaring;
};

#endif
