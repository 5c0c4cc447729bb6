/* A stable sort. qsort orders ties differently on each system, and may call malloc behind the
 * model's allocator. */
#ifndef MPRI_BASE_SORT_H
#define MPRI_BASE_SORT_H

#include <stddef.h>

/* As qsort, for items of at most 1024 bytes. They may be NULL if there are none. */
void mpri_sort(void *items, size_t count, size_t item_size,
               int (*compare)(const void *left, const void *right));

#endif
