/* The tolerances and numerical limits of presolve and solving, each with its reason. Absolute ones
 * are in the solve's own units, in which amounts that matter are not far from 1. */
#ifndef MPRI_TOLERANCES_H
#define MPRI_TOLERANCES_H

/* Rounding ----------------------------------------------------------------------------------- */

/* The relative error of a few operations on doubles. What is left of a cancellation is 0 if it is
 * this small beside the terms. */
#define ROUNDING 1e-15
/* The same for a long sum, or for values that a solver has computed. */
#define SUM_ROUNDING 1e-13
/* The same for a number that has been through several rules or a chain of operators. */
#define CHAIN_ROUNDING 1e-12
/* Rounding is never taken to explain more than this, or large integers would count as equal. */
#define MOST_ROUNDING 1e-4
/* A reduced cost this small beside its terms is 0. Duals solve a linear system, and so are less
 * accurate than a sum; rows that are parallel to within this cannot be told apart. */
#define DUAL_ROUNDING 1e-11

/* What solvers do ---------------------------------------------------------------------------- */

/* By how much they let a point miss a row, and a reduced cost have the wrong sign. Presolve calls
 * nothing infeasible that misses by less, since a solver would accept it. */
#define SOLVER_TOLERANCE 1e-7
/* The range of their tolerance on integers that can be asked for. */
#define FINEST_INTEGRALITY 1e-9
#define USUAL_INTEGRALITY 1e-6
/* A value or a dual this small, in a conditioned program, is what their arithmetic leaves of 0. */
#define SOLVER_NOISE 1e-11
/* A miss this small beside the values may be their inaccuracy; a larger one leans on a tolerance.
 */
#define SOLVER_ACCURACY 1e-9
/* HiGHS and SCIP take a number of this size as infinite. */
#define SOLVER_INFINITY 1e20
/* A big-M beyond this many times the rest of its row lets a whole unit leak through the finest
 * tolerance on integers, give or take a safety factor of 100. */
#define TRUSTED_BIG_M 1e7
/* The limits within which a search is believed if its solver declares none. At the ratio, the
 * finest tolerance on integers is a thousandth of the smaller term. At the size, rounding in a
 * value reaches a tenth of the tolerance on rows. */
#define USUAL_RATIO 1e6
#define USUAL_LARGEST 1e8
/* Bounds that propagation through nonlinear operators has made may miss each other by this much
 * where the check would still accept a point, so a smaller miss proves nothing. */
#define NEAR_MISS 1e-6

/* Margins and gaps --------------------------------------------------------------------------- */

/* The default of cvt:mip:eps: a thousand times what a solver may miss a row by. */
#define DEFAULT_MARGIN 1e-4
/* How near a real operand may come to an open end of its operator's domain, in a program that must
 * keep it defined. A relaxation must not cut off log(1e-12), and keeps no margin at all. */
#define DOMAIN_MARGIN 1e-9
/* The defaults of mip:gap. Envelopes of nonlinear terms close in too slowly for the finer one. */
#define EXACT_GAP 1e-6
#define CURVED_GAP 1e-4
/* No smaller gap can be shown, since a solver's bound leans on its tolerance. */
#define LEAST_GAP (2 * SOLVER_TOLERANCE)
/* A bound or a cutoff that is derived from a solve is relaxed by this share, which keeps the points
 * at it well inside the next program. */
#define SAFETY_MARGIN 5e-5
/* A valid inequality uses no smaller step than this, whose coefficient would harm the solver more
 * than it helps, and takes no narrower gap between two ranges for a conflict. */
#define CLEAR_STEP 1e-3

/* Units -------------------------------------------------------------------------------------- */

/* Amounts between these two are well scaled: a solver's tolerance is below 1e-5 of the one, and
 * rounding in the other is below 1e-4 of that tolerance. */
#define SMALL_AMOUNT 0x1p-7
#define LARGE_AMOUNT 0x1p14
/* The same for the operand of a nonlinear term, whose square must be well scaled too. */
#define SMALL_OPERAND 0x1p-5
#define LARGE_OPERAND 0x1p10
/* The default margin is a tenth of this, and so would hide much of a smaller threshold. */
#define SMALL_THRESHOLD 0x1p-10
/* Beside compared values beyond this, the default margin would be lost in rounding. */
#define LARGE_COMPARED 0x1p24
/* A variable that stays this far from 0 gets an origin, since relative tolerances would otherwise
 * reach a whole unit of it. */
#define FAR_FROM_ZERO 0x1p17

#endif
