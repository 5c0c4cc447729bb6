/* The bound of the linear relaxation, on models whose optimum is known. */
#include "support/solving.h"

/* These copy a program into an empty model, where a column's handle is `first` plus its index. */
struct relaxation {
    mpr_model *model;
    mpr_expr first;
    bool keeps_integers;
};

static mpr_code relax_columns(void *user, const mpr_columns *columns) {
    struct relaxation *to = user;
    to->first = mpr_vars(to->model, columns->count, to->keeps_integers ? columns->types : NULL,
                         columns->lower, columns->upper);
    return mpr_error_code(to->model);
}

static mpr_expr relaxed_sum(struct relaxation *to, int64_t count, const int32_t *columns,
                            const double *values, double constant) {
    mpr_expr sum = mpr_const(to->model, constant);
    for (int64_t i = 0; i < count; i++)
        sum = mpr_sum(to->model, 2, (mpr_expr[]){sum, to->first + columns[i]},
                      (double[]){1, values[i]}, 0);
    return sum;
}

static mpr_code relax_rows(void *user, const mpr_rows *rows) {
    struct relaxation *to = user;
    for (int32_t i = 0; i < rows->count; i++) {
        int64_t at = rows->starts[i];
        mpr_require_range(
            to->model, NULL, rows->lower[i],
            relaxed_sum(to, rows->starts[i + 1] - at, rows->columns + at, rows->values + at, 0),
            rows->upper[i]);
    }
    return mpr_error_code(to->model);
}

static mpr_code relax_objective(void *user, mpr_sense sense, const mpr_polynomial *body) {
    struct relaxation *to = user;
    (sense == MPR_MINIMIZE ? mpr_minimize : mpr_maximize)(
        to->model, NULL, relaxed_sum(to, body->count, body->columns, body->values, body->constant));
    return mpr_error_code(to->model);
}

static double optimum_of_program(bool keeps_integers) {
    const mpr_emitter emitter = {.size = sizeof emitter,
                                 .columns = relax_columns,
                                 .rows = relax_rows,
                                 .objective = relax_objective};
    struct relaxation relaxation = {mpr_model_new(), MPR_NONE, keeps_integers};
    mpr_program *program;
    mpr_solution *relaxed;
    ck_assert_int_eq(mpr_reformulate(m, &emitter, &program), MPR_OK);
    ck_assert_int_eq(mpr_program_emit(program, &emitter, &relaxation), MPR_OK);
    ck_assert_int_eq(mpr_solve(relaxation.model, mpr_glpk(), &relaxed), MPR_OK);
    double bound = mpr_solution_objective(relaxed);
    mpr_solution_free(relaxed);
    mpr_program_free(program);
    mpr_model_free(relaxation.model);
    return bound;
}

static double root_bound(void) { return optimum_of_program(false); }

/* On one machine the load rows alone show that the last task ends no sooner than all the work. */
START_TEST(tasks_on_one_machine_are_bounded_by_their_load) {
    const double lengths[] = {3, 5, 2, 7};
    mpr_expr starts[4], ends[4];
    for (int i = 0; i < 4; i++) {
        mpr_expr time = real(NULL, 1 + _i * lengths[i], 100); /* its start, then its finish */
        starts[i] = mpr_sub(m, time, k(_i * lengths[i]));
        ends[i] = mpr_add(m, starts[i], k(lengths[i]));
        for (int j = 0; j < i; j++)
            mpr_require(m, NULL,
                        mpr_or(m, mpr_le(m, ends[i], starts[j]), mpr_le(m, ends[j], starts[i])));
    }
    mpr_minimize(m, NULL, mpr_max(m, 4, ends));
    assert_optimum(18);
    ck_assert_int_eq(rewritten_size().integers, 6);
    ck_assert_double_eq_tol(root_bound(), 18, 1e-6);
}
END_TEST

