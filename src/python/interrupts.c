#include "interrupts.h"

#include <signal.h>
#include <stdlib.h>

struct interrupt_handler {
#ifdef _WIN32
    void (*function)(int);
#else
    struct sigaction action;
#endif
};

void interrupt_handler_restore(const struct interrupt_handler *handler) {
    if (!handler)
        return;
#ifdef _WIN32
    (void)signal(SIGINT, handler->function);
#else
    (void)sigaction(SIGINT, &handler->action, NULL);
#endif
}

struct interrupt_handler *interrupt_handler_save(void) {
    struct interrupt_handler *handler = calloc(1, sizeof *handler);
    if (!handler)
        return NULL;
#ifdef _WIN32
    handler->function = signal(SIGINT, SIG_IGN);
    interrupt_handler_restore(handler);
#else
    (void)sigaction(SIGINT, NULL, &handler->action);
#endif
    return handler;
}

void interrupt_handler_free(struct interrupt_handler *handler) { free(handler); }
