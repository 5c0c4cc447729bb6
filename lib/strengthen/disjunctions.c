/* Branches y[k], of which exactly one is true, that each have rows A[k] x <= b[k] on the same
 * columns. Their convex hull has a copy of the columns for each branch (Balas, 1985):
 *
 *     x = the sum of x[k],   lower[k] y[k] <= x[k] <= upper[k] y[k],   A[k] x[k] <= b[k] y[k]
 *
 * Where none of a clique need be true, one more branch has no rows. */
#include "strengthen/branches.h"

static void branch_term(struct pass *p, const struct disjunction *d, double coefficient,
                        int32_t branch) {
    if (branch < d->literal_count) {
        mpri_id_term(p, coefficient, d->literals[branch]);
        return;
    }
    mpri_constant_term(p->e, coefficient);
    for (int32_t k = 0; k < d->literal_count; k++)
        mpri_id_term(p, -coefficient, d->literals[k]);
}

/* A copy counts from the branch's lower bound, which saves the row for that bound. */
static void copy_term(struct pass *p, const struct disjunction *d, double coefficient,
                      int32_t branch, int32_t place) {
    branch_term(p, d, coefficient * d->bounds[branch][place].lo, branch);
    if (d->copies[branch][place] != MPR_NONE)
        mpri_column_term(p->e, coefficient, d->copies[branch][place]);
}

static void write_copies(struct pass *p, struct disjunction *d, int32_t place) {
    for (int32_t k = 0; k < d->branch_count; k++) {
        double width = d->bounds[k][place].hi - d->bounds[k][place].lo;
        width = width == 0 ? 0 : mpri_max(width, CLEAR_STEP);
        d->copies[k][place] =
            width == 0 ? MPR_NONE
                       : mpri_add_column(p->e, MPR_CONTINUOUS, (struct interval){0, width});
        if (width == 0 || width == HUGE_VAL)
            continue;
        mpri_column_term(p->e, 1, d->copies[k][place]);
        branch_term(p, d, -width, k);
        mpri_add_inequality(p, d->origin, -HUGE_VAL, 0);
    }
    mpri_column_term(p->e, -1, d->columns[place]);
    for (int32_t k = 0; k < d->branch_count; k++)
        copy_term(p, d, 1, k, place);
    mpri_add_inequality(p, d->origin, 0, 0);
}

/* Rounded data can leave a branch barely empty. Its rows here would then be nearly parallel and
 * meet only at y = 0, which defeats the simplex method. So each inequality gives a little, and the
 * branch's big-M rows keep the exact bound. */
static void write_branch_row(struct pass *p, struct disjunction *d, int32_t branch, int32_t f) {
    const struct implications *known = mpri_implications(p->s);
    const struct term *terms = mpri_form_terms(known, d->forms[f]);
    struct interval range = d->ranges[branch][f];
    for (int upper = 0; upper < (mpri_is_point(range) ? 1 : 2); upper++) {
        double bound = upper ? range.hi : range.lo;
        if (!mpri_is_modest_beside(p, d->forms[f], fabs(bound)))
            continue;
        if (!mpri_is_point(range))
            bound += (upper ? SAFETY_MARGIN : -SAFETY_MARGIN) * fabs(bound);
        for (int32_t i = 0; i < known->forms.items[d->forms[f]].count; i++)
            copy_term(p, d, terms[i].coefficient, branch, mpri_column_place(d, terms[i].id));
        branch_term(p, d, -bound, branch);
        mpri_add_inequality(p, d->origin, upper ? -HUGE_VAL : 0,
                            upper || mpri_is_point(range) ? 0 : HUGE_VAL);
    }
}

/* A sum of the columns, by their places. */
struct line {
    double slopes[MOST_COLUMNS];
    double constant;
};

/* Lowers the line, within the branch, to one without the result at that place: by a row that
 * defines the result, or else by its bound. True for a row. */
static bool eliminate(const struct structure *s, struct disjunction *d, int32_t branch,
                      int32_t place, struct line *line) {
    double slope = line->slopes[place];
    line->slopes[place] = 0;
    for (int32_t f = 0; f < d->form_count; f++) {
        if (mpri_result_in(s, d, d->forms[f]) != d->columns[place])
            continue;
        const struct term *terms = mpri_form_terms(s->implications, d->forms[f]);
        const struct term *own = terms;
        while (own->id != d->columns[place])
            own++;
        double factor = slope / own->coefficient;
        double least = mpri_interval_scale(d->ranges[branch][f], factor).lo;
        if (!(fabs(least) <= USUAL_LARGEST))
            continue;
        line->constant = mpri_net(line->constant, least);
        for (int32_t i = 0; i < s->implications->forms.items[d->forms[f]].count; i++) {
            double *other = &line->slopes[mpri_column_place(d, terms[i].id)];
            *other = terms + i == own ? 0 : mpri_net(*other, -factor * terms[i].coefficient);
        }
        return true;
    }
    line->constant =
        mpri_net(line->constant, mpri_interval_scale(d->bounds[branch][place], slope).lo);
    return false;
}

