/* The command line: switches, files and key=value words, in any order. */
#include "command.h"

#include <stdlib.h>
#include <string.h>

bool has_ending(const char *path, const char *ending) {
    size_t length = strlen(path);
    return length >= strlen(ending) && equals_any_case(path + length - strlen(ending), ending);
}

char *stub_with_ending(const char *stub, const char *ending) {
    int length = (int)(strlen(stub) - (has_ending(stub, ".nl") ? strlen(".nl") : 0));
    size_t size = (size_t)length + strlen(ending) + 1;
    char *path = malloc(size);
    if (path)
        (void)snprintf(path, size, "%.*s%s", length, stub, ending);
    return path;
}

bool names_nl_file(const struct arguments *arguments, const char *path) {
    if (has_ending(path, ".nl") || arguments->called_as_solver)
        return true;
    char *nl_path = !file_exists(path) ? stub_with_ending(path, ".nl") : NULL;
    bool is_stub = nl_path && file_exists(nl_path);
    free(nl_path);
    return is_stub;
}

static void misuse(struct arguments *arguments, const char *before, const char *word,
                   const char *after) {
    if (!arguments->error[0])
        (void)snprintf(arguments->error, sizeof arguments->error, "%s%s%s", before, word, after);
}

static void append(struct words *words, const char *word) { words->items[words->count++] = word; }

bool is_listed(const struct words *list, const char *word) {
    for (int i = 0; i < list->count; i++)
        if (list->items[i] == word)
            return true;
    return false;
}

int32_t format_to_write(const struct arguments *arguments, const char *path) {
    return is_listed(&arguments->ampl.lp_files, path)    ? MPR_FORMAT_LP
           : is_listed(&arguments->ampl.mps_files, path) ? MPR_FORMAT_MPS
                                                         : mpr_format_of(path);
}

/* The words that are left; the list ends with NULL. */
struct cursor {
    char **next;
    const char *word;
};

/* Whether the word is `name`, whose value is then the next word, or `name=value`. */
static bool takes_value(struct arguments *arguments, struct cursor *cursor, const char *name,
                        const char **value) {
    size_t length = strlen(name);
    if (strncmp(cursor->word, name, length) != 0 || !strchr("=", cursor->word[length]))
        return false;
    *value = cursor->word[length] ? cursor->word + length + 1
             : *cursor->next      ? *cursor->next++
                                  : "";
    if (!**value)
        misuse(arguments, "", name, " needs a value");
    return true;
}

static enum listing listing_of(const char *word) {
    static const struct {
        const char *name;
        enum listing listing;
    } switches[] = {{"--help", LIST_HELP},       {"-h", LIST_HELP},
                    {"-?", LIST_HELP},           {"--version", LIST_VERSION},
                    {"-v", LIST_VERSION},        {"--options", LIST_OPTIONS},
                    {"-=", LIST_OPTIONS},        {"--rules", LIST_RULES},
                    {"--solvers", LIST_SOLVERS}, {"-!", LIST_RESULTS}};
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
        if (strcmp(word, switches[i].name) == 0)
            return switches[i].listing;
    return LIST_NOTHING;
}

static bool takes_file(struct arguments *arguments, struct cursor *cursor, const char *letter,
                       const char *name, const char **value) {
    return takes_value(arguments, cursor, letter, value) ||
           takes_value(arguments, cursor, name, value);
}

/* `list` has a blank before and after each word. */
static bool is_among(const char *word, const char *list) {
    for (const char *at = list; (at = strstr(at, word)); at++)
        if (at[-1] == ' ' && at[strlen(word)] == ' ')
            return true;
    return false;
}

static void append_setting(struct arguments *arguments, const char *key, const char *value) {
    append(&arguments->settings, key);
    append(&arguments->settings, value);
}

