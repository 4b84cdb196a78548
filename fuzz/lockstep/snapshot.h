/* A private copy of a state, which outlasts the implementation's next step. */
#ifndef FUZZ_LOCKSTEP_SNAPSHOT_H
#define FUZZ_LOCKSTEP_SNAPSHOT_H

#include "fuzz/lockstep/world.h"

struct snapshot *snapshot_new(void);
void snapshot_free(struct snapshot *snapshot);

/* Copies all of `state`. */
void snapshot_take(struct snapshot *snapshot, const struct scenario *scenario,
                   const calstep_state *state);

const struct world *snapshot_world(const struct snapshot *snapshot);

#endif
