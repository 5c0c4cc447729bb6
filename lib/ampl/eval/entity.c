/* Computing the values of entities when they are first needed.
 *
 * One value may need another, to any depth. Each computation is a job on a stack. When the C stack
 * has grown enough, the newest job is left unstarted and control jumps back to a driver, which
 * works the stack off from the top: by the time it starts an interrupted job again, the value that
 * interrupted it is known. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/syntax/text.h"

/* How deep evaluation may go on the C stack, and what a job adds, in levels of syntax trees. */
enum { DEPTH_BUDGET = 100, DEPTH_OF_A_JOB = 5 };
enum { MAX_DENSE = 1 << 24 };

void mpri_ampl_open_frame(mpr_ampl *s, int32_t slot_count) {
    s->now.frame = s->slots.count = s->now.frame_end;
    RESERVE(s, s->slots, slot_count + 1);
    s->now.frame_end += (size_t)slot_count;
}

void mpri_ampl_enter(mpr_ampl *s, struct entity *entity, const value *tuple) {
    mpri_ampl_open_frame(s, entity->slot_count);
    s->now.depth += entity->height + DEPTH_OF_A_JOB;
    s->now.within = entity;
    s->now.position = tuple ? 0 : MPR_NONE;
    s->now.place = entity->place;
    if (tuple && entity->indexing)
        mpri_ampl_bind_dummies(s, entity->indexing, tuple);
}

void mpri_ampl_enter_nested(mpr_ampl *s, struct entity *entity, const value *tuple) {
    if (s->now.depth > 2 * DEPTH_BUDGET)
        mpri_ampl_fail_as(s, MPR_ERROR_LIMIT, NULL,
                          "%s is defined by itself, or through too many others",
                          text_of(s, entity->name));
    mpri_ampl_enter(s, entity, tuple);
}

void mpri_ampl_no_such_member(mpr_ampl *s, const struct entity *entity, const value *tuple,
                              const char *place) {
    mpri_ampl_fail(
        s, place, "%s does not exist: the subscript is outside the set that %s is indexed over",
        mpri_ampl_describe(s, entity->name, entity->arity, tuple), text_of(s, entity->name));
}

/* The position of the member's datum, or MPR_NONE. */
static inline int32_t find_given(mpr_ampl *s, struct entity *entity, const value *tuple) {
    int32_t position =
        entity->given.keys.count ? mpri_ampl_set_find(s, &entity->given.keys, tuple) : MPR_NONE;
    return position == MPR_NONE || entity->given.entries.items[position].scalar == UNSET ? MPR_NONE
                                                                                         : position;
}

static bool is_dense(const struct entity *entity) {
    return entity->is_product && entity->kind != SET && entity->domain.count <= MAX_DENSE;
}

/* The member's position in the memo. A dense memo has one for just the members of the domain. */
static int32_t find_in_memo(mpr_ampl *s, struct entity *entity, struct memo *memo,
                            const value *tuple, const char *place) {
    if (!memo->dense && !is_dense(entity)) {
        const struct entry *entry = mpri_ampl_table_entry(s, &memo->sparse, tuple);
        return (int32_t)(entry - memo->sparse.entries.items);
    }
    if (!memo->dense)
        memo->dense =
            need(s, mpri_alloc_zeroed(s->allocator, (size_t)entity->domain.count, sizeof(value)));
    int32_t position = mpri_ampl_domain_find(s, &entity->domain, tuple);
    if (position == MPR_NONE)
        mpri_ampl_no_such_member(s, entity, tuple, place);
    return position;
}

/* A dense memo holds each value xor UNSET, so that zeroed memory, which costs nothing, is unset. */
static value recall(const struct memo *memo, int32_t position) {
    return memo->dense ? memo->dense[position] ^ UNSET
                       : memo->sparse.entries.items[position].scalar;
}

static void remember(struct memo *memo, int32_t position, value v) {
    if (memo->dense)
        memo->dense[position] = v ^ UNSET;
    else
        memo->sparse.entries.items[position].scalar = v;
}

