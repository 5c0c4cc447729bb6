/* Running a job on a stack of a known size. */
#ifndef TESTS_SMALL_STACK_H
#define TESTS_SMALL_STACK_H

#include <stddef.h>

/* Returns what the job does. A build without threads has only the stack that it was linked with. */
void *run_on_stack(size_t bytes, void *(*job)(void *data), void *data);

#endif
