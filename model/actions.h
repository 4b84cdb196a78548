/* The MINT, CREATE, DESTROY and MOVE rules. Each action takes its parameters in the order of its
 * rule, and adds to a decision that already resumes the running subprocess. */
#ifndef MODEL_ACTIONS_H
#define MODEL_ACTIONS_H

#include "model/decision.h"
#include "model/types.h"

static inline bool check_index(const struct state *state, calstep_word index,
                               struct model_notes *notes) {
    note(notes, WORD_14);
    return check_inside(state, state->path, SLOTS, index, BUILTIN_3, notes);
}

static inline void put(struct decision *decision, calstep_word index,
                       calstep_capability capability) {
    decision->slots.at[index] = capability;
    will_write_slots(decision, (uint32_t)index, 1);
}

static inline uint32_t create_authorization(const struct state *state, calstep_word index,
                                            struct decision *decision, struct model_notes *notes) {
    note(notes, MINT_1);
    if (!check_index(state, index, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    note_if(notes, TYPE_4, state->types_left <= 1);
    if (!check(notes, MINT_2, state->types_left > 0, state->types_left, CALSTEP_MAX_TYPES)) {
        return CALSTEP_NO_TYPES;
    }
    uint32_t type = next_type(state, notes);
    note(notes, BUILTIN_4);
    put(decision, index,
        capability_of(CALSTEP_TYPE_AUTHORIZATION, CALSTEP_ALL_OPTIONS, type, notes));
    decision->change.kind = ISSUE_TYPE;
    return CALSTEP_OK;
}

static inline uint32_t create_capability(const struct state *state, calstep_word index,
                                         calstep_capability authorization, calstep_word value,
                                         struct decision *decision, struct model_notes *notes) {
    note(notes, MINT_3);
    note(notes, MINT_4);
    if (!check_index(state, index, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    put(decision, index,
        capability_of((uint32_t)authorization.value, CALSTEP_ALL_OPTIONS, value, notes));
    return CALSTEP_OK;
}

static inline uint32_t lowest_free_entry(const struct state *state) {
    uint32_t entry = 0;
    while (entry < state->objects.count && state->objects.at[entry].name != 0) {
        entry++;
    }
    return entry;
}

static inline uint32_t create_object(const struct state *state, calstep_word index, uint32_t type,
                                     uint32_t callee, uint32_t length, struct decision *decision,
                                     struct model_notes *notes) {
    uint32_t entry = lowest_free_entry(state);
    if (!check_below(notes, CREATE_5, entry, state->objects.limit)) {
        return CALSTEP_NO_OBJECTS;
    }
    note(notes, OBJECT_3);
    note(notes, OBJECT_4);
    note(notes, BUILTIN_4);
    calstep_word value = state->objects.next_name * UNIT(VALUE_NAME) + entry;
    put(decision, index, capability_of(type, CALSTEP_ALL_OPTIONS, value, notes));
    decision->change.kind = CREATE_OBJECT;
    decision->change.entry = entry;
    decision->change.type = type;
    decision->change.callee = callee;
    decision->change.length = length;
    return CALSTEP_OK;
}

static inline uint32_t create_operation(const struct state *state, calstep_word index,
                                        calstep_capability class_code, calstep_word count,
                                        struct decision *decision, struct model_notes *notes) {
    note(notes, CREATE_1);
    if (!check_index(state, index, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    if (!check_at_most(notes, CREATE_2, count, CALSTEP_MAX_PARAMETERS)) {
        return CALSTEP_BAD_VALUE;
    }
    note(notes, CAP_5);
    return create_object(state, index, CALSTEP_TYPE_OPERATION, (uint32_t)class_code.value,
                         (uint32_t)count, decision, notes);
}

static inline uint32_t create_clist(const struct state *state, calstep_word index,
                                    calstep_word length, struct decision *decision,
                                    struct model_notes *notes) {
    note(notes, CREATE_3);
    if (!check_index(state, index, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    if (!check(notes, CREATE_4, 1 <= length && length <= CALSTEP_MAX_CLIST, length,
               CALSTEP_MAX_CLIST)) {
        return CALSTEP_BAD_VALUE;
    }
    return create_object(state, index, CALSTEP_TYPE_CLIST, 0, (uint32_t)length, decision, notes);
}

static inline uint32_t destroy_object(const struct state *state, calstep_capability object,
                                      enum rule rule, struct decision *decision,
                                      struct model_notes *notes) {
    if (!check_exists(state, object, rule, notes)) {
        return CALSTEP_GONE;
    }
    decision->change.kind = DESTROY_OBJECT;
    decision->change.entry = entry_of(object);
    return CALSTEP_OK;
}

static inline uint32_t copy_capability(const struct state *state, calstep_capability original,
                                       calstep_word index, calstep_word mask,
                                       struct decision *decision, struct model_notes *notes) {
    note(notes, MOVE_1);
    if (!check_index(state, index, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    if (!check_at_most(notes, MOVE_2, mask, CALSTEP_ALL_OPTIONS)) {
        return CALSTEP_BAD_VALUE;
    }
    note_moved(state, original, notes);
    put(decision, index,
        capability_of(type_of(original), options_of(original) & mask, original.value, notes));
    return CALSTEP_OK;
}

static inline uint32_t store_capability(const struct state *state, calstep_capability clist,
                                        calstep_word position, calstep_capability capability,
                                        struct decision *decision, struct model_notes *notes) {
    note(notes, MOVE_3);
    if (!check_exists(state, clist, MOVE_4, notes)) {
        return CALSTEP_GONE;
    }
    note(notes, WORD_14);
    if (!check_below(notes, MOVE_5, position, state->objects.at[entry_of(clist)].length)) {
        return CALSTEP_BAD_INDEX;
    }
    note_moved(state, capability, notes);
    decision->change.kind = STORE_IN_CLIST;
    decision->change.entry = entry_of(clist);
    decision->change.position = (uint32_t)position;
    decision->change.capability = capability;
    return CALSTEP_OK;
}

static inline uint32_t read_capability(const struct state *state, calstep_capability capability,
                                       calstep_word address, struct decision *decision,
                                       struct model_notes *notes) {
    note(notes, MOVE_6);
    note(notes, WORD_14);
    if (!check_range(state, state->path, CELLS, address, 2, MOVE_7, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    note_moved(state, capability, notes);
    note(notes, CAP_2);
    note_if(notes, CAP_5, type_of(capability) == CALSTEP_TYPE_CLASS_CODE);
    decision->cells.at[address] = capability.head;
    decision->cells.at[address + 1] = capability.value;
    will_write_cells(decision, (uint32_t)address, 2);
    return CALSTEP_OK;
}

#endif
