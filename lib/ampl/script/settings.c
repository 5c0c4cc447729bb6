/* The options that the text sets, and their way into the model's options for a solve. */
#include "ampl/eval/eval.h"
#include "ampl/script/files.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"
#include "base/options.h"

#include <mpreform/formats.h>

static struct setting *find_setting(const mpr_ampl *s, int32_t environment, int32_t name) {
    for (size_t i = 0; i < s->settings.count; i++)
        if (s->settings.items[i].environment == environment && s->settings.items[i].name == name)
            return &s->settings.items[i];
    return NULL;
}

value mpri_ampl_setting(mpr_ampl *s, const char *name) {
    const struct setting *setting = find_setting(s, s->environment, intern_text(s, name));
    return setting ? setting->text : UNSET;
}

const char *mpri_ampl_default_setting(const char *name) {
    static const char defaults[][2][20] = {
        {"display_1col", "20"},      {"display_eps", "0"},       {"display_precision", "6"},
        {"omit_zero_rows", "0"},     {"pl_linearize", "1"},      {"presolve", "10"},
        {"print_precision", "0"},    {"relax_integrality", "0"}, {"show_stats", "0"},
        {"solution_precision", "0"}, {"substout", "0"}};
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (strcmp(name, defaults[i][0]) == 0)
            return defaults[i][1];
    return "";
}

double mpri_ampl_setting_number(mpr_ampl *s, const char *name) {
    value text = mpri_ampl_setting(s, name);
    double number = text == UNSET ? (double)NAN : mpri_text_as_number(text_of(s, index_of(text)));
    return isnan(number) ? mpri_text_as_number(mpri_ampl_default_setting(name)) : number;
}

static void set_setting(mpr_ampl *s, int32_t environment, int32_t name, value text) {
    struct setting *setting = find_setting(s, environment, name);
    s->state_changed |= STATE_OPTIONS;
    if (setting)
        setting->text = text;
    else
        PUSH(s, s->settings, (struct setting){environment, name, text});
}

void mpri_ampl_copy_settings(mpr_ampl *s, int32_t from, int32_t to) {
    size_t kept = 0;
    if (from == to)
        return;
    for (size_t i = 0; i < s->settings.count; i++)
        if (s->settings.items[i].environment != to)
            s->settings.items[kept++] = s->settings.items[i];
    s->settings.count = kept;
    for (size_t i = 0; i < kept; i++)
        if (s->settings.items[i].environment == from)
            PUSH(s, s->settings,
                 (struct setting){to, s->settings.items[i].name, s->settings.items[i].text});
}

static void print_setting(mpr_ampl *s, int32_t name, const struct setting *setting) {
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, "option ");
    mpri_ampl_append_value(s, of_string(name));
    mpri_ampl_append_text(s, " ");
    mpri_ampl_append_quoted(s, setting ? text_of(s, index_of(setting->text))
                                       : mpri_ampl_default_setting(text_of(s, name)));
    mpri_ampl_append_text(s, ";\n");
    mpri_ampl_output(s, mark);
}

void mpri_ampl_run_option(mpr_ampl *s, const struct ast *command) {
    for (size_t i = 0; command->count == 0 && i < s->settings.count; i++)
        if (s->settings.items[i].environment == s->environment)
            print_setting(s, s->settings.items[i].name, &s->settings.items[i]);
    for (int32_t i = 0; i < command->count; i += 3) {
        int32_t environment = mpri_ampl_environment(s, command->operands[i]);
        int32_t name =
            index_of(mpri_ampl_as_string(s, mpri_ampl_eval(s, command->operands[i + 1])));
        if (command->operands[i + 2]->count == 0) {
            print_setting(s, name, find_setting(s, environment, name));
            continue;
        }
        set_setting(s, environment, name, mpri_ampl_eval(s, command->operands[i + 2]));
        if (strcmp(text_of(s, name), "randseed") == 0) {
            double seed = mpri_ampl_setting_number(s, "randseed");
            mpri_ampl_seed(s, isnan(seed) ? 0 : seed);
        }
    }
}

/* *text is NULL for an option that is unset. False if memory runs out. */
static bool copy_option(mpr_ampl *s, const char *name, char **text) {
    struct number_text number = mpri_number(mpr_option_number(s->model, name));
    const char *current = mpr_option_text(s->model, name);
    current = current || isnan(mpr_option_number(s->model, name)) ? current : number.text;
    *text = current ? mpri_copy_text(s->allocator, current, strlen(current)) : NULL;
    return *text || !current;
}

bool mpri_ampl_swap_options(mpr_ampl *s) {
    bool done = true;
    for (size_t i = 0; i < s->displaced.count; i++) {
        struct displaced *option = &s->displaced.items[i];
        char *current;
        done &= copy_option(s, option->name, &current);
        done &= mpr_option_set(s->model, option->name, option->text) == MPR_OK;
        mpri_free(s->allocator, option->text);
        option->text = current;
    }
    return done;
}