/* Twelve hours of work on two machines, which are numbered or else told apart by a binary. */
START_TEST(parallel_machines_share_their_load) {
    const double lengths[] = {3, 5, 1, 3};
    mpr_expr starts[4], ends[4], machines[4];
    for (int i = 0; i < 4; i++) {
        machines[i] = integer(NULL, _i, _i + 1);
        starts[i] = real(NULL, 0, 100);
        ends[i] = mpr_add(m, starts[i], k(lengths[i]));
        for (int j = 0; j < i; j++) {
            mpr_expr apart =
                mpr_or(m, mpr_le(m, ends[i], starts[j]), mpr_le(m, ends[j], starts[i]));
            mpr_require(m, NULL, mpr_implies(m, mpr_eq(m, machines[i], machines[j]), apart));
        }
    }
    mpr_minimize(m, NULL, mpr_max(m, 4, ends));
    assert_optimum(6);
    ck_assert_double_eq_tol(root_bound(), 6, 1e-6);
}
END_TEST

static void require_text(const char *text) { mpr_require(m, NULL, mpr_parse(m, text)); }

static void assert_no_gap(double optimum) {
    assert_optimum(optimum);
    ck_assert_double_eq_tol(root_bound(), optimum, 1e-6);
}

/* Each site could serve either customer, but not both. */
START_TEST(a_capacity_counts_only_where_its_site_is_open) {
    static const char *const names[] = {"a1", "a2", "b1", "b2"};
    for (int i = 0; i < 4; i++)
        real(names[i], 0, HUGE_VAL);
    require_text("a1 + b1 = 5 and a2 + b2 = 5 and a1 + a2 <= 5 and b1 + b2 <= 5");
    mpr_minimize(m, NULL, mpr_parse(m, "(if a1 + a2 > 0 then 30) + (if b1 > 0 or b2 > 0 then 40)"));
    assert_no_gap(70);
}
END_TEST

/* The optimum is that of the recursion over the period of the last run. */
START_TEST(lot_sizing_over_five_periods_has_no_gap) {
    enum { PERIODS = 5 };
    uint64_t seed = (uint64_t)_i + 1;
    double demands[PERIODS], set_ups[PERIODS], best[PERIODS + 1] = {0};
    mpr_expr cost = k(0);
    mpr_expr stock = k(0);
    for (int t = 0; t < PERIODS; t++) {
        demands[t] = 10 + draw(&seed, 50);
        set_ups[t] = 40 + draw(&seed, 100);
        mpr_expr made = real(NULL, 0, 1000);
        mpr_expr supply = mpr_add(m, stock, made);
        stock = real(NULL, 0, HUGE_VAL);
        mpr_require(m, NULL, mpr_eq(m, supply, mpr_add(m, stock, k(demands[t]))));
        cost = mpr_add(m, mpr_add(m, cost, stock),
                       mpr_if_then(m, mpr_gt(m, made, k(0)), k(set_ups[t])));
        best[t + 1] = HUGE_VAL;
        double holding = 0, later = 0;
        for (int run = t; run >= 0; run--) {
            holding += later;
            later += demands[run];
            best[t + 1] = fmin(best[t + 1], best[run] + set_ups[run] + holding);
        }
    }
    mpr_minimize(m, NULL, cost);
    assert_no_gap(best[PERIODS]);
}
END_TEST

static void add_binaries(const char *names) {
    for (const char *name = names; *name; name++)
        mpr_var(m, (char[]){*name, '\0'}, MPR_BINARY, 0, 1);
}

/* Two of four make one pair, however they are chosen. */
START_TEST(products_are_bounded_by_the_count_of_their_factors) {
    add_binaries("abcd");
    require_text("a + b + c + d = 2");
    (_i ? mpr_maximize : mpr_minimize)(m, NULL, mpr_parse(m, "a*b + a*c + a*d + b*c + b*d + c*d"));
    assert_no_gap(1);
}
END_TEST

START_TEST(a_triangle_is_cut_at_most_twice) {
    add_binaries("abc");
    mpr_maximize(
        m, NULL,
        mpr_parse(m, _i ? "(if a != b then 1) + (if a != c then 1) + (if b = c then 0 else 1)"
                        : "2*(a + b + c - a*b - a*c - b*c)"));
    ck_assert_int_eq(rewritten_size().integers, 3);
    assert_no_gap(2);
}
END_TEST

