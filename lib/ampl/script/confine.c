/* Keeping what a text writes inside the folder that the host allows, and away from its inputs. */
#include "ampl/script/files.h"

#include <errno.h>

void mpri_ampl_refuse_file(mpr_ampl *s, const char *name, const char *cause) {
    mpri_ampl_fail_as(s, MPR_ERROR_FILE, NULL, "cannot write %s: %s", name, cause);
}

/* With all links followed, and a slash at its end. NULL, with errno set, if it is no folder. */
static const char *real_folder(mpr_ampl *s, const char *path) {
    char real[LONGEST_PATH];
    if (!mpri_real_folder(path, real))
        return NULL;
    return mpri_ampl_join(s, real, real[strlen(real) - 1] == '/' ? "" : "/");
}

void mpri_ampl_allow_folder(mpr_ampl *s, const char *folder) {
    s->writing.folder = MPR_NONE;
    for (size_t i = 0; i < s->files.count; i++)
        s->files.items[i].path = MPR_NONE;
    if (!folder)
        return;
    const char *real = *folder ? real_folder(s, folder) : NULL;
    if (!real)
        mpri_ampl_fail_as(s, MPR_ERROR_FILE, NULL, "cannot write in the folder '%s': %s", folder,
                          mpri_error_words(*folder ? errno : ENOENT).text);
    s->writing.folder = intern_text(s, real);
}

static const struct inode *find_inode(const mpr_ampl *s, const struct file_status *status) {
    for (size_t i = 0; i < s->inodes.count; i++)
        if (s->inodes.items[i].number == status->number &&
            s->inodes.items[i].device == status->device)
            return &s->inodes.items[i];
    return NULL;
}

void mpri_ampl_note_file(mpr_ampl *s, const char *path, bool is_ours) {
    struct file_status status;
    if (mpri_path_status(path, &status) && !find_inode(s, &status))
        PUSH(s, s->inodes, (struct inode){status.device, status.number, is_ours});
}

/* Why a file that exists must not be changed, or NULL. */
static const char *objection(const mpr_ampl *s, const struct file_status *status) {
    const struct inode *inode = find_inode(s, status);
    if (inode && !inode->is_ours)
        return "it is an input of this run";
    if (status->kind == FILE_KIND_LINK ||
        (status->kind == FILE_KIND_REGULAR && status->has_other_names))
        return "it is a link, which may lead out of the allowed folder";
    return status->kind == FILE_KIND_REGULAR ? NULL : "it is not a regular file";
}

/* The real path of the longest part of `path` that is an existing folder, followed by the rest.
 * NULL if that is not in the allowed folder, or the rest could lead out of it again. */
static const char *resolve(mpr_ampl *s, const char *path, size_t *existing) {
    const char *allowed = text_of(s, s->writing.folder);
    for (size_t slash = strlen(path); slash-- > 0;) {
        const char *real = path[slash] == '/'
                               ? real_folder(s, text_of(s, mpri_ampl_intern(s, path, slash + 1)))
                               : NULL;
        if (!real)
            continue;
        if (strncmp(real, allowed, strlen(allowed)) != 0 ||
            strstr(mpri_ampl_join(s, path + slash, "/"), "/../"))
            return NULL;
        *existing = strlen(real);
        return mpri_ampl_join(s, real, path + slash + 1);
    }
    return NULL;
}

const char *mpri_ampl_confined_path(mpr_ampl *s, const char *name, bool makes_folders) {
    const char *allowed = text_of(s, s->writing.folder);
    const char *plain = mpri_ampl_with_slashes(s, name);
    for (const char *at = plain; *at; at++)
        if ((unsigned char)*at < ' ' || at - plain == LONGEST_PATH)
            mpri_ampl_refuse_file(s, name, "its name has a control character, or is too long");
    size_t existing = 0;
    bool is_absolute = mpri_path_is_absolute(plain);
    const char *path = resolve(s, mpri_ampl_join(s, is_absolute ? "" : "./", plain), &existing);
    if (!path && !is_absolute)
        path = resolve(s, mpri_ampl_join(s, allowed, plain), &existing);
    if (!path)
        mpri_ampl_refuse_file(s, name,
                              mpri_ampl_join(s, "it lies outside the allowed folder ", allowed));
    if (!mpri_path_is_literal(path + existing))
        mpri_ampl_refuse_file(s, name, "this system would take its name for another");
    for (const char *at = path + existing; makes_folders && (at = strchr(at, '/')); at++) {
        const char *folder = text_of(s, mpri_ampl_intern(s, path, (size_t)(at - path)));
        if (!mpri_make_folder(folder) && errno != EEXIST)
            mpri_ampl_refuse_file(s, name, mpri_error_words(errno).text);
    }
    struct file_status status;
    if (mpri_link_status(path, &status) && objection(s, &status))
        mpri_ampl_refuse_file(s, name, objection(s, &status));
    return path;
}

/* The file is judged again through its descriptor, since it may have been read in the meantime. */
int mpri_ampl_open_confined(mpr_ampl *s, const char *name, const char *path, bool replaces) {
    RESERVE(s, s->inodes, 1);
    int descriptor = mpri_file_open(path, OPEN_TO_APPEND);
    struct file_status status;
    bool is_known = descriptor >= 0 && mpri_file_status(descriptor, &status);
    const char *cause = is_known ? objection(s, &status) : NULL;
    if (!is_known || cause || (replaces && !mpri_file_truncate(descriptor))) {
        struct error_words words = mpri_error_words(errno);
        if (descriptor >= 0)
            (void)mpri_file_close(descriptor);
        mpri_ampl_refuse_file(s, name, cause ? cause : words.text);
    }
    if (replaces || status.size == 0)
        mpri_ampl_note_file(s, path, true);
    return descriptor;
}
