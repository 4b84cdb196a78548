/* Carrying out a decision. Nothing here can fail, and nothing else changes the state in a step. */
#ifndef MODEL_APPLY_H
#define MODEL_APPLY_H

#include "model/decision.h"

/*@ requires legal_tree(state->tree) && legal_path(state->tree, decision->path) &&
             legal_range(range.first, range.count, decision->path.size[CELLS]);
    assigns state->cells;
    ensures \forall integer c; \let a = address_of(state->tree, decision->path, c);
        state->cells.at[c] == (among(a, range.first, range.count) ?
            decision->cells.at[a] : \old(state->cells).at[c]); */
static inline void write_cell_range(struct state *state, const struct decision *decision,
                                    struct range range) {
    /*@ loop invariant range.first <= address <= range.first + range.count;
        loop invariant \forall integer c; \let a = address_of(state->tree, decision->path, c);
            state->cells.at[c] == (range.first <= a && a < address ?
                decision->cells.at[a] : \at(state->cells, Pre).at[c]);
        loop assigns address, state->cells;
        loop variant range.first + range.count - address; */
    for (uint32_t address = range.first; address < range.first + range.count; address++) {
        uint32_t cell = translate(state, decision->path, CELLS, address);
        state->cells.at[cell] = decision->cells.at[address];
    }
}

/*@ requires legal_tree(state->tree) && legal_path(state->tree, decision->path) &&
             legal_range(range.first, range.count, decision->path.size[SLOTS]);
    assigns state->slots;
    ensures \forall integer c; \let a = index_of(state->tree, decision->path, c);
        state->slots.at[c] == (among(a, range.first, range.count) ?
            decision->slots.at[a] : \old(state->slots).at[c]); */
static inline void write_slot_range(struct state *state, const struct decision *decision,
                                    struct range range) {
    /*@ loop invariant range.first <= index <= range.first + range.count;
        loop invariant \forall integer c; \let a = index_of(state->tree, decision->path, c);
            state->slots.at[c] == (range.first <= a && a < index ?
                decision->slots.at[a] : \at(state->slots, Pre).at[c]);
        loop assigns index, state->slots;
        loop variant range.first + range.count - index; */
    for (uint32_t index = range.first; index < range.first + range.count; index++) {
        uint32_t slot = translate(state, decision->path, SLOTS, index);
        state->slots.at[slot] = decision->slots.at[index];
    }
}

/*@ requires legal(*state) && legal_writes(state->tree, *decision);
    assigns state->cells;
    ensures cells_written(\old(*state), *decision, state->cells);
    ensures legal(*state); */
static inline void write_cells(struct state *state, const struct decision *decision) {
    /*@ loop invariant i <= decision->cell_ranges.count;
        loop invariant \forall integer c; \let a = address_of(state->tree, decision->path, c);
            listed(decision->cell_ranges, i, a) ? state->cells.at[c] == decision->cells.at[a] :
                state->cells.at[c] == \at(state->cells, Pre).at[c];
        loop assigns i, state->cells;
        loop variant decision->cell_ranges.count - i; */
    for (uint32_t i = 0; i < decision->cell_ranges.count; i++) {
        write_cell_range(state, decision, decision->cell_ranges.at[i]);
    }
}

/*@ requires legal(*state) && legal_writes(state->tree, *decision);
    assigns state->slots;
    ensures slots_written(\old(*state), *decision, state->slots);
    ensures legal(*state); */
static inline void write_slots(struct state *state, const struct decision *decision) {
    /*@ loop invariant i <= decision->slot_ranges.count;
        loop invariant \forall integer c; \let a = index_of(state->tree, decision->path, c);
            listed(decision->slot_ranges, i, a) ? state->slots.at[c] == decision->slots.at[a] :
                state->slots.at[c] == \at(state->slots, Pre).at[c];
        loop assigns i, state->slots;
        loop variant decision->slot_ranges.count - i; */
    for (uint32_t i = 0; i < decision->slot_ranges.count; i++) {
        write_slot_range(state, decision, decision->slot_ranges.at[i]);
    }
}

/*@ requires state->stack.depth < CALSTEP_MAX_STACK;
    assigns state->stack;
    ensures pushes(\old(state->stack), state->path, cej, state->stack); */
