/* The PARAM rules: what each kind of parameter passes. */
#ifndef MODEL_PARAMETERS_H
#define MODEL_PARAMETERS_H

#include "model/specifiers.h"

/*@ // What the rest of a step relies on, once an argument has been checked.
    predicate checked(struct state s, calstep_parameter p, struct argument x) =
        (one_datum(p.kind) ==> rule_WORD_1(x.datum)) &&
        (one_capability(p.kind) ==> genuine(s.tree, x.capability)) &&
        (p.kind == CALSTEP_KIND_CAPABILITY ==> rule_PARAM_3(p, x.capability)) &&
        (p.kind == CALSTEP_KIND_BLOCK_DATA ==> 0 <= x.block.count <= p.maximum &&
            legal_range(x.block.first, x.block.count, s.path.size[CELLS])) &&
        (p.kind == CALSTEP_KIND_BLOCK_CAPABILITY ==> 0 <= x.block.count <= p.maximum &&
            legal_range(x.block.first, x.block.count, s.path.size[SLOTS])); */

/*@ requires legal(*state);
    assigns *argument, *notes;
    ensures \result == capability_error(*state, parameter, word);
    ensures \result == CALSTEP_OK ==>
        rule_PARAM_2(*state, word, *argument) && rule_PARAM_3(parameter, argument->capability) &&
        genuine(state->tree, argument->capability); */
static inline uint32_t pass_capability(const struct state *state, calstep_parameter parameter,
                                       calstep_word word, struct argument *argument,
                                       struct model_notes *notes) {
    calstep_capability capability = {0, 0};
    note(notes, PARAM_2);
    uint32_t error = resolve(state, word, &capability, notes);
    if (error != CALSTEP_OK) {
        return error;
    }
    if (!check_type(capability, parameter.type, PARAM_3, notes)) {
        return CALSTEP_WRONG_TYPE;
    }
    if (!check_options(capability, parameter.options, notes)) {
        return CALSTEP_MISSING_OPTION;
    }
    argument->capability = capability;
    return CALSTEP_OK;
}

/*@ requires legal(*state);
    assigns *argument, *notes;
    ensures \result == block_data_error(*state, maximum, word);
    ensures \result == CALSTEP_OK ==> rule_PARAM_5(word, *argument); */
static inline uint32_t pass_block_data(const struct state *state, uint32_t maximum,
                                       calstep_word word, struct argument *argument,
                                       struct model_notes *notes) {
    struct range block = decode_block(word, WORD_10, notes);
    note(notes, PARAM_5);
    if (!check_at_most(notes, PARAM_6, block.count, maximum)) {
        return CALSTEP_BLOCK_TOO_LONG;
    }
    if (!check_range(state, state->path, CELLS, block.first, block.count, PARAM_7, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    argument->block = block;
    return CALSTEP_OK;
}

/*@ requires legal(*state);
    assigns *argument, *notes;
    ensures \result == block_capability_error(*state, maximum, word);
    ensures \result == CALSTEP_OK ==> rule_PARAM_8(word, *argument); */
static inline uint32_t pass_block_capability(const struct state *state, uint32_t maximum,
                                             calstep_word word, struct argument *argument,
                                             struct model_notes *notes) {
    struct range block = decode_block(word, WORD_11, notes);
    note(notes, PARAM_8);
    if (!check_at_most(notes, PARAM_9, block.count, maximum)) {
        return CALSTEP_BLOCK_TOO_LONG;
    }
    if (!check_range(state, state->path, SLOTS, block.first, block.count, PARAM_10, notes)) {
        return CALSTEP_BAD_INDEX;
    }
    argument->block = block;
    return CALSTEP_OK;
}

/*@ assigns \nothing;
    ensures \result <==> fixed(kind); */
static inline bool is_fixed(uint32_t kind) {
    return kind == CALSTEP_KIND_FIXED_DATUM || kind == CALSTEP_KIND_FIXED_CAPABILITY;
}

/* `address` is that of the next word of the IP list, which a fixed parameter leaves alone. */
/*@ requires legal(*state) && legal_parameter(state->tree, parameter);
    assigns *argument, *notes;
    ensures \result == parameter_error(*state, parameter, address);
    ensures \result == CALSTEP_OK ==> passes(*state, parameter, address, *argument);
    ensures \result == CALSTEP_OK ==> checked(*state, parameter, *argument); */
static inline uint32_t pass(const struct state *state, calstep_parameter parameter,
                            uint32_t address, struct argument *argument,
                            struct model_notes *notes) {
    note(notes, ENTRY_9);
    if (is_fixed(parameter.kind)) {
        note(notes, parameter.kind == CALSTEP_KIND_FIXED_DATUM ? PARAM_11 : PARAM_12);
        argument->datum = parameter.datum;
        argument->capability = parameter.capability;
        return CALSTEP_OK;
    }
    if (!check_inside(state, state->path, CELLS, address, ENTRY_9, notes)) {
        return CALSTEP_BAD_ADDRESS;
    }
    calstep_word word = read_cell(state, state->path, address);
    switch (parameter.kind) {
    case CALSTEP_KIND_CAPABILITY:
        return pass_capability(state, parameter, word, argument, notes);
    case CALSTEP_KIND_BLOCK_DATA:
        return pass_block_data(state, parameter.maximum, word, argument, notes);
    case CALSTEP_KIND_BLOCK_CAPABILITY:
        return pass_block_capability(state, parameter.maximum, word, argument, notes);
    default:
        note(notes, PARAM_1);
        argument->datum = word;
        return CALSTEP_OK;
    }
}

#endif