/* False if the word is no switch of glpsol's. */
static bool parse_glpsol_switch(struct arguments *arguments, struct cursor *cursor) {
    /* These only choose how GLPK searches, so the answer is the same without them. */
    static const char tuning[] =
        " --simplex --interior --primal --dual --scale --noscale --std "
        "--adv --bib --steep --nosteep --relax "
        "--norelax --flip --presol --nopresol --xcheck --luf --btf --ft "
        "--cbg --cgr --first --last --mostf --drtom --pcost "
        "--dfs --bfs --bestp --bestb --intopt --nointopt --binarize "
        "--fpump --proxy --minisat --exact --gomory --mir --cover --clique --cuts ";
    struct ampl_arguments *ampl = &arguments->ampl;
    const char *word = cursor->word;
    const char *value;
    if (strcmp(word, "--math") == 0) {
        ampl->has_glpsol_model = true;
    } else if (takes_file(arguments, cursor, "-m", "--model", &value)) {
        ampl->has_glpsol_model = true;
        append(&arguments->files, value);
    } else if (takes_file(arguments, cursor, "-d", "--data", &value)) {
        append(&ampl->data_files, value);
        append(&arguments->files, value);
    } else if (takes_file(arguments, cursor, "-y", "--display", &value)) {
        ampl->display_file = value;
    } else if (strcmp(word, "--check") == 0) {
        ampl->only_checks = true;
    } else if (takes_value(arguments, cursor, "--tmlim", &value)) {
        append_setting(arguments, "lim:time", value);
    } else if (takes_value(arguments, cursor, "--mipgap", &value)) {
        append_setting(arguments, "mip:gap", value);
    } else if (strcmp(word, "--nomip") == 0) {
        append_setting(arguments, "alg:relax", "1");
    } else if (takes_value(arguments, cursor, "--seed", &value)) {
        ampl->seed = value;
        if (value[strspn(value, "-0123456789")])
            misuse(arguments, "--seed takes a whole number, not '", value, "'");
    } else if (takes_file(arguments, cursor, "--wlp", "--wcpxlp", &value)) {
        append(&ampl->lp_files, value);
        append(&arguments->writes, value);
    } else if (takes_value(arguments, cursor, "--wfreemps", &value)) {
        append(&ampl->mps_files, value);
        append(&arguments->writes, value);
    } else if (is_among(word, " -o --output -w --ranges --log ")) {
        misuse(arguments, "glpsol's switch '", word,
               "' is not taken; send the report to a file with >, or use --json or -y");
    } else {
        return is_among(word, tuning);
    }
    return true;
}

static long long whole_number(struct arguments *arguments, const char *name, const char *value) {
    char *end;
    long long number = strtoll(value, &end, 10);
    if (*end || number < 0)
        misuse(arguments, name, " takes a whole number that is not negative", "");
    return number;
}

/* False if the word is no switch of a FlatZinc solver's. Some mean other things for other files. */
static bool parse_flatzinc_switch(struct arguments *arguments, struct cursor *cursor) {
    struct flatzinc_arguments *flatzinc = &arguments->flatzinc;
    const char *word = cursor->word;
    const char *value;
    if (strcmp(word, "-a") == 0) {
        flatzinc->wants_all = true;
    } else if (strcmp(word, "-i") == 0) {
        flatzinc->wants_improving = true;
    } else if (strcmp(word, "-s") == 0) {
        flatzinc->wants_statistics = true;
    } else if (strcmp(word, "-v") == 0) {
        append_setting(arguments, "tech:outlev", "1");
    } else if (takes_value(arguments, cursor, "-n", &value)) {
        flatzinc->most_solutions = whole_number(arguments, word, value);
        flatzinc->wants_all = true;
    } else if (takes_value(arguments, cursor, "-p", &value)) {
        append_setting(arguments, "tech:threads", value);
    } else if (takes_value(arguments, cursor, "-r", &value)) {
        (void)snprintf(flatzinc->seed, sizeof flatzinc->seed, "%lld",
                       whole_number(arguments, word, value + (value[0] == '-')) % INT32_MAX);
        append_setting(arguments, "tech:seed", flatzinc->seed);
    } else if (takes_value(arguments, cursor, "-t", &value)) {
        long long milliseconds = whole_number(arguments, word, value);
        (void)snprintf(flatzinc->seconds, sizeof flatzinc->seconds, "%llde-3", milliseconds);
        if (milliseconds > 0)
            append_setting(arguments, "lim:time", flatzinc->seconds);
    } else if (takes_value(arguments, cursor, "--set", &value)) {
        append(&arguments->settings, value);
    } else {
        return strcmp(word, "-f") == 0; /* "free search", which is the only kind */
    }
    return true;
}

