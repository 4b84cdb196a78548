/* The RETURN rules: resuming the caller, and handing it what it has authorized. */
#ifndef MODEL_RETURN_H
#define MODEL_RETURN_H

#include "model/decision.h"

/* Where the caller's return authorization is, and its two buffers. */
struct authorization {
    uint32_t ptr;
    struct range words;
    struct range slots;
};

/*@ predicate callers_path(struct state s, struct path p) =
        rule_RETURN_3(s) && is_callers(s, p) && legal_path(s.tree, p);

    predicate pops_to(struct state s, integer p, struct decision d) =
        callers_path(s, d.path) && d.change.kind == POP && d.p == p;

    predicate is_authorization(struct state s, struct authorization x) =
        rule_RETURN_11(s) && x.ptr == rule_WORD_6(s) &&
        rule_WORD_8(data_authorization(s), x.words) && rule_WORD_8(caps_authorization(s), x.slots);
*/

/*@ assigns *notes;
    ensures \result <==> rule_RETURN_3(*state); */
static inline bool check_stack(const struct state *state, struct model_notes *notes) {
    return check(notes, RETURN_3, state->stack.depth > 0, state->stack.depth, state->stack.limit);
}

/* Decides to pop the stack and resume the caller. */
/*@ requires legal(*state) && rule_RETURN_3(*state);
    assigns *decision, *notes;
    ensures \let p = failure ? rule_RETURN_9(*state) : rule_RETURN_8(*state);
        \result == return_error(*state, p) &&
        (\result == CALSTEP_OK ==> pops_to(*state, p, *decision) && writes_nothing(*decision)); */
static inline uint32_t resume_caller(const struct state *state, bool failure,
                                     struct decision *decision, struct model_notes *notes) {
    calstep_stack_entry saved = state->stack.at[state->stack.depth - 1];
    struct path path = full_path(state, saved.caller, saved.end_of_path);
    note(notes, RETURN_6);
    note_reach(state, path, CELLS, saved.cej + 1, notes);
    struct cej cej = decode_cej(read_cell(state, path, saved.cej), notes);
    if (!check(notes, RETURN_7, cej.opcode == CALSTEP_CEJ_OPCODE, cej.opcode, CALSTEP_CEJ_OPCODE)) {
        return CALSTEP_BAD_RETURN;
    }
    int32_t p = (int32_t)saved.cej + 1 + (failure ? 0 : cej.offset);
    if (!check_resume(state, path, p, failure ? RETURN_9 : RETURN_8, notes)) {
        return CALSTEP_BAD_RESUME;
    }
    resume(decision, path, (uint32_t)p);
    decision->change.kind = POP;
    return CALSTEP_OK;
}

/*@ requires legal(*state);
    assigns *decision, *notes;
    ensures \let p = failure ? rule_RETURN_9(*state) : rule_RETURN_8(*state);
        \result == return_error(*state, p) &&
        (\result == CALSTEP_OK ==> pops_to(*state, p, *decision) && writes_nothing(*decision)); */
static inline uint32_t decide_return(const struct state *state, bool failure,
                                     struct decision *decision, struct model_notes *notes) {
    note(notes, RETURN_1);
    if (!check_stack(state, notes)) {
        return CALSTEP_STACK_EMPTY;
    }
    uint32_t error = resume_caller(state, failure, decision, notes);
    note_if(notes, RETURN_16, error == CALSTEP_OK);
    return error;
}

/*@ requires legal(*state);
    assigns *notes;
    ensures \result == offer_error(*state, data, caps); */