/* The cheapest entries are on the diagonal, which different subscripts cannot reach. */
START_TEST(a_table_with_two_subscripts_is_exact) {
    static const double entries[3][3] = {{0, 7, 5}, {9, 0, 8}, {4, 6, 0}};
    mpr_expr subscripts[] = {integer("i", 1, 3), integer("j", 1, 3)};
    mpr_expr rows[3];
    for (int i = 0; i < 3; i++) {
        mpr_expr row[3];
        for (int j = 0; j < 3; j++)
            row[j] = k(entries[i][j]);
        rows[i] = mpr_element(m, subscripts[1], 1, 3, row);
    }
    mpr_require(m, NULL, mpr_alldiff(m, 2, subscripts));
    mpr_minimize(m, NULL, mpr_element(m, subscripts[0], 1, 3, rows));
    assert_no_gap(4);
}
END_TEST

/* The discount can save at most a tenth, whichever branch a fraction of the binary picks. */
START_TEST(branches_that_share_their_terms_bound_each_other) {
    real("x", 0, 100);
    real("y", 0, 100);
    require_text("x + y = 80");
    mpr_minimize(m, NULL, mpr_parse(m, "if x >= 50 then 0.9 * (5*x + 4*y) else 5*x + 4*y"));
    assert_optimum(320);
    ck_assert_double_ge(root_bound(), 0.9 * 320);
}
END_TEST

/* Whether the user or the ranges make the modes exclusive. */
START_TEST(exclusive_modes_give_their_convex_hull) {
    add_binaries("abc");
    real("x", 0, 100);
    require_text(_i ? "a + b + c <= 1 and (a = 1 ==> x >= 10) and (b = 1 ==> x >= 30) and "
                      "(c = 1 ==> x >= 60)"
                    : "(a = 1 ==> 10 <= x <= 20) and (b = 1 ==> 30 <= x <= 40) and "
                      "(c = 1 ==> 60 <= x <= 70)");
    mpr_maximize(m, NULL, mpr_parse(m, "15*a + 37*b + 66*c - x"));
    assert_no_gap(7);
}
END_TEST

START_TEST(a_chance_constraint_starts_from_its_quantile) {
    static const double demands[] = {40, 10, 90, 30, 70, 20};
    mpr_expr supply = mpr_add(m, real("x", 0, HUGE_VAL), real("y", 0, HUGE_VAL));
    mpr_expr met[6];
    for (int i = 0; i < 6; i++)
        met[i] = mpr_ge(m, supply, k(demands[i]));
    mpr_require(m, NULL, mpr_atleast(m, k(4), 6, met));
    mpr_minimize(m, NULL, mpr_parse(m, "2*x + 3*y"));
    assert_no_gap(80);
}
END_TEST

START_TEST(pairwise_conflicts_become_one_row) {
    add_binaries("abcd");
    for (const char *x = "abcd"; *x; x++) {
        for (const char *y = x + 1; *y; y++) {
            char text[32];
            snprintf(text, sizeof text, _i ? "%c = 1 or %c = 1" : "not (%c = 1 and %c = 1)", *x,
                     *y);
            require_text(text);
        }
    }
    (_i ? mpr_minimize : mpr_maximize)(m, NULL, mpr_parse(m, "a + b + c + d"));
    ck_assert_int_eq(rewritten_size().rows, 1);
    assert_no_gap(_i ? 3 : 1);
}
END_TEST

START_TEST(order_and_equality_are_transitive) {
    integer("x", 1, 50);
    integer("y", 1, 50);
    integer("z", 1, 50);
    mpr_maximize(m, NULL,
                 mpr_parse(m, _i ? "(if x < y then 1) + (if y < z then 1) + (if z < x then 1)"
                                 : "(if x = y then 1) + (if y = z then 1) + (if z != x then 1)"));
    assert_no_gap(2);
}
END_TEST

/* 45 tonnes take three lorries of 20, however they are split. */
START_TEST(a_demand_takes_whole_loads) {
    real("x", 0, HUGE_VAL);
    real("y", 0, HUGE_VAL);
    require_text("x + y >= 45");
    mpr_minimize(m, NULL, mpr_parse(m, "7 * ceil(x / 20) + 8 * ceil(y / 20)"));
    assert_no_gap(21);
}
END_TEST

/* The third lorry can carry only the last 5 tonnes, which do not pay for it. */
START_TEST(a_step_that_is_cut_short_has_its_own_side) {
    real("x", 0, 45);
    mpr_maximize(m, NULL, mpr_parse(m, "x - 12 * ceil(x / 20)"));
    assert_no_gap(16);
}
END_TEST

