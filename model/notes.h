/* Noting the rules that bear on a step. No decision ever reads a note. */
#ifndef MODEL_NOTES_H
#define MODEL_NOTES_H

#include <stdbool.h>

#include "model/model.h"

/*@ assigns *notes; */
static inline void forget(struct model_notes *notes) {
    /*@ loop invariant rule <= RULE_COUNT;
        loop assigns rule, *notes;
        loop variant RULE_COUNT - rule; */
    for (uint32_t rule = 0; rule < RULE_COUNT; rule++) {
        notes->applied[rule] = 0;
    }
}

/*@ requires rule < RULE_COUNT;
    assigns *notes; */
static inline void note(struct model_notes *notes, enum rule rule) {
    notes->applied[rule] = 1;
}

/*@ requires rule < RULE_COUNT;
    assigns *notes; */
static inline void note_if(struct model_notes *notes, enum rule rule, bool condition) {
    if (condition) {
        note(notes, rule);
    }
}

/* Makes the check that a rule states: `holds` is its sentence. */
/*@ requires rule < RULE_COUNT;
    assigns *notes;
    ensures \result == holds; */
static inline bool check(struct model_notes *notes, enum rule rule, bool holds, calstep_word found,
                         calstep_word limit) {
    note(notes, rule);
    if (!holds) {
        note(notes, STEP_3);
        note(notes, STEP_4);
        notes->failed = rule;
        notes->parameter = 0;
        notes->found = found;
        notes->limit = limit;
    }
    return holds;
}

/*@ requires rule < RULE_COUNT;
    assigns *notes;
    ensures \result <==> found <= limit; */
static inline bool check_at_most(struct model_notes *notes, enum rule rule, calstep_word found,
                                 calstep_word limit) {
    return check(notes, rule, found <= limit, found, limit);
}

/*@ requires rule < RULE_COUNT;
    assigns *notes;
    ensures \result <==> found < limit; */
static inline bool check_below(struct model_notes *notes, enum rule rule, calstep_word found,
                               calstep_word limit) {
    return check(notes, rule, found < limit, found, limit);
}

#endif
