/* A second opinion on an answer of GLPK's. It drops a branch as infeasible when the entries of a
 * tableau row are tiny, as a big coefficient makes them, and no setting prevents that. This is a
 * plain depth-first search that believes only the simplex method. */
#include "solvers/glpk/instance.h"

#include <math.h>
#include <string.h>

/* A claim that there is no point at all gets a longer look, since nothing checks it later. */
enum {
    SPARE_NODES = 200,
    SPARE_NODES_WITHOUT_POINT = 4000,
    MOST_DEPTH = 2000,
    MOST_ROWS_TO_START_AFRESH = 200,
    MOST_EXACT_RUNS = 50
};

struct branch {
    int column;
    double lower, upper; /* before the split */
    double split;        /* the halves are <= split and >= split + 1 */
    bool is_up, is_second;
};

struct audit {
    struct glpk_instance *instance;
    glp_prob *problem;
    glp_smcp controls;
    double *lower, *upper, *candidate;
    int64_t exact_runs;
    bool refuted;
};

static void set_bounds(struct audit *audit, int column, double lower, double upper) {
    audit->lower[column] = lower;
    audit->upper[column] = upper;
    glp_set_col_bnds(audit->problem, column + 1, mpri_glpk_bound_type(lower, upper), lower, upper);
}

static void enter(struct audit *audit, const struct branch *branch) {
    set_bounds(audit, branch->column, branch->is_up ? branch->split + 1 : branch->lower,
               branch->is_up ? branch->upper : branch->split);
}

static bool improves(const struct glpk_instance *instance, double objective) {
    double sign = instance->program.sense == MPR_MAXIMIZE ? -1 : 1;
    double margin = fmax(mpri_glpk_allowed_gap(instance), 1e-7 * fmax(1, fabs(objective)));
    return !instance->has_point || sign * (instance->objective - objective) > margin;
}

static bool keep_candidate(struct audit *audit) {
    struct glpk_instance *instance = audit->instance;
    const struct glpk_program *program = &instance->program;
    double objective = program->constant;
    for (int j = 0; j < program->column_count; j++)
        objective += program->costs[j] * audit->candidate[j];
    if (!improves(instance, objective) || !mpri_glpk_is_feasible(program, audit->candidate))
        return false;
    memcpy(instance->point, audit->candidate, (size_t)program->column_count * sizeof(double));
    mpri_glpk_accept_point(instance);
    return audit->refuted = true;
}

/* How far off its value the worst fixed integer is. One that is basic may be off within the
 * tolerance, which its big coefficient magnifies. */
static double fixed_leak(const struct audit *audit) {
    const struct glpk_program *program = &audit->instance->program;
    double worst = 0;
    for (int j = 0; j < program->column_count; j++)
        if (program->types[j] != MPR_CONTINUOUS && audit->lower[j] == audit->upper[j])
            worst = fmax(worst, fabs(glp_get_col_prim(audit->problem, j + 1) - audit->lower[j]) /
                                    (1 + fabs(audit->lower[j])));
    return worst;
}

static bool run_simplex(struct audit *audit) {
    glp_smcp controls = audit->controls;
    for (int round = 0; glp_simplex(audit->problem, &controls) == 0; round++) {
        bool is_optimal = glp_get_status(audit->problem) == GLP_OPT;
        double leak = is_optimal && round < 2 ? fixed_leak(audit) : 0;
        if (leak < 1e-12)
            return is_optimal;
        controls.tol_bnd = fmin(leak / 10, controls.tol_bnd);
    }
    glp_std_basis(audit->problem);
    return false;
}

/* A node can seem infeasible because a fixed binary with a big coefficient is still basic. A fresh
 * basis leaves it out, which only a small program can afford at each such node. Or its pivots are
 * too small, which only exact arithmetic shows. */
static bool has_optimum(struct audit *audit) {
    if (run_simplex(audit))
        return true;
    if (audit->instance->program.row_count > MOST_ROWS_TO_START_AFRESH)
        return false;
    glp_std_basis(audit->problem);
    if (run_simplex(audit))
        return true;
    if (audit->exact_runs++ >= MOST_EXACT_RUNS)
        return false;
    mpri_glpk_confirm_exactly(&audit->instance->program, audit->problem, &audit->controls);
    return glp_get_status(audit->problem) == GLP_OPT;
}

/* Solves the current node. True if it must be split, as *branch then says. */
static bool visit(struct audit *audit, struct branch *branch) {
    const struct glpk_program *program = &audit->instance->program;
    if (!has_optimum(audit) || !improves(audit->instance, glp_get_obj_val(audit->problem)))
        return false;
    /* A fixed binary may still leak, and spoil a point that looks integral. Then any will do. */
    double farthest = -1;
    for (int j = 0; j < program->column_count; j++) {
        double value = glp_get_col_prim(audit->problem, j + 1);
        value = fmin(fmax(value, audit->lower[j]), audit->upper[j]);
        double nearest = audit->candidate[j] =
            program->types[j] == MPR_CONTINUOUS ? value : round(value);
        bool is_open = program->types[j] != MPR_CONTINUOUS && audit->lower[j] < audit->upper[j];
        if (is_open && fabs(value - nearest) > farthest) {
            double split = fmin(floor(value), audit->upper[j] - 1);
            farthest = fabs(value - nearest);
            *branch =
                (struct branch){j, audit->lower[j], audit->upper[j], split, nearest > split, false};
        }
    }
    return !(farthest < 1e-6 && keep_candidate(audit)) && farthest >= 0;
}

bool mpri_glpk_refute(struct glpk_instance *instance, glp_prob *problem, unsigned nodes) {
    const struct glpk_program *program = &instance->program;
    int count = program->column_count;
    struct audit audit = {.instance = instance,
                          .problem = problem,
                          .lower = glp_alloc(count, sizeof(double)),
                          .upper = glp_alloc(count, sizeof(double)),
                          .candidate = glp_alloc(count, sizeof(double))};
    memcpy(audit.lower, program->lower, (size_t)count * sizeof(double));
    memcpy(audit.upper, program->upper, (size_t)count * sizeof(double));
    glp_init_smcp(&audit.controls);
    audit.controls.msg_lev = GLP_MSG_OFF;
    audit.controls.meth = GLP_DUALP;
    audit.controls.tol_dj = 1e-11;
    audit.controls.it_lim = 100 + 10 * program->row_count;
    /* The fault may lie in the scaling, or in the basis that GLPK's search began with. */
    glp_unscale_prob(problem);
    glp_std_basis(problem);
    struct branch *path = glp_alloc(MOST_DEPTH, sizeof *path);
    int depth = 0;
    bool looks_longer = !instance->has_point && program->row_count <= MOST_ROWS_TO_START_AFRESH;
    uint64_t spare = looks_longer ? SPARE_NODES_WITHOUT_POINT : SPARE_NODES;
    for (uint64_t left = nodes + spare; left > 0; left--) {
        if (mpri_worker_stopping(&instance->worker))
            break;
        if (depth < MOST_DEPTH && visit(&audit, &path[depth])) {
            enter(&audit, &path[depth++]);
            continue;
        }
        for (; depth > 0 && path[depth - 1].is_second; depth--)
            set_bounds(&audit, path[depth - 1].column, path[depth - 1].lower,
                       path[depth - 1].upper);
        if (depth == 0)
            break;
        struct branch *last = &path[depth - 1];
        last->is_second = true;
        last->is_up = !last->is_up;
        enter(&audit, last);
    }
    return audit.refuted;
}
