/* Shows an engine which rules the model applied, as if they were coverage.
 * feedback_libfuzzer.c and feedback_afl.c each define these functions for one engine. */
#ifndef FUZZ_ENGINES_FEEDBACK_H
#define FUZZ_ENGINES_FEEDBACK_H

#include <stdint.h>

#include "spec/calstep.h"
#include "spec/rules.h"

/* A pair is a rule and the outcome of a step at which it was applied. */
enum {
    PAIR_COUNT = CALSTEP_ERROR_COUNT * RULE_COUNT
};

/* For loops over coverage counters, which would cost more to check than to run. */
#ifdef __clang__
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#else
#define UNCHECKED
#endif

/* Called once, after any plug-in has been loaded. */
void feedback_start(void);

/* One flag for each pair, by outcome and then by rule. The engine clears them for each input. */
uint8_t *feedback_pairs(void);

/* Called after each input. Returns how many edges all inputs so far have taken, or 0 if only the
 * engine knows. */
uint64_t feedback_finish(void);

#endif
