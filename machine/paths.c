/* Works out the spaces of every full path, so that a call or a return only changes a pointer. */
#include "machine/state.h"

/* One subprocess's own words, followed by the space below it (PATH-2, PATH-3). */
static struct space join(const struct space *own, const struct space *below) {
    struct space space = {own->base, below, own->size, own->size + below->size};
    /* Neighbours in the host's memory make one segment, so a deep path need not be a long list. */
    if (own->base + own->size == below->base) {
        space.length += below->length;
        space.rest = below->rest;
    }
    return space;
}

/* From the path that holds only `end`, makes the path from each of its ancestors. */
static void extend_upward(struct machine *machine, const calstep_subprocess *tree, uint32_t end) {
    for (uint32_t child = end; child != 0; child = tree[child].parent) {
        uint32_t parent = tree[child].parent;
        const struct path *own = &machine->paths[parent][parent];
        const struct path *below = &machine->paths[end][child];
        machine->paths[end][parent] = (struct path){
            .cells = join(&own->cells, &below->cells),
            .slots = join(&own->slots, &below->slots),
            .callees = below->callees,
            .running = parent,
            .end = end,
            .local_slots = own->local_slots,
            .called = own->called,
        };
        machine->callees[end][parent] = &machine->paths[end][parent]; /* PATH-5 */
    }
}

void machine_build_paths(struct machine *machine, const calstep_setup *setup) {
    calstep_word *cells = machine->memory;
    calstep_word *slots = machine->slots;
    for (uint32_t i = 0; i < setup->subprocess_count; i++) {
        const calstep_subprocess *subprocess = &setup->subprocesses[i];
        size_t slot_words = subprocess->slots * SLOT_WORDS;
        machine->paths[i][i] = (struct path){
            .cells = {cells, NULL, subprocess->memory, subprocess->memory},
            .slots = {slots, NULL, slot_words, slot_words},
            .callees = machine->callees[i],
            .running = i,
            .end = i,
            .local_slots = subprocess->slots,
            .called = {CALSTEP_OK, i, subprocess->entry},
        };
        for (uint32_t callee = 0; callee < setup->subprocess_count; callee++) {
            machine->callees[i][callee] = &machine->paths[callee][callee]; /* PATH-6 */
        }
        extend_upward(machine, setup->subprocesses, i);
        cells += subprocess->memory;
        slots += slot_words;
    }
}
