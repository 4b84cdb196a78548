/* Reads and checks the parameters. Each function that can fail returns an enum calstep_error. */
#include "machine/execute.h"
#include "machine/specifier.h"

static void add_word(struct cargo *cells, calstep_word word) {
    cells->singles[cells->single_count++] = word;
}

static void add_capability(struct cargo *slots, const calstep_capability *capability) {
    memcpy(&slots->singles[slots->single_count], capability, sizeof *capability);
    slots->single_count += SLOT_WORDS;
}

static void add_block(struct cargo *cargo, size_t first, size_t count, size_t landing) {
    cargo->blocks[cargo->block_count++] =
        (struct block){first, count, landing, cargo->single_count};
}

static uint32_t read_capability(const struct machine *machine, const struct step *step,
                                calstep_word specifier, struct cargo *slots) {
    const calstep_capability *capability;
    uint32_t error = resolve(machine, specifier, &capability);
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

static uint32_t read_block(const struct path *path, const struct step *step, calstep_word specifier,
                           struct cargo *cells, struct cargo *slots) {
    struct extent block = offered(specifier);
    if (block.count > step->maximum) {
        return CALSTEP_BLOCK_TOO_LONG; /* PARAM-6, PARAM-9 */
    }
    if (step->kind == CALSTEP_KIND_BLOCK_DATA) {
        if (!has_cells(path, block)) {
            return CALSTEP_BAD_ADDRESS; /* PARAM-7 */
        }
        add_word(cells, block.count);
        add_block(cells, block.first, block.count, step->landing);
    } else {
        if (!has_slots(path, block)) {
            return CALSTEP_BAD_INDEX; /* PARAM-10 */
        }
        add_word(cells, PLACE(block.count, BLOCK_COUNT) | step->landing);
        add_block(slots, block.first * SLOT_WORDS, block.count * SLOT_WORDS,
                  step->landing * SLOT_WORDS);
    }
    return CALSTEP_OK;
}

uint32_t machine_read_parameters(const struct machine *machine, const struct plan *plan,
                                 calstep_word ip_list, struct cargo *cells, struct cargo *slots) {
    const struct path *path = machine->path;
    cells->single_count = cells->block_count = 0;
    slots->single_count = slots->block_count = 0;
    calstep_word ip = ip_list;
    for (const struct step *step = plan->steps; step != plan->steps + plan->count; step++) {
        uint32_t error = CALSTEP_OK;
        if (step->kind == CALSTEP_KIND_FIXED_DATUM) {
            add_word(cells, step->datum);
        } else if (step->kind == CALSTEP_KIND_FIXED_CAPABILITY) {
            add_capability(slots, &step->capability);
        } else if (++ip >= path->cells.size) {
            error = CALSTEP_BAD_ADDRESS; /* ENTRY-9 */
        } else if (step->kind == CALSTEP_KIND_DATUM) {
            add_word(cells, *word_at(&path->cells, ip));
        } else if (step->kind == CALSTEP_KIND_CAPABILITY) {
            error = read_capability(machine, step, *word_at(&path->cells, ip), slots);
        } else {
            error = read_block(path, step, *word_at(&path->cells, ip), cells, slots);
        }
        if (error) {
            return error;
        }
    }
    return CALSTEP_OK;
}
