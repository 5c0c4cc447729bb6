/* Options from the environment, the command line and option files, in the forms that AMPL, Pyomo
 * and JuMP use. */
#include "command.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

/* Where settings come from. */
struct source {
    struct run *run;
    bool announce;
    int depth;          /* of option files within each other */
    const char *prefix; /* of each key */
};

static mpr_code apply_text(struct source source, const char *text);

static bool is_option(const char *key, const char *name) {
    const mpr_option_info *option = mpr_option_at(mpr_option_find(key));
    return option && strcmp(option->name, name) == 0;
}

/* ampl/mp gives these no value, so the word after one is the next key unless it is a number. */
static bool stands_alone(const char *key, const char *next) {
    return !isdigit((unsigned char)*next) &&
           (is_option(key, "tech:version") || is_option(key, "sol:chk:fail") ||
            is_option(key, "sol:chk:infeas"));
}

/* Puts the place in front of the model's error. A `line` of 0 is left out. */
static mpr_code locate_error(mpr_model *model, const char *place, long line) {
    mpr_code code = mpr_error_code(model);
    char number[32] = "", located[TEXT_SIZE];
    if (line != 0)
        (void)snprintf(number, sizeof number, ", line %ld", line);
    (void)snprintf(located, sizeof located, "in %.256s%s: %s", place, number,
                   mpr_error_text(model));
    mpr_error_clear(model);
    return mpr_error_set(model, code, located);
}

static mpr_code print_value(mpr_model *model, const char *key) {
    const char *text = mpr_option_text(model, key);
    double number = mpr_option_number(model, key);
    bool is_unset = !text && isnan(number);
    /* An unknown name looks unset too. Unsetting tells the two apart. */
    if (is_unset && mpr_option_set(model, key, NULL) != MPR_OK)
        return mpr_error_code(model);
    printf("%s=%s\n", key, is_unset ? "" : text ? text : number_text(number).text);
    return MPR_OK;
}

/* A file that is named twice counts once, since Pyomo passes each setting in two ways. */
static mpr_code add_file(struct run *run, const char *key, const char *path) {
    struct named_file **end = &run->options.files;
    for (; *end; end = &(*end)->next)
        if (strcmp((*end)->key, key) == 0 && strcmp((*end)->path, path) == 0)
            return MPR_OK;
    size_t size = strlen(path) + 1;
    if (!(*end = malloc(sizeof **end + size)))
        return out_of_memory(run->model);
    (*end)->next = NULL;
    (*end)->key = key;
    memcpy((*end)->path, path, size);
    return MPR_OK;
}

mpr_code for_each_file(struct run *run, const char *key,
                       mpr_code (*write)(struct run *run, const char *path)) {
    const char *from_script = mpr_option_text(run->model, key);
    mpr_code code = MPR_OK;
    for (const struct named_file *file = run->options.files; file && code == MPR_OK;
         file = file->next) {
        if (strcmp(file->key, key) == 0) {
            code = write(run, file->path);
            from_script = NULL;
        }
    }
    return from_script ? write(run, from_script) : code;
}

void free_option_state(struct option_state *state) {
    for (struct named_file *next; state->files; state->files = next) {
        next = state->files->next;
        free(state->files);
    }
}

static mpr_code cannot_read(mpr_model *model, const char *path, const char *cause) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "cannot read the option file %s: %s", path, cause);
    return mpr_error_set(model, MPR_ERROR_FILE, text);
}

static mpr_code apply_file(struct source source, const char *path) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    enum { MARK_LENGTH = sizeof byte_order_mark - 1, DEEPEST = 8 };
    mpr_model *model = source.run->model;
    if (++source.depth > DEEPEST)
        return cannot_read(model, path, "option files name each other without end");
    FILE *file = fopen(path, "rb");
    if (!file)
        return cannot_read(model, path, strerror(errno));
    struct line line = {0};
    mpr_code code = MPR_OK;
    for (long number = 1; code == MPR_OK && read_line(file, &line); number++) {
        bool has_mark = strncmp(line.text, byte_order_mark, MARK_LENGTH) == 0;
        if (strlen(line.text) != line.length)
            code = cannot_read(model, path, "it is binary or UTF-16; save it as UTF-8");
        else if (apply_text(source, line.text + (has_mark ? MARK_LENGTH : 0)) != MPR_OK)
            code = locate_error(model, path, number);
    }
    if (code == MPR_OK && !feof(file))
        code = cannot_read(model, path, strerror(errno));
    free(line.text);
    (void)fclose(file);
    return code;
}

