/* Steers libFuzzer's mutations toward long scenarios in small worlds. It never changes what an
 * input means, so every input replays. AFL++ does not call it. */
#ifndef FUZZ_ENGINES_MUTATOR_H
#define FUZZ_ENGINES_MUTATOR_H

#include "fuzz/scenario/scenario.h"

/* Tells it what the generator made of an input. */
void mutator_learn(const uint8_t *input, size_t length, const struct scenario *scenario);

#endif
