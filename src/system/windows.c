/* Windows. The words of the command line, the environment and all paths are in UTF-8, since
 * windows.manifest makes that the code page of the process. */
#define WIN32_LEAN_AND_MEAN

#include "../interrupts.h"
#include "../system.h"

#include <fcntl.h>
#include <io.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

double seconds_now(void) {
    LARGE_INTEGER ticks, per_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&per_second);
    return (double)ticks.QuadPart / (double)per_second.QuadPart;
}

bool file_exists(const char *path) { return GetFileAttributesA(path) != INVALID_FILE_ATTRIBUTES; }

/* False for a folder too, which does not open in this way. */
static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *found) {
    const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    HANDLE file = CreateFileA(path, FILE_READ_ATTRIBUTES, sharing, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    bool is_known = GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, found);
    CloseHandle(file);
    return is_known;
}

bool is_same_file(const char *a, const char *b) {
    BY_HANDLE_FILE_INFORMATION first, second;
    return identify(a, &first) && identify(b, &second) &&
           first.dwVolumeSerialNumber == second.dwVolumeSerialNumber &&
           first.nFileIndexHigh == second.nFileIndexHigh &&
           first.nFileIndexLow == second.nFileIndexLow;
}

void name_of_program(const char *word, char *name, size_t room) {
    while (strpbrk(word, "/\\:"))
        word = strpbrk(word, "/\\:") + 1;
    const char *dot = strrchr(word, '.');
    size_t length = dot && _stricmp(dot, ".exe") == 0 ? (size_t)(dot - word) : strlen(word);
    (void)snprintf(name, room, "%.*s", (int)length, word);
}

/* The console outlasts the command, so it gets its code page back. */
static UINT code_page_of_console;

static void restore_console(void) { SetConsoleOutputCP(code_page_of_console); }

void prepare_standard_streams(void) {
    (void)_setmode(_fileno(stdout), _O_BINARY);
    (void)_setmode(_fileno(stderr), _O_BINARY);
    code_page_of_console = GetConsoleOutputCP();
    if (code_page_of_console != 0 && SetConsoleOutputCP(CP_UTF8))
        (void)atexit(restore_console);
}

FILE *reserve_standard_output(void) {
    int copy = _dup(_fileno(stdout));
    return copy >= 0 && _dup2(_fileno(stderr), _fileno(stdout)) == 0 ? _fdopen(copy, "wb") : NULL;
}

bool errors_go_to_terminal(void) {
    HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode;
    return GetConsoleMode(errors, &mode) &&
           SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

void handle_ctrl_c(void (*handler)(int signal)) { (void)signal(SIGINT, handler); }

struct interrupt_handler {
    void (*function)(int signal);
};

struct interrupt_handler *interrupt_handler_save(void) {
    struct interrupt_handler *handler = calloc(1, sizeof *handler);
    if (handler)
        handler->function = signal(SIGINT, SIG_IGN);
    interrupt_handler_restore(handler);
    return handler;
}

void interrupt_handler_restore(const struct interrupt_handler *handler) {
    if (handler)
        (void)signal(SIGINT, handler->function);
}

void interrupt_handler_free(struct interrupt_handler *handler) { free(handler); }
