/* An answer, in the user's terms. */
#ifndef MPRI_SOLUTION_H
#define MPRI_SOLUTION_H

#include "solve/check.h"

/* A range that the item does not have is all zero, its `size` too. */
struct item_ranges {
    mpr_sensitivity of[MPR_SENSITIVITY_RIGHT_SIDE + 1];
};

enum { MOST_STAGES = 24 };

struct tally {
    mpr_statistics statistics; /* its own size is 0 until it is whole */
    mpr_stage stages[MOST_STAGES];
    int32_t stage_count;
};

struct mpr_solution {
    struct checker checker; /* at the point, once the solution is handed out */
    mpr_status status;
    mpr_stop stop;

    double objective, bound;
    double *point; /* allocated from the start */
    bool has_point;
    mpr_size size; /* its own size is 0 until a program is solved */
    char message[MESSAGE_SIZE];
    double work; /* that the solve took */
    struct tally tally;
    uint64_t generation, revision; /* of the model that it answers */

    /* Each of these is NULL until it is found. */
    int32_t constraint_count;
    double *duals, *reduced_costs, *ray, *farkas;
    uint8_t *iis, *basis;       /* for the variables, and then the constraints */
    struct item_ranges *ranges; /* likewise */
    mpr_program *program;
    mpr_solution *relaxation;
    double penalty;
    struct lazy_search *lazy_search; /* while it is a candidate */
    bool iis_is_minimal, relaxation_is_minimal;
    bool is_restricted; /* by constraints that the model does not have */
    bool is_curved;     /* the model has smooth nonlinear terms */
    bool is_blended;    /* it answers several objectives */
};

/* With no point and nothing claimed. On an error *solution is NULL. */
mpr_code mpri_solution_new(mpr_model *model, int32_t objective, double target_eps,
                           mpr_solution **solution);
/* mpr_check within a call, with that fineness of the checker. */
mpr_code mpri_check(mpr_model *model, const double *point, double fineness,
                    mpr_solution **solution);
/* Returns the code. Unless that is MPR_OK, it frees *solution and leaves NULL there. */
mpr_code mpri_drop_on_error(mpr_code code, mpr_solution **solution);
/* Ends a solve on an extract of the model, which has returned `code`: makes the solution the
 * model's, and frees the extract. On an error *solution is NULL. */
mpr_code mpri_adopt_solution(mpr_model *model, mpr_model *extract, mpr_code code,
                             mpr_solution **solution);
/* Shows a solution of the model, or of an extract, as the model's. The caller frees only its
 * checker. */
void mpri_lend_solution(const mpr_solution *solution, mpr_model *model, mpr_solution *lent);
void mpri_forget_duals(mpr_solution *solution);
/* Adds a sentence to the message. */
void mpri_say(mpr_solution *solution, const char *format, ...) MPRI_PRINTF(2, 3);
/* The objective at the checker's point; 0 if there is none. */
double mpri_checked_objective(mpr_solution *solution);

/* analysis/duals.c */

/* An error, under the name of the call, if the model has been edited since it was solved. */
mpr_code mpri_check_unedited(const mpr_solution *solution, const char *call);
/* NULL if it is the kind of solution that has duals. */
const char *mpri_why_no_duals(const mpr_solution *solution);

#endif
