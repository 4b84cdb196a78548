/* The parts of an execution. Each is a run of checks in the spec's order, and writes nothing until
 * the last has passed (STEP-3, STEP-4). */
#ifndef MACHINE_EXECUTE_H
#define MACHINE_EXECUTE_H

#include "machine/state.h"

/* A block parameter that has been checked but not read. All is counted in words. */
struct block {
    size_t first; /* in the caller */
    size_t count;
    size_t landing;        /* in the callee */
    size_t singles_before; /* how much of the cargo's `singles` lands before it */
};

/* What the parameters pass to one of the callee's two spaces. Whatever is not a block is copied to
 * `singles` as it is read, so no landing can disturb it (STEP-5). */
struct cargo {
    size_t single_count;
    size_t block_count;
    calstep_word singles[CALSTEP_MAX_PARAMETERS * SLOT_WORDS];
    struct block blocks[CALSTEP_MAX_PARAMETERS];
};

/* The two steps of calstep_implementation. */
uint32_t machine_store(void *handle, calstep_word address, const calstep_word *words,
                       uint32_t count);
calstep_outcome machine_execute(void *handle, calstep_word address);

/* Lands the cargo's blocks, of which there is at least one, and the singles before each. Returns
 * how many singles that is. */
size_t machine_land_blocks(const struct space *to, const struct space *from,
                           const struct cargo *cargo, calstep_word *scratch);

/* return and f-return. */
calstep_outcome machine_return(struct machine *machine, uint32_t action);
/* `ip_list` is the address of IP0. */
calstep_outcome machine_return_with_parameters(struct machine *machine, calstep_word ip_list);

/* Any other built-in action, given its D and its C parameters. Returns an enum calstep_error. */
uint32_t machine_builtin(struct machine *machine, uint32_t action, const calstep_word *data,
                         const calstep_capability *capabilities);

static inline calstep_outcome refuse(uint32_t error) {
    return (calstep_outcome){.error = error};
}

static inline calstep_outcome resume(const struct path *path, calstep_word address) {
    return (calstep_outcome){CALSTEP_OK, path->running, (uint32_t)address};
}

#endif
