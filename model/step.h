/* The STEP rules: a step decides, and only if it finds no error does it apply the decision. */
#ifndef MODEL_STEP_H
#define MODEL_STEP_H

#include "model/actions.h"
#include "model/apply.h"
#include "model/call.h"
#include "model/entry.h"
#include "model/return.h"
#include "model/set.h"

#define D(n) (request->arguments.at[(n)-1].datum)
#define C(n) (request->arguments.at[(n)-1].capability)

/*@ requires legal(*state) && names_remain(state->objects) && legal_request(*state, *request);
    requires stays(request->action) && resumes(*state, *decision) && decision->p == request->resume;
    assigns *decision, *notes;
    ensures \result == builtin_error(*state, *request);
    ensures \result == CALSTEP_OK ==> legal_decision(*state, *decision);
    ensures \result == CALSTEP_OK ==> follows_the_rules(*state, *request, *decision); */
static inline uint32_t decide_action(const struct state *state, const struct request *request,
                                     struct decision *decision, struct model_notes *notes) {
    switch (request->action) {
    case CALSTEP_ACTION_CREATE_AUTHORIZATION:
        return create_authorization(state, D(1), decision, notes);
    case CALSTEP_ACTION_CREATE_CAPABILITY:
        return create_capability(state, D(1), C(2), D(3), decision, notes);
    case CALSTEP_ACTION_CREATE_OPERATION:
        return create_operation(state, D(1), C(2), D(3), decision, notes);
    case CALSTEP_ACTION_CREATE_CLIST:
        return create_clist(state, D(1), D(2), decision, notes);
    case CALSTEP_ACTION_DESTROY_CLIST:
        return destroy_object(state, C(1), DESTROY_1, decision, notes);
    case CALSTEP_ACTION_DESTROY_OPERATION:
        return destroy_object(state, C(1), DESTROY_2, decision, notes);
    case CALSTEP_ACTION_COPY_CAPABILITY:
        return copy_capability(state, C(1), D(2), D(3), decision, notes);
    case CALSTEP_ACTION_STORE_CAPABILITY:
        return store_capability(state, C(1), D(2), C(3), decision, notes);
    case CALSTEP_ACTION_READ_CAPABILITY:
        return read_capability(state, C(1), D(2), decision, notes);
    default:
        break;
    }
    return set_parameter(state, request, decision, notes);
}

/*@ requires legal(*state) && names_remain(state->objects) && legal_request(*state, *request);
    requires stays(request->action);
    assigns *decision, *notes;
    ensures \result == builtin_error(*state, *request);
    ensures \result == CALSTEP_OK ==> legal_decision(*state, *decision);
    ensures \result == CALSTEP_OK ==> follows_the_rules(*state, *request, *decision); */
static inline uint32_t decide_builtin(const struct state *state, const struct request *request,
                                      struct decision *decision, struct model_notes *notes) {
    resume(decision, state->path, request->resume);
    uint32_t error = decide_action(state, request, decision, notes);
    note_if(notes, BUILTIN_2, error == CALSTEP_OK);
    note_if(notes, STEP_5, error == CALSTEP_OK);
    return error;
}

/*@ requires legal(*state) && names_remain(state->objects) && legal_request(*state, *request);
    assigns *decision, *notes;
    ensures \result == rule_STEP_4(*state, *request);
    ensures \result == CALSTEP_OK ==> legal_decision(*state, *decision);
    ensures \result == CALSTEP_OK ==> follows_the_rules(*state, *request, *decision); */
static inline uint32_t decide(const struct state *state, const struct request *request,
                              struct decision *decision, struct model_notes *notes) {
    switch (request->action) {
    case CALSTEP_ACTION_CALL:
        return decide_call(state, request, decision, notes);
    case CALSTEP_ACTION_RETURN:
        return decide_return(state, false, decision, notes);
    case CALSTEP_ACTION_F_RETURN:
        return decide_return(state, true, decision, notes);
    case CALSTEP_ACTION_RETURN_WITH_PARAMETERS:
        return decide_transfer(state, D(1), D(2), decision, notes);
    default:
        break;
    }
    return decide_builtin(state, request, decision, notes);
}

#undef D
#undef C

/*@ requires legal(*state) && names_remain(state->objects) && legal_request(*state, *request);
    assigns *state, *decision, *notes;
    ensures \result.error == rule_STEP_4(\old(*state), *request);
    ensures rule_STEP_3(\old(*state), \result.error, *state);
    ensures \result.error == CALSTEP_OK ==> \result.subprocess == state->path.top &&
        rule_STEP_5(\old(*state), *request, \result.p, *state);
    ensures legal(*state); */
static inline calstep_outcome perform(struct state *state, const struct request *request,
                                      struct decision *decision, struct model_notes *notes) {
    uint32_t error = decide(state, request, decision, notes);
    if (error != CALSTEP_OK) {
        return (calstep_outcome){.error = error};
    }
    apply(state, decision);
    return (calstep_outcome){.subprocess = decision->path.top, .p = decision->p};
}

/*@ requires rule < RULE_COUNT;
    assigns *notes; */
static inline void begin_step(enum rule rule, struct model_notes *notes) {
    forget(notes);
    note(notes, rule);
    note(notes, WORD_1);
    note(notes, PATH_1);
}

/*@ requires legal(*state) && names_remain(state->objects);
    assigns *state, *request, *decision, *notes;
    ensures rule_STEP_2(\old(*state), address, *request, \result, *state);
    ensures rule_STEP_3(\old(*state), \result.error, *state);
    ensures legal(*state); */
static inline calstep_outcome execute(struct state *state, calstep_word address,
                                      struct request *request, struct decision *decision,
                                      struct model_notes *notes) {
    begin_step(STEP_2, notes);
    uint32_t error = enter(state, address, request, notes);
    if (error != CALSTEP_OK) {
        return (calstep_outcome){.error = error};
    }
    return perform(state, request, decision, notes);
}

/*@ requires legal(*state) && rule_WORD_1(address) && \valid_read(words + (0 .. count - 1));
    requires \forall integer i; 0 <= i < count ==> rule_WORD_1(words[i]);
    assigns state->cells, *notes;
    ensures rule_STEP_1(\old(*state), address, words, count, \result, *state);
    ensures rule_STEP_3(\old(*state), \result, *state);
    ensures legal(*state); */
static inline uint32_t store(struct state *state, calstep_word address, const calstep_word *words,
                             uint32_t count, struct model_notes *notes) {
    begin_step(STEP_1, notes);
    if (!check_range(state, state->path, CELLS, address, count, STEP_1, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    /*@ loop invariant i <= count && legal_cells(state->tree, state->cells);
        loop invariant \forall integer c; \let a = address_of(state->tree, state->path, c);
            state->cells.at[c] ==
                (among(a, address, i) ? words[a - address] : \at(state->cells, Pre).at[c]);
        loop assigns i, state->cells;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t cell = translate(state, state->path, CELLS, (uint32_t)address + i);
        state->cells.at[cell] = words[i];
    }
    return CALSTEP_OK;
}

#endif
