/* Allocation for the harness. Without memory these say so and exit with status 2. */
#ifndef FUZZ_SUPPORT_MEMORY_H
#define FUZZ_SUPPORT_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void out_of_memory(void);

/* Zero-filled, and never NULL. */
void *allocate(size_t count, size_t size);

/* The slow half of reserve. */
void *grow(void *items, size_t *capacity, size_t count, size_t size);

/* Returns `items`, moved if need be, with room for `count` elements. New room is not cleared. */
static inline void *reserve(void *items, size_t *capacity, size_t count, size_t size) {
    return items != NULL && count <= *capacity ? items : grow(items, capacity, count, size);
}

/* Likewise, but without memory it returns NULL and leaves `items` as they are. */
void *try_reserve(void *items, size_t *capacity, size_t count, size_t size);

/* Whether that many bytes could be allocated now. */
bool can_allocate(size_t bytes);

char *duplicate(const char *string);

/* For a process that runs long: from now on, a large block that is freed returns to the system. */
void give_back_large_blocks(void);

#endif
