/* The formats for programs: what each takes, and the call that writes them. */
#include "formats/snapshot.h"

#include <mpreform/formats.h>

#include <stdio.h>

enum {
    ANY_PRODUCTS = MPR_TAKES_CONVEX_OBJECTIVE | MPR_TAKES_NONCONVEX_OBJECTIVE |
                   MPR_TAKES_NONCONVEX_ROWS | MPR_TAKES_QUADRATICS_WITH_INTEGERS
};

static const struct format {
    const char *ending;
    const char *name;
    mpr_code (*put)(struct output *output, const struct snapshot *snapshot); /* NULL for .nl */
    bool products;
    bool discrete; /* indicators, ordered sets and semi columns */
    bool cones;
    bool functions; /* and, or, abs, min, max and piecewise */
} formats[] = {
    [MPR_FORMAT_LP] = {".lp", "an LP file", mpri_put_lp, .products = true, .discrete = true},
    [MPR_FORMAT_MPS] = {".mps", "an MPS file", mpri_put_mps, .products = true, .discrete = true},
    [MPR_FORMAT_MPS_MINIMIZED] = {".mps", "an MPS file", mpri_put_mps, .products = true,
                                  .discrete = true},
    [MPR_FORMAT_CBF] = {".cbf", "a CBF file", mpri_put_cbf, .cones = true},
    [MPR_FORMAT_NL] = {".nl", "an .nl file", NULL, .products = true},
    [MPR_FORMAT_LP_GUROBI] = {".lp", "an LP file", mpri_put_lp, .products = true, .discrete = true,
                              .functions = true},
};

int32_t mpr_format_of(const char *path) {
    const char *ending = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; ending && i < COUNT_OF(formats); i++)
        if (mpri_equal_ignoring_case(ending, formats[i].ending))
            return (int32_t)i;
    return MPR_NONE;
}

static mpr_emitter emitter_of(const struct format *format, const mpr_emitter *reader) {
    const mpr_emitter *all = &mpri_snapshot_emitter;
    mpr_emitter takes = *all;
    takes.abilities = UINT32_MAX;
    if (reader)
        mpri_copy_sized(&takes, sizeof takes, reader);
    mpr_emitter both = *all;
    both.name = format->name;
    both.eps = takes.eps;
    both.abilities = takes.abilities & ((uint32_t)MPR_PREFERS_INTEGERS |
                                        (format->products ? (uint32_t)ANY_PRODUCTS : 0) |
                                        (format->discrete ? (uint32_t)MPR_TAKES_SEMI : 0));
    both.quadratic_row = format->products && takes.quadratic_row ? all->quadratic_row : NULL;
    both.indicators = format->discrete && takes.indicators ? all->indicators : NULL;
    both.sos1 = format->discrete && takes.sos1 ? all->sos1 : NULL;
    both.sos2 = format->discrete && takes.sos2 ? all->sos2 : NULL;
    mpr_native_fn function = format->functions ? all->max : NULL;
    both.all = takes.all ? function : NULL;
    both.any = takes.any ? function : NULL;
    both.abs = takes.abs ? function : NULL;
    both.min = takes.min ? function : NULL;
    both.max = takes.max ? function : NULL;
    both.piecewise = takes.piecewise ? function : NULL;
    both.quadratic_cone = format->cones && takes.quadratic_cone ? all->quadratic_cone : NULL;
    both.rotated_cone = format->cones && takes.rotated_cone ? all->rotated_cone : NULL;
    both.exponential_cone = format->cones && takes.exponential_cone ? all->exponential_cone : NULL;
    both.exponential_cones_need_continuous = takes.exponential_cones_need_continuous;
    return both;
}

mpr_code mpr_format_target(mpr_format format, const mpr_emitter *reader, mpr_emitter *target) {
    if ((unsigned)format >= COUNT_OF(formats) || !target ||
        target->size < offsetof(mpr_emitter, indicators))
        return MPR_ERROR_ARGUMENT;
    mpr_emitter both = emitter_of(&formats[format], reader);
    both.size = target->size;
    memset(target, 0, both.size);
    memcpy(target, &both, both.size < sizeof both ? both.size : sizeof both);
    return MPR_OK;
}

