/* The security properties. They are checked from the states before and after each step, with none
 * of the model's code, so they catch faults that the model and the subject share. */
#ifndef FUZZ_LOCKSTEP_PROPERTIES_H
#define FUZZ_LOCKSTEP_PROPERTIES_H

#include "fuzz/lockstep/snapshot.h"
#include "fuzz/support/text.h"

/* Returns NULL, and leaves `before` equal to `after`, if the step kept them all. Otherwise it names
 * the broken property and adds whole lines to `detail`. `operation` is world_operation_at's. */
const char *broken_property(struct snapshot *before, const struct step *step,
                            const calstep_object *operation, calstep_outcome outcome,
                            const calstep_state *after, struct text *detail);

#endif
