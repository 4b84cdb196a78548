/* The state behind a handle. */
#ifndef MACHINE_STATE_H
#define MACHINE_STATE_H

#include "machine/plan.h"
#include "machine/space.h"
#include "spec/calstep.h"

/* A full path (PATH-1). The tree never changes, so `start` works out every one. */
struct path {
    struct space cells;
    struct space slots;
    const struct path *const *callees; /* the path that a call of each subprocess makes */
    uint32_t running;
    uint32_t end;
    size_t local_slots;     /* of the running subprocess */
    calstep_outcome called; /* of a call that makes this path */
};

/* The arrays have room for the spec's limits, but only what a set-up uses is ever touched. */
struct machine {
    const struct path *path;
    size_t depth;
    size_t stack_limit;

    uint32_t types_left;
    uint32_t last_type; /* the type before the next to be issued */

    calstep_word next_name;
    uint32_t object_limit;
    uint32_t object_count; /* the entries from here on have never been used */
    uint32_t lowest_free;  /* no entry below this one is free */

    uint32_t cell_count;
    uint32_t slot_count;

    /* One allocation, which begins at `memory` and is kept from start to start. */
    size_t capacity; /* its words */
    calstep_word *memory;
    calstep_word *slots;
    calstep_word *bodies;  /* the objects' slots, parameters and steps */
    calstep_word *scratch; /* holds any legal range of cells or slots */

    const struct path *callers[CALSTEP_MAX_STACK]; /* the paths that `stack` names */
    const struct path
        *callees[CALSTEP_MAX_SUBPROCESSES][CALSTEP_MAX_SUBPROCESSES]; /* [end][callee] */
    calstep_word staged_data[CALSTEP_MAX_PARAMETERS];                 /* of the fast call */
    calstep_capability staged_capabilities[CALSTEP_MAX_PARAMETERS];
    calstep_stack_entry stack[CALSTEP_MAX_STACK];
    struct path paths[CALSTEP_MAX_SUBPROCESSES][CALSTEP_MAX_SUBPROCESSES]; /* [end][running] */
    calstep_object objects[CALSTEP_MAX_OBJECTS];
    struct plan plans[CALSTEP_MAX_OBJECTS]; /* of the objects that are operations */
};

static inline bool has_slot(const struct path *path, calstep_word index) {
    return index * SLOT_WORDS < path->slots.size;
}

static inline calstep_capability *slot_at(const struct path *path, calstep_word index) {
    return (calstep_capability *)word_at(&path->slots, index * SLOT_WORDS);
}

/* Fills in `paths` and `callees`, once `memory` and `slots` are placed. */
void machine_build_paths(struct machine *machine, const calstep_setup *setup);

#endif
