#include "fuzz/protocol/digest.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/protocol/values.h"
#include "fuzz/support/memory.h"

enum {
    RUN = 32, /* words that are compared at once */
    MOST_PER_OPERATION = 6 + 3 * CALSTEP_MAX_PARAMETERS
};

/* A zero has no term, which makes a large and mostly empty memory cheap for an interpreter. The
 * constants are SplitMix64's; the protocol fixes them, so the generator's are not used. */
static uint64_t term_of(uint64_t number, size_t place) {
    uint64_t term = number + place * UINT64_C(0x9E3779B97F4A7C15);
    term = (term ^ term >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    term = (term ^ term >> 27) * UINT64_C(0x94D049BB133111EB);
    return number != 0 ? term ^ term >> 31 : 0;
}

static inline void make_room(struct digester *digester, size_t more) {
    size_t before = digester->capacity;
    if (digester->count + more > before) {
        digester->numbers = reserve(digester->numbers, &digester->capacity, digester->count + more,
                                    sizeof(uint64_t));
        memset(digester->numbers + before, 0, (digester->capacity - before) * sizeof(uint64_t));
    }
}

/* Room has been made. */
static inline void add(struct digester *digester, uint64_t number) {
    size_t place = ++digester->count;
    uint64_t *last = &digester->numbers[place - 1];
    if (*last != number) {
        digester->total += term_of(number, place) - term_of(*last, place);
        *last = number;
    }
}

/* Takes cells, or capabilities as two words each. */
static void add_words(struct digester *digester, const void *words, size_t count) {
    make_room(digester, count);
    for (size_t first = 0; first < count; first += RUN) {
        const char *run = (const char *)words + first * sizeof(uint64_t);
        size_t length = count - first < RUN ? count - first : RUN;
        if (memcmp(run, digester->numbers + digester->count, length * sizeof(uint64_t)) == 0) {
            digester->count += length;
            continue;
        }
        for (size_t i = 0; i < length; i++) {
            uint64_t word;
            memcpy(&word, run + i * sizeof word, sizeof word);
            add(digester, word);
        }
    }
}

static void add_object(struct digester *digester, uint32_t entry, const calstep_object *object) {
    make_room(digester, MOST_PER_OPERATION);
    add(digester, entry);
    add(digester, object->name);
    add(digester, object->type);
    if (object->type == CALSTEP_TYPE_CLIST) {
        add(digester, object->length);
        add_words(digester, object->slots, 2 * (size_t)object->length);
        return;
    }
    add(digester, object->action);
    if (object->action != CALSTEP_ACTION_CALL) {
        return;
    }
    add(digester, object->callee);
    add(digester, object->length);
    for (uint32_t i = 0; i < object->length; i++) {
        calstep_word numbers[2];
        uint32_t count = parameter_numbers(&object->parameters[i], numbers);
        add(digester, object->parameters[i].kind);
        for (uint32_t j = 0; j < count; j++) {
            add(digester, numbers[j]);
        }
    }
}

static void add_state(struct digester *digester, const calstep_state *state) {
    uint64_t counters[] = {state->running, state->end_of_path, state->types_left, state->next_name};
    add_words(digester, counters, COUNT_OF(counters));
    add_words(digester, state->memory, state->cell_count);
    add_words(digester, state->slots, 2 * (size_t)state->slot_count);
    make_room(digester, 1 + 3 * (size_t)state->depth);
    add(digester, state->depth);
    for (uint32_t i = 0; i < state->depth; i++) {
        add(digester, state->stack[i].caller);
        add(digester, state->stack[i].end_of_path);
        add(digester, state->stack[i].cej);
    }
    for (uint32_t i = 0; i < state->object_count; i++) {
        if (state->objects[i].name != 0) {
            add_object(digester, i, &state->objects[i]);
        }
    }
}

uint64_t digest_of(struct digester *digester, const calstep_state *state) {
    size_t last_count = digester->count;
    digester->count = 0;
    add_state(digester, state);
    size_t count = digester->count;
    while (digester->count < last_count) {
        add(digester, 0);
    }
    digester->count = count;
    return digester->total;
}

void digester_free(struct digester *digester) {
    free(digester->numbers);
    *digester = (struct digester){0};
}
