/* Back ends: HiGHS, SCIP and Cbc, whose shared libraries are loaded at run time, so that
 * building needs none of them. GLPK is linked instead: see <mpreform/glpk.h>. */
#ifndef MPREFORM_BACKEND_H
#define MPREFORM_BACKEND_H

#include <mpreform/base.h>
#include <mpreform/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A solver's library, loaded. It does not change, so many models and threads may share it. */
typedef struct mpr_backend mpr_backend;

/* The name of the index-th back end, such as "highs", or NULL after the last. Try to load each
 * to list those that are installed. */
MPR_API const char *mpr_backend_name_at(int32_t index);

/* What that back end takes, for mpr_reformulate, whether or not it is installed. NULL for an
 * unknown name. Its callbacks are for mpr_solve alone. */
MPR_API const mpr_emitter *mpr_backend_target(const char *name);

/* Loads the library at `path`. With NULL, it loads the one that the environment variable
 * MPREFORM_HIGHS_LIBRARY, MPREFORM_SCIP_LIBRARY or MPREFORM_CBC_LIBRARY names, and without that
 * it tries the library's usual file names. What the library at a path needs is also sought beside
 * it.
 *
 * Fails with MPR_ERROR_ARGUMENT for an unknown name, and with MPR_ERROR_SOLVER, saying what to
 * install, if the library is missing or its version is not supported. Neither blocks the model.
 *
 * The model records the error and lends its allocator. The back end may outlive the model, as
 * long as that allocator still works. */
MPR_API mpr_code mpr_backend_load(mpr_model *model, const char *name, const char *path,
                                  mpr_backend **backend);
/* NULL is ignored. The library stays in the process, since its threads may outlast a solve. */
MPR_API void mpr_backend_free(mpr_backend *backend);

/* The solver, for mpr_solve. */
MPR_API const mpr_solver *mpr_backend_solver(const mpr_backend *backend);
/* The version of the library, such as "1.15.1", and the name that it was loaded by. */
MPR_API const char *mpr_backend_version(const mpr_backend *backend);
MPR_API const char *mpr_backend_path(const mpr_backend *backend);

#ifdef __cplusplus
}
#endif
#endif
