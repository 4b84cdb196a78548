/* How every execution begins, and the call of a subprocess. */
#include "machine/execute.h"

#include "machine/objects.h"
#include "machine/parameters.h"
#include "machine/words.h"

/* Lands a cargo whose reserved words stop before `end`. With no block, that is one copy. */
static inline void land(const struct machine *machine, const struct space *to,
                        const struct space *from, const struct cargo *cargo, size_t end) {
    size_t landed = 0;
    if (cargo->block_count != 0) {
        landed = machine_land_blocks(to, from, cargo, machine->scratch);
    }
    size_t count = cargo->single_count - landed;
    put(to, end - count, cargo->singles + landed, count);
}

/* PATH-5, PATH-6. */
static const struct path *callee_path(const struct machine *machine, uint32_t callee) {
    uint32_t end = machine->path->end;
    return &machine->paths[(machine->lineage[end] >> callee & 1) ? end : callee][callee];
}

static calstep_outcome call(struct machine *machine, size_t entry, calstep_word address,
                            const struct cargo *cells, const struct cargo *slots) {
    const struct plan *plan = &machine->plans[entry];
    const struct path *from = machine->path;
    const struct path *to = callee_path(machine, machine->objects[entry].callee);
    if (machine->depth == machine->stack_limit) {
        return refuse(CALSTEP_STACK_FULL); /* CALL-1 */
    }
    if (plan->cell_end > to->cells.size || plan->slot_end * SLOT_WORDS > to->slots.size) {
        return refuse(CALSTEP_NO_ROOM); /* CALL-2, CALL-3 */
    }

    /* Nothing can fail from here on. */
    machine->stack[machine->depth++] =
        (calstep_stack_entry){from->running, from->end, (uint32_t)address};
    machine->path = to;
    land(machine, &to->cells, &from->cells, cells, plan->cell_end);
    land(machine, &to->slots, &from->slots, slots, plan->slot_end * SLOT_WORDS);
    return resume(to, to->entry);
}

/* Executes the operation at `entry`, which is no return, for the CEJ `cej` at `address`. */
static calstep_outcome invoke(struct machine *machine, size_t entry, calstep_word address,
                              calstep_word cej) {
    const struct plan *plan = &machine->plans[entry];
    if (plan->incomplete) {
        return refuse(CALSTEP_INCOMPLETE_OPERATION); /* ENTRY-8 */
    }
    struct cargo cells;
    struct cargo slots;
    uint32_t error =
        read_parameters(machine, machine->path, plan, FIELD(cej, CEJ_IP_LIST), &cells, &slots);
    if (error) {
        return refuse(error);
    }
    uint32_t action = machine->objects[entry].action;
    if (action == CALSTEP_ACTION_CALL) {
        return call(machine, entry, address, &cells, &slots);
    }
    calstep_outcome outcome = resume(machine->path, resume_address(address, cej));
    outcome.error =
        machine_builtin(machine, action, cells.singles, (const calstep_capability *)slots.singles);
    return outcome;
}

calstep_outcome machine_execute(void *handle, calstep_word address) {
    struct machine *machine = handle;
    const struct path *path = machine->path;
    calstep_word *cej;
    if (!locate(&path->cells, address, &cej)) {
        return refuse(CALSTEP_BAD_ADDRESS); /* ENTRY-1 */
    }
    if (!is_cej(*cej)) {
        return refuse(CALSTEP_NOT_CEJ); /* ENTRY-2 */
    }
    if (resume_address(address, *cej) >= path->cells.size) {
        return refuse(CALSTEP_BAD_RESUME); /* ENTRY-3 */
    }
    calstep_word *ip0;
    if (!locate(&path->cells, FIELD(*cej, CEJ_IP_LIST), &ip0)) {
        return refuse(CALSTEP_BAD_ADDRESS); /* ENTRY-4 */
    }
    const calstep_capability *operation;
    uint32_t error = resolve(machine, path, *ip0, &operation);
    if (error) {
        return refuse(error); /* ENTRY-5 */
    }
    if (missing_bits(CALSTEP_TYPE_OPERATION, operation->head)) {
        return refuse(CALSTEP_WRONG_TYPE); /* ENTRY-6 */
    }
    if (is_gone(machine, operation)) {
        return refuse(CALSTEP_GONE); /* ENTRY-7 */
    }
    uint32_t action = machine->objects[entry_of(operation)].action;
    switch (action) {
    case CALSTEP_ACTION_RETURN_WITH_PARAMETERS:
        return machine_return_with_parameters(machine, FIELD(*cej, CEJ_IP_LIST));
    case CALSTEP_ACTION_RETURN:
    case CALSTEP_ACTION_F_RETURN:
        return machine_return(machine, action);
    default:
        return invoke(machine, entry_of(operation), address, *cej);
    }
}
