/* Finding the files that a text reads, though it may have been written on another machine. */
#include "ampl/eval/eval.h"
#include "ampl/script/files.h"
#include "ampl/script/script.h"
#include "ampl/syntax/text.h"

const char *mpri_ampl_join(mpr_ampl *s, const char *first, const char *second) {
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, first);
    mpri_ampl_append_text(s, second);
    return text_of(s, index_of(mpri_ampl_take_string(s, mark)));
}

const char *mpri_ampl_with_slashes(mpr_ampl *s, const char *name) {
    size_t mark = s->text.count;
    for (; *name; name++)
        mpri_ampl_append(s, *name == '\\' ? "/" : name, 1);
    return text_of(s, index_of(mpri_ampl_take_string(s, mark)));
}

/* NULL if there is no such file, or with `is_folder` no such folder. */
static const char *look_in(mpr_ampl *s, const char *folder, const char *name, bool is_folder) {
    if (*folder && !mpri_path_is_absolute(name))
        name = mpri_ampl_join(
            s, mpri_ampl_join(s, folder, folder[strlen(folder) - 1] == '/' ? "" : "/"), name);
    struct file_status status;
    return mpri_path_status(name, &status) && (status.kind == FILE_KIND_FOLDER) == is_folder ? name
                                                                                             : NULL;
}

static const char *search(mpr_ampl *s, const char *name, const char *place, bool is_folder) {
    const struct source *naming = mpri_ampl_source_of(s, place);
    size_t beside = naming && naming->is_file ? mpri_path_folder_length(naming->name) : 0;
    value listed = mpri_ampl_setting(s, "ampl_include");
    const char *folders[] = {s->reading_folder != MPR_NONE ? text_of(s, s->reading_folder)
                             : s->is_mathprog              ? ""
                                                           : NULL,
                             beside ? text_of(s, mpri_ampl_intern(s, naming->name, beside)) : NULL,
                             "", listed == UNSET ? NULL : text_of(s, index_of(listed))};
    const char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && !found; i++)
        found = folders[i] ? look_in(s, folders[i], name, is_folder) : NULL;
    if (!found && strchr(name, '\\'))
        return search(s, mpri_ampl_with_slashes(s, name), place, is_folder);
    return found;
}

bool mpri_ampl_can_locate(mpr_ampl *s, const char *name, const char *place) {
    return search(s, name, place, false) != NULL;
}

const char *mpri_ampl_locate(mpr_ampl *s, const char *name, const char *place) {
    const struct file *file = mpri_ampl_find_file(s, intern_text(s, name));
    if (file && file->was_dropped)
        mpri_ampl_fail_as(
            s, MPR_ERROR_FILE, place,
            "cannot read %s: the text wrote it first, and that needs --allow-write DIR", name);
    if (file && file->path != MPR_NONE)
        return text_of(s, file->path);
    const char *found = search(s, name, place, false);
    const char *plain = mpri_ampl_with_slashes(s, name);
    bool is_absolute = plain[0] == '/' || (plain[0] && plain[1] == ':' && plain[2] == '/');
    if (!found && is_absolute && (found = search(s, strrchr(plain, '/') + 1, place, false)))
        mpri_ampl_warn(s, place, "there is no %s, so %s is read", name, found);
    return found ? found : name;
}

/* The working folder belongs to the process, so `cd` changes only where files are looked for. */
void mpri_ampl_run_cd(mpr_ampl *s, const struct ast *command) {
    if (command->count == 0)
        return;
    const char *name = mpri_ampl_as_text(s, mpri_ampl_eval(s, command->operands[0]));
    const char *found = search(s, name, command->place, true);
    if (found)
        s->reading_folder = intern_text(s, found);
    else
        mpri_ampl_warn(s, command->place, "there is no folder %s, so `cd` is ignored", name);
}
