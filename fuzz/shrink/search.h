/* The search for a smaller scenario that fails in the same way. */
#ifndef FUZZ_SHRINK_SEARCH_H
#define FUZZ_SHRINK_SEARCH_H

#include "fuzz/shrink/shrink.h"

/* As shrink, but it gives up once `hangs` trials have hung. */
struct scenario *search_smaller(const struct scenario *scenario, struct verdict *verdict,
                                shrink_trial *trial, void *context, size_t hangs);

#endif
