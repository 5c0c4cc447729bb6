/* Keeping the process's handler of Ctrl-C across a solver that replaces it. Python's own module
 * can do that only on the main thread, and only for a handler that was set from Python. */
#ifndef MPREFORM_INTERRUPTS_H
#define MPREFORM_INTERRUPTS_H

struct interrupt_handler;

/* A copy of the present handler, or NULL if memory runs out. */
struct interrupt_handler *interrupt_handler_save(void);
/* These ignore NULL. */
void interrupt_handler_restore(const struct interrupt_handler *handler);
void interrupt_handler_free(struct interrupt_handler *handler);

#endif
