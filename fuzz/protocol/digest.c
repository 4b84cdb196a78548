#include "fuzz/protocol/digest.h"

#include "fuzz/protocol/values.h"

/* The terms of a sum do not wait for each other, as the links of a hash chain would. */
struct sum {
    uint64_t total;
    uint64_t place;
};

/* Each line can be undone, so one changed number always changes its term. The constants are
 * SplitMix64's; the protocol fixes them, so they are not shared with the generator. */
static inline void add(struct sum *sum, uint64_t number) {
    sum->place += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t term = number + sum->place;
    term = (term ^ term >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    term = (term ^ term >> 27) * UINT64_C(0x94D049BB133111EB);
    sum->total += term ^ term >> 31;
}

static inline void add_slots(struct sum *sum, const calstep_capability *slots, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        add(sum, slots[i].head);
        add(sum, slots[i].value);
    }
}

static inline void add_object(struct sum *sum, uint32_t entry, const calstep_object *object) {
    add(sum, entry);
    add(sum, object->name);
    add(sum, object->type);
    if (object->type == CALSTEP_TYPE_CLIST) {
        add(sum, object->length);
        add_slots(sum, object->slots, object->length);
        return;
    }
    add(sum, object->action);
    if (object->action != CALSTEP_ACTION_CALL) {
        return;
    }
    add(sum, object->callee);
    add(sum, object->length);
    for (uint32_t i = 0; i < object->length; i++) {
        calstep_word numbers[2];
        uint32_t count = parameter_numbers(&object->parameters[i], numbers);
        add(sum, object->parameters[i].kind);
        for (uint32_t j = 0; j < count; j++) {
            add(sum, numbers[j]);
        }
    }
}

uint64_t digest_of(const calstep_state *state) {
    struct sum sum = {0};
    add(&sum, state->running);
    add(&sum, state->end_of_path);
    add(&sum, state->types_left);
    add(&sum, state->next_name);
    for (uint32_t i = 0; i < state->cell_count; i++) {
        add(&sum, state->memory[i]);
    }
    add_slots(&sum, state->slots, state->slot_count);
    add(&sum, state->depth);
    for (uint32_t i = 0; i < state->depth; i++) {
        add(&sum, state->stack[i].caller);
        add(&sum, state->stack[i].end_of_path);
        add(&sum, state->stack[i].cej);
    }
    for (uint32_t i = 0; i < state->object_count; i++) {
        if (state->objects[i].name != 0) {
            add_object(&sum, i, &state->objects[i]);
        }
    }
    return sum.total;
}
