/* The conversion graph as JSON Lines, which the explorer's page embeds too. */
#ifndef MPRI_GRAPH_H
#define MPRI_GRAPH_H

#include "formats/output.h"

#include <mpreform/solve.h>

/* An mpr_var_type as the graph spells it. */
const char *mpri_type_word(int32_t type);

/* The program's own lines: graph_program.c. */
mpr_code mpri_put_program_lines(struct output *output, const mpr_program *program);

/* json.c. Each writes a member, with the comma before it. What is not finite, or NULL, is null. No
 * '<' is written, so the text can stand inside a page. */
void mpri_put_text_member(struct output *output, const char *key, const char *text);
void mpri_put_number_member(struct output *output, const char *key, double value);
void mpri_put_numbers_member(struct output *output, const char *key, size_t count,
                             const double *values);
void mpri_put_indices_member(struct output *output, const char *key, size_t count,
                             const int32_t *indices);
/* MPR_NONE is null. */
void mpri_put_index_member(struct output *output, const char *key, int32_t index);
/* "source": the kind and the index of a part of the model. */
void mpri_put_source_member(struct output *output, const mpr_model *model, mpr_item kind,
                            int32_t item);

#endif
