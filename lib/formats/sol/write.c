/* The .sol file, in the text form, which AMPL, Pyomo and JuMP all read. */
#include "base/range_suffixes.h"
#include "formats/output.h"

#include <mpreform/mpreform.h>

#include <math.h>
#include <string.h>

enum result {
    SOLVED = 0,
    DOUBTFUL = 100,
    INFEASIBLE = 200,
    UNBOUNDED_WITH_POINT = 300,
    UNBOUNDED_WITHOUT_POINT = 350,
    STOPPED_WITH_POINT = 400,
    STOPPED_WITHOUT_POINT = 470,
    FAILURE = 500,
    NUMERICAL_FAILURE = 550,
    LAST_RESULT = 599
};

enum { REAL_VALUES = 4 }; /* added to the kind of a suffix */

int32_t mpr_sol_result(const mpr_solution *solution) {
    if (!solution)
        return FAILURE;
    mpr_stop stop = mpr_solution_stop(solution);
    int32_t cause = stop == MPR_STOP_CANCELLED ? 1 : stop == MPR_STOP_TIME ? 2 : 0;
    switch (mpr_solution_status(solution)) {
    case MPR_OPTIMAL:
        return SOLVED;
    case MPR_INFEASIBLE:
        return INFEASIBLE;
    case MPR_UNBOUNDED:
        return mpr_solution_point(solution) ? UNBOUNDED_WITH_POINT : UNBOUNDED_WITHOUT_POINT;
    case MPR_FEASIBLE:
        return stop == MPR_STOP_NUMERICAL || stop == MPR_STOP_NONE ? DOUBTFUL
                                                                   : STOPPED_WITH_POINT + cause;
    default:
        return stop == MPR_STOP_NUMERICAL ? NUMERICAL_FAILURE
               : stop == MPR_STOP_NONE    ? FAILURE
                                          : STOPPED_WITHOUT_POINT + cause;
    }
}

/* An empty line ends the message, and Pyomo takes any line that is just "Options" for its end. */
static void put_message(struct output *output, const char *message) {
    do {
        size_t length = strcspn(message, "\r\n");
        bool is_keyword = strncmp(message, "Options", strlen("Options")) == 0;
        mpri_put(output, length == 0 ? " " : is_keyword ? "- " : "");
        mpri_put_bytes(output, message, length);
        mpri_put(output, "\n");
        message += length;
        message += *message == '\r';
        message += *message == '\n';
    } while (*message);
    mpri_put(output, "\n");
}

static double suffix_value(const mpr_model *model, const mpr_solution *solution, const char *name,
                           mpr_item kind, int32_t index) {
    int32_t item = kind == MPR_ITEM_VARIABLE ? mpr_var_at(model, index) : index;
    double value = strcmp(name, "iis") == 0      ? mpr_solution_iis(solution, kind, item)
                   : strcmp(name, "rc") == 0     ? mpr_solution_reduced_cost(solution, item)
                   : strcmp(name, "dunbdd") == 0 ? mpr_solution_farkas(solution, item)
                                                 : mpr_solution_ray(solution, item);
    return isnan(value) || (strcmp(name, "iis") == 0 && value < 0) ? 0 : value;
}

/* The table names the values of .iis for AMPL. */
static void put_suffix(struct output *output, const mpr_model *model, const mpr_solution *solution,
                       const char *name, mpr_item kind, int32_t count) {
    static const char table[] = "0\tnon\tnot in the set\n1\tlow\tits lower bound\n2\tfix\tboth its "
                                "bounds\n3\tupp\tits upper bound\n4\tmem\ta member\n";
    enum { TABLE_LINES = 5 };
    bool is_iis = strcmp(name, "iis") == 0;
    int32_t nonzero = 0;
    for (int32_t i = 0; i < count; i++)
        nonzero += suffix_value(model, solution, name, kind, i) != 0;
    if (nonzero == 0)
        return;
    mpri_put(output, "suffix %d %d %d %d %d\n%s\n%s", (int32_t)kind + (is_iis ? 0 : REAL_VALUES),
             nonzero, (int32_t)strlen(name) + 1, is_iis ? (int32_t)sizeof table : 0,
             is_iis ? TABLE_LINES : 0, name, is_iis ? table : "");
    for (int32_t i = 0; i < count; i++)
        if (suffix_value(model, solution, name, kind, i) != 0)
            mpri_put(output, "%d %g\n", i, suffix_value(model, solution, name, kind, i));
}

