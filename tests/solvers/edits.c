/* Long series of random edits. Each answer of the kept solver is compared with that of a model that
 * is built afresh from a plain description, with numbers in the place of parameters. */
#include "support/solver.h"
#include "support/solving.h"

#include <stdlib.h>

enum { MOST_VARIABLES = 9, MOST_CONSTRAINTS = 9, PARAMETERS = 2, MOST_ITEMS = 200 };

/* A sum, in which one variable has a parameter as a further coefficient. */
struct form {
    double coefficients[MOST_VARIABLES];
    int scaled, parameter;
};

struct variable {
    bool exists, is_integer;
    double lower, upper;
};

struct constraint {
    bool exists, is_active;
    enum shape { RANGE, COMPARISON, DISTANCE, EITHER } shape;
    struct form form;
    double lower, upper;
};

static struct description {
    struct variable variables[MOST_VARIABLES];
    struct constraint constraints[MOST_CONSTRAINTS];
    struct form objective;
    mpr_sense sense;
    double parameters[PARAMETERS];
} plain;

/* The variables, and then the parameters. */
static mpr_expr handles[MOST_VARIABLES + PARAMETERS];
static int32_t indices[MOST_CONSTRAINTS];
static uint64_t seed;
static bool is_linear;

static double number(int least, int most) { return least + draw(&seed, most - least + 1); }

/* Building ----------------------------------------------------------------------------------- */

static mpr_expr build_form(mpr_model *model, const mpr_expr *leaves, const struct form *form) {
    mpr_expr sum = mpr_const(model, 0);
    for (int j = 0; j < MOST_VARIABLES; j++)
        if (plain.variables[j].exists && form->coefficients[j] != 0)
            sum = mpr_sum(model, 2, (mpr_expr[]){sum, leaves[j]},
                          (double[]){1, form->coefficients[j]}, 0);
    return form->scaled == MPR_NONE
               ? sum
               : mpr_add(model, sum,
                         mpr_mul(model, leaves[MOST_VARIABLES + form->parameter],
                                 leaves[form->scaled]));
}

static mpr_expr build_body(mpr_model *model, const mpr_expr *leaves, const struct constraint *c) {
    mpr_expr form = build_form(model, leaves, &c->form);
    mpr_expr side = mpr_add(model, leaves[MOST_VARIABLES], mpr_const(model, c->upper));
    return c->shape == RANGE        ? form
           : c->shape == DISTANCE   ? mpr_abs(model, form)
           : c->shape == COMPARISON ? mpr_le(model, form, side)
                                    : mpr_or(model, mpr_le(model, form, mpr_const(model, c->lower)),
                                             mpr_ge(model, form, side));
}

static bool has_bounds(const struct constraint *c) {
    return c->shape == RANGE || c->shape == DISTANCE;
}

static int32_t build_constraint(mpr_model *model, const mpr_expr *leaves,
                                const struct constraint *c) {
    mpr_expr body = build_body(model, leaves, c);
    return has_bounds(c) ? mpr_require_range(model, NULL, c->lower, body, c->upper)
                         : mpr_require(model, NULL, body);
}

static mpr_expr build_variable(mpr_model *model, const struct variable *v) {
    return mpr_var(model, NULL, v->is_integer ? MPR_INTEGER : MPR_CONTINUOUS, v->lower, v->upper);
}

static mpr_model *build_afresh(mpr_expr *leaves) {
    mpr_model *model = mpr_model_new();
    for (int j = 0; j < MOST_VARIABLES; j++)
        leaves[j] =
            plain.variables[j].exists ? build_variable(model, &plain.variables[j]) : MPR_NONE;
    for (int p = 0; p < PARAMETERS; p++)
        leaves[MOST_VARIABLES + p] = mpr_const(model, plain.parameters[p]);
    for (int i = 0; i < MOST_CONSTRAINTS; i++)
        if (plain.constraints[i].exists && plain.constraints[i].is_active)
            build_constraint(model, leaves, &plain.constraints[i]);
    (plain.sense == MPR_MINIMIZE ? mpr_minimize : mpr_maximize)(
        model, NULL, build_form(model, leaves, &plain.objective));
    return model;
}

