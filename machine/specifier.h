/* Resolves capability specifiers. */
#ifndef MACHINE_SPECIFIER_H
#define MACHINE_SPECIFIER_H

#include "machine/objects.h"
#include "machine/words.h"

/* Returns an enum calstep_error. */
static inline uint32_t resolve(const struct machine *machine, calstep_word specifier,
                               const calstep_capability **capability) {
    const struct path *path = machine->path;
    calstep_word index = FIELD(specifier, SPECIFIER_INDEX1);
    if (!FIELD(specifier, SPECIFIER_INDIRECT)) {
        if (index >= path->local_slots) {
            return CALSTEP_BAD_INDEX; /* SPECIFIER-2 */
        }
        *capability = (const calstep_capability *)path->slots.base + index;
        return CALSTEP_OK;
    }
    if (!has_slot(path, index)) {
        return CALSTEP_BAD_INDEX; /* SPECIFIER-4 */
    }
    const calstep_capability *list = slot_at(path, index);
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

#endif