/* `range` is NULL for the status in the basis. NaN if the item has no such value. */
static double basis_value(const mpr_model *model, const mpr_solution *solution,
                          const struct range_suffix *range, mpr_item kind, int32_t index) {
    int32_t item = kind == MPR_ITEM_VARIABLE ? mpr_var_at(model, index) : index;
    int32_t status = mpr_solution_basis_status(solution, kind, item);
    if (status == MPR_NONE || (range && range->of[kind] == MPR_NONE))
        return (double)NAN;
    return range ? mpri_range_suffix_value(range, solution, kind, item) : status;
}

/* Zeros are written too, since Pyomo takes a missing value as unknown. AMPL has its own table of
 * the statuses. */
static void put_basis_suffix(struct output *output, const mpr_model *model,
                             const mpr_solution *solution, const struct range_suffix *range,
                             mpr_item kind, int32_t count) {
    const char *name = range ? range->name : "sstatus";
    int32_t known = 0;
    for (int32_t i = 0; i < count; i++)
        known += !isnan(basis_value(model, solution, range, kind, i));
    if (known == 0)
        return;
    mpri_put(output, "suffix %d %d %d 0 0\n%s\n", (int32_t)kind + (range ? REAL_VALUES : 0), known,
             (int32_t)strlen(name) + 1, name);
    for (int32_t i = 0; i < count; i++)
        if (!isnan(basis_value(model, solution, range, kind, i)))
            mpri_put(output, "%d %g\n", i, basis_value(model, solution, range, kind, i));
}

static void put_basis(struct output *output, const mpr_model *model, const mpr_solution *solution,
                      mpr_item kind, int32_t count) {
    put_basis_suffix(output, model, solution, NULL, kind, count);
    for (int i = 0; i < RANGE_SUFFIX_COUNT; i++)
        put_basis_suffix(output, model, solution, &mpri_range_suffixes[i], kind, count);
}

static const char *word_of(const mpr_sol_extras *extras, int32_t index) {
    return extras->suffix_words ? extras->suffix_words[index] : NULL;
}

/* Those with a word or those without. A word is the name of the value 0 in a table. */
static void put_extra_suffixes(struct output *output, const mpr_sol_extras *extras,
                               int32_t objective, bool with_words) {
    for (int32_t i = 0; i < extras->suffix_count; i++) {
        const char *name = extras->suffix_names[i], *word = word_of(extras, i);
        int32_t kind = extras->suffix_kinds[i], name_size = (int32_t)strlen(name) + 1;
        int32_t item = kind == MPR_ITEM_OBJECTIVE ? objective : 0;
        if (item == MPR_NONE || (word != NULL) != with_words)
            continue;
        if (word)
            mpri_put(output, "suffix %d 1 %d %l 1\n%s\n0\t%s\n%d 0\n", kind, name_size,
                     (int64_t)(strlen(word) + sizeof "0\t\n"), name, word, item);
        else
            mpri_put(output, "suffix %d 1 %d 0 0\n%s\n%d %g\n", kind + REAL_VALUES, name_size, name,
                     item, extras->suffix_values[i]);
    }
}

static bool has_bound_in_iis(const mpr_model *model, const mpr_solution *solution, int32_t count) {
    for (int32_t i = 0; i < count; i++)
        if (suffix_value(model, solution, "iis", MPR_ITEM_VARIABLE, i) != 0)
            return true;
    return false;
}

static double stand_in_value(const mpr_model *model, int32_t index) {
    mpr_expr var = mpr_var_at(model, index);
    double start = isnan(mpr_var_start(model, var)) ? 0 : mpr_var_start(model, var);
    double value = fmin(fmax(start, mpr_var_lower(model, var)), mpr_var_upper(model, var));
    return isfinite(value) ? value : 0;
}