/* Editing ------------------------------------------------------------------------------------ */

static struct form draw_form(void) {
    struct form form = {.scaled = draw(&seed, MOST_VARIABLES),
                        .parameter = draw(&seed, PARAMETERS)};
    form.scaled = plain.variables[form.scaled].exists && draw(&seed, 2) ? form.scaled : MPR_NONE;
    for (int j = 0; j < MOST_VARIABLES; j++)
        form.coefficients[j] = plain.variables[j].exists && draw(&seed, 2) ? number(-5, 5) : 0;
    return form;
}

/* They change by orders of magnitude, which no big-M or scale may outlive. */
static void draw_bounds(struct variable *v) {
    static const double reaches[] = {1, 1, 1, 10, 300};
    double reach = is_linear && draw(&seed, 20) == 0 ? 1e6 : reaches[draw(&seed, 5)];
    v->lower = reach * number(-3, 0);
    v->upper = is_linear && draw(&seed, 8) == 0 ? HUGE_VAL : v->lower + reach * number(0, 6);
}

static void add_column(int j) {
    struct variable *v = &plain.variables[j];
    int32_t rows[MOST_CONSTRAINTS], count = 0;
    double values[MOST_CONSTRAINTS];
    *v = (struct variable){.exists = true, .is_integer = !is_linear && draw(&seed, 2)};
    draw_bounds(v);
    handles[j] = build_variable(m, v);
    for (int i = 0; i < MOST_CONSTRAINTS; i++) {
        struct constraint *c = &plain.constraints[i];
        if (c->exists && c->shape <= COMPARISON && draw(&seed, 2)) {
            rows[count] = indices[i];
            values[count++] = c->form.coefficients[j] = number(-5, 5);
        }
    }
    mpr_var_set_coefficients(m, handles[j], count, rows, values);
}

static void drop_from(struct form *form, int j) {
    form->coefficients[j] = 0;
    form->scaled = form->scaled == j ? MPR_NONE : form->scaled;
}

static void edit_variable(int j) {
    struct variable *v = &plain.variables[j];
    int kind = draw(&seed, 8);
    if (!v->exists) {
        add_column(j);
    } else if (kind == 0) {
        mpr_delete(m, MPR_ITEM_VARIABLE, handles[j]);
        v->exists = false;
        drop_from(&plain.objective, j);
        for (int i = 0; i < MOST_CONSTRAINTS; i++)
            drop_from(&plain.constraints[i].form, j);
    } else if (kind == 1 && !is_linear) {
        v->is_integer = !v->is_integer;
        mpr_var_set_type(m, handles[j], v->is_integer ? MPR_INTEGER : MPR_CONTINUOUS);
    } else if (kind < 5) {
        draw_bounds(v);
        mpr_var_set_bounds(m, handles[j], v->lower, v->upper);
    } else {
        mpr_objective_set_coefficient(m, 0, handles[j],
                                      plain.objective.coefficients[j] = number(-5, 5));
    }
}

static void edit_constraint(int i) {
    struct constraint *c = &plain.constraints[i];
    int kind = draw(&seed, 8), j = draw(&seed, MOST_VARIABLES);
    if (!c->exists) {
        *c = (struct constraint){
            true, true, (enum shape)draw(&seed, is_linear ? 2 : 4), draw_form(), number(-20, 2), 0};
        c->upper = c->lower + number(0, 40);
        indices[i] = build_constraint(m, handles, c);
    } else if (kind < 2) {
        mpr_delete(m, MPR_ITEM_CONSTRAINT, indices[i]);
        c->exists = false;
    } else if (kind == 2) {
        mpr_constraint_set_active(m, indices[i], c->is_active = !c->is_active);
    } else if (kind == 3) {
        c->form = draw_form();
        mpr_constraint_set_body(m, indices[i], build_body(m, handles, c));
    } else if (kind < 6 && has_bounds(c)) {
        c->upper = number(0, 20);
        c->lower = draw(&seed, 3) ? c->upper - number(0, 30) : -HUGE_VAL;
        mpr_constraint_set_bounds(m, indices[i], c->lower, c->upper);
    } else if (c->shape <= COMPARISON && plain.variables[j].exists) {
        mpr_constraint_set_coefficient(m, indices[i], handles[j],
                                       c->form.coefficients[j] = number(-5, 5));
    }
}

