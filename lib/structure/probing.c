/* What follows from one literal, through the implication graph. */
#include "structure/structure.h"

/* A probe follows so many literals, ranges a sum of so many terms, and compares two of so many. */
enum { MOST_FOLLOWED = 32, LONGEST_FORM = 32, SHORT_FORM = 8 };

struct probing *mpri_open_probe(struct structure *s) {
    struct engine *e = s->e;
    const struct implications *known = mpri_implications(s);
    mpri_begin_collecting(s);
    struct probing *probe = s->probe = SCRATCH_ZEROED(e, struct probing, 1);
    probe->of_form = SCRATCH_ZEROED(e, struct probed_form, known->forms.count);
    probe->literal_stamps = SCRATCH_ZEROED(e, int32_t, s->literal_count);
    probe->clique_stamps = SCRATCH_ZEROED(e, int32_t, mpri_knapsacks(s)->all.count);
    probe->work_left = 1e6 + 16.0 * known->all.count;
    /* These two never grow, which would take the memory of a pass. */
    RESERVE(e, probe->literals, MOST_FOLLOWED);
    RESERVE(e, probe->forms, known->forms.count);
    mpri_end_collecting(s);
    return probe;
}

static inline struct interval stated_range(const struct structure *s, int32_t form) {
    const struct probed_form *probed = &s->probe->of_form[form];
    return probed->stamp == s->probe->stamp ? probed->range
                                            : s->implications->forms.items[form].range;
}

struct interval mpri_probed_bounds(const struct structure *s, int32_t column) {
    int32_t form = s->implications->column_forms[column] - 1;
    return form == MPR_NONE ? mpri_bounds(s, column) : stated_range(s, form);
}

struct interval mpri_probed_activity(const struct structure *s, int32_t form) {
    int32_t count = s->implications->forms.items[form].count;
    const struct term *terms = mpri_form_terms(s->implications, form);
    struct interval sum = {0, 0};
    for (int32_t i = 0; i < count; i++)
        sum = mpri_interval_add(
            sum, mpri_interval_scale(mpri_probed_bounds(s, terms[i].id), terms[i].coefficient));
    s->probe->work_left -= count;
    return sum;
}

struct interval mpri_probed_range(const struct structure *s, int32_t form) {
    struct interval range = stated_range(s, form);
    if (s->implications->forms.items[form].count > LONGEST_FORM)
        return range;
    struct interval both = mpri_intersect(mpri_probed_activity(s, form), range);
    return mpri_is_empty(both) ? range : both;
}

/* f = k g + (f - k g), where k makes one of their common columns cancel. */
static struct interval range_through(const struct structure *s, int32_t f, int32_t g) {
    struct pair {
        int32_t column;
        double in_f, in_g;
    } pairs[2 * SHORT_FORM];
    const struct term *f_terms = mpri_form_terms(s->implications, f);
    const struct term *g_terms = mpri_form_terms(s->implications, g);
    int32_t f_count = s->implications->forms.items[f].count, count = f_count, common = 0;
    for (int32_t i = 0; i < f_count; i++)
        pairs[i] = (struct pair){f_terms[i].id, f_terms[i].coefficient, 0};
    for (int32_t i = 0; i < s->implications->forms.items[g].count; i++) {
        int32_t at = 0;
        while (at < f_count && pairs[at].column != g_terms[i].id)
            at++;
        common += at < f_count;
        if (at < f_count)
            pairs[at].in_g = g_terms[i].coefficient;
        else
            pairs[count++] = (struct pair){g_terms[i].id, 0, g_terms[i].coefficient};
    }
    struct interval range = INTERVAL_ALL;
    for (int32_t pivot = 0; common > 1 && pivot < f_count; pivot++) {
        if (pairs[pivot].in_g == 0)
            continue;
        double k = pairs[pivot].in_f / pairs[pivot].in_g;
        struct interval sum = mpri_interval_scale(stated_range(s, g), k);
        for (int32_t i = 0; i < count; i++)
            if (i != pivot && pairs[i].in_f != k * pairs[i].in_g)
                sum = mpri_interval_add(sum,
                                        mpri_interval_scale(mpri_probed_bounds(s, pairs[i].column),
                                                            pairs[i].in_f - k * pairs[i].in_g));
        range = mpri_intersect(range, sum);
        s->probe->work_left -= count;
    }
    return range;
}

static bool is_short_sum(const struct structure *s, int32_t form) {
    int32_t count = s->implications->forms.items[form].count;
    return count > 1 && count <= SHORT_FORM;
}

struct interval mpri_probed_range_by_sums(const struct structure *s, int32_t form) {
    enum { MOST_TRIED = 4 };
    struct interval range = mpri_probed_range(s, form);
    int32_t count = is_short_sum(s, form) ? s->probe->forms.count : 0;
    for (int32_t i = 0; i < count && i < MOST_TRIED; i++) {
        int32_t other = s->probe->forms.items[i];
        if (other == form || !is_short_sum(s, other))
            continue;
        struct interval both = mpri_intersect(range, range_through(s, form, other));
        range = mpri_is_empty(both) ? range : both;
    }
    return range;
}

