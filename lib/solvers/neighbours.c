#include "solvers/neighbours.h"

#include <stdio.h>
#include <string.h>

/* Loaders word their complaints differently, but each names the file that it could not find. So
 * this looks for a word of the complaint that is another file in the library's folder. */
static bool find_neighbour(const char *path, const char *complaint, char neighbour[LONGEST_PATH]) {
    static const char separators[] = " :'\"()\n/\\";
    size_t folder = mpri_path_folder_length(path);
    for (const char *word = complaint; *word; word += strspn(word, separators)) {
        size_t length = strcspn(word, separators);
        int written =
            snprintf(neighbour, LONGEST_PATH, "%.*s%.*s", (int)folder, path, (int)length, word);
        struct file_status status;
        if (folder > 0 && written < LONGEST_PATH && strcmp(neighbour, path) != 0 &&
            mpri_path_status(neighbour, &status) && status.kind == FILE_KIND_REGULAR)
            return true;
        word += length;
    }
    return false;
}

/* A neighbour may lack another in turn, so this goes down to one that loads, and starts over. */
void *mpri_open_with_neighbours(const char *path, struct error_words *cause) {
    enum { MOST_TRIES = 64 };
    char wanted[LONGEST_PATH];
    char neighbour[LONGEST_PATH];
    *cause = (struct error_words){0};
    void *library = mpri_library_open(path, cause);
    struct error_words complaint = *cause;
    const char *last = path;
    for (int tries = 0; !library && tries < MOST_TRIES; tries++) {
        if (!find_neighbour(last, complaint.text, neighbour))
            break;
        last = memcpy(wanted, neighbour, sizeof wanted);
        if (mpri_library_open(wanted, &complaint)) {
            library = mpri_library_open(path, cause);
            complaint = *cause;
            last = path;
        }
    }
    return library;
}
