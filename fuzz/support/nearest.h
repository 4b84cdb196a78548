/* Finds what a misspelt word was meant to be. Start one as `struct nearest n = {.word = word}`. */
#ifndef FUZZ_SUPPORT_NEAREST_H
#define FUZZ_SUPPORT_NEAREST_H

#include <stddef.h>

#include "fuzz/support/text.h"

struct nearest {
    const char *word;
    const char *best; /* NULL while no candidate has been near enough */
    size_t distance;
};

void nearest_try(struct nearest *nearest, const char *candidate);

/* Adds "; did you mean 'best'?" if there is one. */
void nearest_suggest(const struct nearest *nearest, struct text *text);

#endif
