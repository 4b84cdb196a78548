/* The parts of an execution. Each is a run of checks in the spec's order, and writes nothing until
 * the last has passed (STEP-3, STEP-4). */
#ifndef MACHINE_EXECUTE_H
#define MACHINE_EXECUTE_H

#include "machine/state.h"
#include "machine/words.h"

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

/* Executes the CEJ at `address`, whatever it is. */
calstep_outcome machine_slow_path(struct machine *machine, calstep_word address);

/* `ip_list` is the address of IP0. Returns an enum calstep_error. */
uint32_t machine_read_parameters(const struct machine *machine, const struct plan *plan,
                                 calstep_word ip_list, struct cargo *cells, struct cargo *slots);

/* `address` is that of the CEJ. */
calstep_outcome machine_call(struct machine *machine, const struct plan *plan, calstep_word address,
                             const struct cargo *cells, const struct cargo *slots);

/* Any of the three returns, given its D parameters. */
calstep_outcome machine_return(struct machine *machine, uint32_t action, const calstep_word *data);

/* Any other built-in action, given its D and its C parameters. Returns an enum calstep_error. */
uint32_t machine_builtin(struct machine *machine, uint32_t action, const calstep_word *data,
                         const calstep_capability *capabilities);

static inline bool has_cells(const struct path *path, struct extent cells) {
    return is_legal(&path->cells, cells.first, cells.count);
}

static inline bool has_slots(const struct path *path, struct extent slots) {
    return is_legal(&path->slots, slots.first * SLOT_WORDS, slots.count * SLOT_WORDS);
}

static inline calstep_outcome refuse(uint32_t error) {
    return (calstep_outcome){.error = error};
}

/* The outcome in which the running subprocess goes on at `p`. */
static inline calstep_outcome resume(const struct machine *machine, calstep_word p) {
    calstep_outcome outcome = machine->path->called;
    outcome.p = (uint32_t)p;
    return outcome;
}

/* CALL-12. */
static inline void push(struct machine *machine, const struct path *to, calstep_word address) {
    const struct path *from = machine->path;
    machine->callers[machine->depth] = from;
    machine->stack[machine->depth++] =
        (calstep_stack_entry){from->running, from->end, (uint32_t)address};
    machine->path = to;
}

/* RETURN-16. */
static inline void pop(struct machine *machine) {
    machine->path = machine->callers[--machine->depth];
}

#endif
