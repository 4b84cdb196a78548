/* The fields of words. */
#ifndef MACHINE_WORDS_H
#define MACHINE_WORDS_H

#include <stdbool.h>

#include "spec/calstep.h"

/* `name` is a field of calstep_constants.h, without CALSTEP_ and _AT or _BITS. */
#define ONES(name) ((UINT64_C(1) << CALSTEP_##name##_BITS) - 1)
#define FIELD(word, name) (((word) >> CALSTEP_##name##_AT) & ONES(name))
#define PLACE(value, name) ((calstep_word)(value) << CALSTEP_##name##_AT)

/* The first word of a capability (CAP-3). */
#define HEAD(type, options) (PLACE(options, HEAD_OPTIONS) | (type))

static inline bool is_cej(calstep_word word) {
    return word >> CALSTEP_CEJ_OPCODE_AT == CALSTEP_CEJ_OPCODE;
}

/* WORD-5. An address below zero wraps to one far above any space, so one comparison refuses both
 * ends. */
static inline calstep_word resume_address(calstep_word address, calstep_word cej) {
    calstep_word offset = FIELD(cej, CEJ_OFFSET);
    calstep_word sign = offset >> (CALSTEP_CEJ_OFFSET_BITS - 1);
    return address + 1 + offset - sign * ONES(CEJ_OFFSET);
}

/* One AND-NOT checks type and options together: no type's bits are a subset of another's
 * (TYPE-1), and the type 0 of a parameter asks for no bit at all. */
static inline calstep_word missing_bits(calstep_word required, calstep_word head) {
    return required & ~head;
}

#endif