/* A solver that checks each change ------------------------------------------------------------- */

static mpr_solver spy;
static mpr_emitter spying_emitter;

/* What an instance holds. */
static struct mirror {
    const void *instance;
    int columns, rows;
    double lower[MOST_ITEMS], upper[MOST_ITEMS], types[MOST_ITEMS];
    double costs[MOST_ITEMS], row_lower[MOST_ITEMS], row_upper[MOST_ITEMS];
    double matrix[MOST_ITEMS][MOST_ITEMS];
} mirrors[4], next;

static struct mirror *mirror_of(const void *instance) {
    int i = 0;
    while (mirrors[i].instance != instance)
        ck_assert_int_lt(++i, 4);
    return &mirrors[i];
}

static void copy_columns(struct mirror *to, const mpr_columns *columns) {
    ck_assert_int_le(to->columns = columns->count, MOST_ITEMS);
    for (int j = 0; j < columns->count; j++) {
        to->lower[j] = columns->lower[j];
        to->upper[j] = columns->upper[j];
        to->types[j] = columns->types[j];
        to->costs[j] = 0;
    }
}

static void copy_rows(struct mirror *to, const mpr_rows *rows) {
    ck_assert_int_le(to->rows = rows->count, MOST_ITEMS);
    for (int i = 0; i < rows->count; i++) {
        to->row_lower[i] = rows->lower[i];
        to->row_upper[i] = rows->upper[i];
        memset(to->matrix[i], 0, sizeof to->matrix[i]);
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++)
            to->matrix[i][rows->columns[at]] = rows->values[at];
    }
}

static void copy_costs(struct mirror *to, const mpr_polynomial *body) {
    for (int at = 0; at < body->count; at++)
        to->costs[body->columns[at]] = body->values[at];
}

static mpr_code spy_on_columns(void *instance, const mpr_columns *columns) {
    copy_columns(mirror_of(instance), columns);
    return solver_under_test()->emitter->columns(instance, columns);
}

static mpr_code spy_on_rows(void *instance, const mpr_rows *rows) {
    copy_rows(mirror_of(instance), rows);
    return solver_under_test()->emitter->rows(instance, rows);
}

static mpr_code spy_on_objective(void *instance, mpr_sense sense, const mpr_polynomial *body) {
    copy_costs(mirror_of(instance), body);
    return solver_under_test()->emitter->objective(instance, sense, body);
}

static mpr_code spy_on_open(void *user, mpr_run *run, void **instance) {
    mpr_code code = solver_under_test()->open(user, run, instance);
    mirror_of(NULL)->instance = *instance;
    return code;
}

static void spy_on_close(void *instance) {
    mirror_of(instance)->instance = NULL;
    solver_under_test()->close(instance);
}

static bool is_listed(int32_t count, const int32_t *list, int32_t item) {
    while (count > 0 && list[count - 1] != item)
        count--;
    return count > 0;
}

static int list_survivors(int count, int32_t removed_count, const int32_t *removed, int *old) {
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (!is_listed(removed_count, removed, i))
            old[kept++] = i;
    return kept;
}

