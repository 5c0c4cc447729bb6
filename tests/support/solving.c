#include "support/solving.h"

#include "support/solver.h"

mpr_model *m;
mpr_solution *solution;

static void set_up(void) {
    m = mpr_model_new();
    solution = NULL;
}

static void tear_down(void) {
    mpr_solution_free(solution);
    mpr_model_free(m);
}

Suite *model_suite(const char *name, TCase **tests) {
    Suite *suite = suite_create(name);
    *tests = tcase_create(name);
    tcase_add_checked_fixture(*tests, set_up, tear_down);
    suite_add_tcase(suite, *tests);
    return suite;
}

mpr_expr k(double value) { return mpr_const(m, value); }

mpr_expr real(const char *name, double lower, double upper) {
    return mpr_var(m, name, MPR_CONTINUOUS, lower, upper);
}

mpr_expr integer(const char *name, double lower, double upper) {
    return mpr_var(m, name, MPR_INTEGER, lower, upper);
}

mpr_status solve(void) {
    mpr_solution_free(solution);
    ck_assert_msg(mpr_solve(m, solver_under_test(), &solution) == MPR_OK, "%s", mpr_error_text(m));
    return mpr_solution_status(solution);
}

mpr_size rewritten_size(void) {
    mpr_program *program;
    ck_assert_msg(mpr_reformulate(m, NULL, &program) == MPR_OK, "%s", mpr_error_text(m));
    mpr_size size = *mpr_program_size(program);
    mpr_program_free(program);
    return size;
}

int draw(uint64_t *seed, int bound) {
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (int)((*seed >> 33) % (uint64_t)bound);
}
