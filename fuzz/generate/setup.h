/* Generating a set-up, in the order in which these are declared. */
#ifndef FUZZ_GENERATE_SETUP_H
#define FUZZ_GENERATE_SETUP_H

#include "fuzz/generate/choose.h"

/* tree.c: the subprocesses, their memory, and who starts. */
void generate_tree(struct generator *generator);

/* objects.c: C-lists, operations for some of `actions`, and the menu. Returns the entry of the
 * toolbox, a C-list with room for the operations, which are all the objects after it. */
uint32_t generate_objects(struct generator *generator, uint32_t actions);

/* grants.c: what every slot holds. */
void generate_grants(struct generator *generator, uint32_t toolbox);

/* grants.c: empty, a class code, or a capability for one of the first `objects` objects. */
calstep_capability choose_granted(struct generator *generator, uint32_t objects);

#endif
