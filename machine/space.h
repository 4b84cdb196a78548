/* A full address space or a full C-list. Both are counted in words here, so that one set of
 * functions moves cells and slots alike.
 *
 * Addresses and counts are below 2^62, so no sum of two wraps (RANGE-2). */
#ifndef MACHINE_SPACE_H
#define MACHINE_SPACE_H

#include <stdbool.h>
#include <string.h>

#include "spec/calstep.h"

#define SLOT_WORDS (sizeof(calstep_capability) / sizeof(calstep_word))

/* A list of segments. A segment is a stretch of the path that is unbroken in the host's memory. */
struct space {
    calstep_word *base;       /* the first segment */
    const struct space *rest; /* the space after it, or NULL */
    size_t length;            /* words of the first segment */
    size_t size;              /* words of all segments */
};

/* Copy a legal range out of a space and into one, segment by segment. `words` is outside it. */
void machine_gather(const struct space *from, size_t first, calstep_word *words, size_t count);
void machine_scatter(const struct space *to, size_t first, const calstep_word *words, size_t count);

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* RANGE-1, RANGE-2. */
static inline bool is_legal(const struct space *space, calstep_word first, calstep_word count) {
    return first + count <= space->size || count == 0;
}

/* The word at an address inside the space. */
static inline calstep_word *word_at(const struct space *space, calstep_word at) {
    for (; at >= space->length; space = space->rest) {
        at -= space->length;
    }
    return space->base + at;
}

static inline bool in_first_segment(const struct space *space, size_t first, size_t count) {
    return first + count <= space->length;
}

/* Copies between two legal ranges that may overlap (STEP-5). `scratch` holds `count` words. */
static inline void move(const struct space *to, size_t to_first, const struct space *from,
                        size_t from_first, size_t count, calstep_word *scratch) {
    if (in_first_segment(to, to_first, count) && in_first_segment(from, from_first, count)) {
        memmove(to->base + to_first, from->base + from_first, count * sizeof *scratch);
    } else {
        machine_gather(from, from_first, scratch, count);
        machine_scatter(to, to_first, scratch, count);
    }
}

#endif
