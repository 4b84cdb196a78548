/* The built-in actions other than the returns. `data` and `capabilities` are an action's D and C
 * parameters, each in their order. Each function returns an enum calstep_error. */
#include "machine/execute.h"
#include "machine/objects.h"
#include "machine/types.h"
#include "machine/words.h"

static uint32_t create_authorization(struct machine *machine, calstep_capability *slot) {
    if (machine->types_left == 0) {
        return CALSTEP_NO_TYPES; /* MINT-2 */
    }
    machine->types_left--;
    machine->last_type = machine_type_after(machine->last_type);
    slot->head = HEAD(CALSTEP_TYPE_AUTHORIZATION, CALSTEP_ALL_OPTIONS);
    slot->value = machine->last_type;
    return CALSTEP_OK;
}

static uint32_t create_operation(struct machine *machine, calstep_capability *slot,
                                 const calstep_capability *class_code, calstep_word count) {
    if (count > CALSTEP_MAX_PARAMETERS) {
        return CALSTEP_BAD_VALUE; /* CREATE-2 */
    }
    calstep_object shape = {.type = CALSTEP_TYPE_OPERATION,
                            .action = CALSTEP_ACTION_CALL,
                            .callee = (uint32_t)class_code->value,
                            .length = (uint32_t)count};
    return machine_create_object(machine, &shape, slot);
}

static uint32_t create_clist(struct machine *machine, calstep_capability *slot,
                             calstep_word length) {
    if (length == 0 || length > CALSTEP_MAX_CLIST) {
        return CALSTEP_BAD_VALUE; /* CREATE-4 */
    }
    calstep_object shape = {.type = CALSTEP_TYPE_CLIST, .length = (uint32_t)length};
    return machine_create_object(machine, &shape, slot);
}

static uint32_t copy_capability(calstep_capability *slot, const calstep_capability *original,
                                calstep_word mask) {
    if (mask > CALSTEP_ALL_OPTIONS) {
        return CALSTEP_BAD_VALUE; /* MOVE-2 */
    }
    slot->head = original->head & HEAD(ONES(HEAD_TYPE), mask);
    slot->value = original->value;
    return CALSTEP_OK;
}

/* The actions whose first datum is the index of a slot for their result. */
static uint32_t fill_slot(struct machine *machine, uint32_t action, const calstep_word *data,
                          const calstep_capability *capabilities) {
    if (!has_slot(machine->path, data[0])) {
        return CALSTEP_BAD_INDEX; /* BUILTIN-3 */
    }
    calstep_capability *slot = slot_at(machine->path, data[0]);
    switch (action) {
    case CALSTEP_ACTION_CREATE_AUTHORIZATION:
        return create_authorization(machine, slot);
    case CALSTEP_ACTION_CREATE_CAPABILITY:
        *slot = (calstep_capability){HEAD(capabilities[0].value, CALSTEP_ALL_OPTIONS), data[1]};
        return CALSTEP_OK;
    case CALSTEP_ACTION_CREATE_OPERATION:
        return create_operation(machine, slot, &capabilities[0], data[1]);
    case CALSTEP_ACTION_CREATE_CLIST:
        return create_clist(machine, slot, data[1]);
    default:
        return copy_capability(slot, &capabilities[0], data[1]);
    }
}

/* The parameter that a set- action describes. False if SET-6 or SET-9 refuses its values. */
static bool describe(uint32_t action, const calstep_word *data,
                     const calstep_capability *capabilities, calstep_parameter *parameter) {
    switch (action) {
    case CALSTEP_ACTION_SET_DATUM:
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_DATUM};
        return true;
    case CALSTEP_ACTION_SET_CAPABILITY:
        *parameter = (calstep_parameter){
            .kind = CALSTEP_KIND_CAPABILITY, .type = data[1], .options = data[2]};
        return (data[1] == CALSTEP_TYPE_ANY || machine_is_type(data[1])) &&
               data[2] <= CALSTEP_ALL_OPTIONS;
    case CALSTEP_ACTION_SET_FIXED_DATUM:
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_FIXED_DATUM, .datum = data[1]};
        return true;
    case CALSTEP_ACTION_SET_FIXED_CAPABILITY:
        *parameter = (calstep_parameter){.kind = CALSTEP_KIND_FIXED_CAPABILITY,
                                         .capability = capabilities[1]};
        return true;
    default:
        *parameter = (calstep_parameter){.kind = action == CALSTEP_ACTION_SET_BLOCK_DATA
                                                     ? CALSTEP_KIND_BLOCK_DATA
                                                     : CALSTEP_KIND_BLOCK_CAPABILITY,
                                         .maximum = (uint32_t)data[1]};
        return data[1] <= CALSTEP_MAX_BLOCK;
    }
}

static uint32_t set_parameter(struct machine *machine, size_t entry, uint32_t action,
                              const calstep_word *data, const calstep_capability *capabilities) {
    const struct plan *plan = &machine->plans[entry];
    calstep_word index = data[0] - 1; /* n = 0 wraps, and is refused as too large */
    if (index >= plan->count) {
        return CALSTEP_BAD_VALUE; /* SET-2 */
    }
    if (plan->steps[index].kind != CALSTEP_KIND_NONE) {
        return CALSTEP_NOT_NONE; /* SET-3, which no built-in operation gets past */
    }
    calstep_parameter parameter;
    if (!describe(action, data, capabilities, &parameter)) {
        return CALSTEP_BAD_VALUE;
    }
    machine_set_parameter(machine, entry, index, &parameter);
    return CALSTEP_OK;
}

static uint32_t store_capability(const calstep_object *list, calstep_word position,
                                 const calstep_capability *capability) {
    if (position >= list->length) {
        return CALSTEP_BAD_INDEX; /* MOVE-5 */
    }
    /* The body is the machine's own; it is const only to those who look. */
    ((calstep_capability *)list->slots)[position] = *capability;
    return CALSTEP_OK;
}

/* The actions whose first capability names the object that they change. */
static uint32_t change_object(struct machine *machine, uint32_t action, const calstep_word *data,
                              const calstep_capability *capabilities) {
    if (is_gone(machine, &capabilities[0])) {
        return CALSTEP_GONE; /* SET-1, DESTROY-1, DESTROY-2, MOVE-4 */
    }
    size_t entry = entry_of(&capabilities[0]);
    switch (action) {
    case CALSTEP_ACTION_DESTROY_CLIST:
    case CALSTEP_ACTION_DESTROY_OPERATION:
        machine_destroy_object(machine, entry);
        return CALSTEP_OK;
    case CALSTEP_ACTION_STORE_CAPABILITY:
        return store_capability(&machine->objects[entry], data[0], &capabilities[1]);
    default:
        return set_parameter(machine, entry, action, data, capabilities);
    }
}

uint32_t machine_builtin(struct machine *machine, uint32_t action, const calstep_word *data,
                         const calstep_capability *capabilities) {
    switch (action) {
    case CALSTEP_ACTION_CREATE_AUTHORIZATION:
    case CALSTEP_ACTION_CREATE_CAPABILITY:
    case CALSTEP_ACTION_CREATE_OPERATION:
    case CALSTEP_ACTION_CREATE_CLIST:
    case CALSTEP_ACTION_COPY_CAPABILITY:
        return fill_slot(machine, action, data, capabilities);
    case CALSTEP_ACTION_READ_CAPABILITY: /* MOVE-6 and MOVE-7 are a store of two words */
        return machine_store(machine, data[0], (const calstep_word *)capabilities, SLOT_WORDS);
    default:
        return change_object(machine, action, data, capabilities);
    }
}