static void check_new_data(mpr_ampl *s, struct entity *entity) {
    struct table *given = &entity->given;
    value tuple[MAX_DIMENSION] = {0};
    for (int32_t i = 0; i < given->keys.count; i++) {
        struct entry *entry = &given->entries.items[i];
        if (!entry->place || entry->checked != 0)
            continue;
        mpri_ampl_set_tuple(&given->keys, i, tuple);
        if (!mpri_ampl_has_member(s, entity, tuple))
            mpri_ampl_no_such_member(s, entity, tuple, entry->place);
        if (entity->kind == PARAMETER && entry->scalar != UNSET &&
            mpri_ampl_passes_at_sight(s, entity, entry->scalar))
            entry->checked = entity->epoch;
        if (entity->kind > CONSTRAINT)
            continue;
        struct member member = {entity, mpri_ampl_domain_find(s, &entity->domain, tuple)};
        mpri_ampl_set_cell(s, member, K__start, MPR_NONE, entry->scalar);
        if (entity->kind == VARIABLE)
            mpri_ampl_set_cell(s, member, K_val, MPR_NONE, entry->scalar);
    }
    if (entity->kind <= OBJECTIVE)
        mpri_ampl_table_clear(s, given, false);
    entity->has_new_data = false;
}

static void prepare_now(mpr_ampl *s, struct entity *entity) {
    if (entity->domain_is_stale && (entity->is_product || entity->kind <= OBJECTIVE))
        mpri_ampl_renew_domain(s, entity);
    if (entity->has_new_data)
        check_new_data(s, entity);
    entity->ready = true;
    entity->dirty = false;
}

static void check_datum(mpr_ampl *s, const struct job *job, const value *tuple) {
    struct entity *entity = job->entity;
    if (!mpri_ampl_has_member(s, entity, tuple))
        mpri_ampl_no_such_member(s, entity, tuple, job->place);
    const struct entry *given = &entity->given.entries.items[job->position];
    mpri_ampl_enter(s, entity, tuple);
    if (entity->kind == SET)
        mpri_ampl_check_set(s, entity, tuple, given->set, given->place);
    else
        mpri_ampl_check_parameter(s, entity, tuple, given->scalar, given->place);
}

static void compute_set(mpr_ampl *s, const struct job *job, const value *tuple,
                        const struct ast *e) {
    struct entity *entity = job->entity;
    /* It stays among the temporaries until it has passed its checks, so that an error frees it. */
    struct set *set = mpri_ampl_own_set(s, e);
    set->dimension = entity->dimension;
    mpri_ampl_check_set(s, entity, tuple, set, e->place);
    struct entry *entry = &entity->memos[0].sparse.entries.items[job->position];
    entry->scalar = 0;
    entry->set = s->temporaries.items[--s->temporaries.count];
}

static void compute_scalar(mpr_ampl *s, const struct job *job, const value *tuple,
                           const struct ast *e) {
    struct entity *entity = job->entity;
    bool unknown_before = s->read_unknown;
    s->read_unknown = false;
    value v = entity->data_default != UNSET ? entity->data_default : mpri_ampl_eval(s, e);
    v = s->read_unknown ? of_number(NAN) : v;
    s->read_unknown |= unknown_before;
    if (s->is_mathprog && entity->kind == PARAMETER && !entity->symbolic)
        v = of_number(mpri_ampl_number(s, v, NULL));
    if (entity->kind == PARAMETER)
        mpri_ampl_check_parameter(s, entity, tuple, v, NULL);
    remember(&entity->memos[job->symbolic], job->position, v);
}

static void compute_value(mpr_ampl *s, const struct job *job, const value *tuple) {
    struct entity *entity = job->entity;
    if (!entity->memos[job->symbolic].dense && !mpri_ampl_has_member(s, entity, tuple))
        mpri_ampl_no_such_member(s, entity, tuple, job->place);
    const struct ast *e = entity->definition ? entity->definition : entity->fallback;
    if (!e && entity->data_default == UNSET)
        mpri_ampl_fail(s, job->place,
                       entity->kind == SET ? "no data for the set %s" : "no value for %s",
                       mpri_ampl_describe(s, entity->name, entity->arity, tuple));
    mpri_ampl_enter(s, entity, tuple);
    (entity->kind == SET ? compute_set : compute_scalar)(s, job, tuple, e);
    if (keeps_order_of_use(s))
        mpri_ampl_set_add(s, &entity->used, tuple);
}

static void do_newest_job(mpr_ampl *s) {
    struct job job = s->jobs.items[s->jobs.count - 1];
    struct evaluation outer = s->now;
    tick(s);
    if (job.task == PREPARE_ENTITY) {
        prepare_now(s, job.entity);
    } else {
        value tuple[MAX_DIMENSION] = {0};
        for (int32_t k = 0; k < job.entity->arity; k++)
            tuple[k] = s->job_tuples.items[job.tuple + k];
        s->now.symbolic = job.symbolic;
        (job.task == CHECK_DATUM ? check_datum : compute_value)(s, &job, tuple);
    }
    s->now = outer;
    s->job_tuples.count = (size_t)job.tuple;
    s->jobs.count--;
}

