/* The rewriting engine, as its rules see it.
 *
 * The model's expressions are first copied into the program's own DAG in a normal form, whose
 * variables are the columns. Rows may then name any node of it. Each node that a row names gets a
 * stand-in from a rule: a linear form that is no lower than the node (MPR_ABOVE), no higher
 * (MPR_BELOW), or both, as the row needs. Conditions are enforced by implications from a literal.
 * Rules only queue rows and implications, so nothing recurses on the depth of an expression.
 *
 * Every rule keeps two promises.
 *   Sound     at each point of the program, its stand-ins lie on the promised side of their nodes
 *             and its implications hold.
 *   Complete  each point of the model extends to a point of the program at which every stand-in
 *             equals its node and every literal of a condition equals its truth.
 *
 * Nothing here returns an error. A failure jumps back to mpri_rewrite, so rules own no memory and
 * take what they need from mpri_scratch. */
#ifndef MPRI_ENGINE_H
#define MPRI_ENGINE_H

#include "rewrite/drafting.h"
#include "rewrite/encodings.h"

/* precision.c: how closely to follow nonlinear terms ------------------------------------------ */

struct precision mpri_precision(struct engine *e, mpr_expr node);
/* Whether the node is to be relaxed, to be refined later; or approximated once. It may be neither.
 */
bool mpri_is_relaxing(struct engine *e, mpr_expr node);
bool mpri_is_approximating(struct engine *e, mpr_expr node);

/* trace.c: these do nothing unless the request is traced -------------------------------------- */

/* The current step bounds the draft, from above or below, with a big-M of that size. */
void mpri_trace_big_m(struct engine *e, double size, bool is_upper);
/* It follows the site's function of that operand by pieces between these points. */
void mpri_trace_fit(struct engine *e, const struct site *site, int32_t operand, size_t count,
                    const double *x, const double *y);

/* loose.c: missing and huge bounds ------------------------------------------------------------ */

/* Notes in the shortfall which variables leave those sides of the node or column loose. */
void mpri_want_bounds(struct engine *e, int32_t id, unsigned sides);
/* Notes that a rule spelt out the values of the node, over that spread, as coefficients. */
void mpri_note_spread(struct engine *e, mpr_expr node, double spread);
/* Fails with the advice of the shortfall. */
_Noreturn void mpri_refuse_for_bounds(struct engine *e);

#endif