static inline void push(struct state *state, uint32_t cej) {
    state->stack.at[state->stack.depth] = (calstep_stack_entry){
        .caller = state->path.top, .end_of_path = state->path.end, .cej = cej};
    state->stack.depth++;
}

/*@ requires entry < CALSTEP_MAX_OBJECTS && length <= CALSTEP_MAX_CLIST;
    assigns state->clists;
    ensures empties(\old(state->clists), entry, length, state->clists); */
static inline void clear_clist(struct state *state, uint32_t entry, uint32_t length) {
    /*@ loop invariant i <= length;
        loop invariant empties(\at(state->clists, Pre), entry, i, state->clists);
        loop assigns i, state->clists;
        loop variant length - i; */
    for (uint32_t i = 0; i < length; i++) {
        state->clists.at[entry][i] = (calstep_capability){0, 0};
    }
}

/*@ requires entry < CALSTEP_MAX_OBJECTS && length <= CALSTEP_MAX_PARAMETERS;
    assigns state->operations;
    ensures blanks(\old(state->operations), entry, length, state->operations); */
static inline void clear_parameters(struct state *state, uint32_t entry, uint32_t length) {
    /*@ loop invariant i <= length;
        loop invariant blanks(\at(state->operations, Pre), entry, i, state->operations);
        loop assigns i, state->operations;
        loop variant length - i; */
    for (uint32_t i = 0; i < length; i++) {
        state->operations.at[entry][i] = (calstep_parameter){.kind = CALSTEP_KIND_NONE};
    }
}

/* Gives an entry of the object table to a new object, with the next name. */
/*@ requires legal_objects(state->tree, state->objects) && names_remain(state->objects);
    requires entry <= state->objects.count && entry < state->objects.limit;
    requires legal_object(state->tree, type, action, callee, length);
    assigns state->objects;
    ensures adds(\old(state->objects), entry, type, action, callee, length, state->objects);
    ensures legal_objects(state->tree, state->objects); */
static inline void take_entry(struct state *state, uint32_t entry, uint32_t type, uint32_t action,
                              uint32_t callee, uint32_t length) {
    calstep_object object = state->objects.at[entry];
    object.name = state->objects.next_name;
    object.type = type;
    object.action = action;
    object.callee = callee;
    object.length = length;
    state->objects.at[entry] = object;
    state->objects.next_name++;
    if (entry == state->objects.count) {
        state->objects.count++;
    }
}

/*@ requires legal(*state) && change.kind == CREATE_OBJECT && legal_change(*state, change);
    assigns state->objects, state->clists, state->operations;
    ensures changed(\old(*state), change, *state);
    ensures legal(*state); */
static inline void add_object(struct state *state, struct change change) {
    if (change.type == CALSTEP_TYPE_CLIST) {
        clear_clist(state, change.entry, change.length);
    } else {
        clear_parameters(state, change.entry, change.length);
    }
    take_entry(state, change.entry, change.type, CALSTEP_ACTION_CALL, change.callee, change.length);
}

/*@ requires legal(*state) && legal_change(*state, change);
    assigns state->stack, state->types_left, state->objects, state->clists, state->operations;
    ensures changed(\old(*state), change, *state);
    ensures legal(*state); */
static inline void make_change(struct state *state, struct change change) {
    switch (change.kind) {
    case NO_CHANGE:
        break;
    case PUSH:
        push(state, change.cej);
        break;
    case POP:
        state->stack.depth--;
        break;
    case ISSUE_TYPE:
        state->types_left--;
        break;
    case CREATE_OBJECT:
        add_object(state, change);
        break;
    case DESTROY_OBJECT:
        state->objects.at[change.entry].name = 0;
        break;
    case SET_PARAMETER:
        state->operations.at[change.entry][change.position] = change.parameter;
        break;
    case STORE_IN_CLIST:
        state->clists.at[change.entry][change.position] = change.capability;
        break;
    }
}

/*@ requires legal(*state) && legal_decision(*state, *decision);
    assigns *state;
    ensures applied(\old(*state), *decision, *state);
    ensures legal(*state); */
static inline void apply(struct state *state, const struct decision *decision) {
    write_cells(state, decision);
    write_slots(state, decision);
    make_change(state, decision->change);
    state->path = decision->path;
}

#endif