/* Each of three towns is 10 from its own site and 30 from the others, and two sites open. Each town
 * misses its own site by a third, so the relaxation pays a third of the step to 30. */
START_TEST(thresholds_under_exists_share_their_levels) {
    add_binaries("abc");
    real("r", 0, 50);
    require_text("a + b + c = 2");
    for (int town = 0; town < 3; town++) {
        char text[96];
        snprintf(text, sizeof text,
                 "(%c = 1 and r >= 10) or (%c = 1 and r >= 30) or (%c = 1 and r >= 31)",
                 "abc"[town], "bca"[town], "cab"[town]);
        require_text(text);
    }
    mpr_minimize(m, NULL, mpr_parse(m, "r"));
    assert_optimum(30);
    ck_assert_double_ge(root_bound(), 16.6);
}
END_TEST

/* Four neighbours of one place lie at least 1, 1, 2 and 2 from it. */
START_TEST(distinct_integers_keep_their_distances) {
    mpr_expr places[5], distances[4];
    for (int i = 0; i < 5; i++)
        places[i] = integer(NULL, 1, _i ? 500 : 5);
    for (int i = 0; i < 4; i++)
        distances[i] = mpr_abs(m, mpr_sub(m, places[i], places[4]));
    mpr_require(m, NULL, mpr_alldiff(m, 5, places));
    mpr_minimize(m, NULL, mpr_sum(m, 4, distances, (double[]){4, 3, 2, 1}, 0));
    ck_assert_double_eq_tol(root_bound(), 4 + 3 + 2 * 2 + 2, 1e-6);
}
END_TEST

/* Two depots at some of five towns on a road, with the ends 9 and 5 from their neighbours. */
START_TEST(the_nearest_of_several_integers_is_a_median_problem) {
    const double towns[] = {0, 9, 300, 700, 705};
    mpr_expr depots[2], nearest[5];
    for (int d = 0; d < 2; d++) {
        depots[d] = integer(NULL, 0, 705);
        mpr_require(m, NULL, mpr_member(m, depots[d], 5, towns, towns, NULL));
    }
    for (int t = 0; t < 5; t++)
        nearest[t] = mpr_min(m, 2,
                             (mpr_expr[]){mpr_abs(m, mpr_sub(m, depots[0], k(towns[t]))),
                                          mpr_abs(m, mpr_sub(m, depots[1], k(towns[t])))});
    mpr_minimize(m, NULL, mpr_sum(m, 5, nearest, NULL, 0));
    ck_assert_int_le(rewritten_size().integers, 10);
    assert_no_gap(9 + 291 + 5);
}
END_TEST

/* Whichever machine takes the job, the loads add up to its size. */
START_TEST(the_shares_of_an_assignment_add_up) {
    add_binaries("abc");
    real("x", 4, 100);
    require_text("a + b + c = 1");
    mpr_minimize(m, NULL, mpr_parse(m, "2*a*x + 2*b*x + 2*c*x - x"));
    assert_no_gap(4);
}
END_TEST

START_TEST(a_row_that_a_max_implies_takes_no_binary) {
    real("x", 1, 9);
    real("y", 2, 8);
    require_text("x + 1 <= max(x + 1, y)");
    mpr_minimize(m, NULL, mpr_parse(m, "max(x + 1, y)"));
    ck_assert_int_eq(rewritten_size().integers, 0);
    assert_no_gap(2);
}
END_TEST

/* The two sides of a max have good rules of their own, which a table of 200 values is not. */
START_TEST(a_max_that_is_needed_both_ways_takes_one_binary) {
    integer("x", 0, 200);
    integer("y", 0, 200);
    require_text("y = max(x, 70)");
    mpr_maximize(m, NULL, mpr_parse(m, "y - x"));
    ck_assert_int_eq(rewritten_size().integers, 3);
    assert_no_gap(70);
}
END_TEST

static mpr_expr line(double slope, mpr_expr x, double offset) {
    return mpr_sum(m, 1, &x, &slope, offset);
}

