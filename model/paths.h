/* The PATH and RANGE rules. A path is walked from its end up to its top, parent by parent. */
#ifndef MODEL_PATHS_H
#define MODEL_PATHS_H

#include "model/words.h"

/* Proves by induction what the walks below rely on. It is not compiled. */
/*@ predicate bounded(struct tree t, integer part, integer top, integer end) =
        0 <= above(t, part, top, end) <= t.first[part][end] &&
        \forall integer c; address_in(t, part, top, end, c) < joined(t, part, top, end); */
/*@ ghost
    /@ requires legal_tree(state->tree) && part < PART_COUNT && top < state->tree.count;
       assigns \nothing;
       ensures \forall integer e; top <= e < state->tree.count ==>
           bounded(state->tree, part, top, e) || !rule_PATH_1(state->tree, top, e); @/
    static void paths_are_bounded(const struct state *state, enum part part, uint32_t top) {
        /@ loop invariant top <= end <= state->tree.count;
           loop invariant \forall integer e; top <= e < end ==>
               bounded(state->tree, part, top, e) || !rule_PATH_1(state->tree, top, e);
           loop assigns end;
           loop variant state->tree.count - end; @/
        for (uint32_t end = top; end < state->tree.count; end++) {
            /@ assert rule_PATH_1(state->tree, top, end) ==>
                   bounded(state->tree, part, top, end); @/
        }
    } */

/* Whether `top` is `end` or one of its ancestors. */
/*@ requires legal(*state) && end < state->tree.count;
    assigns \nothing;
    ensures \result <==> rule_PATH_1(state->tree, top, end); */
static inline bool leads_to(const struct state *state, uint32_t top, uint32_t end) {
    uint32_t member = end;
    /*@ loop invariant member <= end;
        loop invariant rule_PATH_1(state->tree, top, member) <==>
                       rule_PATH_1(state->tree, top, end);
        loop assigns member;
        loop variant member; */
    while (member > top) {
        member = state->tree.parent[member];
    }
    return member == top;
}

/*@ requires legal_tree(state->tree) && is_path(state->tree, top, end) && part < PART_COUNT;
    assigns \nothing;
    ensures \result == joined(state->tree, part, top, end) <= state->tree.total[part]; */
static inline uint32_t joined_length(const struct state *state, enum part part, uint32_t top,
                                     uint32_t end) {
    /*@ ghost paths_are_bounded(state, part, top); */
    uint32_t length = state->tree.length[part][top];
    /*@ loop invariant is_path(state->tree, top, member);
        loop invariant length + joined(state->tree, part, top, member) ==
                       joined(state->tree, part, top, end) + state->tree.length[part][top];
        loop assigns member, length;
        loop variant member; */
    for (uint32_t member = end; member != top; member = state->tree.parent[member]) {
        length += state->tree.length[part][member];
    }
    return length;
}

/*@ requires legal_tree(state->tree) && is_path(state->tree, top, end);
    assigns \nothing;
    ensures \result.top == top && \result.end == end && legal_path(state->tree, \result); */
static inline struct path full_path(const struct state *state, uint32_t top, uint32_t end) {
    uint32_t cells = joined_length(state, CELLS, top, end);
    uint32_t slots = joined_length(state, SLOTS, top, end);
    return (struct path){.top = top, .end = end, .size = {cells, slots}};
}

/* Where an address or an index of a path's space lies among all cells or all slots. */
/*@ requires legal_tree(state->tree) && legal_path(state->tree, path);
    requires part < PART_COUNT && address < path.size[part];
    assigns \nothing;
    ensures \result == place(state->tree, part, path.top, path.end, address);
    ensures \result < state->tree.total[part];
    ensures one_to_one: \forall integer c;
        address_in(state->tree, part, path.top, path.end, c) == address <==> c == \result; */
static inline uint32_t translate(const struct state *state, struct path path, enum part part,
                                 uint32_t address) {
    /*@ ghost paths_are_bounded(state, part, path.top); */
    uint32_t member = path.end;
    uint32_t start = path.size[part] - state->tree.length[part][member];
    /*@ loop invariant is_path(state->tree, path.top, member);
        loop invariant start == above(state->tree, part, path.top, member);
        loop invariant address < joined(state->tree, part, path.top, member);
        loop invariant place(state->tree, part, path.top, member, address) ==
                       place(state->tree, part, path.top, path.end, address);
        loop invariant \forall integer c;
            address_in(state->tree, part, path.top, member, c) == address <==>
            address_in(state->tree, part, path.top, path.end, c) == address;
        loop assigns member, start;
        loop variant member; */
    while (address < start) {
        member = state->tree.parent[member];
        start -= state->tree.length[part][member];
    }
    return state->tree.first[part][member] + (address - start);
}

/*@ requires legal(*state) && legal_path(state->tree, path) && address < path.size[CELLS];
    assigns \nothing;
    ensures \result == rule_PATH_2(*state, path.top, path.end, address) && rule_WORD_1(\result); */
static inline calstep_word read_cell(const struct state *state, struct path path,
                                     uint32_t address) {
    return state->cells.at[translate(state, path, CELLS, address)];
}

/*@ requires legal(*state) && legal_path(state->tree, path) && index < path.size[SLOTS];
    assigns \nothing;
    ensures \result == rule_PATH_3(*state, path.top, path.end, index);
    ensures genuine(state->tree, \result); */
static inline calstep_capability read_slot(const struct state *state, struct path path,
                                           uint32_t index) {
    return state->slots.at[translate(state, path, SLOTS, index)];
}

/* Joining matters to whatever reaches past the top subprocess's own cells or slots. */
/*@ requires legal(*state) && legal_path(state->tree, path) && part < PART_COUNT;
    assigns *notes; */
static inline void note_reach(const struct state *state, struct path path, enum part part,
                              calstep_word count, struct model_notes *notes) {
    if (path.top != path.end && count > state->tree.length[part][path.top]) {
        note(notes, part == CELLS ? PATH_2 : PATH_3);
    }
}

/*@ requires legal(*state) && legal_path(state->tree, path);
    requires part < PART_COUNT && rule < RULE_COUNT;
    assigns *notes;
    ensures \result <==> address < path.size[part]; */
static inline bool check_inside(const struct state *state, struct path path, enum part part,
                                calstep_word address, enum rule rule, struct model_notes *notes) {
    note_reach(state, path, part, address + 1, notes);
    return check_below(notes, rule, address, path.size[part]);
}

/*@ requires legal(*state) && legal_path(state->tree, path);
    requires part < PART_COUNT && rule < RULE_COUNT && rule_WORD_1(first);
    assigns *notes;
    ensures \result <==> legal_range(first, count, path.size[part]); */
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
/*@ requires legal(*state) && legal_path(state->tree, path);
    requires rule < RULE_COUNT && resume > -(1 << 18);
    assigns *notes;
    ensures \result <==> 0 <= resume < path.size[CELLS]; */
static inline bool check_resume(const struct state *state, struct path path, int32_t resume,
                                enum rule rule, struct model_notes *notes) {
    calstep_word word =
        resume < 0 ? CALSTEP_WORD_MAX - (calstep_word)-resume : (calstep_word)resume;
    return check_inside(state, path, CELLS, word, rule, notes);
}

#endif
