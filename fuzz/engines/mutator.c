#include "fuzz/engines/mutator.h"

#include <string.h>

#include "fuzz/generate/source.h"
#include "fuzz/support/memory.h"

size_t LLVMFuzzerCustomMutator(uint8_t *input, size_t length, size_t room, unsigned seed);
/* Weak, because only libFuzzer has it. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *input, size_t length, size_t room);

enum {
    LARGE_WORLD_BYTES = 64 << 10,
    KEEP_LARGE_ONE_IN = 16,
    LENGTHEN_ONE_IN = 4
};

/* The generator chooses the shape of the world first, so an input's opening bytes stand for it.
 * These are the openings, scrambled, that have led to large worlds. */
static uint64_t large_openings[1 << 14];

static uint64_t opening_of(const uint8_t *input, size_t length) {
    uint64_t opening = 0;
    if (length > 0) {
        memcpy(&opening, input, length < sizeof opening ? length : sizeof opening);
    }
    return scramble(opening + 1);
}

void mutator_learn(const uint8_t *input, size_t length, const struct scenario *scenario) {
    const calstep_setup *setup = &scenario->setup;
    size_t bytes = scenario->first_cell[setup->subprocess_count] * sizeof *setup->memory +
                   scenario->first_slot[setup->subprocess_count] * sizeof *setup->slots +
                   setup->object_count * sizeof *setup->objects;
    if (bytes >= LARGE_WORLD_BYTES) {
        uint64_t opening = opening_of(input, length);
        large_openings[opening % COUNT_OF(large_openings)] = opening;
    }
}

static uint64_t draw(uint64_t *state) {
    return scramble(++*state);
}

static void fill_at_random(uint8_t *bytes, size_t length, uint64_t *state) {
    for (size_t i = 0; i < length; i++) {
        bytes[i] = (uint8_t)draw(state);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *input, size_t length, size_t room, unsigned seed) {
    uint64_t state = scramble(seed);
    /* Every step compares the whole world, so a few large ones would take most of the time. */
    uint64_t opening = opening_of(input, length);
    if (large_openings[opening % COUNT_OF(large_openings)] == opening &&
        draw(&state) % KEEP_LARGE_ONE_IN != 0) {
        fill_at_random(input, length < sizeof opening ? length : sizeof opening, &state);
    }
    /* More bytes are more steps in the state that the input has reached. */
    if (length < room && draw(&state) % LENGTHEN_ONE_IN == 0) {
        size_t added = 1 + draw(&state) % (room - length);
        fill_at_random(input + length, added, &state);
        return length + added;
    }
    return LLVMFuzzerMutate(input, length, room);
}
