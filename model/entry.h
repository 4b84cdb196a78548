/* The ENTRY rules: from the address of a CEJ to a request. */
#ifndef MODEL_ENTRY_H
#define MODEL_ENTRY_H

#include "model/parameters.h"
#include "model/signatures.h"

/*@ predicate legal_parameters(struct tree t, struct parameters ps) =
        0 <= ps.count <= CALSTEP_MAX_PARAMETERS &&
        \forall integer i; 0 <= i < ps.count ==>
            legal_parameter(t, ps.at[i]) && ps.at[i].kind != CALSTEP_KIND_NONE;

    predicate all_checked(struct state s, struct parameters ps, struct arguments xs, integer n) =
        \forall integer i; 0 <= i < n ==> checked(s, ps.at[i], xs.at[i]);

    predicate fits_action(struct tree t, integer a, integer callee, struct parameters ps) =
        ACT(CALL) ? 0 <= callee < t.count :
        0 <= a < CALSTEP_ACTION_COUNT && ps.count == builtin_count(a) &&
        \forall integer i; 0 <= i < ps.count ==> is_listed(a, i, ps.at[i]);

    // What the rest of a step relies on, once entry has found no error.
    predicate legal_request(struct state s, struct request r) =
        legal_parameters(s.tree, r.parameters) &&
        all_checked(s, r.parameters, r.arguments, r.parameters.count) &&
        fits_action(s.tree, r.action, r.callee, r.parameters) && 0 <= r.cej < s.path.size[CELLS]; */

/*@ requires legal(*state);
    assigns *operation, *notes;
    ensures \result == operation_error(*state, ip_list);
    ensures \result == CALSTEP_OK ==>
        *operation == entry_field(rule_ENTRY_5(*state, ip_list)) &&
        is_operation(*state, *operation); */
static inline uint32_t find_operation(const struct state *state, uint32_t ip_list,
                                      uint32_t *operation, struct model_notes *notes) {
    if (!check_inside(state, state->path, CELLS, ip_list, ENTRY_4, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    calstep_capability capability = {0, 0};
    note(notes, ENTRY_5);
    uint32_t error = resolve(state, read_cell(state, state->path, ip_list), &capability, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    if (!check_type(capability, CALSTEP_TYPE_OPERATION, ENTRY_6, notes)) {
        return CALSTEP_WRONG_TYPE;
    }
    if (!check_exists(state, capability, ENTRY_7, notes)) {
        return CALSTEP_GONE;
    }
    *operation = entry_of(capability);
    return CALSTEP_OK;
}

/*@ requires legal(*state) && is_operation(*state, operation);
    assigns request->parameters, *notes;
    ensures rule_ENTRY_8(*state, operation) ? \result == CALSTEP_OK :
                                              \result == CALSTEP_INCOMPLETE_OPERATION;
    ensures \result == CALSTEP_OK ==> are_parameters(*state, operation, request->parameters);
    ensures \result == CALSTEP_OK ==> legal_parameters(state->tree, request->parameters); */
static inline uint32_t list_parameters(const struct state *state, uint32_t operation,
                                       struct request *request, struct model_notes *notes) {
    uint32_t count = parameter_count(state, operation);
    note(notes, ENTRY_8);
    request->parameters.count = count;
    /*@ loop invariant i <= count == request->parameters.count;
        loop invariant \forall integer k; 0 <= k < i ==>
            is_parameter(*state, operation, k, request->parameters.at[k]) &&
            legal_parameter(state->tree, request->parameters.at[k]) &&
            request->parameters.at[k].kind != CALSTEP_KIND_NONE;
        loop invariant calls(*state, operation) ==> \forall integer k; 0 <= k < i ==>
            state->operations.at[operation][k].kind != CALSTEP_KIND_NONE;
        loop assigns i, request->parameters, *notes;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        calstep_parameter parameter = parameter_of(state, operation, i);
        if (!check(notes, ENTRY_8, parameter.kind != CALSTEP_KIND_NONE, parameter.kind, 0)) {
            notes->parameter = i + 1;
            return CALSTEP_INCOMPLETE_OPERATION;
        }
        request->parameters.at[i] = parameter;
    }
    return CALSTEP_OK;
}

/*@ requires legal(*state) && legal_parameters(state->tree, request->parameters);
    requires ip_list < (1 << 18);
    assigns request->arguments, *notes;
    ensures rule_ENTRY_9(*state, request->parameters, ip_list, request->arguments, \result);
    ensures \result == CALSTEP_OK ==>
        all_checked(*state, request->parameters, request->arguments, request->parameters.count); */
static inline uint32_t pass_parameters(const struct state *state, uint32_t ip_list,
                                       struct request *request, struct model_notes *notes) {
    uint32_t next = ip_list + 1;
    /*@ loop invariant i <= request->parameters.count;
        loop invariant next == ip_word(request->parameters, ip_list, i) <= ip_list + 1 + i;
        loop invariant pass_before(*state, request->parameters, ip_list, request->arguments, i);
        loop invariant all_checked(*state, request->parameters, request->arguments, i);
        loop assigns i, next, request->arguments, *notes;
        loop variant request->parameters.count - i; */
    for (uint32_t i = 0; i < request->parameters.count; i++) {
        struct argument argument = {0, {0, 0}, {0, 0}};
        uint32_t error = pass(state, request->parameters.at[i], next, &argument, notes);
        if (error != CALSTEP_OK) {
            notes->parameter = i + 1;
            return error;
        }
        request->arguments.at[i] = argument;
        if (!is_fixed(request->parameters.at[i].kind)) {
            next++;
        }
    }
    return CALSTEP_OK;
}

/*@ requires legal(*state) && ip_list < (1 << 18) && request->cej < state->path.size[CELLS];
    assigns request->action, request->callee, request->parameters, request->arguments, *notes;
    ensures reads_ip_list(*state, ip_list, *request, \result);
    ensures \result == CALSTEP_OK ==> legal_request(*state, *request); */
static inline uint32_t read_ip_list(const struct state *state, uint32_t ip_list,
                                    struct request *request, struct model_notes *notes) {
    uint32_t operation = 0;
    uint32_t error = find_operation(state, ip_list, &operation, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    request->action = state->objects.at[operation].action;
    request->callee = state->objects.at[operation].callee;
    note_if(notes, BUILTIN_1, request->action >= CALSTEP_ACTION_CREATE_AUTHORIZATION);
    error = list_parameters(state, operation, request, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    return pass_parameters(state, ip_list, request, notes);
}

/*@ requires legal(*state);
    assigns *request, *notes;
    ensures enters(*state, address, *request, \result);
    ensures \result == CALSTEP_OK ==> legal_request(*state, *request); */
static inline uint32_t enter(const struct state *state, calstep_word address,
                             struct request *request, struct model_notes *notes) {
    if (!check_inside(state, state->path, CELLS, address, ENTRY_1, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    struct cej cej = decode_cej(read_cell(state, state->path, (uint32_t)address), notes);
    if (!check(notes, ENTRY_2, cej.opcode == CALSTEP_CEJ_OPCODE, cej.opcode, CALSTEP_CEJ_OPCODE)) {
        return CALSTEP_NOT_CEJ;
    }
    int32_t p = (int32_t)address + 1 + cej.offset;
    note(notes, WORD_5);
    if (!check_resume(state, state->path, p, ENTRY_3, notes)) {
        return CALSTEP_BAD_RESUME;
    }
    request->cej = (uint32_t)address;
    request->resume = (uint32_t)p;
    return read_ip_list(state, cej.ip_list, request, notes);
}

#endif