static mpr_code apply(struct source source, const char *key, const char *value) {
    static const char *const repeatable[] = {"tech:writemodel", "tech:writemodelonly",
                                             "tech:writesolution"};
    mpr_model *model = source.run->model;
    if (is_option(key, "tech:version")) {
        if (source.announce)
            print_listing(source.run, LIST_VERSION, NULL);
        return MPR_OK;
    }
    if (strcmp(value, "?") == 0)
        return source.announce ? print_value(model, key) : MPR_OK;
    if (is_option(key, "tech:optionfile"))
        return apply_file(source, value);
    if (is_option(key, "tech:optionnative")) {
        source.prefix = "solver:";
        return apply_text(source, value);
    }
    mpr_code code = mpr_option_set(model, key, value);
    for (size_t i = 0; i < sizeof repeatable / sizeof *repeatable && code == MPR_OK; i++)
        if (is_option(key, repeatable[i]))
            code = add_file(source.run, repeatable[i], value);
    return code;
}

/* Copies the value at *text, in which a doubled quote stands for one, and moves past it. False if
 * its quote is not closed. */
static bool take_value(const char **text, char *value) {
    const char *at = *text;
    if (*at == '"' || *at == '\'') {
        char quote = *at++;
        while (*at != quote || *++at == quote) {
            if (!*at)
                return false;
            *value++ = *at++;
        }
    } else {
        while (!strchr(BLANKS, *at))
            *value++ = *at++;
    }
    *value = '\0';
    *text = at;
    return true;
}

/* The text is settings of the forms key=value, key = value and key value. In a file, a # in place
 * of a key begins a comment. */
static mpr_code apply_text(struct source source, const char *text) {
    size_t room = strlen(source.prefix) + strlen(text) + 1;
    char *key = malloc(2 * room);
    if (!key)
        return out_of_memory(source.run->model);
    char *value = key + room;
    char comment = source.depth > 0 ? '#' : '\0';
    mpr_code code = MPR_OK;
    while (code == MPR_OK && *(text += strspn(text, BLANKS)) && *text != comment) {
        size_t length = strcspn(text, "=" BLANKS);
        (void)snprintf(key, room, "%s%.*s", source.prefix, (int)length, text);
        text += length + strspn(text + length, BLANKS);
        bool has_sign = *text == '=';
        text += has_sign + strspn(text + has_sign, BLANKS);
        bool is_bare = !has_sign && (stands_alone(key, text) || !*text || *text == comment ||
                                     text[strcspn(text, "=\"'" BLANKS)] == '=');
        if (is_bare || take_value(&text, value))
            code = apply(source, key, is_bare ? "1" : value);
        else
            code = mpr_error_set(source.run->model, MPR_ERROR_OPTION, "a quote is not closed");
    }
    free(key);
    return code;
}

static mpr_code apply_variable(struct source source, const char *name) {
    const char *text = getenv(name);
    return text && apply_text(source, text) != MPR_OK ? locate_error(source.run->model, name, 0)
                                                      : MPR_OK;
}

/* A copy or link of the command under another name has a variable of that name. */
static mpr_code apply_environment(struct source source) {
    char program[TEXT_SIZE], own[TEXT_SIZE + sizeof "_options"];
    name_of_program(source.run->arguments->program, program, sizeof program);
    (void)snprintf(own, sizeof own, "%s_options", program);
    mpr_code code = apply_variable(source, "mp_options");
    return code != MPR_OK ? code : apply_variable(source, getenv(own) ? own : "mpreform_options");
}

/* In a word all that follows the first = is the value, less one pair of quotes around it. */
static mpr_code apply_word(struct source source, const char *word) {
    char *key = copy_of_text(word);
    if (!key)
        return out_of_memory(source.run->model);
    char *value = key + strcspn(key, "=");
    *value++ = '\0';
    size_t length = strlen(value);
    if (length >= 2 && (*value == '"' || *value == '\'') && value[length - 1] == *value) {
        value[length - 1] = '\0';
        value++;
    }
    mpr_code code = apply(source, key, value);
    free(key);
    return code;
}

mpr_code apply_settings(struct run *run, bool announce) {
    const struct words *words = &run->arguments->settings;
    struct source source = {run, announce, 0, ""};
    mpr_code code = run->nl_path ? apply_environment(source) : MPR_OK;
    for (int i = 0; i < words->count && code == MPR_OK; i++) {
        const char *word = words->items[i];
        if (strchr(word, '='))
            code = apply_word(source, word);
        else if (i + 1 < words->count && !strchr(words->items[i + 1], '=') &&
                 !stands_alone(word, words->items[i + 1]))
            code = apply(source, word, words->items[++i]);
        else
            code = apply(source, word, "1");
    }
    return code;
}
