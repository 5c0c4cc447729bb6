/* Spatial branch and bound: the optimum of a nonconvex model, by splitting the box of its variables
 * until the relaxation of each part shows that it holds no better point. The box with the lowest
 * bound goes first. */
#include "solve/nonlinear/spatial.h"

#include "base/number.h"

/* What the boxes that are still open may take of memory. */
enum { MOST_BYTES = 400 << 20 };

/* A box that was split, as its parts inherit it. */
struct parent {
    int32_t open_parts;
    size_t bytes;
    struct interval *box;
    narrowed_nodes narrowed;
    refinement_points tangents;
    struct cut cut;
};

struct open_box {
    double bound;
    int64_t serial;
    int32_t depth, part;
    struct parent *parent;
};

struct spatial_tree {
    struct box_search search;
    VEC(struct open_box) open; /* a binary heap */
    int64_t made, examined;
    size_t bytes;
    double least_closed; /* the lowest bound of a box that is done with */
    bool is_stuck;       /* one of those could not be split, and keeps the gap open */
};

/* The open boxes ----------------------------------------------------------------------------- */

/* Among equal bounds, as in a model with no objective, the search goes deep. */
static bool goes_first(const struct open_box *a, const struct open_box *b) {
    return a->bound != b->bound ? a->bound < b->bound : a->serial > b->serial;
}