/* `fact` is the implication that states the range, or NULL if it is derived. */
static void narrow(struct structure *s, int32_t form, struct interval range,
                   const struct implication *fact) {
    struct probing *probe = s->probe;
    struct probed_form *probed = &probe->of_form[form];
    struct interval old = stated_range(s, form);
    struct interval both = mpri_intersect(old, range);
    probe->work_left--;
    if (mpri_is_empty(both)) {
        probe->is_contradicted |=
            mpri_is_gap(s, &s->implications->forms.items[form], both.hi, both.lo);
        return;
    }
    if (both.lo == old.lo && both.hi == old.hi)
        return;
    if (probed->stamp != probe->stamp) {
        *probed = (struct probed_form){probe->stamp, .sides = {MPR_NONE, MPR_NONE}};
        APPEND(s->e, probe->forms, form);
    }
    probed->is_stated |= fact != NULL;
    probed->range = both;
    for (int end = 0; end < 2; end++)
        if (end ? !mpri_nearly_equal(both.hi, old.hi) : !mpri_nearly_equal(both.lo, old.lo))
            probed->sides[end] = fact ? fact->side : MPR_NONE;
}

static inline void follow(struct structure *s, literal_id literal) {
    struct probing *probe = s->probe;
    probe->is_contradicted |= probe->literal_stamps[literal ^ 1] == probe->stamp;
    if (probe->literal_stamps[literal] == probe->stamp || probe->literals.count == MOST_FOLLOWED)
        return;
    probe->literal_stamps[literal] = probe->stamp;
    APPEND(s->e, probe->literals, literal);
}

static void visit(struct structure *s, literal_id literal) {
    const struct implications *known = s->implications;
    const struct knapsacks *knapsacks = s->knapsacks;
    struct probing *probe = s->probe;
    for (int32_t i = 0; i < mpri_group_size(known->of_guard, literal); i++) {
        const struct implication *fact = mpri_implication_in(known, known->of_guard, literal, i);
        probe->origin = probe->is_contradicted ? probe->origin : fact->origin;
        if (!fact->is_hole)
            narrow(s, fact->form, fact->range, fact);
    }
    for (int32_t i = 0; i < mpri_group_size(knapsacks->items_of, literal); i++) {
        int32_t index = mpri_occurrence(knapsacks, literal, i)->knapsack;
        const struct knapsack *knapsack = &knapsacks->all.items[index];
        const struct item *items = mpri_items(knapsacks, knapsack);
        probe->work_left--;
        if (!knapsack->is_clique)
            continue;
        probe->origin = probe->is_contradicted ? probe->origin : knapsack->origin;
        probe->is_contradicted |= probe->clique_stamps[index] == probe->stamp;
        probe->clique_stamps[index] = probe->stamp;
        if (knapsack->count == 2)
            follow(s, items[items[0].literal == literal].literal ^ 1);
    }
}

/* A bound on a difference, such as that of two arrival times, bounds both its terms too. */
static inline void bound_terms(struct structure *s, int32_t difference) {
    const struct term *terms = mpri_form_terms(s->implications, difference);
    for (int i = 0; i < 2; i++) {
        int32_t form = s->implications->column_forms[terms[i].id] - 1;
        struct interval lead = mpri_interval_scale(stated_range(s, difference), i ? -1 : 1);
        if (form != MPR_NONE)
            narrow(s, form, mpri_interval_add(lead, mpri_probed_bounds(s, terms[!i].id)), NULL);
    }
}

const struct probing *mpri_probe_literals(struct structure *s, int32_t count,
                                          const literal_id *literals) {
    struct probing *probe = s->probe ? s->probe : mpri_open_probe(s);
    probe->stamp++;
    probe->is_contradicted = false;
    probe->literals.count = probe->forms.count = 0;
    for (int32_t i = 0; i < count; i++)
        follow(s, literals[i]);
    for (int32_t i = 0; i < probe->literals.count; i++)
        visit(s, probe->literals.items[i]);
    for (int32_t i = 0, stated = probe->forms.count; i < stated; i++)
        if (mpri_is_difference(s->implications, probe->forms.items[i]))
            bound_terms(s, probe->forms.items[i]);
    return probe;
}

/* A literal that implies nothing can only clash with those that cliques of two lead to. */
bool mpri_is_failed_literal(struct structure *s, literal_id literal) {
    int32_t occurrences = mpri_group_size(mpri_knapsacks(s)->items_of, literal);
    if (mpri_group_size(mpri_implications(s)->of_guard, literal) == 0 &&
        (occurrences == 0 || !s->knapsacks->has_pairs))
        return false;
    return mpri_probe_literal(s, literal)->is_contradicted;
}
