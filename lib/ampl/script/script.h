/* Running commands: building the model, solving it, options and output. */
#ifndef MPRI_AMPL_SCRIPT_H
#define MPRI_AMPL_SCRIPT_H

#include "ampl/session.h"

/* generate.c */
void mpri_ampl_build(mpr_ampl *s);
void mpri_ampl_run_checks(mpr_ampl *s);
void mpri_ampl_run_check(mpr_ampl *s, const struct ast *indexing, const struct ast *condition);
void mpri_ampl_gather_coefficients(mpr_ampl *s);
/* Whether the current problem has the member: it is not fixed, dropped or left out. */
bool mpri_ampl_is_in_problem(mpr_ampl *s, struct member member);
/* Calls `visit` for each member that a reference, whole or not, names. */
void mpri_ampl_each_member(mpr_ampl *s, const struct ast *e,
                           void (*visit)(mpr_ampl *s, struct member member, value argument),
                           value argument);

/* solving.c */
void mpri_ampl_solve(mpr_ampl *s);
void mpri_ampl_adopt_solution(mpr_ampl *s);
/* Keeps how the solve ended, for the run, the current problem and the objective. */
void mpri_ampl_record_outcome(mpr_ampl *s, int32_t number, value message);
/* A suffix such as .result of the problem or the objective of that name, or with MPR_NONE of the
 * last solve. UNSET for a suffix of another kind. */
value mpri_ampl_outcome(mpr_ampl *s, int32_t name, int32_t suffix);
/* Asks for the duals, once, and copies them to the columns, where they outlast the solution. */
void mpri_ampl_fetch_duals(mpr_ampl *s);
/* Gives the solution its basis, and if wanted its ranges, or warns once that it has none. */
void mpri_ampl_fetch_basis(mpr_ampl *s, bool wants_ranges);
/* Copies the duals of the constraints to the columns; with NULL, those of the solution. */
void mpri_ampl_adopt_duals(mpr_ampl *s, const double *duals);
void mpri_ampl_drop_solution(mpr_ampl *s);

/* settings.c: the options of the text. */
/* Lists in s->displaced those that stand for options of the model. */
void mpri_ampl_apply_settings(mpr_ampl *s);
void mpri_ampl_forget_displaced(mpr_ampl *s);
const char *mpri_ampl_solver_name(mpr_ampl *s);
/* Exchanges the listed values with the model's; false if memory runs out. */
bool mpri_ampl_swap_options(mpr_ampl *s);
/* A string, or UNSET. */
value mpri_ampl_setting(mpr_ampl *s, const char *name);
/* The default if the option is not set to a number; NaN if there is none. */
double mpri_ampl_setting_number(mpr_ampl *s, const char *name);
/* AMPL's default for an option that is not set, or the empty text. */
const char *mpri_ampl_default_setting(const char *name);
/* Replaces the options of one environment by those of another. */
void mpri_ampl_copy_settings(mpr_ampl *s, int32_t from, int32_t to);
void mpri_ampl_run_option(mpr_ampl *s, const struct ast *command);

/* problems.c */
/* The symbol under which the options of a problem or an environment are kept. A target of NULL
 * means the current one. */
int32_t mpri_ampl_environment(mpr_ampl *s, const struct ast *target);
/* Makes the target current, as the command `word` does: problem, environ or solve. */
void mpri_ampl_select(mpr_ampl *s, int32_t word, const struct ast *target);
void mpri_ampl_run_selection(mpr_ampl *s, const struct ast *command);

/* revise.c */
void mpri_ampl_refuse_in_block(mpr_ampl *s, const char *command);
void mpri_ampl_reset_model(mpr_ampl *s);
void mpri_ampl_run_delete(mpr_ampl *s, const struct ast *command);
/* Puts a declaration that has just been read in the place of s->redeclared. */
void mpri_ampl_replace_entity(mpr_ampl *s, struct entity *entity);
void mpri_ampl_run_show(mpr_ampl *s, const struct ast *command);
/* The kind of entity whose names a set such as _VARS holds, or MPR_NONE. */
int32_t mpri_ampl_kind_listed_by(const char *name);

enum flow { FLOW_ON, FLOW_BREAK, FLOW_CONTINUE, FLOW_END_FILE, FLOW_QUIT };

/* script.c */
enum flow mpri_ampl_read(mpr_ampl *s, const char *text, mpr_ampl_mode mode);
/* Whether a set or a parameter has no values yet; with `or_default`, also if it has a default. */
bool mpri_ampl_awaits_data(const mpr_ampl *s, bool or_default);
void mpri_ampl_run_deferred(mpr_ampl *s);
/* The tuples of an indexing as a temporary, for a command that may change the sets in it. */
const struct set *mpri_ampl_list_passes(mpr_ampl *s, const struct ast *indexing);
/* Binds the dummies for a pass; false after the last. */
bool mpri_ampl_begin_pass(mpr_ampl *s, const struct ast *indexing, const struct set *passes,
                          int32_t pass);

/* commands.c */
void mpri_ampl_assign(mpr_ampl *s, const struct ast *target, const struct ast *e);
void mpri_ampl_run_assignment(mpr_ampl *s, const struct ast *command);
void mpri_ampl_choose_objective(mpr_ampl *s, const struct ast *target);
void mpri_ampl_run_reset(mpr_ampl *s, const struct ast *command);

/* display.c, display_mathprog.c, output.c */
/* `label` is the text of the item, or UNSET for the list of the command. */
void mpri_ampl_display(mpr_ampl *s, const struct ast *e, value label);
void mpri_ampl_display_as_mathprog(mpr_ampl *s, const struct ast *command);
void mpri_ampl_run_output(mpr_ampl *s, const struct ast *command);

/* files.c */
/* Pops the text from `mark` on, and sends it where output now goes. */
void mpri_ampl_output(mpr_ampl *s, size_t mark);

/* syntax/parse_names.c */
/* Whether a reference names all of an indexed entity. */
bool mpri_ampl_is_whole(const struct ast *e);

#endif