/* Just what the change lists differs between the two programs. */
static mpr_code spy_on_reopen(void *instance, mpr_run *run, const mpr_change *change) {
    if (!change)
        return solver_under_test()->reopen(instance, run, NULL);
    struct mirror *old = mirror_of(instance);
    int columns[MOST_ITEMS], rows[MOST_ITEMS];
    int column_count = list_survivors(old->columns, change->removed_column_count,
                                      change->removed_columns, columns);
    int row_count =
        list_survivors(old->rows, change->removed_row_count, change->removed_rows, rows);
    bool fits = column_count == change->kept_column_count && row_count == change->kept_row_count;
    copy_columns(&next, change->columns);
    copy_rows(&next, change->rows);
    copy_costs(&next, change->objective);
    for (int j = 0; j < column_count; j++)
        fits &=
            is_listed(change->changed_column_count, change->changed_columns, j) ==
            (old->lower[columns[j]] != next.lower[j] || old->upper[columns[j]] != next.upper[j] ||
             old->types[columns[j]] != next.types[j] || old->costs[columns[j]] != next.costs[j]);
    int64_t entry = 0;
    for (int i = 0; i < row_count; i++) {
        double row[MOST_ITEMS] = {0};
        fits &= is_listed(change->changed_row_count, change->changed_rows, i) ==
                (old->row_lower[rows[i]] != next.row_lower[i] ||
                 old->row_upper[rows[i]] != next.row_upper[i]);
        for (int j = 0; j < column_count; j++)
            row[j] = old->matrix[rows[i]][columns[j]];
        for (; entry < change->entry_count && change->entry_rows[entry] == i; entry++) {
            fits &= row[change->entry_columns[entry]] != change->entry_values[entry];
            row[change->entry_columns[entry]] = change->entry_values[entry];
        }
        for (int j = 0; j < next.columns; j++)
            fits &= row[j] == next.matrix[i][j];
    }
    ck_assert_msg(fits && entry == change->entry_count, "the change does not lead to its program");
    copy_columns(old, change->columns);
    copy_rows(old, change->rows);
    copy_costs(old, change->objective);
    return solver_under_test()->reopen(instance, run, change);
}

static void make_spy(void) {
    spy = *solver_under_test();
    spying_emitter = *spy.emitter;
    spying_emitter.columns = spy_on_columns;
    spying_emitter.rows = spy_on_rows;
    spying_emitter.objective = spy_on_objective;
    spy.emitter = &spying_emitter;
    spy.open = spy_on_open;
    spy.reopen = spy_on_reopen;
    spy.close = spy_on_close;
}

/* The series ----------------------------------------------------------------------------------- */

static void edit_at_random(void) {
    int kind = draw(&seed, 100), p = draw(&seed, PARAMETERS);
    if (kind < 40) {
        edit_variable(draw(&seed, MOST_VARIABLES));
    } else if (kind < 80) {
        edit_constraint(draw(&seed, MOST_CONSTRAINTS));
    } else if (kind < 92) {
        mpr_parameter_set(m, handles[MOST_VARIABLES + p], plain.parameters[p] = number(-8, 8) / 2);
    } else if (kind < 96) {
        plain.objective = draw_form();
        plain.sense = (mpr_sense)draw(&seed, 2);
        mpr_objective_set(m, 0, plain.sense, build_form(m, handles, &plain.objective));
    } else if (kind < 99) {
        mpr_model_reclaim(m, MOST_VARIABLES + PARAMETERS, handles, MOST_CONSTRAINTS, indices);
    } else {
        mpr_model *clone = mpr_model_clone(m);
        mpr_model_free(m);
        mpr_keep_solver(m = clone, &spy);
    }
    ck_assert_msg(mpr_error_code(m) == MPR_OK, "%s", mpr_error_text(m));
}

static double coefficient_in(const struct form *form, int j) {
    return form->coefficients[j] + (form->scaled == j ? plain.parameters[form->parameter] : 0);
}

/* Each reduced cost is the cost less the priced column, and is 0 unless its bound is active. */
static void check_duals(mpr_solution *answer) {
    ck_assert_int_eq(mpr_solution_find_duals(answer, &spy), MPR_OK);
    for (int j = 0; j < MOST_VARIABLES; j++) {
        const struct variable *v = &plain.variables[j];
        double rest = coefficient_in(&plain.objective, j);
        if (!v->exists)
            continue;
        for (int i = 0; i < MOST_CONSTRAINTS; i++)
            if (plain.constraints[i].exists)
                rest -= mpr_solution_dual(answer, indices[i]) *
                        coefficient_in(&plain.constraints[i].form, j);
        ck_assert_double_eq_tol(mpr_solution_reduced_cost(answer, handles[j]), rest, 1e-6);
        if (fabs(rest) > 1e-6)
            ck_assert_double_eq_tol(
                mpr_solution_value(answer, handles[j]),
                (rest > 0) == (plain.sense == MPR_MINIMIZE) ? v->lower : v->upper, 1e-6);
    }
}