static void drive(mpr_ampl *s) {
    const struct evaluation outer = s->now;
    const size_t jobs = s->jobs.count;
    const size_t marks[] = {s->values.count,  s->cursors.count, s->terms.count,
                            s->factors.count, s->text.count,    s->temporaries.count};
    jmp_buf driver;
    if (setjmp(driver) != 0) {
        s->now = outer;
        s->values.count = marks[0];
        s->cursors.count = marks[1];
        s->terms.count = marks[2];
        s->factors.count = marks[3];
        s->text.count = marks[4];
        mpri_ampl_release(s, marks[5]);
    }
    s->now.driver = &driver;
    while (s->jobs.count >= jobs)
        do_newest_job(s);
    s->now = outer;
}

/* `tuple` is NULL for a preparation. */
static void force(mpr_ampl *s, struct job job, const value *tuple) {
    job.tuple = (int32_t)s->job_tuples.count;
    PUSH(s, s->jobs, job);
    mpri_ampl_check_set_size(s, job.tuple);
    for (int32_t k = 0; tuple && k < job.entity->arity; k++)
        PUSH(s, s->job_tuples, tuple[k]);
    /* While the C stack is shallow, each job gets a driver of its own. A jump then ends there, and
     * a long sum further out need not start again for each of its deep terms. */
    if (!s->now.driver || s->now.depth <= DEPTH_BUDGET / 2)
        drive(s);
    else if (s->now.depth <= DEPTH_BUDGET)
        do_newest_job(s);
    else
        longjmp(*s->now.driver, 1);
}

void mpri_ampl_abandon_jobs(mpr_ampl *s) {
    while (s->jobs.count > 0)
        mpri_ampl_forget(s, s->jobs.items[--s->jobs.count].entity);
    s->job_tuples.count = 0;
}

void mpri_ampl_prepare(mpr_ampl *s, struct entity *entity) {
    if (!entity->ready)
        force(s, (struct job){entity, PREPARE_ENTITY, .position = MPR_NONE}, NULL);
}

/* The member's datum, or NULL. It passes its checks when it is first used. */
static inline const struct entry *checked_datum(mpr_ampl *s, struct entity *entity,
                                                const value *tuple, const char *place) {
    mpri_ampl_prepare(s, entity);
    int32_t position = find_given(s, entity, tuple);
    if (position == MPR_NONE)
        return NULL;
    struct entry *entry = &entity->given.entries.items[position];
    if (entry->checked != entity->epoch) {
        entry->checked = entity->epoch;
        force(s, (struct job){entity, CHECK_DATUM, position, .place = place}, tuple);
    }
    return entry;
}

/* The position in the memo of the member's value, which is computed if it is not there. */
static int32_t computed(mpr_ampl *s, struct entity *entity, bool symbolic, const value *tuple,
                        const char *place) {
    struct memo *memo = &entity->memos[symbolic];
    int32_t position = find_in_memo(s, entity, memo, tuple, place);
    if (recall(memo, position) == IN_PROGRESS)
        mpri_ampl_fail(s, place, "%s is defined by itself",
                       mpri_ampl_describe(s, entity->name, entity->arity, tuple));
    if (recall(memo, position) == UNSET) {
        /* After an error only a job on the stack loses its IN_PROGRESS, so its push must not fail.
         */
        RESERVE(s, s->jobs, 1);
        remember(memo, position, IN_PROGRESS);
        force(s, (struct job){entity, COMPUTE_VALUE, position, .symbolic = symbolic, place}, tuple);
    }
    return position;
}

value mpri_ampl_lookup(mpr_ampl *s, struct entity *entity, const value *tuple, const char *place) {
    const struct entry *entry = checked_datum(s, entity, tuple, place);
    bool symbolic = s->now.symbolic && entity->kind == DEFINED;
    value v = entry ? entry->scalar
                    : recall(&entity->memos[symbolic], computed(s, entity, symbolic, tuple, place));
    s->read_unknown |= is_number(v) && isnan(number_of(v));
    return v;
}

struct set *mpri_ampl_lookup_set(mpr_ampl *s, struct entity *entity, const value *tuple,
                                 const char *place) {
    const struct entry *entry = checked_datum(s, entity, tuple, place);
    if (entry)
        return entry->set;
    int32_t position = computed(s, entity, false, tuple, place);
    return entity->memos[0].sparse.entries.items[position].set;
}

bool mpri_ampl_has_value(mpr_ampl *s, struct entity *entity, const value *tuple) {
    return entity->definition || entity->fallback || entity->data_default != UNSET ||
           find_given(s, entity, tuple) != MPR_NONE;
}