static void negate_objective(struct snapshot *snapshot, struct output *output) {
    const struct term_run runs[] = {snapshot->objective.linear, snapshot->objective.products};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        for (size_t k = 0; k < runs[i].count; k++)
            snapshot->terms.items[runs[i].first + k].value *= -1;
    snapshot->sense = MPR_MINIMIZE;
    mpri_put(output, "* The objective is negated: the model maximises.\n");
    mpri_log(snapshot->context, MPR_LOG_WARNING,
             "%s minimises the negated objective, since its readers cannot be told to maximise; an "
             "LP file keeps the sense",
             output->path);
}

static void put_unit(struct output *output, const char *comment, const char *name, mpr_unit unit) {
    mpri_put(output, "%s In the model, %s is %g + %g times its value here.\n", comment, name,
             unit.origin, unit.scale);
}

/* The way back from a program in the units of cvt:scale. */
static void put_units(struct output *output, const struct snapshot *snapshot, const char *comment) {
    mpr_unit unit = {.size = sizeof unit};
    mpr_program_objective_unit(snapshot->program, &unit);
    if (mpri_is_other_unit(unit))
        put_unit(output, comment, "the objective", unit);
    for (int32_t j = 0; mpr_program_column_unit(snapshot->program, j, &unit) == MPR_OK; j++) {
        if (!mpri_is_other_unit(unit))
            continue;
        char number[32];
        (void)snprintf(number, sizeof number, "column %d", (int)j);
        bool is_named = snapshot->column_names != NULL;
        put_unit(output, comment, is_named ? mpri_column_name(snapshot, (size_t)j) : number, unit);
    }
}

static mpr_code write_snapshot(struct snapshot *snapshot, mpr_format format, const char *path) {
    mpr_emitter emitter = emitter_of(&formats[format], NULL);
    mpr_code code = mpr_program_emit(snapshot->program, &emitter, snapshot);
    if (code == MPR_OK)
        code = mpri_snapshot_fix_guards_by_rows(snapshot);
    if (code == MPR_OK && formats[format].put == mpri_put_lp)
        code = mpri_snapshot_split_semi_integers(snapshot);
    if (code == MPR_OK && (format != MPR_FORMAT_NL || snapshot->columns.count == 0))
        code = mpri_snapshot_add_unit_column(snapshot);
    if (code == MPR_OK && format != MPR_FORMAT_CBF)
        code = mpri_snapshot_name(snapshot);
    if (code != MPR_OK)
        return code;
    if (format == MPR_FORMAT_NL)
        return mpri_write_snapshot_nl(snapshot, path);
    struct output output;
    mpri_output_open(&output, snapshot->context, path);
    put_units(&output, snapshot,
              format == MPR_FORMAT_CBF             ? "#"
              : formats[format].put == mpri_put_lp ? "\\"
                                                   : "*");
    if (format == MPR_FORMAT_MPS_MINIMIZED && snapshot->sense == MPR_MAXIMIZE)
        negate_objective(snapshot, &output);
    return mpri_output_close(&output, formats[format].put(&output, snapshot));
}

mpr_code mpr_write_program(const mpr_program *program, mpr_format format, const char *path) {
    if (!program)
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(mpr_program_model(program));
    mpr_code code = mpri_begin_job(context);
    if (code != MPR_OK)
        return code;
    struct snapshot snapshot = {.program = program, .context = context};
    if (!path)
        code = mpri_fail(context, MPR_ERROR_ARGUMENT, "mpr_write_program: the path is NULL");
    else if ((unsigned)format >= COUNT_OF(formats))
        code = mpri_fail(context, MPR_ERROR_ARGUMENT, "mpr_write_program: %d is not a format",
                         (int)format);
    else
        code = write_snapshot(&snapshot, format, path);
    mpri_snapshot_free(&snapshot);
    return mpri_end_job(context, code);
}
