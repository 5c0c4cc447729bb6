/* A model that is a linear program needs no rewriting. */
#ifndef MPRI_TRANSCRIBE_H
#define MPRI_TRANSCRIBE_H

#include "program/program.h"

/* Makes a column of each variable and a row of each active constraint that has a bound, with no
 * presolve. So a basis still fits after an edit, and the duals are the user's. *program is NULL if
 * the model is no linear program, if some bounds cross, or if copying shared sums into their rows
 * would make it larger by more than the factor `growth`. */
mpr_code mpri_transcribe(mpr_model *model, int32_t objective, double growth, mpr_program **program);

#endif
