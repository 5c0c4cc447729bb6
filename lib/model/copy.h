/* Copies of a model's expressions, and the extract that a solve works on. */
#ifndef MPRI_COPY_H
#define MPRI_COPY_H

#include "model/model.h"

/* What becomes of parameters and deleted variables in a copy. */
enum folding {
    FOLD_NOTHING,
    FOLD_FIXED,  /* they stay as variables, but expressions hold their values instead */
    DROP_DELETED /* parameters stay as they are, and deleted variables give way to 0 */
};

/* An image for each node of a model: MPR_NONE unless the node is wanted in a copy. NULL if memory
 * runs out. The model's variables, domains, objectives and constraints are wanted, but of those the
 * inactive ones only `with_inactive`. */
mpr_expr *mpri_want_roots(const mpr_model *model, bool with_inactive);
/* Also wants the operands of each wanted node. Returns their size in all, in nodes and operands. */
size_t mpri_want_operands(const struct dag *dag, mpr_expr *images);
/* Builds the wanted nodes in the empty DAG of `to`, and gives it the constraints, the objectives
 * and the domains at the same indices. Each wanted node's image is then its handle there. With NULL
 * for `images` all nodes are copied as they are, and keep their handles. */
mpr_code mpri_copy_wanted(mpr_model *to, const mpr_model *from, enum folding folding,
                          mpr_expr *images);

/* An extract is the problem that a model poses now, without its dead nodes and with numbers for its
 * parameters. It has the same variables, constraints and objectives at the same indices, and may be
 * edited in those, and given more that have no name. It borrows all else from the model, which must
 * not change meanwhile. NULL with the error recorded. */
mpr_model *mpri_extract(mpr_model *model);
/* The same for a caller that edits nothing, who gets the model itself if that is as good. */
mpr_model *mpri_extract_if_smaller(mpr_model *model);
/* Frees a model that borrows from `model` as an extract does, and passes its error on. Does nothing
 * with NULL or with `model` itself. */
void mpri_extract_free(mpr_model *model, mpr_model *extract);

#endif
