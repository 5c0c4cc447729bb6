/* Turning text into trees and declarations. */
#ifndef MPRI_AMPL_PARSER_H
#define MPRI_AMPL_PARSER_H

#include "ampl/session.h"

/* clang-format off */
enum rank {
    RANK_ANY, RANK_COMPLEMENTS, RANK_IFF, RANK_IMPLIES, RANK_OR, RANK_AND, RANK_COMPARE, RANK_IN,
    RANK_VALUE, /* all that is not a condition */
    RANK_INTER, RANK_CROSS, RANK_RANGE, RANK_CONCAT, RANK_LESS, RANK_SUM, RANK_PRODUCT, RANK_POWER
};
/* clang-format on */

/* lexer.c */
void mpri_ampl_intern_words(mpr_ampl *s);
bool mpri_ampl_is_keyword(const char *text, size_t length);
/* Whether the word belongs to an operator, and is not also a name that the text has declared. */
bool mpri_ampl_is_operator(const mpr_ampl *s, int32_t word);
const char *mpri_ampl_skip_blanks(const char *at);
/* Makes the token at `at` the current one. */
void mpri_ampl_lex_from(mpr_ampl *s, const char *at);
void mpri_ampl_advance(mpr_ampl *s);
struct token mpri_ampl_peek(mpr_ampl *s);
bool mpri_ampl_accept(mpr_ampl *s, int32_t word);
void mpri_ampl_expect(mpr_ampl *s, int32_t word);
int32_t mpri_ampl_expect_name(mpr_ampl *s);
bool mpri_ampl_at_statement_end(const mpr_ampl *s);
/* Whether the current token is the first of its line. */
bool mpri_ampl_at_new_line(const mpr_ampl *s);
void mpri_ampl_end_statement(mpr_ampl *s);
_Noreturn void mpri_ampl_unexpected(mpr_ampl *s, const char *wanted);
/* A file name or an option's value: quoted, or else all up to a blank or one of `stops`. */
value mpri_ampl_raw_word(mpr_ampl *s, const char *stops);

/* include.c */
/* If the current token is an `include` of a file, goes on with the first token of that file. */
void mpri_ampl_splice_includes(mpr_ampl *s);
_Noreturn void mpri_ampl_refuse_nesting(mpr_ampl *s, const char *place);

/* dialect.c */
/* For each text that the host gives. */
void mpri_ampl_decide_dialect(mpr_ampl *s, const char *text, bool as_data);
void mpri_ampl_set_mathprog(mpr_ampl *s, bool is_mathprog);
/* Whether MathProg's grammar applies: it is that, or it will be once the data has come. */
bool mpri_ampl_parses_as_mathprog(const mpr_ampl *s);
bool mpri_ampl_begins_as_data(mpr_ampl *s, const char *text);

/* tree.c */
void mpri_ampl_push_operand(mpr_ampl *s, struct ast *operand);
/* A node with the operands that were pushed since there were `mark` of them. */
struct ast *mpri_ampl_make(mpr_ampl *s, enum ast_kind kind, const char *place, size_t mark);
/* A node with up to two operands. */
struct ast *mpri_ampl_make_of(mpr_ampl *s, enum ast_kind kind, const char *place, struct ast *a,
                              struct ast *b);
struct ast *mpri_ampl_make_literal(mpr_ampl *s, const char *place, value literal);
struct ast *mpri_ampl_need_scalar(mpr_ampl *s, struct ast *e);
/* The same for each item of a list. */
void mpri_ampl_need_scalar_items(mpr_ampl *s, struct ast *list);
struct ast *mpri_ampl_need_set(mpr_ampl *s, struct ast *e);
/* Marks a set, of the dimension that `a` and `b` must share; 0 is that of {} and fits all. */
void mpri_ampl_mark_set(mpr_ampl *s, struct ast *set, int32_t a, int32_t b);
/* The components of a tuple or of a single value. */
int32_t mpri_ampl_tuple_size(mpr_ampl *s, struct ast *e);
int32_t mpri_ampl_bind_dummy(mpr_ampl *s, int32_t symbol, const struct ast *set);
void mpri_ampl_close_scope(mpr_ampl *s, size_t mark);
/* Notes that `e` binds the slots from `first_slot` on. */
struct ast *mpri_ampl_binds(struct ast *e, int32_t first_slot);
void mpri_ampl_nest(mpr_ampl *s);
_Noreturn void mpri_ampl_undeclared(mpr_ampl *s, const char *place, int32_t symbol);

