/* Where the hull of a disjunction pays. Either several rows meet in a column within one branch. Or
 * the branches are modes, each with a line of its own in the same amount, however the model ties
 * its cost to that. */
#include "strengthen/branches.h"

int32_t mpri_result_in(const struct structure *s, const struct disjunction *d, int32_t form) {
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
            !(d->has_modes && mpri_is_result(d, terms[i].id)))
            return false;
    return !mpri_is_difference(s->implications, form) ||
           (d->has_modes && mpri_result_in(s, d, form) != MPR_NONE);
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
            shares_amount |= !mpri_is_result(d, a[i].id);
            has_two_slopes |=
                ratio != 0 && !mpri_nearly_equal(ratio, a[i].coefficient / b[k].coefficient);
            ratio = a[i].coefficient / b[k].coefficient;
        }
    }
    int32_t first = mpri_result_in(s, d, f), second = mpri_result_in(s, d, g);
    return shares_amount && ((first != second && first != MPR_NONE && second != MPR_NONE) ||
                             (has_two_slopes && d->branch_count > 2));
}

/* Sets `has_modes`, by the first few sums that the literals bound themselves. */
static void look_for_modes(struct structure *s, struct disjunction *d) {
    enum { MOST_READ = 8, LONGEST_LINE = 5 };
    const struct implications *known = s->implications;
    int32_t forms[MOST_BRANCHES * MOST_READ];
    int32_t count = 0;
    d->has_modes = d->ifs || d->branch_count > 2;
    for (int32_t k = 0; d->has_modes && k < d->literal_count; k++) {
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
        if (mpri_result_in(s, d, mpri_implication_in(known, known->of_guard, literal, i)->form) !=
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

int32_t mpri_column_place(struct disjunction *d, int32_t column) {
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
                (bounds->hi > USUAL_RATIO && (!d->has_modes || mpri_is_result(d, d->columns[j]))))
                return false;
            bounds->hi = bounds->hi > USUAL_RATIO ? HUGE_VAL : bounds->hi;
        }
        for (int32_t f = 0; f < d->form_count; f++) {
            d->ranges[k][f] = binding_range(s, d, d->forms[f]);
            if (!is_narrower(d->ranges[k][f], INTERVAL_ALL))
                continue;
            d->size += 4.0 * known->forms.items[d->forms[f]].count;
            for (int32_t i = 0; i < known->forms.items[d->forms[f]].count; i++)
                pays |=
                    meetings[mpri_column_place(d, mpri_form_terms(known, d->forms[f])[i].id)]++ > 0;
        }
    }
    return pays;
}

static bool find_hull(struct pass *p, struct disjunction *d) {
    return list_forms(p->s, d) && range_branches(p, d) && d->size <= p->allowance;
}

bool mpri_find_branches(struct pass *p, struct disjunction *d) {
    look_for_modes(p->s, d);
    if (d->has_modes && find_hull(p, d))
        return true;
    d->has_modes = false;
    return find_hull(p, d);
}

bool mpri_may_have_branches(const struct structure *s, struct disjunction *d) {
    d->has_modes = true;
    for (int32_t form = 0; form < s->implications->forms.count; form++)
        if (is_worth_copies(s, d, form))
            return true;
    return false;
}
