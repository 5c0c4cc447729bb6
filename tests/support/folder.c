#include "support/folder.h"

#include "base/system.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[4096];

static void set_up(void) {
    const char *parent = getenv("TMPDIR");
    for (int attempt = 0;; attempt++) {
        (void)snprintf(folder, sizeof folder, "%s/mpreform-%ld-%d", parent ? parent : "/tmp",
                       mpri_process_number(), attempt);
        if (mpri_make_folder(folder))
            break;
        ck_assert_msg(errno == EEXIST, "cannot make %s", folder);
    }
    ck_assert(chdir(folder) == 0);
    m = mpr_model_new();
    solution = NULL;
}

static int visit_files(bool removing) {
    DIR *listing = opendir(".");
    ck_assert_ptr_nonnull(listing);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            count += !removing || remove(entry->d_name) == 0 || rmdir(entry->d_name) == 0;
    closedir(listing);
    return count;
}

int files_in_folder(void) { return visit_files(false); }

static void tear_down(void) {
    mpr_solution_free(solution);
    mpr_model_free(m);
    visit_files(true);
    ck_assert(chdir("/") == 0 && rmdir(folder) == 0);
}

TCase *file_case(Suite *suite, const char *name) {
    TCase *tests = tcase_create(name);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    suite_add_tcase(suite, tests);
    return tests;
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

const char *file_text(const char *path) {
    static char text[1 << 16];
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "there is no %s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}