/* parse_operators.c, parse_primary.c, parse_names.c, parse_indexing.c */
struct ast *mpri_ampl_parse(mpr_ampl *s, enum rank loosest);
struct ast *mpri_ampl_parse_after(mpr_ampl *s, struct ast *left, enum rank loosest);
struct ast *mpri_ampl_parse_scalar(mpr_ampl *s, enum rank loosest);
struct ast *mpri_ampl_parse_set(mpr_ampl *s);
/* The comparison that the word spells, as W_LT to W_GT or W_NE; else MPR_NONE. */
int32_t mpri_ampl_relation(int32_t word);
struct ast *mpri_ampl_parse_primary(mpr_ampl *s);
struct ast *mpri_ampl_parse_interval(mpr_ampl *s, int32_t word, const char *place);
struct ast *mpri_ampl_parse_name(mpr_ampl *s);
/* Notes the run_state bits that the declaration being parsed, if any, depends on. */
void mpri_ampl_note_state(mpr_ampl *s, unsigned state);
/* Items between commas. With `for_command`, an item may be a set or an entity as a whole, and
 * ends at `>`. */
struct ast *mpri_ampl_parse_list(mpr_ampl *s, bool for_command);
struct ast *mpri_ampl_parse_item(mpr_ampl *s, bool for_command);
/* An entity, whole or with subscripts, perhaps with a suffix. */
struct ast *mpri_ampl_parse_target(mpr_ampl *s);
/* A problem, an environment or an objective, without a suffix. Initial and Current are literals. */
struct ast *mpri_ampl_parse_problem_name(mpr_ampl *s);
/* Both leave the dummies in scope. The first also reads a list of members. */
struct ast *mpri_ampl_parse_braces(mpr_ampl *s);
struct ast *mpri_ampl_parse_indexing(mpr_ampl *s);
struct ast *mpri_ampl_as_indexing(mpr_ampl *s, struct ast *braces);
struct ast *mpri_ampl_parse_optional_indexing(mpr_ampl *s);

/* parse_declaration.c, parse_command.c, data.c */
/* Reads the name, the alias and the indexing of a declaration. */
struct entity *mpri_ampl_begin_entity(mpr_ampl *s, enum entity_kind kind);
/* Reads its end, and adds it to the model. */
void mpri_ampl_finish_entity(mpr_ampl *s, struct entity *entity);
/* False if no declaration begins here. */
bool mpri_ampl_parse_declaration(mpr_ampl *s);
struct ast *mpri_ampl_parse_command(mpr_ampl *s);
bool mpri_ampl_starts_command(mpr_ampl *s);
/* False if no data statement begins here. */
bool mpri_ampl_read_data_statement(mpr_ampl *s);
/* Reads one item of data at *at, which moves on. */
value mpri_ampl_read_item(mpr_ampl *s, const char **at, bool wants_number);
/* The steps of a data statement, which tables take too. The first must precede the others. */
void mpri_ampl_open_for_data(mpr_ampl *s, struct entity *entity, bool is_set, const char *place);
struct entry *mpri_ampl_new_datum(mpr_ampl *s, struct entity *entity, const value *tuple,
                                  const char *place);
void mpri_ampl_add_member(mpr_ampl *s, struct set *set, const value *tuple, const char *place);
/* Takes the newest temporary. */
void mpri_ampl_store_set(mpr_ampl *s, struct entity *entity, const value *tuple, const char *place);

/* parse_files.c */
/* A word, a string, (an expression) or $option. */
struct ast *mpri_ampl_parse_piece(mpr_ampl *s, const char *stops);
/* The operands of a command that is about files. Returns the word that the command is kept under,
 * or MPR_NONE if it is of another kind. */
int32_t mpri_ampl_parse_file_operands(mpr_ampl *s, int32_t word, const char *place);
/* Wraps the command in its redirection, if one follows. */
struct ast *mpri_ampl_parse_redirection(mpr_ampl *s, struct ast *command);

/* parse_table.c */
/* Whether the current `table` is MathProg's, which is a command rather than a declaration. */
bool mpri_ampl_is_table_command(mpr_ampl *s);
struct ast *mpri_ampl_parse_table_command(mpr_ampl *s);
void mpri_ampl_declare_table(mpr_ampl *s);

#endif
