/* The TYPE rules: which patterns are types, and the order in which they are issued. */
#ifndef MODEL_TYPES_H
#define MODEL_TYPES_H

#include "model/words.h"

/* How many bits are on in each pattern of 18 bits. */
struct bit_counts {
    uint8_t at[TYPE_PATTERNS];
};

/*@ assigns \nothing;
    ensures \result <==> rule_TYPE_1(pattern); */
static inline bool is_type(calstep_word pattern) {
    if (pattern >= TYPE_PATTERNS) {
        return false;
    }
    calstep_word on = 0;
    /*@ loop invariant on + bits_on(rest) == bits_on(pattern) && on + rest <= pattern;
        loop assigns rest, on;
        loop variant rest; */
    for (calstep_word rest = pattern; rest > 0; rest /= 2) {
        on += rest % 2;
    }
    return on == CALSTEP_TYPE_BITS_ON;
}

/* Each bound carries the induction until the next takes over. By the last, a byte will do. */
/*@ predicate few_bits(integer on, integer p) =
        on <= p && on <= 32 + p / 16 && on <= 96 + p / 512 && on <= 160 + p / 16384; */

/*@ assigns *on;
    ensures \forall integer p; 0 <= p < TYPE_PATTERNS ==> on->at[p] == bits_on(p); */
static inline void count_bits(struct bit_counts *on) {
    on->at[0] = 0;
    /*@ loop invariant 1 <= pattern <= TYPE_PATTERNS;
        loop invariant \forall integer p; 0 <= p < pattern ==> on->at[p] == bits_on(p);
        loop invariant \forall integer p; 0 <= p < pattern ==> few_bits(on->at[p], p);
        loop assigns pattern, *on;
        loop variant TYPE_PATTERNS - pattern; */
    for (uint32_t pattern = 1; pattern < TYPE_PATTERNS; pattern++) {
        on->at[pattern] = (uint8_t)(on->at[pattern / 2] + pattern % 2);
    }
}

/* Lists the types to be issued, and says whether there were as many as TYPE-3 counts. */
/*@ assigns state->types, *on;
    ensures \result ==> lists_types(state->types, CALSTEP_MAX_TYPES, TYPE_PATTERNS); */
static inline bool list_types(struct state *state, struct bit_counts *on) {
    uint32_t count = 0;
    count_bits(on);
    /*@ loop invariant 01775 <= pattern <= TYPE_PATTERNS && count <= CALSTEP_MAX_TYPES;
        loop invariant lists_types(state->types, count, pattern);
        loop assigns pattern, count, state->types;
        loop variant TYPE_PATTERNS - pattern; */
    for (uint32_t pattern = CALSTEP_TYPE_FIRST_ISSUED; pattern < TYPE_PATTERNS; pattern++) {
        if (on->at[pattern] == CALSTEP_TYPE_BITS_ON) {
            if (count == CALSTEP_MAX_TYPES) {
                return false;
            }
            state->types.at[count] = pattern;
            count++;
        }
    }
    return count == CALSTEP_MAX_TYPES;
}

/*@ requires legal(*state) && rule_MINT_2(*state);
    assigns *notes;
    ensures rule_TYPE_3(*state, \result); */
static inline uint32_t next_type(const struct state *state, struct model_notes *notes) {
    note(notes, TYPE_1);
    note(notes, TYPE_2);
    note(notes, TYPE_3);
    return state->types.at[CALSTEP_MAX_TYPES - state->types_left];
}

#endif
