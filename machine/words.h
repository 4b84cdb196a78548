/* The fields of words. */
#ifndef MACHINE_WORDS_H
#define MACHINE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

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
    calstep_word resume = address + 1 + FIELD(cej, CEJ_OFFSET);
    bool is_negative = cej >> (CALSTEP_CEJ_OFFSET_BITS - 1) & 1;
    return is_negative ? resume - ONES(CEJ_OFFSET) : resume;
}

/* One AND-NOT checks type and options together: no type's bits are a subset of another's
 * (TYPE-1), and the type 0 of a parameter asks for no bit at all. */
static inline calstep_word missing_bits(calstep_word required, calstep_word head) {
    return required & ~head;
}

/* Cells or slots that are offered, or that may be filled. */
struct extent {
    size_t first;
    size_t count;
};

/* A block specifier, or a specification of return-with-parameters. */
static inline struct extent offered(calstep_word specification) {
    return (struct extent){FIELD(specification, BLOCK_FIRST), FIELD(specification, BLOCK_COUNT)};
}

static inline struct extent allowed(calstep_word authorization) {
    return (struct extent){FIELD(authorization, ALLOW_FIRST), FIELD(authorization, ALLOW_ALLOWED)};
}

/* RETURN-15. `count` is at most the number allowed, whose field is as wide. */
static inline void set_returned(calstep_word *authorization, size_t count) {
    *authorization =
        (*authorization & (PLACE(1, ALLOW_RETURNED) - 1)) | PLACE(count, ALLOW_RETURNED);
}

#endif
