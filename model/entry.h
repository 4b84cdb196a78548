/* The ENTRY rules: from the address of a CEJ to a request. */
#ifndef MODEL_ENTRY_H
#define MODEL_ENTRY_H

#include "model/parameters.h"
#include "model/signatures.h"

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

static inline uint32_t list_parameters(const struct state *state, uint32_t operation,
                                       struct request *request, struct model_notes *notes) {
    uint32_t count = parameter_count(state, operation);
    note(notes, ENTRY_8);
    request->parameters.count = count;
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

static inline uint32_t pass_parameters(const struct state *state, uint32_t ip_list,
                                       struct request *request, struct model_notes *notes) {
    uint32_t next = ip_list + 1;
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