/* There is room for it. */
static void push_box(struct spatial_tree *tree, struct open_box box) {
    struct open_box *heap = tree->open.items;
    size_t at = tree->open.count++;
    for (; at > 0 && goes_first(&box, &heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = box;
}

static struct open_box pop_box(struct spatial_tree *tree) {
    struct open_box *heap = tree->open.items;
    struct open_box first = heap[0];
    struct open_box last = heap[--tree->open.count];
    size_t at = 0;
    for (size_t child = 1; child < tree->open.count; at = child, child = 2 * at + 1) {
        child += child + 1 < tree->open.count && goes_first(&heap[child + 1], &heap[child]);
        if (!goes_first(&heap[child], &last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static void leave_parent(struct spatial_tree *tree, struct parent *parent) {
    const mpr_allocator *allocator = &tree->search.s->context->allocator;
    if (--parent->open_parts > 0)
        return;
    tree->bytes -= parent->bytes;
    mpri_free(allocator, parent->box);
    VEC_FREE(allocator, parent->narrowed);
    VEC_FREE(allocator, parent->tangents);
    mpri_free(allocator, parent);
}

static bool copy_narrowed(const mpr_allocator *allocator, narrowed_nodes *to,
                          const narrowed_nodes *from) {
    to->count = 0;
    if (!VEC_RESERVE(allocator, *to, from->count))
        return false;
    mpri_copy_bytes(to->items, from->items, (to->count = from->count) * sizeof *to->items);
    return true;
}

static mpr_code split(struct spatial_tree *tree, const struct cut *cut) {
    const struct box_search *search = &tree->search;
    struct solving *s = search->s;
    const mpr_allocator *allocator = &s->context->allocator;
    size_t count = (size_t)s->model->dag.vars.count;
    struct parent *parent = mpri_alloc(allocator, 1, sizeof *parent);
    if (!parent)
        return mpri_out_of_memory(s->context);
    *parent = (struct parent){1, .box = mpri_alloc(allocator, count, sizeof *s->box), .cut = *cut};
    bool fits =
        parent->box && VEC_RESERVE(allocator, tree->open, 2) &&
        copy_narrowed(allocator, &parent->narrowed, &search->narrowed) &&
        (!search->has_point || mpri_list_nearest_points(s->program, &s->refinement,
                                                        search->columns.items, &parent->tangents));
    if (fits) {
        memcpy(parent->box, s->box, count * sizeof *s->box);
        tree->bytes += parent->bytes = sizeof *parent + count * sizeof *s->box +
                                       parent->narrowed.count * sizeof(struct narrowed_node) +
                                       parent->tangents.count * sizeof(struct refinement_point);
    }
    for (int32_t part = 2; fits && part-- > 0; parent->open_parts++)
        push_box(tree,
                 (struct open_box){search->bound, tree->made++, search->depth + 1, part, parent});
    leave_parent(tree, parent);
    return fits ? MPR_OK : mpri_out_of_memory(s->context);
}

/* Makes it the box at hand. */
static mpr_code enter(struct box_search *search, const struct open_box *box) {
    struct solving *s = search->s;
    const mpr_allocator *allocator = &s->context->allocator;
    const struct parent *parent = box->parent;
    memcpy(s->box, parent->box, (size_t)s->model->dag.vars.count * sizeof *s->box);
    mpri_refinement_free(allocator, &s->refinement);
    bool fits = copy_narrowed(allocator, &search->narrowed, &parent->narrowed);
    for (size_t i = 0; fits && i < parent->tangents.count; i++)
        fits = mpri_add_refinement_point(allocator, &s->refinement, parent->tangents.items[i]);
    struct interval *range =
        fits ? mpri_range_of(search, parent->cut.variable, parent->cut.key) : NULL;
    if (!range)
        return mpri_out_of_memory(s->context);
    *range = mpri_intersect(*range, parent->cut.parts[box->part]);
    search->depth = box->depth;
    search->bound = mpri_is_empty(*range) ? HUGE_VAL : box->bound;
    return MPR_OK;
}

/* The search --------------------------------------------------------------------------------- */

static mpr_code examine(struct spatial_tree *tree) {
    struct box_search *search = &tree->search;
    struct solving *s = search->s;
    struct cut cut;
    mpr_code code = mpri_examine_box(search);
    tree->examined++;
    bool is_open = !mpri_is_settled(search);
    if (code == MPR_OK && is_open && s->program && !mpri_must_stop(s) &&
        mpri_choose_cut(search, &cut))
        return split(tree, &cut);
    tree->least_closed = mpri_min(tree->least_closed, search->bound);
    tree->is_stuck |= is_open;
    return code;
}

static void log_progress(const struct spatial_tree *tree) {
    const struct solving *s = tree->search.s;
    mpri_log(s->context, MPR_LOG_INFO, "box %lld, with %lld open: objective %s, bound %s",
             (long long)tree->examined, (long long)tree->open.count,
             mpri_number_rounded(mpri_user_objective(s, s->best_cost), 10).text,
             mpri_number_rounded(mpri_user_objective(s, s->bound), 10).text);
}

/* The cutoff leaves the incumbent in its box, so the judge sees it if that is wrongly closed. */
static void take_bound(struct spatial_tree *tree) {
    double least_open = tree->open.count > 0 ? tree->open.items[0].bound : HUGE_VAL;
    mpri_take_bound(tree->search.s, mpri_min(tree->least_closed, least_open));
}

static mpr_code explore(struct spatial_tree *tree) {
    struct solving *s = tree->search.s;
    mpr_code code = examine(tree);
    for (take_bound(tree); code == MPR_OK && tree->open.count > 0 && !tree->is_stuck &&
                           !mpri_closes_gap(s, s->bound, s->gap) && !mpri_must_stop(s);) {
        if (tree->bytes > MOST_BYTES) {
            mpri_note_trouble(s,
                              "the boxes that are left to search have reached the limit of %d MB",
                              MOST_BYTES >> 20);
            s->solution->stop = MPR_STOP_LIMIT;
            break;
        }
        if ((tree->examined & (tree->examined - 1)) == 0)
            log_progress(tree);
        struct open_box box = pop_box(tree);
        code = enter(&tree->search, &box);
        leave_parent(tree, box.parent);
        if (code == MPR_OK && (code = examine(tree)) == MPR_OK)
            take_bound(tree);
    }
    return code;
}

mpr_code mpri_search_boxes(struct solving *s) {
    const mpr_allocator *allocator = &s->context->allocator;
    size_t count = (size_t)s->model->dag.vars.count;
    struct spatial_tree tree = {.search = {s, .whole_box = s->box, .bound = -HUGE_VAL,
                                           .touched_cost = HUGE_VAL, .first_work = s->work,
                                           .searching_share = 0.5, .tightening_share = 0.5},
                                .least_closed = HUGE_VAL};
    struct interval *box = mpri_alloc(allocator, count, sizeof *box);
    if (!box)
        return mpri_out_of_memory(s->context);
    struct request request = s->request;
    struct plan *plan = NULL;
    mpr_program *whole_program = s->program;
    s->program = NULL;
    s->request.box = s->box = memcpy(box, s->box, count * sizeof *box);
    if (whole_program->objective.products.count > 0) /* a linear relaxation would lose them */
        s->request.target = &s->plain_target;
    s->request.kept_plan = &plan;
    s->request.narrowed = &tree.search.narrowed;
    mpr_code code = explore(&tree);
    log_progress(&tree);
    s->job.call->tally.statistics.nodes += tree.examined - 1;

    mpr_program_free(s->program);
    s->program = whole_program;
    s->request = request;
    s->box = tree.search.whole_box;
    while (tree.open.count > 0)
        leave_parent(&tree, tree.open.items[--tree.open.count].parent);
    mpri_free(allocator, box);
    mpri_free(allocator, plan);
    VEC_FREE(allocator, tree.open);
    VEC_FREE(allocator, tree.search.narrowed);
    VEC_FREE(allocator, tree.search.columns);
    VEC_FREE(allocator, tree.search.prices);
    VEC_FREE(allocator, tree.search.blames);
    return code;
}
