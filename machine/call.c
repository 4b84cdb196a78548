/* The call of a subprocess. */
#include "machine/execute.h"

/* Any landing may cover the source of any block (STEP-5). So the blocks after the first are read
 * into `scratch`, and then the first moves straight to its place, before any other write. The
 * blocks fit the callee together (CALL-2, CALL-3), so they fit `scratch` too. */
static void land_blocks(const struct space *to, const struct space *from, const struct cargo *cargo,
                        calstep_word *scratch) {
    const struct block *first = cargo->blocks;
    const struct block *end = first + cargo->block_count;
    calstep_word *spare = scratch;
    for (const struct block *block = first + 1; block != end; block++) {
        machine_gather(from, block->first, spare, block->count);
        spare += block->count;
    }
    move(to, first->landing, from, first->first, first->count, spare);
    for (const struct block *block = first + 1; block != end; block++) {
        machine_scatter(to, block->landing, scratch, block->count);
        scratch += block->count;
    }
}

/* Lands a cargo in a space whose reserved words stop before `end` (CALL-4 to CALL-11). */
static void land(const struct space *to, const struct space *from, const struct cargo *cargo,
                 size_t end, calstep_word *scratch) {
    if (cargo->block_count != 0) {
        land_blocks(to, from, cargo, scratch);
    }
    /* There are no gaps, so each run of singles stops where a block begins, or at the end. */
    size_t landed = 0;
    for (size_t i = 0; i < cargo->block_count; i++) {
        size_t count = cargo->blocks[i].singles_before - landed;
        machine_scatter(to, cargo->blocks[i].landing - count, cargo->singles + landed, count);
        landed += count;
    }
    size_t count = cargo->single_count - landed;
    machine_scatter(to, end - count, cargo->singles + landed, count);
}

calstep_outcome machine_call(struct machine *machine, const struct plan *plan, calstep_word address,
                             const struct cargo *cells, const struct cargo *slots) {
    const struct path *from = machine->path;
    const struct path *to = from->callees[plan->callee];
    if (machine->depth == machine->stack_limit) {
        return refuse(CALSTEP_STACK_FULL); /* CALL-1 */
    }
    if (plan->cell_end > to->cells.size || plan->slot_end * SLOT_WORDS > to->slots.size) {
        return refuse(CALSTEP_NO_ROOM); /* CALL-2, CALL-3 */
    }

    /* Nothing can fail from here on. */
    land(&to->cells, &from->cells, cells, plan->cell_end, machine->scratch);
    land(&to->slots, &from->slots, slots, plan->slot_end * SLOT_WORDS, machine->scratch);
    push(machine, to, address);
    return to->called;
}
