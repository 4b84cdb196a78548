/* The CAP and OBJECT rules: what a capability holds, and the checks that are made of one. */
#ifndef MODEL_CAPABILITIES_H
#define MODEL_CAPABILITIES_H

#include "model/words.h"

static inline uint32_t type_of(calstep_capability capability) {
    return (uint32_t)FIELD(capability.head, HEAD_TYPE);
}

static inline calstep_word options_of(calstep_capability capability) {
    return FIELD(capability.head, HEAD_OPTIONS);
}

static inline calstep_word name_of(calstep_capability capability) {
    return FIELD(capability.value, VALUE_NAME);
}

static inline uint32_t entry_of(calstep_capability capability) {
    return (uint32_t)FIELD(capability.value, VALUE_ENTRY);
}

static inline bool is_empty(calstep_capability capability) {
    return capability.head == 0 && capability.value == 0;
}

static inline calstep_capability capability_of(uint32_t type, calstep_word options,
                                               calstep_word value, struct model_notes *notes) {
    note(notes, CAP_1);
    note(notes, CAP_2);
    note(notes, CAP_3);
    return (calstep_capability){.head = options * UNIT(HEAD_OPTIONS) + type, .value = value};
}

/* The name now in the entry that a capability points to; 0 if the entry is free. */
static inline calstep_word name_in_entry(const struct state *state, calstep_capability capability) {
    uint32_t entry = entry_of(capability);
    return entry < state->objects.count ? state->objects.at[entry].name : 0;
}

static inline bool exists(const struct state *state, calstep_capability capability) {
    calstep_word name = name_in_entry(state, capability);
    return name != 0 && name == name_of(capability) &&
           state->objects.at[entry_of(capability)].type == type_of(capability);
}

static inline bool check_exists(const struct state *state, calstep_capability capability,
                                enum rule rule, struct model_notes *notes) {
    note(notes, CAP_2);
    note(notes, OBJECT_1);
    note(notes, OBJECT_2);
    note(notes, OBJECT_5);
    return check(notes, rule, exists(state, capability), name_of(capability),
                 name_in_entry(state, capability));
}

static inline bool check_type(calstep_capability capability, calstep_word type, enum rule rule,
                              struct model_notes *notes) {
    bool holds = type == CALSTEP_TYPE_ANY || type_of(capability) == type;
    note(notes, CAP_1);
    note(notes, CAP_3);
    note_if(notes, CAP_4, is_empty(capability));
    note_if(notes, TYPE_1, !holds);
    note_if(notes, TYPE_2, type != CALSTEP_TYPE_ANY && type < CALSTEP_TYPE_FIRST_ISSUED);
    return check(notes, rule, holds, type_of(capability), type);
}

static inline bool check_options(calstep_capability capability, calstep_word required,
                                 struct model_notes *notes) {
    calstep_word held = options_of(capability);
    return check(notes, PARAM_4, (held & required) == required, held, required);
}

/* Moving a capability checks nothing, so the rules that say so are noted here. */
static inline void note_moved(const struct state *state, calstep_capability capability,
                              struct model_notes *notes) {
    uint32_t type = type_of(capability);
    note(notes, CAP_1);
    note_if(notes, CAP_4, is_empty(capability));
    if (type == CALSTEP_TYPE_CLIST || type == CALSTEP_TYPE_OPERATION) {
        note_if(notes, OBJECT_6, !exists(state, capability));
    }
}

#endif