/* The place of the outermost result that the line still has, or MPR_NONE. */
static int32_t next_result(const struct disjunction *d, const struct line *line) {
    int32_t next = MPR_NONE;
    for (int32_t j = 0; j < d->column_count; j++)
        if (line->slopes[j] != 0 &&
            d->ifs[d->columns[j]] > (next == MPR_NONE ? 0 : d->ifs[d->columns[next]]))
            next = j;
    return next;
}

/* A result r needs no copies. With g[k] for the line that it is at least in branch k,
 *     r >= the sum of g[k](x[k], y[k]),   and likewise from above. */
static void write_result(struct pass *p, struct disjunction *d, int32_t place, double sign) {
    bool has_row = false;
    for (int32_t k = 0; k < d->branch_count; k++) {
        struct line line = {0};
        line.slopes[place] = sign;
        for (int32_t next; (next = next_result(d, &line)) != MPR_NONE;)
            has_row |= eliminate(p->s, d, k, next, &line);
        branch_term(p, d, -line.constant, k);
        for (int32_t j = 0; j < d->column_count; j++)
            if (line.slopes[j] != 0)
                copy_term(p, d, -line.slopes[j], k, j);
    }
    mpri_column_term(p->e, sign, d->columns[place]);
    if (has_row)
        mpri_add_inequality(p, d->origin, 0, HUGE_VAL);
    mpri_discard_draft(p->e);
}

static void disaggregate(struct pass *p, struct disjunction *d) {
    if (!mpri_find_branches(p, d))
        return;
    mpri_blame(p->e, d->origin);
    for (int32_t j = 0; j < d->column_count; j++)
        if (!mpri_is_result(d, d->columns[j]))
            write_copies(p, d, j);
    for (int32_t j = 0; j < d->column_count; j++)
        for (int sign = 1; sign >= -1 && mpri_is_result(d, d->columns[j]); sign -= 2)
            write_result(p, d, j, sign);
    for (int32_t k = 0; k < d->branch_count; k++)
        for (int32_t f = 0; f < d->form_count; f++)
            if (mpri_result_in(p->s, d, d->forms[f]) == MPR_NONE)
                write_branch_row(p, d, k, f);
}

/* Cliques go first, and a binary that is in none of their hulls is a disjunction of its own. */
void mpri_disaggregate_disjunctions(struct pass *p) {
    struct structure *s = p->s;
    const struct implications *known = mpri_implications(s);
    const struct knapsacks *knapsacks = mpri_knapsacks(s);
    if (known->all.count < 2)
        return;
    struct disjunction *d = SCRATCH(p->e, struct disjunction, 1);
    d->ifs = mpri_if_results(s);
    if (!mpri_may_have_branches(s, d))
        return;
    bool *is_branch = SCRATCH_ZEROED(p->e, bool, s->column_count);
    for (int32_t i = 0; i < knapsacks->all.count && mpri_can_probe(s); i++) {
        const struct knapsack *clique = &knapsacks->all.items[i];
        if (!mpri_is_branching(s, clique) || clique->count >= MOST_BRANCHES)
            continue;
        d->literal_count = clique->count;
        d->branch_count = clique->count + !clique->is_choice;
        d->origin = clique->origin;
        for (int32_t k = 0; k < clique->count; k++)
            d->literals[k] = mpri_items(knapsacks, clique)[k].literal;
        double allowance = p->allowance;
        disaggregate(p, d);
        for (int32_t k = 0; k < clique->count; k++)
            is_branch[d->literals[k] / 2] |= p->allowance < allowance;
    }
    for (int32_t column = 0; column < s->column_count && mpri_can_probe(s); column++) {
        int32_t facts = mpri_group_size(known->of_guard, 2 * column) +
                        mpri_group_size(known->of_guard, 2 * column + 1);
        if (facts < 2 || is_branch[column])
            continue;
        d->literal_count = d->branch_count = 2;
        d->literals[0] = 2 * column;
        d->literals[1] = 2 * column + 1;
        d->origin = known->all.items[mpri_group_member(known->of_guard, 2 * column, 0)].origin;
        disaggregate(p, d);
    }
}
