/* A required disjunction whose branches bound the same forms.
 *
 * With a binary y[i] for each branch, and [l[i], u[i]] the range that branch i leaves the form f,
 *
 *     sum of y[i] = 1,   sum of l[i] y[i] <= f <= sum of u[i] y[i].
 *
 * Each range includes what the other comparisons of its branch imply, so the big-M of one branch
 * comes from the others and not from the bounds. This is the convex hull where the forms are
 * variables, or there is only one. */
#include "rewrite/rules/shared.h"

enum { MOST_FORMS = ASSUMED_MAX, MOST_BRANCHES = 100000 };

struct branch {
    struct proposition proposition;
    struct literal chosen;
    struct interval *stated;  /* for each form */
    struct interval *implied; /* likewise */
};

struct disjunction {
    int32_t form_count, branch_count;
    mpr_expr forms[MOST_FORMS];
    struct branch *branches;
};

static int32_t form_index(const struct disjunction *disjunction, mpr_expr form) {
    int32_t at = 0;
    while (at < disjunction->form_count && disjunction->forms[at] != form)
        at++;
    return at;
}

/* False if there are too many. */
static bool list_forms(struct engine *e, int32_t count, const struct proposition *members,
                       struct disjunction *disjunction) {
    disjunction->form_count = 0;
    for (int32_t i = 0; i < count; i++) {
        struct assumption assumption;
        if (!mpri_assume(e, members[i], e->program->eps, &assumption))
            return false;
        for (int32_t k = 0; k < assumption.count; k++) {
            int32_t at = form_index(disjunction, assumption.nodes[k]);
            if (at == MOST_FORMS)
                return false;
            disjunction->forms[at] = assumption.nodes[k];
            disjunction->form_count += at == disjunction->form_count;
        }
    }
    return true;
}

static bool is_required_and_small(struct engine *e, const struct site *site) {
    struct proposition *members;
    struct disjunction disjunction;
    if (site->guard.column != MPR_NONE)
        return false;
    int32_t count = mpri_open_members(e, site, &members);
    return count <= MOST_BRANCHES && list_forms(e, count, members, &disjunction);
}

/* Whether the branch bounds some number that is not already told apart by binaries. */
static bool bounds_a_number(const struct engine *e, struct proposition branch) {
    for (int32_t i = 0; i < mpri_conjunct_count(e, branch); i++) {
        mpr_expr form;
        struct interval range;
        if (mpri_as_range(e, mpri_conjunct(e, branch, i), &form, &range) &&
            !mpri_is_boolean(e, form) && !mpri_wants_values(e, form))
            return true;
    }
    return false;
}

/* It must not add binaries beside those that shared branches need anyway. Branches on a single
 * form lend theirs out. */
static bool saves_binaries(struct engine *e, const struct site *site) {
    struct proposition *members;
    int32_t count = mpri_open_members(e, site, &members);
    int32_t with_literal = 0;
    int32_t shared = 0;
    for (int32_t i = 0; i < count; i++) {
        if (!bounds_a_number(e, members[i]))
            return false;
        with_literal += mpri_has_literal(e, members[i].node);
        shared += mpri_state(e, members[i].node)->uses > 1;
    }
    struct disjunction disjunction;
    if (count == 2 ? with_literal < 2 : with_literal + shared == 0)
        return true;
    return with_literal == 0 && list_forms(e, count, members, &disjunction) &&
           disjunction.form_count == 1;
}

static bool keeps_a_margin(const struct engine *e, struct proposition branch) {
    for (int32_t i = 0; i < mpri_conjunct_count(e, branch); i++) {
        struct proposition part = mpri_conjunct(e, branch, i);
        if (part.negated && part.node != MPR_NONE && mpri_is(e, part.node, MPR_OP_BETWEEN) &&
            !mpri_is_integral(e, mpri_operand(e, part.node, 0)))
            return true;
    }
    return false;
}