/* Two orders of up to 100, each one amount or a sum of two, must come to the demand. */
static void assert_orders_have_no_gap(mpr_expr (*cost_of)(mpr_expr order, int statement), int way,
                                      double demand, double optimum) {
    mpr_expr orders[2], costs[2];
    for (int i = 0; i < 2; i++) {
        orders[i] = real(NULL, 0, way % 2 ? 50 : 100);
        if (way % 2)
            orders[i] = mpr_add(m, orders[i], real(NULL, 0, 50));
        costs[i] = cost_of(orders[i], way / 2);
    }
    mpr_require_range(m, NULL, demand, mpr_sum(m, 2, orders, NULL, 0), HUGE_VAL);
    mpr_minimize(m, NULL, mpr_sum(m, 2, costs, NULL, 0));
    assert_optimum(optimum);
    ck_assert_double_eq_tol(root_bound(), optimum, 1e-3);
}

/* 5 a unit up to 20, 4 up to 60, and 3 above. */
static mpr_expr tiered_price(mpr_expr x, int statement) {
    mpr_expr is_small = mpr_le(m, x, k(20)), is_large = mpr_gt(m, x, k(60));
    mpr_expr dear = line(5, x, 0), middling = line(4, x, 0), cheap = line(3, x, 0);
    if (statement == 0)
        return mpr_if(m, is_small, dear, mpr_if(m, is_large, cheap, middling));
    mpr_expr terms[3];
    terms[0] = mpr_if_then(m, is_small, dear);
    terms[1] = mpr_if_then(m, mpr_not(m, mpr_or(m, is_small, is_large)), middling);
    terms[2] = mpr_if_then(m, is_large, cheap);
    return mpr_sum(m, 3, terms, NULL, 0);
}

START_TEST(a_tiered_price_gets_its_hull) { assert_orders_have_no_gap(tiered_price, _i, 150, 450); }
END_TEST

static mpr_expr tiered_fee(mpr_expr x, int statement) {
    (void)statement;
    static const double limits[] = {80, 60, 20}, fees[] = {28, 25, 10};
    mpr_expr fee = k(30);
    for (int i = 0; i < 3; i++) {
        mpr_expr is_within = mpr_le(m, x, k(limits[i]));
        fee = mpr_if(m, is_within, k(fees[i]), fee);
    }
    return fee;
}

START_TEST(a_tiered_fee_gets_its_hull) { assert_orders_have_no_gap(tiered_fee, _i, 120, 40); }
END_TEST

/* 5 a unit, or 100 and 2 a unit; in the second statement also 40 and 3 a unit. */
static mpr_expr cheapest_tariff(mpr_expr x, int statement) {
    mpr_expr tariffs[3];
    for (int i = 0; i < 3; i++)
        tariffs[i] = line((double[]){5, 2, 3}[i], x, (double[]){0, 100, 40}[i]);
    if (statement < 2)
        return mpr_min(m, 2 + statement, tariffs);
    mpr_expr cost = real(NULL, 0, 1000);
    mpr_expr first = mpr_ge(m, cost, tariffs[0]), second = mpr_ge(m, cost, tariffs[1]);
    mpr_require(m, NULL,
                statement == 2 ? mpr_or(m, first, second)
                               : mpr_implies_else(m, integer(NULL, 0, 1), first, second));
    return cost;
}

START_TEST(the_cheapest_tariff_gets_its_hull) {
    assert_orders_have_no_gap(cheapest_tariff, _i, 100, 300);
}
END_TEST

/* The site costs 3, and the best of its two users gains 2. The chord of the min would charge 1.5.
 */
START_TEST(a_count_that_is_capped_at_one_is_a_fixed_charge) {
    mpr_expr first = integer(NULL, 0, 1);
    mpr_expr users = mpr_add(m, first, integer(NULL, 0, 1));
    mpr_expr is_used = mpr_min(m, 2, (mpr_expr[]){k(1), users});
    mpr_minimize(m, NULL,
                 mpr_sum(m, 3, (mpr_expr[]){is_used, first, users}, (double[]){3, -3, 1}, 0));
    assert_optimum(0);
    ck_assert_double_eq_tol(root_bound(), 0, 1e-6);
}
END_TEST