static void choose_dialect(struct arguments *arguments, const char *name) {
    bool is_ampl = equals_any_case(name, "ampl");
    arguments->ampl.dialect = is_ampl ? MPR_AMPL_DIALECT_AMPL : MPR_AMPL_DIALECT_MATHPROG;
    if (!is_ampl && !equals_any_case(name, "mathprog"))
        misuse(arguments, "--dialect takes ampl or mathprog, not '", name, "'");
}

/* glpsol takes its switches in any order, and with --check it still writes the files asked for. */
static void settle_glpsol_switches(struct arguments *arguments) {
    const char **files = arguments->files.items;
    int model = 0;
    while (model < arguments->files.count && is_listed(&arguments->ampl.data_files, files[model]))
        model++;
    if (model < arguments->files.count) {
        const char *path = files[model];
        memmove((void *)(files + 1), (void *)files, (size_t)model * sizeof *files);
        files[0] = path;
    }
    if (arguments->ampl.only_checks && arguments->stage == STAGE_SOLVE)
        arguments->stage = arguments->writes.count > 0 ? STAGE_CONVERT : STAGE_READ;
}

static void parse_switch(struct arguments *arguments, struct cursor *cursor) {
    const char *word = cursor->word;
    const char *value;
    if (arguments->flatzinc.has_model && parse_flatzinc_switch(arguments, cursor))
        return;
    if (listing_of(word) != LIST_NOTHING) {
        arguments->listing = listing_of(word);
    } else if (strcmp(word, "--json") == 0) {
        arguments->json = true;
    } else if (strcmp(word, "--read-only") == 0) {
        arguments->stage = STAGE_READ;
    } else if (strcmp(word, "--no-solve") == 0) {
        arguments->stage = arguments->stage == STAGE_READ ? STAGE_READ : STAGE_CONVERT;
    } else if (strncmp(word, "-AMPL", strlen("-AMPL")) == 0) {
        arguments->called_as_solver = true;
    } else if (strcmp(word, "-s") == 0) {
        arguments->wants_sol = true;
    } else if (takes_value(arguments, cursor, "--solver", &value) ||
               takes_file(arguments, cursor, "-b", "--backend", &value)) {
        arguments->solver = value;
        if (!is_solver_name(arguments, value))
            misuse(arguments, "unknown solver '", value, "'; --solvers lists them");
    } else if (takes_value(arguments, cursor, "--write", &value)) {
        append(&arguments->writes, value);
        if (mpr_format_of(value) == MPR_NONE)
            misuse(arguments, "--write needs the ending .lp, .mps, .cbf or .nl, not '", value, "'");
    } else if (takes_value(arguments, cursor, "--explain", &value)) {
        arguments->explain = value;
    } else if (takes_value(arguments, cursor, "--eval", &value)) {
        append(&arguments->evals, value);
    } else if (takes_value(arguments, cursor, "--allow-write", &value)) {
        arguments->ampl.write_folder = value;
    } else if (takes_value(arguments, cursor, "--dialect", &value)) {
        choose_dialect(arguments, value);
    } else if (!parse_glpsol_switch(arguments, cursor) &&
               strcmp(word, "-e") != 0) { /* "do not echo the settings", which is never done */
        misuse(arguments, "unknown switch '", word, "'");
    }
}