static bool names_output_file(const char *name) {
    static const char names[][20] = {"tech:writemodel", "tech:writemodelonly", "tech:writesolution",
                                     "tech:writegraph", "tech:logfile"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

/* MPR_OK if the text may give the option that value. An option whose value is text may name a
 * solver or a library, which a model must not choose. So of those only the cvt: options, which name
 * rules, and the output files, which mpri_ampl_claim_file has confined, are allowed. */
static mpr_code try_option(mpr_ampl *s, const char *name, const char *text) {
    char *before;
    if (!copy_option(s, name, &before))
        return MPR_ERROR_MEMORY;
    mpr_code code = mpr_option_set(s->model, name, text);
    if (code == MPR_OK && mpr_option_text(s->model, name) && strncmp(name, "cvt:", 4) != 0 &&
        !names_output_file(name))
        code = mpri_fail(mpri_context(s->model), MPR_ERROR_OPTION, "a model cannot set %s", name);
    if (mpr_option_set(s->model, name, before) != MPR_OK)
        code = MPR_ERROR_MEMORY;
    mpri_free(s->allocator, before);
    return code;
}

/* A solver's own parameters may name files too. */
static mpr_code refuse_key(mpr_ampl *s, const char *key) {
    struct context *context = mpri_context(s->model);
    if (strncmp(key, "solver:", strlen("solver:")) == 0)
        return mpri_fail(context, MPR_ERROR_OPTION,
                         "a model cannot set %s; give it on the command line", key);
    return mpri_fail(context, MPR_ERROR_OPTION, "unknown option '%s'", key);
}

/* Lists the value for the next swap. */
static void request(mpr_ampl *s, const char *key, const char *text, const char *origin,
                    bool is_strict) {
    const mpr_option_info *info = mpr_option_at(mpri_option_find(key));
    mpr_code code = info ? MPR_OK : refuse_key(s, key);
    /* Other solvers have formats of their own, which must not cost the solve. */
    if (info && strcmp(info->name, "tech:writemodel") == 0 && mpr_format_of(text) == MPR_NONE)
        code = mpri_fail(mpri_context(s->model), MPR_ERROR_OPTION,
                         "%s is not an .lp, .mps, .cbf or .nl file", text);
    else if (info && names_output_file(info->name) && *text &&
             !(text = mpri_ampl_claim_file(s, text)))
        return;
    else if (info)
        code = try_option(s, info->name, text);
    if (is_strict || code == MPR_ERROR_MEMORY)
        must(s, code);
    if (code != MPR_OK || !info) {
        mpri_ampl_warn(s, NULL, "%s: %s; it is ignored", origin, mpr_error_text(s->model));
        mpr_error_clear(s->model);
        return;
    }
    size_t at = 0;
    while (at < s->displaced.count && s->displaced.items[at].name != info->name)
        at++;
    RESERVE(s, s->displaced, 1);
    char *copy = need(s, mpri_copy_text(s->allocator, text, strlen(text)));
    if (at < s->displaced.count)
        mpri_free(s->allocator, s->displaced.items[at].text);
    s->displaced.count += at == s->displaced.count;
    s->displaced.items[at] = (struct displaced){info->name, copy};
}

static const char *next_word(mpr_ampl *s, const char **at) {
    const char *start = *at + strspn(*at, " \t\n");
    char quote[] = {*start, '\0'};
    bool quoted = *start == '"' || *start == '\'';
    size_t length = strcspn(start + quoted, quoted ? quote : " \t\n=");
    *at = start + quoted + length + (quoted && start[1 + length]);
    *at += strspn(*at, " \t\n");
    return text_of(s, mpri_ampl_intern(s, start + quoted, length));
}

/* The forms are key=value, key value, and a key alone for 1. */
static void request_all(mpr_ampl *s, const char *solver) {
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, solver);
    mpri_ampl_append_text(s, "_options");
    const char *origin = text_of(s, index_of(mpri_ampl_take_string(s, mark)));
    value list = mpri_ampl_setting(s, origin);
    for (const char *at = list == UNSET ? "" : text_of(s, index_of(list)); *at;) {
        const char *key = next_word(s, &at);
        bool has_sign = *at == '=';
        const char *after = at + has_sign;
        const char *text = next_word(s, &after);
        bool has_value = has_sign || !isnan(mpri_text_as_number(text));
        at = has_value ? after : at;
        if (*key)
            request(s, key, has_value ? text : "1", origin, strcmp(solver, "mpreform") == 0);
    }
}

void mpri_ampl_forget_displaced(mpr_ampl *s) {
    while (s->displaced.count > 0)
        mpri_free(s->allocator, s->displaced.items[--s->displaced.count].text);
}

void mpri_ampl_apply_settings(mpr_ampl *s) {
    static const char switches[][2][20] = {
        {"substout", "substout"},           {"linelim", "linelim"},
        {"pl_linearize", "pl_linearize"},   {"presolve", "cvt:pre:all"},
        {"relax_integrality", "alg:relax"}, {"show_stats", "tech:outlev"}};
    mpri_ampl_forget_displaced(s);
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (mpri_ampl_setting(s, switches[i][0]) != UNSET)
            request(s, switches[i][1], mpri_ampl_setting_number(s, switches[i][0]) != 0 ? "1" : "0",
                    switches[i][0], false);
    }
    const char *solver = mpri_ampl_solver_name(s);
    request_all(s, "mp");
    request_all(s, solver && strcmp(solver, "mpreform") != 0 ? solver : "glpk");
    request_all(s, "mpreform");
}

/* AMPL takes a path; its last part names the solver. */
const char *mpri_ampl_solver_name(mpr_ampl *s) {
    value solver = mpri_ampl_setting(s, "solver");
    const char *name = solver == UNSET ? NULL : text_of(s, index_of(solver));
    return name && strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
}
