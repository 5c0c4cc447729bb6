/* The Conic Benchmark Format. Every variable is free, and every constraint says that a vector
 * Ax + b lies in a cone: one of length 1 for each row and bound, then those of the program. */
#include "formats/snapshot.h"

#include <math.h>

/* Each section begins with its length, so the constraints are walked once to count, and then once
 * for each section. */
enum pass { COUNTING, DOMAINS, COEFFICIENTS, CONSTANTS };

struct walk {
    struct output *output;
    enum pass pass;
    int64_t domains, rows, coefficients, constants;
};

static void visit_domain(struct walk *walk, const char *name, size_t length) {
    if (walk->pass == DOMAINS)
        mpri_put(walk->output, "%s %l\n", name, (int64_t)length);
    walk->domains++;
}

static void visit_term(struct walk *walk, int32_t column, double value) {
    if (walk->pass == COEFFICIENTS)
        mpri_put(walk->output, "%l %d %g\n", walk->rows, column, value);
    walk->coefficients++;
}

static void end_row(struct walk *walk, char relation, double side) {
    visit_domain(walk, relation == 'L' ? "L-" : relation == 'G' ? "L+" : "L=", 1);
    if (walk->pass == CONSTANTS && side != 0)
        mpri_put(walk->output, "%l %g\n", walk->rows, -side);
    walk->constants += side != 0;
    walk->rows++;
}

static void visit_bound(struct walk *walk, size_t column, char relation, double bound) {
    if (isfinite(bound)) {
        visit_term(walk, (int32_t)column, 1);
        end_row(walk, relation, bound);
    }
}

static struct walk walk_constraints(struct output *output, const struct snapshot *snapshot,
                                    enum pass pass) {
    static const char *const cone_names[] = {
        [MPR_CONE_QUADRATIC] = "Q", [MPR_CONE_ROTATED] = "QR", [MPR_CONE_EXPONENTIAL] = "EXP"};
    struct walk walk = {.output = output, .pass = pass};
    for (size_t i = 0; i < snapshot->rows.count; i++) {
        const struct file_row *row = &snapshot->rows.items[i];
        for (size_t k = 0; k < row->linear.count; k++)
            visit_term(&walk, mpri_term(snapshot, row->linear, k)->column,
                       mpri_term(snapshot, row->linear, k)->value);
        end_row(&walk, row->relation, row->side);
    }
    for (size_t j = 0; j < snapshot->columns.count; j++) {
        visit_bound(&walk, j, 'G', snapshot->columns.items[j].lower);
        visit_bound(&walk, j, 'L', snapshot->columns.items[j].upper);
    }
    for (size_t i = 0; i < snapshot->cones.count; i++) {
        const struct file_group *cone = &snapshot->cones.items[i];
        visit_domain(&walk, cone_names[cone->kind], cone->members.count);
        for (size_t k = 0; k < cone->members.count; k++, walk.rows++)
            visit_term(&walk, mpri_term(snapshot, cone->members, k)->column, 1);
    }
    return walk;
}

static void put_variables(struct output *output, const struct snapshot *snapshot) {
    int64_t count = (int64_t)snapshot->columns.count;
    int64_t integers = 0;
    mpri_put(output, "\nVAR\n%l 1\nF %l\n", count, count);
    for (int64_t j = 0; j < count; j++)
        integers += snapshot->columns.items[j].integer;
    if (integers != 0)
        mpri_put(output, "\nINT\n%l\n", integers);
    for (int64_t j = 0; j < count; j++)
        if (snapshot->columns.items[j].integer)
            mpri_put(output, "%l\n", j);
}

mpr_code mpri_put_cbf(struct output *output, const struct snapshot *snapshot) {
    struct walk total = walk_constraints(output, snapshot, COUNTING);
    struct term_run costs = snapshot->objective.linear;
    mpri_put(output, "VER\n3\n\nOBJSENSE\n%s\n", snapshot->sense == MPR_MAXIMIZE ? "MAX" : "MIN");
    put_variables(output, snapshot);
    if (total.rows != 0)
        mpri_put(output, "\nCON\n%l %l\n", total.rows, total.domains);
    walk_constraints(output, snapshot, DOMAINS);
    if (costs.count != 0)
        mpri_put(output, "\nOBJACOORD\n%l\n", (int64_t)costs.count);
    for (size_t k = 0; k < costs.count; k++)
        mpri_put(output, "%d %g\n", mpri_term(snapshot, costs, k)->column,
                 mpri_term(snapshot, costs, k)->value);
    if (total.coefficients != 0)
        mpri_put(output, "\nACOORD\n%l\n", total.coefficients);
    walk_constraints(output, snapshot, COEFFICIENTS);
    if (total.constants != 0)
        mpri_put(output, "\nBCOORD\n%l\n", total.constants);
    walk_constraints(output, snapshot, CONSTANTS);
    return MPR_OK;
}
