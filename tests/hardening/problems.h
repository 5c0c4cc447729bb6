/* Small problems with known answers, which between them take each way through mpr_solve. */
#ifndef TESTS_HARDENING_PROBLEMS_H
#define TESTS_HARDENING_PROBLEMS_H

#include "support/solving.h"

struct problem {
    const char *name;
    const char *text;   /* in the AMPL language; an objective is minimised */
    const char *option; /* set to 1, unless NULL */
    mpr_status status;
    double optimum;
    double gap; /* if not 0, a wide mip:gap, which keeps the runs of the solver few */
    /* Unless NULL: what is added to the text, and whether the rest of the answer is right. */
    mpr_code (*extend)(mpr_model *model);
    bool (*has_details)(mpr_model *model, mpr_solution *answer);
    /* Unless NULL: finds the duals or the ranges of an optimal answer. */
    mpr_code (*analyse)(mpr_solution *answer, const mpr_solver *solver);
};

enum { PROBLEM_COUNT = 18 };
extern const struct problem problems[PROBLEM_COUNT];

mpr_code read_ampl(mpr_model *model, const char *text);
mpr_code build_problem(const struct problem *problem, mpr_model *model);
/* Solves the built problem, and analyses it if it asks for that. On an error *answer is NULL. */
mpr_code solve_problem(const struct problem *problem, mpr_model *model, const mpr_solver *solver,
                       mpr_solution **answer);
/* These assert nothing themselves, since Check's lock would hide a race between threads. */
bool is_full_answer(const struct problem *problem, mpr_model *model, mpr_solution *answer);
/* Whatever a solve that was cut short still claims is true. */
bool claims_hold(const struct problem *problem, const mpr_solution *answer);

#define assert_about(truth, problem, answer)                                                       \
    ck_assert_msg((truth), "%s: %s at %.9g with the bound %.9g: %s", (problem)->name,              \
                  mpr_status_name(mpr_solution_status(answer)), mpr_solution_objective(answer),    \
                  mpr_solution_bound(answer), mpr_solution_message(answer))

#endif
