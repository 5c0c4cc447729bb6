/* Where output goes: to the host, to a file that the text names, or nowhere. */
#include "ampl/script/files.h"
#include "ampl/eval/eval.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

#include <mpreform/formats.h>

#include <errno.h>

enum { MOST_PENDING = 1 << 16, NOWHERE = -2 };

struct file *mpri_ampl_find_file(const mpr_ampl *s, int32_t name) {
    for (size_t i = s->files.count; i-- > 0;)
        if (s->files.items[i].name == name)
            return &s->files.items[i];
    return NULL;
}

struct file *mpri_ampl_file(mpr_ampl *s, int32_t name) {
    if (!mpri_ampl_find_file(s, name))
        PUSH(s, s->files, (struct file){.name = name, .path = MPR_NONE});
    return mpri_ampl_find_file(s, name);
}

/* Writes what is pending and closes the descriptor. Returns 0 or an errno. */
static int let_go(struct writing *writing) {
    int fault = 0;
    if (writing->held == MPR_NONE)
        return 0;
    if (!mpri_file_write(writing->descriptor, writing->pending.items, writing->pending.count))
        fault = errno;
    if (!mpri_file_close(writing->descriptor) && !fault)
        fault = errno;
    writing->held = MPR_NONE;
    writing->pending.count = 0;
    return fault;
}

void mpri_ampl_flush_files(mpr_ampl *s) {
    int32_t held = s->writing.held;
    int fault = let_go(&s->writing);
    if (fault)
        mpri_ampl_refuse_file(s, text_of(s, s->files.items[held].name),
                              mpri_error_words(fault).text);
}

void mpri_ampl_abandon_files(mpr_ampl *s) {
    (void)let_go(&s->writing);
    s->writing.sink = MPR_NONE;
}

static void drop(mpr_ampl *s, struct file *file) {
    file->was_dropped = true;
    if (!s->writing.has_warned)
        mpri_ampl_warn(s, s->now.place,
                       "%s is not written, and nor is any other file; --allow-write DIR, or "
                       "mpr_ampl_allow_write in C, allows files in a folder",
                       text_of(s, file->name));
    s->writing.has_warned = true;
}

/* False if the file is dropped. */
static bool find_path(mpr_ampl *s, struct file *file) {
    if (s->writing.folder == MPR_NONE) {
        drop(s, file);
        return false;
    }
    file->path = intern_text(s, mpri_ampl_confined_path(s, text_of(s, file->name), true));
    file->was_dropped = false;
    return true;
}

static const char *terminated(mpr_ampl *s, size_t mark) {
    RESERVE(s, s->text, 1);
    s->text.items[s->text.count] = '\0';
    return s->text.items + mark;
}

/* Adds the text from `mark` on to the file. It is not popped first, since finding the path builds
 * text on the same stack. */
static void put(mpr_ampl *s, int32_t index, bool replaces, size_t mark) {
    size_t length = s->text.count - mark;
    struct writing *writing = &s->writing;
    struct file *file = &s->files.items[index];
    const char *name = text_of(s, file->name);
    if (writing->callback) {
        if (writing->callback(writing->user, name, replaces, terminated(s, mark)) != 0)
            mpri_ampl_refuse_file(s, name, "the host refuses it");
        return;
    }
    if (file->path == MPR_NONE && !find_path(s, file))
        return;
    if (writing->held != index || replaces || writing->pending.count > MOST_PENDING) {
        mpri_ampl_flush_files(s);
        writing->descriptor = mpri_ampl_open_confined(s, name, text_of(s, file->path), replaces);
        writing->held = index;
    }
    RESERVE(s, writing->pending, length + 1);
    memcpy(writing->pending.items + writing->pending.count, terminated(s, mark), length);
    writing->pending.count += length;
}

int32_t mpri_ampl_redirect(mpr_ampl *s, const char *name, enum opening opening) {
    int32_t before = s->writing.sink;
    if (strcmp(name, "/dev/stdout") == 0 || strcmp(name, "/dev/stderr") == 0 ||
        strcmp(name, "-") == 0) {
        s->writing.sink = MPR_NONE;
    } else if (strcmp(name, "/dev/null") == 0 || strcmp(name, "NUL") == 0 ||
               strcmp(name, "nul") == 0) {
        s->writing.sink = NOWHERE;
    } else {
        struct file *file = mpri_ampl_file(s, intern_text(s, name));
        s->writing.sink = (int32_t)(file - s->files.items);
        if (!file->is_open || opening == REPLACE)
            put(s, s->writing.sink, opening != APPEND, s->text.count);
        file->is_open = true;
    }
    return before;
}

void mpri_ampl_output(mpr_ampl *s, size_t mark) {
    size_t length = s->text.count - mark;
    int32_t sink = s->writing.sink;
    if (sink == MPR_NONE && length > 0) {
        if (s->output && s->output(s->output_user, terminated(s, mark)) != 0)
            mpri_ampl_fail_as(s, MPR_ERROR_FILE, NULL, "the output cannot be written");
        value log = s->settings.count > 0 ? mpri_ampl_setting(s, "log_file") : UNSET;
        if (log != UNSET && *text_of(s, index_of(log)))
            mpri_ampl_redirect(s, text_of(s, index_of(log)), REPLACE_UNLESS_OPEN);
    }
    if (s->writing.sink >= 0 && length > 0)
        put(s, s->writing.sink, false, mark);
    s->writing.sink = sink;
    s->text.count = mark;
}

const char *mpri_ampl_claim_file(mpr_ampl *s, const char *name) {
    mpri_ampl_flush_files(s);
    if (mpr_format_of(name) == MPR_FORMAT_NL && s->writing.folder != MPR_NONE) {
        const char *stub = text_of(s, mpri_ampl_intern(s, name, strlen(name) - strlen(".nl")));
        mpri_ampl_claim_file(s, mpri_ampl_join(s, stub, ".col"));
        mpri_ampl_claim_file(s, mpri_ampl_join(s, stub, ".row"));
    }
    struct file *file = mpri_ampl_file(s, intern_text(s, name));
    return find_path(s, file) ? text_of(s, file->path) : NULL;
}

static void remove_file(mpr_ampl *s, struct file *file) {
    const char *name = text_of(s, file->name);
    file->path = MPR_NONE;
    if (s->writing.callback)
        put(s, (int32_t)(file - s->files.items), true, s->text.count);
    else if (s->writing.folder == MPR_NONE)
        drop(s, file);
    else if (!mpri_remove_file(mpri_ampl_confined_path(s, name, false)) && errno != ENOENT)
        mpri_ampl_refuse_file(s, name, mpri_error_words(errno).text);
}

static void close_file(struct file *file) {
    file->is_open = false;
    file->unread = NULL;
}

void mpri_ampl_run_close(mpr_ampl *s, const struct ast *command) {
    mpri_ampl_flush_files(s);
    for (size_t i = 0; command->count == 0 && i < s->files.count; i++)
        close_file(&s->files.items[i]);
    for (int32_t i = 0; i < command->count; i++) {
        value name = mpri_ampl_as_string(s, mpri_ampl_eval(s, command->operands[i]));
        struct file *file = mpri_ampl_file(s, index_of(name));
        close_file(file);
        if (command->word == K_remove)
            remove_file(s, file);
    }
}