/* Leaves out the branches that cannot hold. */
static void range_branches(struct engine *e, int32_t count, const struct proposition *members,
                           struct disjunction *disjunction) {
    size_t forms = (size_t)disjunction->form_count;
    struct interval *ranges = SCRATCH(e, struct interval, 2 * forms * (size_t)count);
    disjunction->branches = SCRATCH(e, struct branch, count);
    disjunction->branch_count = 0;
    for (int32_t i = 0; i < count; i++, ranges += 2 * forms) {
        struct branch branch = {members[i], TRUE_LITERAL, ranges, ranges + forms};
        struct assumption assumption;
        mpri_assume(e, members[i], e->program->eps, &assumption);
        e->program->uses_margin |= keeps_a_margin(e, members[i]);
        bool possible = true;
        for (size_t f = 0; f < forms; f++) {
            branch.stated[f] = INTERVAL_ALL;
            branch.implied[f] = mpri_range_given(e, &assumption, disjunction->forms[f]);
            possible &= !mpri_is_empty(branch.implied[f]);
        }
        for (int32_t k = 0; k < assumption.count; k++)
            branch.stated[form_index(disjunction, assumption.nodes[k])] = assumption.ranges[k];
        if (possible)
            disjunction->branches[disjunction->branch_count++] = branch;
    }
}

static bool are_exclusive(const struct disjunction *disjunction) {
    for (int32_t f = 0; f < disjunction->form_count; f++)
        if (mpri_is_empty(mpri_intersect(disjunction->branches[0].implied[f],
                                         disjunction->branches[1].implied[f])))
            return true;
    return false;
}

/* Of two branches, one that is used elsewhere too can have its literal make the choice. Exclusive
 * comparisons do better by taking theirs from the partition. */
static void choose_among(struct engine *e, struct disjunction *disjunction) {
    struct branch *branches = disjunction->branches;
    for (int i = 0; disjunction->branch_count == 2 && i < 2; i++) {
        if (mpri_has_literal(e, branches[i].proposition.node)) {
            branches[i].chosen = mpri_literal(e, branches[i].proposition);
            branches[1 - i].chosen = mpri_complement(branches[i].chosen);
            mpri_make_integer(e, branches[i].chosen);
            return;
        }
    }
    struct literal *chosen = mpri_add_choice(e, disjunction->branch_count);
    for (int32_t i = 0; i < disjunction->branch_count; i++)
        branches[i].chosen = chosen[i];
    for (int i = 0; disjunction->branch_count == 2 && i < 2; i++) {
        struct proposition proposition = branches[i].proposition;
        if (mpri_state(e, proposition.node)->uses > 1 &&
            !(mpri_is(e, proposition.node, MPR_OP_BETWEEN) && are_exclusive(disjunction))) {
            mpri_adopt_literal(e, proposition.node,
                               proposition.negated ? mpri_complement(chosen[i]) : chosen[i]);
            mpri_flag(e, proposition.node, LINKED * mpri_half_of(proposition));
            return;
        }
    }
}

static double end_of(struct interval range, double sign) { return sign > 0 ? range.hi : -range.lo; }

static double reach(const struct engine *e, const struct disjunction *disjunction, int32_t branch,
                    int32_t f, double sign) {
    return mpri_min(end_of(disjunction->branches[branch].implied[f], sign),
                    end_of(mpri_tight(e, disjunction->forms[f]), sign));
}

/* The row that bounds sign * form from above, or else an indicator for each branch that does. */
static void write_side(struct engine *e, const struct disjunction *disjunction, int32_t f,
                       double sign) {
    mpr_expr form = disjunction->forms[f];
    double sure = end_of(mpri_sure(e, form), sign);
    double highest = -HUGE_VAL;
    double lowest = HUGE_VAL;
    bool is_stated = false;
    for (int32_t i = 0; i < disjunction->branch_count; i++) {
        highest = mpri_max(highest, reach(e, disjunction, i, f, sign));
        lowest = mpri_min(lowest, reach(e, disjunction, i, f, sign));
        is_stated |= end_of(disjunction->branches[i].stated[f], sign) < sure;
    }
    if (!is_stated)
        return;
    if (mpri_is_modest(e, form, highest - lowest)) {
        mpri_node_term(e, sign, form);
        for (int32_t i = 0; e->request->is_traced && i < disjunction->branch_count; i++)
            if (!mpri_nearly_equal(highest, reach(e, disjunction, i, f, sign)))
                mpri_trace_big_m(e, highest - reach(e, disjunction, i, f, sign), true);
        for (int32_t i = 0; i < disjunction->branch_count; i++)
            if (!mpri_nearly_equal(highest, reach(e, disjunction, i, f, sign)))
                mpri_literal_term(e, highest - reach(e, disjunction, i, f, sign),
                                  disjunction->branches[i].chosen);
        mpri_post(e, -HUGE_VAL, highest);
        return;
    }
    for (int32_t i = 0; i < disjunction->branch_count; i++) {
        double stated = end_of(disjunction->branches[i].stated[f], sign);
        if (stated < sure) {
            mpri_node_term(e, sign, form);
            mpri_post_if(e, disjunction->branches[i].chosen, (struct interval){-HUGE_VAL, stated},
                         (struct interval){-HUGE_VAL, highest});
        }
    }
}

