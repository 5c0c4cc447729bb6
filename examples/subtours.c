/* Lazy constraints: the shortest tour, where a short cycle is forbidden only once it turns up. */
#include <mpreform/glpk.h>
#include <mpreform/mpreform.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CITIES = 12 };
static const double east[CITIES] = {0, 4, 7, 3, 40, 45, 43, 38, 20, 24, 18, 27};
static const double north[CITIES] = {0, 6, 1, 9, 2, 8, 13, 7, 30, 36, 38, 31};

struct roads {
    mpr_model *model;
    mpr_expr uses[CITIES][CITIES]; /* the same in both directions */
};

/* Lists the cycle through a city, and returns its length. */
static int follow(const struct roads *roads, mpr_solution *solution, int city, int *cycle) {
    int length = 0, is_listed[CITIES] = {0};
    while (city < CITIES) {
        int from = cycle[length++] = city;
        is_listed[from] = 1;
        for (city = 0; city < CITIES; city++)
            if (!is_listed[city] && mpr_solution_value(solution, roads->uses[from][city]) == 1)
                break;
    }
    return length;
}

/* Among k cities that are not all, a tour uses fewer than k roads. */
static int forbid_subtours(void *user, mpr_solution *candidate) {
    const struct roads *roads = user;
    mpr_model *m = roads->model;
    int is_seen[CITIES] = {0};
    for (int city = 0; city < CITIES; city++) {
        int cycle[CITIES];
        int length = is_seen[city] ? 0 : follow(roads, candidate, city, cycle);
        mpr_expr inside = mpr_const(m, 0);
        for (int a = 0; a < length && length < CITIES; a++) {
            is_seen[cycle[a]] = 1;
            for (int b = 0; b < a; b++)
                inside = mpr_add(m, inside, roads->uses[cycle[a]][cycle[b]]);
        }
        if (length > 0 && length < CITIES)
            mpr_require_lazily(candidate, mpr_le(m, inside, mpr_const(m, length - 1)));
    }
    return 0;
}

int main(void) {
    mpr_model *m = mpr_model_new();
    struct roads roads = {.model = m};
    mpr_minimize(m, "length", mpr_const(m, 0));
    for (int a = 0; a < CITIES; a++) {
        roads.uses[a][a] = mpr_const(m, 0);
        for (int b = 0; b < a; b++) {
            mpr_expr uses = roads.uses[a][b] = roads.uses[b][a] =
                mpr_var(m, NULL, MPR_BINARY, 0, 1);
            mpr_objective_set_coefficient(m, 0, uses,
                                          hypot(east[a] - east[b], north[a] - north[b]));
        }
    }
    for (int a = 0; a < CITIES; a++)
        mpr_require_range(m, NULL, 2, mpr_sum(m, CITIES, roads.uses[a], NULL, 0), 2);
    mpr_set_lazy_callback(m, forbid_subtours, &roads);

    mpr_solution *solution;
    if (mpr_solve(m, mpr_glpk(), &solution) != MPR_OK)
        fprintf(stderr, "%s\n", mpr_error_text(m));
    int is_optimal = mpr_solution_status(solution) == MPR_OPTIMAL;
    if (is_optimal) {
        int tour[CITIES];
        printf("length %.3f:", mpr_solution_objective(solution));
        for (int i = 0, length = follow(&roads, solution, 0, tour); i < length; i++)
            printf(" %d", tour[i]);
        printf("\n");
    }
    mpr_solution_free(solution);
    mpr_model_free(m);
    return is_optimal ? EXIT_SUCCESS : EXIT_FAILURE;
}
