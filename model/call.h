/* The CALL rules: landing the parameters in the callee. */
#ifndef MODEL_CALL_H
#define MODEL_CALL_H

#include "model/decision.h"

static inline struct path callee_path(const struct state *state, uint32_t callee,
                                      struct model_notes *notes) {
    if (leads_to(state, callee, state->path.end)) {
        note(notes, PATH_5);
        return full_path(state, callee, state->path.end);
    }
    note(notes, PATH_6);
    return full_path(state, callee, callee);
}

static inline bool is_one_capability(uint32_t kind) {
    return kind == CALSTEP_KIND_CAPABILITY || kind == CALSTEP_KIND_FIXED_CAPABILITY;
}

/* How many cells or slots a parameter takes up if its block has `count` members. */
static inline uint32_t extent(enum part part, uint32_t kind, uint32_t count) {
    if (kind == CALSTEP_KIND_BLOCK_DATA) {
        return part == CELLS ? 1 + count : 0;
    }
    if (kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        return part == CELLS ? 1 : count;
    }
    return part == (is_one_capability(kind) ? SLOTS : CELLS) ? 1 : 0;
}

static inline bool check_room(const struct state *state, const struct request *request,
                              struct path path, enum part part, struct model_notes *notes) {
    uint32_t needed = part == CELLS ? CALSTEP_FIRST_LANDING_CELL : 0;
    for (uint32_t i = 0; i < request->parameters.count; i++) {
        needed += extent(part, request->parameters.at[i].kind, request->parameters.at[i].maximum);
    }
    note_reach(state, path, part, needed, notes);
    return check_at_most(notes, part == CELLS ? CALL_2 : CALL_3, needed, path.size[part]);
}

static inline void land_words(const struct state *state, calstep_parameter parameter,
                              struct argument argument, uint32_t cell, uint32_t slot,
                              struct decision *decision, struct model_notes *notes) {
    if (parameter.kind == CALSTEP_KIND_BLOCK_DATA) {
        note(notes, CALL_7);
        note_if(notes, CALL_8, argument.block.count < parameter.maximum);
        decision->cells.at[cell] = argument.block.count;
        stage_words(state, argument.block.first, cell + 1, argument.block.count, decision);
    } else if (parameter.kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        note_if(notes, CALL_11, argument.block.count == 0);
        decision->cells.at[cell] = indicator(slot, argument.block.count, notes);
    } else if (!is_one_capability(parameter.kind)) {
        note(notes, CALL_5);
        decision->cells.at[cell] = argument.datum;
    }
}

static inline void land_capabilities(const struct state *state, calstep_parameter parameter,
                                     struct argument argument, uint32_t slot,
                                     struct decision *decision, struct model_notes *notes) {
    if (parameter.kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        note(notes, CALL_9);
        note_if(notes, CALL_10, argument.block.count < parameter.maximum);
        stage_capabilities(state, argument.block.first, slot, argument.block.count, decision,
                           notes);
    } else if (is_one_capability(parameter.kind)) {
        note(notes, CALL_6);
        note_moved(state, argument.capability, notes);
        decision->slots.at[slot] = argument.capability;
    }
}

static inline void land(const struct state *state, const struct request *request,
                        struct decision *decision, struct model_notes *notes) {
    uint32_t cell = CALSTEP_FIRST_LANDING_CELL;
    uint32_t slot = 0;
    note(notes, CALL_4);
    for (uint32_t i = 0; i < request->parameters.count; i++) {
        calstep_parameter parameter = request->parameters.at[i];
        struct argument argument = request->arguments.at[i];
        land_words(state, parameter, argument, cell, slot, decision, notes);
        land_capabilities(state, parameter, argument, slot, decision, notes);
        will_write_cells(decision, cell, extent(CELLS, parameter.kind, argument.block.count));
        will_write_slots(decision, slot, extent(SLOTS, parameter.kind, argument.block.count));
        cell += extent(CELLS, parameter.kind, parameter.maximum);
        slot += extent(SLOTS, parameter.kind, parameter.maximum);
    }
}

static inline uint32_t decide_call(const struct state *state, const struct request *request,
                                   struct decision *decision, struct model_notes *notes) {
    if (!check_below(notes, CALL_1, state->stack.depth, state->stack.limit)) {
        return CALSTEP_STACK_FULL;
    }
    struct path path = callee_path(state, request->callee, notes);
    if (!check_room(state, request, path, CELLS, notes) ||
        !check_room(state, request, path, SLOTS, notes)) {
        return CALSTEP_NO_ROOM;
    }
    resume(decision, path, state->tree.entry[request->callee]);
    land(state, request, decision, notes);
    /* Parameters can land on their sources only if the two paths overlap, and then they share an
     * end. */
    note_if(notes, STEP_5, path.end == state->path.end && request->parameters.count > 0);
    note(notes, CALL_12);
    decision->change.kind = PUSH;
    decision->change.cej = request->cej;
    return CALSTEP_OK;
}

#endif
