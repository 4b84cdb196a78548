/* The SET rules: giving a parameter its kind. */
#ifndef MODEL_SET_H
#define MODEL_SET_H

#include "model/decision.h"
#include "model/entry.h"
#include "model/types.h"

/*@ assigns *parameter, *notes;
    ensures \result == (!rule_SET_6(maximum) ? CALSTEP_BAD_VALUE : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==>
        holds(*parameter, kind, maximum, 0, 0, 0) && rule_CAP_4(parameter->capability); */
static inline uint32_t set_block(uint32_t kind, calstep_word maximum, calstep_parameter *parameter,
                                 struct model_notes *notes) {
    note(notes, kind == CALSTEP_KIND_BLOCK_DATA ? SET_4 : SET_5);
    if (!check_at_most(notes, SET_6, maximum, CALSTEP_MAX_BLOCK)) {
        return CALSTEP_BAD_VALUE;
    }
    *parameter = (calstep_parameter){.kind = kind, .maximum = (uint32_t)maximum};
    return CALSTEP_OK;
}

/*@ assigns *parameter, *notes;
    ensures \result == (!rule_SET_9(type, options) ? CALSTEP_BAD_VALUE : CALSTEP_OK);
    ensures \result == CALSTEP_OK ==> rule_SET_8(type, options, *parameter); */
static inline uint32_t set_capability(calstep_word type, calstep_word options,
                                      calstep_parameter *parameter, struct model_notes *notes) {
    note(notes, SET_8);
    note_if(notes, TYPE_1, type != CALSTEP_TYPE_ANY);
    if (!check(notes, SET_9, type == CALSTEP_TYPE_ANY || is_type(type), type,
               CALSTEP_TYPE_LAST_ISSUED) ||
        !check_at_most(notes, SET_9, options, CALSTEP_ALL_OPTIONS)) {
        return CALSTEP_BAD_VALUE;
    }
    *parameter =
        (calstep_parameter){.kind = CALSTEP_KIND_CAPABILITY, .type = type, .options = options};
    return CALSTEP_OK;
}

/* What a set- action makes of the parameters that follow its operation and n. */
/*@ requires legal(*state) && sets_parameter(request->action) && legal_request(*state, *request);
    assigns *parameter, *notes;
    ensures \result == (!sets_legal_values(*request) ? CALSTEP_BAD_VALUE : CALSTEP_OK) &&
        (\result == CALSTEP_OK ==>
            is_set(*request, *parameter) && legal_parameter(state->tree, *parameter)); */
static inline uint32_t new_parameter(const struct state *state, const struct request *request,
                                     calstep_parameter *parameter, struct model_notes *notes) {
    struct argument third = request->arguments.at[2];
    switch (request->action) {
    case CALSTEP_ACTION_SET_BLOCK_DATA:
        return set_block(CALSTEP_KIND_BLOCK_DATA, third.datum, parameter, notes);
    case CALSTEP_ACTION_SET_BLOCK_CAPABILITY:
        return set_block(CALSTEP_KIND_BLOCK_CAPABILITY, third.datum, parameter, notes);
    case CALSTEP_ACTION_SET_DATUM:
        note(notes, SET_7);
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_DATUM};
        return CALSTEP_OK;
    case CALSTEP_ACTION_SET_CAPABILITY:
        return set_capability(third.datum, request->arguments.at[3].datum, parameter, notes);
    case CALSTEP_ACTION_SET_FIXED_DATUM:
        note(notes, SET_10);
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_FIXED_DATUM, .datum = third.datum};
        return CALSTEP_OK;
    default:
        note(notes, SET_11);
        note_moved(state, third.capability, notes);
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_FIXED_CAPABILITY,
                                         .capability = third.capability};
        return CALSTEP_OK;
    }
}

/*@ requires legal(*state) && type_field(operation) == CALSTEP_TYPE_OPERATION;
    assigns *notes;
    ensures \result == settable_error(*state, operation, n);
    ensures \result == CALSTEP_OK ==> n <= CALSTEP_MAX_PARAMETERS; */
static inline uint32_t check_settable(const struct state *state, calstep_capability operation,
                                      calstep_word n, struct model_notes *notes) {
    if (!check_exists(state, operation, SET_1, notes)) {
        return CALSTEP_GONE;
    }
    uint32_t count = parameter_count(state, entry_of(operation));
    note(notes, WORD_14);
    if (!check(notes, SET_2, 1 <= n && n <= count, n, count)) {
        return CALSTEP_BAD_VALUE;
    }
    uint32_t kind = parameter_of(state, entry_of(operation), (uint32_t)n - 1).kind;
    if (!check(notes, SET_3, kind == CALSTEP_KIND_NONE, kind, CALSTEP_KIND_NONE)) {
        notes->parameter = (uint32_t)n;
        return CALSTEP_NOT_NONE;
    }
    return CALSTEP_OK;
}

/*@ requires legal(*state) && sets_parameter(request->action) && legal_request(*state, *request);
    assigns decision->change, *notes;
    ensures \result == set_error(*state, *request);
    ensures \result == CALSTEP_OK ==> \let x = decision->change; \let r = *request;
        x.kind == SET_PARAMETER && x.entry == entry_field(CAPABILITY(1)) &&
        x.position == DATUM(2) - 1 && is_set(r, x.parameter) && legal_change(*state, x); */
static inline uint32_t set_parameter(const struct state *state, const struct request *request,
                                     struct decision *decision, struct model_notes *notes) {
    calstep_capability operation = request->arguments.at[0].capability;
    calstep_word n = request->arguments.at[1].datum;
    uint32_t error = check_settable(state, operation, n, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    calstep_parameter parameter = {.kind = CALSTEP_KIND_NONE};
    error = new_parameter(state, request, &parameter, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    decision->change.kind = SET_PARAMETER;
    decision->change.entry = entry_of(operation);
    decision->change.position = (uint32_t)n - 1;
    decision->change.parameter = parameter;
    return CALSTEP_OK;
}

#endif
