/* The life of a handle, and the interface. */
#include "machine/machine.h"

#include <stdlib.h>

#include "machine/execute.h"
#include "machine/objects.h"
#include "machine/types.h"

static void *create(void) {
    /* Not calloc, which may touch every page. `start` sets the rest. */
    struct machine *machine = malloc(sizeof *machine);
    if (machine != NULL) {
        machine->capacity = 0;
        machine->memory = NULL;
    }
    return machine;
}

static void destroy(void *handle) {
    struct machine *machine = handle;
    free(machine->memory);
    free(machine);
}

/* Reserves all that any later step can need. False without memory. */
static bool reserve(struct machine *machine, uint32_t object_limit) {
    size_t slot_words = machine->slot_count * SLOT_WORDS;
    size_t state_words = machine->cell_count + slot_words;
    size_t body_words = machine_body_words(object_limit);
    size_t words = 2 * state_words + body_words;
    if (words > machine->capacity) {
        calstep_word *larger = malloc(words * sizeof *larger);
        if (larger == NULL) {
            return false;
        }
        free(machine->memory);
        machine->memory = larger;
        machine->capacity = words;
    }
    machine->slots = machine->memory + machine->cell_count;
    machine->bodies = machine->slots + slot_words;
    machine->scratch = machine->bodies + body_words;
    return true;
}

static int start(void *handle, const calstep_setup *setup) {
    struct machine *machine = handle;
    machine->cell_count = 0;
    machine->slot_count = 0;
    for (uint32_t i = 0; i < setup->subprocess_count; i++) {
        machine->cell_count += setup->subprocesses[i].memory;
        machine->slot_count += setup->subprocesses[i].slots;
    }
    if (!reserve(machine, setup->object_limit)) {
        return 1;
    }
    memcpy(machine->memory, setup->memory, machine->cell_count * sizeof *setup->memory);
    if (setup->slots != NULL) {
        memcpy(machine->slots, setup->slots, machine->slot_count * sizeof *setup->slots);
    }
    machine_build_paths(machine, setup);
    machine_load_objects(machine, setup);
    machine->path = &machine->paths[setup->start][setup->start];
    machine->depth = 0;
    machine->stack_limit = setup->stack_limit;
    machine->types_left = setup->types_left;
    machine->last_type = machine_type_below(setup->types_left);
    return 0;
}

uint32_t machine_store(void *handle, calstep_word address, const calstep_word *words,
                       uint32_t count) {
    const struct machine *machine = handle;
    if (!is_legal(&machine->path->cells, address, count)) {
        return CALSTEP_BAD_ADDRESS; /* STEP-1 */
    }
    machine_scatter(&machine->path->cells, address, words, count);
    return CALSTEP_OK;
}

static void look(void *handle, calstep_state *state) {
    const struct machine *machine = handle;
    *state = (calstep_state){
        .running = machine->path->running,
        .end_of_path = machine->path->end,
        .depth = (uint32_t)machine->depth,
        .types_left = machine->types_left,
        .next_name = machine->next_name,
        .cell_count = machine->cell_count,
        .slot_count = machine->slot_count,
        .object_count = machine->object_count,
        .memory = machine->memory,
        .slots = (const calstep_capability *)machine->slots,
        .objects = machine->objects,
        .stack = machine->stack,
    };
}

const calstep_implementation machine_implementation = {
    .version = CALSTEP_INTERFACE_VERSION,
    .actions = CALSTEP_ALL_ACTIONS,
    .name = "machine",
    .create = create,
    .start = start,
    .store = machine_store,
    .execute = machine_execute,
    .look = look,
    .destroy = destroy,
};
