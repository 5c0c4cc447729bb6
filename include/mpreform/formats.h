/* Files: reading .nl, and writing .sol, .nl, LP, MPS and CBF.
 *
 * A file is written under a temporary name beside its own, and renamed once it is complete. So a
 * failed write leaves no half file, and does not harm an existing one. */
#ifndef MPREFORM_FORMATS_H
#define MPREFORM_FORMATS_H

#include <mpreform/base.h>
#include <mpreform/solve.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The .nl and .sol files of AMPL, Pyomo and JuMP --------------------------------------------- */

/* What the answer to an .nl file has to repeat of its header. The caller sets `size`. */
typedef struct mpr_nl_header {
    size_t size;
    int32_t variables;
    int32_t rows; /* logical constraints are not counted */
    int32_t option_count;
    int32_t options[9];
    double vbtol; /* in the file only if options[1] is 3 */
} mpr_nl_header;

/* Reads a text or binary .nl file into a model that is still empty, with names from the .col and
 * .row files beside it if they are there. `header` may be NULL.
 *
 * Variables and objectives keep their numbers. Constraint i is row i, and the logical constraints
 * follow the rows. A complementarity row becomes a logical constraint in the row's own place.
 *
 * A damaged file is MPR_ERROR_SYNTAX, and a call of an imported function MPR_ERROR_UNSUPPORTED;
 * the text gives the line, or in a binary file the byte. A failed read leaves the model empty. */
MPR_API mpr_code mpr_read_nl(mpr_model *model, const char *path, mpr_nl_header *header);
/* The same for a file's `length` bytes in memory. Messages call it `name`, which may be NULL. */
MPR_API mpr_code mpr_read_nl_memory(mpr_model *model, const char *name, size_t length,
                                    const void *bytes, mpr_nl_header *header);

/* AMPL's solve_result_num: 0 optimal; 100 a checked point that could not be proved optimal; 200
 * infeasible; 300 unbounded with a point, 350 without; 400 stopped with a point, 470 without, plus
 * 1 if cancelled or 2 at the time limit; 550 numerical trouble; 500 any other failure, and NULL. */
MPR_API int32_t mpr_sol_result(const mpr_solution *solution);
/* Writes the text .sol file that answers the .nl file with that header. `message` is for the user,
 * and may have several lines. It holds the duals and the suffixes rc, unbdd, dunbdd, iis, sstatus
 * and those of the sensitivity ranges, as far as the solution has them. The values of an infeasible
 * solution are those of its relaxation. Without one, but beside an infeasible set that holds a
 * bound, the variables are given their starting values or 0, within their bounds. A NULL `solution`
 * reports a failure, and is written even while an error stands on the model. */
MPR_API mpr_code mpr_write_sol(mpr_model *model, const mpr_nl_header *header,
                               const mpr_solution *solution, const char *message, const char *path);

/* What a host adds to a .sol file. The caller sets `size`. Since 1.1. */
typedef struct mpr_sol_extras {
    size_t size;
    int32_t result; /* from 1 to 599 in place of mpr_sol_result; 0 leaves that */
    /* Suffixes of the problem, or of the objective that was optimised. */
    int32_t suffix_count;
    const char *const *suffix_names;
    const uint8_t *suffix_kinds; /* MPR_ITEM_MODEL or MPR_ITEM_OBJECTIVE each */
    const double *suffix_values;
    /* NULL, or for each suffix NULL or a word with no blanks, which it has in place of a value. */
    const char *const *suffix_words;
} mpr_sol_extras;

/* The same as mpr_write_sol, with `extras` unless that is NULL. Since 1.1. */
MPR_API mpr_code mpr_write_sol_with(mpr_model *model, const mpr_nl_header *header,
                                    const mpr_solution *solution, const char *message,
                                    const mpr_sol_extras *extras, const char *path);

/* Writes the model itself as a text .nl file, and if the path ends in .nl its names to the .col and
 * .row files beside it. The format dictates an order of variables and constraints, which the names
 * show. Inactive constraints are left out. What the format lacks, such as mpr_element or a
 * semicontinuous variable, is written in terms that it has; an operator of the host's is refused.
 */
MPR_API mpr_code mpr_write_nl(mpr_model *model, const char *path);

/* Programs as files -------------------------------------------------------------------------- */

typedef enum mpr_format {
    MPR_FORMAT_LP = 0,  /* with products, indicators, ordered sets and semi columns */
    MPR_FORMAT_MPS = 1, /* free MPS, with the same */
    /* For readers that know no OBJSENSE, such as glpsol and cbc: a maximised objective is negated,
     * with a warning. */
    MPR_FORMAT_MPS_MINIMIZED = 2,
    MPR_FORMAT_CBF = 3, /* with cones */
    MPR_FORMAT_NL = 4,  /* with products */
    /* LP with Gurobi's general constraints too: and, or, abs, min, max and piecewise-linear. */
    MPR_FORMAT_LP_GUROBI = 5
} mpr_format;

/* The mpr_format that the path's ending stands for, in any case, or MPR_NONE. */
MPR_API int32_t mpr_format_of(const char *path);
/* Fills `target`, whose `size` the caller sets, with what both the format and `reader` take, or
 * with NULL all that the format takes. It is for mpr_reformulate: its callbacks must not be called.
 * Fails only with MPR_ERROR_ARGUMENT. */
MPR_API mpr_code mpr_format_target(mpr_format format, const mpr_emitter *reader,
                                   mpr_emitter *target);
/* Writes a program that holds only what the format takes. Names come from the model, changed as
 * far as needed to be legal and unique. Column j of the file is column j of the program, except in
 * an .nl file. More may follow: in an LP file an integer column for each semi-integer one, and last
 * a column that is fixed at 1, for the objective's constant. */
MPR_API mpr_code mpr_write_program(const mpr_program *program, mpr_format format, const char *path);

/* How a program came about ------------------------------------------------------------------- */

/* Writes the conversion graph as JSON Lines: each part of the model, step, column and row, with
 * their links. It has steps only if the program was made with the option tech:trace. `solution` may
 * be NULL. The model must not have been edited since. */
MPR_API mpr_code mpr_write_graph(const mpr_program *program, mpr_solution *solution,
                                 const char *path);
/* Writes the same as one HTML page that works offline. */
MPR_API mpr_code mpr_write_explorer(const mpr_program *program, mpr_solution *solution,
                                    const char *path);

#ifdef __cplusplus
}
#endif
#endif
