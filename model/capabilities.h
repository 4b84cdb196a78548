/* The CAP and OBJECT rules: what a capability holds, and the checks that are made of one. */
#ifndef MODEL_CAPABILITIES_H
#define MODEL_CAPABILITIES_H

#include "model/words.h"

/*@ assigns \nothing;
    ensures \result == type_field(capability) && \result < (1 << 18); */
static inline uint32_t type_of(calstep_capability capability) {
    return (uint32_t)FIELD(capability.head, HEAD_TYPE);
}

/*@ assigns \nothing;
    ensures \result == options_field(capability) && \result < (1 << 42); */
static inline calstep_word options_of(calstep_capability capability) {
    return FIELD(capability.head, HEAD_OPTIONS);
}

/*@ assigns \nothing;
    ensures \result == name_field(capability); */
static inline calstep_word name_of(calstep_capability capability) {
    return FIELD(capability.value, VALUE_NAME);
}

/*@ assigns \nothing;
    ensures \result == entry_field(capability); */
static inline uint32_t entry_of(calstep_capability capability) {
    return (uint32_t)FIELD(capability.value, VALUE_ENTRY);
}

/*@ assigns \nothing;
    ensures \result <==> rule_CAP_4(capability); */
static inline bool is_empty(calstep_capability capability) {
    return capability.head == 0 && capability.value == 0;
}

/*@ requires type < (1 << 18) && options < (1 << 42);
    assigns *notes;
    ensures rule_CAP_3(\result, type, options) && \result.value == value; */
static inline calstep_capability capability_of(uint32_t type, calstep_word options,
                                               calstep_word value, struct model_notes *notes) {
    note(notes, CAP_1);
    note(notes, CAP_2);
    note(notes, CAP_3);
    return (calstep_capability){.head = options * UNIT(HEAD_OPTIONS) + type, .value = value};
}

/* The name now in the entry that a capability points to; 0 if the entry is free. */
/*@ requires legal(*state);
    assigns \nothing;
    ensures \let e = entry_field(capability);
            \result == (taken(state->objects, e) ? state->objects.at[e].name : 0); */
static inline calstep_word name_in_entry(const struct state *state, calstep_capability capability) {
    uint32_t entry = entry_of(capability);
    return entry < state->objects.count ? state->objects.at[entry].name : 0;
}

/*@ requires legal(*state);
    assigns \nothing;
    ensures \result <==> rule_OBJECT_5(state->objects, capability); */
static inline bool exists(const struct state *state, calstep_capability capability) {
    calstep_word name = name_in_entry(state, capability);
    return name != 0 && name == name_of(capability) &&
           state->objects.at[entry_of(capability)].type == type_of(capability);
}

/*@ requires legal(*state) && rule < RULE_COUNT;
    assigns *notes;
    ensures \result <==> rule_OBJECT_5(state->objects, capability); */
static inline bool check_exists(const struct state *state, calstep_capability capability,
                                enum rule rule, struct model_notes *notes) {
    note(notes, CAP_2);
    note(notes, OBJECT_1);
    note(notes, OBJECT_2);
    note(notes, OBJECT_5);
    return check(notes, rule, exists(state, capability), name_of(capability),
                 name_in_entry(state, capability));
}

/*@ requires rule < RULE_COUNT;
    assigns *notes;
    ensures \result <==> type == CALSTEP_TYPE_ANY || type_field(capability) == type; */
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

/*@ assigns *notes;
    ensures \result <==> (options_field(capability) & required) == required; */
static inline bool check_options(calstep_capability capability, calstep_word required,
                                 struct model_notes *notes) {
    calstep_word held = options_of(capability);
    return check(notes, PARAM_4, (held & required) == required, held, required);
}

/* Moving a capability checks nothing, so the rules that say so are noted here. */
/*@ requires legal(*state);
    assigns *notes; */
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
