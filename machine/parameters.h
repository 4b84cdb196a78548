/* Resolves specifiers and reads parameters. This is part of execute.c, apart only for reading: it
 * must be compiled into its caller. Each function returns an enum calstep_error. */
#ifndef MACHINE_PARAMETERS_H
#define MACHINE_PARAMETERS_H

#include "machine/execute.h"
#include "machine/objects.h"
#include "machine/words.h"

static inline uint32_t resolve(const struct machine *machine, const struct path *path,
                               calstep_word specifier, const calstep_capability **capability) {
    calstep_word index = FIELD(specifier, SPECIFIER_INDEX1);
    if (!FIELD(specifier, SPECIFIER_INDIRECT)) {
        if (index >= path->local_slots) {
            return CALSTEP_BAD_INDEX; /* SPECIFIER-2 */
        }
        *capability = (const calstep_capability *)path->slots.base + index;
        return CALSTEP_OK;
    }
    calstep_word *slot;
    if (!locate(&path->slots, index * SLOT_WORDS, &slot)) {
        return CALSTEP_BAD_INDEX; /* SPECIFIER-4 */
    }
    const calstep_capability *list = (const calstep_capability *)slot;
    if (missing_bits(CALSTEP_TYPE_CLIST, list->head)) {
        return CALSTEP_WRONG_TYPE; /* SPECIFIER-5 */
    }
    if (is_gone(machine, list)) {
        return CALSTEP_GONE; /* SPECIFIER-6 */
    }
    const calstep_object *object = &machine->objects[entry_of(list)];
    calstep_word position = FIELD(specifier, SPECIFIER_INDEX2);
    if (position >= object->length) {
        return CALSTEP_BAD_INDEX; /* SPECIFIER-7 */
    }
    *capability = &object->slots[position];
    return CALSTEP_OK;
}

static inline void add_word(struct cargo *cells, calstep_word word) {
    cells->singles[cells->single_count++] = word;
}

static inline void add_capability(struct cargo *slots, const calstep_capability *capability) {
    memcpy(&slots->singles[slots->single_count], capability, sizeof *capability);
    slots->single_count += SLOT_WORDS;
}

static inline void add_block(struct cargo *cargo, size_t first, size_t count, size_t landing) {
    cargo->blocks[cargo->block_count++] =
        (struct block){first, count, landing, cargo->single_count};
}

static inline uint32_t read_capability(const struct machine *machine, const struct path *path,
                                       const struct step *step, calstep_word specifier,
                                       struct cargo *slots) {
    const calstep_capability *capability;
    uint32_t error = resolve(machine, path, specifier, &capability);
    if (error) {
        return error;
    }
    calstep_word missing = missing_bits(step->required, capability->head);
    if (missing) { /* PARAM-3, PARAM-4 */
        return FIELD(missing, HEAD_TYPE) ? CALSTEP_WRONG_TYPE : CALSTEP_MISSING_OPTION;
    }
    add_capability(slots, capability);
    return CALSTEP_OK;
}

static inline uint32_t read_block(const struct path *path, const struct step *step,
                                  calstep_word specifier, struct cargo *cells,
                                  struct cargo *slots) {
    calstep_word first = FIELD(specifier, BLOCK_FIRST);
    calstep_word count = FIELD(specifier, BLOCK_COUNT);
    if (count > step->maximum) {
        return CALSTEP_BLOCK_TOO_LONG; /* PARAM-6, PARAM-9 */
    }
    if (step->kind == CALSTEP_KIND_BLOCK_DATA) {
        if (!is_legal(&path->cells, first, count)) {
            return CALSTEP_BAD_ADDRESS; /* PARAM-7 */
        }
        add_word(cells, count);
        add_block(cells, first, count, step->landing);
    } else {
        if (!is_legal(&path->slots, first * SLOT_WORDS, count * SLOT_WORDS)) {
            return CALSTEP_BAD_INDEX; /* PARAM-10 */
        }
        add_word(cells, PLACE(count, BLOCK_COUNT) | step->landing);
        add_block(slots, first * SLOT_WORDS, count * SLOT_WORDS, step->landing * SLOT_WORDS);
    }
    return CALSTEP_OK;
}

/* ENTRY-9. `ip` is the address of IP0. The kinds are tried from the commonest. */
static inline uint32_t read_parameters(const struct machine *machine, const struct path *path,
                                       const struct plan *plan, calstep_word ip,
                                       struct cargo *cells, struct cargo *slots) {
    cells->single_count = cells->block_count = 0;
    slots->single_count = slots->block_count = 0;
    const struct step *end = plan->steps + plan->count;
    for (const struct step *step = plan->steps; step != end; step++) {
        calstep_word *word;
        uint32_t error = CALSTEP_OK;
        if (step->kind == CALSTEP_KIND_FIXED_DATUM) {
            add_word(cells, step->datum);
        } else if (step->kind == CALSTEP_KIND_FIXED_CAPABILITY) {
            add_capability(slots, &step->capability);
        } else if (!locate(&path->cells, ++ip, &word)) {
            error = CALSTEP_BAD_ADDRESS;
        } else if (step->kind == CALSTEP_KIND_DATUM) {
            add_word(cells, *word);
        } else if (step->kind == CALSTEP_KIND_CAPABILITY) {
            error = read_capability(machine, path, step, *word, slots);
        } else {
            error = read_block(path, step, *word, cells, slots);
        }
        if (error) {
            return error;
        }
    }
    return CALSTEP_OK;
}

#endif
