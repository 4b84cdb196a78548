/* The protocol's checksum over a whole state. */
#ifndef FUZZ_PROTOCOL_DIGEST_H
#define FUZZ_PROTOCOL_DIGEST_H

#include "spec/calstep.h"

/* The state's arrays are as long as it says. */
uint64_t digest_of(const calstep_state *state);

#endif