/* If the rows let x lie both below and above 30, a solver's tolerance frees it of both costs. */
START_TEST(the_two_sides_of_a_threshold_exclude_each_other) {
    mpr_expr x = real("x", 0, 100), cost = real("cost", 0, 10);
    mpr_expr is_paid = mpr_ge(m, cost, k(10));
    mpr_expr is_high = mpr_ge(m, cost, k(9));
    mpr_require(m, NULL, mpr_implies(m, mpr_le(m, x, k(30)), is_paid));
    mpr_require(m, NULL, mpr_implies(m, mpr_ge(m, x, k(30)), is_high));
    mpr_minimize(m, NULL, cost);
    assert_optimum(9);
    ck_assert_double_ge(root_bound(), 4.7);
}
END_TEST

/* The price puts 30 in its first band, and the fee in its second. */
START_TEST(two_functions_may_differ_on_who_has_a_threshold) {
    mpr_expr x = real("x", 0, 100);
    mpr_expr excused = integer("excused", 0, 1);
    mpr_require_range(m, NULL, 30, mpr_sum(m, 2, (mpr_expr[]){x, excused}, (double[]){1, 30}, 0),
                      HUGE_VAL);
    mpr_expr price = mpr_mul(m, k(3), x);
    for (int rate = 2; rate > 0; rate--) {
        mpr_expr is_within = mpr_le(m, x, k(30 * rate));
        price = mpr_if(m, is_within, mpr_mul(m, k(rate), x), price);
    }
    mpr_expr fees[2];
    fees[0] = mpr_mul(m, k(50), mpr_ge(m, x, k(30)));
    fees[1] = mpr_sum(m, 1, &x, (double[]){0.1}, 40);
    mpr_expr terms[] = {price, mpr_min(m, 2, fees), x, excused};
    mpr_minimize(m, NULL, mpr_sum(m, 4, terms, (double[]){1, 1, -1.5, 100}, 0));
    assert_optimum(30 + 43 - 45);
    ck_assert_double_eq_tol(optimum_of_program(true), 30 + 43 - 45, 1e-6);
}
END_TEST

/* Three lines meet at 1055.2 but for rounding, which must not be taken for a jump. */
START_TEST(a_min_of_lines_keeps_no_margin) {
    mpr_expr x = real("x", 0, 1117);
    mpr_expr beyond = line(1, x, -1055.2), lines[3], terms[2];
    lines[0] = line(3.35, beyond, 6252);
    lines[1] = line(3.36, x, 2706.528);
    lines[2] = line(1.17, beyond, 6252);
    terms[0] = mpr_min(m, 3, lines);
    terms[1] = mpr_abs(m, line(1, x, -1055.20005));
    mpr_minimize(m, NULL, mpr_sum(m, 2, terms, (double[]){1, 1e6}, 0));
    assert_optimum(6252 + 1.17 * 0.00005);
}
END_TEST

/* A limit that is moved by a huge weight and back may lose the last unit of x. */
START_TEST(a_forbidding_value_leaves_the_others_their_digits) {
    mpr_expr x = integer("x", 0, 600), y = integer("y", 0, 12000);
    mpr_expr terms[2] = {x, k(28.54)};
    for (int i = 0; i < 2; i++) {
        mpr_expr is_within = mpr_le(m, y, k(i ? 4000 : 7000));
        terms[1] = mpr_if(m, is_within, k(i ? pow(10, 6 + _i) : 17.94), terms[1]);
    }
    mpr_require_range(m, NULL, -HUGE_VAL, mpr_sum(m, 2, terms, (double[]){0.00011, 1}, 0), 28.165);
    mpr_maximize(m, NULL, mpr_sum(m, 2, (mpr_expr[]){x, y}, (double[]){1, 0.001}, 0));
    assert_optimum(607);
}
END_TEST