static bool is_setting(const struct arguments *arguments, const char *word) {
    if (arguments->called_as_solver)
        return arguments->files.count != 0;
    /* An option that needs no value, such as sol:chk:fail, looks like no file's name. */
    if (strchr(word, ':') && !strpbrk(word, "/.="))
        return !file_exists(word);
    /* A slash before the = makes a path, but for the names of SCIP's parameters. */
    return strchr(word, '=') && !file_exists(word) &&
           (word[strcspn(word, "/=")] == '=' || starts_with_any_case(word, "solver:"));
}

static void check_combination(struct arguments *arguments) {
    const struct words *files = &arguments->files;
    bool writes_sol = arguments->called_as_solver || arguments->wants_sol;
    if (files->count == 0)
        misuse(arguments, "no model is given", "", "");
    for (int i = 0; i < files->count; i++) {
        bool is_nl = names_nl_file(arguments, files->items[i]);
        if ((is_nl || has_ending(files->items[i], ".fzn")) && files->count > 1)
            misuse(arguments, "'", files->items[i],
                   "' is a whole model, and cannot be read with other files");
        if (has_ending(files->items[i], ".mzn"))
            misuse(arguments, "'", files->items[i],
                   "' is for MiniZinc to read: run minizinc --solver mpreform on it");
        if (!is_nl && writes_sol)
            misuse(arguments, "-s answers an .nl file, which '", files->items[i], "' is not");
    }
    if (arguments->explain && arguments->stage == STAGE_READ)
        misuse(arguments, "--explain needs a program; leave out --read-only", "", "");
    if (writes_sol && arguments->stage != STAGE_SOLVE)
        misuse(arguments, "a .sol file needs a solve; leave out --read-only and --no-solve", "",
               "");
    for (int i = 0; i < arguments->writes.count; i++)
        if (arguments->stage == STAGE_READ &&
            format_to_write(arguments, arguments->writes.items[i]) != MPR_FORMAT_NL)
            misuse(arguments, "with --read-only the model itself is written, which '",
                   arguments->writes.items[i], "' cannot hold; use .nl, or --no-solve");
}

void parse_arguments(int count, char **words, const struct offered_solver *solvers,
                     struct arguments *arguments) {
    *arguments = (struct arguments){
        .program = count ? words[0] : "", .solvers = solvers, .stage = STAGE_SOLVE};
    struct words *lists[] = {&arguments->files,           &arguments->settings,
                             &arguments->evals,           &arguments->writes,
                             &arguments->ampl.data_files, &arguments->ampl.lp_files,
                             &arguments->ampl.mps_files};
    size_t list_count = sizeof lists / sizeof *lists;
    size_t room = 2 * (size_t)count + 1; /* one switch may stand for a key and its value */
    const char **items = calloc(list_count * room, sizeof *items);
    if (!items) {
        misuse(arguments, "out of memory", "", "");
        return;
    }
    for (size_t i = 0; i < list_count; i++)
        lists[i]->items = items + i * room;

    /* The switches depend on the kind of model, which may come after them. */
    for (int i = 1; i < count; i++)
        arguments->flatzinc.has_model |= has_ending(words[i], ".fzn");
    bool switches_ended = false;
    for (struct cursor cursor = {words + (count != 0), NULL}; (cursor.word = *cursor.next++);) {
        const char *word = cursor.word;
        /* A caller may pass "key" "-1". */
        bool is_switch = word[0] == '-' && !strchr("0123456789.", word[1]);
        if (!switches_ended && strcmp(word, "--") == 0)
            switches_ended = true;
        else if (is_switch && (!switches_ended || strcmp(word, "-AMPL") == 0))
            parse_switch(arguments, &cursor);
        else
            append(is_setting(arguments, word) ? &arguments->settings : &arguments->files, word);
    }
    arguments->flatzinc.has_model = arguments->files.count > 0 && !arguments->called_as_solver &&
                                    has_ending(arguments->files.items[0], ".fzn");
    settle_glpsol_switches(arguments);
    if (arguments->listing == LIST_NOTHING)
        check_combination(arguments);
}

void free_arguments(struct arguments *arguments) { free((void *)arguments->files.items); }
