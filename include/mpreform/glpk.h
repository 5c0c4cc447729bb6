/* GLPK as a solver. This is in libmpreform-glpk, which links GLPK and so falls under the GPL. */
#ifndef MPREFORM_GLPK_H
#define MPREFORM_GLPK_H

#include <mpreform/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The solver, for mpr_solve; its `emitter` is the target for mpr_reformulate. It never runs GLPK
 * on a thread where the host uses it, so the GLPK problems and hooks of the host are never touched.
 */
MPR_API const mpr_solver *mpr_glpk(void);

#ifdef __cplusplus
}
#endif
#endif
