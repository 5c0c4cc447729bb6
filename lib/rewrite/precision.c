/* How closely each nonlinear term is to be followed. Options say so for the model, and suffixes for
 * a constraint or objective, from which they flow down to its terms. A term that several share
 * gets the most that any of them asks. */
#include "rewrite/internals.h"

/* NaN where the part asks nothing. A suffix is 0 where it was not set, so only the ratio can be
 * asked to be 0. */
static struct precision asked_by(const struct engine *e, struct origin origin) {
    static const char *const names[] = {"funcpieces",     "funcpiecelength", "funcpieceerror",
                                        "funcpieceratio", "funcnonlinear",   "global"};
    double asked[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const item_values *values =
            mpri_suffix_values(e->program->model, (mpr_item)origin.kind, names[i]);
        asked[i] =
            values && origin.index >= 0 ? mpri_values_get(values, origin.index, 0) : (double)NAN;
        asked[i] =
            asked[i] == 0 && strcmp(names[i], "funcpieceratio") != 0 ? (double)NAN : asked[i];
    }
    return (struct precision){asked[0], asked[1], asked[2], asked[3],
                              isnan(asked[4]) ? asked[5] : asked[4]};
}

/* fmin and fmax pass over NaN. */
static struct precision finer(struct precision a, struct precision b) {
    return (struct precision){fmax(a.pieces, b.pieces), fmin(a.length, b.length),
                              fmin(a.error, b.error), isnan(a.ratio) ? b.ratio : a.ratio,
                              fmax(a.nonlinear, b.nonlinear)};
}

static void flow_down(struct engine *e) {
    const double none = (double)NAN;
    while (e->curves->precisions.count < e->states.count)
        PUSH(e, e->curves->precisions, (struct precision){none, none, none, none, none});
    struct precision *all = e->curves->precisions.items;
    for (size_t i = 0; i < e->internals->roots.count; i++)
        all[e->internals->roots.items[i].node] =
            finer(all[e->internals->roots.items[i].node],
                  asked_by(e, e->internals->roots.items[i].origin));
    for (mpr_expr node = (mpr_expr)e->curves->precisions.count - 1; node >= 0; node--)
        for (int32_t i = 0; i < mpri_operand_count(e, node); i++)
            all[mpri_operand(e, node, i)] = finer(all[mpri_operand(e, node, i)], all[node]);
}

static double or_else(double asked, double option) { return isnan(asked) ? option : asked; }

struct precision mpri_precision(struct engine *e, mpr_expr node) {
    const double *options = e->program->model->options.number;
    struct precision by_option = {options[OPTION_PIECES], options[OPTION_PIECE_LENGTH],
                                  options[OPTION_PIECE_ERROR], options[OPTION_PIECE_RATIO],
                                  options[OPTION_NONLINEAR]};
    if (e->program->model->suffixes.count == 0)
        return by_option;
    if (e->curves->precisions.count == 0)
        flow_down(e);
    struct precision asked = asked_by(e, e->origin);
    if ((size_t)node < e->curves->precisions.count)
        asked = finer(e->curves->precisions.items[node], asked);
    return (struct precision){
        or_else(asked.pieces, by_option.pieces), or_else(asked.length, by_option.length),
        or_else(asked.error, by_option.error), or_else(asked.ratio, by_option.ratio),
        or_else(asked.nonlinear, by_option.nonlinear)};
}

bool mpri_is_relaxing(struct engine *e, mpr_expr node) {
    return e->request->refinement && !e->request->tangent_point &&
           mpri_precision(e, node).nonlinear >= 0;
}

bool mpri_is_approximating(struct engine *e, mpr_expr node) {
    return !e->request->tangent_point &&
           mpri_precision(e, node).nonlinear <= (e->request->refinement ? -1 : 0);
}
