/* The SETUP rules: copying a legal set-up into the state. */
#ifndef MODEL_START_H
#define MODEL_START_H

#include "model/apply.h"
#include "spec/formal/setup.h"

/*@ requires given_tree(subprocesses, count);
    assigns state->tree;
    ensures legal_tree(state->tree) && state->tree.count == count;
    ensures state->tree.total[CELLS] == cells_of(subprocesses, count) &&
            state->tree.total[SLOTS] == slots_of(subprocesses, count); */
static inline void plant_tree(struct state *state, const calstep_subprocess *subprocesses,
                              uint32_t count) {
    uint32_t cells = 0;
    uint32_t slots = 0;
    /*@ loop invariant i <= count;
        loop invariant cells == cells_of(subprocesses, i) && slots == slots_of(subprocesses, i);
        loop invariant in_order(state->tree, CELLS, i, cells);
        loop invariant in_order(state->tree, SLOTS, i, slots);
        loop invariant \forall integer k; 0 < k < i ==> 0 <= state->tree.parent[k] < k;
        loop assigns i, cells, slots, state->tree;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        /*@ assert cells_of(subprocesses, i + 1) <= CALSTEP_MAX_CELLS &&
                   slots_of(subprocesses, i + 1) <= CALSTEP_MAX_SLOTS; */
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

/*@ requires legal_tree(state->tree) && given_words(words, state->tree.total[CELLS]);
    assigns state->cells;
    ensures legal_cells(state->tree, state->cells); */
static inline void fill_cells(struct state *state, const calstep_word *restrict words) {
    uint32_t total = state->tree.total[CELLS];
    /*@ loop invariant i <= total;
        loop invariant \forall integer k; 0 <= k < i ==> rule_WORD_1(state->cells.at[k]);
        loop assigns i, state->cells;
        loop variant total - i; */
    for (uint32_t i = 0; i < total; i++) {
        state->cells.at[i] = words[i];
    }
}

/*@ requires legal_tree(state->tree);
    requires given_slots(state->tree.count, slots, state->tree.total[SLOTS]);
    assigns state->slots;
    ensures legal_slots(state->tree, state->slots); */
static inline void fill_slots(struct state *state, const calstep_capability *restrict slots) {
    uint32_t total = state->tree.total[SLOTS];
    /*@ loop invariant i <= total;
        loop invariant \forall integer k; 0 <= k < i ==> genuine(state->tree, state->slots.at[k]);
        loop assigns i, state->slots;
        loop variant total - i; */
    for (uint32_t i = 0; i < total; i++) {
        state->slots.at[i] = slots[i];
    }
}

/*@ predicate has_objects(struct state s, integer count, integer limit) =
        legal_table(s.tree, s.objects, s.clists, s.operations) && s.objects.count == count &&
        s.objects.limit == limit && s.objects.next_name == count + 1; */

/*@ requires has_objects(*state, state->objects.count, state->objects.limit);
    requires state->objects.count < state->objects.limit && given_object(state->tree.count, object);
    assigns state->objects, state->clists, state->operations;
    ensures has_objects(*state, \old(state->objects.count) + 1, \old(state->objects.limit)); */
static inline void copy_object(struct state *state, calstep_object object) {
    uint32_t entry = state->objects.count;
    /*@ loop invariant i <= object.length;
        loop invariant legal_clists(state->tree, state->objects, state->clists);
        loop invariant legal_operations(state->tree, state->objects, state->operations);
        loop invariant \forall integer k; 0 <= k < i ==> (object.type == CALSTEP_TYPE_CLIST ?
            genuine(state->tree, state->clists.at[entry][k]) :
            legal_parameter(state->tree, state->operations.at[entry][k]));
        loop assigns i, state->clists, state->operations;
        loop variant object.length - i; */
    for (uint32_t i = 0; i < object.length; i++) {
        if (object.type == CALSTEP_TYPE_CLIST) {
            state->clists.at[entry][i] = object.slots[i];
        } else {
            state->operations.at[entry][i] = object.parameters[i];
        }
    }
    take_entry(state, entry, object.type, object.action, object.callee, object.length);
}

/*@ requires given_objects(state->tree.count, objects, count, limit);
    assigns state->objects, state->clists, state->operations;
    ensures has_objects(*state, count, limit); */
static inline void fill_objects(struct state *state, const calstep_object *objects, uint32_t count,
                                uint32_t limit) {
    state->objects.limit = limit;
    state->objects.count = 0;
    state->objects.next_name = 1;
    /*@ loop invariant i <= count && has_objects(*state, i, limit);
        loop assigns i, state->objects, state->clists, state->operations;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        copy_object(state, objects[i]);
    }
}

/*@ assigns *notes; */
static inline void note_setup(struct model_notes *notes) {
    forget(notes);
    /*@ loop invariant rule <= SETUP_8 + 1;
        loop assigns rule, *notes;
        loop variant SETUP_8 - rule; */
    for (enum rule rule = SETUP_1; rule <= SETUP_8; rule++) {
        note(notes, rule);
    }
    note(notes, PATH_4);
}

/*@ requires given_setup(setup) && ascending(state->types, CALSTEP_MAX_TYPES);
    assigns state->tree, state->path, state->types_left, state->stack, state->objects, state->cells,
            state->slots, state->clists, state->operations, *notes;
    ensures legal(*state) && names_remain(state->objects);
    ensures rule_PATH_4(*state, setup.start); */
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
