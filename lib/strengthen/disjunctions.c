/* Branches y[k], of which exactly one is true, that each have rows A[k] x <= b[k] on the same
 * columns. Their convex hull has a copy of the columns for each branch (Balas, 1985):
 *
 *     x = the sum of x[k],   lower[k] y[k] <= x[k] <= upper[k] y[k],   A[k] x[k] <= b[k] y[k]
 *
 * Where none of a clique need be true, one more branch has no rows.
 *
 * It pays in two cases. In one branch several rows meet in a column. Or the branches are modes,
 * each with a line of its own in the same amount, however the model ties its cost to that. */
#include "strengthen/pass.h"

enum { MOST_BRANCHES = 16, MOST_COLUMNS = 24, MOST_FORMS = 48 };

struct disjunction {
    int32_t literal_count, branch_count; /* a branch beyond the literals is that none is true */
    literal_id literals[MOST_BRANCHES];
    struct origin origin;
    bool has_modes;
    const int32_t *ifs; /* see mpri_if_results */
    int32_t form_count, column_count;
    int32_t forms[MOST_FORMS], columns[MOST_COLUMNS];
    struct interval ranges[MOST_BRANCHES][MOST_FORMS], bounds[MOST_BRANCHES][MOST_COLUMNS];
    int32_t copies[MOST_BRANCHES][MOST_COLUMNS]; /* MPR_NONE where the branch fixes the column */
    double size;                                 /* an estimate of the terms that the hull takes */
};

static bool is_result(const struct disjunction *d, int32_t column) {
    return d->ifs && d->ifs[column] != 0;
}

/* The result of the outermost `if` among the columns of the form, or MPR_NONE. */
static int32_t result_in(const struct structure *s, const struct disjunction *d, int32_t form) {
    const struct term *terms = mpri_form_terms(s->implications, form);
    int32_t result = MPR_NONE;
    for (int32_t i = 0; d->ifs && i < s->implications->forms.items[form].count; i++)
        if (d->ifs[terms[i].id] > (result == MPR_NONE ? 0 : d->ifs[result]))
            result = terms[i].id;
    return result;
}

/* A bound on a difference gains too little from the hull, as schedules and layouts show. A rule has
 * chosen its own form for the columns that it added, but knew nothing of the other modes. */
static bool is_worth_copies(const struct structure *s, const struct disjunction *d, int32_t form) {
    int32_t length = s->implications->forms.items[form].count;
    if (length == 1 || length > MOST_COLUMNS)
        return false;
    const struct term *terms = mpri_form_terms(s->implications, form);
    for (int32_t i = 0; i < length; i++)
        if (terms[i].id >= s->e->program->variable_count &&
            !(d->has_modes && is_result(d, terms[i].id)))
            return false;
    return !mpri_is_difference(s->implications, form) ||
           (d->has_modes && result_in(s, d, form) != MPR_NONE);
}

/* Modes ---------------------------------------------------------------------------------------- */

/* Whether two sums of different branches are lines in one amount: for two results, or for one cost
 * with different slopes. With two branches, big-M rows give the hull of the latter already. */
static bool are_lines_of_modes(const struct structure *s, const struct disjunction *d, int32_t f,
                               int32_t g) {
    const struct term *a = mpri_form_terms(s->implications, f);
    const struct term *b = mpri_form_terms(s->implications, g);
    bool shares_amount = false;
    bool has_two_slopes = false;
    double ratio = 0;
    for (int32_t i = 0; i < s->implications->forms.items[f].count; i++) {
        for (int32_t k = 0; k < s->implications->forms.items[g].count; k++) {
            if (a[i].id != b[k].id)
                continue;
            shares_amount |= !is_result(d, a[i].id);
            has_two_slopes |=
                ratio != 0 && !mpri_nearly_equal(ratio, a[i].coefficient / b[k].coefficient);
            ratio = a[i].coefficient / b[k].coefficient;
        }
    }
    int32_t first = result_in(s, d, f), second = result_in(s, d, g);
    return shares_amount && ((first != second && first != MPR_NONE && second != MPR_NONE) ||
                             (has_two_slopes && d->branch_count > 2));
}

/* Sets `has_modes`, by the first few sums that the literals bound themselves. */
static void look_for_modes(struct structure *s, struct disjunction *d) {
    enum { MOST_READ = 8, LONGEST_LINE = 5 };
    const struct implications *known = s->implications;
    int32_t forms[MOST_BRANCHES * MOST_READ];
    int32_t count = 0;
    d->has_modes = true;
    for (int32_t k = 0; k < d->literal_count; k++) {
        int32_t earlier = count;
        for (int32_t i = 0; i < MOST_READ && i < mpri_group_size(known->of_guard, d->literals[k]);
             i++) {
            int32_t form = mpri_implication_in(known, known->of_guard, d->literals[k], i)->form;
            if (known->forms.items[form].count > LONGEST_LINE || !is_worth_copies(s, d, form))
                continue;
            forms[count++] = form;
            s->probe->work_left -= earlier;
            for (int32_t other = 0; other < earlier; other++)
                if (are_lines_of_modes(s, d, forms[other], form))
                    return;
        }
    }
    d->has_modes = false;
}