static void put_answer(struct output *output, const mpr_model *model, const mpr_nl_header *header,
                       const mpr_solution *solution, const mpr_sol_extras *extras) {
    const mpr_solution *relaxation = mpr_solution_relaxation(solution);
    const double *point = mpr_solution_point(relaxation ? relaxation : solution);
    /* Pyomo cannot load the suffix of a variable that has no value. */
    bool has_values = point || has_bound_in_iis(model, solution, header->variables);
    bool has_duals = !isnan(mpr_solution_dual(solution, 0));
    bool has_vbtol = header->option_count >= 2 && header->options[1] == 3;
    if (header->option_count != 0) {
        mpri_put(output, "Options\n%d\n", header->option_count + (has_vbtol ? 2 : 0));
        for (int32_t i = 0; i < header->option_count; i++)
            mpri_put(output, "%d\n", header->options[i]);
        mpri_put(output, "%d\n%d\n%d\n%d\n", header->rows, has_duals ? header->rows : 0,
                 header->variables, has_values ? header->variables : 0);
        if (has_vbtol)
            mpri_put(output, "%g\n", header->vbtol);
    }
    /* A file without options has no counts either, so readers take its first values for duals, and
     * there must be some. */
    for (int32_t i = 0;
         (has_duals || (has_values && header->option_count == 0)) && i < header->rows; i++)
        mpri_put(output, "%g\n", has_duals ? mpr_solution_dual(solution, i) : 0.0);
    for (int32_t i = 0; has_values && i < header->variables; i++)
        mpri_put(output, "%g\n", point ? point[i] : stand_in_value(model, i));
    /* JuMP insists on objective 0, also where there is none. */
    int32_t objective = solution ? mpr_solution_objective_index(solution) : 0;
    bool has_objectives = mpr_objective_count(model) != 0;
    mpri_put(output, "objno %d %d\n", has_objectives ? objective : 0,
             extras->result != 0 ? extras->result : mpr_sol_result(solution));
    objective = has_objectives ? objective : MPR_NONE;
    put_extra_suffixes(output, extras, objective, false);
    put_suffix(output, model, solution, "rc", MPR_ITEM_VARIABLE, header->variables);
    if ((int)mpr_option_number(model, "alg:rays") % 2 == 1)
        put_suffix(output, model, solution, "unbdd", MPR_ITEM_VARIABLE, header->variables);
    put_suffix(output, model, solution, "dunbdd", MPR_ITEM_CONSTRAINT, header->rows);
    put_basis(output, model, solution, MPR_ITEM_VARIABLE, header->variables);
    put_basis(output, model, solution, MPR_ITEM_CONSTRAINT, header->rows);
    /* Pyomo stops reading at the table of a suffix that it did not ask for, so those come last. */
    put_suffix(output, model, solution, "iis", MPR_ITEM_VARIABLE, header->variables);
    put_suffix(output, model, solution, "iis", MPR_ITEM_CONSTRAINT, mpr_constraint_count(model));
    put_extra_suffixes(output, extras, objective, true);
}

static bool is_one_word(const char *text) { return text && *text && !strpbrk(text, " \t\r\n"); }

static bool are_valid_extras(const mpr_sol_extras *extras) {
    bool valid = extras->result >= 0 && extras->result <= LAST_RESULT &&
                 extras->suffix_count >= 0 &&
                 (extras->suffix_count == 0 ||
                  (extras->suffix_names && extras->suffix_kinds && extras->suffix_values));
    for (int32_t i = 0; valid && i < extras->suffix_count; i++)
        valid = is_one_word(extras->suffix_names[i]) &&
                (extras->suffix_kinds[i] == MPR_ITEM_MODEL ||
                 extras->suffix_kinds[i] == MPR_ITEM_OBJECTIVE) &&
                (word_of(extras, i) ? is_one_word(word_of(extras, i))
                                    : !isnan(extras->suffix_values[i]));
    return valid;
}

mpr_code mpr_write_sol(mpr_model *model, const mpr_nl_header *header, const mpr_solution *solution,
                       const char *message, const char *path) {
    return mpr_write_sol_with(model, header, solution, message, NULL, path);
}

mpr_code mpr_write_sol_with(mpr_model *model, const mpr_nl_header *header,
                            const mpr_solution *solution, const char *message,
                            const mpr_sol_extras *extras, const char *path) {
    if (!model)
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(model);
    /* The message may be the text of the last error, so mpri_begin_job must not clear that yet. */
    bool blocked = context->error != MPR_OK && !context->error_is_harmless;
    mpr_nl_header ours = {0};
    if (header)
        mpri_copy_sized(&ours, sizeof ours, header);
    mpr_sol_extras added = {0};
    if (extras)
        mpri_copy_sized(&added, sizeof added, extras);
    mpr_code code;
    if (!header || !message || !path) {
        code = mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "mpr_write_sol: the header, the message or the path is NULL");
    } else if (solution && (mpr_solution_model(solution) != model ||
                            mpr_solution_var_count(solution) < ours.variables)) {
        code = mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "mpr_write_sol: the solution is not that of this model and header");
    } else if (ours.size < offsetof(mpr_nl_header, options) || ours.option_count < 0 ||
               (size_t)ours.option_count > COUNT_OF(ours.options) || ours.rows < 0 ||
               ours.variables < 0 || ours.variables > mpr_var_count(model)) {
        code = mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "mpr_write_sol: the header is not that of this model");
    } else if (!are_valid_extras(&added)) {
        code = mpri_fail(context, MPR_ERROR_ARGUMENT,
                         "mpr_write_sol_with: the result number is not within 0 to 599, or a "
                         "suffix lacks a valid name, kind or value");
    } else {
        struct output output;
        mpri_output_open(&output, context, path);
        put_message(&output, message);
        put_answer(&output, model, &ours, solution, &added);
        code = mpri_output_close(&output, MPR_OK);
    }
    return blocked ? code : mpri_end_job(context, code);
}
