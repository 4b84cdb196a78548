/* The MINT, CREATE, DESTROY and MOVE rules. Each action takes its parameters in the order of its
 * rule, and adds to a decision that already resumes the running subprocess. */
#ifndef MODEL_ACTIONS_H
#define MODEL_ACTIONS_H

#include "model/decision.h"
#include "model/types.h"

/*@ predicate resumes(struct state s, struct decision d) =
        d.path == s.path && d.change.kind == NO_CHANGE && writes_nothing(d);

    predicate puts(struct decision d, integer index) =
        writes_only(d.slot_ranges, index, 1, d.path.size[SLOTS]);

    predicate makes(struct state s, integer index, integer type, integer callee, integer length,
                    struct decision d) =
        puts(d, index) && names_new(s.objects, type, d.slots.at[index]) &&
        d.change.kind == CREATE_OBJECT && d.change.entry == rule_OBJECT_4(s.objects) &&
        d.change.type == type && d.change.callee == callee && d.change.length == length &&
        legal_change(s, d.change);
*/

/*@ requires legal(*state);
    assigns *notes;
    ensures \result <==> rule_BUILTIN_3(*state, index); */
static inline bool check_index(const struct state *state, calstep_word index,
                               struct model_notes *notes) {
    note(notes, WORD_14);
    return check_inside(state, state->path, SLOTS, index, BUILTIN_3, notes);
}

/*@ requires index < decision->path.size[SLOTS] <= CALSTEP_MAX_SLOTS && writes_nothing(*decision);
    assigns decision->slots, decision->slot_ranges;
    ensures puts(*decision, index) && decision->slots.at[index] == capability; */
static inline void put(struct decision *decision, calstep_word index,
                       calstep_capability capability) {
    decision->slots.at[index] = capability;
    will_write_slots(decision, (uint32_t)index, 1);
}

/*@ requires legal(*state) && resumes(*state, *decision);
    assigns decision->slots, decision->slot_ranges, decision->change, *notes;
    ensures \result == (!rule_BUILTIN_3(*state, index) ? CALSTEP_BAD_INDEX :
                        !rule_MINT_2(*state) ? CALSTEP_NO_TYPES : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==> puts(*decision, index) &&
        rule_MINT_1(*state, decision->slots.at[index]) && decision->change.kind == ISSUE_TYPE; */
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

/*@ requires legal(*state) && resumes(*state, *decision) && rule_TYPE_2(authorization.value);
    assigns decision->slots, decision->slot_ranges, *notes;
    ensures \result == (!rule_BUILTIN_3(*state, index) ? CALSTEP_BAD_INDEX : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        puts(*decision, index) && rule_MINT_3(authorization, value, decision->slots.at[index]); */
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

/*@ requires legal(*state);
    assigns \nothing;
    ensures \result == rule_OBJECT_4(state->objects) <= state->objects.count; */
static inline uint32_t lowest_free_entry(const struct state *state) {
    uint32_t entry = 0;
    /*@ loop invariant entry <= state->objects.count;
        loop invariant free_from(state->objects, entry) == rule_OBJECT_4(state->objects);
        loop assigns entry;
        loop variant state->objects.count - entry; */
    while (entry < state->objects.count && state->objects.at[entry].name != 0) {
        entry++;
    }
    return entry;
}

/*@ requires legal(*state) && resumes(*state, *decision) && names_remain(state->objects);
    requires rule_BUILTIN_3(*state, index) &&
             legal_object(state->tree, type, CALSTEP_ACTION_CALL, callee, length);
    assigns decision->slots, decision->slot_ranges, decision->change, *notes;
    ensures \result == (!rule_CREATE_5(state->objects) ? CALSTEP_NO_OBJECTS : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==> makes(*state, index, type, callee, length, *decision); */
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

/*@ requires legal(*state) && resumes(*state, *decision) && names_remain(state->objects);
    requires rule_CAP_5(class_code) < state->tree.count;
    assigns decision->slots, decision->slot_ranges, decision->change, *notes;
    ensures \result == (!rule_BUILTIN_3(*state, index) ? CALSTEP_BAD_INDEX :
                        !rule_CREATE_2(count) ? CALSTEP_BAD_VALUE :
                        !rule_CREATE_5(state->objects) ? CALSTEP_NO_OBJECTS : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        makes(*state, index, CALSTEP_TYPE_OPERATION, rule_CAP_5(class_code), count, *decision); */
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

/*@ requires legal(*state) && resumes(*state, *decision) && names_remain(state->objects);
    assigns decision->slots, decision->slot_ranges, decision->change, *notes;
    ensures \result == (!rule_BUILTIN_3(*state, index) ? CALSTEP_BAD_INDEX :
                        !rule_CREATE_4(length) ? CALSTEP_BAD_VALUE :
                        !rule_CREATE_5(state->objects) ? CALSTEP_NO_OBJECTS : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        makes(*state, index, CALSTEP_TYPE_CLIST, 0, length, *decision); */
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

/*@ requires legal(*state) && rule < RULE_COUNT;
    assigns decision->change, *notes;
    ensures \result == (!rule_OBJECT_5(state->objects, object) ? CALSTEP_GONE : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        decision->change.kind == DESTROY_OBJECT && decision->change.entry == entry_field(object); */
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

/*@ requires legal(*state) && resumes(*state, *decision);
    assigns decision->slots, decision->slot_ranges, *notes;
    ensures \result == (!rule_BUILTIN_3(*state, index) ? CALSTEP_BAD_INDEX :
                        !rule_MOVE_2(mask) ? CALSTEP_BAD_VALUE : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        puts(*decision, index) && rule_MOVE_1(original, mask, decision->slots.at[index]); */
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

/*@ requires legal(*state) && type_field(clist) == CALSTEP_TYPE_CLIST;
    assigns decision->change, *notes;
    ensures \result == (!rule_MOVE_4(*state, clist) ? CALSTEP_GONE :
                        !rule_MOVE_5(*state, clist, position) ? CALSTEP_BAD_INDEX : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==> \let x = decision->change;
        x.kind == STORE_IN_CLIST && x.entry == entry_field(clist) &&
        x.position == position < CALSTEP_MAX_CLIST && x.capability == capability; */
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

/*@ requires legal(*state) && resumes(*state, *decision) && rule_WORD_1(address);
    assigns decision->cells, decision->cell_ranges, *notes;
    ensures \result == (!rule_MOVE_7(*state, address) ? CALSTEP_BAD_ADDRESS : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        writes_only(decision->cell_ranges, address, 2, decision->path.size[CELLS]) &&
        decision->cells.at[address] == capability.head &&
        decision->cells.at[address + 1] == capability.value; */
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
