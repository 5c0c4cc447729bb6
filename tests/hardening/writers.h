/* Every way to write a file, behind one call. */
#ifndef TESTS_HARDENING_WRITERS_H
#define TESTS_HARDENING_WRITERS_H

#include <mpreform/mpreform.h>

/* The values before these are the mpr_format of a program. */
enum {
    WRITE_MODEL = MPR_FORMAT_LP_GUROBI + 1,
    WRITE_SOL,
    WRITE_GRAPH,
    WRITE_EXPLORER,
    WRITER_COUNT
};

/* Builds a problem in the empty model, takes it as far as the writer needs, and writes it. */
mpr_code build_and_write(mpr_model *model, int writer, const char *path);

#endif