static bool bounds_a_result(const struct structure *s, const struct disjunction *d,
                            literal_id literal) {
    const struct implications *known = s->implications;
    s->probe->work_left -= mpri_group_size(known->of_guard, literal);
    for (int32_t i = 0; i < mpri_group_size(known->of_guard, literal); i++)
        if (result_in(s, d, mpri_implication_in(known, known->of_guard, literal, i)->form) !=
            MPR_NONE)
            return true;
    return false;
}

/* In one mode, the `if`s on the others take their `else`. */
static const struct probing *probe_branch(struct structure *s, const struct disjunction *d,
                                          int32_t branch) {
    literal_id literals[MOST_BRANCHES];
    int32_t count = 0;
    if (branch < d->literal_count)
        literals[count++] = d->literals[branch];
    for (int32_t k = 0; d->has_modes && k < d->literal_count; k++)
        if (k != branch && bounds_a_result(s, d, d->literals[k] ^ 1))
            literals[count++] = d->literals[k] ^ 1;
    return mpri_probe_literals(s, count, literals);
}

/* The rows and bounds of the branches ---------------------------------------------------------- */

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

static int32_t column_place(struct disjunction *d, int32_t column) {
    return place_of(d->columns, &d->column_count, MOST_COLUMNS, column);
}

/* The ends of the sum's range that a row of the latest probe states, and that the bounds of its
 * columns there do not imply. */
static struct interval binding_range(const struct structure *s, const struct disjunction *d,
                                     int32_t form) {
    const struct probed_form *probed = &s->probe->of_form[form];
    struct interval range = INTERVAL_ALL;
    if (probed->stamp != s->probe->stamp || !is_worth_copies(s, d, form))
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
    for (int32_t k = 0; k < d->branch_count; k++) {
        const struct probing *probe = probe_branch(s, d, k);
        for (int32_t i = 0; i < probe->forms.count; i++) {
            int32_t form = probe->forms.items[i];
            if (!is_narrower(binding_range(s, d, form), INTERVAL_ALL))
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

/* False if the hull does not pay, or a column lacks a modest bound. One of modes may be open above,
 * as a cost mostly is. */
static bool range_branches(struct pass *p, struct disjunction *d) {
    struct structure *s = p->s;
    const struct implications *known = mpri_implications(s);
    bool pays = d->has_modes;
    d->size = 5.0 * d->branch_count * d->column_count;
    for (int32_t k = 0; k < d->branch_count; k++) {
        probe_branch(s, d, k);
        int32_t meetings[MOST_COLUMNS];
        for (int32_t j = 0; j < d->column_count; j++) {
            struct interval *bounds = &d->bounds[k][j];
            *bounds = mpri_probed_bounds(s, d->columns[j]);
            meetings[j] = is_narrower(*bounds, mpri_bounds(s, d->columns[j]));
            if (!(fabs(bounds->lo) <= USUAL_RATIO) ||
                (bounds->hi > USUAL_RATIO && (!d->has_modes || is_result(d, d->columns[j]))))
                return false;
            bounds->hi = bounds->hi > USUAL_RATIO ? HUGE_VAL : bounds->hi;
        }
        for (int32_t f = 0; f < d->form_count; f++) {
            d->ranges[k][f] = binding_range(s, d, d->forms[f]);
            if (!is_narrower(d->ranges[k][f], INTERVAL_ALL))
                continue;
            d->size += 4.0 * known->forms.items[d->forms[f]].count;
            for (int32_t i = 0; i < known->forms.items[d->forms[f]].count; i++)
                pays |= meetings[column_place(d, mpri_form_terms(known, d->forms[f])[i].id)]++ > 0;
        }
    }
    return pays;
}

/* Writing the hull ----------------------------------------------------------------------------- */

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
            copy_term(p, d, terms[i].coefficient, branch, column_place(d, terms[i].id));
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
        if (result_in(s, d, d->forms[f]) != d->columns[place])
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
            double *other = &line->slopes[column_place(d, terms[i].id)];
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

static bool find_hull(struct pass *p, struct disjunction *d) {
    return list_forms(p->s, d) && range_branches(p, d) && d->size <= p->allowance;
}

static void disaggregate(struct pass *p, struct disjunction *d) {
    look_for_modes(p->s, d);
    if (d->has_modes && !find_hull(p, d))
        d->has_modes = false;
    if (!d->has_modes && !find_hull(p, d))
        return;
    mpri_blame(p->e, d->origin);
    for (int32_t j = 0; j < d->column_count; j++)
        if (!is_result(d, d->columns[j]))
            write_copies(p, d, j);
    for (int32_t j = 0; j < d->column_count; j++)
        for (int sign = 1; sign >= -1 && is_result(d, d->columns[j]); sign -= 2)
            write_result(p, d, j, sign);
    for (int32_t k = 0; k < d->branch_count; k++)
        for (int32_t f = 0; f < d->form_count; f++)
            if (result_in(p->s, d, d->forms[f]) == MPR_NONE)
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
