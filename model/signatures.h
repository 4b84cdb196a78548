/* The parameters of each built-in action, as its rule lists them (BUILTIN-1). */
#ifndef MODEL_SIGNATURES_H
#define MODEL_SIGNATURES_H

#include "spec/formal/state.h"

struct signature {
    uint32_t count;
    struct {
        uint32_t kind, type, options;
    } at[4];
};

// clang-format off
#define D {CALSTEP_KIND_DATUM, 0, 0}
#define C(type) {CALSTEP_KIND_CAPABILITY, CALSTEP_TYPE_##type, 0}
#define C_WITH(type, option) {CALSTEP_KIND_CAPABILITY, CALSTEP_TYPE_##type, CALSTEP_OPTION_##option}

static const struct signature signatures[CALSTEP_ACTION_COUNT] = {
    [CALSTEP_ACTION_RETURN_WITH_PARAMETERS] = {2, {D, D}},
    [CALSTEP_ACTION_CREATE_AUTHORIZATION]   = {1, {D}},
    [CALSTEP_ACTION_CREATE_CAPABILITY]      = {3, {D, C(AUTHORIZATION), D}},
    [CALSTEP_ACTION_SET_BLOCK_DATA]         = {3, {C_WITH(OPERATION, CHANGE_TYPE), D, D}},
    [CALSTEP_ACTION_SET_BLOCK_CAPABILITY]   = {3, {C_WITH(OPERATION, CHANGE_TYPE), D, D}},
    [CALSTEP_ACTION_SET_DATUM]              = {2, {C_WITH(OPERATION, CHANGE_TYPE), D}},
    [CALSTEP_ACTION_SET_CAPABILITY]         = {4, {C_WITH(OPERATION, CHANGE_TYPE), D, D, D}},
    [CALSTEP_ACTION_SET_FIXED_DATUM]        = {3, {C_WITH(OPERATION, CHANGE_TYPE), D, D}},
    [CALSTEP_ACTION_SET_FIXED_CAPABILITY]   = {3, {C_WITH(OPERATION, CHANGE_TYPE), D, C(ANY)}},
    [CALSTEP_ACTION_CREATE_OPERATION]       = {3, {D, C(CLASS_CODE), D}},
    [CALSTEP_ACTION_CREATE_CLIST]           = {2, {D, D}},
    [CALSTEP_ACTION_DESTROY_CLIST]          = {1, {C_WITH(CLIST, DESTROY)}},
    [CALSTEP_ACTION_DESTROY_OPERATION]      = {1, {C_WITH(OPERATION, DESTROY)}},
    [CALSTEP_ACTION_COPY_CAPABILITY]        = {3, {C(ANY), D, D}},
    [CALSTEP_ACTION_STORE_CAPABILITY]       = {3, {C_WITH(CLIST, WRITE), D, C(ANY)}},
    [CALSTEP_ACTION_READ_CAPABILITY]        = {2, {C(ANY), D}},
};
// clang-format on

#undef D
#undef C
#undef C_WITH

static inline uint32_t parameter_count(const struct state *state, uint32_t operation) {
    uint32_t action = state->objects.at[operation].action;
    return action == CALSTEP_ACTION_CALL ? state->objects.at[operation].length
                                         : signatures[action].count;
}

/* Parameter i, from 0, of the operation in an entry of the object table. */
static inline calstep_parameter parameter_of(const struct state *state, uint32_t operation,
                                             uint32_t i) {
    uint32_t action = state->objects.at[operation].action;
    if (action == CALSTEP_ACTION_CALL) {
        return state->operations.at[operation][i];
    }
    return (calstep_parameter){.kind = signatures[action].at[i].kind,
                               .type = signatures[action].at[i].type,
                               .options = signatures[action].at[i].options};
}

#endif