/* Each of three modes is the cheapest somewhere: 7 a unit, 60 and 5, or 200 and 3. */
START_TEST(modes_get_their_hull_in_any_spelling) {
    static const char *const spellings[][2] = {
        {"a + b + c = 1", "a * 7*x + b * (60 + 5*x) + c * (200 + 3*x)"},
        {"a + b + c = 1", "if a = 1 then 7*x else if b = 1 then 60 + 5*x else 200 + 3*x"},
        {"n >= 1", "(if n = 1 then 7*x) + (if n = 2 then 60 + 5*x) + (if n = 3 then 200 + 3*x)"},
        {"a + b + c = 1 and (a = 1 ==> cost >= 7*x) and (b = 1 ==> cost >= 60 + 5*x) and "
         "(c = 1 ==> cost >= 200 + 3*x)",
         "cost"},
        {"a + b + c = 1 and cost >= 7*x - 900*(1 - a) and cost >= 60 + 5*x - 900*(1 - b) and "
         "cost >= 200 + 3*x - 900*(1 - c)",
         "cost"},
        {"cost >= 7*x or cost >= 60 + 5*x or cost >= 200 + 3*x", "cost"},
        {"(x <= 30 ==> cost >= 7*x) and (30 <= x <= 70 ==> cost >= 60 + 5*x) and "
         "(x >= 70 ==> cost >= 200 + 3*x)",
         "cost"},
        {"x <= 30 ==> cost = 7*x else (x <= 70 ==> cost = 60 + 5*x else cost = 200 + 3*x)",
         "cost"}};
    add_binaries("abc");
    integer("n", 1, 3);
    real("cost", 0, _i == 3 ? HUGE_VAL : 900);
    real("x", 0, 100);
    require_text(spellings[_i][0]);
    mpr_minimize(m, NULL, mpr_sub(m, mpr_parse(m, spellings[_i][1]), mpr_parse(m, "5.5 * x")));
    assert_optimum(500 - 550);
    ck_assert_double_eq_tol(root_bound(), 500 - 550, 0.02);
}
END_TEST

/* Only at 0.3 is no cost asked for, even if rounding parts the two thresholds. */
START_TEST(abutting_ranges_keep_their_common_point) {
    mpr_expr x = real("x", 0, 1);
    real("cost", 0, 100);
    mpr_expr is_high = mpr_ge(m, x, k(_i ? 0.1 + 0.2 : 0.3));
    mpr_require(m, NULL, mpr_or(m, mpr_parse(m, "x <= 0.3"), mpr_parse(m, "cost >= 50 + 2*x")));
    mpr_require(m, NULL, mpr_or(m, is_high, mpr_parse(m, "cost >= 60 + 3*x")));
    require_text("x <= 0.8 or cost >= 70 + 4*x");
    mpr_minimize(m, NULL, mpr_parse(m, "cost + x"));
    assert_optimum(0.3);
}
END_TEST

/* The clock starts at stop 0, and the arrival back there is one time more. */
START_TEST(a_route_ends_no_sooner_than_its_legs_take) {
    enum { STOPS = 5 };
    mpr_expr next[STOPS], arrivals[STOPS], lengths[STOPS];
    for (int i = 0; i < STOPS; i++) {
        next[i] = integer(NULL, 0, STOPS - 1);
        arrivals[i] = real(NULL, 0, 500);
    }
    mpr_require(m, NULL, mpr_alldiff(m, STOPS, next));
    for (int i = 0; i < STOPS; i++) {
        for (int j = 0; j < STOPS; j++)
            lengths[j] = k(j == (i + 1) % STOPS ? 10 + i : 40);
        mpr_expr leg = mpr_element(m, next[i], 0, STOPS, lengths);
        mpr_expr start = i == 0 ? k(0) : arrivals[i];
        mpr_expr end = mpr_add(m, start, leg);
        mpr_require(m, NULL, mpr_ne(m, next[i], k(i)));
        if (_i == 0)
            mpr_require(m, NULL, mpr_le(m, end, mpr_element(m, next[i], 0, STOPS, arrivals)));
        for (int j = 0; _i == 1 && j < STOPS; j++) {
            mpr_expr is_next = mpr_eq(m, next[i], k(j));
            mpr_expr follows = mpr_le(m, mpr_add(m, start, lengths[j]), arrivals[j]);
            mpr_require(m, NULL, mpr_implies(m, is_next, follows));
        }
    }
    mpr_minimize(m, NULL, arrivals[0]);
    assert_no_gap(10 + 11 + 12 + 13 + 14);
}
END_TEST

/* Half of a 1 and half of a 3 must not pass for a 2. */
START_TEST(a_picked_integer_has_the_value_of_an_item) {
    mpr_expr items[] = {integer("x", 1, 3), integer("y", 1, 3)};
    mpr_expr picked = mpr_element(m, integer("i", 0, 1), 0, 2, items);
    mpr_expr terms[4];
    for (int i = 0; i < 2; i++) {
        terms[i] = mpr_eq(m, items[i], k(2));
        terms[2 + i] = mpr_eq(m, picked, k(2 + i));
    }
    mpr_maximize(m, NULL, mpr_sum(m, 4, terms, (double[]){-6, -7, 9, 1}, 0));
    assert_no_gap(3);
}
END_TEST