static void note_partition(struct engine *e, const struct disjunction *disjunction, int32_t f) {
    struct partition_case *cases = SCRATCH(e, struct partition_case, disjunction->branch_count);
    for (int32_t i = 0; i < disjunction->branch_count; i++)
        cases[i] = (struct partition_case){disjunction->branches[i].chosen,
                                           disjunction->branches[i].implied[f]};
    mpri_add_partition(e, disjunction->forms[f], disjunction->branch_count, cases);
}

/* Of two branches that exclude each other, the first is chosen exactly where it holds. */
static void lend_binary(struct engine *e, const struct disjunction *disjunction) {
    if (disjunction->branch_count != 2 || !are_exclusive(disjunction))
        return;
    struct proposition proposition = disjunction->branches[0].proposition;
    struct literal chosen = disjunction->branches[0].chosen;
    if (proposition.node == MPR_NONE || !mpri_is(e, proposition.node, MPR_OP_BETWEEN) ||
        mpri_has_literal(e, proposition.node) ||
        mpri_has(e, mpri_operand(e, proposition.node, 0), IS_WATCHED) ||
        mpri_state(e, proposition.node)->uses != 1)
        return;
    mpri_adopt_literal(e, proposition.node, proposition.negated ? mpri_complement(chosen) : chosen);
    mpri_flag(e, proposition.node, LINKED * mpri_half_of(proposition));
}

static void write_hull(struct engine *e, const struct site *site) {
    struct proposition *members;
    struct disjunction disjunction;
    int32_t count = mpri_open_members(e, site, &members);
    list_forms(e, count, members, &disjunction);
    range_branches(e, count, members, &disjunction);
    choose_among(e, &disjunction);
    lend_binary(e, &disjunction);
    for (int32_t f = 0; f < disjunction.form_count && disjunction.branch_count > 0; f++) {
        write_side(e, &disjunction, f, 1);
        write_side(e, &disjunction, f, -1);
        if (mpri_has(e, disjunction.forms[f], IS_WATCHED) && disjunction.branch_count > 1)
            note_partition(e, &disjunction, f);
    }
    for (int32_t i = 0; i < disjunction.branch_count; i++) {
        struct branch branch = disjunction.branches[i];
        for (int32_t k = 0; k < mpri_conjunct_count(e, branch.proposition); k++) {
            struct proposition rest = mpri_conjunct(e, branch.proposition, k);
            mpr_expr form;
            struct interval range;
            if (mpri_as_range(e, rest, &form, &range))
                continue;
            if (rest.node == branch.proposition.node) /* whose literal this may be */
                mpri_imply_directly(e, branch.chosen, rest);
            else
                mpri_imply(e, branch.chosen, rest);
        }
    }
}

/* A target that takes indicators gets the branches as such. */
static bool pays(struct engine *e, const struct site *site) {
    return mpri_acceptance(e, mpri_target(e)->indicators != NULL, OPTION_ACCEPT_INDICATOR) < 2 &&
           saves_binaries(e, site);
}

const struct rule mpri_hull_rules[] = {
    {RULE("or-hull", "or", MPR_BOTH, "it is required, and its branches bound a few forms",
          "indicator", 10),
     .is_valid = is_required_and_small, .pays = pays, .apply = write_hull},
    {.info = {0}},
};
