/* The PATH and RANGE rules. A path is walked from its end up to its top, parent by parent. */
#ifndef MODEL_PATHS_H
#define MODEL_PATHS_H

#include "model/words.h"

/* Whether `top` is `end` or one of its ancestors. */
static inline bool leads_to(const struct state *state, uint32_t top, uint32_t end) {
    uint32_t member = end;
    while (member > top) {
        member = state->tree.parent[member];
    }
    return member == top;
}

static inline uint32_t joined_length(const struct state *state, enum part part, uint32_t top,
                                     uint32_t end) {
    uint32_t length = state->tree.length[part][top];
    for (uint32_t member = end; member != top; member = state->tree.parent[member]) {
        length += state->tree.length[part][member];
    }
    return length;
}

static inline struct path full_path(const struct state *state, uint32_t top, uint32_t end) {
    uint32_t cells = joined_length(state, CELLS, top, end);
    uint32_t slots = joined_length(state, SLOTS, top, end);
    return (struct path){.top = top, .end = end, .size = {cells, slots}};
}

/* Where an address or an index of a path's space lies among all cells or all slots. */
static inline uint32_t translate(const struct state *state, struct path path, enum part part,
                                 uint32_t address) {
    uint32_t member = path.end;
    uint32_t start = path.size[part] - state->tree.length[part][member];
    while (address < start) {
        member = state->tree.parent[member];
        start -= state->tree.length[part][member];
    }
    return state->tree.first[part][member] + (address - start);
}

static inline calstep_word read_cell(const struct state *state, struct path path,
                                     uint32_t address) {
    return state->cells.at[translate(state, path, CELLS, address)];
}

static inline calstep_capability read_slot(const struct state *state, struct path path,
                                           uint32_t index) {
    return state->slots.at[translate(state, path, SLOTS, index)];
}

/* Joining matters to whatever reaches past the top subprocess's own cells or slots. */
static inline void note_reach(const struct state *state, struct path path, enum part part,
                              calstep_word count, struct model_notes *notes) {
    if (path.top != path.end && count > state->tree.length[part][path.top]) {
        note(notes, part == CELLS ? PATH_2 : PATH_3);
    }
}

static inline bool check_inside(const struct state *state, struct path path, enum part part,
                                calstep_word address, enum rule rule, struct model_notes *notes) {
    note_reach(state, path, part, address + 1, notes);
    return check_below(notes, rule, address, path.size[part]);
}

static inline bool check_range(const struct state *state, struct path path, enum part part,
                               calstep_word first, uint32_t count, enum rule rule,
                               struct model_notes *notes) {
    if (count == 0) {
        note(notes, RANGE_1);
        note(notes, rule);
        return true;
    }
    note(notes, RANGE_2);
    return check_inside(state, path, part, first + count - 1, rule, notes);
}

/* A resume address may be negative. It is then noted as a word in ones' complement. */
static inline bool check_resume(const struct state *state, struct path path, int32_t resume,
                                enum rule rule, struct model_notes *notes) {
    calstep_word word =
        resume < 0 ? CALSTEP_WORD_MAX - (calstep_word)-resume : (calstep_word)resume;
    return check_inside(state, path, CELLS, word, rule, notes);
}

#endif
