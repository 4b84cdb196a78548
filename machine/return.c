/* The three returns. */
#include "machine/execute.h"
#include "machine/words.h"

/* Returns what the authorization of the CEJ at `address` in `to` allows of the two specifications
 * in `data`. False if RETURN-11 refuses it. */
static bool transfer(const struct machine *machine, const struct path *to, calstep_word address,
                     const calstep_word *data) {
    if (address + 1 >= to->cells.size) {
        return false; /* no link */
    }
    calstep_word pointer = FIELD(*word_at(&to->cells, address + 1), LINK_PTR);
    if (pointer + 1 >= to->cells.size) {
        return false; /* no second word */
    }
    calstep_word *for_cells = word_at(&to->cells, pointer);
    calstep_word *for_slots = word_at(&to->cells, pointer + 1);
    struct extent cell_buffer = allowed(*for_cells);
    struct extent slot_buffer = allowed(*for_slots);
    if (!has_cells(to, cell_buffer) || !has_slots(to, slot_buffer)) {
        return false;
    }

    /* Nothing can fail from here on. */
    const struct path *from = machine->path;
    struct extent cells = offered(data[0]);
    struct extent slots = offered(data[1]);
    size_t cell_count = smaller(cells.count, cell_buffer.count);
    size_t slot_count = smaller(slots.count, slot_buffer.count);
    move(&to->cells, cell_buffer.first, &from->cells, cells.first, cell_count, machine->scratch);
    move(&to->slots, slot_buffer.first * SLOT_WORDS, &from->slots, slots.first * SLOT_WORDS,
         slot_count * SLOT_WORDS, machine->scratch);
    set_returned(for_cells, cell_count); /* last, by RETURN-14 */
    set_returned(for_slots, slot_count);
    return true;
}

calstep_outcome machine_return(struct machine *machine, uint32_t action, const calstep_word *data) {
    if (machine->depth == 0) {
        return refuse(CALSTEP_STACK_EMPTY); /* RETURN-3 */
    }
    bool offers = action == CALSTEP_ACTION_RETURN_WITH_PARAMETERS;
    if (offers && !has_cells(machine->path, offered(data[0]))) {
        return refuse(CALSTEP_BAD_ADDRESS); /* RETURN-4 */
    }
    if (offers && !has_slots(machine->path, offered(data[1]))) {
        return refuse(CALSTEP_BAD_INDEX); /* RETURN-5 */
    }
    const struct path *to = machine->callers[machine->depth - 1];
    /* The call was executed at this address, so it is inside the space. */
    calstep_word address = machine->stack[machine->depth - 1].cej;
    calstep_word cej = *word_at(&to->cells, address);
    if (!is_cej(cej)) {
        return refuse(CALSTEP_BAD_RETURN); /* RETURN-7 */
    }
    calstep_word p = action == CALSTEP_ACTION_F_RETURN ? address + 1 : resume_address(address, cej);
    if (p >= to->cells.size) {
        return refuse(CALSTEP_BAD_RESUME); /* RETURN-8, RETURN-9 */
    }
    if (offers && FIELD(cej, CEJ_FLAG) && !transfer(machine, to, address, data)) {
        return refuse(CALSTEP_BAD_AUTHORIZATION); /* RETURN-10, RETURN-11 */
    }
    pop(machine);
    return resume(machine, p);
}