/* One would be 1 or 2, and the other 3 or 4. Each pays 9 to leave those, and a change costs 8. */
START_TEST(labels_that_share_no_value_pay_for_a_change) {
    integer("x", 1, 4);
    integer("y", 1, 4);
    mpr_minimize(m, NULL,
                 mpr_parse(m, "9 * ((if x = 3 then 1) + (if x = 4 then 1) + (if y = 1 then 1) + "
                              "(if y = 2 then 1)) + (if x != y then 8)"));
    assert_no_gap(8);
}
END_TEST

START_TEST(the_best_open_offer_takes_no_binary) {
    add_binaries("abc");
    mpr_maximize(m, NULL, mpr_parse(m, "max(9*a, 7*b, 4*c) - 6*a - 3*b - 2*c"));
    ck_assert_int_eq(rewritten_size().integers, 3);
    assert_no_gap(4);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("strength", &tests);
    tcase_add_loop_test(tests, tasks_on_one_machine_are_bounded_by_their_load, 0, 2);
    tcase_add_loop_test(tests, parallel_machines_share_their_load, 0, 2);
    tcase_add_test(tests, a_capacity_counts_only_where_its_site_is_open);
    tcase_add_loop_test(tests, lot_sizing_over_five_periods_has_no_gap, 0, 10);
    tcase_add_loop_test(tests, products_are_bounded_by_the_count_of_their_factors, 0, 2);
    tcase_add_loop_test(tests, a_triangle_is_cut_at_most_twice, 0, 2);
    tcase_add_test(tests, a_table_with_two_subscripts_is_exact);
    tcase_add_test(tests, branches_that_share_their_terms_bound_each_other);
    tcase_add_loop_test(tests, exclusive_modes_give_their_convex_hull, 0, 2);
    tcase_add_test(tests, a_chance_constraint_starts_from_its_quantile);
    tcase_add_loop_test(tests, pairwise_conflicts_become_one_row, 0, 2);
    tcase_add_loop_test(tests, order_and_equality_are_transitive, 0, 2);
    tcase_add_test(tests, a_demand_takes_whole_loads);
    tcase_add_test(tests, a_step_that_is_cut_short_has_its_own_side);
    tcase_add_test(tests, thresholds_under_exists_share_their_levels);
    tcase_add_loop_test(tests, distinct_integers_keep_their_distances, 0, 2);
    tcase_add_test(tests, the_nearest_of_several_integers_is_a_median_problem);
    tcase_add_test(tests, the_shares_of_an_assignment_add_up);
    tcase_add_test(tests, a_row_that_a_max_implies_takes_no_binary);
    tcase_add_test(tests, a_max_that_is_needed_both_ways_takes_one_binary);
    tcase_add_loop_test(tests, a_tiered_price_gets_its_hull, 0, 4);
    tcase_add_loop_test(tests, a_tiered_fee_gets_its_hull, 0, 2);
    tcase_add_loop_test(tests, the_cheapest_tariff_gets_its_hull, 0, 8);
    tcase_add_test(tests, a_count_that_is_capped_at_one_is_a_fixed_charge);
    tcase_add_test(tests, the_two_sides_of_a_threshold_exclude_each_other);
    tcase_add_test(tests, two_functions_may_differ_on_who_has_a_threshold);
    tcase_add_test(tests, a_min_of_lines_keeps_no_margin);
    tcase_add_loop_test(tests, a_forbidding_value_leaves_the_others_their_digits, 0, 6);
    tcase_add_loop_test(tests, modes_get_their_hull_in_any_spelling, 0, 8);
    tcase_add_loop_test(tests, abutting_ranges_keep_their_common_point, 0, 2);
    tcase_add_loop_test(tests, a_route_ends_no_sooner_than_its_legs_take, 0, 2);
    tcase_add_test(tests, a_picked_integer_has_the_value_of_an_item);
    tcase_add_test(tests, labels_that_share_no_value_pay_for_a_change);
    tcase_add_test(tests, the_best_open_offer_takes_no_binary);
    return suite;
}
