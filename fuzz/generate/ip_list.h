/* Generating the words of an IP list, and of a return authorization. */
#ifndef FUZZ_GENERATE_IP_LIST_H
#define FUZZ_GENERATE_IP_LIST_H

#include "fuzz/generate/choose.h"

/* Fills in IP1, IP2, ... for the operation, and returns how many words that is. */
uint32_t generate_parameters(struct generator *generator, const calstep_object *operation,
                             calstep_word *words);

/* Fills in the two authorization words that will stand at `ptr` on the caller's path. */
void generate_authorization(struct generator *generator, const struct path *caller, uint32_t ptr,
                            calstep_word *words);

#endif
