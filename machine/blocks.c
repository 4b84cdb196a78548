/* Lands the block parameters of a call (CALL-7 to CALL-10). */
#include "machine/execute.h"

/* Any landing may cover the source of any block (STEP-5). So the blocks after the first are read
 * into `scratch`, and then the first moves straight to its place, before any other write. The
 * blocks fit the callee together (CALL-2, CALL-3), so they fit `scratch` too. */
size_t machine_land_blocks(const struct space *to, const struct space *from,
                           const struct cargo *cargo, calstep_word *scratch) {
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

    size_t landed = 0;
    for (const struct block *block = first; block != end; block++) {
        size_t count = block->singles_before - landed;
        machine_scatter(to, block->landing - count, cargo->singles + landed, count);
        landed += count;
    }
    return landed;
}
