/* The last resort when a search ends undecided with time to spare, mostly because a wide range made
 * coefficients that hide a whole step within the solver's tolerances. The variables' box is split
 * into regions, and the model is rewritten for each. Near the origin the coefficients are then
 * small, and far from it most conditions are decided. */
#include "solve/solving.h"

enum { REGION_LIMIT = 200 };
/* A range no wider than this makes no harmful coefficient. */
static const double NARROW = 100;

/* The part of its parent in which one more variable has narrower bounds. */
struct region {
    int32_t parent;
    int32_t variable; /* MPR_NONE for the whole box */
    struct interval bounds;
    double bound;
};

struct survey {
    struct solving *s;
    struct interval *whole;
    VEC(struct region) regions;
    double deadline;
    struct verdict verdict; /* over the regions that are closed */
};

static void enter_region(struct survey *survey, size_t index) {
    struct interval *box = survey->s->box;
    memcpy(box, survey->whole, (size_t)survey->s->model->dag.vars.count * sizeof *box);
    for (const struct region *region = &survey->regions.items[index]; region->variable != MPR_NONE;
         region = &survey->regions.items[region->parent])
        box[region->variable] = mpri_intersect(box[region->variable], region->bounds);
}

/* The column with the widest range among those whose bounds the rules have used, or MPR_NONE. */
static int32_t column_to_split(const mpr_program *program) {
    int32_t chosen = MPR_NONE;
    double widest = 0;
    for (int32_t column = 0; column < program->kept_variables; column++) {
        int32_t variable = program->variable_of[column];
        struct interval bounds = mpri_column_bounds(program, column);
        double width = bounds.hi - bounds.lo;
        if (program->pinned[variable] && width > widest &&
            (program->is_integer[variable] || width > NARROW)) {
            chosen = column;
            widest = width;
        }
    }
    return chosen;
}

/* The part of a range to try first: around the best point, or else around 0. */
static struct interval core_of(const struct solving *s, int32_t variable, struct interval bounds) {
    double width = bounds.hi - bounds.lo;
    if (width <= NARROW)
        return (struct interval){bounds.lo, floor(bounds.lo + width / 2)};
    double middle = mpri_has_point(s) ? s->solution->point[variable] : 0;
    middle = rint(mpri_max(bounds.lo, mpri_min(bounds.hi, middle)));
    double reach = mpri_max(mpri_min(sqrt(width), 10 * NARROW), 30 * fabs(middle));
    reach = floor(mpri_min(reach, width / 4));
    return (struct interval){middle - reach, middle + reach};
}

static void close_region(struct survey *survey, size_t index) {
    survey->verdict.bound = mpri_min(survey->verdict.bound, survey->regions.items[index].bound);
}

static mpr_code split_region(struct survey *survey, size_t index) {
    struct solving *s = survey->s;
    int32_t column = column_to_split(s->program);
    if (column == MPR_NONE) {
        close_region(survey, index);
        return MPR_OK;
    }
    int32_t variable = s->program->variable_of[column];
    struct interval bounds = mpri_column_bounds(s->program, column);
    struct interval core = core_of(s, variable, bounds);
    double step = s->program->is_integer[variable];
    const struct interval pieces[] = {
        core, {-HUGE_VAL, core.lo - step}, {core.hi + step, HUGE_VAL}};
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        struct region region = {(int32_t)index, variable, mpri_intersect(pieces[i], bounds),
                                survey->regions.items[index].bound};
        if (!mpri_is_empty(region.bounds) &&
            !VEC_PUSH(&s->context->allocator, survey->regions, region))
            return mpri_out_of_memory(s->context);
    }
    return MPR_OK;
}

static mpr_code examine_region(struct survey *survey, size_t index) {
    struct solving *s = survey->s;
    struct verdict verdict = {.bound = -HUGE_VAL};
    enter_region(survey, index);
    mpr_code code = mpri_cut_off(s);
    if (code == MPR_OK && s->program && !s->program->is_curved)
        code = mpri_search(
            s,
            &(struct run_request){.gap = s->gap,
                                  .deadline = survey->deadline,
                                  .is_impatient = column_to_split(s->program) != MPR_NONE},
            &verdict);
    double *bound = &survey->regions.items[index].bound;
    if (s->program && mpri_is_trustworthy(s)) {
        *bound = mpri_max(*bound, verdict.bound);
        survey->verdict.is_unbounded = verdict.is_unbounded;
    }
    if (code == MPR_OK && s->program && *bound < HUGE_VAL && !mpri_closes_gap(s, *bound, s->gap))
        return split_region(survey, index);
    close_region(survey, index);
    return code;
}

static mpr_code survey_regions(struct survey *survey) {
    struct solving *s = survey->s;
    mpr_code code = MPR_OK;
    for (size_t index = 0; code == MPR_OK && index < survey->regions.count; index++) {
        if (index >= REGION_LIMIT || survey->verdict.is_unbounded || mpri_must_stop(s) ||
            mpri_now() > survey->deadline ||
            mpri_closes_gap(s, survey->regions.items[index].bound, s->gap))
            close_region(survey, index);
        else
            code = examine_region(survey, index);
    }
    return code;
}

mpr_code mpri_search_regions(struct solving *s, struct verdict *verdict) {
    const mpr_allocator *allocator = &s->context->allocator;
    size_t count = (size_t)s->model->dag.vars.count;
    double seconds = mpri_max(5, 4 * (mpri_now() - s->request.started));
    struct survey survey = {.s = s,
                            .whole = mpri_alloc(allocator, count, sizeof(struct interval)),
                            .deadline = mpri_deadline_within(s, 1, seconds),
                            .verdict = {.bound = HUGE_VAL}};
    mpr_code code;
    if (survey.whole &&
        VEC_PUSH(allocator, survey.regions,
                 (struct region){MPR_NONE, MPR_NONE, INTERVAL_ALL, verdict->bound})) {
        memcpy(survey.whole, s->box, count * sizeof *s->box);
        code = survey_regions(&survey);
        enter_region(&survey, 0);
        *verdict = survey.verdict;
    } else {
        code = mpri_out_of_memory(s->context);
    }
    mpri_free(allocator, survey.whole);
    VEC_FREE(allocator, survey.regions);
    return code == MPR_OK ? mpri_renew_program(s, &s->request) : code;
}
