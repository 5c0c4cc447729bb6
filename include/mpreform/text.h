/* Expressions as text, in the syntax of the AMPL language or in SCIP's. */
#ifndef MPREFORM_TEXT_H
#define MPREFORM_TEXT_H

#include <mpreform/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Builds the expression that `text` spells, such as "x >= 20 or sum {i in 1..3} y[i] = 0". A
 * variable is written as its name, as _svar[i] counting from 1, or as _var('any name'). A host's
 * operator is called by its name. Parts without variables are computed at once. MPR_NONE on
 * failure, with an error that gives the column. */
MPR_API mpr_expr mpr_parse(mpr_model *model, const char *text);
/* The same for SCIP's text form, such as "2*<x>*(<y>)^(-1) - signpower(<x>+1,2)". A variable is its
 * name between < and >. Besides SCIP's functions, any operator that has no data can be called by
 * its name, a host's too. Since 1.1. */
MPR_API mpr_expr mpr_parse_scip(mpr_model *model, const char *text);

/* Writes text from which mpr_parse builds the same node again. As with snprintf, at most `capacity`
 * bytes go to `buffer`, the last of them 0, and *length, unless NULL, gets the length of the whole
 * text. `buffer` may be NULL if `capacity` is 0.
 *
 * Deep parts, and large ones that are used more than once, are written first under a name, as in
 * "_1 := abs(x - y); _1 * _1", so the length is in proportion to the number of nodes. A host's
 * operator with a `printed_form` is written in that form, whether or not it can be parsed. */
MPR_API mpr_code mpr_print(mpr_model *model, mpr_expr expr, size_t capacity, char *buffer,
                           size_t *length);

#ifdef __cplusplus
}
#endif
#endif
