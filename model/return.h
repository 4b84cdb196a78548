/* The RETURN rules: resuming the caller, and handing it what it has authorized. */
#ifndef MODEL_RETURN_H
#define MODEL_RETURN_H

#include "model/decision.h"

/* A range of cells and a range of slots: those offered, or the caller's two buffers. */
struct transfer {
    struct range words;
    struct range capabilities;
};

static inline bool check_stack(const struct state *state, struct model_notes *notes) {
    return check(notes, RETURN_3, state->stack.depth > 0, state->stack.depth, state->stack.limit);
}

/* Decides to pop the stack and resume the caller. */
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

static inline uint32_t number_returned(struct range offered, struct range buffer,
                                       struct model_notes *notes) {
    note(notes, RETURN_12);
    note_if(notes, RETURN_13, offered.count > buffer.count);
    return offered.count < buffer.count ? offered.count : buffer.count;
}

/* Puts a number returned into the word that the copy to `copied` leaves at an address. */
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

static inline void hand_over(const struct state *state, struct transfer offered,
                             struct transfer buffers, uint32_t ptr, struct decision *decision,
                             struct model_notes *notes) {
    uint32_t words = number_returned(offered.words, buffers.words, notes);
    uint32_t capabilities = number_returned(offered.capabilities, buffers.capabilities, notes);
    struct range copied = {buffers.words.first, words};
    note(notes, STEP_5);
    stage_words(state, offered.words.first, copied.first, words, decision);
    stage_capabilities(state, offered.capabilities.first, buffers.capabilities.first, capabilities,
                       decision, notes);
    stage_number(state, copied, ptr, words, decision, notes);
    stage_number(state, copied, ptr + 1, capabilities, decision, notes);
    will_write_cells(decision, copied.first, words);
    will_write_cells(decision, ptr, 2);
    will_write_slots(decision, buffers.capabilities.first, capabilities);
}

/* Follows the link after the caller's flagged CEJ, and returns what the authorization allows. */
static inline uint32_t return_as_authorized(const struct state *state, struct transfer offered,
                                            uint32_t link, struct decision *decision,
                                            struct model_notes *notes) {
    struct path path = decision->path;
    if (!check_inside(state, path, CELLS, link, RETURN_11, notes)) {
        return CALSTEP_BAD_AUTHORIZATION;
    }
    uint32_t ptr = decode_link(read_cell(state, path, link), notes);
    if (!check_range(state, path, CELLS, ptr, 2, RETURN_11, notes)) {
        return CALSTEP_BAD_AUTHORIZATION;
    }
    struct range words = decode_authorization(read_cell(state, path, ptr), notes);
    struct range slots = decode_authorization(read_cell(state, path, ptr + 1), notes);
    if (!check_range(state, path, CELLS, words.first, words.count, RETURN_11, notes) ||
        !check_range(state, path, SLOTS, slots.first, slots.count, RETURN_11, notes)) {
        return CALSTEP_BAD_AUTHORIZATION;
    }
    hand_over(state, offered, (struct transfer){words, slots}, ptr, decision, notes);
    return CALSTEP_OK;
}

static inline uint32_t return_offer(const struct state *state, struct transfer offered,
                                    struct decision *decision, struct model_notes *notes) {
    uint32_t error = resume_caller(state, false, decision, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    uint32_t address = state->stack.at[state->stack.depth - 1].cej;
    if (!decode_cej(read_cell(state, decision->path, address), notes).flag) {
        note(notes, RETURN_10);
        return CALSTEP_OK;
    }
    return return_as_authorized(state, offered, address + 1, decision, notes);
}

static inline uint32_t decide_return_with_parameters(const struct state *state,
                                                     const struct request *request,
                                                     struct decision *decision,
                                                     struct model_notes *notes) {
    note(notes, RETURN_2);
    if (!check_stack(state, notes)) {
        return CALSTEP_STACK_EMPTY;
    }
    struct range words = decode_block(request->arguments.at[0].datum, WORD_12, notes);
    if (!check_range(state, state->path, CELLS, words.first, words.count, RETURN_4, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    struct range slots = decode_block(request->arguments.at[1].datum, WORD_12, notes);
    if (!check_range(state, state->path, SLOTS, slots.first, slots.count, RETURN_5, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    uint32_t error = return_offer(state, (struct transfer){words, slots}, decision, notes);
    note_if(notes, RETURN_16, error == CALSTEP_OK);
    return error;
}

#endif
