/* Carrying out a decision. Nothing here can fail, and nothing else changes the state in a step. */
#ifndef MODEL_APPLY_H
#define MODEL_APPLY_H

#include "model/decision.h"

static inline void write_cell_range(struct state *state, const struct decision *decision,
                                    struct range range) {
    for (uint32_t address = range.first; address < range.first + range.count; address++) {
        uint32_t cell = translate(state, decision->path, CELLS, address);
        state->cells.at[cell] = decision->cells.at[address];
    }
}

static inline void write_slot_range(struct state *state, const struct decision *decision,
                                    struct range range) {
    for (uint32_t index = range.first; index < range.first + range.count; index++) {
        uint32_t slot = translate(state, decision->path, SLOTS, index);
        state->slots.at[slot] = decision->slots.at[index];
    }
}

static inline void write_cells(struct state *state, const struct decision *decision) {
    for (uint32_t i = 0; i < decision->cell_ranges.count; i++) {
        write_cell_range(state, decision, decision->cell_ranges.at[i]);
    }
}

static inline void write_slots(struct state *state, const struct decision *decision) {
    for (uint32_t i = 0; i < decision->slot_ranges.count; i++) {
        write_slot_range(state, decision, decision->slot_ranges.at[i]);
    }
}

static inline void push(struct state *state, uint32_t cej) {
    state->stack.at[state->stack.depth] = (calstep_stack_entry){
        .caller = state->path.top, .end_of_path = state->path.end, .cej = cej};
    state->stack.depth++;
}

static inline void clear_clist(struct state *state, uint32_t entry, uint32_t length) {
    for (uint32_t i = 0; i < length; i++) {
        state->clists.at[entry][i] = (calstep_capability){0, 0};
    }
}

static inline void clear_parameters(struct state *state, uint32_t entry, uint32_t length) {
    for (uint32_t i = 0; i < length; i++) {
        state->operations.at[entry][i] = (calstep_parameter){.kind = CALSTEP_KIND_NONE};
    }
}

/* Gives an entry of the object table to a new object, with the next name. */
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

static inline void add_object(struct state *state, struct change change) {
    if (change.type == CALSTEP_TYPE_CLIST) {
        clear_clist(state, change.entry, change.length);
    } else {
        clear_parameters(state, change.entry, change.length);
    }
    take_entry(state, change.entry, change.type, CALSTEP_ACTION_CALL, change.callee, change.length);
}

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

static inline void apply(struct state *state, const struct decision *decision) {
    write_cells(state, decision);
    write_slots(state, decision);
    make_change(state, decision->change);
    state->path = decision->path;
}

#endif
