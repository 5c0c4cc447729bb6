/* The minimum degree ordering: eliminate the row with the fewest neighbours, join those to each
 * other, and repeat. The joining costs about as much as one factorisation. */
#include "solve/nonlinear/local/ldl.h"

struct vertex {
    int32_t *neighbours;
    int32_t degree, capacity;
    int32_t previous, next; /* among those of its degree */
    int64_t mark;
    bool is_dense;
};

struct elimination {
    const mpr_allocator *allocator;
    struct arena arena;
    struct vertex *vertices;
    int32_t *first_of_degree;
    int32_t least_degree; /* no list before this one has a vertex */
    int64_t stamp;
};

static bool reserve(struct elimination *e, struct vertex *vertex, int32_t needed) {
    if (needed <= vertex->capacity)
        return true;
    int32_t *room = mpri_arena_alloc(e->allocator, &e->arena, 2 * (size_t)needed, sizeof *room);
    if (!room)
        return false;
    mpri_copy_bytes(room, vertex->neighbours, (size_t)vertex->degree * sizeof *room);
    vertex->neighbours = room;
    vertex->capacity = 2 * needed;
    return true;
}

static void enlist(struct elimination *e, int32_t index) {
    struct vertex *vertex = &e->vertices[index];
    vertex->previous = MPR_NONE;
    vertex->next = e->first_of_degree[vertex->degree];
    if (vertex->next != MPR_NONE)
        e->vertices[vertex->next].previous = index;
    e->first_of_degree[vertex->degree] = index;
    if (vertex->degree < e->least_degree)
        e->least_degree = vertex->degree;
}

static void delist(struct elimination *e, const struct vertex *vertex) {
    if (vertex->next != MPR_NONE)
        e->vertices[vertex->next].previous = vertex->previous;
    if (vertex->previous != MPR_NONE)
        e->vertices[vertex->previous].next = vertex->next;
    else
        e->first_of_degree[vertex->degree] = vertex->next;
}

/* Drops repeats, dense vertices and `gone` from the neighbours, and marks those that stay. */
static void tidy(struct elimination *e, struct vertex *vertex, int32_t gone) {
    int32_t kept = 0;
    vertex->mark = ++e->stamp;
    for (int32_t k = 0; k < vertex->degree; k++) {
        struct vertex *neighbour = &e->vertices[vertex->neighbours[k]];
        if (vertex->neighbours[k] != gone && !neighbour->is_dense && neighbour->mark != e->stamp)
            vertex->neighbours[kept++] = vertex->neighbours[k];
        neighbour->mark = e->stamp;
    }
    vertex->degree = kept;
}

static bool add_neighbour(struct elimination *e, int32_t index, int32_t neighbour) {
    struct vertex *vertex = &e->vertices[index];
    if (!reserve(e, vertex, vertex->degree + 1))
        return false;
    vertex->neighbours[vertex->degree++] = neighbour;
    return true;
}

static bool eliminate(struct elimination *e, int32_t index, double *work) {
    const struct vertex *pivot = &e->vertices[index];
    for (int32_t i = 0; i < pivot->degree; i++) {
        struct vertex *vertex = &e->vertices[pivot->neighbours[i]];
        *work += vertex->degree + pivot->degree;
        delist(e, vertex);
        tidy(e, vertex, index);
        for (int32_t k = 0; k < pivot->degree; k++)
            if (e->vertices[pivot->neighbours[k]].mark != e->stamp &&
                !add_neighbour(e, pivot->neighbours[i], pivot->neighbours[k]))
                return false;
        enlist(e, pivot->neighbours[i]);
    }
    return true;
}

/* A dense row would be scanned at nearly every step, so those simply come last. Returns how many
 * rows are left. */
static int32_t set_dense_rows_aside(struct elimination *e, int32_t size, int32_t *order) {
    int32_t left = size;
    for (int32_t i = 0; i < size; i++) {
        e->first_of_degree[i] = MPR_NONE;
        e->vertices[i].is_dense = e->vertices[i].degree > 16 + 10 * sqrt(size);
        if (e->vertices[i].is_dense)
            order[--left] = i;
    }
    for (int32_t i = size - 1; i >= 0; i--) {
        if (!e->vertices[i].is_dense) {
            tidy(e, &e->vertices[i], i);
            enlist(e, i);
        }
    }
    return left;
}

bool mpri_order_by_degree(const mpr_allocator *allocator, int32_t size,
                          const struct pattern *pattern, double most_work, double *work,
                          int32_t *order) {
    struct elimination e = {
        .allocator = allocator,
        .vertices = mpri_alloc_zeroed(allocator, (size_t)size, sizeof(struct vertex)),
        .first_of_degree = mpri_alloc(allocator, (size_t)size, sizeof(int32_t))};
    bool ok = e.vertices && e.first_of_degree;
    for (int32_t k = 0; ok && k < pattern->count; k++)
        ok = pattern->rows[k] == pattern->columns[k] ||
             (add_neighbour(&e, pattern->rows[k], pattern->columns[k]) &&
              add_neighbour(&e, pattern->columns[k], pattern->rows[k]));
    int32_t count = ok ? set_dense_rows_aside(&e, size, order) : 0;
    bool is_clique = false; /* so that any order of the rest is as good */
    for (int32_t place = 0; ok && place < count && *work <= most_work; place++) {
        while (e.first_of_degree[e.least_degree] == MPR_NONE)
            e.least_degree++;
        order[place] = e.first_of_degree[e.least_degree];
        is_clique |= e.least_degree == count - place - 1;
        delist(&e, &e.vertices[order[place]]);
        ok = is_clique || eliminate(&e, order[place], work);
    }
    mpri_arena_free(allocator, &e.arena);
    mpri_free(allocator, e.vertices);
    mpri_free(allocator, e.first_of_degree);
    return ok;
}
