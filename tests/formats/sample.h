/* A small model to write, whose optimum is 14. */
#ifndef TESTS_FORMATS_SAMPLE_H
#define TESTS_FORMATS_SAMPLE_H

#include <mpreform/mpreform.h>

enum { FORMATS = MPR_FORMAT_LP_GUROBI + 1 };

void build_sample(mpr_model *model);
mpr_code write_sample(mpr_model *model, mpr_format format, const char *path);

#endif
