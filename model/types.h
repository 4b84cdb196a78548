/* The TYPE rules: which patterns are types, and the order in which they are issued. */
#ifndef MODEL_TYPES_H
#define MODEL_TYPES_H

#include "model/words.h"

/* How many bits are on in each pattern of 18 bits. */
struct bit_counts {
    uint8_t at[TYPE_PATTERNS];
};

static inline bool is_type(calstep_word pattern) {
    if (pattern >= TYPE_PATTERNS) {
        return false;
    }
    calstep_word on = 0;
    for (calstep_word rest = pattern; rest > 0; rest /= 2) {
        on += rest % 2;
    }
    return on == CALSTEP_TYPE_BITS_ON;
}

static inline void count_bits(struct bit_counts *on) {
    on->at[0] = 0;
    for (uint32_t pattern = 1; pattern < TYPE_PATTERNS; pattern++) {
        on->at[pattern] = (uint8_t)(on->at[pattern / 2] + pattern % 2);
    }
}

/* Lists the types to be issued, and says whether there were as many as TYPE-3 counts. */
static inline bool list_types(struct state *state, struct bit_counts *on) {
    uint32_t count = 0;
    count_bits(on);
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

static inline uint32_t next_type(const struct state *state, struct model_notes *notes) {
    note(notes, TYPE_1);
    note(notes, TYPE_2);
    note(notes, TYPE_3);
    return state->types.at[CALSTEP_MAX_TYPES - state->types_left];
}

#endif