static inline uint32_t check_offer(const struct state *state, calstep_word data, calstep_word caps,
                                   struct model_notes *notes) {
    if (!check_stack(state, notes)) {
        return CALSTEP_STACK_EMPTY;
    }
    struct range words = decode_block(data, WORD_12, notes);
    if (!check_range(state, state->path, CELLS, words.first, words.count, RETURN_4, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    struct range slots = decode_block(caps, WORD_12, notes);
    if (!check_range(state, state->path, SLOTS, slots.first, slots.count, RETURN_5, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    return CALSTEP_OK;
}

/*@ requires legal(*state) && callers_path(*state, path);
    assigns *notes;
    ensures \result <==> flagged(callers_cej(*state)); */
static inline bool is_flagged(const struct state *state, struct path path,
                              struct model_notes *notes) {
    uint32_t cej = state->stack.at[state->stack.depth - 1].cej;
    bool flag = decode_cej(read_cell(state, path, cej), notes).flag;
    note_if(notes, RETURN_10, !flag);
    return flag;
}

/* Follows the link after the caller's CEJ. */
/*@ requires legal(*state) && callers_path(*state, path);
    assigns *found, *notes;
    ensures \result <==> rule_RETURN_11(*state);
    ensures \result ==> is_authorization(*state, *found); */
static inline bool check_authorization(const struct state *state, struct path path,
                                       struct authorization *found, struct model_notes *notes) {
    uint32_t link = state->stack.at[state->stack.depth - 1].cej + 1;
    if (!check_inside(state, path, CELLS, link, RETURN_11, notes)) {
        return false;
    }
    uint32_t ptr = decode_link(read_cell(state, path, link), notes);
    if (!check_range(state, path, CELLS, ptr, 2, RETURN_11, notes)) {
        return false;
    }
    struct range words = decode_authorization(read_cell(state, path, ptr), notes);
    struct range slots = decode_authorization(read_cell(state, path, ptr + 1), notes);
    *found = (struct authorization){ptr, words, slots};
    return check_range(state, path, CELLS, words.first, words.count, RETURN_11, notes) &&
           check_range(state, path, SLOTS, slots.first, slots.count, RETURN_11, notes);
}

/*@ assigns *notes;
    ensures \result == \min(offered.count, buffer.count); */
static inline uint32_t number_returned(struct range offered, struct range buffer,
                                       struct model_notes *notes) {
    note(notes, RETURN_12);
    note_if(notes, RETURN_13, offered.count > buffer.count);
    return offered.count < buffer.count ? offered.count : buffer.count;
}

/* Gives the number returned, as does return_words. */
/*@ requires legal(*state) && callers_path(*state, decision->path);
    requires rule_RETURN_5(*state, caps) && rule_RETURN_11(*state) &&
             rule_WORD_8(caps_authorization(*state), buffer) && decision->slot_ranges.count == 0;
    assigns decision->slots, decision->slot_ranges, *notes;
    ensures \result == rule_RETURN_13(caps, caps_authorization(*state)) < (1 << 15);
    ensures writes_only(decision->slot_ranges, buffer.first, \result, decision->path.size[SLOTS]);
    ensures capabilities_staged(*state, first_field(caps), buffer.first, \result,
                                \old(decision->slots), decision->slots); */
static inline uint32_t return_capabilities(const struct state *state, calstep_word caps,
                                           struct range buffer, struct decision *decision,
                                           struct model_notes *notes) {
    struct range offered = decode_block(caps, WORD_12, notes);
    uint32_t number = number_returned(offered, buffer, notes);
    stage_capabilities(state, offered.first, buffer.first, number, decision, notes);
    will_write_slots(decision, buffer.first, number);
    return number;
}

/*@ requires legal(*state) && callers_path(*state, decision->path);
    requires rule_RETURN_4(*state, data) && rule_RETURN_11(*state) &&
             rule_WORD_8(data_authorization(*state), buffer) && decision->cell_ranges.count == 0;
    assigns decision->cells, decision->cell_ranges, *notes;
    ensures \result == rule_RETURN_13(data, data_authorization(*state)) < (1 << 15);
    ensures writes_only(decision->cell_ranges, buffer.first, \result, decision->path.size[CELLS]);
    ensures words_staged(*state, first_field(data), buffer.first, \result, \old(decision->cells),
                         decision->cells); */
static inline uint32_t return_words(const struct state *state, calstep_word data,
                                    struct range buffer, struct decision *decision,
                                    struct model_notes *notes) {
    struct range offered = decode_block(data, WORD_12, notes);
    uint32_t number = number_returned(offered, buffer, notes);
    stage_words(state, offered.first, buffer.first, number, decision);
    will_write_cells(decision, buffer.first, number);
    return number;
}

/* Puts a number returned into the word that the copy to `copied` leaves at an address. */
/*@ requires legal(*state) && callers_path(*state, decision->path);
    requires address < decision->path.size[CELLS] && number < (1 << 15);
    assigns decision->cells, *notes;
    ensures rule_RETURN_15(among(address, copied.first, copied.count) ?
                               \old(decision->cells).at[address] : rule_RETURN_6(*state, address),
                           number, decision->cells.at[address]);
    ensures \forall integer a; a != address ==>
        decision->cells.at[a] == \old(decision->cells).at[a]; */
static inline void stage_number(const struct state *state, struct range copied, uint32_t address,
                                uint32_t number, struct decision *decision,
                                struct model_notes *notes) {
    bool covered = copied.first <= address && address - copied.first < copied.count;
    calstep_word word =
        covered ? decision->cells.at[address] : read_cell(state, decision->path, address);
    note_if(notes, RETURN_14, covered);
    note(notes, RETURN_15);
    decision->cells.at[address] = with_number_returned(word, number);
}

/*@ requires legal(*state) && callers_path(*state, decision->path) && writes_nothing(*decision);
    requires rule_RETURN_4(*state, data) && rule_RETURN_5(*state, caps) &&
             is_authorization(*state, authorization);
    assigns decision->cells, decision->cell_ranges, decision->slots, decision->slot_ranges, *notes;
    ensures legal_writes(state->tree, *decision);
    ensures \forall integer a; writes(decision->cell_ranges, a) <==> return_writes(*state, data, a);
    ensures \forall integer a; return_writes(*state, data, a) ==>
        return_leaves(*state, data, caps, a, decision->cells.at[a]);
    ensures \forall integer a; \let x = caps_authorization(*state);
        (writes(decision->slot_ranges, a) <==> receives(caps, x, a)) &&
        (receives(caps, x, a) ==> decision->slots.at[a] == slot_at(*state, source(caps, x, a))); */
static inline void hand_over(const struct state *state, calstep_word data, calstep_word caps,
                             struct authorization authorization, struct decision *decision,
                             struct model_notes *notes) {
    uint32_t capabilities = return_capabilities(state, caps, authorization.slots, decision, notes);
    uint32_t words = return_words(state, data, authorization.words, decision, notes);
    struct range copied = {authorization.words.first, words};
    note(notes, STEP_5);
    stage_number(state, copied, authorization.ptr, words, decision, notes);
    stage_number(state, copied, authorization.ptr + 1, capabilities, decision, notes);
    will_write_cells(decision, authorization.ptr, 2);
}

/*@ requires legal(*state);
    assigns *decision, *notes;
    ensures \result == transfer_error(*state, data, caps);
    ensures \result == CALSTEP_OK ==>
        pops_to(*state, rule_RETURN_8(*state), *decision) && legal_writes(state->tree, *decision);
    ensures \result == CALSTEP_OK ==> \forall struct state t; applied(*state, *decision, t) ==>
        rule_RETURN_10(*state, t) && rule_RETURN_12(*state, data, caps, t); */
static inline uint32_t decide_transfer(const struct state *state, calstep_word data,
                                       calstep_word caps, struct decision *decision,
                                       struct model_notes *notes) {
    note(notes, RETURN_2);
    uint32_t error = check_offer(state, data, caps, notes);
    if (error == CALSTEP_OK) {
        error = resume_caller(state, false, decision, notes);
    }
    if (error != CALSTEP_OK) {
        return error;
    }
    if (is_flagged(state, decision->path, notes)) {
        struct authorization authorization = {0, {0, 0}, {0, 0}};
        if (!check_authorization(state, decision->path, &authorization, notes)) {
            return CALSTEP_BAD_AUTHORIZATION;
        }
        hand_over(state, data, caps, authorization, decision, notes);
    }
    note(notes, RETURN_16);
    return CALSTEP_OK;
}

#endif
