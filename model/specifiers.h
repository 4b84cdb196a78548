/* The SPECIFIER rules: from a word of the IP list to the capability that it means. */
#ifndef MODEL_SPECIFIERS_H
#define MODEL_SPECIFIERS_H

#include "model/capabilities.h"
#include "model/paths.h"

/*@ requires legal(*state);
    assigns *meant, *notes;
    ensures \result == direct_error(*state, index);
    ensures \result == CALSTEP_OK ==>
        *meant == rule_SPECIFIER_1(*state, index) && genuine(state->tree, *meant); */
static inline uint32_t resolve_direct(const struct state *state, uint32_t index,
                                      calstep_capability *meant, struct model_notes *notes) {
    uint32_t running = state->path.top;
    note(notes, SPECIFIER_1);
    if (!check_below(notes, SPECIFIER_2, index, state->tree.length[SLOTS][running])) {
        return CALSTEP_BAD_INDEX;
    }
    *meant = state->slots.at[state->tree.first[SLOTS][running] + index];
    return CALSTEP_OK;
}

/*@ requires legal(*state);
    assigns *meant, *notes;
    ensures \result == indirect_error(*state, index1, index2);
    ensures \result == CALSTEP_OK ==>
        *meant == rule_SPECIFIER_3(*state, index1, index2) && genuine(state->tree, *meant); */
static inline uint32_t resolve_indirect(const struct state *state, uint32_t index1, uint32_t index2,
                                        calstep_capability *meant, struct model_notes *notes) {
    note(notes, SPECIFIER_3);
    if (!check_inside(state, state->path, SLOTS, index1, SPECIFIER_4, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    calstep_capability clist = read_slot(state, state->path, index1);
    if (!check_type(clist, CALSTEP_TYPE_CLIST, SPECIFIER_5, notes)) {
        return CALSTEP_WRONG_TYPE;
    }
    if (!check_exists(state, clist, SPECIFIER_6, notes)) {
        return CALSTEP_GONE;
    }
    uint32_t entry = entry_of(clist);
    if (!check_below(notes, SPECIFIER_7, index2, state->objects.at[entry].length)) {
        return CALSTEP_BAD_INDEX;
    }
    *meant = state->clists.at[entry][index2];
    return CALSTEP_OK;
}

/*@ requires legal(*state);
    assigns *meant, *notes;
    ensures \result == specifier_error(*state, word);
    ensures \result == CALSTEP_OK ==>
        *meant == specified(*state, word) && genuine(state->tree, *meant); */
static inline uint32_t resolve(const struct state *state, calstep_word word,
                               calstep_capability *meant, struct model_notes *notes) {
    struct specifier specifier = decode_specifier(word, notes);
    if (specifier.indirect) {
        return resolve_indirect(state, specifier.index1, specifier.index2, meant, notes);
    }
    return resolve_direct(state, specifier.index1, meant, notes);
}

#endif
