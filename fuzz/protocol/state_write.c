#include "fuzz/protocol/state.h"
#include "fuzz/protocol/values.h"

static bool is_writable(const calstep_object *object) {
    if (object->type == CALSTEP_TYPE_CLIST) {
        return object->length <= CALSTEP_MAX_CLIST && object->slots != NULL;
    }
    if (object->type != CALSTEP_TYPE_OPERATION || object->action >= CALSTEP_ACTION_COUNT) {
        return false;
    }
    if (object->action != CALSTEP_ACTION_CALL || object->length == 0) {
        return true;
    }
    if (object->length > CALSTEP_MAX_PARAMETERS || object->parameters == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < object->length; i++) {
        if (object->parameters[i].kind >= CALSTEP_KIND_COUNT) {
            return false;
        }
    }
    return true;
}

const char *unwritable_state(const struct scenario *scenario, const calstep_state *state) {
    uint32_t subprocesses = scenario->setup.subprocess_count;
    if (state->cell_count != scenario->first_cell[subprocesses] || state->memory == NULL) {
        return "its memory is NULL or of another size than the set-up's";
    }
    if (state->slot_count != scenario->first_slot[subprocesses] ||
        (state->slot_count > 0 && state->slots == NULL)) {
        return "its slots are NULL or of another number than the set-up's";
    }
    if (state->depth > CALSTEP_MAX_STACK || (state->depth > 0 && state->stack == NULL)) {
        return "its stack is NULL or too deep";
    }
    if (state->object_count > CALSTEP_MAX_OBJECTS ||
        (state->object_count > 0 && state->objects == NULL)) {
        return "its object table is NULL or too long";
    }
    for (uint32_t i = 0; i < state->object_count; i++) {
        if (state->objects[i].name != 0 && !is_writable(&state->objects[i])) {
            return "an object has a NULL array, or an impossible type, action, kind or length";
        }
    }
    return NULL;
}

/* Each of these begins by ending the line before it. */

static void write_spaces(struct text *text, const struct scenario *scenario,
                         const calstep_state *state) {
    for (uint32_t i = 0; i < scenario->setup.subprocess_count; i++) {
        text_add(text, "\nmemory");
        put_number(text, i);
        put_words(text, state->memory + scenario->first_cell[i], scenario->subprocesses[i].memory);
    }
    for (uint32_t i = 0; i < scenario->setup.subprocess_count; i++) {
        text_add(text, "\nslots");
        put_number(text, i);
        if (scenario->subprocesses[i].slots > 0) {
            put_capabilities(text, state->slots + scenario->first_slot[i],
                             scenario->subprocesses[i].slots);
        }
    }
}

static void write_stack(struct text *text, const calstep_state *state) {
    text_add(text, "\ndepth");
    put_number(text, state->depth);
    for (uint32_t i = 0; i < state->depth; i++) {
        text_add(text, "\ncaller");
        put_number(text, state->stack[i].caller);
        put_number(text, state->stack[i].end_of_path);
        put_number(text, state->stack[i].cej);
    }
}

static void write_entry(struct text *text, uint32_t entry, const calstep_object *object) {
    text_add(text, object->type == CALSTEP_TYPE_CLIST ? "\nclist" : "\noperation");
    put_number(text, entry);
    put_number(text, object->name);
    if (object->type == CALSTEP_TYPE_CLIST) {
        put_capabilities(text, object->slots, object->length);
    } else {
        put_operation(text, object);
    }
}

void write_state(struct text *text, const struct scenario *scenario, const calstep_state *state) {
    text_add(text, "state");
    put_number(text, state->running);
    put_number(text, state->end_of_path);
    put_number(text, state->types_left);
    put_number(text, state->next_name);
    write_spaces(text, scenario, state);
    write_stack(text, state);
    for (uint32_t i = 0; i < state->object_count; i++) {
        if (state->objects[i].name != 0) {
            write_entry(text, i, &state->objects[i]);
        }
    }
    text_add(text, "\nend\n");
}
