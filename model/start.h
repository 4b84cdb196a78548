/* The SETUP rules: copying a legal set-up into the state. */
#ifndef MODEL_START_H
#define MODEL_START_H

#include "model/apply.h"

static inline void plant_tree(struct state *state, const calstep_subprocess *subprocesses,
                              uint32_t count) {
    uint32_t cells = 0;
    uint32_t slots = 0;
    for (uint32_t i = 0; i < count; i++) {
        state->tree.parent[i] = subprocesses[i].parent;
        state->tree.entry[i] = subprocesses[i].entry;
        state->tree.first[CELLS][i] = cells;
        state->tree.first[SLOTS][i] = slots;
        state->tree.length[CELLS][i] = subprocesses[i].memory;
        state->tree.length[SLOTS][i] = subprocesses[i].slots;
        cells += subprocesses[i].memory;
        slots += subprocesses[i].slots;
    }
    state->tree.count = count;
    state->tree.total[CELLS] = cells;
    state->tree.total[SLOTS] = slots;
}

static inline void fill_cells(struct state *state, const calstep_word *restrict words) {
    uint32_t total = state->tree.total[CELLS];
    for (uint32_t i = 0; i < total; i++) {
        state->cells.at[i] = words[i];
    }
}

static inline void fill_slots(struct state *state, const calstep_capability *restrict slots) {
    uint32_t total = state->tree.total[SLOTS];
    for (uint32_t i = 0; i < total; i++) {
        state->slots.at[i] = slots[i];
    }
}

static inline void copy_object(struct state *state, calstep_object object) {
    uint32_t entry = state->objects.count;
    for (uint32_t i = 0; i < object.length; i++) {
        if (object.type == CALSTEP_TYPE_CLIST) {
            state->clists.at[entry][i] = object.slots[i];
        } else {
            state->operations.at[entry][i] = object.parameters[i];
        }
    }
    take_entry(state, entry, object.type, object.action, object.callee, object.length);
}

static inline void fill_objects(struct state *state, const calstep_object *objects, uint32_t count,
                                uint32_t limit) {
    state->objects.limit = limit;
    state->objects.count = 0;
    state->objects.next_name = 1;
    for (uint32_t i = 0; i < count; i++) {
        copy_object(state, objects[i]);
    }
}

static inline void note_setup(struct model_notes *notes) {
    forget(notes);
    for (enum rule rule = SETUP_1; rule <= SETUP_8; rule++) {
        note(notes, rule);
    }
    note(notes, PATH_4);
}

static inline void start(struct state *state, calstep_setup setup, struct model_notes *notes) {
    note_setup(notes);
    plant_tree(state, setup.subprocesses, setup.subprocess_count);
    fill_cells(state, setup.memory);
    fill_slots(state, setup.slots);
    fill_objects(state, setup.objects, setup.object_count, setup.object_limit);
    state->stack.limit = setup.stack_limit;
    state->stack.depth = 0;
    state->types_left = setup.types_left;
    state->path = full_path(state, setup.start, setup.start);
}

#endif
