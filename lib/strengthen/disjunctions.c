/* Branches y[k], of which exactly one is true, that each have rows A[k] x <= b[k] on the same
 * columns. Their convex hull has a copy of the columns for each branch (Balas, 1985):
 *
 *     x = the sum of x[k],   lower[k] y[k] <= x[k] <= upper[k] y[k],   A[k] x[k] <= b[k] y[k]
 *
 * Where none of a clique need be true, one more branch has no rows. */
#include "strengthen/pass.h"

enum { MOST_BRANCHES = 16, MOST_COLUMNS = 24, MOST_FORMS = 48 };

struct disjunction {
    int32_t literal_count, branch_count; /* a branch beyond the literals is that none is true */
    literal_id literals[MOST_BRANCHES];
    struct origin origin;
    int32_t form_count, column_count;
    int32_t forms[MOST_FORMS], columns[MOST_COLUMNS];
    struct interval ranges[MOST_BRANCHES][MOST_FORMS], bounds[MOST_BRANCHES][MOST_COLUMNS];
    int32_t copies[MOST_BRANCHES][MOST_COLUMNS]; /* MPR_NONE where the branch fixes the column */
};

/* The position of the number in the list, to which it is added if it is new; `most` if it is full.
 */
static int32_t place_of(int32_t *list, int32_t *count, int32_t most, int32_t number) {
    int32_t at = 0;
    while (at < *count && list[at] != number)
        at++;
    if (at == *count && at < most)
        list[(*count)++] = number;
    return at;
}

/* The ends of the sum's range that a row of the latest probe states, and that the bounds of its
 * columns there do not imply. A bound on a difference gains too little from the hull, as schedules
 * and layouts show, and a rule has chosen its own form for the columns that it added. */
static struct interval binding_range(const struct structure *s, int32_t form) {
    const struct probed_form *probed = &s->probe->of_form[form];
    int32_t length = s->implications->forms.items[form].count;
    struct interval range = INTERVAL_ALL;
    if (probed->stamp != s->probe->stamp || length == 1 || length > MOST_COLUMNS ||
        mpri_is_difference(s->implications, form))
        return range;
    for (int32_t i = 0; i < length; i++)
        if (mpri_form_terms(s->implications, form)[i].id >= s->e->program->variable_count)
            return range;
    struct interval activity = mpri_probed_activity(s, form);
    if (probed->sides[0] != MPR_NONE && probed->range.lo > activity.lo + CLEAR_STEP)
        range.lo = probed->range.lo;
    if (probed->sides[1] != MPR_NONE && probed->range.hi < activity.hi - CLEAR_STEP)
        range.hi = probed->range.hi;
    return range;
}

static bool is_narrower(struct interval a, struct interval b) { return a.lo > b.lo || a.hi < b.hi; }

/* The sums that the branches bound, and their columns. False if there are none, or too many. */
static bool list_forms(struct structure *s, struct disjunction *d) {
    const struct implications *known = mpri_implications(s);
    d->form_count = d->column_count = 0;
    for (int32_t k = 0; k < d->literal_count; k++) {
        const struct probing *probe = mpri_probe_literal(s, d->literals[k]);
        for (int32_t i = 0; i < probe->forms.count; i++) {
            int32_t form = probe->forms.items[i];
            if (!is_narrower(binding_range(s, form), INTERVAL_ALL))
                continue;
            if (place_of(d->forms, &d->form_count, MOST_FORMS, form) == MOST_FORMS)
                return false;
            for (int32_t j = 0; j < known->forms.items[form].count; j++)
                if (place_of(d->columns, &d->column_count, MOST_COLUMNS,
                             mpri_form_terms(known, form)[j].id) == MOST_COLUMNS)
                    return false;
        }
    }
    return d->form_count > 0;
}

/* The hull pays if in some branch two of the sums, or a sum and a bound, meet in a column. */
static bool range_branches(struct pass *p, struct disjunction *d) {
    struct structure *s = p->s;
    const struct implications *known = mpri_implications(s);
    bool pays = false;
    for (int32_t k = 0; k < d->branch_count; k++) {
        bool has_rows = k < d->literal_count;
        if (has_rows)
            mpri_probe_literal(s, d->literals[k]);
        int32_t meetings[MOST_COLUMNS];
        for (int32_t j = 0; j < d->column_count; j++) {
            struct interval bounds = mpri_bounds(s, d->columns[j]);
            d->bounds[k][j] = has_rows ? mpri_probed_bounds(s, d->columns[j]) : bounds;
            meetings[j] = is_narrower(d->bounds[k][j], bounds);
            if (!(mpri_max(-d->bounds[k][j].lo, d->bounds[k][j].hi) <= USUAL_RATIO))
                return false;
        }
        for (int32_t f = 0; f < d->form_count; f++) {
            d->ranges[k][f] = has_rows ? binding_range(s, d->forms[f]) : INTERVAL_ALL;
            if (!is_narrower(d->ranges[k][f], INTERVAL_ALL))
                continue;
            for (int32_t i = 0; i < known->forms.items[d->forms[f]].count; i++)
                pays |= meetings[place_of(d->columns, &d->column_count, MOST_COLUMNS,
                                          mpri_form_terms(known, d->forms[f])[i].id)]++ > 0;
        }
    }
    return pays;
}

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
        if (width == 0)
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
            copy_term(p, d, terms[i].coefficient, branch,
                      place_of(d->columns, &d->column_count, MOST_COLUMNS, terms[i].id));
        branch_term(p, d, -bound, branch);
        mpri_add_inequality(p, d->origin, upper ? -HUGE_VAL : 0,
                            upper || mpri_is_point(range) ? 0 : HUGE_VAL);
    }
}

static void disaggregate(struct pass *p, struct disjunction *d) {
    if (!list_forms(p->s, d) || !range_branches(p, d) ||
        4.0 * d->branch_count * d->column_count * (2 + d->form_count) > p->allowance)
        return;
    mpri_blame(p->e, d->origin);
    for (int32_t j = 0; j < d->column_count; j++)
        write_copies(p, d, j);
    for (int32_t k = 0; k < d->literal_count; k++)
        for (int32_t f = 0; f < d->form_count; f++)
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
