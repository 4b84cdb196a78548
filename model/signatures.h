/* The parameters of each built-in action, as its rule lists them (BUILTIN-1). */
#ifndef MODEL_SIGNATURES_H
#define MODEL_SIGNATURES_H

#include "spec/formal/steps.h"

struct listed {
    uint32_t kind, type, options;
};

struct signature {
    uint32_t count;
    struct listed at[4];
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

/*@ predicate is_operation(struct state s, integer e) =
        taken(s.objects, e) && s.objects.at[e].type == CALSTEP_TYPE_OPERATION; */

/*@ requires legal(*state) && is_operation(*state, operation);
    assigns \nothing;
    ensures \result == count_in(*state, operation) <= CALSTEP_MAX_PARAMETERS; */
static inline uint32_t parameter_count(const struct state *state, uint32_t operation) {
    uint32_t action = state->objects.at[operation].action;
    return action == CALSTEP_ACTION_CALL ? state->objects.at[operation].length
                                         : signatures[action].count;
}

/*@ requires CALSTEP_ACTION_CALL < action < CALSTEP_ACTION_COUNT && i < builtin_count(action);
    assigns \nothing;
    ensures rule_BUILTIN_1(action, i, \result.kind, \result.type, \result.options); */
static inline struct listed listed_for(uint32_t action, uint32_t i) {
    return signatures[action].at[i];
}

/* Parameter i, from 0, of the operation in an entry of the object table. */
/*@ requires legal(*state) && is_operation(*state, operation) && i < count_in(*state, operation);
    assigns \nothing;
    ensures is_parameter(*state, operation, i, \result);
    ensures legal_parameter(state->tree, \result); */
static inline calstep_parameter parameter_of(const struct state *state, uint32_t operation,
                                             uint32_t i) {
    uint32_t action = state->objects.at[operation].action;
    if (action == CALSTEP_ACTION_CALL) {
        return state->operations.at[operation][i];
    }
    struct listed listed = listed_for(action, i);
    return (calstep_parameter){.kind = listed.kind, .type = listed.type, .options = listed.options};
}

#endif
