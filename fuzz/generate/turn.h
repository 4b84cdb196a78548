/* A turn is one execution, with the stores that prepare it. */
#ifndef FUZZ_GENERATE_TURN_H
#define FUZZ_GENERATE_TURN_H

#include "fuzz/generate/choose.h"

/* Adds a turn to the scenario. Returns false if the running subprocess can reach no operation, and
 * so can do nothing more that is of interest. */
bool generate_turn(struct generator *generator);

#endif
