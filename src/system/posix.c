/* Linux, macOS and their kin, and WebAssembly through Emscripten. */
#include "../interrupts.h"
#include "../system.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

double seconds_now(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool file_exists(const char *path) { return access(path, F_OK) == 0; }

bool is_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

void name_of_program(const char *word, char *name, size_t room) {
    const char *slash = strrchr(word, '/');
    (void)snprintf(name, room, "%s", slash ? slash + 1 : word);
}

void prepare_standard_streams(void) {}

FILE *reserve_standard_output(void) {
    int copy = dup(STDOUT_FILENO);
    if (copy < 0) /* under Emscripten, which loads no solver either */
        return stdout;
    return dup2(STDERR_FILENO, STDOUT_FILENO) >= 0 ? fdopen(copy, "w") : NULL;
}

bool errors_go_to_terminal(void) { return isatty(STDERR_FILENO); }

void handle_ctrl_c(void (*handler)(int signal)) {
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = handler;
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
}

struct interrupt_handler {
    struct sigaction action;
};

struct interrupt_handler *interrupt_handler_save(void) {
    struct interrupt_handler *handler = calloc(1, sizeof *handler);
    if (handler)
        (void)sigaction(SIGINT, NULL, &handler->action);
    return handler;
}

void interrupt_handler_restore(const struct interrupt_handler *handler) {
    if (handler)
        (void)sigaction(SIGINT, &handler->action, NULL);
}

void interrupt_handler_free(struct interrupt_handler *handler) { free(handler); }