static void compare_with_fresh_model(mpr_solution *answer, int step) {
    mpr_expr leaves[MOST_VARIABLES + PARAMETERS];
    mpr_model *fresh = build_afresh(leaves);
    mpr_solution *expected, *checked;
    ck_assert_msg(mpr_solve(fresh, mpr_glpk(), &expected) == MPR_OK, "%s", mpr_error_text(fresh));
    mpr_status status = mpr_solution_status(expected);
    double optimum = mpr_solution_objective(expected), found = mpr_solution_objective(answer);
    ck_assert_msg(mpr_solution_status(answer) == status &&
                      !(fabs(found - optimum) > 3e-6 * fmax(1, fabs(optimum))),
                  "step %d: %s %g (%s), but afresh %s %g", step,
                  mpr_status_name(mpr_solution_status(answer)), found, mpr_solution_message(answer),
                  mpr_status_name(status), optimum);
    if (status == MPR_OPTIMAL) {
        double point[MOST_VARIABLES];
        for (int j = 0; j < MOST_VARIABLES; j++)
            if (plain.variables[j].exists)
                point[mpr_var_index(fresh, leaves[j])] = mpr_solution_value(answer, handles[j]);
        ck_assert_int_eq(mpr_check(fresh, point, &checked), MPR_OK);
        ck_assert_int_eq(mpr_solution_status(checked), MPR_FEASIBLE);
        mpr_solution_free(checked);
    }
    mpr_solution_free(expected);
    mpr_model_free(fresh);
}

static int go_on(void *user, mpr_solution *incumbent) {
    (void)user, (void)incumbent;
    return 0;
}

START_TEST(a_kept_solver_answers_as_a_fresh_model_does) {
    enum { STEPS = 150 };
    seed = (uint64_t)_i;
    is_linear = _i % 2;
    plain = (struct description){.objective.scaled = MPR_NONE};
    for (int j = 0; j < MOST_VARIABLES + PARAMETERS; j++)
        handles[j] = j < MOST_VARIABLES ? MPR_NONE : mpr_parameter(m, "p", 0);
    for (int i = 0; i < MOST_CONSTRAINTS; i++)
        indices[i] = MPR_NONE;
    mpr_minimize(m, NULL, k(0));
    make_spy();
    mpr_keep_solver(m, &spy);
    /* A solve that is watched makes no first try in the user's units, which may cost a run. */
    bool is_watched = _i % 4 < 2;
    mpr_set_incumbent_callback(m, is_watched ? go_on : NULL, NULL);
    int64_t optima = 0, runs = 0, warm_runs = 0;
    for (int step = 0; step < STEPS; step++) {
        for (int edits = step == 0 ? 30 : 1 + draw(&seed, 3); edits > 0; edits--)
            edit_at_random();
        mpr_solution *answer;
        ck_assert_msg(mpr_solve(m, &spy, &answer) == MPR_OK, "%s", mpr_error_text(m));
        compare_with_fresh_model(answer, step);
        if (is_linear && mpr_solution_status(answer) == MPR_OPTIMAL) {
            check_duals(answer);
            optima++;
            runs += mpr_solution_statistics(answer)->runs;
            warm_runs += mpr_solution_statistics(answer)->warm_runs;
        }
        mpr_solution_free(answer);
    }
    /* A solver that got a change wrong would be put right by further runs. */
    ck_assert_int_le(runs, is_watched ? optima + 2 : 2 * optima);
    ck_assert_int_ge(warm_runs, optima / 2);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("edits", &tests);
    const char *series = getenv("MPREFORM_TEST_SERIES");
    tcase_add_loop_test(tests, a_kept_solver_answers_as_a_fresh_model_does, 0,
                        series                              ? (int)strtol(series, NULL, 10)
                        : solver_under_test() == mpr_glpk() ? 16
                                                            : 4);
    return suite;
}
